"""Turn what someone typed into the value that a parameter's annotation asks for.

The limits are those of `annotated_types`. All of this is pure Python, so it also runs in the page.
"""

import math
import operator
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from numbers import Real
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

_LIMITS = {
    "gt": (operator.gt, "greater than"),
    "ge": (operator.ge, "greater than or equal to"),
    "lt": (operator.lt, "less than"),
    "le": (operator.le, "less than or equal to"),
}
_TRUTHS = dict.fromkeys(["1", "on", "t", "true", "y", "yes"], True) | dict.fromkeys(
    ["0", "off", "f", "false", "n", "no"], False
)


@dataclass(frozen=True)
class Before:
    """In an annotation: a function that tidies the value first. It may raise `ValueError`."""

    func: Callable[[Any], Any]


class RefusedError(ValueError):
    """A value, or the item of a list, that does not fit its annotation."""

    def __init__(self, value: Any, reason: str) -> None:
        super().__init__(f"cannot be {str(value)[:60]!r}: {reason.rstrip('.')}.")


def spells_none(value: Any) -> bool:
    """Whether `value` is text that leaves an optional parameter unset."""
    return isinstance(value, str) and value.lower() in ("", "none", "null", "~")


def _number(value: Any, noun: str = "number") -> float:
    if isinstance(value, str):
        with suppress(ValueError):
            value = float(value) if value.isascii() else value
    if not isinstance(value, Real):
        article = "an" if noun == "integer" else "a"
        hint = f", unable to parse string as {article} {noun}" * isinstance(value, str)
        raise ValueError(f"it should be a valid {noun}{hint}")
    with suppress(OverflowError):
        if math.isfinite(value):
            return float(value)
    raise ValueError("it should be a finite number")


def _integer(value: Any) -> int:
    if isinstance(value, int | str):
        with suppress(ValueError):
            return int(value)  # exact, as a float would not be for a long seed
    if not (number := _number(value, "integer")).is_integer():
        raise ValueError("it should be a valid integer, got a number with a fractional part")
    return int(number)


def _truth(value: Any) -> bool:
    if (text := str(value).lower().removesuffix(".0")) not in _TRUTHS:
        raise ValueError("it should be a valid boolean, unable to interpret input")
    return _TRUTHS[text]


def _items(kind: Any, value: Any) -> Any:
    container, kinds = get_origin(kind), get_args(kind)
    if not isinstance(value, list | tuple | set | range):
        raise ValueError(f"it should be a valid {container.__name__}")
    if container is list or kinds[-1] is ...:
        kinds = kinds[:1] * len(value)
    if len(kinds) != len(value):
        raise ValueError(f"it should have {len(kinds)} items, not {len(value)}")
    return container(map(parse, kinds, value))


def _marks(marks: Any) -> Iterator[Any]:
    """An annotation's marks. A pydantic `Field`, in someone's own paper, holds its limits."""
    for mark in marks:
        yield from getattr(mark, "metadata", [mark])


def _convert(kind: Any, value: Any) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        if NoneType in arguments and (value is None or spells_none(value)):
            return None
        *others, last = (choice for choice in arguments if choice is not NoneType)
        for choice in others:
            with suppress(RefusedError):
                return parse(choice, value)
        return parse(last, value)
    if isinstance(value, bool) and kind in (int, float, str):
        raise ValueError("it should not be true or false")
    if origin is Literal:
        if value not in arguments:
            *first, last = map(repr, arguments)
            raise ValueError(f"it should be {' or '.join(filter(None, [', '.join(first), last]))}")
        return value
    if origin in (tuple, list):
        return _items(kind, value)
    if reader := {float: _number, int: _integer, bool: _truth}.get(kind):
        return reader(value)  # type: ignore[operator]
    if kind is not Any and not isinstance(value, origin or kind):
        raise ValueError(f"it should be a valid {'string' if kind is str else kind.__name__}")
    return value


def parse(kind: Any, given: Any) -> Any:
    """`given` as a value of the type `kind`, within its limits.

    >>> from annotated_types import Interval
    >>> parse(Annotated[float, Interval(gt=0, le=1)] | None, "1e-3")
    0.001
    """
    kind, *marks = get_args(kind) if get_origin(kind) is Annotated else (kind,)
    marks, value = list(_marks(marks)), given
    try:
        for mark in marks:
            if hasattr(mark, "func") and value is not None and not spells_none(value):
                value = mark.func(value)
        value = _convert(kind, value)
        for name, (holds, words) in _LIMITS.items():
            for limit in (getattr(mark, name, None) for mark in marks):
                if limit is not None and value is not None and not holds(value, limit):
                    raise ValueError(f"it should be {words} {limit}")
    except RefusedError:
        raise
    except ValueError as error:
        raise RefusedError(given, str(error)) from None
    return value
