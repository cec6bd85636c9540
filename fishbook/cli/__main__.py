"""`python -m fishbook.cli` is the `fishbook` command."""

import sys

from fishbook.cli import main

if __name__ == "__main__":
    sys.exit(main())
