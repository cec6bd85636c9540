# %% [markdown]
# # Swordfish: a menu of reference points
#
# A management body has to write one fishing rate into its rules. Scientists can offer a dozen
# [reference points](glossary.md#reference-point), each with its own logic. **How far apart are
# they, and what does each cost in yield?**
#
# [Brodziak and Courtney](bibliography.md#brodziak) worked through the whole menu for swordfish in
# the western and central North Pacific, in a working paper for the ISC Billfish Working Group.
# Their tables are printed to as many as seven digits, which makes them a hard test for any model,
# and a good place to learn how much hangs on conventions.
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
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# The defaults are the paper's. Change any of them and rerun: [Table 1](#table-1), and
# every other table, figure and computed sentence, follows. The paper's printed values stay as they
# are, for comparison.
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
# A young swordfish triples its weight within a year, and the fleets change with the season. So the
# model counts age in quarters ([Figure 1](#figure-1)). Nothing in the equations changes, as
# long as the rates use the same unit. Spawning happens once a year, which the paper's table
# expresses by setting maturity to zero in three quarters out of four.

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
# ### One selectivity from many fleets
#
# Nine fleets catch swordfish, each taking its own sizes. The authors reduce them to one curve of
# [selectivity](glossary.md#selectivity) with two sums. Within a year $Y$, weight each fleet $f$ by
# its share $P$ of the catch in numbers. Then average over the years. This is done for each quarter
# $Q$:
#
# $$S_{Y,Q} = \sum_f P_{Y,Q,f}\, S_{Q,f} \qquad S_Q = \frac{1}{N_Y} \sum_Y S_{Y,Q} \tag{1}$$
#
# The fleets' own curves are not printed, so [Figure 2](#figure-2) has two **invented**
# ones.

# %%
quarters = np.arange(1, 41)
longline = fishery.logistic(quarters, midpoint=12, scale=2.5)
driftnet = np.exp(-(((quarters - 8) / 5) ** 2))
catch_numbers = [[60, 40], [160, 40], [90, 10]]  # three years, two fleets
combined = fishery.combine_fleets([longline, driftnet], catch_numbers)

# %% tags=["remove-input"]
lines = {"age": quarters, "longline": longline, "driftnet": driftnet, "combined": combined}
plot = figures.curves(
    pd.DataFrame(lines).melt("age", var_name="fleet"),
    x=("age", "Age (quarters)"),
    y={"value": "Selectivity (share)"},
    hue="fleet",
    height=2.8,
)
page.figure(
    plot,
    "fleets",
    "Figure 2. Two invented fleets and their combination. If their shares of the catch "
    "change, so does every reference point.",
    alt="A domed driftnet curve and a rising longline curve combine into one that lies between.",
)

# %% [markdown]
# ## Step 2: one recruit's life
#
# Let $l_a$ be the [survivorship](glossary.md#survivorship) of a [recruit](glossary.md#recruit) to
# age $a$, with $Z_a = M_a + F s_a$. Spawning biomass per recruit and yield per recruit
# ([YPR](glossary.md#ypr)) are then sums over ages
# ([Gabriel and colleagues 1989](bibliography.md#gabriel1989)):
#
# $$l_a = \exp\Big(-\sum_{k=1}^{a-1} Z_k\Big) \qquad \text{SPR} = \sum_a l_a m_a w_a \tag{2}$$
#
# $$\text{YPR} = \sum_a l_a \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right) w_a \tag{3}$$
#
# We follow the paper in calling the first [SPR](glossary.md#spr), in kg. Elsewhere in this book SPR
# is its share of the unfished value.
#
# The survival sum stops at $a - 1$; the paper's equation 1.1 prints $A - 1$, a slip. Its last class
# is a *finite* [plus group](glossary.md#plus-group), which lasts $n$ quarters and then ends. The
# plain way to compute that is to repeat the table's last row.


