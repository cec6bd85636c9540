"""Put tables that cover different ages on the same ones.

- If F has fewer ages than the stock weights, the older ages are pooled into F's oldest, weighted by
  the catch numbers. If those stop short too, the older ages keep their own weights, and take the
  last value of each shorter table.
- The youngest ages have an F of zero if they have no F in any year and no catch. They are immature
  if they have no maturity and under half of the next age is mature. With no M, they are left out.
- The oldest ages take the weight of the age before if they have none in any year, or none in these
  years and no F of their own.
"""

from contextlib import suppress
from itertools import takewhile

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.fishery.stock import COLUMNS
from fishbook.readers.cell_checks import whole_of_shares
from fishbook.readers.notes import doubt, listed_runs
from fishbook.readers.quantities import CAUGHT, DISCARDED, LANDED, F, N
from fishbook.readers.table_set import TableError, Tables, Yearly

#: The quantities that cannot be above 1.
_SHARES = {name for name, top in COLUMNS.items() if top} | {"discard_survival", "recruit_share"}
#: The fish that each of these weights is a mean over.
_WEIGHED = {"landed_weight": LANDED, "discard_weight": DISCARDED}
#: An age that was never weighed takes these from the age before it.
_CARRIED_ON = ("stock_weight", "catch_weight", "landed_weight")
#: A table needs this many years to show that an age is never given, and not just left blank.
_YEARS_FOR_NEVER = 3
#: A table of numbers is checked for proportions in the years in use, and this many last ones.
_YEARS_CHECKED = 10


