"""Small tables of observations: spawners and recruits, lengths and weights, haplotype counts."""

from itertools import pairwise
from pathlib import Path

import pandas as pd

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.table import Cell, Row, Table, key, read_table


def _positive(table: Table, row: Row, column: str) -> float:
    if not (value := table.number(row, column)):
        raise InputError(f"{table.where(row, column)}: it is zero, which has no logarithm.")
    return value


def _is_given(cell: Cell) -> bool:
    return not (text.is_missing(cell) or text.is_missing_code(cell))


class Observations(pd.DataFrame):
    """A DataFrame with `notes`, as every reader's result has. What is made from it is plain."""

    @property
    def notes(self) -> list[str]:
        """Sentences that say what was read, and what was left out."""
        return self.attrs["notes"]


def _with_notes(frame: pd.DataFrame, table: Table) -> Observations:
    observations = Observations(frame)
    observations.attrs["notes"] = table.notes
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
    dated = "year" in table.columns
    if dated:
        times = table.sort_by("year", lambda row: table.number(row, "year"))
    else:
        times = list(range(len(table.rows)))
        if lag and len({b[0] - a[0] for a, b in pairwise(table.rows)}) > 1:
            raise InputError(
                f"{table.source} has an empty row and no years, so its rows cannot be lagged. "
                "Add a year column."
            )
    rows = dict(zip(times, table.rows, strict=True))
    pairs = {
        time: (parent, young)
        for time, parent in rows.items()
        if (young := rows.get(time + lag))
        and _is_given(table.cell(parent, "ssb"))
        and _is_given(table.cell(young, "recruits"))
    }
    if not pairs:
        raise InputError(f"{table.source} has no SSB with recruits to pair it with.")
    columns: dict[str, list] = {"year": list(pairs)} if dated else {}
    columns["ssb"] = [_positive(table, parent, "ssb") for parent, _ in pairs.values()]
    columns["recruits"] = [_positive(table, young, "recruits") for _, young in pairs.values()]
    if "period" in table.columns:
        columns["period"] = [table.cell(young, "period") for _, young in pairs.values()]
        for (_, young), period in zip(pairs.values(), columns["period"], strict=True):
            if period == "":
                raise InputError(f"{table.where(young, 'period')}: the value is missing.")
    absent = {a + i for a, b in pairwise(times) for i in range(1, min(int(b - a), 100))}
    if skipped := sorted(t for t in {*times, *absent} - set(pairs) if t + lag <= times[-1]):
        labels = [f"{time:g}" if dated else f"row {rows[time][0]}" for time in skipped[:12]]
        table.notes.append(
            f"{table.source}: skipped {len(skipped)} year(s) with SSB or its recruits missing: "
            f"{', '.join(labels)}{' and more' * (len(skipped) > 12)}."
        )
    paired = f"{lag} year(s) later" if lag else "in its own row"
    table.notes.append(
        f"Read {len(pairs)} years from {table.source}, each SSB with recruits {paired}."
    )
    series = _with_notes(pd.DataFrame(columns), table)
    label = key(table.header[1][table.columns["year"]]) if dated else ""
    series.attrs["by_calendar_year"] = label in ("year", "years", "yr")
    return series


def read_length_weight(path: str | Path) -> Observations:
    """Columns `length` and `weight`, one row a fish, in the file's own units."""
    names = {"length": "l tl len length* totallength*", "weight": "w wt tw weight* totalweight*"}
    table = read_table(Path(path), names, list(names))
    fish = {name: [_positive(table, row, name) for row in table.rows] for name in names}
    table.notes.append(f"Read {len(table.rows)} fish from {table.source}.")
    return _with_notes(pd.DataFrame(fish), table)


def read_haplotype_counts(path: str | Path) -> Observations:
    """Columns `atlantic`, `caribbean` and `gulf`: fish of each haplotype (row) in each region."""
    names = {"atlantic": "northatlantic", "caribbean": "", "gulf": "gulfofmexico"}
    table = read_table(Path(path), names, list(names))

    def count(row: Row, region: str) -> int:
        if (value := table.number(row, region)) % 1:
            raise InputError(
                f"{table.where(row, region)}: {value:g} is not a whole number of fish."
            )
        return int(value)

    for line, cells in table.rows:
        if str(cells[0]).lower().startswith(("total", "sum")):
            raise InputError(f"{table.source}, row {line}: remove the row of totals.")
    counts = {region: [count(row, region) for row in table.rows] for region in names}
    table.notes.append(f"Read {len(table.rows)} haplotypes from {table.source}.")
    return _with_notes(pd.DataFrame(counts), table)
