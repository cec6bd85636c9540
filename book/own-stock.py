# %% [markdown]
# # Your own stock
#
# The code that rebuilt three papers knows nothing about their species. Give it your files, and it
# goes as far as they allow: an assessment if they hold no fishing mortality,
# [reference points](glossary.md#reference-point), the stock's history and status, and catch
# options. Where it has to stop, it says what the next step would need.
#
# Online, drop your files on the form below and press **Run**. They never leave your computer. If
# you have none, choose under **Try a real stock**. With the package installed, run
#
# ```text
# fishbook run own-stock -p stock_file mine.xlsx --out mine
# ```
#
# `stock_file` may be any of these. The [formats page](../docs/formats.md) describes them, and
# `fishbook new DIR` gives you a blank template.
#
# - **A table at age** gives reference points. With a column of numbers it gives catch options too.
# - **Yearly tables with F**, such as a Lowestoft set or an ICES TAF folder, add history and status.
# - **Yearly catches at age** are first assessed by [cohort analysis](glossary.md#cohort-analysis).
#   Set `assessment` to `sca` for the [catch-at-age model](catch-at-age.ipynb) instead.
# - **A table of year, catch and [index](glossary.md#index)** is assessed by a
#   [production model](glossary.md#production-model).
# - **A Stock Synthesis or ASAP report** has its reference points rebuilt beside the printed ones,
#   and its status drawn.
#
# > **Warning.** These are the classic methods, for learning and for checking. They do not replace a
# > stock's own assessment.

# %%
import numpy as np
import pandas as pd

from analysis import figures, fishery
from analysis.errors import UndefinedError
from analysis.figures import status
from analysis.papers.base import stacked
from fishbook.display import page
from fishbook.own import advice as own_advice
from fishbook.own import stock as own_stock

# %% [markdown]
# ## The inputs and the answer
#
# With no `stock_file`, [Table 1](#table-1) is for Belize's lionfish, with a
# **simulated** series of spawners and recruits. Its spawners are counted by weight and not by eggs,
# and its recruitment curve is fitted to that series. So its answers differ from those of the
# [lionfish chapter](lionfish.ipynb).

# %% tags=["parameters", "hide-input"]
stock_file = None  # [path] a table at age, a set of yearly tables, a report; None is the example
stock_recruit = None  # [path] a series of ssb and recruits, for Fmed and for fitting a curve
recruitment = None  # [choice] beverton-holt, ricker, segmented, shepherd or cushing
fbar = None  # [ages] make F the mean over a range of ages, such as 2-6
spr = [30]  # [%] shares of unfished SSB per recruit to find an F for

