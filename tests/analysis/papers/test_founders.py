"""What the founders module must do beyond its ledger."""

import os
from importlib import import_module

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from analysis import genetics
from analysis.papers import founders
from analysis.papers.founders import noise
from analysis.papers.founders.parameters import region_of, target
from analysis.papers.founders.study import females_tried, simulate, thetas
from fishbook.display import ledger

PAPER = founders.Parameters()
#: Quick to simulate.
BRIEF = PAPER.replace(months=20, most_females=60, genealogies=20)


@pytest.mark.skipif(not os.environ.get("FISHBOOK_SLOW"), reason="set FISHBOOK_SLOW=1: two minutes")
@pytest.mark.parametrize("seed", range(1, 11))
def test_the_ledger_holds_for_any_seed(seed):
    table = ledger.check("founders", PAPER.replace(seed=seed))
    assert table["ok"].all(), table[~table["ok"]]


def test_founders_peaks_are_as_precise_as_the_papers():
    scenarios = founders.study(PAPER)
    assert len(scenarios) == 28
    for found in scenarios:
        _, p, se = found.points.iloc[found.points["probability"].argmax()]
        assert se <= np.sqrt(p * (1 - p) / 10_000)


def test_the_answers_shown_are_those_in_the_ledger():
    values = founders.printed_values(PAPER)
    for name, value in founders.results(PAPER).set_index("name")["value"].items():
        np.testing.assert_equal(value, values[name.replace("_", ".")])


def test_a_replay_has_the_papers_noise_and_none_of_ours():
    curve = np.array([0.1, 0.1 + np.sqrt(2 * 0.1 * 0.9 / 10_000), 0])  # one SD apart
    refits = np.tile([0.0, 0.0, 1.0], (200, 1))
    found = founders.Scenario("gulf", None, 1, None, np.vstack([curve, refits]), "")
    modes = founders.replay_paper_noise(found, replicates=2000, seed=1)["mode"]
    assert modes.max() == 2
    assert (modes == 2).mean() == pytest.approx(stats.norm.cdf(1), abs=0.03)


def test_a_tolerance_is_the_bias_and_three_standard_deviations(monkeypatch):
    moved = pd.DataFrame({"x": [-3.0, -1.0, 1.0]})
    monkeypatch.setattr("analysis.papers.founders.printed.deviations", lambda *_, **__: moved)
    found, p = founders.tolerances(PAPER), founders.neutrality_tests(PAPER).loc["tajima", "p"]
    assert found["x"] == pytest.approx(1 + 3 * 2)
    assert found["test.tajima.p"] == pytest.approx(3 * stats.binom.std(10_000, p) / 10_000)


def test_the_bootstrap_shifts_a_curve_as_a_changed_interval_does():
    shifts = noise.bootstrap_shifts(BRIEF, replicates=12)["gulf"][:, -1]
    counts, wanted = founders.haplotype_counts(BRIEF), target(BRIEF, "gulf")
    settlers = genetics.draw_founders(counts["caribbean"], females=60, replicates=5000, seed=1)
    fish = genetics.simulate_forward(settlers, founders.demography(BRIEF), sample_size=188, seed=1)
    limits = [
        genetics.bootstrap_interval(counts["gulf"], seed=i, replicates=1000) for i in range(12)
    ]
    direct = [genetics.Target(188, 3, *ends).matches(fish).mean() for ends in limits]
    slope = np.polyfit(shifts, direct - wanted.matches(fish).mean(), 1)[0]
    assert slope == pytest.approx(1, abs=0.35)


def test_manova_has_sequential_sums_of_squares():
    scenarios = [s for s in founders.study(PAPER) if s.region == "atlantic"]
    y = np.random.default_rng(1).integers(1, 800, (20, 3))
    theta, r = np.array([(s.theta, s.fecundity) for s in scenarios]).T
    x = np.column_stack([np.ones(20), theta, r, theta * r])
    left = [y - x[:, :k] @ np.linalg.lstsq(x[:, :k], y)[0] for k in range(1, 5)]
    sums = [e.T @ e for e in left]
    gains = -np.diff(sums, axis=0)
    pillai = np.array([np.trace(gain @ np.linalg.inv(gain + sums[-1])) for gain in gains])
    table = founders.manova(scenarios, y.tolist())
    np.testing.assert_allclose(table["pillai"], pillai)
    np.testing.assert_allclose(table["p"], stats.beta.sf(pillai, 3 / 2, 14 / 2))
    np.testing.assert_allclose(table["p"], stats.f.sf(table["f"], 3, 14))


