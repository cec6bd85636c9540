"""The lionfish paper's inputs, and the stock at age that they describe."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.errors import InputError, concerning
from analysis.fishery.arrays import Array
from analysis.papers import user_files
from analysis.papers.base import ChapterParameters, NonNegative, Positive, Seed, Steepness

GRAMS_PER_TONNE = 1e6
#: Appendix Figure 4 multiplies the size at selection, and the SD of length, by these factors.
SIZE_FACTORS = (0.8, 1.0, 1.2)
SPREAD_FACTORS = (1.0, 0.75, 1.25)
#: The authors measured this many fish for their Figure 2, so we simulate as many.
FISH_MEASURED = 352
#: Our choices for the simulated fish: their range of length as shares of the asymptotic length,
_SHORTEST = 0.25
_LONGEST = 1.15
#: and the SD of their log weight about the curve.
_LOG_WEIGHT_SD = 0.15


class Parameters(ChapterParameters):
    """The paper's inputs (its sections 2 and 3, and appendix). `oly_percent` and `seed` are ours.

    The chapter's cell of parameters gives the meaning and unit of each.
    """

    files = ("length_weight_file",)
    single_files = files
    from_the_paper = (
        "natural_mortality",
        "steepness",
        "length_vulnerable",
        "abundance",
        "catch",
        "oldest_age",
        "asymptotic_length",
        "growth_rate",
        "age_at_zero_length",
        "length_sd",
        "weight_coefficient",
        "weight_exponent",
        "length_mature",
        "maturity_scale",
        "female_share",
        "batches",
        "fecundity_slope",
        "fecundity_offset",
        "reef_area",
        "threshold_low",
        "threshold_high",
        "f_high",
        "survey_cv",
        "draws",
    )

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
        """Refuse values that are each possible, but that make no sense together."""
        if self.threshold_low > self.threshold_high:
            raise InputError("threshold_low cannot be above threshold_high.")
        if not (_vulnerable(self) > 0).any():
            raise InputError(
                f"No fish ever grows to length_vulnerable, {self.length_vulnerable:g} mm."
            )
        table = _at_age(self)
        eggs_per_female = table["maturity"] * table["fecundity"]
        if not eggs_per_female.any():
            raise InputError("With this growth, maturity and fecundity, no fish ever lays an egg.")

    def check_files(self) -> None:
        """Refuse a file of fish to which no length-weight curve can be fitted."""
        with concerning("length_weight_file"):
            fish = measured_fish(self)
            fishery.fit_length_weight(**fish)


def _ages(inputs: Parameters) -> Array:
    """The ages in years, from 1 to the plus group."""
    return np.arange(1, inputs.oldest_age + 1)


def _length(inputs: Parameters) -> Array:
    """The mean length at each age, in mm (equation 6)."""
    return fishery.von_bertalanffy(
        _ages(inputs),
        asymptotic_length=inputs.asymptotic_length,
        growth_rate=inputs.growth_rate,
        age_at_zero_length=inputs.age_at_zero_length,
    )


def _weight(inputs: Parameters, length: Array) -> Array:
    """The weight in grams of fish of these lengths (equation 7)."""
    return fishery.weight_at_length(
        length, coefficient=inputs.weight_coefficient, exponent=inputs.weight_exponent
    )


def _vulnerable(inputs: Parameters) -> Array:
    """The share of each age class that is longer than the size at selection."""
    return fishery.share_longer_than(
        _length(inputs), threshold=inputs.length_vulnerable, sd=inputs.length_sd
    )


def _at_age(inputs: Parameters) -> dict[str, Array]:
    """The columns of `life_history`, as plain arrays."""
    length = _length(inputs)
    maturity = fishery.logistic(length, midpoint=inputs.length_mature, scale=inputs.maturity_scale)
    fecundity = fishery.batch_fecundity(
        length, batches=inputs.batches, slope=inputs.fecundity_slope, offset=inputs.fecundity_offset
    )
    vulnerable = _vulnerable(inputs)
    # The paper's text omits this division, but its Table 1 and Figure 4 need it.
    selectivity = vulnerable / vulnerable.max()
    return {
        "age": _ages(inputs),
        "length": length,
        "weight": _weight(inputs, length),
        "maturity": maturity,
        "fecundity": fecundity,
        "natural_mortality": np.full(length.size, inputs.natural_mortality),
        "selectivity": selectivity,
    }


def life_history(inputs: Parameters) -> pd.DataFrame:
    r"""The lionfish at each age: how large it is, how it spawns and how it dies.

    Parameters
    ----------
    inputs
        The chapter's parameters. Lengths are in mm, and rates are per year.

    Returns
    -------
    pandas.DataFrame
        A row for each `age` in years, with `length` (mm), `weight` (g), `maturity` (share),
        `fecundity` (eggs a year of a mature female), `natural_mortality` (per year) and
        `selectivity` (share).

    Notes
    -----
    Age gives length, and length gives weight, maturity and fecundity:

    .. math:: L_a = L_\infty (1 - e^{-K(a - a_0)}) \qquad W_a = \alpha L_a^\beta

    .. math:: m_a = \frac{1}{1 + e^{-(L_a - L_{50})/\sigma}} \qquad f_a = B \max(b_1 L_a - b_2, 0)

    Lengths scatter normally about their mean. Selectivity is the share of an age class that is
    longer than the size at selection, divided by the largest such share.

    References
    ----------
    Bogdanoff et al. (2020), equations 6 to 9 and Table 1.
    """
    return pd.DataFrame(_at_age(inputs))


def _stock_columns(inputs: Parameters) -> dict[str, Any]:
    """The life history under the names that `fishery.Stock` uses."""
    table = _at_age(inputs)
    return {
        "natural_mortality": table["natural_mortality"],
        "selectivity": table["selectivity"],
        # The engine sums numbers × maturity × stock weight. With eggs per mature fish as the
        # "weight", that sum is the paper's equation 3.
        "stock_weight": inputs.female_share * table["fecundity"],
        "catch_weight": table["weight"] / GRAMS_PER_TONNE,
        "maturity": table["maturity"],
    }


@lru_cache(maxsize=8)
def stock(inputs: Parameters) -> fishery.Stock:
    """The stock, with spawners counted in eggs and catch weight in tonnes."""
    return fishery.Stock(ages=_ages(inputs), **_stock_columns(inputs))


def stocks(cases: Sequence[Parameters]) -> fishery.Stock:
    """The stocks of several cases with the same ages, as one batch with a row for each case."""
    batch = defaultdict(list)
    for case in cases:
        for name, values in _stock_columns(case).items():
            batch[name].append(values)
    return stock(cases[0]).replace(**batch)


def selectivities(inputs: Parameters) -> pd.DataFrame:
    """Selectivity as the size at selection moves by 20%, and the spread of length by 25%.

    Parameters
    ----------
    inputs
        The chapter's parameters. `length_vulnerable` and `length_sd`, in mm, are the two that move.

    Returns
    -------
    pandas.DataFrame
        A row for each `age` in each of nine patterns, with its `selectivity`. `size` and `spread`
        are the factors on the two inputs. A pattern in which no fish is ever large enough is zero
        throughout.

    References
    ----------
    Bogdanoff et al. (2020), Appendix Figure 4.
    """
    length = _length(inputs)
    patterns = []
    for spread in SPREAD_FACTORS:
        for size in SIZE_FACTORS:
            selectivity = fishery.share_longer_than(
                length, threshold=size * inputs.length_vulnerable, sd=spread * inputs.length_sd
            )
            if selectivity.max() > 0:
                selectivity = selectivity / selectivity.max()
            pattern = {
                "size": size,
                "spread": spread,
                "age": _ages(inputs),
                "selectivity": selectivity,
            }
            patterns.append(pd.DataFrame(pattern))
    return pd.concat(patterns, ignore_index=True)


def measured_fish(inputs: Parameters) -> pd.DataFrame:
    """The reader's fish, or else 352 simulated ones that scatter about the model's curve.

    The table has a row for each fish, with its `length` in mm and its `weight` in grams.
    """
    if inputs.length_weight_file:
        return user_files.length_weight(inputs.length_weight_file)
    rng = np.random.default_rng(inputs.seed)
    length = rng.uniform(_SHORTEST, _LONGEST, FISH_MEASURED) * inputs.asymptotic_length
    scatter = rng.lognormal(0, _LOG_WEIGHT_SD, FISH_MEASURED)
    return pd.DataFrame({"length": length, "weight": _weight(inputs, length) * scatter})
