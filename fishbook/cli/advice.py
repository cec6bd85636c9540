"""`fishbook assess`, `forecast` and `simulate`: from catches to advice."""

import math
from argparse import ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from analysis.errors import (
    SIZES_ALLOWED,
    InputError,
    UndefinedError,
    has_impossible_size,
    unknown_name,
)
from fishbook.cli.console import (
    add_command,
    name_of,
    named_values,
    positive,
    print_table,
    tell,
    tell_notes,
)
from fishbook.cli.stock import add_series_options, add_stock_options, stock_inputs
from fishbook.display.formats import to_csv

if TYPE_CHECKING:
    import pandas as pd

    from fishbook.own.assessing import Catches
    from fishbook.own.options import Options
    from fishbook.readers.years import Years

#: What `--out` calls the table that is printed.
_ESTIMATES = "estimates.csv"


class _Output(NamedTuple):
    table: "pd.DataFrame"
    notes: list[str]
    files: dict[str, bytes]  # for --out


def amount(text: str) -> float:
    """An option's value as a number of a size that can be worked with."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number")
    if has_impossible_size(value):
        raise ArgumentTypeError(f"{text!r} cannot be used: {SIZES_ALLOWED}")
    return value


def count(text: str) -> int:
    """An option's value as a whole number from 0 up."""
    if not text.isdecimal():
        raise ArgumentTypeError(f"{text!r} is not a whole number from 0 up")
    return int(text)


def by_age(text: str) -> str | list[float]:
    """An option's value as a word, or as numbers between commas."""
    if text.lower() in ("recent", "flat", "free"):
        return text.lower()
    values = [amount(part) for part in text.split(",")]
    if len(values) == 2 and "." not in text:
        raise ArgumentTypeError(f"{text!r} could be one number or two: write decimal points")
    return values


def measure(text: str) -> str:
    """An option's value as what an index measures."""
    if text.lower() not in ("numbers", "biomass", "ssb"):
        raise ArgumentTypeError(f"{text!r} is not numbers, biomass or ssb")
    return text.lower()


_EVERY_METHOD = (
    ("--index-timing", "X", amount, "share of the year gone at every index (default: the file's)"),
)
_PRODUCTION = (
    ("--start-unfished", None, None, "the first biomass is K, and is not fitted"),
    ("--draws", "N", positive, "bootstrap refits (default: 500)"),
    ("--seed", "N", count, "seed of the bootstrap (default: 1)"),
)
_AT_AGE = (
    ("--index-unit", "U", measure, "what the index measures: numbers, biomass or ssb"),
    ("--index-plus-group", None, bool, "whether a survey's last age holds all older fish too"),
    ("--last-age", "N", count, "pool the ages from N up"),
    ("--peels", "N", count, "years that the retrospective analysis peels off (default: 5)"),
)
_VPA = (
    ("--terminal-f", "X", by_age, "F in the last year: a number, a list by age, or 'recent'"),
    ("--terminal-selectivity", "S", by_age, "flat, recent, free, or a list by age"),
    ("--pope", None, None, "use Pope's approximation, and not Baranov's equation"),
    ("--power", None, None, "let each index be a power of the numbers"),
)
_SCA = (
    ("--fit-years", "A-B", str, "the years to fit (default: the last 20)"),
    ("--flat-from", "AGE", count, "selectivity is level from here (default: the last age but one)"),
    ("--sigma", "S", str.lower, "which values share an SD: youngest-apart, by-series or equal"),
)
#: The options that only some methods take.
_BY_METHOD = {
    "schaefer": _PRODUCTION,
    "fox": _PRODUCTION,
    "vpa": _AT_AGE + _VPA,
    "sca": _AT_AGE + _SCA,
}
_FORECAST = (
    ("--recruits", "N", amount, "recruits a year (default: from the files)"),
    ("--interim-catch", "X", amount, "catch in the interim year"),
    ("--interim-f", "X", amount, "F in the interim year (default: the status quo)"),
    ("--f-target", "X", amount, "the advice rule's F"),
    ("--b-trigger", "X", amount, "the SSB below which the rule cuts F"),
    ("--next-f", "X", amount, "F in the year after the advice year (default: the status quo)"),
    ("--b-lim", "X", amount, "the least SSB that the rule may leave; other options are marked"),
)
_SIMULATE = (
    ("--b-lim", "X", amount, "the SSB that risk is measured against"),
    ("--b-trigger", "X", amount, "cut F in proportion when SSB is below this"),
    ("--f-cv", "X", amount, "SD of the yearly error in log F (default: 0)"),
    ("--f-phi", "X", amount, "autocorrelation of that error (default: 0)"),
    ("--draws", "N", positive, "populations simulated (default: 500)"),
    ("--seed", "N", count, "seed of the random numbers (default: 1)"),
    ("--horizon", "N", positive, "years simulated, of which the last 50 count (default: 200 up)"),
)


