"""What the site must hold for Python to run in a page: libraries, the editor, and maybe Pyodide."""

import hashlib
import json
import os
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any, NamedTuple

from sphinx.errors import ConfigError

from fishbook.site.live import archives

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
#: The file that tells the worker what there is to load.
LISTING = "runtime.json"
#: The libraries that come with Pyodide: each one's file, its size in bytes, and its modules.
#: A test holds this to the release itself.
FROM_PYODIDE = json.loads(Path(__file__).with_name("from_pyodide.json").read_bytes())
#: Libraries that are pure Python, or fall back on it, with everything that they import.
PURE = [
    "annotated-types",
    "defusedxml",
    "et-xmlfile",
    "jinja2",
    "latex2mathml",
    "markdown-it-py",
    "markupsafe",
    "mdit-py-plugins",
    "mdurl",
    "openpyxl",
    "pyyaml",
    "salib",
    "seaborn",
    "tqdm",
    "typing-extensions",
]
#: Every chapter's answers need these, so they are downloaded while Python starts.
FOR_ANY_ANSWER = [
    "numpy",
    "pandas",
    "python-dateutil",
    "pytz",
    "six",
    "fishbook",
    "annotated-types",
    "typing-extensions",
    "jinja2",
    "markupsafe",
]
#: Some chapters' answers need more. Anything else is downloaded when it is first imported.
FOR_ITS_ANSWERS = {
    "advice": ["openblas", "scipy"],
    "assessing": ["openblas", "scipy"],
    "founders": ["tqdm"],
    "own-stock": ["openblas", "scipy"],
}
#: Few steps need these parts of scipy, so our own copy of it has them in an archive apart.
_RARE_SCIPY = [
    "cluster",
    "datasets",
    "integrate",
    "io",
    "misc",
    "ndimage",
    "odr",
    "signal",
    "stats",
]
_LOCK = "pyodide-lock.json"
_STANDARD_LIBRARY = "python_stdlib.zip"
_EDITOR = [
    "lib/codemirror.js",
    "mode/python/python.js",
    "addon/edit/matchbrackets.js",
    "addon/comment/comment.js",
]

Library = dict[str, Any]


def local_copy() -> list[Path]:
    """The files that a page needs from the folder FISHBOOK_PYODIDE; none if it is not set."""
    if not (setting := os.environ.get("FISHBOOK_PYODIDE")):
        return []
    folder = Path(setting)
    problem = f"FISHBOOK_PYODIDE must be a folder of Pyodide {PYODIDE}, but {folder}"
    try:
        version = json.loads((folder / _LOCK).read_bytes())["info"]["version"]
    except (OSError, ValueError, KeyError):
        raise ConfigError(f"{problem} has no readable {_LOCK}.") from None
    if version != PYODIDE:
        raise ConfigError(f"{problem} holds {version}.")
    libraries = [library["file"] for library in FROM_PYODIDE["libraries"].values()]
    files = [folder / name for name in [*FROM_PYODIDE["core"], *libraries]]
    if missing := [file.name for file in files if not file.is_file()]:
        raise ConfigError(f"{problem} lacks {', '.join(missing)}.")
    return files


def _supply_editor(folder: Path) -> None:
    editor = Path(str(distribution("nbclassic").locate_file("nbclassic/static/components")))
    scripts = [(editor / "codemirror" / name).read_bytes() for name in _EDITOR]
    (folder / "codemirror.js").write_bytes(b"\n".join(scripts))
    shutil.copy(editor / "codemirror" / "lib" / "codemirror.css", folder)


def _packed(folder: Path, name: str, files: archives.Files, **about: list[str]) -> Library:
    """Write a library's archive, and give its entry in the listing."""
    address = f"libraries/{name}.zip"
    archives.write(folder / address, files)
    return {"address": address, "imports": archives.modules_in(files), "needs": []} | about


def _carried(folder: Path, pyodide: Path) -> dict[str, Library]:
    """Copy Pyodide into the site, and give the entries of its libraries."""
    (folder / "pyodide").mkdir()
    for file in FROM_PYODIDE["core"]:
        shutil.copyfile(pyodide / file, folder / "pyodide" / file)

    libraries = {}
    for name, about in FROM_PYODIDE["libraries"].items():
        files = archives.read(pyodide / about["file"])
        if name == "scipy":
            inside = tuple(f"scipy/{part}/" for part in _RARE_SCIPY)
            rare = {file: files.pop(file) for file in list(files) if file.startswith(inside)}
            parts = [f"scipy.{part}" for part in _RARE_SCIPY]
            libraries["more-of-scipy"] = _packed(folder, "more-of-scipy", rare, imports=parts)
        libraries[name] = _packed(
            folder, name, files, imports=about["imports"], needs=about["needs"]
        )
    return libraries


def _on_the_cdn(about: dict[str, Any]) -> Library:
    return {key: about[key] for key in ("imports", "needs", "bytes")} | {
        "address": CDN + about["file"]
    }


def supply(folder: Path) -> dict[str, Any]:
    """Fill `folder`, and return the listing that is written there for the worker."""
    _supply_editor(folder)
    shutil.copy(Path(__file__).with_name("importer.py"), folder)

    (folder / "libraries").mkdir()
    contents = {name: archives.installed(name) for name in PURE} | {"fishbook": archives.ours()}
    libraries = {name: _packed(folder, name, files) for name, files in contents.items()}
    copied = local_copy()
    is_carried = bool(copied)
    if is_carried:
        libraries |= _carried(folder, copied[0].parent)
    packed = [folder / library["address"] for library in libraries.values()]
    archives.to_bytecode([*packed, *folder.glob(f"pyodide/{_STANDARD_LIBRARY}")])

    # An address changes with its file, so a browser never joins old parts to a new book.
    for library in libraries.values():
        data = (folder / library["address"]).read_bytes()
        library["address"] += f"?{hashlib.sha256(data).hexdigest()[:12]}"
        library["bytes"] = len(data)

    core = FROM_PYODIDE["core"]
    if is_carried:
        core = {file: (folder / "pyodide" / file).stat().st_size for file in core}
    else:
        libraries |= {name: _on_the_cdn(about) for name, about in FROM_PYODIDE["libraries"].items()}
    listing = {
        "edition": libraries["fishbook"]["address"],
        "pyodide": "pyodide/" if is_carried else CDN,
        "core": core,
        "libraries": libraries,
    }
    (folder / LISTING).write_text(json.dumps(listing, indent=1), encoding="utf-8")
    return listing


class Download(NamedTuple):
    """What a first visit to a chapter fetches."""

    #: The libraries that its answers need.
    first: list[str]
    #: Megabytes until the answers, and at most for the whole chapter.
    for_answers: int
    in_all: int
    #: It changes with the book's code, so a page can tell that it is older than the site.
    edition: str = ""


def download_for(chapter: str, listing: dict[str, Any]) -> Download:
    """The size of a chapter's download, from a site's listing."""
    first = FOR_ANY_ANSWER + FOR_ITS_ANSWERS.get(chapter, [])

    def megabytes(names: list[str]) -> int:
        sizes = [listing["libraries"][name]["bytes"] for name in names]
        return round((sum(listing["core"].values()) + sum(sizes)) / 1e6)

    return Download(
        first, megabytes(first), megabytes(list(listing["libraries"])), listing["edition"]
    )
