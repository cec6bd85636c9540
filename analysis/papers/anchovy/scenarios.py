"""Reference points across productivity and discount rate, and our values for the ledger."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers.anchovy.calibration import PRODUCTIVITIES, RATES, ledger_id, with_ratios
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.anchovy.sensitivity import (
    DF,
    STANDARD_ERRORS,
    global_sensitivity,
    sensitivity_claims,
)
from analysis.papers.anchovy.text import claims
from analysis.papers.base import results_table
from analysis.papers.evidence import falls

__all__ = [
    "DF",
    "STANDARD_ERRORS",
    "as_fished",
    "global_sensitivity",
    "outcome",
    "printed_values",
    "proxy_and_maximum",
    "results",
    "scenario_grid",
    "table3",
]

#: The proxy is unsound if the unfished run ends further than this share from its equilibrium.
FAR_FROM_EQUILIBRIUM = 0.05
#: A run has settled once its SSB stays within this share of its last value.
SETTLED = 0.01
#: A vessel's fishing time, from the paper's survey of the fleet (Table 1).
DAYS_A_YEAR = 60
HOURS_A_DAY = 15


def scenario_grid(
    inputs: Parameters, productivities: Sequence[float], rates: Sequence[float]
) -> pd.DataFrame:
    """The two targets at each pair of productivity and discount rate.

    Parameters
    ----------
    inputs
        The other parameters.
    productivities
        Values of k, the factor on recruits per spawner.
    rates
        Discount rates, per year.

    Returns
    -------
    pandas.DataFrame
        A row for each pair: `productivity`, `discount_rate`, and the columns of `Model.outcomes`.
    """
    grid = pd.MultiIndex.from_product(
        [productivities, rates], names=["productivity", "discount_rate"]
    )
    batch = model(inputs, productivity=np.array(productivities)[:, None], discount_rate=rates)
    return batch.outcomes().set_index(grid).reset_index()


@lru_cache(maxsize=4)
def _solved(inputs: Parameters) -> pd.DataFrame:
    """The nine scenarios of Table 3, and then the inputs' own as a last row, in one batch."""
    pairs = list(product(PRODUCTIVITIES, RATES))
    pairs.append((inputs.productivity, inputs.discount_rate))
    scenarios = pd.DataFrame(pairs, columns=["productivity", "discount_rate"], dtype=float)
    batch = model(inputs, **scenarios)
    table = scenarios.join(batch.outcomes())
    f_mey = fishery.Solution(
        table["f_mey"].to_numpy(), table["note_mey"].to_numpy(), table["reason_mey"].to_numpy()
    )
    return table.assign(f_chosen=batch.chosen_f(f_mey))


def _nine_scenarios(inputs: Parameters) -> pd.DataFrame:
    """`_solved` without the row of the inputs' own scenario."""
    return _solved(inputs).iloc[:-1]


def outcome(inputs: Parameters) -> pd.Series:
    """`Model.outcomes` at the inputs' own values, and `Model.chosen_f` as `f_chosen`."""
    return _solved(inputs).iloc[-1].copy()


def table3(inputs: Parameters) -> pd.DataFrame:
    """The paper's Table 3: its three productivities at its three discount rates.

    Returns
    -------
    pandas.DataFrame
        Nine rows, with the columns of `scenario_grid`. Then `f_ratio` and `b_ratio` give F and SSB
        at MSY, as multiples of those at MEY.
    """
    return with_ratios(_nine_scenarios(inputs).drop(columns="f_chosen"))


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, at the inputs' own productivity and discount rate."""
    own = model(inputs)
    found = outcome(inputs)
    steady_ssb = fishery.equilibrium(own.stock, own.curve, 0).ssb
    last_unfished_ssb = 2 * found["b_msy"]  # the proxy leaves half of it
    if abs(last_unfished_ssb - steady_ssb) > FAR_FROM_EQUILIBRIUM * steady_ssb:
        found["note_msy"] = (
            "The unfished run ends far from its equilibrium, so the proxy is unsound."
        )

    quantities = {"f": "F (per year)", "b": "Last year's SSB (t)", "npv": "NPV (€ a year)"}
    aims = {"msy": "at the B₀/2 proxy for MSY", "mey": "at the greatest NPV"}
    rows = []
    for quantity, what in quantities.items():
        for aim, when in aims.items():
            name = f"{quantity}_{aim}"
            rows.append((name, f"{what} {when}", found[name], found[f"note_{aim}"]))
    return results_table(rows)


