"""Reference points across productivity, discount rate and uncertain inputs."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.papers.anchovy.calibration import PRODUCTIVITIES, RATES
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.anchovy.text import claims
from analysis.papers.base import results_table
from analysis.papers.evidence import falls

#: Table 2's standard errors, and their degrees of freedom.
STANDARD_ERRORS, DF = {"alpha": 0.43, "beta": 0.22, "delta": 0.09}, 41


def scenario_grid(
    inputs: Parameters, productivities: Sequence[float], rates: Sequence[float]
) -> pd.DataFrame:
    """`Model.outcomes` for each pair of productivity and discount rate."""
    grid = pd.MultiIndex.from_product(
        [productivities, rates], names=["productivity", "discount_rate"]
    )
    batch = model(inputs, productivity=np.array(productivities)[:, None], discount_rate=rates)
    return batch.outcomes().set_index(grid).reset_index()


@lru_cache(maxsize=4)
def _solved(inputs: Parameters) -> pd.DataFrame:
    """The nine scenarios of Table 3, and then the inputs' own, in one batch."""
    pairs = [*product(PRODUCTIVITIES, RATES), (inputs.productivity, inputs.discount_rate)]
    table = pd.DataFrame(pairs, columns=["productivity", "discount_rate"], dtype=float)
    batch = model(inputs, **table)
    table = table.join(batch.outcomes())
    best = fishery.Solution(*(table[f"{name}_mey"].to_numpy() for name in ("f", "note", "reason")))
    return table.assign(f_chosen=batch.chosen_f(best))


def outcome(inputs: Parameters) -> pd.Series:
    """`Model.outcomes` at the inputs' own values, and `Model.chosen_f` as `f_chosen`."""
    return _solved(inputs).iloc[-1].copy()


def table3(inputs: Parameters) -> pd.DataFrame:
    """Table 3: the paper's three productivities at its three discount rates."""
    table = _solved(inputs).iloc[:-1].drop(columns="f_chosen")
    return table.assign(
        f_ratio=table["f_msy"] / table["f_mey"], b_ratio=table["b_msy"] / table["b_mey"]
    )


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, at the inputs' own productivity and discount rate."""
    own, row = model(inputs), outcome(inputs)
    steady = fishery.equilibrium(own.stock, own.curve, 0).ssb
    if abs(2 * row["b_msy"] - steady) > 0.05 * steady:
        row["note_msy"] = "The unfished run ends far from its equilibrium, so the proxy is unsound."
    quantities = {"f": "F (per year)", "b": "Last year's SSB (t)", "npv": "NPV (€ a year)"}
    aims = {"msy": "at the B₀/2 proxy for MSY", "mey": "at the greatest NPV"}
    return results_table(
        (f"{name}_{aim}", f"{what} {when}", row[f"{name}_{aim}"], row[f"note_{aim}"])
        for name, what in quantities.items()
        for aim, when in aims.items()
    )


def proxy_and_maximum(inputs: Parameters, productivities: Sequence[float]) -> pd.DataFrame:
    """The B0/2 proxy beside the true equilibrium maximum, and the share that the proxy takes."""
    batch = model(inputs, productivity=productivities)
    proxy, best = batch.f_msy(), fishery.f_msy(batch.stock, batch.curve)
    taken, most = (
        np.where(
            p.defined,
            fishery.equilibrium(batch.stock, batch.curve, np.nan_to_num(p.f)).landings,
            np.nan,
        )
        for p in (proxy, best)
    )
    return pd.DataFrame(
        {
            "productivity": productivities,
            "f_proxy": proxy.f,
            "f_greatest_yield": best.f,
            "percent_taken": 100 * taken / most,
            "note": np.where(proxy.defined, best.note, proxy.note),
        }
    )


def _ranges(inputs: Parameters) -> tuple[pd.Series, pd.Series]:
    """The centre and the half-width of each input that Figure S3 varies."""
    from scipy.special import stdtrit

    half = {name: stdtrit(DF, 0.975) * se for name, se in STANDARD_ERRORS.items()}
    half["beta"] = min(half["beta"], -0.9 * inputs.beta)  # a Ricker curve needs beta below zero
    half |= {name: 0.25 * getattr(inputs, name) for name in ("price", "cost_per_vessel")}
    return pd.Series({name: getattr(inputs, name) for name in half}), pd.Series(half)


