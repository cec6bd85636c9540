"""The lionfish model: fit it to one survey, and find its targets. Landings are in tonnes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.errors import UndefinedError
from analysis.fishery.arrays import SMALL, Array
from analysis.fishery.solution import solved
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers.base import result_from, results_table
from analysis.papers.lionfish.biology import Parameters, stock, stocks

#: The search for OLY needs landings above zero, so this stands in for landings of nothing.
_LEAST_LANDINGS = SMALL


@dataclass(frozen=True)
class Model:
    """A stock with its steepness and R0. Each of the three may hold a batch of draws.

    Parameters
    ----------
    stock
        The fish at age, with spawners counted in eggs and catch weight in tonnes.
    steepness
        The share of the unfished recruits that a fifth of the unfished eggs gives.
    r0
        Recruits a year without fishing, in fish.
    """

    stock: fishery.Stock
    steepness: ArrayLike
    r0: ArrayLike

    @cached_property
    def curve(self) -> fishery.Recruitment:
        """The Beverton-Holt curve from eggs to recruits, which is the paper's equation 2."""
        return fishery.recruitment_curve(
            "beverton-holt", self.stock, steepness=self.steepness, r0=self.r0
        )

    def at(self, f: ArrayLike) -> fishery.Equilibrium:
        """The equilibrium at a fishing mortality of `f` per year."""
        return fishery.equilibrium(self.stock, self.curve, f)

    def totals(self, f: ArrayLike) -> dict[str, Array]:
        """The `landings` (t a year) and `abundance` (fish) at `f`. Both are NaN where `f` is."""
        state = equilibrium_or_nan(self.stock, self.curve, f)
        return {"landings": state.landings, "abundance": state.abundance}

    def r0_for(self, abundance: ArrayLike, f: ArrayLike) -> Array:
        r"""The R0 with which the stock would settle at this abundance.

        Parameters
        ----------
        abundance
            The number of fish of all ages.
        f
            The fishing mortality that they are under, per year.

        Returns
        -------
        numpy.ndarray
            Recruits a year without fishing. It is NaN where the stock collapses at `f`.

        Notes
        -----
        Abundance at equilibrium is proportional to R0. If this model settles at N(F) fish, then
        the one that settles at N has

        .. math:: R_0' = R_0 \frac{N}{N(F)}

        References
        ----------
        Bogdanoff et al. (2020). Their equations 11 and 12 reach the same R0 in two steps.
        """
        own_abundance = self.totals(f)["abundance"]
        own_abundance = np.where(own_abundance > 0, own_abundance, np.nan)
        return np.asarray(self.r0) * np.asarray(abundance) / own_abundance


def shape(*cases: Parameters) -> Model:
    """The model for an R0 of one recruit, of a case or a batch of them.

    R0 scales landings and abundance alike, so every target F can be found before R0 is known.
    """
    if len(cases) == 1:
        (case,) = cases
        return Model(stock(case), case.steepness, r0=1)
    steepness = [case.steepness for case in cases]
    return Model(stocks(cases), steepness, r0=1)


@lru_cache(maxsize=8)
def current_f(inputs: Parameters) -> fishery.Solution:
    r"""The F that takes the surveyed catch from the surveyed abundance.

    Parameters
    ----------
    inputs
        The chapter's parameters, with `catch` in fish a year and `abundance` in fish.

    Returns
    -------
    Solution
        F per year, or a note that no F catches so large a share.

    Notes
    -----
    At equilibrium, catch and abundance are both proportional to recruitment. So their ratio
    depends on F alone, through the catch and the numbers at age of one recruit:

    .. math:: \frac{C}{N} = \frac{\sum_a C_a(F)}{\sum_a N_a(F)}

    References
    ----------
    Bogdanoff et al. (2020), section 2.2, with equations 4 and 11.
    """
    share_caught = inputs.catch / inputs.abundance
    f = fishery.f_for_catch_share(stock(inputs), share_caught)
    return f.noting(
        ~f.defined,
        f"A stock of {inputs.abundance:,.0f} fish cannot yield a catch of {inputs.catch:,.0f} a "
        "year at any F.",
    )


