"""The fish, fleets and recruitment curve that Stock Synthesis used for its benchmarks.

- The benchmark averages are under the year `Start_year` - 3. A run with no benchmarks gives its
  last year instead.
- The fleets' shares come from the `F` rows of `AGE_SELEX`. Release 3.30.12 has none, so the last
  year's shares stand in.
- A fleet is held at its F, as bycatch, if the other fleets' F add up to the printed `Fmult`.
- Recruits that settle after January are counted as at the start of the year, so there are more of
  them than the program prints. A note gives the factor.
"""

import re
from typing import Any, NamedTuple

import numpy as np

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
from fishbook.readers import text
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports.comparison import ROUNDING
from fishbook.readers.reports.ss3_curve import StatedCurve, benchmark_curve, stated_curve
from fishbook.readers.reports.ss3_refusals import refuse_unreadable
from fishbook.readers.reports.sso import Sso, at_age, number

#: Rows of AGE_SELEX that are summed over length, and printed for one year only.
_OVER_LENGTH = ["sel_nums", "sel*ret_nums", "dead_nums", "sel*ret*wt", "dead*wt"]


class Listed(NamedTuple):
    """A fleet that kills fish, as DEFINITIONS lists it."""

    number: str
    name: str
    bycatch: bool


class Model:
    """A report's inputs.

    `remarks` gathers what a user should know of how they were read, and `unprinted` the inputs of
    the benchmarks for which others had to stand in.
    """

    def __init__(self, sso: Sso) -> None:
        self.sso = sso
        self.remarks: list[str] = []
        self.unprinted: list[str] = []
        refuse_unreadable(sso)
        self.sexes = ["1", "2"][: abs(self._count("N_sexes"))]
        self.size = self._count("Max_age") + 1
        if not 2 <= self.size <= text.MAX_AGES or not self.sexes:
            raise InputError(f"It must have 1 or 2 sexes, and 2 to {text.MAX_AGES:,} ages.")
        self.end_year = self._count("End_year")
        self.parameters = {
            cells[1].lower(): number(cells[2])
            for cells in sso.lines("PARAMETERS", r"\d+ +FracFemale\S* +\S")
        }
        self.derived = {
            cells[0].lower(): number(cells[1])
            for cells in sso.lines("DERIVED_QUANTITIES", r"\S+_(?:[a-z]\w*) +\S")
        }
        self.benchmarks = self.derived.get("ssb_unfished", 0) > 0
        self.year = self._count("Start_year") - 3 if self.benchmarks else self.end_year
        if self.benchmarks:
            years = "Biology, selectivity and the fleets' shares are those of the benchmark years."
            self.remarks.append(Note(years, Kind.ROUTINE))
        else:
            self.remarks.append(
                f"The run has no benchmarks, so biology and fishing are those of {self.year}."
            )
        self.listed = self._fleets()
        yearly = rf"(?:Fecund|Asel2|F|bodywt) +\S+ +{self.year}"
        rows = sso.lines("AGE_SELEX", rf"(?:{yearly}|(?:sel|dead)[*_]\S+ +\S+ +\S+)(?: +\S+){{5}}")
        self._rows = {(cells[0].lower(), cells[1], cells[4]): cells[7:] for cells in rows}
        self._settle()
        self._read_curve()
        self.spawning_share = 1.0  # of the fish that `Fecund` applies to; `biology` may lower it

    def _setting(self, name: str) -> float:
        """One of the settings without which the report would have been refused."""
        return self.sso.setting(name) or 0

    def _count(self, name: str) -> int:
        return int(self._setting(name))

    def _fleets(self) -> list[Listed]:
        rows = list(self.sso.table("DEFINITIONS", r"Fleet +fleet_type"))
        names = [row.get("fleet_name", "fleet") for row in rows]
        fleets = [
            Listed(row["fleet"], name + f"({row['fleet']})" * (names.count(name) > 1), kind == "2")
            for row, name in zip(rows, names, strict=True)
            if (kind := row.get("fleet_type")) in ("1", "2")
        ]
        if not fleets:
            raise InputError("DEFINITIONS lists no fishing fleet.")
        return fleets

    def _settle(self) -> None:
        """Find the age of recruits, their sex ratio, and how many each of SS3's stands for."""
        where = next(self.sso.table("RECRUITMENT_DIST", "Settle#"), {})
        age, delay = (number(where.get(name, "0")) for name in ("age", "time_w/in_seas"))
        self.first = int(checked("The age at settlement", age, at_least=0, below=self.size))
        delay = float(checked("The time of settlement", delay, at_least=0, at_most=1))
        self.female = self.parameters.get("fracfemale_gp_1", 0.5)
        if any(label.startswith("fracfemale_gp_1_") for label in self.parameters):
            self.unprinted.append("the benchmarks' FracFemale")
        self.mortality = self._natural_mortality()
        shares = np.array([self.female, 1 - self.female] if len(self.sexes) > 1 else [1.0])
        # SS3 raises late settlers by the deaths that a whole year's M will wrongly charge them.
        raised = shares * np.exp(delay * self.mortality[:, 0])
        self.raising, self.female_share = float(raised.sum()), float(raised[0] / raised.sum())
        if delay:
            self.remarks.append(
                f"Recruits settle {delay:.3g} of the way through the year. They are counted as at "
                f"its start, which makes them {self.raising:.4g} times Stock Synthesis's."
            )

    def _read_curve(self) -> None:
        """Find the curve as the file states it, and as its benchmarks had it."""
        self.stated_curve = stated_curve(self.sso)
        self.benchmark_curve = benchmark_curve(
            self.sso, self.stated_curve, self.derived, anchored=self.anchored
        )
        if self.benchmark_curve.note:
            self.remarks.append(self.benchmark_curve.note)
        if self.benchmark_curve.is_assumed:
            self.unprinted.append(f"the benchmarks' {self.stated_curve.what_varies}")
        if self.anchored:
            self.remarks.append("As in the file, the curve passes through the virgin state.")

    def by_age(self, row: dict[str, str], what: str) -> Array:
        """A row of a table whose columns are named by age."""
        cells = [row.get(str(age)) for age in range(self.size)]
        return at_age(cells, self.size, what)[self.first :]

    def _natural_mortality(self) -> Array:
        era = r"Area +Bio_Pattern"
        plain = [rf"Natural_Mortality_{x}.*\n *Bio_Pattern" for x in ("Bmark", "endyr")]
        for header in (era, *plain[not self.benchmarks :], "Bio_Pattern"):
            rows = {
                row.get("sex"): row
                for row in self.sso.table("Natural_Mortality", header)
                if header != era or row.get("yr") == str(self.year)
            }
            if all(sex in rows for sex in self.sexes):
                found = np.array([self.by_age(rows[x], "Natural_Mortality") for x in self.sexes])
                if found.any():
                    return found
        raise InputError(f"Natural_Mortality has no row for each sex in {self.year}.")

    def has(self, factor: str, fleet: Listed) -> bool:
        """Whether AGE_SELEX has this kind of row for the fleet."""
        return (factor.lower(), fleet.number, "1") in self._rows

    def selex(self, factor: str, fleet: Listed | None) -> Array:
        """Rows of AGE_SELEX, by sex and age. Those of no fleet are the females' alone."""
        rows = []
        for sex in self.sexes if fleet else ["1"]:
            what = f"{factor} row for sex {sex}" + (f" of {fleet.name}" if fleet else "")
            key = factor.lower(), fleet.number if fleet else "NA", sex
            if key not in self._rows:
                raise InputError(
                    f"AGE_SELEX has no {what}. Run Stock Synthesis again with detailed output."
                )
            rows.append(at_age([*self._rows[key]], self.size, f"AGE_SELEX's {what}"))
        return np.array(rows)[:, self.first :]

    def biology(self) -> list[fishery.Stock]:
        """Each sex, with no fleet's details."""
        output, when = self.selex("Fecund", None)[0], (self._setting("Spawn_month") - 1) / 12
        sexes = [
            fishery.Stock(
                ages=np.arange(self.first, self.size),
                natural_mortality=m,
                selectivity=1,
                stock_weight=output * (sex == 0),
                catch_weight=0,
                maturity=1,
                m_before_spawning=when,
                f_before_spawning=when,
            )
            for sex, m in enumerate(self.mortality)
        ]
        if len(sexes) == 1 and self.benchmarks:
            # With Ngenders -1 only the female share spawns, but some releases print N_sexes as 1.
            whole = sexes[0].unfished_ssb_per_recruit * self.raising * self.r0
            if np.isclose(self.derived["ssb_unfished"], self.female * whole, rtol=ROUNDING, atol=0):
                self.remarks.append(f"SSB is that of the {self.female:.0%} that are female.")
                self.spawning_share = self.female
                return [sexes[0].replace(stock_weight=output * self.female)]
        return sexes

    def spawning_output_by_year(self) -> dict[str, Array]:
        """Each year's `Fecund` row, if it is whole."""
        found = {}
        for cells in self.sso.lines("AGE_SELEX", r"Fecund(?: +\S+){7}"):
            output = np.array([number(cell) for cell in cells[7:]])
            if output.size == self.size and np.isfinite(output).all() and output.min() >= 0:
                found[cells[2]] = output[self.first :] * self.spawning_share
        return {year: output for year, output in found.items() if output.any()}

    def fleet_f(self) -> dict[Listed, float]:
        """Each fleet's F at the program's Fmsy, or else in the last year."""
        if all(self.has("F", fleet) for fleet in self.listed):
            rows = {x: (self.selex("F", x), self.selex("Asel2", x)) for x in self.listed}
            found = {x: f.max() / max(selected.max(), TINY) for x, (f, selected) in rows.items()}
            if any(f for fleet, f in found.items() if not fleet.bycatch):
                return found
        self.sso.require("TIME_SERIES")
        years = self.sso.table("TIME_SERIES", "Area +Y")
        last = next((row for row in years if row.get("yr") == str(self.end_year)), {})
        remark = f"The benchmarks' shares of F are not printed, so these are {self.end_year}'s."
        has_choice = len(self.listed) > 1
        self.remarks.append(Note(remark, Kind.DETAIL if has_choice else Kind.ROUTINE))
        if has_choice:
            self.unprinted.append("the benchmarks' shares of F")
        return {x: number(last.get(f"f:_{x.number}")) for x in self.listed}

    def columns(self, fleet: Listed) -> dict[str, Any]:
        """A `Fleet`'s columns at age."""
        selected, weight = self.selex("Asel2", fleet), self.selex("bodywt", fleet)
        caught, kept, dead, landed, killed = (self.selex(name, fleet) for name in _OVER_LENGTH)
        keeps_all = np.allclose(kept, caught, rtol=1e-5, atol=0)
        is_other_year = not keeps_all and not np.allclose(
            caught, selected, rtol=ROUNDING, atol=1e-9
        )
        varying = rf" (?:Age_)?(?:Retain|DiscMort)\S*\({re.escape(fleet.number)}\)_"
        if is_other_year or self.sso.search("PARAMETERS", varying):
            self.unprinted.append(f"the benchmarks' discards at age for {fleet.name}")
        if keeps_all:
            return {"selectivity": selected, "catch_weight": weight}
        if is_other_year:
            remark = (
                f"{fleet.name} discards, but its retention at age is printed only for a year "
                "whose selectivity is not the benchmarks'. That year's retention is used."
            )
            self.remarks.append(Note(remark, Kind.DOUBT))

        def ratio(part: Array, whole: Array, otherwise: Array | float) -> Array:
            return np.where(whole > 0, np.maximum(part, 0) / np.maximum(whole, TINY), otherwise)

        # Where few are discarded, these differences of six-digit numbers are only rounding.
        lost = np.where(dead - kept > ROUNDING * dead, dead - kept, 0)
        return {
            "selectivity": selected,
            "retention": ratio(kept, caught, 1).clip(max=1),
            "discard_survival": ratio(caught - dead, caught - kept, 0).clip(max=1),
            "catch_weight": ratio(landed, kept, weight),
            "discard_weight": ratio(killed - landed, lost, weight),
        }

    @property
    def r0(self) -> float:
        """Unfished recruits, as SS3 counts them."""
        name = "recr_unfished" if self.benchmarks else "recr_virgin"
        return float(
            checked(f"DERIVED_QUANTITIES' {name}", self.derived.get(name, np.nan), above=0)
        )

    @property
    def anchored(self) -> bool:
        """Whether the curve stays with the virgin biology, though the benchmarks' is different."""
        virgin, unfished = (self.derived.get(f"ssb_{x}", 0) for x in ("virgin", "unfished"))
        chosen = self.sso.search("SPAWN_RECRUIT", r"^1 +# timevary_bio_4SRR")
        return bool(chosen) and self.benchmarks and abs(virgin - unfished) > ROUNDING * unfished

    def curve(self, stock: fishery.Fishery, stated: StatedCurve) -> fishery.Recruitment:
        """A curve of this shape, through the unfished state of `stock` or the virgin one."""
        r0 = self.r0 * self.raising
        ssb0 = float(checked("Unfished SSB", r0 * stock.unfished_ssb_per_recruit, above=0))
        if self.anchored:
            r0 = self.derived.get("recr_virgin", np.nan) * self.raising
            ssb0 = self.derived.get("ssb_virgin", np.nan)
        return stated.through(r0=r0, ssb0=ssb0)
