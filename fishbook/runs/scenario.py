"""One run of one chapter: from a job to the contents of its output files."""

import threading

from fishbook.display import chapters
from fishbook.runs import kernels
from fishbook.runs.job import Job, RunError, code_fingerprint
from fishbook.runs.record import RESULTS
from fishbook.runs.work_folder import clear_abandoned, work_folder

__all__ = ["BOOK_ONLY", "RESULTS", "Job", "RunError", "code_fingerprint", "run"]

BOOK_ONLY = chapters.BOOK_ONLY
_PRELOAD = ("fishbook.display.page", "analysis.figures")  # every chapter imports these
_importing = threading.Lock()  # two threads in one circle of imports can each see half a module


def run(job: Job, group: str) -> dict[str, bytes]:
    """Execute a job, and return its output files by name. `kernels.stop(group)` ends it early."""
    if job.code != code_fingerprint(job.chapter):
        raise RunError(
            "The worker has another version of fishbook than the computer that sent the job."
        )
    clear_abandoned()
    with work_folder() as folder:
        for name, data in job.files.items():
            (path := folder / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        try:
            with kernels.started(folder, group, preload=_PRELOAD) as kernel:
                with _importing:  # only now, so that both processes load their libraries at once
                    from fishbook.runs.notebook_run import output_files
                return job.files | output_files(job, kernel)
        except RunError:
            raise
        except RuntimeError as error:
            raise RunError(f"The kernel stopped: {error}") from None
