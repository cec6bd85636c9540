"""Whatever is given is used or named, and an ordinary set is read at the first try."""

import numpy as np
import openpyxl
import pandas as pd
import pytest
import stock_files as files
from stock_files import LAYOUTS, YEARLY, assert_is, invent, means

from analysis.errors import InputError
from fishbook.readers import read_stock, read_stock_recruit
from fishbook.readers.notes import Kind, account_of, kind_of
from fishbook.readers.quantities import F


def told(found):
    return " ".join(account_of(found.notes))


def warnings(found):
    return " ".join(note for note in found.notes if kind_of(note) is Kind.DOUBT)


def odd_name(rng):
    return "zq" + "".join(rng.choice(list("bdghjkvxz"), 6))


def used_or_named(path, expected, name):
    """The stock is unchanged and `name` is told, or else the set is refused by that name."""
    try:
        found = read_stock(path)
    except InputError as error:
        assert name in str(error)
    else:
        assert_is(found.stock, expected)
        assert name in told(found)


def add_column(path, name, rng):
    """Put one more column at the end of each row of a table, or of a workbook's last sheet."""
    if path.suffix == ".xlsx":
        book = openpyxl.load_workbook(path)
        sheet = book["maturity"]
        for row, value in enumerate([name, *["x"] * (sheet.max_row - 1)], start=1):
            sheet.cell(row, 20, value)
        book.save(path)
        return
    header, *rows = path.read_text().splitlines()
    cell = rng.choice(["0.5", "a remark"])
    path.write_text("\n".join([f"{header},{name}", *(f"{row},{cell}" for row in rows)]))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "layout",
    [
        "TAF",
        "years across",
        "R row names",
        "an FLR table each",
        "FLR",
        "workbook",
        "tidy",
        "at age",
    ],
)
def test_an_unknown_column_is_used_or_named(tmp_path, layout, seed):
    rng = np.random.default_rng(seed)
    tables = invent(seed, discards=False)
    path = LAYOUTS[layout](tmp_path, tables)
    name = odd_name(rng)
    stem = rng.choice(["natmort", "wstock", "maturity", "fatage"])
    add_column(path / f"{stem}.csv" if path.is_dir() else path, name, rng)
    used_or_named(path, means(tables), name)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("layout", ["TAF", "TAF with a prefix", "Lowestoft with an index"])
def test_an_unknown_file_is_used_or_named(tmp_path, layout, seed):
    rng = np.random.default_rng(seed)
    tables = invent(seed)
    path = LAYOUTS[layout](tmp_path, tables)
    name = odd_name(rng) + rng.choice([".csv", ".dat", ".txt", ".xlsx", ".R", ""])
    contents = [tables["maturity"].to_csv(index_label="Year"), "a,b\n1,2\n", "Remarks.", ""]
    (tmp_path / name).write_text(contents[rng.integers(len(contents))])
    used_or_named(path, means(tables), name)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("layout", sorted(YEARLY.keys() - {"tidy"}))
def test_an_age_that_one_table_has_alone_is_used_or_named(tmp_path, layout, seed):
    rng = np.random.default_rng(seed)
    tables = invent(seed, discards=False)
    expected = means(tables)
    name = rng.choice(["natural_mortality", "maturity", "catch_weight", "m_before_spawning"])
    age = rng.choice([0, 6])
    tables[name][age] = 0.5
    tables[name] = tables[name].sort_index(axis=1)
    used_or_named(LAYOUTS[layout](tmp_path, tables), expected, f"Age {age} of")


def test_the_years_that_are_not_averaged_are_in_the_whole_account(tmp_path):
    found = read_stock(files.taf(tmp_path, invent()), selectivity_years=2)
    whole = " ".join(account_of(found.notes, whole=True))
    assert "fishing_mortality for ages 1-5 in 2015-2016. It also has 2011-2014" in whole
    assert "maturity for ages 1-5 in 2014-2016. It also has 2011-2013" in whole


def test_a_long_list_of_other_files_is_whole_only_on_request(tmp_path):
    files.taf(tmp_path, invent())
    for number in range(10, 40):
        (tmp_path / f"plot{number}.png").write_bytes(b"")
    found = read_stock(tmp_path)
    assert "plot10.png" in told(found) and "plot39.png" not in told(found)
    assert "plot39.png" in " ".join(account_of(found.notes, whole=True))


def test_a_sheet_a_column_of_a_forecast_and_one_of_a_series_are_named(tmp_path):
    assert "sheet 'Sheet' (nothing" in told(read_stock(files.workbook(tmp_path, invent())))
    path = files.mfdp(tmp_path, invent(discards=False))
    path.write_text(path.read_text().replace("CWt", "CWt,Remark"))
    assert "'Remark'" in told(read_stock(path))
    (tmp_path / "series.csv").write_text("ssb,rec,temperature\n1,2,3\n2,3,4\n")
    assert "'temperature'" in told(read_stock_recruit(tmp_path / "series.csv"))


# Ordinary sets


@pytest.mark.parametrize("no_f", [np.nan, 0])
def test_a_first_age_that_is_never_fished(tmp_path, no_f):
    tables = invent(discards=False)
    tables[F][1] = 0
    tables["maturity"][1] = 0
    expected = means(tables).drop(columns="catch_weight")
    tables[F][1] = no_f
    for name in ("catch_numbers", "catch_weight", "maturity"):
        del tables[name][1]
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, expected)


