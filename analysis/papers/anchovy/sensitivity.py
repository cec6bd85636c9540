"""How far doubt about the inputs moves the two targets: the paper's Figure S3."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.fishery.arrays import Array, checked
from analysis.papers.anchovy.fitting import UPPER_QUANTILE
from analysis.papers.anchovy.model import model
from analysis.papers.anchovy.parameters import Parameters

#: The standard errors of the Ricker coefficients, from Table 2,
STANDARD_ERRORS = {"alpha": 0.43, "beta": 0.22, "delta": 0.09}
#: and their degrees of freedom.
DF = 41
#: Figure S3 also varies these inputs,
ECONOMIC_INPUTS = ["price", "cost_per_vessel"]
#: by this share of their values either way.
ECONOMIC_RANGE = 0.25

#: A Ricker curve needs β below zero, so its range goes at most this share of the way there.
_BETA_REACH = 0.9
#: At least this many of the draws are used again for each input on its own.
_DRAWS_ALONE = 100
#: With fewer answers than this, no index is given.
_FEWEST_ANSWERS = 100
#: A smaller change in F may be the error of the search, which is good to about 1e-9.
_LEAST_REAL_CHANGE = 1e-6


class Sensitivity(NamedTuple):
    """The two tables of `global_sensitivity`."""

    sample: pd.DataFrame
    indices: pd.DataFrame


def _ranges(inputs: Parameters) -> pd.DataFrame:
    """A row for each input that Figure S3 varies, with its range's `centre` and `half_width`."""
    from scipy.special import stdtrit

    critical_t = stdtrit(DF, UPPER_QUANTILE)
    half_width = {name: critical_t * se for name, se in STANDARD_ERRORS.items()}
    half_width["beta"] = min(half_width["beta"], _BETA_REACH * abs(inputs.beta))
    for name in ECONOMIC_INPUTS:
        half_width[name] = ECONOMIC_RANGE * getattr(inputs, name)
    centre = {name: getattr(inputs, name) for name in half_width}
    return pd.DataFrame({"centre": pd.Series(centre), "half_width": pd.Series(half_width)})


def global_sensitivity(inputs: Parameters, *, samples: int = 500) -> Sensitivity:
    """F_MSY and F_MEY as each input varies alone and as all vary, as in the paper's Figure S3.

    The Ricker coefficients range over their 95% intervals, and price and cost over ±25%.

    Parameters
    ----------
    inputs
        The centre of each range.
    samples
        The number of draws in which all the inputs vary, at least 100. They are a Latin hypercube.

    Returns
    -------
    sample : pandas.DataFrame
        A row for each draw, with its `f_msy` and `f_mey`. `varied` names the input, or is "all".
    indices : pandas.DataFrame
        A row for each input, with its PAWN index for `f_msy` and for `f_mey`, and a `note`.

    Notes
    -----
    The PAWN index, from 0 to 1, says how much the distribution of an answer changes when one input
    is held to a narrow part of its range. Draws with no answer are left out. A dummy input, which
    the model never sees, shows what noise alone scores.
    """
    from SALib.sample import latin

    checked("samples", samples, at_least=_DRAWS_ALONE)
    ranges = _ranges(inputs)
    names = [*ranges.index, "dummy"]
    problem = {"num_vars": len(names), "names": names, "bounds": [[-1, 1]] * len(names)}
    # Where each input (column) lies in its range, from -1 to 1.
    positions = latin.sample(problem, samples, seed=inputs.seed + 1)
    real_positions = pd.DataFrame(positions, columns=names).drop(columns="dummy")
    offsets = real_positions * ranges["half_width"]

    offsets_by_case = {}
    some_offsets = offsets.iloc[:: samples // _DRAWS_ALONE]
    for name in ranges.index:
        alone = pd.DataFrame(0.0, index=some_offsets.index, columns=ranges.index)
        alone[name] = some_offsets[name]
        offsets_by_case[name] = alone
    offsets_by_case["all"] = offsets
    draws = pd.concat(offsets_by_case, names=["varied", "draw"]) + ranges["centre"]

    batch = model(inputs, **draws)
    sample = pd.DataFrame(
        {
            "varied": draws.index.get_level_values("varied"),
            "f_msy": batch.f_msy().f,
            "f_mey": batch.f_mey().f,
        }
    )

    all_varied = sample[sample["varied"] == "all"]
    indices = pd.DataFrame(index=pd.Index(names, name="input"))
    for target in ("f_msy", "f_mey"):
        indices[target] = _pawn_indices(problem, positions, all_varied[target].to_numpy())
    indices["note"] = np.where(indices.isna().any(axis=1), "Too few draws have an answer.", "")
    return Sensitivity(sample, indices)


def _pawn_indices(problem: dict[str, object], positions: Array, answers: Array) -> Array | float:
    """Each input's PAWN index, from the draws that have an answer. NaN if too few do."""
    from SALib.analyze import pawn

    known = ~np.isnan(answers)
    if known.sum() < _FEWEST_ANSWERS:
        return np.nan
    with np.errstate(invalid="ignore"):  # SALib also divides by the mean index, which may be zero
        return pawn.analyze(problem, positions[known], answers[known])["median"]


def sensitivity_claims(inputs: Parameters) -> dict[str, float]:
    """Figure S3's two claims by ledger id, from each input alone at the two ends of its range."""
    ranges = _ranges(inputs)
    # The batch has two axes: the end of the range, and which input is moved to it.
    draws = {}
    for name, centre, half_width in ranges.itertuples():
        offset = np.where(ranges.index == name, half_width, 0)
        draws[name] = np.array([centre + offset, centre - offset])
    batch = model(inputs, **draws)

    swings = []
    for f in (batch.f_msy().f, batch.chosen_f(batch.f_mey())):
        at_top, at_bottom = f
        swings.append(abs(at_top - at_bottom))
    swing = np.array(swings)  # a row for each target, and a column for each input

    is_economic = ranges.index.isin(ECONOMIC_INPUTS)
    by_ricker = swing[:, ~is_economic]
    by_economics = swing[:, is_economic]
    least_lead = (by_ricker.sum(axis=1) - by_economics.sum(axis=1)).min()
    return {
        "figureS3.ricker_dominates": np.nan if np.isnan(least_lead) else least_lead > 0,
        "figureS3.economics_matter": by_economics.max() > _LEAST_REAL_CHANGE,
    }
