import os
import signal
import sys
from pathlib import Path

import pytest

from romvox.batch import cluster
from romvox.folders import config_folder

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
ROWS = "".join(f"r{number}|Numărul {number}.\n" for number in range(120)) + "bad|\nown|Da.|engine=lpc\n"


@pytest.fixture(scope="module")
def local_cluster(tmp_path_factory):
    home = tmp_path_factory.mktemp("worker")
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        local_directory=home,
        silence_logs=50,
        env={"XDG_CONFIG_HOME": str(home), "XDG_DATA_HOME": str(home)},
    ) as running:
        yield running


@pytest.fixture(autouse=True)
def _rows(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("rows.txt").write_text(ROWS, "utf-8")


def contents(name):
    return {path.name: path.read_bytes() for path in Path(name).iterdir() if path.is_file()}


def test_a_cluster_that_loses_a_worker_gives_the_bytes_of_a_local_run(cli, local_cluster, monkeypatch):
    publish, published = cluster._publish, []

    def publish_and_kill(*arguments):
        published.append(arguments)
        if len(published) == 10:
            os.kill(local_cluster.workers[0].pid, signal.SIGKILL)
        return publish(*arguments)

    monkeypatch.setattr(cluster, "_publish", publish_and_kill)
    remote = [
        "batch",
        "rows.txt",
        "-o",
        "remote",
        "--timings",
        "json",
        "--scheduler",
        local_cluster.scheduler_address,
    ]
    assert "121 made, 0 up to date, 1 failed" in cli(*remote).text
    assert len(published) == 121
    cli("batch", "rows.txt", "-o", "local", "--timings", "json", "--jobs", 1)
    assert contents("remote") == contents("local")
    assert "0 made, 121 up to date" in cli(*remote).text


def test_a_worker_that_would_sound_different_is_refused(cli, local_cluster):
    (config_folder() / "lexicons").mkdir(parents=True)
    (config_folder() / "lexicons" / "ro.txt").write_text("# only on the client\n")
    result = cli("batch", "rows.txt", "-o", "out", "--scheduler", local_cluster.scheduler_address)
    assert result.status == 1
    assert "a worker lacks ro.txt" in result.stderr


def test_a_bad_address_gets_one_line(cli):
    Path("rows.txt").write_text("a|Da.")
    cli("batch", "rows.txt", "-o", "out", "--scheduler", "nonsense://x").assert_refused("cannot reach")


def test_a_cluster_that_loses_every_worker_says_so_and_stops(cli, monkeypatch, tmp_path):
    options = {
        "host": "127.0.0.1",
        "dashboard_address": "127.0.0.1:0",
        "local_directory": tmp_path,
        "silence_logs": 50,
    }
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **options) as alone:
        publish = cluster._publish
        monkeypatch.setattr(cluster, "DESERTED_TIMEOUT_S", 0.5)
        monkeypatch.setattr(cluster, "_publish", lambda *given: (alone.scale(0), publish(*given))[1])
        Path("rows.txt").write_text("".join(f"r{n}|{'Ana are mere. ' * 100}\n" for n in range(200)))
        run = cli("batch", "rows.txt", "-o", "out", "--scheduler", alone.scheduler_address)
    assert (
        run.status == 1 and "every worker has gone" in run.stderr and "rerun" in run.stderr.splitlines()[-1]
    )
