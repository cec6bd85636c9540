"""A stock written in any layout reads back as itself, and a file of another kind is named."""

import pickle
import shutil

import numpy as np
import pandas as pd
import pytest
import stock_files as files
from stock_files import LAYOUTS, assert_is, invent, means

from analysis.errors import InputError
from fishbook.readers import NoFishingMortalityError, read_assessment, read_history, read_stock
from fishbook.readers.at_age import read_at_age
from fishbook.readers.stock import files_behind

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_random_stock_reads_back(tmp_path, layout, seed):
    rng = np.random.default_rng([seed, *layout.encode()])
    first, year = rng.integers(0, 3), rng.integers(1950, 2020)
    ages, years = range(first, first + rng.integers(4, 9)), range(year, year + rng.integers(4, 7))
    tables = invent(rng, ages=ages, years=years, discards=bool(seed))
    found, expected = read_stock(LAYOUTS[layout](tmp_path, tables)), means(tables)
    if layout == "sen":  # which has no place for these
        expected[["m_before_spawning", "f_before_spawning"]] = 0.0
    assert_is(pickle.loads(pickle.dumps(found)).stock, expected)
    assert not [note for note in found.notes if note.startswith("Check")]


@pytest.mark.parametrize("layout", ["TAF", "Lowestoft by code", "FLR", "workbook", "tidy"])
def test_a_history_reads_back(tmp_path, layout):
    history = read_history(LAYOUTS[layout](tmp_path, tables := invent()))
    assert history.years == list(range(2011, 2017))
    np.testing.assert_allclose(history.numbers, tables["stock_numbers"])
    assert_is(history.stocks[1], means(tables, [1]))


@pytest.mark.parametrize("write", [files.sen, files.mfdp])
def test_a_forecast_file_gives_its_start(tmp_path, write):
    found = read_stock(write(tmp_path, tables := invent()))
    start = found.start()
    np.testing.assert_allclose(start.numbers, tables["stock_numbers"].iloc[-1])
    assert (start.year, start.recruits, found.fbar) == (2017, (77, 88), (2, 3))


def test_the_years_of_an_mfdp_file_can_differ(tmp_path):
    block = "{}\nAge,N,M,Mat,SWt,Sel,CWt\n1,9,0.3,0,1,0.1,2\n2,8,0.2,1,3,{},4\n"
    (path := tmp_path / "input.csv").write_text(block.format(2020, 0.5) + block.format(2021, 0.7))
    found = read_stock(path)
    assert found.stock.selectivity.tolist() == [0.1, 0.5]
    assert "that of 2020. Its years differ in fishing_mortality" in found.notes[1]
    assert [stock.selectivity[1] for stock in found.start().stocks] == [0.5, 0.7]
    assert read_stock(path, years=2021).stock.selectivity.tolist() == [0.1, 0.7]


def test_a_table_at_age_gives_its_numbers_or_says_to_add_them(tmp_path):
    frame = means(invent())
    frame.to_csv(path := tmp_path / "stock.csv")
    with pytest.raises(InputError, match="Add a column `numbers`"):
        read_stock(path).start()
    arguments, notes = read_at_age(path, yearly=True)
    np.testing.assert_allclose(arguments["maturity"], frame["maturity"])
    assert notes == [f"Read {path}."]
    frame.assign(N=[50, 40, 30, 20, 10]).to_csv(path)
    assert read_stock(path).start().numbers.tolist() == [50, 40, 30, 20, 10]


@pytest.mark.parametrize("plus_group", [True, False])
def test_a_set_starts_from_the_survivors_of_its_last_year(tmp_path, plus_group):
    tables = invent()
    start = read_stock(files.taf(tmp_path, tables), plus_group=plus_group).start()
    z = tables["natural_mortality"] + tables["fishing_mortality"]
    a, b, c, d, e = (tables["stock_numbers"] * np.exp(-z)).iloc[-1]
    np.testing.assert_allclose(start.numbers, [np.nan, a, b, c, d + e * plus_group])
    np.testing.assert_allclose(start.past_recruits, tables["stock_numbers"][1])
    assert start.year == 2017
    tables["stock_numbers"].loc[2017] = [0, 4, 3, 2, 1]
    start = read_stock(files.taf(tmp_path, tables)).start()
    np.testing.assert_allclose(start.numbers, [np.nan, 4, 3, 2, 1])


def test_a_set_with_no_f_gives_its_tables(tmp_path):
    tables = invent()
    left_out = ("fishing_mortality", "stock_numbers", "catch_numbers", "catch_weight")
    files.taf(tmp_path, {name: t for name, t in tables.items() if name not in left_out})
    (tmp_path / "survey.csv").write_text("Year,1,2\n2011,5,6\n")
    with pytest.raises(NoFishingMortalityError, match="fishbook assess"):
        read_stock(tmp_path)
    found = read_assessment(tmp_path)
    for name in ("catch_numbers", "catch_weight", "maturity"):
        np.testing.assert_allclose(found.values(name), tables[name])
    assert found.surveys == [tmp_path / "survey.csv"]


