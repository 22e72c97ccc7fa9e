"""Load `romvox serve` on loopback, and check every answer and the server's memory.

    python benchmarks/server_load.py [--clients 32] [--requests 5000]

It starts its own server and talks to no other. Memory is read from /proc, so it needs Linux.
"""

import argparse
import hashlib
import http.client
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from romvox import Synthesizer
from romvox.errors import check_range

WAV_HEADER_BYTES = 44
ROUNDS = 10  # memory is read after each
SETTLED_AFTER = 2  # rounds, by when the threads and the allocator have reached their size
FLAT = 1.1
LONE_REQUESTS = 200


class Answer(NamedTuple):
    first_audio_s: float
    digest: bytes | None  # None for a failure


def request(number: int) -> dict:
    """No two are alike, so that an answer which reaches the wrong client shows."""
    text = f"Trenul {number + 1} pleacă de la linia {number % 9 + 1}. Vă dorim călătorie plăcută!"
    return {"text": text, "pitch": 1 + number % 5 / 10}


def client(port: int, numbers: range) -> list[Answer]:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    answers = []
    for number in numbers:
        began = time.perf_counter()
        try:
            connection.request("POST", "/synthesize", json.dumps(request(number)).encode())
            response = connection.getresponse()
            head = response.read(WAV_HEADER_BYTES + 2)
            waited_s = time.perf_counter() - began
            digest = hashlib.sha1((head + response.read())[WAV_HEADER_BYTES:]).digest()
            answers.append(Answer(waited_s, digest if response.status == 200 else None))
        except (OSError, http.client.HTTPException):
            connection.close()
            answers.append(Answer(time.perf_counter() - began, None))
    connection.close()
    return answers


def load(port: int, numbers: range, clients: int) -> dict[int, Answer]:
    shares = [numbers[first::clients] for first in range(clients)]
    with ThreadPoolExecutor(clients) as pool:
        answers = pool.map(lambda share: zip(share, client(port, share), strict=True), shares)
        return {number: answer for share in answers for number, answer in share}


def resident_mb(pid: int) -> float:
    return int(re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]) / 1024


def expected(synthesizer: Synthesizer, number: int) -> bytes:
    body = request(number)
    chunks = synthesizer.replace(pitch=body["pitch"]).synthesize(body["text"])
    return hashlib.sha1(b"".join(chunk.pcm16() for chunk in chunks)).digest()


def latency(answers: dict[int, Answer]) -> str:
    median, slow = np.percentile([1000 * answer.first_audio_s for answer in answers.values()], [50, 99])
    return f"median {median:.1f} ms, 99th percentile {slow:.1f} ms"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--clients", type=int, default=32)
    parser.add_argument("--requests", type=int, default=5000)
    args = parser.parse_args()
    check_range("--clients", args.clients, 1, 256)
    check_range("--requests", args.requests, ROUNDS, 100_000)

    answers, memory_mb = {}, []
    command = [sys.executable, "-m", "romvox", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            port = int(re.search(r":(\d+)/", server.stdout.readline())[1])
            alone = load(port, range(LONE_REQUESTS), 1)
            began = time.perf_counter()
            for done in range(ROUNDS):
                numbers = range(args.requests * done // ROUNDS, args.requests * (done + 1) // ROUNDS)
                answers |= load(port, numbers, args.clients)
                memory_mb.append(resident_mb(server.pid))
            served_s = time.perf_counter() - began
        finally:
            server.terminate()

    synthesizer, began = Synthesizer(), time.perf_counter()
    right = {number: expected(synthesizer, number) for number in answers}
    direct_s = time.perf_counter() - began
    failed = sum(answer.digest is None for answer in answers.values())
    wrong = sum(answer.digest not in (None, right[number]) for number, answer in answers.items())
    growth = max(memory_mb[SETTLED_AFTER:]) / memory_mb[SETTLED_AFTER - 1]
    print(
        f"{len(answers)} requests from {args.clients} clients: {failed} failed, {wrong} with the wrong audio"
    )
    print(f"first audio under load: {latency(answers)}")
    print(f"first audio, one client: {latency(alone)}")
    print(
        f"{len(answers) / served_s:.0f} requests a second, {direct_s / served_s:.2f} of the Python API's rate"
    )
    print("memory after each tenth, MB:", *map(round, memory_mb), f"(x{growth:.2f} once settled)")
    return int(bool(failed or wrong or growth > FLAT))


if __name__ == "__main__":
    sys.exit(main())
