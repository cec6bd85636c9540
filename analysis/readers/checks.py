"""Compare what was read with what it must be."""

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.fishery import Stock
from analysis.fishery.arrays import Array
from analysis.fishery.mixed_fishery import AnyStock

#: Unfished, a spawner's recruits replace it between these numbers of times in a typical year.
#: They are a factor of 1,000 apart, so only one choice of thousands falls between them.
REPLACEMENT = (0.5, 500)
#: Outside these, a series is used with a warning.
USUAL_REPLACEMENT = (1, 100)


def _rises(values: Array, factor: float) -> bool:
    """Whether the values grow with age, by this factor, with hardly a step down."""
    steps = np.diff(values)
    is_steady = (
        steps.size > 1 and (steps > 0).mean() >= 0.5 and steps.sum() > 0.7 * abs(steps).sum()
    )
    return bool(is_steady and values[-1] > factor * values[0])


def _is_thousandfold(one: Array, other: Array) -> bool:
    both = (one > 0) & (other > 0)
    logs = np.log10(one[both]) - np.log10(other[both])
    return bool(logs.size and abs(abs(np.median(logs)) - 3) < 0.6)


def oddities(stock: AnyStock, *, is_f: bool = False) -> list[str]:
    """Values that are allowed, but more often a flaw in the file than a fact.

    `is_f` says that the selectivity is an assessment's F, and so not on a scale of its own.
    """
    if not isinstance(stock, Stock):
        return list(dict.fromkeys(note for sex in stock.sexes.values() for note in oddities(sex)))
    fished, mature = stock.selectivity > 0, stock.maturity > 0
    between = (fished.cumsum() > 0) & (fished[::-1].cumsum()[::-1] > 0)
    landed = fished & (stock.landed_fraction > 0)
    at_ages = {
        "F is zero, between fished ages,": between & ~fished,
        "F is above 10, as if it were stock numbers,": is_f & (stock.selectivity > 10),
        "stock_weight is zero in mature fish": (stock.stock_weight == 0) & mature,
        "catch_weight is zero in landed fish": landed & (stock.catch_weight == 0),
    }
    found = [
        f"{what} at age {', '.join(f'{age:g}' for age in stock.ages[where])}"
        for what, where in at_ages.items()
        if where.any()
    ]
    weights = {
        "stock_weight": stock.stock_weight[mature],
        "catch_weight": stock.catch_weight[landed],
    }
    shapes = {
        "maturity falls to nearly nothing with age": stock.maturity[-1]
        < 0.25 * stock.maturity.max(),
        "maturity is the same part at every age, as a share before spawning would be": (
            stock.ages.size > 2 and np.ptp(stock.maturity) == 0 and 0 < stock.maturity[0] < 1
        ),
        "natural_mortality grows with age, as a weight or a maturity would": (
            _rises(stock.natural_mortality, 2)
        ),
        **{
            f"{name} falls with age, as a mortality would": _rises(values[values > 0][::-1], 1.2)
            for name, values in weights.items()
        },
        **{
            f"{name} rises with age, as a maturity would": _rises(getattr(stock, name)[mature], 2)
            for name in ("m_before_spawning", "f_before_spawning")
        },
        "under 2% of the catch is landed at every age, as if its numbers were in two units": (
            0 < stock.landed_fraction[fished].max() < 0.02
        ),
        **{
            f"{name} and catch_weight differ about a thousandfold, as if in different units": (
                _is_thousandfold(getattr(stock, name)[at & landed], stock.catch_weight[at & landed])
            )
            for name, at in (
                ("stock_weight", mature),
                ("discard_weight", stock.landed_fraction < 1),
            )
        },
    }
    found += [what for what, is_so in shapes.items() if is_so]
    return [f"Check the file: {what}. It is used as given." for what in found]


def _log_replacement(series: pd.DataFrame, phi: float) -> pd.Series:
    return np.log10(series["recruits"]) - np.log10(series["ssb"]) + np.log10(phi)


def _replacing(log_times: float) -> str:
    times = 10 ** np.clip(log_times, -300, 300)
    return (
        f"unfished, the recruits of a typical year would replace their spawners {times:.3g} times"
    )


def unit_doubts(series: pd.DataFrame, stock: AnyStock) -> list[str]:
    """A warning if a series is unlikely to be in the units of a stock's weights."""
    if not (phi := float(stock.unfished_ssb_per_recruit)):
        return []
    typical, (low, high) = (
        float(_log_replacement(series, phi).median()),
        np.log10(USUAL_REPLACEMENT),
    )
    doubt = f"Check the files: their units do not seem to match, since {_replacing(typical)}."
    return [] if low <= typical <= high else [doubt]


def unit_mismatch(series: pd.DataFrame, stock: AnyStock) -> str:
    """Why a series cannot be in the units of a stock's weights, or nothing if it can."""
    if not (phi := float(stock.unfished_ssb_per_recruit)):
        return ""
    logs = _log_replacement(series, phi)
    typical, (low, high) = float(logs.median()), np.log10(REPLACEMENT)
    # A stock that is dying out can look like a slip of units, but its best year gives it away.
    if typical < high and (typical >= low or (logs.max() > 0 and typical > -1)):
        return ""
    thousands = int(np.clip(np.ceil((low - typical) / 3), -100, 100))
    factor, size = f"{1000.0**thousands:g}", f"{1000 ** abs(thousands):,}"
    return (
        f"Recruits, SSB and stock weights cannot be in matching units: {_replacing(typical)}. "
        f"Recruits × weight is probably {size} times too {'small' if thousands > 0 else 'large'} "
        "for the SSB. Tonnes, thousands and kg go together. Convert the files, or multiply the "
        f"recruits with --recruit-scale {factor} (recruit_scale in a chapter)."
    )


def check_units(series: pd.DataFrame, stock: AnyStock) -> None:
    """Refuse a series of spawners and recruits that cannot be in the units of the stock."""
    if problem := unit_mismatch(series, stock):
        raise InputError(f"{problem} If the units are right, give a scale of 1.")
