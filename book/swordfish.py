# %% [markdown]
# # Swordfish: a menu of reference points
#
# A management body has to write one fishing rate into its rules. Scientists can offer a dozen,
# each with its own logic. **How far apart are they, and what does each cost in yield?**
#
# Brodziak and Courtney worked through the whole menu for swordfish in the western and central North
# Pacific, in a working paper for the ISC Billfish Working Group. Their tables are printed to as
# many as seven digits, which makes them a hard test for any model, and a good place to learn how
# much hangs on conventions.
#
# By the end of this chapter you will be able to:
#
# - compute yield and spawners per recruit on a quarterly step, with a finite plus group;
# - derive $F_{0.1}$, $F_\text{max}$, $F_{\%\text{SPR}}$, $F_\text{med}$, $F_\text{MSY}$ and
#   $F_\text{crash}$, and say what data each needs;
# - combine several fleets into one selectivity;
# - check that a stock-recruitment curve and a life table describe the same fish.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import swordfish
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# Rates are **per quarter**: multiply by four for a yearly rate. Recruits arrive once a year, so
# recruits and yield are per year.

# %% tags=["parameters", "hide-input"]
steepness = 0.9  # [share] recruits kept when spawning biomass is a fifth of b0
r0 = 691.4  # [thousands] recruits a year at b0
b0 = 41_487.4  # [t] unfished spawning biomass, as the assessment reports it
natural_mortality_scale = 1  # [factor] multiplies natural mortality at every age
plus_group_quarters = 21  # [quarters] how long the last age class lasts (calibrated)
m_before_spawning = None  # [share] of a quarter's natural mortality that precedes spawning
f_before_spawning = None  # [share] of a quarter's fishing mortality that precedes spawning
replacement_spr = 39.9758  # [kg] one over the median recruits per spawner (calibrated)
stock_file = None  # [path] a table at age, in quarters and kg, in place of Table 1
stock_recruit = None  # [path] your series for Figures 1-3 and F_MED: ssb (t), recruits (thousands)
seed = 1  # [none] seed of the simulated series

# %%
inputs = swordfish.Parameters.from_variables(globals())
page.results(swordfish.results(inputs))

# %% [markdown]
# ## Step 1: a life in quarters
#
# A young swordfish triples its weight within a year, and the fleets change with the season. So the
# model counts age in quarters. Nothing in the equations changes, as long as the rates use the same
# unit. Spawning happens once a year, which the table expresses by setting maturity to zero in three
# quarters out of four.

# %% tags=["hide-input", "print"]
stock = swordfish.stock(inputs)
at_age = stock.to_frame()
columns = {
    "selectivity": "Selectivity (share)",
    "natural_mortality": "M (per quarter)",
    "stock_weight": "Weight (kg)",
    "maturity": "Spawning (share)",
}
page.figure(
    figures.curves(at_age, x=("age", "Age (quarters)"), y=columns, height=2.3),
    "life_history",
    "The stock at age. Each spike in the last panel is a spawning season.",
    alt="Selectivity and weight level off with age, M is nearly flat, and spawning is yearly.",
)
page.table(
    at_age,
    "table1",
    "Table 1 of the paper. Our copy was a damaged scan; the data folder lists each repair.",
    {"age": "Age (quarters)"} | {name: (label, "g") for name, label in columns.items()},
    folded="Show Table 1",
)

# %% [markdown]
# ### One selectivity from many fleets
#
# Nine fleets catch these fish, each taking its own sizes. The Methods reduce them to one curve with
# two sums. Within a year $Y$, weight each fleet $f$ by its share $P$ of the catch in numbers. Then
# average over the years. This is done for each quarter $Q$:
#
# $$S_{Y,Q} = \sum_f P_{Y,Q,f}\, S_{Q,f} \qquad S_Q = \frac{1}{N_Y} \sum_Y S_{Y,Q}$$
#
# The fleets' own curves are not printed, so here are two **invented** ones.

