"""Each cause that the founders chapter names is taken away, to see whether its effect goes."""

from dataclasses import replace
from functools import cache

import jupytext
import numpy as np
import pytest

from analysis import genetics
from analysis.genetics.genealogy import trace
from analysis.locations import BOOK
from analysis.papers import founders
from fishbook.display import ledger, page
from fishbook.display.outputs import sent_to

PAPER = founders.Parameters()
LIFE = founders.demography(PAPER)
COUNTS = founders.haplotype_counts(PAPER)
ATLANTIC = genetics.Target.from_counts(COUNTS["atlantic"], seed=1)


def lines_left(life, females=60):
    """The mean number of founders who have descendants in an Atlantic sample."""
    rng = np.random.default_rng(1)
    history = life.history(females, 40, rng)
    resampled = life.survival == "resampled"
    traced = trace(*history, rng, resampled=resampled, sample_size=ATLANTIC.sample_size)
    return traced.founders.mean()


@cache
def estimate(life=LIFE, target=ATLANTIC):
    """The mode and the 95% limits, from a smaller simulation than the chapter's."""
    females = np.geomspace(9, 800, 16).round().astype(int)
    points = genetics.match_probability(
        target, life, females=females, theta=PAPER.theta, genealogies=400, seed=1
    )
    (curve,) = genetics.smooth_curve(
        females, points["probability"], points["se"], replicates=0, seed=1
    )
    return curve.argmax() + 1, *genetics.highest_density_interval(curve, 0.95)


def test_a_more_diverse_source_needs_fewer_females_because_they_share_less():
    def females_for_nine(theta):
        return np.searchsorted(np.cumsum(theta / (theta + np.arange(800))), 8.99) + 1

    assert females_for_nine(5) > females_for_nine(PAPER.theta) > females_for_nine(13)
    assert females_for_nine(1e9) == 9  # when none share, the floor is the answer


def test_drift_loses_most_lines_and_does_it_while_the_population_is_small():
    assert lines_left(LIFE) < 20
    assert lines_left(replace(LIFE, months=60)) == pytest.approx(lines_left(LIFE), abs=1.5)


def test_low_fecundity_needs_more_females_because_of_drift():
    slow = founders.demography(PAPER, fecundity=0.25)
    assert lines_left(slow) < lines_left(LIFE) / 3
    assert estimate(slow)[0] > 4 * estimate()[0]
    # A sample taken after one month leaves drift no time.
    at_once = estimate(replace(LIFE, months=1))[0]
    assert estimate(replace(slow, months=1))[0] < 1.4 * at_once
    assert at_once < estimate()[0] / 2


def test_too_few_females_leave_too_few_haplotypes_and_too_many_too_many():
    def mean_richness(females):
        released = genetics.ewens_sample(females, theta=PAPER.theta, replicates=30, seed=1)
        samples = genetics.simulate_forward(released, LIFE, sample_size=459, seed=1)
        return genetics.richness(samples).mean()

    assert mean_richness(20) + 2 < ATLANTIC.richness < mean_richness(400) - 2


def test_going_backwards_gains_by_reusing_each_genealogy():
    def error(labellings):
        options = {"theta": PAPER.theta, "genealogies": 1200, "labellings": labellings, "seed": 1}
        points = genetics.match_probability(ATLANTIC, LIFE, females=[60, 70, 80], **options)
        return points["se"].mean()

    assert error(130) < error(1) / 2


def test_drawing_survivors_twice_is_most_of_the_drift():
    binomial = replace(LIFE, survival="binomial")
    assert lines_left(binomial) > 2.5 * lines_left(LIFE)
    mode, low, _ = estimate(binomial)
    assert ATLANTIC.richness < low < mode < estimate()[0] / 2


