"""What the page imports as `pydantic`, whose compiled core the page's runtime does not carry.

It has only what `ChapterParameters` and the book's chapters use, and refuses the rest by name: a
check that it passed over would let a forbidden value through. `test_stand_in.py` holds its
values and its messages to pydantic's.
"""

import json
import math
import operator
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from numbers import Real
from types import NoneType, SimpleNamespace, UnionType
from typing import (
    Annotated,
    Any,
    ClassVar,
    Literal,
    NamedTuple,
    Union,
    get_args,
    get_origin,
    get_type_hints,
)

from annotated_types import Ge, Gt, Interval, Le, Lt
from numpy import format_float_positional

ConfigDict = dict

#: The one configuration that is implemented.
_CONFIG = {
    "frozen": True,
    "extra": "forbid",
    "allow_inf_nan": False,
    "validate_default": True,
    "arbitrary_types_allowed": True,
}
#: In the order in which pydantic tries them.
_LIMITS = {
    "le": (operator.le, "less than or equal to"),
    "lt": (operator.lt, "less than"),
    "ge": (operator.ge, "greater than or equal to"),
    "gt": (operator.gt, "greater than"),
}
_TRUE = ("1", "on", "t", "true", "y", "yes")
_FALSE = ("0", "off", "f", "false", "n", "no")
_NO_DEFAULT = object()


def _lacks(what: str) -> ImportError:
    return ImportError(
        f"In the page, pydantic has no {what}. Rerun this chapter with fishbook run.",
        name="pydantic",
    )


def __getattr__(name: str) -> Any:
    if name.startswith("__"):  # Python itself asks for these
        raise AttributeError(name)
    raise _lacks(name)


@dataclass(frozen=True)
class BeforeValidator:
    """In an annotation: a function that tidies the value first. It may raise `ValueError`."""

    func: Callable[[Any], Any]


@dataclass(frozen=True)
class _FieldValidator:
    method: Any  # a class method that takes the value and `info`


def field_validator(*fields: str, mode: str = "after") -> Callable[[Any], _FieldValidator]:
    """Mark a class method that tidies every value first."""
    if (fields, mode) != (("*",), "before"):
        raise _lacks(f"field_validator for {', '.join(fields)}")
    return _FieldValidator


class ValidationError(ValueError):
    """The problems with a model's values."""

    def errors(self) -> list[dict[str, Any]]:
        """Each problem, with pydantic's keys."""
        return self.args[0]


class _RefusedError(Exception):
    """A value, or an item of a list, that does not fit its annotation."""

    def __init__(self, value: Any, message: str) -> None:
        self.value = value
        self.message = message

    def as_problem(self, name: str) -> dict[str, Any]:
        return {"type": "value_error", "loc": (name,), "msg": self.message, "input": self.value}


class _TooFewError(_RefusedError):
    """A tuple that lacks an item."""

    def as_problem(self, name: str) -> dict[str, Any]:
        return super().as_problem(name) | {"type": "missing", "loc": (name, len(self.value))}


class _Field(NamedTuple):
    annotation: Any  # without its outer `Annotated`, as pydantic has it
    default: Any
    whole_annotation: Any


