"""Many plausible recruitment curves for one stock, each with its own scatter."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.fitting import fit_recruitment
from analysis.fishery.recruitment import Recruitment, curve_named
from analysis.fishery.reference import paired_series
from analysis.fishery.year import OfSsb

MAX_DRAWS = 20_000
USUAL_CURVES = ("ricker", "segmented", "beverton-holt")
#: Shapes tried for each curve. Neighbours differ by under 0.5% in `b`.
SHAPES = 4000


def check_draws(draws: int, seed: int = 0) -> None:
    """Refuse a count of draws or a seed that cannot be used."""
    if not isinstance(draws, int | np.integer) or not 1 <= draws <= MAX_DRAWS:
        raise InputError(f"draws must be a whole number from 1 to {MAX_DRAWS:,}, but is {draws!r}.")
    if not isinstance(seed, int | np.integer) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 up, but is {seed!r}.")


@dataclass(frozen=True)
class RecruitmentDraws:
    """A `table` with a row a draw: `curve`, `a`, `b`, `c` if needed, `sd` and `autocorrelation`.

    The last two describe the log residuals. A simulation starts from `initial_recruits`.
    """

    table: pd.DataFrame
    initial_recruits: float | None = None
    notes: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, curve: Recruitment, *, sd: float = 0.0, autocorrelation: float = 0.0, draws: int = 1
    ) -> Self:
        """Draws that all take `curve` as known."""
        check_draws(draws)
        if curve.shape not in ((), (draws,)):
            raise InputError(f"The curve holds {curve.shape} draws, but draws is {draws}.")
        scatter = {"sd": checked("sd", sd, at_least=0), "autocorrelation": autocorrelation}
        columns = {k: np.full(draws, v) for k, v in {**curve.parameters, **scatter}.items()}
        return cls(pd.DataFrame({"curve": curve.name} | columns))

    def curves(self, rows: slice = slice(None)) -> list[tuple[Array, Recruitment]]:
        """For each kind of curve among these draws: their positions, and their curves."""
        part, found = self.table.iloc[rows], []
        for name, at in part.groupby("curve").indices.items():
            kind = curve_named(str(name))
            found.append((at, kind(**{p: part[p].to_numpy()[at, None] for p in kind.limits})))
        return found

    def median_recruits(self, rows: slice = slice(None)) -> OfSsb:
        """A function from SSB, shaped (draws, any), to each draw's median recruits."""
        curves = self.curves(rows)

        def recruits(ssb: Array) -> Array:
            young = np.empty_like(ssb)
            for at, curve in curves:
                young[at] = curve(ssb[at])
            return young

        return recruits if len(curves) > 1 else curves[0][1]


