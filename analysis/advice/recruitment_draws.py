"""Many plausible recruitment curves for one stock, each with its own scatter.

Each curve's shape is chosen from a grid whose steps are under 0.5%, or coarser for Shepherd's and
Cushing's. A parameter that is held does not count in the AIC.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import TINY, Array, checked
from analysis.fishery.fitting import fit_recruitment, free_parameters
from analysis.fishery.recruitment import Recruitment, curve_named
from analysis.fishery.reference import paired_series
from analysis.fishery.year import OfSsb

MAX_DRAWS = 20_000
#: The most pairs of spawners and recruits in a bootstrap, and the most pairs × draws.
MAX_PAIRS, MAX_RESAMPLED = 2_000, 4_000_000
USUAL_CURVES = ("ricker", "segmented", "beverton-holt")
#: Shapes tried for each curve. Neighbours differ by under 0.5% in `b`.
SHAPES = 4000
#: Resamples compared with every shape at once. It bounds memory.
RESAMPLES_AT_ONCE = 250
#: A curve has no ceiling in sight if twice the SSB gives more than this many times the recruits.
NEARLY_DOUBLE = 1.9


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
    cautions: tuple[str, ...] = ()  # those of the notes that cast doubt on the curves
    observed_ssb: Array | None = None  # if the curves were fitted, the SSBs of the series

    @classmethod
    def of(
        cls, curve: Recruitment, *, sd: float = 0.0, autocorrelation: float = 0.0, draws: int = 1
    ) -> Self:
        """Draws that all take `curve` as known."""
        check_draws(draws)
        if curve.shape not in ((), (draws,)):
            raise InputError(f"The curve holds {curve.shape} draws, but draws is {draws}.")
        checked_sd = checked("sd", sd, at_least=0)
        values = {**curve.parameters, "sd": checked_sd, "autocorrelation": autocorrelation}
        columns = {name: np.full(draws, value) for name, value in values.items()}
        return cls(pd.DataFrame({"curve": curve.name} | columns))

    def curves(self, rows: slice = slice(None)) -> list[tuple[Array, Recruitment]]:
        """For each kind of curve among these draws: their positions, and their curves."""
        table = self.table.iloc[rows]
        found = []
        for name, positions in table.groupby("curve").indices.items():
            kind = curve_named(str(name))
            parameters = {key: table[key].to_numpy()[positions, None] for key in kind.limits}
            found.append((positions, kind(**parameters)))
        return found

    def median_recruits(self, rows: slice = slice(None)) -> OfSsb:
        """A function from SSB, shaped (draws, any), to each draw's median recruits."""
        curves = self.curves(rows)
        if len(curves) == 1:
            _, only_curve = curves[0]
            return only_curve

        def recruits(ssb: Array) -> Array:
            young = np.empty_like(ssb)
            for positions, curve in curves:
                young[positions] = curve(ssb[positions])
            return young

        return recruits


