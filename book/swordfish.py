# %% [markdown]
# # Swordfish: a menu of reference points
#
# A management body has to write one fishing rate into its rules. Scientists can offer a dozen
# [reference points](glossary.md#reference-point), each with its own logic. **How far apart are
# they, and what does each cost in yield?**
#
# [Brodziak and Courtney](bibliography.md#brodziak) worked through the whole menu for swordfish in
# the western and central North Pacific, in a working paper for the ISC Billfish Working Group.
# We rebuild it in five steps, and then ask whether the paper holds.
#
# By the end of this chapter you will be able to:
#
# - compute yield and spawners per recruit on a quarterly step, with a finite plus group;
# - derive $F_{0.1}$, $F_\text{max}$, $F_{\%\text{SPR}}$, $F_\text{med}$, $F_\text{MSY}$ and
#   $F_\text{crash}$, and say what data each needs;
# - say why a fleet's share of the catch is not its share of the fishing mortality;
# - check that a stock-recruitment curve and a life table describe the same fish.

# %%
import numpy as np
import pandas as pd
from scipy.optimize import brentq

from analysis import figures, fishery
from analysis.papers import swordfish
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# Steepness, $R_0$, $B_0$ and the table at age are the paper's, and like the paper we put no deaths
# before spawning. The other defaults are ours. The two marked "calibrated" are not stated in the
# paper, and we worked them out from its results. Change any input and rerun:
# [Table 1](#table-1), and every other table, figure and computed sentence, follows. The paper's
# printed values stay as they are, for comparison.
#
# > **Warning.** Rates here are **per quarter**: multiply by four for a yearly rate. Recruits arrive
# > once a year, so recruits and yield are per year.

# %% tags=["parameters", "hide-input"]
steepness = 0.9  # [share] recruits kept when spawning biomass is a fifth of b0
natural_mortality_scale = 1  # [factor] multiplies natural mortality at every age
r0 = 691.4  # [thousands] recruits a year at b0
b0 = 41_487.4  # [t] unfished spawning biomass, as the assessment reports it

# The life table
stock_file = None  # [path] a table at age, in quarters and kg, in place of the paper's
plus_group_quarters = 21  # [quarters] how long the last age class lasts (calibrated)
m_before_spawning = None  # [share] of a quarter's M before spawning; default: the file's, or 0
f_before_spawning = None  # [share] of a quarter's F before spawning; default: the file's, or 0
# Past recruitment
stock_recruit = None  # [path] your series, for Fmed: columns ssb (t), recruits (thousands)
recruit_lag = 0  # [rows] in your series, pair each ssb with the recruits this many rows later
recruit_scale = None  # [factor] multiplies your recruits, to bring them to thousands
replacement_spr = 39.9758  # [kg] one over the median recruits per spawner (calibrated)
seed = 1  # [none] seed of the simulated series

# %% tags=["remove-input"]
inputs = swordfish.Parameters.from_variables(globals())
page.results(swordfish.results(inputs), "Table 1. The answers in brief.")
page.notes(swordfish.notes(inputs))

# %% [markdown]
# ## Step 1: a life in quarters
#
# A young swordfish more than triples its weight in a year, so a year is a coarse step. The paper
# counts age in quarters ([Figure 1](#figure-1)). The equations of the [primer](primer.ipynb) work
# for any step, as long as the rates use the same unit. Spawning has one season a year, which the
# paper's table expresses by setting maturity to zero in three quarters out of four.

# %%
stock = swordfish.stock(inputs)

# %% tags=["remove-input", "print"]
columns = {
    "selectivity": "Selectivity (share)",
    "natural_mortality": "M (per quarter)",
    "stock_weight": "Weight (kg)",
    "maturity": "Spawning (share)",
}
origin, spikes, repairs = (
    ("your file", "", "")
    if inputs.stock_file
    else (
        "the paper's Table 1",
        " Each spike in the last panel is a spawning season.",
        " Our copy was a damaged scan; the data folder lists each repair.",
    )
)
page.figure(
    figures.curves(stock.to_frame(), x=("age", "Age (quarters)"), y=columns, height=2.3),
    "life_history",
    f"Figure 1. The stock at age, from {origin}.{spikes}",
    alt="Selectivity, natural mortality, weight and the share that spawns, each against age.",
)
page.table(
    stock.to_frame(),
    "table1",
    f"The stock at age, from {origin}.{repairs}",
    {"age": "Age (quarters)"} | {name: (label, "g") for name, label in columns.items()},
    folded="Show the stock at age as a table",
)

# %% [markdown]
# ## Step 2: one recruit's life
#
# At age $a$ a fish dies at the rate $Z_a = M_a + F s_a$, where $s_a$ is its
# [selectivity](glossary.md#selectivity). To reach that age, a [recruit](glossary.md#recruit) must
# get through all the quarters before it. The chance that it does is its
# [survivorship](glossary.md#survivorship), $l_a$. Multiply that by the share that spawns, $m_a$,
# and by the weight $w_a$. The sum over ages is the spawning biomass per recruit
# ([Gabriel and colleagues 1989](bibliography.md#gabriel1989)):
#
# $$l_a = \exp\Big(-\sum_{k=1}^{a-1} Z_k\Big) \qquad \text{SPR} = \sum_a l_a m_a w_a \tag{1}$$
#
# We follow the paper in calling this [SPR](glossary.md#spr), and it is in kg. Elsewhere in this
# book SPR is its share of the unfished value. For the yield per recruit,
# [YPR](glossary.md#ypr), multiply the survivors by the share that is caught:
#
# $$\text{YPR} = \sum_a l_a \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right) w_a \tag{2}$$
#
# The last age is a *finite* [plus group](glossary.md#plus-group): fish stay in it for $n$ quarters,
# and are then counted no more. The plain way to compute that is to use the table's last row $n$
# times. In the paper's table that row is a spawning quarter, so these oldest fish spawn in every
# quarter. We come back to that when we ask whether the paper holds.


