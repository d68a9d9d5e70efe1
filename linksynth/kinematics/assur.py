"""Assur groups: the smallest sets of links that can be placed, in turn, once the input is known."""

from collections.abc import Sequence

from linksynth.errors import InputError
from linksynth.model.linkage import GROUND, Linkage


def link_pairs(linkage: Linkage) -> list[tuple[int, int]]:
    """Each joint's two links, as indices."""
    index = {link.id: i for i, link in enumerate(linkage.links)}
    return [(index[joint.links[0]], index[joint.links[1]]) for joint in linkage.joints]


def assur_groups(linkage: Linkage) -> list[tuple[int, ...]]:
    """The moving links' indices, group by group, in an order in which they can be solved.

    A joint removes two freedoms, and the driven one three. Each removal is charged to one of the joint's
    links, three to every moving link. A link then depends on those at the far end of its charges, and the
    groups are the sets of links that depend on each other (Dulmage and Mendelsohn's decomposition).
    """
    ground = next(i for i, link in enumerate(linkage.links) if link.id == GROUND)
    needs: list[list[int]] = [[] for _ in linkage.links]
    for joint, (first, second) in zip(linkage.joints, link_pairs(linkage), strict=True):
        for _ in range(3 if joint.id == linkage.input else 2):
            if not (_charge(needs, first, second, {ground}) or _charge(needs, second, first, {ground})):
                raise InputError(
                    f"Joint '{joint.id}' locks links that are already held. Remove a joint there."
                )
    moving = [link for link in range(len(needs)) if link != ground]
    if loose := [linkage.links[link].id for link in moving if len(needs[link]) < 3]:
        raise InputError(f"The input does not hold link '{loose[0]}' in place. Add a joint there.")
    reach = {link: _reachable(needs, link) for link in moving}
    groups = {tuple(other for other in moving if reach[other] == reach[link]) for link in moving}
    return sorted(groups, key=lambda group: (len(reach[group[0]]), group))


def _charge(needs: list[list[int]], link: int, other: int, visited: set[int]) -> bool:
    """Charge one removal to `link`. If it is full, pass one of its charges on to make room."""
    if link in visited:
        return False
    visited.add(link)
    if len(needs[link]) < 3:
        needs[link].append(other)
        return True
    for slot, far in enumerate(needs[link]):
        if _charge(needs, far, link, visited):
            needs[link][slot] = other
            return True
    return False


def _reachable(needs: Sequence[Sequence[int]], start: int) -> set[int]:
    found, waiting = {start}, [start]
    while waiting:
        fresh = set(needs[waiting.pop()]) - found
        found |= fresh
        waiting += fresh
    return found
