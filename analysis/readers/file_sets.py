"""Work out which file of an assessment holds which quantity."""

import re
from pathlib import Path, PureWindowsPath

from analysis.errors import InputError
from analysis.readers.table import key
from analysis.readers.yearly import lowestoft_header, lowestoft_lines

MAX_FILES = 500

#: For each quantity: its usual file names, a pattern for its title, and its Lowestoft type code.
QUANTITIES = {
    "m_before_spawning": ("propm pm mprop", "mbeforespawn|mortalitybeforespawn|^propm(in|$)", 8),
    "f_before_spawning": ("propf pf fprop", "fbeforespawn|fishing.*beforespawn|^propf", 7),
    "natural_mortality": ("natmort natmor nm m", "naturalmortality", 5),
    "maturity": ("maturity mo matprop mat", "matur", 6),
    "stock_weight": ("wstock sw west", "stock(mean)?weight|weightin(the)?stock", 4),
    "landed_weight": ("wlandings lw wland", "land(ings?)?(mean)?weight", None),
    "discard_weight": ("wdiscards dw wdisc", "disc?(ards?)?(mean)?weight", None),
    "catch_weight": ("wcatch cw weca", "catch(mean)?weight|weightin(the)?catch", 3),
    "landed_fraction": ("landfrac lf", "land(ed|ing)?frac", None),
    "fishing_mortality": ("fatage f harvest fmort faa", "fishingmortality|fatage", None),
    "catch_numbers": ("catage cn canum", "catch(in)?(number|no)", None),
    "stock_numbers": ("natage n", "stocknumber", None),
}
#: The files an index lists, in order. The first, total landings, is not needed.
INDEX_ORDER = (
    None,
    "catch_numbers",
    "catch_weight",
    "stock_weight",
    "natural_mortality",
    "maturity",
    "f_before_spawning",
    "m_before_spawning",
)
_TABLES = (".csv", ".tsv", ".xlsx")
_TEXTS = (".dat", ".txt", ".idx", ".ind", "")


def _lines(path: Path) -> list[tuple[int, str]]:
    """A Lowestoft file's lines; none for a stray file that cannot be one."""
    try:
        return lowestoft_lines(path) if path.suffix.lower() not in _TABLES else []
    except InputError:
        return []


def is_index(path: Path) -> bool:
    """Whether the file is a title, a sex code and then file names."""
    lines = [line for _, line in _lines(path)[:10]]
    names = [line for line in lines[2:] if re.search(r"\.[a-z]\w{1,3}\b", line[:300], re.I)]
    return len(names) >= 4 and bool(re.fullmatch(r"\d(\s+\D.*)?", lines[1]))


def _quantity(path: Path) -> tuple[int, str] | None:
    """What a file holds, and how we know: 0 by its name, 1 by its title, 2 by its type code."""
    for quantity, (names, _, _) in QUANTITIES.items():
        if key(path.stem) in (*names.split(), key(quantity)):
            return 0, quantity
    lines = _lines(path)
    if (header := lowestoft_header(lines)) is None:
        return None
    title = re.sub("[^a-z]", "", lines[0][1][:300].lower())
    found = [(1, q) for q, (_, words, _) in QUANTITIES.items() if re.search(words, title)]
    found += [(2, q) for q, (_, _, code) in QUANTITIES.items() if code == header[0]]
    # Types 9 and 10 are a VPA's starting guesses, though their titles speak of F.
    return found[0] if found and header[0] not in (9, 10) else None


def _listing(folder: Path) -> list[Path]:
    """The files of a folder, and of the `data` and `output` folders that TAF keeps in it."""
    try:
        files = [
            path
            for place in (folder, folder / "data", folder / "output")
            if place.is_dir()
            for path in sorted(place.iterdir())
            if path.is_file() and not path.name.startswith((".", "~"))
        ]
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}.") from None
    if len(files) > MAX_FILES:
        raise InputError(f"{folder} holds more files than the limit of {MAX_FILES}.")
    return files


def _indexed(index: Path, files: list[Path]) -> dict[str, Path]:
    beside = {path.name.lower(): path for path in files if path.parent == index.parent}
    found = {"index": index}
    for quantity, (line, entry) in zip(INDEX_ORDER, _lines(index)[2:], strict=False):
        # An index often keeps the folders of the computer it was made on. Only the name counts.
        names = [PureWindowsPath(e.strip("\"'")).name for e in (entry, entry.split()[0])]
        path = next((beside[name.lower()] for name in names if name.lower() in beside), None)
        if quantity and path:
            found[quantity] = path
        elif quantity not in (None, "catch_numbers") and not entry.startswith("*"):
            raise InputError(f"{index}, row {line}: {names[0]} is not in the index's folder.")
    return found


def find_files(path: Path) -> dict[str, Path]:
    """The file for each quantity, given a folder or a Lowestoft index file."""
    files = _listing(path if path.is_dir() else path.parent)
    candidates = [file for file in files if file.suffix.lower() in _TABLES + _TEXTS]
    indexes = [file for file in candidates if is_index(file)] if path.is_dir() else [path]
    if len(indexes) > 1:
        raise InputError(
            f"{indexes[0]} and {indexes[1]} are both index files. Name the one to use."
        )
    found = _indexed(indexes[0], files) if indexes else {}
    claims: dict[str, list[tuple[int, Path]]] = {}
    for file in candidates:
        if file not in found.values() and (claim := _quantity(file)):
            claims.setdefault(claim[1], []).append((claim[0], file))
    for quantity, rivals in claims.items():
        best = [file for rank, file in rivals if rank == min(rivals)[0]]
        if quantity not in found and len(best) > 1:
            raise InputError(f"{best[0]} and {best[1]} could both be {quantity}. Keep one.")
        found.setdefault(quantity, best[0])
    return found
