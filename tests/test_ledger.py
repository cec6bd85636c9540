"""The ledgers, and the rules that they keep."""

from decimal import Decimal

import numpy as np
import pytest

from analysis.workflow import chapters, ledger


@pytest.mark.parametrize("paper", chapters.papers())
def test_the_ledger_holds(paper):
    table = ledger.check(paper)
    assert table["ok"].all(), table[~table["ok"]]
    assert table["id"].is_unique
    for row, rebuilt in zip(ledger.rows(paper), table["rebuilt"], strict=True):
        assert bool(row["ours"]) == (row["verdict"] in ledger.PINNED_TO_OURS), row
        if row["verdict"] in ("erratum", "differs", "unavailable"):
            assert row["note"], row
        if row["ours"]:
            value = None if np.isnan(rebuilt) else rebuilt
            assert not ledger.agrees(value, row["published"], float(row["tolerance"])), row


@pytest.mark.parametrize("paper", chapters.papers())
def test_a_tolerance_wider_than_the_last_digit_has_a_reason(paper):
    for row in ledger.rows(paper):
        if float(row["tolerance"] or 0) and not row["wider_because"]:
            value = Decimal((row["ours"] or row["published"]).lstrip("<>"))
            if value % 100 == 0 and value.as_tuple().exponent == 0:
                value = value.normalize()  # the zeros of 266000 are not digits
            assert Decimal(row["tolerance"]) <= Decimal(1).scaleb(value.as_tuple().exponent), row
