"""Execute a notebook with papermill, in a kernel that can be stopped from another thread."""

import logging
import os
import sys
import threading
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

import zmq
from jupyter_client import AsyncKernelClient, AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_core.utils import run_sync

if TYPE_CHECKING:
    from nbformat import NotebookNode

KERNELSPEC = {"name": "python3", "display_name": "Python 3", "language": "python"}
_QUIET = logging.getLogger("fishbook.kernel")

_lock = threading.Lock()
_running: dict[AsyncKernelManager, str] = {}
_stopped: set[str] = set()


class _Manager(AsyncKernelManager):
    """A manager that keeps its clients, so that their sockets can be closed with the kernel.

    nbclient asks for a client, but closes it only if it also made the manager.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._clients: list[AsyncKernelClient] = []

    def client(self, **options: Any) -> AsyncKernelClient:  # type: ignore[override]
        self._clients.append(super().client(**options))
        return self._clients[-1]

    def close(self) -> None:
        """Close the clients, and end the kernel."""
        while self._clients:
            self._clients.pop().stop_channels()
        if self.has_kernel:
            run_sync(self.shutdown_kernel)(now=True)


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


def skip_address_parser() -> None:
    """Save the second that importing nbformat spends on a parser that no notebook needs.

    jsonschema builds it whenever it is installed, as it is beside JupyterLab. This affects the
    whole process, so only our own commands call it.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]


@contextmanager
def started(
    folder: Path,
    group: str,
    *,
    preload: Sequence[str] = (),
    cwd: Path | None = None,
    environment: Mapping[str, str] | None = None,
) -> Iterator[AsyncKernelManager]:
    """A kernel of this Python, with its connection in `folder`, where it also works by default.

    It imports the `preload` modules as it starts, while the caller gets on with other things.
    """
    _QUIET.setLevel(logging.CRITICAL)
    # With no kernel folders to search, "python3" is this interpreter and never another.
    manager = _Manager(
        kernel_name="python3", kernel_spec_manager=KernelSpecManager(kernel_dirs=[]), log=_QUIET
    )
    manager.connection_file = str(folder / "kernel.json")
    if os.name == "posix" and len(str(folder)) < 80:  # a socket's path has to be short
        manager.transport, manager.ip = "ipc", str(folder / "socket")
    elif manager.has_trait("transport_encryption") and zmq.has("curve"):
        manager.transport_encryption = "auto"
    # Imports and figures make many objects and little garbage, so collect it less often.
    lines = ["__import__('gc').set_threshold(100_000)"]
    lines += [f"__import__({name!r}) and None" for name in preload]
    arguments = ["--HistoryManager.enabled=False"]
    arguments += [f"--IPKernelApp.exec_lines={line}" for line in lines]
    try:
        run_sync(manager.start_kernel)(
            cwd=str(cwd or folder),
            env={**os.environ, **(environment or {})},
            extra_arguments=arguments,
        )
        with _lock:
            _running[manager] = group
            if group in _stopped:
                _kill(manager)
        yield manager
    finally:
        with _lock:
            _running.pop(manager, None)
        manager.close()


def execute(
    notebook: "NotebookNode", parameters: Mapping[str, Any], folder: Path, group: str
) -> "NotebookNode":
    """Run a notebook in `folder` with this Python. A cell's error stays in the notebook."""
    with started(folder, group) as kernel:
        return execute_in(kernel, notebook, parameters)


def execute_in(
    kernel: AsyncKernelManager, notebook: "NotebookNode", parameters: Mapping[str, Any]
) -> "NotebookNode":
    """The same, in a kernel that has been started."""
    import nbformat
    import papermill

    for name in ("papermill", "papermill.translators"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    notebook.metadata.kernelspec = KERNELSPEC
    output = Path(kernel.connection_file).with_name("executed.ipynb")
    options = {"progress_bar": False, "request_save_on_cell_execute": False, "record_timing": False}
    try:
        executed = papermill.execute_notebook(
            notebook, output, dict(parameters), km=kernel, **options
        )
    except papermill.PapermillExecutionError:
        executed = nbformat.read(output, as_version=4)
    executed.cells = [
        c for c in executed.cells if "papermill-error-cell-tag" not in c.metadata.get("tags", [])
    ]
    executed.metadata.papermill.update(input_path=None, output_path=None)
    return executed
