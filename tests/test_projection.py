"""Projection through time, profit and the searches over a constant F."""

import numpy as np
import pytest

from analysis import fishery
from analysis.errors import InputError, UndefinedError
from analysis.fishery.example import example_curve, example_stock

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
