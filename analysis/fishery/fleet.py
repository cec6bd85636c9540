"""One fleet: what it catches, keeps and kills. And how several add up to one."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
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
        worth = {"landings": kept, "discards": lost, "dead-catch": kept + lost}
        return self.selectivity * (kept * self.price if kind == "revenue" else worth[kind])


_COLUMNS = [field.name for field in dataclasses.fields(Catch)]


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
            value, share = getattr(self, column), column in ("retention", "discard_survival")
            if value is not None or not (column.endswith("weight") or column == "price"):
                what = f"{column} of the fleet {self.name}"
                vars(self)[column] = checked(what, value, at_least=0, at_most=1 if share else None)

    def __repr__(self) -> str:
        effort = f"draws {self.shape}" if self.shape else f"{self.effort:.6g}"
        return f"<Fleet {self.name}: {'fixed at F' if self.fixed else 'relative F'} = {effort}>"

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
        return not self.fixed if self.counted is None else self.counted

    def replace(self, **changes: Any) -> Fleet:
        """A copy with some arguments changed, checked like the original."""
        return dataclasses.replace(self, **changes)

    def on(self, stock: Stock, sex: int, sexes: int) -> Catch:
        """The fleet's columns for the `sex`-th of `sexes`, whose biology is `stock`."""
        columns: dict[str, Array] = {}
        for name in _COLUMNS:
            if (value := getattr(self, name)) is None:
                own = name == "discard_weight" and self.catch_weight is not None
                columns[name] = columns["catch_weight"] if own else getattr(stock, name)
                continue
            try:
                columns[name] = np.broadcast_to(value, (sexes, stock.ages.size))[sex]
            except ValueError:
                raise InputError(
                    f"{name} of the fleet {self.name} has the shape {value.shape}, but there are "
                    f"{stock.ages.size} ages and {'two sexes' if sexes > 1 else 'one sex'}."
                ) from None
        return Catch(**columns)


def _mean(values: Sequence[Array], weights: Sequence[Array]) -> Array:
    """A weighted mean, or a plain one at ages where every weight is zero."""
    total = sum(weights)
    shares = [np.where(total > 0, w / np.maximum(total, TINY), 1 / len(weights)) for w in weights]
    return np.asarray(sum(share * value for share, value in zip(shares, values, strict=True)))


def as_one_fleet(stock: Stock, fleets: Sequence[Fleet], catches: Sequence[Catch]) -> Stock:
    """`stock`, fished by one fleet that kills, lands and earns what the scaling `fleets` do."""
    scaling, dead, held = [], [], np.zeros(())
    for fleet, catch in zip(fleets, catches, strict=True):
        if fleet.fixed:
            held = held + fleet.effort[..., None] * catch.dead
        else:
            scaling.append(catch)
            dead.append(fleet.effort[..., None] * catch.dead)
    kept = [catch.retention / np.maximum(catch.dying, TINY) for catch in scaling]
    landed = [f * share for f, share in zip(dead, kept, strict=True)]
    weighed = [f * catch.catch_weight for f, catch in zip(landed, scaling, strict=True)]
    lost = [np.maximum(f - part, 0) for f, part in zip(dead, landed, strict=True)]
    selectivity = np.asarray(sum(dead))
    changes = {
        # A Stock must be fished. This much keeps an unfished sex safe even from an endless F.
        "selectivity": selectivity + TINY**0.5 * ~selectivity.any(axis=-1, keepdims=True),
        "landed_fraction": _mean(kept, dead).clip(max=1),
        "catch_weight": _mean([catch.catch_weight for catch in scaling], landed),
        "discard_weight": _mean([catch.discard_weight for catch in scaling], lost),
        "price": _mean([catch.price for catch in scaling], weighed),
    }
    if held.any():
        timing = [stock.m_before_spawning, stock.f_before_spawning]
        changes["m_before_spawning"] = _mean(timing, [stock.natural_mortality, held]).clip(max=1)
        changes["natural_mortality"] = stock.natural_mortality + held
    return stock.replace(**changes)
