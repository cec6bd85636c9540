"""Real SS3 and ASAP reports, against the values that the programs printed."""

import gzip
import json

import pytest

from analysis.errors import InputError
from fishbook.readers.reports import read_report

READ = """asap_herring_two_fleets asap_pollock_discards asap_winter_flounder ss3_big_skate
ss3_discard ss3_simple_small"""
COLUMNS = {
    "ssb": "ssb",
    "spr": "spr",
    "recruits": "recruits",
    "f": "f_report",
    "f_multiplier": "f",
    "dead_catch": "yield",
    "ssb_per_recruit": "ssb_per_recruit",
}


def case(shared, name):
    folder = shared / "cases" / "reports" / name
    expected = json.loads((folder / "expected.json").read_text())
    return folder / expected["file"], expected


def our_values(report):
    table = report.reference_points().set_index("name")
    rows = {"unfished": "unfished", "msy": "Fmsy", "01": "F0.1", "max": "Fmax"}
    rows |= {f"spr_{x}": f"F{x}%" for x in report.spr}
    rows |= {"spr_target": f"F{report.spr[0]}%", "biomass_target": f"FB{report.biomass[0]}%"}
    ours = {f"{a}_{b}": table.loc[rows[b], COLUMNS[a]] for a in COLUMNS for b in rows}
    msy, last, fleets = table.loc["Fmsy"], report.history.iloc[-1], report.stock.shares
    return ours | {
        "msy": msy["yield"],
        "msy_retained": msy["landings"],
        "dead_catch_by_fleet_msy": {x: msy[f"yield_{x}"] for x in fleets},
        "retained_catch_by_fleet_msy": {x: msy.get(f"landings_{x}") for x in fleets},
        "steepness": report.curve(0.2 * ours["ssb_unfished"]) / ours["recruits_unfished"],
        "ssb_final": last["ssb"],
        "f_final": last["f"],
    }


def test_every_report_is_listed(shared):
    found = {path.name for path in (shared / "cases" / "reports").iterdir()}
    assert found == {*READ.split(), "ss3_seasons_areas"}


@pytest.mark.parametrize("name", READ.split())
def test_rebuilds_what_the_program_printed(shared, name):
    path, expected = case(shared, name)
    report = read_report(path)
    ours, errors = our_values(report), {}
    for values in [x["expected"] for x in expected["cases"]]:
        for key, value in values.items():
            assert ours[key] == pytest.approx(value, rel=1e-4), key
            errors |= {} if isinstance(value, dict) else {key: abs(ours[key] / value - 1)}
    for key, value in expected.get("numpy_values_not_printed", {}).items():
        assert ours[key] == pytest.approx(value, rel=1e-4), key
    if shares := expected["structure"].get("relative_f"):
        assert report.stock.shares == pytest.approx(shares, rel=1e-4)
    assert report.history["year"].iloc[[0, -1]].tolist() == expected["structure"]["years"]
    assert report.notes[0].startswith("All ")
    worst = max(errors, key=errors.get)
    print(f"{name}: largest relative error {errors[worst]:.1e}, in {worst}")


@pytest.mark.parametrize("name", READ.split()[3:])
def test_the_yearly_f_is_on_the_basis_of_the_benchmarks(shared, name):
    path, expected = case(shared, name)
    printed = dict(
        x.split()[:2] for x in path.read_text().splitlines() if x[:4] in ("F_20", "annF")
    )
    relative = "(F)/" in expected["cases"][0]["f_basis"]["printed"]
    last = read_report(path).history.iloc[-1]
    f = float(printed[f"F_{last['year']:.0f}"]) * (float(printed["annF_SPR"]) if relative else 1)
    assert last["f"] == pytest.approx(f, rel=1e-4)


