"""A stock's equilibrium curves with its reference points, in one call."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from analysis import fishery
from analysis.errors import InputError
from analysis.figures.labels import Points, label_panels
from analysis.figures.style import panels, styled

_LABELS = {
    "f": "Fishing mortality F",
    "yield": "Yield",
    "ssb": "Spawning biomass",
    "recruits": "Recruits",
    "yield_per_recruit": "Yield per recruit",
    "ssb_per_recruit": "Spawning biomass per recruit",
}
#: The x and y of each panel, for a stock with a recruitment curve and for one without.
_TOTALS = [("f", "yield"), ("f", "ssb"), ("ssb", "recruits"), ("ssb", "yield")]
_PER_RECRUIT = [("f", "yield_per_recruit"), ("f", "ssb_per_recruit")]
_UNMARKED = ["unfished", "Fmsy_lower", "Fmsy_upper"]

#: The F axis runs to this multiple of the highest F among the points.
_HEADROOM = 1.15
#: An F counts there as at most this many times their median. A far-off Fcrash or Fmax would
#: otherwise squeeze the other points together.
_FAR_OFF = 5
#: The axis ends here if there is no point to go by.
_FALLBACK_HIGHEST_F = 2
_POINTS_ON_A_LINE = 301


def _end_of_f_axis(points: pd.DataFrame) -> float:
    """A highest F that shows the reference points well."""
    rates = points.loc[points["f"] > 0, "f"]
    if rates.empty:
        return _FALLBACK_HIGHEST_F
    return _HEADROOM * min(rates.max(), _FAR_OFF * rates.median())


@styled
def equilibrium(
    stock: fishery.Stock | fishery.Fishery,
    recruitment: fishery.Recruitment | None = None,
    *,
    points: pd.DataFrame | None = None,
    highest_f: float | None = None,
) -> Figure:
    """Draw where a stock settles at each F, with the reference points that exist marked by name.

    With a `recruitment` curve there are four panels of totals, and without one two per recruit.
    Weights and rates are in the stock's own units. `points` is a table from `reference_points`,
    to choose what is marked. `highest_f` ends the F axis.

    >>> from analysis.fishery.example import example_curve, example_stock
    >>> len(equilibrium(example_stock(), example_curve()).axes)
    4
    """
    if points is None:
        points = fishery.reference_points(stock, recruitment)
        points = points[~points["name"].isin(_UNMARKED)]
    if "draw" in points or stock.shape:
        raise InputError("The figure shows one stock with one curve, but this is a batch of draws.")
    points = fishery.with_yield_and_landings(points).dropna(subset="f")
    if highest_f is None:
        highest_f = _end_of_f_axis(points)
    state = fishery.equilibrium(stock, recruitment, np.linspace(0, highest_f, _POINTS_ON_A_LINE))
    points = points[points["f"] <= highest_f]

    pairs = _PER_RECRUIT if recruitment is None else _TOTALS
    figure, axes = panels(len(pairs), height=3.1)
    marked = []
    for ax, (x, y) in zip(axes, pairs, strict=True):
        ax.plot(state[x], state[y])
        ax.set(xlabel=_LABELS[x], ylabel=_LABELS[y])
        ax.margins(y=0.15)
        ax.set_ylim(bottom=0)
        marked.append(Points(ax, points[x], points[y], points["name"]))
    label_panels(marked)
    return figure
