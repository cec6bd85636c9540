"""The page's executor and its form, without a browser."""

import json

import pytest
import yaml

from analysis.locations import BOOK, EXAMPLES
from fishbook.display import chapters
from fishbook.runs.in_page import Service, Session
from fishbook.runs.in_page_outputs import MOST_PRINTED
from fishbook.site.live import code_cells, form, runtime

DOWNLOAD = runtime.Download(first=[], for_answers=1, in_all=2)


def cells(*codes):
    """Cells from code, or from (code, tag)."""
    pairs = [code if isinstance(code, tuple) else (code,) for code in codes]
    return [{"index": i, "code": code, "tags": tags} for i, (code, *tags) in enumerate(pairs)]


def run(session, listed, target=None):
    return {index: session.run(index) for index in session.plan(listed, target)}


@pytest.fixture
def session():
    return Session("lionfish", {"steepness": "0.6"})


def test_the_forms_values_replace_those_of_the_parameters_cell(session):
    listed = cells(("steepness = 0.75", "parameters"), "steepness * 2", ("1 / 0", "book-only"))
    assert {k: v["html"] for k, v in run(session, listed).items()} == {0: "", 1: "<pre>1.2</pre>"}
    assert session.command() == "fishbook run lionfish -p steepness 0.6 --out lionfish-run"


def test_a_cell_runs_after_just_those_that_it_needs_and_each_only_once(session):
    listed = cells(
        "import math",
        "def area(): return math.pi * sides[0] ** 2",
        "sides = [1]",
        "math.sqrt(4); slow = sides[0]",
        "sides[0] = 2",
        ("slow = 0; print(round(area(), 2), slow)", "exercise"),
    )
    shown = run(session, listed, 5)
    assert list(shown) == [0, 1, 2, 4, 5]
    assert shown[5]["html"] == "<pre>12.57 0\n</pre>"
    assert session.plan(listed, 5) == [5]
    listed[2]["code"] = "sides = [3]"
    assert session.plan(listed, 5) == [2, 4, 5]


def test_a_cell_gives_the_same_whatever_has_run_since(session):
    listed = cells(
        "weight = [1]", "print(weight)", "weight = [2]", ("weight += [3]; weight", "exercise")
    )
    run(session, listed)
    assert [run(session, listed, 3)[3]["html"] for _ in range(2)] == ["<pre>[2, 3]</pre>"] * 2
    assert run(session, listed, 1)[1]["html"] == "<pre>[1]\n</pre>"


def test_a_step_that_works_in_place_can_run_twice_and_still_reaches_an_alias(session):
    listed = cells("weight = [1]; both = {'w': weight}", "weight.append(2)", "weight, both['w']")
    assert run(session, listed)[2]["html"] == "<pre>([1, 2], [1, 2])</pre>"
    run(session, listed, 1)
    assert run(session, listed, 2)[2]["html"] == "<pre>([1, 2], [1, 2])</pre>"


def test_exercises_and_solutions_keep_their_names_apart(session):
    listed = cells(
        "f = 1",
        ("f = mine = 5", "exercise"),
        ("answer = f + given; answer", "solution"),
        ("print(f, mine); answer", "exercise"),
    )
    listed[2]["starter"] = "given = 10; print('unseen')"
    run(session, listed, 1)
    assert run(session, listed, 2)[2]["html"] == "<pre>11</pre>"
    last = run(session, listed, 3)[3]
    assert last["html"] == "<pre>1 5\n</pre>"
    assert last["message"].endswith("NameError: name 'answer' is not defined")


def test_a_step_that_lacks_a_library_is_kept_and_so_is_what_rests_on_it(session):
    listed = cells(
        "rows = 'of another step'",
        "inputs = 1; print('half'); import absent.part; rows = 2",
        "table = rows",
        "table",
        "inputs",
        "misspelt",
    )
    shown = list(run(session, listed).values())
    assert [(cell["ending"], cell["message"], cell["html"]) for cell in shown[1:5]] == [
        *[("kept", "absent", "")] * 3,
        ("done", "", "<pre>1</pre>"),
    ]
    assert shown[5]["ending"] == "failed"


