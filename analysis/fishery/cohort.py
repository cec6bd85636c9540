"""Follow one recruit through life at a constant F: survivors, catch, yield and spawners.

Read this file first: these few sums are the whole per-recruit model. `fast_cohort.py` works out
the same ones for thousands of stocks at once, and the tests hold it to the equations here.
These plain functions take one F at a time. The last axis of every array is age.
"""

import numpy as np
from numpy.typing import ArrayLike

from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.fast_cohort import PerRecruit
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock
from analysis.fishery.sexes import SummedLife
from analysis.fishery.stock import Stock


def baranov(fishing: ArrayLike, natural: ArrayLike, *, duration: ArrayLike = 1.0) -> Array:
    r"""Share of the fish alive at the start of a period that are caught during it.

    Parameters
    ----------
    fishing, natural
        The instantaneous rates F and M, per unit of time.
    duration
        The length of the period, t, in that unit.

    Notes
    -----
    A share :math:`1 - e^{-Z t}` dies, and fishing causes :math:`F / Z` of those deaths:

    .. math:: \frac{C}{N} = \frac{F}{Z} \left(1 - e^{-Z t}\right), \qquad Z = F + M

    References
    ----------
    Baranov (1918). On the question of the biological basis of fisheries. Izvestiya 1, 81-128.

    Examples
    --------
    >>> baranov([0.2, 2.0], 0.2).round(3)
    array([0.165, 0.808])
    """
    total = np.maximum(np.add(fishing, natural), TINY)
    dying = -np.expm1(total * -np.asarray(duration))  # 1 - exp(-Z t), exact even when Z is tiny
    return np.asarray(fishing) * (dying / total)


def numbers_per_recruit(stock: Stock, f: float) -> Array:
    r"""Fish alive at the start of each age, out of one recruit.

    Parameters
    ----------
    stock, f
        Fishing mortality at age is `f` × the stock's selectivity, per unit of time.

    Notes
    -----
    .. math:: N_1 = 1 \qquad N_{a+1} = N_a\, e^{-Z_a} \qquad Z_a = M_a + F s_a

    A plus group also holds its own survivors, so it is divided by :math:`1 - e^{-Z}`. Here and in
    the sums that follow, the rates are first multiplied by the stock's `time_step`.

    Examples
    --------
    >>> stock = Stock(ages=[1, 2, 3], natural_mortality=np.log(2), selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=1)
    >>> numbers_per_recruit(stock, 0)  # half die each year, and 1/4 + 1/8 + ... = 1/2
    array([1. , 0.5, 0.5])
    """
    total_mortality = stock.natural_mortality + f * stock.selectivity
    survival = np.exp(-total_mortality * stock.time_step)
    numbers = np.ones_like(survival)
    numbers[..., 1:] = np.cumprod(survival[..., :-1], axis=-1)
    last = survival[..., -1]
    if stock.plus_group is True:
        numbers[..., -1] /= 1 - last
    elif stock.plus_group:  # it lasts this many steps
        numbers[..., -1] *= sum(last**step for step in range(stock.plus_group))
    return numbers


def yield_per_recruit(stock: Stock, f: float) -> Array:
    r"""Weight landed from one recruit over its life, in the unit of `catch_weight`.

    Notes
    -----
    A share :math:`k_a` of the catch is kept, and each fish kept weighs :math:`w_a`:

    .. math:: \text{YPR} = \sum_a N_a \frac{F s_a}{Z_a} (1 - e^{-Z_a})\, k_a\, w_a

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> print(f"{yield_per_recruit(example_stock(), 0.2):.3f} kg")
    0.624 kg
    """
    caught = baranov(f * stock.selectivity, stock.natural_mortality, duration=stock.time_step)
    catch = numbers_per_recruit(stock, f) * caught
    return (catch * stock.landed_fraction * stock.catch_weight).sum(axis=-1)


def ssb_per_recruit(stock: Stock, f: float) -> Array:
    r"""Spawning biomass of one recruit over its life, in the unit of `stock_weight`.

    Notes
    -----
    Shares :math:`p_M` of M and :math:`p_F` of F come before spawning, and :math:`m_a` is maturity:

    .. math:: \phi = \sum_a N_a\, e^{-(p_M M_a + p_F F s_a)}\, m_a\, w^\text{stock}_a

    References
    ----------
    Gabriel, Sissenwine and Overholtz (1989). Analysis of spawning stock biomass per recruit: an
    example for Georges Bank haddock. North American Journal of Fisheries Management 9, 383-391.

    Examples
    --------
    >>> from analysis.fishery.example import example_stock
    >>> print(f"{ssb_per_recruit(example_stock(), 0.2):.3f} kg")
    3.283 kg
    """
    natural = stock.m_before_spawning * stock.natural_mortality
    fishing = stock.f_before_spawning * f * stock.selectivity
    spawners = numbers_per_recruit(stock, f) * np.exp(-(natural + fishing) * stock.time_step)
    return (spawners * stock.maturity * stock.stock_weight).sum(axis=-1)


def per_recruit(stock: AnyStock, f: ArrayLike) -> PerRecruit | SummedLife:
    """All of these sums and their slopes, for any number of F and draws in one quick call.

    `f` broadcasts against the stock's draws.

    >>> stock = Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...               stock_weight=1, catch_weight=1, maturity=[0, 1])
    >>> per_recruit(stock, [0, 0.2]).landings  # at F = M, half of all fish end up caught
    array([0. , 0.5])
    """
    return checked_any_stock(stock).life(checked("f", f, at_least=0))
