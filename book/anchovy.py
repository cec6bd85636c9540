# %% [markdown]
# # Anchovy: yield, profit and impatience
#
# The catch that feeds the most people need not be the one that earns the most money. It is often
# said that profit is the more cautious aim, because a large stock is cheap to fish. **Is that still
# so when the future is discounted, and when the sea grows poorer?**
#
# [Tunca, Lindroos and Lindegren (2022)](https://doi.org/10.12681/mms.28472) ask this of Black Sea
# anchovy. Their paper is harder to rebuild than the last two. It prints none of its inputs at age,
# its equations do not give its main table, and its text describes the opposite of that table. So
# this chapter is also about being exact on what is known, what is inferred and what is not.
#
# By the end of it you will be able to:
#
# - project an age-structured stock through time and value its catches today;
# - explain why discounting raises the most profitable $F$, even to the point of collapse;
# - calibrate missing inputs, and keep what was fitted apart from what was predicted;
# - say how far "half the unfished biomass" is from the true maximum yield.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import anchovy
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# Weights and natural mortality are **calibrated**, not measured, and every model result on this
# page rests on them. The section on calibration explains how.

# %% tags=["parameters", "hide-input"]
productivity = 1  # [factor] k, which multiplies recruits per spawner
discount_rate = 0.1  # [per year] rate r at which later profits are discounted
price = 0.91  # [€/kg] price of landed anchovy
reading = "table"  # [choice] "table" fits the paper's Table 3; "printed" follows its equations
years = None  # [years] horizon; None takes the reading's own (30 or 50)
highest_f = 5  # [per year] upper bound on F
alpha = 6.47  # [log thousands per t] intercept of the Ricker curve
beta = -1.53  # [per million t] slope of log recruits per spawner
delta = 0.82  # [none] offset of the recent assessment
residual_sd = 0.32  # [none] SD of log recruitment in stochastic runs
vessels = 264  # [count] Turkish purse seiners
cost_per_vessel = 72_648  # [€ a year] cost of one vessel
turkish_share = 0.715  # [share] Turkey's part of the catch; the printed reading uses it
discard_share = 0.14  # [share] part of the catch that is not sold
mean_biomass = 926_000  # [t] biomass at which the printed reading's cost equals the fixed cost
initial_recruits = 200.6e6  # [thousands] age-0 fish in year 1
initial_ssb = 529_000  # [t] spawning biomass in year 1
historical_f = 0.545  # [per year] past F, which shapes the ages in year 1
weight_0 = None  # [g] weight at age 0; None takes the calibrated value
weight_1 = None  # [g] weight at age 1; None takes the calibrated value
weight_4 = None  # [g] weight at age 4+; None takes the calibrated value
mortality_0 = None  # [per year] M at age 0; None takes the calibrated value
mortality_4 = None  # [per year] M at age 4+; None takes the calibrated value
stock_recruit = None  # [path] your series for Table 2: ssb, recruits, and optionally year, period
history_folder = None  # [path] your yearly tables at age, with stock numbers, for the hindcast
seed = 1  # [none] seed of the stochastic runs and the simulated history

# %%
inputs = anchovy.Parameters.from_variables(globals())
page.results(anchovy.results(inputs))

# %% [markdown]
# ## Step 1: the stock, a year at a time
#
# Money earned next year is worth more than money earned in thirty, so equilibrium is no longer
# enough. We need the whole path.

# %% tags=["hide-input"]
plot = figures.flow_chart(
    {
        "Numbers at age\n0 to 4+": (0.42, 0.5),
        "Spawning\nbiomass": (0.42, 0.92),
        "Ricker curve\n× productivity k\n× noise": (0.1, 0.86),
        "Recruits\nnext year": (0.1, 0.5),
        "Fishing\nmortality F": (0.42, 0.08),
        "Catch\n× price": (0.68, 0.28),
        "Total biomass\nsets the cost": (0.68, 0.72),
        "Profit": (0.92, 0.5),
        "Net present\nvalue": (0.92, 0.08),
    },
    [(0, 1), (1, 2), (2, 3), (3, 0), (4, 0), (4, 5), (0, 5), (0, 6), (5, 7), (6, 7), (7, 8)],
)
page.figure(
    plot,
    "figure1",
    "Figure 1 of the paper, redrawn: the biological loop on the left feeds the economics on the "
    "right.",
    alt="Numbers give spawners, which give recruits. Numbers and F give catch, and then profit.",
)

