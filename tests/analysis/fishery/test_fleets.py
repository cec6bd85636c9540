"""Fleets and two sexes, against a cohort followed by hand and against the one-fleet engine."""

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery import Fishery, Fleet, Reason, search
from analysis.fishery.example import example_curve, example_stock

FEMALES = example_stock().replace(m_before_spawning=0.3, f_before_spawning=0.6, price=2)
MALES = FEMALES.replace(natural_mortality=0.3, catch_weight=0.7 * FEMALES.catch_weight)
AGES, CURVE = FEMALES.ages, example_curve()
TRAWL = Fleet(
    "trawl",
    selectivity=[fishery.logistic(AGES, midpoint=m, scale=0.6) for m in (2, 3)],
    retention=np.linspace(0.3, 1, 15),
    discard_survival=0.4,
    discard_weight=0.2,
    relative_f=0.7,
)
LINE = Fleet("line", selectivity=AGES > 5, catch_weight=AGES / 2, price=5, relative_f=0.3)
SHRIMP = Fleet("shrimp", selectivity=0.6**AGES, retention=0.1, relative_f=0.2, fixed=True)
MIXED = Fishery(FEMALES, [TRAWL, LINE, SHRIMP], males=MALES, female_share=0.6)
GRID = np.linspace(0, 1, 4001)


def by_hand(f):
    """Per recruit to MIXED: SSB, and each fleet's landings, dead discards and revenue."""
    ssb, taken = 0, np.zeros((3, 3))
    for sex, (fish, alive) in enumerate([(FEMALES, 0.6), (MALES, 0.4)]):
        for a in np.arange(300).clip(max=14):
            w, kept = fish.catch_weight[a], TRAWL.retention[a]
            trawl, line = 0.7 * f * TRAWL.selectivity[sex, a], 0.3 * f * (a > 4)
            shrimp = 0.2 * 0.6 ** (a + 1)
            landed = np.array([trawl * kept, line, shrimp * 0.1])
            lost = np.array([trawl * (1 - kept) * 0.6, 0, shrimp * 0.9])
            m, dead = fish.natural_mortality[a], landed.sum() + lost.sum()
            eggs = (sex == 0) * fish.maturity[a] * fish.stock_weight[a]
            ssb += alive * np.exp(-0.3 * m - 0.6 * dead) * eggs
            weight = landed * [w, (a + 1) / 2, w]
            time = alive * (1 - np.exp(-m - dead)) / (m + dead)
            taken += time * np.array([weight, lost * [0.2, 0, w], weight * [2, 5, 2]])
            alive *= np.exp(-m - dead)
    return ssb, *taken


@pytest.mark.parametrize("maximise", ["landings", "dead-catch"])
def test_a_fishery_matches_a_cohort_followed_by_hand(maximise):
    ssb, landings, discards, revenue = by_hand(0.25)
    yields = landings + discards * (maximise == "dead-catch")
    expected = {
        "ssb": ssb,
        "spr": ssb / (0.6 * fishery.per_recruit(FEMALES, 0).ssb),
        "yield": yields[:2].sum(),
        "landings": landings.sum(),
        "discards": discards.sum(),
        "revenue": revenue.sum(),
    } | dict(zip(["yield_trawl", "yield_line", "yield_shrimp"], yields, strict=True))
    state = fishery.equilibrium(MIXED.replace(maximise=maximise), None, 0.25).to_frame()
    assert state.loc[0, list(expected)].to_dict() == pytest.approx(expected, rel=1e-12)


def test_every_recruit_is_caught_or_dies_naturally():
    same = MIXED.replace(males=FEMALES)
    life = fishery.per_recruit(same, 0.4)
    natural = 0.2 * sum(s * x.fish_time.sum() for s, x in zip((0.6, 0.4), life.lives, strict=True))
    assert life.catch.sum() + natural == pytest.approx(1)
    assert life.numbers[0] == life.survivorship[0] == pytest.approx(1)


