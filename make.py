"""Build, test or open the book. Needs only Python 3.11 or later: it installs the rest in .venv."""

import argparse
import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
BIN = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = BIN / ("python.exe" if os.name == "nt" else "python")
BUILD = ROOT / "_build"


def python(*arguments: object) -> None:
    """Run the project's own Python from the project's root, and stop if it fails."""
    path = f"{BIN}{os.pathsep}{os.environ.get('PATH', '')}"
    environment = os.environ | {"PATH": path, "PYTHONUTF8": "1", "JUPYTER_PREFER_ENV_PATH": "1"}
    if code := subprocess.call([str(PYTHON), *map(str, arguments)], cwd=ROOT, env=environment):
        sys.exit(code)


def install() -> None:
    """Make .venv, unless it already has these pins and was made in this place."""
    stamp = VENV / "installed.txt"
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.txt", "pyproject.toml"))
    place, wanted = f"{ROOT}\n", f"{ROOT}\n{hashlib.sha256(pins).hexdigest()}"
    found = stamp.read_text(encoding="utf-8") if stamp.exists() and PYTHON.exists() else ""
    if found == wanted:
        return
    print("Installing into .venv. This takes a few minutes, once.", file=sys.stderr)
    if not found.startswith(place):  # new, broken or moved
        venv.create(VENV, with_pip=True, clear=True, symlinks=os.name != "nt")
    pip = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
    python(*pip, "--no-compile", "-r", "requirements.txt")
    # pip would compile on one core. A file that fails to compile here does no harm.
    subprocess.call([str(PYTHON), "-W", "ignore", "-m", "compileall", "-qq", "-j", "0", str(VENV)])
    python(*pip, "--no-build-isolation", "-e", ".")
    stamp.write_text(wanted, encoding="utf-8")


def jupyter_book(*options: str) -> None:
    # --all, because Sphinx cannot see that a change in analysis/ makes a page stale.
    start = "from jupyter_book.cli.main import main; main()"
    python("-c", start, "build", ".", "--all", "-W", "-n", "--keep-going", *options)


def book(extra: list[str]) -> None:
    """execute the chapters and build the HTML book"""
    jupyter_book(*extra)
    print(f"Open {BUILD / 'html' / 'index.html'}")


def pdf(extra: list[str]) -> None:
    """print the book to a PDF (needs Chromium or Chrome)"""
    python("-m", "publishing.pdf")  # fails at once if there is no browser
    jupyter_book("--builder", "singlehtml", *extra)
    python("-m", "publishing.pdf", BUILD / "singlehtml", BUILD / "book.pdf")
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
    python("-m", "jupyterlab", "--LabApp.default_url=/lab/tree/book/intro.ipynb", *extra)


def sync(extra: list[str]) -> None:
    """rebuild the named chapters' .ipynb from their .py (default: all)"""
    python("-m", "publishing.notebooks", *extra)


def bench(extra: list[str]) -> None:
    """measure speed and memory"""
    python("-m", "benchmarks", *extra)


def main() -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("This needs Python 3.11 or later.")
    tasks = {task.__name__: task for task in (book, test, lab, pdf, sync, lint, bench)}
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
