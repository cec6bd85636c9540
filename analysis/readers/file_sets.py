"""A folder of Lowestoft files or TAF tables, with or without an index, as a set of tables."""

from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path

from analysis.errors import InputError
from analysis.readers import identity, text
from analysis.readers.formats import lowestoft
from analysis.readers.identity import Entry, Sign
from analysis.readers.quantities import INDEX_ORDER, NAMED, QUANTITIES, TOTAL_CATCH
from analysis.readers.table import key
from analysis.readers.table_set import TableSet, Yearly
from analysis.readers.yearly import read_yearly

MAX_FILES = 500

_TABLES = (".csv", ".tsv", ".xlsx")
_TEXTS = (".dat", ".txt", ".idx", ".ind", ".low", ".tun", "")
#: A file that nothing identifies is opened, to see if it is a yearly table, up to this size.
_STRAY_BYTES = 200_000
_SEARCHED = ("data", "output")


def is_index(path: Path) -> bool:
    """Whether the file is a title, a sex code and then file names."""
    is_text = path.suffix.lower() not in _TABLES
    return is_text and bool(lowestoft.index_entries(lowestoft.lines_if_any(path)))


def listing(folder: Path) -> list[Path]:
    """The files of a folder, and of the `data` and `output` folders that TAF keeps in it."""
    try:
        inner = [p for p in sorted(folder.iterdir()) if p.name.lower() in _SEARCHED]
        files = [
            path
            for place in (folder, *inner)
            if place.is_dir()
            for path in sorted(place.iterdir())
            if path.is_file() and not path.name.startswith((".", "~"))
        ]
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    if len(files) > MAX_FILES:
        raise InputError(f"{folder} holds more files than the limit of {MAX_FILES}.")
    return files


def _passed_over(folder: Path, files: list[Path]) -> list[str]:
    """What the names show to be a stock's tables, among the files that are never opened."""
    whole = [file for file in files if file.suffix.lower() in (".sen", ".prd", ".ypr")]
    deeper = [
        file
        for file in sorted(islice(folder.glob("*/*.*"), 10 * MAX_FILES))
        if file.parent.name.lower() not in _SEARCHED
        and file.suffix.lower() in _TABLES + _TEXTS
        and NAMED.get(key(file.stem)) in QUANTITIES
    ]
    names = ", ".join(file.relative_to(folder).as_posix() for file in deeper[:12])
    names += " and more" * (len(deeper) > 12)
    elsewhere = [f"{names} (only data and output are searched)"] * bool(deeper)
    return [f"{file.name} (give this file itself)" for file in whole] + elsewhere


@dataclass
class _Index:
    """An index's rows: the row's number, the name in it, and the file if it is there."""

    path: Path
    rows: list[tuple[int, str, Path | None]] = field(default_factory=list)

    def __post_init__(self) -> None:
        beside = {p.name.lower(): p for p in listing(self.folder) if p.parent == self.folder}
        for row, names in lowestoft.index_entries(lowestoft.lines_if_any(self.path)):
            file = next((beside[name.lower()] for name in names if name.lower() in beside), None)
            self.rows.append((row, names[0], file))

    @property
    def folder(self) -> Path:
        return self.path.parent

    @property
    def files(self) -> list[Path]:
        return [file for _, _, file in self.rows if file]

    def usual_places(self, entries: dict[Path, Entry]) -> list[str | None] | None:
        """What each row holds by its place, or None if the known files are out of that order."""
        known = [entries[file].options() if file in entries else [] for _, _, file in self.rows]
        for order in (INDEX_ORDER, INDEX_ORDER[1:]):  # with and without the total landings
            places = [*order, *[None] * len(known)][: len(known)]
            starts_at_age = len(known) == len(INDEX_ORDER) - 1 and not any(known)
            if not (order[0] is None and starts_at_age) and all(
                not found or (place or TOTAL_CATCH).replace("catch", "landed") in kinds
                for place, found in zip(order, known, strict=False)
                for kinds in [[quantity.replace("catch", "landed") for quantity in found]]
            ):
                return places
        return None

    def place_the_rest(self, entries: dict[Path, Entry]) -> list[str]:
        """As the last resort, know a file by its place."""
        places, notes = self.usual_places(entries), []
        for i, (row, _, file) in enumerate(self.rows[: len(INDEX_ORDER)]):
            if file not in entries or entries[file].signs:
                continue
            if places is None and isinstance(entries[file].table, Yearly):
                raise InputError(
                    f"{self.path}, row {row}: nothing in {file.name} says what it holds, and the "
                    "index is not in the usual order. Give the file its type code or a title."
                )
            if places and (quantity := places[i]):
                entries[file].signs = [Sign("its place in the index", (quantity,), set(), 0)]
                notes.append(f"Only its place in the index says that {file.name} is {quantity}.")
        return notes

    def check_missing(self, entries: dict[Path, Entry], chosen: dict[str, Entry]) -> list[str]:
        """Refuse an index that lists a file which is needed and not there; note any other."""
        places, absent = self.usual_places(entries) or [None] * len(self.rows), []
        for (row, name, file), place in zip(self.rows, places, strict=True):
            if file or name.startswith("*") or not name:
                continue
            signs = identity.name_signs(Path(name).stem)
            quantity = signs[0].says[0] if signs else place
            is_optional = quantity in ("catch_numbers", "stock_numbers", "fishing_mortality")
            if quantity in QUANTITIES and quantity not in chosen and not is_optional:
                raise InputError(f"{self.path}, row {row}: {name} is not in the index's folder.")
            absent.append(name[:60])
        return [f"Listed in {self.path.name}, but absent: {', '.join(absent)}."] * bool(absent)


