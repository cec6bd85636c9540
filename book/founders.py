# %% [markdown]
# # Founders: how many lionfish began the invasion?
#
# Lionfish in the western Atlantic carry just nine mitochondrial haplotypes. A haplotype passes from
# mother to young, so it took at least nine females to bring them. That minimum is often retold as
# the number: a tankful of pets, tipped into the sea off Florida. **How many were there really?**
#
# [Selwyn and colleagues (2017)](https://doi.org/10.7287/peerj.preprints.3033v1) simulated the
# invasion for every number of founding females from 1 to 800, and counted how often the outcome
# looked like the real one. We follow their preprint. They needed a computing cluster; with a change
# of viewpoint, this page reruns the whole study each time it is built.
#
# By the end of the chapter you will be able to:
#
# - summarise a genetic sample by its richness and diversity;
# - explain why nine haplotypes do not mean nine females;
# - estimate a parameter by simulating until the outcome matches the data;
# - separate Monte Carlo error from the effect of a modelling choice.

# %%
import numpy as np
import pandas as pd

from analysis import figures, genetics
from analysis.errors import UndefinedError
from analysis.papers import founders
from analysis.papers.base import stacked
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# All estimates are of **females**. The next cell simulates every scenario, which takes some tens of
# seconds. For your own counts, give a `counts_file` with one row a haplotype and the columns
# `atlantic`, `caribbean` and `gulf`: the first region invaded, and two that follow from it in turn.

# %% tags=["parameters", "hide-input"]
theta = 7.63797  # [none] diversity θ of the Indo-Pacific source
fecundity = 1  # [factor] fecundity relative to an established population's
seed = 1  # [none] seed of every simulation
theta_sd = 2.65535  # [none] standard deviation s of θ; scenarios run from θ - 2s to θ + 2s
survival = "resampled"  # [choice] "resampled" as the authors did, or "binomial"
counts_file = None  # [path] your haplotype counts: columns atlantic, caribbean, gulf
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
months = 179  # [months] steps from release to sampling
most_females = 800  # [females] largest number of founders tried
genealogies = 250  # [count] traced at each number of females; the Atlantic gets three times this

# %%
inputs = founders.Parameters.from_variables(globals())
scenarios = founders.study(inputs)
page.results(founders.results(inputs))

# %% [markdown]
# ## Step 1: what there is to explain
#
# Two numbers describe each region's sample. *Richness* is the number of haplotypes. *Diversity* is
# the chance that two fish carry different ones, given their frequencies $p_i$:
#
# $$H = 1 - \sum_i p_i^2$$

# %%
counts = founders.haplotype_counts(inputs)
diversity = 1 - ((counts / counts.sum()) ** 2).sum()

# %% tags=["hide-input"]
observed = founders.observed_diversity(inputs)
page.table(
    observed.assign(diversity=diversity).rename(index=str.title),
    "table1",
    "Table 1 of the paper: the three invaded regions, with 95% bootstrap intervals of diversity.",
    {
        "region": "Region",
        "sample_size": "Fish",
        "richness": "Haplotypes",
        "diversity": ("Diversity", ".3f"),
        "low": ("From", ".3f"),
        "high": ("To", ".3f"),
    },
)

# %% [markdown]
# A simulated sample *matches* if it has the observed richness, and a diversity within the observed
# interval.
#
# ## Step 2: who could have come?
#
# Nobody knows which reef the founders came from, so its haplotypes are described by one number,
# $\theta$, estimated from 36 Indonesian fish. In a large, stable population, after drawing $i$ fish
# the next one has a new haplotype with chance $\theta / (\theta + i)$. This is Ewens' sampling
# formula. The expected number of haplotypes among $n$ females is the sum of those chances:
#
# $$E[K] = \sum_{i=0}^{n-1} \frac{\theta}{\theta + i}$$

