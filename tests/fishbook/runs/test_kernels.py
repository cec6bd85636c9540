"""A kernel leaves nothing behind, so that a long sweep needs no more than a short one."""

import gc
import threading

import nbformat
import psutil

from fishbook.runs import kernels
from fishbook.runs.work_folder import work_folder


def in_use():
    process = psutil.Process()
    files = process.num_fds() if psutil.POSIX else process.num_handles()
    return {"files": files, "kernels": len(process.children()), "threads": threading.active_count()}


def execute_one():
    cell = nbformat.v4.new_code_cell("print(6 * 7)")
    with work_folder() as folder:
        executed = kernels.execute(nbformat.v4.new_notebook(cells=[cell]), {}, folder, "test")
    assert executed.cells[-1].outputs[0].text == "42\n"


def test_open_files_processes_and_threads_stay_level():
    execute_one()  # the first one starts an event loop, which the others share
    gc.collect()
    before = in_use()
    for _ in range(3):
        execute_one()
    after = in_use()
    assert {name: count for name, count in after.items() if count > before[name]} == {}
