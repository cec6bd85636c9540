"""Each cause that the catch-at-age chapter names, taken away to see whether its effect goes."""

import numpy as np
import pandas as pd
import pytest

from analysis import advice
from analysis.papers import catch_at_age as chapter
from analysis.papers import simulated_fishery as simulated

OWN = chapter.Parameters()
SEEDS = [OWN.replace(seed=seed) for seed in range(1, 21)]


def errors(shifted):
    tables = [chapter.both_methods(inputs, shifted=shifted) for inputs in SEEDS]
    return pd.concat(tables).drop(columns="note").groupby("method")


def test_a_constant_selectivity_nearly_halves_the_error_in_recruits():
    spread = errors(False)["recruits"].std()
    assert 0.45 < spread["Catch-at-age model"] / spread["Cohort analysis"] < 0.7


def test_the_gain_in_recruits_comes_from_their_last_catch():
    with_it, without = [], []
    for inputs in SEEDS:
        world, fit = chapter.world(inputs), chapter.fitted(inputs)
        catch = fit.data.catch.copy()
        catch[-1, 0] = 0
        blind = advice.sca(fit.data.replace(catch=catch), **fit.options)
        with_it.append(chapter.errors(fit, world)["recruits"])
        without.append(chapter.errors(blind, world)["recruits"])
    assert np.std(without) > 1.4 * np.std(with_it)


def test_the_drift_misleads_only_the_model_that_rules_it_out():
    constant, drifting = errors(False).median(), errors(True).median()
    assert (constant.abs() < 0.06).all(axis=None)
    assert (drifting.loc["Cohort analysis"].abs() < 0.1).all()
    assert (drifting.loc["Catch-at-age model", ["fbar", "recruits"]] < -0.3).all()


def test_the_drift_shows_in_a_corner_of_the_catches():
    for shifted, shows in ((False, False), (True, True)):
        table = chapter.fitted(OWN, shifted=shifted).residuals.query(
            "survey == 'catch' & year > 26"
        )
        young = table.query("age <= 2")["residual"].mean()
        older = table.query("4 <= age <= 6")["residual"].mean()
        assert (young < -0.1 and older > 0.1) == shows


def test_the_sds_are_too_small_because_the_parameters_follow_the_noise():
    fitted, at_the_truth = [], []
    for inputs in SEEDS:
        fit = chapter.fitted(inputs)
        fitted.append(fit.residuals["sigma"].iloc[0])
        exact = chapter.world(inputs.replace(catch_sd=0.05)).data.catch[-20:]
        errors = np.log(fit.data.catch / exact) * 0.15 / (0.15 - 0.05)  # the same luck, scaled
        at_the_truth.append(np.sqrt(np.mean(errors**2)))
    assert np.mean(fitted) < 0.135
    assert np.mean(at_the_truth) == pytest.approx(0.15, abs=0.005)


def test_the_data_tell_m_because_fishing_changed():
    def rise(steady):
        world = simulated.truth(OWN, steady=steady)
        catch = world.catch * np.random.default_rng(1).lognormal(0, 0.15, world.catch.shape)
        data = world.catch_at_age().replace(catch=catch).during(slice(-20, None))
        scores = advice.sca(data, surveys=world.surveys(), sigma="by-series").profile_m(
            [0.5, 1, 1.5]
        )
        low, middle, high = scores["negative_log_likelihood"]
        return low + high - 2 * middle

    assert rise(steady=True) < rise(steady=False) / 4


def test_the_choices_matter_more_when_the_model_is_wrong_and_none_mends_it():
    def choices(inputs, shifted):
        truth = chapter.world(inputs, shifted=shifted)
        options = [(20, "by-series"), (20, "equal"), (10, "by-series"), (30, "by-series")]
        fits = [chapter.fitted(inputs, shifted=shifted, years=n, sigma=s) for n, s in options]
        return pd.DataFrame([chapter.errors(fit, truth) for fit in fits])

    right = [np.ptp(choices(inputs, False)["ssb"]) for inputs in SEEDS[:6]]
    wrong = [choices(inputs, True) for inputs in SEEDS[:6]]
    assert np.median([np.ptp(table["ssb"]) for table in wrong]) > 2 * np.median(right)
    assert all((table["fbar"] < -0.15).all() for table in wrong)


def test_selectivity_that_is_level_too_early_shows_in_the_catches_rows_alone():
    fit = chapter.fitted(OWN)
    level = advice.sca(fit.data, **fit.options | {"flat_from": 2})
    by_age = level.residuals.groupby(["survey", "age"])["residual"].mean()
    assert by_age["catch", 2] < -0.2 and (by_age["catch"].loc[3:6] > 0).all()
    assert by_age["catch", 8] < 0 and level.numbers[:, -1].sum() > fit.numbers[:, -1].sum()
    assert by_age["survey"].abs().max() < 1e-5
    assert level.history["fbar"].iloc[-1] < fit.history["fbar"].iloc[-1]
    assert level.fishing_mortality[-1, 1] > fit.fishing_mortality[-1, 1]