# %% [markdown]
# Anchovy mature at one, and all ages are fished alike. Each year the survivors move up an age, and
# last year's spawning biomass $S$ gives new recruits by a Ricker curve. The factor $k$ stands for
# anything in the environment that helps or harms the young.
#
# $$N_{0,t} = k\, S_{t-1}\, e^{\alpha + \delta + \beta S_{t-1}} \qquad
# N_{a,t} = N_{a-1,t-1}\, e^{-F - M_{a-1}}$$
#
# The paper's equation 6 leaves out the plus group, but its text has one, so age 4 keeps its
# survivors. Numbers are in thousands, biomass in tonnes, and $\beta$ is per million tonnes.

# %%
model = anchovy.model(inputs)
m, w = model.stock.natural_mortality, model.stock.stock_weight


def simulate(f):
    """Spawning biomass, total biomass and catch in each year, in tonnes."""
    n, rows = model.initial_numbers, []
    for _ in range(model.years):
        ssb = n[1:] @ w[1:]
        rows.append((ssb, n @ w, (n * fishery.baranov(f, m)) @ w))
        success = inputs.productivity * np.exp(
            inputs.alpha + inputs.delta + inputs.beta * ssb / 1e6
        )
        left = n * np.exp(-f - m)
        n = np.array([success * ssb, *left[:3], left[3] + left[4]])
    return np.transpose(rows)


# %% tags=["hide-input"]
outcome = model.outcomes().iloc[0]
rates = {
    "F_MEY": outcome["f_mey"],
    "F_MSY": outcome["f_msy"],
    "assumed past F": inputs.historical_f,
}
label, f_shown = next((name, f) for name, f in rates.items() if np.isfinite(f))
noise = fishery.recruitment_noise((model.years,), sd=inputs.residual_sd, seed=inputs.seed)
runs = {"noisy": model.project(f_shown, deviations=noise), "steady": model.project(f_shown)}
plot, axes = figures.panels(4, height=2.6)
year = np.arange(1, model.years + 1)
for row, (kind, path) in enumerate(runs.items()):
    left, right = axes[2 * row : 2 * row + 2]
    left.plot(year, np.log10(1000 * path.numbers + 1), label=["0", "1", "2", "3", "4+"])
    left.set(xlabel="Year", ylabel="log₁₀ fish", title=f"{kind.title()} recruitment")
    right.plot(year, path.ssb / 1000)
    right.set(xlabel="Year", ylabel="SSB (thousand t)", ylim=(0, runs["noisy"].ssb.max() / 900))
plot.legend(handles=axes[0].lines, title="Age", loc="outside right center", frameon=False)
page.figure(
    plot,
    "figure4",
    f"Figure 4 of the paper: simulated runs at the {label} of {f_shown:.2f}, with and without "
    "noise in recruitment. Reference points use the steady kind.",
    alt="Numbers at age and spawning biomass wander in the noisy run, and not in the steady one.",
)

# %% [markdown]
# ## Step 2: from catch to present value
#
# Profit is the price $p$ times the share $q$ of the catch $H$ that is sold, less the fleet's cost.
# The paper's equation 11 makes the cost rise as total biomass $B$ falls, since scarce fish take
# longer to find. Discounting at the rate $r$ turns the stream of profits into one number:
#
# $$\Pi_t = p\,q\,H_t - c\,\frac{\bar B}{B_t} \qquad
# \text{NPV} = \frac{1}{T}\sum_{t=1}^{T} \frac{\Pi_t}{(1 + r)^{t-1}}$$
#
# Dividing by the horizon $T$ is the paper's convention. It does not move the best $F$.

