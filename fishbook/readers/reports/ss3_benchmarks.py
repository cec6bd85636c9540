"""Stock Synthesis's own reference points: its targets, its meaning of MSY, and what it printed.

Targets are not printed as settings, so they are read from the SPR and the depletion that the
program reached. The SPR comes from the first of these that has it: the profile, `GLOBAL_MSY`, the
label of the SPR or F basis, and what `SSB_SPR` implies.

The printed values are the profile's rows at the benchmarks, and all of `DERIVED_QUANTITIES` but the
values by year, age or length and the virgin and initial states. `GLOBAL_MSY` only repeats them.
"""

import re

import numpy as np

from analysis import fishery
from fishbook.readers.reports.comparison import NO_CELL, ROUNDING, Omitted, Printed
from fishbook.readers.reports.ss3_model import Model
from fishbook.readers.reports.ss3_profile import OTHER_COLUMNS, Profile
from fishbook.readers.reports.sso import number

#: How a label of DERIVED_QUANTITIES starts, in recent and in early releases, and our column.
_STARTS = {
    "ssb": "ssb",
    "spr": "spr",
    "annf": "f_report",
    "fstd": "f_report",
    "dead_catch": "dead_catch",
    "totyield": "dead_catch",
    "ret_catch": "landings",
    "retyield": "landings",
}
#: How it ends, and the point that it means.
_ENDS = {"spr": "spr", "sprtgt": "spr", "btgt": "btgt", "f01": "f01", "msy": "msy"}
#: The point and the column of each label that is compared.
_PLACES = {
    f"{start}_{end}": (point, quantity)
    for start, quantity in _STARTS.items()
    for end, point in _ENDS.items()
} | {"ssb_unfished": ("unfished", "ssb"), "recr_msy_bmarkbio": ("msy", "recruits")}

#: The labels that no report's comparison has, by the reason.
_ROUTINE = {
    "Our table has no total biomass.": ["totbio_unfished", "smrybio_unfished"],
    "Inputs, and what follows from compared values, would check nothing new.": [
        "recr_unfished",
        "b_msy/ssb_unfished",
        "r0_for_srr_bench",
        "ssb_for_srr_bench",
        "bzero_again",
        "depletion_denom",
        "hcr_inflect",
    ],
}
_NOT_CALCULATED = "The run did not calculate the point."
#: Headings, and the values of a year, an age, a length, or the state before the first year.
_NOT_A_BENCHMARK = re.compile(r"label|#.*|.*:|.*_-?[\d.]+|.*_(virg|init)[a-z]*")


