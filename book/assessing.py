# %% [markdown]
# # Assessing a stock
#
# The papers in this book start from a stock whose size is known. Somebody had to find that out, and
# nobody can count the fish in the sea. We know what was caught, and we have a survey that goes up
# and down with the stock. **How many fish are there, and how wrong could we be?**
#
# With real data the second question has no answer, so this chapter uses a **simulated** fishery.
# Its fish grow, mature and die as in the [swordfish chapter](swordfish.ipynb), but its history is
# invented. We estimate its size in two classic ways, from the data alone, and then compare with the
# truth.
#
# By the end you will be able to:
#
# - fit a production model, and recognise data that cannot settle it;
# - rebuild a stock's past from its catch at age, and tune the result to a survey;
# - run a retrospective analysis;
# - say which mistakes the usual checks reveal, and which they miss.

# %%
import numpy as np
import pandas as pd
from scipy.optimize import least_squares

from analysis import advice, figures, fishery
from analysis.errors import UndefinedError
from analysis.papers import assessing, simulated_fishery
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# Each seed gives another history. [Table 1](#table-1) sets the estimates beside the truth.

# %% tags=["parameters", "hide-input"]
peak_f = 0.9  # [per year] the highest F of the simulated history
survey_sd = 0.15  # [log scale] error in each survey value and in the index
m_factor = 1.5  # [multiple] the mistaken assessor's M, as a multiple of the true one
drift = 0.07  # [share a year] growth of the faulty survey's catchability after year 20
seed = 1  # [none] seed of recruitment, survey errors and the bootstrap

# The stock and the bootstrap
steepness = 0.7  # [share] recruits kept when spawners fall to a fifth of unfished
recruitment_sd = 0.3  # [log scale] scatter of recruits about their curve
draws = 200  # [count] bootstrap refits

# %% tags=["remove-input"]
inputs = assessing.Parameters.from_variables(globals())
page.results(assessing.results(inputs), "Table 1. The answers in brief, for a simulated stock.")

# %% [markdown]
# ## The data
#
# The fishery starts on an unfished stock, grows for 14 years, and is later cut back. Each year we
# learn the catch, and an [index](glossary.md#index) that is proportional to biomass, give or take
# some error ([Figure 1](#figure-1)). Catch alone misleads: it falls when the stock
# shrinks, and also when the boats stay in port.

# %%
world = simulated_fishery.truth(inputs)
truth = world.history  # only for marking our work
catch, index = truth["catch"].to_numpy(), world.index()

# %% tags=["remove-input"]
YEAR = ("year", "Year")
LABELS = {"ssb": "SSB (t)", "fbar": "F at ages 4 to 7 (per year)"}


def in_words(error):
    return (
        f"{abs(error):.0%} too {'high' if error > 0 else 'low'}" if abs(error) > 0.005 else "right"
    )


page.figure(
    figures.curves(
        truth.assign(index=index), x=YEAR, y={"catch": "Catch (t)", "index": "Index"}, height=2.8
    ),
    "data",
    "Figure 1. What the assessor is given. The data are simulated.",
    alt="Thirty years of catch, beside a noisy index of biomass.",
)

# %% [markdown]
# ## A production model
#
# The simplest assessment ignores ages. Growth, recruitment and natural death together give a
# surplus, which is nothing when the stock is gone, and nothing when it fills its habitat at the
# biomass $K$. The [production model](glossary.md#production-model) of
# [Schaefer (1954)](bibliography.md#schaefer1954) draws a parabola between the two:
#
# $$B_{t+1} = B_t + r B_t \left(1 - \frac{B_t}{K}\right) - C_t \tag{1}$$
#
# Here $B_t$ is the biomass at the start of year $t$, $C_t$ the catch, and $r$ the rate at which a
# small stock grows. The surplus is greatest at $K/2$, so [MSY](glossary.md#msy) is $rK/4$. We give
# large weights in thousands of tonnes, kt.


# %%
def biomass(r, k):
    """Biomass at the start of each year, if the stock was unfished in the first."""
    path = [k]
    for taken in catch[:-1]:
        now = path[-1]
        path.append(max(now + r * now * (1 - now / k) - taken, 1))
    return np.array(path)


