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
from analysis.errors import InputError, UndefinedError
from analysis.papers import assessing, simulated_fishery
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# [Table 1](#table-1) sets the estimates beside the truth. The history and the survey's errors are
# drawn at random, so each `seed` gives other data, and other errors in the estimates.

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
# The fishery starts on an unfished stock. Fishing grows for 14 years, and is later cut back. Each
# year we learn two numbers ([Figure 1](#figure-1)). One is the catch. The other is an
# [index](glossary.md#index), such as the weight that a research ship takes in a standard haul. The
# index is proportional to the biomass, give or take some error, but we do not know the factor.
#
# The catch alone would mislead us. It falls when the stock shrinks, and it also falls when the
# boats stay in port.

# %%
world = simulated_fishery.truth(inputs)
truth = world.history  # only for marking our work
catch = truth["catch"].to_numpy()
index = world.index()

# %% tags=["remove-input"]
YEAR = ("year", "Year")
LABELS = {"ssb": "SSB (t)", "fbar": "F at ages 4 to 7 (per year)"}


def in_words(error):
    if abs(error) <= 0.005:
        return "right"
    return f"{abs(error):.0%} too {'high' if error > 0 else 'low'}"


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
# The simplest assessment ignores ages. In a year the stock gains weight from growth and from new
# fish, and loses weight to natural deaths. What is left over is its *surplus*. There is no surplus
# when the stock is gone. There is none either when the stock fills its habitat, at the biomass $K$.
# The [production model](glossary.md#production-model) of
# [Schaefer (1954)](bibliography.md#schaefer1954) draws a parabola between those two ends:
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
        surplus = r * now * (1 - now / k)
        path.append(max(now + surplus - taken, 1))  # at least a tonne, which has a logarithm
    return np.array(path)


# %% [markdown]
# We see the biomass only through the index, $I_t = q B_t e^{\varepsilon_t}$. Here $q$ is the
# [catchability](glossary.md#catchability), and $\varepsilon_t$ is that year's error. Take
# logarithms, and $\log I_t - \log B_t$ is the constant $\log q$ plus the error. The best estimate
# of a constant is a mean, so for any trial $r$ and $K$ we get $q$ for nothing:
#
# $$\log q = \text{mean}\left(\log \frac{I_t}{B_t}\right) \qquad
#   \varepsilon_t = \log \frac{I_t}{B_t} - \log q \tag{2}$$
#
# These estimated errors are the [residuals](glossary.md#residual). If the true errors are normal,
# the $r$ and $K$ with the greatest
# [likelihood](glossary.md#likelihood) are those with the least sum of squared
# residuals. We let scipy search for them, on the log scale so that both stay positive.


# %%
def residuals(log_r_and_k):
    r, k = np.exp(log_r_and_k)
    log_ratio = np.log(index / biomass(r, k))
    log_q = log_ratio.mean()
    return log_ratio - log_q


guess = np.log([0.4, catch.sum()])  # a stock so large that the catches cannot use it up
search = least_squares(residuals, guess, bounds=np.log([[0.01, 1e3], [2, 1e8]]))
r, k = np.exp(search.x)

# The package does the same, from starting values of its own.
fit = advice.fit_production(catch=catch, index=index, start_unfished=True)

# %% tags=["remove-input"]
verdict = fit.reason
if fit.settled:
    agrees = np.allclose([r, k], [fit.values["r"], fit.values["k"]], rtol=0.01)
    verdict = f"""The package {"agrees, with" if agrees else "does **not** agree. It has"} r =
    {fit.values["r"]:.2f} and K = {fit.values["k"] / 1e3:,.0f} kt. We use its fit from here on."""
page.say(f"""Our search of [equation 2](#equation-2) ends at r = {r:.2f} and K =
{k / 1e3:,.0f} kt. {verdict}""")

# %% [markdown]
# Where does the *size* of the stock come from, when the index has no scale? It comes from the
# catches. Suppose that a stock loses 10,000 t in a year, and its index falls by a tenth. Then the
# stock weighed 100,000 t. The loss is the catch less the surplus, and that is why $r$ and $K$ must
# be found together.
#
# How firm are they? The [bootstrap](glossary.md#bootstrap) makes a new index that might as well
# have been observed: the fitted index, with residuals drawn at random from our own. It fits the
# model to that index, and then repeats the whole thing many times. The middle 95% of those refits
# is the interval in [Table 2](#table-2).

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
if fit.settled:
    missed = ((rows["true"] < rows["low"]) | (rows["true"] > rows["high"])).sum()
    held = ["all five", "four", "three", "only two", "only one", "none"]
    page.say(f"""The intervals hold {held[missed]} of the true values, and the estimate
    of MSY is {in_words(fit.values["msy"] / true["msy"] - 1)}.""")

