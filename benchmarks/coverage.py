"""How often the 95% intervals hold the truth, when the model is true and when it is not.

All data are simulated, and each replicate has its own seed. Give a number of replicates to run
more or fewer than 200.
"""

import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from analysis import advice, fishery
from analysis.errors import UndefinedError
from analysis.fishery.arrays import Array
from analysis.fishery.year import a_year_on
from analysis.papers import catch_at_age

# A Schaefer stock that is fished down and then left to recover.
R, K, INDEX_SD = 0.4, 1000, 0.15
HARVEST_RATES = np.interp(range(30), [0, 12, 16, 22, 29], [0.03, 0.38, 0.38, 0.08, 0.12])
REFITS = 200

# A stock of eight ages, with a survey of all but the plus group.
AGES = np.arange(1, 9)
SELECTIVITY = np.array([0.1, 0.35, 0.7, 1, 1, 1, 1, 1])
WEIGHT = (1 - np.exp(-0.3 * AGES)) ** 3
MATURITY = np.array([0, 0.2, 0.6, 0.9, 1, 1, 1, 1])
TYPICAL_F = np.interp(range(25), [0, 12, 24], [0.2, 0.6, 0.35])
M, SURVEY_SD = 0.2, 0.3


def held(summary: pd.DataFrame, truth: dict[str, float]) -> dict[str, bool]:
    """Whether each true value lies in its interval. An open end shuts nothing out.

    A value that is given no interval is not counted.
    """
    rows = summary.set_index("name")
    found = {}
    for name, value in truth.items():
        if rows.loc[name, ["low", "high"]].isna().all():
            continue
        missed = value < rows.loc[name, "low"] or value > rows.loc[name, "high"]
        found[name] = not missed
    return found


def production_model(seed: int, *, process_sd: float = 0.0) -> dict[str, bool]:
    """One replicate. Process error multiplies each new biomass by a lognormal number."""
    random = np.random.default_rng(seed)
    biomass = [float(K)]
    for rate in HARVEST_RATES:
        now = biomass[-1]
        expected = now + R * now * (1 - now / K) - rate * now
        biomass.append(expected * random.lognormal(0, process_sd))
    fished = np.array(biomass[:-1])
    index = fished * random.lognormal(0, INDEX_SD, fished.size)

    fit = advice.fit_production(catch=HARVEST_RATES * fished, index=index, start_unfished=True)
    if not fit.settled:
        raise UndefinedError(fit.reason)
    truth = {"r": R, "k": K, "msy": R * K / 4, "depletion": biomass[-1] / K, "sigma": INDEX_SD}
    return held(fit.summary(draws=REFITS, seed=seed), truth)


def numbers_at_age(random: np.random.Generator, f: Array) -> Array:
    """Numbers by year and age. The first year's F has been at work for fifty years before it."""
    f_by_year = np.vstack([np.tile(f[0], (50, 1)), f[:-1]])
    numbers = [np.ones(AGES.size)]
    for last_f in f_by_year:
        survivors = a_year_on(numbers[-1], last_f + M, plus_group=True)
        survivors[0] = 1000 * random.lognormal(0, 0.5)
        numbers.append(survivors)
    return np.array(numbers[-len(f) :])


def cohort_analysis(
    seed: int, *, shared_variance: float = 0.0, sd_factors: ArrayLike = 1.0, catch_sd: float = 0.0
) -> dict[str, bool]:
    """One replicate. `shared_variance` is the share of survey error common to a year's ages."""
    random = np.random.default_rng(seed)
    years = np.arange(TYPICAL_F.size)
    level = TYPICAL_F * random.lognormal(0, 0.1, years.size)
    f = np.outer(level, SELECTIVITY)
    numbers = numbers_at_age(random, f)
    catch = numbers * fishery.baranov(f, M) * random.lognormal(0, catch_sd, f.shape)

    surveyed = numbers[:, :-1]
    of_the_year = np.sqrt(shared_variance) * random.normal(size=(years.size, 1))
    of_the_age = np.sqrt(1 - shared_variance) * random.normal(size=surveyed.shape)
    index = surveyed * np.exp(SURVEY_SD * np.asarray(sd_factors) * (of_the_year + of_the_age))
    surveys = [
        advice.Survey(years=years, index=index[:, age - 1], ages=age, name=f"age {age}")
        for age in AGES[:-1]
    ]
    data = advice.CatchAtAge(
        years=years,
        ages=AGES,
        catch=catch,
        natural_mortality=M,
        stock_weight=WEIGHT,
        maturity=MATURITY,
    )
    summary = advice.vpa(data, surveys=surveys, fbar=(4, 6)).summary(peels=0)
    last = numbers[-1]
    return held(
        summary, {"ssb": last @ (WEIGHT * MATURITY), "fbar": level[-1], "recruits": last[0]}
    )


def catch_at_age_model(seed: int, *, shift: float = 0.0) -> dict[str, bool]:
    """One replicate of the chapter's fishery. Selectivity moves `shift` years to older fish."""
    inputs = catch_at_age.Parameters(seed=seed, selectivity_shift=shift)
    fit = catch_at_age.fitted(inputs, shifted=True, sigma="youngest-apart")
    if not fit.settled:
        raise UndefinedError(" ".join(fit.cautions))
    truth = catch_at_age.world(inputs, shifted=True).history.iloc[-1]
    return held(fit.summary(peels=0), truth[["ssb", "fbar", "recruits"]].to_dict())


def report(title: str, one: Callable[..., dict[str, bool]], seeds: range, **errors: Any) -> None:
    """Print the share of the settled replicates in which each interval held the truth."""
    rows = []
    for seed in seeds:
        try:
            rows.append(one(seed, **errors))
        except UndefinedError:
            continue
    shares = ", ".join(f"{name} {share:.1%}" for name, share in pd.DataFrame(rows).mean().items())
    print(f"  {title}: {shares} ({len(rows)} of {len(seeds)} settled)", flush=True)


def main(arguments: Sequence[str]) -> None:
    seeds = range(int(arguments[0]) if arguments else 200)
    print("Production model")
    for sd in (0, 0.05, 0.1):
        report(f"process error with an SD of {sd}", production_model, seeds, process_sd=sd)

    print("Cohort analysis")
    by_age = [2, 1.3, 0.7, 0.6, 0.6, 0.8, 1]
    report("independent, equal survey errors", cohort_analysis, seeds)
    report("half their variance shared within a year", cohort_analysis, seeds, shared_variance=0.5)
    report("their SD differing by age", cohort_analysis, seeds, sd_factors=by_age)
    report("catches with a log SD of 0.2", cohort_analysis, seeds, catch_sd=0.2)

    print("Catch-at-age model")
    for shift in (0, 0.5, 2):
        report(f"selectivity drifts by {shift} years", catch_at_age_model, seeds, shift=shift)


if __name__ == "__main__":
    main(sys.argv[1:])
