# %% [markdown]
# # Giving advice
#
# An assessment says where a stock is, and a reference point says where it should be. A minister
# needs one more number. **How many tonnes may be caught next year, and what is the risk?**
#
# We go on with the **simulated** fishery of [Assessing a stock](assessing.ipynb), and follow the
# practice of [ICES](glossary.md#ices), which advises on the fisheries of the north-east Atlantic.
# Because we know the truth, we can also see what the advice would really do. Large weights are in
# thousands of tonnes, kt.
#
# By the end you will be able to:
#
# - make a table of catch options;
# - apply a control rule, and say what it buys;
# - find the $F$ of most yield, and the highest safe $F$, when recruitment is noisy;
# - say why an adviser's risk of 5% need not be the true risk;
# - compare reference points by yield and risk;
# - explain why MSY depends on who does the fishing.

# %%
import numpy as np
import pandas as pd

from analysis import advice, figures, fishery
from analysis.papers import advice as chapter  # this chapter's own inputs and answers
from analysis.papers import simulated_fishery
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# The first three inputs are the managers' choices. [Table 1](#table-1) has the advice that
# follows from them.

# %% tags=["parameters", "hide-input"]
f_target = 0.4  # [per year] the F that the control rule aims for
b_trigger = 25_000  # [t] SSB below which the rule cuts F
b_lim = 15_000  # [t] SSB that the stock should stay above
recruitment_sd = 0.3  # [log scale] scatter of recruits about their curve
f_cv = 0.2  # [log scale] yearly error between the F advised and the F that results
seed = 1  # [none] seed of the past and of the futures

# The simulated past
peak_f = 0.9  # [per year] the highest F of the simulated history
steepness = 0.7  # [share] recruits kept when spawners fall to a fifth of unfished
survey_sd = 0.15  # [log scale] error in each survey value

# The futures
autocorrelation = 0.5  # [none] correlation of one future year's recruitment with the next
f_phi = 0.4  # [none] the same for the error in F
draws = 200  # [count] futures simulated

# Money and fleets
cost_share = 0.5  # [share] cost of fishing at MSY, as a share of its revenue
discount_rate = 0.1  # [per year] the owner's discount rate, for MEY
net_age = 1.5  # [years] age that the second fleet's net catches best

# %% tags=["remove-input"]
inputs = chapter.Parameters.from_variables(globals())
page.results(chapter.results(inputs), "Table 1. The answers in brief, for a simulated stock.")

# %% [markdown]
# ## Two years ahead
#
# The data end with year 30. The assessment is made during year 31, while the boats are out, and the
# advice is for year 32. So we must first carry the stock through the
# [interim year](glossary.md#interim-year), at an assumed $F$. The step is the primer's:
#
# $$N_{a+1,\,t+1} = N_{a,t}\, e^{-Z_a} \qquad
#   \text{catch}_t = \sum_a N_{a,t}\, \frac{F s_a}{Z_a}\left(1 - e^{-Z_a}\right) w_a \tag{1}$$
#
# The adviser starts from the fish that her [cohort analysis](glossary.md#cohort-analysis) leaves
# alive at the end of year 30. She does not yet know how year 31 will be fished, so she takes the
# mean $F$ and selectivity of the last three years. Nobody has seen the next
# [recruits](glossary.md#recruit) either, so she takes the geometric mean of the last ten.

# %%
view = chapter.outlook(inputs)  # what the adviser believes
stock = view.stock


def one_year(numbers, f, fish=stock, recruits=view.recruits):
    """The catch in tonnes, and the numbers a year later."""
    f_at_age = f * fish.selectivity
    z = fish.natural_mortality + f_at_age
    alive = numbers * np.exp(-z)
    caught = (numbers - alive) * f_at_age / z
    plus_group = alive[-2] + alive[-1]
    return caught @ fish.catch_weight, np.array([recruits, *alive[:-2], plus_group])


def ssb_of(numbers, fish=stock):
    return (numbers * fish.maturity) @ fish.stock_weight


interim_catch, numbers_32 = one_year(view.numbers, view.status_quo_f)
ssb_32 = ssb_of(numbers_32)

# %% tags=["remove-input"]
page.say(f"""By [equation 1](#equation-1), year 31 at F = {view.status_quo_f:.2f} takes
{interim_catch / 1e3:.1f} kt. That leaves an [SSB](glossary.md#ssb) of {ssb_32 / 1e3:.1f} kt at the
start of year 32. {view.note}""")

