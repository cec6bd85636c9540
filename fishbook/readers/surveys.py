"""From survey files to the series that tune a cohort analysis: their time, measure and ages.

**Left out** are zeros, codes for a blank and years outside the catches'. So are a survey whose rows
are proportions, an index of recruits with no age, and a series that is the catch itself. One that
repeats another's values gets a warning.

**The measure.** An index is of biomass if its header, row of units, `unit`, title or name has a
word such as biomass, tonnes or kg, and of spawning biomass if any of them says SSB. A unit
outweighs a name. A Lowestoft survey with the ages `-1 -1` does not say which biomass it follows,
and is left out. `--index-unit` settles it for the surveys that have no ages or are named for a
weight. If there is none, it settles it for all.

**The last age.** Without a `+`, it is assumed to be a plus group only if it reaches the oldest age
of the catches as given. In a table it never is if the catches mark theirs with a `+`. A last age
that outnumbers the one before gets a warning. `--index-plus-group` settles it for the surveys with
several ages. If there is none, it settles it for all. Ages inside the analysis's plus group are
added up if they make the whole of it, and are otherwise left out.
"""

from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from analysis.advice import Survey
from analysis.fishery.arrays import Array
from fishbook.readers.cell_checks import whole_of_shares
from fishbook.readers.formats import lowestoft, survey_lowestoft, survey_tables, survey_times
from fishbook.readers.notes import Kind, Note, doubt
from fishbook.readers.survey_block import MAX_SERIES as MAX_SERIES
from fishbook.readers.survey_block import AgeRange, Block, check_series_count, measure_in
from fishbook.readers.text import same_name
from fishbook.readers.years import span

_IN_WORDS = {"numbers": "numbers of fish", "biomass": "biomass", "ssb": "spawning biomass"}

Columns = dict[AgeRange, Array]


@dataclass(frozen=True)
class SurveyFile:
    """The series in a file, one for each survey and age."""

    surveys: list[Survey]
    notes: list[str]


@dataclass(frozen=True, kw_only=True)
class Asked:
    """What the user says of the surveys. None leaves it to their files.

    Attributes
    ----------
    timing
        The share of the year gone at the survey.
    measure
        Numbers, biomass or ssb. It is for the surveys with no ages or named for a weight, or if
        there is none, for all.
    plus_group
        Whether a last age that has no + holds all older fish too. It is for the surveys with
        several ages, or if there is none, for all.
    """

    timing: float | None = None
    measure: str | None = None
    plus_group: bool | None = None


NOTHING_ASKED = Asked()


@dataclass(frozen=True, kw_only=True)
class CatchAges:
    """What a survey's last age has to be set against.

    Attributes
    ----------
    plus_age
        The first age of the analysis's plus group, if it has one.
    oldest
        The oldest age of the catches as they were given, before any were pooled.
    is_marked
        Whether the table of catches writes that age with a +.
    """

    plus_age: int | None = None
    oldest: int | None = None
    is_marked: bool = False


def read_surveys(
    path: str | Path,
    *,
    timing: float | None = None,
    plus_age: int | None = None,
    measure: str | None = None,
    plus_group: bool | None = None,
) -> SurveyFile:
    """A Lowestoft survey file, a table by year and age, or a table with a row for each value.

    `timing` is the share of the year gone at the survey. It replaces the file's own, and with
    neither the survey is at the start of the year. Ages from `plus_age` up are added together.
    `measure` and `plus_group` are as in `Asked`.
    """
    notes: list[str] = []
    blocks = read_blocks(Path(path), notes)
    asked = Asked(timing=timing, measure=measure, plus_group=plus_group)
    found = as_series(blocks, asked, CatchAges(plus_age=plus_age, oldest=plus_age))
    return SurveyFile(found.surveys, notes + found.notes)


def read_blocks(path: Path, notes: list[str]) -> list[Block]:
    """Each survey in a file, as the file gives it."""
    lines = lowestoft.lines_if_any(path)
    if lowestoft.is_survey(lines):
        blocks = survey_lowestoft.read(path, lines, notes)
    else:
        blocks = survey_tables.read(path, notes)
    check_series_count(sum(len(block.columns) for block in blocks), path)

    timetable = survey_times.timetable_beside(path)
    untimed = [block for block in blocks if block.timing is None]
    if timetable and untimed:
        timing = survey_times.time_of(path, timetable)
        for block in untimed:
            block.timing = timing
        if timing is None:
            notes.append(doubt(f"{timetable.name} has no column {path.stem}, so gives it no time."))
        else:
            notes.append(Note(f"The time of {path.name} is from {timetable.name}.", Kind.READ))
    elif timetable:
        notes.append(Note(f"{path.name} has its own times, not {timetable.name}'s.", Kind.UNUSED))
    return blocks


