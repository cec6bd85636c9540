"""The chapter "Giving advice": catch options and risk for the simulated fishery."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import pandas as pd
from annotated_types import Interval
from numpy.typing import ArrayLike

from analysis import advice, fishery
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array
from analysis.papers import simulated_fishery as simulated
from analysis.papers.answers import Answer
from analysis.papers.base import results_table

Tonnes = Annotated[float, Interval(ge=100, le=1e6)]
#: The years that the futures of the control rule's figure run, and that the owner's NPV counts.
HORIZON = 30
#: The catch that an exercise asks for, as a share of the advice year's SSB.
ASKED = 0.25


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
    """What the adviser believes at the start of year 31."""

    stock: fishery.Stock
    numbers: Array
    recruits: float
    status_quo_f: float
    pairs: pd.DataFrame  # `ssb`, and the `recruits` of the year after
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
        run, note = simulated.assessed(inputs), ""
    except UndefinedError as error:
        world = simulated.truth(inputs)
        last = world.history["fbar"].iloc[-1] * simulated.stock().selectivity
        run = advice.vpa(world.catch_at_age(), terminal_f=last, fbar=simulated.FBAR)
        note = f"{error} So the true terminal F stands in for an estimate."
    history, f = run.history, run.fishing_mortality
    recruits = float(np.exp(np.log(history["recruits"].tail(10)).mean()))
    alive = run.numbers[-1] * np.exp(-f[-1] - run.data.natural_mortality[-1])
    return Outlook(
        simulated.stock().replace(selectivity=f[-3:].mean(axis=0)).with_mean_f(*simulated.FBAR),
        np.array([recruits, *alive[:-2], alive[-2:].sum()]),
        recruits,
        float(history["fbar"].tail(3).mean()),
        history.assign(recruits=history["recruits"].shift(-1))[["ssb", "recruits"]].iloc[:-2],
        note,
    )


def rule(inputs: Parameters) -> advice.ControlRule:
    """The managers' advice rule."""
    return advice.ControlRule(f_target=inputs.f_target, b_trigger=inputs.b_trigger)


def true_f(inputs: Parameters, catch: float) -> pd.Series:
    """What `catch` does to the true stock in year 32, if recruits are at their median."""
    path, interim = simulated.truth(inputs).path, outlook(inputs).forecast().interim["catch"]
    stock, numbers = simulated.stock(), path.numbers[-1]
    return advice.forecast(
        stock,
        numbers=numbers,
        recruits=simulated.curve(inputs)(path.ssb[-1]),
        interim_catch=min(interim, 0.99 * numbers @ stock.catch_weight),
        catch=catch,
    ).table.iloc[0]


def noise(inputs: Parameters) -> dict[str, Any]:
    """The options of `advice.Trials` that every long run shares."""
    return inputs.model_dump(include=["b_lim", "f_cv", "f_phi", "seed"])


@lru_cache(maxsize=4)
def recruitment(inputs: Parameters) -> advice.RecruitmentDraws:
    """Curves bootstrapped from the assessment's spawners and recruits."""
    return advice.bootstrap_recruitment(
        **outlook(inputs).pairs, draws=inputs.draws, seed=inputs.seed
    )


@lru_cache(maxsize=4)
def simulation(inputs: Parameters) -> advice.Simulation:
    """Stochastic MSY as the adviser would find it: from estimates, and with no trigger."""
    return advice.simulate(outlook(inputs).stock, recruitment(inputs), years=100, **noise(inputs))


@lru_cache(maxsize=4)
def futures(inputs: Parameters, *, with_rule: bool) -> fishery.Projection:
    """The true stock from year 31, at the target F or under the rule, with the same recruits."""
    return fishery.project(
        simulated.stock(),
        simulated.curve(inputs),
        initial_numbers=simulated.truth(inputs).path.numbers[-1],
        years=HORIZON,
        f=1 if with_rule else inputs.f_target,
        control_rule=rule(inputs) if with_rule else None,
        deviations=fishery.recruitment_noise(
            (inputs.draws, HORIZON),
            sd=inputs.recruitment_sd,
            autocorrelation=inputs.autocorrelation,
            seed=inputs.seed + 1,
        ),
    )


def contenders(inputs: Parameters) -> pd.DataFrame:
    """The three papers' reference points, each worked out for the true simulated stock."""
    stock, curve, world = simulated.stock(), simulated.curve(inputs), simulated.truth(inputs)
    f_msy = fishery.f_msy(stock, curve)
    cost_per_f = inputs.cost_share * fishery.equilibrium(stock, curve, f_msy.f).landings / f_msy.f

    def npv(f: Array) -> Array:
        start = world.path.numbers[-1]
        path = fishery.project(stock, curve, initial_numbers=start, years=HORIZON, f=f)
        profits = path.landings - cost_per_f * np.asarray(path.f)
        return fishery.net_present_value(profits, discount_rate=inputs.discount_rate)

    past: dict[str, Any] = {"ssb": world.path.ssb[:-1], "recruits": world.path.recruits[1:]}
    points = {
        ("OLY", "lionfish"): fishery.f_msy_range(stock, curve, percent=90)[1],
        ("Fmsy", "all three"): f_msy,
        ("Fmax", "swordfish"): fishery.f_max(stock),
        ("F0.1", "swordfish"): fishery.f_01(stock),
        ("F30%", "swordfish"): fishery.f_spr(stock, percent=30),
        ("Fmed", "swordfish"): fishery.f_med(stock, **past),
        ("B₀/2", "anchovy"): fishery.f_biomass(stock, curve, percent=50),
        ("MEY", "anchovy"): fishery.maximise_npv(npv, highest_f=3),
    }
    rows = [(*who, point.f.item(), point.note.item()) for who, point in points.items()]
    table = pd.DataFrame(rows, columns=["name", "paper", "f", "note"])
    return table.sort_values("f", ignore_index=True)


