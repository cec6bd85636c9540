"""An ICES `.sen` file: a label such as `sH3`, its value and its CV on each line.

`N`, `M`, `MT` and `WS` are the stock. `sH` and `WH` are F and weight for landings, `sD` and `WD`
for discards, and `sI` and `WI` for a second fleet called `industrial`. `R` lines are a forecast's
recruits. CVs and year multipliers are not used.
"""

import re
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats.lowestoft import Lines
from fishbook.readers.grids import Cell
from fishbook.readers.table_set import Part, Tables, TableSet, from_cells

_BIOLOGY = {"n": "stock_numbers", "ws": "stock_weight", "m": "natural_mortality", "mt": "maturity"}
_FLEETS = {
    "human consumption": {
        "sh": "fishing_mortality",
        "wh": "catch_weight",
        "sd": "discard_f",
        "wd": "discard_weight",
    },
    "industrial": {"si": "fishing_mortality", "wi": "catch_weight"},
}
_LINE = re.compile(r"""["']?([a-z]{1,2}) ?(\d{1,4})\+? *["']?\s*[\s,;](.*)""", re.I)

Values = dict[str, dict[int, tuple[Cell, str]]]  # by label and its number: the cell, and its place


def is_sen(path: Path, lines: Lines) -> bool:
    """By its name, or by its first labels."""
    labels = {found[1].lower() for _, line in lines[:300] if (found := _LINE.match(line[:200]))}
    return path.suffix.lower() == ".sen" or {"sh", "ws", "mt"} <= labels


def _fields(line: str) -> list[str]:
    separator = r"[\s;]+" if ";" in line or "\t" in line.strip() else r"[\s,]+"
    return [field.strip("\"',") for field in re.split(separator, line[:200].strip(" \t,;"))]


def _values(path: Path, lines: Lines) -> tuple[Values, int]:
    """The labelled values, and the row of the last one."""
    values: Values = {}
    last = 0
    for row, line in lines[2:]:
        if found := _LINE.match(line[:200]):
            label, number, where = found[1].lower(), int(found[2]), f"{path}, row {row}"
            if number in values.setdefault(label, {}):
                raise InputError(f"{where}: this .sen file gives {found[1]}{number} twice.")
            cell = _fields(found[3])[0]
            if re.match(r"[^,;]*\d['\"]? *([,;]) *\1", line[:200]):
                cell = ""  # the value is blank, and what follows is its CV
            values[label][number], last = (cell, f"{where} ({found[1]}{number})"), row
    return values, last


def _fbar(footer: Lines, ages: range) -> tuple[float, float] | None:
    """The footer names the first catch category, and then the ages of its mean F."""
    for _, line in footer:
        fields = _fields(line)
        if len(fields) == 2 and all(
            f.isdecimal() and f.isascii() and int(f) in ages for f in fields
        ):
            return float(fields[0]), float(fields[1])
    return None


def read(path: Path, lines: Lines) -> TableSet:
    """The stock at the start of the file's year."""
    start = _fields(lines[1][1])[:3] if len(lines) > 1 else []
    if len(start) < 3 or not all(re.fullmatch("[0-9]{1,4}", field) for field in start):
        raise InputError(
            f"{path} is a .sen file, but its second line lacks the first age, last age and year."
        )
    first, last, year = map(int, start)
    ages, (values, end) = range(first, last + 1), _values(path, lines)
    mark = text.decimal_mark((cell for v in values.values() for cell, _ in v.values()), ".")

    def tables(labels: dict[str, str]) -> Tables:
        found: Tables = {}
        for label, quantity in labels.items():
            if label in values and sorted(values[label]) != list(ages):
                raise InputError(
                    f"{path} is a .sen file of ages {first}-{last}, but has {label.upper()} for "
                    f"ages {', '.join(map(str, sorted(values[label])[:30]))}."
                )
            if label in values:
                cells = {(year, float(age)): cell for age, cell in values[label].items()}
                found[quantity] = from_cells(path, f"{label.upper()} lines", mark, cells)
        return found

    def numbers(label: str) -> list[float]:
        return [text.number(cell, mark, where) for cell, where in values.get(label, {}).values()]

    fleets = list(_FLEETS)[: 1 + any(numbers("si"))]
    needed = ["sH", "WH", "WS", "M", "MT", *["WI"] * (len(fleets) > 1)]
    if missing := [label for label in needed if label.lower() not in values]:
        raise InputError(f"{path} is a .sen file with no {', '.join(missing)} lines.")
    parts = {
        Part(fleet=name if len(fleets) > 1 else ""): tables(_BIOLOGY | _FLEETS[name])
        for name in fleets
    }
    notes = []
    known = {*_BIOLOGY, "r", *(label for labels in _FLEETS.values() for label in labels)}
    multipliers = [label for label in ("hf", "if", "k") if set(numbers(label)) - {1}]
    if others := [*sorted(values.keys() - known - {"hf", "if", "k"}), *multipliers]:
        notes.append(f"Its {', '.join(map(str.upper, others))} lines are not used.")
    return TableSet(
        path,
        next(iter(parts.values())),
        notes,
        parts=parts,
        heading=f"Read {path}, a .sen file. Its CVs are not used.",
        is_forecast=True,
        fbar=_fbar([line for line in lines if line[0] > end], ages),
        recruits=tuple(numbers("r")),
    )
