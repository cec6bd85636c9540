# %% [markdown]
# # Lionfish: fishing past the maximum
#
# Most fisheries are managed to keep a stock large. Lionfish are invaders in the Caribbean, where
# they eat the young of reef fish, so Belize would like fewer of them. It would also like its
# fishers to go on earning a living from them. **Can one fishing rate serve both aims?**
#
# [Bogdanoff and colleagues (2020)](bibliography.md#bogdanoff2020) answer with a simple observation.
# Where the yield curve is a hill, one catch can be taken at two fishing rates, on either side of
# the summit ([Figure 1](#figure-1)). Managers usually pick the lower. The higher one lands as
# much and leaves fewer fish. The authors call it the *optimum lionfish yield*
# ([OLY](glossary.md#oly)).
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
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# The defaults are the paper's. Change any of them and rerun: [Table 1](#table-1), and
# every other table, figure and computed sentence, follows. The paper's printed values stay as they
# are, for comparison.

# %% tags=["parameters", "hide-input"]
steepness = 0.75  # [share] recruits kept when egg output falls to a fifth of unfished
natural_mortality = 0.3  # [per year] natural mortality M, the same at every age
length_vulnerable = 250  # [mm] length above which a fish can be caught
abundance = 733_257  # [fish] surveyed abundance in 2015
catch = 89_902  # [fish a year] catch in 2015

# Targets
oly_percent = 90  # [%] share of MSY that the second OLY rule keeps
reef_area = 60_704  # [hectares] lionfish habitat in Belize
threshold_low = 10  # [fish a hectare] lowest density at which a reef is expected to suffer
threshold_high = 40  # [fish a hectare] the same for the most tolerant reef
f_high = 5  # [per year] highest fishing mortality explored
# Growth
oldest_age = 7  # [years] age of the plus group
asymptotic_length = 349  # [mm] von Bertalanffy L∞
growth_rate = 0.42  # [per year] von Bertalanffy K
age_at_zero_length = -1.01  # [years] von Bertalanffy a0
length_sd = 28.2  # [mm] scatter of length within an age class
weight_coefficient = 7e-6  # [g per mm^β] α of the length-weight curve
weight_exponent = 3.11  # [none] β of the length-weight curve
length_weight_file = None  # [path] your own fish, to fit α and β: columns length (mm), weight (g)
# Spawning
length_mature = 190  # [mm] length at which half are mature
maturity_scale = 13.1  # [mm] width σ of the maturity curve
female_share = 0.5  # [share] females among the fish
batches = 152  # [per year] spawnings by a female
fecundity_slope = 308.67  # [eggs per mm] b1 of the batch fecundity line
fecundity_offset = 58_265  # [eggs] b2, subtracted in the batch fecundity line
# Monte Carlo
survey_cv = 0.1  # [share] coefficient of variation of abundance and of catch
draws = 2000  # [count] Monte Carlo draws
seed = 1  # [none] seed of the Monte Carlo and of the simulated fish

# %% tags=["remove-input"]
inputs = lionfish.Parameters.from_variables(globals())
page.results(lionfish.results(inputs), "Table 1. The answers in brief.")

# %% tags=["remove-input"]
paper = lionfish.Parameters()
f_top, top = lionfish.results(paper).set_index("name").loc[["f_msy", "msy"], "value"]
multiples = np.linspace(0, 4, 121)
plot = figures.curves(
    pd.DataFrame(
        {"f": multiples, "yield": lionfish.fit(paper).at(multiples * f_top).landings / top}
    ),
    x=("f", "Fishing mortality (multiple of F_MSY)"),
    y={"yield": "Yield (share of MSY)"},
    points=pd.DataFrame({"name": ["MSY"], "f": [1], "yield": [1]}),
    height=2.8,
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
    "Figure 1. The idea, after the paper's Figure 1. The curve is ours at the paper's values, "
    "and the edges of the two zones are only a sketch.",
    alt="A yield curve, with usual targets left of the peak and lionfish targets right of it.",
)

# %% [markdown]
# ## Step 1: from age to length, weight and eggs
#
# We have no weights at age for these fish. Instead, one curve turns age into length, and others
# turn length into everything else. Growth follows von Bertalanffy, and weight a power law:
#
# $$L_a = L_\infty \left(1 - e^{-K(a - a_0)}\right) \qquad W_a = \alpha L_a^\beta \tag{1}$$

# %%
age = np.arange(1, inputs.oldest_age + 1)
years_grown = age - inputs.age_at_zero_length
length = inputs.asymptotic_length * (1 - np.exp(-inputs.growth_rate * years_grown))
weight = inputs.weight_coefficient * length**inputs.weight_exponent

