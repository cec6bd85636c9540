# %% [markdown]
# # A primer: from one cohort to a reference point
#
# A [reference point](glossary.md#reference-point) is a fishing rate, or a stock size, that managers
# aim for or stay clear of. All the usual ones come from two questions. **What does one young fish
# contribute over its life? And how many young fish will there be?** This chapter answers them in
# turn for an invented, cod-like stock, with the engine that the rest of the book uses.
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
from analysis.papers import primer
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# Change any input and rerun: the tables, the figures and the answers to the exercises all follow.
# [Table 1](#table-1) is where we are going. By the end you can compute all of it.

# %% tags=["parameters", "hide-input"]
fishing_mortality = 0.25  # [per year] the fishing rate F used in the worked examples
natural_mortality = 0.2  # [per year] natural mortality M, the same at every age
steepness = 0.7  # [share] recruits kept when spawners fall to a fifth of unfished
age_selected = 3  # [years] age at which the gear has half its full effect
age_mature = 4  # [years] age at which half are mature
r0 = 1000  # [thousands] recruits a year to the unfished stock

# %% tags=["remove-input"]
inputs = primer.Parameters.from_variables(globals())
page.results(primer.results(inputs), "Table 1. The answers in brief, for the invented stock.")

# %% [markdown]
# A stock, for our purposes, is a table with a row for each age. It says what a fish weighs, whether
# it spawns, and how exposed it is to the gear, which is its [selectivity](glossary.md#selectivity)
# ([Figure 1](#figure-1)). In the code of every chapter, `inputs` holds the values above.

# %%
stock = primer.stock(inputs)
f = inputs.fishing_mortality
m = inputs.natural_mortality  # the M of the equations

# %% tags=["remove-input"]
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
    f"Figure 1. The invented stock. The gear has half its effect at age "
    f"{inputs.age_selected:g}, and half the fish are mature at age {inputs.age_mature:g}.",
    alt="Weight, maturity and selectivity all rise with age.",
)

# %% [markdown]
# ## A cohort
#
# The fish born in one year are a [cohort](glossary.md#cohort). They enter the model as
# [recruits](glossary.md#recruit), here at age 1, and from then on their number can only fall.
# Deaths go on all year, so we describe them by rates: $M$ for natural causes and $F$ for fishing.
# Gear does not catch all ages alike, so $F$ is multiplied by the selectivity $s_a$. Rates add, and
# a year at the total rate $Z_a$ leaves a share $e^{-Z_a}$ alive:
#
# $$Z_a = M + F s_a \qquad l_{a+1} = l_a\, e^{-Z_a} \tag{1}$$
#
# $l_a$ is [survivorship](glossary.md#survivorship), the chance that a recruit reaches age $a$.


# %%
def survivorship(f):
    z = m + f * stock.selectivity
    survival = np.exp(-z)  # from each age to the next
    return np.append(1, np.cumprod(survival[:-1]))


# %% tags=["remove-input"]
def cohort(f):
    alive = 1000 * survivorship(f)
    return pd.DataFrame({"age": stock.ages, "n": alive, "b": alive * stock.stock_weight})


lives = pd.concat(cohort(rate).assign(rate=f"F = {rate:g}") for rate in (0, f, 3 * f))
page.figure(
    figures.curves(lives, x=AGE, y={"n": "Fish alive", "b": "Their weight (kg)"}, hue="rate"),
    "cohort",
    "Figure 2. A cohort of 1,000 recruits. Its number always falls, but its weight rises for "
    "as long as growth outruns death.",
    alt="Numbers fall with age, while total weight rises to a peak that fishing lowers.",
)

# %% [markdown]
# The right-hand panel of [Figure 2](#figure-2) holds the first dilemma of fishing. Catch
# the cohort early and the fish are small. Wait, and many have died.
#
# ## The catch: Baranov's equation
#
# In a year a share $1 - e^{-Z}$ dies. Fishing and nature compete for the same fish, and each gets a
# part in proportion to its rate. So the catch $C_a$ from $N_a$ fish follows the equation of
# [Baranov (1918)](bibliography.md#baranov1918):
#
# $$\frac{C_a}{N_a} = \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right) \tag{2}$$