# %% [markdown]
# We see biomass only through the index, $I_t = q B_t e^{\varepsilon_t}$. The
# [catchability](glossary.md#catchability) $q$ is unknown, but on the log scale it is a mere shift,
# and the best shift is the mean. If the errors are normal, the greatest
# [likelihood](glossary.md#likelihood) goes with the least sum of their squares:
#
# $$\varepsilon_t = \log \frac{I_t}{B_t} - \log q \qquad
#   \log q = \text{mean}\left(\log \frac{I_t}{B_t}\right) \tag{2}$$


# %%
def residuals(logs):
    gap = np.log(index / biomass(*np.exp(logs)))
    return gap - gap.mean()


guess = np.log([0.4, catch.sum()])  # a stock so large that the catches cannot use it up
search = least_squares(residuals, guess, bounds=np.log([[0.01, 1e3], [2, 1e8]]))
r, k = np.exp(search.x)

# The package finds its own starting values.
fit = advice.fit_production(catch=catch, index=index, start_unfished=True)

# %% tags=["remove-input"]
verdict = f"The package finds r = {fit.values['r']:.2f} and K = {fit.values['k'] / 1e3:,.0f} kt."
page.say(f"""Our search of [equation 2](#equation-2) ends at r = {r:.2f} and K =
{k / 1e3:,.0f} kt. {verdict if fit.settled else fit.reason}""")

# %% [markdown]
# Where does the *size* of the stock come from, when the index has no scale? From the catches. If
# taking 10,000 t lowers the index by a tenth, there were about 100,000 t, less what grew meanwhile.
#
# To measure the doubt, the [bootstrap](glossary.md#bootstrap) adds resampled residuals to the
# fitted index and fits again, many times ([Table 2](#table-2)).

# %%
estimates = fit.summary(draws=inputs.draws, seed=inputs.seed)

# %% tags=["remove-input"]
true = assessing.true_values(inputs)
meanings = {
    "k": ("Unfished biomass K (kt)", 1e3),
    "msy": ("MSY (kt a year)", 1e3),
    "b_msy": ("Biomass at MSY (kt)", 1e3),
    "f_msy": ("Share of it caught at MSY (%)", 0.01),
    "depletion": ("Biomass in year 31 (% of K)", 0.01),
}
rows = estimates.set_index("name").loc[list(meanings), ["value", "low", "high"]]
rows = rows.assign(true=pd.Series(true)).div([unit for _, unit in meanings.values()], axis=0)
page.table(
    rows.assign(quantity=[words for words, _ in meanings.values()]),
    "production",
    "Table 2. Schaefer's estimates, their 95% intervals, and the simulated truth.",
    {
        "quantity": "Quantity",
        "value": ("Estimate", ".1f"),
        "low": ("From", ".1f"),
        "high": ("To", ".1f"),
        "true": ("Truth", ".1f"),
    },
)
calm = assessing.production_without_noise(inputs)
if fit.settled:
    missed = ((rows["true"] < rows["low"]) | (rows["true"] > rows["high"])).sum()
    held = ["all five", "four", "three", "only two", "only one", "none"]
    page.say(f"""The intervals hold {held[missed]} of the true values, and the estimate
    of MSY is {in_words(fit.values["msy"] / true["msy"] - 1)}.""")
if calm.settled:
    page.say(f"""Is that bad luck? With steady recruitment and a perfect index, the same fit's MSY
    is {in_words(calm.values["msy"] / true["msy"] - 1)}. What error remains then belongs to the
    model: these fish have ages, and their surplus is not Schaefer's parabola.""")

# %% [markdown]
# > **Warning.** An interval measures noise, on the assumption that the model is right. It says
# > nothing of the chance that the model is wrong.
#
# ## A one-way trip
#
# Suppose that we had been asked after year 14, when fishing had only grown. A falling index can
# mean a large, slow stock that is being mined, or a small, quick one that nearly keeps up. This is
# the [one-way trip](glossary.md#one-way-trip). To see it, hold $r$ at three values and fit only $K$
# ([Figure 2](#figure-2)).

