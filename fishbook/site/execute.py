"""A Sphinx extension that executes the chapters on every core, while Sphinx reads the other pages.

Each chapter is executed from its `.py`, so a page is never stale. With FISHBOOK_STORED=1 the stored
notebooks are used as they are, which is quick when only the manual or a style has changed.
"""

import os
import tempfile
from collections.abc import Iterable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat
from nbclient.exceptions import CellExecutionError
from sphinx.application import Sphinx
from sphinx.errors import ConfigError, SphinxError

from analysis.locations import BOOK, DATA
from fishbook.display import ledger
from fishbook.runs import kernels
from fishbook.site.notebooks import executed, is_in_step

_GROUP = "build"
#: This page shows every paper's ledger. It comes last, and finds them already computed.
_LAST = "ledger"
#: Started first, so that the other chapters fill the time that it takes.
_SLOWEST = "founders"


class Executions:
    """The chapters of one build, as they run."""

    def __init__(self, sources: Iterable[Path]) -> None:
        self._ledgers = tempfile.TemporaryDirectory(prefix="fishbook-ledgers-")
        self._threads = ThreadPoolExecutor(os.cpu_count())
        self.notebooks: dict[str, Future[str]] = {}
        for source in sorted(sources, key=self._turn):
            papers = [job for name, job in self.notebooks.items() if (DATA / name).is_dir()]
            after = papers if source.stem == _LAST else []
            self.notebooks[source.stem] = self._threads.submit(self._text, source, after)

    @staticmethod
    def _turn(source: Path) -> tuple[bool, bool, int]:
        return source.stem == _LAST, source.stem != _SLOWEST, -source.stat().st_size

    def _text(self, source: Path, after: list[Future[str]]) -> str:
        wait(after)
        environment = {ledger.STORE: self._ledgers.name, "OPENBLAS_NUM_THREADS": "1"}
        return nbformat.writes(executed(source, _GROUP, environment))

    def close(self) -> None:
        """Stop whatever still runs."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        if not all(job.done() for job in self.notebooks.values()):
            kernels.stop(_GROUP)
        self._threads.shutdown()
        self._ledgers.cleanup()


def refuse_stale_pairs() -> None:
    """Reruns and downloads take their code from the stored notebooks, so those must be current.

    The build does not sync them itself, since that would overwrite an edit to a notebook.
    """
    stale = [source.stem for source in sorted(BOOK.glob("*.py")) if not is_in_step(source)]
    if stale:
        raise ConfigError(
            f"The .py and the .ipynb differ in: {', '.join(stale)}. To rewrite each notebook from "
            f"its .py, run: python make.py sync {' '.join(stale)}"
        )


def setup(app: Sphinx) -> dict[str, bool]:
    """Called by Sphinx."""
    refuse_stale_pairs()
    if os.environ.get("FISHBOOK_STORED"):
        return {"parallel_read_safe": True}
    running = Executions(BOOK.glob("*.py"))
    pages = {f"{BOOK.name}/{name}": job for name, job in running.notebooks.items()}

    def in_turn(app: Sphinx, environment: Any, names: list[str]) -> None:
        chapters = [name for name in pages if name in environment.found_docs]
        names[:] = [name for name in names if name not in pages] + chapters

    def fresh(app: Sphinx, name: str, source: list[str]) -> None:
        if name in pages:
            try:
                source[0] = pages[name].result()
            except CellExecutionError as error:
                raise SphinxError(f"{name}.py failed. {error}") from None

    app.connect("env-before-read-docs", in_turn)
    app.connect("source-read", fresh, priority=100)
    app.connect("build-finished", lambda app, error: running.close())
    return {"parallel_read_safe": False}
