# %% [markdown]
# # Lionfish: fishing past the maximum
#
# Most fisheries are managed to keep a stock large. Lionfish are invaders in the Caribbean, where
# they eat the young of reef fish, so Belize would like fewer of them. It would also like its
# fishers to go on earning a living from them. **Can one fishing rate serve both aims?**
#
# [Bogdanoff and colleagues (2020)](https://doi.org/10.1007/s10530-020-02398-z) answer with a
# simple observation. A yield curve is a hill, so every catch below the summit can be taken at two
# fishing rates. Managers usually pick the lower. The higher one lands as much and leaves far fewer
# fish. The authors call it the *optimum lionfish yield* (OLY).
#
# By the end of this chapter you will be able to:
#
# - build a stock at age from growth, maturity and fecundity curves;
# - infer fishing mortality and unfished recruitment from one survey and one year's catch;
# - find both fishing rates that give a yield, and say when the second does not exist;
# - tell a model's sensitivity from the noise of rounding.
#
# The [primer](primer.ipynb) introduces every idea used here.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.papers import lionfish
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# The defaults are the paper's. Change any of them and rerun: every table, figure and computed
# sentence follows.

# %% tags=["parameters", "hide-input"]
natural_mortality = 0.3  # [per year] natural mortality M, the same at every age
steepness = 0.75  # [share] recruits kept when egg output falls to a fifth of unfished
length_vulnerable = 250  # [mm] length above which a fish can be caught
abundance = 733_257  # [fish] surveyed abundance in 2015
catch = 89_902  # [fish a year] catch in 2015
oly_percent = 90  # [%] share of MSY that the second OLY rule keeps
oldest_age = 7  # [years] age of the plus group
asymptotic_length = 349  # [mm] von Bertalanffy L∞
growth_rate = 0.42  # [per year] von Bertalanffy K
age_at_zero_length = -1.01  # [years] von Bertalanffy a0
length_sd = 28.2  # [mm] scatter of length within an age class
weight_coefficient = 7e-6  # [g per mm^β] α of the length-weight curve
weight_exponent = 3.11  # [none] β of the length-weight curve
length_mature = 190  # [mm] length at which half are mature
maturity_scale = 13.1  # [mm] width σ of the maturity curve
female_share = 0.5  # [share] females among the fish
batches = 152  # [per year] spawnings by a female
fecundity_slope = 308.67  # [eggs per mm] b1 of the batch fecundity line
fecundity_offset = 58_265  # [eggs] b2, subtracted in the batch fecundity line
reef_area = 60_704  # [hectares] lionfish habitat in Belize
threshold_low = 10  # [fish a hectare] lowest density at which a reef is expected to suffer
threshold_high = 40  # [fish a hectare] the same for the most tolerant reef
f_high = 5  # [per year] highest fishing mortality explored
survey_cv = 0.1  # [share] coefficient of variation of abundance and of catch
draws = 2000  # [count] Monte Carlo draws
seed = 1  # [none] seed of the Monte Carlo and of the simulated fish
length_weight_file = None  # [path] your own fish for Figure 2: columns length (mm), weight (g)

# %%
inputs = lionfish.Parameters.from_variables(globals())
page.results(lionfish.results(inputs))

# %% [markdown]
# ## Step 1: from age to length, weight and eggs
#
# We have no weights at age for these fish. Instead, one curve turns age into length, and others
# turn length into everything else. Growth follows von Bertalanffy, and weight a power law:
#
# $$L_a = L_\infty \left(1 - e^{-K(a - a_0)}\right) \qquad W_a = \alpha L_a^\beta$$

# %%
age = np.arange(1, inputs.oldest_age + 1)
length = inputs.asymptotic_length * -np.expm1(
    -inputs.growth_rate * (age - inputs.age_at_zero_length)
)
weight = inputs.weight_coefficient * length**inputs.weight_exponent

# %% [markdown]
# On logarithmic axes the power law is a straight line, so $\alpha$ and $\beta$ come from a linear
# regression. The authors' 352 fish are not published. We practise on **simulated** fish, or on
# yours if you set `length_weight_file`. The model keeps the $\alpha$ and $\beta$ given above.

