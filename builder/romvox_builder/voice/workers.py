"""Share a build's work among processes, and show its progress."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, TypeVar

from tqdm import tqdm

from romvox.errors import RomvoxError, check_range
from romvox.processes import START_METHOD, available_cores, become_worker

Job = TypeVar("Job")
Result = TypeVar("Result")
CHUNK = 4  # jobs sent to a process at a time: more saves messages, and leaves cores idle at the end
MAX_JOBS = 256


@dataclass(frozen=True, slots=True)
class Workers:
    """How many processes to use, and whether to show progress bars."""

    jobs: int
    progress: bool

    def bar(self, label: str, total: int, unit: str) -> "tqdm[Any]":
        """Return a progress bar of `total` steps, which is hidden unless `progress` is set."""
        return tqdm(desc=label, total=total, unit=unit, disable=not self.progress)

    def map(self, function: Callable[[Job], Result], jobs: Sequence[Job], label: str) -> list[Result]:
        """Return `function` of each job, in order, under a bar called `label`. All must be picklable."""
        count = min(self.jobs, len(jobs) // CHUNK)
        context = multiprocessing.get_context(START_METHOD)
        pool = ProcessPoolExecutor(count, context, become_worker) if count > 1 else None
        try:
            pending = pool.map(function, jobs, chunksize=CHUNK) if pool else map(function, jobs)
            results = []
            with self.bar(label, len(jobs), "recording") as bar:
                for result in pending:
                    results.append(result)
                    bar.update()
            return results
        except BrokenProcessPool as error:
            raise RomvoxError(
                "a worker was killed, perhaps for lack of memory: run the build again to resume"
            ) from error
        finally:
            if pool:
                pool.shutdown(cancel_futures=True)


def make_workers(jobs: int | None = None, progress: bool = False) -> Workers:
    """Return workers for that many processes, by default one for each core. Refuse an impossible number."""
    jobs = available_cores() if jobs is None else jobs
    check_range("the number of jobs", jobs, 1, MAX_JOBS)
    return Workers(jobs, progress)
