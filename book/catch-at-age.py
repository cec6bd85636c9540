# %% [markdown]
# # A statistical catch-at-age model
#
# The cohort analysis of the [last chapter](assessing.ipynb) believes every catch. But a catch at
# age is itself an estimate. Somebody reads the ages of a few thousand fish from their ear bones,
# and scales them up to millions. **What if the catches are as uncertain as the survey?**
#
# Then we should not demand that the stock give back each catch exactly. We should write down a
# stock that *predicts* both catches and survey, and adjust it until the predictions are as close as
# they can be. That is a [statistical catch-at-age model](glossary.md#catch-at-age-model). The
# programs that agencies run, such as SAM and Stock Synthesis, are elaborate forms of it.
#
# We build one for a **simulated** fishery, so that we can mark our work, and end with a real cod.
# By then you will be able to:
#
# - predict catches at age from a few dozen parameters, and write their likelihood;
# - say what this model assumes that a cohort analysis does not, and the reverse;
# - read a map of residuals, and a likelihood profile;
# - show how the weights and the choice of years move the answer.

# %%
import numpy as np
import pandas as pd
from scipy.optimize import minimize

from analysis import advice, figures, fishery
from analysis.errors import UndefinedError
from analysis.papers import catch_at_age
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# [Table 1](#table-1) sets the model's estimates beside the truth, for two fisheries. In
# the first, the model's assumptions hold. In the second, the fleet slowly moves to older fish.

# %% tags=["parameters", "hide-input"]
catch_sd = 0.15  # [log scale] error in each catch at age
survey_sd = 0.3  # [log scale] error in each survey value
selectivity_shift = 2  # [years] how much older the second fishery's catch becomes, by year 30
seed = 1  # [none] seed of recruitment and of the errors

# The stock
peak_f = 0.9  # [per year] the highest F of the simulated history
steepness = 0.7  # [share] recruits kept when spawners fall to a fifth of unfished
recruitment_sd = 0.3  # [log scale] scatter of recruits about their curve

# %% tags=["remove-input"]
inputs = catch_at_age.Parameters.from_variables(globals())
page.results(catch_at_age.results(inputs), "Table 1. The answers in brief, for a simulated stock.")

# %% [markdown]
# ## The data
#
# The fish and the history of fishing are those of the last chapter, but now each catch is counted
# with an error. We use the last 20 years, for a reason that will become clear. That gives 160
# catches at the ages from 1 to 8, and 140 survey values at the ages from 1 to 7.

# %%
world = catch_at_age.world(inputs)
truth = world.history  # only for marking our work

data = world.data.during(slice(-20, None))  # rows are the years from 11 to 30
survey = world.survey[-20:]
m = data.natural_mortality

# %% [markdown]
# ## Step 1: from parameters to a stock
#
# A cohort analysis has an $F$ for every year and age, which is one for each catch. If the catches
# have errors, so many values of $F$ would only copy those errors. We need fewer unknowns than data.
#
# So we assume that fishing is *separable*. How hard the fleet fishes may change from year to year,
# but which ages it takes does not. $F$ is then a level $f_y$ for each year, times a
# [selectivity](glossary.md#selectivity) $s_a$ for each age:
#
# $$F_{y,a} = f_y\, s_a \tag{1}$$
#
# Doubling every level and halving every selectivity would change nothing, and no data could choose
# between the two. We remove that freedom by setting $s_a = 1$ from age 7 on.
#
# Each [cohort](glossary.md#cohort) needs a starting size. Those are the
# [recruits](glossary.md#recruit) of each year, and the older fish of the first year. After that,
# the survivors of each year are the next year's fish, one age older:
#
# $$N_{y+1,\,a+1} = N_{y,a}\, e^{-F_{y,a} - M_a} \tag{2}$$
#
# The search will move the logarithms of the parameters, so that each one stays positive.