# %% [markdown]
# Always look at a fit before you trust its table. In [Figure 2](#figure-2) the residuals
# should scatter about zero with no pattern. A run of years on one side means that the stock did
# something that the model cannot do. [Figure 3](#figure-3) shows how the refits trade
# one parameter against the other: a quicker stock can be a smaller one, and give the same catches.

# %% tags=["remove-input"]
if fit.settled:
    refits = fit.bootstrap(draws=inputs.draws, seed=inputs.seed)
    refits = refits[refits["unsettled"].map(len) == 0]
    fitted = fit.history.iloc[:-1]
    line = pd.DataFrame({"year": fitted["year"], "index": fitted["fitted_index"]})
    if len(refits):
        paths = [refit.q * biomass(refit.r, refit.k) for refit in refits.itertuples()]
        line["index_low"], line["index_high"] = np.quantile(paths, [0.025, 0.975], axis=0)
    observed = fitted.assign(residual=np.log(fitted["index"] / fitted["fitted_index"]))
    page.figure(
        figures.fit(line, observed, x=YEAR, y=("index", "Index"), observed_label="data"),
        "production_fit",
        "Figure 2. Schaefer's model through the simulated index, with the middle 95% of its "
        "refits shaded, and its residuals.",
        alt="A fitted line that falls and recovers through the index, beside its residuals.",
    )
    page.figure(
        figures.joint(
            refits,
            x=("r", "Growth rate r (per year)"),
            y=("k", "Unfished biomass K (t)"),
            points=pd.DataFrame([fit.values]).assign(name="estimate"),
            label="refits",
        ),
        "refits",
        "Figure 3. The bootstrap's estimates of r and K, for the simulated data.",
        alt="A narrow, falling band of points: the higher r, the lower K.",
    )
else:
    page.say("With these inputs the fit is not settled, so there is nothing to draw.")

calm = assessing.production_without_noise(inputs)
calm_fox = assessing.production_without_noise(inputs, "fox")
if calm.settled and calm_fox.settled:
    page.say(f"""Is the error in MSY just bad luck? In a simulation we can take the luck away. With
    steady recruitment and a perfect index, the same fit's MSY is
    {in_words(calm.values["msy"] / true["msy"] - 1)}. That error belongs to the model. Schaefer's
    surplus peaks at half of K, and this stock's peaks at {true["b_msy"] / true["k"]:.0%} of it.
    Fox's model, which peaks at 37% ([Exercise 2](#exercise-2)), is
    {in_words(calm_fox.values["msy"] / true["msy"] - 1)} on the same perfect data.""")

# %% [markdown]
# > **Warning.** An interval measures noise, on the assumption that the model is right. It says
# > nothing of the chance that the model is wrong.
#
# ## A one-way trip
#
# Suppose that we had been asked after year 14, when fishing had only grown and the index had only
# fallen. Two quite different stocks would give such data. One is large and slow, and the catches
# are mining it. The other is small and quick, and nearly keeps up with them. This is the
# [one-way trip](glossary.md#one-way-trip). To see it, hold $r$ at three values and fit only $K$
# ([Figure 4](#figure-4)).

# %%
early = advice.fit_production(catch=catch[:14], index=index[:14], start_unfished=True)
rivals = {rate: early.with_r(rate) for rate in (0.2, 0.4, 0.8)}

# %% tags=["remove-input"]
stories = []
for rate, rival in rivals.items():
    if rival.settled:
        story = rival.history.iloc[:-1]
        residual = np.log(story["index"] / story["fitted_index"])
        stories.append(
            story.assign(rate=f"r = {rate:g}", index=story["fitted_index"], residual=residual)
        )
