"""The bioeconomic model: five ages, Ricker recruitment, one F for all ages and years."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import unknown_name
from analysis.fishery.arrays import Array
from analysis.fishery.economics import best_f_path
from analysis.fishery.reasons import Coded
from analysis.papers.anchovy.fitting import BETA_UNIT
from analysis.papers.anchovy.parameters import READINGS, UNKNOWNS, Parameters, Reading, biology

#: The paper's five age classes run from 0 to this one, which is a plus group.
OLDEST_AGE = 4
GRAMS_PER_KG = 1000
KG_PER_TONNE = 1000
#: The parameters that can differ between the draws of one model.
DRAWN = [
    *UNKNOWNS,
    "productivity",
    "alpha",
    "beta",
    "delta",
    "discount_rate",
    "price",
    "vessels",
    "cost_per_vessel",
    "turkish_share",
    "discard_share",
    "mean_biomass",
]


class Ruin(Coded):
    """Why Clark's rule can have no answer."""

    NOT_WORTH_KEEPING = "not_worth_keeping", "No stock, however small, earns its interest."


@dataclass(frozen=True)
class Model:
    """Everything that turns a constant F into a net present value (NPV).

    The stock, the curve and the arrays may hold draws along their leading axes, and each method
    then has an answer for every draw. F is per year. Equations are numbered as in the paper.

    Attributes
    ----------
    stock
        The table at age. Its price is what a tonne of catch earns, in euros.
    curve
        Thousands of recruits, from the tonnes of spawners in the year before.
    initial_numbers
        Thousands of fish at each age in the first year.
    years
        The horizon.
    cost
        The fleet's cost, in euros a year.
    reference_biomass
        The total biomass, in tonnes, at which the fleet costs `cost`. None fixes the cost.
    discount_rate
        The yearly rate at which later profits are discounted.
    discount_first_year
        Whether the first year's profit is discounted too.
    highest_f
        The upper bound of every search for an F.
    """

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
        r"""The stock's path through the years, at a constant F.

        Parameters
        ----------
        f
            Fishing mortality per year, the same at every age.
        deviations
            Noise that is added to log recruitment, with the year as its last axis.

        Returns
        -------
        Projection
            Each year's numbers (thousands), SSB, biomass and catch (tonnes), and revenue (euros).

        Notes
        -----
        These are the paper's equations 5 and 6, where S is the SSB and k the productivity:

        .. math:: N_{0,t} = k S_{t-1} e^{\alpha + \delta + \beta S_{t-1}}

        .. math:: N_{a,t} = N_{a-1,t-1} e^{-F - M_{a-1}}

        The plus group also keeps its own survivors. Equations 7 to 9 sum the catch, the SSB and
        the biomass over the ages.
        """
        same_every_year = np.expand_dims(f, -1)
        return self.follow(same_every_year, deviations=deviations)

    def follow(self, f_by_year: ArrayLike, *, deviations: ArrayLike = 0.0) -> fishery.Projection:
        """Like `project`, but with an F for each year, along the last axis."""
        return fishery.project(
            self.stock,
            self.curve,
            initial_numbers=self.initial_numbers,
            years=self.years,
            f_by_year=f_by_year,
            deviations=deviations,
        )

    def profit(self, path: fishery.Projection) -> Array:
        r"""Each year's profit along a path, in euros.

        Notes
        -----
        These are the paper's equations 10 and 11. The catch H earns the price p on the share q
        that is sold. The cost is c when the total biomass B is at `reference_biomass`:

        .. math:: \Pi_t = p q H_t - c \frac{\bar B}{B_t}

        With no `reference_biomass`, the cost is c in every year.
        """
        return fishery.profit(path, cost=self.cost, reference_biomass=self.reference_biomass)

    def value(self, path: fishery.Projection) -> Array:
        r"""The NPV of a path, in euros a year.

        Notes
        -----
        This is the paper's equation 12, divided by the number of years T as its Table 3 is:

        .. math:: \text{NPV} = \frac{1}{T} \sum_{t=1}^{T} \frac{\Pi_t}{(1 + r)^{t-1}}

        With `discount_first_year`, the exponent is t.
        """
        total = fishery.net_present_value(
            self.profit(path),
            discount_rate=self.discount_rate,
            discount_first_year=self.discount_first_year,
        )
        return total / self.years

    def npv(self, f: ArrayLike) -> Array:
        """The NPV of fishing at a constant F, in euros a year."""
        return self.value(self.project(f))

    def collapses(self, f: ArrayLike) -> Array:
        """Whether the stock would dwindle to nothing if this F went on for ever."""
        return fishery.equilibrium(self.stock, self.curve, f).recruits == 0

    def f_msy(self) -> fishery.Solution:
        """The paper's F_MSY: the F that leaves half the unfished SSB in the last year.

        It is a proxy (equations 13 and 14), and need not be the F of greatest yield.
        """
        proxy = fishery.f_half_unfished(self.project, highest_f=self.highest_f)
        return proxy.unless(self.collapses(0), fishery.Reason.COLLAPSED)

    def f_mey(self) -> fishery.Solution:
        """The paper's F_MEY: the constant F of greatest NPV (equation 15)."""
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

        def npv_of_plan(f_by_year: Array) -> Array:
            return self.value(self.follow(f_by_year))

        return best_f_path(
            npv_of_plan, years=self.years, highest_f=self.highest_f, free_years=free_years
        )

    def rent(self, f: ArrayLike) -> Array:
        r"""A year's profit at equilibrium, less the interest on the fish that are left uncaught.

        Notes
        -----
        The biomass B less the catch H stays in the sea. Had it been sold, the money could have
        earned the discount rate r. So, in the symbols of `profit` and in euros a year,

        .. math:: \text{rent} = \Pi - r p q (B - H)
        """
        steady = fishery.equilibrium(self.stock, self.curve, f)
        numbers = fishery.per_recruit(self.stock, f).numbers * steady.recruits[..., None]
        biomass = (numbers * self.stock.stock_weight).sum(axis=-1)

        # `profit` takes a path, so give the equilibrium a time axis that is one year long.
        one_year = fishery.Projection(
            numbers=numbers[..., None, :],
            ssb=steady.ssb[..., None],
            biomass=biomass[..., None],
            landings=steady.landings[..., None],
            revenue=steady.revenue[..., None],
        )
        profit = self.profit(one_year).squeeze(axis=-1)

        price = self.stock.price[..., 0]  # it is the same at every age
        uncaught = biomass - steady.landings
        interest = self.discount_rate * price * uncaught
        return profit - interest

    def f_clark(self) -> fishery.Solution:
        """Clark's rule: the steady F at which the last tonne left in the sea just earns interest.

        That is the F of greatest `rent`. The rule treats the stock as one pool of biomass, so with
        ages it is an approximation.
        """
        # Past the crash every F has the same rent, so the search stops there. That F differs from
        # draw to draw, so what is searched is the share of it, from 0 to 1.
        f_crash = fishery.f_crash(self.stock, self.curve).f
        f_limit = np.fmin(f_crash, self.highest_f)
        best_share = fishery.maximise_npv(lambda share: self.rent(share * f_limit), highest_f=1)
        best = fishery.Solution(best_share.f * f_limit, best_share.note, best_share.reason)

        at_limit = best_share.reason == fishery.Reason.UPPER_BOUND
        limit_is_crash = f_limit < self.highest_f
        best = best.unless(at_limit, fishery.Reason.UPPER_BOUND, f=self.highest_f)
        best = best.unless(at_limit & limit_is_crash, Ruin.NOT_WORTH_KEEPING)
        return best.unless(self.collapses(0), fishery.Reason.COLLAPSED)

    def growth_rate(self, f: ArrayLike = 0.0) -> Array:
        """The share by which the stock grows in a year, when it is too sparse to be crowded.

        Without crowding, next year's numbers at age are a Leslie matrix times this year's. In the
        long run the stock multiplies each year by that matrix's largest eigenvalue.
        """
        survival = np.exp(-self.stock.natural_mortality - np.expand_dims(f, -1))
        recruits_per_tonne = np.expand_dims(self.curve.a, -1)
        births = recruits_per_tonne * self.stock.maturity * self.stock.stock_weight
        survival, births = np.broadcast_arrays(survival, births)

        # A column is an age this year, and a row is an age next year.
        classes = births.shape[-1]
        leslie = np.zeros((*births.shape, classes))
        leslie[..., 0, :] = births
        for age in range(classes):
            next_age = min(age + 1, classes - 1)  # the plus group keeps its survivors
            leslie[..., next_age, age] = survival[..., age]
        yearly_factor = abs(np.linalg.eigvals(leslie)).max(axis=-1)
        return yearly_factor - 1

    def state(self, f: Array) -> dict[str, Array]:
        """Where a constant F leaves the stock in the last year, and what it earns on the way.

        Returns
        -------
        dict
            `f` itself, the SSB as `b`, the total biomass as `tsb` and the `yield` (all three in
            tonnes), the `recruits` (thousands), and the `npv` (euros a year).
        """
        path = self.project(f)
        return {
            "f": f,
            "b": path.ssb[..., -1],
            "tsb": path.biomass[..., -1],
            "recruits": path.recruits[..., -1],
            "yield": path.landings[..., -1],
            "npv": self.value(path),
        }

    def outcomes(self) -> pd.DataFrame:
        """The `state` at the paper's two targets.

        Returns
        -------
        pandas.DataFrame
            A row for each draw. Each key of `state` gives two columns, such as `b_msy` and
            `b_mey`. They are NaN where a target does not exist. Then `note_msy` or `note_mey`
            says why in words, and `reason_msy` or `reason_mey` has the label.
        """
        targets = {"msy": self.f_msy(), "mey": self.f_mey()}
        columns: dict[str, Array] = {}
        for aim, target in targets.items():
            # An undefined F is projected as zero, and its results are then blanked.
            state = self.state(np.nan_to_num(target.f))
            for name, value in state.items():
                columns[f"{name}_{aim}"] = np.where(target.defined, value, np.nan)
            columns[f"note_{aim}"] = target.note
        for aim, target in targets.items():
            columns[f"reason_{aim}"] = target.reason

        # Some draws leave a column alone, as the discount rate does F_MSY, so it has to be spread.
        shape = np.broadcast_shapes(*(column.shape for column in columns.values()))
        return pd.DataFrame(
            {name: np.broadcast_to(column, shape).flatten() for name, column in columns.items()}
        )


