"""Tables as text, CSV and JSON, and numbers and users' text as they should appear on a page."""

import json
import math
import re
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def is_absent(value: Any) -> bool:
    """Whether a cell holds no value."""
    return value is None or (isinstance(value, float) and not math.isfinite(value))


def number(value: Any, spec: str | None = None) -> str:
    """A value for reading: four significant digits unless `spec` says otherwise.

    >>> number(290424.16), number(0.000123456), number(-0.001, ".2f"), number(float("nan"))
    ('290,424', '0.0001235', '0.00', 'undefined')
    """
    if is_absent(value):
        return "undefined"
    if isinstance(value, bool) or not isinstance(value, Real):
        return str(value)
    if spec is None and isinstance(value, Integral):
        return str(value)
    amount = float(value) * (1 + 1e-10)  # keeps round numbers off rounding ties
    spec = spec or (",.0f" if 1000 <= abs(amount) < 1e13 else ".4g")
    return format(amount, f"+z{spec[1:]}" if spec[0] == "+" else f"z{spec}")


def powers_of_ten(text: str) -> str:
    """Text with its numbers as print has them, and not as Python does.

    >>> powers_of_ten("5.41e-06 or 2E+13, in run-1e-03.csv")
    '5.41×10⁻⁶ or 2×10¹³, in run-1e-03.csv'
    """
    raised = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
    return re.sub(
        r"(?<![\w.])(?<!\w-)(\d(?:\.\d+)?)[eE]([-+]\d\d+)(?!\w|\.\w)",
        lambda match: f"{match[1]}×10{str(int(match[2])).translate(raised)}",
        text,
    )


def literal(text: str) -> str:
    """Text escaped so that Markdown shows it as it is."""
    return re.sub(r"([\\`*_{}\[\]<>$&#|~!:@])", r"\\\1", " ".join(text.split()))


def to_json(value: Any) -> str:
    """Strict JSON, with `null` for what is absent."""

    def clean(item: Any) -> Any:
        if isinstance(item, dict):
            return {key: clean(inner) for key, inner in item.items()}
        if isinstance(item, list):
            return [clean(inner) for inner in item]
        return None if is_absent(item) else item

    return json.dumps(clean(value), indent=2, allow_nan=False) + "\n"


def to_csv(table: "pd.DataFrame") -> str:
    """CSV in which no text can be taken for a formula by a spreadsheet."""

    def as_text(cell: Any) -> Any:
        risky = isinstance(cell, str) and re.match(r"\s*[=+\-@]|[\t\r]", cell)
        return f"'{cell}" if risky else cell

    safe = table.astype(object).map(as_text).rename(columns=as_text)
    return safe.to_csv(index=False, lineterminator="\n")


def to_text(rows: list[dict[str, Any]]) -> str:
    """Rows as aligned columns."""
    cells = [list(rows[0]), *([str(value) for value in row.values()] for row in rows)]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return "".join("  ".join(map(str.ljust, row, widths)).rstrip() + "\n" for row in cells)
