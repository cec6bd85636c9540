"""What a run leaves as its record, wherever it ran. It needs no kernel and no Jupyter."""

import platform
from collections.abc import Mapping
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from typing import Any

import analysis
from fishbook.display.formats import to_json

RESULTS = "results.json"


def versions() -> dict[str, str | None]:
    """Python, this package, and the libraries behind the results. An absent one is None."""
    found: dict[str, str | None] = {
        "python": platform.python_version(),
        "fishbook": analysis.__version__,
    }
    for name in ("numpy", "scipy", "pandas", "numba"):  # format 1 has numba, though none is used
        found[name] = None
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def results_json(chapter: str, parameters: Mapping[str, Any], answers: Mapping[str, Any]) -> str:
    """The text of `results.json`. `answers` is what `page.results` put in its output's metadata."""
    results = dict(answers["results"])
    record = {
        "format": 1,
        "chapter": chapter,
        "parameters": dict(parameters),
        "results": results,
        "versions": versions(),
    }
    if reasons := {k: note for k, note in answers["notes"].items() if results[k] is None}:
        record["undefined"] = reasons
    return to_json(record)