@pytest.mark.parametrize(
    ("region", "source", "is_bounded"),
    [("gulf", "caribbean", False), ("caribbean", "atlantic", True)],
)
def test_there_is_no_upper_bound_if_a_copy_of_the_source_matches(region, source, is_bounded):
    target = genetics.Target.from_counts(COUNTS[region], seed=1)
    size = target.sample_size
    copies = genetics.draw_founders(COUNTS[source], females=size, replicates=20_000, seed=1)
    plateau = target.matches(copies).mean()
    assert plateau == 0 if is_bounded else plateau > 0.05
    assert np.isfinite(founders.estimate(founders.scenario(PAPER, region))["high"]) == is_bounded


def test_the_estimate_leans_on_the_two_rarest_fish():
    common = COUNTS["atlantic"][COUNTS["atlantic"] > 1]
    assert common.sum() == ATLANTIC.sample_size - 2
    without = genetics.Target.from_counts(common, seed=1)
    assert estimate(target=without)[0] < 2 / 3 * estimate()[0]


def test_the_adults_dwindle_until_the_first_young_mature():
    adults = LIFE.totals(60)[0, :, -1]
    assert adults.argmin() == LIFE.juvenile_months


def test_the_two_priors_part_most_when_the_likelihood_is_wide():
    def gap(likelihood):
        females = np.arange(1, likelihood.size + 1)
        flat = np.average(females, weights=likelihood)
        return 1 - np.average(females, weights=likelihood / females) / flat

    likelihood = founders.scenario(PAPER, "atlantic").curves[0]
    assert gap(likelihood) > 3 * gap(likelihood**10) > 0


@pytest.mark.parametrize(
    ("region", "least", "most"),
    [("atlantic", 0.05, 0.15), ("caribbean", 0.05, 0.15), ("gulf", 0.2, 0.5)],
)
def test_noise_seldom_explains_the_modes_except_the_gulfs(region, least, most):
    found = founders.scenario(PAPER, region)
    ours = founders.estimate(found)
    gap = ours["mode"] - ledger.published("founders")[f"{region}.mode"]
    modes = founders.replay_paper_noise(found, replicates=1001, seed=1)["mode"]
    assert least < (abs(modes - ours["mode"]) >= gap).mean() < most
    assert gap > 3 * ours["mode_se"]


def test_the_papers_interval_goes_with_the_total_of_eggs_that_it_prints():
    assert PAPER.eggs_per_month == pytest.approx(24_630 * 7.9)
    from_factors = founders.demography(PAPER.replace(eggs_per_month=35_315 * 7.9))
    printed = ledger.published("founders")["atlantic.high"]
    assert estimate()[2] == pytest.approx(printed, rel=0.08)
    assert estimate(from_factors)[2] < 0.87 * printed


def test_at_the_texts_daily_mortality_no_juvenile_matures():
    daily = replace(LIFE, juvenile_survival=LIFE.juvenile_survival**30)
    assert not daily.history(800, 1, None).matured.any()


def run_to_step_4(monkeypatch, old="", new=""):
    """The chapter's names and words as far as step 4, with `old` in its source changed to `new`."""
    monkeypatch.setattr(page, "figure", lambda *args, **options: None)
    source = (BOOK / "founders.py").read_text(encoding="utf-8")
    assert old in source
    names, words = {}, []
    with sent_to(lambda data, metadata: words.append(data.get("text/markdown", ""))):
        for cell in jupytext.reads(source.replace(old, new), "py:percent").cells:
            if cell.cell_type == "code" and "by_package" not in names:
                exec(cell.source, names)
    return names, " ".join(words)


def test_the_pages_genealogies_are_the_packages(monkeypatch):
    names, words = run_to_step_4(monkeypatch)
    assert {sum(families) for families in names["traced"]} == {ATLANTIC.sample_size}
    assert names["with_descendants"] == pytest.approx(lines_left(LIFE), abs=1.5)
    assert "agree within" in words


def test_the_page_says_so_when_its_code_is_edited(monkeypatch):
    _, words = run_to_step_4(monkeypatch, "trace_back(60, authors", "trace_back(10, authors")
    assert "further apart" in words
