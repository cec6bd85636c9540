"""Put tables that cover different ages on the same ones, and derive what they imply."""

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.fishery.stock import COLUMNS
from analysis.readers.table_set import BlankError, Tables, Yearly
from analysis.readers.years import span

F, CATCH, LANDED, DISCARDED = (
    "fishing_mortality",
    "catch_numbers",
    "landed_numbers",
    "discard_numbers",
)
NUMBERS = (CATCH, LANDED, DISCARDED)
_SHARES = {*(name for name, top in COLUMNS.items() if top), "discard_survival", "recruit_share"}
#: For a smaller part of the catch, a weight worked out by difference is mostly rounding.
_LEAST_SHARE = 0.02
#: The tables that can give a quantity, the best first. Any other quantity has its own table.
_RECIPES: dict[str, list[tuple[str, ...]]] = {
    F: [(F, "discard_f"), (F,)],
    "landed_fraction": [
        (F, "discard_f"),
        ("landed_fraction",),
        (LANDED, DISCARDED),
        (CATCH, DISCARDED),
        (LANDED, CATCH),
    ],
    CATCH: [(CATCH,), (LANDED, DISCARDED), (LANDED,)],
    "catch_weight": [("catch_weight",), ("landed_weight",)],
    "landed_weight": [("landed_weight",), ("catch_weight", "discard_weight")],
    "discard_weight": [("discard_weight",), ("catch_weight", "landed_weight")],
}


