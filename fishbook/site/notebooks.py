"""Rebuild each chapter's `.ipynb` from its `.py`, with fresh outputs: `python make.py sync`."""

import sys
from collections.abc import Mapping
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError
from nbformat import NotebookNode

from analysis.errors import InputError, unknown_name
from analysis.locations import BOOK
from fishbook.display import cells
from fishbook.runs import kernels
from fishbook.runs.work_folder import work_folder
from fishbook.site.numbering import renumber


def unexecuted(source: Path) -> NotebookNode:
    """The notebook that a `.py` chapter stands for, with its solutions folded."""
    notebook = jupytext.read(source)
    notebook.metadata = {"kernelspec": kernels.KERNELSPEC}
    for position, cell in enumerate(notebook.cells):
        cell.id = f"cell-{position}"
        tags = cell.metadata.get("tags", [])
        # Jupytext opens a pair whose notebook is the newer only if they agree to the blank line.
        spacing = {k: v for k, v in cell.metadata.items() if k.startswith("lines_to_")}
        cell.metadata = spacing | cells.metadata(tags)
    return nbformat.from_dict(notebook)


def is_in_step(source: Path) -> bool:
    """Whether the stored notebook has the very cells of its `.py`."""

    def content(notebook: NotebookNode) -> list[tuple[str, str, list[str] | None]]:
        return [(cell.cell_type, cell.source, cell.metadata.get("tags")) for cell in notebook.cells]

    stored = source.with_suffix(".ipynb")
    return stored.is_file() and content(nbformat.read(stored, 4)) == content(unexecuted(source))


def executed(
    source: Path, group: str = "sync", environment: Mapping[str, str] | None = None
) -> NotebookNode:
    """A chapter with fresh outputs. `kernels.stop(group)` ends it early."""
    with (
        work_folder() as folder,
        kernels.started(folder, group, cwd=source.parent, environment=environment) as kernel,
    ):
        notebook = unexecuted(source)
        # A cell's printed text may arrive in one piece or several, so the pieces are joined.
        NotebookClient(notebook, km=kernel, record_timing=False, coalesce_streams=True).execute()
    notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
    return notebook


def sync(source: Path) -> None:
    """Put a chapter's numbers in reading order, execute it, and store it beside its source."""
    renumber(source)
    nbformat.write(executed(source), source.with_suffix(".ipynb"))


def main(names: list[str]) -> None:
    """Sync the named chapters, or all of them."""
    sources = {path.stem: path for path in sorted(BOOK.glob("*.py"))}
    for name in names or sources:
        if name not in sources:
            sys.exit(str(unknown_name("chapter", name, sources)))
        print(f"Executing {name}", file=sys.stderr)
        try:
            sync(sources[name])
        except (InputError, CellExecutionError) as error:
            sys.exit(f"{name}.py: {error}")


if __name__ == "__main__":
    main(sys.argv[1:])
