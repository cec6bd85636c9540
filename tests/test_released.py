"""What was written against an earlier release, or stored by it, still works.

`released/` has a folder for each version, made by `released/record.py` at that version: its public
names with their arguments, its flags and parameters, its chapters, and what it stored.
"""

import inspect
import json
import pickle
import subprocess
import sys
import zipfile
from functools import reduce
from importlib import import_module
from pathlib import Path

import jupytext
import pytest

from analysis import figures
from fishbook import cli
from fishbook.display import chapters, outputs

RELEASED = Path(__file__).with_name("released")


def recorded(pattern):
    return sorted(RELEASED.glob(f"*/{pattern}"))


def label(path):
    return f"{path.parent.name}-{path.stem}"


def released_names():
    modules = {}
    for path in recorded("names.txt"):
        for line in path.read_text(encoding="utf-8").splitlines():
            if line[0] != " ":
                names = modules.setdefault(line, [])
            else:
                names.append(line.strip())
    return modules


def released_chapters():
    return {
        f"{path.parent.name}-{chapter.name}": chapter.read_text(encoding="utf-8")
        for path in recorded("chapters.zip")
        for chapter in zipfile.Path(path).iterdir()
    }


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


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("analysis.workflow.sweep", "fishbook.runs.sweep"),
        ("analysis.workflow.runs.sweep", "fishbook.runs.sweep"),
        ("analysis.readers.formats.taf", "fishbook.readers.formats.taf"),
        ("publishing.live.runtime", "fishbook.site.live.runtime"),
    ],
)
def test_a_moved_module_is_the_very_same_module(old, new):
    assert import_module(old) is import_module(new)


def test_a_module_that_never_was_is_still_not_found():
    with pytest.raises(ModuleNotFoundError, match=r"analysis\.readers\.plaice"):
        import_module("analysis.readers.plaice")


@pytest.mark.parametrize(
    "arguments",
    [
        ["-m", "analysis.workflow.notebooks", "lionfsh"],
        ["-m", "publishing.notebooks", "lionfsh"],
        ["-m", "analysis.workflow.cli", "params", "lionfsh"],
        ["-c", "from analysis.workflow import sweep, chapters; chapters.source('lionfsh')"],
    ],
)
def test_an_old_path_works_in_a_new_process(arguments, tmp_path):
    done = subprocess.run(
        [sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    assert "Did you mean 'lionfish'?" in done.stderr


@pytest.mark.parametrize(("name", "source"), released_chapters().items(), ids=released_chapters())
def test_a_released_chapter_runs_to_its_end(name, source, monkeypatch):
    # Drawing is most of a chapter's time, and the present chapters test it.
    monkeypatch.setattr(figures.style.BookFigure, "draw", lambda figure, renderer: None)
    variables, shown = {}, []
    with outputs.sent_to(lambda data, metadata: shown.append(data)):
        for cell in jupytext.reads(source, "py:percent").cells:
            if cell.cell_type == "code":
                exec(compile(cell.source, name, "exec"), variables)
    assert any("text/html" in data for data in shown)


@pytest.mark.parametrize("path", recorded("commands.json"), ids=label)
def test_each_released_flag_and_parameter_is_still_there(path):
    record = json.loads(path.read_text(encoding="utf-8"))
    commands = cli.parser()._subparsers._group_actions[0].choices
    for command, flags in record["flags"].items():
        actions = commands[command]._option_string_actions
        assert {flag: actions[flag].nargs for flag in flags} == flags
    for chapter, defaults in record["parameters"].items():
        now = chapters.module(chapter).Parameters().model_dump(mode="json")
        assert json.dumps({name: now[name] for name in defaults}) == json.dumps(defaults)


@pytest.mark.parametrize("path", recorded("*.pickle"), ids=label)
def test_pickled_parameters_open_whole(path):
    record = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    inputs = pickle.loads(path.read_bytes())
    assert inputs == chapters.module(record["chapter"]).Parameters(**record["parameters"])
    assert inputs.replace() == inputs


@pytest.mark.parametrize("path", recorded("*.pickle"), ids=label)
def test_stored_parameters_give_the_stored_results(path):
    record = json.loads(path.with_suffix(".json").read_text(encoding="utf-8"))
    inputs = chapters.checked_inputs(record["chapter"], record["parameters"])
    now = chapters.module(record["chapter"]).results(inputs).set_index("name")["value"].dropna()
    stored = {name: value for name, value in record["results"].items() if value is not None}
    assert now[now.index.isin(record["results"])].to_dict() == pytest.approx(stored, rel=1e-6)
