"""An assessment's history, year by year."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis.errors import InputError
from analysis.fishery import Stock
from analysis.fishery.arrays import Array
from analysis.fishery.history import History as History
from analysis.fishery.stock import checked_stock
from fishbook.readers import fleets
from fishbook.readers.assessment import Assessment, assessment_of
from fishbook.readers.reports import Report, read_report
from fishbook.readers.sources import find_report
from fishbook.readers.start import numbers_at
from fishbook.readers.table_set import ANY_YEAR, BlankError, Part
from fishbook.readers.years import span


class Totals(History):
    """The history in a report, which has `totals` and nothing at age."""

    totals: pd.DataFrame  # year, ssb, recruits, and f on the program's own basis

    def __init__(self, totals: pd.DataFrame, notes: list[str]) -> None:
        vars(self).update(years=totals["year"].astype(int).tolist(), notes=notes, totals=totals)

    def __getattr__(self, name: str) -> Any:
        if name in ("stocks", "numbers"):
            raise InputError("A report's history has yearly totals, but no tables at age.")
        raise AttributeError(name)

    def __repr__(self) -> str:
        return f"<Totals: years {span(self.years)}>"


def _of_report(report: Report) -> Totals:
    if report.history is None:
        raise InputError(f"{report.path} has no history: its TIME_SERIES block was switched off.")
    return Totals(report.history, report.notes)


def read_history(path: str | Path | Assessment, *, plus_group: bool = True) -> History:
    """Read every year that a set's tables share, with its stock numbers.

    If a value that is needed is blank, the history starts after the last such year, with a note.
    A report gives `Totals`.
    """
    if not isinstance(path, Assessment) and (report := find_report(Path(path))):
        return _of_report(read_report(report))
    tables = assessment_of(path, plus_group=plus_group)
    if tables.set.is_forecast or tables.years == [ANY_YEAR]:
        raise InputError(
            f"{tables.path} is neither a folder of yearly tables nor a Lowestoft index."
        )
    if len(tables.set.parts) > 1:
        raise InputError(
            f"{tables.path} has several fleets or sexes, but a history is read for one."
        )
    stocks: list[Stock] = []
    numbers: list[Array] = []
    for year in reversed(tables.years):
        try:
            arguments, alive = tables.mean([year]), numbers_at(tables, year)
            if not arguments["selectivity"].any():
                raise BlankError(f"{year} has no F above zero.")
        except BlankError as error:
            if not stocks:
                raise
            tables.note(f"The history starts in {year + 1}. Before that, {error}")
            break
        stock = fleets.join(tables.path, {Part(): arguments}, {"plus_group": tables.plus_group})
        stocks.insert(0, checked_stock(stock))
        numbers.insert(0, alive)
    return History(tables.years[-len(stocks) :], stocks, np.array(numbers), tables.notes)
