"""Share a batch among the workers of a Dask cluster.

Workers send their files back, so they need no shared disk. They do need the same release, voices,
lexicons and tables as the client, and this is checked.
"""

import contextlib
import functools
import hashlib
import itertools
import logging
import queue
import tempfile
import time
import uuid
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import Any

from romvox.batch.folder import OutputFolder
from romvox.batch.job import Job, Options, RowSpeaker, failure
from romvox.batch.local import Results, Task, shares
from romvox.batch.rows import Outcome, Row
from romvox.errors import RomvoxError, import_extra, warn
from romvox_inventory.version import VERSION

CONNECT_TIMEOUT_S = 10
WORKER_TIMEOUT_S = 60
DESERTED_TIMEOUT_S, POLL_S = 20.0, 0.5  # a nanny restarts a worker well within the first
SHARES_PER_THREAD = 2  # in flight: one being made and one waiting, which bounds the audio in memory

Kind = tuple[Options, str | None]  # what decides which voice files a row needs


def run_on_cluster(
    job: Job, folder: OutputFolder, tasks: Sequence[Task], address: str
) -> Generator[Results, None, None]:
    """Have the cluster at `address` speak `tasks`, publish their files here, and yield the outcomes."""
    if not tasks:
        return
    distributed = import_extra("distributed", "dask")
    run = uuid.uuid4().hex
    with _connected(distributed, address) as client:
        waiting = shares(tasks, sum(client.nthreads().values()))
        finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
        futures = set()  # Dask forgets a task that nobody holds
        sent: dict[str, list[Task]] = {}

        def send() -> None:
            room = SHARES_PER_THREAD * max(sum(client.nthreads().values()), 1) - len(sent)
            for share in itertools.islice(waiting, max(room, 0)):
                rows = [row for _, row, _ in share]
                inputs = {
                    (row.options, row.markup): _inputs(run, job, row.options, row.markup) for row in rows
                }
                future = client.submit(_Share(run, job, rows, inputs), key=f"romvox-{run}-{share[0][0]}")
                sent[future.key] = share
                futures.add(future)
                future.add_done_callback(finished.put)

        send()
        while sent:
            futures.remove(future := _next_finished(finished, client, address))
            share = sent.pop(future.key)
            try:
                made = future.result()
            except distributed.KilledWorker:
                made = [(Outcome(error="every worker that tried it died"), [])] * len(share)
            except Exception as error:
                cause = error if isinstance(error, RomvoxError) else f"the cluster failed with {error!r}"
                raise RomvoxError(f"{address}: {cause}; a rerun will go on from here") from error
            future.release()
            send()
            yield [
                (task[0], _publish(folder, task, *result)) for task, result in zip(share, made, strict=True)
            ]


def _next_finished(finished: queue.SimpleQueue[Any], client: Any, address: str) -> Any:
    """Wait for a future, but not for ever on a cluster whose workers have all gone."""
    deserted_since = None
    while True:
        try:
            return finished.get(timeout=POLL_S)
        except queue.Empty:
            if client.status != "running":
                raise RomvoxError(
                    f"{address}: the scheduler has gone; a rerun will go on from here"
                ) from None
            if client.nthreads():
                deserted_since = None
            elif deserted_since is None:
                deserted_since = time.monotonic()
                warn(f"{address}: every worker has gone: waiting {DESERTED_TIMEOUT_S:g} s for another")
            elif time.monotonic() - deserted_since > DESERTED_TIMEOUT_S:
                raise RomvoxError(f"{address}: no worker is left; a rerun will go on from here") from None


@contextlib.contextmanager
def _connected(distributed: Any, address: str) -> Iterator[Any]:
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # its failures become our one line
    try:
        client = distributed.Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise RomvoxError(f"{address}: cannot reach a Dask scheduler: {error}") from error
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
        except TimeoutError as error:
            raise RomvoxError(f"{address}: no worker joined the cluster in {WORKER_TIMEOUT_S} s") from error
        yield client


def _publish(folder: OutputFolder, task: Task, outcome: Outcome, contents: list[bytes]) -> Outcome:
    _, row, key = task
    try:
        for draft, content in zip(folder.drafts(), contents, strict=False):
            Path(draft).write_bytes(content)
    except OSError as error:
        return failure(error)
    return folder.publish(row, key, outcome)


@functools.lru_cache(1024)
def _inputs(run: str, job: Job, options: Options, markup: str | None) -> frozenset[str]:
    """Name, by content, all on this machine that such a row's sound depends on."""
    files = [*job.table_files(), *job.voice_files(options, markup)]
    return frozenset([f"ROMVOX {VERSION}", *(_describe(run, path) for path in files if path.is_file())])


@functools.lru_cache(1024)
def _describe(run: str, path: Path) -> str:
    with path.open("rb") as file:
        return f"{path.name} (SHA-256 {hashlib.file_digest(file, 'sha256').hexdigest()[:16]})"


@functools.lru_cache(2)
def _speaker(run: str, job: Job) -> RowSpeaker:
    """Load once a run and worker. A later run loads again, since its files may have changed."""
    return RowSpeaker(job)


class _Share:
    """Rows on their way to a worker. Dask would look for task keys in plain arguments, but not in here."""

    def __init__(self, run: str, job: Job, rows: list[Row], inputs: dict[Kind, frozenset[str]]) -> None:
        self._run, self._job, self._rows, self._inputs = run, job, rows, inputs

    def __call__(self) -> list[tuple[Outcome, list[bytes]]]:
        for kind, wanted in self._inputs.items():
            found = _inputs(self._run, self._job, *kind)
            if found != wanted:
                difference = (
                    f"lacks {min(wanted - found)}" if wanted - found else f"adds {min(found - wanted)}"
                )
                raise RomvoxError(f"a worker {difference}, and would not give the same sound")
        speaker, made = _speaker(self._run, self._job), []
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, f"row{extension}") for extension in self._job.extensions]
            for row in self._rows:
                outcome = speaker.speak(row, [str(path) for path in paths])
                made.append((outcome, [] if outcome.error else [path.read_bytes() for path in paths]))
        return made
