"""`fishbook assess --method vpa` on files as they come. The stock is simulated, with no error."""

import json
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from simulated_set import lowestoft_survey, simulate, write

EXACT = 1e-4  # the search for the terminal F stops far inside this


@pytest.fixture
def truth():
    return simulate()


@pytest.fixture
def assess(fishbook, tmp_path, truth):
    """Write the tables as they now stand, and assess them."""

    def run(*options, name="{}.csv", folder=None):
        folder = folder or write(tmp_path, truth.tables, name)
        done = fishbook(
            "assess", folder, "--method", "vpa", "--peels", "0", "--format", "json", *options
        )
        rows = {row["name"]: row for row in json.loads(done.out or "[]")}
        ssb = rows["ssb"]["value"] if rows else None
        warnings = "\n".join(line for line in done.err.splitlines() if line.startswith("Warning"))
        is_true = ssb == pytest.approx(truth.ssb.iloc[-1], rel=EXACT)
        return SimpleNamespace(**vars(done), rows=rows, warnings=warnings, is_true=is_true)

    return run


def biomass(truth):
    return (truth.numbers * truth.tables["wstock"]).sum(axis=1) / 70


def test_a_clean_set_gives_the_truth_and_no_warning(assess):
    done = assess()
    assert done.is_true and not done.warnings
    assert "real uncertainty is larger" in done.err


# What an index measures


@pytest.mark.parametrize("header", ["index (tonnes)", "cpue (kg/day)", "biomass", "Index [t]"])
def test_an_index_of_weight_is_fitted_as_biomass(assess, truth, header):
    truth.tables["survey"] = biomass(truth).rename(header)
    done = assess()
    assert done.is_true and "biomass of all ages" in done.err


def test_an_index_of_spawners_and_a_row_of_units(assess, truth, tmp_path):
    truth.tables["survey"] = truth.ssb.rename("SSB")
    assert assess().is_true
    del truth.tables["survey"]
    rows = biomass(truth).to_csv(header=False)
    (tmp_path / "survey.csv").write_text(f"year,index\n-,kg/hour\n{rows}")
    assert assess().is_true


def test_an_index_with_no_unit_is_doubted_until_one_is_given(assess, truth):
    truth.tables["survey"] = biomass(truth).rename("index")
    done = assess()
    assert not done.is_true and "--index-unit biomass" in done.warnings
    done = assess("--index-unit", "biomass")
    assert done.is_true and "unit" not in done.warnings


def test_the_only_survey_is_named_when_it_is_left_out(assess, truth, tmp_path):
    del truth.tables["survey"]
    text = lowestoft_survey(("Trawlers", "-1 -1", biomass(truth).to_frame()))
    (tmp_path / "survey.dat").write_text(text)
    done = assess()
    assert done.code == 2 and "survey.dat: 'Trawlers' is left out" in done.err
    assert assess("--index-unit", "biomass").is_true


def test_an_index_of_biomass_needs_weights(assess, truth):
    truth.tables["survey"] = biomass(truth).rename("biomass")
    del truth.tables["wstock"], truth.tables["wcatch"]
    done = assess()
    assert done.code == 2 and "needs a table of stock_weight" in done.err


def test_each_column_of_indices_is_a_series_and_their_errors_are_named(assess, truth):
    index = biomass(truth)
    truth.tables["survey"] = pd.DataFrame(
        {"cpue_a (kg)": index, "cpue_a_cv": 0.2, "cpue_b (kg)": 3 * index}
    )
    done = assess()
    assert done.is_true and "'cpue_a_cv'" in done.err
    first, second = (row["value"] for name, row in done.rows.items() if name.startswith("q_"))
    assert second / first == pytest.approx(3)


@pytest.mark.parametrize("whole", [1, 100, 1000])
def test_proportions_are_no_catch_and_no_survey(assess, truth, whole):
    for name in ("survey", "catage"):
        table = truth.tables[name]
        truth.tables[name] = (whole * table.div(table.sum(axis=1), axis=0)).round(3)
        done = assess()
        assert done.code == 2 and f"{name}.csv" in done.err and "proportions" in done.err


