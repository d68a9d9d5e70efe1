"""Placing a task's initial graph in a mechanism (Pucheta 2008, 3.2 to 3.4).

A placement is an embedding of the initial graph in which every guided link is within reach of the
ground, a cylinder hangs on two pins and, unless idle loops are kept, no smaller chain holds all the
task's parts. Placements that a symmetry of the mechanism maps onto each other are one alternative, and so
are those that only swap a cylinder's barrel and rod.
"""

import re
import string
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

from linksynth.errors import InputError, LimitError
from linksynth.model.linkage import GROUND, Linkage
from linksynth.task.alternative import Alternative, Role
from linksynth.task.initial import NEAREST, InitialGraph, Part, cylinder_parts, initial_graph
from linksynth.task.model import Task
from linksynth.task.pattern import Embedding, embeddings
from linksynth.topology.canonical import Permutation, canonical
from linksynth.topology.graph import JointType, LinkType, TypedGraph
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.of_linkage import graph_of
from linksynth.topology.structure import distances, is_connected
from linksynth.topology.sub_chains import link_set, sub_chains
from linksynth.topology.symmetry import symmetries

_MAX_EMBEDDINGS = 20_000

_DIGITS = string.digits + string.ascii_lowercase + string.ascii_uppercase + "_~"
"""One for each row that a key may have."""
_ID = re.compile(r"([0-4]+(?:\.[0-4]+)+)-[0-9a-zA-Z_~]+")


def place(task: Task, mechanism: Mechanism, keep_idle_loops: bool = False) -> list[Alternative]:
    """The functionally different ways to place a task in one mechanism, in the order of their ids."""
    return alternatives_in(initial_graph(task), mechanism, keep_idle_loops)


def alternatives_in(initial: InitialGraph, mechanism: Mechanism, keep_idle_loops: bool) -> list[Alternative]:
    """As `place`, for a task whose initial graph is at hand."""
    graph = mechanism.graph
    found = sorted(islice(embeddings(initial.pattern, graph), _MAX_EMBEDDINGS + 1))
    if not found:
        return []
    if len(found) > _MAX_EMBEDDINGS:
        raise LimitError(
            f"The task's parts fit a mechanism of {len(graph.links)} links in more ways than the limit of "
            f"{_MAX_EMBEDDINGS:,}. Join more of its links and tracers with joints, or lower maxLinks."
        )
    away = distances(graph, graph.links.index(LinkType.GROUND))
    freedoms = () if keep_idle_loops else range(1, initial.couplings + 2)
    smaller = [links for dof in freedoms for links in sub_chains(graph, dof)]
    group = symmetries(graph)
    return [
        _alternative(mechanism, initial.parts, rows, rows)
        for rows in found
        if all(NEAREST <= away[rows[part]] <= initial.reach for part in initial.guided)
        and all(_has_a_pin(graph, rows[part]) for part in initial.cylinder or ())
        and not any(link_set(rows) & ~links == 0 for links in smaller)
        and rows == min(_equivalents(rows, group, initial.cylinder is not None))
    ]


def own_alternative(task: Task, dof: int) -> Alternative | None:
    """The task's own links and joints, if they are a whole mechanism with so many degrees of freedom.

    They are not if a tracer, a pivot on offer or a cylinder is left to be placed.
    """
    if task.tracers or task.pivots or task.cylinder:
        return None
    initial = initial_graph(task)
    graph = initial.pattern.graph
    if graph.dof != dof or not is_connected(graph):
        return None
    return _placed(graph, dict(zip(initial.parts, range(len(graph.links)), strict=True)), False)[0]


