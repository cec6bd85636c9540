"""The blocks of a Stock Synthesis `Report.sso`: where each lies, and the tables in it.

The file is held once, as bytes. A block is a pair of offsets, and only wanted rows become numbers.
"""

import re
from collections.abc import Iterator

import numpy as np

from analysis.errors import InputError
from analysis.fishery.arrays import Array

#: Names change case and punctuation between versions, so a block is known by its number.
NUMBERS = {
    "DEFINITIONS": 1,
    "LIKELIHOOD": 2,
    "PARAMETERS": 5,
    "DERIVED_QUANTITIES": 6,
    "MGparm_By_Year_after_adjustments": 7,
    "RECRUITMENT_DIST": 10,
    "MORPH_INDEXING": 11,
    "EXPLOITATION": 14,
    "CATCH": 15,
    "TIME_SERIES": 16,
    "Kobe_Plot": 18,
    "SPAWN_RECRUIT": 19,
    "SPAWN_RECR_CURVE": 20,
    "INDEX_2": 22,
    "AGE_SELEX": 32,
    "NUMBERS_AT_AGE": 35,
    "Natural_Mortality": 43,
    "Growth_Parameters": 45,
    "MEAN_BODY_WT(Begin)": 48,
    "MEAN_SIZE_TIMESERIES": 49,
    "AGE_LENGTH_KEY": 50,
    "SELEX_database": 53,
    "SPR/YPR_Profile": 54,
    "GLOBAL_MSY": 55,
    "Dynamic_Bzero": 59,
}
_BY_NAME = {name.lower().encode(): number for name, number in NUMBERS.items()}
_NUMBERED = re.compile(rb" report:(\d{1,3})\b")
# Early 3.30 has no numbers. There the blocks that we do not read are listed above to end the rest.
_NAMED = re.compile(rb"\n(%s)(?=\s)" % b"|".join(map(re.escape, _BY_NAME)), re.IGNORECASE)
_VERSION = re.compile(rb"(?:#|SS-)V(?P<whole>3\.30\.(?P<release>\d{1,3})(?:\.\d+)*|\d\.\d\d)")
_LINE = re.compile(rb"[^\r\n]+")
_WIDEST = 20_000  # cells in a row

Row = dict[str, str]


def number(cell: str | None) -> float:
    """A cell as a number. SS3's blanks, such as `_` and `NA`, are NaN."""
    try:
        return float(cell or "nan")
    except ValueError:
        return np.nan


def _cells(line: bytes) -> list[str]:
    return [cell.decode(errors="replace") for cell in line.split(None, _WIDEST)]