# %%
def by_hand(f, n=inputs.plus_group_quarters):
    """SPR and YPR in kg, with the last row of the table standing for n quarters."""
    last = stock.ages.size - 1
    row = np.minimum(np.arange(last + n), last)  # the row to use in each quarter of life
    fishing = f * stock.selectivity[row]
    natural = stock.natural_mortality[row]
    z = natural + fishing
    z_so_far = z.cumsum() - z  # the sum over all earlier quarters
    alive = np.exp(-z_so_far)

    # The paper has no deaths before spawning and no discards, but your own table may.
    z_early = stock.m_before_spawning[row] * natural + stock.f_before_spawning[row] * fishing
    spawning = alive * np.exp(-z_early) * stock.maturity[row]
    landed = alive * fishery.baranov(fishing, natural) * stock.landed_fraction[row]

    spr = spawning @ stock.stock_weight[row]
    ypr = landed @ stock.catch_weight[row]
    return spr, ypr


def spr_at(f):
    return by_hand(f)[0]


def ypr_at(f):
    return by_hand(f)[1]


# %% tags=["remove-input"]
def beside_the_package(ours, theirs, spec, within=0):
    """A sentence on whether a value found on this page is the package's."""
    if np.isclose(ours, theirs, rtol=1e-6, atol=within, equal_nan=True):
        return "The package agrees."
    return f"""**The package gives {page.number(theirs, spec)}.** It works from the inputs alone, so
    it does not see an edit to a cell, and the tables of points below are still the package's."""


def at_rate(f):
    return f"is {f:.4f} per quarter" if np.isfinite(f) else "does not exist"


points = swordfish.reference_points(inputs)
packaged = fishery.per_recruit(swordfish.stock(inputs), 0.1)
spr_verdict = beside_the_package(spr_at(0.1), float(packaged.ssb), ".3f")
ypr_verdict = beside_the_package(ypr_at(0.1), float(packaged.landings), ".3f")
page.say(f"""At F = 0.1 a recruit provides {spr_at(0.1):.3f} kg of spawners. {spr_verdict} It yields
{ypr_at(0.1):.3f} kg. {ypr_verdict}""")

# %% [markdown]
# ## Step 3: points that need only the life table
#
# Every reference point in this chapter is a question put to these two functions. The first kind
# asks **which $F$ leaves a given SPR**. SPR only falls as $F$ rises ([Figure 2](#figure-2)), so
# there is at most one answer, and a root finder gets it. $F_{x\%}$ is the rate that leaves $x$% of
# the unfished SPR ([Table 2](#table-2)).


# %%
def f_leaving(wanted_spr):
    """The F at which SPR has fallen to this many kg, or NaN if there is none."""
    huge_f = 1e6
    if not spr_at(huge_f) < wanted_spr <= spr_at(0):
        return np.nan
    return brentq(lambda f: spr_at(f) - wanted_spr, 0, huge_f)


f_40 = f_leaving(0.4 * spr_at(0))

# %% [markdown]
# The second kind asks **where a curve peaks**. $F_\text{max}$ gives the greatest YPR
# ([Figure 3](#figure-3)). To fish harder is
# [growth overfishing](glossary.md#growth-overfishing): fish are caught before they have put on
# their weight. The simplest way to find a peak is to try many rates, and keep the best.

# %%
# `points` is the package's table of reference points. The grid reaches a little past them.
highest = 1.1 * points["f"].drop(["Fcrash", "Fmsy_upper"]).max()
grid = np.linspace(0, highest, 301)
spr, ypr = np.transpose([by_hand(f) for f in grid])


def peak_of(values):
    """The F of the grid with the greatest value, or NaN if that is at an end of the grid."""
    position = values.argmax()
    return grid[position] if 0 < position < grid.size - 1 else np.nan


f_max = peak_of(ypr)

# %% tags=["remove-input"]
page.say(f"""F40% {at_rate(f_40)}. {beside_the_package(f_40, points.loc["F40%", "f"], ".4f")} On a
grid with steps of {grid[1]:.2g}, Fmax {at_rate(f_max)}.
{beside_the_package(f_max, points.loc["Fmax", "f"], ".4f", within=grid[1])}""")

# %% [markdown]
# The top of the YPR curve is so flat that the last gains cost a great deal of effort. $F_{0.1}$
# stops sooner, where one more unit of $F$ adds only a tenth of what the first unit did
# ([Gulland and Boerema 1973](bibliography.md#gulland1971)). You will find it in
# [Exercise 2](#exercise-2). The marked points and the tables are the package's, which solves for
# each peak exactly and needs no grid.

# %% tags=["remove-input"]
printed = page.published("swordfish")
F_AXIS = ("f", "Fishing mortality F (per quarter)")
by_percent = [f"F{x}%" for x in swordfish.PERCENTAGES]
F_COLUMNS = {
    "f": ("F (per quarter)", ".4f"),
    "yield_per_recruit": ("YPR (kg)", ".4f"),
    "ssb_per_recruit": ("SPR (kg)", ".4f"),
    "f_to_m": ("F / adult M", ".1f"),
    "f_to_fmsy": ("F / F_MSY", ".1f"),
    "percent_ypr": ("% of greatest YPR", ".0f"),
    "percent_spr": ("% of unfished SPR", ".0f"),
}


