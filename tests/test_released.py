"""What was written against version 1.0.0, or stored by it, still works.

`released/` comes from that version: its public names with their arguments (a dot marks one that
is keyword-only, and `=` one with a default), its chapters, and `results.json` files that it wrote.
"""

import inspect
import json
import subprocess
import sys
import zipfile
from functools import reduce
from importlib import import_module
from pathlib import Path
from typing import Annotated

import jupytext
import pytest

from analysis import figures
from analysis.errors import InputError
from analysis.papers.base import ChapterParameters, Share
from analysis.workflow import chapters, outputs

RELEASED = Path(__file__).with_name("released")
CHAPTERS = zipfile.ZipFile(RELEASED / "chapters.zip")


def released_names():
    modules = {}
    for line in (RELEASED / "names.txt").read_text(encoding="utf-8").splitlines():
        if line[0] != " ":
            names = modules[line] = []
        else:
            names.append(line.strip())
    return modules


def assert_callable_as_before(function, arguments):
    now = inspect.signature(getattr(function, "py_func", function))
    named = [word for word in arguments if word[0] != "*"]
    placed = [word.rstrip("=") for word in named if word[0] != "."]
    assert list(now.parameters)[: len(placed)] == placed
    now.bind(*placed, **{word.strip(".="): 0 for word in named if word[0] == "."})
    needed = [word for word in named if word[-1] != "="]
    now.bind(*(w for w in needed if w[0] != "."), **{w[1:]: 0 for w in needed if w[0] == "."})


@pytest.mark.parametrize(("module", "names"), released_names().items(), ids=released_names())
def test_each_released_name_imports_and_takes_its_arguments(module, names):
    broken = []
    for entry in names:
        name, _, arguments = entry.partition("(")
        try:
            found = reduce(getattr, name.split("."), import_module(module))
            if arguments:
                assert_callable_as_before(found, arguments[:-1].replace(",", " ").split())
        except (AttributeError, TypeError, AssertionError) as error:
            broken.append(f"{entry}: {error}")
    assert not broken


def test_a_moved_module_is_the_same_module_and_still_runs():
    assert import_module("analysis.workflow.sweep") is import_module("analysis.workflow.runs.sweep")
    command = [sys.executable, "-m", "analysis.workflow.notebooks", "lionfsh"]
    assert "'lionfish'?" in subprocess.run(command, capture_output=True, text=True).stderr


@pytest.mark.parametrize("name", CHAPTERS.namelist())
def test_a_released_chapter_runs_to_its_end(name, monkeypatch):
    # Drawing is most of a chapter's time, and the present chapters test it.
    monkeypatch.setattr(figures.style.BookFigure, "draw", lambda figure, renderer: None)
    variables, shown = {}, []
    with outputs.sent_to(lambda data, metadata: shown.append(data)):
        for cell in jupytext.reads(CHAPTERS.read(name).decode(), "py:percent").cells:
            if cell.cell_type == "code":
                exec(compile(cell.source, name, "exec"), variables)
    assert any("text/html" in data for data in shown)


@pytest.mark.parametrize("path", sorted(RELEASED.glob("*.json")), ids=lambda path: path.stem)
def test_stored_parameters_give_the_stored_results(path):
    record = json.loads(path.read_text(encoding="utf-8"))
    inputs = chapters.checked_inputs(record["chapter"], record["parameters"])
    now = chapters.module(record["chapter"]).results(inputs).set_index("name")["value"].dropna()
    stored = {name: value for name, value in record["results"].items() if value is not None}
    assert now[now.index.isin(record["results"])].to_dict() == pytest.approx(stored, rel=1e-6)


def test_someones_own_paper_may_still_give_limits_with_pydantic():
    from pydantic import Field

    class Parameters(ChapterParameters):
        rate: Annotated[float, Field(gt=0, le=2)] = 1
        count: int = Field(3, ge=1)
        share: Share | None = None

    inputs = Parameters(rate="1.5")
    assert dict(inputs) == inputs.model_dump() == {"rate": 1.5, "count": 3, "share": None}
    with pytest.raises(InputError, match=r"rate cannot be '3'.* count cannot be '0'"):
        Parameters(rate=3, count=0)
    with pytest.raises(AttributeError):
        inputs.rate = 1


def test_a_pydantic_validator_is_not_skipped_in_silence():
    from pydantic import field_validator

    with pytest.warns(UserWarning, match="checked.*model_post_init"):

        class Parameters(ChapterParameters):
            rate: float = 1
            checked = field_validator("rate")(abs)
