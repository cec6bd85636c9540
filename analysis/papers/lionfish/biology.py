"""The lionfish paper's inputs, and the stock at age that they describe."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery.arrays import Array
from analysis.papers.base import ChapterParameters, NonNegative, Positive, Seed, Steepness
from analysis.readers.series import read_length_weight


class Parameters(ChapterParameters):
    """The paper's inputs (its section 2.2 and appendix)."""

    files = ("length_weight_file",)

    natural_mortality: Annotated[float, Interval(ge=0.001, le=10)] = 0.3
    steepness: Steepness = 0.75
    length_vulnerable: NonNegative = 250
    abundance: Positive = 733_257
    catch: Positive = 89_902
    oly_percent: Annotated[float, Interval(gt=0, le=100)] = 90
    oldest_age: Annotated[int, Interval(ge=2, le=100)] = 7
    asymptotic_length: Positive = 349
    growth_rate: Positive = 0.42
    age_at_zero_length: Annotated[float, Interval(lt=0.95)] = -1.01
    length_sd: Positive = 28.2
    weight_coefficient: Positive = 7e-6
    weight_exponent: Annotated[float, Interval(gt=0, le=10)] = 3.11
    length_mature: NonNegative = 190
    maturity_scale: Positive = 13.1
    female_share: Annotated[float, Interval(gt=0, le=1)] = 0.5
    batches: Positive = 152
    fecundity_slope: Positive = 308.67
    fecundity_offset: NonNegative = 58_265
    reef_area: Positive = 60_704
    threshold_low: NonNegative = 10
    threshold_high: NonNegative = 40
    f_high: Annotated[float, Interval(gt=0, le=100)] = 5
    survey_cv: Annotated[float, Interval(gt=0, le=0.5)] = 0.1
    draws: Annotated[int, Interval(ge=100, le=20_000)] = 2000
    seed: Seed = 1
    length_weight_file: str | None = None

    def model_post_init(self, context: Any) -> None:
        if self.threshold_low > self.threshold_high:
            raise InputError("threshold_low cannot be above threshold_high.")
        if not (_vulnerable(self) > 0).any():
            raise InputError(
                f"No fish ever grows to length_vulnerable, {self.length_vulnerable:g} mm."
            )
        table = _at_age(self)
        if not (table["maturity"] * table["fecundity"]).any():
            raise InputError("With this growth, maturity and fecundity, no fish ever lays an egg.")

    def check_files(self) -> None:
        fishery.fit_length_weight(**measured_fish(self))


def _length(inputs: Parameters) -> Array:
    return fishery.von_bertalanffy(
        np.arange(1, inputs.oldest_age + 1),
        asymptotic_length=inputs.asymptotic_length,
        growth_rate=inputs.growth_rate,
        age_at_zero_length=inputs.age_at_zero_length,
    )


def _vulnerable(inputs: Parameters) -> Array:
    return fishery.share_longer_than(
        _length(inputs), threshold=inputs.length_vulnerable, sd=inputs.length_sd
    )


def _at_age(inputs: Parameters) -> dict[str, Array]:
    length, vulnerable = _length(inputs), _vulnerable(inputs)
    return {
        "age": np.arange(1, length.size + 1),
        "length": length,
        "weight": fishery.weight_at_length(
            length, coefficient=inputs.weight_coefficient, exponent=inputs.weight_exponent
        ),
        "maturity": fishery.logistic(
            length, midpoint=inputs.length_mature, scale=inputs.maturity_scale
        ),
        "fecundity": fishery.batch_fecundity(
            length,
            batches=inputs.batches,
            slope=inputs.fecundity_slope,
            offset=inputs.fecundity_offset,
        ),
        "natural_mortality": np.full(length.size, inputs.natural_mortality),
        # The text omits this division, but Table 1 and Figure 4 need it.
        "selectivity": vulnerable / vulnerable.max(),
    }


def life_history(inputs: Parameters) -> pd.DataFrame:
    """Table 1: length (mm), weight (g), maturity, eggs, M and selectivity at age."""
    return pd.DataFrame(_at_age(inputs))


def _columns(inputs: Parameters) -> dict[str, Array]:
    table = _at_age(inputs)
    return {
        "natural_mortality": table["natural_mortality"],
        "selectivity": table["selectivity"],
        "stock_weight": inputs.female_share * table["fecundity"],
        "catch_weight": table["weight"] / 1e6,
        "maturity": table["maturity"],
    }


@lru_cache(maxsize=8)
def stock(inputs: Parameters) -> fishery.Stock:
    """The stock, with spawners counted in eggs and catch weight in tonnes."""
    columns: dict[str, Any] = _columns(inputs)
    return fishery.Stock(ages=np.arange(1, inputs.oldest_age + 1), **columns)


def stocks(cases: Sequence[Parameters]) -> fishery.Stock:
    """The stocks of several cases with the same ages, as one batch."""
    columns = [_columns(case) for case in cases]
    return stock(cases[0]).replace(**{name: [c[name] for c in columns] for name in columns[0]})


def selectivities(inputs: Parameters) -> pd.DataFrame:
    """Appendix Figure 4: selectivity as its size moves by 20%, and the spread of length by 25%.

    A pattern in which no fish is ever large enough is zero throughout.
    """
    size, spread, age = (
        grid.ravel()
        for grid in np.meshgrid([0.8, 1, 1.2], [1, 0.75, 1.25], np.arange(inputs.oldest_age))
    )
    table = pd.DataFrame({"size": size, "spread": spread, "age": age + 1})
    sd: Any = spread * inputs.length_sd
    table["selectivity"] = fishery.share_longer_than(
        _length(inputs)[age], threshold=size * inputs.length_vulnerable, sd=sd
    )
    top = table.groupby(["size", "spread"])["selectivity"].transform("max")
    return table.assign(selectivity=table["selectivity"] / top.where(top > 0, 1))


def measured_fish(inputs: Parameters) -> pd.DataFrame:
    """The reader's fish, or else 352 simulated ones that scatter about the model's curve."""
    if inputs.length_weight_file:
        return read_length_weight(inputs.length_weight_file)
    rng = np.random.default_rng(inputs.seed)
    length = rng.uniform(0.25, 1.15, 352) * inputs.asymptotic_length
    weight = fishery.weight_at_length(
        length, coefficient=inputs.weight_coefficient, exponent=inputs.weight_exponent
    )
    return pd.DataFrame({"length": length, "weight": weight * rng.lognormal(0, 0.15, 352)})
