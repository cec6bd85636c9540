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

    .. math:: L_a = L_\infty \left(1 - e^{-K (a - a_0)}\right)

    >>> von_bertalanffy([1, 7], asymptotic_length=349, growth_rate=0.42,
    ...                 age_at_zero_length=-1.01).round()
    array([199., 337.])
    """
    return asymptotic_length * -np.expm1(-growth_rate * (np.asarray(age) - age_at_zero_length))


def weight_at_length(length: ArrayLike, *, coefficient: float, exponent: float) -> Array:
    r"""Weight from length. The coefficient carries the units of both.

    .. math:: W = \alpha L^\beta

    >>> weight_at_length([10, 20], coefficient=0.01, exponent=3)
    array([10., 80.])
    """
    return coefficient * np.asarray(length, dtype=float) ** exponent


def logistic(size: ArrayLike, *, midpoint: ArrayLike, scale: float) -> Array:
    r"""A share that rises from 0 to 1 with length or age: maturity, or selectivity.

    .. math:: p = 1 / \left(1 + e^{-(x - x_{50}) / \sigma}\right)

    >>> logistic([190, 220], midpoint=190, scale=13.1).round(2)
    array([0.5 , 0.91])
    """
    with np.errstate(over="ignore"):  # far below the midpoint, 1 / inf is the right answer
        return 1 / (1 + np.exp((np.asarray(midpoint) - np.asarray(size)) / scale))


def batch_fecundity(length: ArrayLike, *, batches: float, slope: float, offset: float) -> Array:
    r"""Eggs a female lays in a year. The line goes negative for small fish, so it stops at zero.

    .. math:: f = B \max(b_1 L - b_2,\ 0)

    >>> batch_fecundity([150, 200], batches=10, slope=300, offset=57_000)
    array([    0., 30000.])
    """
    return batches * np.maximum(slope * np.asarray(length, dtype=float) - offset, 0)


def share_longer_than(length: ArrayLike, *, threshold: ArrayLike, sd: float) -> Array:
    r"""Share of an age class above a length, when lengths scatter normally about their mean.

    .. math:: s = \Phi\left((L - L_\text{vuln}) / \text{SD}\right)

    >>> share_longer_than([250, 278.2], threshold=250, sd=28.2).round(2)
    array([0.5 , 0.84])
    """
    z = (np.asarray(length) - np.asarray(threshold)) / sd
    # The standard library's erfc spares a chapter from loading scipy for this one function.
    return np.vectorize(math.erfc, otypes=[float])(-z * math.sqrt(0.5)) / 2


def mortality_from_longevity(
    maximum_age: float, *, coefficient: float = 4.899, exponent: float = -0.916
) -> float:
    r"""Natural mortality per year from the oldest age in years (Then et al. 2015).

    .. math:: M = 4.899\, t_\text{max}^{-0.916}

    >>> round(mortality_from_longevity(20), 2)
    0.32
    """
    return float(coefficient * checked("maximum_age", maximum_age, above=0) ** exponent)


def combine_fleets(selectivity: ArrayLike, catch_numbers: ArrayLike) -> Array:
    r"""One selectivity for a fishery of several fleets.

    Each year, weight the fleets by their shares of the catch in numbers. Then average the years.

    .. math:: s_a = \frac{1}{N_Y} \sum_Y \sum_f P_{Y,f}\, s_{f,a}

    `selectivity` is (fleets, ages) and `catch_numbers` is (years, fleets). Put a leading axis
    of seasons on both to get one curve a season.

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
    return (catch / totals @ curves).mean(axis=-2)