# %% [markdown]
# On logarithmic axes the power law is a straight line, so $\alpha$ and $\beta$ come from a linear
# regression ([Figure 2](#figure-2)). The authors' 352 fish are not published. We
# practise on **simulated** fish, or on yours if you set `length_weight_file`. The model keeps the
# $\alpha$ and $\beta$ given above.

# %%
fish = lionfish.measured_fish(inputs)
alpha, beta = fishery.fit_length_weight(fish["length"], fish["weight"])

# %% tags=["remove-input"]
whose = "your" if inputs.length_weight_file else "simulated"
page.notes(fish.notes if inputs.length_weight_file else [])
sizes = np.linspace(0, fish["length"].max(), 60)
lines = {
    "curve in the model": inputs.weight_coefficient * sizes**inputs.weight_exponent,
    f"fit to {whose} fish": alpha * sizes**beta,
}
plot = figures.curves(
    pd.DataFrame(lines | {"length": sizes}).melt("length", var_name="line", value_name="weight"),
    x=("length", "Total length (mm)"),
    y={"weight": "Weight (g)"},
    style="line",
    observed=fish,
    observed_label=f"{whose} fish",
)
page.figure(
    plot,
    "figure2",
    f"Figure 2. Weight against length, as in the paper's Figure 2, but with {whose} fish. "
    f"The fit to these {len(fish)} has α = {alpha:.3g} and β = {beta:.3f}.",
    alt=f"The weights and lengths of {whose} fish, with their fitted curve and the model's.",
)

# %% [markdown]
# Maturity is a logistic curve in length. Eggs a year are batches times a straight line, which we
# stop at zero because it goes negative for small fish:
#
# $$m_a = \frac{1}{1 + e^{-(L_a - L_{50})/\sigma}} \qquad f_a = B \max(b_1 L_a - b_2,\, 0)
# \tag{2}$$
#
# Divers spear the fish that are worth selling. Lengths scatter about $L_a$, so the
# [selectivity](glossary.md#selectivity) $s_a$ is the share of an age class that is longer than the
# size at selection, $L_\text{vuln}$.

# %%
maturity = fishery.logistic(length, midpoint=inputs.length_mature, scale=inputs.maturity_scale)
per_batch = inputs.fecundity_slope * length - inputs.fecundity_offset
eggs = inputs.batches * np.maximum(per_batch, 0)
vulnerable = fishery.share_longer_than(
    length, threshold=inputs.length_vulnerable, sd=inputs.length_sd
)
selectivity = vulnerable / vulnerable.max()

# %% [markdown]
# The last line is not in the paper's text. We inferred it from the paper's Table 1, where the
# oldest age has a selectivity of exactly 1. It makes $F$ the mortality of the most exposed age.
#
# [Table 2](#table-2) is the result. [Natural mortality](glossary.md#natural-mortality) was not
# measured: the authors took it from a lifespan of 20 years, by the rule of
# [Then and colleagues (2015)](bibliography.md#then2015).

# %% tags=["remove-input"]
columns = {
    "length": ("Length (mm)", ".2f"),
    "weight": ("Weight (g)", ".2f"),
    "maturity": ("Maturity", ".4f"),
    "fecundity": ("Eggs a year", ",.0f"),
    "natural_mortality": ("M (per year)", ".2f"),
    "selectivity": ("Selectivity", ".4f"),
}
page.table(
    lionfish.life_history(inputs),
    "table1",
    "Table 2. The stock at age, which rebuilds the paper's Table 1. The oldest age includes all "
    "older fish.",
    {"age": "Age"} | columns,
    paper="lionfish",
    ids={name: f"table1.{name}.{{age}}" for name in columns},
)
patterns = lionfish.selectivities(inputs)
patterns["size"] = (patterns["size"] * inputs.length_vulnerable).map("{:g} mm".format)
patterns["spread"] = patterns["spread"].map("SD × {:g}".format)
plot = figures.curves(
    patterns.sort_values("age", kind="stable"),
    x=("age", "Age (years)"),
    y={"selectivity": "Selectivity (share)"},
    hue="size",
    style="spread",
    height=4,
)
by_size, by_spread = lionfish.selectivity_shifts(inputs)
page.say(f"""How firm is that selectivity? In [Figure 3](#figure-3), moving the
size at selection by a fifth shifts it by up to {by_size:.2f}. Moving the spread of lengths by a
quarter shifts it by up to {by_spread:.2f}.""")
page.figure(
    plot,
    "appendix_figure4",
    "Figure 3. Selectivity for three sizes at selection (colour) and three spreads of "
    "length (dashes). It rebuilds the paper's Appendix Figure 4.",
    alt="Selectivity against age, for nine pairs of size at selection and spread of length.",
)