# %%
quarters = np.arange(1, 41)
fleets = {
    "longline": fishery.logistic(quarters, midpoint=12, scale=2.5),
    "driftnet": np.exp(-(((quarters - 8) / 5) ** 2)),
}
catch_numbers = [[60, 40], [160, 40], [90, 10]]  # three years, two fleets
combined = fishery.combine_fleets(list(fleets.values()), catch_numbers)

# %% tags=["hide-input"]
lines = fleets | {"combined": combined}
plot = figures.curves(
    stacked("fleet", lines, lambda name: pd.DataFrame({"age": quarters, "s": lines[name]})),
    x=("age", "Age (quarters)"),
    y={"s": "Selectivity (share)"},
    hue="fleet",
    height=2.8,
)
page.figure(
    plot,
    "fleets",
    "Two invented fleets and their combination. If their shares of the catch change, so does "
    "every reference point.",
    alt="A domed driftnet curve and a rising longline curve combine into one that lies between.",
)

# %% [markdown]
# ## Step 2: one recruit's life
#
# Let $l_a$ be the chance of reaching age $a$, with $Z_a = M_a + F s_a$. Then spawning biomass per
# recruit and yield per recruit are sums over ages. The paper calls the first SPR, in kg.
#
# $$l_a = \exp\Big(-\sum_{k<a} Z_k\Big) \qquad \text{SPR} = \sum_a l_a m_a w_a$$
#
# $$\text{YPR} = \sum_a l_a \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right) w_a$$
#
# The survival sum stops at $a - 1$; the paper's equation 1.1 prints $A - 1$, a slip. Its last class
# is a *finite* plus group, which lasts $n$ quarters and then ends. The plain way to compute that is
# to repeat the table's last row.


# %%
def by_hand(f, n):
    """SPR and YPR in kg, with the last row of the table standing for n quarters."""
    rows = at_age.iloc[np.arange(len(at_age) + n - 1).clip(max=len(at_age) - 1)]
    fishing, natural = f * rows["selectivity"], rows["natural_mortality"]
    z = natural + fishing
    alive = np.exp(z - z.cumsum())
    early = rows["m_before_spawning"] * natural + rows["f_before_spawning"] * fishing
    spr = (alive * np.exp(-early) * rows["maturity"] * rows["stock_weight"]).sum()
    landed = alive * fishery.baranov(fishing, natural) * rows["landed_fraction"]
    return spr, (landed * rows["catch_weight"]).sum()


# %% [markdown]
# The paper never gives $n$. It does print the unfished SPR to seven digits, and that is enough to
# recover it. We *calibrate* $n$ on this one number, which can then no longer count as evidence.

# %% tags=["hide-input"]
printed = page.published("swordfish")
lengths = pd.DataFrame({"n": [1, 20, 21, 22, 400]})
lengths["spr"] = [by_hand(0, n)[0] for n in lengths["n"]]
lengths["gap"] = lengths["spr"] - printed["F100%.ssb_per_recruit"]
page.table(
    lengths,
    "plus_group",
    f"Unfished SPR for five lengths of the plus group. The paper prints "
    f"{printed['F100%.ssb_per_recruit']} kg.",
    {"n": "Quarters", "spr": ("SPR (kg)", ".4f"), "gap": ("Less the printed value", "+.4f")},
)

# %% [markdown]
# ## Step 3: points that need only the life table
#
# Three kinds of reference point can be read straight from these two curves.
#
# - $F_{x\%}$ leaves $x$% of the unfished SPR. It protects spawning.
# - $F_\text{max}$ gives the greatest YPR. Past it, fish are caught before they have grown.
# - $F_{0.1}$ is where the slope of YPR is down to a tenth of its slope at zero. It gives up a
#   little yield to save much effort.

# %%
points = swordfish.reference_points(inputs)
highest = 1.1 * points["f"].drop(["Fcrash", "Fmsy_upper"]).max()
state = fishery.equilibrium(stock, swordfish.curve(inputs), np.linspace(0, highest, 150))

# %% tags=["hide-input"]
F_AXIS = ("f", "Fishing mortality F (per quarter)")
by_percent = [f"F{x}%" for x in swordfish.PERCENTAGES]


