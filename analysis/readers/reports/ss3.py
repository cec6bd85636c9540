"""Stock Synthesis 3.30: the file's targets, its meaning of F and MSY, and what it printed."""

import re
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.readers.reports import f_basis
from analysis.readers.reports.report import ROUNDING, Printed, Report
from analysis.readers.reports.ss3_model import Listed, Model
from analysis.readers.reports.sso import Row, Sso, number

#: Our columns, and how their labels start in DERIVED_QUANTITIES, in recent and in early releases.
_DERIVED = {
    "ssb": ["ssb"],
    "spr": ["spr"],
    "f_report": ["annf", "fstd"],
    "dead_catch": ["dead_catch", "totyield"],
    "landings": ["ret_catch", "retyield"],
}
#: How those labels end for each point, and its SPRloop in the profile.
_POINTS = {"spr": "4", "btgt": "5", "f01": "5", "msy": "6"}
_COARSE = "Stock Synthesis takes F0.1's first slope over a step of 0.001, not at zero."


def read_ss3(path: Path, data: bytes) -> Report:
    """The report in `data`."""
    model = Model(Sso(data))
    benchmarks = _Benchmarks(model)
    maximise, proxy = benchmarks.meaning_of_msy()
    efforts, (females, *males) = model.fleet_f(), model.biology()
    held = benchmarks.held(efforts)
    total = sum(f for fleet, f in efforts.items() if fleet not in held) or 1
    fleets = [
        fishery.Fleet(
            fleet.name,
            relative_f=f if fleet in held else f / total,
            fixed=fleet in held,
            **model.columns(fleet),
        )
        for fleet, f in efforts.items()
    ]
    sexes = {"males": males[0], "female_share": model.female_share} if males else {}
    stock = fishery.Fishery(females, fleets, maximise=maximise, **sexes)  # type: ignore[arg-type]
    shares = ", ".join(f"{name} {share:.3g}" for name, share in stock.shares.items())
    model.remarks.append(
        f"f is the summed F of fleets with these shares: {shares}. SSB is spawning output, which "
        "need not be a weight."
    )
    curve, (basis, history) = model.curve(stock), _basis_and_history(model)

    def report(counted: bool, remarks: list[str]) -> Report:
        chosen = [
            x.replace(counted=counted) if listed.bycatch else x
            for x, listed in zip(fleets, efforts, strict=True)
        ]
        return Report(
            path=path,
            program=f"Stock Synthesis {model.sso.version}",
            stock=stock.replace(fleets=chosen),
            curve=curve,
            spr=benchmarks.spr,
            biomass=benchmarks.biomass,
            basis=basis,
            printed=benchmarks.printed(all_counted=counted),
            remarks=model.remarks + remarks,
            history=history,
            proxy=proxy,
        )

    if not (bycatch := [x for x in efforts if x.bycatch]):
        return report(True, [])
    how = ", ".join(
        f"{x.name} " + (f"is held at F = {efforts[x]:.4g}" if x in held else "scales with the rest")
        for x in bycatch
    )
    why = "The file does not print that choice, so it is the one nearer to the printed MSY."
    readings = [
        report(counted, [f"Bycatch: {how}. It is {words} yield. {why}"])
        for counted, words in ((False, "left out of"), (True, "part of"))
    ]
    return min(readings, key=lambda x: x.comparison["difference"].abs().sum())


