"""The ledger, chapter pages, scenario runs, sweeps and the command line."""