# %% [markdown]
# ## Step 2: how hard is the stock fished now?
#
# Follow one [recruit](glossary.md#recruit). Each year it survives with chance $e^{-Z_a}$, where
# $Z_a = M + F s_a$. The last class is a [plus group](glossary.md#plus-group), which keeps its
# survivors for ever. Of the fish that die in a year, the share $F s_a / Z_a$ are caught, as
# [Baranov (1918)](bibliography.md#baranov1918) showed:
#
# $$N_{a+1} = N_a e^{-Z_a} \qquad C_a = N_a \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right)
# \tag{3}$$


# %%
def cohort(f):
    """Numbers and catch at age, for one recruit a year."""
    z = inputs.natural_mortality + f * selectivity
    numbers = np.exp(-np.concatenate([[0], np.cumsum(z[:-1])]))
    numbers[-1] /= 1 - np.exp(-z[-1])
    return numbers, numbers * f * selectivity / z * (1 - np.exp(-z))


# %% [markdown]
# Catch and abundance both grow in proportion to recruitment, so their *ratio* depends on the
# [fishing mortality](glossary.md#fishing-mortality) $F$ alone. The survey gives that ratio, and a
# root finder gives the $F$ that matches it. Abundance then tells us how many recruits there must
# be.


# %%
def catch_share(f):
    numbers, caught = cohort(f)
    return caught.sum() / numbers.sum()


# The root of catch_share(f) = catch / abundance. If there is none, this stops and says why.
f_now = float(lionfish.current_f(inputs))
numbers = cohort(f_now)[0]
recruits_now = inputs.abundance / numbers.sum()

# %% tags=["remove-input"]
page.say(f"""The catch is {inputs.catch / inputs.abundance:.2%} of the surveyed stock. At
F = {f_now:.4g} our cohort gives {catch_share(f_now):.2%}, and it takes
{recruits_now:,.0f} recruits a year to keep {inputs.abundance:,.0f} fish on the reef.""")

# %% [markdown]
# ## Step 3: how many recruits would there be without fishing?
#
# Fishing has cut the eggs per recruit from $\phi_0$ to $\phi_F$. With the curve of
# [Beverton and Holt (1957)](bibliography.md#beverton1957) and a [steepness](glossary.md#steepness)
# $h$, today's recruits are then a known share of the unfished number $R_0$:
#
# $$\frac{R}{R_0} = \frac{4h\,\phi_F - (1 - h)\,\phi_0}{(5h - 1)\,\phi_F} \tag{4}$$
#
# If the top line is negative, the stock cannot replace itself at this $F$ and no $R_0$ fits.

# %%
model = lionfish.fit(inputs)  # the package's version of steps 1 to 3

h = inputs.steepness
eggs_per_fish = inputs.female_share * maturity * eggs
phi_0 = cohort(0)[0] @ eggs_per_fish
phi_f = numbers @ eggs_per_fish
r0 = recruits_now * (5 * h - 1) * phi_f / (4 * h * phi_f - (1 - h) * phi_0)

# %% tags=["remove-input"]
page.say(f"""Fishing leaves {phi_f / phi_0:.0%} of the eggs per recruit, so R₀ = {r0:,.0f}. The
package, which we use from here on, gets {model.r0:,.0f}.""")

# %% [markdown]
# ## Step 4: the yield curve, and its far side
#
# The model is complete. For any $F$ it gives eggs per recruit, then recruits, then the landings at
# [equilibrium](glossary.md#equilibrium) ([Figure 4](#figure-4)). Low $F$ takes little from a
# large stock, and high $F$ takes much from a small one. If the curve has a top, that is the maximum
# sustainable yield, [MSY](glossary.md#msy).
#
# The paper offers two rules for a target on the far side ([Table 3](#table-3)). The
# first keeps today's landings, which fishers and restaurants said were enough. The second, for
# places with no such benchmark, keeps a chosen percentage of MSY.

# %%
rates = np.linspace(0, 1, 201) ** 2 * max(inputs.f_high, 1.2 * f_now)
curve = model.at(rates).to_frame()
targets = lionfish.targets(inputs)
target = targets.set_index("name")

