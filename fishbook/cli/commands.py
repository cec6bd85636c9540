"""The commands that work on the book: `check`, `params`, `run`, `sweep` and `new`."""

import json
import shutil
import sys
from argparse import Namespace
from contextlib import closing
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from analysis.locations import BOOK, EXAMPLES
from fishbook.cli.console import (
    add_command,
    named_values,
    positive,
    print_table,
    tell,
    write,
)
from fishbook.cli.stock import refpoints as refpoints  # programs may import it from here
from fishbook.display import chapters
from fishbook.display.formats import number, to_json, to_text


def add_commands(commands: Any) -> None:
    """Add this module's commands to the grammar."""
    sub = add_command(commands, check, "Recompute every number that the papers print.", table=True)
    sub.add_argument("chapter", nargs="?", metavar="CHAPTER", help="default: every paper")

    sub = add_command(commands, params, "List a chapter's parameters.", table=True)
    sub.add_argument("chapter", metavar="CHAPTER")

    sub = add_command(
        commands,
        run,
        "Rerun a chapter with your own parameters.",
        values="set a parameter; wins over -f",
    )
    sub.add_argument("chapter", metavar="CHAPTER")
    sub.add_argument(
        "-f", dest="file", type=Path, metavar="SCENARIO.yml", help="parameters as YAML"
    )
    sub.add_argument("--out", type=Path, required=True, metavar="DIR")

    sub = add_command(commands, sweep, "Run a grid or a list of scenarios, and compare them.")
    sub.add_argument("file", type=Path, metavar="SWEEP.yml")
    sub.add_argument("--out", type=Path, required=True, metavar="DIR")
    sub.add_argument(
        "--jobs", type=positive, metavar="N", help="scenarios at a time (default: all cores)"
    )
    sub.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    sub = add_command(
        commands, new, "Copy the chapters, example files and a blank template to a folder."
    )
    sub.add_argument("folder", type=Path, metavar="DIR")


def check(options: Namespace) -> int:
    import pandas as pd

    from fishbook.display import ledger

    tables = []
    for paper in [options.chapter] if options.chapter else chapters.papers():
        tables.append(rows := ledger.check(paper))
        counts = rows["verdict"].value_counts()
        tally = ", ".join(f"{counts[name]} {name}" for name in ledger.VERDICTS if name in counts)
        evidence = f"{rows['verdict'].isin(ledger.EVIDENCE).sum()} of {len(rows)} rows are evidence"
        failed = rows.loc[~rows["ok"], "id"].tolist()
        outcome = f"FAILED: {', '.join(failed)}" if failed else "All hold."
        tell(f"{paper}: {evidence} ({tally}). {outcome}")
    print_table(table := pd.concat(tables), options.format)
    return 0 if table["ok"].all() else 1


def params(options: Namespace) -> int:
    rows = chapters.parameters(options.chapter)
    if options.format == "csv":
        import pandas as pd

        print_table(pd.DataFrame(rows, dtype=object), "csv")
    else:
        write(to_json(rows) if options.format == "json" else to_text(rows), sys.stdout)
    return 0


def run(options: Namespace) -> int:
    from fishbook.readers.settings import read_settings
    from fishbook.runs import output_folder

    chapter = options.chapter
    chapters.source(chapter)
    output_folder.refuse_clashes(options.out, output_folder.always_written(chapter))
    values = {}
    if options.file:
        values = chapters.relative_to(options.file.parent, chapter, read_settings(options.file))
    inputs = chapters.checked_inputs(chapter, values | named_values(options))

    from fishbook.runs import kernels, runners
    from fishbook.runs.scenario import RESULTS, Job, RunError

    kernels.skip_address_parser()
    job = Job.prepare(chapter, inputs)
    output_folder.refuse_clashes(options.out, job.certain_outputs)
    tell(f"Running {chapter}...")
    with closing(runners.on_this_computer({chapter: job})) as outcomes:
        _, files = next(outcomes)
    if isinstance(files, RunError):
        tell(f"fishbook: {files} Nothing was written.")
        return 1
    if isinstance(files, BaseException):
        raise files
    output_folder.publish(options.out, files, last=RESULTS, fingerprint=job.fingerprint)
    record = json.loads(files[RESULTS])
    reasons = record.get("undefined", {})
    rows = [
        {"result": k, "value": number(v), "note": reasons.get(k, "")}
        for k, v in record["results"].items()
    ]
    write(to_text(rows), sys.stdout)
    tell(f"{job.caveat} Open {options.out / chapter}.html".strip())
    return 0


def sweep(options: Namespace) -> int:
    from fishbook.runs import kernels, output_folder
    from fishbook.runs.sweep import ANSWER, PAGE, SUMMARY, run_sweep
    from fishbook.runs.sweep_file import read_sweep

    output_folder.refuse_clashes(options.out, [SUMMARY, PAGE])
    kernels.skip_address_parser()
    summary = run_sweep(
        read_sweep(options.file), options.out, jobs=options.jobs, scheduler=options.scheduler
    )
    shown = [name for name in summary if name != "folder" and not name.startswith(ANSWER)]
    print_table(summary[shown], "table")
    tell(f"Open {options.out / PAGE}")
    return 0 if (summary["status"] == "ok").all() else 1


def new(options: Namespace) -> int:
    copies = {
        options.folder / path.name: path
        for path in BOOK.iterdir()
        if path.suffix in (".py", ".ipynb")
    }
    copies |= {
        options.folder / "examples" / p.relative_to(EXAMPLES): p
        for p in EXAMPLES.rglob("*")
        if p.is_file()
    }
    if options.folder.exists() and not options.folder.is_dir():
        raise InputError(f"{options.folder} is a file, not a folder.")
    if taken := sorted(path for path in copies if path.exists() or path.is_symlink()):
        raise InputError(
            f"{taken[0]} already exists, so nothing was copied. Choose another folder."
        )
    for copy, original in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(original, copy)
    template = options.folder / "examples" / "template.csv"
    write(f"Copied {len(copies)} files. For your own stock, fill in {template}\n", sys.stdout)
    return 0
