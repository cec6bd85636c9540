"""The assessment methods against MQMF, frasyr, FLR and EqSim. Tolerances are the cases' own."""

import json

import numpy as np
import pandas as pd
import pytest

from analysis import advice, fishery
from analysis.advice.catch_options import EXTREME_F
from analysis.advice.stochastic_msy import points_on
from analysis.advice.trials import Luck
from analysis.errors import UndefinedError


def case(shared, name):
    folder = shared / "cases" / "advice" / name
    return folder, json.loads((folder / "expected.json").read_text(encoding="utf-8"))


def by_age(table, column):
    return table.pivot(index="year", columns="age", values=column).to_numpy()


@pytest.mark.parametrize("number", range(12))
def test_production_models_match_mqmf(shared, number):
    folder, oracle = case(shared, "surplus_production_mqmf")
    run = oracle["cases"][number]
    data, expected = pd.read_csv(folder / run["file"]), run["expected"]
    fit = advice.fit_production(
        catch=data["catch"],
        index=data["index"],
        model=run["model"],
        start_unfished=not run["b_init_estimated"],
    )
    for name in ("r", "K", "b_init", "sigma", "q", "msy", "final_depletion"):
        ours = fit.values[name.lower().removeprefix("final_")]
        assert ours == pytest.approx(expected[name], rel=1e-3), name
    assert fit.nll == pytest.approx(expected["nll"], abs=1e-5)
    path = pd.read_csv(folder / "trajectories.csv").query("case == @run['name']")
    np.testing.assert_allclose(fit.history["biomass"], path["biomass"], rtol=1e-3)


def frasyr_inputs(folder, run):
    table = pd.read_csv(folder / run["at_age_file"])
    data = advice.CatchAtAge(
        years=table["year"].unique(),
        ages=table["age"].unique(),
        catch=by_age(table, "catch_numbers"),
        natural_mortality=by_age(table, "natural_mortality"),
    )
    series = (
        pd.read_csv(folder / run["index_file"]).groupby("series") if "index_file" in run else []
    )
    surveys = [
        advice.Survey(
            years=rows["year"],
            index=rows["index"],
            ages=run["index_ages"][k - 1],
            timing=run["index_timing"],
            name=str(k),
        )
        for k, rows in series
    ]
    return data, surveys


@pytest.mark.parametrize("number", range(8))
def test_cohort_analyses_match_frasyr(shared, number):
    folder, oracle = case(shared, "vpa_frasyr")
    run = oracle["cases"][number]
    data, surveys = frasyr_inputs(folder, run)
    found = advice.vpa(
        data,
        terminal_f="recent" if run["terminal"] == "recent_mean" else run.get("terminal_f"),
        surveys=surveys,
        selectivity=run.get("terminal_selectivity"),
        pope=run["method"] == "pope",
        power=run.get("power_estimated", False),
    )
    errors, expected = run["numpy_relative_error"], pd.read_csv(folder / run["expected_file"])
    rtol = 3 * errors.get("n_and_f_solved_afresh", 1e-11)
    np.testing.assert_allclose(found.numbers, by_age(expected, "numbers"), rtol=rtol)
    np.testing.assert_allclose(
        found.fishing_mortality, by_age(expected, "fishing_mortality"), rtol=rtol
    )
    if surveys:
        fit = found.survey_fit
        assert (fit["residual"] ** 2).sum() == pytest.approx(run["expected"]["sum_of_squares"])
        for name in ("q", "power"):
            ours = fit.groupby("survey")[name].first()
            np.testing.assert_allclose(ours, run["expected"][name], rtol=3 * errors["q"])


@pytest.mark.parametrize("number", [0, 1])
def test_without_a_plus_group_the_younger_ages_match_frasyr(shared, number):
    folder, oracle = case(shared, "vpa_frasyr")
    run = oracle["cases"][number]
    data = frasyr_inputs(folder, run)[0].replace(plus_group=False).up_to(8)
    expected = pd.read_csv(folder / run["expected_file"])
    f = by_age(expected, "fishing_mortality")[:, :-1]
    found = advice.vpa(data, terminal_f=f[-1], oldest_f=f[:, -1], pope=run["method"] == "pope")
    np.testing.assert_allclose(found.numbers, by_age(expected, "numbers")[:, :-1], rtol=1e-10)


def test_the_free_f_that_frasyr_puts_at_17_is_called_unsettled(shared):
    folder, oracle = case(shared, "vpa_frasyr")
    data, surveys = frasyr_inputs(folder, oracle["cases"][3])
    with pytest.raises(UndefinedError, match=r"cannot settle the terminal F.* at ages 8-9"):
        advice.vpa(data, surveys=surveys, selectivity="free", pope=True)
    fallback = advice.vpa(data, surveys=surveys, pope=True)
    assert "cannot settle" in fallback.summary(peels=0)["note"][1]
    assert fallback.terminal_f.max() < EXTREME_F


def test_catch_options_match_flr(shared):
    folder, oracle = case(shared, "forecast_herring_celtic")
    table, given = pd.read_csv(folder / "at_age.csv"), oracle["conventions"]
    numbers = table.pop("numbers")
    stock = fishery.Stock(
        **table.rename(columns={"age": "ages", "fishing_mortality": "selectivity"})
    )

    def options(**more):
        return advice.forecast(
            stock.with_mean_f(2, 5),
            numbers=numbers,
            recruits=given["recruits"],
            interim_catch=given["intermediate_year_catch"],
            status_quo_f=given["status_quo_fbar"],
            **more,
        )

    ours = ["f", "catch", "ssb", "ssb_next"]
    theirs = ["fbar_2018", "catch_2018", "ssb_2018", "ssb_2019"]
    for kind, rows in pd.read_csv(folder / "options.csv").groupby("target_kind"):
        found = options(**{"f" if kind == "fbar" else "catch": rows["target"]})
        np.testing.assert_allclose(found.table[ours], rows[theirs], rtol=1e-9)
    scan = pd.read_csv(folder / "f_scan.csv")
    found = options(f=scan["fbar_2018"], next_f=1)
    np.testing.assert_allclose(found.table[ours], scan[theirs], rtol=1e-9)
    interim = oracle["cases"][0]["expected"]
    assert [found.interim[x] for x in ours[:3]] == pytest.approx(list(interim.values()), rel=1e-9)


