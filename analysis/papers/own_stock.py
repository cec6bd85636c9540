"""The reader's own stock: what `fishbook refpoints` and the `own-stock` chapter both compute."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.errors import UndefinedError
from analysis.fishery.mixed_fishery import AnyStock
from analysis.locations import EXAMPLES
from analysis.papers.base import (
    AS_LIST,
    ChapterParameters,
    NonNegative,
    Positive,
    Seed,
    Share,
    results_table,
)
from analysis.papers.own_files import CURVE_VALUES as CURVE_VALUES
from analysis.papers.own_files import (
    as_examples,
    changed_curve,
    curve_values,
    read,
    read_series,
    settle_curve,
)
from analysis.papers.parsing import Before
from analysis.readers.assessment import Assessment
from analysis.readers.stock import StockFile
from analysis.readers.years import parse_years

#: What `fishbook refpoints -p` can set, besides the `CURVE_VALUES`.
COSTS = ("cost_per_f", "fixed_cost")


def _as_range(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if len(ends := re.split(r"\s*[-–:,]\s*", value.strip("[]() "))) > 2:
        raise ValueError("it should be a range of ages, such as 2-6")
    return ends[0], ends[-1]


def _by_fleet(value: Any) -> Any:
    """Pairs of a fleet and a number, from pairs, a mapping or text: `trawl=0.3, line=0.7`."""
    if isinstance(value, str):
        items = re.split("[,;]", value.strip("{}[]() "))
        value = [
            [x.strip(" '\"") for x in re.split("[=:](?=[^=:]*$)", i)] for i in items if i.strip()
        ]
    pairs = list(value.items()) if isinstance(value, Mapping) else value
    if not isinstance(pairs, list | tuple) or not all(
        isinstance(pair, list | tuple) and len(pair) == 2 for pair in pairs
    ):
        raise ValueError("it should name each fleet with its value, such as trawl=0.3, line=0.7")
    if len(names := [str(name) for name, _ in pairs]) > len(set(names)):
        raise ValueError("it should name each fleet once")
    return [(str(name), number) for name, number in pairs]


Percentages = Annotated[tuple[Annotated[float, Interval(gt=0, le=100)], ...], AS_LIST]
#: A count of last years, or the first and the last year.
Years = int | tuple[int, int]


class Parameters(ChapterParameters):
    """A stock's files and the options of `fishbook refpoints`. With no file, the example stock."""

    files = ("stock_file", "stock_recruit", "index_file")

    stock_file: str | None = None
    years: Annotated[Years, Before(parse_years)] = 3
    biology_years: Annotated[Years | None, Before(parse_years)] = None
    selectivity_years: Annotated[Years | None, Before(parse_years)] = None
    plus_group: bool = True
    m_before_spawning: Share | None = None
    f_before_spawning: Share | None = None
    time_step: Positive | None = None
    fbar: Annotated[tuple[float, float] | None, Before(_as_range)] = None
    shares: Annotated[tuple[tuple[str, Share], ...] | None, Before(_by_fleet)] = None
    fixed_f: Annotated[tuple[tuple[str, NonNegative], ...] | None, Before(_by_fleet)] = None
    maximise: Literal["landings", "dead-catch"] | None = None
    spr: Percentages = (30,)
    biomass: Percentages = (40,)
    stock_recruit: str | None = None
    recruit_lag: Annotated[int, Interval(ge=0)] = 0
    recruit_scale: Positive | None = None
    recruitment: str | None = None
    a: float | None = None
    b: float | None = None
    c: float | None = None
    steepness: float | None = None
    r0: float | None = None
    cost_per_f: NonNegative | None = None
    fixed_cost: NonNegative = 0
    mortality_cv: Annotated[float, Interval(ge=0, le=1)] = 0.2
    steepness_cv: Annotated[float, Interval(ge=0, le=1)] = 0.3
    assumed_steepness: Annotated[float, Interval(gt=0.2, lt=1)] = 0.75
    draws: Annotated[int, Interval(ge=100, le=20_000)] = 2000
    seed: Seed = 1
    assessment: Literal["auto", "schaefer", "fox", "vpa"] = "auto"
    index_file: str | None = None
    terminal_f: Positive | None = None
    start_unfished: bool = False
    recruits: NonNegative | None = None
    interim_catch: NonNegative | None = None
    interim_f: NonNegative | None = None
    f_target: NonNegative | None = None
    b_trigger: NonNegative | None = None

    @property
    def caveat(self) -> str:
        simulated = self.stock_file is None and self.stock_recruit is None
        return "The example stock's series of spawners and recruits is simulated." * simulated

    def check_files(self) -> None:
        from analysis.papers import own_advice  # which builds on this module

        own_advice.check(self)


@dataclass(frozen=True)
class Analysis:
    """What was read and fitted, and the table that follows from it."""

    stock: AnyStock
    curve: fishery.Recruitment | None
    series: pd.DataFrame | None
    notes: list[str]
    table: pd.DataFrame
    read: StockFile | None = None


def _both(own: tuple[float, ...], asked: tuple[float, ...]) -> tuple[float, ...]:
    """A report's targets and then the user's, with one row for each."""
    return tuple({f"{percent:g}": percent for percent in (*own, *asked, *own)}.values())


