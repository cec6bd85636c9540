"""The ledger as a chapter shows it."""

import pandas as pd

from analysis.papers.base import ChapterParameters
from fishbook.display import ledger as ledgers
from fishbook.display import ledger_words
from fishbook.display.formats import literal
from fishbook.display.sentences import say
from fishbook.display.tables import table

CHOICE_COLUMNS = {"what": "Left open", "chosen": "Our choice", "numbers": "Printed numbers used"}


def ledger_table(rows: pd.DataFrame, name: str, caption: str, folded: str | None = None) -> None:
    """Show ledger rows, with each published value as it was printed."""
    columns = {"source": "Where in the paper", "printed": "Published", "ours": "Your scenario"}
    if "verdict" in rows:
        columns |= {"ours": "Rebuilt", "verdict": "Verdict"}
    table(ledger_words.as_printed(rows), name, caption, columns, folded=folded)


def ledger(
    chapter: str,
    inputs: ChapterParameters,
    caption: str = "Where our numbers differ from the paper's.",
    *,
    choices: str = "The choices that we made.",
) -> None:
    """Check the paper's numbers, and fail if one is off. With changed inputs, only compare.

    `caption` is for the table of mismatches, and `choices` for the table of our choices.
    """
    if changes := inputs.changes():
        listed = literal(", ".join(f"{name} = {value}" for name, value in changes.items()))
        say(
            f"**Your scenario beside the paper.** This run has {listed}, so it need not match. "
            "A value is undefined where your scenario has no such point; the tables above say why."
        )
        rows = ledgers.compare(chapter, inputs)
        ledger_table(
            rows, "ledger", "Your scenario beside the paper.", f"Show all {len(rows)} numbers"
        )
        say("The rest of this section is as recorded at the paper's own values.")
        recorded = pd.DataFrame(ledgers.rows(chapter))
        recorded[["printed", "ours"]] = recorded[["published", "ours"]].map(ledger_words.grouped)
        _account(chapter, recorded, caption, choices)
        return
    rows = ledgers.check(chapter, inputs)
    if failed := rows.loc[~rows["ok"], "id"].tolist():
        raise AssertionError(f"These no longer match the ledger: {', '.join(failed)}.")
    _account(chapter, ledger_words.as_printed(rows), caption, choices)
    ledger_table(rows, "ledger", "The whole ledger.", f"Show all {len(rows)} rows")


def _account(chapter: str, rows: pd.DataFrame, caption: str, choices: str) -> None:
    """The count of evidence, our choices, and the mismatches among `rows`."""
    say(
        f"{ledger_words.summary(chapter)} The paper's images were not available, "
        "so its figures are checked through their captions and the text."
    )
    if len(made := ledger_words.choices(chapter)):
        table(made, "choices", choices, CHOICE_COLUMNS)
    if len(apart := rows[rows["verdict"].isin(ledgers.PINNED_TO_OURS)]):
        columns = {"source": "Where in the paper", "printed": "Published", "ours": "Rebuilt"}
        prompt = f"Show the {len(apart)} rows that do not match" if len(apart) > 12 else None
        table(apart, "mismatches", caption, columns | {"verdict": "Verdict"}, folded=prompt)
