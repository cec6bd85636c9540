"""Our value for each result that the founders paper prints."""

from bisect import bisect
from contextlib import suppress
from functools import lru_cache, partial

import numpy as np
import pandas as pd

from analysis import genetics
from analysis.errors import UndefinedError
from analysis.papers.base import by_ledger_id
from analysis.papers.evidence import falls, rises
from analysis.papers.founders.estimates import MAIN_ESTIMATES, estimate, summary
from analysis.papers.founders.noise import deviations, quoted, with_both_sexes
from analysis.papers.founders.parameters import Parameters, larval_survival, observed_diversity
from analysis.papers.founders.significance import manova
from analysis.papers.founders.study import FECUNDITIES, PAPER_REPLICATES, simulate, study, thetas

#: Summary numbers of the Indonesian sample. The mean difference is from the authors' repository.
INDONESIA = {"sample_size": 36, "richness": 21, "pairwise_difference": 5.493651}
#: The printed statistics whose p values can be recomputed without the sequences.
PRINTED_D = -1.161
PRINTED_HOMOZYGOSITY = 0.077
#: The two factors that the paper's Methods give for a female's eggs in a month.
EGGS_PER_SPAWNING = 35_315
SPAWNINGS_PER_MONTH = 7.9
#: The Discussion asks for the chance of a single male among this many fish.
FISH_WITH_ONE_MALE = 27

#: Samples simulated for the p values: four times the paper's draws, for half its error.
NEUTRAL_SAMPLES = 4 * PAPER_REPLICATES
#: A tolerance comes from this many replays of the paper's method,
TOLERANCE_REPLAYS = 400
#: and allows this many of their standard deviations.
DEVIATIONS_ALLOWED = 3


def neutrality_tests(inputs: Parameters) -> pd.DataFrame:
    """The three tests of the Indonesian sample, as far as its summary numbers allow.

    Returns
    -------
    pandas.DataFrame
        The rows `tajima`, `fu` and `ewens_watterson`, each with its `statistic` and `p`. Fu's Fs
        is recomputed, and the other two statistics are as printed.

    Notes
    -----
    For Tajima's D and Fu's Fs, p is the share of simulated neutral samples whose statistic is as
    low as the observed one. The Ewens-Watterson test is exact.
    """
    return _neutrality_tests(inputs.seed).copy()


@lru_cache(maxsize=2)
def _neutrality_tests(seed: int) -> pd.DataFrame:
    """`neutrality_tests`, remembered."""
    sample_size = int(INDONESIA["sample_size"])
    richness = int(INDONESIA["richness"])
    difference = INDONESIA["pairwise_difference"]  # it is also an estimate of θ

    neutral = genetics.neutral_samples(
        sample_size, theta=difference, replicates=NEUTRAL_SAMPLES, seed=seed
    )
    neutral = neutral[neutral["richness"] > 1]  # a sample without variation has neither statistic
    neutral_d = genetics.tajima_d(
        pairwise_difference=neutral["pairwise_difference"],
        segregating_sites=neutral["segregating_sites"],
        sample_size=sample_size,
    )
    tajima_p = (neutral_d <= PRINTED_D).mean()

    observed_fs = _fs(richness, difference)
    fu_p = _count_fs_as_low(neutral, observed_fs) / len(neutral)

    ewens_watterson_p = genetics.ewens_watterson_test(
        homozygosity=PRINTED_HOMOZYGOSITY, richness=richness, sample_size=sample_size
    )
    return pd.DataFrame(
        {
            "statistic": [PRINTED_D, observed_fs, PRINTED_HOMOZYGOSITY],
            "p": [tajima_p, fu_p, ewens_watterson_p],
        },
        index=pd.Index(["tajima", "fu", "ewens_watterson"], name="test"),
    )


def _fs(richness: int, difference: float) -> float:
    """Fu's Fs for a sample of the Indonesian one's size."""
    return genetics.fu_fs(
        pairwise_difference=difference,
        richness=richness,
        sample_size=int(INDONESIA["sample_size"]),
    )


def _count_fs_as_low(samples: pd.DataFrame, observed_fs: float) -> int:
    """How many of the samples have an Fs at or below the observed one.

    At any one richness, Fs rises with the pairwise difference. So a binary search among the sorted
    differences finds the count, and computes Fs for only a few of them.
    """
    count = 0
    for richness, differences in samples.groupby("richness")["pairwise_difference"]:
        count += bisect(sorted(differences), observed_fs, key=partial(_fs, richness))
    return count


def _each_row_falls(table: pd.DataFrame) -> float:
    """1 if the known values fall along every row, else 0. NaN if no row has two of them."""
    verdicts = [falls(row.dropna()) for _, row in table.iterrows()]
    return pd.Series(verdicts, dtype=float).min()


