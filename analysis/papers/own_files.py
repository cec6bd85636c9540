"""From the options of `fishbook refpoints` to a stock, a series and a recruitment curve."""

import re
from dataclasses import replace
from typing import TYPE_CHECKING

import pandas as pd

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.fitting import free_parameters
from analysis.fishery.mixed_fishery import AnyStock
from analysis.locations import EXAMPLES
from analysis.readers.assessment import Assessment
from analysis.readers.checks import check_units, unit_doubts
from analysis.readers.fleets import describe
from analysis.readers.reports import Report
from analysis.readers.series import Observations, read_stock_recruit
from analysis.readers.stock import StockFile, read_stock

if TYPE_CHECKING:
    from analysis.papers.own_stock import Parameters

CURVE_VALUES = ("a", "b", "c", "steepness", "r0")


def read(inputs: "Parameters", tables: Assessment | None = None) -> StockFile:
    """The stock in the files, or in `tables`, with F on the scale that was asked for."""
    found = read_stock(
        tables or inputs.stock_file or EXAMPLES / "lionfish.csv",
        years=inputs.years,
        biology_years=inputs.biology_years,
        selectivity_years=inputs.selectivity_years,
        plus_group=inputs.plus_group,
        m_before_spawning=inputs.m_before_spawning,
        f_before_spawning=inputs.f_before_spawning,
        time_step=inputs.time_step,
    )
    stock, notes = found.stock, list(found.notes)
    stock = _with_fleets(inputs, stock, notes)
    if inputs.fbar:
        stock = stock.with_mean_f(*inputs.fbar)
        notes.append(f"F is the mean over ages {inputs.fbar[0]:g}-{inputs.fbar[1]:g}.")
    elif found.fbar:
        ages = f"{found.fbar[0]:g}-{found.fbar[1]:g}"
        notes.append(
            f"F is a multiple of the file's F at age. For the mean over its ages {ages}, "
            f"give --fbar {ages}."
        )
    return replace(found, stock=stock, notes=notes)


def as_examples(notes: list[str]) -> list[str]:
    """Notes with the examples' folder named as readers know it, wherever it is installed."""
    return [re.sub(re.escape(str(EXAMPLES)) + ".", "examples/", note) for note in notes]


def _with_fleets(inputs: "Parameters", stock: AnyStock, notes: list[str]) -> AnyStock:
    """The stock with its fleets, and its meaning of yield, as they were asked for."""
    if (inputs.shares or inputs.fixed_f) and len(fishery.Fishery.of(stock).fleets) < 2:
        raise InputError(
            "This stock has one fleet, so it has no shares and no fleet to hold fixed."
        )
    if inputs.fixed_f:
        stock = fishery.Fishery.of(stock).with_fixed_f(dict(inputs.fixed_f))
        held = ", ".join(f"{name} at {f:g}" for name, f in inputs.fixed_f)
        notes.append(f"Held at a fixed F, with its catch given apart and not in the yield: {held}.")
    if inputs.shares:
        stock = fishery.Fishery.of(stock).with_shares(dict(inputs.shares))
        shares = ", ".join(f"{name} {share:.4g}" for name, share in stock.shares.items())
        notes.append(f"The fleets' summed F is shared anew: {shares}.")
    if (inputs.shares or inputs.fixed_f) and not inputs.fbar:
        notes.append(f"This changes what f means. {describe(stock)[0]}")
    if inputs.maximise and inputs.maximise != getattr(stock, "maximise", "landings"):
        stock = fishery.Fishery.of(stock).replace(maximise=inputs.maximise)
        notes.append(f"Yield is the {inputs.maximise.replace('-', ' ')}, as asked.")
    return stock


def read_series(inputs: "Parameters", stock: AnyStock) -> Observations | None:
    """The spawners and recruits, if there is a file, once their units fit the stock's."""
    if not inputs.stock_recruit:
        return None
    series = read_stock_recruit(inputs.stock_recruit, lag=inputs.recruit_lag)
    if inputs.recruit_scale is None:
        check_units(series, stock)
    else:
        series["recruits"] *= inputs.recruit_scale
        series.notes.append(f"Recruits are multiplied by {inputs.recruit_scale:g}.")
    series.notes.extend(unit_doubts(series, stock))
    if series.attrs["by_calendar_year"] and stock.ages[0] >= 1 and not inputs.recruit_lag:
        series.notes.append(
            f"Recruits are aged {stock.ages[0]:g}. If the series lists them under the year "
            "they were counted, and not the year they were spawned, give the recruit lag."
        )
    return series


def curve_values(inputs: "Parameters") -> dict[str, float]:
    """The values of the recruitment curve that were given."""
    return {name: value for name in CURVE_VALUES if (value := getattr(inputs, name)) is not None}


def changed_curve(
    report: Report, values: dict[str, float], notes: list[str]
) -> fishery.Recruitment:
    """A report's own curve, with any of these values in place of its own."""
    curve = report.curve
    if not values:
        return curve
    own = {name: float(value) for name, value in curve.parameters.items()}
    if "a" not in [*values, *free_parameters(curve.name, values)]:
        phi = report.stock.unfished_ssb_per_recruit
        r0 = float(curve.equilibrium_recruits(phi))
        own = {"steepness": float(curve(0.2 * r0 * phi)) / (r0 or 1), "r0": r0}
    curve = fishery.recruitment_curve(curve.name, report.stock, **own | values)
    notes.append(f"Recruitment is {curve!r}: the file's, but with {' and '.join(values)} as given.")
    return curve


def settle_curve(
    inputs: "Parameters", stock: AnyStock, series: pd.DataFrame | None, notes: list[str]
) -> fishery.Recruitment | None:
    """The curve as given, or fitted with the given values held. `notes` gains how."""
    given = curve_values(inputs)
    if inputs.recruitment is None and "steepness" not in given:
        if given:
            raise InputError(f"Name the recruitment curve that {', '.join(given)} belong to.")
        return None
    name = (inputs.recruitment or "beverton-holt").lower()
    if not (free := free_parameters(name, given)):
        curve = fishery.recruitment_curve(name, stock, **given)
        notes.append(f"Recruitment is {curve!r}, as given.")
        notes += _curve_doubts(curve, stock, given)
        return curve
    if series is None:
        raise InputError(
            f"The {name} curve needs values for {' with '.join([*given, ', '.join(free)])}, "
            "or a stock-recruit file to fit."
        )
    try:
        fit = fishery.fit_recruitment(
            name, ssb=series["ssb"], recruits=series["recruits"], held=given, stock=stock
        )
    except UndefinedError as error:
        notes.append(str(error))
        return None
    held = f"{' and '.join(f'{k} held at {v:g}' for k, v in given.items())} and " * bool(given)
    notes.append(
        f"Fitted {fit.curve!r}, with {held}a residual SD of {fit.residual_sd:.3g}. "
        f"{fit.note}".strip()
    )
    notes += _curve_doubts(fit.curve, stock, given)
    return fit.curve


def _curve_doubts(
    curve: fishery.Recruitment, stock: AnyStock, given: dict[str, float]
) -> list[str]:
    """A warning if a given `a` or `b` is unlikely to be in the units of the stock."""
    phi, crash = stock.unfished_ssb_per_recruit, curve.crash_ssb_per_recruit
    if not (phi and crash and given.keys() & {"a", "b"}) or crash < phi < 1000 * crash:
        return []
    return [
        f"Check the units of the curve: unfished, a sparse stock would replace itself "
        f"{phi / crash:.3g} times. SSB must be in the unit of recruits × stock weight."
    ]
