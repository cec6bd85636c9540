"""What a user can say about their own stock, on the command line or in the chapter."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal

from annotated_types import Interval
from pydantic import BeforeValidator

from analysis.fishery.recruitment import CURVES
from analysis.papers.base import AS_LIST, ChapterParameters, NonNegative, Positive, Seed, Share
from fishbook.readers.years import parse_years

#: The values of a recruitment curve, which `fishbook refpoints -p` can set.
CURVE_VALUES = ("a", "b", "c", "steepness", "r0")
#: What else it can set.
COSTS = ("cost_per_f", "fixed_cost")
#: The parameters that only a catch-at-age model uses, and those that only an assessment does.
STATISTICAL = ("fit_years", "flat_from", "sigma")
ASSESSING = ("index_file", "terminal_f", "start_unfished", *STATISTICAL)
#: The parameters that only a forecast uses.
FORECASTING = ("recruits", "interim_catch", "interim_f", "f_target", "b_trigger")


def _as_range(value: Any) -> Any:
    """The two ends of text such as `2-6`. One age is both ends."""
    if not isinstance(value, str):
        return value
    ends = re.split(r"\s*[-–:,]\s*", value.strip("[]() "))
    if len(ends) > 2:
        raise ValueError("it should be a range of ages, such as 2-6")
    return ends[0], ends[-1]


def _by_fleet(value: Any) -> Any:
    """Pairs of a fleet and a number, from pairs, a mapping or text: `trawl=0.3, line=0.7`."""
    pairs = value
    if isinstance(value, str):
        items = re.split("[,;]", value.strip("{}[]() "))
        pairs = [_split_at_last_sign(item) for item in items if item.strip()]
    elif isinstance(value, Mapping):
        pairs = list(value.items())

    if not isinstance(pairs, list | tuple) or not all(map(_is_pair, pairs)):
        raise ValueError("it should name each fleet with its value, such as trawl=0.3, line=0.7")
    numbers = {str(name): number for name, number in pairs}
    if len(numbers) < len(pairs):
        raise ValueError("it should name each fleet once")
    return list(numbers.items())


def _split_at_last_sign(item: str) -> list[str]:
    """A fleet's name may itself hold a colon or an equals sign."""
    return [word.strip(" '\"") for word in re.split("[=:](?=[^=:]*$)", item)]


def _is_pair(item: Any) -> bool:
    return isinstance(item, list | tuple) and len(item) == 2


Percentages = Annotated[tuple[Annotated[float, Interval(gt=0, le=100)], ...], AS_LIST]
#: A count of last years, or the first and the last year.
Years = Annotated[int | tuple[int, int], BeforeValidator(parse_years)]
Ages = Annotated[tuple[float, float], BeforeValidator(_as_range)]
FleetShares = Annotated[tuple[tuple[str, Share], ...], BeforeValidator(_by_fleet)]
FleetRates = Annotated[tuple[tuple[str, NonNegative], ...], BeforeValidator(_by_fleet)]


class Options(ChapterParameters):
    """A stock's files, and how to read, assess and forecast it. With no file, the example stock."""

    files = ("stock_file", "stock_recruit", "index_file")
    single_files = ("stock_recruit", "index_file")
    menus: ClassVar = {"recruitment": (None, *CURVES)}

    # Reading the stock
    stock_file: str | None = None
    years: Years = 3
    biology_years: Years | None = None
    selectivity_years: Years | None = None
    plus_group: bool = True
    m_before_spawning: Share | None = None
    f_before_spawning: Share | None = None
    time_step: Positive | None = None
    fbar: Ages | None = None
    shares: FleetShares | None = None
    fixed_f: FleetRates | None = None

    # Reference points
    maximise: Literal["landings", "dead-catch"] | None = None
    spr: Percentages = (30,)
    biomass: Percentages = (40,)
    stock_recruit: str | None = None
    recruit_lag: Annotated[int, Interval(ge=0)] = 0
    recruit_scale: Positive | None = None
    recruitment: str | None = None
    a: float | None = None
    b: float | None = None
    c: float | None = None
    steepness: float | None = None
    r0: float | None = None
    cost_per_f: NonNegative | None = None
    fixed_cost: NonNegative = 0

    # Their uncertainty
    mortality_cv: Share = 0.2
    steepness_cv: Share = 0.3
    assumed_steepness: Annotated[float, Interval(gt=0.2, lt=1)] = 0.75
    draws: Annotated[int, Interval(ge=100, le=20_000)] = 2000
    seed: Seed = 1

    # Assessment
    assessment: Literal["auto", "schaefer", "fox", "vpa", "sca"] = "auto"
    index_file: str | None = None
    terminal_f: Positive | None = None
    start_unfished: bool = False
    fit_years: Years | None = None
    flat_from: Annotated[int, Interval(ge=0)] | None = None
    sigma: Literal["youngest-apart", "by-series", "equal"] = "youngest-apart"

    # Catch options
    recruits: NonNegative | None = None
    interim_catch: NonNegative | None = None
    interim_f: NonNegative | None = None
    f_target: NonNegative | None = None
    b_trigger: NonNegative | None = None

    @property
    def caveat(self) -> str:
        """A label for the example's results."""
        if self.stock_file is None and self.stock_recruit is None:
            return "The example stock's series of spawners and recruits is simulated."
        return ""
