"""Every result that a paper prints, beside the one we compute.

A row's `tolerance` is at most one unit of its last printed digit, unless `wider_because` gives a
cause. Then `tolerances(inputs)` in the paper's module derives it, or else it is typed in the row.

A derived tolerance gains half a unit of the last digit, because the result was itself rounded for
print, and is never less than one unit. The zeros that end `266000` need not count as digits. A row
that misses its derived tolerance is `differs`. If its `tolerance` is blank, we are then held to
`ours` within the derived one, which suits a simulated value.

If the environment variable `FISHBOOK_LEDGERS` names a folder, `check` keeps each table there, and
reuses it at the paper's own inputs. Nothing notices a later edit to the code, so the build makes a
fresh folder each time.
"""

import csv
import json
import math
import os
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from analysis.errors import unknown_name
from analysis.locations import DATA
from analysis.papers.base import ChapterParameters
from analysis.papers.evidence import last_digit
from fishbook.display import chapters
from fishbook.display.formats import number

VERDICTS = ["reproduced", "predicted", "calibrated", "given", "erratum", "differs", "unavailable"]
#: The verdicts of rows that could have shown us wrong, and did not.
EVIDENCE = ("reproduced", "predicted")
#: With these verdicts the check holds us to our own recorded value, not the published one.
PINNED_TO_OURS = ("erratum", "differs")
#: A claim in words is published as `yes`, and the paper's module answers with a truth value.
ANSWERS = {"yes": 1.0, "no": 0.0}
#: The environment variable that names a folder in which one build keeps its checked ledgers.
STORE = "FISHBOOK_LEDGERS"


def _read(chapter: str, name: str) -> list[dict[str, str]]:
    if chapter not in chapters.papers():
        raise unknown_name("paper", chapter, chapters.papers())
    if not (path := DATA / chapter / name).exists():
        return []
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def rows(chapter: str) -> list[dict[str, str]]:
    """A paper's `published.csv`, as text."""
    return _read(chapter, "published.csv")


def choices(chapter: str) -> pd.DataFrame:
    """What we had to settle for ourselves: `what`, `chosen`, and the `ids` that settled it.

    `choices.csv` names those rows by patterns such as `table1.selectivity.*`, parted by spaces.
    """
    ids = [row["id"] for row in rows(chapter)]

    def matching(patterns: str) -> list[str]:
        return [name for name in ids if any(fnmatchcase(name, p) for p in patterns.split())]

    made = [(c["what"], c["chosen"], matching(c["rows"])) for c in _read(chapter, "choices.csv")]
    return pd.DataFrame(made, columns=["what", "chosen", "ids"])


def _value(printed: str) -> float | str | None:
    try:
        return float(printed)
    except ValueError:
        return printed or None


def published(chapter: str) -> dict[str, Any]:
    """The printed values by id, for drawing beside ours."""
    return {row["id"]: _value(row["published"]) for row in rows(chapter)}


def agrees(value: float | None, expected: str, tolerance: float, *, margin: float = 0) -> bool:
    """Whether `value` fits a printed number, bound (`>3`), range (`10 to 20`), `yes` or `no`.

    Only a number has a `tolerance`. A bound or a range is met or it is not, unless it is given a
    `margin`. None stands for a value that does not exist, which is what `undefined`, `no mode` and
    `no bound` mean.

    >>> agrees(0.675, "0.67", 0.01), agrees(2.99, ">3", 0.1), agrees(None, "0.67", 0.01)
    (True, False, False)
    """
    is_absent = expected.startswith(("undefined", "no "))
    if value is None or is_absent:
        return value is None and is_absent
    if expected in ANSWERS:
        return value == ANSWERS[expected]
    if expected.startswith("<"):
        return value < float(expected[1:]) + margin
    if expected.startswith(">"):
        return value > float(expected[1:]) - margin
    low, _, high = expected.partition(" to ")
    if high:
        return float(low) - margin <= value <= float(high) + margin
    slack = tolerance * (1 + 1e-9)  # 0.03 - 0.02 is not quite 0.01 in binary
    return abs(value - float(expected)) <= slack


