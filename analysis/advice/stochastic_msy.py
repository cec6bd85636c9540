"""The F that gives the most yield when recruitment and advice are noisy, and the Fs of risk.

F is searched on a ladder up to 256 times F0.1. Each bracket is halved six times, or up to twelve
where yield falls off a cliff. EqSim smooths its medians with loess. This search uses the mean of
the middle tenth of the landings instead. That is smooth already, and gives the engine's Fmsy when
there is no noise.

Each population starts from the mean of the recruits. If a start half as large moves SSB at Fmsy by
over 0.2%, the notes say so. Unless the horizon was given, it then rises to 800 and to 3,200 years.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from analysis.advice.recruitment_draws import RecruitmentDraws
from analysis.advice.trials import Trials
from analysis.fishery.arrays import Array
from analysis.fishery.extrapolation import beyond_the_data
from analysis.fishery.reference import f_01
from analysis.fishery.stock import Stock

#: The first Fs tried, as multiples of F0.1. So no answer depends on the scale of selectivity.
#: The rungs are closest from 1/4 to 16, where the answers usually lie.
LADDER = np.array([0, 1 / 8, *2.0 ** np.arange(-2, 4, 0.5), 16, 32, 64, 128, 256])
#: Times that each bracket is then halved, and as many again while yield falls off a cliff in it.
HALVINGS = 6
#: Yield falls off a cliff in a bracket if its least there is under this share of its most.
CLIFF = 0.98
#: The most values of F that a usual simulation tries: six halvings a round, and the five answers.
MOST_RUNS = LADDER.size + 6 * HALVINGS + 5
#: The range about Fmsy keeps this share of its yield.
RANGE = 0.95
YIELD_POINTS = ("Fmsy", "Fmsy_lower", "Fmsy_upper")
#: For each F of risk, the share of years with SSB at or below Blim.
RISKS = {"Fp05": 0.05, "F50": 0.5}
#: A stock has settled if its `Trials.memory` at Fmsy is under this.
MEMORY = 0.002
#: Unless the years are given, they are made four times as many until it has, up to this.
LONGEST = 3200


class Point(NamedTuple):
    """A reference point, as read off the Fs tried so far."""

    f: float
    bracket: list[float]  # the Fs tried on either side of it
    note: str = ""


@dataclass(frozen=True)
class Simulation:
    """The reference points, the summary at every F that was tried, and the trials behind them."""

    table: pd.DataFrame
    curve: pd.DataFrame
    trials: Trials
    notes: list[str]
    cautions: tuple[str, ...] = ()  # those of the notes that cast doubt on the points


def _undefined(reason: str) -> Point:
    return Point(np.nan, [], reason)


def _crossing(f: Array, value: Array, i: int, level: float) -> Point:
    """Where `value` meets `level`, by linear interpolation between `f[i]` and the next F."""
    share = (level - value[i]) / (value[i + 1] - value[i])
    return Point(f[i] + share * (f[i + 1] - f[i]), bracket=[f[i], f[i + 1]])


def _peak(f: Array, landings: Array) -> Point:
    """The top of the parabola through three points.

    A parabola's slope is a straight line, and halfway between two points it equals the slope of
    their chord. The top is where that line crosses zero.
    """
    slopes = np.diff(landings) / np.diff(f)
    halfway = (f[1:] + f[:-1]) / 2
    top = _crossing(halfway, slopes, 0, level=0)
    return Point(top.f, bracket=list(f))


def _yield_points(f: Array, landings: Array) -> dict[str, Point]:
    top = int(landings.argmax())
    if top == 0:
        return dict.fromkeys(YIELD_POINTS, _undefined("No F gives any landings in the long run."))
    if landings[-1] >= landings[top] * (1 - 1e-6):
        reason = f"Median yield has no peak: it has not fallen by F = {f[-1]:.3g}."
        return dict.fromkeys(YIELD_POINTS, _undefined(reason))

    level = RANGE * landings[top]
    in_range = np.flatnonzero(landings >= level)
    lower = _crossing(f, landings, in_range[0] - 1, level)
    if in_range[-1] == f.size - 1:
        upper = _undefined(f"Median yield is still within 5% of its peak at F = {f[-1]:.3g}.")
    else:
        upper = _crossing(f, landings, in_range[-1], level)
    near_top = slice(top - 1, top + 2)
    peak = _peak(f[near_top], landings[near_top])
    return {"Fmsy": peak, "Fmsy_lower": lower, "Fmsy_upper": upper}


def _risk_point(f: Array, risk: Array, level: float) -> Point:
    if np.isnan(risk).any():
        return _undefined("It needs Blim, the SSB that the stock should stay above.")
    if risk[0] >= level:
        return _undefined(f"Even with no fishing, SSB is below Blim in {risk[0]:.0%} of years.")
    if risk.max() < level:
        return _undefined(f"The risk is still under {level:.0%} at F = {f[-1]:.3g}.")
    first_too_risky = np.flatnonzero(risk >= level)[0]
    return _crossing(f, risk, first_too_risky - 1, level)


def points_on(curve: pd.DataFrame) -> dict[str, Point]:
    """Each reference point, read off a summary whose Fs rise from zero."""
    f = curve["f"].to_numpy()
    points = _yield_points(f, curve["landings_middle"].to_numpy())
    for name, level in RISKS.items():
        points[name] = _risk_point(f, curve["risk"].to_numpy(), level)
    return points


def _search(trials: Trials, progress: Callable[[int], Any] | None) -> pd.DataFrame:
    """The summary on a ladder of F, and then by bisection ever closer to each reference point."""
    curve = trials.summary(_unit_of_f(trials) * LADDER, progress)
    for halvings_done in range(2 * HALVINGS):
        if halvings_done < HALVINGS:
            brackets = [point.bracket for point in points_on(curve).values()]
        else:
            brackets = _brackets_with_a_cliff(curve)
        midpoints = _midpoints(brackets)
        if not midpoints:
            break
        finer = pd.concat([curve, trials.summary(midpoints, progress)])
        curve = finer.sort_values("f", ignore_index=True)
    return curve


def _unit_of_f(trials: Trials) -> float:
    """The mean F0.1 of the past years, or if none has one, 1 over the highest selectivity."""
    each_f_01 = f_01(trials.pairs).f
    if np.isfinite(each_f_01).any():
        return float(np.nanmean(each_f_01))
    return 1 / trials.pairs.selectivity.max()


def _midpoints(brackets: list[list[float]]) -> list[float]:
    midpoints = set()  # two brackets may share a gap
    for bracket in brackets:
        for low, high in pairwise(bracket):
            midpoints.add((low + high) / 2)
    return sorted(midpoints)


def _brackets_with_a_cliff(curve: pd.DataFrame) -> list[list[float]]:
    """The brackets of the yield points in which yield changes too fast to interpolate."""
    points = points_on(curve)
    landings_by_f = curve.set_index("f")["landings_middle"]
    found = []
    for name in YIELD_POINTS:
        bracket = points[name].bracket
        if not bracket:
            continue
        landings = landings_by_f.loc[bracket]
        if landings.min() < CLIFF * landings.max():
            found.append(bracket)
    return found


def simulate(
    stock: Stock | Sequence[Stock],
    recruitment: RecruitmentDraws,
    *,
    progress: Callable[[int], Any] | None = None,
    **options: Any,
) -> Simulation:
    """Fmsy and its range from the median long-run landings, and Fp05 and F50 from the risk.

    Parameters
    ----------
    stock
        One stock, or several past years of it.
    recruitment
        A recruitment curve, and the scatter about it, for each population to be simulated.
    progress
        A function that is told how many more Fs are done.
    **options
        Those of `Trials`. Without `years`, a slow stock is run until it has forgotten its start.

    Returns
    -------
    Simulation
        Its `table` has each point's `f`, with the median `yield` and `ssb` and the `risk` there.
        Every F is a target, before the trigger and advice error.

    Notes
    -----
    Fmsy gives the highest median landings, and its range keeps 95% of them. At Fp05 and F50, SSB
    is at or below Blim in 5% and 50% of years.

    Examples
    --------
    >>> from analysis.fishery import f_msy
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> calm = simulate(example_stock(), RecruitmentDraws.of(example_curve()))
    >>> f"{calm.table['f'][0]:.4f} {float(f_msy(example_stock(), example_curve())):.4f}"
    '0.1603 0.1603'
    """
    trials = Trials(stock, recruitment, **options)
    first_years = trials.years
    most_years = first_years if "years" in options else min(LONGEST, trials.most_years)
    while True:
        curve = _search(trials, progress)
        f_msy = points_on(curve)["Fmsy"].f
        memory = 0.0 if np.isnan(f_msy) else trials.memory(f_msy)
        if memory <= MEMORY or trials.years == most_years:
            break
        trials = Trials(stock, recruitment, **options, years=min(4 * trials.years, most_years))

    table = _table_of_points(trials, curve, progress)
    notes = list(recruitment.notes)
    notes.append(
        f"Ran {trials.draws:,} draws for {trials.years} years at {len(curve)} values of F. Yield "
        f"(landings) and SSB are medians over the last {trials.years_kept} years."
    )
    if trials.years > first_years:
        notes.append(
            f"It ran that long because {first_years} years left it dependent on its start."
        )
    cautions = _cautions(table, recruitment, memory)
    return Simulation(table, curve, trials, notes + cautions, (*recruitment.cautions, *cautions))


def _cautions(table: pd.DataFrame, recruitment: RecruitmentDraws, memory: float) -> list[str]:
    cautions = []
    if recruitment.observed_ssb is not None:
        ssb_at_f_msy = table.set_index("name").loc["Fmsy", "ssb"]
        too_far = beyond_the_data(ssb_at_f_msy, recruitment.observed_ssb)
        if too_far:
            cautions.append(too_far)
    if memory > MEMORY:
        cautions.append(
            f"The stock has not settled: at Fmsy, a start half as large moves SSB by {memory:.1%}. "
            "It needs more years, or else it cycles, or lies at the edge of a collapse."
        )
    return cautions


def _table_of_points(
    trials: Trials, curve: pd.DataFrame, progress: Callable[[int], Any] | None
) -> pd.DataFrame:
    """Each reference point, with the yield, SSB and risk from one more run at its own F."""
    points = points_on(curve)
    f = pd.Series({name: point.f for name, point in points.items()})
    defined = f.dropna()
    if defined.empty:
        at_points = curve.iloc[:0]  # the same columns, and no rows
    else:
        at_points = trials.summary(defined, progress).set_axis(defined.index)

    table = f.to_frame("f")
    table["yield"] = at_points["landings"]
    table["ssb"] = at_points["ssb"]
    table["risk"] = at_points["risk"]
    table["note"] = [point.note for point in points.values()]
    for name in YIELD_POINTS:
        risk = table.loc[name, "risk"]
        if risk > RISKS["Fp05"]:
            table.loc[name, "note"] = _note_on_the_cap(risk, trials, f["Fp05"])
    return table.reset_index(names="name")


def _note_on_the_cap(risk: float, trials: Trials, f_p05: float) -> str:
    """What ICES would make of an F whose risk is above 5%."""
    if np.isnan(f_p05):
        return f"Its risk is {risk:.1%}, and no F keeps the risk under 5%."
    if trials.rule is None:  # a trigger lowers the risk, so this run's Fp05 is lower than ICES's
        return (
            f"Its risk is {risk:.1%} with no trigger. ICES's cap is the Fp05 of a run with one: "
            "give b_trigger (--b-trigger)."
        )
    return "Its risk is above 5%, so ICES would cap it at Fp05."
