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
from analysis.papers.founders.noise import deviations, quoted
from analysis.papers.founders.parameters import Parameters, larval_survival, observed_diversity
from analysis.papers.founders.study import (
    FECUNDITIES,
    PAPER_REPLICATES,
    estimate,
    manova,
    simulate,
    study,
    summary,
    thetas,
)

#: Summary numbers of the Indonesian sample. The mean difference is from the authors' repository.
INDONESIA = {"sample_size": 36, "richness": 21, "pairwise_difference": 5.493651}
#: The printed statistics whose p values can be recomputed without the sequences.
PRINTED_D, PRINTED_HOMOZYGOSITY = -1.161, 0.077


def neutrality_tests(inputs: Parameters) -> pd.DataFrame:
    """The three tests of the Indonesian sample, as far as its summary numbers allow."""
    return _neutrality_tests(inputs.seed).copy()


@lru_cache(maxsize=2)
def _neutrality_tests(seed: int) -> pd.DataFrame:
    n, k, pi = (
        int(INDONESIA["sample_size"]),
        int(INDONESIA["richness"]),
        INDONESIA["pairwise_difference"],
    )
    # Four times the paper's draws, for half its error.
    null = genetics.neutral_samples(n, theta=pi, replicates=4 * PAPER_REPLICATES, seed=seed)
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


def _claims(inputs: Parameters) -> dict[str, float]:
    """The trends that the paper states in words, judged on the estimates that exist."""
    found = [s for r in FECUNDITIES for s in simulate(inputs, r) if s.region == "atlantic"]
    table = summary(found).drop_duplicates(["theta", "fecundity"])
    mode, low, high = (
        table.pivot(index="theta", columns="fecundity", values=end).astype(float)
        for end in ("mode", "low", "high")
    )
    tried = mode.loc[thetas(inputs)]
    richest, beyond = tried.iloc[-1], mode.iloc[-1]  # θ + 2s and θ + 3s
    bounded = high.loc[thetas(inputs)]
    low = low.loc[thetas(inputs)].where(bounded.notna())
    spread = pd.DataFrame([end.max() - end.min() for end in (low, bounded)]).T

    def each_falls(lines: pd.DataFrame) -> float:
        return pd.Series([falls(line.dropna()) for _, line in lines.iterrows()], dtype=float).min()

    modes = {name: estimate(s)["mode"] for name, s in quoted(inputs).items()}
    return {
        "theta_lowers_mode": each_falls(tried.T),
        "theta_levels_off": 1 - falls(np.column_stack([richest, beyond])[1:]),
        "theta_moves_upper_limit": rises(spread[bounded.count() > 1]),
        "fecundity_lowers_mode": each_falls(tried),
        "allee_raises_mode": rises([modes["atlantic"], modes["allee"]]),
        "allee_outweighs_theta": rises(
            [abs(richest[0.5] - beyond[0.5]), richest[0.25] - richest[0.5]]
        ),
        "rises_each_step": rises([modes[name] for name in ("atlantic", "caribbean", "gulf")]),
    }


def printed_values(inputs: Parameters) -> dict[str, float]:
    """Our value for each row of the ledger."""
    table1, n = observed_diversity(inputs), INDONESIA["sample_size"]
    values = by_ledger_id(table1, "table1.") | by_ledger_id(neutrality_tests(inputs), "test.")
    for name, found in quoted(inputs).items():
        for end, females in estimate(found)[["mode", "low", "high"]].items():
            values |= {f"{name}.{end}": females, f"{name}.{end}.both_sexes": 2 * females}
    with suppress(UndefinedError):
        values |= by_ledger_id(manova(study(inputs)), "manova.")
    values |= {f"claim.{name}": truth for name, truth in _claims(inputs).items()}
    gulf = summary([s for s in study(inputs) if s.region == "gulf" and s.fecundity in FECUNDITIES])
    return values | {
        "table1.indonesia.diversity": (1 - PRINTED_HOMOZYGOSITY) * n / (n - 1),
        "sequences": n + table1["sample_size"].sum(),
        "haplotypes": INDONESIA["richness"] + table1["richness"].max(),
        "larval_survival": larval_survival(inputs),
        "eggs_per_month": 35_315 * 7.9,  # eggs a spawning × spawnings a month
        "one_male": 27 / 2**27,
        "gulf_fecundities_with_mode": gulf["mode"].count(),
    }


def noise_of_printed_values(inputs: Parameters, *, replicates: int = 200) -> dict[str, float]:
    """The root mean square by which chance moves each simulated result of the paper."""
    return ((deviations(inputs, replicates=replicates) ** 2).mean() ** 0.5).to_dict()


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the paper's own Monte Carlo error can move each result. Ours is not counted.

    It is the bias of the paper's method plus three of its standard deviations.
    """
    moved = deviations(inputs, replicates=400)
    p = neutrality_tests(inputs)["p"]
    tests = 3 * np.sqrt(p * (1 - p) / PAPER_REPLICATES)
    return (moved.mean().abs() + 3 * moved.std()).to_dict() | by_ledger_id(
        tests.to_frame(), "test."
    )
