"""Infer the five unpublished inputs from the rows of Table 3 with unchanged productivity."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from itertools import product

import numpy as np
import pandas as pd

from analysis.fishery.arrays import Array
from analysis.locations import DATA
from analysis.papers.anchovy.model import model_under
from analysis.papers.anchovy.parameters import READINGS, UNKNOWNS, Parameters, Reading, biology
from analysis.papers.evidence import last_digit

PRODUCTIVITIES, RATES = (1, 1.5, 0.5), (0.2, 0.1, 0.01)
#: The 14 distinct numbers of the k = 1 rows, as (position in RATES, column).
CELLS = [(0, "f_msy"), (0, "b_msy")] + [
    (i, column) for column in ("f_mey", "b_mey", "npv_msy", "npv_mey") for i in range(3)
]
#: Their ledger ids.
FITTED = [f"k1.r{RATES[i]}.{column}" for i, column in CELLS]
#: The same cells of the other rows, but for the three at which the published stock has collapsed.
HELD_BACK = [
    f"k{k}.r{RATES[i]}.{column}"
    for k in PRODUCTIVITIES[1:]
    for i, column in CELLS
    if (k, i) != (0.5, 0) or column.endswith("msy")
]
#: Round figures for a small, short-lived fish. Nothing in them comes from the table.
START = (3.0, 4.0, 6.0, 1.0, 0.5)
#: The inputs that the paper rounds for print, and that the `table` reading uses.
ROUNDED = ["alpha", "beta", "delta", "price", "discard_share"]


def _printed(ids: Sequence[str]) -> pd.Series:
    return pd.read_csv(DATA / "anchovy" / "published.csv", index_col="id")["published"][list(ids)]


def _cells(
    reading: Reading, draws: pd.DataFrame, productivities: Sequence[float] = PRODUCTIVITIES
) -> pd.DataFrame:
    """Table 3 for each row of `draws`, with a column for each ledger id."""
    given = {name: column.to_numpy()[:, None, None] for name, column in draws.items()}
    given |= {"productivity": np.array(productivities)[:, None], "discount_rate": np.array(RATES)}
    table = model_under(reading, Parameters(), **given).outcomes()
    table = table.filter(regex="^(f|b|npv)_").assign(
        f_ratio=table["f_msy"] / table["f_mey"], b_ratio=table["b_msy"] / table["b_mey"]
    )
    ids = [f"k{k}.r{r}.{column}" for k, r, column in product(productivities, RATES, table)]
    return pd.DataFrame(table.to_numpy().reshape(len(draws), -1), columns=ids)


def calibrate(
    reading: str | Reading = "table", *, mortality_0: Sequence[float] | None = None
) -> pd.DataFrame:
    """Fit the unknowns by least squares on log ratios. `largest_error` is relative.

    With `mortality_0`, hold M at age 0 at each of those values and fit the other four. That
    shows how loosely the table pins them.
    """
    from scipy.linalg import block_diag
    from scipy.optimize import least_squares

    chosen = (
        READINGS[Parameters().replace(reading=reading).reading]
        if isinstance(reading, str)
        else reading
    )
    published = _printed(FITTED).to_numpy(float)
    values = np.log(np.tile(START, (1 if mortality_0 is None else len(mortality_0), 1)))
    free = [i for i, name in enumerate(UNKNOWNS) if mortality_0 is None or name != "mortality_0"]
    if mortality_0 is not None:
        # Start the weights where they make up for the extra deaths, or the stock may collapse.
        values[:, :3] += (np.array(mortality_0) - START[3])[:, None]
        values[:, 3] = np.log(mortality_0)

    def misfit(logs: Array) -> Array:
        draws = pd.DataFrame(np.exp(logs), columns=UNKNOWNS)
        return np.log(_cells(chosen, draws, [1])[FITTED].to_numpy() / published)

    def residuals(x: Array) -> Array:
        values[:, free] = x.reshape(len(values), -1)
        return misfit(values).ravel()

    def jacobian(x: Array) -> Array:  # every fit's central differences, in one batch
        values[:, free] = x.reshape(len(values), -1)
        step = 1e-3 * np.eye(5)[free]
        moved = values[:, None, None] + np.array([step, -step])
        change = misfit(moved.reshape(-1, 5)).reshape(*moved.shape[:3], -1)
        return block_diag(*((change[:, 0] - change[:, 1]) / 2e-3).transpose(0, 2, 1))

    floor = (np.log(0.01), np.inf)  # some readings would drive M at age 0 to nothing
    fit = least_squares(residuals, values[:, free].ravel(), jacobian, floor, ftol=1e-7, xtol=1e-7)
    errors = np.abs(np.expm1(residuals(fit.x))).reshape(len(values), -1)
    return pd.DataFrame(np.exp(values), columns=UNKNOWNS).assign(largest_error=errors.max(axis=1))


def misses(reading: Reading, fits: pd.DataFrame) -> pd.DataFrame:
    """Each fit's relative errors: the largest where it was fitted, and two on the other rows."""
    published = _printed(FITTED + HELD_BACK).astype(float)
    errors = (_cells(reading, fits[UNKNOWNS])[published.index] / published - 1).abs()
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
    names = [field.name for field in fields(Reading)]
    options = [[getattr(READINGS[which], name) for which in ("table", "printed")] for name in names]
    cases: list[tuple[Reading, list[float] | None]] = [
        (Reading(*mix), None) for mix in product(*options)
    ]
    tables = []
    for reading, held in [*cases, (READINGS["table"], [0.5, 1.0, 1.45])]:
        fits = calibrate(reading, mortality_0=held)[UNKNOWNS]
        tables.append(fits.join(misses(reading, fits)).assign(**asdict(reading), held=bool(held)))
    return pd.concat(tables, ignore_index=True)


def alternatives() -> pd.DataFrame:
    """The stored result of `fit_alternatives`."""
    return pd.read_csv(DATA / "anchovy" / "alternatives.csv")


def tolerances(inputs: Parameters) -> dict[str, float]:
    """How far the paper's rounding can move each cell of Table 3, carried through the calibration.

    Each rounded input and each of the 14 fitted numbers moves by half its last digit. The five
    unknowns follow as least squares would move them, and the effects on a cell are summed: the
    worst case, to first order. The distance between our cells and the paper's plays no part.
    """
    centre = pd.Series(biology(inputs) | {name: getattr(inputs, name) for name in ROUNDED})
    steps = 1e-3 * centre
    steps[ROUNDED] = [last_digit(f"{value:g}") / 2 for value in centre[ROUNDED]]
    moved = centre.to_numpy() + np.vstack([0 * steps, np.diag(steps), -np.diag(steps)])
    cells = _cells(READINGS[inputs.reading], pd.DataFrame(moved, columns=centre.index)).dropna(
        axis=1
    )
    up, down = np.split(np.log(cells.to_numpy()[1:]), 2)
    by_unknown, by_input = np.split((up - down) / 2, [len(UNKNOWNS)])

    used = cells.columns.get_indexer(FITTED)
    # The change in each cell's log, for a change in the log of each number that is fitted.
    refit = np.linalg.pinv(by_unknown[:, used]) @ by_unknown
    halves = _printed(FITTED).map(last_digit).to_numpy() / 2 / cells[FITTED].to_numpy()[0]
    effects = np.vstack([halves[:, None] * refit, by_input - by_input[:, used] @ refit])
    # The later digits are noise from the differences, and vary with the processor.
    return {name: float(f"{x:.3g}") for name, x in (cells.iloc[0] * abs(effects).sum(0)).items()}