# %%
fish = lionfish.measured_fish(inputs)
alpha, beta = fishery.fit_length_weight(fish["length"], fish["weight"])

# %% tags=["hide-input"]
whose = "your" if inputs.length_weight_file else "simulated"
sizes = np.linspace(0, fish["length"].max(), 60)
lines = {
    "curve in the model": inputs.weight_coefficient * sizes**inputs.weight_exponent,
    f"fit to {whose} fish": alpha * sizes**beta,
}
plot = figures.curves(
    stacked("line", lines, lambda name: pd.DataFrame({"length": sizes, "weight": lines[name]})),
    x=("length", "Total length (mm)"),
    y={"weight": "Weight (g)"},
    style="line",
    observed=fish,
    observed_label=f"{whose} fish",
)
page.figure(
    plot,
    "figure2",
    f"Figure 2 of the paper, with {len(fish)} {whose} fish. Their fit has α = {alpha:.3g} and "
    f"β = {beta:.3f}.",
    alt=f"Weight rises steeply with length, and the {whose} fish scatter about the curve.",
)

# %% [markdown]
# Maturity is a logistic curve in length. Eggs a year are batches times a straight line, which we
# stop at zero because it goes negative for small fish:
#
# $$m_a = \frac{1}{1 + e^{-(L_a - L_{50})/\sigma}} \qquad f_a = B \max(b_1 L_a - b_2,\, 0)$$
#
# Divers spear the fish that are worth selling. Lengths scatter about $L_a$, so selectivity $s_a$
# is the share of an age class that is longer than $L_\text{vuln}$.

# %%
maturity = fishery.logistic(length, midpoint=inputs.length_mature, scale=inputs.maturity_scale)
line = inputs.fecundity_slope * length - inputs.fecundity_offset
eggs = inputs.batches * np.maximum(line, 0)
vulnerable = fishery.share_longer_than(
    length, threshold=inputs.length_vulnerable, sd=inputs.length_sd
)
selectivity = vulnerable / vulnerable.max()

# %% [markdown]
# The last line is not in the paper's text, but its Table 1 and Figure 4 cannot be had without it.
# It makes $F$ the mortality of the most exposed age.

# %% tags=["hide-input"]
page.table(
    lionfish.life_history(inputs),
    "table1",
    "Table 1 of the paper: the stock at age. The oldest age includes all older fish.",
    {
        "age": "Age",
        "length": ("Length (mm)", ".2f"),
        "weight": ("Weight (g)", ".2f"),
        "maturity": ("Maturity", ".4f"),
        "fecundity": ("Eggs a year", ",.0f"),
        "natural_mortality": ("M (per year)", ".2f"),
        "selectivity": ("Selectivity", ".3f"),
    },
)


def selection(size, sd):
    share = fishery.share_longer_than(length, threshold=size, sd=sd)
    return pd.DataFrame({"age": age, "selectivity": share / share.max(), "size": f"{size:g} mm"})


thresholds = inputs.length_vulnerable * np.array([0.8, 1, 1.2])
patterns = [
    selection(size, inputs.length_sd * factor).assign(sd=f"SD × {factor:g}")
    for factor in (1, 0.75, 1.25)
    for size in np.unique(thresholds)
]
plot = figures.curves(
    pd.concat(patterns),
    x=("age", "Age (years)"),
    y={"selectivity": "Selectivity (share)"},
    hue="size",
    style="sd",
    height=4,
)
page.figure(
    plot,
    "appendix_figure4",
    "Appendix Figure 4: selectivity for three sizes at selection (colour) and three spreads of "
    "length (dashes).",
    alt="Selectivity rises with age. The size at selection shifts it far more than the spread.",
)

