"""Specialising chains: every different way to give their links and joints the types of an atlas.

Two labellings of a chain are one mechanism when a symmetry of the chain maps one onto the other. So one
labelling of the links is kept from each orbit of the chain's symmetry group, and with it one labelling of
the joints from each orbit of the symmetries that keep those link types. No mechanism is made twice, and
a key is worked out only for those that are kept.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ingest.definitions import AtlasDefinition
from ingest.kernels import Digits
from ingest.labelling import adjacency, canonical_triangles, representatives
from ingest.rules import Choices
from ingest.shared_pins import chains_of
from linksynth.topology.chain import Chain
from linksynth.topology.graph import JointType

BATCH_ROWS = 32_768


class Batch(NamedTuple):
    """Mechanisms of one chain, one to a row."""

    chain: Chain
    links: Digits
    """The digits of the link types, in the chain's order of links."""
    joints: Digits
    """The digits of the joint types, in the order of `chain.graph.joints`."""
    order: Digits
    """`order[m, i]` is the chain's link that is row i of mechanism m's key."""
    keys: NDArray[np.bytes_]


def specialise(definition: AtlasDefinition) -> Iterator[Batch]:
    """Every mechanism of an atlas, once: fewest links first, then chain by chain."""
    for links in definition.link_counts:
        for chain in chains_of(definition, links):
            choices = Choices(definition, chain)
            for rows in _gathered(_labellings(choices)):
                yield _batch(chain, choices, rows[:, :links], rows[:, links:])


def _labellings(choices: Choices) -> Iterator[Digits]:
    """Blocks of rows that hold a mechanism's link types and then its joint types."""
    by_symmetry = _link_labellings(choices)
    for allowed in _joint_labellings(choices):
        for symmetries, links in by_symmetry.items():
            joints = representatives(allowed, choices.joint_group[list(symmetries)])
            step = 1 + BATCH_ROWS // (1 + len(joints))
            for start in range(0, len(links), step):
                yield _combined(choices, np.array(links[start : start + step]), joints)


def _link_labellings(choices: Choices) -> dict[tuple[int, ...], list[Digits]]:
    """One row of link types from each orbit, listed under the symmetries that leave it unchanged."""
    found: dict[tuple[int, ...], list[Digits]] = {}
    for row in representatives(choices.links, choices.link_group):
        unchanged = (row[choices.link_group] == row).all(axis=1).nonzero()[0]
        found.setdefault(tuple(unchanged.tolist()), []).append(row)
    return found


def _combined(choices: Choices, links: Digits, joints: Digits) -> Digits:
    """Each row of link types with each row of joint types that puts no clamp where it is barred."""
    barred = choices.barred_clamps(links) @ (joints == JointType.CLAMPED.digit).T
    link_rows, joint_rows = np.nonzero(~barred)
    return np.concatenate([links[link_rows], joints[joint_rows]], axis=1)


def _joint_labellings(choices: Choices) -> Iterator[Digits]:
    """Blocks of all the joint types that keep the rules on prismatic joints.

    The labellings are numbered: first by their set of sliders, then by the other joints' types, read as
    the digits of a number. A block is a range of those numbers, so memory is small whatever their count.
    """
    sliders, hinges = choices.sliders, np.array(choices.hinges, np.uint8)
    if not len(hinges):
        yield np.full(sliders.shape, JointType.PRISMATIC.digit, np.uint8)[sliders.all(axis=1)]
        return
    counts = len(hinges) ** (~sliders).sum(axis=1)
    ends = np.cumsum(counts)
    for start in range(0, ends[-1], BATCH_ROWS):
        numbers = np.arange(start, min(start + BATCH_ROWS, ends[-1]))
        sets = np.searchsorted(ends, numbers, side="right")
        slides, rest = sliders[sets], numbers - (ends - counts)[sets]
        digits = rest[:, None] // len(hinges) ** (np.cumsum(~slides, axis=1) - ~slides) % len(hinges)
        yield np.where(slides, np.uint8(JointType.PRISMATIC.digit), hinges[digits])


def _gathered(blocks: Iterator[Digits]) -> Iterator[Digits]:
    """The same rows in blocks that are neither tiny nor empty."""
    waiting, rows = [], 0
    for block in blocks:
        waiting.append(block)
        rows += len(block)
        if rows >= BATCH_ROWS:
            yield np.concatenate(waiting)
            waiting, rows = [], 0
    if rows:
        yield np.concatenate(waiting)


def _batch(chain: Chain, choices: Choices, links: Digits, joints: Digits) -> Batch:
    first, second = choices.ends.T
    matrices = np.repeat(adjacency(choices.graph)[None], len(links), axis=0)
    diagonal = np.arange(links.shape[1])
    matrices[:, diagonal, diagonal] = links
    matrices[:, first, second] = matrices[:, second, first] = joints
    orders, triangles = canonical_triangles(matrices, diagonal=True)
    text = np.insert(triangles + ord("0"), np.cumsum(np.arange(matrices.shape[1], 1, -1)), ord("."), axis=1)
    keys = np.ascontiguousarray(text).view(f"S{text.shape[1]}")[:, 0]
    return Batch(chain, np.ascontiguousarray(links), np.ascontiguousarray(joints), orders, keys)