# %% tags=["hide-input"]
page.table(
    pd.DataFrame(
        [
            ("Hours a vessel a year (60 days of 15)", 60 * 15),
            ("Vessels", inputs.vessels),
            ("Turkey's share of the catch", inputs.turkish_share),
            ("Share discarded", inputs.discard_share),
            ("Price (€/kg)", inputs.price),
            ("Cost of a vessel (€ a year)", inputs.cost_per_vessel),
            ("Cost of an hour (€)", inputs.cost_per_vessel / (60 * 15)),
        ],
        columns=["quantity", "value"],
    ),
    "table1",
    "Table 1 of the paper: the economic inputs.",
    {"quantity": "Quantity", "value": "Value"},
)
relative, fleet = np.linspace(0.15, 2, 80), float(model.cost) / 1e6
costs = {"rises as the stock falls (printed)": fleet / relative, "fixed (table)": fleet}
plot = figures.curves(
    stacked("cost", costs, lambda name: pd.DataFrame({"b": relative, "c": costs[name]})),
    x=("b", "Total biomass (multiple of its recent mean)"),
    y={"c": "Cost (million € a year)"},
    style="cost",
    height=2.9,
)
page.figure(
    plot,
    "figure2",
    "Figure 2 of the paper: the fleet's cost under the two readings. Neither depends on F.",
    alt="One cost curve climbs steeply at low biomass, and the other is flat.",
)

# %% [markdown]
# ### Two readings
#
# We could not get the paper's Table 3 from those equations. We can get it after four changes, so
# the `reading` parameter offers both.
#
# | | `printed` | `table` |
# |---|---|---|
# | Horizon | 50 years | 30 years |
# | First year's profit | not discounted | discounted |
# | Cost | rises as the stock falls | fixed |
# | Catch that earns the price | Turkey's, less discards | all, less discards |
#
# The last change is the least certain of the four. All of them were chosen with the whole of
# Table 3 in view.
#
# ## Step 3: two targets
#
# The paper's $F_\text{MSY}$ is a proxy: the $F$ that leaves half the unfished spawning biomass in
# the last year. Its $F_\text{MEY}$, for maximum economic yield, is the constant $F$ with the
# greatest NPV. Here is the whole NPV curve, from our plain loop.


# %%
def npv(f):
    _, biomass, catch = simulate(f)
    scarcity = inputs.mean_biomass / biomass if inputs.reading == "printed" else 1
    profit = catch * model.stock.price[0] - model.cost * scarcity  # price per tonne caught
    delay = np.arange(model.years) + (inputs.reading == "table")
    return (profit / (1 + inputs.discount_rate) ** delay).mean()


grid = np.linspace(0, min(2 * f_shown + 0.3, inputs.highest_f), 241)
values = np.array([npv(f) for f in grid])

# %% tags=["hide-input"]
F_LABEL, NPV_LABEL = "F (per year)", "NPV (million € a year)"
aims = pd.DataFrame(
    [(aim.upper(), outcome[f"f_{aim}"], outcome[f"npv_{aim}"] / 1e6) for aim in ("msy", "mey")],
    columns=["name", "f", "npv"],
)
shown = pd.DataFrame({"f": grid, "npv": values / 1e6})
shown = shown[shown["npv"] >= 3 * min(shown["npv"][0], -abs(shown["npv"].max()) / 6)]
page.figure(
    figures.curves(shown, x=("f", F_LABEL), y={"npv": NPV_LABEL}, points=aims, from_zero=False),
    "npv",
    f"NPV against a constant F, at k = {inputs.productivity:g} and r = {inputs.discount_rate:g}.",
    alt="Net present value against fishing mortality, with the MSY and MEY targets marked.",
)
if np.isnan(outcome["f_mey"]):
    page.say(f"There is no F_MEY between the bounds. {outcome['note_mey']}")
else:
    page.say(f"""That is also the same answer a second way. The best point of this grid is
    F = {grid[values.argmax()]:.3f}, worth €{values.max() / 1e6:,.2f} million a year. The engine's
    optimiser finds {outcome["f_mey"]:.3f} and €{outcome["npv_mey"] / 1e6:,.2f} million.
    {outcome["note_mey"]}""")

