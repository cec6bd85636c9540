"""From a user's files to an assessment or advice in one call, for the commands and chapters."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from analysis import advice
from analysis.advice.recruitment_draws import USUAL_CURVES
from analysis.advice.terminal import TYPICAL_YEARS
from analysis.errors import InputError
from analysis.fishery.stock import Stock, checked_stock
from analysis.papers import own_stock
from analysis.papers.own_stock import Parameters
from analysis.readers.assessment import CATCH, Assessment, F, read_assessment
from analysis.readers.catch_and_index import read_catch_and_index
from analysis.readers.quantities import QUANTITIES
from analysis.readers.start import Start
from analysis.readers.surveys import read_surveys
from analysis.readers.table_set import BlankError
from analysis.readers.years import span

_SHARES = ("m_before_spawning", "f_before_spawning")


def production(
    path: str | Path,
    *,
    model: str = "schaefer",
    start_unfished: bool = False,
    index_file: str | Path | None = None,
) -> advice.ProductionFit:
    """Fit a production model to a table of `year`, `catch` and `index`."""
    if Path(path).is_dir():
        raise InputError(
            f"{path} is a folder, but a production model reads one table of year, catch and index. "
            "For a folder of catches at age, the method is vpa."
        )
    table = read_catch_and_index(path, index_file)
    fished = table.dropna(subset="catch")
    fit = advice.fit_production(
        catch=fished["catch"],
        index=table["index"],
        years=fished["year"],
        model=model,
        start_unfished=start_unfished,
    )
    return replace(fit, reading=tuple(table.notes))


def by_year_class(history: pd.DataFrame, recruit_age: int) -> pd.DataFrame:
    """A history with its recruits moved to the year that spawned them, less the last year's."""
    return history.assign(recruits=history["recruits"].iloc[:-1].shift(-recruit_age))


@dataclass(frozen=True)
class Assessed:
    """A cohort analysis, with the tables and survey files that it was made from."""

    vpa: advice.Vpa
    tables: dict[str, np.ndarray]  # by quantity, on the years and ages of the analysis
    survey_files: list[Path]
    notes: list[str]

    @property
    def has_ssb(self) -> bool:
        """Whether the files say enough to weigh the spawners."""
        return {"stock_weight", "maturity"} <= set(self.tables)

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
        pairs = by_year_class(self.vpa.history, self.vpa.data.ages[0]).dropna()
        return pairs[["year", "ssb", "recruits"]].rename(columns={"year": "yearclass"})

    def files(self) -> dict[str, bytes]:
        """A TAF folder that the other commands read: the inputs, F, numbers and their summary."""
        data, found = self.vpa.data, {}
        estimates = {F: self.vpa.fishing_mortality, "stock_numbers": self.vpa.numbers}
        for quantity, values in (self.tables | estimates).items():
            table = pd.DataFrame(values, pd.Index(data.years, name="Year"), data.ages)
            found[QUANTITIES[quantity][0].split()[0]] = table.reset_index()
        if self.has_ssb:
            found |= {"summary": self.vpa.history, "stock_recruit": self.stock_recruit()}
        files = {
            f"{stem}.csv": table.to_csv(index=False, lineterminator="\n").encode()
            for stem, table in found.items()
        }
        for i, path in enumerate(self.survey_files):
            files[f"survey{i + 1 if i else ''}{path.suffix.lower()}"] = path.read_bytes()
        return files


