"""What a stock's files gave, and what follows from it: history, status and catch options.

Each step gives its result, or raises `UndefinedError` with what it would need.
"""

from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis import advice
from analysis.advice.production_intervals import TAKES_GROWTH_AS_EXACT
from analysis.errors import UndefinedError
from analysis.fishery import Fishery
from analysis.papers.base import results_table
from fishbook.own import catch_options, files, reference
from fishbook.own.assessing import Assessed
from fishbook.own.options import Options
from fishbook.readers.assessment import Assessment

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
    "negative_log_likelihood": "Negative log-likelihood",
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

    inputs: Options
    notes: list[str]
    found: reference.Analysis | None = None
    production: advice.ProductionFit | None = None
    assessed: Assessed | None = None
    tables: Assessment | None = None  # stand in for the files, if F or numbers were computed
    past: pd.DataFrame | None = None
    problem: str = ""  # why there is no history
    history_notes: list[str] = field(default_factory=list)

    @property
    def is_assumed(self) -> bool:
        """Whether it rests on a cohort analysis that no survey tuned."""
        fit = self.assessed and self.assessed.vpa
        return isinstance(fit, advice.Vpa) and not fit.tuned

    @property
    def method(self) -> str:
        """The assessment that was run, in words."""
        if self.assessed is None:
            return "production model"
        return (
            "catch-at-age model" if isinstance(self.assessed.vpa, advice.Sca) else "cohort analysis"
        )

    def history(self) -> pd.DataFrame:
        """A row a year, with what is known of `ssb` or `biomass`, `f`, `recruits` and catch."""
        if self.past is None:
            raise UndefinedError(self.problem)
        return self.past

    def status(self) -> Status:
        """The history against Fmsy, or against the first F%SPR if there is no Fmsy."""
        if self.problem:
            raise UndefinedError(self.problem)
        if self.found is None:  # a production model, whose history has its ratios already
            return Status(self.history().dropna(subset="f"), "Fmsy", "Bmsy")
        return _status_at_age(self.history(), self.found)

    def options(self) -> advice.Forecast:
        """Catch options: no fishing, the status quo, the target, and the advice rule if given."""
        if self.production and self.production.settled:
            return catch_options.by_production(self.inputs, self.production)
        if self.found is None:
            raise UndefinedError(self.problem)
        return catch_options.at_age(self.inputs, self.found, self.tables)

    def assessment(self) -> pd.DataFrame:
        """The summary of the assessment that was run, with each row's `meaning` and `interval`."""
        if self.assessed:
            table = self.assessed.summary()
        elif self.production:
            table = self.production.summary(draws=200, seed=self.inputs.seed)
            # The page shows each of these once, above.
            for warning in (*self.production.warnings, TAKES_GROWTH_AS_EXACT):
                table["note"] = table["note"].str.replace(warning, "").str.strip()
        else:
            raise UndefinedError("No assessment was run.")
        table = table[table["name"].isin(list(ESTIMATES))]
        return table.assign(
            note=table["note"].str.replace("b_msy", "Bmsy"),
            meaning=table["name"].map(ESTIMATES),
            interval=list(map(_interval, table["low"], table["high"])),
        )

    def residuals(self) -> pd.DataFrame:
        """The log `residual` of each `series` and `year` that the assessment was compared with."""
        if self.assessed:
            at_age = self.assessed.vpa
            if isinstance(at_age, advice.Sca):
                return at_age.residuals
            return at_age.survey_fit.rename(columns={"survey": "series"})
        rows = []
        if self.production and self.production.settled:
            fit = self.production
            residuals = fit.problem.index_residuals(fit.x)
            for series in fit.problem.series:
                years = fit.years[0] + fit.problem.seen[series.rows]
                own = residuals[series.rows]
                rows += [(series.name, *pair) for pair in zip(years, own, strict=True)]
        return pd.DataFrame(rows, columns=["series", "year", "residual"])

    def next_steps(self) -> list[str]:
        """What more the files would have to hold, or the user to give, to go further."""
        steps = []
        if self.production:
            steps.append(NEEDS_AGES)
        if self.is_assumed:
            steps.append("A survey, given as index_file, would let the data set the last year's F.")
        if self.found and not self.found.curve:
            if self.past is not None or self.found.series is not None:
                fit = "Name one in recruitment, to have it fitted."
            else:
                fit = "Name one in recruitment, with a stock_recruit file to fit it to."
            steps.append(f"MSY needs a recruitment curve. {fit} Or give steepness and r0.")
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
        return files.as_examples(list(dict.fromkeys(steps)))

    def results(self) -> pd.DataFrame:
        """The reference points, and then the last year's status if there is a history."""
        rows = self._reference_points()
        with suppress(UndefinedError):
            rows += self._last_status()
        table = results_table(rows)
        if self.production and self.production.settled:
            table.loc[0, "note"] = " ".join(self.production.warnings)
        if self.is_assumed:
            marked = (table["note"] + " " + ASSUMED).str.strip()
            table["note"] = marked.where(table["value"].notna(), table["note"])
        return table

    def _reference_points(self) -> list[tuple[str, str, float, str]]:
        if self.found:
            return list(reference.results(self.inputs, self.found).itertuples(index=False))
        values = self.production.values if self.production else {}
        meanings = {"f_msy": "Fmsy, as catch over biomass", "msy": "MSY", "b_msy": "Bmsy"}
        return [
            (name, meaning, values.get(name, np.nan), self.problem)
            for name, meaning in meanings.items()
        ]

    def _last_status(self) -> list[tuple[str, str, float, str]]:
        status = self.status()
        last = status.years.iloc[-1]
        biomass = "Biomass" if self.production else "SSB"
        when = f"in year {last['year']:.0f}"
        return [
            ("b_ratio", f"{biomass} {when}, over {status.biomass}", last["b_ratio"], status.note),
            ("f_ratio", f"F {when}, over {status.target}", last["f_ratio"], ""),
        ]


def _status_at_age(past: pd.DataFrame, found: reference.Analysis) -> Status:
    row = catch_options.target(found)
    if row is None:
        raise UndefinedError("Status needs an Fmsy, or an F for a share of SPR.")
    name = str(row.name)
    target_f = row.get("f_report", row["f"])  # a report's history is on the report's own scale
    target_ssb = row["ssb"]

    note = "" if name == "Fmsy" else f"There is no Fmsy, so {name} stands in for it."
    if np.isnan(target_ssb):
        target_ssb = row["ssb_per_recruit"] * past["recruits"].mean()
        note += " Its SSB is that of the history's mean number of recruits."
    if not (target_ssb > 0 and target_f > 0):
        raise UndefinedError(f"There is no status against {name}, whose F or SSB is zero.")

    ratios = past.assign(b_ratio=past["ssb"] / target_ssb, f_ratio=past["f"] / target_f)
    if ratios["b_ratio"].max() < 0.01 or ratios["b_ratio"].min() > 100:
        raise UndefinedError(
            f"Every year's SSB is over 100 times above or below that at {name}. Give the "
            "recruitment curve in the unit of the stock numbers."
        )
    biomass = "Bmsy" if name == "Fmsy" else f"SSB at {name}"
    return Status(ratios.dropna(subset="f_ratio"), name, biomass, note)


def _interval(low: float, high: float) -> str:
    """An interval in words. An end that is NaN or zero was not found."""
    if not (low > 0 or high > 0):
        return "–"
    ends = [catch_options.digits(end, 3) if end > 0 else "no limit" for end in (low, high)]
    return " to ".join(ends)
