"""One module a format. Each gives `Yearly` tables, and none knows what a `Stock` is."""
