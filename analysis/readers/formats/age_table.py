"""A table with a row an age and a column a quantity, or the same on its side.

Ages may come round again for each year, sex or fleet, if a column says which. Fleets and sexes
can also stand side by side, in columns such as `selectivity_trawl`.
"""

import re
from dataclasses import replace
from itertools import pairwise, product
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.formats.long_table import age_of, year_of
from analysis.readers.grids import HEADER_DEPTH, Cell, Grid, Row
from analysis.readers.table import (
    NoHeaderError,
    Table,
    key,
    locate,
    name_columns,
    positions,
    require_columns,
)
from analysis.readers.table_set import ANY_YEAR, Tables, TableSet, from_cells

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
MAX_FLEETS = 100
_GROUPS = ("year", "sex", "fleet")
_QUANTITY = {"selectivity": "fishing_mortality", "numbers": "stock_numbers"}
_OF_DISCARDS = {"selectivity": "discard_f"} | dict.fromkeys(
    ("weight", "catch_weight"), "discard_weight"
)
_SEXES = {"female": "f females fem", "male": "m males"}

Part = tuple[str, str]  # sex and fleet


def score(cells: list[Cell]) -> int:
    """How many of the columns a row names."""
    return len({_SPELLINGS.get(key(cell)) for cell in cells if isinstance(cell, str)} - {None})


def find(grids: list[Grid]) -> Table:
    """The table as it stands, or turned upright if its quantities run down the side."""
    down = [score([cells[0] for _, cells in grid.head if len(cells) > 1]) for grid in grids]
    across = max(score(cells) for grid in grids for _, cells in grid.head)
    if max(down) <= max(across, 2):
        if across < 2:
            raise NoHeaderError(
                f"{grids[0].path}: no row near the top is a header. "
                f"Expected: {', '.join(REQUIRED)}."
            )
        return locate(grids, score, ", ".join(REQUIRED))
    grid = grids[down.index(max(down))]
    rows = [row for row in grid.rows if any(map(text.is_number, row[1][1:])) or _has_ages(row)]
    if not rows or len(rows) > HEADER_DEPTH:
        raise InputError(f"{grid.source} needs a row of ages, and one row for each quantity.")
    names = [cells[0] for _, cells in rows]
    if "age" not in positions(names, NAMES) and not score(names[:1]):
        names[0] = "age"  # the corner is blank, or heads the names
    turned: list[Row] = [
        (i + 1, [cells[i] if i < len(cells) else "" for _, cells in rows])
        for i in range(1, max(len(cells) for _, cells in rows))
    ]
    turned = [row for row in turned if any(cell != "" for cell in row[1])]
    lines = [line for line, _ in rows]
    above = [row for row in grid.head if row[0] < lines[0]]
    return Table(grid.source, (lines[0], names), turned, grid.mark, above=above, lines=lines)


def _has_ages(row: Row) -> bool:
    return any(re.fullmatch(r"(age|x)[ _.]?\d+", str(cell), re.I) for cell in row[1][1:3])


def _sex(cell: Cell) -> str | None:
    return next(
        (sex for sex, others in _SEXES.items() if key(cell) in (sex, *others.split())), None
    )


def _side_by_side(table: Table) -> dict[tuple[str, str, str], int]:
    """The column of each (name, sex, fleet), from headers such as `selectivity_trawl_male`."""
    found: dict[tuple[str, str, str], int] = {}
    for i, cell in enumerate(table.header[1]):
        words = [word for word in re.split(r"[\s_.:()\[\]]+", str(cell)[:200]) if word]
        for cut in range(min(len(words) - 1, 4), 0, -1):
            if score([cell]) and "(" not in str(cell):
                break
            if named := positions(["".join(words[:cut])], NAMES):
                sex = next((_sex(word) for word in words[cut:] if _sex(word)), None) or ""
                fleet = "_".join(word for word in words[cut:] if not _sex(word))
                fleet = next((f for *_, f in found if f.lower() == fleet.lower()), fleet)
                if found.setdefault((next(iter(named)), sex, fleet), i) != i:
                    raise InputError(f"{table.source}: the column {cell!r} is given twice.")
                break
    fleets = {fleet for name, _, fleet in found if name == "selectivity"}
    return {label: i for label, i in found.items() if label[2] in ("", *fleets)}


