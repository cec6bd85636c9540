"""Optimum lionfish yield in Belize (Bogdanoff et al. 2020). Landings are in tonnes."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Interval
from numpy.typing import ArrayLike
from scipy.stats import binomtest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.arrays import TINY, Array
from analysis.fishery.search import solved
from analysis.papers.base import (
    ChapterParameters,
    NonNegative,
    Positive,
    Seed,
    Steepness,
    by_ledger_id,
    results_table,
    stacked,
)
from analysis.readers.series import read_length_weight

#: Females and males among the fish that the authors sexed.
SEXED = (184, 191)
#: The fourteen parameters of the paper's Table 2, in its order.
PERTURBED = [
    "r0",
    "steepness",
    "natural_mortality",
    "asymptotic_length",
    "growth_rate",
    "age_at_zero_length",
    "weight_coefficient",
    "weight_exponent",
    "batches",
    "fecundity_slope",
    "fecundity_offset",
    "length_mature",
    "maturity_scale",
    "length_vulnerable",
]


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
        table = life_history(self)
        if not (table["maturity"] * table["fecundity"]).any():
            raise InputError("With this growth, maturity and fecundity, no fish ever lays an egg.")
        if table["selectivity"].isna().any():
            raise InputError(
                f"No fish ever grows to length_vulnerable, {self.length_vulnerable:g} mm."
            )

    def check_files(self) -> None:
        fishery.fit_length_weight(**measured_fish(self))


def life_history(inputs: Parameters) -> pd.DataFrame:
    """Table 1: length (mm), weight (g), maturity, eggs, M and selectivity at age."""
    age = np.arange(1, inputs.oldest_age + 1)
    length = fishery.von_bertalanffy(
        age,
        asymptotic_length=inputs.asymptotic_length,
        growth_rate=inputs.growth_rate,
        age_at_zero_length=inputs.age_at_zero_length,
    )
    vulnerable = pd.Series(
        fishery.share_longer_than(length, threshold=inputs.length_vulnerable, sd=inputs.length_sd)
    )
    return pd.DataFrame(
        {
            "age": age,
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
            "natural_mortality": inputs.natural_mortality,
            # The text omits this division, but Table 1 and Figure 4 need it.
            "selectivity": vulnerable / vulnerable.max(),
        }
    )


def stock(inputs: Parameters) -> fishery.Stock:
    """The stock, with spawners counted in eggs and catch weight in tonnes."""
    table = life_history(inputs)
    return fishery.Stock(
        ages=table["age"],
        natural_mortality=table["natural_mortality"],
        selectivity=table["selectivity"],
        stock_weight=inputs.female_share * table["fecundity"],
        catch_weight=table["weight"] / 1e6,
        maturity=table["maturity"],
    )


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


@dataclass(frozen=True)
class Model:
    """A stock with its steepness and R0, which may hold draws."""

    stock: fishery.Stock
    steepness: float
    r0: ArrayLike

    @cached_property
    def curve(self) -> fishery.Recruitment:
        """Equation 2."""
        return fishery.recruitment_curve(
            "beverton-holt", self.stock, steepness=self.steepness, r0=self.r0
        )

    def at(self, f: ArrayLike) -> fishery.Equilibrium:
        """The equilibrium at `f`."""
        return fishery.equilibrium(self.stock, self.curve, f)


def _r0(inputs: Parameters, f: ArrayLike, abundance: ArrayLike) -> Array:
    """Equations 11 and 12. Abundance is proportional to R0. NaN where the stock has collapsed."""
    per_r0 = Model(stock(inputs), inputs.steepness, 1).at(f).abundance
    return np.asarray(abundance) / np.where(per_r0 > 0, per_r0, np.nan)


def current_f(inputs: Parameters) -> fishery.Solution:
    """The F that takes the surveyed catch from the surveyed abundance."""
    f = fishery.f_for_catch_share(stock(inputs), inputs.catch / inputs.abundance)
    return f.noting(
        ~f.defined,
        f"A stock of {inputs.abundance:,.0f} fish cannot yield a catch of {inputs.catch:,.0f} a "
        "year at any F.",
    )


def fit(inputs: Parameters) -> Model:
    """Solve for the R0 that puts the surveyed stock at equilibrium with its catch."""
    f = float(current_f(inputs))
    r0 = float(_r0(inputs, f, inputs.abundance))
    if np.isnan(r0):
        raise UndefinedError(
            f"The catch implies F = {f:.3g}, and with a steepness of {inputs.steepness:g} the "
            "stock collapses at that F. No R0 makes the survey an equilibrium, so the stock "
            "cannot go on yielding this catch."
        )
    return Model(stock(inputs), inputs.steepness, r0)


def oly(model: Model, f_current: ArrayLike) -> fishery.Solution:
    """The paper's rule: the F above F_MSY that lands as much as the current F does."""
    f_msy = fishery.f_msy(model.stock, model.curve)
    landings = np.maximum(model.at(f_current).landings, TINY)
    _, above = fishery.f_for_yield(model.stock, model.curve, landings)
    return above.unless(
        np.asarray(f_current) > f_msy.f,
        "Current fishing is already above F_MSY, so no higher F gives today's landings.",
    )


