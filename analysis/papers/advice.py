"""The chapter "Giving advice": catch options and risk for the simulated fishery."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd
from annotated_types import Interval
from numpy.typing import ArrayLike

from analysis import advice, fishery
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.steady_state import equilibrium_or_nan
from analysis.fishery.year import a_year_on
from analysis.papers import simulated_fishery as simulated
from analysis.papers.answers import Answer
from analysis.papers.base import results_table

Tonnes = Annotated[float, Interval(ge=100, le=1e6)]
#: The years that the futures of the control rule's figure run, and that the owner's NPV counts.
HORIZON = 30
#: The catch that an exercise asks for, as a share of the advice year's SSB.
ASKED = 0.25
#: Exercise 3 judges the futures only after this many years, and so in their last 20.
SETTLING_YEARS = 10
#: The years that each future runs, when F is judged by its yield and risk in the long run.
LONG_RUN = 100
#: The adviser's selectivity and present F are means over this many last years,
RECENT_F_YEARS = 3
#: and her future recruits are the geometric mean over this many.
RECENT_RECRUIT_YEARS = 10
#: The interim year takes at most this share of the true stock's weight, so that its F exists.
MOST_CAUGHT = 0.99
#: The search for MEY stops at this F, per year.
HIGHEST_F = 3
#: This many years from its best age, the invented net's selectivity is down to 1 / e.
NET_WIDTH = 1.2


class Parameters(simulated.Parameters):
    """The simulated past, the managers' rule, and the noise of the future."""

    f_target: Annotated[float, Interval(ge=0.01, le=3)] = 0.4
    b_trigger: Tonnes = 25_000
    b_lim: Tonnes = 15_000
    f_cv: Annotated[float, Interval(ge=0, le=1)] = 0.2
    f_phi: Annotated[float, Interval(ge=0, le=0.95)] = 0.4
    autocorrelation: Annotated[float, Interval(ge=0, le=0.95)] = 0.5
    cost_share: Annotated[float, Interval(ge=0.05, le=1)] = 0.5
    discount_rate: Annotated[float, Interval(ge=0, le=0.5)] = 0.1
    net_age: Annotated[float, Interval(ge=1, le=8)] = 1.5
    draws: Annotated[int, Interval(ge=50, le=5000)] = 200


@dataclass(frozen=True)
class Outlook:
    """What the adviser believes at the start of year 31.

    Attributes
    ----------
    stock
        The biology, with the selectivity of the last three years.
    numbers
        Thousands of fish at each age.
    recruits
        The thousands of recruits that she expects each year.
    status_quo_f
        The mean F of the last three years.
    pairs
        A row for each of years 1 to 28, with its `ssb` and the `recruits` of the year after.
    note
        A warning, if the surveys could not settle the assessment.
    """

    stock: fishery.Stock
    numbers: Array
    recruits: float
    status_quo_f: float
    pairs: pd.DataFrame
    note: str

    def forecast(self, **options: Any) -> advice.Forecast:
        """Catch options for year 32, after a year at the status quo."""
        return advice.forecast(
            self.stock,
            numbers=self.numbers,
            recruits=self.recruits,
            status_quo_f=self.status_quo_f,
            **options,
        )


@lru_cache(maxsize=4)
def outlook(inputs: Parameters) -> Outlook:
    """The survivors of the tuned cohort analysis, with its recent F and recruits."""
    try:
        run = simulated.assessed(inputs)
        note = ""
    except UndefinedError as error:
        run = _assessed_with_true_f(inputs)
        note = f"{error} So the true terminal F stands in for an estimate."
    history = run.history

    recent_f_at_age = run.fishing_mortality[-RECENT_F_YEARS:].mean(axis=0)
    stock = simulated.stock().replace(selectivity=recent_f_at_age).with_mean_f(*simulated.FBAR)
    recent_recruits = history["recruits"].tail(RECENT_RECRUIT_YEARS)
    recruits = float(np.exp(np.log(recent_recruits).mean()))

    # The last year's survivors move up an age, and the two oldest classes join in the plus group.
    z = run.fishing_mortality[-1] + run.data.natural_mortality[-1]
    numbers = a_year_on(run.numbers[-1], z, plus_group=True)
    numbers[0] = recruits

    # The spawners of year 30 have no recruits yet, and the recruits of year 29's spawners have been
    # seen only once. So those two years are left out.
    pairs = pd.DataFrame({"ssb": history["ssb"], "recruits": history["recruits"].shift(-1)})
    return Outlook(
        stock=stock,
        numbers=numbers,
        recruits=recruits,
        status_quo_f=float(history["fbar"].tail(RECENT_F_YEARS).mean()),
        pairs=pairs.iloc[:-2],
        note=note,
    )