def _catch_at_age(
    inputs: Parameters, source: Assessment, last_age: int | None, notes: list[str]
) -> tuple[advice.CatchAtAge, dict[str, np.ndarray]]:
    tables = {name: source.values(name) for name in (*source.quantities, "natural_mortality")}
    for name in _SHARES:
        if (share := getattr(inputs, name)) is not None:
            tables[name] = np.full_like(tables[CATCH], share)
    weights = ("stock_weight", "catch_weight", "landed_weight")
    given = [name for name in weights if name in tables]
    for name in weights[:2] if given else ():
        if name not in given:
            tables[name] = tables[given[-1]]
            notes.append(f"There is no table of {name}, so {given[-1]} serves for it.")
    names = ("natural_mortality", "maturity", *weights[:2], *_SHARES)
    data = advice.CatchAtAge(
        years=source.years,
        ages=source.ages,
        catch=tables[CATCH],
        plus_group=inputs.plus_group,
        **{name: tables[name] for name in names if name in tables},
    )
    short = (data if last_age is None else data.up_to(last_age)).usable(notes)
    landed = data.catch * tables.get("landed_fraction", 1)
    fish = {"landed_weight": landed, "price": landed, "discard_weight": data.catch - landed}
    pooled = {name: data.shorten(x, short.ages[-1], fish.get(name)) for name, x in tables.items()}
    return short, pooled | {CATCH: short.catch}


def cohorts(
    inputs: Parameters,
    *,
    index_file: str | Path | None = None,
    index_timing: float | None = None,
    last_age: int | None = None,
    **options: Any,
) -> Assessed:
    """A cohort analysis of the set at `inputs.stock_file`, tuned to the surveys that lie in it.

    `index_file` replaces those surveys. The other options are those of `advice.vpa`.
    """
    if inputs.time_step not in (None, 1):
        raise InputError(
            "A cohort analysis steps a year and an age at a time, so has no time step."
        )
    if inputs.shares or inputs.fixed_f:
        raise InputError("A cohort analysis takes the catch of all fleets together.")
    source = read_assessment(str(inputs.stock_file), plus_group=inputs.plus_group, basis=CATCH)
    notes = list(source.notes)
    data, tables = _catch_at_age(inputs, source, last_age, notes)
    paths, surveys = [Path(index_file)] if index_file else source.surveys, list[advice.Survey]()
    if not paths and options.get("terminal_f") is None:
        raise InputError(
            f"{inputs.stock_file} has no survey, and catches alone cannot tell the last year's F. "
            "Add survey.csv, name a survey with --index, or assume a terminal F: "
            "--terminal-f 0.4, or --terminal-f recent for the mean of the three years before."
        )
    for path in paths:
        read = read_surveys(
            path, timing=index_timing, plus_age=data.ages[-1] if data.plus_group else None
        )
        surveys, notes = surveys + read.surveys, notes + read.notes
    found = advice.vpa(data, surveys=surveys, fbar=inputs.fbar, **options)
    return Assessed(found, tables, list(paths), notes + found.notes)


def _count(fish: float) -> str:
    return f"{fish:,.0f}" if fish >= 1e6 else f"{fish:,.7g}"


def _recruits(start: Start, given: float | None) -> tuple[list[float], str]:
    """Recruits in the interim year and the two after it, and where they come from."""
    own, past = start.numbers[0], start.past_recruits[start.past_recruits > 0].tail(TYPICAL_YEARS)
    if given is not None:
        later, source = [given] * 2, "as given"
    elif start.recruits:
        later, source = [*start.recruits, start.recruits[-1]][:2], "as in the file"
    elif past.size:
        later = [float(np.exp(np.log(past).mean()))] * 2
        source = f"the geometric mean of {span(past.index.tolist())}"
    elif own > 0:
        later, source = [own] * 2, "as many as the youngest age has now"
    else:
        raise InputError("Nothing in the files tells how many recruits to expect. Give --recruits.")
    amounts = " and then ".join(_count(x) for x in dict.fromkeys(later))
    kept = f" The interim year keeps the file's {_count(own)}." * bool(own >= 0 and own != later[0])
    return [later[0] if np.isnan(own) else own, *later], f"Recruits are {amounts}, {source}.{kept}"


