"""Users' files in, checked objects out. Nothing in a file is ever evaluated.

Whatever a reader returns has `notes`: sentences that say what was read, assumed or left out.

>>> from analysis.locations import EXAMPLES
>>> from fishbook.readers import read_stock
>>> read_stock(EXAMPLES / "lionfish.csv").notes[-1]
'Ages 1-7; the last is a plus group.'
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fishbook.readers.assessment import Assessment as Assessment
    from fishbook.readers.assessment import read_assessment as read_assessment
    from fishbook.readers.catch_and_index import read_catch_and_index as read_catch_and_index
    from fishbook.readers.checks import check_units as check_units
    from fishbook.readers.kinds import NoFishingMortalityError as NoFishingMortalityError
    from fishbook.readers.reports import read_report as read_report
    from fishbook.readers.series import Observations as Observations
    from fishbook.readers.series import read_haplotype_counts as read_haplotype_counts
    from fishbook.readers.series import read_length_weight as read_length_weight
    from fishbook.readers.series import read_stock_recruit as read_stock_recruit
    from fishbook.readers.settings import read_settings as read_settings
    from fishbook.readers.start import Start as Start
    from fishbook.readers.stock import History as History
    from fishbook.readers.stock import StockFile as StockFile
    from fishbook.readers.stock import read_history as read_history
    from fishbook.readers.stock import read_stock as read_stock
    from fishbook.readers.surveys import read_surveys as read_surveys

_NAMES = {
    "stock": "read_stock StockFile read_history History",
    "series": "read_stock_recruit read_length_weight read_haplotype_counts Observations",
    "assessment": "read_assessment Assessment",
    "surveys": "read_surveys",
    "catch_and_index": "read_catch_and_index",
    "reports": "read_report",
    "start": "Start",
    "checks": "check_units",
    "kinds": "NoFishingMortalityError",
    "settings": "read_settings",
}
_HOME = {name: module for module, names in _NAMES.items() for name in names.split()}
__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    # On demand, so that reading a scenario file does not load pandas, nor a stock PyYAML.
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return __all__
