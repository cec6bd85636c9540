"""`assess --method sca` and `fetch`. No host is reached but a server of our own."""

import json
import re
import shlex
import shutil
import threading

import pandas as pd
import pytest

from analysis.locations import EXAMPLES
from analysis.papers import simulated_fishery
from fishbook.own import advice, real_stocks
from fishbook.own.stock import Parameters
from fishbook.site import serve

EXAMPLE = EXAMPLES / "swordfish_catches_simulated"
CASES = ["course-cod-likelihood", "course-cod-least-squares"]
CASES += ["cod-beside-sam", "taf-cod-beside-sam", "herring-beside-sam"]


def rows(fishbook, *arguments):
    result = fishbook(*arguments, "--format", "json")
    assert result.code == 0, result.err
    return {row.get("name") or row["option"]: row for row in json.loads(result.out)}


def sca(fishbook, path, *options):
    return rows(fishbook, "assess", path, "--method", "sca", "--peels", "0", *options)


@pytest.mark.parametrize("name", CASES)
def test_it_agrees_with_tmb_exactly_and_with_sam_roughly(fishbook, shared, monkeypatch, name):
    monkeypatch.chdir(folder := shared / "cases" / "catch-at-age" / name)
    case = json.loads((folder / "case.json").read_text())
    found = rows(fishbook, "assess", *case["arguments"])
    values = {name: found[name]["value"] for name in case["expected"]}
    assert values == pytest.approx(case["expected"], rel=case["tolerance"])


def test_its_folder_serves_the_other_commands_and_gives_the_same_fit(fishbook, tmp_path):
    out, fbar = tmp_path / "fit", ("--fbar", "4-7")
    first = rows(fishbook, "assess", EXAMPLE, "--method", "sca", *fbar, "--out", out)
    assert first["mohn_rho_ssb"]["note"] == "Mean over 5 of 5 peels."
    assert sca(fishbook, out, *fbar)["ssb"]["value"] == pytest.approx(first["ssb"]["value"])
    assert len(pd.read_csv(out / "residuals.csv")) == 20 * (8 + 7)
    assert pd.read_csv(out / "profile.csv")["m_factor"].tolist()[3] == 1

    series = ("--stock-recruit", out / "stock_recruit.csv")
    assert rows(fishbook, "refpoints", out, *fbar)["F30%"]["f"] > 0
    assert rows(fishbook, "forecast", out, *fbar)["status quo"]["catch"] > 0
    assert rows(fishbook, "simulate", out, *fbar, *series, "--draws", "20")["Fmsy"]["f"] > 0


def test_blanks_in_the_files_are_left_out_and_cost_no_year_or_age(fishbook, tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "gaps")
    catch = pd.read_csv(folder / "catage.csv", index_col="Year")
    catch.loc[20] = catch.loc[25, "8"] = catch.loc[15, "3"] = None
    catch.to_csv(folder / "catage.csv")
    result = fishbook("assess", folder, "--method", "sca", "--peels", "0")
    assert "years 11-30 and the ages 1-8" in result.err and "10 in all" in result.err
    whole = sca(fishbook, EXAMPLE)["ssb"]["value"]
    assert sca(fishbook, folder)["ssb"]["value"] == pytest.approx(whole, rel=0.02)


def with_catches(folder, change):
    shutil.copytree(EXAMPLE, folder)
    catch = pd.read_csv(folder / "catage.csv", index_col="Year")
    change(catch)
    catch.to_csv(folder / "catage.csv")
    return folder


@pytest.mark.parametrize("ages", [["6"], ["6", "7", "8"]])
def test_a_pooled_catch_with_a_part_missing_is_missing_and_keeps_its_weight(
    fishbook, tmp_path, ages
):
    def blank(catch):
        catch.loc[30, ages] = None

    pooled = ("--last-age", "6", "--fbar", "4-5")
    whole = sca(fishbook, EXAMPLE, *pooled)
    found = sca(fishbook, with_catches(tmp_path / "in", blank), *pooled, "--out", tmp_path / "out")
    for name in ("ssb", "fbar"):
        assert found[name]["value"] == pytest.approx(whole[name]["value"], rel=0.02)
    written = pd.read_csv(tmp_path / "out" / "catage.csv", index_col="Year")
    assert written.isna().sum().sum() == 1 and pd.isna(written.loc[30, "6"])
    assert rows(fishbook, "forecast", tmp_path / "out")["status quo"]["catch"] > 0


