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
# follow their preprint. They needed a computing cluster. With a change of viewpoint, this page
# reruns the whole study in seconds.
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
from analysis.figures.genetics import drift, likelihoods
from analysis.papers import founders
from analysis.workflow import page

# %% [markdown]
# ## The inputs and the answer
#
# The estimates in [Table 1](#table-1) are of **females**: the most likely number, and a range of
# likely ones called the [HPD interval](glossary.md#hpd-interval). Each comes with its
# [Monte Carlo error](glossary.md#monte-carlo-error), which says how much another `seed` would move
# it. For your own counts, give a `counts_file` with one row a haplotype and the columns `atlantic`,
# `caribbean` and `gulf`: the first region invaded, and two that follow from it in turn.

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
diversity = 1 - ((counts / counts.sum()) ** 2).sum()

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
# The intervals come from a [bootstrap](glossary.md#bootstrap) of the fish. A simulated sample
# *matches* if it has the observed richness, and a diversity within the observed interval.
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
expected = np.cumsum(inputs.theta / (inputs.theta + np.arange(max(k, inputs.most_females))))
all_different = genetics.richness_distribution(k, theta=inputs.theta)[k]

# %% tags=["remove-input"]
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
# [Equation 2](#equation-2) assumes that the source is stable and that no haplotype is
# favoured. The tests of [Tajima (1989)](bibliography.md#tajima1989),
# [Fu (1997)](bibliography.md#fu1997) and [Watterson (1978)](bibliography.md#watterson1978) look for
# departures. The sequences are not at hand, so [Table 3](#table-3) recomputes what the
# summary numbers allow. Fu's test finds more haplotypes than expected, as after population growth.

# %% tags=["remove-input"]
tests = founders.neutrality_tests(inputs)
beside_paper = {} if inputs.changes() else {"paper": "founders"}


def published(**ids):
    """Simulated values are judged only at the paper's own inputs."""
    return beside_paper and beside_paper | {"ids": ids}


page.table(
    tests.assign(name=["Tajima's D", "Fu's Fs", "Ewens-Watterson homozygosity"]),
    "neutrality",
    "Table 3. Tests of the paper's Indonesian sample, whatever θ you set. Tajima's D and the "
    "homozygosity are as printed, and the rest is recomputed.",
    {"name": "Test", "statistic": ("Statistic", ".3f"), "p": ("p", ".3f")},
    **published(statistic="test.{test}.statistic", p="test.{test}.p"),
)

# %% [markdown]
# ## Step 3: who left descendants?
#
# The founders arrive as adults. Each month, every adult adds $\rho$ young females, and a share of
# each stage survives. Write $J_s$ for the juvenile stages and $A$ for adults, and $m_J$ and $m_A$
# for the shares of them that die in a month:
#
# $$\begin{gathered} J_1' = \rho A \qquad J_{s+1}' = (1 - m_J)\, J_s \\
# A' = (1 - m_J)\, J_\text{last} + (1 - m_A)\, A \end{gathered} \tag{3}$$
#
# The paper's text gives $m_J$ per day. Its code has it per month, and at that rate a day no
# juvenile would live to mature. Chance enters through *which* fish these are. Each new group is
# drawn at random from the haplotypes of the group it came from. Here is the whole model for one
# invasion, and [Figure 1](#figure-1) shows the run.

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

# %% [markdown]
# Such chance changes are called [drift](glossary.md#drift). They are large while a population is
# small, and they fade if it grows. Drift is the second reason.
#
# > **Key idea.** The haplotypes in a sample give only a floor for the number of founders. Founders
# > share haplotypes, and many founders leave no descendants.
#
# ## Step 4: run it backwards
#
# The paper repeats this 10,000 times for each of 800 numbers of females in 28 scenarios: 224
# million invasions. Nearly all of that work follows fish that are never sampled.
#
# So start from the sample and go back. The number of fish in each stage does not depend on their
# haplotypes, so it is known in advance. Each month, every sampled lineage picks a parent at random
# in the stage it came from, and lineages that pick the same parent merge. What reaches month zero
# is a set of founders, each with a number of sampled descendants. Only then do we give them
# haplotypes. That is cheap, so one genealogy can serve many times, for every $\theta$ and region.
#
# This is the same model, seen from the other end. To check, we ask both simulators for the chance
# that 20 Atlantic females found a population like the Caribbean's.


