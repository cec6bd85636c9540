"""A simulated fishery on the swordfish paper's biology, in which the truth is known.

Numbers are in thousands and weights in kg, so totals are in tonnes. Nothing here is an observation
of the real stock.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated, NamedTuple

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import advice, fishery
from analysis.fishery.arrays import Array
from analysis.papers import swordfish
from analysis.papers.base import ChapterParameters, Seed
from analysis.papers.swordfish.model import QUARTERS_PER_YEAR


class Effort(NamedTuple):
    """The turning points of the fishery's history. Between them, F moves in straight lines."""

    years: list[int]
    share_of_peak_f: list[float]


YEARS = np.arange(1, 31)
AGES = np.arange(1, 9)
#: The first and the last of the ages whose mean is F.
FBAR = (4, 7)
#: The survey counts every age but the plus group.
SURVEYED = AGES[:-1]
#: Fishing grows, stays too high, is cut back, and picks up a little.
EFFORT = Effort(years=[1, 14, 17, 23, 30], share_of_peak_f=[0.1, 1, 1, 0.3, 0.45])
#: A drift in catchability starts after this year.
DRIFT_START = 20

#: The paper's ages start at one quarter, so this many of its rows come before the age of one year.
_QUARTERS_BEFORE_AGE_1 = 3
#: The index is the biomass divided by this.
_TONNES_PER_INDEX_UNIT = 1000

Noise = Annotated[float, Interval(ge=0, le=1)]


class Parameters(ChapterParameters):
    """What sets the simulated past."""

    peak_f: Annotated[float, Interval(ge=0.05, le=2)] = 0.9
    steepness: Annotated[float, Interval(ge=0.3, le=1)] = 0.7
    recruitment_sd: Noise = 0.3
    survey_sd: Annotated[float, Interval(ge=0.01, le=1)] = 0.15
    seed: Seed = 1

    @property
    def caveat(self) -> str:
        return "The fishery is simulated, on the swordfish paper's biology."


@cache
def stock() -> fishery.Stock:
    """The paper's quarterly table as years, to age 8+. Fish spawn and are weighed as a year starts.

    The year of age `a` is the four quarters from `4a` on. The plus group has the biology of age 8,
    and the selectivity of age 7, as a cohort analysis assumes.
    """
    quarters = swordfish.stock(swordfish.Parameters())

    def by_year(column: Array) -> Array:
        """A column of the quarterly table, with a row for each of `AGES` and its four quarters."""
        from_age_1 = column[_QUARTERS_BEFORE_AGE_1:]
        return from_age_1[: AGES.size * QUARTERS_PER_YEAR].reshape(AGES.size, QUARTERS_PER_YEAR)

    def in_first_quarter(column: Array) -> Array:
        return by_year(column)[:, 0]

    selectivity = by_year(quarters.selectivity).mean(axis=1)
    selectivity[-1] = selectivity[-2]  # the plus group is fished like the age before it
    return fishery.Stock(
        ages=AGES,
        natural_mortality=by_year(quarters.natural_mortality).sum(axis=1),
        selectivity=selectivity,
        stock_weight=in_first_quarter(quarters.stock_weight),
        catch_weight=by_year(quarters.catch_weight).mean(axis=1),
        maturity=in_first_quarter(quarters.maturity),
    ).with_mean_f(*FBAR)


def curve(inputs: Parameters) -> fishery.Recruitment:
    """Beverton-Holt, with the paper's R0 less its deaths before age 1."""
    paper = swordfish.Parameters()
    m_before_age_1 = swordfish.stock(paper).natural_mortality[:_QUARTERS_BEFORE_AGE_1].sum()
    r0 = paper.r0 * np.exp(-m_before_age_1)
    return fishery.recruitment_curve("beverton-holt", stock(), steepness=inputs.steepness, r0=r0)


def f_in(years: Array, inputs: Parameters) -> Array:
    """The fishery's F in these years. After the last turning point it stays as it was."""
    return inputs.peak_f * np.interp(years, EFFORT.years, EFFORT.share_of_peak_f)


def with_biology(catch: Array, m_factor: float = 1) -> advice.CatchAtAge:
    """Catches by year and age, with the stock's biology, and its M multiplied by `m_factor`."""
    fish = stock()
    return advice.CatchAtAge(
        years=YEARS,
        ages=AGES,
        catch=catch,
        natural_mortality=fish.natural_mortality * m_factor,
        stock_weight=fish.stock_weight,
        catch_weight=fish.catch_weight,
        maturity=fish.maturity,
    )


def as_surveys(counts: Array) -> list[advice.Survey]:
    """The survey's counts by year and age, as one series for each age."""
    return [
        advice.Survey(years=YEARS, index=index, ages=age, name=f"age {age}", part_of="survey")
        for age, index in zip(SURVEYED.tolist(), counts.T, strict=True)
    ]


