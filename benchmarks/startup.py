"""How long a user waits: for the help, for the very first answer, and for later ones.

    python -m benchmarks.startup [--server]

It starts from an empty store and an empty cache, as a new install does. It uses the command line, or with
`--server` the API.
"""

import argparse
import compileall
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

from tests.serving import MECHATLAS, ROOT, Server, example, wait_for

SYNTHESIZE = "query($task: TaskInput!) { synthesize(task: $task) { candidates { meetsTask } } }"
TASKS = ("slat", "timed-path")
REPEATS = 5


def seconds(work, *arguments):
    begun = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - begun


def typical(work, *arguments):
    return statistics.median(seconds(work, *arguments) for _ in range(REPEATS))


def mechatlas(*words):
    subprocess.run([*MECHATLAS, *words], check=True, capture_output=True)


def synthesize(server, name):
    assert server.ask(SYNTHESIZE, task=example(name))["synthesize"]["candidates"][0]["meetsTask"]


def command_waits():
    files = {name: ROOT / "examples" / "tasks" / f"{name}.json" for name in TASKS}
    yield "`mechatlas --help`", typical(mechatlas, "--help"), 0.5
    yield "a new install's first `mechatlas synthesize`", seconds(mechatlas, "synthesize", files["slat"]), 25
    for name, target in zip(TASKS, (1.2, 3), strict=True):
        yield (
            f"a later `mechatlas synthesize` of `{name}`",
            typical(mechatlas, "synthesize", files[name]),
            target,
        )


def server_waits():
    begun = time.perf_counter()
    with Server() as server:
        synthesize(server, "slat")
        yield "from starting a new install's server to its first answer", time.perf_counter() - begun, 25
        wait_for(lambda: server.health()["ready"], 300)
        yield "from starting it until every kernel is compiled", time.perf_counter() - begun, 90
        for name in TASKS:
            yield f"the default request on `{name}`, warm", typical(synthesize, server, name), 10


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--server", action="store_true", help="ask a server, not the command line")
    waits = server_waits if parser.parse_args().server else command_waits
    for package in ("atlas_server", "ingest", "linksynth"):
        compileall.compile_dir(ROOT / package, quiet=1)  # As pip does when it installs.
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            MECHATLAS_STORE=str(Path(folder, "store")), MECHATLAS_CACHE=str(Path(folder, "cache"))
        )
        print("| wait | measured | target |\n|---|---|---|")
        for what, measured, target in waits():
            print(f"| {what} | {measured:.2f} s | {target} s |", flush=True)


if __name__ == "__main__":
    main()