# %% [markdown]
# ## What can be checked with no inputs at age
#
# Without fishing, each recruit provides $\phi_0$ of spawning biomass. At equilibrium the curve must
# give back one recruit for it, so $k\,e^{\alpha + \delta + \beta S_0}\,\phi_0 = 1$. Take logarithms
# and halve:
#
# $$\frac{S_0}{2} = \frac{\alpha + \delta + \ln(k\,\phi_0)}{2\,|\beta|}$$
#
# All the unpublished biology is in $\phi_0$. One row of Table 3 fixes it, and the other two
# productivities then follow with nothing left to adjust.

# %%
paper, printed = anchovy.Parameters(), page.published("anchovy")
slope, intercept = abs(paper.beta) / 1e6, paper.alpha + paper.delta
phi_0 = np.exp(2 * slope * printed["k1.r0.1.b_msy"] - intercept)
half = {k: (intercept + np.log(k * phi_0)) / (2 * slope) for k in (0.5, 1.5)}

# %% tags=["hide-input"]
page.say(f"""The published row for k = 1 gives φ₀ = {1000 * phi_0:.2f} g. That predicts
{half[0.5]:,.0f} t at k = 0.5 and {half[1.5]:,.0f} t at k = 1.5. The paper prints
{printed["k0.5.r0.1.b_msy"]:,.0f} and {printed["k1.5.r0.1.b_msy"]:,.0f}. So its B is spawning
biomass, though its Figure 5b says total biomass, and β is indeed per million tonnes.""")

# %% [markdown]
# ## Calibration: inferring what was not printed
#
# The rest needs weights and mortalities. We take five unknowns: weight at ages 0, 1 and 4, with a
# straight line from 1 to 4, and $M$ at ages 0 and 4, linear in $1 / (\text{age} + 1)$.
# `anchovy.calibrate` fits them to the 14 distinct numbers in the three rows with $k = 1$. The six
# other rows are held back.
#
# A good fit does not make these values true. To see how loosely the table pins them, fix $M$ at age
# 0 and refit the other four.

# %%
profile = anchovy.calibrate("table", mortality_0=[0.5, 1.0, 1.45])

# %% tags=["hide-input"]
UNKNOWNS = {
    "mortality_0": ("M at 0", ".2f"),
    "mortality_4": ("M at 4", ".2f"),
    "weight_0": ("g at 0", ".2f"),
    "weight_1": ("g at 1", ".2f"),
    "weight_4": ("g at 4", ".2f"),
}
page.table(
    profile,
    "calibration_profile",
    "Three very different calibrated stocks, which all come close to the rows with k = 1.",
    UNKNOWNS | {"largest_error": ("Largest error", ".1%")},
)


def fit_of(reading):
    case = anchovy.Parameters(reading=reading)
    ours = pd.Series(anchovy.printed_values(case)).filter(regex="^k.*(msy|mey)$")
    ours = ours[~ours.index.str.contains("note|tsb|yield|recruits|k0.5.r0.2.*mey")]
    error = (ours / [printed[name] for name in ours.index] - 1).abs().astype(float)
    used = error.index.str.startswith("k1.r")
    errors = {
        "used": error[used].max(),
        "median": error[~used].median(),
        "most": error[~used].max(),
    }
    return pd.DataFrame([anchovy.biology(case) | errors])


page.table(
    stacked("reading", ["table", "printed"], fit_of),
    "calibration",
    "The calibrated values that each reading uses, and its errors against Table 3. The MEY cells "
    "at k = 0.5 and r = 0.2 are left out.",
    {"reading": "Reading"}
    | UNKNOWNS
    | {
        "used": ("Fitted rows: largest", ".1%"),
        "median": ("Other rows: median", ".1%"),
        "most": ("Other rows: largest", ".1%"),
    },
)

# %% [markdown]
# Treat these as effective values and not as anchovy biology. The prediction is not blind either,
# because the `table` reading was itself chosen by looking at all nine rows.
#
# ## Productivity and discounting
#
# Now repeat the search for the paper's three productivities and three discount rates.

# %%
table3 = anchovy.table3(inputs)
gradient = anchovy.scenario_grid(inputs, np.linspace(0.5, 1.5, 21), [0.01, 0.1, 0.2])