def test_proportions_in_only_the_early_years_are_refused(assess, truth):
    catch = truth.tables["catage"]
    catch.loc[:2005] = catch.div(catch.sum(axis=1), axis=0).loc[:2005]
    assert "proportions" in assess().err


def test_a_name_says_which_biomass_a_unit_is_of(assess, truth):
    del truth.tables["survey"]
    truth.tables["survey_ssb"] = truth.ssb.rename("index (tonnes)")
    assert assess().is_true


def test_an_index_of_biomass_needs_the_weight_of_immature_fish(assess, truth):
    truth.tables["survey"] = biomass(truth).rename("biomass")
    truth.tables["wstock"].loc[2014:, 1] = np.nan
    done = assess()
    assert done.is_true and "blank for age 1 in 2014" in done.warnings
    truth.tables["wstock"][1] = np.nan
    assert assess().code == 2


def test_an_age_may_stand_in_a_header_and_recruits_need_one(assess, truth):
    survey = truth.tables["survey"]
    truth.tables["survey"] = survey.rename(columns="CPUE age {} (n/h)".format)
    assert assess().is_true
    truth.tables["survey"] = survey[1].rename("recruits")
    assert "does not say their age" in assess().err


def test_a_total_beside_the_ages_does_not_replace_them(assess, truth):
    truth.tables["survey"] = truth.tables["survey"].assign(Abundance=lambda s: s.sum(axis=1))
    done = assess()
    assert done.is_true and "q_survey_age_5" in done.rows and "'Abundance'" in done.err


def test_a_copy_of_a_survey_is_doubted(assess, truth):
    truth.tables["survey_old"] = truth.tables["survey"].loc[:2019]
    assert "survey_old.csv has the same values" in assess().warnings


def test_a_survey_whose_time_varies_keeps_one_catchability(assess, truth):
    rows = truth.tables["survey"].rename_axis(columns="age").stack().rename("index").reset_index()
    rows["timing"] = rows["Year"] % 3 / 100
    truth.tables["survey"] = rows.assign(slot="index", cname="IBTS").set_index("Year")
    assert "to 125 values of 5 survey series" in assess().err


def test_the_catch_and_a_logarithm_are_no_index(assess, truth):
    fleets = {1: truth.tables["catage"], 2: truth.tables["survey"]}
    rows = pd.concat(fleets, names=["fleet"]).rename_axis(columns="age").stack().dropna()
    truth.tables["survey"] = rows.rename("obs")
    done = assess()
    assert done.is_true and "it is the catch itself" in done.err
    truth.tables["survey"] = np.log(1000 * rows[2]).rename("index_log")
    assert assess().code == 2


def test_a_year_in_place_of_a_lowestoft_surveys_effort_is_refused(assess, truth, tmp_path):
    survey = truth.tables.pop("survey")
    header = "Surveys\n101\nTrawl\n1996 2020\n1 1 0 0\n1 5\n"
    (tmp_path / "survey.dat").write_text(header + survey.to_csv(sep=" ", header=False))
    assert "start with the year" in assess().err


def test_landings_and_their_share_give_the_whole_catch(assess, truth):
    truth.tables["latage"] = 0.7 * truth.tables.pop("catage")
    truth.tables["landfrac"] = 0 * truth.tables["natmort"] + 0.7
    assert assess().is_true


def test_a_workbook_may_hold_its_survey(assess, truth, tmp_path):
    with pd.ExcelWriter(tmp_path / "stock.xlsx") as book:
        for name, table in truth.tables.items():
            table.to_excel(book, sheet_name=name)
    assert assess(folder=tmp_path / "stock.xlsx").is_true


def test_a_short_row_or_a_short_table_is_doubted(assess, truth):
    truth.tables["catage"].loc[2012, [7, 8]] = np.nan
    truth.tables["wcatch"] = truth.tables["wcatch"].loc[:2017]
    warnings = assess().warnings
    assert "stops at a younger age in 2012" in warnings
    assert "wcatch.csv stops in 2017, so the catch of 2018-2020 is left out" in warnings


@pytest.mark.parametrize("options", [["--power"], ["--index-timing", "0.5"]])
def test_an_option_for_a_survey_that_there_is_not_is_doubted(assess, truth, options):
    del truth.tables["survey"]
    assert "no effect" in assess("--terminal-f", "0.3", *options).warnings


