"""No printed value leaves the comparison unseen, and a difference comes with a tested cause."""

import re
from functools import partial

import numpy as np
import pytest
from report_files import EGGS, asap, read_edited, ss3

from fishbook.readers.notes import Kind, kind_of

SS3 = ss3()
#: With this, the SPR target is printed nowhere but in the profile.
NO_TARGET_IN_LABEL = (r"\(1-SPR\)/\(1-SPR_45%\)", "1-SPR")


@pytest.fixture
def read(tmp_path):
    return partial(read_edited, tmp_path)


def note_with(report, words):
    (note,) = [note for note in report.notes if words in note]
    return note


def benchmark_values(text):
    """Every number at a benchmark, found without the reader."""
    derived = re.findall(r"\n \S+_(?!Virgin)\w+ (\S+) 0", text)
    rows = re.findall(r"\n[456] 1 0 (.*)", text)
    return sorted(float(cell) for cell in derived + " ".join(rows).split())


def accounted_for(report):
    return sorted([*report.comparison["printed"], *report.not_compared["printed"]])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"release": 13},
        {"biomass": None},
        {"shift": 0.1},
        {"profile_eggs": 2 * EGGS},
        {"basis": "a_new_basis"},
        {"msy": "find_Fmsy_to_maximize_retained_catch"},
        {"msy": "find_Fmey_to_maximize_profits"},
        {"off": ["MEAN_BODY_WT(Begin)"]},
        {"off": ["SPR/YPR_Profile"]},
    ],
    ids=lambda options: "-".join(options),
)
def test_each_printed_value_is_compared_or_named(read, options):
    text = ss3(**options)
    report = read(text)
    assert accounted_for(report) == benchmark_values(text)
    for label, reason in zip(*(report.not_compared[x] for x in ("label", "reason")), strict=True):
        assert any(label in note and reason in note for note in report.notes)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        *((f" {x} ", f" New{x} ") for x in ("SSB_MSY", "SSB_Btgt", "annF_SPR", "SSB_unfished")),
        *((f" {x} ", f" New{x} ") for x in ("Fmult", "Recruits")),
        (r"trawl\(1\)Dead", "trawl(1)Killed"),
        ("_MSY ", "_Peak "),
        ("_Btgt ", "_Blim "),
    ],
)
def test_a_renamed_label_or_column_is_named_and_counted_in_the_verdict(read, old, new):
    report = read(SS3, (old, new))
    assert accounted_for(report) == benchmark_values(SS3)
    assert re.search(r"could not be compared|none of the printed", report.notes[0])
    note = note_with(report, "does not know")
    assert new.strip().lower() in note.lower()
    assert kind_of(note) is Kind.UNUSED


def test_what_no_report_compares_is_routine(read):
    report = read(SS3)
    assert (
        report.notes[0] == "All 31 values that the program printed are rebuilt to within rounding."
    )
    assert kind_of(note_with(report, "Recr_unfished")) is Kind.ROUTINE


def test_an_f_on_an_unknown_basis_is_named(read):
    report = read(ss3(basis="a_new_basis"))
    assert "leaving aside 3 that could not be compared" in report.notes[0]
    assert "a_new_basis" in note_with(report, "f_report at Fmsy")


@pytest.mark.parametrize(
    ("text", "edit", "label"),
    [
        (SS3, (r"annF_MSY \S+", "annF_MSY -1.#IND"), "f_report at Fmsy"),
        (asap(), (r"F30 = [\d.]+", "F30 = NA"), "f_report at F30%"),
        (asap(), ("F30 =", "F35 ="), "Fref$F35"),
        (asap(), ("N.age =", "N ="), "ssb at the last year"),
    ],
    ids=["ss3-blank", "asap-blank", "asap-renamed", "asap-no-history"],
)
def test_a_value_with_nothing_beside_it_is_named(read, text, edit, label):
    report = read(text, edit)
    assert re.match("All .* leaving aside", report.notes[0])
    assert kind_of(note_with(report, label)) is Kind.UNUSED


def test_a_point_that_we_lack_differs_and_says_why(read):
    report = read(asap(weight=np.r_[99, np.ones(6)]), (r"Fmax = [\d.]+", "Fmax = 0.5"))
    our_note = report.reference_points().set_index("name").loc["Fmax", "note"].split(". ")[-1]
    assert re.search(f"At Fmax: No cause is known. Ours is undefined.*{our_note}", report.notes[0])


def test_the_spr_target_is_read_under_the_heading_of_release_24(read):
    report = read(ss3(release=24), NO_TARGET_IN_LABEL, ("Fmult SPR", "Fmult SSBpR"))
    assert report.spr == (45,)
    assert report.notes[0].startswith("All 31 values")
    assert "implies" not in " ".join(report.notes)


def test_ssb_per_recruit_is_not_taken_for_the_spr_target(read):
    per_recruit = (
        r"\n4 1 0 (\S+) \S+ (\S+) \S+",
        lambda x: f"\n4 1 0 {x[1]} 0.5 {x[2]} {2 * float(x[2])}",
    )
    assert read(SS3, ("Fmult SPR", "Fmult SSBpR"), per_recruit).spr == (45,)


