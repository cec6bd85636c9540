"""Why Stock Synthesis's values at a point differ from ours. Each cause is tested before it is told.

The test is to put our stock at the program's own F. If the printed values then come back, only the
search differed. If they come back once recruits are scaled, only the curve did.

Where the values all come back, the cause is one of three:

- Fmsy is the top of the program's search, which ends at 3 times the F at the biomass target or
  F0.1. We say so if its F is within 2% of that, or if our Fmsy lies beyond it.
- The program takes F0.1's first slope over a step of 0.001. We say so if that accounts for most of
  the difference.
- Its search ended at another F.

If no cause is found, the note names any input that had to be assumed.
"""

import numpy as np
import pandas as pd

from analysis import fishery
from fishbook.readers.reports.comparison import NO_CAUSE, Printed, agrees, rebuilt_at
from fishbook.readers.reports.report import Report

#: The search for MSY cannot pass this multiple of the F at the biomass target, or at F0.1.
MSY_SEARCH_LIMIT = 3
#: It nears that limit without reaching it. From this share on, SS3 itself gives a warning.
NEAR_THE_LIMIT = 0.98
#: The F over which it takes the first slope of yield per recruit.
FIRST_STEP = 0.001

_HIGHEST_F = 40  # of any of its searches
_PER_RECRUIT = ("f", "f_report", "spr")


def cause(report: Report, name: str, our_f: float, *, unprinted: list[str]) -> str:
    """Why the values in the row `name` differ. `unprinted` has inputs that we had to assume."""
    printed = _printed_at(report, name)
    their_f = _their_f(report, name)
    states = rebuilt_at(report.stock, report.curve, report.basis, np.array(their_f))
    totals = [value for value in printed if value.quantity not in _PER_RECRUIT]

    if their_f and totals and _gives_back(printed, states):
        return _cause_in_search(report, name, their_f[0], our_f)
    if their_f and len(totals) > 1 and _gives_back(printed, _with_recruits_of(totals[0], states)):
        found = (
            "At the program's F each recruit gives the same SSB and catch as ours, so it is the "
            "recruitment curve that differs."
        )
    else:
        found = NO_CAUSE
    if unprinted and name != "unfished":
        found += f" We had to assume {' and '.join(unprinted)}, which the report does not print."
    return found


def _printed_at(report: Report, name: str) -> list[Printed]:
    """The printed values of one row that our stock can be held to."""
    return [
        value
        for value in report.printed
        if value.name == name
        and np.isfinite(value.value)
        and (value.quantity != "f_report" or report.basis.is_known)
    ]


def _their_f(report: Report, name: str) -> list[float]:
    """The program's F at a point: its Fmult, and the F that gives its annF.

    Where its search has not settled, these are the F of two different steps.
    """
    from scipy.optimize import brentq

    values = {value.quantity: value.value for value in _printed_at(report, name)}
    found = [values["f"]] if 0 <= values.get("f", np.nan) <= _HIGHEST_F else []

    def excess(f: float) -> float:
        return report.basis.of(report.stock.life(np.array([f])))[0] - values["f_report"]

    if "f_report" in values and excess(0) < 0 < excess(_HIGHEST_F):
        found.append(brentq(excess, 0, _HIGHEST_F))
    return found


def _gives_back(printed: list[Printed], states: pd.DataFrame) -> bool:
    """Whether each printed value is ours in one of these states."""
    return all(any(agrees(value, ours) for ours in states[value.quantity]) for value in printed)


def _with_recruits_of(total: Printed, states: pd.DataFrame) -> pd.DataFrame:
    """The states with as many recruits as give this printed total."""
    scaled = states.mul(total.value / states[total.quantity], axis="index")
    return scaled.assign(**{quantity: states[quantity] for quantity in _PER_RECRUIT})


def _cause_in_search(report: Report, name: str, their_f: float, our_f: float) -> str:
    """Why the program's F is not ours, though the stock is the same."""
    same = "At the program's F we get its values, so the stock is the same."
    row = (report.proxy or name) if name == "Fmsy" else name
    if row == "Fmsy":
        return f"{_search_limit(report, their_f, our_f)}{same}{_peak(report, their_f, our_f)}"
    if row == "F0.1" and _is_from_first_step(report.stock, their_f, our_f):
        return (
            f"{same} Stock Synthesis takes F0.1's first slope over a step of {FIRST_STEP}, not at "
            "zero, and that accounts for most of the difference."
        )
    return f"{same} Its search ended at another F than ours."


def _search_limit(report: Report, their_f: float, our_f: float) -> str:
    """A sentence if the limit of the search kept the program from the peak."""
    names = {value.name for value in report.printed}
    target = "F0.1" if "F0.1" in names else f"FB{report.biomass[0]:g}%"
    f_at_target = _their_f(report, target)
    if not f_at_target or not f_at_target[0] > 0 or our_f < their_f:
        return ""
    limit = MSY_SEARCH_LIMIT * f_at_target[0]
    is_at_limit = NEAR_THE_LIMIT <= their_f / limit <= 1 / NEAR_THE_LIMIT
    if not (is_at_limit or their_f < limit < our_f):
        return ""
    return (
        "Stock Synthesis's Fmsy is the top of its search, not the peak. That search cannot pass "
        f"{MSY_SEARCH_LIMIT} times the F at {target}, and it stopped at "
        f"{their_f / f_at_target[0]:.3g} times. "
    )


def _peak(report: Report, their_f: float, our_f: float) -> str:
    """A sentence if our Fmsy is shown to yield more than the program's."""
    if np.isnan(our_f):
        return ""
    theirs, ours = fishery.equilibrium(report.stock, report.curve, [their_f, our_f])["yield"]
    if not ours > theirs > 0:
        return ""
    return (
        f" Our Fmsy is the peak: it yields {ours:.6g} against {theirs:.6g}, which is "
        f"{100 * (ours / theirs - 1):.2g}% more."
    )


def _is_from_first_step(stock: fishery.Fishery, their_f: float, our_f: float) -> bool:
    """Whether the slope at their F0.1 is nearer a tenth of their first slope than of the true."""
    if np.isnan(our_f):
        return False

    def slope(low: float, high: float) -> float:
        yields = fishery.equilibrium(stock, None, [low, high]).yield_per_recruit
        return float((yields[1] - yields[0]) / (high - low))

    reached = slope(0.999 * their_f, 1.001 * their_f)
    true_tenth = slope(0.999 * our_f, 1.001 * our_f)
    their_tenth = slope(0, FIRST_STEP) / 10
    return abs(reached - their_tenth) < abs(reached - true_tenth) / 2
