"""The tool around `analysis`: it reads files, shows results, and runs and builds the book."""
