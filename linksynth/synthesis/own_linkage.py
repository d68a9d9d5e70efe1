"""A user's own linkage against a task: its closest inputs, its verdict, and a template to improve it."""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.travel import input_range
from linksynth.model.cylinders import cylinders
from linksynth.model.linkage import Linkage, Point
from linksynth.parsing import quoted, refuse, suggestion
from linksynth.synthesis.dimensioning import with_tensions
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.scales import working_scale
from linksynth.synthesis.template import Template, prescribed_inputs
from linksynth.synthesis.trial import part_values, run_trial
from linksynth.synthesis.verify import verify
from linksynth.task import demands
from linksynth.task.model import Task, input_unit
from linksynth.task.placement import alternative_of

_FRAMES = 721
"""How many inputs are tried each way before the best are refined."""

_REFINEMENTS = 4
_LONGEST_SLIDE = 10.0
"""A slider is followed this many working scales each way."""

_SHORT_OF_DEAD = 1 - 1e-4
"""The share of the way to a dead point that the input may go."""

_REWEIGHTINGS = 30
"""Rounds of Lawson's method, which turns least squares into the least worst effort."""


def verify_own(task: Task, linkage: Linkage) -> Candidate:
    """Any linkage as a candidate for a task, at the inputs that come closest. Broken limits are warnings."""
    check_has_parts(task, linkage)
    inputs = closest_inputs(task, linkage)
    given = inputs / input_unit(linkage, task.angle_unit) + 0.0
    task = with_tensions(task, balancing_tensions(task, linkage, given))
    candidate = verify(
        task, alternative_of(task, linkage)[0], linkage, given.tolist(), thorough=True
    ).candidate
    assert candidate is not None, "The inputs are within the linkage's range."
    if not (beyond := np.abs(prescribed_inputs(task, linkage)[0] - inputs) > 1e-9).any():
        return candidate
    locks = f"It locks before its input reaches position {beyond.argmax() + 1}."
    return candidate.model_copy(update={"meets_task": False, "warnings": (locks, *candidate.warnings)})


def template_of(task: Task, linkage: Linkage, locked: tuple[str, ...]) -> Template:
    """The template that keeps a linkage's parts and frees the dimensions that are not given or locked."""
    check_has_parts(task, linkage)
    places = {point.id: point.at for point in linkage.points}
    for k, point in enumerate(locked):
        if point not in places:
            raise refuse(
                ("locked", k), f"the start has no point {quoted(point)}. {suggestion(point, places)}"
            )
    plain, own_axes = linkage.without_slots(), {joint.id: joint.axis for joint in task.joints}
    rams = tuple(one.joint.id for one in cylinders(linkage))
    places |= {point.id: point.at for point in task.points if point.at and point.id not in locked}
    riding = {joint.point for joint in plain.joints} - set(task.places) - set(locked)
    points = tuple(Point(id=name, at=None if name in riding else at) for name, at in places.items())
    joints = tuple(
        j if j.point in locked and j.id not in rams else j.model_copy(update={"axis": own_axes.get(j.id)})
        for j in plain.joints
    )
    blank = plain.model_copy(
        update={"points": points, "joints": joints, "input": task.input or linkage.input}
    )
    blocks = tuple(link.id for link in plain.links[len(linkage.links) :])
    start = linkage.model_copy(update={"input": blank.input})
    return Template(task, alternative_of(task, linkage)[0], blank, blocks, rams, start, frozenset(locked))


def closest_inputs(task: Task, linkage: Linkage) -> Floats:
    """The input at each position, in radians or length: in order, within one turn, and short of any dead
    point.
    """
    travel, prescribed = input_range(linkage), prescribed_inputs(task, linkage)[0]
    low, high = (
        (-math.inf, math.inf) if travel.full_rotation else (_SHORT_OF_DEAD * end for end in travel[:2])
    )
    prescribed = prescribed.clip(low, high)
    if not np.isnan(prescribed).any():
        return prescribed
    most = math.tau if linkage.driver.kind.angular else _LONGEST_SLIDE * working_scale(task)
    most, way = max(most, np.nanmax(np.abs(prescribed))), np.nansum(prescribed)
    ends = [end for end in (min(high, most), max(low, -most)) if end * way >= 0]
    return min((_closest_one_way(task, linkage, prescribed, end) for end in ends), key=lambda one: one[0])[1]


