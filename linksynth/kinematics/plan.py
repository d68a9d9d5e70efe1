"""From a linkage's Assur groups to the plan that the kernels follow."""

from collections.abc import Sequence
from itertools import count
from typing import Any

import numpy as np

from linksynth.compiled import Floats
from linksynth.errors import InputError, UnsupportedError
from linksynth.kinematics import arrays
from linksynth.kinematics.arrays import INPUT, Plan, Shape
from linksynth.kinematics.assur import assur_groups, gearing, link_pairs, rejoined
from linksynth.model.checks import connected
from linksynth.model.linkage import GROUND, Linkage

_DYADS = {"RRR": arrays.RRR, "RRP": arrays.RRP, "RPR": arrays.RPR, "PRP": arrays.PRP, "RPP": arrays.RPP}


def make_plan(linkage: Linkage, scale: float = 1.0, others: Sequence[str] = ()) -> Plan:
    """The plan of a linkage without slots, whose inputs fix its motion. Its dimensions need not be known.

    The kernels' unit of length is `scale`, which matters to a rack's ratio. `others` are further inputs.
    """
    linkage = rejoined(linkage, others)
    builder = _Builder(linkage, scale, others)
    for group in assur_groups(linkage, others):
        builder.add(group)
    return builder.plan()


def shape_of(linkage: Linkage, origin: complex = 0j, scale: float = 1.0) -> Shape:
    """A linkage's dimensions, from `origin` and in units of `scale`. Those not known are NaN."""
    unknown = (np.nan, np.nan)
    points = np.array([(complex(*(point.at or unknown)) - origin) / scale for point in linkage.points])
    axes = [complex(*(joint.axis or unknown)) if joint.kind.has_axis else 1 + 0j for joint in linkage.joints]
    return Shape(points, np.array([axis / abs(axis) for axis in axes]))


