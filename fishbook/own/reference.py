"""The reference points of the reader's own stock: step 5, solve, of `fishbook refpoints`."""

import re
from dataclasses import dataclass

import pandas as pd

from analysis import fishery
from analysis.fishery.extrapolation import beyond_the_data
from analysis.fishery.mixed_fishery import AnyStock
from analysis.locations import EXAMPLES
from analysis.papers.base import results_table
from fishbook.own import files
from fishbook.own.curve import curve_values, settle_curve
from fishbook.own.options import Options
from fishbook.readers.assessment import Assessment
from fishbook.readers.notes import Kind, Note
from fishbook.readers.reports import Report
from fishbook.readers.series import Observations
from fishbook.readers.stock import StockFile

#: The name of the row of an F for a share of SPR, such as `F30%`.
SPR_ROW = re.compile(r"F([\d.]+)%")


@dataclass(frozen=True)
class Analysis:
    """What was read and fitted, and the table that follows from it."""

    stock: AnyStock
    curve: fishery.Recruitment | None
    series: pd.DataFrame | None
    notes: list[str]
    table: pd.DataFrame
    read: StockFile | None = None


def load(inputs: Options, tables: Assessment | None = None) -> Analysis:
    """Read the files, settle the recruitment curve, and find the reference points.

    `tables` stand in for the stock's file: a set with the F that an assessment has just given it.
    """
    is_example = inputs.stock_file is None and tables is None
    if is_example:
        inputs = with_example_series(inputs)
    found = files.read(inputs, tables)
    series = files.read_series(inputs, found.stock)
    return solve(inputs, found, series, is_example=is_example)


def with_example_series(inputs: Options) -> Options:
    """The example stock has a series to fit its curve to, unless the user gives one."""
    if inputs.stock_recruit is not None:
        return inputs
    has_curve = inputs.recruitment or curve_values(inputs)
    return inputs.replace(
        stock_recruit=EXAMPLES / "lionfish_recruits_simulated.csv",
        recruitment=inputs.recruitment if has_curve else "beverton-holt",
    )


def solve(
    inputs: Options, found: StockFile, observed: Observations | None, *, is_example: bool = False
) -> Analysis:
    """The reference points of a stock that has been read, with its series if it has one."""
    report = found.report
    notes = list(found.notes)
    series: pd.DataFrame | None = observed
    if observed is not None:
        notes += observed.notes
    else:
        series = report.series if report else None
        notes += unused_lag_and_scale(inputs)

    curve, on_the_curve = settle_curve(inputs, found.stock, series, report)
    notes += on_the_curve

    table = _table(inputs, found.stock, curve, series, report)
    notes += _doubt_of_the_curve(table, series)
    if report and "printed_f" not in table:
        notes.append(
            "With these changes the table is no longer the program's, and omits its values."
        )
    if is_example:
        notes = files.as_examples(notes)
    return Analysis(found.stock, curve, series, notes, table, found)


def _doubt_of_the_curve(table: pd.DataFrame, series: pd.DataFrame | None) -> list[str]:
    """A warning if Fmsy lies where the series says nothing of recruitment."""
    if series is None or series.empty:
        return []
    ssb_at_msy = table.set_index("name").loc["Fmsy", "ssb"]
    warning = beyond_the_data(ssb_at_msy, series["ssb"])
    return [Note(warning, Kind.DOUBT, "recruitment")] if warning else []


def unused_lag_and_scale(inputs: Options) -> list[str]:
    """For a stock with no file of spawners and recruits: a note, if there are options for one."""
    if not (inputs.recruit_lag or inputs.recruit_scale):
        return []
    sentence = "There is no stock-recruit file, so the recruit lag and scale are not used."
    return [Note(sentence, Kind.UNUSED, "recruit_lag" if inputs.recruit_lag else "recruit_scale")]


def _table(
    inputs: Options,
    stock: AnyStock,
    curve: fishery.Recruitment | None,
    series: pd.DataFrame | None,
    report: Report | None,
) -> pd.DataFrame:
    """A report adds its own targets, and the values that it printed."""
    reference_points = report.reference_points if report else fishery.reference_points
    return reference_points(
        stock,
        curve,
        spr=_both(report.spr, inputs.spr) if report else inputs.spr,
        biomass=_both(report.biomass, inputs.biomass) if report else inputs.biomass,
        series=series,
        cost_per_f=inputs.cost_per_f,
        fixed_cost=inputs.fixed_cost,
    )


def _both(own: tuple[float, ...], asked: tuple[float, ...]) -> tuple[float, ...]:
    """A report's targets and then the user's. If two would share a row, the report's is kept."""
    by_label: dict[str, float] = {}
    for percent in (*own, *asked):
        by_label.setdefault(f"{percent:g}", percent)
    return tuple(by_label.values())


def results(inputs: Options, found: Analysis | None = None) -> pd.DataFrame:
    """The reference points as flat results: `f_msy`, `f_01`, `f_spr_30`, `f_b40` and so on."""
    found = found or load(inputs)
    table = found.table.set_index("name").drop("unfished")
    rows = [(_result_name(name), name, row["f"], row["note"]) for name, row in table.iterrows()]
    at_msy = table.loc["Fmsy"]
    rows.append(("msy", "Yield at Fmsy", at_msy["yield"], at_msy["note"]))
    rows.append(("b_msy", "SSB at Fmsy", at_msy["ssb"], at_msy["note"]))
    return results_table(rows)


def _result_name(row: str) -> str:
    """A row's name, as `results.json` has it.

    >>> [_result_name(row) for row in ("Fmsy", "F0.1", "F30%", "FB40%")]
    ['f_msy', 'f_01', 'f_spr_30', 'f_b40']
    """
    if row == "F0.1":
        return "f_01"
    row = SPR_ROW.sub(r"Fspr_\1", row)
    return "f_" + row.removeprefix("F").removesuffix("%").lower()
