"""Lowestoft and TAF sets, against values worked out from the files by other means."""

import shutil

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.locations import EXAMPLES
from fishbook.readers.stock import read_history, read_stock
from fishbook.readers.yearly import read_lowestoft, read_taf


def body(path):
    return np.loadtxt(path, skiprows=5, ndmin=2)


def test_irish_herring(shared):
    folder = shared / "files/lowestoft_irish_herring"
    found = read_stock(folder / "index.txt")
    files = {
        "selectivity": "f",
        "stock_weight": "west",
        "catch_weight": "weca",
        "maturity": "matprop",
    }
    for name, stem in (files | {"natural_mortality": "natmor"}).items():
        np.testing.assert_allclose(
            getattr(found.stock, name), body(folder / f"{stem}.txt")[-3:].mean(0)
        )
    np.testing.assert_allclose([found.stock.m_before_spawning, found.stock.f_before_spawning], 0.67)
    notes = " ".join(found.notes)
    assert all(words in notes for words in ("2009-2011", "Ages 1-7", "56 rows", "weca.txt"))
    assert read_stock(folder).stock.to_frame().equals(found.stock.to_frame())


def test_haddock_has_f_on_fewer_ages_and_an_empty_last_year(shared):
    folder = shared / "files/lowestoft_north_sea_haddock"
    found = read_stock(folder)
    weight, catch = (body(folder / name)[-4:-1] for name in ("hadivsw.dat", "hadivcn.dat"))
    pooled = (weight * catch)[:, 7:].sum(axis=1) / catch[:, 7:].sum(axis=1)
    np.testing.assert_allclose(found.stock.stock_weight, [*weight[:, :7].mean(0), pooled.mean()])
    np.testing.assert_allclose(found.stock.selectivity, body(folder / "f.txt")[-4:-1].mean(0))
    np.testing.assert_allclose(found.stock.natural_mortality, body(folder / "hadivnm.dat")[0, :8])
    notes = " ".join(found.notes)
    assert all(words in notes for words in ("2008-2010", "no F at any age in 2011", "at age 6"))


def test_taf_cod_series_end_in_different_years(shared):
    folder = shared / "files/taf_north_sea_cod"
    stock = read_stock(folder, years=5).stock
    files = {"selectivity": "fatage", "maturity": "maturity", "landed_fraction": "landfrac"}
    for name, stem in (files | {"stock_weight": "wstock", "catch_weight": "wcatch"}).items():
        expected = pd.read_csv(folder / f"{stem}.csv", index_col="Year").loc[2011:2015].mean()
        np.testing.assert_allclose(getattr(stock, name), expected)
    assert stock.ages.tolist() == [1, 2, 3, 4, 5, 6]


def test_cod_without_f_says_what_to_add_and_then_reads(shared, tmp_path):
    source = shared / "files/lowestoft_north_sea_cod"
    with pytest.raises(InputError, match=r"fishing mortality at age, as f\.dat .* fatage\.csv"):
        read_stock(source)
    for path in (*source.iterdir(), shared / "files/taf_north_sea_cod/fatage.csv"):
        shutil.copyfile(path, tmp_path / path.name)
    stock = read_stock(tmp_path).stock  # every one of these files has the type code 2
    np.testing.assert_allclose(stock.maturity, body(source / "mo.dat")[-4:-1].mean(0))
    np.testing.assert_allclose(stock.landed_fraction, body(source / "lf.dat")[-3:].mean(0))


def test_a_real_history_lines_up_numbers_with_years(shared):
    folder = shared / "files/lowestoft_irish_herring"
    history = read_history(folder)
    np.testing.assert_allclose(history.numbers, body(folder / "n.txt"))
    np.testing.assert_allclose([s.selectivity for s in history.stocks], body(folder / "f.txt"))


def test_the_two_example_sets_hold_the_same_stock():
    taf, lowestoft = (
        read_stock(EXAMPLES / f"anchovy_{kind}_simulated") for kind in ("taf", "lowestoft")
    )
    pd.testing.assert_frame_equal(taf.stock.to_frame(), lowestoft.stock.to_frame())


@pytest.mark.parametrize(
    ("code", "data", "expected"),
    [
        (1, "1 2\n3 4", [[1, 2], [3, 4]]),
        (1, "1.5, 2,\n\n3, 4,", [[1.5, 2], [3, 4]]),
        (1, "1,5\t2\n3\t4", [[1.5, 2], [3, 4]]),
        (1, "1\n2\n3\n4", [[1, 2], [3, 4]]),
        (2, "1 2", [[1, 2], [1, 2]]),
        (3, "1.0D1", [[10, 10], [10, 10]]),
        (5, "1\n2", [[1, 1], [2, 2]]),
        (1, "1 2\n3 4\n5 6", "3 rows of data, but its header implies 2"),
        (1, "1 2\n3", "row 7: 1 values, but the header implies 2"),
        (1, "1 2\n3 -1", r"row 7 \(year 2001\), column for age 4: -1 is negative"),
        (4, "1", "format code 4"),
    ],
)
def test_format_codes(tmp_path, code, data, expected):
    (path := tmp_path / "x.dat").write_text(f"Title\n1 5\n2000 2001  years\n3 4\n{code}\n{data}\n")
    if isinstance(expected, str):
        with pytest.raises(InputError, match=expected):
            read_lowestoft(path).values([2000, 2001], [3, 4])
    else:
        assert read_lowestoft(path).values([2000, 2001], [3, 4]).tolist() == expected


def test_a_taf_column_is_an_age_a_summary_or_an_error(tmp_path):
    (path := tmp_path / "f.csv").write_text("Year,X2.,X1,Fbar(1-2)\n2000,0.2,0.1,0.15\n")
    assert read_taf(path).values([2000], [1, 2]).tolist() == [[0.1, 0.2]]
    path.write_text("Year,n/a,1,2\n2000,0.1,0.2,0.3\n")
    with pytest.raises(InputError, match="column 2: the header 'n/a' is not an age"):
        read_taf(path)


@pytest.fixture
def lowestoft(tmp_path):
    return shutil.copytree(EXAMPLES / "anchovy_lowestoft_simulated", tmp_path / "set")


def test_an_index_from_another_computer(lowestoft):
    before = read_stock(lowestoft).stock.to_frame()
    index = lowestoft / "index.txt"
    index.write_text(index.read_text().replace("west.dat", r"C:\VPA\WEST.DAT"))
    assert read_stock(index).stock.to_frame().equals(before)
    (lowestoft / "west.dat").unlink()
    with pytest.raises(InputError, match=r"row 6: WEST\.DAT is not in"):
        read_stock(index)


def test_what_cannot_be_settled_is_refused(lowestoft):
    with pytest.raises(InputError, match="share 26"):
        read_stock(lowestoft, years=27)
    with pytest.raises(InputError, match="Give its folder or index"):
        read_stock(lowestoft / "f.dat")
    shutil.copy(EXAMPLES / "anchovy_taf_simulated/fatage.csv", lowestoft)
    with pytest.raises(InputError, match="could both be fishing_mortality"):
        read_stock(lowestoft)
