"""Reference points for North Pacific swordfish (Brodziak and Courtney). Rates are per quarter.

Recruits are in thousands and weights in kg, so totals are in tonnes.
"""

from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.locations import DATA
from analysis.papers.base import (
    ChapterParameters,
    Positive,
    Seed,
    Share,
    Steepness,
    by_ledger_id,
    results_table,
    with_years,
)
from analysis.readers.series import read_stock_recruit
from analysis.readers.stock import read_stock

#: Adult natural mortality per quarter, which the tables divide F by.
ADULT_M = 0.35 / 4
PERCENTAGES = range(10, 101, 10)
NAMED = ["Fmsy", "Fmax", "F0.1", "Fmed"]


class Parameters(ChapterParameters):
    """The paper's inputs. The plus group's length and the median R/B are calibrated."""

    files = ("stock_file", "stock_recruit")

    steepness: Steepness = 0.9
    r0: Positive = 691.4
    b0: Positive = 41_487.4
    natural_mortality_scale: Annotated[float, Interval(ge=0.01, le=20)] = 1
    plus_group_quarters: Annotated[int, Interval(ge=1, le=10_000)] = 21
    m_before_spawning: Share = 0
    f_before_spawning: Share = 0
    replacement_spr: Positive = 39.9758
    stock_file: str | None = None
    stock_recruit: str | None = None
    seed: Seed = 1

    @property
    def caveat(self) -> str:
        return "The default plus group, and the default median R/B behind f_med, are calibrated."

    def check_files(self) -> None:
        stock(self)
        series(self)


def stock(inputs: Parameters) -> fishery.Stock:
    """Table 1 as a stock."""
    table1 = read_stock(
        inputs.stock_file or DATA / "swordfish" / "table1.csv",
        plus_group=inputs.plus_group_quarters,
        m_before_spawning=inputs.m_before_spawning,
        f_before_spawning=inputs.f_before_spawning,
    ).stock
    return table1.replace(
        natural_mortality=table1.natural_mortality * inputs.natural_mortality_scale
    )


def curve(inputs: Parameters) -> fishery.BevertonHolt:
    """Equation 1.5. B0 is taken as given, whether or not it is R0 × unfished SPR."""
    return fishery.BevertonHolt.from_steepness(
        steepness=inputs.steepness, r0=inputs.r0, ssb0=inputs.b0
    )


def consistent(inputs: Parameters) -> Parameters:
    """The same inputs, with B0 set to the biomass that R0 recruits would really build."""
    return inputs.replace(b0=inputs.r0 * float(fishery.per_recruit(stock(inputs), 0).ssb))


def series(inputs: Parameters) -> pd.DataFrame:
    """The reader's spawners and recruits, or else 36 simulated years with the given median R/B."""
    if inputs.stock_recruit:
        return with_years(read_stock_recruit(inputs.stock_recruit))
    rng = np.random.default_rng(inputs.seed)
    ssb = (
        inputs.r0
        * inputs.replacement_spr
        * np.exp(np.sin(np.arange(36) / 5) / 4 + rng.normal(0, 0.06, 36))
    )
    recruits = curve(inputs)(ssb) * rng.lognormal(0, 0.25, 36)
    recruits /= np.median(recruits / ssb) * inputs.replacement_spr
    return pd.DataFrame({"year": np.arange(1, 37), "ssb": ssb, "recruits": recruits})


def with_ratios(inputs: Parameters, table: pd.DataFrame) -> pd.DataFrame:
    """Add the ratio columns of Tables 2-5 to a table of reference points, indexed by name."""
    table = table.set_index("name")
    msy = table.loc["Fmsy"]
    return table.assign(
        f_to_m=table["f"] / (ADULT_M * inputs.natural_mortality_scale),
        f_to_fmsy=table["f"] / msy["f"],
        percent_ypr=100 * table["yield_per_recruit"] / table.loc["Fmax", "yield_per_recruit"],
        percent_spr=100 * table["spr"],
        b_to_bmsy=table["ssb"] / msy["ssb"],
        r_to_rmsy=table["recruits"] / msy["recruits"],
        yield_to_msy=table["yield"] / msy["yield"],
    )


def reference_points(inputs: Parameters) -> pd.DataFrame:
    """Every row and column of Tables 2-5, and Fcrash, solved exactly."""
    table = fishery.reference_points(
        stock(inputs), curve(inputs), spr=PERCENTAGES, biomass=(), series=series(inputs)
    )
    return with_ratios(inputs, table).drop(["unfished", "Fmey"])


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, exact."""
    table = reference_points(inputs)
    cells = [
        ("f_msy", "F of greatest yield (per quarter)", "Fmsy", "f"),
        ("msy", "Greatest yield (t a year)", "Fmsy", "yield"),
        ("b_msy", "Spawning biomass at that F (t)", "Fmsy", "ssb"),
        ("f_max", "F of greatest yield per recruit (per quarter)", "Fmax", "f"),
        ("f_01", "F0.1 (per quarter)", "F0.1", "f"),
        ("f_med", "F that the stock replaced in half its years (per quarter)", "Fmed", "f"),
        ("f_crash", "F that collapses the stock (per quarter)", "Fcrash", "f"),
    ]
    return results_table(
        (n, text, table.loc[i, j], table.loc[i, "note"]) for n, text, i, j in cells
    )


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table = reference_points(inputs).drop(columns="note")
    values = by_ledger_id(table)
    fitted = curve(inputs)
    values |= {"alpha": float(fitted.a), "beta": float(fitted.b)}
    # The Results section repeats these cells, some with fewer digits.
    return (
        values
        | {f"text.{name}": value for name, value in values.items()}
        | {
            "text.biomass_range": (
                table["ssb"]["F90%"] / table["ssb"].where(table["ssb"] > 0)["F10%"]
            ),
            "text.best_percentage": max(
                PERCENTAGES, key=lambda x: np.nan_to_num(values[f"F{x}%.yield_per_recruit"])
            ),
        }
    )
