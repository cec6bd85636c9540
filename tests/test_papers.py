"""The ledgers, and what each paper's module must do beyond them."""

from decimal import Decimal

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.locations import EXAMPLES, ROOT
from analysis.papers import anchovy, founders, lionfish, own_stock, swordfish
from analysis.papers.founders.printed import noise_of_printed_values
from analysis.readers.series import read_stock_recruit
from analysis.workflow import chapters, ledger


@pytest.mark.parametrize("paper", chapters.papers())
def test_the_ledger_holds(paper):
    table = ledger.check(paper)
    assert table["ok"].all(), table[~table["ok"]]
    assert table["id"].is_unique
    for row, rebuilt in zip(ledger.rows(paper), table["rebuilt"], strict=True):
        assert bool(row["ours"]) == (row["verdict"] in ledger.PINNED_TO_OURS), row
        if row["verdict"] in ("erratum", "differs", "unavailable"):
            assert row["note"], row
        if row["ours"]:
            value = None if np.isnan(rebuilt) else rebuilt
            assert not ledger.agrees(value, row["published"], float(row["tolerance"])), row


@pytest.mark.parametrize("paper", chapters.papers())
def test_a_tolerance_wider_than_the_last_digit_has_a_reason(paper):
    for row in ledger.rows(paper):
        if float(row["tolerance"] or 0) and not row["wider_because"]:
            value = Decimal((row["ours"] or row["published"]).lstrip("<>"))
            if value % 100 == 0 and value.as_tuple().exponent == 0:
                value = value.normalize()  # the zeros of 266000 are not digits
            assert Decimal(row["tolerance"]) <= Decimal(1).scaleb(value.as_tuple().exponent), row


def test_the_readme_scoreboard_is_the_ledgers():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    for paper in ("lionfish", "swordfish", "anchovy", "founders"):
        counts = " | ".join(map(str, ledger.scoreboard().loc[paper]))
        assert f"| {paper.title()} | {counts} |" in readme


def test_founders_tolerances_are_three_times_the_noise():
    noise = noise_of_printed_values(founders.Parameters())
    rows = [row for row in ledger.rows("founders") if "Monte Carlo" in row["wider_because"]]
    assert len(rows) > 20
    for row in rows:  # rounding up to two digits adds at most a tenth
        assert 1 - 1e-6 <= float(row["tolerance"]) / (3 * noise[row["id"]]) <= 1.1, row


def test_founders_peaks_are_as_precise_as_the_papers():
    scenarios = founders.study(founders.Parameters())
    assert len(scenarios) == 28
    for found in scenarios:
        _, p, se = found.points.iloc[found.points["probability"].argmax()]
        assert se <= np.sqrt(p * (1 - p) / 10_000)


def test_manova_has_sequential_sums_of_squares():
    scenarios = [s for s in founders.study(founders.Parameters()) if s.region == "atlantic"]
    y = np.random.default_rng(1).integers(1, 800, (20, 3))
    theta, r = np.array([(s.theta, s.fecundity) for s in scenarios]).T
    x = np.column_stack([np.ones(20), theta, r, theta * r])
    left = [y - x[:, :k] @ np.linalg.lstsq(x[:, :k], y)[0] for k in range(1, 5)]
    sums = [e.T @ e for e in left]
    gains = -np.diff(sums, axis=0)
    pillai = [np.trace(gain @ np.linalg.inv(gain + sums[-1])) for gain in gains]
    np.testing.assert_allclose(founders.manova(scenarios, y.tolist())["pillai"], pillai)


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


def test_swordfish_ypr_at_each_printed_spr():
    printed, stock = ledger.published("swordfish"), swordfish.stock(swordfish.Parameters())
    names = [f"F{x}%" for x in range(10, 100, 10)] + swordfish.NAMED
    spr, ypr = ([printed[f"{n}.{c}_per_recruit"] for n in names] for c in ("ssb", "yield"))

    def error(stock):
        f = fishery.f_at_ssb_per_recruit(stock, spr).f
        return abs(fishery.per_recruit(stock, f).landings / ypr - 1).max()

    assert error(stock) < 1e-5
    for other in (0.35, 0.37):  # the repaired selectivity at age 8
        assert (
            error(stock.replace(selectivity=np.where(stock.ages == 8, other, stock.selectivity)))
            > 1e-5
        )


