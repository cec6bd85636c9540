"""The causes that the primer and the two simulated chapters name, each tested by taking it away."""

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.papers import advice as advising
from analysis.papers import assessing, primer
from analysis.papers import simulated_fishery as simulated

ASSESSING = assessing.Parameters()
WORLD = simulated.truth(ASSESSING)
STOCK = simulated.stock()
ADVISING = advising.Parameters()


# The primer


def test_fmsy_is_below_fmax_only_because_fishing_costs_recruits():
    inputs = primer.Parameters()
    stock = primer.stock(inputs)
    curves = (primer.curve(inputs.replace(steepness=h)) for h in (0.4, 0.7, 0.95, 1))
    *lower, with_no_cost = (float(fishery.f_msy(stock, curve)) for curve in curves)
    assert with_no_cost == pytest.approx(float(fishery.f_max(stock)))
    assert lower == sorted(lower) and max(lower) < with_no_cost


def test_an_spr_of_40_leaves_less_than_40_of_ssb_only_because_recruits_fall():
    inputs = primer.Parameters()
    stock = primer.stock(inputs)
    f = [0, float(fishery.f_spr(stock, percent=40))]
    for steepness, is_less in ((0.7, True), (1, False)):
        curve = primer.curve(inputs.replace(steepness=steepness))
        unfished, fished = fishery.equilibrium(stock, curve, f).ssb
        assert (fished / unfished < 0.399) == is_less


def test_a_higher_m_raises_f01_and_early_capture_lowers_its_spr():
    def at_f_01(**changes):
        stock = primer.stock(primer.Parameters(**changes))
        f = float(fishery.f_01(stock))
        return f, fishery.equilibrium(stock, None, f).spr

    usual_f, usual_spr = at_f_01()
    assert at_f_01(natural_mortality=0.3)[0] > usual_f
    assert at_f_01(age_selected=1, age_mature=7)[1] < usual_spr


# Assessing a stock


def test_schaefers_error_in_msy_comes_from_the_shape_of_its_surplus():
    true = assessing.true_values(ASSESSING)["msy"]
    schaefer, fox = (
        assessing.production_without_noise(ASSESSING, model).values["msy"] / true - 1
        for model in ("schaefer", "fox")
    )
    assert schaefer > 0.1 and abs(fox) < schaefer / 3


def test_the_one_way_trip_sets_an_upper_limit_on_msy():
    """A scan over r, with MSY held at the limit, checks the profile's own search."""
    early = assessing.production(ASSESSING, years=assessing.EARLY_YEARS)
    _, high = early.profile_interval()
    r = np.geomspace(0.05, 3, 4000)
    points = np.log([r, np.full(r.size, high)])
    best = points[:, early.problem.squares(points).argmin()]
    assert early.problem.nll(best) - early.nll == pytest.approx(1.92, abs=0.03)


def test_contrast_is_worth_more_than_twice_as_many_years_without_it():
    def errors_in_msy(harvest_rates):
        biomass = [1000.0]
        for rate in harvest_rates[:-1]:
            now = biomass[-1]
            biomass.append(now + 0.4 * now * (1 - now / 1000) - rate * now)
        errors = []
        for seed in range(8):
            index = biomass * np.random.default_rng(seed).lognormal(0, 0.15, len(biomass))
            fit = advice.fit_production(
                catch=harvest_rates * biomass, index=index, start_unfished=True
            )
            errors.append(abs(fit.values["msy"] / 100 - 1) if fit.settled else np.inf)
        return np.median(errors)

    down_and_up = np.interp(range(20), [0, 8, 11, 13], [0.05, 0.4, 0.4, 0.03])
    only_down = np.linspace(0.02, 0.25, 40)
    assert errors_in_msy(down_and_up) < errors_in_msy(only_down)


def test_harder_fishing_forgets_a_wrong_terminal_f_sooner():
    errors = []
    for peak_f in (0.3, 0.9, 1.5):
        world = simulated.truth(ASSESSING.replace(peak_f=peak_f))
        too_high = 2 * world.history["fbar"].iloc[-1] * STOCK.selectivity
        ssb = advice.vpa(world.catch_at_age(), terminal_f=too_high).history["ssb"]
        errors.append(abs(ssb[24] / world.history["ssb"][24] - 1))
    assert errors[0] > 2 * errors[1] > 4 * errors[2]


@pytest.mark.parametrize(("steady", "leaves_a_mark"), [(False, True), (True, False)])
def test_a_wrong_m_shows_only_because_fishing_changes(steady, leaves_a_mark):
    right = simulated.assessed(ASSESSING, steady=steady)
    wrong = simulated.assessed(ASSESSING, steady=steady, m_factor=1.5)
    assert wrong.history["ssb"].iloc[-1] > 1.3 * right.history["ssb"].iloc[-1]
    assert (assessing.scatter(wrong) > 1.1 * assessing.scatter(right)) == leaves_a_mark


def test_a_drift_hides_only_because_the_terminal_f_is_free():
    sound = assessing.scatter(simulated.assessed(ASSESSING))
    free = assessing.scatter(simulated.assessed(ASSESSING, drift=0.07))
    true_f = WORLD.history["fbar"].iloc[-1] * STOCK.selectivity
    held = advice.vpa(WORLD.catch_at_age(), terminal_f=true_f, surveys=WORLD.surveys(0.07))
    assert free < 1.1 * sound and assessing.scatter(held) > 1.5 * sound


