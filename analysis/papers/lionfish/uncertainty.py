"""How the lionfish results move with their inputs: the paper's Table 2 and its Monte Carlo."""

from contextlib import suppress
from functools import lru_cache

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.papers.lionfish.biology import Parameters, stock
from analysis.papers.lionfish.model import oly, peak, shape

#: The fourteen parameters of the paper's Table 2, in its order, and in words.
INPUT_WORDS = {
    "r0": "Unfished recruits R₀",
    "steepness": "Steepness h",
    "natural_mortality": "Natural mortality M",
    "asymptotic_length": "Greatest length L∞",
    "growth_rate": "Growth rate K",
    "age_at_zero_length": "Age at zero length a₀",
    "weight_coefficient": "Weight coefficient α",
    "weight_exponent": "Weight exponent β",
    "batches": "Batches a year B",
    "fecundity_slope": "Fecundity slope b₁",
    "fecundity_offset": "Fecundity offset b₂",
    "length_mature": "Length at maturity L₅₀",
    "maturity_scale": "Width of maturity σ",
    "length_vulnerable": "Size at selection",
}
PERTURBED = list(INPUT_WORDS)


@lru_cache(maxsize=8)
def _perturbed(inputs: Parameters) -> dict[tuple[str, float], Array]:
    """F_MSY, and MSY and N_MSY for one recruit, at each possible step of each input."""
    cases = {("r0", 1.0): inputs}
    for name in PERTURBED[1:]:
        for factor in (0.95, 1.05):
            with suppress(InputError):
                cases[name, factor] = inputs.replace(**{name: getattr(inputs, name) * factor})
    model = shape(*cases.values())
    f = fishery.f_msy(model.stock, model.curve).f
    outputs = dict(zip(cases, np.column_stack([f, *model.totals(f).values()]), strict=True))
    return outputs | {("r0", x): outputs["r0", 1.0] * [1, x, x] for x in (0.95, 1.05)}


def sensitivity(inputs: Parameters, r0: float, *, rounded: bool = False) -> pd.DataFrame:
    """Table 2, by equation 14, with R0 held at `r0`.

    `rounded` repeats the authors' steps: F_MSY to 0.01, MSY to 0.1 t and N_MSY to 1,000 fish.
    """
    outputs = {step: values * [1, r0, r0] for step, values in _perturbed(inputs).items()}
    if rounded:
        outputs = {
            step: np.array(list(map(round, values, (2, 1, -3)))) for step, values in outputs.items()
        }
    base, rows = outputs["r0", 1.0], []
    for name in PERTURBED:
        if (name, 0.95) in outputs and (name, 1.05) in outputs:
            step = outputs[name, 1.05] - outputs[name, 0.95]
            change = step / (0.1 * np.where(base, base, np.nan))
            note = "MSY is undefined, or rounds to zero." if np.isnan(change).any() else ""
        else:
            change, note = np.full(3, np.nan), "A step of 5% gives an impossible value."
        rows.append((name, *change, note))
    return pd.DataFrame(rows, columns=["parameter", "f_msy", "msy", "n_msy", "note"])


def monte_carlo(inputs: Parameters) -> pd.DataFrame:
    """The appendix: redraw the survey and solve each draw, all in one batch.

    Draws that are negative, or that no equilibrium can explain, are left out.
    """
    return _monte_carlo(inputs).copy()


@lru_cache(maxsize=2)
def _monte_carlo(inputs: Parameters) -> pd.DataFrame:
    rng = np.random.default_rng(inputs.seed)
    means = np.array([inputs.abundance, inputs.catch])
    survey = rng.normal(means, inputs.survey_cv * means, (inputs.draws, 2))
    draws = pd.DataFrame(survey[(survey > 0).all(axis=1)], columns=["abundance", "catch"])
    share, unit = draws["catch"] / draws["abundance"], shape(inputs)
    draws["f_current"] = fishery.f_for_catch_share(stock(inputs), share).f
    draws = draws.assign(r0=unit.r0_for(draws["abundance"], draws["f_current"])).dropna()
    now, f_msy = draws["f_current"].to_numpy(), peak(inputs).f
    for name, f in {"current": now, "msy": f_msy, "oly": oly(unit, now, f_msy=f_msy).f}.items():
        for what, per_recruit in unit.totals(f).items():
            draws[f"{what}_{name}"] = draws["r0"] * per_recruit
    return draws
