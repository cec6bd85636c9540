"""The ledgers, and the rules that they keep."""

import csv
import math
from types import SimpleNamespace

import pandas as pd
import pytest

from analysis.papers.base import ChapterParameters
from analysis.papers.evidence import falls, last_digit, rises, rounding_error
from fishbook.display import chapters, ledger, ledger_words

COLUMNS = ["id", "source", "published", "ours", "tolerance", "wider_because", "verdict", "note"]


@pytest.mark.parametrize("paper", chapters.papers())
def test_the_ledger_holds(paper):
    table = ledger.check(paper)
    assert table["ok"].all(), table[~table["ok"]]
    assert table["id"].is_unique
    for row, found in zip(ledger.rows(paper), table.itertuples(), strict=True):
        assert bool(row["ours"]) == (row["verdict"] in ledger.PINNED_TO_OURS), row
        if row["verdict"] in ("given", "erratum", "differs", "unavailable"):
            assert row["note"], row
        # A simulated value near a printed bound meets it for some seeds, and misses it for others.
        straddles = row["wider_because"] and row["published"].startswith(("<", ">"))
        # Any other mismatch must be a real one, however finely our own value is pinned.
        if row["ours"] and not straddles:
            value = None if math.isnan(found.rebuilt) else found.rebuilt
            plain = isinstance(found.published, float) and not row["published"].isdigit()
            allowed = max(found.tolerance, last_digit(row["published"]) if plain else 0)
            assert not ledger.agrees(value, row["published"], allowed), row


@pytest.mark.parametrize("paper", ["anchovy", "founders", "lionfish", "swordfish"])
def test_our_own_papers_derive_each_wide_tolerance(paper):
    wide = {row["id"] for row in ledger.rows(paper) if row["wider_because"]}
    assert wide <= ledger._derived(paper).keys()


@pytest.mark.parametrize("paper", chapters.papers())
def test_the_rows_behind_a_choice_are_the_calibrated_ones(paper):
    verdicts = {row["id"]: row["verdict"] for row in ledger.rows(paper)}
    used = {name for ids in ledger.choices(paper)["ids"] for name in ids}
    assert not {name for name in used if verdicts[name] in ledger.EVIDENCE}
    assert not {name for name in verdicts if verdicts[name] == "calibrated"} - used


class Parameters(ChapterParameters):
    value: float = 1.04


