"""The paper's scenarios, and the simulation of a match curve for each."""

import zlib
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from tqdm import tqdm

from analysis import genetics
from analysis.errors import UndefinedError, unknown_name
from analysis.genetics.diversity import Array
from analysis.papers.base import results_table
from analysis.papers.founders.estimates import (
    ESTIMATES,
    STILL_HIGH,
    Scenario,
    estimate,
    read_curve,
    summary,
)
from analysis.papers.founders.parameters import (
    SOURCES,
    Parameters,
    demography,
    haplotype_counts,
    region_of,
)
from analysis.papers.founders.significance import manova

__all__ = [
    "ESTIMATES",
    "STILL_HIGH",
    "Scenario",
    "estimate",
    "females_tried",
    "headline",
    "manova",
    "read_curve",
    "replay_paper_noise",
    "results",
    "scenario",
    "simulate",
    "study",
    "summary",
    "thetas",
]

#: The paper's four values of relative fecundity, r.
FECUNDITIES = (0.25, 0.5, 0.75, 1.0)
#: The paper's five values of θ are this many standard deviations s from its estimate.
THETA_STEPS = (-2, -1, 0, 1, 2)
#: We simulate one more, to see whether the paper's trends go on.
EXTRA_THETA_STEP = 3
#: Numbers of females simulated for each curve.
POINTS = 28
#: The paper ran this many replicates for each number of females.
PAPER_REPLICATES = 10_000
#: With a standard error above this share of its highest point, a curve is mostly noise.
TOO_ROUGH = 0.4
#: Refits of each smoothed curve, from which its Monte Carlo error is measured.
REFITS = 200

#: From this value of fecundity × females, many founders leave descendants. Genealogies then cost
#: more and differ less, so fewer are traced.
_MANY_FOUNDERS = 250
#: The genealogies traced below that value and from it on, as multiples of `genealogies`.
_EFFORT_FOR_FEW = 6
_EFFORT_FOR_MANY = 3
#: With more `genealogies` than this, keeping them would take over 7 MB for each fecundity.
_MOST_KEPT = 1000
#: A point is on the peak if it is lower than the highest by less than this factor.
_PEAK_DEPTH = 20
#: A peak with fewer points than this is too narrow to draw,
_FEWEST_ON_PEAK = 5
#: so this many more are spread across it.
_POINTS_ACROSS_PEAK = 12
#: The floor of a relative standard error, so that it has a logarithm.
_LEAST_RELATIVE_ERROR = 1e-6


def thetas(inputs: Parameters) -> list[float]:
    """The paper's values of θ, from θ - 2s to θ + 2s, leaving out any that is not positive."""
    values = [inputs.theta + steps * inputs.theta_sd for steps in THETA_STEPS]
    return [theta for theta in values if theta > 0]


def females_tried(inputs: Parameters, points: int = POINTS) -> list[int]:
    """Up to `points` numbers of females, in even ratios, that end at `most_females`.

    Fewer females than haplotypes cannot match, so they start at the lowest richness of any region.
    """
    counts = haplotype_counts(inputs)[list(SOURCES)]
    richness = (counts > 0).sum()
    fewest = min(richness.min(), inputs.most_females)
    females = np.geomspace(fewest, inputs.most_females, points).round().astype(int)
    return np.unique(females).tolist()


class _Case(NamedTuple):
    """What tells apart the scenarios of one fecundity. `theta` is None outside the Atlantic."""

    region: str
    theta: float | None


def _simulated_thetas(inputs: Parameters) -> list[float]:
    """The paper's values of θ, and our extra one."""
    return [*thetas(inputs), inputs.theta + EXTRA_THETA_STEP * inputs.theta_sd]


def _cases(inputs: Parameters) -> list[_Case]:
    """The Atlantic at each θ, and then the two regions whose source was sampled."""
    atlantic = [_Case("atlantic", theta) for theta in _simulated_thetas(inputs)]
    return [*atlantic, _Case("caribbean", None), _Case("gulf", None)]


def _genealogies(inputs: Parameters, females: int) -> int:
    """How many genealogies to trace for this number of females."""
    if inputs.fecundity * females < _MANY_FOUNDERS:
        return inputs.genealogies * _EFFORT_FOR_FEW
    return inputs.genealogies * _EFFORT_FOR_MANY


