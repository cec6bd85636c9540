"""From a set's aligned tables to the whole block of years and ages that a cohort analysis needs.

A cohort analysis can step over no blank. So it starts after the last year that was not sampled,
and pools the old ages that some years do not tell apart.

- The late start needs ten years to be left, or half of them. Otherwise the set is refused, as is a
  blank within a range of years that the user named.
- If the youngest ages are blank in every year, none were caught.
- If some years' catches end at a younger age, that was their plus group, and all years are pooled
  there. A year that has lost over half of its ages counts as blank.
- If one of the two oldest ages has no catch in some year, older ages are pooled until both have
  one. Biology is weighted by the catch.
- If the catches end at a younger age than all the other tables, their last age is the plus group.
- A blank weight, maturity or share that matters takes the nearest year's value. An age with no
  catch weight in any year takes its stock weight.
"""

from dataclasses import dataclass

import numpy as np

from analysis.advice import CatchAtAge
from analysis.errors import InputError, concerning
from analysis.fishery.arrays import Array
from fishbook.readers.assessment import Assessment
from fishbook.readers.notes import Kind, Note, doubt, listed_cells, listed_runs
from fishbook.readers.quantities import CATCH
from fishbook.readers.table_set import BlankError, TableSet
from fishbook.readers.years import FIRST_CALENDAR_YEAR, Years, span

M = "natural_mortality"
#: The tables that a cohort analysis takes, besides the catch.
_BIOLOGY = (
    M,
    "maturity",
    "stock_weight",
    "catch_weight",
    "m_before_spawning",
    "f_before_spawning",
)
#: An analysis starts after a blank, unasked, if that leaves this many years or half of them.
_ENOUGH_YEARS = 10
#: A statistical model is fitted to this many years, since one selectivity seldom holds for longer.
USUAL_FIT_YEARS = 20


@dataclass(frozen=True)
class CatchTables:
    """A set as a cohort analysis takes it."""

    source: Assessment
    data: CatchAtAge
    tables: dict[str, Array]  # by quantity, on the years and ages of `data`
    notes: list[str]
    is_missing: Array  # True for each catch of `data` that is zero because it is not known


def catch_tables(
    given: TableSet,
    *,
    plus_group: bool,
    years: Years | None,
    last_age: int | None,
    replacements: dict[str, float],
    weighs_all_ages: bool,
    bridges_gaps: bool = False,
) -> CatchTables:
    """The set in the chosen `years`, or in all, with the ages from `last_age` up pooled.

    `replacements` are numbers that stand in for whole tables. `weighs_all_ages` says that an index
    of biomass needs the weight of immature fish too.

    `bridges_gaps` is for a statistical model, which needs no whole block. A blank catch is then
    given to it as zero, and the default years are the last `USUAL_FIT_YEARS`.
    """
    source = Assessment(given, plus_group=plus_group, basis=CATCH, needs=[M])
    with concerning("years"):
        wanted = _wanted_years(source, years)
    if bridges_gaps:
        used = wanted if years else _usual_fit_years(source, wanted)
    else:
        used = _after_the_last_blank(source, wanted, last_age, is_named=isinstance(years, tuple))
    catch = source.known(CATCH, used)

    # The catch alone settles the ages, so that a blank in an age that is left out does no harm.
    if bridges_gaps:
        oldest, is_missing = _ages_of_a_fit(source, catch, used, last_age)
        catch = _with_typical_values(catch, is_missing)
    else:
        oldest = _oldest_age_of_every_year(source, catch, used, last_age)
        is_missing = np.zeros(catch.shape, dtype=bool)
    unpooled = CatchAtAge(
        years=used,
        ages=source.ages,
        catch=np.nan_to_num(catch),
        natural_mortality=0,
        plus_group=plus_group,
    )
    shortened = unpooled if oldest == source.ages[-1] else unpooled.up_to(oldest)
    ages_only = shortened if bridges_gaps else shortened.usable(source.notes)
    oldest = int(ages_only.ages[-1])

    is_left_out = is_missing[:, : ages_only.ages.size].copy()
    if plus_group:  # a sum with a part missing is missing too
        is_left_out[:, -1] = is_missing[:, unpooled.ages >= oldest].any(axis=1)

    is_analysed = (unpooled.ages <= oldest) | (plus_group & (unpooled.catch > 0))
    tables = _biology(source, used, is_analysed, replacements, weighs_all_ages=weighs_all_ages)

    # Over the pooled ages, each mean is weighted by the fish that it is a mean of.
    landed = unpooled.catch * tables.get("landed_fraction", 1)
    fish = {"landed_weight": landed, "price": landed, "discard_weight": unpooled.catch - landed}
    pooled = {
        name: unpooled.shorten(values, oldest, fish.get(name)) for name, values in tables.items()
    }
    data = CatchAtAge(
        years=used,
        ages=ages_only.ages,
        catch=np.where(is_left_out, 0, ages_only.catch),
        plus_group=plus_group,
        **{name: pooled[name] for name in _BIOLOGY if name in pooled},
    )
    source.note(_extent(data))
    notes = source.account(source.quantities, used)
    return CatchTables(source, data, pooled | {CATCH: data.catch}, notes, is_left_out)


