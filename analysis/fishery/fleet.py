"""One fleet: what it catches, keeps and kills. And how several add up to one."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import SMALL, TINY, Array, checked
from analysis.fishery.stock import Stock


@dataclasses.dataclass(frozen=True, eq=False)
class Catch:
    """A fleet's columns for one sex, and what it takes per unit of its own F."""

    selectivity: Array
    retention: Array
    discard_survival: Array
    catch_weight: Array
    discard_weight: Array
    price: Array

    @property
    def dying(self) -> Array:
        """Share of the fish caught that die: all but the discards that survive."""
        return 1 - (1 - self.retention) * self.discard_survival

    @property
    def dead(self) -> Array:
        """Fishing mortality at age."""
        return self.selectivity * self.dying

    def rate(self, kind: str) -> Array:
        """Mortality × the worth of a fish, as "landings", "discards", "dead-catch" or "revenue"."""
        kept = self.retention * self.catch_weight
        lost = (1 - self.retention) * (1 - self.discard_survival) * self.discard_weight
        worth = {
            "landings": kept,
            "discards": lost,
            "dead-catch": kept + lost,
            "revenue": kept * self.price,
        }
        return self.selectivity * worth[kind]


_COLUMNS = [field.name for field in dataclasses.fields(Catch)]
#: The columns that cannot exceed 1.
_SHARES = ("retention", "discard_survival")
#: The columns that a fleet may leave to the stock.
_OPTIONAL = ("catch_weight", "discard_weight", "price")


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Fleet:
    """A fleet of a `Fishery`. Each column is one number, a list by age, or two: female and male.

    Parameters
    ----------
    selectivity
        The fleet catches each age at its own F × selectivity. It is used as given.
    retention, discard_survival
        Share of the fish caught that are landed, and share of the rest that live.
    catch_weight, discard_weight, price
        As for a `Stock`, whose own are the defaults. A `catch_weight` serves for discards too.
    relative_f
        The fleet's F is the fishery's F × this. An array makes a batch.
    fixed
        True holds the fleet at `relative_f`, whatever the fishery's F.
    counted
        Whether its catch is part of yield. By default it is, unless the fleet is fixed.

    Examples
    --------
    >>> Fleet("shrimp", selectivity=[1, 0.3, 0], retention=0, relative_f=0.1, fixed=True)
    <Fleet shrimp: fixed at F = 0.1>
    """

    name: str
    _: dataclasses.KW_ONLY
    selectivity: ArrayLike
    retention: ArrayLike = 1.0
    discard_survival: ArrayLike = 0.0
    catch_weight: ArrayLike | None = None
    discard_weight: ArrayLike | None = None
    price: ArrayLike | None = None
    relative_f: ArrayLike = 1.0
    fixed: bool = False
    counted: bool | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name.strip() in ("", "per_recruit"):
            raise InputError(f"A fleet cannot be called {self.name!r}.")
        for column in (*_COLUMNS, "relative_f"):
            value = getattr(self, column)
            if value is None and column in _OPTIONAL:
                continue
            limit = 1 if column in _SHARES else None
            array = checked(f"{column} of the fleet {self.name}", value, at_least=0, at_most=limit)
            vars(self)[column] = array  # a frozen dataclass refuses plain assignment

    def __repr__(self) -> str:
        effort = f"draws {self.shape}" if self.shape else f"{self.effort:.6g}"
        meaning = "fixed at F" if self.fixed else "relative F"
        return f"<Fleet {self.name}: {meaning} = {effort}>"

    @property
    def effort(self) -> Array:
        """`relative_f`, as an array."""
        return np.asarray(self.relative_f)

    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of its batch."""
        return self.effort.shape

    @property
    def in_yield(self) -> bool:
        """`counted`, with the default settled."""
        if self.counted is None:
            return not self.fixed
        return self.counted

    def replace(self, **changes: Any) -> Fleet:
        """A copy with some arguments changed, checked like the original."""
        return dataclasses.replace(self, **changes)

    def on(self, stock: Stock, sex: int, sexes: int) -> Catch:
        """The fleet's columns for the `sex`-th of `sexes`, whose biology is `stock`."""
        columns: dict[str, Array] = {}
        for name in _COLUMNS:
            if getattr(self, name) is not None:
                columns[name] = self._by_sex_and_age(name, sexes, stock.ages.size)[sex]
            elif name == "discard_weight" and self.catch_weight is not None:
                columns[name] = columns["catch_weight"]
            else:
                columns[name] = getattr(stock, name)
        return Catch(**columns)

    def _by_sex_and_age(self, name: str, sexes: int, ages: int) -> Array:
        """The column called `name`, with a row for each sex."""
        column = getattr(self, name)
        try:
            return np.broadcast_to(column, (sexes, ages))
        except ValueError:
            in_words = "two sexes" if sexes > 1 else "one sex"
            raise InputError(
                f"{name} of the fleet {self.name} has the shape {column.shape}, but there are "
                f"{ages} ages and {in_words}."
            ) from None


