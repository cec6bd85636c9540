"""Stochastic MSY at EqSim's usual size: all draws at once, beside a loop over the draws."""

import tracemalloc

import numpy as np

from analysis import advice, fishery
from analysis.advice.trials import Luck
from analysis.fishery.arrays import Array
from analysis.fishery.example import example_curve, example_stock
from analysis.fishery.projection import autocorrelated
from analysis.fishery.recruitment import curve_named
from benchmarks.reference_points import best_time

GRID = np.linspace(0, 1, 51)
B_TRIGGER, F_CV, F_PHI = 1500, 0.2, 0.4
VARIED = ("natural_mortality", "selectivity", "stock_weight", "catch_weight")


def simulated_stock(draws: int) -> tuple[list[fishery.Stock], advice.RecruitmentDraws]:
    """Five years of an invented stock of seven ages, and three curves fitted to its recruits."""
    rng = np.random.default_rng(1)
    table = example_stock().to_frame().head(7)
    stocks = []
    for _ in range(5):
        varied = {name: table[name] * rng.lognormal(0, 0.1, 7) for name in VARIED}
        stocks.append(fishery.Stock(ages=table["age"], maturity=table["maturity"], **varied))
    ssb = np.linspace(500, 8000, 50)
    recruits = example_curve()(ssb) * rng.lognormal(0, 0.4, 50)
    return stocks, advice.bootstrap_recruitment(ssb=ssb, recruits=recruits, draws=draws)


def one_future(
    stocks: list[fishery.Stock],
    recruitment: advice.RecruitmentDraws,
    luck: Luck,
    f_target: Array,
    draw: int,
) -> list[Array]:
    """One draw's landings in each year, at each target F. Arrays of fish are Fs × ages."""
    drawn = recruitment.table.iloc[draw]
    curve = curve_named(drawn["curve"])(a=drawn["a"], b=drawn["b"])
    # In each simulated year, one past year lends its biology, and another its selectivity.
    biology = [stocks[pick] for pick in luck.biology[draw]]
    fleet = [stocks[pick] for pick in luck.fishery[draw]]
    years = len(biology) - 2  # there is one more for the start, and one for the year after

    # Good and bad years come in runs, and so do errors in the advice.
    residuals = autocorrelated(luck.recruit_normals[draw], drawn["autocorrelation"])
    recruit_factor = np.exp(drawn["sd"] * residuals.clip(-3, 3))
    error_sd = F_CV / np.sqrt(1 - F_PHI**2)
    advice_factor = np.exp(error_sd * autocorrelated(luck.advice_normals[draw], F_PHI))

    # Start with the ages in the proportions that each F would leave in the long run.
    z = biology[0].natural_mortality + np.outer(f_target, fleet[0].selectivity)
    z_at_younger_ages = z.cumsum(axis=1) - z
    numbers = recruitment.initial_recruits * np.exp(-z_at_younger_ages)
    numbers[:, -1] /= 1 - np.exp(-z[:, -1])
    ssb = numbers @ (biology[0].maturity * biology[0].stock_weight)

    landings = []
    for year in range(1, years + 1):
        advised_f = f_target * np.minimum(ssb / B_TRIGGER, 1)
        fishing = np.outer(advised_f * advice_factor[year + 1], fleet[year].selectivity)
        z = fishing + biology[year].natural_mortality
        survivors = numbers * np.exp(-z)
        catch = (numbers - survivors) * fishing / z
        next_biology = biology[year + 1]  # EqSim weighs the catch with it too
        landings.append(catch @ next_biology.catch_weight)

        numbers[:, 0] = curve(ssb) * recruit_factor[year + 1]
        numbers[:, 1:] = survivors[:, :-1]
        numbers[:, -1] += survivors[:, -1]  # the plus group
        ssb = numbers @ (next_biology.maturity * next_biology.stock_weight)
    return landings


def loop(
    stocks: list[fishery.Stock], recruitment: advice.RecruitmentDraws, luck: Luck, f: Array
) -> Array:
    """What one would write first: the median of the last 50 years' landings, a draw at a time."""
    kept = []
    for draw in range(len(recruitment.table)):
        kept += one_future(stocks, recruitment, luck, f, draw)[-50:]
    return np.median(kept, axis=0)


def batched(
    stocks: list[fishery.Stock], recruitment: advice.RecruitmentDraws, luck: Luck | None, f: Array
) -> Array:
    """The package, with its random numbers and every summary counted in."""
    trials = advice.Trials(
        stocks, recruitment, b_lim=1000, b_trigger=B_TRIGGER, f_cv=F_CV, f_phi=F_PHI, luck=luck
    )
    return trials.summary(f)["landings"].to_numpy()


def main() -> None:
    print("Stochastic MSY, 51 Fs × 200 years (CPU time; target: 0.5 s, linear, under 1 GB)")
    few, many = simulated_stock(500), simulated_stock(5000)
    slow, expected = best_time(lambda: loop(*few, Luck.drawn((500, 202), 5, 5, 1), GRID), 1)
    fast, answer = best_time(lambda: batched(*few, None, GRID), 5)
    np.testing.assert_allclose(answer, expected, rtol=1e-9)
    print(f"  500 draws: loop {slow:.2f} s, package {fast:.3f} s, {slow / fast:.0f} times")
    large, _ = best_time(lambda: batched(*many, None, GRID), 1)
    tracemalloc.start()
    batched(*many, None, GRID)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"  10 times the draws: {large / fast:.1f} times the time, {peak:.0f} MB allocated")


if __name__ == "__main__":
    main()
