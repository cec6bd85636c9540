"""The assessment and advice methods, on simulated stocks whose truth is known."""

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.advice.recruitment_draws import fit_resamples, lag_one_correlation
from analysis.advice.trials import Luck
from analysis.errors import InputError, UndefinedError
from analysis.fishery.example import example_curve, example_stock
from analysis.papers import simulated_fishery as simulated
from benchmarks import advice as benchmark

STOCK, CURVE = example_stock(), example_curve()
TRUTH = simulated.truth(simulated.Parameters())
DATA, NUMBERS = TRUTH.catch_at_age(), TRUTH.path.numbers[:-1]
F = np.outer(TRUTH.path.f[:-1], simulated.stock().selectivity)
CATCH = np.array([40, 80, 120, 160, 190, 200, 170, 110, 60, 40, 40, 40, 50, 70, 90, 100.0])


def noisy_fit(catch=CATCH, sd=0.1, scale=1, **options):
    index = advice.biomass_path("schaefer", catch=catch, r=0.4, k=1000, b_init=1000)[:-1]
    noise = np.random.default_rng(1).lognormal(0, sd, index.size)
    return advice.fit_production(catch=catch * scale, index=index * noise, **options)


@pytest.mark.parametrize(("model", "share"), [("schaefer", 0.25), ("fox", np.exp(-1))])
@pytest.mark.parametrize("unit", [1e-4, 1e7])
def test_a_production_model_is_recovered_in_any_unit_and_with_gaps(model, share, unit):
    biomass = advice.biomass_path(model, catch=CATCH * unit, r=0.4, k=1e3 * unit, b_init=8e2 * unit)
    index = np.where(np.arange(biomass.size) % 3 == 1, np.nan, 0.02 * biomass)
    fit = advice.fit_production(catch=CATCH * unit, index=index, model=model)
    expected = {"r": 0.4, "k": 1e3 * unit, "q": 0.02, "msy": 400 * share * unit}
    assert {name: fit.values[name] for name in expected} == pytest.approx(expected, rel=1e-6)
    assert fit.values["f_msy"] * fit.values["b_msy"] == pytest.approx(fit.values["msy"])
    assert fit.values["depletion"] == pytest.approx(biomass[-1] / 1e3 / unit)


def test_the_bootstrap_and_the_profile_agree_and_hold_the_truth():
    fit = noisy_fit(start_unfished=True)
    table = fit.summary(draws=200).set_index("name")
    assert table.equals(fit.summary(draws=200).set_index("name"))
    low, high = table.loc["msy", ["low", "high"]]
    assert low < 100 < high
    assert np.diff(fit.profile_interval())[0] == pytest.approx(high - low, rel=0.3)
    assert not fit.warnings


@pytest.mark.parametrize("name", ["r", "k", "msy"])
def test_a_profile_interval_matches_a_search_of_the_whole_surface(name):
    fit = noisy_fit(start_unfished=True)
    r, msy = np.meshgrid(np.linspace(0.25, 0.6, 300), np.linspace(85, 120, 300))
    path = advice.biomass_path("schaefer", catch=CATCH, r=r, k=4 * msy / r, b_init=4 * msy / r)
    misfit = fit.problem.log_index - np.log(path[..., :-1] + 1e-9)
    inside = CATCH.size * np.log(misfit.std(axis=-1) / fit.values["sigma"]) < 1.9207
    values = {"r": r, "msy": msy, "k": 4 * msy / r}[name][inside]
    assert fit.profile_interval(name) == pytest.approx((values.min(), values.max()), rel=0.01)


def test_a_one_way_trip_is_named_and_its_interval_is_left_open():
    table = noisy_fit(np.full(12, 60.0) + 9 * np.arange(12), start_unfished=True).summary(draws=100)
    notes = table.set_index("name")["note"]
    assert "one-way trip" in notes["k"]
    assert "interval is open" in notes["r"]


