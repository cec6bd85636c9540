"""The stock and the series that the options name, with F and the fleets as they were asked for."""

import os
from dataclasses import replace

from analysis import fishery
from analysis.errors import InputError, concerning
from analysis.fishery.mixed_fishery import AnyStock
from analysis.locations import EXAMPLES
from fishbook.own.options import Options
from fishbook.readers.assessment import Assessment
from fishbook.readers.fleets import describe
from fishbook.readers.notes import Kind, Note, reworded
from fishbook.readers.problems import Problems
from fishbook.readers.series import Observations, read_stock_recruit, read_stock_recruit_for
from fishbook.readers.stock import StockFile, read_stock


def read(inputs: Options, tables: Assessment | None = None) -> StockFile:
    """The stock in the files, or in `tables`, with F on the scale that was asked for."""
    return with_mean_f(read_unscaled(inputs, tables), inputs.fbar)


def read_unscaled(
    inputs: Options, tables: Assessment | None = None, *, for_a_forecast: bool = False
) -> StockFile:
    """The same stock, before `fbar` changes what F means."""
    problems = Problems()
    with problems.kept("stock_file"):
        found = read_stock(
            tables or inputs.stock_file or EXAMPLES / "lionfish.csv",
            years=inputs.years,
            biology_years=inputs.biology_years,
            selectivity_years=inputs.selectivity_years,
            plus_group=inputs.plus_group,
            m_before_spawning=inputs.m_before_spawning,
            f_before_spawning=inputs.f_before_spawning,
            time_step=inputs.time_step,
            for_a_forecast=for_a_forecast,
        )
    if problems.found and inputs.stock_recruit:  # so that one refusal lists the series' faults too
        with problems.kept("stock_recruit"):
            read_stock_recruit(inputs.stock_recruit, lag=inputs.recruit_lag)
    problems.refuse()

    notes = list(found.notes)
    stock = _with_fleets(inputs, found.stock, notes)
    return replace(found, stock=stock, notes=notes)


def with_mean_f(found: StockFile, fbar: tuple[float, float] | None) -> StockFile:
    """The stock with F as the mean over the ages `fbar`. With none, F keeps the file's scale."""
    stock = found.stock
    if fbar:
        with concerning("fbar"):
            stock = stock.with_mean_f(*fbar)
        sentence = f"F is the mean over ages {fbar[0]:g}-{fbar[1]:g}."
    elif found.fbar:
        ages = f"{found.fbar[0]:g}-{found.fbar[1]:g}"
        sentence = (
            f"F is a multiple of the file's F at age. For the mean over its ages {ages}, "
            f"give --fbar {ages}."
        )
    else:
        return found
    return replace(found, stock=stock, notes=[*found.notes, Note(sentence, Kind.SCALE, "fbar")])


def _with_fleets(inputs: Options, stock: AnyStock, notes: list[str]) -> AnyStock:
    """The stock with its fleets, and its meaning of yield, as asked for. `notes` gains how."""
    changes_fleets = bool(inputs.shares or inputs.fixed_f)
    if changes_fleets and len(fishery.Fishery.of(stock).fleets) < 2:
        raise InputError(
            "This stock has one fleet, so it has no shares and no fleet to hold fixed.",
            field="shares" if inputs.shares else "fixed_f",
        )
    if inputs.fixed_f:
        with concerning("fixed_f"):
            stock = fishery.Fishery.of(stock).with_fixed_f(dict(inputs.fixed_f))
        held = ", ".join(f"{name} at {f:g}" for name, f in inputs.fixed_f)
        notes.append(f"Held at a fixed F, with its catch given apart and not in the yield: {held}.")
    if inputs.shares:
        with concerning("shares"):
            stock = fishery.Fishery.of(stock).with_shares(dict(inputs.shares))
        shares = ", ".join(f"{name} {share:.4g}" for name, share in stock.shares.items())
        notes.append(f"The fleets' summed F is shared anew: {shares}.")
    if changes_fleets and not inputs.fbar:
        multipliers, *_ = describe(stock)
        notes.append(f"This changes what f means. {multipliers}")
    if inputs.maximise and inputs.maximise != getattr(stock, "maximise", "landings"):
        stock = fishery.Fishery.of(stock).replace(maximise=inputs.maximise)
        notes.append(f"Yield is the {inputs.maximise.replace('-', ' ')}, as asked.")
    return stock


def read_series(inputs: Options, stock: AnyStock) -> Observations | None:
    """The spawners and recruits, if there is a file, once their units fit the stock's."""
    if not inputs.stock_recruit:
        return None
    return read_stock_recruit_for(
        stock, inputs.stock_recruit, lag=inputs.recruit_lag, scale=inputs.recruit_scale
    )


def as_examples(notes: list[str]) -> list[str]:
    """Notes with the examples' folder named as readers know it, wherever it is installed."""
    return [reworded(note, note.replace(f"{EXAMPLES}{os.sep}", "examples/")) for note in notes]
