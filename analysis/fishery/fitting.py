"""Fit the engine's curves to observations, by least squares on the log scale."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.fit_held import HeldFit
from analysis.fishery.fit_shape import Shape as Shape
from analysis.fishery.fit_shape import best_shape
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.recruitment import Recruitment, curve_named
from analysis.fishery.reference import paired_series


def fit_length_weight(length: ArrayLike, weight: ArrayLike) -> tuple[float, float]:
    r"""The coefficient and exponent of `weight_at_length`, from a line through the logs.

    Parameters
    ----------
    length, weight
        One of each for every fish. The coefficient carries their units.

    Notes
    -----
    .. math:: \log W = \log \alpha + \beta \log L

    Examples
    --------
    >>> np.round(fit_length_weight([10, 20, 30], [10, 80, 270]), 6)
    array([0.01, 3.  ])
    """
    length = checked("length", length, above=0)
    weight = checked("weight", weight, above=0)
    if length.shape != weight.shape or np.unique(length).size < 2:
        raise InputError("The fit needs one weight a length, and at least two different lengths.")
    exponent, intercept = np.polyfit(np.log(length), np.log(weight), 1)
    return float(np.exp(intercept)), float(exponent)


@dataclass(frozen=True)
class RecruitmentFit:
    """A fitted curve, the SD of its log residuals, and a caution if the data do not pin it."""

    curve: Recruitment
    residual_sd: float
    note: str


def fit_recruitment(
    name: str,
    *,
    ssb: ArrayLike,
    recruits: ArrayLike,
    held: Mapping[str, float] | None = None,
    stock: AnyStock | None = None,
) -> RecruitmentFit:
    r"""Fit a recruitment curve with lognormal errors. The curve is the median, not the mean.

    Parameters
    ----------
    name
        "beverton-holt", "ricker", "segmented", "shepherd" or "cushing".
    ssb, recruits
        Each year's spawning biomass, and the recruits that it produced. The curve takes their
        units.
    held
        Values that stay as they are, such as a segmented curve's break `b` at Blim.
    stock
        To hold `steepness` or `r0`, give the stock that they are measured against.

    Returns
    -------
    RecruitmentFit
        The curve, the SD of its log residuals, and any caution.

    Notes
    -----
    Raises `UndefinedError` if the series shows none of the density dependence that the curve
    needs, since its best fit then lies at infinity.

    The fit minimises :math:`Q`. With :math:`n` years and :math:`k` free values:

    .. math:: Q = \sum_t \left(\log R_t - \log R(S_t)\right)^2

    .. math:: \text{SD} = \sqrt{Q / (n - k)}

    Examples
    --------
    >>> series = {"ssb": [50, 150, 450], "recruits": [500, 750, 900]}
    >>> fit_recruitment("beverton-holt", **series).curve
    BevertonHolt(a=1000, b=50)
    >>> fit_recruitment("segmented", **series, held={"b": 100}).curve
    Segmented(a=8.77205, b=100)
    """
    held = {} if held is None else dict(held)
    free = free_parameters(name, held)
    ssb, recruits = paired_series(ssb, recruits)
    unknowns = len(free)
    different_ssbs = np.unique(ssb).size
    if ssb.size <= unknowns or different_ssbs < unknowns:
        raise InputError(
            f"Fitting the {name} curve needs more than {unknowns} years, with at least {unknowns} "
            f"different SSB values. This series has {ssb.size} and {different_ssbs}."
        )
    if held:
        return _fit_held(name, ssb, recruits, held, free, stock)

    shape = best_shape(name, ssb, recruits)
    curve_class = curve_named(name)
    # `a` only scales a curve, so its best log is the mean of the log residuals at a = 1.
    unscaled = curve_class(a=1, **shape.parameters)
    residuals = np.log(recruits / unscaled(ssb))
    return RecruitmentFit(
        curve=curve_class(a=np.exp(residuals.mean()), **shape.parameters),
        residual_sd=float(residuals.std(ddof=unknowns)),
        note=shape.note,
    )


def free_parameters(name: str, held: Mapping[str, float]) -> list[str]:
    """The values of a curve that are left to fit when these are held."""
    if _holds_steepness_or_r0(held) and name in ("beverton-holt", "ricker"):
        parameters = ["steepness", "r0"]
    else:
        parameters = list(curve_named(name).limits)
    for parameter in held:
        if parameter not in parameters:
            raise InputError(
                f"The {name} curve takes {', '.join(parameters)}, "
                f"so {parameter} cannot be one of its values."
            )
    return [parameter for parameter in parameters if parameter not in held]


def _holds_steepness_or_r0(held: Mapping[str, float]) -> bool:
    return "steepness" in held or "r0" in held


def _fit_held(
    name: str,
    ssb: Array,
    recruits: Array,
    held: dict[str, float],
    free: list[str],
    stock: AnyStock | None,
) -> RecruitmentFit:
    """Fit the `free` values, with the others `held`."""
    if _holds_steepness_or_r0(held) and stock is None:
        raise InputError("To hold steepness or r0, give the stock that they are measured against.")
    problem = HeldFit(name, ssb, recruits, held, free, stock)
    position = problem.best_position()
    best = problem.trial(position)
    degrees_of_freedom = ssb.size - len(free)
    return RecruitmentFit(
        curve=best.curve,
        residual_sd=float(np.sqrt(best.squares[0] / degrees_of_freedom)),
        note=problem.caution(position),
    )