def fit(inputs: Parameters, *, f: float | None = None) -> Model:
    """Solve for the R0 that puts the surveyed stock at equilibrium with its catch.

    Raises `UndefinedError` if no F takes the catch, or if the stock collapses at the F that does.

    Parameters
    ----------
    inputs
        The chapter's parameters.
    f
        The fishing mortality at the time of the survey, per year. By default it is `current_f`.

    Returns
    -------
    Model
        The model that settles at the surveyed abundance under that F. `Model.r0_for` has the
        equation.
    """
    if f is None:
        f = float(current_f(inputs))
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
    """F_MSY per year, which does not depend on the survey."""
    model = shape(inputs)
    return fishery.f_msy(model.stock, model.curve)


def oly(model: Model, f_current: ArrayLike, *, f_msy: ArrayLike | None = None) -> fishery.Solution:
    r"""The F of optimum lionfish yield: above F_MSY, and landing as much as the current F does.

    Parameters
    ----------
    model
        The stock and its recruitment. Its R0 does not change the answer.
    f_current
        Today's fishing mortality, per year.
    f_msy
        The model's F_MSY per year, if it is already known. That saves a search.

    Returns
    -------
    Solution
        F per year. There is none if fishing is already above F_MSY, or if the far side of the
        yield curve never falls to today's landings.

    Notes
    -----
    With Y the landings at equilibrium,

    .. math:: Y(F_\text{OLY}) = Y(F_\text{current}) \qquad F_\text{OLY} \ge F_\text{MSY}

    References
    ----------
    Bogdanoff et al. (2020), section 2.4 and Figure 3.
    """
    if f_msy is None:
        f_msy = fishery.f_msy(model.stock, model.curve).f
    landings_now = np.maximum(model.at(f_current).landings, _LEAST_LANDINGS)
    _, far_side = fishery.f_for_yield(model.stock, model.curve, landings_now)
    past_the_peak = np.asarray(f_current) > np.asarray(f_msy)
    return far_side.unless(
        past_the_peak,
        "Current fishing is already above F_MSY, so no higher F gives today's landings.",
    )


@lru_cache(maxsize=8)
def _target_rates(inputs: Parameters) -> dict[str, fishery.Solution]:
    """Each F of interest, by name. None of them needs R0."""
    model = shape(inputs)
    current = current_f(inputs)
    _, far_side = fishery.f_msy_range(model.stock, model.curve, percent=inputs.oly_percent)
    return {
        "F = 0": solved(np.array(0.0)),
        "current": current,
        "MSY": peak(inputs),
        "OLY": oly(model, current.f, f_msy=peak(inputs).f),
        "OLY (% of MSY)": far_side,
        "high": solved(np.array(inputs.f_high)),
    }


def targets(inputs: Parameters) -> pd.DataFrame:
    """The stock at equilibrium under each F of interest.

    Parameters
    ----------
    inputs
        The chapter's parameters. The model is fitted to their survey, as in `fit`.

    Returns
    -------
    pandas.DataFrame
        A row for each `name`: "F = 0", "current", "MSY", "OLY", "OLY (% of MSY)" and "high". The
        other columns are `f` (per year), `landings` (t a year), `abundance` (fish), `density`
        (fish a hectare) and `note`, which says why a target is missing or that the stock collapses.

    References
    ----------
    Bogdanoff et al. (2020), section 2.3 and Figure 3.
    """
    model = fit(inputs)
    points = _target_rates(inputs)
    f = np.array([point.f for point in points.values()])
    totals = model.totals(f)

    notes = []
    for point, abundance in zip(points.values(), totals["abundance"], strict=True):
        note = point.note.item()
        if not note and abundance == 0:
            note = "The stock collapses at this F."
        notes.append(note)

    return pd.DataFrame(
        {
            "name": list(points),
            "f": f,
            "landings": totals["landings"],
            "abundance": totals["abundance"],
            "density": totals["abundance"] / inputs.reef_area,
            "note": notes,
        }
    )


