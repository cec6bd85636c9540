"""Keep each released module path working after its file has moved."""

import sys
from importlib.abc import InspectLoader
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from typing import Any

#: Each released path, and where that module is now. The modules of a package move with it.
MOVED = {
    "analysis.papers.from_files": "fishbook.own.from_files",
    "analysis.papers.own_advice": "fishbook.own.advice",
    "analysis.papers.own_stock": "fishbook.own.stock",
    "analysis.readers": "fishbook.readers",
    "analysis.workflow": "fishbook.display",
    "analysis.workflow.cli": "fishbook.cli",
    "analysis.workflow.commands": "fishbook.cli.commands",
    "analysis.workflow.kernels": "fishbook.runs.kernels",
    "analysis.workflow.notebooks": "fishbook.site.notebooks",
    "analysis.workflow.output_folder": "fishbook.runs.output_folder",
    "analysis.workflow.pdf": "fishbook.site.pdf",
    "analysis.workflow.run_page": "fishbook.runs.run_page",
    "analysis.workflow.runners": "fishbook.runs.runners",
    "analysis.workflow.runs": "fishbook.runs",
    "analysis.workflow.scenario": "fishbook.runs.scenario",
    "analysis.workflow.sweep": "fishbook.runs.sweep",
    "analysis.workflow.sweep_file": "fishbook.runs.sweep_file",
    "analysis.workflow.sweep_page": "fishbook.runs.sweep_page",
    "analysis.workflow.website": "fishbook.site.website",
    "publishing": "fishbook.site",
}
#: Its modules went to several packages, so no one of them can stand for it. It stays, empty.
_SCATTERED = "analysis.workflow"

_FORWARD = """
import importlib, runpy, sys
if __name__ == "__main__":
    runpy.run_module({0!r}, run_name="__main__", alter_sys=True)
else:
    sys.modules[__name__] = importlib.import_module({0!r})
"""


def new_path(name: str) -> str | None:
    """Where a module is now, or None if it has not moved.

    >>> new_path("analysis.readers.formats.taf"), new_path("analysis.fishery")
    ('fishbook.readers.formats.taf', None)
    """
    for old in sorted(MOVED, key=len, reverse=True):
        if name == old or name.startswith(f"{old}."):
            return MOVED[old] + name.removeprefix(old)
    return None


class _Aliases(InspectLoader):
    """Makes an old path give the very same module as the new one, by `import` or `python -m`."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name == _SCATTERED:
            return ModuleSpec(name, self, is_package=True)
        new = new_path(name)
        if new is None or find_spec(new) is None:
            return None
        return ModuleSpec(name, self)

    def get_source(self, name: str) -> str:
        if name == _SCATTERED:
            return ""
        return _FORWARD.format(new_path(name))


def install() -> None:
    """Let Python find the old paths.

    The finder must come first. Python's own would find the files of a moved package through its
    alias, and load each of them a second time under the old name.
    """
    sys.meta_path.insert(0, _Aliases())
