"""What the anchovy module must do beyond its ledger."""

from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.locations import EXAMPLES
from analysis.papers import anchovy
from analysis.papers.anchovy import calibration, sensitivity
from analysis.papers.anchovy.parameters import Reading
from fishbook.display import ledger
from fishbook.readers.series import read_stock_recruit
from fishbook.readers.stock import read_history


@pytest.mark.parametrize("reading", ["table", "printed"])
def test_the_anchovy_calibration_gives_the_stored_inputs(reading):
    stored = anchovy.biology(anchovy.Parameters(reading=reading))
    np.testing.assert_allclose(
        anchovy.calibrate(reading).loc[0, list(stored)], list(stored.values()), rtol=2e-3
    )


def test_no_number_that_the_anchovy_calibration_saw_counts_as_evidence():
    fitted, seen = set(calibration.FITTED), set(calibration.FITTED + calibration.HELD_BACK)
    settled_by = ledger.choices("anchovy").set_index("what")["ids"].map(set)
    evidence = {row["id"] for row in ledger.rows("anchovy") if row["verdict"] in ledger.EVIDENCE}
    assert len(fitted) == 14
    assert settled_by["Weight at age 0"] == fitted
    # The two that are left follow from other printed numbers, so they are no evidence either.
    assert seen - settled_by["Horizon"] == {"k0.5.r0.2.b_msy", "k1.5.r0.2.b_msy"}
    assert not seen & evidence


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


def test_the_linear_ricker_fit_agrees_with_scipy():
    from scipy import stats

    series = anchovy.series(anchovy.Parameters()).query("period == 'late'")
    x, y = series["ssb"] / 1e6, np.log(series["recruits"] / series["ssb"])
    fit = anchovy.fit_linear_ricker(ssb=series["ssb"], recruits=series["recruits"])
    line, n = stats.linregress(x, y), len(x)
    np.testing.assert_allclose(
        fit.table[["estimate", "se"]],
        [[line.intercept, line.intercept_stderr], [line.slope, line.stderr]],
    )
    assert fit.table.loc["beta", ["t", "p"]].tolist() == pytest.approx(
        [line.slope / line.stderr, line.pvalue]
    )
    assert fit.adjusted_r2 == pytest.approx(1 - (1 - line.rvalue**2) * (n - 1) / (n - 2))
    error = fit.residual_sd * np.sqrt(1 / n + (x - x.mean()) ** 2 / ((x - x.mean()) ** 2).sum())
    band = stats.t.interval(0.95, n - 2, line.intercept + line.slope * x, error)
    np.testing.assert_allclose(fit.fitted[["fitted_low", "fitted_high"]].T, band)
    refits = fit.bootstrap(4000, seed=1)
    np.testing.assert_allclose(refits.mean(), fit.table["estimate"], rtol=0.01)
    np.testing.assert_allclose(refits.std(), fit.table["se"], rtol=0.08)


def test_a_series_without_noise_gives_back_the_papers_curve():
    series = anchovy.series(anchovy.Parameters(residual_sd=0))
    fit = anchovy.fit_linear_ricker(**series.drop(columns="year"))
    assert fit.table["estimate"].tolist() == pytest.approx([6.47, -1.53, 0.82])


def test_the_readers_notes_on_both_files_reach_the_chapter(tmp_path):
    path = tmp_path / "series.csv"
    path.write_text("year,ssb,recruits\n1,,5\n2,10,50\n3,20,70\n4,30,60\n", encoding="utf-8")
    folder = EXAMPLES / "anchovy_taf_simulated"
    notes = anchovy.notes(anchovy.Parameters(stock_recruit=path, history_folder=folder))
    assert notes == read_stock_recruit(path).notes + read_history(folder).notes
    assert len(notes) >= 2
    assert anchovy.notes(anchovy.Parameters()) == []


def test_a_series_that_cannot_be_fitted_is_refused_before_a_run(tmp_path):
    path = tmp_path / "series.csv"
    path.write_text("ssb,recruits\n10,50\n20,70\n", encoding="utf-8")
    with pytest.raises(InputError, match="more than 2 years"):
        anchovy.Parameters(stock_recruit=path).check_files()
    with pytest.raises(InputError, match=r"series\.csv"):
        anchovy.Parameters(history_folder=path).check_files()


def test_the_stored_alternatives_have_the_errors_that_they_state():
    stored, names = anchovy.alternatives(), [field.name for field in fields(Reading)]
    groups = stored.groupby(names)
    assert len(groups) == 16
    for mix, fits in groups:
        errors = calibration.misses(Reading(*mix), fits)
        np.testing.assert_allclose(errors, fits[errors.columns], atol=2e-3)
    held = stored[stored["held"]].tail(1)
    refit = anchovy.calibrate(mortality_0=held["mortality_0"].tolist())
    np.testing.assert_allclose(refit, held[refit.columns], rtol=5e-3)


def test_a_tolerance_is_what_refitting_to_each_rounding_would_do(monkeypatch):
    """A change of half a digit in one fitted number, followed through a real calibration."""
    inputs, name = anchovy.Parameters(), "k0.5.r0.1.b_mey"
    printed, total = calibration._printed, anchovy.tolerances(inputs)[name]
    # With one digit less, a number's share of the tolerance is ten times what it was.
    shorter = {"k1.r0.2.f_msy": "0.4"}

    def printing(changes):
        def patched(ids):
            return pd.Series({i: changes.get(i, text) for i, text in printed(ids).items()})

        monkeypatch.setattr(calibration, "_printed", patched)

    def refitted(f_msy):
        printing({"k1.r0.2.f_msy": f_msy})
        fit = anchovy.calibrate().drop(columns="largest_error").iloc[0]
        return anchovy.printed_values(inputs.replace(**fit))[name]

    printing(shorter)
    share = (anchovy.tolerances(inputs)[name] - total) / 9
    assert share == pytest.approx(abs(refitted("0.405") - refitted("0.395")) / 2, rel=0.15)


