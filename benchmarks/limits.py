"""What each method costs at its stated limit, beside its usual size. All data are simulated."""

import time
from collections.abc import Callable

import numpy as np

from analysis import advice, fishery
from analysis.fishery.example import example_curve, example_stock
from analysis.fishery.year import a_year_on
from analysis.papers import founders


def cohort_analysis(years: int, ages: int) -> None:
    """A VPA tuned to a survey of every age, with five peels."""
    rng = np.random.default_rng(1)
    m = 3 / ages
    selectivity = fishery.logistic(np.arange(ages), midpoint=ages / 5, scale=ages / 15)
    f = m * rng.lognormal(0, 0.2, (years, 1)) * selectivity
    numbers = np.empty((years, ages))
    numbers[0] = np.exp(-2 * m * np.arange(ages))
    for year in range(1, years):
        numbers[year] = a_year_on(numbers[year - 1], f[year - 1] + m, plus_group=True)
        numbers[year, 0] = rng.lognormal(0, 0.3)

    catch = numbers * fishery.baranov(f, m)
    data = advice.CatchAtAge(years=range(years), ages=range(ages), catch=catch, natural_mortality=m)
    index = numbers * rng.lognormal(0, 0.1, numbers.shape)
    surveys = [
        advice.Survey(years=data.years, index=index[:, age], ages=age, name=f"age {age}")
        for age in range(ages)
    ]
    advice.vpa(data, surveys=surveys).summary()


def production_model(years: int, draws: int) -> None:
    catch = 80 + 50 * np.sin(np.arange(years) / 4)
    biomass = advice.biomass_path("schaefer", catch=catch, r=0.5, k=1000, b_init=900)
    index = biomass * np.random.default_rng(1).lognormal(0, 0.1, biomass.size)
    advice.fit_production(catch=catch, index=index).summary(draws=draws)


def simulation(draws: int, years: int) -> None:
    recruitment = advice.RecruitmentDraws.of(example_curve(), sd=0.4, draws=draws)
    advice.simulate(example_stock(), recruitment, years=years, b_lim=1000)


def founders_answers(genealogies: int) -> None:
    founders.results(founders.Parameters(genealogies=genealogies))


def compare(work: Callable[..., None], usual: dict[str, int], limit: dict[str, int]) -> None:
    seconds = []
    for size in (usual, limit):
        start = time.process_time()
        work(**size)
        seconds.append(time.process_time() - start)
    ratio = seconds[1] / seconds[0]
    print(f"  {work.__name__} at {limit}: {seconds[1]:.0f} s, {ratio:.0f} times {usual}")


def main() -> None:
    print("Each method at its limit (CPU time)")
    compare(production_model, {"years": 30, "draws": 500}, {"years": 100, "draws": 20_000})
    compare(cohort_analysis, {"years": 60, "ages": 15}, {"years": 300, "ages": 100})
    compare(simulation, {"draws": 500, "years": 200}, {"draws": 20_000, "years": 500})
    compare(founders_answers, {"genealogies": 250}, {"genealogies": 5000})


if __name__ == "__main__":
    main()