def _add(group: Any, options: tuple) -> None:
    for flag, metavar, kind, text in options:
        how: dict[str, Any] = {"metavar": metavar, "type": kind}
        if not metavar:  # a switch. One of the kind `bool` has a --no- form too
            how = {"action": BooleanOptionalAction if kind is bool else "store_true"}
        group.add_argument(flag, help=text, default=None, **how)


def _given(options: Namespace, table: tuple) -> dict[str, Any]:
    """The values of those of a table's options that were given."""
    names = [name_of(flag) for flag, *_ in table]
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def add_commands(commands: Any) -> None:
    """Add this module's commands to the grammar."""

    def add(action: Any, text: str, values: str = "") -> ArgumentParser:
        sub = add_command(commands, action, text, table=True, values=values)
        add_stock_options(sub)
        return sub

    sub = add(assess, "Estimate a stock's size and fishing mortality from its catches.")
    sub.add_argument("--method", required=True, type=str.lower, choices=list(_BY_METHOD))
    sub.add_argument(
        "--index",
        metavar="FILE",
        action="append",
        help="an index or survey, in place of those in PATH; repeatable",
    )
    _add(sub, _EVERY_METHOD)
    sub.add_argument("--out", metavar="DIR", type=Path, help="a folder for inputs and estimates")
    _add(sub.add_argument_group("schaefer and fox"), _PRODUCTION)
    _add(sub.add_argument_group("vpa and sca"), _AT_AGE)
    _add(sub.add_argument_group("vpa, a cohort analysis"), _VPA)
    _add(sub.add_argument_group("sca, a statistical catch-at-age model"), _SCA)

    sub = add(forecast, "Give the catch options for the year after the interim year.")
    for flag, what in (("--f", "an option by its F"), ("--catch", "an option by its catch")):
        sub.add_argument(
            flag, metavar="X", type=amount, action="append", default=[], help=f"{what}; repeatable"
        )
    _add(sub, _FORECAST)

    sub = add(
        simulate,
        "Find Fmsy and the risk of each F when recruitment is noisy.",
        values="b, to hold the segmented curve's break; or b or c of the one curve that is named",
    )
    add_series_options(sub)
    sub.add_argument(
        "--recruitment",
        metavar="CURVE",
        action="append",
        help="a curve to fit; repeatable (default: ricker, segmented and beverton-holt)",
    )
    _add(sub, _SIMULATE)
    sub.add_argument("--out", metavar="DIR", type=Path, help="a folder for the whole yield curve")


def _bar(doing: str, total: int, unit: str) -> Any:
    from tqdm import tqdm

    return tqdm(total=total, desc=doing, unit=unit, delay=2, leave=False)


def _check_out(options: Namespace, names: list[str]) -> None:
    """Refuse a bad `--out` before any work is done. `names` are the files that it may get."""
    from fishbook.runs.output_folder import refuse_clashes

    if options.out:
        refuse_clashes(options.out, [_ESTIMATES, *names])


