"""Reference points: the awkward cases one by one, then properties of seeded random stocks."""

import numpy as np
import pytest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery import cohort, search
from analysis.fishery.example import example_curve, example_stock

STOCK, CURVE = example_stock(), example_curve()
PHI0 = float(fishery.per_recruit(STOCK, 0).ssb)


def undefined(solution, reason):
    with pytest.raises(UndefinedError, match=reason):
        float(solution)


def test_a_curve_that_never_peaks_has_no_fmax():
    undefined(fishery.f_max(STOCK.replace(catch_weight=1)), "never peaks")


def test_a_very_high_fmax_is_found():
    stock = STOCK.replace(selectivity=np.where(STOCK.ages < 8, 1e-7, 1))
    f = float(fishery.f_max(stock))
    assert f > 100
    assert fishery.per_recruit(stock, [f / 1.1, f, f * 1.1]).landings.argmax() == 1


def test_some_curves_have_no_crash():
    undefined(fishery.f_crash(STOCK, fishery.Cushing(a=10, b=0.5)), "no F collapses")
    refuge = STOCK.replace(selectivity=STOCK.ages > 8)
    undefined(fishery.f_crash(refuge, CURVE), "before fishing can reach")
    undefined(fishery.f_spr(refuge, percent=30), "before fishing can reach")


def test_steepness_of_one_makes_fmsy_fmax():
    curve = fishery.recruitment_curve("beverton-holt", STOCK, steepness=1, r0=1000)
    assert float(fishery.f_msy(STOCK, curve)) == pytest.approx(float(fishery.f_max(STOCK)))
    undefined(fishery.f_crash(STOCK, curve), "no F collapses")
    undefined(fishery.f_msy(STOCK.replace(catch_weight=1), curve), "never peaks")


def test_steepness_above_one_is_for_ricker_alone():
    curve = fishery.recruitment_curve("ricker", STOCK, steepness=1.5, r0=1000)
    assert curve(0.2 * 1000 * PHI0) == pytest.approx(1500)
    with pytest.raises(InputError, match="at most 1"):
        fishery.recruitment_curve("beverton-holt", STOCK, steepness=1.5, r0=1000)


def test_fmsy_can_sit_on_the_kink():
    curve = fishery.Segmented(a=1 / (0.5 * PHI0), b=800)
    table = fishery.reference_points(STOCK, curve).set_index("name")
    kink = float(fishery.f_spr(STOCK, percent=50))
    assert table.loc[["Fmsy", "Fmsy_upper", "Fcrash"], "f"].tolist() == pytest.approx([kink] * 3)
    assert table.loc["Fmsy", "ssb"] == pytest.approx(800)
    assert "kink" in table.loc["Fmsy", "note"]
    assert table.loc["Fcrash", "ssb"] == 0
    assert "kink" in table.loc["FB40%", "note"]


@pytest.mark.parametrize(("middle_weight", "is_second"), [(2.6, False), (3.4, True)])
def test_the_higher_of_two_peaks_wins(middle_weight, is_second):
    stock = fishery.Stock(
        ages=range(5),
        natural_mortality=0.1,
        selectivity=[0.0002, 0.02, 1, 1, 1],
        catch_weight=[0.1, middle_weight, 1, 4, 5.5],
        stock_weight=1,
        maturity=1,
    )
    grid = np.geomspace(0.01, 1e5, 20_000)
    curve = fishery.per_recruit(stock, grid).landings
    peaks = grid[1:-1][(curve[1:-1] > curve[:-2]) & (curve[1:-1] > curve[2:])]
    assert len(peaks) == 2
    assert float(fishery.f_max(stock)) == pytest.approx(peaks[int(is_second)], rel=1e-3)
    plain = search.peak_on_a_grid(lambda f: cohort.yield_per_recruit(stock, f), grid[::50])
    assert float(fishery.f_max(stock)) == pytest.approx(plain, rel=1e-6)


def test_a_target_catch_has_two_f_or_none():
    f_msy = float(fishery.f_msy(STOCK, CURVE))
    low, high = map(float, fishery.f_for_yield(STOCK, CURVE, 300))
    assert low < f_msy < high
    np.testing.assert_allclose(fishery.equilibrium(STOCK, CURVE, [low, high]).landings, 300)
    for side in fishery.f_for_yield(STOCK, CURVE, 3000):
        undefined(side, "more than the stock can yield")


def test_msy_range_gives_95_percent():
    ends = [*fishery.f_msy_range(STOCK, CURVE), fishery.f_msy(STOCK, CURVE)]
    landings = fishery.equilibrium(STOCK, CURVE, [float(f) for f in ends]).landings
    np.testing.assert_allclose(landings / landings[-1], [0.95, 0.95, 1])


def test_mey_is_msy_without_costs_and_lower_with_them():
    stock, f_msy = STOCK.replace(price=2), float(fishery.f_msy(STOCK, CURVE))
    free, dear, ruinous = fishery.f_mey(stock, CURVE, cost_per_f=[0, 3000, 1e6]).f
    assert free == pytest.approx(f_msy)
    assert dear < f_msy
    assert np.isnan(ruinous)
    undefined(fishery.f_mey(stock, CURVE, cost_per_f=1e6), "costs more than it earns")


