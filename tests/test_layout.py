"""What docs/layout.md says of the code, beyond the imports that `make.py lint` checks."""

import subprocess
import sys
from itertools import groupby
from pathlib import Path

import pytest

from analysis.locations import EXAMPLES


def test_a_paper_with_no_file_of_the_users_loads_nothing_of_the_tool():
    code = """
import sys
from analysis.papers import anchovy, founders, lionfish, swordfish
for paper in (anchovy, founders, lionfish, swordfish):
    paper.Parameters().check_files()
anchovy.history(anchovy.Parameters())
swordfish.results(swordfish.Parameters())
print(*sys.modules)
"""
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "analysis.papers.user_files" in loaded
    assert [name for name in loaded if name.startswith("fishbook")] == []


#: The files that belong to one step. The others are tools, or lead the steps.
STEPS = {
    "find": "find",
    "read": "sources file_sets index_file signs identity yearly grids taf age_table age_columns",
    "align": "averaging assessment aligned derived cell_checks account fleets",
    "check": "checks",
    "solve": "curve",
    "show": "formats",
}
STEP_OF = {name: step for step, names in STEPS.items() for name in names.split()}
#: Reading a folder lists it with the functions that found it.
SHARED = {"listing", "unsearched", "is_index", "_contents", "_places"}


@pytest.mark.parametrize(
    "name",
    ["lionfish.csv", "two_fleets.csv", "anchovy_taf_simulated", "anchovy_lowestoft_simulated"],
)
def test_refpoints_goes_one_way(fishbook, name):
    arguments = ("refpoints", EXAMPLES / name, "-p", "steepness", 0.8, "-p", "r0", 100)
    fishbook(*arguments)  # so that the trace has no imports in it
    visited = []

    def trace(frame, event, argument):
        module = frame.f_globals.get("__name__", "")
        function = frame.f_code.co_qualname.partition(".")[0]
        if module.startswith("fishbook.") and function not in SHARED:
            visited.append(STEP_OF.get(Path(frame.f_code.co_filename).stem))

    before = sys.gettrace()
    sys.settrace(trace)
    try:
        assert fishbook(*arguments).code == 0
    finally:
        sys.settrace(before)
    assert [step for step, _ in groupby(filter(None, visited))] == list(STEPS)