# %% tags=["remove-input"]
F_AXIS = ("f", "Fishing mortality F (per year)")
PANELS = {"landings": "Landings (t a year)", "abundance": "Abundance (fish)"}
printed = page.published("lionfish")
labels = {"OLY (% of MSY)": "OLY, second rule", "high": f"F = {inputs.f_high:g}"}
targets["label"] = targets["name"].replace(labels)
published = pd.DataFrame(
    {
        "f": [0, printed["f_oly"], 5],
        "landings": [np.nan, printed["landings_oly"], np.nan],
        "abundance": [printed[f"abundance_{at}"] for at in ("unfished", "oly", "high")],
    }
)
named = targets.assign(name=targets["label"])[targets["name"] != "OLY (% of MSY)"]
course = "peak and then fall" if target.loc["MSY", "f"] < rates[-1] else "show no highest point"
page.figure(
    figures.curves(curve, x=F_AXIS, y=PANELS, points=named, published=published),
    "figure3",
    "Figure 4. Landings and abundance at equilibrium, which rebuilds the paper's Figure 3. "
    "Diamonds are values from its text.",
    alt=f"As F grows, landings {course}, while abundance only falls.",
)
ids = {
    "f": {"current": "f_current", "MSY": "f_msy", "OLY": "exact.f_oly"},
    "landings": {"OLY": "exact.landings_oly"},
    "abundance": {"F = 0": "abundance_unfished", "OLY": "exact.abundance_oly"}
    | ({"high": "abundance_high"} if inputs.f_high == paper.f_high else {}),
    "density": {"OLY": "density_oly"},
}
page.table(
    targets.assign(**{f"{column}_id": targets["name"].map(ids[column]) for column in ids}),
    "targets",
    f"Table 3. The stock at each target. The second OLY rule keeps {inputs.oly_percent:g}% of MSY.",
    {
        "label": "Target",
        "f": ("F (per year)", ".3f"),
        "landings": ("Landings (t)", ".2f"),
        "abundance": ("Abundance", ",.0f"),
        "density": ("Fish a hectare", ".2f"),
    },
    paper="lionfish",
    ids={column: f"{{{column}_id}}" for column in ids},
)

# %% [markdown]
# At the paper's values our OLY is a little below the printed one. The authors' rounding accounts
# for that ([Table 5](#table-5)), so it is not marked as a miss.
#
# Does a target leave few enough lionfish? Reef surveys in Belize put the density at which lionfish
# begin to do harm between two thresholds, depending on the reef. A target should come in under the
# lower one.

# %% tags=["remove-input"]
low, high = inputs.threshold_low, inputs.threshold_high
for name, rule in (("OLY", "first"), ("OLY (% of MSY)", "second")):
    row = target.loc[name]
    if np.isnan(row["f"]):
        page.say(f"The {rule} rule has no answer. {row['note']}")
        continue
    verdict = ["below", "within", "above"][int(row["density"] >= low) + int(row["density"] > high)]
    change = row["abundance"] / inputs.abundance - 1
    page.say(f"""The {rule} rule takes {row["f"] / f_now:.2g} times today's F, and leaves
    {abs(change):.0%} {"fewer" if change < 0 else "more"} lionfish. That is {row["density"]:.3g} a
    hectare, **{verdict}** the thresholds of {low:g} to {high:g}.""")

# %% [markdown]
# > **Key idea.** Landings alone cannot tell you the state of a stock. The same catch can come from
# > many fish fished lightly, or from few fished hard. Which is better depends on whether you want
# > the fish there.
#
# ## The other lever: which fish to take
#
# A manager can also change the size at which fish are taken ([Figure 5](#figure-5)). Here
# $R_0$ stays as we found it, because a new rule for divers does not change the reef. Taking smaller
# fish removes them before they have grown or spawned as much.

# %%
chosen = "OLY" if np.isfinite(target.loc["OLY", "f"]) else "current"
sizes = inputs.length_vulnerable * np.linspace(0.8, 1.2, 41)
by_size = lionfish.by_size_at_selection(inputs, model.r0, target.loc[chosen, "f"], sizes)

# %% tags=["remove-input"]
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
    f"Figure 5. The effect of the size at selection, at the {chosen} F of "
    f"{target.loc[chosen, 'f']:.2f} per year. It rebuilds the paper's Figure 4, which is at OLY.",
    alt="Landings and abundance against the size at selection, with the published values.",
)


def effect(row):
    if not row["abundance"]:
        return f"At {row['length_vulnerable']:.0f} mm the stock collapses."
    landed, left = (row[name] / by_size[name].iloc[20] - 1 for name in PANELS)
    if max(abs(landed), abs(left)) < 0.005:
        return f"At {row['length_vulnerable']:.0f} mm almost nothing changes."
    return f"""At {row["length_vulnerable"]:.0f} mm divers land {abs(landed):.0%}
    {"less" if landed < 0 else "more"}, and leave {abs(left):.0%} {"fewer" if left < 0 else "more"}
    fish."""


page.say(f"{effect(by_size.iloc[0])} {effect(by_size.iloc[-1])}")

