# %% [markdown]
# # Fisheries Models, Reproduced
#
# The surest way to understand a model is to rebuild it and get the same numbers. This book does
# that for four papers, step by step, with exercises that check your answer. The same code then
# goes from catches to [an assessment](assessing.ipynb), to the
# [statistical model](catch-at-age.ipynb) that agencies build on, and on to [advice](advice.ipynb).
# It does so first for a simulated stock, and then for a real one or [your own](own-stock.ipynb).

# %% tags=["remove-input"]
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import anchovy, founders, lionfish, swordfish
from fishbook.display import ledger, ledger_words, page

score = ledger.scoreboard()
oly = lionfish.targets(lionfish.Parameters()).set_index("name")["abundance"]
fewer_lionfish = 1 - oly["OLY"] / oly["current"]
stated = swordfish.Parameters()
share_of_b0 = stated.b0 / swordfish.consistent(stated).b0
page.say("Each rebuilding found something.")
page.say(f"""**Lionfish.** The result holds: by fishing much harder, Belize could land the same
weight and leave {fewer_lionfish:.0%} fewer fish on the reef. But much of the model's resistance to
fishing comes from letting fish spawn before the year's fishing begins.""")
page.say(f"""**Swordfish.** Every rate in the tables comes back. But the unfished biomass is only
{share_of_b0:.0%} of what the paper's own life table implies, which makes the stock look harder to
overfish.""")
page.say("""**Anchovy.** The text says that profit is usually the more cautious aim. The paper's own
table says the opposite in every scenario, and so does our calibrated model.""")
page.say("""**Founders.** The genes point to some tens of founding females, and not to the nine that
are usually blamed. But a step in the authors' code, which their text leaves out, more than doubles
the estimate.""")


def card(x_label, y_label):
    plot, (ax,) = figures.panels(height=2.5)
    plot.set_figwidth(4)
    ax.set(xlabel=x_label, ylabel=y_label)
    return plot, ax


def hill(f, height, label, marks, step="year"):
    plot, ax = card(f"Fishing mortality F (per {step})", label)
    ax.plot(f, height(f), color=figures.COLOURS[0], linewidth=2)
    ax.fill_between(f, height(f), color=figures.COLOURS[0], alpha=0.12, linewidth=0)
    ax.set(xlim=(0, f[-1]), ylim=(0, 1.25 * height(f).max()))
    at = np.array([float(rate) for rate in marks.values()])
    figures.label_points(ax, at, height(at), list(marks))
    return plot


def tally(paper):
    return f"Evidence: {score.loc[paper, 'evidence']} of {score.loc[paper, 'total']} results."


# %% [markdown]
# ## Four papers
#
# ### [Lionfish](lionfish.ipynb)
#
# Can a fishery suppress an invader, and still pay? A catch below the peak can be taken at two
# rates. Belize might want the higher one.

# %% tags=["remove-input"]
belize = lionfish.fit(lionfish.Parameters())
rates = lionfish.targets(lionfish.Parameters()).set_index("name")["f"]
marks = {"today": rates["current"], "MSY": rates["MSY"], "same catch,\nfewer fish": rates["OLY"]}
page.figure(
    hill(np.linspace(0, 2.5, 101), lambda f: belize.at(f).landings, "Landings (t a year)", marks),
    "lionfish",
    f"Figure 1. The far side of the yield curve. {tally('lionfish')}",
    alt="Landings rise to a peak and fall again, so today's are reached a second time.",
)

# %% [markdown]
# ### [Swordfish](swordfish.ipynb)
#
# Which limit should be the rule? One Pacific stock, and the whole menu of reference points that a
# commission could choose from.

