"""Sizing on a real Dask scheduler with two worker processes, all on loopback."""

import contextlib
import copy
import json
import pickle
import subprocess
import sys
from unittest import mock

import distributed
import pytest

from atlas_server import Atlas
from atlas_server.errors import WorkerError
from atlas_server.workers import cluster
from tests.relay import Relay
from tests.serving import example, wait_for

REQUEST = example("timed-path"), {"maxLinks": 6}, {"exhaustive": True}
ON_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@contextlib.contextmanager
def dask(*words):
    command = [sys.executable, "-m", "dask", *map(str, words), *ON_LOOPBACK]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def scheduler(tmp_path_factory):
    file = tmp_path_factory.mktemp("dask") / "scheduler.json"
    with dask("scheduler", "--port", 0, "--scheduler-file", file):
        wait_for(lambda: file.exists() and file.read_text().endswith("}"), 60)
        yield json.loads(file.read_text())["address"]


def problems(atlas):
    return [problem.message for problem in atlas.health().problems]


def test_the_same_answer_as_a_local_run_while_workers_die(scheduler, atlas, monkeypatch):
    expected = atlas.synthesize(*REQUEST)
    worker = "worker", scheduler, "--nthreads", 1, "--no-nanny"
    with Atlas(scheduler=scheduler) as remote, dask(*worker) as first, dask(*worker) as second:
        wait_for(lambda: remote.health().workers == 2, 60)
        assert remote.synthesize(*REQUEST) == expected

        def kill(process):
            return lambda progress: progress.fraction > 0 and process.kill()

        assert remote.synthesize(*REQUEST, on_progress=kill(first)) == expected
        assert remote.health().workers == 1
        monkeypatch.setattr(cluster, "PATIENCE", 2)
        with pytest.raises(WorkerError):
            remote.synthesize(*REQUEST, on_progress=kill(second))
        assert "no workers" in problems(remote)[0]


def test_a_scheduler_that_goes_and_comes_back(scheduler, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE", 1)
    port = int(scheduler.rpartition(":")[2])
    with Relay(port) as relay, Atlas(scheduler=f"tcp://127.0.0.1:{relay.port}") as remote:
        wait_for(lambda: "no workers" in problems(remote)[0])
        relay.cut()
        with pytest.raises(WorkerError, match="does not answer"):
            remote.synthesize(*REQUEST)
        assert remote.mechanisms("RigidOneDofR").total_count == 77
        relay.mend()
        wait_for(lambda: "no workers" in problems(remote)[0])


@pytest.fixture
def client(monkeypatch):
    """Stands in for the client of a cluster with one worker, whose versions are this machine's."""
    here = distributed.versions.get_versions(["mechanism-atlas"])
    fake = mock.create_autospec(distributed.Client, instance=True, status="running")
    fake.nthreads.return_value = {"tcp://worker": 1}
    fake.get_versions.return_value = {
        "client": here,
        "scheduler": copy.deepcopy(here),
        "workers": {"tcp://worker": copy.deepcopy(here)},
    }
    monkeypatch.setattr(distributed, "Client", lambda *_, **__: fake)
    return fake


@pytest.mark.parametrize(
    ("package", "version", "message"),
    [
        ("python", "3.9.1.final.0", r"worker tcp://worker has Python 3\.9, and this machine has Python 3\."),
        ("mechanism-atlas", "0.0.1", r"has Mechanism Atlas 0\.0\.1,"),
        ("mechanism-atlas", None, "has no Mechanism Atlas"),
    ],
)
def test_a_worker_of_another_version_is_refused_before_it_gets_a_job(client, package, version, message):
    client.get_versions.return_value["workers"]["tcp://worker"]["packages"][package] = version
    with Atlas(scheduler="tcp://mock") as remote, pytest.raises(WorkerError, match=message):
        remote.synthesize(*REQUEST)
    client.submit.assert_not_called()


def test_a_job_travels_without_code(client):
    cluster.Cluster("tcp://mock").submit(abs, -3).result()
    function, argument = pickle.loads(pickle.dumps(client.submit.call_args.args))  # Pickle refuses code.
    assert function(argument) == 3
