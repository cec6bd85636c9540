"""What the lionfish module must do beyond its ledger."""

import numpy as np
import pytest
from scipy import optimize, stats

from analysis.errors import InputError
from analysis.papers import lionfish
from fishbook.display import ledger

PAPER = lionfish.Parameters()
#: Every input of the model is off the paper's value, so that none can be ignored unseen.
OTHER = lionfish.Parameters(
    natural_mortality=0.4, steepness=0.7, length_vulnerable=240, abundance=500_000, catch=55_000,
    oly_percent=80, oldest_age=5, asymptotic_length=360, growth_rate=0.37, age_at_zero_length=-0.8,
    length_sd=35, weight_coefficient=9e-6, weight_exponent=3.05, length_mature=205,
    maturity_scale=17, female_share=0.4, batches=100, fecundity_slope=280, fecundity_offset=52_000,
    reef_area=40_000, f_high=2, survey_cv=0.05, draws=1500, seed=7,
)  # fmt: skip


def plain(p, f, r0):
    """Landings, abundance and catch by the paper's equations, one age at a time to age 200."""
    length = p.asymptotic_length * (
        1
        - np.exp(-p.growth_rate * (np.arange(1, 201).clip(max=p.oldest_age) - p.age_at_zero_length))
    )
    selectivity = stats.norm.sf(p.length_vulnerable, length, p.length_sd)
    fishing = f * selectivity / selectivity.max()
    eggs = p.batches * np.maximum(p.fecundity_slope * length - p.fecundity_offset, 0)
    eggs /= 1 + np.exp((p.length_mature - length) / p.maturity_scale)
    z = p.natural_mortality + fishing
    alive, unfished = np.exp(z - z.cumsum()), np.exp(-p.natural_mortality * np.arange(200))
    h, spr = p.steepness, (alive @ eggs) / (unfished @ eggs)
    numbers = alive * r0 * (0.8 * h * spr - 0.2 * (1 - h)) / ((h - 0.2) * spr)
    caught = numbers * fishing / z * (1 - np.exp(-z))
    weight = p.weight_coefficient * length**p.weight_exponent / 1e6
    return np.array([caught @ weight, numbers.sum(), caught.sum()])


def plain_peak(p, r0):
    """F_MSY, MSY and N_MSY."""
    options = {"bounds": (0.1, 1.5), "options": {"xatol": 1e-9}}
    f = optimize.minimize_scalar(lambda f: -plain(p, f, r0)[0], **options).x
    return np.array([f, *plain(p, f, r0)[:2]])


def answers(inputs):
    return lionfish.results(inputs).set_index("name")["value"]


@pytest.mark.parametrize("p", [PAPER, OTHER], ids=["paper", "other"])
def test_the_answers_solve_the_papers_equations(p):
    found = answers(p)
    now, best, kept = (
        plain(p, found[name], found["r0"]) for name in ("f_current", "f_oly", "f_oly_percent")
    )
    assert now[1:] == pytest.approx([p.abundance, p.catch])
    assert found[["f_msy", "msy"]].tolist() == pytest.approx(plain_peak(p, found["r0"])[:2])
    assert best[:2] == pytest.approx([now[0], found["abundance_oly"]])
    assert kept[0] == pytest.approx(found["msy"] * p.oly_percent / 100)
    assert found["f_msy"] < found[["f_oly", "f_oly_percent"]].min()
    high = lionfish.targets(p).set_index("name").loc["high"]
    assert high["density"] == pytest.approx(plain(p, p.f_high, found["r0"])[1] / p.reef_area)


def test_the_exact_sensitivities_are_equation_14():
    table = lionfish.sensitivity(OTHER, 1e5).set_index("parameter")
    assert not table.pop("note").any()
    assert table.loc["r0"].tolist() == pytest.approx([0, 1, 1])
    for name in ("steepness", "asymptotic_length", "length_vulnerable"):
        down, middle, up = (
            plain_peak(OTHER.replace(**{name: getattr(OTHER, name) * x}), 1e5)
            for x in (0.95, 1, 1.05)
        )
        assert table.loc[name].tolist() == pytest.approx((up - down) / (0.1 * middle), abs=1e-5)


