"""make.py, and the package once it is installed away from the checkout."""

import importlib.util
import json
import os
import subprocess
import sys
import sysconfig
import venv

import pytest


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


def test_make_installs_again_only_when_the_pins_change(scratch, monkeypatch):
    spec = importlib.util.spec_from_file_location("make", scratch.root / "make.py")
    spec.loader.exec_module(make := importlib.util.module_from_spec(spec))
    calls = []
    monkeypatch.setattr(make, "python", lambda *arguments: calls.append(arguments))
    monkeypatch.setattr(subprocess, "call", lambda command: 0)
    make.BIN.mkdir(parents=True)
    monkeypatch.setattr(venv, "create", lambda *_, **__: make.PYTHON.touch())
    counts = []
    for change in ("", "", "# new\n"):
        scratch.edit("requirements.txt", "numpy", f"{change}numpy")
        make.install()
        counts.append(len(calls))
    assert counts == [2, 2, 4]