def draw(column, label, names):
    paper_rows = pd.DataFrame({c: [printed[f"{n}.{c}"] for n in names] for c in ("f", column)})
    ours = points.loc[names].reset_index()
    return figures.curves(
        state.to_frame(), x=F_AXIS, y={column: label}, points=ours, published=paper_rows, height=4
    )


page.figure(
    draw("ssb_per_recruit", "Spawning biomass per recruit (kg)", [*by_percent[:-1], "Fmed"]),
    "figure4",
    "Figure 4 of the paper: spawning biomass per recruit. Diamonds are from its Tables 2 and 3.",
    alt="Spawning biomass per recruit falls steeply with F, through the published points.",
)
page.figure(
    draw("yield_per_recruit", "Yield per recruit (kg)", ["F0.1", "Fmsy", "Fmax"]),
    "figure5",
    "Figure 5 of the paper: yield per recruit. Diamonds are from its Table 3.",
    alt="Yield per recruit rises quickly with F and has a broad top.",
)
F_COLUMNS = {
    "name": "Point",
    "f": ("F (per quarter)", ".4f"),
    "yield_per_recruit": ("YPR (kg)", ".4f"),
    "ssb_per_recruit": ("SPR (kg)", ".4f"),
    "f_to_m": ("F / adult M", ".1f"),
    "f_to_fmsy": ("F / F_MSY", ".1f"),
    "percent_ypr": ("% of greatest YPR", ".0f"),
    "percent_spr": ("% of unfished SPR", ".0f"),
}
page.table(points.loc[by_percent], "table2", "Table 2 of the paper, solved exactly.", F_COLUMNS)

# %% [markdown]
# ## Step 4: a point that needs history
#
# $F_\text{med}$ asks what the stock has shown it can bear. Each past year has a ratio of recruits
# to spawners. A recruit replaces its parents if it goes on to provide the inverse of that ratio in
# spawning biomass. $F_\text{med}$ is the rate at which half the years would have done so:
#
# $$\text{SPR}(F_\text{med}) = 1 \,/\, \text{median}(R / B)$$
#
# The assessment's series is not published. Unless you give your own, the next figures use a
# **simulated** one, scaled to have the median that the paper's Table 3 implies.

# %%
series = swordfish.series(inputs)
series["survival"] = series["recruits"] / series["ssb"]
median = series["survival"].median()

# %% tags=["hide-input"]
whose = "your" if inputs.stock_recruit else "simulated"
SURVIVAL = "Recruits per kg of spawners"
plot = figures.curves(series, x=("year", f"Year ({whose} series)"), y={"survival": SURVIVAL})
plot.axes[0].axhline(median, color="black", linestyle="--", linewidth=1)
page.figure(
    plot,
    "figure1",
    f"Figure 1 of the paper, on {whose} data: recruits per spawner, with the median dashed.",
    alt="Recruits per spawner vary from year to year about their median.",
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
    f"Figure 2 of the paper, on {whose} data: the same ratios as a histogram.",
    alt="A histogram of recruits per spawner, split in half by the median.",
)
slopes = {"published replacement line": 1 / printed["Fmed.ssb_per_recruit"]}
if not np.isclose(median, *slopes.values()):
    slopes["this series' median"] = median
ends = np.array([0, 1.1 * series["ssb"].max()])
plot = figures.curves(
    stacked("line", slopes, lambda k: pd.DataFrame({"ssb": ends, "recruits": slopes[k] * ends})),
    x=("ssb", "Spawning biomass (t)"),
    y={"recruits": "Recruits (thousands)"},
    hue="line",
    observed=series,
    observed_label=f"{whose} years",
)
page.figure(
    plot,
    "figure3",
    f"Figure 3 of the paper, on {whose} data. At F_MED, years above the median line more than "
    "replace their spawners.",
    alt="Recruits against spawning biomass, with a straight line from the origin.",
)

