"""The warning of an SSB far beyond those that a curve was fitted to."""

import numpy as np
import pytest

from analysis.fishery.extrapolation import beyond_the_data


@pytest.mark.parametrize(("ssb", "warns"), [(5, False), (200, False), (201, True), (np.nan, False)])
def test_the_warning_starts_above_twice_the_largest_ssb(ssb, warns):
    assert ("largest SSB" in beyond_the_data(ssb, [40, 100, 70])) == warns