# %% tags=["hide-input"]
scaled = {
    f"{name}_{aim}": unit for name, unit in (("b", 1e3), ("npv", 1e6)) for aim in ("msy", "mey")
}
page.table(
    table3.assign(
        **{f"{name}_scaled": table3[name] / unit for name, unit in scaled.items()},
        note=(table3["note_msy"] + " " + table3["note_mey"]).str.strip(),
    ),
    "table3",
    f"Table 3 of the paper, from calibrated inputs under the {inputs.reading} reading. Biomass is "
    "in thousand tonnes, and NPV in million € a year.",
    {
        "productivity": "k",
        "discount_rate": "r",
        "f_msy": ("F_MSY", ".2f"),
        "f_mey": ("F_MEY", ".2f"),
        "f_ratio": ("Ratio", ".2f"),
        "b_msy_scaled": ("B_MSY", ".0f"),
        "b_mey_scaled": ("B_MEY", ".0f"),
        "b_ratio": ("Ratio", ".2f"),
        "npv_msy_scaled": ("NPV_MSY", ".1f"),
        "npv_mey_scaled": ("NPV_MEY", ".1f"),
    },
)
UNITS = {"f": 1, "b": 1e3, "recruits": 1e6, "yield": 1e3, "npv": 1e6}


def for_aim(aim):
    columns = {name: gradient[f"{name}_{aim.lower()}"] / unit for name, unit in UNITS.items()}
    rate = gradient["discount_rate"].map("r = {:g}".format)
    return pd.DataFrame(columns | {"k": gradient["productivity"], "rate": rate})


published = pd.DataFrame(
    {"k": k}
    | {name: printed[f"k{k:g}.r{r:g}.{name}_{aim}"] / UNITS[name] for name in ("f", "b", "npv")}
    for k, r in zip(table3["productivity"], table3["discount_rate"], strict=True)
    for aim in ("msy", "mey")
)
plot = figures.curves(
    stacked("aim", ["MSY", "MEY"], for_aim),
    x=("k", "Productivity k (factor)"),
    y={
        "f": F_LABEL,
        "b": "SSB (thousand t)",
        "recruits": "Recruits (billions)",
        "yield": "Yield (thousand t a year)",
        "npv": NPV_LABEL,
    },
    hue="aim",
    style="rate",
    published=published,
    height=2.7,
)
plot.axes[0].axhline(inputs.historical_f, color="grey", linewidth=1)
plot.axes[0].annotate("assumed past F", (0.5, inputs.historical_f), va="top", size=8)
page.figure(
    plot,
    "figure5",
    "Figure 5 of the paper, from calibrated inputs. Diamonds are its Table 3. A line stops where "
    "the optimum is on a bound or the stock collapses.",
    alt="Five panels of F, biomass, recruits, yield and NPV against productivity, at MSY and MEY.",
)

# %% [markdown]
# ### The text beside the table
#
# The paper's text says that profit is the more cautious aim in all but two of the nine scenarios.
# In its own Table 3 it is the less cautious in all nine. Perhaps
# the text was written for an earlier run.

# %% tags=["hide-input"]
ours = anchovy.printed_values(inputs)
cells = pd.DataFrame(
    {c: printed[f"k{k:g}.r{r:g}.{c}"] for c in ("f_msy", "f_mey", "b_msy", "b_mey")}
    for k, r in zip(table3["productivity"], table3["discount_rate"], strict=True)
)
claims = {
    "rows_f_msy_above_f_mey": ("F_MSY is above F_MEY", cells["f_msy"] > cells["f_mey"]),
    "rows_b_mey_above_b_msy": ("B_MEY is above B_MSY", cells["b_mey"] > cells["b_msy"]),
    "rows_collapsed": ("The stock collapses", cells["b_mey"] < 0.01 * cells["b_msy"]),
}
page.table(
    pd.DataFrame(
        [(claim, printed[key], holds.sum(), ours[key]) for key, (claim, holds) in claims.items()],
        columns=["claim", "text", "table", "model"],
    ),
    "claims",
    "In how many of the nine scenarios does each statement hold?",
    {"claim": "Statement", "text": "The text", "table": "Table 3", "model": "This model"},
)

