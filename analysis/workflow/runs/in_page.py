"""Run a chapter cell by cell, with no kernel. The page's worker drives this on Pyodide.

Each cell's names are kept in a layer of their own, and a cell runs on the layers of the cells above
it. So it is not misled by what a later cell has bound, and can run after only those it needs.
"""

import ast
import copy
import json
import linecache
import shlex
import sys
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import yaml

from analysis.errors import InputError, UndefinedError
from analysis.workflow import chapters, markup
from analysis.workflow.runs import record
from analysis.workflow.runs.in_page_cells import Cell, names_in, needed_by
from analysis.workflow.runs.in_page_outputs import CELL_FILE, Collector, explain

_ALTERABLE = (np.ndarray, pd.DataFrame, pd.Series, list, dict, set)


class _LackingError(Exception):
    """A step needs the library that this names. In a layer, it stands for what was not computed."""


def blame(chapter: str, values: Mapping[str, Any], whole: str) -> dict[str, str]:
    """The `whole` refusal of `values`, split by parameter. `""` has what fits no one."""

    def refusal(some: Mapping[str, Any]) -> str:
        try:
            chapters.checked_inputs(chapter, some)
        except InputError as error:
            return str(error)
        return ""

    alone = {name: refusal({name: value}) for name, value in values.items()}
    if found := {name: message for name, message in alone.items() if message and message in whole}:
        return found
    # Values that only fail together: blame one that is named, or whose removal changes the matter.
    blamed = [name for name in values if name in whole.replace(",", " ").split()] or [
        name for name in values if refusal({k: v for k, v in values.items() if k != name}) != whole
    ]
    return {blamed[0] if blamed else "": whole}


def forget_files() -> None:
    """Empty the package's caches, since a path may now lead to another file."""
    for name, module in list(sys.modules.items()):
        if name.startswith("analysis."):
            for value in vars(module).values():
                if callable(getattr(value, "cache_clear", None)):
                    value.cache_clear()


