"""Fmsy, Fmax, F0.1 and F30% for many draws: the batched engine beside a plain scipy loop."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from scipy.optimize import brentq, minimize_scalar

from analysis import fishery
from analysis.fishery.arrays import Array
from analysis.fishery.example import example_stock
from analysis.fishery.stock import checked_stock
from analysis.locations import ROOT
from fishbook.readers.stock import read_stock


def batched(base: fishery.Stock, mortality: Array, steepness: Array) -> Array:
    """The engine, with the checking of its inputs counted in."""
    stock = base.replace(natural_mortality=mortality[:, None])
    curve = fishery.recruitment_curve("beverton-holt", stock, steepness=steepness, r0=1000)
    points = [
        fishery.f_msy(stock, curve),
        fishery.f_max(stock),
        fishery.f_01(stock),
        fishery.f_spr(stock, percent=30),
    ]
    return np.transpose([point.f for point in points])


def one_draw(base: fishery.Stock, m: float, h: float) -> list[float]:
    """What one would write first: numpy over ages, and scipy's scalar solvers on 0 < F < 3."""
    selectivity, eggs = base.selectivity, base.maturity * base.stock_weight

    def per_recruit(f: float) -> tuple[float, float]:
        z = m + f * selectivity
        alive = np.concatenate([[1], np.cumprod(np.exp(-z[:-1]))])
        alive[-1] /= 1 - np.exp(-z[-1])
        catch = alive * f * selectivity / z * (1 - np.exp(-z))
        return catch @ base.catch_weight, alive * np.exp(-z * base.m_before_spawning) @ eggs

    def landings(f: float) -> float:
        ypr, phi = per_recruit(f)
        return ypr * (4 * h * phi - (1 - h) * phi0) / ((5 * h - 1) * phi)

    def slope(f: float) -> float:
        return (per_recruit(f + 1e-6)[0] - per_recruit(f - 1e-6)[0]) / 2e-6

    def peak(height: Callable[[float], float]) -> float:
        return minimize_scalar(lambda f: -height(f), bounds=(0, 3), options={"xatol": 1e-8}).x

    phi0, tenth = per_recruit(0)[1], slope(0) / 10
    return [
        peak(landings),
        peak(lambda f: per_recruit(f)[0]),
        brentq(lambda f: slope(f) - tenth, 0, 3, xtol=1e-8),
        brentq(lambda f: per_recruit(f)[1] - 0.3 * phi0, 0, 3, xtol=1e-8),
    ]


def best_time(work: Callable[[], Array], repeats: int) -> tuple[float, Array]:
    """The least CPU time of several runs, and the answer."""
    times = []
    for _ in range(repeats):
        start = time.process_time()
        answer = work()
        times.append(time.process_time() - start)
    return min(times), answer


def compare(base: fishery.Stock, mortality: Array, steepness: Array) -> float:
    """Print the engine's gain over the loop on these draws, and return the engine's time."""
    pairs = list(zip(mortality, steepness, strict=True))
    slow, expected = best_time(lambda: np.array([one_draw(base, *pair) for pair in pairs]), 3)
    fast, answer = best_time(lambda: batched(base, mortality, steepness), 10)
    np.testing.assert_allclose(answer, expected, rtol=1e-5)
    print(
        f"  {len(pairs):,} draws: loop {slow:.2f} s, engine {fast:.4f} s, {slow / fast:.0f} times"
    )
    return fast


def main() -> None:
    print("Reference points (CPU time; target: 120 times the loop, linear, under 500 MB)")
    base = example_stock().replace(m_before_spawning=0.25, f_before_spawning=0.25)
    rng = np.random.default_rng(1)
    mortality, steepness = 0.2 * rng.lognormal(0, 0.15, 200_000), rng.uniform(0.5, 0.95, 200_000)
    small = compare(base, mortality[:2000], steepness[:2000])
    large, _ = best_time(lambda: batched(base, mortality, steepness), 2)
    tracemalloc.start()
    batched(base, mortality, steepness)
    peak = tracemalloc.get_traced_memory()[1] / 1e6
    tracemalloc.stop()
    print(f"  100 times the draws: {large / small:.0f} times the time, {peak:.0f} MB allocated")
    if (haddock := ROOT.parent / "shared" / "oracles" / "haddock_msetool").is_dir():
        print("  and for the haddock draws in ../shared:")
        real = read_stock(haddock / "at_age.csv", m_before_spawning=0.25, f_before_spawning=0.25)
        compare(checked_stock(real.stock), *pd.read_csv(haddock / "draws.csv").to_numpy().T)


if __name__ == "__main__":
    main()
