"""The two ways a question goes unanswered: the input is wrong, or the answer does not exist."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A value, a name or a file cannot be used. The message names the cause."""


class UndefinedError(ValueError):
    """The input is valid, but the quantity asked for does not exist. The message says why."""


def unknown_name(kind: str, name: str, choices: Iterable[str]) -> InputError:
    """Describe a name that is not among `choices`, and offer the nearest one.

    >>> print(unknown_name("curve", "riker", ["ricker", "cushing"]))
    Unknown curve 'riker'. Did you mean 'ricker'? The choices are: ricker, cushing.
    """
    choices = list(choices)
    nearest = get_close_matches(name.lower(), choices, n=1, cutoff=0.5)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return InputError(f"Unknown {kind} {name!r}.{hint} The choices are: {', '.join(choices)}.")
