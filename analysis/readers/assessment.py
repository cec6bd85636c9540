"""An assessment's yearly tables, lined up by year and age."""

from pathlib import Path
from typing import Any

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.fishery.stock import COLUMNS
from analysis.readers import text
from analysis.readers.file_sets import QUANTITIES, find_files
from analysis.readers.yearly import Yearly, read_yearly

_REQUIRED = ("fishing_mortality", "natural_mortality", "stock_weight", "catch_weight", "maturity")


class Assessment:
    """The tables of a Lowestoft or TAF set. F's table sets the ages; `notes` tell the rest."""

    def __init__(self, path: Path, *, plus_group: bool = True) -> None:
        self.path, self.plus_group = path, plus_group
        self.files = find_files(path)
        self.notes: list[str] = []
        files = dict(self.files)
        if "landed_fraction" in files and "landed_weight" in files:
            files["catch_weight"] = files["landed_weight"]
        elif "landed_fraction" in files:
            self.notes.append("Yield is landings only, at the mean weight of the whole catch.")
        self._require(files, _REQUIRED)
        self.tables = {
            name: self._read(file)
            for name, file in files.items()
            if name in COLUMNS or name == "fishing_mortality"
        }
        self.ages = self.tables["fishing_mortality"].ages
        self.years = self._shared_years()
        self._weights: Yearly | None = None
        self._settle_ages()

    def _require(self, files: dict[str, Path], quantities: tuple[str, ...]) -> None:
        if missing := [name for name in quantities if name not in files]:
            names = {name: QUANTITIES[name][0].split() for name in missing}
            wanted = "; ".join(
                f"{name.replace('_', ' ')} at age, as {stems[1]}.dat (Lowestoft) or {stems[0]}.csv"
                for name, stems in names.items()
            )
            why = " F is an output of the assessment." if "fishing_mortality" in missing else ""
            raise InputError(
                f"{self.path} lacks a table. Add to the folder: {wanted}. A CSV has a Year column "
                f"and one column an age.{why}"
            )

    def _read(self, path: Path) -> Yearly:
        table = read_yearly(path)
        self.notes += table.notes
        return table

    def _shared_years(self) -> list[int]:
        tables = self.tables.values()
        first, last = max(min(t.rows) for t in tables), min(max(t.rows) for t in tables)
        if first > last:
            spans = ", ".join(f"{t.path.name} {min(t.rows)}-{max(t.rows)}" for t in tables)
            raise InputError(f"The tables of {self.path} have no year in common: {spans}.")
        if later := [t.path.name for t in tables if max(t.rows) > last]:
            self.notes.append(
                f"Years after {last} are left out: only {', '.join(later)} have them."
            )
        f = self.tables["fishing_mortality"]
        while (last in f.rows and all(map(text.is_missing, f.rows[last][1]))) or not f.values(
            [last], f.ages
        ).any():
            self.notes.append(f"{f.path.name} has no F at any age in {last}, so it is left out.")
            if (last := last - 1) < first:
                raise InputError(
                    f"{f.path} has no F above zero in the years that the tables share."
                )
        return list(range(first, last + 1))

    def _settle_ages(self) -> None:
        """Reconcile F with biology that runs to other ages."""
        top, biology = self.ages[-1], self.tables["stock_weight"].ages
        if biology[0] < self.ages[0]:
            self.notes.append(f"F starts at age {self.ages[0]}, so recruits are counted there.")
        if biology[-1] <= top:
            return
        mismatch = f"F stops at age {top} but the biology runs to {biology[-1]}"
        if not self.plus_group:
            self.notes.append(f"{mismatch}. With no plus group, the older ages are left out.")
        elif "catch_numbers" in self.files:
            self._weights = self._read(self.files["catch_numbers"])
            self.notes.append(
                f"{mismatch}. Ages from {top} up are pooled as the plus group, weighted by the "
                f"catch numbers in {self._weights.path.name}."
            )
        else:
            self.ages = list(range(self.ages[0], biology[-1] + 1))
            self.notes.append(f"{mismatch}. Older ages take the F of age {top}.")

    def _values(self, name: str, years: list[int]) -> Array:
        table, limit, top = self.tables[name], COLUMNS.get(name), self.ages[-1]
        if name == "fishing_mortality":
            return table.values(years, [min(age, table.ages[-1]) for age in self.ages])
        values = table.values(years, self.ages, at_most=limit)
        if self._weights is not None and table.ages[-1] > top:
            older = list(range(top, table.ages[-1] + 1))
            catch = self._weights.values(years, older)
            catch[:, 0] += ~catch.any(axis=1)  # with no catch, the youngest stands for them all
            pooled = table.values(years, older, at_most=limit)
            values[:, -1] = np.average(pooled, weights=catch, axis=1).clip(max=pooled.max())
        return values

    def mean(self, years: list[int]) -> dict[str, Any]:
        """The arguments of a `Stock`, as plain means over years. Its selectivity is F at age."""
        columns = {name: self._values(name, years).mean(axis=0) for name in self.tables}
        return {"ages": self.ages, "selectivity": columns.pop("fishing_mortality")} | columns

    def numbers(self, years: list[int]) -> Array:
        """Stock numbers at the start of each year, by age."""
        self._require(self.files, ("stock_numbers",))
        return self._read(self.files["stock_numbers"]).values(years, self.ages)