def _assessed_with_true_f(inputs: Parameters) -> advice.Vpa:
    """A cohort analysis that needs no survey, because it is told the last year's true F."""
    world = simulated.truth(inputs)
    last_f_at_age = world.history["fbar"].iloc[-1] * simulated.stock().selectivity
    return advice.vpa(world.catch_at_age(), terminal_f=last_f_at_age, fbar=simulated.FBAR)


def rule(inputs: Parameters) -> advice.ControlRule:
    """The managers' advice rule."""
    return advice.ControlRule(f_target=inputs.f_target, b_trigger=inputs.b_trigger)


def true_f(inputs: Parameters, catch: float) -> pd.Series:
    """What a catch, in tonnes, does to the true stock in year 32, if recruits are at their median.

    Year 31 first takes the catch that the adviser expects of it. The result is a row of catch
    options, as `advice.forecast` gives them, and its `f` is the F that the fish really feel.
    """
    stock = simulated.stock()
    path = simulated.truth(inputs).path
    numbers = path.numbers[-1]
    expected_catch = outlook(inputs).forecast().interim["catch"]
    most_possible = MOST_CAUGHT * numbers @ stock.catch_weight
    options = advice.forecast(
        stock,
        numbers=numbers,
        recruits=simulated.curve(inputs)(path.ssb[-1]),
        interim_catch=min(expected_catch, most_possible),
        catch=catch,
    )
    return options.table.iloc[0]


def noise(inputs: Parameters) -> dict[str, Any]:
    """The options of `advice.Trials` that every long run shares."""
    return inputs.model_dump(include={"b_lim", "f_cv", "f_phi", "seed"})


@lru_cache(maxsize=4)
def recruitment(inputs: Parameters) -> advice.RecruitmentDraws:
    """Curves bootstrapped from the assessment's spawners and recruits."""
    pairs = outlook(inputs).pairs
    return advice.bootstrap_recruitment(
        ssb=pairs["ssb"], recruits=pairs["recruits"], draws=inputs.draws, seed=inputs.seed
    )


def simulation(inputs: Parameters, *, with_rule: bool = False) -> advice.Simulation:
    """Stochastic MSY as the adviser would find it, from her estimates, with or without the rule."""
    # It tries every target, so a run that was made for another `f_target` serves as well.
    return _simulation(inputs.replace(f_target=Parameters().f_target), with_rule)


@lru_cache(maxsize=4)
def _simulation(inputs: Parameters, with_rule: bool) -> advice.Simulation:
    return advice.simulate(
        outlook(inputs).stock,
        recruitment(inputs),
        b_trigger=inputs.b_trigger if with_rule else 0.0,
        years=LONG_RUN,
        **noise(inputs),
    )


def _true_recruitment(inputs: Parameters) -> advice.RecruitmentDraws:
    return advice.RecruitmentDraws.of(
        simulated.curve(inputs),
        draws=inputs.draws,
        sd=inputs.recruitment_sd,
        autocorrelation=inputs.autocorrelation,
    )


def from_truth_to_belief(inputs: Parameters, f: float) -> pd.DataFrame:
    """Stochastic MSY as the truth is replaced by the adviser's estimates, one part at a time.

    Returns
    -------
    pandas.DataFrame
        A row for each `step`, with its `f_msy` (per year), and its `risk` at the constant `f`.
    """
    stock = simulated.stock()
    hers = recruitment(inputs)
    true_noise = {"sd": inputs.recruitment_sd, "autocorrelation": inputs.autocorrelation}
    with_true_noise = replace(hers, table=hers.table.assign(**true_noise))

    def run(draws: advice.RecruitmentDraws) -> advice.Simulation:
        return advice.simulate(stock, draws, years=LONG_RUN, **noise(inputs))

    runs = {
        "The truth": run(_true_recruitment(inputs)),
        "With her curves": run(with_true_noise),
        "And her σ and ρ": run(hers),
        "And her selectivity": simulation(inputs),
    }
    rows = [
        (step, found.table["f"][0], found.trials.summary([f])["risk"][0])
        for step, found in runs.items()
    ]
    return pd.DataFrame(rows, columns=["step", "f_msy", "risk"])


