"""Find an F: a root or a peak, for a whole batch of stocks at once.

Read `peak_on_a_grid` first. It finds a peak for one stock in the obvious way, and the tests hold
`highest_peak` to it.

The other searches take two steps. They climb a ladder of ever higher F until two rungs have the
answer between them, and then `root` narrows that bracket. Every array has one element a draw, so
`np.where` takes the place of `if`, and a loop runs until its slowest draw has finished.

The ladder's rungs are multiples of a unit taken from the stock itself, and it has no top. So an
answer depends neither on how selectivity is scaled nor on a search range.
"""

from collections.abc import Callable
from math import prod
from typing import Any, NamedTuple

import numpy as np

from analysis.fishery.arrays import TINY, Array, batch_shape
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock
from analysis.fishery.solution import Solution, solved

#: The ratio of one rung to the next. Two peaks are told apart if a rung falls between them.
RUNG = 2**0.5
#: This many ladder units stands for an infinite F.
ENDLESS = 1e100
#: Draws × ages solved together. It bounds memory, and keeps the arrays in the processor's cache.
BLOCK = 60_000
#: Two heights that differ by less than this share are equal but for rounding error.
ROUNDING = 1e-12

#: Each cut leaves two thirds of a bracket, so this many leave nothing that a float can show.
_TERNARY_CUTS = 100
#: numpy would copy a row of draws that fits in its buffer, so the buffer is kept this small.
_BUFFER_SIZE = 256
#: A root is found once interpolation would move F by less than this share of it,
_SMALLEST_STEP = 1e-9
#: or once its bracket is narrower than this share of F.
_NARROWEST_BRACKET = 1e-13
#: A height within this share of the endless F's has levelled off.
_LEVELLED_OFF = 1e-9

Function = Callable[[Array], Array]


def peak_on_a_grid(height: Callable[[float], float], grid: Array) -> float:
    """The F of greatest `height` for one stock: the best of a grid, refined by ternary search.

    Parameters
    ----------
    height
        What to maximise, such as yield, as a function of one F.
    grid
        Rising values of F to try.

    Returns
    -------
    float
        The F at the peak. It is NaN if an end of the grid is best, since that shows no peak.

    Examples
    --------
    >>> from analysis.fishery.cohort import yield_per_recruit
    >>> from analysis.fishery.example import example_stock
    >>> stock = example_stock()
    >>> f_max = peak_on_a_grid(lambda f: yield_per_recruit(stock, f), np.linspace(0, 2, 21))
    >>> round(f_max, 5)
    0.30779
    """
    heights = [height(f) for f in grid]
    best = int(np.argmax(heights))
    if best in (0, len(grid) - 1):
        return np.nan

    # The peak is between the best F's two neighbours. Compare the heights a third of the way in
    # from each end, and cut off the third on the worse side, again and again.
    low, high = grid[best - 1], grid[best + 1]
    for _ in range(_TERNARY_CUTS):
        third = (high - low) / 3
        if height(low + third) < height(high - third):
            low += third
        else:
            high -= third
    return float(low)