class Session:
    """A chapter at one set of values, and the cells that have run on them."""

    def __init__(self, chapter: str, values: Mapping[str, Any]) -> None:
        inputs = chapters.checked_inputs(chapter, values)
        self.chapter = chapter
        self.values, self.changes = inputs.model_dump(mode="json"), inputs.changes()
        self._cells: dict[int, Cell] = {}
        self._layers: dict[int, dict[str, Any]] = {}
        self._answers: dict[str, Any] = {}
        self._globals: dict[str, Any] = {}  # one dictionary, as functions hold on to it

    def plan(self, cells: Sequence[Mapping[str, Any]], target: int | None = None) -> list[int]:
        """Take the cells as they now stand, and say which to run: for one cell, or for them all."""
        now = [Cell(**{**cell, "tags": frozenset(cell["tags"])}) for cell in cells]
        for cell in now:
            if self._cells.get(cell.index) != cell:
                self._cells[cell.index] = cell
                self._forget(cell)
        if target is None:
            return [cell.index for cell in now if not cell.is_aside]
        needed = needed_by(self._cells[target], now)
        return [cell.index for cell in needed if cell.index not in self._layers] + [target]

    def _forget(self, changed: Cell) -> None:
        for index in list(self._layers):
            if index == changed.index or self._cells[index].follows(changed):
                del self._layers[index]

    def run(self, index: int) -> dict[str, Any]:
        """Run a cell. `ending` is done, kept (it needs what is not here), undefined or failed."""
        cell, collector = self._cells[index], Collector()
        before = self._names_for(cell, collector)
        ending, message = "done", ""
        try:
            with collector.listening():
                self._execute(cell, cell.starter, before)
                collector.shown.clear()
                value = self._execute(cell, cell.code, before)
                collector.display(None if cell.code.rstrip().endswith(";") else value)
        except _LackingError as error:
            ending, message = "kept", str(error)
        except UndefinedError as error:
            ending, message = "undefined", str(error)
        except InputError as error:
            ending, message = "failed", str(error)
        except (Exception, SystemExit) as error:
            ending, message = "failed", explain(error)
        if "parameters" in cell.tags:
            self._globals |= self.values
        self._layers.pop(index, None)
        if ending in ("done", "kept"):
            self._layers[index] = {
                name: value
                for name, value in self._globals.items()
                if name in cell.names.changed or name not in before or before[name] is not value
            }
        shown = [] if ending == "kept" else collector.shown
        for _, extra in shown:
            if "results" in extra.get("fishbook", {}) and not cell.is_aside:
                self._answers = extra["fishbook"]
        return {
            "ending": ending,
            "message": message,
            "html": "".join(markup.output_html(data, extra) for data, extra in shown),
        }

    def _names_for(self, cell: Cell, collector: Collector) -> dict[str, Any]:
        """Make the globals those that the cells above have left, and return them as they were."""
        names = {"__name__": "__main__", "display": collector.display}
        done = [self._cells[index] for index in sorted(self._layers) if index < cell.index]
        # A student's earlier work is there to use, but never hides a name of the chapter's.
        earlier_work = [other for other in done if "exercise" in cell.tags & other.tags]
        below = [self._layers[c.index] for c in earlier_work + list(filter(cell.follows, done))]
        for layer in below:
            names |= layer
        # `weight *= 1000` must not grow with each try. A step changes the very object, as it does
        # in a notebook, and the layer below keeps a copy. An aside changes only a copy.
        for name in cell.names.changed & cell.names.taken & names.keys():
            if isinstance(names[name], _ALTERABLE):
                source = next(layer for layer in reversed(below) if name in layer)
                (names if cell.is_aside else source)[name] = copy.copy(names[name])
        self._globals.clear()
        self._globals |= {k: v for k, v in names.items() if not isinstance(v, _LackingError)}
        return names

    def _execute(self, cell: Cell, code: str, before: dict[str, Any]) -> Any:
        """Run a statement at a time, and return the value of the last if it has one."""
        file = f"{CELL_FILE}{cell.index}>"
        linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
        statements = ast.parse(code, file).body
        for position, statement in enumerate(statements):
            try:
                if statement is statements[-1] and isinstance(statement, ast.Expr):
                    last = compile(ast.Expression(statement.value), file, "eval")
                    return eval(last, self._globals)
                exec(compile(ast.Module([statement], []), file, "exec"), self._globals)
            except (ModuleNotFoundError, NameError) as error:
                lack = before.get(error.name or "")
                if isinstance(error, ModuleNotFoundError) and error.name:
                    lack = _LackingError(error.name.partition(".")[0])
                if not isinstance(lack, _LackingError):
                    raise
                self._globals |= dict.fromkeys(names_in(statements[position:])[1], lack)
                raise lack from None
        return None

    def command(self) -> str:
        """The command that runs this scenario on a computer with everything installed."""
        words = ["fishbook", "run", self.chapter]
        for name, value in self.changes.items():
            words += ["-p", name, value if isinstance(value, str) else json.dumps(value)]
        return shlex.join([*words, "--out", f"{self.chapter}-run"])

    def files(self) -> dict[str, str]:
        """The results, if any, as `fishbook run` writes them, and the scenario as it reads it."""
        files = {}
        if self._answers:
            files[record.RESULTS] = record.results_json(self.chapter, self.values, self._answers)
        return files | {"scenario.yml": yaml.safe_dump(self.changes, sort_keys=False)}


class Service:
    """What the page's worker calls. Requests and replies are JSON, so they are only ever data."""

    session: Session

    def __call__(self, request: str) -> str:
        """Answer `[action, arguments]`, where the action is `start` or a method of the session."""
        action, arguments = json.loads(request)
        return json.dumps(getattr(self if action == "start" else self.session, action)(**arguments))

    def start(self, chapter: str, values: dict[str, Any], new_files: bool) -> dict[str, str]:
        """Begin a session, or else say what is wrong with the values."""
        if new_files:
            forget_files()
        try:
            self.session = Session(chapter, values)
        except InputError as error:
            return blame(chapter, values, str(error))
        return {}
