"""An invented, cod-like stock for the primer, the docstrings and the benchmarks."""

import numpy as np

from analysis.fishery.life_history import logistic, von_bertalanffy, weight_at_length
from analysis.fishery.recruitment import Recruitment, recruitment_curve
from analysis.fishery.stock import Stock


def example_stock() -> Stock:
    """Ages 1 to 15+, weights in kg, rates per year. Half are caught at 3 and mature at 4."""
    ages = np.arange(1, 16)
    length = von_bertalanffy(ages, asymptotic_length=90, growth_rate=0.2, age_at_zero_length=0)
    weight = weight_at_length(length, coefficient=1e-5, exponent=3)
    return Stock(
        ages=ages,
        natural_mortality=0.2,
        selectivity=logistic(ages, midpoint=3, scale=0.5),
        stock_weight=weight,
        catch_weight=weight,
        maturity=logistic(ages, midpoint=4, scale=0.5),
    )


def example_curve() -> Recruitment:
    """Beverton-Holt with steepness 0.7 and R0 = 1,000 thousand, so that totals are in tonnes."""
    return recruitment_curve("beverton-holt", example_stock(), steepness=0.7, r0=1000)