def draw(column, label, names):
    ours = pd.DataFrame({"f": grid, "ssb_per_recruit": spr, "yield_per_recruit": ypr})
    theirs = pd.DataFrame(
        {
            "f": [printed[f"{name}.f"] for name in names],
            column: [printed[f"{name}.{column}"] for name in names],
        }
    )
    marked = points.loc[names].reset_index()
    return figures.curves(
        ours, x=F_AXIS, y={column: label}, points=marked, published=theirs, height=4
    )


def tabulate(names, name, caption, columns):
    ids = {column: f"{{name}}.{column}" for column in columns}
    columns = {"name": "Point"} | columns
    page.table(points.loc[names], name, caption, columns, paper="swordfish", ids=ids)


page.figure(
    draw("ssb_per_recruit", "Spawning biomass per recruit (kg)", [*by_percent[:-1], "Fmed"]),
    "figure4",
    "Figure 2. Spawning biomass per recruit, which rebuilds the paper's Figure 4. Diamonds are "
    "from its Tables 2 and 3.",
    alt="Spawning biomass per recruit falls as F rises. Our points and the paper's are marked.",
)
page.figure(
    draw("yield_per_recruit", "Yield per recruit (kg)", ["F0.1", "Fmsy", "Fmax"]),
    "figure5",
    "Figure 3. Yield per recruit, which rebuilds the paper's Figure 5. Diamonds are "
    "from its Table 3.",
    alt="Yield per recruit rises with F and then flattens. Our points and the paper's are marked.",
)
tabulate(
    by_percent,
    "table2",
    "Table 2. The rates that leave each share of the unfished SPR, solved exactly. It "
    "rebuilds the paper's Table 2.",
    F_COLUMNS,
)

# %% [markdown]
# ## Step 4: a point that needs history
#
# Why 40%, and not 30%? The life table cannot say, because it does not know how many young the
# spawners produce. The stock's own past can.
#
# Suppose that in one year every 40 kg of spawners produced one recruit. For the stock to hold
# steady, that recruit must go on to provide 40 kg of spawning biomass over its own life. If fishing
# leaves it an SPR of 50 kg, the next generation is larger than its parents'. If fishing leaves
# 30 kg, it is smaller. In general, a year in which $B$ of spawners produce $R$ recruits *replaces
# itself* if SPR is at least $B / R$.
#
# Some years are kind to the young and some are not, so each has its own ratio $R / B$
# ([Figure 4](#figure-4)). Take the middle one, the median
# ([Figure 5](#figure-5)). $F_\text{med}$ is the rate that leaves just the SPR which that
# year needed. At this rate half the years would have more than replaced themselves, and half would
# have fallen short:
#
# $$\text{SPR}(F_\text{med}) = 1 \,/\, \text{median}(R / B) \tag{3}$$
#
# The assessment's series is not published. Unless you give your own, we use a **simulated** one,
# scaled to a chosen median. By default that is the median which the paper's Table 3 implies.

# %%
series = swordfish.series(inputs)
series["survival"] = series["recruits"] / series["ssb"]  # thousands a tonne are recruits a kg
median = series["survival"].median()
f_med = f_leaving(1 / median)

# %% tags=["remove-input"]
whose = "your" if inputs.stock_recruit else "simulated"
page.say(f"""In the median year of {"your" if inputs.stock_recruit else "the simulated"} series, it
took {1 / median:.4g} kg of spawners to produce a recruit. So F_MED {at_rate(f_med)}.
{beside_the_package(f_med, points.loc["Fmed", "f"], ".4f")} On a plot of recruits against spawners,
the median is the slope of a [replacement line](glossary.md#replacement-line), with half the years
on each side ([Figure 6](#figure-6)).""")
SURVIVAL = "Recruits per kg of spawners"
plot = figures.curves(
    series, x=("year", f"Year ({whose} series)"), y={"survival": SURVIVAL}, height=2.8
)
plot.axes[0].axhline(median, color="black", linestyle="--", linewidth=1)
page.figure(
    plot,
    "figure1",
    "Figure 4. Recruits per spawner, with the median dashed. It follows the paper's Figure 1, "
    f"on {whose} data.",
    alt="Recruits per spawner year by year, with a line at their median.",
)
plot = figures.histograms(
    series,
    {"survival": f"{SURVIVAL} ({whose} series)"},
    marks={"survival": median},
    mark_label="median",
    counted="Years",
)
page.figure(
    plot,
    "figure2",
    f"Figure 5. The same ratios as a histogram. It follows the paper's Figure 2, on {whose} data.",
    alt="A histogram of recruits per spawner, split in half by the median.",
)
slopes = {"replacement line at the median": median}
published_slope = 1 / printed["Fmed.ssb_per_recruit"]
if not np.isclose(median, published_slope):
    slopes["the paper's line"] = published_slope
ends = np.array([0, 1.1 * series["ssb"].max()])
lines = [
    pd.DataFrame({"ssb": ends, "recruits": slope * ends, "line": label})
    for label, slope in slopes.items()
]
plot = figures.fit(
    pd.concat(lines, ignore_index=True),
    series.assign(residual=np.log(series["survival"] / median)),
    x=("ssb", "Spawning biomass (t)"),
    y=("recruits", "Recruits (thousands)"),
    hue="line",
    observed_label=f"{whose} years",
    residual_label="Log of recruits over the line",
)
page.figure(
    plot,
    "figure3",
    "Figure 6. At F_MED, years above the line more than replace their spawners. The left panel "
    f"follows the paper's Figure 3, on {whose} data. The right one has each year's distance from "
    "the line. If those fall from left to right, each spawner does better when there are fewer.",
    alt="Recruits against spawning biomass with the replacement line, and the residuals from it.",
)

