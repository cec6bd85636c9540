"""Replace the Python source in archives with bytecode, so that the page need not compile it.

Bytecode suits one version of Python only. So the build runs this file as a script, under that
version, which needs nothing installed: `python3.12 bytecode.py ARCHIVE...`
"""

import importlib.util
import marshal
import sys
import warnings
import zipfile
from pathlib import Path

#: The chapters and data in here are read as text.
READ_AS_TEXT = "analysis/bundled/"
#: A `.pyc` file's header has a stamp of its source here. With no source, Python ignores it.
_NO_STAMP = bytes(12)


def compiled(source: bytes, name: str) -> bytes:
    """The contents of a `.pyc` file that can be imported in place of the source."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they would be about other people's code
        code = compile(source, name, "exec", dont_inherit=True, optimize=0)
    return importlib.util.MAGIC_NUMBER + _NO_STAMP + marshal.dumps(code)


def convert(path: Path) -> None:
    """Rewrite one archive."""
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in files.items():
            if name.endswith(".py") and not name.startswith(READ_AS_TEXT):
                data = compiled(data, name)
                name += "c"
            # A bare ZipInfo has a fixed date, so an unchanged library keeps its address.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        convert(Path(argument))
