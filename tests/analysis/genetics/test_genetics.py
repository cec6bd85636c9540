"""The statistics against their formulas, and the fast simulator against the obvious one."""

import math
from collections import Counter

import numpy as np
import pytest
from scipy import stats

from analysis import genetics
from analysis.errors import InputError, UndefinedError
from analysis.genetics.compiled import new_stream, uniform
from analysis.genetics.ewens import counts_given_richness, label_given_richness, novelty_table
from analysis.genetics.genealogy import subsample, trace, trace_families, trace_one
from analysis.genetics.labelling import share_matching
from analysis.genetics.lineages import Lineages
from analysis.papers import founders
from analysis.papers.founders.parameters import target

PAPER = founders.Parameters()
COUNTS = founders.haplotype_counts(PAPER)


def small(survival="resampled", **changes):
    rates = {"recruits_per_adult": 0.9, "juvenile_survival": 0.7, "adult_survival": 0.8}
    return genetics.Demography(**rates | changes, juvenile_months=3, months=14, survival=survival)


def ewens_formula(counts, theta):
    n, repeats = sum(counts), Counter(counts)
    ways = math.prod((theta / size) ** a / math.factorial(a) for size, a in repeats.items())
    return math.factorial(n) / math.prod(theta + i for i in range(n)) * ways


def shapes_fit(samples, theta, kinds):
    seen = Counter(tuple(sorted(row[row > 0].tolist())) for row in samples)
    expected = np.array([ewens_formula(shape, theta) for shape in seen])
    assert len(seen) == kinds
    return (
        stats.chisquare(list(seen.values()), expected / expected.sum() * len(samples)).pvalue
        > 0.001
    )


def test_the_ewens_sampler_matches_its_formula():
    samples = genetics.ewens_sample(6, theta=2.5, replicates=30_000, seed=1)
    assert shapes_fit(samples, 2.5, kinds=11)
    shares = np.bincount(genetics.richness(samples)) / len(samples)
    np.testing.assert_allclose(shares, genetics.richness_distribution(6, theta=2.5), atol=0.01)


def test_counts_given_richness_match_the_formula_for_any_theta():
    samples = counts_given_richness(np.tile([9, 20], 20_000), 3, np.random.default_rng(1))
    assert shapes_fit(samples[::2], 40, kinds=7)
    assert shapes_fit(samples[1::2], 0.3, kinds=33)


def test_one_sample_at_a_time_from_a_stream():
    assert uniform(np.zeros(1, dtype=np.uint64)) == (0xE220A8397B1DCDAF >> 11) / 2**53
    stream, labels = new_stream(np.random.default_rng(1)), np.empty(9, dtype=np.int64)
    novelty = novelty_table(9, 3)
    assert novelty[3, 2] == pytest.approx(1 / 3)  # 1 of the 3 permutations with two cycles
    label_given_richness(labels, 3, novelty, stream)
    assert set(labels) == {0, 1, 2}
    (totals,), (matured,) = small().history(40, 1, None)
    first, second = (trace_families(totals, matured, True, 30, stream) for _ in range(2))
    assert first.sum() == second.sum() == 30 and first.tolist() != second.tolist()


def same_founder(model, females):
    """The exact chance that two sampled fish descend from one founder, for resampled survival."""
    (totals,), (matured,) = model.history(females, 1, None)
    adult = model.juvenile_months
    same = np.zeros((adult + 1, adult + 1))  # for two fish drawn with replacement, by stage
    same[adult, adult] = 1 / females
    for now, fresh in zip(totals[1:], matured[1:], strict=True):
        parents = [adult, *range(adult), adult]
        groups = np.array([*now[:adult], fresh, now[adult] - fresh])
        same = same[np.ix_(parents, parents)]
        same += np.diag((1 - same.diagonal()) / np.maximum(groups, 1))
        mix = np.eye(adult + 1, adult + 2)
        mix[adult, adult:] = groups[adult:] / now[adult]
        same = mix @ same @ mix.T
    shares = totals[-1] / totals[-1].sum()
    return shares @ same @ shares


def pairs_alike(founders, families, size):
    """The share of pairs in one family, averaged over the copies of each genealogy."""
    owner = np.arange(founders.size).repeat(founders.ravel())
    alike = np.bincount(owner, families * (families - 1)) / (size * (size - 1))
    return alike.reshape(founders.shape).mean(axis=0)


def near(values, expected):
    return abs(values.mean() - expected) < 4 * stats.sem(values)