# %% [markdown]
# ## Step 5: points that need a recruitment curve
#
# A straight line cannot describe spawners that do better when they are few. A curve can. The
# assessment uses that of [Beverton and Holt (1957)](bibliography.md#beverton1957), and gives its
# [steepness](glossary.md#steepness) $h$ and the unfished point $(B_0, R_0)$. From those we get the
# ceiling on recruits, $\alpha$, and the biomass $\beta$ that produces half of that ceiling:
#
# $$R = \frac{\alpha B}{\beta + B} \qquad \alpha = \frac{4 h R_0}{5h - 1} \qquad
# \beta = \frac{B_0 (1 - h)}{5h - 1} \tag{4}$$
#
# At [equilibrium](glossary.md#equilibrium) the spawners are the recruits times what each provides,
# $B = R \times \text{SPR}$. Put that into the curve and divide both sides by $R$. That leaves
# $\beta + R \times \text{SPR} = \alpha \times \text{SPR}$, and so
#
# $$R = \alpha - \frac{\beta}{\text{SPR}} \qquad \text{yield} = R \times \text{YPR} \tag{5}$$
#
# Now ask our two questions again. The peak of this yield is [MSY](glossary.md#msy), at
# $F_\text{MSY}$. And [equation 5](#equation-5) has no recruits left when SPR is down to
# $\beta / \alpha$. The rate that takes it there is $F_\text{crash}$.

# %%
h = inputs.steepness
alpha = 4 * h * inputs.r0 / (5 * h - 1)
beta = inputs.b0 * (1 - h) / (5 * h - 1)
crash_spr = beta / alpha

persists = spr > crash_spr
recruits = np.zeros(grid.size)
recruits[persists] = alpha - beta / spr[persists]
landings = recruits * ypr

f_msy = peak_of(landings)
f_crash = f_leaving(crash_spr)

# %% tags=["remove-input"]
best = points.loc["Fmsy"]
if np.isfinite(f_msy):
    found = f"On the grid, F_MSY {at_rate(f_msy)}, and yields {landings.max():,.0f} t a year."
else:
    found = f"There is no peak for the grid to find. {best['note']}"
page.say(f"""Here α = {alpha:,.1f} thousand recruits and β = {beta:,.1f} t. {found}
{beside_the_package(f_msy, best["f"], ".4f", within=grid[1])} Fcrash {at_rate(f_crash)}.
{beside_the_package(f_crash, points.loc["Fcrash", "f"], ".4f")}""")

# %% [markdown]
# ## The menu, and what each choice costs
#
# [Table 3](#table-3) has the named rates. [Table 4](#table-4) and
# [Table 5](#table-5) give the stock and its yield at every rate so far. Their last column
# answers our question: it is the share of MSY that each rate lands.

# %% tags=["remove-input"]
B_COLUMNS = {
    "ssb": ("Spawning biomass (t)", ",.1f"),
    "recruits": ("Recruits (thousands)", ",.1f"),
    "yield": ("Yield (t)", ",.1f"),
    "b_to_bmsy": ("B / B_MSY", ".2f"),
    "r_to_rmsy": ("R / R_MSY", ".2f"),
    "yield_to_msy": ("Yield / MSY", ".2f"),
}
named = [*swordfish.NAMED, "Fcrash"]
tabulate(
    named,
    "table3",
    "Table 3. The named rates, solved exactly. It rebuilds the paper's Table 3, and adds "
    "Fcrash. Any mark at F0.1 has its reason under “Does the paper hold?”",
    F_COLUMNS,
)
proxy = points.loc["F40%"]
if np.isfinite(best["f"] + proxy["f"]):
    low, high = points.loc[["Fmsy_lower", "Fmsy_upper"], "f"]
    reach = f"from {low:.3f} " + (f"to {high:.3f}" if np.isfinite(high) else "upwards")
    page.say(f"""F40% takes {proxy["f_to_fmsy"]:.2f} times the effort of F_MSY, lands
    {proxy["yield_to_msy"]:.0%} of MSY, and keeps {proxy["b_to_bmsy"]:.2f} times the spawners. Any F
    {reach} lands at least 95% of MSY.""")
tabulate(
    by_percent,
    "table4",
    "Table 4. The stock at each share of the unfished SPR. It rebuilds the paper's Table 4.",
    B_COLUMNS,
)
tabulate(
    named,
    "table5",
    "Table 5. The stock at the named rates. It rebuilds the paper's Table 5.",
    B_COLUMNS,
)

# %% [markdown]
# > **Key idea.** Near its peak a yield curve is flat, while the spawning biomass is still falling.
# > So the first step back from $F_\text{MSY}$ buys spawners for almost no yield. That is why a
# > cautious [proxy](glossary.md#proxy) can serve where the peak itself is unsure.
#
# ## Where the model breaks
#
# **$F_\text{MSY}$ rests on an assumption.** The assessment did not estimate steepness, but fixed
# it. Another value gives another $F_\text{MSY}$ from the very same fish.

# %% tags=["remove-input"]
tried = [0.6, 0.75, 0.9, 1]
curves_tried = fishery.BevertonHolt.from_steepness(steepness=tried, r0=inputs.r0, ssb0=inputs.b0)
page.say(f"""With a steepness of {page.listed(tried, "g")}, F_MSY is
{page.listed(fishery.f_msy(stock, curves_tried).f, ".3f")} per quarter.""")

