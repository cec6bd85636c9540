"""A chapter's tables, with the paper's values under ours where it prints them."""

import math
import re
from collections.abc import Mapping
from decimal import Decimal

import pandas as pd

from analysis.errors import InputError
from analysis.workflow import ledger
from analysis.workflow.formats import is_absent, to_csv
from analysis.workflow.markup import html_table, numeral, rich, small_print
from analysis.workflow.outputs import show

LEGEND = "The paper's values are in brackets under ours."
MARKS = {
    "≠": "≠ marks one that ours misses by more than the ledger allows.",
    "†": "† marks one that was used to calibrate the model, so agreeing with it is no evidence.",
}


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
    per, footnotes = per or {}, []
    shown = frame.assign(**{column: frame[column] / unit for column, unit in per.items()})
    if "note" in frame and frame["note"].any():
        chosen["note"] = "Note"
        if len(chosen) > 7:  # no room beside the numbers, so the notes go underneath
            marks = {
                note: f"({i + 1})" for i, note in enumerate(filter(None, frame["note"].unique()))
            }
            shown = shown.assign(note=frame["note"].replace(marks))
            footnotes = [f"{mark} {note}" for note, mark in marks.items()]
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
    show(
        {"text/html": html_table(shown, headers, {}, caption), "text/plain": "Results"},
        fishbook={"results": list(values.items()), "notes": remarks} | saved,
    )
