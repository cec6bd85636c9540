"""The command line, short of sweeps."""

import io
import json
import re
import subprocess
import sys

import pandas as pd
import pytest

from analysis.errors import InputError
from analysis.locations import EXAMPLES
from analysis.papers import lionfish
from fishbook.display.formats import to_csv
from fishbook.runs import kernels, output_folder

STOCK = EXAMPLES / "lionfish.csv"


def strict(text):
    return json.loads(text, parse_constant=pytest.fail)


def test_check_lists_rows(fishbook):
    rows = strict(fishbook("check", "lionfish", "--format", "json").out)
    assert len(rows) > 100
    assert " ".join(rows[0]) == "chapter id source published rebuilt tolerance verdict ok note"


def test_params_gives_default_unit_and_meaning(fishbook):
    assert "abundance 733257 fish surveyed abundance" in " ".join(
        fishbook("params", "lionfish").out.split()
    )


@pytest.mark.parametrize(
    ("arguments", "unwanted"),
    [
        (["params", "founders"], {"numpy", "pandas", "attrs"}),
        (
            ["refpoints", str(STOCK)],
            {"matplotlib", "seaborn", "altair", "IPython", "nbformat", "papermill", "numba"},
        ),
    ],
)
def test_light_commands_load_nothing_heavy(arguments, unwanted):
    code = "import sys; from fishbook.cli import main; "
    code += f"assert not main({arguments}); print(*sys.modules)"
    assert not unwanted & set(
        subprocess.check_output([sys.executable, "-c", code], text=True).split()
    )


def test_the_engine_imports_only_numpy_scipy_and_pandas():
    code = "import sys, pandas, scipy.optimize; a = set(sys.modules); "
    code += "import analysis.fishery; print(*set(sys.modules) - a)"
    added = {
        name.split(".")[0]
        for name in subprocess.check_output([sys.executable, "-c", code], text=True).split()
    }
    assert added - sys.stdlib_module_names <= {"analysis", "numpy", "scipy", "pandas"}


def test_refpoints_options_reach_the_engine(fishbook, shared):
    folder = shared / "oracles/plaice_flbrp"
    (case,) = json.loads((folder / "expected.json").read_text())["cases"]
    values = {k: case["stock_recruit"][k] for k in "ab"} | {
        "cost_per_f": case["economics"]["variable_cost_per_f"]
    }
    options = [word for pair in values.items() for word in ("-p", *pair)]
    result = fishbook(
        "refpoints", folder / "at_age.csv", "--fbar", "2-6", "--recruitment", "ricker", *options,
        "--spr", 30, "--spr", 45, "--format", "json",
    )  # fmt: skip
    rows = {row["name"]: row for row in strict(result.out)}
    assert (
        " ".join(rows["F45%"])
        == "name f yield_per_recruit ssb_per_recruit spr ssb recruits yield note"
    )
    for name, key in (("Fmsy", "f_msy"), ("Fmey", "f_mey"), ("F30%", "f_spr_30")):
        assert rows[name]["f"] == pytest.approx(case["expected"][key], rel=1e-5)
    assert rows["Fmed"]["f"] is None


def test_refpoints_spawning_and_plus_group_flags(fishbook, shared):
    folder = shared / "oracles/haddock_fishmethods"
    flags = ["--no-plus-group", "--m-before-spawning", 0.1667, "--f-before-spawning", 0.2]
    table = pd.read_csv(
        io.StringIO(fishbook("refpoints", folder / "at_age.csv", *flags, "--format", "csv").out)
    )
    expected = json.loads((folder / "expected.json").read_text())["cases"][0]["expected"]
    assert table.set_index("name").loc["F30%", "f"] == pytest.approx(expected["f_spr_30"])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "lionfsh"], "Did you mean 'lionfish'"),
        (["run", "lionfish", "-p", "steepnes", "0.6"], "Did you mean 'steepness'"),
        (["run", "lionfish", "-p", "steepness", "1.2"], "less than or equal to 1"),
        (["run", "lionfish", "-p", "catch", "-1e3"], "greater than 0"),
        (["run", "lionfish", "-p", "asymptotic_length", "100"], "no fish ever lays an egg"),
        (["run", "lionfish", "-f", "absent.yml"], "does not exist"),
        (["run", "anchovy", "-p", "reading", "both"], "'table' or 'printed'"),
        (["run", "founders", "-p", "fecundity", "10"], "grows past"),
        (["run", "own-stock", "-p", "stock_file", EXAMPLES / "template.csv"], "row 2"),
        (["refpoints", STOCK, "--recruitment", "ricker"], "needs values for a, b"),
        (["refpoints", STOCK, "-p", "steepness", "0.7"], "steepness with r0"),
        (["refpoints", STOCK, "--fbar", "2-60"], "within the stock's ages"),
        (["check", "own-stock"], "Unknown paper"),
    ],
)
def test_bad_input_is_refused_before_a_kernel_starts(
    fishbook, tmp_path, monkeypatch, arguments, message
):
    monkeypatch.setattr(kernels, "started", None)
    result = fishbook(*arguments, *["--out", tmp_path / "out"] * (arguments[0] == "run"))
    assert (result.code, result.out) == (2, "")
    assert message in result.err
    assert not (tmp_path / "out").exists()


