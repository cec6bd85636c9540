"""Bytes to text and text to numbers, however the file was saved."""

import codecs
import math
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

from analysis.errors import LARGEST, InputError

MAX_BYTES = 10_000_000
MAX_AGES = 2_000

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Invisible marks go; odd spaces, minus signs, line ends and full-width forms become plain ones.
_PLAIN = str.maketrans("\u00a0\u202f\u2009\u2212\u2013\r", "   --\n", "\ufeff\u200b\u200e\x1a")
_PLAIN |= {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """A file's contents, if it is an ordinary file within the size limit."""
    limit = limit or MAX_BYTES
    try:
        if not path.is_file():
            problem = "is a folder or device, not a file" if path.exists() else "does not exist"
            raise InputError(f"{path} {problem}.")
        if path.stat().st_size > limit:
            raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB.")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None


def check_age_count(count: int, path: Path) -> None:
    """Refuse a file with too many age classes."""
    if count > MAX_AGES:
        raise InputError(f"{path} has more age classes than the limit of {MAX_AGES:,}.")


def decode(data: bytes, path: Path) -> str:
    """Text from UTF-8, -16 or -32, or else from the Western Windows code page.

    Digits and column names are the same in every code page, so a wrong guess moves no number.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8-sig")
    head = data[:2000]
    if encoding == "utf-8-sig" and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0")
    if "\0" in text:
        raise InputError(f"{path} is neither text nor an xlsx workbook. Save it as CSV or xlsx.")
    if not text.strip():
        raise InputError(f"{path} is empty.")
    return text


def plain(text: str) -> str:
    """Text with typographic characters replaced by the ones a parser expects."""
    return text.replace("\r\n", "\n").translate(_PLAIN)


def same_name(name: str) -> str:
    """What the ways to type one name share: its case, spacing and a final stop do not count.

    >>> same_name("IBTS  Q1.") == same_name("ibts q1")
    True
    """
    words = unicodedata.normalize("NFKC", name).casefold().split()
    return " ".join(words).rstrip(".")


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    whole = rf"(\d+|[1-9]\d{{0,2}}([{group} '’]\d{{3}})+)"
    return re.compile(
        rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([ed][+-]?\d+)?", re.I | re.A
    )


_READINGS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


@lru_cache(maxsize=4096)
def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes sense of it."""
    is_percentage = cell.endswith("%")
    digits = cell[:-1].rstrip() if is_percentage else cell
    values = {}
    for mark, pattern in _READINGS.items():
        if len(digits) < 100 and pattern.fullmatch(digits):
            with_e = digits.lower().replace("d", "e")  # Fortran writes 1.5D3
            ungrouped = re.sub(rf"[^\de+\-{mark}]", "", with_e)
            value = float(ungrouped.replace(",", "."))
            values[mark] = value / 100 if is_percentage else value
    return values


def is_number(cell: str | float) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return not isinstance(cell, str) or bool(_readings(cell))


def decimal_mark(cells: Iterable[str | float], default: str | None) -> str | None:
    """The mark that a file's unambiguous numbers use; None if they use both."""
    texts = {cell for cell in cells if isinstance(cell, str)}
    marks = {next(iter(found)) for found in map(_readings, texts) if len(found) == 1}
    if not marks:
        return default
    return marks.pop() if len(marks) == 1 else None


def number(
    cell: str | float, mark: str | None, where: str, *, at_most: float | None = None
) -> float:
    """A non-negative number from a cell. `where` names the file, row and column for errors.

    >>> number("1.234,5", None, "here"), number("1,234", ",", "here")
    (1234.5, 1.234)
    """
    value = cell
    if isinstance(value, str):
        if is_missing(value):
            raise InputError(f"{where}: the value is missing.")
        found = _readings(value)
        if not found:
            hint = " Formulas are not evaluated: save the values." if value[0] == "=" else ""
            raise InputError(f"{where}: {value[:40]!r} is not a number.{hint}")
        if len(set(found.values())) > 1 and mark is None:
            raise InputError(
                f"{where}: {value!r} could be {found['.']:g} or {found[',']:g}. "
                "Save the file with one decimal mark and no thousands separators."
            )
        value = found[mark] if mark in found else next(iter(found.values()))
    if not math.isfinite(value) or value > LARGEST:
        raise InputError(f"{where}: {cell} is too large.")
    if value < 0:
        raise InputError(f"{where}: {value:g} is negative.")
    if at_most is not None and value > at_most:
        raise InputError(f"{where}: {value:g} is above {at_most:g}. Give a share, not a per cent.")
    return value


def is_missing(cell: str | float) -> bool:
    """Whether the cell is blank, or one of the usual ways to write a blank."""
    blanks = ("", "na", "n/a", "#n/a", "nan", "null", "none", "-", ".")
    return isinstance(cell, str) and cell.lower() in blanks


def is_missing_code(cell: str | float) -> bool:
    """Whether the cell is -1, -9, -99 or the like, which assessment programs write for a blank."""
    return bool(re.fullmatch(r"-(1|9+)([.,]0*)?(e\+?0+)?", str(cell)[:40], re.I))