# %% [markdown]
# ## Step 2: how hard is the stock fished now?
#
# Follow one recruit. Each year it survives with chance $e^{-Z_a}$, where $Z_a = M + F s_a$. The
# last class keeps its survivors for ever, which is a geometric series. Of the fish that die in a
# year, the share $F s_a / Z_a$ are caught; this is Baranov's equation.
#
# $$N_{a+1} = N_a e^{-Z_a} \qquad C_a = N_a \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right)$$


# %%
def cohort(f):
    """Numbers and catch at age, for one recruit a year."""
    z = inputs.natural_mortality + f * selectivity
    numbers = np.exp(-np.concatenate([[0], np.cumsum(z[:-1])]))
    numbers[-1] /= 1 - np.exp(-z[-1])
    return numbers, numbers * f * selectivity / z * (1 - np.exp(-z))


# %% [markdown]
# Catch and abundance both grow in proportion to recruitment, so their *ratio* depends on $F$
# alone. The survey gives that ratio, and a root finder gives the $F$ that matches it. Abundance
# then tells us how many recruits there must be.

# %%
f_now = float(lionfish.current_f(inputs))
numbers, caught = cohort(f_now)
recruits_now = inputs.abundance / numbers.sum()

# %% tags=["hide-input"]
page.say(f"""The survey found a catch of {inputs.catch / inputs.abundance:.2%} of the stock. At
F = {f_now:.4f} our cohort gives {caught.sum() / numbers.sum():.2%}, and it takes
{recruits_now:,.0f} recruits a year to keep {inputs.abundance:,.0f} fish on the reef.""")

# %% [markdown]
# ## Step 3: how many recruits would there be without fishing?
#
# Fishing has cut the eggs per recruit from $\phi_0$ to $\phi_F$, and so has cut recruitment. With
# a Beverton-Holt curve of steepness $h$, today's recruits are a known share of the unfished
# number $R_0$:
#
# $$\frac{R}{R_0} = \frac{4h\,\phi_F - (1 - h)\,\phi_0}{(5h - 1)\,\phi_F}$$
#
# If the top line is negative, the stock cannot replace itself at this $F$ and no $R_0$ fits.

# %%
model = lionfish.fit(inputs)  # the package's version of steps 1 to 3

h = inputs.steepness
phi_f, phi_0 = (cohort(f)[0] @ (inputs.female_share * maturity * eggs) for f in (f_now, 0))
r0 = recruits_now * (5 * h - 1) * phi_f / (4 * h * phi_f - (1 - h) * phi_0)

# %% tags=["hide-input"]
page.say(f"""Fishing leaves {phi_f / phi_0:.0%} of the eggs per recruit, so R₀ = {r0:,.0f}. The
package, which we use from here on, gets {model.r0:,.0f}.""")

# %% [markdown]
# ## Step 4: the yield curve, and its far side
#
# The model is complete. For any $F$ it gives eggs per recruit, then recruits, then landings. Low
# $F$ takes little from a large stock, and high $F$ takes much from a small one. The top of the
# hill is the maximum sustainable yield (MSY).
#
# The paper offers two rules for a target on the far side. The first keeps today's landings, which
# fishers and restaurants said were enough. The second, for places with no such benchmark, keeps a
# chosen percentage of MSY.

# %%
curve = model.at(np.linspace(0, 1, 201) ** 2 * max(inputs.f_high, 1.2 * f_now)).to_frame()
targets = lionfish.targets(inputs)

# %% tags=["hide-input"]
F_AXIS = ("f", "Fishing mortality F (per year)")
PANELS = {"landings": "Landings (t a year)", "abundance": "Abundance (fish)"}
target, printed = targets.set_index("name"), page.published("lionfish")

