"""The answers to the lionfish chapter's exercises."""

from contextlib import suppress

import numpy as np

from analysis import fishery
from analysis.errors import UndefinedError
from analysis.fishery.search import first_crossing
from analysis.papers.answers import Answer
from analysis.papers.lionfish.biology import Parameters, life_history
from analysis.papers.lionfish.model import Model, current_f, fit, peak
from analysis.papers.lionfish.uncertainty import sensitivity

#: The length in mm of the fish that keeps its weight while the exponent moves.
PIVOT = 280


def _if_missed(inputs: Parameters) -> Answer:
    point = current_f(inputs.replace(abundance=2 * inputs.abundance))
    slips = {
        "That halves F. But lighter fishing also leaves more fish big enough to catch.": (
            current_f(inputs).f / 2
        ),
        "That is the share caught, and not the rate.": inputs.catch / inputs.abundance / 2,
    }
    meaning = "Current F if the survey missed half the fish (per year)"
    return Answer(point.f, meaning, slips=slips, note=point.note.item())


def _to_the_threshold(inputs: Parameters, model: Model) -> Answer:
    def lowest_f(density: float) -> float:
        def excess(f: np.ndarray) -> np.ndarray:
            return model.at(f).abundance / inputs.reef_area - density

        reachable = excess(np.array([inputs.f_high])) < 0
        f = first_crossing(excess, reachable, np.zeros(1), np.array([inputs.f_high]))
        return f.item() if reachable.item() else np.nan

    return Answer(
        lowest_f(inputs.threshold_low),
        "Lowest F that brings density down to the lower threshold (per year)",
        slips={"That meets the upper threshold only.": lowest_f(inputs.threshold_high)},
        note="Even the highest F explored does not bring density below that threshold.",
    )


def _after_five_years(inputs: Parameters, model: Model) -> Answer:
    f = float(current_f(inputs))
    today = model.at(f).recruits * fishery.per_recruit(model.stock, f).numbers
    path = fishery.project(model.stock, model.curve, initial_numbers=today, years=6, f=2 * f)
    return Answer(
        path.numbers[5].sum(),
        "Lionfish left after five years at twice the current F",
        slips={
            "That is one year short.": path.numbers[4].sum(),
            "That is the equilibrium, which takes longer to reach.": model.at(2 * f).abundance,
        },
    )


def _to_the_exponent(inputs: Parameters, model: Model) -> Answer:
    steps = np.array([[-0.05], [0], [0.05]]) * inputs.weight_exponent
    relative = life_history(inputs)["length"].to_numpy() / PIVOT
    batch = model.stock.replace(catch_weight=model.stock.catch_weight * relative**steps)
    peaks = fishery.f_msy(batch, model.curve)
    down, middle, up = Model(batch, model.steepness, model.r0).totals(peaks.f)["landings"]
    table2 = sensitivity(inputs, 1).set_index("parameter")
    return Answer(
        (up - down) / (0.1 * middle),
        f"Sensitivity of MSY to β when a fish of {PIVOT} mm keeps its weight",
        slips={"That moves β alone, as the paper does.": table2.loc["weight_exponent", "msy"]},
        absolute=0.001,
        note=max(peaks.note, key=len),
    )


def _spawning_later(inputs: Parameters, model: Model) -> Answer:
    later = model.stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
    point = fishery.f_msy(later, Model(later, model.steepness, model.r0).curve)
    slips = {
        "That is for spawning at the start of the year.": peak(inputs).f,
        "That keeps the old curve. Unfished eggs per recruit have changed, so make it anew.": (
            fishery.f_msy(later, model.curve).f
        ),
    }
    meaning = "F_MSY if spawning is in the middle of the year (per year)"
    return Answer(point.f, meaning, slips=slips, note=point.note.item())


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for. Where no model fits the survey, only the first has an answer."""
    asked = {
        "f_needed": _to_the_threshold,
        "fish_left": _after_five_years,
        "z_beta": _to_the_exponent,
        "f_msy_later": _spawning_later,
    }
    found = dict.fromkeys(asked, Answer(np.nan, "", note="No equilibrium fits this survey."))
    with suppress(UndefinedError):
        model = fit(inputs)
        found = {name: solve(inputs, model) for name, solve in asked.items()}
    return {"f_if_missed": _if_missed(inputs)} | found