def _finish(options: Namespace, output: _Output) -> int:
    """Write the files, if there is a folder for them, and then print the notes and the table."""
    from fishbook.runs.output_folder import publish

    notes = list(output.notes)
    folder = getattr(options, "out", None)
    if folder:
        files = output.files | {_ESTIMATES: to_csv(output.table).encode()}
        publish(folder, files, last="fatage.csv" if "fatage.csv" in files else _ESTIMATES)
        notes.append(f"Wrote {', '.join(files)} to {folder}.")
    tell_notes(notes, options)
    print_table(output.table, options.format)
    return 0


def _production(options: Namespace) -> _Output:
    from fishbook.own.production import notes_of, production

    _check_out(options, ["history.csv", "profile.csv"])
    given = _given(options, _PRODUCTION)
    fit = production(
        options.stock_file,
        model=options.method,
        start_unfished=given.pop("start_unfished", False),
        index_file=options.index,
        index_timing=options.index_timing,
    )
    files = {}
    if options.out:
        files["history.csv"] = to_csv(fit.history).encode()
    if options.out and fit.has_profile:
        profile = fit.profile("msy").rename(columns={"value": "msy"})
        files["profile.csv"] = to_csv(profile).encode()
    with _bar("Refitting", options.draws or 500, "fit") as bar:
        table = fit.summary(progress=bar.update, **given)
    return _Output(table, notes_of(fit), files)


def _refuse_mixing(folder: Path) -> None:
    """Our tables beside someone else's would be read as one set, or would make it ambiguous."""
    from fishbook.readers.sources import files_behind
    from fishbook.runs.output_folder import refuse_clashes

    if not folder.is_dir():
        return
    for path in files_behind(folder):
        try:
            refuse_clashes(folder, [path.relative_to(folder).as_posix()])
        except InputError:
            raise InputError(
                f"{path} would be read together with the new tables. Choose another folder."
            ) from None


def _catches(
    options: Namespace, inputs: "Options", years: "Years | None", *, statistical: bool
) -> "Catches":
    from fishbook.own.assessing import read_catches
    from fishbook.readers.surveys import Asked

    return read_catches(
        inputs,
        index_file=options.index,
        asked=Asked(
            timing=options.index_timing,
            measure=options.index_unit,
            plus_group=options.index_plus_group,
        ),
        years=years,
        last_age=options.last_age,
        needs_a_survey=options.terminal_f is None,
        statistical=statistical,
    )


def _check_out_at_age(options: Namespace, catches: "Catches", more_names: list[str]) -> None:
    if options.out:
        _check_out(options, catches.file_names + more_names)
        _refuse_mixing(options.out)


def _vpa(options: Namespace) -> _Output:
    from analysis.advice.virtual_population import check_peels

    peels = 5 if options.peels is None else options.peels
    given = _given(options, _VPA)
    selectivity = given.pop("terminal_selectivity", None)
    inputs = stock_inputs(options)
    catches = _catches(options, inputs, inputs.years if options.years else None, statistical=False)
    check_peels(catches.data, peels)
    keeps_retrospective = catches.has_ssb and peels > 0
    _check_out_at_age(options, catches, ["retrospective.csv"] if keeps_retrospective else [])

    found = catches.analysed(fbar=inputs.fbar, selectivity=selectivity, **given)
    with _bar("Peeling", peels, "year") as bar:
        peeled = found.vpa.retrospective(peels, bar.update)
    files = found.files() if options.out else {}
    if options.out and keeps_retrospective:
        files["retrospective.csv"] = to_csv(peeled).encode()
    return _Output(found.summary(peels=peels), found.notes + _reminders(options), files)


