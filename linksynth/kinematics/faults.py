"""Says in words where a linkage's inputs leave it loose or locked, and what to do about it."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from linksynth.kinematics.closure import Closure
from linksynth.kinematics.freedoms import STILL, ZERO, Freedoms
from linksynth.model.linkage import Linkage
from linksynth.parsing import quoted

if TYPE_CHECKING:
    from linksynth.compiled import Floats

_MOST_NAMES = 8


def mobility_faults(linkage: Linkage, closure: Closure, free: Freedoms) -> str:
    """Why the inputs do not fix a linkage's motion. The closure and the freedoms are of its rigid bodies."""
    count, inputs = len(free.motions), len(closure.drivers)
    parts = f"{len(linkage.links)} links and {len(linkage.joints)} joints"
    wanted = f"not {inputs if inputs > 1 else 'one'}" if count != inputs else "but not where it should"
    verdict = f"{parts} have {count} degree{'' if count == 1 else 's'} of freedom, {wanted}."
    return " ".join([verdict, *_faults(linkage, closure, free)])


def moving_links(linkage: Linkage, motions: Floats) -> list[str]:
    """The ids of the links that move in any of these motions, [motion, link, 3]."""
    moves = np.abs(motions).sum(axis=(0, 2)) > STILL
    return [link.id for link, moved in zip(linkage.links, moves, strict=True) if moved]


def _faults(linkage: Linkage, closure: Closure, free: Freedoms) -> Iterator[str]:
    bodies = closure.linkage
    drivers = [bodies.joints[joint].id for joint in closure.drivers]
    if len(free.motions) == 0:
        yield "It is a rigid structure. Add a link to a loop, or take one out of a triangle."
    elif len(free.motions) - len(free.loose) < len(drivers):
        how = (
            "cannot move. Drive another joint"
            if len(drivers) == 1
            else "cannot each move alone. Drive fewer, or others"
        )
        yield f"The {listed('input', drivers)} {how}."
    if loose := moving_links(bodies, free.loose):
        held = "input" if len(drivers) == 1 else "inputs"
        yield f"With the {held} held, {listed('link', loose)} can still move. {_fix(bodies, loose)}"
    spare = [joint.id for j, joint in enumerate(bodies.joints) if j in free.redundant]
    if spare and len(free.motions) == 0:
        yield f"Between them, {listed('joint', spare)} hold something twice, at odds with each other."
    for link in linkage.links:
        pins = {joint.point for joint in linkage.joints_of(link.id) if joint.kind.is_pin}
        if len(pins) == len(link.points) > 1 == len({linkage.places[point] for point in pins}):
            yield f"The pins of link {quoted(link.id)} are all in one place. Draw them apart."


def _fix(linkage: Linkage, loose: list[str]) -> str:
    """The likeliest reason why some links are loose, and what to do."""
    for one, other in combinations(linkage.links, 2):
        for point in one.points if {one.id, other.id} & set(loose) else ():
            joined = {link for joint in linkage.joints if joint.point == point for link in joint.links}
            if point in other.points and not {one.id, other.id} <= joined:
                both = listed("link", [one.id, other.id])
                return f"Point {quoted(point)} is on {both}, but no joint joins them there. Add the joint."
    for link in loose:
        held = linkage.joints_of(link)
        if len(held) == 1:
            return f"Link {quoted(link)} has only the joint {quoted(held[0].id)}. Add another."
    sliders = [joint for joint in linkage.joints if joint.axis and set(joint.links) & set(loose)]
    for first, second in combinations(sliders, 2):
        if first.axis and second.axis and abs((complex(*first.axis) / complex(*second.axis)).imag) < ZERO:
            return f"The {listed('slider', [first.id, second.id])} are parallel. Turn one of their axes."
    return "Add a joint, a coupling or an input there. Three links on one pin are two joints."


def listed(noun: str, names: list[str]) -> str:
    """Some parts by name, as in "links 'a' and 'b'"."""
    shown = [quoted(name) for name in names[:_MOST_NAMES]]
    if len(names) > _MOST_NAMES:
        shown.append(f"{len(names) - _MOST_NAMES} more")
    return f"{noun} {shown[0]}" if len(shown) == 1 else f"{noun}s {', '.join(shown[:-1])} and {shown[-1]}"
