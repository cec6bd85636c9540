"""A file whose name, title and type code disagree: when to go by its name, and when to refuse.

SAM goes by the name alone, so its users make one file from a copy of another, and leave the old
title or code in it. That is harmless. Two files whose names were swapped are not.

Code 2 never contradicts a name or a title, and nor does any code that most of the files carry.
Otherwise a usual name wins, with a note, against these signs:

- a code for yearly totals, such as SAM's default of 1;
- a code that goes against both the name and the title;
- the sign of a like quantity that has its own file, such as another weight (a title gets a
  warning);
- the code of an unlike quantity, whose own file has other numbers.

Against any other sign the set is refused, and the signs are named.
"""

from analysis.errors import InputError
from fishbook.readers.notes import Note, doubt
from fishbook.readers.quantities import CAUGHT, QUANTITIES
from fishbook.readers.signs import BY_CODE, BY_TITLE, Entry, Sign
from fishbook.readers.table_set import Yearly

#: Quantities so alike that the file of one is often a copy of another's, numbers and all.
_FAMILIES = (
    {"stock_weight", "catch_weight", "landed_weight", "discard_weight"},
    {"m_before_spawning", "f_before_spawning"},
    {*CAUGHT, "landed_fraction"},
)


def settle_by_name(entries: list[Entry]) -> list[str]:
    """Drop the signs that a usual name outweighs, and return a note on each such file."""
    undisputed = {
        entry.usual_name.says[0]: entry
        for entry in entries
        if entry.usual_name and not entry.is_disputed
    }
    notes: list[str] = []
    for entry in entries:
        name = entry.usual_name
        if name is None or not entry.is_disputed:
            continue
        quantity = name.says[0]
        against = [sign for sign in entry.signs if quantity not in {*sign.says, *sign.allows}]
        if not all(_is_left_over(sign, entry, quantity, undisputed) for sign in against):
            continue
        entry.signs = [name]
        sentence = f"{entry.label} is taken as {quantity}, by its name, though {_told(against)}."
        only_codes = all(sign.rank == BY_CODE for sign in against)
        notes.append(Note(sentence) if only_codes else doubt(sentence))
    return notes


def _is_left_over(sign: Sign, entry: Entry, quantity: str, undisputed: dict[str, Entry]) -> bool:
    """Whether a sign against the name is a default, or was left in a copy of another file."""
    other = sign.says[0]
    if sign.rank == BY_CODE:
        is_a_default = other not in QUANTITIES  # a code for yearly totals, as SAM's 1 is
        titles = [title for title in entry.signs if title.rank == BY_TITLE]
        if is_a_default or any(quantity in title.says for title in titles):
            return True

    original = undisputed.get(other)
    if original is None:  # then this file may well be what the sign says
        return False
    if any({quantity, other} <= family for family in _FAMILIES):
        return True
    return sign.rank == BY_CODE and _numbers(entry) != _numbers(original)


def _numbers(entry: Entry) -> list:
    if not isinstance(entry.table, Yearly):
        return []
    return [cells for _, cells in entry.table.rows.values()]


def _told(signs: list[Sign]) -> str:
    return "; ".join(f"{sign.what} says {sign.says[0].replace('_', ' ')}" for sign in signs)


def refusal(entry: Entry) -> InputError:
    """The error for a file whose signs still disagree."""
    place = entry.table.source if isinstance(entry.table, Yearly) else entry.path
    return InputError(
        f"{place} cannot be identified, as its signs disagree: {_told(entry.signs)}. "
        "Correct the one that is wrong."
    )
