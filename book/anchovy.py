# %% [markdown]
# # Anchovy: yield, profit and impatience
#
# The catch that feeds the most people need not be the one that earns the most money. It is often
# said that profit is the more cautious aim, because a large stock is cheap to fish. **Is that still
# so when the future is discounted, and when the sea grows poorer?**
#
# [Tunca, Lindroos and Lindegren (2022)](bibliography.md#tunca2022) ask this of Black Sea anchovy.
# We first build their model and learn what it has to teach. Then we ask
# [whether the paper holds](#does-the-paper-hold).
#
# > **Warning.** The paper prints no weights or mortalities at age. We chose ours so that the model
# > comes close to the paper's main table. The stock on this page is therefore good for learning how
# > such a model behaves, but its numbers are not advice for the real anchovy.
#
# By the end you will be able to:
#
# - project an age-structured stock through time and value its catches today;
# - say how far "half the unfished biomass" is from the true maximum yield;
# - explain why discounting raises the most profitable $F$, and when it pays to destroy a stock;
# - fit a recruitment curve, and tell bias from bad luck when the fit misses;
# - keep the numbers that a model was fitted to apart from those that test it.

# %%
from dataclasses import replace

import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.errors import UndefinedError
from analysis.papers import anchovy
from analysis.papers.base import stacked
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# [Table 1](#table-1) compares two targets: the paper's stand-in for
# [MSY](glossary.md#msy), and the rate of greatest net present value, [NPV](glossary.md#npv). Unless
# you give your own, weights and [natural mortality](glossary.md#natural-mortality) come from a
# [calibration](glossary.md#calibration), and every model result on this page rests on them.
#
# The price, the fleet's figures, the recruitment curve and the bound on $F$ are the paper's. The
# default productivity and discount rate are its middle scenario. The rest are ours: the `reading`
# with its horizon, the mean biomass, the seed, and all that stands under "What the paper does not
# print".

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
# Money earned next year is worth more than money earned in thirty years. It therefore matters when
# the fish are caught, and knowing the [equilibrium](glossary.md#equilibrium) is no longer enough.
# We need the stock's whole path, and [Figure 1](#figure-1) shows what drives it.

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
# Here $e^{\alpha + \delta}$ is the number of recruits that a tonne of uncrowded spawners leaves,
# and the negative $\beta$ is how fast crowding lowers that. The paper joined two assessments:
# $\alpha$ is the level of the older one, and $\delta$ lifts it to that of the recent one. Numbers
# are in thousands, biomass in tonnes, and $\beta$ is per million tonnes. Age 4 is a
# [plus group](glossary.md#plus-group), so it keeps its own survivors.
#
# The paper does not print three more things that we need, so we **assume** them: anchovy first
# spawn at age 1, all ages are fished alike, and the stock starts at the mean recruits and SSB of a
# public assessment for 1988 to 2013, unless you set others.
#
# Notice the order of events in the loop. The fish spawn at the start of the year, and are caught
# afterwards. That will matter when we fish very hard.

# %%
model = anchovy.model(inputs)
m = model.stock.natural_mortality  # per year, at ages 0 to 4+
w = model.stock.stock_weight  # kg, so thousands of fish weigh tonnes


def simulate(f):
    """Each year's SSB, total biomass and catch, in tonnes. `f` is one F, or one for each year."""
    numbers = model.initial_numbers
    rows = []
    for f_now in np.broadcast_to(f, model.years):
        ssb = numbers[1:] @ w[1:]  # age 0 does not spawn
        biomass = numbers @ w
        crowding = inputs.beta * ssb / 1e6
        recruits = inputs.productivity * ssb * np.exp(inputs.alpha + inputs.delta + crowding)

        survivors = numbers * np.exp(-f_now - m)
        caught = (numbers - survivors) * f_now / (f_now + m)  # fishing's share of the deaths
        rows.append((ssb, biomass, caught @ w))

        plus_group = survivors[3] + survivors[4]
        numbers = np.array([recruits, *survivors[:3], plus_group])
    return np.transpose(rows)


# %% tags=["remove-input"]
F_LABEL, NPV_LABEL, SSB_LABEL = "F (per year)", "NPV (million € a year)", "SSB (thousand t)"
CALIBRATED = " Weights and M are calibrated."
basis = CALIBRATED if inputs.caveat else ""
outcome = anchovy.outcome(inputs)
rates = {
    "the most profitable rate": outcome["f_mey"],
    "the rate that halves the SSB": outcome["f_msy"],
    "the assumed past rate": inputs.historical_f,
}
label, f_shown = next((name, f) for name, f in rates.items() if np.isfinite(f))

same_path = np.allclose(simulate(f_shown)[0], model.project(f_shown).ssb)
if same_path:
    page.say(f"""At F = {f_shown:.2f} this loop gives the same SSB in every year as the package's
    `model.project`, which can also add noise to recruitment and run many stocks at once.""")
else:
    page.say("""This loop no longer gives the same SSB as the package's `model.project`. The NPV
    curve of step 3 follows your loop, and the other results follow the package.""")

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
axes[2].set_ylim(axes[0].get_ylim())
plot.legend(handles=axes[0].lines, title="Age", loc="outside right center", frameon=False)
page.figure(
    plot,
    "figure4",
    f"Figure 2. Simulated runs at {label}, F = {f_shown:.2f}, with and without noise in "
    "recruitment. It rebuilds the paper's Figure 4." + basis,
    alt="Numbers at age and spawning biomass by year, with noise above and without it below.",
)