# %%
def stock_from(log_parameters):
    """Numbers and F by year and age. There are 20 levels, 6 selectivities and 20 + 7 cohorts."""
    level, selectivity, recruits, first_year = np.split(np.exp(log_parameters), [20, 26, 46])
    f = np.outer(level, [*selectivity, 1, 1])

    numbers = np.empty(f.shape)
    numbers[:, 0] = recruits
    numbers[0, 1:] = first_year
    for year in range(19):
        survivors = numbers[year] * np.exp(-f[year] - m[year])
        numbers[year + 1, 1:] = survivors[:-1]
        numbers[year + 1, -1] += survivors[-1]  # the plus group keeps its own
    return numbers, f


# %% [markdown]
# ## Step 2: from the stock to a likelihood
#
# The stock predicts each catch by the equation of
# [Baranov (1918)](bibliography.md#baranov1918), with $Z = F + M$. It predicts each survey value as
# a [catchability](glossary.md#catchability) $q_a$ times the fish of that age:
#
# $$\hat C_{y,a} = N_{y,a} \frac{F_{y,a}}{Z_{y,a}} \left(1 - e^{-Z_{y,a}}\right) \qquad
# \hat I_{y,a} = q_a N_{y,a} \tag{3}$$
#
# A [residual](glossary.md#residual) $r$ is the logarithm of an observation over its prediction. We
# suppose that the residuals are normal, with a standard deviation $\sigma$. A prediction is then
# the *median* of what might have been observed. The
# [likelihood](glossary.md#likelihood) is the normal density of all the residuals, multiplied
# together. Its negative logarithm is a sum, and is the score that we want to make small:
#
# $$-\log L = \sum \left( \log \sigma + \tfrac{1}{2} \log 2\pi + \frac{r^2}{2\sigma^2} \right)
# \tag{4}$$
#
# Look at the last term. A residual counts for more when its $\sigma$ is small, so $1 / \sigma^2$ is
# the *weight* of an observation. The first term stops the model from calling everything noise. We
# give the catches one $\sigma$, and the survey another.
#
# Two kinds of parameter need no search. The best $\sigma$ is the root mean square of its residuals.
# The best $\log q_a$ is the mean of $\log(I / N)$ at that age, as in the last chapter.


# %%
def score(residuals):
    sigma = np.sqrt(np.mean(residuals**2))
    return np.sum(np.log(sigma) + np.log(2 * np.pi) / 2 + residuals**2 / (2 * sigma**2))


def negative_log_likelihood(log_parameters):
    numbers, f = stock_from(log_parameters)
    predicted_catch = numbers * f / (f + m) * (1 - np.exp(-f - m))
    catch_residuals = np.log(data.catch / predicted_catch)

    log_ratio = np.log(survey / numbers[:, :7])
    survey_residuals = log_ratio - log_ratio.mean(axis=0)
    return score(catch_residuals) + score(survey_residuals)


# %% [markdown]
# ## Step 3: fit it
#
# Start from a rough guess: an $F$ of 0.3 everywhere, and cohorts just large enough to give their
# first catches at that $F$. Then let scipy walk downhill.

# %%
enough = data.catch / fishery.baranov(0.3, m)
guess = np.log([*np.full(20, 0.3), *np.ones(6), *enough[:, 0], *enough[0, 1:]])

search = minimize(negative_log_likelihood, guess)
numbers, f = stock_from(search.x)
ssb = (numbers * data.maturity * data.stock_weight).sum(axis=1)

# %% [markdown]
# The package fits the same model. It is much faster, because it works out the slopes of the
# likelihood exactly, where `minimize` has to try a small step in each of the 53 directions.

# %%
fit = advice.sca(data, surveys=world.surveys(), flat_from=7, sigma="by-series", fbar=(4, 7))
if not fit.settled:
    raise UndefinedError(" ".join(fit.cautions))

