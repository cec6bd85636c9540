# %% [markdown]
# # Three fisheries, three kinds of advice
#
# The lionfish paper advises fishing well past $F_\text{MSY}$. The swordfish paper's usual proxies
# lie well short of it. The anchovy paper's most profitable rate is above the rate it calls MSY.
# All three use the same model. **Do they differ because of the fish, or because of the question?**

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import anchovy, lionfish, swordfish
from analysis.papers.base import stacked
from analysis.workflow import page

lion = lionfish.fit(lionfish.Parameters())
sword = swordfish.Parameters()
shoal = anchovy.model(anchovy.Parameters())

ANCHOVY = "Anchovy (calibrated)"
stocks = {
    "Lionfish": (lion.stock, lion.curve),
    "Swordfish": (swordfish.stock(sword), swordfish.curve(sword)),
    ANCHOVY: (shoal.stock, shoal.curve),
}

# %% [markdown]
# ## Common axes
#
# One stock yields tens of tonnes and another hundreds of thousands, and one counts time in
# quarters. So divide each stock's $F$ by its own $F_\text{MSY}$, its yield by its own MSY, and its
# spawners by their unfished level. Here MSY always means the true peak of equilibrium yield.


# %%
def relative(name, f):
    stock, curve = stocks[name]
    f_msy = float(fishery.f_msy(stock, curve))
    state, peak, unfished = (fishery.equilibrium(stock, curve, x) for x in (f, f_msy, 0))
    shares = {"yield": state.landings / peak.landings, "ssb": state.ssb / unfished.ssb}
    return pd.DataFrame({"f": state.f / f_msy, "spr": state.spr} | shares)


def whole_curve(name):
    return relative(name, np.linspace(0, 3, 151) * float(fishery.f_msy(*stocks[name])))


own_points = {
    "Lionfish": {"OLY": lionfish.oly(lion, float(lionfish.current_f(lionfish.Parameters())))},
    "Swordfish": {
        "Fmed": fishery.f_at_ssb_per_recruit(stocks["Swordfish"][0], sword.replacement_spr)
    },
    ANCHOVY: {"B₀/2": shoal.f_msy(), "MEY": shoal.f_mey()},
}


# %% tags=["hide-input"]
def advice(name):
    stock, curve = stocks[name]
    points = {
        "Fmsy": fishery.f_msy(stock, curve),
        **own_points[name],
        "F40%": fishery.f_spr(stock, percent=40),
        "F0.1": fishery.f_01(stock),
        "Fmax": fishery.f_max(stock),
        "Fcrash": fishery.f_crash(stock, curve),
    }
    rows = fishery.describe_points(stock, curve, points)
    shares = relative(name, rows["f"].fillna(0)).where(rows["f"].notna())
    return rows[["name", "note"]].join(shares)


table = stacked("stock", stocks, advice)
plot = figures.curves(
    stacked("stock", stocks, whole_curve),
    x=("f", "F (multiple of F_MSY)"),
    y={"yield": "Yield (share of MSY)", "ssb": "Spawners (share of unfished)"},
    hue="stock",
    points=table[table["name"].isin(["OLY", "Fmed", "B₀/2", "MEY"])],
    columns=1,
)
for ax in plot.axes:
    ax.lines[0].set_linewidth(4)  # so that it shows from under the swordfish's