# A survey's last age


def test_a_lowestoft_surveys_plus_group_is_assumed_in_words_or_given(assess, truth, tmp_path):
    survey = truth.tables.pop("survey")[[1, 2, 3]]
    survey[4] = truth.numbers.loc[:, 4:].sum(axis=1) / 50
    surveys = [("Spring", "1 4", survey), ("Recruits", "1 1", survey[[1]])]
    (tmp_path / "survey.dat").write_text(lowestoft_survey(*surveys))
    done = assess()
    assert not done.is_true and "Age 4 is assumed to be no plus group" in done.err
    assert "as if that were a plus group" in done.warnings
    assert assess("--index-plus-group").is_true
    (tmp_path / "survey.dat").write_text(lowestoft_survey(("Spring", "1 4+", survey)))
    assert assess().is_true


def test_a_true_age_is_no_index_of_the_plus_group_that_the_catches_are_pooled_to(assess, truth):
    truth.tables["survey"] = truth.numbers.loc[:, :7] / 50
    done = assess("--last-age", "7")
    assert done.is_true and "left out at age 7" in done.err


def test_a_survey_that_runs_as_far_as_the_catches_is_pooled_with_them(assess, truth):
    truth.tables["survey"] = truth.numbers / 50
    done = assess("--last-age", "7")
    assert done.is_true and "q_survey_age_7+" in done.rows
    assert "q_survey_age_7+" not in assess("--last-age", "7", "--no-index-plus-group").rows


# Ordinary files


@pytest.mark.parametrize("count", [666, 101, 103])
def test_surveys_are_found_by_their_blocks(assess, truth, tmp_path, count):
    survey = truth.tables.pop("survey")
    surveys = [("Young", "1 2", survey[[1, 2]]), ("Old", "3 5", survey[[3, 4, 5]])]
    (tmp_path / "fleet.txt").write_text(lowestoft_survey(*surveys, count=count))
    done = assess()
    assert done.is_true and "q_Old_age_5" in done.rows
    assert bool(done.warnings) == (count != 666)


def test_tafs_table_of_times_names_the_surveys_and_times_them(assess, truth, tmp_path):
    del truth.tables["survey"]
    for name, time in (("ibts1", 0.125), ("ibts3", 0.625)):
        truth.tables[name] = (truth.numbers * np.exp(-time * (truth.f + 0.2)))[[1, 2, 3]]
    (tmp_path / "surveytime.csv").write_text("ibts1,ibts3\n0,0.5\n0.25,0.75\n")
    done = assess()
    assert done.is_true and done.rows["sigma"]["value"] < EXACT
    assert done.rows["q_ibts3_age_3"]["value"] == pytest.approx(1, rel=EXACT)


@pytest.mark.parametrize("name", ["nscod_{}.dat", "{}-2021.csv"])
def test_names_may_have_a_prefix_or_a_suffix(assess, truth, name):
    for stem in ("wstock", "wcatch", "maturity"):
        del truth.tables[stem]
    recruits = assess(name=name).rows["recruits"]["value"]
    assert recruits == pytest.approx(truth.numbers.iloc[-1, 0], rel=EXACT)


def test_a_surveys_weights_are_no_survey(assess, truth):
    truth.tables["survey_weights"] = truth.tables["wstock"]
    done = assess()
    assert done.is_true and "survey_weights.csv (nothing says" in done.err


@pytest.mark.parametrize("blank", [np.nan, -1, 0])
def test_the_analysis_starts_after_years_with_no_sampling(assess, truth, blank):
    truth.tables["catage"].loc[2000:2001] = blank
    done = assess()
    assert done.is_true and "2000, 2001" in done.warnings and "starts in 2002" in done.warnings
    done = assess("--years", "1998-2020")
    assert done.code == 2 and "among 1998-1999, 2002-2020" in done.err


def test_a_blank_near_the_end_is_refused_with_the_years_that_are_whole(assess, truth):
    truth.tables["catage"].loc[2017, 3] = np.nan
    done = assess()
    assert done.code == 2 and "age 3 in 2017" in done.err and "1996-2016" in done.err