# Reading the files
years = 3  # [years] average yearly files over this many last years, or a range such as 2015-2019
biology_years = None  # [years] the same, for M, weights and maturity only; None follows years
selectivity_years = None  # [years] the same, for F at age and the landed fraction only
plus_group = True  # [true or false] whether the last age holds all older fish
m_before_spawning = None  # [share] of natural mortality before spawning; None takes the file's
f_before_spawning = None  # [share] of fishing mortality before spawning; None takes the file's
time_step = None  # [time unit of the rates] length of an age class; None means 1
# Assessment
assessment = "auto"  # [choice] auto assesses only files with no F; or choose a method
index_file = None  # [path] a survey or an index, if it is not among the stock's files
terminal_f = None  # [per year] assumed mean F in the last year, in place of tuning to a survey
start_unfished = False  # [true or false] whether a production model starts from an unfished stock
fit_years = None  # [years] sca: the years to fit, such as 1996-2015; None takes the last 20
flat_from = None  # [age] sca: selectivity is level from here; None is the last age but one
sigma = "youngest-apart"  # [choice] sca: which observations share an SD
# Recruitment
recruit_lag = 0  # [rows] pair each SSB of the series with the recruits this many rows later
recruit_scale = None  # [factor] multiplies the series' recruits, to match SSB and weights
a = None  # [by curve] first parameter of the curve; those not given are fitted
b = None  # [by curve] second parameter of the curve
c = None  # [none] third parameter, of the Shepherd curve
steepness = None  # [share] with r0, in place of a and b for beverton-holt and ricker
r0 = None  # [recruits] unfished recruitment
# Targets, fleets and money
biomass = [40]  # [%] shares of unfished SSB to find an F for
shares = None  # [shares] move F between fleets, such as "trawl=0.3, line=0.7"
fixed_f = None  # [F] hold bycatch fleets at their own F, such as "shrimp=0.1"
maximise = None  # [choice] landings or dead-catch; None is landings, or what a report used
cost_per_f = None  # [money] cost of a unit of F; Fmey also needs a price column
fixed_cost = 0  # [money] cost that does not depend on F
# Catch options
recruits = None  # [recruits] expected each year; None takes them from the files
interim_catch = None  # [weight] catch in the interim year
interim_f = None  # [per year] F in the interim year; with neither, it keeps the status quo
f_target = None  # [per year] the advice rule's F
b_trigger = None  # [weight] SSB below which the advice rule cuts F
# Uncertainty
mortality_cv = 0.2  # [share] uncertainty in natural mortality
steepness_cv = 0.3  # [share] uncertainty in the compensation that sets steepness
assumed_steepness = 0.75  # [share] used in the plots and intervals only, if there is no curve
draws = 2000  # [count] Monte Carlo draws
seed = 1  # [none] seed of the draws

# %% tags=["remove-input"]
inputs = own_stock.Parameters.from_variables(globals())
outlook = own_advice.follow(inputs)
found = outlook.found
report = found and found.read.report
if report:
    page.notes(outlook.notes[:1])  # whether the printed values were rebuilt
page.results(outlook.results(), "Table 1. The answers in brief.")
if outlook.is_assumed:
    page.say("""> **Warning.** No survey tuned this assessment, so the last year's F is an
    assumption. The status and the catch options largely repeat it. Try another `terminal_f`.""")

# %% [markdown]
# ## Step 1: check what was read
#
# > **Key idea.** A misread input can give a wrong reference point with no error message. A weight
# > in the wrong unit, or a [selectivity](glossary.md#selectivity) with a hole in it, is easy to see
# > here and hard to see later.

# %% tags=["remove-input", "print"]
page.notes(outlook.notes[1:] if report else outlook.notes)
# Only the examples' units are known.
is_example = inputs.stock_file is None
AGE, EACH, TOTAL, COUNT = ("years", "kg", "t", "thousands") if is_example else ["your unit"] * 4
PER = "per year" if is_example else "per unit of time"
if found:
    stock, table = found.stock, found.table
    sexes = fishery.Fishery.of(stock).sexes
    page.say("""In [Figure 1](#figure-1), look for a curve that jumps or falls where it should not,
    and for a weight that is a thousand times off.""")
    columns = {
        "natural_mortality": f"M ({PER})",
        "selectivity": "F at age, at F = 1",
        "stock_weight": f"Weight ({EACH})",
        "maturity": "Maturity (share)",
    }
    by_sex = stacked("sex", sexes, lambda sex: sexes[sex].to_frame())
    if report:  # it may give only the product of weight and maturity
        by_sex["output"] = by_sex["stock_weight"] * by_sex["maturity"]
        columns = dict(list(columns.items())[:2])
        columns |= {"catch_weight": f"Catch weight ({EACH})", "output": "Spawning output"}
    plot = figures.curves(
        by_sex,
        x=("age", f"Age ({AGE})"),
        y=columns,
        hue="sex" if len(sexes) > 1 else None,
        height=2.3,
    )
    page.figure(
        plot,
        "stock",
        "Figure 1. The stock at age, as read."
        + " Where the sexes are alike, one line hides the other." * (len(sexes) > 1),
        alt="Natural mortality, selectivity, weight and spawning against age.",
    )
    at_age = stock.to_frame()
    headers = {name: name.replace("_", " ").capitalize() for name in at_age}
    page.table(at_age, "stock", "The stock at age, as read.", headers, folded="Show the table")
