"""Rebuild each chapter's `.ipynb` from its `.py`, with fresh outputs: `python make.py sync`."""

import sys
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from nbformat import NotebookNode

from analysis.errors import unknown_name
from analysis.locations import BOOK
from analysis.workflow.runs.kernels import KERNELSPEC


def _prompts(what: str) -> dict[str, str]:
    return {"code_prompt_show": f"Show the {what}", "code_prompt_hide": f"Hide the {what}"}


def unexecuted(source: Path) -> NotebookNode:
    """The notebook that a `.py` chapter stands for, with its solutions folded."""
    notebook = jupytext.read(source)
    notebook.metadata = {"kernelspec": KERNELSPEC}
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "parameters" in tags:
            cell.metadata["mystnb"] = _prompts("parameters")
        if "solution" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True, "outputs_hidden": True}
            cell.metadata["mystnb"] = _prompts("solution")
    return nbformat.from_dict(notebook)


def sync(source: Path) -> None:
    """Execute a chapter and store it beside its source."""
    notebook = unexecuted(source)
    NotebookClient(
        notebook, record_timing=False, resources={"metadata": {"path": str(source.parent)}}
    ).execute()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    nbformat.write(notebook, source.with_suffix(".ipynb"))
    source.touch()  # Jupytext will not open a pair whose notebook is the newer of the two


def main(names: list[str]) -> None:
    """Sync the named chapters, or all of them."""
    sources = {path.stem: path for path in sorted(BOOK.glob("*.py"))}
    for name in names or sources:
        if name not in sources:
            sys.exit(str(unknown_name("chapter", name, sources)))
        print(f"Executing {name}", file=sys.stderr)
        sync(sources[name])


if __name__ == "__main__":
    main(sys.argv[1:])
