"""A stock of one or two sexes, fished by several fleets.

For any one sex, the fleets add up to a single fleet, and a fleet held at a fixed F kills as natural
mortality does. So each sex becomes a plain `Stock`, and the rest of the engine is unchanged.
"""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import chain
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

#: Shares that add up to within this of 1 are taken to add up to 1.
_SHARE_ROUNDING = 1e-9
#: The columns of a stock that belong to the fish, and not to a fleet.
_BIOLOGY = [
    "natural_mortality",
    "stock_weight",
    "maturity",
    "m_before_spawning",
    "f_before_spawning",
]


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
        fleets = _checked_fleets(self.fleets)
        if self.maximise not in YIELDS:
            raise unknown_name("kind of yield", str(self.maximise), YIELDS)
        vars(self).update(  # a frozen dataclass refuses plain assignment
            fleets=fleets,
            stock=checked_stock(self.stock),
            males=None if self.males is None else checked_stock(self.males),
            female_share=float(checked("female_share", self.female_share, above=0, below=1)),
        )
        if self.males is not None:
            for name in ("ages", "plus_group", "time_step"):
                if not np.array_equal(getattr(self.stock, name), getattr(self.males, name)):
                    raise InputError(f"The two sexes must have the same {name}.")
        in_each_draw = np.full(self.shape, self._greatest_selectivity)
        if not in_each_draw.all():
            raise InputError("No fleet that scales with F kills any fish, so F has no effect.")

    @classmethod
    def of(cls, stock: Stock | Fishery) -> Fishery:
        """A stock as a fishery of one fleet, with just the same results."""
        if isinstance(stock, Fishery):
            return stock
        stock = checked_stock(stock)
        if stock.selectivity.ndim > 1 or stock.landed_fraction.ndim > 1:
            raise InputError("A fleet's selectivity and retention cannot vary between draws.")
        fleet = Fleet("fleet", selectivity=stock.selectivity, retention=stock.landed_fraction)
        return cls(stock, [fleet])

    def replace(self, **changes: Any) -> Fishery:
        """A copy with some arguments changed, checked like the original."""
        return dataclasses.replace(self, **changes)

    @property
    def _scaling_efforts(self) -> dict[str, Array]:
        """The relative F of each fleet that is not fixed."""
        return {fleet.name: fleet.effort for fleet in self.fleets if not fleet.fixed}

    @property
    def shares(self) -> dict[str, Array]:
        """Each scaling fleet's share of their summed F."""
        total = sum(self._scaling_efforts.values())
        return {name: effort / total for name, effort in self._scaling_efforts.items()}

    def with_shares(self, shares: Mapping[str, ArrayLike]) -> Fishery:
        """Move F between fleets. Those not named split the rest as they do now."""
        current = self.shares
        given = self._checked_by_fleet("share", shares, at_most=1)
        for name in given:
            if name not in current:
                raise InputError(f"{name} is held at a fixed F, so it has no share.")
        batch_shape(self.shape, *(share.shape for share in given.values()))

        left_over = np.asarray(1 - sum(given.values()))
        others_now = np.asarray(sum(share for name, share in current.items() if name not in given))
        _check_left_over(left_over, others_now)
        others_factor = np.maximum(left_over, 0) / np.where(others_now > 0, others_now, 1)

        total = sum(self._scaling_efforts.values())
        efforts = {}
        for name in current:
            share = given[name] if name in given else others_factor * current[name]
            efforts[name] = total * share
        return self._with_efforts(efforts)

    def with_fixed_f(self, f: Mapping[str, ArrayLike]) -> Fishery:
        """Hold these fleets at their own F, as bycatch, while the others scale."""
        return self._with_efforts(self._checked_by_fleet("fixed F", f), fixed=True)

    def with_mean_f(self, first_age: float, last_age: float) -> Fishery:
        """Rescale so that F is the scaling fleets' mean over a range of ages, and over sexes."""
        pattern = sum(sex.selectivity for sex in self.sexes.values()) / len(self.sexes)
        mean = self.stock.replace(selectivity=pattern).mean_selectivity(first_age, last_age)
        efforts = {name: effort / mean for name, effort in self._scaling_efforts.items()}
        return self._with_efforts(efforts)

    def with_mortality_times(self, factor: ArrayLike) -> Fishery:
        """Multiply natural mortality in both sexes. An array of factors makes a batch."""
        males = None if self.males is None else self.males.with_mortality_times(factor)
        return self.replace(stock=self.stock.with_mortality_times(factor), males=males)

    def _checked_by_fleet(
        self, what: str, values: Mapping[str, ArrayLike], at_most: float | None = None
    ) -> dict[str, Array]:
        """Check that each key names a fleet, and that each value is within its limits."""
        names = [fleet.name for fleet in self.fleets]
        for name in values:
            if name not in names:
                raise unknown_name("fleet", str(name), names)
        return {
            name: checked(f"The {what} of {name}", value, at_least=0, at_most=at_most)
            for name, value in values.items()
        }

    def _with_efforts(self, efforts: Mapping[str, ArrayLike], **changes: Any) -> Fishery:
        """A copy in which the fleets named have a new relative F, and any other `changes`."""
        fleets = []
        for fleet in self.fleets:
            if fleet.name in efforts:
                fleet = fleet.replace(relative_f=efforts[fleet.name], **changes)
            fleets.append(fleet)
        return self.replace(fleets=fleets)

    def as_stock(self) -> Stock:
        """The one-fleet stock that gives the same catches, for methods that know no other kind."""
        obstacles = []
        if self.males is not None:
            obstacles.append("two sexes")
        for fleet in self.fleets:
            if fleet.fixed and fleet.effort.any():
                obstacles.append(f"a fleet at a fixed F ({fleet.name})")
        if obstacles:
            raise InputError(
                f"This stock has {' and '.join(obstacles)}, which only the equilibrium methods "
                "can represent. Its reference points can still be found."
            )
        return self.sexes["both"]

    def to_frame(self) -> pd.DataFrame:
        """One row for each fleet, sex and age."""
        if self.shape:
            raise InputError(f"A table shows one fishery, but this is a batch of {self.shape}.")
        tables = []
        for sex, stock in self._biology.items():
            biology = dict(stock.to_frame()[["age", *_BIOLOGY]])
            if self.males is not None:
                share = self.female_share if sex == "female" else 1 - self.female_share
                biology["recruit_share"] = share
            for fleet, catch in zip(self.fleets, self.catches[sex], strict=True):
                labels = {"fleet": fleet.name, "sex": sex}
                effort = {"relative_f": float(fleet.effort), "fixed": fleet.fixed}
                tables.append(pd.DataFrame(labels | biology | vars(catch) | effort))
        return pd.concat(tables, ignore_index=True)

    def __repr__(self) -> str:
        names = [f"{fleet.name} (fixed)" if fleet.fixed else fleet.name for fleet in self.fleets]
        fleets = ", ".join(names)
        sexes = "one sex" if self.males is None else "two sexes"
        draws = f", draws {self.shape}" if self.shape else ""
        ages = f"ages {self.ages[0]:g} to {self.ages[-1]:g}"
        return f"<Fishery: {ages}, {sexes}, fleets {fleets}{draws}>"

    def _repr_html_(self) -> str:
        return as_html(self, None if self.shape else self.to_frame())

    @property
    def _biology(self) -> dict[str, Stock]:
        """Each sex's stock, as it was given."""
        if self.males is None:
            return {"both": self.stock}
        return {"female": self.stock, "male": self.males}

    @cached_property
    def catches(self) -> dict[str, list[Catch]]:
        """For each sex, every fleet's columns at age."""
        sexes = len(self._biology)
        catches = {}
        for position, (sex, stock) in enumerate(self._biology.items()):
            catches[sex] = [fleet.on(stock, position, sexes) for fleet in self.fleets]
        return catches

    @cached_property
    def sexes(self) -> dict[str, Stock]:
        """Each sex as a stock with one fleet. Its natural mortality includes the fixed fleets."""
        return {
            sex: as_one_fleet(stock, self.fleets, self.catches[sex])
            for sex, stock in self._biology.items()
        }

    @cached_property
    def _greatest_selectivity(self) -> Array:
        """The scaling fleets' mortality per unit of F, at the age and sex that they hit hardest."""
        greatest = np.zeros(())
        for catches in self.catches.values():
            selectivity = np.zeros(1)
            for fleet, catch in zip(self.fleets, catches, strict=True):
                if not fleet.fixed:
                    selectivity = selectivity + fleet.effort[..., None] * catch.dead
            greatest = np.maximum(greatest, selectivity.max(axis=-1))
        return greatest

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
        every_catch = chain.from_iterable(self.catches.values())
        return any(catch.price.any() for catch in every_catch)

    @property
    def ladder_unit(self) -> Array:
        # The stock's own unit, with the fleets' selectivity in place of the stock's.
        turnover = self.stock.ladder_unit * self.stock.selectivity.max(axis=-1)
        return turnover / self._greatest_selectivity

    @cached_property
    def without_fixed_fleets(self) -> Fishery:
        fixed = {fleet.name: 0 for fleet in self.fleets if fleet.fixed}
        return self._with_efforts(fixed) if fixed else self

    @cached_property
    def unfished_ssb_per_recruit(self) -> Array:
        spawning_share = 1 if self.males is None else self.female_share
        return self.stock.unfished_ssb_per_recruit * spawning_share

    def draws(self, shape: tuple[int, ...], index: tuple[Array, ...]) -> Fishery:
        if not self.shape:
            return self
        fleets = []
        for fleet in self.fleets:
            if fleet.shape:
                fleet = fleet.replace(relative_f=np.broadcast_to(fleet.effort, shape)[index])
            fleets.append(fleet)
        males = None if self.males is None else self.males.draws(shape, index)
        return self.replace(stock=self.stock.draws(shape, index), males=males, fleets=fleets)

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


def _checked_fleets(given: Any) -> tuple[Fleet, ...]:
    """One fleet or a list of them, as a tuple of fleets with different names."""
    fleets = tuple(given) if isinstance(given, list | tuple) else (given,)
    if not fleets or not all(isinstance(fleet, Fleet) for fleet in fleets):
        raise InputError("fleets must be a list of one Fleet or more.")
    names = [fleet.name for fleet in fleets]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"Two fleets are called {name!r}.")
    return fleets


def _check_left_over(left_over: Array, others_now: Array) -> None:
    """Refuse shares that add up to more than 1, or to less with no fleet to take the rest."""
    too_much = left_over < -_SHARE_ROUNDING
    too_little = (left_over > _SHARE_ROUNDING) & (others_now == 0)
    wrong = too_much | too_little
    if wrong.any():
        total = np.broadcast_to(1 - left_over, wrong.shape)[wrong][0]
        why = "" if total > 1 else ", and no other fleet fishes"
        raise InputError(f"The shares add up to {total:g}{why}. They must add up to 1.")