def test_one_fleet_and_one_sex_give_exactly_the_stock():
    stock = FEMALES.replace(landed_fraction=np.linspace(0, 1, 15), discard_weight=0.3)
    one = Fishery.of(stock)
    pd.testing.assert_frame_equal(
        one.as_stock().to_frame()[stock.to_frame().columns], stock.to_frame(), check_exact=True
    )
    plain, ours = (fishery.reference_points(x, CURVE, cost_per_f=900) for x in (stock, one))
    pd.testing.assert_frame_equal(ours[plain.columns], plain, rtol=1e-11)
    np.testing.assert_array_equal(ours["yield_fleet"], ours["yield"])


def test_an_age_that_no_fleet_catches_keeps_a_sensible_weight():
    stock = Fishery(FEMALES, [LINE, LINE.replace(name="net", catch_weight=1.5)]).as_stock()
    assert (stock.selectivity[0], stock.catch_weight[0]) == (0, 1)


def test_the_fleets_of_one_sex_add_up_to_one_stock():
    both = Fishery(FEMALES, [TRAWL.replace(selectivity=TRAWL.selectivity[0]), LINE])
    ours, plain = (
        fishery.equilibrium(x, CURVE, [0.1, 0.3]).to_frame() for x in (both, both.as_stock())
    )
    pd.testing.assert_frame_equal(ours[plain.columns], plain, rtol=1e-12)


@pytest.mark.parametrize("counted", [False, True])
@pytest.mark.parametrize("maximise", ["landings", "dead-catch"])
def test_each_point_is_where_the_curves_put_it(maximise, counted):
    stock = MIXED.replace(maximise=maximise, fleets=[TRAWL, LINE, SHRIMP.replace(counted=counted)])
    curve = fishery.recruitment_curve("ricker", stock, steepness=0.9, r0=1000)
    table = fishery.reference_points(stock, curve, cost_per_f=2000).set_index("name")
    state = fishery.equilibrium(stock, curve, GRID)
    slope = np.diff(state.yield_per_recruit)
    on_grid = {
        "Fmsy": state["yield"].argmax(),
        "Fmax": state.yield_per_recruit.argmax(),
        "Fmey": (state.revenue - 2000 * GRID).argmax(),
        "F0.1": (slope < slope[0] / 10).argmax(),
        "F30%": (state.spr < 0.3).argmax(),
        "FB40%": (state.ssb < 0.4 * table.loc["unfished", "ssb"]).argmax(),
        "Fcrash": (state.recruits == 0).argmax(),
        "Fmsy_lower": (state["yield"] > 0.95 * state["yield"].max()).argmax(),
    }
    assert table.loc[list(on_grid), "f"].tolist() == pytest.approx(
        GRID[list(on_grid.values())], abs=5e-4
    )
    unfished = table.loc["unfished", ["spr", "recruits", "yield_shrimp"]]
    assert unfished.tolist() == pytest.approx([1, 1000, 0])
    assert (
        fishery.per_recruit(stock, GRID).landed_ceiling(stock.worth())
        >= np.maximum.accumulate(state.yield_per_recruit[::-1])[::-1]
    ).all()


def test_fixed_fleets_can_leave_no_room():
    curve = fishery.recruitment_curve("beverton-holt", MIXED, steepness=0.7, r0=1000)
    heavy, ruinous = (MIXED.with_fixed_f({"shrimp": f}) for f in (1, 5))
    assert fishery.f_spr(heavy, percent=30).reason == Reason.FIXED_FLEETS_EXCEED
    assert fishery.f_for_catch_share(heavy, 0.01).reason == Reason.FIXED_FLEETS_EXCEED
    assert fishery.f_msy(heavy, curve).defined
    for point in (fishery.f_msy, fishery.f_crash):
        assert point(ruinous, curve).reason == Reason.FIXED_FLEETS_COLLAPSE

    held = LINE.replace(fixed=True, counted=True)
    wasteful = Fishery(FEMALES, [Fleet("fry", selectivity=AGES == 1), held])
    assert fishery.f_max(wasteful).reason == fishery.f_01(wasteful).reason == Reason.NO_GAIN
    counted = MIXED.replace(fleets=[TRAWL, held.replace(relative_f=0.05)])
    assert fishery.f_for_yield(counted, curve, 1)[0].reason == Reason.FIXED_FLEETS_EXCEED


