"""One module a paper: its `Parameters`, and its analyses as functions that return DataFrames.

The workflow needs three names from a module. `Parameters` holds the inputs, `results(inputs)`
gives the headline answers, and `printed_values(inputs)` gives our value for each ledger row.
"""
