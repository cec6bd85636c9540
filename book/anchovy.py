# %% [markdown]
# # Anchovy: yield, profit and impatience
#
# The catch that feeds the most people need not be the one that earns the most money. It is often
# said that profit is the more cautious aim, because a large stock is cheap to fish. **Is that still
# so when the future is discounted, and when the sea grows poorer?**
#
# [Tunca, Lindroos and Lindegren (2022)](bibliography.md#tunca2022) ask this of Black Sea anchovy.
# Their paper is harder to rebuild than the last two, so this chapter is also about being exact on
# what is known, what is inferred and what is not.
#
# > **Warning.** The paper prints no inputs at age. So this chapter can show that its main table
# > hangs together under one calibrated reading, and that its text contradicts it, but not that its
# > reference points are right for the real stock.
#
# By the end you will be able to:
#
# - project an age-structured stock through time and value its catches today;
# - explain why discounting raises the most profitable $F$, and when it pays to destroy a stock;
# - calibrate missing inputs, and keep what was fitted apart from what was predicted;
# - say how far "half the unfished biomass" is from the true maximum yield.

# %% tags=["remove-input"]
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.errors import UndefinedError
from analysis.papers import anchovy
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# [Table 1](#table-1) compares two targets: the paper's stand-in for
# [MSY](glossary.md#msy), and the rate of greatest net present value, [NPV](glossary.md#npv). Unless
# you give your own, weights and [natural mortality](glossary.md#natural-mortality) come from a
# [calibration](glossary.md#calibration), and every model result on this page rests on them.

# %% tags=["parameters", "hide-input"]
productivity = 1  # [factor] k, which multiplies recruits per spawner
discount_rate = 0.1  # [per year] rate r at which later profits are discounted
price = 0.91  # [€/kg] price of landed anchovy
reading = "table"  # [choice] "table" fits the paper's Table 3; "printed" follows its equations

# The fleet and its plan
years = None  # [years] horizon; None takes the reading's own (30 or 50)
highest_f = 5  # [per year] upper bound on F
vessels = 264  # [count] Turkish purse seiners
cost_per_vessel = 72_648  # [€ a year] cost of one vessel
turkish_share = 0.715  # [share] Turkey's part of the catch; the printed reading uses it
discard_share = 0.14  # [share] part of the catch that is not sold
mean_biomass = 926_000  # [t] assumed biomass at which the printed reading's cost is the fixed one
# Recruitment
alpha = 6.47  # [log thousands per t] intercept of the Ricker curve
beta = -1.53  # [per million t] slope of log recruits per spawner
delta = 0.82  # [none] offset of the recent assessment
residual_sd = 0.32  # [none] SD of log recruitment in stochastic runs
seed = 1  # [none] seed of the stochastic runs and the simulated history
# What the paper does not print
initial_recruits = 200.6e6  # [thousands] assumed age-0 fish in year 1
initial_ssb = 529_000  # [t] assumed spawning biomass in year 1
historical_f = 0.545  # [per year] assumed past F, which shapes the ages in year 1
weight_0 = None  # [g] weight at age 0; None takes the calibrated value
weight_1 = None  # [g] weight at age 1; None takes the calibrated value
weight_4 = None  # [g] weight at age 4+; None takes the calibrated value
mortality_0 = None  # [per year] M at age 0; None takes the calibrated value
mortality_4 = None  # [per year] M at age 4+; None takes the calibrated value
# Your own data
stock_recruit = None  # [path] your series to fit: ssb, recruits, and optionally year, period
history_folder = None  # [path] your yearly tables at age, with stock numbers, for the hindcast

# %% tags=["remove-input"]
inputs = anchovy.Parameters.from_variables(globals())
page.results(anchovy.results(inputs), "Table 1. The answers in brief.")

# %% [markdown]
# ## Step 1: the stock, a year at a time
#
# Money earned next year is worth more than money earned in thirty, so
# [equilibrium](glossary.md#equilibrium) is no longer enough. We need the whole path, and
# [Figure 1](#figure-1) shows what drives it.

# %% tags=["remove-input"]
plot = figures.flow_chart(
    {
        "Numbers at age\n0 to 4+": (0.42, 0.5),
        "Spawning\nbiomass": (0.42, 0.92),
        "Ricker curve\n× productivity k\n× noise": (0.1, 0.86),
        "Recruits\nnext year": (0.1, 0.5),
        "Fishing\nmortality F": (0.42, 0.08),
        "Catch\n× price": (0.68, 0.28),
        "Total biomass\nmay set the cost": (0.68, 0.72),
        "Profit": (0.92, 0.5),
        "Net present\nvalue": (0.92, 0.08),
    },
    [(0, 1), (1, 2), (2, 3), (3, 0), (4, 0), (4, 5), (0, 5), (0, 6), (5, 7), (6, 7), (7, 8)],
)
page.figure(
    plot,
    "figure1",
    "Figure 1. The biological loop on the left feeds the economics on the right. It redraws "
    "the paper's Figure 1.",
    alt="Numbers give spawners, which give recruits. Numbers and F give catch, and then profit.",
)

# %% [markdown]
# Each year the survivors move up an age, and last year's spawning biomass
# ([SSB](glossary.md#ssb)), $S$, gives new [recruits](glossary.md#recruit) by a Ricker curve. The
# factor $k$ stands for anything in the environment that helps or harms the young.
#
# $$N_{0,t} = k\, S_{t-1}\, e^{\alpha + \delta + \beta S_{t-1}} \qquad
# N_{a,t} = N_{a-1,t-1}\, e^{-F - M_{a-1}} \tag{1}$$
#
# Here $e^{\alpha + \delta}$ is the recruits that a tonne of uncrowded spawners leaves, and the
# negative $\beta$ is how fast crowding lowers that. The paper fitted $\alpha$ to an old assessment,
# and adds $\delta$ to bring it to the level of a recent one. Numbers are in thousands, biomass in
# tonnes, and $\beta$ is per million tonnes. The paper's equation 6 leaves out the
# [plus group](glossary.md#plus-group), but its text has one, so age 4 keeps its survivors.
#
# The paper does not print three more things that we need, so we **assume** them: anchovy first
# spawn at age 1, all ages are fished alike, and the stock starts at the mean recruits and SSB of a
# public assessment for 1988 to 2013, unless you set others.

# %%
model = anchovy.model(inputs)
m, w = model.stock.natural_mortality, model.stock.stock_weight


