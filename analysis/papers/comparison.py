"""The three fisheries on common axes: F over F_MSY, yield over MSY, and spawners over unfished."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Annotated

import numpy as np
import pandas as pd
from annotated_types import Interval
from numpy.typing import ArrayLike

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.papers import anchovy, lionfish, swordfish
from analysis.papers.answers import Answer
from analysis.papers.base import ChapterParameters, Steepness, results_table
from analysis.papers.lionfish.biology import GRAMS_PER_TONNE

LIONFISH = "Lionfish"
SWORDFISH = "Swordfish"
ANCHOVY = "Anchovy (calibrated)"
#: Steepness is the share of the unfished recruits that this share of the unfished spawners gives.
STEEPNESS_SSB_SHARE = 0.2


class Parameters(ChapterParameters):
    """What sets each stock's resilience, and how far all three are pushed."""

    from_the_paper = ("lionfish_steepness", "swordfish_steepness")

    f_multiple: Annotated[float, Interval(gt=0, le=10)] = 2
    lionfish_steepness: Steepness = lionfish.Parameters().steepness
    swordfish_steepness: Steepness = swordfish.Parameters().steepness
    anchovy_productivity: Annotated[float, Interval(gt=0, le=100)] = 1
    discount_rate: Annotated[float, Interval(ge=0, le=1)] = 0.1

    @property
    def caveat(self) -> str:
        return "The anchovy's results rest on calibrated weights and natural mortality."


@dataclass(frozen=True)
class Case:
    """One paper's stock and curve, and the points that are that paper's own."""

    stock: fishery.Stock
    curve: fishery.Recruitment
    own_points: dict[str, fishery.Solution]

    @cached_property
    def f_msy(self) -> fishery.Solution:
        """The true peak of equilibrium yield."""
        return fishery.f_msy(self.stock, self.curve)

    @cached_property
    def f_crash(self) -> fishery.Solution:
        """The F at which the stock collapses."""
        return fishery.f_crash(self.stock, self.curve)

    def relative(self, f: ArrayLike) -> pd.DataFrame:
        """The equilibrium at each F, on the common axes.

        Parameters
        ----------
        f
            One fishing mortality or several, in the stock's own unit of time.

        Returns
        -------
        pandas.DataFrame
            A row for each F, with `f` over F_MSY, `yield` over MSY, and `spr` and `ssb` as shares
            of their unfished values. A row is NaN if its F is, or if the stock has no F_MSY.
        """
        # One call solves the two states that set the scales, and then those that were asked for.
        rates = np.array([0, self.f_msy.f, *np.ravel(f)])
        unfished = 0
        at_msy = 1
        asked = slice(2, None)

        rates = np.where(self.f_msy.defined, rates, np.nan)
        state = equilibrium_or_nan(self.stock, self.curve, rates)
        return pd.DataFrame(
            {
                "f": rates[asked] / rates[at_msy],
                "spr": state.spr[asked],
                "yield": state.landings[asked] / state.landings[at_msy],
                "ssb": state.ssb[asked] / state.ssb[unfished],
            }
        )

    def points(self) -> pd.DataFrame:
        """The paper's points and the common proxies, on the common axes.

        The table has a row for each point, with its `name`, the columns of `relative` and a `note`.
        """
        found = {
            "Fmsy": self.f_msy,
            **self.own_points,
            "F40%": fishery.f_spr(self.stock, percent=40),
            "F0.1": fishery.f_01(self.stock),
            "Fmax": fishery.f_max(self.stock),
            "Fcrash": self.f_crash,
        }
        table = self.relative([point.f for point in found.values()])
        table.insert(0, "name", list(found))
        table["note"] = [point.note.item() for point in found.values()]

        # The search can stop just short of Fcrash, and leave a trace of fish. Multiplying by zero
        # removes that trace, and keeps the NaN of a stock that has no Fcrash.
        is_crash = table["name"] == "Fcrash"
        table.loc[is_crash, ["yield", "ssb"]] *= 0
        past_the_crash = ~is_crash & (table["ssb"] == 0)
        table.loc[past_the_crash, "note"] = "The stock collapses at this F."

        if not self.f_msy.defined:  # then every row is NaN, for that one reason
            table["note"] = self.f_msy.note.item()
        return table

    def resilience(self, multiple: float) -> dict[str, float | str]:
        """How strongly recruitment compensates, and how much room there is beyond MSY.

        Parameters
        ----------
        multiple
            How far the stock is pushed, as a multiple of its F_MSY.

        Returns
        -------
        dict
            `steepness` is measured on the model's own curve, from its own unfished state.
            `crash_spr` is the SPR at which the stock collapses, and `pushed_spr` the SPR at that
            multiple, both as shares. `crash` is Fcrash over F_MSY, and `note` says why it is NaN.
        """
        unfished = fishery.equilibrium(self.stock, self.curve, 0)
        unfished_recruits = float(unfished.recruits)
        if unfished_recruits == 0:  # the stock dies out even without fishing
            unfished_recruits = np.nan
        recruits_when_depleted = float(self.curve(STEEPNESS_SSB_SHARE * unfished.ssb))
        pushed = self.relative(multiple * self.f_msy.f)
        note = self.f_crash.note if self.f_msy.defined else self.f_msy.note
        return {
            "steepness": recruits_when_depleted / unfished_recruits,
            "crash_spr": float(self.curve.crash_ssb_per_recruit / unfished.ssb_per_recruit),
            "pushed_spr": pushed["spr"].item(),
            "crash": float(self.f_crash.f / self.f_msy.f),
            "note": note.item(),
        }