@dataclass(frozen=True)
class Truth:
    """What happened, by year, and the errors of those who watched.

    Attributes
    ----------
    path
        The true stock. It runs one year past the data, to year 31.
    catch
        Thousands of fish caught, by year and age.
    survey_errors
        The factors by which the observations are wrong. There is a row for each year, a column for
        each surveyed age, and a last column for the index of biomass.
    """

    path: fishery.Projection
    catch: Array
    survey_errors: Array

    @property
    def history(self) -> pd.DataFrame:
        """A row a year, with the columns of a cohort analysis's history, and `biomass`."""
        observed = slice(YEARS.size)
        return pd.DataFrame(
            {
                "year": YEARS,
                "ssb": self.path.ssb[observed],
                "fbar": np.asarray(self.path.f)[observed],
                "recruits": self.path.recruits[observed],
                "catch": self.path.landings[observed],
                "biomass": self.path.biomass[observed],
            }
        )

    def catch_at_age(self, m_factor: float = 1) -> advice.CatchAtAge:
        """The catches, counted without error, and the biology with M as the assessor believes."""
        return with_biology(self.catch, m_factor)

    def survey(self, drift: float = 0) -> Array:
        """The survey's counts as each year starts, by year (rows) and surveyed age (columns).

        It sees one fish in a thousand, so its catchability is 1 for numbers in thousands. After
        year 20 that catchability grows by the share `drift` each year.
        """
        years_of_drift = np.maximum(YEARS - DRIFT_START, 0)
        catchability = (1 + drift) ** years_of_drift
        numbers = self.path.numbers[: YEARS.size, : SURVEYED.size]
        errors = self.survey_errors[:, : SURVEYED.size]
        return catchability[:, None] * numbers * errors

    def surveys(self, drift: float = 0) -> list[advice.Survey]:
        """`survey` as one series for each age, which is how a cohort analysis takes it."""
        return as_surveys(self.survey(drift))

    def index(self) -> Array:
        """A thousandth of the biomass as each year starts, with its error."""
        biomass = self.path.biomass[: YEARS.size]
        errors = self.survey_errors[:, -1]
        return biomass / _TONNES_PER_INDEX_UNIT * errors


def truth(inputs: Parameters, *, steady: bool = False) -> Truth:
    """Thirty years from an unfished start: fishing grows, overshoots, and is cut back.

    Recruits scatter about their curve, and surveys about the truth, by lognormal factors that are
    drawn afresh each year. The catches follow Baranov's equation, and are counted without error.

    A `steady` history has the same luck, but has always been fished at the mean F of the usual one.
    """
    return _truth(inputs, steady)


@lru_cache(maxsize=8)
def _truth(inputs: Parameters, steady: bool) -> Truth:
    fish = stock()
    # One more year gives the survivors of the last. It keeps the last year's F.
    years = np.arange(1, YEARS.size + 2)
    f = f_in(years, inputs)
    if steady:
        f = np.full(years.size, f.mean())

    # Each year draws one number for its recruits, one for each surveyed age and one for the index.
    rng = np.random.default_rng(inputs.seed)
    normals = rng.standard_normal((years.size, 1 + SURVEYED.size + 1))
    recruit_deviations = inputs.recruitment_sd * normals[:, 0]
    survey_errors = np.exp(inputs.survey_sd * normals[: YEARS.size, 1:])

    path = fishery.project(
        fish,
        curve(inputs),
        years=years.size,
        f_by_year=f,
        initial_f=f[0] if steady else None,
        deviations=recruit_deviations,
    )
    f_at_age = f[:, None] * fish.selectivity
    caught = path.numbers * fishery.baranov(f_at_age, fish.natural_mortality)
    return Truth(path=path, catch=caught[: YEARS.size], survey_errors=survey_errors)


@lru_cache(maxsize=8)
def assessed(
    inputs: Parameters, *, m_factor: float = 1, drift: float = 0, steady: bool = False
) -> advice.Vpa:
    """A cohort analysis of the simulated catches, tuned to the survey.

    Parameters
    ----------
    inputs
        What sets the simulated past.
    m_factor
        The natural mortality that the assessor assumes, as a multiple of the true one.
    drift
        The share by which the survey's catchability grows each year after year 20, unknown to her.
    steady
        Whether the history is the steady one of `truth`.
    """
    world = truth(inputs, steady=steady)
    return advice.vpa(world.catch_at_age(m_factor), surveys=world.surveys(drift), fbar=FBAR)


def example_files() -> dict[str, str]:
    """The text of each example for `fishbook assess`, by its place in examples/."""
    world = truth(Parameters())
    fish = stock()

    def csv(table: pd.DataFrame) -> str:
        return table.to_csv(index=False, float_format="%.5g", lineterminator="\n")

    def by_age(values: Array, ages: Array = AGES) -> str:
        rows = np.broadcast_to(values, (YEARS.size, ages.size))
        table = pd.DataFrame(rows, index=pd.Index(YEARS, name="Year"), columns=ages)
        return csv(table.reset_index())

    folder = "swordfish_catches_simulated"
    catch_and_index = world.history[["year", "catch"]].assign(index=world.index())
    return {
        f"{folder}/catage.csv": by_age(world.catch),
        f"{folder}/natmort.csv": by_age(fish.natural_mortality),
        f"{folder}/wstock.csv": by_age(fish.stock_weight),
        f"{folder}/wcatch.csv": by_age(fish.catch_weight),
        f"{folder}/maturity.csv": by_age(fish.maturity),
        f"{folder}/survey.csv": by_age(world.survey(), SURVEYED),
        "swordfish_index_simulated.csv": csv(catch_and_index),
    }
