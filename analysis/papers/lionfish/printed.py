"""Our value for each result that the lionfish paper prints, and the authors' rounding."""

from contextlib import suppress
from functools import lru_cache
from math import comb

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.papers.base import by_ledger_id
from analysis.papers.evidence import rounding_error
from analysis.papers.lionfish.biology import Parameters, life_history, selectivities, stock
from analysis.papers.lionfish.model import (
    Model,
    current_f,
    fit,
    oly,
    peak,
    results,
    shape,
    targets,
)
from analysis.papers.lionfish.uncertainty import monte_carlo, sensitivity

#: Females and males among the fish that the authors sexed.
SEXED = (184, 191)
#: The step of the grid of F from which the authors read their targets.
GRID_STEP = 0.01
#: The authors kept F to this many decimals, and R0 to the nearest hundred.
F_DECIMALS = 2
R0_DECIMALS = -2
#: Equation 10 gives M from a lifespan, which the authors took as 20 years, with this coefficient.
LIFESPAN = 20
LIFESPAN_COEFFICIENT = 4.889
#: The sizes at selection, in mm, at the two ends of Figure 4.
FIGURE_4_SIZES = (200, 300)
#: We read "substantially below" as below all but this share of the draws,
RARE = 0.025
#: and "far more sensitive" as more than this many times as sensitive.
FAR_MORE = 2


def _rounded_current_f(inputs: Parameters) -> float:
    """The current F as the authors carried it forward."""
    return round(float(current_f(inputs)), F_DECIMALS)


def rounded_r0(inputs: Parameters) -> float:
    """R0 as the authors found it: from F to two decimals, and itself to the nearest hundred.

    Where that rounding would leave no stock, it is the exact R0.
    """
    with suppress(UndefinedError):
        model = fit(inputs, f=_rounded_current_f(inputs))
        r0 = float(np.asarray(model.r0).round(R0_DECIMALS))
        if r0 > 0:
            return r0
    exact = fit(inputs)
    return float(np.asarray(exact.r0))


@lru_cache(maxsize=8)
def _f_oly(inputs: Parameters, f_now: float) -> float:
    """The exact F_OLY for a current F of `f_now`, or NaN if there is none."""
    point = oly(shape(inputs), f_now, f_msy=peak(inputs).f)
    return float(point.f)


def as_the_authors_rounded(inputs: Parameters) -> dict[str, float]:
    """The paper's chain of results, with its rounding repeated at each step.

    Parameters
    ----------
    inputs
        The chapter's parameters.

    Returns
    -------
    dict
        The rates `f_current`, `f_msy` and `f_oly` per year, each on the authors' grid of 0.01.
        `r_eq` is the recruits a year at that current F, and `r0` those without fishing.

    References
    ----------
    Bogdanoff et al. (2020), equations 11 and 12. We inferred the rounding from their results.
    """
    f_now = _rounded_current_f(inputs)
    fish_per_recruit = fishery.per_recruit(stock(inputs), f_now).numbers.sum()
    # Their F_OLY is not the nearest point of the grid, but the first at or past the exact one.
    points_per_unit_f = 1 / GRID_STEP
    f_oly = np.ceil(_f_oly(inputs, f_now) * points_per_unit_f) / points_per_unit_f
    return {
        "f_current": f_now,
        "r_eq": inputs.abundance / fish_per_recruit,
        "r0": rounded_r0(inputs),
        "f_msy": float(peak(inputs).f.round(F_DECIMALS)),
        "f_oly": f_oly,
    }


def _percent_change(new: pd.Series, old: pd.Series) -> pd.Series:
    """How far `new` is above `old`, in percent. It is NaN where `old` is not above zero."""
    return 100 * (new / old.where(old > 0) - 1)


def _percent_fall(new: pd.Series, old: pd.Series) -> pd.Series:
    """How far `new` is below `old`, in percent."""
    return -_percent_change(new, old)


def _totals(inputs: Parameters, r0: float, f: float) -> pd.Series:
    """The `landings` and `abundance` at `f`, for a given R0."""
    model = Model(stock(inputs), inputs.steepness, r0)
    return pd.Series(model.totals(f), dtype=float)


def _from_the_rounded_chain(inputs: Parameters) -> dict[str, float]:
    """The results that the authors took from their rounded R0 and F_OLY."""
    chain = as_the_authors_rounded(inputs)
    r0 = chain["r0"]
    table2 = sensitivity(inputs, r0, rounded=True).set_index("parameter").drop(columns="note")
    values = chain | by_ledger_id(table2, "table2.")

    unfished = _totals(inputs, r0, f=0)
    at_msy = _totals(inputs, r0, chain["f_msy"])
    at_oly = _totals(inputs, r0, chain["f_oly"])
    at_high = _totals(inputs, r0, inputs.f_high)

    for size in FIGURE_4_SIZES:
        try:
            case = inputs.replace(length_vulnerable=size)
        except InputError:  # no fish grows to that size
            at_size = pd.Series({"landings": np.nan, "abundance": np.nan})
        else:
            at_size = _totals(case, r0, chain["f_oly"])
        change = _percent_change(at_size, at_oly)
        values[f"landings_{size}"] = change["landings"]
        values[f"abundance_{size}"] = change["abundance"]

    fall_at_high = _percent_fall(at_high, at_msy)
    return values | {
        "largest_sensitivity": table2.abs().max(axis=None),
        "abundance_unfished": unfished["abundance"],
        "abundance_high": at_high["abundance"],
        "reduction_high": fall_at_high["abundance"],
        "landings_reduction_high": fall_at_high["landings"],
        "landings_oly": at_oly["landings"],
        "abundance_oly": at_oly["abundance"],
    }


