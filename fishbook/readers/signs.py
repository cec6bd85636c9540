"""What a file's or a sheet's name, title and type code each say that it holds.

Names may share a prefix or a suffix. It takes three files to show one that is run on, as in
`codcw`, and two for one that is a word of its own, as in `cod_cn`. One file is enough for the long
name of a table that every set needs, as in `cod_catage`.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers.quantities import (
    CATCH,
    CODES,
    DISCARDED,
    FIRST_GUESS,
    LANDED,
    NAMED,
    QUANTITIES,
    TOTAL_CATCH,
    TOTAL_DISCARDS,
    F,
    N,
)
from fishbook.readers.table import key
from fishbook.readers.table_set import Yearly

#: The kinds of evidence, from the best to the weakest.
BY_INDEX, BY_NAME, BY_AFFIX, BY_TITLE, BY_CODE = range(5)

_WEIGHTS = {"catch_weight", "landed_weight", "discard_weight", TOTAL_CATCH, TOTAL_DISCARDS}
_NUMBERS = {CATCH, LANDED, DISCARDED, "landed_fraction"}
#: What else a title or a code that points to a quantity may loosely stand for. A table of
#: discards is often made from a copy of the catch's, and landings are often called the catch.
_LOOSELY = {
    "catch_weight": _WEIGHTS,
    "landed_weight": _WEIGHTS - {"discard_weight"},
    "discard_weight": {TOTAL_DISCARDS},
    CATCH: _NUMBERS,
    LANDED: _NUMBERS - {DISCARDED},
    TOTAL_CATCH: {TOTAL_DISCARDS},
}
#: A file that is named for the catch may hold the landings.
_OF_LANDINGS = {CATCH: LANDED, "catch_weight": "landed_weight"}
#: What a title about a mortality means, if it also speaks of a share before spawning.
_BEFORE_SPAWNING = {"natural_mortality": "m_before_spawning", F: "f_before_spawning"}
#: Words that make `WORD_catage` something other than the catch at age.
_NOT_DATA = re.compile("res(id.*)?|sd|se|cv|var|log|fit(ted)?|pred.*|lo(w.*)?|hi(gh)?|upper|retro")

#: Titles are matched without their spaces, so whole words that would then mislead are replaced.
_REWORDED = {
    r"\b(?!frac|prop|mean)\w{3,}land\b": "place",  # "West of Scotland weights"
    r"\b(spring|summer|autumn|fall|winter) spawn\w*": "race",
    r"\bm at age\b": "natural mortality",
    r"\bmat\b": "maturity",
}
#: A prefix or a suffix counts as a set's own once this many quantities' names share it.
_SHARED_BY = 3
#: Two are enough if it is a word of its own, as in `cod_cn` and `cod_nm`.
_WORD_SHARED_BY = 2
#: One is enough for a table that no set can do without, if its usual name has this many letters.
_TELLING_LENGTH = 5
_ESSENTIAL = (F, CATCH, "natural_mortality", "maturity", "stock_weight", "catch_weight")
#: Words that make `survey_WORD` something other than an index of abundance.
_NOT_AN_INDEX = re.compile(
    "weights?|wt|w[a-z]?stock|mat(urity)?|len(gths?)?|tim(es?|ing)|effort|catchability|sel.*"
    "|stations?|hauls?|tows?|samples?|stdev|sigma|errors?|variances?"
)


class Sign(NamedTuple):
    """One piece of evidence."""

    what: str  # in words, for a message
    says: tuple[str, ...]  # the quantities that it points to, the likeliest first
    allows: set[str]  # others that it does not rule out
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
        """The quantities that all the signs allow, the likeliest first. None if they disagree."""
        if not self.signs:
            return []
        allowed = set.intersection(*(sign.allows | set(sign.says) for sign in self.signs))
        in_words = [sign for sign in self.signs if sign.rank != BY_CODE]
        for signs in (in_words, self.signs):
            found = [quantity for sign in signs for quantity in sign.says if quantity in allowed]
            if found:
                return list(dict.fromkeys(found))
        return []

    @property
    def is_disputed(self) -> bool:
        """Whether it has signs, and they disagree."""
        return bool(self.signs) and not self.options()

    @property
    def usual_name(self) -> Sign | None:
        """Its name, if that is one of the usual ones, with or without the set's prefix."""
        return next((sign for sign in self.signs if sign.rank in (BY_NAME, BY_AFFIX)), None)

    @property
    def rank(self) -> int:
        """Among rivals, the one with the lowest is used."""
        return BY_INDEX if self.listed else min(sign.rank for sign in self.signs)


def read_signs(entries: list[Entry]) -> list[str]:
    """Give each entry its signs, and return notes on those that were set aside."""
    affixed = _affixed(entries)
    idle_codes = _idle_codes(entries)
    for entry in entries:
        entry.signs = _from_name(entry, affixed.get(entry)) + _from_title(entry.title)
        is_default = entry.code == 2 and entry.signs  # programs write 2 when they know no better
        if entry.code in CODES and entry.code not in idle_codes and not is_default:
            entry.signs.append(_from_code(entry.code))
    return [
        f"Most files have the type code {code}, so it is not used as a sign." for code in idle_codes
    ]


def name_signs(stem: str) -> list[Sign]:
    """What a file's or a sheet's name says by itself."""
    what = f"its name {stem!r}"
    if key(stem) in NAMED:
        return [_usual_name(what, NAMED[key(stem)], BY_NAME)]
    if any(_NOT_DATA.fullmatch(word) for word in _words(stem)):
        return []
    undated = re.sub(r"(19|20)\d\d", "", key(stem))  # as in "pf_2017"
    says = (NAMED[undated],) if undated in NAMED else described(stem)
    return [Sign(what, says, set(), BY_TITLE)] if says else []


