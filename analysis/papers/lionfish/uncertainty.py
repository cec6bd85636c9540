"""How the lionfish results move with their inputs: the paper's Table 2 and its Monte Carlo."""

from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError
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

#: Equation 14 multiplies an input by each of these factors, which are `WHOLE_STEP` apart.
STEP_DOWN = 0.95
STEP_UP = 1.05
WHOLE_STEP = 0.1


class _Step(NamedTuple):
    """One input, multiplied by a factor."""

    name: str
    factor: float


#: The step that changes nothing.
_NO_STEP = _Step("r0", 1.0)


class _Outputs(NamedTuple):
    """The three outputs of Table 2: F_MSY (per year), MSY (t a year) and N_MSY (fish)."""

    f_msy: float
    msy: float
    n_msy: float

    def with_r0_times(self, factor: float) -> "_Outputs":
        """Landings and abundance are proportional to R0, and F_MSY does not depend on it."""
        return _Outputs(self.f_msy, self.msy * factor, self.n_msy * factor)

    def rounded(self) -> "_Outputs":
        """The outputs as the authors seem to have kept them: to 0.01, 0.1 t and 1,000 fish."""
        return _Outputs(round(self.f_msy, 2), round(self.msy, 1), round(self.n_msy, -3))


@lru_cache(maxsize=8)
def _perturbed(inputs: Parameters) -> dict[_Step, _Outputs]:
    """The outputs for an R0 of one recruit, at each possible step of each input."""
    cases = {_NO_STEP: inputs}
    for name in PERTURBED:
        if name == "r0":  # it is fitted, and so is not among the inputs
            continue
        for factor in (STEP_DOWN, STEP_UP):
            moved = getattr(inputs, name) * factor
            with suppress(InputError):  # leave out an impossible value, such as steepness over 1
                cases[_Step(name, factor)] = inputs.replace(**{name: moved})

    model = shape(*cases.values())
    f_msy = fishery.f_msy(model.stock, model.curve).f
    totals = model.totals(f_msy)

    outputs = {}
    for row, step in enumerate(cases):
        outputs[step] = _Outputs(f_msy[row], totals["landings"][row], totals["abundance"][row])
    for factor in (STEP_DOWN, STEP_UP):
        outputs[_Step("r0", factor)] = outputs[_NO_STEP].with_r0_times(factor)
    return outputs


def sensitivity(inputs: Parameters, r0: float, *, rounded: bool = False) -> pd.DataFrame:
    r"""How strongly F_MSY, MSY and the abundance at F_MSY respond to each input.

    Parameters
    ----------
    inputs
        The chapter's parameters.
    r0
        Recruits a year without fishing. It is not fitted again when another input moves.
    rounded
        Repeat the authors' steps: round F_MSY to 0.01, MSY to 0.1 t and N_MSY to 1,000 fish
        before taking any difference.

    Returns
    -------
    pandas.DataFrame
        A row for each `parameter` in `PERTURBED`. The columns `f_msy`, `msy` and `n_msy` hold the
        sensitivities, which have no unit. Where one is NaN, `note` says why.

    Notes
    -----
    The sensitivity of an output Y to an input p is 1 if Y is proportional to p:

    .. math:: Z = \frac{Y(1.05 p) - Y(0.95 p)}{0.1 Y(p)}

    References
    ----------
    Bogdanoff et al. (2020), equation 14 and Table 2.
    """
    outputs = {}
    for step, for_one_recruit in _perturbed(inputs).items():
        found = for_one_recruit.with_r0_times(r0)
        if rounded:
            found = found.rounded()
        outputs[step] = np.array(found)

    base = outputs[_NO_STEP]
    base = np.where(base == 0, np.nan, base)  # a change cannot be a share of nothing

    rows = []
    for name in PERTURBED:
        down = outputs.get(_Step(name, STEP_DOWN))
        up = outputs.get(_Step(name, STEP_UP))
        if down is None or up is None:
            change = np.full(base.size, np.nan)
            note = "A step of 5% gives an impossible value."
        else:
            change = (up - down) / (WHOLE_STEP * base)
            note = "MSY is undefined, or rounds to zero." if np.isnan(change).any() else ""
        rows.append([name, *change, note])
    return pd.DataFrame(rows, columns=["parameter", *_Outputs._fields, "note"])


def monte_carlo(inputs: Parameters) -> pd.DataFrame:
    """Redraw the survey many times, and fit the model to each draw, all in one batch.

    Parameters
    ----------
    inputs
        The chapter's parameters. Abundance and catch are drawn `draws` times, from independent
        normal distributions whose coefficient of variation is `survey_cv`.

    Returns
    -------
    pandas.DataFrame
        A row for each draw, with its `abundance` and `catch` (fish), `f_current` (per year) and
        `r0` (fish a year). Then come `landings_current` (t a year) and `abundance_current` (fish),
        and the same pair for `msy` and for `oly`, which is NaN where that target does not exist.
        Draws that are negative, or that no equilibrium can explain, are left out.

    References
    ----------
    Bogdanoff et al. (2020), Appendix 1, part 1.
    """
    return _monte_carlo(inputs).copy()  # a copy, so that the caller cannot change the cached table


@lru_cache(maxsize=2)
def _monte_carlo(inputs: Parameters) -> pd.DataFrame:
    """The table of `monte_carlo`, kept for the next call."""
    # Redraw the survey.
    rng = np.random.default_rng(inputs.seed)
    means = np.array([inputs.abundance, inputs.catch])
    surveys = rng.normal(means, inputs.survey_cv * means, size=(inputs.draws, means.size))
    both_positive = (surveys > 0).all(axis=1)
    draws = pd.DataFrame(surveys[both_positive], columns=["abundance", "catch"])

    # Fit F and R0 to each draw.
    unit_model = shape(inputs)
    share_caught = draws["catch"] / draws["abundance"]
    draws["f_current"] = fishery.f_for_catch_share(stock(inputs), share_caught).f
    r0 = unit_model.r0_for(draws["abundance"], draws["f_current"])
    draws = draws.assign(r0=r0).dropna()

    # Find each draw's targets, and scale the totals for one recruit up to its R0.
    f_current = draws["f_current"].to_numpy()
    f_msy = peak(inputs).f
    f_oly = oly(unit_model, f_current, f_msy=f_msy).f
    rates = {"current": f_current, "msy": f_msy, "oly": f_oly}
    for target, f in rates.items():
        totals = unit_model.totals(f)
        draws[f"landings_{target}"] = draws["r0"] * totals["landings"]
        draws[f"abundance_{target}"] = draws["r0"] * totals["abundance"]
    return draws
