"""What a chapter shows: sentences, tables, figures, explorers, results, checks and the ledger.

Each output has a text form for nbval to compare, and carries in its metadata what `fishbook run`
saves to files.
"""

from analysis.workflow.exercises import exercises
from analysis.workflow.formats import literal, number
from analysis.workflow.ledger import published
from analysis.workflow.ledger_page import ledger, ledger_table
from analysis.workflow.pictures import VEGA_LITE, explorer, figure
from analysis.workflow.sentences import listed, notes, say
from analysis.workflow.tables import results, table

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
