"""Judges a candidate against one of the benchmark's tasks, by its own simulation."""

from collections.abc import Iterator

import numpy as np
import shapely

from benchmarks.machines import measures
from benchmarks.machines.layers import stack_faults
from benchmarks.machines.simulator import Data, Frames, Locked, Machine, is_pin

_ALLOWANCE = 1.02
"""Figures from two simulators with different steps may differ by this factor."""
_ROUNDING = 1e-4
"""In the task's units: how far off a place, a length or an exact value may be."""


def faults(task: Data, candidate: Data) -> list[str]:
    """Every limit that a candidate breaks, and every wish that it misses. None means that it does the job."""
    try:
        run = measures.drive(task, candidate)
    except Locked as why:
        return [str(why)]
    found = [*_faults_as_drawn(task, run.machine), *_misses(task, run), *_overloads(task, run)]
    steps = np.diff(candidate["inputs"])
    if steps.min() < 0 < steps.max():
        found.append("its positions come out of order")
    if "cylinder" in task:
        found += _cylinder_faults(task["cylinder"], run)
    if plates := task["constraints"].get("plates"):
        found += stack_faults(run, candidate.get("stack"), plates)
    return found


def _faults_as_drawn(task: Data, machine: Machine) -> Iterator[str]:
    given = {point["id"]: complex(*point["at"]) for point in task["points"] if "at" in point}
    carried = {link["id"]: set(link["points"]) for link in machine.linkage["links"]}
    yield from (
        f"{point} was moved" for point, z in given.items() if abs(machine.drawn[point] - z) > _ROUNDING
    )
    for link in task["links"]:
        if not carried[link["id"]] >= set(link["points"]):
            yield f"{link['id']} lost a point"
        for point in carried[link["id"]] - set(link["points"]) if "attach" in link else ():
            place = shapely.Point(machine.drawn[point].real, machine.drawn[point].imag)
            if shapely.Polygon(link["attach"]).distance(place) > _ROUNDING * machine.size:
                yield f"{point} is outside the region of {link['id']}"
    for joint in task["joints"]:
        kept = machine.joints[joint["id"]]
        if any(kept.get(field) != value for field, value in joint.items()):
            yield f"joint {joint['id']} was changed"
    if task.get("input") not in (None, machine.linkage["input"]):
        yield "another joint drives it"
    if (shortest := measures.shortest_link(machine)) < task["constraints"]["minLinkLength"] - _ROUNDING:
        yield f"two pins are {shortest:.4g} apart"


def _misses(task: Data, run: Frames) -> Iterator[str]:
    holes = task["constraints"].get("holeTolerance")
    for motion in task["motions"]:
        wanted, part = measures.targets(motion), measures.part_of(motion)
        errors = np.abs(measures.trace(run, motion)[run.arrivals[: len(wanted)]] - wanted)
        errors += measures.scatters(run, motion, holes) if holes else 0.0
        if errors.max() > _ALLOWANCE * motion.get("tolerance", _ROUNDING):
            yield f"{part} is off by {errors.max():.4g}"
        widths = motion.get("corridor", ())
        for stretch, (width, stray) in enumerate(zip(widths, measures.strays(run, motion), strict=False), 1):
            if stray > _ALLOWANCE * width:
                yield f"{part} strays by {stray:.4g} in stretch {stretch}"


def _overloads(task: Data, run: Frames) -> Iterator[str]:
    if "loading" in task:
        peaks = measures.peak_forces(run, task["loading"]["loads"])
        for limit, peak in zip(("maxEffort", "maxJointForce"), peaks, strict=True):
            if peak > _ALLOWANCE * task["constraints"][limit]:
                yield f"it needs a {limit} of {peak:.4g}"


def _cylinder_faults(cylinder: Data, run: Frames) -> Iterator[str]:
    joints = run.machine.joints
    ram = joints[run.machine.linkage["input"]]
    eyes = [j["point"] for link in ram["links"] for j in joints.values() if is_pin(j) and link in j["links"]]
    if is_pin(ram) or len(eyes) != 2:
        yield "its input is no cylinder between two pins"
        return
    span = run.path(eyes[1]) - run.path(eyes[0])
    if abs(np.sin(np.angle(span[0] / complex(*ram["axis"])))) > _ROUNDING:
        yield "the cylinder's eyes are off its axis"
    extension = (np.abs(span) - cylinder["closedLength"]) / cylinder["stroke"]
    if extension.min() < -_ROUNDING or extension.max() > 1 + _ROUNDING:
        yield f"the cylinder goes from {np.abs(span).min():.6g} to {np.abs(span).max():.6g}"