# %% [markdown]
# ## Which inputs matter?
#
# Move one input $p$ up and down by 5%, and compare the change in an output $Y$ with that step of
# 10%. This is its [sensitivity](glossary.md#sensitivity). The paper's letter for it is $Z$, which
# here is not a mortality:
#
# $$Z = \frac{Y(1.05\,p) - Y(0.95\,p)}{0.1\,Y(p)} \tag{5}$$
#
# Yield is proportional to $R_0$ and to $\alpha$, so their sensitivities must be exactly 1. The
# paper prints 1.02. That clue suggests that the authors rounded each output before taking the
# difference: $F_\text{MSY}$ to 0.01, MSY to 0.1 t and abundance to 1,000 fish. At the paper's
# values, repeating that rounding brings back all but two cells of their table
# ([Table 4](#table-4)).

# %%
exact = lionfish.sensitivity(inputs, model.r0)
rounded = lionfish.sensitivity(inputs, lionfish.rounded_r0(inputs), rounded=True)

# %% tags=["remove-input"]
outputs = {"f_msy": "F_MSY", "msy": "MSY", "n_msy": "N_MSY"}
both = exact.join(rounded[list(outputs)].add_suffix("_rounded"))
both["note"] = exact["note"].where(exact["note"] != "", rounded["note"])
both["input"] = both["parameter"].map(lionfish.INPUT_WORDS)
page.table(
    both,
    "table2",
    "Table 4. Sensitivities with R₀ held fixed, exact and with the authors' rounding. It "
    "rebuilds the paper's Table 2. N_MSY is the abundance at F_MSY.",
    {"input": "Input"}
    | {name: (f"{label} exact", ".2f") for name, label in outputs.items()}
    | {f"{name}_rounded": (f"{label} rounded", ".2f") for name, label in outputs.items()},
    paper="lionfish",
    ids={f"{name}_rounded": f"table2.{{parameter}}.{name}" for name in outputs},
)

# %% [markdown]
# > **Warning.** Read the sensitivity to $\beta$ with care. Moving $\beta$ while $\alpha$ stays put
# > makes every fish heavier or lighter, at the paper's values by a factor of over two. No sample of
# > real fish would allow that ([Exercise 4](#exercise-4)).
#
# ## How sure is the survey?
#
# The paper's appendix redraws abundance and catch from normal distributions, and solves the model
# again for each draw. The package takes all the draws in one call.
# [Figure 6](#figure-6) shows what goes in, [Figure 7](#figure-7) what comes out at
# each target, and [Figure 8](#figure-8) what comes out at every $F$.

# %%
sample = lionfish.monte_carlo(inputs)

# %% tags=["remove-input"]
lost, with_oly = inputs.draws - len(sample), sample["landings_oly"].count()
kept = f"All {inputs.draws:,} draws fit an equilibrium."
if lost:
    kept = (
        f"No equilibrium fits {lost:,} of the {inputs.draws:,} draws, so we keep {len(sample):,}."
    )
how_many = {0: "none", len(sample): "all"}.get(with_oly, f"{with_oly:,}")
page.say(f"{kept} There is an OLY in {how_many} of them.")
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
    "Figure 6. The two simulated survey results (top), and what they imply (bottom). It "
    "rebuilds the paper's Appendix Figure 1.",
    alt="Histograms of abundance, catch, current F and R0, each with its point estimate marked.",
)
by_target = pd.concat(
    pd.DataFrame({what: sample[f"{what}_{name.lower()}"] for what in PANELS}).assign(target=name)
    for name in ("current", "MSY", "OLY")
)
page.figure(
    figures.histograms(by_target, PANELS, hue="target"),
    "appendix_figure2",
    "Figure 7. Landings and abundance over the draws, as in the paper's Appendix Figure 2. A "
    "draw that has an OLY lands the same there as now, by definition.",
    alt="Histograms of landings and of abundance at each target that exists.",
)
factors = np.quantile(sample["r0"], [0.025, 0.975]) / model.r0  # both are proportional to R0
for name in PANELS:
    curve[f"{name}_low"], curve[f"{name}_high"] = np.outer(factors, curve[name])
page.figure(
    figures.curves(curve, x=F_AXIS, y=PANELS, points=named),
    "appendix_figure3",
    "Figure 8. The curves of [Figure 4](#figure-4), with the middle 95% of the draws "
    "shaded. It rebuilds the paper's Appendix Figure 3.",
    alt="The landings and abundance curves, each with a band of constant relative width.",
)

# %% [markdown]
# ## The same answer a second way
#
# Everything so far rests on equilibrium algebra. As a check, start from today's numbers at age,
# switch to a target, and step forward a year at a time ([Figure 9](#figure-9)). The path
# should lead to the curve. It also shows what equilibrium hides: the years of change.

# %%
aim = target.loc[["OLY", "MSY", "high"]].dropna(subset="f").iloc[0]  # the first that exists
path = fishery.project(
    model.stock, model.curve, initial_numbers=recruits_now * numbers, years=300, f=aim["f"]
)

