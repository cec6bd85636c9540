"""ASAP 3's `.rdat`. Its reference points come from the last year alone, for one sex.

- A fleet that is not directed keeps its last F and is left out of yield. As in ASAP, its discards
  are left out altogether.
- Where yield per recruit has no peak, ASAP prints the top of its search as Fmax. We say so if it is
  within 0.1% of that top.
- For a weighted mean F, ASAP's source weights each age by one year's survival. We use equilibrium
  numbers, unless ASAP's way meets more of the printed values.
- The printed values are `Fref` and `SR.parms`. The history is rebuilt from numbers and mortality at
  age.
"""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.sexes import SummedLife
from fishbook.readers import text
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports import f_basis
from fishbook.readers.reports.comparison import NO_CELL, Omitted, Printed
from fishbook.readers.reports.rdat import Rdat
from fishbook.readers.reports.report import Report

#: Our row, ASAP's name for it, and the top of the interval that ASAP halves 20 times to find it.
_POINTS = [("F0.1", "F01", 5), ("Fmax", "Fmax", 10), ("F30%", "F30", 5), ("F40%", "F40", 5)]
_UNFISHED = {"ssb_per_recruit": "SR.SPR0", "ssb": "SR.S0", "recruits": "SR.R0"}
_INPUT = "The recruitment curve is an input."
#: The items beside those that are never compared, and why.
_ROUTINE = {
    "Fref$Fcurrent": "The last year's F is no reference point.",
    "SR.parms$SR.alpha": _INPUT,
    "SR.parms$SR.beta": _INPUT,
    "SR.parms$SR.steepness": _INPUT,
}


class _Run(Rdat):
    def __init__(self, path: Path, data: bytes) -> None:
        super().__init__(data)
        first, last = self.count("parms$styr"), self.count("parms$endyr")
        self.size = (last - first + 1, self.count("parms$nages"))
        text.check_age_count(self.size[1], Path(path.name))
        self.natural_mortality = self.table("M.age")
        self.years, self.ages = np.arange(first, last + 1), np.arange(1, self.size[1] + 1)
        self.report_ages = [self.count(f"options$Freport.age{end}") for end in ("min", "max")]
        if not self.report_ages[0] <= self.report_ages[1] <= self.size[1]:
            raise InputError("Freport.agemin and Freport.agemax are not a range of its ages.")
        self.weighting = self.count("options$Freport.wtopt")
        if self.weighting > 3:
            raise InputError(f"Freport.wtopt is {self.weighting}, but only 1, 2 and 3 are known.")
        self.spawning = float(self.numbers("options$frac.yr.spawn"))

    def table(self, name: str) -> Array:
        """A matrix by year and age."""
        return checked(name, self.numbers(name, *self.size), at_least=0)

    def start_weights(self) -> Array:
        """What a fish counts for in a weighted mean F."""
        return self.table("WAA.mats$WAA.jan1") if self.weighting == 3 else np.ones(self.size)


def read_asap(path: Path, data: bytes) -> Report:
    """The report in `data`."""
    found = re.search(rb"""(?:program|model)\s*=\s*["']([^"']{0,60})""", data)
    program = found[1].decode(errors="replace") if found else ""
    if not re.match("ASAP ?3", program):
        if not program:
            Rdat(data)  # which refuses a file that is cut short
        named = f"the program {program!r}" if program else "no program"
        raise InputError(
            f"This .rdat is not ASAP 3's: it names {named}. A VPA (VPA/ADAPT) and other models "
            "also write .rdat files, which are not read. Save their results as yearly tables."
        )
    run, remarks = _Run(path, data), list[str]()
    stock, apical = _fishery(run, remarks)
    a, b = (run.numbers(f"SR.parms$SR.{name}") for name in ("alpha", "beta"))
    history = _history(run)
    if history is None:
        remarks.append("The file lacks N.age, Z.age or F.age, so there is no history.")
    printed = {"ssb": "SSB", "f": "F.report"}
    report = Report(
        path=path,
        program="ASAP 3",
        stock=stock,
        curve=fishery.BevertonHolt(a=a, b=b),
        spr=(30, 40),
        biomass=(40,),
        basis=_basis(run, as_coded=False),
        printed=_printed(run, stock, apical),
        omitted=_omitted(run),
        remarks=remarks,
        history=history,
        recruit_lag=1,
        last_year={k: run.numbers(v, run.size[0])[-1] for k, v in printed.items() if v in run},
    )
    if run.weighting > 1 and not report.comparison["agrees"].all():
        remark = (
            "The printed F are met only if each age is weighted by one year's survival, not by "
            "the survivors of all earlier ages. f_report does as ASAP does."
        )
        coded = replace(report, basis=_basis(run, as_coded=True), remarks=[*remarks, remark])
        if coded.comparison["agrees"].sum() > report.comparison["agrees"].sum():
            return coded
    return report


