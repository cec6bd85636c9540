"""Run every benchmark, or the one named, with its options: `python make.py bench [NAME ...]`.

Each has a process of its own, so that none warms the memory of another.
"""

import subprocess
import sys
from pathlib import Path

from analysis.errors import unknown_name

names = sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))
for name in sys.argv[1:2] or names:
    if name not in names:
        sys.exit(str(unknown_name("benchmark", name, names)))
    if code := subprocess.call([sys.executable, "-m", f"benchmarks.{name}", *sys.argv[2:]]):
        sys.exit(code)
