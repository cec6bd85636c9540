# %% [markdown]
# # Three fisheries, three kinds of advice
#
# The [lionfish paper](bibliography.md#bogdanoff2020) advises fishing well past $F_\text{MSY}$. The
# [swordfish paper](bibliography.md#brodziak)'s usual [proxies](glossary.md#proxy) lie well short of
# it. The [anchovy paper](bibliography.md#tunca2022)'s most profitable rate is above the rate it
# calls [MSY](glossary.md#msy). All three use the same model. **Do they differ because of the fish,
# or because of the question?**

# %% tags=["remove-input"]
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import comparison
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# Push each stock to the same multiple of its own $F_\text{MSY}$, and see what it still yields
# ([Table 1](#table-1)). Here MSY always means the true peak of
# [equilibrium](glossary.md#equilibrium) yield. Each stock has its paper's inputs, except those
# that you change.

# %% tags=["parameters", "hide-input"]
f_multiple = 2  # [factor] how far to push each stock, as a multiple of its own F_MSY
lionfish_steepness = 0.75  # [share] lionfish recruits kept at a fifth of unfished spawners
swordfish_steepness = 0.9  # [share] the steepness stated for swordfish
anchovy_productivity = 1  # [factor] k, which multiplies anchovy recruits per spawner
discount_rate = 0.1  # [per year] rate at which the anchovy fleet's profits are discounted

# %% tags=["remove-input"]
inputs = comparison.Parameters.from_variables(globals())
page.results(comparison.results(inputs), "Table 1. The answers in brief.")

# %% [markdown]
# ## Common axes
#
# One stock yields tens of tonnes and another hundreds of thousands, and one counts time in
# quarters. So divide each stock's $F$ by its own $F_\text{MSY}$, its yield by its own MSY, and its
# spawners ([SSB](glossary.md#ssb)) by their unfished level. [Figure 1](#figure-1) draws the
# result, and [Table 2](#table-2) puts the usual
# [reference points](glossary.md#reference-point) on it.

# %%
cases = comparison.cases(inputs)  # each has a stock, a recruitment curve and its F_MSY


def on_common_axes(case, multiples):
    rates = (multiples * float(case.f_msy), float(case.f_msy), 0)
    state, peak, unfished = (fishery.equilibrium(case.stock, case.curve, f) for f in rates)
    return pd.DataFrame(
        {"f": multiples, "yield": state.landings / peak.landings, "ssb": state.ssb / unfished.ssb}
    )


multiples = np.linspace(0, max(3, 1.2 * inputs.f_multiple), 151)
peaked = [name for name, case in cases.items() if case.f_msy.defined]

# %% tags=["remove-input"]
table = stacked("stock", cases, lambda name: cases[name].points())
if peaked:
    plot = figures.curves(
        stacked("stock", peaked, lambda name: on_common_axes(cases[name], multiples)),
        x=("f", "F (multiple of F_MSY)"),
        y={"yield": "Yield (share of MSY)", "ssb": "Spawners (share of unfished)"},
        hue="stock",
        points=table[table["name"].isin(["OLY", "Fmed", "B₀/2", "MEY"])],
        columns=1,
        height=2.9,
    )
    for ax in plot.axes:
        ax.lines[0].set_linewidth(4)  # so that it shows from under the next
    page.figure(
        plot,
        "common_axes",
        "Figure 1. The stocks on common axes, with the points that are each paper's own. "
        f"Anchovy's MEY is at a discount rate of {100 * inputs.discount_rate:g}%. The first line "
        "is thick so that it shows where another lies on it."
        + " A stock with no F_MSY is left out."
        * (len(peaked) < len(cases)),
        alt="Yield and spawners against F, with a line for each stock. Every yield peaks at 1.",
    )
else:
    page.say("With these inputs no stock has an F_MSY, so there are no common axes to draw.")
page.table(
    table,
    "advice",
    "Table 2. Each paper's points and the common proxies, on those axes.",
    {
        "stock": "Stock",
        "name": "Point",
        "f": ("F / F_MSY", ".2f"),
        "yield": ("Yield / MSY", ".0%"),
        "ssb": ("Spawners left", ".0%"),
        "spr": ("SPR", ".0%"),
    },
)

