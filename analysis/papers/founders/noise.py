"""The paper's own Monte Carlo error, found by replaying its method on our smooth curves.

It has two parts. Each point of a curve is a count of matches in 10,000 runs, and the interval
that a match must fall in comes from only 1,000 bootstraps.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import genetics
from analysis.genetics.diversity import Array
from analysis.papers.founders.parameters import (
    SOURCES,
    Parameters,
    demography,
    haplotype_counts,
    region_of,
)
from analysis.papers.founders.study import (
    ESTIMATES,
    Scenario,
    females_tried,
    headline,
    manova,
    replay_paper_noise,
    study,
)

PAPER_BOOTSTRAPS = 1000
#: The width of the strip of diversity from which the effect of moving a limit is measured.
STRIP = 0.01


def quoted(inputs: Parameters) -> dict[str, Scenario]:
    """The scenarios whose estimates the text quotes."""
    atlantic = {(s.theta, s.fecundity): s for s in study(inputs) if s.region == "atlantic"}
    extra = {
        "allee": (inputs.theta + 2 * inputs.theta_sd, 0.5),
        "poorest": (inputs.theta - 2 * inputs.theta_sd, 0.25),
    }
    return headline(inputs) | {name: atlantic[at] for name, at in extra.items() if at in atlantic}


def bootstrap_shifts(inputs: Parameters, *, replicates: int) -> dict[str, Array]:
    """How each headline curve changes when its interval is bootstrapped as in the paper.

    A limit that moves a little gains or loses the samples whose diversity lies just at it.
    """
    regions = {name: region_of(inputs, name, [inputs.theta]) for name in SOURCES}
    strips = [
        replace(region, target=replace(region.target, low=at - STRIP / 2, high=at + STRIP / 2))
        for region in regions.values()
        for at in (region.target.low, region.target.high)
    ]
    tables = genetics.match_probabilities(
        strips, demography(inputs), females=females_tried(inputs, 12), seed=inputs.seed
    )
    density = [
        genetics.smooth_curve(t["females"], t["probability"], t["se"], replicates=0, seed=0)[0]
        if t["probability"].any()
        else np.zeros(inputs.most_females)
        for t in tables
    ]
    shifts, counts = {}, haplotype_counts(inputs)
    for (name, region), low, high in zip(regions.items(), density[::2], density[1::2], strict=True):
        limits = [
            genetics.bootstrap_interval(counts[name], seed=seed, replicates=PAPER_BOOTSTRAPS)
            for seed in range(replicates)
        ]
        moved = np.subtract(limits, [region.target.low, region.target.high])
        shifts[name] = (moved[:, 1:] * high - moved[:, :1] * low) / STRIP
    return shifts


def deviations(inputs: Parameters, *, replicates: int) -> pd.DataFrame:
    """The paper's method replayed, less the truth: a row a replay, and a column a ledger id.

    The bootstrap's part is counted for the three headline curves. In the Atlantic it is slight, so
    it is left out of the other scenarios.
    """
    shifts, columns = bootstrap_shifts(inputs, replicates=replicates), dict[str, pd.Series]()
    for name, found in quoted(inputs).items():
        replays = replay_paper_noise(
            found, replicates=replicates, seed=inputs.seed, shifts=shifts.get(name, 0)
        )
        for end, truth in zip(ESTIMATES[:3], found.readings[0], strict=False):
            moved = replays[end] - truth
            columns |= {f"{name}.{end}": moved, f"{name}.{end}.both_sexes": 2 * moved}
    atlantic = [s for s in study(inputs) if s.region == "atlantic"]
    readings = [replay_paper_noise(s, replicates=replicates, seed=inputs.seed) for s in atlantic]
    truth = manova(atlantic)
    tests = [manova(atlantic, rows.tolist()).to_numpy() for rows in np.stack(readings, axis=1)]
    ids = [f"manova.{term}.{column}" for term in truth.index for column in truth]
    moved = (tests - truth.to_numpy()).reshape(replicates, -1)
    return pd.DataFrame(columns | dict(zip(ids, moved.T, strict=True)))