# %% [markdown]
# Why should the table be right? In this model a higher $F$ costs nothing extra, so a patient owner
# would simply maximise yield. An impatient one goes further, because a fish left in the sea is an
# investment that has to beat the rate $r$. In a poor sea at a high rate it no longer does, and the
# best plan is to take everything. The NPV curve is then nearly flat, and an optimiser may stop
# anywhere along it. That would explain the paper's $F_\text{MEY}$ of 0.83 in that row.
#
# There is a second reason. The paper's "MSY" is not the maximum yield. Half the unfished biomass is
# the peak of a symmetric surplus curve, and this stock's curve is not symmetric.

# %% tags=["hide-input"]
page.table(
    anchovy.proxy_and_maximum(inputs, sorted({0.5, 1, 1.5, inputs.productivity})),
    "proxy",
    "The B₀/2 proxy beside the F of greatest equilibrium yield. Compare the second with F_MEY at "
    "r = 0.01 in Table 3.",
    {
        "productivity": "k",
        "f_proxy": ("Proxy F", ".2f"),
        "f_greatest_yield": ("F of greatest yield", ".2f"),
        "percent_taken": ("% of that yield taken by the proxy", ".0f"),
    },
)

# %% [markdown]
# ## Which inputs matter?
#
# Draw the three Ricker coefficients from their 95% intervals, and price and cost from ±25%: first
# one at a time, then all together in a Latin hypercube. The PAWN index, from SALib, measures how
# much the distribution of an answer shifts when one input is pinned. A dummy input shows what
# chance alone scores.

# %%
sample, indices = anchovy.global_sensitivity(inputs)

# %% tags=["hide-input"]
names = {"alpha": "α", "beta": "β", "delta": "δ", "cost_per_vessel": "cost", "all": "all five"}
plot = figures.boxes(
    sample.round(5).replace({"varied": names}),
    by=("varied", "Input varied"),
    values={"f_msy": "F_MSY (per year)", "f_mey": "F_MEY (per year)"},
)
missing = sample[["f_msy", "f_mey"]].isna().sum()
page.figure(
    plot,
    "figureS3",
    f"Figure S3 of the paper. Of {len(sample):,} draws, {missing['f_msy']} have no F_MSY and "
    f"{missing['f_mey']} no F_MEY (a collapsed stock, or an optimum on a bound), and are left out.",
    alt="Box plots of the two reference points, as each input varies and as all of them do.",
)
page.table(
    indices,
    "sensitivity",
    "PAWN indices, from 0 (no effect) to 1.",
    {"input": "Input", "f_msy": ("F_MSY", ".2f"), "f_mey": ("F_MEY", ".2f")},
)

# %% [markdown]
# Price and cost cannot move $F_\text{MSY}$. With a fixed cost they cannot move $F_\text{MEY}$
# either: price scales the NPV curve and cost lowers it, and neither shifts its peak.
#
# ## The paper's use of history
#
# The series behind these last results are not published, so we show the **methods only**. They run
# on a simulated history unless you set `stock_recruit` or `history_folder`, and they do not feed
# the model above.
#
# Dividing the Ricker curve by $S$ and taking logarithms gives a linear regression. The authors
# joined two assessments, so the later one gets its own offset $\delta$:
#
# $$\ln(R / S) = \alpha + \beta S + \delta_\text{period} + \varepsilon$$
#
# Their equation 1 pairs recruits with the same year's spawners, and equation 5 with the year
# before's. We fit the pairs as they stand in the series.

# %%
series = anchovy.series(inputs)
fit = anchovy.fit_linear_ricker(**series.drop(columns="year"))

