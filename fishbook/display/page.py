"""What a chapter shows: sentences, tables, figures, explorers, results, checks and the ledger.

Each output has a text form for nbval to compare, and carries in its metadata what `fishbook run`
saves to files.
"""

from fishbook.display.exercises import exercises
from fishbook.display.formats import literal, number
from fishbook.display.ledger import published
from fishbook.display.ledger_page import ledger, ledger_table
from fishbook.display.pictures import VEGA_LITE, explorer, figure
from fishbook.display.sentences import listed, notes, say
from fishbook.display.tables import results, table

__all__ = [
    "VEGA_LITE",
    "exercises",
    "explorer",
    "figure",
    "ledger",
    "ledger_table",
    "listed",
    "literal",
    "notes",
    "number",
    "published",
    "results",
    "say",
    "table",
]
