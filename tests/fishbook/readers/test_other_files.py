"""Files as other groups name and lay them out, and sets that leave something to be worked out."""

import numpy as np
import pandas as pd
import pytest
import report_files
import stock_files as files
from stock_files import assert_is, invent, means

from analysis import fishery
from analysis.errors import InputError
from fishbook.readers import read_stock, read_stock_recruit

pytestmark = pytest.mark.filterwarnings("error")
F = "fishing_mortality"


def said(found):
    return " ".join(found.notes)


@pytest.mark.parametrize(("scale", "years"), [(0.6, slice(2, 5)), (0.98, slice(3, 6))])
def test_last_years_f_cut_to_a_quota_is_a_forecast_though_the_fish_were_weighed(
    tmp_path, scale, years
):
    tables = invent(discards=False)
    tables["catch_numbers"] = tables["catch_numbers"].loc[:2015]
    tables[F].loc[2016] = scale * tables[F].loc[2013:2015].mean()
    tables[F] = tables[F].round(3)
    assert_is(read_stock(files.taf(tmp_path, tables)).stock, means(tables, years))


def test_the_landed_weight_follows_from_the_catchs_and_the_discards(tmp_path):
    tables = invent()
    expected = means(tables)
    del tables["landed_weight"]
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, expected)
    assert "wcatch.csv less the discards' part" in said(found)
    assert "whole catch" not in said(found)

    tables["discard_weight"][[1, 2, 3]] = [np.nan, 0, 500]  # unknown, unweighed and impossible
    expected.loc[:3, "catch_weight"] = tables["catch_weight"].iloc[-3:].mean()
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, expected[["catch_weight"]])
    assert "At age 1, 2, 3 that cannot always be done" in said(found)


def test_in_a_table_at_age_the_catch_weight_is_the_landings(tmp_path):
    tables = invent()
    assert_is(read_stock(files.at_age(tmp_path, tables)).stock, means(tables))


def test_discards_in_grams_are_pointed_out(tmp_path):
    tables = invent()
    tables["discard_weight"] *= 1000
    assert "discard_weight and catch_weight differ" in said(read_stock(files.taf(tmp_path, tables)))


@pytest.mark.parametrize(
    ("quantity", "title"),
    [
        ("stock_weight", "Cod West of Scotland weights at age"),
        ("natural_mortality", "Haddock at Iceland, Nov. 2012"),
        ("natural_mortality", "Spring spawners: natural mortality, as a fraction a year"),
        (F, "Autumn-spawning herring: fishing mortality prior to 2017"),
    ],
)
def test_a_stocks_name_in_a_title_is_no_sign(tmp_path, quantity, title):
    names = files.lowestoft(tmp_path, tables := invent(discards=False))
    files.lowestoft_file(tmp_path / names[quantity], tables[quantity], 0, title)
    assert_is(read_stock(tmp_path).stock, means(tables))


def test_other_usual_names(tmp_path):
    names = {
        "natural_mortality": "M at age",
        "maturity": "mat_age",
        "stock_weight": "SWt",
        "m_before_spawning": "prop_m_spawn",
        "f_before_spawning": "pf_2017",
        "landed_numbers": "landnum",
        "discard_numbers": "discnum",
        "landed_weight": "wlan",
        "discard_weight": "wdis",
    }
    tables = invent()
    files.taf(tmp_path, {names.get(name, name): table for name, table in tables.items()})
    (tmp_path / "mat_age.csv").rename(tmp_path / "Mat at age.csv")
    assert_is(read_stock(tmp_path).stock, means(tables))


@pytest.mark.parametrize(
    "text",
    [
        lambda table: table.rename(columns={5: "+gp"}).to_csv(index_label="Year"),
        lambda table: table.T.rename({5: "+gp"}).to_csv(index_label="Age"),
        lambda table: table.stack().rename("kg").to_csv(index_label=["Year", "Age"]),
    ],
)
def test_other_usual_grids(tmp_path, text):
    assert_is(read_stock(files.taf(tmp_path, tables := invent(), text)).stock, means(tables))


def test_tables_in_a_folder_that_is_not_searched_are_listed(tmp_path):
    tables = invent()
    (tmp_path / "input").mkdir()
    files.taf(tmp_path / "input", {"discard_numbers": tables["discard_numbers"]})
    files.taf(tmp_path, invent(discards=False))
    assert "input/datage.csv (only data and output are searched)" in said(read_stock(tmp_path))


def test_a_folder_with_a_sen_file_says_to_name_it(tmp_path):
    files.sen(tmp_path, invent())
    with pytest.raises(InputError, match=r"stock\.sen \(give this file itself\)"):
        read_stock(tmp_path)


def _fleets():
    """Biology, a fleet that discards, and one that does not."""
    stock = means(invent())
    landed = stock["selectivity"] * stock["landed_fraction"]
    biology = stock[["natural_mortality", "maturity", "stock_weight"]]
    main = {"Sel": landed, "CWt": stock["catch_weight"], "DSel": stock["selectivity"] - landed}
    return (
        stock.drop(columns=["m_before_spawning", "f_before_spawning"]),
        biology.set_axis(["M", "Mat", "SWt"], axis=1),
        pd.DataFrame(main | {"DCWt": stock["discard_weight"]}),
        pd.DataFrame({"Sel": [0.3, 0.2, 0.1, 0, 0], "CWt": 0.25}, stock.index),
    )