# %% [markdown]
# [Figure 2](#figure-2) follows [equation 1](#equation-1) through time. Look for a strong or weak
# year of recruits passing down the ages, a year at a time, and on into the spawners. The targets
# below come from the steady kind of run, which has no such luck in it.
#
# ## Step 2: from catch to present value
#
# A year's profit $\Pi$ is the price $p$ times the share $q$ of the catch $H$ that is sold, less the
# fleet's cost $C$ ([Table 2](#table-2)).
#
# A euro in the bank at interest $r$ becomes $(1 + r)^t$ euros after $t$ years. So a euro that will
# be earned in year $t$ is worth only $1 / (1 + r)^t$ today. We call $r$ the
# [discount rate](glossary.md#discount-rate), and an owner with a high one is impatient. Adding up
# the discounted profits of $T$ years gives the net present value:
#
# $$\Pi_t = p\,q\,H_t - C_t \qquad
# \text{NPV} = \frac{1}{T}\sum_{t=1}^{T} \frac{\Pi_t}{(1 + r)^{t}} \tag{2}$$
#
# Dividing by $T$ is the paper's convention. It scales every NPV alike, so it does not move the best
# $F$.
#
# The paper can be read in two ways. By default we take the `"table"` reading, which comes close to
# its results: the cost is the same in every year. The `"printed"` reading follows its equations.
# There a thin stock is dearer to fish, so the cost is inversely proportional to the total biomass
# ([Figure 3](#figure-3)), and discounting starts a year later. All the differences are listed
# [near the end](#does-the-paper-hold).

# %%
price_per_tonne = model.stock.price[0]  # p × q: what a tonne of catch earns, in €


def profit(catch, biomass):
    """A year's profit in €, from its catch and total biomass in tonnes."""
    cost = inputs.vessels * inputs.cost_per_vessel
    if inputs.reading == "printed":
        abundance = np.maximum(biomass / inputs.mean_biomass, 1e-100)  # never divide by zero
        cost = cost / abundance
    return price_per_tonne * catch - cost