def test_one_row_or_one_column_holds_in_every_year(tmp_path):
    files.taf(tmp_path, invent())
    (tmp_path / "natmort.csv").write_text("1,2,3,4,5+\n0.5,0.4,0.3,0.2,0.1\n")
    (tmp_path / "maturity.csv").write_text("age,mature\n1,0\n2,0.3\n3,0.6\n4,0.9\n5,1\n")
    stock = read_stock(tmp_path).stock
    np.testing.assert_allclose(stock.natural_mortality, [0.5, 0.4, 0.3, 0.2, 0.1])
    np.testing.assert_allclose(stock.maturity, [0, 0.3, 0.6, 0.9, 1])


def test_the_files_behind_a_set_give_the_same_stock_and_notes(tmp_path, monkeypatch):
    (source := tmp_path / "a" / "set").mkdir(parents=True)
    tables = invent()
    files.index(source, files.lowestoft(source, tables).values())
    files.taf(source, {"fishing_mortality": tables["maturity"], "effort": tables["maturity"]})
    (source / "survey.csv").write_text("Year,1,2\n2011,5,6\n")
    (source / "diary.txt").write_text("Nothing to do with the stock.")
    (copy := tmp_path / "b" / "set").mkdir(parents=True)
    for path in files_behind(source):
        shutil.copy(path, copy)
    assert {p.name for p in source.iterdir()} - {p.name for p in copy.iterdir()} == {"diary.txt"}
    monkeypatch.chdir(source.parent)
    first = read_stock("set")
    monkeypatch.chdir(copy.parent)
    assert read_stock("set").notes == [note for note in first.notes if "diary" not in note]
    assert_is(first.stock, means(tables))
    unused = next(note for note in first.notes if "not used" in note)
    for name in ("canum.dat", "weca.dat", "n.dat", "fatage.csv", "effort.csv", "survey.csv"):
        assert name in unused


@pytest.mark.parametrize(
    ("name", "content", "kind"),
    [
        ("data.ss", "#V3.30.22\n1971 #_StartYr\n", "Stock Synthesis"),
        ("starter.ss", "#C starter comment\ndata.ss\n", "Stock Synthesis file"),
        ("run.dat", "# ASAP VERSION 3.0\n# a run\n30\n", "ASAP input"),
        ("run.rep", "Age Structured Assessment Program (ASAP) Version 3.0\n", "ASAP text report"),
        ("cod.RData", "RDX3", "R data file"),
        ("fleet.txt", "Surveys\n101\nIBTS\n1990 1991\n1 1 0 0.25\n1 2\n1 5 6\n", "survey file"),
        ("fatage.csv", "Year,1,2,3\n2000,1,2,3\n", "one yearly table"),
        ("summary.csv", "Year,Rec,SSB,Catch\n2000,1,2,3\n", "spawners and recruits"),
        ("hake.csv", "year,catch,index\n2000,1,2\n", "production model"),
        ("cod.sen", "Cod\n1,2,2010,3\n1,0,0\nsH1,0.1,0\nsH2,0.2,0\n", ".sen file with no WH"),
        ("in.csv", "2020\nAge,M,Mat,SWt\n1,1,1,1\n2021\nAge,M,Mat,SWt\n1,1,1,1\n", "MFDP input"),
        ("flr.csv", "slot,age,year,season,data\nm,1,2000,1,2\nm,1,2000,2,2\n", "FLR .* season"),
    ],
)
def test_a_file_that_cannot_be_read_is_named_by_its_kind(tmp_path, name, content, kind):
    (tmp_path / name).write_text(content)
    with pytest.raises(InputError, match=kind):
        read_stock(tmp_path / name)


def test_a_flaw_is_placed_in_any_layout(tmp_path):
    tables = invent(discards=False)
    tables["maturity"].loc[2015, 3] = 1.5
    places = {
        "TAF": r"row 6 \(year 2015\), column for age 3",
        "years across": r"row 4 \(age 3\), column for year 2015",
        "FLR": "row 144, column 'data'",
        "workbook": r"sheet 'maturity'\), row 4 \(age 3\)",
    }
    for layout, place in places.items():
        (folder := tmp_path / layout).mkdir()
        with pytest.raises(InputError, match=f"{place}.*1.5 is above 1"):
            read_stock(LAYOUTS[layout](folder, tables))
    frame = pd.DataFrame({"age": [1, 2], "M": 0.2, "F": 1, "weight": 1, "mat": [0, 7]})
    frame.T.to_csv(tmp_path / "across.csv", header=False)
    with pytest.raises(InputError, match=r"row 5 \(mat\), column 3: 7 is above 1"):
        read_stock(tmp_path / "across.csv")
