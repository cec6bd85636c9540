"""Assess a stock from its files, by a cohort analysis or a statistical catch-at-age model."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis import advice, fishery
from analysis.advice.fitted_years import as_known_in
from analysis.errors import InputError, concerning
from analysis.fishery.arrays import Array
from analysis.fishery.stock import COLUMNS
from fishbook.own.options import Options
from fishbook.own.production import production as production  # its first home
from fishbook.readers import checks, surveys
from fishbook.readers.assessment import Assessment
from fishbook.readers.catch_and_index import Files, as_paths
from fishbook.readers.catch_at_age import CatchTables, catch_tables
from fishbook.readers.formats.survey_tables import as_long_table
from fishbook.readers.notes import Kind, Note, kind_of, some_of, with_doubts
from fishbook.readers.problems import Problems, read_or_list_problems
from fishbook.readers.quantities import CATCH, QUANTITIES, F, N
from fishbook.readers.sources import read_tables
from fishbook.readers.survey_block import Block
from fishbook.readers.table_set import TableSet
from fishbook.readers.years import USUAL_YEARS, Years

_BEFORE_SPAWNING = {"m_before_spawning", "f_before_spawning"}
_SUMMARY = "summary.csv"
_STOCK_RECRUIT = "stock_recruit.csv"
_SURVEY = "survey.csv"


def by_year_class(history: pd.DataFrame, recruit_age: int) -> pd.DataFrame:
    """A history with its recruits moved to the year that spawned them, less the last year's."""
    recruits = history["recruits"].iloc[:-1]
    return history.assign(recruits=recruits.shift(-recruit_age))


@dataclass(frozen=True)
class Assessed:
    """An assessment at age, with the tables and survey files that it was made from."""

    vpa: advice.Vpa | advice.Sca  # the fit, by either method
    tables: dict[str, np.ndarray]  # by quantity, on the years and ages of the analysis
    survey_files: list[Path]
    notes: list[str]
    is_missing: Array | bool = False  # True for each catch that was not known

    @property
    def has_ssb(self) -> bool:
        """Whether the files say enough to weigh the spawners."""
        return _gives_ssb(self.tables)

    @property
    def can_give_advice(self) -> bool:
        """Whether the data settle all that advice needs. No cohort analysis is made otherwise."""
        return isinstance(self.vpa, advice.Vpa) or self.vpa.can_give_advice

    @property
    def tables_and_estimates(self) -> dict[str, np.ndarray]:
        """`tables`, with the F and the stock numbers that the analysis gave."""
        return self.tables | {F: self.vpa.fishing_mortality, N: self.vpa.numbers}

    def summary(self, *, peels: int = 5) -> pd.DataFrame:
        """The analysis's summary, with SSB undefined if the files cannot give it."""
        table = self.vpa.summary(peels=peels)
        if not self.has_ssb:
            rows = table["name"].isin(["ssb", "mohn_rho_ssb"])
            table.loc[rows, ["value", "low", "high"]] = np.nan
            table.loc[rows, "note"] = "It needs tables of weight and maturity at age."
        return table

    def stock_recruit(self) -> pd.DataFrame:
        """Each year class with the SSB that spawned it. The last year's recruits are left out."""
        history = self.vpa.history[["year", "ssb", "recruits"]]
        if isinstance(self.vpa, advice.Sca):
            is_assumed = history["year"].isin(self.vpa.assumed_recruits)
            history = history.assign(recruits=history["recruits"].mask(is_assumed))
        pairs = by_year_class(history, self.vpa.data.ages[0]).dropna()
        return pairs.rename(columns={"year": "yearclass"})

    def files(self) -> dict[str, bytes]:
        """A TAF folder that the other commands read: the inputs, F, numbers and their summary."""
        years = pd.Index(self.vpa.data.years, name="Year")
        frames = {
            _file_name(quantity): pd.DataFrame(values, years, self.vpa.data.ages).reset_index()
            for quantity, values in self.tables_and_estimates.items()
        }
        catches = frames[_file_name(CATCH)]
        catches.iloc[:, 1:] = np.where(self.is_missing, np.nan, self.tables[CATCH])
        if self.has_ssb:
            frames[_SUMMARY] = self.vpa.history
            frames[_STOCK_RECRUIT] = self.stock_recruit()
        if self.vpa.options["surveys"]:
            frames[_SURVEY] = as_long_table(self.vpa.options["surveys"])
        return {
            name: frame.to_csv(index=False, lineterminator="\n").encode()
            for name, frame in frames.items()
        }


