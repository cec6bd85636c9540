"""What nbval cannot see: a notebook out of step with its `.py`, or one never executed."""

import nbformat
import pytest

from analysis.locations import BOOK
from fishbook.display import chapters
from fishbook.display.page import VEGA_LITE
from fishbook.site.notebooks import is_in_step

NAMES = sorted({path.stem for path in BOOK.iterdir() if path.suffix in (".py", ".ipynb")})


def stored(name):
    return nbformat.read(BOOK / f"{name}.ipynb", as_version=4)


def outputs(name):
    """All but what the chapter prints on purpose."""
    found = (output for cell in stored(name).cells for output in cell.get("outputs", []))
    return [output for output in found if output.get("name") != "stdout"]


@pytest.mark.parametrize("name", NAMES)
def test_paired(name):
    assert is_in_step(BOOK / f"{name}.py"), f"run: python make.py sync {name}"


@pytest.mark.parametrize("name", NAMES)
def test_executed_in_order(name):
    counts = [cell.execution_count for cell in stored(name).cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1)), f"run: python make.py sync {name}"


@pytest.mark.parametrize("name", NAMES)
def test_every_output_can_be_compared_and_every_figure_described(name):
    assert "nbval" not in nbformat.writes(stored(name)).lower().replace("nbval ", "")
    saved_as = []
    for output in outputs(name):
        assert output.output_type == "display_data", "no warnings, errors or stray values"
        if "image/png" in output.data:
            assert output.metadata["image/png"]["alt"]
            assert output.data["text/plain"].count("\n") >= 1
        if file := output.metadata.get("fishbook", {}).get("name"):
            saved_as.append((file, "image/png" in output.data))
    assert len(saved_as) == len(set(saved_as))


@pytest.mark.parametrize("name", ["lionfish", "swordfish", "anchovy", "founders"])
def test_a_paper_has_a_light_explorer(name):
    (chart,) = (output.data[VEGA_LITE] for output in outputs(name) if VEGA_LITE in output.data)
    assert len(str(chart)) < 1_000_000
    assert name in chapters.names()
