# %% [markdown]
# # Your own stock
#
# The code that rebuilt three papers knows nothing about their species. Give it a table at age, and
# it gives the same reference points for yours. This chapter goes from a file to advice, with the
# checks to make on the way. To get this page for your stock, run
#
# ```text
# fishbook run own-stock -p stock_file mine.xlsx --out mine
# ```
#
# For the table alone, `fishbook refpoints mine.xlsx` is quicker. Both read a table at age (CSV, TSV
# or xlsx), a set of Lowestoft files, or a folder of ICES TAF tables. The
# [formats page](../docs/formats.md) describes each, and `fishbook new DIR` gives you a blank
# template.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import own_stock
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# With no `stock_file`, the page uses Belize's lionfish, with a **simulated** series of spawners and
# recruits. Its spawners are counted by weight and not by eggs, so its answers differ from those of
# the lionfish chapter.

# %% tags=["parameters", "hide-input"]
stock_file = None  # [path] a table at age, a Lowestoft index or a folder; None is the example
years = 3  # [years] yearly files are averaged over this many of their last years
plus_group = True  # [true or false] whether the last age holds all older fish
m_before_spawning = None  # [share] of natural mortality before spawning; None takes the file's
f_before_spawning = None  # [share] of fishing mortality before spawning; None takes the file's
time_step = None  # [time unit of the rates] length of an age class; None means 1
fbar = None  # [ages] make F the mean over a range of ages, such as 2-6
spr = [30]  # [%] shares of unfished SSB per recruit to find an F for
biomass = [40]  # [%] shares of unfished SSB to find an F for
stock_recruit = None  # [path] a series of ssb and recruits, for Fmed and for fitting a curve
recruit_lag = 0  # [rows] pair each SSB with the recruits this many rows later
recruitment = None  # [choice] beverton-holt, ricker, segmented, shepherd or cushing
a = None  # [by curve] first parameter of the curve; give none to fit it to the series
b = None  # [by curve] second parameter of the curve
c = None  # [none] third parameter, of the Shepherd curve
steepness = None  # [share] with r0, in place of a and b for beverton-holt and ricker
r0 = None  # [recruits] unfished recruitment
cost_per_f = None  # [money] cost of a unit of F; Fmey also needs a price column
fixed_cost = 0  # [money] cost that does not depend on F
mortality_cv = 0.2  # [share] uncertainty in natural mortality
steepness_cv = 0.3  # [share] uncertainty in the compensation that sets steepness
assumed_steepness = 0.75  # [share] used in the plots and intervals only, if there is no curve
draws = 2000  # [count] Monte Carlo draws
seed = 1  # [none] seed of the draws

# %%
inputs = own_stock.Parameters.from_variables(globals())
found = own_stock.load(inputs)
page.results(own_stock.results(inputs))

# %% [markdown]
# ## Step 1: check what was read
#
# Most wrong reference points come from a misread input. Read these notes, and look at the four
# panels. A weight in the wrong unit, or a selectivity with a hole in it, is easy to see here and
# hard to see later.

# %% tags=["hide-input", "print"]
page.notes(found.notes)
stock, table = found.stock, found.table
at_age = stock.to_frame()
columns = {
    "natural_mortality": "M (per unit of time)",
    "selectivity": "F at age, at F = 1",
    "stock_weight": "Stock weight (file's unit)",
    "maturity": "Maturity (share)",
}
page.figure(
    figures.curves(at_age, x=("age", "Age (file's unit)"), y=columns, height=2.3),
    "stock",
    "The stock at age, as read.",
    alt="Natural mortality, selectivity, weight and maturity against age.",
)
page.table(at_age, "stock", "The stock at age, as read.", folded="Show the table")

# %% [markdown]
# ## Step 2: per recruit
#
# These two curves need nothing more than that table. Fishing mortality at age is $F$ times your
# selectivity, so $F$ is on whatever scale the selectivity is. Before comparing it with an
# assessment's $\bar F$, set `fbar` to the same ages.

# %% tags=["hide-input"]
usual = table[table["name"].str.fullmatch(r"F0\.1|Fmsy|F[\d.]+%")]["f"].max()
highest = min(4 * usual, 1.15 * table["f"].max()) if usual > 0 else 1 / stock.selectivity.max()
grid = np.linspace(0, max(highest, np.nan_to_num(1.5 * usual)), 200)
per_recruit = fishery.equilibrium(stock, None, grid).to_frame()

F_AXIS = ("f", "F (per unit of time)")
plot = figures.curves(
    per_recruit,
    x=F_AXIS,
    y={"yield_per_recruit": "Yield per recruit (file's weight)", "spr": "SPR (share of unfished)"},
    points=table[table["name"].str.fullmatch(r"F0\.1|Fmax|Fmed|F[\d.]+%")],
)
page.figure(
    plot,
    "per_recruit",
    "Yield and spawning per recruit.",
    alt="Yield per recruit and spawning potential against F, with reference points marked.",
)
page.table(
    table,
    "reference_points",
    "Every reference point. Fmsy_lower and Fmsy_upper give 95% of MSY. Totals are in the unit of "
    "recruits × weight.",
    {
        "name": "Point",
        "f": "F",
        "yield_per_recruit": "YPR",
        "ssb_per_recruit": "SSB per recruit",
        "spr": ("SPR", ".1%"),
        "ssb": "SSB",
        "recruits": "Recruits",
        "yield": "Yield",
    },
)

