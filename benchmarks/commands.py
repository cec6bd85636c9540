"""What a reader waits for: starting a command, rerunning a chapter and building the book.

`python make.py bench commands --against REVISION` also times that git revision, in turn with this
one. It is unpacked in `_build` and installs its own pins, so the first comparison takes a while.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from analysis.locations import ROOT


def wall_time(folder: Path, *command: object) -> float:
    """The seconds that one command takes."""
    start = time.perf_counter()
    subprocess.run([*map(str, command)], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def unpacked(revision: str) -> Path:
    """A folder with another revision of the project, installed and built once."""
    name = subprocess.check_output(["git", "rev-parse", "--short", revision], cwd=ROOT, text=True)
    if not (folder := ROOT / "_build" / f"revision-{name.strip()}").exists():
        with tempfile.TemporaryDirectory() as work:
            archive = Path(work, "source.zip")
            subprocess.run(["git", "archive", "-o", archive, revision], cwd=ROOT, check=True)
            shutil.unpack_archive(archive, folder)
    if not (folder / "_build" / "html").exists():
        wall_time(folder, sys.executable, "make.py", "book")
    return folder


def _rerun(folder: Path) -> float:
    python = folder / Path(sys.executable).relative_to(ROOT)
    command = python.with_name("fishbook")  # the same in every revision, as its module is not
    with tempfile.TemporaryDirectory() as out:
        return wall_time(folder, command, "run", "lionfish", "--out", out)


def _build(folder: Path) -> float:
    return wall_time(folder, sys.executable, "make.py", "book")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--against", metavar="REVISION")
    revision = parser.parse_args().against

    print("Commands (wall time)")
    bare = min(wall_time(ROOT, sys.executable, "-c", "pass") for _ in range(5))
    for words in (["--help"], ["params", "lionfish"]):
        command = (sys.executable, "-m", "fishbook.cli", *words)
        took = min(wall_time(ROOT, *command) for _ in range(5))
        print(f"  fishbook {' '.join(words)}: {took:.2f} s, {took / bare:.1f} times bare Python")

    folders = [ROOT, unpacked(revision)] if revision else [ROOT]
    for label, work, runs in (("fishbook run lionfish", _rerun, 5), ("make.py book", _build, 1)):
        turns = [[work(folder) for folder in folders] for _ in range(runs)]
        for now, *before in turns:
            beside = "".join(f", {now / x:.2f} of the {x:.1f} s at {revision}" for x in before)
            print(f"  {label}: {now:.1f} s{beside}")


if __name__ == "__main__":
    main()
