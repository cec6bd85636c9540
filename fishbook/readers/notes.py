"""Sentences for people, with labels for code, so that no logic has to read their wording."""

from collections.abc import Collection, Iterable, Sequence
from enum import Enum, auto
from itertools import compress
from typing import Self


class Kind(Enum):
    """What a note is for."""

    VERDICT = auto()  # whether a report's values were rebuilt, which is said before all else
    READ = auto()  # which file, table or column gave what
    UNUSED = auto()  # something was given, and has no effect
    SCALE = auto()  # what an F of 1 means
    DOUBT = auto()  # a value is allowed, but is more often a flaw than a fact
    DETAIL = auto()  # anything else that was assumed or worked out
    ROUTINE = auto()  # a step that hides no choice, and is told only in the whole account


class Note(str):
    """A sentence, with its `kind` and the parameter that it concerns, its `field`.

    A sentence with a long list in it may have a `short` form too.

    >>> note = Note("Read cod.csv.", Kind.READ, "stock_file")
    >>> note, note.kind.name, note.field
    ('Read cod.csv.', 'READ', 'stock_file')
    """

    kind: Kind
    field: str | None
    short: str

    def __new__(
        cls, sentence: str, kind: Kind = Kind.DETAIL, field: str | None = None, short: str = ""
    ) -> Self:
        note = super().__new__(cls, sentence)
        note.kind = kind
        note.field = field
        note.short = short or sentence
        return note


def reworded(note: str, sentence: str) -> str:
    """`sentence`, with the labels of `note` if it has any."""
    return Note(sentence, note.kind, note.field) if isinstance(note, Note) else sentence


def kind_of(note: str) -> Kind:
    """What a note is for. Plain text is a detail."""
    return note.kind if isinstance(note, Note) else Kind.DETAIL


def with_doubts(notes: Iterable[str], cautions: Collection[str]) -> list[str]:
    """The notes of a result from `analysis`, with its `cautions` among them marked as doubts."""
    return [Note(note, Kind.DOUBT) if note in cautions else note for note in notes]


def account_of(notes: Iterable[str], *, whole: bool = False) -> list[str]:
    """The notes as they are shown. Warnings come last, so that they stand beside the result.

    Unless the `whole` account is wanted, routine notes are left out and long lists are cut short.

    >>> account_of([Note("F is 40.", Kind.DOUBT), Note("Row 1 is a title.", Kind.ROUTINE), "Read."])
    ['Read.', 'Warning: F is 40.']
    """
    told = []
    warnings = []
    for note in dict.fromkeys(notes):
        sentence = note.short if isinstance(note, Note) and not whole else str(note)
        if kind_of(note) is Kind.DOUBT:
            warnings.append(f"Warning: {sentence}")
        elif whole or kind_of(note) is not Kind.ROUTINE:
            told.append(sentence)
    return told + warnings


def without(notes: list[str], *kinds: Kind, field: str) -> list[str]:
    """The notes, less those of these kinds that concern `field`. Plain text has no labels."""
    return [
        note
        for note in notes
        if not (isinstance(note, Note) and note.kind in kinds and note.field == field)
    ]


def doubt(what: str) -> Note:
    """A warning about something in a file."""
    return Note(f"Check the file: {what}", Kind.DOUBT, "stock_file")


def some_of(names: list[str], most: int = 12) -> str:
    """A list for a sentence, cut short if it is long.

    >>> some_of(["cod", "ling", "hake"], most=2)
    'cod, ling and more'
    """
    listed = ", ".join(names[:most])
    return f"{listed} and more" if len(names) > most else listed


def listed_runs(numbers: Iterable[float]) -> str:
    """Years or ages for a sentence, with each unbroken run as a range.

    >>> listed_runs([1990, 1991, 1992, 1995])
    '1990-1992, 1995'
    """
    runs: list[list[float]] = []
    for number in sorted(numbers):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    return ", ".join(f"{run[0]:g}-{run[-1]:g}" if run[1:] else f"{run[0]:g}" for run in runs)


def listed_cells(
    is_marked: Iterable[Sequence[bool]], years: Sequence[int], ages: Sequence[float], most: int = 8
) -> str:
    """The marked cells of a table by year and age. A whole row is named by its year alone.

    >>> listed_cells([[True, True], [False, True]], years=[2001, 2002], ages=[1, 2])
    '2001, age 2 in 2002'
    """
    cells = []
    for year, row in zip(years, is_marked, strict=True):
        if all(row):
            cells.append(f"{year}")
        else:
            cells += [f"age {age:g} in {year}" for age in compress(ages, row)]
    listed = ", ".join(cells[:most])
    return f"{listed} and {len(cells) - most} more" if len(cells) > most else listed


def listed_ages(ages: Iterable[float]) -> str:
    """Ages for a sentence: `1, 2, 5`."""
    return ", ".join(f"{age:g}" for age in ages)