def _gives_ssb(tables: dict[str, Array]) -> bool:
    return "stock_weight" in tables and "maturity" in tables


def _file_name(quantity: str) -> str:
    """What TAF calls a quantity's file."""
    names, _, _ = QUANTITIES[quantity]
    return f"{names.split()[0]}.csv"


@dataclass(frozen=True)
class Catches:
    """All that a cohort analysis needs from the files, before any of it is fitted."""

    source: Assessment
    data: advice.CatchAtAge
    tables: dict[str, Array]  # by quantity, on the years and ages of `data`
    survey_files: list[Path]
    surveys: list[advice.Survey]
    notes: list[str]
    is_missing: Array | bool = False  # True for each catch that was not known

    @property
    def has_ssb(self) -> bool:
        """Whether the files say enough to weigh the spawners."""
        return _gives_ssb(self.tables)

    @property
    def file_names(self) -> list[str]:
        """The files that the analysis will give: the keys of `Assessed.files`."""
        names = [_file_name(quantity) for quantity in (*self.tables, F, N)]
        if self.has_ssb:
            names += [_SUMMARY, _STOCK_RECRUIT]
        if self.surveys:
            names.append(_SURVEY)
        return names

    def fitted(self, **options: Any) -> Assessed:
        """The statistical catch-at-age model. The options are those of `advice.sca`."""
        last_year = int(self.data.years[-1])
        last_catch = self.source.years[-1]
        known = as_known_in(last_year, self.surveys, last_catch=last_catch)
        fit = advice.sca(
            self.data, surveys=known if last_year < last_catch else self.surveys, **options
        )

        notes = self.notes + with_doubts(fit.notes, fit.cautions)
        if last_year < last_catch:
            notes.append(f"The surveys are cut to what was known with the catches of {last_year}.")
        rows = np.isin(self.data.years, fit.data.years)
        tables = {name: values[rows] for name, values in self.tables.items()}
        if self.has_ssb and fit.settled:
            notes += checks.oddities(_recent_stock(fit, tables))
        is_missing = np.broadcast_to(self.is_missing, self.data.catch.shape)[rows]
        return Assessed(fit, tables, self.survey_files, notes, is_missing)

    def analysed(self, **options: Any) -> Assessed:
        """The cohort analysis. The options are those of `advice.vpa`."""
        vpa = advice.vpa(self.data, surveys=self.surveys, **options)
        notes = self.notes + with_doubts(vpa.notes, vpa.cautions)
        if options.get("power") and not self.surveys:
            notes.append(Note("There is no survey, so --power has no effect.", Kind.DOUBT))
        if self.has_ssb:
            notes += checks.oddities(_recent_stock(vpa, self.tables))
        return Assessed(vpa, self.tables, self.survey_files, notes)


def _recent_stock(vpa: advice.Vpa | advice.Sca, tables: dict[str, Array]) -> fishery.Stock:
    """The mean of the last years, for the checks that every other command makes of its stock."""
    recent = {name: values[-USUAL_YEARS:].mean(axis=0) for name, values in tables.items()}
    columns: dict[str, Any] = {name: recent[name] for name in recent.keys() & COLUMNS.keys()}
    return fishery.Stock(
        ages=vpa.data.ages,
        selectivity=vpa.fishing_mortality[-USUAL_YEARS:].mean(axis=0),
        plus_group=False,  # which makes no difference to the checks, and needs no M above zero
        **columns,
    )


