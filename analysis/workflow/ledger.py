"""Every number that a paper prints, beside the one we compute."""

import csv
import math
from typing import Any

import pandas as pd

from analysis.errors import unknown_name
from analysis.locations import DATA
from analysis.papers.base import ChapterParameters
from analysis.workflow import chapters

VERDICTS = ["reproduced", "predicted", "calibrated", "erratum", "differs", "unavailable"]
#: With these verdicts the check holds us to our own recorded value, not the published one.
PINNED_TO_OURS = ("erratum", "differs")


def rows(chapter: str) -> list[dict[str, str]]:
    """A paper's `published.csv`, as text."""
    if chapter not in chapters.papers():
        raise unknown_name("paper", chapter, chapters.papers())
    with (DATA / chapter / "published.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def _value(printed: str) -> float | str | None:
    try:
        return float(printed)
    except ValueError:
        return printed or None


def published(chapter: str) -> dict[str, Any]:
    """The printed values by id, for drawing beside ours."""
    return {row["id"]: _value(row["published"]) for row in rows(chapter)}


def agrees(value: float | None, expected: str, tolerance: float) -> bool:
    """Whether `value` fits a printed number, bound (`>3`), range (`10 to 20`) or `undefined`.

    None stands for a value that does not exist, which is what `no mode` and `no bound` mean.

    >>> agrees(0.675, "0.67", 0.01), agrees(3.2, ">3", 0), agrees(None, "0.67", 0.01)
    (True, True, False)
    """
    absent = expected.startswith(("undefined", "no "))
    if value is None or absent:
        return value is None and absent
    if expected[0] in "<>":
        margin = value - float(expected[1:])
        return margin < tolerance if expected[0] == "<" else margin > -tolerance
    low, _, high = expected.partition(" to ")
    slack = tolerance * (1 + 1e-9)  # 0.03 - 0.02 is not quite 0.01 in binary
    return float(low) - slack <= value <= float(high or low) + slack


def check(chapter: str, inputs: ChapterParameters | None = None) -> pd.DataFrame:
    """Recompute a paper's ledger, at its own inputs unless others are given."""
    listed = rows(chapter)
    paper = chapters.module(chapter)
    values = paper.printed_values(inputs or paper.Parameters())
    table = []
    for row in listed:
        name, verdict = row["id"], row["verdict"]
        rebuilt = float(values.get(name, math.nan)) if verdict != "unavailable" else math.nan
        expected = row["ours"] if verdict in PINNED_TO_OURS else row["published"]
        ok = verdict == "unavailable" or (
            verdict in VERDICTS
            and name in values
            and agrees(None if math.isnan(rebuilt) else rebuilt, expected, float(row["tolerance"]))
        )
        wider = row["wider_because"] and f"Tolerance: {row['wider_because']}."
        failure = "" if ok else f"The ledger expects {expected}."
        table.append(
            {
                "chapter": chapter,
                "id": name,
                "source": row["source"],
                "published": _value(row["published"]),
                "rebuilt": rebuilt,
                "tolerance": float(row["tolerance"] or math.nan),
                "verdict": verdict,
                "ok": ok,
                "note": " ".join(filter(None, [row["note"], failure, wider])),
            }
        )
    return pd.DataFrame(table)


def scoreboard() -> pd.DataFrame:
    """How many of each paper's printed numbers have each verdict."""
    counts = {
        paper: pd.Series([row["verdict"] for row in rows(paper)]).value_counts()
        for paper in chapters.papers()
    }
    table = pd.DataFrame(counts).reindex(VERDICTS).fillna(0).astype(int).T
    table["total"] = table.sum(axis=1)
    table.loc["all"] = table.sum()
    return table.rename_axis(index="paper", columns=None)
