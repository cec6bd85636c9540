"""What the swordfish module must do beyond its ledger."""

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.locations import EXAMPLES
from analysis.papers import swordfish
from fishbook.display import ledger
from fishbook.readers import read_stock

PAPER = swordfish.Parameters()
SEARCHED = [f"F{x}%" for x in range(10, 100, 10)] + ["Fmsy", "Fmax", "F0.1"]
PRINTED = ledger.published("swordfish")


def printed(column):
    return np.array([PRINTED[f"{name}.{column}"] for name in SEARCHED])


def authors_f(stock):
    return fishery.f_at_ssb_per_recruit(stock, printed("ssb_per_recruit")).f


def with_age_8(stock, selectivity):
    return stock.replace(selectivity=np.where(stock.ages == 8, selectivity, stock.selectivity))


def answers(inputs):
    return swordfish.results(inputs).set_index("name")["value"]


def test_only_our_repair_at_age_8_gives_the_printed_ypr():
    for selectivity in (0.35, 0.36, 0.37):
        stock = with_age_8(swordfish.stock(PAPER), selectivity)
        ours = fishery.per_recruit(stock, authors_f(stock)).landings
        assert (abs(ours / printed("yield_per_recruit") - 1).max() < 1e-5) == (selectivity == 0.36)


def test_the_authors_f_lie_on_their_grid_and_on_no_coarser_one():
    steps = authors_f(swordfish.stock(PAPER)) / swordfish.GRID_STEP
    assert abs(steps - steps.round()).max() < 0.01
    assert np.gcd.reduce(steps.round().astype(int)) == 1


def test_slopes_between_grid_points_would_give_the_authors_f01():
    stock, grid = swordfish.stock(PAPER), np.arange(1200) * swordfish.GRID_STEP
    gain = np.diff(fishery.per_recruit(stock, grid).landings)
    theirs = authors_f(stock)[-1]
    assert grid[1:][gain <= gain[0] / 10][0] == pytest.approx(theirs, abs=1e-6)
    assert (theirs - answers(PAPER)["f_01"]) / swordfish.GRID_STEP == pytest.approx(1.6, abs=0.05)


def test_a_row_is_predicted_if_it_leans_on_a_calibrated_input(tmp_path):
    cases = [PAPER.replace(plus_group_quarters=n) for n in (20, 22)]
    for selectivity in (0.35, 0.37):
        path = tmp_path / f"{selectivity}.csv"
        with_age_8(swordfish.stock(PAPER), selectivity).to_frame().to_csv(path, index=False)
        cases.append(PAPER.replace(stock_file=path))
    rows = pd.concat(ledger.check("swordfish", case) for case in cases)
    for name, own in rows[rows["verdict"].isin(ledger.EVIDENCE)].groupby("id"):
        leans = name.startswith("Fmed") or not own["ok"].all()
        assert own["verdict"].iloc[0] == ("predicted" if leans else "reproduced"), name


def test_the_tolerances_are_one_grid_step_and_half_a_digit_of_r0():
    widths, table = swordfish.tolerances(PAPER), swordfish.reference_points(PAPER)
    slope = fishery.per_recruit(swordfish.stock(PAPER), table["f"]["F40%"]).ssb_slope
    assert widths["F40%.ssb_per_recruit"] == pytest.approx(-1e-4 * slope, rel=0.01)
    assert widths["text.F40%.ssb"] == pytest.approx(
        -1e-4 * slope * 711.15 + (table["ssb"]["F40%"] + 1185) * 0.05 / 691.4, rel=0.01
    )
    assert widths["F100%.ssb_per_recruit"] == widths["Fmed.yield_per_recruit"] == 0


def test_the_answers_are_the_cells_that_the_ledger_checks():
    rebuilt = swordfish.printed_values(PAPER)
    ids = ["Fmsy.f", "Fmsy.yield", "Fmsy.ssb", "Fmax.f", "F0.1.f", "Fmed.f", "text.Fcrash.f"]
    names = ["f_msy", "msy", "b_msy", "f_max", "f_01", "f_med", "f_crash"]
    assert answers(PAPER)[names].tolist() == [rebuilt[name] for name in ids]


def test_the_stock_dies_out_at_fcrash_and_not_before():
    f = answers(PAPER)["f_crash"] * np.array([0.999, 1.001])
    spr = fishery.per_recruit(swordfish.stock(PAPER), f).ssb
    assert spr[0] > 41_487.4 * 0.1 / (4 * 0.9 * 691.4) > spr[1]


def test_a_consistent_curve_has_the_stated_steepness():
    case = swordfish.consistent(PAPER.replace(steepness=0.7, r0=500, natural_mortality_scale=1.2))
    table = swordfish.reference_points(case)
    assert [table["percent_spr"]["F100%"], table["percent_ypr"]["Fmax"]] == pytest.approx([100] * 2)
    assert table.loc["F100%", ["ssb", "recruits"]].tolist() == pytest.approx([case.b0, 500])
    assert swordfish.curve(case)(0.2 * case.b0) == pytest.approx(0.7 * 500)
    assert table["f_to_m"]["Fmsy"] == pytest.approx(table["f"]["Fmsy"] / (1.2 * 0.35 / 4))
    assert swordfish.stock(case).natural_mortality[0] == pytest.approx(0.12)