def test_the_life_cycle_uses_every_input():
    inputs = PAPER.replace(
        fecundity=0.5, eggs_per_month=1000, female_share=0.4, mature_share=0.7, egg_days=2
    ).replace(larval_days=10, juvenile_mortality=0.3, adult_mortality=0.1, juvenile_months=5)
    life = founders.demography(inputs)
    assert life.recruits_per_adult == pytest.approx(140 * np.exp(-0.62 - 3.5))
    assert life.survival_by_stage.tolist() == [0.7] * 5 + [0.9]


def test_the_scenarios_follow_the_inputs():
    inputs = BRIEF.replace(theta=3, theta_sd=2, fecundity=0.6)
    assert thetas(inputs) == [1, 3, 5, 7]
    assert [s.theta for s in simulate(inputs, 0.6)] == [1, 3, 5, 7, 9, None, None]
    assert females_tried(inputs)[0] == 3 and females_tried(inputs)[-1] == 60
    found = founders.scenario(inputs, "atlantic")
    assert (found.theta, found.fecundity) == (3, 0.6)
    (alone,) = genetics.match_probabilities(
        [region_of(inputs, "atlantic", [3])],
        founders.demography(inputs),
        females=[60],
        genealogies=1000,
        seed=2,
    )
    assert found.curves[0, -1] == pytest.approx(alone["probability"].item(), rel=0.3)


def test_a_users_file_gives_its_notes_and_is_read_afresh_when_edited(tmp_path):
    (path := tmp_path / "counts.csv").write_text("atlantic,caribbean,gulf\n9,5,4\n4,5,0\n")
    inputs = BRIEF.replace(counts_file=path)
    assert "Read 2 haplotypes" in founders.notes(inputs)[0]
    assert founders.notes(PAPER) == []
    assert founders.results(inputs).set_index("name").loc["gulf_mode", "value"] == 1
    path.write_text("atlantic,caribbean,gulf\n9,5,4\n4,5,4\n")
    assert founders.results(inputs).set_index("name").loc["gulf_mode", "value"] != 1


def test_a_doomed_population_leaves_every_result_undefined_with_the_reason():
    inputs = BRIEF.replace(adult_mortality=1, juvenile_mortality=1)
    table = founders.results(inputs)
    assert table["value"].isna().all() and table["note"].str.contains("dies out").all()
    assert np.isnan(founders.printed_values(inputs)["claim.theta_lowers_mode"])


def test_a_narrow_peak_gets_more_points_and_a_noisy_one_no_estimate():
    inputs = BRIEF.replace(theta=40, survival="binomial", most_females=800, genealogies=60)
    found = founders.scenario(inputs, "atlantic")
    ends = founders.estimate(found)[["low", "high"]]
    assert found.points["females"].between(*ends).sum() >= 6
    rare = founders.scenario(BRIEF.replace(theta=5000, survival="binomial"), "atlantic")
    assert "Too few" in rare.problem


def test_the_mean_under_each_prior():
    curve = founders.scenario(BRIEF, "atlantic").curves[0]
    n, answer = np.arange(1, 61), founders.answers(BRIEF)["mean_females"]
    assert answer.value == pytest.approx(np.average(n, weights=curve / n))
    assert list(answer.slips.values()) == pytest.approx([n @ curve / curve.sum()])


def test_a_new_theta_reuses_the_genealogies_and_gives_the_very_same_curves(monkeypatch):
    study = import_module("analysis.papers.founders.study")
    inputs = founders.Parameters(genealogies=20, seed=77, months=40)
    founders.headline(inputs)
    with monkeypatch.context() as patch:
        patch.setattr("analysis.genetics.backward.trace", None)
        reused = founders.headline(inputs.replace(theta=9))
    study._store.cache_clear()
    study._simulate.cache_clear()
    for region, afresh in founders.headline(inputs.replace(theta=9)).items():
        assert afresh.curves.size and np.array_equal(afresh.curves, reused[region].curves)
