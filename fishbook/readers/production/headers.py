"""What a column of catches or indices is for, by the words in its name."""

import re
from enum import Enum, auto

from fishbook.readers.grids import Cell

Words = tuple[str, ...]


class Role(Enum):
    """What a column holds."""

    YEAR = auto()  # perhaps with a fraction, for the time of year
    TIMING = auto()
    LABEL = auto()  # which fleet or series a row is of
    CATCH = auto()
    INDEX = auto()
    EFFORT = auto()
    STATISTIC = auto()  # it describes a catch or an index, as a CV or a limit does
    UNKNOWN = auto()


def _set(words: str) -> frozenset[str]:
    return frozenset(words.split())


DATES = _set("year time")
#: Columns that give the time of year by counting its parts.
PARTS_OF_A_YEAR = {"month": 12, "quarter": 4}
CATCHES = _set("catch landings discards")
#: Fish that are killed besides the landings and the discards.
OTHER_REMOVALS = _set("bycatch unallocated unreported recreational iuu bms")
INDICES = _set("index cpue lpue survey abundance")
#: A column of labels with one of these names tells series apart, beyond doubt.
SERIES = INDICES | _set("series fleet gear vessel name qname")
#: A table must be of one of each of these.
STOCKS = _set("stock species age")
#: Names for a column of values that say nothing of what they are.
VALUES = _set("value data obs")
UNITS = _set("t kt kg lb thousand")
NUMBERS = _set("n no num number numbers")
#: These mark a column as one account of something, of which there may be another.
VERSIONS = _set(
    "official ices wg fao old new revised raw corrected adjusted nominal nom standardised "
    "standardized scaled smoothed estimated reconstructed tac quota advice"
)

_LABELS = (SERIES - INDICES) | STOCKS | _set("id area region season source type category country")
_RATES = _set("per rate effort")
_STATISTICS = _set(
    "cv se sd stdev stderr sigma err error var variance rse logse selog sdlog log ln "
    "low lower lo lwr high upper hi upr min max lcl ucl lci uci ci cl limit bound "
    "fit fitted pred predicted resid residual catchability "
    "pct percent prop proportion ratio share price advice tac quota "
    "cumulative survival mortality"
)
#: Each word, and the others that mean the same.
_SPELLINGS = {
    "year": "years yr yrs",
    "catch": "catches yield removals",
    "landings": "landing landed retained",
    "discards": "discard discarded",
    "index": "indices indexes idx",
    "total": "tot all sum combined",
    "age": "ages",
    "t": "tonne tonnes ton tons mt",
    "lb": "lbs pounds",
    "thousand": "thousands 000 1000",
}
_USUAL_SPELLING = {other: word for word, others in _SPELLINGS.items() for other in others.split()}
_FILLERS = _set("of in the metric fleets gears")
#: What to put for each pattern, in this order, so that a name falls into its words.
_REWRITES = {
    r"(/|per[\W_]*)(year|yr)|(year|yr)-1": " ",  # t/year is a unit, and no year
    r"/\s*(h|hr|hour|day|tow|haul|trip)\b": " per ",
    r"(/|\bper\b)\W*\d*\W*min\b": " per ",  # in kg/30 min, it is no minimum
    r"live[\W_]*(weight|wt)": " ",
    r"high[\W_]*seas": "highseas",
    r"by[\W_]catch": "bycatch",
    r"^(obs[\W_]*)?c(?=[\W_]*\d*$)": "catch ",  # obsC, obsI, timeI and so on are SPiCT's
    r"^(obs[\W_]*)?i(?=[\W_]*\d*$)": "index ",
    r"^obs[\W_]*e$": "effort",
    r"^time[\W_]*c$": "time catch",
    r"^time[\W_]*i(?=[\W_]*\d*$)": "time index ",
    r"^time[\W_]*e$": "time effort",
    r"(?<![a-z\d])([lpqu](0?5|10|25|75|90|95)|[lpqu]?(025|975))(?!\d)|%": " limit ",
    # Names are often run together, as in totalcatch and indexcv.
    r"(bycatch|catchability|catches|catch|landings|discards|indexes|index|cpue|effort)": r" \1 ",
}


def words_in(name: Cell) -> Words:
    """A name as lower-case words, each in its usual spelling.

    >>> words_in("TotalCatches (tonnes/year)"), words_in("obsI2")
    (('total', 'catch', 't'), ('index', '2'))
    """
    plain = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(name)[:200]).lower()
    for pattern, replacement in _REWRITES.items():
        plain = re.sub(pattern, replacement, plain)
    words = re.findall(r"[^\W\d_]+|\d+", plain)
    return tuple(_USUAL_SPELLING.get(word, word) for word in words if word not in _FILLERS)


def role_of(words: Words) -> Role:
    """What a column with this name holds, as far as a name can tell.

    >>> [role_of(words_in(name)).name for name in ("cpue_trawl", "cpue_cv", "catch per day")]
    ['INDEX', 'STATISTIC', 'INDEX']
    >>> role_of(words_in("Survey (kg/30 min)")).name
    'INDEX'
    """
    has = set(words)
    if has & _STATISTICS or _describes_a_catch(has):
        return Role.STATISTIC
    if "timing" in has or has & PARTS_OF_A_YEAR.keys():
        return Role.TIMING
    if has & DATES:
        return Role.YEAR
    if "age" in has and len(has) > 1:
        return Role.UNKNOWN
    if has & INDICES or (has & CATCHES and has & _RATES):
        is_a_name = has & {"id", "name"}
        return Role.LABEL if is_a_name else Role.INDEX
    if "effort" in has:
        return Role.EFFORT
    if has & (CATCHES | OTHER_REMOVALS) or has - UNITS == {"total"}:
        return Role.CATCH
    if has & _LABELS and not any(word.isdecimal() for word in has):  # fleet_2 holds no labels
        return Role.LABEL
    return Role.UNKNOWN


def _describes_a_catch(words: set[str]) -> bool:
    is_money = "value" in words and bool(words & CATCHES)
    is_no_dead_weight = "discards" in words and bool(words & {"rate", "live", "alive"})
    return is_money or is_no_dead_weight
