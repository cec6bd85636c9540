"""Step 4, check: compare what was read with what it must be, and with what is usual.

These get a warning, and are used as given: a maturity that falls to nothing, an M that grows with
age, a weight that falls with age, an F above 10 or of zero between fished ages, and two weights a
thousandfold apart.

The units of a series are checked through the median of recruits over SSB. Times the unfished SSB
per recruit, that is how many times a spawner would replace itself. The series is refused above 500,
below 0.1, or below 0.5 with no year above 1, unless its scale was given. Any other value outside 1
to 100 gets a warning.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.fishery import Stock
from analysis.fishery.arrays import Array
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.readers.notes import Kind, Note, doubt, listed_ages

#: Unfished, a spawner's recruits replace it between these numbers of times in a typical year.
#: They are a factor of 1,000 apart, so only one choice of thousands falls between them.
REPLACEMENT = (0.5, 500)
#: Outside these, a series is used with a warning.
USUAL_REPLACEMENT = (1, 100)


def oddities(stock: AnyStock, *, is_f: bool = False) -> list[str]:
    """Values that are allowed, but more often a flaw in the file than a fact.

    `is_f` says that the selectivity is an assessment's F, and so not on a scale of its own.
    """
    if not isinstance(stock, Stock):
        return list(dict.fromkeys(note for sex in stock.sexes.values() for note in oddities(sex)))
    found = [*_odd_ages(stock, is_f=is_f), *_odd_shapes(stock), *_odd_units(stock)]
    return [doubt(f"{what}. It is used as given.") for what in found]


def _is_landed(stock: Stock) -> Array:
    return (stock.selectivity > 0) & (stock.landed_fraction > 0)


def _odd_ages(stock: Stock, *, is_f: bool) -> Iterator[str]:
    """Single values that stand out."""
    is_fished = stock.selectivity > 0
    from_first_fished = is_fished.cumsum() > 0
    up_to_last_fished = is_fished[::-1].cumsum()[::-1] > 0
    is_odd = {
        "F is zero, between fished ages,": from_first_fished & up_to_last_fished & ~is_fished,
        "F is above 10, as if it were stock numbers,": is_f & (stock.selectivity > 10),
        "stock_weight is zero in mature fish": (stock.maturity > 0) & (stock.stock_weight == 0),
        "catch_weight is zero in landed fish": _is_landed(stock) & (stock.catch_weight == 0),
    }
    for what, where in is_odd.items():
        if where.any():
            yield f"{what} at age {listed_ages(stock.ages[where])}"


def _odd_shapes(stock: Stock) -> Iterator[str]:
    """Columns that run with age as another quantity would, as when two files are swapped."""
    maturity = stock.maturity
    is_mature = maturity > 0
    if maturity[-1] < 0.25 * maturity.max():
        yield "maturity falls to nearly nothing with age"
    if maturity.size > 2 and np.ptp(maturity) == 0 and 0 < maturity[0] < 1:
        yield "maturity is the same part at every age, as a share before spawning would be"
    if _rises(stock.natural_mortality, factor=2):
        yield "natural_mortality grows with age, as a weight or a maturity would"
    for name, matters in (("stock_weight", is_mature), ("catch_weight", _is_landed(stock))):
        weights = getattr(stock, name)[matters]
        oldest_first = weights[weights > 0][::-1]
        if _rises(oldest_first, factor=1.2):
            yield f"{name} falls with age, as a mortality would"
    for name in ("m_before_spawning", "f_before_spawning"):
        if _rises(getattr(stock, name)[is_mature], factor=2):
            yield f"{name} rises with age, as a maturity would"


def _odd_units(stock: Stock) -> Iterator[str]:
    """Columns that seem to be in different units."""
    if 0 < stock.landed_fraction[stock.selectivity > 0].max() < 0.02:
        yield "under 2% of the catch is landed at every age, as if its numbers were in two units"
    matters = {"stock_weight": stock.maturity > 0, "discard_weight": stock.landed_fraction < 1}
    for name, where in matters.items():
        both = where & _is_landed(stock)
        if _is_thousandfold(getattr(stock, name)[both], stock.catch_weight[both]):
            yield f"{name} and catch_weight differ about a thousandfold, as if in different units"


def _rises(values: Array, *, factor: float) -> bool:
    """Whether the values grow with age, by this factor, with hardly a step down."""
    steps = np.diff(values)
    if steps.size < 2:
        return False
    most_steps_are_up = (steps > 0).mean() >= 0.5
    steps_down_are_small = steps.sum() > 0.7 * abs(steps).sum()
    return bool(most_steps_are_up and steps_down_are_small and values[-1] > factor * values[0])


def _is_thousandfold(one: Array, other: Array) -> bool:
    both = (one > 0) & (other > 0)
    if not both.any():
        return False
    powers_of_ten = abs(np.median(np.log10(one[both]) - np.log10(other[both])))
    return bool(abs(powers_of_ten - 3) < 0.6)


def _log_replacement(series: pd.DataFrame, stock: AnyStock) -> pd.Series:
    """log10 of the times that each year's recruits, left unfished, would replace their spawners."""
    log_recruits_per_ssb = np.log10(series["recruits"]) - np.log10(series["ssb"])
    return log_recruits_per_ssb + np.log10(float(stock.unfished_ssb_per_recruit))


def _replacing(log_times: float) -> str:
    times = 10 ** np.clip(log_times, -300, 300)
    return (
        f"unfished, the recruits of a typical year would replace their spawners {times:.3g} times"
    )


def unit_doubts(series: pd.DataFrame, stock: AnyStock) -> list[str]:
    """A warning if a series is unlikely to be in the units of a stock's weights."""
    if not stock.unfished_ssb_per_recruit:
        return []
    typical = float(_log_replacement(series, stock).median())
    low, high = np.log10(USUAL_REPLACEMENT)
    if low <= typical <= high:
        return []
    sentence = f"Check the files: their units do not seem to match, since {_replacing(typical)}."
    return [Note(sentence, Kind.DOUBT, "stock_recruit")]


def unit_mismatch(series: pd.DataFrame, stock: AnyStock) -> str:
    """Why a series cannot be in the units of a stock's weights, or nothing if it can."""
    if not stock.unfished_ssb_per_recruit:
        return ""
    logs = _log_replacement(series, stock)
    typical = float(logs.median())
    low, high = np.log10(REPLACEMENT)
    # A stock that is dying out can look like a slip of units, but its best year gives it away.
    is_dying_out = -1 < typical < low and logs.max() > 0
    if low <= typical < high or is_dying_out:
        return ""
    thousands = int(np.clip(np.ceil((low - typical) / 3), -100, 100))
    direction = "small" if thousands > 0 else "large"
    return (
        f"Recruits, SSB and stock weights cannot be in matching units: {_replacing(typical)}. "
        f"Recruits × weight is probably {1000 ** abs(thousands):,} times too {direction} "
        "for the SSB. Tonnes, thousands and kg go together. Convert the files, or multiply the "
        f"recruits with --recruit-scale {1000.0**thousands:g} (recruit_scale in a chapter)."
    )


def check_units(series: pd.DataFrame, stock: AnyStock) -> None:
    """Refuse a series of spawners and recruits that cannot be in the units of the stock."""
    problem = unit_mismatch(series, stock)
    if problem:
        raise InputError(f"{problem} If the units are right, give a scale of 1.")
