"""The F that gives the most yield when recruitment and advice are noisy, and the Fs of risk."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from analysis.advice.recruitment_draws import RecruitmentDraws
from analysis.advice.trials import Trials
from analysis.fishery.arrays import Array
from analysis.fishery.reference import f_01
from analysis.fishery.stock import Stock

#: The first Fs tried, as multiples of F0.1. So no answer depends on the scale of selectivity.
LADDER = np.append(0, 2.0 ** np.r_[-3, np.arange(-2, 4, 0.5), 4:9])
#: Times that each bracket is then halved, and as many again while yield falls off a cliff in it.
HALVINGS = 6
#: The most values of F that a usual simulation tries: six halvings a round, and the five answers.
MOST_RUNS = LADDER.size + 6 * HALVINGS + 5
#: The range about Fmsy keeps this share of its yield.
RANGE = 0.95
RISKS = {"Fp05": 0.05, "F50": 0.5}
#: A stock has settled if its `Trials.memory` at Fmsy is under this.
MEMORY = 0.002
#: Unless the years are given, they are made four times as many until it has, up to this.
LONGEST = 3200

#: A point's F, the two Fs tried on either side of it, and its note.
Point = tuple[float, list[float], str]


@dataclass(frozen=True)
class Simulation:
    """The reference points, the summary at every F that was tried, and the trials behind them."""

    table: pd.DataFrame
    curve: pd.DataFrame
    trials: Trials
    notes: list[str]


def _undefined(reason: str) -> Point:
    return np.nan, [], reason


def _crossing(f: Array, value: Array, i: int, level: float) -> Point:
    share = (level - value[i]) / (value[i + 1] - value[i])
    return f[i] + share * (f[i + 1] - f[i]), [f[i], f[i + 1]], ""


def _yield_points(f: Array, landings: Array) -> dict[str, Point]:
    names, top = ("Fmsy", "Fmsy_lower", "Fmsy_upper"), int(landings.argmax())
    if not top:
        return dict.fromkeys(names, _undefined("No F gives any landings in the long run."))
    if landings[-1] >= landings[top] * (1 - 1e-6):
        reason = f"Median yield has no peak: it has not fallen by F = {f[-1]:.3g}."
        return dict.fromkeys(names, _undefined(reason))
    near = slice(top - 1, top + 2)
    slopes, between = np.diff(landings[near]) / np.diff(f[near]), (f[near][1:] + f[near][:-1]) / 2
    peak = _crossing(between, slopes, 0, 0)[0]  # the top of a parabola through the three
    level = RANGE * landings[top]
    first, last = np.flatnonzero(landings >= level)[[0, -1]]
    flat = _undefined(f"Median yield is still within 5% of its peak at F = {f[-1]:.3g}.")
    return {
        "Fmsy": (peak, list(f[near]), ""),
        "Fmsy_lower": _crossing(f, landings, first - 1, level),
        "Fmsy_upper": flat if last == f.size - 1 else _crossing(f, landings, last, level),
    }


def _risk_point(f: Array, risk: Array, level: float) -> Point:
    if np.isnan(risk).any():
        return _undefined("It needs Blim, the SSB that the stock should stay above.")
    if risk[0] >= level:
        return _undefined(f"Even with no fishing, SSB is below Blim in {risk[0]:.0%} of years.")
    if risk.max() < level:
        return _undefined(f"The risk is still under {level:.0%} at F = {f[-1]:.3g}.")
    return _crossing(f, risk, int(np.argmax(risk >= level)) - 1, level)


def points_on(curve: pd.DataFrame) -> dict[str, Point]:
    """Each reference point, read off a summary whose Fs rise from zero."""
    f, landings, risk = (curve[name].to_numpy() for name in ("f", "landings_middle", "risk"))
    risky = {name: _risk_point(f, risk, level) for name, level in RISKS.items()}
    return _yield_points(f, landings) | risky


def _search(trials: Trials, progress: Callable[[int], Any] | None) -> pd.DataFrame:
    """The summary on a ladder of F, and ever closer to each reference point."""
    units = f_01(trials.pairs).f
    unit = np.nanmean(units) if np.isfinite(units).any() else 1 / trials.pairs.selectivity.max()
    curve = trials.summary(unit * LADDER, progress)
    for done in range(2 * HALVINGS):
        brackets = [ends for _, ends, _ in points_on(curve).values()]
        if done >= HALVINGS:
            landings = curve.set_index("f")["landings_middle"]
            brackets = [f for f in brackets[:3] if f and _is_cliff(landings.loc[f])]
        if not (halves := {(a + b) / 2 for ends in brackets for a, b in pairwise(ends)}):
            break
        finer = pd.concat([curve, trials.summary(sorted(halves), progress)])
        curve = finer.sort_values("f", ignore_index=True)
    return curve


def _is_cliff(landings: pd.Series) -> bool:
    return bool(landings.min() < 0.98 * landings.max())


def simulate(
    stock: Stock | Sequence[Stock],
    recruitment: RecruitmentDraws,
    *,
    progress: Callable[[int], Any] | None = None,
    **options: Any,
) -> Simulation:
    """Fmsy and its range from the median long-run landings, and Fp05 and F50 from the risk.

    The options are those of `Trials`. Every F is a target, before the trigger and advice error.
    Without `years`, a slow stock is run until it has forgotten its start.

    >>> from analysis.fishery import f_msy
    >>> from analysis.fishery.example import example_curve, example_stock
    >>> calm = simulate(example_stock(), RecruitmentDraws.of(example_curve()))
    >>> f"{calm.table['f'][0]:.4f} {float(f_msy(example_stock(), example_curve())):.4f}"
    '0.1603 0.1603'
    """
    trials = Trials(stock, recruitment, **options)
    first = trials.years
    longest = first if "years" in options else min(LONGEST, trials.most_years)
    while True:
        curve = _search(trials, progress)
        peak = points_on(curve)["Fmsy"][0]
        memory = 0.0 if np.isnan(peak) else trials.memory(peak)
        if memory <= MEMORY or trials.years == longest:
            break
        trials = Trials(stock, recruitment, **options, years=min(4 * trials.years, longest))

    points = points_on(curve)
    table = pd.DataFrame(
        [(name, f, note) for name, (f, _, note) in points.items()], columns=["name", "f", "note"]
    ).set_index("name")
    found, notes = table["f"].dropna(), list(recruitment.notes)
    at = trials.summary(found, progress).set_axis(found.index) if found.size else curve.iloc[:0]
    for position, (column, name) in enumerate(
        {"yield": "landings", "ssb": "ssb", "risk": "risk"}.items(), start=1
    ):
        table.insert(position, column, at[name])
    for name in ("Fmsy", "Fmsy_lower", "Fmsy_upper"):
        if table.loc[name, "risk"] > RISKS["Fp05"]:
            table.loc[name, "note"] = "Its risk is above 5%, so ICES would cap it at Fp05."
    notes.append(
        f"Ran {trials.draws:,} draws for {trials.years} years at {len(curve)} values of F. Yield "
        f"(landings) and SSB are medians over the last {trials.years_kept} years."
    )
    if trials.years > first:
        notes.append(f"It ran that long because {first} years left it dependent on its start.")
    if memory > MEMORY:
        notes.append(
            f"The stock has not settled: at Fmsy, a start half as large moves SSB by {memory:.1%}. "
            "It needs more years, or else it cycles, or lies at the edge of a collapse."
        )
    return Simulation(table.reset_index(), curve, trials, notes)
