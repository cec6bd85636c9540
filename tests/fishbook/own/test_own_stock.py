"""The reader's own stock."""

import re

import numpy as np
import pandas as pd
import pytest
import stock_files

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.example import example_stock
from fishbook.own import stock as own_stock
from fishbook.readers.checks import unit_mismatch


@pytest.mark.parametrize("curve", fishery.recruitment.CURVES)
def test_own_stock_draws_centre_on_the_stock_itself(curve):
    inputs = own_stock.Parameters(recruitment=curve, mortality_cv=0, steepness_cv=0, draws=100)
    found = own_stock.load(inputs)
    f_msy = found.table.set_index("name").loc["Fmsy", "f"]
    np.testing.assert_allclose(own_stock.uncertainty(inputs, found)["Fmsy"], f_msy, rtol=1e-8)


@pytest.fixture
def with_series(tmp_path):
    """A stock's file, and a maker of series that lie exactly on a Ricker curve."""
    stock = stock_files.at_age(tmp_path, stock_files.invent())
    ssb = np.array([900.0, 5200, 2100, 7400, 3300, 1500, 6100, 4000])

    def parameters(scale=1, lag=0, **others):
        recruits = np.roll(scale * 2 * ssb * np.exp(-ssb / 3000), lag)
        table = pd.DataFrame({"year": range(2001, 2009), "ssb": ssb, "recruits": recruits})
        table.to_csv(path := tmp_path / "series.csv", index=False)
        given = {"recruitment": "ricker", "recruit_lag": lag} | others
        return own_stock.Parameters(stock_file=stock, stock_recruit=path, **given)

    return parameters


@pytest.mark.parametrize("lag", [0, 2])
def test_the_lag_pairs_recruits_with_their_parents(with_series, lag):
    curve = own_stock.load(with_series(lag=lag)).curve
    assert (curve.a, curve.b) == pytest.approx((2, 1 / 3000))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scale", [1e-6, 1e-3, 1e3])
def test_mismatched_units_are_refused_with_the_factor_that_mends_them(with_series, scale):
    with pytest.raises(InputError, match=re.escape(f"--recruit-scale {1 / scale:g} ")):
        own_stock.load(with_series(scale))
    assert own_stock.load(with_series(scale, recruit_scale=1 / scale)).curve.a == pytest.approx(2)
    notes = own_stock.load(with_series(scale, recruit_scale=1)).notes
    assert any("units do not seem to match" in note for note in notes)


def test_a_segmented_curve_is_fitted_with_its_break_held(with_series):
    found = own_stock.load(with_series(recruitment="segmented", b=2500))
    slope = np.exp(np.log(found.series["recruits"] / found.series["ssb"].clip(upper=2500)).mean())
    assert (found.curve.a, found.curve.b) == pytest.approx((slope, 2500))
    assert "b held at 2500" in found.notes[-1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("beverton-holt", {"a": 900, "b": 400}),
        ("ricker", {"a": 3, "b": 0.001}),
        ("segmented", {"a": 2, "b": 450}),
        ("shepherd", {"a": 3, "b": 700, "c": 1.7}),
        ("cushing", {"a": 20, "b": 0.6}),
        ("beverton-holt", {"steepness": 0.7, "r0": 800}),
        ("ricker", {"steepness": 1.3, "r0": 800}),
    ],
)
def test_holding_any_value_at_its_best_fit_gives_that_fit(name, values):
    stock, rng = example_stock(), np.random.default_rng(3)
    ssb = rng.uniform(100, 2500, 25)
    recruits = fishery.recruitment_curve(name, stock, **values)(ssb)
    if "a" in values:
        recruits *= rng.lognormal(0, 0.1, 25)
    best = fishery.fit_recruitment(name, ssb=ssb, recruits=recruits).curve
    for held, value in (best.parameters if "a" in values else values).items():
        fit = fishery.fit_recruitment(
            name, ssb=ssb, recruits=recruits, held={held: float(value)}, stock=stock
        )
        np.testing.assert_allclose(fit.curve(ssb), best(ssb), rtol=1e-5)


def test_a_held_value_can_leave_no_best_fit():
    series = {"ssb": [100, 200, 300], "recruits": [500, 1000, 1500]}
    with pytest.raises(UndefinedError, match="does not pin b"):
        fishery.fit_recruitment("ricker", **series, held={"a": 1})
    with pytest.raises(InputError, match="takes a, b, so c cannot"):
        fishery.fit_recruitment("ricker", **series, held={"c": 1})


@pytest.mark.parametrize(
    ("replacements", "factor"),
    [
        ([0.2, 0.3, 1.5], None),
        ([0.6, 0.7, 0.8], None),
        ([1, 400, 900], None),
        ([0.2, 0.3, 0.9], "1000"),
        ([0.02, 0.05, 1.5], "1000"),
        ([1, 600, 900], "0.001"),
    ],
)
def test_a_failing_or_a_fertile_stock_is_no_slip_of_units(replacements, factor):
    stock = example_stock()
    recruits = 50 * np.array(replacements) / stock.unfished_ssb_per_recruit
    problem = unit_mismatch(pd.DataFrame({"ssb": 50, "recruits": recruits}), stock)
    assert re.findall(r"--recruit-scale (\S+)", problem) == ([factor] if factor else [])
