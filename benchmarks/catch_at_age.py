"""The catch-at-age model: exact derivatives against numerical ones, and ten times the data."""

from typing import Any

import numpy as np
from scipy.optimize import minimize

from analysis import advice, fishery
from analysis.fishery.arrays import Array
from benchmarks.coverage import AGES, SELECTIVITY, M, numbers_at_age
from benchmarks.reference_points import best_time


def simulated(years: int) -> dict[str, Any]:
    """The arguments of `advice.sca`, for a stock of eight ages and a survey of seven."""
    random = np.random.default_rng(1)
    f = np.outer(0.4 + 0.2 * np.sin(np.arange(years) / 4), SELECTIVITY)
    numbers = numbers_at_age(random, f)
    catch = numbers * fishery.baranov(f, M) * random.lognormal(0, 0.2, f.shape)
    index = numbers * random.lognormal(0, 0.3, f.shape)
    surveys = [
        advice.Survey(years=range(years), index=index[:, age - 1], ages=age, part_of="survey")
        for age in AGES[:-1]
    ]
    data = advice.CatchAtAge(years=range(years), ages=AGES, catch=catch, natural_mortality=M)
    return {"data": data, "surveys": surveys, "sigma": "by-series"}


def by_differences(given: dict[str, Any]) -> float:
    """The least score of the same likelihood, by BFGS with numerical gradients.

    It computes no slopes, and solves for each q, so that the comparison is fair to it.
    """
    catch = given["data"].catch
    index = np.transpose([survey.index for survey in given["surveys"]])
    years = len(catch)

    def score(x: Array) -> float:
        level, selectivity, recruits, first = np.split(np.exp(x), [years, years + 6, 2 * years + 6])
        f = np.outer(level, [*selectivity, 1, 1])
        survival = np.exp(-f - M)
        numbers = np.empty(f.shape)
        numbers[:, 0] = recruits
        numbers[0, 1:] = first
        for year in range(years - 1):
            survivors = numbers[year] * survival[year]
            numbers[year + 1, 1:] = survivors[:-1]
            numbers[year + 1, -1] += survivors[-1]
        of_catch = np.log(catch / (numbers * f / (f + M) * (1 - survival)))
        of_index = np.log(index / numbers[:, :-1])
        of_index -= of_index.mean(axis=0)
        return sum(
            r.size * (np.log(2 * np.pi * np.mean(r**2)) + 1) / 2 for r in (of_catch, of_index)
        )

    enough = catch / fishery.baranov(0.3, M)
    start = np.log([*np.full(years, 0.3), *np.ones(6), *enough[:, 0], *enough[0, 1:]])
    return minimize(score, start).fun


def with_intervals(given: dict[str, Any]) -> Array:
    """The least score by the package, which is made to give its summary too."""
    fit = advice.sca(**given)
    fit.summary(peels=0)
    return np.array(fit.negative_log_likelihood)


def main() -> None:
    usual, large = simulated(20), simulated(200)
    exact, ours = best_time(lambda: with_intervals(usual), repeats=5)
    numerical, theirs = best_time(lambda: np.array(by_differences(usual)), repeats=2)
    longer, _ = best_time(lambda: with_intervals(large), repeats=2)
    if abs(theirs - ours) > 1e-4:
        raise RuntimeError("The two searches end at different scores.")
    print("Catch-at-age model, 20 years of 8 ages (CPU time; target: 0.1 s)")
    print(f"  exact derivatives, with intervals: {exact:.3f} s")
    print(f"  numerical gradients: {numerical:.2f} s, {numerical / exact:.0f} times as long")
    print(f"  200 years: {longer:.2f} s, {longer / exact:.0f} times as long")


if __name__ == "__main__":
    main()