def npv(f):
    """The net present value of fishing at `f`, in € a year."""
    _, biomass, catch = simulate(f)
    wait = np.arange(1, model.years + 1)  # years until each profit is counted
    if inputs.reading == "printed":
        wait = wait - 1
    worth_today = profit(catch, biomass) / (1 + inputs.discount_rate) ** wait
    return worth_today.mean()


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
relative_biomass = np.linspace(0.15, 2, 80)
fixed_cost = float(model.cost) / 1e6
costs = {"printed reading": fixed_cost / relative_biomass, "table reading": fixed_cost}
plot = figures.curves(
    stacked("cost", costs, lambda name: pd.DataFrame({"b": relative_biomass, "c": costs[name]})),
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
# ## Step 3: two targets
#
# The paper's $F_\text{MSY}$ is a [proxy](glossary.md#proxy): the $F$ that leaves half the unfished
# spawning biomass in the last year. We can work out that biomass on paper. Without fishing, each
# recruit provides $\phi_0$ of spawning biomass in its life. In a steady stock of size $S_0$, those
# spawners must leave exactly one recruit to replace it, so
# $k\,e^{\alpha + \delta + \beta S_0}\,\phi_0 = 1$. Take logarithms, solve for $S_0$, and halve:
#
# $$\frac{S_0}{2} = \frac{\alpha + \delta + \ln(k\,\phi_0)}{2\,|\beta|} \tag{3}$$
#
# The other target is $F_\text{MEY}$, for maximum economic yield ([MEY](glossary.md#mey)). It is the
# constant $F$ with the greatest NPV. To find it, try many values of $F$ and keep the best
# ([Figure 4](#figure-4)). The package does the same with a finer search.

# %%
f_best = float(model.chosen_f(model.f_mey()))  # the package's answer
grid_end = min(max(2 * f_best, 1) + 0.3, inputs.highest_f)  # well past it, if the bound allows

grid = np.linspace(0, grid_end, 121)
values = np.array([npv(f) for f in grid])
best_on_grid = grid[values.argmax()]


# %% tags=["remove-input"]
def millions(euros):
    amount = page.number(euros / 1e6, ",.1f")
    sign = "−" if amount.startswith("-") else ""
    return f"{sign}€{amount.removeprefix('-')} million"


AIMS = {"msy": "B₀/2 proxy", "mey": "MEY"}
aims = pd.DataFrame(
    [(name, outcome[f"f_{aim}"], outcome[f"npv_{aim}"] / 1e6) for aim, name in AIMS.items()],
    columns=["name", "f", "npv"],
)
shown = pd.DataFrame({"f": grid, "npv": values / 1e6})
# A ruined stock can cost so much to fish that its losses would flatten the rest of the curve.
deepest_loss = 3 * min(shown["npv"][0], -abs(shown["npv"].max()) / 6)
shown = shown[shown["npv"] >= deepest_loss]
page.figure(
    figures.curves(shown, x=("f", F_LABEL), y={"npv": NPV_LABEL}, points=aims, from_zero=False),
    "npv",
    f"Figure 4. NPV against a constant F, at k = {inputs.productivity:g} and "
    f"r = {inputs.discount_rate:g}.{basis}",
    alt="Net present value against fishing mortality, with a mark for each target that exists.",
)
if not np.allclose(values, model.npv(grid)):
    page.say("""The curve comes from the cells above, and no longer equals the package's NPV. The
    marks and the tables still come from the package.""")
elif np.isnan(outcome["f_mey"]):
    page.say(f"There is no F_MEY between the bounds. {outcome['note_mey']}")
else:
    page.say(f"""The best point of our grid is F = {best_on_grid:.2f}, worth
    {millions(values.max())} a year. The package has the same NPV at every point of the grid, and
    its search finds {f_best:.3f} and {millions(outcome["npv_mey"])}. {outcome["note_mey"]}""")

# %% [markdown]
# ## Productivity and discounting
#
# Now repeat that search for seas from half as rich to half as rich again, and for three discount
# rates ([Figure 5](#figure-5)). At the paper's values, the most profitable $F$ lies above the proxy
# everywhere, and the more impatient the owner, the higher it lies. Profit is not the cautious aim.

# %%
productivities = np.linspace(0.5, 1.5, 21)
gradient = anchovy.scenario_grid(inputs, productivities, rates=[0.01, 0.1, 0.2])

# %% tags=["remove-input"]
UNITS = {"f": 1, "b": 1000, "recruits": 10**6, "yield": 1000, "npv": 10**6}
paper = anchovy.Parameters()
printed = page.published("anchovy")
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
plot.axes[0].annotate("assumed past F", (1.4, inputs.historical_f), ha="right", va="bottom", size=8)
page.figure(
    plot,
    "figure5",
    "Figure 5. The two targets as the sea grows richer. It rebuilds the paper's Figure 5, "
    "and the diamonds are its Table 3. A line stops where its target is undefined. The proxy "
    "does not depend on r, so its three lines coincide except in NPV." + basis,
    alt="Five panels of F, biomass, recruits, yield and NPV against productivity, at both targets.",
)

# %% [markdown]
# ### Why is profit the bolder aim?
#
# It is tempting to blame discounting alone. To see how much it explains, set the discount rate to
# zero and search again. [Table 3](#table-3) climbs from the proxy to $F_\text{MEY}$ in three steps.
#
# 1. **The proxy is not the maximum.** Yield peaks at half the unfished biomass if the curve of
#    yield against biomass is symmetric. At the paper's values, it peaks at a smaller biomass.
# 2. **The plan has a beginning and an end.** Even an owner who does not discount can sell, once,
#    fish that were there at the start, and gains nothing from those left at the end.
# 3. **Discounting** makes a fish today worth more than its offspring later.

# %%
seas = sorted({0.5, 1, 1.5, inputs.productivity})
steps = anchovy.proxy_and_maximum(inputs, seas)

patient = anchovy.model(inputs, productivity=seas, discount_rate=0)
steps["f_undiscounted"] = patient.chosen_f(patient.f_mey())

impatient = anchovy.model(inputs, productivity=seas)
steps["f_discounted"] = impatient.chosen_f(impatient.f_mey())

# %% tags=["remove-input"]
page.table(
    steps,
    "proxy",
    "Table 3. From the paper's proxy to the most profitable constant F, which may be on a bound."
    + basis,
    {
        "productivity": "k",
        "f_proxy": ("Proxy F", ".2f"),
        "f_greatest_yield": ("F of greatest yield", ".2f"),
        "f_undiscounted": ("Best F, no discounting", ".2f"),
        "f_discounted": (f"Best F at r = {inputs.discount_rate:g}", ".2f"),
        "percent_taken": ("Share of the greatest yield taken by the proxy (%)", ".0f"),
    },
)
own_sea = steps.set_index("productivity").loc[inputs.productivity]
climb = own_sea[["f_proxy", "f_greatest_yield", "f_undiscounted", "f_discounted"]].astype(float)
if climb.notna().all():
    moves = page.listed(np.diff(climb), "+.2f")
    page.say(f"At k = {inputs.productivity:g} the three steps change F by {moves}.")

# %% [markdown]
# At the paper's middle productivity, most of the gap is there before any money is counted. What
# usually pulls the other way is a cost that rises when the fleet fishes harder. The table reading
# has no such cost. The printed reading has one, since a thin stock is dear to fish, but at the
# paper's prices it is far too weak to close the gap. [Exercise 5](#exercise-5) asks how large a
# cost it would take.
#
# ## Must $F$ be constant?
#
# So far the owner has picked one $F$ for ever. A real owner can change it, and can think of the
# stock as money in a second bank. Call the biomass that the fleet leaves in the sea $E = B - H$,
# where $B$ is the total biomass. Had those fish been sold, they would have fetched $p\,q\,E$, and
# that sum would earn $r\,p\,q\,E$ in interest every year. Keeping the stock means giving up this
# interest, so the best steady state is the one with the most profit left after paying it:
# the greatest $\Pi - r\,p\,q\,E$. At that peak the slope is zero, which gives
#
# $$\frac{d\Pi}{dE} = r\,p\,q \tag{4}$$
#
# This is **Clark's rule** ([Clark and Munro 1975](bibliography.md#clark1975)): leave fish in the
# sea until the last tonne earns just what it would in the bank. With a fixed cost it says that one
# more tonne left should add $r$ tonnes to the yearly catch. At $r = 0$ that is the peak of yield,
# and a higher rate gives a smaller stock. We can apply the rule by trying many steady states.

# %%
steady_f = np.linspace(0, inputs.highest_f, 5001)
steady = fishery.equilibrium(model.stock, model.curve, steady_f)
biomass_per_recruit = fishery.per_recruit(model.stock, steady_f).numbers @ w
steady_biomass = steady.recruits * biomass_per_recruit

left_in_the_sea = steady_biomass - steady.landings
interest_given_up = inputs.discount_rate * price_per_tonne * left_in_the_sea
after_interest = profit(steady.landings, steady_biomass) - interest_given_up
f_by_rule = steady_f[after_interest.argmax()]

# %% tags=["remove-input"]
clark = model.f_clark()
if not clark.defined:
    page.say(f"Here the rule picks no F between the bounds. {clark.note.item()}")
elif abs(f_by_rule - clark.f) <= steady_f[1]:
    page.say(f"The rule gives F = {f_by_rule:.2f}, as does the package's `model.f_clark()`.")
else:
    page.say(f"""The cell above gives F = {f_by_rule:.3f}, but the package's `model.f_clark()` gives
    {clark:.3f}. What follows uses the package's.""")

# %% [markdown]
# The rule treats all fish as one pool, so with ages it is only approximate. To test it, let an
# optimiser choose a separate $F$ for every year. It nudges each year's $F$ in the direction that
# raises the NPV, and stops when no nudge helps. It knows nothing of Clark's rule, so see whether it
# arrives at the same level ([Figure 6](#figure-6)).

# %%
plans = {"best constant F": np.full(model.years, f_best), "best path of F": model.best_path()}
worth = {name: npv(plan) for name, plan in plans.items()}


# %% tags=["remove-input"]
def draw_plans(model, plans, ssb):
    """Each plan's F and SSB by year, with the levels that Clark's rule sets."""
    plot, (left, right) = figures.panels(2, height=3.2)
    year = np.arange(1, model.years + 1)
    looks = [(figures.COLOURS[4], 4.5), (figures.COLOURS[1], 1.8), (figures.COLOURS[2], 1.8)]
    for name, (colour, width) in zip(plans, looks, strict=False):
        left.step(year, plans[name], where="mid", color=colour, linewidth=width, label=name)
        right.plot(year, ssb[name] / 1000, color=colour, linewidth=width)
    rule = model.f_clark()
    if rule.defined:
        rule_ssb = fishery.equilibrium(model.stock, model.curve, rule.f).ssb / 1000
        for ax, level in ((left, rule.f), (right, rule_ssb)):
            ax.axhline(float(level), color="black", linestyle=":", label="Clark's rule")
    ticks = [0, 0.25, 0.5, 0.75, 1, 2, 5, 10, 50]
    left.set_yscale("symlog", linthresh=1)
    left.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    left.set(xlabel="Year", ylabel="F (per year, log scale above 1)")
    left.set_ylim(-0.05, 1.2 * model.highest_f)
    right.set(xlabel="Year", ylabel=SSB_LABEL)
    figures.legend_above(plot)
    return plot


page.figure(
    draw_plans(model, plans, {name: simulate(plan)[0] for name, plan in plans.items()}),
    "best_path",
    f"Figure 6. The best path of F that we find, beside the best constant F, at "
    f"k = {inputs.productivity:g} and r = {inputs.discount_rate:g}.{basis}",
    alt="F and spawning biomass by year under two plans, and Clark's level if it exists.",
)
path = plans["best path of F"]
middle = path[model.years // 3 : 2 * model.years // 3 + 1]
if np.ptp(middle) <= 0.1 * middle.max() + 1e-6:
    holds = f"holds F near {np.median(middle):.2f}"
else:
    holds = f"does not settle, but moves between F = {middle.min():.2f} and {middle.max():.2f}"
rule = f"gives {clark:.2f}" if clark.defined else "gives no F"
strips_at_the_end = np.median(middle) < 0.999 * inputs.highest_f < path[-1]
ending = "It ends by taking all it can, because fish left after the horizon are worth nothing."
page.say(f"""The path is worth {millions(worth["best path of F"])} a year, against
{millions(worth["best constant F"])} for the best constant rate. In its middle years it {holds}, and
Clark's rule {rule}. {ending if strips_at_the_end else ""}""")

# %% [markdown]
# ### When the best constant $F$ ruins the stock
#
# In the paper's poorest sea, at its highest discount rate, the best constant $F$ destroys the
# stock. This section uses those values, $k = 0.5$ and $r = 0.2$, whatever you set above.
#
# It is tempting to say that money in the bank grows faster than the fish. Under
# [equation 4](#equation-4) that would indeed justify ruin, so the first thing to check is how fast
# the fish can grow. A second suspect is the starting point: the stock begins well above the level
# that Clark's rule would keep. To test that one, take the surplus away, and search again.

# %%
paper = anchovy.Parameters()  # the paper's values, whatever you set above
poor = anchovy.model(paper, productivity=0.5, discount_rate=0.2)
fastest = poor.growth_rate()  # of a sparse, unfished stock
f_mining = poor.chosen_f(poor.f_mey())

# The same sea and the same owner, but the stock starts at the steady state of Clark's rule.
f_kept = poor.f_clark().f
kept = fishery.equilibrium(poor.stock, poor.curve, f_kept)
kept_numbers = kept.recruits * fishery.per_recruit(poor.stock, f_kept).numbers
no_surplus = replace(poor, initial_numbers=kept_numbers)
f_no_surplus = no_surplus.chosen_f(no_surplus.f_mey())

# The first start again, but with one F for the first year and another for all the rest.
two_steps = poor.best_path(free_years=1)

# %% tags=["remove-input"]
owners = anchovy.model(paper, productivity=0.5, discount_rate=np.arange(140, 171) / 1000)
ruins = owners.collapses(owners.chosen_f(owners.f_mey()))
ruin_from = owners.discount_rate[ruins][0]
page.say(f"""This stock can grow by {fastest:.0%} a year, yet the best constant F destroys it at
every discount rate from {ruin_from:.1%} up. So it is not that the fish grow more slowly than money.
At r = 0.2 Clark's rule would keep {kept.ssb / 1000:.0f} thousand t of spawners, by fishing at
F = {f_kept:.2f}. The stock starts with {paper.initial_ssb / 1000:.0f} thousand t, and the best
constant F is the bound of {f_mining:g}. Start it at Clark's level, and the best constant F is only
{f_no_surplus:.2f}. The ruin is gone ([Figure 7](#figure-7)).""")

ruin_runs = {
    "best constant F": (poor, np.full(poor.years, f_mining)),
    "best with one change of F": (poor, two_steps),
    "best constant F from Clark's level": (no_surplus, np.full(poor.years, f_no_surplus)),
}
ruin_plans = {name: plan for name, (_, plan) in ruin_runs.items()}
ruin_ssb = {name: start.follow(plan).ssb for name, (start, plan) in ruin_runs.items()}
page.figure(
    draw_plans(poor, ruin_plans, ruin_ssb),
    "ruin",
    "Figure 7. A poor sea and an impatient owner, k = 0.5 and r = 0.2. Both plans that begin with "
    "a surplus all but empty the sea in the first year. The one that begins without it keeps the "
    "stock." + CALIBRATED,
    alt="Two plans start at the highest F, and their spawners fall almost to zero. One then eases "
    "off and recovers. The third starts at Clark's level and stays near it.",
)

# %% [markdown]
# Here is why the surplus matters. An impatient owner wants to sell it now, and that takes a very
# high $F$. But we have allowed her only one $F$, so she must go on fishing at that rate until
# nothing is left. Her other choice is a low $F$, which keeps the stock but sells the surplus
# slowly. At this discount rate the quick sale is worth more to her than all the later catches that
# it costs.
#
# If she may change $F$ once, she can have the quick sale and the later catches too. But look in
# [Figure 7](#figure-7) at what that plan does to the fish.

# %% tags=["remove-input"]
eased = poor.follow(two_steps)
without_young = eased.numbers[1] * (poor.stock.ages > 0)
failed_year = replace(poor, initial_numbers=without_young).project(two_steps[1])
page.say(f"""Fishing at F = {two_steps[0]:g} for one year and {two_steps[1]:.2f} afterwards earns
{millions(poor.value(eased))} a year, against {millions(poor.npv(f_mining))} for the ruin. But the
first year takes the spawners from {eased.ssb[0] / 1000:.0f} thousand t to
{eased.ssb[1] / 1000:.1f}. They are back at {eased.ssb[2] / 1000:.0f} thousand t a year later only
because, in this model, they spawned before they were caught, and their young were not yet there to
be fished. Had that one brood failed, there would be {failed_year.ssb[1] / 1000:.1f} thousand t.
The plan stakes the whole stock on one year's recruitment, which a model without noise treats as
certain.""")

# %% [markdown]
# With every year free, the optimiser earns a few percent more by repeating that gamble: it nearly
# empties the sea, rests it, and empties it again. Nor is a low start a cure at every rate. A
# somewhat more impatient owner, if held to one $F$, ruins this stock even from Clark's level.
#
# > **Key idea.** Discounting makes the best stock smaller. It makes extinction the best steady
# > state only if even the last fish grow more slowly than money. An optimiser can ruin a stock well
# > before that, because of where it starts and what it is allowed to choose. Always look at the
# > path behind an optimum.
#
# ## Which inputs matter?
#
# For the paper's [sensitivity](glossary.md#sensitivity) test, draw the three Ricker coefficients
# from their 95% intervals, and price and cost from ±25%: first one at a time, then all together
# ([Figure 8](#figure-8)). [Table 4](#table-4) gives each input a score. It holds that input nearly
# still while the others vary, and measures how much the distribution of the answer changes. This is
# the PAWN index of [Pianosi and Wagener (2015)](bibliography.md#pianosi2015). A dummy input, which
# the model never sees, shows what chance alone scores.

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
    + (f" A target that is undefined is left out: {gaps}." if gaps else "")
    + basis,
    alt="Box plots of the two reference points, as each input varies and as all of them do.",
)
page.table(
    indices.assign(label=[names.get(name, name) for name in indices.index]),
    "sensitivity",
    "Table 4. PAWN indices, from 0 (no effect) to 1." + basis,
    {"label": "Input", "f_msy": ("F_MSY", ".2f"), "f_mey": ("F_MEY", ".2f")},
)

# %% [markdown]
# At the paper's values, $\alpha$ matters most. It enters the model only in the sum
# $\alpha + \delta$, so it leads $\delta$ just because its interval is wider. The boxes show that
# $\delta$ does move both targets, although it scores little more than the dummy. A low score can
# mean that a larger effect hides it. The slope $\beta$ sets how large the stock is, and hardly
# changes the share of it that can be taken.
#
# Price and cost cannot move $F_\text{MSY}$, which takes no account of money. With a fixed cost they
# cannot move $F_\text{MEY}$ either: price scales the NPV curve and cost lowers it, and neither
# shifts its peak. Only under the printed reading can they matter.
#
# ## Where the recruitment curve comes from
#
# Since so much hangs on the curve, we should see how it is estimated. The paper's series are not
# published, so this section runs on a **simulated history** unless you give your own files, and it
# does not feed the model above. A simulation has one great advantage: we know the true answer.
#
# Divide the Ricker curve by $S$ and take logarithms, and it becomes a straight line that ordinary
# regression can fit. The later of the two assessments gets its own offset $\delta$, and
# $\varepsilon$ is each year's luck:
#
# $$\ln(R / S) = \alpha + \beta S + \delta_\text{period} + \varepsilon \tag{5}$$
#
# To see how well [equation 5](#equation-5) is pinned down, we use a
# [bootstrap](glossary.md#bootstrap). It makes a new series by adding residuals, drawn at random, to
# the fitted values, and fits the line again.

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
    f"Table 5. The method of the paper's Table 2, on {whose} data. β is per million units of "
    f"SSB. Adjusted R² is {page.number(fit.adjusted_r2, '.0%')}, and the residual SD "
    f"{fit.residual_sd:.2f} on {fit.df} degrees of freedom.",
    {"label": "Coefficient", "estimate": "Estimate", "se": "SE", "t": "t", "p": ("p", ".1e")},
)
page.say("""A negative β in [Table 5](#table-5) means that crowding lowers recruitment. Look among
the residuals of [Figure 9](#figure-9) for runs of years on one side of zero, which would point to a
changing sea. In [Figure 10](#figure-10), see how far the data stop short of an empty sea.""")
fitted = fit.fitted.join(series)
dots = fitted.assign(fitted=fitted["observed"], residual=fit.residuals)


