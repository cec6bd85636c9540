"""Each cause that the swordfish chapter names, taken away to see whether its effect goes."""

import numpy as np
import pytest

from analysis import fishery
from analysis.papers import swordfish
from fishbook.display import ledger

PAPER = swordfish.Parameters()
STOCK = swordfish.stock(PAPER)
CURVE = swordfish.curve(PAPER)
POINTS = swordfish.reference_points(PAPER)
PRINTED = ledger.published("swordfish")
VERDICTS = {row["id"]: row["verdict"] for row in ledger.rows("swordfish")}
ROWS = [f"F{percent}%" for percent in swordfish.PERCENTAGES] + swordfish.NAMED

LONGLINE = fishery.logistic(STOCK.ages, midpoint=12, scale=2.5)
DRIFTNET = np.exp(-(((STOCK.ages - 8) / 5) ** 2))
CATCH_NUMBERS = [[60, 40], [160, 40], [90, 10]]
CATCH_SHARE = (0.4 + 0.2 + 0.1) / 3


def share_taken(fleet, other, weight=CATCH_SHARE):
    blend = weight * fleet + (1 - weight) * other
    caught = fishery.per_recruit(STOCK.replace(selectivity=blend), 0.2).catch
    return caught @ (weight * fleet / blend) / caught.sum()


def test_catch_shares_are_not_shares_of_f():
    blend = CATCH_SHARE * DRIFTNET + (1 - CATCH_SHARE) * LONGLINE
    assert fishery.combine_fleets([LONGLINE, DRIFTNET], CATCH_NUMBERS) == pytest.approx(blend)
    assert share_taken(DRIFTNET, LONGLINE) == pytest.approx(0.47, abs=0.005)


def test_the_driftnet_is_overcounted_because_it_fishes_where_the_fish_are_many():
    among_the_old = np.exp(-(((STOCK.ages - 30) / 5) ** 2))
    assert share_taken(among_the_old, LONGLINE) < CATCH_SHARE
    assert share_taken(LONGLINE, LONGLINE) == pytest.approx(CATCH_SHARE)


def test_the_plus_group_spawns_every_quarter_and_the_printed_spr_needs_that():
    quarter = np.arange(1, 101)
    row = np.minimum(quarter, 80) - 1
    natural = STOCK.natural_mortality[row]
    spawning = np.exp(natural - natural.cumsum()) * STOCK.maturity[row] * STOCK.stock_weight[row]
    assert spawning.sum() == pytest.approx(PRINTED["F100%.ssb_per_recruit"], abs=5e-5)
    assert spawning[quarter % 4 == 0].sum() / spawning.sum() == pytest.approx(0.990, abs=5e-4)


def test_a_step_back_from_msy_buys_spawners_for_almost_no_yield():
    back = fishery.equilibrium(STOCK, CURVE, 0.8 * POINTS["f"]["Fmsy"])
    assert back.landings > 0.99 * POINTS["yield"]["Fmsy"]
    assert back.ssb > 1.2 * POINTS["ssb"]["Fmsy"]


def test_f_msy_follows_the_assumed_steepness_and_meets_fmax_at_1():
    low, high = (swordfish.reference_points(PAPER.replace(steepness=h))["f"] for h in (0.6, 1))
    assert high["Fmsy"] > 2 * low["Fmsy"]
    assert high["Fmsy"] == pytest.approx(high["Fmax"])
    assert low[["F0.1", "Fmax"]].tolist() == pytest.approx(high[["F0.1", "Fmax"]].tolist())


@pytest.mark.parametrize("past_f", [0.03, 0.3])
def test_f_med_hands_back_the_f_of_the_past(past_f):
    rng = np.random.default_rng(1)
    survival = np.exp(-STOCK.natural_mortality - past_f * STOCK.selectivity)
    alive = np.cumprod([1, *survival[:-1]])
    by_year_of_life = (alive * STOCK.maturity * STOCK.stock_weight).reshape(-1, 4).sum(axis=1)
    recruits = [PAPER.r0] * by_year_of_life.size
    spawners = []
    for _ in range(400):
        spawners.append(by_year_of_life @ recruits[::-1][: by_year_of_life.size])
        recruits.append(float(CURVE(spawners[-1])) * rng.lognormal(0, 0.25))
    found = fishery.f_med(STOCK, ssb=spawners[-300:], recruits=recruits[-300:])
    assert float(found) == pytest.approx(past_f, rel=0.2)


def test_a_b0_that_is_too_small_makes_the_stock_look_resilient():
    agreed = swordfish.consistent(PAPER)
    assert PAPER.b0 / agreed.b0 == pytest.approx(0.5, abs=0.02)
    rates = swordfish.reference_points(agreed)["f"]
    assert rates["Fmsy"] < 0.9 * POINTS["f"]["Fmsy"]
    assert rates["Fcrash"] < 0.6 * POINTS["f"]["Fcrash"]


