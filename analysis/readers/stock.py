"""From whatever files a stock comes in to a `Stock`, or to a `Fishery` if it has several fleets."""

from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.stock import COLUMNS
from analysis.readers import checks, fleets
from analysis.readers.assessment import Assessment, assessment_of
from analysis.readers.history import History as History
from analysis.readers.history import read_history as read_history
from analysis.readers.reports import Report, read_report
from analysis.readers.sources import files_behind as files_behind
from analysis.readers.sources import find_report
from analysis.readers.start import Start, read_start
from analysis.readers.table_set import ANY_YEAR
from analysis.readers.years import Years, parse_years, span


@dataclass(frozen=True)
class StockFile:
    """A stock, and sentences that say which files, years and ages it came from.

    Attributes
    ----------
    given
        The columns of the stock that the files themselves gave.
    fbar
        The ages that the file names for its mean F, if it names any.
    report
        For a Stock Synthesis or ASAP report: its curve, its targets and the values it printed.
    """

    stock: AnyStock
    notes: list[str]
    given: frozenset[str] = frozenset()
    fbar: tuple[float, float] | None = None
    report: Report | None = None
    _start: Start | InputError | None = field(default=None, repr=False, compare=False)

    def start(self) -> Start:
        """The numbers that a forecast starts from, or an error that says what to add."""
        if not isinstance(self._start, Start):
            raise self._start or InputError("This stock has no numbers to start a forecast from.")
        return self._start


def _years(tables: Assessment, name: str, value: Any) -> list[int]:
    try:
        years = parse_years(value)
    except InputError as error:
        raise InputError(f"{name} cannot be {value!r:.60}: {error}.") from None
    return tables.choose(years)


def read_stock(
    path: str | Path | Assessment,
    *,
    years: Years | str = 3,
    biology_years: Years | str | None = None,
    selectivity_years: Years | str | None = None,
    plus_group: bool | int = True,
    m_before_spawning: float | None = None,
    f_before_spawning: float | None = None,
    time_step: float | None = None,
) -> StockFile:
    """Read a stock from a file or a folder, in any of the formats.

    Yearly tables are averaged over `years`: a count of last years, or a range such as
    `(2015, 2019)`. `selectivity_years` replaces it for F and the landed fraction, and
    `biology_years` for the rest. The other options are those of `Stock`; given here, they replace
    what the files say.

    >>> from analysis.locations import EXAMPLES
    >>> read_stock(EXAMPLES / "lionfish.csv").stock
    <Stock: ages 1 to 7, unbounded plus group>
    """
    if not isinstance(path, str | PathLike | Assessment):
        raise InputError(
            f"path must name a file or a folder, but is a {type(path).__name__}. For a table in "
            "memory, use fishery.Stock.from_frame(table)."
        )
    ranges = {"biology_years": biology_years, "selectivity_years": selectivity_years}
    is_default = years == 3 and biology_years is selectivity_years is None
    options = {
        "m_before_spawning": m_before_spawning,
        "f_before_spawning": f_before_spawning,
        "time_step": time_step,
    }
    options = {name: value for name, value in options.items() if value is not None}
    if not isinstance(path, Assessment) and (report := find_report(Path(path))):
        changed = ["years"] * (not is_default) + ["plus_group"] * (plus_group is not True)
        return _from_report(report, [*changed, *options])
    tables = assessment_of(path, plus_group=bool(plus_group), yearly=time_step is None)
    biology, fishing = (
        _years(tables, *(("years", years) if value is None else (name, value)))
        for name, value in ranges.items()
    )
    parts = {
        label: Assessment(replace(tables.set, tables=own), plus_group=tables.plus_group)
        for label, own in list(tables.set.parts.items())[1:]
    }
    parts = {next(iter(tables.set.parts), ("", "")): tables} | parts

    def columns(biology: list[int], fishing: list[int]) -> fleets.Parts:
        return {
            label: part.mean(biology, fishing) | fleets.fleet_columns(part, fishing[-1])
            for label, part in parts.items()
        }

    def build(columns: fleets.Parts) -> AnyStock:
        return fleets.join(tables.path, columns, options | {"plus_group": plus_group})

    stock = build(means := columns(biology, fishing))
    given = frozenset(name for part in means.values() for name in part) - {"ages"}
    ending = "a plus group" if plus_group is True or plus_group > 1 else "not a plus group"
    first, *rest = dict.fromkeys(note for part in parts.values() for note in part.account())
    notes = [
        first,
        *_averaging(tables, biology, fishing, is_default=is_default),
        *rest,
        *fleets.describe(stock),
        *(f"{k} = {v:g} replaces the file's values." for k, v in options.items() if k in given),
        f"Ages {stock.ages[0]:g}-{stock.ages[-1]:g}; the last is {ending}.",
        *checks.oddities(stock, is_f=not tables.set.heading),
    ]
    start: Start | InputError
    try:
        by_year = tables.years * (tables.set.is_forecast and len(tables.years) > 1)
        start = read_start(tables, tuple(build(columns([year], [year])) for year in by_year))
    except InputError as error:  # which only a forecast need hear of
        start = InputError(str(error))
    return StockFile(stock, notes, given, tables.set.fbar, _start=start)


def _from_report(path: Path, options: list[str]) -> StockFile:
    if options:
        raise InputError(
            f"{path} is a report, which settles its own years, plus group and timing. Leave out "
            f"{', '.join(options)}."
        )
    start = InputError(
        f"{path} is a report, and no forecast starts from one. Give a table at age with a "
        "column `numbers`."
    )
    report = read_report(path)
    return StockFile(report.stock, report.notes, frozenset(COLUMNS), report=report, _start=start)


def _averaging(
    tables: Assessment, biology: list[int], fishing: list[int], *, is_default: bool
) -> list[str]:
    """What a reader should know of the years that were used."""
    if biology == [ANY_YEAR]:
        return ["The file has no years, so the choice of years has no effect."] * (not is_default)
    used = span(biology)
    if fishing != biology:
        used += f" for biology and {span(fishing)} for selectivity"
    if not tables.set.is_forecast:
        return [
            f"Averaged the years {used}. Selectivity is their mean F at age, so F = 1 is recent "
            "fishing unless a range of ages rescales it."
        ]
    changing = [
        name
        for name in tables.quantities
        if name != "stock_numbers"
        and np.ptp(np.nan_to_num(tables.known(name, tables.years)), 0).any()
    ]
    differ = f" Its years differ in {', '.join(changing)}: name the years to use others."
    return [f"The stock is that of {used}." + differ * bool(changing)]