def model(inputs: Parameters, **draws: ArrayLike) -> Model:
    """The paper's model, under the reading that `inputs` names.

    Parameters
    ----------
    inputs
        The chapter's parameters.
    **draws
        Arrays that replace the parameters of the same names, and broadcast against each other.
        They may be those of recruitment and of the economics, and the weights and natural
        mortalities. Any other name is refused.

    Returns
    -------
    Model
        Its yield is the whole catch. Only the share that is sold earns the price.
    """
    return model_under(READINGS[inputs.reading], inputs, **draws)


def model_under(reading: Reading, inputs: Parameters, /, **draws: ArrayLike) -> Model:
    """`model` under any reading, and not only the two that have a name."""
    given: dict[str, Any] = dict(inputs) | biology(inputs)
    for name, values in draws.items():
        if name not in DRAWN:
            raise unknown_name("parameter that can vary between draws", name, DRAWN)
        given[name] = np.asarray(values)

    earning_share = given["turkish_share"] if reading.turkish_catch_only else 1
    stock = _stock(given, earning_share=earning_share)
    # The engine writes Ricker's curve as R = a S exp(-b S), with S in tonnes.
    curve = fishery.Ricker(
        a=given["productivity"] * np.exp(given["alpha"] + given["delta"]),
        b=-given["beta"] / BETA_UNIT,
    )
    return Model(
        stock=stock,
        curve=curve,
        initial_numbers=_initial_numbers(stock, inputs),
        years=inputs.years or reading.years,
        cost=np.asarray(given["vessels"] * given["cost_per_vessel"]),
        reference_biomass=np.asarray(given["mean_biomass"]) if reading.cost_follows_stock else None,
        discount_rate=np.asarray(given["discount_rate"]),
        discount_first_year=reading.discount_first_year,
        highest_f=inputs.highest_f,
    )


