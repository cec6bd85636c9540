"""The lionfish and swordfish chapters' own code, and their solutions, away from the paper."""

from unittest.mock import MagicMock

import jupytext
import numpy as np
import pytest

from analysis import figures
from analysis.locations import BOOK
from fishbook.display import page
from fishbook.display.outputs import sent_to


@pytest.fixture
def rerun(monkeypatch):
    """Runs a chapter here, with its solutions and without drawing. Gives its names and words."""
    for name in ("curves", "histograms"):
        monkeypatch.setattr(figures, name, lambda *args, **options: MagicMock())
    monkeypatch.setattr(page, "figure", lambda *args, **options: None)

    def run(chapter, **changes):
        names, words, verdicts = {}, [], {}

        def sink(data, metadata):
            words.append(data.get("text/markdown", ""))
            if "check" in (note := metadata.get("fishbook", {})):
                verdicts[note["check"]] = note["verdict"]

        with sent_to(sink):
            for cell in jupytext.read(BOOK / f"{chapter}.py").cells:
                tags = cell.metadata.get("tags", [])
                if cell.cell_type == "code" and "book-only" not in tags:
                    exec(cell.source, names)
                    names |= changes if "parameters" in tags else {}
        assert list(verdicts.values()) == ["right"] * 5
        return names, " ".join(words)

    return run


@pytest.mark.parametrize(
    ("changes", "said", "unsaid"),
    [
        ({"steepness": 0.6, "length_vulnerable": 220, "oldest_age": 9}, "windfall", "no answer."),
        ({"catch": 160_000, "threshold_low": 3}, "lean year", "windfall"),
        ({"natural_mortality": 2, "threshold_low": 30}, "OLY in none", "times today's"),
    ],
)
def test_lionfish(rerun, changes, said, unsaid):
    names, words = rerun("lionfish", draws=100, **changes)
    assert names["r0"] == pytest.approx(names["model"].r0)
    assert names["path"].landings[-1] == pytest.approx(names["aim"]["landings"])
    assert said in words
    assert unsaid not in words


@pytest.mark.parametrize(
    "changes",
    [
        {"steepness": 0.6, "natural_mortality_scale": 0.7, "f_before_spawning": 0.5, "seed": 3},
        {"steepness": 1, "natural_mortality_scale": 4},
    ],
)
def test_swordfish(rerun, changes):
    names, words = rerun("swordfish", **changes)
    msy = names["best"]["yield"]
    assert ("no peak" in words) == np.isnan(msy)
    assert np.isnan(msy) or names["landings"].max() == pytest.approx(msy, rel=1e-4)
    assert "as recorded at the paper's own values" in words
