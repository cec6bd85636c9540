"""Every chapter keeps the conventions in docs/adding-a-paper.md.

These read the stored outputs, which nbval compares with a fresh run.
"""

import ast
import builtins
import html
import re
from functools import cache
from itertools import pairwise

import nbformat
import numpy as np
import pytest

from analysis.locations import BOOK, EXAMPLES
from analysis.symbols import subscripted
from fishbook.display import chapters
from fishbook.display.markup import CALLOUTS, NUMBERED_LINK
from fishbook.display.outputs import sent_to
from fishbook.display.page import VEGA_LITE
from fishbook.runs import entries
from fishbook.site.numbering import numbered
from fishbook.site.textbook import worksheet

PAGES = sorted(path.stem for path in BOOK.glob("*.py"))
CHAPTERS = [name for name in PAGES if name not in ("intro", "ledger")]
#: Settings that save time, and that no exercise is about.
QUICK = {"founders": {"genealogies": 20}}
SKIPPED = {"exercise", "book-only"}


def source(name):
    return (BOOK / f"{name}.py").read_text(encoding="utf-8")


@cache
def cells(name):
    return nbformat.read(BOOK / f"{name}.ipynb", as_version=4).cells


def tags(cell):
    return set(cell.metadata.get("tags", []))


def shown(name, kind):
    outputs = (output for cell in cells(name) for output in cell.get("outputs", []))
    return [output.data[kind] for output in outputs if kind in output.get("data", {})]


def prose(name):
    written = [cell.source for cell in cells(name) if cell.cell_type == "markdown"]
    return "\n\n".join(written + shown(name, "text/markdown"))


def saved(cell):
    return [output.get("metadata", {}).get("fishbook", {}) for output in cell.get("outputs", [])]


def verdicts(cell):
    return {note["check"]: note["verdict"] for note in saved(cell) if "check" in note}


def exercises(name):
    """The cells of each exercise, from its heading to the next heading."""
    found, current = [], []
    for cell in cells(name):
        if cell.cell_type == "markdown" and cell.source.startswith("#"):
            current = []
            if cell.source.startswith("### Exercise"):
                found.append(current)
        current.append(cell)
    return found


@pytest.mark.parametrize("name", CHAPTERS)
def test_each_exercise_has_a_starter_a_hint_and_a_solution_that_passes(name):
    assert len(exercises(name)) >= {"primer": 6, "comparison": 2}.get(name, 4)
    asked = []
    for question, starter, hint, reasoning, solution in exercises(name):
        assert re.match(r"### Exercise \d+ \((warm-up|core|stretch)\): \S", question.source)
        assert "exercise" in tags(starter)
        assert (tags(hint), hint.source.split()[0]) == ({"hint"}, "**Hint.**")
        assert (tags(reasoning), reasoning.source.split()[0]) == ({"solution"}, "**Solution.**")
        assert (tags(solution), solution.source.split("\n")[0]) == ({"solution"}, "# Solution")
        assert "print(" in solution.source and "page." not in solution.source
        assert "answers(" not in solution.source
        assert set(verdicts(starter).values()) == {"blank"}, question.source
        assert verdicts(solution) == dict.fromkeys(verdicts(starter), "right"), question.source
        asked += verdicts(starter)
    (key,) = (note["answers"] for cell in cells(name) for note in saved(cell) if "answers" in note)
    assert sorted(asked) == sorted(dict(key))


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_third_of_the_exercises_write_the_model(name):
    written = [parts for parts in exercises(name) if "model" in tags(parts[1])]
    assert 3 * len(written) >= len(exercises(name)) > 0
    assert all("def " in parts[1].source and "def " in parts[-1].source for parts in written)