@lru_cache(maxsize=6)
def _store(inputs: Parameters, counts: str) -> dict[Any, Any]:
    """One dictionary for each set of inputs and counts."""
    return {}


def _kept_genealogies(inputs: Parameters) -> dict[Any, Any] | None:
    """Where the genealogies are kept. They do not depend on θ, so a new θ finds the same ones."""
    if inputs.genealogies > _MOST_KEPT:
        return None
    any_theta = inputs.replace(theta=1, theta_sd=1)
    return _store(any_theta, haplotype_counts(inputs).to_csv())


def _simulate_points(inputs: Parameters, females: list[int]) -> list[pd.DataFrame]:
    """The chance of a match at these numbers of females, as a table for each of `_cases`."""
    source_thetas = _simulated_thetas(inputs)
    label = f"Genealogies at r = {inputs.fecundity:g}"
    with tqdm(total=len(females), desc=label, disable=None, leave=False) as bar:
        atlantic, caribbean, gulf = genetics.match_probabilities(
            [region_of(inputs, name, source_thetas) for name in SOURCES],
            demography(inputs),
            females=females,
            genealogies=[_genealogies(inputs, number) for number in females],
            seed=inputs.seed,
            progress=bar,
            kept=_kept_genealogies(inputs),
        )
    # The Atlantic's table runs through every θ for one number of females, and then for the next.
    count = len(source_thetas)
    atlantic_by_theta = [atlantic.iloc[first::count] for first in range(count)]
    return [*atlantic_by_theta, caribbean, gulf]


def _gaps(points: pd.DataFrame) -> set[int]:
    """More numbers of females to try, if a peak is so narrow that few of the points lie on it."""
    females = points["females"].to_numpy()
    chance = points["probability"].to_numpy()
    on_peak = np.flatnonzero(chance > chance.max() / _PEAK_DEPTH)
    is_narrow = 0 < on_peak.size < _FEWEST_ON_PEAK
    if not is_narrow:
        return set()
    if on_peak[-1] == females.size - 1:  # the peak may go on past the last point
        return set()
    before_peak = females[max(on_peak[0] - 1, 0)]
    after_peak = females[on_peak[-1] + 1]
    across = np.linspace(before_peak, after_peak, _POINTS_ACROSS_PEAK).round().astype(int)
    return set(across.tolist()) - set(females.tolist())


def _with_gaps_filled(inputs: Parameters, tables: list[pd.DataFrame]) -> list[pd.DataFrame]:
    """The same tables, with more points wherever any of them has a narrow peak."""
    more_females: set[int] = set()
    for table in tables:
        more_females |= _gaps(table)
    if more_females:
        with suppress(UndefinedError):  # so few females may always die out
            more_tables = _simulate_points(inputs, sorted(more_females))
            return [pd.concat([old, new]) for old, new in zip(tables, more_tables, strict=True)]
    return tables


def _smooth_curves(points: pd.DataFrame, *, seed: int) -> Array:
    """The smooth curve through the points, and its refits. Points that are too noisy have none."""
    probability = points["probability"]
    relative_error = (points["se"] / probability).clip(lower=_LEAST_RELATIVE_ERROR)
    if relative_error[probability.argmax()] > TOO_ROUGH:
        raise UndefinedError("Too few genealogies matched to draw a curve. Trace more.")

    # Each standard error rests on about a dozen runs, so steady it: take the geometric mean of it
    # and its two neighbours.
    steadied = np.exp(np.log(relative_error).rolling(3, center=True).mean())
    steadied = steadied.fillna(relative_error)  # a point that lacks a neighbour keeps its own
    steadied = steadied.fillna(0)  # a point with no match has none
    return genetics.smooth_curve(
        points["females"], probability, steadied * probability, replicates=REFITS, seed=seed
    )


def _without_curve(case: _Case, inputs: Parameters, points: pd.DataFrame, why: str) -> Scenario:
    """A scenario that has only the reason why it has no curve."""
    return Scenario(case.region, case.theta, inputs.fecundity, points, np.empty(0), problem=why)