def _grid_of_shapes(name: str, ssb: Array) -> dict[str, Array]:
    """Values of every parameter but `a`, which cover all that these SSBs could tell apart."""
    low, high = ssb.min(), ssb.max()
    if name == "ricker":
        return {"b": np.geomspace(1e-3, 1e2, SHAPES) / high}
    if name == "segmented":  # a kink at each SSB, and at many between
        between = np.geomspace(low, high, SHAPES // 4)[1:-1]
        return {"b": np.union1d(ssb, between)}
    if name == "cushing":
        return {"b": np.linspace(0, 0.99, SHAPES // 4)}
    if name == "shepherd":
        b, c = np.meshgrid(np.geomspace(low / 30, high * 30, 200), np.geomspace(0.25, 8, 40))
        return {"b": b.ravel(), "c": c.ravel()}
    # Beverton and Holt's b is the SSB that gives half the most recruits.
    return {"b": np.geomspace(low / 1e3, high * 1e3, SHAPES)}


def _shapes(name: str, ssb: Array, recruits: Array, held: Mapping[str, float]) -> dict[str, Array]:
    """The shapes to try: a fine grid, and the best fit to the series itself."""
    grid = _grid_of_shapes(name, ssb)
    for key, value in held.items():
        grid[key] = np.full(grid[key].size, value, dtype=float)
    try:
        best = fit_recruitment(name, ssb=ssb, recruits=recruits, held=held).curve.parameters
    except UndefinedError:
        return grid
    return {key: np.append(values, best[key]) for key, values in grid.items()}


def fit_resamples(
    name: str, ssb: Array, recruits: Array, counts: Array, held: Mapping[str, float] | None = None
) -> pd.DataFrame:
    r"""The best curve called `name` for each row of `counts`: how often it drew each year.

    This gives what `fit_recruitment` would give for each resample, to within a step of the grid.
    `held` has the values of `b` or `c` that are not to be fitted.

    Notes
    -----
    `a` only scales a curve. So take a shape with a = 1, and let d be its log misfit in each
    year. If a resample of n pairs drew each year w times, its best log a is the mean of d over
    the resample, and its sum of squares is

    .. math:: \sum w d^2 - \big(\sum w d\big)^2 / n

    Both sums are matrix products, for all resamples and shapes at once.
    """
    size = ssb.size
    shapes = _shapes(name, ssb, recruits, held or {})
    as_columns = {key: values[:, None] for key, values in shapes.items()}
    unscaled = curve_named(name)(a=1, **as_columns)
    misfit = np.log(recruits) - np.log(np.maximum(unscaled(ssb), TINY))  # shapes × years
    # Taking off each shape's mean changes no sum of squares, but spares it round-off.
    centred = (misfit - misfit.mean(axis=1, keepdims=True)).T
    squared = centred**2

    best_shapes = []
    for weights in np.array_split(counts, math.ceil(len(counts) / RESAMPLES_AT_ONCE)):
        squares = weights @ squared - (weights @ centred) ** 2 / size  # resamples × shapes
        # Every kink outside a resample's SSB fits it as its end does.
        if name == "segmented" and not held:
            ssb_drawn = np.where(weights > 0, ssb, np.nan)
            lowest = np.nanmin(ssb_drawn, axis=1, keepdims=True)
            highest = np.nanmax(ssb_drawn, axis=1, keepdims=True)
            squares[(shapes["b"] < lowest) | (shapes["b"] > highest)] = np.inf
        best_shapes.append(squares.argmin(axis=1))
    chosen = np.concatenate(best_shapes)

    log_a = (counts * misfit[chosen]).sum(axis=1) / size
    residuals = misfit[chosen] - log_a[:, None]
    variance = (counts * residuals**2).sum(axis=1) / size
    return pd.DataFrame(
        {"curve": name, "a": np.exp(log_a)}
        | {key: values[chosen] for key, values in shapes.items()}
        | {"sd": np.sqrt(variance)}
    )


def lag_one_correlation(residuals: Array, years: Array) -> Array:
    """The correlation of each row's values with those of the next year; 0 if there is none."""
    has_next = np.flatnonzero(np.diff(years) == 1)
    if has_next.size < 3:
        return np.zeros(len(residuals))
    now = residuals[:, has_next]
    later = residuals[:, has_next + 1]
    now = now - now.mean(axis=1, keepdims=True)
    later = later - later.mean(axis=1, keepdims=True)
    scale = np.sqrt((now**2).sum(axis=1) * (later**2).sum(axis=1))
    correlation = (now * later).sum(axis=1) / np.maximum(scale, 1e-18)
    return correlation.clip(-1, 1)


def bootstrap_recruitment(
    *,
    ssb: ArrayLike,
    recruits: ArrayLike,
    years: ArrayLike | None = None,
    curves: Sequence[str] | str = USUAL_CURVES,
    held: Mapping[str, float] | None = None,
    draws: int = 500,
    seed: int = 1,
) -> RecruitmentDraws:
    r"""Resample the pairs, fit each of `curves` to each resample, and keep the one of lowest AIC.

    Parameters
    ----------
    ssb, recruits
        Pairs of spawning biomass and the recruits that it gave, in the stock's own units.
    years
        The year of each pair. Without it, the pairs are taken to be in order with none missing.
    curves
        The names of the curves to choose among.
    held
        A curve's `b` or `c`, if it is to stay as given. Among several curves, `b` is the
        segmented curve's break, which ICES often holds at Blim.
    draws, seed
        The number of resamples, and the seed of their random numbers.

    Returns
    -------
    RecruitmentDraws
        A curve for each resample. Its autocorrelation is that of the whole series about it.

    Notes
    -----
    For n pairs, a curve with k fitted parameters whose log residuals have the standard deviation σ
    has, but for a constant,

    .. math:: \text{AIC} = 2 n \log \sigma + 2 k

    Examples
    --------
    >>> drawn = bootstrap_recruitment(ssb=[50, 100, 150, 200, 450], curves="beverton-holt",
    ...                               recruits=[500, 700, 720, 810, 900], draws=200)
    >>> float(drawn.table["a"].median().round(-2))
    1000.0
    """
    check_draws(draws, seed)
    ssb, recruits = paired_series(ssb, recruits)
    size = ssb.size
    _check_size(size, draws)
    names = [curves] if isinstance(curves, str) else list(dict.fromkeys(curves))  # no repeats
    order = np.arange(size) if years is None else checked("years", years)
    if not names or order.shape != ssb.shape:
        raise InputError("The bootstrap needs at least one curve, and one year for each pair.")
    held_in = _held_in_each(names, held or {})
    counts = _resample_counts(size, draws, seed)
    fits = [fit_resamples(name, ssb, recruits, counts, held_in[name]) for name in names]
    parameters = [len(free_parameters(name, held_in[name])) for name in names]
    aic = [_aic(fit["sd"], size, count) for fit, count in zip(fits, parameters, strict=True)]
    winner = np.argmin(aic, axis=0)
    table = pd.concat([fit[winner == i] for i, fit in enumerate(fits)]).sort_index()

    median = RecruitmentDraws(table).median_recruits()
    fitted = np.maximum(median(np.tile(ssb, (draws, 1))), TINY)
    table["autocorrelation"] = lag_one_correlation(np.log(recruits) - np.log(fitted), order)
    shares = ", ".join(f"{name} {np.mean(winner == i):.0%}" for i, name in enumerate(names))
    notes = [
        f"The {name} curve's {key} is held at {value:,.7g}."
        for name in names
        for key, value in held_in[name].items()
    ]
    notes.append(
        f"Fitted {draws:,} resamples of {size} pairs: {shares}. The median SD of log recruits is "
        f"{table['sd'].median():.2f}, and its autocorrelation is "
        f"{table['autocorrelation'].median():z.2f}."
    )
    cautions = _no_ceiling(median, ssb, draws)
    return RecruitmentDraws(table, float(recruits.mean()), notes + cautions, tuple(cautions), ssb)


def _held_in_each(names: list[str], held: Mapping[str, float]) -> dict[str, Mapping[str, float]]:
    """For each curve, the values that it is to keep."""
    for key in held:
        if key not in ("b", "c"):
            raise InputError(
                f"{key} cannot be held in a simulation, which fits the height of its curve to each "
                "resample. Only b and c can.",
                field=key,
            )
    if len(names) == 1:
        free_parameters(names[0], held)  # it refuses a value that the curve does not have
        return {names[0]: held}
    is_a_break = list(held) == ["b"] and "segmented" in names
    if held and not is_a_break:
        raise InputError(
            f"Name one curve for {' and '.join(held)} to belong to. Among several, only the "
            "segmented curve's break, b, can be held.",
            field=next(iter(held)),
        )
    return {name: held if name == "segmented" else {} for name in names}


def _no_ceiling(median: OfSsb, ssb: Array, draws: int) -> list[str]:
    """A caution if many of the curves are still rising straight at the largest SSB."""
    half_and_highest_ssb = ssb.max() * np.array([0.5, 1])
    at_half, at_highest = median(np.tile(half_and_highest_ssb, (draws, 1))).T
    rising = np.mean(at_highest > NEARLY_DOUBLE * at_half)
    if rising <= 0.1:
        return []
    return [
        f"In {rising:.0%} of draws, recruits rise in step with SSB over the whole series. "
        "The data put no ceiling on those stocks, so do not trust the size of yield or SSB."
    ]


def _check_size(pairs: int, draws: int) -> None:
    if pairs > MAX_PAIRS:
        raise InputError(f"There are {pairs:,} pairs to resample, and the limit is {MAX_PAIRS:,}.")
    if pairs * draws > MAX_RESAMPLED:
        raise InputError(
            f"{pairs:,} pairs may have at most {MAX_RESAMPLED // pairs:,} draws, since pairs × "
            f"draws is limited to {MAX_RESAMPLED:,}."
        )


def _resample_counts(size: int, draws: int, seed: int) -> Array:
    """How often each resample (rows) draws each of `size` pairs (columns), with replacement."""
    picks = np.random.default_rng([seed, 0]).integers(size, size=(draws, size), dtype=np.int32)
    return np.array([np.bincount(row, minlength=size) for row in picks], dtype=float)


def _aic(sd: pd.Series, size: int, parameters: int) -> Array:
    """The AIC of a curve in each resample.

    The floor and the rounding make exact fits tie, so that the order of the curves decides
    between them, and not round-off.
    """
    aic = 2 * size * np.log(np.maximum(sd.to_numpy(), 1e-7)) + 2 * parameters
    return np.round(aic, 8)
