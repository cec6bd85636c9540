"""Stochastic MSY at EqSim's usual size: all draws at once, beside a loop over the draws."""

import tracemalloc

import numpy as np

from analysis import advice, fishery
from analysis.advice.trials import Luck
from analysis.fishery.arrays import Array
from analysis.fishery.example import example_curve, example_stock
from analysis.fishery.recruitment import curve_named
from benchmarks.reference_points import best_time

GRID = np.linspace(0, 1, 51)
B_TRIGGER, F_CV, F_PHI = 1500, 0.2, 0.4


def simulated_stock(draws: int) -> tuple[list[fishery.Stock], advice.RecruitmentDraws]:
    """Five years of an invented stock of seven ages, and three curves fitted to its recruits."""
    rng, table = np.random.default_rng(1), example_stock().to_frame().head(7)
    stocks = [
        fishery.Stock(
            ages=table["age"],
            maturity=table["maturity"],
            **{
                name: table[name] * rng.lognormal(0, 0.1, 7)
                for name in ("natural_mortality", "selectivity", "stock_weight", "catch_weight")
            },
        )
        for _ in range(5)
    ]
    ssb = np.linspace(500, 8000, 50)
    recruits = example_curve()(ssb) * rng.lognormal(0, 0.4, 50)
    return stocks, advice.bootstrap_recruitment(ssb=ssb, recruits=recruits, draws=draws)


def loop(
    stocks: list[fishery.Stock], recruitment: advice.RecruitmentDraws, luck: Luck, f: Array
) -> Array:
    """What one would write first: a draw and a year at a time, with numpy over F and age."""
    kept, years = [], luck.biology.shape[1] - 2
    for i, draw in enumerate(recruitment.table.itertuples()):
        curve, rho = curve_named(draw.curve)(a=draw.a, b=draw.b), draw.autocorrelation
        life, fleet = ([stocks[k] for k in picks[i]] for picks in (luck.biology, luck.fishery))
        z = life[0].natural_mortality + np.outer(f, fleet[0].selectivity)
        numbers = recruitment.initial_recruits * np.exp(z - z.cumsum(axis=1))
        numbers[:, -1] /= 1 - np.exp(-z[:, -1])
        ssb = numbers @ (life[0].maturity * life[0].stock_weight)
        e, u = luck.recruit_normals[i, 0], luck.advice_normals[i, 0] / (1 - F_PHI**2) ** 0.5
        e = rho * e + (1 - rho**2) ** 0.5 * luck.recruit_normals[i, 1]
        u = F_PHI * u + luck.advice_normals[i, 1]
        for t in range(1, years + 1):
            e = rho * e + (1 - rho**2) ** 0.5 * luck.recruit_normals[i, t + 1]
            u = F_PHI * u + luck.advice_normals[i, t + 1]
            rate = f * np.minimum(ssb / B_TRIGGER, 1) * np.exp(F_CV * u)
            fishing = np.outer(rate, fleet[t].selectivity)
            z = fishing + life[t].natural_mortality
            survivors = numbers * np.exp(-z)
            if t > years - 50:
                kept.append(((numbers - survivors) * fishing / z) @ life[t + 1].catch_weight)
            numbers[:, 0] = curve(ssb) * np.exp(draw.sd * min(max(e, -3), 3))
            numbers[:, 1:] = survivors[:, :-1]
            numbers[:, -1] += survivors[:, -1]
            ssb = numbers @ (life[t + 1].maturity * life[t + 1].stock_weight)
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