# %%
def both_ways(females, runs, seed):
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
    error = f" ± {np.sqrt(forward * (1 - forward) / matched.size):.4f}" * (0 < forward < 1)
    page.say(f"""Forwards, {matched.sum()} of {matched.size} runs match, a chance of
    {forward:.4f}{error}. Backwards, the chance is {backward["probability"]:.4f} ±
    {backward["se"]:.4f}. The ± is one standard error.""")

# %% [markdown]
# ## The Atlantic
#
# The chance of a match, as a function of the number of females, is a
# [likelihood](glossary.md#likelihood). Too few females bring too few haplotypes, and too many bring
# too many. Its peak is the *mode*. The shortest range that holds 95% of the area under it is the
# 95% highest density (HPD) interval, which treats every number up to the largest tried as
# equally likely beforehand.
#
# We simulate some 28 numbers of females, and draw a smooth curve through them
# ([Figure 2](#figure-2)). The scenarios vary $\theta$ by its standard deviation $s$.
# They also lower fecundity by a factor $r$, since a handful of fish in an ocean may struggle to
# find mates.

# %%
scenarios = founders.study(inputs)
estimates = founders.summary(scenarios)

# %% tags=["remove-input"]
FEMALES = "Founding females"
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
    "Figure 2. The Atlantic, by source diversity θ and relative fecundity r. Dots are "
    "simulated. Above each panel are the mode (square), the 50% HPD (solid) and the 95% HPD "
    "(dashed; it runs to the edge if it has no upper bound). A curve with no mode has none. It "
    "rebuilds the paper's Figure 1.",
    alt="The chance of a match against the number of females, with a panel for each θ and a curve "
    "for each fecundity.",
)

# %% [markdown]
# [Figure 3](#figure-3) and [Figure 4](#figure-4) collect the estimates. At
# the paper's values, a more diverse source needs fewer females, because they share fewer
# haplotypes. A lower fecundity needs more, because the population stays small for longer, and
# drift takes more away.

# %% tags=["remove-input"]
paper, printed = founders.Parameters(), page.published("founders")
quoted = [(paper.theta, 1, printed[f"atlantic.{end}"]) for end in ("mode", "low", "high")] + [
    (paper.theta + 2 * paper.theta_sd, 0.5, printed[f"allee.{end}.both_sexes"] / 2)
    for end in ("mode", "low", "high")
]
rows = estimates[in_atlantic]
diamonds = pd.DataFrame(quoted, columns=["theta", "fecundity", "value"]).merge(rows)
options = {"y": FEMALES, "published": diamonds, "top": inputs.most_females}
page.figure(
    figures.intervals(rows, x=("theta", "Source diversity θ"), panel="line", **options),
    "figure2",
    "Figure 3. The estimates against θ, with 50% (thick) and 95% (dashed) HPDs. "
    + "Diamonds are the paper's lower limit, mode and upper limit, from the bottom up. "
    * (len(diamonds) > 0)
    + "It rebuilds the paper's Figure 2.",
    alt="Modes and intervals of the number of females against θ, with a panel for each fecundity.",
)
page.figure(
    figures.intervals(
        rows[rows["theta"] == inputs.theta],
        x=("fecundity", "Relative fecundity r (factor)"),
        panel="panel",
        **options,
    ),
    "figure3",
    "Figure 4. The estimates against fecundity, drawn in the same way. It rebuilds the "
    "paper's Figure 3.",
    alt="Modes and intervals of the number of females against fecundity.",
)

