"""From a user's files to an assessment or advice in one call, as the commands do it."""

from fishbook.own.assessing import Assessed, by_year_class, catch_at_age, cohorts
from fishbook.own.forecasting import forecast
from fishbook.own.production import production
from fishbook.own.simulating import simulate

__all__ = [
    "Assessed",
    "by_year_class",
    "catch_at_age",
    "cohorts",
    "forecast",
    "production",
    "simulate",
]