# %% [markdown]
# ## A control rule
#
# Which $F$ should year 32 have? If that is argued afresh each year, the cuts tend to come late. A
# [control rule](glossary.md#control-rule) settles it beforehand. The
# [advice rule](glossary.md#advice-rule) of ICES uses a target $F$ while the stock is large, and
# eases off in proportion below a trigger:
#
# $$F = F_\text{target} \times \min\left(1,\ \frac{\text{SSB}}{B_\text{trigger}}\right) \tag{2}$$
#
# The trigger is set above a [limit](glossary.md#blim), $B_\text{lim}$, that the stock should not
# fall under, so that the brake comes on in time. If this $F$ would still leave less than
# $B_\text{lim}$ a year later, ICES advises the lower $F$ that just leaves $B_\text{lim}$. If even
# no fishing leaves less, it advises no catch.
#
# The adviser reports the rule's catch with some other options, and what each would leave
# ([Table 2](#table-2)).

# %%
rule = advice.ControlRule(f_target=inputs.f_target, b_trigger=inputs.b_trigger)
options = advice.forecast(
    stock,
    numbers=view.numbers,
    recruits=view.recruits,
    interim_f=view.status_quo_f,
    f=[0, inputs.f_target, 2 * inputs.f_target],
    catch=[interim_catch],
    rule=rule,
    b_lim=inputs.b_lim,
).table

# %% tags=["remove-input"]
names = [
    "No fishing",
    "The target F",
    "Twice the target",
    "The catch of year 31",
    "The advice rule",
]
shown = options.assign(option=names, note=options["note"].str.replace("ssb_next", "The SSB left"))
shown[["catch", "ssb_next"]] /= 1e3
page.table(
    shown,
    "options",
    f"Table 2. Catch options for the simulated stock in year 32. The trigger is "
    f"{inputs.b_trigger / 1e3:g} kt, and Blim is {inputs.b_lim / 1e3:g} kt.",
    {
        "option": "Option",
        "f": ("F (per year)", ".3f"),
        "catch": ("Catch (kt)", ".2f"),
        "ssb_next": ("SSB in year 33 (kt)", ".1f"),
    },
)
advised = options.iloc[-1]
really = chapter.true_f(inputs, advised["catch"])
outcome = f"it would take F = {really['f']:.3f}" if really["f"] > 0 else "the stock cannot give it"
ours, _ = one_year(numbers_32, advised["f"])
verdict = "agrees, with" if np.isclose(ours, advised["catch"]) else "does **not** agree. It has"
page.say(f"""The advice is {advised["catch"] / 1e3:.2f} kt. At that F, our own function {verdict}
{ours / 1e3:.2f} kt. Now look at the truth. That catch is
meant to bring F = {advised["f"]:.3f}, and in the true stock {outcome}.""")

# %% [markdown]
# > **Key idea.** Managers set a catch, and not an $F$. Any error in the assessment or in the
# > forecast becomes an error in the $F$ that the fish feel. This is called advice error.
#
# ## Good years and bad
#
# One year's table cannot show whether a rule is wise. For that we must run it for decades, through
# good years and bad. Each year's recruits $R_t$ are those that the recruitment curve gives for last
# year's spawners $S_{t-1}$, times a random factor. Good and bad years tend to come in runs, so each
# year's luck $\varepsilon_t$ keeps a share $\rho$ of the last. To that it adds a fresh draw $z_t$
# from a standard normal distribution:
#
# $$R_t = R(S_{t-1})\, e^{\varepsilon_t} \qquad
#   \varepsilon_t = \rho\, \varepsilon_{t-1} + \sigma \sqrt{1 - \rho^2}\, z_t \tag{3}$$
#
# The root keeps the standard deviation of $\varepsilon$ at $\sigma$, whatever the autocorrelation
# $\rho$ is. Here is one future of the true stock, by [equation 3](#equation-3). Each year it
# counts the spawners, chooses $F$, takes the catch and adds the recruits.

# %%
true_stock = simulated_fishery.stock()
true_curve = simulated_fishery.curve(inputs)
start = simulated_fishery.truth(inputs).path.numbers[-1]