else:
    why = own_advice.NEEDS_AGES if outlook.production else outlook.problem
    page.say(f"**Steps 2 to 4 have nothing to work on.** {page.literal(why)}")

# %% [markdown]
# ## Step 2: per recruit
#
# Yield per recruit ([YPR](glossary.md#ypr)) and the spawning potential ratio
# ([SPR](glossary.md#spr)) need nothing more than a table at age. Fishing mortality at age is $F$
# times your selectivity, so $F$ is on whatever scale the selectivity is. Before comparing it with
# an assessment's $\bar F$, set `fbar` to the same ages.

# %% tags=["remove-input"]
F_AXIS = ("f", f"F ({PER})")
if found:
    usual = table[table["name"].str.fullmatch(r"F0\.1|Fmsy|F[\d.]+%")]["f"].max()
    fastest = max(sex.selectivity.max() for sex in sexes.values())
    highest = min(4 * usual, 1.15 * table["f"].max()) if usual > 0 else 1 / fastest
    grid = np.linspace(0, max(highest, np.nan_to_num(1.5 * usual)), 200)
    page.say("""In [Figure 2](#figure-2), see whether yield has a clear peak, and how much spawning
    is left there. [Table 2](#table-2) lists every reference point.""")
    plot = figures.curves(
        fishery.equilibrium(stock, None, grid).to_frame(),
        x=F_AXIS,
        y={"yield_per_recruit": f"YPR ({EACH})", "spr": "SPR (share of unfished)"},
        points=table[table["name"].str.fullmatch(r"F0\.1|Fmax|Fmed|F[\d.]+%")],
    )
    page.figure(
        plot,
        "per_recruit",
        "Figure 2. Yield and spawning per recruit.",
        alt="Yield per recruit and spawning potential against F, with reference points marked.",
    )
    page.table(
        table,
        "reference_points",
        "Table 2. Every reference point. Fmsy_lower and Fmsy_upper give 95% of MSY. Totals "
        "are in the unit of recruits × weight.",
        {
            "name": "Point",
            "f": "F",
            "yield_per_recruit": "YPR",
            "ssb_per_recruit": "SSB per recruit",
            "spr": ("SPR", ".1%"),
            "ssb": "SSB",
            "recruits": "Recruits",
            "yield": "Yield",
        },
    )
    fleets = {f"yield_{x.name}": x.name for x in fishery.Fishery.of(stock).fleets}
    if len(fleets) > 1:
        # Without a recruitment curve there are no totals to share out.
        rows = table.dropna(subset=list(fleets))[["name", *fleets]]
        if len(rows):
            page.table(rows, "fleets", "Yield by fleet.", {"name": "Point"} | fleets)
if report and len(report.comparison):
    compared = report.comparison
    words = {"f_report": "F", "ssb": "SSB", "spr": "SPR", "ssb_per_recruit": "SSB per recruit"}
    words |= {"f": "Sum of the fleets' F"} | {
        f"{kind}_{fleet.name}": f"{kind.replace('_', ' ').capitalize()} of {fleet.name}"
        for kind in ("landings", "discards", "dead_catch", "yield")
        for fleet in report.stock.fleets
    }
    page.table(
        compared.assign(
            what=[words.get(x, x.replace("_", " ").capitalize()) for x in compared["quantity"]],
            mark=np.where(compared["agrees"], "yes", "≠ no"),
        ),
        "printed",
        f"What {report.program} printed, beside what we rebuild from its inputs, with none of your "
        f"changes. F is on the program's basis, which is {report.f_basis}.",
        {"name": "Point or year", "what": "Quantity", "printed": ("Printed", ",.6g")}
        | {"rebuilt": ("Rebuilt", ",.6g"), "mark": "Agrees"},
    )

