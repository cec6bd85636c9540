"""The chapters as JupyterLab opens them, through Jupytext."""

import os
import shutil

from jupytext import TextFileContentsManager

from analysis.locations import BOOK, ROOT


def test_each_pair_opens_though_a_clone_left_its_notebook_the_newer(tmp_path):
    shutil.copytree(BOOK, tmp_path / "book")
    shutil.copy(ROOT / "pyproject.toml", tmp_path)
    manager = TextFileContentsManager(root_dir=str(tmp_path))
    for source in (tmp_path / "book").glob("*.py"):
        os.utime(source, (1e9, 1e9))
        notebook = manager.get(f"book/{source.stem}.ipynb")["content"]
        assert f"book/{source.stem}.ipynb" in manager.paired_notebooks
        assert any(cell.get("outputs") for cell in notebook.cells)
