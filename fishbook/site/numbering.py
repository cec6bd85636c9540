"""Number a chapter's figures, tables, equations and exercises in reading order.

The numbers stand in the `.py` file itself, so they are the same wherever the chapter is read,
and whichever cells are rerun. A new item takes any word as its label until it is numbered.
"""

import re
from pathlib import Path

from analysis.errors import InputError

#: Where each kind of item gets its label: a caption, a tag or a heading.
LABELS = {
    "figure": re.compile(r'(?<="Figure )\w+(?=\.[ "])'),
    "table": re.compile(r'(?<="Table )\w+(?=\.[ "])'),
    "equation": re.compile(r"(?<=\\tag\{)\w+(?=\})"),
    "exercise": re.compile(r"(?<=^# ### Exercise )\w+", re.M),
}
_LINK = re.compile(r"(\w*)\]\(#(figure|table|equation|exercise)-(\w+)\)")


def numbered(text: str) -> str:
    r"""A chapter's source with its labels, and the links to them, replaced by numbers.

    >>> numbered('[Figure hill](#figure-hill) "Figure 4. A cohort." "Figure hill. Yield."')
    '[Figure 2](#figure-2) "Figure 1. A cohort." "Figure 2. Yield."'
    """
    numbers = {}
    for kind, pattern in LABELS.items():
        labels = pattern.findall(text)
        if twice := [label for label in labels if labels.count(label) > 1]:
            raise InputError(
                f"Two items are called {kind} {twice[0]}. Label the new one by a word."
            )
        numbers[kind] = new = {label: str(i) for i, label in enumerate(labels, start=1)}
        text = pattern.sub(lambda label, new=new: new[label[0]], text)  # type: ignore[misc]

    def link(match: re.Match[str]) -> str:
        word, kind, label = match.groups()
        if label not in numbers[kind]:
            raise InputError(f"A link names {kind} {label}, which the chapter does not have.")
        if word.isdigit() and word != label:
            raise InputError(f"A link reads {word}, but leads to {kind} {label}.")
        number = numbers[kind][label]
        return f"{number if word == label else word}](#{kind}-{number})"

    return _LINK.sub(link, text)


def renumber(source: Path) -> None:
    """Bring the numbers in a chapter's file up to date."""
    text = source.read_text(encoding="utf-8")
    if (new := numbered(text)) != text:
        source.write_text(new, encoding="utf-8", newline="\n")
