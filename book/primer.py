# %% [markdown]
# # A primer: from one cohort to a reference point
#
# A *reference point* is a fishing rate, or a stock size, that managers aim for or stay clear of.
# All the usual ones come from two questions. What does one young fish contribute over its life? And
# how many young fish will there be? This chapter answers them in turn for an **invented**, cod-like
# stock, with the engine that the rest of the book uses.
#
# By the end you will be able to:
#
# - turn mortality rates into survivors and catch;
# - read curves of yield and spawning per recruit;
# - explain steepness, and find an equilibrium with a replacement line;
# - say what each reference point protects against.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.fishery.example import example_stock
from analysis.papers.base import stacked
from analysis.workflow import page

stock = example_stock()

# %% tags=["hide-input"]
AGE, F_AXIS = ("age", "Age (years)"), ("f", "Fishing mortality F (per year)")
columns = {"stock_weight": "Weight (kg)", "maturity": "Maturity (share)"}
page.figure(
    figures.curves(
        stock.to_frame(),
        x=AGE,
        y=columns | {"selectivity": "Selectivity (share)"},
        columns=3,
        height=2.4,
    ),
    "stock",
    "The invented stock. Its fish can be caught about a year before they mature.",
    alt="Weight, maturity and selectivity all rise with age.",
)

# %% [markdown]
# ## A cohort
#
# The fish born in one year are a *cohort*. They enter the model as *recruits*, here at age 1, and
# from then on their number can only fall. Deaths go on all year, so we describe them by rates: $M$
# for natural causes and $F$ for fishing. Gear does not catch all ages alike, so $F$ is multiplied
# by a *selectivity* $s_a$. Rates add, and a year at the total rate $Z_a$ leaves a share $e^{-Z_a}$
# alive:
#
# $$Z_a = M + F s_a \qquad l_{a+1} = l_a\, e^{-Z_a}$$
#
# $l_a$ is *survivorship*, the chance that a recruit reaches age $a$.


# %%
def survivorship(f):
    z = stock.natural_mortality + f * stock.selectivity
    return np.concatenate([[1], np.cumprod(np.exp(-z[:-1]))])


# %% tags=["hide-input"]
def cohort(f):
    alive = 1000 * survivorship(f)
    return pd.DataFrame({"age": stock.ages, "n": alive, "b": alive * stock.stock_weight})


lives = pd.concat(cohort(f).assign(rate=f"F = {f:g}") for f in (0, 0.2, 0.6))
page.figure(
    figures.curves(lives, x=AGE, y={"n": "Fish alive", "b": "Their weight (kg)"}, hue="rate"),
    "cohort",
    "A cohort of 1,000 recruits. Its number always falls, but for some years growth outruns death.",
    alt="Numbers fall with age, while total weight rises to a peak that fishing lowers.",
)

# %% [markdown]
# The right-hand panel holds the first dilemma of fishing. Catch the cohort early and the fish are
# small. Wait, and many have died.
#
# ## The catch: Baranov's equation
#
# In a year a share $1 - e^{-Z}$ dies. Fishing and nature compete for the same fish, and each gets a
# part in proportion to its rate:
#
# $$\frac{C_a}{N_a} = \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right)$$

# %%
f, m = 0.2, 0.2
share_caught = f / (f + m) * (1 - np.exp(-f - m))

# %% tags=["hide-input"]
page.say(f"""So F = {f} does not catch {f:.0%} of the fish but {share_caught:.1%}. And F can exceed
1: at F = 2 the share is {fishery.baranov(2, m):.0%}.""")

# %% [markdown]
# ## Per recruit
#
# Add up the cohort's life. Catch times weight $w_a$ gives the *yield per recruit*. Survivors times
# maturity $m_a$ times weight gives the *spawning stock biomass (SSB) per recruit*, $\phi$:
#
# $$\text{YPR} = \sum_a l_a \frac{C_a}{N_a} w_a \qquad \phi = \sum_a l_a m_a w_a$$
#
# Fish do not vanish at the end of a table. The last age is a *plus group* that keeps its survivors,
# so it holds $1 / (1 - e^{-Z})$ times the number that enter it.