# %% tags=["remove-input"]
YEAR = ("year", "Year")
LABELS = {"ssb": "SSB (t)", "fbar": "F at ages 4 to 7 (per year)"}
theirs = fit.history["ssb"].iloc[-1]
verdict = "agrees" if np.isclose(ssb[-1], theirs, rtol=1e-3) else "does **not** agree"
page.say(f"""Our search ends at a score of {search.fun:.1f}, with an [SSB](glossary.md#ssb) of
{ssb[-1] / 1e3:.1f} thousand t in year 30. The package {verdict}: it has
{fit.negative_log_likelihood:.1f} and {theirs / 1e3:.1f}. From here on we use the package's.
[Figure 1](#figure-1) has the whole history.""")
page.notes(list(fit.cautions))
page.figure(
    figures.curves(
        fit.history, x=YEAR, y=LABELS, observed=truth.tail(20), observed_label="truth", height=2.9
    ),
    "history",
    "Figure 1. The model's estimates from the simulated data, and the truth.",
    alt="Estimated spawning biomass and F by year as lines, with the true values as dots.",
)

# %% [markdown]
# ## How sure is it?
#
# Move away from the best fit, and the score rises. If it rises steeply, the data have pinned the
# answer down. If it hardly rises, many stocks fit about as well.
#
# Near its lowest point the score is about a parabola. Move an estimate by $k$ standard errors, let
# the other parameters follow, and the score rises by $k^2 / 2$. So the curvature tells us the
# standard error. A 95% interval reaches 1.96 of them each way on the log scale, which is as far as
# the score stays within $1.96^2 / 2 = 1.92$ of its lowest ([Table 2](#table-2)).

# %% tags=["remove-input"]
WORDS = {"ssb": "SSB (thousand t)", "fbar": "F (per year)", "recruits": "Recruits (thousands)"}
estimates = catch_at_age.last_year(fit)[["value", "low", "high"]].assign(truth=truth.iloc[-1])
estimates.loc["ssb"] /= 1000
headers = {"value": "Estimate", "low": "From", "high": "To", "truth": "Truth"}
page.table(
    estimates.assign(words=pd.Series(WORDS)),
    "intervals",
    "Table 2. Year 30 of the simulated stock.",
    {"words": "Quantity"} | {name: (header, ".3g") for name, header in headers.items()},
)
sigmas = fit.residuals.groupby("survey")["sigma"].first()
page.say(f"""The model was not told how noisy its data are. It finds an SD of {sigmas["catch"]:.2f}
for the catches and {sigmas["survey"]:.2f} for the survey, where the true ones are
{inputs.catch_sd:g} and {inputs.survey_sd:g}.""")

# %% [markdown]
# Those SDs tend to be too small, because the parameters bend to follow some of the noise.
# The intervals are then somewhat too narrow, even when the model is true.
#
# The intervals also take [natural mortality](glossary.md#natural-mortality) as known. To see what
# the data say about it, multiply $M$ by a factor, fit everything else again, and note the best
# score. That is a [likelihood profile](glossary.md#likelihood-profile) ([Figure 2](#figure-2)).
# The factors that score within 1.92 of the lowest make a 95% interval.

# %%
profile = fit.profile_m(np.linspace(0.5, 1.5, 11))
profile["rise"] = profile["negative_log_likelihood"] - profile["negative_log_likelihood"].min()

# %% tags=["remove-input"]
plot = figures.curves(
    profile,
    x=("m_factor", "M (multiple of the true one)"),
    y={"rise": "Score above the lowest", "ssb": "SSB in year 30 (t)"},
    height=2.8,
)
plot.axes[0].axhline(1.92, color="grey", linestyle=":")
page.figure(
    plot,
    "profile",
    "Figure 2. The likelihood profile over M for the simulated data, and the SSB that goes "
    "with each M. The dotted line is 1.92 above the lowest score.",
    alt="The score against M, and the estimate of spawning biomass against M.",
)

# %% [markdown]
# At the chapter's own values the data do say something about $M$. That is because fishing changed
# so much. When it fell, the cohorts still shrank, and what was left of their decline had to be
# natural. But a profile is only as good as the rest of the model, since a wrong $M$ can make up for
# some other mistake.
#
# ## Two models, two leaps of faith
#
# Neither model is free of assumptions. Each gives up one by making another
# ([Table 3](#table-3)).

