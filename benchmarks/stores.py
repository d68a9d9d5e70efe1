"""Filling and searching the largest atlases in both stores: `python -m benchmarks.stores`.

Neo4j is started as the tests start it, and takes most of the run; `--embedded` leaves it out.
`--fourteen` only ingests the atlas of 14 links into the embedded store, which needs 3 GB of disk.
Times are wall times. A search is timed when it is first asked and as the median of three repeats.
"""

import argparse
import contextlib
import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import psutil

from atlas_server import Atlas
from linksynth.errors import LimitError
from tests import matching, neo4j_server
from tests.serving import MECHATLAS, ROOT, example

LARGEST, TWELVE_LINKS = "CompliantOneDofRP", "RigidOneDofR12"
SHARED_PINS = "RigidOneDofRShared"
SIZES = {LARGEST: 908_886, TWELVE_LINKS: 77_308}
FOURTEEN_LINKS = ROOT / "examples" / "atlases" / "fourteen-links.toml"

Rows = Iterator[tuple[str, str, str]]
"""What was done, what was measured, and the target."""


def pattern(links: str, *joints: tuple[int, int, str]) -> dict[str, object]:
    return {
        "links": [
            {"id": str(at), "type": None if kind == "any" else kind} for at, kind in enumerate(links.split())
        ],
        "joints": [{"links": [str(first), str(second)], "type": kind} for first, second, kind in joints],
    }


SLIDER = pattern("GROUND any", (0, 1, "PRISMATIC"))
BEAM = pattern("GROUND FLEXIBLE RIGID", (0, 1, "CLAMPED"), (1, 2, "REVOLUTE"))
UNGROUNDED = pattern("any any any", (0, 1, "PRISMATIC"), (1, 2, "FLEXURE"))
NOWHERE = pattern("RIGID RIGID", (0, 1, "CLAMPED"))
LOOSE = {"links": [{"id": str(at), "type": "RIGID", "maxDegree": 9 + at} for at in range(12)]}


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def shown(duration: float) -> str:
    if duration > 120:
        return f"{duration / 60:,.0f} min"
    return f"{duration:.1f} s" if duration >= 1 else f"{1000 * duration:.0f} ms"


def timed(work: Callable[[], object]) -> str:
    first = seconds(work)
    return f"{shown(statistics.median(seconds(work) for _ in range(3)))} ({shown(first)} at first)"


