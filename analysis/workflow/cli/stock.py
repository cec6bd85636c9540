"""`fishbook refpoints`, and the options for reading a stock."""

from argparse import Namespace
from typing import Any

from analysis.errors import InputError, unknown_name
from analysis.workflow.cli.console import add_command, named_values, print_table, tell


def add_commands(commands: Any) -> None:
    """Add this module's command to the grammar."""
    sub = add_command(
        commands,
        refpoints,
        "Find the reference points of your own stock.",
        table=True,
        values="a, b, c, steepness or r0 for the curve; cost_per_f or fixed_cost for Fmey",
    )
    sub.add_argument(
        "stock_file", metavar="PATH", help="a table at age, a Lowestoft index, or a folder"
    )
    sub.add_argument(
        "--no-plus-group",
        dest="plus_group",
        action="store_false",
        help="no fish outlives the last age",
    )
    for flag, metavar, text in (
        ("--m-before-spawning", "X", "share of natural mortality before spawning"),
        ("--f-before-spawning", "X", "share of fishing mortality before spawning"),
        ("--time-step", "X", "length of an age class, in the time unit of the rates (default: 1)"),
        ("--fbar", "2-6", "make F the mean over these ages"),
        ("--recruitment", "CURVE", "beverton-holt, ricker, segmented, shepherd or cushing"),
        ("--stock-recruit", "FILE", "spawners and recruits, for Fmed and to fit the curve"),
        ("--recruit-lag", "N", "pair each SSB with the recruits N rows later (default: 0)"),
        ("--years", "N", "average yearly files over their last N years (default: 3)"),
    ):
        sub.add_argument(flag, metavar=metavar, help=text)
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
    fields = own_stock.Parameters.model_fields
    flags = {
        name: value for name, value in vars(options).items() if name in fields and value is not None
    }
    inputs = own_stock.Parameters(**flags | values)
    if inputs.stock_file is None:
        raise InputError(f"{options.stock_file!r} does not name a file.")
    found = own_stock.load(inputs)
    tell("\n".join(found.notes))
    print_table(found.table, options.format)
    return 0