# %% tags=["remove-input"]
page.table(
    pd.DataFrame(
        [
            ("The catches", "are exact", "have errors"),
            ("Selectivity", "may change every year", "never changes"),
            ("The two oldest ages", "share an F", "share an F, unless you free them"),
            ("A missing catch", "stops the analysis", "is left out"),
            ("The calculation runs", "back from the last year", "on from the first year"),
        ],
        columns=["what", "vpa", "sca"],
    ),
    "assumptions",
    "Table 3. What each method takes for granted. Both take M as known, and the survey's "
    "catchability as constant.",
    {"what": "Part", "vpa": "Cohort analysis", "sca": "Catch-at-age model"},
)

# %% [markdown]
# When selectivity really is constant, that assumption pays. The young fish of the last year have
# been seen only once or twice. A cohort analysis must judge them by the survey alone. This model
# knows their selectivity from the earlier years, so their catch tells it their number too. Over
# many seeds, its error in the last year's recruits is little over half as large.
#
# ## When selectivity drifts
#
# Now break that assumption. After year 20, let the fleet move to older fish a little each year, as
# it would if its meshes grew. The luck and the errors stay the same. We assess the new data in both
# ways ([Table 4](#table-4)).

# %%
changed = catch_at_age.world(inputs, shifted=True)
changed_data = changed.data.during(slice(-20, None))
misled = advice.sca(changed_data, surveys=changed.surveys(), sigma="by-series", fbar=(4, 7))

# %% tags=["remove-input"]
CASES = {"constant": False, "drifting": True}
ERRORS = {"ssb": ("SSB", "+.0%"), "fbar": ("F", "+.0%"), "recruits": ("Recruits", "+.0%")}
page.table(
    pd.concat(
        catch_at_age.both_methods(inputs, shifted=shifted).assign(selectivity=case)
        for case, shifted in CASES.items()
    ),
    "methods",
    "Table 4. Each method's error in year 30, on the simulated data.",
    {"selectivity": "Selectivity", "method": "Method"} | ERRORS,
)
if misled.settled:
    low, high = catch_at_age.last_year(misled).loc["fbar", ["low", "high"]]
    true_f = changed.history["fbar"].iloc[-1]
    page.say(f"""With the drift, the model's 95% interval for F runs from {low:.2f} to {high:.2f}.
    It **{"holds" if low <= true_f <= high else "misses"}** the true {true_f:.2f}.""")

# %% [markdown]
# At the chapter's own values, few young fish are caught in the last years. The model is not allowed
# to say that the fleet now spares them. It has two other ways to explain a small catch, and uses
# both: there are few young fish, and fishing is light. The cohort analysis, which lets selectivity
# change every year, is no worse off than before.
#
# Could the assessor have known? Look at the residuals ([Figure 3](#figure-3)). When
# the model is right, their colours are scattered at random. A block of one colour means that the
# model cannot make the data agree. The shape of the block is a clue to the cause:
#
# - a column is one odd year, such as a survey in bad weather;
# - a diagonal is one odd cohort;
# - a corner of the *catches*, with the opposite colour at the other ages, is a change in
#   selectivity.

# %% tags=["remove-input"]
residuals = pd.concat(
    run.residuals.assign(panel=run.residuals["survey"].str.title() + f", {case} selectivity")
    for case, run in zip(CASES, (fit, misled), strict=True)
)
page.figure(
    figures.residual_map(residuals, panel="panel"),
    "residuals",
    "Figure 3. The model's residuals in the two simulated fisheries. Red is where more was "
    "observed than predicted.",
    alt="Four grids of coloured cells by year and age: catches and survey, for each fishery.",
)

# %% [markdown]
# A [retrospective analysis](glossary.md#retrospective-analysis) is the other usual check. Drop the
# last year and fit again, five times over. Then ask how far each shorter fit ends from the full
# fit's estimate for that same year. The mean of those relative gaps should be near zero.

# %%
rho_if_constant = advice.mohn_rho(fit.retrospective(5))
rho_if_drifting = advice.mohn_rho(misled.retrospective(5))

