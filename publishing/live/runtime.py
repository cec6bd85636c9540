"""What the site must hold for Python to run in a page: wheels, the editor, and maybe Pyodide.

The wheels and the editor are packed from the installed, pinned packages. So the build needs no
network, and the page runs the versions that the book was built with.
"""

import base64
import hashlib
import json
import os
import re
import shutil
import zipfile
from collections.abc import Mapping
from importlib.metadata import distribution
from pathlib import Path

from sphinx.errors import ConfigError

import analysis
from analysis.locations import BOOK, DATA, EXAMPLES, ROOT

PYODIDE = "0.27.7"
CDN = f"https://cdn.jsdelivr.net/pyodide/v{PYODIDE}/full/"
#: The first run's download, as the form states it. A test weighs it.
MEGABYTES = 50
#: Compiled libraries, which come with Pyodide.
COMPILED = ["numpy", "scipy", "pandas", "matplotlib"]
#: Libraries that are pure Python, or fall back on it, with everything that they import.
PURE = [
    "annotated-types",
    "attrs",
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
_LOCK = "pyodide-lock.json"
_CORE = ["pyodide.js", "pyodide.asm.js", "pyodide.asm.wasm", "python_stdlib.zip", _LOCK]
_NOT_PACKED = {".pyc", ".so", ".pyd", ".c", ".ipynb"}
_EDITOR = [
    "lib/codemirror.js",
    "mode/python/python.js",
    "addon/edit/matchbrackets.js",
    "addon/comment/comment.js",
]


def local_copy() -> list[Path]:
    """The files that a page needs from the folder FISHBOOK_PYODIDE; none if it is not set."""
    if not (setting := os.environ.get("FISHBOOK_PYODIDE")):
        return []
    folder = Path(setting)
    problem = f"FISHBOOK_PYODIDE must be a folder of Pyodide {PYODIDE}, but {folder}"
    try:
        lock = json.loads((folder / _LOCK).read_bytes())
        version, packages = lock["info"]["version"], lock["packages"]
    except (OSError, ValueError, KeyError):
        raise ConfigError(f"{problem} has no readable {_LOCK}.") from None
    if version != PYODIDE:
        raise ConfigError(f"{problem} holds {version}.")
    names = list(COMPILED)
    for name in names:
        names += [needed for needed in packages[name]["depends"] if needed not in names]
    files = [folder / file for file in _CORE + [packages[name]["file_name"] for name in names]]
    if missing := [file.name for file in files if not file.is_file()]:
        raise ConfigError(f"{problem} lacks {', '.join(missing)}.")
    return files


def _wheel(folder: Path, name: str, version: str, files: Mapping[str, bytes]) -> str:
    """Write a wheel, and return its name. `files` has METADATA and licences under `INFO/`."""
    stem = f"{re.sub(r'[-.]', '_', name).lower()}-{version}"
    tags = b"Wheel-Version: 1.0\nGenerator: fishbook\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
    record, wheel_name = f"{stem}.dist-info/RECORD,,\n", f"{stem}-py3-none-any.whl"
    with zipfile.ZipFile(folder / wheel_name, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as wheel:
        for path, data in sorted({**files, "INFO/WHEEL": tags}.items()):
            wheel.writestr(path := re.sub("^INFO/", f"{stem}.dist-info/", path), data)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
            record += f'"{path}",sha256={digest},{len(data)}\n'
        wheel.writestr(f"{stem}.dist-info/RECORD", record)
    return wheel_name


def _installed_wheel(folder: Path, name: str) -> str:
    installed, files = distribution(name), {}
    for file in installed.files or []:
        top, *rest = file.parts
        if top.endswith(".dist-info"):
            if file.name not in ("RECORD", "INSTALLER", "REQUESTED", "direct_url.json"):
                files["/".join(["INFO", *rest])] = file.read_binary()
        elif top != ".." and file.suffix not in _NOT_PACKED:
            files[file.as_posix()] = file.read_binary()
    return _wheel(folder, name, installed.version, files)


def _our_wheel(folder: Path) -> str:
    """The package as `pip` installs it, less the executed notebooks."""
    places = {Path(analysis.__file__).parent: "analysis"}
    places |= {place: f"analysis/bundled/{place.name}" for place in (BOOK, DATA, EXAMPLES)}
    files = {
        f"{inside}/{path.relative_to(place).as_posix()}": path.read_bytes()
        for place, inside in places.items()
        for path in place.rglob("*")
        if path.is_file()
        and path.suffix not in _NOT_PACKED
        and not any(part.startswith(".") for part in path.relative_to(place).parts)
    }
    about = f"Metadata-Version: 2.1\nName: fishbook\nVersion: {analysis.__version__}\n"
    files |= {"INFO/METADATA": about.encode(), "INFO/LICENSE": (ROOT / "LICENSE").read_bytes()}
    return _wheel(folder, "fishbook", analysis.__version__, files)


def supply(folder: Path) -> None:
    """Fill `folder`, and list what the worker is to load in its `runtime.json`."""
    editor = Path(str(distribution("nbclassic").locate_file("nbclassic/static/components")))
    scripts = [(editor / "codemirror" / name).read_bytes() for name in _EDITOR]
    (folder / "codemirror.js").write_bytes(b"\n".join(scripts))
    shutil.copy(editor / "codemirror" / "lib" / "codemirror.css", folder)

    (wheels := folder / "wheels").mkdir()
    names = [_installed_wheel(wheels, name) for name in PURE] + [_our_wheel(wheels)]
    if carried := local_copy():
        (folder / "pyodide").mkdir()
        for file in carried:
            shutil.copyfile(file, folder / "pyodide" / file.name)
    listing = {
        "pyodide": "pyodide/" if carried else CDN,
        "packages": COMPILED,
        "wheels": [f"wheels/{name}" for name in names],
    }
    (folder / "runtime.json").write_text(json.dumps(listing, indent=1), encoding="utf-8")
