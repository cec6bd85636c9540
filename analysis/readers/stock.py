"""From whatever files a stock comes in to a `Stock`, or to its history year by year."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.fishery import Stock
from analysis.fishery.arrays import Array
from analysis.readers.assessment import Assessment
from analysis.readers.at_age import read_at_age
from analysis.readers.file_sets import find_files, is_index
from analysis.readers.yearly import is_lowestoft


@dataclass(frozen=True)
class StockFile:
    """A stock, and sentences that say which files, years and ages it came from."""

    stock: Stock
    notes: list[str]


def _is_set(path: Path) -> bool:
    return path.is_dir() or is_index(path)


def files_behind(path: Path) -> list[Path]:
    """Every file that reading `path` can depend on."""
    return sorted(find_files(path).values()) if _is_set(path) else [path]


def _stock(path: Path, arguments: dict[str, Any]) -> Stock:
    try:
        return Stock(**arguments)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def read_stock(
    path: str | Path,
    *,
    years: int = 3,
    plus_group: bool | int = True,
    m_before_spawning: float | None = None,
    f_before_spawning: float | None = None,
    time_step: float | None = None,
) -> StockFile:
    """Read a table at age, a Lowestoft set (by index file or folder) or a folder of TAF tables.

    Yearly files are averaged over their last `years`. The other options are those of `Stock`;
    given here, they replace what the files say.

    >>> from analysis.locations import EXAMPLES
    >>> read_stock(EXAMPLES / "lionfish.csv").stock
    <Stock: ages 1 to 7, unbounded plus group>
    """
    path = Path(path)
    if _is_set(path):
        arguments, notes = _recent_mean(Assessment(path, plus_group=bool(plus_group)), years)
    elif path.suffix.lower() in (".dat", ".txt") and is_lowestoft(path):
        raise InputError(f"{path} is one file of a Lowestoft set. Give its folder or index file.")
    else:
        arguments, notes = read_at_age(path, yearly=time_step is None)
    options = {
        "m_before_spawning": m_before_spawning,
        "f_before_spawning": f_before_spawning,
        "time_step": time_step,
    }
    for name, value in options.items():
        if value is not None:
            notes += [f"{name} = {value:g} replaces the file's values."] * (name in arguments)
            arguments[name] = value
    stock = _stock(path, arguments | {"plus_group": plus_group})
    ending = "a plus group" if stock.plus_group else "not a plus group"
    notes.append(f"Ages {stock.ages[0]:g}-{stock.ages[-1]:g}; the last is {ending}.")
    return StockFile(stock, notes + _oddities(stock))


def _recent_mean(assessment: Assessment, count: int) -> tuple[dict[str, Any], list[str]]:
    shared = assessment.years
    if not 1 <= count <= len(shared):
        raise InputError(
            f"Cannot average the last {count} years: the tables of {assessment.path} share "
            f"{len(shared)}, from {shared[0]} to {shared[-1]}."
        )
    years = shared[-count:]
    used = ", ".join(f"{name} from {t.path.name}" for name, t in assessment.tables.items())
    return assessment.mean(years), [
        f"Read {assessment.path}: {used}.",
        f"Averaged the years {years[0]}-{years[-1]}. Selectivity is their mean F at age, so "
        "F = 1 is recent fishing unless a range of ages rescales it.",
        *assessment.notes,
    ]


def _oddities(stock: Stock) -> list[str]:
    """Values that are allowed, but more often a flaw in the file than a fact."""
    fished = stock.selectivity > 0
    between = (fished.cumsum() > 0) & (fished[::-1].cumsum()[::-1] > 0)
    suspect = {
        "F is zero, between fished ages,": between & ~fished,
        "stock_weight is zero in mature fish": (stock.stock_weight == 0) & (stock.maturity > 0),
        "catch_weight is zero in landed fish": fished
        & (stock.catch_weight == 0)
        & (stock.landed_fraction > 0),
    }
    return [
        f"Check the file: {what} at age {', '.join(f'{age:g}' for age in stock.ages[where])}. "
        "It is used as given."
        for what, where in suspect.items()
        if where.any()
    ]


@dataclass(frozen=True)
class History:
    """An assessment year by year. Each year's stock has that year's F at age as selectivity."""

    years: list[int]
    stocks: list[Stock]
    numbers: Array  # years by ages
    notes: list[str]


def read_history(path: str | Path) -> History:
    """Read every year that a Lowestoft or TAF set's tables share, with its stock numbers."""
    path = Path(path)
    if not _is_set(path):
        raise InputError(f"{path} is neither a folder of yearly tables nor a Lowestoft index.")
    assessment = Assessment(path)
    years = assessment.years
    stocks = [_stock(path, assessment.mean([year])) for year in years]
    return History(years, stocks, assessment.numbers(years), assessment.notes)