def proxy_and_maximum(inputs: Parameters, productivities: Sequence[float]) -> pd.DataFrame:
    """The paper's proxy for F_MSY, beside the F that truly gives the greatest equilibrium yield.

    Returns
    -------
    pandas.DataFrame
        A row for each `productivity`, with `f_proxy` and `f_greatest_yield` (per year).
        `percent_taken` is the proxy's equilibrium yield as a percentage of the greatest, and
        `note` explains any value that is missing.
    """
    batch = model(inputs, productivity=productivities)
    proxy = batch.f_msy()
    best = fishery.f_msy(batch.stock, batch.curve)

    def yield_at(target: fishery.Solution) -> Array:
        return equilibrium_or_nan(batch.stock, batch.curve, target.f).landings

    return pd.DataFrame(
        {
            "productivity": productivities,
            "f_proxy": proxy.f,
            "f_greatest_yield": best.f,
            "percent_taken": 100 * yield_at(proxy) / yield_at(best),
            "note": np.where(proxy.defined, best.note, proxy.note),
        }
    )


def as_fished(inputs: Parameters) -> pd.DataFrame:
    """Table 3 for `claims` to judge: an owner whose optimum is on a bound fishes at that bound.

    So the MEY columns hold the state at `f_chosen`, and `collapsed` says whether that F would
    destroy the stock.
    """
    table = _nine_scenarios(inputs)
    batch = model(inputs, productivity=table["productivity"], discount_rate=table["discount_rate"])
    f = table["f_chosen"].to_numpy()
    at_mey = {f"{name}_mey": value for name, value in batch.state(f).items()}
    return table.assign(**at_mey, collapsed=batch.collapses(f))


def _cost_falls(inputs: Parameters) -> float:
    """Figure 2: whether the printed cost falls with biomass, through the fixed cost at the mean."""
    printed = model(inputs.replace(reading="printed"))
    # In years with no revenue, the loss is the cost.
    biomass = inputs.mean_biomass * np.array([0.5, 1, 2])
    nothing = np.zeros(biomass.size)
    idle_years = fishery.Projection(
        numbers=nothing, ssb=nothing, biomass=biomass, landings=nothing, revenue=nothing
    )
    at_half, at_mean, at_double = -printed.profit(idle_years)
    return falls([at_half, at_mean, at_double]) * np.isclose(at_mean, printed.cost)


def _years_to_settle(inputs: Parameters) -> float:
    """Figure 4: the year, counted from 1, from which SSB stays settled at the owner's best F."""
    ssb = model(inputs).project(outcome(inputs)["f_chosen"]).ssb
    years = np.arange(1, ssb.size + 1)
    unsettled = abs(ssb - ssb[-1]) > SETTLED * ssb[-1]
    return years[unsettled].max(initial=0) + 1


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    values = {}
    table = table3(inputs).drop(columns=["reason_msy", "reason_mey"])
    for row in table.to_dict("records"):
        for column, value in row.items():
            values[ledger_id(row["productivity"], row["discount_rate"], column)] = value

    fished = as_fished(inputs)
    values |= claims(fished)
    values |= sensitivity_claims(inputs)

    by_scenario = fished.set_index(["productivity", "discount_rate"])
    poor_and_impatient = by_scenario.loc[min(PRODUCTIVITIES), max(RATES)]
    hours = DAYS_A_YEAR * HOURS_A_DAY
    return values | {
        "hours": hours,
        "hourly_cost": inputs.cost_per_vessel / hours,
        "turkish_percent": 100 * inputs.turkish_share,
        "figure2.cost_falls": _cost_falls(inputs),
        "figure5c.fewer_recruits": falls(poor_and_impatient[["recruits_msy", "recruits_mey"]]),
        "years_to_settle": _years_to_settle(inputs),
    }
