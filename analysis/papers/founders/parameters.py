"""The inputs of the founders study: haplotype counts, the source's θ, and the life cycle."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any, Literal

import numpy as np
import pandas as pd
from annotated_types import Interval

from analysis import genetics
from analysis.errors import InputError, concerning
from analysis.genetics.diversity import checked_counts
from analysis.locations import DATA
from analysis.papers import user_files
from analysis.papers.base import ChapterParameters, NonNegative, Positive, Seed, Share

#: Each region, and the one it was settled from. The Atlantic's source is known only by its θ.
SOURCES = {"atlantic": None, "caribbean": "atlantic", "gulf": "caribbean"}
MAX_SAMPLE = 10_000
MAX_HAPLOTYPES = 200
#: The most genealogies × months × fish in the largest sample. The paper's study is 27 million.
MAX_TRACED = 600_000_000
#: Times that the founders of each genealogy are given haplotypes.
LABELLINGS = 130


class Parameters(ChapterParameters):
    """The paper's inputs, with θ and its SD as the authors' repository has them."""

    files = ("counts_file",)
    single_files = files
    from_the_paper = (
        "fecundity",
        "eggs_per_month",
        "egg_mortality",
        "egg_days",
        "larval_mortality",
        "juvenile_mortality",
        "adult_mortality",
        "juvenile_months",
        "most_females",
    )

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
    genealogies: Annotated[int, Interval(ge=20, le=5000)] = 250

    def model_post_init(self, context: Any) -> None:
        # The fastest growth of any scenario must stay countable.
        fastest = demography(self, fecundity=max(self.fecundity, 1), survival="resampled")
        fastest.totals(self.most_females)

    def check_files(self) -> None:
        with concerning("counts_file"):
            counts = haplotype_counts(self)
        _check_work(self, counts)


def _check_work(inputs: Parameters, counts: pd.DataFrame) -> None:
    """Refuse a study that would take too long. Every sampled fish is traced through every month."""
    fish = int(counts[list(SOURCES)].sum().max())
    most = MAX_TRACED // (inputs.months * fish)
    if inputs.genealogies > most:
        raise InputError(
            f"A sample of {fish:,} fish and {inputs.months} months may have at most {most:,} "
            f"genealogies, since the three multiplied together are limited to {MAX_TRACED:,}.",
            field="genealogies",
        )


def larval_survival(inputs: Parameters) -> float:
    """The share of eggs that become juveniles. Each stage's mortality is a rate per day."""
    as_an_egg = inputs.egg_mortality * inputs.egg_days
    as_a_larva = inputs.larval_mortality * inputs.larval_days
    return float(np.exp(-(as_an_egg + as_a_larva)))


def demography(
    inputs: Parameters, *, fecundity: float | None = None, survival: str | None = None
) -> genetics.Demography:
    """The monthly stage model of the females.

    Parameters
    ----------
    inputs
        The life cycle.
    fecundity, survival
        If given, they replace those of the inputs. Fecundity is a multiple of `eggs_per_month`.

    Notes
    -----
    In a month, an adult leaves fecundity × female share × mature share × eggs × larval survival
    juvenile daughters.
    """
    fecundity = fecundity or inputs.fecundity
    female_eggs = inputs.female_share * inputs.mature_share * inputs.eggs_per_month
    return genetics.Demography(
        recruits_per_adult=fecundity * female_eggs * larval_survival(inputs),
        juvenile_survival=1 - inputs.juvenile_mortality,
        adult_survival=1 - inputs.adult_mortality,
        juvenile_months=inputs.juvenile_months,
        months=inputs.months,
        survival=survival or inputs.survival,
    )


def haplotype_counts(inputs: Parameters) -> pd.DataFrame:
    """Fish of each haplotype (row) in each region, from the paper's data or the reader's file."""
    path = inputs.counts_file or DATA / "founders" / "haplotypes.csv"
    if inputs.counts_file:
        counts = user_files.haplotype_counts(inputs.counts_file)
    else:
        counts = pd.read_csv(path, usecols=list(SOURCES))
    for region, source in SOURCES.items():
        size = checked_counts(counts[region], f"the {region} column of {path}").sum()
        if size > MAX_SAMPLE or len(counts) > MAX_HAPLOTYPES:
            raise InputError(
                f"{path} is past the limit of {MAX_SAMPLE:,} fish a region, or of "
                f"{MAX_HAPLOTYPES} haplotypes."
            )
        if source is None:
            continue
        not_in_source = (counts[region] > 0) & (counts[source] == 0)
        if not_in_source.any():
            haplotype = counts.index[not_in_source][0] + 1
            raise InputError(
                f"{path}: haplotype {haplotype} is in the {region} but absent from its source, "
                f"the {source}. The model has no mutation, so no number of founders explains it."
            )
    return counts


def notes(inputs: Parameters) -> list[str]:
    """What the reader of the user's counts file had to say about it."""
    if not inputs.counts_file:
        return []
    return list(user_files.haplotype_counts(inputs.counts_file).notes)


def target(inputs: Parameters, region: str) -> genetics.Target:
    """What a simulated sample of the region has to match."""
    return _target(tuple(haplotype_counts(inputs)[region]), inputs.seed)


@lru_cache(maxsize=12)
def _target(counts: tuple[int, ...], seed: int) -> genetics.Target:
    """Kept, because each needs a large bootstrap."""
    return genetics.Target.from_counts(counts, seed=seed)


def region_of(inputs: Parameters, name: str, thetas: Sequence[float]) -> genetics.Region:
    """A region's target, with the counts of its source, or `thetas` if that was not sampled."""
    wanted = target(inputs, name)
    source = SOURCES[name]
    if source is None:
        return genetics.Region(wanted, theta=thetas, labellings=LABELLINGS)
    labellings = LABELLINGS
    # The Caribbean's upper limit hangs on rare labellings. The paper quotes it at full fecundity.
    if name == "caribbean" and inputs.fecundity >= 1:
        labellings *= 4
    return genetics.Region(wanted, source=haplotype_counts(inputs)[source], labellings=labellings)


def observed_diversity(inputs: Parameters) -> pd.DataFrame:
    """Table 1: sample size, richness, and diversity with its bootstrap interval."""
    counts = haplotype_counts(inputs)
    regions = list(SOURCES)
    table = pd.DataFrame([vars(target(inputs, region)) for region in regions], index=regions)
    table.insert(2, "diversity", genetics.haplotype_diversity(counts[regions].T))
    return table.rename_axis("region")
