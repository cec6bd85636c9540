"""The real stocks that the `own-stock` chapter's form offers, and where the page finds them."""

import base64
import os
import shutil
from pathlib import Path
from typing import Any

from fishbook.own.real_stocks import ELSEWHERE, RealStock, catalogue, file_name, is_address

#: The chapter that offers them, and its parameter that takes their files.
CHAPTER, FIELD = "own-stock", "stock_file"
_FOLDER = "stocks"


def supply(folder: Path) -> None:
    """If FISHBOOK_STOCKS names a folder, the site carries a copy of the stocks that are in it."""
    if not os.environ.get(ELSEWHERE):
        return
    for stock in catalogue().values():
        for path in stock.files:
            (source,) = stock.sources(path)
            if not is_address(source) and Path(source).expanduser().is_file():
                copy = folder / _FOLDER / stock.name / file_name(path)
                copy.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(Path(source).expanduser(), copy)


def _file(stock: RealStock, path: str) -> dict[str, Any]:
    carried = f"{_FOLDER}/{stock.name}/{file_name(path)}"
    checksum = base64.b64encode(bytes.fromhex(stock.files[path])).decode()
    return {
        "name": file_name(path),
        "sources": [source if is_address(source) else carried for source in stock.sources(path)],
        "integrity": f"sha256-{checksum}",
    }


def offered() -> list[dict[str, Any]]:
    """What `stocks.js` needs to know of each stock."""
    return [
        {
            "name": stock.name,
            "title": stock.title,
            "about": f"{stock.about} {stock.credit}",
            "values": stock.values,
            "files": [_file(stock, path) for path in stock.files],
        }
        for stock in catalogue().values()
    ]
