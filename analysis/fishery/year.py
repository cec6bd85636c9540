"""The step through one year, which every projection, forecast and simulation takes."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.cohort import baranov
from analysis.fishery.stock import Stock, checked_stock

OfSsb = Callable[[Array], Array]


def classes(stock: Stock) -> Array:
    """Which age each class of a projection has. A finite plus group is a run of the last age."""
    return np.arange(stock.ages.size + max(stock.plus_group - 1, 0)).clip(max=stock.ages.size - 1)


def as_stocks(stock: Stock | Iterable[Stock]) -> list[Stock]:
    """One stock, or one for each of several years, as a list."""
    several = isinstance(stock, Iterable) and not isinstance(stock, str | pd.DataFrame)
    return [checked_stock(each) for each in (stock if several else [stock])]  # type: ignore[union-attr]


def same_classes(stocks: Sequence[Stock]) -> bool:
    """Whether the stocks have the same ages, and so can be years of one stock."""
    return all(s is stocks[0] or np.array_equal(s.ages, stocks[0].ages) for s in stocks)


def in_classes(stock: Stock, numbers: ArrayLike, name: str = "numbers") -> Array:
    """Numbers at age as numbers in `classes`. A finite plus group starts at its youngest age."""
    given = along(
        name, checked(name, numbers, at_least=0, ages=stock.ages), stock.ages.size, "ages"
    )
    alive = np.zeros((*given.shape[:-1], classes(stock).size))
    alive[..., : stock.ages.size] = given
    return alive


def total(numbers: Array, weight: Array) -> Array:
    """Numbers times weight, summed over ages."""
    return np.einsum("...a,...a->...", numbers, weight)


@dataclass(frozen=True)
class Year:
    """What one time step does to the fish present at its start. The last axis is `classes`.

    >>> year = Year.of(Stock(ages=[1, 2], natural_mortality=0.2, selectivity=1,
    ...                      stock_weight=1, catch_weight=1, maturity=[0, 1]))
    >>> fish, f = np.array([100.0, 50.0]), np.array(0.3)
    >>> year.catch(fish, f).round(), year.survivors(fish, f).round()
    (array([24., 12.]), array([ 0., 91.]))
    """

    natural: Array  # M over the step
    exposure: Array  # F over the step, per unit of F
    spawning_weight: Array  # net of the natural deaths before spawning
    early_exposure: Array | None  # the part of `exposure` before spawning, if there is any
    plus_group: bool

    @classmethod
    def of(cls, stock: Stock) -> Year:
        """The step of this stock."""
        at, age = stock.schedule, classes(stock)
        natural, exposure = (x * stock.time_step for x in (at.natural_mortality, at.selectivity))
        early = stock.f_before_spawning * exposure
        return cls(
            natural[..., age],
            exposure[..., age],
            (at.spawning_weight * np.exp(-stock.m_before_spawning * natural))[..., age],
            early[..., age] if early.any() else None,
            stock.plus_group is True,
        )

    def ssb(self, numbers: Array, f: Array) -> Array:
        """Spawning biomass at spawning time."""
        if self.early_exposure is not None:
            numbers = numbers * np.exp(np.multiply(-f[..., None], self.early_exposure, order="F"))
        return total(numbers, self.spawning_weight)

    def catch(self, numbers: Array, f: Array) -> Array:
        """Fish caught from each class."""
        return numbers * baranov(np.multiply(f[..., None], self.exposure, order="F"), self.natural)

    def survivors(self, numbers: Array, f: Array) -> Array:
        """Numbers at the start of the next step, one class older, with no recruits yet."""
        # With age as the slowest axis, growing older is a view that starts one class earlier.
        shape = np.broadcast(numbers, f[..., None], self.exposure, self.natural).shape
        older = np.empty((*shape[:-1], shape[-1] + 1), order="F")
        alive, older[..., 0] = older[..., 1:], 0
        np.multiply(-f[..., None], self.exposure, out=alive)
        alive -= self.natural
        np.exp(alive, out=alive)
        alive *= numbers
        if self.plus_group:
            older[..., -2] += older[..., -1]
        return older[..., :-1]


def a_year_on(numbers: Array, z: Array, *, plus_group: bool) -> Array:
    """`Year.survivors` for a table's own total mortality at age, where there is no stock.

    >>> a_year_on(np.array([8.0, 4, 2]), np.log([2, 2, 2]), plus_group=True)
    array([0., 4., 3.])
    """
    unused = np.zeros_like(z)
    return Year(z, unused, unused, None, plus_group).survivors(numbers, np.zeros(()))


def follow(
    numbers: Array,
    years: Iterable[tuple[Year, Array, Array]],
    recruitment: OfSsb,
    *,
    lag: int,
    control_rule: OfSsb | None,
) -> Iterator[tuple[Year, Array, Array, Array]]:
    """Yield each step with its numbers, F and SSB, given each step's target F and recruit factor.

    `numbers` must already have the shape of the whole batch.
    """
    spawners: deque[Array] = deque(maxlen=lag)
    before: tuple[Year, Array] | None = None
    for year, target, factor in years:
        if before:
            numbers = before[0].survivors(numbers, before[1])
            numbers[..., 0] += recruitment(spawners[0]) * factor
        f, ssb = target, year.ssb(numbers, before[1] if control_rule and before else target)
        if control_rule:
            f = target * control_rule(ssb)
            ssb = ssb if year.early_exposure is None else year.ssb(numbers, f)
        spawners.append(ssb)
        before = year, f
        yield year, numbers, f, ssb


def steady_numbers(year: Year, f: Array, recruits: Array) -> Array:
    """The numbers that a constant F and constant recruits leave unchanged from step to step."""
    z = year.natural + f[..., None] * year.exposure
    alive = np.exp(z - z.cumsum(axis=-1))
    if year.plus_group:
        alive[..., -1] /= -np.expm1(-z[..., -1])
    return recruits[..., None] * alive


def along(name: str, values: Array, length: int, axis: str) -> Array:
    """One value, or `length` of them, as a last axis of that length."""
    if values.ndim and values.shape[-1] not in (1, length):
        raise InputError(f"{name} has {values.shape[-1]} values for {length} {axis}.")
    return np.broadcast_to(values, (*values.shape[:-1], length))
