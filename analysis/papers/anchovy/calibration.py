"""Infer the five unpublished inputs from the rows of Table 3 with unchanged productivity."""

from collections.abc import Sequence
from dataclasses import asdict
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from analysis.fishery.arrays import Array
from analysis.locations import DATA
from analysis.papers.anchovy.model import model_under
from analysis.papers.anchovy.parameters import READINGS, UNKNOWNS, Parameters, Reading, biology
from analysis.papers.evidence import last_digit

#: Table 3 has a row for each of these productivities k, at each of these discount rates r.
PRODUCTIVITIES = (1, 1.5, 0.5)
RATES = (0.2, 0.1, 0.01)


def ledger_id(productivity: float, rate: float, column: str) -> str:
    """The ledger's name for a cell of Table 3.

    >>> ledger_id(1, 0.2, "f_msy")
    'k1.r0.2.f_msy'
    """
    return f"k{productivity:g}.r{rate:g}.{column}"


class Cell(NamedTuple):
    """A place among one productivity's rows of Table 3. `row` is a position in `RATES`."""

    row: int
    column: str


def _distinct_cells() -> list[Cell]:
    """One productivity's cells. F_MSY and B_MSY count once, as they are the same at every rate."""
    cells = [Cell(0, "f_msy"), Cell(0, "b_msy")]
    for column in ("f_mey", "b_mey", "npv_msy", "npv_mey"):
        for row in range(len(RATES)):
            cells.append(Cell(row, column))
    return cells


def _ledger_ids(productivity: float) -> list[str]:
    """The ledger ids of `CELLS` at one productivity."""
    return [ledger_id(productivity, RATES[cell.row], cell.column) for cell in CELLS]


#: The 14 distinct numbers that Table 3 has for each productivity.
CELLS = _distinct_cells()
#: The unknowns are fitted to those for k = 1.
FITTED = _ledger_ids(1)
#: The three cells at which the published stock has collapsed.
_COLLAPSED = [ledger_id(0.5, 0.2, column) for column in ("f_mey", "b_mey", "npv_mey")]
#: The cells of the other two productivities, but for those three, are kept to test the fit.
HELD_BACK = [name for name in _ledger_ids(1.5) + _ledger_ids(0.5) if name not in _COLLAPSED]
#: First guesses at `UNKNOWNS`: round figures for a small, short-lived fish, and not from the table.
START = (3.0, 4.0, 6.0, 1.0, 0.5)
#: The inputs that the paper rounds for print, and that the `table` reading uses.
ROUNDED = ["alpha", "beta", "delta", "price", "discard_share"]

#: The least that an unknown may be. Some readings would drive M at age 0 to nothing.
_FLOOR = 0.01
#: A slope is measured by moving an unknown up and down by this share.
_STEP = 1e-3
#: The fit stops when a step changes the misfit, or the unknowns, by less than this share.
_CONVERGED = 1e-7
#: The values at which `fit_alternatives` holds M at age 0, per year.
_HELD_MORTALITIES = [0.5, 1.0, 1.45]


def with_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """A table of outcomes with Table 3's two ratios of MSY to MEY, `f_ratio` and `b_ratio`."""
    return table.assign(
        f_ratio=table["f_msy"] / table["f_mey"], b_ratio=table["b_msy"] / table["b_mey"]
    )


def _printed(ids: Sequence[str]) -> pd.Series:
    """The paper's values for these ledger ids, as the text that it prints."""
    ledger = pd.read_csv(DATA / "anchovy" / "published.csv", index_col="id")
    return ledger["published"][list(ids)]


def _cells(
    reading: Reading, draws: pd.DataFrame, productivities: Sequence[float] = PRODUCTIVITIES
) -> pd.DataFrame:
    """Table 3 for each row of `draws`, as one row with a column for each ledger id."""
    # The batch has three axes: the draw, the productivity and the discount rate.
    given = {name: column.to_numpy()[:, None, None] for name, column in draws.items()}
    given["productivity"] = np.array(productivities)[:, None]
    given["discount_rate"] = np.array(RATES)
    outcomes = model_under(reading, Parameters(), **given).outcomes()
    table = with_ratios(outcomes[["f_msy", "b_msy", "npv_msy", "f_mey", "b_mey", "npv_mey"]])

    ids = [ledger_id(*cell) for cell in product(productivities, RATES, table.columns)]
    return pd.DataFrame(table.to_numpy().reshape(len(draws), -1), columns=ids)


