"""Poses simulated in a second on one thread, against pylinkage: `python -m benchmarks.simulation`.

Both turn the crank ten times in steps of a degree, and return every point's place at every step. `simulate`
also proves that it passed no dead point or change point. Its rotations and transmission angles are worked out
when they are first read, which the column "with angles" includes. The last two columns are CPU times for a
linkage whose dimensions were never seen before.
"""

import json
import math
import time
import timeit
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmarks.peer import pinned_linkage
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.travel import input_range
from linksynth.model.linkage import Linkage, Point

EXAMPLES = Path(__file__).parents[1] / "examples" / "linkages"
STEPS, TURNS = 360, 10
CALLS, ROUNDS = 20, 15
KNEES = {
    "crank-rocker": [("B", "A", "Q"), ("P", "A", "B")],
    "jansen": [("B", "A", "Q"), ("C", "A", "Q"), ("D", "B", "Q"), ("E", "D", "C"), ("foot", "E", "C")],
}


def seconds(work: Callable[[], object]) -> float:
    """The CPU time of one call, in the best of several rounds."""
    return min(timeit.repeat(work, timer=time.process_time, number=CALLS, repeat=ROUNDS)) / CALLS


def unseen(linkage: Linkage, random: np.random.Generator) -> Iterator[Linkage]:
    """Enough copies of a linkage for `seconds`, each with slightly different dimensions."""
    moves = random.normal(0, 1e-3, (CALLS * ROUNDS, len(linkage.points), 2))
    drawings = [
        tuple(
            Point(id=point.id, at=tuple(point.at + move))
            for point, move in zip(linkage.points, one, strict=True)
        )
        for one in moves
    ]
    return iter([linkage.model_copy(update={"points": points}) for points in drawings])


def row(name: str, knees: list[tuple[str, str, str]]) -> str:
    linkage = parse_linkage(json.loads((EXAMPLES / f"{name}.json").read_text(encoding="utf-8")))
    peer, poses = pinned_linkage(linkage.places, "OQ", knees, STEPS), STEPS * TURNS
    inputs, one_turn = np.arange(1, poses + 1) * math.tau / STEPS, np.linspace(0, math.tau, 720)
    assert np.allclose(peer.step_fast(poses)[:, -1] @ [1, 1j], simulate(linkage, inputs).path(knees[-1][0]))

    def with_angles() -> object:
        motion = simulate(linkage, inputs)
        return motion.points, motion.rotations, motion.transmission

    ours, theirs, whole = (
        poses / seconds(work) / 1e6
        for work in (lambda: simulate(linkage, inputs).points, lambda: peer.step_fast(poses), with_angles)
    )
    random = np.random.default_rng(0)
    some, more = unseen(linkage, random), unseen(linkage, random)
    first = 1e3 * seconds(lambda: simulate(next(some), one_turn).transmission)
    ranged = 1e3 * seconds(lambda: input_range(next(more)))
    speeds = " | ".join(f"{figure:.1f}" for figure in (ours, theirs, ours / theirs, whole))
    return f"| {name} | {speeds} | {first:.2f} | {ranged:.2f} |"


def main() -> None:
    print(
        "| linkage | `simulate`, million poses a second | pylinkage `step_fast` | ratio (target 2) "
        "| with angles | 720 inputs, ms | `input_range`, ms |"
    )
    print("|---|---|---|---|---|---|---|")
    for name, knees in KNEES.items():
        print(row(name, knees))


if __name__ == "__main__":
    main()