# %%
k = int(observed.loc["atlantic", "richness"])
expected = np.cumsum(inputs.theta / (inputs.theta + np.arange(inputs.most_females)))
all_different = genetics.richness_distribution(k, theta=inputs.theta)[k]

# %% tags=["hide-input"]
enough = f"{(expected < k).sum() + 1}" if expected[-1] >= k else f"over {inputs.most_females}"
page.say(f"""This is the first reason that {k} haplotypes do not mean {k} females: founders share
haplotypes. {k} females carry only {np.sum(inputs.theta / (inputs.theta + np.arange(k))):.1f} on
average, and are all different with a chance of {all_different:.2%}. It takes {enough} females to
carry {k} on average.""")

# %% [markdown]
# The formula assumes that the source is stable and that no haplotype is favoured. Three standard
# tests look for departures. The sequences are not at hand, so we recompute what the summary numbers
# allow.

# %% tags=["hide-input"]
tests = {"tajima": "Tajima's D", "fu": "Fu's Fs", "ewens_watterson": "Ewens-Watterson F"}
page.table(
    founders.neutrality_tests(inputs).rename(index=tests),
    "neutrality",
    "Tests of the Indonesian sample. D and F are as printed; Fs and the p values are recomputed. "
    "Fs finds more haplotypes than expected, as after population growth.",
    {"test": "Test", "statistic": ("Statistic", ".3f"), "p": ("p", ".3f")},
)

# %% [markdown]
# ## Step 3: who left descendants?
#
# The founders arrive as adults. Each month, every adult adds $\rho$ young females, and a share of
# each stage survives. With $J_s$ for the juvenile stages and $A$ for adults:
#
# $$J_1' = \rho A \qquad J_{s+1}' = (1 - m_J)\, J_s \qquad
# A' = (1 - m_J)\, J_\text{last} + (1 - m_A)\, A$$
#
# The paper's text gives $m_J$ per day, but it must be per month, or no juvenile would live to
# mature. Chance enters through *which* fish these are. Each new group is drawn at random from the
# haplotypes of the group it came from. Here is the whole model for one invasion.

# %%
life = founders.demography(inputs)
rng = np.random.default_rng(inputs.seed)


def draw(group, factor):
    """A new group, `factor` times as large, drawn with replacement from this one."""
    return rng.multinomial(round(factor * group.sum()), group / max(group.sum(), 1))


def survive(group, share):
    return draw(group, share) if life.survival == "resampled" else rng.binomial(group, share)


def invade(adults):
    """Fish of each haplotype in each month."""
    juveniles, census = [0 * adults] * life.juvenile_months, [adults]
    for _ in range(life.months):
        *older, matured = (survive(group, life.juvenile_survival) for group in juveniles)
        juveniles = [draw(adults, life.recruits_per_adult), *older]
        adults = matured + survive(adults, life.adult_survival)
        census.append(adults + sum(juveniles))
    return np.array(census)


census = invade(genetics.ewens_sample(60, theta=inputs.theta, replicates=1, seed=inputs.seed)[0])

# %% tags=["hide-input"]
plot, (left, right) = figures.panels(2)
month = np.arange(len(census))
shares = census / np.maximum(census.sum(axis=1, keepdims=True), 1)
left.stackplot(month, shares.T, linewidth=0.3)
left.set(xlabel="Months since release", ylabel="Share of the population", ylim=(0, 1))
right.plot(month, (census > 0).sum(axis=1))
right.set(xlabel="Months since release", ylabel="Haplotypes left", ylim=(0, None))
page.figure(
    plot,
    "drift",
    "One simulated invasion by 60 females. Each band is a haplotype.",
    alt="Haplotype shares swing in the first years and then freeze, while some are lost.",
)
page.say(f"""Each adult adds ρ = {life.recruits_per_adult:.4f} young a month. These founders brought
{(census[0] > 0).sum()} haplotypes, and {(census[-1] > 0).sum()} are left. That loss, called
*drift*, is the second reason. It happens early, while the population is small.""")

