"""The SS3 and ASAP readers on small made-up reports: versions, options, damage and refusals."""

import re
import tracemalloc
from functools import partial

import numpy as np
import pandas as pd
import pytest
from report_files import asap, read_edited, ss3

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from fishbook.readers import reports

SS3, ASAP = ss3(), asap()


@pytest.fixture
def read(tmp_path):
    return partial(read_edited, tmp_path)


def rebuilt(report, at_least):
    assert report.comparison["agrees"].all(), report.notes[0]
    assert len(report.comparison) >= at_least
    return " ".join(report.notes)


@pytest.mark.parametrize(
    "options",
    [
        *({"release": x} for x in (13, 19, 22, 25)),
        *({"curve": x} for x in (2, 4, 5, 6, 8)),
        {"sexes": 1},
        {"sexes": 1, "spawning_share": 0.45},
        {"settle": (0, 0.5)},
        {"settle": (1, 0.25)},
    ],
    ids=str,
)
def test_ss3_benchmarks_are_rebuilt(read, options):
    report = read(ss3(**options))
    rebuilt(report, 29)
    assert (report.spr, report.biomass) == ((45,), (37.5,))
    assert report.stock.shares == pytest.approx({"trawl": 0.7, "line": 0.3}, rel=1e-5)


@pytest.mark.parametrize(
    ("basis", "history"),
    [
        ("Exploit(bio)", [0, 0.05, 0.1]),
        ("Exploit(num)", [0, 0.1, 0.25]),
        ("sum(full_Fs)", [0, 0.2, 0.4]),
        ("Z-M;_for_ages_2_4", [0, 0.11, 0.12]),
        ("Z-M;_for_ages_unweighted_2_4", [0, 0.11, 0.12]),
    ],
)
def test_f_is_on_the_files_basis_in_the_table_and_the_history(read, basis, history):
    report = read(ss3(basis=basis, bycatch=(True, False)))
    rebuilt(report, 35)
    table, status = report.reference_points().set_index("name"), report.status()
    assert table.loc["unfished", "f_report"] == 0
    assert status["year"].tolist() == [2001, 2002, 2003]
    np.testing.assert_allclose(status["f_ratio"] * table.loc["Fmsy", "printed_f"], history, 1e-4)
    ssb = status["ssb_ratio"] * table.loc["Fmsy", "printed_ssb"]
    np.testing.assert_allclose(ssb, [3000, 2500, 2000], 1e-4)


@pytest.mark.parametrize("held", [False, True])
@pytest.mark.parametrize("counted", [False, True])
def test_a_bycatch_fleet_is_read_as_the_run_had_it(read, held, counted):
    report = read(ss3(bycatch=(held, counted)))
    assert ("held at F = 0.15" in rebuilt(report, 35)) == held
    assert (report.stock.fleets[2].fixed, report.stock.fleets[2].in_yield) == (held, counted)


def test_msy_maximises_what_the_file_maximises(read):
    report = read(ss3(msy="find_Fmsy_to_maximize_retained_catch"))
    assert "yield is landings" in rebuilt(report, 29)
    row = report.reference_points().set_index("name").loc["Fmsy"]
    assert row["yield"] == row["landings"] == pytest.approx(row["printed_yield"], rel=1e-4)


@pytest.mark.parametrize("off", [(), ("Kobe_Plot",)])
@pytest.mark.parametrize(
    ("words", "row"), [("set_Fmsy=Fspr", "F45%"), ("set_Fmsy=Fbtgt", "FB37.5%")]
)
def test_a_proxy_for_fmsy_is_followed_and_the_peak_shown_too(read, words, row, off):
    report = read(ss3(msy=words, off=off))
    assert f"set to {row}" in rebuilt(report, 29)
    table = report.reference_points().set_index("name")
    assert table.loc["Fmsy", "f"] == table.loc[row, "f"]
    assert table.loc["Fmsy_peak", "yield"] > table.loc["Fmsy", "yield"]
    assert "Fmsy_peak" in table.loc["Fmsy", "note"]
    assert (
        "Fmsy_peak"
        not in report.reference_points(report.stock.replace(maximise="landings"))["name"].values
    )


