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
# The [primer](primer.ipynb) introduces survival, the catch equation, steepness and MSY. Growth
# curves, sensitivity and Monte Carlo are new here, and we explain each when we come to it.

# %%
import numpy as np
import pandas as pd
from scipy.optimize import brentq

from analysis import figures, fishery
from analysis.papers import lionfish
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# The defaults are the paper's, but for two that are ours: the seed, and the 90% of MSY for the
# second rule, to which the paper gives no number. Change any of them and rerun:
# [Table 1](#table-1), and every other table, figure and computed sentence, follows. The paper's
# printed values stay as they are, for comparison.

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
at_the_papers_values = lionfish.results(paper).set_index("name")["value"]
multiples = np.linspace(0, 4, 121)
hill = lionfish.fit(paper).at(multiples * at_the_papers_values["f_msy"]).landings
plot = figures.curves(
    pd.DataFrame({"f": multiples, "yield": hill / at_the_papers_values["msy"]}),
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
# The primer began with a table of weights at age. Nobody has measured one for these fish, so we
# build it. One curve turns age into length, and others turn length into everything else.
#
# In von Bertalanffy's growth curve a fish approaches a greatest length $L_\infty$, and each year it
# closes the same share of the gap that is left. $K$ sets how fast, and $a_0$ is the age at which
# the curve would have a length of zero. Weight goes roughly as the cube of length, so it is
# described by a power $\beta$ near 3:
#
# $$L_a = L_\infty \left(1 - e^{-K(a - a_0)}\right) \qquad W_a = \alpha L_a^\beta \tag{1}$$

# %%
age = np.arange(1, inputs.oldest_age + 1)
years_grown = age - inputs.age_at_zero_length
length = inputs.asymptotic_length * (1 - np.exp(-inputs.growth_rate * years_grown))
weight = inputs.weight_coefficient * length**inputs.weight_exponent

# %% [markdown]
# Where do $\alpha$ and $\beta$ come from? Take logarithms, and the power law becomes a straight
# line, $\log W = \log \alpha + \beta \log L$. A linear regression through measured fish gives its
# slope and intercept ([Figure 2](#figure-2)). The authors' 352 fish are not published. We
# practise on **simulated** fish, or on yours if you set `length_weight_file`. It is only practice:
# the model keeps the $\alpha$ and $\beta$ given above.

# %%
fish = lionfish.measured_fish(inputs)
log_length = np.log(fish["length"].to_numpy())
log_weight = np.log(fish["weight"].to_numpy())
beta, log_alpha = np.polyfit(log_length, log_weight, deg=1)
alpha = np.exp(log_alpha)
residuals = log_weight - (log_alpha + beta * log_length)

# %% tags=["remove-input"]
whose = "your" if inputs.length_weight_file else "simulated"
page.notes(fish.notes if inputs.length_weight_file else [])

# A bootstrap: keep the lengths, deal the residuals out again at random, and refit.
rng = np.random.default_rng(inputs.seed)
dealt = rng.choice(residuals, size=(len(fish), 400))
fitted = (log_weight - residuals)[:, np.newaxis]
betas, log_alphas = np.polyfit(log_length, fitted + dealt, deg=1)

sizes = np.linspace(0, fish["length"].max(), 60)
refitted = np.exp(log_alphas) * sizes[:, np.newaxis] ** betas
low, high = np.quantile(refitted, [0.025, 0.975], axis=1)
our_fit = {"weight": alpha * sizes**beta, "weight_low": low, "weight_high": high}
in_the_model = {"weight": inputs.weight_coefficient * sizes**inputs.weight_exponent}
lines = [
    pd.DataFrame(our_fit).assign(length=sizes, line=f"fit to {whose} fish"),
    pd.DataFrame(in_the_model).assign(length=sizes, line="curve in the model"),
]
plot = figures.fit(
    pd.concat(lines, ignore_index=True),
    pd.DataFrame({"length": fish["length"], "weight": fish["weight"], "residual": residuals}),
    x=("length", "Total length (mm)"),
    y=("weight", "Weight (g)"),
    hue="line",
    observed_label=f"{whose} fish",
)
page.figure(
    plot,
    "figure2",
    f"Figure 2. Weight against length, as in the paper's Figure 2, but with {whose} fish. "
    f"The fit to these {len(fish)} has α = {alpha:.3g} and β = {beta:.3f}. Its 95% band is "
    "shaded, and may be thinner than the line. If a power law suits the fish, the residuals on the "
    "right form a level band.",
    alt=f"The weights and lengths of {whose} fish with their fitted curve, and its residuals.",
)

# %% [markdown]
# Maturity rises with length along an S-shaped, logistic curve. Half the fish are mature at the
# length $L_{50}$, and $\sigma$ sets how gradual the rise is. A mature female lays $B$ batches of
# eggs a year, and the size of a batch is a straight line in her length. That line goes negative for
# small fish, so we stop it at zero:
#
# $$m_a = \frac{1}{1 + e^{-(L_a - L_{50})/\sigma}} \qquad f_a = B \max(b_1 L_a - b_2,\, 0)
# \tag{2}$$
#
# Divers spear the fish that are worth selling: those longer than the size at selection,
# $L_\text{vuln}$. Fish of one age are not all of one length, but scatter about $L_a$ in a normal
# distribution. So the [selectivity](glossary.md#selectivity) $s_a$ is the share of the age class
# that is long enough. We divide by the largest share, which makes $F$ the mortality of the most
# exposed age.

# %%
maturity = fishery.logistic(length, midpoint=inputs.length_mature, scale=inputs.maturity_scale)
per_batch = inputs.fecundity_slope * length - inputs.fecundity_offset
eggs = inputs.batches * np.maximum(per_batch, 0)
eggs_per_fish = inputs.female_share * maturity * eggs


def selectivity_for(size):
    long_enough = fishery.share_longer_than(length, threshold=size, sd=inputs.length_sd)
    return long_enough / long_enough.max()


selectivity = selectivity_for(inputs.length_vulnerable)

# %% [markdown]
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
life_history = pd.DataFrame(
    {
        "age": age,
        "length": length,
        "weight": weight,
        "maturity": maturity,
        "fecundity": eggs,
        "natural_mortality": inputs.natural_mortality,
        "selectivity": selectivity,
    }
)
page.table(
    life_history,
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
page.say(f"""Selectivity rests on two inputs, and [Figure 3](#figure-3) moves each of them. Moving
the size at selection by a fifth changes the selectivity of some age by as much as {by_size:.2f}.
Moving the spread of lengths by a quarter changes it by at most {by_spread:.2f}.""")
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
    survival = np.exp(-z)
    numbers = np.cumprod([1, *survival[:-1]])
    numbers[-1] /= 1 - survival[-1]  # the plus group
    caught = numbers * f * selectivity / z * (1 - survival)
    return numbers, caught


# %% [markdown]
# We know two things about Belize in 2015: how many lionfish there were, and how many were caught.
# We want two others: the [fishing mortality](glossary.md#fishing-mortality) $F$, and the number of
# recruits. Suppose that the stock was at [equilibrium](glossary.md#equilibrium), with the same
# recruits and the same $F$ year after year. Then twice the recruits would mean twice the fish and
# twice the catch, so the *share* that is caught depends on $F$ alone. A root finder gives the $F$
# whose share is the surveyed one. The recruits are then the surveyed fish, divided by the fish that
# one recruit a year keeps on the reef.

# %% tags=["remove-input"]
packaged = lionfish.fit(inputs)  # if no equilibrium fits the survey, this stops and says why

# %%
HUGE_F = 1e6  # the upper end of each search


def catch_share(f):
    numbers, caught = cohort(f)
    return caught.sum() / numbers.sum()


surveyed_share = inputs.catch / inputs.abundance
f_now = brentq(lambda f: catch_share(f) - surveyed_share, 0, HUGE_F)
numbers, _ = cohort(f_now)
recruits_now = inputs.abundance / numbers.sum()
today = recruits_now * numbers  # the fish on the reef, by age

# %% tags=["remove-input"]
page.say(f"""The catch is {surveyed_share:.2%} of the surveyed stock. Our cohort gives that share at
F = {f_now:.4g}. It then takes {recruits_now:,.0f} recruits a year to keep
{inputs.abundance:,.0f} fish on the reef.""")

# %% [markdown]
# ## Step 3: how many recruits would there be without fishing?
#
# Today's recruits come from a stock that is already fished. Over its life a recruit now lays
# $\phi_F$ eggs, where without fishing it would lay $\phi_0$. Fewer eggs mean fewer recruits, and
# the [steepness](glossary.md#steepness) $h$ of the curve of
# [Beverton and Holt (1957)](bibliography.md#beverton1957) says how many fewer. The
# [primer](primer.ipynb#equilibrium) found where such a stock settles. Written as a share of the
# unfished recruits $R_0$, its answer is
#
# $$\frac{R}{R_0} = \frac{4h\,\phi_F - (1 - h)\,\phi_0}{(5h - 1)\,\phi_F} \tag{4}$$
#
# We know today's $R$, so dividing it by this share gives $R_0$. If the top line is negative, the
# stock cannot replace itself at this $F$, and no $R_0$ fits.

# %%
h = inputs.steepness
unfished_numbers, _ = cohort(0)
phi_0 = unfished_numbers @ eggs_per_fish
phi_f = numbers @ eggs_per_fish
share_of_r0 = (4 * h * phi_f - (1 - h) * phi_0) / ((5 * h - 1) * phi_f)
r0 = recruits_now / share_of_r0

# %% [markdown]
# The model is complete. We hand our own columns to the book's engine, which repeats the same sums
# for any $F$: eggs per recruit, then recruits, then landings.

# %%
stock = fishery.Stock(
    ages=age,
    natural_mortality=inputs.natural_mortality,
    selectivity=selectivity,
    maturity=maturity,
    stock_weight=inputs.female_share * eggs,  # so that spawners are counted in eggs
    catch_weight=weight / 1e6,  # grams to tonnes
)
model = lionfish.Model(stock, steepness=h, r0=r0)

# %% tags=["remove-input"]
page.say(f"""Fishing leaves {phi_f / phi_0:.0%} of the eggs per recruit, and they give
{share_of_r0:.0%} of the unfished recruits. So R₀ = {r0:,.0f}.""")
trial_rates = f_now * np.array([0.5, 1, 2])
ours = model.totals(trial_rates)
theirs = packaged.totals(trial_rates)
if all(np.allclose(ours[name], theirs[name], rtol=1e-6, atol=0) for name in ours):
    page.say("""The package builds its own model from the inputs, and it gives the same landings and
    abundance as this one.""")
else:
    page.say("""**This model is no longer the one that the package builds from the inputs.** The
    yield curve, the targets, the size at selection and the projection below use yours. The answers
    in brief, the nine selectivities, the sensitivities, the Monte Carlo, the ledger and the checks
    of the exercises still use the package's.""")

# %% [markdown]
# ## Step 4: the yield curve, and its far side
#
# A low $F$ takes a little from a large stock, and a high $F$ takes much from a small one
# ([Figure 4](#figure-4)). If the curve of landings has a top, that is the maximum sustainable
# yield, [MSY](glossary.md#msy).
#
# Now draw a level line across the hill, below its top. It meets the curve twice, and OLY is the
# crossing on the right. To find it, take the landings at $F$ less the landings that we want. That
# difference is positive at $F_\text{MSY}$. If it is negative at a huge $F$, then it is zero
# somewhere between, and a root finder that starts from those two ends cannot return the left one.

# %%
peak = fishery.f_msy(stock, model.curve)
f_msy = peak.f.item()  # NaN if the curve has no top


def landings_at(f):
    return model.totals(f)["landings"].item()


def far_side(wanted):
    """The F above F_MSY that lands this much, or NaN if there is none."""
    if not landings_at(f_msy) >= wanted > landings_at(HUGE_F):
        return np.nan
    return brentq(lambda f: landings_at(f) - wanted, f_msy, HUGE_F)


# %% [markdown]
# How high should the line be? The paper offers two rules ([Table 3](#table-3)). The first keeps
# today's landings, which fishers and restaurants said were enough. It is of use only while today's
# $F$ is left of the peak, since otherwise the crossing on the right is today's $F$ itself. The
# second rule is for places with no such benchmark, and keeps a chosen percentage of MSY.

# %%
f_oly = far_side(landings_at(f_now)) if f_now <= f_msy else np.nan
f_oly_percent = far_side(inputs.oly_percent / 100 * landings_at(f_msy))

f_by_target = {
    "F = 0": 0,
    "current": f_now,
    "MSY": f_msy,
    "OLY": f_oly,
    "OLY (% of MSY)": f_oly_percent,
    "high": inputs.f_high,
}

# %% tags=["remove-input"]
F_AXIS = ("f", "Fishing mortality F (per year)")
PANELS = {"landings": "Landings (t a year)", "abundance": "Abundance (fish)"}
printed = page.published("lionfish")

targets = pd.DataFrame({"name": list(f_by_target), "f": list(f_by_target.values())})
targets = targets.assign(**model.totals(targets["f"].to_numpy()))
targets["density"] = targets["abundance"] / inputs.reef_area


def note_on(row):
    if np.isfinite(row["f"]):
        return "" if row["abundance"] else "The stock collapses at this F."
    if np.isnan(f_msy):
        return peak.note.item()
    if row["name"] == "OLY" and f_now > f_msy:
        return "Current fishing is already above F_MSY, so no higher F gives today's landings."
    return "The far side of the yield curve never falls that low."


targets["note"] = targets.apply(note_on, axis=1)
target = targets.set_index("name")
labels = {"OLY (% of MSY)": "OLY, second rule", "high": f"F = {inputs.f_high:g}"}
targets["label"] = targets["name"].replace(labels)

rates = np.linspace(0, 1, 201) ** 2 * max(inputs.f_high, 1.2 * f_now)  # closer together near zero
curve = model.at(rates).to_frame()
published = pd.DataFrame(
    {
        "f": [0, printed["f_oly"], 5],
        "landings": [np.nan, printed["landings_oly"], np.nan],
        "abundance": [printed[f"abundance_{at}"] for at in ("unfished", "oly", "high")],
    }
)
named = targets.assign(name=targets["label"])[targets["name"] != "OLY (% of MSY)"]
course = "peak and then fall" if target.loc["MSY", "f"] < rates[-1] else "show no highest point"
plot = figures.curves(curve, x=F_AXIS, y=PANELS, points=named, published=published)
level_line = ""
if np.isfinite(f_oly):
    plot.axes[0].axhline(landings_at(f_now), color="grey", linestyle=":", linewidth=1)
    level_line = "The dotted line is today's landings. "
page.figure(
    plot,
    "figure3",
    "Figure 4. Landings and abundance at equilibrium, which rebuilds the paper's Figure 3. "
    f"{level_line}Diamonds are values from the paper's text.",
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
# The paper's values that we miss are taken up under "Does the paper hold?"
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
    verdict = "within"
    if row["density"] < low:
        verdict = "below"
    elif row["density"] > high:
        verdict = "above"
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
# $R_0$ stays as we found it, because a new rule for divers does not change the reef.
#
# Taking smaller fish does two things. Each fish is caught before it has grown as much, and it is
# caught before it has spawned as much. To tell the two apart, we do the sums again with a steepness
# of 1. Recruits then do not depend on eggs, so whatever effect is left has nothing to do with
# spawning.

# %%
chosen = "OLY" if np.isfinite(f_oly) else "current"
f_chosen = f_by_target[chosen]
sizes = inputs.length_vulnerable * np.linspace(0.8, 1.2, 41)
stocks = stock.replace(selectivity=[selectivity_for(size) for size in sizes])

by_size = lionfish.Model(stocks, steepness=h, r0=r0).at(f_chosen).to_frame()
if_eggs_did_not_matter = lionfish.Model(stocks, steepness=1, r0=r0).at(f_chosen).to_frame()

# %% tags=["remove-input"]
SMALLEST, TODAY, LARGEST = 0, 20, 40  # positions among the sizes
by_size["length_vulnerable"] = sizes
published = pd.DataFrame({"length_vulnerable": [200, 250, 300]})
for name in PANELS:
    percent = np.array([printed[f"{name}_200"], 0, printed[f"{name}_300"]])
    published[name] = printed[f"{name}_oly"] * (1 + percent / 100)
plot = figures.curves(
    by_size,
    x=("length_vulnerable", "Size at selection (mm)"),
    y=PANELS,
    points=by_size.iloc[[TODAY]].assign(name="today's size"),
    published=published,
)
page.figure(
    plot,
    "figure4",
    f"Figure 5. The effect of the size at selection, at the {chosen} F of "
    f"{f_chosen:.2f} per year. It rebuilds the paper's Figure 4, which is at OLY.",
    alt="Landings and abundance against the size at selection, with the published values.",
)


def effect(table, position):
    """What moving to one of the sizes does, in words."""
    moved = table.iloc[position]
    if not moved["abundance"]:
        return "the stock collapses"
    landed = moved["landings"] / table["landings"].iloc[TODAY] - 1
    left = moved["abundance"] / table["abundance"].iloc[TODAY] - 1
    if max(abs(landed), abs(left)) < 0.005:
        return "almost nothing changes"
    return f"""divers land {abs(landed):.0%} {"less" if landed < 0 else "more"} and leave
    {abs(left):.0%} {"fewer" if left < 0 else "more"} fish"""


for position in (SMALLEST, LARGEST):
    page.say(f"""At {sizes[position]:.0f} mm, {effect(by_size, position)}. With a steepness of 1,
    {effect(if_eggs_did_not_matter, position)}.""")

# %% [markdown]
# At the paper's values, then, this lever moves the landings mostly through spawning. Its strength
# depends on steepness, which the authors had to assume.
#
# ## Which inputs matter?
#
# If an input is a little wrong, how wrong is the answer? Move one input $p$ down by 5% and up by
# 5%, which is a step of 10% in all. Find the share by which an output $Y$ changes, and divide it by
# that 10%. This is the [sensitivity](glossary.md#sensitivity) of $Y$ to $p$. The paper's letter for
# it is $Z$, which here is not a mortality:
#
# $$Z = \frac{Y(1.05\,p) - Y(0.95\,p)}{0.1\,Y(p)} \tag{5}$$
#
# A sensitivity of 2 means that an error of 1% in the input makes one of about 2% in the output.
# Here is that of $F_\text{MSY}$ to natural mortality. The package does the same for fourteen inputs
# and three outputs ([Table 4](#table-4)).


# %%
def f_msy_with(factor):
    changed = stock.replace(natural_mortality=factor * stock.natural_mortality)
    changed_curve = lionfish.Model(changed, steepness=h, r0=r0).curve
    return fishery.f_msy(changed, changed_curve).f.item()


z_mortality = (f_msy_with(1.05) - f_msy_with(0.95)) / (0.1 * f_msy)
exact = lionfish.sensitivity(inputs, r0)

# %% tags=["remove-input"]
outputs = {"f_msy": "F_MSY", "msy": "MSY", "n_msy": "N_MSY"}
exact["input"] = exact["parameter"].map(lionfish.INPUT_WORDS)
z_packaged = exact.set_index("parameter").loc["natural_mortality", "f_msy"]
page.say(f"""The sensitivity of F_MSY to M is {page.number(z_mortality, ".2f")} here, and
{page.number(z_packaged, ".2f")} in the package.""")
page.table(
    exact,
    "sensitivities",
    "Table 4. Sensitivities, with R₀ held fixed. N_MSY is the abundance at F_MSY.",
    {"input": "Input"} | {name: (label, ".2f") for name, label in outputs.items()},
)

# %% [markdown]
# > **Warning.** Read the sensitivity to $\beta$ with care. Moving $\beta$ by 5% while $\alpha$
# > stays put makes every fish heavier or lighter, at the paper's values by a factor of over two.
#
# No sample of fish would allow that. To see what a sample does allow, go back to the fit of
# [Figure 2](#figure-2). Deal its residuals out among the fish at random, fit again, and repeat.
# This is a [bootstrap](glossary.md#bootstrap). In [Figure 6](#figure-6), a fit with a
# higher $\beta$ has a lower $\alpha$, because every fit must still pass through the middle of the
# same fish. [Exercise 4](#exercise-4) moves the two together.

# %% tags=["remove-input"]
plot = figures.joint(
    pd.DataFrame({"beta": betas, "log_alpha": log_alphas}),
    x=("beta", "Exponent β"),
    y=("log_alpha", "Natural log of α"),
    points=pd.DataFrame({"name": ["first fit"], "beta": [beta], "log_alpha": [log_alpha]}),
    label=f"refits to {whose} fish",
    height=3.6,
)
page.figure(
    plot,
    "alpha_and_beta",
    f"Figure 6. The two estimates in {betas.size} refits to {whose} fish.",
    alt="The refits lie along a narrow falling line: the higher the exponent, the lower is alpha.",
)

# %% [markdown]
# ## How sure is the survey?
#
# The abundance and the catch are both estimates. What if they had come out a little differently? A
# *Monte Carlo* simulation answers by trying it. Draw a new abundance and a new catch at random,
# each from a normal distribution about the surveyed value. Repeat steps 2 to 4 with that pair, and
# do so many times. The spread of the answers shows how much of the survey's doubt reaches them.
#
# The width of those distributions is an assumption. It is set by their coefficient of variation,
# which is the standard deviation as a share of the mean. [Figure 7](#figure-7) shows what goes in,
# [Figure 8](#figure-8) what comes out at each target, and [Figure 9](#figure-9) what comes out at
# every $F$.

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
    "Figure 7. The two simulated survey results (top), and what they imply (bottom). It "
    "rebuilds the paper's Appendix Figure 1.",
    alt="Histograms of abundance, catch, current F and R0, each with its point estimate marked.",
)
by_target = []
for name in ("current", "MSY", "OLY"):
    totals = {what: sample[f"{what}_{name.lower()}"] for what in PANELS}
    by_target.append(pd.DataFrame(totals).assign(target=name))
page.figure(
    figures.histograms(pd.concat(by_target, ignore_index=True), PANELS, hue="target"),
    "appendix_figure2",
    "Figure 8. Landings and abundance over the draws, as in the paper's Appendix Figure 2. A "
    "draw that has an OLY lands the same there as now, so on the left those two histograms lie "
    "on one another.",
    alt="Histograms of landings and of abundance at each target that exists.",
)
# Landings and abundance are both proportional to R0, so its spread is theirs.
low_factor, high_factor = np.quantile(sample["r0"], [0.025, 0.975]) / packaged.r0
for name in PANELS:
    curve[f"{name}_low"] = low_factor * curve[name]
    curve[f"{name}_high"] = high_factor * curve[name]
page.figure(
    figures.curves(curve, x=F_AXIS, y=PANELS, points=named),
    "appendix_figure3",
    "Figure 9. The curves of [Figure 4](#figure-4), with the middle 95% of the draws "
    "shaded. It rebuilds the paper's Appendix Figure 3.",
    alt="The landings and abundance curves, each with a band of constant relative width.",
)

# %% [markdown]
# ## The same answer a second way
#
# Everything so far rests on equilibrium algebra. As a check, start from today's numbers at age,
# switch to a target, and step forward a year at a time ([Figure 10](#figure-10)). The path
# should lead to the curve. It also shows what equilibrium hides: the years of change.

# %%
candidates = target.loc[["OLY", "MSY", "high"]].dropna(subset="f")  # rows of Table 3
aim = candidates.iloc[0]  # the first of them that exists
path = fishery.project(stock, model.curve, initial_numbers=today, years=300, f=aim["f"])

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
    f"Figure 10. The way from today's stock to F = {aim['f']:.2f}{reason}.",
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
# **The survey may not be an equilibrium.** Lionfish reached Belize in 2008, and the survey is from
# 2015. We can test what that does. Take our model as the truth, and start an invasion with a
# twentieth of $R_0$. Fish it at today's $F$, survey it seven years later, and put that
# **simulated** survey through steps 2 and 3.

# %%
settlers = np.zeros(age.size)
settlers[0] = r0 / 20
invasion = fishery.project(stock, model.curve, initial_numbers=settlers, years=8, f=f_now)
found = invasion.numbers[7]
taken = found @ fishery.baranov(f_now * selectivity, inputs.natural_mortality)

f_believed = brentq(lambda f: catch_share(f) - taken / found.sum(), 0, HUGE_F)
r0_believed = model.r0_for(found.sum(), f_believed)

# %% tags=["remove-input"]
page.say(f"""Read as an equilibrium, that survey gives an F of {f_believed:.2f}, where the truth is
{f_now:.2f}. It gives an R₀ that is {page.number(r0_believed / r0, ".0%")} of the true one.""")

# %% [markdown]
# At the paper's values both come out too low. A growing stock has not yet filled the reef. It is
# also rich in fish too young to spear, so its catch is a small share, which looks like light
# fishing. The model has four other limits.
#
# - **Fish spawn before the year's fishing.** Each age lays a whole year's eggs first, which makes
#   the stock hard to overfish ([Exercise 5](#exercise-5)). At the paper's values with spawning at
#   midyear, OLY still exists. But it comes at little over half the $F$, and removes a third of the
#   lionfish where the paper's removes 42%.
# - **Belize is not closed.** Larvae drift in from other coasts. Recruitment then depends less on
#   local eggs, as if steepness were nearer 1, and a rise in $F$ removes fewer lionfish.
# - **Steepness is assumed**, and the Monte Carlo holds it fixed. Its bands leave out that doubt.
# - **Somebody must pay.** At the paper's values, OLY asks for over four times the effort, for the
#   same landings. The authors suggest that tournaments supply what a market will not.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# Each setting in [Figure 11](#figure-11) refits the paper's survey. Raise the steepness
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
    "Figure 11. The yield curve by steepness and size at selection. The grey curve is ours at "
    "the paper's values.",
    alt="Landings against fishing mortality, with the current, MSY and OLY points marked.",
)

# %% [markdown]
# ## Does the paper hold?
#
# Yes. At its values we get its current $F$, its $F_\text{MSY}$ and, but for rounding, its OLY. Two
# abundances in its text do not come back, and its conclusion rests on neither.
#
# **The unfished stock is misprinted.** The text says that fishing has cut the stock by 34%, to
# 733,257 fish. The unfished stock is then $733{,}257 / 0.66$, about 1.1 million, as we find, and
# not the 1.5 million printed. The other is the abundance at $F = 5$, where we get 7% more than the
# paper does, and cannot say why.
#
# **Selectivity is rescaled.** The text does not mention dividing it by its largest value. We
# inferred that step from the paper's Table 1, where the oldest age has a selectivity of exactly 1.
#
# **The authors seem to have rounded as they went.** Our answers are exact. Theirs behave as if they
# rounded the current $F$ to 0.32 before going on, rounded $R_0$ to the nearest hundred, and read
# their targets from a grid of 0.01. [Table 5](#table-5) repeats those steps. They account for the
# small gap between our OLY and theirs, so [Table 3](#table-3) does not mark it as a miss.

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
# Rounding shows in their sensitivities too. Yield is proportional to $R_0$ and to $\alpha$, so its
# sensitivity to each must be exactly 1, and the paper prints 1.02.
# [Equation 5](#equation-5) subtracts two numbers that are close together, and a small error in
# either is a large one in their difference. Suppose that the authors kept $F_\text{MSY}$ to 0.01,
# MSY to 0.1 t and abundance to 1,000 fish. At the paper's values, repeating that rounding brings
# back all but two of the 42 cells in their table.

# %% tags=["remove-input"]
rounded = lionfish.sensitivity(inputs, lionfish.rounded_r0(inputs), rounded=True)
both = exact.join(rounded[list(outputs)].add_suffix("_rounded"))
both["note"] = exact["note"].where(exact["note"] != "", rounded["note"])
page.table(
    both,
    "table2",
    "Sensitivities with R₀ held fixed, exact and with the authors' rounding. It "
    "rebuilds the paper's Table 2. N_MSY is the abundance at F_MSY.",
    {"input": "Input"}
    | {name: (f"{label} exact", ".2f") for name, label in outputs.items()}
    | {f"{name}_rounded": (f"{label} rounded", ".2f") for name, label in outputs.items()},
    paper="lionfish",
    ids={f"{name}_rounded": f"table2.{{parameter}}.{name}" for name in outputs},
    folded="Show the sensitivities with the authors' rounding, beside the paper's",
)

# %% [markdown]
# These readings are among our choices ([Table 6](#table-6)), and the
# [ledger](glossary.md#ledger) does not count the numbers that led us to them as evidence. Nor does
# it count a number that one formula gives from other printed ones, such as a length at age. The
# rows that remain all need the whole population model: the current $F$ and $F_\text{MSY}$, the
# landings and abundance at each target and size, and the sensitivities that did not show us the
# rounding. They test that our model is the authors', and not that it is true of Belize.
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
if np.isfinite(before["msy"]):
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


f_needed = ...  # brentq(function, low, high) finds a zero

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


stock_now = today.copy()
fish_left = ...

check(fish_left=fish_left)

# %% [markdown] tags=["hint"]
# **Hint.**
# Survivors follow [equation 3](#equation-3). The eggs are `stock_now @ eggs_per_fish`,
# laid before the year's fishing. The last age gets the survivors of the last *two* ages.

# %% [markdown] tags=["solution"]
# **Solution.**
# The stock does not jump to its new level, for two reasons. Today's old fish grew up under lighter
# fishing, and it takes years for them to be replaced by year classes that have met the new $F$ all
# their lives. That delay is there even at a steepness of 1. At any lower steepness the survivors
# also lay too few eggs to keep up today's recruits, so weaker year classes follow, and they lay
# fewer in their turn. This second effect takes generations.


# %% tags=["solution"]
# Solution
def next_year(stock_now, f):
    survivors = stock_now * np.exp(-inputs.natural_mortality - f * selectivity)
    recruits = model.curve(stock_now @ eggs_per_fish)
    older = np.append(recruits, survivors[:-1])
    older[-1] += survivors[-1]
    return older


stock_now = today
for _ in range(5):
    stock_now = next_year(stock_now, 2 * f_now)
fish_left = stock_now.sum()

theirs = fishery.project(stock, model.curve, initial_numbers=today, years=6, f=2 * f_now)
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
# paper's values the two nearly cancel. To move $\beta$ alone is to hold fixed the weight of a fish
# of 1 mm, since that is what $\alpha$ is. Had the authors measured in centimetres, they would have
# found a different sensitivity for the same fish.


# %% tags=["solution"]
# Solution
def msy_with(exponent):
    coefficient = inputs.weight_coefficient * 280 ** (inputs.weight_exponent - exponent)
    case = inputs.replace(weight_exponent=exponent, weight_coefficient=coefficient)
    return lionfish.results(case).set_index("name").loc["msy", "value"]


down, middle, up = (msy_with(inputs.weight_exponent * factor) for factor in (0.95, 1, 1.05))
z_beta = (up - down) / (0.1 * middle)

print(f"The sensitivity is {z_beta:.3f}" if np.isfinite(z_beta) else "There is no MSY to move")
check(z_beta=z_beta)

# %% [markdown]
# ### Exercise 5 (stretch): when do they spawn?
#
# In this model a fish spawns at the start of each year, before any fishing. Move spawning to the
# middle of the year, and keep steepness and $R_0$. What is $F_\text{MSY}$ now? What happens to the
# $F$ that collapses the stock?

# %% tags=["exercise"]
later = stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
f_msy_later = ...

check(f_msy_later=f_msy_later)

# %% [markdown] tags=["hint"]
# **Hint.**
# Steepness is measured against the unfished eggs, which have changed. So build a new curve with
# `lionfish.Model(later, h, r0).curve`, and give it to `fishery.f_msy` and `fishery.f_crash`.

# %% [markdown] tags=["solution"]
# **Solution.**
# Half a year's fishing now comes before spawning, so any $F$ leaves a smaller share of the unfished
# eggs, and collapse comes sooner if it can come at all. At the paper's values it comes at under a
# seventh of the $F$. So much of the stock's resistance to fishing came from letting each age lay a
# whole year's eggs first. Real lionfish spread their batches over the year, and the middle of the
# year is the nearer guess.

# %% tags=["solution"]
# Solution
later = stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
later_curve = lionfish.Model(later, h, r0).curve
f_msy_later = fishery.f_msy(later, later_curve).f

for point, solve in (("F at MSY", fishery.f_msy), ("F of collapse", fishery.f_crash)):
    start = solve(stock, model.curve)
    halfway = solve(later, later_curve)
    print(f"{point} goes from {start:.2f} to {halfway:.2f}")
check(f_msy_later=f_msy_later)

# %% [markdown]
# ## What to remember
#
# - Given the biology, one survey and one catch give $F$ and $R_0$, but only if the stock is at
#   equilibrium.
# - $R_0$ scales the yield curve. Biology, selectivity and steepness give it its shape.
# - OLY is the far side of the hill: the same landings, from fewer fish and for more effort.
# - The rule that keeps today's landings has no answer once fishing is past the peak, but the rule
#   that keeps a share of MSY does not depend on today's $F$. Either fails if the far side never
#   falls that low.
# - Rounding before a subtraction makes noise. A sensitivity of 1.02 that must be 1 gave it away.
#
# ## What to read next
#
# The [swordfish chapter](swordfish.ipynb) stays on the near side of the hill, and asks where to
# stop. [Three fisheries](comparison.ipynb) sets OLY beside other objectives.
# [Bogdanoff and colleagues (2020)](bibliography.md#bogdanoff2020) discuss how the extra effort
# might be found.