# %% [markdown]
# ## Step 4: run it backwards
#
# The paper repeats this 10,000 times for each of 800 numbers of females in 28 scenarios: 224
# million invasions. Nearly all of that work follows fish that are never sampled.
#
# So start from the sample and go back. The number of fish in each stage does not depend on their
# haplotypes, so it is known in advance. Each month, every sampled lineage picks a parent at random
# in the stage it came from, and lineages that pick the same parent merge. What reaches month zero
# is a set of founders, each with a number of sampled descendants. Only then do we give them
# haplotypes, which is cheap and can be done many times over.
#
# This is the same model, not an approximation. To check, we ask both simulators for the chance that
# 40 Atlantic females found a population like the Caribbean's.

# %%
wanted = genetics.Target.from_counts(counts["caribbean"], seed=inputs.seed)
settlers = genetics.draw_founders(counts["atlantic"], females=40, replicates=1000, seed=inputs.seed)
samples = genetics.simulate_forward(
    settlers, life, sample_size=wanted.sample_size, seed=inputs.seed
)
forward = wanted.matches(samples[samples.any(axis=1)]).sum() / len(samples)

backward = genetics.match_probability(
    wanted, life, females=[40], source=counts["atlantic"], genealogies=1000, seed=inputs.seed
).iloc[0]

# %% tags=["hide-input"]
error = np.sqrt(forward * (1 - forward) / len(samples))
page.say(f"""Forwards gives {forward:.4f} ± {error:.4f}, and
backwards {backward["probability"]:.4f} ± {backward["se"]:.4f}, from 1,000 runs each. The ± is one
standard error.""")

# %% [markdown]
# ## The Atlantic
#
# The chance of a match, as a function of the number of females, is a likelihood. Too few females
# bring too few haplotypes, and too many bring too many. Its peak is the *mode*. The shortest range
# that holds 95% of the area under it is the 95% highest density interval (HPD), which treats every
# number up to the largest tried as equally likely beforehand.
#
# We simulate some 46 numbers of females and draw a smooth curve through them. The scenarios vary
# $\theta$ by its standard deviation $s$. They also lower fecundity, since a handful of fish in an
# ocean may struggle to find mates.

# %% tags=["hide-input"]
estimates, printed = founders.summary(scenarios), page.published("founders")
FEMALES = "Founding females"


def match_curves(chosen, title):
    """A panel for each title, and in it a curve, its mode and its HPDs for each fecundity."""
    titles = list(dict.fromkeys(map(title, chosen)))
    plot, axes = figures.panels(len(titles), height=2.9)
    levels = sorted({found.fecundity for found in chosen})
    for name, ax in zip(titles, axes, strict=True):
        drawn = [found for found in chosen if title(found) == name and not found.problem]
        top = max([found.points["probability"].max() for found in drawn], default=1)
        ax.set(title=name, xlabel=FEMALES, ylabel="Chance of a match", ylim=(0, 1.5 * top))
        for found in drawn:
            level, curve = levels.index(found.fecundity), found.curves[0]
            colour, height = figures.COLOURS[level], top * (1.42 - 0.085 * level)
            row = founders.estimate(found).drop("note").astype(float)
            ax.plot(
                np.arange(curve.size) + 1, curve, color=colour, label=f"r = {found.fecundity:g}"
            )
            ax.scatter(found.points["females"], found.points["probability"], 5, colour)
            end = row["high"] if np.isfinite(row["high"]) else curve.size
            ax.plot([row["low"], end], [height] * 2, "--", color=colour, linewidth=1)
            ax.plot(row[["low_50", "high_50"]], [height] * 2, color=colour, linewidth=3)
            ax.scatter(row["mode"], height, 14, "black", marker="s", zorder=4)
    figures.legend_above(plot)
    return plot


