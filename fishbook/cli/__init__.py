"""The `fishbook` command. Exit 1 is a failed check or run, and exit 2 is bad input.

Each command imports what it needs when it runs, so the light ones start at once.
"""

import argparse
import atexit
import gc
import io
import signal
import sys
from collections.abc import Sequence

from analysis.errors import InputError
from fishbook.cli import advice, commands, fetch, stock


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
    for group in (commands, stock, advice, fetch):
        group.add_commands(choices)
    return main


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit code."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    atexit.register(gc.freeze)  # spares a last search for garbage, when all is freed anyway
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
