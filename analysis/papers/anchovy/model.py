"""The bioeconomic model: five ages, Ricker recruitment, one F for all ages and years."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.economics import best_f_path
from analysis.fishery.reasons import Coded
from analysis.papers.anchovy.parameters import READINGS, UNKNOWNS, Parameters, Reading, biology


class Ruin(Coded):
    """Why Clark's rule can have no answer."""

    NOT_WORTH_KEEPING = "not_worth_keeping", "No stock, however small, earns its interest."


@dataclass(frozen=True)
class Model:
    """Everything that turns a constant F into an NPV. Any part may hold draws."""

    stock: fishery.Stock
    curve: fishery.Ricker
    initial_numbers: Array
    years: int
    cost: Array
    reference_biomass: Array | None
    discount_rate: Array
    discount_first_year: bool
    highest_f: float

    def project(self, f: ArrayLike, *, deviations: ArrayLike = 0.0) -> fishery.Projection:
        """Equations 5 to 9, at a constant F."""
        return self.follow(np.expand_dims(f, -1), deviations=deviations)

    def follow(self, f_by_year: ArrayLike, *, deviations: ArrayLike = 0.0) -> fishery.Projection:
        """The same with an F for each year, along the last axis."""
        return fishery.project(
            self.stock,
            self.curve,
            initial_numbers=self.initial_numbers,
            years=self.years,
            f_by_year=f_by_year,
            deviations=deviations,
        )

    def profit(self, path: fishery.Projection) -> Array:
        """Equations 10 and 11."""
        return fishery.profit(path, cost=self.cost, reference_biomass=self.reference_biomass)

    def value(self, path: fishery.Projection) -> Array:
        """Equation 12, divided by the number of years as Table 3 is."""
        total = fishery.net_present_value(
            self.profit(path),
            discount_rate=self.discount_rate,
            discount_first_year=self.discount_first_year,
        )
        return total / self.years

    def npv(self, f: ArrayLike) -> Array:
        """The value of fishing at a constant F."""
        return self.value(self.project(f))

    def collapses(self, f: ArrayLike) -> Array:
        """Whether the stock would dwindle to nothing if this F went on for ever."""
        return fishery.equilibrium(self.stock, self.curve, f).recruits == 0

    def f_msy(self) -> fishery.Solution:
        """The paper's F_MSY: the F that leaves half the unfished SSB in the last year."""
        proxy = fishery.f_half_unfished(self.project, highest_f=self.highest_f)
        return proxy.unless(self.collapses(0), fishery.Reason.COLLAPSED)

    def f_mey(self) -> fishery.Solution:
        """The F of greatest NPV."""
        best = fishery.maximise_npv(self.npv, highest_f=self.highest_f)
        doomed = best.defined & self.collapses(np.nan_to_num(best.f))
        return best.noting(doomed, "The stock collapses at this F: the gain comes from mining it.")

    def chosen_f(self, best: fishery.Solution) -> Array:
        """The F that an owner would fish at: the optimum, or the bound that it lies on."""
        on_top = best.reason == fishery.Reason.UPPER_BOUND
        return np.where(on_top, self.highest_f, np.nan_to_num(best.f))

    def best_path(self, *, free_years: int | None = None) -> Array:
        """The F in each year that gives the greatest NPV, for a model without draws.

        With `free_years`, F is constant after that many years.
        """
        return best_f_path(
            lambda f: self.value(self.follow(f)),
            years=self.years,
            highest_f=self.highest_f,
            free_years=free_years,
        )

    def rent(self, f: ArrayLike) -> Array:
        """A year's profit at equilibrium, less the interest on the fish that are left uncaught."""
        state = fishery.equilibrium(self.stock, self.curve, f)
        numbers = fishery.per_recruit(self.stock, f).numbers * state.recruits[..., None]
        biomass = (numbers * self.stock.stock_weight).sum(axis=-1)
        totals = (x[..., None] for x in (state.ssb, biomass, state.landings, state.revenue))
        profit = self.profit(fishery.Projection(numbers[..., None, :], *totals))[..., 0]
        return profit - self.discount_rate * self.stock.price[..., 0] * (biomass - state.landings)

    def f_clark(self) -> fishery.Solution:
        """Clark's rule: the steady F at which the last tonne left in the sea just earns interest.

        The rule treats the stock as one pool of biomass, so with ages it is an approximation.
        """
        # Past the crash every F has the same rent, so search the shares of the F that causes it.
        top = np.fmin(fishery.f_crash(self.stock, self.curve).f, self.highest_f)
        share = fishery.maximise_npv(lambda x: self.rent(x * top), highest_f=1)
        on_top = share.reason == fishery.Reason.UPPER_BOUND
        return (
            fishery.Solution(share.f * top, share.note, share.reason)
            .unless(on_top, fishery.Reason.UPPER_BOUND, f=self.highest_f)
            .unless(on_top & (top < self.highest_f), Ruin.NOT_WORTH_KEEPING)
            .unless(self.collapses(0), fishery.Reason.COLLAPSED)
        )

    def growth_rate(self, f: ArrayLike = 0.0) -> Array:
        """The share by which the stock grows in a year, when it is too sparse to be crowded."""
        survival = np.exp(-self.stock.natural_mortality - np.expand_dims(f, -1))
        births = np.expand_dims(self.curve.a, -1) * self.stock.maturity * self.stock.stock_weight
        survival, births = np.broadcast_arrays(survival, births)
        ages = np.arange(births.shape[-1])
        leslie = np.zeros((*births.shape, ages.size))
        leslie[..., 0, :] = births
        leslie[..., (ages + 1).clip(max=ages[-1]), ages] = survival
        return abs(np.linalg.eigvals(leslie)).max(axis=-1) - 1

    def state(self, f: Array) -> dict[str, Array]:
        """F, the last year's SSB (`b`), total biomass, recruits and yield, and NPV."""
        path = self.project(f)
        last = {
            "b": path.ssb,
            "tsb": path.biomass,
            "recruits": path.recruits,
            "yield": path.landings,
        }
        return {"f": f, **{name: x[..., -1] for name, x in last.items()}, "npv": self.value(path)}

    def outcomes(self) -> pd.DataFrame:
        """`state` at MSY and at MEY, a row for each draw, with the reason for any gap."""
        columns: dict[str, Array] = {}
        reasons = {}
        for aim, point in (("msy", self.f_msy()), ("mey", self.f_mey())):
            for name, value in self.state(np.nan_to_num(point.f)).items():
                columns[f"{name}_{aim}"] = np.where(point.defined, value, np.nan)
            columns[f"note_{aim}"], reasons[f"reason_{aim}"] = point.note, point.reason
        columns |= reasons
        flat = [column.flatten() for column in np.broadcast_arrays(*columns.values())]
        return pd.DataFrame(dict(zip(columns, flat, strict=True)))


