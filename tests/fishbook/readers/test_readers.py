"""Tables as people save them give the same stock, and flawed ones a message that says where."""

import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from analysis.errors import InputError
from fishbook.readers.series import read_length_weight, read_stock_recruit
from fishbook.readers.settings import read_settings
from fishbook.readers.stock import read_stock

HEADER = "age,natural_mortality,selectivity,stock_weight,catch_weight,maturity"
ROWS = ["1,0.4,0.1,0.25,0.3,0", "2,0.3,0.6,1.125,1.2,0.5", "3,0.2,1,1250.5,2.5,1"]
CLEAN = "\n".join([HEADER, *ROWS]) + "\n"
EXPECTED = [[float(cell) for cell in row.split(",")] for row in ROWS]
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def read(tmp_path, content, name="stock.csv", **options):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_stock(path, **options)


def values(found):
    return found.stock.to_frame()[HEADER.split(",")].to_numpy().tolist()


SAVED_AS = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 without a mark": CLEAN.encode("utf-16-be"),
    "windows code page": ("Côte d'Azur – été\n" + GERMAN).replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r"),
    "thousands": GERMAN.replace("1250,5", "1.250,5"),
    "quoted thousands": CLEAN.replace("1250.5", '"1,250.5"'),
    "spaces": CLEAN.replace(",", "   "),
    "title, blanks and a footnote": f"Cod, age data\n,,\n{HEADER}\n\n"
    + "\n".join(ROWS)
    + "\nSource: us",
    "units row": CLEAN.replace("maturity\n", "maturity\nyears,per year,-,kg,kg,-\n"),
    "short headers": CLEAN.replace(HEADER, " AGE ,M,Sel,Stock Weight (kg),CW,Mat"),
    "full-width digits": CLEAN.replace("0.4", "０．４"),
    "a comment": CLEAN.replace("\n2,", "\n# revised, 2020\n2,"),
    "a banner": CLEAN.replace("\n2,", "\n#####\n### revised, 2020\n2,"),
    "plus group": CLEAN.replace("\n3,", "\n3+,"),
    "reversed": "\n".join([HEADER, *ROWS[::-1]]),
    "per cent": CLEAN.replace("1.2,0.5", "1.2,50%"),
    "R row names": "\n".join(f'"{i or ""}",{row}' for i, row in enumerate([HEADER, *ROWS])),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_any_ordinary_form_gives_the_same_stock(tmp_path, form):
    assert values(read(tmp_path, SAVED_AS[form])) == EXPECTED


def workbook(path, *sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def test_a_workbook_is_searched_for_its_table(tmp_path):
    table = [["Title"], [], HEADER.split(","), *EXPECTED]
    assert values(read_stock(workbook(tmp_path / "a.xlsx", [["notes"]], table))) == EXPECTED
    with pytest.raises(InputError, match="could be the table"):
        read_stock(workbook(tmp_path / "b.xlsx", table, table))
    with pytest.raises(InputError, match=r"row 7, column 'natural_mortality'.*missing"):
        read_stock(workbook(tmp_path / "c.xlsx", [*table, [4, "=1/5", 1, 1, 1, 1]]))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no data"),
        (CLEAN.replace("\n3,", "\n4,"), "row 4, column 'age': there is a gap"),
        (CLEAN.replace("\n3,", "\n2,"), "row 4, column 'age': age 2 repeats row 3"),
        (CLEAN.replace("\n2,", "\n2+,"), "row 3, column 'age': only the oldest"),
        (CLEAN.replace("2.5,1\n", "2.5,\n"), "row 4, column 'maturity': the value is missing"),
        (
            CLEAN.replace("1,0.4,", "1,NA,"),
            "row 2, column 'natural_mortality': the value is missing",
        ),
        (CLEAN.replace(ROWS[0], "NA,NA,NA,NA,NA,NA"), "row 2, column 'age': the value is missing"),
        (CLEAN.replace("0.4", "-0.4"), "row 2, column 'natural_mortality': -0.4 is negative"),
        (CLEAN.replace("\n1,", "\n#DIV/0!,"), "row 2, column 'age': '#DIV/0!' is not a number"),
        (CLEAN.replace("\n1,", "\n#####,"), "row 2, column 'age': '#####' is not a number"),
        (CLEAN.replace("0.4", "=1+1"), "not evaluated"),
        (CLEAN.replace("0.4", "1e999"), "too large"),
        (CLEAN.replace("0.4", "0,4"), "row 2: 7 cells stand under 6"),
        (CLEAN.replace("1.2,0.5", "1.2,50"), "row 3, column 'maturity': 50 is above 1"),
        (CLEAN.replace("maturity", "colour"), "no column maturity"),
        (CLEAN.replace("catch_weight", "M"), "could both be natural_mortality"),
        (HEADER.replace(",", ";") + "\n1;1;1;1,250;1;1", "could be 1250 or 1.25"),
        (b"\xd0\xcf\x11\xe0\0\0\x01" * 3 + b"abc" * 50, "neither text nor an xlsx"),
        (b"PK\x03\x04 broken", "cannot be read as an xlsx"),
    ],
)
def test_a_flaw_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"stock\.csv.*{message}"):
        read(tmp_path, content)


def test_ages_in_fractions_need_a_time_step(tmp_path):
    quarters = CLEAN.replace("\n1,", "\n0.25,").replace("\n2,", "\n0.5,").replace("\n3,", "\n0.75,")
    with pytest.raises(InputError, match="time step"):
        read(tmp_path, quarters)
    assert read(tmp_path, quarters, time_step=0.25).stock.time_step == 0.25