def test_an_msy_that_needs_prices_is_not_compared(read):
    report = read(ss3(msy="find_Fmey_to_maximize_profits"))
    assert "is not compared" in rebuilt(report, 19)
    assert "Fmsy" not in report.comparison["name"].values


def test_a_curve_anchored_at_the_virgin_state_stays_there(read):
    edits = [("0 # timevary", "1 # timevary"), (r"SSB_Virgin \S+", "SSB_Virgin 5000")]
    report = read(ss3(release=25), *edits)
    assert report.curve([1000, 5000]) == pytest.approx([700, 1000])


@pytest.mark.parametrize(
    ("off", "words"),
    [
        ("SPR/YPR_Profile", "F45%, FB37.5%"),
        ("Kobe_Plot", "dead catch is assumed"),
        ("EXPLOITATION", "harvest ratio"),
        ("RECRUITMENT_DIST", "harvest ratio"),
        ("MEAN_BODY_WT(Begin)", "MEAN_BODY_WT(Begin) (report:48) was switched off"),
        ("TIME_SERIES", "no history, because the block TIME_SERIES (report:16) was switched off"),
    ],
)
def test_a_block_that_the_benchmarks_do_not_need_may_be_off(read, off, words):
    assert words in rebuilt(read(ss3(off=[off])), 10)


def test_without_a_history_there_is_no_status(read):
    with pytest.raises(UndefinedError, match="no history"):
        read(ss3(off=["TIME_SERIES"])).status()
    with pytest.raises(UndefinedError, match="Needs a price"):
        read(SS3).status(point="Fmey")


def test_a_run_without_benchmarks_uses_its_last_year(read):
    report = read(ss3(off=["SPR/YPR_Profile"]), (r"(_unfished|_SPR|_Btgt|_MSY) \S+", r"\1 0"))
    assert "could not be checked" in report.notes[0]
    assert report.stock.males.natural_mortality[0] == pytest.approx(0.45)
    assert report.stock.shares == pytest.approx({"trawl": 0.5, "line": 0.5})


def test_shares_that_are_not_printed_come_from_the_last_year(read):
    report = read(SS3, (r"\nF \d .*", ""))
    assert report.stock.shares == pytest.approx({"trawl": 0.25, "line": 0.75})
    assert "these are 2003's" in " ".join(report.notes)


def test_retention_from_a_year_of_other_selectivity_is_pointed_out(read):
    report = read(SS3, (r"(2004_1_sel_nums 0) \S+", r"\1 0.4"))
    assert "trawl discards, but" in " ".join(report.notes)
    assert "discards, but" not in " ".join(read(SS3).notes)


@pytest.mark.parametrize(
    ("text", "label", "row", "column"),
    [(SS3, "SSB_MSY ", "Fmsy", "ssb"), (ASAP, "F30 = ", "F30%", "f")],
    ids=["ss3", "asap"],
)
def test_a_printed_value_is_compared_and_never_copied(read, text, label, row, column):
    honest = read(text).reference_points().set_index("name")
    report = read(text, (label + r"([\d.]+)", lambda x: f"{label}{float(x[1]) * 1.0004}"))
    table = report.reference_points().set_index("name")
    pd.testing.assert_frame_equal(*(x.filter(regex="^(?!printed|note)") for x in (table, honest)))
    assert table.loc[row, f"printed_{column}"] / table.loc[row, column] == pytest.approx(
        1.0004, abs=2e-5
    )
    assert re.match(f"Warning: .* from 1 of .* at {row} is printed as", report.notes[0])
    assert table.index[table["note"].str.contains("Differs")].tolist() == [row]


