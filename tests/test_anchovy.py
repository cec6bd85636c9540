"""What the anchovy module must do beyond its ledger."""

import numpy as np
import pandas as pd
import pytest

from analysis.locations import EXAMPLES
from analysis.papers import anchovy
from analysis.papers.anchovy import calibration
from analysis.readers.series import read_stock_recruit
from analysis.workflow import ledger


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
    # The two that are left follow from one identity under every reading, so they chose nothing.
    assert seen - settled_by["Horizon"] == evidence == {"k0.5.r0.2.b_msy", "k1.5.r0.2.b_msy"}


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