# %%
def by_hand(f, n=inputs.plus_group_quarters):
    """SPR and YPR in kg, with the last row of the table standing for n quarters."""
    last = stock.ages.size - 1
    row = np.minimum(np.arange(last + n), last)
    fishing, natural = f * stock.selectivity[row], stock.natural_mortality[row]
    z = natural + fishing
    alive = np.exp(z - z.cumsum())
    early = stock.m_before_spawning[row] * natural + stock.f_before_spawning[row] * fishing
    spawning = alive * np.exp(-early) * stock.maturity[row]
    landed = alive * fishery.baranov(fishing, natural) * stock.landed_fraction[row]
    return spawning @ stock.stock_weight[row], landed @ stock.catch_weight[row]


# %% [markdown]
# The paper never gives $n$. It does print the unfished SPR to seven digits, and with the paper's
# other inputs only $n = 21$ gives that number ([Table 2](#table-2)). This is
# [calibration](glossary.md#calibration), so the SPR that we used can no longer count as evidence.

# %% tags=["remove-input"]
printed = page.published("swordfish")
lengths = pd.DataFrame({"n": [1, 20, 21, 22, 400]})
lengths["spr"] = [by_hand(0, n)[0] for n in lengths["n"]]
lengths["gap"] = lengths["spr"] - printed["F100%.ssb_per_recruit"]
page.table(
    lengths,
    "plus_group",
    f"Table 2. Unfished SPR for five lengths of the plus group. The paper prints "
    f"{printed['F100%.ssb_per_recruit']} kg.",
    {"n": "Quarters", "spr": ("SPR (kg)", ".4f"), "gap": ("Less the printed value", "+.4f")},
)

# %% [markdown]
# ## Step 3: points that need only the life table
#
# Three kinds of reference point can be read straight from [Figure 3](#figure-3) and
# [Figure 4](#figure-4).
#
# - $F_{x\%}$ leaves $x$% of the unfished SPR ([Table 3](#table-3)). It protects
#   spawning.
# - $F_\text{max}$ gives the greatest YPR, if there is one. Past it lies
#   [growth overfishing](glossary.md#growth-overfishing).
# - $F_{0.1}$ is where the slope of YPR is down to a tenth of its slope at zero
#   ([Gulland and Boerema 1973](bibliography.md#gulland1971)). It gives up some yield to save
#   effort.

# %%
points = swordfish.reference_points(inputs)
highest = 1.1 * points["f"].drop(["Fcrash", "Fmsy_upper"]).max()
state = fishery.equilibrium(stock, swordfish.curve(inputs), np.linspace(0, highest, 150))

# %% tags=["remove-input"]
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
    paper_rows = pd.DataFrame({c: [printed[f"{n}.{c}"] for n in names] for c in ("f", column)})
    ours = points.loc[names].reset_index()
    return figures.curves(
        state.to_frame(), x=F_AXIS, y={column: label}, points=ours, published=paper_rows, height=4
    )


def tabulate(names, name, caption, columns):
    ids = {column: f"{{name}}.{column}" for column in columns}
    columns = {"name": "Point"} | columns
    page.table(points.loc[names], name, caption, columns, paper="swordfish", ids=ids)


page.figure(
    draw("ssb_per_recruit", "Spawning biomass per recruit (kg)", [*by_percent[:-1], "Fmed"]),
    "figure4",
    "Figure 3. Spawning biomass per recruit, which rebuilds the paper's Figure 4. Diamonds are "
    "from its Tables 2 and 3.",
    alt="Spawning biomass per recruit falls as F rises. Our points and the paper's are marked.",
)
page.figure(
    draw("yield_per_recruit", "Yield per recruit (kg)", ["F0.1", "Fmsy", "Fmax"]),
    "figure5",
    "Figure 4. Yield per recruit, which rebuilds the paper's Figure 5. Diamonds are "
    "from its Table 3.",
    alt="Yield per recruit rises with F and then flattens. Our points and the paper's are marked.",
)
tabulate(
    by_percent,
    "table2",
    "Table 3. The rates that leave each share of the unfished SPR, solved exactly. It "
    "rebuilds the paper's Table 2.",
    F_COLUMNS,
)