# %%
z = stock.natural_mortality + f * stock.selectivity
alive = survivorship(f)
alive[-1] /= 1 - np.exp(-z[-1])
ypr = alive * f * stock.selectivity / z * (1 - np.exp(-z)) @ stock.catch_weight
phi = alive * stock.maturity @ stock.stock_weight

life = fishery.per_recruit(stock, f)  # the engine's version

# %% tags=["hide-input"]
page.say(f"""At F = {f}, a recruit yields {ypr:.4f} kg and provides {phi:.4f} kg of spawners. The
engine agrees: {life.landings:.4f} and {life.ssb:.4f}.""")
curve = fishery.recruitment_curve("beverton-holt", stock, steepness=0.7, r0=1000)
table = fishery.reference_points(stock, curve, spr=[30], biomass=()).set_index("name")
state = fishery.equilibrium(stock, curve, np.linspace(0, 0.8, 161)).to_frame()
plot = figures.curves(
    state,
    x=F_AXIS,
    y={"yield_per_recruit": "Yield per recruit (kg)", "spr": "SPR (share of unfished)"},
    points=table.loc[["F0.1", "Fmax", "F30%"]].reset_index(),
)
page.figure(
    plot,
    "per_recruit",
    "Yield per recruit, and SSB per recruit as a share of its unfished value, which is called the "
    "spawning potential ratio (SPR).",
    alt="Yield per recruit has a broad peak, while spawning potential falls steeply throughout.",
)

# %% [markdown]
# Past $F_\text{max}$, more fishing gives less yield per recruit. That is *growth overfishing*. The
# top is broad, so many prefer $F_{0.1}$, where one more unit of $F$ adds only a tenth of what the
# first did. Meanwhile spawning falls fast. $F_{30\%}$ is the rate that leaves 30% of it, and
# likewise for any other percentage.
#
# ## Recruitment and steepness
#
# Does losing spawners matter? A female lays far more eggs than can survive, and the fewer young
# there are, the better each one does. So recruits fall more slowly than spawners $S$. The
# Beverton-Holt curve is the simplest that behaves so:
#
# $$R = \frac{a S}{b + S}$$
#
# It is easier to think in terms of the unfished recruits $R_0$ and the *steepness* $h$: the share
# of $R_0$ that remains when spawners are down to a fifth. At $h = 1$ recruitment ignores spawners.
# At $h = 0.2$ it is proportional to them, and the stock has nothing to spare.

# %%
curves = fishery.recruitment_curve("beverton-holt", stock, steepness=[0.4, 0.7, 0.95], r0=1000)
ssb0 = 1000 * fishery.per_recruit(stock, 0).ssb
ssb = np.linspace(0, 1.1 * ssb0, 200)
recruits = curves(ssb[:, None])  # the engine takes several curves at once

# %% tags=["hide-input"]
SSB, RECRUITS = ("ssb", "Spawning biomass (t)"), {"recruits": "Recruits (thousands)"}
lines = dict(zip(["h = 0.4", "h = 0.7", "h = 0.95"], recruits.T, strict=True))
plot = figures.curves(
    stacked("h", lines, lambda h: pd.DataFrame({"ssb": ssb, "recruits": lines[h]})),
    x=SSB,
    y=RECRUITS,
    hue="h",
    points=pd.DataFrame({"name": ["unfished"], "ssb": [ssb0], "recruits": [1000]}),
)
plot.axes[0].axvline(0.2 * ssb0, color="grey", linestyle=":")
page.figure(
    plot,
    "steepness",
    "Three steepnesses. Read each one off the dotted line, at a fifth of the unfished biomass.",
    alt="Three curves meet at the unfished point. The steepest stays high until spawners are few.",
)

# %% [markdown]
# ## Equilibrium
#
# We now have two links. Spawners make recruits, by the curve. Recruits make spawners, by
# $S = \phi R$, which is a straight *replacement line* on the same axes. The stock settles where
# both hold:
#
# $$R^* = a - b / \phi(F) \qquad \text{yield} = R^* \times \text{YPR}(F)$$
#
# More fishing lowers $\phi$ and tilts the line up, so the crossing slides towards the origin. Once
# the line is steeper than the curve is anywhere, they no longer cross, and the stock collapses.

