"""Each quantity of a set: from its own table, or worked out from the tables that imply it.

- Any two of the landed, discarded and catch numbers give the landed fraction p. An age with no
  catch takes the nearest age's. Landed numbers and p give the catch.
- A missing landed weight is (catch weight - (1 - p) * discard weight) / p. With no discard weight,
  or where p is under 2% or the result is not positive, it is the catch weight.
- A missing discard weight is worked out in the same way.
"""

from typing import NamedTuple

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from fishbook.readers.aligned import Aligned
from fishbook.readers.cell_checks import doubt_of_zeros, odd_zeros
from fishbook.readers.notes import doubt, listed_ages, listed_cells, listed_runs, some_of
from fishbook.readers.quantities import CATCH, CAUGHT, DISCARDED, LANDED, F, N
from fishbook.readers.table_set import BlankError, TableError, Yearly
from fishbook.readers.years import span

#: The names of the tables that together give a quantity.
Recipe = tuple[str, ...]

#: The ways to get a quantity, the best first. Any other quantity has only its own table.
_RECIPES: dict[str, list[Recipe]] = {
    F: [(F, "discard_f"), (F,)],
    "landed_fraction": [
        (F, "discard_f"),
        ("landed_fraction",),
        (LANDED, DISCARDED),
        (CATCH, DISCARDED),
        (LANDED, CATCH),
    ],
    CATCH: [(CATCH,), (LANDED, DISCARDED), (LANDED, "landed_fraction"), (LANDED,)],
    "catch_weight": [("catch_weight",), ("landed_weight",)],
    "landed_weight": [("landed_weight",), ("catch_weight", "discard_weight")],
    "discard_weight": [("discard_weight",), ("catch_weight", "landed_weight")],
}
#: The landed fraction in words, for each recipe that counts fish.
_FORMULAS: dict[Recipe, str] = {
    (LANDED, DISCARDED): "{0} / ({0} + {1})",
    (CATCH, DISCARDED): "1 - {1} / {0}",
    (LANDED, CATCH): "{0} / {1}",
}
#: For a smaller part of the catch, a weight worked out by difference is mostly rounding.
_LEAST_SHARE = 0.02
#: Through rounding, a part of the catch may exceed the whole by this share.
_ROUNDING = 0.02
#: Landings and discards may miss the catch by this share, before there is a warning.
_MISMATCH = 0.05
_OR_OTHER_YEARS = "Fill that in, or choose other years with --years."


class _Split(NamedTuple):
    """The landed part of the catch, and the whole of it. Both are numbers, or both are F."""

    landed: Array
    whole: Array