def test_an_index_that_ignores_the_catches_settles_nothing():
    fit = advice.fit_production(catch=CATCH, index=1 + CATCH / 500, start_unfished=True)
    table = fit.summary().set_index("name")
    assert table["value"].drop("sigma").isna().all()
    assert "cannot settle" in table.loc["msy", "note"]
    with pytest.raises(UndefinedError, match="cannot settle"):
        fit.profile()


def exact_surveys(timing=0.0, ages=range(1, 8), numbers=NUMBERS, f=F):
    alive = numbers * np.exp(-timing * (f + DATA.natural_mortality))
    return [
        advice.Survey(years=DATA.years, index=age * alive[:, age - 1], ages=age, timing=timing)
        for age in ages
    ]


@pytest.mark.parametrize(
    "options",
    [
        {"terminal_f": F[-1]},
        {"terminal_f": TRUTH.path.f[-2], "selectivity": simulated.stock().selectivity},
        {"terminal_f": TRUTH.path.f[-2], "selectivity": "recent", "fbar": simulated.FBAR},
        {"surveys": exact_surveys()},
        {"surveys": exact_surveys(0.6), "power": True},
        {"surveys": exact_surveys(ages=[3]), "selectivity": "recent"},
    ],
)
def test_a_cohort_analysis_recovers_the_truth(options):
    found = advice.vpa(DATA, **options)
    np.testing.assert_allclose(found.numbers, NUMBERS, rtol=1e-6)
    np.testing.assert_allclose(found.fishing_mortality, F, rtol=1e-6)
    np.testing.assert_allclose(found.history["ssb"], TRUTH.history["ssb"], rtol=1e-6)


def test_without_a_plus_group_and_with_mortality_before_spawning():
    stock = simulated.stock().replace(
        plus_group=False, m_before_spawning=0.4, f_before_spawning=0.2
    )
    path = fishery.project(stock, CURVE, initial_numbers=100, years=30, f=0.3)
    catch = path.numbers * fishery.baranov(0.3 * stock.selectivity, stock.natural_mortality)
    data = DATA.replace(catch=catch, plus_group=False, m_before_spawning=0.4, f_before_spawning=0.2)
    found = advice.vpa(data, terminal_f=0.3 * stock.selectivity)
    np.testing.assert_allclose(found.history["ssb"], path.ssb)


def test_a_cohort_that_no_survey_has_seen_takes_its_recent_f():
    f = advice.vpa(DATA, surveys=exact_surveys(ages=range(2, 8))).fishing_mortality
    np.testing.assert_allclose(f[:, 1:], F[:, 1:], rtol=1e-6)
    assert f[-1, 0] == pytest.approx(F[-4:-1, 0].mean())


def test_an_age_with_no_catch_is_sized_by_the_survey_or_by_its_past():
    stock = simulated.stock()
    stock = stock.replace(selectivity=stock.selectivity * (stock.ages > 1))
    noise = fishery.recruitment_noise((30,), sd=0.3, seed=1)
    numbers = fishery.project(stock, CURVE, years=30, f=0.4, deviations=noise).numbers
    f = np.tile(0.4 * stock.selectivity, (30, 1))
    data = DATA.replace(catch=numbers * fishery.baranov(f, stock.natural_mortality))
    tuned = advice.vpa(data, surveys=exact_surveys(numbers=numbers, f=f))
    np.testing.assert_allclose(tuned.numbers, numbers, rtol=1e-6)
    given = advice.vpa(data, terminal_f=f[-1])
    assert given.numbers[-1, 0] == pytest.approx(np.exp(np.log(numbers[-11:-1, 0]).mean()))
    assert not given.fishing_mortality[:, 0].any()
    assert "geometric mean" in " ".join(given.notes)