# %% tags=["hide-input"]
whose = "your" if inputs.stock_recruit else "simulated"
page.table(
    fit.table,
    "table2",
    f"The method of Table 2, on {whose} data. β is per million units of SSB. Adjusted R² is "
    f"{fit.adjusted_r2:.0%}, and the residual SD {fit.residual_sd:.2f} on {fit.df} degrees of "
    "freedom.",
    {"coefficient": "Coefficient", "estimate": "Estimate", "se": "SE", "t": "t", "p": ("p", ".1e")},
)
fitted = fit.fitted.join(series)
seen = fitted.assign(fitted=fitted["observed"])
SUCCESS = {"fitted": "ln(recruits per unit of SSB)"}
plot = figures.curves(
    fitted,
    x=("year", "Year"),
    y=SUCCESS,
    observed=seen,
    observed_label=f"{whose} data",
    from_zero=False,
)
page.figure(
    plot,
    "figure3a",
    f"The method of Figure 3a, on {whose} data: the fit by year, with its 95% interval.",
    alt="A fitted line with a narrow band follows the observed recruits per spawner.",
)
refits = fit.bootstrap(1000, seed=inputs.seed)
plot = figures.histograms(
    refits,
    {name: f"{name} ({whose} data)" for name in refits},
    marks=fit.table["estimate"].to_dict(),
    counted="Refits",
    columns=3,
)
page.figure(
    plot,
    "figureS1_coefficients",
    f"The method of Figure S1, on {whose} data: coefficients refitted to resampled residuals.",
    alt="A bell-shaped histogram for each coefficient.",
)
plot = figures.curves(
    fitted.sort_values("ssb"),
    x=("ssb", "SSB (t, or your series' unit)"),
    y=SUCCESS,
    hue="period" if "period" in fitted else None,
    observed=seen,
    observed_label=f"{whose} data",
    from_zero=False,
)
page.figure(
    plot,
    "figureS1_curve",
    f"The rest of Figure S1, on {whose} data: the fit against spawning biomass.",
    alt="Log recruits per spawner against spawning biomass, with a straight line for each period.",
)

# %% [markdown]
# A *hindcast* tests the whole model. Start from the first year's numbers, apply each year's own $F$
# and biology, draw recruits from the fitted curve with resampled residuals, and see whether the
# assessed biomass falls among the replays.

# %%
past = anchovy.history(inputs)
assessed, replays = anchovy.hindcast(past, runs=1000, seed=inputs.seed)

# %% tags=["hide-input"]
whose = "your" if inputs.history_folder else "simulated"
page.notes(past.notes)
low, high = np.quantile(replays.ssb, [0.025, 0.975], axis=0)
band = pd.DataFrame({"year": past.years, "ssb": replays.ssb.mean(axis=0)})
plot = figures.curves(
    band.assign(ssb_low=low, ssb_high=high),
    x=("year", "Year"),
    y={"ssb": "SSB (t, or your tables' unit)"},
    observed=band.assign(ssb=assessed),
    observed_label=f"{whose} assessment",
)
page.figure(
    plot,
    "figure3b",
    f"The method of Figure 3b, on {whose} data: the mean and middle 95% of 1,000 replays.",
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
    f"The method of Figure S2, on {whose} data, with catch taken to be in tonnes and a fixed cost.",
    alt="A histogram of mean yearly profit over the replays.",
)

# %% [markdown]
# ## Where the model breaks
#
# - **Effort is free.** The fleet costs the same at any $F$. The usual argument that MEY is cautious
#   rests on just the cost that is missing here (Exercise 3).
# - **The world ends at the horizon.** Fish left in the last year are worth nothing, which favours
#   mining the stock.
# - **$F$ is constant and the price is fixed**, though a glut of anchovy would lower the price.
# - **The curve is used far from its data.** Collapse depends on recruitment at very low biomass.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# Lower the productivity and raise the discount rate, until the far side of the peak rises above it.