def _assert_two_fleets(found, stock, small):
    first, second = found.fleets
    np.testing.assert_allclose(first.selectivity, stock["selectivity"])
    np.testing.assert_allclose(first.retention, stock["landed_fraction"])
    np.testing.assert_allclose(first.catch_weight, stock["catch_weight"])
    np.testing.assert_allclose(first.discard_weight, stock["discard_weight"])
    np.testing.assert_allclose(second.selectivity, small["Sel"])
    np.testing.assert_allclose(second.catch_weight, small["CWt"])
    np.testing.assert_allclose(second.retention, 1)


@pytest.mark.parametrize("separator", ",\t ")
def test_an_mfdp_fleet_is_known_by_its_caption(tmp_path, separator):
    stock, *tables = _fleets()
    biology, main, small = (table.to_csv(sep=separator) for table in tables)
    (path := tmp_path / "two.prd").write_text(
        "MFDP version 1a\nFbar age range (Total) : 2-4\nFbar age range Fleet 1 : 1-3\n"
        f"2017\n{biology}Fleet 1\n{main}Fleet 2\n{small}"
        f"2018\n{biology}Fleet 2\n{small}Fleet 1\n{main}Input units are thousands and kg\n"
    )
    for year in (2017, 2018):
        found = read_stock(path, years=year)
        _assert_two_fleets(found.stock, stock, tables[2])
        assert [fleet.name for fleet in found.stock.fleets] == ["Fleet 1", "Fleet 2"]
        assert found.fbar == (2, 4)


def test_an_mfdp_table_of_one_year_copied_from_a_report(tmp_path):
    stock, biology, main, _ = _fleets()
    table = biology.join(main).to_csv(sep=" ")
    (path := tmp_path / "one.txt").write_text(f"MFDP version 1a\n2017\n{table}Units are kg\n")
    assert_is(read_stock(path).stock, stock)


def test_a_sen_file_with_discards_and_an_industrial_fleet(tmp_path):
    stock, biology, main, small = _fleets()
    tables = {"M MT WS": biology, "sH WH sD WD": main, "sI WI": small}
    lines = [
        f"'{label}{age}', {value!r}, 0.2"
        for labels, table in tables.items()
        for label, column in zip(labels.split(), table, strict=True)
        for age, value in table[column].items()
    ]
    (path := tmp_path / "two.sen").write_text("\n".join(["Haddock", "1, 5, 2017, 3", *lines]))
    _assert_two_fleets(read_stock(path).stock, stock, small)
    path.write_text("\n".join(["Haddock", "1, 5, 2017, 3", *lines[:-5]]))
    with pytest.raises(InputError, match="no WI lines"):
        read_stock(path)


@pytest.mark.parametrize("form", ["{}_{}", "{} ({})"])
def test_landings_and_discards_side_by_side_are_one_fleet(tmp_path, form):
    stock, biology, main, _ = _fleets()
    names = [form.format(name, part) for part in ("landings", "discards") for name in ("F", "CW")]
    biology.join(main.set_axis(names, axis=1)).to_csv(path := tmp_path / "stock.csv")
    assert_is(read_stock(path).stock, stock)


@pytest.mark.parametrize(("times", "is_doubted"), [(0.7, True), (5, False), (200, True)])
def test_an_unlikely_series_is_used_with_a_warning(tmp_path, fishbook, times, is_doubted):
    path = files.at_age(tmp_path, invent())
    ssb = np.array([100, 200, 300])
    recruits = times * ssb / read_stock(path).stock.unfished_ssb_per_recruit
    pd.DataFrame({"ssb": ssb, "recruits": recruits}).to_csv(tmp_path / "sr.csv", index=False)
    done = fishbook("refpoints", path, "--stock-recruit", tmp_path / "sr.csv")
    assert (done.code, f"their spawners {times} times" in done.err) == (0, is_doubted)


def test_a_readers_arguments_are_checked(tmp_path):
    with pytest.raises(InputError, match=r"is a DataFrame.*Stock\.from_frame"):
        read_stock(means(invent()))
    with pytest.raises(InputError, match="lag"):
        read_stock_recruit(tmp_path / "sr.csv", lag=-1)


def test_a_low_peak_is_named_though_the_youngest_fish_are_worth_most():
    stock = fishery.Stock(
        ages=[1, 2, 3],
        natural_mortality=0.1,
        selectivity=[1e-4, 1, 1],
        stock_weight=1,
        catch_weight=[9, 0.1, 3],
        maturity=1,
    )
    f = np.linspace(0.01, 2, 2000)
    peak = f[fishery.equilibrium(stock, None, f).yield_per_recruit.argmax()]
    found = fishery.f_max(stock)
    assert found.reason == "local_peak"
    assert float(str(found.note).split("= ")[1].split(",")[0]) == pytest.approx(peak, abs=1e-3)


