"""The three fisheries on common axes, and what the chapter says of them."""

import numpy as np
import pytest

from analysis import fishery
from analysis.papers import comparison, lionfish, swordfish
from analysis.papers.comparison import ANCHOVY, LIONFISH, SWORDFISH, Case, Parameters


def test_the_common_axes_are_those_of_the_lionfish_chapter():
    rows = lionfish.targets(lionfish.Parameters(steepness=0.8)).set_index("name")
    case = comparison.cases(Parameters(lionfish_steepness=0.8))[LIONFISH]
    ours = case.points().set_index("name").loc["OLY", ["f", "yield"]]
    theirs = rows.loc["OLY", ["f", "landings"]] / rows.loc["MSY", ["f", "landings"]]
    assert ours.tolist() == pytest.approx(theirs.tolist())


def test_every_stock_gives_all_of_msy_at_its_own_f_msy():
    assert comparison.results(Parameters(f_multiple=1))["value"].tolist() == pytest.approx([1] * 3)


def test_a_stock_with_no_peak_is_undefined_with_the_reason():
    inputs = Parameters(anchovy_productivity=0.1)
    row = comparison.results(inputs).set_index("name").loc["anchovy_yield"]
    assert np.isnan(row["value"]) and "cannot replace itself" in row["note"]
    assert comparison.cases(inputs)[ANCHOVY].points()["note"].eq(row["note"]).all()
    assert comparison.answers(inputs)["spared_spr"].key is None


def test_the_chapters_explanations_hold():
    cases = comparison.cases(Parameters())
    room = {name: case.resilience(2) for name, case in cases.items()}
    assert room[ANCHOVY]["pushed_spr"] < room[ANCHOVY]["crash_spr"]
    assert max(room, key=lambda name: room[name]["crash_spr"]) == ANCHOVY

    # Lionfish owe their margin to spawning before the gear, and anchovy could have it too.
    reef, shoal = cases[LIONFISH], cases[ANCHOVY]
    exposed = Case(reef.stock.replace(selectivity=1), reef.curve, {})
    assert exposed.resilience(2)["crash"] < room[LIONFISH]["crash"] / 5
    spared = shoal.stock.replace(selectivity=shoal.stock.ages > 0)
    assert fishery.f_crash(spared, shoal.curve).reason == fishery.Reason.SPAWNS_FIRST

    paper = swordfish.Parameters()
    assert room[SWORDFISH]["steepness"] > paper.steepness
    assert paper.b0 / swordfish.consistent(paper).b0 == pytest.approx(0.5, abs=0.05)