peak = target.loc["MSY"]
if np.isfinite(peak["f"]):
    hill = model.at(np.linspace(0, 4 * peak["f"], 121)).to_frame()
    hill = pd.DataFrame({"f": hill["f"] / peak["f"], "yield": hill["landings"] / peak["landings"]})
    plot = figures.curves(
        hill,
        x=("f", "Fishing mortality (multiple of F_MSY)"),
        y={"yield": "Yield (share of MSY)"},
        points=pd.DataFrame({"name": ["MSY"], "f": [1], "yield": [1]}),
    )
    for start, end, name, colour in (
        (0.5, 1, "usual\ntargets", figures.COLOURS[2]),
        (1, 2.6, "lionfish\ntargets", figures.COLOURS[1]),
    ):
        plot.axes[0].axvspan(start, end, color=colour, alpha=0.18, linewidth=0)
        plot.axes[0].text((start + end) / 2, 0.15, name, ha="center")
    page.figure(
        plot,
        "figure1",
        "Figure 1 of the paper: the idea. The edges of the two zones are only a sketch.",
        alt="A yield curve, with usual targets left of the peak and lionfish targets right of it.",
    )

published = pd.DataFrame(
    {
        "f": [0, printed["f_oly"], 5],
        "landings": [np.nan, printed["landings_oly"], np.nan],
        "abundance": [printed[f"abundance_{at}"] for at in ("unfished", "oly", "high")],
    }
)
named = targets[targets["name"] != "OLY (% of MSY)"]
page.figure(
    figures.curves(curve, x=F_AXIS, y=PANELS, points=named, published=published),
    "figure3",
    "Figure 3 of the paper: landings and abundance at equilibrium. Diamonds are values from the "
    "paper's text.",
    alt="Landings rise to a peak as F grows, while abundance falls all the way.",
)
page.table(
    targets,
    "targets",
    f"The stock at each target. The second OLY rule keeps {inputs.oly_percent:g}% of MSY.",
    {
        "name": "Target",
        "f": ("F (per year)", ".3f"),
        "landings": ("Landings (t)", ".2f"),
        "abundance": ("Abundance", ",.0f"),
        "density": ("Fish a hectare", ".2f"),
    },
)

# %% [markdown]
# Is that few enough? Reef surveys in Belize put the density at which lionfish begin to do harm
# between two thresholds, depending on the reef. A target should come in under the lower one.

# %% tags=["hide-input"]
low, high = inputs.threshold_low, inputs.threshold_high
for name, rule in (("OLY", "Keeping today's landings"), ("OLY (% of MSY)", "By the second rule")):
    row = target.loc[name]
    if np.isnan(row["f"]):
        page.say(f"{rule}, there is no OLY. {row['note']}")
        continue
    verdict = ["below", "within", "above"][int(row["density"] >= low) + int(row["density"] > high)]
    change = row["abundance"] / inputs.abundance - 1
    page.say(f"""{rule}, F is {row["f"] / f_now:.1f} times today's and abundance changes by
    {change:+.0%}. That is {row["density"]:.1f} fish a hectare, **{verdict}** the threshold range
    of {low:g} to {high:g}.""")

# %% [markdown]
# ## The other lever: which fish to take
#
# A manager can also change the size at which fish are taken. Here $R_0$ stays as we found it,
# because a new rule for divers does not change the reef. Taking small fish removes them before
# they have grown or spawned much.

# %%
chosen = "OLY" if np.isfinite(target.loc["OLY", "f"]) else "current"
sizes = inputs.length_vulnerable * np.linspace(0.8, 1.2, 41)
by_size = lionfish.by_size_at_selection(inputs, model.r0, target.loc[chosen, "f"], sizes)

# %% tags=["hide-input"]
published = pd.DataFrame({"length_vulnerable": [200, 250, 300]})
for name in PANELS:
    percent = np.array([printed[f"{name}_200"], 0, printed[f"{name}_300"]])
    published[name] = printed[f"{name}_oly"] * (1 + percent / 100)
plot = figures.curves(
    by_size,
    x=("length_vulnerable", "Size at selection (mm)"),
    y=PANELS,
    points=by_size.iloc[[20]].assign(name="today's size"),
    published=published,
)
page.figure(
    plot,
    "figure4",
    f"Figure 4 of the paper: the effect of size at selection, at the {chosen} F of "
    f"{target.loc[chosen, 'f']:.2f} per year.",
    alt="Landings and abundance against the size at selection, with the published values.",
)
small, now, large = (by_size.iloc[i] for i in (0, 20, -1))
for row in (small, large):
    change = row[list(PANELS)] / now[list(PANELS)] - 1
    effect = f"landings change by {change.iloc[0]:+.0%} and abundance by {change.iloc[1]:+.0%}"
    effect = effect if row["abundance"] else "the stock collapses"
    page.say(f"At {row['length_vulnerable']:.0f} mm, {effect}.")