def _unit(printed: str) -> float:
    """One unit of the last digit, or 0 for what is not a plain number."""
    return last_digit(printed) if isinstance(_value(printed), float) else 0.0


def _widest_typed(printed: str) -> float:
    """The most that a row may state without a cause. The zeros of 266000 need not be digits."""
    if printed.isdigit() and printed.endswith("00"):
        return 10.0 ** (len(printed) - len(printed.rstrip("0")))
    return _unit(printed)


@cache
def _derived(chapter: str) -> dict[str, float]:
    """What each row's cause can do to it. It belongs to the paper, so no scenario changes it."""
    paper = chapters.module(chapter)
    return dict(paper.tolerances(paper.Parameters())) if hasattr(paper, "tolerances") else {}


class _Tolerance(NamedTuple):
    """How near a row's value must come."""

    reported: float  # about the published value
    checked: float  # about the value that we are held to, which may be our own
    margin: float = 0  # about a bound or a range
    fault: str = ""  # how the row breaks the rules, if it does


def _tolerance(chapter: str, row: dict[str, str]) -> _Tolerance:
    is_pinned = row["verdict"] in PINNED_TO_OURS
    expected = row["ours"] if is_pinned else row["published"]
    if not expected:
        return _Tolerance(math.nan, math.nan, fault="The row has no value to hold us to.")
    cause = row["wider_because"]
    effect = float(_derived(chapter).get(row["id"], math.nan)) if cause else math.nan
    is_derived = 0 <= effect < math.inf

    if cause and row["tolerance"] and not is_derived:
        typed = float(row["tolerance"])
        if 0 <= typed < math.inf:
            return _Tolerance(typed, typed, margin=typed)

    is_number = _unit(expected) > 0
    typed = float(row["tolerance"] or _unit(expected)) if is_number else 0.0
    if not 0 <= typed <= max(_widest_typed(expected), _widest_typed(row["published"])):
        if is_derived:
            fault = "The paper's module derives this row's tolerance, so a wider one is not typed."
        else:
            fault = "A tolerance wider than the last digit needs its cause, in wider_because."
        return _Tolerance(typed, typed, fault=fault)
    if not cause:
        return _Tolerance(typed, typed)
    if not is_derived:
        fault = "The paper's module derives no tolerance for this row, and none is typed."
        return _Tolerance(typed, typed, fault=fault)

    unit = _unit(row["published"]) if is_pinned else typed
    wide = max(unit, effect + unit / 2)  # the authors' own value was then rounded for print
    if is_pinned:
        return _Tolerance(wide, typed if row["tolerance"] else max(typed, wide))
    return _Tolerance(wide, wide) if is_number else _Tolerance(0.0, 0.0)


def _meets(value: float, expected: str, tolerance: _Tolerance) -> bool:
    known = None if math.isnan(value) else value
    return agrees(known, expected, tolerance.checked, margin=tolerance.margin)


def matches(chapter: str, row: dict[str, str], value: float) -> bool:
    """Whether `value` agrees with what one of `rows` says that the paper printed."""
    if row["verdict"] in (*PINNED_TO_OURS, "unavailable"):  # its stated tolerance is not theirs
        row = row | {"verdict": "given", "tolerance": ""}
    return _meets(value, row["published"], _tolerance(chapter, row))


def _roughly(amount: float) -> str:
    """Two or three digits, with a sign. More would hang on the last bits of a large result."""
    if abs(amount) < 9.9:
        return number(amount, "+.2g")
    return number(float(f"{amount * (1 + 1e-10):.3g}"), "+,.0f")