def test_a_stray_blank_does_not_hide_a_plus_group_that_has_moved(fishbook, tmp_path):
    def move(catch):
        catch.loc[:18, "7"] += catch.loc[:18, "8"]
        catch.loc[:18, "8"] = catch.loc[25, "8"] = None

    said = fishbook("assess", with_catches(tmp_path / "in", move), "--method", "sca").err
    assert re.search("Warning: .* stops at a younger age in 11-18", said)
    assert "ages 1-7" in said and "left out: 1 in all" in said


def test_recruits_that_are_not_settled_give_no_tables_for_advice(fishbook, tmp_path):
    def blank(catch):
        catch.loc[30, "1"] = None

    truth = simulated_fishery.truth(simulated_fishery.Parameters()).history
    index = truth[["year", "biomass"]].assign(biomass=truth["biomass"] * ([1] * 29 + [0.65]))
    index.to_csv(tmp_path / "index.csv", index=False)
    folder, out = with_catches(tmp_path / "in", blank), tmp_path / "out"
    found = sca(fishbook, folder, "--index", tmp_path / "index.csv", "--out", out)
    assert found["recruits"]["value"] is None and found["fbar"]["value"] > 0
    assert [path.name for path in out.glob("*.csv")] == ["estimates.csv"]


def test_an_earlier_window_is_the_same_as_a_peel(fishbook, tmp_path):
    rows(fishbook, "assess", EXAMPLE, "--method", "sca", "--peels", "2", "--out", tmp_path)
    peel = pd.read_csv(tmp_path / "retrospective.csv").query("peel == 2").iloc[-1]
    for option in ("--fit-years", "--years"):
        assert sca(fishbook, EXAMPLE, option, "11-28")["ssb"]["value"] == pytest.approx(peel["ssb"])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["sca", "--pope"], "--pope does not apply to --method sca"),
        (["vpa", "--flat-from", "3"], "--flat-from does not apply to --method vpa"),
        (["fox", "--sigma", "equal"], "--sigma does not apply"),
        (["sca", "--sigma", "one"], "youngest-apart"),
        (["sca", "--flat-from", "12"], "from 1 to 8"),
        (["sca", "--fit-years", "20-40"], "share 1-30"),
        (["sca", "--fit-years", "11-30", "--years", "5"], "Give one"),
        (["sca", "--peels", "21"], "at most 20 peels"),
    ],
)
def test_a_bad_option_is_refused_by_name(fishbook, options, words):
    result = fishbook("assess", EXAMPLE, "--method", *options)
    assert result.code == 2 and words in result.err


def test_the_chapter_for_ones_own_stock_offers_it(fishbook):
    outlook = advice.follow(Parameters(stock_file=EXAMPLE, assessment="sca", fit_years="16-30"))
    command = sca(fishbook, EXAMPLE, "--fit-years", "16-30")["ssb"]["value"]
    assert outlook.history()["ssb"].iloc[-1] == pytest.approx(command)
    assert outlook.method == "catch-at-age model" and len(outlook.options().table) > 1


# Real stocks


