"""Compliant variants: alternatives that differ only in which links and joints bend.

The variants of one family have the same model of pins and sliders, so one rigid search serves them all.
"""

import functools
import math
import operator
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TypeAlias

from linksynth.model.beams import ANGLE_LIMITS
from linksynth.task.alternative import Alternative
from linksynth.topology.canonical import Permutation, canonical
from linksynth.topology.graph import JointType, LinkType, TypedGraph
from linksynth.topology.symmetry import symmetries

Family: TypeAlias = tuple[str, tuple[int, ...]]
"""What variants share: the key of their pin-and-slider model, and its rows that play the task's parts."""

_RIGID = str.maketrans(str(LinkType.FLEXIBLE.digit), str(LinkType.RIGID.digit))
_PINNED = str.maketrans({str(kind.digit): str(JointType.REVOLUTE.digit) for kind in ANGLE_LIMITS})


@dataclass(frozen=True)
class CompliantVariant:
    """An alternative, and how it lies on its family's model."""

    alternative: Alternative
    family: Family
    overlays: tuple[Permutation, ...]
    """For each row of the alternative, its row in the model. A symmetric model gives several ways."""

    @functools.cached_property
    def graph(self) -> TypedGraph:
        return self.alternative.mechanism.graph

    @functools.cached_property
    def pins(self) -> int:
        return sum(joint.type is JointType.REVOLUTE for joint in self.graph.joints)

    @property
    def preference(self) -> tuple[int, int, int]:
        """Sorts by fewest links, then fewest pins, and then most beams, which spread their strain."""
        return len(self.graph.links), self.pins, -self.graph.links.count(LinkType.FLEXIBLE)

    def freedom(self, overlay: Permutation, limits: Mapping[JointType, float]) -> tuple[float, ...]:
        """In the model's order: how far each joint may turn, and then whether each link may be driven."""
        joints = sorted(
            (sorted((overlay[first], overlay[second])), limits.get(kind, math.inf))
            for first, second, kind in self.graph.joints
        )
        links = sorted(zip(overlay, self.graph.links, strict=True))
        return *(limit for _, limit in joints), *(kind is not LinkType.FLEXIBLE for _, kind in links)


@functools.lru_cache(maxsize=1024)
def variant_of(alternative: Alternative) -> CompliantVariant:
    """An alternative as a variant of its family."""
    rows = (
        row[0].translate(_RIGID) + row[1:].translate(_PINNED) for row in alternative.mechanism.key.split(".")
    )
    roles = tuple(role.link for role in alternative.roles)
    return CompliantVariant(alternative, *_on_model(".".join(rows), roles))


def loosest(family: Iterable[CompliantVariant], limits: Mapping[JointType, float]) -> list[CompliantVariant]:
    """The variants that are worth a search: a linkage that suits any other suits one of these too."""
    found: dict[tuple[float, ...], CompliantVariant] = {}
    freedoms = [([each.freedom(overlay, limits) for overlay in each.overlays], each) for each in family]
    # A variant that is at least as free in every respect sorts first, so it comes before those it covers.
    for ways, each in sorted(freedoms, key=lambda entry: max(entry[0]), reverse=True):
        if not any(all(map(operator.ge, known, way)) for known in found for way in ways):
            found[max(ways)] = each
    return list(found.values())


@functools.lru_cache(maxsize=4096)
def _on_model(rigid_rows: str, roles: tuple[int, ...]) -> tuple[Family, tuple[Permutation, ...]]:
    model = canonical(TypedGraph.from_key(rigid_rows))
    rows = [model.order.index(link) for link in range(len(model.order))]
    overlays = [tuple(image[row] for row in rows) for image in symmetries(TypedGraph.from_key(model.key))]
    placed = {overlay: tuple(overlay[link] for link in roles) for overlay in overlays}
    least = min(placed.values())
    return (model.key, least), tuple(overlay for overlay in overlays if placed[overlay] == least)
