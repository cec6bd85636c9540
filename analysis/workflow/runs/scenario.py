"""One run of one chapter: from checked inputs to the contents of its output files.

A `Job` carries its input files with it and its outputs come back as bytes, so it runs the same
on this computer and on a cluster that shares no disk.
"""

import base64
import hashlib
import json
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from nbformat import NotebookNode

import analysis
from analysis.errors import InputError
from analysis.locations import DATA
from analysis.papers.base import ChapterParameters
from analysis.readers.stock import files_behind
from analysis.readers.text import read_bytes
from analysis.workflow import chapters
from analysis.workflow.formats import literal
from analysis.workflow.runs import kernels
from analysis.workflow.runs.record import RESULTS as RESULTS
from analysis.workflow.runs.record import results_json
from analysis.workflow.runs.run_page import notebook_page

#: Cells that a run leaves out: they use the paper's own values, whatever the scenario.
BOOK_ONLY = {"solution", "book-only"}


class RunError(RuntimeError):
    """A chapter did not run to its end."""


@cache
def code_fingerprint(chapter: str) -> str:
    """Changes when the package, the papers' data or the chapter does."""
    package = Path(analysis.__file__).parent
    modules = [p for p in package.rglob("*.py") if "bundled" not in p.relative_to(package).parts]
    digests = sorted(
        hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n")).hexdigest()
        for path in (*modules, *DATA.glob("*/*.csv"), chapters.source(chapter))
    )
    return hashlib.sha256("".join(digests).encode()).hexdigest()


@dataclass(frozen=True)
class Job:
    """A chapter, its parameters, and copies of the files they name, under `inputs/`."""

    chapter: str
    parameters: dict[str, Any]
    paths: dict[str, str]  # where the notebook finds each file parameter
    files: dict[str, bytes]
    code: str
    caveat: str

    @classmethod
    def prepare(cls, chapter: str, inputs: ChapterParameters) -> "Job":
        """Gather what a run of `inputs` needs."""
        parameters, paths, files = inputs.model_dump(mode="json"), {}, {}
        for name in inputs.files:
            if parameters[name] is not None:
                given = Path(parameters[name]).absolute()
                given = given.resolve() if given.is_dir() else given
                paths[name] = f"inputs/{name}/{given.name}"
                for file in files_behind(given):
                    files[f"inputs/{name}/{file.relative_to(given.parent).as_posix()}"] = (
                        read_bytes(file)
                    )
        return cls(chapter, parameters, paths, files, code_fingerprint(chapter), inputs.caveat)

    @property
    def fingerprint(self) -> str:
        """The same for two jobs just when they would give the same results."""
        contents = {name: hashlib.sha256(data).hexdigest() for name, data in self.files.items()}
        identity = json.dumps([self.code, self.parameters | self.paths, contents], sort_keys=True)
        return hashlib.sha256(identity.encode()).hexdigest()

    @property
    def certain_outputs(self) -> list[str]:
        """The files that every run of this job writes."""
        return [RESULTS, f"{self.chapter}.ipynb", f"{self.chapter}.html", *self.files]


def run(job: Job, group: str) -> dict[str, bytes]:
    """Execute a job, and return its output files by name. `kernels.stop(group)` ends it early."""
    if job.code != code_fingerprint(job.chapter):
        raise RunError(
            "The worker has another version of fishbook than the computer that sent the job."
        )
    notebook = jupytext.read(chapters.source(job.chapter))
    notebook.metadata.pop("jupytext", None)
    notebook.cells = [c for c in notebook.cells if not BOOK_ONLY & set(c.metadata.get("tags", []))]
    with tempfile.TemporaryDirectory(prefix="fishbook-", ignore_cleanup_errors=True) as folder:
        for name, data in job.files.items():
            (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        try:
            notebook = kernels.execute(notebook, job.parameters | job.paths, Path(folder), group)
        except RuntimeError as error:
            raise RunError(f"The kernel stopped: {error}") from None
    stopped = _end_at_error(notebook)
    return job.files | _outputs(job, notebook, stopped)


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
    if answers is None:
        raise RunError(stopped or "The chapter recorded no results.")
    return files | {
        f"{job.chapter}.ipynb": nbformat.writes(notebook).encode(),
        f"{job.chapter}.html": notebook_page(
            job.chapter, notebook, job.parameters | job.paths
        ).encode(),
        RESULTS: results_json(job.chapter, job.parameters, answers).encode(),
    }
