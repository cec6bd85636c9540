"""From whatever files a stock comes in to a `Stock`, or to a `Fishery` if it has several fleets.

`read_stock` goes one way, and each step hands the next a plain object:

1. find (`find`): a path becomes a `Source`;
2. read (`sources`, `formats`): the source becomes a `TableSet`, a table for each quantity;
3. align (`assessment`, `averaging`): the tables get the same years and ages, and become a stock;
4. check (`checks`): what looks like a flaw in the file becomes a note.

Whatever is given and not used is named (`account`), and a refusal lists every fault (`problems`).
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path

from analysis.errors import InputError
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.stock import COLUMNS
from fishbook.readers import checks, sources
from fishbook.readers.assessment import Assessment
from fishbook.readers.averaging import Averaged, Averaging, average, start_of
from fishbook.readers.find import Form, find
from fishbook.readers.history import History as History
from fishbook.readers.history import read_history as read_history
from fishbook.readers.problems import read_or_list_problems
from fishbook.readers.quantities import F
from fishbook.readers.reports import Report, read_report
from fishbook.readers.sources import files_behind as files_behind
from fishbook.readers.start import Start
from fishbook.readers.table_set import TableSet
from fishbook.readers.years import USUAL_YEARS, Years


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
    # Only a forecast needs the stock numbers, so they are read when it asks.
    _start: Callable[[], Start] | None = field(default=None, repr=False, compare=False)

    def start(self) -> Start:
        """The numbers that a forecast starts from, or an error that says what to add."""
        if self.report:
            raise InputError(
                f"{self.report.path} is a report, and no forecast starts from one. Give a table "
                "at age with a column `numbers`."
            )
        if self._start is None:
            raise InputError("This stock has no numbers to start a forecast from.")
        return self._start()


def read_stock(
    path: str | Path | Assessment,
    *,
    years: Years | str = USUAL_YEARS,
    biology_years: Years | str | None = None,
    selectivity_years: Years | str | None = None,
    plus_group: bool | int = True,
    m_before_spawning: float | None = None,
    f_before_spawning: float | None = None,
    time_step: float | None = None,
    for_a_forecast: bool = False,
) -> StockFile:
    """Read a stock from a file or a folder, in any of the formats.

    Yearly tables are averaged over `years`: a count of last years, or a range such as
    `(2015, 2019)`. `selectivity_years` replaces it for F and the landed fraction, and
    `biology_years` for the rest. The other options are those of `Stock`; given here, they replace
    what the files say. `for_a_forecast` checks the stock numbers too, so that one refusal has all.

    >>> from analysis.locations import EXAMPLES
    >>> read_stock(EXAMPLES / "lionfish.csv").stock
    <Stock: ages 1 to 7, unbounded plus group>
    """
    if not isinstance(path, str | PathLike | Assessment):
        raise InputError(
            f"path must name a file or a folder, but is a {type(path).__name__}. For a table in "
            "memory, use fishery.Stock.from_frame(table)."
        )
    how = Averaging(
        years=years,
        biology_years=biology_years,
        selectivity_years=selectivity_years,
        plus_group=plus_group,
        m_before_spawning=m_before_spawning,
        f_before_spawning=f_before_spawning,
        time_step=time_step,
    )

    if isinstance(path, Assessment):  # it has been found and read already
        tables = path.set
        pools_ages = bool(plus_group) and path.plus_group
    else:
        source = find(Path(path))
        if source.form is Form.REPORT:
            return _from_report(source.path, how)
        tables = sources.read(source, yearly=time_step is None)
        pools_ages = bool(plus_group)

    def align(tables: TableSet) -> Averaged:
        averaged = average(tables, how, pools_ages=pools_ages)
        if for_a_forecast:
            start_of(averaged.parts, how)
        return averaged

    averaged = read_or_list_problems(tables, align, basis=F)
    doubts = checks.oddities(averaged.stock, is_f=not tables.heading)

    return StockFile(
        stock=averaged.stock,
        notes=averaged.notes + doubts,
        given=averaged.given,
        fbar=tables.fbar,
        _start=partial(start_of, averaged.parts, how),
    )


def _from_report(path: Path, how: Averaging) -> StockFile:
    """A report holds one stock, so there is nothing to align."""
    changed = []
    if how.chooses_years:
        changed.append("years")
    if how.plus_group is not True:
        changed.append("plus_group")
    changed += how.replacements
    if changed:
        raise InputError(
            f"{path} is a report, which settles its own years, plus group and timing. Leave out "
            f"{', '.join(changed)}.",
            field=changed[0],
        )
    report = read_report(path)
    return StockFile(report.stock, report.notes, frozenset(COLUMNS), report=report)