def alternative_of(task: Task, linkage: Linkage) -> tuple[Alternative, dict[str, int]]:
    """Any linkage's mechanism with the task's parts placed in it, and the row of each link by its id.

    The block of a slot has a row too. A part of the task that the linkage lacks has no role.
    """
    graph, ids = graph_of(linkage)
    players = {Part(name): name for name in ids}
    for link in reversed(linkage.links):
        if link.id != GROUND:
            players |= {Part(point, tracer=True): link.id for point in linkage.fixed_points(link)}
    has_cylinder = task.cylinder is not None and linkage.driver.type is JointType.PRISMATIC
    if has_cylinder:
        players |= dict(zip(cylinder_parts(task), linkage.driver.links, strict=True))
    played = {part: ids.index(players[part]) for part in initial_graph(task).parts if part in players}
    alternative, rows = _placed(graph, played, has_cylinder)
    return alternative, dict(zip(ids, rows, strict=True))


def cylinder_rows(task: Task, alternative: Alternative) -> tuple[int, int] | None:
    """The rows of the barrel and the rod, if the task has a cylinder."""
    rows = {Part(role.part, role.tracer): role.link for role in alternative.roles}
    barrel, rod = cylinder_parts(task)
    return (rows[barrel], rows[rod]) if barrel in rows else None


def gear_sites(alternative: Alternative, keep_idle_loops: bool = False) -> list[tuple[int, int, int]]:
    """Where a coupling could take one freedom from an alternative: a link and two of its neighbours.

    The coupling ties the link's joints to those neighbours. It may not lie in a sub-chain with one freedom,
    which it would lock, nor in a smaller chain with all the task's parts, which leaves the rest idle.
    """
    graph, parts = alternative.mechanism.graph, {role.link for role in alternative.roles}
    smaller = () if keep_idle_loops else sub_chains(graph, graph.dof)
    return [
        (link, *pair)
        for link, around in enumerate(graph.neighbours)
        for pair in combinations(sorted(around), 2)
        if all(link_set([link, *pair]) & ~links for links in sub_chains(graph))
        and all(link_set({link, *pair, *parts}) & ~links for links in smaller)
    ]


def _placed(
    graph: TypedGraph, played: dict[Part, int], has_cylinder: bool
) -> tuple[Alternative, Permutation]:
    """The alternative in which these links of a graph play the parts, and the row of each of its links."""
    form = canonical(graph)
    mechanism = Mechanism(key=form.key)
    group: Sequence[Permutation] = [tuple(range(len(graph.links)))]
    with suppress(LimitError):  # With too many symmetries to list, any of the equivalent ids will do.
        group = symmetries(mechanism.graph)
    numberings = (tuple(image[form.order.index(link)] for link in range(len(image))) for image in group)
    least, rows = min(
        (min(_equivalents([rows[link] for link in played.values()], group[:1], has_cylinder)), rows)
        for rows in numberings
    )
    return _alternative(mechanism, played, [rows[link] for link in played.values()], least), rows


def _equivalents(
    rows: Sequence[int], group: Sequence[Permutation], has_cylinder: bool
) -> Iterator[Embedding]:
    """The placements that are the same alternative as this one. A cylinder is the last two parts."""
    for symmetry in group:
        image = tuple(symmetry[row] for row in rows)
        yield image
        if has_cylinder:
            yield (*image[:-2], image[-1], image[-2])


def _has_a_pin(graph: TypedGraph, link: int) -> bool:
    return any(link in joint.links and joint.type is JointType.REVOLUTE for joint in graph.all_joints)


def _alternative(
    mechanism: Mechanism, parts: Iterable[Part], rows: Sequence[int], least: Embedding
) -> Alternative:
    """An id is the mechanism's key, a dash, and the `least` of the equivalent placements."""
    roles = zip(parts, rows, strict=True)
    return Alternative(
        id=f"{mechanism.key}-{''.join(_DIGITS[row] for row in least)}",
        mechanism=mechanism,
        roles=tuple(Role(part=part.id, link=row, tracer=part.tracer) for part, row in roles),
    )


def key_in(alternative_id: str) -> str:
    """The key of the mechanism that an alternative's id names."""
    found = _ID.fullmatch(alternative_id)
    if found is None:
        raise InputError(
            f"{alternative_id[:80]!r} is not the id of an alternative, such as '1110.101.11.0-310'. "
            "Copy one from the task's alternatives."
        )
    return found[1]