# %%
early = advice.fit_production(catch=catch[:14], index=index[:14], start_unfished=True)
rivals = {rate: early.with_r(rate) for rate in (0.2, 0.4, 0.8)}

# %% tags=["remove-input"]
stories = [
    rival.history.iloc[:-1].assign(rate=f"r = {rate:g}", index=rival.history["fitted_index"])
    for rate, rival in rivals.items()
    if rival.settled
]
if stories:
    plot = figures.curves(
        pd.concat(stories),
        x=YEAR,
        y={"index": "Index", "biomass": "Biomass (t)"},
        hue="rate",
        observed=early.history[["year", "index"]],
        observed_label="data",
    )
    page.figure(
        plot,
        "trip",
        "Figure 2. Three stocks fitted to the first 14 simulated years: the index that each "
        "predicts, and its size.",
        alt="The lines for three growth rates lie together on the index, and far apart in biomass.",
    )
    msy = [rival.values["msy"] / 1e3 for rival in rivals.values() if rival.settled]
    page.say(f"From the slowest stock to the quickest, MSY is {page.listed(msy, '.1f')} kt.")
else:
    page.say("With these inputs the first 14 years settle no K at all, so there is no figure.")

# %% [markdown]
# A [likelihood profile](glossary.md#likelihood-profile) does the same for MSY. Hold it at one value
# after another, fit the rest, and note how much worse the fit gets. The values that cost less than
# 1.92 in log-likelihood form a 95% interval ([Figure 3](#figure-3)).

# %%
fits = {"14 years": early, "30 years": fit}
profiles = {name: each.profile("msy") for name, each in fits.items() if each.has_profile}

# %% tags=["remove-input"]
if profiles:
    lines = [rows.assign(data=name) for name, rows in profiles.items()]
    plot = figures.curves(
        pd.concat(lines),
        x=("value", "MSY (t a year)"),
        y={"rise": "Loss of log-likelihood"},
        hue="data",
        points=pd.DataFrame({"name": ["truth"], "value": [true["msy"]], "rise": [0.0]}),
    )
    plot.axes[0].axhline(1.92, color="grey", linestyle=":")
    page.figure(
        plot,
        "profile",
        "Figure 3. Profiles of MSY. The simulated data allow the values under the dotted line. A "
        "curve stops short where r runs to nothing or to 2.",
        alt="A valley of likelihood against MSY for each length of series.",
    )
for name, each in fits.items():
    try:
        low, high = (limit / 1e3 for limit in each.profile_interval())
    except UndefinedError as reason:
        page.say(f"With {name} there is no profile. {reason}")
        continue
    lower = f"is at least {low:.1f} kt" if low > 0 else "has no lower limit"
    upper = f"is at most {high:.1f} kt" if high > 0 else "has no upper limit"
    span = f"lies between {low:.1f} and {high:.1f} kt" if low > 0 < high else f"{lower} and {upper}"
    page.say(f"With {name} of data, MSY {span}.")

# %% [markdown]
# > **Key idea.** A stock shows how productive it is by recovering. Contrast in the data, with years
# > of hard fishing and years of rest, is worth more than a long series without it.
#
# ## Cohort analysis
#
# If the catch is sorted by age, we can follow each [cohort](glossary.md#cohort), and need not
# assume anything about productivity. The fish alive a year ago are those alive now, plus those
# caught, plus those that died naturally. [Pope (1972)](bibliography.md#pope1972) made this one
# line, by pretending that the whole catch is taken at midyear:
#
# $$N_{a,t} = N_{a+1,\,t+1}\, e^{M} + C_{a,t}\, e^{M/2} \tag{3}$$
#
# Take the cohort that is 7 in year 30. To start [equation 3](#equation-3) we need its last
# number, and for that we must guess its last $F$, the [terminal F](glossary.md#terminal-f).

# %%
data = world.catch_at_age()  # rows are years, and columns are ages from 1


def walk_back(terminal_f):
    """The cohort's numbers at ages 1 to 7."""
    caught, m = np.diag(data.catch[-7:]), np.diag(data.natural_mortality[-7:])
    numbers = [caught[-1] / fishery.baranov(terminal_f, m[-1])]
    for age in range(5, -1, -1):
        numbers.insert(0, numbers[0] * np.exp(m[age]) + caught[age] * np.exp(m[age] / 2))
    return np.array(numbers)