@pytest.mark.parametrize(
    ("years", "first", "last"), [("12", 2009, 2020), ("2000-2015", 2000, 2015)]
)
def test_the_choice_of_years_takes_effect(assess, truth, years, first, last):
    done = assess("--years", years)
    assert f"the years {first}-{last}" in done.err
    assert done.rows["ssb"]["value"] == pytest.approx(truth.ssb[last], rel=EXACT)


@pytest.mark.parametrize("options", [(), ("--last-age", "7"), ("--last-age", "6")])
def test_a_plus_group_may_move(assess, truth, options):
    catch = truth.tables["catage"]
    catch.loc[:2005, 7] += catch.loc[:2005, 8]
    for name in ("catage", "wcatch", "wstock", "natmort", "maturity"):
        truth.tables[name].loc[:2005, 8] = np.nan
    done = assess(*options)
    assert done.is_true and not done.warnings


def test_a_blank_weight_is_borrowed_only_where_it_matters(assess, truth):
    truth.tables["wstock"].loc[2003, 1] = np.nan  # these fish are immature
    assert not assess().warnings
    truth.tables["wstock"].loc[2003, 4] = np.nan
    done = assess()
    assert done.is_true and "wstock.csv is blank for age 4 in 2003" in done.warnings


@pytest.mark.parametrize("name", ["wstock", "maturity", "natmort"])
def test_a_zero_that_looks_like_a_blank_is_doubted_as_in_every_command(assess, truth, name):
    truth.tables[name].loc[2020, 8] = 0
    assert f"{name}.csv has a" in assess().warnings


def test_a_year_typed_in_place_of_m_is_refused(assess, truth):
    truth.tables["natmort"].loc[2014, 3] = 2014
    done = assess()
    assert done.code == 2 and "natural_mortality" in done.err and "2014" in done.err


def test_swapped_tables_are_doubted_as_in_every_command(assess, truth):
    truth.tables["natmort"] = truth.tables["wstock"] / 10
    assert "natural_mortality grows with age" in assess().warnings


def test_an_age_that_only_the_catches_lack_is_doubted(assess, truth):
    del truth.tables["catage"][8]
    done = assess()
    assert "catage.csv stops at age 7" in done.warnings
    assert "Age 8 of natmort.csv" in done.err


# The whole account


def test_every_problem_of_a_set_is_listed_at_once(assess, truth, tmp_path):
    del truth.tables["natmort"], truth.tables["survey"]
    truth.tables["maturity"].loc[[2001, 2002], 3] = 70
    truth.tables["wstock"][4] = np.nan
    truth.tables["catage"].loc[2010, 2] = -5
    done = assess()
    assert done.code == 2 and "There are 5 problems" in done.err
    for words in ("natmort.csv", "(year 2001)", "(year 2002)", "age 4 in 1997-2020", "-5 is neg"):
        assert words in done.err
    assert "has no survey" in done.err


def test_explain_gives_the_whole_account_and_warnings_come_last(assess, truth):
    truth.tables["wstock"].loc[2020, 8] = 0
    short = assess().err.splitlines()
    whole = assess("--explain").err.splitlines()
    routine = "natmort.csv gives natural_mortality for ages 1-8 in 1996-2020."
    assert routine in whole and routine not in short
    assert short[-1].startswith("Warning: ") and whole[-1] == short[-1]


def test_the_folder_that_is_written_keeps_how_each_survey_was_taken(assess, truth, tmp_path):
    survey = truth.tables.pop("survey")[[1, 2, 3]]
    survey[4] = truth.numbers.loc[:, 4:].sum(axis=1) / 50
    surveys = [("=Spring", "1 4", survey), ("Boats", "-1 -1", biomass(truth).to_frame())]
    (tmp_path / "survey.dat").write_text(lowestoft_survey(*surveys))
    options = ("--index-plus-group", "--index-unit", "biomass", "--index-timing", "0.3")
    first = assess(*options, "--out", tmp_path / "out")
    again = assess(folder=tmp_path / "out")
    for name in ("ssb", "sigma"):
        assert again.rows[name]["value"] == pytest.approx(first.rows[name]["value"])
    assert ",=Spring" not in (tmp_path / "out" / "survey.csv").read_text()