def results(inputs: Parameters) -> pd.DataFrame:
    """The headline answers, without the authors' rounding.

    The table has a row for each answer, with its `name`, `meaning`, `value` and `note`. If no
    model fits the survey, R0 and the targets are NaN, and their note says why.
    """
    current = current_f(inputs)
    try:
        r0 = fit(inputs).r0
        table = targets(inputs).set_index("name")
        why_no_fit = ""
    except UndefinedError as error:
        r0 = np.nan
        why_no_fit = str(error)
        blank = {"f": np.nan, "landings": np.nan, "abundance": np.nan, "note": why_no_fit}
        table = pd.DataFrame(blank, index=["MSY", "OLY", "OLY (% of MSY)"])

    row = partial(result_from, table)

    second_rule = f"F above F_MSY with {inputs.oly_percent:g}% of MSY"
    return results_table(
        [
            (
                "f_current",
                "Current fishing mortality (per year)",
                current.f.item(),
                current.note.item(),
            ),
            ("r0", "Recruits a year without fishing, R₀", r0, why_no_fit),
            row("f_msy", "F of greatest landings, F_MSY (per year)", point="MSY", column="f"),
            row("msy", "Greatest landings, MSY (t a year)", point="MSY", column="landings"),
            row(
                "f_oly",
                "F above F_MSY with today's landings, F_OLY (per year)",
                point="OLY",
                column="f",
            ),
            row("abundance_oly", "Lionfish left at that F", point="OLY", column="abundance"),
            row("f_oly_percent", second_rule, point="OLY (% of MSY)", column="f"),
        ]
    )


def by_size_at_selection(
    inputs: Parameters, r0: ArrayLike, f: float, sizes: ArrayLike
) -> pd.DataFrame:
    """The equilibrium at one F, as the size at selection changes.

    Parameters
    ----------
    inputs
        The chapter's parameters.
    r0
        Recruits a year without fishing. It is not fitted again, because a new rule for divers
        does not change the reef.
    f
        Fishing mortality, per year.
    sizes
        The sizes at selection to try, in mm.

    Returns
    -------
    pandas.DataFrame
        A row for each size, which is in `length_vulnerable`. The other columns are those of an
        equilibrium, such as `landings` (t a year) and `abundance` (fish).

    References
    ----------
    Bogdanoff et al. (2020), Figure 4.
    """
    sizes = np.asarray(sizes)
    cases = [inputs.replace(length_vulnerable=size) for size in sizes]
    model = Model(stocks(cases), inputs.steepness, r0)
    return model.at(f).to_frame().assign(length_vulnerable=sizes)


def yield_curves(cases: Sequence[Parameters], f: ArrayLike) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The yield curves of several cases, each fitted to its own survey, all in one batch.

    Parameters
    ----------
    cases
        Sets of parameters, all with the same ages.
    f
        The fishing mortalities at which to find the landings, per year.

    Returns
    -------
    lines : pandas.DataFrame
        A row for each case and F, with `case` (its position in `cases`), `f` and `landings`
        (t a year).
    marks : pandas.DataFrame
        The same columns at each case's targets, whose `name` is "current", "MSY" or "OLY".
    """
    unit_model = shape(*cases)
    catch = np.array([case.catch for case in cases])
    abundance = np.array([case.abundance for case in cases])
    f_current = fishery.f_for_catch_share(unit_model.stock, catch / abundance).f
    r0 = unit_model.r0_for(abundance, f_current)

    f_msy = fishery.f_msy(unit_model.stock, unit_model.curve).f
    f_oly = oly(unit_model, np.nan_to_num(f_current), f_msy=f_msy).f
    rates = {"current": f_current, "MSY": f_msy, "OLY": f_oly}
    f_by_target = np.array([np.broadcast_to(rate, len(cases)) for rate in rates.values()])

    lines = _landings_by_case(unit_model, r0, np.asarray(f)[:, np.newaxis])
    marks = _landings_by_case(unit_model, r0, f_by_target)
    marks["name"] = list(rates) * len(cases)
    return lines, marks


def _landings_by_case(unit_model: Model, r0: Array, f: Array) -> pd.DataFrame:
    """A long table of landings, case after case. `f` has a column for each case, or one for all."""
    landings = r0 * unit_model.totals(f)["landings"]
    rate_count, case_count = landings.shape
    f = np.broadcast_to(f, landings.shape)
    return pd.DataFrame(
        {
            "case": np.repeat(np.arange(case_count), rate_count),
            "f": f.T.ravel(),
            "landings": landings.T.ravel(),
        }
    )