class Quantities:
    """What some aligned tables give, by year (rows) and age, with NaN for a blank.

    `whole_catch` says that the catch weight includes discards. In a table at age it does so only
    beside a landed weight.
    """

    def __init__(self, aligned: Aligned, *, whole_catch: bool) -> None:
        self._aligned = aligned
        self._tables = aligned.tables
        self._whole_catch = whole_catch or "landed_weight" in aligned.tables

    def sources(self, quantity: str) -> Recipe:
        """The tables that give a quantity; none if the set cannot."""
        recipes = _RECIPES.get(quantity, [(quantity,)])
        if quantity in ("landed_weight", "discard_weight") and not self._can_split_catch_weight():
            recipes = recipes[:1]
        for recipe in recipes:
            if all(name in self._tables for name in recipe):
                return recipe
        return ()

    def _can_split_catch_weight(self) -> bool:
        is_readable = isinstance(self._tables.get("catch_weight"), Yearly)
        return self._whole_catch and is_readable and bool(self.sources("landed_fraction"))

    def values(self, quantity: str, years: list[int]) -> Array:
        """A quantity in these years."""
        recipe = self.sources(quantity)
        if quantity == "landed_fraction" and len(recipe) > 1:
            return self._landed_fraction(recipe, years)
        if recipe == (LANDED, "landed_fraction"):
            return self._catch_behind_the_landings(years)
        if quantity == "catch_weight" and recipe == ("landed_weight",):
            return self._catch_weight_from_its_parts(years)
        if quantity == "landed_weight" and len(recipe) > 1:
            return self._landed_weight_by_difference(years)
        if quantity == "discard_weight" and len(recipe) > 1:
            return self._discard_weight_by_difference(years)
        read = self._aligned.counts if quantity in (*CAUGHT, N) else self._aligned.rates
        return np.sum([read(name, years) for name in recipe], axis=0)

    def _catch_behind_the_landings(self, years: list[int]) -> Array:
        """The whole catch, from the landings and their share of it."""
        aligned = self._aligned
        landed = aligned.counts(LANDED, years)
        share = aligned.rates("landed_fraction", years)
        aligned.note(f"The catch is {aligned.table(LANDED).name} over the landed fraction.")
        unknown = listed_cells(~(share > 0) & (landed >= 0), years, aligned.ages)
        if unknown:
            aligned.note(doubt(f"with no landed fraction, discards are left out for {unknown}."))
        return landed / np.where(share > 0, share, 1)

    # The landed fraction

    def _landed_fraction(self, recipe: Recipe, years: list[int]) -> Array:
        """Landings over the whole catch, from two tables."""
        aligned = self._aligned
        split = self._split(recipe, years)
        if CATCH in recipe:
            self._refuse_part_above_whole(recipe, split, years)
        if recipe in _FORMULAS:
            formula = _FORMULAS[recipe].format(*(aligned.table(name).name for name in recipe))
            aligned.note(f"Yield is landings only. The landed fraction is {formula} in each year.")
        if recipe == (LANDED, DISCARDED):
            self._compare_with_catch(split.whole, years)

        whole = np.where(split.whole > 0, split.whole, np.nan)
        fraction = (split.landed / whole).clip(0, 1)

        # Where the biology runs past the catch, older fish are landed as its plus group is.
        oldest = min(aligned.table(name).ages[-1] for name in recipe)
        if aligned.oldest_fished <= oldest < aligned.ages[-1]:
            column = aligned.ages.index(oldest)
            fraction[:, column:] = fraction[:, [column]]

        never_caught = (split.whole == 0).all(axis=0)
        self._borrow_from_nearest_age(fraction, never_caught, recipe, years)
        return fraction

    def _split(self, recipe: Recipe, years: list[int]) -> _Split:
        read = self._aligned.rates if F in recipe else self._aligned.counts
        first, second = (read(name, years) for name in recipe)
        if recipe == (CATCH, DISCARDED):
            return _Split(landed=first - second, whole=first)
        if recipe == (LANDED, CATCH):
            return _Split(landed=first, whole=second)
        return _Split(landed=first, whole=first + second)  # the second is the discards

    def _refuse_part_above_whole(self, recipe: Recipe, split: _Split, years: list[int]) -> None:
        too_many_discards = split.landed < -_ROUNDING * split.whole
        too_many_landings = split.landed > (1 + _ROUNDING) * split.whole
        faults = np.argwhere(too_many_discards | too_many_landings)
        if len(faults):
            row, column = faults[0]
            part = self._aligned.table(DISCARDED if DISCARDED in recipe else LANDED)
            raise TableError(
                f"{part.where(years[row], self._aligned.ages[column])}: this is more than the "
                f"whole catch in {self._aligned.table(CATCH).name}. Check that their units are "
                "the same, and that each file holds what its name says.",
                part,
            )

    def _compare_with_catch(self, sum_of_parts: Array, years: list[int]) -> None:
        table = self._tables.get(CATCH)
        if not isinstance(table, Yearly):
            return
        catch = self._aligned.counts(CATCH, years)
        if np.nansum(abs(catch - sum_of_parts)) > _MISMATCH * np.nansum(catch):
            self._aligned.note(
                doubt(f"landings and discards do not add up to {table.name}, which is not used.")
            )

    def _borrow_from_nearest_age(
        self, fraction: Array, never_caught: Array, recipe: Recipe, years: list[int]
    ) -> None:
        """An age with no catch in any of these years says nothing, so a neighbour speaks for it."""
        known = np.flatnonzero(~np.isnan(fraction).all(axis=0))
        if not known.size:
            return
        has_f_apart = F in self._tables and F not in recipe
        for column in np.flatnonzero(never_caught):
            nearest = known[np.abs(known - column).argmin()]
            fraction[:, column] = fraction[:, nearest]
            is_fished = has_f_apart and np.nansum(self._aligned.rates(F, years)[:, column]) > 0
            if is_fished:  # otherwise the fraction makes no difference
                age = self._aligned.ages[column]
                self._aligned.note(
                    f"Age {age:g} has no catch, and takes the nearest age's fraction."
                )

    # Weights. With a share p landed: catch weight = p × landed weight + (1 − p) × discard weight.

    def _catch_weight_from_its_parts(self, years: list[int]) -> Array:
        landed_weight = self._aligned.rates("landed_weight", years)
        if "discard_weight" not in self._tables or not self.sources("landed_fraction"):
            return landed_weight
        share = self.values("landed_fraction", years)
        discard_weight = self._aligned.rates("discard_weight", years)
        mean = share * landed_weight + (1 - share) * discard_weight
        mean = np.where(share == 0, discard_weight, mean)  # though the landed weight be blank
        return np.where(np.isnan(mean), landed_weight, mean)

    def _landed_weight_by_difference(self, years: list[int]) -> Array:
        whole = self._aligned.rates("catch_weight", years)
        discard_weight = self._aligned.rates("discard_weight", years)
        share = self.values("landed_fraction", years)
        self._note_difference("landed weight", "discards")

        weight = _weight_of_the_rest(whole, discard_weight, share)
        is_known = weight > 0
        is_needed = (share > 0) & (share < 1)
        lacking = (is_needed & ~is_known).any(axis=0)
        if lacking.any():
            ages = listed_ages(np.compress(lacking, self._aligned.ages))
            self._aligned.note(
                f"At age {ages} that cannot always be done, and the catch weight stands in."
            )
        return np.where(is_known, weight, whole)

    def _discard_weight_by_difference(self, years: list[int]) -> Array:
        whole = self._aligned.rates("catch_weight", years)
        landed_weight = self._aligned.rates("landed_weight", years)
        share = 1 - self.values("landed_fraction", years)
        self._note_difference("discard weight", "landings")

        weight = _weight_of_the_rest(whole, landed_weight, share).clip(min=0)
        all_discarded = share == 1
        return np.where(np.isnan(weight) & all_discarded, whole, weight)

    def _note_difference(self, weight: str, other_part: str) -> None:
        whole = self._aligned.table("catch_weight").name
        self._aligned.note(f"The {weight} is {whole} less the {other_part}' part.")

    # Means over years

    def mean(self, quantity: str, years: list[int], history: list[int]) -> Array:
        """The mean over years, in one row. A blank is left out, with a note."""
        tables = {name: self._aligned.table(name) for name in self.sources(quantity)}
        for name, table in tables.items():
            is_optional = "discard_weight" in (name, quantity)
            if not is_optional and not _covers(table, set(years) - set(history)):
                raise TableError(
                    f"{table.source} covers {span(sorted(table.rows))}, so it cannot give "
                    f"{quantity} for {span(years)}.",
                    table,
                )
        values = self.values(quantity, years)
        label = self.label(quantity)

        is_blank = np.isnan(values)
        count = (~is_blank).sum(axis=0)
        gaps = listed_cells(is_blank & (count > 0), years, self._aligned.ages)
        if gaps:
            self._aligned.note(f"No {quantity} in {label} for {gaps}: left out of that mean.")

        self.check_zeros(quantity, values, years)
        return np.nansum(values, axis=0, keepdims=True) / np.where(count, count, np.nan)

    def label(self, quantity: str) -> str:
        """What a note calls the tables of a quantity."""
        return " and ".join(self._aligned.table(name).name for name in self.sources(quantity))

    def check_zeros(
        self, quantity: str, values: Array, years: list[int], where: Array | bool = True
    ) -> None:
        """Warn of zeros that look like blanks, `where` they matter."""
        zeros = listed_cells(odd_zeros(quantity, values) & where, years, self._aligned.ages)
        if zeros:
            self._aligned.note(doubt_of_zeros(self.label(quantity), quantity, zeros))

    def blank_error(self, quantity: str, years: list[int], age: float) -> InputError:
        """The error for a value that is needed, and that none of these years has."""
        recipe = self.sources(quantity)
        blank = [
            name for name in recipe if np.isnan(self._aligned.as_given(name, years, [age])).all()
        ]
        table = self._aligned.table(blank[0] if blank else recipe[0])
        if age not in table.ages:
            return table.lacks_age(age)
        if not blank and len(recipe) > 1:  # each table has a value, but together they give none
            problem = f"{table.source} gives no {quantity} at age {age:g} in {span(years)}."
            return BlankError(problem, table)
        every = f" in each of the years {span(years)}" if len(years) > 1 else ""
        problem = f"{table.where(years[-1], age)}: the value is missing{every}."
        return BlankError(problem, table, [(years[-1], age)])

    def blanks_error(self, quantity: str, blanks: list[tuple[list[int], float]]) -> InputError:
        """One error for several such values, as far as they are of one table."""
        first = self.blank_error(quantity, *blanks[0])
        if not isinstance(first, BlankError) or not first.cells or first.table is None:
            return first
        table = first.table

        cells = list(first.cells)
        others: dict[float, list[int]] = {}  # the years of each age
        for years, age in blanks[1:]:
            if all(table.is_blank(year, age) for year in years):
                cells.append((years[-1], age))
                others.setdefault(age, []).extend(years)

        sentences = [str(first)]
        if others:
            places = [
                f"age {age:g} in {listed_runs(years)}" if table.dated else f"age {age:g}"
                for age, years in others.items()
            ]
            sentences.append(f"It is also missing at {some_of(places)}.")
        if table.dated:
            _, first_age = blanks[0]
            has_other_years = first_age not in table.ages_never_given
            sentences.append(_OR_OTHER_YEARS if has_other_years else "Fill that in.")
        return BlankError(" ".join(sentences), table, cells)


def _weight_of_the_rest(whole: Array, other_part: Array, share: Array) -> Array:
    """The mean weight of a `share` of the catch, or NaN where it cannot be told."""
    weight = (whole - (1 - share) * other_part) / np.maximum(share, _LEAST_SHARE)
    can_be_told = (share >= _LEAST_SHARE) & (other_part > 0)
    return np.where(can_be_told, weight, np.nan)


def _covers(table: Yearly, years: set[int]) -> bool:
    return not table.dated or all(min(table.rows) <= year <= max(table.rows) for year in years)
