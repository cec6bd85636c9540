"""What a chapter shows: sentences, tables, figures, explorers, results and the ledger.

Each output has a text form for nbval to compare, and carries in its metadata what `fishbook run`
saves to files.
"""

import base64
import io
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from analysis.figures import describe
from analysis.figures.summary import digest
from analysis.papers.base import ChapterParameters
from analysis.workflow import ledger as ledgers
from analysis.workflow.formats import literal, number, to_csv
from analysis.workflow.markup import SUBSCRIPTED, html_table, rich, small_print
from analysis.workflow.outputs import show

VEGA_LITE = "application/vnd.vegalite.v5+json"
#: The printed values of a paper by ledger id, for drawing beside ours.
published = ledgers.published


def say(text: str) -> None:
    """Show Markdown. Sentences with a computed number go through here, so they never go stale."""
    show({"text/markdown": SUBSCRIPTED.sub(r"$\1_\\text{\2}$", " ".join(text.split()))})


def notes(sentences: list[str]) -> None:
    """Show plain sentences as a list. They may hold the reader's own text, such as file names."""
    if sentences:
        show({"text/markdown": "\n".join(f"- {literal(sentence)}" for sentence in sentences)})


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    columns: Mapping[str, str | tuple[str, str]] | None = None,
    *,
    folded: str | None = None,
) -> None:
    """Show a table, which a run saves whole as NAME.csv.

    `columns` chooses what to show, and gives each a header, or a header and a number format. A
    `note` column is shown when it has something to say. `folded` puts it behind that prompt.
    """
    frame = frame.reset_index() if frame.index.name else frame
    chosen = dict(columns or {c: c.replace("_", " ") for c in frame if c != "note"})
    shown, footnotes = frame, []
    if "note" in frame and frame["note"].any():
        chosen["note"] = "Note"
        if len(chosen) > 7:  # no room beside the numbers, so the notes go underneath
            marks = {
                note: f"({i + 1})" for i, note in enumerate(filter(None, frame["note"].unique()))
            }
            shown = frame.assign(note=frame["note"].replace(marks))
            footnotes = [f"{mark} {note}" for note, mark in marks.items()]
    headers = [look if isinstance(look, str) else look[0] for look in chosen.values()]
    formats = {column: look[1] for column, look in chosen.items() if not isinstance(look, str)}
    markup = html_table(shown[list(chosen)], headers, formats, caption) + "".join(
        map(small_print, footnotes)
    )
    if folded:
        markup = f'<details class="book-fold"><summary>{rich(folded)}</summary>{markup}</details>'
    show(
        {"text/html": markup, "text/plain": caption}, fishbook={"name": name, "csv": to_csv(frame)}
    )


def _caption(text: str) -> None:
    show({"text/html": small_print(text), "text/plain": text})


def figure(plot: Figure, name: str, caption: str, *, alt: str) -> None:
    """Show a figure, which a run saves as NAME.png. `alt` describes it for a screen reader."""
    image = io.BytesIO()
    plot.savefig(image, format="png", dpi=130, metadata={"Software": None})
    data = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": describe(plot)}
    show(data, **{"image/png": {"alt": alt}, "fishbook": {"name": name}})
    _caption(caption)


def explorer(chart: dict[str, Any], caption: str, *, alt: str) -> None:
    """Show a chart from `figures.explorer`, with a still picture for where it cannot move."""
    import vl_convert

    summary = [
        f"{column}: {digest(values)}"
        for text in chart["datasets"].values()
        for column, values in pd.read_csv(io.StringIO(text)).select_dtypes("number").items()
    ]
    still = base64.b64encode(vl_convert.vegalite_to_png(chart, scale=1.6)).decode()
    data = {
        VEGA_LITE: chart | {"description": alt},
        "image/png": still,
        "text/plain": "\n".join(summary),
    }
    show(data, **{"image/png": {"alt": alt}})
    _caption(caption)


def results(answers: pd.DataFrame) -> None:
    """Show the headline answers, which a run saves in results.json."""
    # Results travel as pairs, because a notebook sorts the keys of its metadata.
    rows = answers.to_dict("records")
    values = {row["name"]: None if math.isnan(row["value"]) else row["value"] for row in rows}
    remarks = {row["name"]: row["note"] for row in rows if row["note"]}
    saved = {"name": "results", "csv": to_csv(answers)}
    shown = answers[["meaning", "value"] + ["note"] * bool(remarks)]
    headers = ["Result", "Value", "Note"][: shown.shape[1]]
    show(
        {
            "text/html": html_table(shown, headers, {}, "The answers in brief."),
            "text/plain": "Results",
        },
        fishbook={"results": list(values.items()), "notes": remarks} | saved,
    )


def ledger_table(rows: pd.DataFrame, name: str, caption: str, folded: str | None = None) -> None:
    """Show ledger rows, with each published value as it was printed."""
    printed = {
        (paper, row["id"]): row["published"]
        for paper in rows["chapter"].unique()
        for row in ledgers.rows(paper)
    }
    shown = rows.assign(
        printed=[printed[key] for key in zip(rows["chapter"], rows["id"], strict=True)]
    )
    columns: dict[str, str | tuple[str, str]] = {"source": "Where and what", "printed": "Published"}
    if "verdict" not in rows:
        table(shown, name, caption, columns | {"rebuilt": "Your scenario"}, folded=folded)
        return
    # One digit more than the paper prints, and at least four.
    digits = (
        shown["printed"].str.replace(r"[eE].*|\D", "", regex=True).str.lstrip("0").str.len() + 1
    )
    shown["ours"] = [
        "–" if verdict == "unavailable" else number(value, f",.{max(count, 4)}g")
        for value, verdict, count in zip(rows["rebuilt"], rows["verdict"], digits, strict=True)
    ]
    table(shown, name, caption, columns | {"ours": "Rebuilt", "verdict": "Verdict"}, folded=folded)


def ledger(chapter: str, inputs: ChapterParameters) -> None:
    """Check the paper's numbers, and fail if one is off. With changed inputs, only compare."""
    rows = ledgers.check(chapter, inputs)
    if changes := inputs.changes():
        listed = literal(", ".join(f"{name} = {value}" for name, value in changes.items()))
        say(
            f"**Your scenario beside the paper.** This run has {listed}, so it need not match. "
            "A value is undefined where your scenario has no such point; the tables above say why."
        )
        rows = rows[rows["verdict"] != "unavailable"][
            ["chapter", "id", "source", "published", "rebuilt"]
        ]
        ledger_table(
            rows, "ledger", "Your scenario beside the paper.", f"Show all {len(rows)} numbers"
        )
        return
    if failed := rows.loc[~rows["ok"], "id"].tolist():
        raise AssertionError(f"These no longer match the ledger: {', '.join(failed)}.")
    counts = rows["verdict"].value_counts()
    tally = ", ".join(
        f"{counts[verdict]} *{verdict}*" for verdict in ledgers.VERDICTS if verdict in counts
    )
    say(
        f"The ledger has {len(rows)} printed results: {tally}. "
        "The paper's images were not available, "
        "so its figures are checked through the numbers in their captions and in the text."
    )
    if len(apart := rows[rows["verdict"].isin(ledgers.PINNED_TO_OURS)]):
        ledger_table(apart, "mismatches", "Where our numbers and the paper's part.")
    ledger_table(rows, "ledger", "The whole ledger.", f"Show all {len(rows)} rows")
