"""What the papers' modules share: checked parameters, and the table of headline results."""

import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, ClassVar, NamedTuple, Self, dataclass_transform, get_type_hints

import attrs
import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis.errors import InputError, unknown_name
from analysis.papers.parsing import Before, RefusedError, parse
from analysis.papers.parsing import spells_none as spells_none

Positive = Annotated[float, Interval(gt=0)]
NonNegative = Annotated[float, Interval(ge=0)]
Share = Annotated[float, Interval(ge=0, le=1)]
Steepness = Annotated[float, Interval(gt=0.2, le=1)]
Seed = Annotated[int, Interval(ge=0, lt=2**63)]


def _as_list(value: Any) -> Any:
    if isinstance(value, str):
        return [item for item in re.split(r"[\s,;]+", value.strip("[]() ")) if item]
    return [value] if isinstance(value, int | float) else value


#: Lets a list be typed as `[1, 2]`, `1,2` or a single number.
AS_LIST = Before(_as_list)


class Field(NamedTuple):
    """A parameter's type, with its limits, and its default."""

    annotation: Any
    default: Any


def _field(kind: Any, default: Any) -> Field:
    if hasattr(default, "get_default"):  # `name: kind = pydantic.Field(...)`, in someone's paper
        return Field(Annotated[kind, default], default.get_default(call_default_factory=True))
    return Field(kind, default)


@dataclass_transform(kw_only_default=True)
class ChapterParameters:
    """A chapter's inputs, with the paper's values as defaults. Text is parsed by each one's type.

    Units and meanings stand beside the values in the chapter's parameters cell. Once made, the
    inputs do not change: `replace` gives a checked copy.
    """

    #: The parameters that name a file or folder.
    files: ClassVar[tuple[str, ...]] = ()
    model_fields: ClassVar[dict[str, Field]] = {}

    def __init_subclass__(cls) -> None:
        for name in [name for name, item in vars(cls).items() if hasattr(item, "decorator_info")]:
            message = f"The pydantic validator {name} is not run. Move it to model_post_init."
            warnings.warn(message, stacklevel=2)
        attrs.frozen(cls, init=False, slots=False, kw_only=True)
        kinds = get_type_hints(cls, include_extras=True)
        declared = attrs.fields(cls)  # type: ignore[arg-type]
        cls.model_fields = {f.name: _field(kinds[f.name], f.default) for f in declared}

    def __init__(self, /, **values: Any) -> None:
        for name in values:
            if name not in self.model_fields:
                raise unknown_name("parameter", name, self.model_fields)
        problems = []
        for name, (kind, default) in self.model_fields.items():
            value = values.get(name, default)
            if isinstance(value, np.generic | np.ndarray):
                value = value.tolist()
            try:
                vars(self)[name] = parse(kind, str(value) if isinstance(value, Path) else value)
            except RefusedError as error:
                problems.append(f"{name} {'is needed.' if value is attrs.NOTHING else error}")
        if problems:
            raise InputError(" ".join(problems))
        self.model_post_init(None)

    def model_post_init(self, context: Any) -> None:
        """Check what involves several parameters at once, and raise `InputError`."""

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, getattr(self, name)) for name in self.model_fields)

    def model_dump(
        self,
        *,
        mode: str = "python",
        include: Iterable[str] | None = None,
        exclude: Iterable[str] | None = None,
        exclude_defaults: bool = False,
        exclude_none: bool = False,
    ) -> dict[str, Any]:
        """The values by name. With `mode="json"`, tuples become lists."""
        wanted = set(self.model_fields if include is None else include) - set(exclude or ())
        values = {
            name: value
            for name, value in self
            if name in wanted
            and not (exclude_defaults and value == self.model_fields[name].default)
            and not (exclude_none and value is None)
        }
        return json.loads(json.dumps(values)) if mode == "json" else values

    def model_dump_json(self, *, indent: int | None = None, **options: Any) -> str:
        """`model_dump` as JSON text."""
        return json.dumps(self.model_dump(**options), indent=indent)

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """Another spelling of `replace`."""
        return self.replace(**update or {})

    @classmethod
    def model_validate(cls, values: Mapping[str, Any]) -> Self:
        """The inputs from a mapping."""
        return cls(**dict(values))

    @classmethod
    def model_validate_json(cls, text: str | bytes) -> Self:
        """The inputs from JSON text."""
        return cls(**json.loads(text))

    @classmethod
    def from_variables(cls, variables: Mapping[str, Any]) -> Self:
        """Collect the parameters from a notebook's variables.

        A parameter that is newer than the notebook, and so is not set there, has its default.
        """
        return cls(**{name: variables[name] for name in cls.model_fields if name in variables})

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
