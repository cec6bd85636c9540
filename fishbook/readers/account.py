"""Account for a set: each file, table, age and year is either used, or named with the reason.

These sentences are worked out from what was given, less what was used. So no format has to
remember to say what it leaves out. `grids.unread` does the same for columns and sheets.
"""

from pathlib import Path

from fishbook.readers.aligned import Aligned
from fishbook.readers.notes import Kind, Note, doubt, listed_runs, some_of
from fishbook.readers.quantities import (
    CATCH,
    CAUGHT,
    DISCARDED,
    OF_A_FLEET,
    QUANTITIES,
    TOTAL_CATCH,
    F,
    N,
)
from fishbook.readers.table_set import LackingError, NoFishingMortalityError, TableSet, Yearly


def _label(tables: TableSet, name: str) -> str:
    """What the user knows a table as: its file, sheet or column."""
    table = tables.tables[name]
    if isinstance(table, Yearly):
        return table.name
    return tables.files.get(name, Path(name)).name


def what_was_read(tables: TableSet, used: list[str]) -> Note:
    """Which table gave each quantity."""
    sources = ", ".join(f"{name} from {_label(tables, name)}" for name in dict.fromkeys(used))
    return Note(tables.heading or f"Read {tables.path}: {sources}.", Kind.READ, "stock_file")


def what_counts_as_yield(tables: TableSet, quantities: list[str]) -> list[str]:
    """A note, if the set says less about its discards than the yield would need."""
    if "landed_fraction" in quantities:
        if "landed_weight" not in quantities and not tables.heading:
            return ["Yield is landings only, at the mean weight of the whole catch."]
    elif "discard_weight" in tables.tables or DISCARDED in tables.tables:
        return [
            "Nothing gives the landed share of the catch, so all of it counts as yield. To "
            "keep discards out, add the landed fraction, or landed and discarded numbers."
        ]
    return []


def what_was_not_used(tables: TableSet, used: list[str], *, basis: str) -> list[str]:
    """Notes on the tables and files that were set aside, if there are any."""
    spare = [
        f"{_label(tables, name)} ({_why_not_needed(name, basis)})"
        for name in tables.tables
        if name not in (*used, *OF_A_FLEET)
    ]
    spare += tables.unused
    if basis == F:
        spare += [
            "its sheets of surveys" if path == tables.path else f"{path.name} (a survey)"
            for path in tables.surveys
        ]

    notes: list[str] = []
    if spare:
        sentence = f"Recognised, and not used for the stock at age: {', '.join(spare)}."
        notes.append(Note(sentence, Kind.UNUSED, "stock_file"))
    if tables.others:
        whole = _other_files(tables.others, most=len(tables.others))
        notes.append(Note(whole, Kind.UNUSED, "stock_file", short=_other_files(tables.others)))
    return notes


def _why_not_needed(quantity: str, basis: str) -> str:
    if quantity in (F, N) and basis != F:
        return "an earlier estimate"
    if quantity == N:
        return "it serves a history or a forecast"
    if quantity in (CATCH, TOTAL_CATCH) and basis == F:
        return "it shows when the catches end"
    return f"{quantity.replace('_', ' ')}: not needed"


def _other_files(reasons: dict[str, str], most: int = 6) -> str:
    """The files that are no table of the set, grouped by the reason."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        by_reason.setdefault(reason, []).append(name)
    groups = [f"{some_of(names, most)} ({reason})" for reason, names in by_reason.items()]
    return f"Also there, and not used: {'; '.join(groups)}."


def what_each_table_gave(aligned: Aligned, years_used: dict[str, list[int]]) -> list[str]:
    """The ages and years of each table that were left out. `years_used` are by table."""
    notes: list[str] = []
    ages_left_out: dict[str, list[str]] = {}  # for each list of ages, the tables that have them
    for name, years in years_used.items():
        table = aligned.table(name)
        ages = aligned.ages_used(name)
        spare_ages = set(table.ages) - set(ages)
        if spare_ages:
            ages_left_out.setdefault(listed_runs(spare_ages), []).append(table.name)
        if table.dated:
            notes.append(Note(_years_of(table, name, ages, years), Kind.ROUTINE, "stock_file"))

    for ages_listed, names in ages_left_out.items():
        sentence = (
            f"Age {ages_listed} of {', '.join(names)} is not used, as {aligned.basis_name} has "
            f"the ages {aligned.ages[0]:g}-{aligned.oldest_fished:g}."
        )
        notes.append(Note(sentence, Kind.UNUSED, "stock_file"))
    return notes + _doubt_of_the_catchs_ages(aligned, list(years_used))


def _years_of(table: Yearly, quantity: str, ages: list, years: list[int]) -> str:
    given = set(table.rows)
    sentence = (
        f"{table.name} gives {quantity} for ages {listed_runs(ages) or 'none'} in "
        f"{listed_runs(given & set(years)) or 'no year'}."
    )
    if given - set(years):
        sentence += f" It also has {listed_runs(given - set(years))}, outside the years in use."
    return sentence


def _doubt_of_the_catchs_ages(aligned: Aligned, names: list[str]) -> list[str]:
    """A catch that stops short of the other tables may have lost its oldest column."""
    if aligned.basis not in CAUGHT or not aligned.plus_group:
        return []
    catch = aligned.table(aligned.basis)
    others = [aligned.table(name) for name in names if name not in CAUGHT]
    if catch.plus or not others or any(table.ages[-1] <= catch.ages[-1] for table in others):
        return []
    last = f"{catch.ages[-1]:g}"
    return [
        doubt(
            f"{catch.name} stops at age {last}, and the other tables go on. Its age {last} is "
            f"taken to hold all older fish. If so, head it {last}+. If not, add their catch."
        )
    ]


def lacking(tables: TableSet, missing: list[str], *, has_catch: bool) -> LackingError:
    """The refusal of a set without the `missing` quantities. It says how to add them."""
    sentences = [f"{tables.path} lacks a table."]
    if tables.path.is_dir() or "index" in tables.files:
        sentences.append(f"Add to the folder: {'; '.join(map(_as_a_file, missing))}.")
        sentences.append("A CSV has a Year column and one column an age.")
        if not tables.tables:
            sentences.append("If one file holds the whole stock, give that.")
    else:
        sentences.append(f"Add a sheet, slot or column for: {', '.join(missing)}.")
    if tables.unused:
        sentences.append(f"Not used: {', '.join(tables.unused)}.")
    if tables.others:
        sentences.append(_other_files(tables.others))

    if F in missing and has_catch:
        sentences.append(
            "F is an output of the assessment: `fishbook assess --method vpa` estimates it from "
            "these catches."
        )
        error = NoFishingMortalityError(" ".join(sentences))
        error.missing = missing
        return error
    if F in missing:
        sentences.append("F is an output of the assessment.")
    return LackingError(" ".join(sentences), missing)


def _as_a_file(quantity: str) -> str:
    names, _, _ = QUANTITIES[quantity]
    in_taf, in_lowestoft, *_ = names.split()
    return f"{quantity.replace('_', ' ')} at age, as {in_lowestoft}.dat (Lowestoft) or {in_taf}.csv"