def as_series(blocks: list[Block], asked: Asked, catches: CatchAges) -> SurveyFile:
    """A series for each survey and age, and notes on how each survey was taken."""
    notes: list[str] = []
    usable = []
    for block in _as_asked(blocks, asked):
        fault = _fault(block)
        if fault:
            notes.append(Note(f"{block.path}: {block.name!r} is left out, {fault}", Kind.UNUSED))
        else:
            usable.append(block)

    notes += _doubts_of_copies(usable)
    is_for_any = any(block.has_unmarked_last_age for block in usable)
    if usable and asked.plus_group is not None and not is_for_any:
        sentence = "No survey has a last age without a +, so --index-plus-group has no effect."
        notes.append(Note(sentence, Kind.DOUBT, "index_file"))

    surveys = []
    namesakes = Counter(same_name(block.name) for block in usable)
    for place, block in enumerate(usable, start=1):
        name = f"{block.name} ({place})" if namesakes[same_name(block.name)] > 1 else block.name
        columns, on_the_last_age = _with_last_age_settled(block, catches)
        notes.append(_what_was_read(block, on_the_last_age))
        notes += _doubt_of_measure(block)
        if block.plus_group is None:
            notes += _doubt_of_last_age(block.name, columns)
        for ages, index in _pooled(block, columns, catches.plus_age, notes).items():
            surveys.append(
                Survey(
                    years=block.years,
                    index=index,
                    ages=ages,
                    timing=block.timing or 0.0,
                    measure=block.measure or "numbers",
                    name=f"{name} age {ages}",
                    part_of=name,
                )
            )
    return SurveyFile(surveys, notes)


def _as_asked(blocks: list[Block], asked: Asked) -> list[Block]:
    """The surveys, with what the user said in place of what their files say."""
    any_may_be_of_weight = any(map(_may_be_of_weight, blocks))
    any_has_several_ages = any(len(block.columns) > 1 for block in blocks)
    changed = []
    for given in blocks:
        block = replace(given)
        if asked.timing is not None:
            block.timing = asked.timing
        if asked.measure and (_may_be_of_weight(block) or not any_may_be_of_weight):
            block.measure = asked.measure
        if asked.plus_group is not None and (len(block.columns) > 1 or not any_has_several_ages):
            block.plus_group = asked.plus_group
        changed.append(block)
    return changed


def _may_be_of_weight(block: Block) -> bool:
    return not block.has_ages or _is_named_for_weight(block)


def _is_named_for_weight(block: Block) -> bool:
    return measure_in(names=[block.name]) in ("biomass", "ssb")


def _doubts_of_copies(blocks: list[Block]) -> list[str]:
    """A warning for each survey that repeats another's values, as last year's file would."""
    doubts: list[str] = []
    for place, block in enumerate(blocks):
        original = next((other for other in blocks[:place] if _repeats(block, other)), None)
        if original:
            sentence = (
                f"{block.name!r} in {block.path.name} has the same values as {original.name!r} in "
                f"{original.path.name}. They count twice, so remove one."
            )
            doubts.append(doubt(sentence))
    return doubts


def _repeats(block: Block, other: Block) -> bool:
    """Whether it has the other's ages, and most of its values at the youngest of them."""
    if block.columns.keys() != other.columns.keys():
        return False
    youngest = min(block.columns)
    _, ours, theirs = np.intersect1d(block.years, other.years, return_indices=True)
    values = block.columns[youngest][ours]
    is_same = np.isclose(values, other.columns[youngest][theirs], rtol=1e-4, atol=0) & (values > 0)
    return is_same.sum() >= max(3, values.size / 2)


def _fault(block: Block) -> str:
    """Why a survey cannot tune an analysis, or "" if it can."""
    if block.is_lowestoft and not block.measure:
        return (
            "as an index of biomass that does not say of which fish. To fit it, give "
            "--index-unit biomass, or --index-unit ssb."
        )
    if block.is_of_recruits and not block.has_ages:
        return "as an index of recruits that does not say their age. Add a column `age`."
    if whole_of_shares(np.column_stack(list(block.columns.values()))):
        return "as its rows are proportions at age. Multiply each by that year's total index."
    return ""


