"""`fishbook refpoints`, and the options for reading a stock, which other commands share."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError, unknown_name
from analysis.workflow.cli.console import add_command, named_values, print_table, tell, write

if TYPE_CHECKING:
    import pandas as pd

    from analysis.papers.own_stock import Parameters
    from analysis.readers.reports import Report

_STOCK = (
    ("--m-before-spawning", "X", "share of natural mortality before spawning"),
    ("--f-before-spawning", "X", "share of fishing mortality before spawning"),
    ("--time-step", "X", "length of an age class, in the time unit of the rates (default: 1)"),
    ("--fbar", "2-6", "make F the mean over these ages"),
    ("--years", "N", "average the last N years (default: 3), or a range such as 2015-2019"),
    ("--biology-years", "N", "the same, for M, weights and maturity only"),
    ("--selectivity-years", "N", "the same, for F at age and the landed fraction only"),
)
_SERIES = (
    ("--stock-recruit", "FILE", "spawners and recruits, for Fmed and to fit the curve"),
    ("--recruit-lag", "N", "pair each SSB with the recruits N years later (default: 0)"),
    ("--recruit-scale", "X", "multiply the series' recruits, to match its SSB and the weights"),
)
_SHARED = ["stock_file", "plus_group", "shares", "fixed_f"]
_SHARED += [flag[2:].replace("-", "_") for flag, _, _ in _STOCK + _SERIES]


def add_stock_options(command: ArgumentParser) -> None:
    """Give a command `PATH` and the options for reading a stock."""
    command.add_argument("stock_file", metavar="PATH", help="a stock's file, or its folder")
    command.add_argument(
        "--no-plus-group",
        dest="plus_group",
        action="store_false",
        help="no fish outlives the last age",
    )
    for flag, metavar, text in _STOCK:
        command.add_argument(flag, metavar=metavar, help=text)
    for flag, name, text in (
        ("--share", "shares", "give a fleet this share of F, and the others the rest"),
        ("--fixed-f", "fixed_f", "hold a bycatch fleet at this F, while the others scale"),
    ):
        pair: dict[str, Any] = {"nargs": 2, "action": "append", "metavar": ("FLEET", "X")}
        command.add_argument(flag, dest=name, help=f"{text}; repeatable", **pair)


def add_series_options(command: ArgumentParser) -> None:
    """Give a command the options for reading spawners and recruits."""
    for flag, metavar, text in _SERIES:
        command.add_argument(flag, metavar=metavar, help=text)


def stock_inputs(options: Namespace, **others: Any) -> "Parameters":
    """Those options, and any `others` that are not None, as checked parameters."""
    from analysis.papers.own_stock import Parameters

    given = {name: getattr(options, name, None) for name in _SHARED} | others
    inputs = Parameters(**{name: value for name, value in given.items() if value is not None})
    if inputs.stock_file is None:
        raise InputError(f"{options.stock_file!r} does not name a file.")
    return inputs


def add_commands(commands: Any) -> None:
    """Add this module's command to the grammar."""
    sub = add_command(
        commands,
        refpoints,
        "Find the reference points of your own stock.",
        table=True,
        values="a, b, c, steepness or r0 for the curve, whose other values are fitted; "
        "cost_per_f or fixed_cost for Fmey",
    )
    add_stock_options(sub)
    add_series_options(sub)
    sub.add_argument(
        "--recruitment",
        metavar="CURVE",
        help="beverton-holt, ricker, segmented, shepherd or cushing",
    )
    sub.add_argument(
        "--maximise",
        "--maximize",
        choices=["landings", "dead-catch"],
        help="what counts as yield (default: landings, or what a report used)",
    )
    sub.add_argument(
        "--spr",
        action="append",
        metavar="30",
        help="per cent of unfished SSB per recruit; repeatable",
    )
    sub.add_argument(
        "--biomass", action="append", metavar="40", help="per cent of unfished SSB; repeatable"
    )


def refpoints(options: Namespace) -> int:
    from analysis.papers import own_stock

    values, allowed = named_values(options), own_stock.CURVE_VALUES + own_stock.COSTS
    for name in values:
        if name not in allowed:
            raise unknown_name("parameter", name, allowed)
    flags = {name: getattr(options, name) for name in ("recruitment", "maximise", "spr", "biomass")}
    found = own_stock.load(stock_inputs(options, **flags, **values))
    tell("\n".join(found.notes))
    report = found.read and found.read.report
    if options.format != "table" or "landings" not in found.table:
        print_table(found.table, options.format)
        return 0
    for i, (title, table) in enumerate(_narrow_tables(found.table, report or None)):
        write("\n" * bool(i) + f"{title}\n", sys.stdout)
        print_table(table, "table")
    return 0


def _narrow_tables(
    table: "pd.DataFrame", report: "Report | None"
) -> Iterator[tuple[str, "pd.DataFrame"]]:
    """With fleets, the columns are too many for one screen."""
    catches = list(table.filter(regex="^(landings|discards$|yield_(?!per_recruit$))"))
    yield "Reference points", table.drop(columns=catches)
    if len(fished := table[table["landings"] > 0]):
        yield "Catch, and yield by fleet", fished[["name", *catches]]
    if report and len(found := report.comparison):
        found = found[(found["printed"] != 0) | ~found["agrees"]]  # less the retired fleets
        difference = [f"{x:+z.4%}" if abs(x) >= 0 else None for x in found["difference"]]
        agrees = found["agrees"].map({True: "yes", False: "NO"})
        title = f"What {report.program} printed, and the same rebuilt from its inputs"
        yield title, found.assign(difference=difference, agrees=agrees)