def cod(shared, number, *, whole_catch=False, draws=slice(None), **options):
    folder, oracle = case(shared, "cod_north_sea_eqsim")
    biology, fleet = (pd.read_csv(folder / f"{name}.csv") for name in ("biology", "fishery"))
    stocks = [
        fishery.Stock(
            ages=rows["age"],
            **rows[["natural_mortality", "maturity", "stock_weight"]],
            catch_weight=rows["catch_weight" if whole_catch else "landings_weight"],
            selectivity=1,
        )
        for _, rows in biology.groupby("year")
    ]
    fleets = [
        stocks[0].replace(
            selectivity=rows["selectivity"],
            landed_fraction=1 if whole_catch else rows["landed_fraction"],
        )
        for _, rows in fleet.groupby("year")
    ]
    table = pd.read_csv(folder / "sr_draws.csv").iloc[draws]
    table = table.rename(columns={"model": "curve", "cv": "sd", "rho": "autocorrelation"})
    bevholt = table["curve"] == "bevholt"  # theirs is a S / (1 + b S)
    table.loc[bevholt, "a"] /= table["b"]
    table.loc[bevholt, "b"] = 1 / table["b"]
    table["curve"] = table["curve"].replace({"segreg": "segmented", "bevholt": "beverton-holt"})
    recruitment = advice.RecruitmentDraws(table, oracle["settings"]["initial_recruits"])
    settings = oracle["cases"][number]["settings"] | {"fishery": fleets, "b_lim": 70_000}
    return stocks, recruitment, settings | options


@pytest.mark.parametrize("whole_catch", [False, True])
def test_eqsim_is_replayed_from_its_random_numbers(shared, whole_catch):
    folder, _ = case(shared, "cod_north_sea_eqsim")
    noise = pd.read_csv(folder / "replay_noise.csv").pivot(index="draw", columns="t")
    luck = Luck(
        noise["biology_year"].to_numpy() - 2006,
        noise["fishery_year"].to_numpy() - 2008,
        noise["recruit_normal"].to_numpy(),
        noise["advice_normal"].to_numpy(),
    )
    stocks, recruitment, options = cod(
        shared, 1, whole_catch=whole_catch, draws=noise.index - 1, luck=luck
    )
    paths = advice.Trials(stocks, recruitment, years=38, years_kept=38, **options).paths([0.2, 0.9])
    expected = pd.read_csv(folder / "replay_expected.csv").sort_values(["f", "t", "draw"])
    # Our first year is their t = 2, and they book a year's catch under the year after. They cut
    # the first plus group off at age 50, which leaves out exp(-0.4 × 44) = 2e-8 of it.
    for ours, theirs, years in (
        ("ssb", "ssb", slice(1, 39)),
        ("recruits", "recruits", slice(1, 39)),
        ("landings", "catch" if whole_catch else "landings", slice(2, 40)),
    ):
        values = expected[theirs].to_numpy().reshape(2, 40, 3)[:, years]
        np.testing.assert_allclose(paths[ours], values, rtol=1e-7)


@pytest.mark.parametrize("number", [0, 1])
def test_eqsims_curves_and_points_are_met_within_monte_carlo_error(shared, number):
    _, oracle = case(shared, "cod_north_sea_eqsim")
    run, grid = oracle["cases"][number], np.array(oracle["settings"]["f_grid"])
    stocks, recruitment, options = cod(shared, number)
    found = advice.simulate(stocks, recruitment, **options)
    curve, spread = found.trials.summary(grid), run["numpy_over_20_seeds"]
    sds, four_sds = spread["largest_relative_sd_on_the_curve_for_f_up_to_0_6"], 4 * 2**0.5
    for name in ("landings", "ssb"):
        for ours, theirs in ((f"{name}_low", "p05"), (name, "p50"), (f"{name}_high", "p95")):
            np.testing.assert_allclose(
                curve[ours][grid <= 0.6],
                np.array(run["curve"][f"{name}_{theirs}"])[grid <= 0.6],
                rtol=four_sds * sds[f"{name}_{theirs}"],
            )
    risk_error = four_sds * sds["p_below_blim_absolute_any_f"]
    np.testing.assert_allclose(curve["risk"], run["curve"]["p_below_blim"], atol=risk_error)

    table, on_grid = found.table.set_index("name"), points_on(curve)
    for name in ("Fmsy", "Fmsy_lower", "Fmsy_upper"):
        expected = run["expected"][name.replace("Fmsy", "f_msy")]
        assert table.loc[name, "f"] == pytest.approx(expected, abs=0.015)
    assert table.loc["Fmsy", "yield"] == pytest.approx(
        run["expected"]["msy"], abs=four_sds * spread["sd"]["msy"]
    )
    for ours, theirs in (("Fp05", "f_p05"), ("F50", "f_50")):
        error = four_sds * spread["sd"][theirs]
        assert on_grid[ours][0] == pytest.approx(run["expected"][theirs], abs=error)
        assert table.loc[ours, "f"] == pytest.approx(on_grid[ours][0], abs=0.0125)  # half a step
