"""What a machine does for a task whose angles are in degrees and whose lengths are in millimetres."""

import math

import numpy as np

from benchmarks.machines.simulator import Complexes, Data, Floats, Frames, Machine, is_pin

_METRES = 1e-3
_DEGREES = math.degrees(1)


def drive(task: Data, candidate: Data) -> Frames:
    """A candidate's motion through its positions, and on to a whole turn if the task asks for one."""
    machine = Machine(candidate["linkage"])
    stops = [value / _unit(machine, machine.linkage["input"]) for value in candidate["inputs"]]
    if task["constraints"].get("fullRotation") and abs(stops[-1]) < math.tau:
        stops.append(math.copysign(math.tau, stops[-1]))
    return machine.drive(stops)


def _unit(machine: Machine, joint: str | None) -> float:
    """The task's units in one radian or length of a joint, or else in one radian of a link."""
    return _DEGREES if joint is None or is_pin(machine.joints[joint]) else 1.0


def part_of(motion: Data) -> str:
    return str(motion.get("point") or motion.get("link") or motion["joint"])


def targets(motion: Data) -> Complexes:
    """A motion's target at each position. Angles and travels lie on the real axis."""
    if "point" in motion:
        return np.array([complex(*place) for place in motion["positions"]])
    return np.array(motion.get("rotations") or motion["values"], complex)


def trace(run: Frames, motion: Data) -> Complexes:
    """Where a motion's part is in each frame, in the form of its targets."""
    if "point" in motion:
        return run.path(motion["point"])
    values = run.turn(motion["link"]) if "link" in motion else run.value(motion["joint"])
    return np.asarray(values * _unit(run.machine, motion.get("joint")), complex)


def strays(run: Frames, motion: Data) -> list[float]:
    """For each stretch, how far the part gets from the straight line between its two targets."""
    path, wanted, found = trace(run, motion), targets(motion), []
    for k in range(len(run.arrivals) - 1):
        start, span = wanted[k], wanted[(k + 1) % len(wanted)] - wanted[k]
        way = path[run.arrivals[k] : run.arrivals[k + 1] + 1] - start
        along = (way / span).real.clip(0, 1) if span else 0.0
        found.append(float(np.abs(way - along * span).max()))
    return found


def scatters(run: Frames, motion: Data, hole_tolerance: float) -> Floats:
    """At each position, the root sum square of the part's shifts when each half of each joint is off."""
    machine = run.machine
    if point := motion.get("point"):
        works = [run.work(machine.owner(point), direction, machine.drawn[point]) for direction in (1, 1j)]
    elif "link" in motion:
        works = [run.work(motion["link"], torque=_DEGREES)]
    else:
        works = [machine.value_row(motion["joint"]) @ run.slopes * _unit(machine, motion["joint"])]
    shifts = np.hstack([run.hold(work)[1] for work in works])[run.arrivals[: len(targets(motion))]]
    return np.asarray(hole_tolerance * math.sqrt(2) * np.linalg.norm(shifts, axis=1))


def peak_forces(run: Frames, loads: list[Data]) -> tuple[float, float]:
    """The largest effort of a crank in N m, and the largest force in a joint in N."""
    machine = run.machine
    works = [
        run.work(machine.owner(load["point"]), complex(*load["force"]), machine.drawn[load["point"]])
        if "point" in load
        else run.work(load["link"], torque=load["torque"] / _METRES)
        for load in loads
    ]
    effort, forces = run.hold(np.sum(works, axis=0))
    return float(np.abs(effort).max()) * _METRES, float(forces.max())


def shortest_link(machine: Machine) -> float:
    """The least distance between two pins of one link."""
    pins = [joint for joint in machine.joints.values() if is_pin(joint)]
    return min(
        (
            abs(machine.drawn[one["point"]] - machine.drawn[other["point"]])
            for one in pins
            for other in pins
            if one["point"] != other["point"] and set(one["links"]) & set(other["links"])
        ),
        default=math.inf,
    )