f_last = truth["fbar"].iloc[-1]
too_high = walk_back(2 * f_last) / np.diag(world.path.numbers[-8:-1]) - 1

# %% tags=["remove-input"]
page.say(f"""Guess twice the true F, and the cohort's number at age 7 is {in_words(too_high[-1])}.
At age 4 it is {in_words(too_high[3])}, and at age 1 it is {in_words(too_high[0])}.""")

# %% [markdown]
# Each step back adds a catch that we know, so the guess counts for less. The harder the fishing,
# the sooner it is forgotten. [Cohort analysis](glossary.md#cohort-analysis), also called virtual
# population analysis or VPA, does this for every cohort ([Figure 4](#figure-4)). The
# package solves Baranov's equation at each step, where we used Pope's.

# %%
guesses = {
    factor: advice.vpa(
        data, terminal_f=factor * f_last * simulated_fishery.stock().selectivity, fbar=(4, 7)
    )
    for factor in (0.5, 2)
}

# %% tags=["remove-input"]
lines = [run.history.assign(guess=f"guess × {x:g}") for x, run in guesses.items()]
page.figure(
    figures.curves(
        pd.concat(lines), x=YEAR, y=LABELS, hue="guess", observed=truth, observed_label="truth"
    ),
    "guesses",
    "Figure 4. Cohort analyses of the simulated catches, from half and twice the true terminal F.",
    alt="The two analyses differ most in the last year, and draw together towards the first.",
)

# %% [markdown]
# Both lines give back every catch exactly, so the catches cannot choose between them. And they
# differ most in the last year, which is the one that a manager asks about.
#
# ## Tuning to a survey
#
# A survey that counts fish by age can choose. In the early years the numbers $N_{a,t}$ hardly
# depend on the guess, so those years tell us each age's catchability $q_a$. The latest survey then
# tells us the latest numbers. In one step, we look for the terminal $F$ at each age that minimises
#
# $$\sum_{a,\,t} \left(\log I_{a,t} - \log q_a N_{a,t}\right)^2 \tag{4}$$

# %%
try:
    tuned = advice.vpa(data, surveys=world.surveys(), fbar=(4, 7))
except UndefinedError as reason:  # a noisy survey of a lightly fished stock may settle nothing
    tuned = None
    page.say(str(reason))

# %% tags=["remove-input"]
if tuned:
    ssb = tuned.summary(peels=0).iloc[0]
    page.say(f"""[Equation 4](#equation-4) puts the [SSB](glossary.md#ssb) of year 30 at
    {ssb["value"] / 1e3:.1f} kt, with a 95% interval from {ssb["low"] / 1e3:.1f} to
    {ssb["high"] / 1e3:.1f}. The truth is {truth["ssb"].iloc[-1] / 1e3:.1f} kt.""")

# %% [markdown]
# ## The same answer a second way
#
# The analysis ran backwards. As a check, run the engine forwards from its first year, with its
# recruits and its $F$, and see whether the catches come back.

# %%
run = tuned or guesses[2]
years = [simulated_fishery.stock().replace(selectivity=f) for f in run.fishing_mortality]
forwards = fishery.project(
    years,
    fishery.BevertonHolt(a=1, b=0),  # one recruit a year, which the deviations multiply
    deviations=np.log(run.numbers[:, 0]),
    initial_numbers=run.numbers[0],
    years=30,
    f=1,
)

# %% tags=["remove-input"]
page.say(f"""The projection lands {forwards.landings.sum():,.0f} t in thirty years, and the data add
up to {catch.sum():,.0f} t. That checks the arithmetic, and no more: any terminal F would pass.""")

# %% [markdown]
# ## Two ways to be wrong
#
# So far the assessor has known $M$, and the survey has been honest. Now we spoil each in turn. One
# assessor uses a wrong $M$. Another has a survey whose catchability drifts after year 20, as an
# index from fishing boats does when their gear improves.
# [Figure 5](#figure-5) shows what they would report.