def _from_the_exact_answers(inputs: Parameters) -> dict[str, float]:
    """The results that need no rounding, read from the very tables that the chapter shows."""
    answer = results(inputs).set_index("name")["value"]
    table = targets(inputs).set_index("name").drop(columns="note")
    unfished = table.loc["F = 0"]
    now = table.loc["current"]
    at_msy = table.loc["MSY"]
    at_oly = table.loc["OLY"]
    return {
        "exact.r0": answer["r0"],
        "exact.f_oly": answer["f_oly"],
        "exact.abundance_oly": answer["abundance_oly"],
        "exact.landings_oly": at_oly["landings"],
        "fitted_abundance": now["abundance"],
        "fitted_catch": float(fit(inputs).at(now["f"]).catch_numbers),
        "f_current": answer["f_current"],
        "f_msy": answer["f_msy"],
        "reduction_now": _percent_fall(now, unfished)["abundance"],
        "reduction_msy": _percent_fall(at_msy, now)["abundance"],
        "reduction_oly": _percent_fall(at_oly, now)["abundance"],
        "catch_below_msy": 100 * (1 - now["landings"] / answer["msy"]),
        "density_oly": at_oly["density"],
        "survives_high": table.loc["high", "abundance"] > 0,
    }


def _from_the_draws(inputs: Parameters) -> dict[str, float]:
    """What the appendix says of its Monte Carlo, in its Figures 1 and 2."""
    draws = monte_carlo(inputs)
    values = {
        "appendix1.abundance_cv": draws["abundance"].std() / draws["abundance"].mean(),
        "appendix1.catch_cv": draws["catch"].std() / draws["catch"].mean(),
    }
    with_oly = draws.dropna()
    if not with_oly.empty:
        same_landings = np.allclose(with_oly["landings_oly"], with_oly["landings_current"])
        rarely_so_few = with_oly["abundance_current"].quantile(RARE)
        values["appendix2.same_landings"] = same_landings
        values["appendix2.fewer_fish"] = with_oly["abundance_oly"].median() < rarely_so_few
    return values


def _from_the_sexed_fish() -> dict[str, float]:
    """The sex ratio, and the exact binomial test of whether it is even."""
    females, males = SEXED
    fish = females + males
    # Under an even ratio, each of the 2**fish ways to sex the fish is as likely as any other. One
    # tail counts the ways with no more of the rarer sex than were seen, and the other is as large.
    rarer_sex = min(females, males)
    ways_in_one_tail = sum(comb(fish, count) for count in range(rarer_sex + 1))
    return {
        "female_percent": 100 * females / fish,
        "male_percent": 100 * males / fish,
        "sex_ratio_p": 2 * ways_in_one_tail / 2**fish,
    }


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger, by its id. A claim is 1 if it holds, and 0 if not.

    If no model fits the survey, the rows that need one are left out.
    """
    table1 = life_history(inputs).set_index("age").T  # the paper has a column for each age
    values = by_ledger_id(table1, "table1.")
    values["m_from_longevity"] = fishery.mortality_from_longevity(
        LIFESPAN, coefficient=LIFESPAN_COEFFICIENT
    )
    values |= _from_the_sexed_fish()
    by_size, by_spread = selectivity_shifts(inputs)
    values["appendix4.size_matters_more"] = by_size > FAR_MORE * by_spread
    with suppress(UndefinedError):
        values |= _from_the_rounded_chain(inputs)
        values |= _from_the_exact_answers(inputs) | _from_the_draws(inputs)
    return {name: float(value) for name, value in values.items()}


def selectivity_shifts(inputs: Parameters) -> tuple[float, float]:
    """The most that selectivity at any age moves in Appendix Figure 4.

    The first number is for a change in the size at selection alone, and the second for a change
    in the spread of length alone.
    """
    # A row for each pattern, and a column for each age. A factor of 1 leaves its input as it is.
    patterns = selectivities(inputs).pivot(index=["size", "spread"], columns="age")
    unchanged = patterns.loc[1, 1]
    largest_shift = (patterns - unchanged).abs().max(axis=1)
    by_size = largest_shift.xs(1, level="spread").max()
    by_spread = largest_shift.xs(1, level="size").max()
    return by_size, by_spread


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the authors' steps can part their answers from the exact ones, by ledger id.

    They rounded the current F to two decimals, and went up to a step past F_OLY on their grid.
    Each tolerance is the sum of those two effects.
    """

    def answers(f_now: float, overshoot: float = 0) -> pd.Series:
        model = fit(inputs, f=f_now)
        f_oly = _f_oly(inputs, f_now) + overshoot
        totals = model.totals(f_oly)
        found = {
            "r0": model.r0,
            "f_oly": f_oly,
            "landings_oly": totals["landings"],
            "abundance_oly": totals["abundance"],
        }
        return pd.Series(found, dtype=float)

    f_now = _rounded_current_f(inputs)
    as_printed = {"f": f"{f_now:.{F_DECIMALS}f}"}
    from_rounding = pd.Series(rounding_error(lambda moved: answers(moved["f"]), as_printed))
    from_grid = (answers(f_now, overshoot=GRID_STEP) - answers(f_now)).abs()
    return (from_rounding + from_grid).add_prefix("exact.").to_dict()