def test_optional_columns_are_used_and_unknown_ones_named(tmp_path):
    extra = [
        HEADER + ",landfrac,discard_weight,price,propM,prise",
        *(f"{r},0.8,0.1,3,0.2,9" for r in ROWS),
    ]
    found = read(tmp_path, "\n".join(extra))
    names = ["landed_fraction", "discard_weight", "price", "m_before_spawning"]
    assert found.stock.to_frame().loc[0, names].tolist() == [0.8, 0.1, 3, 0.2]
    assert "'prise'" in " ".join(found.notes)


def test_limits(tmp_path):
    many = "\n".join([HEADER, *(f"{age},1,1,1,1,1" for age in range(2001))])
    with pytest.raises(InputError, match="limit of 2,000"):
        read(tmp_path, many)
    with pytest.raises(InputError, match="limit of 2,500"):
        read(tmp_path, "1," * 3000)
    with pytest.raises(InputError, match="limit of 10 MB"):
        read(tmp_path, CLEAN + " " * 10_000_000)
    path = workbook(tmp_path / "large.xlsx", [HEADER.split(","), *EXPECTED])
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("padding", " " * 10_000_000)
    with pytest.raises(InputError, match="unpacks past"):
        read_stock(path)


def test_a_series_is_sorted_lagged_and_trimmed(tmp_path):
    path = tmp_path / "series.csv"
    path.write_text("Year,Rec,Rec_lo,SSB\n2002,30,1,3\n2000,10,1,1\n2001,20,1,2\n2003,,,4\n")
    pairs = ["ssb", "recruits"]
    assert read_stock_recruit(path)[pairs].to_numpy().tolist() == [[1, 10], [2, 20], [3, 30]]
    assert read_stock_recruit(path, lag=1)[pairs].to_numpy().tolist() == [[1, 20], [2, 30]]


@pytest.mark.parametrize("gap", ["2002,NA,NA\n", ""])
def test_a_missing_year_is_skipped_and_a_lag_still_pairs_the_right_years(tmp_path, gap):
    path = tmp_path / "series.csv"
    path.write_text(f"Year,Rec,SSB\n2000,10,1\n2001,20,2\n{gap}2003,40,4\n2004,50,5\n2005,60,6\n")
    series = read_stock_recruit(path, lag=2)
    assert series.to_numpy().tolist() == [[2001, 2, 40], [2003, 4, 60]]
    assert "skipped 2 year(s) with SSB or its recruits missing: 2000, 2002." in series.notes[0]
    assert series.attrs["notes"] == series.notes


def test_a_series_with_no_years_is_lagged_by_row(tmp_path):
    (path := tmp_path / "series.csv").write_text("Rec,SSB\n10,1\nNA,2\n30,3\n40,4\n")
    assert read_stock_recruit(path, lag=1).to_numpy().tolist() == [[2, 30], [3, 40]]
    path.write_text("Rec,SSB\n10,1\n,\n30,3\n40,4\n")
    with pytest.raises(InputError, match="cannot be lagged"):
        read_stock_recruit(path, lag=1)


@pytest.mark.parametrize(
    ("name", "columns"),
    [
        ("stock_recruit/cod_recruitment.csv", ["SSB", "Rec"]),
        ("stock_recruit/north_sea_herring_SR.csv", ["SSB", "Observed_Recruitment"]),
        ("anchovy/prodanov1997_myers_ANCHOBLACK.csv", ["ssb_kt", "recruits_billions"]),
        ("anchovy/stecf_ram_ANCHMEDGSA29_1988_2014.csv", ["ssb_t", "recruits_n"]),
        ("taf_north_sea_cod/summary.csv", ["SSB", "Rec"]),
    ],
)
def test_real_series(shared, name, columns):
    path = shared / "files" / name
    expected = pd.read_csv(path)[columns].dropna()
    np.testing.assert_allclose(read_stock_recruit(path)[["ssb", "recruits"]], expected)


def test_real_lengths_and_weights(shared):
    path = shared / "files/lionfish/length_weight_mexico.csv"
    np.testing.assert_allclose(read_length_weight(path), pd.read_csv(path))


@pytest.mark.parametrize(
    ("repeats", "message"), [(2_000_000, "limit of 1 MB"), (400_000, "limit of 100,000")]
)
def test_oversized_settings_are_refused_before_they_are_built(
    tmp_path, monkeypatch, repeats, message
):
    monkeypatch.setattr("yaml.compose", None)
    path = tmp_path / "settings.yml"
    path.write_text(f"spr: [{'1,' * repeats}]")
    with pytest.raises(InputError, match=message):
        read_settings(path)


def test_settings_stay_as_typed(tmp_path):
    path = tmp_path / "settings.yml"
    path.write_text(
        "a: 1e-3\nno: 010\nb: &x {c: [1, 2]}\nd: {<<: *x, e: !!python/name:len x}", "utf-16"
    )
    shared_part = {"c": ["1", "2"]}
    assert read_settings(path) == {
        "a": "1e-3",
        "no": "010",
        "b": shared_part,
        "d": shared_part | {"e": "x"},
    }
    for text, message in (
        ("a: 1\na: 2", "line 2: 'a' is given twice"),
        ("a: [", "not valid YAML"),
        ("- 1", "mapping"),
    ):
        path.write_text(text)
        with pytest.raises(InputError, match=message):
            read_settings(path)