# %% [markdown]
# ## Step 3: recruitment
#
# MSY needs a curve. Give its parameters, or name one and give a series to fit it to. The series
# must be in matching units: SSB in tonnes goes with recruits in thousands and weights in kg.
#
# Each straight line below is a *replacement line*, with a slope of one over SSB per recruit. The
# stock settles where the line for its $F$ crosses the curve. If your observations lie far from the
# lines, suspect the units.

# %%
curve = own_stock.curve_or_assumption(inputs, found)
state = fishery.equilibrium(stock, curve, grid).to_frame()

# %% tags=["hide-input"]
assumed = found.curve is None
name = f"{'assumed ' * assumed}{curve.name}"
if assumed:
    page.say(f"""**This stock has no recruitment curve.** To show what one would add, the rest of
    this page **assumes** Beverton-Holt with a steepness of {inputs.assumed_steepness:g} and one
    unfished recruit. That assumption is not in the table above, or in the saved results.""")
if not state["recruits"][0]:
    page.say("**The stock cannot replace itself even without fishing.** Check the units.")
points = fishery.reference_points(stock, curve, spr=(), biomass=inputs.biomass).set_index("name")
series = None if assumed else found.series
whose = "simulated" if inputs.stock_file is inputs.stock_recruit is None else "observed"
top = state["ssb"][0] if series is None else max(state["ssb"][0], series["ssb"].max())
ssb = np.linspace(0, 1.1 * top or 1, 200)
lines = {name: curve(ssb)}
for point, phi in points.loc[["unfished", "Fmsy"], "ssb_per_recruit"].dropna().items():
    lines[f"replacement, {point}"] = np.where(
        ssb / phi < 1.3 * lines[name].max(), ssb / phi, np.nan
    )
plot = figures.curves(
    stacked("line", lines, lambda key: pd.DataFrame({"ssb": ssb, "recruits": lines[key]})),
    x=("ssb", "SSB (recruits × file's weight)"),
    y={"recruits": "Recruits (multiple of unfished)" if assumed else "Recruits (unit as given)"},
    hue="line",
    observed=series,
    observed_label=f"{whose} years",
    height=3.7,
)
page.figure(
    plot,
    "recruitment",
    f"The {name} curve" + (f", with the {whose} series." if series is not None else "."),
    alt="Recruits against spawning biomass, crossed by straight replacement lines.",
)
plot = figures.curves(
    state.rename(columns={"landings": "yield"}),
    x=F_AXIS,
    y={"yield": "Yield (recruits × file's weight)", "ssb": "SSB (recruits × file's weight)"},
    points=points.filter(regex="^(Fmsy|Fcrash|FB.*)$", axis=0).reset_index(),
)
page.figure(
    plot,
    "equilibrium",
    f"Equilibrium yield and SSB with the {name} curve.",
    alt="Equilibrium yield and spawning biomass against F, with reference points marked.",
)

# %% [markdown]
# ## Step 4: how sure?
#
# Natural mortality and steepness are rarely well known. Here every draw multiplies $M$ by a
# lognormal factor. It also redraws steepness, by way of the curve's slope at the origin, so that
# the same recipe serves each curve; unfished recruitment stays fixed. (A Cushing curve, or a
# steepness of 1, has no such slope, and only $M$ varies.)

# %%
sample = own_stock.uncertainty(inputs, found)

# %% tags=["hide-input"]
page.table(
    own_stock.intervals(sample).rename(index={"m_factor": "factor on M"}),
    "intervals",
    f"Medians and 90% intervals over {inputs.draws:,} simulated draws, with the {name} curve.",
    {"name": "Quantity", "low": ("5%", ".3g"), "median": ("Median", ".3g"), "high": ("95%", ".3g")},
)
shown = ["F0.1", "Fmsy"]
plot = figures.histograms(
    sample[shown].where(lambda f: f <= f.quantile(0.99)),
    {point: f"{point} (per unit of time)" for point in shown},
    marks=points["f"].to_dict(),
    mark_label="at the given inputs",
)
page.figure(
    plot,
    "uncertainty",
    "Two reference points over the draws, less the highest 1%. F0.1 responds only to M.",
    alt="Histograms of F0.1 and Fmsy.",
)

# %% [markdown]
# These intervals are only as good as the two coefficients of variation that you chose. They leave
# out doubt about the shape of the curve, which is often the larger part. Try another `recruitment`
# and see.
#
# ## The same from Python
#
# ```python
# from analysis import fishery
# from analysis.readers.stock import read_stock
#
# stock = read_stock("mine.xlsx").stock.with_mean_f(2, 6)
# curve = fishery.recruitment_curve("ricker", stock, steepness=0.8, r0=1000)
# fishery.reference_points(stock, curve, spr=[30, 40])
# ```
