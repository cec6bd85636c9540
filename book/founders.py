# %% [markdown]
# # Founders: how many lionfish began the invasion?
#
# Lionfish in the western Atlantic carry just nine mitochondrial
# [haplotypes](glossary.md#haplotype). A haplotype passes from mother to young, so it took at least
# nine females to bring them. That minimum is often retold as the number: a tankful of pets, tipped
# into the sea off Florida. **How many were there really?**
#
# [Selwyn and colleagues (2017)](bibliography.md#selwyn2017) simulated the invasion for every number
# of founding females from 1 to 800, and counted how often the outcome looked like the real one. We
# follow their preprint. They used a computing cluster. By reusing each simulation many times, this
# page reruns the whole study on one processor. Once the model is built and understood, we ask
# [whether the paper holds](#does-the-paper-hold).
#
# By the end of the chapter you will be able to:
#
# - summarise a genetic sample by its richness and diversity;
# - explain why nine haplotypes do not mean nine females;
# - estimate a parameter by simulating until the outcome matches the data;
# - separate Monte Carlo error from the effect of a modelling choice.

# %%
import random
from collections import Counter

import numpy as np
import pandas as pd

from analysis import figures, genetics
from analysis.errors import UndefinedError
from analysis.figures.genetics import drift, likelihoods
from analysis.papers import founders
from fishbook.display import page

# %% [markdown]
# ## The inputs and the answer
#
# The estimates in [Table 1](#table-1) are of **females**: the most likely number, and a range of
# likely ones called the [HPD interval](glossary.md#hpd-interval). Each comes with its
# [Monte Carlo error](glossary.md#monte-carlo-error), which says how much another `seed` would move
# it. For your own counts, give a `counts_file` with one row a haplotype and the columns `atlantic`,
# `caribbean` and `gulf`: the first region invaded, and two that follow from it in turn.
#
# The paper prints the number of eggs, the days to hatching, the four mortalities, the months as a
# juvenile, and the largest number of females. A fecundity of 1 is its main case. We take the
# counts, the two shares, the kind of survival, and $\theta$ with its standard deviation from the
# authors' code. For those last two, the paper prints 7.64 and 2.73. The 27 days as a larva fill out
# the first month, as it describes, and the 179 steps stand for its 15 years. The seed and the
# number of genealogies are ours.

# %% tags=["parameters", "hide-input"]
theta = 7.63797  # [none] diversity θ of the Indo-Pacific source
fecundity = 1  # [factor] fecundity relative to an established population's
survival = "resampled"  # [choice] "resampled" as the authors did, or "binomial"
seed = 1  # [none] seed of every simulation

# The samples
counts_file = None  # [path] your haplotype counts: columns atlantic, caribbean, gulf
theta_sd = 2.65535  # [none] standard deviation s of θ; scenarios run from θ - 2s to θ + 2s
# The life cycle
eggs_per_month = 194_577  # [eggs] laid by a mature female
female_share = 0.49  # [share] of the eggs that are female
mature_share = 0.79  # [share] of adults that spawn
egg_mortality = 0.31  # [per day] instantaneous mortality of eggs
egg_days = 3  # [days] until hatching
larval_mortality = 0.35  # [per day] instantaneous mortality of larvae
larval_days = 27  # [days] as a larva
juvenile_mortality = 0.165  # [share a month] juveniles that die
adult_mortality = 0.052  # [share a month] adults that die
juvenile_months = 11  # [months] as a juvenile
# The simulation
months = 179  # [months] steps from release to sampling
most_females = 800  # [females] largest number of founders tried
genealogies = 250  # [count] precision: each number of females gets 3 to 6 times this many

# %% tags=["remove-input"]
inputs = founders.Parameters.from_variables(globals())
page.results(founders.results(inputs), "Table 1. The answers in brief.")
page.notes(founders.notes(inputs))

# %% [markdown]
# ## Step 1: what there is to explain
#
# Two numbers describe each region's sample ([Table 2](#table-2)).
# [Richness](glossary.md#richness) is the number of haplotypes.
# [Diversity](glossary.md#diversity) is the chance that two fish carry different ones, given their
# frequencies $p_i$:
#
# $$H = 1 - \sum_i p_i^2 \tag{1}$$

# %%
counts = founders.haplotype_counts(inputs)
frequencies_by_region = counts / counts.sum()
diversity = 1 - (frequencies_by_region**2).sum()

# %% tags=["remove-input"]
observed = founders.observed_diversity(inputs)
ours = {"richness": "Haplotypes", "diversity": ("Diversity", ".3f")}
ours |= {"low": ("From", ".3f"), "high": ("To", ".3f")}
page.table(
    observed.assign(diversity=diversity, name=observed.index.str.title()),
    "table1",
    "Table 2. The three invaded regions, with 95% intervals of diversity. It rebuilds the "
    "paper's Table 1.",
    {"name": "Region", "sample_size": "Fish"} | ours,
    paper="founders",
    ids={name: "table1.{region}." + name for name in ["sample_size", *ours]},
)

# %% [markdown]
# Another sample of fish would have given a slightly different diversity. The intervals show by how
# much: they come from a [bootstrap](glossary.md#bootstrap), which draws new samples from the
# observed one. We will say that a simulated sample *matches* the real one if it has the same
# richness, and a diversity within this interval.
#
# ## Step 2: who could have come?
#
# Nobody knows which reef the founders came from, so its haplotypes are described by one number,
# $\theta$, which the paper estimates from 36 Indonesian fish. In a large, stable population, after
# drawing $i$ fish the next one has a new haplotype with chance $\theta / (\theta + i)$. This is the
# sampling formula of [Ewens (1972)](bibliography.md#ewens1972). The expected number of haplotypes
# among $n$ females is the sum of those chances:
#
# $$E[K] = \sum_{i=0}^{n-1} \frac{\theta}{\theta + i} \tag{2}$$

