"""Fixtures that several test files share."""

import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


def require(present, why):
    """Skip for want of something outside the project; in CI, fail."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(why)


@pytest.fixture(scope="session")
def shared():
    """Other people's data, which the project reads but never holds."""
    folder = ROOT.parent / "shared"
    require((folder / "oracles").is_dir(), "needs the third-party data in ../shared")
    return folder
