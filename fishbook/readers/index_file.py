"""A Lowestoft index: the list of a set's files, whose order may say what each one holds."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self

from analysis.errors import InputError
from fishbook.readers.find import listing
from fishbook.readers.formats import lowestoft
from fishbook.readers.quantities import CATCH, INDEX_ORDER, QUANTITIES, TOTAL_CATCH, F, N
from fishbook.readers.signs import BY_INDEX, Entry, Sign, name_signs
from fishbook.readers.table_set import Yearly

#: A set can do without these, so an index may list one that is not there.
_OPTIONAL = (CATCH, N, F)

#: What each row of an index holds. None is the total landings, or a row past the usual ones.
Places = list[str | None]


class Listed(NamedTuple):
    """One row of an index."""

    row: int
    name: str
    file: Path | None  # None if no such file lies beside the index


@dataclass(frozen=True)
class Index:
    """An index file, and its rows."""

    path: Path
    rows: list[Listed]

    @classmethod
    def read(cls, path: Path) -> Self:
        """Read the index, and look beside it for each file, in upper or lower case."""
        folder = path.parent
        beside = {file.name.lower(): file for file in listing(folder) if file.parent == folder}
        rows = []
        for row, spellings in lowestoft.index_entries(lowestoft.lines_if_any(path)):
            found = [beside[name.lower()] for name in spellings if name.lower() in beside]
            rows.append(Listed(row, spellings[0], found[0] if found else None))
        return cls(path, rows)

    @property
    def files(self) -> list[Path]:
        """The listed files that are there."""
        return [listed.file for listed in self.rows if listed.file]

    def usual_places(self, entries: dict[Path, Entry]) -> Places | None:
        """What each row holds, going by its place. None if the known files are out of that order.

        There are two usual orders: with the total landings first, and without them.
        """
        could_be = [entries[file].options() if file in entries else [] for *_, file in self.rows]
        with_total = INDEX_ORDER
        without_total = INDEX_ORDER[1:]
        orders = [with_total, without_total]
        if len(self.rows) == len(without_total) and not any(could_be):
            orders = [without_total]  # no file says what it is, but the count of rows does

        for order in orders:
            if all(map(_may_stand_at, order, could_be)):
                further_rows = [None] * len(self.rows)
                return [*order, *further_rows][: len(self.rows)]
        return None

    def place_the_rest(self, entries: dict[Path, Entry]) -> list[str]:
        """As the last resort, know a file by its place. Returns a note on each such file."""
        places = self.usual_places(entries)
        notes = []
        for position, (row, _, file) in enumerate(self.rows[: len(INDEX_ORDER)]):
            if file not in entries or entries[file].signs:
                continue
            if places is None and isinstance(entries[file].table, Yearly):
                raise InputError(
                    f"{self.path}, row {row}: nothing in {file.name} says what it holds, and the "
                    "index is not in the usual order. Give the file its type code or a title."
                )
            quantity = places[position] if places else None
            if quantity:
                entries[file].signs = [Sign("its place in the index", (quantity,), set(), BY_INDEX)]
                notes.append(f"Only its place in the index says that {file.name} is {quantity}.")
        return notes

    def check_missing(self, entries: dict[Path, Entry], chosen: dict[str, Entry]) -> list[str]:
        """Refuse an index that lists a file which is needed and not there; note any other."""
        places = self.usual_places(entries) or [None] * len(self.rows)
        absent = []
        for (row, name, file), place in zip(self.rows, places, strict=True):
            is_placeholder = not name or name.startswith("*")
            if file or is_placeholder:
                continue
            signs = name_signs(Path(name).stem)
            quantity = signs[0].says[0] if signs else place
            if quantity in QUANTITIES and quantity not in chosen and quantity not in _OPTIONAL:
                raise InputError(f"{self.path}, row {row}: {name} is not in the index's folder.")
            absent.append(name[:60])
        if not absent:
            return []
        return [f"Listed in {self.path.name}, but absent: {', '.join(absent)}."]


def _may_stand_at(place: str | None, could_be: list[str]) -> bool:
    """Whether a file that could be these quantities fits this place. An unknown file fits any."""
    if not could_be:
        return True

    def as_landings(quantity: str) -> str:
        return quantity.replace("catch", "landed")  # an index has one place for the two

    return as_landings(place or TOTAL_CATCH) in map(as_landings, could_be)
