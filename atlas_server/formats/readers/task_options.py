"""Adds the user's pivots, tolerances and constraints to a task."""

import itertools
from collections.abc import Iterator

from atlas_server.formats.readers.options import ReadJob
from linksynth.errors import InputError
from linksynth.model.linkage import GROUND, Link, Point
from linksynth.task.model import Motion, Task


def pivot_names(taken: set[str]) -> Iterator[str]:
    """A, B, C and so on, without the ids that are taken."""
    letters = itertools.chain("ABCDEFGH", (f"A{k}" for k in itertools.count(1)))
    return (name for name in letters if name not in taken)


def with_constraints(task: Task, job: ReadJob) -> Task:
    """The task with the options' constraints in place of its own of the same name."""
    given = {name: value for name, value in job.options.constraints or () if value is not None}
    constraints = task.constraints.model_copy(update=given)
    motions = task.motions
    if bool(constraints.full_rotation) != bool(task.constraints.full_rotation):
        stretches = task.position_count - 1 + bool(constraints.full_rotation)
        motions = tuple(_with_stretches(motion, stretches) for motion in motions)
    return task.model_copy(update={"constraints": constraints, "motions": motions})


def _with_stretches(motion: Motion, count: int) -> Motion:
    """A full turn has one more stretch, which a corridor leaves free."""
    if len(motion.corridor or ()) < 2:
        return motion
    return motion.model_copy(update={"corridor": (*(motion.corridor or ()), None)[:count]})


def with_options(task: Task, job: ReadJob) -> Task:
    """A task from a task file, with the pivots, tolerances and constraints that the options give."""
    if job.options.length_unit is not None:
        if task.length_unit not in (None, job.options.length_unit):
            raise InputError(f"The task is in {task.length_unit}. Leave out --length-unit, or edit the file.")
        task = task.model_copy(update={"length_unit": job.options.length_unit})
    motions = tuple(_with_tolerance(motion, task, job) for motion in task.motions)
    return with_constraints(_with_pivots(task.model_copy(update={"motions": motions}), job), job)


def _with_tolerance(motion: Motion, task: Task, job: ReadJob) -> Motion:
    slides = any(joint.id == motion.joint and not joint.kind.angular for joint in task.joints)
    tolerance = job.options.tolerance if motion.point or slides else job.options.angle_tolerance
    if tolerance is None or (motion.joint is not None and motion.joint == task.input):
        return motion
    return motion.model_copy(update={"tolerance": tolerance})


def _with_pivots(task: Task, job: ReadJob) -> Task:
    if not job.options.pivots:
        return task
    names = pivot_names({point.id for point in task.points})
    pivots = [Point(id=name, at=at) for name, at in zip(names, job.options.pivots, strict=False)]
    ground = next((link for link in task.links if link.id == GROUND), Link(id=GROUND))
    ground = ground.model_copy(update={"points": (*ground.points, *(point.id for point in pivots))})
    links = (ground, *(link for link in task.links if link.id != GROUND))
    return task.model_copy(update={"points": (*task.points, *pivots), "links": links})