def _extent(data: CatchAtAge) -> str:
    ending = "a plus group" if data.plus_group else "not a plus group"
    return (
        f"The analysis has the years {span(data.years.tolist())} and the ages "
        f"{span(data.ages.tolist())}; the last is {ending}."
    )


# Which years


def _wanted_years(source: Assessment, years: Years | None) -> list[int]:
    shared = source.years
    if len(shared) < 3:
        spans = [f"{t.name} {span(sorted(t.rows))}" for t in source.tables.values() if t.dated]
        raise InputError(
            f"An assessment at age needs at least three years, but the tables share fewer: "
            f"{', '.join(spans)}. A table of one row with no year holds in every year."
        )
    if years is None:
        earlier = [year for year in source.lead.rows if year < shared[0]]
        late_starters = [t.name for t in source.tables.values() if min(t.rows) == shared[0]]
        if earlier and source.lead.dated:
            sentence = (
                f"The catches of {listed_runs(earlier)} are left out, as the years of "
                f"{', '.join(late_starters)} start in {shared[0]}."
            )
            source.note(Note(sentence, Kind.UNUSED, "stock_file"))
        return shared

    if isinstance(years, tuple):
        first, last = years
    elif years >= FIRST_CALENDAR_YEAR:
        raise InputError(f"A cohort analysis needs a range of years, such as {years}-{shared[-1]}.")
    else:
        first = shared[-1] - years + 1
        last = shared[-1]
    if first < shared[0] or last > shared[-1]:
        raise InputError(
            f"Cannot analyse the years {first}-{last}: the tables of {source.path} share "
            f"{span(shared)}."
        )
    return list(range(first, last + 1))


def _usual_fit_years(source: Assessment, years: list[int]) -> list[int]:
    earlier = years[:-USUAL_FIT_YEARS]
    if earlier:
        sentence = (
            f"The catches of {span(earlier)} are left out, since one selectivity seldom holds for "
            f"over {USUAL_FIT_YEARS} years. --fit-years chooses others."
        )
        source.note(Note(sentence, Kind.UNUSED, "fit_years"))
    return years[-USUAL_FIT_YEARS:]


