"""The monthly stage model: juvenile stages of one month each, and then adults."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from analysis.errors import InputError, unknown_name
from analysis.genetics.diversity import Array

#: The most fish that a stage may hold, so that counts fit in 64 bits.
MAX_FISH = 2.0**62


class History(NamedTuple):
    """How many fish a population held, from its founding in month 0."""

    totals: Array  # by replicate, month and stage
    matured: Array  # by replicate and month: the adults that were juveniles a month before


@dataclass(frozen=True, kw_only=True)
class Demography:
    """Monthly rates for females.

    Parameters
    ----------
    recruits_per_adult
        The young that each adult adds to the first juvenile stage in a month.
    juvenile_survival, adult_survival
        The share that lives through a month.
    juvenile_months
        The number of juvenile stages.
    months
        The time from the founding to the sample.
    survival
        "resampled" if each month's survivors are a fixed number drawn with replacement, as in
        Selwyn et al., or "binomial" if each fish lives or dies by itself.

    References
    ----------
    Selwyn et al. (2017), PeerJ Preprints, doi:10.7287/peerj.preprints.3033v1.

    Examples
    --------
    >>> model = Demography(recruits_per_adult=2, juvenile_survival=0.5, adult_survival=0.9,
    ...                    juvenile_months=1, months=2)
    >>> model.totals(10)[0]
    array([[ 0, 10],
           [20,  9],
           [18, 18]])
    """

    recruits_per_adult: float
    juvenile_survival: float
    adult_survival: float
    juvenile_months: int = 11
    months: int = 179
    survival: str = "resampled"

    def __post_init__(self) -> None:
        if self.survival not in ("resampled", "binomial"):
            raise unknown_name("kind of survival", self.survival, ("resampled", "binomial"))
        for name, lowest, highest in (
            ("recruits_per_adult", 0, 1e6),
            ("juvenile_survival", 0, 1),
            ("adult_survival", 0, 1),
            ("juvenile_months", 1, 120),
            ("months", 0, 1200),
        ):
            value = getattr(self, name)
            if not lowest <= value <= highest:
                raise InputError(f"{name} must be from {lowest} to {highest:g}, but is {value}.")

    @property
    def survival_by_stage(self) -> Array:
        """The share of each stage that lives through a month."""
        juveniles = [self.juvenile_survival] * self.juvenile_months
        return np.array([*juveniles, self.adult_survival])

    def recruits(self, adults: Array) -> Array:
        """The young that a number of adults add in a month."""
        young = np.rint(self.recruits_per_adult * adults)
        if max(young.max(), adults.max()) > MAX_FISH / (self.juvenile_months + 2):
            raise InputError(
                "The population grows past what can be counted (about 10^17 fish). "
                "Use fewer months or a lower fecundity."
            )
        return young.astype(np.int64)

    def totals(
        self, females: int, *, replicates: int = 1, rng: np.random.Generator | None = None
    ) -> Array:
        """Fish in each stage, as (replicates, month, stage). Only binomial survival needs `rng`."""
        return self.history(females, replicates, rng).totals

    def history(
        self, females: ArrayLike, replicates: int, rng: np.random.Generator | None
    ) -> History:
        """The totals, and how many of each month's adults have just matured.

        `females` is one number, or one for each replicate.
        """
        fewest = np.min(females)
        if fewest < 1:
            raise InputError(f"There must be at least 1 founding female, not {fewest}.")
        if self.survival == "binomial" and rng is None:
            raise InputError("Binomial survival is random, so it needs an rng.")
        rates = self.survival_by_stage
        totals = np.zeros((replicates, self.months + 1, rates.size), dtype=np.int64)
        matured = np.zeros((replicates, self.months + 1), dtype=np.int64)
        totals[:, 0, -1] = females
        for month in range(1, self.months + 1):
            before = totals[:, month - 1]
            if self.survival == "binomial" and rng is not None:
                alive = rng.binomial(before, rates)
            else:
                alive = np.rint(before * rates).astype(np.int64)
            totals[:, month, 0] = self.recruits(before[:, -1])
            totals[:, month, 1:] = alive[:, :-1]  # each juvenile moves on a stage
            totals[:, month, -1] += alive[:, -1]  # and the adults stay adults
            matured[:, month] = alive[:, -2]
        return History(totals, matured)