atlantic = [found for found in scenarios if found.region == "atlantic"]
page.figure(
    match_curves(atlantic, lambda found: f"θ = {found.theta:.2f}"),
    "figure1",
    "Figure 1 of the paper: the Atlantic, by source diversity θ and relative fecundity r. Dots are "
    "simulated. Above each panel are the mode (square), the 50% HPD (solid) and the 95% HPD "
    "(dashed; it runs to the edge if it has no upper bound). A curve with no mode has none.",
    alt="Match curves peak at fewer females when the source is more diverse or fecundity higher.",
)

# %% tags=["hide-input"]
rows = estimates.query("region == 'atlantic'").astype(dict.fromkeys(founders.ESTIMATES, float))
rows["panel"] = rows["fecundity"].map("r = {:g}".format)
paper = founders.Parameters()
quoted = [(paper.theta, 1, printed[f"atlantic.{end}"]) for end in ("mode", "low", "high")] + [
    (paper.theta + 2 * paper.theta_sd, 0.5, printed[f"allee.{end}.both_sexes"] / 2)
    for end in ("mode", "low", "high")
]
published = pd.DataFrame(quoted, columns=["theta", "fecundity", "value"])
published["panel"] = published["fecundity"].map("r = {:g}".format)
options = {"y": FEMALES, "panel": "panel", "top": inputs.most_females}
page.figure(
    figures.intervals(rows, x=("theta", "Source diversity θ"), published=published, **options),
    "figure2",
    "Figure 2 of the paper: the estimates against θ, with 50% (thick) and 95% (dashed) HPDs. "
    "Diamonds are the modes and 95% limits in the paper's text.",
    alt="Estimates fall and their intervals narrow as the source's diversity rises.",
)
title = f"θ = {inputs.theta:.2f}"
plot = figures.intervals(
    rows[rows["theta"] == inputs.theta].assign(panel=title),
    x=("fecundity", "Relative fecundity r (factor)"),
    published=published.head(3).assign(panel=title),
    **options,
)
page.figure(
    plot,
    "figure3",
    "Figure 3 of the paper: the estimates against fecundity. Slow growth means more drift, so more "
    "females are needed to leave the same haplotypes.",
    alt="The estimated number of females falls as fecundity rises.",
)

# %% [markdown]
# The paper tests these trends with a MANOVA of the mode and the two 95% limits. Read its $p$ values
# lightly. The rows are outputs of a model, not independent observations, and curves that run off
# the range enter with their cut-off values.

# %% tags=["hide-input"]
try:
    page.table(
        founders.manova(scenarios),
        "manova",
        "The MANOVA, with continuous predictors and sequential sums of squares.",
        {
            "term": "Term",
            "pillai": ("Pillai's trace", ".2f"),
            "f": ("F", ".1f"),
            "df": "df",
            "df_error": "Error df",
            "p": ("p", ".1e"),
        },
    )
except UndefinedError as reason:
    page.say(str(reason))

# %% [markdown]
# ## On to the Caribbean and the Gulf
#
# The Caribbean was settled from the Atlantic, and the Gulf of Mexico from the Caribbean. Now the
# source has been sampled, so founders are drawn from its observed frequencies. When a region looks
# much like its source, any large number of founders explains it, and the data set no upper bound.

