"""Refuse a set with all of its problems at once, so that one round of edits can mend it.

A reading stops at its first problem. So the faulty table or cells are replaced with harmless
numbers, and the set is read again to find the next. Nothing that is read in this way is returned.

Up to ten faulty cells of a table are described, and a file that cannot be parsed counts as one
problem. The list stops early if the tables share no year, or if there is no F for a command that
needs it.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from analysis.errors import LARGEST, InputError
from fishbook.readers.quantities import CATCH, CAUGHT, DISCARDED, LANDED, F
from fishbook.readers.table_set import (
    ANY_YEAR,
    BlankError,
    LackingError,
    NoFishingMortalityError,
    TableError,
    Tables,
    TableSet,
    Yearly,
)

Result = TypeVar("Result")

_MOST_LISTED = 30
_MOST_READINGS = 30
#: A stand-in must not make the other tables look faulty. Immature fish need no weight, and no
#: part of the catch can exceed so large a whole.
_HARMLESS = {"maturity": 0.0, CATCH: LARGEST, DISCARDED: 0.0}
_FOR_THE_REST = 0.4  # it is allowed as a rate, a weight, a share or a number of fish
#: A set lacks the second of these only if it lacks the first as well.
_SERVES_AS = {LANDED: CATCH, "landed_weight": "catch_weight"}


def all_at_once(problems: Iterable[InputError]) -> InputError:
    """One refusal that lists them all. Its `parts` are the problems themselves."""
    singles = [part for problem in problems for part in problem.parts or [problem]]
    parts = list({str(part): part for part in singles}.values())
    if len(parts) == 1:
        return parts[0]

    lines = [f"There are {len(parts):,} problems."]
    if len(parts) > _MOST_LISTED:
        lines[0] += f" These are the first {_MOST_LISTED}."
    parts = parts[:_MOST_LISTED]
    lines += [f"{number}. {part}" for number, part in enumerate(parts, start=1)]
    message = "\n".join(lines)
    whole = InputError(message)
    if any(isinstance(part, NoFishingMortalityError) for part in parts):
        whole = NoFishingMortalityError(message)
    elif all(isinstance(part, BlankError) for part in parts):
        whole = BlankError(message)
    whole.parts = parts
    whole.field = parts[0].field
    return whole


class Problems:
    """The refusals of several steps that do not depend on each other."""

    def __init__(self) -> None:
        self.found: list[InputError] = []

    @contextmanager
    def kept(self, field: str | None = None) -> Iterator[None]:
        """Within this block, a refusal is kept for later. It concerns the parameter `field`."""
        try:
            yield
        except InputError as error:
            for part in (error, *error.parts):
                part.field = part.field or field
            self.found.append(error)

    def refuse(self) -> None:
        """Raise them all, if there are any."""
        if self.found:
            raise all_at_once(self.found)


def read_or_list_problems(
    tables: TableSet, read: Callable[[TableSet], Result], *, basis: str
) -> Result:
    """`read(tables)`, or a refusal with every problem. The table `basis` sets years and ages."""
    try:
        return read(tables)
    except InputError as error:
        problems = [error]

    trial = replace(tables, faults=[])
    for reading in range(_MOST_READINGS):
        try:
            read(trial)
            break
        except InputError as error:
            problem = error
        next_trial = _mended(trial, problem, basis)

        # After the first reading, a problem that no table is to blame for may be a stand-in's.
        is_of_one_table = next_trial is not None
        if reading == 0 or (is_of_one_table and not _was_set_aside(problem, tables)):
            problems.append(problem)
        needs_another_command = reading == 0 and isinstance(problem, NoFishingMortalityError)
        if next_trial is None or needs_another_command:
            break
        trial = next_trial
    raise all_at_once(problems) from None


def _was_set_aside(problem: InputError, given: TableSet) -> bool:
    """Whether a table is missed only because it was faulty, and has been taken away."""
    quantities = {*given.tables, *(_SERVES_AS.get(name) for name in given.tables)}
    return isinstance(problem, LackingError) and not quantities.isdisjoint(problem.missing)


def _mended(tables: TableSet, error: InputError, basis: str) -> TableSet | None:
    """The set without this problem, or None if it is no problem of one table."""
    if isinstance(error, LackingError):
        whole = dict(tables.tables)
        for name in error.missing:
            stand_in = _stand_in(name, tables.tables, basis)
            if stand_in is None:
                return None
            whole[name] = stand_in
        return replace(tables, tables=whole)

    mended = _without_fault(tables.tables, error)
    parts = {part: _without_fault(own, error) or own for part, own in tables.parts.items()}
    if mended is None and all(parts[part] is tables.parts[part] for part in parts):
        return None
    return replace(tables, tables=dict(tables.tables) if mended is None else mended, parts=parts)


def _without_fault(tables: Tables, error: InputError) -> Tables | None:
    """The tables with the faulty cells replaced, or without the faulty table."""
    culprit = error.table if isinstance(error, TableError) else error
    for name, table in tables.items():
        if table is not culprit:
            continue
        if isinstance(error, TableError) and isinstance(table, Yearly) and error.cells:
            value = _HARMLESS.get(name, _FOR_THE_REST)
            return tables | {name: table.with_cells(error.cells, value)}
        # A table that is needed will be missed at the next reading, and then gets a stand-in.
        return {other: table for other, table in tables.items() if other != name}
    return None


def _stand_in(name: str, tables: Tables, basis: str) -> Yearly | None:
    """A table of one harmless number, on the ages of the other tables."""
    readable = {other: table for other, table in tables.items() if isinstance(table, Yearly)}
    whole = [table for other, table in readable.items() if other not in (LANDED, DISCARDED)]
    models = [readable[basis]] if basis in readable else whole
    if not models:
        return None
    ages = [age for age in models[0].ages if all(age in model.ages for model in models)]
    if not ages:
        return None

    years = [ANY_YEAR]
    if name in (F, *CAUGHT):  # these set the years
        years = next((sorted(model.rows) for model in models if model.dated), years)
    cells = [_HARMLESS.get(name, _FOR_THE_REST)] * len(ages)
    return Yearly(models[0].path, ages, {year: (0, list(cells)) for year in years}, ".")
