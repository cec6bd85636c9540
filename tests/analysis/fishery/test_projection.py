"""Projection through time, profit and the searches over a constant F."""

import numpy as np
import pytest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.example import example_curve, example_stock
from analysis.fishery.year import Year, a_year_on

STOCK, CURVE = example_stock(), example_curve()


def run(stock=STOCK, **options):
    return fishery.project(stock, CURVE, **{"initial_numbers": 100, "years": 20} | options)


@pytest.mark.parametrize("plus_group", [True, False, 5])
@pytest.mark.parametrize("lag", [1, 3])
def test_a_long_projection_settles_on_the_equilibrium(plus_group, lag):
    stock = STOCK.replace(
        plus_group=plus_group, time_step=0.5, m_before_spawning=0.3, f_before_spawning=0.2, price=3
    )
    path = run(stock, years=900, f=[0, 0.15], recruitment_lag=lag)
    state = fishery.equilibrium(stock, CURVE, [0, 0.15])
    for name in ("ssb", "recruits", "landings", "revenue"):
        np.testing.assert_allclose(getattr(path, name)[:, -1], getattr(state, name), rtol=1e-9)


def test_f_by_year_acts_in_its_own_year():
    pulse = np.where(np.arange(20) == 5, 0.4, 0)
    path = run(f_by_year=pulse)
    assert np.flatnonzero(path.landings).tolist() == [5]
    yearly = [STOCK.replace(selectivity=STOCK.selectivity * max(f, 1e-300)) for f in pulse]
    np.testing.assert_allclose(run(yearly, f=1).ssb, path.ssb)


def test_noise_is_seeded_and_a_batch_equals_its_draws():
    noise = fishery.recruitment_noise((4, 20), sd=0.3, seed=1)
    assert (noise == fishery.recruitment_noise((4, 20), sd=0.3, seed=1)).all()
    path = run(f=0.2, deviations=noise)
    np.testing.assert_allclose(path.ssb[2], run(f=0.2, deviations=noise[2]).ssb)
    np.testing.assert_allclose(np.log(path.recruits[:, 1:] / CURVE(path.ssb[:, :-1])), noise[:, 1:])


@pytest.mark.parametrize(
    ("options", "message"),
    [({}, "either f"), ({"f_by_year": [1, 2]}, "2 values for 20"), ({"f": -1}, "at least 0")],
)
def test_bad_policies_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        run(**options)


def test_an_optimum_on_a_bound_is_reported_as_such():
    peaks = np.array([-1, 0.001, 0.7, 4.99, 9])
    best = fishery.maximise_npv(lambda f: -((f - peaks) ** 2), highest_f=5)
    np.testing.assert_allclose(best.f, [np.nan, 0.001, 0.7, 4.99, np.nan], rtol=1e-6)
    assert "lower bound" in best.note[0]
    assert "upper bound, F = 5" in best.note[-1]


def test_the_proxy_over_a_long_horizon_is_the_equilibrium_one():
    proxy = fishery.f_half_unfished(lambda f: run(f=f, years=300), highest_f=5)
    assert float(proxy) == pytest.approx(float(fishery.f_biomass(STOCK, CURVE, percent=50)))
    with pytest.raises(UndefinedError, match="does not halve"):
        float(fishery.f_half_unfished(lambda f: run(f=f), highest_f=0.001))


@pytest.mark.parametrize("lag", [1, 2, 4])
def test_a_pulse_of_fishing_reaches_the_recruits_after_the_lag(lag):
    pulse = np.where(np.arange(20) == 5, 2.0, 0)
    path = fishery.project(STOCK, CURVE, years=20, f_by_year=pulse, recruitment_lag=lag)
    dented = np.flatnonzero(path.recruits < 0.999 * path.recruits[0])
    assert dented[0] == 6 + lag  # the spawners are first fewer in the year after the pulse
    np.testing.assert_allclose(path.recruits[lag:], CURVE(path.ssb[:-lag]))


@pytest.mark.parametrize("plus_group", [True, False, 5])
def test_the_start_is_an_equilibrium_unless_numbers_are_given(plus_group):
    stock = STOCK.replace(plus_group=plus_group, time_step=0.5, f_before_spawning=0.2)
    unfished = fishery.project(stock, CURVE, years=3, f=0)
    np.testing.assert_allclose(unfished.ssb, fishery.equilibrium(stock, CURVE, 0).ssb)
    steady = fishery.project(stock, CURVE, years=30, f=[0.1, 0.2], initial_f=[0.1, 0.2])
    state = fishery.equilibrium(stock, CURVE, [[0.1], [0.2]])
    np.testing.assert_allclose(steady.landings / state.landings, 1)
    with pytest.raises(InputError, match="not both"):
        run(f=0, initial_f=0)


def test_a_control_rule_scales_f_by_that_years_ssb():
    path = run(f=0.8, control_rule=lambda ssb: np.minimum(ssb / 3000, 1))
    np.testing.assert_allclose(path.f, 0.8 * np.minimum(path.ssb / 3000, 1))
    assert path.f.min() < 0.4
    np.testing.assert_allclose(run(f_by_year=path.f).landings, path.landings)


def test_a_rule_foresees_the_ssb_that_last_years_f_would_leave():
    stock = STOCK.replace(f_before_spawning=0.6)
    path = run(stock, f=0.8, control_rule=lambda ssb: np.minimum(ssb / 3000, 1))
    foreseen = run(stock, initial_numbers=path.numbers[4], f=path.f[3]).ssb[0]
    assert path.f[4] == pytest.approx(0.8 * foreseen / 3000)
    np.testing.assert_allclose(run(stock, f_by_year=path.f).ssb, path.ssb)


def test_autocorrelated_noise_keeps_its_sd():
    noise = fishery.recruitment_noise((20_000, 6), sd=0.4, seed=2, autocorrelation=0.7)
    np.testing.assert_allclose(noise.std(axis=0), 0.4, rtol=0.02)
    assert np.corrcoef(noise[:, 3], noise[:, 5])[0, 1] == pytest.approx(0.49, abs=0.02)


@pytest.mark.parametrize("plus_group", [True, False])
def test_the_tuned_step_equals_the_plain_one(plus_group):
    stock = example_stock().replace(plus_group=plus_group)
    numbers = np.random.default_rng(1).uniform(1, 100, (2, stock.ages.size))
    f = np.array([0.1, 0.7])
    z = stock.natural_mortality + np.outer(f, stock.selectivity)
    plain = a_year_on(numbers, z, plus_group=plus_group)
    np.testing.assert_allclose(Year.of(stock).survivors(numbers, f), plain, rtol=1e-12)