class Aligned:
    """A set's tables on one list of ages. Each comes by year (rows) and age, with NaN for a blank.

    One table sets the ages: the basis, which is F or the catch.

    Attributes
    ----------
    ages
        The stock's ages, once `settle_ages` has run.
    oldest_fished
        The oldest age of the basis. The stock's ages may run past it, with its biology.
    pooled_by
        The tables of catch numbers that weight the ages pooled into a plus group, if any are.
    never_fished
        The ages that have no F in any year, and no catch.
    """

    def __init__(self, tables: Tables, notes: list[str], *, plus_group: bool) -> None:
        self.tables = tables
        self.notes = notes
        self.plus_group = plus_group
        self.basis = F
        self.ages: list = []
        self.oldest_fished = 0
        self.pooled_by: list[str] = []
        self.never_fished: list = []
        self._checked_years: dict[str, list[int]] = {}  # for proportions, by table

    @property
    def basis_name(self) -> str:
        """What a note calls the table that sets the ages."""
        return self.table(self.basis).name

    def note(self, sentence: str) -> None:
        """Add a note, once."""
        if sentence not in self.notes:
            self.notes.append(sentence)

    def table(self, name: str) -> Yearly:
        """A table that is needed, so that a fault in it is now an error."""
        table = self.tables[name]
        if isinstance(table, InputError):
            raise table
        for sentence in table.notes:
            self.note(sentence)
        return table

    def as_given(self, name: str, years: list[int], ages: list) -> Array:
        """A table's own numbers, with NaN for any year or age that it lacks."""
        at_most = 1 if name in _SHARES else None
        return self.table(name).values(years, ages, at_most=at_most, blanks=True)

    def settle_ages(self, basis: str, catch_tables: tuple[str, ...], last_year: int) -> None:
        """Take the ages of the table `basis`, and reconcile them with biology that has others."""
        self.basis = basis
        self.ages = self.table(basis).ages
        self.oldest_fished = self.ages[-1]
        if basis == F:
            self._settle_never_fished(last_year)
        if "stock_weight" not in self.tables:
            return
        biology_ages = self.table("stock_weight").ages
        younger = [age for age in biology_ages if age < self.ages[0]]
        if younger:
            self._leave_out_younger(basis, younger, last_year)
        if biology_ages[-1] > self.oldest_fished:
            self._settle_older(basis, biology_ages[-1], catch_tables)

    def _never_given(self, name: str) -> list:
        """The ages at which a table of several years is blank in them all."""
        table = self.table(name)
        return table.ages_never_given if len(table.rows) >= _YEARS_FOR_NEVER else []

    def _settle_never_fished(self, last_year: int) -> None:
        """A model may count young fish that are never caught, and leave their F blank."""
        f = self.table(F)
        blank = self._never_given(F)

        def is_unfished(age: float) -> bool:
            has_no_f = age in blank or f.values([last_year], [age], blanks=True).item() == 0
            return has_no_f and self._uncaught(age)

        unfished = list(takewhile(is_unfished, f.ages))
        if not unfished or len(unfished) == len(f.ages):
            return

        first_with_m = self._first_with("natural_mortality")
        self.ages = [age for age in self.ages if age not in unfished or age >= first_with_m]
        self.never_fished = [age for age in unfished if age in self.ages]
        left_blank = [age for age in self.never_fished if age in blank]
        if left_blank:
            self.note(f"Age {listed_runs(left_blank)} has no F and no catch, so its F is zero.")

    def _first_with(self, name: str) -> float:
        """The youngest age that a table gives in any year."""
        blank = self._never_given(name)
        return next((age for age in self.table(name).ages if age not in blank), np.inf)

    def _uncaught(self, age: float) -> bool:
        """Whether no table of catches has any fish of this age."""
        for name in CAUGHT:
            table = self.tables.get(name)
            if isinstance(table, Yearly):
                catches = table.values(list(table.rows), [age], blanks=True)
                if (catches > 0).any():
                    return False
        return True

    def _leave_out_younger(self, basis: str, younger: list, year: int) -> None:
        youngest = self.ages[0]
        self.note(f"{_called(basis)} starts at age {youngest:g}, so recruits are counted there.")
        if "maturity" in self.tables and (self.as_given("maturity", [year], younger) > 0).any():
            self.note(
                doubt(
                    f"some fish mature before age {youngest:g}, and are left out of SSB. "
                    "To count them, add their ages to the other tables."
                )
            )

    def _settle_older(self, basis: str, oldest: float, catch_tables: tuple[str, ...]) -> None:
        """The biology runs past the basis: drop the older ages, pool them, or extend F to them."""
        top = self.oldest_fished
        mismatch = f"{_called(basis)} stops at age {top:g} but the biology runs to {oldest:g}"
        if not self.plus_group:
            self.note(f"{mismatch}. With no plus group, the older ages are left out.")
            return
        catches = [self.table(name) for name in catch_tables]
        if catches and all(table.ages[-1] >= oldest for table in catches):
            self.pooled_by = list(catch_tables)
            self.note(
                f"{mismatch}. Ages from {top:g} up are pooled as the plus group, weighted by the "
                f"catch numbers in {' and '.join(table.name for table in catches)}."
            )
        elif basis == F:
            self.ages = list(range(int(self.ages[0]), int(oldest) + 1))
            self.note(f"{mismatch}. Older ages take the F of age {top:g}.")

    def rates(self, name: str, years: list[int]) -> Array:
        """A table of means or rates: weights, mortalities and shares."""
        table = self.table(name)
        values = self.as_given(name, years, self.ages)
        oldest = table.ages[-1]
        top = self.ages[-1]

        if name in (F, "discard_f"):
            unfished = np.isnan(values) & np.isin(self.ages, self.never_fished)
            values[unfished & (values > 0).any(axis=1, keepdims=True)] = 0
        if name == "maturity":
            self._fill_young_maturity(values)

        if oldest < top and oldest in self.ages:
            self._extend(name, values)
        elif self._older_ages_pooled(name):
            values[:, -1] = self._pooled(name, years)
        if name in _CARRIED_ON:
            self._carry_weight_on(name, values)
        return values

    def ages_used(self, name: str) -> list:
        """The ages of a table that `rates` or `counts` takes."""
        own = [age for age in self.table(name).ages if age in self.ages]
        return own + self._older_ages_pooled(name)

    def _older_ages_pooled(self, name: str) -> list:
        """The ages of a table that lie past the stock's last, and go into its plus group."""
        table = self.table(name)
        top = self.ages[-1]
        if name in (*CAUGHT, N):
            is_pooled = self.plus_group
        else:
            is_pooled = bool(self.pooled_by) and top in table.ages
        return [age for age in table.ages if age > top] if is_pooled else []

    def _fill_young_maturity(self, values: Array) -> None:
        """A table of maturity may leave out ages that are too young to spawn."""
        youngest = self._first_with("maturity")
        if youngest not in self.ages[1:]:
            return
        column = self.ages.index(youngest)
        starts_immature = values[:, column] == 0  # then so are the younger fish
        values[starts_immature, :column] = 0

        younger = self.ages[:column]
        mostly_immature = (values[:, column] < 0.5) & ~starts_immature
        if set(younger) <= set(self.never_fished) and mostly_immature.any():
            values[mostly_immature, :column] = 0
            self.note(f"Age {listed_runs(younger)} has no maturity, and is taken as immature.")

    def _carry_weight_on(self, name: str, values: Array) -> None:
        """Give the last weight to the oldest ages, if they were never weighed or have no own F."""
        never = self._never_given(name)
        is_unweighed = {age: age in never or age > self.oldest_fished for age in self.ages}
        oldest_first = takewhile(lambda age: is_unweighed[age], reversed(self.ages[1:]))
        carried = []
        for age in sorted(oldest_first):
            column = self.ages.index(age)
            is_blank: Array = np.all(np.isnan(values), axis=0)
            if is_blank[column] and not is_blank[column - 1]:
                values[:, column] = values[:, column - 1]
                carried.append(age)
        if carried:
            sentence = (
                f"{self.table(name).name} has no weight at age {listed_runs(carried)}, which takes "
                "that of the age before."
            )
            self.note(sentence if carried[0] > self.oldest_fished else doubt(sentence))

    def _extend(self, name: str, values: Array) -> None:
        """Give the older ages a table's last value, if that value can speak for them."""
        table = self.table(name)
        oldest = table.ages[-1]
        column = self.ages.index(oldest)
        is_plus_group = table.plus or oldest >= self.oldest_fished
        all_are_mature = name == "maturity" and (values[:, column] == 1).all()
        if is_plus_group or all_are_mature:
            values[:, column:] = values[:, [column]]
            if name != F:  # which `settle_ages` has spoken of
                self.note(f"{table.name} stops at age {oldest:g}; older ages take that value.")

    def _pooled(self, name: str, years: list[int]) -> Array:
        """Each year's mean over the ages of the plus group, weighted by the numbers caught."""
        top = self.ages[-1]
        ages = [age for age in self.table(name).ages if age >= top]
        values = self.as_given(name, years, ages)

        counted_in = [_WEIGHED[name]] if _WEIGHED.get(name) in self.tables else self.pooled_by
        fish = np.sum([self.as_given(table, years, ages) for table in counted_in], axis=0)
        for year in np.compress(np.isnan(fish).all(axis=1), years):
            self.note(f"There is no catch to pool by in {year}, so age {top:g} stands for all.")
        fish = np.where(np.isnan(fish) | np.isnan(values), 0, fish)
        has_no_catch = ~fish.any(axis=1)
        fish[has_no_catch, 0] = 1  # then the youngest stands for all

        pooled = np.average(np.where(fish > 0, values, 0), weights=fish, axis=1)
        return pooled.clip(max=1) if name in _SHARES else pooled

    def counts(self, name: str, years: list[int]) -> Array:
        """A table of numbers, whose older ages add up to the plus group."""
        self._refuse_proportions(name, years)
        values = self.as_given(name, years, self.ages)
        older = self._older_ages_pooled(name)
        if older:
            values[:, -1] += np.nansum(self.as_given(name, years, older), axis=1)
        if name in CAUGHT:
            is_sampled = ~np.isnan(values).all(axis=1)
            values[np.ix_(is_sampled, self._ages_with_no_catch(name))] = 0
        return values

    def _refuse_proportions(self, name: str, years: list[int]) -> None:
        """Each age's share of a year's fish is no number of fish."""
        table = self.table(name)
        years_checked = sorted({*years, *sorted(table.rows)[-_YEARS_CHECKED:]})
        if not table.dated or self._checked_years.get(name) == years_checked:
            return
        whole = None
        with suppress(TableError):  # a faulty cell is refused only in a year that is needed
            whole = whole_of_shares(table.values(years_checked, table.ages, blanks=True))
        if whole:
            raise TableError(
                f"{table.source} holds proportions at age, and no numbers of fish: its rows add "
                f"up to {whole}. Multiply each such row by that year's total number"
                f"{'' if whole == 1 else f', over {whole}'}.",
                table,
            )
        self._checked_years[name] = years_checked

    def _ages_with_no_catch(self, name: str) -> Array:
        """A table of catches may leave out young ages, and one of discards old ages too."""
        table = self.table(name)
        oldest = table.ages[-1]
        is_left_out = np.less(self.ages, self._first_with(name))
        if name == DISCARDED and not table.plus and oldest < self.oldest_fished:
            is_left_out |= np.greater(self.ages, oldest)
            self.note(f"{table.name} stops at age {oldest:g}: older fish are landed.")
        return is_left_out


def _called(basis: str) -> str:
    return "F" if basis == F else "The catch"