def targets(inputs: Parameters) -> pd.DataFrame:
    """The stock at each F of interest: `f`, `landings`, `abundance`, `density` and `note`."""
    model, f = fit(inputs), current_f(inputs)
    _, upper = fishery.f_msy_range(model.stock, model.curve, percent=inputs.oly_percent)
    points = {
        "F = 0": solved(np.zeros(())),
        "current": f,
        "MSY": fishery.f_msy(model.stock, model.curve),
        "OLY": oly(model, f.f),
        "OLY (% of MSY)": upper,
        "high": solved(np.array(inputs.f_high)),
    }
    table = fishery.describe_points(model.stock, model.curve, points)
    table["abundance"] = model.at(table["f"].fillna(0)).abundance
    table["abundance"] = table["abundance"].where(table["f"].notna())
    table["density"] = table["abundance"] / inputs.reef_area
    table = table.rename(columns={"yield": "landings"})
    return table[["name", "f", "landings", "abundance", "density", "note"]]


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, exact."""
    f = current_f(inputs)
    try:
        r0, reason, rows = fit(inputs).r0, "", targets(inputs).set_index("name")
    except UndefinedError as error:
        r0, reason = np.nan, str(error)
        empty = dict.fromkeys(["f", "landings", "abundance"], np.nan) | {"note": reason}
        rows = pd.DataFrame(empty, index=["MSY", "OLY", "OLY (% of MSY)"])
    cells = [
        ("f_msy", "F of greatest landings (per year)", "MSY", "f"),
        ("msy", "Greatest landings (t a year)", "MSY", "landings"),
        ("f_oly", "F above F_MSY with today's landings (per year)", "OLY", "f"),
        ("abundance_oly", "Lionfish left at that F", "OLY", "abundance"),
        (
            "f_oly_percent",
            f"F above F_MSY with {inputs.oly_percent:g}% of MSY",
            "OLY (% of MSY)",
            "f",
        ),
    ]
    return results_table(
        [
            ("f_current", "Current fishing mortality (per year)", f.f.item(), f.note.item()),
            ("r0", "Recruits a year without fishing", r0, reason),
            *[(name, text, rows.loc[i, j], rows.loc[i, "note"]) for name, text, i, j in cells],
        ]
    )


def by_size_at_selection(
    inputs: Parameters, r0: ArrayLike, f: float, sizes: ArrayLike
) -> pd.DataFrame:
    """Figure 4: equilibria at one F as the size at selection changes. R0 stays as it is."""
    return stacked(
        "length_vulnerable",
        np.asarray(sizes),
        lambda size: (
            Model(stock(inputs.replace(length_vulnerable=size)), inputs.steepness, r0)
            .at(f)
            .to_frame()
        ),
    )


def _msy_outputs(model: Model, *, rounded: bool) -> Array:
    f = fishery.f_msy(model.stock, model.curve).f
    if np.isnan(f):
        return np.full(3, np.nan)
    state = model.at(f)
    outputs = np.array([f, state.landings, state.abundance])
    return np.array(list(map(round, outputs, (2, 1, -3)))) if rounded else outputs


def sensitivity(inputs: Parameters, r0: float, *, rounded: bool = False) -> pd.DataFrame:
    """Table 2, by equation 14, with R0 held at `r0`.

    `rounded` repeats the authors' steps: F_MSY to 0.01, MSY to 0.1 t and N_MSY to 1,000 fish.
    """

    def outputs(name: str, factor: float) -> Array:
        if name == "r0":
            return _msy_outputs(
                Model(stock(inputs), inputs.steepness, r0 * factor), rounded=rounded
            )
        moved = inputs.replace(**{name: getattr(inputs, name) * factor})
        return _msy_outputs(Model(stock(moved), moved.steepness, r0), rounded=rounded)

    base, rows = outputs("r0", 1), []
    for name in PERTURBED:
        try:
            change = (outputs(name, 1.05) - outputs(name, 0.95)) / (
                0.1 * np.where(base, base, np.nan)
            )
            note = "MSY is undefined, or rounds to zero." if np.isnan(change).any() else ""
        except InputError:
            change, note = np.full(3, np.nan), "A step of 5% gives an impossible value."
        rows.append((name, *change, note))
    return pd.DataFrame(rows, columns=["parameter", "f_msy", "msy", "n_msy", "note"])


def monte_carlo(inputs: Parameters) -> pd.DataFrame:
    """The appendix: redraw the survey and solve each draw, all in one batch.

    Draws that are negative, or that no equilibrium can explain, are left out.
    """
    rng = np.random.default_rng(inputs.seed)
    means = np.array([inputs.abundance, inputs.catch])
    survey = rng.normal(means, inputs.survey_cv * means, (inputs.draws, 2))
    draws = pd.DataFrame(survey[(survey > 0).all(axis=1)], columns=["abundance", "catch"])
    draws["f_current"] = fishery.f_for_catch_share(
        stock(inputs), draws["catch"] / draws["abundance"]
    ).f
    draws = draws.dropna()
    draws = draws.assign(r0=_r0(inputs, draws["f_current"], draws["abundance"])).dropna()
    model = Model(stock(inputs), inputs.steepness, draws["r0"])
    rates = {
        "current": draws["f_current"].to_numpy(),
        "msy": fishery.f_msy(model.stock, model.curve).f,
        "oly": oly(model, draws["f_current"]).f,
    }
    for name, f in rates.items():
        state = model.at(np.nan_to_num(f))
        draws[f"landings_{name}"] = np.where(np.isnan(f), np.nan, state.landings)
        draws[f"abundance_{name}"] = np.where(np.isnan(f), np.nan, state.abundance)
    return draws


def rounded_r0(inputs: Parameters) -> float:
    """R0 as the authors found it: from F to two decimals, and itself to the nearest hundred.

    Where that rounding would leave no stock, it is the exact R0.
    """
    r0 = round(float(_r0(inputs, round(float(current_f(inputs)), 2), inputs.abundance)), -2)
    return r0 if r0 > 0 else float(np.asarray(fit(inputs).r0))


def as_the_authors_rounded(inputs: Parameters) -> dict[str, float]:
    """The paper's chain of results, with its rounding repeated at each step."""
    f_now, r0 = round(float(current_f(inputs)), 2), rounded_r0(inputs)
    model = Model(stock(inputs), inputs.steepness, r0)
    return {
        "f_current": f_now,
        "r_eq": inputs.abundance / fishery.per_recruit(model.stock, f_now).numbers.sum(),
        "r0": r0,
        "f_msy": _msy_outputs(model, rounded=True)[0],
        "f_oly": np.ceil(oly(model, f_now).f.item() * 100) / 100,  # the first grid point past it
    }


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    values = by_ledger_id(life_history(inputs).set_index("age").T, "table1.")
    values["m_from_longevity"] = fishery.mortality_from_longevity(20, coefficient=4.889)
    values["female_percent"], values["male_percent"] = 100 * np.array(SEXED) / sum(SEXED)
    values["sex_ratio_p"] = binomtest(SEXED[0], sum(SEXED)).pvalue
    try:
        chain = as_the_authors_rounded(inputs)
    except UndefinedError:
        return values
    table2 = (
        sensitivity(inputs, chain["r0"], rounded=True).set_index("parameter").drop(columns="note")
    )
    values |= chain | by_ledger_id(table2, "table2.")
    values["largest_sensitivity"] = table2.abs().max(axis=None)

    def state(f: float, size: float = inputs.length_vulnerable) -> pd.Series:
        row = by_size_at_selection(inputs, chain["r0"], np.nan_to_num(f), [size]).iloc[0]
        return row * (np.nan if np.isnan(f) else 1)

    def percent(new: pd.Series, old: pd.Series) -> pd.Series:
        return 100 * (new / old - 1)

    unfished, high = state(0), state(inputs.f_high)
    now, msy, best = (state(chain[name]) for name in ("f_current", "f_msy", "f_oly"))
    small, large = (percent(state(chain["f_oly"], size), best) for size in (200, 300))
    return values | {
        "abundance_unfished": unfished["abundance"],
        "abundance_high": high["abundance"],
        "reduction_now": -percent(now, unfished)["abundance"],
        "reduction_msy": -percent(msy, now)["abundance"],
        "reduction_high": -percent(high, msy)["abundance"],
        "landings_reduction_high": -percent(high, msy)["landings"],
        "catch_below_msy": -percent(now, msy)["landings"],
        "reduction_oly": -percent(best, now)["abundance"],
        "density_oly": best["abundance"] / inputs.reef_area,
        "landings_oly": best["landings"],
        "abundance_oly": best["abundance"],
        "landings_200": small["landings"],
        "abundance_200": small["abundance"],
        "landings_300": large["landings"],
        "abundance_300": large["abundance"],
    }