@lru_cache(maxsize=4)
def futures(inputs: Parameters, *, with_rule: bool) -> fishery.Projection:
    """The true stock from year 31, at the target F or under the rule, with the same luck."""
    luck = fishery.recruitment_noise(
        (inputs.draws, HORIZON),
        sd=inputs.recruitment_sd,
        autocorrelation=inputs.autocorrelation,
        seed=inputs.seed + 1,  # the past has used `seed` itself
    )
    return fishery.project(
        simulated.stock(),
        simulated.curve(inputs),
        initial_numbers=simulated.truth(inputs).path.numbers[-1],
        years=HORIZON,
        f=1 if with_rule else inputs.f_target,  # a rule's answer multiplies this F
        control_rule=rule(inputs) if with_rule else None,
        deviations=luck,
    )


def _f_mey(inputs: Parameters, f_msy: fishery.Solution) -> fishery.Solution:
    """The constant F of greatest discounted profit, for the true stock from year 31.

    Money is counted in tonnes of fish. The cost is proportional to F, and at F_MSY it is
    `cost_share` of the revenue.
    """
    stock = simulated.stock()
    curve = simulated.curve(inputs)
    numbers = simulated.truth(inputs).path.numbers[-1]
    msy = fishery.equilibrium(stock, curve, f_msy.f).landings
    cost_per_f = inputs.cost_share * msy / f_msy.f

    def npv(f: Array) -> Array:
        path = fishery.project(stock, curve, initial_numbers=numbers, years=HORIZON, f=f)
        profits = path.landings - cost_per_f * np.asarray(path.f)
        return fishery.net_present_value(profits, discount_rate=inputs.discount_rate)

    return fishery.maximise_npv(npv, highest_f=HIGHEST_F)


def contenders(inputs: Parameters) -> pd.DataFrame:
    """The three papers' reference points, each worked out for the true simulated stock.

    Returns
    -------
    pandas.DataFrame
        A row for each point, from the lowest F up: its `name`, the `paper` that uses it, its `f`
        (per year), and a `note` that says why if it has none.
    """
    stock = simulated.stock()
    curve = simulated.curve(inputs)
    past = simulated.truth(inputs).path
    f_msy = fishery.f_msy(stock, curve)
    _, beyond_the_peak = fishery.f_msy_range(stock, curve, percent=90)
    f_med = fishery.f_med(stock, ssb=past.ssb[:-1], recruits=past.recruits[1:])
    points = [
        ("OLY", "lionfish", beyond_the_peak),
        ("Fmsy", "all three", f_msy),
        ("Fmax", "swordfish", fishery.f_max(stock)),
        ("F0.1", "swordfish", fishery.f_01(stock)),
        ("F30%", "swordfish", fishery.f_spr(stock, percent=30)),
        ("Fmed", "swordfish", f_med),
        ("B₀/2", "anchovy", fishery.f_biomass(stock, curve, percent=50)),
        ("MEY", "anchovy", _f_mey(inputs, f_msy)),
    ]
    rows = [(name, paper, point.f.item(), point.note.item()) for name, paper, point in points]
    table = pd.DataFrame(rows, columns=["name", "paper", "f", "note"])
    return table.sort_values("f", ignore_index=True)


def contest(inputs: Parameters, f: ArrayLike, *, with_rule: bool) -> pd.DataFrame:
    """The true stock's yield and risk in the long run, under noise, at each target F.

    Parameters
    ----------
    inputs
        The chapter's parameters.
    f
        The targets, per year. One that is NaN gets a row of NaN.
    with_rule
        Whether F is cut when SSB is below the trigger.

    Returns
    -------
    pandas.DataFrame
        A row for each `f`. `landings` is the median yield, as a share of the MSY without noise.
        `risk` is the share of years with SSB below `b_lim`.
    """
    stock = simulated.stock()
    curve = simulated.curve(inputs)
    recruits = _true_recruitment(inputs)
    b_trigger = inputs.b_trigger if with_rule else 0.0
    trials = advice.Trials(stock, recruits, b_trigger=b_trigger, years=LONG_RUN, **noise(inputs))

    # An undefined F is tried as zero, and its row is then blanked.
    is_undefined = pd.Series(np.isnan(f))
    found = trials.summary(np.nan_to_num(f))[["f", "landings", "risk"]]
    msy = fishery.equilibrium(stock, curve, fishery.f_msy(stock, curve).f).landings
    found = found.assign(landings=found["landings"] / msy)
    return found.mask(is_undefined, axis=0)


def net_selectivity(inputs: Parameters) -> Array:
    """An invented net that takes fish near one age, and few of any other: a bell curve in age."""
    distance = (simulated.AGES - inputs.net_age) / NET_WIDTH
    return np.exp(-(distance**2))


class _Msy(NamedTuple):
    """The MSY of two fleets together, and the net's part of it, in tonnes a year."""

    total: Array
    by_net: Array


