"""A short-term forecast from a stock's files."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from analysis import advice
from analysis.advice.terminal import TYPICAL_YEARS
from analysis.errors import InputError, concerning
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.stock import checked_stock
from fishbook.own import files
from fishbook.own.options import Options
from fishbook.readers.assessment import Assessment
from fishbook.readers.notes import with_doubts
from fishbook.readers.start import Start
from fishbook.readers.stock import StockFile
from fishbook.readers.years import span

#: The interim year, the advice year, and the year after it.
_YEARS = 3


class _Recruits(NamedTuple):
    interim: float
    later: list[float]  # in the advice year and the year after it
    note: str


def forecast(
    inputs: Options,
    *,
    recruits: float | None = None,
    f_target: float | None = None,
    b_trigger: float | None = None,
    tables: Assessment | None = None,
    **options: Any,
) -> advice.Forecast:
    """Catch options for the stock at `inputs.stock_file`, or in `tables`.

    The status quo is the F at age in the files. The other options are those of `advice.forecast`.
    """
    rule = control_rule(f_target, b_trigger, names="--f-target and --b-trigger")
    found = files.read_unscaled(inputs, tables, for_a_forecast=True)
    result = forecast_of(found, inputs.fbar, recruits=recruits, rule=rule, **options)
    read = found.notes if inputs.fbar else files.with_mean_f(found, None).notes
    return replace(result, notes=read + result.notes)


def control_rule(
    f_target: float | None, b_trigger: float | None, *, names: str
) -> advice.ControlRule | None:
    """The advice rule, if it was given. `names` is what the user calls its two values."""
    if f_target is None and b_trigger is None:
        return None
    if f_target is None or b_trigger is None:
        given = "b_trigger" if f_target is None else "f_target"
        raise InputError(f"The advice rule needs both {names}.", field=given)
    return advice.ControlRule(f_target=f_target, b_trigger=b_trigger)


def status_quo(unscaled: AnyStock, scaled: AnyStock) -> float:
    """The F of the `scaled` stock that gives the F at age in the files, which `unscaled` has."""
    return float(
        checked_stock(unscaled).selectivity.max() / checked_stock(scaled).selectivity.max()
    )


def forecast_of(
    unscaled: StockFile, fbar: tuple[float, float] | None, *, recruits: float | None, **options: Any
) -> advice.Forecast:
    """The forecast of a stock that has been read. Its notes leave out those of the reading."""
    start = unscaled.start()
    stocks = [checked_stock(stock) for stock in start.stocks or [unscaled.stock]][:_YEARS]
    while len(stocks) < _YEARS:
        stocks.append(stocks[-1])

    scaled = stocks
    if fbar:
        with concerning("fbar"):
            scaled = [stock.with_mean_f(*fbar) for stock in stocks]
    status_quo_f = status_quo(stocks[0], scaled[0])
    expected = _expected_recruits(start, recruits)
    result = advice.forecast(
        scaled,
        numbers=[expected.interim, *start.numbers[1:]],
        recruits=expected.later,
        status_quo_f=status_quo_f,
        **options,
    )

    notes = list(start.notes)
    if fbar:
        notes.append(f"F is the mean over ages {span(fbar)}. The status quo is {status_quo_f:.7g}.")
    else:
        notes.append("The status quo, which is the F at age in the files, is F = 1.")
    notes.append(expected.note)
    if start.year:
        notes.append(f"The advice is for year {start.year + 1}.")
    return replace(result, notes=notes + with_doubts(result.notes, result.cautions))


def _expected_recruits(start: Start, given: float | None) -> _Recruits:
    """The recruits of each year, from the best source that there is."""
    youngest = start.numbers[0]
    past = start.past_recruits[start.past_recruits > 0].tail(TYPICAL_YEARS)
    if given is not None:
        later = [given, given]
        source = "as given"
    elif start.recruits:
        later = [*start.recruits, start.recruits[-1]][:2]
        source = "as in the file"
    elif past.size:
        typical = float(np.exp(np.log(past).mean()))
        later = [typical, typical]
        source = f"the geometric mean of {span(past.index.tolist())}"
    elif youngest > 0:
        later = [youngest, youngest]
        source = "as many as the youngest age has now"
    else:
        raise InputError(
            "Nothing in the files tells how many recruits to expect. Give --recruits.",
            field="recruits",
        )

    amounts = " and then ".join(map(_count, dict.fromkeys(later)))
    note = f"Recruits are {amounts}, {source}."
    if np.isnan(youngest):
        return _Recruits(later[0], later, note)
    if youngest != later[0]:
        note += f" The interim year keeps the file's {_count(youngest)}."
    return _Recruits(youngest, later, note)


def _count(fish: float) -> str:
    return f"{fish:,.0f}" if fish >= 1e6 else f"{fish:,.7g}"