# %% [markdown]
# ## Step 4: a point that needs history
#
# $F_\text{med}$ asks what the stock has shown it can bear. Each past year has a ratio of recruits
# $R$ to spawning biomass $B$ ([Figure 5](#figure-5)). A recruit replaces its parents if it
# goes on to provide the inverse of that ratio in spawning biomass. $F_\text{med}$ is the rate at
# which half the years would have done so ([Figure 6](#figure-6)):
#
# $$\text{SPR}(F_\text{med}) = 1 \,/\, \text{median}(R / B) \tag{4}$$
#
# In [Figure 7](#figure-7) that median is the slope of a
# [replacement line](glossary.md#replacement-line). The assessment's series is not published. Unless
# you give your own, these figures use a **simulated** one, scaled to a chosen median. By default
# that is the median which the paper's Table 3 implies.

# %%
series = swordfish.series(inputs)
series["survival"] = series["recruits"] / series["ssb"]
median = series["survival"].median()

# %% tags=["remove-input"]
whose = "your" if inputs.stock_recruit else "simulated"
SURVIVAL = "Recruits per kg of spawners"
plot = figures.curves(
    series, x=("year", f"Year ({whose} series)"), y={"survival": SURVIVAL}, height=2.8
)
plot.axes[0].axhline(median, color="black", linestyle="--", linewidth=1)
page.figure(
    plot,
    "figure1",
    "Figure 5. Recruits per spawner, with the median dashed. It follows the paper's Figure 1, "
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
    f"Figure 6. The same ratios as a histogram. It follows the paper's Figure 2, on {whose} data.",
    alt="A histogram of recruits per spawner, split in half by the median.",
)
slopes = {"published replacement line": 1 / printed["Fmed.ssb_per_recruit"]}
if not np.isclose(median, *slopes.values()):
    slopes["this series' median"] = median
ends = np.array([0, 1.1 * series["ssb"].max()])
plot = figures.curves(
    pd.concat(pd.DataFrame({"ssb": ends, "recruits": slopes[k] * ends, "line": k}) for k in slopes),
    x=("ssb", "Spawning biomass (t)"),
    y={"recruits": "Recruits (thousands)"},
    hue="line",
    observed=series,
    observed_label=f"{whose} years",
)
page.figure(
    plot,
    "figure3",
    "Figure 7. At F_MED, years above the median line more than replace their spawners. "
    f"It follows the paper's Figure 3, on {whose} data.",
    alt="Recruits against spawning biomass, with the replacement line from the origin.",
)

# %% [markdown]
# ## Step 5: points that need a recruitment curve
#
# The assessment describes recruitment by its [steepness](glossary.md#steepness) $h$ and the
# unfished point $(B_0, R_0)$. The same curve of
# [Beverton and Holt (1957)](bibliography.md#beverton1957) can be written with a ceiling $\alpha$
# and a half-way biomass $\beta$:
#
# $$R = \frac{\alpha B}{\beta + B} \qquad \alpha = \frac{4 h R_0}{5h - 1} \qquad
# \beta = \frac{B_0 (1 - h)}{5h - 1} \tag{5}$$
#
# At [equilibrium](glossary.md#equilibrium) $B = R \times \text{SPR}$, so
# $R = \alpha - \beta / \text{SPR}$. Yield is that times YPR, and its peak is
# [MSY](glossary.md#msy). Recruits reach zero if SPR falls to $\beta / \alpha$, which defines
# $F_\text{crash}$.

# %%
h = inputs.steepness
alpha = 4 * h * inputs.r0 / (5 * h - 1)
beta = inputs.b0 * (1 - h) / (5 * h - 1)

# %% tags=["remove-input"]
implied = printed["F100%.recruits"] + printed["beta"] / printed["F100%.ssb_per_recruit"]
page.say(f"""Here α = {alpha:,.3f} and β = {beta:,.3f}. The paper prints its α as
{printed["alpha"]}, which has a digit too many: the unfished row of its own Table 4 needs
α = R + β / SPR = {implied:.1f}.""")