def test_old_ages_with_a_zero_catch_are_pooled():
    catch = DATA.catch.copy()
    catch[5, -1] = 0
    found = advice.vpa(DATA.replace(catch=catch), terminal_f=0.4)
    assert found.data.ages[-1] == 7
    np.testing.assert_allclose(found.history["catch"], (catch * DATA.catch_weight).sum(axis=1))
    assert "ages from 7 up" in found.notes[0]


def test_a_true_age_is_not_fitted_to_the_plus_group_that_it_is_pooled_into():
    catch = DATA.catch.copy()
    catch[5, -1] = 0
    found = advice.vpa(DATA.replace(catch=catch), surveys=exact_surveys(ages=range(1, 8)))
    assert [survey.ages for survey in found.indices.used] == [(a, a) for a in range(1, 7)]
    assert "lacks the older fish" in " ".join(found.notes)


@pytest.mark.parametrize("measure", ["biomass", "ssb"])
def test_an_index_of_weight_is_fitted_as_weight(measure):
    weight = DATA.stock_weight * (DATA.maturity if measure == "ssb" else 1)
    index = (NUMBERS * np.exp(-0.4 * (F + DATA.natural_mortality)) * weight).sum(axis=1)
    survey = advice.Survey(years=DATA.years, index=index, timing=0.4, measure=measure)
    found = advice.vpa(DATA, surveys=[survey], selectivity="recent")
    np.testing.assert_allclose(found.numbers, NUMBERS, rtol=1e-6)


def test_an_unsettled_old_age_does_not_cost_the_young_ages_their_tuning():
    f = F.copy()
    f[-1, :2] *= 4  # the young fish are fished harder than before, so their catch misleads
    data = DATA.replace(catch=NUMBERS * fishery.baranov(f, DATA.natural_mortality))
    seen = NUMBERS.copy()
    seen[-7, 0] /= 2  # the cohort now aged 7 seemed smaller than its catches alone make it
    surveys = exact_surveys(ages=[1], numbers=seen)
    with pytest.raises(UndefinedError, match="at ages 7-8: it runs up to 5"):
        advice.vpa(data, surveys=surveys, selectivity="free")
    found = advice.vpa(data, surveys=surveys)
    assert "up take the F of the oldest age that is tuned" in found.cautions[0]
    # The low value moves log q by log(2) / 30. One level of F would give four times the truth.
    assert found.numbers[-1, 0] == pytest.approx(NUMBERS[-1, 0], rel=0.1)


def test_what_is_assumed_has_no_interval_and_the_table_says_what_the_others_leave_out():
    table = advice.vpa(DATA, surveys=TRUTH.surveys()[1:]).summary(peels=0).set_index("name")
    assert table.index[table["low"].isna()].tolist()[:2] == ["recruits", "f_age_1"]
    assert "not tuned" in table.loc["recruits", "note"]
    assert "real uncertainty is larger" in table.loc["sigma", "note"]


def test_a_survey_that_no_terminal_f_can_follow_is_refused():
    rising = advice.Survey(years=DATA.years[-6:], index=10.0 ** np.arange(6))
    with pytest.raises(UndefinedError, match="cannot settle"):
        advice.vpa(DATA, surveys=[rising])


def test_mohns_rho_is_zero_for_a_true_survey_and_positive_for_a_drifting_one():
    rho = advice.mohn_rho(advice.vpa(DATA, surveys=exact_surveys()).retrospective(2))
    assert list(rho.values()) == pytest.approx([0, 0, 0], abs=1e-6)
    surveys = TRUTH.surveys(drift=0.1)
    found = advice.vpa(DATA, surveys=surveys)
    tips = [
        advice.vpa(DATA.during(slice(-n)), surveys=surveys).history["ssb"].iloc[-1] for n in (1, 2)
    ]
    by_hand = np.mean(tips / found.history["ssb"].to_numpy()[[-2, -3]]) - 1
    assert advice.mohn_rho(found.retrospective(2))["ssb"] == pytest.approx(by_hand)
    assert by_hand > 0.02


