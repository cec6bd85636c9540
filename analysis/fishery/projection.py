"""Step a stock through time, with or without noise in recruitment."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, batch_shape, checked
from analysis.fishery.cohort import baranov
from analysis.fishery.recruitment import Recruitment
from analysis.fishery.stock import Stock


@dataclass(frozen=True)
class Projection:
    """A stock's history. The last axis is time, except in `numbers`: (..., time, age)."""

    numbers: Array
    ssb: Array
    biomass: Array  # all ages at the start of the step, at `stock_weight`
    landings: Array
    revenue: Array

    @property
    def recruits(self) -> Array:
        """Fish entering the first age class."""
        return self.numbers[..., 0]


def recruitment_noise(shape: tuple[int, ...], *, sd: float, seed: int) -> Array:
    """Normal deviations of log recruitment, shaped (draws..., steps). Their median effect is 1."""
    return np.random.default_rng(seed).normal(0, checked("sd", sd, at_least=0), shape)


def project(
    stock: Stock | Sequence[Stock],
    recruitment: Recruitment,
    *,
    initial_numbers: ArrayLike,
    years: int,
    f: ArrayLike | None = None,
    f_by_year: ArrayLike | None = None,
    deviations: ArrayLike = 0.0,
    recruitment_lag: int = 1,
) -> Projection:
    r"""Project numbers at age. Year 1 is the initial state; a "year" is one time step.

    .. math:: N_{a+1,\,t+1} = N_{a,t}\, e^{-Z_{a,t}} \qquad
              N_{1,t} = R(S_{t-\text{lag}})\, e^{\varepsilon_t}

    Parameters
    ----------
    stock
        One stock, or one for each year. A hindcast gives each year's F at age as that year's
        selectivity, with `f=1`.
    initial_numbers
        Numbers at age in year 1. A finite plus group's fish start at its youngest age.
    f, f_by_year
        Give one: a constant F (its axes are draws), or an F whose last axis is the year.
    deviations
        Added to log recruits; the last axis is the year. See `recruitment_noise`.
    recruitment_lag
        Steps from spawning to recruitment. SSB before year 1 is taken to be that of year 1.

    Examples
    --------
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> path = project(example_stock(), example_curve(), initial_numbers=100, years=200, f=0.2)
    >>> path.ssb[[0, 20, -1]].round()
    array([4921., 2417., 2491.])
    """
    for name, count in (("years", years), ("recruitment_lag", recruitment_lag)):
        if not isinstance(count, int | np.integer) or count < 1:
            raise InputError(f"{name} must be a whole number from 1 up, but is {count!r}.")
    if (f is None) == (f_by_year is None):
        raise InputError("Give either f or f_by_year.")
    stocks = [stock] * years if isinstance(stock, Stock) else list(stock)
    first = stocks[0]
    if len(stocks) != years or any(not np.array_equal(s.ages, first.ages) for s in stocks):
        raise InputError(f"Give one stock, or {years} with the same ages: one for each year.")
    rates = np.expand_dims(f, -1) if f is not None else f_by_year
    rates = _along("f", checked("f", rates, at_least=0), years, "years")  # type: ignore[arg-type]
    noise = _along("deviations", checked("deviations", deviations), years, "years")
    ages = first.ages.size
    start = checked("initial_numbers", initial_numbers, at_least=0, ages=first.ages)
    start = _along("initial_numbers", start, ages, "ages")
    shape = batch_shape(
        recruitment.shape,
        *(x.shape[:-1] for x in (rates, noise, start)),
        *(s.shape for s in stocks),
    )

    # A finite plus group is followed step by step, as copies of the last class.
    classes = np.arange(ages + max(first.plus_group - 1, 0)).clip(max=ages - 1)
    alive = np.zeros((*shape, classes.size), order="F")
    alive[..., :ages] = start
    numbers = np.empty((*shape, years, ages), order="F")
    ssb, biomass, landings, revenue = (np.empty((*shape, years), order="F") for _ in range(4))
    for t, now in enumerate(stocks):
        if t:
            spawners = ssb[..., max(t - recruitment_lag, 0)]
            alive[..., 0] += recruitment(spawners) * np.exp(noise[..., t])
        present = numbers[..., t, :]
        present[...] = alive[..., :ages]
        present[..., -1] += alive[..., ages:].sum(axis=-1)

        at, step = now.schedule, now.time_step
        fishing = np.multiply(rates[..., t, None], now.selectivity, order="F")
        early = now.m_before_spawning * at.natural_mortality + now.f_before_spawning * fishing
        catch = present * baranov(fishing, at.natural_mortality, duration=step)
        ssb[..., t] = (present * np.exp(-early * step) * at.spawning_weight).sum(axis=-1)
        biomass[..., t] = (present * now.stock_weight).sum(axis=-1)
        landings[..., t] = (catch * at.landed_weight).sum(axis=-1)
        revenue[..., t] = (catch * at.landed_value).sum(axis=-1)

        survivors = alive * np.exp(-(fishing + at.natural_mortality) * step)[..., classes]
        alive[..., 0], alive[..., 1:] = 0, survivors[..., :-1]
        if first.plus_group is True:
            alive[..., -1] += survivors[..., -1]
    return Projection(numbers, ssb, biomass, landings, revenue)


def _along(name: str, values: Array, length: int, axis: str) -> Array:
    if values.ndim and values.shape[-1] not in (1, length):
        raise InputError(f"{name} has {values.shape[-1]} values for {length} {axis}.")
    return np.broadcast_to(values, (*values.shape[:-1], length))
