"""Run jobs side by side, on this computer or on a Dask cluster, and stop them all on Ctrl-C."""

import os
import sys
import uuid
from collections.abc import Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import suppress

from analysis.errors import InputError
from fishbook.runs import kernels, scenario

#: Each job's name, with its output files or the error that it ended in, as each one finishes.
Outcomes = Generator[tuple[str, dict[str, bytes] | BaseException], None, None]


def on_this_computer(jobs: Mapping[str, scenario.Job], workers: int | None = None) -> Outcomes:
    """One kernel a job, `workers` at a time. Closing the generator kills the kernels."""
    group, threads = uuid.uuid4().hex, ThreadPoolExecutor(workers or os.cpu_count())
    try:
        names = {threads.submit(scenario.run, job, group): name for name, job in jobs.items()}
        while names:
            # Waking now and then lets Ctrl-C through on Windows.
            for future in wait(names, timeout=0.5, return_when=FIRST_COMPLETED).done:
                yield names.pop(future), future.exception() or future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        kernels.stop(group)
        threads.shutdown()


def on_a_cluster(jobs: Mapping[str, scenario.Job], address: str) -> Outcomes:
    """The same on Dask's workers, which need this version of fishbook but no shared disk."""
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it with `pip install distributed`."
        ) from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from None
    group = uuid.uuid4().hex
    with client:
        if not client.nthreads():
            print(f"The cluster at {address} has no workers yet. Waiting for one.", file=sys.stderr)
        names = {
            client.submit(scenario.run, job, group, pure=False): name for name, job in jobs.items()
        }
        try:
            for future in as_completed(names, loop=client.loop):
                try:
                    outcome = future.result()
                except Exception as error:
                    outcome = error
                yield names.pop(future), outcome
                future.release()
        finally:
            if names:
                with suppress(Exception):  # the scheduler may be what has gone
                    client.cancel(list(names))
                    client.run(kernels.stop, group)
