"""The answers to the anchovy chapter's exercises."""

import numpy as np

from analysis import fishery
from analysis.papers.anchovy.model import Model, model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.anchovy.scenarios import outcome
from analysis.papers.answers import Answer

#: The values of F at which the exercises try a student's function.
TRIED = np.array([0, 0.25, 0.5])
#: The discount rates that exercise 4 tries: 0.01, 0.02 and so on up to 1.
RATES_TRIED = np.arange(1, 101) / 100
#: Exercise 5 measures the slope of revenue from this share of F below the proxy to as much above.
SLOPE_STEP = 1e-5
#: Exercise 6 runs this many futures,
FUTURES = 1000
#: and counts those in which SSB falls below this share of the unfished SSB.
LOW_SHARE = 0.2
MILLION = 1e6


def _lowest_k(inputs: Parameters, own: Model) -> Answer:
    """Exercise 1. The stock dies out if even an uncrowded recruit leaves less than one recruit."""
    ssb_per_recruit = fishery.equilibrium(own.stock, own.curve, TRIED).ssb_per_recruit
    unfished_ssb_per_recruit = ssb_per_recruit[0]  # the first F tried is zero
    recruits_per_recruit = own.curve.a * unfished_ssb_per_recruit
    lowest = inputs.productivity / recruits_per_recruit
    return Answer(
        lowest,
        "Productivity below which the unfished stock dies out",
        slips={"The offset δ belongs in the exponent too.": lowest * np.exp(inputs.delta)},
    )


def _steady_ssb(own: Model) -> Answer:
    """Exercise 2."""
    ssb = fishery.equilibrium(own.stock, own.curve, TRIED).ssb
    no_plus_group = fishery.equilibrium(own.stock.replace(plus_group=False), own.curve, TRIED)
    return Answer(
        ssb,
        "Equilibrium SSB at F = 0, 0.25 and 0.5 (t)",
        slips={
            "The plus group is missing: age 4 keeps its survivors.": no_plus_group.ssb,
            "That is half of it. Only the proxy halves the SSB.": ssb / 2,
        },
        tolerance=0.004,
    )


def _growth(own: Model) -> Answer:
    """Exercise 3."""
    growth = own.growth_rate(TRIED)
    return Answer(
        growth,
        "Yearly growth of a sparse stock at F = 0, 0.25 and 0.5 (share)",
        slips={"That is the factor by which it multiplies. Take 1 from it.": growth + 1},
        absolute=5e-4,
    )


def _ruinous_rate(inputs: Parameters, own: Model) -> Answer:
    """Exercise 4. Each discount rate is one owner, who fishes at her own best F."""
    owners = model(inputs, discount_rate=RATES_TRIED)
    f_chosen = owners.chosen_f(owners.f_mey())
    ruinous_rates = RATES_TRIED[owners.collapses(f_chosen)]
    return Answer(
        ruinous_rates[0] if ruinous_rates.size else np.nan,
        "Lowest discount rate at which the best constant F destroys the stock",
        slips={"That is the stock's own growth. A constant F ruins it sooner.": own.growth_rate()},
        absolute=0.004,
        note="At no rate up to 100% does the best constant F destroy this stock.",
    )


def _cost_per_f(inputs: Parameters, own: Model) -> Answer:
    """Exercise 5. Profit is greatest where the last unit of F earns just what it costs."""
    solved = outcome(inputs)
    f_proxy = solved["f_msy"]
    near_proxy = np.nan_to_num(f_proxy) * np.array([1 - SLOPE_STEP, 1, 1 + SLOPE_STEP])
    revenue = fishery.equilibrium(own.stock, own.curve, near_proxy).revenue / MILLION
    just_below, at_proxy, just_above = revenue
    slope = (just_above - just_below) / (2 * SLOPE_STEP * f_proxy)
    return Answer(
        slope,
        "Cost of a unit of F that makes the proxy the most profitable rate (million €)",
        slips={
            "That is the average revenue of a unit of F, at which all profit is gone. "
            "You need that of the last unit.": at_proxy / f_proxy
        },
        tolerance=0.01,
        note=solved["note_msy"],
    )


def _risk(inputs: Parameters, own: Model) -> Answer:
    """Exercise 6."""
    shocks = fishery.recruitment_noise(
        (FUTURES, own.years), sd=inputs.residual_sd, seed=inputs.seed
    )
    unfished_ssb = own.project(0).ssb[-1]
    futures = own.project(outcome(inputs)["f_chosen"], deviations=shocks)
    is_low = futures.ssb < LOW_SHARE * unfished_ssb  # a row a future, and a column a year
    return Answer(
        is_low.any(axis=1).mean(),
        "Share of futures at the best constant F in which SSB falls below 20% of unfished",
        slips={
            "That is the share of years. Count the futures that have any such year.": is_low.mean()
        },
        absolute=0.002,
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    own = model(inputs)
    return {
        "lowest_k": _lowest_k(inputs, own),
        "steady_ssb": _steady_ssb(own),
        "growth": _growth(own),
        "ruinous_rate": _ruinous_rate(inputs, own),
        "cost_per_f": _cost_per_f(inputs, own),
        "risk": _risk(inputs, own),
    }