@pytest.mark.parametrize("name", CHAPTERS)
def test_wrong_answers_fail_and_each_slip_is_recognised(name):
    paper = chapters.module(name)
    answers = paper.answers(paper.Parameters(**QUICK.get(name, {})))
    for asked, answer in answers.items():
        assert answer.key is not None, f"{asked} has no answer at the chapter's own values"
        assert answer.mark(answer.value).verdict == "right"
        wrong = ["neither"] if answer.is_word else np.multiply.outer([0, 0.6, 1.5], answer.value)
        assert {answer.mark(value).verdict for value in wrong} == {"wrong"}, asked
        for comment, value in answer.slips.items():
            assert answer.mark(value) == ("wrong", comment), asked
    assert 2 * sum(bool(answer.slips) for answer in answers.values()) >= len(exercises(name))


def names_in(code):
    """The names that code reads, those that it binds anywhere, and those it leaves behind."""
    tree = ast.parse(code)

    def binds(node):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            return node.id
        if isinstance(node, ast.alias):
            return node.asname or node.name
        return node.arg if isinstance(node, ast.arg) else getattr(node, "name", None)

    def outer(node):
        yield node
        if not isinstance(node, ast.FunctionDef | ast.Lambda | ast.comprehension):
            for child in ast.iter_child_nodes(node):
                yield from outer(child)

    read = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    bound = set(map(binds, ast.walk(tree)))
    return read - bound - set(dir(builtins)), set(map(binds, outer(tree)))


@pytest.mark.parametrize("name", CHAPTERS)
def test_exercises_stand_alone_and_the_worksheet_has_no_solutions(name):
    known, spoiled = set(), set()
    for cell in (cell for cell in cells(name) if cell.cell_type == "code"):
        needs, leaves = names_in(cell.source)
        if tags(cell) & {"exercise", "solution"}:
            assert needs <= known, cell.source
            assert not needs & spoiled, f"An earlier exercise rebinds {needs & spoiled}"
            imported = {
                alias.asname or alias.name
                for alias in ast.walk(ast.parse(cell.source))
                if isinstance(alias, ast.alias)
            }
            spoiled |= leaves - imported
        elif "book-only" not in tags(cell):
            known |= leaves
    sheet = worksheet(BOOK / f"{name}.py")
    nbformat.validate(sheet)
    assert "**Solution.**" not in nbformat.writes(sheet)
    assert sum("exercise" in tags(cell) for cell in sheet.cells) == len(exercises(name)) > 0


def solved(name, **changes):
    """Execute the solutions, and only the cells that they need. Gives the key and the verdicts."""
    wanted, needed = [], set()
    for cell in reversed([cell for cell in cells(name) if cell.cell_type == "code"]):
        needs, leaves = names_in(cell.source)
        if tags(cell) & {"solution", "parameters"} or (
            leaves & needed and not tags(cell) & SKIPPED
        ):
            wanted.insert(0, cell)
            needed |= needs
    notes, variables = {}, {}

    def keep(data, metadata):
        note = metadata.get("fishbook", {})
        notes.update({note["check"]: note["verdict"]} if "check" in note else {})
        variables.update({"the key": dict(note["answers"])} if "answers" in note else {})

    with sent_to(keep):
        for cell in wanted:
            exec(cell.source, variables)
            variables |= changes if "parameters" in tags(cell) else {}
    return variables["the key"], notes


@pytest.mark.parametrize("name", CHAPTERS)
def test_answers_and_solutions_follow_the_parameters(name, monkeypatch):
    monkeypatch.setattr("fishbook.display.page.figure", lambda *plot, alt: None)
    first = next(row for row in chapters.parameters(name) if isinstance(row["default"], float))
    key, marks = solved(name, **{first["name"]: 0.9 * first["default"]}, **QUICK.get(name, {}))
    assert marks == dict.fromkeys(key, "right")
    (own,) = (note["answers"] for cell in cells(name) for note in saved(cell) if "answers" in note)
    moved = [
        key[asked] != pytest.approx(value, 0.01) for asked, value in own if type(value) is float
    ]
    assert any(moved)


#: Settings at which something that an exercise asks for does not exist.
AWKWARD = {
    "primer": {"natural_mortality": 0.9, "age_selected": 8},
    "assessing": {"peak_f": 0.05, "survey_sd": 0.9},
    "catch-at-age": {"survey_sd": 1, "catch_sd": 0.6},
    "own-stock": {"stock_file": EXAMPLES / "two_fleets.csv"},
}


