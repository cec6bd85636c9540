"""Our value for each number that the founders paper prints, and the noise that each one carries."""

from bisect import bisect
from contextlib import suppress
from functools import partial

import numpy as np
import pandas as pd
from scipy.stats import binom

from analysis import genetics
from analysis.errors import UndefinedError
from analysis.papers.base import by_ledger_id
from analysis.papers.founders.parameters import Parameters, larval_survival, observed_diversity
from analysis.papers.founders.study import (
    PAPER_REPLICATES,
    Scenario,
    estimate,
    headline,
    manova,
    replay_paper_noise,
    study,
    summary,
)

#: Summary numbers of the Indonesian sample. The mean difference is from the authors' repository.
INDONESIA = {"sample_size": 36, "richness": 21, "pairwise_difference": 5.493651}
#: The printed statistics whose p values can be recomputed without the sequences.
PRINTED_D, PRINTED_HOMOZYGOSITY = -1.161, 0.077


def neutrality_tests(inputs: Parameters) -> pd.DataFrame:
    """The three tests of the Indonesian sample, as far as its summary numbers allow."""
    n, k, pi = (
        int(INDONESIA["sample_size"]),
        int(INDONESIA["richness"]),
        INDONESIA["pairwise_difference"],
    )
    null = genetics.neutral_samples(n, theta=pi, replicates=PAPER_REPLICATES, seed=inputs.seed)
    null = null[null["richness"] > 1]
    null_d = genetics.tajima_d(**null[["pairwise_difference", "segregating_sites"]], sample_size=n)

    # Fs rises with the pairwise difference, so each richness has one cut-off to compare with.
    def fs(richness: int, difference: float) -> float:
        return genetics.fu_fs(pairwise_difference=difference, richness=richness, sample_size=n)

    observed_fs = fs(k, pi)
    as_low = sum(
        bisect(sorted(differences), observed_fs, key=partial(fs, seen))
        for seen, differences in null.groupby("richness")["pairwise_difference"]
    )
    exact = genetics.ewens_watterson_test(
        homozygosity=PRINTED_HOMOZYGOSITY, richness=k, sample_size=n
    )
    return pd.DataFrame(
        {
            "statistic": [PRINTED_D, observed_fs, PRINTED_HOMOZYGOSITY],
            "p": [(null_d <= PRINTED_D).mean(), as_low / len(null), exact],
        },
        index=pd.Index(["tajima", "fu", "ewens_watterson"], name="test"),
    )


def _quoted(inputs: Parameters) -> dict[str, Scenario]:
    """The scenarios whose estimates the text quotes."""
    atlantic = {(s.theta, s.fecundity): s for s in study(inputs) if s.region == "atlantic"}
    extra = {
        "allee": (inputs.theta + 2 * inputs.theta_sd, 0.5),
        "poorest": (inputs.theta - 2 * inputs.theta_sd, 0.25),
    }
    return headline(inputs) | {name: atlantic[at] for name, at in extra.items() if at in atlantic}


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table1, n = observed_diversity(inputs), INDONESIA["sample_size"]
    values = by_ledger_id(table1, "table1.") | by_ledger_id(neutrality_tests(inputs), "test.")
    for name, found in _quoted(inputs).items():
        for end, females in estimate(found)[["mode", "low", "high"]].items():
            values |= {f"{name}.{end}": females, f"{name}.{end}.both_sexes": 2 * females}
    with suppress(UndefinedError):
        values |= by_ledger_id(manova(study(inputs)), "manova.")
    gulf = summary([s for s in study(inputs) if s.region == "gulf"])
    return values | {
        "table1.indonesia.diversity": (1 - PRINTED_HOMOZYGOSITY) * n / (n - 1),
        "sequences": n + table1["sample_size"].sum(),
        "haplotypes": INDONESIA["richness"] + table1["richness"].max(),
        "larval_survival": larval_survival(inputs),
        "eggs_per_month": 35_315 * 7.9,  # eggs a spawning × spawnings a month
        "one_male": binom.pmf(1, 27, 0.5),
        "gulf_fecundities_with_mode": gulf["mode"].count(),
    }


def noise_of_printed_values(inputs: Parameters, *, replicates: int = 200) -> dict[str, float]:
    """How far each simulated result of the paper should lie from ours by chance alone.

    It is the root mean square distance of the paper's method, replayed, from our estimate.
    The ledger's tolerances are three times this.
    """
    noise: dict[str, float] = {}
    for name, found in _quoted(inputs).items():
        ours, replays = (
            estimate(found),
            replay_paper_noise(found, replicates=replicates, seed=inputs.seed),
        )
        for end in ("mode", "low", "high"):
            spread = ((replays[end] - ours[end]) ** 2).mean() ** 0.5
            noise |= {f"{name}.{end}": spread, f"{name}.{end}.both_sexes": 2 * spread}
    atlantic = [s for s in study(inputs) if s.region == "atlantic"]
    readings = np.array(
        [replay_paper_noise(s, replicates=replicates, seed=inputs.seed) for s in atlantic]
    )
    ours = manova(atlantic)
    squares = sum(
        (manova(atlantic, readings[:, i].tolist()) - ours) ** 2 for i in range(replicates)
    )
    return noise | by_ledger_id((squares / replicates) ** 0.5, "manova.")
