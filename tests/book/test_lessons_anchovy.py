"""Each cause that the anchovy chapter names is taken away, to see whether its effect goes."""

from dataclasses import replace

import jupytext
import numpy as np
import pytest

from analysis import fishery
from analysis.locations import BOOK
from analysis.papers import anchovy
from fishbook.display import ledger, page
from fishbook.display.outputs import sent_to

PAPER = anchovy.Parameters()
PRINTED = PAPER.replace(reading="printed")
MIDDLE = anchovy.model(PAPER)
POOR = anchovy.model(PAPER, productivity=0.5, discount_rate=0.2)


def best_f(model):
    return model.chosen_f(model.f_mey())


def ruins(model):
    return model.collapses(best_f(model))


def from_clarks_level(model):
    f = model.f_clark().f
    recruits = fishery.equilibrium(model.stock, model.curve, f).recruits
    return replace(model, initial_numbers=recruits * fishery.per_recruit(model.stock, f).numbers)


@pytest.mark.parametrize("inputs", [PAPER, PRINTED], ids=["table", "printed"])
def test_profit_is_bolder_than_the_proxy_and_bolder_still_with_impatience(inputs):
    seas = np.linspace(0.5, 1.5, 11)[:, None]
    owners = anchovy.model(inputs, productivity=seas, discount_rate=[0.01, 0.1, 0.2])
    f = best_f(owners)
    assert (f > owners.f_msy().f).all()
    assert (np.diff(f, axis=1) > 0).all()


def test_the_proxy_explains_more_of_the_gap_than_discounting():
    proxy = MIDDLE.f_msy().f
    peak = fishery.f_msy(MIDDLE.stock, MIDDLE.curve).f
    assert peak - proxy > (best_f(MIDDLE) - proxy) / 2
    unfished, at_peak = fishery.equilibrium(MIDDLE.stock, MIDDLE.curve, [0, peak]).ssb
    assert at_peak < 0.4 * unfished


def test_with_no_discounting_and_a_distant_horizon_profit_peaks_with_yield():
    patient = anchovy.model(PAPER, discount_rate=0)
    peak = fishery.f_msy(patient.stock, patient.curve).f
    assert best_f(patient) > peak + 0.015
    assert best_f(replace(patient, years=400)) == pytest.approx(peak, abs=0.003)


def test_the_cost_of_a_thin_stock_pulls_back_but_far_too_weakly():
    free, costly = best_f(anchovy.model(PRINTED, cost_per_vessel=[0, PAPER.cost_per_vessel]))
    gap = free - anchovy.model(PRINTED).f_msy().f
    assert 0 < free - costly < gap / 10


def test_a_cost_of_effort_can_make_profit_the_cautious_aim():
    f = np.linspace(0, 1, 1001)
    revenue = fishery.equilibrium(MIDDLE.stock, MIDDLE.curve, f).revenue / 1e6
    cost = anchovy.answers(PAPER)["cost_per_f"].value
    proxy = MIDDLE.f_msy().f
    assert f[(revenue - cost * f).argmax()] == pytest.approx(proxy, abs=0.002)
    assert f[(revenue - 1.2 * cost * f).argmax()] < proxy - 0.01


def test_the_last_years_are_stripped_only_because_the_horizon_is_there():
    assert MIDDLE.best_path()[29] == pytest.approx(PAPER.highest_f)
    assert replace(MIDDLE, years=45).best_path()[29] == pytest.approx(MIDDLE.f_clark().f, abs=0.02)


def test_clarks_rule_gives_up_the_stock_only_when_money_outgrows_it():
    rates = POOR.growth_rate() + np.array([-0.01, 0.01])
    owners = anchovy.model(PAPER, productivity=0.5, discount_rate=rates)
    assert owners.f_clark().defined.tolist() == [True, False]


def test_a_constant_f_ruins_the_stock_long_before_money_outgrows_it():
    rates = np.linspace(0.152, 1, 30)
    assert ruins(anchovy.model(PAPER, productivity=0.5, discount_rate=rates)).all()
    assert POOR.growth_rate() > 0.4


