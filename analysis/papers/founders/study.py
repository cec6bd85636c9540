"""The paper's scenarios: a match curve for each, and the estimates read from it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from tqdm import tqdm

from analysis import genetics
from analysis.errors import UndefinedError
from analysis.genetics.diversity import Array
from analysis.papers.base import results_table
from analysis.papers.founders.parameters import (
    SOURCES,
    Parameters,
    demography,
    haplotype_counts,
    target,
)

FECUNDITIES = (0.25, 0.5, 0.75, 1.0)
#: The paper ran this many replicates for each number of females.
PAPER_REPLICATES = 10_000
#: A curve still at this share of its peak at the last number of females has no upper bound.
STILL_HIGH = 0.1
#: Refits of each smoothed curve, from which its Monte Carlo error is measured.
REFITS = 200
ESTIMATES = ["mode", "low", "high", "low_50", "high_50"]


@dataclass(frozen=True)
class Scenario:
    """One match curve. `theta` is None outside the Atlantic."""

    region: str
    theta: float | None
    fecundity: float
    points: pd.DataFrame  # females, probability and se, as simulated
    curves: Array  # the smoothed curve from 1 female up, then the refits that carry its error
    problem: str  # why there is no curve, if there is none


def thetas(inputs: Parameters) -> list[float]:
    """θ - 2s to θ + 2s, leaving out any that is not positive."""
    values = [inputs.theta + steps * inputs.theta_sd for steps in range(-2, 3)]
    return [theta for theta in values if theta > 0]


def _females(inputs: Parameters) -> list[int]:
    return np.unique(np.geomspace(1, inputs.most_females, 56).round().astype(int)).tolist()


def _simulate(
    inputs: Parameters, region: str, fecundity: float, bar: tqdm | bool
) -> list[Scenario]:
    source = SOURCES[region]
    values: list[float | None] = [None] if source else [*thetas(inputs)]
    try:
        points = genetics.match_probability(
            target(inputs, region),
            demography(inputs, fecundity=fecundity),
            females=_females(inputs),
            source=haplotype_counts(inputs)[source] if source else None,
            theta=None if source else thetas(inputs),
            # The Atlantic's matches hang on rare genealogies, so it needs more of them.
            genealogies=inputs.genealogies * (1 if source else 3),
            labellings=100,
            seed=inputs.seed,
            progress=bar,
        )
    except UndefinedError as error:
        return [
            Scenario(region, x, fecundity, pd.DataFrame(), np.empty(0), str(error)) for x in values
        ]
    scenarios = []
    for theta in values:
        own = (points if source else points[points["theta"] == theta])[
            ["females", "probability", "se"]
        ]
        try:
            curves, problem = genetics.smooth_curve(**own, replicates=REFITS, seed=inputs.seed), ""
        except UndefinedError as error:
            curves, problem = np.empty(0), str(error)
        scenarios.append(Scenario(region, theta, fecundity, own, curves, problem))
    return scenarios


def scenario(inputs: Parameters, region: str) -> Scenario:
    """One region's curve at the inputs' own θ and fecundity."""
    found = _simulate(inputs, region, inputs.fecundity, False)
    return next(s for s in found if s.theta in (None, inputs.theta))


def study(inputs: Parameters) -> list[Scenario]:
    """Every scenario: 5 θ × 4 fecundities for the Atlantic, and 4 for each other region.

    A `fecundity` outside the paper's four is added to them. On a terminal it shows its progress.
    """
    return list(_study(inputs, haplotype_counts(inputs).to_csv()))


@lru_cache(maxsize=2)
def _study(inputs: Parameters, counts: str) -> tuple[Scenario, ...]:
    # `counts` is in the key so that an edited counts file is simulated afresh.
    jobs = [(region, r) for region in SOURCES for r in sorted({*FECUNDITIES, inputs.fecundity})]
    total = len(jobs) * len(_females(inputs))
    with tqdm(total=total, desc="Tracing genealogies", disable=None, leave=False) as bar:
        return tuple(found for job in jobs for found in _simulate(inputs, *job, bar))


def _read(curve: Array) -> list[int]:
    """`ESTIMATES` as the paper takes them: within the range simulated, whatever lies past it."""
    intervals = [genetics.highest_density_interval(curve, level) for level in (0.95, 0.5)]
    return [int(curve.argmax()) + 1, *intervals[0], *intervals[1]]


def estimate(found: Scenario) -> pd.Series:
    """The mode and the 95% and 50% HPD intervals, each with its Monte Carlo standard error."""
    values = pd.Series(np.nan, [*ESTIMATES, *(f"{name}_se" for name in ESTIMATES)], dtype=object)
    if found.problem:
        return pd.concat([values, pd.Series({"note": found.problem})])
    curve, last = found.curves[0], found.curves.shape[1]
    read = np.array([_read(refit) for refit in found.curves])
    values[:] = [*read[0], *read[1:].std(axis=0, ddof=1)]
    missing, note = [], ""
    # A peak counts only if the curve clearly falls after it: in 39 refits out of 40.
    if (found.curves[:, -1] >= found.curves[:, read[0, 0] - 1]).mean() > 0.025:
        missing = ESTIMATES
        note = f"No mode: the curve is still rising, or level, at {last} females."
    elif curve[-1] > STILL_HIGH * curve.max():
        missing = ["high"]
        note = (
            f"No upper bound: at {last} females the curve is still at "
            f"{curve[-1] / curve.max():.0%} of its peak. The other limits assume at most {last}."
        )
    values[[*missing, *(f"{name}_se" for name in missing)]] = np.nan
    return pd.concat([values, pd.Series({"note": note})])


def summary(scenarios: list[Scenario]) -> pd.DataFrame:
    """One row of estimates for each scenario."""
    rows = [
        {"region": s.region, "theta": s.theta, "fecundity": s.fecundity, **estimate(s)}
        for s in scenarios
    ]
    return pd.DataFrame(rows).astype({"theta": float})


def headline(inputs: Parameters) -> dict[str, Scenario]:
    """Each region's scenario at the inputs' own θ and fecundity."""
    return {
        s.region: s
        for s in study(inputs)
        if s.fecundity == inputs.fecundity and s.theta in (None, inputs.theta)
    }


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


def replay_paper_noise(found: Scenario, *, replicates: int, seed: int) -> pd.DataFrame:
    """What the paper's method could have reported for this curve: `ESTIMATES`, many times over.

    Each row draws 10,000 matches or misses at every number of females, and reads the raw curve.
    It draws them from one of the refits, so our own Monte Carlo error is in the scatter too.
    """
    rng = np.random.default_rng([seed, int(found.curves[0].sum() * 1e3)])
    noisy = rng.binomial(PAPER_REPLICATES, found.curves[1 + np.arange(replicates) % REFITS])
    return pd.DataFrame([_read(curve) for curve in noisy], columns=ESTIMATES)


def manova(scenarios: list[Scenario], readings: list[list[int]] | None = None) -> pd.DataFrame:
    """The paper's test of θ and fecundity on the Atlantic mode and 95% limits (Pillai's trace).

    As in the paper, a curve that runs past the last number of females enters with its cut-off
    values. The design is balanced, so centring the predictors gives sequential sums of squares.
    `readings` replaces the Atlantic scenarios' own `ESTIMATES`.
    """
    from statsmodels.multivariate.manova import MANOVA

    atlantic = [s for s in scenarios if s.region == "atlantic"]
    if any(s.problem for s in atlantic):
        raise UndefinedError("The MANOVA needs a curve for every Atlantic scenario.")
    answers = np.array(readings or [_read(s.curves[0]) for s in atlantic], dtype=float)[:, :3]
    design = np.array([[s.theta, s.fecundity] for s in atlantic], dtype=float)
    theta, fecundity = (design - design.mean(axis=0)).T
    terms = np.column_stack([np.ones_like(theta), theta, fecundity, theta * fecundity])
    if np.linalg.matrix_rank(np.column_stack([terms, answers])) < 7:
        raise UndefinedError("The MANOVA needs the mode and both limits to vary between scenarios.")
    tests = MANOVA(answers, terms).mv_test().results
    table = pd.DataFrame(
        [tests[f"x{i}"]["stat"].loc["Pillai's trace"].to_numpy(float) for i in (1, 2, 3)],
        index=pd.Index(["theta", "fecundity", "interaction"], name="term"),
        columns=["pillai", "df", "df_error", "f", "p"],
    )
    return table.astype({"df": int, "df_error": int})
