"""`fishbook fetch`: get a real stock's files."""

import shlex
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError
from fishbook.cli.console import add_command, print_table, tell, write
from fishbook.display.formats import to_json, to_text

if TYPE_CHECKING:
    from fishbook.own.real_stocks import RealStock


def add_commands(commands: Any) -> None:
    """Add this module's command to the grammar."""
    sub = add_command(
        commands, fetch, "Download a real stock, or with no name list them.", table=True
    )
    sub.add_argument("name", nargs="?", metavar="NAME")
    sub.add_argument("--out", type=Path, metavar="DIR", help="the folder to put its files in")


def _list(style: str) -> None:
    from fishbook.own.real_stocks import catalogue

    columns = ("name", "licence", "repository", "about")
    rows = [{name: getattr(stock, name) for name in columns} for stock in catalogue().values()]
    if style == "csv":
        import pandas as pd

        print_table(pd.DataFrame(rows), "csv")
    else:
        write(to_json(rows) if style == "json" else to_text(rows), sys.stdout)


def next_commands(stock: "RealStock", folder: Path, names: list[str]) -> list[list[str]]:
    """The commands that take a stock as far as its data allow, once its files are in `folder`."""
    if stock.values.get("assessment") == "sca":
        fit = f"{folder.resolve() if folder.name in ('', '..') else folder}-fit"
        fbar = ["--fbar", stock.values["fbar"]]
        return [
            ["assess", str(folder), "--method", "sca", *fbar, "--out", fit],
            ["forecast", fit, *fbar],
        ]
    path = str(folder / names[0])
    if "start_unfished" in stock.values:
        return [["assess", path, "--method", "schaefer", "--start-unfished"]]
    return [["refpoints", path]]


def fetch(options: Namespace) -> int:
    from fishbook.own import real_stocks
    from fishbook.runs import output_folder

    if options.name is None:
        if options.out:
            raise InputError(f"Name a stock to fetch: {', '.join(real_stocks.catalogue())}.")
        _list(options.format)
        return 0
    stock = real_stocks.real_stock(options.name)
    if options.out is None:
        raise InputError(f"Give a folder for its files: fishbook fetch {stock.name} --out DIR")

    names = [real_stocks.file_name(path) for path in stock.files]
    output_folder.refuse_clashes(options.out, names)
    tell(f"Fetching {stock.name}...")
    output_folder.publish(options.out, real_stocks.fetch(stock), last=names[0])

    lines = [f"{stock.title}, in {options.out}. {stock.about}", stock.credit, "Next, try:"]
    lines += [
        f"  fishbook {shlex.join(words)}" for words in next_commands(stock, options.out, names)
    ]
    write("\n".join(lines) + "\n", sys.stdout)
    return 0