if stories:
    plot = figures.curves(
        pd.concat(stories),
        x=YEAR,
        y={"index": "Index", "residual": "Log residual", "biomass": "Biomass (t)"},
        hue="rate",
        observed=early.history[["year", "index"]],
        observed_label="data",
        columns=3,
        height=2.9,
        from_zero=False,
    )
    for ax in plot.axes[::2]:
        ax.set_ylim(bottom=0)
    page.figure(
        plot,
        "trip",
        "Figure 4. Three stocks fitted to the first 14 simulated years: the index that each "
        "predicts, its residuals, and its size.",
        alt="The lines for three growth rates lie together on the index, and far apart in biomass.",
    )
    msy = [rival.values["msy"] / 1e3 for rival in rivals.values() if rival.settled]
    page.say(f"From the slowest stock to the quickest, MSY is {page.listed(msy, '.1f')} kt.")
else:
    page.say("With these inputs the first 14 years settle no K at all, so there is no figure.")

# %% [markdown]
# A [likelihood profile](glossary.md#likelihood-profile) asks the same of MSY. Hold MSY at one value
# after another. Each time fit the other parameters, and note how much log-likelihood is lost
# against the best fit. If the model is right, the true value loses less than 1.92 in 95% of data
# sets. So the values that lose less than that form a 95% interval ([Figure 5](#figure-5)).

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
        "Figure 5. Profiles of MSY. The simulated data allow the values under the dotted line.",
        alt="A valley of likelihood against MSY for each length of series.",
    )
for name, each in fits.items():
    try:
        low, high = (limit / 1e3 for limit in each.profile_interval())
    except UndefinedError as reason:
        page.say(f"With {name} there is no profile. {reason}")
        continue
    lower = f"is at least {low:.1f} kt" if low > 0 else "has no lower limit that we can find"
    upper = f"is at most {high:.1f} kt" if high > 0 else "has no upper limit that we can find"
    span = f"lies between {low:.1f} and {high:.1f} kt" if low > 0 < high else f"{lower} and {upper}"
    page.say(f"With {name} of data, MSY {span}.")

# %% [markdown]
# > **Key idea.** A stock shows how productive it is by recovering. Contrast in the data, with years
# > of hard fishing and years of rest, is worth more than a long series without it. But a narrow
# > interval need not be a true one: look where the truth lies in [Figure 5](#figure-5).
#
# ## Cohort analysis
#
# If the catch is sorted by age, we can follow each [cohort](glossary.md#cohort), and need not
# assume anything about the surplus. We work backwards. The fish of a cohort that were alive a year
# ago are those alive now, plus those that were caught, plus those that died naturally.
#
# [Pope (1972)](bibliography.md#pope1972) made this one line, by pretending that the whole catch is
# taken at midyear. The survivors have then been through a whole year of natural mortality $M$, so
# they stand for $e^M$ times as many fish at its start. The fish that were caught have been through
# half a year of it:
#
# $$N_{a,t} = N_{a+1,\,t+1}\, e^{M} + C_{a,t}\, e^{M/2} \tag{3}$$
#
# One age needs care. Next year's [plus group](glossary.md#plus-group) holds the survivors of *two*
# classes: this year's plus group, and the age below it. We assume that those two are fished alike,
# and share the survivors between them as their catches are shared.

# %%
data = world.catch_at_age()  # rows are years, and columns are the ages from 1 to 8


def step_back(next_year, caught, m):
    """A year's numbers at age, from its catch, its M and the numbers of the year after."""
    share_of_plus_group = caught[-2:] / caught[-2:].sum()
    survivors = np.append(next_year[1:-1], next_year[-1] * share_of_plus_group)
    return survivors * np.exp(m) + caught * np.exp(m / 2)


# %% [markdown]
# Each step needs the year after, so the last year needs something else. If we knew its $F$ at each
# age, the [terminal F](glossary.md#terminal-f), its catch would give its numbers. At midyear there
# are $N e^{-M/2}$ fish, and fishing takes the share $1 - e^{-F}$ of them:
#
# $$N_{a,T} = \frac{C_{a,T}\, e^{M/2}}{1 - e^{-F_a}} \tag{4}$$
#
# From there, [equation 3](#equation-3) rebuilds every earlier year. This is
# [cohort analysis](glossary.md#cohort-analysis), also called virtual population analysis or VPA.


# %%
def rebuild(terminal_f):
    """The numbers by year and age, from F at each age in the last year."""
    m = data.natural_mortality
    numbers = np.empty(data.catch.shape)
    numbers[-1] = data.catch[-1] * np.exp(m[-1] / 2) / (1 - np.exp(-terminal_f))
    for year in reversed(range(len(numbers) - 1)):
        numbers[year] = step_back(numbers[year + 1], data.catch[year], m[year])
    return numbers