def draw_fit(x, hue=None):
    """The fit and its residuals against one column."""
    lines = fitted.sort_values(x[0])
    y = ("fitted", "ln(recruits per unit of SSB)")
    plot = figures.fit(lines, dots, x=x, y=y, hue=hue, observed_label=f"{whose} data", height=3)
    plot.axes[0].autoscale(axis="y")  # a logarithm need not start at zero
    for ax in plot.axes:
        ax.locator_params(axis="x", nbins=4)
    return plot


page.figure(
    draw_fit(("year", "Year")),
    "figure3a",
    "Figure 9. The fit by year, with its 95% interval and its residuals: the method of the paper's "
    f"Figure 3a, on {whose} data.",
    alt="Log recruits per spawner by year as dots, the fit within a band, and the residuals.",
)
unit = "your unit" if inputs.stock_recruit else "t"
page.figure(
    draw_fit(("ssb", f"SSB ({unit})"), hue="period" if "period" in fitted else None),
    "figureS1_curve",
    "Figure 10. The fit and its residuals against spawning biomass: the method of part of the "
    f"paper's Figure S1, on {whose} data.",
    alt="Log recruits per spawner against spawning biomass, a line for each period, and residuals.",
)
page.say("""[Figure 11](#figure-11) shows how far the refits scatter about each estimate, and
[Figure 12](#figure-12) shows two of them together. A line that starts higher must fall more
steeply to pass through the same data, so an error in α goes with an opposite one in β.""")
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
marked = [{"name": "estimate", **fit.table["estimate"]}]
if not inputs.stock_recruit:
    marked.append({"name": "truth", "alpha": paper.alpha, "beta": paper.beta})