@pytest.mark.parametrize("females", [3, 12, 200])
def test_drift_has_exactly_the_strength_of_the_equations(females):
    model, rng = small(), np.random.default_rng(1)
    expected = same_founder(model, females)
    traced = trace(
        *model.history(females, 4000, rng), rng, resampled=True, sample_size=30, copies=4
    )
    assert near(pairs_alike(*traced, 30), expected)
    assert near(pairs_alike(*subsample(*traced, rng, size=7, out_of=30), 7), expected)
    if females < 100:
        forward = genetics.simulate_forward(np.ones((4000, females)), model, sample_size=30, seed=1)
        assert near((forward * (forward - 1)).sum(axis=1) / (30 * 29), expected)


@pytest.mark.parametrize(("survival", "draws"), [("resampled", 4), ("binomial", 1)])
def test_adults_that_never_die_drift_as_wright_and_fisher_say(survival, draws):
    model = genetics.Demography(
        recruits_per_adult=0, juvenile_survival=1, adult_survival=1, months=3, survival=survival
    )
    rng = np.random.default_rng(1)
    traced = trace(*model.history(5, 5000, rng), rng, resampled=draws > 1, sample_size=8)
    assert near(pairs_alike(*traced, 8), 1 - (1 - 1 / 5) ** draws)


@pytest.mark.parametrize("survival", ["resampled", "binomial"])
def test_stages_too_large_to_number_leave_the_founders_shares_alone(survival):
    model = genetics.Demography(
        recruits_per_adult=9,
        juvenile_survival=1,
        adult_survival=1,
        juvenile_months=1,
        months=27,
        survival=survival,
    )
    rng = np.random.default_rng(1)
    totals, matured = model.history(4, 2000, rng)
    assert totals.max() > 2**48
    traced = trace(totals, matured, rng, resampled=survival == "resampled", sample_size=30)
    forward = genetics.simulate_forward(np.ones((2000, 4)), model, sample_size=30, seed=1)
    assert agree(pairs_alike(*traced, 30), (forward * (forward - 1)).sum(axis=1) / (30 * 29))


def agree(a, b):
    return abs(a.mean() - b.mean()) <= 4 * np.sqrt(a.var() / a.size + b.var() / b.size)


@pytest.mark.parametrize("survival", ["resampled", "binomial"])
@pytest.mark.parametrize("females", [1, 2, 5, 40])
def test_the_two_simulators_agree(survival, females):
    model, source, runs, size = small(survival), np.array([8, 5, 4, 2, 1]), 6000, 30
    start = genetics.draw_founders(source, females=females, replicates=runs, seed=1)
    forward = genetics.simulate_forward(start, model, sample_size=size, seed=1)

    rng = np.random.default_rng(2)
    founders, families = trace(
        *model.history(females, runs, rng), rng, resampled=survival == "resampled", sample_size=size
    )
    backward, labels = np.zeros_like(forward), rng.choice(5, families.size, p=source / source.sum())
    np.add.at(backward, (np.arange(runs).repeat(founders[0]), labels), families)

    assert agree(forward.any(axis=1), backward.any(axis=1)), "extinction"
    forward, backward = (samples[samples.any(axis=1)] for samples in (forward, backward))
    for statistic in (genetics.richness, genetics.haplotype_diversity):
        assert agree(statistic(forward), statistic(backward)), statistic.__name__

    wanted = genetics.Target(size, min(females, 3), 0.0, 0.55)
    fast = genetics.match_probability(
        wanted, model, females=[females], source=source, genealogies=runs, seed=3
    )
    p = wanted.matches(forward).sum() / runs
    assert (
        abs(fast["probability"].item() - p)
        <= 4 * np.hypot(fast["se"].item(), np.sqrt(p * (1 - p) / runs)) + 1e-9
    )


@pytest.mark.parametrize("females", [3, 40])
def test_the_fast_tracer_agrees_with_the_plain_one(females):
    model, rng, runs = small(), np.random.default_rng(1), 1500
    totals, matured = model.history(females, runs, None)
    plain = [np.array(trace_one(totals[0], matured[0], rng, sample_size=12)) for _ in range(runs)]
    assert all(families.sum() == 12 for families in plain)
    alike = np.array([(families * (families - 1)).sum() / (12 * 11) for families in plain])
    assert near(alike, same_founder(model, females))

    fast = trace(totals, matured, rng, resampled=True, sample_size=12)
    assert agree(fast.founders[0], np.array([families.size for families in plain]))
    assert agree(pairs_alike(*fast, 12), alike)


