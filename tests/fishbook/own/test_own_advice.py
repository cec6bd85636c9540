"""The reader's own stock, from catches to status and catch options."""

import numpy as np
import pandas as pd
import pytest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.figures import status
from analysis.locations import EXAMPLES
from fishbook.own import advice as own_advice
from fishbook.own import stock as own_stock

AGES, YEARS = [1, 2, 3, 4], np.arange(2001, 2013)
BIOLOGY = {
    "natmort": [0.4, 0.3, 0.25, 0.2],
    "wstock": [0.1, 0.5, 1.1, 2.0],
    "wcatch": [0.2, 0.6, 1.3, 2.1],
    "maturity": [0, 0.4, 0.9, 1],
}
F = np.outer(np.linspace(0.2, 0.75, YEARS.size), [0.1, 0.7, 1, 1])


def truth():
    """Numbers and catches of a stock whose recruits are 900 S / (150 + S)."""
    z, rows = F + BIOLOGY["natmort"], [np.array([800.0, 500, 300, 700])]
    for rates in z[:-1]:
        ssb, alive = rows[-1] * BIOLOGY["maturity"] @ BIOLOGY["wstock"], rows[-1] * np.exp(-rates)
        rows.append(np.array([900 * ssb / (150 + ssb), *alive[:2], alive[2:].sum()]))
    return np.array(rows), np.array(rows) * F / z * (1 - np.exp(-z))


NUMBERS, CATCH = truth()
SSB = NUMBERS * BIOLOGY["maturity"] @ BIOLOGY["wstock"]


@pytest.fixture
def follow(tmp_path):
    def with_tables(*names, **options):
        known = {"fatage": F, "natage": NUMBERS, "catage": CATCH, "survey": NUMBERS / 50}
        for name, values in (BIOLOGY | {name: known[name] for name in names}).items():
            table = pd.DataFrame(
                np.broadcast_to(values, F.shape), pd.Index(YEARS, name="Year"), AGES
            )
            table.to_csv(tmp_path / f"{name}.csv")
        return own_advice.follow(own_stock.Parameters(stock_file=tmp_path, **options))

    return with_tables


@pytest.mark.parametrize("names", ["fatage natage", "fatage catage", "catage survey"])
def test_each_kind_of_set_gives_the_true_history_status_and_catches(follow, names):
    outlook = follow(*names.split(), fbar="3-3", recruitment="beverton-holt")
    past, curve = outlook.history(), outlook.found.curve
    np.testing.assert_allclose(past["ssb"], SSB, rtol=1e-3)
    np.testing.assert_allclose(past["f"], F[:, 2], rtol=1e-3)
    np.testing.assert_allclose(past["landings"], CATCH @ BIOLOGY["wcatch"], rtol=1e-3)
    assert (curve.a, curve.b) == pytest.approx((900, 150), rel=0.01)

    msy = outlook.found.table.set_index("name").loc["Fmsy"]
    values = outlook.results().set_index("name")["value"]
    assert values["b_ratio"] == pytest.approx(SSB[-1] / msy["ssb"], rel=1e-3)
    assert values["f_ratio"] == pytest.approx(0.75 / msy["f"], rel=1e-3)

    options = outlook.options().table.set_index("option")
    rates = {"No fishing": 0, "Status quo": 0.7, "Fmsy": msy["f"]}
    assert options["f"].to_dict() == pytest.approx(rates, rel=1e-3)
    assert not outlook.is_assumed


def test_status_does_not_depend_on_the_scale_of_f_and_falls_back_on_a_proxy(follow):
    found = [follow("fatage", "natage", fbar=ages).status() for ages in (None, "2-4")]
    np.testing.assert_allclose(*(x.years["f_ratio"] for x in found), rtol=1e-6)
    assert (found[0].target, found[0].biomass) == ("F30%", "SSB at F30%")
    stock = follow("fatage", "natage").found.stock
    target = 0.3 * fishery.per_recruit(stock, 0).ssb * NUMBERS[:, 0].mean()
    np.testing.assert_allclose(found[0].years["b_ratio"], SSB / target)