# %% tags=["remove-input"]
pacific = swordfish.stock(swordfish.Parameters())
marks = {"F60%": fishery.f_spr(pacific, percent=60), "F0.1": fishery.f_01(pacific)}
page.figure(
    hill(
        np.linspace(0, 0.6, 101),
        lambda f: fishery.per_recruit(pacific, f).landings,
        "Yield per recruit (kg)",
        marks | {"Fmax": fishery.f_max(pacific)},
        step="quarter",
    ),
    "swordfish",
    f"Figure 2. Three rules on one curve. {tally('swordfish')}",
    alt="Yield per recruit climbs to a broad top, with three reference points marked along it.",
)

# %% [markdown]
# ### [Anchovy](anchovy.ipynb)
#
# Does profit favour caution? A Black Sea fleet weighs money today against fish tomorrow, on inputs
# that we had to calibrate.

# %% tags=["remove-input"]
fleet = anchovy.model(anchovy.Parameters())
marks = {"half the\nspawners": fleet.f_msy(), "most profit": fleet.f_mey()}
page.figure(
    hill(np.linspace(0, 1.1, 101), lambda f: fleet.npv(f) / 1e6, "NPV (million € a year)", marks),
    "anchovy",
    f"Figure 3. Discounted profit, on calibrated inputs. {tally('anchovy')}",
    alt="Profit peaks at a higher fishing rate than the one that leaves half the spawners.",
)

# %% [markdown]
# ### [Founders](founders.ipynb)
#
# How many fish began the Atlantic lionfish invasion? Simulation reads the answer from their
# descendants' genes.

# %% tags=["remove-input"]
plot, ax = card("Haplotype", "Share of the sample")
samples = founders.haplotype_counts(founders.Parameters())
for turn, (region, counts) in enumerate(samples.items()):
    places = np.arange(1, len(counts) + 1)
    shares, colour = counts / counts.sum(), figures.COLOURS[turn]
    ax.bar(places + 0.28 * (turn - 1), shares, 0.28, color=colour, label=region.title())
ax.set_xticks(places)
ax.legend(frameon=False, fontsize=9.5)
page.figure(
    plot,
    "founders",
    f"Figure 4. What is left after each step of the invasion. {tally('founders')}",
    alt="Two haplotypes make up most of each sample, and the rare ones vanish region by region.",
)

# %% [markdown]
# ## The scoreboard
#
# Each result that a paper prints, in a table, a caption or a sentence, has a row in the
# [ledger](ledger.ipynb), with a [model-labelled](../docs/ledger.md#verdicts) verdict. The book's
# tests recompute every row. [Table 1](#table-1) counts only two verdicts as evidence. A number that
# we used, or that follows from other printed numbers, could not have shown us wrong.

# %% tags=["remove-input"]
meanings = {"evidence": "Reproduced or predicted.", **ledger_words.MEANINGS, "total": ""}
in_order = dict.fromkeys(["all", "lionfish", "swordfish", "anchovy", "founders", *score.index])
board = score.T[list(in_order)].assign(meaning=pd.Series(meanings))
board = board.rename(index=str.title, columns=str.title)
page.table(
    board.rename(index={"Total": "All results"}).rename_axis("Verdict"),
    "scoreboard",
    "Table 1. The papers' printed results, by verdict.",
)

# %% [markdown]
# > **Warning.** The anchovy paper prints no inputs at age, so that chapter can show that its main
# > table hangs together under one calibrated reading, and that its text contradicts that table, but
# > not that its reference points are right for the real stock.
#
# A mismatch, once explained, is often the most instructive thing in a chapter. Such slips can be
# found only because these authors printed enough to check.
#
# ## Three ways in
#
# ### Read
#
# Start with the [primer](primer.ipynb) if stock assessment is new to you. It needs some calculus,
# and enough Python to read numpy. Then take the papers in any order, and see
# [why their advice differs](comparison.ipynb).
#
# ### Rerun
#
# Change a chapter's inputs and press **Run**. It
# [reruns in your browser](../docs/in-the-page.md), with nothing to install, even on your own files.
# On your computer, [one command](../docs/running.md) does the same.
#
# ### Teach
#
# The [page for instructors](instructors.md) plans a whole unit. It has a worksheet for each
# chapter, and shows how to give each student their own numbers and get the key.
