"""One quantity by year and age, from a single file of either kind."""

from pathlib import Path

from analysis.readers.formats.lowestoft import is_lowestoft, read_lowestoft
from analysis.readers.formats.lowestoft import lowestoft_header as lowestoft_header
from analysis.readers.formats.lowestoft import lowestoft_lines as lowestoft_lines
from analysis.readers.formats.taf import read_taf
from analysis.readers.table import NoHeaderError
from analysis.readers.table_set import MAX_YEARS as MAX_YEARS
from analysis.readers.table_set import Yearly


def read_yearly(path: Path) -> Yearly:
    """A Lowestoft file or a TAF table, told apart by what is in it."""
    if is_lowestoft(path):
        return read_lowestoft(path)
    try:
        return read_taf(path)
    except NoHeaderError:
        if path.suffix.lower() != ".dat":
            raise
    return read_lowestoft(path)  # to say what its header lacks