page.figure(
    figures.joint(
        refits,
        x=("alpha", "α, the intercept"),
        y=("beta", "β (per million units of SSB)"),
        points=pd.DataFrame(marked),
        label=f"refits to {whose} data",
        height=3.6,
    ),
    "bootstrap_joint",
    f"Figure 12. The refitted intercept and slope together, on {whose} data.",
    alt="A cloud of refitted intercepts and slopes, with the estimate, and the truth if known.",
)
if not inputs.stock_recruit:
    low, high = refits["beta"].quantile([0.025, 0.975]).round(2)
    verdict = "holds" if low <= paper.beta <= high else "misses"
    page.say(f"""The middle 95% of the refits have β between {low:.2f} and {high:.2f}. That interval
    **{verdict}** the true value of {paper.beta}, from which this history was simulated.""")

# %% [markdown]
# ### Bias, or bad luck?
#
# The refits are centred on the estimate, and not on the truth. So they cannot warn us if the method
# leans one way, and there is a reason to suspect that it does. Regression assumes that $S$ has
# nothing to do with the luck $\varepsilon$. But this year's lucky recruits are the spawners of the
# next few years. So a lucky year makes the later stocks larger, and its own stock then looks
# small beside the rest of a short series. An unlucky year's stock looks large, for the same reason.
# Good luck thus seems to go with small stocks, which the regression takes for crowding.
# This is called *time-series bias*.
#
# To measure it, simulate many histories at the paper's values, and fit each one. Then take the
# suspected cause away: keep each history's spawners, but give its recruits fresh luck, which had no
# part in making those spawners ([Figure 13](#figure-13)).