def _shapes(name: str, ssb: Array, recruits: Array) -> dict[str, Array]:
    """The shapes to try: a fine grid, and the best fit to the series itself."""
    low, high = ssb.min(), ssb.max()
    half_way = np.geomspace(low / 1e3, high * 1e3, SHAPES)
    grid = {"b": half_way}
    if name == "ricker":
        grid = {"b": np.geomspace(1e-3, 1e2, SHAPES) / high}
    elif name == "segmented":
        grid = {"b": np.union1d(ssb, np.geomspace(low, high, SHAPES // 4)[1:-1])}
    elif name == "cushing":
        grid = {"b": np.linspace(0, 0.99, SHAPES // 4)}
    elif name == "shepherd":
        b, c = np.meshgrid(np.geomspace(low / 30, high * 30, 200), np.geomspace(0.25, 8, 40))
        grid = {"b": b.ravel(), "c": c.ravel()}
    try:
        best = fit_recruitment(name, ssb=ssb, recruits=recruits).curve.parameters
    except UndefinedError:
        return grid
    return {key: np.append(values, best[key]) for key, values in grid.items()}


def fit_resamples(name: str, ssb: Array, recruits: Array, counts: Array) -> pd.DataFrame:
    """The best curve called `name` for each row of `counts`: how often it drew each year.

    `a` only scales a curve, so a shape's sum of squares in every resample is a matrix product.
    """
    shapes, size = _shapes(name, ssb, recruits), ssb.size
    unit = curve_named(name)(a=1, **{key: values[:, None] for key, values in shapes.items()})
    misfit = np.log(recruits) - np.log(np.maximum(unit(ssb), TINY))
    centred = (misfit - misfit.mean(axis=1, keepdims=True)).T
    squared, best = centred**2, []
    for part in np.array_split(counts, -(-len(counts) // 250)):
        squares = part @ squared - (part @ centred) ** 2 / size
        if name == "segmented":  # every kink outside a resample's SSB fits it as its end does
            drawn = np.where(part > 0, ssb, np.nan)
            ends = np.nanmin(drawn, axis=1, keepdims=True), np.nanmax(drawn, axis=1, keepdims=True)
            squares[(shapes["b"] < ends[0]) | (shapes["b"] > ends[1])] = np.inf
        best.append(squares.argmin(axis=1))
    chosen = np.concatenate(best)
    log_a = (counts * misfit[chosen]).sum(axis=1) / size
    variance = (counts * (misfit[chosen] - log_a[:, None]) ** 2).sum(axis=1) / size
    return pd.DataFrame(
        {"curve": name, "a": np.exp(log_a)}
        | {key: values[chosen] for key, values in shapes.items()}
        | {"sd": np.sqrt(variance)}
    )


def lag_one_correlation(residuals: Array, years: Array) -> Array:
    """The correlation of each row's values with those of the next year; 0 if there is none."""
    linked = np.flatnonzero(np.diff(years) == 1)
    if linked.size < 3:
        return np.zeros(len(residuals))
    now, later = (residuals[:, at] for at in (linked, linked + 1))
    now, later = (x - x.mean(axis=1, keepdims=True) for x in (now, later))
    scale = np.sqrt((now**2).sum(axis=1) * (later**2).sum(axis=1))
    return ((now * later).sum(axis=1) / np.maximum(scale, 1e-18)).clip(-1, 1)


def bootstrap_recruitment(
    *,
    ssb: ArrayLike,
    recruits: ArrayLike,
    years: ArrayLike | None = None,
    curves: Sequence[str] | str = USUAL_CURVES,
    draws: int = 500,
    seed: int = 1,
) -> RecruitmentDraws:
    """Resample the pairs, fit each of `curves` to each resample, and keep the one of lowest AIC.

    A draw's autocorrelation is that of the whole series about the draw's curve. The pairs are
    taken to be in order; give `years` if some are missing.

    >>> drawn = bootstrap_recruitment(ssb=[50, 100, 150, 200, 450], curves="beverton-holt",
    ...                               recruits=[500, 700, 720, 810, 900], draws=200)
    >>> float(drawn.table["a"].median().round(-2))
    1000.0
    """
    check_draws(draws, seed)
    ssb, recruits = paired_series(ssb, recruits)
    names, size = [curves] if isinstance(curves, str) else list(dict.fromkeys(curves)), ssb.size
    order = np.arange(size) if years is None else checked("years", years)
    if not names or order.shape != ssb.shape:
        raise InputError("The bootstrap needs at least one curve, and one year for each pair.")
    picks = np.random.default_rng([seed, 0]).integers(size, size=(draws, size), dtype=np.int32)
    counts = np.zeros((draws, size))
    np.add.at(counts, (np.arange(draws)[:, None], picks), 1)
    fits = [fit_resamples(name, ssb, recruits, counts) for name in names]
    # The floor makes exact fits tie, so that the order of `curves` decides and not round-off.
    aic = [
        2 * size * np.log(np.maximum(fit["sd"], 1e-7)) + 2 * len(curve_named(name).limits)
        for name, fit in zip(names, fits, strict=True)
    ]
    winner = np.argmin(np.round(aic, 8), axis=0)
    table = pd.concat([fit[winner == i] for i, fit in enumerate(fits)]).sort_index()

    median = RecruitmentDraws(table).median_recruits()
    fitted = np.maximum(median(np.tile(ssb, (draws, 1))), TINY)
    table["autocorrelation"] = lag_one_correlation(np.log(recruits) - np.log(fitted), order)
    shares = ", ".join(f"{name} {np.mean(winner == i):.0%}" for i, name in enumerate(names))
    notes = [
        f"Fitted {draws:,} resamples of {size} pairs: {shares}. The median SD of log recruits is "
        f"{table['sd'].median():.2f}, and its autocorrelation is "
        f"{table['autocorrelation'].median():z.2f}."
    ]
    half, whole = median(np.tile(ssb.max() * np.array([0.5, 1]), (draws, 1))).T
    if (rising := np.mean(whole > 1.9 * half)) > 0.1:
        notes.append(
            f"In {rising:.0%} of draws, recruits rise in step with SSB over the whole series. "
            "The data put no ceiling on those stocks, so do not trust the size of yield or SSB."
        )
    return RecruitmentDraws(table, float(recruits.mean()), notes)
