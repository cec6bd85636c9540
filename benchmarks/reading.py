"""Reading a set of yearly tables with its survey: time against its size."""

import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import pandas as pd

from analysis.errors import InputError
from fishbook.own.assessing import read_catches
from fishbook.own.options import Options
from fishbook.readers import read_stock

USUAL_YEARS = 50
USUAL_AGES = 12
TABLES = ("catage", "natmort", "wstock", "wcatch", "maturity", "fatage", "survey")


def write_set(folder: Path, *, years: int, ages: int, other_files: int, faulty: bool) -> None:
    """Invented tables. If they are `faulty`, every M is negative and every weight is blank."""
    rng = np.random.default_rng(1)
    for name in TABLES:
        values = rng.uniform(0.2, 0.9, (years, ages)).round(4)
        if faulty and name == "natmort":
            values = -values
        if faulty and name == "wstock":
            values[:] = np.nan
        table = pd.DataFrame(values, pd.RangeIndex(2021 - years, 2021, name="Year"))
        table.to_csv(folder / f"{name}.csv", na_rep="NA")
    for number in range(other_files):
        (folder / f"remark{number}.txt").write_text("Nothing to do with the stock.")


def for_reference_points(folder: Path) -> None:
    read_stock(folder)


def for_a_cohort_analysis(folder: Path) -> None:
    read_catches(Options(stock_file=str(folder)))


def cpu_seconds(read: Callable[[Path], None], folder: Path, *, faulty: bool) -> float:
    """The best of three readings. Only a faulty set may be refused."""
    times = []
    for _ in range(3):
        start = time.process_time()
        with suppress(*[InputError] if faulty else []):
            read(folder)
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    print("Reading a set (CPU time; target: ten times the size takes at most about ten times it)")
    usual = {"years": USUAL_YEARS, "ages": USUAL_AGES, "other_files": 10}
    for faulty in (False, True):
        for read in (for_reference_points, for_a_cohort_analysis):
            seconds = {}
            for larger in ("", *usual):
                sizes = {name: size * (10 if name == larger else 1) for name, size in usual.items()}
                with tempfile.TemporaryDirectory() as folder:
                    write_set(Path(folder), faulty=faulty, **sizes)
                    seconds[larger] = cpu_seconds(read, Path(folder), faulty=faulty)
            base = seconds.pop("")
            ratios = ", ".join(f"{name} {taken / base:.1f}" for name, taken in seconds.items())
            what = f"{'refused' if faulty else 'read'} {read.__name__.replace('_', ' ')}"
            print(f"  {what}: {base:.3f} s; with ten times the {ratios}")


if __name__ == "__main__":
    main()