def test_an_spr_target_that_is_printed_nowhere_follows_from_its_ssb(read):
    report = read(ss3(off=["SPR/YPR_Profile"]), NO_TARGET_IN_LABEL)
    assert report.spr == (45,)
    assert report.comparison["agrees"].all()
    assert note_with(report, "SSB_SPR implies")


@pytest.mark.parametrize(
    "options", [{}, {"sexes": 1, "spawning_share": 0.45}, {"settle": (1, 0.3)}]
)
def test_a_profile_of_other_fecundity_gives_no_target(read, options):
    report = read(ss3(profile_eggs=EGGS + 1, **options), NO_TARGET_IN_LABEL)
    assert (report.spr, report.biomass) == ((45,), (37.5,))
    assert re.match("All 16 .* leaving aside 15", report.notes[0])
    assert kind_of(note_with(report, "fecundity that AGE_SELEX prints for 2004")) is Kind.UNUSED


def test_fecundity_is_not_blamed_for_a_profile_that_it_does_not_give(read):
    report = read(ss3(profile_eggs=EGGS + 1), ("2004_Fecund 1 1", "2004_Fecund 1 2"))
    assert note_with(report, "only its Fmult is used").endswith("No cause is known.")


@pytest.mark.parametrize(
    ("options", "point"), [({}, "Btgt"), ({"curve": 2}, "Btgt"), ({"biomass": None}, "MSY")]
)
def test_a_curve_that_varies_has_the_shape_of_the_benchmarks(read, options, point):
    report = read(ss3(shift=0.1, **options))
    assert report.comparison.query("name != 'F0.1'")["agrees"].all()
    assert note_with(report, f"follows from SSB_{point} and SPR_{point}")
    assert note_with(report, "computed with the base value of SR_shape0")
    assert f"SPR_{point}" in report.not_compared["label"].values


def test_the_shape_is_read_where_the_report_prints_it(read):
    curves = (
        "\nSPAWN_RECR_CURVE report:20 Virgin\n# using_virgin_SR_parameters: 6.9 0.5 1.5 0.6\n"
        "\nSPAWN_RECR_CURVE report:20 Benchmark\n# using_benchmark_SR_parameters: 6.9 0.6 1.5 0.6\n"
    )
    report = read(ss3(release=25, curve=8, shift=0.1), ("(\nAGE_SELEX report)", curves + r"\1"))
    assert report.notes[0].startswith("All 16 values")
    assert note_with(report, "the benchmarks' 0.6 and 1.5, not the base 0.5 and 1.5")


def test_a_shape_that_cannot_be_found_is_a_doubt_and_the_cause(read):
    report = read(ss3(curve=8, shift=0.1))
    assert kind_of(note_with(report, "SR_shape0 varies over time")) is Kind.DOUBT
    assert re.search("recruitment curve that differs.*assume.*SR_shape0", report.notes[0])


def test_a_curve_that_does_not_vary_is_never_fitted_to_the_printed_values(read):
    report = read(ss3(shift=0.1), ("\n7 SR_shape0_BLK.*", ""))
    assert report.curve(0.2 * report.comparison["rebuilt"][0]) == pytest.approx(700)
    assert report.notes[0].endswith("it is the recruitment curve that differs.")


@pytest.mark.parametrize("off", [[], ["SPR/YPR_Profile"]])
def test_the_top_of_the_search_for_msy_is_named(read, off):
    verdict = read(ss3(biomass=0.8, off=off)).notes[0]
    assert re.search("At Fmsy: .* top of its search.* FB80%.* 2.99 times.*Our Fmsy is the", verdict)
    assert kind_of(verdict) is Kind.VERDICT and verdict.startswith("Warning")


def test_a_search_that_ends_below_its_top_is_not_said_to_have_reached_it(read):
    verdict = read(ss3(missed={"MSY": 0.95})).notes[0]
    assert re.search("At Fmsy: .* the stock is the same. Our Fmsy is the peak", verdict)
    assert "top of" not in verdict


def test_the_top_of_the_search_is_not_blamed_when_the_stock_differs(read):
    verdict = read(ss3(biomass=0.8), (r"Ret_Catch_MSY ", "Ret_Catch_MSY 1")).notes[0]
    assert verdict.endswith("At Fmsy: No cause is known.")


def test_the_first_step_of_f01_is_blamed_only_if_it_accounts_for_the_difference(read):
    assert "step of 0.001" in read(ss3(biomass=None)).notes[0]
    verdict = read(ss3(biomass=None, missed={"F01": 1.05})).notes[0]
    assert verdict.endswith("Its search ended at another F than ours.")


def test_an_input_that_had_to_be_assumed_is_named_beside_an_unknown_cause(read):
    block = ("\n2 SR_LN", "\n9 Retain_L_infl_trawl(1)_BLK1repl_2002 30 2\n2 SR_LN")
    other_year = (r"(2004_1_sel\*ret\*wt 0 \S+) \S+", r"\1 0.1")
    assert read(SS3, block).notes[0].startswith("All ")
    verdict = read(SS3, block, other_year).notes[0]
    assert (
        "No cause is known. We had to assume the benchmarks' discards at age for trawl" in verdict
    )