# %%
share_dying = 1 - np.exp(-(f + m))  # of fully selected fish, for which s = 1
share = share_dying * f / (f + m)

# %% tags=["remove-input"]
page.say(f"""So F = {f:g} catches {share:.1%} of the fully selected fish in a year. And F can exceed
1: at F = 2 the share is {fishery.baranov(2, m):.0%}.""")

# %% [markdown]
# > **Warning.** $F$ is a rate, and not the share of the stock that is caught. The two are close
# > only when both $F$ and $M$ are small.
#
# ## Per recruit
#
# Add up the cohort's life, using [equation 1](#equation-1) for the survivors and
# [equation 2](#equation-2) for the catch. Catch times weight $w_a$ gives the yield per
# recruit, [YPR](glossary.md#ypr). Survivors times maturity $m_a$ times weight gives the spawning
# stock biomass ([SSB](glossary.md#ssb)) per recruit, $\phi$:
#
# $$\text{YPR} = \sum_a l_a \frac{C_a}{N_a} w_a \qquad \phi = \sum_a l_a m_a w_a \tag{3}$$
#
# Fish do not vanish at the end of a table. The last age is a [plus group](glossary.md#plus-group)
# that keeps its survivors. For each fish that enters it this year, $e^{-Z}$ are left from last
# year, $e^{-2Z}$ from the year before, and so on. That series adds up to $1 / (1 - e^{-Z})$.

# %%
z = m + f * stock.selectivity
alive = survivorship(f)
alive[-1] /= 1 - np.exp(-z[-1])
deaths = alive * (1 - np.exp(-z))
caught = deaths * f * stock.selectivity / z
spawners = alive * stock.maturity
ypr = np.sum(caught * stock.catch_weight)
phi = np.sum(spawners * stock.stock_weight)

life = fishery.per_recruit(stock, f)  # the engine's version

# %% tags=["remove-input"]
agrees = np.allclose([ypr, phi], [life.landings, life.ssb])
page.say(f"""At F = {f:g}, a recruit yields {ypr:.4f} kg and provides {phi:.4f} kg of spawners. The
engine {"agrees, with" if agrees else "does **not** agree. It has"} {life.landings:.4f} and
{life.ssb:.4f}. [Figure 3](#figure-3) has the engine's sums for other rates.""")
points = primer.points(inputs)
reach = max(1.15 * points["f"].max(), 4 * m)
f_drawn = reach * np.linspace(0, 1, 161) ** 1.5
state = fishery.equilibrium(stock, primer.curve(inputs), f_drawn).to_frame()
plot = figures.curves(
    state,
    x=F_AXIS,
    y={"yield_per_recruit": "Yield per recruit (kg)", "spr": "SPR (share of unfished)"},
    points=points.loc[["F0.1", "Fmax", "F40%"]].reset_index(),
)
page.figure(
    plot,
    "per_recruit",
    "Figure 3. Yield per recruit, and SSB per recruit as a share of its unfished value.",
    alt="Yield per recruit rises and flattens, while spawning potential falls steeply throughout.",
)

# %% [markdown]
# If yield per recruit has a peak, its rate is called $F_\text{max}$. To fish harder than that is
# [growth overfishing](glossary.md#growth-overfishing). The top is broad, and may not exist, so many
# prefer $F_{0.1}$, where one more unit of $F$ adds only a tenth of what the first did
# ([Gulland and Boerema 1973](bibliography.md#gulland1971)).
#
# Meanwhile spawning falls fast. The share of the unfished $\phi$ that is left is the spawning
# potential ratio, [SPR](glossary.md#spr). $F_{40\%}$ is the rate that leaves 40%, and likewise for
# any other percentage.
#
# ## Recruitment and steepness
#
# Does losing spawners matter? A female lays far more eggs than can survive, and the fewer young
# there are, the better each one does. So recruits fall more slowly than spawners $S$. The curve of
# [Beverton and Holt (1957)](bibliography.md#beverton1957) is the simplest that behaves so:
#
# $$R = \frac{a S}{b + S} \tag{4}$$
#
# Here $a$ is not an age, but the ceiling on recruits, and $b$ is the biomass that gives half of it.
# It is easier to think in terms of the unfished recruits $R_0$ and the
# [steepness](glossary.md#steepness) $h$: the share of $R_0$ that remains when spawners are down to
# a fifth of their unfished biomass $S_0$ ([Figure 4](#figure-4)). At $h = 1$ recruitment
# ignores spawners. At $h = 0.2$ it is proportional to them, and the stock has nothing to spare.
# The curve that passes through $(S_0, R_0)$ and $(0.2\, S_0, h R_0)$ has
#
# $$a = \frac{4 h R_0}{5h - 1} \qquad b = \frac{(1 - h)\, S_0}{5h - 1} \tag{5}$$

