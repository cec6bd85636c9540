"""Reference points across productivity, discount rate and uncertain inputs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.stats import t as student

from analysis import fishery
from analysis.papers.anchovy.calibration import RATES
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters
from analysis.papers.base import results_table

PRODUCTIVITIES = (1, 1.5, 0.5)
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


def table3(inputs: Parameters) -> pd.DataFrame:
    """Table 3: the paper's three productivities at its three discount rates."""
    table = scenario_grid(inputs, PRODUCTIVITIES, RATES)
    return table.assign(
        f_ratio=table["f_msy"] / table["f_mey"], b_ratio=table["b_msy"] / table["b_mey"]
    )


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, at the inputs' own productivity and discount rate."""
    row = model(inputs).outcomes().iloc[0]
    quantities = {"f": "F (per year)", "b": "Last year's SSB (t)", "npv": "NPV (€ a year)"}
    aims = {"msy": "at the B0/2 proxy for MSY", "mey": "at the greatest NPV"}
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


def global_sensitivity(
    inputs: Parameters, *, samples: int = 500
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Figure S3: F_MSY and F_MEY as each input varies alone and as all vary, and PAWN indices.

    The Ricker coefficients range over their 95% intervals, and price and cost over ±25%. The
    indices leave out draws with no answer. A dummy input shows what noise alone scores.
    """
    from SALib.analyze import pawn
    from SALib.sample import latin

    half = {name: student.ppf(0.975, DF) * se for name, se in STANDARD_ERRORS.items()}
    half["beta"] = min(half["beta"], -0.9 * inputs.beta)  # a Ricker curve needs beta below zero
    half |= {name: 0.25 * getattr(inputs, name) for name in ("price", "cost_per_vessel")}
    centre = pd.Series({name: getattr(inputs, name) for name in half})
    problem = {"num_vars": 6, "names": [*half, "dummy"], "bounds": [[-1, 1]] * 6}
    unit = latin.sample(problem, samples, seed=inputs.seed + 1)
    offsets = pd.DataFrame(unit[:, :5] * list(half.values()), columns=list(half))

    tables = []
    for varied in (*half, "all"):
        moved = (
            offsets if varied == "all" else offsets[:: samples // 100] * (offsets.columns == varied)
        )
        batch = model(inputs, **(moved + centre))
        f_msy, f_mey = np.broadcast_arrays(batch.f_msy().f, batch.f_mey().f)
        tables.append(pd.DataFrame({"varied": varied, "f_msy": f_msy, "f_mey": f_mey}))
    indices = pd.DataFrame(index=pd.Index(problem["names"], name="input"))
    for name in ("f_msy", "f_mey"):
        answer = tables[-1][name].to_numpy()
        known = ~np.isnan(answer)
        indices[name] = (
            pawn.analyze(problem, unit[known], answer[known])["median"]
            if known.sum() >= 100
            else np.nan
        )
    indices["note"] = np.where(indices.isna().any(axis=1), "Too few draws have an answer.", "")
    return pd.concat(tables, ignore_index=True), indices


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table = table3(inputs)
    values = {
        f"k{row['productivity']:g}.r{row['discount_rate']:g}.{column}": value
        for _, row in table.iterrows()
        for column, value in row.items()
    }
    # For the text's comparisons, an optimum on the upper bound counts as a very high F.
    mined = table["note_mey"].str.contains("upper bound")
    f_mey, b_mey = table["f_mey"].mask(mined, np.inf), table["b_mey"].mask(mined, 0)
    by_rate = f_mey.to_numpy().reshape(3, 3)  # discount rates fall along each row
    own = model(inputs)
    ssb = own.project(np.nan_to_num(own.f_mey().f)).ssb
    unsettled = np.flatnonzero(abs(ssb - ssb[-1]) > 0.01 * ssb[-1])
    hours = 60 * 15  # days a year × hours a day, from the survey
    return values | {
        "hours": hours,
        "hourly_cost": inputs.cost_per_vessel / hours,
        "turkish_percent": 100 * inputs.turkish_share,
        "rows_f_msy_above_f_mey": (table["f_msy"] > f_mey).sum(),
        "rows_b_mey_above_b_msy": (b_mey > table["b_msy"]).sum(),
        "rows_collapsed": (mined | table["note_mey"].str.contains("collapses")).sum(),
        "productivities_f_mey_rises": (by_rate[:, :-1] > by_rate[:, 1:]).all(axis=1).sum(),
        "years_to_settle": unsettled.max(initial=-1) + 2,
    }
