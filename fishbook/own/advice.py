"""The reader's own stock, taken as far as its files allow.

`follow` settles what kind of files they are, and assesses the stock if it must. The `Outlook` that
it returns gives the history, the status and the catch options.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from analysis.errors import InputError, UndefinedError
from analysis.fishery import Fishery
from analysis.fishery.stock import checked_stock
from analysis.locations import EXAMPLES
from fishbook.own import assessing, files, history, production, reference
from fishbook.own.options import ASSESSING, FORECASTING, STATISTICAL, Options
from fishbook.own.outlook import NEEDS_AGES, Outlook, Status
from fishbook.readers.assessment import Assessment
from fishbook.readers.history import read_history
from fishbook.readers.kinds import NoFishingMortalityError
from fishbook.readers.notes import Kind, Note, without
from fishbook.readers.series import Observations
from fishbook.readers.stock import StockFile

__all__ = ["NEEDS_AGES", "Outlook", "Status", "check", "follow", "with_history"]


def follow(inputs: Options) -> Outlook:
    """Read the files, and assess the stock if they hold no F or if `assessment` asks for it."""
    if inputs.assessment == "auto":
        return _as_the_files_suggest(inputs)
    if inputs.stock_file is None:
        return _example(inputs)
    if inputs.assessment == "vpa":
        return _by_cohorts(inputs)
    if inputs.assessment == "sca":
        return _by_catch_at_age(inputs)
    return _by_production(inputs)


def with_history(outlook: Outlook) -> Outlook:
    """The same outlook, unless it is the example's, which borrows a simulated stock with a past."""
    inputs = outlook.inputs
    if inputs.stock_file is not None:
        return outlook
    kept = inputs.model_dump(include={*ASSESSING, *FORECASTING, "spr", "seed"})
    return follow(type(inputs)(assessment="vpa", recruitment="beverton-holt", **kept))


def check(inputs: Options) -> None:
    """Raise `InputError` now for any bad file or value that a later step would meet."""
    outlook = follow(inputs)
    if set(inputs.changes()) & {*ASSESSING, *FORECASTING}:
        with suppress(UndefinedError):
            with_history(outlook).options()


def _as_the_files_suggest(inputs: Options) -> Outlook:
    try:
        outlook = _at_age(inputs)
    except NoFishingMortalityError as error:
        return _by_cohorts(inputs) if error.kind == "catch-at-age" else _by_production(inputs)
    if inputs.stock_file is None:  # `with_history` will use the options of an assessment
        return outlook
    unused = _unused(inputs, ASSESSING, by="a stock that has its F, unless `assessment` is set")
    return replace(outlook, notes=outlook.notes + unused)


def _example(inputs: Options) -> Outlook:
    if inputs.assessment in ("vpa", "sca"):
        example = EXAMPLES / "swordfish_catches_simulated"
    else:
        example = EXAMPLES / "swordfish_index_simulated.csv"
    outlook = follow(inputs.replace(stock_file=example))
    return replace(outlook, notes=["These data are simulated.", *files.as_examples(outlook.notes)])


def _unused(inputs: Options, names: Sequence[str], *, by: str) -> list[str]:
    given = [name for name in names if name in inputs.changes()]
    if not given:
        return []
    return [Note(f"Not used by {by}: {', '.join(given)}.", Kind.UNUSED, given[0])]


def _by_production(inputs: Options) -> Outlook:
    fit = production.production(
        str(inputs.stock_file),
        model="fox" if inputs.assessment == "fox" else "schaefer",
        start_unfished=inputs.start_unfished,
        index_file=inputs.index_file,
    )
    problem = ""
    if fit.reason:
        remedy = "Try `start_unfished`, if the stock was so at first, or the other model."
        problem = f"{fit.reason} {remedy}"
    unused = _unused(inputs, ["terminal_f", "recruits", *STATISTICAL], by="a production model")
    notes = [*production.notes_of(fit), *unused]
    return Outlook(inputs, notes, production=fit, past=fit.history, problem=problem)


def _by_cohorts(inputs: Options) -> Outlook:
    catches = assessing.read_catches(inputs, index_file=inputs.index_file)
    last_year: dict[str, Any] = {}
    if inputs.terminal_f is not None:
        last_year = {"terminal_f": inputs.terminal_f, "selectivity": "recent"}
    elif not catches.surveys:
        last_year = {"terminal_f": "recent"}
    try:
        assessed = catches.analysed(fbar=inputs.fbar, **last_year)
    except UndefinedError as error:
        problem = f"{error} Give a survey as `index_file`, or assume a `terminal_f`."
        return Outlook(inputs, catches.source.notes, problem=problem)
    unused = _unused(inputs, STATISTICAL, by="a cohort analysis; set `assessment` to sca")
    return _after(replace(assessed, notes=assessed.notes + unused), inputs, catches.source)