def _entry(file: Path, folder: Path, lines: lowestoft.Lines, *, listed: bool) -> Entry:
    header, table = lowestoft.lowestoft_header(lines), None
    is_small = file.stat().st_size <= _STRAY_BYTES
    try:
        if not (header or listed or is_small or identity.name_signs(file.stem)):
            raise InputError(f"{file} is not a table of the set.")
        table = read_yearly(file)
    except InputError as error:
        fault = error
    entry = Entry(file, file.relative_to(folder).as_posix(), file.stem, table or fault)
    entry.title, entry.listed = lines[0][1] if header else table.title if table else "", listed
    # Codes 9 and 10 are a VPA's first guesses at F, which are never a whole table.
    if header and not (header[0] in (9, 10) and header[-1] == 1):
        entry.code = header[0]
    return entry


def read_folder(path: Path) -> tuple[TableSet, list[Path]]:
    """The set in a folder or behind an index file, and every file that had a say in it."""
    folder = path if path.is_dir() else path.parent
    everything = listing(folder)
    files = [file for file in everything if file.suffix.lower() in _TABLES + _TEXTS]
    indexes = [_Index(file) for file in dict.fromkeys([*files, path]) if is_index(file)]
    if path.is_dir() and len(indexes) > 1:
        raise InputError(
            f"{indexes[0].path} and {indexes[1].path} are both index files. Name the one to use."
        )
    index = next((index for index in indexes if path in (index.path, folder)), None)
    listed = index.files if index else []
    elsewhere = {file for other in indexes for file in (other.path, *other.files)} - set(listed)
    found, entries = TableSet(path, {}), {}
    for file in dict.fromkeys([*listed, *files]):
        if file in elsewhere or (file.stat().st_size > text.MAX_BYTES and file not in listed):
            if file not in elsewhere and identity.name_signs(file.stem):
                text.read_bytes(file)  # names the limit
            continue
        lines = lowestoft.lines_if_any(file)
        if key(file.stem).startswith("survey") or lowestoft.is_survey(lines):
            found.surveys.append(file)
        else:
            entries[file] = _entry(file, folder, lines, listed=file in listed)
    found.notes += identity.read_signs(list(entries.values()))
    if index:
        found.notes += index.place_the_rest(entries)
        found.files["index"] = index.path
    chosen, found.unused = identity.assign(list(entries.values()))
    found.unused += _passed_over(folder, everything) if path.is_dir() else []
    if index:
        found.notes += index.check_missing(entries, chosen)
    found.tables = {quantity: entry.table for quantity, entry in chosen.items()}
    found.files |= {quantity: entry.path for quantity, entry in chosen.items()}
    behind = [e.path for e in entries.values() if e.signs or e.code or isinstance(e.table, Yearly)]
    return found, sorted({*behind, *listed, *found.surveys, *found.files.values()})


def find_files(path: Path) -> dict[str, Path]:
    """The file for each quantity, given a folder or a Lowestoft index file."""
    files = read_folder(path)[0].files
    return {name: file for name, file in files.items() if name in QUANTITIES or name == "index"}
