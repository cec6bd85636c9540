"""The tables of a production model: the parts of a catch, several indices, and their timing."""

import json

import numpy as np
import pandas as pd
import pytest

from analysis import advice
from analysis.errors import InputError
from analysis.locations import EXAMPLES
from fishbook.own import assessing, production
from fishbook.readers.catch_and_index import read_catch_and_index, read_catch_and_indices
from fishbook.readers.notes import Kind, kind_of

CATCH = np.array([40, 80, 120, 160, 190, 200, 170, 110, 60, 40, 40, 40, 50, 70, 90, 100.0])
YEARS = 2001 + np.arange(CATCH.size)
BIOMASS = advice.biomass_path("schaefer", catch=CATCH, r=0.4, k=1000, b_init=900)
START = BIOMASS[:-1]
MIDDLE = (START + BIOMASS[1:]) / 2
MOST = CATCH * np.linspace(0.55, 0.9, CATCH.size)  # one fleet's catch, or the landings
REST = CATCH - MOST
EARLY = YEARS < 2009


def frame(**columns):
    return pd.DataFrame({"year": YEARS} | columns)


def stacked(label, **tables):
    return pd.concat([table.assign(**{label: name}) for name, table in tables.items()])


@pytest.fixture
def save(tmp_path):
    def write(table, name="stock.csv"):
        table.to_csv(tmp_path / name, index=False)
        return tmp_path / name

    return write


@pytest.fixture
def read(save):
    def from_tables(table, *indices, **options):
        files = [save(index, f"index{i}.csv") for i, index in enumerate(indices)]
        return read_catch_and_indices(save(table), files, **options)

    return from_tables


def said(found, kind):
    return " ".join(note for note in found.notes if kind_of(note) is kind)


@pytest.mark.parametrize(
    "columns",
    [
        {"landings": MOST, "discards": REST},
        {"Landings (t)": MOST, "Discards (tonnes)": REST},
        {"catch_trawl": MOST, "catch_longline": REST},
        {"Catch (trawl)": MOST, "Catch (high seas)": REST},
        {"retained": MOST, "discarded": REST},
        {"catch_H": MOST, "catch_L": REST},
        {"catch1": MOST, "catch2": REST},
        {"catch_commercial": MOST, "recreational": REST},
        {"landings_a": MOST / 3, "landings_b": MOST * 2 / 3, "discards": REST},
        {"landings": MOST, "discards": REST / 2, "bycatch": REST / 2},
        {"catch": CATCH, "landings": MOST, "discards": REST},
        {"catch": CATCH, "landings": MOST},
        {"catch": CATCH, "catch_trawl": MOST, "catch_longline": REST},
        {"totalcatch": CATCH, "catch_trawl": MOST},
        {"Total": CATCH, "landings": MOST, "discards": REST},
        {"total_catch": CATCH, "discards": REST},
        {"landings": MOST, "landings_a": MOST / 3, "landings_b": MOST * 2 / 3, "discards": REST},
        {"catch_a": CATCH / 3, "catch_b": CATCH * 2 / 3, "landings": MOST, "discards": REST},
        {"total_catch_a": MOST, "total_catch_b": REST},
        {"Catch (t/year)": CATCH, "catch_cv": 0.1, "catch_numbers": 7 * CATCH, "discard_rate": 0.2},
        {"catch": CATCH, "discards": np.nan},
    ],
    ids=",".join,
)
def test_the_parts_of_a_catch_are_added_and_no_total_counts_twice(read, columns):
    found = read(frame(**columns, index=START))
    np.testing.assert_allclose(found.catch, CATCH)
    assert all(repr(name) in " ".join(found.notes) for name in columns)
    assert not said(found, Kind.DOUBT)


@pytest.mark.parametrize(
    "table",
    [
        stacked("fleet", T=frame(catch=MOST), N=frame(catch=REST)),
        stacked("nation", a=frame(catch=MOST), b=frame(catch=REST), Total=frame(catch=CATCH)),
        stacked("type", landings=frame(catch=MOST), discards=frame(catch=REST)),
        stacked("gear", a=frame(landings=MOST, discards=0), b=frame(landings=0, discards=REST)),
        pd.concat([frame(catch=MOST, quarter=1), frame(catch=REST, quarter=3)]),
        pd.concat([frame(catch=MOST), frame(year=YEARS + 0.5, catch=REST)]),
    ],
)
def test_catches_in_long_form_are_added(read, table):
    found = read(table, frame(index=START))
    np.testing.assert_allclose(found.catch, CATCH)
    assert not said(found, Kind.DOUBT) and not said(found, Kind.UNUSED)