def _by_catch_at_age(inputs: Options) -> Outlook:
    catches = assessing.read_catches(
        inputs,
        index_file=inputs.index_file,
        years=inputs.fit_years,
        needs_a_survey=True,
        statistical=True,
    )
    try:
        assessed = catches.fitted(fbar=inputs.fbar, flat_from=inputs.flat_from, sigma=inputs.sigma)
    except UndefinedError as error:
        return Outlook(inputs, catches.source.notes, problem=str(error))
    unused = _unused(inputs, ["terminal_f", "start_unfished"], by="a catch-at-age model")
    assessed = replace(assessed, notes=assessed.notes + unused)
    if not assessed.can_give_advice:
        problem = " ".join(assessed.vpa.cautions)
        return Outlook(inputs, assessed.notes, assessed=assessed, problem=problem)
    return _after(assessed, inputs, catches.source)


def _after(assessed: assessing.Assessed, inputs: Options, source: Assessment) -> Outlook:
    """The outlook of a stock that has just been assessed at age, from the set `source`."""
    if not assessed.has_ssb:
        past = assessed.vpa.history.rename(columns={"fbar": "f"})[["year", "recruits", "f"]]
        problem = "Spawning biomass and reference points need tables of weight and maturity at age."
        return Outlook(inputs, assessed.notes, assessed=assessed, past=past, problem=problem)

    # With its F, the set is now read as any other. That second reading is of our own tables.
    inputs = inputs.replace(fbar=assessed.vpa.options["fbar"])
    outlook = _at_age(inputs, history.as_tables(assessed, source))
    later = without(outlook.notes, Kind.READ, Kind.UNUSED, Kind.ROUTINE, field="stock_file")
    later = [note for note in later if note not in assessed.notes]
    return replace(outlook, assessed=assessed, notes=assessed.notes + later)


class _Totals(NamedTuple):
    """A stock's yearly totals, or the reason that it has none."""

    table: pd.DataFrame | None = None
    problem: str = ""
    notes: tuple[str, ...] = ()
    completed: Assessment | None = None  # the set with stock numbers, if they had to be computed


def _at_age(inputs: Options, tables: Assessment | None = None) -> Outlook:
    """The outlook of a stock that has its F at age, in its files or in `tables`."""
    is_example = inputs.stock_file is None
    options = reference.with_example_series(inputs) if is_example else inputs

    read = files.read(options, tables)
    past = _totals(options, read, tables)
    series = files.read_series(options, read.stock)
    if series is None and options.recruitment and past.table is not None and not read.report:
        series = _series_from_history(options, read, past.table)
    found = reference.solve(options, read, series, is_example=is_example)

    return Outlook(
        inputs,
        found.notes,
        found=found,
        tables=tables or past.completed,
        past=past.table,
        problem=past.problem,
        history_notes=list(past.notes),
    )


def _totals(inputs: Options, read: StockFile, tables: Assessment | None) -> _Totals:
    if read.report and read.report.history is None:
        return _Totals(problem="The report has no history: TIME_SERIES was switched off.")
    if read.report:
        return _Totals(read.report.history)
    if isinstance(read.stock, Fishery):
        return _Totals(problem="The history of several fleets or sexes is read only from a report.")
    if inputs.stock_file is None or inputs.time_step not in (None, 1):
        return _Totals(problem=history.NO_YEARS)

    try:
        if tables:
            past = history.Past(read_history(tables, plus_group=inputs.plus_group), notes=[])
        else:
            past = history.read(inputs.stock_file, plus_group=inputs.plus_group)
        table = history.totals(past.history, read.stock, inputs.fbar or read.fbar)
    except (InputError, UndefinedError) as error:  # the reference points do not depend on it
        return _Totals(problem=str(error))
    return _Totals(table, notes=tuple(past.notes), completed=past.completed)


def _series_from_history(
    inputs: Options, read: StockFile, totals: pd.DataFrame
) -> Observations | None:
    """The stock's own spawners and recruits, for a curve that has no file to be fitted to."""
    pairs = history.pairs(totals, checked_stock(read.stock))
    if pairs.empty:
        return None
    note = f"{len(pairs)} pairs of spawners and recruits come from the history."
    return Observations.of(pairs, [*reference.unused_lag_and_scale(inputs), note])