# %% [markdown]
# That completes the menu. [Table 4](#table-4) has the named rates.
# [Table 5](#table-5) and [Table 6](#table-6) give the stock and its yield at every
# rate so far, and their last column answers our question: what does each cost?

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
    "Table 4. The named rates, solved exactly. It rebuilds the paper's Table 3, and adds Fcrash.",
    F_COLUMNS,
)
best, proxy = points.loc["Fmsy"], points.loc["F40%"]
if np.isfinite(best["f"] + proxy["f"]):
    low, high = points.loc[["Fmsy_lower", "Fmsy_upper"], "f"]
    reach = f"from {low:.3f} " + (f"to {high:.3f}" if np.isfinite(high) else "upwards")
    page.say(f"""F40% takes {proxy["f_to_fmsy"]:.2f} times the effort of F_MSY, lands
    {proxy["yield_to_msy"]:.0%} of MSY, and keeps {proxy["b_to_bmsy"]:.2f} times the spawners. Any F
    {reach} lands at least 95% of MSY.""")
tabulate(
    by_percent,
    "table4",
    "Table 5. The stock at each share of the unfished SPR. It rebuilds the paper's Table 4.",
    B_COLUMNS,
)
tabulate(
    named,
    "table5",
    "Table 6. The stock at the named rates. It rebuilds the paper's Table 5.",
    B_COLUMNS,
)

# %% [markdown]
# > **Key idea.** Near its peak a yield curve is flat, while the spawning biomass is still falling.
# > So the first step back from $F_\text{MSY}$ buys spawners for almost no yield. That is why a
# > cautious [proxy](glossary.md#proxy) can serve where the peak itself is unsure.
#
# ## Where the model breaks: two unfished biomasses
#
# An unfished stock has $R_0$ recruits a year, each worth the unfished SPR. So $B_0$ ought to equal
# their product. At the paper's values it is about half of it, as if the assessment counted females
# and the life table both sexes.
#
# That is more than bookkeeping. If $B_0$ is too small, each tonne of spawners counts for too much,
# and the stock looks more resilient than the stated steepness says. If it is too large, the
# reverse. [Table 7](#table-7) and [Figure 8](#figure-8) compute it both ways.

# %%
cases = {"as given": inputs, "B₀ = R₀ × SPR₀": swordfish.consistent(inputs)}

# %% tags=["remove-input"]
rows, lines, marks = [], [], []
for label, case in cases.items():
    curve, table = swordfish.curve(case), swordfish.reference_points(case)
    unfished = table.loc["F100%"]
    true_h = curve(0.2 * unfished["ssb"]) / unfished["recruits"] if unfished["ssb"] else np.nan
    found = swordfish.results(case).set_index("name")
    notes = " ".join(found.loc[["f_msy", "f_crash"], "note"].unique()).strip()
    rows.append(
        {"case": label, "b0": case.b0, "ssb0": unfished["ssb"], "h": float(true_h), "note": notes}
        | found["value"].to_dict()
    )
    lines.append(fishery.equilibrium(stock, curve, 3 * state.f).to_frame().assign(case=label))
    marks.append(table.loc[["Fmsy"]].reset_index())
ratio = inputs.b0 / rows[1]["b0"]
page.say(f"With the inputs above, B₀ is {page.number(ratio)} times R₀ × SPR₀.")
page.table(
    pd.DataFrame(rows),
    "consistency",
    "Table 7. The curve as given, and with a B₀ that agrees with the life table.",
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
    "Figure 8. Equilibrium yield under the two curves. The diamond is the paper's MSY.",
    alt="Yield against F for the curve as given and for the consistent one.",
)

# %% [markdown]
# Two other limits are worth keeping in mind. Steepness was assumed, not estimated, so
# $F_\text{MSY}$ is largely a restatement of that assumption. And $F_\text{med}$ describes how the
# stock *was* fished: a stock that was always fished lightly gets a low $F_\text{med}$, however much
# more it could bear.
#
# ## The same answer a second way
#
# The package finds $F_\text{MSY}$ as the root of an exact slope, and sums the plus group as a
# series. The authors searched a grid. We can do that too, with the plain function from step 2.

# %%
grid = np.linspace(0, highest, 301)
spr, ypr = np.transpose([by_hand(f) for f in grid])
recruits = np.maximum(alpha - beta / spr.clip(min=1e-100), 0)
landings = recruits * ypr

# %% tags=["remove-input"]
if np.isfinite(best["f"]):
    page.say(f"""On a grid with steps of {grid[1]:.2g}, the best F is {grid[landings.argmax()]:.4f}
    and yields {landings.max():,.1f} t. The package gives {best["f"]:.4f} and
    {best["yield"]:,.1f} t.""")