def test_a_catch_that_is_repeated_beside_each_series_counts_once(read):
    table = stacked("series", a=frame(catch=CATCH, index=START), b=frame(catch=CATCH, index=MIDDLE))
    found = read(table)
    np.testing.assert_allclose(found.catch, CATCH)
    assert list(found.index) == ["a", "b"] and "counted once" in said(found, Kind.READ)
    assert "counted once" in said(read(table.rename(columns={"series": "fleet"})), Kind.DOUBT)
    table.iloc[3, 1] = 7
    with pytest.raises(InputError, match="differs from row 5"):
        read(table)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"catch": MOST, "catch_longline": REST}, "name it total_catch"),
        ({"landings": MOST, "landings_b": REST}, "name it total_landings"),
        ({"catch": MOST, "discards": REST}, "may or may not include"),
        ({"catch": MOST, "landings": MOST, "discards": REST}, "may or may not include"),
        ({"catch": CATCH, "yield": CATCH}, "could both be"),
        ({"catch_a": MOST, "catch_b": REST, "catch_sea": CATCH}, "'catch_sea' equals the sum"),
        ({"official_landings": MOST, "ices_landings": CATCH}, "another account"),
        ({"landings_t": MOST, "discards_kg": REST * 1000}, "different units"),
        ({"discards": REST}, "only the discards"),
        ({"trawl": MOST, "longline": REST}, "as in catch_trawl"),
    ],
)
def test_catches_that_cannot_be_told_apart_are_refused(read, columns, words):
    with pytest.raises(InputError, match=words):
        read(frame(**columns, index=START))


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        (
            {"landings": np.where(EARLY, CATCH, MOST), "discards": np.where(EARLY, np.nan, REST)},
            "0",
        ),
        ({"catch": np.where(EARLY, np.nan, CATCH), "landings": MOST, "discards": REST}, "serves"),
        ({"catch": CATCH, "catch_a": MOST + 50 * (YEARS == 2001), "catch_b": REST}, "is not"),
        ({"total_catch": CATCH, "landings": CATCH, "discards": REST}, "is not"),
        ({"catch_a": CATCH / 2, "catch_b": CATCH / 2}, "the same fish"),
        ({"catch_trawl": MOST, "catch_trawl_north": REST}, "the same fish"),
        ({"catch_DK": CATCH, "catch_SE": REST}, "'catch_SE' is not added"),
        ({"catch_S": CATCH, "catch_N": REST}, "'catch_N' is not added"),
        ({"landings": CATCH, "discard_rate": 0.2}, "'discard_rate' is not added"),
        ({"landings": MOST, "dead_discards": REST, "live_discards": 9}, "is not added"),
        ({"year": YEARS + 0.5, "catch": CATCH}, "calendar year 2001"),
    ],
)
def test_a_catch_that_rests_on_a_guess_has_a_warning(read, columns, words):
    found = read(frame(**columns, index=START))
    np.testing.assert_allclose(found.catch, CATCH)
    assert words in said(found, Kind.DOUBT)


A, B = frame(index=2 * START), frame(index=3 * MIDDLE)
TIMED = {"a": A.assign(timing=0), "b": B.assign(timing=0.5)}
CATCHES = frame(catch=CATCH)


@pytest.mark.parametrize(
    "tables",
    [
        [frame(catch=CATCH, index=2 * START, index2=3 * MIDDLE, timing2=0.5)],
        [frame(catch=CATCH, cpue_trawl=2 * START, survey=3 * MIDDLE, survey_timing=0.5)],
        [CATCHES, stacked("series", **TIMED)],
        [CATCHES, stacked("survey", **TIMED)],
        [CATCHES, stacked("method", **TIMED)],
        [CATCHES, pd.concat([TIMED["a"].assign(survey=1), TIMED["b"].assign(survey=2)])],
        [CATCHES, stacked("fleet", a=TIMED["a"][EARLY], b=TIMED["b"][~EARLY])],
        [CATCHES, pd.concat(TIMED.values())],
        [CATCHES, A, B.assign(year=YEARS + 0.5)],
        [CATCHES, A, B.assign(time=YEARS + 0.5)],
        [CATCHES, A, B.assign(**{"Time of year": 0.5})],
        [CATCHES, frame(trawl=2 * START), frame(acoustic=3 * MIDDLE, timing=0.5, cv=0.2)],
        [pd.concat([A.assign(catch=CATCH, series="a"), B.assign(year=YEARS + 0.5, series="b")])],
        [
            pd.DataFrame(
                {"timeC": YEARS, "obsC": CATCH, "timeI1": YEARS, "obsI1": 2 * START}
                | {"timeI2": YEARS[::-1] + 0.5, "obsI2": 3 * MIDDLE[::-1]}
            )
        ],
    ],
)
def test_each_series_gets_its_own_q_and_time_of_year(save, tables):
    path, *indices = (save(table, f"{i}.csv") for i, table in enumerate(tables))
    fit = production.production(path, index_file=indices)
    catchabilities = [value for name, value in fit.values.items() if name.startswith("q")]
    assert [fit.values["msy"], *catchabilities] == pytest.approx([100, 2, 3], rel=1e-6)
    assert not said(fit, Kind.DOUBT)