def test_the_authors_f01_needs_both_a_backward_step_and_a_coarse_first_slope():
    step = swordfish.GRID_STEP
    grid = np.arange(1200) * step
    slopes = np.diff(fishery.per_recruit(STOCK, grid).landings) / step
    exact_first_slope = fishery.per_recruit(STOCK, 1e-9).landings / 1e-9
    theirs = fishery.f_at_ssb_per_recruit(STOCK, PRINTED["F0.1.ssb_per_recruit"])
    assert float(theirs) == pytest.approx(0.0967, abs=1e-6)
    assert grid[1:][slopes < slopes[0] / 10][0] == pytest.approx(0.0967)
    assert grid[:-1][slopes < slopes[0] / 10][0] == pytest.approx(0.0966)
    assert grid[1:][slopes < exact_first_slope / 10][0] == pytest.approx(0.0966)


@pytest.mark.parametrize("name", ROWS)
def test_printed_numbers_alone_give_each_total_and_ratio_so_none_is_evidence(name):
    def cell(column, row=name):
        return PRINTED[f"{row}.{column}"]

    recruits = 711.113 - PRINTED["beta"] / cell("ssb_per_recruit")
    worked_out = {  # each with the unit of its last printed digit
        "recruits": (recruits, 0.1),
        "ssb": (recruits * cell("ssb_per_recruit"), 0.1),
        "yield": (recruits * cell("yield_per_recruit"), 0.1),
        "f_to_m": (cell("f") / swordfish.ADULT_M, 0.1),
        "f_to_fmsy": (cell("f") / cell("f", "Fmsy"), 0.1),
        "percent_ypr": (100 * cell("yield_per_recruit") / cell("yield_per_recruit", "Fmax"), 1),
        "percent_spr": (100 * cell("ssb_per_recruit") / cell("ssb_per_recruit", "F100%"), 1),
        "b_to_bmsy": (cell("ssb") / cell("ssb", "Fmsy"), 0.01),
        "r_to_rmsy": (cell("recruits") / cell("recruits", "Fmsy"), 0.01),
        "yield_to_msy": (cell("yield") / cell("yield", "Fmsy"), 0.01),
    }
    for column, (value, unit) in worked_out.items():
        assert value == pytest.approx(cell(column), abs=unit), column
        assert VERDICTS[f"{name}.{column}"] not in ledger.EVIDENCE


def test_the_evidence_that_remains_is_the_rates():
    assert PRINTED["beta"] == pytest.approx(41_487.4 * (1 - 0.9) / (5 * 0.9 - 1), abs=0.001)
    evidence = {name for name, verdict in VERDICTS.items() if verdict in ledger.EVIDENCE}
    assert evidence == {f"{name}.f" for name in ROWS if name != "F100%"} | {"text.Fcrash.f"}


def msy(stock, curve):
    return fishery.equilibrium(stock, curve, fishery.f_msy(stock, curve).f).landings


def test_sparing_the_young_pays_because_they_grow():
    spared = STOCK.selectivity * (STOCK.ages > 8)
    assert msy(STOCK.replace(selectivity=spared), CURVE) > 1.05 * msy(STOCK, CURVE)

    def most_without_growth(selectivity):
        stunted = STOCK.replace(catch_weight=50, selectivity=selectivity)
        return fishery.equilibrium(stunted, CURVE, np.geomspace(0.01, 100, 200)).landings.max()

    assert most_without_growth(spared) < 1.05 * most_without_growth(STOCK.selectivity)


def test_spared_fish_prevent_collapse_because_they_spawn_first():
    spared = STOCK.replace(selectivity=STOCK.selectivity * (STOCK.ages > 8))
    assert fishery.f_crash(spared, CURVE).reason == fishery.Reason.SPAWNS_FIRST
    maturing_late = spared.replace(maturity=STOCK.maturity * (STOCK.ages > 9))
    assert fishery.f_crash(maturing_late, CURVE).defined


def test_f40_is_the_safest_bet_only_for_the_range_of_steepness_that_we_fear():
    def safest(steepness):
        curves = fishery.recruitment_curve("beverton-holt", STOCK, steepness=steepness, r0=1)
        proxies = POINTS["f"][["F20%", "F30%", "F40%", "F50%"]]
        landed = fishery.equilibrium(STOCK, curves, proxies.to_numpy()[:, np.newaxis]).landings
        return proxies.index[(landed / msy(STOCK, curves)).min(axis=1).argmax()]

    assert safest(np.linspace(0.5, 0.95, 10)) == "F40%"
    assert safest(np.linspace(0.75, 0.95, 10)) == "F30%"