def test_printed_values_are_not_set_beside_another_question(read):
    report = read(SS3)
    other = report.reference_points(report.stock.with_shares({"line": 0.9}))
    refit = report.reference_points(curve=fishery.Ricker(a=1, b=1e-3))
    assert not [x for x in (*other, *refit) if x.startswith("printed")]
    table = report.reference_points(spr=[30, 45]).set_index("name")
    assert table.loc[["F30%", "F45%"], "printed_f"].isna().tolist() == [True, False]


@pytest.mark.parametrize("directed", [(1, 1), (1, 0)])
@pytest.mark.parametrize(("weighting", "as_coded"), [(1, False), (2, False), (2, True), (3, True)])
def test_asap_reference_points_are_rebuilt(read, directed, weighting, as_coded):
    report = read(asap(directed, weighting, as_coded))
    notes = rebuilt(report, 8)
    assert ("one year's survival" in notes) == as_coded
    assert ("fleet2 is not directed" in notes) == (0 in directed)
    assert report.series["recruits"].tolist() == [400, 500]  # a year after their spawners


def test_asaps_search_bound_is_not_taken_for_fmax(read):
    report = read(asap(weight=np.r_[99, np.ones(6)]))
    assert "Fmax is the top of its search" in report.notes[0]
    assert report.comparison.set_index("name").loc["Fmax", "agrees"] == np.False_


@pytest.mark.parametrize(
    ("text", "edit", "message"),
    [
        ("ss3", ("N_seasons: 1", "N_seasons: 4"), "has 4 seasons, which"),
        ("ss3", ("N_areas: 1", "N_areas: 3"), "has 3 areas, which"),
        ("ss3", ("N_bio_patterns: 1", "N_bio_patterns: 2"), r"2 growth patterns \(morphs\)"),
        ("ss3", ("N_platoons: 1", "N_platoons: 5"), "5 platoons"),
        ("ss3", ("Durations:  1", "Durations: 0.25"), "seasons of 0.25 years"),
        ("ss3", ("(Time_w/in_seas)", r"\1\n2 1 0 0.5"), "settlement events"),
        ("ss3", ("\n5 SR_sigmaR", "\n4 Herm_Infl_age 9 1\n5 SR_sigmaR"), "hermaphroditism"),
        ("ss3", ("3  1 -1", "3  4 -1"), "predator"),
        ("ss3", ("F_Method:=3", "F_Method:=1"), "Pope's approximation"),
        ("ss3", ("  Continuous_F", "  Pope's_approx"), "Pope's approximation"),
        ("ss3", ("Function: 3", "Function: 7"), r"recruitment curve is function 7 \(survival"),
        ("ss3", ("Function: 3", "Function: 8"), "recruitment curve is function 8 with"),
        ("ss3", ("V3.30.22", "V3.24U"), "3.24, and only 3.30"),
        ("ss3", ("N_sexes.*", ""), "gives no N_sexes"),
        ("ss3", ("Max_age: 6", "Max_age: 5"), "should hold 6 numbers"),
        ("ss3", ("1998_Fecund 0", "1998_Fecund nan"), "Fecund row for sex 1 should hold"),
        ("ss3", ("\nbodywt 3 1998 1 2.*", ""), "no bodywt row for sex 2 of line"),
        ("ss3", ("\n.*BENCH.*", ""), "Natural_Mortality has no row"),
        ("ss3", ("(?s)\nY DEF.*", "\nSS_summary\n"), "Give Report.sso"),
        ("asap", ('program = "ASAP3"', "model = 'VPA Version 3.1'"), "program 'VPA Version 3.1'"),
        ("asap", (', program = "ASAP3"', ""), "names no program. A VPA"),
        ("asap", ("M.age =", "M ="), "has no M.age"),
        ("asap", ("nages = 7", "nages = 6"), "M.age should hold 3 × 6 values"),
        ("asap", (r"c\(3, 7\)", "c(7, 3)"), "M.age should hold 3 × 7 values"),
        ("asap", ("nfleets = 2", "nfleets = 1e9"), "directed.fleet should hold"),
        ("asap", ("agemax = 5", "agemax = 8"), "not a range of its ages"),
        ("asap", ("wtopt = 1", "wtopt = 4"), "only 1, 2 and 3"),
        ("asap", ("SR.beta = 300", "SR.beta = -1.#IND"), "b of the beverton-holt .* missing"),
        ("asap", ("SR.beta = 300", 'SR.beta = system("ls")'), r"has no SR.parms\$SR.beta"),
        ("asap", ("styr = ", "styr = " + "list(" * 99), "nested too deeply"),
    ],
)
def test_what_cannot_be_represented_is_refused_by_name(read, text, edit, message):
    with pytest.raises(InputError, match=rf"(Report.sso|run.rdat): .*{message}"):
        read({"ss3": SS3, "asap": ASAP}[text], edit)