def ingest(store: str, name: str) -> tuple[float, int]:
    """The seconds and the most bytes of memory that `mechatlas ingest` takes."""
    start, most = time.perf_counter(), 0
    process = psutil.Popen([*MECHATLAS, "ingest", name, "--store", store], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with contextlib.suppress(psutil.NoSuchProcess):
            most = max(most, process.memory_info().rss)
        time.sleep(0.05)
    if process.returncode:
        sys.exit(f"The ingest of {name} failed.")
    return time.perf_counter() - start, most


def ingests(atlas: Atlas, store: str, embedded: bool) -> Rows:
    atlas.atlases()
    duration, memory = ingest(store, LARGEST)
    yield (
        f"ingest `{LARGEST}`",
        f"{shown(duration)}, {memory / 1e6:.0f} MB",
        "60 s, 1 GB" if embedded else "2 min",
    )
    duration, memory = ingest(store, SHARED_PINS)
    yield f"ingest `{SHARED_PINS}`", f"{shown(duration)}, {memory / 1e6:.0f} MB", "60 s" if embedded else ""
    duration, memory = ingest(store, TWELVE_LINKS)
    file = Path(store, f"{TWELVE_LINKS}.sqlite")
    disk = (file.stat().st_size if embedded else atlas.plan_ingest(TWELVE_LINKS).bytes) / SIZES[TWELVE_LINKS]
    each = duration / SIZES[TWELVE_LINKS]
    yield f"ingest `{TWELVE_LINKS}`", f"{shown(duration)}, {memory / 1e6:.0f} MB", ""
    yield (
        "that, for each mechanism",
        f"{1000 * each:.2f} ms, {'' if embedded else 'about '}{disk:,.0f} B of disk",
        "",
    )


def fourteen_links() -> None:
    with tempfile.TemporaryDirectory() as folder:
        duration, memory = ingest(folder, str(FOURTEEN_LINKS))
        disk = Path(folder, "RigidOneDofR14.sqlite").stat().st_size
    processor = os.times().children_user + os.times().children_system
    print(f"ingest 14 links: {shown(duration)} ({shown(processor)} of processor time)", end=", ")
    print(f"{memory / 1e6:.0f} MB of memory, {disk / 1e9:.1f} GB of disk")


def searches(atlas: Atlas, embedded: bool) -> Rows:
    page, count = ("50 ms", "2 s") if embedded else ("250 ms", "10 s")
    path = example("timed-path")
    asks = {
        "a slider on the ground": partial(atlas.match, LARGEST, SLIDER),
        "a cantilever": partial(atlas.match, LARGEST, BEAM),
        "a slider next to a flexure": partial(atlas.match, LARGEST, UNGROUNDED),
        "the timed path": partial(atlas.alternatives, path, {"atlas": LARGEST}),
    }
    for name, ask in asks.items():
        yield f"first 20 for {name}", timed(partial(ask, first=20)), page
        yield (
            f"count all {ask(first=0).total_count:,}",
            timed(lambda ask=ask: ask(first=0).total_count),
            count,
        )
    yield "a pattern that matches nothing", timed(lambda: atlas.match(LARGEST, NOWHERE).total_count), count
    yield "one mechanism by key", timed(partial(atlas.mechanism, "2410.101.12.0")), "5 ms" if embedded else ""
    yield "the last page of the atlas", timed(partial(atlas.mechanisms, LARGEST, skip=908_850)), ""
    twelve = partial(atlas.alternatives, path, {"atlas": TWELVE_LINKS, "minLinks": 12})
    yield "first 20 twelve-bars for the timed path", timed(partial(twelve, first=20)), ""
    yield "count them all", timed(lambda: twelve(first=0).total_count), ""
    yield "twelve loose links, refused", timed(partial(refused, atlas)), "2 s"


def refused(atlas: Atlas) -> None:
    with contextlib.suppress(LimitError):
        atlas.match(TWELVE_LINKS, LOOSE)
        sys.exit("The loose links were not refused. Choose a harder pattern.")


def peer(atlas: Atlas) -> Rows:
    """NetworkX's matcher on a sample, scaled to the atlas, against our count in the same run."""
    starts = random.Random(0).sample(range(SIZES[LARGEST] - 100), 20)
    keys = [node.key for skip in starts for node in atlas.mechanisms(LARGEST, first=100, skip=skip).nodes]
    for key in keys:
        matching.network(key)
    sample = seconds(lambda: [any(matching.embeddings(SLIDER, key)) for key in keys])
    ratio = sample * SIZES[LARGEST] / len(keys) / seconds(lambda: atlas.match(LARGEST, SLIDER).total_count)
    yield "the slider's count, against NetworkX's on a sample", f"{ratio:.0f} times as fast", ""


def measure(store: str, embedded: bool) -> dict[str, list[str]]:
    with Atlas(store) as atlas:
        rows = [*ingests(atlas, store, embedded), *searches(atlas, embedded), *peer(atlas)]
    return {work: figures for work, *figures in rows}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--embedded", action="store_true", help="leave Neo4j out")
    parser.add_argument("--fourteen", action="store_true", help="only ingest the atlas of 14 links")
    options = parser.parse_args()
    if options.fourteen:
        fourteen_links()
        return
    with tempfile.TemporaryDirectory() as folder:
        columns = {"embedded": measure(folder, embedded=True)}
    if not options.embedded:
        with neo4j_server.running(large=True) as server:
            os.environ.update(server.environment)
            columns["Neo4j"] = measure(server.address, embedded=False)
    print(f"| work |{''.join(f' {name} | target |' for name in columns)}\n|---|{'---|---|' * len(columns)}")
    for work in columns["embedded"]:
        print(f"| {work} | {' | '.join(figure for column in columns.values() for figure in column[work])} |")


if __name__ == "__main__":
    main()