@pytest.mark.parametrize("places", [1, 30, 10**9])
def test_packed_lineages_merge_as_a_dictionary_would(places):
    rng = np.random.default_rng(1)
    lineages = Lineages(genealogies=7, adult=3, sample_size=50)
    genealogy = np.arange(7, dtype=np.int64).repeat(50)
    lineages.start(genealogy, np.zeros_like(genealogy))
    place = rng.integers(places, size=genealogy.size)
    lineages.move(place)

    expected = Counter(zip(genealogy.tolist(), place.tolist(), strict=True))
    left = zip(lineages.genealogy().tolist(), lineages.place().tolist(), strict=True)
    assert sorted(left) == sorted(expected)
    assert lineages.families().tolist() == [expected[fish] for fish in sorted(expected)]


def test_dealing_haplotypes_round_a_ring_agrees_with_drawing_one_for_each_founder():
    rng, families = np.random.default_rng(1), np.array([11, 7, 5, 3, 2, 1, 1])
    region = genetics.Region(genetics.Target(30, 3, 0.4, 0.6), source=[8, 5, 4, 2, 1])
    plain = [
        share_matching(families, region.target, region.frequencies, rng, labellings=100)
        for _ in range(60)
    ]
    shuffled = rng.permuted(np.tile(families, (2000, 1)), axis=1)
    fast = region.chances(np.full(2000, families.size), shuffled.ravel(), rng)
    assert fast.mean() > 0.1
    assert agree(fast[0], np.array(plain))


def test_the_simulators_agree_for_an_ewens_source_at_several_thetas():
    wanted, runs = genetics.Target(30, 4, 0.5, 0.7), 8000
    fast = genetics.match_probability(
        wanted, small(), females=[20], theta=[1, 6], genealogies=4000, seed=1
    )
    for row in fast.itertuples():
        start = genetics.ewens_sample(20, theta=row.theta, replicates=runs, seed=2)
        p = wanted.matches(genetics.simulate_forward(start, small(), sample_size=30, seed=2)).mean()
        assert abs(row.probability - p) < 4 * np.hypot(row.se, np.sqrt(p * (1 - p) / runs))


@pytest.mark.parametrize(
    ("region", "source", "females", "expected", "error"),
    [
        ("atlantic", None, 59, 0.0092, 0.0002),
        ("caribbean", "atlantic", 42, 0.0368, 0.0007),
        ("caribbean", "atlantic", 11, 0.0063, 0.0003),
        ("gulf", "caribbean", 158, 0.272, 0.002),
    ],
)
def test_match_probabilities_from_an_independent_trial(region, source, females, expected, error):
    origin = {"source": COUNTS[source]} if source else {"theta": PAPER.theta}
    ours = genetics.match_probability(
        target(PAPER, region),
        founders.demography(PAPER),
        females=[females],
        genealogies=5000,
        seed=1,
        **origin,
    ).iloc[0]
    assert abs(ours["probability"] - expected) < 3 * np.hypot(error, ours["se"])


def test_regions_that_share_genealogies_get_their_own_answers():
    source, runs = [8, 5, 4, 2, 1], 10_000
    targets = [genetics.Target(40, 4, 0.5, 0.7), genetics.Target(6, 2, 0.4, 0.5)]
    tables = genetics.match_probabilities(
        [genetics.Region(wanted, source) for wanted in targets],
        small(),
        females=[10],
        genealogies=20_000,
        seed=1,
    )
    start = genetics.draw_founders(source, females=10, replicates=runs, seed=1)
    for wanted, table in zip(targets, tables, strict=True):
        forward = genetics.simulate_forward(start, small(), sample_size=wanted.sample_size, seed=1)
        matched, (p, se) = wanted.matches(forward), table.loc[0, ["probability", "se"]]
        assert abs(p - matched.mean()) < 4 * np.hypot(se, stats.sem(matched))


def test_the_standard_error_is_the_scatter_between_seeds():
    wanted = genetics.Target(30, 3, 0.3, 0.7)
    runs = [
        genetics.match_probability(wanted, small(), females=[10], theta=3, seed=seed)
        for seed in range(120)
    ]
    p, se = np.array([run.loc[0, ["probability", "se"]] for run in runs]).T
    assert p.std() == pytest.approx(np.sqrt((se**2).mean()), rel=0.2)


