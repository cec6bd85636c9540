"""Stock Synthesis 3.30: a report put together from its fleets, benchmarks and history."""

import re
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import fishery
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports import f_basis, ss3_causes
from fishbook.readers.reports.comparison import ROUNDING, Omitted, Printed
from fishbook.readers.reports.report import Report
from fishbook.readers.reports.ss3_benchmarks import Benchmarks
from fishbook.readers.reports.ss3_model import Listed, Model
from fishbook.readers.reports.ss3_profile import Profile
from fishbook.readers.reports.sso import Sso, number


def read_ss3(path: Path, data: bytes) -> Report:
    """The report in `data`."""
    model = Model(Sso(data))
    profile = Profile(model)
    efforts = model.fleet_f()
    held = _held(efforts, multiplier=profile.value("msy", "fmult"))
    stock = _fishery(model, efforts, held)
    curve = model.curve(stock, model.benchmark_curve.curve)
    benchmarks = Benchmarks(model, profile, stock, curve)
    maximise, proxy = benchmarks.meaning_of_msy()
    basis, history = _basis_and_history(model)

    def report(counted: bool, remarks: list[str]) -> Report:
        fleets = [
            fleet.replace(counted=counted) if listed.bycatch else fleet
            for fleet, listed in zip(stock.fleets, efforts, strict=True)
        ]
        values = benchmarks.values(all_counted=counted)
        printed = [value for value in values if isinstance(value, Printed)]
        rows = list(benchmarks.rows.values())
        return Report(
            path=path,
            program=f"Stock Synthesis {model.sso.version}",
            stock=stock.replace(fleets=fleets, maximise=maximise),
            curve=curve,
            spr=benchmarks.spr,
            biomass=benchmarks.biomass,
            basis=basis,
            printed=sorted(printed, key=lambda value: rows.index(value.name)),
            omitted=[value for value in values if isinstance(value, Omitted)],
            remarks=model.remarks + remarks,
            history=history,
            proxy=proxy,
            find_cause=partial(ss3_causes.cause, unprinted=model.unprinted),
        )

    bycatch = [fleet for fleet in efforts if fleet.bycatch]
    if not bycatch:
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


def _held(efforts: dict[Listed, float], *, multiplier: float) -> tuple[Listed, ...]:
    """The bycatch fleets that are no part of the F multiplier at MSY."""
    bycatch = tuple(fleet for fleet in efforts if fleet.bycatch)
    if len(bycatch) > 10:  # too many to try each choice
        return bycatch
    for count in range(len(bycatch), -1, -1):
        for held in combinations(bycatch, count):
            rest = sum(f for fleet, f in efforts.items() if fleet not in held)
            if abs(rest - multiplier) <= ROUNDING * multiplier:
                return held
    return bycatch


def _fishery(
    model: Model, efforts: dict[Listed, float], held: tuple[Listed, ...]
) -> fishery.Fishery:
    """The fish and the fleets. The F of those that are not held add up to 1."""
    females, *males = model.biology()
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
    stock = fishery.Fishery(females, fleets, **sexes)  # type: ignore[arg-type]
    shares = ", ".join(f"{name} {share:.3g}" for name, share in stock.shares.items())
    remark = (
        f"f is the summed F of fleets with these shares: {shares}. SSB is spawning output, which "
        "need not be a weight."
    )
    model.remarks.append(Note(remark, Kind.SCALE))
    return stock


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
