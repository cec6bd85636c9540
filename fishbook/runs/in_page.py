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
from contextlib import suppress
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError, UndefinedError
from fishbook.display import chapters, markup
from fishbook.runs import record
from fishbook.runs.in_page_cells import Cell, as_python, checked_in, names_in, needed_by
from fishbook.runs.in_page_imports import Deferred, advice_on, deferred, lacking_library
from fishbook.runs.in_page_outputs import CELL_FILE, Collector, explain

_ALTERABLE = (np.ndarray, pd.DataFrame, pd.Series, list, dict, set)


class _LackingError(Exception):
    """A step needs the library that this names. In a layer, it stands for what was not computed."""


def _refusal(chapter: str, values: Mapping[str, Any]) -> InputError | None:
    try:
        chapters.checked_inputs(chapter, values)
    except InputError as error:
        return error
    return None


def blame(chapter: str, values: Mapping[str, Any], whole: InputError | str) -> dict[str, str]:
    """The `whole` refusal of `values`, split by parameter. `""` has what fits no one."""
    refusal = whole if isinstance(whole, InputError) else _refusal(chapter, values)
    parts = (refusal.parts or [refusal]) if refusal else []
    if parts and all(part.field in values for part in parts):
        fields = dict.fromkeys(str(part.field) for part in parts)
        return {name: " ".join(str(p) for p in parts if p.field == name) for name in fields}
    # It names none of these values, so look for one without which the rest are accepted.
    for name in values:
        others = {other: value for other, value in values.items() if other != name}
        if _refusal(chapter, others) is None:
            return {name: str(whole)}
    return {"": str(whole)}


def forget_files() -> None:
    """Empty the packages' caches. A path may now lead to another file, or a value be altered."""
    for name, module in list(sys.modules.items()):
        if name.startswith(("analysis.", "fishbook.")):
            for value in vars(module).values():
                if hasattr(type(value), "cache_clear"):
                    value.cache_clear()


def _about_missing_checks(cell: Cell, shown: list[tuple[Any, dict[str, Any]]]) -> str:
    """A sentence for a student whose exercise has not checked all that it set out to."""
    checked = {extra.get("fishbook", {}).get("check") for _, extra in shown}
    missing = sorted(checked_in(cell.published or "") - checked)
    if not missing:
        return ""
    call = ", ".join(f"{name}=..." for name in missing)
    return f"Your answer was not checked. End the cell with check({call}), and fill in your value."