# %% tags=["remove-input"]
years = pd.DataFrame({"landings": path.landings, "abundance": path.numbers.sum(axis=1)})
years["year"] = years.index + 1
reason = ", the highest explored" if aim.name == "high" else f", which gives {aim.name}"
plot = figures.curves(
    years.head(15),
    x=("year", "Years at the new F"),
    y=PANELS,
    points=target.loc[[aim.name]].assign(year=15, name="equilibrium"),
)
page.figure(
    plot,
    "transition",
    f"Figure 9. The way from today's stock to F = {aim['f']:.2f}{reason}.",
    alt="Landings and abundance over fifteen years, with their equilibrium values marked.",
)
first_year = (
    "a windfall, taken from fish that lighter fishing had left"
    if aim["f"] > f_now
    else "a lean year, because fishing eases before the stock has grown"
)
page.say(f"""The first year lands {path.landings[0]:,.1f} t: {first_year}. After 300 years the
projection lands {path.landings[-1]:,.3f} t, and the equilibrium formula gives
{aim["landings"]:,.3f} t.""")

# %% [markdown]
# ## Where the model breaks
#
# - **The survey may not be an equilibrium.** Lionfish reached Belize in 2008, and the survey is
#   from 2015. If the stock was still growing, $R_0$ is too low.
# - **Belize is not closed.** Larvae drift in from other coasts. Recruitment would then depend less
#   on local eggs, as if steepness were nearer 1, and fishing would suppress less.
# - **Steepness is assumed**, and the Monte Carlo holds it fixed. Its bands leave out that doubt.
# - **Somebody must pay.** At the paper's values, OLY asks for over four times the effort, for the
#   same landings. The authors suggest that tournaments supply what a market will not.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# Each setting in [Figure 10](#figure-10) refits the paper's survey. Raise the steepness
# and watch the far side of the hill flatten, until OLY runs off the chart.

# %% tags=["book-only", "remove-input"]
settings = pd.DataFrame(
    {"steepness": value, "length_vulnerable": size}
    for value in np.linspace(0.55, 0.9, 8).round(2)
    for size in range(200, 271, 10)
)
cases = [paper.replace(**setting) for setting in settings.to_dict("records")]
lines, marks = lionfish.yield_curves(cases, np.linspace(0, 5**0.5, 61) ** 2)
found = marks.pivot(index="case", columns="name", values="f").map(page.number, spec=".3f")
chart = figures.explorer(
    lines.join(settings, on="case"),
    x=F_AXIS,
    y=("landings", PANELS["landings"]),
    sliders={"steepness": ("Steepness", 0.75), "length_vulnerable": ("Size at selection, mm", 250)},
    points=marks.join(settings, on="case"),
    readout=settings.assign(text="F at MSY = " + found["MSY"] + "|F at OLY = " + found["OLY"]),
)
page.explorer(
    chart,
    "Figure 10. The yield curve by steepness and size at selection. The grey curve is ours at "
    "the paper's values.",
    alt="Landings against fishing mortality, with the current, MSY and OLY points marked.",
)

# %% [markdown]
# ## What matched
#
# Our answers are exact. The paper's behave as if the authors rounded the current $F$ to 0.32 before
# going on, rounded $R_0$ to the nearest hundred, and read their targets from a grid of 0.01.
# [Table 5](#table-5) repeats those steps.

# %% tags=["remove-input"]
words = {"f_current": "Current F", "r0": "R₀", "f_msy": "F_MSY", "f_oly": "F_OLY"}
both = pd.DataFrame(
    {
        "exact": lionfish.results(inputs).set_index("name")["value"],
        "rounded": pd.Series(lionfish.as_the_authors_rounded(inputs), dtype=float),
        "meaning": words,
    }
)
page.table(
    both.loc[list(words)].rename_axis("result"),
    "rounding",
    "Table 5. What the authors' rounding changes.",
    {"meaning": "Result", "exact": "Exact", "rounded": "With their rounding"},
    paper="lionfish",
    ids={"rounded": "{result}"},
)

# %% [markdown]
# That reading is one of our choices ([Table 6](#table-6)). The
# [ledger](glossary.md#ledger) does not count the numbers that led us to it as evidence.
# [Table 7](#table-7) has what we still could not match.

# %% tags=["remove-input"]
page.ledger(
    "lionfish",
    inputs,
    choices="Table 6. What the paper leaves open, and what we chose.",
    caption="Table 7. Where our numbers differ from the paper's. Ours here repeat its "
    "rounding, so they are not quite the exact ones above.",
)

