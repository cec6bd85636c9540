"""Which column of a table at age holds which quantity, and for which sex and fleet."""

import re
from dataclasses import replace
from itertools import product
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers.grids import Cell
from fishbook.readers.table import Table, key, name_columns, positions
from fishbook.readers.table_set import Part

#: Each column, and the other spellings of its name.
NAMES = {
    "age": "ages ageclass agegroup ageyears",
    "natural_mortality": "m natmor natmort natm nm mortality",
    "selectivity": "sel s selection selex f fatage fishingmortality exploitationpattern harvest",
    "stock_weight": "sw west wstock stockwt ws stockweights stockweightkg weightinstock swt",
    "catch_weight": "cw weca wcatch catchwt wc catchweights catchweightkg weightincatch cwt",
    "weight": "w wt waa meanweight weightkg",
    "maturity": "mat mo mature propmature proportionmature matprop maturityogive",
    "landed_fraction": "lf landfrac landed retention",
    "landed_weight": "lw wlandings landingswt landingsweight landingweight lwt",
    "discard_weight": "dw wdiscards discardwt discardswt discardsweight dcwt dwt",
    "discard_f": "dsel discardselectivity",
    "discard_survival": "",
    "price": "",
    "m_before_spawning": "pm propm mprop mspwn",
    "f_before_spawning": "pf propf fprop fspwn harvestspwn",
    "numbers": "n natage stockn stocknumbers",
    "catch_numbers": "canum catage catchn",
    "landed_numbers": "lanum latage landingsn",
    "discard_numbers": "disnum datage discardsn",
    "year": "yr",
    "sex": "",
    "fleet": "gear",
    "relative_f": "",
    "fixed": "",
    "recruit_share": "",
}
_SPELLINGS = {s: name for name, others in NAMES.items() for s in (key(name), *others.split())}
REQUIRED = ["age", "natural_mortality", "selectivity", "maturity"]
_SEXES = {"female": ("female", "females", "fem", "f"), "male": ("male", "males", "m")}
#: What a column becomes, when its header says that it is the discards'.
_OF_DISCARDS = {
    "selectivity": "discard_f",
    "weight": "discard_weight",
    "catch_weight": "discard_weight",
}
#: The name of a quantity has this many words at most.
_LONGEST_NAME = 4

#: The position of each quantity's column.
Columns = dict[str, int]


class _Heading(NamedTuple):
    """A header such as `selectivity_trawl_male`, in its parts. An empty part applies to all."""

    name: str
    sex: str
    fleet: str


def score(cells: list[Cell]) -> int:
    """How many of the columns a row names."""
    keys = {key(cell) for cell in cells if isinstance(cell, str)}
    return len({_SPELLINGS[spelling] for spelling in keys if spelling in _SPELLINGS})


def sex_named(cell: Cell) -> str | None:
    """`female` or `male`, from any usual spelling."""
    for sex, spellings in _SEXES.items():
        if key(cell) in spellings:
            return sex
    return None


def columns_by_part(table: Table) -> dict[Part, Columns]:
    """For each sex and fleet that the header names, the column of each quantity.

    The columns that they all share are also put in `table.columns`.
    """
    headings = _side_by_side(table)
    sexes = sorted({heading.sex for heading in headings} - {""})
    fleets = _fleets(headings)
    if _are_landings_and_discards(fleets):
        headings = _as_one_fleet(headings)
        fleets = []

    line, header = table.header
    shared = ["" if column in headings.values() else cell for column, cell in enumerate(header)]
    name_columns(replace(table, header=(line, shared)), NAMES)

    # The more that a heading specifies, the later it comes, so that it wins.
    general_first = sorted(headings, key=lambda heading: (bool(heading.fleet), bool(heading.sex)))
    parts: dict[Part, Columns] = {}
    for sex, fleet in product(sexes or [""], fleets or [""]):
        columns = dict(table.columns)
        for heading in general_first:
            if heading.sex in ("", sex) and heading.fleet in ("", fleet):
                columns[heading.name] = headings[heading]
        females = parts.get(Part("female", fleet), {})
        if sex == "male" and "maturity" in females:  # only females need a column of their own
            columns.setdefault("maturity", females["maturity"])
        parts[Part(sex, fleet)] = columns
    return parts


def _side_by_side(table: Table) -> dict[_Heading, int]:
    """The column of each heading that names a sex or a fleet, if there are two of either."""
    _, header = table.header
    if _is_one_whole_stock(header):
        return {}
    found: dict[_Heading, int] = {}
    for column, cell in enumerate(header):
        heading = _heading(cell, _fleets(found))
        if heading in found:
            raise InputError(f"{table.source}: the column {cell!r} is given twice.")
        if heading:
            found[heading] = column

    # Words that follow a name are a fleet only if that fleet has a selectivity.
    fishing = {heading.fleet for heading in found if heading.name == "selectivity"}
    found = {heading: at for heading, at in found.items() if heading.fleet in ("", *fishing)}
    sexes = {heading.sex for heading in found} - {""}
    return found if len(sexes) > 1 or len(_fleets(found)) > 1 else {}


def _is_one_whole_stock(header: list[Cell]) -> bool:
    """Whether plain names give all that a stock needs, each once."""
    plain = positions(header, NAMES)
    has_weight = "weight" in plain or "stock_weight" in plain
    has_repeats = any(len(columns) > 1 for columns in plain.values())
    return set(REQUIRED) <= set(plain) and has_weight and not has_repeats


def _heading(cell: Cell, known_fleets: list[str]) -> _Heading | None:
    """A header's parts, if it is a quantity's name with more words after it."""
    is_plain_name = score([cell]) and "(" not in str(cell)
    if is_plain_name:
        return None
    words = [word for word in re.split(r"[\s_.:()\[\]]+", str(cell)[:200]) if word]
    for length in range(min(len(words) - 1, _LONGEST_NAME), 0, -1):
        names = positions(["".join(words[:length])], NAMES)
        if names:
            rest = words[length:]
            sexes = [sex for sex in map(sex_named, rest) if sex]
            fleet = "_".join(word for word in rest if not sex_named(word))
            as_first_spelt = {known.lower(): known for known in known_fleets}
            return _Heading(
                name=next(iter(names)),
                sex=sexes[0] if sexes else "",
                fleet=as_first_spelt.get(fleet.lower(), fleet),
            )
    return None


def _fleets(headings: dict[_Heading, int]) -> list[str]:
    return list(dict.fromkeys(heading.fleet for heading in headings if heading.fleet))


def _are_landings_and_discards(fleets: list[str]) -> bool:
    """Whether the two "fleets" are the parts of one catch."""
    return sorted(fleet.lower()[:4] for fleet in fleets) == ["disc", "land"]


def _as_one_fleet(headings: dict[_Heading, int]) -> dict[_Heading, int]:
    """The landings' columns as the fleet's own, and the discards' under their own names."""
    merged = {}
    for (name, sex, fleet), column in headings.items():
        if not fleet.lower().startswith("disc"):
            merged[_Heading(name, sex, "")] = column
        elif name in _OF_DISCARDS:
            merged[_Heading(_OF_DISCARDS[name], sex, "")] = column
    return merged