# %%
past_f = anchovy.simulated_f(paper)
known = replace(anchovy.model(paper), years=past_f.size)
luck, fresh_luck = fishery.recruitment_noise(
    (2, 400, known.years), sd=paper.residual_sd, seed=inputs.seed
)
histories = known.follow(past_f, deviations=luck)  # a row for each history

spawners = histories.ssb[:, :-1]
own_recruits = histories.recruits[:, 1:]  # they arrive a year later
fresh_recruits = own_recruits * np.exp(fresh_luck - luck)[:, 1:]  # swap one luck for the other
period = anchovy.series(paper)["period"].to_numpy()


def slopes(recruits):
    """The estimate of β and its standard error, with a row for each history."""
    rows = []
    for ssb, young in zip(spawners, recruits, strict=True):
        one_fit = anchovy.fit_linear_ricker(ssb=ssb, recruits=young, period=period)
        rows.append(one_fit.table.loc["beta"])
    return pd.DataFrame(rows)


with_feedback = slopes(own_recruits)
without_feedback = slopes(fresh_recruits)

# %% tags=["remove-input"]
cases = {"luck feeds the spawners": with_feedback, "fresh luck": without_feedback}
page.figure(
    figures.histograms(
        stacked("case", cases, cases.get),
        {"estimate": "Estimate of β (per million t, simulated histories)"},
        hue="case",
        marks={"estimate": paper.beta},
        mark_label="truth",
        counted="Histories",
    ),
    "slope_bias",
    f"Figure 13. The slope fitted to each of {len(spawners)} simulated histories, with and "
    "without the link from one year's luck to later spawners.",
    alt="Two wide, overlapping histograms of the slope. The one with feedback lies a little lower.",
)
errors = with_feedback["estimate"] - paper.beta
covered = abs(errors) <= 2 * with_feedback["se"]
page.say(f"""The true β is {paper.beta}. The estimates average
{with_feedback["estimate"].mean():.2f}, and with fresh luck
{without_feedback["estimate"].mean():.2f}. So the bias is real, and that link is its cause. But it
is small beside the scatter from one history to the next, whose SD is {errors.std():.2f}. An
interval of two standard errors still holds the truth in {covered.mean():.0%} of the histories.""")
if not {"stock_recruit", "historical_f", "residual_sd"} & set(inputs.changes()):
    our_error = fit.table.loc["beta", "estimate"] - paper.beta
    page.say(f"""The one history of [Table 5](#table-5) was off by {our_error:.2f}. Bias accounts
    for {errors.mean():.2f}, and the rest is luck: {(abs(errors) >= abs(our_error)).mean():.0%} of
    the histories are that far off or further.""")