def one_future(choose_f, luck):
    """Each year's SSB and catch. `choose_f` turns SSB into F, and `luck` has each year's ε."""
    numbers = start
    years = []
    for next_years_luck in [*luck[1:], 0]:
        ssb = ssb_of(numbers, true_stock)
        recruits = true_curve(ssb) * np.exp(next_years_luck)
        catch, numbers = one_year(numbers, choose_f(ssb), true_stock, recruits)
        years.append({"ssb": ssb, "catch": catch})
    return pd.DataFrame(years)


luck = fishery.recruitment_noise(  # a row for each future, and a column for each of 30 years
    (inputs.draws, 30),
    sd=inputs.recruitment_sd,
    autocorrelation=inputs.autocorrelation,
    seed=inputs.seed + 1,
)
first_future = one_future(rule, luck[0])

# %% [markdown]
# One future is an anecdote. The package takes the same steps for all the futures at once. We fish
# each of them twice, with the same luck: at the target $F$, and under [equation 2](#equation-2).

# %%
shared = {"initial_numbers": start, "years": 30, "deviations": luck}
constant = fishery.project(true_stock, true_curve, f=inputs.f_target, **shared)
# The rule's answer multiplies `f`, so with f=1 the rule alone sets F.
ruled = fishery.project(true_stock, true_curve, f=1, control_rule=rule, **shared)

# %% tags=["remove-input"]
ours = first_future["catch"].sum()
theirs = ruled.landings[0].sum()
verdict = "agrees, with" if np.isclose(ours, theirs) else "does **not** agree. It has"
page.say(f"""Under the rule, our first future lands {ours / 1e3:,.1f} kt in thirty years. The
package {verdict} {theirs / 1e3:,.1f} kt.""")

SSB = "SSB (t)"
F_AXIS = ("f", "Target F (per year)")
policies = {"constant F": constant, "advice rule": ruled}
fans = [
    pd.DataFrame(
        {
            name + end: np.quantile(getattr(path, name), share, axis=0)
            for name in ("ssb", "landings")
            for end, share in (("_low", 0.05), ("", 0.5), ("_high", 0.95))
        }
    ).assign(year=np.arange(31, 61), policy=policy)
    for policy, path in policies.items()
]
plot = figures.curves(
    pd.concat(fans), x=("year", "Year"), y={"ssb": SSB, "landings": "Catch (t)"}, hue="policy"
)
plot.axes[0].axhline(inputs.b_lim, color="grey", linestyle=":")
page.figure(
    plot,
    "futures",
    "Figure 1. The median and the middle 90% of the simulated futures. The two bands overlap, and "
    "their fringes show what the rule changes. The dotted line is Blim.",
    alt="Bands of spawning biomass and of catch over thirty years, under the two policies.",
)
late = pd.concat(
    pd.DataFrame({"ssb": path.ssb[:, 10:].ravel(), "catch": path.landings[:, 10:].ravel()}).assign(
        policy=policy
    )
    for policy, path in policies.items()
)
page.figure(
    figures.histograms(late, {"ssb": SSB, "catch": "Catch (t)"}, hue="policy", counted="Years"),
    "late_years",
    "Figure 2. The last 20 years of all the simulated futures together.",
    alt="Histograms of spawning biomass and of catch under the two policies.",
)
low = late.groupby("policy", sort=False)["ssb"].quantile(0.05).to_numpy() / 1e3
mean = late.groupby("policy", sort=False)["catch"].mean().to_numpy() / 1e3
jump = [np.abs(np.diff(np.log(path.landings[:, 10:]))).mean() for path in policies.values()]
page.say(f"""[Figure 1](#figure-1) follows the futures through time, and
[Figure 2](#figure-2) pools their last 20 years. Look at the low ends. At a constant F, one
year in twenty has an SSB under {low[0]:.1f} kt. With the rule that level is {low[1]:.1f} kt. The
mean catches are {mean[0]:.2f} and {mean[1]:.2f} kt. The fishers feel the rule in another way: their
catch changes by {jump[0]:.0%} from year to year without it, and by {jump[1]:.0%} with it.""")

