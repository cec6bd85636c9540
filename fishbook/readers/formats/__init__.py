"""One module a format. Each gives `Yearly` tables, and none knows what a `Stock` is.

To add a format, write a module here that returns a `TableSet`, and call it from `sources.read`. The
later steps line the tables up and make the stock, so blanks, years, checks and the account need no
new code. A column counts as read once `Table.cell` has been asked for it. Add a writer to `LAYOUTS`
in `tests/stock_files.py`, and the round-trip test and `tests/fuzz_readers.py` will cover it.
"""
