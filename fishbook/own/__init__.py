"""The reader's own stock: options and files in, the results of `analysis` out.

A chapter or a program needs three modules. The others do their work.

- `stock`: the parameters, and the reference points;
- `advice`: the stock, taken as far as its files allow;
- `from_files`: what the commands `assess`, `forecast` and `simulate` do.
"""
