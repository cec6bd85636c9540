"""Each cause that the lionfish chapter names, taken away to see whether its effect goes."""

import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import binomtest

from analysis import fishery
from analysis.papers import lionfish
from fishbook.display import ledger

PAPER = lionfish.Parameters()
MODEL = lionfish.fit(PAPER)
STOCK = MODEL.stock
TARGETS = lionfish.targets(PAPER).set_index("name")
F_NOW, F_MSY, F_OLY = TARGETS["f"][["current", "MSY", "OLY"]]


def answers(**changes):
    return lionfish.results(PAPER.replace(**changes)).set_index("name")["value"]


def test_past_the_peak_only_the_first_rule_fails():
    found = answers(catch=180_000)
    assert found["f_current"] > found["f_msy"]
    assert np.isnan(found["f_oly"])
    assert found["f_oly_percent"] == pytest.approx(answers()["f_oly_percent"])


def test_the_survey_scales_the_yield_curve_and_leaves_its_shape():
    change = answers(abundance=2 * PAPER.abundance) / answers()
    assert change["f_current"] < 0.5
    assert change["f_msy"] == pytest.approx(1)
    assert change["msy"] == pytest.approx(change["r0"])


def test_size_at_selection_moves_landings_mostly_through_spawning():
    def changes(steepness):
        inputs = PAPER.replace(steepness=steepness)
        table = lionfish.by_size_at_selection(inputs, MODEL.r0, F_OLY, [200, 250, 300])
        return (table["landings"] / table["landings"][1] - 1)[[0, 2]]

    assert (changes(1).abs() < changes(0.75).abs() / 3).all()


def test_the_sensitivity_to_beta_comes_from_the_unit_of_length():
    def sensitivity(pivot):
        """With the weight of a fish of `pivot` mm held fixed."""
        found = []
        for exponent in PAPER.weight_exponent * np.array([0.95, 1, 1.05]):
            coefficient = PAPER.weight_coefficient * pivot ** (PAPER.weight_exponent - exponent)
            found.append(answers(weight_exponent=exponent, weight_coefficient=coefficient)["msy"])
        return (found[2] - found[0]) / (0.1 * found[1])

    assert sensitivity(1) == pytest.approx(19.9, abs=0.1)
    assert sensitivity(10) < 12
    assert abs(sensitivity(280)) < 0.05


def test_alpha_and_beta_trade_off_because_the_fit_passes_through_the_middle_of_the_fish():
    log_length = np.log(lionfish.measured_fish(PAPER)["length"])
    noise = np.random.default_rng(1).normal(0, 0.15, (log_length.size, 400))
    assert np.corrcoef(np.polyfit(log_length, noise, 1))[0, 1] < -0.99
    centred = log_length - log_length.mean()
    assert abs(np.corrcoef(np.polyfit(centred, noise, 1))[0, 1]) < 0.15


@pytest.mark.parametrize("settlers", [0.001, 0.05, 0.5])
def test_a_stock_that_is_still_growing_gives_too_low_an_f_and_r0(settlers):
    start = np.zeros(STOCK.ages.size)
    start[0] = settlers * MODEL.r0
    path = fishery.project(STOCK, MODEL.curve, initial_numbers=start, years=200, f=F_NOW)

    def surveyed(numbers):
        catch = numbers @ fishery.baranov(F_NOW * STOCK.selectivity, PAPER.natural_mortality)
        return answers(abundance=numbers.sum(), catch=catch)[["f_current", "r0"]]

    growing, settled = path.numbers[7], path.numbers[-1]
    assert (surveyed(growing) < [0.97 * F_NOW, 0.97 * MODEL.r0]).all()
    assert surveyed(settled).tolist() == pytest.approx([F_NOW, MODEL.r0])
    assert growing[0] / growing.sum() > settled[0] / settled.sum()


