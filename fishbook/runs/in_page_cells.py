"""A chapter's code cells, and which of them another one needs."""

import ast
import dis
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from types import CodeType
from typing import NamedTuple

from fishbook.display.chapters import BOOK_ONLY


def as_python(code: str) -> str:
    """Code without the `%matplotlib` line that notebooks often start with. The page needs none."""
    return re.sub(r"(?m)^%matplotlib.*", "", code)


def _globals_read(code: CodeType) -> Iterator[str]:
    """The global names that the functions inside `code` read."""
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            steps = dis.get_instructions(inner)
            yield from (s.argval for s in steps if s.opname in ("LOAD_GLOBAL", "LOAD_NAME"))
            yield from _globals_read(inner)


def names_in(statements: Sequence[ast.stmt]) -> tuple[set[str], set[str]]:
    """The names that statements take from earlier code, and the names that they bind.

    >>> names_in(ast.parse("f = 0.2; catch = f * stock").body)[0]
    {'stock'}
    """
    code = compile(ast.Module(list(statements), []), "<cell>", "exec")
    taken, bound = set(), set()
    for step in dis.get_instructions(code):
        if step.opname == "STORE_NAME":
            bound.add(step.argval)
        elif step.opname == "LOAD_NAME" and step.argval not in bound:
            taken.add(step.argval)
    return taken | (set(_globals_read(code)) - bound), bound


def checked_in(code: str) -> set[str]:
    """The answers that code passes to `check`.

    >>> checked_in("check(share_caught=0.2)")
    {'share_caught'}
    """
    calls = [node for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Call)]
    checks = [call for call in calls if getattr(call.func, "id", "") == "check"]
    return {keyword.arg for call in checks for keyword in call.keywords if keyword.arg}


def _altered(node: ast.AST) -> str | None:
    """The name whose value `x[i] = y`, `x.a = y` or a lone `x.method()` changes in place."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Call):
        node = node.value.func
    elif not isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
        return None
    root = node
    while isinstance(root, ast.Attribute | ast.Subscript):
        root = root.value
    return root.id if isinstance(root, ast.Name) and root is not node else None


class Names(NamedTuple):
    """The global names that a cell takes from earlier ones, binds, alters in place and imports."""

    taken: set[str]
    bound: set[str]
    altered: set[str]
    imported: set[str]

    @property
    def changed(self) -> set[str]:
        """Those that it binds or alters."""
        return self.bound | self.altered


@dataclass(frozen=True)
class Cell:
    """A code cell as it stands in the page, with the reader's edits."""

    index: int
    code: str
    tags: frozenset[str] = frozenset()
    #: For a solution, its exercise's code as published, which may set out what is given.
    starter: str = ""
    #: The cell's own code as published, if the reader has edited it.
    published: str | None = None

    @property
    def is_aside(self) -> bool:
        """Whether the chapter's own steps go on without it."""
        return bool(self.tags & {"exercise", *BOOK_ONLY})

    def follows(self, other: "Cell") -> bool:
        """Whether it builds on the other: on any step above, and a solution on solutions too."""
        solutions = "solution" in self.tags & other.tags
        return other.index < self.index and (solutions or not other.is_aside)

    @cached_property
    def names(self) -> Names:
        """What it does with global names. Code that does not compile does nothing."""
        try:
            tree = ast.parse(as_python(f"{self.starter}\n{self.code}"))
            taken, bound = names_in(tree.body)
        except (SyntaxError, ValueError):  # running it will say so
            return Names(set(), set(), set(), set())
        taken |= set(re.findall(r"@(\w+)", self.code)) - bound  # as in a pandas query
        imports = [s for s in tree.body if isinstance(s, ast.Import | ast.ImportFrom)]
        altered = {name for node in ast.walk(tree) if (name := _altered(node))}
        return Names(taken, bound, altered & taken, names_in(imports)[1])


def needed_by(target: Cell, cells: Sequence[Cell]) -> list[Cell]:
    """The earlier cells that give `target` its names, those that give them theirs, and so on."""
    earlier = [cell for cell in cells if target.follows(cell)]
    # `page.table(...)` shows something, and leaves `page` as it was.
    modules = {name for cell in earlier for name in cell.names.imported}

    def gives(cell: Cell) -> set[str]:
        return cell.names.bound | (cell.names.altered - modules)

    wanted, needed = set(target.names.taken), set[Cell]()
    while found := {c for c in earlier if "parameters" in c.tags or wanted & gives(c)} - needed:
        needed |= found
        wanted = wanted.union(*(cell.names.taken for cell in found))
    return [cell for cell in earlier if cell in needed]