def _own_copy(value: Any) -> Any:
    """A copy that shares nothing with `value`. What cannot be copied, such as a module, is kept."""
    try:
        return copy.deepcopy(value)
    except Exception:  # each kind of object fails in its own way
        return value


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
        #: Whether a reader's own code has run, which may have changed a value in a cache.
        self.has_run_edits = False

    def plan(self, cells: Sequence[Mapping[str, Any]], target: int | None = None) -> list[int]:
        """Take the cells as they now stand, and say which to run: for one cell, or for them all."""
        now = [Cell(**{**cell, "tags": frozenset(cell["tags"])}) for cell in cells]
        for cell in now:
            if self._cells.get(cell.index) != cell:
                self._cells[cell.index] = cell
                self._forget(cell)
        if target is None:
            return [cell.index for cell in now if not cell.is_aside]
        behind = self.work_behind(target)
        needed = set(behind)
        for index in (*behind, target):
            needed |= {cell.index for cell in needed_by(self._cells[index], now)}
        not_yet_run = [index for index in sorted(needed) if index not in self._layers]
        return [*not_yet_run, target]

    def work_behind(self, target: int) -> list[int]:
        """The student's earlier exercises whose names this one uses, directly or not."""
        cell = self._cells[target]
        above = [other for index, other in self._cells.items() if index < target]
        of_the_chapter = {
            name for other in above if not other.is_aside for name in other.names.bound
        }
        wanted = cell.names.taken - of_the_chapter
        behind = []
        for other in sorted(above, key=lambda other: -other.index):
            is_own_work = "exercise" in cell.tags & other.tags and other.published is not None
            if is_own_work and wanted & other.names.bound:
                behind.append(other.index)
                wanted = (wanted - other.names.bound) | (other.names.taken - of_the_chapter)
        return behind

    def _forget(self, changed: Cell) -> None:
        for index in list(self._layers):
            if index == changed.index or self._cells[index].follows(changed):
                del self._layers[index]

    def run(self, index: int) -> dict[str, Any]:
        """Run a cell. `ending` is done, kept (it needs what is not here), undefined or failed."""
        cell, collector = self._cells[index], Collector()
        before = self._names_for(cell, collector)
        self.has_run_edits |= cell.published is not None
        ending, message = "done", ""
        try:
            with collector.listening():
                self._import_what_is_used(cell, before)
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
        except ModuleNotFoundError as error:
            ending, message = "failed", f"{explain(error)}. {advice_on(error)}"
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
        if ending == "done" and "exercise" in cell.tags:
            message = _about_missing_checks(cell, shown)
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
        # A reader's exercise may reach a value by any alias, so it gets copies of all it takes.
        if cell.is_aside and cell.published is not None:
            names |= {name: _own_copy(names[name]) for name in cell.names.taken & names.keys()}
        self._globals.clear()
        absent = (_LackingError, Deferred)
        self._globals |= {k: v for k, v in names.items() if not isinstance(v, absent)}
        return names

    def _import_what_is_used(self, cell: Cell, before: dict[str, Any]) -> None:
        """Do the deferred imports that this cell needs, or that a function above it might."""
        above = [self._cells[index] for index in self._layers if index < cell.index]
        used = cell.names.taken.union(*(other.names.taken for other in above))
        for name in sorted(used):
            if isinstance(before.get(name), Deferred):
                try:
                    before[name] = self._globals[name] = before[name].value()
                except ModuleNotFoundError as error:
                    before[name] = _LackingError(lacking_library(error, cell) or error.name)

    def _execute(self, cell: Cell, code: str, before: dict[str, Any]) -> Any:
        """Run a statement at a time, and return the value of the last if it has one."""
        code = as_python(code)
        file = f"{CELL_FILE}{cell.index}>"
        linecache.cache[file] = (len(code), None, code.splitlines(keepends=True), file)
        statements = ast.parse(code, file).body
        for position, statement in enumerate(statements):
            if later := deferred(statement, cell):
                self._globals |= later
                continue
            try:
                if statement is statements[-1] and isinstance(statement, ast.Expr):
                    last = compile(ast.Expression(statement.value), file, "eval")
                    return eval(last, self._globals)
                exec(compile(ast.Module([statement], []), file, "exec"), self._globals)
            except (ModuleNotFoundError, NameError) as error:
                lack = before.get(error.name or "")
                if isinstance(error, ModuleNotFoundError):
                    library = lacking_library(error, cell)
                    lack = _LackingError(library) if library else None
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
        import yaml

        files = {}
        if self._answers:
            files[record.RESULTS] = record.results_json(self.chapter, self.values, self._answers)
        return files | {"scenario.yml": yaml.safe_dump(self.changes, sort_keys=False)}


class Service:
    """What the page's worker calls. Requests and replies are JSON, so they are only ever data."""

    session: Session | None = None

    def __call__(self, request: str) -> str:
        """Answer `[action, arguments]`, where the action is a method of this or of the session."""
        action, arguments = json.loads(request)
        owner = self if action in ("prepare", "start") else self.session
        return json.dumps(getattr(owner, action)(**arguments))

    def prepare(self, chapter: str, first: list[str]) -> None:
        """Import the chapter, and its `first` libraries, while the reader is still typing."""
        if "scipy" in first:
            import_module("scipy.optimize")
        with suppress(ImportError):  # `start` will say so
            chapters.module(chapter)

    def start(self, chapter: str, values: dict[str, Any], new_files: bool) -> dict[str, str]:
        """Begin a session, or else say what is wrong with the values."""
        if new_files or (self.session and self.session.has_run_edits):
            forget_files()
        try:
            self.session = Session(chapter, values)
        except InputError as error:
            return blame(chapter, values, error)
        except ImportError as error:  # the chapter's own module needs what the page lacks
            return {"": str(error)}
        return {}