# %% tags=["hide-input"]
chosen = table.loc[["unfished", "Fmsy", "Fmax", "Fcrash"]].reset_index()
plot = figures.curves(
    pd.DataFrame({"ssb": ssb, "recruits": curve(ssb)}), x=SSB, y=RECRUITS, points=chosen
)
for slope in 1 / chosen["ssb_per_recruit"]:
    plot.axes[0].plot(ssb, slope * ssb, color="grey", linewidth=1, linestyle="--", scaley=False)
page.figure(
    plot,
    "replacement",
    "Replacement lines (dashed) for four fishing rates, on the curve with h = 0.7.",
    alt="Steeper lines cross the recruitment curve at lower biomass, and the last only at zero.",
)
plot = figures.curves(
    state.rename(columns={"landings": "yield"}),
    x=F_AXIS,
    y={"yield": "Yield (t a year)", "ssb": SSB[1]},
    points=table.loc[["Fmsy", "Fmax", "Fcrash"]].reset_index(),
)
page.figure(
    plot,
    "equilibrium",
    "Equilibrium yield and spawning biomass. The peak is the maximum sustainable yield (MSY).",
    alt="Yield rises to a peak at Fmsy and falls to zero at Fcrash.",
)

# %% [markdown]
# $F_\text{MSY}$ lies below $F_\text{max}$, because it also counts the recruits that fishing costs.
# Fishing so hard that recruits dwindle is *recruitment overfishing*.
#
# ## What each reference point protects against
#
# | Point | Protects against | Needs, beyond the life table | Weak spot |
# |---|---|---|---|
# | $F_\text{max}$ | catching fish too small | nothing | ignores spawners; may not exist |
# | $F_{0.1}$ | the same, and wasted effort | nothing | the tenth is a convention |
# | $F_{40\%}$ | too few eggs | nothing | the right percentage depends on steepness |
# | $F_\text{med}$ | fishing harder than history supports | past recruits | echoes past fishing |
# | $F_\text{MSY}$ | losing yield for either reason | a curve | steepness is seldom known |
# | $F_\text{MEY}$ | losing money | a curve, prices, costs | depends on whose costs count |
# | $F_\text{crash}$ | extinction | a curve near zero | a cliff edge, never a target |
#
# One call gives them all. Where a point cannot be found, the table says why.

# %%
points = fishery.reference_points(stock, curve, spr=[40], biomass=[40])

# %% tags=["hide-input"]
page.table(
    points,
    "reference_points",
    "Reference points of the invented stock. Fmsy_lower and Fmsy_upper give 95% of MSY, and FB40% "
    "leaves 40% of the unfished biomass.",
    {
        "name": "Point",
        "f": ("F", ".3f"),
        "spr": ("SPR", ".0%"),
        "ssb": "SSB (t)",
        "yield": "Yield (t)",
    },
)

# %% [markdown]
# ## Exercises
#
# ### Exercise 1 (warm-up)
#
# $F_{40\%}$ and $F_{B40\%}$ both speak of 40%. Which is the lower rate, and why?

# %% tags=["solution", "hide-cell"]
rows = points.set_index("name")
page.say(f"""FB40% is lower: {rows.loc["FB40%", "f"]:.3f} against {rows.loc["F40%", "f"]:.3f}.
Biomass is spawners per recruit times recruits, and both fall. At F40% the biomass is only
{rows.loc["F40%", "ssb"] / ssb0:.0%} of unfished.""")

# %% [markdown]
# ### Exercise 2 (core)
#
# A manager fishes at $F_\text{max}$. What share of MSY does she get at each of the three
# steepnesses above?

# %% tags=["solution", "hide-cell"]
taken = fishery.equilibrium(stock, curves, float(fishery.f_max(stock))).landings
best = fishery.equilibrium(stock, curves, fishery.f_msy(stock, curves).f).landings
listed = ", ".join(f"{share:.0%} at {h}" for h, share in zip(lines, taken / best, strict=True))
page.say(f"She gets {listed}. Using Fmax amounts to betting that steepness is 1.")