# %% tags=["remove-input"]
constant, drifting = (page.number(rho["ssb"], "+.2f") for rho in (rho_if_constant, rho_if_drifting))
page.say(f"""That mean is [Mohn's rho](glossary.md#mohns-rho). For SSB it is {constant} with a
constant selectivity, and {drifting} with the drift.""")

# %% [markdown]
# > **Key idea.** An interval measures the noise that the model knows of. If an assumption is wrong,
# > the interval can be narrow and miss the truth. Read the residuals before you read the answer.
#
# ## The weights and the window
#
# When the catches and the survey disagree, the answer lies somewhere between them, and the weights
# decide where. And since one selectivity must serve for all the years that we fit, it matters which
# years those are. Both are the assessor's choice. [Table 5](#table-5) tries several.

# %%
settings = [(20, "by-series"), (20, "equal"), (10, "by-series"), (30, "by-series")]

choices = []
for years, sigma in settings:
    for shifted in (False, True):
        run = catch_at_age.fitted(inputs, shifted=shifted, years=years, sigma=sigma)
        error = catch_at_age.errors(run, changed if shifted else world)
        choices.append({"years": years, "sigma": sigma, "shifted": shifted, **error})

# %% tags=["remove-input"]
tried = pd.DataFrame(choices).sort_values("shifted", kind="stable")
tried["selectivity"] = tried["shifted"].map({False: "constant", True: "drifting"})
tried["sigma"] = tried["sigma"].map({"by-series": "one for each series", "equal": "one for all"})
page.table(
    tried,
    "choices",
    "Table 5. The model's error in year 30 under other choices, on the simulated data.",
    {"selectivity": "Selectivity", "years": "Years fitted", "sigma": "SDs"} | ERRORS,
)

# %% [markdown]
# While the model is right, the choices matter less, since every part of the data tells the same
# story. When they matter much, take that as a sign that something in the model is wrong. None of
# them mends the drift, because selectivity is still moving in the very last year.
#
# A real stock can be far more sensitive. For North Sea herring in 2014, the last 30 years give an
# SSB of 1.8 million t. The last 15 give 2.8 million t, which is over half as much again. You can
# try that with the commands of the project below.
#
# The command `fishbook assess` fits the last 20 years unless it is told otherwise. That is a
# compromise: enough years to follow several cohorts through their lives, and few enough that the
# fleet may not have changed.
#
# By default it also gives the youngest age an SD of its own, since those fish are often the worst
# sampled. That has a risk. Each year's recruits are free, so the model can follow the youngest
# catches exactly, and their SD then runs to zero. If it does, you get a warning, and that age
# shares the SD of the others.
#
# ## Where the model breaks
#
# - **Selectivity changes.** The agencies' programs let it change in blocks of years, or by a small
#   random step each year. That costs many more parameters.
# - **Errors are not independent.** One unlucky haul raises a survey at every age. The model counts
#   that as several pieces of evidence, so its intervals are too narrow.
# - **The oldest fish may hide.** If selectivity falls at old ages, a small catch of them can mean
#   few fish or little fishing. Making it level is an assumption ([Exercise 5](#exercise-5)).
# - **A small catch is not a small error.** The logarithm gives a catch of ten fish the weight of a
#   catch of a million, and a catch of nothing has no logarithm. The package leaves zeros out.
#
# ## A project: North Sea cod
#
# These are the real catches and surveys that [ICES](glossary.md#ices) used in 2016. Its estimates
# by the program SAM come with them, in `summary.csv`.
#
# ```text
# fishbook fetch north-sea-cod --out cod
# fishbook assess cod --method sca --fbar 2-4 --out cod-fit
# fishbook forecast cod-fit --fbar 2-4
# ```
#
# With nothing installed, go to [Your own stock](own-stock.ipynb) and choose the cod under **Try a
# real stock**. With the files, this sets the two fits side by side:
#
# ```python
# import pandas as pd
#
# ours = pd.read_csv("cod-fit/summary.csv", index_col="year")
# sam = pd.read_csv("cod/summary.csv", index_col="Year")
# both = pd.DataFrame({"ours": ours["ssb"], "SAM": sam["SSB"]})
# both.plot(ylabel="SSB (t)")
# ```
#
# For 2015, SAM has an SSB of 151 thousand t and an $F$ of 0.38. You should find 134 thousand t and
# 0.36. Our defaults were chosen with this stock in view, so that agreement does not validate them.
# Write two pages on these questions.
#
# 1. In which years do the two fits differ most? Is ours inside SAM's interval there?
# 2. Read `cod-fit/residuals.csv`, and draw it with `figures.residual_map(table, panel="survey")`.
#    Has selectivity changed?
# 3. Try other `--fit-years`, `--sigma` and `--flat-from`. Is the spread of their answers wider than
#    the 95% interval of one fit?
# 4. Assess it with `--method vpa` too. What catch would you advise, and what would you tell the
#    managers about your doubts?
#
# For the herring, fetch `north-sea-herring`, and give `--fbar 2-6`. Then compare
# `--fit-years 1985-2014` with `--fit-years 2000-2014`.
#
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(catch_at_age.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): count the unknowns
#
# How many parameters does the model of steps 1 and 2 estimate? Include those that need no search.
# Set that beside the number of observations.

