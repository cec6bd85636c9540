"""Stock Synthesis and ASAP reports, through the command and the chapter's inputs."""

import json
import re

import pytest
from report_files import ss3

from analysis.errors import InputError
from fishbook.own import stock as own_stock
from fishbook.readers import read_history, text
from fishbook.readers.sources import files_behind, read_input

READABLE = """asap_herring_two_fleets asap_pollock_discards asap_winter_flounder ss3_big_skate
ss3_discard ss3_simple_small"""


def case(shared, name):
    folder = shared / "cases/reports" / name
    expected = json.loads((folder / "expected.json").read_text(encoding="utf-8"))
    return folder / expected["file"], expected


def rows(done):
    assert done.code == 0, done.err
    return {row["name"]: row for row in json.loads(done.out)}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", READABLE.split())
def test_with_no_options_the_programs_own_values_come_back(shared, fishbook, name):
    path, expected = case(shared, name)
    found = rows(done := fishbook("refpoints", path, "--format", "json"))
    assert re.match(r"All \d+ values that the program printed are rebuilt", done.err)
    first = expected["cases"][0]
    spr, biomass = (100 * first.get(f"{kind}_target", 0) for kind in ("spr", "biomass"))
    points = {"msy": "Fmsy", "spr_target": f"F{spr:g}%", "biomass_target": f"FB{biomass:g}%"}
    points |= {"01": "F0.1", "max": "Fmax", "spr_30": "F30%", "spr_40": "F40%"}
    columns = {"f": "f_report", "f_multiplier": "f", "ssb": "ssb", "dead_catch": "yield"}
    places = {f"{a}_{b}": (points[b], columns[a]) for a in columns for b in points}
    places |= {"msy": ("Fmsy", "yield"), "msy_retained": ("Fmsy", "landings")}
    places |= {"ssb_unfished": ("unfished", "ssb"), "spr_msy": ("Fmsy", "spr")}
    values = expected.get("numpy_values_not_printed", {}) | first["expected"]
    checked = [key for key in values if key in places]
    assert len(checked) > 5
    for key in checked:
        assert found[places[key][0]][places[key][1]] == pytest.approx(values[key], rel=1e-4), key
    for fleet, catch in values.get("dead_catch_by_fleet_msy", {}).items():
        assert found["Fmsy"][f"yield_{fleet}"] == pytest.approx(catch, rel=1e-4)
    history = read_history(path)
    assert history.years[-1] == expected["structure"]["years"][1]
    assert history.totals["ssb"].iloc[-1] == pytest.approx(values["ssb_final"], rel=1e-4)


def test_a_reports_choices_can_each_be_changed(shared, fishbook):
    path, expected = case(shared, "ss3_big_skate")
    own = expected["cases"][0]["expected"]

    def run(*options):
        return rows(fishbook("refpoints", path.parent, *options, "--format", "json"))

    more = run("--spr", "45")
    assert (more["F45%"]["spr"], more["F50%"]["printed_f"]) == pytest.approx((0.45, 0.0705301))
    landed = run("--maximise", "landings")["Fmsy"]
    assert own["msy_retained"] < landed["yield"] == pytest.approx(landed["landings"])
    assert "printed_f" not in landed
    tribal = run("--share", "Fishery_tribal", "1")["Fmsy"]
    assert (tribal["yield_Fishery_current"], tribal["discards"]) == (0, 0)
    fixed = run("--fixed-f", "Fishery_tribal", "0.01")["Fmsy"]
    assert fixed["yield"] == pytest.approx(fixed["yield_Fishery_current"])
    assert fixed["yield_Fishery_tribal"] > 0
    steeper, larger = run("-p", "steepness", "0.6"), run("-p", "r0", 2 * 7366.45)
    assert steeper["unfished"]["ssb"] == pytest.approx(own["ssb_unfished"], rel=1e-4)
    assert steeper["Fcrash"]["spr"] == pytest.approx((1 - 0.6) / (4 * 0.6))
    assert larger["Fmsy"]["yield"] == pytest.approx(2 * own["msy"], rel=1e-4)


def test_a_mismatch_is_said_first_and_shown_beside_ours(shared, fishbook, tmp_path):
    content = case(shared, "ss3_simple_small")[0].read_text()
    (path := tmp_path / "Report.sso").write_text(
        content.replace("SSB_MSY 13787.7", "SSB_MSY 15000")
    )
    done = fishbook("refpoints", path)
    assert done.err.startswith("Warning: the rebuilt values differ")
    assert re.search(r"Fmsy +ssb +15,000 +13,787\.\d+ +-8\.08\d+% +NO", done.out)


def test_a_cause_is_shown_once_and_no_value_is_left_out_unseen(fishbook, tmp_path):
    path = tmp_path / "Report.sso"
    path.write_text(ss3(biomass=0.8, bycatch=(False, True)).replace("annF_SPR", "newF_SPR"))
    shown = fishbook("refpoints", path).out
    assert shown.count("top of its search") == 1
    assert "Another 3 are 0 in both." in shown  # the bycatch fleet lands nothing
    assert "Not compared (1): A label that the reader does not know" in shown


def test_what_a_report_cannot_do_is_refused(shared, fishbook):
    done = fishbook("refpoints", case(shared, "ss3_seasons_areas")[0])
    assert (done.code, "seasons" in done.err, "areas" in done.err) == (2, True, True)
    path = case(shared, "asap_winter_flounder")[0]
    done = fishbook("refpoints", path, "--years", "5", "--no-plus-group")
    assert (done.code, "Leave out years, plus_group" in done.err) == (2, True)
    with pytest.raises(InputError, match="no tables at age"):
        _ = read_history(path).stocks


def test_another_curve_is_fitted_to_the_reports_own_history(shared):
    path = case(shared, "asap_winter_flounder")[0]
    found = own_stock.load(own_stock.Parameters(stock_file=path, recruitment="ricker"))
    assert (found.curve.name, len(found.series)) == ("ricker", 2016 - 1981)


def test_a_run_carries_a_report_that_is_past_the_limit_of_a_table(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "MAX_BYTES", 10)
    for name in ("Report.sso", "table.csv"):
        (tmp_path / name).write_text("more than ten bytes")
    assert [read_input(path) for path in files_behind(tmp_path)] == [b"more than ten bytes"]
    with pytest.raises(InputError, match="larger than the limit"):
        read_input(tmp_path / "table.csv")