def forecast(
    inputs: Parameters,
    *,
    recruits: float | None = None,
    f_target: float | None = None,
    b_trigger: float | None = None,
    tables: Assessment | None = None,
    **options: Any,
) -> advice.Forecast:
    """Catch options for the stock at `inputs.stock_file`, or in `tables`.

    The status quo is the F at age in the files. The other options are those of `advice.forecast`.
    """
    if (f_target is None) != (b_trigger is None):
        raise InputError("The advice rule needs both --f-target and --b-trigger.")
    found = own_stock.read(inputs.replace(fbar=None), tables)
    start = found.start()
    stocks = [checked_stock(stock) for stock in start.stocks or [found.stock]]
    stocks = (stocks + stocks[-1:] * 2)[:3]
    scaled = [stock.with_mean_f(*inputs.fbar) for stock in stocks] if inputs.fbar else stocks
    status_quo = float(stocks[0].selectivity.max() / scaled[0].selectivity.max())
    young, source = _recruits(start, recruits)
    rule = (
        None
        if f_target is None
        else advice.ControlRule(f_target=f_target, b_trigger=b_trigger or 0)
    )
    result = advice.forecast(
        scaled,
        numbers=[young[0], *start.numbers[1:]],
        recruits=young[1:],
        status_quo_f=status_quo,
        rule=rule,
        **options,
    )
    scale = "The status quo, which is the F at age in the files, is F = 1."
    if inputs.fbar:
        scale = f"F is the mean over ages {span(inputs.fbar)}. The status quo is {status_quo:.7g}."
    when = [f"The advice is for year {start.year + 1}."] if start.year else []
    read = [note for note in found.notes if not (inputs.fbar and note.startswith("F is"))]
    return replace(result, notes=[*read, *start.notes, scale, source, *when, *result.notes])


def _years_to_resample(
    inputs: Parameters, mean: Stock, tables: Assessment | None
) -> tuple[list[Stock], list[Stock], str]:
    """Each year's biology and each year's fishery, if the files have years."""
    constant = [mean], [mean], "Biology and selectivity are the same in every simulated year."
    try:
        tables = tables or read_assessment(str(inputs.stock_file), plus_group=inputs.plus_group)
    except InputError:  # a report, or a table of several fleets
        return constant
    if tables.set.is_forecast or len(tables.years) < 2:
        return constant
    biology, fishing = (
        tables.choose(years or inputs.years)
        for years in (inputs.biology_years, inputs.selectivity_years)
    )

    def of(year: int, which: str) -> Stock:
        return checked_stock(own_stock.read(inputs.replace(**{which: (year, year)}), tables).stock)

    try:
        lives = [of(year, "biology_years") for year in biology]
        fleets = [of(year, "selectivity_years") for year in fishing]
    except BlankError as error:
        return [mean], [mean], f"{constant[2]} They cannot be resampled, as {error}"
    if not inputs.fbar:  # a year lends its pattern of F, and not its level
        level = mean.selectivity.mean()
        fleets = [
            s.replace(selectivity=s.selectivity * level / s.selectivity.mean()) for s in fleets
        ]
    said = f"Each simulated year draws its biology from {span(biology)}, and its selectivity from"
    return lives, fleets, f"{said} {span(fishing)}."


def simulate(
    inputs: Parameters,
    *,
    curves: Sequence[str] = USUAL_CURVES,
    draws: int = 500,
    seed: int = 1,
    tables: Assessment | None = None,
    **options: Any,
) -> advice.Simulation:
    """Stochastic MSY for the stock at `inputs.stock_file` and the pairs at `inputs.stock_recruit`.

    The other options are those of `advice.simulate`.
    """
    found = own_stock.read(inputs, tables)
    stock = checked_stock(found.stock)
    given = own_stock.read_series(inputs, stock)
    series = found.report.series if given is None and found.report else given
    if series is None:
        raise InputError("A simulation needs a file of spawners and recruits: --stock-recruit.")
    recruitment = advice.bootstrap_recruitment(
        ssb=series["ssb"],
        recruits=series["recruits"],
        years=series.get("year"),
        curves=[name.lower() for name in curves],
        draws=draws,
        seed=seed,
    )
    biology, fishing, note = _years_to_resample(inputs, stock, tables)
    result = advice.simulate(biology, recruitment, fishery=fishing, seed=seed, **options)
    read = ["The spawners and recruits are the report's."] if given is None else given.notes
    return replace(result, notes=[*found.notes, *read, note, *result.notes])