def test_the_ruin_goes_with_the_starting_surplus_and_not_with_the_horizon():
    assert ruins(replace(POOR, years=200))
    assert best_f(from_clarks_level(POOR)) == pytest.approx(0.420, abs=0.001)
    assert not ruins(from_clarks_level(POOR))


def test_the_surplus_is_also_the_cause_at_the_exercises_ruinous_rate():
    owner = anchovy.model(PAPER, discount_rate=anchovy.answers(PAPER)["ruinous_rate"].value)
    assert ruins(owner)
    assert not ruins(from_clarks_level(owner))


def test_a_more_impatient_owner_ruins_the_stock_even_from_clarks_level():
    assert ruins(from_clarks_level(anchovy.model(PAPER, productivity=0.5, discount_rate=0.25)))


def test_one_change_of_f_recovers_only_because_the_fish_spawn_before_they_are_caught():
    plan = POOR.best_path(free_years=1)
    path = POOR.follow(plan)
    assert POOR.value(path) > POOR.npv(PAPER.highest_f)
    assert path.ssb[:3] / 1000 == pytest.approx([529, 4.3, 172], rel=0.01)

    spawning_last = replace(POOR, stock=POOR.stock.replace(f_before_spawning=1))
    assert spawning_last.follow(plan).ssb[2] < path.ssb[2] / 20


def test_a_free_owner_earns_a_few_percent_more_by_nearly_emptying_the_sea_again_and_again():
    pulses = POOR.follow(POOR.best_path())
    two_steps = POOR.follow(POOR.best_path(free_years=1))
    assert 1.01 < POOR.value(pulses) / POOR.value(two_steps) < 1.06
    nearly_empty = pulses.ssb[:-1] < 10_000
    then_recovered = pulses.ssb[1:] > 50_000
    assert (nearly_empty & then_recovered).sum() >= 3


def test_under_the_printed_cost_ruin_is_slow_and_never_quick():
    owners = anchovy.model(PRINTED, discount_rate=np.linspace(0.05, 1, 20))
    assert ruins(owners).any()
    assert best_f(owners).max() < 2
    assert best_f(anchovy.model(PRINTED, discount_rate=1, cost_per_vessel=0)) == PAPER.highest_f


def test_alpha_leads_delta_only_because_its_interval_is_wider():
    by_alpha = anchovy.model(PAPER, alpha=PAPER.alpha + 0.2)
    by_delta = anchovy.model(PAPER, delta=PAPER.delta + 0.2)
    assert best_f(by_alpha) == pytest.approx(best_f(by_delta), abs=1e-6)
    assert best_f(by_delta) > best_f(MIDDLE) + 0.05


def test_beta_sets_the_size_of_the_stock_and_hardly_the_rates():
    crowded = anchovy.model(PAPER, beta=1.3 * PAPER.beta)
    assert crowded.project(0).ssb[-1] == pytest.approx(MIDDLE.project(0).ssb[-1] / 1.3)
    assert crowded.f_msy().f == pytest.approx(MIDDLE.f_msy().f, abs=1e-3)
    assert best_f(crowded) == pytest.approx(best_f(MIDDLE), rel=0.05)


def test_price_moves_the_best_f_only_if_the_cost_follows_the_stock():
    assert np.ptp(best_f(anchovy.model(PAPER, price=[0.5, 2]))) < 1e-5
    assert np.ptp(best_f(anchovy.model(PRINTED, price=[0.5, 2]))) > 1e-3


