"""Whether the input decides a linkage's motion, and if not, where it is loose or held twice.

Gruebler's count can be right in total and wrong in every part. The rank of the joints' equations is right
in each part. It is taken with the points scattered at random, so that a linkage that is merely drawn at a
dead centre keeps its usual count.
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import combinations
from typing import TYPE_CHECKING

import numpy as np

from linksynth.errors import InputError
from linksynth.kinematics.closure import Closure
from linksynth.model import pair
from linksynth.model.linkage import Linkage, Point
from linksynth.parsing import quoted, refuse

if TYPE_CHECKING:
    from linksynth.compiled import Floats

_ZERO = 1e-9
_MOST_NAMES = 8


def check_mobility(linkage: Linkage) -> None:
    """Refuse a linkage unless it has one freedom, which its input takes, and no redundant joint."""
    closure = Closure(_scattered(linkage))
    jacobian = closure.jacobian(np.zeros((1, len(linkage.links), 3)))[0]
    if _each_group_is_held(closure, jacobian):
        return
    loads, joint_sizes, _ = np.linalg.svd(jacobian[:-1])
    _, sizes, motions = np.linalg.svd(jacobian)
    joint_rank, rank = int((joint_sizes > _ZERO).sum()), int((sizes > _ZERO).sum())
    loose = np.abs(closure.spread(motions[rank:])).sum(axis=(0, 2)) > _ZERO
    stressed = np.abs(loads[:, joint_rank:]).sum(axis=1).reshape(-1, 2).sum(axis=1) > _ZERO
    faults = []
    if rank == joint_rank < len(motions):
        faults.append(f"The input {quoted(linkage.input)} cannot move. Drive another joint.")
    if loose.any():
        names = [link.id for link, moves in zip(linkage.links, loose, strict=True) if moves]
        faults.append(f"With the input held, {_listed('link', names)} can still move. {_fix(linkage, names)}")
    if stressed.any() or rank == joint_rank == len(motions):
        faults.append(_too_tight(linkage, stressed, len(loads) - joint_rank))
    if faults:
        freedoms = len(motions) - joint_rank
        count = f"{freedoms} degree{'' if freedoms == 1 else 's'} of freedom"
        verdict = ", but not where it should." if freedoms == 1 else ", not one."
        parts = f"{len(linkage.links)} links and {len(linkage.joints)} joints"
        raise refuse(("joints",), " ".join([f"{parts} have {count}{verdict}", *faults]))


def _each_group_is_held(closure: Closure, jacobian: Floats) -> bool:
    """The usual case, group by group: in a long linkage, the whole matrix is close to singular anyway."""
    try:
        blocks = [jacobian[np.ix_(rows, columns)] for rows, columns in closure.blocks]
    except InputError:
        return False
    return all(np.linalg.matrix_rank(block, _ZERO) == len(block) for block in blocks)


def _scattered(linkage: Linkage) -> Linkage:
    """The same parts at random places. Points that are drawn in one place stay together."""
    random = np.random.default_rng(0)
    places = {point.at: pair(complex(*random.normal(size=2))) for point in linkage.points}
    points = tuple(Point(id=point.id, at=places[point.at]) for point in linkage.points)
    return linkage.model_copy(update={"points": points})


def _fix(linkage: Linkage, loose: list[str]) -> str:
    """The likeliest reason why some links are loose, and what to do."""
    places = linkage.places
    for one, other in combinations(linkage.links, 2):
        for point in one.points if {one.id, other.id} & set(loose) else ():
            joined = {link for joint in linkage.joints if joint.point == point for link in joint.links}
            if point in other.points and not {one.id, other.id} <= joined:
                both = _listed("link", [one.id, other.id])
                return f"Point {quoted(point)} is on {both}, but no joint joins them there. Add the joint."
    for link in loose:
        held = linkage.joints_of(link)
        if len(held) == 1:
            return f"Link {quoted(link)} has only the joint {quoted(held[0].id)}. Add another."
        if len({places[joint.point] for joint in held}) == 1 and not any(joint.slides for joint in held):
            return f"The pins of link {quoted(link)} are all in one place. Draw them apart."
    sliders = [joint for joint in linkage.joints if joint.slides and set(joint.links) & set(loose)]
    for first, second in combinations(sliders, 2):
        if first.axis and second.axis and abs((complex(*first.axis) / complex(*second.axis)).imag) < _ZERO:
            return f"The {_listed('slider', [first.id, second.id])} are parallel. Turn one of their axes."
    return "Add a joint or remove a link there; three links on one pin are two joints."


def _too_tight(linkage: Linkage, stressed: Iterable[bool], spare: int) -> str:
    if not spare:
        return "It is a rigid structure. Add a link to a loop, or take one out of a triangle."
    names = [joint.id for joint, loaded in zip(linkage.joints, stressed, strict=True) if loaded]
    return (
        f"Between them, {_listed('joint', names)} set {spare} condition{'' if spare == 1 else 's'} too many. "
        "Remove a redundant link or joint there, even if special lengths let it move."
    )


def _listed(noun: str, names: list[str]) -> str:
    shown = [quoted(name) for name in names[:_MOST_NAMES]]
    if len(names) > _MOST_NAMES:
        shown.append(f"{len(names) - _MOST_NAMES} more")
    return f"{noun} {shown[0]}" if len(shown) == 1 else f"{noun}s {', '.join(shown[:-1])} and {shown[-1]}"
