"""Which file is which, which years and ages count, and what a blank does."""

import numpy as np
import pandas as pd
import pytest
import stock_files as files
from stock_files import assert_is, invent, means

from analysis.errors import InputError
from fishbook.readers import read_history, read_stock

pytestmark = pytest.mark.filterwarnings("error")
IN_AN_INDEX = list(files.SIGNS)[:7]


def said(found):
    return " ".join(found.notes)


@pytest.mark.parametrize("landings", [[], ["total.dat"]])
def test_its_place_in_the_index_is_a_files_last_sign(tmp_path, landings):
    tables = invent(discards=False)
    names = files.lowestoft(tmp_path, {name: tables[name] for name in IN_AN_INDEX}, signs=())
    files.taf(tmp_path, {"fishing_mortality": tables["fishing_mortality"]})
    found = read_stock(files.index(tmp_path, [*landings, *names.values()]))
    assert_is(found.stock, means(tables))
    assert "Only its place in the index says that file5.dat is f_before_spawning" in said(found)


def test_an_index_out_of_order_places_nothing(tmp_path):
    tables = invent(discards=False)
    names = files.lowestoft(tmp_path, tables, signs=["code"])
    files.lowestoft_file(tmp_path / names["maturity"], tables["maturity"])
    with pytest.raises(InputError, match=r"file4\.dat says what it holds.*not in the usual order"):
        read_stock(files.index(tmp_path, reversed(names.values())))


@pytest.mark.parametrize(
    ("code", "title", "other"),
    [
        (23, "Cod", "type code 23 says discard weight"),
        (4, "Natural mortality", "says natural mort"),
    ],
)
def test_signs_that_disagree_are_named(tmp_path, code, title, other):
    files.lowestoft(tmp_path, tables := invent(discards=False))
    files.lowestoft_file(tmp_path / "west.dat", tables["stock_weight"], code, title)
    with pytest.raises(InputError, match=f"its name 'west' says stock weight.*{other}"):
        read_stock(tmp_path)


@pytest.mark.parametrize("code", [1, 2])
def test_a_code_that_every_file_has_is_no_sign(tmp_path, code):
    stems = ["cn", "cw", "sw", "nm", "mo", "pf", "pm", "ln", "lw", "dn", "dw", "f", "n"]
    for stem, table in zip(stems, (tables := invent()).values(), strict=True):
        files.lowestoft_file(tmp_path / f"{stem}.dat", table, code)
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_an_index_picks_its_own_stock_from_a_folder_of_two(tmp_path):
    for seed, stock in enumerate(("cod", "had")):
        names = [
            files.lowestoft_file(tmp_path / f"{stock}{i}.dat", table, files.SIGNS[name][2])
            for i, (name, table) in enumerate(invent(seed).items())
        ]
        files.index(tmp_path, names).rename(tmp_path / f"{stock}.idx")
    assert_is(read_stock(tmp_path / "had.idx").stock, means(invent(1)))
    with pytest.raises(InputError, match="both index files"):
        read_stock(tmp_path)


@pytest.mark.parametrize(
    ("one", "other", "warning"),
    [
        ("natural_mortality", "stock_weight", "natural_mortality grows with age"),
        ("natural_mortality", "catch_weight", "catch_weight falls with age"),
        ("maturity", "f_before_spawning", "f_before_spawning rises with age"),
        ("fishing_mortality", "stock_numbers", "F is above 10"),
    ],
)
def test_swapped_tables_are_noticed(tmp_path, one, other, warning):
    tables = invent(discards=False)
    tables[one], tables[other] = tables[other], tables[one]
    assert f"Check the file: {warning}" in said(read_stock(files.taf(tmp_path, tables)))


def test_a_maturity_that_falls_and_weights_in_two_units_are_noticed(tmp_path):
    tables = invent(discards=False)
    tables["maturity"][5] = 0.0
    tables["catch_weight"] *= 1000
    notes = said(read_stock(files.taf(tmp_path, tables)))
    assert "maturity falls to nearly nothing" in notes
    assert "different units" in notes


@pytest.mark.parametrize("absent", ["catch_numbers", "landed_numbers", "discard_numbers"])
def test_any_two_kinds_of_numbers_give_the_landed_fraction(tmp_path, absent):
    tables = invent()
    files.taf(tmp_path, {name: table for name, table in tables.items() if name != absent})
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_a_landed_fraction_goes_with_the_landed_weight(tmp_path):
    tables = invent()
    given = {name: table for name, table in tables.items() if not name.endswith("numbers")}
    assert "all of it counts as yield" in said(read_stock(files.taf(tmp_path, given)))
    files.taf(tmp_path, {"landfrac": tables["landed_numbers"] / tables["catch_numbers"]})
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_landings_above_the_catch_are_refused(tmp_path):
    tables = invent()
    del tables["discard_numbers"]
    tables["landed_numbers"] *= 1000
    with pytest.raises(InputError, match=r"latage\.csv, row 5 .* more than the whole catch"):
        read_stock(files.taf(tmp_path, tables))


