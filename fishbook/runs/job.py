"""What one run of one chapter needs, and the fingerprint that tells whether it has changed.

A `Job` carries its input files with it and its outputs come back as bytes, so it runs the same
on this computer and on a cluster that shares no disk.
"""

import hashlib
import json
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import analysis
import fishbook
from analysis.locations import DATA, EXAMPLES
from analysis.papers.base import ChapterParameters
from fishbook.display import chapters
from fishbook.readers.sources import read_input
from fishbook.readers.stock import files_behind
from fishbook.runs.output_folder import always_written

#: The kinds of file that a run can depend on. Others, such as caches, come and go.
_SOURCES = {".py", ".html", ".css", ".csv", ".bib", ".dat", ".txt", ".xlsx", ".sso", ".rdat"}


class RunError(RuntimeError):
    """A chapter did not run to its end."""


@cache
def code_fingerprint(chapter: str) -> str:
    """Changes when either package, a template, the data, the examples or the chapter does."""
    packages = [Path(str(package.__file__)).parent for package in (analysis, fishbook)]
    files = {chapter: chapters.source(chapter)}
    for folder in (*packages, DATA, EXAMPLES):
        for path in folder.rglob("*"):
            inside = path.relative_to(folder)
            if _can_affect_a_run(inside):
                files[f"{folder.name}/{inside.as_posix()}"] = path
    whole = hashlib.sha256()
    for name, path in sorted(files.items()):
        content = hashlib.sha256(path.read_bytes().replace(b"\r\n", b"\n"))
        whole.update(name.encode() + content.digest())
    return whole.hexdigest()


def _can_affect_a_run(path: Path) -> bool:
    """`site` only builds the book, and `bundled` is the data and examples again."""
    is_hidden = any(part.startswith(".") for part in path.parts)
    return path.suffix in _SOURCES and not is_hidden and path.parts[0] not in ("site", "bundled")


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
                        read_input(file)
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
        return [*always_written(self.chapter), *self.files]