# %%
k = np.count_nonzero(counts["atlantic"])
already_drawn = np.arange(max(k, inputs.most_females))
chance_of_new = inputs.theta / (inputs.theta + already_drawn)
expected = np.cumsum(chance_of_new)  # haplotypes among 1, 2, 3, ... females

# %% tags=["remove-input"]
all_different = chance_of_new[:k].prod()
enough = (expected < k - 1e-9).sum() + 1
chance = f"{all_different:.2%}" if all_different >= 1e-4 else "under 0.01%"
page.say(
    f"""This is the first reason that {k} haplotypes need not mean {k} females: founders share
    haplotypes. At θ = {inputs.theta:.3g}, {k} females carry {expected[k - 1]:.1f} on average, and
    the chance that all are different is {chance}. It takes
    {enough if enough <= expected.size else f"over {expected.size}"} females to carry {k} on
    average."""
    if k > 1
    else "Your Atlantic sample has one haplotype, which any number of females could have shared."
)

# %% [markdown]
# ## Step 3: who left descendants?
#
# The founders arrive as adults. Each month, every adult adds $\rho$ young females, and a share of
# each stage survives. Write $J_s$ for the juveniles in their $s$th month, $A$ for the adults, and
# $m_J$ and $m_A$ for the shares of them that die in a month. A prime marks next month's number:
#
# $$\begin{gathered} J_1' = \rho A \qquad J_{s+1}' = (1 - m_J)\, J_s \\
# A' = (1 - m_J)\, J_\text{last} + (1 - m_A)\, A \end{gathered} \tag{3}$$
#
# These equations say how many fish there are, but not which haplotypes they carry. That is where
# chance comes in. Think of a group of fish as a bag of coloured balls, with a colour for each
# haplotype. To make next month's group, draw a ball, note its colour and put it back, until the new
# group has the size that [equation 3](#equation-3) asks for. A rare colour may never be drawn, and
# then it is missing from the new group.
#
# Here is the whole model for one invasion. In the code a group is an array, which holds its number
# of fish of each haplotype. [Figure 1](#figure-1) shows the run.

# %%
life = founders.demography(inputs)
rng = np.random.default_rng(inputs.seed)


def draw(group, factor):
    """A new group, `factor` times as large, drawn with replacement from this one."""
    size = round(factor * group.sum())
    shares = group / max(group.sum(), 1)
    return rng.multinomial(size, shares)


def survive(group, share):
    """The fish of a group that are alive a month later."""
    if life.survival == "resampled":  # as the authors did
        return draw(group, share)
    return rng.binomial(group, share)  # each fish lives or dies by itself


def invade(adults):
    """Fish of each haplotype in each month."""
    juveniles = [np.zeros_like(adults)] * life.juvenile_months  # youngest first
    census = [adults]
    for _ in range(life.months):
        alive = [survive(group, life.juvenile_survival) for group in juveniles]
        newborn = draw(adults, life.recruits_per_adult)
        matured = alive.pop()  # the oldest juveniles
        juveniles = [newborn, *alive]
        adults = matured + survive(adults, life.adult_survival)
        census.append(adults + sum(juveniles))
    return np.array(census)


released = genetics.ewens_sample(60, theta=inputs.theta, replicates=1, seed=inputs.seed)[0]
census = invade(released)

# %% tags=["remove-input"]
page.figure(
    drift(census),
    "drift",
    "Figure 1. One simulated invasion by 60 females. Each band is a haplotype.",
    alt="Each haplotype's share of the population, and the number of haplotypes, month by month.",
)
kinds, size = (census > 0).sum(axis=1), census.sum(axis=1)
last_loss = (kinds > kinds[-1]).sum()
if not size[-1]:
    outcome = f"and the population died out in month {last_loss}."
elif last_loss:
    outcome = f"""and the run ends with {kinds[-1]}. The last loss came in month {last_loss}, when
    there were {size[last_loss]:,} fish."""
else:
    outcome = "and in this run none was lost."
page.say(f"""Each adult adds ρ = {life.recruits_per_adult:.4g} young a month. These founders brought
{kinds[0]} haplotype{"s" * int(kinds[0] != 1)}, {outcome}""")
if life.survival == "resampled":
    if np.allclose(size, life.totals(released.sum())[0].sum(axis=1)):
        page.say("In every month, this run has as many fish as the package's model.")
    else:
        page.say("""This run no longer has as many fish as the package's model. The figure follows
        your cell, and the rest of the chapter follows the package.""")

# %% [markdown]
# Such chance changes are called [drift](glossary.md#drift). They are large while a population is
# small, and they fade if it grows, because a large draw copies the bag's shares almost exactly.
# Drift is the second reason that there may have been more females than haplotypes.
#
# > **Key idea.** The haplotypes in a sample give only a floor for the number of founders. Founders
# > share haplotypes, and many founders leave no descendants.
#
# ## Step 4: run it backwards
#
# One invasion is one roll of the dice. To find the chance of a match, the paper runs 10,000 of them
# for each of 800 numbers of females in 28 scenarios: 224 million in all. Each run starts from its
# own haplotypes, so it can be used only once.
#
# But haplotypes do not affect who lives or breeds. We can therefore settle who descends from whom
# first, and hand out the haplotypes afterwards. Start with the fish in the sample. Each of them
# was, a month earlier, one of the fish in the stage before, or else was born to one of the adults.
# Pick that fish at random. When two lines pick the same fish they merge, and go on as one. What
# reaches month zero is a set of founders, each with a *family* of sampled descendants. This is a
# *genealogy*. The code follows the authors' kind of survival, whatever you set above.

# %%
picker = random.Random(inputs.seed)
target = genetics.Target.from_counts(counts["atlantic"], seed=inputs.seed)


