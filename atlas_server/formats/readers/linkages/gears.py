"""Gears as other programs describe them, by the point where two links mesh, and as couplings of joints."""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from linksynth.errors import InputError, UnsupportedError
from linksynth.model.couplings import gear_train
from linksynth.model.linkage import Coupling, Joint, Linkage
from linksynth.model.types import JointType
from linksynth.parsing import quoted

_ROUNDING = 0.02
"""Places are typed to a few digits, so directions and ratios may disagree by this share."""

Sum = dict[str, float]
"""A sum of joints' values, as the factor of each joint by its id."""


class Mesh(NamedTuple):
    """Two links that roll on each other at the pitch point `at`."""

    where: str
    links: tuple[str, str]
    at: complex


class _Mount(NamedTuple):
    """How a gear or rack moves against a link that carries it."""

    value: Sum
    """Its rotation or travel."""
    velocity: complex
    """How far the pitch point moves for one unit of that."""


def with_gears(linkage: Linkage, meshes: Sequence[Mesh]) -> Linkage:
    """The linkage with the couplings that make its gears mesh."""
    couplings: list[Coupling] = []
    waiting = [(mesh, _rolling(mesh, linkage)) for mesh in meshes]
    while waiting:
        # A planet ties three joints together. Two of them must be in one gear train before it is a coupling.
        waiting.sort(key=lambda item: len(_by_train(item[1], couplings)))
        mesh, rolling = waiting.pop(0)
        couplings += _coupling(mesh, rolling, couplings, linkage)
    return linkage.model_copy(update={"couplings": tuple(couplings)})


def _rolling(mesh: Mesh, linkage: Linkage) -> Sum:
    """The sum that is zero while the two links do not slip at the pitch point."""
    first, second = (dict(_mounts(link, mesh.at, linkage)) for link in mesh.links)
    carriers = [link for link in first if link in second]
    if not carriers:
        gears = " and ".join(map(quoted, mesh.links))
        raise UnsupportedError(f"{mesh.where}: no link carries both of the gears {gears}. Add one.")
    for one, other in ((first[carrier], second[carrier]) for carrier in carriers):
        ratio = one.velocity / other.velocity if other.velocity else 0j
        if abs(ratio.imag) < _ROUNDING * abs(ratio):
            terms = {joint: ratio.real * factor for joint, factor in one.value.items()}
            return terms | {joint: terms.get(joint, 0) - factor for joint, factor in other.value.items()}
    fix = "Put it on the line through their centres, or square to a rack from its pinion's centre."
    raise InputError(f"{mesh.where}: the gears cannot roll on each other at this pitch point. {fix}")


def _mounts(gear: str, pitch_point: complex, linkage: Linkage) -> Iterator[tuple[str, _Mount]]:
    """Each link that a gear slides on or turns on, also by way of other links on the same pin."""
    places, seen = linkage.places, {gear}

    def follow(link: str, joint: Joint, value: Sum) -> Iterator[tuple[str, _Mount]]:
        other, sign = (joint.links[0], 1) if joint.links[1] == link else (joint.links[1], -1)
        if other in seen or joint.type is JointType.SLOT:
            return
        seen.add(other)
        value, centre = {**value, joint.id: sign}, places[joint.point]
        yield other, _Mount(value, _velocity(joint, pitch_point - centre))
        for onward in linkage.joints_of(other):
            if joint.kind.is_pin and onward.kind.is_pin and places[onward.point] == centre:
                yield from follow(other, onward, value)

    for joint in linkage.joints_of(gear):
        yield from follow(gear, joint, {})


def _velocity(joint: Joint, arm: complex) -> complex:
    """How far one unit of a joint's value moves a point of its second link that lies at `arm` from it."""
    return 1j * arm if joint.axis is None else complex(*joint.axis) / abs(complex(*joint.axis))


def _by_train(terms: Sum, couplings: Sequence[Coupling]) -> Sum:
    """The same sum, with one joint standing for all those that are coupled to it."""
    gathered: Sum = defaultdict(float)
    for joint, factor in terms.items():
        train = gear_train(joint, couplings)
        gathered[min(train)] += factor / train[min(train)]
    return gathered


def _coupling(mesh: Mesh, rolling: Sum, couplings: Sequence[Coupling], linkage: Linkage) -> list[Coupling]:
    """The coupling that a mesh adds. A second planet adds none."""
    terms = _by_train(rolling, couplings)
    if len(terms) == 1:
        ((lead, factor),) = terms.items()
        train = gear_train(lead, couplings)
        if abs(factor) > _ROUNDING * max(abs(one * train[joint]) for joint, one in rolling.items()):
            raise InputError(f"{mesh.where}: this mesh locks the gears. Check their pitch points.")
        return []
    if len(terms) == 2 and all(terms.values()):
        (first, of_first), (second, of_second) = terms.items()
        firsts, seconds = gear_train(first, couplings), gear_train(second, couplings)
        links = {joint.id: set(joint.links) for joint in linkage.joints}
        carried = [two for two in itertools.product(firsts, seconds) if links[two[0]] & links[two[1]]]
        if carried:
            one, other = max(carried, key=lambda two: len(rolling.keys() & two))  # The gears' own, if it can.
            ratio = -of_first / of_second * seconds[other] / firsts[one]
            return [Coupling(joints=(one, other), ratio=ratio)]
    fix = "Give each gear a joint of its own with the link that carries both."
    raise UnsupportedError(f"{mesh.where}: this mesh ties more than two joints together. {fix}")


def mesh_of(coupling: Coupling, linkage: Linkage) -> Mesh:
    """The gears that move as a coupling says. For a belt, one of them has its teeth inside."""
    first, second = (next(joint for joint in linkage.joints if joint.id == name) for name in coupling.joints)
    where = f"The coupling of {quoted(first.id)} and {quoted(second.id)}"
    carrier = next(link for link in first.links if link in second.links)
    (one, one_sign), (other, other_sign) = (
        (joint.links[1], 1) if joint.links[0] == carrier else (joint.links[0], -1)
        for joint in (first, second)
    )
    ratio = coupling.ratio * one_sign * other_sign
    if not first.kind.is_pin:
        first, second, one, other, ratio = second, first, other, one, 1 / ratio
    centre, other_centre = linkage.places[first.point], linkage.places[second.point]
    if not first.kind.is_pin or second.type is JointType.SLOT:
        raise UnsupportedError(f"{where} is neither two gears nor a rack and pinion.")
    if not second.kind.is_pin:
        return Mesh(where, (one, other), centre + ratio * _velocity(second, 0j) / 1j)
    if ratio == 1 or centre == other_centre:
        cause = "is a belt on equal pulleys" if ratio == 1 else "joins two shafts on one axis"
        raise UnsupportedError(f"{where} {cause}, which no pair of gears can stand for.")
    return Mesh(where, (one, other), (centre - ratio * other_centre) / (1 - ratio))
