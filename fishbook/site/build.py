"""Build the book with this Python: `python -m fishbook.site.build [Jupyter Book's options]`."""

import sys

from analysis.locations import ROOT
from fishbook.runs.kernels import skip_address_parser


def main(options: list[str]) -> None:
    """Rebuild every page, and treat warnings as errors."""
    skip_address_parser()
    from jupyter_book.cli.main import main as jupyter_book
    from sphinx.errors import ConfigError

    from fishbook.site import execute
    from fishbook.site.live import runtime

    try:  # the extensions check these too, but Jupyter Book would bury their words in a traceback
        execute.refuse_stale_pairs()
        runtime.local_copy()
    except ConfigError as error:
        sys.exit(str(error))

    # --all, because Sphinx cannot see that a change in analysis/ makes a page stale.
    jupyter_book(["build", str(ROOT), "--all", "-W", "-n", "--keep-going", *options])


if __name__ == "__main__":
    main(sys.argv[1:])