# %% [markdown]
# **$F_\text{med}$ echoes past fishing.** A stock that has held steady under some $F$ has been just
# replacing itself, so its ratios $R / B$ scatter about one over the SPR at that $F$.
# [Equation 3](#equation-3) then hands the same $F$ back. A stock that was always fished
# lightly gets a low $F_\text{med}$, however much more it could bear.
#
# **One selectivity stands for many fleets.** Nine fleets catch swordfish, and each takes its own
# sizes. The authors blend their curves. In each year $Y$ they weight each fleet $f$ by its share
# $P$ of the catch in numbers, and then they average over the $N_Y$ years. This is done for each
# quarter $Q$:
#
# $$S_{Y,Q} = \sum_f P_{Y,Q,f}\, S_{Q,f} \qquad S_Q = \frac{1}{N_Y} \sum_Y S_{Y,Q} \tag{6}$$
#
# The fleets' own curves are not printed, so we try this on two **invented** ones
# ([Figure 7](#figure-7)). The model will multiply the blend by $F$, so each weight acts
# as that fleet's share of the *fishing mortality*. Does each fleet then take the share of the
# *catch* that we started from?

# %%
longline = fishery.logistic(stock.ages, midpoint=12, scale=2.5)
driftnet = np.exp(-(((stock.ages - 8) / 5) ** 2))
catch_numbers = pd.DataFrame({"longline": [60, 160, 90], "driftnet": [40, 40, 10]})  # three years
yearly_share = catch_numbers["driftnet"] / catch_numbers.sum(axis=1)
observed_share = yearly_share.mean()


def blend(weight):
    return weight * driftnet + (1 - weight) * longline


def share_of_catch(weight, f=0.2):
    """The driftnet's share of the fish caught, when it has this weight in the blend."""
    caught = fishery.per_recruit(stock.replace(selectivity=blend(weight)), f).catch
    part_at_age = weight * driftnet / blend(weight)
    return caught @ part_at_age / caught.sum()


implied_share = share_of_catch(observed_share)
right_weight = brentq(lambda weight: share_of_catch(weight) - observed_share, 0, 0.999)

# %% tags=["remove-input"]
page.say(f"""The driftnet took {observed_share:.0%} of the catch. With that as its weight, the model
at F = 0.2 has it take {implied_share:.0%}. The weight that would give it its {observed_share:.0%}
is {right_weight:.0%}.""")
fleets = {
    "age": stock.ages,
    "longline": longline,
    "driftnet": driftnet,
    "weighted by catch": blend(observed_share),
    "weighted by share of F": blend(right_weight),
}
plot = figures.curves(
    pd.DataFrame(fleets).head(40).melt("age", var_name="fleet"),
    x=("age", "Age (quarters)"),
    y={"value": "Selectivity (share)"},
    hue="fleet",
    height=3,
)
page.figure(
    plot,
    "fleets",
    "Figure 7. Two invented fleets, and two blends of them. Only the blend weighted by "
    "shares of F gives each fleet the catch that it took.",
    alt="A domed driftnet curve, a rising longline curve, and two blends that lie between them.",
)

# %% [markdown]
# At the paper's values the driftnet fishes where the fish are many, among the young. A small share
# of $F$ therefore brings it a large share of the catch. To use that share as a weight counts the
# abundance of young fish twice: once in the weight, and again when the model multiplies by the
# numbers at age.
#
# > **Warning.** Shares of the catch are not shares of $F$. If you have each fleet's $F$ at age, add
# > those instead. We cannot tell how much this matters for the real swordfish, as that depends on
# > how unlike the nine fleets are.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# In [Figure 8](#figure-8), $R_0$ and $B_0$ stay as the paper gives them. Notice
# that $F_{0.1}$ and $F_\text{max}$ ignore steepness, and that $F_\text{MSY}$ meets $F_\text{max}$
# when steepness is 1.

# %% tags=["book-only", "remove-input"]
lines, marks = swordfish.yield_curves(
    swordfish.Parameters(),
    steepness=np.linspace(0.5, 1, 11).round(2),
    natural_mortality_scale=np.linspace(0.6, 1.4, 9).round(1),
    f=np.linspace(0, 0.8**0.5, 51) ** 2,
)
peaks = marks[marks["name"] == "Fmsy"]
texts = [f"F at MSY = {row.f:.3f}|MSY = {row.landings:,.0f} t" for row in peaks.itertuples()]
chart = figures.explorer(
    lines,
    x=F_AXIS,
    y=("landings", "Yield (t a year)"),
    sliders={
        "steepness": ("Steepness", 0.9),
        "natural_mortality_scale": ("M, times the paper's", 1),
    },
    points=marks,
    readout=peaks.assign(text=texts),
)
page.explorer(
    chart,
    "Figure 8. The yield curve by steepness and natural mortality. The grey curve is ours at "
    "the paper's values.",
    alt="Yield against fishing mortality, with F0.1, Fmsy and Fmax marked.",
)

# %% [markdown]
# ## Does the paper hold?
#
# Its tables do. At the paper's values, every rate in them comes back to within its last digit. But
# one of its inputs does not fit the others, and that changes the advice.
#
# ### Two unfished biomasses
#
# An unfished stock has $R_0$ recruits a year, and each provides the unfished SPR. So $B_0$ ought to
# equal their product. At the paper's values it is about half of it. The paper does not say why. It
# would be so if the assessment counted only females, and the life table both sexes.
#
# Here is why that matters. A steepness of 0.9 says that a fifth of $B_0$ produces 90% of $R_0$. If
# $B_0$ is half the real unfished biomass, then a *tenth* of the real one produces that many. The
# stock looks harder to overfish than the stated steepness says. [Table 6](#table-6) and
# [Figure 9](#figure-9) compute it both ways.

# %%
unfished_ssb = inputs.r0 * spr_at(0)
cases = {"as given": inputs, "B₀ = R₀ × SPR₀": inputs.replace(b0=unfished_ssb)}