def simulate(f):
    """Spawning biomass, total biomass and catch in each year, in tonnes."""
    n, rows = model.initial_numbers, []
    survival = np.exp(-f - m)
    caught = f / (f + m) * (1 - survival)  # Baranov's equation
    for _ in range(model.years):
        ssb = n[1:] @ w[1:]
        rows.append((ssb, n @ w, n * caught @ w))
        success = np.exp(inputs.alpha + inputs.delta + inputs.beta * ssb / 1e6)
        left = n * survival
        n = np.array([inputs.productivity * success * ssb, *left[:3], left[3] + left[4]])
    return np.transpose(rows)


# %% tags=["remove-input"]
F_LABEL, NPV_LABEL, SSB_LABEL = "F (per year)", "NPV (million € a year)", "SSB (thousand t)"
outcome = anchovy.outcome(inputs)
rates = {
    "the most profitable rate": outcome["f_mey"],
    "the rate that halves the SSB": outcome["f_msy"],
    "the assumed past rate": inputs.historical_f,
}
label, f_shown = next((name, f) for name, f in rates.items() if np.isfinite(f))
noise = fishery.recruitment_noise((model.years,), sd=inputs.residual_sd, seed=inputs.seed)
runs = {"Noisy": model.project(f_shown, deviations=noise), "Steady": model.project(f_shown)}
top = max(run.ssb.max() for run in runs.values()) / 900
plot, axes = figures.panels(4, height=2.4)
year = np.arange(1, model.years + 1)
for row, (kind, run) in enumerate(runs.items()):
    left, right = axes[2 * row : 2 * row + 2]
    left.plot(year, np.log10(1000 * run.numbers + 1), label=["0", "1", "2", "3", "4+"])
    left.set(xlabel="Year", ylabel="Fish (log₁₀ of number)")
    left.set_title(f"{kind} recruitment: numbers", size="medium")
    right.set_title(f"{kind} recruitment: spawners", size="medium")
    right.plot(year, run.ssb / 1000, color="black")
    right.set(xlabel="Year", ylabel=SSB_LABEL, ylim=(0, top))
plot.legend(handles=axes[0].lines, title="Age", loc="outside right center", frameon=False)
page.figure(
    plot,
    "figure4",
    f"Figure 2. Simulated runs at {label}, F = {f_shown:.2f}, with and without noise in "
    "recruitment. It rebuilds the paper's Figure 4.",
    alt="Numbers at age and spawning biomass by year, with noise above and without it below.",
)

# %% [markdown]
# [Figure 2](#figure-2) follows [equation 1](#equation-1) through time. Look for a strong or weak
# year of recruits passing down the ages, a year at a time, and on into the spawners. The targets
# below come from the steady kind of run, which has no such luck in it.
#
# ## Step 2: from catch to present value
#
# Profit is the price $p$ times the share $q$ of the catch $H$ that is sold, less the fleet's cost
# ([Table 2](#table-2)). In the paper's equation 11 that cost depends on the stock: it is
# $c$ when total biomass $B$ is at its recent mean $\bar B$, and rises as fish grow scarce
# ([Figure 3](#figure-3)). The [discount rate](glossary.md#discount-rate) $r$ then turns the
# stream of profits into one number:
#
# $$\Pi_t = p\,q\,H_t - c\,\frac{\bar B}{B_t} \qquad
# \text{NPV} = \frac{1}{T}\sum_{t=1}^{T} \frac{\Pi_t}{(1 + r)^{t-1}} \tag{2}$$
#
# Dividing by the horizon $T$ is the paper's convention. It does not move the best $F$.

# %% tags=["remove-input"]
page.table(
    pd.DataFrame(
        [
            ("Hours a vessel a year (60 days of 15 hours)", 60 * 15, "hours"),
            ("Vessels", inputs.vessels, ""),
            ("Turkey's share of the catch", inputs.turkish_share, ""),
            ("Share discarded", inputs.discard_share, ""),
            ("Price (€/kg)", inputs.price, ""),
            ("Cost of a vessel (€ a year)", inputs.cost_per_vessel, ""),
            ("Cost of an hour (€)", inputs.cost_per_vessel / (60 * 15), "hourly_cost"),
        ],
        columns=["quantity", "value", "id"],
    ),
    "table1",
    "Table 2. The economic inputs. It rebuilds the paper's Table 1.",
    {"quantity": "Quantity", "value": "Value"},
    paper="anchovy",
    ids={"value": "{id}"},
)
relative, fleet = np.linspace(0.15, 2, 80), float(model.cost) / 1e6
costs = {"the printed equation": fleet / relative, "fixed": fleet}
plot = figures.curves(
    stacked("cost", costs, lambda name: pd.DataFrame({"b": relative, "c": costs[name]})),
    x=("b", "Total biomass (multiple of its recent mean)"),
    y={"c": "Cost (million € a year)"},
    style="cost",
    height=2.6,
)
page.figure(
    plot,
    "figure2",
    "Figure 3. The fleet's cost. It rebuilds the paper's Figure 2. The printed cost rises with "
    "F only because fishing thins the stock: effort itself is not charged for.",
    alt="Cost against biomass: inversely proportional in the printed equation, or else flat.",
)

# %% [markdown]
# We could not get the paper's main results, its Table 3, from [equation 2](#equation-2) as it
# stands. We come close after four changes (our [Table 3](#table-3)), so the `reading` parameter
# offers both versions. The changes were chosen with all of those results in view.

# %% tags=["remove-input"]
page.table(
    pd.DataFrame(
        [
            ("Horizon", "50 years", "30 years"),
            ("First year's profit", "not discounted", "discounted"),
            ("Cost", "rises as the stock falls", "fixed"),
            ("Catch that earns the price", "Turkey's, less discards", "all, less discards"),
        ],
        columns=["point", "printed", "table"],
    ),
    "readings",
    f"Table 3. Two ways to read the paper. This run uses the {inputs.reading} reading.",
    {"point": "Point", "printed": "The printed reading", "table": "The table reading"},
)

# %% [markdown]
# ## Step 3: two targets
#
# The paper's $F_\text{MSY}$ is a [proxy](glossary.md#proxy): the $F$ that leaves half the unfished
# spawning biomass in the last year. Its $F_\text{MEY}$, for maximum economic yield
# ([MEY](glossary.md#mey)), is the constant $F$ with the greatest NPV. Our plain loop can draw the
# whole curve ([Figure 4](#figure-4)).


# %%
def npv(f):
    _, biomass, catch = simulate(f)
    revenue = catch * model.stock.price[0]  # the price of a tonne caught, p × q
    if inputs.reading == "printed":
        biomass = biomass.clip(min=1e-90)  # so that an empty sea is not a division by zero
        cost, first = model.cost * inputs.mean_biomass / biomass, 0
    else:
        cost, first = model.cost, 1
    return np.mean((revenue - cost) / (1 + inputs.discount_rate) ** (first + np.arange(len(catch))))


