"""The answers to the chapter's exercises."""

import numpy as np

from analysis import genetics
from analysis.papers.answers import Answer
from analysis.papers.founders.parameters import Parameters, demography, haplotype_counts, target
from analysis.papers.founders.study import scenario

#: Exercise 4 draws this many samples.
SAMPLES = 50_000
#: The student's own draws may miss our answer by this many standard errors.
ERRORS_ALLOWED = 6
#: Added to a sample's variance, so that a chance of 0 or 1 still has some tolerance.
LEAST_VARIANCE = 1e-4


def _rise(inputs: Parameters) -> Answer:
    """Exercise 1. A haplotype is added to the Atlantic sample, with no fish and then with one."""
    counts = haplotype_counts(inputs)["atlantic"]
    before, after = genetics.haplotype_diversity([[*counts, 0], [*counts, 1]])
    return Answer(
        after - before,
        "Rise in diversity from one new haplotype",
        slips={"That is the new diversity. Give the change.": after},
    )


def _exactly_k(inputs: Parameters) -> Answer:
    """Exercise 2, in which k is the richness of the Atlantic sample."""
    richness = int(genetics.richness(haplotype_counts(inputs)["atlantic"]))
    chances = genetics.richness_distribution(2 * richness, theta=inputs.theta)
    return Answer(
        chances[richness],
        "Chance that 2k females carry exactly k haplotypes",
        slips={"That is the chance of k or more.": chances[richness:].sum()},
    )


def _descendants(inputs: Parameters) -> Answer:
    """Exercise 3, by a Leslie matrix: a column is a stage now, and a row a stage next month."""
    life = demography(inputs)
    survival = life.survival_by_stage
    newborn = 0
    adult = survival.size - 1
    leslie = np.diag(survival[:adult], k=-1)  # each juvenile stage moves up one
    leslie[adult, adult] = survival[adult]
    leslie[newborn, adult] = life.recruits_per_adult
    from_one_adult = np.linalg.matrix_power(leslie, life.months)[:, adult]
    return Answer(
        from_one_adult.sum(),
        "Fish from one adult at the end of the run",
        slips={"That counts only the adults.": from_one_adult[adult]},
    )


def _plateau(inputs: Parameters) -> Answer:
    """Exercise 4. With no drift, the Gulf's sample is drawn straight from the Caribbean's."""
    gulf = target(inputs, "gulf")
    caribbean = haplotype_counts(inputs)["caribbean"]
    samples = genetics.draw_founders(
        caribbean, females=gulf.sample_size, replicates=SAMPLES, seed=inputs.seed
    )
    plateau = gulf.matches(samples).mean()
    by_diversity_alone = gulf.admits(genetics.haplotype_diversity(samples)).mean()
    standard_error = np.sqrt((plateau * (1 - plateau) + LEAST_VARIANCE) / SAMPLES)
    return Answer(
        plateau,
        "Chance of a Gulf match with no drift",
        slips={"That checks the diversity, but not the richness.": by_diversity_alone},
        absolute=ERRORS_ALLOWED * standard_error,
    )


def _mean_females(inputs: Parameters) -> Answer:
    """Exercise 5. The belief in n females is in proportion to the likelihood divided by n."""
    meaning = "Mean founding females under a prior of 1/n"
    found = scenario(inputs, "atlantic")
    if found.problem:
        return Answer(np.nan, meaning, note=found.problem)
    likelihood = found.curves[0]
    females = np.arange(1, likelihood.size + 1)
    belief = likelihood / females
    mean = likelihood.sum() / belief.sum()  # females × belief is the likelihood again
    flat_mean = np.average(females, weights=likelihood)
    return Answer(
        mean, meaning, slips={"That is the mean under the paper's flat prior.": flat_mean}
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """Each exercise's answer at these inputs, with its likely slips."""
    return {
        "rise": _rise(inputs),
        "exactly_k": _exactly_k(inputs),
        "descendants": _descendants(inputs),
        "plateau": _plateau(inputs),
        "mean_females": _mean_females(inputs),
    }
