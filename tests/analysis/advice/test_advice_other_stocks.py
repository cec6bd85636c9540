"""The advice methods on stocks unlike the examples: long, slow, large or nearly used up."""

import json

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.errors import InputError, UndefinedError


def overfished(years, r, peak):
    """Catch and biomass of a Schaefer stock with K = 1000, long fished above Fmsy."""
    biomass, rates = [1000.0], np.interp(np.linspace(0, 3, years), range(4), [0.2, peak, 0.7, 0.1])
    for rate in r * rates:
        biomass.append(biomass[-1] * (1 + r * (1 - biomass[-1] / 1000) - rate))
    return r * rates * biomass[:-1], np.array(biomass[:-1])


@pytest.mark.parametrize(("years", "r", "peak"), [(60, 0.4, 1), (70, 0.31, 1.25), (70, 0.55, 1)])
def test_a_stock_that_was_long_overfished_is_recovered(years, r, peak):
    catch, biomass = overfished(years, r, peak)
    fit = advice.fit_production(catch=catch, index=biomass, start_unfished=True)
    assert [fit.values["r"], fit.values["k"]] == pytest.approx([r, 1000], rel=1e-3)


def test_refits_move_along_a_knife_edge_and_the_missing_profile_is_explained():
    catch, biomass = overfished(70, 0.55, 1)
    index = biomass * np.random.default_rng(1).lognormal(0, 0.1, 70)
    fit, done = advice.fit_production(catch=catch, index=index, start_unfished=True), []
    r = fit.summary(draws=5, progress=done.append).iloc[0]
    assert 0.005 < r["high"] - r["low"] < 0.1 and sum(done) == 5
    assert "knife edge" in r["note"]
    with pytest.raises(UndefinedError, match="knife edge"):
        fit.profile()


def stock_with(m, count):
    ages = np.arange(1, count + 1)
    weight, older = (1 - np.exp(-1.5 * m * ages)) ** 3, 1 / (1 + np.exp(count / 3 - ages))
    return fishery.Stock(
        ages=ages,
        natural_mortality=m,
        selectivity=older,
        stock_weight=weight,
        catch_weight=weight,
        maturity=older,
    )


def calm(curve, recruits):
    return advice.RecruitmentDraws(advice.RecruitmentDraws.of(curve).table, recruits)


def test_a_slow_stock_is_run_until_it_gives_the_engines_fmsy():
    stock = stock_with(0.06, 20)
    curve = fishery.recruitment_curve("beverton-holt", stock, steepness=0.35, r0=1000)
    exact = float(fishery.f_msy(stock, curve))
    found, hasty = (advice.simulate(stock, calm(curve, 900), **x) for x in ({}, {"years": 200}))
    assert found.table["f"][0] == pytest.approx(exact, rel=1e-3)
    assert "ran that long" in found.notes[-1]
    assert hasty.table["f"][0] > 1.03 * exact and "not settled" in hasty.notes[-1]


def test_a_peak_of_yield_at_the_edge_of_a_collapse_is_found_closely():
    stock = stock_with(0.5, 6)
    curve = fishery.Segmented(a=2.5 / fishery.per_recruit(stock, 0).ssb, b=9)
    found = advice.simulate(stock, advice.RecruitmentDraws.of(curve), years=400)
    assert found.table["f"][0] == pytest.approx(float(fishery.f_msy(stock, curve)), rel=1e-3)


@pytest.mark.parametrize("shape", [(301, 4), (4, 101)])
def test_a_cohort_analysis_has_a_size_limit(shape):
    years, ages = map(range, shape)
    data = advice.CatchAtAge(years=years, ages=ages, catch=np.ones(shape), natural_mortality=0.2)
    with pytest.raises(InputError, match="300 years and 100 ages"):
        advice.vpa(data, terminal_f=0.3)


def test_each_peel_is_run_once_and_reported(monkeypatch):
    data = advice.CatchAtAge(
        years=range(9), ages=range(3), catch=np.ones((9, 3)), natural_mortality=0.2
    )
    found, done = advice.vpa(data, terminal_f=0.3), []
    first = found.retrospective(3, done.append)
    monkeypatch.setattr("analysis.advice.virtual_population.vpa", None)
    assert found.retrospective(3).equals(first) and sum(done) == 3


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_a_steady_catch_and_index_settle_nothing(model):
    fit = advice.fit_production(catch=[100] * 12, index=[1] * 12, model=model)
    assert np.isnan(fit.values["msy"]) and "cannot settle this" in fit.reason


@pytest.mark.parametrize(("model", "b_msy"), [("schaefer", 500), ("fox", 1000 / np.e)])
def test_the_status_of_a_production_fit_is_the_true_one(model, b_msy):
    catch = overfished(20, 0.4, 1)[0]
    biomass = advice.biomass_path(model, catch=catch, r=0.4, k=1000, b_init=1000)[:-1]
    fit = advice.fit_production(catch=catch, index=biomass, model=model, start_unfished=True)
    f_msy = 0.2 if model == "schaefer" else 0.4
    assert [fit.values["b_msy"], fit.values["f_msy"]] == pytest.approx([b_msy, f_msy])
    np.testing.assert_allclose(fit.history["b_ratio"][:-1], biomass / b_msy, rtol=1e-6)
    np.testing.assert_allclose(fit.history["f_ratio"][:-1], catch / biomass / f_msy, rtol=1e-6)