class _Builder:
    def __init__(self, linkage: Linkage, scale: float, others: Sequence[str]) -> None:
        self.linkage = linkage
        self.pairs = link_pairs(linkage)
        self.slides = [joint.kind.has_axis for joint in linkage.joints]
        self.units = [scale if slides else 1.0 for slides in self.slides]
        ids = [joint.id for joint in linkage.joints]
        inputs = [ids.index(name) for name in (linkage.input, *others)]
        self.driver = inputs[0]
        self.gearing = gearing(linkage, others)
        self.driven = {joint for joint, (leader, _) in self.gearing.items() if leader in inputs}
        self.columns = {joint: INPUT - bool(others) - k for k, joint in enumerate(inputs)}
        """The column of each joint that leads a gear train, or stands alone."""
        self.ground = [link.id for link in linkage.links].index(GROUND)
        self.paths: dict[int, Floats] = {self.ground: np.zeros(len(self.pairs))}
        self.groups: list[tuple[int, ...]] = []
        self.tree_joints: list[tuple[int, int, int, float, int, float]] = []
        self.loops: dict[int, Floats] = {}
        self.rods: dict[tuple[int, int], Floats] = {}
        self.unknowns = count()

    def add(self, group: Sequence[int]) -> None:
        """Hang the group's links from those already placed, and close its loops."""
        before = len(self.tree_joints), len(self.loops), len(self.rods)
        known = {*self.paths, *group}
        joints = [j for j, pair in enumerate(self.pairs) if set(pair) <= known and set(pair) & set(group)]
        spare = sorted(
            joints, key=lambda j: (j not in self.gearing, set(self.pairs[j]) <= set(group), self.slides[j])
        )
        form = self._form(group, joints)
        if form == arrays.TRIAD:
            # Its solver expects the plate to hang from the rod that is hung last.
            last = set(self.pairs[spare[2]])
            spare[3:] = sorted(spare[3:], key=lambda j: not last & set(self.pairs[j]))
        elif form == arrays.RAM:
            # Its solver expects the driven pair to be hung first, from its own pivot.
            spare[1:3] = sorted(spare[1:3], key=lambda j: set(self.pairs[j]).isdisjoint(self.pairs[spare[0]]))
        for _ in group:
            joint = next((j for j in spare if sum(link in self.paths for link in self.pairs[j]) == 1), None)
            if joint is None:
                raise self._cannot_move(group, "are not joined to the ground")
            spare.remove(joint)
            self._hang(joint)
        for cut in spare:
            if cut in self.gearing:
                raise UnsupportedError(
                    f"Joint '{self.linkage.joints[cut].id}' closes a loop whose joints are all driven or "
                    "coupled. Move one of the couplings to another joint."
                )
            first, second = self.pairs[cut]
            self.loops[cut] = self.paths[second] - self.paths[first]
            self.loops[cut][cut] = -1.0
        kind = self._kind(group, spare)
        if kind == arrays.LARGER:
            self._find_rods(group, joints)
        after = len(self.tree_joints), len(self.loops), len(self.rods)
        self.groups.append((kind, form, *(end for ends in zip(before, after, strict=True) for end in ends)))

    def _hang(self, joint: int) -> None:
        first, second = self.pairs[joint]
        link, parent, sign = (second, first, 1.0) if first in self.paths else (first, second, -1.0)
        self.paths[link] = self.paths[parent].copy()
        self.paths[link][joint] = sign
        leader, ratio = self.gearing.get(joint, (joint, 1.0))
        if leader not in self.columns:
            self.columns[leader] = next(self.unknowns)
        ratio *= self.units[leader] / self.units[joint]
        self.tree_joints.append((link, parent, joint, sign, self.columns[leader], ratio))

    def _form(self, group: Sequence[int], joints: Sequence[int]) -> int:
        free = [joint for joint in joints if joint not in self.driven]
        if any(self.slides[joint] or joint in self.gearing for joint in free):
            return arrays.GENERAL
        outer = sum(not set(self.pairs[joint]) <= set(group) for joint in free)
        if (len(group), len(joints), len(free), outer) == (3, 4, 3, 2):
            return arrays.RAM
        if len(group) == 4 and len(free) == len(joints):
            return arrays.TRIAD if outer == 3 else arrays.QUAD
        return arrays.GENERAL

    def _kind(self, group: Sequence[int], cuts: Sequence[int]) -> int:
        if len(group) == 1 and not cuts:
            return arrays.DRIVEN
        geared = any(tree_joint[2] in self.gearing for tree_joint in self.tree_joints[-2:])
        if len(group) != 2 or geared or set(self.pairs[cuts[0]]) != set(group):
            return arrays.LARGER
        joints = self.tree_joints[-2][2], cuts[0], self.tree_joints[-1][2]
        letters = "".join("P" if self.slides[joint] else "R" for joint in joints)
        if letters not in _DYADS:
            raise self._cannot_move(group, "have three sliders and no pin, so they slide freely or jam")
        return _DYADS[letters]

    def _find_rods(self, group: Sequence[int], joints: Sequence[int]) -> None:
        """The bodies with just two joints. Links that driven joints join count as one body."""
        driven = [self.pairs[joint] for joint in joints if joint in self.driven]
        for link in group:
            body = connected(link, driven)
            ends = [j for j in joints if len(body & set(self.pairs[j])) == 1]
            ends.sort(key=self.slides.__getitem__)
            if len(ends) != 2 or self.slides[ends[0]]:
                continue
            first, second = self.pairs[ends[1]]
            path = self.paths[second] - self.paths[first] if self.slides[ends[1]] else self.paths[link]
            self.rods[ends[0], ends[1]] = path

    def _cannot_move(self, group: Sequence[int], why: str) -> InputError:
        names = ", ".join(f"'{self.linkage.links[link].id}'" for link in group)
        return InputError(f"Links {names} {why}. Change a joint there.")

    def plan(self) -> Plan:
        point = {point.id: p for p, point in enumerate(self.linkage.points)}
        joints = [
            (*pair, point[j.point], j.kind.has_axis)
            for pair, j in zip(self.pairs, self.linkage.joints, strict=True)
        ]

        def table(rows: dict[Any, Floats]) -> Floats:
            return np.array(list(rows.values()), float).reshape(len(rows), len(joints))

        return Plan(
            ground=self.ground,
            driver=self.driver,
            joints=np.array(joints, arrays.JOINT),
            groups=np.array(self.groups, arrays.GROUP),
            tree_joints=np.array(self.tree_joints, arrays.TREE_JOINT),
            cuts=np.array(list(self.loops), np.int64),
            loops=table(self.loops),
            rods=np.array(list(self.rods), arrays.ROD),
            rod_paths=table(self.rods),
        )
