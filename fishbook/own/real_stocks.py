"""Real stocks, fetched from their owners' repositories. The project holds only their addresses."""

import json
import os
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from analysis.errors import InputError, unknown_name

#: Names a folder or an address, laid out as NAME/FILENAME, to use in place of the repositories.
ELSEWHERE = "FISHBOOK_STOCKS"
#: Names the folder in which downloads are kept, in place of the system's usual one.
CACHE = "FISHBOOK_CACHE"
#: Where a repository's file can be had. The first has no limit on its rate.
HOSTS = (
    "https://cdn.jsdelivr.net/gh/{repository}@{commit}/{path}",
    "https://raw.githubusercontent.com/{repository}/{commit}/{path}",
)
#: A host that is silent for this many seconds is given up.
TIMEOUT = 20


class FetchError(OSError):
    """A file could not be had whole from any of its sources."""


@dataclass(frozen=True)
class RealStock:
    """An entry of the catalogue."""

    name: str
    title: str
    about: str
    repository: str
    commit: str
    licence: str
    #: The parameters of the `own-stock` chapter that suit it, as they would be typed.
    values: Mapping[str, str]
    #: The SHA-256 of each file, by its path in the repository.
    files: Mapping[str, str]

    @property
    def credit(self) -> str:
        """Whose the files are."""
        source = f"github.com/{self.repository}, commit {self.commit[:7]}"
        return f"Source: {source}. Licence: {self.licence}."

    def sources(self, path: str) -> list[str]:
        """Where to look for one of its files, in order: addresses, or a path on this computer."""
        if elsewhere := os.environ.get(ELSEWHERE):
            return [f"{elsewhere.rstrip('/')}/{self.name}/{file_name(path)}"]
        return [
            host.format(repository=self.repository, commit=self.commit, path=path) for host in HOSTS
        ]


def file_name(path: str) -> str:
    """A stock's files are put side by side, whichever folders their repository has them in."""
    return PurePosixPath(path).name


def is_address(source: str) -> bool:
    """Whether a source is on the web, and not on this computer."""
    return source.lower().startswith(("http://", "https://"))


def catalogue() -> dict[str, RealStock]:
    """Each real stock, by name."""
    entries = json.loads(Path(__file__).with_suffix(".json").read_bytes())
    return {name: RealStock(name, **entry) for name, entry in entries.items()}


def real_stock(name: str) -> RealStock:
    """The entry for a name."""
    stocks = catalogue()
    if name not in stocks:
        raise unknown_name("stock", name, stocks)
    return stocks[name]


def _copy(source: str, destination: str, _: Any) -> None:
    """What pooch calls in place of a download, for a file on this computer."""
    shutil.copyfile(Path(source).expanduser(), destination)


def _file(stock: RealStock, path: str) -> bytes:
    """One file, from the cache or else from the first source that has it whole."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    cache = Path(os.environ.get(CACHE) or pooch.os_cache("fishbook"))
    failures = []
    for source in stock.sources(path):
        try:
            kept = pooch.retrieve(
                source,
                known_hash=f"sha256:{stock.files[path]}",
                fname=file_name(path),
                path=cache / stock.name,
                downloader=pooch.HTTPDownloader(timeout=TIMEOUT) if is_address(source) else _copy,
            )
        except OSError as error:  # the errors of requests are of this kind too
            failures.append(f"{source}: {_reason(error)}.")
        except ValueError:  # which is how pooch reports a wrong checksum
            failures.append(f"{source}: its checksum is wrong, so it is damaged or another file.")
        else:
            return Path(kept).read_bytes()
    remedy = f"With no network, set {ELSEWHERE} to a folder that holds {stock.name}/."
    raise FetchError(
        f"Could not fetch {file_name(path)}, so nothing was written. {' '.join(failures)} {remedy}"
    )


def _reason(error: OSError) -> str:
    response = getattr(error, "response", None)
    if response is not None:
        return f"the host answered {response.status_code}"
    if error.filename:
        return f"{error.strerror} ({error.filename})"
    return "the host could not be reached, or the download broke off"


def fetch(stock: RealStock) -> dict[str, bytes]:
    """All of a stock's files by name, each checked against its checksum."""
    elsewhere = os.environ.get(ELSEWHERE)
    if elsewhere and not is_address(elsewhere) and not Path(elsewhere).expanduser().is_dir():
        raise InputError(f"{ELSEWHERE} must be a folder or an http address, but is {elsewhere}.")
    return {file_name(path): _file(stock, path) for path in stock.files}