def test_a_tuned_interval_is_as_wide_as_the_scatter_of_repeated_surveys():
    data, rng, found = DATA.during(slice(-12, None)), np.random.default_rng(1), []
    for _ in range(30):
        surveys = exact_surveys(numbers=NUMBERS * rng.lognormal(0, 0.15, NUMBERS.shape))
        fit = advice.vpa(data, surveys=surveys, pope=True)
        found.append(fit.summary(peels=0).iloc[0, 1:4].tolist())
    value, low, high = np.log(found).T
    assert np.mean(high - low) / 4 == pytest.approx(value.std(ddof=1), rel=0.4)  # 3 SEs of an SD


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "Catches alone"),
        ({"terminal_f": 0}, "zero at age 1"),
        ({"terminal_f": [0.1] * 9}, "9 values for 8 ages"),
        ({"terminal_f": 0.3, "selectivity": "free"}, "goes with one terminal F"),
        ({"terminal_f": 0.3, "fbar": (2, 12)}, "within the ages analysed"),
    ],
)
def test_a_cohort_analysis_refuses_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        advice.vpa(DATA, **options)


FISHED = STOCK.replace(landed_fraction=0.7, discard_weight=0.4, f_before_spawning=0.5)


def options(stock=FISHED, **more):
    given = {"numbers": 100, "recruits": 100, "interim_f": 0.2, "status_quo_f": 0.25}
    return advice.forecast(stock, **given | more).table


@pytest.mark.parametrize("plus_group", [True, False, 3])
def test_a_forecast_is_three_years_of_a_projection(plus_group):
    stock = FISHED.replace(plus_group=plus_group)
    level = fishery.BevertonHolt(a=100, b=0)
    path = fishery.project(stock, level, initial_numbers=100, years=3, f_by_year=[0.2, 0.4, 0.25])
    row = options(stock, f=0.4).iloc[0]
    caught = path.numbers[1] @ fishery.baranov(0.4 * stock.selectivity, 0.2)
    assert row[["landings", "ssb", "ssb_next"]].tolist() == pytest.approx(
        [path.landings[1], *path.ssb[1:]]
    )
    assert row["catch"] - row["landings"] == pytest.approx(caught * 0.3 * 0.4)
    assert options(stock, catch=row["catch"])["f"][0] == pytest.approx(0.4, rel=1e-10)


def test_the_rule_is_solved_with_the_ssb_that_its_own_f_leaves():
    cut, full = (
        options(rule=advice.ControlRule(f_target=0.5, b_trigger=b)).iloc[0] for b in (9e3, 9)
    )
    assert cut["f"] == pytest.approx(0.5 * cut["ssb"] / 9e3, rel=1e-10)
    assert (full["f"], full["note"]) == (0.5, "")


def test_a_catch_that_the_stock_cannot_give_is_reported():
    table = options(catch=[100, 1e6], b_lim=1e5)
    assert table["f"].isna().tolist() == [False, True]
    assert "below Blim" in table["note"][0] and "cannot give" in table["note"][1]
    with pytest.raises(InputError, match="interim catch is too large"):
        options(interim_f=None, interim_catch=1e6)


SSB = np.linspace(500, 9000, 25)
RECRUITS = CURVE(SSB) * np.random.default_rng(3).lognormal(0, 0.2, 25)


@pytest.mark.parametrize("name", ["beverton-holt", "ricker", "segmented", "cushing"])
def test_resamples_are_fitted_as_the_engine_fits_them(name):
    picks = np.random.default_rng(1).integers(25, size=(4, 25))
    counts = np.array([np.bincount(row, minlength=25) for row in picks])
    for row, ours in zip(
        picks, fit_resamples(name, SSB, RECRUITS, counts).itertuples(), strict=True
    ):
        exact = fishery.fit_recruitment(name, ssb=SSB[row], recruits=RECRUITS[row])
        np.testing.assert_allclose([ours.a, ours.b], [exact.curve.a, exact.curve.b], rtol=0.005)
        assert ours.sd == pytest.approx(exact.residual_sd * (23 / 25) ** 0.5, rel=1e-4)