def _after_the_last_blank(
    source: Assessment, years: list[int], last_age: int | None, *, is_named: bool
) -> list[int]:
    """The years from which on the catch and M are whole. Years that the user named must all be."""
    catch = source.known(CATCH, years)
    within = np.less_equal(source.ages, np.inf if last_age is None else last_age)
    is_blank = np.isnan(catch) & ~_in_an_earlier_plus_group(catch) & within
    is_blank[~(catch > 0).any(axis=1)] = True
    has_no_m = np.isnan(source.known(M, years)).all(axis=1)
    without_m = np.compress(has_no_m, years).tolist()
    without_catch = np.compress(is_blank.any(axis=1), years).tolist()
    if not without_catch and not without_m:
        return years

    gaps = []
    if without_catch:
        cells = listed_cells(is_blank, years, source.ages)
        gaps.append(f"{source.label(CATCH)} has no catch for {cells}")
    if without_m:
        gaps.append(f"{source.label(M)} has no M for {listed_runs(without_m)}")
    problem = f"{', and '.join(gaps)}. A cohort analysis can step over no blank"

    kept = [year for year in years if year > max(without_catch + without_m)]
    is_enough = len(kept) >= min(_ENOUGH_YEARS, max(len(years) / 2, 3))
    if is_enough and not is_named:
        source.note(doubt(f"{problem}, so it starts in {kept[0]}."))
        return kept
    if not without_catch:
        raise source.blanks_error(M, [([year], age) for year in without_m for age in source.ages])

    remedy = "Fill in each blank, with 0 where no fish of an age was caught"
    whole_years = listed_runs(set(years) - {*without_catch, *without_m})
    if whole_years:
        remedy += f", or choose with --years among {whole_years}"
    blanks = [(years[row], source.ages[column]) for row, column in np.argwhere(is_blank)]
    first = source.lead.where(*blanks[0])
    message = f"{first}: the value is missing. In all, {problem}. {remedy}."
    raise BlankError(message, source.lead, blanks)


# Which ages


def _in_an_earlier_plus_group(catch: Array) -> Array:
    """True for the blanks at the end of a row, whose fish are then in that year's last age.

    A row that has lost over half of its ages is no such thing.
    """
    age_count = catch.shape[1]
    oldest_first = np.isnan(catch)[:, ::-1]
    is_trailing = np.logical_and.accumulate(oldest_first, axis=1)[:, ::-1]
    ages_left = age_count - is_trailing.sum(axis=1, keepdims=True)
    return is_trailing & (ages_left >= max(3, age_count / 2))


def _ages_of_a_fit(
    source: Assessment, catch: Array, years: list[int], last_age: int | None
) -> tuple[int, Array]:
    """The last age of a statistical model, and True for each catch that is missing.

    If the first years all stop at a younger age, that was their plus group. Any other blank is a
    missing value, unless its age is never caught.
    """
    oldest = source.ages[-1] if last_age is None else last_age
    is_pooled = _in_an_earlier_plus_group(catch)
    first_years = int(np.logical_and.accumulate(is_pooled[:, -1]).sum())
    if first_years < 2 or not source.plus_group:
        first_years = 0
    is_pooled[first_years:] = False

    plus_age = source.ages[-1] - int(is_pooled.sum(axis=1).max())
    if plus_age < oldest <= source.ages[-1]:
        oldest = plus_age
        source.note(
            doubt(
                f"{source.label(CATCH)} stops at a younger age in {span(years[:first_years])}. "
                f"That age is taken to hold all older fish, so ages from {oldest} up are pooled. "
                "If the older fish were only not sampled, write 0 for them, or fit later years."
            )
        )

    is_caught = np.nan_to_num(catch) > 0
    is_unsampled = ~is_caught.any(axis=1, keepdims=True)
    return oldest, (np.isnan(catch) | is_unsampled) & is_caught.any(axis=0) & ~is_pooled


def _with_typical_values(catch: Array, is_missing: Array) -> Array:
    """Each missing catch as its age's mean. That is never fitted, but weighs the pooled ages."""
    known = np.where(is_missing, 0, np.nan_to_num(catch))
    mean = known.sum(axis=0) / np.maximum((~is_missing).sum(axis=0), 1)
    return np.where(is_missing, mean, catch)