class _Fits:
    """Several fits of the unknowns, laid end to end so that least squares solves them as one.

    `start` has the logarithms of the unknowns, with a row for each fit. `free` lists the columns
    that may move, and a `guess` is all of their values in one flat array.
    """

    def __init__(self, reading: Reading, start: Array, free: list[int]) -> None:
        self.reading = reading
        self.start = start
        self.free = free
        self.published = _printed(FITTED).to_numpy(float)

    def logs(self, guess: Array) -> Array:
        """`start`, with its free columns replaced by a guess."""
        logs = self.start.copy()
        logs[:, self.free] = guess.reshape(len(logs), -1)
        return logs

    def misfit(self, logs: Array) -> Array:
        """log(ours / published). The last axis, of unknowns, becomes one of fitted cells."""
        draws = pd.DataFrame(np.exp(logs.reshape(-1, len(UNKNOWNS))), columns=UNKNOWNS)
        ours = _cells(self.reading, draws, productivities=[1])[FITTED].to_numpy()
        return np.log(ours / self.published).reshape(*logs.shape[:-1], -1)

    def residuals(self, guess: Array) -> Array:
        """The misfits of all the fits, end to end."""
        return self.misfit(self.logs(guess)).ravel()

    def jacobian(self, guess: Array) -> Array:
        """The slope of each residual (rows) in each value of the guess, by central differences."""
        from scipy.linalg import block_diag

        steps = _STEP * np.eye(len(UNKNOWNS))[self.free]  # each row moves one free unknown
        logs = self.logs(guess)[:, None, :]
        up, down = self.misfit(np.array([logs + steps, logs - steps]))
        slopes = (up - down) / (2 * _STEP)  # by fit, free unknown and cell
        # A fit's unknowns move only its own residuals, so each fit has a block of its own.
        blocks = [slopes_of_fit.T for slopes_of_fit in slopes]
        return block_diag(*blocks)


def _log_start(mortality_0: Sequence[float] | None) -> Array:
    """The logarithms of the unknowns from which each fit starts, a row a fit."""
    if mortality_0 is None:
        return np.log([START])
    start = np.log(np.tile(START, (len(mortality_0), 1)))
    m_column = UNKNOWNS.index("mortality_0")
    start[:, m_column] = np.log(mortality_0)
    # Start the weights where they make up for the extra deaths, or the stock may collapse.
    extra_deaths = np.array(mortality_0) - START[m_column]
    for name in ("weight_0", "weight_1", "weight_4"):
        start[:, UNKNOWNS.index(name)] += extra_deaths
    return start


def calibrate(
    reading: str | Reading = "table", *, mortality_0: Sequence[float] | None = None
) -> pd.DataFrame:
    r"""Fit the weights and natural mortalities that the paper does not print to its Table 3.

    Parameters
    ----------
    reading
        "table", "printed", or any other `Reading` of the paper.
    mortality_0
        Values of M at age 0, per year. If given, M is held at each in turn and the other four
        unknowns are fitted. That shows how loosely the table pins them.

    Returns
    -------
    pandas.DataFrame
        One row, or a row for each of `mortality_0`. The columns are the three weights (grams), the
        two natural mortalities (per year), and the `largest_error` of a fitted cell, as a share.

    Notes
    -----
    The fit is to the 14 distinct numbers of the rows with k = 1. They differ hugely in size, so it
    is by least squares on log ratios, and minimises

    .. math:: \sum_i \left( \log \frac{\text{ours}_i}{\text{published}_i} \right)^2
    """
    from scipy.optimize import least_squares

    if isinstance(reading, str):
        checked_name = Parameters().replace(reading=reading).reading
        reading = READINGS[checked_name]
    free = list(range(len(UNKNOWNS)))
    if mortality_0 is not None:
        free.remove(UNKNOWNS.index("mortality_0"))
    start = _log_start(mortality_0)
    fits = _Fits(reading, start, free)

    best_guess = least_squares(
        fits.residuals,
        start[:, free].ravel(),
        jac=fits.jacobian,
        bounds=(np.log(_FLOOR), np.inf),
        ftol=_CONVERGED,
        xtol=_CONVERGED,
    ).x
    logs = fits.logs(best_guess)
    relative_errors = np.abs(np.expm1(fits.misfit(logs)))
    table = pd.DataFrame(np.exp(logs), columns=UNKNOWNS)
    return table.assign(largest_error=relative_errors.max(axis=1))


