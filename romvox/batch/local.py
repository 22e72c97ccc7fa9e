"""Share a batch among the cores of this machine."""

from __future__ import annotations

import contextlib
import gc
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from romvox.batch.folder import OutputFolder
from romvox.batch.job import Job, RowSpeaker
from romvox.batch.rows import Outcome, Row
from romvox.processes import START_METHOD, become_worker

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Task = tuple[int, Row, str]  # a row with its index and its key
Results = list[tuple[int, Outcome]]

# A worker gets about this much text at a time: enough to make the hand-over's cost vanish, and little
# enough for the progress bar to move.
SHARE_CHARACTERS = 6000
ROW_CHARACTERS = 20  # what a row costs besides its text


def shares(tasks: Sequence[Task], workers: int) -> Iterator[list[Task]]:
    """Cut `tasks` into runs that shrink towards the end, so that all workers finish together."""
    sizes = [len(row.text) + ROW_CHARACTERS for _, row, _ in tasks]
    left, size = sum(sizes), 0
    share: list[Task] = []
    for task, task_size in zip(tasks, sizes, strict=True):
        share.append(task)
        size += task_size
        if size >= min(SHARE_CHARACTERS, left / (3 * workers)):
            yield share
            share, left, size = [], left - size, 0


def run_locally(
    speaker: RowSpeaker, folder: OutputFolder, tasks: Sequence[Task], jobs: int
) -> Generator[Results, None, None]:
    """Make and publish the files of `tasks`, and yield the outcomes as they come."""
    workers = min(jobs, len(tasks))
    if workers > 1:
        yield from _Pool(speaker, folder, tasks, workers).run()
    else:
        yield from (_make(speaker, folder, share) for share in shares(tasks, 1))


def _make(speaker: RowSpeaker, folder: OutputFolder, share: list[Task]) -> Results:
    drafts = folder.drafts()
    return [(index, folder.publish(row, key, speaker.speak(row, drafts))) for index, row, key in share]


class _Pool:
    """Worker processes that, unlike the standard library's, carry on when one of them dies."""

    def __init__(
        self, speaker: RowSpeaker, folder: OutputFolder, tasks: Sequence[Task], workers: int
    ) -> None:
        import multiprocessing

        self._context: Any = multiprocessing.get_context(START_METHOD)
        self._arguments = speaker if START_METHOD == "fork" else speaker.job, folder
        self._workers = workers
        self._waiting = deque(shares(tasks, workers))
        self._busy: dict[Connection, list[Task]] = {}
        self._processes: list[Any] = []
        self._retried: set[int] = set()

    def run(self) -> Iterator[Results]:
        from multiprocessing.connection import wait

        gc.freeze()  # or each worker's collector would touch, and so copy, every page
        try:
            while self._waiting or self._busy:
                while self._waiting and len(self._busy) < self._workers:
                    self._feed(self._start())
                for connection in wait(list(self._busy)):
                    yield self._collect(connection)
        finally:
            gc.unfreeze()
            for process in self._processes:
                process.kill()
            for process in self._processes:
                process.join()

    def _start(self) -> Connection:
        ours, theirs = self._context.Pipe()
        process = self._context.Process(target=_work, args=(theirs, *self._arguments), daemon=True)
        process.start()
        theirs.close()
        self._processes.append(process)
        return ours

    def _feed(self, connection: Connection) -> None:
        self._busy[connection] = share = self._waiting.popleft()
        with contextlib.suppress(OSError):  # a dead worker shows when it is next read from
            connection.send(share)

    def _collect(self, connection: Any) -> Results:
        share = self._busy.pop(connection)
        try:
            results = connection.recv()
        except (EOFError, OSError):
            connection.close()
            return self._after_death(share)
        if self._waiting:
            self._feed(connection)
        return results

    def _after_death(self, share: list[Task]) -> Results:
        """Try a dead worker's rows again singly, so that only one which kills a second worker fails."""
        if share[0][0] in self._retried:
            return [(share[0][0], Outcome(error="the process that spoke it died twice; is memory short?"))]
        self._retried.update(index for index, _, _ in share)
        self._waiting.extend([task] for task in share)
        return []


def _work(connection: Connection, source: RowSpeaker | Job, folder: OutputFolder) -> None:
    become_worker()
    speaker = source if isinstance(source, RowSpeaker) else RowSpeaker(source)
    with contextlib.suppress(EOFError, OSError):
        while True:
            connection.send(_make(speaker, folder, connection.recv()))
