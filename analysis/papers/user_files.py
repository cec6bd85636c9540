"""The one door from the papers to `fishbook.readers`, for a parameter that names a user's file.

Each function imports its reader when it is called. So a paper that is given no file loads none.
Whatever comes back has `notes`: sentences that say what was read, assumed or left out.
"""

from typing import TYPE_CHECKING, Any

from analysis.fishery.history import History
from analysis.fishery.mixed_fishery import AnyStock

if TYPE_CHECKING:
    from fishbook.readers.series import Observations
    from fishbook.readers.stock import StockFile


def stock(path: str, **options: Any) -> "StockFile":
    """A stock at age, as `.stock`. The options are those of `fishbook.readers.read_stock`."""
    from fishbook.readers.stock import read_stock

    return read_stock(path, **options)


def history(path: str) -> History:
    """An assessment's yearly tables."""
    from fishbook.readers.history import read_history

    return read_history(path)


def stock_recruit(path: str) -> "Observations":
    """Columns `ssb` and `recruits`, and `year` and `period` if the file has them."""
    from fishbook.readers.series import read_stock_recruit

    return read_stock_recruit(path)


def stock_recruit_for(
    stock: AnyStock, path: str, *, lag: int, scale: float | None
) -> "Observations":
    """The same columns, refused unless they can be in the units of `stock`."""
    from fishbook.readers.series import read_stock_recruit_for

    return read_stock_recruit_for(stock, path, lag=lag, scale=scale)


def length_weight(path: str) -> "Observations":
    """Columns `length` and `weight`, one row a fish."""
    from fishbook.readers.series import read_length_weight

    return read_length_weight(path)


def haplotype_counts(path: str) -> "Observations":
    """The fish of each haplotype (row) in each region (column)."""
    from fishbook.readers.series import read_haplotype_counts

    return read_haplotype_counts(path)
