"""How many lionfish founded the Atlantic invasion (Selwyn et al. 2017)."""

from analysis.papers.founders.estimates import ESTIMATES, Scenario, estimate, summary
from analysis.papers.founders.exercises import answers
from analysis.papers.founders.noise import quoted
from analysis.papers.founders.parameters import (
    Parameters,
    demography,
    haplotype_counts,
    notes,
    observed_diversity,
)
from analysis.papers.founders.printed import INDONESIA, neutrality_tests, printed_values, tolerances
from analysis.papers.founders.significance import manova
from analysis.papers.founders.study import headline, replay_paper_noise, results, scenario, study

__all__ = [
    "ESTIMATES",
    "INDONESIA",
    "Parameters",
    "Scenario",
    "answers",
    "demography",
    "estimate",
    "haplotype_counts",
    "headline",
    "manova",
    "neutrality_tests",
    "notes",
    "observed_diversity",
    "printed_values",
    "quoted",
    "replay_paper_noise",
    "results",
    "scenario",
    "study",
    "summary",
    "tolerances",
]