f_best = float(model.chosen_f(model.f_mey()))  # the package's answer, to compare with a grid
grid = np.linspace(0, min(2 * max(f_best, 0.5) + 0.3, inputs.highest_f), 121)
values = np.array([npv(f) for f in grid])


# %% tags=["remove-input"]
def millions(euros):
    return f"{'−' * bool(euros < -5e4)}€{abs(euros) / 1e6:,.1f} million"


AIMS = {"msy": "B₀/2 proxy", "mey": "MEY"}
aims = pd.DataFrame(
    [(name, outcome[f"f_{aim}"], outcome[f"npv_{aim}"] / 1e6) for aim, name in AIMS.items()],
    columns=["name", "f", "npv"],
)
shown = pd.DataFrame({"f": grid, "npv": values / 1e6})
shown = shown[shown["npv"] >= 3 * min(shown["npv"][0], -abs(shown["npv"].max()) / 6)]
page.figure(
    figures.curves(shown, x=("f", F_LABEL), y={"npv": NPV_LABEL}, points=aims, from_zero=False),
    "npv",
    f"Figure 4. NPV against a constant F, at k = {inputs.productivity:g} and "
    f"r = {inputs.discount_rate:g}.",
    alt="Net present value against fishing mortality, with a mark for each target that exists.",
)
if np.isnan(outcome["f_mey"]):
    page.say(f"There is no F_MEY between the bounds. {outcome['note_mey']}")
else:
    page.say(f"""That is the same answer a second way. The best point of the grid is
    F = {grid[values.argmax()]:.2f}, worth {millions(values.max())} a year. The package's
    search finds {f_best:.3f} and {millions(outcome["npv_mey"])}.
    {outcome["note_mey"]}""")

# %% [markdown]
# ## What can be checked with no inputs at age
#
# This section and the next use the paper's values, whatever you set above.
#
# Without fishing, each recruit provides $\phi_0$ of spawning biomass. At equilibrium the curve must
# give back one recruit for it, so $k\,e^{\alpha + \delta + \beta S_0}\,\phi_0 = 1$. Take logarithms
# and halve:
#
# $$\frac{S_0}{2} = \frac{\alpha + \delta + \ln(k\,\phi_0)}{2\,|\beta|} \tag{3}$$
#
# All the unpublished biology is in $\phi_0$. One row of the paper's Table 3 fixes it, and the other
# two productivities then follow with nothing left to adjust.

# %%
paper, printed = anchovy.Parameters(), page.published("anchovy")
slope, intercept = abs(paper.beta) / 1e6, paper.alpha + paper.delta
phi_0 = np.exp(2 * slope * printed["k1.r0.2.b_msy"] - intercept)
half = {k: (intercept + np.log(k * phi_0)) / (2 * slope) for k in (0.5, 1.5)}

# %% tags=["remove-input"]
page.say(f"""The published row for k = 1 gives φ₀ = {1000 * phi_0:.2f} g. That predicts
{half[0.5]:,.0f} t at k = 0.5 and {half[1.5]:,.0f} t at k = 1.5. The paper prints
{printed["k0.5.r0.2.b_msy"]:,.0f} and {printed["k1.5.r0.2.b_msy"]:,.0f}. So its B is spawning
biomass, though its Figure 5b says total biomass. These two numbers are the chapter's only
independent evidence.""")

# %% [markdown]
# ## Calibration: inferring what was not printed
#
# The rest needs weights and mortalities. We take five unknowns: weight at ages 0, 1 and 4, with a
# straight line from 1 to 4, and $M$ at ages 0 and 4, linear in $1 / (\text{age} + 1)$. We fit them
# by least squares to the 14 distinct numbers in the paper's three rows with $k = 1$.
#
# A good fit does not make these values true. In [Table 4](#table-4) we hold $M$ at age
# 0 and refit the other four, and very different fish fit nearly as well. They are effective values,
# and not anchovy biology.

# %% tags=["remove-input"]
fits = anchovy.alternatives()
page.table(
    fits[fits["held"]],
    "calibration_profile",
    "Table 4. Three calibrated stocks that all come close to the paper's rows with k = 1.",
    {
        "mortality_0": ("M at age 0", ".2f"),
        "mortality_4": ("M at age 4", ".2f"),
        "weight_0": ("Weight at 0 (g)", ".1f"),
        "weight_1": ("Weight at 1 (g)", ".1f"),
        "weight_4": ("Weight at 4 (g)", ".1f"),
        "largest_error": ("Largest error", ".1%"),
    },
)

# %% [markdown]
# The reading is four more choices, which can be mixed in 16 ways. We calibrated each mixture
# afresh. [Table 5](#table-5) shows what it costs to put back each point as the paper
# prints it.

# %% tags=["remove-input"]
mixes = fits[~fits["held"]].rename(
    columns={"largest_error": "used", "other_median": "median", "other_largest": "most"}
)
restored = pd.DataFrame(
    {
        "50 years": mixes["years"] == 50,
        "first year not discounted": ~mixes["discount_first_year"],
        "cost follows the stock": mixes["cost_follows_stock"],
        "Turkey's catch only": mixes["turkish_catch_only"],
    }
)
count = restored.sum(axis=1)
mixes["reading"] = count.map({0: "table", 4: "printed"}).fillna("mixed")
mixes["restored"] = [", ".join(restored.columns[row]) for row in restored.to_numpy()]
mixes.loc[count == 0, "restored"] = "nothing: the table reading"
mixes.loc[count == 4, "restored"] = "all four: the printed reading"
mixes = mixes.loc[count.sort_values(kind="stable").index]
columns = {
    "restored": "Put back as printed",
    "mortality_0": ("Fitted M at age 0", ".2f"),
    "used": ("Worst error on the 14 fitted numbers", ".1%"),
    "median": ("Median error on 25 other numbers", ".1%"),
    "most": ("Worst error on those 25", ".1%"),
}
page.table(
    mixes[count.isin([0, 1, 4])[mixes.index]],
    "calibration",
    "Table 5. How the rejected readings fare against the paper's Table 3. The 25 are its "
    "distinct numbers at k = 0.5 and 1.5, leaving out three where the stock collapses.",
    columns,
)
page.table(mixes, "calibration_all", "Every mixture.", columns, folded="Show all 16 readings")

