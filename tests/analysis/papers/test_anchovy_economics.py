"""What the anchovy chapter teaches about money, each reached a second way."""

import numpy as np
import pytest

from analysis import fishery
from analysis.papers import anchovy

PAPER = anchovy.Parameters()


def npv_as_printed(inputs, f):
    """Equations 5 to 12, one fish class and one year at a time."""
    own = anchovy.model(inputs)
    m, w, n = own.stock.natural_mortality, own.stock.stock_weight, own.initial_numbers
    total = 0
    for t in range(1, 51):
        catch = sum(f / (f + m[a]) * (1 - np.exp(-f - m[a])) * n[a] * w[a] for a in range(5))
        ssb, biomass = n[1:] @ w[1:], n @ w
        cost = inputs.cost_per_vessel * inputs.vessels * inputs.mean_biomass / biomass
        sold = inputs.turkish_share * (1 - inputs.discard_share) * catch
        total += (1000 * inputs.price * sold - cost) / (1 + inputs.discount_rate) ** (t - 1)
        success = np.exp(inputs.alpha + inputs.beta * ssb / 1e6 + inputs.delta)
        left = n * np.exp(-f - m)
        n = np.array([success * inputs.productivity * ssb, *left[:3], left[3:].sum()])
    return total / 50


def test_the_printed_reading_is_the_printed_equations():
    inputs = PAPER.replace(
        reading="printed", productivity=0.8, discount_rate=0.07, price=1.3, mean_biomass=7e5
    )
    for f in (0, 0.3, 0.9):
        assert anchovy.model(inputs).npv(f) == pytest.approx(npv_as_printed(inputs, f), rel=1e-10)


def test_the_stock_starts_where_its_inputs_say():
    inputs = PAPER.replace(initial_recruits=1e8, initial_ssb=3e5, historical_f=0.2)
    own = anchovy.model(inputs)
    path = own.project(0)
    assert (path.recruits[0], path.ssb[0]) == pytest.approx((1e8, 3e5))
    survival = np.exp(-0.2 - own.stock.natural_mortality[1])
    assert path.numbers[0, 2] / path.numbers[0, 1] == pytest.approx(survival)


def test_the_fastest_growth_is_that_of_a_sparse_projection():
    sparse = anchovy.model(PAPER.replace(initial_recruits=1e-9, initial_ssb=1e-12, years=40))
    ssb = sparse.project([0, 0.7]).ssb
    np.testing.assert_allclose(sparse.growth_rate([0, 0.7]), ssb[:, -1] / ssb[:, -2] - 1, atol=1e-5)


def test_ruin_comes_from_the_constant_f_and_not_from_the_bank():
    poor = anchovy.model(PAPER, productivity=0.5, discount_rate=0.2)
    constant = poor.chosen_f(poor.f_mey())
    assert poor.growth_rate() > 0.2
    assert constant == PAPER.highest_f and poor.collapses(constant)
    assert not poor.collapses(float(poor.f_clark()))

    two_steps, free = poor.best_path(free_years=1), poor.best_path()
    rates = np.linspace(0.2, 0.5, 301)
    by_hand = poor.follow(np.where(np.arange(30) == 0, 5, rates[:, None]))
    assert two_steps[:2] == pytest.approx([5, rates[poor.value(by_hand).argmax()]], abs=1e-3)
    assert not poor.collapses(two_steps[-1])
    stepped, pulsed = poor.value(poor.follow([two_steps, free]))
    assert poor.npv(constant) < stepped < pulsed < 1.05 * stepped
    assert (free[1:20] == 0).any() and (free[1:20] > 1).any()
    assert np.ptp(poor.npv([0.78, 0.83, 0.88])) < 0.005 * poor.npv(0.83)  # level around 0.83


def test_clarks_rule_gives_up_the_stock_when_money_outgrows_it():
    fastest = anchovy.model(PAPER, productivity=0.5).growth_rate()
    owners = anchovy.model(PAPER, productivity=0.5, discount_rate=fastest * np.array([0.9, 1.1]))
    assert owners.f_clark().reason.tolist() == ["", "not_worth_keeping"]
    assert anchovy.model(PAPER, productivity=0.1).f_clark().reason == fishery.Reason.COLLAPSED


@pytest.mark.parametrize("reading", ["table", "printed"])
def test_the_best_path_settles_near_clarks_rule(reading):
    own = anchovy.model(PAPER.replace(reading=reading, years=30))
    path = own.best_path()
    assert path[12:18] == pytest.approx(float(own.f_clark()), rel=0.04)
    assert own.value(own.follow(path)) > own.npv(float(own.f_mey()))


def test_with_no_interest_and_a_fixed_cost_clarks_rule_is_msy():
    own = anchovy.model(PAPER, discount_rate=0)
    assert float(own.f_clark()) == pytest.approx(float(fishery.f_msy(own.stock, own.curve)))


def test_the_printed_cost_restrains_f_mey_but_does_not_reverse_the_order():
    printed = PAPER.replace(reading="printed")
    dear, free = (anchovy.table3(case) for case in (printed, printed.replace(cost_per_vessel=0)))
    assert (dear["f_mey"] > dear["f_msy"]).all()
    assert (dear["f_mey"] < free["f_mey"].fillna(np.inf)).all()


def test_a_low_bound_on_f_is_not_a_collapse():
    assert anchovy.printed_values(PAPER.replace(highest_f=0.3))["rows_collapsed"] == 0


def test_an_owner_for_whom_no_fishing_pays_does_not_fish():
    own = anchovy.model(PAPER.replace(reading="printed", price=1e-6))
    assert own.f_mey().reason == fishery.Reason.LOWER_BOUND
    assert own.chosen_f(own.f_mey()) == 0
