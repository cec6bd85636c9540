"""A cell's imports in the page: when they are put off, and what is said when one fails."""

import ast
import difflib
import sys
import traceback
from typing import Any

from fishbook.runs.in_page_cells import Cell
from fishbook.runs.in_page_outputs import CELL_FILE

#: The libraries that a student is likely to want, and that the page has.
OFFERED = ["numpy", "scipy", "pandas", "matplotlib", "seaborn", "analysis", "fishbook"]


class Deferred:
    """A name of `from module import name`, which is imported only when a cell has use for it.

    A chapter's first cell imports everything, and its answers need little of that. This lets them
    be shown before the drawing libraries are even downloaded.
    """

    def __init__(self, module: str, name: str) -> None:
        self._statement = f"from {module} import {name} as value"

    def value(self) -> Any:
        """Import it now."""
        names: dict[str, Any] = {}
        exec(self._statement, names)
        return names["value"]


def deferred(statement: ast.stmt, cell: Cell) -> dict[str, Deferred]:
    """The names of an import that can wait. A reader's own code is run just as it stands."""
    if cell.published is not None or cell.is_aside:
        return {}
    if not isinstance(statement, ast.ImportFrom) or not statement.module or statement.level:
        return {}
    names = {alias.asname or alias.name: alias.name for alias in statement.names}
    used_here = {node.id for node in ast.walk(ast.parse(cell.code)) if isinstance(node, ast.Name)}
    if "*" in names or used_here & names.keys():
        return {}
    return {bound: Deferred(statement.module, name) for bound, name in names.items()}


def lacking_library(error: ModuleNotFoundError, cell: Cell) -> str | None:
    """The library that the book needs and the page lacks. None if the fault is the reader's."""
    library = (error.name or "").partition(".")[0]
    if not library or library in sys.modules:  # it is here, and has no such part
        return None
    is_in_the_cell = traceback.extract_tb(error.__traceback__)[-1].filename.startswith(CELL_FILE)
    is_the_readers = cell.published is not None and library not in cell.published
    return None if is_in_the_cell and is_the_readers else library


def advice_on(error: ModuleNotFoundError) -> str:
    """A sentence for a reader whose own import has failed."""
    library = (error.name or "").partition(".")[0]
    if library in sys.modules:
        return "Check the spelling."
    for modules in (OFFERED, sorted(sys.stdlib_module_names)):
        if close := difflib.get_close_matches(library, modules, cutoff=0.75):
            return f"Did you mean {close[0]}?"
    return f"Check the spelling. The page has {', '.join(OFFERED)} and Python's own modules."
