"""What each tactic of the search earns: `python -m benchmarks.tactics [--seeds N]`.

Each row switches one tactic off. It gives the work until each planted task is met, and the distance that is
left on the hard letters, both as geometric means over those of the full search. The work is counted and not
timed, so the figures are the same on any machine.
"""

import argparse
import math
import statistics
import tempfile
import threading
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from atlas_server import Atlas
from benchmarks.alphabet import letter_task
from benchmarks.letters import NAMES
from benchmarks.planted import planted_tasks
from benchmarks.sizing import example
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Progress, Synthesis
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.synthesize import synthesize
from linksynth.synthesis.validation import parse_task
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_PLANTED_WORK = 6.0
_LETTER_WORK = {6: 3.0, 8: 12.0}
"""By the most links. Six-bars are few, so each is searched deeply. Eight-bars are many."""
_SHORT_TASKS = ("slat", "five-poses", "four-angles", "timed-path", "two-flaps", "landing-gear", "nozzle")

SWITCHED_OFF = {
    "nothing": Policy(),
    "the exact modules": Policy(exact_every=None),
    "growing smaller linkages": Policy(grow_every=None),
    "screening the starts": Policy(screened=1),
    "shorter first jobs": Policy(first_job_share=1.0),
    "revisits before all templates are tried": Policy(survey=10**9),
    "less work for a size that is stale": Policy(stale_weight=1.0),
    "unequal shares for the sizes": Policy(shares=(3.0,)),
}


class Case(NamedTuple):
    """A task with its alternatives, so that a process needs no store."""

    task: Task
    alternatives: Sequence[Alternative]

    def search(self, policy: Policy, **options: Any) -> Synthesis:
        def with_links(links: int) -> list[Alternative]:
            return [one for one in self.alternatives if len(one.mechanism.graph.links) == links]

        return synthesize(self.task, with_links, Sizing(), policy=policy, **options)


def case_of(atlas: Atlas, task: Any, links: int) -> Case:
    return Case(parse_task(task), atlas.alternatives(task, {"maxLinks": links}, first=1000).nodes)


def work_until_met(policy: Policy, case: Case) -> float:
    """The work until a candidate meets the task, or infinity."""
    stop, spent = threading.Event(), [math.inf]

    def watch(progress: Progress) -> None:
        if any(one.meets_task for one in progress.candidates or ()):
            spent.append(progress.fraction * _PLANTED_WORK)
            stop.set()

    case.search(replace(policy, work=_PLANTED_WORK), on_progress=watch, stop=stop)
    return min(spent)


def error_left(policy: Policy, case: Case) -> float:
    found = case.search(policy).candidates
    return min((one.rms_position_error for one in found), default=1.0)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=4, help="each gives 24 planted tasks")
    seeds = range(parser.parse_args().seeds)
    with tempfile.TemporaryDirectory() as store, Atlas(store) as atlas:
        planted = [case_of(atlas, *one) for seed in seeds for one in planted_tasks(atlas, seed)]
        short = [case_of(atlas, example(name), 8) for name in _SHORT_TASKS]
        letters = {n: [case_of(atlas, letter_task(name), n) for name in NAMES] for n in _LETTER_WORK}
    print("| switched off | planted met | their work | short tasks' work | letters, 6 links | 8 links |")
    print("|---" * 6 + "|")
    full: list[float] = []
    with ProcessPoolExecutor(2) as pool:
        for name, policy in SWITCHED_OFF.items():
            works = [list(pool.map(partial(work_until_met, policy), some)) for some in (planted, short)]
            means = [statistics.geometric_mean(min(work, _PLANTED_WORK) for work in some) for some in works]
            for links, work in _LETTER_WORK.items():
                errors = pool.map(partial(error_left, replace(policy, work=work)), letters[links])
                means.append(statistics.geometric_mean(errors))
            full = full or means
            ratios = " | ".join(f"{mean / base:.2f}" for mean, base in zip(means, full, strict=True))
            print(
                f"| {name} | {sum(map(math.isfinite, works[0]))} of {len(planted)} | {ratios} |", flush=True
            )


if __name__ == "__main__":
    main()