# %% [markdown]
# ## Step 5: points that need a recruitment curve
#
# The assessment describes recruitment by steepness $h$ and the unfished point $(B_0, R_0)$. The
# same Beverton-Holt curve can be written with a ceiling $\alpha$ and a half-way biomass $\beta$:
#
# $$R = \frac{\alpha B}{\beta + B} \qquad \alpha = \frac{4 h R_0}{5h - 1} \qquad
# \beta = \frac{B_0 (1 - h)}{5h - 1}$$
#
# At equilibrium $B = R \times \text{SPR}$, so $R = \alpha - \beta / \text{SPR}$. Yield is that
# times YPR, and its peak is MSY. Recruits reach zero when SPR falls to $\beta / \alpha$, which
# defines $F_\text{crash}$.

# %%
h = inputs.steepness
alpha, beta = 4 * h * inputs.r0 / (5 * h - 1), inputs.b0 * (1 - h) / (5 * h - 1)

# %% tags=["hide-input"]
spr0 = points.loc["F100%", "ssb_per_recruit"]
implied = printed["F100%.recruits"] + printed["beta"] / printed["F100%.ssb_per_recruit"]
page.say(f"""Here α = {alpha:,.3f} and β = {beta:,.3f}. The paper prints α as {printed["alpha"]},
which has a digit too many. Its own Table 4 settles the matter: the unfished row needs
α = R + β / SPR = {implied:.1f}.""")
B_COLUMNS = {
    "name": "Point",
    "ssb": ("Spawning biomass (t)", ",.1f"),
    "recruits": ("Recruits (thousands)", ",.1f"),
    "yield": ("Yield (t)", ",.1f"),
    "b_to_bmsy": ("B / B_MSY", ".2f"),
    "r_to_rmsy": ("R / R_MSY", ".2f"),
    "yield_to_msy": ("Yield / MSY", ".2f"),
}
named = points.loc[[*swordfish.NAMED, "Fcrash"]]
page.table(named, "table3", "Table 3 of the paper, solved exactly, with Fcrash.", F_COLUMNS)
page.table(
    points.loc[by_percent],
    "table4",
    "Table 4 of the paper: the stock at Table 2's rates.",
    B_COLUMNS,
)
page.table(named, "table5", "Table 5 of the paper: the stock at Table 3's rates.", B_COLUMNS)
low, high = (page.number(points.loc[f"Fmsy_{end}", "f"], ".3f") for end in ("lower", "upper"))
if np.isfinite(points.loc["Fmsy", "f"]):
    page.say(f"""The range of F that gives at least 95% of MSY has a lower end of {low} and an upper
    end of {high}. Where the top is broad, caution costs little yield.""")

# %% [markdown]
# ## Where the model breaks: two unfished biomasses
#
# An unfished stock has $R_0$ recruits a year, each worth the unfished SPR. So $B_0$ ought to equal
# their product. At the paper's values it is about half of it, as if the assessment counted females
# and the life table both sexes.
#
# That is more than bookkeeping. The curve then treats every tonne of spawners as two, so the stock
# looks more resilient than the stated steepness says. We compute it both ways.

# %%
cases = {"as given": inputs, "B₀ = R₀ × SPR₀": swordfish.consistent(inputs)}

# %% tags=["hide-input"]
rows, lines, marks = [], [], []
for label, case in cases.items():
    curve, table = swordfish.curve(case), swordfish.reference_points(case)
    unfished = table.loc["F100%"]
    true_h = curve(0.2 * unfished["ssb"]) / unfished["recruits"] if unfished["ssb"] else np.nan
    answers = swordfish.results(case).set_index("name")
    notes = " ".join(answers.loc[["f_msy", "f_crash"], "note"].unique()).strip()
    rows.append(
        {"case": label, "b0": case.b0, "ssb0": unfished["ssb"], "h": float(true_h), "note": notes}
        | answers["value"].to_dict()
    )
    lines.append(fishery.equilibrium(stock, curve, 3 * state.f).to_frame().assign(case=label))
    marks.append(table.loc[["Fmsy"]].reset_index().rename(columns={"yield": "landings"}))