def _mean(values: Sequence[Array], weights: Sequence[Array]) -> Array:
    """A weighted mean, or a plain one at ages where every weight is zero."""
    total = sum(weights)
    mean = np.zeros(())
    for value, weight in zip(values, weights, strict=True):
        share = np.where(total > 0, weight / np.maximum(total, TINY), 1 / len(weights))
        mean = mean + share * value
    return mean


def as_one_fleet(stock: Stock, fleets: Sequence[Fleet], catches: Sequence[Catch]) -> Stock:
    r"""`stock`, fished by one fleet that kills, lands and earns what the scaling `fleets` do.

    Parameters
    ----------
    stock
        The biology of one sex.
    fleets, catches
        Every fleet, and its columns for that sex.

    Notes
    -----
    Fleet :math:`g` has a relative F of :math:`E_g`, and kills at :math:`d_{g,a}` for each unit of
    it. The fleets that scale add up to one selectivity. The fixed fleets kill at the same rate
    whatever F is, as natural mortality does, so they are added to that:

    .. math:: s_a = \sum_{g\ \text{scaling}} E_g\, d_{g,a}

    .. math:: M'_a = M_a + \sum_{g\ \text{fixed}} E_g\, d_{g,a}

    Each other column is a mean over the scaling fleets, weighted by what it applies to.
    """
    fixed_mortality = np.zeros(())
    scaling: list[Catch] = []
    # For each scaling fleet, at age. All but the share are rates, per unit of the fishery's F.
    killed = []
    share_landed = []
    landed = []
    weight_landed = []
    discarded = []
    for fleet, catch in zip(fleets, catches, strict=True):
        kills = fleet.effort[..., None] * catch.dead
        if fleet.fixed:
            fixed_mortality = fixed_mortality + kills
            continue
        share = catch.retention / np.maximum(catch.dying, TINY)  # of the fish that die
        lands = kills * share
        scaling.append(catch)
        killed.append(kills)
        share_landed.append(share)
        landed.append(lands)
        weight_landed.append(lands * catch.catch_weight)
        discarded.append(np.maximum(kills - lands, 0))

    selectivity = np.asarray(sum(killed))
    is_fished = selectivity.any(axis=-1, keepdims=True)
    changes = {
        # A Stock must be fished. This much keeps an unfished sex safe even from an endless F.
        "selectivity": np.where(is_fished, selectivity, SMALL),
        "landed_fraction": _mean(share_landed, weights=killed).clip(max=1),
        "catch_weight": _mean([catch.catch_weight for catch in scaling], weights=landed),
        "discard_weight": _mean([catch.discard_weight for catch in scaling], weights=discarded),
        "price": _mean([catch.price for catch in scaling], weights=weight_landed),
    }
    if fixed_mortality.any():
        # The fixed fleets' part of the new M keeps the timing of fishing.
        before_spawning = _mean(
            [stock.m_before_spawning, stock.f_before_spawning],
            weights=[stock.natural_mortality, fixed_mortality],
        )
        changes["m_before_spawning"] = before_spawning.clip(max=1)
        changes["natural_mortality"] = stock.natural_mortality + fixed_mortality
    return stock.replace(**changes)