def _lionfish(inputs: Parameters) -> Case:
    """The lionfish, with OLY. R0 is one recruit, since only shares are shown."""
    paper = lionfish.Parameters(steepness=inputs.lionfish_steepness)
    model = lionfish.Model(lionfish.stock(paper), paper.steepness, r0=1)
    f_oly = lionfish.oly(model, lionfish.current_f(paper).f)
    return Case(model.stock, model.curve, {"OLY": f_oly})


def _swordfish(inputs: Parameters) -> Case:
    """The swordfish, with F_MED."""
    paper = swordfish.Parameters(steepness=inputs.swordfish_steepness)
    stock = swordfish.stock(paper)
    f_med = fishery.f_at_ssb_per_recruit(stock, paper.replacement_spr)
    return Case(stock, swordfish.curve(paper), {"Fmed": f_med})


def _anchovy(inputs: Parameters) -> Case:
    """The anchovy, with MEY and with what its paper calls MSY, which halves the biomass."""
    paper = anchovy.Parameters(
        productivity=inputs.anchovy_productivity, discount_rate=inputs.discount_rate
    )
    model = anchovy.model(paper)
    return Case(model.stock, model.curve, {"B₀/2": model.f_msy(), "MEY": model.f_mey()})


@lru_cache(maxsize=4)
def cases(inputs: Parameters) -> dict[str, Case]:
    """The three stocks by name. Lionfish are per unfished recruit, since only shares are shown."""
    return {LIONFISH: _lionfish(inputs), SWORDFISH: _swordfish(inputs), ANCHOVY: _anchovy(inputs)}


def results(inputs: Parameters) -> pd.DataFrame:
    """What each stock yields when pushed to `f_multiple` times its own F_MSY.

    The table has a row for each stock, with a `name`, `meaning`, `value` and `note`. The value is
    a share of that stock's MSY.
    """
    rows = []
    for name, case in cases(inputs).items():
        pushed = case.relative(inputs.f_multiple * case.f_msy.f)
        species = name.split()[0].lower()
        meaning = f"{name}: share of MSY at {inputs.f_multiple:g} times F_MSY"
        rows.append((f"{species}_yield", meaning, pushed["yield"].item(), case.f_msy.note.item()))
    return results_table(rows)


def _sparing_the_young(case: Case, f_multiple: float) -> Answer:
    """Exercise 1: the anchovy's SPR if every age but age 0 is fished."""
    pushed_f = f_multiple * case.f_msy.f

    def spr(selectivity: Array) -> Array:
        stock = case.stock.replace(selectivity=selectivity)
        return equilibrium_or_nan(stock, None, pushed_f).spr

    return Answer(
        spr(selectivity=case.stock.ages > 0),
        "Anchovy's SPR at the chosen multiple of F_MSY, if age 0 is spared (share)",
        slips={"That is with age 0 still fished.": spr(case.stock.selectivity)},
        note=case.f_msy.note.item(),
    )


def _price_of_a_pest(case: Case) -> Answer:
    """Exercise 2: the landings lost for each lionfish removed by fishing just past OLY."""
    oly = case.own_points["OLY"]
    either_side = oly.f * np.array([0.9999, 1.0001])
    state = equilibrium_or_nan(case.stock, case.curve, either_side)
    grams = GRAMS_PER_TONNE * state.landings
    grams_per_live_fish = grams[0] / state.abundance[0]
    return Answer(
        np.diff(grams) / np.diff(state.abundance),
        "Yearly harm of a live lionfish that makes OLY the best rate (g of lionfish)",
        slips={
            "That is the landings for each live fish. You need the ratio of their changes.": (
                grams_per_live_fish
            )
        },
        tolerance=0.01,  # the student chooses the step between the two rates
        note=oly.note.item(),
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for, by the name of the variable that the student fills in."""
    stocks = cases(inputs)
    return {
        "spared_spr": _sparing_the_young(stocks[ANCHOVY], inputs.f_multiple),
        "harm": _price_of_a_pest(stocks[LIONFISH]),
    }
