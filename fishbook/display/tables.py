"""A chapter's tables, with the paper's values under ours where it prints them."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

import pandas as pd

from analysis.errors import InputError
from fishbook.display import ledger
from fishbook.display.formats import is_absent, to_csv
from fishbook.display.markup import html_table, numeral, rich, small_print
from fishbook.display.outputs import show

LEGEND = "The paper's values are in brackets under ours."
MARKS = {
    "≠": "≠ marks one that ours misses by more than the ledger allows.",
    "†": "† marks one that was used to calibrate the model, so agreeing with it is no evidence.",
}
#: A wider table has no room for notes beside its numbers, so they go underneath.
_MOST_COLUMNS_BESIDE_NOTES = 7
#: A note of more characters than this is told once, however many rows share it.
_SHORT_NOTE = 30
#: But under a longer table than this, a footnote would be out of sight.
_MOST_ROWS_ABOVE_FOOTNOTES = 24


def _as_printed(text: str, per: int) -> str:
    """A printed value with its own digits, in our table's unit, and with commas for thousands."""

    def rewritten(match: re.Match[str]) -> str:
        value = Decimal(match[0]).scaleb(-round(math.log10(per)))
        return f"{value:,f}" if value.adjusted() > -6 or not value else f"{float(value):g}"

    return numeral(re.sub(r"\d*\.?\d+(?:[eE][-+]?\d+)?", rewritten, text))


def _published(
    frame: pd.DataFrame, paper: str, ids: Mapping[str, str], per: Mapping[str, int]
) -> dict[tuple[int, str], str]:
    """The paper's value for each cell that has one, marked if ours misses it."""
    printed = {row["id"]: row for row in ledger.rows(paper) if row["published"]}
    found = {}
    for position, cells in enumerate(frame.to_dict("records")):
        for column, pattern in ids.items():
            if not (row := printed.get(pattern.format_map(cells))):
                continue
            ours = math.nan if is_absent(cells[column]) else cells[column]
            missed = not ledger.matches(paper, row, ours)
            text = _as_printed(row["published"], per.get(column, 1))
            text = "≠ " * missed + text + "†" * (row["verdict"] == "calibrated")
            # JupyterLab has none of the book's styles, so the tags themselves must tell.
            text = f"<mark>({text})</mark>" if missed else f"({text})"
            found[position, column] = f'<br><small class="published">{text}</small>'
    if len(frame) and not found:
        raise InputError(f"The ledger of {paper} has no id like {', '.join(ids.values())}.")
    return found


def _with_footnotes(notes: pd.Series, *, only_repeats: bool) -> tuple[pd.Series, list[str]]:
    """The notes with marks in place of some, and the footnotes that those marks stand for."""
    moved = [note for note in notes.unique() if note]
    if only_repeats and len(notes) > _MOST_ROWS_ABOVE_FOOTNOTES:
        moved = []
    elif only_repeats:
        moved = [note for note in moved if (notes == note).sum() > 1 and len(note) > _SHORT_NOTE]
    marks = {note: f"({position + 1})" for position, note in enumerate(moved)}
    return notes.replace(marks), [f"{mark} {note}" for note, mark in marks.items()]


def table(
    frame: pd.DataFrame,
    name: str,
    caption: str,
    columns: Mapping[str, str | tuple[str, str]] | None = None,
    *,
    folded: str | None = None,
    paper: str | None = None,
    ids: Mapping[str, str] | None = None,
    per: Mapping[str, int] | None = None,
) -> None:
    """Show a table, which a run saves whole as NAME.csv.

    `columns` chooses what to show, and gives each a header, or a header and a number format. A
    `note` column is shown when it has something to say. `folded` puts it behind that prompt.
    `ids` maps columns to their ids in the ledger of `paper`, as in `{"f": "{name}.f"}`, where each
    row fills the braces. The published values then stand under ours. `per` shows a column, ours
    and theirs, in units of a power of ten, such as 1000.
    """
    frame = frame.reset_index() if frame.index.name else frame
    chosen = dict(columns or {c: c.replace("_", " ") for c in frame if c != "note"})
    per = per or {}
    footnotes: list[str] = []
    shown = frame.assign(**{column: frame[column] / unit for column, unit in per.items()})
    if "note" in frame and frame["note"].any():
        chosen["note"] = "Note"
        has_room = len(chosen) <= _MOST_COLUMNS_BESIDE_NOTES
        marked, footnotes = _with_footnotes(frame["note"], only_repeats=has_room)
        shown = shown.assign(note=marked)
    if beneath := _published(frame, paper or "", ids, per) if ids else {}:
        legend = [text for mark, text in MARKS.items() if mark in "".join(beneath.values())]
        if MARKS["≠"] not in legend:
            legend.insert(0, "Each pair agrees within the ledger's tolerance.")
        footnotes.insert(0, " ".join([LEGEND, *legend]))
    headers = [look if isinstance(look, str) else look[0] for look in chosen.values()]
    formats = {column: look[1] for column, look in chosen.items() if not isinstance(look, str)}
    markup = html_table(shown[list(chosen)], headers, formats, caption, beneath)
    markup += "".join(map(small_print, footnotes))
    if folded:
        markup = f'<details class="book-fold"><summary>{rich(folded)}</summary>{markup}</details>'
    show(
        {"text/html": markup, "text/plain": caption}, fishbook={"name": name, "csv": to_csv(frame)}
    )


def results(answers: pd.DataFrame, caption: str = "The answers in brief.") -> None:
    """Show the headline answers, which a run saves in results.json."""
    # Results travel as pairs, because a notebook sorts the keys of its metadata.
    rows = answers.to_dict("records")
    values = {row["name"]: None if math.isnan(row["value"]) else row["value"] for row in rows}
    remarks = {row["name"]: row["note"] for row in rows if row["note"]}
    saved = {"name": "results", "csv": to_csv(answers)}
    shown = answers[["meaning", "value"] + ["note"] * bool(remarks)]
    headers = ["Result", "Value", "Note"][: shown.shape[1]]
    footnotes: list[str] = []
    if remarks:
        marked, footnotes = _with_footnotes(answers["note"], only_repeats=True)
        shown = shown.assign(note=marked)
    markup = html_table(shown, headers, {}, caption) + "".join(map(small_print, footnotes))
    show(
        {"text/html": markup, "text/plain": "Results"},
        fishbook={"results": list(values.items()), "notes": remarks} | saved,
    )
