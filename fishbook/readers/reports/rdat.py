"""An R value written as text, as ADMB2R and `dput` write it. It is parsed, and never run."""

import re
from typing import Any, NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array

_DEEPEST = 30
_TOKEN = re.compile(
    rb"""(?:[\s,]++|\#[^\n]*+)*+
    (?: [`"]?(?P<name>[\w.]++)[`"]?\s*+=\s*+ )?
    (?: c\s*+\((?P<cells>(?:[^()"]++|"[^"]*+")*+)\)  # a plain vector, kept whole until it is wanted
      | (?P<call>[\w.]++)\s*+\(
      | (?P<close>\))
      | (?P<cell>"[^"]*+"|[^\s,()"=]++) )""",
    re.VERBOSE,
)


class Vector(NamedTuple):
    """The text of some cells, and of their matrix's dimensions if they have any."""

    cells: memoryview
    dim: "Vector | None" = None


def _arguments(data: bytes, at: int, depth: int) -> tuple[dict[str, Any], int]:
    """The arguments from `at` to their closing bracket. The first without a name is under ""."""
    if depth > _DEEPEST:
        raise InputError("Its brackets are nested too deeply for a report.")
    found: dict[str, Any] = {}
    while token := _TOKEN.match(data, at):
        at = token.end()
        if token["close"]:
            return found, at
        value: Any
        if token["call"]:
            value, at = _arguments(data, at, depth + 1)
            if token["call"] == b"structure":
                dim, value = value.get(".Dim", value.get("dim")), value.get("")
                if isinstance(value, Vector) and isinstance(dim, Vector):
                    value = value._replace(dim=dim)
        else:
            value = Vector(memoryview(data)[slice(*token.span(token.lastgroup or 0))])
        found.setdefault((token["name"] or b"").decode(), value)
        if not depth:
            return found, at
    raise InputError("The file is cut short or damaged: a bracket is never closed.")


class Rdat:
    """A nested R list. An item's name is its path, as in R: `SR.parms$SR.alpha`."""

    def __init__(self, data: bytes) -> None:
        self._top = next(iter(_arguments(data, 0, 0)[0].values()), None)

    def _find(self, name: str) -> Vector | None:
        value = self._top
        for part in name.split("$"):
            value = value.get(part) if isinstance(value, dict) else None
        return value if isinstance(value, Vector) else None

    def __contains__(self, name: str) -> bool:
        return self._find(name) is not None

    def names(self, name: str) -> list[str]:
        """The paths of the items in one of the top lists, such as `Fref$F01` for `Fref`."""
        items = self._top.get(name) if isinstance(self._top, dict) else None
        paths = [f"{name}${item}" for item in items] if isinstance(items, dict) else []
        return [path for path in paths if path in self]

    def first(self, name: str) -> float:
        """The first number of an item that the file has, whatever its shape."""
        found = self._find(name)
        return float(_floats(found)[0]) if found else np.nan

    def numbers(self, name: str, *shape: int) -> Array:
        """A number, vector or matrix of this `shape`. One that R would call missing is NaN."""
        if (found := self._find(name)) is None:
            raise InputError(f"The file has no {name}, which the reference points need.")
        count = bytes(found.cells).count(b",") + 1
        dim = tuple(_floats(found.dim)) if found.dim and len(shape) > 1 else shape
        if count != np.prod(shape, dtype=float) or dim != shape:
            wanted = " × ".join(map(str, shape)) or 1
            raise InputError(f"{name} should hold {wanted} values, but does not.")
        return _floats(found).reshape(shape, order="F")

    def count(self, name: str) -> int:
        """A whole number from 1 up."""
        if not (value := float(self.numbers(name))) >= 1 or not value.is_integer():
            raise InputError(f"{name} should be a whole number from 1 up, but is {value:g}.")
        return int(value)


def _floats(vector: Vector) -> Array:
    def number(cell: re.Match[bytes]) -> float:
        try:
            return float(cell[0].strip().removesuffix(b"L"))
        except ValueError:
            return np.nan

    return np.fromiter(map(number, re.finditer(rb"(?:^|(?<=,))[^,]*", vector.cells)), float)
