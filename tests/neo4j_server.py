"""A real, empty Neo4j on loopback, for tests and benchmarks.

Where a Docker engine answers it is a container. Elsewhere it is the same server started from Maven's jars,
which needs Java 17 or later and Maven; the jars are kept in the user's cache folder and never shipped.
MECHATLAS_TEST_NEO4J=docker or =maven picks one way without trying the other.

    python -m tests.neo4j_server [--port N] [--large]

starts one by hand, prints the environment that points `mechatlas` at it, and stops it on Ctrl-C.
"""

import argparse
import contextlib
import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import neo4j
import platformdirs

VERSION = "5.26.30"
POM = f"""<project><modelVersion>4.0.0</modelVersion>
<groupId>local</groupId><artifactId>neo4j-server</artifactId><version>1</version>
<dependencies><dependency>
<groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{VERSION}</version>
</dependency></dependencies></project>"""
OPENED = ("java.nio", "java.io", "sun.nio.ch")
HEAP = {False: "768m", True: "2g"}
START_SECONDS = 300


class NoNeo4j(Exception):
    """This machine has no way to start a Neo4j."""


class Neo4jServer(NamedTuple):
    host: str
    port: int
    password: str

    @property
    def address(self):
        return f"bolt://{self.host}:{self.port}"

    @property
    def environment(self):
        return {"MECHATLAS_STORE": self.address, "NEO4J_USERNAME": "neo4j", "NEO4J_PASSWORD": self.password}

    def driver(self):
        return neo4j.GraphDatabase.driver(
            self.address, auth=("neo4j", self.password), notifications_min_severity="OFF"
        )


def running(port=None, large=False):
    """A context manager that yields a `Neo4jServer`. A large one has memory for all the standard atlases."""
    way = os.environ.get("MECHATLAS_TEST_NEO4J") or ("docker" if _docker_answers() else "maven")
    settings = {
        "dbms.usage_report.enabled": "false",
        "db.tx_log.rotation.retention_policy": "keep_none",
        "db.tx_log.preallocate": "false",
        "server.memory.pagecache.size": "2g" if large else "128m",
    }
    start = _in_container if way == "docker" else _from_jars
    return start(port, secrets.token_hex(12), large, settings)


def _docker_answers():
    import docker

    try:
        with contextlib.closing(docker.from_env(timeout=5)) as client:
            return client.ping()
    except (docker.errors.DockerException, OSError):
        return False


@contextlib.contextmanager
def _in_container(port, password, large, settings):
    from testcontainers.community.neo4j import Neo4jContainer

    container = Neo4jContainer(f"neo4j:{VERSION}", username="neo4j", password=password)
    # `with_bind_ports` takes only a number, and would listen on every address. Docker itself takes a pair.
    container.ports[str(container.port)] = ("127.0.0.1", port)
    for name, value in {**settings, "server.memory.heap.max_size": HEAP[large]}.items():
        container.with_env("NEO4J_" + name.replace("_", "__").replace(".", "_"), value)
    with container:
        yield Neo4jServer("127.0.0.1", int(container.get_exposed_port(container.port)), password)


@contextlib.contextmanager
def _from_jars(port, password, large, settings):
    java = shutil.which("java")
    if java is None:
        raise NoNeo4j(
            "Neo4j needs Docker, or Java 17 and Maven: no Docker engine answers and java is missing"
        )
    jars = _jars()
    server = Neo4jServer("127.0.0.1", port or _free_port(), password)
    settings = settings | {
        "server.bolt.enabled": "true",
        "server.bolt.listen_address": f"{server.host}:{server.port}",
        "server.bolt.advertised_address": f"{server.host}:{server.port}",
        "server.http.enabled": "false",
        "dbms.security.auth_enabled": "true",
    }
    with tempfile.TemporaryDirectory(prefix="neo4j-") as home, Path(home, "console.log").open("w") as log:
        Path(home, "neo4j.conf").write_text("".join(f"{name}={value}\n" for name, value in settings.items()))
        command = [
            java,
            f"-Xms{HEAP[large]}",
            f"-Xmx{HEAP[large]}",
            "-XX:+UseSerialGC",
            "-cp",
            str(jars / "*"),
        ]
        command += [] if large else ["-XX:TieredStopAtLevel=1"]  # A short run never repays more compiling.
        command += [f"--add-opens=java.base/{package}=ALL-UNNAMED" for package in OPENED]
        command += ["org.neo4j.server.CommunityEntryPoint", f"--home-dir={home}", f"--config-dir={home}"]
        process = subprocess.Popen([*command, "--console-mode"], stdout=log, stderr=log)
        try:
            _set_password(server, process, Path(log.name))
            yield server
        finally:
            process.kill()
            process.wait()


def _jars():
    """The folder of Neo4j's jars, fetched once."""
    jars = platformdirs.user_cache_path("mechanism-atlas") / f"neo4j-{VERSION}" / "lib"
    if jars.is_dir():
        return jars
    maven = shutil.which("mvn")
    if maven is None:
        raise NoNeo4j("Neo4j needs Docker, or Java 17 and Maven: no Docker engine answers and mvn is missing")
    jars.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=jars.parent) as work:
        Path(work, "pom.xml").write_text(POM)
        goal = ["dependency:copy-dependencies", "-DincludeScope=runtime", "-DoutputDirectory=lib"]
        done = subprocess.run([maven, "-B", "-q", *goal], cwd=work, capture_output=True, text=True)
        if done.returncode:
            raise NoNeo4j(f"Maven could not fetch Neo4j {VERSION}: {done.stdout[-500:]}")
        if not jars.is_dir():
            Path(work, "lib").rename(jars)
    return jars


def _free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _set_password(server, process, log):
    """Wait for a new server, which starts with the password "neo4j" and insists on another."""
    deadline = time.monotonic() + START_SECONDS
    while "Started." not in log.read_text():
        if process.poll() is not None or time.monotonic() > deadline:
            raise NoNeo4j(f"Neo4j did not start (it needs Java 17 or later): {log.read_text()[-1000:]}")
        time.sleep(0.2)
    with server._replace(password="neo4j").driver() as driver:
        change = "ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO $password"
        driver.execute_query(change, password=server.password, database_="system")


def main():
    parser = argparse.ArgumentParser(description="Start an empty Neo4j on loopback until Ctrl-C.")
    parser.add_argument("--port", type=int, help="default: a free one")
    parser.add_argument("--large", action="store_true", help="4 GB of memory, for all the standard atlases")
    options = parser.parse_args()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt), running(options.port, options.large) as server:
            print("export", *(f"{name}={value}" for name, value in server.environment.items()), flush=True)
            while True:
                time.sleep(1)
    except NoNeo4j as why:
        sys.exit(str(why))


if __name__ == "__main__":
    main()
