"""The steps by which `catch_and_index` reads the tables of a production model.

- `headers`: what a column is for, by the words in its name;
- `columns`: a table's columns, and their values by year;
- `groups`: those values sorted into fleets or series;
- `catches` and `totals`: the parts of the catch, and their sum with nothing counted twice;
- `indices`: each series of an index, with its time of year.
"""
