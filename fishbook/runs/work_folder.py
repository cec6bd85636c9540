"""The temporary folder in which a kernel works, and the clearing of those that a kill left."""

import os
import shutil
import socket
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_PREFIX = "fishbook-"
#: Holds the computer and process that made the folder. A folder without it is never touched.
_OWNER = ".fishbook-owner"


@contextmanager
def work_folder() -> Iterator[Path]:
    """A new folder that lasts as long as the block."""
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name:
        Path(name, _OWNER).write_text(f"{socket.gethostname()} {os.getpid()}", encoding="utf-8")
        yield Path(name)


def clear_abandoned() -> None:
    """Remove the work folders whose process, on this computer, has gone."""
    for folder in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*"):
        with suppress(OSError, ValueError):  # someone else's, or just removed
            computer, process = (folder / _OWNER).read_text(encoding="utf-8").split()
            if computer == socket.gethostname() and not psutil.pid_exists(int(process)):
                shutil.rmtree(folder)