def test_a_sensitivity_that_cannot_be_had_says_why():
    table = lionfish.sensitivity(PAPER.replace(steepness=0.98), 1e5).set_index("parameter")
    assert table.index[table["msy"].isna()].tolist() == ["steepness"]
    assert "impossible" in table.loc["steepness", "note"]
    assert "rounds to zero" in lionfish.sensitivity(PAPER, 10, rounded=True)["note"][0]


def test_table_2_is_calibrated_where_only_the_rounding_fits_and_never_far_from_exact():
    exact = lionfish.sensitivity(PAPER, lionfish.rounded_r0(PAPER)).set_index("parameter")
    base = plain_peak(PAPER, answers(PAPER)["r0"])
    steps = dict(zip(exact, np.array([0.01, 0.1, 1000]) / (0.1 * base), strict=False))
    for row in ledger.rows("lionfish"):
        if row["id"].startswith("table2."):
            _, name, output = row["id"].split(".")
            miss = abs(exact.loc[name, output] - float(row["published"]))
            assert miss <= steps[output] + 0.005, row
            if row["verdict"] != "differs":
                assert (miss > 0.01) == (row["verdict"] == "calibrated"), row


def test_the_draws_have_the_surveys_spread_and_follow_the_seed():
    draws = lionfish.monte_carlo(OTHER)
    assert len(draws) == OTHER.draws
    survey = draws[["abundance", "catch"]] / [OTHER.abundance, OTHER.catch]
    error = 4 * OTHER.survey_cv / OTHER.draws**0.5
    assert survey.mean().tolist() == pytest.approx([1, 1], abs=error)
    assert survey.std().tolist() == pytest.approx([OTHER.survey_cv] * 2, abs=error / 2**0.5)
    assert abs(survey.corr().iloc[0, 1]) < 4 / OTHER.draws**0.5
    assert not draws.equals(lionfish.monte_carlo(OTHER.replace(seed=8)))
    draws["r0"] = 0  # a reader's edit must not reach the next caller
    assert lionfish.monte_carlo(OTHER)["r0"].all()


def test_impossible_draws_are_left_out():
    draws = lionfish.monte_carlo(PAPER.replace(survey_cv=0.5, steepness=0.5, draws=300))
    assert 100 < len(draws) < 300
    assert (draws[["abundance", "catch", "f_current", "r0"]] > 0).all(axis=None)


def test_the_ledger_holds_for_ten_seeds():
    for seed in range(2, 12):
        assert ledger.check("lionfish", PAPER.replace(seed=seed))["ok"].all(), seed


def test_the_tolerances_are_the_authors_rounding_and_no_more():
    widths = lionfish.tolerances(PAPER)
    r0 = [PAPER.abundance / plain(PAPER, f, 1)[1] for f in (0.315, 0.32, 0.325)]
    assert widths["exact.r0"] == pytest.approx(np.diff(r0).max())
    assert set(widths) == {row["id"] for row in ledger.rows("lionfish") if row["wider_because"]}
    roots = [
        optimize.brentq(lambda x, f=f: plain(PAPER, x, 1)[0] - plain(PAPER, f, 1)[0], 1, 2)
        for f in (0.315, 0.32)
    ]
    assert widths["exact.f_oly"] == pytest.approx(roots[0] - roots[1] + 0.01)


def test_a_batch_of_cases_equals_each_alone():
    cases = [PAPER, PAPER.replace(steepness=0.6, length_vulnerable=200), PAPER.replace(catch=16e4)]
    lines, marks = lionfish.yield_curves(cases, [0.2, 0.9])
    for i, case in enumerate(cases):
        alone = lionfish.targets(case).set_index("name").loc[["current", "MSY", "OLY"]]
        own = marks[marks["case"] == i].set_index("name").loc[alone.index]
        np.testing.assert_allclose(own[["f", "landings"]], alone[["f", "landings"]])
        expected = [plain(case, f, answers(case)["r0"])[0] for f in (0.2, 0.9)]
        np.testing.assert_allclose(lines.loc[lines["case"] == i, "landings"], expected)
    table = lionfish.by_size_at_selection(OTHER, 1e5, 0.5, [200, 280])
    for row in table.itertuples():
        case = OTHER.replace(length_vulnerable=row.length_vulnerable)
        assert [row.landings, row.abundance] == pytest.approx(plain(case, 0.5, 1e5)[:2])