def test_a_blank_f_is_no_zero_where_fish_were_caught(tmp_path):
    tables = invent(discards=False)
    tables[F][1] = np.nan
    with pytest.raises(InputError, match="age 1: the value is missing"):
        read_stock(files.taf(tmp_path, tables))


def test_old_ages_that_are_never_weighed_take_the_last_weight(tmp_path):
    tables = invent(discards=False)
    tables["catch_weight"][[4, 5]] = np.nan
    found = read_stock(files.taf(tmp_path, tables))
    np.testing.assert_allclose(found.stock.catch_weight[2:], tables["catch_weight"][3][-3:].mean())
    assert "no weight at age 4-5" in warnings(found)


def test_a_header_with_tabs_over_rows_with_spaces(tmp_path):
    def text(table):
        header, rows = table.to_csv(sep=" ", index_label="Year").split("\n", 1)
        return header.replace(" ", "\t") + "\n" + rows

    tables = invent()
    assert_is(read_stock(files.taf(tmp_path, tables, text)).stock, means(tables))


def test_a_stray_tab_in_the_header_of_a_csv_file(tmp_path):
    tables = invent()
    files.taf(tmp_path, tables, lambda table: table.to_csv(index_label="Year\tof catch"))
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_with_no_catches_a_run_of_repeated_f_is_doubted(tmp_path):
    tables = invent(years=range(2006, 2017), discards=False)
    del tables["catch_numbers"]
    assert not warnings(read_stock(files.taf(tmp_path, tables)))
    tables[F].loc[2012:] = tables[F].loc[2011].to_numpy()
    assert "F in 2012-2016 repeats" in warnings(read_stock(files.taf(tmp_path, tables)))


@pytest.mark.parametrize(
    ("name", "quantity", "code", "title"),
    [
        ("fprop", "f_before_spawning", 1, "Auto generated default file"),
        ("mprop", "m_before_spawning", 7, "Cod"),
        ("west", "stock_weight", 3, "Stock weights = catch weights"),
        ("wedis", "discard_weight", 4, "Mean weight in stock"),
    ],
)
def test_a_usual_name_outweighs_what_was_left_in_a_copy(tmp_path, name, quantity, code, title):
    tables = invent()
    files.lowestoft(tmp_path, tables)
    files.lowestoft_file(tmp_path / f"{name}.dat", tables[quantity], code, title)
    found = read_stock(tmp_path)
    assert_is(found.stock, means(tables))
    assert f"{name}.dat is taken as {quantity}, by its name" in told(found)


@pytest.mark.parametrize(("one", "other"), [("west", "weca"), ("natmor", "matprop")])
@pytest.mark.parametrize("signs", [("name", "code"), ("name", "title")])
def test_files_whose_names_were_swapped_are_refused_together(tmp_path, one, other, signs):
    files.lowestoft(tmp_path, invent(discards=False), signs)
    first, second = tmp_path / f"{one}.dat", tmp_path / f"{other}.dat"
    contents = first.read_text()
    first.write_text(second.read_text())
    second.write_text(contents)
    with pytest.raises(InputError, match="There are 2 problems") as refusal:
        read_stock(tmp_path)
    assert all("signs disagree" in str(part) for part in refusal.value.parts)


def test_every_problem_is_listed_at_once_and_none_is_invented(tmp_path, fishbook):
    tables = invent()
    del tables["maturity"]
    tables["natural_mortality"].loc[2015, [2, 4]] = -0.2
    tables["natural_mortality"].loc[2014:, 3] = np.nan
    tables["landed_weight"] = tables["landed_weight"][[1, 2, 3]]
    folder = tmp_path / "set"
    folder.mkdir()
    files.taf(folder, tables)
    (folder / "propf.csv").write_text("Nothing yet")
    pd.DataFrame({"ssb": [1, 0], "rec": [2, 3]}).to_csv(tmp_path / "series.csv")

    done = fishbook("refpoints", folder, "--stock-recruit", tmp_path / "series.csv")
    assert done.code == 2 and "There are 6 problems" in done.err, done.err
    for words in ("maturity.csv", "age 2: -0.2", "age 4: -0.2", "age 3: the value is missing"):
        assert words in done.err
    for words in ("wlandings.csv covers ages 1-3", "propf.csv", "series.csv, row 3"):
        assert words in done.err


def test_a_forecast_lists_its_missing_numbers_with_the_other_problems(tmp_path, fishbook):
    tables = invent()
    del tables["maturity"], tables["stock_numbers"]
    done = fishbook("forecast", files.taf(tmp_path, tables))
    assert "There are 2 problems" in done.err and "natage.csv" in done.err


def test_an_ssb_at_fmsy_far_past_the_series_is_doubted(tmp_path, fishbook):
    stock = read_stock(files.at_age(tmp_path, invent(discards=False))).stock
    for largest, is_far in ((20, True), (2000, False)):
        ssb = np.linspace(0.1, 1, 12) * largest
        recruits = 8 / stock.unfished_ssb_per_recruit * ssb * np.exp(-ssb / 400)
        pd.DataFrame({"ssb": ssb, "recruits": recruits}).to_csv(tmp_path / "series.csv")
        options = ("--recruitment", "ricker", "--stock-recruit", tmp_path / "series.csv")
        done = fishbook("refpoints", tmp_path / "stock.csv", *options)
        assert done.code == 0 and ("Warning: The SSB at Fmsy is" in done.err) == is_far