# %% [markdown]
# Three of the changes are clearly needed. The fourth is not: a fleet that sells only Turkey's catch
# fits almost as well, though its youngest fish would have to be nearly immortal.
#
# > **Key idea.** A number that helped to choose a model cannot also test it. We fitted five
# > unknowns to 14 numbers, and picked four points of reading with 25 more in view. So agreement
# > below shows that the paper's table is coherent, and no more.
#
# ## Productivity and discounting
#
# Now repeat the search for the paper's three productivities and three discount rates
# ([Table 6](#table-6)), and for the productivities in between
# ([Figure 5](#figure-5)).

# %%
table3 = anchovy.table3(inputs)
gradient = anchovy.scenario_grid(inputs, np.linspace(0.5, 1.5, 21), [0.01, 0.1, 0.2])

# %% tags=["remove-input"]
UNITS = {"f": 1, "b": 1000, "recruits": 10**6, "yield": 1000, "npv": 10**6}
looks = {
    "f": ("F_{}", ".2f"),
    "b": ("B_{} (thousand t)", ".0f"),
    "npv": ("NPV_{} (million €)", ".1f"),
}
cells = {
    f"{name}_{aim.lower()}": (header.format(aim), look)
    for name, (header, look) in looks.items()
    for aim in ("MSY", "MEY")
}
per = {column: UNITS[column[:-4]] for column in cells}
scaled = {f"{column}_scaled": table3[column] / unit for column, unit in per.items() if unit > 1}
page.table(
    table3.assign(**scaled, note=(table3["note_msy"] + " " + table3["note_mey"]).str.strip()),
    "table3",
    f"Table 6. The two targets in nine scenarios, under the {inputs.reading} reading. It "
    "rebuilds the paper's Table 3, in its order. F_MSY is the proxy, and B the last year's SSB.",
    {"productivity": "Productivity", "discount_rate": "Discount rate"} | cells,
    per=per,
    paper="anchovy",
    ids={column: "k{productivity:g}.r{discount_rate:g}." + column for column in cells},
)
theirs = anchovy.table_of(printed)


def at_aim(table, aim):
    names = [name for name in UNITS if f"{name}_{aim}" in table]
    columns = {name: table[f"{name}_{aim}"] / UNITS[name] for name in names}
    rate = table["discount_rate"].map("r = {:g}".format)
    return pd.DataFrame(columns | {"k": table["productivity"], "rate": rate})


plot = figures.curves(
    pd.concat(at_aim(gradient, aim).assign(aim=name) for aim, name in AIMS.items()),
    x=("k", "Productivity k (factor)"),
    y={
        "f": F_LABEL,
        "b": SSB_LABEL,
        "recruits": "Recruits (billions)",
        "yield": "Yield (thousand t a year)",
        "npv": NPV_LABEL,
    },
    hue="aim",
    style="rate",
    published=stacked("aim", ["msy", "mey"], lambda aim: at_aim(theirs, aim)),
    height=2.5,
)
plot.axes[0].axhline(inputs.historical_f, color="grey", linewidth=1)
plot.axes[0].annotate("assumed past F", (1.5, inputs.historical_f), ha="right", va="bottom", size=8)
page.figure(
    plot,
    "figure5",
    "Figure 5. The two targets as the sea grows richer. It rebuilds the paper's Figure 5, "
    "and the diamonds are its Table 3. A line stops where its target is undefined.",
    alt="Five panels of F, biomass, recruits, yield and NPV against productivity, at both targets.",
)

# %% [markdown]
# ### The text beside the table
#
# The paper's text says that profit is the more cautious aim in all but two of the nine scenarios.
# In its own Table 3 it is the less cautious in all nine ([Table 7](#table-7)). Several of
# the trends that it reads from its Figure 5 run against that table too. The paper does not let us
# tell how this came about.

# %% tags=["remove-input"]
ours, in_table = anchovy.claims(anchovy.as_fished(inputs)), anchovy.claims(theirs)
claims = {
    "rows_f_msy_above_f_mey": "F_MSY is above F_MEY",
    "rows_b_mey_above_b_msy": "B_MEY is above B_MSY",
    "rows_collapsed": "The stock collapses at F_MEY",
}
page.table(
    pd.DataFrame(
        [(claim, printed[key], in_table[key], ours[key]) for key, claim in claims.items()],
        columns=["claim", "text", "table", "model"],
    ),
    "claims",
    "Table 7. In how many of the nine scenarios does each statement hold?",
    {"claim": "Statement", "text": "The paper's text", "table": "Its table", "model": "This run"},
)

# %% [markdown]
# Why should the table be right? At the paper's values, two things put $F_\text{MEY}$ above its
# $F_\text{MSY}$, and little pulls it back.
#
# First, the proxy is not the maximum. Half the unfished biomass is the peak of a symmetric yield
# curve, and this stock's curve is not symmetric ([Table 8](#table-8)). Second, discounting
# makes a fish today worth more than the same fish later, and that favours a smaller stock. The
# usual pull the other way is the cost of fishing hard. The table reading has none. The printed
# reading has one, since a thin stock is dear to fish, but at the paper's prices it is too weak to
# reverse the order in any of the nine.

# %% tags=["remove-input"]
page.table(
    anchovy.proxy_and_maximum(inputs, sorted({0.5, 1, 1.5, inputs.productivity})),
    "proxy",
    "Table 8. The paper's proxy beside the F of greatest equilibrium yield.",
    {
        "productivity": "k",
        "f_proxy": ("Proxy F", ".2f"),
        "f_greatest_yield": ("F of greatest yield", ".2f"),
        "percent_taken": ("Share of that yield taken by the proxy (%)", ".0f"),
    },
)

# %% [markdown]
# ## Must $F$ be constant?
#
# So far the owner has picked one $F$ for ever. A real one can change it, and then treats the stock
# as capital. A tonne left uncaught forgoes its price now, and adds to the profit of later years. It
# should be left as long as that return beats the interest on its price. With $E = B - H$ for the
# biomass that escapes the fleet, the best steady state has
#
# $$\frac{d\Pi}{dE} = r\,p\,q \tag{4}$$
#
# This is **Clark's rule** ([Clark and Munro 1975](bibliography.md#clark1975)). With a fixed cost it
# says that the stock's marginal growth, $dH/dE$, should equal $r$. At $r = 0$ that is the peak of
# yield, and a higher rate gives a smaller stock. The owner should get there quickly, and stay.
#
# The rule treats all fish as one pool, so with ages it is only approximate. We can test it by
# letting an optimiser choose every year's $F$ ([Figure 6](#figure-6)).

