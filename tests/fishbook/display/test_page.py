"""What a chapter can show: checks, numbering, published values and Markdown."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.papers.answers import Answer
from fishbook.display import ledger, page
from fishbook.display.markup import markdown, output_html, rich
from fishbook.display.outputs import sent_to
from fishbook.site.numbering import numbered


@pytest.fixture
def shown():
    """The HTML of each output."""
    found = []
    with sent_to(lambda data, metadata: found.append(output_html(data, metadata))):
        yield found


@pytest.mark.parametrize(
    ("right", "given", "verdict", "words"),
    [
        (0.10049, 0.100, "right", ""),
        (0.25, "0.25", "right", ""),
        (0.25, pd.Series([0.25]), "right", ""),
        (0.25, 0.254, "wrong", "close"),
        (0.25, 25, "wrong", "percentage for a share"),
        (25, 0.25, "wrong", "share for a percentage"),
        (31.4, 31_400, "wrong", "kg for tonnes"),
        (0.25, 0.75, "wrong", "one minus"),
        (-3, 3, "wrong", "sign"),
        (0.25, "25%", "wrong", "numbers only"),
        (0.25, [0.25, 0.25], "wrong", "one number"),
        (0.25, np.exp, "wrong", "function"),
        (0.25, ..., "blank", "Replace"),
        (0.25, None, "blank", "no number"),
        ([1, 2, 3], [1, ..., 3], "blank", "Replace"),
        ([1, 2, 3], 1, "wrong", "3 numbers"),
        ([1, 2, 3], [1, 2, 4], "wrong", "index 2"),
        ([1, 2, 3], [1, 2, np.nan], "wrong", "index 2"),
        ([1, 1e-3], [1, 2e-3], "wrong", "index 1"),
        (0, 0, "right", ""),
        (0, 0.001, "wrong", ""),
        (np.nan, None, "right", ""),
        (np.nan, 0, "wrong", "answer None"),
        (np.nan, ..., "blank", "Replace"),
        (True, "Yes", "right", ""),
        (True, np.False_, "wrong", ""),
        ("lower", " Lower", "right", ""),
    ],
)
def test_a_check(right, given, verdict, words):
    mark = Answer(right, "something").mark(given)
    assert mark.verdict == verdict
    assert words in mark.comment


def test_a_check_names_the_answers_that_it_knows_and_keeps_the_key_unseen(shown):
    check = page.exercises({"share": Answer(0.123, "a share")})
    check(share=0.5)
    assert "Not right yet" in shown[-1]
    assert "0.123" not in "".join(shown)
    with pytest.raises(InputError, match="share"):
        check(shore=0.123)


def test_a_table_marks_the_published_values_that_ours_miss(shown):
    printed = ledger.published("swordfish")
    frame = pd.DataFrame(
        {"name": ["F10%", "F20%", "mine"], "f": [printed["F10%.f"], printed["F20%.f"] + 0.01, 1]}
    )
    page.table(frame, "f", "Table 2. Rates.", paper="swordfish", ids={"f": "{name}.f"})
    _, _, same, missed, unpublished = shown[0].split("<tr>")
    assert f"({printed['F10%.f']}" in same and "≠" not in same
    assert f"<mark>(≠ {printed['F20%.f']}" in missed
    assert 'class="published"' not in unpublished
    assert 'id="table-2"' in shown[0]
    with pytest.raises(InputError, match="no id like"):
        page.table(frame, "f", "Rates.", paper="swordfish", ids={"f": "{name}.misspelt"})


def test_a_table_shows_both_values_in_its_own_unit(shown):
    frame = pd.DataFrame({"b": [614_900]})
    look = {"paper": "anchovy", "ids": {"b": "k1.r0.2.b_msy"}, "per": {"b": 1000}}
    page.table(frame, "b", "Biomass.", {"b": "Thousand t"}, **look)
    assert re.search(r"<td>614.9<br><small[^>]*>\(615†?\)", shown[0])


def test_numbers_follow_reading_order_and_links_follow_them():
    text = r'[Table 1](#table-1) [equation b](#equation-b) "Table new. " "Table 1. " \tag{b}'
    expected = r'[Table 2](#table-2) [equation 1](#equation-1) "Table 1. " "Table 2. " \tag{1}'
    assert numbered(text) == numbered(expected) == expected
    assert numbered('"Table a. " [the score](#table-a)') == '"Table 1. " [the score](#table-1)'
    for fault in (
        '"Figure 1. " "Figure 1. "',
        "[Figure 3](#figure-3)",
        '"Figure 1. " [2](#figure-1)',
    ):
        with pytest.raises(InputError, match="figure"):
            numbered(fault)


def test_markdown_for_a_page_that_stands_alone():
    text = "> **Warning.** A [term](glossary.md#ssb), the [primer](primer.ipynb), <b>\n\n"
    html = markdown(text + r"$$x \tag{4}$$", alone=True)
    assert '<blockquote class="book-warning">' in html
    assert '<a href="#glossary-ssb">term</a>, the primer, &lt;b&gt;' in html
    assert 'id="equation-4">(4)' in html and "\\tag" not in html


def test_subscripts_leave_code_and_file_names_alone(shown):
    assert rich("F40% < F_MSY in Fmsy.csv") == "F<sub>40%</sub> &lt; F<sub>MSY</sub> in Fmsy.csv"
    page.say("F40% is `F40%`")
    assert shown[0].count("<msub>") == 1 and "<code>F40%</code>" in shown[0]


def test_a_page_needs_no_notebook_library():
    heavy = "{'IPython', 'nbformat', 'jupytext', 'altair', 'vl_convert'}"
    code = f"import sys, fishbook.display.page; sys.exit(len({heavy} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