# %% [markdown]
# ## Which inputs matter?
#
# Move one input 5% up and 5% down, and compare the change in an output $Y$ with that 10% step:
#
# $$Z = \frac{Y(1.05\,p) - Y(0.95\,p)}{0.1\,Y(p)}$$
#
# Yield is proportional to $R_0$ and to $\alpha$, so their sensitivities must be exactly 1. The
# paper prints 1.02. That clue shows that the authors rounded each output before taking the
# difference: $F_\text{MSY}$ to 0.01, MSY to 0.1 t and abundance to 1,000 fish. Repeating their
# rounding brings back their table.

# %%
exact = lionfish.sensitivity(inputs, model.r0)
rounded = lionfish.sensitivity(inputs, lionfish.rounded_r0(inputs), rounded=True)

# %% tags=["hide-input"]
outputs = {"f_msy": "F_MSY", "msy": "MSY", "n_msy": "N_MSY"}
page.table(
    exact.join(rounded[list(outputs)].add_suffix("_rounded")),
    "table2",
    "Table 2 of the paper: sensitivities with R₀ held fixed, exact and with the authors' rounding.",
    {"parameter": "Input"}
    | {name: (f"{label} exact", ".2f") for name, label in outputs.items()}
    | {f"{name}_rounded": (f"{label} rounded", ".2f") for name, label in outputs.items()},
)

# %% [markdown]
# Read the large value for `weight_exponent` with care. Moving $\beta$ while $\alpha$ stays put
# makes every fish several times heavier or lighter, which no sample of real fish would allow
# (Exercise 3).
#
# ## How sure is the survey?
#
# The appendix redraws abundance and catch from normal distributions, and solves the model again
# for each draw. The engine takes all the draws in one call.

# %%
sample = lionfish.monte_carlo(inputs)

# %% tags=["hide-input"]
plot = figures.histograms(
    sample,
    {
        "abundance": "Abundance (fish)",
        "catch": "Catch (fish a year)",
        "f_current": "Current F (per year)",
        "r0": "R₀ (recruits a year)",
    },
    marks={"abundance": inputs.abundance, "catch": inputs.catch, "f_current": f_now, "r0": r0},
    mark_label="point estimate",
)
page.figure(
    plot,
    "appendix_figure1",
    "Appendix Figure 1: the two simulated survey results (top), and what they imply (bottom).",
    alt="Four bell-shaped histograms, each centred near its point estimate.",
)
by_target = stacked(
    "target",
    ["current", "MSY", "OLY"],
    lambda name: pd.DataFrame({what: sample[f"{what}_{name.lower()}"] for what in PANELS}),
)
page.figure(
    figures.histograms(by_target, PANELS, hue="target"),
    "appendix_figure2",
    "Appendix Figure 2: landings and abundance over the draws. OLY's landings lie on top of the "
    "current ones, by its definition.",
    alt="Histograms of landings and of abundance at the current F, at MSY and at OLY.",
)
factors = np.quantile(sample["r0"], [0.025, 0.975]) / model.r0  # both are proportional to R0
for name in PANELS:
    curve[f"{name}_low"], curve[f"{name}_high"] = np.outer(factors, curve[name])
page.figure(
    figures.curves(curve, x=F_AXIS, y=PANELS, points=named),
    "appendix_figure3",
    "Appendix Figure 3: the curves of Figure 3, with the middle 95% of the draws shaded.",
    alt="The landings and abundance curves, each inside a band of constant relative width.",
)
page.say(f"""Of {inputs.draws:,} draws, {inputs.draws - len(sample):,} fit no equilibrium and are
left out. Another {sample["landings_oly"].isna().sum():,} have no OLY, because their current F is
past the peak or because landings never fall back to today's.""")

