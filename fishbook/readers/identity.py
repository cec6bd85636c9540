"""Settle which file or sheet holds which quantity, once each has its signs."""

from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import disputes, text
from fishbook.readers.quantities import CODES, DISCARDED, LANDED, QUANTITIES
from fishbook.readers.signs import BY_CODE, Entry, described

UNKNOWN = "nothing says what it holds"
#: FLR's type code for the numbers discarded.
_DISCARDS_CODE = 22
#: For each code that may be the landings', FLR's code for the whole catch.
_WHOLE_CATCH_CODE = {2: 25, 3: 26}


class Assigned(NamedTuple):
    """What became of each entry."""

    chosen: dict[str, Entry]  # by quantity
    unused: dict[Entry, str]  # the reason for each of the others
    faults: list[InputError]  # of the entries that cannot be told apart


def assign(entries: list[Entry]) -> Assigned:
    """Let each entry claim a quantity, and give each quantity to its best claim."""
    found = Assigned({}, {}, [])
    options = {entry: entry.options() for entry in entries}
    _take_catch_as_landings(options, found.faults)
    for entry in entries:
        if entry.is_disputed:  # it keeps its first claim, so that the set does not seem to lack it
            entry.table = disputes.refusal(entry)
            found.faults.append(entry.table)
            options[entry] = list(entry.signs[0].says[:1])

    settled = {could_be[0] for could_be in options.values() if len(could_be) == 1}
    claims: dict[str, list[Entry]] = {}
    for entry, could_be in options.items():
        if could_be:
            claims.setdefault(_claim(entry, could_be, settled), []).append(entry)
        else:
            found.unused[entry] = UNKNOWN

    for quantity, rivals in claims.items():
        best, *others = sorted(rivals, key=lambda entry: entry.rank)
        found.chosen[quantity] = best
        for other in others:
            found.unused[other] = f"{best.label} gives {quantity}"
            if quantity in QUANTITIES and _is_a_tie(best, other):
                place = best.path if best.path == other.path else best.path.parent
                problem = f"{best.label} and {other.label} could both be {quantity}. Keep one."
                found.faults.append(InputError(f"{place}: {problem}"))
    return found


def _claim(entry: Entry, could_be: list[str], settled: set[str]) -> str:
    """The quantity that an entry claims. `settled` are those that some entry can only be."""
    has_discards = DISCARDED in settled or LANDED in settled
    if has_discards:  # then a table that could be the catch's or the landings' is the latter
        could_be = sorted(could_be, key=lambda quantity: not quantity.startswith("landed"))
    has_only_a_code = [sign.rank for sign in entry.signs] == [BY_CODE]
    free = [quantity for quantity in could_be if quantity not in settled]
    if free and (has_only_a_code or has_discards):
        return free[0]
    return could_be[0]


def _is_a_tie(best: Entry, other: Entry) -> bool:
    """Two claims of one rank cannot be told apart, unless one file is a copy of the other."""
    if other.rank != best.rank or best.is_disputed or other.is_disputed:
        return False
    are_sheets = best.path == other.path
    return are_sheets or text.read_bytes(best.path) != text.read_bytes(other.path)


def _take_catch_as_landings(options: dict[Entry, list[str]], faults: list[InputError]) -> None:
    """Beside FLR's code 22 for discards, its codes 2 and 3 are landings, even in a `canum`."""
    if not any(entry.code == _DISCARDS_CODE and could_be for entry, could_be in options.items()):
        return
    claimed = {quantity for could_be in options.values() for quantity in could_be}
    for entry, could_be in options.items():
        if entry.code not in _WHOLE_CATCH_CODE:
            continue
        of_catch, of_landings = CODES[entry.code]
        if could_be != [of_catch] or of_landings in claimed:
            continue
        if of_catch in described(entry.title):
            problem = (
                f"{entry.path} cannot be identified, as its signs disagree: its title says the "
                f"whole catch, but beside a table of discards its type code {entry.code} says "
                "landings. Call it landings there, or give it the code "
                f"{_WHOLE_CATCH_CODE[entry.code]}."
            )
            faults.append(InputError(problem))
        options[entry] = [of_landings]