# %%
h = inputs.steepness
ssb0 = inputs.r0 * fishery.per_recruit(stock, 0).ssb  # thousands times kg are tonnes
a = 4 * h * inputs.r0 / (5 * h - 1)
b = (1 - h) * ssb0 / (5 * h - 1)

curve = primer.curve(inputs)  # the engine's version: curve(ssb) gives the recruits

# %% tags=["remove-input"]
SSB, RECRUITS = ("ssb", "Spawning biomass (t)"), {"recruits": "Recruits (thousands)"}
ssb = np.linspace(0, 1.1, 200) * ssb0
lines = [
    pd.DataFrame(
        {"ssb": ssb, "recruits": primer.curve(inputs.replace(steepness=value))(ssb)}
    ).assign(steepness=f"h = {value:g}")
    for value in sorted({0.4, h, 0.95})
]
plot = figures.curves(
    pd.concat(lines),
    x=SSB,
    y=RECRUITS,
    hue="steepness",
    points=points.loc[["unfished"]].reset_index(),
)
plot.axes[0].axvline(0.2 * ssb0, color="grey", linestyle=":")
page.figure(
    plot,
    "steepness",
    "Figure 4. Recruitment curves. Read each one's steepness off the dotted line, at a fifth "
    "of the unfished biomass.",
    alt="The curves meet at the unfished point. The steepest stays high until spawners are few.",
)

# %% [markdown]
# ## Equilibrium
#
# We now have two links. Spawners make recruits, by [equation 4](#equation-4). Recruits make
# spawners, by $S = \phi R$, which is a straight [replacement line](glossary.md#replacement-line) on
# the same axes. The stock settles at the [equilibrium](glossary.md#equilibrium) where both hold.
# Put $\phi R$ for $S$ in [equation 4](#equation-4), and solve for $R$:
#
# $$R^* = a - b / \phi(F) \qquad \text{yield} = R^* \times \text{YPR}(F) \tag{6}$$

# %%
settled = max(a - b / phi, 0)
long_run_yield = settled * ypr

# %% tags=["remove-input"]
outcome = f"settles at {1000 * settled:,.0f} recruits a year, and yields"
outcome = f"{outcome} {page.number(long_run_yield)} t a year" if settled else "dies out"
agrees = np.isclose(long_run_yield, fishery.equilibrium(stock, curve, f).landings)
verdict = "agrees" if agrees else "does **not** agree"
page.say(f"At F = {f:g} the stock {outcome}. The engine's [Table 1](#table-1) {verdict}.")

# %% [markdown]
# More fishing lowers $\phi$ and tilts the line up, so the crossing slides towards the origin
# ([Figure 5](#figure-5)). Once the line is steeper than the curve is anywhere, they no
# longer cross, and the stock collapses. That rate is $F_\text{crash}$.

# %% tags=["remove-input"]
chosen = points.loc[["unfished", "Fmsy", "Fmax", "Fcrash"]].dropna(subset="f").reset_index()
plot = figures.curves(
    pd.DataFrame({"ssb": ssb, "recruits": curve(ssb)}), x=SSB, y=RECRUITS, points=chosen
)
for slope in 1 / chosen["ssb_per_recruit"]:
    plot.axes[0].plot(ssb, slope * ssb, color="grey", linewidth=1, linestyle="--", scaley=False)
page.figure(
    plot,
    "replacement",
    f"Figure 5. A replacement line (dashed) for each fishing rate, on the curve with h = {h:g}.",
    alt="Steeper lines cross the recruitment curve at lower biomass.",
)

# %% [markdown]
# Doing this for every $F$ gives the yield curve of [Figure 6](#figure-6). Its peak is the
# maximum sustainable yield, [MSY](glossary.md#msy).