# %% [markdown]
# ## The same answer a second way
#
# Everything so far rests on equilibrium algebra. As a check, start from today's numbers at age,
# switch to the target, and step forward a year at a time. The path should end on the curve. It
# also shows what equilibrium hides: a windfall while the older fish are taken.

# %%
aim = next(name for name in ("OLY", "MSY", "high") if np.isfinite(target.loc[name, "f"]))
path = fishery.project(
    model.stock,
    model.curve,
    initial_numbers=recruits_now * numbers,
    years=300,
    f=target.loc[aim, "f"],
)

# %% tags=["hide-input"]
years = pd.DataFrame({"landings": path.landings, "abundance": path.numbers.sum(axis=1)})
years["year"] = years.index + 1
plot = figures.curves(
    years.head(15),
    x=("year", "Years at the new F"),
    y=PANELS,
    points=target.loc[[aim]].assign(year=15, name="equilibrium"),
)
page.figure(
    plot,
    "transition",
    f"The way from today's stock to the {aim} target.",
    alt="Landings and abundance over fifteen years, approaching their equilibrium values.",
)
page.say(f"""After 300 years the projection lands {path.landings[-1]:.3f} t a year. The
equilibrium formula gives {target.loc[aim, "landings"]:.3f} t.""")

# %% [markdown]
# ## Where the model breaks
#
# - **The survey may not be an equilibrium.** Lionfish reached Belize in 2008, and the survey is
#   from 2015. If the stock was still growing, $R_0$ is too low.
# - **Belize is not closed.** Larvae drift in from other coasts. Recruitment would then depend less
#   on local eggs, as if steepness were nearer 1, and fishing would suppress less.
# - **Steepness is assumed**, and the Monte Carlo holds it fixed. Its bands are narrower than our
#   ignorance.
# - **Somebody must pay.** OLY asks for several times the effort, for the same landings. The authors
#   suggest that tournaments supply what a market will not.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# Each setting refits the 2015 survey. Raise the steepness and watch the far side of the hill
# flatten, until OLY runs off the chart.

# %% tags=["book-only", "hide-input"]
lines, marks, texts = [], [], []
for h in np.linspace(0.55, 0.9, 8).round(2):
    for size in range(200, 271, 10):
        setting = {"steepness": h, "length_vulnerable": size}
        trial = lionfish.Parameters(**setting)
        rows = lionfish.targets(trial).set_index("name").loc[["current", "MSY", "OLY"]]
        state = lionfish.fit(trial).at(np.linspace(0, 5**0.5, 61) ** 2)
        lines.append(state.to_frame().assign(**setting))
        marks.append(rows.reset_index().assign(**setting))
        f_msy, f_oly = (page.number(rows.loc[name, "f"], ".3f") for name in ("MSY", "OLY"))
        texts.append(setting | {"text": f"F_MSY = {f_msy}|F_OLY = {f_oly}"})
chart = figures.explorer(
    pd.concat(lines),
    x=F_AXIS,
    y=("landings", PANELS["landings"]),
    sliders={"steepness": ("Steepness", 0.75), "length_vulnerable": ("Size at selection, mm", 250)},
    points=pd.concat(marks),
    readout=pd.DataFrame(texts),
)
page.explorer(
    chart,
    "The yield curve by steepness and size at selection. The grey curve is the paper's.",
    alt="Landings against fishing mortality, with the current, MSY and OLY points marked.",
)

# %% [markdown]
# ## What matched
#
# The paper rounds the current $F$ to 0.32 before going on, rounds $R_0$ to the nearest hundred,
# and reads its targets from a grid of 0.01. The tables above are exact. For the ledger we repeat
# the authors' steps, since the printed numbers depend on them.

