"""Name a file that is of a known kind, but holds no stock that can be read."""

import re
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.formats import lowestoft
from fishbook.readers.grids import Grid
from fishbook.readers.production.headers import Role, role_of, words_in
from fishbook.readers.table import key
from fishbook.readers.table_set import NoFishingMortalityError as NoFishingMortalityError

_SAVE = "Save it as CSV or xlsx."
_FROM_R = "From R, write the stock with write.csv(as.data.frame(stock))."
_BY_SUFFIX = {
    **dict.fromkeys((".rdata", ".rda", ".rds"), f"an R data file. {_FROM_R}"),
    ".ods": f"an OpenDocument spreadsheet. {_SAVE}",
    ".xlsb": f"a binary Excel workbook. {_SAVE}",
    ".numbers": f"a Numbers spreadsheet. {_SAVE}",
    **dict.fromkeys((".pdf", ".docx", ".doc"), "a document. Copy its table into a CSV file."),
    **dict.fromkeys((".zip", ".gz", ".7z"), "an archive. Unpack it, and give the file or folder."),
}
_SS3 = "Give the run's Report.sso."
_ASAP = "Give the run's .rdat file."
#: Patterns for the start of a file.
_BY_CONTENT = {
    r"^#\s*ASAP VERSION": f"an ASAP input file. {_ASAP}",
    r"^Age Structured Assessment Program": f"an ASAP text report. {_ASAP}",
    r"^#V3\.\d\d|Stock[ _]Synthesis|^#C .*(starter|control|data|forecast)": (
        f"a Stock Synthesis file, but not its report. {_SS3}"
    ),
}


def refuse_by_kind(path: Path) -> None:
    """Raise if this is a file of a kind that is known, and cannot be read as a stock."""
    if not path.is_file():
        return
    suffix = path.suffix.lower()
    if suffix in _BY_SUFFIX:
        raise InputError(f"{path} is {_BY_SUFFIX[suffix]}")
    if suffix == ".xls" and text.read_bytes(path).startswith(b"\xd0\xcf"):
        raise InputError(f"{path} is an old Excel workbook, neither text nor an xlsx. {_SAVE}")
    lines = lowestoft.lines_if_any(path)
    if suffix in (".sso", ".ss", ".ss_new", ".ctl"):
        raise InputError(f"{path} is a Stock Synthesis file, but not its report. {_SS3}")
    if suffix not in (".csv", ".tsv"):
        openings = [line[:200] for _, line in lines[:3] if line.startswith(("#", "A"))]
        for pattern, kind in _BY_CONTENT.items():
            if any(re.search(pattern, line) for line in openings):
                raise InputError(f"{path} is {kind}")
    if lowestoft.lowestoft_header(lines):
        raise InputError(f"{path} is one file of a Lowestoft set. Give its folder or index file.")
    if lowestoft.is_survey(lines):
        raise InputError(f"{path} is a Lowestoft survey file. Give the folder of its set.")
    if suffix == ".sum":
        raise InputError(f"{path} is an ICES .sum file, a stock's history. Give its .sen file.")


def refuse_by_header(grids: list[Grid]) -> None:
    """The same, for a table that is not at age."""
    path = grids[0].path
    top_rows = [cells for grid in grids for _, cells in grid.head[:10]]
    for cells in top_rows:
        names = {key(cell) for cell in cells}
        if "age" in names or "ages" in names:
            return
        ages = [name for name in names if re.fullmatch(r"(x|age)?\d+", name)]
        if "year" in names and len(ages) > 1:
            raise InputError(f"{path} is one yearly table of a set. Give its folder.")
        has_ssb = any(name.startswith("ssb") for name in names)
        has_recruits = any("rec" in name for name in names)
        if has_ssb and has_recruits:
            raise InputError(
                f"{path} is a series of spawners and recruits. Give it as the stock-recruit file, "
                "beside a table at age."
            )
        if {Role.YEAR, Role.CATCH} <= {role_of(words_in(cell)) for cell in cells}:
            raise NoFishingMortalityError(
                f"{path} is a series of catches, with nothing at age. With an index of abundance, "
                "`fishbook assess` can fit a production model to it.",
                "catch-and-index",
            )
