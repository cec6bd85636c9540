"""Catch at age, and the walk back along each cohort from its last year to its first."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError
from analysis.fishery.arrays import Array, checked
from analysis.fishery.cohort import baranov

#: Stands in for a catch of nothing, so that its F has a logarithm.
NO_CATCH = 1e-100
#: Newton's method stops at a step in log F this small. The error left is about its square.
NEWTON_TOLERANCE = 1e-7
MOST_NEWTON_STEPS = 60
#: Each table by year and age, and the most that its values may be.
_TABLES = {
    "catch": None,
    "natural_mortality": 20,  # which leaves two fish in a billion
    "stock_weight": None,
    "catch_weight": None,
    "maturity": 1,
    "m_before_spawning": 1,
    "f_before_spawning": 1,
}


@dataclass(frozen=True, kw_only=True)
class CatchAtAge:
    """Numbers caught, by year (rows) and age (columns), with the biology of the same fish.

    Each other table is one number, one row, or years × ages. The catch and `natural_mortality`
    give numbers and F, and the rest turn those into SSB and tonnes. `catch_weight` also picks the
    default ages of the mean F, to which an assumed terminal F may refer.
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
        tables = {
            "catch": catch,
            "natural_mortality": natural_mortality,
            "stock_weight": stock_weight,
            "catch_weight": catch_weight,
            "maturity": maturity,
            "m_before_spawning": m_before_spawning,
            "f_before_spawning": f_before_spawning,
        }
        fields = vars(self)  # the class is frozen, so its fields cannot be assigned as usual
        fields["years"] = _consecutive("years", years)
        fields["ages"] = _consecutive("ages", ages)
        for name, values in tables.items():
            fields[name] = self._by_year_and_age(name, values)
        fields["plus_group"] = bool(plus_group)

    def _by_year_and_age(self, name: str, values: ArrayLike) -> Array:
        """One table, checked, and spread over every year and age."""
        table = checked(name, values, at_least=0, at_most=_TABLES[name], ages=self.ages)
        shape = (self.years.size, self.ages.size)
        allowed = [shape] if name == "catch" else [(), (self.ages.size,), shape]
        if table.shape not in allowed:
            raise InputError(f"{name} has the shape {table.shape}, but years × ages is {shape}.")
        return np.broadcast_to(table, shape)

    def replace(self, **changes: ArrayLike) -> Self:
        """A copy with some tables changed, checked like the original."""
        return replace(self, **changes)  # type: ignore[arg-type]

    def during(self, rows: slice) -> Self:
        """Only these years, by position."""
        return self.replace(**{name: getattr(self, name)[rows] for name in ("years", *_TABLES)})

    def with_another_year(self) -> Self:
        """One more year at the end, whose tables repeat those of the last."""
        rows = [*range(self.years.size), -1]
        tables = {name: getattr(self, name)[rows] for name in _TABLES}
        return self.replace(years=[*self.years, self.years[-1] + 1], **tables)

    def usable(self, notes: list[str]) -> Self:
        """Cut at the highest age that leaves a catch in the two oldest classes in every year.

        Their F is all that ties the old cohorts to a number of fish, and a zero catch has none.
        A cut is told in `notes`.
        """
        fished = self.catch.any(axis=1)
        if not fished.all():
            raise InputError(
                f"Nothing was caught in {self.years[~fished][0]}, so no F links that year's old "
                "fish to a number. Analyse the years before or after it."
            )
        catch_if_last = self.catch
        if self.plus_group:  # the last age would hold the catch of all older ages too
            catch_if_last = self.catch[:, ::-1].cumsum(axis=1)[:, ::-1]
        # For each age from the third up: is it caught every year, and is the age before it?
        always_caught = catch_if_last[:, 2:].all(axis=0)
        younger_always_caught = self.catch[:, 1:-1].all(axis=0)
        could_be_last = self.ages[2:][always_caught & younger_always_caught]
        if not could_be_last.size:
            raise InputError("No two neighbouring ages above the youngest are caught every year.")
        last = int(could_be_last[-1])
        if last == self.ages[-1]:
            return self
        fate = f"ages from {last} up are a plus group" if self.plus_group else f"it ends at {last}"
        notes.append(f"The analysis needs a catch from its two oldest ages each year, so {fate}.")
        return self.up_to(last)

    def shorten(self, table: Array, last_age: int, weights: Array | None = None) -> Array:
        """A table by year and age, with the ages from `last_age` up as one mean, by catch."""
        last = last_age - self.ages[0]
        short = np.array(table[:, : last + 1])
        if self.plus_group:
            weights = self.catch if weights is None else weights
            share = np.array(weights[:, last:])
            share[~share.any(axis=1), 0] = 1  # with no catch, the youngest stands for them all
            pooled = table[:, last:]
            mean = np.average(pooled, weights=share, axis=1)
            # Round-off could otherwise lift a mean maturity just above 1.
            short[:, -1] = mean.clip(max=pooled.max(axis=1))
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


def _consecutive(name: str, values: ArrayLike) -> Array:
    """Years or ages as whole numbers, checked to follow one another."""
    labels = checked(name, values)
    if labels.ndim != 1 or labels.size < 3 or (np.diff(labels) != 1).any():
        raise InputError(f"An assessment at age needs at least three {name}, with no gap.")
    return labels.astype(int)


class NumbersAndF(NamedTuple):
    """Fish at the start of the year, and F per year. The last axis of each is age."""

    numbers: Array
    f: Array


