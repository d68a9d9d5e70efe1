"""The shortest way to join a link's anchors while keeping out of some areas."""

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from linksynth.compiled import Complexes
from linksynth.geometry import cross
from linksynth.geometry.shapes import coordinates, vertices
from linksynth.stacking.parts import Anchors

_MOST_CORNERS = 400
"""A way is sought among at most this many corners, the nearest to the anchors."""
_HAIR = 1e-7
"""The relative allowance for rounding, so that a line along an edge counts as inside."""


def route(anchors: Anchors, free: BaseGeometry) -> BaseGeometry | None:
    """A tree of straight lines inside `free` that joins the anchors and holds the slots, if there is one.

    The shortest way around polygons runs from corner to corner. Each anchor in turn is joined to the tree
    by such a way, the nearest first.
    """
    fixed = shapely.get_parts(anchors.alone())
    region = next((part for part in shapely.get_parts(free) if shapely.covers(part, fixed).all()), None)
    if region is None:
        return None
    nodes, lengths = _sight_lines(anchors, region)
    slots = np.searchsorted(anchors.points, anchors.slots).tolist()
    joined, edges = {0}, list(anchors.slots)
    while True:
        joined |= {end for ends in slots if joined.intersection(ends) for end in ends}
        apart = [node for node in range(len(anchors.points)) if node not in joined]
        if not apart:
            return shapely.MultiLineString(list(coordinates(edges))) if edges else anchors.hull()
        distance, previous, _ = dijkstra(
            lengths, directed=False, indices=sorted(joined), min_only=True, return_predecessors=True
        )
        node = apart[distance[apart].argmin()]
        if np.isinf(distance[node]):
            return None
        while node not in joined:
            joined.add(node)
            edges.append(nodes[[node, previous[node]]])
            node = int(previous[node])


def _sight_lines(anchors: Anchors, region: shapely.Polygon) -> tuple[Complexes, "csr_array[np.float64]"]:
    """The anchors and the corners, and the length of each line between two that a shortest way can take.

    Such a way turns only at corners that point into the region, and only grazes them.
    """
    rings = [vertices(ring)[:-1] for ring in shapely.get_rings(shapely.orient_polygons(region))]
    corners = np.concatenate([[z, z - np.roll(z, 1), np.roll(z, -1) - z] for z in rings], axis=1)
    corners = corners[:, cross(corners[1], corners[2]) < 0]
    nearness = shapely.distance(anchors.hull(), shapely.points(coordinates(corners[0])))
    corners = corners[:, np.argsort(nearness, kind="stable")[:_MOST_CORNERS]]
    nodes, arriving, leaving = np.concatenate([anchors.points * np.array([[1], [0], [0]]), corners], axis=1)
    lines = nodes[:, None] - nodes
    grazes = cross(arriving, lines) * cross(leaving, lines) <= _HAIR * np.abs(arriving * leaving * lines**2)
    pairs = np.argwhere(np.triu(grazes & grazes.T, 1))
    edge = region.buffer(_HAIR * region.length, join_style="mitre").boundary
    shapely.prepare(edge)
    first, second = pairs[~shapely.intersects(edge, shapely.linestrings(coordinates(nodes[pairs])))].T
    return nodes, csr_array((np.abs(lines[first, second]), (first, second)), lines.shape)