# %% tags=["hide-input"]
page.figure(
    match_curves([s for s in scenarios if s.region != "atlantic"], lambda s: s.region.title()),
    "figure4",
    "Figure 4 of the paper: the two later invasions, drawn as in Figure 1.",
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
labels = estimates["region"].str.title() + estimates["theta"].map(", θ = {:.2f}".format)
page.table(
    with_errors(estimates).assign(scenario=labels.str.removesuffix(", θ = nan")),
    "estimates",
    f"Founding females in every scenario, ± one Monte Carlo standard error. A curve still rising "
    f"or level at {inputs.most_females} has no mode, and one still above a tenth of its peak there "
    "has no upper bound.",
    {"scenario": "Scenario", "fecundity": "r"} | COLUMNS,
)

# %% [markdown]
# ## And the males?
#
# Mitochondria say nothing about males. The paper argues that there were about as many, because a
# release with a single male would be a freak. If each of $n$ fish is male with chance one half,
# exactly one is male with chance $n / 2^n$.

# %% tags=["hide-input"]
page.say(f"""For the paper's n = 27 that is {27 / 2**27:.1e}, so it doubles each estimate to count
both sexes. Strictly, 27 females and one male make 28 fish, and {28 / 2**28:.1e}. The conclusion is
the same.""")

# %% [markdown]
# ## Where the model breaks: survivors that are drawn twice
#
# Look again at `survive`. The authors' model draws each month's survivors *with replacement*, so
# one fish can survive twice over while her neighbour vanishes. The text does not say so. It is
# usual for births, but applied to every stage in every month it adds drift that real survival does
# not have. With binomial survival, each fish simply lives or dies.

# %%
other = "binomial" if inputs.survival == "resampled" else "resampled"
compared = {
    inputs.survival: founders.headline(inputs)["atlantic"],
    other: founders.scenario(inputs.replace(survival=other, genealogies=100), "atlantic"),
}

# %% tags=["hide-input"]
both = founders.summary(list(compared.values())).assign(survival=list(compared))
page.table(
    with_errors(both),
    "survival",
    "Atlantic founders under the two kinds of survival.",
    {"survival": "Survival"} | COLUMNS,
)
if drawn := {name: found.curves[0] for name, found in compared.items() if not found.problem}:
    females = np.arange(inputs.most_females) + 1
    lines = stacked("survival", drawn, lambda k: pd.DataFrame({"n": females, "p": drawn[k]}))
    plot = figures.curves(
        lines[lines["n"] <= 6 * np.nan_to_num(both["mode"].max(), nan=females[-1])],
        x=("n", FEMALES),
        y={"p": "Chance of a match"},
        hue="survival",
    )
    page.figure(
        plot,
        "survival",
        "The Atlantic match curve under the two kinds of survival.",
        alt="With binomial survival the curve peaks at fewer females, and is narrower.",
    )
if both["mode"].notna().all():
    mode = both.set_index("survival")["mode"]
    page.say(f"""Resampling the survivors multiplies the most likely number by
    {mode["resampled"] / mode["binomial"]:.1f}. Compare that with the Monte Carlo errors: more
    simulation would not have revealed it.""")

# %% [markdown]
# Neither version is the truth. Real spawners differ hugely in success, which also adds drift. The
# model further assumes one release, of adults, from one source, with no mutation. Several releases,
# or younger fish, would call for more founders.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# The first slider moves $\theta$ in standard deviations from its estimate. Notice how much more the
# upper limit moves than the lower.

# %% tags=["book-only", "hide-input"]
lines, marks, texts = [], [], []
for found in (s for s in founders.study(paper) if s.region == "atlantic"):
    setting = {"theta_steps": round((found.theta - paper.theta) / paper.theta_sd)}
    setting["fecundity"] = found.fecundity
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
    sliders={"theta_steps": ("θ, in steps of s", 0), "fecundity": ("Relative fecundity", 1)},
    points=pd.DataFrame(marks),
    readout=pd.DataFrame(texts),
)
page.explorer(
    chart,
    "The Atlantic match curve by θ and fecundity. The grey curve is the paper's main scenario.",
    alt="The chance of a match against the number of founding females, with the mode marked.",
)

# %% [markdown]
# ## What matched
#
# The published modes are the highest points of noisy curves with broad tops, so another run of the
# authors' own code would give others. We can replay that: take our smooth curve as the truth, draw
# 10,000 matches or misses at each number of females, and read off the result as they did.