@pytest.mark.parametrize(
    "name",
    ["cv", "index_cv", "indexSE", "CPUE (SD)", "index_lower", "index 97.5%", "index_q025"],
)
@pytest.mark.parametrize("is_apart", [False, True])
def test_a_cv_or_a_limit_is_no_index(read, name, is_apart):
    indices = {"index": START, name: 0.2, "index_n": 40}
    found = read(CATCHES, frame(**indices)) if is_apart else read(frame(catch=CATCH, **indices))
    assert list(found.index) == ["index"]
    assert repr(name) in said(found, Kind.UNUSED) and "'index_n'" in said(found, Kind.UNUSED)


def test_row_numbers_are_no_index_and_remarks_are_no_series(read):
    table = frame(catch=CATCH, cpue=START, remark=["new ship"] + [""] * 15).reset_index()
    found = read(table)
    assert list(found.index) == ["cpue"]
    assert "'index'" in said(found, Kind.UNUSED) and "'remark'" in said(found, Kind.UNUSED)


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (stacked("method", a=A[EARLY], b=B[~EARLY]), "'method'"),
        (frame(trawl=START, acoustic=MIDDLE), "'acoustic'"),
        (frame(cpue=START, cpue_nominal=MIDDLE), "count twice"),
    ],
)
def test_series_that_rest_on_a_guess_have_a_warning(read, index, words):
    found = read(CATCHES, index)
    assert found.index.shape[1] == 2 and words in said(found, Kind.DOUBT)


def test_a_series_is_one_however_its_name_is_typed(read):
    index = stacked("series", **{"Trawl": A[EARLY], "trawl.": A[~EARLY], "net": B})
    assert list(read(CATCHES, index).index) == ["Trawl", "net"]


def test_a_month_is_taken_at_its_middle_and_the_option_replaces_any_timing(read):
    assert set(read(CATCHES, B.assign(month=10)).timing["index"].dropna()) == {9.5 / 12}
    found = read(CATCHES, B.assign(timing=0.2), timing=0.5)
    assert set(found.timing["index"].dropna()) == {0.5}
    assert "in place of the file's" in said(found, Kind.READ)


@pytest.mark.parametrize(
    "table",
    [
        frame(catch_a=MOST, catch_b=REST, effort_a=MOST / START, effort_b=REST / MIDDLE),
        stacked(
            "fleet",
            a=frame(catch=MOST, effort=MOST / START),
            b=frame(catch=REST, effort=REST / MIDDLE),
        ),
    ],
)
def test_each_fleets_effort_goes_with_its_own_catch(read, table):
    np.testing.assert_allclose(read(table).index.iloc[:-1], np.transpose([START, MIDDLE]))


def test_every_year_of_an_index_is_used_or_named(save):
    table = pd.DataFrame({"year": range(1998, 2020), "index": 1.0}).merge(CATCHES, how="left")
    table.loc[table["year"] == 2005, "index"] = -99
    table["index2"] = np.where(table["year"] == 2003, 5, np.nan)
    found = read_catch_and_index(save(table))
    assert list(found) == ["year", "catch", "index"]
    assert found.dropna(subset="index")["year"].tolist() == [*np.delete(YEARS, 4), 2017]
    unused = said(found, Kind.UNUSED)
    for words in ("1998, 1999, 2000", "2005", "2018, 2019", "'index2' is left out"):
        assert words in unused
    late = read_catch_and_indices(save(table), timing=0.5)
    assert "2017, 2018, 2019" in said(late, Kind.UNUSED)


def test_an_index_file_replaces_the_tables_own_unless_that_is_named_too(save):
    own, other = save(frame(catch=CATCH, cpue=START)), save(B, "survey.csv")
    assert "'cpue' (--index replaces it" in said(read_catch_and_indices(own, other), Kind.UNUSED)
    both = read_catch_and_indices(own, [own, other])
    assert list(both.index) == ["cpue", "index"] and not said(both, Kind.UNUSED)
    with pytest.raises(InputError, match="given twice"):
        read_catch_and_indices(own, [other, other])