class BaseModel:
    """A frozen record, whose values are parsed by their annotations."""

    model_config: ClassVar[dict[str, Any]] = {}
    model_fields: ClassVar[dict[str, _Field]] = {}

    def __copy__(self) -> "BaseModel":
        return self  # it cannot change, so it is as good as a copy

    def __deepcopy__(self, memo: dict[int, Any]) -> "BaseModel":
        return self

    def __init_subclass__(cls) -> None:
        if cls.model_config != _CONFIG:
            raise _lacks(f"model_config such as that of {cls.__name__}")
        cls.model_fields = {}
        for name, whole in get_type_hints(cls, include_extras=True).items():
            if ClassVar not in (whole, get_origin(whole)):
                _require_known(whole)
                annotation, _ = _split(whole)
                default = getattr(cls, name, _NO_DEFAULT)
                cls.model_fields[name] = _Field(annotation, default, whole)

    def __init__(self, /, **values: Any) -> None:
        problems: list[dict[str, Any]] = []
        for name, field in self.model_fields.items():
            given = values.get(name, field.default)
            if given is _NO_DEFAULT:
                problems.append({"type": "missing", "loc": (name,), "msg": "Field required"})
                continue
            try:
                vars(self)[name] = _parse(field.whole_annotation, self._tidied(name, given))
            except _RefusedError as error:
                problems.append(error.as_problem(name))
        if problems:
            raise ValidationError(problems)
        try:
            self.model_post_init(None)
        except ValueError as error:
            problem = {"msg": f"Value error, {error}", "ctx": {"error": error}}
            raise ValidationError([{"type": "value_error", "loc": (), **problem}]) from None

    @classmethod
    def _tidied(cls, name: str, value: Any) -> Any:
        """The value after the field validators, a subclass's first."""
        info = SimpleNamespace(field_name=name)
        for base in cls.__mro__:
            for member in vars(base).values():
                if isinstance(member, _FieldValidator):
                    value = _called(member.method.__get__(None, cls), value, info)
        return value

    def model_post_init(self, context: Any) -> None:
        """Check what involves several values at once."""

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
        values = {}
        for name, value in self:
            is_default = value == self.model_fields[name].default
            is_left_out = (exclude_defaults and is_default) or (exclude_none and value is None)
            if name in wanted and not is_left_out:
                values[name] = value
        return json.loads(json.dumps(values)) if mode == "json" else values

    def model_dump_json(self, *, indent: int | None = None, **options: Any) -> str:
        """`model_dump` as JSON text."""
        separators = None if indent else (",", ":")
        return json.dumps(self.model_dump(**options), indent=indent, separators=separators)

    def model_copy(self, *, deep: bool = False) -> "BaseModel":
        """An equal record."""
        return type(self)(**dict(self))

    def __iter__(self) -> Iterator[tuple[str, Any]]:
        return ((name, vars(self)[name]) for name in self.model_fields)

    def __eq__(self, other: Any) -> bool:
        return type(other) is type(self) and dict(other) == dict(self)

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value!r}" for name, value in self)
        return f"{type(self).__name__}({values})"


def _split(annotation: Any) -> tuple[Any, tuple[Any, ...]]:
    """An annotation's type, and the marks that `Annotated` gives it."""
    if get_origin(annotation) is Annotated:
        return annotation.__origin__, annotation.__metadata__
    return annotation, ()


def _require_known(annotation: Any) -> None:
    """Refuse an annotation with any type or mark that `_parse` would not act on."""
    kind, marks = _split(annotation)
    for mark in marks:
        if not isinstance(mark, BeforeValidator | Interval | Gt | Ge | Lt | Le | str):
            raise _lacks(f"constraint {mark!r}")
    origin = get_origin(kind)
    if origin in (Union, UnionType, tuple, list):
        for inner in get_args(kind):
            _require_known(inner)
    elif origin is not Literal and kind not in (*_READERS, NoneType, Any, ...):
        raise _lacks(f"type {kind!r}")


def _called(validator: Callable[..., Any], value: Any, *others: Any) -> Any:
    try:
        return validator(value, *others)
    except ValueError as error:
        raise _RefusedError(value, f"Value error, {error}") from None


def _parse(annotation: Any, value: Any) -> Any:
    """`value` as the type that `annotation` names, within its limits."""
    kind, marks = _split(annotation)
    for mark in reversed(marks):
        if isinstance(mark, BeforeValidator):
            value = _called(mark.func, value)
    parsed = _convert(kind, value)
    for name, (holds, words) in _LIMITS.items():
        for mark in marks:
            limit = getattr(mark, name, None)
            if limit is not None and parsed is not None and not holds(parsed, limit):
                shown = int(limit) if limit == int(limit) else format_float_positional(limit)
                raise _RefusedError(value, f"Input should be {words} {shown}")
    return parsed