@pytest.mark.parametrize("label", ["SSB_unfished", "SSB_Btgt", "annF_SPR", "Dead_Catch_MSY"])
def test_an_altered_printed_value_moves_no_result(shared, tmp_path, label):
    path, _ = case(shared, "ss3_simple_small")
    (altered := tmp_path / path.name).write_text(
        path.read_text().replace(f"\n{label} ", f"\n{label} 1")
    )
    honest, report = read_report(path), read_report(altered)
    assert our_values(report) == our_values(honest)
    assert "from 1 of the" in report.notes[0]


def test_seasons_areas_and_morphs_are_all_named(shared):
    path, expected = case(shared, "ss3_seasons_areas")
    with pytest.raises(InputError, match=".*".join(expected["refuse"]["because"])):
        read_report(path)


@pytest.mark.parametrize("name", ["ss3_simple_small", "ss3_discard", "asap_winter_flounder"])
@pytest.mark.parametrize("kept", [0.001, 0.02, 0.5, 0.95, 0.999])
def test_a_real_report_cut_at_a_line_end_is_refused(shared, tmp_path, name, kept):
    path, _ = case(shared, name)
    data = path.read_bytes()
    (cut := tmp_path / path.name).write_bytes(
        data[: data.rindex(b"\n", 0, int(kept * len(data))) + 1]
    )
    with pytest.raises(InputError, match="cut short"):
        read_report(cut)


def later_case(shared, folder, name):
    """A compressed report, unpacked into `folder`, and what is expected of it."""
    source = shared / "cases" / "more-reports" / name
    expected = json.loads((source / "expected.json").read_text())
    path = folder / "Report.sso"
    path.write_bytes(gzip.decompress((source / expected["file"]).read_bytes()))
    return path, expected


@pytest.mark.parametrize(
    ("name", "compared", "words"),
    [
        ("ss3_24_spr_column_renamed", 31, "the targets are F30%, FB25%"),
        ("ss3_bycatch_fleet", 43, "SMP_BYC is held at F = 0.1008. It is part of yield"),
        ("ss3_profile_uses_other_fecundity", 16, "fecundity that AGE_SELEX prints for 2019"),
        ("ss3_steepness_varies", 15, "computed with the base value of SR_BH_steep"),
    ],
)
def test_a_report_with_a_quirk_agrees(shared, tmp_path, name, compared, words):
    path, expected = later_case(shared, tmp_path, name)
    report = read_report(path)
    assert report.notes[0].startswith(f"All {compared} values")
    assert words in " ".join(report.notes)
    ours = our_values(report)
    for key, value in expected["printed"].items():
        assert ours[key] == pytest.approx(value, rel=1e-4), key
    if "spr_target" in expected:
        targets = [100 * expected["spr_target"], 100 * expected["biomass_target"]]
        assert [*report.spr, *report.biomass] == pytest.approx(targets)


def test_the_steepness_of_the_benchmarks_is_the_mean_over_their_years(shared, tmp_path):
    path, expected = later_case(shared, tmp_path, "ss3_steepness_varies")
    steepness = our_values(read_report(path))["steepness"]
    assert steepness == pytest.approx(expected["right"]["steepness"], abs=2e-6)


def test_an_fmsy_at_the_top_of_the_search_is_told_from_the_peak(shared, tmp_path):
    path, expected = later_case(shared, tmp_path, "ss3_fmsy_at_search_limit")
    report = read_report(path)
    ours = our_values(report)
    for key, value in expected["right"]["values"].items():
        assert ours[key] == pytest.approx(value, rel=1e-5), key
    assert "Fmsy is the top of its search" in report.notes[0]
    assert set(report.comparison.query("not agrees")["name"]) == {"Fmsy"}


def test_an_early_release_is_refused_by_its_number(shared, tmp_path):
    path, _ = later_case(shared, tmp_path, "ss3_11_wrong_reason")
    with pytest.raises(InputError, match=r"Synthesis 3\.30\.11.*from release 3\.30\.12 on\.$"):
        read_report(path)
