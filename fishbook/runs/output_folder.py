"""Write a set of files into a folder, without harming anyone else's or leaving half a result.

A hidden record lists the files that we wrote, with their hashes. Only those, unchanged, are ever
replaced or removed.
"""

import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from analysis.errors import InputError
from fishbook.runs.record import RESULTS

RECORD = ".fishbook.json"
_STAGING = ".fishbook-partial"


def always_written(chapter: str) -> list[str]:
    """The files that every run of a chapter writes, whatever its parameters."""
    return [RESULTS, f"{chapter}.ipynb", f"{chapter}.html"]


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _record(folder: Path) -> dict[str, Any]:
    try:
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        inside = folder.resolve()
        files = {
            name: list(digests)
            for name, digests in record["files"].items()
            if (folder / name).resolve().is_relative_to(inside)
        }
        return {"files": files, "finished": record["finished"]}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {"files": {}, "finished": None}


def _is_ours(path: Path, digests: Iterable[str]) -> bool:
    return path.is_file() and not path.is_symlink() and _digest(path.read_bytes()) in digests


def _refuse_unwritable(folder: Path) -> None:
    """Try making the folder, inside a temporary one, as permissions alone do not tell."""
    whole = folder.absolute()
    existing = next(path for path in (whole, *whole.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"Cannot write to {folder}: {existing} is not a writable folder.")
    to_make = [name for name in whole.relative_to(existing).parts if name != ".."]
    try:
        with tempfile.TemporaryDirectory(prefix=_STAGING, dir=existing) as trial:
            Path(trial, *to_make).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            f"Cannot write to {folder}: {existing} is not a writable folder for it "
            f"({error.strerror})."
        ) from None


def refuse_clashes(folder: Path, names: Iterable[str]) -> None:
    """Raise unless each of these files is absent, or is one that we wrote and nobody changed."""
    _refuse_unwritable(folder)
    ours = _record(folder)["files"]
    for name in names:
        path = folder / name
        if os.path.lexists(path) and not _is_ours(path, ours.get(name, [])):
            whose = (
                "has been changed since fishbook wrote it" if name in ours else "is not fishbook's"
            )
            raise InputError(
                f"{path} {whose}, so it is left alone. Move it, or choose another folder."
            )


def is_finished(folder: Path, fingerprint: str, last: str) -> bool:
    """Whether the folder holds all the output of the job with this fingerprint."""
    record = _record(folder)
    return (
        record["finished"] == fingerprint
        and all((folder / name).is_file() for name in record["files"])
        and _is_ours(folder / last, record["files"].get(last, []))
    )


def publish(folder: Path, files: Mapping[str, bytes], *, last: str, fingerprint: str = "") -> None:
    """Replace our earlier output in `folder` with `files`.

    Everything is written aside first, so a full disk leaves the earlier output whole. While the
    files are then moved in, the one called `last` is absent: it marks a complete set.
    """
    refuse_clashes(folder, files)
    old, new = _record(folder)["files"], {name: [_digest(data)] for name, data in files.items()}
    staging = folder / _STAGING
    staging.mkdir(parents=True, exist_ok=True)

    def write_record(listed: Mapping[str, list[str]], finished: str | None) -> None:
        record = {"format": 1, "finished": finished, "files": listed}
        (staging / RECORD).write_text(json.dumps(record, indent=1), encoding="utf-8")
        (staging / RECORD).replace(folder / RECORD)

    try:
        order = sorted(files, key=lambda name: name == last)
        for i, name in enumerate(order):
            (staging / str(i)).write_bytes(files[name])
        write_record({name: old.get(name, []) + new.get(name, []) for name in old | new}, None)
        for name in (last, *(old.keys() - new.keys())):
            if _is_ours(folder / name, old.get(name, [])):
                (folder / name).unlink()
        for i, name in enumerate(order):
            if name == last:  # the set is finished at the instant that this file appears
                write_record(new, fingerprint)
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / str(i)).replace(folder / name)
    finally:
        shutil.rmtree(staging, ignore_errors=True)
