"""What the lionfish module must do beyond its ledger."""

import numpy as np
import pytest

from analysis.papers import lionfish


@pytest.mark.parametrize(
    ("changes", "undefined", "reason"),
    [
        ({"catch": 160_000}, "f_oly", "already above F_MSY"),
        ({"steepness": 1, "catch": 50_000}, "f_oly", "never falls this low"),
        ({"steepness": 0.3}, "r0", "collapses"),
        ({"catch": 800_000}, "f_current", "cannot yield"),
    ],
)
def test_lionfish_explains_what_does_not_exist(changes, undefined, reason):
    row = lionfish.results(lionfish.Parameters(**changes)).set_index("name").loc[undefined]
    assert np.isnan(row["value"])
    assert reason in row["note"]


def test_a_lionfish_draw_equals_a_scenario_with_that_survey():
    draw = lionfish.monte_carlo(lionfish.Parameters(draws=100)).iloc[7]
    alone = lionfish.results(lionfish.Parameters(**draw[["abundance", "catch"]])).set_index("name")
    ours = alone.loc[["f_current", "r0", "msy", "abundance_oly"], "value"]
    np.testing.assert_allclose(draw[["f_current", "r0", "landings_msy", "abundance_oly"]], ours)