def errors_of_beta(f_by_year, *, fresh=False):
    """How far the fitted slope is from the truth, in each of 2,000 simulated histories."""
    known = replace(MIDDLE, years=f_by_year.size)
    luck, other = fishery.recruitment_noise((2, 2000, known.years), sd=PAPER.residual_sd, seed=1)
    path = known.follow(f_by_year, deviations=luck)
    ssb = path.ssb[:, :-1] / 1e6
    success = np.log(path.recruits[:, 1:] / path.ssb[:, :-1])
    if fresh:
        success = PAPER.alpha + PAPER.delta + PAPER.beta * ssb + other[:, 1:]
    # Centring within each period does the work of α and δ.
    late = np.arange(ssb.shape[1]) >= 20
    for period in (late, ~late):
        ssb[:, period] -= ssb[:, period].mean(axis=1, keepdims=True)
    return (ssb * success).sum(axis=1) / (ssb**2).sum(axis=1) - PAPER.beta


def test_the_slope_is_biased_because_luck_feeds_later_spawners():
    f = anchovy.simulated_f(PAPER)
    assert -0.11 < errors_of_beta(f).mean() < -0.05
    assert errors_of_beta(f, fresh=True).mean() == pytest.approx(0, abs=0.02)


def test_the_bias_is_small_because_f_swings_and_fades_in_a_long_series():
    f = anchovy.simulated_f(PAPER)
    bias = errors_of_beta(f).mean()
    assert errors_of_beta(np.full(f.size, PAPER.historical_f)).mean() < 3 * bias
    assert abs(errors_of_beta(np.tile(f, 8)).mean()) < abs(bias) / 4


def test_the_chapters_history_misses_mostly_by_bad_luck():
    fit = anchovy.fit_linear_ricker(**anchovy.series(PAPER).drop(columns="year"))
    refits = fit.bootstrap(1000, seed=PAPER.seed)
    assert refits["beta"].quantile(0.975) < PAPER.beta
    assert refits["alpha"].corr(refits["beta"]) < -0.7
    miss = fit.table.loc["beta", "estimate"] - PAPER.beta
    assert errors_of_beta(anchovy.simulated_f(PAPER)).mean() / miss < 0.25


def test_a_very_rich_sea_cycles():
    rich = replace(anchovy.model(PAPER, productivity=30), years=200)
    last = rich.project(0).ssb[-10:]
    assert np.ptp(last) > last.mean() / 2


def test_impatience_buys_risk():
    patient = anchovy.answers(PAPER.replace(discount_rate=0.01))["risk"].value
    assert anchovy.answers(PAPER)["risk"].value > 2 * patient


def test_the_other_two_biomasses_follow_from_printed_numbers_alone():
    printed = ledger.published("anchovy")
    for k in (0.5, 1.5):
        implied = printed["k1.r0.2.b_msy"] + 1e6 * np.log(k) / (2 * abs(PAPER.beta))
        assert implied == pytest.approx(printed[f"k{k}.r0.2.b_msy"], abs=1000)


def words_up_to_clarks_rule(monkeypatch, old="", new="", **changes):
    """What the chapter says as far as Clark's rule, with `old` in its source changed to `new`."""
    monkeypatch.setattr(page, "figure", lambda *args, **options: None)
    source = (BOOK / "anchovy.py").read_text(encoding="utf-8")
    assert old in source
    names, words = {}, []
    with sent_to(lambda data, metadata: words.append(data.get("text/markdown", ""))):
        for cell in jupytext.reads(source.replace(old, new), "py:percent").cells:
            if cell.cell_type == "code" and "clark" not in names:
                exec(cell.source, names)
                names |= changes if "parameters" in cell.metadata.get("tags", []) else {}
    return " ".join(words)


def test_the_pages_code_equals_the_packages_under_the_printed_reading_too(monkeypatch):
    words = words_up_to_clarks_rule(monkeypatch, reading="printed", productivity=0.7)
    assert "gives the same SSB" in words and "has the same NPV" in words
    assert "as does the package's" in words


def test_the_page_says_so_when_its_code_is_edited(monkeypatch):
    words = words_up_to_clarks_rule(monkeypatch, "w = model.stock", "w = 1.2 * model.stock")
    assert "no longer gives the same SSB" in words and "no longer equals" in words
    assert "as does the package's" not in words
