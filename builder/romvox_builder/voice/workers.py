"""Share a build's work among processes, and show its progress."""

import multiprocessing
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, TypeVar

from tqdm import tqdm

from romvox.errors import RomvoxError
from romvox.processes import START_METHOD, become_worker

Job = TypeVar("Job")
Result = TypeVar("Result")
CHUNK = 4


@dataclass(frozen=True, slots=True)
class Workers:
    jobs: int
    progress: bool

    def bar(self, label: str, total: int, unit: str) -> "tqdm[Any]":
        return tqdm(desc=label, total=total, unit=unit, disable=not self.progress)

    def map(self, function: Callable[[Job], Result], jobs: Sequence[Job], label: str) -> list[Result]:
        """Return `function` of each job, in order."""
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
