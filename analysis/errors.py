"""The two ways a question goes unanswered: the input is wrong, or the answer does not exist."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

#: The sizes of number that a user may type, other than zero. No quantity of a fishery is near
#: them in any unit, and several such numbers can be multiplied without overflowing a float.
SMALLEST, LARGEST = 1e-50, 1e50
SIZES_ALLOWED = f"its size should be from {SMALLEST:g} to {LARGEST:g}"


class InputError(ValueError):
    """A value, a name or a file cannot be used. The message names the cause.

    The message is for people. Code tells one kind of refusal from another by its subclass, and
    finds what to mend from `field`.

    Attributes
    ----------
    field
        The parameter at fault, if that is known.
    parts
        If several things are wrong at once, the refusal of each.
    """

    def __init__(
        self, *message: object, field: str | None = None, parts: Iterable["InputError"] = ()
    ) -> None:
        super().__init__(*message)
        self.field = field
        self.parts = list(parts)


class UndefinedError(ValueError):
    """The input is valid, but the quantity asked for does not exist. The message says why."""


def has_impossible_size(number: float) -> bool:
    """Whether a number other than zero is smaller than `SMALLEST` or larger than `LARGEST`."""
    return 0 < abs(number) < SMALLEST or abs(number) > LARGEST


@contextmanager
def concerning(field: str) -> Iterator[None]:
    """Within this block, a refusal that names no parameter is the fault of `field`."""
    try:
        yield
    except InputError as error:
        error.field = error.field or field
        raise


def unknown_name(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """Describe a name that is not among `choices`, and offer the nearest one.

    >>> print(unknown_name("curve", "riker", ["ricker", "cushing"]))
    Unknown curve 'riker'. Did you mean 'ricker'? The choices are: ricker, cushing.
    """
    choices = list(choices)
    nearest = get_close_matches(name.lower(), choices, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} The choices are: {', '.join(choices)}.")
