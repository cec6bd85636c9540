"""Find an F for a whole batch of stocks at once: bracket it on a ladder, then solve for the root.

The ladder's rungs are multiples of a unit taken from the stock itself, and it has no top. So an
answer depends neither on how selectivity is scaled nor on a search range.
"""

from collections.abc import Callable
from math import prod
from operator import attrgetter
from typing import Any

import numpy as np

from analysis.fishery.arrays import Array, batch_shape
from analysis.fishery.mixed_fishery import AnyStock, checked_any_stock
from analysis.fishery.solution import Solution, solved

#: The ratio of one rung to the next. Two peaks are told apart if a rung falls between them.
RUNG = 2**0.5
#: This many ladder units stands for an infinite F.
ENDLESS = 1e100
#: Draws × ages solved together. It bounds memory, and keeps the arrays in the processor's cache.
BLOCK = 60_000

Function = Callable[[Array], Array]
_SURVEY = attrgetter("height", "slope", "ceiling")


def in_blocks(solve: Callable[..., Solution], stock: AnyStock, *others: Any) -> Solution:
    """Call `solve(unit, stock, *others)` on the draws, laid in a row and a block at a time.

    `others` are arrays, recruitment curves or None. `unit` is each draw's `ladder_unit`.
    """
    stock = checked_any_stock(stock)
    shape = batch_shape(stock.shape, *(other.shape for other in others if other is not None))
    grid, size = shape or (1,), prod(shape)
    answer = solved(np.empty(size))
    length = max(BLOCK // stock.ages.size, 1)
    for start in range(0, size, length):
        rows = np.arange(start, min(start + length, size))
        part, *rest = (_draws(x, grid, np.unravel_index(rows, grid)) for x in (stock, *others))
        with np.errstate():  # which also restores the buffer's size
            np.setbufsize(256)  # numpy would copy a row of draws that fits in its buffer
            block = solve(np.broadcast_to(part.ladder_unit, rows.shape), part, *rest)
        for name, column in vars(answer).items():
            column[start : start + length] = getattr(block, name)
    return Solution(*(column.reshape(shape) for column in vars(answer).values()))


def _draws(value: Any, shape: tuple[int, ...], index: tuple[Array, ...]) -> Any:
    if value is None:
        return None
    if hasattr(value, "draws"):
        return value.draws(shape, index)
    return np.broadcast_to(value, shape)[index]


def root(function: Function, inner: Array, outer: Array, at_inner: Array, at_outer: Array) -> Array:
    """The F between `inner` (function positive) and `outer` (not) at which the sign changes.

    Where the function jumps, this is the last F on the positive side. Draws whose two ends are
    equal are left there.

    The method is Chandrupatla's: interpolate through three points where that is safe, and halve
    the bracket where it is not. scipy's `find_root` does the same, but its bookkeeping and its
    extra steps to close the bracket took a third of the engine's time.
    """
    answer, searching = inner.copy(), inner != outer
    new, far, at_new, at_far = inner, outer, at_inner, at_outer
    with np.errstate(divide="ignore", invalid="ignore"):
        step = np.where(searching, at_new / (at_new - at_far), 0).clip(0.02, 0.98)
    while searching.any():
        f = np.where(searching, new + step * (far - new), answer)
        value = function(f)
        same_side = (value > 0) == (at_new > 0)
        old, at_old = np.where(same_side, new, far), np.where(same_side, at_new, at_far)
        far, at_far = np.where(same_side, far, new), np.where(same_side, at_far, at_new)
        new, at_new, width = f, value, far - f
        with np.errstate(all="ignore"):
            x, y = width / (far - old), (at_new - at_far) / (at_old - at_far)
            smooth = (y**2 < x) & ((1 - y) ** 2 < 1 - x)
            toward_far = at_old / (at_far - at_new) / (at_far - at_old)
            toward_old = at_far / (at_old - at_new) / (at_old - at_far) * (old - new) / width
            step = at_new * (toward_far + toward_old)
        smooth &= np.isfinite(step)  # values near the smallest float overflow these ratios
        step = np.where(smooth, step, 0.5)
        settled = smooth & (abs(step * width) <= 1e-9 * f)  # the step after would be far smaller
        best = np.where(settled, f + step * width, np.where(value > 0, f, far))
        answer = np.where(searching, best, answer)
        searching &= ~settled & (abs(width) > 1e-13 * f)
    return answer


def first_crossing(
    function: Function, wanted: Array, start: Array, rung: Array, ratio: float = RUNG
) -> Array:
    """The first F at which `function` falls to zero, going from `start` by way of `rung`.

    The caller makes sure that the draws marked `wanted` have one. The others stay at `start`.
    """
    inner = start.copy()
    at_inner = function(inner)
    outer, at_outer = inner.copy(), at_inner.copy()
    climbing = wanted & (at_inner > 0)
    while climbing.any():
        value = function(rung)
        outer, at_outer = np.where(climbing, rung, outer), np.where(climbing, value, at_outer)
        climbing = climbing & (value > 0)
        inner, at_inner = np.where(climbing, rung, inner), np.where(climbing, value, at_inner)
        rung = np.where(climbing, rung * ratio, rung)
    return root(function, inner, outer, at_inner, at_outer)


def highest_peak(look: Callable[[Array], Any], unit: Array) -> tuple[Array, Array]:
    """The F of each draw's highest peak (NaN if none), and whether an endless F does better.

    `look(f)` has a `height`, a `slope` (only its sign and its zeros matter) and a `ceiling` that
    the height cannot exceed at any higher F. The climb ends when the ceiling is down to the best
    height in hand, so no higher peak can lie beyond it. If that height is the endless F's, the
    climb still goes on to the first peak, so that it can be named.
    """
    far = look(unit * ENDLESS).height
    below, slope_below = np.zeros_like(unit), None
    in_hand = np.maximum(far, 0)
    brackets: list[Array] = []  # the first peak of every draw, then the second, ...
    count, rung = np.zeros(unit.shape, dtype=np.intp), unit / 2
    climbing = np.ones(unit.shape, dtype=bool)
    while climbing.any():
        height, slope, ceiling = _SURVEY(look(rung))
        if slope_below is None:  # the slope at F = 0 matters only if this rung is past a peak
            slope_below = slope if (slope > 0).all() else look(below).slope
        turned = climbing & (slope_below > 0) & (slope <= 0)
        for nth in range(count[turned].max(initial=-1) + 1):
            if nth == len(brackets):
                brackets.append(np.zeros((4, unit.size)))
            ends = (below, rung, slope_below, slope)
            np.copyto(brackets[nth], ends, where=turned & (count == nth))
        count += turned
        in_hand = np.maximum(in_hand, height)
        may_turn = (count == 0) & (slope > 0) & (height < far * (1 - 1e-9))
        climbing &= ((ceiling > in_hand * (1 + 1e-12)) | may_turn) & (rung < unit * ENDLESS)
        below, slope_below, rung = rung, slope, rung * RUNG

    best_f, best = np.full(unit.shape, np.nan), np.full(unit.shape, -np.inf)
    for nth, bracket in enumerate(brackets):
        f = root(lambda x: look(x).slope, *bracket)
        height = np.where(count > nth, look(f).height, -np.inf)
        best_f, best = np.where(height > best, f, best_f), np.maximum(height, best)
    return best_f, (far > 0) & (far >= best)