# %% [markdown]
# The paper tests these trends with a multivariate analysis of variance (MANOVA) of the mode and the
# two 95% limits, as in [Table 4](#table-4).
#
# > **Warning.** Read these $p$ values lightly. The rows are outputs of a model, and not independent
# > observations. Curves that run off the range enter with their cut-off values.

# %% tags=["remove-input"]
caption = "Table 4. The MANOVA, with continuous predictors and sequential sums of squares."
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
    )
except UndefinedError as reason:
    page.table(pd.DataFrame({"reason": [str(reason)]}), "manova", caption, {"reason": "Undefined"})

# %% [markdown]
# ## On to the Caribbean and the Gulf
#
# The Caribbean was settled from the Atlantic, and the Gulf of Mexico from the Caribbean
# ([Figure 5](#figure-5)). Now the source has been sampled, so founders are drawn from its
# observed frequencies. When a region looks much like its source, any large number of founders
# explains it, and the data set no upper bound. That is so for the paper's Gulf.

# %% tags=["remove-input"]
page.figure(
    match_curves(estimates[~in_atlantic]),
    "figure4",
    "Figure 5. The two later invasions, drawn as in [Figure 2](#figure-2). It "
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
# Mitochondria say nothing about males. The paper argues that there were about as many, because a
# release with a single male would be a freak. If each of $n$ fish is male with chance one half,
# exactly one is male with chance $n / 2^n$. For its lower limit of 27, that is two in ten million.
# Strictly, 27 females and one male make 28 fish, which halves the chance and leaves the conclusion
# as it was. So the paper doubles each estimate, as in [Table 5](#table-5).

# %% tags=["remove-input"]
chosen = {key: found for key, found in founders.quoted(inputs).items() if key != "poorest"}
table = founders.summary(list(chosen.values()))[["mode", "low", "high", "note"]]
table = table.assign(key=list(chosen), note=table["note"].str.split(":").str[0])
table["name"] = table["key"].str.title().replace({"Allee": "Atlantic, θ + 2s, r = 0.5"})
table[["mode", "low", "high"]] *= 2
page.table(
    table,
    "both_sexes",
    "Table 5. Founders of both sexes, in the scenarios that the paper's text quotes.",
    {"name": "Scenario", "mode": ("Mode", ".0f"), "low": ("95% from", ".0f")}
    | {"high": ("95% to", ".0f")},
    **published(**{end: "{key}." + end + ".both_sexes" for end in ("mode", "low", "high")}),
)

# %% [markdown]
# At the paper's values, our limits are close to its own and our modes are further off. A mode is
# hard to place on a broad top, and [Table 7](#table-7) shows how far the paper's own could have
# strayed.
#
# The paper reads its estimates as rising with each step of the invasion. Its own numbers rise only
# at the second step: it gives the Caribbean 84 founders, against the Atlantic's 118.
#
# ## Where the model breaks: survivors that are drawn twice
#
# Look again at `survive`. The authors' code draws each month's survivors *with replacement*, so
# one fish can survive twice over while her neighbour vanishes. The text does not say so. It is
# usual for births, but applied to every stage in every month it adds drift that real survival does
# not have. With binomial survival, each fish simply lives or dies.
# [Table 6](#table-6) and [Figure 6](#figure-6) compare the two.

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
    "Table 6. Founding females of the Atlantic under the two kinds of survival, ± one Monte "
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
    "Figure 6. The Atlantic match curve under the two kinds of survival.",
    alt="The chance of a match against the number of females, for resampled and binomial survival.",
)
if both["mode"].notna().all():
    mode = both.set_index("survival")["mode"]
    clear = abs(mode.diff().iloc[1]) > 3 * np.hypot(*both["mode_se"])
    page.say(
        f"""With resampled survivors the most likely number is
        {mode["Resampled"] / mode["Binomial"]:.1f} times that with binomial survival. """
        + ("The gap is too wide to be" if clear else "Here the gap could be")
        + " Monte Carlo error."
    )