def test_a_run_follows_its_parameters(fishbook, tmp_path):
    (scenario := tmp_path / "s.yml").write_text("steepness: 0.9\ncatch: 8e4\n")
    (tmp_path / "mine.txt").write_text("mine")
    assert (
        fishbook("run", "lionfish", "-f", scenario, "-p", "steepness", 0.6, "--out", tmp_path).code
        == 0
    )
    record = strict((tmp_path / "results.json").read_text())
    assert list(record) == ["format", "chapter", "parameters", "results", "versions"]
    expected = lionfish.results(lionfish.Parameters(steepness=0.6, catch=80_000))
    assert record["results"] == pytest.approx(
        dict(zip(expected["name"], expected["value"], strict=True))
    )
    assert pd.read_csv(tmp_path / "targets.csv")["f"][2] == pytest.approx(
        record["results"]["f_msy"]
    )
    figures = {f"{kind}figure{n}.png" for kind in ("", "appendix_") for n in range(1, 5)}
    assert figures | {"lionfish.ipynb", "table2.csv", "mine.txt"} <= {
        p.name for p in tmp_path.iterdir()
    }
    page = (tmp_path / "lionfish.html").read_text(encoding="utf-8")
    assert all(
        text in page
        for text in (
            "Your scenario beside the paper",
            "<math",
            f"R₀ = {record['results']['r0']:,.0f}",
        )
    )

    # A scenario with no answer explains itself, and clears away the figures that it cannot draw.
    assert fishbook("run", "lionfish", "-p", "steepness", 0.3, "--out", tmp_path).code == 0
    record = strict((tmp_path / "results.json").read_text())
    assert record["results"]["msy"] is None
    assert "collapses" in record["undefined"]["msy"]
    assert "This scenario stops here" in (tmp_path / "lionfish.html").read_text(encoding="utf-8")
    assert not (tmp_path / "figure3.png").exists()


@pytest.mark.parametrize(
    "arguments",
    [
        "swordfish -p steepness 1 -p natural_mortality_scale 4",
        "anchovy -p productivity 0.1 -p reading printed",
        "founders -p survival binomial -p theta 4 -p fecundity 0.4 -p months 24 -p genealogies 20",
    ],
)
def test_awkward_scenarios_run_to_the_end(fishbook, tmp_path, arguments):
    assert fishbook("run", *arguments.split(), "--out", tmp_path).code == 0
    page = next(tmp_path.glob("*.html")).read_text(encoding="utf-8")
    assert "Your scenario beside the paper" in page
    assert not re.search(r"\wWarning", page)  # Python's own, such as RuntimeWarning


def test_a_readers_file_name_stays_text(fishbook, tmp_path):
    path = tmp_path / "a & _b_ `b` $c$ {d} [e](f) 'g'.xlsx"
    path.write_bytes((EXAMPLES / "swordfish.xlsx").read_bytes())
    assert (
        fishbook("run", "own-stock", "-p", "stock_file", path, "--out", tmp_path / "out").code == 0
    )
    page = (tmp_path / "out/own-stock.html").read_text(encoding="utf-8")
    assert "Read inputs/stock_file/a &amp; _b_ `b` $c$ {d} [e](f) 'g'.xlsx" in page
    assert "has no recruitment curve" in page
    results = strict((tmp_path / "out/results.json").read_text())["results"]
    assert (results["f_max"], results["f_msy"]) == (pytest.approx(0.2548, abs=1e-4), None)


def test_only_our_own_unchanged_files_are_replaced(tmp_path):
    def publish(**files):
        output_folder.publish(tmp_path, files, last="end", fingerprint="job")

    publish(a=b"1", b=b"1", end=b"1")
    (tmp_path / "b").write_bytes(b"edited")
    (tmp_path / "c").write_bytes(b"theirs")
    for name, message in (("b", "has been changed"), ("c", "is not fishbook's")):
        with pytest.raises(InputError, match=message):
            publish(a=b"2", end=b"2", **{name: b"2"})
    assert output_folder.is_finished(tmp_path, "job", "end")
    publish(end=b"3")
    kept = {path.name: path.read_bytes() for path in tmp_path.glob("[!.]*")}
    assert kept == {"b": b"edited", "c": b"theirs", "end": b"3"}


@pytest.mark.parametrize("moves_allowed", range(4))
def test_a_write_cut_short_never_passes_for_finished(tmp_path, monkeypatch, moves_allowed):
    output_folder.publish(tmp_path, {"a": b"old", "end": b"old"}, last="end", fingerprint="old")
    replace, budget = type(tmp_path).replace, iter(range(moves_allowed))

    def failing(path, target):
        if next(budget, None) is None:
            raise OSError("cut short")
        return replace(path, target)

    new = {"end": b"new", "a": b"new"}
    with monkeypatch.context() as patch, pytest.raises(OSError, match="cut short"):
        patch.setattr(type(tmp_path), "replace", failing)
        output_folder.publish(tmp_path, new, last="end", fingerprint="new")
    assert not output_folder.is_finished(tmp_path, "new", "end")
    end = tmp_path / "end"
    assert not end.exists() or end.read_bytes() == (tmp_path / "a").read_bytes()
    output_folder.publish(tmp_path, new, last="end", fingerprint="new")
    assert output_folder.is_finished(tmp_path, "new", "end")


def test_text_is_never_a_formula_and_numbers_stay_numbers():
    assert (
        to_csv(pd.DataFrame({"a": ["=1+1", "@x"], "b": [-1.5, None]})) == "a,b\n'=1+1,-1.5\n'@x,\n"
    )


def test_new_copies_and_never_overwrites(fishbook, tmp_path):
    assert fishbook("new", tmp_path).code == 0
    assert fishbook("refpoints", tmp_path / "examples/anchovy_taf_simulated").code == 0
    (tmp_path / "own-stock.ipynb").write_text("my work")
    assert fishbook("new", tmp_path).code == 2
    assert (tmp_path / "own-stock.ipynb").read_text() == "my work"
