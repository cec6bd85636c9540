"""The answers to the anchovy chapter's exercises."""

import numpy as np

from analysis import fishery
from analysis.papers.anchovy.model import Model, model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.anchovy.scenarios import outcome
from analysis.papers.answers import Answer

#: The values of F at which the exercises try a student's function.
TRIED = np.array([0, 0.25, 0.5])


def _biology(inputs: Parameters, own: Model) -> dict[str, Answer]:
    stock = own.stock
    state = fishery.equilibrium(stock, own.curve, TRIED)
    lowest = inputs.productivity / (own.curve.a * state.ssb_per_recruit[0])
    growth = own.growth_rate(TRIED)
    no_plus_group = fishery.equilibrium(stock.replace(plus_group=False), own.curve, TRIED)
    return {
        "lowest_k": Answer(
            lowest,
            "Productivity below which the unfished stock dies out",
            slips={"The offset δ belongs in the exponent too.": lowest * np.exp(inputs.delta)},
        ),
        "steady_ssb": Answer(
            state.ssb,
            "Equilibrium SSB at F = 0, 0.25 and 0.5 (t)",
            slips={
                "The plus group is missing: age 4 keeps its survivors.": no_plus_group.ssb,
                "That is half of it. Only the proxy halves the SSB.": state.ssb / 2,
            },
            tolerance=0.004,
        ),
        "growth": Answer(
            growth,
            "Yearly growth of a sparse stock at F = 0, 0.25 and 0.5 (share)",
            slips={"That is the factor by which it multiplies. Take 1 from it.": growth + 1},
            absolute=5e-4,
        ),
    }


def _money(inputs: Parameters, own: Model) -> dict[str, Answer]:
    rates = np.arange(1, 101) / 100
    owners = model(inputs, discount_rate=rates)
    ruined = rates[owners.collapses(owners.chosen_f(owners.f_mey()))]

    solved = outcome(inputs)
    proxy = solved["f_msy"]
    near = np.nan_to_num(proxy) * np.array([1 - 1e-5, 1, 1 + 1e-5])
    revenue = fishery.equilibrium(own.stock, own.curve, near).revenue / 1e6

    shocks = fishery.recruitment_noise((1000, own.years), sd=inputs.residual_sd, seed=inputs.seed)
    floor = 0.2 * own.project(0).ssb[-1]
    low = own.project(solved["f_chosen"], deviations=shocks).ssb < floor
    return {
        "ruinous_rate": Answer(
            ruined[0] if ruined.size else np.nan,
            "Lowest discount rate at which the best constant F destroys the stock",
            slips={
                "That is the stock's own growth. A constant F ruins it sooner.": own.growth_rate()
            },
            absolute=0.004,
            note="At no rate up to 100% does the best constant F destroy this stock.",
        ),
        "cost_per_f": Answer(
            (revenue[2] - revenue[0]) / (2e-5 * proxy),
            "Cost of a unit of F that makes the proxy the most profitable rate (million €)",
            slips={
                "That is the average revenue of a unit of F, at which all profit is gone. "
                "You need that of the last unit.": revenue[1] / proxy
            },
            tolerance=0.01,
            note=solved["note_msy"],
        ),
        "risk": Answer(
            low.any(axis=1).mean(),
            "Share of futures at the best constant F in which SSB falls below 20% of unfished",
            slips={
                "That is the share of years. Count the futures that have any such year.": low.mean()
            },
            absolute=0.002,
        ),
    }


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    own = model(inputs)
    return _biology(inputs, own) | _money(inputs, own)
