"""A folder of Lowestoft files or TAF tables, with or without an index, as a set of tables."""

from itertools import islice
from pathlib import Path
from typing import NamedTuple

from analysis.errors import InputError
from fishbook.readers import identity, text
from fishbook.readers.disputes import settle_by_name
from fishbook.readers.find import MAX_FILES as MAX_FILES
from fishbook.readers.find import SEARCHED_FOLDERS, TABLE_SUFFIXES, is_index, listing, unsearched
from fishbook.readers.formats import lowestoft, survey_times
from fishbook.readers.index_file import Index
from fishbook.readers.notes import some_of
from fishbook.readers.problems import all_at_once
from fishbook.readers.quantities import INDEX_ORDER as INDEX_ORDER
from fishbook.readers.quantities import NAMED, QUANTITIES
from fishbook.readers.signs import Entry, is_named_as_a_survey, name_signs, read_signs
from fishbook.readers.table import key
from fishbook.readers.table_set import TableSet, Yearly
from fishbook.readers.yearly import read_yearly

#: The endings of the files that are opened.
_SUFFIXES = (*TABLE_SUFFIXES, ".dat", ".txt", ".idx", ".ind", ".low", ".tun", "")
#: The endings of files that hold a whole stock.
_WHOLE_STOCK = (".sen", ".prd", ".ypr")
#: A file that nothing identifies is opened, to see if it is a yearly table, up to this size.
_STRAY_BYTES = 200_000


class Folder(NamedTuple):
    """What a folder held."""

    tables: TableSet
    files_behind: list[Path]  # every file that had a say in the tables or in their notes


def read_folder(path: Path) -> Folder:
    """The set in a folder, or behind an index file."""
    folder = path if path.is_dir() else path.parent
    everything = listing(folder)
    candidates = [file for file in everything if file.suffix.lower() in _SUFFIXES]
    index, files = _files_of_the_set(path, candidates)
    listed = index.files if index else []

    # Open each file.
    found = TableSet(path, {})
    timetables = [file for file in files if survey_times.is_timetable(file)]
    found.surveys = _surveys_among(files, timetables)
    for timetable in timetables:
        lost = survey_times.columns_without_a_file(timetable, files)
        if lost:
            found.notes.append(f"{timetable.name} has a column but no file for {some_of(lost)}.")
    entries: dict[Path, Entry] = {}
    for file in files:
        if file in found.surveys or file in timetables:
            continue
        if file in listed or file.stat().st_size <= text.MAX_BYTES:
            entries[file] = _entry(file, folder, listed=file in listed)
        elif name_signs(file.stem):
            text.read_bytes(file)  # it is meant as a table, so refuse it and name the limit

    # Settle which file holds which quantity.
    found.notes += read_signs(list(entries.values()))
    found.notes += settle_by_name(list(entries.values()))
    if index:
        found.notes += index.place_the_rest(entries)
        found.files["index"] = index.path
    chosen, reasons, found.faults = identity.assign(list(entries.values()))
    if index:
        found.notes += index.check_missing(entries, chosen)
    for quantity, entry in chosen.items():
        found.tables[quantity] = entry.table
        found.files[quantity] = entry.path

    # Account for every other file.
    set_aside = [entry for entry in reasons if _is_recognised(entry)]
    found.unused = [f"{entry.label} ({reasons[entry]})" for entry in set_aside]
    behind = {*found.files.values(), *found.surveys, *(entry.path for entry in set_aside)}
    if found.surveys:
        behind.update(timetables)
    for file in everything:
        if file not in behind:
            found.others[file.relative_to(folder).as_posix()] = _why_passed_over(file, files)
    if path.is_dir():
        found.others |= _inner_folders(folder)
    return Folder(found, sorted({*behind, *listed}))