def test_larvae_from_elsewhere_blunt_the_effect_of_fishing():
    now = MODEL.at(F_NOW)
    life = fishery.per_recruit(STOCK, F_OLY)

    def left_at_oly(imported_share):
        def surplus(recruits):
            eggs = imported_share * now.ssb + (1 - imported_share) * recruits * life.ssb
            return MODEL.curve(eggs) - recruits

        return brentq(surplus, 1, 1e7) * life.numbers.sum()

    assert left_at_oly(0) == pytest.approx(TARGETS["abundance"]["OLY"])
    assert left_at_oly(0.5) > 1.1 * left_at_oly(0)


def test_oly_asks_for_over_four_times_the_effort_and_steepness_can_send_it_off_the_chart():
    assert F_OLY > 4 * F_NOW
    assert answers(steepness=0.9)["f_oly"] > 5


def test_the_threshold_is_met_just_below_f_msy():
    assert 0.85 * F_MSY < lionfish.answers(PAPER)["f_needed"].value < F_MSY


def test_a_target_takes_years_even_if_recruits_never_change():
    def gap_left(steepness):
        model = lionfish.fit(PAPER.replace(steepness=steepness))
        today = model.at(F_NOW).recruits * fishery.per_recruit(STOCK, F_NOW).numbers
        path = fishery.project(STOCK, model.curve, initial_numbers=today, years=6, f=2 * F_NOW)
        gap = path.numbers.sum(axis=1) - model.at(2 * F_NOW).abundance
        return gap / gap[0]

    assert gap_left(1)[1] > 0.3
    assert gap_left(0.75)[5] > 5 * gap_left(1)[5]


def test_spawning_at_the_start_of_the_year_gives_much_of_the_resistance():
    later = STOCK.replace(m_before_spawning=0.5, f_before_spawning=0.5)
    later_crash = fishery.f_crash(later, lionfish.Model(later, PAPER.steepness, 1).curve)
    assert 7 < float(fishery.f_crash(STOCK, MODEL.curve)) / float(later_crash) < 8


def test_rounding_and_not_the_model_makes_the_sensitivity_of_1_02():
    for rounded, expected in ((False, 1), (True, 1.02)):
        table = lionfish.sensitivity(PAPER, lionfish.rounded_r0(PAPER), rounded=rounded)
        found = table.set_index("parameter")["msy"][["r0", "weight_coefficient"]]
        assert found.tolist() == pytest.approx([expected] * 2, abs=0.005)


def test_what_one_formula_gives_from_printed_numbers_is_no_evidence():
    printed = ledger.published("lionfish")
    worked_out = {  # each with the unit of its last printed digit
        "sex_ratio_p": (binomtest(184, 375).pvalue, 0.01),
        "density_oly": (printed["abundance_oly"] / 60_704, 1),
        "reduction_oly": (100 * (1 - printed["abundance_oly"] / 733_257), 1),
    }
    for age in range(1, 8):
        length = 349 * (1 - np.exp(-0.42 * (age + 1.01)))
        worked_out[f"table1.length.{age}"] = (length, 0.01)
        worked_out[f"table1.weight.{age}"] = (7e-6 * length**3.11, 0.01)
        worked_out[f"table1.maturity.{age}"] = (1 / (1 + np.exp((190 - length) / 13.1)), 0.001)
        worked_out[f"table1.fecundity.{age}"] = (152 * (308.67 * length - 58_265), 1)
    verdicts = {row["id"]: row["verdict"] for row in ledger.rows("lionfish")}
    for name, (value, unit) in worked_out.items():
        assert value == pytest.approx(printed[name], abs=unit), name
        assert verdicts[name] == "given"


def test_spawning_at_midyear_brings_oly_nearer_and_removes_fewer_fish():
    later = STOCK.replace(m_before_spawning=0.5, f_before_spawning=0.5)
    model = lionfish.Model(later, PAPER.steepness, 1)
    f_oly = float(lionfish.oly(model, F_NOW))
    assert 0.5 < f_oly / F_OLY < 0.6
    assert 1 - model.at(f_oly).abundance / model.at(F_NOW).abundance == pytest.approx(
        1 / 3, abs=0.02
    )
