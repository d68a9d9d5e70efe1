"""The types that a definition allows on the links and joints of one chain."""

from collections.abc import Iterator
from functools import cache

import numpy as np

from ingest.definitions import AtlasDefinition, Rule
from ingest.kernels import Digits
from ingest.labelling import Mask, chain_symmetries, extended, joint_ends
from linksynth.topology.chain import Chain
from linksynth.topology.graph import JointType, LinkType
from linksynth.topology.structure import circuits


class Choices:
    """A chain's symmetries, and what a definition lets its links and joints be.

    A mechanism is a row of `links`, a row of `sliders`, and one of `hinges` for each other simple joint.
    Shared pins are always revolute.
    """

    def __init__(self, definition: AtlasDefinition, chain: Chain) -> None:
        self.definition = definition
        self.graph = chain.graph
        self.ends = joint_ends(self.graph)
        self.link_group, self.joint_group = chain_symmetries(self.graph)
        self.links = _link_labellings(len(self.graph.links), definition.link_types)
        self.hinges = [kind.digit for kind in definition.joint_types if kind is not JointType.PRISMATIC]
        """The digits of the joint types that do not slide."""
        self.sliders = self._slider_sets()

    def barred_clamps(self, links: Digits) -> Mask:
        """For each row of link types, the joints that rule M2 keeps from being clamps."""
        if Rule.M2 not in self.definition.rules or JointType.CLAMPED not in self.definition.joint_types:
            return np.zeros((len(links), len(self.ends)), np.bool_)
        rigid: Mask = links != LinkType.FLEXIBLE.digit
        return rigid[:, self.ends[:, 0]] & rigid[:, self.ends[:, 1]]

    def _slider_sets(self) -> Mask:
        """Every allowed set of prismatic joints, one to a row."""
        joints, most = len(self.ends), self.definition.max_prismatic
        if JointType.PRISMATIC not in self.definition.joint_types:
            most = 0
        sets = _subsets(joints, joints if most is None else min(most, joints))
        for mask, most in set(self._slider_bounds()):
            sets = sets[np.bitwise_count(sets & mask) <= most]
        slides: Mask = sets[:, None] & (1 << np.arange(joints, dtype=np.int32)) > 0
        return slides

    def _slider_bounds(self) -> Iterator[tuple[int, int]]:
        """Rules R1 and R2, as bit masks of joints and how many of each may be prismatic."""
        rules = self.definition.rules
        if Rule.R1 not in rules and Rule.R2 not in rules:
            return
        bit = {frozenset(joint[:2]): 1 << index for index, joint in enumerate(self.graph.joints)}
        for circuit in circuits(self.graph.unfolded()):
            steps = (
                (circuit[at - 1], link) for at, link in enumerate(circuit) if link < len(self.graph.links)
            )
            joints = [bit.get(frozenset(step), 0) for step in steps]  # A shared pin has no bit.
            if Rule.R1 in rules:
                yield sum(joints), len(joints) - 2
            if Rule.R2 in rules:
                yield from ((joints[at - 2] | joints[at - 1] | joint, 2) for at, joint in enumerate(joints))


@cache
def _link_labellings(links: int, moving: tuple[LinkType, ...]) -> Digits:
    """Every way to make one link the ground and give each other link one of the moving types."""
    rows = np.zeros((1, 0), np.uint8)
    for _ in range(links - 1):
        rows = extended(rows, (kind.digit for kind in moving))
    return np.concatenate([np.insert(rows, ground, LinkType.GROUND.digit, axis=1) for ground in range(links)])


@cache
def _subsets(joints: int, most: int) -> np.ndarray:
    sets = np.arange(1 << joints, dtype=np.int32)
    return sets[np.bitwise_count(sets) <= most]