# %% [markdown]
# ## Step 3: recruitment
#
# [MSY](glossary.md#msy) needs a recruitment curve. Give its parameters, or name one in
# `recruitment` to have it fitted: to your series if you give one, and otherwise to the stock's own
# history. A series must be in matching units: [SSB](glossary.md#ssb) in tonnes goes with recruits
# in thousands and weights in kg.
#
# A [replacement line](glossary.md#replacement-line) has a slope of one over SSB per recruit. The
# stock settles where the line for its $F$ crosses the curve
# ([Sissenwine and Shepherd 1987](bibliography.md#sissenwine1987)).

# %% tags=["remove-input"]
curve = None
if found and not stock.spawns:
    page.say("**No age is both mature and of positive weight**, so there is no curve to draw.")
elif found:
    curve, assumed = own_stock.curve_or_assumption(inputs, found), found.curve is None
    state = fishery.equilibrium(stock, curve, grid).to_frame()
    total = f"{EACH} per unfished recruit" if assumed else TOTAL
    name = f"assumed {curve.name.title()}" if assumed else curve.name.title()
    if assumed:
        page.say(f"""**This stock has no recruitment curve.** To show what one would add, this step
        and the next **assume** Beverton-Holt with a steepness of {inputs.assumed_steepness:g} and
        one unfished recruit. Nothing else on the page, or in the saved results, uses it.""")
    if not state["recruits"][0]:
        page.say("**The stock cannot replace itself even at F = 0.** Check the units.")
    points = (
        table if not assumed else fishery.reference_points(stock, curve, biomass=inputs.biomass)
    )
    points, series = points.set_index("name"), None if assumed else found.series
    whose = "simulated" if inputs.stock_file is inputs.stock_recruit is None else "the stock's"
    top = state["ssb"][0] if series is None else max(state["ssb"][0], series["ssb"].max())
    ssb = np.linspace(0, 1.1 * top or 1, 200)
    lines = {name: curve(ssb)}
    ceiling = 1.3 * max(lines[name].max(), 0 if series is None else series["recruits"].max())
    for point, phi in points.loc[["unfished", "Fmsy"], "ssb_per_recruit"].dropna().items():
        lines[f"replacement, {point}"] = np.where(ssb / phi < ceiling, ssb / phi, np.nan)
    page.say("""In [Figure 3](#figure-3), any years of spawners and recruits should lie about the
    curve, and within reach of the lines. [Figure 4](#figure-4) follows the crossing as F rises.""")
    drawn = stacked("line", lines, lambda key: pd.DataFrame({"ssb": ssb, "recruits": lines[key]}))
    ssb_axis = ("ssb", f"SSB ({total})")
    recruit_label = "Recruits (multiple of unfished)" if assumed else f"Recruits ({COUNT})"
    if series is None:
        plot = figures.curves(
            drawn, x=ssb_axis, y={"recruits": recruit_label}, hue="line", height=3.7
        )
    else:
        plot = figures.fit(
            drawn,
            series.assign(residual=np.log(series["recruits"] / curve(series["ssb"]))),
            x=ssb_axis,
            y=("recruits", recruit_label),
            hue="line",
            observed_label=f"{whose} years",
            height=3.7,
        )
    page.figure(
        plot,
        "recruitment",
        f"Figure 3. The {name} curve"
        + ("." if series is None else f", with {whose} years and their residuals."),
        alt="Recruits against spawning biomass, with straight replacement lines from the origin.",
    )
    plot = figures.curves(
        state,
        x=F_AXIS,
        y={"yield": f"Yield ({total})", "ssb": f"SSB ({total})"},
        points=points.filter(regex="^(Fmsy|Fcrash|FB.*)$", axis=0).reset_index(),
    )
    page.figure(
        plot,
        "equilibrium",
        f"Figure 4. Equilibrium yield and SSB with the {name} curve.",
        alt="Equilibrium yield and spawning biomass against F, with reference points marked.",
    )