# %% tags=["book-only", "hide-input"]
ks, rs = np.linspace(0.5, 1.5, 11).round(1), np.linspace(0, 0.25, 11).round(3)
fs = np.linspace(0, 2, 61)
batch = anchovy.model(paper, productivity=ks[:, None, None], discount_rate=rs[:, None])
index = pd.MultiIndex.from_product([ks, rs, fs], names=["productivity", "discount_rate", "f"])
best = anchovy.scenario_grid(paper, ks, rs)
best["text"] = [
    f"F_MSY = {msy:.3f}|F_MEY " + (f"= {mey:.3f}" if np.isfinite(mey) else "is on the bound")
    for msy, mey in zip(best["f_msy"], best["f_mey"], strict=True)
]
values = batch.npv(fs)
highest = values.max(axis=-1, keepdims=True)
marks = [
    best.assign(
        name=aim.upper(), f=best[f"f_{aim}"], npv=100 * best[f"npv_{aim}"] / highest.ravel()
    )
    for aim in ("msy", "mey")
]
chart = figures.explorer(
    pd.DataFrame({"npv": (100 * values / highest).ravel()}, index).reset_index(),
    x=("f", F_LABEL),
    y=("npv", "NPV (% of the highest shown)"),
    sliders={"productivity": ("Productivity k", 1), "discount_rate": ("Discount rate r", 0.1)},
    points=pd.concat(marks),
    readout=best,
)
page.explorer(
    chart,
    "NPV by productivity and discount rate, from calibrated inputs. The grey curve has k = 1 and "
    "r = 0.1.",
    alt="Net present value against fishing mortality, with the MSY and MEY targets marked.",
)

# %% [markdown]
# ## What matched

# %% tags=["hide-input"]
page.ledger("anchovy", inputs)

# %% [markdown]
# ## Exercises
#
# These use the paper's values, whatever parameters you set above.
#
# ### Exercise 1 (warm-up)
#
# Use the identity for $S_0 / 2$ to find the productivity at which the stock dies out with no
# fishing at all.

# %% tags=["solution", "hide-cell"]
page.say(f"""S₀ is zero when ln(k φ₀) = −(α + δ), so k = {np.exp(-intercept) / phi_0:.3f}. Below
that, even a lone spawner leaves less than its own weight of offspring.""")

# %% [markdown]
# ### Exercise 2 (core)
#
# At $k = 0.5$, find the lowest discount rate at which the most profitable constant $F$ would in the
# end destroy the stock.

# %% tags=["solution", "hide-cell"]
rs = np.arange(0.01, 0.25, 0.005)
poor = anchovy.model(paper, productivity=0.5, discount_rate=rs)
crash = float(fishery.f_crash(poor.stock, poor.curve))
ruin = ~(poor.f_mey().f < crash)  # an optimum on the bound counts too
page.say(f"""The stock crashes at F = {crash:.2f}, and F_MEY first passes that at r =
{rs[ruin.argmax()]:.3f}. Nobody in this story is irrational. A sole owner destroys the stock
because money in the bank grows faster than the fish do.""")

# %% [markdown]
# ### Exercise 3 (core)
#
# Make the fleet's cost proportional to $F$, and equal to the paper's at the historical $F$. Find
# the equilibrium $F_\text{MEY}$ with `fishery.f_mey`. How many times dearer must fishing be before
# $F_\text{MEY}$ falls below the paper's $F_\text{MSY}$?

# %% tags=["solution", "hide-cell"]
base = anchovy.model(paper)
times = np.arange(1, 15, 0.1)
f_mey = fishery.f_mey(base.stock, base.curve, cost_per_f=times * base.cost / paper.historical_f).f
page.say(f"""F_MEY is {f_mey[0]:.3f}, a little below the F of greatest yield,
{float(fishery.f_msy(base.stock, base.curve)):.3f}. It falls below the proxy only when fishing is
{times[(f_mey < float(base.f_msy())).argmax()]:.1f} times dearer. MEY is cautious when costs are
a large part of revenue, and here they are small.""")

# %% [markdown]
# ### Exercise 4 (stretch)
#
# Add noise to recruitment. At each of the two targets, what is the chance that spawning biomass
# falls below a fifth of its unfished level at least once in 30 years?

# %% tags=["solution", "hide-cell"]
shocks = fishery.recruitment_noise((2000, base.years), sd=paper.residual_sd, seed=1)
floor = 0.2 * base.project(0).ssb[-1]
for name, f in (("F_MSY", base.f_msy()), ("F_MEY", base.f_mey())):
    risk = (base.project(float(f), deviations=shocks).ssb < floor).any(axis=1).mean()
    page.say(f"At {name}, {risk:.0%} of 2,000 simulated futures fall that low.")
page.say("The steady model never does at either target. An optimum says nothing about risk.")