@pytest.mark.parametrize(
    "off",
    [[x] for x in ("DEFINITIONS", "PARAMETERS", "DERIVED_QUANTITIES", "SPAWN_RECRUIT", "AGE_SELEX")]
    + [["Natural_Mortality"], ["EXPLOITATION", "TIME_SERIES"]],
)
def test_a_needed_block_that_is_off_is_named(read, off):
    with pytest.raises(InputError, match=rf"{off[0]} \(report:\d+\) was switched off"):
        read(ss3(off=off))


def refusal(read, text, *edits):
    with pytest.raises(InputError) as raised:
        read(text, *edits)
    return str(raised.value).partition("Report.sso: ")[2]


#: Before 3.30.12, DEFINITIONS has no colons and no count but that of seasons.
EARLY_DEFINITIONS = (r"(?s)N_seasons: 1.*?\n#\n", "N_seasons 1\nSeason_Durations  1\n")


@pytest.mark.parametrize(
    ("first_line", "name"),
    [("#V3.30.11.00-safe", "3.30.11.00"), ("#V3.24U", "3.24"), ("SS-V3.10b-safe", "3.10")],
)
def test_an_old_release_is_refused_for_that_alone(read, first_line, name):
    edits = [("#V3.30.13", first_line), EARLY_DEFINITIONS, ("\nAGE_LENGTH_KEY(?s:.*)", "\n")]
    assert refusal(read, ss3(release=13), *edits) == (
        f"This is from Stock Synthesis {name}, and only 3.30 is read, from release 3.30.12 on."
    )


@pytest.mark.parametrize("release", ["3.24", "3.30.08"])
def test_an_old_release_is_refused_for_its_structure_too(read, release):
    growth = "7 L_at_Amin_Fem_GP_1 9\n8 L_at_Amin_Fem_GP_2 9\n9 L_at_Amin_Fem_GP_2_BLK1add_2002 1"
    message = refusal(
        read,
        ss3(release=13, curve=7),
        ("3.30.13", release),
        EARLY_DEFINITIONS,
        ("N_seasons 1", "N_seasons 4"),
        ("\n1 2004 FORE", "\n3 1999 VIRG 9\n2 1999 VIRG 9\n1 2004 FORE"),
        ("\n2 SR_LN", f"\n{growth}\n2 SR_LN"),
        ("\nEXPLOITATION", "\nMORPH_INDEXING\nIndex Platoon\n1 1\n2 2\n3 3\n#\nEXPLOITATION"),
    )
    assert re.search(
        f"{release}, and only.*has 4 seasons, 3 areas, 2 growth patterns .morphs., 3 platoons "
        ".growth morphs., which.*function 7",
        message,
    )


def test_every_reason_is_named_at_once(read):
    message = refusal(
        read,
        ss3(curve=9, off=["AGE_SELEX"]),
        ("N_seasons: 1", "N_seasons: 2"),
        ("N_areas: 1", "N_areas: 2"),
        ("(Time_w/in_seas)", r"\1\n2 2 0 0"),
        ("F_Method:=3", "F_Method:=1"),
    )
    assert re.search("2 seasons, 2 areas, several settl.*Pope.*Ricker power.*AGE_SELEX", message)


