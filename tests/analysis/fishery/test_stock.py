"""Stocks, cohorts and curves: input checks, and the sums against a slow and obvious version."""

import numpy as np
import pytest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery import cohort
from analysis.fishery.example import example_stock

STOCK = example_stock()


@pytest.mark.parametrize("plus_group", [False, 1, 2, True])
@pytest.mark.parametrize("step", [1, 0.25])
def test_per_recruit_matches_a_cohort_followed_by_hand(plus_group, step):
    stock = STOCK.replace(
        plus_group=plus_group,
        time_step=step,
        m_before_spawning=0.3,
        f_before_spawning=0.6,
        stock_weight=STOCK.stock_weight * 0.7,
        landed_fraction=np.linspace(0.2, 1, 15),
        discard_weight=0.3,
    )
    alive, totals = 1.0, np.zeros(4)
    for i in range(2000 if plus_group is True else 14 + max(plus_group, 1)):
        a = min(i, 14)
        f, m, kept = 0.3 * stock.selectivity[a] * step, 0.2 * step, stock.landed_fraction[a]
        caught = alive * f / (f + m) * (1 - np.exp(-f - m))
        eggs = alive * np.exp(-0.3 * m - 0.6 * f) * stock.maturity[a] * stock.stock_weight[a]
        totals += [caught * kept * stock.catch_weight[a], caught * (1 - kept) * 0.3, eggs, alive]
        alive *= np.exp(-f - m)
    life = fishery.per_recruit(stock, 0.3)
    ours = [life.landings, life.discards, life.ssb, life.numbers.sum()]
    np.testing.assert_allclose(ours, totals, rtol=1e-12)

    near = fishery.per_recruit(stock, [0.3 - 1e-6, 0.3 + 1e-6])
    slopes = [life.landed_slope(stock.schedule.landed_weight), life.ssb_slope]
    np.testing.assert_allclose(slopes, np.diff([near.landings, near.ssb])[:, 0] / 2e-6, rtol=1e-6)


@pytest.mark.parametrize("plus_group", [False, 4, True])
@pytest.mark.parametrize("step", [1, 1 / 12])
@pytest.mark.parametrize("lowest_m", [0.001, 0.7])  # either side of counting deaths by subtraction
def test_the_fast_sums_match_the_plain_equations(plus_group, step, lowest_m):
    shares = [
        "selectivity",
        "maturity",
        "landed_fraction",
        "m_before_spawning",
        "f_before_spawning",
    ]
    rng = np.random.default_rng(1)
    stock = STOCK.replace(
        **{name: rng.uniform(0, 1, (5, 15)) for name in [*shares, "catch_weight"]},
        natural_mortality=lowest_m * rng.uniform(1, 2, (5, 15)),
        plus_group=plus_group,
        time_step=step,
    )
    for f in (0, 1e-9, 0.3, 8):
        life = fishery.per_recruit(stock, f)
        np.testing.assert_allclose(life.numbers, cohort.numbers_per_recruit(stock, f), rtol=1e-11)
        np.testing.assert_allclose(life.landings, cohort.yield_per_recruit(stock, f), rtol=1e-11)
        np.testing.assert_allclose(life.ssb, cohort.ssb_per_recruit(stock, f), rtol=1e-11)
    life, around = fishery.per_recruit(stock, 0.3), (0.3 + 1e-5, 0.3 - 1e-5)
    for slope, plain in (
        (life.landed_slope(stock.worth()), cohort.yield_per_recruit),
        (life.ssb_slope, cohort.ssb_per_recruit),
    ):
        above, below = (plain(stock, f) for f in around)
        np.testing.assert_allclose(slope, (above - below) / 2e-5, rtol=1e-6)


def test_equilibrium_totals_are_recruits_times_one_life():
    stock, curve = STOCK.replace(landed_fraction=0.75, price=3), fishery.Ricker(a=2, b=1e-3)
    state = fishery.equilibrium(stock, curve, 0.3)
    numbers = state.recruits * cohort.numbers_per_recruit(stock, 0.3)
    catch = numbers * fishery.baranov(0.3 * stock.selectivity, 0.2)
    weight = catch @ stock.catch_weight
    ours = [state.abundance, state.catch_numbers, state.landings, state.discards, state.revenue]
    np.testing.assert_allclose(
        ours, [numbers.sum(), catch.sum(), *weight * np.r_[0.75, 0.25, 2.25]]
    )
    assert state.recruits == pytest.approx(curve(state.ssb))


def test_stock_weight_is_for_spawners_and_catch_weight_for_yield():
    base = fishery.per_recruit(STOCK, 0.2)
    fat = fishery.per_recruit(STOCK.replace(stock_weight=2 * STOCK.stock_weight), 0.2)
    assert (fat.ssb, fat.landings) == (2 * base.ssb, base.landings)
    fat = fishery.per_recruit(STOCK.replace(catch_weight=2 * STOCK.catch_weight), 0.2)
    assert (fat.ssb, fat.landings) == (base.ssb, 2 * base.landings)


