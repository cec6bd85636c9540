"""Assess a stock from its catches and indices, by a production model."""

from dataclasses import replace
from pathlib import Path

from analysis import advice
from analysis.errors import InputError
from fishbook.readers.catch_and_index import Files, read_catch_and_indices
from fishbook.readers.notes import with_doubts


def production(
    path: str | Path,
    *,
    model: str = "schaefer",
    start_unfished: bool = False,
    index_file: Files = None,
    index_timing: float | None = None,
) -> advice.ProductionFit:
    """Fit a production model to a table of `year`, `catch` and `index`.

    `index_file` is one file or several, whose indices replace the table's. `index_timing` is the
    share of the year gone at every index.
    """
    if Path(path).is_dir():
        raise InputError(
            f"{path} is a folder, but a production model reads one table of year, catch and index. "
            "For a folder of catches at age, the method is vpa.",
            field="stock_file",
        )
    found = read_catch_and_indices(path, index_file, timing=index_timing)
    fit = advice.fit_production(
        catch=found.catch,
        index=dict(found.index.items()),
        timing=dict(found.timing.items()),
        years=found.catch.index,
        model=model,
        start_unfished=start_unfished,
    )
    return replace(fit, reading=tuple(found.notes))


def notes_of(fit: advice.ProductionFit) -> list[str]:
    """A fit's notes, with its cautions marked as doubts."""
    return with_doubts(fit.notes, fit.cautions)
