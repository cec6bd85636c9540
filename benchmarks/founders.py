"""The founders study: all 28 scenarios by genealogies, beside the plain forward loop."""

import time
import tracemalloc

import numpy as np
import psutil

from analysis import genetics
from analysis.papers import founders
from analysis.papers.founders.parameters import target
from analysis.papers.founders.study import PAPER_REPLICATES


def main() -> None:
    print("Founders (wall time; target: 10 s on two cores, under 1 GB, the paper's precision)")
    inputs = founders.Parameters()
    life, wanted = founders.demography(inputs), target(inputs, "atlantic")

    def one_point(genealogies: int) -> tuple[float, float]:
        row = genetics.match_probability(
            wanted,
            life,
            females=[59],
            theta=inputs.theta,
            genealogies=genealogies,
            labellings=100,
            seed=1,
        ).iloc[0]
        return row["probability"], row["se"]

    start, cpu = time.perf_counter(), time.process_time()
    scenarios = founders.study(inputs)
    seconds, cpu = time.perf_counter() - start, time.process_time() - cpu
    peaks = [found.points.iloc[found.points["probability"].argmax()] for found in scenarios]
    errors = [
        p["se"] / np.sqrt(p["probability"] * (1 - p["probability"]) / PAPER_REPLICATES)
        for p in peaks
    ]
    memory = psutil.Process().memory_info().rss / 1e6
    print(
        f"  {len(scenarios)} scenarios: {seconds:.1f} s ({cpu:.1f} CPU s), {memory:.0f} MB in use"
    )
    modes = founders.summary(list(founders.headline(inputs).values()))
    said = ", ".join(f"{row.region} ± {row.mode_se:.1f}" for row in modes.itertuples())
    print(f"  Monte Carlo error of the headline modes, in females: {said}")
    print(
        f"  standard error at the peaks: {min(errors):.2f} to {max(errors):.2f} times the paper's"
    )

    start = time.process_time()
    for seed in range(100):
        females = genetics.ewens_sample(59, theta=inputs.theta, replicates=1, seed=seed)
        genetics.simulate_forward(females, life, sample_size=wanted.sample_size, seed=seed)
    forward = (time.process_time() - start) / 100
    start = time.process_time()
    p, error = one_point(10_000)
    backward = time.process_time() - start
    gain = forward * p * (1 - p) / error**2 / backward
    print(f"  forward loop: {1 / forward:.0f} replicates a second")
    print(f"  genealogies at equal precision (Atlantic, 59 females): {gain:,.0f} times faster")

    allocated = []
    for genealogies in (3000, 60_000):
        tracemalloc.start()
        one_point(genealogies)
        allocated.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    print(f"  20 times the genealogies: {allocated[1] / allocated[0]:.2f} times the memory")


if __name__ == "__main__":
    main()
