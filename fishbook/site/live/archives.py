"""The archives that the page unpacks, one for each library.

They are packed from the installed, pinned packages. So the build needs no network, and the page
runs the versions that the book was built with.
"""

import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator, Mapping
from importlib.metadata import distribution
from pathlib import Path

import analysis
import fishbook
from analysis.locations import BOOK, DATA, EXAMPLES, ROOT

#: The runtime's version of Python.
PYTHON = "3.12"
#: Compiled libraries that the page does without. A module of ours takes each one's name.
STAND_INS = ["pydantic"]
_STAND_IN_FOLDER = Path(__file__).with_name("stand_ins")
#: No run reads these: they are for compilers and type checkers.
_FOR_DEVELOPERS = {".a", ".c", ".cpp", ".h", ".pxd", ".pyi", ".pyx"}
#: These are made for this computer, or are of no use in the page.
_NOT_PACKED = {".pyc", ".so", ".pyd", ".ipynb", *_FOR_DEVELOPERS}
_ABOUT_THE_INSTALL = ("RECORD", "INSTALLER", "REQUESTED", "direct_url.json")

Files = dict[str, bytes]


def write(path: Path, files: Mapping[str, bytes]) -> None:
    """Write an archive. The same files always give the same bytes, which browsers can then keep."""
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in sorted(files.items()):
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED, compresslevel=3)


def read(path: Path) -> Files:
    """The files of an archive that a run can have use for."""
    with zipfile.ZipFile(path) as archive:
        names = [name for name in archive.namelist() if Path(name).suffix not in _FOR_DEVELOPERS]
        return {name: archive.read(name) for name in names if not name.endswith("/")}


def installed(name: str) -> Files:
    """The files of a library in this environment, with its metadata and licence."""
    files = {}
    for file in distribution(name).files or []:
        is_outside = file.parts[0] == ".."
        if not (is_outside or file.suffix in _NOT_PACKED or file.name in _ABOUT_THE_INSTALL):
            files[file.as_posix()] = file.read_binary()
    return files


def _is_packed(path: Path) -> bool:
    """`site` only builds the book, and `bundled` is packed from where it really is."""
    is_hidden = any(part.startswith(".") for part in path.parts)
    is_needed = path.suffix not in _NOT_PACKED and path.parts[0] not in ("site", "bundled")
    return is_needed and not is_hidden


def ours() -> Files:
    """What a run needs of the two packages, and the stand-ins."""
    places = {
        Path(str(package.__file__)).parent: package.__name__ for package in (analysis, fishbook)
    }
    places |= {place: f"analysis/bundled/{place.name}" for place in (BOOK, DATA, EXAMPLES)}
    files = {
        f"{inside}/{path.relative_to(place).as_posix()}": path.read_bytes()
        for place, inside in places.items()
        for path in place.rglob("*")
        if path.is_file() and _is_packed(path.relative_to(place))
    }
    files |= {f"{name}.py": (_STAND_IN_FOLDER / f"{name}.py").read_bytes() for name in STAND_INS}

    about = f"fishbook-{analysis.__version__}.dist-info"
    metadata = f"Metadata-Version: 2.1\nName: fishbook\nVersion: {analysis.__version__}\n"
    files[f"{about}/METADATA"] = metadata.encode()
    files[f"{about}/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    return files


def modules_in(files: Files) -> list[str]:
    """The top-level modules and packages that these files provide."""
    tops = {name.partition("/")[0].removesuffix(".py") for name in files if name.endswith(".py")}
    return sorted(tops)


def _candidates() -> Iterator[list[str]]:
    """Commands that may start the runtime's version of Python on this computer."""
    yield [sys.executable]
    yield [f"python{PYTHON}"]
    yield ["py", f"-{PYTHON}"]  # Windows
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    for path in sorted(pyenv.glob(f"versions/{PYTHON}.*/bin/python")):
        yield [str(path)]


def compiler() -> list[str] | None:
    """A command for a Python that makes the runtime's bytecode. FISHBOOK_BYTECODE=0 wants none."""
    if os.environ.get("FISHBOOK_BYTECODE") == "0":
        return None
    question = ["-I", "-c", "import sys; print(sys.implementation.cache_tag)"]
    wanted = f"cpython-{PYTHON.replace('.', '')}"
    for command in _candidates():
        if shutil.which(command[0]):
            answer = subprocess.run([*command, *question], capture_output=True, text=True)
            if answer.stdout.strip() == wanted:
                return command
    return None


def to_bytecode(paths: list[Path]) -> None:
    """Replace the source in these archives with bytecode, if this computer can make it."""
    if python := compiler():
        script = Path(__file__).with_name("bytecode.py")
        subprocess.run([*python, "-I", script, *paths], check=True)
