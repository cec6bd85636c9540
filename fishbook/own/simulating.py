"""Stochastic MSY from a stock's files."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from analysis import advice
from analysis.advice.recruitment_draws import USUAL_CURVES
from analysis.errors import InputError
from analysis.fishery.stock import Stock, checked_stock
from fishbook.own import files
from fishbook.own.curve import curve_values
from fishbook.own.options import Options
from fishbook.readers.assessment import Assessment, read_assessment
from fishbook.readers.notes import Kind, Note, with_doubts
from fishbook.readers.table_set import BlankError
from fishbook.readers.years import span

_CONSTANT = "Biology and selectivity are the same in every simulated year."


class _Resampled(NamedTuple):
    """The stocks that a simulated year draws from."""

    biology: list[Stock]
    fishery: list[Stock]
    note: str


def simulate(
    inputs: Options,
    *,
    curves: Sequence[str] = USUAL_CURVES,
    held: Mapping[str, float] | None = None,
    draws: int = 500,
    seed: int = 1,
    tables: Assessment | None = None,
    **options: Any,
) -> advice.Simulation:
    """Stochastic MSY for the stock at `inputs.stock_file` and the pairs at `inputs.stock_recruit`.

    `held` has values of the curve that are not to be fitted, such as the segmented curve's `b`.
    The other options are those of `advice.simulate`.
    """
    found = files.read(inputs, tables)
    stock = checked_stock(found.stock)
    observed = files.read_series(inputs, stock)
    series: Any = observed
    if observed is not None:
        on_the_series = observed.notes
    elif found.report and found.report.series is not None:
        series = found.report.series
        on_the_series = ["The spawners and recruits are the report's."]
    else:
        raise InputError(
            "A simulation needs a file of spawners and recruits: --stock-recruit.",
            field="stock_recruit",
        )

    recruitment = advice.bootstrap_recruitment(
        ssb=series["ssb"],
        recruits=series["recruits"],
        years=series.get("year"),
        curves=[name.lower() for name in curves],
        held=held,
        draws=draws,
        seed=seed,
    )
    years = _years_to_resample(inputs, stock, tables)
    result = advice.simulate(
        years.biology, recruitment, fishery=years.fishery, seed=seed, **options
    )
    on_the_run = with_doubts(result.notes, result.cautions)
    if curve_values(inputs):
        names = ", ".join(curve_values(inputs))
        sentence = (
            f"A simulation fits its own curves, so does not use {names}. Give them as `held`."
        )
        on_the_run.append(Note(sentence, Kind.DOUBT, "recruitment"))
    return replace(result, notes=[*found.notes, *on_the_series, years.note, *on_the_run])


def _years_to_resample(inputs: Options, mean: Stock, tables: Assessment | None) -> _Resampled:
    """Each year's biology and each year's fishery, if the files have years."""
    constant = _Resampled([mean], [mean], _CONSTANT)
    try:
        tables = tables or read_assessment(str(inputs.stock_file), plus_group=inputs.plus_group)
    except InputError:  # a report, or a table of several fleets
        return constant
    if tables.set.is_forecast or len(tables.years) < 2:
        return constant

    def stock_with(**years: tuple[int, int]) -> Stock:
        return checked_stock(files.read(inputs.replace(**years), tables).stock)

    biology_years = tables.choose(inputs.biology_years or inputs.years)
    fishing_years = tables.choose(inputs.selectivity_years or inputs.years)
    try:
        biology = [stock_with(biology_years=(year, year)) for year in biology_years]
        fishery = [stock_with(selectivity_years=(year, year)) for year in fishing_years]
    except BlankError as error:
        return constant._replace(note=f"{_CONSTANT} They cannot be resampled, as {error}")
    if not inputs.fbar:  # with it, each year is on one scale already
        fishery = [_at_level(stock, mean.selectivity.mean()) for stock in fishery]
    note = (
        f"Each simulated year draws its biology from {span(biology_years)}, and its selectivity "
        f"from {span(fishing_years)}."
    )
    return _Resampled(biology, fishery, note)


def _at_level(stock: Stock, mean_f: float) -> Stock:
    """A year lends its pattern of F at age, and not its level."""
    return stock.replace(selectivity=stock.selectivity * mean_f / stock.selectivity.mean())
