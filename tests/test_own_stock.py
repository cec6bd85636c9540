"""The reader's own stock."""

import numpy as np
import pytest

from analysis import fishery
from analysis.papers import own_stock


@pytest.mark.parametrize("curve", fishery.recruitment.CURVES)
def test_own_stock_draws_centre_on_the_stock_itself(curve):
    inputs = own_stock.Parameters(recruitment=curve, mortality_cv=0, steepness_cv=0, draws=100)
    found = own_stock.load(inputs)
    f_msy = found.table.set_index("name").loc["Fmsy", "f"]
    np.testing.assert_allclose(own_stock.uncertainty(inputs, found)["Fmsy"], f_msy, rtol=1e-8)