# %% [markdown]
# ## MSY under noise
#
# We have just used the true recruitment curve, which a real adviser does not know. She has only her
# assessment's pairs of spawners and recruits, and many curves pass through that cloud. So she uses
# a [bootstrap](glossary.md#bootstrap). She draws a new set of pairs at random from her own, and
# fits three kinds of curve to it. Beverton-Holt's levels off, Ricker's rises to a dome, and a
# segmented one is a straight slope that meets a flat ceiling. She keeps the one that fits best,
# with the $\sigma$ and $\rho$ of its residuals. By repeating this, she gets a curve for each future
# ([Figure 3](#figure-3)).

# %%
pairs = view.pairs
curves = advice.bootstrap_recruitment(
    ssb=pairs["ssb"], recruits=pairs["recruits"], draws=inputs.draws, seed=inputs.seed
)

# %% tags=["remove-input"]
grid = np.linspace(0, 1.05, 106) * pairs["ssb"].max()
fitted = curves.median_recruits()(np.tile(grid, (inputs.draws, 1)))
band = np.quantile(fitted, [0.05, 0.5, 0.95], axis=0)
lines = pd.concat(
    [
        pd.DataFrame({"ssb": grid, "recruits": band[1], "curve": "fitted"}).assign(
            recruits_low=band[0], recruits_high=band[2]
        ),
        pd.DataFrame({"ssb": grid, "recruits": true_curve(grid), "curve": "true"}),
    ]
)
observed = pairs.assign(
    year=pairs.index + 1,
    residual=np.log(pairs["recruits"] / np.interp(pairs["ssb"], grid, band[1])),
)
page.figure(
    figures.fit(
        lines,
        observed,
        x=("ssb", SSB),
        y=("recruits", "Recruits (thousands)"),
        hue="curve",
        observed_label="assessment",
        residuals_against=("year", "Year of spawning"),
    ),
    "curves",
    "Figure 3. The median and the middle 90% of the curves fitted to the simulated stock's "
    "assessment, and the residuals about that median.",
    alt="A cloud of spawner and recruit pairs, with a band of fitted curves and the true curve.",
)
wins = curves.table["curve"].value_counts().sort_index()
kinds = [f"{name.title().replace('Seg', 'seg')} in {count}" for name, count in wins.items()]
page.say(f"""Of {inputs.draws:,} resamples, the best curve is {page.listed(kinds)}. The median σ
is {curves.table["sd"].median():.2f}, and the median ρ is
{curves.table["autocorrelation"].median():z.2f}.""")

# %% [markdown]
# Now she runs futures like our `one_future`, with two changes. Each future has its own curve. And
# each year's $F$ is multiplied by a random advice error, since she cannot hit her target exactly.
#
# She fishes every future for 100 years at one target $F$, and keeps the last 50, by when the start
# is forgotten. The median catch measures yield. The share of years under $B_\text{lim}$ measures
# [risk](glossary.md#risk). Then she repeats it all at other targets, with the same luck, so that
# any difference comes from $F$ alone ([Figure 4](#figure-4)). This is the method of ICES's program
# EqSim.

# %%
settings = {"b_lim": inputs.b_lim, "years": 100, "seed": inputs.seed}
advice_error = {"f_cv": inputs.f_cv, "f_phi": inputs.f_phi}
noisy = advice.simulate(stock, curves, **settings, **advice_error)

# %% tags=["remove-input"]
points = noisy.table.set_index("name")
reach = 1.3 * points["f"].max() if points["f"].notna().any() else 2
marked = points.loc[["Fmsy", "Fp05", "F50"]].reset_index()
plot = figures.curves(
    noisy.trials.summary(np.linspace(0, reach, 41)),
    x=F_AXIS,
    y={"yield": "Yield (t a year)", "risk": "Risk (share of years)"},
    points=marked.assign(name=["Fmsy", "5% risk", "50% risk"]),
)
page.figure(
    plot,
    "noisy",
    "Figure 4. Median yield, with the middle 90% of years, and the risk of SSB under Blim.",
    alt="Yield against F inside a wide band, beside a risk that climbs from zero.",
)
words = ["Fmsy", "Lowest F with 95% of its yield", "Highest F with 95% of it"]
page.table(
    noisy.table.assign(
        name=[*words, "F with a risk of 5%", "F with a risk of 50%"],
        note=noisy.table["note"].where(noisy.table["f"].isna(), ""),
        kt=noisy.table["yield"] / 1e3,
        ssb_kt=noisy.table["ssb"] / 1e3,
    ),
    "stochastic_msy",
    "Table 3. Reference points under noise, from the adviser's estimates and with no trigger.",
    {
        "name": "Point",
        "f": ("F (per year)", ".2f"),
        "kt": ("Yield (kt)", ".1f"),
        "ssb_kt": ("SSB (kt)", ".1f"),
        "risk": ("Risk", ".0%"),
    },
)