page.table(
    pd.DataFrame(rows),
    "consistency",
    "The curve as given, and with a B₀ that agrees with the life table.",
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
    y={"landings": "Yield (t a year)"},
    hue="case",
    points=pd.concat(marks),
    published=pd.DataFrame({"f": [printed["Fmsy.f"]], "landings": [printed["Fmsy.yield"]]}),
)
page.figure(
    plot,
    "consistency",
    "Equilibrium yield under the two curves.",
    alt="Two yield curves that agree at low F and part as F rises.",
)

# %% [markdown]
# Two other limits are worth keeping in mind. Steepness was assumed, not estimated, so
# $F_\text{MSY}$ is largely a restatement of that assumption. And $F_\text{med}$ describes how the
# stock *was* fished: a stock that was always fished lightly gets a low $F_\text{med}$, however much
# more it could bear.
#
# ## The same answer a second way
#
# The engine finds $F_\text{MSY}$ as the root of an exact slope, and sums the plus group as a
# series. The authors searched a grid. We can do that too, with the plain function from step 2.

# %%
grid = np.linspace(0, highest, 301)
spr, ypr = np.transpose([by_hand(f, inputs.plus_group_quarters) for f in grid])
landings = ypr * np.maximum(alpha - beta / np.maximum(spr, 1e-300), 0)

# %% tags=["hide-input"]
best = points.loc["Fmsy"]
if np.isfinite(best["f"]):
    page.say(f"""On a grid with steps of {grid[1]:.4f}, the best F is {grid[landings.argmax()]:.4f}
    and yields {landings.max():,.1f} t. The engine gives {best["f"]:.4f} and
    {best["yield"]:,.1f} t.""")
else:
    page.say(f"There is no peak for the grid to find. {best['note']}")

# %% [markdown] tags=["book-only"]
# ## Explore
#
# $R_0$ and $B_0$ stay as the paper gives them. Notice that $F_{0.1}$ and $F_\text{max}$ ignore
# steepness, and that $F_\text{MSY}$ meets $F_\text{max}$ when steepness is 1.

# %% tags=["book-only", "hide-input"]
lines, marks, texts = [], [], []
for scale in np.linspace(0.6, 1.4, 9).round(1):
    trial = swordfish.stock(swordfish.Parameters(natural_mortality_scale=scale))
    fixed = {"F0.1": fishery.f_01(trial), "Fmax": fishery.f_max(trial)}
    for h in np.linspace(0.5, 1, 11).round(2):
        setting = {"steepness": h, "natural_mortality_scale": scale}
        curve = swordfish.curve(swordfish.Parameters(**setting))
        found = fixed | {"Fmsy": fishery.f_msy(trial, curve)}
        at = fishery.equilibrium(trial, curve, [float(f) for f in found.values()]).to_frame()
        line = fishery.equilibrium(trial, curve, np.linspace(0, 0.8**0.5, 51) ** 2).to_frame()
        lines.append(line.assign(**setting))
        marks.append(at.assign(name=list(found), **setting))
        text = f"F_MSY = {at['f'][2]:.3f}|MSY = {at['landings'][2]:,.0f} t"
        texts.append(setting | {"text": text})
chart = figures.explorer(
    pd.concat(lines),
    x=F_AXIS,
    y=("landings", "Yield (t a year)"),
    sliders={"steepness": ("Steepness", 0.9), "natural_mortality_scale": ("M, times Table 1's", 1)},
    points=pd.concat(marks),
    readout=pd.DataFrame(texts),
)
page.explorer(
    chart,
    "The yield curve by steepness and natural mortality. The grey curve is the paper's.",
    alt="Yield against fishing mortality, with F0.1, Fmsy and Fmax marked.",
)

# %% [markdown]
# ## What matched
#
# The authors' program stops each search slightly short: its "F90%" leaves 90.04% of the unfished
# SPR. Exact answers therefore differ in the third or fourth digit, and the ledger allows for that.
# A sharper test avoids the search. Take the $F$ that gives each *printed* SPR, and compare YPR
# there.