def _sca(options: Namespace) -> _Output:
    from analysis.advice import Sca

    peels = 5 if options.peels is None else options.peels
    if options.years and options.fit_years:
        raise InputError("--years and --fit-years both choose the years to fit. Give one.")
    inputs = stock_inputs(options, **_given(options, _SCA))
    years = inputs.years if options.years else inputs.fit_years
    catches = _catches(options, inputs, years, statistical=True)
    _check_out_at_age(options, catches, ["retrospective.csv", "residuals.csv", "profile.csv"])

    found = catches.fitted(fbar=inputs.fbar, flat_from=inputs.flat_from, sigma=inputs.sigma)
    fit = found.vpa
    assert isinstance(fit, Sca)
    with _bar("Peeling", peels, "year") as bar:
        peeled = fit.retrospective(peels, bar.update)

    files = {}
    notes = found.notes + _reminders(options)
    if options.out and fit.can_give_advice:
        tables = {"residuals.csv": fit.residuals, "profile.csv": fit.profile_m()}
        if not catches.has_ssb:
            tables["profile.csv"] = tables["profile.csv"].drop(columns="ssb")
        elif peels:
            tables["retrospective.csv"] = peeled
        files = found.files() | {name: to_csv(table).encode() for name, table in tables.items()}
    elif options.out:
        notes.append("The fit is too unsettled for advice, so no other tables are written.")
    return _Output(found.summary(peels=peels), notes, files)


def _reminders(options: Namespace) -> list[str]:
    from fishbook.readers.notes import Kind, Note

    notes: list[str] = []
    if options.biology_years or options.selectivity_years:
        sentence = (
            "An assessment takes each year's own biology and finds the selectivity, so "
            "--biology-years and --selectivity-years have no effect. --years chooses the years."
        )
        notes.append(Note(sentence, Kind.DOUBT))
    if options.out and not options.plus_group:
        notes.append("Give --no-plus-group to each command that reads the new folder, too.")
    return notes


def _refuse_stray_options(options: Namespace) -> None:
    """Refuse an option that belongs to another method."""
    own = _BY_METHOD[options.method]
    others = tuple(option for table in _BY_METHOD.values() for option in table if option not in own)
    stray = list(_given(options, others))
    if own is _PRODUCTION and not stray:  # it knows no ages
        stray = sorted(set(stock_inputs(options).changes()) - {"stock_file"})
    if stray:
        flag = "no-plus-group" if stray[0] == "plus_group" else stray[0].replace("_", "-")
        raise InputError(f"--{flag} does not apply to --method {options.method}.", field=stray[0])


def assess(options: Namespace) -> int:
    _refuse_stray_options(options)
    try:
        output = {"vpa": _vpa, "sca": _sca}.get(options.method, _production)(options)
    except UndefinedError as error:
        tell(f"fishbook: {error} No estimate is given.")
        return 1
    return _finish(options, output)


def forecast(options: Namespace) -> int:
    from fishbook.own import forecasting

    given = _given(options, _FORECAST)
    found = forecasting.forecast(stock_inputs(options), f=options.f, catch=options.catch, **given)
    return _finish(options, _Output(found.table, found.notes, files={}))


def simulate(options: Namespace) -> int:
    from analysis.advice.stochastic_msy import MOST_RUNS
    from fishbook.own import simulating
    from fishbook.own.curve import curve_values
    from fishbook.own.options import CURVE_VALUES

    _check_out(options, ["curve.csv"])
    values = named_values(options)
    for name in values:
        if name not in CURVE_VALUES:
            raise unknown_name("parameter", name, ["b", "c"])
    held = curve_values(stock_inputs(options, **values))
    given = _given(options, _SIMULATE)
    if options.horizon:
        given["years"] = given.pop("horizon")
    if options.recruitment:
        given["curves"] = options.recruitment
    with _bar("Simulating", MOST_RUNS, "F") as bar:
        found = simulating.simulate(stock_inputs(options), held=held, progress=bar.update, **given)
    files = {"curve.csv": to_csv(found.curve).encode()}
    return _finish(options, _Output(found.table, found.notes, files))