def test_an_age_with_no_catch_takes_its_neighbours_fraction(tmp_path):
    tables = invent()
    tables["landed_numbers"][5] = tables["discard_numbers"][5] = 0.0
    found = read_stock(files.taf(tmp_path, tables))
    assert found.stock.landed_fraction[4] == pytest.approx(means(tables)["landed_fraction"][4])
    assert "Age 5 has no catch" in said(found)


def test_discards_known_only_lately_shorten_the_history_and_nothing_else(tmp_path):
    tables = invent()
    tables["discard_numbers"].loc[:2012] = np.nan
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(tables))
    history = read_history(tmp_path)
    assert history.years == [2013, 2014, 2015, 2016]
    assert "starts in 2013" in said(history)


@pytest.mark.parametrize("count", [1, 2])
@pytest.mark.parametrize("carried", ["fishing_mortality", "weight"])
def test_years_past_the_last_catch_are_a_forecast(tmp_path, count, carried):
    tables = invent(years=range(2011, 2017 + count), discards=False)
    tables["catch_numbers"] = tables["catch_numbers"].loc[:2016]
    for name in (name for name in tables if name.endswith(carried)):
        tables[name] = tables[name].round(3)
        tables[name].loc[2017:] = tables[name].loc[2014:2016].mean().round(3).to_numpy()
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables, slice(3, 6)))
    assert "taken as a forecast" in said(found)
    assert_is(read_stock(tmp_path, years="2016-2017").stock, means(tables, slice(5, 7)))


def test_one_estimated_year_past_the_last_catch_is_kept(tmp_path):
    tables = invent(discards=False)
    tables["catch_numbers"] = tables["catch_numbers"].loc[:2015]
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables))
    assert "2016 has its own F and weights" in said(found)


def test_biology_and_selectivity_have_their_own_years(tmp_path, fishbook):
    files.taf(tmp_path, tables := invent())
    expected, fishing = means(tables, slice(0, 4)), ["selectivity", "landed_fraction"]
    expected[fishing] = means(tables, slice(-2, None))[fishing]
    assert_is(read_stock(tmp_path, biology_years=(2011, 2014), selectivity_years=2).stock, expected)
    done = fishbook("refpoints", tmp_path, "--years", "2011-2014", "--selectivity-years", "2")
    assert "2011-2014 for biology and 2015-2016 for selectivity" in done.err
    done = fishbook("refpoints", tmp_path, "--biology-years", "2009-2014")
    assert (done.code, "covers 2011-2016" in done.err) == (2, True)
    for bad in (0, "2016-2011", 2.5, "recent"):
        with pytest.raises(InputError, match="years cannot be"):
            read_stock(tmp_path, years=bad)


@pytest.mark.parametrize("blank", [np.nan, -1])
def test_a_blank_is_left_out_of_its_mean(tmp_path, blank):
    tables = invent()
    tables["stock_weight"].loc[2015, 3] = np.nan
    expected = means(tables)
    tables["stock_weight"].loc[2015, 3] = blank
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, expected)
    assert "wstock.csv for age 3 in 2015: left out of that mean" in said(found)
    tables["stock_weight"][3] = blank
    with pytest.raises(InputError, match="age 3: the value is missing in each of the years"):
        read_stock(files.taf(tmp_path, tables))


@pytest.mark.parametrize(
    ("weight", "user"), [("stock_weight", "maturity"), ("catch_weight", "fishing_mortality")]
)
def test_an_age_needs_a_weight_only_if_it_is_used(tmp_path, weight, user):
    tables = invent(discards=False)
    tables[weight] = tables[weight].drop(columns=1)
    with pytest.raises(InputError, match="covers ages 2-5, but the other tables need age 1"):
        read_stock(files.taf(tmp_path, tables))
    tables[user][1] = 0.0
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(tables).fillna(0))
    means(tables).to_csv(tmp_path / "at_age.csv")
    assert_is(read_stock(tmp_path / "at_age.csv").stock, means(tables).fillna(0))


def test_older_ages_take_the_last_f_if_no_catch_can_pool_them(tmp_path):
    tables = invent()
    for name in tables.keys() - {"stock_weight", "landed_weight", "discard_weight"}:
        tables[name] = tables[name].loc[:, :3]
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables).ffill())
    numbers = read_history(tmp_path).numbers
    np.testing.assert_allclose(numbers[:, 2:].sum(axis=1), tables["stock_numbers"][3])
    z = (tables["natural_mortality"] + tables["fishing_mortality"])[3]
    np.testing.assert_allclose(numbers[:, 3] / numbers[:, 2], np.exp(-z))
    assert_is(read_stock(tmp_path, plus_group=False).stock, means(tables).loc[:3])


def test_older_ages_are_pooled_by_their_catch(tmp_path):
    tables = invent()
    tables["fishing_mortality"] = tables["fishing_mortality"].loc[:, :3]
    pooled = {}
    for name, table in tables.items():
        own = name in ("landed_weight", "discard_weight")
        counts = tables[name.replace("weight", "numbers") if own else "catch_numbers"]
        older, counts = table.loc[:, 3:], counts.loc[:, 3:]
        last = (older * counts).sum(axis=1) / counts.sum(axis=1)
        last = older.sum(axis=1) if name.endswith("numbers") else last
        pooled[name] = pd.concat([table.loc[:, :2], last.rename(3)], axis=1)
    pooled["fishing_mortality"] = tables["fishing_mortality"]
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(pooled))


