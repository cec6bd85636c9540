"""The ways in which programs sum up a fishery's mortality as one F.

Stock Synthesis uses a harvest ratio in biomass or in numbers, the summed F, or Z - M over a range
of ages, pooled or plain. ASAP uses the mean over its report ages: plain, or by numbers or biomass.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from analysis.fishery.arrays import TINY, Array
from analysis.fishery.sexes import SummedLife


class Basis(NamedTuple):
    """What an F means, and its value at each F of a recruit's life."""

    words: str
    of: Callable[[SummedLife], Array]
    is_known: bool = True


def _numbers(life: SummedLife) -> Array:
    """By sex, F and age."""
    return np.array([x * sex.numbers for x, sex in zip(life.shares, life.lives, strict=True)])


def _between(life: SummedLife, first: int, last: float = np.inf) -> Array:
    return (life.stock.ages >= first) & (life.stock.ages <= last)


def unknown(why: str) -> Basis:
    """A basis that cannot be rebuilt."""
    return Basis(
        f"not known, because {why}", lambda life: np.full(life.f.shape, np.nan), is_known=False
    )


def summed() -> Basis:
    """The fleets' F, added up."""
    return Basis(
        "the sum of the fleets' F",
        lambda life: np.sum(
            [x.effort * np.where(x.fixed, 1, life.f) for x in life.stock.fleets], axis=0
        ),
    )


def exploitation(first: int, weights: Array | None = None) -> Basis:
    """Dead catch over the older fish at the start of the year: by `weights`, or in numbers."""

    def of(life: SummedLife) -> Array:
        worth = 1 if weights is None else weights[:, None]
        present = (_numbers(life) * worth * _between(life, first)).sum(axis=(0, -1))
        dead = life.catch.sum(axis=-1) if weights is None else life.landings + life.discards
        return dead / np.maximum(present, TINY)

    what = "numbers" if weights is None else "biomass"
    return Basis(f"a harvest ratio: dead catch over the {what} aged {first} and up", of)


def z_less_m(first: int, last: int, *, pooled: bool) -> Basis:
    """Total less natural mortality, from the survivors of both sexes and, if `pooled`, all ages."""

    def of(life: SummedLife) -> Array:
        sexes = filter(None, [life.stock.stock, life.stock.males])
        spared = _numbers(life) * np.exp([[-sex.natural_mortality] for sex in sexes])
        left = spared * np.exp(-np.array(life.fishing_mortality))
        spared, left = (
            x.sum(axis=0)[:, _between(life, first, last)] + TINY for x in (spared, left)
        )
        if pooled:
            return np.log(spared.sum(axis=-1) / left.sum(axis=-1))
        return np.log(spared / left).mean(axis=-1)

    how = "from their pooled numbers" if pooled else "as a plain mean"
    return Basis(f"Z - M over ages {first}-{last}, {how}", of)


def mean_f(first: int, last: int, weighting: str, weights: Callable[[SummedLife], Array]) -> Basis:
    """One sex's F over a range of ages, as a mean with these `weights` by F and age."""

    def of(life: SummedLife) -> Array:
        chosen = (weights(life) + TINY) * _between(life, first, last)
        return (life.fishing_mortality[0] * chosen).sum(axis=-1) / chosen.sum(axis=-1)

    return Basis(f"the mean F over ages {first}-{last}, dead discards included{weighting}", of)
