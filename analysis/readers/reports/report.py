"""An assessment as a program reported it, and its reference points rebuilt beside the printed."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.display import as_html
from analysis.fishery.mixed_fishery import AnyStock
from analysis.readers.reports.f_basis import Basis

#: Inputs and results are printed to six digits, and a few dozen such roundings add up to this.
ROUNDING = 1e-4


class Printed(NamedTuple):
    """A value that the program printed, under its row and column in our table."""

    name: str
    quantity: str
    value: float
    step: float = 0.0  # how far the program's own search can leave it from the root
    why: str = ""  # what is known to make it differ


@dataclass(frozen=True, eq=False, repr=False)
class Report:
    """What `read_report` found. The printed values are only ever compared, never used."""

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
    def comparison(self) -> pd.DataFrame:
        """Each printed value beside ours, their relative `difference`, and whether it `agrees`."""
        table = self._own_table.set_index("name")
        kind = self.stock.maximise.replace("-", "_")
        by_fleet = {f"{kind}_{x.name}": table[f"yield_{x.name}"] for x in self.stock.fleets}
        table = table.assign(dead_catch=table["landings"] + table["discards"], **by_fleet)
        pairs = [
            (x, table.loc[x.name, x.quantity])
            for x in self.printed
            if x.quantity in table and table[x.quantity].notna().any()
        ]
        if self.history is not None:
            last = self.history.iloc[-1]
            year = f"{last['year']:.0f}"
            pairs += [(Printed(year, name, x), last[name]) for name, x in self.last_year.items()]
        rows = [
            {
                "name": x.name,
                "quantity": x.quantity,
                "printed": x.value,
                "rebuilt": ours,
                "difference": ours / x.value - 1 if x.value else ours,
                "agrees": abs(ours - x.value) <= ROUNDING * abs(x.value) + x.step,
                "why": x.why,
            }
            for x, ours in pairs
        ]
        names = ["name", "quantity", "printed", "rebuilt", "difference", "agrees", "why"]
        found = pd.DataFrame(rows, columns=names).astype({"agrees": bool})
        return found.assign(note=found.pop("why").where(~found["agrees"], ""))

    @property
    def notes(self) -> list[str]:
        """Whether the printed values were rebuilt, and then what was read and followed."""
        yields = self.stock.maximise.replace("-", " ")
        targets = ", ".join(dict.fromkeys(x.name for x in self.printed if x.name.endswith("%")))
        return [
            self._verdict(),
            f"Read {self.path}: {self.program}. Unless you choose otherwise, these are the "
            f"file's own: recruitment is {self.curve!r}, yield is {yields}"
            + (f", and the targets are {targets}." if targets else "."),
            *self.remarks,
            f"f_report and printed_f are on the program's basis, which is {self.f_basis}.",
        ]

    def _verdict(self) -> str:
        found, total = self.comparison, len(self.comparison)
        if not total:
            return "The file prints no reference points, so ours could not be checked."
        wrong = found[~found["agrees"]]
        if wrong.empty:
            return f"All {total} values that the program printed are rebuilt to within rounding."
        worst = wrong.iloc[
            np.argsort(-wrong["difference"].abs().fillna(np.inf).round(6).to_numpy(), kind="stable")
        ]
        listed = "; ".join(
            f"{x['quantity']} at {x['name']} is printed as {x['printed']:.6g} but "
            + ("is undefined" if np.isnan(x["rebuilt"]) else f"rebuilt as {x['rebuilt']:.6g}")
            for x in worst.head(5).to_dict("records")
        )
        more = f"; and {len(wrong) - 5} more" * (len(wrong) > 5)
        return " ".join(
            [
                f"Warning: the rebuilt values differ by more than rounding from {len(wrong)} of "
                f"the {total} that the program printed: {listed}{more}.",
                *filter(None, wrong["note"].unique()),
            ]
        )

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
