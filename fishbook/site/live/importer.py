"""How Python in the page gets its libraries. The worker runs this file before any of ours.

A library is downloaded when it is first imported. If it comes as source, the bytecode that Python
compiles from it is kept in the browser for the next visit.
"""

import importlib.util
import io
import logging
import marshal
import os
import sys
import zipfile
import zipimport
from collections.abc import Callable, Mapping, MutableMapping, Sequence
from functools import partial
from importlib.machinery import FileFinder, ModuleSpec, PathFinder, SourceFileLoader
from types import CodeType, ModuleType
from typing import Any

#: The length of `importlib.util.source_hash`.
_STAMP_BYTES = 8


def _import_seaborn(execute: Callable[[Any], None], module: Any) -> None:
    """It imports these parts of scipy if it can, which takes seconds. Our figures need neither."""
    hidden = [name for name in ("scipy.stats", "scipy.cluster") if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None fails an import
    try:
        execute(module)
    finally:
        for name in hidden:
            del sys.modules[name]


def _import_tqdm(execute: Callable[[Any], None], module: Any) -> None:
    """Its monitor is a thread, and the page has none."""
    execute(module)
    module.tqdm.monitor_interval = 0


def _import_salib(execute: Callable[[Any], None], module: Any) -> None:
    """It imports `multiprocess`, and has no use for it here."""
    sys.modules["multiprocess"] = importlib.import_module("multiprocessing")
    execute(module)


_ADJUSTMENTS = {"seaborn": _import_seaborn, "tqdm": _import_tqdm, "SALib": _import_salib}


class Libraries:
    """A finder for `sys.meta_path`. It unpacks a library, and leaves the import to the others.

    Each library in `listing` has the modules that it provides as `imports`, and in `needs` any
    library that no import would ask for. `download` gives a library's archive by its name, and
    `link` loads a shared library of compiled code by its path.
    """

    def __init__(
        self,
        listing: Mapping[str, Mapping[str, Any]],
        folder: str,
        download: Callable[[str], bytes],
        link: Callable[[str], None],
    ) -> None:
        self._waiting = dict(listing)
        self._owners = {module: name for name in listing for module in listing[name]["imports"]}
        self._folder = folder
        self._download = download
        self._link = link

    def install(self, name: str) -> None:
        """Download and unpack a library, unless that is done."""
        if name not in self._waiting:
            return
        library = self._waiting[name]
        for needed in library["needs"]:
            self.install(needed)
        with zipfile.ZipFile(io.BytesIO(self._download(name))) as archive:
            archive.extractall(self._folder)
            if not library["imports"]:
                for file in archive.namelist():
                    self._link(f"{self._folder}/{file}")
        del self._waiting[name]
        # Python must look at the folders afresh. `importlib.invalidate_caches` would also read the
        # standard library's archive again, which takes a tenth of a second each time.
        for finder in sys.path_importer_cache.values():
            if isinstance(finder, FileFinder):
                finder.invalidate_caches()

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        """Called by Python before each import of a module that it does not yet have."""
        if name in self._owners:
            self.install(self._owners[name])
        if name not in _ADJUSTMENTS:
            return None
        spec: Any = PathFinder.find_spec(name)
        spec.loader.exec_module = partial(_ADJUSTMENTS[name], spec.loader.exec_module)
        return spec


def compile_once(source: bytes, path: str, kept: MutableMapping[str, bytes]) -> CodeType:
    """A module's code, from `kept` if that has it for this very source. If not, it is added."""
    stamp = importlib.util.source_hash(source)
    stored = kept.get(path, b"")
    if stored[:_STAMP_BYTES] == stamp:
        return marshal.loads(stored[_STAMP_BYTES:])
    code = compile(source, path, "exec", dont_inherit=True)
    kept[path] = stamp + marshal.dumps(code)
    return code


class _KeptInTheBrowser:
    """The worker's store of bytecode, with Python's bytes on this side."""

    def __init__(self, store: Any) -> None:
        self._store = store

    def get(self, path: str, default: bytes) -> bytes:
        stored = self._store.get(path)
        return default if stored is None else stored.to_bytes()

    def __setitem__(self, path: str, bytecode: bytes) -> None:
        self._store.set(path, bytecode)


def start(listing: Mapping[str, Any], folder: str, worker: Any) -> None:
    """Set Python up for the page. `worker` has the JavaScript `download`, `link` and `bytecode`."""
    kept: Any = _KeptInTheBrowser(worker.bytecode)

    def from_a_file(loader: Any, source: bytes, path: str) -> CodeType:
        return compile_once(source, path, kept)

    def from_the_standard_library(path: str, source: bytes) -> CodeType:
        return compile_once(source, path, kept)

    def download(name: str) -> bytes:
        return worker.download(name).to_bytes()

    SourceFileLoader.source_to_code = from_a_file  # type: ignore[assignment, method-assign]
    zipimport._compile_source = from_the_standard_library  # type: ignore[attr-defined]
    sys.meta_path.insert(0, Libraries(listing, folder, download, worker.link))

    # Pyodide's own backend draws on a document, and a worker has none.
    os.environ["MPLBACKEND"] = "module://fishbook.runs.in_page_backend"
    logging.getLogger("matplotlib.font_manager").setLevel("ERROR")  # it reports building its cache