else:
    page.say(f"There is no peak for the grid to find. {best['note']}")

# %% [markdown] tags=["book-only"]
# ## Explore
#
# In [Figure 9](#figure-9), $R_0$ and $B_0$ stay as the paper gives them. Notice that
# $F_{0.1}$ and $F_\text{max}$ ignore steepness, and that $F_\text{MSY}$ meets $F_\text{max}$ when
# steepness is 1.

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
    "Figure 9. The yield curve by steepness and natural mortality. The grey curve is ours at "
    "the paper's values.",
    alt="Yield against fishing mortality, with F0.1, Fmsy and Fmax marked.",
)

# %% [markdown]
# ## What matched
#
# At the paper's values, our exact answers part from its tables in the third or fourth digit: its
# "F90%" leaves 90.04% of the unfished SPR. Why? Work back from each printed SPR to the $F$ that
# gives it.

# %%
paper_stock, printed = swordfish.stock(swordfish.Parameters()), page.published("swordfish")
searched = ["F10%", "F30%", "F50%", "F70%", "F90%", "Fmsy", "Fmax", "F0.1"]
their_spr = [printed[f"{name}.ssb_per_recruit"] for name in searched]
their_f = fishery.f_at_ssb_per_recruit(paper_stock, their_spr).f
print(their_f.round(6))

# %% [markdown]
# Each is a whole multiple of 0.0001, so that was the step of the authors' grid. The
# [ledger](glossary.md#ledger) allows each cell what one such step can do to it, and allows the
# totals for the rounding of $R_0$ and $B_0$ too. Only $F_{0.1}$ is further off
# ([Table 9](#table-9), [Exercise 2](#exercise-2)).
#
# At those $F$, our YPR is within 0.001% of the paper's. That is no evidence, though. We used the
# same agreement to restore a selectivity that our copy had lost ([Table 8](#table-8)).

