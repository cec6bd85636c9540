"""The swordfish paper's inputs, and its tables solved exactly. Rates are per quarter.

Recruits are in thousands and weights in kg, so totals are in tonnes.
"""

from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Interval
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.fishery.stock import checked_stock
from analysis.locations import DATA
from analysis.papers import own_stock
from analysis.papers.base import (
    ChapterParameters,
    Positive,
    Seed,
    Share,
    Steepness,
    results_table,
    with_years,
)
from analysis.readers.series import Observations
from analysis.readers.stock import StockFile, read_stock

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
    m_before_spawning: Share | None = None
    f_before_spawning: Share | None = None
    replacement_spr: Positive = 39.9758
    stock_file: str | None = None
    stock_recruit: str | None = None
    recruit_lag: Annotated[int, Interval(ge=0)] = 0
    recruit_scale: Positive | None = None
    seed: Seed = 1

    @property
    def caveat(self) -> str:
        return "The default plus group, and the default median R/B behind f_med, are calibrated."

    def changes(self) -> dict[str, Any]:
        # Table 1 has no mortality before spawning, so there a share of zero changes nothing.
        return {
            name: value
            for name, value in super().changes().items()
            if value or self.stock_file or not name.endswith("_before_spawning")
        }

    def check_files(self) -> None:
        stock(self)
        series(self)


def _read(inputs: Parameters) -> StockFile:
    return read_stock(
        inputs.stock_file or DATA / "swordfish" / "table1.csv",
        plus_group=inputs.plus_group_quarters,
        m_before_spawning=inputs.m_before_spawning,
        f_before_spawning=inputs.f_before_spawning,
    )


def _scaled(inputs: Parameters) -> fishery.Stock:
    table = checked_stock(_read(inputs).stock)  # several fleets count as one
    return table.replace(natural_mortality=table.natural_mortality * inputs.natural_mortality_scale)


_table1 = lru_cache(maxsize=8)(_scaled)


def stock(inputs: Parameters) -> fishery.Stock:
    """Table 1 as a stock, or the reader's. A share before spawning that is set wins over a file."""
    return (_scaled if inputs.stock_file else _table1)(inputs)  # a reader's file can change


def _observed(inputs: Parameters) -> Observations | None:
    """The reader's spawners and recruits, once their units fit the table as it was read."""
    if not inputs.stock_recruit:
        return None
    options = inputs.model_dump(include=["stock_recruit", "recruit_lag", "recruit_scale"])
    return own_stock.read_series(own_stock.Parameters(**options), _read(inputs).stock)


def notes(inputs: Parameters) -> list[str]:
    """What was read from the reader's own files, and which swordfish values still apply to them."""
    said = [] if (observed := _observed(inputs)) is None else observed.notes
    if not inputs.stock_file:
        return said
    paper = Parameters()
    borrowed = {
        "plus_group_quarters": "the length of the plus group",
        "steepness": "steepness",
        "r0": "R₀",
        "b0": "B₀",
    } | ({} if inputs.stock_recruit else {"replacement_spr": "the median behind F_MED"})
    kept = [
        f"{words} ({name} = {getattr(paper, name):g})"
        for name, words in borrowed.items()
        if getattr(inputs, name) == getattr(paper, name)
    ]
    warning = [f"These are still the swordfish's, and not your stock's: {', '.join(kept)}."]
    return [*_read(inputs).notes, *said, *warning * bool(kept)]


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
    if (observed := _observed(inputs)) is not None:
        return with_years(observed)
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
    """Add the ratio columns of Tables 2-5 to a table of reference points, indexed by name.

    In a reader's own stock, adult M is that of the oldest age.
    """
    table = table.set_index("name")
    msy = table.loc["Fmsy"]
    adult_m = ADULT_M * inputs.natural_mortality_scale
    if inputs.stock_file:
        adult_m = stock(inputs).natural_mortality[-1] or np.nan
    return table.assign(
        f_to_m=table["f"] / adult_m,
        f_to_fmsy=table["f"] / msy["f"],
        percent_ypr=100 * table["yield_per_recruit"] / table.loc["Fmax", "yield_per_recruit"],
        percent_spr=100 * table["spr"],
        b_to_bmsy=table["ssb"] / msy["ssb"],
        r_to_rmsy=table["recruits"] / msy["recruits"],
        yield_to_msy=table["yield"] / msy["yield"],
    )


def _solve(inputs: Parameters) -> pd.DataFrame:
    table = fishery.reference_points(
        stock(inputs), curve(inputs), spr=PERCENTAGES, biomass=(), series=series(inputs)
    )
    return with_ratios(inputs, table).drop(["unfished", "Fmey"])


_solved = lru_cache(maxsize=8)(_solve)


def reference_points(inputs: Parameters) -> pd.DataFrame:
    """Every row and column of Tables 2-5, and Fcrash, solved exactly."""
    return _solve(inputs) if inputs.stock_file or inputs.stock_recruit else _solved(inputs).copy()


def yield_curves(
    inputs: Parameters, *, steepness: ArrayLike, natural_mortality_scale: ArrayLike, f: ArrayLike
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Yield at `f`, and at F0.1, Fmax and Fmsy, for each pair of the two settings, in one batch."""
    h, scale = np.asarray(steepness), np.asarray(natural_mortality_scale)[:, None]
    table = stock(inputs.replace(natural_mortality_scale=1))
    batch = table.replace(natural_mortality=table.natural_mortality * scale[..., None])
    curves = fishery.BevertonHolt.from_steepness(steepness=h, r0=inputs.r0, ssb0=inputs.b0)

    def at(f: Any) -> pd.DataFrame:
        landings = fishery.equilibrium(batch, curves, np.nan_to_num(f)).landings
        columns = np.broadcast_arrays(h, scale, f, np.where(np.isnan(f), np.nan, landings))
        names = ["steepness", "natural_mortality_scale", "f", "landings"]
        return pd.DataFrame({name: c.ravel() for name, c in zip(names, columns, strict=True)})

    points = {
        "F0.1": fishery.f_01(batch),
        "Fmax": fishery.f_max(batch),
        "Fmsy": fishery.f_msy(batch, curves),
    }
    marks = pd.concat(at(point.f).assign(name=name) for name, point in points.items())
    return at(np.asarray(f)[:, None, None]), marks.reset_index(drop=True)


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, exact."""
    table = reference_points(inputs)
    cells = [
        ("f_msy", "F of greatest yield, F_MSY (per quarter)", "Fmsy", "f"),
        ("msy", "Greatest yield, MSY (t a year)", "Fmsy", "yield"),
        ("b_msy", "Spawning biomass at that F, B_MSY (t)", "Fmsy", "ssb"),
        ("f_max", "F of greatest yield per recruit, Fmax (per quarter)", "Fmax", "f"),
        ("f_01", "F0.1 (per quarter)", "F0.1", "f"),
        ("f_med", "F that the stock replaced in half its years, Fmed (per quarter)", "Fmed", "f"),
        ("f_crash", "F that collapses the stock, Fcrash (per quarter)", "Fcrash", "f"),
    ]
    return results_table(
        (n, text, table.loc[i, j], table.loc[i, "note"]) for n, text, i, j in cells
    )