def misses(reading: Reading, fits: pd.DataFrame) -> pd.DataFrame:
    """How far each row of `fits` is from Table 3, as a share of the published values.

    `largest_error` is over the cells that were fitted. `other_median` and `other_largest` are over
    those that were held back.
    """
    published = _printed(FITTED + HELD_BACK).astype(float)
    ours = _cells(reading, fits[UNKNOWNS])[published.index]
    errors = (ours / published - 1).abs()
    return pd.DataFrame(
        {
            "largest_error": errors[FITTED].max(axis=1, skipna=False),
            "other_median": errors[HELD_BACK].median(axis=1, skipna=False),
            "other_largest": errors[HELD_BACK].max(axis=1, skipna=False),
        }
    )


def fit_alternatives() -> pd.DataFrame:
    """Every mixture of the two readings, each calibrated afresh, and its `misses`.

    Three last rows, marked `held`, refit the `table` reading with M at age 0 held. It all takes
    about a minute, so `alternatives` reads a stored copy.
    """
    table = asdict(READINGS["table"])
    printed = asdict(READINGS["printed"])
    both_ways = [(table[point], printed[point]) for point in table]
    fits = [_alternative(Reading(*mixture)) for mixture in product(*both_ways)]
    fits.append(_alternative(READINGS["table"], mortality_0=_HELD_MORTALITIES))
    return pd.concat(fits, ignore_index=True)


def _alternative(reading: Reading, mortality_0: Sequence[float] | None = None) -> pd.DataFrame:
    """One reading's rows of `fit_alternatives`."""
    fits = calibrate(reading, mortality_0=mortality_0)[UNKNOWNS]
    rows = fits.join(misses(reading, fits))
    return rows.assign(**asdict(reading), held=mortality_0 is not None)


def alternatives() -> pd.DataFrame:
    """The stored result of `fit_alternatives`."""
    return pd.read_csv(DATA / "anchovy" / "alternatives.csv")


class _Effects(NamedTuple):
    """Our cells of Table 3, and how much the log of each (columns) changes with a small step."""

    cells: pd.Series
    of_unknowns: Array  # a row for each of `UNKNOWNS`, which moves by the share `_STEP`
    of_rounding: Array  # a row for each of `ROUNDED`, which moves by half its last digit


def _effects(inputs: Parameters) -> _Effects:
    """Move each unknown and each rounded input up and down in turn, without fitting again."""
    rounded = {name: getattr(inputs, name) for name in ROUNDED}
    centre = pd.Series(biology(inputs) | rounded)
    steps = _STEP * centre
    for name, value in rounded.items():
        steps[name] = last_digit(f"{value:g}") / 2

    # The first draw moves nothing. Then each value moves up, and then each moves down.
    moves = np.vstack([np.zeros(steps.size), np.diag(steps), -np.diag(steps)])
    draws = pd.DataFrame(centre.to_numpy() + moves, columns=centre.index)
    cells = _cells(READINGS[inputs.reading], draws)
    cells = cells.dropna(axis="columns")  # a cell that any draw leaves undefined has no tolerance

    up, down = np.split(np.log(cells.to_numpy()[1:]), 2)
    changes = (up - down) / 2
    return _Effects(
        cells=cells.iloc[0],
        of_unknowns=changes[: len(UNKNOWNS)],
        of_rounding=changes[len(UNKNOWNS) :],
    )


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the paper's rounding can move each cell of Table 3, carried through the calibration.

    Each rounded input and each of the 14 fitted numbers moves by half its last digit. The five
    unknowns follow as least squares would move them, and the effects on a cell are summed: the
    worst case, to first order. The distance between our cells and the paper's plays no part.

    Returns
    -------
    dict
        For each ledger id, a tolerance in the cell's own unit, to three significant digits.
    """
    effects = _effects(inputs)
    fitted = effects.cells.index.get_indexer(FITTED)

    # If the log of a fitted number (row) rises by one, the pseudo-inverse says how least squares
    # moves the unknowns. Those moves then change the log of every cell (column).
    moves_of_unknowns = np.linalg.pinv(effects.of_unknowns[:, fitted])
    refit = moves_of_unknowns @ effects.of_unknowns

    half_digits = _printed(FITTED).map(last_digit).to_numpy() / 2
    rounding_shares = half_digits / effects.cells[FITTED].to_numpy()
    from_fitted_numbers = rounding_shares[:, None] * refit

    # A rounded input moves the fitted cells too, and the calibration then undoes what it can.
    undone = effects.of_rounding[:, fitted] @ refit
    from_inputs = effects.of_rounding - undone

    worst_share = abs(np.vstack([from_fitted_numbers, from_inputs])).sum(axis=0)
    worst_change = effects.cells * worst_share
    # The later digits are noise from the differences, and vary with the processor.
    return {name: float(f"{change:.3g}") for name, change in worst_change.items()}