def _columns(table: Table) -> dict[Part, dict[str, int]]:
    """For each sex and fleet that the header names, the column of each quantity."""
    header, wide = table.header[1], {}
    plain = positions(header, NAMES)
    is_whole = set(REQUIRED) <= set(plain) and ("weight" in plain or "stock_weight" in plain)
    if not is_whole or any(len(at) > 1 for at in plain.values()):
        wide = _side_by_side(table)
    sexes, fleets = (list(dict.fromkeys(label[i] for label in wide if label[i])) for i in (1, 2))
    if len(sexes) < 2 and len(fleets) < 2:
        wide, sexes, fleets = {}, [], []
    if sorted(fleet.lower()[:4] for fleet in fleets) == ["disc", "land"]:  # parts of one catch
        wide = {
            (_OF_DISCARDS[name] if fleet.lower().startswith("disc") else name, sex, ""): i
            for (name, sex, fleet), i in wide.items()
            if name in _OF_DISCARDS or not fleet.lower().startswith("disc")
        }
        fleets = []
    blanked = ["" if i in wide.values() else cell for i, cell in enumerate(header)]
    name_columns(replace(table, header=(table.header[0], blanked)), NAMES)
    parts = {}
    for sex, fleet in product(sorted(sexes) or [""], fleets or [""]):
        parts[sex, fleet] = dict(table.columns)
        for label in sorted(wide, key=lambda label: (bool(label[2]), bool(label[1]))):
            if label[1] in ("", sex) and label[2] in ("", fleet):
                parts[sex, fleet][label[0]] = wide[label]
        if sex == "male" and "maturity" in parts["female", fleet]:  # which only females need
            parts[sex, fleet].setdefault("maturity", parts["female", fleet]["maturity"])
    return parts


def _groups(table: Table) -> dict[tuple[int, str, str], list[Row]]:
    """The rows of each year, sex and fleet. If no age comes twice, they are all one."""
    ages = [age_of(table, row)[0] for row in table.rows]
    if len(set(ages)) == len(ages):
        for name in _GROUPS:
            table.columns.pop(name, None)
    groups: dict[tuple[int, str, str], list[Row]] = {}
    for row in table.rows:
        year = year_of(table, row) if "year" in table.columns else ANY_YEAR
        sex = _sex(table.cell(row, "sex")) if "sex" in table.columns else ""
        if sex is None and table.cell(row, "sex") != table.cell(table.rows[0], "sex"):
            raise InputError(f"{table.where(row, 'sex')}: write female or male.")
        fleet = table.cell(row, "fleet") if "fleet" in table.columns else ""
        if "fleet" in table.columns and fleet == "":
            raise InputError(f"{table.where(row, 'fleet')}: the value is missing.")
        name = f"{fleet:g}" if isinstance(fleet, float) else fleet
        if (
            sex == "male"
            and "maturity" in table.columns
            and text.is_missing(table.cell(row, "maturity"))
        ):
            row[1][table.columns["maturity"]] = 0.0  # only females spawn
        groups.setdefault((year, sex or "", name), []).append(row)
    if len(sexes := {sex for _, sex, _ in groups}) > 1 and "" in sexes:
        raise InputError(f"{table.where(table.rows[0], 'sex')}: write female or male.")
    return groups


def checked_ages(table: Table, *, yearly: bool) -> list[float]:
    """Sort a table's rows by age, and return the ages. `yearly` ages must rise by 1."""
    text.check_age_count(len(table.rows), Path(table.source))
    ages = table.sort_by("age", lambda row: age_of(table, row)[0])
    step = 1 if yearly else min((b - a for a, b in pairwise(ages)), default=1)
    for (before, row), (younger, older) in zip(pairwise(table.rows), pairwise(ages), strict=True):
        if age_of(table, before)[1]:
            raise InputError(f"{table.where(before, 'age')}: only the oldest age can have a +.")
        if older - younger > 1.2 * step:
            raise InputError(
                f"{table.where(row, 'age')}: there is a gap between ages {younger:g} and {older:g}."
            )
        if older - younger < 0.8 * step:
            raise InputError(
                f"{table.where(row, 'age')}: ages rise by {older - younger:g}, not 1. Give the "
                "time step: the length of an age class in the time unit of the rates."
            )
    return ages


