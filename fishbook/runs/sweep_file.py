"""Read a sweep file into named scenarios, checking all of it before anything runs."""

import hashlib
import math
import re
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from analysis.errors import InputError, unknown_name
from fishbook.display import chapters
from fishbook.readers.settings import read_settings
from fishbook.runs.job import Job

MAX_SCENARIOS = 1000
_KEYS = ("format", "chapter", "grid", "scenarios")
_RESERVED = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.I)


@dataclass(frozen=True)
class Sweep:
    """A sweep's jobs by scenario name. `grid` names the axes of those in `on_grid`."""

    chapter: str
    jobs: dict[str, Job]
    folders: dict[str, str]
    varied: list[str]
    grid: list[str]
    on_grid: set[str]


def folder_name(name: str, *, plain_if_safe: bool = True) -> str:
    """A folder name for a scenario that is safe everywhere, and different for each name.

    >>> folder_name("low_price"), folder_name("../up")
    ('low_price', 'up-8c722b8a')
    """
    if (
        plain_if_safe
        and re.fullmatch(r"\w[\w-]{0,59}", name, re.A)
        and not _RESERVED.fullmatch(name)
    ):
        return name
    slug = (
        re.sub(r"[^\w.]+", "-", name, flags=re.A).replace(".", "_").strip("-_")[:50] or "scenario"
    )
    return f"{slug}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


def _grid(grid: Any) -> list[tuple[str, dict[str, Any]]]:
    if not isinstance(grid, dict):
        raise InputError("grid must map each parameter to a list of values.")
    axes = {name: values if isinstance(values, list) else [values] for name, values in grid.items()}
    if empty := [name for name, values in axes.items() if values in ([], [""])]:
        raise InputError(f"The grid has no values for {empty[0]}.")
    if (size := math.prod(map(len, axes.values()))) > MAX_SCENARIOS:
        raise InputError(f"The grid has {size:,} scenarios, past the limit of {MAX_SCENARIOS:,}.")
    points = (
        [dict(zip(axes, values, strict=True)) for values in product(*axes.values())] if axes else []
    )
    return [
        (", ".join(f"{name}={value}" for name, value in point.items()), point) for point in points
    ]


def _named(scenarios: Any) -> list[tuple[str, dict[str, Any]]]:
    if isinstance(scenarios, dict):
        pairs = [(name, values or {}) for name, values in scenarios.items()]
    elif isinstance(scenarios, list) and all(
        isinstance(s, dict) and "name" in s for s in scenarios
    ):
        pairs = [(s["name"], {k: v for k, v in s.items() if k != "name"}) for s in scenarios]
        pairs = [
            (name, v["parameters"] or {} if list(v) == ["parameters"] else v) for name, v in pairs
        ]
    else:
        raise InputError("scenarios must map each name to its parameters, or be a list with names.")
    for name, values in pairs:
        if not isinstance(name, str) or not name.strip() or not isinstance(values, dict):
            raise InputError(
                f"Scenario {name!r} needs a name, and `parameter: value` lines under it."
            )
    return pairs


def _sweep(settings: dict[str, Any], folder: Path) -> Sweep:
    for key in settings:
        if key not in _KEYS:
            raise unknown_name("key", key, _KEYS)
    if (found := settings.get("format")) != "1":
        has = "none" if found is None else repr(found)
        raise InputError(
            f"This version reads sweep files with `format: 1`, but the file has {has}."
        )
    if not isinstance(chapter := settings.get("chapter"), str):
        raise InputError(f"Name the chapter to run: one of {', '.join(chapters.names())}.")
    chapters.source(chapter)
    on_grid = _grid(settings.get("grid") or {})
    scenarios = on_grid + _named(settings.get("scenarios") or {})
    if not 0 < len(scenarios) <= MAX_SCENARIOS:
        raise InputError(
            f"Give a grid, named scenarios or both, up to the limit of {MAX_SCENARIOS:,}."
        )

    jobs, problems = {}, []
    for name, values in scenarios:
        try:
            if name in jobs:
                raise InputError("It is given twice.")
            inputs = chapters.checked_inputs(chapter, chapters.relative_to(folder, chapter, values))
            jobs[name] = Job.prepare(chapter, inputs)
        except InputError as error:
            problems.append(f"Scenario {name!r}: {error}")
    if problems:
        more = [f"...and {len(problems) - 5} more."] * (len(problems) > 5)
        raise InputError("\n".join(problems[:5] + more))

    folders: dict[str, str] = {}
    for name in jobs:  # Windows and macOS do not tell `Low` from `low`
        clash = folder_name(name).lower() in map(str.lower, folders.values())
        folders[name] = folder_name(name, plain_if_safe=not clash)
    varied = list(dict.fromkeys(key for _, values in scenarios for key in values))
    return Sweep(
        chapter, jobs, folders, varied, list(settings.get("grid") or {}), {n for n, _ in on_grid}
    )


def read_sweep(path: Path) -> Sweep:
    """Read and check a sweep file. Paths in it start from its own folder."""
    settings = read_settings(path)
    try:
        return _sweep(settings, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