class _Benchmarks:
    """The program's own reference points."""

    def __init__(self, model: Model) -> None:
        self.model, self.sso = model, model.sso
        self.profile: dict[str, Row] = {
            row["sprloop"]: row
            for row in self.sso.table("SPR/YPR_Profile", "SPRloop")
            # Each row is repeated at multiples of the bycatch, and the later overwrites.
            if row["sprloop"] in _POINTS.values() and row.get("bycatch", "0") in ("0", "1")
        }
        self.spr = _percent(self._spr_target())
        self.biomass = _percent(self._biomass_target())
        self.rows = {f"F{x:g}%": "spr" for x in self.spr} | {
            f"FB{x:g}%": "btgt" for x in self.biomass
        }
        if self._value("f_report", "f01") > 0:
            self.rows["F0.1"] = "f01"
        if self._value("ssb", "msy") > 0:
            self.rows["Fmsy"] = "msy"
        if not self.spr:
            model.remarks.append("The file gives no SPR target, so F30% is shown.")
        self.spr, self.biomass = self.spr or (30,), self.biomass or (40,)

    def _value(self, quantity: str, point: str) -> np.float64:
        labels = [f"{start}_{point}{end}" for start in _DERIVED[quantity] for end in ("", "tgt")]
        found = [self.model.derived[x] for x in labels if x in self.model.derived]
        return np.float64(found[0] if found and self.model.benchmarks else np.nan)

    def _spr_target(self) -> float:
        if "4" in self.profile:
            return number(self.profile["4"].get("spr"))
        if actual := self.sso.search("GLOBAL_MSY", r"^Actual +(\S+)"):
            return number(actual)
        if label := self.sso.search("DERIVED_QUANTITIES", r"_basis:.*?(?:SPR_|F)([\d.]+)%"):
            return number(label) / 100
        return np.nan

    def _biomass_target(self) -> float:
        share = self._value("ssb", "btgt") / self._value("ssb", "unfished")
        profiled = number(self.profile.get("5", {}).get("ssb/bzero"))
        # An anchored curve's Bzero may be the virgin one, where our targets are of the unfished.
        return profiled if share > 0 and profiled > 0 and not self.model.anchored else share

    def meaning_of_msy(self) -> tuple[str, str | None]:
        """What the file maximises, and the row that it takes for Fmsy if it maximises nothing."""
        words = (
            self.sso.search("Kobe_Plot", r"^MSY_basis:_*(\S+)")
            or self.sso.search("GLOBAL_MSY", r"MSY units as: *(\S+)")
            or ""
        )
        remarks, f_msy = self.model.remarks, self._value("f_report", "msy")
        if "Fmsy" not in self.rows:
            return "dead-catch", None
        for row, point in self.rows.items():
            same = not words and abs(self._value("f_report", point) - f_msy) <= 1e-5 * f_msy
            named = words.lower().endswith("=f" + point.replace("f01", "btgt"))
            if point != "msy" and (named or same):
                remarks.append(f"The file's Fmsy is a proxy: it is set to {row}.")
                return "dead-catch", row
        if re.search("^set_|profit|revenue", words, re.IGNORECASE):
            del self.rows["Fmsy"]
            remarks.append(
                f"The file's MSY ({words}) cannot be rebuilt from what it prints, and is not "
                "compared. Our Fmsy is the peak of dead catch."
            )
        elif not words:
            remarks.append("The file does not say what MSY maximises, so dead catch is assumed.")
        elif re.search("retained", words, re.IGNORECASE):
            return "landings", None
        return "dead-catch", None

    def held(self, efforts: dict[Listed, float]) -> tuple[Listed, ...]:
        """The bycatch fleets that are no part of the F multiplier at MSY."""
        bycatch = tuple(fleet for fleet in efforts if fleet.bycatch)
        multiplier = number(self.profile.get("6", {}).get("fmult"))
        for count in range(len(bycatch), -1, -1) if len(bycatch) <= 10 else ():
            for held in combinations(bycatch, count):
                rest = sum(f for fleet, f in efforts.items() if fleet not in held)
                if abs(rest - multiplier) <= ROUNDING * multiplier:
                    return held
        return bycatch

    def printed(self, *, all_counted: bool) -> list[Printed]:
        """Every printed value that our table has a cell for."""
        model, found = self.model, []
        if model.benchmarks:
            found.append(Printed("unfished", "ssb", model.derived["ssb_unfished"]))
        for name, point in self.rows.items():
            # For F0.1, the labels SSB and SPR hold something else.
            values = {
                x: float(self._value(x, point)) for x in list(_DERIVED)[2 * (point == "f01") :]
            }
            row = self.profile.get(_POINTS[point], {})
            whole = number(row.get("tot_catch"))
            if (
                point == "msy"
                and not all_counted
                and not abs(values["dead_catch"] - whole) <= ROUNDING * whole
            ):
                values["yield"] = values.pop("dead_catch")  # MSY leaves the bycatch out
            values |= {"f": number(row.get("fmult"))}
            values |= {"recruits": number(row.get("recruits")) * model.raising}
            for fleet in model.listed:
                for column, cell in row.items():
                    if kind := re.search(rf"\({re.escape(fleet.number)}\)(dead|ret)$", column):
                        start = "dead_catch" if kind[1] == "dead" else "landings"
                        values[f"{start}_{fleet.name}"] = number(cell)
            why = _COARSE * (point == "f01")
            found += [Printed(name, x, v, why=why) for x, v in values.items() if np.isfinite(v)]
        return found