def _stock(given: dict[str, Any], *, earning_share: Any) -> fishery.Stock:
    """The table at age, from three weights and two natural mortalities.

    The paper prints none of it. We assume that all ages are fished alike, and that fish first
    spawn at age 1. `earning_share` is the part of the landings whose revenue is counted.
    """

    def with_age_axis(name: str) -> Array:
        return np.expand_dims(given[name], -1)

    ages = np.arange(OLDEST_AGE + 1)

    # Age 0 has a weight of its own. From age 1 to the oldest, weight follows a straight line.
    weight_1 = with_age_axis("weight_1")
    weight_gain = with_age_axis("weight_4") - weight_1
    on_the_line = weight_1 + weight_gain * (ages - 1) / (OLDEST_AGE - 1)
    grams = np.where(ages == 0, with_age_axis("weight_0"), on_the_line)
    weight = grams / GRAMS_PER_KG

    # M is a straight line in 1 / (age + 1), scaled to be 1 at age 0 and 0 at the oldest age.
    youth = ((OLDEST_AGE + 1) / (ages + 1) - 1) / OLDEST_AGE
    m_oldest = with_age_axis("mortality_4")
    m = m_oldest + (with_age_axis("mortality_0") - m_oldest) * youth

    sold_share = (1 - given["discard_share"]) * earning_share
    euros_per_tonne_caught = KG_PER_TONNE * sold_share * given["price"]
    return fishery.Stock(
        ages=ages,
        natural_mortality=m,
        selectivity=1,
        stock_weight=weight,
        catch_weight=weight,
        maturity=ages > 0,
        price=np.expand_dims(euros_per_tonne_caught, -1),
    )


def _initial_numbers(stock: fishery.Stock, inputs: Parameters) -> Array:
    """Thousands of fish at each age in the first year.

    The recruits are as given. The older ages are in the proportions that the historical F would
    leave at equilibrium, and are scaled to have the given SSB.
    """
    one_recruit = fishery.per_recruit(stock, inputs.historical_f)
    scale = inputs.initial_ssb / one_recruit.ssb
    older_fish = one_recruit.numbers * scale[..., None]
    return np.where(stock.ages == 0, inputs.initial_recruits, older_fish)
