"""The reader's own stock, taken as far as its files allow: assessment, status and catch options.

`follow` settles what kind of files they are. Each step after it gives its result, or raises
`UndefinedError` with what it would need.
"""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import advice
from analysis.errors import InputError, UndefinedError
from analysis.fishery import Fishery, reference_points
from analysis.fishery.stock import checked_stock
from analysis.locations import EXAMPLES
from analysis.papers import from_files, own_files, own_history, own_options, own_stock
from analysis.papers.base import results_table
from analysis.papers.own_options import FORECASTING
from analysis.papers.own_stock import Parameters
from analysis.readers.assessment import CATCH, Assessment, read_assessment
from analysis.readers.history import read_history
from analysis.readers.kinds import NoFishingMortalityError

#: The parameters that only an assessment uses.
ASSESSING = ("index_file", "terminal_f", "start_unfished")
ASSUMED = "It rests on an assumed F in the last year."
NEEDS_AGES = (
    "A production model knows no ages. Reference points per recruit need natural mortality, "
    "weight and maturity at age, with F or catches at age."
)
#: The rows of an assessment's summary that a page shows.
ESTIMATES = {
    "ssb": "SSB",
    "fbar": "Mean F",
    "recruits": "Recruits",
    "r": "Growth rate r",
    "k": "Unfished biomass K",
    "msy": "MSY",
    "b_msy": "Bmsy",
    "f_msy": "Fmsy",
    "depletion": "Depletion",
    "sigma": "Scatter of the log index",
    "mohn_rho_ssb": "Mohn's rho of SSB",
    "mohn_rho_fbar": "Mohn's rho of F",
}


class Status(NamedTuple):
    """The history with `b_ratio` and `f_ratio`, against a target and its biomass."""

    years: pd.DataFrame
    target: str
    biomass: str
    note: str = ""


