"""A table with one row an age, as the arguments of a `Stock`."""

from pathlib import Path
from typing import Any

from fishbook.readers.assessment import Assessment
from fishbook.readers.formats.age_table import NAMES as NAMES
from fishbook.readers.sources import read_tables


def read_at_age(path: Path, *, yearly: bool) -> tuple[dict[str, Any], list[str]]:
    """The arguments of a `Stock`, and notes on the reading. `yearly` ages must rise by 1."""
    assessment = Assessment(read_tables(path, yearly=yearly))
    arguments = assessment.mean(assessment.years[:1])
    return {name: list(values) for name, values in arguments.items()}, assessment.account()