def read_catches(
    inputs: Options,
    *,
    index_file: Files = None,
    asked: surveys.Asked = surveys.NOTHING_ASKED,
    years: Years | None = None,
    last_age: int | None = None,
    needs_a_survey: bool = False,
    statistical: bool = False,
) -> Catches:
    """The set at `inputs.stock_file` and its surveys, or a refusal with all of their problems.

    `statistical` reads them for a catch-at-age model, which can step over blanks.
    """
    _refuse_what_has_no_meaning(inputs)
    with concerning("stock_file"):
        given = read_tables(Path(str(inputs.stock_file)))
        if len(given.parts) > 1:
            raise InputError(
                f"{given.path} has several fleets or sexes, but yearly tables are read for one."
            )

    problems = Problems()
    paths = list(dict.fromkeys(as_paths(index_file))) or given.surveys
    blocks: list[Block] = []
    on_the_surveys: list[str] = []
    for path in paths:
        with problems.kept("index_file" if index_file else "stock_file"):
            blocks += surveys.read_blocks(path, on_the_surveys)
    as_given = surveys.as_series(blocks, asked, surveys.CatchAges())
    if needs_a_survey and not as_given.surveys and not problems.found:
        problems.found.append(_no_survey(given, as_given.notes, statistical=statistical))

    with problems.kept("stock_file"):
        read = partial(
            catch_tables,
            plus_group=inputs.plus_group,
            years=years,
            last_age=last_age,
            replacements=inputs.model_dump(include=_BEFORE_SPAWNING, exclude_none=True),
            weighs_all_ages=any(survey.measure == "biomass" for survey in as_given.surveys),
            bridges_gaps=statistical,
        )
        found = read_or_list_problems(given, read, basis=CATCH)
    problems.refuse()

    series = _series(found, blocks, asked, on_the_surveys)
    if needs_a_survey and not series:
        raise _no_survey(given, on_the_surveys, statistical=statistical)
    notes = found.notes + _on_the_choice_of_surveys(given, paths, asked) + on_the_surveys
    return Catches(found.source, found.data, found.tables, paths, series, notes, found.is_missing)


def _refuse_what_has_no_meaning(inputs: Options) -> None:
    if inputs.time_step not in (None, 1):
        raise InputError(
            "A cohort analysis steps a year and an age at a time, so has no time step.",
            field="time_step",
        )
    if inputs.shares or inputs.fixed_f:
        raise InputError(
            "A cohort analysis takes the catch of all fleets together.",
            field="shares" if inputs.shares else "fixed_f",
        )


def _series(
    found: CatchTables, blocks: list[Block], asked: surveys.Asked, notes: list[str]
) -> list[advice.Survey]:
    """The surveys on the ages of the analysis, less any whose fish the set cannot weigh."""
    catches = surveys.CatchAges(
        plus_age=int(found.data.ages[-1]) if found.data.plus_group else None,
        oldest=found.source.lead.ages[-1],
        is_marked=found.source.lead.plus,
    )
    read = surveys.as_series(blocks, asked, catches)
    notes += read.notes

    needs = {"numbers": [], "biomass": ["stock_weight"], "ssb": ["stock_weight", "maturity"]}
    kept = []
    for survey in read.surveys:
        lacking = [name for name in needs[survey.measure] if name not in found.tables]
        if lacking:
            sentence = (
                f"{survey.name} is left out: an index of biomass needs a table of "
                f"{' and '.join(lacking)}."
            )
            notes.append(Note(sentence, Kind.UNUSED))
        elif _is_the_catch(survey, found.data):
            sentence = f"{survey.name} is left out: it is the catch itself, and no index."
            notes.append(Note(sentence, Kind.UNUSED))
        else:
            kept.append(survey)
    return kept