# %% [markdown]
# ## Step 4: how sure?
#
# [Natural mortality](glossary.md#natural-mortality) and [steepness](glossary.md#steepness) are
# rarely well known. To see how much that matters, we work out the reference points many times, and
# each time draw both at random. $M$ is multiplied by a lognormal factor. Steepness is changed
# through the slope of the recruitment curve at its origin, since every kind of curve that levels
# off has such a slope. Unfished recruitment stays fixed. (A Cushing curve, or a steepness of 1, has
# no finite slope there, and then only $M$ varies.)
#
# The intervals are only as good as the two coefficients of variation that you choose. They also
# leave out doubt about the shape of the curve, which can be the larger part. Try another
# `recruitment` and see.

# %% tags=["remove-input"]
if curve:
    sample = own_stock.uncertainty(inputs, found)
    page.say("""Compare the widths in [Table 3](#table-3), and the shapes in
    [Figure 5](#figure-5). A point that depends on recruitment has a second reason to vary.""")
    page.table(
        own_stock.intervals(sample).rename(
            index={"m_factor": "Factor on M", "steepness": "Steepness"}
        ),
        "intervals",
        f"Table 3. Medians and 90% intervals over {inputs.draws:,} simulated draws, with "
        f"the {name} curve." + " Here Fmsy is the peak of yield." * bool(report and report.proxy),
        {"name": "Quantity", "low": ("5%", ".3g"), "median": ("Median", ".3g")}
        | {"high": ("95%", ".3g")},
    )
    shown = ["F0.1", "Fmsy"]
    plot = figures.histograms(
        sample[shown].where(lambda f: f <= f.quantile(0.99) * (1 + 1e-9)),
        {point: f"{point} ({PER})" for point in shown},
        marks=points["f"].to_dict() | {"Fmsy": points["f"].get("Fmsy_peak", points["f"]["Fmsy"])},
        mark_label="at the given inputs",
    )
    page.figure(
        plot,
        "uncertainty",
        "Figure 5. Two reference points over the draws, less the highest 1%. F0.1 responds "
        "only to M.",
        alt="Histograms of F0.1 and Fmsy.",
    )

# %% [markdown]
# ## Step 5: the stock's history
#
# Reference points say where a stock should be. To say where it is takes an assessment. If your
# files come from one, its history is read from them. If they hold only catches, it is rebuilt by
# the methods of [Assessing a stock](assessing.ipynb).

# %% tags=["remove-input"]
past = own_advice.with_history(outlook)
fit, cohorts = past.production, past.assessed
if past is not outlook:
    page.say("""The lionfish table has no history. So the rest of the page uses a second example:
    **simulated** catches at age and a survey, on the swordfish paper's biology. Like many real
    sets, it has no F. Its targets come from a Beverton-Holt curve, fitted to the history that the
    assessment gives.""")
    page.notes(cohorts.vpa.notes if cohorts else [])
page.notes(past.history_notes)
SIMULATED = " The data are simulated." if is_example else ""


def attempt(step, title):
    """A step's result, or None after saying what it would need."""
    try:
        return step()
    except UndefinedError as reason:
        page.say(f"**{title}** {page.literal(str(reason))}")


if cohorts or (fit and fit.settled):
    page.say("[Table 4](#table-4) sums up the assessment.")
    if cohorts:
        page.say("""A [Mohn's rho](glossary.md#mohns-rho) far from zero means that each new year of
        data revises the last estimate in the same direction.""")
    page.table(
        past.assessment(),
        "assessment",
        f"Table 4. The {past.method}, with 95% intervals where it has them.{SIMULATED}",
        {"meaning": "Quantity", "value": "Estimate", "interval": "95% interval"},
    )