def _with_last_age_settled(block: Block, catches: CatchAges) -> tuple[Columns, str]:
    """The columns, with the last as a plus group if it is one, and a sentence on that."""
    last = max(block.columns)
    if not block.has_unmarked_last_age:
        return block.columns, ""

    is_plus_group = block.plus_group
    if is_plus_group is None:
        reaches_the_oldest = catches.oldest is not None and last.first >= catches.oldest
        would_be_marked = catches.is_marked and not block.is_lowestoft
        is_plus_group = reaches_the_oldest and catches.plus_age is not None and not would_be_marked

    columns = dict(block.columns)
    if is_plus_group:
        columns[AgeRange(last.first, np.inf)] = columns.pop(last)
        verdict = "a plus group"
        otherwise = "give --no-index-plus-group"
    else:
        verdict = "no plus group"
        otherwise = f"write {last}+ or give --index-plus-group"
    if block.plus_group is None:
        return columns, f"Age {last} is assumed to be {verdict}; otherwise {otherwise}."
    return columns, f"Age {last} is {verdict}."


def _doubt_of_last_age(name: str, columns: Columns) -> list[str]:
    """A warning if the index falls with age and then rises at the last, as a plus group's does."""
    ages = sorted(columns)[-3:]
    if len(ages) < 3 or ages[-1].last == np.inf:
        return []
    younger, older, last = (columns[age] for age in ages)
    falls_before = np.sum(older < younger) > np.sum(older > younger)
    rises_at_the_last = np.sum(last > older) > np.sum(last < older)
    if not (falls_before and rises_at_the_last):
        return []
    return [
        doubt(
            f"in most years {name!r} has more at age {ages[-1]} than at age {ages[-2]}, as if that "
            "were a plus group. If it is one, give --index-plus-group."
        )
    ]


def _pooled(block: Block, columns: Columns, plus_age: int | None, notes: list[str]) -> Columns:
    """The columns, with those inside the analysis's plus group added up if they make all of it."""
    if plus_age is None:
        return columns
    kept = {
        ages: index
        for ages, index in columns.items()
        if ages.last < plus_age or (ages.first < plus_age and ages.last == np.inf)
    }
    inside = sorted(columns.keys() - kept.keys())
    if not inside:
        return kept

    starts = [plus_age, *(ages.last + 1 for ages in inside)]
    follow_on = starts == [*(ages.first for ages in inside), np.inf]
    if follow_on:
        parts = np.array([columns[ages] for ages in inside])
        total = np.where(np.isnan(parts[0]), np.nan, np.nansum(parts, axis=0))
        return kept | {AgeRange(plus_age, np.inf): total}

    sentence = (
        f"{block.name!r} is left out at age {', '.join(map(str, inside))}, which is only a part of "
        f"the plus group of the analysis, {plus_age}+."
    )
    notes.append(Note(sentence, Kind.UNUSED))
    return kept


def _what_was_read(block: Block, on_the_last_age: str) -> Note:
    timing = block.timing
    measure = block.measure or "numbers"
    when = f"{timing:g} of the way through each year" if timing else "at the start of each year"
    ages = AgeRange(min(block.columns).first, max(block.columns).last)
    of_whom = f"at age {ages}" if block.has_ages else "of all ages"
    sentences = [
        f"Read the survey {block.name!r} from {block.path}: {span(block.years)}, "
        f"{_IN_WORDS[measure]} {of_whom}, {when}."
    ]
    if on_the_last_age:
        sentences.append(on_the_last_age)
    zeros = sum(int((index == 0).sum()) for index in block.columns.values())
    if zeros:
        sentences.append(f"Its {zeros} zeros have no logarithm, and are left out.")
    return Note(" ".join(sentences), Kind.READ)


def _doubt_of_measure(block: Block) -> list[str]:
    """A warning if a survey may not be fitted to what it measures."""
    remedy = "give --index-unit biomass, or --index-unit ssb"
    if not block.has_ages and not block.measure:
        sentence = f"has no unit, and is fitted as numbers of fish. If it is by weight, {remedy}."
    elif block.is_lowestoft and block.has_ages and _is_named_for_weight(block):
        sentence = (
            "is named for a weight, but has ages, and is fitted to those alone. If it is of all "
            f"ages, write them as -1 -1 and {remedy}."
        )
    else:
        return []
    return [doubt(f"{block.name!r} {sentence}")]