# %% [markdown]
# The bias is small here because our invented $F$ swings widely, so most of the change in the stock
# comes from fishing and not from luck. Under a constant $F$ it is several times as large.
#
# > **Key idea.** A 95% interval is meant to miss one time in twenty, and a single fit cannot tell
# > you whether yours is that one. To learn whether a method is biased, try it on many simulated
# > data sets whose truth you know.
#
# ### Replaying the past
#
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
    page.say(f"""In [Figure 14](#figure-14), {inside.sum()} of the {inside.size} assessed years fall
    within the middle 95% of 1,000 replays. That is a mild test, since the curve was fitted to the
    same years. The spread of profit in [Figure 15](#figure-15) comes from recruitment alone.""")
    band = pd.DataFrame({"year": past.years, "ssb": replays.ssb.mean(axis=0)})
    misses = (assessed - band["ssb"]).round(6)  # the first years differ by round-off alone
    plot = figures.fit(
        band.assign(ssb_low=low, ssb_high=high, name="mean of the replays"),
        band.assign(ssb=assessed, residual=misses),
        x=("year", "Year"),
        y=("ssb", f"SSB ({unit})"),
        hue="name",
        observed_label=f"{whose} assessment",
        residual_label=f"Assessed less replayed ({unit})",
        height=3,
    )
    page.figure(
        plot,
        "figure3b",
        "Figure 14. The mean and middle 95% of the replays, and how far the assessment is from "
        f"that mean: the method of the paper's Figure 3b, on {whose} data.",
        alt="Assessed spawning biomass as dots, the hindcast within a band, and the residuals.",
    )
    recent_catch = replays.landings[:, -5:].mean(axis=1)
    profits = (recent_catch * price_per_tonne - model.cost) / 1e6
    plot = figures.histograms(
        pd.DataFrame({"profit": profits}),
        {"profit": f"Mean profit in the last five years (million € a year, {whose} data)"},
        counted="Replays",
    )
    page.figure(
        plot,
        "figureS2",
        "Figure 15. Profit in the replays, with catch taken to be in tonnes and a fixed cost: "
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
# - **$F$ is constant**, which can ruin a stock that Clark's rule would keep.
# - **Spawning comes before the catch, and never fails.** An optimiser that is free to fish in
#   pulses exploits both.
# - **The world ends at the horizon.** Fish left in the last year are worth nothing.
# - **The price is fixed**, though a glut of anchovy would lower it, and no fleet could land most of
#   a stock in one year.
# - **The curve is used far from its data.** Collapse and recovery depend on recruitment at very low
#   biomass. In a very rich sea the curve overshoots, and the stock cycles with no steady state.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# [Figure 16](#figure-16) draws the NPV curve of [Figure 4](#figure-4) for other seas and other
# owners. The hump is the best way to fish the stock and keep it. Far to the right, $F$ is so high
# that the stock is sold off in a few years. Lower the productivity and raise the discount rate, and
# watch the right-hand end rise. Once it is higher than the hump, ruin pays better.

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
    "Figure 16. NPV by productivity and discount rate, from calibrated inputs. The grey "
    "curve is ours at k = 1 and r = 0.1.",
    alt="Net present value against fishing mortality, with the proxy and MEY marked.",
)

# %% [markdown]
# ## Does the paper hold?
#
# In part. Its main table, Table 3, hangs together: one calibrated stock comes close to nearly all
# of it. But that takes four departures from the printed equations, and the paper's text draws the
# opposite conclusion from its table. We cannot say whether its reference points are right for the
# real stock.
#
# ### What can be checked with no inputs at age
#
# This part and the next use the paper's values, whatever you set above. In
# [equation 3](#equation-3), all the unpublished biology is in $\phi_0$. One row of the paper's
# Table 3 fixes it, and the other two productivities then follow with nothing left to adjust.

# %%
printed = page.published("anchovy")  # the paper's results, by their names in the ledger
slope = abs(paper.beta) / 1e6
intercept = paper.alpha + paper.delta
phi_0 = np.exp(2 * slope * printed["k1.r0.2.b_msy"] - intercept)
half = {k: (intercept + np.log(k * phi_0)) / (2 * slope) for k in (0.5, 1.5)}

# %% tags=["remove-input"]
page.say(f"""The published row for k = 1 gives φ₀ = {1000 * phi_0:.2f} g. That implies
{half[0.5]:,.0f} t at k = 0.5 and {half[1.5]:,.0f} t at k = 1.5. The paper prints
{printed["k0.5.r0.2.b_msy"]:,.0f} and {printed["k1.5.r0.2.b_msy"]:,.0f}. So the B in its table is
spawning biomass, though its Figure 5b speaks of total biomass, and its β is per million tonnes.
This check uses printed numbers alone. It tests the paper's arithmetic, and not our model.""")

# %% [markdown]
# ### Calibration: inferring what was not printed
#
# The rest needs weights and mortalities. We take five unknowns: weight at ages 0, 1 and 4, with a
# straight line from 1 to 4, and $M$ at ages 0 and 4, linear in $1 / (\text{age} + 1)$. We fit them
# by least squares to the 14 distinct numbers in the paper's three rows with $k = 1$.
#
# A good fit does not make these values true. In [Table 6](#table-6) we hold $M$ at age 0 at three
# values and refit the other four unknowns. Very different fish fit nearly as well, even one that
# shrinks as it ages. So our values make the model behave like the paper's, but they are not
# measurements of anchovy.

