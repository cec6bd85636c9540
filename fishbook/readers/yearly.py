"""One quantity by year and age, from a single file of either kind."""

from pathlib import Path

from fishbook.readers.formats.lowestoft import is_lowestoft, read_lowestoft
from fishbook.readers.formats.lowestoft import lowestoft_header as lowestoft_header
from fishbook.readers.formats.lowestoft import lowestoft_lines as lowestoft_lines
from fishbook.readers.formats.taf import read_taf
from fishbook.readers.table import NoHeaderError
from fishbook.readers.table_set import MAX_YEARS as MAX_YEARS
from fishbook.readers.table_set import Yearly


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