def test_autocorrelation_links_only_neighbouring_years():
    residuals, years = np.array([[1.0, 2, 3, 9, 10, 11]]), np.array([1, 2, 3, 7, 8, 9])
    assert lag_one_correlation(residuals, years) == pytest.approx(1)
    assert lag_one_correlation(residuals, np.arange(6)) < 0.9


@pytest.mark.parametrize("name", ["beverton-holt", "ricker"])
def test_with_no_variability_the_simulation_gives_the_engines_points(name):
    stock = FISHED.replace(selectivity=FISHED.selectivity * 1e-3, m_before_spawning=0.3)
    curve = fishery.recruitment_curve(name, stock, steepness=0.7, r0=1000)
    drawn = advice.bootstrap_recruitment(ssb=SSB, recruits=curve(SSB), draws=3)
    assert set(drawn.table["curve"]) == {name}
    exact = fishery.reference_points(stock, curve, biomass=[20]).set_index("name")
    table = advice.simulate(stock, drawn, b_lim=exact.loc["FB20%", "ssb"]).table.set_index("name")
    both = ["Fmsy", "Fmsy_lower", "Fmsy_upper"], ["f", "yield", "ssb"]
    np.testing.assert_allclose(table.loc[both], exact.loc[both], rtol=1e-4)
    assert table.loc["F50", "f"] == pytest.approx(exact.loc["FB20%", "f"], rel=0.005)


def test_the_batch_equals_a_loop_over_draws_in_any_blocks(monkeypatch):
    stocks, drawn = benchmark.simulated_stock(7)
    luck, f = Luck.drawn((7, 202), 5, 5, 1), np.array([0.1, 0.4, 0.9])
    monkeypatch.setattr("analysis.advice.trials.BLOCK_DRAWS", 3)
    monkeypatch.setattr("analysis.advice.trials.BLOCK", 50)
    np.testing.assert_allclose(
        benchmark.batched(stocks, drawn, luck, f), benchmark.loop(stocks, drawn, luck, f)
    )


def test_recruits_arrive_at_their_age():
    stock = STOCK.replace(ages=STOCK.ages + 2)
    trials = advice.Trials(stock, advice.RecruitmentDraws.of(CURVE), years=12, years_kept=12)
    path = trials.paths(0.5)
    np.testing.assert_allclose(path["recruits"][0, 3:], CURVE(path["ssb"][0, :-3]))


def test_points_that_do_not_exist_say_why():
    flat = STOCK.replace(catch_weight=1, maturity=1)
    drawn = advice.RecruitmentDraws.of(fishery.BevertonHolt(a=1000, b=0))
    table = advice.simulate(flat, drawn, years=60).table.set_index("name")
    assert table["f"].isna().all()
    assert "no peak" in table.loc["Fmsy", "note"] and "needs Blim" in table.loc["F50", "note"]
    table = advice.simulate(STOCK, advice.RecruitmentDraws.of(CURVE), b_lim=1e6, years=60).table
    assert "Even with no fishing" in table["note"][3]


def test_a_stock_that_has_not_settled_gets_a_warning():
    drawn = advice.RecruitmentDraws(advice.RecruitmentDraws.of(CURVE).table, initial_recruits=10)
    assert "not settled" in advice.simulate(STOCK, drawn, years=50).notes[-1]


@pytest.mark.parametrize("model", ["schaefer", "fox"])
def test_a_stock_that_is_used_up_does_not_grow_back(model):
    path = advice.biomass_path(model, catch=[2000, 0, 0, 0], r=0.5, k=1000, b_init=1000)
    assert path.tolist() == [1000, 0, 0, 0, 0]
