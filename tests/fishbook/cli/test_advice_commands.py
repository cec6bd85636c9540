"""`fishbook assess`, `forecast` and `simulate`, and the files that only they read."""

import io
import json
import shutil

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.locations import EXAMPLES
from analysis.papers import simulated_fishery as simulated
from fishbook.readers.catch_and_index import read_catch_and_index
from fishbook.readers.surveys import read_surveys

CATCHES, INDEX = (
    EXAMPLES / "swordfish_catches_simulated",
    EXAMPLES / "swordfish_index_simulated.csv",
)
VPA = ("--method", "vpa", "--peels", "0")


@pytest.fixture
def rows(fishbook):
    def run(*arguments):
        done = fishbook(*arguments, "--format", "json")
        assert done.code == 0, done.err
        table = pd.DataFrame(json.loads(done.out))
        return table.set_index(table.columns[0])

    return run


def written(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_the_examples_are_those_of_the_simulated_fishery():
    for name, text in simulated.example_files().items():
        fresh = pd.read_csv(io.StringIO(text))
        np.testing.assert_allclose(pd.read_csv(EXAMPLES / name), fresh, rtol=1e-4)


def test_a_production_model_from_the_command_line(rows, tmp_path):
    table = rows("assess", INDEX, "--method", "fox", "--draws", "40", "--out", tmp_path)
    assert " ".join(table.index) == "r k b_init q sigma msy b_msy f_msy depletion"
    assert ((table["low"] < table["value"]) & (table["value"] < table["high"])).all()
    profile = pd.read_csv(tmp_path / "profile.csv")
    assert profile["msy"][profile["rise"].idxmin()] == pytest.approx(table.loc["msy", "value"])


def test_the_folder_of_an_assessment_serves_the_other_commands(rows, tmp_path):
    truth = simulated.truth(simulated.Parameters())
    table = rows("assess", CATCHES, *VPA, "--fbar", "4-7", "--out", tmp_path)
    assert table.loc["ssb", "low"] < truth.path.ssb[-2] < table.loc["ssb", "high"]
    pd.testing.assert_frame_equal(rows("assess", tmp_path, *VPA, "--fbar", "4-7"), table)
    exact = rows("refpoints", tmp_path, "--fbar", "4-7")
    options = rows("forecast", tmp_path, "--fbar", "4-7", "--f", "0.3", "--catch", "5000")
    assert list(options) == ["f", "catch", "landings", "ssb", "ssb_next", "note"]
    assert options["ssb"].iloc[0] == pytest.approx(truth.path.ssb[-1], rel=0.2)
    pairs = pd.read_csv(tmp_path / "stock_recruit.csv")
    np.testing.assert_allclose(pairs["recruits"][:15], truth.path.recruits[1:16], rtol=1e-3)
    noisy = (
        "simulate",
        tmp_path,
        "--stock-recruit",
        tmp_path / "stock_recruit.csv",
        "--fbar",
        "4-7",
    )
    found = rows(*noisy, "--draws", "20", "--b-lim", "8000", "--horizon", "70")
    assert " ".join(found.index) == "Fmsy Fmsy_lower Fmsy_upper Fp05 F50"
    assert 0.2 < found.loc["Fmsy", "f"] < exact.loc["Fmax", "f"]
    assert found.loc["Fp05", "risk"] == pytest.approx(0.05, abs=0.005)


def test_a_users_files_are_left_alone(fishbook, tmp_path):
    mine = shutil.copytree(CATCHES, tmp_path / "mine")
    other = shutil.copytree(EXAMPLES / "anchovy_lowestoft_simulated", tmp_path / "other")
    for folder, words in ((mine, "is not fishbook's"), (other, "would be read together")):
        before = {path.name: path.read_bytes() for path in folder.iterdir()}
        done = fishbook("assess", mine, *VPA, "--terminal-f", "0.4", "--out", folder)
        assert (done.code, words in done.err) == (2, True)
        assert {path.name: path.read_bytes() for path in folder.iterdir()} == before
    for f in ("0.3", "0.5"):
        assert (
            fishbook("assess", mine, *VPA, "--terminal-f", f, "--out", tmp_path / "new").code == 0
        )
    assert pd.read_csv(tmp_path / "new" / "fatage.csv").iloc[-1, 1:].tolist() == [0.5] * 8


def test_an_unsettled_analysis_fails_and_writes_nothing(fishbook, tmp_path):
    index = written(tmp_path, "i.csv", "year,index\n27,1\n28,30\n29,900\n30,27000\n")
    done = fishbook("assess", CATCHES, *VPA, "--index", index, "--out", tmp_path / "out")
    assert (done.code, done.out, (tmp_path / "out").exists()) == (1, "", False)
    assert "cannot settle" in done.err


def test_catches_without_weights_give_numbers_but_no_ssb(rows, tmp_path):
    for name in ("catage.csv", "natmort.csv"):
        shutil.copy(CATCHES / name, tmp_path)
    table = rows("assess", tmp_path, *VPA, "--terminal-f", "0.4")
    assert table["value"].isna().tolist()[:3] == [True, False, False]
    assert "weight and maturity" in table.loc["ssb", "note"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("assess", EXAMPLES / "anchovy_lowestoft_simulated", *VPA), "--terminal-f"),
        (("assess", INDEX, "--method", "fox", "--terminal-f", "1"), "does not apply"),
        (("assess", INDEX, "--method", "fox", "--fbar", "2-4"), "does not apply"),
        (("assess", CATCHES, *VPA, "--start-unfished"), "does not apply"),
        (("assess", INDEX, "--method", "fox", "--draws", "99999"), "20,000"),
        (("forecast", EXAMPLES / "lionfish.csv"), "numbers"),
        (("assess", CATCHES, "--method", "fox"), "the method is vpa"),
        (("forecast", CATCHES), "fishbook assess"),
        (("forecast", EXAMPLES / "anchovy_taf_simulated", "--f-target", "1"), "--b-trigger"),
        (("forecast", EXAMPLES / "anchovy_taf_simulated", "--f", "-1"), "at least 0"),
        (("simulate", EXAMPLES / "lionfish.csv"), "--stock-recruit"),
    ],
)
def test_bad_input_is_named(fishbook, arguments, words):
    done = fishbook(*arguments)
    assert (done.code, words in done.err) == (2, True), done.err


