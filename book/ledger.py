# %% [markdown]
# # The ledger
#
# This page recomputes every result that the papers print. `fishbook check` gives the same rows with
# their tolerances, and the [first page](intro.ipynb) explains the verdicts.
#
# A value passes if it is within one unit of the last printed digit. A wider tolerance has to have a
# reason, which its row states: the authors' rounding or search, Monte Carlo error, or calibration.
# For an erratum or a difference, the check holds us to our own recorded value.
#
# The papers' images were not available to us. A figure is therefore checked through the numbers in
# its caption and in the text.

# %% tags=["remove-input"]
import pandas as pd

from analysis.workflow import chapters, ledger, page

rows = pd.concat(ledger.check(paper) for paper in chapters.papers())
assert rows["ok"].all(), rows[~rows["ok"]]


def listing(verdict, caption):
    chosen = rows[rows["verdict"] == verdict]
    where = chosen["chapter"].str.title() + ", " + chosen["source"]
    page.ledger_table(chosen.assign(source=where), verdict, caption)


# %% [markdown]
# ## Errata

# %% tags=["remove-input"]
listing("erratum", "Values that the paper's own numbers contradict.")

# %% [markdown]
# ## Differences

# %% tags=["remove-input"]
listing("differs", "Values that we could not rebuild.")

# %% [markdown]
# ## Unpublished data

# %% tags=["remove-input"]
listing("unavailable", "Results that need data we do not have.")

# %% [markdown]
# ## Every row

# %% tags=["remove-input", "print"]
for paper, own in rows.groupby("chapter"):
    page.ledger_table(own, paper, f"{paper.title()}.", f"{paper.title()}: all {len(own)} rows")
