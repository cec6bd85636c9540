"""Array types, and the one check that every numeric input of the engine passes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from analysis.errors import InputError

Array = NDArray[Any]

#: Stands in for zero under a division sign. It is too small to move any result.
TINY = 1e-300
#: Stands in for zero where the result is multiplied or divided again, and `TINY` would overflow.
SMALL = TINY**0.5


def checked(
    name: str,
    value: ArrayLike,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
    ages: Array | None = None,
) -> Array:
    """Return a read-only copy of `value` as floats, or say which element breaks which rule.

    >>> checked("maturity", [0.5, 1.2], at_most=1, ages=np.array([1, 2]))
    Traceback (most recent call last):
    analysis.errors.InputError: maturity must be at most 1, but is 1.2 at age 2.
    """
    if getattr(value, "defined", None) is np.False_:  # a Solution, which says why
        raise InputError(f"{name} must be numbers, but is {value!r}.")
    try:
        array = np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be numbers, but is {value!r}.") from None
    rules = [("a finite number", np.isfinite(array))]
    for words, limit, holds in (
        ("above", above, np.greater),
        ("at least", at_least, np.greater_equal),
        ("below", below, np.less),
        ("at most", at_most, np.less_equal),
    ):
        if limit is not None:
            rules.append((f"{words} {limit:g}", holds(array, limit)))
    for rule, obeyed in rules:
        if not obeyed.all():
            fault = _first_fault(array, obeyed, ages)
            raise InputError(f"{name} must be {rule}, but is {fault}.")
    array.flags.writeable = False
    return array


def _first_fault(array: Array, obeyed: Array, ages: Array | None) -> str:
    """The first value that breaks a rule, in words, with its age if the last axis is age."""
    index = tuple(np.argwhere(~obeyed)[0])
    found = "missing" if np.isnan(array[index]) else f"{array[index]:g}"
    if ages is not None and array.shape[-1:] == ages.shape:
        return f"{found} at age {ages[index[-1]]:g}"
    return found


def batch_shape(*shapes: tuple[int, ...]) -> tuple[int, ...]:
    """The shape of the batch of draws that inputs of these shapes make together."""
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = ", ".join(sorted({str(shape) for shape in shapes if shape}))
        raise InputError(f"The inputs hold different numbers of draws: {listed}.") from None