# %% [markdown]
# An assessor does not know the terminal $F$. Let us see what a bad guess in
# [equation 4](#equation-4) does, by trying half and twice the true one
# ([Figure 6](#figure-6)).

# %%
true_f = truth["fbar"].iloc[-1] * simulated_fishery.stock().selectivity
guesses = {factor: rebuild(factor * true_f) for factor in (0.5, 2)}


# %% tags=["remove-input"]
def history_of(numbers):
    f = -np.log(1 - data.catch * np.exp(data.natural_mortality / 2) / numbers)
    ssb = (numbers * data.maturity * data.stock_weight).sum(axis=1)
    return pd.DataFrame({"year": data.years, "ssb": ssb, "fbar": f[:, 3:7].mean(axis=1)})


lines = [history_of(numbers).assign(guess=f"guess × {x:g}") for x, numbers in guesses.items()]
page.figure(
    figures.curves(
        pd.concat(lines), x=YEAR, y=LABELS, hue="guess", observed=truth, observed_label="truth"
    ),
    "guesses",
    "Figure 6. Cohort analyses of the simulated catches, from half and twice the true terminal F.",
    alt="The two analyses differ most in the last year, and draw together towards the first.",
)
errors = np.diag(guesses[2][-7:]) / np.diag(world.path.numbers[-8:-1]) - 1
page.say(f"""Follow the cohort that is 7 in year 30. With twice the true F, its number at that age
is {in_words(errors[6])}. At age 4 it is {in_words(errors[3])}, and at age 1 it is
{in_words(errors[0])}.""")

# %% [markdown]
# Each step back adds a catch, which we know, to survivors, which we guessed. So the guess is an
# ever smaller part of the sum. The harder the fishing, the larger those catches are beside the
# survivors, and the sooner the guess is forgotten.
#
# Both lines give back every catch exactly, so the catches cannot choose between them. And they
# differ most in the last year, which is the one that a manager asks about.
#
# ## Tuning to a survey
#
# A survey that counts fish by age can choose. In the early years the numbers $N_{a,t}$ hardly
# depend on the guess. So those years tell us each age's catchability $q_a$: how many fish the
# survey counts for each one in the sea. With $q_a$ known, the latest counts $I_{a,t}$ tell us the
# latest numbers. We do both at once, by looking for the terminal $F$ at each age that minimises
#
# $$\sum_{a,\,t} \left(\log I_{a,t} - \log q_a N_{a,t}\right)^2 \tag{5}$$
#
# As in [equation 2](#equation-2), each $\log q_a$ is a mean, and needs no search.

# %%
survey = world.survey()  # counts by year, for the ages from 1 to 7


def f_at_age(log_f):
    """The search moves log F at ages 1 to 7. The plus group takes the F of age 7."""
    return np.exp(np.append(log_f, log_f[-1]))


def survey_residuals(log_f):
    numbers = rebuild(f_at_age(log_f))
    log_ratio = np.log(survey / numbers[:, :7])
    log_q = log_ratio.mean(axis=0)
    return (log_ratio - log_q).ravel()


tuning = least_squares(survey_residuals, np.log(np.full(7, 0.3)), bounds=np.log([1e-5, 5]))
tuned_numbers = rebuild(f_at_age(tuning.x))

# %% [markdown]
# The package can take the same steps. Unless it is told to use Pope's shortcut, it solves Baranov's
# equation at each step instead ([Exercise 3](#exercise-3)), and that is the version we go on with.

# %%
try:
    by_pope = advice.vpa(data, surveys=world.surveys(), pope=True)
    tuned = advice.vpa(data, surveys=world.surveys(), fbar=(4, 7))
except UndefinedError as reason:  # a noisy survey of a lightly fished stock may settle nothing
    tuned = None
    page.say(str(reason))

