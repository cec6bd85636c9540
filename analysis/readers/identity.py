"""Work out which file or sheet holds which quantity, from its name, title and type code."""

import re
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.quantities import (
    CODES,
    FIRST_GUESS,
    NAMED,
    QUANTITIES,
    TOTAL_CATCH,
    TOTAL_DISCARDS,
)
from analysis.readers.table import key
from analysis.readers.table_set import Yearly

_WEIGHTS = {"catch_weight", "landed_weight", "discard_weight", TOTAL_CATCH, TOTAL_DISCARDS}
_NUMBERS = {"catch_numbers", "landed_numbers", "discard_numbers", "landed_fraction"}
_ESTIMATES = {"fishing_mortality", "stock_numbers"}
#: What else a title or a code that points to a quantity may loosely stand for. A table of
#: discards is often made from a copy of the catch's, and landings are often called the catch.
_LOOSELY = {
    "catch_weight": _WEIGHTS,
    "landed_weight": _WEIGHTS - {"discard_weight"},
    "discard_weight": {TOTAL_DISCARDS},
    "catch_numbers": _NUMBERS,
    "landed_numbers": _NUMBERS - {"discard_numbers"},
    TOTAL_CATCH: {TOTAL_DISCARDS},
}
#: Words that make `WORD_catage` something other than the catch at age.
_NOT_DATA = re.compile("res(id.*)?|sd|se|cv|var|log|fit(ted)?|pred.*|lo(w.*)?|hi(gh)?|upper|retro")

#: Titles are matched without their spaces, so whole words that would then mislead are replaced.
_REWORDED = {
    r"\b(?!frac|prop|mean)\w{3,}land\b": "place",  # "West of Scotland weights"
    r"\b(spring|summer|autumn|fall|winter) spawn\w*": "race",
    r"\bm at age\b": "natural mortality",
    r"\bmat\b": "maturity",
}


class Sign(NamedTuple):
    """One piece of evidence: what it points to, what it does not rule out, and its weight."""

    what: str
    says: tuple[str, ...]
    allows: set[str]
    rank: int  # the lowest is the best


@dataclass(eq=False)
class Entry:
    """A file or a sheet that may hold a quantity."""

    path: Path
    label: str
    stem: str
    table: Yearly | InputError
    title: str = ""
    code: int | None = None
    listed: bool = False  # by the set's index
    signs: list[Sign] = field(default_factory=list)

    def options(self) -> list[str]:
        """The quantities that all the signs allow, the likeliest first."""
        allowed = set.intersection(*(s.allows | set(s.says) for s in self.signs or [_NO_SIGN]))
        in_words = [s for s in self.signs if s.rank < _BY_CODE]
        for signs in (in_words, self.signs):
            if found := [q for sign in signs for q in sign.says if q in allowed]:
                return list(dict.fromkeys(found))
        if self.signs:
            told = "; ".join(f"{s.what} says {s.says[0].replace('_', ' ')}" for s in self.signs)
            place = self.table.source if isinstance(self.table, Yearly) else self.path
            raise InputError(
                f"{place} cannot be identified, as its signs disagree: {told}. "
                "Correct the one that is wrong."
            )
        return []

    @property
    def rank(self) -> int:
        """Among rivals, the one with the lowest is used."""
        return 0 if self.listed else min(sign.rank for sign in self.signs)


_BY_NAME, _BY_AFFIX, _BY_TITLE, _BY_CODE = 1, 2, 3, 4
_NO_SIGN = Sign("", (), set(), 0)


def _described(words: str) -> tuple[str, ...]:
    """The quantities that a title speaks of."""
    words = re.sub("[^a-z]+", " ", words[:300].lower())
    for pattern, meaning in _REWORDED.items():
        words = re.sub(pattern, meaning, words)
    letters = words.replace(" ", "")
    matches = {q: re.search(pattern, letters) for q, (_, pattern, _) in QUANTITIES.items()}
    starts = {quantity: match.start() for quantity, match in matches.items() if match}
    found = sorted(starts, key=starts.__getitem__)
    if "spawn" in letters and re.search("prop|frac|share|before|prior", letters):
        shares = {
            "natural_mortality": "m_before_spawning",
            "fishing_mortality": "f_before_spawning",
        }
        found = [shares[q] for q in found if q in shares] or found
    if "weight" in letters:  # "the weight of mature fish"
        found = [quantity for quantity in found if quantity != "maturity"]
    return tuple(found)


def _affixed(entries: list[Entry]) -> dict[Entry, str]:
    """Quantities from names that share a prefix or a suffix, such as `codcw`, `codsw`, `codnm`."""
    groups: dict[tuple[str, str], dict[Entry, str]] = {}
    for entry in entries:
        stem = key(entry.stem)
        for cut in range(1, len(stem) * (stem not in NAMED)):
            start, end = stem[:cut], stem[cut:]
            if end in NAMED and not _NOT_DATA.fullmatch(start):
                groups.setdefault((start, ""), {})[entry] = NAMED[end]
            if start in NAMED and not _NOT_DATA.fullmatch(end):
                groups.setdefault(("", end), {})[entry] = NAMED[start]
    taken = {NAMED.get(key(entry.stem)) for entry in entries if not entry.listed}
    found: dict[Entry, str] = {}
    for group in sorted(groups.values(), key=len):
        is_spare = taken & set(group.values()) and not any(entry.listed for entry in group)
        if len(set(group.values())) >= 3 and not is_spare:
            found |= group
    return found