# %% tags=["remove-input"]
rows, lines, marks = [], [], []
for label, case in cases.items():
    curve = swordfish.curve(case)
    table = swordfish.reference_points(case)
    unfished = table.loc["F100%"]
    real_steepness = np.nan
    if unfished["ssb"]:
        real_steepness = float(curve(0.2 * unfished["ssb"]) / unfished["recruits"])
    found = swordfish.results(case).set_index("name")
    note = " ".join(found.loc[["f_msy", "f_crash"], "note"].unique()).strip()
    row = {"case": label, "b0": case.b0, "ssb0": unfished["ssb"], "h": real_steepness, "note": note}
    rows.append(row | found["value"].to_dict())
    lines.append(fishery.equilibrium(stock, curve, 3 * grid[::2]).to_frame().assign(case=label))
    marks.append(table.loc[["Fmsy"]].reset_index())
page.say(f"With the inputs above, B₀ is {page.number(inputs.b0 / unfished_ssb)} times R₀ × SPR₀.")
page.table(
    pd.DataFrame(rows),
    "consistency",
    "Table 6. The curve as given, and with a B₀ that agrees with the life table.",
    {
        "case": "Curve",
        "b0": "B₀ used (t)",
        "ssb0": "Unfished biomass it implies (t)",
        "h": ("Real steepness", ".3f"),
        "f_msy": ("F_MSY", ".3f"),
        "msy": "MSY (t)",
        "f_crash": ("F_CRASH", ".2f"),
    },
)
plot = figures.curves(
    pd.concat(lines),
    x=F_AXIS,
    y={"yield": "Yield (t a year)"},
    hue="case",
    points=pd.concat(marks),
    published=pd.DataFrame({"f": [printed["Fmsy.f"]], "yield": [printed["Fmsy.yield"]]}),
)
page.figure(
    plot,
    "consistency",
    "Figure 9. Equilibrium yield under the two curves. The diamond is the paper's MSY.",
    alt="Yield against F for the curve as given and for the consistent one.",
)

# %% [markdown]
# ### What we had to work out
#
# The paper prints SPR and YPR to as many as seven digits. That is enough to recover what its text
# leaves out. This is [calibration](glossary.md#calibration), so a number that we use in this way
# can no longer count as evidence. All of this part is at the paper's values.
#
# **The plus group lasts 21 quarters.** No other length gives the printed unfished SPR. The table's
# last row happens to be a spawning quarter, so the fish in the plus group spawn in *every* quarter,
# and not once a year. We keep that, because the printed SPR needs it.

# %% tags=["remove-input"]
paper_stock = swordfish.stock(swordfish.Parameters())
lengths = pd.DataFrame({"n": [1, 20, 21, 22, 400]})
lengths["spr"] = [
    float(fishery.per_recruit(paper_stock.replace(plus_group=n), 0).ssb) for n in lengths["n"]
]
lengths["gap"] = lengths["spr"] - printed["F100%.ssb_per_recruit"]
page.table(
    lengths,
    "plus_group",
    f"Unfished SPR for five lengths of the plus group. The paper prints "
    f"{printed['F100%.ssb_per_recruit']} kg.",
    {"n": "Quarters", "spr": ("SPR (kg)", ".4f"), "gap": ("Less the printed value", "+.4f")},
    folded="Show the unfished SPR for five lengths of the plus group",
)
spr_of_length = lengths.set_index("n")["spr"]
quarterly_survival = np.exp(-paper_stock.natural_mortality[-1] * np.arange(21))
in_the_plus_group = (spr_of_length[21] - spr_of_length[1]) / quarterly_survival[1:].sum()
out_of_season = in_the_plus_group * (quarterly_survival.sum() - quarterly_survival[::4].sum())
page.say(f"""Few fish live so long. If they spawned once a year, the unfished SPR would be only
{out_of_season / spr_of_length[21]:.1%} lower.""")

# %% [markdown]
# **The authors searched a grid of $F$.** Our exact answers part from their tables in the third or
# fourth digit: their "F90%" leaves 90.04% of the unfished SPR. Work back from each printed SPR to
# the $F$ that gives it, and each is a whole multiple of 0.0001. The [ledger](glossary.md#ledger)
# allows each cell what one such step can do to it. It allows the totals for the rounding of $R_0$
# and $B_0$ too.
#
# **They seem to have taken slopes on that grid.** Their $F_{0.1}$ is 0.0967, more than a step above
# the exact one, which is why the tables above mark it. Walk up the grid, and stop at the first step
# that gains less than a tenth of the YPR that the very first step gained. You stop at 0.0967
# ([Exercise 2](#exercise-2)). The ledger repeats that search.

# %% tags=["remove-input"]
searched = [*by_percent[:-1], "Fmsy", "Fmax", "F0.1"]
their_spr = [printed[f"{name}.ssb_per_recruit"] for name in searched]
exact_points = swordfish.reference_points(swordfish.Parameters())
behind = {
    "name": searched,
    "theirs": fishery.f_at_ssb_per_recruit(paper_stock, their_spr).f,
    "exact": exact_points.loc[searched, "f"].to_numpy(),
}
page.table(
    pd.DataFrame(behind),
    "authors_grid",
    "The F that gives each printed SPR, and the exact F of that point, per quarter.",
    {"name": "Point", "theirs": ("The authors' F", ".6f"), "exact": ("Exact F", ".6f")},
    folded="Show the F behind each printed SPR",
)
implied = printed["F100%.recruits"] + printed["beta"] / printed["F100%.ssb_per_recruit"]
page.say(f"""**There are two slips of the pen.** The paper prints α as {printed["alpha"]}, which has
a digit too many: the unfished row of its own Table 4 needs α = R + β / SPR = {implied:.1f}. And its
equation 1.1 sums mortality up to the oldest age, where [equation 1](#equation-1) must stop at
the age before the one in hand. Neither slip reached its tables.""")

