"""A chapter's parameters as an HTML form, read from its parameters cell and their types."""

from collections.abc import Iterator
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from analysis.workflow import chapters
from analysis.workflow.markup import rich
from publishing.live.runtime import MEGABYTES

_TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
#: What a parameters cell writes in place of a unit, and a form shows in other ways.
_NO_UNIT = {"none", "choice", "path", "true or false", ""}


def as_typed(value: Any) -> str:
    """A value as one would type it after `-p NAME`.

    >>> as_typed([30, 40]), as_typed(True), as_typed(None), as_typed(7e-6)
    ('30, 40', 'true', '', '7e-06')
    """
    if isinstance(value, list | tuple):
        return ", ".join(map(as_typed, value))
    return "" if value is None else str(value).lower() if isinstance(value, bool) else str(value)


def _choices(kind: Any) -> Iterator[Any]:
    """Each value that a type allows, with `...` where they cannot be listed."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is Literal:
        yield from arguments
    elif origin is Annotated or NoneType in arguments:
        for inner in arguments[:1] if origin is Annotated else arguments:
            yield from _choices(inner)
    else:
        listed: dict[Any, list[Any]] = {bool: [True, False], NoneType: [None]}
        yield from listed.get(kind, [...])


def _field(row: dict[str, Any], declared: Any) -> dict[str, Any]:
    choices = list(_choices(declared.model_fields[row["name"]].annotation))
    return row | {
        "default": as_typed(row["default"]),
        "meaning": Markup(rich(row["meaning"])),
        "unit": "" if row["unit"] in _NO_UNIT else row["unit"],
        "choices": [] if ... in choices else [as_typed(choice) for choice in choices],
        "is_file": row["name"] in declared.files,
    }


def panel(chapter: str, cells: list[dict[str, Any]]) -> str:
    """The form and its controls, with the chapter's code as data for the scripts."""
    declared = chapters.module(chapter).Parameters
    groups = [
        (title, [_field(row, declared) for row in rows])
        for title, rows in chapters.parameter_groups(chapter)
    ]
    return _TEMPLATES.get_template("form.html").render(
        groups=groups,
        whose="paper" if chapter in chapters.papers() else "book",
        megabytes=MEGABYTES,
        data={"chapter": chapter, "cells": cells},
    )
