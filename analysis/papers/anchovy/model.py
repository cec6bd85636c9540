"""The bioeconomic model: five ages, Ricker recruitment, one F for all ages and years."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.reference import COLLAPSED
from analysis.papers.anchovy.parameters import READINGS, UNKNOWNS, Parameters, biology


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
        """Equations 5 to 9."""
        return fishery.project(
            self.stock,
            self.curve,
            initial_numbers=self.initial_numbers,
            years=self.years,
            f=f,
            deviations=deviations,
        )

    def npv(self, f: ArrayLike) -> Array:
        """Equations 10 to 12, divided by the number of years as Table 3 is."""
        profits = fishery.profit(
            self.project(f), cost=self.cost, reference_biomass=self.reference_biomass
        )
        total = fishery.net_present_value(
            profits, discount_rate=self.discount_rate, discount_first_year=self.discount_first_year
        )
        return total / self.years

    def collapses(self, f: ArrayLike) -> Array:
        """Whether the stock would dwindle to nothing if this F went on for ever."""
        return fishery.equilibrium(self.stock, self.curve, f).recruits == 0

    def f_msy(self) -> fishery.Solution:
        """The paper's F_MSY: the F that leaves half the unfished SSB in the last year."""
        proxy = fishery.f_half_unfished(self.project, highest_f=self.highest_f)
        return proxy.unless(self.collapses(0), COLLAPSED)

    def f_mey(self) -> fishery.Solution:
        """The F of greatest NPV."""
        best = fishery.maximise_npv(self.npv, highest_f=self.highest_f)
        doomed = best.defined & self.collapses(np.nan_to_num(best.f))
        return best.noting(doomed, "The stock collapses at this F: the gain comes from mining it.")

    def outcomes(self) -> pd.DataFrame:
        """F, the last year's SSB, biomass, recruits and yield, and NPV, at MSY and at MEY."""
        columns: dict[str, Array] = {}
        for aim, point in (("msy", self.f_msy()), ("mey", self.f_mey())):
            f = np.nan_to_num(point.f)
            path = self.project(f)
            state = {
                "b": path.ssb,
                "tsb": path.biomass,
                "recruits": path.recruits,
                "yield": path.landings,
            }
            values = {"f": f, **{name: x[..., -1] for name, x in state.items()}, "npv": self.npv(f)}
            columns |= {f"{k}_{aim}": np.where(point.defined, v, np.nan) for k, v in values.items()}
            columns[f"note_{aim}"] = point.note
        flat = [column.ravel() for column in np.broadcast_arrays(*columns.values())]
        return pd.DataFrame(dict(zip(columns, flat, strict=True)))


def model(inputs: Parameters, **draws: ArrayLike) -> Model:
    """The model at `inputs`. A keyword replaces that parameter with an array of draws.

    The yield is the whole catch. Only the share that is sold earns the price.
    """
    reading = READINGS[inputs.reading]
    given: dict[str, Any] = (
        dict(inputs) | biology(inputs) | {k: np.asarray(v) for k, v in draws.items()}
    )
    weight_0, weight_1, weight_4, m_0, m_4 = (np.expand_dims(given[name], -1) for name in UNKNOWNS)
    ages = np.arange(5)
    weight = np.where(ages == 0, weight_0, weight_1 + (weight_4 - weight_1) * (ages - 1) / 3) / 1000
    sold = (1 - inputs.discard_share) * (inputs.turkish_share if reading.turkish_catch_only else 1)
    stock = fishery.Stock(
        ages=ages,
        natural_mortality=m_4 + (m_0 - m_4) * (5 / (ages + 1) - 1) / 4,  # linear in 1 / (age + 1)
        selectivity=1,
        stock_weight=weight,
        catch_weight=weight,
        maturity=ages > 0,
        price=1000 * sold * np.expand_dims(given["price"], -1),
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