# %% tags=["remove-input"]
if tuned:
    ours = history_of(tuned_numbers)["ssb"].iloc[-1]
    theirs = by_pope.history["ssb"].iloc[-1]
    verdict = (
        "agrees, with" if np.isclose(ours, theirs, rtol=1e-3) else "does **not** agree. It has"
    )
    ssb = tuned.summary(peels=0).iloc[0]
    page.say(f"""Our search of [equation 5](#equation-5) puts the [SSB](glossary.md#ssb) of year 30
    at {ours / 1e3:.2f} kt. With Pope's steps the package {verdict} {theirs / 1e3:.2f} kt. With
    Baranov's it has {ssb["value"] / 1e3:.1f} kt, and a 95% interval from {ssb["low"] / 1e3:.1f} to
    {ssb["high"] / 1e3:.1f}. The truth is {truth["ssb"].iloc[-1] / 1e3:.1f} kt.
    {" ".join(tuned.cautions)}""")

# %% [markdown]
# ## The same answer a second way
#
# The analysis ran backwards. As a check, run the engine forwards from its first year, with its
# recruits and its $F$, and see whether the catches come back.

# %%
run = tuned or advice.vpa(data, terminal_f=true_f)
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
# [Figure 7](#figure-7) shows what they would report.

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
    "Figure 7. Three tuned analyses of the same simulated catches.",
    alt="Estimates of spawning biomass and F over time for each case, against the true values.",
)

# %% [markdown]
# With a higher $M$, the analysis believes that more fish died unseen. So more fish must have been
# there, and the same catch is a smaller share of them: SSB goes up, and $F$ goes down. If the
# survey slowly becomes better at catching fish, the stock seems to grow.
#
# Could the assessors have found out? They have two usual checks. The first is to look at the
# survey's residuals ([Figure 8](#figure-8)). If the model is right, the colours are scattered
# at random. A block of years in one colour means that the survey and the catches disagree.

# %% tags=["remove-input"]
misfits = assessing.survey_residuals(inputs)
if len(misfits):
    page.figure(
        figures.residual_map(misfits, panel="case"),
        "residuals",
        "Figure 8. The simulated survey's residuals in each analysis. Red is where the survey "
        "counted more fish than the analysis has.",
        alt="A grid of coloured cells by year and age for each case.",
    )

# %% [markdown]
# The second check is a [retrospective analysis](glossary.md#retrospective-analysis). Peel off the
# last year of data, and assess again. Then peel off two years, and so on. Each shorter run ends in
# the estimate that would have been reported at the time. If those all lie on one side of what we
# now think, the model may be missing something.
# [Mohn's rho](glossary.md#mohns-rho) is their mean gap in any quantity $X$, over $n$ peels from
# the last year $T$:
#
# $$\rho = \frac{1}{n} \sum_{p=1}^{n} \left(
#   \frac{X_{T-p} \text{ with data to } T - p}{X_{T-p} \text{ with all data}} - 1 \right)
#   \tag{6}$$
#
# Noise alone moves it too. With nothing wrong, other seeds of this fishery give a rho for SSB
# within about 0.05 of zero.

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
    "Figure 9. Retrospective analyses of the simulated data. Each dot is what would have been "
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
# Compare [Figure 9](#figure-9) with [Table 3](#table-3).
# [Equation 6](#equation-6) measures how much the estimates have been *revised*, and that need
# not have the size of their error, nor even its sign.
#
# Why does a wrong $M$ leave a mark? In years of light fishing, most deaths are natural, so the
# error in $M$ makes a large error in the numbers. In years of hard fishing it makes a small one. An
# error of the same size in every year would vanish into $q$. This one changes with the fishing, so
# it bends the trend, and the survey disagrees. If that is the reason, then a fishery with a steady
# $F$ should show no mark.
#
# And why does the drift hide? The catches fit any terminal $F$, so the analysis is free to explain
# the rising survey with a low one. Fishing was light in the last years, so that wrong guess is
# forgotten slowly. It lifts all the years of the drift smoothly, and nothing looks wrong. Under
# harder fishing, such as a `peak_f` of 2, the retrospective does warn. If all this is right, then
# the drift should also show when we give the analysis the true terminal $F$. Let us try that, and
# the steady fishery.

# %%
try:
    steady = simulated_fishery.assessed(inputs, steady=True)
    steady_wrong_m = simulated_fishery.assessed(inputs, steady=True, m_factor=inputs.m_factor)
except (InputError, UndefinedError):  # at a very high F, the steady stock has died out
    steady = None
held = advice.vpa(data, terminal_f=true_f, surveys=world.surveys(inputs.drift))