@dataclass(frozen=True)
class Outlook:
    """What the files gave. Either `found` or `production` is there, or `problem` says why not."""

    inputs: Parameters
    notes: list[str]
    found: own_stock.Analysis | None = None
    production: advice.ProductionFit | None = None
    assessed: from_files.Assessed | None = None
    tables: Assessment | None = None
    past: pd.DataFrame | None = None
    problem: str = ""  # why there is no history
    history_notes: list[str] = field(default_factory=list)

    @property
    def is_assumed(self) -> bool:
        """Whether it rests on a cohort analysis that no survey tuned."""
        return self.assessed is not None and not self.assessed.vpa.tuned

    def history(self) -> pd.DataFrame:
        """A row a year, with what is known of `ssb` or `biomass`, `f`, `recruits` and catch."""
        if self.past is None:
            raise UndefinedError(self.problem)
        return self.past

    def status(self) -> Status:
        """The history against Fmsy, or against the first F%SPR if there is no Fmsy."""
        if self.problem:
            raise UndefinedError(self.problem)
        past = self.history()
        if self.production:
            return Status(past.dropna(subset="f"), "Fmsy", "Bmsy")
        assert self.found is not None
        if (row := own_options.target(self.found)) is None:
            raise UndefinedError("Status needs an Fmsy, or an F for a share of SPR.")
        name, ssb, rate = str(row.name), row["ssb"], row.get("f_report", row["f"])
        words, note = "Bmsy", ""
        if name != "Fmsy":
            words, note = f"SSB at {name}", f"There is no Fmsy, so {name} stands in for it."
        if np.isnan(ssb):
            ssb = row["ssb_per_recruit"] * past["recruits"].mean()
            note += " Its SSB is that of the history's mean number of recruits."
        if not (ssb > 0 and rate > 0):
            raise UndefinedError(f"There is no status against {name}, whose F or SSB is zero.")
        ratios = past.assign(b_ratio=past["ssb"] / ssb, f_ratio=past["f"] / rate)
        if ratios["b_ratio"].max() < 0.01 or ratios["b_ratio"].min() > 100:
            raise UndefinedError(
                f"Every year's SSB is over 100 times above or below that at {name}. Give the "
                "recruitment curve in the unit of the stock numbers."
            )
        return Status(ratios.dropna(subset="f_ratio"), name, words, note)

    def options(self) -> advice.Forecast:
        """Catch options: no fishing, the status quo, the target, and the advice rule if given."""
        if self.production and self.production.settled:
            return own_options.by_production(self.inputs, self.production)
        if self.found is None:
            raise UndefinedError(self.problem)
        return own_options.at_age(self.inputs, self.found, self.tables)

    def assessment(self) -> pd.DataFrame:
        """The summary of the assessment that was run, with each row's `meaning` and `interval`."""
        if self.assessed:
            table = self.assessed.summary()
        elif self.production:
            table = self.production.summary(draws=200, seed=self.inputs.seed)
        else:
            raise UndefinedError("No assessment was run.")
        table = table[table["name"].isin(list(ESTIMATES))].copy()
        for warning in self.production.warnings if self.production else ():  # shown once, above
            table["note"] = table["note"].str.replace(warning, "").str.strip()
        table["note"] = table["note"].str.replace("b_msy", "Bmsy")
        ends = table[["low", "high"]].map(
            lambda x: own_options.digits(x, 3) if x > 0 else "no limit"
        )
        interval = (ends["low"] + " to " + ends["high"]).replace("no limit to no limit", "–")
        return table.assign(meaning=table["name"].map(ESTIMATES), interval=interval)

    def next_steps(self) -> list[str]:
        """What more the files would have to hold, or the user to give, to go further."""
        steps = [NEEDS_AGES] * bool(self.production)
        if self.is_assumed:
            steps.append("A survey, given as index_file, would let the data set the last year's F.")
        if self.found and not self.found.curve:
            has_pairs = self.past is not None or self.found.series is not None
            steps.append(
                "MSY needs a recruitment curve. "
                + "Name one in recruitment, to have it fitted. " * has_pairs
                + "Name one in recruitment, with a stock_recruit file to fit it to. "
                * (not has_pairs)
                + "Or give steepness and r0."
            )
        for step in (self.status, self.options):
            try:
                step()
            except UndefinedError as reason:
                steps.append(str(reason))
        if self.found and not isinstance(self.found.stock, Fishery):
            steps.append(
                "To see how a target fares when recruitment varies and advice errs, give a series "
                "of spawners and recruits to the command fishbook simulate."
            )
        return own_files.as_examples(list(dict.fromkeys(steps)))

    def results(self) -> pd.DataFrame:
        """The reference points, and then the last year's status if there is a history."""
        if self.found:
            rows = list(own_stock.results(self.inputs, self.found).itertuples(index=False))
        else:
            values = self.production.values if self.production else {}
            names = {"f_msy": "Fmsy, as catch over biomass", "msy": "MSY", "b_msy": "Bmsy"}
            why = self.problem
            rows = [(name, words, values.get(name, np.nan), why) for name, words in names.items()]
        with suppress(UndefinedError):
            years, target, biomass, note = self.status()
            last, kind = years.iloc[-1], "Biomass" if self.production else "SSB"
            when = f"in year {last['year']:.0f}, over"
            rows += [
                ("b_ratio", f"{kind} {when} {biomass}", last["b_ratio"], note),
                ("f_ratio", f"F {when} {target}", last["f_ratio"], ""),
            ]
        table = results_table(rows)
        if self.production and self.production.settled:
            table.loc[0, "note"] = " ".join(self.production.warnings)
        if self.is_assumed:
            marked = (table["note"] + " " + ASSUMED).str.strip()
            table["note"] = marked.where(table["value"].notna(), table["note"])
        return table


def _by_production(inputs: Parameters) -> Outlook:
    fit = from_files.production(
        str(inputs.stock_file),
        model="fox" if inputs.assessment == "fox" else "schaefer",
        start_unfished=inputs.start_unfished,
        index_file=inputs.index_file,
    )
    problem = fit.reason and (
        f"{fit.reason} Try `start_unfished`, if the stock was so at first, or the other model."
    )
    notes = [*fit.notes, *_unused(inputs, "a production model", ["terminal_f", "recruits"])]
    return Outlook(inputs, notes, production=fit, past=fit.history, problem=problem)


def _by_cohorts(inputs: Parameters) -> Outlook:
    source = read_assessment(str(inputs.stock_file), plus_group=inputs.plus_group, basis=CATCH)
    options: dict = {}
    if inputs.terminal_f is not None:
        options = {"terminal_f": inputs.terminal_f, "selectivity": "recent"}
    elif not (inputs.index_file or source.surveys):
        options = {"terminal_f": "recent"}
    try:
        assessed = from_files.cohorts(inputs, index_file=inputs.index_file, **options)
    except UndefinedError as error:
        problem = f"{error} Give a survey as `index_file`, or assume a `terminal_f`."
        return Outlook(inputs, source.notes, problem=problem)
    vpa = assessed.vpa
    if not assessed.has_ssb:
        past = vpa.history.rename(columns={"fbar": "f"})[["year", "recruits", "f"]]
        problem = "Spawning biomass and reference points need tables of weight and maturity at age."
        return Outlook(inputs, assessed.notes, assessed=assessed, past=past, problem=problem)
    outlook = _at_age(
        inputs.replace(fbar=vpa.options["fbar"]), own_history.as_tables(assessed, source)
    )
    later = [note for note in outlook.notes if note not in assessed.notes]
    later = [note for note in later if not note.startswith(("Read ", "Recognised"))]
    return replace(outlook, assessed=assessed, notes=[*assessed.notes, *later])