def test_a_workbook_may_have_the_index_on_a_sheet_of_its_own(tmp_path):
    with pd.ExcelWriter(tmp_path / "stock.xlsx") as book:
        pd.DataFrame({"About": ["Invented"]}).to_excel(book, sheet_name="notes", index=False)
        A.assign(depth=50).to_excel(book, sheet_name="survey", index=False)
        CATCHES.to_excel(book, sheet_name="catches", index=False)
    found = read_catch_and_indices(tmp_path / "stock.xlsx")
    np.testing.assert_allclose(found.index["index"].dropna(), 2 * START)
    unused = said(found, Kind.UNUSED)
    assert (unused.count("'notes'"), unused.count("'depth'"), unused.count("'year'")) == (1, 1, 0)


@pytest.mark.parametrize("seed", range(20))
def test_any_further_column_is_used_or_named(read, seed):
    random = np.random.default_rng(seed)
    stems = ["catch", "discards", "index", "effort", "timing", "year", "fleet", "depth", "value"]
    name = f"{random.choice(stems)}_{random.choice(['x', 'cv', '2', 'total', 'old'])}"
    tables = [frame(landings=CATCH), A]
    which = random.integers(2)
    tables[which] = tables[which].assign(**{name: random.uniform(0.1, 0.9, YEARS.size)})
    try:
        found = read(*tables)
    except InputError as error:
        assert name in str(error)
        return
    assert name in " ".join(found.notes) or found.timing.max(axis=None) > 0


def test_all_the_problems_are_listed_at_once(read):
    catches = frame(landings=CATCH.astype(object), discards=1).drop(index=5)
    catches.loc[2, "landings"] = "n.d."
    catches.loc[8, "landings"] = ""
    index = pd.concat([A, A.head(1)], ignore_index=True).assign(timing=0.5)
    index.loc[4, "timing"] = 6
    with pytest.raises(InputError) as refusal:
        read(catches, index, frame(cv=0.2))
    expected = [
        "row 4, column 'landings': 'n.d.' is not a number. Correct it.",
        "row 9, column 'landings': the value is missing. Every year needs a catch",
        "2006 is missing",
        "6 is above 1. Give the share",
        "year 2001 repeats row 2. Remove one",
        "no column index",
    ]
    assert len(refusal.value.parts) == len(expected)
    assert all(words in str(refusal.value) for words in expected)


def test_a_missing_year_column_is_one_problem(read):
    with pytest.raises(InputError, match="no column year") as refusal:
        read(frame(catch=CATCH, cpue=START).drop(columns="year"))
    assert "no column index" not in str(refusal.value)


@pytest.mark.parametrize(
    ("index", "words"),
    [
        (stacked("stock", north=A, south=B), "one stock"),
        (pd.concat([A.assign(age=1), B.assign(age=2)]), "one stock"),
        (pd.DataFrame({"Year": YEARS, "1": START, "2": MIDDLE}), "no column index"),
        (A.assign(year=YEARS - 1000), "No index can be fitted"),
        (A.assign(year=YEARS + 0.25, timing=0.75), "not the fraction"),
        (A.assign(month=13), "from 1 to 12"),
        (A.assign(series=["a"] + [""] * 7 + ["b"] + [""] * 7), "the name is missing"),
    ],
)
def test_an_index_that_cannot_be_read_is_refused(read, index, words):
    with pytest.raises(InputError, match=words):
        read(CATCHES, index)


def test_the_command_takes_several_indices_and_their_timing(fishbook, save, tmp_path):
    files = ["--index", save(B, "spring.csv"), "--index", save(frame(index=MIDDLE), "autumn.csv")]
    command = ["assess", save(CATCHES), "--method", "schaefer", "--draws", 5, *files]
    done = fishbook(*command, "--index-timing", 0.5, "--format", "json", "--out", tmp_path / "out")
    values = {row["name"]: row["value"] for row in json.loads(done.out)}
    assert [values["msy"], values["q"], values["q_autumn index"]] == pytest.approx([100, 3, 1])
    assert "fitted_index_autumn index" in pd.read_csv(tmp_path / "out" / "history.csv")
    assert fishbook(*command, "--index-timing", 6).code == 2


def test_a_cohort_analysis_takes_several_indices(fishbook, tmp_path):
    folder = EXAMPLES / "swordfish_catches_simulated"
    files = []
    for name in ("spring", "autumn"):
        (tmp_path / f"{name}.csv").write_bytes((folder / "survey.csv").read_bytes())
        files += ["--index", tmp_path / f"{name}.csv"]
    done = fishbook("assess", folder, "--method", "vpa", "--peels", 0, *files)
    assert "spring" in done.out and "autumn" in done.out


def test_the_cautions_of_a_fit_are_doubts_and_the_old_name_still_fits(save):
    fit = assessing.production(save(frame(catch=100, index=1)))
    doubts = [note for note in production.notes_of(fit) if kind_of(note) is Kind.DOUBT]
    assert doubts == [fit.reason]