# %% tags=["remove-input"]
peels = {name: assessing.retrospective(inputs, **x) for name, x in assessing.cases(inputs).items()}
reports = pd.concat(rows[rows["peel"] == 0].assign(case=name) for name, rows in peels.items())
page.figure(
    figures.curves(
        reports if len(reports) else truth.assign(case="no analysis is settled"),
        x=YEAR,
        y=LABELS,
        hue="case",
        observed=truth,
        observed_label="truth",
    ),
    "mistakes",
    "Figure 5. Three tuned analyses of the same simulated catches.",
    alt="Estimates of spawning biomass and F over time for each case, against the true values.",
)

# %% [markdown]
# A higher $M$ means that more fish died unseen, so more must have been there, and the same catch is
# a smaller share of them. A rising catchability passes for a rising stock.
#
# Could the assessors have found out? The usual test is a
# [retrospective analysis](glossary.md#retrospective-analysis). Peel off the last year and assess
# again, then two years, and so on. If the tips of the shorter runs all miss the full run on one
# side, something is changing that the model takes as fixed.
# [Mohn's rho](glossary.md#mohns-rho) is their mean miss in any quantity $X$, over $n$ peels from
# the last year $T$:
#
# $$\rho = \frac{1}{n} \sum_{p=1}^{n} \left(
#   \frac{X_{T-p} \text{ with data to } T - p}{X_{T-p} \text{ with all data}} - 1 \right)
#   \tag{5}$$

# %%
drifting = assessing.retrospective(inputs, drift=inputs.drift)  # a history for each peel
rho = advice.mohn_rho(drifting)

# %% tags=["remove-input"]
late = {name: rows[rows["year"] > 18] for name, rows in peels.items()}
plot, axes = figures.panels(3, columns=3, height=2.8)
top = 1.1e-3 * max(truth["ssb"][18:].max(), *(rows["ssb"].max() for rows in late.values()))
for ax, colour, (name, rows) in zip(axes, figures.COLOURS, late.items(), strict=False):
    for peel, line in rows.groupby("peel"):
        look = {"color": colour, "linewidth": 1 if peel else 2.2, "markevery": [-1]}
        ax.plot(line["year"], line["ssb"] / 1e3, "o-", markersize=4, **look)
    ax.set(title=name, xlabel="Year", ylabel="SSB (kt)", ylim=(0, top), xticks=[20, 25, 30])
page.figure(
    plot,
    "retrospective",
    "Figure 6. Retrospective analyses of the simulated data. Each dot is what would have been "
    "reported in its year, and the thick line is the latest view.",
    alt="For each case, a fan of SSB estimates that end in successive years.",
)
scores = assessing.errors(inputs)
page.table(
    scores,
    "errors",
    "Table 3. The errors in year 30, which only a simulation can show, and two checks that an "
    "assessor can make.",
    {
        "case": "Case",
        "ssb": ("Error in SSB", "+.0%"),
        "fbar": ("Error in F", "+.0%"),
        "sigma": ("SD of survey residuals", ".3f"),
        "rho": ("Mohn's ρ for SSB", "+.2f"),
    },
)
judged = scores.assign(words=["sound analysis", "wrong M", "drifting survey"]).dropna(subset="rho")
if len(judged):
    worst = judged.loc[judged["ssb"].abs().round(6).idxmax()]
    page.say(f"""The {worst["words"]} does most harm. Its SSB is {in_words(worst["ssb"])}, and its
    earlier estimates look {in_words(worst["rho"])} on average beside its latest.""")

# %% [markdown]
# Compare [Figure 6](#figure-6) with [Table 3](#table-3).
# [Equation 5](#equation-5) measures how much the estimates have been *revised*, and that need
# not have the size of their error, nor even its sign.
#
# A wrong $M$ distorts the years of light fishing most, because natural deaths are then most of all
# deaths. That bends the trend, which the survey can notice. A recent drift hides better. The
# analysis follows it by changing $F$ in the last years, where the catches cannot object.
#
# > **Key idea.** Checks find inconsistency. An assessment can fit well, agree with itself year
# > after year, and still be far from the truth.
#
# ## Where the methods break
#
# - **Catches are taken as exact.** Real ones miss discards and illegal landings, and ages are
#   misread. Statistical models such as SAM and Stock Synthesis allow for error in the catch.
# - **The oldest ages need an assumption.** We gave the [plus group](glossary.md#plus-group) the $F$
#   of the age before it, which is right here. If old fish escape the gear, it hides them.
# - **A production model has no delays.** It cannot know that a strong cohort is on its way.
# - **One history is one draw.** Try other seeds before you rank the methods.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(assessing.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): a catch that changes nothing
#
# According to the production model, what catch in year 31 would leave the biomass as it is?

