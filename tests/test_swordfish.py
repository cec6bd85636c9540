"""What the swordfish module must do beyond its ledger."""

import numpy as np

from analysis import fishery
from analysis.papers import swordfish
from analysis.workflow import ledger


def test_swordfish_ypr_at_each_printed_spr():
    printed, stock = ledger.published("swordfish"), swordfish.stock(swordfish.Parameters())
    names = [f"F{x}%" for x in range(10, 100, 10)] + swordfish.NAMED
    spr, ypr = ([printed[f"{n}.{c}_per_recruit"] for n in names] for c in ("ssb", "yield"))

    def error(stock):
        f = fishery.f_at_ssb_per_recruit(stock, spr).f
        return abs(fishery.per_recruit(stock, f).landings / ypr - 1).max()

    assert error(stock) < 1e-5
    for other in (0.35, 0.37):  # the repaired selectivity at age 8
        assert (
            error(stock.replace(selectivity=np.where(stock.ages == 8, other, stock.selectivity)))
            > 1e-5
        )
