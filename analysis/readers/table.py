"""Find the table among a file's rows, and read its cells with their positions."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property, lru_cache
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.grids import HEADER_DEPTH as HEADER_DEPTH
from analysis.readers.grids import MAX_CELLS, MAX_ROWS, Cell, Grid, Row, read_grids
from analysis.readers.grids import MAX_COLUMNS as MAX_COLUMNS
from analysis.readers.grids import Candidate as Candidate

Score = Callable[[list[Cell]], int]


class NoHeaderError(InputError):
    """Nothing in a file looks like the header that was sought."""


@lru_cache(maxsize=4096, typed=True)
def key(name: Cell) -> str:
    """A name without its case, punctuation or bracketed unit.

    >>> key(" Stock weight (kg)")
    'stockweight'
    """
    return re.sub(r"\([^()]*\)|\[[^\[\]]*\]|[^a-z0-9]", "", str(name)[:200].lower())


@dataclass
class Table:
    """The rows under a header. `columns` maps each recognised name to its position."""

    source: str
    header: Row
    rows: list[Row]
    default_mark: str | None
    columns: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    above: list[Row] = field(default_factory=list)  # titles
    lines: list[int] | None = None  # for a table read on its side, the file's row of each column

    @property
    def title(self) -> str:
        """The text above the header."""
        return " ".join(str(cell)[:300] for _, cells in self.above for cell in cells[:20])

    @cached_property
    def mark(self) -> str | None:
        """The file's decimal mark, or None if that is in doubt."""
        cells = (cell for _, row in self.rows for cell in row)
        return text.decimal_mark(cells, self.default_mark)

    def where(self, row: Row, column: str) -> str:
        """The file, row and column of a cell, for a message."""
        at = self.columns[column]
        if self.lines:
            return f"{self.source}, row {self.lines[at]} ({self.header[1][at]}), column {row[0]}"
        return f"{self.source}, row {row[0]}, column {self.header[1][at]!r}"

    def cell(self, row: Row, column: str) -> Cell:
        """A cell as it stands."""
        return row[1][self.columns[column]]

    def number(self, row: Row, column: str, *, at_most: float | None = None) -> float:
        """A cell as a non-negative number."""
        where = self.where(row, column)
        return text.number(self.cell(row, column), self.mark, where, at_most=at_most)

    def sort_by(self, column: str, value: Callable[[Row], float]) -> list[float]:
        """Put the rows in the order of a column that must not repeat, and return its values."""
        seen: dict[float, Row] = {}
        for row in self.rows:
            if (label := value(row)) in seen:
                first = f"{'column' if self.lines else 'row'} {seen[label][0]}"
                raise InputError(f"{self.where(row, column)}: {column} {label:g} repeats {first}.")
            seen[label] = row
        self.rows = [seen[label] for label in sorted(seen)]
        return sorted(seen)


@cache
def _spellings(name: str, others: str) -> tuple[set[str], tuple[str, ...]]:
    exact = {key(name), *others.split()}
    return exact, tuple(other[:-1] for other in exact if other.endswith("*"))


def positions(cells: list[Cell], names: Mapping[str, str]) -> dict[str, list[int]]:
    """Where each of `names` stands in a row.

    `names` maps each column to the other spellings of its `key`, separated by spaces. One that
    ends in `*` is a prefix, used only if no header matches exactly.
    """
    keys, found = [key(cell) for cell in cells], {}
    for name, others in names.items():
        exact, prefixes = _spellings(name, others)
        found[name] = [i for i, k in enumerate(keys) if k in exact] or [
            i for i, k in enumerate(keys) if k.startswith(prefixes)
        ]
    return {name: at for name, at in found.items() if at}


def read_table(path: Path, names: Mapping[str, str], required: Sequence[str]) -> Table:
    """Read a table whose columns are known by name, as `positions` knows them."""
    table = find_table(path, lambda cells: len(positions(cells, names)), ", ".join(required))
    name_columns(table, names)
    require_columns(table, required)
    return table


