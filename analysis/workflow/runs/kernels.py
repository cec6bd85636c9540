"""Execute a notebook with papermill, in a kernel that can be stopped from another thread."""

import logging
import os
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import run_sync
from nbformat import NotebookNode

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_QUIET = logging.getLogger("fishbook.kernel")

_lock = threading.Lock()
_running: dict[AsyncKernelManager, str] = {}
_stopped: set[str] = set()


def stop(group: str) -> None:
    """Kill the kernels of one run or sweep, and let it start no more.

    If this process is itself killed, each kernel notices that its parent is gone, and exits.
    """
    with _lock:
        _stopped.add(group)
        for manager in [manager for manager, owner in _running.items() if owner == group]:
            _kill(manager)


def _kill(manager: AsyncKernelManager) -> None:
    if (process := getattr(manager.provisioner, "process", None)) is not None:
        with suppress(OSError):
            process.kill()


def execute(
    notebook: NotebookNode, parameters: Mapping[str, Any], folder: Path, group: str
) -> NotebookNode:
    """Run a notebook in `folder` with this Python. A cell's error stays in the notebook."""
    for name in ("papermill", "papermill.translators", _QUIET.name):
        logging.getLogger(name).setLevel(logging.CRITICAL)

    class Manager(AsyncKernelManager):
        async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
            await super().start_kernel(**options)
            with _lock:
                _running[self] = group
                if group in _stopped:
                    _kill(self)

    # With no kernel folders to search, "python3" is this interpreter and never another.
    manager = Manager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), log=_QUIET
    )
    manager.connection_file = str(folder / "kernel.json")
    if (
        os.name == "posix" and len(str(folder)) < 80
    ):  # sockets in the folder cannot clash as ports can
        manager.transport, manager.ip = "ipc", str(folder / "socket")
    notebook.metadata.kernelspec = KERNELSPEC
    output = folder / "executed.ipynb"
    try:
        with suppress(papermill.PapermillExecutionError):
            papermill.execute_notebook(
                notebook,
                output,
                dict(parameters),
                progress_bar=False,
                request_save_on_cell_execute=False,
                km=manager,
                resources={"metadata": {"path": str(folder)}},
                record_timing=False,
            )
    finally:
        with _lock:
            _running.pop(manager, None)
        if manager.has_kernel:
            run_sync(manager.shutdown_kernel)(now=True)
    executed = nbformat.read(output, as_version=4)
    executed.cells = [
        c for c in executed.cells if "papermill-error-cell-tag" not in c.metadata.get("tags", [])
    ]
    executed.metadata.papermill.update(input_path=None, output_path=None)
    return executed
