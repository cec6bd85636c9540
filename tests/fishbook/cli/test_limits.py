"""Work past a stated limit is refused before it starts, and no number is too large to sum."""

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.errors import InputError
from analysis.fishery.example import example_curve, example_stock
from analysis.locations import DATA
from analysis.papers import founders
from analysis.papers.base import ChapterParameters
from fishbook.cli import main

EXAMPLES = DATA.parent / "examples"
LIONFISH = EXAMPLES / "lionfish.csv"
ANCHOVY = EXAMPLES / "anchovy_taf_simulated"


@pytest.fixture
def in_tmp(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)


def refusal(capsys, *arguments):
    try:
        code = main([str(argument) for argument in arguments])
    except SystemExit as stop:  # argparse's own way out
        code = stop.code
    out, err = capsys.readouterr()
    assert (code, out) == (2, "")
    return err


@pytest.mark.parametrize("value", ["1e308", "1e-308"])
@pytest.mark.parametrize(
    "command",
    [
        ["forecast", ANCHOVY, "--recruits"],
        ["forecast", ANCHOVY, "--catch"],
        ["forecast", ANCHOVY, "--interim-catch"],
        ["refpoints", LIONFISH, "--time-step"],
        ["refpoints", LIONFISH, "-p", "b", "1", "-p", "a"],
        ["run", "lionfish", "--out", "unused", "-p", "catch"],
    ],
)
def test_a_typed_number_of_an_impossible_size_is_refused(capsys, in_tmp, command, value):
    assert "from 1e-50 to 1e+50" in refusal(capsys, *command, value)


def test_the_largest_and_smallest_numbers_allowed_give_a_finite_forecast(capsys):
    options = ["--recruits", "1e50", "--catch", "1e-50", "--f", "1e50", "--format", "csv"]
    assert main(["forecast", str(ANCHOVY), *options]) == 0
    rows = [line.split(",")[1:6] for line in capsys.readouterr().out.splitlines()[1:]]
    assert np.isfinite(np.array(rows, dtype=float)).all()


def test_a_number_in_a_file_may_be_tiny_but_not_huge(capsys, tmp_path):
    table = "age,m,selectivity,weight,maturity\n1,0.2,1e-300,1,0\n2,0.2,1,{},1\n"
    path = tmp_path / "stock.csv"
    path.write_text(table.format("2"))
    assert main(["refpoints", str(path)]) == 0
    capsys.readouterr()
    path.write_text(table.format("1e308"))
    assert "is too large" in refusal(capsys, "refpoints", path)


def test_an_own_paper_keeps_a_default_of_any_size():
    class Parameters(ChapterParameters):
        ceiling: float = 1e300

    assert Parameters().replace().ceiling == 1e300


@pytest.mark.parametrize("name", ["recruits", "numbers"])
def test_a_forecast_from_python_refuses_numbers_that_would_overflow(name):
    fish = {"recruits": 100, "numbers": 100} | {name: 1e308}
    with pytest.raises(InputError, match=f"{name} must be at most 1e"):
        advice.forecast(example_stock(), **fish)


def test_a_search_for_a_root_among_the_smallest_floats_ends():
    calls = []

    def excess(f):
        calls.append(f)
        assert len(calls) < 5000
        return np.where(f < 3e-320, 1.0, -1.0)

    one = np.ones(1)
    assert fishery.search.root(excess, 0 * one, one, one, -one) < 1e-299


def test_a_huge_founders_run_is_refused_before_it_starts(capsys, tmp_path):
    run = ["run", "founders", "--out", tmp_path / "out"]
    assert "5000" in refusal(capsys, *run, "-p", "genealogies", "100000")
    long_and_precise = ["-p", "genealogies", "5000", "-p", "months", "1200"]
    message = refusal(capsys, *run, *long_and_precise, "-p", "eggs_per_month", "8000")
    assert "at most 831 genealogies" in message
    assert not (tmp_path / "out").exists()
    founders.Parameters(genealogies=5000).check_files()


def catches(years, ages):
    return advice.CatchAtAge(
        years=range(years), ages=range(ages), catch=np.ones((years, ages)), natural_mortality=0.2
    )


def test_a_cohort_analysis_limits_its_survey_values_and_its_peels():
    data = catches(300, 100)
    survey = advice.Survey(years=data.years, index=np.ones(300), ages=1)
    with pytest.raises(InputError, match="30,300 survey values"):
        advice.vpa(data, surveys=[survey] * 101)
    with pytest.raises(InputError, match="at most 5 peels"):
        advice.vpa(data, terminal_f=0.2).retrospective(6)


def test_too_many_peels_are_refused_before_the_analysis(capsys, tmp_path, monkeypatch):
    monkeypatch.setattr("analysis.advice.virtual_population.MAX_PEELED_CELLS", 1000)
    monkeypatch.delattr("analysis.advice.vpa")
    folder = EXAMPLES / "swordfish_catches_simulated"
    assert "peels" in refusal(capsys, "assess", folder, "--method", "vpa", "--peels", "20")


def test_a_production_model_limits_its_years_times_its_refits():
    catch = 80 + 50 * np.sin(np.arange(200) / 4)
    index = advice.biomass_path("schaefer", catch=catch, r=0.5, k=1000, b_init=900)
    fit = advice.fit_production(catch=catch, index=index)
    with pytest.raises(InputError, match="at most 10,000 draws"):
        fit.summary(draws=10_001)


def test_a_simulation_limits_its_ages_its_pairs_and_its_years_to_resample():
    many_ages = fishery.Stock(
        ages=range(2000),
        natural_mortality=0.01,
        selectivity=1,
        stock_weight=1,
        catch_weight=1,
        maturity=1,
    )
    draws = advice.RecruitmentDraws.of(example_curve(), draws=1000)
    with pytest.raises(InputError, match="limit of 100 for these draws and ages"):
        advice.Trials(many_ages, draws)
    with pytest.raises(InputError, match="Resample fewer years"):
        advice.Trials([many_ages] * 30, advice.RecruitmentDraws.of(example_curve()))

    ssb = np.arange(1.0, 2002)
    with pytest.raises(InputError, match="2,001 pairs"):
        advice.bootstrap_recruitment(ssb=ssb, recruits=ssb, draws=10)
    with pytest.raises(InputError, match="at most 4,000 draws"):
        advice.bootstrap_recruitment(ssb=ssb[:1000], recruits=ssb[:1000], draws=4001)