@pytest.fixture
def mirror(shared, tmp_path, monkeypatch):
    """A copy of the stocks on a local server, an empty cache, and an empty working folder."""
    folder = shutil.copytree(
        shared / "cases" / "real-stocks", tmp_path / "mirror", copy_function=shutil.copyfile
    )
    server = serve.server(folder)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    monkeypatch.setenv("FISHBOOK_STOCKS", f"http://127.0.0.1:{server.server_port}/")
    monkeypatch.setenv("FISHBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.chdir(tmp_path)
    yield folder
    server.shutdown()


def test_with_no_name_it_lists_the_stocks(fishbook):
    assert rows(fishbook, "fetch")["north-sea-herring"]["licence"] == "GPL-2"
    assert "big-skate" in fishbook("fetch", "skate", "--out", "x").err
    assert "--out" in fishbook("fetch", "big-skate").err


def test_jsdelivr_comes_before_github(monkeypatch):
    monkeypatch.delenv("FISHBOOK_STOCKS", raising=False)
    stock = real_stocks.real_stock("north-sea-cod")
    assert stock.sources("data/catage.csv") == [
        f"https://cdn.jsdelivr.net/gh/ices-taf/2016_cod-347d@{stock.commit}/data/catage.csv",
        f"https://raw.githubusercontent.com/ices-taf/2016_cod-347d/{stock.commit}/data/catage.csv",
    ]


@pytest.mark.parametrize("name", real_stocks.catalogue())
def test_each_stock_goes_as_far_as_it_can_by_the_commands_printed(fishbook, mirror, name):
    fetched = fishbook("fetch", name, "--out", "my stock")
    assert fetched.code == 0 and "Licence: " in fetched.out
    commands = [line for line in fetched.out.splitlines() if line.startswith("  fishbook ")]
    results = [fishbook(*shlex.split(command)[1:]) for command in commands]
    assert {result.code for result in results} == {0}
    last_row = (
        "status quo" if "north-sea" in name else "depletion" if "albacore" in name else "Fmsy"
    )
    assert last_row in results[-1].out

    stock = real_stocks.real_stock(name)
    files = [real_stocks.file_name(path) for path in stock.files]
    path = "my stock" if len(files) > 1 else f"my stock/{files[0]}"
    assert advice.follow(Parameters(stock_file=path, **stock.values)).status().target


@pytest.mark.parametrize(("fault", "words"), [("corrupt", "checksum"), ("missing", "answered 404")])
def test_a_failed_download_leaves_nothing(fishbook, mirror, tmp_path, fault, words):
    file = mirror / "north-sea-herring" / "survey.dat"
    file.write_text("1") if fault == "corrupt" else file.unlink()
    result = fishbook("fetch", "north-sea-herring", "--out", "herring")
    assert result.code == 1 and words in result.err and "survey.dat" in result.err
    assert not (tmp_path / "herring").exists()
    assert not list((tmp_path / "cache").rglob("survey*"))


def test_the_second_host_serves_if_the_first_fails(fishbook, mirror, monkeypatch):
    good = real_stocks.os.environ["FISHBOOK_STOCKS"] + "big-skate/Report.sso"
    monkeypatch.delenv("FISHBOOK_STOCKS")
    monkeypatch.setattr(real_stocks, "HOSTS", (f"{good}.absent", good))
    assert fishbook("fetch", "big-skate", "--out", "skate").code == 0


def test_a_folder_serves_then_the_cache_and_an_edited_file_is_kept(fishbook, mirror, monkeypatch):
    monkeypatch.setenv("FISHBOOK_STOCKS", str(mirror))
    assert fishbook("fetch", "big-skate", "--out", "first").code == 0
    (mirror / "big-skate" / "Report.sso").unlink()
    assert fishbook("fetch", "big-skate", "--out", "second").code == 0
    (mine := mirror.parent / "second" / "Report.sso").write_text("mine")
    assert fishbook("fetch", "big-skate", "--out", "second").code == 2
    assert mine.read_text() == "mine"


def test_what_the_chapter_says_of_the_real_stocks(fishbook, shared):
    stocks = shared / "cases" / "real-stocks"
    cod = sca(fishbook, stocks / "north-sea-cod", "--fbar", "2-4")
    sam = pd.read_csv(stocks / "north-sea-cod" / "summary.csv", index_col="Year").loc[2015]
    assert (round(cod["ssb"]["value"], -3), round(cod["fbar"]["value"], 2)) == (134_000, 0.36)
    assert (round(sam["SSB"], -3), round(sam["Fbar"], 2)) == (151_000, 0.38)
    long, short = (
        sca(fishbook, stocks / "north-sea-herring", "--fit-years", years)["ssb"]["value"] / 1e6
        for years in ("1985-2014", "2000-2014")
    )
    assert (round(long, 1), round(short, 1)) == (1.8, 2.8) and short > 1.5 * long