def global_sensitivity(
    inputs: Parameters, *, samples: int = 500
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Figure S3: F_MSY and F_MEY as each input varies alone and as all vary, and PAWN indices.

    The Ricker coefficients range over their 95% intervals, and price and cost over ±25%. The
    indices leave out draws with no answer. A dummy input shows what noise alone scores.
    """
    from SALib.analyze import pawn
    from SALib.sample import latin

    centre, half = _ranges(inputs)
    problem = {"num_vars": 6, "names": [*half.index, "dummy"], "bounds": [[-1, 1]] * 6}
    unit = latin.sample(problem, samples, seed=inputs.seed + 1)
    offsets = pd.DataFrame(unit[:, :5] * half.to_numpy(), columns=half.index)
    alone = {name: offsets[:: samples // 100] * (half.index == name) for name in half.index}
    moved = pd.concat(alone | {"all": offsets})
    batch = model(inputs, **(moved + centre))
    sample = pd.DataFrame(
        {
            "varied": moved.index.get_level_values(0),
            "f_msy": batch.f_msy().f,
            "f_mey": batch.f_mey().f,
        }
    )
    indices = pd.DataFrame(index=pd.Index(problem["names"], name="input"))
    for name in ("f_msy", "f_mey"):
        answer = sample[name].to_numpy()[-samples:]
        known = ~np.isnan(answer)
        indices[name] = (
            pawn.analyze(problem, unit[known], answer[known])["median"]
            if known.sum() >= 100
            else np.nan
        )
    indices["note"] = np.where(indices.isna().any(axis=1), "Too few draws have an answer.", "")
    return sample, indices


def _sensitivity_claims(inputs: Parameters) -> dict[str, float]:
    """Figure S3's two claims, from each input alone at the two ends of its range."""
    centre, half = _ranges(inputs)
    ends = centre.to_numpy() + np.array([np.diag(half), -np.diag(half)])
    batch = model(inputs, **dict(zip(half.index, np.moveaxis(ends, -1, 0), strict=True)))
    rates = np.array([batch.f_msy().f, batch.chosen_f(batch.f_mey())])
    ricker, money = np.split(abs(rates[:, 0] - rates[:, 1]), [len(STANDARD_ERRORS)], axis=1)
    lead = (ricker.sum(axis=1) - money.sum(axis=1)).min()
    return {
        "figureS3.ricker_dominates": np.nan if np.isnan(lead) else lead > 0,
        "figureS3.economics_matter": money.max() > 1e-6,  # the search is good to about 1e-9
    }


def _cost_falls(inputs: Parameters) -> float:
    """Figure 2: whether the printed cost falls with biomass, through the fixed cost at the mean."""
    printed = model(inputs.replace(reading="printed"))
    biomass, none = inputs.mean_biomass * np.array([0.5, 1, 2]), np.zeros(3)
    costs = -printed.profit(fishery.Projection(none, none, biomass, none, revenue=none))
    return falls(costs) * np.isclose(costs[1], printed.cost)


def as_fished(inputs: Parameters) -> pd.DataFrame:
    """Table 3 for `claims` to judge: an owner whose optimum is on a bound fishes at that bound."""
    table = _solved(inputs).iloc[:-1]
    rows = model(inputs, **table[["productivity", "discount_rate"]])
    f = table["f_chosen"].to_numpy()
    state = {f"{name}_mey": value for name, value in rows.state(f).items()}
    return table.assign(**state, collapsed=rows.collapses(f))


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table = table3(inputs)
    values = {
        f"k{row['productivity']:g}.r{row['discount_rate']:g}.{column}": value
        for row in table.drop(columns=["reason_msy", "reason_mey"]).to_dict("records")
        for column, value in row.items()
    }
    table = as_fished(inputs)
    poorest = table.set_index(["productivity", "discount_rate"]).loc[
        min(PRODUCTIVITIES), max(RATES)
    ]
    ssb = model(inputs).project(outcome(inputs)["f_chosen"]).ssb
    unsettled = np.flatnonzero(abs(ssb - ssb[-1]) > 0.01 * ssb[-1])
    hours = 60 * 15  # days a year × hours a day, from the survey
    return (
        values
        | claims(table)
        | _sensitivity_claims(inputs)
        | {
            "hours": hours,
            "hourly_cost": inputs.cost_per_vessel / hours,
            "turkish_percent": 100 * inputs.turkish_share,
            "figure2.cost_falls": _cost_falls(inputs),
            "figure5c.fewer_recruits": falls(poorest[["recruits_msy", "recruits_mey"]]),
            "years_to_settle": unsettled.max(initial=-1) + 2,
        }
    )