def test_one_seed_gives_one_answer_whatever_else_is_asked():
    def run(females, **options):
        wanted = genetics.Target(30, 3, 0.3, 0.7)
        return genetics.match_probability(wanted, small(), females=females, theta=3, **options)

    alone = run(range(5, 25), seed=1, jobs=1)
    assert alone.equals(run(range(5, 25), seed=1, jobs=4))
    assert alone["probability"][3] == run([8], seed=1)["probability"].item()
    assert not alone.equals(run(range(5, 25), seed=2))


def test_the_share_that_dies_out_is_reported_and_never_matches():
    model = genetics.Demography(
        recruits_per_adult=0, juvenile_survival=1, adult_survival=0.8, months=3, survival="binomial"
    )
    wanted, dead = genetics.Target(5, 1, 0, 0), (1 - 0.8**3) ** 2
    row = genetics.match_probability(
        wanted, model, females=[2], source=[1], genealogies=40_000, labellings=1, seed=1
    ).iloc[0]
    assert row["extinct"] == pytest.approx(dead, abs=0.08)
    assert row["probability"] == pytest.approx(1 - row["extinct"])
    assert wanted.matches([[5], [0]]).tolist() == [True, False]
    assert not wanted.matches([0, 0])
    with pytest.raises(InputError, match="whole numbers"):
        wanted.matches([[5], [-1]])


def test_hopeless_cases_are_explained(tmp_path):
    doomed, wanted = small(recruits_per_adult=0, adult_survival=0.1), genetics.Target(9, 2, 0, 1)
    with pytest.raises(UndefinedError, match="dies out"):
        genetics.match_probability(wanted, doomed, females=[5], theta=1, seed=1)
    with pytest.raises(UndefinedError, match="dies out"):
        genetics.simulate_forward([3, 2], doomed, sample_size=9, seed=1)
    with pytest.raises(InputError, match="no mutation"):
        genetics.match_probability(wanted, small(), females=[5], source=[7, 0], seed=1)
    for rows, message in (
        ("5,5,0", "no fish in the gulf"),
        ("5,5,5\n0,1,0", "haplotype 2 is in the caribbean but absent"),
    ):
        (path := tmp_path / "counts.csv").write_text(f"atlantic,caribbean,gulf\n{rows}")
        with pytest.raises(InputError, match=message):
            founders.haplotype_counts(PAPER.replace(counts_file=path))


def test_the_coalescent_has_the_expected_means():
    sample = genetics.neutral_samples(20, theta=4, replicates=20_000, seed=1)
    expected = [4 * (1 / np.arange(1, 20)).sum(), 4, (4 / (4 + np.arange(20))).sum()]
    assert (abs(sample.mean() - expected) < 4 * sample.sem()).all()


def test_tajimas_d_has_a_variance_near_one_and_fus_fs_is_a_log_odds():
    null = genetics.neutral_samples(12, theta=6, replicates=5000, seed=1).query("richness > 1")
    d = genetics.tajima_d(**null[["pairwise_difference", "segregating_sites"]], sample_size=12)
    assert 0.75 < d.var() < 1  # a little under, as the variance is itself estimated
    # With θ = 1, three fish have 1, 2 or 3 haplotypes with chances of 2, 3 and 1 in 6.
    fs = genetics.fu_fs(pairwise_difference=1, richness=2, sample_size=3)
    assert fs == pytest.approx(np.log(4 / 2))
    with pytest.raises(UndefinedError, match="two haplotypes"):
        genetics.fu_fs(pairwise_difference=1, richness=1, sample_size=3)


def test_the_exact_and_simulated_homozygosity_tests_meet():
    exact, simulated = (
        genetics.ewens_watterson_test(homozygosity=0.4, richness=6, sample_size=n)
        for n in (100, 101)
    )
    assert simulated == pytest.approx(exact, abs=0.015)


@pytest.mark.parametrize(("centre", "note"), [(60, ""), (400, "No upper bound"), (2000, "No mode")])
def test_estimates_of_a_known_curve(centre, note):
    females = np.unique(np.geomspace(1, 800, 56).round().astype(int))
    truth = 0.01 * np.exp(-(np.log(np.arange(1, 801) / centre) ** 2))
    noisy = truth[females - 1] * np.random.default_rng(1).normal(1, 0.03, females.size)
    curves = genetics.smooth_curve(females, noisy, 0.03 * noisy, replicates=200, seed=1)
    found = founders.estimate(founders.Scenario("atlantic", 1, 1, None, curves, ""))
    assert found["note"].split(":")[0] == note
    assert np.isnan(found["high"]) == bool(note)
    if note == "No mode":
        assert np.isnan(found["mode"])
    else:
        assert abs(found["mode"] - centre) < 4 * found["mode_se"]
