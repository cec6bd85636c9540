"""The `fishbook` command. Exit 1 is a failed check or run, and exit 2 is bad input."""

import argparse
import io
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from analysis.errors import InputError
from analysis.workflow import commands


def _positive(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1 up")
    return int(text)


class _Parser(argparse.ArgumentParser):
    def _parse_optional(self, text: str):  # type: ignore[no-untyped-def]
        # argparse takes -1.5 for a value, but -1e-3 for an option.
        return None if text[:1] == "-" and text[1:2].isdigit() else super()._parse_optional(text)


def parser() -> argparse.ArgumentParser:
    """The command line's grammar."""
    main = _Parser(
        prog="fishbook", description="Check, rerun and reuse Fisheries Models, Reproduced."
    )
    choices = main.add_subparsers(required=True, metavar="COMMAND")

    def command(
        name: str, text: str, *, table: bool = False, values: str = ""
    ) -> argparse.ArgumentParser:
        sub = choices.add_parser(name, help=text, description=text)
        sub.set_defaults(action=getattr(commands, name))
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

    sub = command("check", "Recompute every number that the papers print.", table=True)
    sub.add_argument("chapter", nargs="?", metavar="CHAPTER", help="default: every paper")

    sub = command("params", "List a chapter's parameters.", table=True)
    sub.add_argument("chapter", metavar="CHAPTER")

    sub = command(
        "run", "Rerun a chapter with your own parameters.", values="set a parameter; wins over -f"
    )
    sub.add_argument("chapter", metavar="CHAPTER")
    sub.add_argument(
        "-f", dest="file", type=Path, metavar="SCENARIO.yml", help="parameters as YAML"
    )
    sub.add_argument("--out", type=Path, required=True, metavar="DIR")

    sub = command("sweep", "Run a grid or a list of scenarios, and compare them.")
    sub.add_argument("file", type=Path, metavar="SWEEP.yml")
    sub.add_argument("--out", type=Path, required=True, metavar="DIR")
    sub.add_argument(
        "--jobs", type=_positive, metavar="N", help="scenarios at a time (default: all cores)"
    )
    sub.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")

    sub = command(
        "refpoints",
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

    sub = command("new", "Copy the chapters, example files and a blank template to a folder.")
    sub.add_argument("folder", type=Path, metavar="DIR")
    return main


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    options = parser().parse_args(arguments)
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)  # tidy up as for Ctrl-C
    try:
        return options.action(options)
    except (InputError, OSError) as error:
        print(f"fishbook: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("fishbook: interrupted. Finished results are kept.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)


if __name__ == "__main__":
    sys.exit(main())
