"""What the build supplies for the page, and how the page imports it, without a browser."""

import ast
import json
import shutil
import subprocess
import sys

import pytest
from sphinx.errors import ConfigError

from analysis.locations import BOOK, ROOT
from fishbook.display import chapters
from fishbook.site import execute
from fishbook.site.live import archives, importer, runtime

OF_PYODIDE = runtime.FROM_PYODIDE["libraries"]
#: Runs a chapter as far as its answers, and prints the modules that are then loaded.
UNTIL_THE_ANSWERS = """
import sys
from fishbook.runs.in_page import Session
import json, pathlib
cells = json.loads(pathlib.Path(sys.argv[2]).read_bytes())["cells"]
session = Session(sys.argv[1], {})
listed = [
    {"index": i, "code": "".join(cell["source"]), "tags": cell["metadata"].get("tags", [])}
    for i, cell in enumerate(cells) if cell["cell_type"] == "code"
]
for index in session.plan(listed):
    if "<table" in session.run(index)["html"]:
        break
print(*sys.modules)
"""


def test_each_library_that_a_chapter_can_reach_is_supplied_or_known_to_be_lacking():
    lacking = {"altair", "ipython", "pooch", "vl-convert"}
    sources = [*BOOK.glob("*.py"), *(ROOT / "analysis").rglob("*.py")]
    sources += [
        path for path in (ROOT / "fishbook").rglob("*.py") if "site" not in path.parts[-4:-1]
    ]
    imported = {
        (getattr(node, "module", None) or alias.name).partition(".")[0]
        for path in sources
        if path.parent.name not in ("runs", "cli") or path.name.startswith("in_page")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Import | ast.ImportFrom)
        for alias in node.names
    } - {"analysis", "fishbook", "PIL", *sys.stdlib_module_names}  # matplotlib brings PIL
    renamed = {"yaml": "pyyaml", "markdown_it": "markdown-it-py"}
    needed = {renamed.get(name, name).lower().replace("_", "-") for name in imported}
    assert needed - {*runtime.PURE, *OF_PYODIDE, *archives.STAND_INS} <= lacking


