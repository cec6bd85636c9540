"""A simulated fishery on the swordfish paper's biology, in which the truth is known.

Numbers are in thousands and weights in kg, so totals are in tonnes. Nothing here is an observation
of the real stock.
"""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import advice, fishery
from analysis.fishery.arrays import Array
from analysis.papers import swordfish
from analysis.papers.base import ChapterParameters, Seed

YEARS, AGES = np.arange(1, 31), np.arange(1, 9)
#: The ages whose mean is F, and those that the survey counts.
FBAR, SURVEYED = (4, 7), AGES[:-1]
#: The years, and F in them as shares of its peak, between which F moves in straight lines.
EFFORT = ([1, 14, 17, 23, 30], [0.1, 1, 1, 0.3, 0.45])
#: A drift in catchability starts after this year.
DRIFT_START = 20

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
        return column[3 : 3 + 4 * AGES.size].reshape(-1, 4)

    selectivity = by_year(quarters.selectivity).mean(axis=1)
    selectivity[-1] = selectivity[-2]
    return fishery.Stock(
        ages=AGES,
        natural_mortality=by_year(quarters.natural_mortality).sum(axis=1),
        selectivity=selectivity,
        stock_weight=by_year(quarters.stock_weight)[:, 0],
        catch_weight=by_year(quarters.catch_weight).mean(axis=1),
        maturity=by_year(quarters.maturity)[:, 0],
    ).with_mean_f(*FBAR)


def curve(inputs: Parameters) -> fishery.Recruitment:
    """Beverton-Holt, with the paper's R0 less its deaths before age 1."""
    paper = swordfish.Parameters()
    r0 = paper.r0 * np.exp(-swordfish.stock(paper).natural_mortality[:3].sum())
    return fishery.recruitment_curve("beverton-holt", stock(), steepness=inputs.steepness, r0=r0)


@dataclass(frozen=True)
class Truth:
    """What happened, by year, and the errors of those who watched."""

    path: fishery.Projection  # runs one year past the data
    catch: Array  # numbers, by year and age
    survey_errors: Array  # factors: a column for each surveyed age, and a last for the index

    @property
    def history(self) -> pd.DataFrame:
        """A row a year, with the columns of a cohort analysis's history, and `biomass`."""
        path = self.path
        columns = {"ssb": path.ssb, "fbar": path.f, "recruits": path.recruits}
        columns |= {"catch": path.landings, "biomass": path.biomass}
        return pd.DataFrame({"year": YEARS} | {k: np.asarray(v)[:-1] for k, v in columns.items()})

    def catch_at_age(self, m_factor: float = 1) -> advice.CatchAtAge:
        """The catches, counted without error, and the biology with M as the assessor believes."""
        fish = stock()
        return advice.CatchAtAge(
            years=YEARS,
            ages=AGES,
            catch=self.catch,
            natural_mortality=fish.natural_mortality * m_factor,
            stock_weight=fish.stock_weight,
            catch_weight=fish.catch_weight,
            maturity=fish.maturity,
        )

    def survey(self, drift: float = 0) -> Array:
        """One fish in a thousand at each surveyed age, as the year starts. q may `drift` yearly."""
        q = (1 + drift) ** np.maximum(YEARS - DRIFT_START, 0)
        return q[:, None] * self.path.numbers[:-1, : SURVEYED.size] * self.survey_errors[:, :-1]

    def surveys(self, drift: float = 0) -> list[advice.Survey]:
        """The same, as one series an age."""
        return [
            advice.Survey(years=YEARS, index=index, ages=age, name=f"age {age}")
            for age, index in zip(SURVEYED.tolist(), self.survey(drift).T, strict=True)
        ]

    def index(self) -> Array:
        """A thousandth of the biomass as the year starts."""
        return self.path.biomass[:-1] / 1000 * self.survey_errors[:, -1]


@lru_cache(maxsize=8)
def truth(inputs: Parameters) -> Truth:
    """Thirty years from an unfished start: fishing grows, overshoots, and is cut back."""
    fish, f = stock(), inputs.peak_f * np.interp(np.append(YEARS, YEARS[-1]), *EFFORT)
    normals = np.random.default_rng(inputs.seed).standard_normal((f.size, SURVEYED.size + 2))
    path = fishery.project(
        fish,
        curve(inputs),
        years=f.size,
        f_by_year=f,
        deviations=inputs.recruitment_sd * normals[:, 0],
    )
    caught = path.numbers * fishery.baranov(f[:, None] * fish.selectivity, fish.natural_mortality)
    return Truth(path, caught[:-1], np.exp(inputs.survey_sd * normals[:-1, 1:]))


@lru_cache(maxsize=8)
def assessed(inputs: Parameters, *, m_factor: float = 1, drift: float = 0) -> advice.Vpa:
    """A cohort analysis tuned to the survey, perhaps with a wrong M or a drifting catchability."""
    world = truth(inputs)
    return advice.vpa(world.catch_at_age(m_factor), surveys=world.surveys(drift), fbar=FBAR)


def example_files() -> dict[str, str]:
    """The text of each example for `fishbook assess`, by its place in examples/."""
    world, fish = truth(Parameters()), stock()

    def csv(table: pd.DataFrame, digits: int = 5) -> str:
        return table.to_csv(index=False, float_format=f"%.{digits}g", lineterminator="\n")

    def by_age(values: Array, ages: Array = AGES) -> str:
        rows = np.broadcast_to(values, (YEARS.size, ages.size))
        return csv(pd.DataFrame(rows, pd.Index(YEARS, name="Year"), ages).reset_index())

    tables = {
        "catage": by_age(world.catch),
        "natmort": by_age(fish.natural_mortality),
        "wstock": by_age(fish.stock_weight),
        "wcatch": by_age(fish.catch_weight),
        "maturity": by_age(fish.maturity),
        "survey": by_age(world.survey(), SURVEYED),
    }
    index = world.history[["year", "catch"]].assign(index=world.index())
    return {f"swordfish_catches_simulated/{name}.csv": text for name, text in tables.items()} | {
        "swordfish_index_simulated.csv": csv(index)
    }