def _convert(kind: Any, value: Any) -> Any:
    origin = get_origin(kind)
    if origin in (Union, UnionType):
        return _one_of(get_args(kind), value)
    if origin is Literal:
        return _choice(get_args(kind), value)
    if origin in (tuple, list):
        return _items(origin, get_args(kind), value)
    return value if kind is Any else _READERS[kind](value)


def _one_of(kinds: tuple[Any, ...], value: Any) -> Any:
    """The value as the first of these types that takes it. Its own type is tried first."""
    if value is None and NoneType in kinds:
        return None
    choices = [kind for kind in kinds if kind is not NoneType]
    refusals = []
    for kind in sorted(choices, key=lambda kind: _split(kind)[0] is not type(value)):
        try:
            return _parse(kind, value)
        except _RefusedError as error:
            refusals.append(error)
    raise refusals[0]


def _choice(choices: tuple[Any, ...], value: Any) -> Any:
    if value in choices:
        return value
    *others, last = map(repr, choices)
    listed = f"{', '.join(others)} or {last}" if others else last
    raise _RefusedError(value, f"Input should be {listed}")


def _items(container: type, kinds: tuple[Any, ...], value: Any) -> Any:
    if not isinstance(value, list | tuple | set | range):
        raise _RefusedError(value, f"Input should be a valid {container.__name__}")
    if container is list or kinds[-1] is ...:
        kinds = kinds[:1] * len(value)
    if len(value) > len(kinds):
        most = f"at most {len(kinds)} items after validation, not {len(value)}"
        raise _RefusedError(value, f"Tuple should have {most}")
    items = container(map(_parse, kinds, value))
    if len(value) < len(kinds):
        raise _TooFewError(value, "Field required")
    return items


def _number(value: Any) -> float:
    refusal = "Input should be a valid number"
    if isinstance(value, str):
        refusal += ", unable to parse string as a number"
    is_readable = value.isascii() if isinstance(value, str) else isinstance(value, Real)
    if not is_readable:
        raise _RefusedError(value, refusal)
    try:
        number = float(value)
    except (ValueError, OverflowError):
        raise _RefusedError(value, refusal) from None
    if not math.isfinite(number):
        raise _RefusedError(value, "Input should be a finite number")
    return number


def _integer(value: Any) -> int:
    refusal = "Input should be a valid integer"
    if isinstance(value, str):
        if not re.fullmatch(r"[+-]?\d+(_\d+)*", value.strip(), re.ASCII):
            raise _RefusedError(value, f"{refusal}, unable to parse string as an integer")
        return int(value)
    if isinstance(value, int):
        return int(value)
    if not isinstance(value, Real):
        raise _RefusedError(value, refusal)
    number = _number(value)
    if not number.is_integer():
        raise _RefusedError(value, f"{refusal}, got a number with a fractional part")
    if abs(number) >= 2**63:
        raise _RefusedError(
            value, "Unable to parse input string as an integer, exceeded maximum size"
        )
    return int(number)


def _truth(value: Any) -> bool:
    refusal = "Input should be a valid boolean"
    is_whole = isinstance(value, int | float) and abs(value) < 2**63 and value == int(value)
    if not (isinstance(value, str) or is_whole):
        raise _RefusedError(value, refusal)
    word = value.lower() if isinstance(value, str) else str(int(value))
    if word not in _TRUE + _FALSE:
        raise _RefusedError(value, f"{refusal}, unable to interpret input")
    return word in _TRUE


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise _RefusedError(value, "Input should be a valid string")
    return value


_READERS: dict[Any, Callable[[Any], Any]] = {
    float: _number,
    int: _integer,
    bool: _truth,
    str: _text,
}