# %%
clark = model.f_clark()  # the F that maximises Π − r p q E at equilibrium
plans = {"best constant F": np.full(model.years, f_best), "best path of F": model.best_path()}
worth = {name: model.value(model.follow(f)) for name, f in plans.items()}


# %% tags=["remove-input"]
def draw_plans(model, plans, clark):
    plot, (left, right) = figures.panels(2, height=3)
    year = np.arange(1, model.years + 1)
    looks = [(figures.COLOURS[4], 4.5), (figures.COLOURS[1], 1.8)]
    for (name, f), (colour, width) in zip(plans.items(), looks, strict=True):
        left.step(year, f, where="mid", color=colour, linewidth=width, label=name)
        right.plot(year, model.follow(f).ssb / 1000, color=colour, linewidth=width)
    if clark.defined:
        ssb = fishery.equilibrium(model.stock, model.curve, clark.f).ssb / 1000
        for ax, level in ((left, clark.f), (right, ssb)):
            ax.axhline(float(level), color="black", linestyle=":", label="Clark's rule")
    left.set(xlabel="Year", ylabel=F_LABEL, ylim=(-0.03 * left.get_ylim()[1], None))
    right.set(xlabel="Year", ylabel=SSB_LABEL)
    figures.legend_above(plot)
    return plot


