"""Tell nbval how to compare explorers."""

import pytest


def pytest_collectstart(collector: pytest.Collector) -> None:
    # An explorer's data is compared through its text form, which rounds more coarsely.
    if collector.path.suffix == ".ipynb" and hasattr(collector, "skip_compare"):
        collector.skip_compare += ("application/vnd.vegalite.v5+json",)