# %% tags=["hide-input"]
rows = []
for region, found in founders.headline(inputs).items():
    ours = founders.estimate(found)
    if np.isfinite(ours["mode"]):
        replays = founders.replay_paper_noise(found, replicates=400, seed=inputs.seed)
        low, high = replays["mode"].quantile([0.025, 0.975])
        rows.append((region.title(), printed[f"{region}.mode"], ours["mode"], low, high))
page.table(
    pd.DataFrame(rows, columns=["region", "published", "ours", "low", "high"]),
    "replay",
    "Modes, and the middle 95% of those that the paper's method could report. Each tolerance in "
    "the ledger is three times the root mean square of such scatter.",
    {
        "region": "Region",
        "published": "Published",
        "ours": "Ours",
        "low": ("Replays from", ".0f"),
        "high": ("To", ".0f"),
    },
)
page.ledger("founders", inputs)

# %% [markdown]
# ## Exercises
#
# These use the paper's values, whatever parameters you set above.
#
# ### Exercise 1 (warm-up)
#
# Two Atlantic haplotypes were each found in a single fish. Drop those two fish. How much do
# richness and diversity change? Which is the more fragile?

# %% tags=["solution", "hide-cell"]
fish = founders.haplotype_counts(paper)["atlantic"]
for label, sample in (("All fish", fish), ("Without the two", fish[fish > 1])):
    page.say(f"""{label}: richness {genetics.richness(sample)}, diversity
    {genetics.haplotype_diversity(sample):.3f}.""")
page.say("Diversity hardly moves. Richness hangs on two fish, and the match demands it exactly.")

# %% [markdown]
# ### Exercise 2 (core)
#
# Suppose there were no drift, and the sample showed every haplotype that arrived. Use
# `genetics.richness_distribution` to find the number of females most likely to carry exactly nine.

# %% tags=["solution", "hide-cell"]
chance = {n: genetics.richness_distribution(n, theta=paper.theta)[9] for n in range(9, 80)}
with_drift = founders.estimate(founders.headline(paper)["atlantic"])["mode"]
page.say(f"""It is {max(chance, key=chance.get)} females. Shared haplotypes take the estimate from
9 to there. Drift, sampling and the observed diversity take it the rest of the way, to
{with_drift:.0f}.""")

# %% [markdown]
# ### Exercise 3 (core)
#
# The Gulf has no upper bound at 800 females. Would a wider search find one? Compute the chance of a
# match for up to a million.

# %% tags=["solution", "hide-cell"]
regions = founders.haplotype_counts(paper)
gulf = genetics.match_probability(
    genetics.Target.from_counts(regions["gulf"], seed=1),
    founders.demography(paper),
    females=[200, 800, 5000, 50_000, 1_000_000],
    source=regions["caribbean"],
    seed=1,
)
page.table(
    gulf,
    "exercise3",
    "No. The chance levels off at that of a direct sample from the Caribbean, so any upper limit "
    "would only reflect where we stopped looking.",
    {"females": ("Females", ",.0f"), "probability": ("Chance", ".3f"), "se": ("SE", ".3f")},
)

# %% [markdown]
# ### Exercise 4 (stretch)
#
# The model runs for 15 years. Does that matter? For 60 founders, find the chance of an Atlantic
# match after 1, 3, 8 and 15 years, and explain the pattern.


# %% tags=["solution", "hide-cell"]
def chance_after(years):
    return genetics.match_probability(
        genetics.Target.from_counts(fish, seed=1),
        founders.demography(paper.replace(months=12 * years)),
        females=[60],
        theta=paper.theta,
        genealogies=2000,
        seed=1,
    )


page.table(
    stacked("years", [1, 3, 8, 15], chance_after),
    "exercise4",
    "After the first few years it hardly matters. The population is then so large that lineages "
    "no longer merge, and the frequencies are frozen.",
    {"years": "Years", "probability": ("Chance", ".4f"), "se": ("SE", ".4f")},
)