def test_old_fish_that_escape_the_gear_are_mostly_missed():
    selectivity = STOCK.selectivity * [1, 1, 1, 1, 1, 1, 1, 0.3]
    f = np.asarray(WORLD.path.f)
    domed = STOCK.replace(selectivity=selectivity)
    path = fishery.project(domed, simulated.curve(ASSESSING), years=f.size, f_by_year=f)
    catch = path.numbers * fishery.baranov(f[:, None] * selectivity, STOCK.natural_mortality)
    world = simulated.Truth(path, catch[:-1], np.ones_like(WORLD.survey_errors))
    found = advice.vpa(world.catch_at_age(), surveys=world.surveys())
    assert found.numbers[-1, -1] < path.numbers[-2, -1] / 2


def test_with_unreported_catch_it_is_the_revision_that_is_wrong():
    data = WORLD.catch_at_age()
    reported = data.catch * np.where(data.years >= 21, 0.7, 1)[:, None]
    peels = advice.vpa(data.replace(catch=reported), surveys=WORLD.surveys()).retrospective(3)
    error = abs(peels["ssb"] / peels["year"].map(WORLD.history.set_index("year")["ssb"]) - 1)
    first_estimates = peels[peels["peel"] > 0].groupby("peel").tail(1)
    revised = peels[(peels["peel"] == 0) & peels["year"].isin(first_estimates["year"])]
    assert advice.mohn_rho(peels)["ssb"] > 0
    assert error[first_estimates.index].mean() < error[revised.index].mean()


# Giving advice


def test_with_the_trigger_it_is_yield_that_sets_the_limit():
    found = advising.results(ADVISING).set_index("name")["value"]
    assert found["f_p05"] < found["f_msy"] < found["f_p05_rule"]


def test_her_curves_and_not_the_noise_move_fmsy_and_her_risk_is_too_low():
    believed_safe = advising.results(ADVISING).set_index("name").loc["f_p05", "value"]
    steps = advising.from_truth_to_belief(ADVISING, believed_safe)
    calm = float(fishery.f_msy(STOCK, simulated.curve(ADVISING)))
    by_noise, by_curves, *_ = np.diff([calm, *steps["f_msy"]])
    assert by_curves > 10 * abs(by_noise)
    truth, with_her_curves, with_her_noise, hers = steps["risk"]
    assert truth > with_her_curves > with_her_noise and truth > 2 * hers


def test_it_is_the_segmented_curves_that_favour_a_high_f():
    view = advising.outlook(ADVISING)
    f_msy = {}
    for name in ("beverton-holt", "segmented"):
        curves = advice.bootstrap_recruitment(**view.pairs, curves=name, draws=50)
        f_msy[name] = advice.simulate(view.stock, curves, years=100).table["f"][0]
    assert f_msy["segmented"] > 1.15 * f_msy["beverton-holt"]


def test_most_other_histories_put_her_nearer_the_truth():
    true = float(fishery.f_msy(STOCK, simulated.curve(ADVISING)))
    runs = (advising.simulation(ADVISING.replace(seed=seed, draws=50)) for seed in range(1, 6))
    ours, *others = (abs(run.table["f"][0] - true) for run in runs)
    assert np.median(others) < ours / 2


def test_the_median_yield_passes_msy_only_with_noise():
    f_msy = float(fishery.f_msy(STOCK, simulated.curve(ADVISING)))
    calm, noisy = (
        advising.contest(ADVISING.replace(recruitment_sd=sd, f_cv=0), [f_msy], with_rule=False)
        for sd in (0, 0.6)
    )
    assert calm["landings"][0] == pytest.approx(1) and noisy["landings"][0] > 1.05


def test_the_net_lowers_msy_only_because_it_takes_young_fish():
    curve = simulated.curve(ADVISING)

    def msy(selectivity):
        stock = STOCK.replace(selectivity=selectivity)
        return fishery.equilibrium(stock, curve, fishery.f_msy(stock, curve).f).landings

    young, old = (advising.net_selectivity(ADVISING.replace(net_age=age)) for age in (1.5, 5))
    assert msy(young) < msy(STOCK.selectivity) < msy(old)


def test_curves_of_the_true_kind_still_put_her_fmsy_too_high():
    view = advising.outlook(ADVISING)
    curves = advice.bootstrap_recruitment(**view.pairs, curves="beverton-holt", draws=50)
    hers = advice.simulate(STOCK, curves, years=100).table["f"][0]
    assert hers > 1.1 * float(fishery.f_msy(STOCK, simulated.curve(ADVISING)))


def test_her_risk_is_too_low_mostly_because_only_the_future_has_runs_of_bad_years():
    def excess_of_true_risk(inputs):
        believed_safe = advising.simulation(inputs).table.set_index("name").loc["Fp05", "f"]
        return advising.from_truth_to_belief(inputs, believed_safe)["risk"].iloc[0] - 0.05

    for seed in (1, 2):
        inputs = ADVISING.replace(seed=seed, draws=100)
        with_runs = excess_of_true_risk(inputs)
        assert with_runs > max(0, 2 * excess_of_true_risk(inputs.replace(autocorrelation=0)))


def rho_of_ssb(inputs, **errors):
    return advice.mohn_rho(simulated.assessed(inputs, **errors).retrospective(5))["ssb"]


def test_a_drift_hides_from_the_retrospective_only_under_light_fishing():
    assert abs(rho_of_ssb(ASSESSING, drift=0.07)) < 0.05
    assert rho_of_ssb(ASSESSING.replace(peak_f=2), drift=0.07) > 0.15


def test_noise_alone_gives_a_rho_within_about_a_twentieth():
    assert max(abs(rho_of_ssb(ASSESSING.replace(seed=seed))) for seed in range(1, 9)) < 0.06