misfits = past.residuals()
if len(misfits):
    page.say("""[Figure 6](#figure-6) has the fit's [residuals](glossary.md#residual).
    They should look like noise. A block of one colour means that the index and the catches tell
    different stories in those years.""")
    page.figure(
        figures.residual_map(misfits, rows=("series", "Series")),
        "residuals",
        f"Figure 6. Red is where an observation lies above the assessment.{SIMULATED}",
        alt="A grid of coloured cells, with a row for each series and a column for each year.",
    )
history = attempt(past.history, "There is no history to draw.")
if history is not None:
    page.say("""In [Figure 7](#figure-7), trust the last few years least: the data have had the
    least time to correct them.""")
    basis = "per year" if past.inputs.fbar else "multiple of recent"
    basis = "program's basis" if report else "catch / biomass" if fit else basis
    labels = {"ssb": f"SSB ({TOTAL})", "biomass": f"Biomass ({TOTAL})", "f": f"F ({basis})"}
    labels |= {"recruits": f"Recruits ({COUNT})"}
    labels |= {"landings": f"Landings ({TOTAL})", "catch": f"Catch ({TOTAL})"}
    index, observed = "fitted_index", None
    if fit and fit.settled:
        observed = history.assign(fitted_index=history["index"])[["year", index]]
    elif fit:
        index = "index"
    page.figure(
        status.history(history, labels | {index: "Index"}, observed),
        "history",
        f"Figure 7. The stock's history.{SIMULATED}",
        alt="A panel for each of the stock's yearly totals, against the year.",
    )
    headers = {name: name.replace("_", " ").capitalize() for name in history} | {"ssb": "SSB"}
    headers = {name: headers[name] for name in history if not name.endswith("_ratio")}
    page.table(history, "history", "The history by year.", headers, folded="Show the table")

# %% [markdown]
# ## Step 6: status
#
# A [Kobe plot](glossary.md#kobe-plot) divides each year's biomass and $F$ by their targets. Left of
# 1 the stock is *overfished*: it is smaller than its target. Above 1 there is *overfishing*: the
# rate is higher than its target. The two are different, and either can come without the other.
# Agencies draw the lines in their own ways, and many call a stock overfished only well below the
# target.

# %% tags=["remove-input"]
standing = attempt(past.status, "There is no status yet.")
if standing:
    last, size = standing.years.iloc[-1], "Biomass" if fit else "SSB"
    caution = "" if fit else "The targets are for today's biology and selectivity, not the past's."
    page.say(f"""{standing.note} In year {last["year"]:.0f}, {"biomass" if fit else size} was
    {last["b_ratio"]:.2f} times its target, and F was {last["f_ratio"]:.2f} times
    {standing.target} ([Figure 8](#figure-8)). {caution}""")
    page.figure(
        status.kobe(
            standing.years, biomass=f"{size} / {standing.biomass}", f=f"F / {standing.target}"
        ),
        "kobe",
        f"Figure 8. The stock's path against its targets, with a dot for each year.{SIMULATED}",
        alt="The stock's path through the four quarters made by its targets for biomass and F.",
    )

# %% [markdown]
# ## Step 7: catch options
#
# Advice is for a year that has not begun, and the data end a year or more before it. So the stock
# is first carried through an [interim year](glossary.md#interim-year). Each option then fishes the
# advice year at one rate. Give `f_target` and `b_trigger` to add an
# [advice rule](glossary.md#advice-rule).

# %% tags=["remove-input"]
options = attempt(past.options, "There are no catch options yet.")
if options:
    page.notes(options.notes)
    page.say("Read [Table 5](#table-5) as a trade: more catch now, against less left a year on.")
    headers = {"option": "Option", "f": "F", "catch": "Catch", "landings": "Landings", "ssb": "SSB"}
    headers |= {"biomass": "Biomass", "ssb_next": "SSB a year on"}
    headers |= {"biomass_next": "Biomass a year on"}
    page.table(
        options.table,
        "catch_options",
        f"Table 5. Catch options for the advice year, by weight ({TOTAL}).{SIMULATED}",
        {column: header for column, header in headers.items() if column in options.table},
    )

# %% [markdown]
# ## What the next step would need

