"""Run and measure whole processes, for the benchmarks. Needs Linux."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

ROMVOX = sys.executable, "-P", "-m", "romvox"  # -P: the installed package, not the working folder's


class Cost(NamedTuple):
    wall_s: float
    peak_mb: float  # of the largest single process
    cpu_s: float


def run(command: Sequence[object], cores: int = 1) -> Cost:
    """Run `command` on `cores` cores, and stop the benchmark if it fails."""
    allowed = sorted(os.sched_getaffinity(0))[-cores:]
    with tempfile.TemporaryFile() as errors:
        began = time.perf_counter()
        process = subprocess.Popen(
            [str(part) for part in command],
            stdout=subprocess.DEVNULL,
            stderr=errors,
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        wall_s = time.perf_counter() - began
        if process.returncode:
            errors.seek(0)
            sys.exit(f"{command} failed: {errors.read().decode()[-500:]}")
    return Cost(wall_s, usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime)


def in_turn(
    commands: Sequence[Sequence[object]],
    rounds: int,
    before: Callable[[int], object] = lambda index: None,
    summary: Callable[[list[float]], float] = statistics.median,
) -> list[float]:
    """Return a `summary` of each command's times on one core. Taking turns spreads any drift over all."""
    times: list[list[float]] = [[] for _ in commands]
    for _ in range(rounds):
        for index, command in enumerate(commands):
            before(index)
            times[index].append(run(command).wall_s)
    return [summary(each) for each in times]
