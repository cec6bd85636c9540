"""What a long sweep holds on to: open files, processes and memory, as its scenarios finish.

`python make.py bench sweep [SCENARIOS]` runs the command itself, and watches it from outside.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
import psutil

#: The run is cut into this many parts, and the most in use during each is shown.
PARTS = 5


def in_use(process: psutil.Process) -> dict[str, float]:
    """What the command holds at this moment."""
    return {
        "open files": process.num_fds() if psutil.POSIX else process.num_handles(),
        "processes": 1 + len(process.children(recursive=True)),
        "threads": process.num_threads(),
        "memory (MB)": process.memory_info().rss // 10**6,
    }


def watch(folder: Path, scenarios: int) -> pd.DataFrame:
    """Run a sweep of the primer, and sample it until its last scenario has finished."""
    steepnesses = [0.5 + 0.4 * i / scenarios for i in range(scenarios)]
    sweep = {"format": 1, "chapter": "primer", "grid": {"steepness": steepnesses}}
    (folder / "sweep.yml").write_text(json.dumps(sweep), encoding="utf-8")
    command = [sys.executable, "-m", "fishbook.cli", "sweep", "sweep.yml", "--out", "out"]
    samples = []
    with psutil.Popen(
        [*command, "--jobs", "2"], cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        while process.poll() is None:
            finished = len(list(folder.glob("out/*/results.json")))
            if 0 < finished < scenarios:
                samples.append({"finished": finished, **in_use(process)})
            time.sleep(0.2)
    if process.returncode:
        sys.exit(f"The sweep ended with exit code {process.returncode}.")
    return pd.DataFrame(samples)


def main() -> None:
    scenarios = int(sys.argv[1]) if sys.argv[1:] else 200
    with tempfile.TemporaryDirectory() as folder:
        samples = watch(Path(folder), scenarios)
    most = samples.groupby(samples["finished"] * PARTS // scenarios).max().set_index("finished")
    print(f"A sweep of {scenarios} scenarios, two at a time: the most in use in each part")
    print(most.to_string())
    print("The last part over the first:", (most.iloc[-1] / most.iloc[0]).round(2).to_dict())


if __name__ == "__main__":
    main()
