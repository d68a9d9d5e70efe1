"""CPU time to stack random linkages that turn fully: `python -m benchmarks.stacking [COUNT]`.

The last column compares the search for an order of layers with `scipy.optimize.milp` on the same conflicts.
The two must agree on the fewest layers.
"""

import math
import statistics
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks.machines.linkages import Sketch, Unsuitable
from linksynth.errors import ImpossibleError
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.plates import Plates
from linksynth.stacking.orders import Conflict, LayerSearch, Wiring, members
from linksynth.stacking.shaping import Shaper
from linksynth.stacking.stack import stack

PLATES = Plates(width=8, pin_diameter=3, thickness=3, gap=0.5, front_frame=True)
TURN = np.linspace(0, math.tau, 721)


def random_linkages(links: int, seed: int) -> Iterator[dict[str, Any]]:
    """Linkages of dyads whose crank turns fully. One dyad in four shares a pin."""
    random = np.random.default_rng([links, seed])
    while True:
        with suppress(Unsuitable):
            sketch = Sketch(random, math.tau)
            for count in range(links // 2 - 1):
                sketch.add_dyad("" if count else "ground", shared=count > 0 and random.random() < 0.25)
            yield sketch.linkage


def fewest_by_milp(wiring: Wiring, conflicts: Sequence[Conflict]) -> int | None:
    """The fewest layers as an integer program, with a choice of side for each conflict and each pivot."""
    count = wiring.link_count
    top, first_choice, rows = count, count + 1, []
    size = first_choice + len(wiring.pin_links) + len(conflicts)

    def before(low: int, high: int, choice: int, when: int) -> None:
        row = np.zeros(size)
        row[[high, low, choice]] = 1, -1, (-count if when else count)
        rows.append((row, 1 - count * when))

    for k, conflict in enumerate(conflicts, first_choice + len(wiring.pin_links)):
        link, *others = members(conflict.links)
        for pin in members(conflict.pins):
            others = members(wiring.pin_links[pin])
            k = first_choice + pin if wiring.pivots >> pin & 1 else k
        for other in others:
            before(other, link, k, 0)
            before(link, other, k, 1)
    identity = np.eye(size)
    rows += [(identity[top] - identity[link], 0) for link in range(count)]
    lower, upper = np.zeros(size), np.ones(size)
    lower[:first_choice], upper[:first_choice] = 1, count
    upper[first_choice : first_choice + len(wiring.pin_links)] = wiring.front_frame
    limits = LinearConstraint(np.array([row for row, _ in rows]), [least for _, least in rows])
    result = milp(identity[top], constraints=limits, integrality=np.ones(size), bounds=Bounds(lower, upper))
    return round(result.fun) if result.success else None


def fewest_by_search(wiring: Wiring, conflicts: Sequence[Conflict]) -> int | None:
    found = LayerSearch(wiring, conflicts).fewest(wiring.link_count)
    return len(found.layers) if found else None


def layers(motion: Simulation, bend: bool) -> int | None:
    with suppress(ImpossibleError):
        return stack(motion, PLATES, bend=bend).layers
    return None


def timed(job: Callable[[], int | None]) -> tuple[int | None, float]:
    start = time.process_time()
    return job(), 1000 * (time.process_time() - start)


def main(count: int) -> None:
    print("links | plain: stacked, median ms, worst ms | bent: the same, fewer layers | milp / search")
    for links in (4, 6, 8, 10, 12):
        runs = []
        for _, data in zip(range(count), random_linkages(links, 0), strict=False):
            motion = simulate(parse_linkage(data), TURN)
            shaper = Shaper(motion, PLATES, None, (), (), {})
            problem = shaper.wiring, shaper.conflicts(shaper.plain)
            jobs = [partial(layers, motion, False), partial(layers, motion, True)]
            jobs += [partial(fewest_by_milp, *problem), partial(fewest_by_search, *problem)]
            runs.append([timed(job) for job in jobs])
            assert runs[-1][2][0] == runs[-1][3][0], data
        (plain, _), (bent, _), (_, peer), (_, ours) = columns = [
            list(zip(*column, strict=True)) for column in zip(*runs, strict=True)
        ]
        cells = [
            f"{sum(map(bool, found))} of {count}, {statistics.median(times):.0f}, {max(times):.0f}"
            for found, times in columns[:2]
        ]
        fewer = sum(bool(a and b and b < a) for a, b in zip(plain, bent, strict=True))
        print(f"{links} | {cells[0]} | {cells[1]}, {fewer} | {sum(peer) / sum(ours):.0f}", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 20)
