"""`fishbook assess`, `forecast` and `simulate`: from catches to advice."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from analysis.errors import InputError, UndefinedError
from analysis.workflow.cli.console import add_command, positive, print_table, tell
from analysis.workflow.cli.stock import add_series_options, add_stock_options, stock_inputs
from analysis.workflow.formats import to_csv

if TYPE_CHECKING:
    import pandas as pd

Output = tuple["pd.DataFrame", list[str], dict[str, bytes]]  # the table, notes, and files for --out


def amount(text: str) -> float:
    """An option's value as a finite number."""
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise ArgumentTypeError(f"{text!r} is not a number")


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


_PRODUCTION = (
    ("--start-unfished", None, None, "the first biomass is K, and is not fitted"),
    ("--draws", "N", positive, "bootstrap refits (default: 500)"),
    ("--seed", "N", count, "seed of the bootstrap (default: 1)"),
)
_VPA = (
    ("--terminal-f", "X", by_age, "F in the last year: a number, a list by age, or 'recent'"),
    ("--terminal-selectivity", "S", by_age, "flat, recent, free, or a list by age"),
    ("--index-timing", "X", amount, "share of the year gone at the survey (default: 0)"),
    ("--last-age", "N", count, "pool the ages from N up"),
    ("--pope", None, None, "use Pope's approximation, and not Baranov's equation"),
    ("--power", None, None, "let each index be a power of the numbers"),
    ("--peels", "N", count, "years that the retrospective analysis peels off (default: 5)"),
)
_FORECAST = (
    ("--recruits", "N", amount, "recruits a year (default: from the files)"),
    ("--interim-catch", "X", amount, "catch in the interim year"),
    ("--interim-f", "X", amount, "F in the interim year (default: the status quo)"),
    ("--f-target", "X", amount, "the advice rule's F"),
    ("--b-trigger", "X", amount, "the SSB below which the rule cuts F"),
    ("--next-f", "X", amount, "F in the year after the advice year (default: the status quo)"),
    ("--b-lim", "X", amount, "mark the options that leave less SSB than this"),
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
        how = {"metavar": metavar, "type": kind} if kind else {"action": "store_true"}
        group.add_argument(flag, help=text, default=None, **how)


def _given(options: Namespace, table: tuple) -> dict[str, Any]:
    names = (flag[2:].replace("-", "_") for flag, *_ in table)
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def add_commands(commands: Any) -> None:
    """Add this module's commands to the grammar."""

    def add(action: Any, text: str) -> ArgumentParser:
        add_stock_options(sub := add_command(commands, action, text, table=True))
        return sub

    sub = add(assess, "Estimate a stock's size and fishing mortality from its catches.")
    sub.add_argument("--method", required=True, type=str.lower, choices=["schaefer", "fox", "vpa"])
    sub.add_argument("--index", metavar="FILE", help="the index or survey, if it is not in PATH")
    sub.add_argument("--out", metavar="DIR", type=Path, help="a folder for inputs and estimates")
    _add(sub.add_argument_group("schaefer and fox"), _PRODUCTION)
    _add(sub.add_argument_group("vpa"), _VPA)

    sub = add(forecast, "Give the catch options for the year after the interim year.")
    for flag, what in (("--f", "an option by its F"), ("--catch", "an option by its catch")):
        sub.add_argument(
            flag, metavar="X", type=amount, action="append", default=[], help=f"{what}; repeatable"
        )
    _add(sub, _FORECAST)

    sub = add(simulate, "Find Fmsy and the risk of each F when recruitment is noisy.")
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


def _finish(options: Namespace, table: "pd.DataFrame", notes: list[str], files: dict) -> int:
    from analysis.workflow.runs.output_folder import publish

    if folder := getattr(options, "out", None):
        files = files | {"estimates.csv": to_csv(table).encode()}
        publish(folder, files, last="fatage.csv" if "fatage.csv" in files else "estimates.csv")
        notes = [*notes, f"Wrote {', '.join(files)} to {folder}."]
    tell("\n".join(notes))
    print_table(table, options.format)
    return 0


def _production(options: Namespace) -> Output:
    from analysis.papers import from_files

    given = _given(options, _PRODUCTION)
    fit = from_files.production(
        options.stock_file,
        model=options.method,
        start_unfished=given.pop("start_unfished", False),
        index_file=options.index,
    )
    tables = {"history.csv": fit.history} if options.out else {}
    if options.out and fit.has_profile:
        tables["profile.csv"] = fit.profile("msy").rename(columns={"value": "msy"})
    with _bar("Refitting", options.draws or 500, "fit") as bar:
        table = fit.summary(progress=bar.update, **given)
    return table, fit.notes, {k: to_csv(v).encode() for k, v in tables.items()}


def _refuse_mixing(folder: Path, names: list[str]) -> None:
    """Our tables beside someone else's would be read as one set, or would make it ambiguous."""
    from analysis.readers.stock import files_behind
    from analysis.workflow.runs.output_folder import refuse_clashes

    refuse_clashes(folder, names)
    for path in files_behind(folder) if folder.is_dir() else ():
        try:
            refuse_clashes(folder, [path.relative_to(folder).as_posix()])
        except InputError:
            raise InputError(
                f"{path} would be read together with the new tables. Choose another folder."
            ) from None


def _vpa(options: Namespace) -> Output:
    from analysis.papers import from_files

    given = _given(options, _VPA)
    peels, pattern = given.pop("peels", 5), given.pop("terminal_selectivity", None)
    found = from_files.cohorts(
        stock_inputs(options), index_file=options.index, selectivity=pattern, **given
    )
    files, notes = {}, list(found.notes)
    if options.years or options.biology_years or options.selectivity_years:
        notes.append("A cohort analysis uses every year, so the choice of years has no effect.")
    with _bar("Peeling", peels, "year") as bar:
        past = found.vpa.retrospective(peels, bar.update)
    if options.out:
        files = found.files()
        if found.has_ssb and peels:
            files["retrospective.csv"] = to_csv(past).encode()
        _refuse_mixing(options.out, list(files))
        if not options.plus_group:
            notes.append("Give --no-plus-group to each command that reads the new folder, too.")
        if options.index_timing is not None:
            notes.append("The survey is copied as it is: to assess it again, give --index-timing.")
    return found.summary(peels=peels), notes, files


def assess(options: Namespace) -> int:
    is_vpa = options.method == "vpa"
    stray = list(_given(options, _PRODUCTION if is_vpa else _VPA))
    if not is_vpa:
        stray += sorted(set(stock_inputs(options).changes()) - {"stock_file"})
    if stray:
        flag = stray[0].replace("plus_group", "no_plus_group").replace("_", "-")
        raise InputError(f"--{flag} does not apply to --method {options.method}.")
    try:
        return _finish(options, *(_vpa if is_vpa else _production)(options))
    except UndefinedError as error:
        tell(f"fishbook: {error} No estimate is given.")
        return 1


def forecast(options: Namespace) -> int:
    from analysis.papers import from_files

    given = _given(options, _FORECAST)
    found = from_files.forecast(stock_inputs(options), f=options.f, catch=options.catch, **given)
    return _finish(options, found.table, found.notes, {})


def simulate(options: Namespace) -> int:
    from analysis.advice.stochastic_msy import MOST_RUNS
    from analysis.papers import from_files
    from analysis.workflow.runs.output_folder import refuse_clashes

    given = _given(options, _SIMULATE)
    given |= {"years": given.pop("horizon")} if options.horizon else {}
    given |= {"curves": options.recruitment} if options.recruitment else {}
    if options.out:
        refuse_clashes(options.out, ["curve.csv", "estimates.csv"])
    with _bar("Simulating", MOST_RUNS, "F") as bar:
        found = from_files.simulate(stock_inputs(options), progress=bar.update, **given)
    return _finish(options, found.table, found.notes, {"curve.csv": to_csv(found.curve).encode()})
