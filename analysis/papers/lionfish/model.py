"""The lionfish model: fit it to one survey, and find its targets. Landings are in tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import UndefinedError
from analysis.fishery.arrays import TINY, Array
from analysis.fishery.solution import solved
from analysis.papers.base import results_table
from analysis.papers.lionfish.biology import Parameters, stock, stocks


@dataclass(frozen=True)
class Model:
    """A stock with its steepness and R0, which may hold draws."""

    stock: fishery.Stock
    steepness: ArrayLike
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

    def totals(self, f: ArrayLike) -> dict[str, Array]:
        """`landings` and `abundance` at `f`, undefined where it is."""
        f = np.asarray(f, dtype=float)
        state, defined = self.at(np.nan_to_num(f)), np.where(np.isnan(f), np.nan, 1)
        return {"landings": state.landings * defined, "abundance": state.abundance * defined}

    def r0_for(self, abundance: ArrayLike, f: ArrayLike) -> Array:
        """Equations 11 and 12: abundance is proportional to R0. NaN where the stock collapses."""
        now = self.totals(f)["abundance"]
        return np.asarray(self.r0) * np.asarray(abundance) / np.where(now > 0, now, np.nan)


def shape(*cases: Parameters) -> Model:
    """The model for an R0 of one recruit, of a case or a batch of them.

    R0 scales landings and abundance alike, so every target F can be found before R0 is known.
    """
    if len(cases) == 1:
        return Model(stock(cases[0]), cases[0].steepness, 1)
    return Model(stocks(cases), [case.steepness for case in cases], 1)


@lru_cache(maxsize=8)
def current_f(inputs: Parameters) -> fishery.Solution:
    """The F that takes the surveyed catch from the surveyed abundance."""
    f = fishery.f_for_catch_share(stock(inputs), inputs.catch / inputs.abundance)
    return f.noting(
        ~f.defined,
        f"A stock of {inputs.abundance:,.0f} fish cannot yield a catch of {inputs.catch:,.0f} a "
        "year at any F.",
    )


def fit(inputs: Parameters, *, f: float | None = None) -> Model:
    """Solve for the R0 that puts the surveyed stock at equilibrium with its catch, or with `f`."""
    f = float(current_f(inputs)) if f is None else f
    r0 = float(shape(inputs).r0_for(inputs.abundance, f))
    if np.isnan(r0):
        raise UndefinedError(
            f"The catch implies F = {f:.3g}, and with a steepness of {inputs.steepness:g} the "
            "stock collapses at that F. No R0 makes the survey an equilibrium, so the stock "
            "cannot go on yielding this catch."
        )
    return Model(stock(inputs), inputs.steepness, r0)


@lru_cache(maxsize=8)
def peak(inputs: Parameters) -> fishery.Solution:
    """F_MSY, which does not depend on the survey."""
    model = shape(inputs)
    return fishery.f_msy(model.stock, model.curve)


def oly(model: Model, f_current: ArrayLike, *, f_msy: ArrayLike | None = None) -> fishery.Solution:
    """The paper's rule: the F above F_MSY that lands as much as the current F does."""
    f_msy = fishery.f_msy(model.stock, model.curve).f if f_msy is None else f_msy
    landings = np.maximum(model.at(f_current).landings, TINY**0.5)
    _, above = fishery.f_for_yield(model.stock, model.curve, landings)
    return above.unless(
        np.asarray(f_current) > np.asarray(f_msy),
        "Current fishing is already above F_MSY, so no higher F gives today's landings.",
    )


@lru_cache(maxsize=8)
def _target_rates(inputs: Parameters) -> dict[str, fishery.Solution]:
    model, f = shape(inputs), current_f(inputs)
    _, upper = fishery.f_msy_range(model.stock, model.curve, percent=inputs.oly_percent)
    return {
        "F = 0": solved(np.zeros(())),
        "current": f,
        "MSY": peak(inputs),
        "OLY": oly(model, f.f, f_msy=peak(inputs).f),
        "OLY (% of MSY)": upper,
        "high": solved(np.array(inputs.f_high)),
    }


def targets(inputs: Parameters) -> pd.DataFrame:
    """The stock at each F of interest: `f`, `landings`, `abundance`, `density` and `note`."""
    model, points = fit(inputs), _target_rates(inputs)
    f = np.array([point.f for point in points.values()])
    totals = model.totals(f)
    notes = [
        point.note.item() or ("The stock collapses at this F." if left == 0 else "")
        for point, left in zip(points.values(), totals["abundance"], strict=True)
    ]
    density = totals["abundance"] / inputs.reef_area
    return pd.DataFrame({"name": list(points), "f": f, **totals, "density": density, "note": notes})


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
        ("f_msy", "F of greatest landings, F_MSY (per year)", "MSY", "f"),
        ("msy", "Greatest landings, MSY (t a year)", "MSY", "landings"),
        ("f_oly", "F above F_MSY with today's landings, F_OLY (per year)", "OLY", "f"),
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
            ("r0", "Recruits a year without fishing, R₀", r0, reason),
            *[(name, text, rows.loc[i, j], rows.loc[i, "note"]) for name, text, i, j in cells],
        ]
    )


def by_size_at_selection(
    inputs: Parameters, r0: ArrayLike, f: float, sizes: ArrayLike
) -> pd.DataFrame:
    """Figure 4: equilibria at one F as the size at selection changes. R0 stays as it is."""
    sizes = np.asarray(sizes)
    batch = stocks([inputs.replace(length_vulnerable=size) for size in sizes])
    return Model(batch, inputs.steepness, r0).at(f).to_frame().assign(length_vulnerable=sizes)


def yield_curves(cases: Sequence[Parameters], f: ArrayLike) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each `case`, fitted to its own survey in one batch: its landings at `f`, and its targets."""
    unit = shape(*cases)
    catch, abundance = np.array([(case.catch, case.abundance) for case in cases]).T
    now = fishery.f_for_catch_share(unit.stock, catch / abundance).f
    r0, f_msy = unit.r0_for(abundance, now), fishery.f_msy(unit.stock, unit.curve).f
    rates = {"current": now, "MSY": f_msy, "OLY": oly(unit, np.nan_to_num(now), f_msy=f_msy).f}

    def table(f: Array) -> pd.DataFrame:  # `f` has a column for each case, or one for all
        landings = r0 * unit.totals(f)["landings"]
        case, f, landings = np.broadcast_arrays(np.arange(len(cases)), f, landings)
        return pd.DataFrame({"case": case.T.flat, "f": f.T.flat, "landings": landings.T.flat})

    marks = table(np.array(np.broadcast_arrays(*rates.values())).reshape(len(rates), -1))
    return table(np.asarray(f)[:, None]), marks.assign(name=list(rates) * len(cases))
