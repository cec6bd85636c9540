"""Run every benchmark, each in a process of its own so that none warms the memory of another."""

import subprocess
import sys
import time


def wall_time(*arguments: str) -> float:
    """The least of five runs of Python with these arguments."""
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
        times.append(time.perf_counter() - start)
    return min(times)


for name in ("reference_points", "founders"):
    subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)

print("Start-up (wall time; target: well under a second)")
bare = wall_time("-c", "pass")
for command in (["--help"], ["params", "lionfish"]):
    seconds = wall_time("-m", "analysis.workflow.cli", *command)
    print(
        f"  fishbook {' '.join(command)}: {seconds:.2f} s, {seconds / bare:.1f} times bare Python"
    )
