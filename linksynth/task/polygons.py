"""Checks that a space, an obstacle, an outline or a region is a simple polygon."""

import itertools

from linksynth.model import Polygon
from linksynth.parsing import Place, refuse


def simple_polygon(place: Place, polygon: Polygon) -> Polygon:
    """The polygon without repeated corners, or an error if it is flat or touches itself."""
    import shapely

    kept = [k for k, corner in enumerate(polygon) if corner != polygon[k - 1] or k == 0]
    if len(kept) > 1 and polygon[kept[-1]] == polygon[0]:
        kept.pop()
    if len(kept) < 3:
        raise refuse(place, f"a polygon needs at least three different corners, and this has {len(kept)}.")
    corners = tuple(polygon[k] for k in kept)
    ring = shapely.LinearRing(corners)
    if ring.convex_hull.area <= 1e-12 * ring.length**2:
        raise refuse(place, "the corners are all on one line, so the polygon has no inside. Move one off it.")
    if not ring.is_simple:
        edges = shapely.linestrings(list(itertools.pairwise(ring.coords)))
        meeting = sorted(zip(*shapely.STRtree(edges).query(edges, "intersects").tolist(), strict=True))
        i, k = next(((i, k) for i, k in meeting if 1 < k - i < len(edges) - 1), (0, 1))
        problem = f"the polygon crosses itself: the edges from corners {kept[i]} and {kept[k]} meet."
        raise refuse(place, f"{problem} List the corners in order around the outline.")
    return corners
