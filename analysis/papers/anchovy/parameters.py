"""The inputs of the anchovy model, and the two ways to read the paper."""

from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal

import pandas as pd
from annotated_types import Interval

from analysis.errors import concerning
from analysis.locations import DATA
from analysis.papers import user_files
from analysis.papers.anchovy.fitting import fit_linear_ricker, hindcast
from analysis.papers.base import ChapterParameters, NonNegative, Positive, Seed, Share, with_years

#: The five inputs that the paper does not print: weights in grams, and M per year.
UNKNOWNS = ["weight_0", "weight_1", "weight_4", "mortality_0", "mortality_4"]


@dataclass(frozen=True)
class Reading:
    """The four points on which the printed equations and Table 3 disagree.

    Attributes
    ----------
    years
        The horizon over which profits are summed.
    discount_first_year
        Whether the first year's profit is discounted too. In equation 12 it is not.
    cost_follows_stock
        Whether the cost rises as the stock falls, as in equation 11, or is fixed.
    turkish_catch_only
        Whether only Turkey's share of the catch earns the price, as in equation 10.
    """

    years: int
    discount_first_year: bool
    cost_follows_stock: bool
    turkish_catch_only: bool


#: `printed` follows the paper's equations. `table` is the reading that comes close to its Table 3.
READINGS = {
    "printed": Reading(
        years=50, discount_first_year=False, cost_follows_stock=True, turkish_catch_only=True
    ),
    "table": Reading(
        years=30, discount_first_year=True, cost_follows_stock=False, turkish_catch_only=False
    ),
}

Mortality = Annotated[float, Interval(ge=0.01, le=10)]


class Parameters(ChapterParameters):
    """The paper's inputs. A biological value left as None takes its calibrated value."""

    files = ("stock_recruit", "history_folder")
    single_files = ("stock_recruit",)
    from_the_paper = (
        "productivity",
        "discount_rate",
        "price",
        "highest_f",
        "alpha",
        "beta",
        "delta",
        "residual_sd",
        "vessels",
        "cost_per_vessel",
        "turkish_share",
        "discard_share",
    )

    productivity: Annotated[float, Interval(gt=0, le=100)] = 1
    discount_rate: Annotated[float, Interval(ge=0, le=1)] = 0.1
    price: Positive = 0.91
    reading: Literal["table", "printed"] = "table"
    years: Annotated[int, Interval(ge=2, le=200)] | None = None
    highest_f: Annotated[float, Interval(gt=0, le=50)] = 5
    alpha: Annotated[float, Interval(ge=-20, le=20)] = 6.47
    beta: Annotated[float, Interval(lt=0)] = -1.53
    delta: Annotated[float, Interval(ge=-10, le=10)] = 0.82
    residual_sd: Annotated[float, Interval(ge=0, le=2)] = 0.32
    vessels: Positive = 264
    cost_per_vessel: NonNegative = 72_648
    turkish_share: Annotated[float, Interval(gt=0, le=1)] = 0.715
    discard_share: Annotated[Share, Interval(lt=1)] = 0.14
    mean_biomass: Positive = 926_000
    initial_recruits: Positive = 200.6e6
    initial_ssb: Positive = 529_000
    historical_f: Annotated[float, Interval(ge=0, le=50)] = 0.545
    weight_0: Positive | None = None
    weight_1: Positive | None = None
    weight_4: Positive | None = None
    mortality_0: Mortality | None = None
    mortality_4: Mortality | None = None
    stock_recruit: str | None = None
    history_folder: str | None = None
    seed: Seed = 1

    @property
    def caveat(self) -> str:
        if any(getattr(self, name) is None for name in UNKNOWNS):
            return "These results rest on calibrated weights and natural mortality."
        return ""

    def check_files(self) -> None:
        """Refuse a series or a history that cannot be read or fitted."""
        if self.stock_recruit:
            with concerning("stock_recruit"):
                series = with_years(user_files.stock_recruit(self.stock_recruit))
                fit_linear_ricker(**series.drop(columns="year"))
        if self.history_folder:
            with concerning("history_folder"):
                hindcast(user_files.history(self.history_folder), runs=1, seed=self.seed)


@cache
def _calibrated() -> pd.DataFrame:
    """The stored result of `calibrate`, with a row for each reading."""
    return pd.read_csv(DATA / "anchovy" / "calibrated.csv", index_col="reading")


def biology(inputs: Parameters) -> dict[str, float]:
    """The five unknowns: as given, or else as calibrated for this reading."""
    values = {}
    for name in UNKNOWNS:
        value = getattr(inputs, name)
        if value is None:
            value = float(_calibrated().loc[inputs.reading, name])
        values[name] = value
    return values