# %% tags=["remove-input"]
if past is not outlook:
    page.say("For the lionfish table of the first four steps:")
page.notes(outlook.next_steps())

# %% [markdown]
# ## The same from Python
#
# ```python
# from analysis import figures, fishery
# from fishbook.readers import read_stock
#
# stock = read_stock("mine.xlsx").stock.with_mean_f(2, 6)
# curve = fishery.recruitment_curve("ricker", stock, steepness=0.8, r0=1000)
# fishery.reference_points(stock, curve, spr=[30, 40])
# figures.equilibrium(stock, curve)
# ```
#
# For one table without the page, use `fishbook refpoints`, `fishbook assess` or
# `fishbook forecast`.
#
# ## Exercises
#
# These check by hand what the page has told you about your stock. They use the equations of the
# [primer](primer.ipynb).

# %% tags=["remove-input"]
check = page.exercises(own_stock.answers(inputs, outlook))
practice = own_stock.practice_stock(outlook)
if not practice.is_own:
    page.say("""Those equations need one fleet, one sex, yearly ages with a plus group, and an F0.1.
    Your files do not give that, so the exercises use the lionfish table instead.""")

# %%
fish = practice.stock  # your own, if the exercises suit it
f_01 = float(fishery.f_01(fish))

# %% [markdown]
# ### Exercise 1 (warm-up): what does this F mean?
#
# An $F$ is a multiplier of your selectivity, so its size alone says little. At $F_{0.1}$, what
# share of the most selected age is caught in a year?

# %% tags=["exercise"]
share_caught = ...  # fish.selectivity and fish.natural_mortality have a value for each age

check(share_caught=share_caught)

# %% [markdown] tags=["hint"]
# **Hint.**
# `fish.selectivity.argmax()` is the position of that age. Its rate is `f_01` times its
# selectivity, and `fishery.baranov(f, m)` turns a rate into a share.

# %% [markdown] tags=["solution"]
# **Solution.**
# If you doubled every selectivity, $F_{0.1}$ would halve, and this share would stay as it is. So a
# share, or an $F$ at a named age, can be compared between two assessments, where a bare $F$ cannot.

# %% tags=["solution"]
# Solution
position = fish.selectivity.argmax()
f_at_age = f_01 * fish.selectivity[position]
share_caught = fishery.baranov(f_at_age, fish.natural_mortality[position])

print(f"F = {f_at_age:.3f} at age {fish.ages[position]:g} catches {share_caught:.1%} of them")
check(share_caught=share_caught)

# %% [markdown]
# ### Exercise 2 (core): check a row of the table
#
# Write a function for your stock's SSB per recruit. Use it to find the SPR at $F_{0.1}$, and
# compare that with [Table 2](#table-2).


# %% tags=["exercise", "model"]
def ssb_per_recruit(f):
    f_at_age = f * fish.selectivity
    alive = ...  # at the start of each age, for one recruit
    at_spawning = ...  # fish.m_before_spawning and fish.f_before_spawning are shares of M and F
    return ...


spr_at_f_01 = ...

check(spr_at_f_01=spr_at_f_01)

# %% [markdown] tags=["hint"]
# **Hint.**
# Survivorship is a running product of $e^{-Z}$, and the plus group is then divided by
# $1 - e^{-Z}$. SPR is the function's value at $F_{0.1}$ over its value at 0.

# %% [markdown] tags=["solution"]
# **Solution.**
# $F_{0.1}$ is defined by yield alone, so nothing makes it leave enough spawners. If your fish are
# caught well before they mature, this SPR is lower. That is why it is worth checking.


# %% tags=["solution"]
# Solution
def ssb_per_recruit(f):
    f_at_age = f * fish.selectivity
    survival = np.exp(-fish.natural_mortality - f_at_age)
    alive = np.append(1, np.cumprod(survival[:-1]))
    alive[-1] /= 1 - survival[-1]
    z_before = fish.m_before_spawning * fish.natural_mortality + fish.f_before_spawning * f_at_age
    at_spawning = alive * np.exp(-z_before)
    return np.sum(at_spawning * fish.maturity * fish.stock_weight)