def test_numbers_come_from_the_cohort_where_nothing_was_caught(follow, tmp_path):
    follow("fatage", "catage")
    catch = pd.read_csv(tmp_path / "catage.csv", index_col=0)
    catch.iloc[3, 0] = catch.iloc[-1, 1] = catch.iloc[5, 3] = 0
    catch.to_csv(tmp_path / "catage.csv")
    past = own_advice.follow(own_stock.Parameters(stock_file=tmp_path)).history()
    np.testing.assert_allclose(past[["ssb", "recruits"]].T, [SSB, NUMBERS[:, 0]])


def test_an_assumed_terminal_f_is_said_of_every_result(follow):
    outlook = follow("catage", terminal_f=0.5)
    assert outlook.history()["f"].iloc[-1] == pytest.approx(0.5)
    assert outlook.results().dropna()["note"].str.contains("assumed F").all()
    assert "survey" in outlook.next_steps()[0]


def test_a_step_that_cannot_be_taken_says_what_it_needs(follow):
    outlook = follow("fatage")
    for step in (outlook.history, outlook.status, outlook.options):
        with pytest.raises(UndefinedError, match="natage"):
            step()
    assert "b_ratio" not in outlook.results()["name"].tolist()
    with pytest.raises(InputError, match="natage"):  # asked for, so not to be passed over
        own_advice.check(outlook.inputs.replace(interim_catch=5))
    assert "terminal_f" in follow("fatage", terminal_f=0.4).notes[-1]


def test_a_curve_in_other_units_than_the_numbers_gives_no_status(follow):
    with pytest.raises(UndefinedError, match="unit"):
        follow("fatage", "natage", steepness=0.8, r0=900_000).status()


def test_a_table_of_catch_and_index_gets_a_production_model(tmp_path):
    catch, biomass = [100, 150, 200, 200, 150, 100, 50, 50, 50, 50], [900.0]
    for taken in [*catch, 80]:
        biomass.append(biomass[-1] * (1.5 - 0.5 * biomass[-1] / 1000) - taken)
    table = pd.DataFrame({"year": YEARS[:10], "catch": catch, "index": biomass[:10]})
    table.to_csv(path := tmp_path / "mine.csv", index=False)
    rule = {"f_target": 0.2, "b_trigger": 2 * biomass[-1]}
    outlook = own_advice.follow(own_stock.Parameters(stock_file=path, interim_catch=80, **rule))
    expected = [0.25, 125, 500, biomass[9] / 500, 50 / biomass[9] / 0.25]
    np.testing.assert_allclose(outlook.results()["value"], expected, rtol=1e-3)
    options = outlook.options().table
    np.testing.assert_allclose(options["f"], [0, 50 / biomass[9], 0.25, 0.1], rtol=1e-3)
    grown = biomass[-1] * (1.5 - 0.5 * biomass[-1] / 1000)
    np.testing.assert_allclose(options["biomass_next"], grown - options["f"] * biomass[-1], 1e-3)


def test_the_example_borrows_a_simulated_history_and_names_no_folder_of_ours():
    outlook = own_advice.follow(own_stock.Parameters())
    assert outlook.results().equals(own_stock.results(own_stock.Parameters()))
    borrowed = own_advice.with_history(outlook)
    assert "simulated" in borrowed.notes[0]
    assert str(EXAMPLES) not in " ".join(borrowed.notes + outlook.next_steps())
    years = borrowed.status().years
    (ax,) = status.kobe(years, biomass="B", f="F").axes
    np.testing.assert_array_equal(ax.lines[-1].get_xydata(), years[["b_ratio", "f_ratio"]])


def test_a_reports_status_is_on_the_programs_own_basis(shared):
    path = shared / "cases/reports/asap_pollock_discards/POLLOCK_ASAP.RDAT"
    outlook = own_advice.follow(own_stock.Parameters(stock_file=path))
    expected = outlook.found.read.report.status()[["ssb_ratio", "f_ratio"]]
    np.testing.assert_allclose(outlook.status().years[["b_ratio", "f_ratio"]], expected)


def test_an_assessment_drops_the_notes_on_its_own_tables_and_keeps_that_on_a_series(tmp_path):
    series = tmp_path / "series.csv"
    series.write_text("ssb,recruits\n20000,600\n30000,700\n40000,650\n")
    catches = EXAMPLES / "swordfish_catches_simulated"
    notes = own_advice.follow(own_stock.Parameters(stock_file=catches, stock_recruit=series)).notes
    assert not any("as computed" in note for note in notes)
    assert any(note.startswith(f"Read 3 years from {series}") for note in notes)