# %% [markdown]
# One printed value can be tested against the paper itself. Its text says that fishing has cut the
# stock by 34%, to 733,257 fish. The unfished stock is then $733{,}257 / 0.66$, about 1.1 million,
# and not the 1.5 million printed. No conclusion depends on it.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(lionfish.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): the fish that the divers missed
#
# Suppose that the survey missed half the fish, and the catch is right. What is the current $F$?
# Before computing, say which way it, $F_\text{MSY}$ and MSY will move.

# %% tags=["exercise"]
f_if_missed = ...  # inputs.replace(name=value) makes a changed copy of the inputs

check(f_if_missed=f_if_missed)

# %% [markdown] tags=["hint"]
# **Hint.**
# Double the abundance. `lionfish.results` then gives [Table 1](#table-1) for the copy.

# %% [markdown] tags=["solution"]
# **Solution.**
# The same catch is a smaller share of a larger stock, so the current $F$ falls. $F_\text{MSY}$ does
# not move: the survey sets only $R_0$, which scales the yield curve and leaves its shape alone. MSY
# moves in proportion to $R_0$.

# %% tags=["solution"]
# Solution
before = lionfish.results(inputs).set_index("name")["value"]
after = lionfish.results(inputs.replace(abundance=2 * inputs.abundance)).set_index("name")["value"]
f_if_missed = after["f_current"]

print(f"Current F goes from {before['f_current']:.3f} to {f_if_missed:.3f}")
print(f"R0 grows by a factor of {after['r0'] / before['r0']:.2f}")
print(f"MSY goes from {before['msy']:.1f} to {after['msy']:.1f} t")
check(f_if_missed=f_if_missed)

# %% [markdown]
# ### Exercise 2 (core): how hard is hard enough?
#
# Write a function for the density of lionfish at equilibrium, and compare it with the package's
# `model.at(f).abundance`. Then find the lowest $F$, up to the highest explored, that brings density
# down to the lower threshold. Does Belize need to go past $F_\text{MSY}$?


# %% tags=["exercise", "model"]
def density(f):
    alive = cohort(f)[0]  # for one recruit
    recruits = ...  # r0, h, phi_0 and eggs_per_fish are defined above
    return ...  # fish a hectare of inputs.reef_area


f_needed = ...  # scipy.optimize.brentq(function, low, high) finds a zero

check(f_needed=f_needed)

# %% [markdown] tags=["hint"]
# **Hint.**
# Get $\phi_F$ from the cohort, and recruits from [equation 4](#equation-4), but never
# fewer than none. Then find where `density(f) - inputs.threshold_low` is zero.

# %% [markdown] tags=["solution"]
# **Solution.**
# Density only falls as $F$ rises, so there is at most one root. At the paper's values it lies just
# below $F_\text{MSY}$: on the national average, MSY already meets the threshold. The case for OLY
# is then its margin, since lionfish are not spread evenly and the survey could be low.

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def density(f):
    alive = cohort(f)[0]
    phi = alive @ eggs_per_fish
    surplus = 4 * h * phi - (1 - h) * phi_0
    recruits = r0 * surplus / ((5 * h - 1) * phi) if surplus > 0 else 0
    return recruits * alive.sum() / inputs.reef_area


def excess(f):
    return density(f) - inputs.threshold_low


f_needed = None  # unless the highest F is enough
if excess(inputs.f_high) < 0:
    f_needed = brentq(excess, 0, inputs.f_high) if excess(0) > 0 else 0
    print(f"F = {f_needed:.3f} is enough")
print(f"At F = 1: {density(1):.2f}, and the package {model.at(1).abundance / inputs.reef_area:.2f}")
check(f_needed=f_needed)

# %% [markdown]
# ### Exercise 3 (core): five years of derbies
#
# Tournaments double today's $F$. Write a function that takes the numbers at age through one year,
# and apply it five times to today's stock. How many lionfish are left? Compare with
# `fishery.project`.


# %% tags=["exercise", "model"]
def next_year(stock_now, f):
    survivors = ...  # of each age
    recruits = ...  # model.curve(eggs laid) gives next year's recruits
    return ...  # the recruits, and then the survivors a year older


stock_now = recruits_now * numbers
fish_left = ...

check(fish_left=fish_left)

# %% [markdown] tags=["hint"]
# **Hint.**
# Survivors follow [equation 3](#equation-3). The eggs are `stock_now @ eggs_per_fish`,
# laid before the year's fishing. The last age gets the survivors of the last *two* ages.

# %% [markdown] tags=["solution"]
# **Solution.**
# Harder fishing acts twice. It removes grown fish at once. Then the survivors lay fewer eggs, and
# unless steepness is 1, weaker year classes follow. The second effect takes generations, which is
# why a target is not met in the year that it is set.


