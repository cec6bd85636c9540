# %% [markdown]
# # Three fisheries, three kinds of advice
#
# The [lionfish paper](bibliography.md#bogdanoff2020) advises fishing well past $F_\text{MSY}$. The
# [swordfish paper](bibliography.md#brodziak) lists [proxies](glossary.md#proxy) on both sides of
# it: the cautious ones are about half of it, and $F_\text{max}$ is a quarter above it. The
# [anchovy paper](bibliography.md#tunca2022)'s most profitable rate is above the rate it calls
# [MSY](glossary.md#msy).
#
# All three follow a cohort through its ages in the same way. They differ in their fish and their
# gear, and also in their recruitment: lionfish and swordfish have a Beverton-Holt curve, and
# anchovy a Ricker curve. **Does the advice differ because of the fish, because of the model, or
# because of the question?**

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import comparison
from analysis.papers.base import stacked
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# Push each stock to the same multiple of its own $F_\text{MSY}$, and see what it still yields
# ([Table 1](#table-1)). Here MSY always means the true peak of
# [equilibrium](glossary.md#equilibrium) yield. Each stock has the inputs of its own chapter. The
# two steepnesses below are the papers', and the multiple of 2 is ours. The anchovy starts from its
# chapter's productivity and discount rate. Its weights and natural mortality are **calibrated**,
# because its paper does not print them.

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
    f_msy = float(case.f_msy)
    unfished = fishery.equilibrium(case.stock, case.curve, 0)
    peak = fishery.equilibrium(case.stock, case.curve, f_msy)
    state = fishery.equilibrium(case.stock, case.curve, multiples * f_msy)
    share_of_msy = state.landings / peak.landings
    spawners_left = state.ssb / unfished.ssb
    return pd.DataFrame({"f": multiples, "yield": share_of_msy, "ssb": spawners_left})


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
    left_out = " A stock with no F_MSY is left out." if len(peaked) < len(cases) else ""
    page.figure(
        plot,
        "common_axes",
        "Figure 1. The stocks on common axes, with the points that are each paper's own. "
        "OLY is the lionfish's, Fmed the swordfish's, and B₀/2 is what the anchovy paper calls "
        "MSY: the F that halves the stock. "
        f"Anchovy's MEY is at a discount rate of {100 * inputs.discount_rate:g}%. The first line "
        "is thick so that it shows where another lies on it." + left_out,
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
# ## How much room is there beyond MSY?
#
# Fishing lowers the spawning that each recruit does, which as a share of its unfished value is
# [SPR](glossary.md#spr). Recruitment makes up for some of that loss, because the young survive
# better when they are few. But it can make up only so much, and below some SPR the stock collapses.
# So two things set how far a stock can be pushed: how low that level is, and how fast fishing
# brings SPR down to it. [Table 3](#table-3) has both.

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
anchovy = cases[comparison.ANCHOVY]
copied = anchovy.relative(oly["f"] * anchovy.f_msy.f).iloc[0]
if np.isfinite(copied["yield"]):
    fate = f"give {copied['yield']:.0%}" if copied["ssb"] else "collapse"
    page.say(f"""The lionfish target, [OLY](glossary.md#oly), is {oly["f"]:.1f} times F_MSY and
    gives {oly["yield"]:.0%} of MSY. The calibrated anchovy at the same multiple would {fate}.""")

# %% [markdown]
# At the papers' values, lionfish and swordfish have almost the same yield curve, broad and slow to
# fall, though one is a small reef fish and the other an ocean giant. Anchovy, often thought quick
# to recover, have by far the least room for error.
#
# ## Is it the fish, or the model?
#
# It is tempting to explain those differences by biology. But a good story is not a test. To test a
# cause, take it away, keep everything else, and see whether the effect goes. We try four.
#
# - **The shape of the recruitment curve.** Beverton and Holt's rises to a ceiling. Ricker's rises
#   to a dome, so that very many spawners produce fewer recruits. At these stocks'
#   [steepness](glossary.md#steepness), Ricker's is also the less steep of the two near zero, which
#   is where collapse is decided. We give every stock each curve in turn.
# - **Steepness.** We give every stock the same one.
# - **The time of spawning.** All three models let a fish spawn at the start of each time step,
#   before that step's fishing. We move spawning to the middle of the step.
# - **The gear.** The lionfish and swordfish gears mostly spare the young. We assumed that anchovy
#   are fished from age 0. We let every gear take all ages alike.


# %%
def room(stock, shape, steepness):
    """Fcrash as a multiple of F_MSY, and the share of MSY landed at the chosen multiple."""
    curve = fishery.recruitment_curve(shape, stock, steepness=steepness, r0=1)
    f_msy = fishery.f_msy(stock, curve).f
    if np.isnan(f_msy):
        return np.nan, np.nan
    f_crash = fishery.f_crash(stock, curve).f
    msy = fishery.equilibrium(stock, curve, f_msy).landings
    pushed = fishery.equilibrium(stock, curve, inputs.f_multiple * f_msy).landings
    return f_crash / f_msy, pushed / msy


def experiments(case, steepness):
    stock = case.stock
    shape = "ricker" if isinstance(case.curve, fishery.Ricker) else "beverton-holt"
    spawning_later = stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
    all_ages_fished = stock.replace(selectivity=1)
    return {
        "Nothing": room(stock, shape, steepness),
        "A Beverton-Holt curve": room(stock, "beverton-holt", min(steepness, 1)),  # its limit is 1
        "A Ricker curve": room(stock, "ricker", steepness),
        "A steepness of 0.75": room(stock, shape, 0.75),
        "Spawning in mid-step": room(spawning_later, shape, steepness),
        "All ages fished alike": room(all_ages_fished, shape, steepness),
    }


# %% tags=["remove-input"]
own_steepness = margins.set_index("stock")["steepness"]
outcomes = []
for name, case in cases.items():
    if np.isnan(own_steepness[name]):  # the stock dies out even without fishing
        continue
    steepness = round(own_steepness[name], 12)  # a steepness of 1 must not come out a hair above
    for change, (crash, kept) in experiments(case, steepness).items():
        outcomes.append({"change": change, "stock": name, "crash": float(crash), "kept": kept})
outcomes = pd.DataFrame(outcomes).astype({"kept": float})


def side_by_side(column):
    wide = outcomes.pivot(index="change", columns="stock", values=column)
    return wide.reindex(index=outcomes["change"].unique(), columns=list(cases))


page.table(
    side_by_side("crash"),
    "causes_of_room",
    "Table 4. Fcrash / F_MSY, with one thing changed at a time. It is undefined where no F "
    "collapses the stock, or where yield has no peak.",
    {"change": "What is changed"} | {name: (name, ".1f") for name in cases},
)
page.table(
    side_by_side("kept"),
    "causes_of_yield",
    f"Table 5. The share of MSY landed at {inputs.f_multiple:g} times F_MSY, in the same "
    "experiments. Each has its own F_MSY and MSY.",
    {"change": "What is changed"} | {name: (name, ".0%") for name in cases},
)

# %% [markdown]
# Read each column of [Table 4](#table-4) and [Table 5](#table-5) against its first row.
# At the papers' values they say this.
#
# **The lionfish's great margin is mostly the model's.** Its gear does spare the young, and without
# that the margin goes. But the margin also needs the model to let each two-year-old lay a whole
# year's eggs on its birthday, before a diver can reach it. Move spawning to midyear, or change the
# curve, and less than a fifth of the margin is left.
#
# **The swordfish's margin needs its curve, its gear and its very high steepness.** Take away any
# one, and most of it goes. The time of spawning matters little, as its step is only a quarter. The
# steepness was assumed, and on the model's own curve it is higher than the paper states, because of
# the [two unfished biomasses](swordfish.ipynb#two-unfished-biomasses).
#
# **The anchovy's collapse at twice $F_\text{MSY}$ comes from its Ricker curve.** Under
# Beverton-Holt it keeps half its yield there. Yet it has the least room in every row, so the curve
# is not the whole story. An anchovy is fished for a year before it first spawns, and no spawning is
# out of the gear's reach. [Exercise 1](#exercise-1) takes that cause away.
#
# > **Warning.** Put all three on one curve and one gear, and the gulf between them is much smaller.
# > Before you credit a margin to a fish, ask which assumptions it needs. The anchovy's selectivity
# > is our assumption, as its paper does not print one.
#
# ## When a proxy misleads
#
# $F_{0.1}$ and $F_\text{max}$ look only at the weight that a recruit yields, and know nothing of
# spawning. A cohort of swordfish gains weight for years, so it pays to let it grow, and that alone
# holds both rates down. Our calibrated anchovy die faster than they grow, so a cohort is heaviest
# on the day that it arrives. Nothing is gained by waiting, and yield per recruit rises with $F$ for
# ever. At the papers' values, the anchovy's $F_{0.1}$ is close to its $F_\text{crash}$
# ([Table 2](#table-2)).
#
# ## What the question decides
#
# The fish, the gear and the model draw the curve. They cannot choose the point on it. That depends
# on what a fish left in the sea is worth to whoever is choosing ([Table 6](#table-6)).

# %% tags=["remove-input"]
page.table(
    pd.DataFrame(
        [
            ("MSY", "next year's catch", "the peak"),
            ("A proxy", "insurance against an unknown curve", "meant to be short of the peak"),
            ("MEY, with costly effort and no discounting", "a cheaper catch", "short of the peak"),
            ("MEY, with free effort and discounting", "an investment", "past the peak"),
            ("OLY", "a harm to the reef", "as far past as landings allow"),
        ],
        columns=["aim", "fish", "advice"],
    ),
    "aims",
    "Table 6. Each aim puts its own value on a live fish.",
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
# Every fish that survives its first year now spawns once before it can be caught, so SPR has a
# floor that no $F$ can break. If that floor is above the level of collapse, the model's stock
# cannot be fished out at all. At the papers' values it is. Selectivity is as much a choice as $F$.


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
# Raise $F$ a little. That loses $\Delta Y$ of landings, worth $p\,\Delta Y$, and removes
# $\Delta N$ fish, which spares the reef a harm of $d\,\Delta N$. At the best rate the two are
# equal, or it would pay to move. So $d / p = \Delta Y / \Delta N$, the landings lost for each fish
# removed. To choose OLY is to say that a live lionfish does as much harm in a year as that weight
# of lionfish is worth at market.

# %% tags=["solution"]
# Solution
reef = cases[comparison.LIONFISH]
f_oly = reef.own_points["OLY"].f
harm = None  # unless OLY exists
if np.isfinite(f_oly):
    near = fishery.equilibrium(reef.stock, reef.curve, f_oly * np.array([0.999, 1.001]))
    grams_lost = 1e6 * (near.landings[0] - near.landings[1])
    fish_removed = near.abundance[0] - near.abundance[1]
    harm = grams_lost / fish_removed
    print(f"{harm:.0f} g")
check(harm=harm)

# %% [markdown]
# ## What to remember
#
# - On common axes, very different fish can have the same yield curve.
# - The room beyond MSY depends on how well recruitment compensates, and on how much spawning comes
#   before the gear. Both are often assumed.
# - To test a cause, take it away and compute again. Much that looks like biology is the model.
# - A multiple of $F_\text{MSY}$ that is safe for one stock can destroy another.
# - The fish, the gear and the model draw the curve, and the question picks the point.
#
# ## What to read next
#
# [Your own stock](own-stock.ipynb) draws these curves from your files.
# [Sissenwine and Shepherd (1987)](bibliography.md#sissenwine1987) explain collapse by the spawning
# that a recruit must do, and [Clark and Munro (1975)](bibliography.md#clark1975) treat a stock as
# capital.
