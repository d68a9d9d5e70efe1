"""Planted jobs for whole machines: `python -m benchmarks.machines PART... [--count N] [--seconds S]`.

Each search stops at the first streamed candidate that claims to meet its task, which the judge then checks.
`--job N` runs one job, and with `--show` prints its task, search and planted candidate as JSON instead.
"""

import argparse
import json
import math
import statistics
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import NamedTuple

from atlas_server import Atlas
from benchmarks.machines.jobs import PARTS, PlantedJob, planted_job
from benchmarks.machines.judge import faults
from linksynth.errors import AtlasError
from linksynth.synthesis.results import Candidate, Progress

_WARM_UP_SECONDS = 2


class Outcome(NamedTuple):
    """What became of one job."""

    links: int
    """Of the planted linkage."""
    seconds: float
    """Until the job was met. Infinite if it was not."""
    miss: str = ""
    """Why it was not met."""


def attempt(atlas: Atlas, job: PlantedJob, seconds: float, seed: int) -> Outcome:
    """Search until a candidate claims to meet the task, and judge that candidate."""
    stop, start = threading.Event(), time.perf_counter()
    claims: list[tuple[float, Candidate]] = []

    def watch(progress: Progress) -> None:
        claims.extend(
            (time.perf_counter() - start, one) for one in progress.candidates or () if one.meets_task
        )
        if claims:
            stop.set()

    try:
        sizing = {"seconds": seconds, "seed": seed}
        answer = atlas.synthesize(job.task, job.search, sizing, on_progress=watch, stop=stop)
    except AtlasError as error:
        return Outcome(job.links, math.inf, f"refused: {error}")
    claims += [(time.perf_counter() - start, one) for one in answer.candidates if one.meets_task]
    if not claims:
        closest = [
            f"the closest: {'; '.join(faults(job.task, one.to_json()))}" for one in answer.candidates[:1]
        ]
        return Outcome(job.links, math.inf, " ".join(["not met;", *(closest or ["no candidate"])]))
    elapsed, candidate = claims[0]
    if found := faults(job.task, candidate.to_json()):
        return Outcome(job.links, math.inf, f"claimed falsely: {'; '.join(found)}")
    return Outcome(job.links, elapsed)


def run_part(atlas: Atlas, part: str, numbers: Sequence[int], seconds: float, seed: int) -> list[Outcome]:
    """Attempt each job, and print a line for each miss."""
    jobs, outcomes = [planted_job(part, number) for number in numbers], []
    if name := jobs[0].search.get("atlas"):
        atlas.ingest(name)
    attempt(atlas, jobs[0], _WARM_UP_SECONDS, seed)
    for job in jobs:
        outcomes.append(attempt(atlas, job, seconds, seed))
        if outcomes[-1].miss:
            print(f"{job.task['name']}, {job.links} links: {outcomes[-1].miss}", flush=True)
    return outcomes


def table_rows(part: str, outcomes: Sequence[Outcome]) -> list[str]:
    """A row for each size of planted linkage, and one for them all."""
    sizes = sorted({outcome.links for outcome in outcomes})
    groups = {str(links): [one.seconds for one in outcomes if one.links == links] for links in sizes}
    rows = []
    for links, times in (groups | {"all": [one.seconds for one in outcomes]}).items():
        met = list(filter(math.isfinite, times))
        figures = f"{statistics.median(times):.2f} | {max(met, default=math.nan):.1f} | {sum(met):.1f}"
        rows.append(f"| {part} | {links} | {len(met)} of {len(times)} | {figures} |")
    return rows


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS, metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--count", type=int, help="how many jobs of each part; by default 100 or 30")
    parser.add_argument("--job", type=int, action="append", help="only the job with this number; repeat it")
    parser.add_argument("--show", action="store_true", help="print the jobs instead of running them")
    parser.add_argument("--seconds", type=float, default=30, help="for each job")
    parser.add_argument("--seed", type=int, default=0, help="of the search; the jobs stay the same")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--store", help="a store to keep the atlases in; by default a temporary one")
    options = parser.parse_args()
    numbers = {part: options.job or range(options.count or PARTS[part]) for part in options.parts}
    if options.show:
        for part in numbers:
            print(*(json.dumps(planted_job(part, number)._asdict()) for number in numbers[part]), sep="\n")
        return
    rows = []
    with (
        tempfile.TemporaryDirectory() as store,
        Atlas(options.store or store, workers=options.workers) as atlas,
    ):
        atlas.warm_up()
        for part in numbers:
            rows += table_rows(part, run_part(atlas, part, numbers[part], options.seconds, options.seed))
    print(
        f"| part | planted links | met in {options.seconds:g} s | median s | slowest met | sum of those met |"
    )
    print("|---|---|---|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main()