@pytest.fixture
def with_series(tmp_path, fishbook):
    series = {"Year": range(2001, 2006), "SSB": [100, 200, 300, 400, 250]}
    series["Rec_age1"] = [150, 220, -99, 260, 240]
    pd.DataFrame(series).to_csv(path := tmp_path / "sr.csv", index=False)
    stock = files.at_age(tmp_path, invent())
    return lambda *options: fishbook("refpoints", stock, "--stock-recruit", path, *options)


def test_a_code_for_a_blank_in_a_series_is_a_missing_year(with_series):
    done = with_series("--recruit-lag", 1)
    assert (done.code, "recruits missing: 2002." in done.err) == (0, True)


@pytest.mark.parametrize(("blim", "is_doubted"), [(150, False), (0.15, True)])
def test_a_break_held_in_other_units_is_pointed_out(with_series, blim, is_doubted):
    done = with_series("--recruitment", "segmented", "-p", "b", blim)
    assert (done.code, "Check the units of the curve" in done.err) == (0, is_doubted)


@pytest.mark.parametrize("option", ["--recruit-lag", "--recruit-scale"])
def test_an_option_for_a_series_that_is_not_there_is_pointed_out(tmp_path, fishbook, option):
    done = fishbook("refpoints", files.at_age(tmp_path, invent()), option, 2)
    assert "no stock-recruit file" in done.err


def test_a_change_of_fleets_says_what_f_now_means(tmp_path, fishbook):
    (path := tmp_path / "run.rdat").write_text(report_files.asap())
    effort = read_stock(path).stock.fleets[1].effort
    done = fishbook("refpoints", path, "--fixed-f", "fleet1", 0.1)
    assert f"fleet1 by 0.1 (fixed), fleet2 by {effort:g} × F" in done.err


@pytest.mark.parametrize("layout", [files.taf, files.tidy])
def test_the_discard_weight_follows_from_the_catchs_and_the_landings(tmp_path, layout):
    tables = invent()
    expected = means(tables)
    del tables["discard_weight"]
    assert_is(read_stock(layout(tmp_path, tables)).stock, expected)


def test_a_catch_weight_that_stops_early_does_not_move_the_years(tmp_path):
    tables = invent()
    expected = means(tables)
    del tables["discard_weight"]
    tables["catch_weight"] = tables["catch_weight"].loc[:2012]
    found = read_stock(files.taf(tmp_path, tables), years=(2014, 2016))
    assert_is(found.stock, expected.assign(discard_weight=expected["catch_weight"]))
    assert_is(read_stock(tmp_path).stock, expected[["selectivity"]])


@pytest.mark.parametrize("caught", [2013, 2014, 2015])
def test_years_past_the_catches_are_a_projection_however_many_they_are(tmp_path, caught):
    tables = invent(years=range(2011, 2019), discards=False)
    tables["catch_numbers"] = tables["catch_numbers"].loc[:caught]
    found = read_stock(files.taf(tmp_path, tables))
    assert_is(found.stock, means(tables, slice(caught - 2013, caught - 2010)))
    assert found.start().year == caught + 1
    assert ("add their catches" in said(found)) == (caught < 2015)  # the catches may be out of date


def test_a_remark_under_a_lowestoft_table_is_skipped(tmp_path):
    files.lowestoft(tmp_path, tables := invent(discards=False))
    path = tmp_path / "natmor.dat"
    path.write_text(path.read_text() + "\nRevised at the benchmark of 2014\n")
    found = read_stock(tmp_path)
    assert_is(found.stock, means(tables))
    assert "row 13 is a footnote" in said(found)


def test_a_year_cannot_head_two_columns(tmp_path):
    files.taf(tmp_path, invent())
    (tmp_path / "natmort.csv").write_text("Age,2015,2016,2016\n1,0.3,0.2,0.1\n")
    with pytest.raises(InputError, match="each year once"):
        read_stock(tmp_path)


def test_a_damaged_catch_weight_is_not_needed_beside_the_landed_weight(tmp_path):
    tables = invent()
    expected = means(tables).drop(columns="discard_weight")
    del tables["discard_weight"]
    (files.taf(tmp_path, tables) / "wcatch.csv").write_text("to be revised\n")
    assert_is(read_stock(tmp_path).stock, expected)


def test_an_spr_out_of_reach_says_how_far_it_can_fall():
    stock = fishery.Stock(
        ages=[1, 2],
        natural_mortality=np.log(2),
        selectivity=1,
        stock_weight=[3, 2],
        catch_weight=1,
        maturity=1,
    )
    # Unfished, age 1 spawns 3 and the plus group 2. Only the second can be fished first.
    assert "60% of unfished" in str(fishery.f_spr(stock, percent=50).note)
    assert fishery.f_at_ssb_per_recruit(stock, 5.5).reason == "above_unfished"
    barren = fishery.f_crash(stock.replace(maturity=0), fishery.Ricker(a=1, b=1))
    assert barren.reason == "no_spawners"
