"""A trial: a sized linkage, driven through a task's whole motion by the public simulator."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.kinematics.rates import joint_values
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.linkage import Linkage
from linksynth.synthesis.scales import Bar, bars, working_scale
from linksynth.synthesis.terms.term import figure
from linksynth.task import demands
from linksynth.task.model import Motion, Task, input_unit

_LONGEST_STEP = math.radians(0.5)
"""Of the input. A slider's travel counts in units of the working scale here."""

_FEWEST_STEPS, _MOST_STEPS = 96, 100_000


@dataclass(frozen=True)
class Course:
    """How one part of a task moved in a trial, in the task's units."""

    motion: Motion
    angular: bool
    misses: Floats
    """Per position; NaN where it is free."""
    deviations: Floats
    """Per frame: the distance from the straight line between the two targets of the frame's stretch."""
    strays: Floats
    """Per stretch: the largest of those distances; NaN where a target is free."""


@dataclass(frozen=True)
class Trial:
    """What the terms' final checks look at."""

    task: Task
    motion: Simulation
    marks: Integers
    """The frame of each position, and then the last frame."""
    turns_fully: bool | None
    """Whether it completed the whole turn that the task asks for. None if the task asks for none."""

    @property
    def linkage(self) -> Linkage:
        """The linkage that was driven."""
        return self.motion.linkage

    @cached_property
    def scale(self) -> float:
        """The task's working scale."""
        return working_scale(self.task)

    @cached_property
    def lengths(self) -> dict[Bar, float]:
        """The length of each bar."""
        places = self.linkage.places
        return {bar: abs(places[bar.one] - places[bar.two]) for bar in bars(self.task, self.linkage)}

    @cached_property
    def stretches(self) -> Integers:
        """Per frame, the number of its stretch, from 1. A position ends the stretch that leads to it."""
        return np.searchsorted(self.marks, np.arange(len(self.motion.inputs))).clip(1).astype(np.int64)

    @cached_property
    def courses(self) -> list[Course]:
        """One for each motion of the task."""
        return [self._course(motion) for motion in self.task.motions]

    def length(self, length: float) -> str:
        """A length as a message shows it."""
        return f"{figure(length)} {self.task.length_unit or ''}".rstrip()

    def angle(self, radians: float) -> str:
        """An angle as a message shows it."""
        return f"{figure(radians / self.task.angle_unit.radians)} {self.task.angle_unit.lower()}"

    def amount(self, course: Course, amount: float) -> str:
        """A miss or a stray of one part, as a message shows it."""
        return self.angle(amount * self.task.angle_unit.radians) if course.angular else self.length(amount)

    def stretch_name(self, stretch: int) -> str:
        """The words for a stretch, which counts from 0 here."""
        return f"between positions {stretch + 1} and {(stretch + 1) % self.task.position_count + 1}"

    def _course(self, motion: Motion) -> Course:
        values, targets = part_values(self.task, motion, self.motion), demands.targets(self.task, motion)
        following = np.roll(targets, -1)
        deviations = demands.stray(values, targets[self.stretches - 1], following[self.stretches - 1])
        strays = demands.stray(values[self.marks[:-1]], targets, following)
        with np.errstate(invalid="ignore"):
            np.maximum.at(strays, self.stretches - 1, deviations)
        misses = np.abs(values[self.marks[:-1]] - targets)
        return Course(
            motion, self.task.is_angular(motion), misses, deviations, strays[: self.task.stretch_count]
        )


def part_values(task: Task, motion: Motion, run: Simulation) -> Complexes:
    """In each frame, the place, angle or travel of the part that a motion names, as its targets count it."""
    linkage = run.linkage
    if motion.point is not None:
        placed = motion.positions or motion.point in task.places
        return run.path(motion.point) - (0 if placed else linkage.places[motion.point])
    links = [link.id for link in linkage.links]
    if motion.link is not None:
        turn = run.rotations[:, links.index(motion.link)]
    else:
        number, joint = next(pair for pair in enumerate(linkage.joints) if pair[1].id == motion.joint)
        if not joint.kind.angular:
            return joint_values(run)[:, number].astype(complex)
        first, second = (run.rotations[:, links.index(link)] for link in joint.links)
        turn = second - first
    return (turn / task.angle_unit.radians).astype(complex)


def run_trial(task: Task, linkage: Linkage, inputs: Sequence[float], refinement: int = 1) -> Trial | None:
    """Drive a linkage through the inputs, which are in the task's units. None if it locks on the way."""
    stops = np.array(inputs) * input_unit(linkage, task.angle_unit)
    unit = 1.0 if linkage.driver.kind.angular else working_scale(task)
    whole_turn = task.constraints.full_rotation and linkage.driver.kind.angular
    ends = [math.copysign(max(math.tau, abs(stops[-1])), stops[-1])] if whole_turn else []
    for end in [*ends, stops[-1]]:
        path = np.append(stops, end)
        step = unit * checking_step(float(np.abs(np.diff(path)).sum()) / unit, refinement)
        samples, marks = _samples(path, step)
        motion = simulate(linkage, samples)
        if motion.locks_at is None:
            return Trial(task, motion, marks, end in ends if task.constraints.full_rotation else None)
    return None


def checking_step(travel: float, refinement: int = 1) -> float:
    """The step in which a motion is checked, if its input travels this far in radians or working scales."""
    travel = max(travel, 1e-9)
    return max(min(_LONGEST_STEP, travel / _FEWEST_STEPS) / refinement, travel / _MOST_STEPS)


def _samples(stops: Floats, step: float) -> tuple[Floats, Integers]:
    """The solver's samples (the stops, and multiples of `step` between them), and each stop's frame."""
    runs = [stops[:1]]
    for start, stop in itertools.pairwise(stops.tolist()):
        way = step if stop > start else -step
        ticks = np.arange(math.floor(start / way + 1e-6) + 1, math.ceil(stop / way - 1e-6))
        runs.append(np.append(ticks * way, stop) if stop != start else stops[:0])
    return np.concatenate(runs), np.cumsum([len(run) for run in runs]) - 1
