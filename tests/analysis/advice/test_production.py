"""Production models: several indices, their time of year, level valleys and what to doubt."""

import numpy as np
import pytest

from analysis import advice
from analysis.advice.production_intervals import resampled_indices
from analysis.errors import InputError
from benchmarks import coverage

CATCH = np.array([40, 80, 120, 160, 190, 200, 170, 110, 60, 40, 40, 40, 50, 70, 90, 100.0])
BIOMASS = advice.biomass_path("schaefer", catch=CATCH, r=0.4, k=1000, b_init=900)
START, END = BIOMASS[:-1], BIOMASS[1:]
EARLY = np.arange(CATCH.size) < 8


def noise(sd, seed=1, size=CATCH.size):
    return np.random.default_rng(seed).lognormal(0, sd, size)


def test_each_index_has_its_own_catchability_and_time_of_year():
    drifting = np.linspace(0.2, 1, CATCH.size)
    index = {
        "old": np.where(EARLY, 2 * START, np.nan),
        "new": np.where(EARLY, np.nan, 3 * (START + END) / 2),
        "survey": 5 * (START + drifting * (END - START)),
    }
    fit = advice.fit_production(catch=CATCH, index=index, timing={"new": 0.5, "survey": drifting})
    expected = {"r": 0.4, "k": 1000, "q": 2, "q_new": 3, "q_survey": 5}
    assert {name: fit.values[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    history = fit.history.iloc[:-1]
    np.testing.assert_allclose(history["fitted_index_survey"], index["survey"], rtol=1e-6)
    np.testing.assert_allclose(history["fitted_index_new"], 3 * (START + END) / 2, rtol=1e-6)
    np.testing.assert_allclose(history["index"], index["old"])


def test_a_change_of_unit_between_two_indices_is_no_one_way_trip():
    index = {"old": np.where(EARLY, START, np.nan), "new": np.where(EARLY, np.nan, START / 1000)}
    assert not advice.fit_production(catch=CATCH, index=index).warnings


def test_the_unit_of_one_index_moves_only_its_own_q():
    def summary(unit):
        index = {"a": START * noise(0.05), "b": unit * START * noise(0.05, seed=2)}
        return advice.fit_production(catch=CATCH, index=index).summary(draws=20).set_index("name")

    numbers = ["value", "low", "high"]
    plain, scaled = summary(1)[numbers], summary(1000)[numbers]
    scaled.loc["q_b"] /= 1000
    np.testing.assert_allclose(scaled, plain, rtol=1e-4)


def test_a_noisy_index_stays_noisy_in_the_bootstrap():
    index = {"calm": START * noise(0.01), "noisy": START * noise(0.3, seed=2)}
    fit = advice.fit_production(catch=CATCH, index=index)
    spread = resampled_indices(fit.problem, fit.x, draws=200, seed=1).std(axis=0)
    assert spread[: CATCH.size].max() < spread[CATCH.size :].min() / 2


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"index": BIOMASS, "timing": 0.5}, "catch that is not known"),
        ({"index": START, "timing": 6}, "at most 1"),
        ({"index": START, "timing": [0.5, 0.5]}, "one for each of its years"),
        ({"index": {"a": START}, "timing": {"b": 0.5}}, "'b'"),
        ({"index": {"a": START, "b": [1] + [np.nan] * 15}}, "b needs at least two"),
        ({"index": dict.fromkeys(map(str, range(700)), START)}, "at most 625 indices"),
        ({"index": {}}, "at least one"),
    ],
)
def test_an_index_that_cannot_be_fitted_is_refused(given, words):
    with pytest.raises(InputError, match=words):
        advice.fit_production(catch=CATCH, **given)


def far_below_k(start):
    """Catches and an index of a stock that stays so far below K that crowding hardly shows."""
    biomass = [1000 * start]
    rates = 0.3 + 0.15 * np.sin(np.arange(25) / 2)
    for rate in rates:
        biomass.append(biomass[-1] * (1 + 0.3 * (1 - biomass[-1] / 1000) - rate))
    return rates * biomass[:-1], np.array(biomass[:-1])


def test_a_fit_in_a_level_valley_is_not_settled():
    catch, biomass = far_below_k(0.02)
    fit = advice.fit_production(catch=catch, index=biomass * noise(0.3, 17, biomass.size))
    descended = fit.problem.best()
    assert not fit.problem.at_limit(descended).any()  # the search alone stops on the way
    assert not fit.settled and "K rises far above" in fit.reason
    assert fit.reason in fit.cautions


def test_an_answer_far_beyond_the_catches_is_a_caution():
    catch, biomass = far_below_k(0.02)
    fit = advice.fit_production(catch=catch, index=biomass)  # with no noise, the truth is found
    assert fit.values["k"] == pytest.approx(1000, rel=1e-3)
    for words in ("MSY is", "K is", "The biomass at MSY is"):
        assert any(note.startswith(words) and "the largest" in note for note in fit.cautions)
    assert set(fit.cautions) <= set(fit.notes)
    assert not advice.fit_production(catch=CATCH, index=START).cautions


def test_the_table_and_the_notes_say_what_the_intervals_leave_out():
    fit = advice.fit_production(catch=CATCH, index=START * noise(0.05))
    notes = fit.summary(draws=5).set_index("name")["note"].drop("sigma")
    assert notes.str.contains("growth as exact").all()
    assert any("real uncertainty is larger" in note for note in fit.notes)


def test_the_interval_of_sigma_is_that_of_a_regression():
    from scipy.stats import chi2

    fit = advice.fit_production(catch=CATCH, index=START * noise(0.05))
    ends = fit.summary(draws=5).set_index("name").loc["sigma", ["low", "high"]].to_numpy(float)
    chances = chi2.cdf(fit.problem.squares(fit.x) / ends**2, df=CATCH.size - 4)
    assert chances == pytest.approx([0.975, 0.025])


def test_the_benchmark_of_coverage_runs_and_can_miss(monkeypatch):
    monkeypatch.setattr(coverage, "REFITS", 20)
    assert not all(coverage.production_model(0, process_sd=0.2).values())
    assert list(coverage.cohort_analysis(0)) == ["ssb", "fbar", "recruits"]