page.figure(
    draw_plans(model, plans, clark),
    "best_path",
    f"Figure 6. The best path of F that we find, beside the best constant F, at "
    f"k = {inputs.productivity:g} and r = {inputs.discount_rate:g}.",
    alt="F and spawning biomass by year under two plans, and Clark's level if it exists.",
)
path = plans["best path of F"]
middle = path[model.years // 3 : 2 * model.years // 3 + 1]
holds = (
    f"holds F near {np.median(middle):.2f}"
    if np.ptp(middle) <= 0.1 * middle.max() + 1e-6
    else f"does not settle, but moves between F = {middle.min():.2f} and {middle.max():.2f}"
)
rule = f"gives {clark:.2f}." if clark.defined else f"gives no F. {clark.note.item()}"
ending = "It ends by taking all it can, because fish left after the horizon are worth nothing."
page.say(f"""The path is worth {millions(worth["best path of F"])} a year, against
{millions(worth["best constant F"])} for the best constant rate.
{ending if path[-1] > 0.999 * inputs.highest_f else ""} In its middle years it {holds}, and
Clark's rule {rule}""")

# %% [markdown]
# ### Why the stock is ruined in one row
#
# In the paper's poorest sea, at its highest discount rate, the best constant $F$ destroys the
# stock. It is tempting to say that money in the bank grows faster than the fish. That would indeed
# justify ruin under [equation 4](#equation-4), so test it. This section uses that row's
# values, $k = 0.5$ and $r = 0.2$, whatever you set above.

# %%
poor = anchovy.model(paper, productivity=0.5, discount_rate=0.2)
fastest = poor.growth_rate()  # of a sparse, unfished stock
mining = np.full(poor.years, poor.chosen_f(poor.f_mey()))
two_steps = poor.best_path(free_years=1)  # one F for the first year, and one for all the rest

# %% tags=["remove-input"]
owners = anchovy.model(paper, productivity=0.5, discount_rate=np.arange(140, 171) / 1000)
first = owners.discount_rate[owners.collapses(owners.chosen_f(owners.f_mey()))][0]
both = poor.follow([mining, two_steps])
mined, kept = map(millions, poor.value(both))
page.say(f"""This stock can grow by {fastest:.0%} a year, yet the best constant F destroys it from
r = {first:.1%} up. So the bank is not the reason. At r = 0.2 the best constant F is the bound of
{mining[0]:g}, which earns {mined} a year and leaves nothing. But F =
{two_steps[0]:g} for one year and {two_steps[1]:.2f} afterwards earns {kept}, and
ends with {both.ssb[1, -1] / 1000:.0f} thousand t of spawners ([Figure 7](#figure-7)).
Clark's rule keeps the stock too, at F = {poor.f_clark():.2f}.""")
page.figure(
    draw_plans(
        poor, {"best constant F": mining, "best path in two steps": two_steps}, poor.f_clark()
    ),
    "ruin",
    "Figure 7. A poor sea and an impatient owner, k = 0.5 and r = 0.2. One change of F earns "
    "more than the best constant F, and keeps the stock.",
    alt="Both plans start at the highest F. The constant one empties the sea. The other eases off "
    "after a year, and the spawners recover to a little above Clark's level.",
)

# %% [markdown]
# The stock starts far above the level that this owner wants to keep, so it pays to cash in the
# surplus at once. But an $F$ high enough for that cannot then be lowered. Made to choose between a
# slow sale and ruin, the owner takes ruin. With every year free, the search finds a few percent
# more still, by fishing in pulses and resting the stock between them.
#
# > **Key idea.** Discounting makes the best stock smaller. It makes extinction the best steady
# > state only if even the last fish grow more slowly than money. The ruin in the paper's table
# > comes from the rule that $F$ is constant.
#
# The paper prints an $F_\text{MEY}$ of 0.83 for that row. Our NPV curve is almost level there, so a
# search could have stopped on it, but we cannot tell that theirs did.
#
# ## Which inputs matter?
#
# For the paper's [sensitivity](glossary.md#sensitivity) test, draw the three Ricker coefficients
# from their 95% intervals, and price and cost from ±25%: first one at a time, then all together
# ([Figure 8](#figure-8)). [Table 9](#table-9) scores each input by how much the distribution of an
# answer shifts when that input is pinned. This is the PAWN index of
# [Pianosi and Wagener (2015)](bibliography.md#pianosi2015). A dummy input, which the model never
# sees, shows what chance alone scores.

# %%
sample, indices = anchovy.global_sensitivity(inputs)

# %% tags=["remove-input"]
names = {"alpha": "α", "beta": "β", "delta": "δ", "cost_per_vessel": "cost", "all": "all five"}
plot = figures.boxes(
    sample.round(5).replace({"varied": names}),
    by=("varied", "Input varied"),
    values={"f_msy": "Proxy F (per year)", "f_mey": "F at MEY (per year)"},
)
missing = sample[["f_msy", "f_mey"]].isna().sum()
gaps = " and ".join(f"{name.upper()} in {count:,}" for name, count in missing.items() if count)
page.figure(
    plot,
    "figureS3",
    f"Figure 8. The two targets in {len(sample):,} draws. It rebuilds the paper's Figure S3."
    + f" A target that is undefined is left out: {gaps}." * bool(gaps),
    alt="Box plots of the two reference points, as each input varies and as all of them do.",
)
page.table(
    indices.assign(label=[names.get(name, name) for name in indices.index]),
    "sensitivity",
    "Table 9. PAWN indices, from 0 (no effect) to 1.",
    {"label": "Input", "f_msy": ("F_MSY", ".2f"), "f_mey": ("F_MEY", ".2f")},
)

# %% [markdown]
# Price and cost cannot move $F_\text{MSY}$. With a fixed cost they cannot move $F_\text{MEY}$
# either: price scales the NPV curve and cost lowers it, and neither shifts its peak. Only under the
# printed reading can they matter.
#
# ## The paper's use of history
#
# The series behind the paper's remaining results are not published, so we show the **methods
# only**. They run on a simulated history unless you give your own files, and they do not feed the
# model above.
#
# Dividing the Ricker curve by $S$ and taking logarithms gives a linear regression. The authors
# joined two assessments, so the later one gets its own offset $\delta$:
#
# $$\ln(R / S) = \alpha + \beta S + \delta_\text{period} + \varepsilon \tag{5}$$
#
# The paper pairs recruits with the same year's spawners when it fits, and with the year before's
# when it projects. We fit our [equation 5](#equation-5) to the pairs as they stand in the series.

# %%
series = anchovy.series(inputs)
fit = anchovy.fit_linear_ricker(**series.drop(columns="year"))
refits = fit.bootstrap(1000, seed=inputs.seed)

# %% tags=["remove-input"]
page.notes(anchovy.notes(inputs))
whose = "your" if inputs.stock_recruit else "simulated"
greek = {c: names.get(c) or c.replace("delta_", "δ, offset ") for c in fit.table.index}
page.table(
    fit.table.assign(label=greek.values()),
    "table2",
    f"Table 10. The method of the paper's Table 2, on {whose} data. β is per million units of "
    f"SSB. Adjusted R² is {page.number(fit.adjusted_r2, '.0%')}, and the residual SD "
    f"{fit.residual_sd:.2f} on {fit.df} degrees of freedom.",
    {"label": "Coefficient", "estimate": "Estimate", "se": "SE", "t": "t", "p": ("p", ".1e")},
)
page.say("""A negative β in [Table 10](#table-10) means that crowding lowers recruitment. Look in
[Figure 9](#figure-9) for runs of years on one side of the fit, which would point to a changing sea,
and in [Figure 10](#figure-10) for how far the data stop short of an empty one. The
[bootstrap](glossary.md#bootstrap) in [Figure 11](#figure-11) shows how far each coefficient could
be off by chance.""")
fitted = fit.fitted.join(series)
look = {
    "y": {"fitted": "ln(recruits per unit of SSB)"},
    "observed": fitted.assign(fitted=fitted["observed"]),
    "observed_label": f"{whose} data",
    "from_zero": False,
    "height": 2.8,
}
page.figure(
    figures.curves(fitted, x=("year", "Year"), **look),
    "figure3a",
    f"Figure 9. The fit by year, with its 95% interval: the method of the paper's Figure 3a, "
    f"on {whose} data.",
    alt="Log recruits per spawner by year as dots, and the fit as a line within a band.",
)
unit = "your unit" if inputs.stock_recruit else "t"
period = "period" if "period" in fitted else None
page.figure(
    figures.curves(fitted.sort_values("ssb"), x=("ssb", f"SSB ({unit})"), hue=period, **look),
    "figureS1_curve",
    f"Figure 10. The fit against spawning biomass: the method of part of the paper's Figure S1, "
    f"on {whose} data.",
    alt="Log recruits per spawner against spawning biomass, with a straight line for each period.",
)
plot = figures.histograms(
    refits,
    {c: f"{letter} ({whose} data)" for c, letter in greek.items()},
    marks=fit.table["estimate"].to_dict(),
    counted="Refits",
    columns=3,
)
page.figure(
    plot,
    "figureS1_coefficients",
    "Figure 11. Coefficients refitted to resampled residuals: the rest of the paper's Figure "
    f"S1, on {whose} data.",
    alt="A histogram for each coefficient, with a line at its estimate.",
)

# %% [markdown]
# A [hindcast](glossary.md#hindcast) tests the whole model. Start from the first year's numbers,
# apply each year's own $F$ and biology, draw recruits from the fitted curve with resampled
# residuals, and see whether the assessed biomass falls among the replays.

# %% tags=["remove-input"]
past = anchovy.history(inputs)
whose, unit = ("your", "your unit") if inputs.history_folder else ("simulated", "t")
try:
    assessed, replays = anchovy.hindcast(past, runs=1000, seed=inputs.seed)
except UndefinedError as reason:
    page.say(f"There is no hindcast of {whose} data. {reason}")
else:
    low, high = np.quantile(replays.ssb, [0.025, 0.975], axis=0)
    inside = (low <= assessed * (1 + 1e-9)) & (assessed <= high * (1 + 1e-9))
    page.say(f"""In [Figure 12](#figure-12), {inside.sum()} of the {inside.size} assessed years fall
    within the middle 95% of 1,000 replays. That is a mild test, since the curve was fitted to the
    same years. The spread of profit in [Figure 13](#figure-13) comes from recruitment alone.""")
    band = pd.DataFrame({"year": past.years, "ssb": replays.ssb.mean(axis=0)})
    plot = figures.curves(
        band.assign(ssb_low=low, ssb_high=high),
        x=("year", "Year"),
        y={"ssb": f"SSB ({unit})"},
        observed=band.assign(ssb=assessed),
        observed_label=f"{whose} assessment",
        height=2.8,
    )
    page.figure(
        plot,
        "figure3b",
        "Figure 12. The mean and middle 95% of the replays: the method of the paper's Figure "
        f"3b, on {whose} data.",
        alt="Assessed spawning biomass as dots, and the hindcast as a line within a band.",
    )
    profits = (replays.landings[:, -5:].mean(axis=1) * model.stock.price[0] - model.cost) / 1e6
    plot = figures.histograms(
        pd.DataFrame({"profit": profits}),
        {"profit": f"Mean profit in the last five years (million € a year, {whose} data)"},
        counted="Replays",
    )
    page.figure(
        plot,
        "figureS2",
        "Figure 13. Profit in the replays, with catch taken to be in tonnes and a fixed cost: "
        f"the method of the paper's Figure S2, on {whose} data.",
        alt="A histogram of mean yearly profit over the replays.",
    )

# %% [markdown]
# ## Where the model breaks
#
# - **Effort is not charged for.** At a given biomass the fleet costs the same at any $F$, under
#   both readings. The usual case for a cautious MEY rests on a cost that grows with effort
#   ([Exercise 5](#exercise-5)).
# - **The fleet cannot be laid up.** Its cost is paid even in a year with no catch. An owner who
#   could save it would have one more reason to fish in pulses, or to empty the sea and leave.
# - **$F$ is constant**, which can ruin a stock that a free owner would keep.
# - **The world ends at the horizon.** Fish left in the last year are worth nothing.
# - **The price is fixed**, though a glut of anchovy would lower it, and no fleet could land most of
#   a stock in one year.
# - **The curve is used far from its data.** Collapse and recovery depend on recruitment at very low
#   biomass. In a very rich sea the curve overshoots, and the stock cycles with no steady state.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# In [Figure 14](#figure-14), lower the productivity and raise the discount rate, until
# the far side of the peak rises above it.

# %% tags=["book-only", "remove-input"]
ks, rs = np.linspace(0.5, 1.5, 11).round(1), np.linspace(0, 0.25, 11).round(3)
fs = np.linspace(0, 2, 61)
batch = anchovy.model(paper, productivity=ks[:, None, None], discount_rate=rs[:, None])
index = pd.MultiIndex.from_product([ks, rs, fs], names=["productivity", "discount_rate", "f"])
best = anchovy.scenario_grid(paper, ks, rs)
best["text"] = [
    f"Proxy F = {msy:.3f}|F at MEY " + (f"= {mey:.3f}" if np.isfinite(mey) else "is on the bound")
    for msy, mey in zip(best["f_msy"], best["f_mey"], strict=True)
]
heights = batch.npv(fs)
highest = heights.max(axis=-1, keepdims=True)
marks = [
    best.assign(name=AIMS[aim], f=best[f"f_{aim}"], npv=100 * best[f"npv_{aim}"] / highest.ravel())
    for aim in ("msy", "mey")
]
chart = figures.explorer(
    pd.DataFrame({"npv": (100 * heights / highest).ravel()}, index).reset_index(),
    x=("f", F_LABEL),
    y=("npv", "NPV (% of the highest shown)"),
    sliders={"productivity": ("Productivity k", 1), "discount_rate": ("Discount rate r", 0.1)},
    points=pd.concat(marks),
    readout=best,
)
page.explorer(
    chart,
    "Figure 14. NPV by productivity and discount rate, from calibrated inputs. The grey "
    "curve is ours at k = 1 and r = 0.1.",
    alt="Net present value against fishing mortality, with the proxy and MEY marked.",
)

# %% [markdown]
# ## What matched
#
# The [ledger](glossary.md#ledger) lets a cell of the paper's Table 3 be off only by as much as the
# paper's own rounding could move it. At the paper's values, every rate and biomass that we can
# define is within 4% of the printed one, but some cells miss that stricter test, most of them NPVs.

# %% tags=["remove-input"]
if not inputs.changes():
    page.say("Even that agreement was bought with the choices in [Table 11](#table-11).")
page.ledger("anchovy", inputs, choices="Table 11. What we had to settle for ourselves.")

# %% [markdown]
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(anchovy.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): too poor a sea
#
# Use [equation 3](#equation-3) to find the productivity $k$ below which this stock dies out
# with no fishing at all.

# %% tags=["exercise"]
unfished = fishery.per_recruit(model.stock, 0).ssb  # φ₀; inputs.alpha and inputs.delta are α and δ
lowest_k = ...

check(lowest_k=lowest_k)

# %% [markdown] tags=["hint"]
# **Hint.**
# The stock is gone when $S_0 = 0$. Set the top of the fraction to zero.

# %% [markdown] tags=["solution"]
# **Solution.**
# $S_0$ is zero when $\ln(k\,\phi_0) = -(\alpha + \delta)$. Below that $k$, even an uncrowded tonne
# of spawners leaves less than a tonne to follow it. Crowding plays no part, so $\beta$ drops out.

# %% tags=["solution"]
# Solution
unfished = fishery.per_recruit(model.stock, 0).ssb
lowest_k = np.exp(-inputs.alpha - inputs.delta) / unfished

print(f"k = {lowest_k:.3g}")
check(lowest_k=lowest_k)

# %% [markdown]
# ### Exercise 2 (core): the steady state by hand
#
# Write a function for the equilibrium SSB, in tonnes, under a constant $F$. Compare it with the
# package's `fishery.equilibrium(model.stock, model.curve, f).ssb`.


# %% tags=["exercise", "model"]
def steady_ssb(f):
    alive = ...  # the share of recruits that reach each age; m has M at age
    phi = ...  # SSB per recruit; w has the weights
    return ...


check(steady_ssb=[steady_ssb(f) for f in (0, 0.25, 0.5)])

# %% [markdown] tags=["hint"]
# **Hint.**
# Build $\phi$ as the [primer](primer.ipynb#per-recruit) does, with a plus group and without age 0.
# [Equation 3](#equation-3) holds for any $F$ once $\phi$ replaces $\phi_0$. A stock cannot be
# smaller than nothing.

# %% [markdown] tags=["solution"]
# **Solution.**
# Fishing lowers $\phi$, and a Ricker stock falls in step with $\ln \phi$. It reaches zero at a
# finite $F$, at which the stock crashes.


# %% tags=["solution"]
# Solution
def steady_ssb(f):
    alive = np.cumprod([1, *np.exp(-f - m[:-1])])
    alive[-1] /= 1 - np.exp(-f - m[-1])
    phi = alive[1:] @ w[1:]
    surplus = inputs.alpha + inputs.delta + np.log(inputs.productivity * phi)
    return max(surplus, 0) / abs(inputs.beta) * 1e6


for f in (0, 0.25, 0.5):
    package = fishery.equilibrium(model.stock, model.curve, f).ssb
    print(f"F = {f}: {steady_ssb(f):,.0f} t, and the package gives {package:,.0f} t")
check(steady_ssb=[steady_ssb(f) for f in (0, 0.25, 0.5)])

# %% [markdown]
# ### Exercise 3 (core): how fast can fish grow?
#
# In a sparse stock $\beta S$ is nothing, and [equation 1](#equation-1) becomes linear: next
# year's numbers are a matrix times this year's. Write a function for the share by which such a
# stock grows in a year. Compare it with the package's `model.growth_rate(f)`.


# %% tags=["exercise", "model"]
def growth(f):
    matrix = np.zeros((5, 5))
    # Fill the top row with recruits per fish, and the rest with the survivors.
    return ...


check(growth=[growth(f) for f in (0, 0.25, 0.5)])

# %% [markdown] tags=["hint"]
# **Hint.**
# A mature fish of weight $w_a$ leaves $k\,e^{\alpha + \delta}\,w_a$ recruits. In the long run the
# stock multiplies each year by the largest eigenvalue, which `np.linalg.eigvals` will find.

# %% [markdown] tags=["solution"]
# **Solution.**
# This is a Leslie matrix. Its growth at $F = 0$ is the best return that the stock can offer, and so
# the number to set against the discount rate. Where the growth is negative, that $F$ destroys the
# stock.


# %% tags=["solution"]
# Solution
def growth(f):
    matrix = np.zeros((5, 5))
    matrix[0, 1:] = inputs.productivity * np.exp(inputs.alpha + inputs.delta) * w[1:]
    for age in range(5):
        matrix[min(age + 1, 4), age] = np.exp(-f - m[age])
    return abs(np.linalg.eigvals(matrix)).max() - 1


for f in (0, 0.25, 0.5):
    print(f"F = {f}: {growth(f):.1%} a year, and the package gives {model.growth_rate(f):.1%}")
check(growth=[growth(f) for f in (0, 0.25, 0.5)])

# %% [markdown]
# ### Exercise 4 (core): the rate of ruin
#
# Try the discount rates 0.01, 0.02 and so on up to 1. What is the lowest at which the best
# *constant* $F$ destroys the stock? Set it beside the stock's fastest growth.

# %% tags=["exercise"]
trial_rates = np.arange(1, 101) / 100
trials = anchovy.model(inputs, discount_rate=trial_rates)
f_chosen = trials.chosen_f(trials.f_mey())  # one F for each rate, which may be a bound
ruinous_rate = ...

check(ruinous_rate=ruinous_rate)

# %% [markdown] tags=["hint"]
# **Hint.**
# An $F$ destroys the stock if even a sparse stock shrinks under it. `model.growth_rate` takes a
# whole array of $F$.

# %% [markdown] tags=["solution"]
# **Solution.**
# If ruin begins at a rate below the stock's fastest growth, the bank cannot be the cause. The cause
# is that one $F$ must both sell the surplus and keep what is left, as in
# [Figure 7](#figure-7). Under the printed reading an empty sea costs a fortune to fish, so
# a quick ruin never pays, though a slow decline can.

# %% tags=["solution"]
# Solution
trial_rates = np.arange(1, 101) / 100
trials = anchovy.model(inputs, discount_rate=trial_rates)
f_chosen = trials.chosen_f(trials.f_mey())
ruined = trial_rates[model.growth_rate(f_chosen) <= 0]
ruinous_rate = ruined[0] if len(ruined) else None

print(f"Ruin from r = {ruinous_rate}" if len(ruined) else "No ruin at any of these rates")
print(f"The stock's fastest growth is {model.growth_rate():.0%} a year")
check(ruinous_rate=ruinous_rate)

# %% [markdown]
# ### Exercise 5 (core): charge for effort
#
# Forget discounting, and let the fleet's only cost be proportional to $F$. What must one unit of
# $F$ cost, in million € a year, for the most profitable steady rate to be the paper's proxy?

# %% tags=["exercise"]
f_proxy = model.f_msy().f
cost_per_f = ...

check(cost_per_f=cost_per_f)

# %% [markdown] tags=["hint"]
# **Hint.**
# An owner adds effort until the last unit earns just what it costs.
# `fishery.equilibrium(model.stock, model.curve, f).revenue` is the revenue in € at any $F$.

# %% [markdown] tags=["solution"]
# **Solution.**
# The cost must equal the slope of revenue at the proxy. Any dearer, and profit is the more cautious
# aim, as the paper's text has it. Compare that bill with what the fleet really costs. A negative
# answer would mean that the proxy is past the peak, and only a subsidy would take an owner there.

# %% tags=["solution"]
# Solution
f_proxy = model.f_msy().f
cost_per_f = None  # unless the proxy exists
if np.isfinite(f_proxy):
    near = f_proxy * np.array([0.9999, 1.0001])
    earned = fishery.equilibrium(model.stock, model.curve, near).revenue / 1e6
    cost_per_f = (earned[1] - earned[0]) / (near[1] - near[0])
    print(f"{cost_per_f:.3g} million € a unit, or {cost_per_f * f_proxy:.3g} at the proxy")
    print(f"The fleet's fixed cost is {model.cost / 1e6:.3g} million €")
check(cost_per_f=cost_per_f)

# %% [markdown]
# ### Exercise 6 (stretch): what the optimum leaves out
#
# Fish at the best constant $F$ through 1,000 noisy futures. In what share of them does SSB fall, at
# least once, below a fifth of what the steady, unfished stock has in the last year?

# %% tags=["exercise"]
shocks = fishery.recruitment_noise((1000, model.years), sd=inputs.residual_sd, seed=inputs.seed)
risk = ...  # f_best is the best constant F

check(risk=risk)

# %% [markdown] tags=["hint"]
# **Hint.**
# `model.project(f, deviations=shocks).ssb` has a row for each future and a column for each year.
# `model.project(0)` is the steady, unfished run.

# %% [markdown] tags=["solution"]
# **Solution.**
# Ask of each future whether any year is low, and then average over the futures. The optimum was
# found in a model without noise, so it took no account of this [risk](glossary.md#risk). Rerun with
# a higher discount rate to see the risk that impatience buys.

# %% tags=["solution"]
# Solution
shocks = fishery.recruitment_noise((1000, model.years), sd=inputs.residual_sd, seed=inputs.seed)
floor = 0.2 * model.project(0).ssb[-1]
futures = model.project(f_best, deviations=shocks).ssb
risk = (futures < floor).any(axis=1).mean()

print(f"{risk:.1%} of the futures fall below {floor:,.0f} t")
check(risk=risk)

# %% [markdown]
# ## What to remember
#
# - Profit is the cautious aim only when effort, or a thin stock, is costly enough. Discounting
#   pushes the other way.
# - Clark's rule sets the best stock where the last fish earns the interest rate. A best *constant*
#   $F$ answers a narrower question, and can destroy a stock that is worth keeping.
# - Half the unfished biomass is a proxy for MSY, and not MSY itself.
# - A model that was calibrated to a table is not confirmed by matching it.
#
# ## What to read next
#
# [Clark and Munro (1975)](bibliography.md#clark1975) derive the rule, and the path to it, for a
# stock without ages. The [comparison chapter](comparison.ipynb) puts anchovy beside lionfish and
# swordfish, and asks why it has so little room for error.
