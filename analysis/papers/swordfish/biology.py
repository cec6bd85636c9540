"""The swordfish paper's inputs, and the stock and recruitment that they describe.

Rates are per quarter. Recruits are in thousands and weights in kg, so totals are in tonnes.
"""

from functools import lru_cache
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import fishery
from analysis.errors import concerning
from analysis.fishery.mixed_fishery import AnyStock
from analysis.fishery.stock import checked_stock
from analysis.locations import DATA
from analysis.papers import user_files
from analysis.papers.base import ChapterParameters, Positive, Seed, Share, Steepness, with_years

#: The simulated series is as long as the paper's, which runs from 1969 to 2004.
SIMULATED_YEARS = 36
#: Its shape is our invention. Log SSB follows a slow wave of this height, with this many years to
#: a radian, and log SSB and log recruits scatter with these SDs.
_WAVE_HEIGHT = 0.25
_YEARS_PER_RADIAN = 5
_LOG_SSB_SD = 0.06
_LOG_RECRUITS_SD = 0.25


class Parameters(ChapterParameters):
    """The paper's inputs. The plus group's length and the median R/B are calibrated.

    The chapter's cell of parameters gives the meaning and unit of each.
    """

    files = ("stock_file", "stock_recruit")
    single_files = ("stock_recruit",)
    from_the_paper = ("steepness", "r0", "b0")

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
        """The values that differ from the paper's."""
        changed = super().changes()
        if not self.stock_file:
            # Table 1 has no mortality before spawning, so there a share of zero changes nothing.
            for name in ("m_before_spawning", "f_before_spawning"):
                if changed.get(name) == 0:
                    del changed[name]
        return changed

    def check_files(self) -> None:
        """Refuse a table at age, or a series of spawners and recruits, that cannot be used."""
        with concerning("stock_file"):
            stock(self)
        with concerning("stock_recruit"):
            series(self)


class _Table(NamedTuple):
    """A table at age, and the sentences that say how it was read."""

    stock: AnyStock
    notes: list[str]


def _as_read(inputs: Parameters) -> _Table:
    """The reader's table at age, or else the paper's Table 1."""
    options = inputs.model_dump(
        include={"m_before_spawning", "f_before_spawning"}, exclude_none=True
    )
    options["plus_group"] = inputs.plus_group_quarters
    if inputs.stock_file:
        found = user_files.stock(inputs.stock_file, **options)
        return _Table(found.stock, found.notes)
    table1 = pd.read_csv(DATA / "swordfish" / "table1.csv").drop(columns="repair")
    return _Table(fishery.Stock.from_frame(table1, **options), notes=[])


def _scaled(inputs: Parameters) -> fishery.Stock:
    """The table as it was read, with its natural mortality multiplied by the chosen factor."""
    table = checked_stock(_as_read(inputs).stock)  # several fleets count as one
    return table.replace(natural_mortality=table.natural_mortality * inputs.natural_mortality_scale)


@lru_cache(maxsize=8)
def _cached_stock(inputs: Parameters) -> fishery.Stock:
    """The stock of `_scaled`, kept for the next call."""
    return _scaled(inputs)


def stock(inputs: Parameters) -> fishery.Stock:
    """The paper's Table 1 as a stock, or the reader's own table. Ages are in quarters.

    A share of mortality before spawning that is set in `inputs` replaces the one in a file.
    """
    if inputs.stock_file:  # a reader's file can change, so it is read each time
        return _scaled(inputs)
    return _cached_stock(inputs)


def _observed(inputs: Parameters) -> pd.DataFrame | None:
    """The reader's spawners and recruits, once their units fit the table as it was read."""
    if not inputs.stock_recruit:
        return None
    return user_files.stock_recruit_for(
        _as_read(inputs).stock,
        inputs.stock_recruit,
        lag=inputs.recruit_lag,
        scale=inputs.recruit_scale,
    )