# %% tags=["hide-input"]
answers = lionfish.results(inputs).set_index("name")["value"]
chain = pd.Series(lionfish.as_the_authors_rounded(inputs), dtype=float)
both = pd.DataFrame({"exact": answers, "rounded": chain}).loc[["f_current", "r0", "f_msy", "f_oly"]]
page.table(
    both.rename_axis("result"),
    "rounding",
    "What the authors' rounding changes.",
    {"result": "Result", "exact": "Exact", "rounded": "With their rounding"},
)
page.ledger("lionfish", inputs)

# %% [markdown]
# One printed value can be tested against the paper itself. Its text says that fishing has cut the
# stock by 34%, to 733,257 fish. The unfished stock is then $733{,}257 / 0.66$, about 1.1 million,
# and not the 1.5 million printed. No conclusion depends on it.
#
# ## Exercises
#
# These use the paper's values, whatever parameters you set above.
#
# ### Exercise 1 (warm-up)
#
# Suppose the survey missed half the fish, and the catch is right. Before computing, say which way
# the current $F$, $F_\text{MSY}$ and MSY will move. Then check.

# %% tags=["solution", "hide-cell"]
paper = lionfish.Parameters()
before, after = (
    lionfish.results(case).set_index("name")["value"]
    for case in (paper, paper.replace(abundance=2 * paper.abundance))
)
page.say(f"""The same catch is a smaller share of a larger stock, so the current F falls from
{before["f_current"]:.2f} to {after["f_current"]:.2f}. MSY rises from {before["msy"]:.1f} to
{after["msy"]:.1f} t with R₀. F_MSY stays at {after["f_msy"]:.3f}: R₀ scales the yield curve but
does not change its shape.""")

# %% [markdown]
# ### Exercise 2 (core)
#
# Find the lowest $F$ that brings density down to 10 fish a hectare. Does Belize need to go past
# $F_\text{MSY}$ to reach it?

# %% tags=["solution", "hide-cell"]
from scipy.optimize import brentq

belize = lionfish.fit(paper)
f_needed = brentq(lambda f: belize.at(f).abundance / paper.reef_area - 10, 0, 5)
page.say(f"""F = {f_needed:.2f} is enough, which is below F_MSY = {before["f_msy"]:.2f}. On the
national average, MSY already meets the threshold. The case for OLY is its margin: lionfish are not
spread evenly, and the survey could be low.""")

# %% [markdown]
# ### Exercise 3 (core)
#
# Repeat the sensitivity of MSY to $\beta$, but adjust $\alpha$ each time so that a 280 mm fish
# keeps its weight. What is left of the published 19.9?


# %% tags=["solution", "hide-cell"]
def msy_with(exponent):
    coefficient = paper.weight_coefficient * 280 ** (paper.weight_exponent - exponent)
    case = paper.replace(weight_exponent=exponent, weight_coefficient=coefficient)
    return lionfish.results(case).set_index("name").loc["msy", "value"]


down, middle, up = (msy_with(paper.weight_exponent * factor) for factor in (0.95, 1, 1.05))
page.say(f"""The sensitivity is {(up - down) / (0.1 * middle):.2f}. Estimates of α and β are so
strongly correlated that moving one alone measures the choice of millimetres as a unit, more than
any doubt about the fish.""")

# %% [markdown]
# ### Exercise 4 (stretch)
#
# In this model a fish spawns at the start of each year, before any fishing. Move spawning to the
# middle of the year, with `stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)`. Keep
# steepness and $R_0$. What happens to $F_\text{MSY}$ and to the $F$ that collapses the stock?

# %% tags=["solution", "hide-cell"]
later = belize.stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
for label, stock in (("the start", belize.stock), ("the middle", later)):
    trial = lionfish.Model(stock, paper.steepness, belize.r0)
    page.say(f"""Spawning at {label} of the year: F_MSY =
    {float(fishery.f_msy(stock, trial.curve)):.2f}, and the stock collapses at F =
    {float(fishery.f_crash(stock, trial.curve)):.1f}.""")
page.say("""Much of the stock's resistance to heavy fishing comes from letting each age class spawn
before it is fished. Lionfish spawn all year, so that assumption deserves a second look.""")
