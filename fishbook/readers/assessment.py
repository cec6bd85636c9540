"""Step 3, align: a set's tables, lined up by year and age, whichever format they came from."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from fishbook.readers import account
from fishbook.readers import years as calendar
from fishbook.readers.aligned import Aligned
from fishbook.readers.derived import Quantities
from fishbook.readers.notes import doubt, listed_ages
from fishbook.readers.problems import all_at_once
from fishbook.readers.quantities import (
    CATCH,
    CAUGHT,
    DISCARDED,
    LANDED,
    QUANTITIES,
    TOTAL_CATCH,
    F,
    N,
)
from fishbook.readers.sources import read_tables
from fishbook.readers.table_set import TableSet, Yearly
from fishbook.readers.years import FIRST_CALENDAR_YEAR, USUAL_YEARS, Years, span

#: The columns that follow the years of selectivity. The others follow those of biology.
OF_THE_FISHERY = (F, "landed_fraction")
_BIOLOGY = ("natural_mortality", "stock_weight", "catch_weight", "maturity")
_OPTIONAL = ("landed_fraction", "discard_weight", "price", "m_before_spawning", "f_before_spawning")


class Assessment:
    """The tables of a set. The `basis`, F or catch numbers, sets the ages; `notes` tell the rest.

    With F, the set must have a whole stock. With catches, it must have only what it `needs`.

    Attributes
    ----------
    years, ages
        The years of the stock's history, and its ages.
    lead
        The table of the basis.
    surveys
        The survey files that lie in the set, unread.
    """

    def __init__(
        self,
        path: Path | TableSet,
        *,
        plus_group: bool = True,
        basis: str | None = F,
        needs: Sequence[str] = (),
    ) -> None:
        self.set = path if isinstance(path, TableSet) else read_tables(path)
        if self.set.faults:
            raise all_at_once(self.set.faults)
        self.path = self.set.path
        self.files = self.set.files
        self.surveys = self.set.surveys
        self.notes = list(self.set.notes)
        self.plus_group = plus_group
        self.basis = basis or (F if F in self.set.tables else CATCH)

        usable = dict(self.set.tables)
        if self.basis != F:  # the set is to be assessed anew, so earlier estimates are set aside
            usable.pop(F, None)
            usable.pop(N, None)
        self._aligned = Aligned(usable, self.notes, plus_group=plus_group)
        self._quantities = Quantities(self._aligned, whole_catch=not self.set.heading)
        self.note = self._aligned.note
        self.blank_error = self._quantities.blank_error
        self.blanks_error = self._quantities.blanks_error
        self.check_zeros = self._quantities.check_zeros
        self.label = self._quantities.label

        if self.basis == F:
            self._require(F, *_BIOLOGY)
        else:
            self._require(CATCH, *needs)
        self._columns = self._quantity_of_each_column()
        self.tables = {
            name: self._aligned.table(name)
            for quantity in self._columns.values()
            for name in self._quantities.sources(quantity)
        }
        basis_table = self._quantities.sources(self.basis)[0]
        self.lead = self.tables[basis_table]
        self.years = self._history()
        catch_tables = tuple(name for name in self._quantities.sources(CATCH) if name in CAUGHT)
        self._aligned.settle_ages(basis_table, catch_tables, self.years[-1])
        self.ages = self._aligned.ages

    def __contains__(self, quantity: str) -> bool:
        return bool(self._quantities.sources(quantity))

    def __repr__(self) -> str:
        return f"<Assessment: years {span(self.years)}, ages {span(self.ages)}>"

    @property
    def quantities(self) -> list[str]:
        """The quantities that `values` can give. Together they are the whole set."""
        parts = (LANDED, DISCARDED)  # these are in the catch and its landed fraction
        return [name for name in QUANTITIES if name in self and name not in parts]

    def _require(self, *quantities: str) -> None:
        missing = [name for name in quantities if name not in self]
        if missing:
            raise account.lacking(self.set, missing, has_catch=CATCH in self)

    def _quantity_of_each_column(self) -> dict[str, str]:
        """What stands behind each column of a stock, whose `catch_weight` is that of landings."""
        columns = {name: name for name in (self.basis, *_BIOLOGY, *_OPTIONAL) if name in self}
        if "landed_weight" in self and "landed_fraction" in self:
            columns["catch_weight"] = "landed_weight"
        return columns

    # Which years

    def _history(self) -> list[int]:
        """The years that the tables share, less any empty years or forecast at their end."""
        lead = self.lead
        if not lead.dated or self.set.is_forecast:
            return sorted(lead.rows)
        first, last_shared, notes = calendar.shared(self._tables_that_limit_years(), self.path)

        what = "F" if self.basis == F else "catch"
        notes += self._doubt_of_short_tables(last_shared, what)
        last = calendar.last_above_zero(lead, first, last_shared)
        if last is None:
            raise InputError(
                f"{lead.source} has no {what} above zero in the years that the tables share."
            )
        if last < last_shared:
            empty = span(range(last + 1, last_shared + 1))
            notes.append(f"{lead.name} has no {what} at any age in {empty}, so it is left out.")

        if self.basis == F:
            weights = [table for name, table in self.tables.items() if name.endswith("weight")]
            last, more = calendar.without_forecast(lead, weights, self._catches(), first, last)
            notes += more
        self.notes += notes
        return list(range(first, last + 1))

    def _doubt_of_short_tables(self, last_shared: int, what: str) -> list[str]:
        """A warning if a table that stops early moves the whole stock back in time."""
        last_known = max(self.lead.rows)
        catches = self._aligned.tables.get(CATCH)
        if isinstance(catches, Yearly) and catches.dated:
            last_known = min(last_known, max(catches.rows))
        elif self.basis == F:
            last_known -= 1  # a model's F often runs a year past its data
        if last_known <= last_shared:
            return []
        tables = self._tables_that_limit_years()
        short = ", ".join(table.name for table in tables if max(table.rows) == last_shared)
        lost = span(range(last_shared + 1, last_known + 1))
        return [doubt(f"{short} stops in {last_shared}, so the {what} of {lost} is left out.")]

    def _tables_that_limit_years(self) -> list[Yearly]:
        # Discards are often known for fewer years, and only the years in use need them.
        exempt = {"discard_weight", *CAUGHT}
        if self._quantities.sources(self._columns.get("catch_weight", "")) == ("landed_weight",):
            exempt.add("catch_weight")  # which then serves only for the discards
        return [
            table
            for name, table in self.tables.items()
            if table is self.lead or (table.dated and name not in exempt)
        ]

    def _catches(self) -> Yearly | None:
        """A table that shows the last year with a catch."""
        for name in (CATCH, LANDED, TOTAL_CATCH):
            table = self._aligned.tables.get(name)
            if isinstance(table, Yearly):
                return table
            if isinstance(table, InputError):
                self.notes.append(f"The last year of catches is not known, as {table}")
        return None

    def choose(self, years: Years) -> list[int]:
        """The years that a count or a range stands for."""
        history = self.years
        if not self.lead.dated:
            return history
        if isinstance(years, tuple):
            first, last = years
            return list(range(first, last + 1))
        if years >= FIRST_CALENDAR_YEAR:
            return [years]
        if self.set.is_forecast:
            return history[:1]
        if years > max(len(history), USUAL_YEARS):
            raise InputError(
                f"Cannot average the last {years} years: the tables of {self.path} share "
                f"{len(history)}, from {history[0]} to {history[-1]}."
            )
        return history[-years:]

    # Their values

    def known(self, quantity: str, years: Sequence[int]) -> Array:
        """A quantity by year (rows) and age, with NaN wherever the set has no value."""
        self._require(quantity)
        return self._quantities.values(quantity, list(years))

    def values(self, quantity: str, years: Sequence[int] | None = None) -> Array:
        """A quantity by year (rows) and age. A blank is an error only where the value matters."""
        years = list(self.years if years is None else years)
        return self.completed(quantity, self.known(quantity, years), years)

    def completed(
        self, quantity: str, values: Array, years: list[int], is_needed: Array | None = None
    ) -> Array:
        """The same, from what `known` gave. The caller may say where a value `is_needed`."""
        if not np.isnan(values).any():
            return values
        rows = [[year] for year in years]
        return self._filled(quantity, values, self._deciding(years), rows, is_needed)

    def is_needed(self, quantity: str, years: list[int]) -> Array:
        """True for each year (rows) and age at which a quantity affects the answer."""
        matters = self._where_it_matters(quantity, self._deciding(years))
        return np.broadcast_to(matters, (len(years), len(self.ages)))

    def _deciding(self, years: list[int]) -> dict[str, Array]:
        """The quantities that decide where the others matter."""
        names = [name for name in (self.basis, "maturity", "landed_fraction") if name in self]
        return {name: self.known(name, years) for name in names}

    def numbers(self, years: list[int]) -> Array:
        """Stock numbers at the start of each year, by age."""
        return self.values(N, years)

    def mean(self, years: list[int], fishing_years: list[int] | None = None) -> dict[str, Any]:
        """The arguments of a `Stock`, as plain means over years. Its selectivity is F at age.

        F and the landed fraction follow `fishing_years`, if they are given.
        """
        self._require(F)
        years_of = {}
        means = {}
        for quantity in self._columns.values():
            years_of[quantity] = (fishing_years or years) if quantity in OF_THE_FISHERY else years
            means[quantity] = self._quantities.mean(quantity, years_of[quantity], self.years)
        columns = {}
        for column, quantity in self._columns.items():
            (columns[column],) = self._filled(
                quantity, means[quantity], means, [years_of[quantity]]
            )
        return {"ages": self.ages, "selectivity": columns.pop(F)} | columns

    def _filled(
        self,
        quantity: str,
        values: Array,
        others: dict[str, Array],
        years: list[list[int]],
        is_needed: Array | None = None,
    ) -> Array:
        """`values` with no blank, or else an error. `years` has those behind each row."""
        is_blank = np.isnan(values)
        if is_needed is None:
            is_needed = self._where_it_matters(quantity, others)
        faults = np.argwhere(is_blank & is_needed)
        if len(faults):
            blanks = [(years[row], self.ages[column]) for row, column in faults]
            raise self.blanks_error(quantity, blanks)
        if quantity == "discard_weight" and "catch_weight" in self._columns:
            values = np.where(is_blank, self._weight_of_landings(is_blank, others, years), values)
        harmless = 1.0 if quantity == "landed_fraction" else 0.0
        return np.nan_to_num(values, nan=harmless)

    def _where_it_matters(self, quantity: str, others: dict[str, Array]) -> Any:
        """Where a quantity affects the answer. An immature age needs no stock weight, say."""
        is_fished = others[self.basis] != 0
        is_mature = others.get("maturity", 1) != 0
        is_landed = is_fished & (others.get("landed_fraction", 1) != 0)
        if quantity in ("stock_weight", "m_before_spawning", "f_before_spawning"):
            return is_mature
        if quantity in ("landed_weight", "price"):
            return is_landed
        if quantity == "catch_weight":
            includes_discards = self._columns["catch_weight"] == "landed_weight"
            return is_fished if includes_discards else is_landed
        if quantity == "landed_fraction":
            return is_fished
        return quantity != "discard_weight"  # for which the landings' weight can stand in

    def _weight_of_landings(
        self, is_blank: Array, others: dict[str, Array], years: list[list[int]]
    ) -> Array:
        """The weight that stands in for a blank one of discards, with a note where that counts."""
        has_discards = (others[self.basis] != 0) & (others.get("landed_fraction", 1) < 1)
        lacking = (is_blank & has_discards).any(axis=0)
        if lacking.any():
            ages = listed_ages(np.compress(lacking, self.ages))
            self.note(f"Discards of age {ages} have no weight, and take the landings'.")
        stand_in = self._columns["catch_weight"]
        if stand_in in others:
            return others[stand_in]
        return self.known(stand_in, [year for (year,) in years])

    def account(
        self,
        quantities: Sequence[str] = (),
        years: list[int] | None = None,
        fishing_years: list[int] | None = None,
    ) -> list[str]:
        """`notes`, after which table gave what, and before all that was not used.

        The tables in use are those of a stock, and those of any other `quantities`. The `years`
        in use are all, unless they are given as for `mean`.
        """
        years = years or self.years
        years_used: dict[str, list[int]] = {}
        for quantity in (*self._columns.values(), *quantities):
            in_use = (fishing_years or years) if quantity in OF_THE_FISHERY else years
            for name in self._quantities.sources(quantity):
                years_used[name] = sorted({*years_used.get(name, []), *in_use})
        read = account.what_was_read(self.set, list(years_used))
        for name in self._aligned.pooled_by:
            years_used.setdefault(name, years)

        by_table = account.what_each_table_gave(self._aligned, years_used)
        return [
            read,
            *self.notes,
            *account.what_counts_as_yield(self.set, self.quantities),
            *by_table,
            *account.what_was_not_used(self.set, list(years_used), basis=self.basis),
        ]


def assessment_of(
    source: str | Path | Assessment, *, plus_group: bool, yearly: bool = True
) -> Assessment:
    """The tables at a path, or a copy of these, whose notes can then grow apart from theirs."""
    if isinstance(source, Assessment):
        return Assessment(source.set, plus_group=plus_group and source.plus_group)
    return Assessment(read_tables(Path(source), yearly=yearly), plus_group=plus_group)


def read_assessment(
    path: str | Path, *, plus_group: bool = True, basis: str | None = None
) -> Assessment:
    """The yearly tables of a folder, a Lowestoft index, a workbook or a long table.

    The `basis` sets the years and ages. It is `fishing_mortality` if the set has that, and
    otherwise `catch_numbers`, which leaves any F and stock numbers unused.

    >>> from analysis.locations import EXAMPLES
    >>> tables = read_assessment(EXAMPLES / "anchovy_lowestoft_simulated", basis="catch_numbers")
    >>> tables, tables.values("maturity")[-1]
    (<Assessment: years 22-47, ages 0-4>, array([0., 1., 1., 1., 1.]))
    """
    if basis not in (None, F, CATCH):
        raise InputError(f"basis must be {F!r} or {CATCH!r}, but is {basis!r}.")
    assessment = Assessment(read_tables(Path(path)), plus_group=plus_group, basis=basis)
    if len(assessment.set.parts) > 1:
        raise InputError(f"{path} has several fleets or sexes, but yearly tables are read for one.")
    assessment.notes[:] = assessment.account(assessment.quantities)
    return assessment
