"""The glossary's terms and the bibliography's sources, for a page that cannot link to them."""

import re
from functools import cache

from analysis.locations import BOOK, DATA
from analysis.workflow.markup import anchor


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
        for key, body in re.findall(r"@\w+\{(\w+),([^@]*)", path.read_text(encoding="utf-8")):
            values = re.findall(r"(\w+) = \{((?:[^{}]|\{[^{}]*\})*)\}", body)
            field = {name: re.sub("[{}]", "", text).replace("--", "–") for name, text in values}
            where = ("journal", "publisher", "institution", "volume", "pages", "doi")
            found[key] = (
                f"{field['author'].replace(' and ', '; ')} ({field['year']})",
                f"{field['title']}. {', '.join(field[name] for name in where if name in field)}.",
            )
    return found
