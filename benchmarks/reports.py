"""Reading a long Stock Synthesis report: time and memory against its size."""

import re
import tempfile
import time
import tracemalloc
from pathlib import Path

from analysis.locations import ROOT
from fishbook.readers.reports import read_report


def measure(path: Path) -> tuple[float, float]:
    """CPU seconds to read the report and check it, and bytes allocated for each in the file."""
    start = time.process_time()
    assert read_report(path).comparison["agrees"].all()
    seconds = time.process_time() - start
    tracemalloc.start()
    read_report(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / path.stat().st_size


def main() -> None:
    print("Long reports (CPU time; target: linear, and about one copy of the file in memory)")
    source = ROOT.parent / "shared" / "cases" / "reports" / "ss3_big_skate" / "Report.sso"
    if not source.is_file():
        print("  needs the big skate report in ../shared")
        return
    data = source.read_bytes()
    # The worst place to grow is AGE_SELEX, the one long block that has to be searched.
    rows = b"".join(re.findall(rb"\nAsel2 \d+ 2000 [^\n]*", data))
    at = data.index(b"\nFecund ")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "Report.sso"
        for megabytes in (10, 100):
            copies = (megabytes * 10**6 - len(data)) // len(rows)
            path.write_bytes(data[:at] + rows * copies + data[at:])
            seconds, memory = measure(path)
            print(f"  {megabytes} MB: {seconds:.2f} s, {memory:.2f} times the file in memory")


if __name__ == "__main__":
    main()