def _closest_one_way(task: Task, linkage: Linkage, prescribed: Floats, end: float) -> tuple[float, Floats]:
    """The best frames in rising order and their cost, by dynamic programming and Gauss-Newton steps."""
    frames, free = np.linspace(0, end, _FRAMES), np.isnan(prescribed)
    totals = (np.abs(_misses(task, linkage, frames[None])) ** 2).sum(axis=0)
    for k in np.flatnonzero(~free).tolist():
        totals[k, np.arange(_FRAMES) != np.abs(frames - prescribed[k]).argmin()] = math.inf
    for k in range(1, len(totals)):
        totals[k] += np.minimum.accumulate(totals[k - 1])
    chosen = [int(totals[-1].argmin())]
    for row in totals[-2::-1]:
        chosen.append(int(row[: chosen[-1] + 1].argmin()))
    shares, step = np.where(free, frames[chosen[::-1]], prescribed) / (end or 1.0), 1 / (_FRAMES - 1)
    for _ in range(_REFINEMENTS):
        around = (shares[:, None] + [-step / 100, 0, step / 100]).clip(0, 1)
        behind, here, ahead = np.moveaxis(_misses(task, linkage, end * around), -1, 0)
        slopes = (ahead - behind) / (around[:, 2] - around[:, 0])
        change = -(slopes.conj() * here).real.sum(axis=0) / ((np.abs(slopes) ** 2).sum(axis=0) + 1e-300)
        shares = np.maximum.accumulate((shares + free * change.clip(-step, step)).clip(0, 1))
    return float((np.abs(here) ** 2).sum()), np.where(free, end * shares, prescribed)


def _misses(task: Task, linkage: Linkage, inputs: Floats) -> Complexes:
    """The misses in tolerances, as [motion, position, n], for inputs that are [position, n] or [n]."""
    run, misses = simulate(linkage, inputs.ravel()), []
    for motion in task.motions:
        miss = part_values(task, motion, run).reshape(inputs.shape) - demands.targets(task, motion)[:, None]
        misses.append(np.nan_to_num(miss / demands.tolerances(task, motion)[:, None]))
    return np.array(misses)


def balancing_tensions(task: Task, linkage: Linkage, inputs: Floats) -> dict[str, float]:
    """The tensions, by id, that give the least peak effort, for the springs whose tension the task leaves
    open.
    """
    names = [spring.id for spring in task.loading.springs if spring.tension is None] if task.loading else []
    if not names or (trial := run_trial(task, linkage, inputs.tolist())) is None:
        return dict.fromkeys(names, 0.0)
    from linksynth.statics.forces import forces

    def effort(pulling: str | None) -> Floats:
        loading = with_tensions(task, {name: float(name == pulling) for name in names}).loading
        assert loading is not None
        return np.nan_to_num(
            forces(trial.motion, loading, task.length_unit, stretches=trial.stretches).effort
        )

    unsprung = effort(None)
    effects, weights = np.array([effort(name) - unsprung for name in names]).T, np.ones(len(unsprung))
    for _ in range(_REWEIGHTINGS):
        tensions = np.linalg.lstsq(effects * weights[:, None] ** 0.5, -unsprung * weights**0.5)[0]
        weights *= np.abs(unsprung + effects @ tensions) + 1e-300
        weights /= weights.max()
    return dict(zip(names, tensions.tolist(), strict=True))


def check_has_parts(task: Task, linkage: Linkage) -> None:
    """Refuse a linkage that lacks a part of the task, which knows them by their ids."""
    for field, wanted, parts in (
        ("points", task.points, linkage.points),
        ("links", task.links, linkage.links),
        ("joints", task.joints, linkage.joints),
    ):
        known = [part.id for part in parts]
        for missing in (part.id for part in wanted if part.id not in known):
            problem = f"the task has the {field[:-1]} {quoted(missing)}, and the linkage has not."
            raise refuse(("linkage", field), f"{problem} Give that id to the {field[:-1]} that plays it.")