def _smoothed(case: _Case, inputs: Parameters, table: pd.DataFrame) -> Scenario:
    """A case's scenario, from its simulated points."""
    points = table[["females", "probability", "se"]].sort_values("females", ignore_index=True)
    try:
        curves = _smooth_curves(points, seed=inputs.seed)
    except UndefinedError as error:
        return _without_curve(case, inputs, points, str(error))
    return Scenario(case.region, case.theta, inputs.fecundity, points, curves, problem="")


def simulate(inputs: Parameters, fecundity: float) -> list[Scenario]:
    """Every region and θ at one fecundity, from one set of genealogies.

    One θ more than the paper's, θ + 3s, shows whether its trends go on.
    """
    counts = haplotype_counts(inputs).to_csv()
    return list(_simulate(inputs.replace(fecundity=fecundity), counts))


@lru_cache(maxsize=12)
def _simulate(inputs: Parameters, counts: str) -> tuple[Scenario, ...]:
    """`simulate`, remembered. `counts` is there so that an edited file is simulated afresh."""
    cases = _cases(inputs)
    try:
        tables = _simulate_points(inputs, females_tried(inputs))
    except UndefinedError as error:
        return tuple(_without_curve(case, inputs, pd.DataFrame(), str(error)) for case in cases)
    tables = _with_gaps_filled(inputs, tables)
    return tuple(_smoothed(case, inputs, table) for case, table in zip(cases, tables, strict=True))


def study(inputs: Parameters) -> list[Scenario]:
    """Every scenario: 5 θ × 4 fecundities for the Atlantic, and 4 for each other region.

    They are in order of region, then of fecundity, then of θ. A `fecundity` outside the paper's
    four is added to them. On a terminal it shows its progress.
    """
    wanted_thetas = [None, *thetas(inputs)]
    scenarios = []
    for fecundity in sorted({*FECUNDITIES, inputs.fecundity}):
        for found in simulate(inputs, fecundity):
            if found.theta in wanted_thetas:
                scenarios.append(found)
    regions = list(SOURCES)
    return sorted(scenarios, key=lambda found: regions.index(found.region))


def headline(inputs: Parameters) -> dict[str, Scenario]:
    """Each region's scenario at the inputs' own θ and fecundity."""
    scenarios = simulate(inputs, inputs.fecundity)
    return {found.region: found for found in scenarios if found.theta in (None, inputs.theta)}


def scenario(inputs: Parameters, region: str) -> Scenario:
    """One region's curve at the inputs' own θ and fecundity."""
    if region not in SOURCES:
        raise unknown_name("region", region, SOURCES)
    return headline(inputs)[region]


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, in females."""
    meanings = {"mode": "most likely", "low": "95% HPD from", "high": "95% HPD to"}
    rows = []
    for region, found in headline(inputs).items():
        values = estimate(found)
        for name, meaning in meanings.items():
            error = values[f"{name}_se"]
            note = values["note"] if np.isnan(error) else f"Monte Carlo error ± {error:.1f}"
            rows.append(
                (f"{region}_{name}", f"{region.title()} females, {meaning}", values[name], note)
            )
    return results_table(rows)


def replay_paper_noise(
    found: Scenario, *, replicates: int, seed: int, shifts: Array | float = 0
) -> pd.DataFrame:
    """What the paper's method could have reported for this curve, many times over.

    Each replay draws 10,000 matches or misses at every number of females, and reads the raw curve.
    The smooth curve stands for the truth, so none of our own error is in the scatter.

    Parameters
    ----------
    found
        A scenario that has a curve.
    replicates, seed
        The number of replays, and the seed of their noise.
    shifts
        Changes in the chance of a match that are added to the curve first, a row for each replay.

    Returns
    -------
    pandas.DataFrame
        A row for each replay, and a column for each of `ESTIMATES`, in females.
    """
    if found.problem:
        raise UndefinedError(found.problem)
    # A checksum of the scenario's name joins the seed, so that each has noise of its own.
    name = f"{found.region} {found.theta} {found.fecundity}"
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])
    smooth = found.curves[0]
    true_chance = np.clip(smooth + shifts, 0, 1)
    matches = rng.binomial(PAPER_REPLICATES, true_chance, size=(replicates, smooth.size))
    return pd.DataFrame([read_curve(raw_curve) for raw_curve in matches], columns=ESTIMATES)
