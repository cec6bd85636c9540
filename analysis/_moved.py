"""Keep a released module path working after its file has moved."""

import sys
from importlib.abc import InspectLoader
from importlib.machinery import ModuleSpec
from typing import Any

_RUNS = "kernels output_folder run_page runners scenario sweep sweep_file sweep_page"

#: Each released path, and where that module is now.
MOVED = {
    **{f"analysis.workflow.{name}": f"analysis.workflow.runs.{name}" for name in _RUNS.split()},
    "analysis.workflow.commands": "analysis.workflow.cli.commands",
    "analysis.workflow.notebooks": "publishing.notebooks",
    "analysis.workflow.pdf": "publishing.pdf",
    "analysis.workflow.website": "publishing.website",
}

_FORWARD = """
import importlib, runpy, sys
if __name__ == "__main__":
    runpy.run_module({0!r}, run_name="__main__", alter_sys=True)
else:
    sys.modules[__name__] = importlib.import_module({0!r})
"""


class _Aliases(InspectLoader):
    """Makes an old path give the very same module as the new one, by `import` or `python -m`."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def get_source(self, name: str) -> str:
        return _FORWARD.format(MOVED[name])


def install() -> None:
    """Let Python find the old paths."""
    sys.meta_path.append(_Aliases())
