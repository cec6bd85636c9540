"""What the papers' modules share: checked parameters, and the table of headline results."""

import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, get_args

import numpy as np
import pandas as pd
from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, field_validator

from analysis.errors import InputError, unknown_name

Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Steepness = Annotated[float, Field(gt=0.2, le=1)]
Seed = Annotated[int, Field(ge=0, lt=2**63)]


def _as_list(value: Any) -> Any:
    if isinstance(value, str):
        return [item for item in re.split(r"[\s,;]+", value.strip("[]() ")) if item]
    return [value] if isinstance(value, int | float) else value


#: Lets a list be typed as `[1, 2]`, `1,2` or a single number.
AS_LIST = BeforeValidator(_as_list)


def spells_none(value: Any) -> bool:
    """Whether `value` is text that leaves an optional parameter unset."""
    return isinstance(value, str) and value.lower() in ("", "none", "null", "~")


class ChapterParameters(BaseModel):
    """A chapter's inputs, with the paper's values as defaults. Text is parsed by each one's type.

    Units and meanings stand beside the values in the chapter's parameters cell.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, extra="forbid")

    #: The parameters that name a file or folder.
    files: ClassVar[tuple[str, ...]] = ()

    def __init__(self, /, **values: Any) -> None:
        for name in values:
            if name not in type(self).model_fields:
                raise unknown_name("parameter", name, type(self).model_fields)
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise InputError(" ".join(map(_explain, error.errors()))) from None

    @field_validator("*", mode="before")
    @classmethod
    def _plain_value(cls, value: Any, info: Any) -> Any:
        kind = cls.model_fields[info.field_name].annotation
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, bool) and kind is not bool:
            raise ValueError("it should not be true or false")
        if spells_none(value) and type(None) in get_args(kind):
            return None
        return str(value) if isinstance(value, Path) else value

    @classmethod
    def from_variables(cls, variables: Mapping[str, Any]) -> Self:
        """Collect the parameters from a notebook's variables."""
        return cls(**{name: variables[name] for name in cls.model_fields})

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed, checked like the original."""
        return type(self)(**dict(self) | changes)

    def changes(self) -> dict[str, Any]:
        """The values that differ from the defaults."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def caveat(self) -> str:
        """A label for results shown without their chapter, if they rest on inferred data."""
        return ""

    def check_files(self) -> None:
        """Read each file that a parameter names, so that a bad one is refused before a run."""


def _explain(problem: Any) -> str:
    reason = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if not problem["loc"]:
        return f"{reason}."
    reason = reason.replace("Input should", "it should").replace("Tuple should", "it should")
    return f"{problem['loc'][0]} cannot be {str(problem['input'])[:60]!r}: {reason}."


def results_table(rows: Iterable[tuple[str, str, Any, str]]) -> pd.DataFrame:
    """Headline results from (name, meaning, value, note). An undefined value needs a note."""
    table = pd.DataFrame(rows, columns=["name", "meaning", "value", "note"])
    table = table.astype({"value": float})
    if silent := table.loc[table["value"].isna() & (table["note"] == ""), "name"].tolist():
        raise RuntimeError(f"These results are undefined without a reason: {silent}.")
    return table.assign(note=table["note"].astype(str))


def by_ledger_id(table: pd.DataFrame, prefix: str = "") -> dict[str, float]:
    """Each cell of a table, under the id `row.column` with `prefix` in front."""
    return {
        f"{prefix}{row}.{column}": value
        for row, cells in table.iterrows()
        for column, value in cells.items()
    }


def with_years(series: pd.DataFrame) -> pd.DataFrame:
    """A series with its own `year` column, or else with its rows counted from 1."""
    return series if "year" in series else series.assign(year=series.index + 1)


def stacked(
    label: str, values: Iterable[Any], table: Callable[[Any], pd.DataFrame]
) -> pd.DataFrame:
    """One table for each value, end to end, with the value in a column called `label`."""
    return pd.concat([table(value).assign(**{label: value}) for value in values], ignore_index=True)
