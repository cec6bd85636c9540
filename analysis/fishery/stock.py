"""A stock at age: the one object that every fishery calculation starts from."""

from __future__ import annotations

from functools import cached_property
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, unknown_name
from analysis.fishery.arrays import Array, batch_shape, checked
from analysis.fishery.display import as_html
from analysis.fishery.fast_cohort import PerRecruit, Schedule

#: The columns at age. All are non-negative; the value is the upper limit, where there is one.
COLUMNS: dict[str, float | None] = {
    "natural_mortality": None,
    "selectivity": None,
    "stock_weight": None,
    "catch_weight": None,
    "maturity": 1,
    "landed_fraction": 1,
    "discard_weight": None,
    "price": None,
    "m_before_spawning": 1,
    "f_before_spawning": 1,
}
#: The columns that have no default.
_REQUIRED = ("natural_mortality", "selectivity", "stock_weight", "catch_weight", "maturity")
#: How much longer than the shortest a step between ages may be. It admits fractions that were
#: rounded for print: 0.08, 0.17, 0.25 for months.
_STEP_SLACK = 1.2


class Stock:
    """Life history and fishing pattern by age, checked on the way in.

    Each column is one number for all ages, or an array whose last axis is age. Leading axes
    are draws: `natural_mortality` of shape (2000, 1) makes 2,000 stocks.

    Parameters
    ----------
    ages
        Labels of the age classes, rising in equal steps. Recruits enter the first.
    natural_mortality
        Instantaneous rate M, per unit of time.
    selectivity
        Fishing mortality at age is F × selectivity. It is used as given.
    stock_weight
        Weight of a spawner, or its egg output. Sets the unit of spawning biomass.
    catch_weight
        Weight of a landed fish. Sets the unit of yield.
    maturity
        Share of the class that spawns.
    landed_fraction
        Share of the catch, in numbers, that is landed. The rest is discarded and dies.
    discard_weight
        Weight of a discarded fish. The default is `catch_weight`.
    price
        Value of a unit of landed weight.
    m_before_spawning, f_before_spawning
        Shares of a step's natural and fishing mortality that come before spawning.
    plus_group
        True if the last class holds its survivors for ever, False if they leave the model,
        or the whole number of steps that the class lasts.
    time_step
        Length of one age class in the time unit of the rates: 1/12 for monthly classes with
        yearly rates.

    Examples
    --------
    >>> stock = Stock(ages=[1, 2, 3], natural_mortality=0.2, selectivity=[0.1, 0.6, 1],
    ...               stock_weight=[1, 2, 3], catch_weight=[1, 2, 3], maturity=[0, 0.5, 1])
    >>> stock.replace(natural_mortality=[[0.1], [0.2]])
    <Stock: ages 1 to 3, unbounded plus group, draws (2,)>
    """

    ages: Array
    natural_mortality: Array
    selectivity: Array
    stock_weight: Array
    catch_weight: Array
    maturity: Array
    landed_fraction: Array
    discard_weight: Array
    price: Array
    m_before_spawning: Array
    f_before_spawning: Array
    plus_group: bool | int
    time_step: float
    shape: tuple[int, ...]
    _given: dict[str, Any]

    def __init__(
        self,
        *,
        ages: ArrayLike,
        natural_mortality: ArrayLike,
        selectivity: ArrayLike,
        stock_weight: ArrayLike,
        catch_weight: ArrayLike,
        maturity: ArrayLike,
        landed_fraction: ArrayLike = 1.0,
        discard_weight: ArrayLike | None = None,
        price: ArrayLike | None = None,
        m_before_spawning: ArrayLike = 0.0,
        f_before_spawning: ArrayLike = 0.0,
        plus_group: bool | int = True,
        time_step: float = 1.0,
    ) -> None:
        ages = _checked_ages(ages)
        unchecked: dict[str, Any] = {
            "natural_mortality": natural_mortality,
            "selectivity": selectivity,
            "stock_weight": stock_weight,
            "catch_weight": catch_weight,
            "maturity": maturity,
            "landed_fraction": landed_fraction,
            "discard_weight": discard_weight,
            "price": price,
            "m_before_spawning": m_before_spawning,
            "f_before_spawning": f_before_spawning,
        }
        columns = {}
        for name, value in unchecked.items():
            if value is None and name in ("discard_weight", "price"):
                continue
            columns[name] = _checked_column(name, value, ages)
        given = columns | {
            "ages": ages,
            "plus_group": _checked_plus_group(plus_group),
            "time_step": float(checked("time_step", time_step, above=0)),
        }
        defaults = {"discard_weight": columns["catch_weight"], "price": np.zeros(ages.size)}
        shape = batch_shape(*(column.shape[:-1] for column in columns.values()))

        # A Stock refuses plain assignment, so its attributes are set through `vars`. `_given` has
        # no defaults in it, so that after `replace`, discards weigh what the new catch does.
        vars(self).update(defaults | given, shape=shape, _given=given)

        if not self.selectivity.any(axis=-1).all():
            raise InputError("selectivity is zero at every age, so no F would catch a fish.")
        if self.plus_group is True and not self.natural_mortality[..., -1].all():
            raise InputError(
                "natural_mortality is zero in an unbounded plus group, so its fish would "
                "never die. Give it a positive rate, or do without the plus group."
            )

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError(f"A Stock does not change. Use stock.replace({name}=...).")

    def __repr__(self) -> str:
        if self.plus_group is True:
            plus = "unbounded plus group"
        elif self.plus_group is False:
            plus = "no plus group"
        else:
            plus = f"plus group of {self.plus_group} steps"
        draws = f", draws {self.shape}" if self.shape else ""
        return f"<Stock: ages {self.ages[0]:g} to {self.ages[-1]:g}, {plus}{draws}>"

    def _repr_html_(self) -> str:
        if not self.shape:
            return as_html(self, self.to_frame())
        means = {}
        for name in COLUMNS:
            if name in self._given:
                column = self._given[name]
                draw_axes = tuple(range(column.ndim - 1))
                means[name] = column.mean(axis=draw_axes)
        return as_html(self, self.replace(**means).to_frame()) + "<p>Means over the draws.</p>"

    def replace(self, **changes: Any) -> Stock:
        """A copy with some arguments changed, checked like the original."""
        return Stock(**(self._given | changes))

    def with_mortality_times(self, factor: ArrayLike) -> Stock:
        """Multiply natural mortality at every age. An array of factors makes a batch."""
        factor = checked("The factor on natural mortality", factor, at_least=0)
        batch_shape(self.shape, factor.shape)
        return self.replace(natural_mortality=self.natural_mortality * factor[..., None])

    def with_mean_f(self, first_age: float, last_age: float) -> Stock:
        """Rescale selectivity so that F is the mean fishing mortality over a range of ages."""
        mean = self.mean_selectivity(first_age, last_age)
        return self.replace(selectivity=self.selectivity / mean[..., None])

    def mean_selectivity(self, first_age: float, last_age: float) -> Array:
        """The mean fishing mortality over a range of ages, at an F of 1."""
        if first_age not in self.ages or last_age not in self.ages or first_age > last_age:
            raise InputError(
                f"F cannot be a mean over ages {first_age:g}-{last_age:g}: give a rising range "
                f"within the stock's ages, {self.ages[0]:g}-{self.ages[-1]:g}."
            )
        chosen = (self.ages >= first_age) & (self.ages <= last_age)
        mean = self.selectivity[..., chosen].mean(axis=-1)
        if not mean.all():
            raise InputError(f"selectivity is zero at all of ages {first_age:g}-{last_age:g}.")
        return mean

    def draws(self, shape: tuple[int, ...], index: tuple[Array, ...]) -> Stock:
        """The draws at `index`, in a row, once the stock is broadcast to the batch `shape`."""
        if self.shape == shape == index[0].shape:  # all the draws are wanted, and are in a row
            return self
        chosen = {}
        for name, value in self._given.items():
            varies_by_draw = np.ndim(value) > 1
            if varies_by_draw:
                chosen[name] = np.broadcast_to(value, (*shape, self.ages.size))[index]
        return self.replace(**chosen) if chosen else self

    @classmethod
    def from_frame(cls, table: pd.DataFrame, **options: Any) -> Stock:
        """A stock from a table like `to_frame`'s. `options` are the other arguments of `Stock`."""
        if table.index.name == "age":
            table = table.reset_index()
        given = {str(name): column for name, column in table.items()} | options
        for name in table:
            if name not in ("age", *COLUMNS):
                raise unknown_name("column", str(name), ("age", *COLUMNS))
        missing = [name for name in ("age", *_REQUIRED) if name not in given]
        if missing:
            raise InputError(f"The table has no column {', '.join(missing)}.")
        ages = given.pop("age")
        return cls(ages=ages, **given)

    def to_frame(self) -> pd.DataFrame:
        """One row an age. Saved as CSV, it is a table that `read_stock` reads."""
        if self.shape:
            raise InputError(f"A table shows one stock, but this is a batch of {self.shape}.")
        columns = {name: self._given[name] for name in COLUMNS if name in self._given}
        whole = np.array_equal(self.ages, self.ages.round())
        ages = self.ages.astype(int) if whole else self.ages
        return pd.DataFrame({"age": ages} | columns)

    @cached_property
    def schedule(self) -> Schedule:
        """Sums over age that every F shares."""
        return Schedule.of(self)

    # The rest is what the searches ask of a stock. A `Fishery` answers the same questions.

    def life(self, f: Array) -> PerRecruit:
        """`per_recruit`, for an F that is already checked."""
        return PerRecruit(self, f)

    def worth(self, *, money: bool = False) -> Array:
        """What a fish caught adds to yield, or to revenue."""
        return self.schedule.landed_value if money else self.schedule.landed_weight

    def lands(self, worth: Array) -> Array:
        """Whether, in each draw, fishing takes anything of `worth`."""
        return np.asarray((worth * self.selectivity).any(axis=-1))

    @property
    def spawns(self) -> Array:
        """Whether, in each draw, some age is both mature and of positive weight."""
        return np.asarray(self.schedule.spawning_weight.any(axis=-1))

    @property
    def priced(self) -> bool:
        """Whether any fish has a price."""
        return bool(self.price.any())

    @property
    def ladder_unit(self) -> Array:
        """The F that matches the natural turnover of the oldest fish, at the most selected age."""
        schedule = self.schedule
        # Fish leave by dying or by outliving the last class. The second keeps this above zero.
        turnover = schedule.natural_mortality[..., -1] + 1 / schedule.duration.sum()
        return turnover / schedule.selectivity.max(axis=-1)

    @property
    def without_fixed_fleets(self) -> Stock:
        """The stock that is unfished at an F of zero."""
        return self

    @cached_property
    def unfished_ssb_per_recruit(self) -> Array:
        """SSB per recruit with no fleet at work."""
        return self.life(np.zeros(())).ssb