class Aligned:
    """Each quantity by year and age, with NaN for a blank.

    `whole_catch` says that the catch weight includes discards. In a table at age it does so only
    beside a landed weight.
    """

    def __init__(self, tables: Tables, notes: list[str], *, whole_catch: bool) -> None:
        self.tables, self.notes, self._whole_catch = tables, notes, whole_catch
        self.ages: list = []
        self.helpers: dict[str, Yearly] = {}  # the tables that weight a plus group
        self._top = 0  # the oldest age of the basis
        self._pools = False

    def note(self, sentence: str) -> None:
        """Add a note, once."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def sources(self, quantity: str) -> tuple[str, ...]:
        """The tables that give a quantity; none if the set cannot."""
        recipes = _RECIPES.get(quantity, [(quantity,)])
        if quantity in ("landed_weight", "discard_weight"):
            is_whole = self._whole_catch or "landed_weight" in self.tables
            is_whole &= isinstance(self.tables.get("catch_weight"), Yearly)
            recipes = recipes if is_whole and self.sources("landed_fraction") else recipes[:1]
        return next((names for names in recipes if all(n in self.tables for n in names)), ())

    def table(self, name: str) -> Yearly:
        """A table that is needed, so that a fault in it is now an error."""
        if isinstance(table := self.tables[name], InputError):
            raise table
        for sentence in table.notes:
            self.note(sentence)
        return table

    def settle_ages(self, basis: str, years: list[int], *, plus_group: bool) -> None:
        """Take the ages of F, or of the catch, and reconcile them with biology that has others."""
        self.ages = self.table(self.sources(basis)[0]).ages
        self._top, self._pools = self.ages[-1], plus_group
        what, top = "F" if basis == F else "The catch", self._top
        biology = self.table("stock_weight").ages if "stock_weight" in self.tables else self.ages
        if biology[0] < self.ages[0]:
            self.note(f"{what} starts at age {self.ages[0]:g}, so recruits are counted there.")
            younger = [age for age in biology if age < self.ages[0]]
            if (
                "maturity" in self.tables
                and (self._read("maturity", years[-1:], younger) > 0).any()
            ):
                self.note(
                    f"Check the file: some fish mature before age {self.ages[0]:g}, and are left "
                    "out of SSB. To count them, add their ages to the other tables."
                )
        if biology[-1] <= top:
            return
        mismatch = f"{what} stops at age {top:g} but the biology runs to {biology[-1]:g}"
        catch = {name: self.table(name) for name in self.sources(CATCH) if plus_group}
        if not plus_group:
            self.note(f"{mismatch}. With no plus group, the older ages are left out.")
        elif catch and all(table.ages[-1] >= biology[-1] for table in catch.values()):
            self.helpers = catch
            self.note(
                f"{mismatch}. Ages from {top:g} up are pooled as the plus group, weighted by the "
                f"catch numbers in {' and '.join(table.name for table in catch.values())}."
            )
        elif basis == F:
            self.ages = list(range(int(self.ages[0]), int(biology[-1]) + 1))
            self.note(f"{mismatch}. Older ages take the F of age {top:g}.")

    def _read(self, name: str, years: list[int], ages: list) -> Array:
        return self.table(name).values(
            years, ages, at_most=1 if name in _SHARES else None, blanks=True
        )

    def _rates(self, name: str, years: list[int]) -> Array:
        """A table of means or rates: weights, mortalities and shares."""
        table, top = self.table(name), self.ages[-1]
        values, youngest, oldest = self._read(name, years, self.ages), table.ages[0], table.ages[-1]
        if name == "maturity" and youngest in self.ages[1:]:
            at = self.ages.index(youngest)  # fish younger than an immature age are immature
            values[values[:, at] == 0, :at] = 0
        if oldest < top and oldest in self.ages:
            at = self.ages.index(oldest)
            is_full = name == "maturity" and (values[:, at] == 1).all()
            if oldest >= self._top or table.plus or is_full:
                values[:, at:] = values[:, [at]]
                if name != F:
                    self.note(f"{table.name} stops at age {oldest:g}; older ages take that value.")
        elif oldest > top and self.helpers and top in table.ages:
            older = [age for age in table.ages if age >= top]
            each = self._read(name, years, older)
            own = {"landed_weight": (LANDED,), "discard_weight": (DISCARDED,)}.get(name, ())
            counts = own if own and own[0] in self.tables else self.helpers
            weights = np.sum([self._read(count, years, older) for count in counts], axis=0)
            for year in np.compress(np.isnan(weights).all(axis=1), years):
                self.note(f"There is no catch to pool by in {year}, so age {top:g} stands for all.")
            weights = np.nan_to_num(weights) * ~np.isnan(each)
            weights[:, 0] += ~weights.any(axis=1)  # with no catch, the youngest stands for all
            pooled = np.average(np.where(weights > 0, each, 0), weights=weights, axis=1)
            values[:, -1] = pooled.clip(max=1 if name in _SHARES else np.inf)
        elif oldest > top and self._pools:
            self.note(f"{table.name} runs to age {oldest:g}; ages past {top:g} are not used.")
        return values

    def _counts(self, name: str, years: list[int]) -> Array:
        """A table of numbers, whose older ages add up to the plus group."""
        table, top = self.table(name), self.ages[-1]
        values = self._read(name, years, self.ages)
        if table.ages[-1] > top and self._pools:
            older = self._read(name, years, [age for age in table.ages if age > top])
            values[:, -1] += np.nansum(older, axis=1)
        if name in NUMBERS:  # a table of catches can leave out the ages that have none
            absent = np.less(self.ages, table.ages[0])
            if name == DISCARDED and not table.plus and table.ages[-1] < self._top:
                absent |= np.greater(self.ages, table.ages[-1])
                self.note(f"{table.name} stops at age {table.ages[-1]:g}: older fish are landed.")
            values[np.ix_(~np.isnan(values).all(axis=1), absent)] = 0
        return values

    def _landed_fraction(self, names: tuple[str, ...], years: list[int]) -> Array:
        read = self._rates if F in names else self._counts
        first, second = (read(name, years) for name in names)
        landed, total = first, first + second
        if CATCH in names:
            landed, total = (first - second, first) if names[0] == CATCH else (first, second)
            for row, column in np.argwhere((landed < -0.02 * total) | (landed > 1.02 * total)):
                part = self.table(DISCARDED if DISCARDED in names else LANDED)
                raise InputError(
                    f"{part.where(years[row], self.ages[column])}: this is more than the whole "
                    f"catch in {self.table(CATCH).name}. Check that their units are the same, and "
                    "that each file holds what its name says."
                )
        if F not in names:
            one, other = (self.table(name).name for name in names)
            formula = {
                (LANDED, DISCARDED): f"{one} / ({one} + {other})",
                (CATCH, DISCARDED): f"1 - {other} / {one}",
            }.get(names, f"{one} / {other}")  # type: ignore[arg-type]
            self.note(f"Yield is landings only. The landed fraction is {formula} in each year.")
        if names == (LANDED, DISCARDED) and isinstance(self.tables.get(CATCH), Yearly):
            catch = self._counts(CATCH, years)
            if np.nansum(abs(catch - total)) > 0.05 * np.nansum(catch):
                self.note(
                    f"Check the file: landings and discards do not add up to "
                    f"{self.table(CATCH).name}, which is not used."
                )
        fraction = (landed / np.where(total > 0, total, np.nan)).clip(0, 1)
        oldest = min(self.table(name).ages[-1] for name in names)
        if self._top <= oldest < self.ages[-1]:
            at = self.ages.index(oldest)
            fraction[:, at:] = fraction[:, [at]]
        # An age with no catch in any of these years says nothing, so its neighbour speaks for it.
        known = np.flatnonzero(~np.isnan(fraction).all(axis=0))
        for i in np.flatnonzero((total == 0).all(axis=0) if known.size else []):
            fraction[:, i] = fraction[:, known[np.abs(known - i).argmin()]]
            if F in self.tables and F not in names and np.nansum(self._rates(F, years)[:, i]):
                self.note(
                    f"Age {self.ages[i]:g} has no catch, and takes the nearest age's fraction."
                )
        return fraction

    def values(self, quantity: str, years: list[int]) -> Array:
        """A quantity by year (rows) and age."""
        names = self.sources(quantity)
        if quantity == "landed_fraction" and len(names) > 1:
            return self._landed_fraction(names, years)
        if names == ("landed_weight",) and quantity == "catch_weight":
            return self._whole_catch_weight(years)
        if quantity.endswith("weight") and len(names) > 1:
            return self._rest_of_catch(quantity, names[1], years)
        read = self._counts if quantity in (*NUMBERS, "stock_numbers") else self._rates
        return np.sum([read(name, years) for name in names], axis=0)

    def _rest_of_catch(self, quantity: str, other: str, years: list[int]) -> Array:
        """The weight of the landings or the discards, from the whole catch's and the other's."""
        whole, known = self._rates("catch_weight", years), self._rates(other, years)
        share, is_landed = self.values("landed_fraction", years), quantity == "landed_weight"
        share = share if is_landed else 1 - share
        rest = (whole - (1 - share) * known) / np.maximum(share, _LEAST_SHARE)
        is_known = (share >= _LEAST_SHARE) & (known > 0)
        self.note(
            f"The {quantity.replace('_', ' ')} is {self.table('catch_weight').name} less the "
            f"{'discards' if is_landed else 'landings'}' part."
        )
        if not is_landed:
            return np.where(is_known, rest.clip(min=0), np.where(share == 1, whole, np.nan))
        is_known &= rest > 0
        if (lacking := (~is_known & (share > 0) & (share < 1)).any(axis=0)).any():
            ages = ", ".join(f"{age:g}" for age in np.compress(lacking, self.ages))
            self.note(f"At age {ages} that cannot always be done, and the catch weight stands in.")
        return np.where(is_known, rest, whole)

    def _whole_catch_weight(self, years: list[int]) -> Array:
        landed = self._rates("landed_weight", years)
        if "discard_weight" not in self.tables or not self.sources("landed_fraction"):
            return landed
        share, discarded = (
            self.values("landed_fraction", years),
            self._rates("discard_weight", years),
        )
        mean = np.where(share == 0, discarded, share * landed + (1 - share) * discarded)
        return np.where(np.isnan(mean), landed, mean)

    def mean(self, quantity: str, years: list[int], history: list[int]) -> Array:
        """The mean over years, in one row. A blank is left out, with a note."""
        tables = {name: self.table(name) for name in self.sources(quantity)}
        for name, table in tables.items():
            outside = [y for y in years if not min(table.rows) <= y <= max(table.rows)]
            is_optional = "discard_weight" in (name, quantity)
            if table.dated and set(outside) - set(history) and not is_optional:
                raise InputError(
                    f"{table.source} covers {span(sorted(table.rows))}, so it cannot give "
                    f"{quantity} for {span(years)}."
                )
        values = self.values(quantity, years)
        blank, label = np.isnan(values), " and ".join(table.name for table in tables.values())
        count = (~blank).sum(axis=0)
        if gaps := self._list(blank & (count > 0), years):
            self.note(f"No {quantity} in {label} for {gaps}: left out of that mean.")
        zero = (values == 0) & (values > 0).any(axis=0) & quantity.endswith("weight")
        if gaps := self._list(zero & (quantity != "discard_weight"), years):
            self.note(
                f"Check the file: {label} has a weight of zero for {gaps}. It is averaged as "
                "given. If it means that no fish was weighed, make it a blank."
            )
        return np.nansum(values, axis=0, keepdims=True) / np.where(count, count, np.nan)

    def _list(self, cells: Array, years: list[int]) -> str:
        found = [
            f"{year}" if row.all() else f"age {age:g} in {year}"
            for year, row in zip(years, cells, strict=True)
            for age in np.compress(row, self.ages)
        ]
        found = list(dict.fromkeys(found))
        return ", ".join(found[:8]) + f" and {len(found) - 8} more" * (len(found) > 8)

    def blank_error(self, quantity: str, years: list[int], age: float) -> InputError:
        """The error for a value that is needed, and that none of these years has."""
        names = self.sources(quantity)
        blank = [name for name in names if np.isnan(self._read(name, years, [age])).all()]
        table = self.table((blank or names)[0])
        if age not in table.ages:
            return table.lacks_age(age)
        every = f" in each of the years {span(years)}" * (len(years) > 1)
        if not blank and len(names) > 1:
            return BlankError(
                f"{table.source} gives no {quantity} at age {age:g} in {span(years)}."
            )
        return BlankError(f"{table.where(years[-1], age)}: the value is missing{every}.")