def _is_the_catch(survey: advice.Survey, data: advice.CatchAtAge) -> bool:
    """SAM's table of observations has the catch as its first fleet."""
    first_age, last_age = survey.ages
    catch = data.catch[:, (data.ages >= first_age) & (data.ages <= last_age)].sum(axis=1)
    _, in_survey, in_catch = np.intersect1d(survey.years, data.years, return_indices=True)
    is_same = np.isclose(survey.index[in_survey], catch[in_catch], rtol=1e-4, atol=0)
    return bool(is_same.size >= 3 and is_same.all())


def _on_the_choice_of_surveys(
    given: TableSet, paths: list[Path], asked: surveys.Asked
) -> list[str]:
    """Notes on surveys that others replace, and on options for surveys when there are none."""
    notes: list[str] = []
    named = {path.resolve() for path in paths}
    replaced = [path.name for path in given.surveys if path.resolve() not in named]
    if replaced:
        sentence = f"Not used, as other surveys are named: {', '.join(replaced)}."
        notes.append(Note(sentence, Kind.UNUSED, "index_file"))
    if not paths and asked != surveys.NOTHING_ASKED:
        sentence = "There is no survey, so the options for an index have no effect."
        notes.append(Note(sentence, Kind.DOUBT, "index_file"))
    return notes


def _no_survey(given: TableSet, left_out: Sequence[str], *, statistical: bool) -> InputError:
    """The refusal of a set with nothing to tune to. `left_out` are the notes on its surveys."""
    sentences = [
        f"{given.path} has no survey{' that can be used' if left_out else ''}, and catches alone "
        "cannot tell the last year's F.",
        *(note for note in left_out if kind_of(note) is Kind.UNUSED),
    ]
    assumed = "--terminal-f 0.4, or --terminal-f recent for the mean of the three years before"
    if statistical:
        assumed = f"--method vpa with {assumed}"
    sentences.append(
        f"Add survey.csv, name a survey with --index, or assume a terminal F: {assumed}."
    )
    if given.unused:
        sentences.append(f"One of these may be a survey: {some_of(given.unused)}.")
    return InputError(" ".join(sentences), field="stock_file")


def cohorts(
    inputs: Options,
    *,
    index_file: Files = None,
    index_timing: float | None = None,
    index_unit: str | None = None,
    index_plus_group: bool | None = None,
    last_age: int | None = None,
    **options: Any,
) -> Assessed:
    """A cohort analysis of the set at `inputs.stock_file`, tuned to the surveys that lie in it.

    `index_file` replaces those surveys. If `inputs.years` is set, only those years are analysed.
    The other options are those of `fishbook assess`, and then of `advice.vpa`.
    """
    catches = read_catches(
        inputs,
        index_file=index_file,
        asked=surveys.Asked(timing=index_timing, measure=index_unit, plus_group=index_plus_group),
        years=inputs.years if "years" in inputs.changes() else None,
        last_age=last_age,
        needs_a_survey=options.get("terminal_f") is None,
    )
    return catches.analysed(fbar=inputs.fbar, **options)


def catch_at_age(
    inputs: Options,
    *,
    index_file: Files = None,
    index_timing: float | None = None,
    index_unit: str | None = None,
    index_plus_group: bool | None = None,
    last_age: int | None = None,
) -> Assessed:
    """A statistical catch-at-age model of the set at `inputs.stock_file`, and its surveys.

    `inputs` has its `fit_years`, `flat_from` and `sigma`. The rest is as for `cohorts`.
    """
    catches = read_catches(
        inputs,
        index_file=index_file,
        asked=surveys.Asked(timing=index_timing, measure=index_unit, plus_group=index_plus_group),
        years=inputs.fit_years,
        last_age=last_age,
        needs_a_survey=True,
        statistical=True,
    )
    return catches.fitted(fbar=inputs.fbar, flat_from=inputs.flat_from, sigma=inputs.sigma)