# %% tags=["remove-input"]
plot = figures.curves(
    state,
    x=F_AXIS,
    y={"yield": "Yield (t a year)", "ssb": SSB[1]},
    points=points.loc[["Fmsy", "Fmax", "Fcrash"]].reset_index(),
)
page.figure(
    plot,
    "equilibrium",
    "Figure 6. Yield and spawning biomass at equilibrium.",
    alt="Yield against fishing mortality, beside a spawning biomass that falls all the way.",
)

# %% [markdown]
# > **Key idea.** Yield is recruits times yield per recruit, and fishing changes both. On this curve
# > $F_\text{MSY}$ is never above $F_\text{max}$, because it also counts the recruits that fishing
# > costs. To fish so hard that recruits dwindle is
# > [recruitment overfishing](glossary.md#recruitment-overfishing).
#
# ## What each reference point protects against
#
# Each point answers one worry, and needs its own data ([Table 2](#table-2)).

# %% tags=["remove-input"]
worries = [
    ("Fmax", "catching fish too small", "nothing", "ignores spawners; may not exist"),
    ("F0.1", "the same, and wasted effort", "nothing", "the tenth is a convention"),
    ("F40%", "too few eggs", "nothing", "the right percentage depends on steepness"),
    ("Fmed", "fishing harder than history supports", "past recruits", "echoes past fishing"),
    ("Fmsy", "losing yield for either reason", "a curve", "steepness is seldom known"),
    ("Fmey", "losing money", "a curve, prices, costs", "depends on whose costs count"),
    ("Fcrash", "extinction", "a curve near zero", "a cliff edge, never a target"),
]
page.table(
    pd.DataFrame(worries, columns=["Point", "Protects against", "Also needs", "Weak spot"]),
    "purposes",
    "Table 2. The usual reference points, and what each needs beyond the table at age.",
)

# %% [markdown]
# One call gives them all ([Table 3](#table-3)). Where a point cannot be found, the table
# says why.

# %%
table = fishery.reference_points(stock, curve, spr=[40], biomass=[40])

# %% tags=["remove-input"]
page.table(
    table,
    "reference_points",
    "Table 3. Reference points of the invented stock. Fmsy_lower and Fmsy_upper give 95% of "
    "MSY, and FB40% leaves 40% of the unfished spawning biomass.",
    {
        "name": "Point",
        "f": ("F (per year)", ".3f"),
        "spr": ("SPR", ".0%"),
        "ssb": "SSB (t)",
        "yield": "Yield (t a year)",
    },
)

# %% [markdown]
# > **Warning.** Every number here is a long-run average in a world that never changes. Real
# > recruitment varies from year to year, and $M$ and steepness are seldom well known.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(primer.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): twice the effort
#
# The fleet doubles, and so does the chosen $F$. What share of the fully selected fish is now caught
# in a year? Guess first whether it doubles too.

# %% tags=["exercise"]
share_caught = ...  # f and m hold the chosen F and M

check(share_caught=share_caught)

# %% [markdown] tags=["hint"]
# **Hint.**
# Use [equation 2](#equation-2) with $s_a = 1$. The new $F$ belongs in $Z$ as well.

# %% [markdown] tags=["solution"]
# **Solution.**
# The share grows by less than a factor of two. The boats compete with each other, because a fish
# caught in March is not there to be caught in June.

# %% tags=["solution"]
# Solution
total = 2 * f + m
share_caught = 2 * f / total * (1 - np.exp(-total))

print(f"{share_caught:.3f}, which is {share_caught / share:.2f} times as much")
check(share_caught=share_caught)

# %% [markdown]
# ### Exercise 2 (warm-up): two kinds of 40%
#
# $F_{40\%}$ leaves 40% of the SSB per recruit. What share of the unfished SSB does it leave?

# %% tags=["exercise"]
rows = table.set_index("name")
depletion = ...

check(depletion=depletion)

# %% [markdown] tags=["hint"]
# **Hint.**
# Both numbers are in [Table 3](#table-3). `rows.loc["Fmsy", "ssb"]` picks out one cell.

# %% [markdown] tags=["solution"]
# **Solution.**
# Biomass is spawners per recruit times recruits. Unless steepness is 1, both fall, and less than
# 40% is left. To keep 40% of the biomass takes the lower rate $F_{B40\%}$.

