"""A chapter's parameters as an HTML form, read from its parameters cell and their types."""

import json
from collections.abc import Iterator
from pathlib import Path
from types import NoneType
from typing import Annotated, Any, Literal, get_args, get_origin

import numpy as np
from annotated_types import Interval
from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup

from fishbook.display import chapters
from fishbook.display.markup import rich
from fishbook.site.live import real_stocks
from fishbook.site.live.runtime import Download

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


def number_rule(field: Any) -> dict[str, Any] | None:
    """What `numbers.js` needs to check a field at once. It is None unless that holds one number.

    >>> from analysis.papers.lionfish import Parameters
    >>> number_rule(Parameters.model_fields["steepness"])
    {'whole': False, 'optional': False, 'limits': {'le': '1', 'gt': '0.2'}}
    """
    kind, constraints = field.annotation, list(field.metadata)
    others = [inner for inner in get_args(kind) if inner is not NoneType]
    is_optional = NoneType in get_args(kind) and len(others) == 1
    if is_optional:
        kind = others[0]
    if get_origin(kind) is Annotated:
        kind, *constraints = [*get_args(kind), *constraints]
    if kind not in (int, float) or not all(isinstance(each, Interval) for each in constraints):
        return None

    limits = {}
    for interval in constraints:
        for name in ("le", "lt", "ge", "gt"):
            if (limit := getattr(interval, name)) is not None:
                limits[name] = np.format_float_positional(limit, trim="-")
    return {"whole": kind is int, "optional": is_optional, "limits": limits}


def _field(row: dict[str, Any], declared: Any) -> dict[str, Any]:
    field = declared.model_fields[row["name"]]
    choices = declared.menus.get(row["name"]) or list(_choices(field.annotation))
    rule = number_rule(field)
    return row | {
        "rule": json.dumps(rule) if rule else "",
        "default": as_typed(row["default"]),
        "meaning": Markup(rich(row["meaning"])),
        "unit": "" if row["unit"] in _NO_UNIT else row["unit"],
        "choices": [] if ... in choices else [as_typed(choice) for choice in choices],
        "is_the_papers": row["name"] in declared.from_the_paper,
        "is_file": row["name"] in declared.files,
        "may_be_folder": row["name"] not in declared.single_files,
    }


def panel(chapter: str, cells: list[dict[str, Any]], download: Download) -> str:
    """The form and its controls, with the chapter's code as data for the scripts."""
    declared = chapters.module(chapter).Parameters
    groups = [
        (title, [_field(row, declared) for row in rows])
        for title, rows in chapters.parameter_groups(chapter)
    ]
    return _TEMPLATES.get_template("form.html").render(
        groups=groups,
        whose="paper" if chapter in chapters.papers() else "book",
        download=download,
        stocks=real_stocks.offered() if chapter == real_stocks.CHAPTER else [],
        stock_field=real_stocks.FIELD,
        data={
            "chapter": chapter,
            "cells": cells,
            "first": download.first,
            "edition": download.edition,
        },
    )