@pytest.fixture
def plaice(tmp_path, monkeypatch):
    """Writes a ledger of one row, `x`, for a paper whose model gives 1.04, and checks it."""
    paper = SimpleNamespace(Parameters=Parameters, runs=[], effects={})
    paper.printed_values = lambda inputs: paper.runs.append(inputs) or {"x": inputs.value}
    paper.tolerances = lambda inputs: paper.effects
    monkeypatch.setattr(ledger, "DATA", tmp_path)
    monkeypatch.setattr(chapters, "papers", lambda: ["plaice"])
    monkeypatch.setattr(chapters, "module", lambda chapter: paper)
    monkeypatch.delenv(ledger.STORE, raising=False)
    (tmp_path / "plaice").mkdir()

    def check(value=1.04, **cells):
        ledger._derived.cache_clear()
        with (tmp_path / "plaice/published.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, COLUMNS)
            writer.writeheader()
            writer.writerow({"id": "x", "verdict": "reproduced"} | cells)
        return ledger.check("plaice", Parameters(value=value)).iloc[0]

    paper.check = check
    return paper


@pytest.mark.parametrize(
    ("value", "published", "tolerance", "ok"),
    [
        (1.04, "1.03", "0.01", True),
        (1.04, "1.03", "", True),
        (1.04, "1.02", "", False),
        (1.04, "1.03", "0", False),
        (1.04, "1.04", "0.02", False),  # too wide, though it is not even needed
        (266_334, "266000", "1000", True),
        (266_334, "266000", "", False),
        (266_334, "266000", "2000", False),
        (0.000267, "<0.0002", "0.0001", False),
        (0.00019, "<0.0002", "", True),
        (3, ">3", "1", False),
        (20.5, "10 to 20", "1", False),
        (20, "10 to 20", "", True),
        (1, "yes", "", True),
        (0, "yes", "1", False),
        (1.04, "undefined", "", False),
        (1.04, "", "", False),
    ],
)
def test_what_a_row_accepts(plaice, value, published, tolerance, ok):
    assert plaice.check(value, published=published, tolerance=tolerance)["ok"] == ok


def test_a_wide_tolerance_is_derived_where_the_module_can(plaice):
    row = {"published": "1.00", "wider_because": "their grid"}
    assert "derives no tolerance" in plaice.check(**row)["note"]
    plaice.effects = {"x": math.inf}
    assert not plaice.check(**row)["ok"]
    plaice.effects = {"x": 0.03}
    assert not plaice.check(**row)["ok"]
    plaice.effects = {"x": 0.04}
    assert plaice.check(**row)[["ok", "tolerance"]].tolist() == [True, pytest.approx(0.045)]
    assert "a wider one is not typed" in plaice.check(**row, tolerance="0.05")["note"]
    assert not plaice.check(published="1.00")["ok"]  # a row has to ask for it
    assert not plaice.check(published="<1.03", wider_because="their grid")["ok"]


def test_a_row_that_differs_shows_by_how_much_and_pins_our_value(plaice):
    row = {"published": "0.80", "ours": "1.04", "verdict": "differs", "note": "Unexplained."}
    assert plaice.check(**row)["note"] == "Difference: +0.24 (+30%). Unexplained."
    plaice.effects = {"x": 0.1}
    row["wider_because"] = "chance"
    assert plaice.check(1.1, **row)["ok"]
    assert not plaice.check(1.1, **row, tolerance="0.01")["ok"]
    (listed,) = ledger.rows("plaice")
    assert [ledger.matches("plaice", listed, x) for x in (0.9, 1.04, math.nan)] == [1, 0, 0]


@pytest.mark.parametrize("published", ["1.00", "<1.00", ">1.08", "0.5 to 1.00"])
def test_a_wide_tolerance_can_be_typed_with_its_cause(plaice, published):
    del plaice.tolerances
    row = {"published": published, "wider_because": "their grid"}
    found = plaice.check(**row, tolerance="0.05")
    assert found[["ok", "tolerance", "note"]].tolist() == [
        True,
        0.05,
        "Tolerance 0.05: their grid.",
    ]
    assert not plaice.check(**row, tolerance="0.03")["ok"]
    assert not plaice.check(**row, tolerance="inf")["ok"]
    assert not plaice.check(published=published, tolerance="0.05")["ok"]


def test_a_row_that_differs_may_keep_the_last_digit_that_the_paper_printed(plaice):
    row = {"published": "0.8", "ours": "1.0412", "verdict": "differs"}
    assert plaice.check(**row, tolerance="0.1")["ok"]
    assert not plaice.check(**row, tolerance="0.2")["ok"]


def test_given_rows_are_checked_but_are_no_evidence(plaice):
    assert not plaice.check(published="2.0", verdict="given")["ok"]
    assert ledger.scoreboard().loc["all", ["evidence", "given", "total"]].tolist() == [0, 1, 1]
    assert not plaice.check(published="1.04", verdict="reproducd")["ok"]
    plaice.check(published="1.04", verdict="predicted")
    assert ledger.scoreboard().iloc[0, 0] == 1


def test_a_chapter_counts_its_choices(plaice, tmp_path):
    plaice.check(published="1.04", verdict="calibrated")
    (tmp_path / "plaice/choices.csv").write_text("what,chosen,rows\nM,0.1,x*\nAges,1 to 9,\n")
    assert ledger_words.choices("plaice")["numbers"].tolist() == [1, 0]
    summary = ledger_words.summary("plaice")
    assert "2 choices where" in summary
    assert "used 1 printed number to" in summary


def test_a_claim_is_shown_in_words(plaice):
    row = plaice.check(0, published="yes", ours="no", verdict="differs")
    assert row["ok"]
    assert ledger_words.as_printed(pd.DataFrame([row]))["ours"].item() == "no"


def test_a_build_computes_a_ledger_once_and_never_stores_a_scenario(plaice, tmp_path, monkeypatch):
    monkeypatch.setenv(ledger.STORE, str(tmp_path / "store"))
    assert plaice.check(2, published="1.04")["rebuilt"] == 2
    first = ledger.check("plaice")
    pd.testing.assert_frame_equal(ledger.check("plaice", Parameters()), first, check_exact=True)
    assert len(plaice.runs) == 2
    assert plaice.check(3, published="1.04")["rebuilt"] == 3


def test_rounding_error_bounds_every_corner_of_a_linear_model():
    found = rounding_error(lambda v: {"y": 2 * v["a"] - 30 * v["b"]}, {"a": "1.5", "b": "0.20"})
    assert found == {"y": pytest.approx(2 * 0.05 + 30 * 0.005)}
    assert math.isnan(rounding_error(lambda v: {"y": 1} if v["a"] < 2.1 else {}, {"a": "2"})["y"])


def test_a_trend_can_fail():
    assert [rises([1, 3, 2]), falls([3, 2, 1]), falls([3, 3]), falls([1, 2])] == [0, 1, 0, 0]
    assert math.isnan(rises([1]))