# %% tags=["solution"]
# Solution
rows = table.set_index("name")
depletion = rows.loc["F40%", "ssb"] / rows.loc["unfished", "ssb"]

print(rows.loc["F40%", "note"] if np.isnan(depletion) else f"{depletion:.3f} of the unfished SSB")
check(depletion=depletion)

# %% [markdown]
# ### Exercise 3 (core): Baranov, a month at a time
#
# Start a year with 1,000 fully selected fish. Write a function that steps through the twelve months
# and returns the catch of each. Does their sum agree with the package's `fishery.baranov(f, m)`?


# %% tags=["exercise", "model"]
def monthly_catch(f, m):
    fish, catches = 1000, []
    for _ in range(12):
        catches.append(...)  # the catch of this month
        fish = ...  # the fish left for the next
    return catches


check(caught_by_month=monthly_catch(f, m))

# %% [markdown] tags=["hint"]
# **Hint.**
# A month is a year in which both rates are a twelfth as large. Apply
# [equation 2](#equation-2) to the fish alive at its start, and then
# [equation 1](#equation-1).

# %% [markdown] tags=["solution"]
# **Solution.**
# Each month catches the same share of fewer fish. The twelve add up to the yearly formula exactly:
# with constant rates, the length of the time step makes no difference. That is why we use rates.


# %% tags=["solution"]
# Solution
def monthly_catch(f, m):
    fish, catches = 1000, []
    for _ in range(12):
        survival = np.exp(-(f + m) / 12)
        catches.append(fish * f / (f + m) * (1 - survival))
        fish = fish * survival
    return catches


print(f"By months {sum(monthly_catch(f, m)):.2f}, in one step {1000 * fishery.baranov(f, m):.2f}")
check(caught_by_month=monthly_catch(f, m))

# %% [markdown]
# ### Exercise 4 (core): the fish get smaller
#
# Hard fishing shows in the size of the fish that are landed. Write a function for the mean weight
# of a fish in the catch at equilibrium. Compare the chosen $F$ with a tenth of it.


# %% tags=["exercise", "model"]
def mean_weight(f):
    alive = survivorship(f)  # the last age is not yet a plus group
    caught = ...  # the number caught at each age
    return ...  # stock.catch_weight has the weights


check(mean_weight=mean_weight(f))

# %% [markdown] tags=["hint"]
# **Hint.**
# The catch at age is the term inside the first sum of [equation 3](#equation-3), without the
# weight. Enlarge the last age before you use it.

# %% [markdown] tags=["solution"]
# **Solution.**
# No fish grows more slowly in this model. The mean falls because fewer fish live to be old. The
# number of recruits cancels, so mean size tells of $F$ even when we know nothing of abundance. That
# holds only at equilibrium: one very large cohort of young fish lowers the mean too.


# %% tags=["solution"]
# Solution
def mean_weight(f):
    z = m + f * stock.selectivity
    alive = survivorship(f)
    alive[-1] /= 1 - np.exp(-z[-1])
    caught = alive * f * stock.selectivity / z * (1 - np.exp(-z))
    return np.average(stock.catch_weight, weights=caught)


print(f"{mean_weight(f):.2f} kg, against {mean_weight(f / 10):.2f} kg at a tenth of the rate")
print(f"The package gives {life.landings / life.catch.sum():.2f} kg")
check(mean_weight=mean_weight(f))

# %% [markdown]
# ### Exercise 5 (core): walk to the equilibrium
#
# Find the crossing in [Figure 5](#figure-5) without algebra. Start from $R_0$ recruits.
# Turn them into spawners along the replacement line for the chosen $F$, turn those into recruits
# along the curve, and repeat. Where do the recruits end up, in thousands?


# %% tags=["exercise", "model"]
def next_generation(recruits):
    return ...  # phi, a and b are defined above


recruits = inputs.r0
for _ in range(5000):
    recruits = next_generation(recruits)

check(recruits=recruits)

# %% [markdown] tags=["hint"]
# **Hint.**
# The spawners are $S = \phi R$. Put them into [equation 4](#equation-4).

# %% [markdown] tags=["solution"]
# **Solution.**
# To the right of the crossing the curve lies under the line, so each generation is smaller than
# the last. To the left it is larger. The walk therefore ends at the crossing, and
# [equation 6](#equation-6) describes a state that the stock really goes to.


