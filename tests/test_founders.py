"""What the founders module must do beyond its ledger."""

import numpy as np

from analysis.papers import founders
from analysis.papers.founders.printed import noise_of_printed_values
from analysis.workflow import ledger


def test_founders_tolerances_are_three_times_the_noise():
    noise = noise_of_printed_values(founders.Parameters())
    rows = [row for row in ledger.rows("founders") if "Monte Carlo" in row["wider_because"]]
    assert len(rows) > 20
    for row in rows:  # rounding up to two digits adds at most a tenth
        assert 1 - 1e-6 <= float(row["tolerance"]) / (3 * noise[row["id"]]) <= 1.1, row


def test_founders_peaks_are_as_precise_as_the_papers():
    scenarios = founders.study(founders.Parameters())
    assert len(scenarios) == 28
    for found in scenarios:
        _, p, se = found.points.iloc[found.points["probability"].argmax()]
        assert se <= np.sqrt(p * (1 - p) / 10_000)


def test_manova_has_sequential_sums_of_squares():
    scenarios = [s for s in founders.study(founders.Parameters()) if s.region == "atlantic"]
    y = np.random.default_rng(1).integers(1, 800, (20, 3))
    theta, r = np.array([(s.theta, s.fecundity) for s in scenarios]).T
    x = np.column_stack([np.ones(20), theta, r, theta * r])
    left = [y - x[:, :k] @ np.linalg.lstsq(x[:, :k], y)[0] for k in range(1, 5)]
    sums = [e.T @ e for e in left]
    gains = -np.diff(sums, axis=0)
    pillai = [np.trace(gain @ np.linalg.inv(gain + sums[-1])) for gain in gains]
    np.testing.assert_allclose(founders.manova(scenarios, y.tolist())["pillai"], pillai)
