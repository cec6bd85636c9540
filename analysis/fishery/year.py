"""The step through one year, which every projection, forecast and simulation takes."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.cohort import baranov
from analysis.fishery.stock import Stock, checked_stock

# A function of SSB, such as a recruitment curve or a control rule.
OfSsb = Callable[[Array], Array]


def classes(stock: Stock) -> Array:
    """Which age each class of a projection has. A finite plus group is a run of the last age."""
    last_age = stock.ages.size - 1
    steps_at_last_age = 1 if isinstance(stock.plus_group, bool) else stock.plus_group
    return np.arange(last_age + steps_at_last_age).clip(max=last_age)


def as_stocks(stock: Stock | Iterable[Stock]) -> list[Stock]:
    """One stock, or one for each of several years, as a list."""
    if isinstance(stock, Iterable) and not isinstance(stock, str | pd.DataFrame):
        return [checked_stock(each) for each in stock]
    return [checked_stock(stock)]


def same_classes(stocks: Sequence[Stock]) -> bool:
    """Whether the stocks have the same ages, and so can be years of one stock."""
    for stock in stocks:
        if stock is not stocks[0] and not np.array_equal(stock.ages, stocks[0].ages):
            return False
    return True


def in_classes(stock: Stock, numbers: ArrayLike, name: str = "numbers") -> Array:
    """Numbers at age as numbers in `classes`. A finite plus group starts at its youngest age."""
    given = checked(name, numbers, at_least=0, ages=stock.ages)
    given = along(name, given, stock.ages.size, "ages")
    alive = np.zeros((*given.shape[:-1], classes(stock).size))
    alive[..., : stock.ages.size] = given
    return alive


def total(numbers: Array, weight: Array) -> Array:
    """Numbers times weight, summed over ages."""
    return np.einsum("...a,...a->...", numbers, weight)


@dataclass(frozen=True)
class Year:
    r"""What one time step does to the fish present at its start. The last axis is `classes`.

    Notes
    -----
    Over the step, natural mortality is :math:`M_a` and fishing mortality is :math:`F s_a`. With
    :math:`Z_a = M_a + F s_a`, the catch and the survivors are

    .. math:: C_a = N_a \frac{F s_a}{Z_a} \left(1 - e^{-Z_a}\right)

    .. math:: N'_{a+1} = N_a\, e^{-Z_a}

    A plus group also keeps its own survivors. `order="F"` is a layout in memory, chosen for speed
    as in `fast_cohort.py`.

    References
    ----------
    Baranov (1918). On the question of the biological basis of fisheries. Izvestiya 1, 81-128.

    Examples
    --------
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
        schedule = stock.schedule
        natural = schedule.natural_mortality * stock.time_step
        exposure = schedule.selectivity * stock.time_step
        early_exposure = stock.f_before_spawning * exposure
        spawning_weight = schedule.spawning_weight * np.exp(-stock.m_before_spawning * natural)
        age = classes(stock)
        return cls(
            natural=natural[..., age],
            exposure=exposure[..., age],
            spawning_weight=spawning_weight[..., age],
            early_exposure=early_exposure[..., age] if early_exposure.any() else None,
            plus_group=stock.plus_group is True,
        )

    def ssb(self, numbers: Array, f: Array) -> Array:
        """Spawning biomass at spawning time."""
        if self.early_exposure is not None:
            log_survival = np.multiply(-f[..., None], self.early_exposure, order="F")
            numbers = numbers * np.exp(log_survival)
        return total(numbers, self.spawning_weight)

    def catch(self, numbers: Array, f: Array) -> Array:
        """Fish caught from each class."""
        fishing = np.multiply(f[..., None], self.exposure, order="F")
        return numbers * baranov(fishing, self.natural)

    def survivors(self, numbers: Array, f: Array) -> Array:
        """Numbers at the start of the next step, one class older, with no recruits yet.

        It is `a_year_on`, below, arranged for speed.
        """
        *draws, class_count = np.broadcast(numbers, f[..., None], self.exposure, self.natural).shape
        # One spare class at the end takes the survivors of the last.
        older = np.empty((*draws, class_count + 1), order="F")
        older[..., 0] = 0

        # alive = numbers × exp(-F × exposure - M). It is worked out in place, for speed, in a view
        # of `older` that starts at the second class. That is what makes each fish a class older.
        alive = older[..., 1:]
        np.multiply(-f[..., None], self.exposure, out=alive)
        alive -= self.natural
        np.exp(alive, out=alive)
        alive *= numbers

        if self.plus_group:
            older[..., -2] += older[..., -1]
        return older[..., :-1]


