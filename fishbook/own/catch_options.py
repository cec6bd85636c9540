"""The chapter's catch options for the reader's own stock, at age or by a production model."""

import re
from dataclasses import replace

import pandas as pd

from analysis import advice
from analysis.errors import InputError, UndefinedError
from fishbook.own import files
from fishbook.own.forecasting import control_rule, forecast_of, status_quo
from fishbook.own.options import FORECASTING, Options
from fishbook.own.reference import SPR_ROW, Analysis
from fishbook.readers.assessment import Assessment

#: A number with decimals, or with commas between its thousands.
_LONG_NUMBER = re.compile(r"\b\d[\d,]*\.\d+(e[+-]\d+)?|\b\d{1,3}(,\d{3})+\b")


def target(found: Analysis) -> pd.Series | None:
    """The row of Fmsy, or if there is none, of the first F for a share of SPR that exists."""
    rows = found.table.set_index("name").dropna(subset="f")
    if "Fmsy" in rows.index:
        return rows.loc["Fmsy"]
    proxies = [name for name in rows.index if SPR_ROW.fullmatch(name)]
    return rows.loc[proxies[0]] if proxies else None


def digits(value: float, count: int) -> str:
    """A number to `count` significant digits, without an exponent.

    >>> digits(1234567.8, 3)
    '1,230,000'
    """
    rounded = float(f"{value:.{count}g}")
    return f"{rounded:,.12g}"


def _rounded(note: str) -> str:
    """A sentence with its long numbers cut to four digits, as a page should show them."""
    return _LONG_NUMBER.sub(lambda number: digits(float(number[0].replace(",", "")), 4), note)


def _rule(inputs: Options) -> advice.ControlRule | None:
    return control_rule(inputs.f_target, inputs.b_trigger, names="f_target and b_trigger")


def at_age(inputs: Options, found: Analysis, tables: Assessment | None) -> advice.Forecast:
    """As `fishbook forecast`. What the files lack is an error only if options were asked for."""
    try:
        rule = _rule(inputs)
        unscaled = files.read_unscaled(inputs, tables)
        rates = {"No fishing": 0, "Status quo": status_quo(unscaled.stock, found.stock)}
        row = target(found)
        if row is not None:
            rates[row.name] = row["f"]
        result = forecast_of(
            unscaled,
            inputs.fbar,
            f=list(rates.values()),
            recruits=inputs.recruits,
            interim_catch=inputs.interim_catch,
            interim_f=inputs.interim_f,
            rule=rule,
        )
    except InputError as error:
        if any(getattr(inputs, name) is not None for name in FORECASTING):
            raise
        raise UndefinedError(str(error)) from None

    names = [*rates, "Advice rule"] if rule else list(rates)
    table = result.table.assign(option=names, note=result.table["note"].map(_rounded))
    return replace(result, table=table, notes=[_rounded(note) for note in result.notes])


def by_production(inputs: Options, fit: advice.ProductionFit) -> advice.Forecast:
    """An interim year and an advice year of a production model, whose F is catch over biomass."""
    if inputs.interim_catch is not None and inputs.interim_f is not None:
        raise InputError("Give the interim year's catch or its F, not both.", field="interim_f")
    rule = _rule(inputs)

    def a_year_on(biomass: float, catch: float) -> float:
        path = advice.biomass_path(
            fit.problem.model, catch=[catch], r=fit.values["r"], k=fit.values["k"], b_init=biomass
        )
        return float(path[-1])

    # The history's last row is the start of the interim year, which has no F yet.
    year = fit.history["year"].iloc[-1]
    start = fit.history["biomass"].iloc[-1]
    recent_f = fit.history["f"].iloc[-2]
    interim_catch = inputs.interim_catch
    if interim_catch is None:
        interim_catch = start * (recent_f if inputs.interim_f is None else inputs.interim_f)
    taken = digits(interim_catch, 4)
    biomass = a_year_on(start, interim_catch)
    if not biomass > 0:
        raise UndefinedError(f"A catch of {taken} in year {year} would take the whole stock.")

    rates = {"No fishing": 0.0, "Status quo": recent_f, "Fmsy": fit.values["f_msy"]}
    if rule:
        rates["Advice rule"] = float(rule(biomass))
    rows = []
    for name, f in rates.items():
        left = a_year_on(biomass, f * biomass)
        note = "It takes the whole stock." if left == 0 else ""
        rows.append((name, f, f * biomass, biomass, left, note))
    table = pd.DataFrame(rows, columns=["option", "f", "catch", "biomass", "biomass_next", "note"])
    interim = {"f": interim_catch / start, "catch": interim_catch}
    note = f"The interim year {year} takes {taken}. The advice is for {year + 1}."
    return advice.Forecast(table, interim, [note])