# %% tags=["remove-input"]
if steady:
    true_ssb = simulated_fishery.truth(inputs, steady=True).history["ssb"].iloc[-1]
    error = steady_wrong_m.history["ssb"].iloc[-1] / true_ssb - 1
    page.say(f"""Under a steady F, the SD of the residuals is {assessing.scatter(steady):.3f} with
    the right M, and {assessing.scatter(steady_wrong_m):.3f} with the wrong one. That assessor's SSB
    is {in_words(error)}.""")
page.say(f"""With the terminal F held at the truth, the drifting survey's residuals have an SD of
{assessing.scatter(held):.3f}. Set each of these beside [Table 3](#table-3).""")

# %% [markdown]
# > **Key idea.** Checks find inconsistency. An assessment can fit well, agree with itself year
# > after year, and still be far from the truth.
#
# ## Where the methods break
#
# - **Catches are taken as exact.** Real ones miss discards and illegal landings, and ages are
#   misread. The [next chapter](catch-at-age.ipynb) allows for error in the catch.
# - **The oldest ages need an assumption.** We gave the plus group the $F$ of the age before it,
#   which is right here. If old fish escape the gear, their small catch is taken to mean that they
#   are few, and the analysis misses most of them.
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

if fit.settled:
    print(f"{surplus / 1000:.1f} kt, which is {surplus / fit.values['msy']:.0%} of MSY")
else:
    print(fit.reason)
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
# Only the surplus changes. At the chapter's own values, this stock's MSY comes at well under half
# of its unfished biomass ([Table 2](#table-2)), so Fox's shape suits it better. With real data we
# would not know that. The shape is an assumption, and the bootstrap's intervals leave it out.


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
print(f"Fox's MSY is {fox_fit.values['msy'] / 1000:.1f} kt" if fox_fit.settled else fox_fit.reason)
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
# as in [equation 6](#equation-6).

# %% [markdown] tags=["solution"]
# **Solution.**
# The catch is known, so a stock that is thought too large is thought too lightly fished. The two
# rhos therefore tend to have opposite signs, and both errors invite the same wrong advice.

# %% tags=["solution"]
# Solution
full = drifting[drifting["peel"] == 0].set_index("year")["fbar"]
tips = drifting[drifting["peel"] > 0].groupby("peel").last()
rho_f = (tips["fbar"] / tips["year"].map(full) - 1).mean()

if len(tips):
    print(f"{rho_f:+z.2f} for F, and {rho['ssb']:+z.2f} for SSB")
else:
    print("The survey cannot settle any peel")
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
# The analysis rebuilds each cohort from its catches, so it makes the cohorts of the years around 21
# too small. The last year is different. Its numbers come from the survey, and the twenty honest
# years hold the catchabilities near their true values. So the last year can be nearly right. But
# each later assessment adds catches that are too small, and revises that year downwards. Rho
# comes out positive, and larger than noise alone tends to make it. That hints at trouble, though
# here it is the revision that is wrong, and not the first estimate.

# %% tags=["solution"]
# Solution
reported = data.catch.copy()
reported[20:] *= 0.7
try:
    misled = advice.vpa(data.replace(catch=reported), surveys=world.surveys())
    ssb_hidden = misled.history["ssb"].iloc[-1]
    print(f"{ssb_hidden / 1000:.1f} kt, where the truth is {truth['ssb'].iloc[-1] / 1000:.1f}")
    peeled = misled.retrospective()
    if peeled["peel"].any():
        print(f"Mohn's rho for SSB is {advice.mohn_rho(peeled)['ssb']:+z.2f}")
except UndefinedError as reason:
    print(reason)
    ssb_hidden = None
check(ssb_hidden=ssb_hidden)

# %% [markdown]
# ## What to remember
#
# - An index gives the trend, and the catches give the scale.
# - A production model needs contrast. A one-way trip can hardly separate $r$ from $K$.
# - Cohort analysis is surest about the distant past. The last year rests on a survey or a guess.
# - Intervals and retrospective checks assume much. A clean check does not prove an assessment
#   right.
#
# ## What to read next
#
# The [next chapter](catch-at-age.ipynb) builds the kind of model that agencies run, and
# [Giving advice](advice.ipynb) turns this one's cohort analysis into next year's catch. The
# [manual](../docs/advice.md) shows how to run them all on your own files.
# [Polacheck, Hilborn and Punt (1993)](bibliography.md#polacheck1993) compare ways to fit production
# models, and [Mohn (1999)](bibliography.md#mohn1999) looks for the causes of retrospective
# patterns.