# %% [markdown]
# ICES takes $F_\text{MSY}$ from [Table 3](#table-3), and then checks that it is safe. The stock
# will not be fished at a constant $F$, though, but under the advice rule, which brakes in bad
# years. So the check needs a second run, with the trigger. It finds the highest target whose risk
# is 5%, and the advice uses that target if it is lower than $F_\text{MSY}$.

# %%
braking = advice.simulate(stock, curves, b_trigger=inputs.b_trigger, **settings, **advice_error)

# %% tags=["remove-input"]
f_msy = points.loc["Fmsy", "f"]
f_safe = braking.table.set_index("name").loc["Fp05", "f"]
if f_msy > 0 and f_safe > 0:
    binds = "safety, and not yield," if f_safe < f_msy else "yield, and not safety,"
    page.say(f"""With the trigger, the risk reaches 5% at a target of {f_safe:.2f}. F_MSY is
    {f_msy:.2f}. So it is {binds} that sets the limit, at F = {min(f_msy, f_safe):.2f}.""")
else:
    page.say("With these inputs, one of the two rates that ICES compares is undefined.")

# %% [markdown]
# ## The same answer a second way
#
# Take away the noise, and give the simulation the true curve. It should then find the
# $F_\text{MSY}$ that the engine gets from equilibrium algebra.

# %%
calm = advice.simulate(true_stock, advice.RecruitmentDraws.of(true_curve))
exact = fishery.f_msy(true_stock, true_curve)

# %% tags=["remove-input"]
page.say(f"""The simulation gives {page.number(calm.table["f"][0], ".3f")}, and the algebra gives
{page.number(exact.f.item(), ".3f")}. Yet the adviser's value was {page.number(f_msy, ".3f")}.""")

# %% [markdown]
# ## Is her 5% really 5%?
#
# Her simulation differs from that calm one in several ways. It has noise. It has her curves, her
# $\sigma$ and $\rho$, and her selectivity, in place of the true ones. Which of these moves the
# answer? Start from the truth with its noise, and put in her estimates one at a time
# ([Table 4](#table-4)). At each step, also measure the risk of the constant $F$ that she
# believes to have a risk of 5%.

# %%
# ICES calls the F with a risk of 5% Fp05.
f_believed_safe = np.nan_to_num(noisy.table.set_index("name").loc["Fp05", "f"])
steps = chapter.from_truth_to_belief(inputs, f_believed_safe)

# %% tags=["remove-input"]
page.table(
    steps,
    "truth_to_belief",
    "Table 4. From the simulated truth to the adviser's view. Each row keeps the changes above "
    "it, and all have noise.",
    {
        "step": "Step",
        "f_msy": ("F_MSY (per year)", ".3f"),
        "risk": (f"Risk at F = {f_believed_safe:.2f}", ".0%"),
    },
)
stages = [exact.f.item(), *steps["f_msy"]]
if np.isfinite(stages).all():
    causes = ["the noise", "her curves", "her σ and ρ", "her selectivity"]
    largest = causes[np.abs(np.diff(stages)).argmax()]
    page.say(f"""Noise alone takes F_MSY from {stages[0]:.3f} to {stages[1]:.3f}. The largest change
    comes from **{largest}**. And the F whose risk she puts at {steps["risk"].iloc[-1]:.0%} has a
    true risk of **{steps["risk"].iloc[0]:.0%}**.""")

