"""The paper's own Monte Carlo error, found by replaying its method on our smooth curves.

It has two parts. Each point of a curve is a count of matches in 10,000 runs, and the interval
that a match must fall in comes from only 1,000 bootstraps.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from analysis import genetics
from analysis.genetics.diversity import Array
from analysis.papers.founders.estimates import ESTIMATES, MAIN_ESTIMATES, Scenario
from analysis.papers.founders.parameters import (
    SOURCES,
    Parameters,
    demography,
    haplotype_counts,
    region_of,
)
from analysis.papers.founders.significance import manova
from analysis.papers.founders.study import females_tried, headline, replay_paper_noise, study

#: The paper's interval of diversity comes from this many bootstraps.
PAPER_BOOTSTRAPS = 1000
#: The width of the strip of diversity from which the effect of moving a limit is measured.
STRIP = 0.01
#: Numbers of females simulated for each strip. A small correction needs fewer than a match curve.
STRIP_POINTS = 12


def quoted(inputs: Parameters) -> dict[str, Scenario]:
    """The scenarios whose estimates the paper's text quotes.

    They are the three of `headline`, and two more for the Atlantic: `allee` has θ + 2s and half the
    fecundity, and `poorest` has θ - 2s and a quarter of it. That one is left out if its θ is not
    positive.
    """
    atlantic = {(found.theta, found.fecundity): found for found in _atlantic(inputs)}
    settings = {
        "allee": (inputs.theta + 2 * inputs.theta_sd, 0.5),
        "poorest": (inputs.theta - 2 * inputs.theta_sd, 0.25),
    }
    scenarios = headline(inputs)
    for name, theta_and_fecundity in settings.items():
        if theta_and_fecundity in atlantic:
            scenarios[name] = atlantic[theta_and_fecundity]
    return scenarios


def _atlantic(inputs: Parameters) -> list[Scenario]:
    """The Atlantic's scenarios of the study."""
    return [found for found in study(inputs) if found.region == "atlantic"]


def with_both_sexes(name: str, females: Any) -> dict[str, Any]:
    """An estimate by ledger id, in females, and doubled for both sexes as the paper does."""
    return {name: females, f"{name}.both_sexes": 2 * females}


def _strip_chances(
    inputs: Parameters, regions: dict[str, genetics.Region]
) -> dict[tuple[str, str], Array]:
    """The match curve of a narrow strip of diversity, by region and by limit ("low" or "high")."""
    strips = {}
    for name, region in regions.items():
        for end, limit in (("low", region.target.low), ("high", region.target.high)):
            strip = replace(region.target, low=limit - STRIP / 2, high=limit + STRIP / 2)
            strips[name, end] = replace(region, target=strip)
    tables = genetics.match_probabilities(
        list(strips.values()),
        demography(inputs),
        females=females_tried(inputs, STRIP_POINTS),
        seed=inputs.seed,
    )

    chances = {}
    for key, table in zip(strips, tables, strict=True):
        if table["probability"].any():
            curves = genetics.smooth_curve(
                table["females"], table["probability"], table["se"], replicates=0, seed=0
            )
            chances[key] = curves[0]
        else:
            chances[key] = np.zeros(inputs.most_females)
    return chances


def bootstrap_shifts(inputs: Parameters, *, replicates: int) -> dict[str, Array]:
    """How each headline curve changes when its interval is bootstrapped as in the paper.

    A limit that moves a little gains or loses the samples whose diversity lies just at it. So the
    change is the chance of a strip at that limit, times the number of strips that the limit moves.

    Returns
    -------
    dict
        For each region, the change in the chance of a match. It has a row for each replicate, and
        a column for each number of females from 1 up.
    """
    regions = {name: region_of(inputs, name, [inputs.theta]) for name in SOURCES}
    strip_chances = _strip_chances(inputs, regions)
    counts = haplotype_counts(inputs)
    shifts = {}
    for name, region in regions.items():
        intervals = [
            genetics.bootstrap_interval(counts[name], seed=seed, replicates=PAPER_BOOTSTRAPS)
            for seed in range(replicates)
        ]
        low, high = np.transpose(intervals)
        # A rise in the upper limit lets samples in, and a rise in the lower one shuts them out.
        gained = np.outer(high - region.target.high, strip_chances[name, "high"])
        lost = np.outer(low - region.target.low, strip_chances[name, "low"])
        shifts[name] = (gained - lost) / STRIP
    return shifts


def _estimate_deviations(inputs: Parameters, replicates: int) -> dict[str, pd.Series]:
    """The columns of `deviations` for the modes and limits that the paper quotes."""
    shifts = bootstrap_shifts(inputs, replicates=replicates)
    columns: dict[str, pd.Series] = {}
    for name, found in quoted(inputs).items():
        replays = replay_paper_noise(
            found, replicates=replicates, seed=inputs.seed, shifts=shifts.get(name, 0)
        )
        truth = dict(zip(ESTIMATES, found.readings[0], strict=True))
        for estimate in MAIN_ESTIMATES:
            columns |= with_both_sexes(f"{name}.{estimate}", replays[estimate] - truth[estimate])
    return columns


def _manova_deviations(inputs: Parameters, replicates: int) -> dict[str, Array]:
    """The columns of `deviations` for the MANOVA, which is run again on each replay."""
    atlantic = _atlantic(inputs)
    by_scenario = [
        replay_paper_noise(found, replicates=replicates, seed=inputs.seed) for found in atlantic
    ]
    by_replay = np.stack(by_scenario, axis=1)  # by replay, scenario and estimate
    truth = manova(atlantic)
    replayed = [manova(atlantic, readings.tolist()).to_numpy() for readings in by_replay]
    moved = np.array(replayed) - truth.to_numpy()  # by replay, term and statistic

    columns = {}
    for row, term in enumerate(truth.index):
        for column, statistic in enumerate(truth.columns):
            columns[f"manova.{term}.{statistic}"] = moved[:, row, column]
    return columns


def deviations(inputs: Parameters, *, replicates: int) -> pd.DataFrame:
    """What the paper's method gives when it is replayed, less what our smooth curves give.

    The bootstrap's part is counted for the three headline curves. In the Atlantic it is slight, so
    it is left out of the other scenarios.

    Returns
    -------
    pandas.DataFrame
        A row for each replay, and a column for each ledger id.
    """
    of_estimates = _estimate_deviations(inputs, replicates)
    of_manova = _manova_deviations(inputs, replicates)
    return pd.DataFrame(of_estimates | of_manova)
