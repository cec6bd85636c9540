"""A stock of one or two sexes, fished by several fleets.

For any one sex, the fleets add up to a single fleet, and a fleet held at a fixed F kills as natural
mortality does. So each sex becomes a plain `Stock`, and the rest of the engine is unchanged.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, unknown_name
from analysis.fishery.arrays import Array, batch_shape, checked
from analysis.fishery.display import as_html
from analysis.fishery.fleet import Catch, Fleet, as_one_fleet
from analysis.fishery.sexes import SummedLife, Worth
from analysis.fishery.stock import Stock, checked_stock

#: What yield can mean.
YIELDS = ("landings", "dead-catch")


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Fishery:
    """Fish and the fleets that catch them. It stands for a `Stock` in every equilibrium function.

    Parameters
    ----------
    stock
        The biology of all fish, or of the females if there are `males`. The fleets replace its
        selectivity and landed fraction. Its weights and price serve a fleet that has none.
    fleets
        Each fishes at F × its `relative_f`, unless it is fixed.
    males, female_share
        The males' biology, and the share of recruits that are female. Only females spawn.
    maximise
        What counts as yield: "landings", or "dead-catch", which adds the discards that die.

    Examples
    --------
    >>> from analysis.fishery import f_msy, logistic
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> cod = example_stock()
    >>> trawl = Fleet("trawl", selectivity=logistic(cod.ages, midpoint=2, scale=0.5))
    >>> line = Fleet("line", selectivity=logistic(cod.ages, midpoint=6, scale=0.5))
    >>> both = Fishery(cod, [trawl, line])
    >>> f_msy(both.with_shares({"line": [0, 0.5, 1]}), example_curve()).f.round(3)
    array([0.065, 0.092, 0.208])
    """

    stock: Stock
    fleets: Sequence[Fleet]
    _: dataclasses.KW_ONLY
    males: Stock | None = None
    female_share: float = 0.5
    maximise: str = "landings"

    def __post_init__(self) -> None:
        fleets = tuple(self.fleets) if isinstance(self.fleets, list | tuple) else (self.fleets,)
        if not fleets or not all(isinstance(fleet, Fleet) for fleet in fleets):
            raise InputError("fleets must be a list of one Fleet or more.")
        names = [fleet.name for fleet in fleets]
        if twice := [name for name in names if names.count(name) > 1]:
            raise InputError(f"Two fleets are called {twice[0]!r}.")
        if self.maximise not in YIELDS:
            raise unknown_name("kind of yield", str(self.maximise), YIELDS)
        vars(self).update(
            fleets=fleets,
            stock=checked_stock(self.stock),
            males=None if self.males is None else checked_stock(self.males),
            female_share=float(checked("female_share", self.female_share, above=0, below=1)),
        )
        for name in ("ages", "plus_group", "time_step") if self.males else ():
            ours, theirs = getattr(self.stock, name), getattr(self.males, name)
            if not np.array_equal(ours, theirs):
                raise InputError(f"The two sexes must have the same {name}.")
        if not np.full(self.shape, self._greatest_selectivity).all():
            raise InputError("No fleet that scales with F kills any fish, so F has no effect.")

    @classmethod
    def of(cls, stock: Stock | Fishery) -> Fishery:
        """A stock as a fishery of one fleet, with just the same results."""
        if isinstance(stock, Fishery):
            return stock
        if (stock := checked_stock(stock)).selectivity.ndim + stock.landed_fraction.ndim > 2:
            raise InputError("A fleet's selectivity and retention cannot vary between draws.")
        fleet = Fleet("fleet", selectivity=stock.selectivity, retention=stock.landed_fraction)
        return cls(stock, [fleet])

    def replace(self, **changes: Any) -> Fishery:
        """A copy with some arguments changed, checked like the original."""
        return dataclasses.replace(self, **changes)

    @property
    def shares(self) -> dict[str, Array]:
        """Each scaling fleet's share of their summed F."""
        efforts = {fleet.name: fleet.effort for fleet in self.fleets if not fleet.fixed}
        return {name: effort / sum(efforts.values()) for name, effort in efforts.items()}

    def with_shares(self, shares: Mapping[str, ArrayLike]) -> Fishery:
        """Move F between fleets. Those not named split the rest as they do now."""
        old, new = self.shares, self._for_fleets("share", shares, at_most=1)
        if fixed := [name for name in new if name not in old]:
            raise InputError(f"{fixed[0]} is held at a fixed F, so it has no share.")
        batch_shape(self.shape, *(share.shape for share in new.values()))
        left = np.asarray(1 - sum(new.values()))
        rest = np.asarray(sum(share for name, share in old.items() if name not in new))
        if (wrong := (left < -1e-9) | ((left > 1e-9) & (rest == 0))).any():
            given = np.broadcast_to(1 - left, wrong.shape)[wrong][0]
            why = "" if given > 1 else ", and no other fleet fishes"
            raise InputError(f"The shares add up to {given:g}{why}. They must add up to 1.")
        scale = np.maximum(left, 0) / np.where(rest > 0, rest, 1)
        total = sum(fleet.effort for fleet in self.fleets if not fleet.fixed)
        return self._with_efforts({n: total * new.get(n, scale * old[n]) for n in old})

    def with_fixed_f(self, f: Mapping[str, ArrayLike]) -> Fishery:
        """Hold these fleets at their own F, as bycatch, while the others scale."""
        return self._with_efforts(self._for_fleets("fixed F", f), fixed=True)

    def with_mean_f(self, first_age: float, last_age: float) -> Fishery:
        """Rescale so that F is the scaling fleets' mean over a range of ages, and over sexes."""
        pattern = sum(sex.selectivity for sex in self.sexes.values()) / len(self.sexes)
        mean = self.stock.replace(selectivity=pattern).mean_selectivity(first_age, last_age)
        return self._with_efforts({x.name: x.effort / mean for x in self.fleets if not x.fixed})

    def with_mortality_times(self, factor: ArrayLike) -> Fishery:
        """Multiply natural mortality in both sexes. An array of factors makes a batch."""
        males = self.males and self.males.with_mortality_times(factor)
        return self.replace(stock=self.stock.with_mortality_times(factor), males=males)

    def _for_fleets(self, what: str, values: Mapping[str, Any], **limit: Any) -> dict[str, Array]:
        names = [fleet.name for fleet in self.fleets]
        for name in values:
            if name not in names:
                raise unknown_name("fleet", str(name), names)
        return {n: checked(f"The {what} of {n}", x, at_least=0, **limit) for n, x in values.items()}

    def _with_efforts(self, efforts: Mapping[str, ArrayLike], **more: Any) -> Fishery:
        return self.replace(
            fleets=[
                x.replace(relative_f=efforts[x.name], **more) if x.name in efforts else x
                for x in self.fleets
            ]
        )

    def as_stock(self) -> Stock:
        """The one-fleet stock that gives the same catches, for methods that know no other kind."""
        beyond = ["two sexes"] * bool(self.males) + [
            f"a fleet at a fixed F ({x.name})" for x in self.fleets if x.fixed and x.effort.any()
        ]
        if beyond:
            raise InputError(
                f"This stock has {' and '.join(beyond)}, which only the equilibrium methods "
                "can represent. Its reference points can still be found."
            )
        return self.sexes["both"]

    def to_frame(self) -> pd.DataFrame:
        """One row for each fleet, sex and age."""
        if self.shape:
            raise InputError(f"A table shows one fishery, but this is a batch of {self.shape}.")
        own = ["natural_mortality", "stock_weight", "maturity"]
        own += ["m_before_spawning", "f_before_spawning"]
        tables = []
        for sex, stock in self._biology.items():
            biology = dict(stock.to_frame()[["age", *own]])
            if self.males:
                share = self.female_share if sex == "female" else 1 - self.female_share
                biology["recruit_share"] = share
            for x, catch in zip(self.fleets, self.catches[sex], strict=True):
                fleet = vars(catch) | {"relative_f": float(x.effort), "fixed": x.fixed}
                tables.append(pd.DataFrame({"fleet": x.name, "sex": sex} | biology | fleet))
        return pd.concat(tables, ignore_index=True)

    def __repr__(self) -> str:
        fleets = ", ".join(fleet.name + " (fixed)" * fleet.fixed for fleet in self.fleets)
        sexes = "two sexes" if self.males else "one sex"
        draws = f", draws {self.shape}" if self.shape else ""
        ages = f"ages {self.ages[0]:g} to {self.ages[-1]:g}"
        return f"<Fishery: {ages}, {sexes}, fleets {fleets}{draws}>"

    def _repr_html_(self) -> str:
        return as_html(self, None if self.shape else self.to_frame())

    @property
    def _biology(self) -> dict[str, Stock]:
        return {"female": self.stock, "male": self.males} if self.males else {"both": self.stock}

    @cached_property
    def catches(self) -> dict[str, list[Catch]]:
        """For each sex, every fleet's columns at age."""
        return {
            sex: [fleet.on(stock, i, len(self._biology)) for fleet in self.fleets]
            for i, (sex, stock) in enumerate(self._biology.items())
        }

    @cached_property
    def sexes(self) -> dict[str, Stock]:
        """Each sex as a stock with one fleet. Its natural mortality includes the fixed fleets."""
        return {
            sex: as_one_fleet(stock, self.fleets, self.catches[sex])
            for sex, stock in self._biology.items()
        }

    @cached_property
    def _greatest_selectivity(self) -> Array:
        most = np.zeros(())
        for catches in self.catches.values():
            pairs = zip(self.fleets, catches, strict=True)
            dead = sum((x.effort[..., None] * c.dead for x, c in pairs if not x.fixed), np.zeros(1))
            most = np.maximum(most, dead.max(axis=-1))
        return most

    # The rest is what the searches ask of any stock. `Stock` describes each.

    @property
    def ages(self) -> Array:
        return self.stock.ages

    @cached_property
    def shape(self) -> tuple[int, ...]:
        shapes = [stock.shape for stock in self._biology.values()]
        return batch_shape(*shapes, *(fleet.shape for fleet in self.fleets))

    @property
    def spawns(self) -> Array:
        return self.stock.spawns

    @property
    def priced(self) -> bool:
        return any(catch.price.any() for catches in self.catches.values() for catch in catches)

    @property
    def ladder_unit(self) -> Array:
        turnover = self.stock.ladder_unit * self.stock.selectivity.max(axis=-1)
        return turnover / self._greatest_selectivity

    @cached_property
    def without_fixed_fleets(self) -> Fishery:
        fixed = {fleet.name: 0 for fleet in self.fleets if fleet.fixed}
        return self._with_efforts(fixed) if fixed else self

    @cached_property
    def unfished_ssb_per_recruit(self) -> Array:
        return self.stock.unfished_ssb_per_recruit * (self.female_share if self.males else 1)

    def draws(self, shape: tuple[int, ...], index: tuple[Array, ...]) -> Fishery:
        if not self.shape:
            return self
        efforts = {x.name: np.broadcast_to(x.effort, shape)[index] for x in self.fleets if x.shape}
        return self.replace(
            stock=self.stock.draws(shape, index),
            males=self.males and self.males.draws(shape, index),
            fleets=[x.replace(relative_f=efforts.get(x.name, x.effort)) for x in self.fleets],
        )

    def life(self, f: Array) -> SummedLife:
        return SummedLife(self, f)

    def worth(self, *, money: bool = False) -> Worth:
        if money:
            return Worth.of(self, "revenue", self.fleets)
        return Worth.of(self, self.maximise, [fleet for fleet in self.fleets if fleet.in_yield])

    def lands(self, worth: Worth) -> Array:
        return worth.any()


#: Whatever the equilibrium functions take.
AnyStock = Stock | Fishery


def checked_any_stock(stock: Any) -> AnyStock:
    """`stock` if it is a `Stock` or a `Fishery`, or else an error that says how to make one."""
    return stock if isinstance(stock, Fishery) else checked_stock(stock)