def name_columns(table: Table, names: Mapping[str, str]) -> None:
    """Fill a table's `columns` from its header."""
    line, cells = table.header
    for name, at in positions(cells, names).items():
        if len(at) > 1:
            raise InputError(
                f"{table.source}, row {line}: columns {cells[at[0]]!r} and {cells[at[1]]!r} "
                f"could both be {name}. Remove or rename one."
            )
        table.columns[name] = at[0]


def require_columns(table: Table, required: Iterable[str]) -> None:
    """Refuse a table that lacks any of these columns."""
    if missing := [name for name in required if name not in table.columns]:
        line, cells = table.header
        raise InputError(
            f"{table.source}, row {line}: there is no column {', '.join(missing)}. "
            f"The header has: {', '.join(str(cell)[:40] for cell in cells[:30] if cell != '')}."
        )


def find_table(path: Path, score: Score, expected: str) -> Table:
    """The table under the row that `score` likes best, over all sheets or separators."""
    return tidy(locate(read_grids(path), score, expected))


def locate(grids: list[Grid], score: Score, expected: str) -> Table:
    """As `find_table`, but with every row under the header as it stands."""
    scores = [[score(cells) for _, cells in grid.head] for grid in grids]
    if not (best := max(map(max, scores))):
        raise NoHeaderError(
            f"{(grids[0].source if len(grids) == 1 else grids[0].path)}: no row near the top is "
            f"a header. Expected: {expected}."
        )
    (grid, at), *tied = [
        (g, s.index(best)) for g, s in zip(grids, scores, strict=True) if best in s
    ]
    if grid.sheet and tied:
        raise InputError(
            f"Both {grid.source} and {tied[0][0].source} could be the table. Keep one in the file."
        )
    rows = [(line, list(cells)) for line, cells in grid.rows]
    if len(rows) - at - 1 > MAX_ROWS:
        raise InputError(f"{grid.path} has more rows than the limit of {MAX_ROWS:,}.")
    return Table(grid.source, rows[at], rows[at + 1 :], grid.mark, above=rows[:at])


def _is_comment(cells: list[Cell]) -> bool:
    """`# a remark` is one. `#DIV/0!`, `#####` or a fish numbered `#12` starts a row of data."""
    first = str(cells[0])
    has_words = re.match(r"# |##+[^#]", first) is not None
    return has_words or (first.startswith("#") and not any(map(text.is_number, cells)))


def tidy(table: Table) -> Table:
    """Drop the rows that are not data, and give each remaining one the header's width."""
    header = table.header[1]
    rows = [row for row in table.rows if row[1] != header and not _is_comment(row[1])]
    first = rows[0][1] if rows else []
    has_units = "-" in first or not all(map(text.is_missing, first))
    if has_units and not any(map(text.is_number, first)):
        table.notes.append(f"{table.source}: row {rows.pop(0)[0]} has no numbers, and is skipped.")
    while rows and len(filled := [cell for cell in rows[-1][1] if cell != ""]) == 1:
        if text.is_number(str(filled[0]).rstrip("+")):
            break
        table.notes.append(f"{table.source}: row {rows.pop()[0]} is a footnote, and is skipped.")
    if not rows:
        raise InputError(f"{table.source} has a header in row {table.header[0]} but no data.")
    if len(rows) * len(header) > MAX_CELLS:
        raise InputError(f"{table.source} has more cells than the limit of {MAX_CELLS:,}.")
    for line, cells in rows:
        if any(map(text.is_number, cells[len(header) :])):
            raise InputError(
                f"{table.source}, row {line}: {len(cells)} cells stand under {len(header)} "
                "headers. Name every column, and with decimal commas separate by semicolons."
            )
        cells += [""] * (len(header) - len(cells))
    table.rows = rows
    return table