def test_recruits_come_from_the_option_or_else_from_the_table(rows, tmp_path):
    header = "age,natural_mortality,selectivity,stock_weight,catch_weight,maturity,numbers\n"
    table = written(tmp_path, "t.csv", header + "1,0.2,0.1,1,1,1,50\n2,0.2,0.4,2,2,1,30\n")
    survivors = 2 * (50 * np.exp(-0.3) + 30 * np.exp(-0.6))
    assert rows("forecast", table)["ssb"].tolist() == pytest.approx([50 + survivors] * 2)
    found = rows("forecast", table, "--recruits", "7", "--fbar", "2-2")
    assert found.loc["status quo", ["f", "ssb"]].tolist() == pytest.approx([0.4, 7 + survivors])


TUNING = """Invented
103
Spring trawl
2001 2003
1 1 0.2 0.4
1 3
2 10 6 2
-1 -1 -1 -1
4 8 0 4
1st quarter biomass
2001 2002
1 1 0 0
-1 -1
1 50
1 60
Autumn
2002 2003
1 1 0.75 0.75
2 2
1 7.5
1 -9
"""


def described(found):
    return [(s.name, s.years.tolist(), s.index.tolist(), round(s.timing, 9)) for s in found.surveys]


def test_a_lowestoft_survey_file(tmp_path):
    found = read_surveys(path := written(tmp_path, "fleet.txt", TUNING))
    assert described(found) == [
        ("Spring trawl age 1", [2001, 2003], [5, 2], 0.3),
        ("Spring trawl age 2", [2001], [3], 0.3),
        ("Spring trawl age 3", [2001, 2003], [1, 1], 0.3),
        ("Autumn age 2", [2002], [7.5], 0.75),
    ]
    assert "index of biomass" in found.notes[0]
    pooled = described(read_surveys(path, plus_age=2, timing=1))
    assert pooled[1] == ("Spring trawl age 2+", [2001, 2003], [4, 1], 1)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("2001 2003", "2001 2002", "more rows than years"),
        ("2001 2003", "2001 2004", "row 10: expected 4 numbers"),
        ("4 8 0 4", "4 8 0", "row 9: expected 4 numbers"),
        ("0.2 0.4", "3 5", "from 0 to 1"),
        ("1 -9\n", "1 -9\n1 4\n", "more rows than years"),
    ],
)
def test_a_damaged_survey_file_is_refused(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read_surveys(written(tmp_path, "fleet.txt", TUNING.replace(old, new)))


def test_a_survey_reads_the_same_wide_and_long(tmp_path):
    wide = read_surveys(written(tmp_path, "survey.csv", "Year,1,2+\n2001,5,NA\n2002,6,3\n"))
    long = "year;age;index\n2002;2+;3\n2001;1;5,0\n2002;1;6\n"
    assert described(read_surveys(written(tmp_path, "survey.csv", long))) == described(wide)
    assert described(wide)[1] == ("survey age 2+", [2002], [3], 0)


def test_a_series_is_one_however_its_name_is_typed(tmp_path):
    text = "series,year,index\nE\u0301te\u0301,2001,1\nÉTÉ,2002,2\nété.,2003,3\n"
    (survey,) = read_surveys(written(tmp_path, "survey.csv", text)).surveys
    assert survey.index.tolist() == [1, 2, 3]
    assert survey.name == "Été age 0+"


def test_a_table_of_catch_and_index(tmp_path):
    text = "Year,Catch (t),CPUE\n2002,20,-99\n2001,10,1.5\n2003,30,0\n2004,,2\n"
    table = read_catch_and_index(written(tmp_path, "a.csv", text))
    expected = [[2001, 10, 1.5], [2002, 20, np.nan], [2003, 30, np.nan], [2004, np.nan, 2]]
    np.testing.assert_array_equal(table, expected)
    effort = written(tmp_path, "b.csv", "year,catch,effort\n2001,10,4\n2002,20,0\n")
    np.testing.assert_array_equal(read_catch_and_index(effort)["index"], [2.5, np.nan])
    np.testing.assert_array_equal(
        read_catch_and_index(effort, tmp_path / "a.csv")["index"], [1.5, np.nan]
    )
    for old, new, words in (("2002,20,-99\n", "", "2002 is missing"), (",20,", ",,", "row 2")):
        with pytest.raises(InputError, match=words):
            read_catch_and_index(written(tmp_path, "a.csv", text.replace(old, new)))


@pytest.mark.parametrize("name", ["celtic-herring-forecast", "irish-herring-forecast"])
def test_the_working_groups_forecasts(rows, shared, name):
    folder = shared / "cases" / "real" / name
    case = json.loads((folder / "expected.json").read_text(encoding="utf-8"))["forecast"]
    common = ["forecast", folder / "input.csv", "--fbar", "{}-{}".format(*case["fbar_ages"])]
    common += ["--interim-catch", case["intermediate_year"]["catch"]]
    expected = pd.DataFrame(case["options"])
    by_catch = expected.get("label", pd.Series("", expected.index)).str.startswith("Catch")
    flags = [x for f in expected["fbar"][~by_catch] for x in ("--f", f)]
    flags += [x for catch in expected["catch"][by_catch] for x in ("--catch", catch)]
    np.testing.assert_allclose(
        rows(*common, *flags)[["f", "catch", "ssb", "ssb_next"]],
        pd.concat([expected[~by_catch], expected[by_catch]])[
            ["fbar", "catch", "ssb", "ssb_next_year"]
        ],
        rtol=case["tolerance"],
    )


@pytest.mark.parametrize("name", ["north_sea_cod", "north_sea_haddock", "irish_herring"])
def test_real_catches_give_a_folder_whose_f_and_numbers_return_them(rows, shared, tmp_path, name):
    folder = shared / "files" / f"lowestoft_{name}"
    rows(
        "assess",
        folder,
        *VPA,
        "--terminal-f",
        "0.3",
        "--terminal-selectivity",
        "recent",
        "--out",
        tmp_path,
    )
    catch, m, f, n = (
        pd.read_csv(tmp_path / f"{stem}.csv", index_col="Year").to_numpy()
        for stem in ("catage", "natmort", "fatage", "natage")
    )
    np.testing.assert_allclose(n * f / (f + m) * -np.expm1(-f - m), catch, rtol=1e-9, atol=1e-9)
    alive = (n * np.exp(-f - m))[:-1]
    np.testing.assert_allclose(n[1:, 1:-1], alive[:, :-2], rtol=1e-9)
    np.testing.assert_allclose(n[1:, -1], alive[:, -2:].sum(axis=1), rtol=1e-9)
    assert rows("forecast", tmp_path).loc["status quo", "catch"] > 0
    assert rows("refpoints", tmp_path).loc["F0.1", "f"] > 0