# %% tags=["solution"]
# Solution
def next_generation(recruits):
    spawners = phi * recruits
    return a * spawners / (b + spawners)


recruits = inputs.r0
for _ in range(5000):
    recruits = next_generation(recruits)

print(f"{recruits:.1f} thousand")
print(f"The package gives {fishery.equilibrium(stock, curve, f).recruits:.1f}")
check(recruits=recruits)

# %% [markdown]
# ### Exercise 6 (core): fishing at the wrong peak
#
# A manager has no recruitment curve, and fishes at $F_\text{max}$. What share of MSY does she get
# in the long run?

# %% tags=["exercise"]
share_of_msy = ...

check(share_of_msy=share_of_msy)

# %% [markdown] tags=["hint"]
# **Hint.**
# `fishery.f_max(stock).f` is her rate, and `fishery.equilibrium(stock, curve, rate).landings` is
# the yield at any rate. Or look in [Table 3](#table-3).

# %% [markdown] tags=["solution"]
# **Solution.**
# To use $F_\text{max}$ is to bet that steepness is 1. Rerun the chapter with a steepness of 0.4 and
# of 0.95 to see what the bet can cost. Look at the spawners too, who pay more than the yield does.

# %% tags=["solution"]
# Solution
rows = table.set_index("name")
share_of_msy = rows.loc["Fmax", "yield"] / rows.loc["Fmsy", "yield"]
spawners_left = rows.loc["Fmax", "ssb"] / rows.loc["Fmsy", "ssb"]

if np.isnan(share_of_msy):
    print(rows.loc["Fmax", "note"] or rows.loc["Fmsy", "note"])
else:
    print(f"{share_of_msy:.3f} of MSY, with {spawners_left:.3f} of the spawners")
check(share_of_msy=share_of_msy)

# %% [markdown]
# ### Exercise 7 (stretch): the far side of the hill
#
# A yield below the peak of [Figure 6](#figure-6) can be had at two rates. Use a root finder
# to get the higher of the two that give 80% of MSY. How do the spawners compare at the two?

# %% tags=["exercise"]
from scipy.optimize import brentq

f_far = ...  # brentq(function, low, high) finds where a function is zero

check(f_far=f_far)

# %% [markdown] tags=["hint"]
# **Hint.**
# Write a function of $F$ that gives the yield less 80% of MSY. It is positive at $F_\text{MSY}$ and
# negative at a high enough rate, so search between those.

# %% [markdown] tags=["solution"]
# **Solution.**
# The ends of the search decide which root you get. The far one lands the same catch with more
# effort, from fewer fish. That is a loss in nearly every fishery, and the very aim of the
# [next chapter](lionfish.ipynb).

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq

f_msy, msy = table.set_index("name").loc["Fmsy", ["f", "yield"]]


def surplus(rate):
    return fishery.equilibrium(stock, curve, rate).landings - 0.8 * msy


f_far = None  # unless the curve has a peak, and comes down from it
if np.isfinite(f_msy) and surplus(1e6) < 0:
    f_near, f_far = brentq(surplus, 0, f_msy), brentq(surplus, f_msy, 1e6)
    for rate in (f_near, f_far):
        print(f"F = {rate:.3f} leaves {fishery.equilibrium(stock, curve, rate).ssb:,.0f} t")
else:
    print("The yield curve has no far side that falls so low")
check(f_far=f_far)

# %% [markdown]
# ## What to remember
#
# - $F$ and $M$ are rates. They add, and they compete for the same fish.
# - Sums over one recruit's life need only a table at age. They give $F_\text{max}$, $F_{0.1}$ and
#   $F_{40\%}$.
# - MSY also needs a recruitment curve. The stock settles where the replacement line crosses it.
# - Steepness says how much fishing a stock can bear, and it is seldom well known.
#
# ## What to read next
#
# The [lionfish chapter](lionfish.ipynb) builds this model from a real paper's inputs, and the
# [swordfish chapter](swordfish.ipynb) sets the reference points against each other.
# [Sissenwine and Shepherd (1987)](bibliography.md#sissenwine1987) use replacement lines to say when
# recruitment is overfished.