def _difference(rebuilt: float, printed: str) -> str:
    """How far we are from a printed number or bound, in words."""
    theirs = _value(printed.lstrip("<>"))
    if not isinstance(theirs, float) or math.isnan(rebuilt):
        return ""
    gap = rebuilt - theirs
    share = f" ({_roughly(100 * gap / abs(theirs))}%)" if theirs else ""
    return f"Difference: {_roughly(gap)}{share}."


def _judged(chapter: str, row: dict[str, str], values: dict[str, float]) -> dict[str, Any]:
    name = row["id"]
    verdict = row["verdict"]
    rebuilt = math.nan
    tolerance = _Tolerance(math.nan, math.nan)
    fault = ""
    if verdict != "unavailable":
        rebuilt = float(values.get(name, math.nan))
        expected = row["ours"] if verdict in PINNED_TO_OURS else row["published"]
        tolerance = _tolerance(chapter, row)
        if verdict not in VERDICTS:
            fault = str(unknown_name("verdict", verdict, VERDICTS))
        elif tolerance.fault:
            fault = tolerance.fault
        elif name not in values or not _meets(rebuilt, expected, tolerance):
            fault = f"The ledger expects {expected}."

    difference = _difference(rebuilt, row["published"]) if verdict == "differs" else ""
    wider = ""
    if row["wider_because"] and tolerance.reported > 0:
        wider = f"Tolerance {_roughly(tolerance.reported).lstrip('+')}: {row['wider_because']}."
    return {
        "chapter": chapter,
        "id": name,
        "source": row["source"],
        "published": _value(row["published"]),
        "rebuilt": rebuilt,
        "tolerance": tolerance.reported,
        "verdict": verdict,
        "ok": not fault,
        "note": " ".join(filter(None, [difference, row["note"], fault, wider])),
    }


def check(chapter: str, inputs: ChapterParameters | None = None) -> pd.DataFrame:
    """Recompute a paper's ledger, at its own inputs unless others are given.

    If `FISHBOOK_LEDGERS` names a folder, the table at the paper's own inputs is kept there and
    reused. Nothing notices a later edit to the code, so give each build a fresh folder.
    """
    listed = rows(chapter)
    folder = None if inputs and inputs.changes() else os.environ.get(STORE)
    stored = Path(folder, f"{chapter}.json") if folder else None
    if stored and stored.exists():
        return pd.DataFrame(json.loads(stored.read_text(encoding="utf-8")))
    paper = chapters.module(chapter)
    values = paper.printed_values(inputs or paper.Parameters())
    table = [_judged(chapter, row, values) for row in listed]
    if stored:
        stored.parent.mkdir(parents=True, exist_ok=True)
        draft = stored.with_suffix(f".{os.getpid()}")  # pages that run at once see all or nothing
        draft.write_text(json.dumps(table), encoding="utf-8")
        draft.replace(stored)
    return pd.DataFrame(table)


def compare(chapter: str, inputs: ChapterParameters) -> pd.DataFrame:
    """A scenario's values beside the published ones. Nothing is judged."""
    listed = [row for row in rows(chapter) if row["verdict"] != "unavailable"]
    values = chapters.module(chapter).printed_values(inputs)
    return pd.DataFrame(
        {
            "chapter": chapter,
            "id": row["id"],
            "source": row["source"],
            "published": _value(row["published"]),
            "rebuilt": float(values.get(row["id"], math.nan)),
        }
        for row in listed
    )


def scoreboard() -> pd.DataFrame:
    """How many of each paper's printed results are evidence, and how many have each verdict."""
    counts = {
        paper: pd.Series([row["verdict"] for row in rows(paper)]).value_counts()
        for paper in chapters.papers()
    }
    table = pd.DataFrame(counts).reindex(VERDICTS).fillna(0).astype(int).T
    table["total"] = table.sum(axis=1)
    table.insert(0, "evidence", table[list(EVIDENCE)].sum(axis=1))
    table.loc["all"] = table.sum()
    return table.rename_axis(index="paper", columns=None)