page.figure(
    plot,
    "common_axes",
    "The three stocks on common axes, with the points that are each paper's own. Anchovy's MEY is "
    "at a discount rate of 10%.",
    alt="Past the peak, anchovy's yield curve falls quickly to zero, while the other "
    "two stay high.",
)
page.table(
    table,
    "advice",
    "Each paper's points and the common proxies, on those axes.",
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
# On these axes lionfish and swordfish have almost the same yield curve, broad and slow to fall,
# though one is a small reef fish and the other an ocean giant. Anchovy, often thought of as quick
# to recover, has by far the least room for error. Two things set how far a stock can be pushed: how
# strongly recruitment compensates, and how much spawning happens before the gear reaches the fish.


# %% tags=["hide-input"]
def resilience(name):
    stock, curve = stocks[name]
    unfished = fishery.equilibrium(stock, curve, 0)
    crash = float(fishery.f_crash(stock, curve))
    row = {
        "steepness": curve(0.2 * unfished.ssb) / unfished.recruits,
        "crash_spr": curve.crash_ssb_per_recruit / unfished.ssb_per_recruit,
        "crash": crash / float(fishery.f_msy(stock, curve)),
    }
    return pd.DataFrame([row], dtype=float)


margins = stacked("stock", stocks, resilience)
page.table(
    margins,
    "resilience",
    "How much room there is beyond MSY. Swordfish steepness is the real one, given its B₀.",
    {
        "stock": "Stock",
        "steepness": ("Steepness", ".2f"),
        "crash_spr": ("SPR at collapse", ".1%"),
        "crash": ("F_CRASH / F_MSY", ".1f"),
    },
)
oly = table.set_index("name").loc["OLY"]
copied = relative(ANCHOVY, [oly["f"] * float(fishery.f_msy(*stocks[ANCHOVY]))]).iloc[0]
page.say(f"""Lionfish at {oly["f"]:.1f} times F_MSY still give {oly["yield"]:.0%} of MSY. Anchovy at
the same multiple give {copied["yield"]:.0%}.""")

# %% [markdown]
# Anchovy are fished from age 0, a year before they first spawn, so nothing shelters them. Lionfish
# mostly spawn once or twice before they are worth spearing. Swordfish owe their margin to a very
# high steepness, which was assumed and then raised by a mismatch of units.
#
# The proxies show the same thing from another side. $F_{0.1}$ and $F_\text{max}$ know nothing of
# spawning. They are moderate for swordfish, which grow for many years. For anchovy, which hardly
# outgrow their mortality, yield per recruit keeps rising while the stock collapses.
#
# ## What the question decides
#
# | Aim | A fish left in the sea is | So the advice is |
# |---|---|---|
# | MSY | next year's catch | the peak |
# | A proxy | insurance against an unknown curve | usually short of the peak |
# | MEY, when effort is costly | a cheaper catch | short of the peak |
# | MEY, when the future is discounted | a slow investment | past the peak |
# | OLY | a harm to the reef | as far past as landings allow |
#
# The biology draws the curve. It cannot choose the point on it. That takes a statement of what a
# live fish is worth, and to whom, and it is the first thing to look for in any advice.
#
# ## Exercises
#
# ### Exercise 1 (core)
#
# Suppose anchovy were spared at age 0. How would MSY and $F_\text{crash}$ change?

# %% tags=["solution", "hide-cell"]
spared = shoal.stock.replace(selectivity=shoal.stock.ages > 0)
both = stacked(
    "fished from",
    ["age 0", "age 1"],
    lambda age: fishery.reference_points(spared if age == "age 1" else shoal.stock, shoal.curve),
)
page.table(
    both[both["name"].isin(["Fmsy", "Fcrash"])],
    "exercise1",
    "Both vanish. Every fish now spawns once before it can be caught, so no F collapses the stock, "
    "and with these calibrated weights yield rises for ever. Selectivity is as much a choice as F.",
    {"fished from": "Fished from", "name": "Point", "f": "F (per year)", "yield": "Yield (t)"},
)

# %% [markdown]
# ### Exercise 2 (stretch)
#
# OLY is an economic optimum in disguise. Suppose that lionfish sell for a price $p$ a tonne, that
# effort is free, and that each live fish does a yearly harm $d$. What ratio $d / p$ makes
# $F_\text{OLY}$ the best rate?

# %% tags=["solution", "hide-cell"]
near = lion.at(float(own_points["Lionfish"]["OLY"]) + np.array([-1e-4, 1e-4]))
ratio = (np.diff(near.landings) / np.diff(near.abundance)).item()
page.say(f"""At the optimum, p × dY/dF = d × dN/dF. So d / p is the landings lost for each fish
removed: {1e6 * ratio:.0f} g. Choosing OLY says that a live lionfish does as much harm in a year as
that weight of lionfish is worth at market.""")