def to_tables(path: Path, by_year: dict[int, list[Table]], *, yearly: bool) -> Tables:
    """The quantities in some tables at age, whose `columns` are known, for each year."""
    cells: dict[str, dict[tuple[int, float], tuple[Cell, str]]] = {}
    labels, spans = {}, set()
    for year, tables in by_year.items():
        for table in tables:
            ages = checked_ages(table, yearly=yearly)
            spans.add((ages[0], ages[-1]))
            for name in table.columns.keys() - {"age", *_GROUPS}:
                labels[name] = f"column {table.header[1][table.columns[name]]!r}"
                cells.setdefault(name, {}).update(
                    ((year, age), (table.cell(row, name), table.where(row, name)))
                    for age, row in zip(ages, table.rows, strict=True)
                )
    if len(spans) > 1:
        found = " and ".join(f"{first:g}-{last:g}" for first, last in sorted(spans)[:2])
        raise InputError(f"{path}: every year needs the same ages, but there are {found}.")
    return {
        _QUANTITY.get(name, name): from_cells(path, labels[name], table.mark, cells[name])
        for name in NAMES
        if name in cells
    }


def named_fbar(table: Table) -> tuple[float, float] | None:
    """The ages of the mean F, if a title such as MFDP's names them."""
    found = re.search(r"fbar[a-z ()]{0,30}:?\s*(\d{1,3})\s*-\s*(\d{1,3})", table.title, re.I)
    return (float(found[1]), float(found[2])) if found else None


def read(path: Path, table: Table, *, yearly: bool) -> TableSet:
    """The quantities of a tidy table that `find` gave."""
    wide = _columns(table)
    require_columns(table, ["age"])
    groups = _groups(table)
    by_part: dict[Part, dict[int, list[Table]]] = {}
    if len({label[-1] for label in (*groups, *wide)} - {""}) > MAX_FLEETS:
        raise InputError(f"{table.source} has more fleets than the limit of {MAX_FLEETS}.")
    used = {table.columns[name] for name in _GROUPS if name in table.columns}
    for ((year, sex, fleet), rows), (part, columns) in product(groups.items(), wide.items()):
        if (sex and part[0]) or (fleet and part[1]):
            raise InputError(f"{table.source} has sexes or fleets both in rows and in columns.")
        one = replace(table, rows=rows, columns=_with_weights(table, columns))
        vars(one)["mark"] = table.mark
        if year == ANY_YEAR:
            has_weight = ["catch_weight"] * ("landed_weight" not in one.columns)
            require_columns(one, REQUIRED)
            require_columns(one, ["stock_weight", *has_weight])
        by_part.setdefault((sex or part[0], fleet or part[1]), {})[year] = [one]
        used |= {i for name, i in one.columns.items() if name not in _GROUPS}
    if unused := [repr(c) for i, c in enumerate(table.header[1]) if i not in used and c != ""]:
        table.notes.append(f"These columns are not used: {', '.join(unused)}.")
    parts = {part: to_tables(path, years, yearly=yearly) for part, years in by_part.items()}
    first, notes = next(iter(parts.values())), list(dict.fromkeys(table.notes))
    heading = f"Read {table.source}."
    return TableSet(path, first, notes, parts=parts, heading=heading, fbar=named_fbar(table))


def _with_weights(table: Table, columns: dict[str, int]) -> dict[str, int]:
    """The columns, with a plain `weight` standing in for those that are not there."""
    columns = dict(columns)
    if (weight := columns.pop("weight", None)) is not None:
        for name in ("stock_weight", "catch_weight"):
            if columns.setdefault(name, weight) == weight:
                table.notes.append(f"The one weight column serves as {name}.")
    return columns
