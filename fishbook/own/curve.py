"""The recruitment curve of the reader's own stock: as given, as fitted, or as a report has it."""

from typing import NamedTuple

import pandas as pd

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.fitting import free_parameters
from analysis.fishery.mixed_fishery import AnyStock
from fishbook.own.options import CURVE_VALUES, Options
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports import Report


class Settled(NamedTuple):
    """A curve, if there is one, and the notes that say how it was reached."""

    curve: fishery.Recruitment | None
    notes: list[str]


def curve_values(inputs: Options) -> dict[str, float]:
    """The values of the recruitment curve that were given."""
    return inputs.model_dump(include=set(CURVE_VALUES), exclude_none=True)


def settle_curve(
    inputs: Options, stock: AnyStock, series: pd.DataFrame | None, report: Report | None
) -> Settled:
    """The curve that the options ask for. A report's own serves where they give no other."""
    if report and inputs.recruitment is None:
        return _of_report(report, curve_values(inputs))
    curve, notes = _given_or_fitted(inputs, stock, series)
    if curve is None and report:
        return Settled(report.curve, [*notes, "The file's own curve is used instead."])
    return Settled(curve, notes)


def _of_report(report: Report, given: dict[str, float]) -> Settled:
    """A report's own curve, with any given values in place of its own."""
    curve = report.curve
    if not given:
        return Settled(curve, [])
    is_in_a_and_b = "a" in [*given, *free_parameters(curve.name, given)]
    if is_in_a_and_b:
        own = {name: float(value) for name, value in curve.parameters.items()}
    else:
        ssb_per_recruit = report.stock.unfished_ssb_per_recruit
        r0 = float(curve.equilibrium_recruits(ssb_per_recruit))
        recruits_at_a_fifth = float(curve(0.2 * r0 * ssb_per_recruit))
        own = {"steepness": recruits_at_a_fifth / (r0 or 1), "r0": r0}
    curve = fishery.recruitment_curve(curve.name, report.stock, **(own | given))
    changed = " and ".join(given)
    return Settled(curve, [f"Recruitment is {curve!r}: the file's, but with {changed} as given."])


def _given_or_fitted(inputs: Options, stock: AnyStock, series: pd.DataFrame | None) -> Settled:
    given = curve_values(inputs)
    if inputs.recruitment is None and "steepness" not in given:
        if given:
            raise InputError(
                f"Name the recruitment curve that {', '.join(given)} belong to.",
                field=next(iter(given)),
            )
        return Settled(None, [])

    name = (inputs.recruitment or "beverton-holt").lower()
    free = free_parameters(name, given)
    if not free:
        curve = fishery.recruitment_curve(name, stock, **given)
        notes = [f"Recruitment is {curve!r}, as given."]
        return Settled(curve, notes + _unit_doubts(curve, stock, given))
    if series is None:
        needed = " with ".join([*given, ", ".join(free)])
        raise InputError(
            f"The {name} curve needs values for {needed}, or a stock-recruit file to fit.",
            field=next(iter(given), "recruitment"),
        )
    return _fitted(name, given, stock, series)


def _fitted(name: str, given: dict[str, float], stock: AnyStock, series: pd.DataFrame) -> Settled:
    """The curve fitted to the series, with the given values held."""
    try:
        fit = fishery.fit_recruitment(
            name, ssb=series["ssb"], recruits=series["recruits"], held=given, stock=stock
        )
    except UndefinedError as error:
        return Settled(None, [Note(str(error), Kind.DOUBT, "recruitment")])
    clauses = [f"{parameter} held at {value:g}" for parameter, value in given.items()]
    clauses.append(f"a residual SD of {fit.residual_sd:.3g}")
    note = f"Fitted {fit.curve!r}, with {' and '.join(clauses)}. {fit.note}".strip()
    return Settled(fit.curve, [note, *_unit_doubts(fit.curve, stock, given)])


def _unit_doubts(curve: fishery.Recruitment, stock: AnyStock, given: dict[str, float]) -> list[str]:
    """A warning if a given `a` or `b` is unlikely to be in the units of the stock."""
    unfished = stock.unfished_ssb_per_recruit
    at_crash = curve.crash_ssb_per_recruit
    has_units = "a" in given or "b" in given
    if not (has_units and unfished and at_crash):
        return []
    replacements = unfished / at_crash
    if 1 < replacements < 1000:
        return []
    sentence = (
        "Check the units of the curve: unfished, a sparse stock would replace itself "
        f"{replacements:.3g} times. SSB must be in the unit of recruits × stock weight."
    )
    return [Note(sentence, Kind.DOUBT, "recruitment")]