# %% tags=["exercise"]
b_now = fit.history["biomass"].iloc[-1]  # fit.values["r"] and fit.values["k"] hold the estimates
surplus = ...

check(surplus=surplus)

# %% [markdown] tags=["hint"]
# **Hint.**
# Set $B_{t+1} = B_t$ in [equation 1](#equation-1).

# %% [markdown] tags=["solution"]
# **Solution.**
# The catch must equal the surplus. That is MSY only at half of $K$, and less on either side. A
# depleted stock cannot give MSY, and shrinks further if it is asked to.

# %% tags=["solution"]
# Solution
b_now = fit.history["biomass"].iloc[-1]
surplus = fit.values["r"] * b_now * (1 - b_now / fit.values["k"])

print(f"{surplus / 1000:.1f} kt, which is {surplus / fit.values['msy']:.0%} of MSY")
check(surplus=surplus)

# %% [markdown]
# ### Exercise 2 (core): a lopsided surplus
#
# Fox's model replaces Schaefer's surplus by $r B \log(K/B)$, which peaks at $K/e$. Write it, and
# give the biomass in years 1 to 31 for $r = 0.35$ and $K = 90{,}000$ t. If the catches use the
# stock up, keep it at a tiny amount. Then fit it with the package. Is its MSY nearer the truth?


# %% tags=["exercise", "model"]
def fox(r, k):
    path = [k]
    for year in range(30):
        now, taken = path[-1], catch[year]
        path.append(...)  # next year's biomass
    return path


check(fox_path=fox(0.35, 90_000))

# %% [markdown] tags=["hint"]
# **Hint.**
# Start from the function `biomass` above. `advice.fit_production` takes `model="fox"`.

# %% [markdown] tags=["solution"]
# **Solution.**
# Only the surplus changes. In a stock with ages, MSY usually comes at well under half the unfished
# biomass ([Table 2](#table-2)), so Fox's shape is often the better one. The
# shape is an assumption, and the bootstrap's intervals leave it out.


# %% tags=["solution"]
# Solution
def fox(r, k):
    path = [k]
    for taken in catch:
        now = path[-1]
        path.append(max(now + r * now * np.log(k / now) - taken, 1e-9 * k))
    return path


theirs = advice.biomass_path("fox", catch=catch, r=0.35, k=90_000, b_init=90_000)
fox_fit = advice.fit_production(catch=catch, index=index, model="fox", start_unfished=True)
print(f"Year 31: {fox(0.35, 90_000)[-1]:,.0f} t, and by the package {theirs[-1]:,.0f} t")
print(f"Fox's MSY is {fox_fit.values['msy'] / 1000:.1f} kt")
check(fox_path=fox(0.35, 90_000))

# %% [markdown]
# ### Exercise 3 (core): one exact step back
#
# Do without Pope's approximation. Given a year's catch, its $M$ and the survivors at its end, find
# the $F$ that Baranov's equation implies. Try it on the fish of age 4 in year 20, and give five
# digits this time, to tell your answer from Pope's.

# %% tags=["exercise", "model"]
from scipy.optimize import brentq


def f_behind(caught, m, survivors):
    return ...  # brentq(function, low, high) finds where a function is zero


step = data.catch[19, 3], data.natural_mortality[19, 3], world.path.numbers[20, 4]
check(f_back=f_behind(*step))

# %% [markdown] tags=["hint"]
# **Hint.**
# For a trial $F$, the year started with `survivors * np.exp(f + m)` fish. Of those,
# `fishery.baranov(f, m)` is the share caught.

# %% [markdown] tags=["solution"]
# **Solution.**
# The implied catch rises with $F$, so there is one root. We gave the function the true survivors,
# and it returns the true $F$. Pope's value is close, and was a great saving before computers.

