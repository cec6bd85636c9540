"""TAF's `surveytime.csv`: a column for each survey's file, with the start and end of its season."""

from contextlib import suppress
from pathlib import Path
from statistics import mean

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.grids import Cell
from fishbook.readers.table import Table, find_table, key

_NAMES = ("surveytime", "surveytimes", "surveytiming")


def is_timetable(path: Path) -> bool:
    """Whether the file's name says that it holds the times of surveys."""
    return key(path.stem).endswith(_NAMES)


def _heads(cell: Cell, survey: Path) -> bool:
    """Whether this header is that of a survey's file. `ibts` serves for `survey_ibts.csv` too."""
    return bool(key(cell)) and key(survey.stem) in (key(cell), f"survey{key(cell)}")


def _read(timetable: Path, surveys: list[Path]) -> Table:
    def score(cells: list[Cell]) -> int:
        return sum(_heads(cell, survey) for cell in cells for survey in surveys)

    return find_table(timetable, score, "a column for each survey, named as its file is")


def files_listed(timetable: Path, files: list[Path]) -> list[Path]:
    """Those of the files that have a column in the timetable."""
    with suppress(InputError):  # if it matters, `time_of` will say what is wrong
        _, header = _read(timetable, files).header
        return [file for file in files if any(_heads(cell, file) for cell in header)]
    return []


def columns_without_a_file(timetable: Path, files: list[Path]) -> list[str]:
    """The headers of the timetable that name none of the files."""
    if not files_listed(timetable, files):
        return []
    _, header = _read(timetable, files).header
    return [
        str(cell) for cell in header if cell != "" and not any(_heads(cell, file) for file in files)
    ]


def timetable_beside(survey: Path) -> Path | None:
    """The timetable in a survey's folder, if there is one."""
    with suppress(OSError):
        return next(filter(is_timetable, sorted(survey.parent.glob("*.*"))), None)
    return None


def time_of(survey: Path, timetable: Path) -> float | None:
    """The middle of a survey's season, as a share of the year. None if it has no column."""
    if not files_listed(timetable, [survey]):
        return None
    table = _read(timetable, [survey])
    _, header = table.header
    table.columns["time"] = next(i for i, cell in enumerate(header) if _heads(cell, survey))
    rows = [row for row in table.rows if not text.is_missing(table.cell(row, "time"))]
    if len(rows) not in (1, 2):
        raise InputError(
            f"{timetable} needs two rows for {survey.name}: the start and the end of its season, "
            "each as a share of the year."
        )
    return mean(table.number(row, "time", at_most=1) for row in rows)
