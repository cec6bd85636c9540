"""ICES's advice through the commands, on stocks of our own and on the shared cases."""

import json

import pytest

from analysis.locations import EXAMPLES
from fishbook.own import from_files
from fishbook.own.options import Options
from fishbook.readers.notes import Kind, kind_of

STOCK = EXAMPLES / "anchovy_taf_simulated"


@pytest.fixture
def pairs(tmp_path):
    """Spawners and recruits for the lionfish, all from a stock that was fished very hard."""
    path = tmp_path / "pairs.csv"
    path.write_text("ssb,recruits\n10,90\n20,110\n30,95\n40,105\n50,100\n")
    return path


def test_simulate_holds_the_break(fishbook, pairs):
    command = ["simulate", EXAMPLES / "lionfish.csv", "--stock-recruit", pairs, "--draws", 5]
    command += ["--recruit-scale", 1, "--horizon", 60]
    done = fishbook(*command, "--recruitment", "segmented", "-p", "b", 25)
    assert done.code == 0 and "b is held at 25" in done.err
    for name in ("a", "steepness", "r0", "cost_per_f"):
        done = fishbook(*command, "-p", name, 0.5)
        assert done.code == 2 and name in done.err


def test_the_cautions_of_a_simulation_and_a_forecast_are_doubts(pairs):
    inputs = Options(stock_file=EXAMPLES / "lionfish.csv", stock_recruit=pairs, recruit_scale=1e6)
    options = {"curves": ["segmented"], "draws": 5, "years": 60}
    simulation = from_files.simulate(inputs.replace(b=1), held={"b": 25}, **options)
    assert "does not use b" in simulation.notes[-1]  # it is of the curve for reference points
    assert set(simulation.trials.recruitment.table["b"]) == {25}
    forecast = from_files.forecast(Options(stock_file=STOCK), interim_f=99)
    for result, words in ((simulation, "times the largest SSB"), (forecast, "nearly every fish")):
        assert [kind_of(note) for note in result.notes if words in note] == [Kind.DOUBT]


@pytest.fixture
def case(shared, monkeypatch):
    def enter(name):
        folder = shared / "cases" / "more-advice" / name
        monkeypatch.chdir(folder)
        return json.loads((folder / "case.json").read_text(encoding="utf-8"))

    return enter


def rows(fishbook, command, *more):
    done = fishbook(*command.split()[1:], *more, "--format", "json")
    assert done.code == 0, done.err
    return {next(iter(row.values())): row for row in json.loads(done.out)}


def test_a_real_stock_below_blim(fishbook, case):
    found = case("advice_rule_below_blim")
    for run in found["cases"]:
        advised = rows(fishbook, run["command"])["advice rule"]
        ours = {name: advised[name] for name in run["expected"]}
        assert ours == pytest.approx(run["expected"], rel=found["tolerance"])


def test_a_real_stock_that_only_seems_capped_without_a_trigger(fishbook, case):
    command = case("cap_note_without_trigger")["command"]
    upper = rows(fishbook, command)["Fmsy_upper"]
    assert "--b-trigger" in upper["note"] and "would cap" not in upper["note"]
    assert rows(fishbook, command, "--b-trigger", 18000)["Fp05"]["f"] > upper["f"]


def test_a_real_fit_in_a_level_valley(fishbook, case):
    table = rows(fishbook, case("production_fit_stops_short")["command"])
    assert [name for name, row in table.items() if row["value"] is not None] == ["sigma"]
    assert "K rises far above the first biomass" in table["k"]["note"]
