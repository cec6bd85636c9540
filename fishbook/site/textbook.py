"""The Sphinx extension that gives a chapter's plain Markdown its links, boxes and folds.

A chapter uses no role or directive, because JupyterLab would show them raw.
"""

import re
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms import SphinxTransform

from analysis.locations import BOOK
from fishbook.display import chapters
from fishbook.display.markup import CALLOUTS, NUMBERED_LINK, TAG, anchor
from fishbook.runs import entries
from fishbook.site.notebooks import unexecuted


def _raw(html: str) -> nodes.raw:
    return nodes.raw("", html, format="html")


def _opening(paragraph: nodes.Element) -> nodes.strong | None:
    """The bold words with which a paragraph starts."""
    first = next((child for child in paragraph.children if child.astext()), None)
    return first if isinstance(first, nodes.strong) else None


def _equation(latex: str) -> list[nodes.Node]:
    """An equation with any number. Formulas side by side go under each other if room is short."""
    tag, latex = TAG.search(latex), TAG.sub("", latex)
    name, number = (f' id="equation-{tag[1]}"', f"<span>({tag[1]})</span>") if tag else ("", "")
    parts = latex.split(r"\qquad")
    if r"\begin" in latex or any(
        part.count(opens) != part.count(closes)
        for part in parts
        for opens, closes in (("{", "}"), (r"\left", r"\right"))
    ):
        parts = [latex]
    return [
        _raw(f'<div class="book-equation"{name}><div tabindex="0">'),
        nodes.paragraph("", "", *(nodes.math("", rf"\displaystyle {part}") for part in parts)),
        _raw(f"</div>{number}</div>"),
    ]


def _fold(paragraph: nodes.paragraph, title: str, last: nodes.Node) -> None:
    section = paragraph.parent
    opening = f'<details class="book-{title.lower()}"><summary>{title}</summary>'
    section.insert(section.index(paragraph), _raw(opening))
    section.insert(section.index(last) + 1, _raw("</details>"))


def _exercise(section: nodes.section) -> None:
    """Fold the hint, which ends where the solution starts, and the solution."""
    section["ids"].append(anchor(section[0].astext()))
    last = section[-1]
    for child in reversed(list(section.children)):
        words = _opening(child) if isinstance(child, nodes.paragraph) else None
        if words and words.astext() in ("Hint.", "Solution."):
            before = section[section.index(child) - 1]
            child.remove(words)
            _fold(child, words.astext().rstrip("."), last)
            last = before


def _unseen(cell: nodes.Element) -> None:
    """Leave out what an untouched starter says."""
    for child in list(cell.children):
        if child.get("nb_element") == "cell_code_output":
            child.clear()


class Textbook(SphinxTransform):
    """Runs before MyST looks for the targets of links."""

    default_priority = 800

    def apply(self, **options: Any) -> None:
        tree, name = self.document, self.env.docname
        for link in tree.findall(nodes.reference):
            # Captions are HTML, where Sphinx cannot see their ids. The numbering checks these.
            if NUMBERED_LINK.fullmatch(f"[link]({link.get('refuri')})"):
                link.attributes.pop("id_link", None)
        for formula in list(tree.findall(nodes.math_block)):
            latex = formula.astext().strip()
            if TAG.search(latex) or (r"\qquad" in latex and not re.search(r"&|\n\n", latex)):
                formula.replace_self(_equation(latex))
        for quote in tree.findall(nodes.block_quote):
            if (words := _opening(quote[0])) and words.astext() in CALLOUTS:
                quote["classes"].append(CALLOUTS[words.astext()])
        for cell in tree.findall(nodes.container):
            if "tag_exercise" in cell["classes"]:
                _unseen(cell)
        for section in list(tree.findall(nodes.section)):
            title = section[0].astext()
            if anchor(title).startswith("exercise-"):
                _exercise(section)
            elif (
                title == "Exercises"
                and name.startswith("book/")
                and self.app.builder.name == "html"
            ):
                address = f"../worksheets/{Path(name).name}.ipynb"
                link = f'<a href="{address}" download>Download the worksheet</a>'
                about = "this chapter as a notebook, with hints and checks but no solutions"
                section.insert(1, _raw(f'<p class="book-worksheet">{link}: {about}.</p>'))
        self.name_entries()

    def name_entries(self) -> None:
        """Let `glossary.md#plus-group` and `bibliography.md#baranov1918` be linked to."""
        name = self.env.docname
        found: list[tuple[str, nodes.Element]] = []
        if name.endswith("glossary"):
            found += [(anchor(term.astext()), term) for term in self.document.findall(nodes.term)]
        for place, listed in self.env.get_domain("cite").bibliographies.items():  # type: ignore[attr-defined]
            if place.docname == name:
                found += listed.citation_nodes.items()
        for label, node in found:
            node["ids"].append(label)
            self.env.metadata[name].setdefault("myst_slugs", {})[label] = (0, label, label)


def worksheet(source: Path) -> nbformat.NotebookNode:
    """A chapter as a notebook to work in: no solutions, no explorer and no outputs."""
    notebook = unexecuted(source)
    kept = [c for c in notebook.cells if not chapters.BOOK_ONLY & set(c.metadata.get("tags", []))]
    start = nbformat.v4.new_markdown_cell(
        "*A worksheet from* Fisheries Models, Reproduced. *Open it in the JupyterLab that* "
        "`python make.py lab` *starts, run all cells, and go to the exercises at the end. "
        "Click a folded hint to open it.*",
        id="start",
    )
    notebook.cells = [start, *kept]
    return notebook


def _explain_links(app: Sphinx, tree: nodes.document, name: str) -> None:
    """Show a term's definition, or a source, when the pointer rests on its link."""
    for link in tree.findall(nodes.reference):
        page, _, key = link.get("refuri", "").partition(".html#")
        known = {"glossary": entries.terms, "bibliography": entries.sources}.get(Path(page).name)
        if known and key in known():
            link["reftitle"] = ". ".join(known()[key])


def _keep_chapters(app: Sphinx, tree: nodes.document, name: str) -> None:
    """In the one-page build Sphinx would drop the chapter from a link, which the PDF needs."""
    for link in tree.findall(nodes.reference):
        if "refuri" in link:
            link["refuri"] = re.sub(r".*#document-([^#]+)#", r"#\1:", link["refuri"])


def _write_worksheets(app: Sphinx, error: Exception | None) -> None:
    if error or app.builder.name != "html":
        return
    (folder := Path(app.outdir, "worksheets")).mkdir(exist_ok=True)
    for source in BOOK.glob("*.py"):
        if "# ## Exercises\n" in source.read_text(encoding="utf-8"):
            nbformat.write(worksheet(source), folder / f"{source.stem}.ipynb")


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx."""
    app.add_transform(Textbook)
    app.connect("doctree-resolved", _explain_links)
    app.connect("doctree-resolved", _keep_chapters)
    app.connect("build-finished", _write_worksheets)
    return {"parallel_read_safe": True}