def _oldest_age_of_every_year(
    source: Assessment, catch: Array, years: list[int], last_age: int | None
) -> int:
    """The last age of the analysis: as asked, or younger if some years' catches stop sooner."""
    asked = source.ages[-1] if last_age is None else last_age
    is_trailing = _in_an_earlier_plus_group(catch)
    has_every_year = np.compress(~is_trailing.any(axis=0), source.ages)
    oldest = int(has_every_year[-1])
    if oldest == source.ages[-1] or asked > source.ages[-1]:  # `up_to` refuses such an age
        return asked

    short_years = np.compress(is_trailing.any(axis=1), years).tolist()
    sentence = f"{source.label(CATCH)} stops at a younger age in {listed_runs(short_years)}"
    if not source.plus_group:
        if oldest < asked:
            source.note(f"{sentence}, so older ages are left out.")
    elif short_years == years[: len(short_years)]:  # the plus group has moved up since
        source.note(f"{sentence}, so ages from {min(oldest, asked)} up are pooled.")
    else:
        source.note(
            doubt(
                f"{sentence}. That age is taken to hold all older fish, and ages from "
                f"{min(oldest, asked)} up are pooled. If the older fish were only not sampled, "
                "the catch is too small: fill them in."
            )
        )
    return min(oldest, asked)


# Their biology


def _biology(
    source: Assessment,
    years: list[int],
    is_analysed: Array,
    replacements: dict[str, float],
    *,
    weighs_all_ages: bool,
) -> dict[str, Array]:
    """Each table but the catch, with no blank. `is_analysed` is by year and age."""
    tables = {}
    for name in dict.fromkeys([*source.quantities, M]):
        if name == CATCH or name in replacements:
            continue
        is_for_an_index = weighs_all_ages and name == "stock_weight"
        is_needed = is_analysed & (is_for_an_index | source.is_needed(name, years))
        tables[name] = _without_blanks(source, name, years, is_needed)
    for name, value in replacements.items():
        tables[name] = np.full(is_analysed.shape, value)
        if name in source:
            source.note(Note(f"{name} = {value:g} replaces the file's values.", field=name))

    weights = [name for name in ("stock_weight", "catch_weight", "landed_weight") if name in tables]
    for name in ("stock_weight", "catch_weight"):
        if weights and name not in weights:
            stand_in = weights[-1]
            tables[name] = tables[stand_in]
            source.note(f"There is no table of {name}, so {stand_in} serves for it.")
    return tables


def _without_blanks(source: Assessment, name: str, years: list[int], is_needed: Array) -> Array:
    """One table. A blank that is needed takes the value of the nearest year that has one."""
    values = source.known(name, years)
    source.check_zeros(name, values, years, is_needed)

    filled = values.copy()
    is_borrowed = np.isnan(values) & is_needed & ~np.isnan(values).all(axis=0)
    for row, column in np.argwhere(is_borrowed):
        known_rows = np.flatnonzero(~np.isnan(values[:, column]))
        nearest = known_rows[abs(known_rows - row).argmin()]
        filled[row, column] = values[nearest, column]
    if is_borrowed.any():
        cells = listed_cells(is_borrowed, years, source.ages)
        sentence = f"{source.label(name)} is blank for {cells}. The nearest year's value is used."
        source.note(doubt(sentence))

    if name == "catch_weight" and "stock_weight" in source:
        filled = _with_stock_weights(source, filled, years, is_needed)
    return source.completed(name, filled, years, is_needed)


def _with_stock_weights(
    source: Assessment, catch_weight: Array, years: list[int], is_needed: Array
) -> Array:
    """No number of fish or F depends on the catch's weight, so an unweighed age is no obstacle."""
    stock_weight = source.known("stock_weight", years)
    stands_in = np.isnan(catch_weight) & is_needed & ~np.isnan(stock_weight)
    if stands_in.any():
        ages = listed_runs(np.compress(stands_in.any(axis=0), source.ages))
        table = source.label("catch_weight")
        source.note(doubt(f"{table} has no weight at age {ages}, so the stock's is used."))
    return np.where(stands_in, stock_weight, catch_weight)
