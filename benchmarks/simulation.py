"""Poses simulated in a second on one thread, against pylinkage: `python -m benchmarks.simulation`.

Both turn the crank once in 360 steps, again and again, and return every point's place at every step.
Ours is the kernel that the sizing runs. The last column is the whole of `simulate`, which also finds the dead
points, the change points, the unwrapped rotations and the transmission angles.
"""

import functools
import json
import math
import timeit
from collections.abc import Callable
from pathlib import Path

import numba
import numpy as np

from benchmarks.peer import pinned_linkage
from linksynth.kinematics.arrays import carry, new_sweep
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.simulation import point_owners, simulate
from linksynth.kinematics.sweep import run
from linksynth.model.linkage import Linkage

EXAMPLES = Path(__file__).parents[1] / "examples" / "linkages"
STEPS, TURNS = 360, 10
KNEES = {
    "crank-rocker": [("B", "A", "Q"), ("P", "A", "B")],
    "jansen": [("B", "A", "Q"), ("C", "A", "Q"), ("D", "B", "Q"), ("E", "D", "C"), ("foot", "E", "C")],
}


@numba.njit
def trace(shape, sweep, owners, count, paths):
    for point in range(len(owners)):
        owner, drawn = owners[point], shape.points[point]
        for k in range(count):
            paths[point, k] = carry(sweep.poses, owner, k, drawn)


def tracing(linkage: Linkage) -> Callable[[], np.ndarray]:
    plan, shape, owners, count = make_plan(linkage), shape_of(linkage), point_owners(linkage), STEPS * TURNS
    sweep = new_sweep(plan, count + 1)
    sweep.inputs[:] = np.arange(count + 1) * math.tau / STEPS
    paths = np.empty((len(owners), count + 1), complex)

    def work() -> np.ndarray:
        trace(shape, sweep, owners, run(plan, shape, sweep, count + 1, True), paths)
        return paths

    return work


def rate(work: Callable[[], object]) -> float:
    """Millions of poses a second, in the best of several runs."""
    return STEPS * TURNS * 20 / min(timeit.repeat(work, number=20, repeat=10)) / 1e6


def main() -> None:
    print("| linkage | million poses a second | pylinkage `step_fast` | ratio (target 5) | `simulate` |")
    print("|---|---|---|---|---|")
    for name, knees in KNEES.items():
        linkage = parse_linkage(json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8")))
        ours, peer = tracing(linkage), pinned_linkage(linkage.places, "OQ", knees, STEPS)
        last = list(linkage.places).index(knees[-1][0])
        assert np.allclose(peer.step_fast(STEPS * TURNS)[:, -1] @ [1, 1j], ours()[last, 1:])
        fast, slow = rate(ours), rate(lambda peer=peer: peer.step_fast(STEPS * TURNS))
        whole = rate(functools.partial(simulate, linkage, np.arange(STEPS * TURNS) * math.tau / STEPS))
        print(f"| {name} | {fast:.1f} | {slow:.1f} | {fast / slow:.1f} | {whole:.1f} |")


if __name__ == "__main__":
    main()
