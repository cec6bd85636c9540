"""A bad `--out` is refused before any work is done."""

import pytest

from analysis.locations import EXAMPLES
from fishbook.own import assessing
from fishbook.own.options import Options

CATCHES = EXAMPLES / "swordfish_catches_simulated"
#: Each command, a file that it would write, and the first of its work.
COMMANDS = {
    "vpa": (["assess", CATCHES, "--method", "vpa"], "natage.csv", "analysis.advice.vpa"),
    "fox": (
        ["assess", EXAMPLES / "swordfish_index_simulated.csv", "--method", "fox"],
        "history.csv",
        "analysis.advice.fit_production",
    ),
    "simulate": (["simulate", EXAMPLES / "lionfish.csv"], "curve.csv", "fishbook.own.files.read"),
    "run": (["run", "own-stock"], "results.json", "fishbook.display.chapters.checked_inputs"),
    "sweep": (
        ["sweep", EXAMPLES / "sweeps" / "lionfish.yml"],
        "summary.csv",
        "fishbook.display.chapters.checked_inputs",
    ),
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("fault", ["a file", "under a file", "too long", "someone's file in it"])
def test_it_is_checked_first(fishbook, tmp_path, monkeypatch, command, fault):
    arguments, name, work = COMMANDS[command]
    monkeypatch.setattr(work, None)
    mine = tmp_path / name
    mine.write_text("mine")
    out = {
        "a file": mine,
        "under a file": mine / "out",
        "too long": tmp_path / ("x" * 300),
        "someone's file in it": tmp_path,
    }[fault]
    done = fishbook(*arguments, "--out", out)
    assert (done.code, done.out) == (2, "")
    assert str(out) in done.err
    assert list(tmp_path.iterdir()) == [mine]
    assert mine.read_text() == "mine"


def test_the_files_of_a_cohort_analysis_are_known_before_it_is_run():
    catches = assessing.read_catches(Options(stock_file=CATCHES))
    assert catches.file_names == list(catches.analysed().files())
