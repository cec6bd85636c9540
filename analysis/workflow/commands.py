"""What each `fishbook` command does. Each imports what it needs, so light ones start at once."""

import json
import os
import shutil
import sys
from argparse import Namespace
from contextlib import closing
from typing import TYPE_CHECKING, Any, TextIO

from analysis.errors import InputError, unknown_name
from analysis.locations import BOOK, EXAMPLES
from analysis.workflow import chapters
from analysis.workflow.formats import is_absent, number, to_csv, to_json, to_text

if TYPE_CHECKING:
    import pandas as pd


def _write(text: str, stream: TextIO) -> None:
    """If the reader, such as `head`, has had enough, the command still reaches its exit code."""
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _tell(message: str) -> None:
    _write(f"{message}\n", sys.stderr)


def _print(table: "pd.DataFrame", style: str) -> None:
    if style == "csv":
        _write(to_csv(table), sys.stdout)
        return
    rows = table.to_dict("records")
    if style == "table":
        rows = [
            {k: "-" if is_absent(v) else number(v, ",.7g") for k, v in row.items()} for row in rows
        ]
    _write(to_json(rows) if style == "json" else to_text(rows), sys.stdout)


def _values(options: Namespace) -> dict[str, Any]:
    names = [name for name, _ in options.values]
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError(f"-p {repeated[0]} is given twice.")
    return dict(options.values)


def check(options: Namespace) -> int:
    import pandas as pd

    from analysis.workflow import ledger

    tables = []
    for paper in [options.chapter] if options.chapter else chapters.papers():
        tables.append(rows := ledger.check(paper))
        tally = ", ".join(
            f"{count} {verdict}" for verdict, count in rows["verdict"].value_counts().items()
        )
        failed = rows.loc[~rows["ok"], "id"].tolist()
        _tell(f"{paper}: {tally}. " + (f"FAILED: {', '.join(failed)}" if failed else "All hold."))
    _print(table := pd.concat(tables), options.format)
    return 0 if table["ok"].all() else 1


def params(options: Namespace) -> int:
    rows = chapters.parameters(options.chapter)
    if options.format == "csv":
        import pandas as pd

        _print(pd.DataFrame(rows, dtype=object), "csv")
    else:
        _write(to_json(rows) if options.format == "json" else to_text(rows), sys.stdout)
    return 0


def run(options: Namespace) -> int:
    from analysis.readers.settings import read_settings

    chapter, values = options.chapter, {}
    chapters.source(chapter)
    if options.file:
        values = chapters.relative_to(options.file.parent, chapter, read_settings(options.file))
    inputs = chapters.checked_inputs(chapter, values | _values(options))

    from analysis.workflow import output_folder, runners
    from analysis.workflow.scenario import RESULTS, Job, RunError

    job = Job.prepare(chapter, inputs)
    output_folder.refuse_clashes(options.out, job.certain_outputs)
    _tell(f"Running {chapter}...")
    with closing(runners.on_this_computer({chapter: job})) as outcomes:
        _, files = next(outcomes)
    if isinstance(files, RunError):
        _tell(f"fishbook: {files} Nothing was written.")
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
    _write(to_text(rows), sys.stdout)
    _tell(f"{job.caveat} Open {options.out / chapter}.html".strip())
    return 0


def sweep(options: Namespace) -> int:
    from analysis.workflow.sweep import PAGE, run_sweep
    from analysis.workflow.sweep_file import read_sweep

    summary = run_sweep(
        read_sweep(options.file), options.out, jobs=options.jobs, scheduler=options.scheduler
    )
    _print(summary.drop(columns="folder"), "table")
    _tell(f"Open {options.out / PAGE}")
    return 0 if (summary["status"] == "ok").all() else 1


def refpoints(options: Namespace) -> int:
    from analysis.papers import own_stock

    values, allowed = _values(options), own_stock.CURVE_VALUES + own_stock.COSTS
    for name in values:
        if name not in allowed:
            raise unknown_name("parameter", name, allowed)
    fields = own_stock.Parameters.model_fields
    flags = {
        name: value for name, value in vars(options).items() if name in fields and value is not None
    }
    inputs = own_stock.Parameters(**flags | values)
    if inputs.stock_file is None:
        raise InputError(f"{options.stock_file!r} does not name a file.")
    found = own_stock.load(inputs)
    _tell("\n".join(found.notes))
    _print(found.table, options.format)
    return 0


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
    _write(f"Copied {len(copies)} files. For your own stock, fill in {template}\n", sys.stdout)
    return 0
