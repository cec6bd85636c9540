"""Run what is missing of a sweep, and summarise all of it."""

import json
import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from typing import Any

import pandas as pd
from tqdm import tqdm

from fishbook.display.formats import to_csv
from fishbook.runs import output_folder, runners
from fishbook.runs.scenario import RESULTS
from fishbook.runs.sweep_file import Sweep
from fishbook.runs.sweep_page import sweep_page

SUMMARY, PAGE = "summary.csv", "index.html"
#: Starts the name of each column of the summary that belongs to the answer key.
ANSWER = "answer_"


def run_sweep(
    sweep: Sweep, out: Path, *, jobs: int | None = None, scheduler: str | None = None
) -> pd.DataFrame:
    """Run each scenario that `out` does not already hold, and return the summary.

    Each row's `status` is `ok`, `failed` or, after an interruption, `not run`.
    """
    folders = {name: out / folder for name, folder in sweep.folders.items()}
    missing = {
        name: job
        for name, job in sweep.jobs.items()
        if not output_folder.is_finished(folders[name], job.fingerprint, RESULTS)
    }
    output_folder.refuse_clashes(out, [SUMMARY, PAGE])
    for name, job in missing.items():
        output_folder.refuse_clashes(folders[name], job.certain_outputs)
    states = {name: ("not run" if name in missing else "ok", "") for name in sweep.jobs}
    print(f"{len(missing)} of {len(states)} scenarios to run.", file=sys.stderr)
    if missing and (out / SUMMARY).exists():  # so that an earlier summary cannot pass for this one
        _summarise(sweep, out, states)

    outcomes = (
        runners.on_a_cluster(missing, scheduler)
        if scheduler
        else runners.on_this_computer(missing, jobs)
    )
    try:
        with (
            closing(outcomes),
            tqdm(outcomes, total=len(missing), unit="scenario", disable=not missing) as bar,
        ):
            for name, outcome in bar:
                try:
                    if isinstance(outcome, BaseException):
                        raise outcome
                    output_folder.publish(
                        folders[name], outcome, last=RESULTS, fingerprint=missing[name].fingerprint
                    )
                    states[name] = ("ok", "")
                except Exception as error:
                    states[name] = ("failed", str(error) or type(error).__name__)
                    bar.write(f"Scenario {name!r} failed: {states[name][1]}", file=sys.stderr)
    except KeyboardInterrupt:
        for name, job in missing.items():  # one may have been written, and not yet counted
            if output_folder.is_finished(folders[name], job.fingerprint, RESULTS):
                states[name] = ("ok", "")
        _summarise(sweep, out, states)
        raise
    return _summarise(sweep, out, states)


def _meanings(folder: Path, names: Iterable[str]) -> dict[str, str]:
    """What a run's results.csv says each result is, or its name if someone has edited that file."""
    try:
        described = pd.read_csv(folder / "results.csv", index_col="name")["meaning"].to_dict()
    except (ValueError, KeyError):
        described = {}
    return {name: str(described.get(name, name)) for name in names}


def _answers(folder: Path) -> dict[str, Any]:
    """A run's answers to the exercises, as columns of the summary. Not every chapter has any."""
    try:
        key = pd.read_csv(folder / "answers.csv", index_col="name", dtype=str)["value"]
    except (OSError, ValueError, KeyError):
        return {}
    numbers = pd.to_numeric(key, errors="coerce").notna()
    return {f"{ANSWER}{name}": float(x) if numbers[name] else x for name, x in key.items()}


def _summarise(sweep: Sweep, out: Path, states: dict[str, tuple[str, str]]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    results: dict[str, str] = {}  # each result's column, and its meaning
    keys = [_answers(out / sweep.folders[n]) if s == "ok" else {} for n, (s, _) in states.items()]
    for name, (status, note) in states.items():
        folder, values = sweep.folders[name], {}
        if status == "ok":
            record = json.loads((out / folder / RESULTS).read_text(encoding="utf-8"))
            values = record["results"]
            results |= _meanings(out / folder, values)
            by_reason: dict[str, list[str]] = {}
            for result, reason in record.get("undefined", {}).items():
                by_reason.setdefault(reason, []).append(result)
            note = " ".join(f"{', '.join(names)}: {reason}" for reason, names in by_reason.items())
        varied = {key: sweep.jobs[name].parameters[key] for key in sweep.varied}
        varied = {key: json.dumps(v) if isinstance(v, list) else v for key, v in varied.items()}
        rows.append(
            {"scenario": name, "folder": folder, "status": status, "note": note} | varied | values
        )
    table = pd.DataFrame(
        rows, columns=["scenario", *sweep.varied, *results, "status", "note", "folder"]
    )
    table = table.astype(dict.fromkeys(results, float))
    page = sweep_page(sweep, table, results)
    table = table.join(pd.DataFrame(keys))
    files = {PAGE: page.encode(), SUMMARY: to_csv(table).encode()}
    output_folder.publish(out, files, last=SUMMARY)
    return table
