"""The glossary's terms and the bibliography's sources, for a page that cannot link to them."""

import re
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from pybtex.database import Entry, parse_string
from pybtex.exceptions import PybtexError
from pybtex.richtext import Text

from analysis.errors import InputError
from analysis.locations import BOOK, DATA
from fishbook.display.markup import anchor

#: The fields that say where a source is to be found, in the order in which they are shown.
_WHERE = ("journal", "booktitle", "publisher", "institution", "school", "volume", "pages", "doi")


@cache
def terms() -> dict[str, tuple[str, str]]:
    """Each term and its definition, by the id that links to it."""
    text = (BOOK / "glossary.md").read_text(encoding="utf-8")
    return {anchor(term): (term, means) for term, means in re.findall(r"^(.+)\n: (.+)", text, re.M)}


@cache
def sources() -> dict[str, tuple[str, str]]:
    """Each source's authors and year, and the rest of its reference, by its key."""
    found = {}
    for path in (*BOOK.glob("*.bib"), *DATA.glob("*/*.bib")):
        for key, entry in _entries(path).items():
            found[key] = (_citation(entry), _details(entry))
    return found


def _entries(path: Path) -> Mapping[str, Entry]:
    text = path.read_text(encoding="utf-8-sig")
    text = re.sub(r"^\s*%.*", "", text, flags=re.M)  # BibTeX itself would trip on an @ in a comment
    try:
        return parse_string(text, "bibtex").entries
    except PybtexError as error:
        raise InputError(f"{path} is not valid BibTeX: {error}.") from None


def _plain(latex: str) -> str:
    """Text without its braces, and with its accents and dashes as characters."""
    latex = re.sub(r"(?<!\\)%", r"\\%", latex)  # in a field, a bare % starts no comment
    text = Text.from_latex(latex).render_as("text")
    return re.sub(r"\\[a-zA-Z]+ ?", "", text)  # the commands that are left only change the type


def _citation(entry: Entry) -> str:
    people = entry.persons.get("author") or entry.persons.get("editor") or ["Anonymous"]
    names = "; ".join(_plain(str(person)) for person in people)
    year = entry.fields.get("year") or entry.fields.get("date", "")[:4] or "no date"
    return f"{names} ({year})"


def _details(entry: Entry) -> str:
    title = _plain(entry.fields.get("title", ""))
    where = ", ".join(_plain(entry.fields[name]) for name in _WHERE if name in entry.fields)
    return " ".join(f"{part}." for part in (title, where) if part)