@pytest.mark.parametrize(
    ("stock", "curve"),
    [
        (STOCK, None),
        (STOCK, fishery.Ricker(a=0.5 / PHI0, b=1)),
        (STOCK.replace(maturity=0), CURVE),
        (STOCK.replace(landed_fraction=0), CURVE),
        (STOCK.replace(catch_weight=1), fishery.BevertonHolt(a=1, b=0)),
    ],
)
def test_every_missing_f_has_a_reason(stock, curve):
    table = fishery.reference_points(stock, curve)
    assert table["f"].isna().sum() >= 3
    assert (table.loc[table["f"].isna(), "note"].str.len() > 20).all()


def random_stock(rng, draws=()):
    ages = np.arange(rng.integers(2, 25))
    growth = np.cumsum(rng.uniform(0, 1, (*draws, ages.size)), axis=-1) ** rng.uniform(0.5, 3)
    return fishery.Stock(
        ages=ages,
        natural_mortality=rng.uniform(0.02, 0.8, (*draws, 1)),
        selectivity=10 ** rng.uniform(-3, 0, (*draws, ages.size)),
        stock_weight=growth,
        catch_weight=growth * rng.uniform(0.7, 1.3, ages.size),
        maturity=ages >= rng.integers(0, ages.size),
        f_before_spawning=rng.choice([0, 0.5]),
        plus_group=[True, False, 6][rng.integers(3)],
        time_step=rng.choice([1, 0.25]),
        price=1,
    )


def random_curve(rng, stock):
    slope = rng.uniform(1.2, 30, stock.shape) / fishery.per_recruit(stock, 0).ssb
    return [
        fishery.BevertonHolt(a=slope * 100, b=100),
        fishery.Ricker(a=slope, b=0.01),
        fishery.Segmented(a=slope, b=100),
        fishery.Shepherd(a=slope, b=100, c=rng.uniform(0.5, 4)),
        fishery.Cushing(a=slope, b=rng.uniform(0, 0.9)),
    ][rng.integers(5)]


@pytest.mark.parametrize("seed", range(25))
def test_properties_of_random_stocks(seed):
    rng = np.random.default_rng(seed)
    stock = random_stock(rng, (8,))
    curve = random_curve(rng, stock)
    state = fishery.equilibrium(stock, curve, np.geomspace(1e-3, 1e7, 1500)[:, None])
    assert (np.diff(state.spr, axis=0) <= 0).all()
    assert (state.to_frame() >= 0).all(axis=None), "nothing is negative, even past the crash"

    f_max = fishery.f_max(stock)
    assert (fishery.f_01(stock).f < f_max.f)[f_max.defined].all()
    for point, name in ((f_max, "yield_per_recruit"), (fishery.f_msy(stock, curve), "landings")):
        # Where there is no peak, an endless F must do at least as well as any other.
        ours = getattr(fishery.equilibrium(stock, curve, np.nan_to_num(point.f, nan=1e14)), name)
        assert (ours >= getattr(state, name).max(axis=0) * (1 - 1e-9)).all()

    scale = 10 ** rng.uniform(-6, 6)
    table = fishery.reference_points(stock, curve)
    scaled = fishery.reference_points(stock.replace(selectivity=stock.selectivity * scale), curve)
    np.testing.assert_allclose(scaled["f"] * scale, table["f"], rtol=1e-8)


@pytest.mark.parametrize("seed", range(12))
def test_the_fast_search_finds_the_peak_that_the_plain_one_does(seed):
    rng = np.random.default_rng(seed)
    stock = random_stock(rng)
    curve = random_curve(rng, stock)
    grid = np.geomspace(1e-3, 1e5, 400)

    def yield_per_recruit(f):
        return cohort.yield_per_recruit(stock, f)

    def total_yield(f):
        return curve.equilibrium_recruits(cohort.ssb_per_recruit(stock, f)) * yield_per_recruit(f)

    for fast, height in (
        (fishery.f_max(stock), yield_per_recruit),
        (fishery.f_msy(stock, curve), total_yield),
    ):
        plain = search.peak_on_a_grid(height, grid)
        if fast.defined:
            assert float(fast) == pytest.approx(plain, rel=1e-6)
        else:  # the grid's best is at its top, or is a ripple of rounding error on a plateau
            assert np.isnan(plain) or height(plain) <= height(1e14) * (1 + 1e-9)


def test_a_large_batch_is_solved_in_blocks_of_bounded_size():
    sizes = []

    def solve(unit, stock):
        sizes.append(stock.natural_mortality.size)
        return search.solved(unit)

    search.in_blocks(solve, STOCK.with_mortality_times(np.ones(9000)))
    assert max(sizes) <= search.BLOCK < sum(sizes) == 9000 * 15


@pytest.mark.parametrize("seed", range(6))
def test_a_batch_equals_its_draws_one_by_one(seed, monkeypatch):
    monkeypatch.setattr(search, "BLOCK", 40)  # so that the batch spans several blocks
    rng = np.random.default_rng(seed)
    stock = random_stock(rng, (2, 3))
    curve = random_curve(rng, stock)
    batch = fishery.reference_points(stock, curve, cost_per_f=1)
    for draw, rows in batch.groupby("draw"):
        index = np.unravel_index([draw], (2, 3))
        one = fishery.reference_points(
            *(x.draws((2, 3), index) for x in (stock, curve)), cost_per_f=1
        )
        np.testing.assert_allclose(rows[["f", "yield"]], one[["f", "yield"]], rtol=1e-9)
        assert rows["note"].tolist() == one["note"].tolist()