def test_each_mismatch_in_words_is_the_papers_own_table_against_its_text():
    in_table = anchovy.claims(anchovy.table_of(ledger.published("anchovy")))
    rows = [row for row in ledger.rows("anchovy") if row["id"] in in_table]
    assert len(rows) == len(in_table)
    for row in rows:
        expected = row["ours"] or row["published"]
        assert ledger.agrees(in_table[row["id"]], expected, 0), row["id"]


def test_a_table_that_is_as_the_text_says_meets_its_claims():
    table = anchovy.table_of(ledger.published("anchovy"))
    k, r = table["productivity"], table["discount_rate"]
    table = table.assign(
        f_msy=k, f_mey=k / 2 + r / 10, b_msy=k, b_mey=2 * k, npv_msy=k, npv_mey=k + 1
    )
    claims = anchovy.claims(table)
    counts = {name: claims.pop(name) for name in list(claims) if "." not in name}
    assert list(counts.values()) == [9, 9, 1, 3]
    assert set(claims.values()) == {1}


def test_the_proxy_is_flagged_when_the_unfished_run_has_not_settled():
    notes = [anchovy.results(anchovy.Parameters(years=n))["note"][0] for n in (3, 30)]
    assert "far from its equilibrium" in notes[0] and notes[1] == ""


def test_the_proxy_beside_the_peak_of_a_fine_grid():
    own, grid = anchovy.model(anchovy.Parameters()), np.linspace(0, 1, 2001)
    row = anchovy.proxy_and_maximum(anchovy.Parameters(), [1, 0.1]).iloc[0]
    landings = fishery.equilibrium(own.stock, own.curve, grid).landings
    assert row["f_greatest_yield"] == pytest.approx(grid[landings.argmax()], abs=5e-4)
    taken = np.interp(row["f_proxy"], grid, landings) / landings.max()
    assert row["percent_taken"] == pytest.approx(100 * taken, rel=1e-4)


def test_the_sensitivity_draws_span_the_papers_ranges():
    inputs = anchovy.Parameters(reading="printed")
    sample, indices = anchovy.global_sensitivity(inputs, samples=100)
    spread = sample.groupby("varied")["f_mey"].agg(["min", "max", "size"])
    assert set(spread["size"]) == {100}
    for name, half in {"delta": 2.0195 * 0.09, "beta": 2.0195 * 0.22, "price": 0.91 / 4}.items():
        ends = anchovy.model(inputs, **{name: getattr(inputs, name) + np.array([-half, half])})
        f = np.sort(ends.f_mey().f)
        np.testing.assert_allclose(spread.loc[name, ["min", "max"]], f, atol=0.02 * np.ptp(f))
    assert indices["f_msy"].idxmax() == indices["f_mey"].idxmax() == "alpha"


@pytest.mark.parametrize("reading", ["table", "printed"])
def test_price_and_cost_matter_only_under_the_printed_reading(reading):
    values = anchovy.printed_values(anchovy.Parameters(reading=reading))
    assert values["figureS3.economics_matter"] == (reading == "printed")


def test_a_weak_slope_stays_a_ricker_curve_in_every_draw():
    assert anchovy.printed_values(anchovy.Parameters(beta=-0.2))["figureS3.ricker_dominates"]


def test_where_cost_rules_f_mey_the_ricker_coefficients_do_not(monkeypatch):
    errors = dict.fromkeys(sensitivity.STANDARD_ERRORS, 1e-4)
    monkeypatch.setattr(sensitivity, "STANDARD_ERRORS", errors)
    values = anchovy.printed_values(anchovy.Parameters(reading="printed"))
    assert values["figureS3.ricker_dominates"] == 0


def test_the_calibration_absorbs_most_of_the_rounding_of_alpha(monkeypatch):

    inputs, name = anchovy.Parameters(), "k1.r0.2.b_msy"
    monkeypatch.setattr(calibration, "ROUNDED", ["discard_share"])
    without = anchovy.tolerances(inputs)[name]
    monkeypatch.setattr(calibration, "ROUNDED", ["discard_share", "alpha"])
    not_refitted = 0.005 / (2 * 1.53e-6)  # what half a digit of α does to half the unfished SSB
    assert 0 <= anchovy.tolerances(inputs)[name] - without < not_refitted / 2


def test_a_draw_takes_effect_or_is_refused():
    inputs = anchovy.Parameters(reading="printed")
    for name, value in {"vessels": 500, "turkish_share": 0.5}.items():
        drawn = anchovy.model(inputs, **{name: [value]}).npv(0.3)
        assert drawn == pytest.approx(anchovy.model(inputs.replace(**{name: value})).npv(0.3))
    with pytest.raises(InputError, match="Did you mean 'price'"):
        anchovy.model(inputs, prise=[1, 2])
    with pytest.raises(InputError, match="samples must be at least 100"):
        anchovy.global_sensitivity(inputs, samples=50)