def _surveys_among(files: list[Path], timetables: list[Path]) -> list[Path]:
    """The files that are surveys: by their name, by their form, or as a timetable lists them."""
    named = [file for file in files if is_named_as_a_survey(file.stem)]
    plainly_named = [file for file in named if key(file.stem).startswith("survey")]
    # Beside survey.csv, an old_survey.csv may be a spare copy, so it has to be asked for.
    surveys = set(plainly_named or named)
    for timetable in timetables:
        surveys.update(survey_times.files_listed(timetable, files))
    small = [file for file in files if file.stat().st_size <= text.MAX_BYTES]
    surveys.update(file for file in small if lowestoft.is_survey(lowestoft.lines_if_any(file)))
    return [file for file in files if file in surveys]


def _files_of_the_set(path: Path, candidates: list[Path]) -> tuple[Index | None, list[Path]]:
    """The set's index, if it has one, and its files: the listed ones, then those beside them.

    Several sets may share a folder. What only another index lists is left out.
    """
    indexes = [Index.read(file) for file in dict.fromkeys([*candidates, path]) if is_index(file)]
    if path.is_dir() and len(indexes) > 1:
        raise InputError(
            f"{indexes[0].path} and {indexes[1].path} are both index files. Name the one to use."
        )
    ours = [index for index in indexes if path.is_dir() or index.path == path]
    index = ours[0] if ours else None
    listed = index.files if index else []
    claimed = {file for each in indexes for file in (each.path, *each.files)}
    beside = [file for file in candidates if file not in claimed]
    return index, list(dict.fromkeys([*listed, *beside]))


def _entry(file: Path, folder: Path, *, listed: bool) -> Entry:
    """A file with its table, or with the reason that it has none, and its title and type code."""
    lines = lowestoft.lines_if_any(file)
    header = lowestoft.lowestoft_header(lines)
    is_small = file.stat().st_size <= _STRAY_BYTES
    table: Yearly | InputError = InputError(f"{file} is not a table of the set.")
    if header or listed or is_small or name_signs(file.stem):
        try:
            table = read_yearly(file)
        except InputError as error:
            table = error

    entry = Entry(file, file.relative_to(folder).as_posix(), file.stem, table, listed=listed)
    if header:
        _, entry.title = lines[0]
        type_code, *_, format_code = header
        # Codes 9 and 10 are a VPA's first guesses at F, which are never a whole table (format 1).
        if not (type_code in (9, 10) and format_code == 1):
            entry.code = type_code
    elif isinstance(table, Yearly):
        entry.title = table.title
    return entry


def _is_recognised(entry: Entry) -> bool:
    return bool(entry.signs or entry.code or isinstance(entry.table, Yearly))


def _why_passed_over(file: Path, files_of_the_set: list[Path]) -> str:
    """Why a file is not one of the set's tables."""
    suffix = file.suffix.lower()
    if suffix in _WHOLE_STOCK:
        return "give this file itself"
    if suffix not in _SUFFIXES:
        return "not a kind of file that holds a table"
    if file not in files_of_the_set:
        return "of another index"
    if file.stat().st_size > _STRAY_BYTES:
        return "too large to open, when its name does not say what it holds"
    return "not a table by year and age"


def _inner_folders(folder: Path) -> dict[str, str]:
    """Each folder that is not searched, and the reason. It names any usual tables in it."""
    reasons = {}
    for inner in unsearched(folder):
        reason = f"only {' and '.join(SEARCHED_FOLDERS)} are searched"
        files = sorted(islice(inner.glob("*.*"), MAX_FILES))
        tables = [
            file.relative_to(folder).as_posix()
            for file in files
            if file.suffix.lower() in _SUFFIXES and NAMED.get(key(file.stem)) in QUANTITIES
        ]
        label = some_of(tables) if tables else f"{inner.relative_to(folder).as_posix()}/"
        reasons[label] = reason
    return reasons


def find_files(path: Path) -> dict[str, Path]:
    """The file for each quantity, given a folder or a Lowestoft index file."""
    found = read_folder(path).tables
    if found.faults:
        raise all_at_once(found.faults)
    files = found.files
    return {name: file for name, file in files.items() if name in QUANTITIES or name == "index"}