@pytest.mark.parametrize("name", AWKWARD)
def test_no_solution_prints_nan(name, monkeypatch, capsys):
    monkeypatch.setattr("fishbook.display.page.figure", lambda *plot, alt: None)
    key, marks = solved(name, **AWKWARD[name])
    assert marks == dict.fromkeys(key, "right")
    assert not re.search(r"\bnan\b", capsys.readouterr().out)


@pytest.mark.parametrize("name", CHAPTERS)
def test_figures_tables_and_equations_are_numbered_in_order_and_referred_to(name):
    assert numbered(source(name)) == source(name), f"run: python make.py sync {name}"
    outputs = [output.get("data", {}) for cell in cells(name) for output in cell.get("outputs", [])]
    captions = [after["text/html"] for data, after in pairwise(outputs) if "image/png" in data]
    captions += [t for t in shown(name, "text/html") if "<table>" in t and t.startswith("<p")]
    assert not [text[:90] for text in captions if 'class="book-caption" id=' not in text[:40]]
    page = "".join(shown(name, "text/html"))
    linked = {match[2] for match in NUMBERED_LINK.finditer(prose(name))}
    for kind in ("figure", "table"):
        numbers = [int(n) for n in re.findall(rf'id="{kind}-(\d+)"', page)]
        assert numbers == sorted(set(numbers))
        # Those that the paper's values leave out must come last, or the numbering has a gap.
        assert numbers == list(range(1, len(numbers) + 1)), f"{kind}s shown: {numbers}"
        assert {link for link in linked if kind in link} == {f"#{kind}-{n}" for n in numbers}
    formulas = re.findall(r"\$\$(.+?)\$\$", prose(name), re.S)
    assert not [formula for formula in formulas if r"\tag{" not in formula]
    assert not re.search(r"^\|[-:| ]+\|$", prose(name), re.M), "use page.table, with a number"


@pytest.mark.parametrize("name", PAGES)
def test_markdown_is_plain_and_its_links_lead_somewhere(name):
    text = prose(name)
    assert not re.search(r"\{[\w:]+\}`|^(```|:::)\{|<(details|div|span|a) ?", text, re.M)
    assert set(re.findall(r"glossary\.md#([^)]*)", text)) <= set(entries.terms())
    assert set(re.findall(r"bibliography\.md#([^)]*)", text)) <= set(entries.sources())


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_reads_as_a_textbook(name):
    text = prose(name)
    headings = re.findall(r"^## (.+)", text, re.M)
    assert headings[-2:] == ["What to remember", "What to read next"]
    assert any(f"> **{words}**" in text for words in CALLOUTS)
    assert "(glossary.md#" in text and "(bibliography.md#" in text
    assert "doi.org" not in text, "cite through the bibliography"
    folded = [cell for cell in cells(name) if tags(cell) & {"hide-input", "hide-cell"}]
    assert not [cell.source[:60] for cell in folded if "parameters" not in tags(cell)]


@pytest.mark.parametrize("name", chapters.papers())
def test_a_paper_has_a_table_with_the_published_values(name):
    assert any('class="published"' in table for table in shown(name, "text/html"))


@pytest.mark.parametrize("name", PAGES)
def test_no_code_name_in_a_header_an_axis_or_a_legend(name):
    labels = [
        html.unescape(re.sub("<.*?>", "", header))
        for table in shown(name, "text/html")
        for header in re.findall(r"<th .*?</th>", table)
    ]
    for summary in shown(name, "text/plain"):
        lines = re.findall(r"^(?:Panel|Legend:|  labels:) .*", summary, re.M)
        labels += [subscripted(line.replace(r"\n", " "), "{}{}".format) for line in lines]
    for chart in shown(name, VEGA_LITE):
        labels += [slider["bind"]["name"] for slider in chart["params"]]
        labels += [axis["title"] for axis in chart["layer"][0]["encoding"].values()]
        labels += [chart["datasets"]["points"], chart["datasets"]["readout"]]
    assert not {word for label in labels for word in re.findall(r"\w+_\w+", label)}