def test_refits_scatter_as_much_as_the_index_does_about_its_fit():
    catch, biomass = overfished(10, 0.6, 1.2)
    index = biomass * np.random.default_rng(2).lognormal(0, 0.02, 10)
    fit = advice.fit_production(catch=catch, index=index, start_unfished=True)
    variance = (fit.bootstrap(draws=150)["sigma"] ** 2).mean()
    assert variance == pytest.approx(fit.values["sigma"] ** 2, rel=0.12)


def test_a_stock_that_is_used_up_stays_at_nothing():
    path = advice.biomass_path("fox", catch=[2000, 0], r=0.4, k=1000, b_init=1000)
    assert path[1] == 0 and path[2] < 1e-4


def test_an_extreme_f_is_judged_at_age_and_an_age_may_be_empty():
    stock = stock_with(0.2, 3).replace(selectivity=0.1)
    notes = advice.forecast(stock, numbers=[9, 0, 9], recruits=9, f=[20, 40]).table["note"]
    assert notes[0] == "" and "reaches 4," in notes[1]


@pytest.mark.parametrize("shifts", [(0, 0), (0, 1, 1), (1, 0, 0)])
def test_a_forecast_takes_one_stock_or_three_of_the_same_ages(shifts):
    stocks = [stock_with(0.2, 3).replace(ages=np.arange(3) + shift) for shift in shifts]
    with pytest.raises(InputError, match="three with the same ages"):
        advice.forecast(stocks, numbers=9, recruits=9)


def test_recruitment_noise_is_independent_unless_asked():
    noise = fishery.recruitment_noise((3000,), sd=1, seed=1)
    assert abs(np.corrcoef(noise[1:], noise[:-1])[0, 1]) < 0.1


def test_a_forecasts_catch_is_weighed_as_the_whole_catch(fishbook, tmp_path):
    (table := tmp_path / "stock.csv").write_text(
        "age,natural_mortality,selectivity,stock_weight,maturity,numbers,"
        "catch_weight,landings_weight,landed_fraction\n"
        "1,0.2,0.3,1,1,100,1,2,0.25\n2,0.2,0.3,1,1,0,3,3,1\n"
    )
    done = fishbook("forecast", table, "--f", "1", "--format", "json")
    (row,), caught = json.loads(done.out), 100 * 0.6 * -np.expm1(-0.5)
    older = 3 * np.exp(-0.5)
    assert [row["catch"], row["landings"]] == pytest.approx(caught * (older + np.array([1, 0.5])))


def test_a_summary_holds_numpys_quantiles_of_the_paths():
    stock = stock_with(0.3, 5)
    curve = fishery.recruitment_curve("ricker", stock, steepness=0.7, r0=1000)
    trials = advice.Trials(stock, advice.RecruitmentDraws.of(curve, sd=0.5, draws=3), years=50)
    summary = trials.summary([0.1, 0.3])
    for name, values in trials.paths([0.1, 0.3]).items():
        expected = np.quantile(values, [0.05, 0.5, 0.95], axis=(1, 2)).T
        np.testing.assert_allclose(summary[[f"{name}_low", name, f"{name}_high"]], expected)
    in_order = np.sort(trials.paths([0.1, 0.3])["landings"].reshape(2, 150))
    np.testing.assert_allclose(summary["landings_middle"], in_order[:, 67:83].mean(axis=1))


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_one_stock_in_plain_floats_has_the_path_that_it_has_in_a_batch(model):
    catch, biomass = overfished(20, 0.4, 1)
    problem = advice.fit_production(catch=catch, index=biomass, model=model).problem
    batch = np.log([[0.3, 0.5, 0.5], [120, 100, 20], [0.8, 1, 1]])  # the last stock collapses
    one_by_one = np.transpose([problem.shares(x) for x in batch.T])
    np.testing.assert_allclose(problem.shares(batch), one_by_one, rtol=1e-10)


CATCHES = advice.CatchAtAge(
    years=range(6),
    ages=range(4),
    catch=np.random.default_rng(1).uniform(1, 1.5, (6, 4)) * [5, 20, 9, 4],
    natural_mortality=0.2,
)


def test_the_default_mean_f_and_the_deepest_peel():
    found = advice.vpa(CATCHES, terminal_f=[0.1, 0.3, 0.5])
    assert found.history["fbar"].iloc[-1] == pytest.approx(0.4)
    assert found.retrospective(9)["peel"].max() == 3


@pytest.mark.parametrize(("level", "words"), [(5e-4, "down to nothing"), (7, "up to 5")])
def test_a_tuned_level_at_either_limit_is_not_an_estimate(level, words):
    pattern = np.array([0.05, 1, 1, 1])
    numbers = advice.vpa(CATCHES, terminal_f=level * pattern).numbers
    survey = advice.Survey(years=range(6), index=numbers[:, 0], ages=0)
    with pytest.raises(UndefinedError, match=words):
        advice.vpa(CATCHES, surveys=[survey], selectivity=pattern)