# %% [markdown]
# ## What the fish decide
#
# A stock collapses when fishing takes its spawning potential, [SPR](glossary.md#spr), below the
# level that its recruitment can make up for. So two things set how far it can be pushed: how low
# that level is, and how fast fishing brings SPR down to it. [Table 3](#table-3) has both.

# %% tags=["remove-input"]
margins = pd.DataFrame(
    case.resilience(inputs.f_multiple) | {"stock": name} for name, case in cases.items()
)
page.table(
    margins,
    "resilience",
    "Table 3. How much room there is beyond MSY. Steepness is measured on each model's own "
    "curve, from its own unfished state.",
    {
        "stock": "Stock",
        "steepness": ("Steepness", ".2f"),
        "crash_spr": ("SPR at collapse", ".1%"),
        "pushed_spr": (f"SPR at {inputs.f_multiple:g} × F_MSY", ".1%"),
        "crash": ("Fcrash / F_MSY", ".1f"),
    },
)
oly = table.set_index("name").loc["OLY"]
copied = cases[comparison.ANCHOVY].relative(oly["f"] * cases[comparison.ANCHOVY].f_msy.f).iloc[0]
if np.isfinite(copied["yield"]):
    fate = f"give {copied['yield']:.0%}" if copied["ssb"] else "collapse"
    page.say(f"""The lionfish target, [OLY](glossary.md#oly), is {oly["f"]:.1f} times F_MSY and
    gives {oly["yield"]:.0%} of MSY. Anchovy at the same multiple would {fate}.""")

# %% [markdown]
# **At the papers' values,** lionfish and swordfish have almost the same yield curve, broad and slow
# to fall, though one is a small reef fish and the other an ocean giant. They come by it in
# different ways. Lionfish do some of their spawning before they are big enough to spear, so their
# SPR falls slowly. Swordfish can lose nearly all of theirs, because their
# [steepness](glossary.md#steepness) is very high. It was assumed, and on the model's own curve it
# is higher still: the paper's $B_0$ is about half of what its $R_0$ and its life table imply. The
# paper does not say why.
#
# Anchovy, often thought quick to recover, have by far the least room for error. They need the most
# SPR to persist, and we assumed that they are fished from age 0, a year before they first spawn.
#
# > **Warning.** That margin belongs to our calibrated anchovy. It hangs on a selectivity that the
# > paper does not print, as [Exercise 1](#exercise-1) shows.
#
# The proxies show the same thing from another side. $F_{0.1}$ and $F_\text{max}$ know nothing of
# spawning. At the papers' values they are moderate for swordfish, which grow for many years. For
# anchovy, which hardly outgrow their mortality, yield per recruit keeps rising while the stock
# collapses.
#
# ## What the question decides
#
# The biology draws the curve. It cannot choose the point on it ([Table 4](#table-4)).

# %% tags=["remove-input"]
page.table(
    pd.DataFrame(
        [
            ("MSY", "next year's catch", "the peak"),
            ("A proxy", "insurance against an unknown curve", "meant to be short of the peak"),
            ("MEY, when effort is costly", "a cheaper catch", "short of the peak"),
            ("MEY, when effort is free and profit discounted", "an investment", "past the peak"),
            ("OLY", "a harm to the reef", "as far past as landings allow"),
        ],
        columns=["aim", "fish", "advice"],
    ),
    "aims",
    "Table 4. Each aim puts its own value on a live fish.",
    {"aim": "Aim", "fish": "A fish left in the sea is", "advice": "So the advice is"},
)

# %% [markdown]
# > **Key idea.** To choose a point takes a statement of what a live fish is worth, and to whom. It
# > is the first thing to look for in any advice.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(comparison.answers(inputs))

# %% [markdown]
# ### Exercise 1 (core): spare the young
#
# Write a function for the anchovy's SPR under any selectivity. Keep $F$ at the chosen multiple of
# $F_\text{MSY}$, but spare age 0. What is SPR now, and is it above the level of collapse in
# [Table 3](#table-3)?