@pytest.mark.parametrize(
    ("stem", "quantity", "title"),
    [
        ("pf", "f_before_spawning", "Fraction of fishing mortality that comes before spawning"),
        ("pm", "m_before_spawning", "Proportion of natural mortality at spawning time"),
        ("sw", "stock_weight", "Mean weight of mature fish"),
        ("x", "catch_weight", "Catch weights, also used as stock weights"),
        ("x", "maturity", "Proportion mature at spawning time"),
    ],
)
def test_a_wordy_title_is_understood(tmp_path, stem, quantity, title):
    tables = invent(discards=False)
    (tmp_path / files.lowestoft(tmp_path, tables)[quantity]).unlink()
    files.lowestoft_file(tmp_path / f"{stem}.dat", tables[quantity], title=title)
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_beside_discards_a_canum_of_type_2_holds_landings(tmp_path):
    tables = invent()
    files.lowestoft(
        tmp_path, {k: t for k, t in tables.items() if "catch" not in k}, ["name", "code"]
    )
    (tmp_path / "lanum.dat").rename(tmp_path / "canum.dat")
    (tmp_path / "weland.dat").rename(tmp_path / "weca.dat")
    assert_is(read_stock(tmp_path).stock, means(tables))
    files.lowestoft_file(tmp_path / "canum.dat", tables["catch_numbers"], 2, "Catch numbers")
    with pytest.raises(InputError, match=r"title says the whole catch.*give it the code 25"):
        read_stock(tmp_path)


def test_discards_in_another_unit_and_spawners_younger_than_f_are_noticed(tmp_path):
    tables = invent()
    tables["discard_numbers"] *= 1000
    tables["fishing_mortality"] = tables["fishing_mortality"].drop(columns=1)
    notes = said(read_stock(files.taf(tmp_path, tables)))
    for words in ("do not add up to catage.csv", "under 2% of the catch", "mature before age 2"):
        assert words in notes


def test_a_year_with_no_catch_at_an_age_is_only_a_blank_in_its_fraction(tmp_path):
    tables = invent()
    for name in ("landed_numbers", "discard_numbers", "catch_numbers"):
        tables[name].loc[2015, 2] = 0.0
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(tables))


def test_ages_that_a_table_of_numbers_leaves_out_have_none(tmp_path):
    tables = invent()
    tables["landed_numbers"][1] = tables["discard_numbers"][5] = 0.0
    tables["catch_numbers"] = tables["landed_numbers"] + tables["discard_numbers"]
    expected = means(tables)
    for name, age in (("landed_numbers", 1), ("discard_numbers", 5)):
        tables[name] = tables[name].drop(columns=age)
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, expected)
    files.taf(tmp_path, {"datage": tables["discard_numbers"].rename(columns={4: "4+"})})
    with pytest.raises(InputError, match=r"datage\.csv covers ages 1-4"):
        read_stock(tmp_path)


def test_discards_with_no_weight_take_that_of_the_landings(tmp_path):
    tables = invent()
    tables["discard_weight"][2] = np.nan
    found = read_stock(files.taf(tmp_path, tables))
    expected = means(tables)
    assert_is(found.stock, expected.fillna({"discard_weight": expected["catch_weight"]}))
    assert "Discards of age 2 have no weight" in said(found)


def test_catches_that_stop_one_age_short_do_not_pool(tmp_path):
    tables = invent(discards=False)
    tables["fishing_mortality"] = tables["fishing_mortality"].loc[:, :3]
    tables["catch_numbers"] = tables["catch_numbers"].loc[:, :4]
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(tables).ffill())


def test_weights_of_zero_are_used_with_a_warning(tmp_path):
    tables = invent(discards=False)
    tables["catch_weight"][4] = tables["stock_weight"].loc[2015, 2] = 0.0
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables))
    assert "catch_weight is zero in landed fish at age 4" in said(found)
    assert "weight of zero for age 2 in 2015" in said(found)


def test_with_no_catches_a_repeated_f_is_pointed_out(tmp_path):
    tables = invent(discards=False)
    del tables["catch_numbers"]
    f = tables["fishing_mortality"]
    f.loc[2016] = f.loc[2015]
    assert "as a forecast would" in said(read_stock(files.taf(tmp_path, tables)))
    f.loc[:] = f.loc[2015].to_numpy()  # an F that never changed is no sign of one
    assert "as a forecast would" not in said(read_stock(files.taf(tmp_path, tables)))


def test_young_ages_with_no_f_draw_no_warning_if_they_are_immature(tmp_path):
    tables = invent(discards=False)
    tables["maturity"][1] = 0.0
    tables["fishing_mortality"] = tables["fishing_mortality"].drop(columns=1)
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables).loc[2:])
    assert "Check" not in said(found)
