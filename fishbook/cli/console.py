"""What the commands share: the usual options, and the way to print."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TextIO

from analysis.errors import InputError
from fishbook.display.formats import is_absent, number, to_csv, to_json, to_text

if TYPE_CHECKING:
    import pandas as pd


def add_command(
    commands: Any,
    action: Callable[[Namespace], int],
    text: str,
    *,
    table: bool = False,
    values: str = "",
) -> ArgumentParser:
    """A command named for its `action`. `table` adds `--format`, and `values` describes `-p`."""
    sub = commands.add_parser(action.__name__, help=text, description=text)
    sub.set_defaults(action=action)
    if table:
        sub.add_argument("--format", choices=["table", "csv", "json"], default="table")
    if values:
        sub.add_argument(
            "-p",
            nargs=2,
            action="append",
            default=[],
            dest="values",
            metavar=("NAME", "VALUE"),
            help=values,
        )
    return sub


def name_of(flag: str) -> str:
    """The name under which argparse keeps a flag's value: `time_step` for `--time-step`."""
    return flag.removeprefix("--").replace("-", "_")


def positive(text: str) -> int:
    """An option's value as a whole number from 1 up."""
    if not text.isdecimal() or not int(text):
        raise ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


def write(text: str, stream: TextIO) -> None:
    """If the reader, such as `head`, has had enough, the command still reaches its exit code."""
    try:
        print(text, end="", file=stream, flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def tell(message: str) -> None:
    """Progress and warnings go to standard error."""
    write(f"{message}\n", sys.stderr)


def tell_notes(notes: list[str], options: Namespace) -> None:
    """The account of what was read and assumed: in short, or with `--explain` the whole of it."""
    from fishbook.readers.notes import account_of

    is_cut_short = account_of(notes, whole=options.explain) != account_of(notes, whole=True)
    if is_cut_short:
        notes = [*notes, "For the whole account, give --explain."]
    tell("\n".join(account_of(notes, whole=options.explain)))


def print_table(table: "pd.DataFrame", style: str) -> None:
    """Results go to standard output, as a `table`, `csv` or `json`."""
    if style == "csv":
        write(to_csv(table), sys.stdout)
        return
    rows = table.to_dict("records")
    if style == "table":
        rows = [
            {k: "-" if is_absent(v) else number(v, ",.7g") for k, v in row.items()} for row in rows
        ]
    write(to_json(rows) if style == "json" else to_text(rows), sys.stdout)


def named_values(options: Namespace) -> dict[str, Any]:
    """What was given with `-p`."""
    names = [name for name, _ in options.values]
    for name in names:
        if names.count(name) > 1:
            raise InputError(f"-p {name} is given twice.", field=name)
    return dict(options.values)