# %% tags=["remove-input"]
page.ledger(
    "swordfish",
    inputs,
    choices="Table 8. What we had to infer, and what we chose.",
    caption="Table 9. Where our numbers differ from the paper's.",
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
f_msy, m = points.loc["Fmsy", "f"], stock.natural_mortality[-1]
share_caught = ...

check(share_caught=share_caught)

# %% [markdown] tags=["hint"]
# **Hint.**
# Rates add over time. Make both of them yearly, and then use the catch term of
# [equation 3](#equation-3) with $s_a = 1$.

# %% [markdown] tags=["solution"]
# **Solution.**
# The yearly rates are four times the quarterly ones. Shares do not add like that, because each
# quarter starts with fewer fish.

# %% tags=["solution"]
# Solution
f_msy, m = points.loc["Fmsy", "f"], stock.natural_mortality[-1]
in_a_quarter = f_msy / (f_msy + m) * (1 - np.exp(-(f_msy + m)))
share_caught = f_msy / (f_msy + m) * (1 - np.exp(-4 * (f_msy + m)))

print(f"{share_caught:.3f} in a year, and {in_a_quarter:.3f} in a quarter")
check(share_caught=share_caught)

# %% [markdown]
# ### Exercise 2 (core): a tenth of the slope
#
# Write a function for the slope of YPR, from two values a small step apart, and use it to find
# $F_{0.1}$. Compare with the package's `fishery.f_01(stock)`. Then try the authors' step of 0.0001.


# %% tags=["exercise", "model"]
def ypr_slope(f, step):
    return ...  # by_hand(f)[1] is YPR


f_tenth = ...  # scipy.optimize.brentq(function, low, high) finds a zero

check(f_tenth=f_tenth)

# %% [markdown] tags=["hint"]
# **Hint.**
# The slope is the gain in YPR divided by the step. Find where it equals a tenth of its own value at
# $F = 0$. For the upper end of the search, keep doubling a small $F$ until the slope is below that.

# %% [markdown] tags=["solution"]
# **Solution.**
# YPR bends most near zero, so a coarse step understates the first slope, and with it the tenth that
# we look for. At the paper's values, the first step of 0.0001 that gains less than that tenth ends
# at 0.0967. That is the $F$ behind the authors' $F_{0.1}$, though they do not say how they found
# it.

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def ypr_slope(f, step):
    return (by_hand(f + step)[1] - by_hand(f)[1]) / step


def tenth_of_the_slope(step):
    wanted, top = ypr_slope(0, step) / 10, 0.001
    while ypr_slope(top, step) > wanted:
        top *= 2
    return brentq(lambda f: ypr_slope(f, step) - wanted, 0, top)


f_tenth = tenth_of_the_slope(1e-7)
step_ends = (np.ceil(tenth_of_the_slope(0.0001) / 0.0001) + 1) * 0.0001

print(f"{f_tenth:.4f}, and the package gives {fishery.f_01(stock):.4f}")
print(f"On the authors' grid, {step_ends:.4f}")
check(f_tenth=f_tenth)

# %% [markdown]
# ### Exercise 3 (core): nine years in ten
#
# $F_\text{med}$ fails in every other year. Write a function that counts the share of years in which
# the stock would replace itself at a given $F$. Then find the $F$ that nine years in ten would
# bear, by putting the 10% quantile in place of the median.


# %% tags=["exercise", "model"]
def share_replaced(f):
    return ...  # series["survival"] has each year's R / B, and by_hand(f)[0] is SPR


f_low = ...  # scipy.optimize.brentq(function, low, high) finds a zero

check(f_low=f_low)

# %% [markdown] tags=["hint"]
# **Hint.**
# A year replaces its spawners if $R / B \times \text{SPR} \ge 1$. For the $F$, solve
# [equation 4](#equation-4) with `series["survival"].quantile(0.1)`.

# %% [markdown] tags=["solution"]
# **Solution.**
# A poor year has few recruits for each spawner, so each recruit must live to spawn more. That takes
# a lower $F$. If the poor years would fail even without fishing, there is no such rate. The count
# of years moves in steps, so it comes near 90% and seldom hits it.

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def share_replaced(f):
    return (series["survival"] * by_hand(f)[0] >= 1).mean()


def spare(f):
    return by_hand(f)[0] - 1 / series["survival"].quantile(0.1)


f_low = None  # unless some F leaves just enough
if spare(0) > 0 > spare(1000):
    f_low = brentq(spare, 0, 1000)
    theirs = fishery.f_med(stock, ssb=series["ssb"], recruits=series["recruits"], quantile=0.1)
    print(f"{f_low:.4f}, and the package gives {theirs:.4f}")
    print(f"{share_replaced(f_low):.0%} of the years would bear it")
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
# Sparing pays if the young gain more by growing and spawning than they lose by dying. At the
# paper's values it raises MSY, at a higher $F$. Enough fish then spawn before they can be caught to
# keep the stock alive at any $F$, provided that the spared fish really do survive.

# %% tags=["solution"]
# Solution
old_enough = np.arange(stock.ages.size) >= stock.ages.size // 10
spared = stock.replace(selectivity=stock.selectivity * old_enough)
with_rule = fishery.reference_points(spared, swordfish.curve(inputs)).set_index("name")
msy_spared = with_rule.loc["Fmsy", "yield"]

print(f"MSY goes from {points.loc['Fmsy', 'yield']:,.0f} to {msy_spared:,.0f} t")
print(f"Its F goes from {points.loc['Fmsy', 'f']:.3f} to {with_rule.loc['Fmsy', 'f']:.3f}")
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
# A low percentage does badly if steepness is low, and a high one forgoes yield if steepness is
# high. The safest bet balances the two regrets. At the paper's values it is $F_{40\%}$, and this
# kind of argument is why proxies near 40% are so widely used.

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
    worst_cases = [(fishery.equilibrium(stock, curves, f).landings / most).min() for f in proxies]
    for name, share in zip(proxies.index, worst_cases, strict=True):
        print(f"{name} lands at least {share:.3f} of MSY")
check(worst_cases=worst_cases)

# %% [markdown]
# ## What to remember
#
# - $F_{0.1}$, $F_\text{max}$ and $F_{x\%}$ need only a life table. $F_\text{med}$ also needs a
#   history, and $F_\text{MSY}$ and $F_\text{crash}$ a recruitment curve.
# - Rates that are far apart can land nearly the same yield, and leave very different stocks.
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
