"""Build, test or open the book. It needs only Python, and installs the rest in .venv."""

from __future__ import annotations  # so that an older Python gets as far as the message

import argparse
import hashlib
import os
import platform
import re
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
BUILD = ROOT / "_build"
#: In an environment that we made: where we made it, and the hash of the pins once they are in.
STAMP = "installed.txt"
#: Every pin has a wheel for these versions of CPython on these systems.
VERSIONS = ((3, 11), (3, 14))
SYSTEMS = {"Linux x86_64", "Linux aarch64", "Darwin arm64", "Windows amd64"}


def stamp(folder: Path) -> str:
    """What we wrote in an environment, or nothing if it is not ours."""
    try:
        text = (folder / STAMP).read_text(encoding="utf-8")
    except (OSError, ValueError):
        return ""
    return text if re.fullmatch(r".+\n([0-9a-f]{64})?", text) else ""


def is_ours_or_free(folder: Path) -> bool:
    """Whether we may install in `folder`."""
    empty = folder.is_dir() and not any(folder.iterdir())
    return bool(stamp(folder)) or empty or not os.path.lexists(folder)


VENV = ROOT / (".venv" if is_ours_or_free(ROOT / ".venv") else ".venv-book")
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")


def unsupported() -> str:
    """What this Python is, if the pins have no wheels for it."""
    system = f"{platform.system()} {platform.machine().lower()}"
    oldest, newest = VERSIONS
    if not oldest <= sys.version_info[:2] <= newest or sys.implementation.name != "cpython":
        return f"{platform.python_implementation()} {platform.python_version()}"
    if sysconfig.get_config_var("Py_GIL_DISABLED"):
        return "a free-threaded Python"
    if sys.maxsize < 2**32:
        return "a 32-bit Python"
    if system.startswith("Linux") and platform.libc_ver()[0] != "glibc":
        return "Linux without glibc"
    return "" if system in SYSTEMS else system.replace("Darwin", "macOS")


def python(*arguments: object) -> None:
    """Run the project's own Python from the project's root, and stop if it fails."""
    path = f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1", "JUPYTER_PREFER_ENV_PATH": "1"}
    if code := subprocess.call([str(PYTHON), *map(str, arguments)], cwd=ROOT, env=environment):
        sys.exit(code)


def install() -> None:
    """Bring our environment up to the pins. Nothing is cleared, and no other one is touched."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    place, wanted = f"{ROOT}\n", f"{ROOT}\n{hashlib.sha256(pins).hexdigest()}"
    found = stamp(VENV)
    if found == wanted and PYTHON.exists():
        return
    if what := unsupported():
        sys.exit(
            f"This is {what}. The pinned libraries have wheels for CPython 3.11 to 3.14, on Linux "
            "(x86-64 or ARM64), macOS (Apple silicon) and Windows (x86-64). docs/installing.md "
            "says what to do elsewhere."
        )
    if not is_ours_or_free(VENV):
        sys.exit(f"Both .venv and {VENV.name} are yours, so they are left alone. Rename one.")
    if VENV.name != ".venv":
        print("Your own .venv is left as it is.", file=sys.stderr)
    print(f"Installing into {VENV.name}. This takes a few minutes, once.", file=sys.stderr)
    moved = bool(found) and not found.startswith(place)
    VENV.mkdir(exist_ok=True)
    if not moved:  # marks it as ours, though the install be cut short
        (VENV / STAMP).write_text(place, encoding="utf-8")
    if moved or found in ("", place) or not PYTHON.exists():
        for link in BIN.glob("python*"):
            if link.is_symlink() and not link.exists():  # the Python behind it has gone
                link.unlink()
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
    again = ["--force-reinstall"] * moved  # the libraries' commands hold the old path
    python(*pip, *again, "--no-compile", "-r", "requirements.txt")
    # pip would compile on one core. A file that fails to compile here does no harm.
    subprocess.call([str(PYTHON), "-W", "ignore", "-m", "compileall", "-qq", "-j", "0", str(VENV)])
    python(*pip, "--no-build-isolation", "-e", ".")
    (VENV / STAMP).write_text(wanted, encoding="utf-8")


def jupyter_book(*options: str) -> None:
    python("-m", "fishbook.site.build", *options)


def book(extra: list[str]) -> None:
    """execute the chapters and build the HTML book"""
    jupyter_book(*extra)
    print(f"Open {BUILD / 'html' / 'index.html'}")
    print("To rerun chapters in the page: python make.py serve")


def serve(extra: list[str]) -> None:
    """serve the book, so that chapters rerun in the page; builds it if need be"""
    if not (BUILD / "html" / "index.html").exists():
        jupyter_book()
    python("-m", "fishbook.site.serve", *extra)


def pdf(extra: list[str]) -> None:
    """print the book to a PDF (needs Chromium or Chrome)"""
    python("-m", "fishbook.site.pdf")  # fails at once if there is no browser
    jupyter_book("--builder", "singlehtml", *extra)
    python("-m", "fishbook.site.pdf", BUILD / "singlehtml", BUILD / "book.pdf")
    print(f"Open {BUILD / 'book.pdf'}")


def test(extra: list[str]) -> None:
    """run the tests and check the notebooks; other arguments go to pytest"""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # two workers already fill two cores
    python("-m", "pytest", "-n", "2", *extra)


def lint(extra: list[str]) -> None:
    """check style, types and the direction of imports"""
    python("-m", "ruff", "check", ".")
    python("-m", "ruff", "format", "--check", ".")
    python("-m", "mypy")
    python("-c", "from importlinter.cli import lint_imports_command as main; main()", "--no-cache")


def lab(extra: list[str]) -> None:
    """open the chapters in JupyterLab"""
    start = "--LabApp.default_url=/lab/tree/book/intro.ipynb"
    # nbclassic is installed only for its editor, and would greet the reader with a notice.
    python("-m", "jupyterlab", start, "--ServerApp.jpserver_extensions=nbclassic=False", *extra)


def sync(extra: list[str]) -> None:
    """rebuild the named chapters' .ipynb from their .py (default: all)"""
    python("-m", "fishbook.site.notebooks", *extra)


def bench(extra: list[str]) -> None:
    """measure speed and memory"""
    python("-m", "benchmarks", *extra)


def main() -> None:
    tasks = {task.__name__: task for task in (book, serve, test, lab, pdf, sync, lint, bench)}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"  {name:6} {task.__doc__}" for name, task in tasks.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=tasks)
    parser.add_argument("extra", nargs=argparse.REMAINDER, help="passed on to the task")
    options = parser.parse_args()
    try:
        install()
        tasks[options.task](options.extra)
    except KeyboardInterrupt:
        sys.exit(130)


if __name__ == "__main__":
    main()
