"""The page's stand-in for pydantic gives pydantic's values and messages, or refuses."""

import json
import subprocess
import sys
from importlib import import_module

import pytest

from fishbook.display import chapters

#: What someone may type in a form, a scenario file or a cell.
TEXTS = """0 1 2 -1 0.5 .5 1. 2.0 2.5 1e3 1e-3 1e400 1_000 +3 007 9223372036854775808 inf nan
٣ 89,902 30,40 [30,40] 2-6 6-2 1-2-3 2015-2019 a=0.3,b=0.7 a=2 a a=1,a=2
true No off none ~ table fox vpa"""
VALUES = [
    *TEXTS.split(),
    *("", " 3 ", 0, 1, 3, -2, 500, 10**30, 0.25, 2.0, 1e30, float("nan"), True, False, None),
    *([], [2], [2, 6], [2, 4, 6], ["x", 3], [True], [["a", 0.5]], [["a", "b"]], {"a": 0.5}),
]

TRIAL = """
import copy, json, sys
from importlib import import_module
if sys.argv[1] == "stand-in":
    sys.modules["pydantic"] = import_module("fishbook.site.live.stand_ins.pydantic")
from analysis.errors import InputError
from fishbook.display import chapters

outcomes, values = {}, json.load(sys.stdin)
for chapter in chapters.names():
    declared = chapters.module(chapter).Parameters
    outcomes[chapter] = [repr(declared()), declared().model_dump(mode="json")]
    assert copy.deepcopy(declared()) == copy.copy(declared()) == declared()
    for name in declared.model_fields:
        for value in values:
            try:
                inputs = declared(**{name: value})
                outcome = [repr(getattr(inputs, name)), inputs.changes(), inputs == declared()]
            except InputError as error:
                outcome = [str(error), error.field]
            outcomes[f"{chapter}: {name} = {value!r}"] = outcome
print(json.dumps({"compiled": "pydantic_core" in sys.modules, "outcomes": outcomes}))
"""


def trial(library):
    command = [sys.executable, "-c", TRIAL, library]
    return json.loads(subprocess.check_output(command, input=json.dumps(VALUES), text=True))


def test_every_parameter_of_every_chapter_fares_alike():
    real, ours = trial("pydantic"), trial("stand-in")
    assert (real["compiled"], ours["compiled"]) == (True, False)
    count = sum(len(chapters.parameters(chapter)) for chapter in chapters.names())
    assert len(real["outcomes"]) > count * len(VALUES)
    differing = {
        case: (outcome, ours["outcomes"][case])
        for case, outcome in real["outcomes"].items()
        if outcome != ours["outcomes"][case]
    }
    assert differing == {}


@pytest.mark.parametrize(
    ("body", "lack"),
    [
        ("mesh: Annotated[int, annotated_types.MultipleOf(10)] = 80", "constraint MultipleOf"),
        ("table: pathlib.Path | None = None", "type .*Path"),
        ("mesh: int = pydantic.Field(80)", "Field"),
        ("check = pydantic.field_validator('mesh')", "field_validator for mesh"),
        ("check = pydantic.model_validator(mode='after')", "model_validator"),
        ("model_config = {'str_to_lower': True}", "model_config"),
    ],
)
def test_it_refuses_what_it_lacks(body, lack):
    stand_in = import_module("fishbook.site.live.stand_ins.pydantic")
    source = f"""
import annotated_types, pathlib
from typing import Annotated
class Base(pydantic.BaseModel):
    model_config = config
class Plaice(Base):
    {body}
"""
    from analysis.papers.base import ChapterParameters

    with pytest.raises(ImportError, match=f"pydantic has no {lack}"):
        exec(source, {"pydantic": stand_in, "config": ChapterParameters.model_config})
