"""Where the chapters, data and examples are: in the checkout, or inside an installed package."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled").is_dir() else _PACKAGE.parent
BOOK = ROOT / "book"
DATA = ROOT / "data"
EXAMPLES = ROOT / "examples"
