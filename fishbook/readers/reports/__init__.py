"""Whole reports of assessment programs: Stock Synthesis 3.30 and ASAP 3. Nothing is evaluated."""

import codecs
import re
from pathlib import Path

from analysis.errors import InputError
from fishbook.readers import text
from fishbook.readers.reports.asap import read_asap
from fishbook.readers.reports.report import Report
from fishbook.readers.reports.ss3 import read_ss3

__all__ = ["MAX_BYTES", "Report", "is_report", "read_report"]

MAX_BYTES = 500_000_000

_MARKS = {
    ".sso": re.compile(rb"\A\W*#V3\.\d\d|Stock_Synthesis_by"),
    ".rdat": re.compile(rb"\A\W*###[^\n]*ADMB2R|\b(program|model)\s*=\s*['\"](ASAP|VPA)"),
}


def _kind(path: Path) -> str | None:
    """The usual suffix for what the file's first lines say it is, or else for its name."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(2000).replace(b"\0", b"")
            for suffix, mark in _MARKS.items():
                if mark.search(head):
                    return suffix
    except OSError:
        pass  # reading it will say why
    return path.suffix.lower() if path.suffix.lower() in _MARKS else None


def is_report(path: str | Path) -> bool:
    """Whether `read_report` is the reader for this file, going by its first lines or its name."""
    return not Path(path).is_dir() and _kind(Path(path)) is not None


def _contents(path: Path) -> bytes:
    """The file as bytes in which ASCII stands for itself and every line ends in a line feed."""
    data = text.read_bytes(path, MAX_BYTES)
    if not data or b"\0" in data[:100]:  # UTF-16, as PowerShell saves text
        data = text.decode(data, path).encode()
    data = data.removeprefix(codecs.BOM_UTF8)
    return data if b"\n" in data[:2000] else data.replace(b"\r", b"\n")


def read_report(path: str | Path) -> Report:
    """Read a Stock Synthesis `Report.sso` or an ASAP `.rdat`, and rebuild its reference points.

    What the engine cannot represent, such as seasons or areas, is refused by name.
    """
    path = Path(path)
    data, kind = _contents(path), _kind(path)
    if kind is None:
        raise InputError(f"{path} is neither a Stock Synthesis Report.sso nor an ASAP .rdat.")
    try:
        return (read_ss3 if kind == ".sso" else read_asap)(path, data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
