"""A chapter's inputs: parsed from text, held to their limits, and then fixed."""

import json
import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, ClassVar, Literal, Self, get_args, get_origin

import numpy as np
from annotated_types import Interval
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, field_validator

from analysis.errors import (
    SIZES_ALLOWED,
    InputError,
    UndefinedError,
    has_impossible_size,
    unknown_name,
)

Positive = Annotated[float, Interval(gt=0)]
NonNegative = Annotated[float, Interval(ge=0)]
Share = Annotated[float, Interval(ge=0, le=1)]
Steepness = Annotated[float, Interval(gt=0.2, le=1)]
Seed = Annotated[int, Interval(ge=0, lt=2**63)]


def _as_list(value: Any) -> Any:
    """Text such as `[1, 2]` or `1,2`, or a single number, as a list."""
    if isinstance(value, str):
        items = re.split(r"[\s,;]+", value.strip("[]() "))
        return [item for item in items if item]
    if isinstance(value, int | float):
        return [value]
    return value


#: Lets a list be typed as `[1, 2]`, `1,2` or a single number.
AS_LIST = BeforeValidator(_as_list)


def spells_none(value: Any) -> bool:
    """Whether `value` is text that leaves an optional parameter unset."""
    return isinstance(value, str) and value.lower() in ("", "none", "null", "~")


class FrozenError(AttributeError, ValueError):
    """A parameter was assigned to, after the inputs were made."""


class ChapterParameters(BaseModel):
    """A chapter's inputs, with the paper's values as defaults. Text is parsed by each one's type.

    It is a pydantic model, whose refusals are `InputError`. Units and meanings stand beside the
    values in the chapter's parameters cell. Once made, the inputs do not change: `replace` gives
    a checked copy.
    """

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        validate_default=True,  # so that a default of 1 becomes 1.0, as a typed 1 does
        arbitrary_types_allowed=True,
    )

    #: The parameters that name a file or folder.
    files: ClassVar[tuple[str, ...]] = ()
    #: Those among them that can only name one file, and never a folder.
    single_files: ClassVar[tuple[str, ...]] = ()
    #: The parameters whose default is printed in the chapter's paper. The others are our choice.
    from_the_paper: ClassVar[tuple[str, ...]] = ()
    #: The values to offer for a parameter whose type does not list them.
    menus: ClassVar[Mapping[str, tuple[Any, ...]]] = {}

    def __init__(self, /, **values: Any) -> None:
        names = type(self).model_fields
        for name in values:
            if name not in names:
                raise unknown_name("parameter", name, names)
        try:
            super().__init__(**values)
        except ValidationError as error:
            raise _in_our_words(error) from None

    @field_validator("*", mode="before")
    @classmethod
    def _plain_value(cls, value: Any, info: Any) -> Any:
        """Tidy a value as it comes from numpy, a form or the command line."""
        field = cls.model_fields[info.field_name]
        annotation = field.annotation
        if isinstance(value, np.generic | np.ndarray):
            value = value.tolist()
        if isinstance(value, Path):
            value = str(value)
        if spells_none(value) and NoneType in get_args(annotation):
            return None
        kinds = _kinds_in(annotation) - {NoneType}
        if _is_one_number(annotation) and isinstance(value, str):
            _refuse_a_comma(value)
        if _holds_a_truth_value(value) and not kinds & {bool, Any}:
            raise ValueError("it should not be true or false")
        if kinds == {float} and _is_out_of_scale(value) and value != field.default:
            raise ValueError(SIZES_ALLOWED)
        if kinds in ({int}, {bool}):
            return _as_whole_number(value)
        return value

    @classmethod
    def from_variables(cls, variables: Mapping[str, Any]) -> Self:
        """Collect the parameters from a notebook's variables.

        A parameter that is newer than the notebook, and so is not set there, has its default.
        """
        values = {name: variables[name] for name in cls.model_fields if name in variables}
        return cls(**values)

    def replace(self, **changes: Any) -> Self:
        """A copy with some values changed, checked like the original."""
        values = dict(self) | changes
        return type(self)(**values)

    def changes(self) -> dict[str, Any]:
        """The values that differ from the defaults."""
        return self.model_dump(mode="json", exclude_defaults=True)

    @property
    def caveat(self) -> str:
        """A label for results shown without their chapter, if they rest on inferred data."""
        return ""

    def check_files(self) -> None:
        """Read each file that a parameter names, so that a bad one is refused before a run."""

    # The rest are pydantic's own methods, changed so that each way in checks and refuses alike.

    def model_copy(self, *, update: Mapping[str, Any] | None = None, deep: bool = False) -> Self:
        """A copy. Unlike pydantic's own, it checks what is changed."""
        if update:
            return self.replace(**update)
        return super().model_copy(deep=deep)

    @classmethod
    def model_validate(cls, values: Any, **options: Any) -> Self:  # type: ignore[override]
        """The inputs from a mapping."""
        if options or not isinstance(values, Mapping | ChapterParameters):
            return super().model_validate(values, **options)
        return cls(**dict(values))

    @classmethod
    def model_validate_json(cls, text: str | bytes, **options: Any) -> Self:  # type: ignore[override]
        """The inputs from JSON text."""
        return cls.model_validate(json.loads(text), **options)

    def __setattr__(self, name: str, value: Any) -> None:
        if self.model_config.get("frozen") and not name.startswith("_"):
            raise FrozenError(f"The inputs are frozen. Use replace({name}=...) for a changed copy.")
        super().__setattr__(name, value)

    def __setstate__(self, state: dict[Any, Any]) -> None:
        """Open a pickle of any version. A parameter that is newer than it has its default."""
        if "__dict__" not in state:  # version 1.1.0 stored the values alone
            state = {"__dict__": state, "__pydantic_fields_set__": set(state)}
        fields = type(self).model_fields
        defaults = {name: fields[name].get_default(call_default_factory=True) for name in fields}
        values = defaults | state["__dict__"]
        unused = {"__pydantic_extra__": None, "__pydantic_private__": None}
        super().__setstate__(unused | state | {"__dict__": values})


