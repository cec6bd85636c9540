"""The reader's own stock: what `fishbook refpoints` and the `own-stock` chapter both compute."""

from fishbook.own import advice
from fishbook.own.exercises import answers, practice_stock
from fishbook.own.options import COSTS, CURVE_VALUES, Options, Percentages
from fishbook.own.reference import Analysis, load, results
from fishbook.own.uncertainty import curve_or_assumption, intervals, uncertainty

__all__ = [
    "COSTS",
    "CURVE_VALUES",
    "Analysis",
    "Parameters",
    "Percentages",
    "answers",
    "curve_or_assumption",
    "intervals",
    "load",
    "practice_stock",
    "results",
    "uncertainty",
]


class Parameters(Options):
    """The chapter's inputs: the options, whose files can be tried before a run."""

    def check_files(self) -> None:
        """Take the stock as far as the chapter will, so that a bad file is refused now."""
        advice.check(self)
