"""What a student is told of a table given as an answer, and of a stock that has collapsed."""

import pandas as pd
import pytest

from analysis.papers import lionfish
from analysis.papers.answers import Answer
from fishbook.display import page
from fishbook.display.outputs import sent_to

TABLE = pd.DataFrame({"name": ["f", "msy"], "value": [0.3, 31.0]})


@pytest.mark.parametrize("given", [TABLE, TABLE["value"], TABLE.iloc[0], {"f": 0.3}])
def test_a_check_that_is_given_a_table_says_what_it_wants(given):
    verdict, comment = Answer(0.3, "Current F (per year)").mark(given)
    assert verdict == "wrong" and "wants one number: Current F (per year)" in comment


def test_a_column_of_the_right_size_is_still_an_answer():
    assert Answer(0.3, "F").mark(TABLE["value"][:1]).verdict == "right"
    assert Answer([0.3, 31], "Both").mark(TABLE["value"]).verdict == "right"


def test_a_collapsed_stock_has_its_reason_once():
    answers = lionfish.results(lionfish.Parameters(steepness=0.21))
    note = answers["note"].mode().item()
    assert (answers["note"] == note).sum() >= 6
    shown = []
    with sent_to(lambda data, metadata: shown.append(data["text/html"])):
        page.results(answers)
        page.table(answers, "again", "The same.")
    assert [markup.count(note[:25]) for markup in shown] == [1, 1]