@pytest.mark.parametrize(
    ("code", "ending", "message"),
    [
        ("x = 1\nx / 0", "failed", "Line 2: x / 0\nZeroDivisionError: division by zero"),
        ("x = (", "failed", "Line 1: x = (\nSyntaxError: '(' was never closed"),
        ("raise SystemExit(3)", "failed", "Line 1: raise SystemExit(3)\nSystemExit: 3"),
        (
            "from analysis.errors import *\nraise UndefinedError('No peak.')",
            "undefined",
            "No peak.",
        ),
    ],
)
def test_an_error_is_told_by_the_cells_own_lines(session, code, ending, message):
    assert run(session, cells(code))[0] == {"ending": ending, "message": message, "html": ""}


def test_prints_tables_and_plots_show_as_in_jupyter(session):
    listed = cells(
        "print('<b>')",
        "import pandas as pd; pd.DataFrame({'age': [1]})",
        "import matplotlib.pyplot as plt; plt.switch_backend('agg'); plt.plot([1]); plt.show()",
        "'quiet';",
        "for _ in range(50_000): print('flood')",
    )
    text, table, plot, quiet, flood = (cell["html"] for cell in run(session, listed).values())
    assert (text, quiet) == ("<pre>&lt;b&gt;\n</pre>", "")
    assert "<th>age</th>" in table
    assert plot.startswith("<img") and plot.count("<") == 1
    assert len(flood) < MOST_PRINTED + 50 and "left out" in flood


def start(service, chapter, **values):
    request = ["start", {"chapter": chapter, "values": values, "new_files": True}]
    return json.loads(service(json.dumps(request)))


@pytest.mark.parametrize(
    ("chapter", "values", "blamed"),
    [
        ("lionfish", {"steepness": "2", "seed": "4", "catch": "many"}, {"steepness", "catch"}),
        ("own-stock", {"seed": "4", "stock_file": "absent.csv"}, {"stock_file"}),
        ("own-stock", {"seed": "4", "fbar": "20-30"}, {"fbar"}),
        ("own-stock", {"fbar": "20-30", "stock_file": "absent fbar .csv"}, {"stock_file"}),
        ("own-stock", {"seed": "4", "stock_recruit": "absent.csv"}, {"stock_recruit"}),
        ("own-stock", {"seed": "4", "f_target": "0.3"}, {"f_target"}),
        ("lionfish", {"seed": "4", "asymptotic_length": "100"}, {"asymptotic_length"}),
        ("anchovy", {"seed": "4", "history_folder": "absent"}, {"history_folder"}),
    ],
)
def test_a_bad_value_gets_the_command_lines_message(fishbook, tmp_path, chapter, values, blamed):
    flags = [word for pair in values.items() for word in ("-p", *pair)]
    said = fishbook("run", chapter, *flags, "--out", tmp_path).err
    problems = start(Service(), chapter, **values)
    assert problems.keys() == blamed
    assert said == f"fishbook: {' '.join(problems.values())}\n"


def test_a_new_file_under_an_old_name_gives_new_results(tmp_path):
    service, path, found = Service(), tmp_path / "mine.csv", []
    listed = code_cells(BOOK / "own-stock.ipynb")
    answers = next(cell["index"] for cell in listed if "page.results(" in cell["code"])
    lines = (EXAMPLES / "lionfish.csv").read_text().splitlines()
    for rows in (lines, lines[:-2]):
        path.write_text("\n".join(rows))
        assert not start(service, "own-stock", stock_file=str(path))
        run(service.session, listed, answers)
        files = service.session.files()
        found.append(json.loads(files["results.json"])["results"])
    assert found[0] != found[1]
    assert yaml.safe_load(files["scenario.yml"]) == {"stock_file": str(path)}


@pytest.mark.parametrize("chapter", chapters.names())
def test_the_form_has_every_parameter_and_its_defaults_read_back(chapter):
    groups = chapters.parameter_groups(chapter)
    rows = [row for _, rows in groups for row in rows]
    assert rows == chapters.parameters(chapter)
    assert len(groups[0][1]) <= 10
    markup = form.panel(chapter, [{"code": "</script>"}], DOWNLOAD)
    assert markup.count("</script>") == 1
    assert all(markup.count(f' name="{row["name"]}"') == 1 for row in rows)
    typed = {row["name"]: form.as_typed(row["default"]) for row in rows}
    assert chapters.checked_inputs(chapter, typed).changes() == {}


def test_a_stock_of_ones_own_can_be_a_folder_and_a_series_cannot():
    markup = form.panel("own-stock", [], DOWNLOAD)
    assert 'id="live-stock_file-folder"' in markup
    assert 'id="live-stock_recruit-folder"' not in markup


