"""The swordfish paper's tables of reference points, solved exactly.

Rates are per quarter. Recruits are in thousands and weights in kg, so totals are in tonnes.
"""

from functools import lru_cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers.base import result_from, results_table, stacked
from analysis.papers.swordfish.biology import Parameters, curve, series, stock
from analysis.papers.swordfish.biology import consistent as consistent
from analysis.papers.swordfish.biology import notes as notes

QUARTERS_PER_YEAR = 4
#: Adult natural mortality per quarter, which the tables divide F by. It is 0.35 a year.
ADULT_M = 0.35 / QUARTERS_PER_YEAR
#: The rows of Tables 2 and 4, as percentages of the unfished spawning biomass per recruit.
PERCENTAGES = range(10, 101, 10)
#: The rows of Tables 3 and 5.
NAMED = ["Fmsy", "Fmax", "F0.1", "Fmed"]


def _adult_m(inputs: Parameters) -> float:
    """The natural mortality that F is compared with, or NaN if it is zero."""
    if not inputs.stock_file:
        return ADULT_M * inputs.natural_mortality_scale
    oldest_m = stock(inputs).natural_mortality[-1]
    return oldest_m if oldest_m > 0 else np.nan


def with_ratios(inputs: Parameters, table: pd.DataFrame) -> pd.DataFrame:
    """Add the ratio columns of the paper's Tables 2 to 5 to a table of reference points.

    Parameters
    ----------
    inputs
        The chapter's parameters. In a reader's own stock, adult M is that of the oldest age.
    table
        A table from `fishery.reference_points`, with rows for Fmsy and Fmax.

    Returns
    -------
    pandas.DataFrame
        The same rows, indexed by name. `f_to_m` is F over adult M. `f_to_fmsy`, `b_to_bmsy`,
        `r_to_rmsy` and `yield_to_msy` are F, spawning biomass, recruits and yield over their
        values at F_MSY. `percent_ypr` is a percentage of the yield per recruit at Fmax, and
        `percent_spr` of the unfished spawning biomass per recruit.
    """
    table = table.set_index("name")
    at_msy = table.loc["Fmsy"]
    greatest_ypr = table.loc["Fmax", "yield_per_recruit"]
    return table.assign(
        f_to_m=table["f"] / _adult_m(inputs),
        f_to_fmsy=table["f"] / at_msy["f"],
        percent_ypr=100 * table["yield_per_recruit"] / greatest_ypr,
        percent_spr=100 * table["spr"],
        b_to_bmsy=table["ssb"] / at_msy["ssb"],
        r_to_rmsy=table["recruits"] / at_msy["recruits"],
        yield_to_msy=table["yield"] / at_msy["yield"],
    )


def _solve(inputs: Parameters) -> pd.DataFrame:
    """The table of `reference_points`."""
    table = fishery.reference_points(
        stock(inputs), curve(inputs), spr=PERCENTAGES, biomass=(), series=series(inputs)
    )
    # The row F100% is already the unfished stock, and the paper has no prices for Fmey.
    return with_ratios(inputs, table).drop(["unfished", "Fmey"])


@lru_cache(maxsize=8)
def _cached_table(inputs: Parameters) -> pd.DataFrame:
    """The table of `_solve`, kept for the next call."""
    return _solve(inputs)


def reference_points(inputs: Parameters) -> pd.DataFrame:
    r"""Every row and column of the paper's Tables 2 to 5, and Fcrash, solved exactly.

    Parameters
    ----------
    inputs
        The chapter's parameters.

    Returns
    -------
    pandas.DataFrame
        A row for each point, indexed by a name such as "Fmsy" or "F30%". The columns are `f` (per
        quarter), `yield_per_recruit` and `ssb_per_recruit` (kg), `spr` (share of unfished), `ssb`
        (t), `recruits` (thousands a year), `yield` (t a year), a `note` that says why a point is
        missing, and the ratios of `with_ratios`.

    Notes
    -----
    The paper writes SPR for spawning biomass per recruit in kg, and YPR for yield per recruit.
    With the two constants of `curve`, the equilibrium at each F is

    .. math::

        R = \alpha - \frac{\beta}{\text{SPR}} \qquad B = R \times \text{SPR} \qquad
        Y = R \times \text{YPR}

    Where that R would be negative, the stock collapses and all three are zero.

    References
    ----------
    Brodziak and Courtney, equations 1.6 to 1.8 and Tables 2 to 5.
    """
    if inputs.stock_file or inputs.stock_recruit:  # a reader's file can change
        return _solve(inputs)
    return _cached_table(inputs).copy()


def yield_curves(
    inputs: Parameters, *, steepness: ArrayLike, natural_mortality_scale: ArrayLike, f: ArrayLike
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The yield curve for each pair of a steepness and a natural mortality, all in one batch.

    Parameters
    ----------
    inputs
        The chapter's parameters, which give everything but those two.
    steepness
        The values of steepness to try.
    natural_mortality_scale
        The factors to try on the natural mortality of the table at age.
    f
        The fishing mortalities at which to find the yield, per quarter.

    Returns
    -------
    lines : pandas.DataFrame
        A row for each F and pair, with `steepness`, `natural_mortality_scale`, `f` and `landings`
        (t a year).
    marks : pandas.DataFrame
        The same columns at each pair's points, whose `name` is "F0.1", "Fmax" or "Fmsy".
    """
    # Each setting has an axis of its own, so the answers are laid out as (F, scale, steepness).
    steepness = np.asarray(steepness)
    scale = np.asarray(natural_mortality_scale)[:, np.newaxis]
    rates = np.asarray(f)[:, np.newaxis, np.newaxis]

    unscaled = stock(inputs.replace(natural_mortality_scale=1))
    scale_at_age = scale[..., np.newaxis]  # a stock's last axis is age
    batch = unscaled.replace(natural_mortality=unscaled.natural_mortality * scale_at_age)
    curves = fishery.BevertonHolt.from_steepness(steepness=steepness, r0=inputs.r0, ssb0=inputs.b0)

    def table_at(f: Array) -> pd.DataFrame:
        landings = equilibrium_or_nan(batch, curves, f).landings
        columns = {
            "steepness": steepness,
            "natural_mortality_scale": scale,
            "f": f,
            "landings": landings,
        }
        table = {}
        for name, values in columns.items():
            table[name] = np.broadcast_to(values, landings.shape).flatten()
        return pd.DataFrame(table)

    points = {
        "F0.1": fishery.f_01(batch),
        "Fmax": fishery.f_max(batch),
        "Fmsy": fishery.f_msy(batch, curves),
    }
    marks = stacked("name", points, lambda name: table_at(points[name].f))
    return table_at(rates), marks


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, exact. Each row has a `name`, `meaning`, `value` and `note`."""
    table = reference_points(inputs)

    row = partial(result_from, table)

    return results_table(
        [
            row("f_msy", "F of greatest yield, F_MSY (per quarter)", point="Fmsy"),
            row("msy", "Greatest yield, MSY (t a year)", point="Fmsy", column="yield"),
            row("b_msy", "Spawning biomass at that F, B_MSY (t)", point="Fmsy", column="ssb"),
            row("f_max", "F of greatest yield per recruit, Fmax (per quarter)", point="Fmax"),
            row("f_01", "F0.1 (per quarter)", point="F0.1"),
            row(
                "f_med",
                "F that the stock replaced in half its years, Fmed (per quarter)",
                point="Fmed",
            ),
            row("f_crash", "F that collapses the stock, Fcrash (per quarter)", point="Fcrash"),
        ]
    )
