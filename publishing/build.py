"""Build the book with this Python: `python -m publishing.build [Jupyter Book's options]`."""

import sys

from analysis.locations import ROOT
from analysis.workflow.runs.kernels import skip_address_parser


def main(options: list[str]) -> None:
    """Rebuild every page, and treat warnings as errors."""
    skip_address_parser()
    from jupyter_book.cli.main import main as jupyter_book

    # --all, because Sphinx cannot see that a change in analysis/ makes a page stale.
    jupyter_book(["build", str(ROOT), "--all", "-W", "-n", "--keep-going", *options])


if __name__ == "__main__":
    main(sys.argv[1:])
