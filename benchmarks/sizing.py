"""The sizing's accuracy and speed on two workers: `python -m benchmarks.sizing [PART...] [--seeds N]`.

The parts are records, race, planted, requests and positions. All take about a quarter of an hour.
"""

import argparse
import json
import math
import statistics
import tempfile
import threading
import time
import tracemalloc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from atlas_server import Atlas
from benchmarks.planted import planted_tasks
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, Progress, Synthesis
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.synthesize import synthesize
from linksynth.synthesis.validation import parse_task

EXAMPLES = Path(__file__).parents[1] / "examples" / "tasks"
RECORDS = [
    ("line-6", 4, 10, 1e-11),
    ("loop-18", 4, 10, 0.00903),
    ("ellipse-10", 4, 10, 4.02e-4),
    ("loop-18", 6, 60, 0.003),
    ("ellipse-10", 6, 60, 1e-6),
]
Row = tuple[object, ...]


def example(name: str) -> Any:
    return json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8"))


def sum_of_squares(candidate: Candidate) -> float:
    return sum(v * v for miss in candidate.misses if not miss.angular for v in miss.values if v is not None)


def until(
    atlas: Atlas, task: Any, links: int, sizing: Sizing, good: Callable[[Candidate], bool]
) -> tuple[float, list[Candidate]]:
    """The seconds until a good candidate is streamed (infinite if none is), and the answer at that time."""
    stop, start, times = threading.Event(), time.perf_counter(), [math.inf]

    def watch(progress: Progress) -> None:
        if any(map(good, progress.candidates or ())):
            times.append(time.perf_counter() - start)
            stop.set()

    answer = atlas.synthesize(task, {"maxLinks": links}, sizing, on_progress=watch, stop=stop)
    return min(times), list(answer.candidates)


def reach(atlas: Atlas, name: str, links: int, sizing: Sizing, target: float) -> tuple[float, float]:
    seconds, found = until(atlas, example(name), links, sizing, lambda one: sum_of_squares(one) <= target)
    return seconds, min(map(sum_of_squares, found))


def records(atlas: Atlas, seeds: range) -> Iterator[Row]:
    yield (
        "task",
        "links",
        "target",
        "seeds that reach it",
        "median seconds",
        "sum of squares then: median",
        "worst",
    )
    for name, links, seconds, target in RECORDS:
        runs = [reach(atlas, name, links, Sizing(seed=seed, seconds=seconds), target) for seed in seeds]
        times, sums = zip(*runs, strict=True)
        reached = f"{sum(map(math.isfinite, times))} of {len(seeds)}"
        median = f"{min(statistics.median(times), seconds):.2f}"
        yield (
            name,
            links,
            f"{target:g} in {seconds} s",
            reached,
            median,
            f"{statistics.median(sums):.5g}",
            f"{max(sums):.5g}",
        )


def race(atlas: Atlas, seeds: range) -> Iterator[Row]:
    from benchmarks.peer import evolve_four_bar

    yield "`loop-18`, four-bar", "median seconds", "median sum of squares"
    targets, runs = np.array(example("loop-18")["motions"][0]["positions"]), []
    for seed in seeds:
        start = time.perf_counter()
        best = evolve_four_bar(targets, seed)
        runs.append((time.perf_counter() - start, best))
    slow, theirs = np.median(runs, axis=0)
    fast, ours = np.median(
        [reach(atlas, "loop-18", 4, Sizing(seed=seed, seconds=10), 0.00903) for seed in seeds], axis=0
    )
    yield "SciPy's differential evolution over pylinkage", f"{slow:.2f}", f"{theirs:.4g}"
    yield "Mechanism Atlas, until 0.00903", f"{fast:.3f} (1/{slow / fast:.0f}; target 1/10)", f"{ours:.5g}"


def planted(atlas: Atlas, seeds: range) -> Iterator[Row]:
    yield "links of the planted linkage", "met in 20 s", "median seconds", "slowest that was met"
    times: dict[int, list[float]] = {}
    for seed in seeds:
        for task, links in planted_tasks(atlas, seed):
            seconds, _ = until(atlas, task, links, Sizing(seconds=20), lambda one: one.meets_task)
            times.setdefault(links, []).append(seconds)
    for links, all_times in times.items():
        met = list(filter(math.isfinite, all_times))
        yield (
            links,
            f"{len(met)} of {len(all_times)}",
            f"{statistics.median(all_times):.2f}",
            f"{max(met):.1f}",
        )


def requests(atlas: Atlas, seeds: range) -> Iterator[Row]:
    yield "request", "seconds", "target", "result"
    task = example("timed-path")
    total = atlas.alternatives(task).total_count
    seconds, answer = timed(atlas, task, Sizing(exhaustive=True))
    yield f"all {total} alternatives of `timed-path`", seconds, "20", f"{total - len(answer.rejections)} work"
    for name, sizing in (("loop-18", Sizing()), ("eleven-poses", Sizing()), ("loop-18", Sizing(seconds=2))):
        seconds, answer = timed(atlas, example(name), sizing)
        first = answer.candidates[0]
        best = f"{len(first.linkage.links)} links, sum of squares {sum_of_squares(first):.2g}"
        asked, target = ("`seconds: 2`", "1.75 to 2.25") if sizing.seconds else ("the default", "20")
        yield f"{asked} on `{name}`", seconds, target, best


def timed(atlas: Atlas, task: Any, sizing: Sizing) -> tuple[str, Synthesis]:
    start = time.perf_counter()
    answer = atlas.synthesize(task, None, sizing)
    return f"{time.perf_counter() - start:.2f}", answer


def positions(atlas: Atlas, seeds: range) -> Iterator[Row]:
    """The same work on a curve that no six-bar meets, in this process, so that its memory can be traced."""
    yield "positions", "seconds", "peak of allocated MB", "RMS error"
    for count in (50, 500):
        turn = np.linspace(0, math.tau, count, endpoint=False)
        curve = np.stack(
            [np.cos(turn) + 0.2 * np.cos(3 * turn), 0.5 * np.sin(turn) + 0.1 * np.sin(5 * turn)], 1
        )
        task = parse_task({"motions": [{"point": "P", "positions": curve.tolist()}]})
        found = atlas.alternatives(task, {"maxLinks": 6}).nodes

        def size(task: Any = task, found: Any = found) -> Any:
            return synthesize(
                task,
                lambda links: [a for a in found if len(a.mechanism.graph.links) == links],
                Sizing(),
                policy=Policy(work=4),
            )

        start = time.perf_counter()
        error = min(candidate.rms_position_error for candidate in size().candidates)
        seconds = time.perf_counter() - start
        tracemalloc.start()
        size()
        yield count, f"{seconds:.1f}", f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f}", f"{error:.3g}"
        tracemalloc.stop()


PARTS = {part.__name__: part for part in (records, race, planted, requests, positions)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as store, Atlas(store, workers=2) as atlas:
        atlas.warm_up()
        atlas.synthesize(example("loop-18"), None, {"seconds": 5})
        for name in options.parts or PARTS:
            for number, row in enumerate(PARTS[name](atlas, range(options.seeds))):
                print(
                    f"| {' | '.join(map(str, row))} |" + ("" if number else f"\n{'|---' * len(row)}|"),
                    flush=True,
                )
            print()


if __name__ == "__main__":
    main()