def name_signs(stem: str) -> list[Sign]:
    """What a file's or a sheet's name says by itself."""
    what = f"its name {stem!r}"
    if quantity := NAMED.get(key(stem)):
        kin = {"catch_numbers": "landed_numbers", "catch_weight": "landed_weight"}
        return [Sign(what, (quantity,), {kin.get(quantity, quantity)}, _BY_NAME)]
    if any(map(_NOT_DATA.fullmatch, re.split("[^a-z]+", stem.lower()))):
        return []
    undated = NAMED.get(re.sub(r"(19|20)\d\d", "", key(stem)))  # "pf_2017"
    says = (undated,) if undated else _described(stem)
    return [Sign(what, says, set(), _BY_TITLE)] if says else []


def read_signs(entries: list[Entry]) -> list[str]:
    """Give each entry its signs, and return notes on those that were set aside."""
    affixed = _affixed(entries)
    for entry in entries:
        entry.signs = name_signs(entry.stem)
        if entry in affixed:
            sign = name_signs(affixed[entry])[0] if affixed[entry] in QUANTITIES else _NO_SIGN
            entry.signs = [Sign(f"its name {entry.stem!r}", (affixed[entry],), sign[2], _BY_AFFIX)]
        elif isinstance(entry.table, InputError) and entry.code is None:
            entry.signs = [sign for sign in entry.signs if sign.rank == _BY_NAME]
        if says := _described(entry.title):
            allows = {q for said in says for q in _LOOSELY.get(said, ())}
            allows |= {FIRST_GUESS} if "fishing_mortality" in says else set()
            what = f"its title {entry.title.strip()[:60]!r}"
            entry.signs.append(Sign(what, says, allows, _BY_TITLE))
    # Some programs write one code in every file, as SAM does with 2. That code says nothing.
    counts = Counter(entry.code for entry in entries if entry.code in CODES)
    idle = {code for code, count in counts.items() if count > max(3, counts.total() / 2)}
    for entry in entries:
        if entry.code in CODES and entry.code not in idle and not (entry.code == 2 and entry.signs):
            says = CODES[entry.code]
            allows = {q for said in says for q in _LOOSELY.get(said, ())} | {"landed_fraction"}
            allows |= _ESTIMATES if says[0] in _ESTIMATES and entry.code < 20 else set()
            entry.signs.append(Sign(f"its type code {entry.code}", says, allows, _BY_CODE))
    return [f"Most files have the type code {code}, so it is not used as a sign." for code in idle]


def _is_copy(one: Entry, other: Entry) -> bool:
    return one.path != other.path and text.read_bytes(one.path) == text.read_bytes(other.path)


def _as_landings(options: dict[Entry, list[str]]) -> None:
    """Beside FLR's code 22 for discards, its codes 2 and 3 are landings, even in a `canum`."""
    if not any(entry.code == 22 and found for entry, found in options.items()):
        return
    claimed = {quantity for found in options.values() for quantity in found}
    for entry, found in options.items():
        code = entry.code or 0
        catch, landed = CODES[code] if code in (2, 3) else ("", "")
        if found == [catch] and landed not in claimed:
            if catch in _described(entry.title):
                raise InputError(
                    f"{entry.path} cannot be identified, as its signs disagree: its title says the "
                    f"whole catch, but beside a table of discards its type code {code} says "
                    f"landings. Call it landings there, or give it the code {code + 23}."
                )
            options[entry] = [landed]


def assign(entries: list[Entry]) -> tuple[dict[str, Entry], list[str]]:
    """The entry for each quantity, and the labels of the others, each with its reason."""
    options = {entry: entry.options() for entry in entries}
    _as_landings(options)
    settled = {found[0] for found in options.values() if len(found) == 1}
    has_discards = bool(settled & {"discard_numbers", "landed_numbers"})
    claims: dict[str, list[Entry]] = {}
    for entry, found in options.items():
        if has_discards:  # then a table that could be the catch's or the landings' is the latter
            found = sorted(found, key=lambda quantity: not quantity.startswith("landed"))
        if found:
            free = [quantity for quantity in found if quantity not in settled]
            by_code = len(entry.signs) == 1 and entry.signs[0].rank == _BY_CODE
            choice = free[0] if free and (by_code or has_discards) else found[0]
            claims.setdefault(choice, []).append(entry)
    chosen, unused = {}, []
    for quantity, rivals in claims.items():
        best, *others = sorted(rivals, key=lambda entry: entry.rank)
        for other in others:
            if quantity in QUANTITIES and other.rank == best.rank and not _is_copy(best, other):
                raise InputError(
                    f"{best.path.parent if best.path != other.path else best.path}: {best.label} "
                    f"and {other.label} could both be {quantity}. Keep one."
                )
            unused.append(f"{other.label} ({best.label} gives {quantity})")
        chosen[quantity] = best
    unknown = [e.label for e in entries if not options[e] and isinstance(e.table, Yearly)]
    return chosen, unused + [f"{label} (nothing says what it holds)" for label in unknown]
