"""The inputs of the founders study: haplotype counts, the source's θ, and the life cycle."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import genetics
from analysis.errors import InputError
from analysis.genetics.diversity import checked_counts
from analysis.locations import DATA
from analysis.papers.base import ChapterParameters, NonNegative, Positive, Seed, Share
from analysis.readers.series import read_haplotype_counts

#: Each region, and the one it was settled from. The Atlantic's source is known only by its θ.
SOURCES = {"atlantic": None, "caribbean": "atlantic", "gulf": "caribbean"}
MAX_SAMPLE = 10_000
MAX_HAPLOTYPES = 200
#: Times that the founders of each genealogy are given haplotypes.
LABELLINGS = 130


class Parameters(ChapterParameters):
    """The paper's inputs, with θ and its SD as the authors' repository has them."""

    files = ("counts_file",)

    theta: Annotated[float, Interval(gt=0, le=10_000)] = 7.63797
    fecundity: Annotated[float, Interval(gt=0, le=10)] = 1
    seed: Seed = 1
    theta_sd: Positive = 2.65535
    survival: Literal["resampled", "binomial"] = "resampled"
    counts_file: str | None = None
    eggs_per_month: Positive = 194_577
    female_share: Share = 0.49
    mature_share: Share = 0.79
    egg_mortality: NonNegative = 0.31
    egg_days: NonNegative = 3
    larval_mortality: NonNegative = 0.35
    larval_days: NonNegative = 27
    juvenile_mortality: Share = 0.165
    adult_mortality: Share = 0.052
    juvenile_months: Annotated[int, Interval(ge=1, le=120)] = 11
    months: Annotated[int, Interval(ge=1, le=1200)] = 179
    most_females: Annotated[int, Interval(ge=20, le=5000)] = 800
    genealogies: Annotated[int, Interval(ge=20, le=100_000)] = 250

    def model_post_init(self, context: Any) -> None:
        # The fastest growth of any scenario must stay countable.
        demography(self, fecundity=max(self.fecundity, 1), survival="resampled").totals(
            self.most_females
        )

    def check_files(self) -> None:
        haplotype_counts(self)


def larval_survival(inputs: Parameters) -> float:
    """The share of eggs that become juveniles."""
    days = inputs.egg_mortality * inputs.egg_days + inputs.larval_mortality * inputs.larval_days
    return float(np.exp(-days))


def demography(
    inputs: Parameters, *, fecundity: float | None = None, survival: str | None = None
) -> genetics.Demography:
    """The stage model, at the inputs' own fecundity and survival unless others are given."""
    daughters = inputs.female_share * inputs.mature_share * inputs.eggs_per_month
    return genetics.Demography(
        recruits_per_adult=(fecundity or inputs.fecundity) * daughters * larval_survival(inputs),
        juvenile_survival=1 - inputs.juvenile_mortality,
        adult_survival=1 - inputs.adult_mortality,
        juvenile_months=inputs.juvenile_months,
        months=inputs.months,
        survival=survival or inputs.survival,
    )


def haplotype_counts(inputs: Parameters) -> pd.DataFrame:
    """Fish of each haplotype (row) in each region, from the paper's data or the reader's file."""
    path = inputs.counts_file or DATA / "founders" / "haplotypes.csv"
    counts = read_haplotype_counts(path)
    for region, source in SOURCES.items():
        size = checked_counts(counts[region], f"the {region} column of {path}").sum()
        if size > MAX_SAMPLE or len(counts) > MAX_HAPLOTYPES:
            raise InputError(
                f"{path} is past the limit of {MAX_SAMPLE:,} fish a region, or of "
                f"{MAX_HAPLOTYPES} haplotypes."
            )
        if source and (new := counts.index[(counts[region] > 0) & (counts[source] == 0)]).size:
            raise InputError(
                f"{path}: haplotype {new[0] + 1} is in the {region} but absent from its source, "
                f"the {source}. The model has no mutation, so no number of founders explains it."
            )
    return counts


def notes(inputs: Parameters) -> list[str]:
    """What the reader of the user's counts file had to say about it."""
    return list(read_haplotype_counts(inputs.counts_file).notes) if inputs.counts_file else []


def target(inputs: Parameters, region: str) -> genetics.Target:
    """What a simulated sample of the region has to match."""
    return _target(tuple(haplotype_counts(inputs)[region]), inputs.seed)


@lru_cache(maxsize=12)
def _target(counts: tuple[int, ...], seed: int) -> genetics.Target:
    return genetics.Target.from_counts(counts, seed=seed)


def region_of(inputs: Parameters, name: str, thetas: Sequence[float]) -> genetics.Region:
    """A region's target, with the counts of its source, or `thetas` if that was not sampled."""
    wanted, source = target(inputs, name), SOURCES[name]
    if source is None:
        return genetics.Region(wanted, theta=thetas, labellings=LABELLINGS)
    # The Caribbean's upper limit hangs on rare labellings. The paper quotes it at full fecundity.
    more = 4 if name == "caribbean" and inputs.fecundity >= 1 else 1
    return genetics.Region(wanted, haplotype_counts(inputs)[source], labellings=more * LABELLINGS)


def observed_diversity(inputs: Parameters) -> pd.DataFrame:
    """Table 1: sample size, richness, and diversity with its bootstrap interval."""
    counts = haplotype_counts(inputs)
    table = pd.DataFrame([vars(target(inputs, region)) for region in SOURCES], index=list(SOURCES))
    table.insert(2, "diversity", genetics.haplotype_diversity(counts[list(SOURCES)].T))
    return table.rename_axis("region")