@pytest.mark.parametrize("chapter", chapters.names())
def test_the_answers_need_just_the_large_libraries_that_the_form_counts(chapter):
    command = [sys.executable, "-c", UNTIL_THE_ANSWERS, chapter, BOOK / f"{chapter}.ipynb"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "matplotlib" not in loaded and "scipy.stats" not in loaded
    assert ("scipy" in loaded) == ("scipy" in runtime.FOR_ITS_ANSWERS.get(chapter, []))


def test_with_no_folder_and_no_compiler_the_site_has_source_and_names_the_cdn(
    tmp_path, monkeypatch
):
    monkeypatch.delenv("FISHBOOK_PYODIDE", raising=False)
    monkeypatch.setenv("FISHBOOK_BYTECODE", "0")
    listing = runtime.supply(tmp_path)
    assert listing["pyodide"] == "https://cdn.jsdelivr.net/pyodide/v0.27.7/full/"
    assert listing["libraries"]["numpy"]["address"].startswith(listing["pyodide"])
    assert listing["libraries"]["pyyaml"]["imports"] == ["_yaml", "yaml"]
    assert runtime.download_for("lionfish", listing).for_answers < 30
    for name in [*runtime.PURE, "fishbook"]:
        files = archives.read(tmp_path / "libraries" / f"{name}.zip")
        about = next(data for file, data in files.items() if file.endswith("/METADATA"))
        assert any("licen" in file.lower() for file in files) or b"\nLicense: " in about, name
        assert not any(file.endswith((".so", ".pyc")) for file in files), name
    assert "analysis/bundled/data/lionfish/published.csv" in files


def test_what_we_say_of_pyodides_files_is_true_of_them(require):
    require(runtime.local_copy(), "needs a folder of Pyodide 0.27.7, named in FISHBOOK_PYODIDE")
    folder = runtime.local_copy()[0].parent
    lock = json.loads((folder / "pyodide-lock.json").read_bytes())["packages"]
    assert (folder / "pyodide.asm.wasm").stat().st_size == runtime.FROM_PYODIDE["core"][
        "pyodide.asm.wasm"
    ]
    for name, about in OF_PYODIDE.items():
        assert (about["file"], about["imports"]) == (lock[name]["file_name"], lock[name]["imports"])
        assert about["bytes"] == (folder / about["file"]).stat().st_size
        assert set(lock[name]["depends"]) - {"matplotlib-pyodide"} <= OF_PYODIDE.keys()


def test_bytecode_can_be_imported_in_place_of_its_source(tmp_path):
    python = archives.compiler()
    if not python:
        pytest.skip(f"needs a Python {archives.PYTHON}")
    chapter = "analysis/bundled/book/plaice.py"
    archives.write(tmp_path / "a.zip", {"plaice.py": b"AGE = 6 * 7", chapter: b"# text"})
    archives.to_bytecode([tmp_path / "a.zip"])
    assert set(archives.read(tmp_path / "a.zip")) == {"plaice.pyc", chapter}
    shutil.unpack_archive(tmp_path / "a.zip", tmp_path)
    command = [*python, "-c", "import plaice; print(plaice.AGE)"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).stdout.strip() == b"42"


def test_a_library_is_downloaded_once_and_only_when_it_is_imported(tmp_path, monkeypatch):
    contents = {"dab": {"dab_fish.py": b"AGE = 3"}, "gear": {"libgear.so": b""}, "sole": {}}
    listing = {
        "dab": {"imports": ["dab_fish"], "needs": ["gear"]},
        "gear": {"imports": [], "needs": []},
        "sole": {"imports": ["sole_fish"], "needs": []},
    }
    downloaded, linked = [], []

    def download(name):
        downloaded.append(name)
        archives.write(tmp_path / "a.zip", contents[name])
        return (tmp_path / "a.zip").read_bytes()

    monkeypatch.syspath_prepend(tmp_path)
    finder = importer.Libraries(listing, str(tmp_path), download, linked.append)
    monkeypatch.setattr(sys, "meta_path", [finder, *sys.meta_path])
    for _ in range(2):
        assert __import__("dab_fish").AGE == 3
        del sys.modules["dab_fish"]
    assert (downloaded, linked) == (["gear", "dab"], [f"{tmp_path}/libgear.so"])


def test_kept_bytecode_is_used_only_for_the_very_same_source(monkeypatch):
    def age(source):
        exec(importer.compile_once(source, "dab.py", kept), names := {})
        return names["AGE"]

    kept = {}
    assert [age(b"AGE = 3"), age(b"AGE = 4")] == [3, 4]
    monkeypatch.setattr(importer, "compile", None, raising=False)
    assert age(b"AGE = 4") == 4


def test_the_build_refuses_a_chapter_that_was_edited_and_not_synced(tmp_path, monkeypatch):
    for name in ("primer.py", "primer.ipynb"):
        shutil.copy(BOOK / name, tmp_path)
    monkeypatch.setattr(execute, "BOOK", tmp_path)
    execute.refuse_stale_pairs()
    with (tmp_path / "primer.py").open("a") as source:
        source.write("\n# %%\nprint(1)\n")
    with pytest.raises(ConfigError, match=r"python make\.py sync primer$"):
        execute.refuse_stale_pairs()


@pytest.mark.parametrize(
    ("version", "words"),
    [(None, "no readable"), ("0.26.0", "holds 0.26.0"), ("0.27.7", "lacks pyodide.js")],
)
def test_a_wrong_pyodide_folder_is_refused(tmp_path, monkeypatch, version, words):
    if version:
        lock = {"info": {"version": version}}
        (tmp_path / "pyodide-lock.json").write_text(json.dumps(lock))
    monkeypatch.setenv("FISHBOOK_PYODIDE", str(tmp_path))
    with pytest.raises(ConfigError, match=words):
        runtime.local_copy()
