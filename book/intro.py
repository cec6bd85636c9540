# %% [markdown]
# # Fisheries Models, Reproduced
#
# The surest way to understand a model is to rebuild it and get the same numbers. This book does
# that for four papers. Three ask how hard a stock should be fished, and give three different kinds
# of answer. The fourth asks how an invasion began.
#
# | Chapter | The question | What you learn |
# |---|---|---|
# | [Primer](primer.ipynb) | What is a reference point? | Cohorts, recruitment, equilibrium |
# | [Lionfish](lionfish.ipynb) | Can a fishery suppress an invader? | MSY and its far side |
# | [Swordfish](swordfish.ipynb) | Which limit should be the rule? | The whole menu of proxies |
# | [Anchovy](anchovy.ipynb) | Does profit favour caution? | Projection, discounting, calibration |
# | [Founders](founders.ipynb) | How many fish were released? | Drift, inference by simulation |
# | [Three fisheries](comparison.ipynb) | Why does the advice differ? | Choosing an objective |
# | [Your own stock](own-stock.ipynb) | And mine? | From your files to a table |
#
# You need some calculus and enough Python to read numpy. Start with the primer if stock assessment
# is new to you.
#
# ## Every printed number, accounted for
#
# Each result that the papers print, in a table, a caption or a sentence, has a row in a
# [ledger](ledger.ipynb) and one of six verdicts. The book's tests recompute them all.

# %% tags=["remove-input"]
from analysis.workflow import ledger, page

page.table(
    ledger.scoreboard().rename(index=str.title, columns=str.title).rename_axis("Paper"),
    "scoreboard",
    "The scoreboard: printed results by verdict.",
)

# %% [markdown]
# - **Reproduced:** rebuilt from the paper's own inputs.
# - **Predicted:** rebuilt with inputs that we had to infer, but not itself used to infer them.
# - **Calibrated:** used to infer a missing input, and so no evidence either way.
# - **Erratum:** contradicted by the paper's own numbers. The chapter shows how.
# - **Differs:** we get something else, and cannot say why.
# - **Unavailable:** it needs data that were not published.
#
# Where we had to infer an input or a convention, the chapter says so. A mismatch, once explained,
# is often the most instructive thing in it. Such slips can be found only because these authors
# printed enough to check.
#
# ## Three ways to use the book
#
# **Read it.** Each paper's chapter has a chart with sliders, and exercises with folded solutions.
#
# **Run it.** In a copy of the repository, `python make.py lab` installs what is needed and opens
# the chapters in JupyterLab. The download button at the top of a page gives you its notebook.
#
# **Change it.** One command [reruns a chapter](../docs/running.md) with your values, and writes a
# page of its own:
#
# ```text
# fishbook run lionfish -p steepness 0.6 --out runs/low-steepness
# ```
#
# If you teach, see the [page for instructors](instructors.md).
