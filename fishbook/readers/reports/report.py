"""An assessment as a program reported it, and its reference points rebuilt beside the printed."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.display import as_html
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports import comparison as compare
from fishbook.readers.reports.comparison import ROUNDING as ROUNDING
from fishbook.readers.reports.comparison import Omitted
from fishbook.readers.reports.comparison import Printed as Printed
from fishbook.readers.reports.f_basis import Basis


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What `read_report` found. No printed value is copied into a result."""

    path: Path
    program: str
    stock: fishery.Fishery
    curve: fishery.Recruitment
    spr: tuple[float, ...]  # the file's targets, in per cent
    biomass: tuple[float, ...]
    basis: Basis
    printed: list[Printed]
    remarks: list[str]
    history: pd.DataFrame | None  # year, ssb, recruits, and f on the program's basis
    recruit_lag: int = 0  # years from an SSB in the history to its recruits
    proxy: str | None = None  # the row that the file calls Fmsy, if that is not the peak
    last_year: dict[str, float] = field(default_factory=dict)  # as printed, to check the history
    omitted: list[Omitted] = field(default_factory=list)  # printed, but with no place in our table
    #: Why the values of a row differ, given this report, the row's name and our F there.
    find_cause: Callable[["Report", str, float], str] | None = None

    @property
    def f_basis(self) -> str:
        """What the program means by F."""
        return self.basis.words

    @cached_property
    def series(self) -> pd.DataFrame | None:
        """Each year's SSB with the recruits that it produced."""
        if self.history is None:
            return None
        pairs = self.history[["year", "ssb"]].assign(
            recruits=self.history["recruits"].shift(-self.recruit_lag)
        )
        pairs = pairs[(pairs["ssb"] > 0) & (pairs["recruits"] > 0)]
        return pairs.reset_index(drop=True) if len(pairs) else None

    def _rebuilt(self, stock: fishery.Fishery, curve: Any, **options: Any) -> pd.DataFrame:
        table = fishery.reference_points(stock, curve, **options)
        if "draw" in table:
            raise InputError("A report's table is for one stock. Use fishery.reference_points.")
        if self.proxy and stock.maximise == self.stock.maximise:
            own = fishery.reference_points(stock, curve, spr=self.spr, biomass=self.biomass)
            row = own[own["name"] == self.proxy]
            note = f"The file sets Fmsy to {self.proxy}. Yield peaks at Fmsy_peak. " + row["note"]
            at = table["name"].tolist().index("Fmsy")
            table.loc[at, "name"] = "Fmsy_peak"
            proxy = row.assign(name="Fmsy", note=note.str.strip())
            table = pd.concat([table[:at], proxy, table[at:]], ignore_index=True)
        ours = self.basis.of(stock.life(table["f"].fillna(0).to_numpy()))
        ours = ours * (table["name"] != "unfished")  # where fixed fleets rest too
        table.insert(2, "f_report", np.where(table["f"].isna(), np.nan, ours))
        return table

    @cached_property
    def _own_table(self) -> pd.DataFrame:
        return self._rebuilt(
            self.stock, self.curve, spr=self.spr, biomass=self.biomass, series=self.series
        )

    @cached_property
    def _ours(self) -> pd.DataFrame:
        """Our values by the names of their rows, with every column that a program may print."""
        table = self._own_table.set_index("name")
        more = compare.rebuilt_at(self.stock, self.curve, self.basis, table["f"].to_numpy())
        more = more.set_axis(table.index)
        ours = table.join(more[more.columns.difference(table.columns)])
        if self.history is None:
            return ours
        last = self.history.tail(1).set_axis([self._last_year_name])
        return pd.concat([ours, last[["ssb", "f"]].assign(note="")])

    @property
    def _last_year_name(self) -> str:
        return "the last year" if self.history is None else f"{self.history['year'].iloc[-1]:.0f}"

    @cached_property
    def _sorted(self) -> tuple[list[Printed], list[Omitted]]:
        """The printed values that are compared, and the rest. Each is in one list or the other."""
        last_year = [Printed(self._last_year_name, *item) for item in self.last_year.items()]
        compared, omitted = [], list(self.omitted)
        for value in self.printed + last_year:
            reason = compare.why_not_compared(value, self._ours, self.basis)
            if reason:
                omitted.append(Omitted(f"{value.quantity} at {value.name}", value.value, reason))
            else:
                compared.append(value)
        return compared, omitted

    @cached_property
    def comparison(self) -> pd.DataFrame:
        """Each printed value beside ours, their relative `difference`, and whether it `agrees`.

        Where it does not, `note` gives the cause, or says that none is known. Any printed value
        that is not here is in `not_compared`.
        """
        compared, _ = self._sorted
        found = compare.side_by_side(compared, self._ours)
        is_unexplained = ~found["agrees"] & (found["note"] == "")
        for name in found.loc[is_unexplained, "name"].unique():
            found.loc[is_unexplained & (found["name"] == name), "note"] = self._cause(name)
        return found

    def _cause(self, name: str) -> str:
        """Why the printed values of a row differ from ours."""
        our_f, our_note = self._ours.loc[name, ["f", "note"]]
        cause = self.find_cause(self, name, our_f) if self.find_cause else compare.NO_CAUSE
        return f"{cause} Ours is undefined. {our_note}".strip() if np.isnan(our_f) else cause

    @property
    def not_compared(self) -> pd.DataFrame:
        """The other printed values, each with its `label`, what was `printed`, and the `reason`.

        `is_routine` marks those that no report's comparison has, such as inputs and repeats.
        """
        _, omitted = self._sorted
        return pd.DataFrame(omitted, columns=Omitted._fields)

    @property
    def notes(self) -> list[str]:
        """Whether the printed values were rebuilt, and then what was read and followed."""
        _, omitted = self._sorted
        yields = self.stock.maximise.replace("-", " ")
        targets = ", ".join(dict.fromkeys(x.name for x in self.printed if x.name.endswith("%")))
        read = (
            f"Read {self.path}: {self.program}. Unless you choose otherwise, these are the "
            f"file's own: recruitment is {self.curve!r}, yield is {yields}"
            + (f", and the targets are {targets}." if targets else ".")
        )
        basis = f"f_report and printed_f are on the program's basis, which is {self.f_basis}."
        return [
            compare.verdict(self.comparison, omitted),
            Note(read, Kind.READ),
            *self.remarks,
            *compare.notes_on(omitted),
            Note(basis, Kind.SCALE),
        ]

    def reference_points(
        self,
        stock: AnyStock | None = None,
        curve: fishery.Recruitment | None = None,
        *,
        spr: Any = None,
        biomass: Any = None,
        series: pd.DataFrame | None = None,
        **costs: Any,
    ) -> pd.DataFrame:
        """The table of `fishery.reference_points`. Whatever is left out follows the file.

        `f_report` is F on the program's own basis. While the stock and the curve are the file's,
        `printed_f`, `printed_ssb` and `printed_yield` stand beside the rebuilt values.
        """
        stock, curve = fishery.Fishery.of(stock or self.stock), curve or self.curve
        if not np.array_equal(stock.ages, self.stock.ages) or (stock.males is None) != (
            self.stock.males is None
        ):
            raise InputError("This stock does not have the report's ages and sexes.")
        table = self._rebuilt(
            stock,
            curve,
            spr=self.spr if spr is None else spr,
            biomass=self.biomass if biomass is None else biomass,
            series=self.series if series is None else series,
            **costs,
        )
        if stock is not self.stock or curve is not self.curve:
            return table
        whole = stock.maximise.replace("-", "_")
        yields = ["yield"] + [whole] * all(fleet.in_yield for fleet in stock.fleets)
        for ours, theirs in (("f_report", ["f_report"]), ("ssb", ["ssb"]), ("yield", yields)):
            values = {x.name: x.value for x in self.printed if x.quantity in theirs}
            column = "printed_" + ours.removesuffix("_report")
            beside = table.columns.tolist().index(ours) + 1
            table.insert(beside, column, table["name"].map(values).astype(float))
        differs = table["name"].isin(self.comparison.loc[~self.comparison["agrees"], "name"])
        notes = ("Differs from what the program printed. " + table["note"]).str.strip()
        return table.assign(note=notes.where(differs, table["note"]))

    def status(self, table: pd.DataFrame | None = None, point: str = "Fmsy") -> pd.DataFrame:
        """The history, with `ssb_ratio` and `f_ratio` against one row of `reference_points`."""
        if self.history is None:
            raise UndefinedError("The report has no history: TIME_SERIES was switched off.")
        row = (self._own_table if table is None else table).set_index("name").loc[point]
        if not row["ssb"] > 0:
            raise UndefinedError(f"There is no status against {point}. {row['note']}".strip())
        return self.history.assign(
            ssb_ratio=self.history["ssb"] / row["ssb"], f_ratio=self.history["f"] / row["f_report"]
        )

    def __repr__(self) -> str:
        agreed = f"{self.comparison['agrees'].sum()} of {len(self.comparison)}"
        return f"<Report: {self.program}, {agreed} printed values rebuilt>"

    def _repr_html_(self) -> str:
        return as_html(self, self.comparison)
