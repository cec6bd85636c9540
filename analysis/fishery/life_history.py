"""Curves that turn age into length, and length into weight, maturity, eggs and selectivity."""

import math

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked


def von_bertalanffy(
    age: ArrayLike, *, asymptotic_length: float, growth_rate: float, age_at_zero_length: float
) -> Array:
    r"""Mean length at age, in the unit of `asymptotic_length`.

    Parameters
    ----------
    age
        In any unit of time, usually years.
    asymptotic_length
        The mean length that old fish approach.
    growth_rate
        K, per unit of time: how fast they approach it.
    age_at_zero_length
        The age at which the curve would pass through zero. It is often negative.

    Notes
    -----
    .. math:: L_a = L_\infty \left(1 - e^{-K (a - a_0)}\right)

    Examples
    --------
    >>> von_bertalanffy([1, 7], asymptotic_length=349, growth_rate=0.42,
    ...                 age_at_zero_length=-1.01).round()
    array([199., 337.])
    """
    return asymptotic_length * -np.expm1(-growth_rate * (np.asarray(age) - age_at_zero_length))


def weight_at_length(length: ArrayLike, *, coefficient: float, exponent: float) -> Array:
    r"""Weight from length.

    Parameters
    ----------
    coefficient
        α, which carries the units of both length and weight.
    exponent
        β, which is 3 for a fish that keeps its shape as it grows.

    Notes
    -----
    .. math:: W = \alpha L^\beta

    Examples
    --------
    >>> weight_at_length([10, 20], coefficient=0.01, exponent=3)
    array([10., 80.])
    """
    return coefficient * np.asarray(length, dtype=float) ** exponent


def logistic(size: ArrayLike, *, midpoint: ArrayLike, scale: float) -> Array:
    r"""A share that rises from 0 to 1 with length or age: maturity, or selectivity.

    Parameters
    ----------
    size
        Length or age.
    midpoint
        The size at which the share is a half.
    scale
        σ, in the unit of `size`. The smaller it is, the steeper the rise.

    Notes
    -----
    .. math:: p = 1 / \left(1 + e^{-(x - x_{50}) / \sigma}\right)

    Examples
    --------
    >>> logistic([190, 220], midpoint=190, scale=13.1).round(2)
    array([0.5 , 0.91])
    """
    with np.errstate(over="ignore"):  # far below the midpoint, 1 / inf is the right answer
        return 1 / (1 + np.exp((np.asarray(midpoint) - np.asarray(size)) / scale))


def batch_fecundity(length: ArrayLike, *, batches: float, slope: float, offset: float) -> Array:
    r"""Eggs a female lays in a year. The line goes negative for small fish, so it stops at zero.

    Parameters
    ----------
    batches
        B, the number of times that she spawns in a year.
    slope, offset
        The line that gives the eggs in one batch: eggs per unit of `length`, and eggs.

    Notes
    -----
    .. math:: f = B \max(b_1 L - b_2,\ 0)

    Examples
    --------
    >>> batch_fecundity([150, 200], batches=10, slope=300, offset=57_000)
    array([    0., 30000.])
    """
    return batches * np.maximum(slope * np.asarray(length, dtype=float) - offset, 0)


def share_longer_than(length: ArrayLike, *, threshold: ArrayLike, sd: float) -> Array:
    r"""Share of an age class above a length, when lengths scatter normally about their mean.

    Parameters
    ----------
    length, sd
        The mean and the standard deviation of length in the class.
    threshold
        The length to exceed, in the same unit.

    Notes
    -----
    .. math:: s = \Phi\left((L - L_\text{vuln}) / \text{SD}\right)

    Examples
    --------
    >>> share_longer_than([250, 278.2], threshold=250, sd=28.2).round(2)
    array([0.5 , 0.84])
    """
    z = (np.asarray(length) - np.asarray(threshold)) / sd
    # The standard library's erfc spares a chapter from loading scipy for this one function.
    erfc = np.vectorize(math.erfc, otypes=[float])
    return erfc(-z * math.sqrt(0.5)) / 2  # this is Φ(z)


def mortality_from_longevity(
    maximum_age: float, *, coefficient: float = 4.899, exponent: float = -0.916
) -> float:
    r"""Natural mortality per year, from the oldest age in years.

    Notes
    -----
    With the default coefficient and exponent:

    .. math:: M = 4.899\, t_\text{max}^{-0.916}

    References
    ----------
    Then, Hoenig, Hall and Hewitt (2015). Evaluating the predictive performance of empirical
    estimators of natural mortality rate using information on over 200 fish species. ICES Journal
    of Marine Science 72, 82-92.

    Examples
    --------
    >>> round(mortality_from_longevity(20), 2)
    0.32
    """
    return float(coefficient * checked("maximum_age", maximum_age, above=0) ** exponent)


def combine_fleets(selectivity: ArrayLike, catch_numbers: ArrayLike) -> Array:
    r"""One selectivity for a fishery of several fleets.

    Parameters
    ----------
    selectivity, catch_numbers
        Shaped (fleets, ages) and (years, fleets). Put a leading axis of seasons on both to get
        one curve a season.

    Notes
    -----
    Each year, weight the fleets by their shares :math:`P` of the catch in numbers. Then average
    the years.

    .. math:: s_a = \frac{1}{N_Y} \sum_Y \sum_f P_{Y,f}\, s_{f,a}

    Examples
    --------
    >>> combine_fleets([[1, 1], [0, 1]], catch_numbers=[[30, 10], [10, 30]])
    array([0.5, 1. ])
    """
    curves = checked("selectivity", selectivity, at_least=0)
    catch = checked("catch_numbers", catch_numbers, at_least=0)
    if curves.ndim < 2 or catch.ndim < 2 or catch.shape[-1] != curves.shape[-2]:
        raise InputError(
            "selectivity must be (fleets, ages) and catch_numbers (years, fleets), "
            f"but they are {curves.shape} and {catch.shape}."
        )
    totals = catch.sum(axis=-1, keepdims=True)
    if not totals.all():
        raise InputError("catch_numbers has a year with no catch, so the fleets have no shares.")
    shares = catch / totals
    selectivity_by_year = shares @ curves
    return selectivity_by_year.mean(axis=-2)