# %% [markdown]
# > **Key idea.** More simulation shrinks the Monte Carlo error, and does nothing about a choice in
# > the model. To learn what a choice is worth, make the other one.
#
# Neither version is the truth. Real spawners differ hugely in success, which also adds drift. The
# model further assumes one release, of adults, from one source, with no mutation.

# %% [markdown] tags=["book-only"]
# ## Explore
#
# The first slider of [Figure 7](#figure-7) moves $\theta$ in standard deviations from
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
    "Figure 7. The Atlantic match curve by θ and fecundity. The grey curve is ours at the "
    "paper's values.",
    alt="The chance of a match against the number of founding females, with the mode marked.",
)

# %% [markdown]
# ## What matched
#
# The published modes are the highest points of noisy curves with broad tops, so another run of the
# authors' own code would give others. We can replay that: take our smooth curve as the truth, draw
# 10,000 matches or misses at each number of females, and read off the result as they did
# ([Table 7](#table-7)).

# %% tags=["remove-input"]
replayed = []
for region, found in founders.headline(inputs).items():
    row, middle = founders.estimate(found), [np.nan, np.nan]
    if np.isfinite(row["mode"]):
        replays = founders.replay_paper_noise(found, replicates=401, seed=inputs.seed)
        middle = replays["mode"].quantile([0.025, 0.975], interpolation="nearest")
    why = "" if np.isfinite(row["mode"]) else row["note"]
    replayed.append((region.title(), printed[f"{region}.mode"], row["mode"], *middle, why))
page.table(
    pd.DataFrame(replayed, columns=["region", "published", "ours", "low", "high", "note"]),
    "replay",
    "Table 7. The most likely number of females, and the middle 95% of the modes that the "
    "paper's method could report for our curve.",
    {"region": "Region", "published": "Published", "ours": "Ours"}
    | {"low": "Replays from", "high": "Replays to"},
)

# %% [markdown]
# The [ledger](glossary.md#ledger) takes its tolerances from such replays: the bias of the paper's
# method plus three of its standard deviations, with the noise of its 1,000 bootstraps counted too.
# Our own Monte Carlo error widens none of them, and a row counts as reproduced only if it holds for
# each of ten seeds. The Atlantic's upper limit just fails that test. At the paper's values,
# [Table 8](#table-8) lists what its text leaves open, and
# [Table 9](#table-9) where we differ.

# %% tags=["remove-input"]
page.ledger(
    "founders",
    inputs,
    choices="Table 8. The choices that we made.",
    caption="Table 9. Where our numbers differ from the paper's.",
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
# estimate leans on the rarest fish in the sample.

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
# [equation 2](#equation-2). Taken over $n$, the result is the match curve of a world with
# no drift, in which every haplotype is sampled and only richness must match. Compare its peak with
# the mode in [Table 1](#table-1).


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
# Until the first young mature, the adults can only dwindle. That wait is a bottleneck after the
# bottleneck, and a founder's line can be lost in it. The package counts whole fish, so to compare
# we start it from many adults and scale down.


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
# As the founders grow in number, the curve in [Figure 5](#figure-5) levels off at this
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
# - Going back from the sample is much cheaper than going forward with the population.
# - The peak of a noisy curve with a broad top is itself noisy. Smooth it, and give its error.
# - A choice that the text never mentions can matter more than all the Monte Carlo error.
#
# ## What to read next
#
# The [lionfish chapter](lionfish.ipynb) takes up the same fish once it is established, and asks how
# hard it must be fished. [Ewens (1972)](bibliography.md#ewens1972) derives the sampling formula,
# and [Watterson (1975)](bibliography.md#watterson1975) estimates $\theta$ from sequences.