def _at_msy(inputs: Parameters, share_of_f: ArrayLike) -> _Msy:
    """MSY when the net has this share of F and the longline the rest. NaN if yield has no peak."""
    stock = simulated.stock()
    curve = simulated.curve(inputs)
    fleets = [
        fishery.Fleet("longline", selectivity=stock.selectivity),
        fishery.Fleet("net", selectivity=net_selectivity(inputs)),
    ]
    mixed = fishery.Fishery(stock, fleets).with_shares({"net": share_of_f})
    best = fishery.f_msy(mixed, curve)
    state = equilibrium_or_nan(mixed, curve, best.f)
    return _Msy(total=state["yield"], by_net=state["yield_net"])


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers."""
    view = outlook(inputs)
    option = view.forecast(rule=rule(inputs), b_lim=inputs.b_lim).table.iloc[0]
    points = simulation(inputs).table.set_index("name")
    f = points["f"]
    why = points["note"].where(f.isna(), "")  # only an undefined F keeps its note
    ruled = simulation(inputs, with_rule=True).table.set_index("name").loc["Fp05"]
    why_ruled = ruled["note"] if np.isnan(ruled["f"]) else ""
    return results_table(
        [
            ("ssb", "SSB expected in year 32 (t)", option["ssb"], view.note),
            ("f_advice", "F that the rule gives (per year)", option["f"], ""),
            ("catch", "Advised catch (t)", option["catch"], ""),
            ("f_msy", "The adviser's F_MSY (per year)", f["Fmsy"], why["Fmsy"]),
            (
                "f_p05",
                "Her highest constant F with a risk of 5% (per year)",
                f["Fp05"],
                why["Fp05"],
            ),
            (
                "f_p05_rule",
                "Her highest target with a risk of 5%, when the trigger is used (per year)",
                ruled["f"],
                why_ruled,
            ),
        ]
    )


def _rule_f(inputs: Parameters) -> Answer:
    """Exercise 1."""
    ssb = inputs.b_trigger * np.array([0.25, 0.5, 1, 2])
    without_ceiling = inputs.f_target * ssb / inputs.b_trigger
    share_of_target = np.minimum(ssb / inputs.b_trigger, 1)
    return Answer(
        rule(inputs)(ssb),
        "F by the rule at 0.25, 0.5, 1 and 2 times the trigger",
        slips={
            "Above the trigger, F stays at the target.": without_ceiling,
            "That is the share of the target. Multiply by it.": share_of_target,
        },
    )


def _f_needed(inputs: Parameters) -> Answer:
    """Exercise 2."""
    view = outlook(inputs)
    ssb = view.forecast().table["ssb"].iloc[0]  # every option starts from the same SSB
    option = view.forecast(catch=ASKED * ssb).table.iloc[0]
    return Answer(
        option["f"],
        "F that takes a quarter of the SSB in year 32 (per year)",
        slips={"That is the catch over SSB, and not a rate.": ASKED},
        note=option["note"],
    )


def _ever_below(inputs: Parameters) -> Answer:
    """Exercise 3."""
    late_ssb = futures(inputs, with_rule=False).ssb[:, SETTLING_YEARS:]
    below = late_ssb < inputs.b_lim  # a row a future, and a column a year
    return Answer(
        below.any(axis=1).mean(),
        "Share of futures that fall below Blim at least once in their last 20 years",
        slips={"That is the share of years. Count each future once.": below.mean()},
        absolute=1e-4,
    )


def _msy_half(inputs: Parameters) -> Answer:
    """Exercise 4. MSY is found on a fine grid of the net's share of F, and read off in between."""
    share_of_f = np.linspace(0, 1, 201)
    msy = _at_msy(inputs, share_of_f)
    share_of_catch = msy.by_net / msy.total
    total_at_half_of_catch = np.interp(0.5, share_of_catch, msy.total)
    net_at_half_of_catch = np.interp(0.5, share_of_catch, msy.by_net)
    total_at_half_of_f = msy.total[share_of_f.size // 2]
    return Answer(
        total_at_half_of_catch,
        "MSY when the net takes half of the catch (t a year)",
        slips={
            "That gives the net half of F, and not half of the catch.": total_at_half_of_f,
            "That is the net's own half. Give the total.": net_at_half_of_catch,
        },
        tolerance=0.002,
        note="Yield has no peak at some shares." if np.isnan(msy.total).any() else "",
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    return {
        "rule_f": _rule_f(inputs),
        "f_needed": _f_needed(inputs),
        "ever_below": _ever_below(inputs),
        "msy_half": _msy_half(inputs),
    }