def _still_the_swordfishs(inputs: Parameters) -> list[str]:
    """The inputs that a reader's own stock needs, but that still have the paper's values."""
    needed = {
        "plus_group_quarters": "the length of the plus group",
        "steepness": "steepness",
        "r0": "R₀",
        "b0": "B₀",
    }
    if not inputs.stock_recruit:
        needed["replacement_spr"] = "the median behind F_MED"

    paper = Parameters()
    unchanged = []
    for name, words in needed.items():
        papers_value = getattr(paper, name)
        if getattr(inputs, name) == papers_value:
            unchanged.append(f"{words} ({name} = {papers_value:g})")
    return unchanged


def notes(inputs: Parameters) -> list[str]:
    """What was read from the reader's own files, and which swordfish values still apply to them."""
    observed = _observed(inputs)
    on_the_series = [] if observed is None else observed.notes
    if not inputs.stock_file:
        return on_the_series

    sentences = [*_as_read(inputs).notes, *on_the_series]
    unchanged = _still_the_swordfishs(inputs)
    if unchanged:
        listed = ", ".join(unchanged)
        sentences.append(f"These are still the swordfish's, and not your stock's: {listed}.")
    return sentences


def curve(inputs: Parameters) -> fishery.BevertonHolt:
    r"""The Beverton-Holt curve from spawning biomass to recruits.

    Parameters
    ----------
    inputs
        The chapter's parameters, with `steepness`, `r0` in thousands and `b0` in tonnes. B0 is
        taken as given, whether or not it is R0 times the unfished spawning biomass per recruit.

    Returns
    -------
    BevertonHolt
        The curve, which takes tonnes and gives thousands of recruits a year.

    Notes
    -----
    With a steepness of h,

    .. math::

        R = \frac{\alpha B}{\beta + B} \qquad \alpha = \frac{4 h R_0}{5h - 1} \qquad
        \beta = \frac{B_0 (1 - h)}{5h - 1}

    References
    ----------
    Brodziak and Courtney, equations 1.4 and 1.5.
    """
    return fishery.BevertonHolt.from_steepness(
        steepness=inputs.steepness, r0=inputs.r0, ssb0=inputs.b0
    )


def consistent(inputs: Parameters) -> Parameters:
    """The same inputs, with B0 set to the biomass that R0 recruits would really build."""
    unfished = fishery.per_recruit(stock(inputs), 0)
    return inputs.replace(b0=inputs.r0 * float(unfished.ssb))


def series(inputs: Parameters) -> pd.DataFrame:
    """The reader's spawners and recruits, or else 36 simulated years.

    Parameters
    ----------
    inputs
        The chapter's parameters. The simulated years are scaled so that their median of recruits
        over spawning biomass is one over `replacement_spr`, which is in kg.

    Returns
    -------
    pandas.DataFrame
        A row for each `year`, with its `ssb` (t) and `recruits` (thousands).
    """
    observed = _observed(inputs)
    if observed is not None:
        return with_years(observed)

    rng = np.random.default_rng(inputs.seed)
    years_gone = np.arange(SIMULATED_YEARS)
    wave = _WAVE_HEIGHT * np.sin(years_gone / _YEARS_PER_RADIAN)
    noise = rng.normal(0, _LOG_SSB_SD, SIMULATED_YEARS)
    typical_ssb = inputs.r0 * inputs.replacement_spr
    ssb = typical_ssb * np.exp(wave + noise)

    expected_recruits = curve(inputs)(ssb)
    recruits = expected_recruits * rng.lognormal(0, _LOG_RECRUITS_SD, SIMULATED_YEARS)
    # The median R/B should be 1 / replacement_spr. Divide out the factor by which it is not.
    excess = np.median(recruits / ssb) * inputs.replacement_spr
    return pd.DataFrame({"year": years_gone + 1, "ssb": ssb, "recruits": recruits / excess})
