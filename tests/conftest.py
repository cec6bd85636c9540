"""Fixtures that several test files share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from fishbook.cli import main

ROOT = Path(__file__).resolve().parents[1]


@pytest.fixture(scope="session")
def require():
    """Skip for want of something outside the project; in CI, fail."""

    def check(present, why):
        if not present:
            (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)

    return check


@pytest.fixture(scope="session")
def shared(require):
    """Other people's data, which the project reads but never holds."""
    folder = ROOT.parent / "shared"
    require((folder / "oracles").is_dir(), "needs the third-party data in ../shared")
    return folder


@pytest.fixture
def fishbook(capsys):
    """Run the command in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return SimpleNamespace(code=code, **capsys.readouterr()._asdict())

    return run


class Scratch:
    """A copy of the project that a test may damage."""

    def __init__(self, root):
        self.root = root
        ignored = shutil.ignore_patterns(".*", "_build", "dist", "__pycache__")
        shutil.copytree(ROOT, root, ignore=ignored)

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        (self.root / name).write_text(text.replace(old, new, 1), encoding="utf-8")

    def python(self, *arguments, output=subprocess.PIPE, **environment):
        return subprocess.run(
            [sys.executable, *map(str, arguments)],
            cwd=self.root,
            env=os.environ | {"PYTHONPATH": str(self.root)} | environment,
            stdout=output,
            stderr=output,
            encoding="utf-8",
        )

    def fishbook(self, *arguments, **options):
        return self.python("-m", "fishbook.cli", *arguments, **options)


@pytest.fixture
def scratch(tmp_path):
    return Scratch(tmp_path / "a copy")
