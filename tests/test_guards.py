"""Damage a copy of the project, and see each guard fail."""

import os
import re

import nbformat


def pytest_in(scratch, *arguments):
    return scratch.python("-m", "pytest", "-q", "-x", "-p", "no:cacheprovider", *arguments)


def test_a_changed_input_fails_the_ledger_and_nbval(scratch):
    assert scratch.fishbook("check", "swordfish").returncode == 0
    scratch.edit("data/swordfish/table1.csv", "\n8,0.36,", "\n8,0.37,")
    check = scratch.fishbook("check", "swordfish")
    assert check.returncode == 1
    assert re.search("FAILED: .*F10%.yield_per_recruit", check.stderr)
    assert "mismatch 'text/html'" in pytest_in(scratch, "book/swordfish.ipynb").stdout


def test_a_failed_check_exits_1_though_its_reader_has_gone(scratch):
    def exit_code():
        reader, writer = os.pipe()
        os.close(reader)
        with os.fdopen(writer, "wb") as pipe:
            return scratch.fishbook("check", "swordfish", output=pipe).returncode

    assert exit_code() == 0
    scratch.edit("data/swordfish/table1.csv", "\n8,0.36,", "\n8,0.37,")
    assert exit_code() == 1


def test_a_changed_curve_fails_nbval_though_no_table_moves(scratch):
    scratch.edit(
        "analysis/figures/plots.py",
        "ax.plot(rows[across], rows[name],",
        "ax.plot(rows[across], 1.01 * rows[name],",
    )
    result = pytest_in(scratch, "book/lionfish.ipynb")
    assert result.returncode == 1
    assert "mismatch 'text/plain'" in result.stdout


def test_an_unsynced_source_and_an_unexecuted_notebook_fail(scratch):
    scratch.edit("book/lionfish.py", "steepness = 0.75", "steepness = 0.7")
    notebook = nbformat.read(path := scratch.root / "book/primer.ipynb", as_version=4)
    for cell in (cell for cell in notebook.cells if cell.cell_type == "code"):
        cell.update(outputs=[], execution_count=None)
    nbformat.write(notebook, path)
    report = pytest_in(scratch, "--maxfail=9", "tests/book/test_notebooks.py").stdout
    failed = re.findall(r"^FAILED \S+::(\S+)", report, re.M)
    assert failed == ["test_paired[lionfish]", "test_executed_in_order[primer]"]


def test_the_guide_to_adding_a_paper_works_as_written(scratch):
    guide = (scratch.root / "docs/adding-a-paper.md").read_text(encoding="utf-8")
    (scratch.root / "data/plaice").mkdir()
    files = ("data/plaice/published.csv", "analysis/papers/plaice.py", "book/plaice.py")
    steps = guide.partition("## Conventions")[0]
    for name, text in zip(files, re.findall(r"```\w+\n(.*?)```", steps, re.S), strict=True):
        (scratch.root / name).write_text(text, encoding="utf-8")
    assert scratch.fishbook("check", "plaice").returncode == 0
    assert scratch.fishbook("run", "plaice", "--out", "out").returncode == 0

    # At the paper's own values, a row that no longer holds fails the run, and earlier output stays.
    before = (scratch.root / "out/results.json").read_bytes()
    scratch.edit(files[0], "0.31", "0.41")
    result = scratch.fishbook("run", "plaice", "--out", "out")
    assert (result.returncode, "Traceback" in result.stderr) == (1, False)
    assert "no longer match the ledger: f_max" in result.stderr
    assert (scratch.root / "out/results.json").read_bytes() == before