def in_blocks(solve: Callable[..., Solution], stock: AnyStock, *others: Any) -> Solution:
    """Call `solve(unit, stock, *others)` on the draws, laid in a row and a block at a time.

    `others` are arrays, recruitment curves or None. `unit` is each draw's `ladder_unit`.
    """
    stock = checked_any_stock(stock)
    other_shapes = [other.shape for other in others if other is not None]
    shape = batch_shape(stock.shape, *other_shapes)
    grid = shape if shape else (1,)  # a single stock is a batch of one
    draws = prod(shape)
    draws_per_block = max(BLOCK // stock.ages.size, 1)

    answer = solved(np.empty(draws))
    for start in range(0, draws, draws_per_block):
        stop = min(start + draws_per_block, draws)
        index = np.unravel_index(np.arange(start, stop), grid)
        block_stock = stock.draws(grid, index)
        block_others = [_draws(other, grid, index) for other in others]
        with np.errstate():  # leaving this block restores the buffer's size
            np.setbufsize(_BUFFER_SIZE)
            unit = np.broadcast_to(block_stock.ladder_unit, stop - start)
            block = solve(unit, block_stock, *block_others)
        answer.f[start:stop] = block.f
        answer.note[start:stop] = block.note
        answer.reason[start:stop] = block.reason
    return Solution(
        answer.f.reshape(shape), answer.note.reshape(shape), answer.reason.reshape(shape)
    )


def _draws(value: Any, shape: tuple[int, ...], index: tuple[Array, ...]) -> Any:
    """The draws at `index` of an array or a recruitment curve."""
    if value is None:
        return None
    if hasattr(value, "draws"):
        return value.draws(shape, index)
    return np.broadcast_to(value, shape)[index]


class _Point(NamedTuple):
    """An F for each draw, and a function's value there."""

    f: Array
    value: Array


def _choose(condition: Array, if_true: _Point, if_false: _Point) -> _Point:
    """`np.where` for points."""
    f = np.where(condition, if_true.f, if_false.f)
    value = np.where(condition, if_true.value, if_false.value)
    return _Point(f, value)


def root(function: Function, inner: Array, outer: Array, at_inner: Array, at_outer: Array) -> Array:
    """The F between `inner` (function positive) and `outer` (not) at which the sign changes.

    Where the function jumps, this is the last F on the positive side. Draws whose two ends are
    equal are left there.

    The method is Chandrupatla's: interpolate through three points where that is safe, and halve
    the bracket where it is not. scipy's `find_root` does the same, but its bookkeeping and its
    extra steps to close the bracket took a third of the engine's time.
    """
    answer = inner.copy()
    searching = inner != outer
    # The root is always between the `new` point and the `far` one. The next trial is a share
    # `step` of the way from one to the other.
    new = _Point(inner, at_inner)
    far = _Point(outer, at_outer)
    with np.errstate(divide="ignore", invalid="ignore"):
        straight_line_step = at_inner / (at_inner - at_outer)
    step = np.where(searching, straight_line_step, 0).clip(0.02, 0.98)  # stay clear of the ends

    while searching.any():
        f = np.where(searching, new.f + step * (far.f - new.f), answer)
        trial = _Point(f, function(f))

        # The trial replaces the end of the bracket that has the same sign.
        same_side = (trial.value > 0) == (new.value > 0)
        dropped = _choose(same_side, new, far)
        far = _choose(same_side, far, new)
        new = trial
        width = far.f - f

        interpolated_step, safe = _inverse_quadratic_step(new, far, dropped)
        step = np.where(safe, interpolated_step, 0.5)  # a half is bisection
        move = step * width
        settled = safe & (abs(move) <= _SMALLEST_STEP * f)  # the move after would be far smaller
        positive_end = np.where(new.value > 0, f, far.f)
        estimate = np.where(settled, f + move, positive_end)
        answer = np.where(searching, estimate, answer)
        # `TINY` ends a search among the smallest floats, where a share of F rounds to zero.
        still_wide = abs(width) > _NARROWEST_BRACKET * f + TINY
        searching &= ~settled & still_wide
    return answer


def _inverse_quadratic_step(new: _Point, far: _Point, dropped: _Point) -> tuple[Array, Array]:
    """The share of the way from `new` to `far` at which the root seems to be, and if that is safe.

    F is taken to be a parabola in the function's value, through the three points, and is read
    off at a value of zero. That is safe if the parabola does not turn back between the points.
    """
    width = far.f - new.f
    with np.errstate(all="ignore"):
        # Where `new` lies on the way from `far` (0) to `dropped` (1), in F and in value.
        f_share = width / (far.f - dropped.f)
        value_share = (new.value - far.value) / (dropped.value - far.value)
        one_way = (value_share**2 < f_share) & ((1 - value_share) ** 2 < 1 - f_share)

        # Lagrange's formula for the parabola has a term for each of the other two points.
        far_term = dropped.value / (far.value - new.value) / (far.value - dropped.value)
        dropped_term = far.value / (dropped.value - new.value) / (dropped.value - far.value)
        step = new.value * (far_term + dropped_term * (dropped.f - new.f) / width)
    return step, one_way & np.isfinite(step)  # values near the smallest float overflow the ratios


def first_crossing(
    function: Function, wanted: Array, start: Array, rung: Array, ratio: float = RUNG
) -> Array:
    """The first F at which `function` falls to zero, going from `start` by way of `rung`.

    Each rung is `ratio` times the one before, so a ratio below 1 climbs down.
    The caller makes sure that the draws marked `wanted` have one. The others stay at `start`.
    """
    inner = _Point(start, function(start))  # the last rung at which the function is positive
    outer = inner  # the rung after that
    climbing = wanted & (inner.value > 0)
    while climbing.any():
        here = _Point(rung, function(rung))
        outer = _choose(climbing, here, outer)
        climbing = climbing & (here.value > 0)
        inner = _choose(climbing, here, inner)
        rung = np.where(climbing, rung * ratio, rung)
    return root(function, inner.f, outer.f, inner.value, outer.value)


def highest_peak(look: Callable[[Array], Any], unit: Array) -> tuple[Array, Array]:
    """The F of each draw's highest peak: `peak_on_a_grid` for a batch, with no grid to choose.

    It brackets every peak that could be the highest, finds the F in each bracket at which the
    slope is zero, and keeps the best.

    Parameters
    ----------
    look
        `look(f)` has a `height`, a `slope` (only its sign and its zeros matter) and a `ceiling`
        that the height cannot exceed at any higher F. `targets.Return` is such a thing.
    unit
        Each draw's `ladder_unit`.

    Returns
    -------
    f
        The F at the highest peak, or NaN where there is no peak.
    endless_is_better
        Whether an endless F gives something, and at least as much as any peak.
    """

    def slope(f: Array) -> Array:
        return look(f).slope

    endless_height = look(unit * ENDLESS).height
    best_f = np.full(unit.shape, np.nan)
    best_height = np.full(unit.shape, -np.inf)
    for peak in _bracket_peaks(look, unit, endless_height):
        f = root(slope, peak.f_below, peak.f_above, peak.slope_below, peak.slope_above)
        height = np.where(peak.found, look(f).height, -np.inf)
        best_f = np.where(height > best_height, f, best_f)
        best_height = np.maximum(height, best_height)
    endless_is_better = (endless_height > 0) & (endless_height >= best_height)
    return best_f, endless_is_better


class _Bracket:
    """The rungs on either side of one peak of each draw. They are zero until it is `found`."""

    def __init__(self, draws: int) -> None:
        self.found = np.zeros(draws, dtype=bool)
        self.f_below = np.zeros(draws)
        self.f_above = np.zeros(draws)
        self.slope_below = np.zeros(draws)
        self.slope_above = np.zeros(draws)

    def record(self, where: Array, below: _Point, above: _Point) -> None:
        """Keep these two rungs, and the slopes at them, for the draws marked in `where`."""
        self.found |= where
        np.copyto(self.f_below, below.f, where=where)
        np.copyto(self.f_above, above.f, where=where)
        np.copyto(self.slope_below, below.value, where=where)
        np.copyto(self.slope_above, above.value, where=where)


def _bracket_peaks(
    look: Callable[[Array], Any], unit: Array, endless_height: Array
) -> list[_Bracket]:
    """Climb the ladder, and bracket the first peak of every draw, then the second, and so on.

    A draw stops when its ceiling is down to the best height seen, so no higher peak can lie
    beyond. If that height is the endless F's, it still goes on to its first peak, to name it.
    """
    brackets: list[_Bracket] = []
    peaks_passed = np.zeros(unit.shape, dtype=np.intp)
    best_height = np.maximum(endless_height, 0)
    climbing = np.ones(unit.shape, dtype=bool)

    rung = unit / 2
    height, slope, ceiling = _survey(look, rung)
    # The slope at F = 0 matters only if the first rung is already past a peak.
    no_fishing = np.zeros_like(unit)
    first_slope = slope if (slope > 0).all() else look(no_fishing).slope
    below = _Point(no_fishing, first_slope)

    while True:
        here = _Point(rung, slope)
        past_a_peak = climbing & (below.value > 0) & (slope <= 0)
        if past_a_peak.any():
            for nth in range(peaks_passed[past_a_peak].max() + 1):
                if nth == len(brackets):
                    brackets.append(_Bracket(unit.size))
                brackets[nth].record(past_a_peak & (peaks_passed == nth), below, here)
            peaks_passed[past_a_peak] += 1

        best_height = np.maximum(best_height, height)
        may_do_better = ceiling > best_height * (1 + ROUNDING)
        still_rising = (slope > 0) & (height < endless_height * (1 - _LEVELLED_OFF))
        awaits_first_peak = (peaks_passed == 0) & still_rising
        climbing &= (may_do_better | awaits_first_peak) & (rung < unit * ENDLESS)
        if not climbing.any():
            return brackets

        below = here
        rung = rung * RUNG
        height, slope, ceiling = _survey(look, rung)


def _survey(look: Callable[[Array], Any], f: Array) -> tuple[Array, Array, Array]:
    """The height, slope and ceiling at `f`. The large arrays behind them are freed on return."""
    view = look(f)
    return view.height, view.slope, view.ceiling
