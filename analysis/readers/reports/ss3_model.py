"""The fish, fleets and recruitment curve that Stock Synthesis used for its benchmarks."""

from typing import Any, NamedTuple

import numpy as np

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.readers import text
from analysis.readers.reports.report import ROUNDING
from analysis.readers.reports.sso import Sso, at_age, number

#: Counts in DEFINITIONS that must be 1.
_SINGLE = {
    "N_seasons": "seasons",
    "N_areas": "areas",
    "N_bio_patterns": "growth patterns (morphs)",
    "N_platoons": "platoons (growth morphs)",
}
#: Rows of AGE_SELEX that are summed over length, and printed for one year only.
_OVER_LENGTH = ["sel_nums", "sel*ret_nums", "dead_nums", "sel*ret*wt", "dead*wt"]
_UNKNOWN_CURVES = {
    5: "a hockey stick with a floor",
    7: "survival-based",
    9: "Ricker power",
    10: "Beverton-Holt by alpha and beta",
}


class Listed(NamedTuple):
    """A fleet that kills fish, as DEFINITIONS lists it."""

    number: str
    name: str
    bycatch: bool


class Model:
    """A report's inputs. `remarks` gathers what a user should know of how they were read."""

    def __init__(self, sso: Sso) -> None:
        self.sso, self.remarks = sso, list[str]()
        sso.check_whole()
        sso.require("DEFINITIONS")
        self._refuse_structure()
        sso.require(
            "PARAMETERS", "DERIVED_QUANTITIES", "SPAWN_RECRUIT", "AGE_SELEX", "Natural_Mortality"
        )
        self.sexes = ["1", "2"][: abs(self._count("N_sexes"))]
        self.size = self._count("Max_age") + 1
        if not 2 <= self.size <= text.MAX_AGES or not self.sexes:
            raise InputError(f"It must have 1 or 2 sexes, and 2 to {text.MAX_AGES:,} ages.")
        self.end_year = self._count("End_year")
        self.parameters = {
            cells[1].lower(): number(cells[2])
            for cells in sso.lines("PARAMETERS", r"\d+ +(?:SR_|FracFemale)\S* +\S")
        }
        self.derived = {
            cells[0].lower(): number(cells[1])
            for cells in sso.lines("DERIVED_QUANTITIES", r"\S+_(?:[a-z]\w*) +\S")
        }
        self.benchmarks = self.derived.get("ssb_unfished", 0) > 0
        self.year = self._count("Start_year") - 3 if self.benchmarks else self.end_year
        self.remarks.append(
            "Biology, selectivity and the fleets' shares are those of the file's benchmark years."
            if self.benchmarks
            else f"The run has no benchmarks, so biology and fishing are those of {self.year}."
        )
        self.listed = self._fleets()
        yearly = rf"(?:Fecund|Asel2|F|bodywt) +\S+ +{self.year}"
        rows = sso.lines("AGE_SELEX", rf"(?:{yearly}|(?:sel|dead)[*_]\S+ +\S+ +\S+)(?: +\S+){{5}}")
        self._rows = {(cells[0].lower(), cells[1], cells[4]): cells[7:] for cells in rows}
        self._settle()

    def _setting(self, name: str) -> float:
        value = number(self.sso.search("DEFINITIONS", rf"^{name}:\s+(\S+)"))
        if not np.isfinite(value):
            raise InputError(
                f"DEFINITIONS gives no {name}. Early releases of 3.30 do not print it: run the "
                "model again with a later one."
            )
        return value

    def _count(self, name: str) -> int:
        return int(self._setting(name))

    def _refuse_structure(self) -> None:
        sso = self.sso
        found = [f"{n} {what}" for name, what in _SINGLE.items() if (n := self._count(name)) != 1]
        if not found and abs((length := self._setting("Season_Durations")) - 1) > ROUNDING:
            found.append(f"seasons of {length:g} years")
        settlements = sum(1 for _ in sso.table("RECRUITMENT_DIST", "Settle#"))
        if not found and (
            settlements > 1 or sso.search("AGE_SELEX", r"\nAsel2(?: +\S+){4} +[3-9] ")
        ):
            found.append("several settlement events (morphs)")
        if sso.search("PARAMETERS", r" Herm_") or sso.search(
            "AGE_SELEX", r"\nFecund(?: +\S+){3} +2 "
        ):
            found.append("hermaphroditism")
        if sso.search("DEFINITIONS", r"^Fleet fleet_type.*\n(?:\d.*\n)*?\d+ +4 "):
            found.append("a predator fleet")
        if sso.search("EXPLOITATION", r"F_Method:[=_ ]*1\b") or sso.search(
            "TIME_SERIES", r"^TIME_SERIES.*Pope"
        ):
            found.append("Pope's approximation (F_Method 1)")
        if found:
            raise InputError(
                f"The model has {', '.join(found)}, which the engine cannot represent. It has one "
                "yearly season, one area, one kind of growth for each sex, and continuous F."
            )
        if "TIME_SERIES" not in sso:  # one of the two must say that F is continuous
            sso.require("EXPLOITATION")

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
                return [sexes[0].replace(stock_weight=output * self.female)]
        return sexes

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
        self.remarks.append(
            f"The benchmarks' shares of F are not printed, so these are {self.end_year}'s."
        )
        return {x: number(last.get(f"f:_{x.number}")) for x in self.listed}

    def columns(self, fleet: Listed) -> dict[str, Any]:
        """A `Fleet`'s columns at age."""
        selected, weight = self.selex("Asel2", fleet), self.selex("bodywt", fleet)
        caught, kept, dead, landed, killed = (self.selex(name, fleet) for name in _OVER_LENGTH)
        if np.allclose(kept, caught, rtol=1e-5, atol=0):
            return {"selectivity": selected, "catch_weight": weight}
        if not np.allclose(caught, selected, rtol=ROUNDING, atol=1e-9):
            self.remarks.append(
                f"{fleet.name} discards, but its retention at age is printed only for a year "
                "whose selectivity is not the benchmarks'. That year's retention is used."
            )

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

    def curve(self, stock: fishery.Fishery) -> fishery.Recruitment:
        """The file's recruitment curve, through the unfished state of `stock`."""
        r0 = self.r0 * self.raising
        s0 = float(checked("Unfished SSB", r0 * stock.unfished_ssb_per_recruit, above=0))
        virgin = [self.derived.get(f"{name}_virgin", np.nan) for name in ("recr", "ssb")]
        if self.anchored:
            self.remarks.append("As in the file, the curve passes through the virgin state.")
            r0, s0 = virgin[0] * self.raising, virgin[1]
        code = number(
            self.sso.search("SPAWN_RECRUIT", r"Function: *(\S+)|^ *(\S+) +# *SR_Function")
        )
        given = [(k, v) for k, v in self.parameters.items() if k.startswith("sr_")]
        names = [name for name, _ in given]
        shape = [v for _, v in given[1 : names.index("sr_sigmar") if "sr_sigmar" in names else 2]]
        match code, shape:
            case 3 | 6, [h]:  # 6 is level above the unfished SSB, where no equilibrium lies
                return fishery.BevertonHolt.from_steepness(steepness=h, r0=r0, ssb0=s0)
            case 4, _:
                return fishery.BevertonHolt(a=r0, b=0)
            case 2, [beta]:
                return fishery.Ricker(a=r0 / s0 * np.exp(beta), b=beta / s0)
            case 5, [kink, 0] if kink > 0:
                return fishery.Segmented(a=r0 / (kink * s0), b=kink * s0)
            case 8, [h, c] if 0.2 < h < 1 and 0 < c < 100:
                # SS3 maps h from 0.2-1 onto the steepness that this c allows.
                excess = 5**c * (h - 0.2) / (1 - h)
                return fishery.Shepherd(a=(1 + excess) * r0 / s0, b=s0 / excess ** (1 / c), c=c)
        kind = f" ({_UNKNOWN_CURVES[int(code)]})" if code in _UNKNOWN_CURVES else ""
        raise InputError(
            f"Its recruitment curve is function {code:g}{kind} with the parameters {shape}, which "
            "is unknown to the engine. It reads Ricker (2), Beverton-Holt (3, 6), constant (4), a "
            "hockey stick through the origin (5) and Shepherd (8)."
        )
