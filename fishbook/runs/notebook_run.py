"""Execute a job's notebook, and turn what it showed into files."""

import base64

import jupytext
import nbformat
import papermill  # noqa: F401  (loaded with this module, while the kernel starts)
from jupyter_client import AsyncKernelManager
from nbformat import NotebookNode

from analysis.errors import InputError
from fishbook.display import cells, chapters
from fishbook.display.formats import literal
from fishbook.runs import kernels
from fishbook.runs.job import Job, RunError
from fishbook.runs.record import RESULTS, results_json
from fishbook.runs.run_page import notebook_page


def output_files(job: Job, kernel: AsyncKernelManager) -> dict[str, bytes]:
    """What a job writes, by file name."""
    notebook = jupytext.read(chapters.source(job.chapter))
    notebook.metadata.pop("jupytext", None)
    notebook.cells = [
        c for c in notebook.cells if not chapters.BOOK_ONLY & set(c.metadata.get("tags", []))
    ]
    for cell in notebook.cells:
        cell.metadata = cells.metadata(cell.metadata.get("tags", []))
    notebook = kernels.execute_in(kernel, notebook, job.parameters | job.paths)
    return _outputs(job, notebook, _end_at_error(notebook))


def _end_at_error(notebook: NotebookNode) -> str | None:
    """Raise a cell's error. If it only says that an answer does not exist, end the page there."""
    for position, cell in enumerate(notebook.cells):
        for error in (
            output for output in cell.get("outputs", []) if output.output_type == "error"
        ):
            if error.ename == "InputError":
                raise InputError(error.evalue)
            if error.ename != "UndefinedError":
                raise RunError(f"The chapter failed with {error.ename}: {error.evalue}")
            cell.outputs.remove(error)
            ending = f"**This scenario stops here.** {literal(error.evalue)}"
            notebook.cells[position + 1 :] = [nbformat.v4.new_markdown_cell(ending)]
            return error.evalue
    return None


def _outputs(job: Job, notebook: NotebookNode, stopped: str | None) -> dict[str, bytes]:
    files, answers = {}, None
    for output in (output for cell in notebook.cells for output in cell.get("outputs", [])):
        saved = output.get("metadata", {}).get("fishbook", {})
        if "results" in saved:
            answers = saved
        if "csv" in saved:
            files[f"{saved['name']}.csv"] = saved["csv"].encode()
        elif "name" in saved:
            files[f"{saved['name']}.png"] = base64.b64decode(output.data["image/png"])
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        # The notebook is a student's worksheet, so the answer key stays out of it.
        cell.outputs = [
            out
            for out in cell.outputs
            if "answers" not in out.get("metadata", {}).get("fishbook", {})
        ]
    if answers is None:
        raise RunError(stopped or "The chapter recorded no results.")
    return files | {
        f"{job.chapter}.ipynb": nbformat.writes(notebook).encode(),
        f"{job.chapter}.html": notebook_page(
            job.chapter, notebook, job.parameters | job.paths
        ).encode(),
        RESULTS: results_json(job.chapter, job.parameters, answers).encode(),
    }