# %% tags=["solution"]
# Solution
def next_year(stock_now, f):
    survivors = stock_now * np.exp(-inputs.natural_mortality - f * selectivity)
    recruits = model.curve(stock_now @ eggs_per_fish)
    older = np.append(recruits, survivors[:-1])
    older[-1] += survivors[-1]
    return older


stock_now = today = recruits_now * numbers
for _ in range(5):
    stock_now = next_year(stock_now, 2 * f_now)
fish_left = stock_now.sum()

theirs = fishery.project(model.stock, model.curve, initial_numbers=today, years=6, f=2 * f_now)
print(f"{fish_left:,.0f} fish, and the package gives {theirs.numbers[5].sum():,.0f}")
print(f"In the end there will be {model.at(2 * f_now).abundance:,.0f}")
check(fish_left=fish_left)

# %% [markdown]
# ### Exercise 4 (core): a fair test of β
#
# Repeat the sensitivity of MSY to $\beta$, but adjust $\alpha$ each time so that a fish of 280 mm
# keeps its weight. What is left of the value in [Table 4](#table-4)?


# %% tags=["exercise"]
def msy_with(exponent):
    coefficient = ...
    return ...


z_beta = ...

check(z_beta=z_beta)

# %% [markdown] tags=["hint"]
# **Hint.**
# By [equation 1](#equation-1), $\alpha\, 280^\beta$ must stay the same. Change both in a
# copy of the inputs, and put three values of MSY into [equation 5](#equation-5).

# %% [markdown] tags=["solution"]
# **Solution.**
# Now a larger $\beta$ makes fish above 280 mm heavier and those below it lighter, and at the
# paper's values the two nearly cancel. Estimates of $\alpha$ and $\beta$ are strongly correlated.
# Moving one alone measures the choice of millimetres as a unit, more than any doubt about the fish.


# %% tags=["solution"]
# Solution
def msy_with(exponent):
    coefficient = inputs.weight_coefficient * 280 ** (inputs.weight_exponent - exponent)
    case = inputs.replace(weight_exponent=exponent, weight_coefficient=coefficient)
    return lionfish.results(case).set_index("name").loc["msy", "value"]


down, middle, up = (msy_with(inputs.weight_exponent * factor) for factor in (0.95, 1, 1.05))
z_beta = (up - down) / (0.1 * middle)

print(f"The sensitivity is {z_beta:.3f}")
check(z_beta=z_beta)

# %% [markdown]
# ### Exercise 5 (stretch): when do they spawn?
#
# In this model a fish spawns at the start of each year, before any fishing. Move spawning to the
# middle of the year, and keep steepness and $R_0$. What is $F_\text{MSY}$ now? What happens to the
# $F$ that collapses the stock?

# %% tags=["exercise"]
later = model.stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
f_msy_later = ...

check(f_msy_later=f_msy_later)

# %% [markdown] tags=["hint"]
# **Hint.**
# Steepness is measured against the unfished eggs, which have changed. So build a new curve with
# `lionfish.Model(later, h, r0).curve`, and give it to `fishery.f_msy` and `fishery.f_crash`.

# %% [markdown] tags=["solution"]
# **Solution.**
# Half a year's fishing now comes before spawning, so any $F$ leaves a smaller share of the unfished
# eggs, and collapse comes sooner if it can come at all. Part of the stock's resistance to fishing
# came from letting each age spawn first. Lionfish spawn all year, so that deserves a second look.

# %% tags=["solution"]
# Solution
later = model.stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
later_curve = lionfish.Model(later, h, r0).curve
f_msy_later = fishery.f_msy(later, later_curve).f

for point, solve in (("F at MSY", fishery.f_msy), ("F of collapse", fishery.f_crash)):
    start, halfway = solve(model.stock, model.curve), solve(later, later_curve)
    print(f"{point} goes from {start:.2f} to {halfway:.2f}")
check(f_msy_later=f_msy_later)

# %% [markdown]
# ## What to remember
#
# - One survey and one catch give $F$ and $R_0$, but only if the stock is at equilibrium.
# - $R_0$ scales the yield curve. Biology, selectivity and steepness give it its shape.
# - OLY is the far side of the hill: the same landings, from fewer fish and for more effort. It does
#   not exist if fishing is already past the peak, or if the far side never falls that low.
# - Rounding before a subtraction makes noise. A sensitivity of 1.02 that must be 1 gave it away.
#
# ## What to read next
#
# The [swordfish chapter](swordfish.ipynb) stays on the near side of the hill, and asks where to
# stop. [Three fisheries](comparison.ipynb) sets OLY beside other objectives.
# [Bogdanoff and colleagues (2020)](bibliography.md#bogdanoff2020) discuss how the extra effort
# might be found.