def _percent(share: float) -> tuple[float, ...]:
    """A target as the user will have typed it, from the value that the program's search reached."""
    if not 0 < share <= 1:
        return ()
    whole = round(100 * share)
    return (whole if whole and abs(100 * share - whole) < 0.05 else float(f"{100 * share:.4g}"),)


def _basis_and_history(model: Model) -> tuple[f_basis.Basis, pd.DataFrame | None]:
    """What the file means by F, and each year's SSB, recruits and F in that sense."""
    sso = model.sso
    words = sso.search("DERIVED_QUANTITIES", r"with_F=(\S+)") or "nothing"
    summary = sso.search("TIME_SERIES", r"BioSmry_age:_*(\d{1,4})")
    rows = (row for row in sso.table("TIME_SERIES", "Area +Y") if row.get("era") == "TIME")
    years = pd.DataFrame([*{row.get("yr"): row for row in rows}.values()]).map(number)

    def total(start: str) -> pd.Series:
        return years.loc[:, [x for x in years if x.startswith(start)]].sum(axis=1, min_count=1)

    f = total("f:_")
    if words.lower().startswith("sum("):
        basis = f_basis.summed()
    elif ages := re.match(r"Z-M;_for_ages_(unweighted_)?(\d{1,4})_(\d{1,4})", words):
        basis = f_basis.z_less_m(int(ages[2]), int(ages[3]), pooled=not ages[1])
        table = sso.table("EXPLOITATION", r"Y\w* +Seas")
        yearly = {number(row.get("yr")): number(row.get("annual_f")) for row in table}
        f = total("yr").map(yearly).where(f > 0, 0)
    elif not words.lower().startswith(("exploit(bio", "exploit(num")):
        basis, f = f_basis.unknown(f"the file calls it {words!r}"), f * np.nan
    elif summary is None:
        basis, f = f_basis.unknown(sso.absence("TIME_SERIES")), f * np.nan
    elif "num" in words.lower():
        basis, f = f_basis.exploitation(int(summary)), total("dead(n)") / total("smrynum")
    else:
        basis, f = _by_biomass(model, int(summary)), total("dead(b)") / total("bio_smry")
    if not {"yr", "spawnbio", "recruit_0"} <= set(years) or years["yr"].isna().any():
        model.remarks.append(f"There is no history, because {sso.absence('TIME_SERIES')}.")
        return basis, None
    history = {"ssb": years["spawnbio"], "recruits": years["recruit_0"] * model.raising, "f": f}
    return basis, pd.DataFrame({"year": years["yr"].astype(int)} | history)


def _by_biomass(model: Model, summary_age: int) -> f_basis.Basis:
    block = "MEAN_BODY_WT(Begin)"
    table = model.sso.table(block, "Morph +Y")
    rows = {row["morph"]: row for row in table if row.get("yr") == str(model.year)}
    if not all(sex in rows for sex in model.sexes):
        return f_basis.unknown(model.sso.absence(block))
    weights = np.array([model.by_age(rows[sex], block) for sex in model.sexes])
    return f_basis.exploitation(summary_age, weights)
