"""The catch of each year, from a table's columns of catch, landings and discards."""

from dataclasses import replace

import pandas as pd

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.notes import Kind, Note, doubt
from fishbook.readers.production import headers
from fishbook.readers.production.columns import Column, Columns, Value
from fishbook.readers.production.groups import grouped, has_repeats, labels_for, one_a_year
from fishbook.readers.production.headers import Role, Words
from fishbook.readers.production.totals import Part, listed_years, total_of

#: The words of a row's label that say what kind of catch the row has.
_KINDS = headers.CATCHES | headers.OTHER_REMOVALS | headers.VERSIONS | {"total"}


def parts_in(table: Columns) -> list[Part]:
    """Each column of catch, or each fleet in it if a year has several rows."""
    columns = table.having(Role.CATCH)
    by_weight = [column for column in columns if not column.has(headers.NUMBERS)] or columns
    parts = []
    for column in columns:
        if column not in by_weight:
            table.set_aside(column, "it counts fish, and the catch is by weight")
        elif not table.filled(column):
            table.set_aside(column, "it is empty")
        else:
            parts += _parts_of(table, column)
    if not any(map(table.filled, columns)):
        table.lacks("catch", "Name it catch or landings, or name its parts as in catch_trawl.")
    return parts


def whole_catch(table: Columns, parts: list[Part]) -> Part | None:
    """The total of the parts; or None, and `table.problems` says why."""
    if not parts:
        return None
    try:
        total = total_of(parts)
    except InputError as error:
        table.problems.append(f"{table.source}: {error}")
        return None
    _require_every_year(table, total.by_year.index)
    notes = (*total.notes, *_not_added(table, parts))
    return replace(total, by_year=total.by_year.sort_index(), notes=notes)


def _not_added(table: Columns, parts: list[Part]) -> list[str]:
    """A warning for each column that was taken to describe a catch, but may be a part of it.

    Beside `catch`, `catch_SE` is a standard error. Beside `catch_DK`, it may be Sweden's.
    """
    in_use = [set(part.words) - headers.UNITS - {"total"} for part in parts]
    if {"catch"} in in_use or set() in in_use:
        return []
    kinds = {"discards"} | headers.CATCHES.intersection(set().union(*in_use))
    found: list[str] = []
    for column in table.having(Role.STATISTIC) + table.having(Role.CATCH):
        is_left_out = column.role is Role.STATISTIC or column.has(headers.NUMBERS)
        is_explained = any(words <= set(column.words) for words in in_use)
        if is_left_out and column.has(kinds) and not is_explained:
            found.append(
                doubt(
                    f"{column.name!r} is not added to the catch. If it stands for dead fish, give "
                    "their weight in a column such as discards or catch_other."
                )
            )
    return found


def _parts_of(table: Columns, column: Column) -> list[Part]:
    values = table.values(column)
    if not values:
        if not table.problems:
            table.problems.append(f"{table.source}: {column.name!r} has no catches. Remove it.")
        return []
    if not has_repeats(values):
        return [_annual_part(table, column, values)]

    seasons = [
        other for other in table.having(Role.TIMING) if other.has(set(headers.PARTS_OF_A_YEAR))
    ]
    if table.having(Role.INDEX) and _is_repeated_in_each_row(values):
        return [_counted_once(table, column, values)]
    groups = grouped(table, values, labels_for(table, values) + seasons)
    return [_part(table, column, members, labels) for labels, members in groups.items()]


def _part(table: Columns, column: Column, values: list[Value], labels: Words = ()) -> Part:
    by_year = {year: value.amount for year, value in one_a_year(table, values, column).items()}
    name = repr(column.name)
    if labels:
        name += f" ({', '.join(labels)})"
    words = column.words
    for label in labels:
        words += label_words(label)
    return Part(name, words, pd.Series(by_year, dtype=float))


def label_words(label: str) -> Words:
    """What a row's label adds to its column's name. A fleet called T is no unit, for example."""
    words = headers.words_in(label)
    kinds = tuple(word for word in words if word in _KINDS)
    rest = " ".join(word for word in words if word not in _KINDS)
    return kinds if kinds and not rest else (*kinds, f"of {rest or label}")


def _annual_part(table: Columns, column: Column, values: list[Value]) -> Part:
    part = _part(table, column, values)
    fractional = [value for value in values if value.timing]
    if not fractional:
        return part
    first = fractional[0]
    warning = doubt(
        f"the catch dated {first.year + first.timing:g} is taken as that of the calendar year "
        f"{first.year}, and so on. If a fishing year starts then, count time from its start."
    )
    return replace(part, notes=(warning,))


def _is_repeated_in_each_row(values: list[Value]) -> bool:
    """Whether most years have one catch in all their rows, as when two tables were joined."""
    amounts = pd.Series([value.amount for value in values], [value.year for value in values])
    by_year = amounts[amounts > 0].groupby(level=0)
    different_amounts = by_year.nunique()[by_year.size() > 1]
    return (different_amounts == 1).sum() > different_amounts.size / 2


def _counted_once(table: Columns, column: Column, values: list[Value]) -> Part:
    first_of_year: dict[int, Value] = {}
    for value in values:
        first = first_of_year.setdefault(value.year, value)
        if value.amount != first.amount:
            table.problems.append(
                f"{table.where(value.row, column)}: it differs from row {first.row[0]}, though "
                "other years repeat one catch in all their rows. Give each year's catch once."
            )
    sentence = f"{column.name!r} is the same in each row of a year, and is counted once."
    labels = [
        other for other in table.having(Role.LABEL) if other.has(headers.INDICES | {"series"})
    ]
    note = Note(sentence, Kind.READ, "stock_file") if labels else doubt(sentence)
    return replace(_part(table, column, list(first_of_year.values())), notes=(note,))


def _require_every_year(table: Columns, years: pd.Index) -> None:
    """Record each year without a catch, between the first with one and the last."""
    missing = set(range(years.min(), years.max() + 1)).difference(years)
    remedy = "Every year needs a catch: give it, or 0 if there was none."
    column = table.having(Role.CATCH)[0]
    dates = table.dates_of(column)
    if not missing or dates is None:
        return
    for row in table.table.rows:
        date = table.cell(row, dates)
        year = table.number(row, dates) if text.is_number(date) else None
        if year is not None and year in missing:
            missing.remove(int(year))
            table.problems.append(f"{table.where(row, column)}: the value is missing. {remedy}")
    if missing:
        verb = "is" if len(missing) == 1 else "are"
        listed = listed_years(pd.Index(list(missing)))
        table.problems.append(f"{table.source}: {listed} {verb} missing. {remedy}")
