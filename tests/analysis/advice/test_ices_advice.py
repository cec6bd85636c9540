"""What ICES adds to a forecast and a simulation: its steps below Blim, its cap and its break."""

import numpy as np
import pytest

from analysis import advice, fishery
from analysis.advice.recruitment_draws import _resample_counts, fit_resamples
from analysis.errors import InputError
from analysis.fishery.example import example_curve, example_stock
from analysis.papers import advice as chapter

STOCK = example_stock()
RULE = advice.ControlRule(f_target=0.4, b_trigger=5000)
SSB = np.linspace(500, 9000, 25)
RECRUITS = example_curve()(SSB) * np.random.default_rng(1).lognormal(0, 0.3, SSB.size)


def unfished_and_advised(stock, **more):
    given = {"numbers": 100, "recruits": 100, "interim_f": 0.2, "status_quo_f": 0.25}
    table = advice.forecast(stock, f=0, rule=RULE, **given | more).table
    return table.iloc[0], table.iloc[1]


@pytest.mark.parametrize("f_before_spawning", [0, 0.5])
def test_the_rule_cuts_f_to_reach_blim_and_to_nothing_if_it_cannot(f_before_spawning):
    stock = STOCK.replace(f_before_spawning=f_before_spawning)
    unfished, plain = unfished_and_advised(stock)

    _, safe = unfished_and_advised(stock, b_lim=0.99 * plain["ssb_next"])
    assert safe.equals(plain)

    within_reach = (unfished["ssb_next"] + plain["ssb_next"]) / 2
    _, cut = unfished_and_advised(stock, b_lim=within_reach)
    assert 0 < cut["f"] < plain["f"]
    assert cut["ssb_next"] == pytest.approx(within_reach)
    assert "reaches Blim" in cut["note"] and "is below Blim" not in cut["note"]

    _, closed = unfished_and_advised(stock, b_lim=1.01 * unfished["ssb_next"])
    assert (closed["f"], closed["catch"], closed["ssb_next"]) == (0, 0, unfished["ssb_next"])
    assert "zero catch" in closed["note"]


def test_an_extreme_interim_f_is_a_caution():
    found = advice.forecast(STOCK, numbers=100, recruits=100, interim_f=9)
    (caution,) = found.cautions
    assert "nearly every fish" in caution and caution in found.notes


def simulated(**options):
    draws = advice.RecruitmentDraws.of(example_curve(), sd=0.5, draws=20)
    return advice.simulate(STOCK, draws, years=60, **options).table.set_index("name")


def test_only_a_run_with_a_trigger_says_what_ices_would_cap():
    plain = simulated(b_lim=2500).loc["Fmsy_upper"]
    assert f"{plain['risk']:.1%}" in plain["note"] and "--b-trigger" in plain["note"]
    assert "would cap" not in plain["note"]
    assert "would cap" in simulated(b_lim=2500, b_trigger=2600).loc["Fmsy_upper", "note"]


def test_there_is_no_cap_at_an_fp05_that_does_not_exist():
    table = simulated(b_lim=1e5, b_trigger=2600)
    assert np.isnan(table.loc["Fp05", "f"])
    assert "would cap" not in table.loc["Fmsy", "note"]


@pytest.mark.parametrize("b", [100, 3000, 20_000])  # below, among and above the SSBs
def test_a_held_break_gives_the_fit_of_each_resample(b):
    picks = np.random.default_rng(2).integers(SSB.size, size=SSB.size)
    counts = np.bincount(picks, minlength=SSB.size)[None].astype(float)
    found = fit_resamples("segmented", SSB, RECRUITS, counts, held={"b": b}).iloc[0]
    exact = fishery.fit_recruitment(
        "segmented", ssb=SSB[picks], recruits=RECRUITS[picks], held={"b": b}
    )
    assert (found["a"], found["b"]) == (pytest.approx(exact.curve.a), b)


def test_among_several_curves_only_the_break_is_held():
    ricker = fishery.fit_recruitment("ricker", ssb=SSB, recruits=RECRUITS).curve
    series = {"ssb": SSB, "recruits": RECRUITS, "curves": ["ricker", "segmented"], "draws": 200}
    drawn = advice.bootstrap_recruitment(**series, held={"b": 2000})
    b = drawn.table.groupby("curve")["b"]
    assert set(b.get_group("segmented")) == {2000}
    assert b.get_group("ricker").max() < 10 * ricker.b
    assert "segmented curve's b is held at 2,000" in drawn.notes[0]


def test_a_held_break_costs_no_parameter():
    # With a break above every SSB the curve is a straight line, which Cushing's nearly matches.
    recruits = SSB * np.random.default_rng(1).lognormal(0, 0.3, SSB.size)
    series = {"ssb": SSB, "recruits": recruits, "curves": ["cushing", "segmented"], "draws": 200}
    counts = _resample_counts(SSB.size, 200, seed=1)
    line = fit_resamples("segmented", SSB, recruits, counts, held={"b": 1e4})["sd"]
    power = fit_resamples("cushing", SSB, recruits, counts)["sd"]
    line_wins = 2 * SSB.size * np.log(line / power) < 2
    drawn = advice.bootstrap_recruitment(**series, held={"b": 1e4})
    assert (drawn.table["curve"] == "segmented").tolist() == line_wins.tolist()


@pytest.mark.parametrize(
    ("curves", "held", "words"),
    [
        ("segmented", {"a": 1}, "a cannot be held"),
        ("ricker", {"steepness": 0.7}, "steepness cannot be held"),
        ("ricker", {"c": 1}, "c cannot be one of its values"),
        (["ricker", "beverton-holt"], {"b": 1}, "Name one curve"),
        ("segmented", {"b": -1}, "b of the segmented curve must be"),
    ],
)
def test_a_value_that_cannot_be_held_is_refused_by_name(curves, held, words):
    with pytest.raises(InputError, match=words):
        advice.bootstrap_recruitment(ssb=SSB, recruits=RECRUITS, curves=curves, held=held)


@pytest.mark.parametrize(("largest", "is_far"), [(600, True), (9000, False)])
def test_an_ssb_at_fmsy_far_beyond_the_series_is_a_caution(largest, is_far):
    ssb = np.linspace(100, largest, 20)
    draws = advice.bootstrap_recruitment(
        ssb=ssb, recruits=example_curve()(ssb), curves="beverton-holt", draws=3
    )
    found = advice.simulate(STOCK, draws)
    assert any("times the largest SSB" in caution for caution in found.cautions) == is_far
    assert set(found.cautions) <= set(found.notes)


def test_the_chapters_headline_advice_heeds_blim_as_its_table_does():
    results = chapter.results(chapter.Parameters(b_lim=200_000)).set_index("name")
    assert results.loc["catch", "value"] == 0