def test_the_selectivities_of_the_appendix():
    table = lionfish.selectivities(PAPER).set_index(["size", "spread"]).sort_index()
    for size, spread in [(0.8, 1.25), (1.2, 0.75), (1, 1)]:
        case = PAPER.replace(length_vulnerable=250 * size, length_sd=28.2 * spread)
        columns = ["age", "selectivity"]
        np.testing.assert_allclose(table.loc[size, spread], lionfish.life_history(case)[columns])
    wide = PAPER.replace(length_vulnerable=60, length_sd=400)  # here the paper's claim is false
    assert lionfish.printed_values(wide)["appendix4.size_matters_more"] == 0


def test_the_sex_ratio_test_is_the_exact_binomial():
    values = lionfish.printed_values(PAPER)
    assert values["sex_ratio_p"] == pytest.approx(stats.binomtest(184, 375).pvalue)
    assert values["female_percent"] + values["male_percent"] == pytest.approx(100)


def test_simulated_fish_scatter_about_the_curve():
    fish = lionfish.measured_fish(OTHER)
    residual = np.log(fish["weight"] / (9e-6 * fish["length"] ** 3.05))
    assert [len(fish), residual.mean(), residual.std()] == pytest.approx([352, 0, 0.15], abs=0.03)
    assert fish["length"].quantile([0, 1]).tolist() == pytest.approx([90, 414], abs=5)


def test_a_knife_edge_and_a_single_threshold_are_allowed():
    case = PAPER.replace(length_sd=0.1, length_vulnerable=260, threshold_low=40)
    assert lionfish.life_history(case)["selectivity"].tolist() == [0, 0, 1, 1, 1, 1, 1]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"threshold_low": 41}, "threshold_low cannot be above"),
        ({"fecundity_offset": 1e6}, "no fish ever lays an egg"),
        ({"length_vulnerable": 5000}, "No fish ever grows"),
    ],
)
def test_impossible_inputs_are_refused(changes, cause):
    with pytest.raises(InputError, match=cause):
        lionfish.Parameters(**changes)


def test_where_rounding_would_leave_no_stock_r0_is_exact():
    few = PAPER.replace(abundance=73, catch=9)
    assert lionfish.rounded_r0(few) == answers(few)["r0"]


def test_a_target_past_collapse_says_so():
    table = lionfish.targets(PAPER.replace(steepness=0.5)).set_index("name")
    assert table.index[table["note"].str.contains("collapses")].tolist() == ["high"]
    assert lionfish.printed_values(PAPER.replace(steepness=0.5))["survives_high"] == 0


@pytest.mark.parametrize(
    ("changes", "undefined", "reason"),
    [
        ({"catch": 160_000}, "f_oly", "already above F_MSY"),
        ({"steepness": 1, "catch": 50_000}, "f_oly", "never falls this low"),
        ({"steepness": 0.3}, "r0", "collapses"),
        ({"catch": 800_000}, "f_current", "cannot yield"),
    ],
)
def test_lionfish_explains_what_does_not_exist(changes, undefined, reason):
    row = lionfish.results(lionfish.Parameters(**changes)).set_index("name").loc[undefined]
    assert np.isnan(row["value"])
    assert reason in row["note"]


def test_a_lionfish_draw_equals_a_scenario_with_that_survey():
    draw = lionfish.monte_carlo(lionfish.Parameters(draws=100)).iloc[7]
    alone = lionfish.results(lionfish.Parameters(**draw[["abundance", "catch"]])).set_index("name")
    ours = alone.loc[["f_current", "r0", "msy", "abundance_oly"], "value"]
    np.testing.assert_allclose(draw[["f_current", "r0", "landings_msy", "abundance_oly"]], ours)
