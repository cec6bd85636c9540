"""The paper's scenarios: a match curve for each, and the estimates read from it."""

import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from tqdm import tqdm

from analysis import genetics
from analysis.errors import UndefinedError, unknown_name
from analysis.genetics.diversity import Array
from analysis.papers.base import results_table
from analysis.papers.founders.parameters import (
    SOURCES,
    Parameters,
    demography,
    haplotype_counts,
    region_of,
)

FECUNDITIES = (0.25, 0.5, 0.75, 1.0)
#: Numbers of females simulated for each curve.
POINTS = 28
#: The paper ran this many replicates for each number of females.
PAPER_REPLICATES = 10_000
#: A curve still at this share of its peak at the last number of females has no upper bound.
STILL_HIGH = 0.1
#: With a standard error above this share of its highest point, a curve is mostly noise.
TOO_ROUGH = 0.4
#: Refits of each smoothed curve, from which its Monte Carlo error is measured.
REFITS = 200
ESTIMATES = ["mode", "low", "high", "low_50", "high_50"]


def read_curve(curve: Array) -> list[int]:
    """`ESTIMATES` as the paper takes them: within the range simulated, whatever lies past it."""
    intervals = [genetics.highest_density_interval(curve, level) for level in (0.95, 0.5)]
    return [int(curve.argmax()) + 1, *intervals[0], *intervals[1]]


@dataclass(frozen=True)
class Scenario:
    """One match curve. `theta` is None outside the Atlantic."""

    region: str
    theta: float | None
    fecundity: float
    points: pd.DataFrame  # females, probability and se, as simulated
    curves: Array  # the smoothed curve from 1 female up, then the refits that carry its error
    problem: str  # why there is no curve, if there is none

    @cached_property
    def readings(self) -> Array:
        """`read_curve` of each of `curves`."""
        return np.array([read_curve(curve) for curve in self.curves])


def thetas(inputs: Parameters) -> list[float]:
    """θ - 2s to θ + 2s, leaving out any that is not positive."""
    values = [inputs.theta + steps * inputs.theta_sd for steps in range(-2, 3)]
    return [theta for theta in values if theta > 0]


def females_tried(inputs: Parameters, points: int = POINTS) -> list[int]:
    """Numbers of females in even ratios. Fewer females than haplotypes cannot match."""
    fewest = min((haplotype_counts(inputs)[list(SOURCES)] > 0).sum().min(), inputs.most_females)
    return np.unique(np.geomspace(fewest, inputs.most_females, points).round().astype(int)).tolist()


def _smoothed(
    region: str, theta: float | None, inputs: Parameters, table: pd.DataFrame
) -> Scenario:
    points = table[["females", "probability", "se"]].sort_values("females", ignore_index=True)
    found = Scenario(region, theta, inputs.fecundity, points, np.empty(0), "")
    relative = (points["se"] / points["probability"]).clip(lower=1e-6)
    if relative[points["probability"].argmax()] > TOO_ROUGH:
        return replace(found, problem="Too few genealogies matched to draw a curve. Trace more.")
    # Each standard error rests on about a dozen runs, so steady it with those of its neighbours.
    steadied = np.exp(np.log(relative).rolling(3, center=True).mean()).fillna(relative).fillna(0)
    try:
        weighed = points.assign(se=steadied * points["probability"])
        curves = genetics.smooth_curve(**weighed, replicates=REFITS, seed=inputs.seed)
    except UndefinedError as error:
        return replace(found, problem=str(error))
    return replace(found, curves=curves)


def _gaps(points: pd.DataFrame) -> set[int]:
    """More numbers of females to try, if a peak is so narrow that few of the points lie on it."""
    females, chance = points["females"].to_numpy(), points["probability"].to_numpy()
    high = np.flatnonzero(chance > chance.max() / 20)
    if not 0 < high.size < 5 or high[-1] == females.size - 1:
        return set()
    start, end = females[np.clip([high[0] - 1, high[-1] + 1], 0, females.size - 1)]
    return set(np.linspace(start, end, 12).round().astype(int).tolist()) - set(females.tolist())


def simulate(inputs: Parameters, fecundity: float) -> list[Scenario]:
    """Every region and θ at one fecundity, from one set of genealogies.

    One θ more than the paper's, θ + 3s, shows whether its trends go on.
    """
    return list(_simulate(inputs.replace(fecundity=fecundity), haplotype_counts(inputs).to_csv()))


@lru_cache(maxsize=12)
def _simulate(inputs: Parameters, counts: str) -> tuple[Scenario, ...]:
    # `counts` is in the key so that an edited counts file is simulated afresh.
    r, values = inputs.fecundity, [*thetas(inputs), inputs.theta + 3 * inputs.theta_sd]
    cases = [(name, x) for name, source in SOURCES.items() for x in ([None] if source else values)]

    def at(females: list[int]) -> list[pd.DataFrame]:
        """The points of each case."""
        label = f"Genealogies at r = {r:g}"
        with tqdm(total=len(females), desc=label, disable=None, leave=False) as bar:
            atlantic, *later = genetics.match_probabilities(
                [region_of(inputs, name, values) for name in SOURCES],
                demography(inputs),
                females=females,
                # Where many founders leave descendants, genealogies cost more and differ less.
                genealogies=[inputs.genealogies * (6 if r * n < 250 else 3) for n in females],
                seed=inputs.seed,
                progress=bar,
            )
        return [atlantic.iloc[i :: len(values)] for i in range(len(values))] + later

    try:
        own = at(females_tried(inputs))
    except UndefinedError as error:
        return tuple(Scenario(*case, r, pd.DataFrame(), np.empty(0), str(error)) for case in cases)
    if more := sorted(set().union(*map(_gaps, own))):
        with suppress(UndefinedError):  # so few females may always die out
            own = [pd.concat(pair) for pair in zip(own, at(more), strict=True)]
    return tuple(_smoothed(*case, inputs, table) for case, table in zip(cases, own, strict=True))