def model(inputs: Parameters, **draws: ArrayLike) -> Model:
    """The model at `inputs`. A keyword replaces that parameter with an array of draws.

    The yield is the whole catch. Only the share that is sold earns the price.
    """
    return model_under(READINGS[inputs.reading], inputs, **draws)


def model_under(reading: Reading, inputs: Parameters, /, **draws: ArrayLike) -> Model:
    """`model` under any reading, and not only the two that have a name."""
    given: dict[str, Any] = (
        dict(inputs) | biology(inputs) | {k: np.asarray(v) for k, v in draws.items()}
    )
    weight_0, weight_1, weight_4, m_0, m_4 = (np.expand_dims(given[name], -1) for name in UNKNOWNS)
    ages = np.arange(5)
    weight = np.where(ages == 0, weight_0, weight_1 + (weight_4 - weight_1) * (ages - 1) / 3) / 1000
    sold = (1 - given["discard_share"]) * (
        inputs.turkish_share if reading.turkish_catch_only else 1
    )
    stock = fishery.Stock(
        ages=ages,
        natural_mortality=m_4 + (m_0 - m_4) * (5 / (ages + 1) - 1) / 4,  # linear in 1 / (age + 1)
        selectivity=1,
        stock_weight=weight,
        catch_weight=weight,
        maturity=ages > 0,
        price=np.expand_dims(1000 * sold * given["price"], -1),
    )
    life = fishery.per_recruit(stock, inputs.historical_f)
    spawners = life.numbers * (inputs.initial_ssb / life.ssb)[..., None]
    return Model(
        stock=stock,
        curve=fishery.Ricker(
            a=given["productivity"] * np.exp(given["alpha"] + given["delta"]),
            b=-given["beta"] / 1e6,
        ),
        initial_numbers=np.where(ages == 0, inputs.initial_recruits, spawners),
        years=inputs.years or reading.years,
        cost=np.asarray(inputs.vessels * given["cost_per_vessel"]),
        reference_biomass=np.asarray(given["mean_biomass"]) if reading.cost_follows_stock else None,
        discount_rate=np.asarray(given["discount_rate"]),
        discount_first_year=reading.discount_first_year,
        highest_f=inputs.highest_f,
    )
