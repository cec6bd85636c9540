"""The check that ends each exercise, and the key that a run saves."""

from collections.abc import Callable, Mapping
from html import escape
from typing import Any

import pandas as pd

from analysis.errors import unknown_name
from analysis.papers.answers import Answer
from fishbook.display.formats import to_csv
from fishbook.display.markup import rich
from fishbook.display.outputs import show
from fishbook.display.sentences import say

OPENINGS = {"right": "✓ Right.", "wrong": "✗ Not right yet.", "blank": "No answer yet."}


def exercises(answers: Mapping[str, Answer]) -> Callable[..., None]:
    """Record the key, unseen, and return `check`, which a student calls as `check(name=value)`."""
    say("""Replace each `...` and run the cell, and `check` tells you whether you are right. Three
    significant digits are enough. The answers follow the parameters at the top of the chapter; if
    yours leave a question with no answer, give `None`.""")
    key = [(name, answer.key) for name, answer in answers.items()]
    rows = pd.DataFrame(
        [
            (name, answer.meaning, answer.key, answer.note if answer.key is None else "")
            for name, answer in answers.items()
        ],
        columns=["name", "meaning", "value", "note"],
    )
    show(
        {"text/html": "<span hidden></span>", "text/plain": "The checks are ready."},
        fishbook={"answers": key, "name": "answers", "csv": to_csv(rows)},
    )

    def check(**given: Any) -> None:
        """Say whether each value is right, as in `check(share_caught=0.25)`."""
        for name, value in given.items():
            if name not in answers:
                raise unknown_name("answer", name, answers)
            verdict, comment = answers[name].mark(value)
            said = f"<code>{escape(name)}</code> <b>{OPENINGS[verdict]}</b> {rich(comment)}"
            show(
                {
                    "text/html": f'<p class="book-check {verdict}" role="status">{said}</p>',
                    "text/plain": f"{name}: {OPENINGS[verdict]} {comment}".strip(),
                },
                fishbook={"check": name, "verdict": verdict},
            )

    return check