def _kinds_in(annotation: Any) -> set[Any]:
    """The simple types inside an annotation: `tuple[int, ...] | None` has `int` and `NoneType`."""
    origin = get_origin(annotation)
    arguments = get_args(annotation)
    if origin is Literal:
        return {type(choice) for choice in arguments}
    if origin is Annotated:
        return _kinds_in(arguments[0])
    if not arguments:
        return {Any} if annotation in (list, tuple, object) else {annotation}
    return {kind for inner in arguments if inner is not ... for kind in _kinds_in(inner)}


def _is_one_number(annotation: Any) -> bool:
    """Whether the type is a number, with or without limits, and optional or not."""
    if get_origin(annotation) is Annotated:
        return _is_one_number(get_args(annotation)[0])
    if NoneType in get_args(annotation):
        return all(kind is NoneType or _is_one_number(kind) for kind in get_args(annotation))
    return annotation in (int, float)


def _refuse_a_comma(text: str) -> None:
    """In some countries 89,902 is about ninety thousand, and in others it is about ninety."""
    if not re.fullmatch(r"[-+]?\d+(,\d+)+(\.\d*)?", text):
        return
    readings = []
    if re.fullmatch(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", text):
        readings.append(text.replace(",", ""))
    if text.count(",") == 1 and "." not in text:
        readings.append(text.replace(",", "."))
    if len(readings) == 2:
        raise ValueError(f"the comma is ambiguous, so write {' or '.join(readings)}")
    example = f", as {readings[0]}" if readings else ""
    raise ValueError(f"write it without a comma{example}")


def _holds_a_truth_value(value: Any) -> bool:
    """Whether there is a True or False in it, which pydantic would take for 1 or 0."""
    if isinstance(value, list | tuple):
        return any(_holds_a_truth_value(item) for item in value)
    return isinstance(value, bool)


def _is_out_of_scale(value: Any) -> bool:
    """Whether it is a finite number of an impossible size. pydantic reports any other fault."""
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return False
    return math.isfinite(number) and has_impossible_size(number)


def _as_whole_number(value: Any) -> Any:
    """Text such as `1e3` or `2.0` as a whole number. Anything else stays as it is."""
    if isinstance(value, list | tuple):
        return [_as_whole_number(item) for item in value]
    if not isinstance(value, str):
        return value
    with suppress(ValueError):
        return int(value)  # exact, as a float would not be for a long seed
    with suppress(ValueError):
        if float(value).is_integer():
            return int(float(value))
    return value


def _in_our_words(error: ValidationError) -> Exception:
    """One refusal, with a sentence for each parameter at fault."""
    refusals: dict[str, InputError] = {}
    for problem in error.errors():
        if not problem["loc"]:  # it comes from a check of several parameters together
            cause = problem.get("ctx", {}).get("error")
            if isinstance(cause, InputError | UndefinedError):
                return cause
            return InputError(f"{_reason(problem)}.")
        name = str(problem["loc"][0])
        refusals.setdefault(name, InputError(_sentence(name, problem), field=name))
    parts = list(refusals.values())
    return InputError(" ".join(map(str, parts)), field=parts[0].field, parts=parts)


def _reason(problem: Mapping[str, Any]) -> str:
    return problem["msg"].removeprefix("Value error, ").rstrip(".")


def _sentence(name: str, problem: Mapping[str, Any]) -> str:
    if problem["type"] != "missing":
        reason = re.sub("^(Input|Tuple|List|String) should", "it should", _reason(problem))
    elif len(problem["loc"]) > 1:
        reason = "it has too few items"
    else:
        return f"{name} is needed."
    return f"{name} cannot be {str(problem['input'])[:60]!r}: {reason}."