def test_an_input_with_a_few_valid_values_is_a_menu():
    markup = form.panel("own-stock", [], DOWNLOAD)
    for name in ("recruitment", "assessment", "maximise", "plus_group"):
        assert f'<select id="live-{name}"' in markup
    assert '<option value="shepherd"' in markup


def test_an_import_waits_until_a_cell_has_use_for_it(session):
    listed = cells(
        "from absent import thing\nfrom math import pi, tau",
        "def turn(): return tau",
        "round(pi)",
        "round(turn())",
        "thing",
    )
    shown = [(cell["ending"], cell["html"]) for cell in run(session, listed).values()]
    assert shown[2:] == [("done", "<pre>3</pre>"), ("done", "<pre>6</pre>"), ("kept", "")]
    assert shown[0] == ("done", "")


@pytest.mark.parametrize(
    ("code", "ending"),
    [
        ("import nunpy as np", "No module named 'nunpy'. Did you mean numpy?"),
        ("from scipy.optimise import brentq", "'scipy.optimise'. Check the spelling."),
        ("import qqq", "seaborn, analysis, fishbook and Python's own modules."),
    ],
)
def test_a_misspelt_import_is_not_blamed_on_the_page(session, code, ending):
    (cell,) = cells((code, "exercise"))
    result = run(session, [cell | {"published": "x = ..."}], 0)[0]
    assert result["ending"] == "failed" and result["message"].endswith(ending)


def test_an_exercise_that_has_lost_its_check_says_so(session):
    listed = code_cells(BOOK / "lionfish.ipynb")
    exercise = next(cell for cell in listed if "exercise" in cell["tags"])
    published = exercise["code"]
    messages = []
    for code in ("f_if_missed = 0.1", "check(f_if_missed=0.1)"):
        exercise |= {"code": code, "published": published}
        messages.append(run(session, listed, exercise["index"])[exercise["index"]]["message"])
    assert "not checked" in messages[0] and "check(f_if_missed=...)" in messages[0]
    assert messages[1] == ""


def edited(listed):
    return [cell | {"published": ""} if "exercise" in cell["tags"] else cell for cell in listed]


def test_an_exercise_cannot_change_the_chapters_values_through_an_alias(session):
    listed = edited(
        cells(
            "import numpy as np; stock = {'numbers': np.ones(1)}",
            ("mine = stock['numbers']; mine /= 2; print(mine)", "exercise"),
        )
    )
    assert [run(session, listed, 1)[1]["html"] for _ in range(2)] == ["<pre>[0.5]\n</pre>"] * 2


def test_a_cached_value_that_a_reader_has_spoilt_is_gone_by_the_next_run():
    service = Service()
    numbers = "from analysis.papers import advice; n = advice.outlook(advice.Parameters()).numbers"
    listed = edited(cells((f"{numbers}; n /= 1000; print(round(n[0], 3))", "exercise")))
    shown = []
    for _ in range(2):
        service.start("advice", {}, new_files=False)
        shown.append(run(service.session, listed, 0)[0]["html"])
    service.start("advice", {}, new_files=False)  # which also spares the other tests
    assert shown[0] == shown[1] != "<pre>0.0\n</pre>"


def test_a_new_session_reruns_the_earlier_work_that_an_exercise_uses(session):
    steps = ["base = 2", ("mine = 3 * base", "exercise"), ("other = 1 / 0", "exercise")]
    shown = run(session, edited(cells(*steps, ("mine + 1", "exercise"))), 3)
    assert (list(shown), shown[3]["html"]) == ([0, 1, 3], "<pre>7</pre>")
    assert session.work_behind(3) == [1]


def test_ordinary_notebook_code_runs(session):
    backend = "plt.switch_backend('module://fishbook.runs.in_page_backend')"
    listed = cells(
        "most = 1",
        "import pandas as pd; len(pd.DataFrame({'age': [1, 2]}).query('age <= @most'))",
        "%matplotlib inline\ndisplay(1, 2)",
        f"import matplotlib.pyplot as plt; {backend}; plt.plot([1]); plt.show(); plt.plot([2]);",
    )
    assert run(session, listed, 1)[1]["html"] == "<pre>1</pre>"
    assert run(session, listed, 2)[2]["html"] == "<pre>1</pre><pre>2</pre>"
    assert run(session, listed, 3)[3]["html"].count("<img") == 2