# %% [markdown]
# At the chapter's own values, most of her curves are segmented. They stay flat down to a low SSB,
# where the true curve is already falling ([Figure 3](#figure-3)). So her model loses no recruits to
# harder fishing, and favours a higher $F$. That is about half of what her curves do. The rest is in
# her data: even curves of the true kind, fitted to her pairs, put $F_\text{MSY}$ too high. This is
# bad luck, and most other seeds put her nearer the truth. But she has only one history, and cannot
# tell whether hers is unlucky.
#
# Her low risk is not just luck. We simulated her past with no runs of bad years, and the future
# with them, so her $\rho$ is too small at nearly every seed. Set `autocorrelation` to 0, and most
# of the gap between her risk and the true one goes.
#
# > **Key idea.** A risk of 5% is the risk *in a model*. It counts the bad luck that the model
# > knows of, and not the chance that the model is wrong.
#
# ## The three papers compete
#
# Each fishery paper in this book has its favourite reference points. Here they all meet one stock
# and the same luck. Each is worked out from the true biology, so none is let down by a poor
# estimate.
#
# - From the [lionfish](lionfish.ipynb): OLY, the $F$ beyond the peak that still gives 90% of MSY.
# - From the [swordfish](swordfish.ipynb): $F_\text{max}$, $F_{0.1}$, $F_{30\%}$ and $F_\text{med}$.
# - From the [anchovy](anchovy.ipynb): the $F$ that leaves half the unfished SSB, and MEY, the
#   constant $F$ of greatest discounted profit over 30 years. Our costs are invented, and
#   proportional to $F$.

# %%
entrants = chapter.contenders(inputs)
alone = chapter.contest(inputs, entrants["f"], with_rule=False)
braked = chapter.contest(inputs, entrants["f"], with_rule=True)

# %% tags=["remove-input"]
line = chapter.contest(inputs, np.linspace(0, 1.05 * entrants["f"].max(), 45), with_rule=False)
plot = figures.curves(
    line[line["landings"] > 0.8 * alone["landings"].min()].assign(root=line["risk"] ** 0.5),
    x=("root", "Risk (share of years under Blim, on a square-root scale)"),
    y={"landings": "Median yield (share of MSY)"},
    points=alone.assign(name=entrants["name"], root=alone["risk"] ** 0.5),
    from_zero=False,
    height=4,
)
ticks = np.array([0, 0.01, 0.05, 0.2, 0.5, 1])
plot.axes[0].set_xticks(ticks**0.5, [f"{tick:.0%}" for tick in ticks])
page.figure(
    plot,
    "contest",
    "Figure 5. Yield against risk, as a constant F rises along the line. The best place is "
    "the top left corner.",
    alt="Yield first rises at almost no risk, then levels off while risk grows.",
)
scores = entrants.join(alone[["landings", "risk"]]).join(
    braked[["landings", "risk"]].add_suffix("_rule")
)
page.table(
    scores,
    "contest",
    "Table 5. The papers' reference points on the simulated stock. Yield is the median, as a "
    "share of MSY without noise. Good years add more fish than bad ones take, so it can pass 100%.",
    {
        "name": "Point",
        "paper": "Paper",
        "f": ("F (per year)", ".2f"),
        "landings": ("Yield", ".0%"),
        "risk": ("Risk", ".0%"),
        "landings_rule": ("Yield with the trigger", ".0%"),
        "risk_rule": ("Risk with the trigger", ".0%"),
    },
)
safe = scores[scores["risk"] <= 0.05]
saved = scores[(scores["risk"] > 0.05) & (scores["risk_rule"] <= 0.05)]
first = "At a constant F, no point keeps the risk to 5%."
if len(safe):
    first = f"""At a constant F, the risk is 5% or less for {page.listed(safe["name"])}, and the
    yield is then at least {safe["landings"].min():.0%} of MSY."""
page.say(f"{first} The trigger adds {page.listed(saved['name']) or 'none'} to the safe points.")

# %% [markdown]
# Read [Figure 5](#figure-5) from the left, with [Table 5](#table-5) beside
# it. OLY is not meant to do well here. It was made for an invader, where a small stock is the aim.
#
# > **Key idea.** The yield curve is flat at its top, and the risk curve is not. Fishing somewhat
# > under $F_\text{MSY}$ gives up little yield, and leaves many more fish.
#
# ## Who catches the fish
#
# So far there has been one [fleet](glossary.md#fleet), with the selectivity of the swordfish paper.
# Call it the longline, and invent a second: a net that takes fish near one age. Fleets add their
# mortalities, and each gets its part of the deaths:
#
# $$Z_a = M_a + \sum_g F_g\, s_{g,a} \qquad
#   C_{g,a} = N_a\, \frac{F_g\, s_{g,a}}{Z_a}\left(1 - e^{-Z_a}\right) \tag{4}$$
#
# Fix the fleets' shares of $F$, and [equation 4](#equation-4) is one fishery with a
# blended selectivity. Each blend has its own yield curve, and so its own MSY
# ([Figure 6](#figure-6)).

