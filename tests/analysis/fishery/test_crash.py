"""Fcrash, which no paper pins: by closed form, by a Leslie matrix, and by stepping through time."""

import numpy as np
import pytest

from analysis import fishery
from analysis.fishery import Reason
from analysis.fishery.example import example_stock

STOCK = example_stock().replace(m_before_spawning=0.4, f_before_spawning=0.7)
CURVES = [
    fishery.BevertonHolt(a=1200, b=900),
    fishery.Ricker(a=0.8, b=0.0003),
    fishery.Segmented(a=0.6, b=2000),
    fishery.Shepherd(a=2, b=700, c=1.8),
]


def leslie(f):
    """The matrix that ages the stock by a year, and the SSB of one fish at each age."""
    m, fishing = STOCK.natural_mortality, f * STOCK.selectivity
    survival = np.exp(-m - fishing)
    ageing = np.diag(survival[:-1], -1)
    ageing[-1, -1] = survival[-1]
    return ageing, np.exp(-0.4 * m - 0.7 * fishing) * STOCK.maturity * STOCK.stock_weight


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_at_fcrash_a_rare_stock_neither_grows_nor_shrinks(curve):
    matrix, eggs = leslie(float(fishery.f_crash(STOCK, curve)))
    matrix[0] += eggs * curve(1e-9) / 1e-9
    assert np.abs(np.linalg.eigvals(matrix)).max() == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("curve", CURVES, ids=repr)
@pytest.mark.parametrize("multiple", [0.85, 1.15])
def test_the_stock_lasts_below_fcrash_and_dies_above_it(curve, multiple):
    f = multiple * float(fishery.f_crash(STOCK, curve))
    ageing, eggs = leslie(f)
    numbers = np.full(15, 100.0)
    for _ in range(1500):
        numbers, numbers[0] = ageing @ numbers, curve(eggs @ numbers)
    assert (numbers[0] > 1) == (multiple < 1)
    assert fishery.equilibrium(STOCK, curve, f).recruits == pytest.approx(numbers[0], abs=0.01)


@pytest.mark.parametrize(
    ("name", "compensation"),
    [("beverton-holt", lambda h: 4 * h / (1 - h)), ("ricker", lambda h: (5 * h) ** 1.25)],
)
def test_fish_that_spawn_once_crash_at_the_log_of_the_compensation_ratio(name, compensation):
    # Spawners pass through two fished ages, so SPR is exp(-1.5 F).
    stock = fishery.Stock(
        ages=[1, 2, 3],
        natural_mortality=0.3,
        selectivity=[0.5, 1, 1],
        stock_weight=2,
        catch_weight=2,
        maturity=[0, 0, 1],
        plus_group=False,
    )
    h = np.array([0.21, 0.5, 0.99])
    curve = fishery.recruitment_curve(name, stock, steepness=h, r0=77)
    np.testing.assert_allclose(fishery.f_crash(stock, curve).f, np.log(compensation(h)) / 1.5)


def test_a_refuge_saves_the_stock_only_if_it_is_large_enough():
    stock = STOCK.replace(selectivity=STOCK.ages > 4)
    safe = (np.exp(-0.2 * (np.arange(4) + 0.4)) * (STOCK.maturity * STOCK.stock_weight)[:4]).sum()
    point = fishery.f_crash(stock, fishery.Ricker(a=np.array([0.99, 1.01]) / safe, b=1))
    assert point.reason.tolist() == ["", Reason.SPAWNS_FIRST]


@pytest.mark.parametrize("curve", [fishery.Cushing(a=9, b=0.5), fishery.BevertonHolt(a=9, b=0)])
def test_a_curve_that_is_vertical_at_the_origin_never_crashes(curve):
    assert fishery.f_crash(STOCK, curve).reason == Reason.NEVER_CRASHES


def test_the_whole_unfished_ssb_needs_an_f_of_zero_even_if_none_of_it_is_fished():
    unfished_spawners = STOCK.replace(selectivity=STOCK.ages > 9, maturity=STOCK.ages < 9)
    for stock in (STOCK, unfished_spawners):
        assert float(fishery.f_spr(stock, percent=100)) == pytest.approx(0, abs=1e-12)


def test_a_stock_that_cannot_persist_has_no_fcrash_rather_than_zero():
    phi0 = fishery.per_recruit(STOCK, 0).ssb
    point = fishery.f_crash(STOCK, fishery.Ricker(a=np.array([0.99, 1.01]) / phi0, b=1))
    assert point.reason.tolist() == [Reason.COLLAPSED, ""]
    assert 0 < point.f[1] < 0.01


@pytest.mark.parametrize("curve", CURVES, ids=repr)
def test_the_table_reports_that_f_with_nothing_left(curve):
    row = fishery.reference_points(STOCK, curve).set_index("name").loc["Fcrash"]
    assert row["f"] == float(fishery.f_crash(STOCK, curve))
    assert row["ssb_per_recruit"] == pytest.approx(1e-9 / curve(1e-9))
    assert row[["ssb", "recruits", "yield", "note"]].tolist() == [0, 0, 0, ""]