class Sso:
    """A report's blocks, by the names in `NUMBERS`."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        stated = _VERSION.search(data[:2000])
        self.version = stated["whole"].decode() if stated else "3.30"
        # The 22 of 3.30.22.1, or 0 if the file does not say.
        self.release = int(stated["release"] or 0) if stated else 0
        self._written: dict[int, bool] = {}  # the table of contents
        self._spans: dict[int, tuple[int, int]] = {}
        previous, start = 0, 0
        for block, at in self._headings():
            if block == previous:  # a block may go on under a second heading
                continue
            self._spans.setdefault(previous, (start, at))
            previous, start = block, at
        self._spans.setdefault(previous, (start, len(data)))
        self._last = previous

    def _headings(self) -> Iterator[tuple[int, int]]:
        numbered = False
        for found in _NUMBERED.finditer(self.data):
            numbered, block = True, int(found[1])
            near = max(found.start() - 100, 0)
            start = max(self.data.rfind(b"\n", near, found.start()) + 1, near)
            words = self.data[start : found.start()].split()
            if len(words) == 1:
                yield block, start
            elif len(words) == 2 and words[0] in (b"Y", b"N"):
                self._written[block] = words[0] == b"Y"
        if not numbered:
            for found in _NAMED.finditer(self.data):
                yield _BY_NAME[found[1].lower()], found.start(1)

    def __contains__(self, name: str) -> bool:
        return NUMBERS[name] in self._spans

    def absence(self, name: str) -> str:
        """Why a block is not there."""
        off = self._written.get(NUMBERS[name]) is False
        state = "was switched off in the starter file" if off else "is missing from the file"
        return f"the block {name} (report:{NUMBERS[name]}) {state}"

    def lack(self, *names: str) -> str:
        """The refusal of a report that lacks any of these blocks, or nothing if it has them."""
        missing = [self.absence(name) for name in names if name not in self]
        if not missing:
            return ""
        return (
            f"The reference points cannot be rebuilt, because {', and '.join(missing)}. "
            "Run Stock Synthesis again with detailed output."
        )

    def require(self, *names: str) -> None:
        """Refuse a report that lacks any of these blocks."""
        refusal = self.lack(*names)
        if refusal:
            raise InputError(refusal)

    def damage(self) -> str:
        """The refusal of a report that stops before its end, or nothing if it is whole."""
        if "DEFINITIONS" not in self and not self._written:
            return (
                "The file has no DEFINITIONS block, so it is cut short or is another of Stock "
                "Synthesis's files. Give Report.sso."
            )
        due = ["DEFINITIONS", "AGE_SELEX", "AGE_LENGTH_KEY", "SELEX_database"]
        ends = {"SPR/YPR_Profile": "^Finish", "GLOBAL_MSY": "^SLOT_AGE"}
        if self.release >= 22:  # before that, the last blocks vary, and some runs leave them out
            oldest = number(self.search("DEFINITIONS", r"^Max_age:\s+(\d{1,4})"))
            ends["SPR/YPR_Profile"] = r"^#Profile 7(?s:.*?)Hrate"
            ends["GLOBAL_MSY"] += rf"(?s:.*?)^{oldest - 1:.0f} (?:[^#\n]*#){{3}}"
            benchmarks = self.search("DERIVED_QUANTITIES", r"^ *SSB_unfished +[.0]*[1-9]")
            due += ["Dynamic_Bzero", *(ends if benchmarks else [])]
        last = [name for name in ends if NUMBERS[name] == self._last]
        cut = [name for name in last if not self.search(name, ends[name])]
        for name in due:
            unlisted = not self._written and name == "AGE_LENGTH_KEY"
            later = name not in ends and max(self._spans) > NUMBERS[name]
            if self._written.get(NUMBERS[name], unlisted) and name not in self and not later:
                cut.append(name)
        sealed = last and self.release >= 22  # its end was found, so a line feed adds nothing
        if cut or not (sealed or self.data[-80:].rstrip(b" \t").endswith(b"\n")):
            where = f"before the end of {cut[0]}" if cut else "in the middle of a line"
            return (
                f"The report is truncated: it is cut short {where}. Copy it again, or let Stock "
                "Synthesis finish."
            )
        return ""

    def setting(self, name: str) -> float | None:
        """A number in DEFINITIONS, if it is there. Before 3.30.12 no colon follows its name."""
        value = number(self.search("DEFINITIONS", rf"^{name}:?[ \t]+(\S+)"))
        return value if np.isfinite(value) else None

    def _matches(self, name: str, pattern: str) -> Iterator[re.Match[bytes]]:
        start, end = self._spans.get(NUMBERS[name], (0, 0))
        return re.compile(pattern.encode(), re.M | re.I).finditer(self.data, start, end)

    def search(self, name: str, pattern: str) -> str | None:
        """The first match in a block, or its group if it has one. Case is ignored."""
        for found in self._matches(name, pattern):
            return found[found.lastindex or 0][:200].decode(errors="replace")
        return None

    def lines(self, name: str, start: str) -> Iterator[list[str]]:
        """The cells of each line in a block that begins with the pattern `start`."""
        for found in self._matches(name, rf"\n[ \t]*+((?:{start})[^\n]*+)"):
            yield _cells(found[1])

    def table(self, name: str, header: str) -> Iterator[Row]:
        """The rows under the first line that matches `header`, up to a blank line or comment."""
        for found in self._matches(name, rf"\n[ \t]*+(?:{header})[^\n]*+"):
            names = _cells(found[0].strip().rsplit(b"\n", 1)[-1])
            at = found.end()
            for line in _LINE.finditer(self.data, at, self._spans[NUMBERS[name]][1]):
                cells = _cells(line[0])
                if not cells or cells[0][0] == "#" or self.data.count(b"\n", at, line.start()) > 1:
                    break
                at = line.end()
                yield dict(zip((x.lower() for x in names), cells, strict=False))
            return


def at_age(cells: list[str | None], count: int, what: str) -> Array:
    """A row of `count` numbers, one an age."""
    values = np.array([number(cell) for cell in cells])
    if values.size != count or not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(f"{what} should hold {count} numbers, one an age and none negative.")
    return values