def test_no_reason_is_named_that_does_not_hold(read):
    one_event_in_two_areas = [("N_areas: 1", "N_areas: 2"), ("(Time_w/in_seas)", r"\1\n2 1 0 0")]
    assert "settlement" not in refusal(read, SS3, *one_event_in_two_areas)
    assert refusal(read, SS3, ("N_sexes.*", "")) == "DEFINITIONS gives no N_sexes."
    cut = refusal(read, SS3[: SS3.index("\nKobe_Plot report")], ("N_areas: 1", "N_areas: 2"))
    assert ("cut short" in cut, "2 areas" in cut, "missing" in cut) == (True, True, False)


@pytest.mark.parametrize("text", [SS3, ASAP], ids=["ss3", "asap"])
def test_a_report_cut_anywhere_is_refused(read, text):
    line_ends = [x.end() for x in re.finditer("\n", text.rstrip())]
    for end in [*line_ends[3:], *range(200, len(text) - 2, 97)]:
        with pytest.raises(InputError, match="cut short"):
            read(text[:end])


@pytest.mark.parametrize("before", ["\nKobe_Plot", "\nAGE_LENGTH_KEY", "Finish"])
def test_a_report_of_an_early_release_cut_short_is_refused(read, before):
    text = ss3(release=13)
    with pytest.raises(InputError, match="cut short"):
        read(text[: text.index(before)])


@pytest.mark.parametrize("text", [SS3, ASAP], ids=["ss3", "asap"])
@pytest.mark.parametrize(
    ("edit", "encoding"),
    [
        (("\n", "\r\n"), "utf-8-sig"),
        (("\n", "\r"), "cp1252"),
        (("\n", "\r\n"), "utf-16"),
        ((r"\s+\Z", ""), "utf-8"),
    ],
)
def test_a_report_reads_the_same_however_it_was_saved(read, text, edit, encoding):
    saved = read(text, ("made.up", "café"), edit, encoding=encoding)
    pd.testing.assert_frame_equal(saved.reference_points(), read(text).reference_points())


def test_an_rdat_that_r_wrote_out_again_reads_the_same(read):
    again = read(ASAP, (r"\.Dim = c\(3, 7\)", "dim = c(3L, 7L)"), ("M.age =", "`M.age` ="))
    rebuilt(again, 8)


def test_a_report_is_known_by_its_first_lines_or_its_name(tmp_path):
    for name, text in {
        "a.txt": SS3,
        "b": ASAP,
        "C.SSO": "",
        "d.csv": "age,m",
        "e.rdat": "x",
    }.items():
        (tmp_path / name).write_text(text)
        assert reports.is_report(tmp_path / name) == (name != "d.csv")
    assert reports.read_report(tmp_path / "b").program == "ASAP 3"
    for name, message in {"C.SSO": "is empty", "d.csv": "is neither", "f.sso": "not exist"}.items():
        with pytest.raises(InputError, match=message):
            reports.read_report(tmp_path / name)


def test_a_report_past_the_limit_is_refused_unread(tmp_path):
    with (path := tmp_path / "Report.sso").open("wb") as file:
        file.truncate(reports.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 500 MB"):
        reports.read_report(path)


@pytest.mark.parametrize(
    "text",
    [
        SS3.replace("\nFecund", "\nAsel 2 2002 1 1 1 x 1 1 1 1 1 1 1" * 10**5 + "\nFecund", 1),
        ASAP.replace("junk = structure(c(", "junk = structure(c(" + "1.5e+000, " * 300_000),
    ],
    ids=["ss3", "asap"],
)
def test_a_long_report_is_held_only_once(tmp_path, text):
    (path := tmp_path / "long").write_text(text)
    tracemalloc.start()
    report = reports.read_report(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1.3 * len(text)
    rebuilt(report, 8)
