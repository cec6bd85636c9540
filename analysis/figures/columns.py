"""Find the columns that a plot asks for, under their own name or a synonym."""

import pandas as pd

from analysis.errors import unknown_name

#: Two names for one quantity. A table with either can be plotted as the other.
_SYNONYMS = {"yield": "landings", "landings": "yield"}
#: What follows a quantity's name in its own column, and in those of its band's two edges.
_ENDINGS = ("", "_low", "_high")


def _filled_from_synonyms(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """`frame`, with each of these columns, and its band, filled from its synonym if need be."""
    filled = {}
    for name in columns:
        if name not in _SYNONYMS:
            continue
        for ending in _ENDINGS:
            column = name + ending
            synonym = _SYNONYMS[name] + ending
            if synonym in frame and column in frame:
                filled[column] = frame[column].fillna(frame[synonym])
            elif synonym in frame:
                filled[column] = frame[synonym]
    return frame.assign(**filled)


def requiring(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """`frame` with all of these columns. One that it lacks under either name is refused."""
    frame = _filled_from_synonyms(frame, *columns)
    for name in columns:
        if name not in frame:
            raise unknown_name("column", name, map(str, frame.columns))
    return frame


def rows_with(frame: pd.DataFrame | None, *columns: str) -> pd.DataFrame | None:
    """The rows that have a value in all of these columns, or None if there are no such rows."""
    if frame is None:
        return None
    frame = _filled_from_synonyms(frame, *columns)
    if any(name not in frame for name in columns):
        return None
    rows = frame.dropna(subset=list(columns))
    return None if rows.empty else rows
