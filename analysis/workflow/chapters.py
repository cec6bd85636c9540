"""Find the chapters, and read their parameters. It loads no model until one is asked for."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from analysis.errors import UndefinedError, unknown_name
from analysis.locations import BOOK, DATA

if TYPE_CHECKING:
    from analysis.papers.base import ChapterParameters

_CELL = re.compile(r'^# %% tags=\[[^\]]*"parameters"[^\]]*\]\n(.*?)(?=^# %%|\Z)', re.M | re.S)
_LINE = re.compile(r"^(\w+) = (.+?)  # \[(.*?)\] (.+)$", re.M)


def names() -> list[str]:
    """The chapters that can be rerun: those with a parameters cell."""
    return sorted(p.stem for p in BOOK.glob("*.py") if _CELL.search(p.read_text(encoding="utf-8")))


def papers() -> list[str]:
    """The chapters that have a ledger."""
    return sorted(path.parent.name for path in DATA.glob("*/published.csv"))


def source(chapter: str) -> Path:
    """A chapter's `.py` file."""
    if chapter not in names():
        raise unknown_name("chapter", chapter, names())
    return BOOK / f"{chapter}.py"


def parameters(chapter: str) -> list[dict[str, Any]]:
    """Name, default, unit and meaning, from lines `name = default  # [unit] meaning`."""
    (cell,) = _CELL.findall(source(chapter).read_text(encoding="utf-8"))
    return [
        {"name": name, "default": ast.literal_eval(default), "unit": unit, "meaning": meaning}
        for name, default, unit, meaning in _LINE.findall(cell)
    ]


def module(chapter: str) -> ModuleType:
    """The module in `analysis.papers` that stands behind a chapter."""
    return import_module(f"analysis.papers.{source(chapter).stem.replace('-', '_')}")


def checked_inputs(chapter: str, values: Mapping[str, Any]) -> "ChapterParameters":
    """The chapter's defaults with `values` in their place, parsed and checked, files included."""
    defaults = {row["name"]: row["default"] for row in parameters(chapter)}
    inputs = module(chapter).Parameters(**defaults | dict(values))
    with suppress(UndefinedError):  # the files are sound, and the page will explain
        inputs.check_files()
    return inputs


def relative_to(folder: Path, chapter: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """`values` from a file in `folder`, with the paths among them made to start there."""
    from analysis.papers.base import spells_none

    files = module(chapter).Parameters.files
    paths = {
        name: str(folder / Path(value).expanduser())
        for name, value in values.items()
        if name in files and isinstance(value, str) and not spells_none(value)
    }
    return dict(values) | paths