def _fishery(run: _Run, remarks: list[str]) -> tuple[fishery.Fishery, float]:
    """The last year's fishery, and its greatest landed F at age for an F of 1."""
    count = run.count("parms$nfleets")
    directed = run.numbers("control.parms$directed.fleet", count) == 1
    fleets, landed_f = [], np.zeros(run.size[1])
    for i, scales in enumerate(directed, 1):
        landed, lost = (
            run.table(f"fleet.FAA$FAA.{part}.fleet{i}")[-1] for part in ("directed", "discarded")
        )
        if scales:
            landed_f += landed
        else:
            remarks.append(
                f"fleet{i} is not directed: it keeps its last F, and is left out of yield."
                + " As in ASAP, its discards are left out altogether." * bool(lost.any())
            )
        dead = landed + lost * scales
        fleets.append(
            fishery.Fleet(
                f"fleet{i}",
                selectivity=dead / max(dead.max(), TINY),
                retention=np.where(dead > 0, landed / np.maximum(dead, TINY), 1),
                relative_f=dead.max(),
                fixed=not scales,
            )
        )
    output = run.table("fecundity")[-1]
    mature = run.table("maturity")[-1] if "maturity" in run else np.ones(output.size)
    if mature.max() > 1 or (output[mature == 0] > 0).any():  # the matrix holds eggs
        mature = np.ones(output.size)
    discard_weight = "WAA.mats$WAA.discard.all"
    biology = fishery.Stock(
        ages=run.ages,
        natural_mortality=run.natural_mortality[-1],
        selectivity=1,
        stock_weight=output / np.where(mature > 0, mature, 1),
        catch_weight=run.table("WAA.mats$WAA.catch.all")[-1],
        discard_weight=run.table(discard_weight)[-1] if discard_weight in run else None,
        maturity=mature,
        m_before_spawning=run.spawning,
        f_before_spawning=run.spawning,
    )
    recent = fishery.Fishery(biology, fleets)
    first, last = run.report_ages
    remark = (
        f"Biology, selectivity and the fleets' shares are those of {run.years[-1]}, as in ASAP. "
        f"f is the directed fleets' mean F over ages {first}-{last}. An .rdat prints no MSY to "
        "check ours against."
    )
    remarks.append(Note(remark, Kind.SCALE))
    mean = recent.sexes["both"].mean_selectivity(first, last)
    return recent.with_mean_f(first, last), float(landed_f.max() / mean)


def _basis(run: _Run, *, as_coded: bool) -> f_basis.Basis:
    each = run.start_weights()[-1]

    def weights(life: SummedLife) -> Array:
        if run.weighting == 1:
            return each
        if not as_coded:
            return life.numbers * each
        survival = np.exp(-life.stock.stock.natural_mortality - life.fishing_mortality[0])
        numbers = np.concatenate([np.ones_like(survival[..., :1]), survival[..., :-1]], axis=-1)
        numbers[..., -1] /= 1 - survival[..., -1]
        return numbers * each

    words = ["", ", weighted by numbers", ", weighted by biomass"][run.weighting - 1]
    return f_basis.mean_f(run.report_ages[0], run.report_ages[1], words, weights)


def _printed(run: _Run, stock: fishery.Fishery, apical: float) -> list[Printed]:
    found = [
        Printed("unfished", quantity, float(run.numbers(f"SR.parms${name}")))
        for quantity, name in _UNFISHED.items()
        if f"SR.parms${name}" in run
    ]
    for row, name, top in _POINTS:
        if f"Fref${name}" in run:
            value, highest = float(run.numbers(f"Fref${name}")), top / apical
            bound = _basis(run, as_coded=True).of(stock.life(np.array([highest])))[0]
            why = f"ASAP's {row} is the top of its search, not an answer."
            # Its slopes are differences over a further 1e-5.
            step = (top / 2**20 + 1e-5) / apical
            found.append(Printed(row, "f_report", value, step, why * bool(value > 0.999 * bound)))
    return found


def _omitted(run: _Run) -> list[Omitted]:
    """Whatever else stands in the two lists that hold the reference points."""
    compared = [f"Fref${name}" for _, name, _ in _POINTS]
    compared += [f"SR.parms${name}" for name in _UNFISHED.values()]
    return [
        Omitted(name, run.first(name), _ROUTINE.get(name, NO_CELL), is_routine=name in _ROUTINE)
        for name in run.names("Fref") + run.names("SR.parms")
        if name not in compared
    ]


def _history(run: _Run) -> pd.DataFrame | None:
    if not all(name in run for name in ("N.age", "Z.age", "F.age")):
        return None
    numbers, chosen = run.table("N.age"), slice(run.report_ages[0] - 1, run.report_ages[1])
    spawners = numbers * np.exp(-run.spawning * run.table("Z.age"))
    weights = run.start_weights() * (numbers if run.weighting > 1 else 1) + TINY
    return pd.DataFrame(
        {
            "year": run.years,
            "ssb": (spawners * run.table("fecundity")).sum(axis=1),
            "recruits": numbers[:, 0],
            "f": np.average(run.table("F.age")[:, chosen], weights=weights[:, chosen], axis=1),
        }
    )
