"""Starts `mechatlas serve` on loopback as a user would, and talks to it. Tests and benchmarks share it."""

import contextlib
import json
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import httpx
import psutil
from websockets.sync.client import connect

ROOT = Path(__file__).parents[1]
MECHATLAS = [sys.executable, "-m", "atlas_server"]


def example(name):
    """An example task, as plain data."""
    return json.loads((ROOT / "examples" / "tasks" / f"{name}.json").read_bytes())


def example_linkage(name):
    return json.loads((ROOT / "examples" / "linkages" / f"{name}.json").read_bytes())


def wait_for(condition, seconds=30):
    """The first true value of `condition()`."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still false after {seconds} s"
        time.sleep(0.05)
    return value


def workers_of(pid):
    """A process's children, without the two helpers that loky starts to clean up after it."""
    found = []
    for child in psutil.Process(pid).children():
        with contextlib.suppress(psutil.NoSuchProcess):
            found += [child] if "--process-name" in child.cmdline() else []
    return found


class Server:
    """One server process on a free port."""

    def __init__(self, *arguments, env=None):
        self._folder = tempfile.TemporaryDirectory(prefix="mechatlas-log-")
        self._log = Path(self._folder.name, "log")
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(
                [*MECHATLAS, "serve", "--port", "0", *map(str, arguments)],
                env={**os.environ, **(env or {})},
                stdout=log,
                stderr=log,
            )
        self.url = wait_for(self._address, 120)
        self.http = httpx.Client(base_url=self.url, timeout=300, trust_env=False)

    def _address(self):
        assert self.process.poll() is None, f"the server stopped: {self.log}"
        found = re.search(r"is at (http://\S+)\n", self.log)
        return found and found[1]

    @property
    def log(self):
        return self._log.read_text(encoding="utf-8", errors="replace")

    def post(self, query, /, **variables):
        return self.http.post("/graphql", json={"query": query, "variables": variables})

    def ask(self, query, /, **variables):
        """The data of a query that must succeed."""
        answer = self.post(query, **variables).json()
        assert "errors" not in answer, answer["errors"]
        return answer["data"]

    def refusal(self, query, /, **variables):
        """The first error of a query that must fail: its `message` and its `extensions`."""
        response = self.post(query, **variables)
        assert response.status_code < 500
        assert "Traceback" not in response.text
        assert "errors" in response.json(), response.text[:500]
        return response.json()["errors"][0]

    def health(self):
        return self.http.get("/health").json()

    def socket(self, **options):
        address = self.url.replace("http", "ws", 1) + "/graphql"
        return connect(address, subprotocols=["graphql-transport-ws"], proxy=None, max_size=None, **options)

    @contextlib.contextmanager
    def subscribe(self, query, /, **variables):
        """The socket of a subscription, and its messages up to the last."""
        with self.socket() as socket:
            socket.send(json.dumps({"type": "connection_init"}))
            assert json.loads(socket.recv(30))["type"] == "connection_ack"
            payload = {"query": query, "variables": variables}
            socket.send(json.dumps({"id": "1", "type": "subscribe", "payload": payload}))
            yield socket, _messages(socket)

    def stop(self):
        self.http.close()
        self.process.terminate()
        try:
            self.process.wait(15)
        finally:
            self.process.kill()
            self._folder.cleanup()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()


def _messages(socket):
    while (message := json.loads(socket.recv(300)))["type"] != "complete":
        yield message
        if message["type"] == "error":
            return
