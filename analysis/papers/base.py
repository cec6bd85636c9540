"""What the papers' modules share: checked parameters, and the table of headline results."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import pandas as pd

from analysis.papers.chapter_parameters import (
    AS_LIST,
    ChapterParameters,
    NonNegative,
    Positive,
    Seed,
    Share,
    Steepness,
    spells_none,
)

__all__ = [
    "AS_LIST",
    "ChapterParameters",
    "Field",
    "NonNegative",
    "Positive",
    "Seed",
    "Share",
    "Steepness",
    "by_ledger_id",
    "results_table",
    "spells_none",
    "stacked",
    "with_years",
]


class Field(NamedTuple):
    """A parameter's type and default. Each of a class's `model_fields` has the same two names."""

    annotation: Any
    default: Any


def results_table(rows: Iterable[tuple[str, str, Any, str]]) -> pd.DataFrame:
    """Headline results from (name, meaning, value, note). An undefined value needs a note."""
    table = pd.DataFrame(rows, columns=["name", "meaning", "value", "note"])
    table = table.astype({"value": float})
    is_unexplained = table["value"].isna() & (table["note"] == "")
    if is_unexplained.any():
        names = table.loc[is_unexplained, "name"].tolist()
        raise RuntimeError(f"These results are undefined without a reason: {names}.")
    return table.assign(note=table["note"].astype(str))


def result_from(
    table: pd.DataFrame, name: str, meaning: str, *, point: str, column: str = "f"
) -> tuple[str, str, Any, str]:
    """A row for `results_table`: one cell of a table of reference points, and that point's note."""
    return name, meaning, table.loc[point, column], table.loc[point, "note"]


def by_ledger_id(table: pd.DataFrame, prefix: str = "") -> dict[str, float]:
    """Each cell of a table, under the id `row.column` with `prefix` in front."""
    return {
        f"{prefix}{row}.{column}": value
        for row, cells in table.iterrows()
        for column, value in cells.items()
    }


def with_years(series: pd.DataFrame) -> pd.DataFrame:
    """A series with its own `year` column, or else with its rows counted from 1."""
    if "year" in series:
        return series
    return series.assign(year=series.index + 1)


def stacked(
    label: str, values: Iterable[Any], table: Callable[[Any], pd.DataFrame]
) -> pd.DataFrame:
    """One table for each value, end to end, with the value in a column called `label`."""
    tables = [table(value).assign(**{label: value}) for value in values]
    return pd.concat(tables, ignore_index=True)