@pytest.mark.parametrize("column", fishery.stock.COLUMNS)
@pytest.mark.parametrize("age", [1, 15])
def test_a_missing_value_is_an_error_even_in_the_plus_group(column, age):
    with pytest.raises(InputError, match=f"{column} .* missing at age {age}\\."):
        STOCK.replace(**{column: np.where(STOCK.ages == age, np.nan, 0.5)})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"natural_mortality": -0.1}, "at least 0, but is -0.1"),
        ({"natural_mortality": 0}, "never die"),
        ({"natural_mortality": [0.1, 0.2]}, "2 values for 15 ages"),
        ({"maturity": 50}, "at most 1"),
        ({"landed_fraction": 1.5}, "at most 1"),
        ({"m_before_spawning": 1.5}, "at most 1"),
        ({"f_before_spawning": 1.5}, "at most 1"),
        ({"selectivity": 0}, "zero at every age"),
        ({"ages": [*range(1, 15), 16]}, "16 follows 14"),
        ({"plus_group": 2.5}, "plus_group"),
        ({"time_step": 0}, "time_step"),
        ({"natural_mortality": np.ones((3, 1)), "maturity": np.ones((2, 1))}, "numbers of draws"),
    ],
)
def test_bad_stocks_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        STOCK.replace(**change)


def test_a_stock_is_not_changed_through_the_array_it_was_made_from():
    mortality = np.full(15, 0.2)
    stock = STOCK.replace(natural_mortality=mortality)
    mortality[:] = 9
    assert stock.natural_mortality.max() == 0.2


def test_zero_natural_mortality_is_allowed_without_a_plus_group():
    stock = STOCK.replace(natural_mortality=0, plus_group=False, selectivity=1, catch_weight=1)
    np.testing.assert_allclose(fishery.per_recruit(stock, [0, 0.1]).landings, [0, 1 - np.exp(-1.5)])
    assert float(fishery.f_01(stock)) == pytest.approx(np.log(10) / 15)


def test_mean_f_rescales_selectivity():
    assert STOCK.with_mean_f(2, 6).selectivity[1:6].mean() == pytest.approx(1)
    with pytest.raises(InputError, match="1-15"):
        STOCK.with_mean_f(2, 60)


def test_fleets_are_weighted_within_a_year_and_years_count_equally():
    combined = fishery.combine_fleets([[1, 0], [0, 1]], [[900, 100], [1, 1]])
    np.testing.assert_allclose(combined, [0.7, 0.3])


TRUE_CURVES = [
    fishery.BevertonHolt(a=1000, b=300),
    fishery.Ricker(a=5, b=0.002),
    fishery.Segmented(a=3, b=420),
    fishery.Shepherd(a=4, b=500, c=2.5),
    fishery.Cushing(a=20, b=0.6),
]


@pytest.mark.parametrize("curve", TRUE_CURVES, ids=repr)
@pytest.mark.parametrize("unit", [1, 1e9])
def test_each_fit_recovers_its_curve_in_any_unit(curve, unit):
    ssb = np.linspace(50, 1500, 25)
    fit = fishery.fit_recruitment(curve.name, ssb=ssb * unit, recruits=curve(ssb))
    np.testing.assert_allclose(fit.curve(ssb * unit), curve(ssb), rtol=1e-7)


@pytest.mark.parametrize("curve", TRUE_CURVES, ids=repr)
def test_each_fit_is_a_least_squares_minimum(curve):
    rng = np.random.default_rng(1)
    ssb = rng.uniform(50, 1500, 40)
    recruits = curve(ssb) * rng.lognormal(0, 0.3, 40)
    best = fishery.fit_recruitment(curve.name, ssb=ssb, recruits=recruits).curve
    rivals = {k: v * rng.uniform(0.8, 1.2, (2000, 1)) for k, v in best.parameters.items()}
    misfit = np.log(recruits / type(curve)(**rivals)(ssb)) ** 2
    assert misfit.sum(axis=1).min() >= (np.log(recruits / best(ssb)) ** 2).sum()


@pytest.mark.parametrize("name", ["beverton-holt", "ricker", "shepherd", "cushing"])
def test_a_series_without_density_dependence_has_no_fit(name):
    ssb = np.arange(1.0, 11)
    with pytest.raises(UndefinedError, match="no best fit"):
        fishery.fit_recruitment(name, ssb=ssb, recruits=ssb**1.2)


@pytest.mark.parametrize("curve", TRUE_CURVES, ids=repr)
def test_equilibrium_recruits_replace_themselves(curve):
    phi = np.array([0.5, 2, 30])
    recruits = curve.equilibrium_recruits(phi)
    np.testing.assert_allclose(curve(recruits * phi), recruits)
    assert recruits.all()


def test_length_weight_fit_on_real_lionfish(shared):
    fish = np.loadtxt(shared / "files/lionfish/length_weight_mexico.csv", delimiter=",", skiprows=1)
    assert fishery.fit_length_weight(*fish.T) == pytest.approx((3.2056e-6, 3.2347), rel=2e-5)
