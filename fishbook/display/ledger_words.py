"""A ledger as readers meet it: its rows as printed, and a few sentences on what it shows."""

import re

import pandas as pd

from fishbook.display import ledger
from fishbook.display.formats import is_absent, number

MEANINGS = {
    "reproduced": "Rebuilt from the paper's own inputs.",
    "predicted": "Rebuilt with inputs that we had to infer, but not itself used to infer them.",
    "calibrated": "Used to infer a missing input or to choose a reading, so it is no evidence.",
    "given": "An input, a repeat, or arithmetic on printed numbers, so it is no evidence.",
    "erratum": "Contradicted by the paper's own numbers.",
    "differs": "We get something else, and the paper does not say enough to settle why.",
    "unavailable": "It needs data that were not published.",
}


def _counted(count: int, noun: str) -> str:
    return f"{count or 'no'} {noun}{'' if count == 1 else 's'}"


def summary(chapter: str) -> str:
    """Markdown: how much of a ledger is evidence, and how many choices stand against it."""
    verdicts = [row["verdict"] for row in ledger.rows(chapter)]

    def tally(wanted: list[str]) -> str:
        return ", ".join(f"{verdicts.count(v)} *{v}*" for v in wanted if v in verdicts)

    evidence = sum(verdict in ledger.EVIDENCE for verdict in verdicts)
    results = _counted(len(verdicts), "printed result")
    sentences = [f"**Evidence: {evidence} of the paper's {results}.**"]
    if evidence:
        sentences.append("These could have shown us wrong, and did not.")
    sentences.append(f"By verdict, the ledger has {tally(ledger.VERDICTS)}.")

    made = ledger.choices(chapter)
    if len(made):
        used = len({name for ids in made["ids"] for name in ids})
        sentences.append(
            f"We made {_counted(len(made), 'choice')} where the paper is silent or unclear, "
            f"and used {_counted(used, 'printed number')} to make them."
        )
        if used:
            sentences.append("A number so used is no evidence.")
    return " ".join(sentences)


def choices(chapter: str) -> pd.DataFrame:
    """Each choice, with the count of printed `numbers` that helped to make it."""
    made = ledger.choices(chapter)
    return made.assign(numbers=made["ids"].map(len)).drop(columns="ids")


def _beside(value: float, printed: str) -> str:
    """Our value with one digit more than the paper prints, and at least four."""
    if printed in ledger.ANSWERS and not is_absent(value):
        return "yes" if value else "no"
    digits = max(len(re.sub(r"[eE].*|\D", "", printed).lstrip("0")) + 1, 4)
    large = not is_absent(value) and 1e4 <= abs(value) < 1e13 and "E" not in printed.upper()
    if large and ("." not in printed or abs(value) >= 10**digits):
        return number(value, ",.0f")
    return number(value, f",.{digits}g")


def grouped(printed: str) -> str:
    """A number as it was printed, with commas between its thousands.

    >>> grouped("1500000"), grouped("7111.113"), grouped("0.00003")
    ('1,500,000', '7,111.113', '0.00003')
    """
    return re.sub(r"(?<![\d.])\d{4,}", lambda whole: f"{int(whole[0]):,}", printed)


def as_printed(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows from `check` or `compare`, with the paper's text as `printed` and ours as `ours`."""
    listed = {
        (paper, row["id"]): row for paper in rows["chapter"].unique() for row in ledger.rows(paper)
    }
    found = [listed[key] for key in zip(rows["chapter"], rows["id"], strict=True)]
    return rows.assign(
        printed=[grouped(row["published"]) for row in found],
        ours=[
            "–" if row["verdict"] == "unavailable" else _beside(value, row["published"])
            for value, row in zip(rows["rebuilt"], found, strict=True)
        ],
    )
