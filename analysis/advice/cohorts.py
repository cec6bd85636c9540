"""Catch at age, and the walk back along each cohort from its last year to its first."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.cohort import baranov

#: Stands in for a catch of nothing, so that its F has a logarithm.
NO_CATCH = 1e-100
_TABLES = {
    "catch": None,
    "natural_mortality": None,
    "stock_weight": None,
    "catch_weight": None,
    "maturity": 1,
    "m_before_spawning": 1,
    "f_before_spawning": 1,
}


@dataclass(frozen=True, kw_only=True)
class CatchAtAge:
    """Numbers caught, by year (rows) and age (columns), with the biology of the same fish.

    Each other table is one number, one row, or years × ages. Only `natural_mortality` moves the
    estimates of numbers and F; the rest turn them into SSB and tonnes.
    """

    years: Array
    ages: Array
    catch: Array
    natural_mortality: Array
    stock_weight: Array
    catch_weight: Array
    maturity: Array
    m_before_spawning: Array
    f_before_spawning: Array
    plus_group: bool

    def __init__(
        self,
        *,
        years: ArrayLike,
        ages: ArrayLike,
        catch: ArrayLike,
        natural_mortality: ArrayLike,
        stock_weight: ArrayLike = 1.0,
        catch_weight: ArrayLike | None = None,
        maturity: ArrayLike = 1.0,
        m_before_spawning: ArrayLike = 0.0,
        f_before_spawning: ArrayLike = 0.0,
        plus_group: bool = True,
    ) -> None:
        catch_weight = stock_weight if catch_weight is None else catch_weight
        given = locals()
        for name in ("years", "ages"):
            labels = checked(name, given[name])
            if labels.ndim != 1 or labels.size < 3 or (np.diff(labels) != 1).any():
                raise InputError(f"A cohort analysis needs at least three {name}, with no gap.")
            vars(self)[name] = labels.astype(int)
        shape = (self.years.size, self.ages.size)
        for name, limit in _TABLES.items():
            table = checked(name, given[name], at_least=0, at_most=limit, ages=self.ages)
            if table.shape not in ([shape] if name == "catch" else [(), shape[1:], shape]):
                raise InputError(
                    f"{name} has the shape {table.shape}, but years × ages is {shape}."
                )
            vars(self)[name] = np.broadcast_to(table, shape)
        vars(self)["plus_group"] = bool(plus_group)

    def replace(self, **changes: ArrayLike) -> Self:
        """A copy with some tables changed, checked like the original."""
        return replace(self, **changes)  # type: ignore[arg-type]

    def during(self, rows: slice) -> Self:
        """Only these years, by position."""
        return self.replace(**{name: getattr(self, name)[rows] for name in ("years", *_TABLES)})

    def usable(self, notes: list[str]) -> Self:
        """Cut at the highest age that leaves a catch in the two oldest classes in every year.

        Their F is all that ties the old cohorts to a number of fish, and a zero catch has none.
        A cut is told in `notes`.
        """
        if not (fished := self.catch.any(axis=1)).all():
            raise InputError(
                f"Nothing was caught in {self.years[~fished][0]}, so no F links that year's old "
                "fish to a number. Analyse the years before or after it."
            )
        older = self.catch[:, ::-1].cumsum(axis=1)[:, ::-1] if self.plus_group else self.catch
        if not (fit := older[:, 2:].all(axis=0) & self.catch[:, 1:-1].all(axis=0)).any():
            raise InputError("No two neighbouring ages above the youngest are caught every year.")
        if (last := int(self.ages[2:][fit][-1])) == self.ages[-1]:
            return self
        fate = f"ages from {last} up are a plus group" if self.plus_group else f"it ends at {last}"
        notes.append(f"The analysis needs a catch from its two oldest ages each year, so {fate}.")
        return self.up_to(last)

    def shorten(self, table: Array, last_age: int, weights: Array | None = None) -> Array:
        """A table by year and age, with the ages from `last_age` up as one mean, by catch."""
        last = last_age - self.ages[0]
        short = np.array(table[:, : last + 1])
        if self.plus_group:
            share = np.array((self.catch if weights is None else weights)[:, last:])
            share[:, 0] += ~share.any(axis=1)  # with no catch, the youngest stands for them all
            mean = np.average(table[:, last:], weights=share, axis=1)
            short[:, -1] = mean.clip(max=table[:, last:].max(axis=1))
        return short

    def up_to(self, last_age: int) -> Self:
        """Older fish pooled into a plus group at `last_age`, or without one, left out."""
        if last_age not in self.ages[2:]:
            raise InputError(
                f"The last age must be from {self.ages[2]} to {self.ages[-1]}, but is {last_age}."
            )
        tables = {name: self.shorten(getattr(self, name), last_age) for name in _TABLES}
        if self.plus_group:
            tables["catch"][:, -1] = self.catch[:, self.ages >= last_age].sum(axis=1)
        return self.replace(ages=self.ages[self.ages <= last_age], **tables)


def numbers_behind(catch: Array, f: Array, m: Array, *, pope: bool) -> Array:
    """The fish at the start of a year from which this F took this catch.

    Pope's approximation takes the whole catch in the middle of the year.

    >>> [numbers_behind(100, 0.5, 0.2, pope=pope).round(1).item() for pope in (False, True)]
    [278.1, 280.9]
    """
    return catch * np.exp(m / 2) / -np.expm1(-f) if pope else catch / baranov(f, m)


def year_before(
    survivors: Array, catch: Array, m: Array, *, pooled: bool, pope: bool
) -> tuple[Array, Array]:
    """Numbers at age and F at age in a year, from its catch and the next year's numbers.

    `survivors` has one age fewer than `catch`. If `pooled`, its last holds the survivors of the
    two oldest classes, which share one F. If not, the oldest takes the F of the one before.
    """
    catch = np.maximum(catch, NO_CATCH)

    def by_fate(values: Array) -> Array:
        merged = values[..., :-1].copy()
        merged[..., -1] += values[..., -1] * pooled
        return merged

    def at_age(values: Array) -> Array:
        return np.concatenate([values, values[..., -1:]], axis=-1)

    # Pope's equation, which is also the first guess at Baranov's.
    left = at_age(survivors / by_fate(catch)) * catch
    f = np.log1p(catch * np.exp(-m / 2) / left)[..., :-1]
    for _ in range(0 if pope else 60):  # Newton's method, on log survivors against log F
        rate = at_age(f)
        z = rate + m
        grown = np.expm1(z)
        left = catch * z / (rate * grown)
        implied = by_fate(left)
        slope = by_fate(left * (rate / z - 1 - rate - rate / grown)) / implied
        step = np.log(survivors / implied) / slope
        f = f * np.exp(step)
        if abs(step).max() < 1e-7:  # the error left is about the square of this
            break
    numbers = numbers_behind(catch, at_age(f), m, pope=pope)
    if pope and pooled:  # each class takes its share of the plus group, whatever its own M
        numbers[..., -1] = (left * np.exp(m) + catch * np.exp(m / 2))[..., -1]
    return numbers, at_age(f)


def walk_back(
    data: CatchAtAge,
    numbers: Array,
    f: Array,
    *,
    pope: bool,
    years: int | None = None,
    oldest_f: Array | None = None,
) -> tuple[Array, Array]:
    """Numbers and F, as (..., years, ages), from those of the last year.

    `years` stops the walk early. `oldest_f` gives the oldest age's F by year, if it is no plus
    group.
    """
    found, count = [(numbers, f)], data.years.size
    for y in range(count - 2, count - 1 - (years or count), -1):
        catch, m = data.catch[y], data.natural_mortality[y]
        numbers, f = year_before(numbers[..., 1:], catch, m, pooled=data.plus_group, pope=pope)
        if oldest_f is not None:
            f[..., -1] = oldest_f[y]
            numbers[..., -1] = numbers_behind(catch[-1], oldest_f[y], m[-1], pope=pope)
        found.append((numbers, f))
    all_numbers, all_f = (np.stack(part[::-1], axis=-2) for part in zip(*found, strict=True))
    return all_numbers, all_f * (data.catch[count - len(found) :] > 0)
