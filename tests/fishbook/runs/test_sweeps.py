"""Sweeps: checked whole, resumable, and safe against failures, interruptions and odd names."""

import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import pandas as pd
import psutil
import pytest

from analysis.errors import InputError
from analysis.locations import EXAMPLES
from analysis.papers import primer
from fishbook.display import chapters
from fishbook.runs import job, scenario
from fishbook.runs.sweep_file import read_sweep

HEAD = "format: 1\nchapter: own-stock\n"


def write(folder, text):
    (folder / "mine.csv").write_bytes((EXAMPLES / "lionfish.csv").read_bytes())
    (path := folder / "sweep.yml").write_text(text, encoding="utf-8")
    return path


def summary(out):
    return pd.read_csv(out / "summary.csv", index_col="scenario")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def kernels_of(pid):
    found = []
    for child in psutil.Process(pid).children(recursive=True):
        try:
            found += [child] * ("ipykernel_launcher" in child.cmdline())
        except psutil.Error:
            continue
    return found


@pytest.mark.parametrize(
    ("paper", "size"), [("lionfish", 6), ("swordfish", 4), ("anchovy", 9), ("founders", 3)]
)
def test_the_example_sweeps_are_valid(paper, size):
    assert len(read_sweep(EXAMPLES / "sweeps" / f"{paper}.yml").jobs) == size


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("chapter: own-stock\ngrid: {years: [1]}", "format: 1"),
        ("format: 2\nchapter: own-stock", "has '2'"),
        (HEAD, "Give a grid"),
        (HEAD + "gird: {}", "Did you mean 'grid'"),
        (HEAD + "grid: {years: []}", "no values for years"),
        (HEAD + "grid: {years: [1, 2, 0]}", "Scenario 'years=0': years cannot be"),
        (HEAD + "grid: {years: [1, 1]}", "given twice"),
        (HEAD + "scenarios: {a: {}, b: {stock_file: gone.csv}}", "Scenario 'b'.*does not exist"),
        (HEAD + f"grid: {{a: {list(range(40))}, b: {list(range(40))}}}", "limit of 1,000"),
    ],
)
def test_the_whole_file_is_checked_first(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read_sweep(write(tmp_path, text))


def test_any_name_gets_a_safe_folder_of_its_own(tmp_path):
    names = [
        "low",
        "LOW",
        "../up",
        "a/b",
        "a_b",
        "CON",
        "summary.csv",
        ".",
        "no",
        "1.10",
        "魚",
        "鱼",
    ]
    sweep = read_sweep(
        write(tmp_path, HEAD + "scenarios:\n" + "".join(f"- name: {n}\n" for n in names))
    )
    assert list(sweep.jobs) == names
    folders = {folder.lower() for folder in sweep.folders.values()}
    assert len(folders) == len(names)
    assert all(folder.replace("-", "_").isidentifier() or folder[0].isdigit() for folder in folders)
    assert "con" not in folders


def test_a_failure_is_recorded_and_only_what_is_missing_or_changed_is_redone(
    fishbook, tmp_path, monkeypatch
):
    odd = "=<b>1</b> $x$"
    text = (
        HEAD
        + f"grid: {{m_before_spawning: [0, 0.5]}}\nscenarios:\n  '{odd}': {{stock_file: mine.csv}}"
    )
    path, out, ran, real = write(tmp_path, text), tmp_path / "out", [], scenario.run

    def flaky(job, group):
        ran.append(job.parameters["m_before_spawning"])
        if ran == [0]:
            raise scenario.RunError("The kernel stopped.")
        return real(job, group)

    monkeypatch.setattr(scenario, "run", flaky)
    assert fishbook("sweep", path, "--out", out, "--jobs", 1).code == 1
    table = summary(out)
    assert table["status"].tolist() == ["failed", "ok", "ok"]
    assert (table["note"].iloc[0], table.index[2]) == ("The kernel stopped.", f"'{odd}")
    page = (out / "index.html").read_text(encoding="utf-8")
    assert ("=&lt;b&gt;1&lt;/b&gt; $x$" in page, "<b>1" in page, page.count("<img")) == (
        True,
        False,
        2,
    )

    (tmp_path / "mine.csv").write_text(
        (tmp_path / "mine.csv").read_text().replace(",0.3,", ",0.4,")
    )
    assert fishbook("sweep", path, "--out", out).code == 0
    assert set(ran[3:]) == {0, None}, "the failed one, and the one whose file changed"
    assert summary(out)["f_01"].iloc[2] > table["f_01"].iloc[2]

    path.write_text(text.replace("0.5]", "0.5, 0.7]").replace("mine.csv}", "mine.csv, years: 3}"))
    assert fishbook("sweep", path, "--out", out).code == 0
    assert ran[5:] == [0.7]


def test_a_changed_parameter_changes_the_fingerprint(tmp_path):
    jobs = read_sweep(
        write(tmp_path, HEAD + "scenarios: {a: {}, b: {years: 3}, c: {years: 4}}")
    ).jobs
    assert jobs["a"].fingerprint == jobs["b"].fingerprint != jobs["c"].fingerprint


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_sweep_leaves_nothing_behind_and_resumes(
    fishbook, tmp_path, monkeypatch, name
):
    (temporary := tmp_path / "t").mkdir()
    (theirs := temporary / "fishbook-notes").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    path, out = write(tmp_path, HEAD + "grid: {seed: [1, 2]}"), tmp_path / "out"
    command = [
        sys.executable,
        "-m",
        "fishbook.cli",
        "sweep",
        path,
        "--out",
        out,
        "--jobs",
        "1",
    ]
    # A shell starts a background job with Ctrl-C ignored, and the job's children inherit that.
    listen = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=listen) as process:
        (first,) = wait_for(lambda: list(out.glob("*/results.json")))
        running = wait_for(lambda: kernels_of(process.pid))
        process.send_signal(getattr(signal, name))
        wait_for(lambda: not any(map(alive, running)), 30)
        errors = process.communicate()[1]
    assert list(out.glob("*/results.json")) == [first]
    if name == "SIGINT":
        assert (process.returncode, "Traceback" in errors) == (130, False)
        assert summary(out)["status"].tolist() == ["ok", "not run"]
    assert len(list(temporary.glob("fishbook-*"))) == 1 + (name == "SIGKILL")
    result = fishbook("sweep", path, "--out", out)
    assert (result.code, "1 of 2 scenarios to run" in result.err) == (0, True)
    assert list(temporary.glob("fishbook-*")) == [theirs]


