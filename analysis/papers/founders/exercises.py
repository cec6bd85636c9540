"""The answers to the chapter's exercises."""

import numpy as np

from analysis import genetics
from analysis.papers.answers import Answer
from analysis.papers.founders.parameters import Parameters, demography, haplotype_counts, target
from analysis.papers.founders.study import scenario


def _descendants(life: genetics.Demography) -> tuple[float, float]:
    """Fish of all stages, and adults, that one adult gives in the end, by a Leslie matrix."""
    rates = life.survival_by_stage
    matrix = np.diag(rates[:-1], k=-1)
    matrix[0, -1], matrix[-1, -1] = life.recruits_per_adult, rates[-1]
    fish = np.linalg.matrix_power(matrix, life.months)[:, -1]
    return fish.sum(), fish[-1]


def _mean_females(inputs: Parameters) -> Answer:
    meaning, found = "Mean founding females under a prior of 1/n", scenario(inputs, "atlantic")
    if found.problem:
        return Answer(np.nan, meaning, note=found.problem)
    curve = found.curves[0]
    flat = np.average(np.arange(curve.size) + 1, weights=curve)
    value = curve.sum() / (curve / (np.arange(curve.size) + 1)).sum()
    return Answer(value, meaning, slips={"That is the mean under the paper's flat prior.": flat})


def answers(inputs: Parameters) -> dict[str, Answer]:
    """Each exercise's answer at these inputs, with its likely slips."""
    counts, gulf = haplotype_counts(inputs), target(inputs, "gulf")
    fish, k = counts["atlantic"], int(genetics.richness(counts["atlantic"]))
    before, after = genetics.haplotype_diversity([[*fish, 0], [*fish, 1]])
    chances = genetics.richness_distribution(2 * k, theta=inputs.theta)
    everyone, adults = _descendants(demography(inputs))
    direct = genetics.draw_founders(
        counts["caribbean"], females=gulf.sample_size, replicates=50_000, seed=inputs.seed
    )
    plateau = gulf.matches(direct).mean()
    return {
        "rise": Answer(
            after - before,
            "Rise in diversity from one new haplotype",
            slips={"That is the new diversity. Give the change.": after},
        ),
        "exactly_k": Answer(
            chances[k],
            "Chance that 2k females carry exactly k haplotypes",
            slips={"That is the chance of k or more.": chances[k:].sum()},
        ),
        "descendants": Answer(
            everyone,
            "Fish from one adult at the end of the run",
            slips={"That counts only the adults.": adults},
        ),
        "plateau": Answer(
            plateau,
            "Chance of a Gulf match with no drift",
            slips={
                "That checks the diversity, but not the richness.": gulf.admits(
                    genetics.haplotype_diversity(direct)
                ).mean()
            },
            absolute=6 * np.sqrt((plateau * (1 - plateau) + 1e-4) / len(direct)),
        ),
        "mean_females": _mean_females(inputs),
    }