def _at_age(inputs: Parameters, tables: Assessment | None = None) -> Outlook:
    read, past, problem = own_files.read(inputs, tables), None, ""
    computed, said = None, list[str]()
    if read.report:
        past = read.report.history
        problem = "The report has no history: TIME_SERIES was switched off." * (past is None)
    elif isinstance(read.stock, Fishery):
        problem = "The history of several fleets or sexes is read only from a report."
    elif inputs.stock_file is None or inputs.time_step not in (None, 1):
        problem = own_history.NO_YEARS
    else:
        try:
            if tables:
                history = read_history(tables, plus_group=inputs.plus_group)
            else:
                computed, history, said = own_history.read(
                    inputs.stock_file, plus_group=inputs.plus_group
                )
            past = own_history.totals(history, read.stock, inputs.fbar or read.fbar)
        except (InputError, UndefinedError) as error:  # the reference points do not depend on it
            problem = str(error)
    if past is not None and not read.report and inputs.recruitment and not inputs.stock_recruit:
        found = _fitted_to_history(inputs, tables, past)
    else:
        found = own_stock.load(inputs, tables)
    return Outlook(inputs, found.notes, found, None, None, tables or computed, past, problem, said)


def _fitted_to_history(
    inputs: Parameters, tables: Assessment | None, past: pd.DataFrame
) -> own_stock.Analysis:
    """The reference points, with the stock's own history as its spawners and recruits."""
    bare = inputs.replace(recruitment=None, **dict.fromkeys(own_files.CURVE_VALUES))
    found = own_stock.load(bare, tables)
    if (series := own_history.pairs(past, checked_stock(found.stock))).empty:
        return own_stock.load(inputs, tables)
    notes = [*found.notes, f"{len(series)} pairs of spawners and recruits come from the history."]
    curve = own_files.settle_curve(inputs, found.stock, series, notes)
    wanted = inputs.model_dump(include=["spr", "biomass", *own_stock.COSTS])
    table = reference_points(found.stock, curve, series=series, **wanted)
    return replace(found, curve=curve, series=series, notes=notes, table=table)


def _unused(inputs: Parameters, by: str, names: list[str] | tuple[str, ...]) -> list[str]:
    given = [name for name in names if name in inputs.changes()]
    return [f"Not used by {by}: {', '.join(given)}."] * bool(given)


def follow(inputs: Parameters) -> Outlook:
    """Read the files, and assess the stock if they hold no F or if `assessment` asks for it."""
    method: str = inputs.assessment
    if inputs.stock_file is None and method != "auto":
        return _example(inputs)
    if method == "auto":
        try:
            outlook = _at_age(inputs)
        except NoFishingMortalityError as error:
            method = "vpa" if error.kind == "catch-at-age" else "schaefer"
        else:
            by = "a stock that has its F, unless `assessment` is set"
            unused = _unused(inputs, by, ASSESSING if inputs.stock_file else ())
            return replace(outlook, notes=outlook.notes + unused)
    return _by_cohorts(inputs) if method == "vpa" else _by_production(inputs)


def _example(inputs: Parameters) -> Outlook:
    name = "catches_simulated" if inputs.assessment == "vpa" else "index_simulated.csv"
    outlook = follow(inputs.replace(stock_file=EXAMPLES / f"swordfish_{name}"))
    return replace(
        outlook, notes=["These data are simulated.", *own_files.as_examples(outlook.notes)]
    )


def with_history(outlook: Outlook) -> Outlook:
    """The same outlook, unless it is the example's, which borrows a simulated stock with a past."""
    inputs = outlook.inputs
    if inputs.stock_file is not None:
        return outlook
    kept = {name: getattr(inputs, name) for name in (*ASSESSING, *FORECASTING, "spr", "seed")}
    return follow(Parameters(assessment="vpa", recruitment="beverton-holt", **kept))


def check(inputs: Parameters) -> None:
    """Raise `InputError` now for any bad file or value that a later step would meet."""
    outlook = follow(inputs)
    if set(inputs.changes()) & {*ASSESSING, *FORECASTING}:
        with suppress(UndefinedError):
            with_history(outlook).options()
