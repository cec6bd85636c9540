"""How many lionfish founded the Atlantic invasion (Selwyn et al. 2017)."""

from analysis.papers.founders.parameters import (
    Parameters,
    demography,
    haplotype_counts,
    observed_diversity,
)
from analysis.papers.founders.printed import INDONESIA, neutrality_tests, printed_values
from analysis.papers.founders.study import (
    ESTIMATES,
    Scenario,
    estimate,
    headline,
    manova,
    replay_paper_noise,
    results,
    scenario,
    study,
    summary,
)

__all__ = [
    "ESTIMATES",
    "INDONESIA",
    "Parameters",
    "Scenario",
    "demography",
    "estimate",
    "haplotype_counts",
    "headline",
    "manova",
    "neutrality_tests",
    "observed_diversity",
    "printed_values",
    "replay_paper_noise",
    "results",
    "scenario",
    "study",
    "summary",
]
