"""Step 1, find: say what a path leads to. No table is read yet."""

from enum import Enum, auto
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import reports
from fishbook.readers.formats import lowestoft
from fishbook.readers.quantities import NAMED, F
from fishbook.readers.table import key

MAX_FILES = 500
#: The endings of files that hold a table with a header.
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx")
#: The folders that TAF keeps inside a stock's own.
SEARCHED_FOLDERS = ("data", "output")


class Form(Enum):
    """The three forms in which a stock can come."""

    REPORT = auto()  # what Stock Synthesis or ASAP wrote
    SET = auto()  # a file for each quantity: a folder, or a Lowestoft index
    ONE_FILE = auto()  # every quantity in one table or workbook


class Source(NamedTuple):
    """What is to be read."""

    path: Path
    form: Form


def find(path: Path) -> Source:
    """What `path` leads to. For the folder of a run, that is the report inside it."""
    report = find_report(path)
    if report:
        return Source(report, Form.REPORT)
    return Source(path, Form.SET if is_folder_set(path) else Form.ONE_FILE)


def find_report(path: Path) -> Path | None:
    """The report at `path`, or the one in a run's folder that has no table of F beside it."""
    if not path.is_dir():
        return path if reports.is_report(path) else None
    files = listing(path)
    if any(NAMED.get(key(file.stem)) == F for file in files):
        return None
    found = [file for file in files if _is_named_as_a_report(file)]
    if len(found) > 1:
        raise InputError(f"{found[0]} and {found[1]} are both reports. Name the one to use.")
    return found[0] if found else None


def _is_named_as_a_report(file: Path) -> bool:
    return file.name.lower() == "report.sso" or file.suffix.lower() == ".rdat"


def is_folder_set(path: Path) -> bool:
    """Whether this is a folder, or the index of one."""
    return path.is_dir() or is_index(path)


def is_index(path: Path) -> bool:
    """Whether the file is a title, a sex code and then file names."""
    if path.suffix.lower() in TABLE_SUFFIXES:
        return False
    return bool(lowestoft.index_entries(lowestoft.lines_if_any(path)))


def listing(folder: Path) -> list[Path]:
    """The files of a folder, and of the `data` and `output` folders that TAF keeps in it."""
    try:
        files = [path for path in _contents(folder) if path.is_file()]
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    if len(files) > MAX_FILES:
        raise InputError(f"{folder} holds more files than the limit of {MAX_FILES}.")
    return files


def unsearched(folder: Path) -> list[Path]:
    """The folders inside it whose files `listing` leaves out."""
    searched = _places(folder)
    return [path for path in _contents(folder) if path.is_dir() and path not in searched]


def _places(folder: Path) -> list[Path]:
    inner = [path for path in sorted(folder.iterdir()) if path.name.lower() in SEARCHED_FOLDERS]
    return [place for place in (folder, *inner) if place.is_dir()]


def _contents(folder: Path) -> list[Path]:
    """What the searched places hold, but for hidden files and a spreadsheet's locks."""
    paths = [path for place in _places(folder) for path in sorted(place.iterdir())]
    return [path for path in paths if not path.name.startswith((".", "~"))]