def study(inputs: Parameters) -> list[Scenario]:
    """Every scenario: 5 θ × 4 fecundities for the Atlantic, and 4 for each other region.

    A `fecundity` outside the paper's four is added to them. On a terminal it shows its progress.
    """
    found = [s for r in sorted({*FECUNDITIES, inputs.fecundity}) for s in simulate(inputs, r)]
    wanted = [None, *thetas(inputs)]
    return [s for name in SOURCES for s in found if s.region == name and s.theta in wanted]


def headline(inputs: Parameters) -> dict[str, Scenario]:
    """Each region's scenario at the inputs' own θ and fecundity."""
    found = simulate(inputs, inputs.fecundity)
    return {s.region: s for s in found if s.theta in (None, inputs.theta)}


def scenario(inputs: Parameters, region: str) -> Scenario:
    """One region's curve at the inputs' own θ and fecundity."""
    if region not in SOURCES:
        raise unknown_name("region", region, SOURCES)
    return headline(inputs)[region]


def estimate(found: Scenario) -> pd.Series:
    """The mode and the 95% and 50% HPD intervals, each with its Monte Carlo standard error."""
    names = [*ESTIMATES, *(f"{name}_se" for name in ESTIMATES)]
    if found.problem:
        return pd.Series(dict.fromkeys(names, np.nan) | {"note": found.problem})
    curve, last, read = found.curves[0], found.curves.shape[1], found.readings
    values = dict(zip(names, [*read[0], *read[1:].std(axis=0, ddof=1)], strict=True))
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
    absent = dict.fromkeys([*missing, *(f"{name}_se" for name in missing)], np.nan)
    return pd.Series(values | absent | {"note": note})


def summary(scenarios: list[Scenario]) -> pd.DataFrame:
    """One row of estimates for each scenario."""
    rows = [
        {"region": s.region, "theta": s.theta, "fecundity": s.fecundity, **estimate(s)}
        for s in scenarios
    ]
    return pd.DataFrame(rows).astype({"theta": float})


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
    """What the paper's method could have reported for this curve: `ESTIMATES`, many times over.

    Each row draws 10,000 matches or misses at every number of females, and reads the raw curve.
    The smooth curve stands for the truth, so none of our own error is in the scatter. `shifts`
    are added to it first, a row for each replicate.
    """
    own = zlib.crc32(f"{found.region} {found.theta} {found.fecundity}".encode())
    truth = np.clip(found.curves[0] + shifts, 0, 1)
    noisy = np.random.default_rng([seed, own]).binomial(
        PAPER_REPLICATES, truth, (replicates, found.curves.shape[1])
    )
    return pd.DataFrame([read_curve(curve) for curve in noisy], columns=ESTIMATES)


def manova(scenarios: list[Scenario], readings: list[list[int]] | None = None) -> pd.DataFrame:
    """The paper's test of θ and fecundity on the Atlantic mode and 95% limits (Pillai's trace).

    As in the paper, a curve that runs past the last number of females enters with its cut-off
    values. The design is balanced, so centring the predictors gives sequential sums of squares.
    `readings` replaces the Atlantic scenarios' own `ESTIMATES`.
    """
    from scipy.special import fdtrc

    atlantic = [s for s in scenarios if s.region == "atlantic"]
    if any(s.problem for s in atlantic):
        raise UndefinedError("The MANOVA needs a curve for every Atlantic scenario.")
    answers = np.array(readings or [s.readings[0] for s in atlantic], dtype=float)[:, :3]
    design = np.array([[s.theta, s.fecundity] for s in atlantic], dtype=float)
    theta, fecundity = (design - design.mean(axis=0)).T
    terms = np.column_stack([np.ones_like(theta), theta, fecundity, theta * fecundity])
    if np.linalg.matrix_rank(np.column_stack([terms, answers])) < 7:
        raise UndefinedError("The MANOVA needs the mode and both limits to vary between scenarios.")
    # A term with one degree of freedom has one root, from which the trace and an exact F follow.
    basis = np.linalg.qr(terms).Q
    effects = basis.T @ answers
    residuals = answers - basis @ effects
    root = (effects[1:] * np.linalg.solve(residuals.T @ residuals, effects[1:].T).T).sum(axis=1)
    df = answers.shape[1]
    df_error = len(answers) - terms.shape[1] - df + 1
    f = root * df_error / df
    columns = {"pillai": root / (1 + root), "df": df, "df_error": df_error, "f": f}
    index = pd.Index(["theta", "fecundity", "interaction"], name="term")
    return pd.DataFrame(columns | {"p": fdtrc(df, df_error, f)}, index=index)
