"""Users' files in, checked objects out. Nothing in a file is ever evaluated.

Import from the modules: `stock`, `series` and `settings` are the entry points, and
all of them read through `text` and `table`.
"""
