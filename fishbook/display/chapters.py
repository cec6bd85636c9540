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
#: Tags of the cells that a run leaves out.
BOOK_ONLY = {"solution", "book-only"}
#: How many parameters count as the main ones, where a chapter does not say.
_MAIN = 5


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


def _parameters_cell(chapter: str) -> str:
    (cell,) = _CELL.findall(source(chapter).read_text(encoding="utf-8"))
    return cell.strip()


def _rows(lines: str) -> list[dict[str, Any]]:
    return [
        {"name": name, "default": ast.literal_eval(default), "unit": unit, "meaning": meaning}
        for name, default, unit, meaning in _LINE.findall(lines)
    ]


def parameters(chapter: str) -> list[dict[str, Any]]:
    """Name, default, unit and meaning, from lines `name = default  # [unit] meaning`."""
    return _rows(_parameters_cell(chapter))


def parameter_groups(chapter: str) -> list[tuple[str, list[dict[str, Any]]]]:
    """The same rows in titled groups, the main ones first.

    A blank line or a line of comment starts a group, and the comment is its title.
    """
    blocks = map(str.strip, re.split(r"\n\n|\n(?=#)", _parameters_cell(chapter)))
    groups = [
        (block.partition("\n")[0].lstrip("# ") if block[0] == "#" else "", rows)
        for block in blocks
        if (rows := _rows(block))
    ]
    (title, rows), *others = groups
    if not others and len(rows) > 2 * _MAIN:
        return [(title, rows[:_MAIN]), ("", rows[_MAIN:])]
    return groups


def module(chapter: str) -> ModuleType:
    """The module that stands behind a chapter. A paper's is in `analysis.papers`."""
    if chapter == "own-stock":
        return import_module("fishbook.own.stock")
    name = source(chapter).stem.replace("-", "_")
    return import_module(f"analysis.papers.{name}")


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