def test_ctrl_c_just_after_a_scenario_is_written_still_counts_it(fishbook, tmp_path, monkeypatch):
    path, replace = write(tmp_path, HEAD + "grid: {seed: [1]}"), Path.replace

    def interrupted(source, target):
        replace(source, target)
        if target.name == "results.json":
            raise KeyboardInterrupt

    files = {"results.json": b'{"results": {"x": 1}}', "results.csv": b"name,meaning\nx,X"}
    monkeypatch.setattr(scenario, "run", lambda job, group: files)
    monkeypatch.setattr(Path, "replace", interrupted)
    assert fishbook("sweep", path, "--out", tmp_path / "out").code == 130
    assert summary(tmp_path / "out")["status"].tolist() == ["ok"]


@pytest.mark.parametrize(
    "name",
    [
        "examples/lionfish.csv",
        "analysis/fishery/cohort.py",
        "fishbook/runs/templates/run.html",
        "fishbook/display/outputs.css",
    ],
)
def test_the_fingerprint_covers_all_that_a_run_reads(scratch, monkeypatch, name):
    monkeypatch.setattr(job, "EXAMPLES", scratch.root / "examples")
    monkeypatch.setattr(job.analysis, "__file__", scratch.root / "analysis/__init__.py")
    monkeypatch.setattr(job.fishbook, "__file__", scratch.root / "fishbook/__init__.py")
    before = job.code_fingerprint.__wrapped__("own-stock")
    with (scratch.root / name).open("a", encoding="utf-8") as file:
        file.write(" ")
    assert job.code_fingerprint.__wrapped__("own-stock") != before


def test_a_cluster_gives_the_same_results_though_a_worker_dies(fishbook, tmp_path):
    from concurrent.futures import ThreadPoolExecutor

    from distributed import Client, LocalCluster

    path = write(tmp_path, HEAD + "grid: {stock_file: [mine.csv], f_before_spawning: [0, 0.5]}")
    assert fishbook("sweep", path, "--out", tmp_path / "here").code == 0
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with (
        LocalCluster(**options) as cluster,
        Client(cluster) as client,
        ThreadPoolExecutor() as threads,
    ):
        workers = list(client.run(os.getpid).values())

        def kill_a_busy_worker():
            pid = wait_for(lambda: next(filter(kernels_of, workers), None))
            orphans = kernels_of(pid)
            (tmp_path / "mine.csv").unlink()  # so the retry cannot be reading our disk
            psutil.Process(pid).kill()
            return orphans

        killed = threads.submit(kill_a_busy_worker)
        result = fishbook(
            "sweep", path, "--out", tmp_path / "there", "--scheduler", cluster.scheduler_address
        )
        wait_for(lambda: not any(map(alive, killed.result())), 30)
    assert result.code == 0
    pd.testing.assert_frame_equal(
        summary(tmp_path / "here"), summary(tmp_path / "there"), check_exact=True
    )


def test_a_sweeps_summary_is_the_answer_key(fishbook, tmp_path):
    name = chapters.parameters("primer")[0]["name"]
    values = [chapters.parameters("primer")[0]["default"] * factor for factor in (0.9, 1.1)]
    path = write(tmp_path, f"format: 1\nchapter: primer\ngrid: {{{name}: {values}}}")
    assert fishbook("sweep", path, "--out", tmp_path / "out").code == 0
    key = summary(tmp_path / "out").filter(like="answer_")
    for value, row in zip(values, key.to_dict("records"), strict=True):
        answers = primer.answers(primer.Parameters(**{name: value}))
        assert row == pytest.approx({f"answer_{k}": answer.key for k, answer in answers.items()})
    assert key.nunique().max() == 2
