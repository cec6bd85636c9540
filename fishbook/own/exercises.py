"""What the exercises of the `own-stock` chapter ask for. They are set on the reader's own stock."""

from typing import NamedTuple

import numpy as np

from analysis import fishery
from analysis.papers.answers import Answer
from fishbook.own import advice, files
from fishbook.own.options import Options
from fishbook.own.outlook import Outlook

#: The share of SPR that the exercise on recruits starts from.
SPR_LEFT = 0.3


class Practice(NamedTuple):
    """The stock that the exercises use."""

    stock: fishery.Stock
    is_own: bool  # whether it is the one on the page


def practice_stock(outlook: Outlook) -> Practice:
    """The page's stock if the primer's equations describe it, and otherwise the example's."""
    stock = outlook.found.stock if outlook.found else None
    if isinstance(stock, fishery.Stock) and _is_as_in_the_primer(stock):
        return Practice(stock, is_own=True)
    example = files.read(Options()).stock
    assert isinstance(example, fishery.Stock)
    return Practice(example, is_own=False)


def _is_as_in_the_primer(stock: fishery.Stock) -> bool:
    """Whether it has one step an age, a plus group, spawners and an F0.1."""
    is_yearly = stock.time_step == 1 and stock.plus_group is True
    return is_yearly and bool(stock.spawns) and bool(np.isfinite(fishery.f_01(stock).f))


def answers(inputs: Options, outlook: Outlook | None = None) -> dict[str, Answer]:
    """What the exercises ask for. Give the `outlook` to spare reading the files again."""
    stock = practice_stock(outlook or advice.follow(inputs)).stock
    f_01 = float(fishery.f_01(stock))
    return {
        "share_caught": _share_caught(stock, f_01),
        "spr_at_f_01": _spr(stock, f_01),
        "recruits_left": _recruits_left(inputs.assumed_steepness),
        "change_in_f_01": _change_in_f_01(stock, f_01, inputs.mortality_cv),
    }


def _share_caught(stock: fishery.Stock, f_01: float) -> Answer:
    age = stock.selectivity.argmax()
    f_at_age = f_01 * stock.selectivity[age]
    m = stock.natural_mortality[age]
    return Answer(
        fishery.baranov(f_at_age, m),
        "Share of the most selected age that F0.1 catches in a year",
        slips={
            "That is the rate at that age, and not the share caught.": f_at_age,
            "That counts natural deaths too.": -np.expm1(-f_at_age - m),
        },
    )


def _spr(stock: fishery.Stock, f_01: float) -> Answer:
    ssb_per_recruit = fishery.per_recruit(stock, f_01).ssb
    return Answer(
        ssb_per_recruit / stock.unfished_ssb_per_recruit,
        "SPR at F0.1",
        slips={"That is SSB per recruit. Divide by its value at F = 0.": ssb_per_recruit},
    )


def _recruits_left(steepness: float) -> Answer:
    """In units of the unfished stock, SSB per recruit is the SPR itself."""
    curve = fishery.BevertonHolt.from_steepness(steepness=steepness, r0=1, ssb0=1)
    recruits = curve.equilibrium_recruits(SPR_LEFT)
    return Answer(
        recruits,
        "Share of unfished recruits that is left at an SPR of 30%",
        slips={
            "That is the share of the unfished SSB.": recruits * SPR_LEFT,
            "That takes SSB to be 30% of unfished, but the recruits fall too.": curve(SPR_LEFT),
        },
        absolute=1e-4,
    )


def _change_in_f_01(stock: fishery.Stock, f_01: float, rise: float) -> Answer:
    higher_m = fishery.f_01(stock.replace(natural_mortality=stock.natural_mortality * (1 + rise)))
    ratio = higher_m.f.item() / f_01
    return Answer(
        ratio - 1,
        "Relative change in F0.1 when M is higher by the share mortality_cv",
        slips={"That is the ratio. Take 1 off.": ratio},
        absolute=1e-4,
        note=higher_m.note.item(),
    )
