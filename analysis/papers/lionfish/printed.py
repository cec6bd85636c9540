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


def rounded_r0(inputs: Parameters) -> float:
    """R0 as the authors found it: from F to two decimals, and itself to the nearest hundred.

    Where that rounding would leave no stock, it is the exact R0.
    """
    with suppress(UndefinedError):
        model = fit(inputs, f=round(float(current_f(inputs)), 2))
        if r0 := np.asarray(model.r0).round(-2):
            return float(r0)
    return float(np.asarray(fit(inputs).r0))


@lru_cache(maxsize=8)
def _f_oly(inputs: Parameters, f_now: float) -> float:
    return float(oly(shape(inputs), f_now, f_msy=peak(inputs).f).f)


def as_the_authors_rounded(inputs: Parameters) -> dict[str, float]:
    """The paper's chain of results, with its rounding repeated at each step."""
    f_now = round(float(current_f(inputs)), 2)
    return {
        "f_current": f_now,
        "r_eq": inputs.abundance / fishery.per_recruit(stock(inputs), f_now).numbers.sum(),
        "r0": rounded_r0(inputs),
        "f_msy": float(peak(inputs).f.round(2)),
        "f_oly": np.ceil(_f_oly(inputs, f_now) * 100) / 100,  # the first grid point past it
    }


def _percent(new: pd.Series, old: pd.Series) -> pd.Series:
    return 100 * (new / old.where(old > 0) - 1)


def _from_the_rounded_chain(inputs: Parameters) -> dict[str, float]:
    """The results that the authors took from their rounded R0 and F_OLY."""
    chain = as_the_authors_rounded(inputs)
    table2 = sensitivity(inputs, chain["r0"], rounded=True).set_index("parameter")
    table2 = table2.drop(columns="note")

    def state(f: float, size: float | None = None) -> pd.Series:
        try:
            case = inputs if size is None else inputs.replace(length_vulnerable=size)
        except InputError:  # no fish grows to that size
            case, f = inputs, np.nan
        return pd.Series(Model(stock(case), case.steepness, chain["r0"]).totals(f), dtype=float)

    msy, best, high = state(chain["f_msy"]), state(chain["f_oly"]), state(inputs.f_high)
    changes = {size: _percent(state(chain["f_oly"], size), best) for size in (200, 300)}
    return (
        chain
        | by_ledger_id(table2, "table2.")
        | {f"{what}_{size}": x for size in changes for what, x in changes[size].items()}
        | {
            "largest_sensitivity": table2.abs().max(axis=None),
            "abundance_unfished": state(0)["abundance"],
            "abundance_high": high["abundance"],
            "reduction_high": -_percent(high, msy)["abundance"],
            "landings_reduction_high": -_percent(high, msy)["landings"],
            "landings_oly": best["landings"],
            "abundance_oly": best["abundance"],
        }
    )


def _from_the_exact_answers(inputs: Parameters) -> dict[str, float]:
    """The results that need no rounding, read from the very tables that the chapter shows."""
    answer = results(inputs).set_index("name")["value"]
    table = targets(inputs).set_index("name").drop(columns="note")
    unfished, now, msy, best = (table.loc[name] for name in ("F = 0", "current", "MSY", "OLY"))
    return {f"exact.{name}": answer[name] for name in ("r0", "f_oly", "abundance_oly")} | {
        "exact.landings_oly": best["landings"],
        "fitted_abundance": now["abundance"],
        "fitted_catch": float(fit(inputs).at(now["f"]).catch_numbers),
        "f_current": answer["f_current"],
        "f_msy": answer["f_msy"],
        "reduction_now": -_percent(now, unfished)["abundance"],
        "reduction_msy": -_percent(msy, now)["abundance"],
        "reduction_oly": -_percent(best, now)["abundance"],
        "catch_below_msy": 100 * (1 - now["landings"] / answer["msy"]),
        "density_oly": best["density"],
        "survives_high": table.loc["high", "abundance"] > 0,
    }


def _from_the_draws(inputs: Parameters) -> dict[str, float]:
    draws = monte_carlo(inputs)
    values = {
        f"appendix1.{name}_cv": draws[name].std() / draws[name].mean()
        for name in ("abundance", "catch")
    }
    if len(both := draws.dropna()):
        values["appendix2.same_landings"] = np.allclose(
            both["landings_oly"], both["landings_current"]
        )
        rare = both["abundance_current"].quantile(0.025)
        values["appendix2.fewer_fish"] = both["abundance_oly"].median() < rare
    return values


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    values = by_ledger_id(life_history(inputs).set_index("age").T, "table1.")
    values["m_from_longevity"] = fishery.mortality_from_longevity(20, coefficient=4.889)
    fish = sum(SEXED)
    values["female_percent"], values["male_percent"] = 100 * np.array(SEXED) / fish
    # The exact binomial test. Its two tails are equal when the chance is a half.
    values["sex_ratio_p"] = 2 * sum(comb(fish, k) for k in range(min(SEXED) + 1)) / 2**fish
    by_size, by_spread = selectivity_shifts(inputs)
    values["appendix4.size_matters_more"] = by_size > 2 * by_spread
    with suppress(UndefinedError):
        values |= _from_the_rounded_chain(inputs)
        values |= _from_the_exact_answers(inputs) | _from_the_draws(inputs)
    return {name: float(value) for name, value in values.items()}


def selectivity_shifts(inputs: Parameters) -> tuple[float, float]:
    """The most that selectivity at any age moves in Appendix Figure 4, by size and by spread."""
    table = selectivities(inputs).pivot(index=["size", "spread"], columns="age")
    shift = (table - table.loc[1, 1]).abs().max(axis=1)
    return shift.xs(1, level="spread").max(), shift.xs(1, level="size").max()


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the authors' steps can part their answers from the exact ones.

    They rounded the current F to two decimals, and went up to a step past F_OLY on their grid.
    """

    def answers(f: float, overshoot: float = 0) -> pd.Series:
        model, f_oly = fit(inputs, f=f), _f_oly(inputs, f) + overshoot
        totals = {f"{what}_oly": value for what, value in model.totals(f_oly).items()}
        return pd.Series({"r0": model.r0, "f_oly": f_oly} | totals, dtype=float)

    f = round(float(current_f(inputs)), 2)
    rounding = rounding_error(lambda moved: answers(moved["f"]), {"f": f"{f:.2f}"})
    grid = (answers(f, GRID_STEP) - answers(f)).abs()
    return (pd.Series(rounding) + grid).add_prefix("exact.").to_dict()
