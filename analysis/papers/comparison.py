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
from analysis.papers import anchovy, lionfish, swordfish
from analysis.papers.answers import Answer
from analysis.papers.base import ChapterParameters, Steepness, results_table

LIONFISH, SWORDFISH, ANCHOVY = "Lionfish", "Swordfish", "Anchovy (calibrated)"


class Parameters(ChapterParameters):
    """What sets each stock's resilience, and how far all three are pushed."""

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
        """`f`, `yield` and `ssb` on the common axes, and `spr`. Undefined where F or F_MSY is."""
        rates = np.array([0, self.f_msy.f, *np.ravel(f)])
        state = fishery.equilibrium(self.stock, self.curve, np.nan_to_num(rates))
        known = np.where(np.isnan(rates + self.f_msy.f), np.nan, 1)
        shares = {
            "f": rates / rates[1],
            "spr": state.spr * known,
            "yield": state.landings * known / (state.landings * known)[1],
            "ssb": state.ssb * known / (state.ssb * known)[0],
        }
        return pd.DataFrame({name: values[2:] for name, values in shares.items()})

    def points(self) -> pd.DataFrame:
        """The paper's points and the common proxies, on those axes."""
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
        crash = table["name"] == "Fcrash"
        table.loc[crash, ["yield", "ssb"]] *= 0  # the root can fall just short of it
        table.loc[~crash & (table["ssb"] == 0), "note"] = "The stock collapses at this F."
        return table if self.f_msy.defined else table.assign(note=self.f_msy.note.item())

    def resilience(self, multiple: float) -> dict[str, float | str]:
        """How strongly recruitment compensates, and the SPR left at `multiple` times F_MSY."""
        unfished = fishery.equilibrium(self.stock, self.curve, 0)
        recruits = float(unfished.recruits) or np.nan
        return {
            "steepness": float(self.curve(0.2 * unfished.ssb)) / recruits,
            "crash_spr": float(self.curve.crash_ssb_per_recruit / unfished.ssb_per_recruit),
            "pushed_spr": self.relative(multiple * self.f_msy.f)["spr"].item(),
            "crash": float(self.f_crash.f / self.f_msy.f),
            "note": self.f_crash.note.item() if self.f_msy.defined else self.f_msy.note.item(),
        }


@lru_cache(maxsize=4)
def cases(inputs: Parameters) -> dict[str, Case]:
    """The three stocks by name. Lionfish are per unfished recruit, since only shares are shown."""
    lion = lionfish.Parameters(steepness=inputs.lionfish_steepness)
    reef = lionfish.Model(lionfish.stock(lion), lion.steepness, 1)
    sword = swordfish.Parameters(steepness=inputs.swordfish_steepness)
    ocean = swordfish.stock(sword)
    shoal = anchovy.model(
        anchovy.Parameters(
            productivity=inputs.anchovy_productivity, discount_rate=inputs.discount_rate
        )
    )
    f_med = fishery.f_at_ssb_per_recruit(ocean, sword.replacement_spr)
    return {
        LIONFISH: Case(
            reef.stock, reef.curve, {"OLY": lionfish.oly(reef, lionfish.current_f(lion).f)}
        ),
        SWORDFISH: Case(ocean, swordfish.curve(sword), {"Fmed": f_med}),
        ANCHOVY: Case(shoal.stock, shoal.curve, {"B₀/2": shoal.f_msy(), "MEY": shoal.f_mey()}),
    }


def results(inputs: Parameters) -> pd.DataFrame:
    """What each stock yields when pushed to `f_multiple` times its own F_MSY."""
    rows = []
    for name, case in cases(inputs).items():
        share = case.relative(inputs.f_multiple * case.f_msy.f)["yield"].item()
        meaning = f"{name}: share of MSY at {inputs.f_multiple:g} times F_MSY"
        rows.append((f"{name.split()[0].lower()}_yield", meaning, share, case.f_msy.note.item()))
    return results_table(rows)


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    reef, _, shoal = cases(inputs).values()
    pushed = np.nan_to_num(inputs.f_multiple * shoal.f_msy.f)

    def spr(selectivity: Array) -> Array:
        stock = shoal.stock.replace(selectivity=selectivity)
        return np.where(shoal.f_msy.defined, fishery.equilibrium(stock, None, pushed).spr, np.nan)

    oly = reef.own_points["OLY"]
    near = fishery.equilibrium(
        reef.stock, reef.curve, np.nan_to_num(oly.f) * np.array([0.9999, 1.0001])
    )
    grams = 1e6 * near.landings / np.where(oly.defined, 1, np.nan)
    return {
        "spared_spr": Answer(
            spr(shoal.stock.ages > 0),
            "Anchovy's SPR at the chosen multiple of F_MSY, if age 0 is spared (share)",
            slips={"That is with age 0 still fished.": spr(shoal.stock.selectivity)},
            note=shoal.f_msy.note.item(),
        ),
        "harm": Answer(
            np.diff(grams) / np.diff(near.abundance),
            "Yearly harm of a live lionfish that makes OLY the best rate (g of lionfish)",
            slips={
                "That is the landings for each live fish. You need the ratio of their changes.": (
                    grams[0] / near.abundance[0]
                )
            },
            tolerance=0.01,
            note=oly.note.item(),
        ),
    }