spr_at_f_01 = ssb_per_recruit(f_01) / ssb_per_recruit(0)

print(f"{spr_at_f_01:.1%}, and by the package {fishery.equilibrium(fish, None, f_01).spr:.1%}")
check(spr_at_f_01=spr_at_f_01)

# %% [markdown]
# ### Exercise 3 (core): what a proxy assumes
#
# With no recruitment curve, you might advise $F_{30\%}$. Suppose that the stock really has a
# Beverton-Holt curve with the steepness `inputs.assumed_steepness`. Write a function for the share
# of unfished recruits that is left at a given SPR. What is it at 30%?


# %% tags=["exercise", "model"]
def recruits_at(spr_left, h):
    return ...


check(recruits_left=recruits_at(0.3, inputs.assumed_steepness))

# %% [markdown] tags=["hint"]
# **Hint.**
# Measure recruits and SSB as shares of their unfished values. Then $R_0$ and $S_0$ are both 1, and
# $\phi$ is the SPR. The [primer](primer.ipynb#equilibrium) gives $R^* = a - b / \phi$, with $a$ and
# $b$ in terms of $h$.

# %% [markdown] tags=["solution"]
# **Solution.**
# The table at age has dropped out: only SPR and steepness matter. So to choose a percentage of SPR
# is to assume a steepness. Below an SPR of $(1 - h) / 4h$, no recruits are left at all.


# %% tags=["solution"]
# Solution
def recruits_at(spr_left, h):
    curve_a = 4 * h / (5 * h - 1)
    curve_b = (1 - h) / (5 * h - 1)
    return max(curve_a - curve_b / spr_left, 0)


for h in (inputs.assumed_steepness, 0.5):
    print(f"With a steepness of {h:g}, {recruits_at(0.3, h):.0%} of the recruits are left")
check(recruits_left=recruits_at(0.3, inputs.assumed_steepness))

# %% [markdown]
# ### Exercise 4 (core): if M were higher
#
# Raise $M$ at every age by the share `inputs.mortality_cv`. By what share does $F_{0.1}$ change?
# Guess its sign first.

# %% tags=["exercise"]
change_in_f_01 = ...  # fish.replace(natural_mortality=...) makes a changed copy

check(change_in_f_01=change_in_f_01)

# %% [markdown] tags=["hint"]
# **Hint.**
# `fishery.f_01(copy).f` is the new rate. Divide it by the old, and take 1 off.

# %% [markdown] tags=["solution"]
# **Solution.**
# When more fish die naturally, there is less to gain by leaving them to grow, so it usually pays to
# fish harder. A guess of $M$ that is too high is therefore not a cautious one.

# %% tags=["solution"]
# Solution
higher_m = fish.replace(natural_mortality=fish.natural_mortality * (1 + inputs.mortality_cv))
new_f_01 = fishery.f_01(higher_m)
change_in_f_01 = new_f_01.f / f_01 - 1

print(f"F0.1 goes from {f_01:.3f} to {new_f_01:.3f}")
check(change_in_f_01=change_in_f_01)

# %% [markdown]
# ## What to remember
#
# - Read the notes and look at the stock at age before you believe any number.
# - A table at age gives targets per recruit. MSY needs a recruitment curve, and status needs a
#   history.
# - An $F$ means nothing without its scale. Compare two only if they are means over the same ages.
# - Catches alone cannot tell the last year's $F$. Without a survey, the status is an assumption.
#
# ## What to read next
#
# [Assessing a stock](assessing.ipynb) shows how far these methods err when the truth is known.
# [Giving advice](advice.ipynb) adds noise, and weighs yield against risk.
# [Punt and colleagues (2016)](bibliography.md#punt2016) describe how a whole management procedure
# is tested by simulation.