def checked_stock(stock: Any) -> Stock:
    """`stock` as a `Stock`, or else an error that says how to make one of it."""
    if isinstance(stock, Stock):
        return stock
    if hasattr(stock, "as_stock"):  # a Fishery
        return stock.as_stock()
    if isinstance(stock, str | PathLike):
        found = f"the path {str(stock)!r}"
        advice = f"Read it first: fishbook.readers.read_stock({str(stock)!r}).stock"
    elif isinstance(stock, pd.DataFrame):
        found = "a DataFrame"
        advice = "Use Stock.from_frame(table)."
    else:
        found = "None" if stock is None else f"a {type(stock).__name__}"
        advice = "Use its .stock." if hasattr(stock, "stock") else "Make one with fishery.Stock."
    raise InputError(f"stock must be a Stock, but is {found}. {advice}")


def _checked_ages(ages: ArrayLike) -> Array:
    labels = checked("ages", ages, at_least=0)
    if labels.ndim != 1 or not labels.size:
        raise InputError("ages must be a list with one entry for each age class.")
    steps = np.diff(labels)
    shortest_step = steps[steps > 0].min(initial=np.inf)
    uneven = (steps <= 0) | (steps > _STEP_SLACK * shortest_step)
    if uneven.any():
        first = int(uneven.argmax())
        raise InputError(
            f"ages must rise in equal steps, but {labels[first + 1]:g} follows {labels[first]:g}."
        )
    return labels


def _checked_column(name: str, value: ArrayLike, ages: Array) -> Array:
    column = checked(name, value, at_least=0, at_most=COLUMNS[name], ages=ages)
    if column.ndim and column.shape[-1] not in (1, ages.size):
        raise InputError(
            f"{name} has {column.shape[-1]} values for {ages.size} ages. "
            "For one value a draw, give it the shape (draws, 1)."
        )
    return np.broadcast_to(column, (*column.shape[:-1], ages.size))


def _checked_plus_group(value: bool | int) -> bool | int:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if not isinstance(value, int | np.integer) or value < 1:
        raise InputError(f"plus_group must be True, False or a number of steps, but is {value!r}.")
    if value == 1:  # a class that lasts one step is like any other
        return False
    return int(value)
