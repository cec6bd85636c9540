"""Haplotype statistics, and drift in a growing population of a few founders."""

from analysis.genetics.backward import match_probabilities, match_probability
from analysis.genetics.demography import Demography
from analysis.genetics.diversity import (
    Target,
    bootstrap_interval,
    haplotype_diversity,
    richness,
)
from analysis.genetics.ewens import ewens_sample, richness_distribution
from analysis.genetics.forward import draw_founders, simulate_forward
from analysis.genetics.inference import highest_density_interval, smooth_curve
from analysis.genetics.labelling import Region
from analysis.genetics.neutrality import (
    ewens_watterson_test,
    fu_fs,
    neutral_samples,
    tajima_d,
    watterson_theta,
)

__all__ = [
    "Demography",
    "Region",
    "Target",
    "bootstrap_interval",
    "draw_founders",
    "ewens_sample",
    "ewens_watterson_test",
    "fu_fs",
    "haplotype_diversity",
    "highest_density_interval",
    "match_probabilities",
    "match_probability",
    "neutral_samples",
    "richness",
    "richness_distribution",
    "simulate_forward",
    "smooth_curve",
    "tajima_d",
    "watterson_theta",
]
