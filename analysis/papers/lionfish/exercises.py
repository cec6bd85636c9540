"""The answers to the lionfish chapter's exercises."""

import numpy as np

from analysis import fishery
from analysis.errors import UndefinedError
from analysis.fishery.search import first_crossing
from analysis.papers.answers import Answer
from analysis.papers.lionfish.biology import Parameters, life_history
from analysis.papers.lionfish.model import Model, current_f, fit, peak
from analysis.papers.lionfish.uncertainty import WHOLE_STEP, sensitivity

#: The length in mm of the fish that keeps its weight while the exponent moves.
PIVOT = 280
#: Exercise 3 asks for the stock after this many years of harder fishing.
YEARS_OF_DERBIES = 5


def _if_missed(inputs: Parameters) -> Answer:
    """Exercise 1: the current F if there are twice as many fish as the survey found."""
    point = current_f(inputs.replace(abundance=2 * inputs.abundance))
    half_of_f = current_f(inputs).f / 2
    share_caught = inputs.catch / inputs.abundance / 2
    slips = {
        "That halves F. But lighter fishing also leaves more fish big enough to catch.": half_of_f,
        "That is the share caught, and not the rate.": share_caught,
    }
    meaning = "Current F if the survey missed half the fish (per year)"
    return Answer(point.f, meaning, slips=slips, note=point.note.item())


def _to_the_threshold(inputs: Parameters, model: Model) -> Answer:
    """Exercise 2: the lowest F that brings density down to the lower threshold."""
    # The search works on batches, so each end of its range is an array of one F.
    no_fishing = np.zeros(1)
    highest_f = np.array([inputs.f_high])

    def lowest_f(threshold: float) -> float:
        def excess_density(f: np.ndarray) -> np.ndarray:
            return model.at(f).abundance / inputs.reef_area - threshold

        reachable = excess_density(highest_f) < 0
        if not reachable.item():
            return np.nan
        return first_crossing(excess_density, reachable, start=no_fishing, rung=highest_f).item()

    return Answer(
        lowest_f(inputs.threshold_low),
        "Lowest F that brings density down to the lower threshold (per year)",
        slips={"That meets the upper threshold only.": lowest_f(inputs.threshold_high)},
        note="Even the highest F explored does not bring density below that threshold.",
    )


def _after_five_years(inputs: Parameters, model: Model) -> Answer:
    """Exercise 3: the fish left after five years at twice the current F."""
    f = float(current_f(inputs))
    numbers_today = model.at(f).recruits * fishery.per_recruit(model.stock, f).numbers
    # Row 0 of the path is today, so it takes one row more than there are years of fishing.
    path = fishery.project(
        model.stock, model.curve, initial_numbers=numbers_today, years=YEARS_OF_DERBIES + 1, f=2 * f
    )
    return Answer(
        path.numbers[YEARS_OF_DERBIES].sum(),
        "Lionfish left after five years at twice the current F",
        slips={
            "That is one year short.": path.numbers[YEARS_OF_DERBIES - 1].sum(),
            "That is the equilibrium, which takes longer to reach.": model.at(2 * f).abundance,
        },
    )


def _to_the_exponent(inputs: Parameters, model: Model) -> Answer:
    """Exercise 4: the sensitivity of MSY to β, when a fish of `PIVOT` mm keeps its weight."""
    # Three stocks, a row each: with β a step down, as it is, and a step up.
    half_step = WHOLE_STEP / 2
    exponent_change = np.array([[-half_step], [0], [half_step]]) * inputs.weight_exponent
    # Adding d to β multiplies each weight by length**d, and the new α divides it by PIVOT**d.
    relative_length = life_history(inputs)["length"].to_numpy() / PIVOT
    weight = model.stock.catch_weight * relative_length**exponent_change
    batch = model.stock.replace(catch_weight=weight)

    peaks = fishery.f_msy(batch, model.curve)
    down, middle, up = Model(batch, model.steepness, model.r0).totals(peaks.f)["landings"]
    table2 = sensitivity(inputs, r0=1).set_index("parameter")
    return Answer(
        (up - down) / (WHOLE_STEP * middle),
        f"Sensitivity of MSY to β when a fish of {PIVOT} mm keeps its weight",
        slips={"That moves β alone, as the paper does.": table2.loc["weight_exponent", "msy"]},
        absolute=0.001,  # the answer is near zero, where a share of it would be too strict
        note=max(peaks.note, key=len),  # the longest note, so blank only if all three are
    )


def _spawning_later(inputs: Parameters, model: Model) -> Answer:
    """Exercise 5: F_MSY when the fish spawn in the middle of the year."""
    later = model.stock.replace(m_before_spawning=0.5, f_before_spawning=0.5)
    later_curve = Model(later, model.steepness, model.r0).curve
    point = fishery.f_msy(later, later_curve)
    on_old_curve = fishery.f_msy(later, model.curve)
    slips = {
        "That is for spawning at the start of the year.": peak(inputs).f,
        "That keeps the old curve. Unfished eggs per recruit have changed, so make it anew.": (
            on_old_curve.f
        ),
    }
    meaning = "F_MSY if spawning is in the middle of the year (per year)"
    return Answer(point.f, meaning, slips=slips, note=point.note.item())


def answers(inputs: Parameters) -> dict[str, Answer]:
    """What the exercises ask for. Where no model fits the survey, only the first has an answer."""
    need_a_model = {
        "f_needed": _to_the_threshold,
        "fish_left": _after_five_years,
        "z_beta": _to_the_exponent,
        "f_msy_later": _spawning_later,
    }
    try:
        model = fit(inputs)
        found = {name: solve(inputs, model) for name, solve in need_a_model.items()}
    except UndefinedError:
        no_answer = Answer(np.nan, "", note="No equilibrium fits this survey.")
        found = dict.fromkeys(need_a_model, no_answer)
    return {"f_if_missed": _if_missed(inputs)} | found