# %%
longline = fishery.Fleet("longline", selectivity=true_stock.selectivity)
net = fishery.Fleet("net", selectivity=chapter.net_selectivity(inputs))
both = fishery.Fishery(true_stock, [longline, net])


def at_msy(share_of_f):
    """The equilibrium at MSY, when the net has this share of F."""
    blend = both.with_shares({"net": share_of_f})
    best = fishery.f_msy(blend, true_curve)
    return fishery.equilibrium(blend, true_curve, np.nan_to_num(best.f))  # 0 if there is no peak


blends = at_msy(np.linspace(0, 1, 41)).to_frame()

# %% tags=["remove-input"]
blends = blends[blends["yield"] > 0]  # a blend whose yield has no peak has no MSY
blends = blends.assign(share=blends["yield_net"] / blends["yield"])
parts = {"both fleets": "yield", "longline": "yield_longline", "net": "yield_net"}
page.figure(
    figures.curves(
        pd.concat(blends.assign(part=blends[column], fleet=name) for name, column in parts.items()),
        x=("share", "The net's share of the catch"),
        y={"part": "Yield at MSY (t a year)"},
        hue="fleet",
    ),
    "fleets",
    "Figure 6. MSY and each fleet's part of it, as catch moves from the longline to the net.",
    alt="The longline's yield falls and the net's rises, and their total changes with the shares.",
)
first, last = blends.iloc[0], blends.iloc[-1]
exchange = (first["yield_longline"] - last["yield_longline"]) / last["yield_net"]
weights = [row["yield"] / row["catch_numbers"] for row in (first, last)]
page.say(f"""With the longline alone, MSY is {first["yield"] / 1e3:.1f} kt, and the mean fish caught
weighs {weights[0]:.0f} kg. When the net takes {last["share"]:.0%} of the catch, MSY is
{last["yield"] / 1e3:.1f} kt and the mean fish weighs {weights[1]:.0f} kg. Over that range, each
tonne given to the net costs the longline {exchange:.2f} t.""")

# %% [markdown]
# Why should it matter who takes a tonne? A tonne of young fish is many more deaths than a tonne of
# old ones, and those fish had their growth and their spawning ahead of them. If that is the reason,
# a net for older fish should *raise* MSY. Rerun with `net_age` at 5, and see.
#
# > **Warning.** MSY is not a property of the fish alone. When quota moves between fleets, the
# > reference points must be worked out again.
#
# ## Where the advice breaks
#
# - **Advice error is not just noise.** We drew it at random about zero. A wrong $M$ or a drifting
#   survey errs the same way year after year. To test a rule against that, the assessment itself
#   must be run inside each simulated year, which is a management strategy evaluation.
# - **The rule here sees the true SSB.** A real one sees an estimate, and may brake too late.
# - **The future is drawn from the past.** If the sea changes, so do the curve and the risk.
# - **Risk depends on $B_\text{lim}$**, which we simply chose. Compare risks only at the same limit.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(chapter.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): write the rule
#
# Write the advice rule as a function that takes an array of SSB. If the stock halves from the
# trigger, what happens to the *catch*, roughly?


# %% tags=["exercise", "model"]
def my_rule(ssb):
    return ...  # inputs.f_target and inputs.b_trigger hold the two settings


check(rule_f=my_rule(inputs.b_trigger * np.array([0.25, 0.5, 1, 2])))

# %% [markdown] tags=["hint"]
# **Hint.**
# `np.minimum` takes the smaller of two values at each position, as
# [equation 2](#equation-2) needs.

# %% [markdown] tags=["solution"]
# **Solution.**
# Half the $F$ on half the stock gives about a quarter of the catch. Below the trigger the catch
# goes nearly as the square of SSB, which is why the rule protects the fish and unsettles the
# fishers.


# %% tags=["solution"]
# Solution
def my_rule(ssb):
    return inputs.f_target * np.minimum(1, ssb / inputs.b_trigger)


levels = inputs.b_trigger * np.array([0.25, 0.5, 1, 2])
print(my_rule(levels).round(4), "and by the package", rule(levels).round(4))
check(rule_f=my_rule(levels))