def contest(inputs: Parameters, f: ArrayLike, *, with_rule: bool) -> pd.DataFrame:
    """The true stock's median yield, as a share of MSY without noise, and its risk, at each F."""
    stock, curve = simulated.stock(), simulated.curve(inputs)
    scatter = {"sd": inputs.recruitment_sd, "autocorrelation": inputs.autocorrelation}
    trials = advice.Trials(
        stock,
        advice.RecruitmentDraws.of(curve, draws=inputs.draws, **scatter),
        b_trigger=inputs.b_trigger * with_rule,
        years=100,
        **noise(inputs),
    )
    found = trials.summary(np.nan_to_num(f))[["f", "landings", "risk"]]
    msy = fishery.equilibrium(stock, curve, fishery.f_msy(stock, curve).f).landings
    return found.assign(landings=found["landings"] / msy).mask(pd.Series(np.isnan(f)), axis=0)


def net_selectivity(inputs: Parameters) -> Array:
    """An invented net that takes fish near one age, and few of any other."""
    return np.exp(-(((simulated.AGES - inputs.net_age) / 1.2) ** 2))


def _at_msy(inputs: Parameters, share_of_f: ArrayLike) -> Array:
    """MSY, and the net's part of it."""
    stock, curve = simulated.stock(), simulated.curve(inputs)
    fleets = [
        fishery.Fleet("longline", selectivity=stock.selectivity),
        fishery.Fleet("net", selectivity=net_selectivity(inputs)),
    ]
    mixed = fishery.Fishery(stock, fleets).with_shares({"net": share_of_f})
    best = fishery.f_msy(mixed, curve)
    state = fishery.equilibrium(mixed, curve, np.nan_to_num(best.f))
    return np.where(best.defined, [state["yield"], state["yield_net"]], np.nan)


def results(inputs: Parameters) -> pd.DataFrame:
    """The chapter's headline numbers."""
    view = outlook(inputs)
    option = view.forecast(rule=rule(inputs)).table.iloc[0]
    points = simulation(inputs).table.set_index("name")
    f, why = points["f"], points["note"].where(points["f"].isna(), "")
    return results_table(
        [
            ("ssb", "SSB expected in year 32 (t)", option["ssb"], view.note),
            ("f_advice", "F that the rule gives (per year)", option["f"], ""),
            ("catch", "Advised catch (t)", option["catch"], ""),
            ("f_msy", "F_MSY under noise (per year)", f["Fmsy"], why["Fmsy"]),
            ("f_p05", "Highest F with a risk of 5% (per year)", f["Fp05"], why["Fp05"]),
        ]
    )


def _fleet_answer(inputs: Parameters) -> Answer:
    shares = np.linspace(0, 1, 201)
    total, by_net = _at_msy(inputs, shares)
    return Answer(
        np.interp(0.5, by_net / total, total),
        "MSY when the net takes half of the catch (t a year)",
        slips={
            "That gives the net half of F, and not half of the catch.": total[100],
            "That is the net's own half. Give the total.": np.interp(0.5, by_net / total, by_net),
        },
        tolerance=0.002,
        note="Yield has no peak at some shares." * bool(np.isnan(total).any()),
    )


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for."""
    view, trigger = outlook(inputs), inputs.b_trigger
    asked = ASKED * view.forecast().table["ssb"][0]
    option = view.forecast(catch=asked).table.iloc[0]
    levels = trigger * np.array([0.25, 0.5, 1, 2])
    below = futures(inputs, with_rule=False).ssb[:, 10:] < inputs.b_lim
    return {
        "rule_f": Answer(
            rule(inputs)(levels),
            "F by the rule at 0.25, 0.5, 1 and 2 times the trigger",
            slips={
                "Above the trigger, F stays at the target.": inputs.f_target * levels / trigger,
                "That is the share of the target. Multiply by it.": np.minimum(levels / trigger, 1),
            },
        ),
        "f_needed": Answer(
            option["f"],
            "F that takes a quarter of the SSB in year 32 (per year)",
            slips={"That is the catch over SSB, and not a rate.": ASKED},
            note=option["note"],
        ),
        "ever_below": Answer(
            below.any(axis=1).mean(),
            "Share of futures that fall below Blim at least once in their last 20 years",
            slips={"That is the share of years. Count each future once.": below.mean()},
            absolute=1e-4,
        ),
        "msy_half": _fleet_answer(inputs),
    }