# %% [markdown]
# ### What the agreement tests
#
# Most of the paper's numbers test nothing of ours. Each ratio is one printed number over another.
# Each biomass, recruitment and yield follows from the printed SPR and YPR by
# [equation 5](#equation-5). Anyone with a calculator can check those, so the ledger
# calls them *given*. At the authors' own $F$, our YPR is within 0.001% of theirs. But we used that
# agreement to restore a selectivity that our copy of the paper had lost
# ([Table 7](#table-7)), so it is no evidence either.
#
# What remains is the column of $F$, to three decimals, and the statement that $F_\text{crash}$ is
# above 3. These cannot be had without summing the whole life table and searching it. The rates
# $F_{x\%}$ and $F_\text{med}$ test our SPR curve. $F_{0.1}$ and $F_\text{max}$ test the shape of
# our YPR curve, and $F_\text{MSY}$ and $F_\text{crash}$ test how we join the life table to
# recruitment. None of them tests whether the paper's inputs are true of swordfish.
# [Table 8](#table-8) has the one number that we do not match.

# %% tags=["remove-input"]
page.ledger(
    "swordfish",
    inputs,
    choices="Table 7. What we had to infer, and what we chose.",
    caption="Table 8. Where our numbers differ from the paper's.",
)

# %% [markdown]
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(swordfish.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): from quarters to years
#
# At $F_\text{MSY}$, what share of fully selected old fish is caught in a year? Why is it not four
# times the share caught in a quarter?

# %% tags=["exercise"]
f_peak = points.loc["Fmsy", "f"]
m = stock.natural_mortality[-1]
share_caught = ...

check(share_caught=share_caught)

# %% [markdown] tags=["hint"]
# **Hint.**
# Rates add over time. Make both of them yearly, and then use the catch term of
# [equation 2](#equation-2) with $s_a = 1$.

# %% [markdown] tags=["solution"]
# **Solution.**
# The yearly rates are four times the quarterly ones. Shares do not add like that, because each
# quarter starts with fewer fish.

# %% tags=["solution"]
# Solution
f_peak = points.loc["Fmsy", "f"]
m = stock.natural_mortality[-1]

share_caught = None  # unless there is an F_MSY
if np.isfinite(f_peak):
    z = f_peak + m
    in_a_quarter = f_peak / z * (1 - np.exp(-z))
    share_caught = f_peak / z * (1 - np.exp(-4 * z))
    print(f"{share_caught:.3f} in a year, and {in_a_quarter:.3f} in a quarter")
check(share_caught=share_caught)

# %% [markdown]
# ### Exercise 2 (core): a tenth of the slope
#
# Write a function for the slope of YPR, from two values a small step apart, and use it to find
# $F_{0.1}$. Compare with the package's `fishery.f_01(stock)`. Then try the authors' step of 0.0001.


# %% tags=["exercise", "model"]
def ypr_slope(f, step):
    return ...  # ypr_at(f) is YPR


f_tenth = ...  # brentq(function, low, high) finds a zero

check(f_tenth=f_tenth)

# %% [markdown] tags=["hint"]
# **Hint.**
# The slope is the gain in YPR divided by the step. Find where it equals a tenth of its own value at
# $F = 0$. For the upper end of the search, keep doubling a small $F$ until the slope is below that.

# %% [markdown] tags=["solution"]
# **Solution.**
# With a tiny step, the gain divided by the step is the true slope. A step of 0.0001 moves the
# answer up in two ways. YPR bends over as $F$ rises, so the first step's average slope is less than
# the slope at zero, and we look for a smaller tenth. And a step's average slope belongs to its
# middle, while we report its end. At the paper's values the two together give 0.0967, which is the
# $F$ behind the authors' $F_{0.1}$.


# %% tags=["solution"]
# Solution
def ypr_slope(f, step):
    return (ypr_at(f + step) - ypr_at(f)) / step


def tenth_of_the_slope(step):
    """The F from which a step gains a tenth of what the first one did."""
    wanted = ypr_slope(0, step) / 10
    top = 0.001
    while ypr_slope(top, step) > wanted:
        top *= 2
    return brentq(lambda f: ypr_slope(f, step) - wanted, 0, top)


f_tenth = tenth_of_the_slope(1e-7)
steps_before = np.ceil(tenth_of_the_slope(0.0001) / 0.0001)  # the next one gains too little
end_of_that_step = (steps_before + 1) * 0.0001

print(f"{f_tenth:.4f}, and the package gives {fishery.f_01(stock):.4f}")
print(f"On the authors' grid, {end_of_that_step:.4f}")
check(f_tenth=f_tenth)

# %% [markdown]
# ### Exercise 3 (core): nine years in ten
#
# At $F_\text{med}$, half the years fail to replace themselves. Write a function that counts the
# share of years that would succeed at a given $F$. Then find the $F$ at which nine years in ten
# would, by putting the 10% quantile of $R / B$ in place of the median.


# %% tags=["exercise", "model"]
def share_replaced(f):
    return ...  # series["survival"] has each year's R / B, and spr_at(f) is SPR


f_low = ...  # f_leaving is defined above

check(f_low=f_low)

# %% [markdown] tags=["hint"]
# **Hint.**
# A year replaces its spawners if $R / B \times \text{SPR} \ge 1$. For the $F$, solve
# [equation 3](#equation-3) with `series["survival"].quantile(0.1)`.

# %% [markdown] tags=["solution"]
# **Solution.**
# A poor year has few recruits for each spawner, so each recruit must live to spawn more. That takes
# a lower $F$. If the poor years would fail even without fishing, there is no such rate. The count
# of years moves in steps, so it comes near 90% and seldom hits it.


