"""The engine against other tools, as closely as each file says an exact computation is."""

import json

import numpy as np
import pandas as pd
import pytest

from analysis import fishery

FOLDERS = """cod_north_sea_flbrp haddock_fishmethods haddock_fishmethods_plus haddock_msetool
herring_celtic_asap mqmf_chapter3 plaice_flbrp pma_frasyr shrimp_tropfishr ss3_simple_small"""
CURVES = {"bevholt": "beverton-holt", "beverton_holt": "beverton-holt", "segreg": "segmented"}
CELLS = {
    "ssb_virgin": ("unfished", "ssb"),
    "ssb_per_recruit_unfished": ("unfished", "ssb_per_recruit"),
    "f_msy": ("Fmsy", "f"),
    "msy": ("Fmsy", "yield"),
    "ssb_msy": ("Fmsy", "ssb"),
    "recruits_msy": ("Fmsy", "recruits"),
    "f_crash": ("Fcrash", "f"),
    "f_01": ("F0.1", "f"),
    "f_max": ("Fmax", "f"),
    "ypr_max": ("Fmax", "yield_per_recruit"),
    "f_mey": ("Fmey", "f"),
    "yield_mey": ("Fmey", "yield"),
    "f_b40": ("FB40%", "f"),
    "f_med": ("Fmed", "f"),
} | {f"f_spr_{x}": (f"F{x}%", "f") for x in (10, 20, 30, 40, 50)}


AT_A_PEAK = {"f_msy", "ssb_msy", "recruits_msy", "f_max", "f_mey", "yield_mey"}


def allowed(key, stated):
    # The stated errors have two digits, so allow half a unit of the second, and rounding error.
    # Comparing heights locates a peak only to 1.5e-8, the square root of machine precision, so
    # the files' errors at a peak are themselves uncertain by that much.
    return 1.05 * stated + (1.5e-8 if key in AT_A_PEAK else 1e-13)


def load(shared, name):
    folder = shared / "oracles" / name
    oracle = json.loads((folder / "expected.json").read_text())
    table = pd.read_csv(folder / "at_age.csv")
    if table["maturity"].isna().all():  # yield-only examples
        table["maturity"] = 0
    rules = oracle["conventions"]
    stock = fishery.Stock(
        ages=table.pop("age"),
        **table,
        plus_group=rules["plus_group"],
        m_before_spawning=rules["m_before_spawning"],
        f_before_spawning=rules["f_before_spawning"],
        time_step=rules.get("step_years", 1),
    )
    return folder, oracle, stock.with_mean_f(*rules["fbar_ages"]) if rules["fbar_ages"] else stock


def our_values(folder, stock, case):
    curve = None
    if given := case.get("stock_recruit"):
        model = given["model"].removesuffix("_steepness")
        values = {k: v for k, v in given.items() if k not in ("model", "formula")}
        curve = fishery.recruitment_curve(CURVES.get(model, model), stock, **values)
    series = pd.read_csv(folder / "stock_recruit.csv") if "f_med" in case["expected"] else None
    money = case.get("economics", {})
    table = fishery.reference_points(
        stock,
        curve,
        spr=(10, 20, 30, 40, 50),
        series=series,
        cost_per_f=money.get("variable_cost_per_f"),
        fixed_cost=money.get("fixed_cost", 0),
    ).set_index("name")
    ours = {key: table.loc[cell] for key, cell in CELLS.items()}
    if money:
        revenue = fishery.equilibrium(stock, curve, ours["f_mey"]).revenue
        cost = money["variable_cost_per_f"] * ours["f_mey"] + money["fixed_cost"]
        ours["profit_mey"] = revenue - cost
        assert f"Profit {revenue - cost:,.8g}" in table.loc["Fmey", "note"]
    if series is not None:
        for key, quantile in (("f_low", 0.9), ("f_high", 0.1)):
            pairs = series[["ssb", "recruits"]]
            ours[key] = float(fishery.f_med(stock, **pairs, quantile=quantile))
    return ours


def test_every_oracle_is_listed(shared):
    assert sorted(p.name for p in (shared / "oracles").iterdir()) == FOLDERS.split()


@pytest.mark.parametrize("name", FOLDERS.split())
def test_agrees_with_the_tool(shared, name):
    folder, oracle, stock = load(shared, name)
    errors = []
    for case in oracle["cases"]:
        ours = our_values(folder, stock, case)
        for key, value in case["expected"].items():
            errors.append(abs(ours[key] / value - 1))
            assert errors[-1] <= allowed(key, case["numpy_relative_error"][key]), key
        for key, value in case.get("numpy_values_for_those", {}).items():
            assert np.isnan(ours[key]) if value is None else ours[key] == pytest.approx(value, 1e-9)
    if (folder / "curve.csv").exists():
        curve = pd.read_csv(folder / "curve.csv")
        life = fishery.per_recruit(stock, curve.pop("f"))
        ours = {
            "ypr": life.landings,
            "ssb_per_recruit": life.ssb,
            "value_per_recruit": life.revenue,
        }
        for column, values in curve.items():
            limit = 1.05 * oracle["curve_numpy_max_relative_error"] + 1e-14
            np.testing.assert_allclose(ours[column], values, rtol=limit)
            errors.append(np.nanmax(abs(ours[column] / values - 1)))
    print(f"{name}: {len(errors)} values and curves, largest relative error {max(errors):.1e}")


def test_two_thousand_draws_in_one_call(shared):
    folder, _, stock = load(shared, "haddock_msetool")
    draws, expected = pd.read_csv(folder / "draws.csv"), pd.read_csv(folder / "draws_expected.csv")
    stock = stock.replace(natural_mortality=draws[["natural_mortality"]])
    curve = fishery.recruitment_curve("beverton-holt", stock, steepness=draws["steepness"], r0=1000)
    ours = [
        fishery.f_msy(stock, curve),
        fishery.f_max(stock),
        fishery.f_01(stock),
        fishery.f_spr(stock, percent=30),
    ]
    np.testing.assert_allclose(np.transpose([x.f for x in ours]), expected, rtol=1e-5)
