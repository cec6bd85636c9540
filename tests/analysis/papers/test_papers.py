"""What every chapter's module must do."""

import pytest

from analysis.errors import InputError
from analysis.locations import ROOT
from analysis.papers import lionfish
from fishbook.display import chapters, ledger
from fishbook.own import stock as own_stock


def test_the_readme_scoreboard_is_the_ledgers():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for paper in ("lionfish", "swordfish", "anchovy", "founders"):
        counts = " | ".join(map(str, ledger.scoreboard().loc[paper]))
        assert f"| {paper.title()} | {counts} |" in readme
    evidence, total = ledger.scoreboard().loc["all", ["evidence", "total"]]
    assert f"Of the {total} results that the papers print, **{evidence} are evidence**" in readme


@pytest.mark.parametrize("chapter", chapters.names())
def test_the_parameters_cell_is_the_modules_defaults(chapter):
    model = chapters.module(chapter).Parameters
    cell = {row["name"]: row["default"] for row in chapters.parameters(chapter)}
    assert set(cell) == set(model.model_fields)
    assert model(**cell).changes() == {}


def test_parameters_are_parsed_by_type():
    inputs = own_stock.Parameters(
        spr="[20, 40]", plus_group="false", a="1e-3", fbar="2-6", r0="null"
    )
    assert inputs.changes() == {"spr": [20, 40], "plus_group": False, "a": 0.001, "fbar": [2, 6]}
    for value in ("nan", "inf", True, "0,6", [0.6]):
        with pytest.raises(InputError, match="steepness cannot be"):
            lionfish.Parameters(steepness=value)


def test_the_api_pages_example_runs_as_written(monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    text = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    exec(text.split("```python")[1].split("```")[0], variables := {})
    f = variables["table"].set_index("name")["f"]
    assert capsys.readouterr().out == f"Fmsy is {f['Fmsy']:.2f}\n"
    assert f["F40%"] > 0
