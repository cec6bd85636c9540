"""A set's tables, lined up by year and age: the source of a stock's values in every format."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.readers import years as calendar
from analysis.readers.aligned import CATCH, NUMBERS, Aligned, F
from analysis.readers.kinds import NoFishingMortalityError
from analysis.readers.quantities import QUANTITIES, TOTAL_CATCH
from analysis.readers.sources import read_tables
from analysis.readers.table_set import TableSet, Yearly
from analysis.readers.years import Years, span

#: The columns that follow the years of selectivity. The others follow those of biology.
OF_THE_FISHERY = (F, "landed_fraction")
#: Columns of a table at age that describe a fleet or a sex, and are no part of a `Stock`.
OF_A_FLEET = ("discard_survival", "relative_f", "fixed", "recruit_share")
_BIOLOGY = ("natural_mortality", "stock_weight", "catch_weight", "maturity")
_OPTIONAL = ("landed_fraction", "discard_weight", "price", "m_before_spawning", "f_before_spawning")


class Assessment:
    """The tables of a set. The `basis`, F or catch numbers, sets the ages; `notes` tell the rest.

    Attributes
    ----------
    years, ages
        The years of the stock's history, and its ages.
    surveys
        The survey files that lie in the set, unread.
    """

    def __init__(
        self, path: Path | TableSet, *, plus_group: bool = True, basis: str | None = F
    ) -> None:
        self.set = found = path if isinstance(path, TableSet) else read_tables(path)
        self.path, self.files, self.surveys = found.path, found.files, found.surveys
        self.plus_group, self.notes = plus_group, list(found.notes)
        self.basis = basis or (F if F in found.tables else CATCH)
        estimates = (F, "stock_numbers") if self.basis != F else ()
        tables = {name: table for name, table in found.tables.items() if name not in estimates}
        self._grid = Aligned(tables, self.notes, whole_catch=not found.heading)
        self.note, self.blank_error = self._grid.note, self._grid.blank_error
        self._require(F if self.basis == F else CATCH, *_BIOLOGY * (self.basis == F))
        columns = {name: self._stands_for(name) for name in (self.basis, *_BIOLOGY, *_OPTIONAL)}
        self._columns = {column: quantity for column, quantity in columns.items() if quantity}
        self.tables = {
            name: self._grid.table(name)
            for quantity in self._columns.values()
            for name in self._grid.sources(quantity)
        }
        self.years = self._history()
        self._grid.settle_ages(self.basis, self.years, plus_group=plus_group)
        self.ages = self._grid.ages

    def __contains__(self, quantity: str) -> bool:
        return bool(self._grid.sources(quantity))

    def __repr__(self) -> str:
        return f"<Assessment: years {span(self.years)}, ages {span(self.ages)}>"

    @property
    def quantities(self) -> list[str]:
        """The quantities that `values` can give. Together they are the whole set."""
        parts = ("landed_numbers", "discard_numbers")  # these are in the catch and its fraction
        return [name for name in QUANTITIES if name in self and name not in parts]

    def _stands_for(self, column: str) -> str | None:
        """The quantity behind a column of a stock, whose `catch_weight` is that of landings."""
        if column == "catch_weight" and "landed_weight" in self and "landed_fraction" in self:
            return "landed_weight"
        return column if column in self else None

    def _require(self, *quantities: str) -> None:
        if not (missing := [name for name in quantities if name not in self]):
            return
        names = {name: QUANTITIES[name][0].split() for name in missing}
        if self.path.is_dir() or "index" in self.files:
            wanted = "; ".join(
                f"{name.replace('_', ' ')} at age, as {stems[1]}.dat (Lowestoft) or {stems[0]}.csv"
                for name, stems in names.items()
            )
            advice = f"Add to the folder: {wanted}. A CSV has a Year column and one column an age."
            advice += " If one file holds the whole stock, give that." * (not self.set.tables)
        else:
            advice = f"Add a sheet, slot or column for: {', '.join(missing)}."
        unused = f" Not used: {', '.join(self.set.unused)}." * bool(self.set.unused)
        message = f"{self.path} lacks a table. {advice}{unused}"
        if F in missing and CATCH in self:
            raise NoFishingMortalityError(
                f"{message} F is an output of the assessment: `fishbook assess --method vpa` "
                "estimates it from these catches."
            )
        raise InputError(message + " F is an output of the assessment." * (F in missing))

    def _history(self) -> list[int]:
        lead = self._grid.table(self._grid.sources(self.basis)[0])
        if not lead.dated or self.set.is_forecast:
            return sorted(lead.rows)
        # Discards are often known for fewer years, and only the years in use need them.
        apart = {"discard_weight", *NUMBERS}
        if self._grid.sources(self._columns.get("catch_weight", "")) == ("landed_weight",):
            apart.add("catch_weight")  # which then serves only for the discards
        limiting = [t for n, t in self.tables.items() if t is lead or (t.dated and n not in apart)]
        first, end, notes = calendar.shared(limiting, self.path)
        what = "F" if self.basis == F else "catch"
        if (last := calendar.last_above_zero(lead, first, end)) is None:
            raise InputError(
                f"{lead.source} has no {what} above zero in the years that the tables share."
            )
        if last < end:
            empty = span(range(last + 1, end + 1))
            notes.append(f"{lead.name} has no {what} at any age in {empty}, so it is left out.")
        if self.basis == F:
            weights = [t for name, t in self.tables.items() if name.endswith("weight")]
            last, more = calendar.without_forecast(lead, weights, self._catches(), first, last)
            notes += more
        self.notes += notes
        return list(range(first, last + 1))

    def _catches(self) -> Yearly | None:
        """A table that shows the last year with a catch."""
        for name in (CATCH, "landed_numbers", TOTAL_CATCH):
            if isinstance(table := self._grid.tables.get(name), Yearly):
                return table
            if table:
                self.notes.append(f"The last year of catches is not known, as {table}")
        return None

    def choose(self, years: Years) -> list[int]:
        """The years that a count or a range stands for."""
        history = self.years
        if not self.tables[self._grid.sources(self.basis)[0]].dated:
            return history
        if isinstance(years, tuple) or years >= 1500:
            first, last = years if isinstance(years, tuple) else (years, years)
            return list(range(first, last + 1))
        if self.set.is_forecast:
            return history[:1]
        if years > max(len(history), 3):
            raise InputError(
                f"Cannot average the last {years} years: the tables of {self.path} share "
                f"{len(history)}, from {history[0]} to {history[-1]}."
            )
        return history[-years:]

    def values(self, quantity: str, years: Sequence[int] | None = None) -> Array:
        """A quantity by year (rows) and age. A blank is an error only where the value matters."""
        self._require(quantity)
        years = list(self.years if years is None else years)
        found = self._grid.values(quantity, years)
        if np.isnan(found).any():
            known = {name: self._grid.values(name, years) for name in self._deciding()}
            found = self._filled(quantity, found, known, [[year] for year in years])
        return found

    def numbers(self, years: list[int]) -> Array:
        """Stock numbers at the start of each year, by age."""
        return self.values("stock_numbers", years)

    def known(self, quantity: str, years: Sequence[int]) -> Array:
        """As `values`, but NaN wherever the set has no value."""
        self._require(quantity)
        return self._grid.values(quantity, list(years))

    def mean(self, years: list[int], fishing_years: list[int] | None = None) -> dict[str, Any]:
        """The arguments of a `Stock`, as plain means over years. Its selectivity is F at age.

        F and the landed fraction follow `fishing_years`, if they are given.
        """
        self._require(F)
        chosen = {
            name: fishing_years if fishing_years and name in OF_THE_FISHERY else years
            for name in self._columns.values()
        }
        means = {name: self._grid.mean(name, chosen[name], self.years) for name in chosen}
        columns = {
            column: self._filled(name, means[name], means, [chosen[name]])[0]
            for column, name in self._columns.items()
        }
        return {"ages": self.ages, "selectivity": columns.pop(F)} | columns

    def _deciding(self) -> list[str]:
        return [name for name in (self.basis, "maturity", "landed_fraction") if name in self]

    def _filled(
        self, quantity: str, values: Array, known: dict[str, Array], years: list[list[int]]
    ) -> Array:
        """`values` with no blank: an age that is neither fished nor mature needs no weight."""
        fished, mature = known[self.basis] != 0, known.get("maturity", np.ones(1)) != 0
        landed = fished & (known.get("landed_fraction", np.ones(1)) != 0)
        whole_catch = quantity == "catch_weight" and "landed_weight" in self._columns.values()
        needed = {
            **dict.fromkeys(("stock_weight", "m_before_spawning", "f_before_spawning"), mature),
            **dict.fromkeys(("landed_weight", "price"), landed),
            "catch_weight": fished if whole_catch else landed,
            "landed_fraction": fished,
            "discard_weight": np.False_,
        }.get(quantity, np.True_)
        blank = np.isnan(values)
        for row, column in np.argwhere(blank & needed):
            raise self._grid.blank_error(quantity, years[row], self.ages[column])
        if quantity == "discard_weight" and (stand_in := self._columns.get("catch_weight")):
            if (lacking := blank & fished & (known.get("landed_fraction", 1) < 1)).any():
                ages = ", ".join(f"{age:g}" for age in np.compress(lacking.any(axis=0), self.ages))
                self._grid.note(f"Discards of age {ages} have no weight, and take the landings'.")
            others = known.get(stand_in)
            others = (
                self._grid.values(stand_in, [y[0] for y in years]) if others is None else others
            )
            values = np.where(blank, others, values)
        return np.nan_to_num(values, nan=quantity == "landed_fraction")

    def account(self, quantities: Sequence[str] = ()) -> list[str]:
        """`notes`, after which table gave what, and before those that were not used.

        The tables in use are those of a stock, and those of any other `quantities`.
        """
        names = [*self.tables, *(name for q in quantities for name in self._grid.sources(q))]
        tables = {
            name: table.name if isinstance(table, Yearly) else self.files.get(name, Path(name)).name
            for name, table in self.set.tables.items()
        }
        spare = [
            label
            for name, label in tables.items()
            if name not in (*names, *self._grid.helpers, *OF_A_FLEET)
        ]
        spare += self.set.unused
        spare += [f"{path.name} (a survey)" for path in self.surveys if self.basis == F]
        sources = ", ".join(f"{name} from {tables[name]}" for name in dict.fromkeys(names))
        notes = [self.set.heading or f"Read {self.path}: {sources}.", *self.notes]
        if "landed_fraction" not in self:
            if {"discard_weight", "discard_numbers"} & set(tables):
                notes.append(
                    "Nothing gives the landed share of the catch, so all of it counts as yield. To "
                    "keep discards out, add the landed fraction, or landed and discarded numbers."
                )
        elif "landed_weight" not in self and not self.set.heading:
            notes.append("Yield is landings only, at the mean weight of the whole catch.")
        return notes + [
            f"Recognised, and not used for the stock at age: {', '.join(spare)}."
        ] * bool(spare)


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
    assessment = Assessment(Path(path), plus_group=plus_group, basis=basis)
    if len(assessment.set.parts) > 1:
        raise InputError(f"{path} has several fleets or sexes, but yearly tables are read for one.")
    assessment.notes[:] = assessment.account(assessment.quantities)
    return assessment