# %% tags=["solution"]
# Solution
from scipy.optimize import brentq


def f_behind(caught, m, survivors):
    return brentq(lambda f: survivors * np.exp(f + m) * fishery.baranov(f, m) - caught, 0, 10)


step = data.catch[19, 3], data.natural_mortality[19, 3], world.path.numbers[20, 4]
by_pope = np.log(1 + step[0] * np.exp(-step[1] / 2) / step[2])
print(f"F = {f_behind(*step):.4f}, and by Pope's equation {by_pope:.4f}")
check(f_back=f_behind(*step))

# %% [markdown]
# ### Exercise 4 (core): Mohn's rho by hand
#
# The table `drifting` has the columns `peel`, `year`, `ssb` and `fbar`. Compute Mohn's rho for $F$.
# Guess its sign first, from that for SSB.

# %% tags=["exercise"]
rho_f = ...

check(rho_f=rho_f)

# %% [markdown] tags=["hint"]
# **Hint.**
# For each peel from 1 up, take its last row. Divide its `fbar` by that of peel 0 in the same year,
# as in [equation 5](#equation-5).

# %% [markdown] tags=["solution"]
# **Solution.**
# The catch is known, so a stock that is thought too large is thought too lightly fished. The two
# rhos therefore tend to have opposite signs, and both errors invite the same wrong advice.

# %% tags=["solution"]
# Solution
full = drifting[drifting["peel"] == 0].set_index("year")["fbar"]
tips = drifting[drifting["peel"] > 0].groupby("peel").last()
rho_f = (tips["fbar"] / tips["year"].map(full) - 1).mean()

print(f"{rho_f:+z.2f} for F, and {rho['ssb']:+z.2f} for SSB")
check(rho_f=rho_f)

# %% [markdown]
# ### Exercise 5 (stretch): catch that nobody reports
#
# From year 21 on, 30% of the catch at every age goes unreported. The survey is sound. What SSB does
# the tuned analysis give for year 30? Would a retrospective analysis raise the alarm?

# %% tags=["exercise"]
reported = data.catch.copy()
ssb_hidden = ...

check(ssb_hidden=ssb_hidden)

# %% [markdown] tags=["hint"]
# **Hint.**
# Year 21 is row 20. Give `data.replace(catch=reported)` and `world.surveys()` to `advice.vpa`, and
# look at the result's `history`.

# %% [markdown] tags=["solution"]
# **Solution.**
# Fish now vanish faster than the catches explain. The analysis makes the cohorts of those years too
# small, while the earlier years hold the catchabilities near their true values. So the latest
# survey keeps promising more fish than later catches bear out. Missing catch, a rise in $M$ and a
# drifting survey can all leave such a mark, and the pattern alone does not say which it was.

# %% tags=["solution"]
# Solution
reported = data.catch.copy()
reported[20:] *= 0.7
try:
    misled = advice.vpa(data.replace(catch=reported), surveys=world.surveys())
    ssb_hidden = misled.history["ssb"].iloc[-1]
    print(f"{ssb_hidden / 1000:.1f} kt, where the truth is {truth['ssb'].iloc[-1] / 1000:.1f}")
    print(f"Mohn's rho for SSB is {advice.mohn_rho(misled.retrospective())['ssb']:+z.2f}")
except UndefinedError:
    ssb_hidden = None
check(ssb_hidden=ssb_hidden)

# %% [markdown]
# ## What to remember
#
# - An index gives the trend, and the catches give the scale.
# - A production model needs contrast. A one-way trip cannot separate $r$ from $K$.
# - Cohort analysis is surest about the distant past. The last year rests on a survey or a guess.
# - Intervals and retrospective checks assume much. A clean check does not prove an assessment
#   right.
#
# ## What to read next
#
# [Giving advice](advice.ipynb) turns this assessment into next year's catch, and the
# [manual](../docs/advice.md) shows how to run both on your own files.
# [Polacheck, Hilborn and Punt (1993)](bibliography.md#polacheck1993) compare ways to fit production
# models, and [Mohn (1999)](bibliography.md#mohn1999) looks for the causes of retrospective
# patterns.
