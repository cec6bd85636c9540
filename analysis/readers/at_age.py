"""A table with one row an age."""

from itertools import pairwise
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.fishery.stock import COLUMNS
from analysis.readers import text
from analysis.readers.table import Cell, Row, read_table, require_columns

NAMES = {
    "age": "ages ageclass agegroup ageyears",
    "natural_mortality": "m natmor natmort natm nm mortality",
    "selectivity": "sel s selection selex f fatage fishingmortality exploitationpattern",
    "stock_weight": "sw west wstock stockwt ws stockweights stockweightkg weightinstock swt",
    "catch_weight": "cw weca wcatch catchwt wc catchweights catchweightkg weightincatch cwt",
    "weight": "w wt waa meanweight weightkg",
    "maturity": "mat mo mature propmature proportionmature matprop maturityogive",
    "landed_fraction": "lf landfrac landed retention",
    "discard_weight": "dw wdiscards discardwt discardswt",
    "price": "",
    "m_before_spawning": "pm propm mprop mspwn",
    "f_before_spawning": "pf propf fprop fspwn harvestspwn",
}


def _age_label(cell: Cell, mark: str | None, where: str) -> tuple[float, bool]:
    """An age, and whether it is marked as a plus group.

    >>> _age_label("10+", ".", "here")
    (10.0, True)
    """
    if isinstance(cell, str) and cell.endswith("+"):
        return text.number(cell[:-1].strip(), mark, where), True
    return text.number(cell, mark, where), False


def read_at_age(path: Path, *, yearly: bool) -> tuple[dict[str, Any], list[str]]:
    """The arguments of a `Stock`, and notes on the reading. `yearly` ages must rise by 1."""
    table = read_table(path, NAMES, ["age", "natural_mortality", "selectivity", "maturity"])
    text.check_age_count(len(table.rows), path)
    for name in ("stock_weight", "catch_weight"):
        if name not in table.columns and "weight" in table.columns:
            table.columns[name] = table.columns["weight"]
            table.notes.append(f"The one weight column serves as {name}.")
    require_columns(table, ["stock_weight", "catch_weight"])
    used = {table.columns[name] for name in ("age", *COLUMNS) if name in table.columns}
    if unused := [repr(c) for i, c in enumerate(table.header[1]) if i not in used and c != ""]:
        table.notes.append(f"These columns are not used: {', '.join(unused)}.")

    def label(row: Row) -> tuple[float, bool]:
        return _age_label(table.cell(row, "age"), table.mark, table.where(row, "age"))

    ages = table.sort_by("age", lambda row: label(row)[0])
    step = 1 if yearly else min((b - a for a, b in pairwise(ages)), default=1)
    for (before, row), (younger, older) in zip(pairwise(table.rows), pairwise(ages), strict=True):
        if label(before)[1]:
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
    columns = {
        name: [table.number(row, name, at_most=limit) for row in table.rows]
        for name, limit in COLUMNS.items()
        if name in table.columns
    }
    return {"ages": ages} | columns, [f"Read {table.source}.", *table.notes]
