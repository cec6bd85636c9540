"""Sentences that a chapter computes."""

import re
from collections.abc import Iterable
from typing import Any

from analysis.symbols import subscripted
from fishbook.display.formats import literal, number, powers_of_ten
from fishbook.display.outputs import show
from fishbook.readers.notes import account_of

_AS_WRITTEN = re.compile(r"((?<!\\)`[^`]*`|(?<!\\)\$[^$]*\$|\]\([^)]*\))")


def _maths(letter: str, below: str) -> str:
    letter = letter if len(letter) == 1 else rf"\text{{{letter}}}"
    percent = r"\%" * below.endswith("%")
    return rf"${letter}_{{\text{{{below.removesuffix('%')}}}{percent}}}$"


def say(text: str) -> None:
    """Show Markdown. Sentences with a computed number go through here, so they never go stale."""
    parts = _AS_WRITTEN.split(" ".join(text.split()))  # code, maths and addresses are the odd ones
    parts[::2] = [subscripted(powers_of_ten(part), _maths) for part in parts[::2]]
    show({"text/markdown": "".join(parts)})


def listed(items: Iterable[Any], spec: str | None = None) -> str:
    """Words or numbers as a sentence lists them.

    >>> listed([1, 2.54, 3], ".1f"), listed(["cod"]), listed([])
    ('1.0, 2.5 and 3.0', 'cod', '')
    """
    words = [number(item, spec) for item in items]
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def notes(sentences: list[str]) -> None:
    """Show plain sentences as a list. They may hold the reader's own text, such as file names."""
    lines = [f"- {literal(sentence)}" for sentence in account_of(sentences)]
    if lines:
        show({"text/markdown": "\n".join(lines)})
