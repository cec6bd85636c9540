"""Each cause that the comparison names, taken away to see whether its effect goes."""

import numpy as np
import pytest

from analysis import fishery
from analysis.papers import comparison
from analysis.papers.comparison import ANCHOVY, LIONFISH, SWORDFISH, Case

PAPERS = comparison.Parameters()
CASES = comparison.cases(PAPERS)
STEEPNESS = {name: case.resilience(2)["steepness"] for name, case in CASES.items()}
MID_STEP = {"m_before_spawning": 0.5, "f_before_spawning": 0.5}
RICKER = {"shape": "ricker"}
ALL_AGES = {"selectivity": 1}


def changed(name, shape=None, steepness=None, **columns):
    stock = CASES[name].stock.replace(**columns)
    shape = shape or ("ricker" if name == ANCHOVY else "beverton-holt")
    curve = fishery.recruitment_curve(shape, stock, steepness=steepness or STEEPNESS[name], r0=1)
    return Case(stock, curve, {})


def room(name, **changes):
    return changed(name, **changes).resilience(2)["crash"]


def test_the_anchovy_alone_has_a_ricker_curve():
    assert [name for name in CASES if isinstance(CASES[name].curve, fishery.Ricker)] == [ANCHOVY]
    for name, case in CASES.items():
        assert room(name) == pytest.approx(case.resilience(2)["crash"])


def test_the_swordfish_proxies_lie_on_both_sides_of_f_msy():
    multiples = CASES[SWORDFISH].points().set_index("name")["f"]
    assert multiples[["F0.1", "F40%", "Fmax"]].tolist() == pytest.approx([0.5, 0.5, 1.25], abs=0.05)


@pytest.mark.parametrize("name", CASES)
def test_at_the_same_steepness_a_ricker_curve_is_less_steep_near_zero(name):
    assert changed(name, "ricker").curve(1e-12) < changed(name, "beverton-holt").curve(1e-12)


@pytest.mark.parametrize("change", [RICKER, MID_STEP, ALL_AGES])
def test_the_lionfish_margin_needs_its_curve_its_spawning_time_and_its_gear(change):
    assert room(LIONFISH, **change) < room(LIONFISH) / 5


def test_the_lionfish_eggs_that_escape_the_divers_are_mostly_those_of_two_year_olds():
    stock = CASES[LIONFISH].stock
    eggs = fishery.per_recruit(stock, 5).numbers * stock.maturity * stock.stock_weight
    assert eggs[stock.ages == 2].item() > 0.75 * eggs.sum()


@pytest.mark.parametrize("change", [RICKER, {"steepness": 0.75}, ALL_AGES])
def test_the_swordfish_margin_needs_its_curve_its_steepness_and_its_gear(change):
    assert room(SWORDFISH, **change) < room(SWORDFISH) / 3


def test_the_time_of_spawning_matters_little_to_swordfish():
    assert room(SWORDFISH, **MID_STEP) > 0.8 * room(SWORDFISH)


def test_the_anchovys_collapse_at_twice_f_msy_comes_from_its_curve():
    for shape, expected in (("ricker", 0), ("beverton-holt", 0.5)):
        case = changed(ANCHOVY, shape)
        assert case.relative(2 * case.f_msy.f)["yield"].item() == pytest.approx(expected, abs=0.05)


@pytest.mark.parametrize(
    "change", [RICKER, {"shape": "beverton-holt"}, {"steepness": 0.75}, MID_STEP, ALL_AGES]
)
def test_the_anchovy_has_the_least_room_in_every_experiment(change):
    assert min(CASES, key=lambda name: room(name, **change)) == ANCHOVY


@pytest.mark.parametrize("shape", ["ricker", "beverton-holt"])
def test_one_curve_and_one_gear_close_most_of_the_gulf(shape):
    before = [room(name) for name in CASES]
    after = [room(name, shape=shape, selectivity=1) for name in CASES]
    assert max(before) > 15 * min(before)
    assert max(after) < 2.5 * min(after)


def test_anchovy_are_fragile_because_they_are_fished_before_they_spawn():
    spared = changed(ANCHOVY, selectivity=CASES[ANCHOVY].stock.ages > 0)
    assert spared.f_crash.reason == fishery.Reason.SPAWNS_FIRST


def test_fmax_exists_only_if_a_cohort_gains_weight():
    anchovy, swordfish = CASES[ANCHOVY].stock, CASES[SWORDFISH].stock
    cohort_weight = fishery.per_recruit(anchovy, 0).numbers * anchovy.catch_weight
    assert cohort_weight.argmax() == 0
    assert not fishery.f_max(anchovy).defined
    assert fishery.f_max(anchovy.replace(catch_weight=(anchovy.ages + 1.0) ** 3)).defined
    assert fishery.f_max(swordfish).defined
    assert not fishery.f_max(swordfish.replace(catch_weight=50)).defined

    multiples = CASES[ANCHOVY].points().set_index("name")["f"]
    assert multiples["F0.1"] == pytest.approx(multiples["Fcrash"], rel=0.1)


def test_costs_pull_the_best_rate_below_the_peak_and_discounting_pushes_it_past():
    case = CASES[LIONFISH]
    f_msy = float(case.f_msy)
    rates = f_msy * np.linspace(0.5, 1.5, 101)
    landings = fishery.equilibrium(case.stock, case.curve, rates).landings
    cost = 0.2 * landings.max() * rates / f_msy
    assert rates[(landings - cost).argmax()] < 0.9 * f_msy

    at_the_peak = fishery.equilibrium(case.stock, case.curve, f_msy)
    start = at_the_peak.recruits * fishery.per_recruit(case.stock, f_msy).numbers

    def present_value(f):
        path = fishery.project(case.stock, case.curve, initial_numbers=start, years=200, f=f)
        return path.landings @ 1.1 ** -np.arange(200)

    assert present_value(1.1 * f_msy) > present_value(f_msy)


def test_oly_is_the_best_of_all_rates_at_the_harm_that_it_implies():
    case = CASES[LIONFISH]
    harm = comparison.answers(PAPERS)["harm"].value
    rates = np.geomspace(0.01, 40, 2000)
    state = fishery.equilibrium(case.stock, case.curve, rates)
    best = rates[(1e6 * state.landings - harm * state.abundance).argmax()]
    assert best == pytest.approx(float(case.own_points["OLY"]), rel=0.01)