# %% tags=["exercise"]
parameter_count = ...

check(parameter_count=parameter_count)

# %% [markdown] tags=["hint"]
# **Hint.**
# `guess` has the parameters that the search moves. Step 2 names two more kinds.

# %% [markdown] tags=["solution"]
# **Solution.**
# The search moves 53 parameters. The seven catchabilities and the two SDs are estimated too, though
# by a formula. That leaves about five observations for each parameter. It is few enough for the
# parameters to follow some of the noise, which is why the SDs come out small.

# %% tags=["solution"]
# Solution
parameter_count = guess.size + survey.shape[1] + 2

print(f"{parameter_count} parameters, for {data.catch.size + survey.size} observations")
check(parameter_count=parameter_count)

# %% [markdown]
# ### Exercise 2 (core): a summer survey
#
# An acoustic survey measures the weight of all the fish, in the middle of the year. Write a
# function for the biomass that it would see in each year. Use the package's fit, and the weights
# that the fish had at the start of the year.


# %% tags=["exercise", "model"]
def biomass_at(timing):
    z = ...  # fit.fishing_mortality and m are by year and age, as fit.numbers is
    return ...  # data.stock_weight has the weights


check(midyear_biomass=biomass_at(0.5))

# %% [markdown] tags=["hint"]
# **Hint.**
# [Equation 2](#equation-2) gives the survivors of a whole year. For a share $t$ of
# the year, multiply both rates by $t$. Then weigh the fish, and add up over the ages.

# %% [markdown] tags=["solution"]
# **Solution.**
# The share $e^{-tZ}$ is still alive. To fit such a survey, multiply this biomass by a catchability,
# and add one more `score` to the likelihood. That is the strength of a statistical model: any kind
# of data can join in, once you can predict it.


# %% tags=["solution"]
# Solution
def biomass_at(timing):
    z = fit.fishing_mortality + m
    alive = fit.numbers * np.exp(-timing * z)
    return (alive * data.stock_weight).sum(axis=1)


print(f"By midyear {biomass_at(0.5)[-1] / biomass_at(0)[-1]:.0%} of year 30's biomass is left")
check(midyear_biomass=biomass_at(0.5))

# %% [markdown]
# ### Exercise 3 (core): is a second SD worth it?
#
# Keep the residuals of the package's fit, but score them all with one SD. By how much does the
# score rise? One more parameter is usually thought worth having if it gains over 1.92.


# %% tags=["exercise", "model"]
def score_with_one_sd(table):
    return ...  # table["residual"] has the residuals


cost_of_one_sd = ...  # fit.residuals is such a table

check(cost_of_one_sd=cost_of_one_sd)

# %% [markdown] tags=["hint"]
# **Hint.**
# `score` finds the best SD for whatever residuals it is given. The score with two SDs is
# `fit.negative_log_likelihood`.