def a_year_on(numbers: Array, z: Array, *, plus_group: bool) -> Array:
    """Next year's numbers at age, with no recruits yet, after a year of total mortality `z`.

    This is the plain form of `Year.survivors`.

    >>> a_year_on(np.array([8.0, 4, 2]), np.log([2, 2, 2]), plus_group=True)
    array([0., 4., 3.])
    """
    survivors = numbers * np.exp(-z)
    older = np.zeros_like(survivors)
    older[..., 1:] = survivors[..., :-1]
    if plus_group:
        older[..., -1] += survivors[..., -1]
    return older


class Step(NamedTuple):
    """One time step of a stock's path."""

    year: Year
    numbers: Array  # at its start
    f: Array  # as fished, after any control rule
    ssb: Array


def follow(
    numbers: Array,
    years: Iterable[tuple[Year, Array, Array]],
    recruitment: OfSsb,
    *,
    lag: int,
    control_rule: OfSsb | None,
) -> Iterator[Step]:
    """Follow a stock through time, and yield each `Step` in turn.

    Parameters
    ----------
    numbers
        Fish in each class at the start. It must already have the shape of the whole batch.
    years
        For each step: its `Year`, its target F, and the factor that multiplies its recruits.
    recruitment
        Turns SSB into recruits.
    lag
        Steps from spawning to recruitment. SSB before the first step is taken to be the first's.
    control_rule
        Turns SSB into the share of the target F that is applied.
    """
    recent_ssb: deque[Array] = deque(maxlen=lag)  # its first is the SSB of `lag` steps ago
    last: Step | None = None
    for year, target_f, recruit_factor in years:
        if last is not None:
            numbers = last.year.survivors(last.numbers, last.f)
            numbers[..., 0] += recruitment(recent_ssb[0]) * recruit_factor

        if control_rule is None:
            f = target_f
            ssb = year.ssb(numbers, f)
        else:
            # F depends on SSB, and SSB on F if fishing comes before spawning. To break that
            # circle, the rule is shown the SSB that the last step's F would leave.
            assumed_f = target_f if last is None else last.f
            ssb = year.ssb(numbers, assumed_f)
            f = target_f * control_rule(ssb)
            if year.early_exposure is not None:
                ssb = year.ssb(numbers, f)

        recent_ssb.append(ssb)
        last = Step(year, numbers, f, ssb)
        yield last


def steady_numbers(year: Year, f: Array, recruits: Array) -> Array:
    """The numbers that a constant F and constant recruits leave unchanged from step to step."""
    z = year.natural + f[..., None] * year.exposure
    z_before = z.cumsum(axis=-1) - z  # summed over the younger classes
    alive = np.exp(-z_before)
    if year.plus_group:  # it holds its own survivors too, so divide by 1 - exp(-Z)
        alive[..., -1] /= -np.expm1(-z[..., -1])
    return recruits[..., None] * alive


def along(name: str, values: Array, length: int, axis: str) -> Array:
    """One value, or `length` of them, as a last axis of that length."""
    if values.ndim and values.shape[-1] not in (1, length):
        raise InputError(f"{name} has {values.shape[-1]} values for {length} {axis}.")
    return np.broadcast_to(values, (*values.shape[:-1], length))
