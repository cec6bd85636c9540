# %% [markdown]
# # The ledger
#
# It is easy to say that a paper has been reproduced. **Which of its numbers came back, and which of
# those could have failed to?** The [ledger](glossary.md#ledger) answers with a row for each result
# that a paper prints, in a table, a caption or a sentence. This page recomputes them all.
#
# ## The count

# %% tags=["remove-input"]
import pandas as pd

from fishbook.display import chapters, ledger, ledger_page, ledger_words, page

papers = chapters.papers()
rows = pd.concat(ledger.check(paper) for paper in papers)
assert rows["ok"].all(), rows[~rows["ok"]]

score = ledger.scoreboard()
page.say(f"""Of {score.loc["all", "total"]} printed results, **{score.loc["all", "evidence"]} are
evidence** that our models are the authors' ([Table 1](#table-1)). The count is of results,
not of independent tests: cells in one row of a table often stand or fall together.""")
meanings = {"evidence": "Reproduced or predicted."} | ledger_words.MEANINGS
count = score.T.rename(index=str.title, columns=str.title).rename_axis("Verdict")
count["Meaning"] = [meanings.get(verdict, "") for verdict in score]
page.table(count, "count", "Table 1. The printed results of each paper, by verdict.")


def listing(verdict, caption):
    chosen = rows[rows["verdict"] == verdict]
    where = chosen["chapter"].str.title() + ", " + chosen["source"]
    columns = {"source": "Where in the paper", "printed": "Published"}
    columns |= {} if verdict == "unavailable" else {"ours": "Rebuilt"}
    page.table(ledger_words.as_printed(chosen).assign(source=where), verdict, caption, columns)


# %% [markdown]
# > **Key idea.** Agreement is evidence only where disagreement was possible. An input that a table
# > echoes, a ratio of two other printed numbers and a number that we used for
# > [calibration](glossary.md#calibration) would all agree with a wrong model too.
#
# ## What counts as agreement
#
# A value passes if it is within one unit of the last printed digit. A printed bound, or a claim in
# words, is met or it is not.
#
# Some results cannot be that close, because the authors rounded an input, searched a grid or ran a
# simulation with its [Monte Carlo error](glossary.md#monte-carlo-error). The row then names that
# cause, and code works out how far it can move the result. Our own miss plays no part. The
# [manual](../docs/ledger.md) has the rules in full.
#
# > **Warning.** The papers' images were not available to us. A figure is checked only through its
# > caption and the text.
#
# ## Our choices
#
# No paper says everything. Each gap that we filled is a chance to bend the model towards the
# printed numbers, so [Table 2](#table-2) lists them. Many choices and little evidence should make
# you doubt a reproduction, however close it looks.

# %% tags=["remove-input"]
page.table(
    pd.concat(ledger_words.choices(paper).assign(paper=paper.title()) for paper in papers),
    "choices",
    "Table 2. What the papers leave open. One printed number can serve several choices, and "
    "a choice that used none is an assumption.",
    {"paper": "Paper"} | ledger_page.CHOICE_COLUMNS,
)

# %% [markdown]
# ## Errata
#
# Each value in [Table 3](#table-3) is contradicted by other numbers in the same paper. We
# could find them only because the authors printed enough to check.

# %% tags=["remove-input"]
listing("erratum", "Table 3. Values that the paper's own numbers contradict.")

# %% [markdown]
# ## Differences
#
# In [Table 4](#table-4) the fault could just as well be ours. The check holds us to the value
# shown, so a difference cannot drift unseen.

# %% tags=["remove-input"]
listing("differs", "Table 4. Values that we could not rebuild.")

# %% [markdown]
# ## Unpublished data
#
# The results in [Table 5](#table-5) could not be tried at all.

# %% tags=["remove-input"]
listing("unavailable", "Table 5. Results that need data we do not have.")

# %% [markdown]
# ## Every row
#
# `fishbook check` prints these rows too.

# %% tags=["remove-input", "print"]
for paper, own in rows.groupby("chapter"):
    page.ledger_table(own, paper, f"{paper.title()}.", f"{paper.title()}: all {len(own)} rows")

# %% [markdown]
# ## What to remember
#
# - Count the numbers that could have shown you wrong, and set them against the choices you made.
# - Take a tolerance from its cause, and never from your miss.
# - A mismatch that is recorded is a finding. One that is tuned away is lost.
#
# ## What to read next
#
# The [swordfish chapter](swordfish.ipynb) recovers an unprinted input from the seven digits of
# [Brodziak and Courtney](bibliography.md#brodziak). The [anchovy chapter](anchovy.ipynb) shows how
# little can be tested once most inputs have to be inferred. To keep a ledger of your own, see
# [adding a paper](../docs/adding-a-paper.md).