def trace_back(females, life):
    """The family sizes of those founders who have descendants in an Atlantic sample."""
    history = life.history(females, replicates=1, rng=None)  # equation 3, in whole fish
    totals = history.totals[0].tolist()  # by month and stage
    matured = history.matured[0].tolist()  # by month: the adults that have just matured
    adult = life.juvenile_months  # the number of the last stage
    if sum(totals[-1]) == 0:
        return []

    # A fish is known by its stage, and its place in that stage.
    stages = picker.choices(range(adult + 1), weights=totals[-1], k=target.sample_size)
    lines = Counter((stage, picker.randrange(totals[-1][stage])) for stage in stages)

    for month in range(life.months, 0, -1):
        earlier = Counter()
        for (stage, place), family in lines.items():
            newborn = stage == 0
            adult_already = stage == adult and place >= matured[month]
            came_from = adult if newborn or adult_already else stage - 1
            picked = picker.randrange(totals[month - 1][came_from])
            earlier[came_from, picked] += family  # lines that pick the same fish merge here
        lines = earlier
    return list(lines.values())


authors_life = founders.demography(inputs, survival="resampled")
steps_each = life.months * target.sample_size
affordable = int(np.clip(2_000_000 // steps_each, 2, 20))  # fewer, if the sample is huge
traced = [trace_back(60, authors_life) for _ in range(affordable)]

# %% [markdown]
# Now give those founders haplotypes by Ewens' formula. Each family carries its founder's haplotype,
# so adding up the families gives a whole simulated sample. Tracing a genealogy takes about as long
# as one forward run, but this step takes almost no time. That is the gain: we can repeat it
# hundreds of times on one genealogy, and for every $\theta$.


# %%
def share_matching(families, seed):
    """The share of samples that match, when one genealogy is given haplotypes 250 times."""
    if not families:
        return 0.0
    draws = genetics.ewens_sample(len(families), theta=inputs.theta, replicates=250, seed=seed)
    haplotypes = np.arange(draws.shape[1])
    samples = []
    for founders_with_each in draws:
        pool = haplotypes.repeat(founders_with_each.tolist())
        carried = rng.permutation(pool)  # a haplotype for each founder
        samples.append(np.bincount(carried, weights=families, minlength=haplotypes.size))
    return target.matches(samples).mean()


seeds = rng.integers(2**31, size=len(traced))
shares = np.array([share_matching(*pair) for pair in zip(traced, seeds, strict=True)])
chance_by_hand = shares.mean()
error_by_hand = shares.std(ddof=1) / np.sqrt(shares.size)

# %% tags=["remove-input"]
try:
    by_package = genetics.match_probability(
        target, authors_life, females=[60], theta=inputs.theta, genealogies=1500, seed=inputs.seed
    ).iloc[0]
except UndefinedError:
    page.say("With these inputs a population of 60 founders dies out, so nothing can match.")
else:
    with_descendants = np.mean([len(families) for families in traced])
    one_match = 1 / (250 * shares.size)  # the least error, for when nothing matched
    error = np.hypot(max(error_by_hand, one_match), by_package["se"])
    if abs(chance_by_hand - by_package["probability"]) <= 4 * error:
        agreement = "The two agree within their Monte Carlo error."
    else:
        agreement = """The two are further apart than those errors allow. Either a cell above has
        been changed, or these few genealogies are an unlucky draw."""
    page.say(f"""Of 60 founders, on average {with_descendants:.0f} have descendants in the sample.
    From {shares.size} genealogies, the chance of a match is {chance_by_hand:.4f} ±
    {error_by_hand:.4f}, where ± is one standard error. The package takes the same two steps with
    faster code and more genealogies, and gets {by_package["probability"]:.4f} ±
    {by_package["se"]:.4f}. {agreement} From here on we use the package.""")

# %% [markdown]
# Is this really the same model as in step 3, seen from the other end? To check, ask the package's
# forward and backward simulators the same question: what is the chance that 20 Atlantic females
# found a population like the Caribbean's?


# %%
def both_ways(females, runs, seed):
    """Whether each forward run matches, and the chance of a match by going backwards."""
    source = counts["atlantic"]
    wanted = genetics.Target.from_counts(counts["caribbean"], seed=seed)

    settlers = genetics.draw_founders(source, females=females, replicates=runs, seed=seed)
    samples = genetics.simulate_forward(settlers, life, sample_size=wanted.sample_size, seed=seed)

    backward = genetics.match_probability(
        wanted, life, females=[females], source=source, genealogies=runs, seed=seed
    )
    return wanted.matches(samples), backward.iloc[0]


# %% tags=["remove-input"]
try:
    matched, backward = both_ways(females=20, runs=600, seed=inputs.seed)
except UndefinedError:
    page.say("With these inputs the population dies out, so there is no sample to compare.")
else:
    forward = float(matched.mean())
    error = np.sqrt(forward * (1 - forward) / matched.size)
    give_or_take = f" ± {error:.4f}" if error > 0 else ""
    page.say(f"""Forwards, {matched.sum()} of {matched.size} runs match, a chance of
    {forward:.4f}{give_or_take}. Backwards, the chance is {backward["probability"]:.4f} ±
    {backward["se"]:.4f}.""")

# %% [markdown]
# ## Step 5: from chances to an estimate
#
# We have the chance of a match for 60 females. Now repeat step 4 for some 28 other numbers of
# females, and draw a smooth curve through the results ([Figure 2](#figure-2)). Seen as a
# function of the number of females, this chance is a [likelihood](glossary.md#likelihood). Too few
# females leave too few haplotypes, and too many leave too many. The peak is the *mode*, the most
# likely number.
#
# To get a range, suppose that every number up to the largest tried was equally likely beforehand.
# Then the belief that each number deserves is its likelihood, divided by the sum of them all. Take
# the most believable numbers first, and stop when together they hold 95% of the belief. They make
# up the 95% highest density (HPD) interval.


# %%
def read_off(likelihood):
    """The mode and the 95% HPD interval, from the likelihood of 1, 2, 3, ... females."""
    females = np.arange(1, likelihood.size + 1)
    belief = likelihood / likelihood.sum()
    best_first = np.argsort(-belief)
    held = np.cumsum(belief[best_first])
    needed = np.searchsorted(held, 0.95) + 1
    inside = females[best_first[:needed]]
    return females[belief.argmax()], inside.min(), inside.max()


main = founders.scenario(inputs, "atlantic")  # step 4 at each number of females, smoothed
reading = None if main.problem else read_off(main.curves[0])

# %% tags=["remove-input"]
FEMALES = "Founding females"


def females_on_log_scale(ax, axis, fewest):
    """Give the "x" or "y" axis a log scale, so that small numbers of females can be told apart."""
    ticks = [1, 3, 10, 30, 100, 300, 800, 3000]
    ax.set(**{f"{axis}scale": "log", f"{axis}label": f"{FEMALES} (log scale)"})
    ax.set(**{f"{axis}ticks": ticks, f"{axis}ticklabels": ticks})
    ax.set(**{f"{axis}lim": (0.8 * fewest, 1.25 * inputs.most_females)})
    ax.minorticks_off()


if main.problem:
    page.say(f"With these inputs there is no Atlantic curve to read. {main.problem}")
else:
    smooth = main.curves[0]
    band_low, band_high = np.quantile(main.curves[1:], [0.025, 0.975], axis=0)
    line = pd.DataFrame({"females": np.arange(1, smooth.size + 1), "probability": smooth})
    dots = main.points[main.points["probability"] > 0]
    misfit = np.log(dots["probability"] / smooth[dots["females"] - 1])
    plot = figures.fit(
        line.assign(probability_low=band_low, probability_high=band_high),
        dots.assign(residual=misfit.round(3)),
        x=("females", FEMALES),
        y=("probability", "Chance of a match"),
        observed_label="simulated",
        residual_label="ln(simulated / smooth)",
    )
    for ax in plot.axes:
        females_on_log_scale(ax, "x", dots["females"].min())
    page.figure(
        plot,
        "likelihood",
        "Figure 2. The chance of a sample like the Atlantic's. The band is the 95% Monte Carlo "
        "error of the smooth curve. The residuals show how far each simulated chance is from it.",
        alt="Simulated chances of a match with a smooth curve through them, and their residuals.",
    )

    mode, low, high = reading
    in_table = main.readings[0][:3]
    if tuple(reading) == tuple(in_table):
        source = "The package reads the same three numbers from it."
    else:
        source = f"""The package looks for the shortest unbroken range, and reads
        {page.listed(in_table)}. The tables use its reading."""
    caution = founders.estimate(main)["note"]
    page.say(f"""Within the numbers tried, the curve is highest at {mode} females, and the interval
    runs from {low} to {high}. {source} {caution}""")

# %% [markdown]
# ## Other sources, and slower starts
#
# Two inputs are especially doubtful. The source may be more or less diverse than the Indonesian
# sample, so the paper varies $\theta$ in steps of its standard deviation $s$. And a handful of fish
# in an ocean may struggle to find mates, so it also multiplies fecundity by a factor $r$ of 1 or
# less. We repeat step 5 for each combination ([Figure 3](#figure-3)).

# %%
scenarios = founders.study(inputs)
estimates = founders.summary(scenarios)

# %% tags=["remove-input"]
estimates = estimates.astype(dict.fromkeys(founders.ESTIMATES, float))
estimates["line"] = estimates["fecundity"].map("r = {:g}".format)
estimates["panel"] = [
    s.region.title() if s.theta is None else f"θ = {s.theta:.3g}" for s in scenarios
]
in_atlantic = estimates["region"] == "atlantic"


def match_curves(rows):
    chosen = [scenarios[i] for i in rows.index]
    return likelihoods(
        rows,
        curves=[[] if found.problem else found.curves[0] for found in chosen],
        points=[found.points for found in chosen],
    )


page.figure(
    match_curves(estimates[in_atlantic]),
    "figure1",
    "Figure 3. The Atlantic, by source diversity θ and relative fecundity r. Dots are "
    "simulated. Above each curve are its mode (square), 50% HPD (solid) and 95% HPD (dashed, and "
    "running to the edge if it has no upper bound). A curve with no clear peak has no such bar. It "
    "rebuilds the paper's Figure 1.",
    alt="The chance of a match against the number of females, with a panel for each θ and a curve "
    "for each fecundity.",
)

# %% [markdown]
# [Figure 4](#figure-4) and [Figure 5](#figure-5) collect the estimates. At the paper's values, a
# more diverse source needs fewer females. Its females less often share a haplotype, so fewer of
# them are enough to bring nine. A lower fecundity needs more females.

# %% tags=["remove-input"]
paper, printed = founders.Parameters(), page.published("founders")
quoted = [(paper.theta, 1, printed[f"atlantic.{end}"]) for end in ("mode", "low", "high")] + [
    (paper.theta + 2 * paper.theta_sd, 0.5, printed[f"allee.{end}.both_sexes"] / 2)
    for end in ("mode", "low", "high")
]
rows = estimates[in_atlantic]
diamonds = pd.DataFrame(quoted, columns=["theta", "fecundity", "value"]).merge(rows)
about_diamonds = "Diamonds are the paper's lower limit, mode and upper limit, from the bottom up. "
fewest_shown = np.nanmin([*rows["low"], *diamonds["value"], inputs.most_females / 20])


def estimates_against(rows, x, panel):
    options = {"y": FEMALES, "published": diamonds, "top": inputs.most_females}
    plot = figures.intervals(rows, x=x, panel=panel, **options)
    for ax in plot.axes:
        females_on_log_scale(ax, "y", fewest_shown)
    return plot


page.figure(
    estimates_against(rows, x=("theta", "Source diversity θ"), panel="line"),
    "figure2",
    "Figure 4. The estimates against θ, with 50% (thick) and 95% (dashed) HPDs. "
    + (about_diamonds if len(diamonds) else "")
    + "It rebuilds the paper's Figure 2.",
    alt="Modes and intervals of the number of females against θ, with a panel for each fecundity.",
)
page.figure(
    estimates_against(
        rows[rows["theta"] == inputs.theta],
        x=("fecundity", "Relative fecundity r (factor)"),
        panel="panel",
    ),
    "figure3",
    "Figure 5. The estimates against fecundity, drawn in the same way. It rebuilds the "
    "paper's Figure 3.",
    alt="Modes and intervals of the number of females against fecundity.",
)

# %% [markdown]
# Why should fecundity matter, when every haplotype has the same? We suspect drift: with fewer young
# the population stays small for longer, and more founders' lines die out. The genealogies of step 4
# can show this directly, since they count the founders who have descendants.

# %%
lines_left = {}
for factor in (1, 0.25):
    slower_life = founders.demography(inputs, fecundity=factor, survival="resampled")
    lines_left[factor] = [len(trace_back(60, slower_life)) for _ in range(affordable // 2)]

# %% tags=["remove-input"]
at_full, at_quarter = np.mean(lines_left[1]), np.mean(lines_left[0.25])
page.say(f"""Out of 60 founders, about {at_full:.0f} have descendants in the sample at
r = 1, and about {at_quarter:.0f} at r = 0.25. Only those founders can pass their
haplotypes on. The fewer of them there are, the more females must be released to leave the same
number of haplotypes.""")

# %% [markdown]
# ## On to the Caribbean and the Gulf
#
# The Caribbean was settled from the Atlantic, and the Gulf of Mexico from the Caribbean
# ([Figure 6](#figure-6)). Now the source has been sampled, so founders are drawn from its
# observed frequencies.
#
# With very many founders there is no drift, and the new region is a copy of its source. If such a
# copy could easily have given the observed sample, the curve never falls to zero, and the data set
# no upper bound. That is so for the paper's Gulf ([Exercise 4](#exercise-4)). The paper's Caribbean
# has lost five of the Atlantic's nine haplotypes, which a copy would not do, so its curve does
# fall.

# %% tags=["remove-input"]
page.figure(
    match_curves(estimates[~in_atlantic]),
    "figure4",
    "Figure 6. The two later invasions, drawn as in [Figure 3](#figure-3). It "
    "rebuilds the paper's Figure 4.",
    alt="Match curves for the Caribbean and for the Gulf of Mexico, at each fecundity.",
)


def with_errors(table):
    """Each estimate beside its Monte Carlo standard error."""
    text = {
        f"{name}_text": [
            "–" if np.isnan(value) else f"{value:.0f} ± {error:.1f}"
            for value, error in zip(table[name], table[f"{name}_se"], strict=True)
        ]
        for name in founders.ESTIMATES
    }
    brief = table["note"].str.split(":").str[0]
    return table.assign(**text, explanation=table["note"], note=brief)


ends = ["Mode", "95% from", "95% to", "50% from", "50% to"]
COLUMNS = {f"{name}_text": end for name, end in zip(founders.ESTIMATES, ends, strict=True)}
labels = estimates["panel"].where(~in_atlantic, "Atlantic, " + estimates["panel"])
page.table(
    with_errors(estimates.drop(columns=["line", "panel"])).assign(scenario=labels),
    "estimates",
    f"Founding females in every scenario, ± one Monte Carlo standard error. A curve still rising "
    f"or level at {inputs.most_females} has no mode, and one still above a tenth of its peak there "
    "has no upper bound.",
    {"scenario": "Scenario", "fecundity": "r"} | COLUMNS,
    folded=f"Show the estimates of all {len(estimates)} scenarios",
)

# %% [markdown]
# ## And the males?
#
# Mitochondria say nothing about males. Wild lionfish are about half male, so the paper assumes that
# the released fish were too, and doubles each estimate to count both sexes. The genetic data cannot
# test this assumption: the model needs only enough males to fertilise the eggs.
#
# ## Where the model breaks: survivors that are drawn twice
#
# Look again at `survive`. The authors' code draws each month's survivors *with replacement*, so
# one fish can survive twice over while her neighbour vanishes. The text does not say so. Drawing in
# this way is right for births, since one mother can have two daughters. But applied to every stage
# in every month, it adds drift that real survival does not have. With binomial survival, each fish
# simply lives or dies. [Table 3](#table-3) and [Figure 7](#figure-7) compare the two.

# %%
other = "binomial" if inputs.survival == "resampled" else "resampled"
compared = {
    inputs.survival: founders.scenario(inputs, "atlantic"),
    other: founders.scenario(inputs.replace(survival=other, genealogies=60), "atlantic"),
}

# %% tags=["remove-input"]
both = founders.summary(list(compared.values())).assign(survival=[x.title() for x in compared])
page.table(
    with_errors(both),
    "survival",
    "Table 3. Founding females of the Atlantic under the two kinds of survival, ± one Monte "
    "Carlo standard error.",
    {"survival": "Survival"} | COLUMNS,
)
page.figure(
    likelihoods(
        both.assign(line=both["survival"], panel=""),
        curves=[[] if found.problem else found.curves[0] for found in compared.values()],
        points=[found.points for found in compared.values()],
        most=min(1.3 * both["high"].fillna(np.inf).max(), inputs.most_females),
    ),
    "survival",
    "Figure 7. The Atlantic match curve under the two kinds of survival.",
    alt="The chance of a match against the number of females, for resampled and binomial survival.",
)
if both["mode"].notna().all():
    mode = both.set_index("survival")["mode"]
    gap = abs(mode["Resampled"] - mode["Binomial"])
    if gap > 3 * np.hypot(*both["mode_se"]):
        verdict = "The gap is too wide to be Monte Carlo error."
    else:
        verdict = "Here the gap could be Monte Carlo error."
    page.say(f"""With resampled survivors the most likely number is
    {mode["Resampled"] / mode["Binomial"]:.1f} times that with binomial survival. {verdict}""")

# %% [markdown]
# > **Key idea.** More simulation shrinks the Monte Carlo error, and does nothing about a choice in
# > the model. To learn what a choice is worth, make the other one.
#
# Neither version is the truth. Real spawners differ hugely in success, which also adds drift. The
# model further assumes one release, of adults, from one source, with no mutation.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# The first slider of [Figure 8](#figure-8) moves $\theta$ in standard deviations from
# the paper's estimate. Notice how much more the upper limit moves than the lower.

# %% tags=["book-only", "remove-input"]
lines, marks, texts = [], [], []
for found in (s for s in founders.study(paper) if s.region == "atlantic"):
    setting = {"steps": round((found.theta - paper.theta) / paper.theta_sd), "r": found.fecundity}
    row, curve = founders.estimate(found), found.curves[0]
    females = np.unique(np.geomspace(1, curve.size, 150).round().astype(int))
    lines.append(pd.DataFrame({"n": females, "p": curve[females - 1]} | setting))
    text = "no mode"
    if np.isfinite(row["mode"]):
        marks.append(setting | {"name": "mode", "n": row["mode"], "p": curve.max()})
        high = f"{row['high']:.0f}" if np.isfinite(row["high"]) else "no upper bound"
        text = f"mode = {row['mode']:.0f}|95% HPD: {row['low']:.0f} to {high}"
    texts.append(setting | {"text": f"θ = {found.theta:.2f}, {text}"})
chart = figures.explorer(
    pd.concat(lines),
    x=("n", FEMALES),
    y=("p", "Chance of a match"),
    sliders={"steps": ("θ, in steps of s", 0), "r": ("Relative fecundity", 1)},
    points=pd.DataFrame(marks),
    readout=pd.DataFrame(texts),
)
page.explorer(
    chart,
    "Figure 8. The Atlantic match curve by θ and fecundity. The grey curve is ours at the "
    "paper's values.",
    alt="The chance of a match against the number of founding females, with the mode marked.",
)

# %% [markdown]
# ## Does the paper hold?
#
# Its main conclusion does: there were many more founders than haplotypes, under either kind of
# survival. Its intervals are close to ours. Its most likely numbers are less well supported, and
# their size depends on a way of drawing survivors that its text does not mention.
#
# ### The estimates
#
# [Table 4](#table-4) sets our estimates beside those that the paper quotes. At the paper's values
# the limits agree to within about 5%. But in each of the three regions our mode is the higher.


# %% tags=["remove-input"]
def published(**ids):
    """Simulated values are set beside the paper's only at its own inputs."""
    return {} if inputs.changes() else {"paper": "founders", "ids": ids}


chosen = {key: found for key, found in founders.quoted(inputs).items() if key != "poorest"}
table = founders.summary(list(chosen.values()))[["mode", "low", "high", "note"]]
table = table.assign(key=list(chosen), note=table["note"].str.split(":").str[0])
table["name"] = table["key"].str.title().replace({"Allee": "Atlantic, θ + 2s, r = 0.5"})
table[["mode", "low", "high"]] *= 2
page.table(
    table,
    "both_sexes",
    "Table 4. Founders of both sexes, in the scenarios that the paper's text quotes.",
    {"name": "Scenario", "mode": ("Mode", ".0f"), "low": ("95% from", ".0f")}
    | {"high": ("95% to", ".0f")},
    **published(**{end: "{key}." + end + ".both_sexes" for end in ("mode", "low", "high")}),
)

# %% [markdown]
# Could chance explain that? A curve with a broad top is almost equally high at many numbers of
# females, so a little noise decides which is highest. We take the paper's modes to be the highest
# points of its unsmoothed curves, and replay that method. Treat our smooth curve as the truth, draw
# 10,000 matches or misses at each number of females, and note where the count is highest
# ([Table 5](#table-5)).

# %% tags=["remove-input"]
replayed = []
for region, found in founders.headline(inputs).items():
    estimate = founders.estimate(found)
    row = {"region": region.title(), "published": printed[f"{region}.mode"]}
    row["ours"] = estimate["mode"]
    if np.isfinite(row["ours"]):
        modes = founders.replay_paper_noise(found, replicates=1001, seed=inputs.seed)["mode"]
        row["low"], row["high"] = modes.quantile([0.025, 0.975], interpolation="nearest")
        gap = abs(row["published"] - row["ours"])
        row["as_far"] = (abs(modes - row["ours"]) >= gap).mean()
        row["note"] = ""
    else:
        row |= {"low": np.nan, "high": np.nan, "as_far": np.nan, "note": estimate["note"]}
    replayed.append(row)
page.table(
    pd.DataFrame(replayed),
    "replay",
    "Table 5. The most likely number of females, and the middle 95% of the modes that the "
    "paper's method could report for our curve.",
    {
        "region": "Region",
        "published": "Published",
        "ours": "Ours",
        "low": "Replays from",
        "high": "Replays to",
        "as_far": ("Replays as far from ours as the published mode, on either side", ".0%"),
    },
)

# %% [markdown]
# At the paper's values, noise could easily explain the Gulf's mode. It moves the other two so
# far only about one time in ten, and both lie at about the lower end of the replays. Our own Monte
# Carlo error may add to the gaps, but it is too small to be most of them. So we cannot say why the
# modes differ.
#
# > **Warning.** The ledger below counts these modes as reproduced, because they lie within the
# > noise of the paper's method. But that noise allows a mode to be off by as much as 40%, and a
# > wrong model could pass such a test. The limits of the intervals are much better evidence.
#
# The paper also reads its estimates as rising with each step of the invasion. Its own numbers rise
# only at the second step: it gives the Caribbean 84 founders, against the Atlantic's 118.
#
# ### Its statistical tests
#
# [Equation 2](#equation-2) assumes that the source is stable and that no haplotype is favoured. The
# paper applies the tests of [Tajima (1989)](bibliography.md#tajima1989),
# [Fu (1997)](bibliography.md#fu1997) and [Watterson (1978)](bibliography.md#watterson1978), in
# which a small $p$ signals a departure. The sequences are not at hand, so we recompute what the
# summary numbers allow. Two tests find nothing. Fu's finds more haplotypes than expected, as
# happens after a population has grown, so the formula may describe this source only roughly.

# %% tags=["remove-input"]
tests = founders.neutrality_tests(inputs)

page.table(
    tests.assign(name=["Tajima's D", "Fu's Fs", "Ewens-Watterson homozygosity"]),
    "neutrality",
    "Tests of the paper's Indonesian sample, whatever θ you set. Tajima's D and the "
    "homozygosity are as printed, and the rest is recomputed.",
    {"name": "Test", "statistic": ("Statistic", ".3f"), "p": ("p", ".3f")},
    **published(statistic="test.{test}.statistic", p="test.{test}.p"),
    folded="Show the three tests of the source",
)

# %% [markdown]
# To test whether $\theta$ and fecundity move the estimates, the paper uses a multivariate analysis
# of variance (MANOVA). That is a regression with three responses at once: the mode and the two 95%
# limits. We reach the same conclusions, but read its $p$ values lightly. The rows are outputs of a
# model, and not independent observations, and curves that run off the range enter with their
# cut-off values.

# %% tags=["remove-input"]
caption = "The MANOVA, with continuous predictors and sequential sums of squares."
try:
    page.table(
        founders.manova(scenarios).assign(name=["θ", "Fecundity", "Their interaction"]),
        "manova",
        caption,
        {
            "name": "Term",
            "pillai": ("Pillai's trace", ".2f"),
            "f": ("F", ".1f"),
            "df": "Degrees of freedom",
            "df_error": "Error degrees of freedom",
            "p": ("p", ".2g"),
        },
        **published(**{name: "manova.{term}." + name for name in ("pillai", "f", "p")}),
        folded="Show the MANOVA",
    )
except UndefinedError as reason:
    page.table(pd.DataFrame({"reason": [str(reason)]}), "manova", caption, {"reason": "Undefined"})

# %% [markdown]
# ### Smaller points
#
# - The text gives the juveniles' mortality per day. The authors' code has it per month, and we
#   follow the code. At that rate a day, no juvenile would live to mature.
# - The text derives a female's 194,577 eggs a month from 35,315 eggs a spawning and 7.9 spawnings,
#   which multiply to much more. The total is exactly 24,630 × 7.9, so the slip seems to be in the
#   first factor. The paper's intervals agree with the total that it prints.
# - To support doubling for males, the paper notes that a release with a single male would be a
#   freak. If each of $n$ fish is male with chance one half, exactly one is male with chance
#   $n / 2^n$. For its lower limit of 27, that is two in ten million. Strictly, 27 females and one
#   male make 28 fish, which about halves the chance. Either way the sum assumes an even sex ratio,
#   and so cannot be evidence for one.
#
# ### Every printed number
#
# The [ledger](glossary.md#ledger) takes its tolerances from replays like those above. It allows the
# bias of the paper's method plus three of its standard deviations, and it counts the noise of the
# paper's 1,000 bootstraps too. Our own Monte Carlo error widens none of them, and a row counts as
# reproduced only if it holds for each of ten seeds. The Atlantic's upper limit just fails that
# test. At the paper's values, [Table 6](#table-6) lists what its text leaves open, and
# [Table 7](#table-7) where we differ.

# %% tags=["remove-input"]
page.ledger(
    "founders",
    inputs,
    choices="Table 6. The choices that we made.",
    caption="Table 7. Where our numbers differ from the paper's.",
)

# %% [markdown]
# ## Exercises

# %% tags=["remove-input"]
check = page.exercises(founders.answers(inputs))

# %% [markdown]
# ### Exercise 1 (warm-up): one more fish
#
# The next fish caught in the Atlantic carries a haplotype never seen before. By how much does the
# sample's diversity rise? Compare that with the change in richness.

# %% tags=["exercise"]
fish = counts["atlantic"].to_numpy()
rise = ...

check(rise=rise)

# %% [markdown] tags=["hint"]
# **Hint.**
# `np.append(fish, 1)` adds the fish. Use [equation 1](#equation-1) before and
# after.

# %% [markdown] tags=["solution"]
# **Solution.**
# Diversity weighs each haplotype by the square of its frequency, so in a large sample one fish
# hardly counts. Richness gains a whole haplotype. A match demands the richness exactly, so the
# estimate leans on the rarest fish. Two haplotypes in the paper's Atlantic sample were each seen in
# just one fish, and without those two fish the most likely number of females falls by over a third.

# %% tags=["solution"]
# Solution
fish = counts["atlantic"].to_numpy()
after = np.append(fish, 1)
rise = np.sum((fish / fish.sum()) ** 2) - np.sum((after / after.sum()) ** 2)

print(f"Diversity rises by {rise:.3g}, and richness from {k} to {k + 1}")
check(rise=rise)

# %% [markdown]
# ### Exercise 2 (core): Ewens' formula, a fish at a time
#
# Write a function for the chance of exactly `k` haplotypes among $n$ females. The Atlantic
# sample has `k` haplotypes. What is the chance that twice that many females carry exactly `k`?
# Compare with the package's `genetics.richness_distribution(2 * k, theta=inputs.theta)`.


# %% tags=["exercise", "model"]
def chance_of(k, n, theta):
    chances = np.zeros(n + 1)  # of 0, 1, ..., n haplotypes
    chances[0] = 1
    for i in range(n):
        new = theta / (theta + i)  # the chance that the next female brings a new haplotype
        chances = ...
    return ...


check(exactly_k=chance_of(k, 2 * k, inputs.theta))

# %% [markdown] tags=["hint"]
# **Hint.**
# There are two ways to have $j$ haplotypes after the next female: there were $j$ and hers is old,
# or there were $j - 1$ and hers is new. `np.roll(chances, 1)` moves each chance up by one.

# %% [markdown] tags=["solution"]
# **Solution.**
# Each female either leaves the count where it is or raises it by one, with the chance in
# [equation 2](#equation-2). If you repeat the sum for each $n$, you get a likelihood like that of
# step 5. It belongs to a simpler world, in which there is no drift, every founder's haplotype turns
# up in the sample, and only richness must match. Compare its peak with the mode in
# [Table 1](#table-1).


# %% tags=["solution"]
# Solution
def chance_of(k, n, theta):
    chances = np.zeros(n + 1)
    chances[0] = 1
    for i in range(n):
        new = theta / (theta + i)
        chances = (1 - new) * chances + new * np.roll(chances, 1)
    return chances[k]


exactly_k = chance_of(k, 2 * k, inputs.theta)
by_females = pd.Series({n: chance_of(k, n, inputs.theta) for n in range(k, k + 60)})

print(f"Mine is {exactly_k:.3g}")
print(f"The package gives {genetics.richness_distribution(2 * k, theta=inputs.theta)[k]:.3g}")
print(f"From {k} to {k + 59} females, the chance is highest at {by_females.round(9).idxmax()}")
check(exactly_k=exactly_k)

# %% [markdown]
# ### Exercise 3 (core): the stage model without chance
#
# Write the model of [equation 3](#equation-3), with fractions of fish allowed. Start from
# one adult. How many fish, of all stages, are there at the end of the run?


# %% tags=["exercise", "model"]
def grow(months):
    juveniles, adults = np.zeros(life.juvenile_months), 1.0
    for _ in range(months):
        # `life` has recruits_per_adult, juvenile_survival and adult_survival
        juveniles, adults = ..., ...
    return ...


check(descendants=grow(life.months))

# %% [markdown] tags=["hint"]
# **Hint.**
# Work out the surviving juveniles first. The last of them join the adults, and the others move up
# a place to make room for the newborn. The mothers are last month's adults.

# %% [markdown] tags=["solution"]
# **Solution.**
# Each month, the surviving juveniles move up a stage and the oldest join the adults. Notice that no
# adult is added until the first young mature. So the breeding population first shrinks below the
# number released, and only then starts to grow. The package counts whole fish, so to compare we
# start it from many adults and scale down.


# %% tags=["solution"]
# Solution
def grow(months):
    juveniles, adults = np.zeros(life.juvenile_months), 1.0
    for _ in range(months):
        alive = life.juvenile_survival * juveniles
        juveniles = np.append(life.recruits_per_adult * adults, alive[:-1])
        adults = alive[-1] + life.adult_survival * adults
    return juveniles.sum() + adults


descendants = grow(life.months)
whole_fish = founders.demography(inputs, survival="resampled").totals(inputs.most_females)
print(f"Mine is {descendants:.3g}")
print(f"The package gives {whole_fish[0, -1].sum() / inputs.most_females:.3g}")
check(descendants=descendants)

# %% [markdown]
# ### Exercise 4 (core): a million founders
#
# Would a wider search find an upper bound for the Gulf? With very many founders there is no drift,
# and the Gulf's sample is in effect drawn straight from the Caribbean's frequencies. Simulate
# 50,000 such samples. What share of them match?

# %% tags=["exercise"]
gulf = genetics.Target.from_counts(counts["gulf"], seed=inputs.seed)
plateau = ...

check(plateau=plateau)

# %% [markdown] tags=["hint"]
# **Hint.**
# `rng.multinomial(gulf.sample_size, frequencies, size=50_000)` draws the samples, and
# `gulf.matches` judges them.

# %% [markdown] tags=["solution"]
# **Solution.**
# As the founders grow in number, the curve in [Figure 6](#figure-6) levels off at this
# chance. If it is above zero, the area under the curve grows without end, and any upper limit only
# reflects where we stopped looking.

# %% tags=["solution"]
# Solution
gulf = genetics.Target.from_counts(counts["gulf"], seed=inputs.seed)
frequencies = counts["caribbean"] / counts["caribbean"].sum()
direct = np.random.default_rng(inputs.seed).multinomial(gulf.sample_size, frequencies, size=50_000)
plateau = gulf.matches(direct).mean()

print(f"The chance levels off at {plateau:.3f}")
check(plateau=plateau)

# %% [markdown]
# ### Exercise 5 (stretch): what we believed beforehand
#
# The HPD treats 700 founders as no less likely, beforehand, than 70. A colleague thinks that large
# releases are rare, and gives $n$ females a weight of $1 / n$. Under her prior, what is the mean
# number of Atlantic founding females?

# %% tags=["exercise"]
atlantic = founders.scenario(inputs, "atlantic")  # curves[0] is the likelihood of 1, 2, ... females
mean_females = ...

check(mean_females=mean_females)

# %% [markdown] tags=["hint"]
# **Hint.**
# By Bayes' rule, the belief in each $n$ is the prior times the likelihood, divided by the sum of
# those products.

# %% [markdown] tags=["solution"]
# **Solution.**
# Her prior favours small numbers, so her mean is the lower. The two priors part most when the
# likelihood is wide, which is when the data say least. Report the prior with the estimate.

# %% tags=["solution"]
# Solution
atlantic = founders.scenario(inputs, "atlantic")
mean_females = None  # unless some number of females gives a match
if not atlantic.problem:
    likelihood = atlantic.curves[0]
    n = np.arange(1, likelihood.size + 1)
    mean_females = np.average(n, weights=likelihood / n)
    print(
        f"Hers is {mean_females:.1f}, and with a flat prior {np.average(n, weights=likelihood):.1f}"
    )
check(mean_females=mean_females)

# %% [markdown]
# ## What to remember
#
# - A count of haplotypes is a floor. At the paper's values, nine of them point to some tens of
#   females, and could mean a few hundred.
# - Where no formula gives a likelihood, simulate, and count how often the outcome matches the data.
# - Going back from the sample separates descent from haplotypes, so one genealogy can be used
#   hundreds of times.
# - The peak of a noisy curve with a broad top is itself noisy. Smooth it, and give its error.
# - A choice that the text never mentions can matter more than all the Monte Carlo error.
#
# ## What to read next
#
# The [lionfish chapter](lionfish.ipynb) takes up the same fish once it is established, and asks how
# hard it must be fished. [Ewens (1972)](bibliography.md#ewens1972) derives the sampling formula,
# and [Watterson (1975)](bibliography.md#watterson1975) estimates $\theta$ from sequences.