# %% tags=["hide-input"]
names = [*by_percent[:-1], *swordfish.NAMED]
spr, ypr = ([printed[f"{n}.{c}_per_recruit"] for n in names] for c in ("ssb", "yield"))
paper_stock = swordfish.stock(swordfish.Parameters())
ours = fishery.per_recruit(paper_stock, fishery.f_at_ssb_per_recruit(paper_stock, spr).f).landings
page.say(f"""With the paper's inputs, over all {len(names)} fished rows of Tables 2 and 3, the
largest difference in YPR is {np.abs(ours / ypr - 1).max():.4%}.""")
page.ledger("swordfish", inputs)

# %% [markdown]
# ## Exercises
#
# These use the paper's values, whatever parameters you set above.
#
# ### Exercise 1 (warm-up)
#
# Express $F_\text{MSY}$ per year. What share of fully selected adults is caught in a year at that
# rate? Why is it not four times the share caught in a quarter?

# %% tags=["solution", "hide-cell"]
paper = swordfish.Parameters()
fish, recruitment = swordfish.stock(paper), swordfish.curve(paper)
f_msy = float(fishery.f_msy(fish, recruitment))
quarter, year = fishery.baranov(f_msy, swordfish.ADULT_M, duration=[1, 4])
page.say(f"""Rates add, so it is {4 * f_msy:.2f} a year. That takes {year:.0%} of the adults in a
year and {quarter:.0%} in a quarter. Shares do not add, because each quarter starts with fewer
fish.""")

# %% [markdown]
# ### Exercise 2 (core)
#
# A new rule spares every fish up to the age of two years. Find the new MSY and $F_\text{MSY}$. Can
# the stock still be fished to collapse?

# %% tags=["solution", "hide-cell"]
spared = fish.replace(selectivity=fish.selectivity * (fish.ages > 8))
table = fishery.reference_points(spared, recruitment).set_index("name")
page.table(
    table.loc[["Fmsy", "Fcrash"]],
    "exercise2",
    "Letting fish grow raises MSY, but it takes a higher F. Those that spawn before they can "
    "be caught keep the stock alive at any F, if the spared fish really do survive.",
    {"name": "Point", "f": "F (per quarter)", "yield": "Yield (t)"},
)

# %% [markdown]
# ### Exercise 3 (core)
#
# You do not know steepness, only that it lies between 0.5 and 1. With a consistent $B_0$, which of
# $F_{20\%}$, $F_{30\%}$, $F_{40\%}$ and $F_{50\%}$ has the best worst case, as a share of MSY?

# %% tags=["solution", "hide-cell"]
curves = fishery.recruitment_curve(
    "beverton-holt", fish, steepness=np.linspace(0.5, 1, 26), r0=paper.r0
)
msy = fishery.equilibrium(fish, curves, fishery.f_msy(fish, curves).f).landings
percents = np.array([20, 30, 40, 50])
taken = fishery.equilibrium(fish, curves, fishery.f_spr(fish, percent=percents).f[:, None]).landings
worst = (taken / msy).min(axis=1)
listed = ", ".join(f"{share:.0%} at F{x}%" for x, share in zip(percents, worst, strict=True))
page.say(f"""The worst cases are {listed}. F{percents[worst.argmax()]}% is the safest bet. This
kind of argument is why proxies near 40% are so widely used.""")

# %% [markdown]
# ### Exercise 4 (stretch)
#
# Fit Beverton-Holt, Ricker and segmented curves to the simulated series, with
# `fishery.fit_recruitment`. Do the data choose between them? Do the curves agree on
# $F_\text{MSY}$?

# %% tags=["solution", "hide-cell"]
years = swordfish.series(paper)
rows = []
for name in ("beverton-holt", "ricker", "segmented"):
    fit = fishery.fit_recruitment(name, ssb=years["ssb"], recruits=years["recruits"])
    rows.append((name, fit.residual_sd, float(fishery.f_msy(fish, fit.curve)), fit.note))
page.table(
    pd.DataFrame(rows, columns=["curve", "sd", "f", "note"]),
    "exercise4",
    "Fits to the simulated series. They fit about equally well, yet they advise differently: "
    "F_MSY depends on recruitment at low biomass, where there are no observations.",
    {"curve": "Curve", "sd": ("Residual SD", ".3f"), "f": ("F_MSY (per quarter)", ".3f")},
)
