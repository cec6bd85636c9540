"""make.py, and the package once it is installed away from the checkout."""

import importlib.util
import json
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import venv
from contextlib import closing
from http.client import HTTPConnection

import pytest

from analysis.locations import ROOT
from fishbook.site import serve


def run(*command, **options):
    return subprocess.run(
        [*map(str, command)], check=True, capture_output=True, encoding="utf-8", **options
    ).stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_works_outside_the_checkout(scratch, tmp_path, source):
    pip, offline = (
        (sys.executable, "-m", "pip"),
        ("--no-deps", "--no-build-isolation", "--no-index"),
    )
    if source == "wheel":
        run(*pip, "wheel", *offline, "-w", tmp_path, scratch.root)
        (requirement,) = tmp_path.glob("*.whl")
    else:
        who = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
        for step in (["init"], ["add", "."], [*who, "commit", "-m", "Test"]):
            run("git", *step, cwd=scratch.root)
        requirement = f"git+{scratch.root.as_uri()}"

    # The new environment borrows the dependencies, but not the link to this checkout.
    venv.create(home := tmp_path / "env", symlinks=os.name != "nt")
    paths = sysconfig.get_paths("venv", {"base": home, "platbase": home})
    python, command = (f"{paths['scripts']}{os.sep}{name}" for name in ("python", "fishbook"))
    with open(f"{paths['purelib']}/borrowed.pth", "w") as file:  # noqa: PTH123
        file.write(sysconfig.get_path("purelib"))
    run(python, "-m", "pip", "install", *offline, "--ignore-installed", requirement, cwd=tmp_path)
    scratch.root.rename(tmp_path / "moved away")

    (work := tmp_path / "work").mkdir()
    (work / "analysis.py").write_text("raise SystemExit('the reader has a script of this name')")
    where = run(python, "-I", "-c", "from analysis.locations import ROOT; print(ROOT)")
    assert where.startswith(str(home.resolve()))
    assert "reproduced" in run(command, "check", "swordfish", cwd=work)
    run(command, "run", "lionfish", "--out", "out", cwd=work)
    assert json.loads((work / "out/results.json").read_text())["results"]["f_msy"] == pytest.approx(
        0.67, abs=0.01
    )
    run(command, "new", "course", cwd=work)
    assert (work / "course/examples/template.csv").exists()


@pytest.fixture
def make(tmp_path, monkeypatch):
    """Loads a copy of make.py in which pip is only recorded, in `calls`."""
    for name in ("make.py", "requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    create, calls = venv.create, []
    monkeypatch.setattr(subprocess, "call", lambda command, **_: calls.append(command) or 0)
    monkeypatch.setattr(venv, "create", lambda at, **how: create(at, **how | {"with_pip": False}))

    def load():
        spec = importlib.util.spec_from_file_location("make", tmp_path / "make.py")
        spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
        module.calls = calls
        return module

    return load


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_make_installs_again_only_when_the_pins_change(make, tmp_path):
    counts = []
    for change in ("", "", "# new\n"):
        with (tmp_path / "requirements.txt").open("a") as pins:
            pins.write(change)
        make().install()
        counts.append(len(make().calls))
    assert counts == [3, 3, 6]


@pytest.mark.parametrize("name", ["pyvenv.cfg", "installed.txt"])
def test_make_leaves_a_readers_own_environment_alone(make, tmp_path, name):
    (theirs := tmp_path / ".venv").mkdir()
    (theirs / name).write_text("my list\nof things")
    before = contents(theirs)
    make().install()
    assert contents(theirs) == before
    assert all(".venv-book" in command[0] for command in make().calls)
    assert make().PYTHON.exists()


def test_make_mends_a_moved_environment_and_keeps_what_was_added(make, tmp_path):
    make().install()
    (tmp_path / ".venv/installed.txt").write_text(f"/where/it/was\n{'0' * 64}")
    (added := tmp_path / ".venv/mine.txt").write_text("mine")
    make().install()
    assert (added.read_text(), make().VENV.name) == ("mine", ".venv")
    assert any("--force-reinstall" in command for command in make().calls)


def test_make_takes_up_an_install_that_was_cut_short(make, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(subprocess, "call", lambda command, **_: 1)
        make().install()
    make().install()
    assert (make().VENV.name, len(make().calls)) == (".venv", 3)


@pytest.mark.parametrize(
    ("system", "machine", "version", "message"),
    [("Darwin", "x86_64", (3, 12), "macOS x86_64"), ("Windows", "AMD64", (3, 15), "CPython")],
)
def test_make_says_at_once_where_the_pins_have_no_wheels(
    make, tmp_path, monkeypatch, system, machine, version, message
):
    module = make()
    monkeypatch.setattr(platform, "system", lambda: system)
    monkeypatch.setattr(platform, "machine", lambda: machine)
    monkeypatch.setattr(sys, "version_info", version)
    with pytest.raises(SystemExit, match=f"This is {message}.*3.11 to 3.14"):
        module.install()
    assert not (tmp_path / ".venv").exists()


def test_the_server_gives_scripts_their_type_and_listens_only_here(tmp_path):
    (tmp_path / "a.wasm").write_bytes(b"")
    with serve.server(tmp_path) as site, closing(HTTPConnection(*site.server_address)) as client:
        client.request("GET", "/a.wasm")
        site.handle_request()
        assert client.getresponse().getheader("Content-Type") == "application/wasm"
        assert site.server_address[0] == "127.0.0.1"
