"""`python -m analysis.workflow.cli` is the `fishbook` command."""

import sys

from analysis.workflow.cli import main

if __name__ == "__main__":
    sys.exit(main())