# %% tags=["solution"]
# Solution
def share_replaced(f):
    replaced = series["survival"] * spr_at(f) >= 1
    return replaced.mean()


poor_year = series["survival"].quantile(0.1)
f_low = f_leaving(1 / poor_year)

if np.isfinite(f_low):
    theirs = fishery.f_med(stock, ssb=series["ssb"], recruits=series["recruits"], quantile=0.1)
    print(f"{f_low:.4f}, and the package gives {theirs:.4f}")
    print(f"{share_replaced(f_low):.0%} of the years would bear it")
else:
    f_low = None
    print("No F leaves just the SPR that such a year needs")
check(f_low=f_low)

# %% [markdown]
# ### Exercise 4 (core): let them grow
#
# A new rule spares the youngest tenth of the age classes, which for the paper's table is every fish
# up to two years old. What is MSY now, in tonnes? Can the stock still be fished to collapse?

# %% tags=["exercise"]
old_enough = np.arange(stock.ages.size) >= stock.ages.size // 10
msy_spared = ...

check(msy_spared=msy_spared)

# %% [markdown] tags=["hint"]
# **Hint.**
# `stock.replace(selectivity=...)` makes the new stock. Give it to `fishery.reference_points`, with
# the same curve, `swordfish.curve(inputs)`.

# %% [markdown] tags=["solution"]
# **Solution.**
# A fish that is spared may die of other causes, but if it lives it is heavier when it is caught,
# and it may have spawned. At the paper's values the gains are the greater, so MSY rises, and it
# comes at a higher $F$. The spawning that is done before the gear can reach a fish also puts a
# floor under SPR. That floor is above $\beta / \alpha$, so no $F$ collapses the stock, provided
# that the spared fish really do survive.

# %% tags=["solution"]
# Solution
old_enough = np.arange(stock.ages.size) >= stock.ages.size // 10
spared = stock.replace(selectivity=stock.selectivity * old_enough)
with_rule = fishery.reference_points(spared, swordfish.curve(inputs)).set_index("name")
msy_spared = with_rule.loc["Fmsy", "yield"]

for rule, table_of_points in (("Without the rule", points), ("With it", with_rule)):
    peak = table_of_points.loc["Fmsy"]
    if np.isfinite(peak["f"]):
        print(f"{rule}, MSY is {peak['yield']:,.0f} t at F = {peak['f']:.3f}")
    else:
        print(f"{rule}, there is no MSY. {peak['note']}")
print(f"The F of collapse is {fishery.f_crash(spared, swordfish.curve(inputs)):.2f}")
check(msy_spared=msy_spared)

# %% [markdown]
# ### Exercise 5 (stretch): the safest bet
#
# You do not know steepness, only that it lies between 0.5 and 0.95. With a consistent $B_0$, find
# the worst share of MSY that each of $F_{20\%}$, $F_{30\%}$, $F_{40\%}$ and $F_{50\%}$ can land.
# Which would you write into the rules?

# %% tags=["exercise"]
curves = fishery.recruitment_curve(
    "beverton-holt", stock, steepness=np.linspace(0.5, 0.95, 10), r0=inputs.r0
)
worst_cases = ...  # four shares

check(worst_cases=worst_cases)

# %% [markdown] tags=["hint"]
# **Hint.**
# `curves` holds ten curves, so `fishery.f_msy(stock, curves).f` holds ten rates, and
# `fishery.equilibrium(stock, curves, f).landings` ten yields. Take the least of their ratios.

# %% [markdown] tags=["solution"]
# **Solution.**
# If steepness is low, a low percentage fishes too hard, and can even collapse the stock. If
# steepness is high, a high percentage leaves yield in the sea. The safest bet is the one whose
# worse outcome is least bad. At the paper's values it is $F_{40\%}$. Notice that the answer depends
# on the range of steepness that we chose to fear.

# %% tags=["solution"]
# Solution
curves = fishery.recruitment_curve(
    "beverton-holt", stock, steepness=np.linspace(0.5, 0.95, 10), r0=inputs.r0
)
f_best = fishery.f_msy(stock, curves).f
proxies = points.loc[["F20%", "F30%", "F40%", "F50%"], "f"]

worst_cases = None  # unless every one of these rates exists
if np.isfinite([*f_best, *proxies]).all():
    most = fishery.equilibrium(stock, curves, f_best).landings
    worst_cases = []
    for name, f in proxies.items():
        shares = fishery.equilibrium(stock, curves, f).landings / most
        worst_cases.append(shares.min())
        print(f"{name} lands at least {shares.min():.3f} of MSY")
check(worst_cases=worst_cases)

# %% [markdown]
# ## What to remember
#
# - $F_{0.1}$, $F_\text{max}$ and $F_{x\%}$ need only a life table. $F_\text{med}$ also needs a
#   history, and $F_\text{MSY}$ and $F_\text{crash}$ a recruitment curve.
# - Rates that are far apart can land nearly the same yield, and leave very different stocks.
# - A fleet's share of the catch is not its share of $F$.
# - Conventions are inputs too: the time step, the length of the plus group, the grid of a search.
# - Before you join a curve from one model to a life table from another, check that
#   $B_0 = R_0 \times \text{SPR}_0$.
#
# ## What to read next
#
# The [anchovy chapter](anchovy.ipynb) adds prices and costs, and asks whether profit favours
# caution. [Your own stock](own-stock.ipynb) makes this menu from your files.
# [Sissenwine and Shepherd (1987)](bibliography.md#sissenwine1987) use replacement lines to say when
# recruitment is overfished.