def _words(stem: str) -> list[str]:
    return re.findall("[a-z]+", stem.lower())


def is_named_as_a_survey(stem: str) -> bool:
    """Whether the name has `survey` in it, and no word that makes it a survey's weights or errors.

    >>> [is_named_as_a_survey(stem) for stem in ("cod_survey2", "survey_cv", "surveytime")]
    [True, False, False]
    """
    if "survey" not in stem.lower():
        return False
    others = _words(re.sub("surveys?", " ", stem.lower()))
    return not any(_NOT_DATA.fullmatch(word) or _NOT_AN_INDEX.fullmatch(word) for word in others)


def described(title: str) -> tuple[str, ...]:
    """The quantities that a title speaks of, in its own order."""
    words = re.sub("[^a-z]+", " ", title[:300].lower())
    for pattern, meaning in _REWORDED.items():
        words = re.sub(pattern, meaning, words)
    letters = words.replace(" ", "")

    starts = {}
    for quantity, (_, pattern, _) in QUANTITIES.items():
        match = re.search(pattern, letters)
        if match:
            starts[quantity] = match.start()
    found = sorted(starts, key=lambda quantity: starts[quantity])

    if "spawn" in letters and re.search("prop|frac|share|before|prior", letters):
        shares = [_BEFORE_SPAWNING[quantity] for quantity in found if quantity in _BEFORE_SPAWNING]
        found = shares or found
    if "weight" in letters:  # as in "the weight of mature fish"
        found = [quantity for quantity in found if quantity != "maturity"]
    return tuple(found)


def _usual_name(what: str, quantity: str, rank: int) -> Sign:
    return Sign(what, (quantity,), {_OF_LANDINGS.get(quantity, quantity)}, rank)


def _from_name(entry: Entry, by_affix: str | None) -> list[Sign]:
    if by_affix:
        return [_usual_name(f"its name {entry.stem!r}", by_affix, BY_AFFIX)]
    signs = name_signs(entry.stem)
    is_no_table = isinstance(entry.table, InputError) and entry.code is None
    if is_no_table:  # then only a usual name shows that it was meant as one
        return [sign for sign in signs if sign.rank == BY_NAME]
    return signs


def _loosely(quantities: tuple[str, ...]) -> set[str]:
    return {other for quantity in quantities for other in _LOOSELY.get(quantity, ())}


def _from_title(title: str) -> list[Sign]:
    says = described(title)
    if not says:
        return []
    allows = _loosely(says)
    if F in says:
        allows.add(FIRST_GUESS)
    return [Sign(f"its title {title.strip()[:60]!r}", says, allows, BY_TITLE)]


def _from_code(code: int) -> Sign:
    says = CODES[code]
    allows = _loosely(says) | {"landed_fraction"}  # which has no code of its own
    if says[0] in (F, N) and code < 20:  # FLR's versions disagree on these
        allows |= {F, N}
    return Sign(f"its type code {code}", says, allows, BY_CODE)


def _idle_codes(entries: list[Entry]) -> list[int]:
    """Some programs write one code in every file, as SAM does with 2. That code says nothing."""
    counts = Counter(entry.code for entry in entries if entry.code in CODES)
    return [code for code, count in counts.items() if code and count > max(3, counts.total() / 2)]


def _affixed(entries: list[Entry]) -> dict[Entry, str]:
    """Quantities from names that share a prefix or a suffix, such as `codcw`, `codsw`, `codnm`."""
    by_pattern: dict[str, dict[Entry, str]] = {}
    for entry in entries:
        for pattern, usual_name in _cuts(key(entry.stem)):
            by_pattern.setdefault(pattern, {})[entry] = usual_name

    plainly_named = {NAMED.get(key(entry.stem)) for entry in entries if not entry.listed}
    found: dict[Entry, str] = {}
    for group in sorted(by_pattern.values(), key=len):  # the largest comes last, and wins
        quantities = {entry: NAMED[usual_name] for entry, usual_name in group.items()}
        is_listed = any(entry.listed for entry in group)
        is_spare_copy = bool(plainly_named & set(quantities.values())) and not is_listed
        if _is_a_sets_own(group) and not is_spare_copy:
            found |= quantities
    return found


def _cuts(stem: str) -> Iterator[tuple[str, str]]:
    """Each way to read a name as a pattern, such as `cod*`, and one of the usual names."""
    if stem in NAMED:
        return
    for cut in range(1, len(stem)):
        start = stem[:cut]
        end = stem[cut:]
        if end in NAMED and not _NOT_DATA.fullmatch(start):
            yield f"{start}*", end
        if start in NAMED and not _NOT_DATA.fullmatch(end):
            yield f"*{end}", start


def _is_a_sets_own(usual_names: dict[Entry, str]) -> bool:
    """Whether enough files share a prefix or suffix to show that it is no accident."""
    quantities = {NAMED[name] for name in usual_names.values()}
    if len(quantities) >= _SHARED_BY:
        return True
    for entry, name in usual_names.items():
        words = _words(entry.stem)
        if name not in words or any(map(_NOT_DATA.fullmatch, words)):
            return False
    if len(quantities) >= _WORD_SHARED_BY:
        return True
    name = next(iter(usual_names.values()))
    return len(name) >= _TELLING_LENGTH and NAMED[name] in _ESSENTIAL
