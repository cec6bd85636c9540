"""Name a file that is of a known kind, but holds no stock that can be read."""

import re
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import text
from analysis.readers.formats import lowestoft
from analysis.readers.grids import Grid
from analysis.readers.table import key


class NoFishingMortalityError(InputError):
    """The files hold catches, but no F. `kind` is `catch-at-age` or `catch-and-index`."""

    def __init__(self, message: str, kind: str = "catch-at-age") -> None:
        super().__init__(message)
        self.kind = kind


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
    if kind := _BY_SUFFIX.get(path.suffix.lower()):
        raise InputError(f"{path} is {kind}")
    if path.suffix.lower() == ".xls" and text.read_bytes(path).startswith(b"\xd0\xcf"):
        raise InputError(f"{path} is an old Excel workbook, neither text nor an xlsx. {_SAVE}")
    lines = lowestoft.lines_if_any(path)
    if path.suffix.lower() in (".sso", ".ss", ".ss_new", ".ctl"):
        raise InputError(f"{path} is a Stock Synthesis file, but not its report. {_SS3}")
    if path.suffix.lower() not in (".csv", ".tsv"):
        for pattern, kind in _BY_CONTENT.items():
            if any(
                line[0] in "#A" and re.search(pattern, line[:200]) for _, line in lines[:3] if line
            ):
                raise InputError(f"{path} is {kind}")
    if lowestoft.lowestoft_header(lines):
        raise InputError(f"{path} is one file of a Lowestoft set. Give its folder or index file.")
    if lowestoft.is_survey(lines):
        raise InputError(f"{path} is a Lowestoft survey file. Give the folder of its set.")
    if path.suffix.lower() == ".sum":
        raise InputError(f"{path} is an ICES .sum file, a stock's history. Give its .sen file.")


def refuse_by_header(grids: list[Grid]) -> None:
    """The same, for a table that is not at age."""
    path = grids[0].path
    for keys in ({key(cell) for cell in cells} for grid in grids for _, cells in grid.head[:10]):
        if keys & {"age", "ages"}:
            return
        if any(k.startswith("ssb") for k in keys) and any("rec" in k for k in keys):
            raise InputError(
                f"{path} is a series of spawners and recruits. Give it as the stock-recruit file, "
                "beside a table at age."
            )
        has_catch = any(k.startswith(("catch", "landings", "yield")) for k in keys)
        if "year" in keys and has_catch:
            raise NoFishingMortalityError(
                f"{path} is a series of catches, with nothing at age. With an index of abundance, "
                "`fishbook assess` can fit a production model to it.",
                "catch-and-index",
            )
        if "year" in keys and sum(bool(re.fullmatch(r"(x|age)?\d+", k)) for k in keys) > 1:
            raise InputError(f"{path} is one yearly table of a set. Give its folder.")