def _claims(inputs: Parameters) -> dict[str, float]:
    """The trends that the paper states in words, judged on the estimates that exist."""
    atlantic = []
    for fecundity in FECUNDITIES:
        atlantic += [found for found in simulate(inputs, fecundity) if found.region == "atlantic"]
    table = summary(atlantic).drop_duplicates(["theta", "fecundity"])

    def grid(name: str) -> pd.DataFrame:
        """One estimate, with θ rising down the rows and fecundity along them."""
        return table.pivot(index="theta", columns="fecundity", values=name).astype(float)

    # The grids have a last row for our extra θ, which the paper did not try.
    papers_thetas = thetas(inputs)
    mode = grid("mode").loc[papers_thetas]
    mode_at_2s = mode.iloc[-1]
    mode_at_3s = grid("mode").iloc[-1]
    # The paper says that the mode has levelled off by θ + 2s, unless r = 0.25.
    still_falls = falls(np.column_stack([mode_at_2s.drop(0.25), mode_at_3s.drop(0.25)]))

    # How far θ moves each limit, over the scenarios that have both. That takes two such scenarios.
    high = grid("high").loc[papers_thetas]
    low = grid("low").loc[papers_thetas].where(high.notna())
    spreads = pd.DataFrame({"low": low.max() - low.min(), "high": high.max() - high.min()})
    spreads = spreads[high.count() > 1]

    # From θ + 2s and r = 0.5, take one more step in θ, or one step down in fecundity.
    effect_of_theta = abs(mode_at_2s[0.5] - mode_at_3s[0.5])
    effect_of_fecundity = mode_at_2s[0.25] - mode_at_2s[0.5]

    quoted_modes = {name: estimate(found)["mode"] for name, found in quoted(inputs).items()}
    along_the_invasion = [quoted_modes[region] for region in ("atlantic", "caribbean", "gulf")]
    return {
        "theta_lowers_mode": _each_row_falls(mode.T),
        "theta_levels_off": 1 - still_falls,
        "theta_moves_upper_limit": rises(spreads),
        "fecundity_lowers_mode": _each_row_falls(mode),
        "allee_raises_mode": rises([quoted_modes["atlantic"], quoted_modes["allee"]]),
        "allee_outweighs_theta": rises([effect_of_theta, effect_of_fecundity]),
        "rises_each_step": rises(along_the_invasion),
    }


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table1 = observed_diversity(inputs)
    values = by_ledger_id(table1, "table1.")
    values |= by_ledger_id(neutrality_tests(inputs), "test.")
    for name, found in quoted(inputs).items():
        for which, females in estimate(found)[MAIN_ESTIMATES].items():
            values |= with_both_sexes(f"{name}.{which}", females)
    scenarios = study(inputs)
    with suppress(UndefinedError):
        values |= by_ledger_id(manova(scenarios), "manova.")
    for name, verdict in _claims(inputs).items():
        values[f"claim.{name}"] = verdict

    gulf = [
        found for found in scenarios if found.region == "gulf" and found.fecundity in FECUNDITIES
    ]
    indonesian_fish = INDONESIA["sample_size"]
    # Diversity is one less the homozygosity, here with the correction for a small sample.
    indonesian_diversity = (1 - PRINTED_HOMOZYGOSITY) * indonesian_fish / (indonesian_fish - 1)
    return values | {
        "table1.indonesia.diversity": indonesian_diversity,
        "sequences": indonesian_fish + table1["sample_size"].sum(),
        "haplotypes": INDONESIA["richness"] + table1["richness"].max(),
        "larval_survival": larval_survival(inputs),
        "eggs_per_month": EGGS_PER_SPAWNING * SPAWNINGS_PER_MONTH,
        # Any one of the fish may be the male, and every way of sexing them is equally likely.
        "one_male": FISH_WITH_ONE_MALE / 2**FISH_WITH_ONE_MALE,
        "gulf_fecundities_with_mode": summary(gulf)["mode"].count(),
    }


def noise_of_printed_values(inputs: Parameters, *, replicates: int = 200) -> dict[str, float]:
    """The root mean square by which chance moves each simulated result of the paper."""
    moved = deviations(inputs, replicates=replicates)
    mean_square = (moved**2).mean()
    return (mean_square**0.5).to_dict()


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the paper's own Monte Carlo error can move each result. Ours is not counted.

    It is the bias of the paper's method plus three of its standard deviations.
    """
    moved = deviations(inputs, replicates=TOLERANCE_REPLAYS)
    bias = moved.mean().abs()
    of_replays = bias + DEVIATIONS_ALLOWED * moved.std()

    # A simulated p value is a share of the paper's draws, so its error is binomial.
    p = neutrality_tests(inputs)["p"]
    of_tests = DEVIATIONS_ALLOWED * np.sqrt(p * (1 - p) / PAPER_REPLICATES)
    return of_replays.to_dict() | by_ledger_id(of_tests.to_frame(), "test.")
