"""Several fleets and two sexes in a user's file, through the command."""

import json

import numpy as np
import pandas as pd
import pytest
import stock_files

from analysis.errors import InputError
from analysis.locations import EXAMPLES
from fishbook.own import stock as own_stock
from fishbook.readers import read_stock

M = {"female": [0.4, 0.3, 0.2], "male": [0.5, 0.35, 0.28]}
WEIGHT = {"female": [1.0, 2.5, 4.0], "male": [0.9, 2.0, 3.1]}
SELECTIVITY = {"trawl": [0.6, 1.0, 0.8], "line": [0.05, 0.3, 0.9]}
LANDED = {"trawl": [0.2, 0.7, 0.95], "line": [0.85, 1.0, 1.0]}
SURVIVAL = {"trawl": 0.25, "line": 0.6}
MATURITY, FEMALE = [0.1, 0.6, 1.0], 0.6
RECRUITS = {"female": FEMALE, "male": 1 - FEMALE}


def long_table():
    return pd.concat(
        pd.DataFrame(
            {
                "Fleet": fleet,
                "Sex": sex[0].upper(),
                "age": [1, 2, 3],
                "M": M[sex],
                "weight": WEIGHT[sex],
                "maturity": MATURITY if sex == "female" else np.nan,
                "selectivity": SELECTIVITY[fleet],
                "retention": LANDED[fleet],
                "discard_survival": SURVIVAL[fleet],
                "recruit_share": RECRUITS[sex],
            }
        )
        for fleet in SELECTIVITY
        for sex in ("male", "female")
    )


def wide_table():
    by_name = {"M_{}": M, "weight_{}": WEIGHT, "selectivity ({})": SELECTIVITY}
    by_name |= {"retention_{}": LANDED, "discard survival {}": SURVIVAL}
    by_name |= {"recruit_share_{}": RECRUITS}
    columns = {name.format(k): v for name, values in by_name.items() for k, v in values.items()}
    return pd.DataFrame({"age": [1, 2, 3], "maturity_female": MATURITY} | columns)


def by_hand(f):
    """SSB, and each fleet's landings and dead discards, of one recruit at these fleets' Fs."""
    ssb, landed, lost = 0, dict.fromkeys(f, 0), dict.fromkeys(f, 0)
    for sex, alive in RECRUITS.items():
        for age in np.minimum(range(300), 2):
            caught = {x: f[x] * SELECTIVITY[x][age] for x in f}
            kept = {x: caught[x] * LANDED[x][age] for x in f}
            dying = {x: (caught[x] - kept[x]) * (1 - SURVIVAL[x]) for x in f}
            z = M[sex][age] + sum(kept.values()) + sum(dying.values())
            ssb += alive * MATURITY[age] * WEIGHT[sex][age] * (sex == "female")
            for x in f:
                landed[x] += alive * (1 - np.exp(-z)) / z * kept[x] * WEIGHT[sex][age]
                lost[x] += alive * (1 - np.exp(-z)) / z * dying[x] * WEIGHT[sex][age]
            alive *= np.exp(-z)
    return ssb, landed, lost


@pytest.mark.parametrize(
    ("table", "options", "efforts"),
    [
        (long_table, [], lambda f: {"trawl": f, "line": f}),
        (wide_table, ["--share", "line", "0.8"], lambda f: {"trawl": 0.4 * f, "line": 1.6 * f}),
        (long_table, ["--fixed-f", "trawl", "0.05"], lambda f: {"trawl": 0.05, "line": f}),
        (wide_table, ["--maximise", "dead-catch"], lambda f: {"trawl": f, "line": f}),
    ],
)
def test_fleets_and_sexes_against_a_loop(tmp_path, fishbook, table, options, efforts):
    table().to_csv(path := tmp_path / "stock.csv", index=False)
    curve = ["-p", "steepness", "0.7", "-p", "r0", "100"]
    done = fishbook("refpoints", path, *curve, *options, "--format", "json")
    assert "not used" not in done.err
    row = next(row for row in json.loads(done.out) if row["name"] == "Fmsy")
    ssb, landed, lost = by_hand(efforts(row["f"]))
    taken = {x: row["recruits"] * (landed[x] + lost[x] * ("--maximise" in options)) for x in landed}
    assert row["ssb_per_recruit"] == pytest.approx(ssb)
    assert {x: row[f"yield_{x}"] for x in taken} == pytest.approx(taken)
    assert row["yield"] == pytest.approx(
        taken["line"] + taken["trawl"] * ("--fixed-f" not in options)
    )


def test_a_fishery_reads_back_from_its_own_table(tmp_path):
    long_table().to_csv(path := tmp_path / "stock.csv", index=False)
    fishery = read_stock(path, m_before_spawning=0.3).stock.with_fixed_f({"trawl": 0.05})
    fishery.to_frame().to_csv(path, index=False)
    again = read_stock(path).stock
    pd.testing.assert_frame_equal(again.to_frame(), fishery.to_frame())
    assert (again.female_share, again.stock.m_before_spawning[0]) == (FEMALE, 0.3)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (
            lambda t: t.assign(M=t["M"] + (t["Fleet"] == "line")),
            "natural_mortality must be the same",
        ),
        (lambda t: t.iloc[:-3], "line has no rows for females"),
        (lambda t: t.iloc[:-1], "ages must be the same"),
        (lambda t: t.replace("M", "2"), "write female or male"),
        (lambda t: t.assign(recruit_share=0.6), "adds up to 1.2"),
        (lambda t: t.assign(relative_f=t["age"]), "one number at every age"),
    ],
)
def test_parts_that_do_not_fit_are_refused(tmp_path, damage, message):
    damage(long_table()).to_csv(path := tmp_path / "stock.csv", index=False)
    with pytest.raises(InputError, match=message):
        read_stock(path)


def test_the_industrial_catch_of_a_sen_file_is_a_fleet(tmp_path):
    path = stock_files.sen(tmp_path, stock_files.invent())
    extra = "".join(f"sI{age},0.0{age},0\nWI{age},0.{age},0\n" for age in range(1, 6))
    path.write_text(path.read_text().replace("'R18'", extra + "'R18'"))
    industrial = read_stock(path).stock.fleets[1]
    np.testing.assert_allclose(industrial.selectivity, np.arange(1, 6) / 100)
    np.testing.assert_allclose(industrial.catch_weight, np.arange(1, 6) / 10)


def test_fleets_are_named_in_a_chapters_parameters():
    inputs = own_stock.Parameters(stock_file=EXAMPLES / "two_fleets.csv", draws=100)
    for typed in ("longline=0.8", {"longline": 0.8}, "{longline: 0.8}", [["longline", "0.8"]]):
        assert inputs.replace(shares=typed).shares == (("longline", 0.8),)
    inputs = inputs.replace(shares="longline=0.8", mortality_cv=0, steepness=0.7, r0=9)
    found = own_stock.load(inputs)
    f_01 = found.table.set_index("name").loc["F0.1", "f"]
    np.testing.assert_allclose(own_stock.uncertainty(inputs, found)["F0.1"], f_01)
    for changes, message in (
        ({"shares": "longlime=0.8"}, "Did you mean 'longline'"),
        ({"shares": "0.8"}, "name each fleet with its value"),
        ({"stock_file": EXAMPLES / "lionfish.csv"}, "has one fleet"),
    ):
        with pytest.raises(InputError, match=message):
            own_stock.load(inputs.replace(**changes))