class Benchmarks:
    """The program's own reference points. `rows` has our row for each point that is compared."""

    def __init__(
        self, model: Model, profile: Profile, stock: fishery.Fishery, curve: fishery.Recruitment
    ) -> None:
        self.model, self.sso, self.profile = model, model.sso, profile
        self._derived = {
            _PLACES[label]: value
            for label, value in model.derived.items()
            if label in _PLACES and model.benchmarks
        }
        self._profile_flaw = "" if profile.is_of_benchmarks else profile.why_unused(stock)

        spr = _percent(self._spr_target(stock, curve))
        biomass = _percent(self._biomass_target())
        self.spr = (spr or 30,)
        self.biomass = (biomass or 40,)
        if not spr:
            model.remarks.append("The file gives no SPR target, so F30% is shown.")

        self.rows = {"unfished": "unfished"}
        if spr:
            self.rows["spr"] = f"F{spr:g}%"
        if biomass:
            self.rows["btgt"] = f"FB{biomass:g}%"
        if self._was_calculated("f01"):
            self.rows["f01"] = "F0.1"
        if self._was_calculated("msy"):
            self.rows["msy"] = "Fmsy"

    def _value(self, point: str, quantity: str) -> float:
        return self._derived.get((point, quantity), np.nan)

    def _was_calculated(self, point: str) -> bool:
        """Whether any value at a point is above zero, whatever the start of its label."""
        labels = [label for label in self.model.derived if _ENDS.get(label.split("_")[-1]) == point]
        return self.model.benchmarks and any(self.model.derived[label] > 0 for label in labels)

    def _spr_target(self, stock: fishery.Fishery, curve: fishery.Recruitment) -> float:
        """The first share that one of these places gives."""
        profiled = self.profile.spr_target()
        repeated = number(self.sso.search("GLOBAL_MSY", r"^Actual +(\S+)"))
        percent = number(self.sso.search("DERIVED_QUANTITIES", r"_basis:.*?(?:SPR_|F)([\d.]+)%"))
        for share in (profiled, repeated, percent / 100):
            if 0 < share <= 1:
                return share
        ssb = self._value("spr", "ssb")
        if not 0 < ssb < np.inf:
            return np.nan
        self.model.remarks.append(
            "The SPR target is not printed, so it is the one SSB_SPR implies."
        )
        return float(ssb / curve(ssb) / stock.unfished_ssb_per_recruit)

    def _biomass_target(self) -> float:
        if not self._was_calculated("btgt"):
            return np.nan
        profiled = self.profile.value("btgt", "ssb/bzero")
        # An anchored curve's Bzero may be the virgin one, where our targets are of the unfished.
        if profiled > 0 and not self.model.anchored:
            return profiled
        return self._value("btgt", "ssb") / self._value("unfished", "ssb")

    def meaning_of_msy(self) -> tuple[str, str | None]:
        """What the file maximises, and the row that it takes for Fmsy if it maximises nothing."""
        if "msy" not in self.rows:
            return "dead-catch", None
        words = (
            self.sso.search("Kobe_Plot", r"^MSY_basis:_*(\S+)")
            or self.sso.search("GLOBAL_MSY", r"MSY units as: *(\S+)")
            or ""
        )
        remarks = self.model.remarks
        proxy = self._proxy(words)
        if proxy:
            remarks.append(f"The file's Fmsy is a proxy: it is set to {proxy}.")
        elif re.search("^set_|profit|revenue", words, re.IGNORECASE):
            del self.rows["msy"]
            remarks.append(
                f"The file's MSY ({words}) cannot be rebuilt from what it prints, and is not "
                "compared. Our Fmsy is the peak of dead catch."
            )
        elif not words:
            remarks.append("The file does not say what MSY maximises, so dead catch is assumed.")
        elif re.search("retained", words, re.IGNORECASE):
            return "landings", None
        return "dead-catch", proxy

    def _proxy(self, words: str) -> str | None:
        """The row that the `words` name, or without them the row that has the F of MSY."""
        f_msy = self._value("msy", "f_report")
        for point, ending in (("spr", "=fspr"), ("btgt", "=fbtgt"), ("f01", "=fbtgt")):
            has_same_f = abs(self._value(point, "f_report") - f_msy) <= 1e-5 * f_msy
            is_proxy = words.lower().endswith(ending) if words else has_same_f
            if is_proxy and point in self.rows:
                return self.rows[point]
        return None

    def values(self, *, all_counted: bool) -> list[Printed | Omitted]:
        """Every printed value at a benchmark, each to be compared or with the reason why not."""
        found = [
            self._from_derived(label, number(cell), all_counted=all_counted)
            for label, cell, *_ in self.sso.lines("DERIVED_QUANTITIES", r"\S+ +\S")
            if not _NOT_A_BENCHMARK.fullmatch(label.lower())
        ]
        quantities = self.profile.quantities()
        for point in ("spr", "f01" if "f01" in self.rows else "btgt", "msy"):
            for column, value in self.profile.cells(point).items():
                found.append(self._from_profile(point, column, value, quantities.get(column)))
        return found

    def _from_derived(self, label: str, value: float, *, all_counted: bool) -> Printed | Omitted:
        key = label.lower()
        if value == 0 and not self.model.benchmarks:
            return Omitted(label, value, _NOT_CALCULATED, is_routine=True)
        for reason, labels in _ROUTINE.items():
            if key in labels:
                return Omitted(label, value, reason, is_routine=True)
        if key not in _PLACES:
            return Omitted(label, value, NO_CELL)
        if key == self.model.benchmark_curve.found_from:
            return Omitted(label, value, "The value that gave the curve's shape is no check.")

        point, quantity = _PLACES[key]
        if point not in self.rows or not self.model.benchmarks:
            return self._without_row(point, label, value)
        if point == "f01" and quantity in ("ssb", "spr"):
            return Omitted(label, value, "SSB_F01 and SPR_F01 hold other ratios.", is_routine=True)
        if (point, quantity) == ("msy", "dead_catch") and not all_counted:
            whole = self.profile.value("msy", "tot_catch")
            is_whole_catch = abs(value - whole) <= ROUNDING * whole
            quantity = "dead_catch" if is_whole_catch else "yield"  # yield leaves the bycatch out
        return self._printed(point, quantity, value)

    def _from_profile(
        self, point: str, column: str, value: float, quantity: str | None
    ) -> Printed | Omitted:
        label = f"profile:{column}"
        if OTHER_COLUMNS.fullmatch(column) or (point, quantity) in self._derived:
            reason = "The profile's other columns are repeats, or are not in our table."
            return Omitted(label, value, reason, is_routine=True)
        if quantity is None:
            return Omitted(label, value, NO_CELL)
        if point not in self.rows or not self.model.benchmarks:
            return self._without_row(point, label, value)
        if self._profile_flaw and quantity != "f":
            return Omitted(label, value, self._profile_flaw)
        return self._printed(point, quantity, value)

    def _printed(self, point: str, quantity: str, value: float) -> Printed:
        raising = self.model.raising if quantity == "recruits" else 1
        return Printed(self.rows[point], quantity, value * raising)

    def _without_row(self, point: str, label: str, value: float) -> Omitted:
        if not self.model.benchmarks:
            return Omitted(label, value, "The file gives no SSB_unfished, which benchmarks need.")
        if not self._was_calculated(point):
            return Omitted(label, value, _NOT_CALCULATED, is_routine=True)
        if point == "msy":
            return Omitted(label, value, "The file's MSY is not the peak of any catch.")
        return Omitted(label, value, "The file does not show the target that was aimed at.")


def _percent(share: float) -> float | None:
    """A target as the user will have typed it, from the value that the program's search reached."""
    if not 0 < share <= 1:
        return None
    whole = round(100 * share)
    if whole and abs(100 * share - whole) < 0.05:
        return whole
    return float(f"{100 * share:.4g}")
