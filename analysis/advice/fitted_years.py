"""Which survey values a catch-at-age model takes.

A survey early in the year is often ready before that year's catches are. The model can predict it
from the survivors of the last year of catches, so it takes one extra year of survey values.
"""

from collections.abc import Sequence

from analysis.advice.cohorts import CatchAtAge
from analysis.advice.indices import Indices, Survey
from analysis.errors import UndefinedError


def as_known_in(year: int, surveys: Sequence[Survey], *, last_catch: int) -> list[Survey]:
    """The surveys as they stood when `year` had the latest catches, and not `last_catch`.

    A survey that now runs past the catches did so then too, and the others did not.
    """
    running_ahead = {survey.part_of for survey in surveys if (survey.years > last_catch).any()}
    known = []
    for survey in surveys:
        last_year = year + 1 if survey.part_of in running_ahead else year
        known.append(survey.during(survey.years.min(initial=year), last_year))
    return known


def _count_gaps(surveys: Sequence[Survey]) -> int:
    """The values that the series lack, from the first to the last year of their own survey."""
    gaps = 0
    for survey in surveys:
        years = {
            year for other in surveys if other.part_of == survey.part_of for year in other.years
        }
        gaps += max(years) - min(years) + 1 - survey.years.size
    return gaps


def placed_surveys(data: CatchAtAge, surveys: Sequence[Survey], notes: list[str]) -> Indices:
    """The surveys on the years of the catches and one more, which has the last year's biology."""
    first_year = data.years[0]
    extra_year = data.years[-1] + 1
    youngest = data.ages[0]

    # A sum over ages in the extra year includes its recruits. Unless some series counts those
    # alone, they would be free to explain any such value, so it has nothing to tell.
    sees_the_recruits = any(
        survey.ages == (youngest, youngest) and extra_year in survey.years for survey in surveys
    )
    kept = []
    for survey in surveys:
        are_counted = survey.measure != "ssb" or data.maturity[-1, 0] > 0
        includes_recruits = survey.ages[0] <= youngest and are_counted
        is_uninformative = includes_recruits and not sees_the_recruits
        kept.append(survey.during(first_year, extra_year - 1 if is_uninformative else extra_year))
        if is_uninformative and extra_year in survey.years:
            notes.append(f"{survey.name} is left out in {extra_year}, whose recruits are unknown.")

    if any((survey.years < first_year).any() for survey in surveys):
        notes.append(f"Survey values before {first_year}, the first year of the fit, are unused.")
    if any((survey.years > extra_year).any() for survey in surveys):
        notes.append(f"Survey values after {extra_year}, a year past the catches, are unused.")
    if any(extra_year in survey.years for survey in kept):
        notes.append(
            f"The survey values of {extra_year} are fitted, with the year before's F and biology."
        )

    indices = Indices(data.with_another_year(), kept, power=False)
    notes += indices.notes
    if gaps := _count_gaps(indices.used):
        notes.append(f"Survey values that are zero or missing are left out: {gaps} in all.")
    if not indices.used:
        need = f"A catch-at-age model needs a survey in the years {first_year}-{extra_year}."
        raise UndefinedError(" ".join([need, *indices.notes]))
    return indices
