"""Profit, present value and the searches for the best F, against answers known by hand."""

import numpy as np
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery import Reason
from analysis.fishery.economics import best_f_path


def test_the_cost_is_inversely_proportional_to_biomass():
    none = np.zeros(3)
    path = fishery.Projection(none, none, np.array([50.0, 200, 800]), none, np.full(3, 100.0))
    assert fishery.profit(path, cost=7).tolist() == [93, 93, 93]
    assert fishery.profit(path, cost=8, reference_biomass=200).tolist() == [68, 92, 98]


def test_present_value_is_that_of_an_annuity():
    rates = np.array([-0.5, 0.05, 0.3])
    at_year_end = 4 * (1 - (1 + rates) ** -12.0) / rates
    for late, expected in ((True, at_year_end), (False, at_year_end * (1 + rates))):
        ours = fishery.net_present_value([4] * 12, discount_rate=rates, discount_first_year=late)
        np.testing.assert_allclose(ours, expected)


def test_a_peak_is_found_wherever_it_lies_between_the_bounds():
    peaks = np.append(np.geomspace(1e-4, 4.9, 60), 4.9999).reshape(61, 1)
    best = fishery.maximise_npv(lambda f: -np.cosh(f - peaks) + 1, highest_f=5)
    np.testing.assert_allclose(best.f, peaks, atol=1e-7)


def test_a_peak_beyond_a_bound_has_that_bounds_reason():
    best = fishery.maximise_npv(lambda f: -((f - np.array([-1, 1, 3])) ** 2), highest_f=2)
    assert best.reason.tolist() == [Reason.LOWER_BOUND, "", Reason.UPPER_BOUND]
    assert "F = 2" in best.note[2]


def test_the_search_stays_on_its_hill_when_the_next_node_is_on_another():
    def npv(f):  # a narrow peak just past a node, on a slope that rises for ever
        return np.exp(-(((f - 1.17) / 0.05) ** 2)) + f / 100

    fine = np.linspace(1.1, 1.3, 20_001)
    best = fishery.maximise_npv(npv, highest_f=5)
    assert float(best) == pytest.approx(fine[npv(fine).argmax()], abs=2e-5)


@pytest.mark.parametrize(
    ("free_years", "expected"),
    [(None, [2, 0, 0.3, 0.9]), (9, [2, 0, 0.3, 0.9]), (2, [2, 0, 0.6, 0.6]), (0, [0.8] * 4)],
)
def test_the_best_path_keeps_its_bounds_and_shares_its_later_years(free_years, expected):
    def npv(path):
        assert path.min() >= 0 and path.max() <= 2
        return 1e9 - 1e9 * ((path - [3, -1, 0.3, 0.9]) ** 2).sum(axis=-1)

    path = best_f_path(npv, years=4, highest_f=2, free_years=free_years)
    np.testing.assert_allclose(path, expected, atol=1e-6)


@pytest.mark.parametrize("bad", [{"years": 0}, {"highest_f": 0}, {"free_years": -1}])
def test_the_best_path_names_a_bad_argument(bad):
    with pytest.raises(InputError, match=next(iter(bad))):
        best_f_path(np.sum, **{"years": 3, "highest_f": 1} | bad)


def test_the_best_path_starts_on_the_higher_of_two_hills():
    def npv(path):
        return sum(h * np.exp(-((path - at) ** 2).sum(-1)) for h, at in ((1, 0.3), (2, [4, 3, 3])))

    path = best_f_path(npv, years=3, highest_f=5)
    np.testing.assert_allclose(path, [4, 3, 3], atol=1e-5)


def test_the_proxy_halves_a_known_stock_or_says_why_not():
    unfished, decay = np.array([0.8, 0.8, 0]), np.array([2, 0.1, 2])

    def policy(f):
        ssb = (unfished * np.exp(-decay * f))[..., None]
        return fishery.Projection(ssb, ssb, ssb, ssb, ssb)

    proxy = fishery.f_half_unfished(policy, highest_f=5)
    assert proxy.f[0] == pytest.approx(np.log(2) / 2)
    assert proxy.reason.tolist() == ["", Reason.NOT_HALVED, Reason.DIES_OUT]


def test_money_may_be_small_or_nil_but_a_cost_is_never_negative():
    path = fishery.Projection(*[np.array([0.25])] * 5)
    assert fishery.profit(path, cost=0, reference_biomass=0.5) == 0.25
    with pytest.raises(InputError, match="cost"):
        fishery.profit(path, cost=-1)
    with pytest.raises(InputError, match="discount_rate"):
        fishery.net_present_value([1], discount_rate=-1)