def test_a_fishery_on_males_alone_never_touches_the_spawners():
    stock = Fishery(FEMALES, [Fleet("pots", selectivity=[0 * AGES, AGES > 2])], males=MALES)
    assert fishery.f_spr(stock, percent=90).reason == Reason.SPAWNS_FIRST
    alone = fishery.f_max(MALES.replace(selectivity=AGES > 2))
    assert float(fishery.f_msy(stock, CURVE)) == pytest.approx(float(alone))


def test_shares_move_f_and_keep_its_total():
    three = MIXED.replace(fleets=[TRAWL, LINE, LINE.replace(name="net", relative_f=1), SHRIMP])
    assert three.shares == pytest.approx({"trawl": 0.35, "line": 0.15, "net": 0.5})
    moved = three.with_shares({"net": 0.2})
    assert [x.effort for x in moved.fleets] == pytest.approx([1.12, 0.48, 0.4, 0.2])
    assert three.with_fixed_f({"net": 0.1}).shares == pytest.approx({"trawl": 0.7, "line": 0.3})


def test_mean_f_counts_the_fish_that_scaling_fleets_kill():
    scaled = MIXED.with_mean_f(2, 6)
    f = np.mean(fishery.per_recruit(scaled.without_fixed_fleets, 0.3).fishing_mortality, axis=0)
    assert f[1:6].mean() == pytest.approx(0.3)
    assert scaled.fleets[2].effort == 0.2


def test_a_batch_of_shares_and_mortalities_equals_its_draws(monkeypatch):
    monkeypatch.setattr(search, "BLOCK", 60)
    shares, factors = [0, 0.4, 1], [0.8, 1.3]
    batch = MIXED.with_shares({"line": shares}).with_mortality_times(np.c_[factors])
    assert batch.males.natural_mortality[1, 0, 0] == pytest.approx(0.39)
    singly = [
        [fishery.f_max(MIXED.with_shares({"line": s}).with_mortality_times(m)).f for s in shares]
        for m in factors
    ]
    np.testing.assert_allclose(fishery.f_max(batch).f, singly, rtol=1e-10)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: MIXED.with_shares({"trwl": 0.5}), "Did you mean 'trawl'"),
        (lambda: MIXED.with_shares({"trawl": 0.8, "line": 0.4}), "add up to 1.2"),
        (lambda: MIXED.with_shares({"trawl": 0.3, "line": 0.4}), "0.7, and no other fleet"),
        (lambda: MIXED.with_shares({"trawl": 30}), "at most 1"),
        (lambda: MIXED.with_shares({"shrimp": 0.1}), "held at a fixed F"),
        (lambda: MIXED.with_fixed_f({"trawl": 0.1, "line": 0.1}), "No fleet that scales"),
        (lambda: MIXED.replace(fleets=[LINE, LINE]), "Two fleets are called 'line'"),
        (lambda: MIXED.replace(fleets=[]), "one Fleet or more"),
        (lambda: MIXED.replace(maximise="catch"), "dead-catch"),
        (lambda: MIXED.replace(female_share=1), "below 1"),
        (lambda: MIXED.replace(males=MALES.replace(plus_group=False)), "same plus_group"),
        (lambda: MIXED.replace(males=None), "trawl .* 15 ages and one sex"),
        (lambda: MIXED.with_shares({"line": [0, 1]}).with_mortality_times([1, 2, 3]), "draws"),
        (lambda: LINE.replace(retention=2), "retention of the fleet line must be at most 1"),
        (lambda: LINE.replace(selectivity=None), "selectivity of the fleet line"),
        (lambda: LINE.replace(name=""), "cannot be called"),
        (MIXED.as_stock, r"two sexes and a fleet at a fixed F \(shrimp\)"),
    ],
)
def test_bad_fisheries_are_refused(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


def test_a_fishery_shows_as_a_table_with_its_names_as_text():
    stock = MIXED.replace(fleets=[TRAWL, LINE.replace(name="<b>line")])
    table = stock.to_frame().set_index(["fleet", "sex", "age"])
    assert table.loc[("trawl", "male", 3), ["selectivity", "natural_mortality"]].tolist() == [
        0.5,
        0.3,
    ]
    assert "&lt;b&gt;line" in stock._repr_html_()
    assert "<b>" not in stock._repr_html_()
    assert repr(MIXED) == "<Fishery: ages 1 to 15, two sexes, fleets trawl, line, shrimp (fixed)>"