def numbers_behind(catch: Array, f: Array, m: Array, *, pope: bool) -> Array:
    r"""The fish at the start of a year from which this F took this catch.

    Parameters
    ----------
    catch
        Numbers caught.
    f, m
        Fishing and natural mortality, per year.
    pope
        Use Pope's approximation, which takes the whole catch in the middle of the year.

    Notes
    -----
    With Z = F + M, Baranov's equation gives

    .. math:: N = \frac{C Z}{F (1 - e^{-Z})}

    and Pope's approximation gives

    .. math:: N = \frac{C e^{M/2}}{1 - e^{-F}}

    References
    ----------
    Baranov (1918), Izvestiya 1, 81-128.

    Pope (1972), ICNAF Research Bulletin 9, 65-74.

    Examples
    --------
    >>> [numbers_behind(100, 0.5, 0.2, pope=pope).round(1).item() for pope in (False, True)]
    [278.1, 280.9]
    """
    if pope:
        return catch * np.exp(m / 2) / -np.expm1(-f)
    return catch / baranov(f, m)


def year_before(
    survivors: Array, catch: Array, m: Array, *, pooled: bool, pope: bool
) -> NumbersAndF:
    r"""Numbers at age and F at age in a year, from its catch and the next year's numbers.

    Parameters
    ----------
    survivors
        Next year's numbers without its recruits, so with one age fewer than `catch`.
    catch, m
        Numbers caught at age, and natural mortality per year.
    pooled
        Whether the last of `survivors` is a plus group, which holds the survivors of the two
        oldest classes. Either way, those two classes share one F.
    pope
        Use Pope's approximation in place of Baranov's equation.

    Notes
    -----
    Pope's approximation gives F directly from the survivors S and the catch C:

    .. math:: F = \log(1 + C e^{-M/2} / S)

    Baranov's equation, with Z = F + M, has to be solved for F:

    .. math:: S = \frac{C Z}{F (e^Z - 1)}
    """
    catch = np.maximum(catch, NO_CATCH)
    # The classes that feed a plus group share its survivors in proportion to their catches.
    survivors_per_catch = survivors / _as_next_year(catch, pooled=pooled)
    own_survivors = _with_oldest(survivors_per_catch) * catch
    f = np.log1p(catch * np.exp(-m / 2) / own_survivors)[..., :-1]
    if not pope:
        f = _solve_baranov(survivors, catch, m, first_guess=f, pooled=pooled)
    f = _with_oldest(f)

    numbers = numbers_behind(catch, f, m, pope=pope)
    if pope and pooled:  # each class takes its share of the plus group, whatever its own M
        by_own_survivors = own_survivors * np.exp(m) + catch * np.exp(m / 2)
        numbers[..., -1] = by_own_survivors[..., -1]
    return NumbersAndF(numbers, f)


def _as_next_year(values: Array, *, pooled: bool) -> Array:
    """Values at age, grouped as the survivors are: the oldest joins the plus group, or is lost."""
    grouped = values[..., :-1].copy()
    if pooled:
        grouped[..., -1] += values[..., -1]
    return grouped


def _with_oldest(values: Array) -> Array:
    """Add the oldest age, which takes the value of the age before it."""
    return np.concatenate([values, values[..., -1:]], axis=-1)


def _solve_baranov(
    survivors: Array, catch: Array, m: Array, *, first_guess: Array, pooled: bool
) -> Array:
    """F at each age but the oldest, by Newton's method on log survivors against log F."""
    f = first_guess
    for _ in range(MOST_NEWTON_STEPS):
        f_at_age = _with_oldest(f)
        z = f_at_age + m
        deaths_per_survivor = np.expm1(z)
        own_survivors = catch * z / (f_at_age * deaths_per_survivor)
        own_slope = f_at_age / z - 1 - f_at_age - f_at_age / deaths_per_survivor

        implied = _as_next_year(own_survivors, pooled=pooled)
        slope = _as_next_year(own_survivors * own_slope, pooled=pooled) / implied
        step = np.log(survivors / implied) / slope
        f = f * np.exp(step)
        if abs(step).max() < NEWTON_TOLERANCE:
            break
    return f


def walk_back(
    data: CatchAtAge,
    numbers: Array,
    f: Array,
    *,
    pope: bool,
    years: int | None = None,
    oldest_f: Array | None = None,
) -> NumbersAndF:
    """Numbers and F, as (..., years, ages), from those of the last year.

    `years` stops the walk early. `oldest_f` gives the oldest age's F by year, if it is no plus
    group.
    """
    last_year = data.years.size - 1
    first_year = data.years.size - years if years else 0
    numbers_by_year = [numbers]
    f_by_year = [f]
    for year in reversed(range(first_year, last_year)):
        catch = data.catch[year]
        m = data.natural_mortality[year]
        survivors = numbers[..., 1:]
        numbers, f = year_before(survivors, catch, m, pooled=data.plus_group, pope=pope)
        if oldest_f is not None:
            f[..., -1] = oldest_f[year]
            numbers[..., -1] = numbers_behind(catch[-1], oldest_f[year], m[-1], pope=pope)
        numbers_by_year.insert(0, numbers)
        f_by_year.insert(0, f)

    all_f = np.stack(f_by_year, axis=-2)
    uncaught = data.catch[first_year:] == 0
    all_f[..., uncaught] = 0  # in place of the tiny F that took `NO_CATCH`
    return NumbersAndF(np.stack(numbers_by_year, axis=-2), all_f)