# %% [markdown] tags=["solution"]
# **Solution.**
# With one SD, [equation 4](#equation-4) is least where the sum of squares is
# least, so this is the model of ordinary least squares. It trusts a noisy survey as much as the
# catches. A fair test would fit the parameters again, which wins back a little of the rise.


# %% tags=["solution"]
# Solution
def score_with_one_sd(table):
    return score(table["residual"])


cost_of_one_sd = score_with_one_sd(fit.residuals) - fit.negative_log_likelihood

print(f"The score rises by {cost_of_one_sd:.1f}")
check(cost_of_one_sd=cost_of_one_sd)

# %% [markdown]
# ### Exercise 4 (core): a point on the profile
#
# A colleague believes that $M$ is a quarter higher than we have it. Fit the model with her $M$. By
# how much does the score rise? Do the data rule her out?

# %% tags=["exercise"]
her_data = data.replace(natural_mortality=1.25 * m)
cost_of_m = ...

check(cost_of_m=cost_of_m)

# %% [markdown] tags=["hint"]
# **Hint.**
# Call `advice.sca` as step 3 does, and compare the two values of `negative_log_likelihood`.

# %% [markdown] tags=["solution"]
# **Solution.**
# If her score is more than 1.92 above the lowest in [Figure 2](#figure-2), her $M$ is
# outside the 95% interval. A fall in the score would mean that the data prefer her $M$ to the true
# one, which noise can bring about.

# %% tags=["solution"]
# Solution
her_data = data.replace(natural_mortality=1.25 * m)
hers = advice.sca(her_data, surveys=world.surveys(), flat_from=7, sigma="by-series")
cost_of_m = hers.negative_log_likelihood - fit.negative_log_likelihood

print(f"The score changes by {cost_of_m:+.1f}")
check(cost_of_m=cost_of_m)

# %% [markdown]
# ### Exercise 5 (stretch): level too early
#
# Fit the model again with selectivity level from age 2. What is the mean $F$ at ages 4 to 7 in year
# 30 now? Before computing, say which way it will move, and what the residuals will look like.

# %% tags=["exercise"]
f_if_level = ...

check(f_if_level=f_if_level)

# %% [markdown] tags=["hint"]
# **Hint.**
# Change `flat_from` in the call of step 3. The result's `history` has `fbar`, and its `residuals`
# can be grouped by survey and age.

# %% [markdown] tags=["solution"]
# **Solution.**
# Fish of age 2 are really fished at little over half the rate of old ones. One $F$ must now serve
# for both, so it comes out too high for the young and too low for the old. The catch's residuals
# then lie in rows: negative at age 2, and positive at ages 3 to 6. With too low an $F$, too many
# fish reach the plus group, so its row is negative again. The survey's catchabilities are free at
# each age, so they soak up that part of the mistake, and its residuals show no rows.

# %% tags=["solution"]
# Solution
level = advice.sca(data, surveys=world.surveys(), flat_from=2, sigma="by-series", fbar=(4, 7))
f_if_level = level.history["fbar"].iloc[-1] if level.settled else None

by_age = level.residuals.groupby(["survey", "age"])["residual"].mean()
print(f"The catch's residuals at age 2 average {by_age['catch', 2]:.2f}")
if level.settled:
    print(f"F is {f_if_level:.2f}, where it was {fit.history['fbar'].iloc[-1]:.2f}")
check(f_if_level=f_if_level)

# %% [markdown]
# ## What to remember
#
# - A statistical model predicts its data, and so can weigh them, skip a gap and give intervals.
# - It pays for errors in the catches by assuming that selectivity is constant.
# - The weight of an observation is one over its variance. The weights decide who wins when the data
#   disagree.
# - If the years or the weights move the answer far, suspect the model.
# - Read the residuals before the answer.
#
# ## What to read next
#
# [Giving advice](advice.ipynb) turns an assessment into next year's catch. The
# [manual](../docs/advice.md#a-statistical-catch-at-age-model) shows how to fit this model to your
# own files, and how often its intervals hold the truth.
