"""What `forces` costs against `simulate` on the same inputs: `python -m benchmarks.forces`.

The times are of the processor, in milliseconds, for 720 inputs.
"""

import math
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from atlas_server import Atlas
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.linkage import GROUND, Linkage
from linksynth.model.loading import Load, Loading, Mass
from linksynth.statics.forces import forces

EXAMPLES = Path(__file__).parents[1] / "examples" / "linkages"
_INPUTS = np.linspace(0, math.tau, 720)
_REPEATS = 15

Work = Callable[[], object]


def milliseconds(work: Work) -> float:
    """The least time of several runs."""
    times = []
    for _ in range(_REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return 1e3 * min(times)


def pairs(atlas: Atlas, linkage: Linkage) -> Iterator[tuple[str, Work, Work]]:
    """For each way of calling them, `simulate` and `forces`. The library's `forces` takes a motion."""
    masses = tuple(Mass(link=link.id, mass=1, centre=(0, 0)) for link in linkage.links if link.id != GROUND)
    load = Load(point=linkage.points[-1].id, force=(0, -50))
    loading, degrees = Loading(gravity=(0, -9.81), masses=masses, loads=(load,)), np.degrees(_INPUTS).tolist()

    def moved() -> Simulation:
        motion = simulate(linkage, _INPUTS)
        _ = motion.points, motion.shifts, motion.transmission  # They are worked out when first read.
        return motion

    yield (
        "`Atlas`, with a speed",
        lambda: atlas.simulate(linkage, degrees, speed=600),
        lambda: atlas.forces(linkage, loading, "mm", degrees, speed=600),
    )
    motion = moved()
    yield "library, at rest", moved, lambda: forces(motion, loading, "mm")
    yield "library, with rates", lambda: rates(moved()), lambda: forces(motion, loading, "mm", speed=10)


def main() -> None:
    print("| linkage | call | `simulate` | `forces` | ratio |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as store, Atlas(store) as atlas:
        for name in ("crank-rocker", "klann", "jansen"):
            design = atlas.read(EXAMPLES / f"{name}.json").design
            assert design is not None
            for call, *works in pairs(atlas, design.linkage):
                plain, loaded = map(milliseconds, works)
                print(f"| {name} | {call} | {plain:.2f} | {loaded:.2f} | {loaded / plain:.1f} |", flush=True)


if __name__ == "__main__":
    main()
