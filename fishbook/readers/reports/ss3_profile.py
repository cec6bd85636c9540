"""Stock Synthesis's SPR/YPR_Profile, which works each benchmark out again from its F.

It is written after the benchmarks, and not always from the same inputs.

If its SSB differs from theirs at most of the points, only its `Fmult` is used. A note gives the
cause if another year's fecundity, or the base value of a varying curve, gives back its values.
Releases 3.30.24 and 3.30.24.1 head its SPR column `SSBpR`.
"""

import re

import numpy as np

from analysis import fishery
from fishbook.readers.reports.comparison import NO_CAUSE, ROUNDING
from fishbook.readers.reports.ss3_model import Model
from fishbook.readers.reports.sso import Row, number

#: Each point's SPRloop.
_LOOPS = {"spr": "4", "btgt": "5", "f01": "5", "msy": "6"}
_KEYS = ("sprloop", "iter", "bycatch")
#: The columns that repeat DERIVED_QUANTITIES, follow from others, or are not in our table.
OTHER_COLUMNS = re.compile(
    r"f_report|f_std|spr|ssb|ssbpr|ssb/bzero|ssb_area.*|tot_catch|ypr.*|revenue|cost|profit|.*\)age"
)


class Profile:
    """The profile's rows at the benchmarks, by the points `spr`, `btgt`, `f01` and `msy`."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._rows: dict[str, Row] = {
            row["sprloop"]: row
            for row in model.sso.table("SPR/YPR_Profile", "SPRloop")
            # Each row is repeated at multiples of the bycatch, and the later overwrites.
            if row["sprloop"] in _LOOPS.values() and row.get("bycatch", "0") in ("0", "1")
        }
        self.is_of_benchmarks = self._repeats_their_ssb()

    def cells(self, point: str) -> dict[str, float]:
        """Every value in a point's row, by its heading in lower case."""
        row = self._rows.get(_LOOPS[point], {})
        return {column: number(cell) for column, cell in row.items() if column not in _KEYS}

    def value(self, point: str, column: str) -> float:
        """A value, or NaN if it is missing or is not the benchmarks'. Fmult always is theirs."""
        if column != "fmult" and not self.is_of_benchmarks:
            return np.nan
        return self.cells(point).get(column, np.nan)

    def _repeats_their_ssb(self) -> bool:
        """Whether SSB is as in DERIVED_QUANTITIES. One odd value does not outvote the others."""
        same, different = 0, 0
        for point in ("spr", "btgt", "msy"):
            benchmark = self.model.derived.get(f"ssb_{point}", np.nan)
            profiled = self.cells(point).get("ssb", np.nan)
            if benchmark > 0 and profiled >= 0:
                is_same = abs(profiled - benchmark) <= ROUNDING * benchmark
                same += is_same
                different += not is_same
        return same >= different

    def spr_target(self) -> float:
        """The SPR that the search for the SPR target reached, or NaN."""
        if "spr" in self.cells("spr"):
            return self.value("spr", "spr")
        # Releases 3.30.24 and 3.30.24.1 head it SSBpR, which later means SSB per recruit.
        value, ssb, recruits = (self.value("spr", x) for x in ("ssbpr", "ssb", "recruits"))
        is_ssb_per_recruit = ssb > 0 and abs(value * recruits - ssb) <= ROUNDING * ssb
        return np.nan if is_ssb_per_recruit else value

    def quantities(self) -> dict[str, str]:
        """Our name for each column that is compared."""
        names = {"fmult": "f", "recruits": "recruits"}
        for column in self.cells("spr") | self.cells("btgt") | self.cells("msy"):
            for fleet in self.model.listed:
                if column.endswith(f"({fleet.number})dead"):
                    names[column] = f"dead_catch_{fleet.name}"
                if column.endswith(f"({fleet.number})ret"):
                    names[column] = f"landings_{fleet.name}"
        return names

    def why_unused(self, stock: fishery.Fishery) -> str:
        """That the profile is not the benchmarks', with a cause if one gives back its values."""
        return (
            "The SSB in SPR/YPR_Profile is not that of the benchmarks, so only its Fmult is used. "
            + self._cause(stock)
        )

    def _cause(self, stock: fishery.Fishery) -> str:
        model = self.model
        rows = [self.cells(point) for point in ("spr", "btgt", "msy")]
        needed = ("fmult", "ssb", "recruits")
        rows = [row for row in rows if all(0 < row.get(column, 0) < np.inf for column in needed)]
        if not rows:
            return NO_CAUSE
        f = np.array([row["fmult"] for row in rows])
        ssb = np.array([row["ssb"] for row in rows])
        recruits = np.array([row["recruits"] for row in rows]) * model.raising

        def gives_its_ssb(candidate: fishery.Fishery) -> bool:
            return np.allclose(candidate.life(f).ssb * recruits, ssb, rtol=ROUNDING, atol=0)

        if gives_its_ssb(stock):
            base_curve = model.curve(stock, model.stated_curve)
            if model.stated_curve.varying and np.allclose(base_curve(ssb), recruits, rtol=ROUNDING):
                return f"It was computed with the base value of {model.stated_curve.what_varies}."
            return NO_CAUSE
        for year, output in reversed(model.spawning_output_by_year().items()):
            if gives_its_ssb(stock.replace(stock=stock.stock.replace(stock_weight=output))):
                return f"It was computed with the fecundity that AGE_SELEX prints for {year}."
        return NO_CAUSE