# %% [markdown]
# ### Exercise 2 (core): from a catch to an F
#
# The industry asks for a quota in year 32 equal to a quarter of that year's SSB. Write a function
# that turns a catch into the $F$ that takes it. Is there a catch for which it must fail?

# %% tags=["exercise", "model"]
from scipy.optimize import brentq


def f_for(catch):
    return ...  # one_year and numbers_32 are defined above


check(f_needed=f_for(ssb_32 / 4))

# %% [markdown] tags=["hint"]
# **Hint.**
# `one_year(numbers_32, f)[0]` is the catch at any $F$. Have `brentq` find where it equals the
# quota.

# %% [markdown] tags=["solution"]
# **Solution.**
# Catch rises with $F$ ever more slowly, towards the weight of all the fish that the gear can reach.
# A quota above that has no $F$. Near it, a small error in the stock's size is a large one in $F$.

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def f_for(catch):
    return brentq(lambda f: one_year(numbers_32, f)[0] - catch, 0, 100)


theirs = view.forecast(catch=ssb_32 / 4).table["f"][0]
print(f"F = {f_for(ssb_32 / 4):.3f}, and by the package {theirs:.3f}")
print(f"No F takes more than {numbers_32 @ stock.catch_weight / 1000:.1f} kt")
check(f_needed=f_for(ssb_32 / 4))

# %% [markdown]
# ### Exercise 3 (core): two meanings of risk
#
# We measured risk as the share of *years* under $B_\text{lim}$. A minister may hear it as the
# chance that the stock *ever* goes under. Find that chance for the last 20 years of the futures at
# a constant $F$.

# %% tags=["exercise"]
late_ssb = constant.ssb[:, 10:]  # a row for each future, and a column for each year
ever_below = ...

check(ever_below=ever_below)

# %% [markdown] tags=["hint"]
# **Hint.**
# Compare with `inputs.b_lim`, and then use `.any(axis=1)` before taking the mean.

# %% [markdown] tags=["solution"]
# **Solution.**
# One bad year is enough to count a whole future, so this chance is never less than the yearly one,
# and it grows with the horizon. A risk means little until its definition is stated.

# %% tags=["solution"]
# Solution
below = constant.ssb[:, 10:] < inputs.b_lim
ever_below = below.any(axis=1).mean()

print(f"{ever_below:.3f} of the futures, but {below.mean():.4f} of the years")
check(ever_below=ever_below)

# %% [markdown]
# ### Exercise 4 (stretch): an even split
#
# The two fleets agree to take equal *catches*. What is MSY then, in tonnes? How much of $F$ does
# the net need for it?

# %% tags=["exercise"]
from scipy.optimize import brentq

state = at_msy(0.5)  # state["yield"] is the total, and state["yield_net"] the net's part
msy_half = ...

check(msy_half=msy_half)

# %% [markdown] tags=["hint"]
# **Hint.**
# Half of $F$ is not half of the catch. Search for the share of $F$, from 0 to 1, at which the net's
# yield is half of the total.

# %% [markdown] tags=["solution"]
# **Solution.**
# A unit of $F$ catches more in one fleet than in the other, because they fish different ages. So an
# agreement in tonnes must be turned into shares of $F$, and $F_\text{MSY}$ found anew each time.
# The answer is the middle of [Figure 6](#figure-6).

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def excess(share_of_f):
    state = at_msy(share_of_f)
    return state["yield_net"] - state["yield"] / 2


share_of_f = brentq(excess, 0, 0.999, xtol=1e-8)
msy_half = at_msy(share_of_f)["yield"]

print(f"{msy_half / 1000:.2f} kt, with {share_of_f:.0%} of F for the net")
check(msy_half=msy_half)

# %% [markdown]
# ## What to remember
#
# - Advice is a catch, two years past the data. Its $F$ is only as good as the forecast.
# - A control rule trades steadiness of catch for safety of the stock.
# - Under noise, choose $F$ by both yield and risk. Near the peak, safety is cheap.
# - The choice of recruitment curve can move $F_\text{MSY}$ far more than the noise does.
# - MSY and $F_\text{MSY}$ belong to a stock *and* the fleets that fish it.
#
# ## What to read next
#
# [Your own stock](own-stock.ipynb) takes these steps with your files, and the
# [manual](../docs/advice.md) has the commands.
# [Punt and colleagues (2016)](bibliography.md#punt2016) set out how to test a rule with the
# assessment in the loop.