@pytest.mark.parametrize("reading", ["table", "printed"])
def test_the_anchovy_calibration_gives_the_stored_inputs(reading):
    stored = anchovy.biology(anchovy.Parameters(reading=reading))
    np.testing.assert_allclose(
        anchovy.calibrate(reading).loc[0, list(stored)], list(stored.values()), rtol=2e-3
    )


def test_the_anchovy_calibration_reads_only_calibrated_rows():
    used = {
        f"k1.r{anchovy.calibration.RATES[i]}.{column}" for i, column in anchovy.calibration.CELLS
    }
    assert len(used) == 14
    assert used <= {row["id"] for row in ledger.rows("anchovy") if row["verdict"] == "calibrated"}


@pytest.mark.parametrize(
    ("changes", "name", "note"),
    [
        ({"productivity": 0.5, "discount_rate": 0.2}, "f_mey", "upper bound"),
        ({"productivity": 0.1}, "f_msy", "cannot replace itself"),
    ],
)
def test_anchovy_explains_what_does_not_exist(changes, name, note):
    row = anchovy.results(anchovy.Parameters(**changes)).set_index("name").loc[name]
    assert np.isnan(row["value"])
    assert note in row["note"]


def test_the_linear_ricker_fit_on_the_real_series(shared):
    old, new = (
        read_stock_recruit(next((shared / "files/anchovy").glob(f"{x}*"))) for x in ("pro", "stecf")
    )
    old = old[old["year"] <= 1987] * [1, 1e3, 1e6]  # to tonnes and thousands
    new = new[new["year"] <= 2013] * [1, 1, 1e-3]
    series = pd.concat([old.assign(period="old"), new.assign(period="new")])
    fit = anchovy.fit_linear_ricker(**series.drop(columns="year"))
    ours = [*fit.table["estimate"], fit.table.loc["beta", "se"], fit.residual_sd, fit.df]
    np.testing.assert_allclose(ours, [5.87, -1.52, 0.97, 0.27, 0.38, 44], atol=0.005)


def test_a_hindcast_without_noise_retraces_its_history():
    assessed, replays = anchovy.hindcast(
        anchovy.history(anchovy.Parameters(residual_sd=0)), runs=2, seed=1
    )
    np.testing.assert_allclose(replays.ssb, [assessed] * 2, rtol=1e-8)


def test_a_hindcast_from_files_equals_the_history_they_were_written_from():
    cases = (
        anchovy.Parameters(),
        anchovy.Parameters(history_folder=EXAMPLES / "anchovy_taf_simulated"),
    )
    runs = [anchovy.hindcast(anchovy.history(case), runs=5, seed=1)[1].ssb for case in cases]
    np.testing.assert_allclose(*runs, rtol=1e-3)


@pytest.mark.parametrize("curve", fishery.recruitment.CURVES)
def test_own_stock_draws_centre_on_the_stock_itself(curve):
    inputs = own_stock.Parameters(recruitment=curve, mortality_cv=0, steepness_cv=0, draws=100)
    found = own_stock.load(inputs)
    f_msy = found.table.set_index("name").loc["Fmsy", "f"]
    np.testing.assert_allclose(own_stock.uncertainty(inputs, found)["Fmsy"], f_msy, rtol=1e-8)


@pytest.mark.parametrize("chapter", chapters.names())
def test_the_parameters_cell_is_the_modules_defaults(chapter):
    model = chapters.module(chapter).Parameters
    cell = {row["name"]: row["default"] for row in chapters.parameters(chapter)}
    assert set(cell) == set(model.model_fields)
    assert model(**cell).changes() == {}


def test_parameters_are_parsed_by_type():
    inputs = own_stock.Parameters(
        spr="[20, 40]", plus_group="false", a="1e-3", fbar="2-6", r0="null"
    )
    assert inputs.changes() == {"spr": [20, 40], "plus_group": False, "a": 0.001, "fbar": [2, 6]}
    for value in ("nan", "inf", True, "0,6", [0.6]):
        with pytest.raises(InputError, match="steepness cannot be"):
            lionfish.Parameters(steepness=value)
