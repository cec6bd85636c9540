"""Fit the engine's curves to observations, by least squares on the log scale."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.recruitment import Recruitment, Segmented, curve_named, recruitment_curve
from analysis.fishery.reference import paired_series


def fit_length_weight(length: ArrayLike, weight: ArrayLike) -> tuple[float, float]:
    """The coefficient and exponent of `weight_at_length`, from a line through the logs.

    >>> np.round(fit_length_weight([10, 20, 30], [10, 80, 270]), 6)
    array([0.01, 3.  ])
    """
    length, weight = checked("length", length, above=0), checked("weight", weight, above=0)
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
    """Fit the curve called `name` with lognormal errors. The curve is the median, not the mean.

    Values in `held` stay as they are, such as a segmented curve's break `b` at Blim. To hold
    `steepness` or `r0`, give the `stock` that they are measured against.

    Raises `UndefinedError` if the series shows none of the density dependence that the curve
    needs, since its best fit then lies at infinity.

    >>> series = {"ssb": [50, 150, 450], "recruits": [500, 750, 900]}
    >>> fit_recruitment("beverton-holt", **series).curve
    BevertonHolt(a=1000, b=50)
    >>> fit_recruitment("segmented", **series, held={"b": 100}).curve
    Segmented(a=8.77205, b=100)
    """
    free = free_parameters(name, held or {})
    size = len(free)
    ssb, recruits = paired_series(ssb, recruits)
    if ssb.size <= size or np.unique(ssb).size < size:
        raise InputError(
            f"Fitting the {name} curve needs more than {size} years, with at least {size} "
            f"different SSB values. This series has {ssb.size} and {np.unique(ssb).size}."
        )
    if held:
        return _fit_held(name, ssb, recruits, dict(held), free, stock)
    shape, note = _SHAPES[name](ssb, recruits)
    # `a` only scales a curve, so its best value is the mean of the log residuals.
    residuals = np.log(recruits / curve_named(name)(a=1, **shape)(ssb))
    return RecruitmentFit(
        curve=curve_named(name)(a=np.exp(residuals.mean()), **shape),
        residual_sd=float(residuals.std(ddof=size)),
        note=note,
    )


def free_parameters(name: str, held: Mapping[str, float]) -> list[str]:
    """The values of a curve that are left to fit when these are held."""
    by_steepness = {"steepness", "r0"} & set(held) and name in ("beverton-holt", "ricker")
    names = ["steepness", "r0"] if by_steepness else list(curve_named(name).limits)
    if extra := [value for value in held if value not in names]:
        raise InputError(
            f"The {name} curve takes {', '.join(names)}, so {extra[0]} cannot be one of its values."
        )
    return [value for value in names if value not in held]


def _fit_held(
    name: str,
    ssb: Array,
    recruits: Array,
    held: dict[str, float],
    free: list[str],
    stock: AnyStock | None,
) -> RecruitmentFit:
    """Scan the free values on a log scale, and zoom in on the best: a kink stalls an optimiser."""
    if {"steepness", "r0"} & set(held) and stock is None:
        raise InputError("To hold steepness or r0, give the stock that they are measured against.")
    # Each value is its floor plus e^x times its typical size. `a` needs no search, as above.
    typical_b = {"ricker": 1 / ssb.mean(), "cushing": 1.0}.get(name, ssb.mean())
    sizes = {"b": typical_b, "r0": recruits.mean()}
    searched = [value for value in free if value != "a"]
    reach = np.array([4.0 if value == "c" else 12.0 for value in searched])

    def curve_at(x: Array) -> tuple[Recruitment, Array]:
        values = {
            value: 0.2 * (value == "steepness") + sizes.get(value, 1.0) * np.exp(x[..., i])
            for i, value in enumerate(searched)
        }
        if name == "cushing" and "b" in values:
            values["b"] = values["b"] / (1 + values["b"])
        if name == "beverton-holt" and "steepness" in values:
            values["steepness"] = 0.2 + 0.8 / (1 + np.exp(-x[..., 0]))
        given = held | values | ({"a": 1.0} if "a" in free else {})
        curve = recruitment_curve(name, stock, **given) if stock else curve_named(name)(**given)
        with np.errstate(over="ignore", under="ignore"):
            fitted = np.maximum(curve(ssb[:, None]), 1e-300)
        residuals = np.log(recruits)[:, None] - np.log(fitted)
        if "a" in free:
            curve = curve.replace(a=np.exp(residuals.mean(axis=0).clip(-600, 600)).squeeze())
            residuals -= residuals.mean(axis=0)
        return curve, (residuals**2).sum(axis=0)

    best, width = np.zeros(reach.size), reach
    steps = np.linspace(-1, 1, 1201 if reach.size == 1 else 61)
    for _ in range({0: 0, 1: 6, 2: 20}[reach.size]):
        trials = (best + width * np.array(list(product(steps, repeat=reach.size)))).clip(
            -reach, reach
        )
        best = trials[curve_at(trials)[1].argmin()]
        width = width * (0.01 if reach.size == 1 else 0.4)
    curve, squares = curve_at(best)
    note = ""
    for i, value in enumerate(searched):
        ends = np.where(np.arange(reach.size) == i, [-reach, reach], best)
        low, high = curve_at(ends)[1] <= squares * (1 + 1e-9) + 1e-18
        is_level = (low and value == "b" and name in ("beverton-holt", "cushing")) or (
            high and value == "steepness" and name == "beverton-holt"
        )
        if is_level:
            note = _LEVEL
        elif low or high:
            raise UndefinedError(
                f"With {' and '.join(held)} held, the {name} curve has no best fit: this series "
                f"does not pin {value}."
            )
    if name == "segmented" and "b" in held and not ssb.min() <= held["b"] <= ssb.max():
        note = f"The break is outside the observed SSB, {ssb.min():g} to {ssb.max():g}."
    return RecruitmentFit(curve, float(np.sqrt(squares[0] / (ssb.size - len(free)))), note)


Shape = tuple[dict[str, float], str]


def _no_compensation(name: str) -> UndefinedError:
    return UndefinedError(
        f"The {name} curve has no best fit: recruits per spawner do not fall as spawners rise, "
        "so the series shows no limit to the stock's size."
    )


_LEVEL = "Recruits do not fall with SSB in this series, so the fit cannot locate a crash."


def _ricker(ssb: Array, recruits: Array) -> Shape:
    slope = np.polyfit(ssb / ssb.max(), np.log(recruits / ssb), 1)[0]
    if slope > -1e-9:
        raise _no_compensation("ricker")
    return {"b": -slope / ssb.max()}, ""


def _cushing(ssb: Array, recruits: Array) -> Shape:
    power = np.polyfit(np.log(ssb), np.log(recruits), 1)[0]
    if power > 1 - 1e-9:
        raise _no_compensation("cushing")
    return {"b": max(power, 0)}, _LEVEL if power <= 0 else ""


def _segmented(ssb: Array, recruits: Array) -> Shape:
    # The best kink is at an observed SSB, or where the lines fitted to the two sides of a split
    # meet. Trying them all is exact; an optimiser would stall on the corners.
    order = np.argsort(ssb)
    log_s, log_r = np.log(ssb[order]), np.log(recruits[order])
    left = np.arange(1, ssb.size)
    log_slope = np.cumsum(log_r - log_s)[:-1] / left
    log_level = (log_r.sum() - np.cumsum(log_r)[:-1]) / (ssb.size - left)
    kinks = np.unique([*ssb, *np.exp(log_level - log_slope).clip(ssb.min(), ssb.max())])
    b = min(kinks, key=lambda kink: np.log(recruits / Segmented(a=1, b=kink)(ssb)).var())
    edge = {ssb.min(): "lowest", ssb.max(): "highest"}.get(b)
    note = f"The series does not locate the kink, so it is put at the {edge} observed SSB."
    return {"b": b}, note if edge else ""


def _search(ssb: Array, recruits: Array, powers: list[float]) -> tuple[float, float]:
    """Best (b, c) of a Shepherd curve from several starts. One power in `powers` fixes c."""
    from scipy.optimize import least_squares

    log_s, success = np.log(ssb), np.log(recruits / ssb)

    def residuals(x: Array) -> Array:
        c = np.exp(x[1]) if x.size > 1 else powers[0]
        misfit = success + np.logaddexp(0, c * (log_s - x[0]))
        return misfit - misfit.mean()

    free = 1 + (len(powers) > 1)
    bounds = np.array([[log_s.min() - 25, -5], [log_s.max() + 25, 5]])[:, :free]
    fits = [
        least_squares(residuals, start[:free], bounds=bounds, xtol=1e-14, ftol=1e-14, gtol=1e-14)
        for start in product(np.quantile(log_s, [0, 0.5, 1]), np.log(powers))
    ]
    best = min(fits, key=lambda fit: fit.cost).x
    return float(np.exp(best[0])), float(np.exp(best[1])) if free > 1 else powers[0]


def _beverton_holt(ssb: Array, recruits: Array) -> Shape:
    b, _ = _search(ssb, recruits, [1.0])
    if b > 1e4 * ssb.max():
        raise _no_compensation("beverton-holt")
    return ({"b": 0.0}, _LEVEL) if b < 1e-4 * ssb.min() else ({"b": b}, "")


def _shepherd(ssb: Array, recruits: Array) -> Shape:
    b, c = _search(ssb, recruits, [0.5, 1.0, 3.0])
    crowding = c * (np.log([ssb.min(), ssb.max()]) - np.log(b))
    if crowding[1] < np.log(1e-4) or c < 0.01:
        raise _no_compensation("shepherd")
    if crowding[0] > np.log(1e4) or b < 1e-10 * ssb.min() or c > 100:
        raise UndefinedError(
            "The shepherd curve has no best fit: this series does not pin all three of its "
            "parameters. Fit a curve with two."
        )
    return {"b": b, "c": c}, ""


_SHAPES = {
    "beverton-holt": _beverton_holt,
    "ricker": _ricker,
    "segmented": _segmented,
    "shepherd": _shepherd,
    "cushing": _cushing,
}
