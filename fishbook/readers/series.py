"""Small tables of observations: spawners and recruits, lengths and weights, haplotype counts."""

from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from analysis.errors import SMALLEST, InputError, concerning
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.readers import text
from fishbook.readers.checks import check_units, unit_doubts
from fishbook.readers.notes import Kind, Note, some_of
from fishbook.readers.table import Cell, Row, Table, key, read_table


def _positive(table: Table, row: Row, column: str) -> float:
    value = table.number(row, column)
    if value == 0:
        raise InputError(f"{table.where(row, column)}: it is zero, which has no logarithm.")
    if value < SMALLEST:
        raise InputError(f"{table.where(row, column)}: {value:g} is too small.")
    return value


def _is_given(cell: Cell) -> bool:
    return not (text.is_missing(cell) or text.is_missing_code(cell))


class Observations(pd.DataFrame):
    """A DataFrame with `notes`, as every reader's result has. What is made from it is plain."""

    @property
    def notes(self) -> list[str]:
        """Sentences that say what was read, and what was left out."""
        return self.attrs["notes"]

    @classmethod
    def of(cls, frame: pd.DataFrame, notes: list[str]) -> "Observations":
        """A frame, with these notes."""
        observations = cls(frame)
        observations.attrs["notes"] = notes
        return observations


def read_stock_recruit(path: str | Path, *, lag: int = 0) -> Observations:
    """Columns `ssb` and `recruits`, and `year` and `period` if the file has them.

    Each SSB is paired with the recruits `lag` years later, or rows if there are no years. A pair
    that lacks a value is left out, with a note.
    """
    if lag < 0:
        raise InputError(f"lag is the age of the recruits, so it cannot be {lag}.")
    names = {
        "year": "years yr yearclass cohort",
        "ssb": "s spawners spawningbiomass spawningstockbiomass ssb* spawn*",
        "recruits": "r rec recruit recruitment observedrecruitment recruit* recage*",
        "period": "assessment",
    }
    table = read_table(Path(path), names, ["ssb", "recruits"])
    is_dated = "year" in table.columns
    rows = _in_order(table, lag)
    pairs = _paired(table, rows, lag)

    columns: dict[str, list] = {"year": list(pairs)} if is_dated else {}
    columns["ssb"] = [_positive(table, pair.parents, "ssb") for pair in pairs.values()]
    columns["recruits"] = [_positive(table, pair.young, "recruits") for pair in pairs.values()]
    if "period" in table.columns:
        columns["period"] = [_period(table, pair.young) for pair in pairs.values()]

    skipped = _skipped(list(rows), set(pairs), lag)
    if skipped:
        labels = [f"{time:g}" if is_dated else f"row {rows[time][0]}" for time in skipped]
        table.notes.append(
            f"{table.source}: skipped {len(skipped)} year(s) with SSB or its recruits missing: "
            f"{some_of(labels)}."
        )
    paired = f"{lag} year(s) later" if lag else "in its own row"
    sentence = f"Read {len(pairs)} years from {table.source}, each SSB with recruits {paired}."
    table.notes.append(Note(sentence, Kind.READ, "stock_recruit"))

    series = Observations.of(pd.DataFrame(columns), table.account())
    _, header = table.header
    heading = key(header[table.columns["year"]]) if is_dated else ""
    series.attrs["by_calendar_year"] = heading in ("year", "years", "yr")  # and not by year class
    return series


class _Pair(NamedTuple):
    """The row of a year's SSB, and the row of the recruits that it gave."""

    parents: Row
    young: Row


def _in_order(table: Table, lag: int) -> dict[float, Row]:
    """The rows by their year, or else by their place."""
    if "year" in table.columns:
        years = table.sort_by("year", lambda row: table.number(row, "year"))
        return dict(zip(years, table.rows, strict=True))
    lines = [line for line, _ in table.rows]
    spacings = {later - earlier for earlier, later in pairwise(lines)}
    if lag and len(spacings) > 1:
        raise InputError(
            f"{table.source} has an empty row and no years, so its rows cannot be lagged. "
            "Add a year column."
        )
    return dict(enumerate(table.rows))


def _paired(table: Table, rows: dict[float, Row], lag: int) -> dict[float, _Pair]:
    pairs = {}
    for time, parents in rows.items():
        young = rows.get(time + lag)
        has_ssb = _is_given(table.cell(parents, "ssb"))
        if young and has_ssb and _is_given(table.cell(young, "recruits")):
            pairs[time] = _Pair(parents, young)
    if not pairs:
        raise InputError(f"{table.source} has no SSB with recruits to pair it with.")
    return pairs


def _period(table: Table, row: Row) -> Cell:
    period = table.cell(row, "period")
    if period == "":
        raise InputError(f"{table.where(row, 'period')}: the value is missing.")
    return period


def _skipped(times: list[float], paired: set[float], lag: int) -> list[float]:
    """The times that could have had a pair and have none, whether or not they have a row."""
    every = set(times)
    for earlier, later in pairwise(times):
        gap = min(int(later - earlier), 100)  # a mistyped year must not make thousands
        every.update(earlier + step for step in range(1, gap))
    return sorted(time for time in every - paired if time + lag <= times[-1])


def read_stock_recruit_for(
    stock: AnyStock, path: str | Path, *, lag: int = 0, scale: float | None = None
) -> Observations:
    """The same, refused unless it can be in the units of `stock`.

    A `scale` multiplies the recruits. Whoever gives one vouches for the units, so a mismatch is
    then only a warning.
    """
    with concerning("stock_recruit"):
        series = read_stock_recruit(path, lag=lag)
        if scale is None:
            check_units(series, stock)
    if scale is not None:
        series["recruits"] *= scale
        series.notes.append(Note(f"Recruits are multiplied by {scale:g}.", field="recruit_scale"))
    series.notes.extend(unit_doubts(series, stock))
    if series.attrs["by_calendar_year"] and stock.ages[0] >= 1 and not lag:
        sentence = (
            f"Recruits are aged {stock.ages[0]:g}. If the series lists them under the year "
            "they were counted, and not the year they were spawned, give the recruit lag."
        )
        series.notes.append(Note(sentence, Kind.DOUBT, "recruit_lag"))
    return series


def read_length_weight(path: str | Path) -> Observations:
    """Columns `length` and `weight`, one row a fish, in the file's own units."""
    names = {"length": "l tl len length* totallength*", "weight": "w wt tw weight* totalweight*"}
    table = read_table(Path(path), names, list(names))
    fish = {name: [_positive(table, row, name) for row in table.rows] for name in names}
    table.notes.append(f"Read {len(table.rows)} fish from {table.source}.")
    return Observations.of(pd.DataFrame(fish), table.account())


def read_haplotype_counts(path: str | Path) -> Observations:
    """Columns `atlantic`, `caribbean` and `gulf`: fish of each haplotype (row) in each region."""
    names = {"atlantic": "northatlantic", "caribbean": "", "gulf": "gulfofmexico"}
    table = read_table(Path(path), names, list(names))

    def count(row: Row, region: str) -> int:
        value = table.number(row, region)
        if value % 1:
            raise InputError(
                f"{table.where(row, region)}: {value:g} is not a whole number of fish."
            )
        return int(value)

    for line, cells in table.rows:
        if str(cells[0]).lower().startswith(("total", "sum")):
            raise InputError(f"{table.source}, row {line}: remove the row of totals.")
    counts = {region: [count(row, region) for row in table.rows] for region in names}
    table.notes.append(f"Read {len(table.rows)} haplotypes from {table.source}.")
    return Observations.of(pd.DataFrame(counts), table.account())