# %% tags=["remove-input"]
fits = anchovy.alternatives()
page.table(
    fits[fits["held"]],
    "calibration_profile",
    "Table 6. Three calibrated stocks that all come close to the paper's rows with k = 1.",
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
# With the equations as printed, our best calibration stays far from the paper's table. We come
# close after the four changes in our [Table 7](#table-7), which is why there are two readings. The
# changes were chosen with all of the paper's results in view.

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
    f"Table 7. Two ways to read the paper. This run uses the {inputs.reading} reading.",
    {"point": "Point", "printed": "The printed reading", "table": "The table reading"},
)

# %% [markdown]
# Are all four needed? We put each one back as printed and calibrated afresh, and did the same for
# every mixture of them. Three of the changes are clearly needed. The fourth is not: a fleet that
# sells only Turkey's catch fits almost as well, though its youngest fish would have to be nearly
# immortal.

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
    "How the rejected readings fare against the paper's Table 3, each calibrated afresh. The 25 "
    "are its distinct numbers at k = 0.5 and 1.5, leaving out three where the stock collapses.",
    columns,
    folded="Show what it costs to put back each point",
)
page.table(mixes, "calibration_all", "Every mixture.", columns, folded="Show all 16 readings")

# %% [markdown]
# > **Key idea.** A number that helped to choose a model cannot also test it. We fitted five
# > unknowns to 14 numbers, and picked four points of reading with 25 more in view. So agreement in
# > [Table 8](#table-8) shows that the paper's table is coherent, and no more.

# %% tags=["remove-input"]
table3 = anchovy.table3(inputs)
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
    f"Table 8. The two targets in nine scenarios, under the {inputs.reading} reading. It "
    "rebuilds the paper's Table 3, in its order. F_MSY is the proxy, and B the last year's SSB."
    + basis,
    {"productivity": "Productivity", "discount_rate": "Discount rate"} | cells,
    per=per,
    paper="anchovy",
    ids={column: "k{productivity:g}.r{discount_rate:g}." + column for column in cells},
)

# %% [markdown]
# At the paper's values, every rate and biomass that we can define is within 4% of the printed one.
# The exception is the ruinous row, for which the paper prints an $F_\text{MEY}$ of 0.83. Our NPV
# curve is almost level there, so a search could have stopped on it, but we cannot tell that theirs
# did.
#
# ### The text beside the table
#
# The paper's text says that profit is the more cautious aim in all but two of the nine scenarios.
# In its own Table 3 it is the less cautious in all nine ([Table 9](#table-9)). Our model sides with
# the table under both readings, for the reasons that we found in [Table 3](#table-3). The paper
# does not let us tell how the two came apart. Whether the 906 t that it leaves in one row count as
# a collapse is a matter of definition: we say that they do.

# %% tags=["remove-input"]
ours, in_table = anchovy.claims(anchovy.as_fished(inputs)), anchovy.claims(theirs)
claims = {
    "rows_f_msy_above_f_mey": "F_MSY is above F_MEY",
    "rows_b_mey_above_b_msy": "B_MEY is above B_MSY",
    "rows_collapsed": "The stock collapses at F_MEY, by our definition",
}
page.table(
    pd.DataFrame(
        [(claim, printed[key], in_table[key], ours[key]) for key, claim in claims.items()],
        columns=["claim", "text", "table", "model"],
    ),
    "claims",
    "Table 9. In how many of the nine scenarios does each statement hold?",
    {"claim": "Statement", "text": "The paper's text", "table": "Its table", "model": "This run"},
)

# %% [markdown]
# Two smaller points needed a decision. The paper's equation 6 has no plus group, but its text has
# one, and we follow the text. And it pairs recruits with the same year's spawners when it fits the
# curve, but with the year before's when it projects. We project as it does, and fit the pairs as
# they stand in the series.
#
# ### Every printed number
#
# The [ledger](glossary.md#ledger) lets a cell of the paper's Table 3 be off only by as much as the
# paper's own rounding could move it. Some cells miss that strict test, most of them NPVs. None of
# those that pass counts as evidence for our model, since each either helped with the choices in
# [Table 10](#table-10) or follows from other printed numbers.

# %% tags=["remove-input"]
page.ledger("anchovy", inputs, choices="Table 10. What we had to settle for ourselves.")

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
# Fishing kills spawners early, so it lowers $\phi$, the spawning biomass that one recruit provides.
# By [equation 3](#equation-3) the steady stock falls with $\ln \phi$. At some finite $F$, even an
# uncrowded recruit no longer replaces itself. The formula then turns negative, and the stock is
# gone.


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
# If ruin begins at a rate below the stock's fastest growth, then the fish can still outgrow the
# bank, and that is not the cause. At the paper's values the cause is the one in
# [Figure 7](#figure-7): the stock starts with a surplus, and the single $F$ that sells it quickly
# goes on to take the rest. Under the printed reading a nearly empty sea costs a fortune to fish. At
# the paper's costs that rules out a quick ruin, though a slow decline can still pay.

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
# Profit peaks where one more unit of $F$ earns just what it costs. For that peak to be at the
# proxy, the cost must equal the slope of revenue there. If effort were dearer still, the owner
# would stop short of the proxy, and profit would be the more cautious aim, as the paper's text has
# it. Compare that bill with what the fleet really costs. A negative answer would mean that the
# proxy is past the peak of revenue, and only a subsidy would take an owner there.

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
else:
    print("With these inputs there is no proxy")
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
# - Half the unfished biomass is a proxy for MSY, and not MSY itself. At the paper's middle scenario
#   that explains more of the gap between the two targets than discounting does.
# - A recruitment curve fitted to a short series tends to overstate crowding, and any one fit can be
#   further off by luck alone.
# - A model that was calibrated to a table is not confirmed by matching it.
#
# ## What to read next
#
# [Clark and Munro (1975)](bibliography.md#clark1975) derive the rule, and the path to it, for a
# stock without ages. The [comparison chapter](comparison.ipynb) puts anchovy beside lionfish and
# swordfish, and asks how much room for error each of them has.
