"""The shortest way to join a link's anchors while keeping out of some areas."""

import numpy as np
import shapely
from scipy.sparse.csgraph import dijkstra
from shapely.geometry.base import BaseGeometry

from linksynth.compiled import Complexes
from linksynth.stacking.collisions import as_complex, as_pairs
from linksynth.stacking.parts import Anchors

_MOST_CORNERS = 250
"""A way is sought among at most this many corners, the nearest to the anchors."""


def route(anchors: Anchors, free: BaseGeometry) -> BaseGeometry | None:
    """A tree of straight lines inside `free` that joins the anchors and holds the slots, if there is one.

    The shortest way around polygons runs from corner to corner. Each anchor in turn is joined to the tree
    by such a way, the nearest first.
    """
    fixed = anchors.alone()
    region = next((part for part in shapely.get_parts(free) if shapely.covers(part, fixed.geoms).all()), None)
    if region is None:
        return None
    corners = _inward_corners(region)
    nearness = shapely.distance(anchors.hull(), shapely.points(as_pairs(corners)))
    nodes = np.concatenate([anchors.points, corners[np.argsort(nearness, kind="stable")[:_MOST_CORNERS]]])
    pairs = np.column_stack(np.triu_indices(len(nodes), 1))
    shapely.prepare(region)
    first, second = pairs[shapely.covers(region, shapely.linestrings(as_pairs(nodes[pairs])))].T
    lengths = np.zeros((len(nodes), len(nodes)))
    lengths[first, second] = np.abs(nodes[first] - nodes[second])

    slots = np.searchsorted(anchors.points, anchors.slots).tolist()
    joined, lines = {0}, list(anchors.slots)
    while True:
        joined |= {end for ends in slots if joined.intersection(ends) for end in ends}
        apart = [node for node in range(len(anchors.points)) if node not in joined]
        if not apart:
            return shapely.multilinestrings(as_pairs(np.array(lines))) if lines else fixed.geoms[0]
        distance, previous, _ = dijkstra(
            lengths, directed=False, indices=sorted(joined), min_only=True, return_predecessors=True
        )
        node = apart[distance[apart].argmin()]
        if np.isinf(distance[node]):
            return None
        while node not in joined:
            joined.add(node)
            lines.append(nodes[[node, previous[node]]])
            node = int(previous[node])


def _inward_corners(region: shapely.Polygon) -> Complexes:
    """The corners that point into a region. A shortest way turns at no others."""
    rings = [as_complex(ring)[:-1] for ring in shapely.get_rings(shapely.orient_polygons(region))]
    return np.concatenate([z[((z - np.roll(z, 1)).conj() * (np.roll(z, -1) - z)).imag < 0] for z in rings])
