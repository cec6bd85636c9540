"""The sources at the foot of a run's page, from BibTeX as people write it."""

import pytest

from analysis.errors import InputError
from fishbook.runs import entries

ORDINARY = r"""
% Written to someone@example.invalid
@string{jfb = "Journal of Flatfish"}
@comment{not an entry}
@Article{muller:2001,
  Author="M{\"u}ller, A. and {The {ICES} Group}",
  TITLE  =  {Plaice \& sole, {in {\em situ}}: 50\% at
     age~3},
  journal=jfb, year=2001, pages={1--9}, month=jan,
}
@book{edited, editor = {Holt, S. J.}, title = {Essays}, publisher = {A Press}, date = {1999-05}}
@misc{bare, title = {A table @ sea}}
"""


@pytest.fixture
def sources(tmp_path, monkeypatch):
    def read(text):
        (tmp_path / "methods.bib").write_text(text, encoding="utf-8")
        monkeypatch.setattr(entries, "BOOK", tmp_path)
        monkeypatch.setattr(entries, "DATA", tmp_path)
        return entries.sources.__wrapped__()

    return read


def test_ordinary_entries(sources):
    assert sources(ORDINARY) == {
        "muller:2001": (
            "Müller, A.; The ICES Group (2001)",
            "Plaice & sole, in situ: 50% at age\u00a03. Journal of Flatfish, 1–9.",
        ),
        "edited": ("Holt, S. J. (1999)", "Essays. A Press."),
        "bare": ("Anonymous (no date)", "A table @ sea."),
    }


def test_a_broken_entry_is_refused_with_its_file(sources):
    with pytest.raises(InputError, match=r"methods\.bib"):
        sources("@article{open, title = {never closed")
