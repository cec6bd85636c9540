"""The engine as a newcomer meets it: reasons, formatting, displays, slips and warnings."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError
from analysis.fishery import Reason, Solution
from analysis.fishery.example import example_curve, example_stock

STOCK, CURVE = example_stock(), example_curve()
PHI0 = float(fishery.per_recruit(STOCK, 0).ssb)
FLAT = STOCK.replace(catch_weight=1)
ENDLESS_CURVE = fishery.BevertonHolt(a=1, b=0)
LATE_PRIZE = fishery.Stock(
    ages=range(3),
    natural_mortality=0.1,
    selectivity=[1e-5, 1, 1],
    catch_weight=[3, 1, 4],
    stock_weight=1,
    maturity=1,
)


@pytest.mark.parametrize(
    ("find", "reason", "words"),
    [
        (lambda: fishery.f_max(FLAT), "never_peaks", "Yield per recruit never"),
        (lambda: fishery.f_msy(FLAT, ENDLESS_CURVE), "never_peaks", "Yield never"),
        (lambda: fishery.f_max(LATE_PRIZE), "local_peak", "local peak at F = 0."),
        (lambda: fishery.f_max(STOCK.replace(landed_fraction=0)), "no_landings", "Nothing"),
        (lambda: fishery.f_01(STOCK.replace(landed_fraction=0)), "no_landings", "Nothing"),
        (lambda: fishery.f_spr(STOCK.replace(maturity=0), percent=30), "no_spawners", "mature"),
        (lambda: fishery.f_msy(STOCK.replace(maturity=0), CURVE), "no_spawners", "mature"),
        (lambda: fishery.f_msy(STOCK, CURVE.replace(b=1e9)), "collapsed", "without fishing"),
        (lambda: fishery.f_at_ssb_per_recruit(STOCK, 1.001 * PHI0), "above_unfished", "more SSB"),
        (lambda: fishery.f_spr(LATE_PRIZE, percent=5), "spawns_first", "9.52% of"),
        (lambda: fishery.f_for_yield(STOCK, CURVE, 486)[0], "above_msy", "more than"),
        (lambda: fishery.f_for_yield(FLAT, ENDLESS_CURVE, 1.01)[0], "above_msy", "more than"),
        (lambda: fishery.f_for_yield(FLAT, ENDLESS_CURVE, 0.5)[1], "one_sided", "only one"),
        (lambda: fishery.f_for_yield(STOCK, ENDLESS_CURVE, 0.01)[1], "never_falls", "this low"),
        (lambda: fishery.f_msy_range(FLAT, ENDLESS_CURVE)[0], "no_fmsy", "no range"),
        (lambda: fishery.f_for_catch_share(STOCK, 1.1), "share_too_large", "so large"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_an_undefined_point_has_a_code_and_its_sentence(find, reason, words):
    point = find()
    assert point.reason == Reason(reason)
    assert words in point.note.item()
    assert f"{point:.2f}" == f"undefined ({point.note.item()})"


def test_a_remark_is_not_a_reason_and_free_words_get_the_code_other():
    point = Solution(np.array([1, 2, np.nan]), np.array(["", "", "Why."], dtype=object))
    table = (
        point.noting([True, False, False], "Note.").unless([False, True, False], "No.").to_frame()
    )
    assert table[["reason", "note"]].to_numpy().tolist() == [
        ["", "Note."],
        ["other", "No."],
        ["other", "Why."],
    ]


def test_a_solution_is_used_like_a_number():
    point = fishery.f_msy(STOCK, CURVE)
    assert (f"{point:.2f}", f"{point}") == ("0.16", repr(point))
    assert np.asarray(point) == point.f
    assert fishery.equilibrium(STOCK, CURVE, point)["yield"] == pytest.approx(484.72, abs=0.01)
    assert f"{fishery.f_spr(STOCK, percent=[30, 40]):.3f}" == "[0.225 0.158]"
    with pytest.raises(InputError, match="never peaks"):
        fishery.per_recruit(STOCK, fishery.f_max(FLAT))


@pytest.mark.filterwarnings("error")
def test_a_vanishing_target_is_met_without_overflow():
    low = fishery.f_for_yield(STOCK, CURVE, 1e-300)[0]
    assert fishery.equilibrium(STOCK, CURVE, low).landings == pytest.approx(1e-300, abs=0)


def test_stocks_curves_and_solutions_show_in_jupyter():
    batch = STOCK.with_mortality_times([1, 2, 9])
    assert STOCK._repr_html_().count("<tr>") == 15
    assert "<td>0.8</td>" in batch._repr_html_()  # the mean M
    assert "a S exp(-b S)" in fishery.Ricker(a=[4, 5, 9], b=1)._repr_html_()
    assert "<td>5</td>" in fishery.Ricker(a=[4, 5, 9], b=1)._repr_html_()
    assert "F = 0.160262" in fishery.f_msy(STOCK, CURVE)._repr_html_()
    shown = fishery.f_msy(batch, CURVE)._repr_html_()
    assert "undefined in 1" in shown
    assert "cannot replace itself" in shown


@pytest.mark.parametrize(
    ("given", "message"),
    [("cod.csv", r"read_stock\('cod.csv'\)"), (STOCK.to_frame(), "from_frame"), (None, "is None")],
)
@pytest.mark.parametrize(
    "use",
    [
        fishery.reference_points,
        fishery.f_max,
        lambda x: fishery.per_recruit(x, 0),
        lambda x: fishery.equilibrium(x, CURVE, 0),
        lambda x: fishery.f_msy_range(x, CURVE),
        lambda x: fishery.recruitment_curve("ricker", x, steepness=0.8, r0=1),
    ],
)
def test_something_else_given_as_a_stock_is_told_what_to_do(use, given, message):
    with pytest.raises(InputError, match=message):
        use(given)


@pytest.mark.parametrize("use", [fishery.f_msy, fishery.f_crash, fishery.reference_points])
def test_a_name_given_as_a_curve_is_told_what_to_do(use):
    with pytest.raises(InputError, match=r"is 'ricker'.*recruitment_curve"):
        use(STOCK, "ricker")


def test_a_table_makes_a_stock():
    table = STOCK.to_frame()
    again = fishery.Stock.from_frame(table.set_index("age"), plus_group=False)
    pd.testing.assert_frame_equal(again.to_frame(), table)
    assert again.plus_group is False
    with pytest.raises(InputError, match="no column maturity"):
        fishery.Stock.from_frame(table.drop(columns="maturity"))
    with pytest.raises(InputError, match="Did you mean 'price'"):
        fishery.Stock.from_frame(table.assign(prices=1))


def test_two_likely_slips_warn_and_still_answer():
    with pytest.warns(UserWarning, match="just Fmax") as caught:
        assert fishery.f_msy(STOCK, None).f == fishery.f_max(STOCK).f
    with pytest.warns(UserWarning, match=r"means 0.3%. For 30%, give 30") as more:
        point = fishery.f_spr(STOCK, percent=0.3)
    assert fishery.equilibrium(STOCK, None, point).spr == pytest.approx(0.003)
    assert caught[0].filename == more[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("percent", [40, np.array(40), [40], iter([40.0]), pd.Series([40])])
def test_one_percentage_needs_no_list(percent):
    names = fishery.reference_points(STOCK, spr=percent, biomass=1)["name"].tolist()
    assert (names[3], names[-1]) == ("F40%", "FB1%")


def test_a_curve_cannot_be_changed_but_can_be_copied():
    for name in ("a", "steepness"):
        with pytest.raises(AttributeError, match="replace"):
            setattr(CURVE, name, -1)
    with pytest.raises(TypeError):
        CURVE.parameters["a"] = -1
    with pytest.raises(InputError, match="above 0"):
        CURVE.replace(a=-1)
    for twin in (pickle.loads(pickle.dumps(CURVE)), copy.deepcopy(CURVE)):
        assert twin(500) == CURVE(500)


@pytest.mark.parametrize(
    "curve",
    [
        CURVE,
        fishery.Ricker(a=1, b=0.002),
        fishery.Segmented(a=1, b=420),
        fishery.Shepherd(a=1, b=500, c=2.5),
    ],
    ids=repr,
)
def test_a_varied_curve_keeps_r0_and_scales_its_compensation(curve):
    phi, factor = np.array([4, 9]), np.array([0.5, 3])
    new = curve.varied(phi0=PHI0, phi=phi, factor=factor)
    np.testing.assert_allclose(new.equilibrium_recruits(phi), curve.equilibrium_recruits(PHI0))
    before, after = curve(1e-9) / 1e-9 * PHI0, new(1e-9) / 1e-9 * phi
    np.testing.assert_allclose(after - 1, (before - 1) * factor)


def test_a_curve_with_no_compensation_ratio_stays_as_it_is():
    power = fishery.Cushing(a=3, b=0.5)
    assert power.varied(phi0=2, phi=3, factor=2) is power
    mixed = fishery.BevertonHolt(a=120, b=[0, 40, 400]).varied(phi0=2, phi=2, factor=0.4)
    np.testing.assert_allclose(mixed.b, [0, 100, 400])
