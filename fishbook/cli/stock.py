"""`fishbook refpoints`, and the options for reading a stock, which other commands share."""

import math
import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError, unknown_name
from fishbook.cli.console import add_command, name_of, named_values, print_table, tell_notes, write

if TYPE_CHECKING:
    import pandas as pd

    from fishbook.own.options import Options
    from fishbook.own.reference import Analysis
    from fishbook.readers.reports import Report

_STOCK = (
    ("--m-before-spawning", "X", "share of natural mortality before spawning"),
    ("--f-before-spawning", "X", "share of fishing mortality before spawning"),
    ("--time-step", "X", "length of an age class, in the time unit of the rates (default: 1)"),
    ("--fbar", "2-6", "make F the mean over these ages"),
    ("--years", "N", "use the last N years, or a range such as 2015-2019 (default: 3; vpa: all)"),
    ("--biology-years", "N", "the same, for M, weights and maturity only"),
    ("--selectivity-years", "N", "the same, for F at age and the landed fraction only"),
)
_SERIES = (
    ("--stock-recruit", "FILE", "spawners and recruits, for Fmed and to fit the curve"),
    ("--recruit-lag", "N", "pair each SSB with the recruits N years later (default: 0)"),
    ("--recruit-scale", "X", "multiply the series' recruits, to match its SSB and the weights"),
)
_SHARED = ["stock_file", "plus_group", "shares", "fixed_f"]
_SHARED += [name_of(flag) for flag, _, _ in _STOCK + _SERIES]


def add_stock_options(command: ArgumentParser) -> None:
    """Give a command `PATH` and the options for reading a stock."""
    command.add_argument("stock_file", metavar="PATH", help="a stock's file, or its folder")
    command.add_argument(
        "--no-plus-group",
        dest="plus_group",
        action="store_false",
        help="no fish outlives the last age",
    )
    command.add_argument(
        "--explain", action="store_true", help="account for every file, column, age and year"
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


def stock_inputs(options: Namespace, **others: Any) -> "Options":
    """Those options, and any `others` that are not None, as checked parameters."""
    from fishbook.own.options import Options

    given = {name: getattr(options, name, None) for name in _SHARED} | others
    inputs = Options(**{name: value for name, value in given.items() if value is not None})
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
    from fishbook.own import reference

    found = reference.load(_refpoints_inputs(options))  # find, read, align, check and solve
    tell_notes(found.notes, options)
    _show(found, options.format)
    return 0


def _refpoints_inputs(options: Namespace) -> "Options":
    from fishbook.own.options import COSTS, CURVE_VALUES

    values = named_values(options)
    for name in values:
        if name not in CURVE_VALUES + COSTS:
            raise unknown_name("parameter", name, CURVE_VALUES + COSTS)
    return stock_inputs(
        options,
        recruitment=options.recruitment,
        maximise=options.maximise,
        spr=options.spr,
        biomass=options.biomass,
        **values,
    )


def _show(found: "Analysis", style: str) -> None:
    """Step 6: the table, to standard output."""
    table = found.table
    has_fleets = "landings" in table
    if style != "table" or not has_fleets:
        print_table(table, style)
        return

    # With fleets, the columns are too many for one screen.
    catches = list(table.filter(regex="^(landings|discards$|yield_(?!per_recruit$))"))
    _titled("Reference points", table.drop(columns=catches))
    fished = table[table["landings"] > 0]
    if len(fished):
        _titled("\nCatch, and yield by fleet", fished[["name", *catches]])
    report = found.read.report if found.read else None
    if report and len(report.comparison):
        title = f"\nWhat {report.program} printed, and the same rebuilt from its inputs"
        rows = _comparison(report)
        _titled(title, rows)
        zeros = len(report.comparison) - len(rows)
        if zeros:
            write(f"Another {zeros} are 0 in both.\n", sys.stdout)
        for reason, values in report.not_compared.groupby("reason", sort=False):
            write(f"Not compared ({len(values)}): {reason}\n", sys.stdout)


def _titled(title: str, table: "pd.DataFrame") -> None:
    write(f"{title}\n", sys.stdout)
    print_table(table, "table")


def _comparison(report: "Report") -> "pd.DataFrame":
    """A report's values beside ours, in words."""
    rows = report.comparison
    is_retired_fleet = (rows["printed"] == 0) & rows["agrees"]
    rows = rows[~is_retired_fleet]
    is_repeated = (rows["note"] != "") & (rows["note"] == rows["note"].shift())
    return rows.assign(
        note=rows["note"].mask(is_repeated, "As above."),
        difference=[
            None if math.isnan(share) else f"{share:+z.4%}" for share in rows["difference"]
        ],
        agrees=rows["agrees"].map({True: "yes", False: "NO"}),
    )
