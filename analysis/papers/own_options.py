"""Catch options for the reader's own stock, at age or by a production model."""

import re
from dataclasses import replace

import pandas as pd

from analysis import advice
from analysis.errors import InputError, UndefinedError
from analysis.fishery.stock import checked_stock
from analysis.papers import from_files, own_files
from analysis.papers.own_stock import Analysis, Parameters
from analysis.readers.assessment import Assessment

#: The parameters that only a forecast uses.
FORECASTING = ("recruits", "interim_catch", "interim_f", "f_target", "b_trigger")


def target(found: Analysis) -> pd.Series | None:
    """The row of Fmsy, or if there is none, of the first F for a share of SPR that exists."""
    rows = found.table.set_index("name").dropna(subset="f")
    names = [
        name
        for pattern in ("Fmsy", r"F[\d.]+%")
        for name in rows.index
        if re.fullmatch(pattern, name)
    ]
    return rows.loc[names[0]] if names else None


def digits(value: float, count: int) -> str:
    """A number to `count` significant digits, without an exponent."""
    return f"{float(f'{value:.{count}g}'):,.12g}"


def _rounded(note: str) -> str:
    """A sentence with its long numbers cut to four digits, as a page should show them."""

    long = r"\b\d[\d,]*\.\d+(e[+-]\d+)?|\b\d{1,3}(,\d{3})+\b"
    return re.sub(long, lambda found: digits(float(found[0].replace(",", "")), 4), note)


def at_age(inputs: Parameters, found: Analysis, tables: Assessment | None) -> advice.Forecast:
    """As `fishbook forecast`. What the files lack is an error only if options were asked for."""
    given = {name: getattr(inputs, name) for name in FORECASTING}
    try:
        # The status quo is the F at age in the files, on whatever scale F has been given.
        unscaled = own_files.read(inputs.replace(fbar=None), tables).stock
        recent = (
            checked_stock(unscaled).selectivity.max() / checked_stock(found.stock).selectivity.max()
        )
        rates = {"No fishing": 0, "Status quo": recent}
        if (row := target(found)) is not None:
            rates[row.name] = row["f"]
        result = from_files.forecast(inputs, tables=tables, f=list(rates.values()), **given)
    except InputError as error:
        if any(value is not None for value in given.values()):
            raise
        raise UndefinedError(str(error)) from None
    names = [*rates, "Advice rule"][: len(result.table)]
    table = result.table.assign(option=names, note=result.table["note"].map(_rounded))
    read = own_files.read(inputs, tables).notes
    return replace(result, table=table, notes=[_rounded(x) for x in result.notes if x not in read])


def by_production(inputs: Parameters, fit: advice.ProductionFit) -> advice.Forecast:
    """An interim year and an advice year of a production model, whose F is catch over biomass."""
    values, past = fit.values, fit.history
    start, recent, year = past["biomass"].iloc[-1], past["f"].iloc[-2], past["year"].iloc[-1]

    def after(biomass: float, catch: float) -> float:
        growth = {"r": values["r"], "k": values["k"], "b_init": biomass}
        return float(advice.biomass_path(fit.problem.model, catch=[catch], **growth)[-1])

    if inputs.interim_catch is not None and inputs.interim_f is not None:
        raise InputError("Give the interim year's catch or its F, not both.")
    if (inputs.f_target is None) != (inputs.b_trigger is None):
        raise InputError("The advice rule needs both f_target and b_trigger.")
    taken = start * (recent if inputs.interim_f is None else inputs.interim_f)
    taken = taken if inputs.interim_catch is None else inputs.interim_catch
    if not (biomass := after(start, taken)) > 0:
        raise UndefinedError(
            f"A catch of {digits(taken, 4)} in year {year} would take the whole stock."
        )
    rates = {"No fishing": 0.0, "Status quo": recent, "Fmsy": values["f_msy"]}
    if inputs.f_target is not None:
        rule = advice.ControlRule(f_target=inputs.f_target, b_trigger=inputs.b_trigger or 0)
        rates["Advice rule"] = float(rule(biomass))
    rows = [
        (name, f, f * biomass, biomass, left, "It takes the whole stock." * (left == 0))
        for name, f in rates.items()
        for left in [after(biomass, f * biomass)]
    ]
    table = pd.DataFrame(rows, columns=["option", "f", "catch", "biomass", "biomass_next", "note"])
    said = f"The interim year {year} takes {digits(taken, 4)}. The advice is for {year + 1}."
    return advice.Forecast(table, {"f": taken / start, "catch": taken}, [said])
