"""Sizing in this process, and holding a candidate to its task with the public simulator."""

import itertools
import math

import numpy as np
import pytest
import shapely

from linksynth.kinematics.simulation import simulate
from linksynth.parsing import parse
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.synthesize import synthesize
from linksynth.synthesis.validation import parse_task
from linksynth.task.alternative import Search
from linksynth.task.demands import corridor


def search_for(atlas, data, search, *, work=2.0, options=None, **sizing):
    """One synthesis in this process, with a small budget of work."""
    task = parse_task(data)
    found = atlas.alternatives(task, search, first=300).nodes

    def alternatives(links):
        return [one for one in found if len(one.mechanism.graph.links) == links]

    given = {"search": parse(Search, search), "policy": Policy(work=work), **(options or {})}
    return synthesize(task, alternatives, Sizing(**sizing), **given)


def size(atlas, data, search, **settings):
    """As `search_for`, and every candidate is checked before the answer is returned."""
    answer = search_for(atlas, data, search, **settings)
    for candidate in answer.candidates:
        check(parse_task(data), candidate)
    return answer


def sum_of_squares(candidate):
    return sum(v**2 for miss in candidate.misses if not miss.angular for v in miss.values if v is not None)


def has_points(candidate, *wanted):
    return all(any(abs(z - w) < 1e-5 for z in candidate.linkage.places.values()) for w in wanted)


def check(task, candidate):
    linkage, unit, limits = candidate.linkage, task.angle_unit.radians, task.constraints
    inputs = np.array(candidate.inputs) * (unit if linkage.driver.kind.angular else 1)
    stops = [*inputs, math.copysign(math.tau, inputs[-1])] if limits.full_rotation else inputs
    whole = simulate(linkage, np.concatenate([np.linspace(a, b, 40) for a, b in itertools.pairwise(stops)]))
    assert whole.locks_at is None
    assert not whole.change_points
    assert whole.transmission.min() == pytest.approx(candidate.min_transmission_angle * unit, abs=0.01)
    assert whole.transmission.min() >= (limits.min_transmission_angle or 0) * unit - 1e-4
    at_positions = simulate(linkage, inputs)
    for motion, miss in zip(task.motions, candidate.misses, strict=True):
        for width, stray in zip(corridor(task, motion), miss.strays, strict=True):
            assert not (candidate.meets_task and (stray or 0) > width)
        assert miss.values == pytest.approx(misses(task, motion, at_positions), abs=1e-7 * max(1, task.size))
    check_lengths(task, linkage)
    check_room(task, whole)


def misses(task, motion, run):
    linkage, links = run.linkage, [link.id for link in run.linkage.links]
    if motion.point:
        path = run.path(motion.point)
        got, wanted = (
            path - path[0] * (not motion.positions and motion.point not in task.places),
            task.targets(motion),
        )
    elif motion.link:
        got, wanted = run.rotations[:, links.index(motion.link)] / task.angle_unit.radians, motion.rotations
    else:
        joint, wanted = next(j for j in linkage.joints if j.id == motion.joint), motion.values
        first, second = (links.index(link) for link in joint.links)
        got = (run.rotations[:, second] - run.rotations[:, first]) / task.angle_unit.radians
        if joint.slides:
            axis = complex(*joint.axis) / math.hypot(*joint.axis) * np.exp(1j * run.rotations[:, first])
            got = ((run.shifts[:, second] - run.shifts[:, first]) / axis).real
    return tuple(
        None if target is None else abs(value - target) for value, target in zip(got, wanted, strict=True)
    )


def pins_of(linkage, link):
    return {joint.point for joint in linkage.joints if link.id in joint.links and not joint.slides}


def check_lengths(task, linkage):
    limits, places = task.constraints, linkage.places
    for link in linkage.links:
        for one, two in itertools.combinations(pins_of(linkage, link), 2):
            if not {one, two} <= set(task.places):
                length = abs(places[one] - places[two])
                assert (
                    (limits.min_link_length or 0) - 1e-9
                    <= length
                    <= (limits.max_link_length or math.inf) + 1e-9
                )


def check_room(task, run):
    limits, linkage = task.constraints, run.linkage
    for link in linkage.links:
        pins = pins_of(linkage, link)
        for pin in pins - set(task.places) if limits.allowed_space else ():
            assert all(
                covers(limits.allowed_space, z) or near(limits.allowed_space, z, task) for z in run.path(pin)
            )
        for one, two in itertools.combinations(pins, 2) if link.id != "ground" and limits.obstacles else ():
            bar = np.linspace(run.path(one), run.path(two), 12).ravel()[::3]
            assert all(near(block, z, task) for block in limits.obstacles for z in bar if covers(block, z))


def covers(polygon, z):
    return shapely.intersects_xy(shapely.Polygon(polygon), z.real, z.imag)


def near(polygon, z, task):
    corners = np.array([complex(*corner) for corner in polygon])
    edges = np.roll(corners, 1) - corners
    return np.abs(corners + edges * np.clip(((z - corners) / edges).real, 0, 1) - z).min() < 1e-4 * task.size