# %% tags=["exercise", "model"]
def spawning(f, selectivity):
    shoal = cases[comparison.ANCHOVY].stock  # it has natural_mortality, maturity and stock_weight
    alive = ...  # the share of recruits that reach each age
    return ...  # SSB per recruit


pushed = inputs.f_multiple * cases[comparison.ANCHOVY].f_msy.f
spared_spr = ...

check(spared_spr=spared_spr)

# %% [markdown] tags=["hint"]
# **Hint.**
# Build SSB per recruit as the [primer](primer.ipynb#per-recruit) does, with a plus group. SPR is
# its value at this $F$ over its value at $F = 0$.

# %% [markdown] tags=["solution"]
# **Solution.**
# Every fish now spawns once before it can be caught, so SPR has a floor that no $F$ can break. If
# that floor is above the level of collapse, the stock cannot be fished out at all. Selectivity is
# as much a choice as $F$.


# %% tags=["solution"]
# Solution
def spawning(f, selectivity):
    shoal = cases[comparison.ANCHOVY].stock
    survival = np.exp(-shoal.natural_mortality - f * selectivity)
    alive = np.cumprod([1, *survival[:-1]])
    alive[-1] /= 1 - survival[-1]
    return alive * shoal.maturity @ shoal.stock_weight


pushed = inputs.f_multiple * cases[comparison.ANCHOVY].f_msy.f
older = np.array([0, 1, 1, 1, 1])
spared_spr = spawning(pushed, older) / spawning(0, older)

print(f"The floor is {spawning(100, older) / spawning(0, older):.1%}")
if np.isfinite(pushed):
    print(f"SPR is {spared_spr:.1%}, against {spawning(pushed, 1) / spawning(0, 1):.1%} before")
check(spared_spr=spared_spr)

# %% [markdown]
# ### Exercise 2 (stretch): the price of a pest
#
# OLY is an economic optimum in disguise. Suppose that lionfish sell for a price $p$, that effort is
# free, and that each live fish does a yearly harm $d$. What ratio $d / p$, in grams, makes
# $F_\text{OLY}$ the best rate?

# %% tags=["exercise"]
reef = cases[comparison.LIONFISH]
f_oly = reef.own_points["OLY"].f
harm = ...

check(harm=harm)

# %% [markdown] tags=["hint"]
# **Hint.**
# The best rate maximises $pY - dN$. `fishery.equilibrium(reef.stock, reef.curve, f)` has the
# `landings` $Y$, in tonnes, and the `abundance` $N$. Compare two rates close to $F_\text{OLY}$.

# %% [markdown] tags=["solution"]
# **Solution.**
# At the optimum, $p\,dY/dF = d\,dN/dF$. So $d / p$ is the landings lost for each fish removed.
# Choosing OLY says that a live lionfish does as much harm in a year as that weight of lionfish is
# worth at market.

# %% tags=["solution"]
# Solution
reef = cases[comparison.LIONFISH]
f_oly = reef.own_points["OLY"].f
harm = None  # unless OLY exists
if np.isfinite(f_oly):
    near = fishery.equilibrium(reef.stock, reef.curve, f_oly * np.array([0.999, 1.001]))
    harm = 1e6 * np.diff(near.landings)[0] / np.diff(near.abundance)[0]
    print(f"{harm:.0f} g")
check(harm=harm)

# %% [markdown]
# ## What to remember
#
# - On common axes, very different fish can have the same yield curve.
# - The room beyond MSY depends on how well recruitment compensates, and on how much spawning comes
#   before the gear. Both are often assumed.
# - A multiple of $F_\text{MSY}$ that is safe for one stock can destroy another.
# - The fish draw the curve, and the question picks the point.
#
# ## What to read next
#
# [Your own stock](own-stock.ipynb) draws these curves from your files.
# [Sissenwine and Shepherd (1987)](bibliography.md#sissenwine1987) explain collapse by the spawning
# that a recruit must do, and [Clark and Munro (1975)](bibliography.md#clark1975) treat a stock as
# capital.