def load(inputs: Parameters, tables: Assessment | None = None) -> Analysis:
    """Read the files, settle the recruitment curve, and find the reference points.

    `tables` stand in for the stock's file: a set with the F that an assessment has just given it.
    """
    is_example = inputs.stock_file is None and tables is None
    if is_example and inputs.stock_recruit is None:
        inputs = inputs.replace(
            stock_recruit=EXAMPLES / "lionfish_recruits_simulated.csv",
            recruitment=inputs.recruitment or (None if curve_values(inputs) else "beverton-holt"),
        )
    found = read(inputs, tables)
    stock, series = found.stock, read_series(inputs, found.stock)
    notes = [*found.notes, *(series.notes if series is not None else ())]
    if series is None and (inputs.recruit_lag or inputs.recruit_scale):
        notes.append("There is no stock-recruit file, so the recruit lag and scale are not used.")
    curve: fishery.Recruitment | None
    report, spr, biomass = found.report, inputs.spr, inputs.biomass
    if report and series is None:
        series = report.series
    if report and inputs.recruitment is None:
        curve = changed_curve(report, curve_values(inputs), notes)
    elif (curve := settle_curve(inputs, stock, series, notes)) is None and report:
        curve = report.curve
        notes.append("The file's own curve is used instead.")
    if report:
        spr, biomass = _both(report.spr, spr), _both(report.biomass, biomass)
    table = (report.reference_points if report else fishery.reference_points)(
        stock,
        curve,
        spr=spr,
        biomass=biomass,
        series=series,
        cost_per_f=inputs.cost_per_f,
        fixed_cost=inputs.fixed_cost,
    )
    if report and "printed_f" not in table:
        notes.append(
            "With these changes the table is no longer the program's, and omits its values."
        )
    if is_example:
        notes = as_examples(notes)
    return Analysis(stock, curve, series, notes, table, found)


def results(inputs: Parameters, found: Analysis | None = None) -> pd.DataFrame:
    """The reference points as flat results: `f_msy`, `f_01`, `f_spr_30`, `f_b40` and so on."""
    table = (found or load(inputs)).table.set_index("name").drop("unfished")

    def flat(name: str) -> str:
        name = re.sub(r"^F([\d.]+)%", r"Fspr_\1", name).replace("0.1", "01", name == "F0.1")
        return "f_" + name[1:].lower().rstrip("%")

    msy = table.loc["Fmsy"]
    return results_table(
        [
            *((flat(name), name, row["f"], row["note"]) for name, row in table.iterrows()),
            ("msy", "Yield at Fmsy", msy["yield"], msy["note"]),
            ("b_msy", "SSB at Fmsy", msy["ssb"], msy["note"]),
        ]
    )


def curve_or_assumption(inputs: Parameters, found: Analysis) -> fishery.Recruitment:
    """The stock's curve, or else Beverton-Holt with `assumed_steepness` and an R0 of 1."""
    if not found.stock.spawns:
        raise UndefinedError("No age is both mature and of positive weight, so nothing spawns.")
    return found.curve or fishery.recruitment_curve(
        "beverton-holt", found.stock, steepness=inputs.assumed_steepness, r0=1
    )


def uncertainty(inputs: Parameters, found: Analysis) -> pd.DataFrame:
    """Reference points for draws of M and steepness. An undefined one is NaN in its draw.

    M is scaled by one lognormal factor a draw. Steepness varies through what the curves share,
    the compensation ratio: the slope at the origin over the unfished slope. Its excess over 1 is
    lognormal, and R0 stays as it is. A curve with no such slope keeps its shape.
    """
    stock, curve = found.stock, curve_or_assumption(inputs, found)
    sigma = np.sqrt(np.log1p(np.array([[inputs.mortality_cv], [inputs.steepness_cv]]) ** 2))
    m_factor, factor = np.random.default_rng(inputs.seed).lognormal(0, sigma, (2, inputs.draws))
    stocks = stock.with_mortality_times(m_factor)
    phi0, phi = stock.unfished_ssb_per_recruit, stocks.unfished_ssb_per_recruit
    r0, curves = curve.equilibrium_recruits(phi0), curve.varied(phi0=phi0, phi=phi, factor=factor)
    points = {
        "F0.1": fishery.f_01(stocks),
        "Fmax": fishery.f_max(stocks),
        **{f"F{x:g}%": fishery.f_spr(stocks, percent=x) for x in inputs.spr},
        "Fmsy": fishery.f_msy(stocks, curves),
        "Fcrash": fishery.f_crash(stocks, curves),
    }
    steepness = curves(0.2 * r0 * phi) / r0 if r0 > 0 else np.nan
    draws = {"m_factor": m_factor, "steepness": steepness}
    return pd.DataFrame(draws | {name: point.f for name, point in points.items()})


def intervals(draws: pd.DataFrame) -> pd.DataFrame:
    """The median and 90% interval of each column, over the draws in which it exists."""
    table = draws.quantile([0.05, 0.5, 0.95]).T.set_axis(["low", "median", "high"], axis=1)
    share = draws.isna().mean()
    table["note"] = [
        f"Undefined in {x:.1%} of draws, which are left out." if x else "" for x in share
    ]
    return table.rename_axis("name")
