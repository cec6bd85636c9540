"""Step a stock through time, with or without noise in recruitment and a control rule."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, batch_shape, checked
from analysis.fishery.cohort import per_recruit
from analysis.fishery.recruitment import Recruitment
from analysis.fishery.stock import Stock
from analysis.fishery.year import (
    OfSsb,
    Step,
    Year,
    along,
    as_stocks,
    follow,
    in_classes,
    same_classes,
    steady_numbers,
    total,
)


@dataclass(frozen=True)
class Projection:
    """A stock's history. The last axis is time, except in `numbers`: (..., time, age)."""

    numbers: Array
    ssb: Array
    biomass: Array  # all ages at the start of the step, at `stock_weight`
    landings: Array
    revenue: Array
    f: Array | None = None  # as fished, after any control rule

    @property
    def recruits(self) -> Array:
        """Fish entering the first age class."""
        return self.numbers[..., 0]


def recruitment_noise(
    shape: tuple[int, ...], *, sd: float, seed: int, autocorrelation: float = 0.0
) -> Array:
    """Normal deviations of log recruitment, for `project`. Their median effect is 1.

    Parameters
    ----------
    shape
        (draws..., steps).
    sd
        The standard deviation of log recruits.
    seed
        The same seed gives the same deviations.
    autocorrelation
        The correlation of each step's deviation with the one before.
    """
    noise = np.random.default_rng(seed).normal(0, checked("sd", sd, at_least=0), shape)
    return autocorrelated(noise, autocorrelation) if np.any(autocorrelation) else noise


def autocorrelated(noise: Array, correlation: ArrayLike) -> Array:
    r"""Independent noise, made to linger along its last axis without a change in its SD.

    .. math:: e_t = \rho\, e_{t-1} + \sqrt{1 - \rho^2}\, z_t

    >>> autocorrelated(np.array([1.0, 0, 0]), 0.5)
    array([1.  , 0.5 , 0.25])
    """
    rho = checked("autocorrelation", correlation, at_least=-1, at_most=1)
    fresh = np.sqrt(1 - rho**2)  # the weight of each step's own noise
    series = np.array(noise, dtype=float, order="F")
    for t in range(1, series.shape[-1]):
        series[..., t] = rho * series[..., t - 1] + fresh * series[..., t]
    return series


def project(
    stock: Stock | Sequence[Stock],
    recruitment: Recruitment,
    *,
    years: int,
    initial_numbers: ArrayLike | None = None,
    initial_f: ArrayLike | None = None,
    f: ArrayLike | None = None,
    f_by_year: ArrayLike | None = None,
    deviations: ArrayLike = 0.0,
    recruitment_lag: int = 1,
    control_rule: OfSsb | None = None,
) -> Projection:
    r"""Project numbers at age. Year 1 is the initial state; a "year" is one time step.

    .. math:: N_{a+1,\,t+1} = N_{a,t}\, e^{-Z_{a,t}} \qquad
              N_{1,t} = R(S_{t-\text{lag}})\, e^{\varepsilon_t}

    Parameters
    ----------
    stock
        One stock, or one for each year. A hindcast gives each year's F at age as that year's
        selectivity, with `f=1`.
    initial_numbers, initial_f
        Numbers at age in year 1, or an F whose equilibrium is year 1. With neither, the stock
        starts unfished. A finite plus group's given fish start at its youngest age.
    f, f_by_year
        Give one: a constant F (its axes are draws), or an F whose last axis is the year.
    deviations
        Added to log recruits; the last axis is the year. See `recruitment_noise`.
    recruitment_lag
        Steps from spawning to recruitment. SSB before year 1 is taken to be that of year 1.
    control_rule
        Turns a year's SSB into the share of F that is applied. Where fishing comes before
        spawning, it is shown the SSB that last year's F would leave.

    Returns
    -------
    Projection
        Numbers, SSB, biomass, landings, revenue and F in each year.

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> path = project(example_stock(), example_curve(), initial_numbers=100, years=200, f=0.2)
    >>> path.ssb[[0, 20, -1]].round()
    array([4921., 2417., 2491.])
    >>> project(example_stock(), example_curve(), years=200, f=0.2).ssb[[0, -1]].round()
    array([9876., 2491.])
    """
    for name, count in (("years", years), ("recruitment_lag", recruitment_lag)):
        if not isinstance(count, int | np.integer) or count < 1:
            raise InputError(f"{name} must be a whole number from 1 up, but is {count!r}.")
    if (f is None) == (f_by_year is None):
        raise InputError("Give either f or f_by_year.")

    given = as_stocks(stock)
    stocks = given if isinstance(stock, Iterable) else given * years
    if len(stocks) != years or not same_classes(stocks):
        raise InputError(f"Give one stock, or {years} with the same ages: one for each year.")
    target_f = _f_in_each_year(f, f_by_year, years)
    noise = along("deviations", checked("deviations", deviations), years, "years")
    start = _first_numbers(stocks[0], recruitment, initial_numbers, initial_f)
    shape = batch_shape(
        recruitment.shape,
        target_f.shape[:-1],
        noise.shape[:-1],
        start.shape[:-1],
        *(each.shape for each in stocks),
    )

    each_year = [Year.of(each) for each in given]
    if len(each_year) == 1:  # one stock serves for every year
        each_year = each_year * years
    recruit_factor = np.exp(noise)
    plan = [(each_year[t], target_f[..., t], recruit_factor[..., t]) for t in range(years)]
    start = np.asfortranarray(np.broadcast_to(start, (*shape, start.shape[-1])))
    steps = follow(start, plan, recruitment, lag=int(recruitment_lag), control_rule=control_rule)
    return _record(steps, stocks, shape)


