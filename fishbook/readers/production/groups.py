"""Sort a column's values into fleets or series, by the labels in their rows."""

from collections import Counter

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.grids import Cell
from fishbook.readers.production import headers
from fishbook.readers.production.columns import Column, Columns, Value, as_label
from fishbook.readers.production.headers import Role, Words

#: The most fleets or series in a column.
MAX_GROUPS = 500

#: Values, under the labels that their rows share.
Groups = dict[Words, list[Value]]


def has_repeats(values: list[Value]) -> bool:
    """Whether some year has more than one of these values."""
    return len({value.year for value in values}) < len(values)


def labels_for(table: Columns, values: list[Value]) -> list[Column]:
    """The columns that tell these values apart: those named for it, and if need be others."""
    varied = [column for column in table.having(Role.LABEL) if _sorts(values, column)]
    named = [column for column in varied if column.has(headers.SERIES)]
    if named and not any(map(has_repeats, _by_label(table, values, named).values())):
        return named
    others = [column for column in varied if column not in named]
    return named + [column for column in others if _is_a_grouping(values, column)]


def _counts(values: list[Value], column: Column) -> Counter[str]:
    return Counter(_plain(value.row[1][column.position]) for value in values)


def _sorts(values: list[Value], column: Column) -> bool:
    """Whether a column puts the values into groups, and does not only number them."""
    return 1 < len(_counts(values, column)) < len(values)


def _is_a_grouping(values: list[Value], column: Column) -> bool:
    """Whether a column is more than remarks on a few of the rows."""
    counts = _counts(values, column)
    if any(map(text.is_missing, counts)):
        return False
    return has_repeats(values) or min(counts.values()) > 1


def _by_label(table: Columns, values: list[Value], labels: list[Column]) -> Groups:
    """A name typed in another case, or with a stop after it, is still the same name."""
    first_spelling: dict[Words, Words] = {}
    groups: Groups = {}
    for value in values:
        cells = [table.cell(value.row, column) for column in labels]
        key = first_spelling.setdefault(tuple(map(_plain, cells)), tuple(map(as_label, cells)))
        groups.setdefault(key, []).append(value)
    return groups


def grouped(table: Columns, values: list[Value], labels: list[Column]) -> Groups:
    """The values of each fleet or series. One with a year twice is split by time of year."""
    for column in labels:
        unnamed = [value for value in values if text.is_missing(table.cell(value.row, column))]
        if unnamed:
            where = table.where(unnamed[0].row, column)
            table.problems.append(f"{where}: the name is missing. Give one in every row.")
            return {}

    groups: Groups = {}
    for key, members in _by_label(table, values, labels).items():
        by_timing = _by_timing(members) if has_repeats(members) else {}
        if len(by_timing) > 1 and all(len(each) > 1 for each in by_timing.values()):
            groups |= {(*key, f"at {timing:.3g}"): each for timing, each in by_timing.items()}
        else:
            groups[key] = members
    if len(groups) > MAX_GROUPS:
        raise InputError(f"{table.source} has more series than the limit of {MAX_GROUPS}.")
    return groups


def one_a_year(table: Columns, values: list[Value], column: Column) -> dict[int, Value]:
    """One fleet's or series' values. A year may have only one."""
    found: dict[int, Value] = {}
    for value in values:
        first = found.setdefault(value.year, value)
        if first is not value:
            table.problems.append(
                f"{table.source}, row {value.row[0]}: year {value.year} repeats row "
                f"{first.row[0]}. Remove one, or tell them apart in a column named "
                f"{'fleet' if column.role is Role.CATCH else 'series'!r}."
            )
    return dict(sorted(found.items()))


def _by_timing(values: list[Value]) -> dict[float, list[Value]]:
    groups: dict[float, list[Value]] = {}
    for value in values:
        groups.setdefault(value.timing, []).append(value)
    return groups


def _plain(cell: Cell) -> str:
    return text.same_name(as_label(cell))