def test_the_simulated_series_has_the_given_median_and_follows_the_seed():
    first, second = (swordfish.series(PAPER.replace(replacement_spr=30, seed=s)) for s in (1, 2))
    assert (first["recruits"] / first["ssb"]).median() == pytest.approx(1 / 30)
    assert first["ssb"].median() == pytest.approx(30 * PAPER.r0, rel=0.2)
    assert first["recruits"].median() == pytest.approx(PAPER.r0, rel=0.2)
    assert first["year"].tolist() == list(range(1, 37))
    assert not first.equals(second)


def test_a_batch_of_settings_equals_each_alone():
    lines, marks = swordfish.yield_curves(
        PAPER, steepness=[0.6, 0.8, 1], natural_mortality_scale=[0.7, 1.3], f=[0.1, 0.3]
    )
    setting = {"steepness": 0.6, "natural_mortality_scale": 1.3}
    line, mark = (t[(t[list(setting)] == setting).all(axis=1)] for t in (lines, marks))
    case = PAPER.replace(**setting)
    alone = swordfish.reference_points(case).loc[mark["name"], ["f", "yield"]]
    np.testing.assert_allclose(mark[["f", "landings"]], alone)
    state = fishery.equilibrium(swordfish.stock(case), swordfish.curve(case), [0.1, 0.3])
    np.testing.assert_allclose(line["landings"], state.landings)


@pytest.fixture
def mine(tmp_path):
    """The paper's inputs with a reader's table, whose shares before spawning are its own."""
    path = tmp_path / "mine.csv"
    table = swordfish.stock(PAPER).to_frame()
    table.assign(m_before_spawning=0.25, f_before_spawning=0.5, natural_mortality=0.05).to_csv(
        path, index=False
    )
    return PAPER.replace(stock_file=path)


def test_a_files_shares_before_spawning_stand_unless_one_is_set(mine):
    def shares(case):
        stock = swordfish.stock(case)
        return stock.m_before_spawning[0], stock.f_before_spawning[0]

    assert shares(mine) == (0.25, 0.5)
    assert "replaces" not in " ".join(swordfish.notes(mine))
    case = mine.replace(f_before_spawning=0)
    assert shares(case) == (0.25, 0)
    assert "f_before_spawning = 0 replaces" in " ".join(swordfish.notes(case))
    assert "f_before_spawning" in case.changes()
    assert shares(PAPER.replace(m_before_spawning=0.1)) == (0.1, 0)
    assert PAPER.replace(m_before_spawning=0, f_before_spawning=1).changes() == {
        "f_before_spawning": 1
    }


def test_a_readers_stock_has_its_own_adult_m_and_is_told_what_it_borrows(mine):
    table = swordfish.reference_points(mine)
    assert table["f_to_m"]["F0.1"] == pytest.approx(table["f"]["F0.1"] / 0.05)
    borrowed = swordfish.notes(mine.replace(r0=5))[-1]
    assert ("b0 =" in borrowed, "replacement_spr =" in borrowed, "r0 =" in borrowed) == (1, 1, 0)
    assert swordfish.notes(PAPER) == []


def test_a_file_of_several_fleets_is_fished_as_one():
    path = EXAMPLES / "two_fleets.csv"
    expected = float(fishery.f_01(read_stock(path, plus_group=21).stock))
    assert answers(PAPER.replace(stock_file=path))["f_01"] == pytest.approx(expected)


def test_an_edited_file_is_read_again(mine, tmp_path):
    before = answers(mine)["f_01"]
    pd.read_csv(mine.stock_file).assign(natural_mortality=0.1).to_csv(mine.stock_file, index=False)
    assert answers(mine)["f_01"] > before
    path = tmp_path / "series.csv"
    case = PAPER.replace(stock_recruit=path)
    for spr in (40, 50):
        path.write_text("ssb,recruits\n" + "".join(f"{spr * r},{r}\n" for r in (500, 600, 700)))
        assert swordfish.reference_points(case)["ssb_per_recruit"]["Fmed"] == pytest.approx(spr)
    assert "series.csv" in " ".join(swordfish.notes(case))


def test_a_series_in_the_wrong_unit_is_refused_until_it_is_scaled(tmp_path):
    path = tmp_path / "series.csv"
    path.write_text("ssb,recruits\n20000,1\n24000,500000\n28000,600000\n9,700000\n")
    case = PAPER.replace(stock_recruit=path, recruit_lag=1)
    with pytest.raises(InputError, match=r"recruit-scale 0\.001"):
        case.check_files()
    table = swordfish.reference_points(case.replace(recruit_scale=0.001))
    assert table["ssb_per_recruit"]["Fmed"] == pytest.approx(40)


@pytest.mark.parametrize("name", swordfish.Parameters.files)
def test_a_missing_file_is_refused_before_a_run(name, tmp_path):
    with pytest.raises(InputError, match="gone"):
        PAPER.replace(**{name: tmp_path / "gone.csv"}).check_files()