def _f_in_each_year(f: ArrayLike | None, f_by_year: ArrayLike | None, years: int) -> Array:
    """Whichever of the two was given, with the year as its last axis."""
    given: Any = f_by_year if f is None else np.expand_dims(f, -1)
    return along("f", checked("f", given, at_least=0), years, "years")


def _first_numbers(
    stock: Stock, recruitment: Recruitment, numbers: ArrayLike | None, f: ArrayLike | None
) -> Array:
    """The fish in each class in year 1: those given, or else the equilibrium at `f`."""
    if numbers is None:
        return _equilibrium_start(stock, recruitment, 0 if f is None else f)
    if f is not None:
        raise InputError("Give initial_numbers or initial_f, not both.")
    return in_classes(stock, numbers, "initial_numbers")


def _record(steps: Iterable[Step], stocks: list[Stock], shape: tuple[int, ...]) -> Projection:
    """Gather the steps of a path, with one stock for each, into a `Projection`."""
    first = stocks[0]
    by_year = (*shape, len(stocks))
    numbers = np.empty((*by_year, first.ages.size), order="F")
    ssb = np.empty(by_year, order="F")
    biomass = np.empty(by_year, order="F")
    landings = np.empty(by_year, order="F")
    revenue = np.empty(by_year, order="F")
    f = np.empty(by_year, order="F")
    for t, step in enumerate(steps):
        stock = stocks[t]
        catch = _by_age(step.year.catch(step.numbers, step.f), first)
        numbers[..., t, :] = _by_age(step.numbers, first)
        ssb[..., t] = step.ssb
        biomass[..., t] = total(numbers[..., t, :], stock.stock_weight)
        landings[..., t] = total(catch, stock.schedule.landed_weight)
        revenue[..., t] = total(catch, stock.schedule.landed_value)
        f[..., t] = step.f
    return Projection(numbers, ssb, biomass, landings, revenue, f)


def _by_age(by_class: Array, stock: Stock) -> Array:
    """Values by class as values by age. The classes of a finite plus group are added together."""
    if isinstance(stock.plus_group, bool):
        return by_class
    return np.add.reduceat(by_class, range(stock.ages.size), axis=-1)


def _equilibrium_start(stock: Stock, recruitment: Recruitment, f: ArrayLike) -> Array:
    rate = checked("initial_f", f, at_least=0)
    ssb_per_recruit = per_recruit(stock, rate).ssb
    batch_shape(ssb_per_recruit.shape, recruitment.shape)  # refuses draws that do not match
    recruits = np.asarray(recruitment.equilibrium_recruits(ssb_per_recruit))
    return steady_numbers(Year.of(stock), rate, recruits)
