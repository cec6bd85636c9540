"""Stock Synthesis's recruitment curves: which one a report states, and the same as ours.

A curve that does not vary over time is taken from `PARAMETERS`. If it varies, the benchmarks
average each parameter over their own years, and their R0 is `Recr_unfished`. Their shape is read
from `SPAWN_RECR_CURVE` where that prints it, as 3.30.24 does. Otherwise a Beverton-Holt or Ricker
shape follows from the depletion d and the SPR s at the biomass target, or else at MSY. For
Beverton-Holt, steepness is (1 - d) / (1 + 4s - 5d). Any other curve keeps its base values, with a
warning.
"""

from typing import NamedTuple

import numpy as np

from analysis import fishery
from analysis.errors import InputError
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports.sso import Sso, number

_OTHER_FUNCTIONS = {7: "survival-based", 9: "Ricker power", 10: "Beverton-Holt by alpha and beta"}
_UNKNOWN_CURVES = {5: "a hockey stick with a floor"} | _OTHER_FUNCTIONS


class StatedCurve(NamedTuple):
    """The number of the function, and the parameters that shape it, such as steepness."""

    function: float
    shape: list[float]
    varying: list[str]  # the labels of those that change over time

    @property
    def what_varies(self) -> str:
        """Those labels, for a sentence."""
        return " and ".join(self.varying)

    @property
    def is_another_function(self) -> bool:
        """Whether the engine lacks this function, whatever its parameters."""
        return self.function in _OTHER_FUNCTIONS

    def through(self, *, r0: float, ssb0: float) -> fishery.Recruitment:
        """The curve with these unfished recruits and SSB."""
        match self.function, self.shape:
            case 3 | 6, [h]:  # 6 is level above the unfished SSB, where no equilibrium lies
                return fishery.BevertonHolt.from_steepness(steepness=h, r0=r0, ssb0=ssb0)
            case 4, _:
                return fishery.BevertonHolt(a=r0, b=0)
            case 2, [beta]:
                return fishery.Ricker(a=r0 / ssb0 * np.exp(beta), b=beta / ssb0)
            case 5, [kink, 0] if kink > 0:
                return fishery.Segmented(a=r0 / (kink * ssb0), b=kink * ssb0)
            case 8, [h, c] if 0.2 < h < 1 and 0 < c < 100:
                # SS3 maps h from 0.2-1 onto the steepness that this c allows.
                excess = 5**c * (h - 0.2) / (1 - h)
                return fishery.Shepherd(a=(1 + excess) * r0 / ssb0, b=ssb0 / excess ** (1 / c), c=c)
        code = self.function
        kind = f" ({_UNKNOWN_CURVES[int(code)]})" if code in _UNKNOWN_CURVES else ""
        raise InputError(
            f"Its recruitment curve is function {code:g}{kind} with the parameters {self.shape}, "
            "which is unknown to the engine. It reads Ricker (2), Beverton-Holt (3, 6), constant "
            "(4), a hockey stick through the origin (5) and Shepherd (8)."
        )

    def refusal(self) -> str:
        """Why the engine has no such curve, or nothing if it has."""
        try:
            self.through(r0=1, ssb0=1)
        except InputError as error:
            return str(error)
        return ""


def stated_curve(sso: Sso) -> StatedCurve:
    """The curve as SPAWN_RECRUIT and PARAMETERS give it."""
    function = sso.search("SPAWN_RECRUIT", r"Function: *(\S+)|^ *(\S+) +# *SR_Function")
    rows = list(sso.lines("PARAMETERS", r"\d+ +SR_\S* +\S"))
    labels = [cells[1].lower() for cells in rows]
    # The shape's parameters lie between R0, which is first, and sigmaR.
    end = labels.index("sr_sigmar") if "sr_sigmar" in labels else 2
    shape = [number(cells[2]) for cells in rows[1:end]]
    # A block, trend, index or deviation adds rows whose labels start with the parameter's own.
    varying = [
        cells[1]
        for cells in rows[1:end]
        if any(label.startswith(f"{cells[1].lower()}_") for label in labels[end:])
    ]
    return StatedCurve(number(function), shape, varying)


class BenchmarkCurve(NamedTuple):
    """The curve of the benchmarks, which average each varying parameter over their own years."""

    curve: StatedCurve
    note: Note | None = None
    found_from: str | None = None  # the label of the printed value that gave its shape
    is_assumed: bool = False


def benchmark_curve(
    sso: Sso, stated: StatedCurve, derived: dict[str, float], *, anchored: bool
) -> BenchmarkCurve:
    """The stated curve, with the benchmarks' shape where the report shows what that was."""
    if not stated.varying or stated.function == 4:  # constant recruitment has no shape
        return BenchmarkCurve(stated)
    varies = f"{stated.what_varies} varies over time"
    base = _listed(stated.shape)

    printed = sso.search("SPAWN_RECR_CURVE", r"using_benchmark_SR_parameters: *(.*)")
    if printed:
        shape = [number(cell) for cell in printed.split()[1 : 1 + len(stated.shape)]]
        note = f"{varies}. The curve has the benchmarks' {_listed(shape)}, not the base {base}."
        return BenchmarkCurve(stated._replace(shape=shape), Note(note))

    # An anchored curve does not pass through the unfished state, which the algebra needs.
    for point in () if anchored else ("Btgt", "MSY"):
        ssb = derived.get(f"ssb_{point.lower()}", 0)
        spr = derived.get(f"spr_{point.lower()}", 0)
        unfished = derived.get("ssb_unfished", 0)
        if not (0 < ssb < unfished and 0 < spr < 1):
            continue
        implied = stated._replace(shape=[_shape_through(stated.function, ssb / unfished, spr)])
        if np.isfinite(implied.shape[0]) and not implied.refusal():
            note = (
                f"{varies}, and the benchmarks' value is not printed. The curve has "
                f"{_listed(implied.shape)}, which follows from SSB_{point} and SPR_{point}, and "
                f"not the base {base}."
            )
            return BenchmarkCurve(implied, Note(note), found_from=f"spr_{point.lower()}")

    note = f"{varies}, but the curve has the base {base}: the report shows no other."
    return BenchmarkCurve(stated, Note(note, Kind.DOUBT), is_assumed=True)


def _shape_through(function: float, depletion: float, spr: float) -> float:
    """The one parameter with which a stock at this SPR settles at this share of unfished SSB.

    There its recruits are `depletion / spr` of the unfished ones, and the curve is solved for that.

    >>> _shape_through(3, depletion=0.4, spr=0.4375)
    0.8
    """
    divisor = 1 + 4 * spr - 5 * depletion
    if function in (3, 6) and divisor > 0:
        return round((1 - depletion) / divisor, 6)  # its inputs have six digits
    if function == 2:
        return float(-np.log(spr) / (1 - depletion))
    return np.nan


def _listed(shape: list[float]) -> str:
    return " and ".join(f"{value:.6g}" for value in shape)
