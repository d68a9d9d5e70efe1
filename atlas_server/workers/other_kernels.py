"""The kernels that no synthesis uses. A server compiles them as it starts, and a full cache holds them."""

import numpy as np

from ingest import kernels as enumeration
from linksynth.synthesis.solvers.exact import dyads
from linksynth.synthesis.warmup import Unit
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.sketch import linkage_svg, relax


def _sketch() -> None:
    linkage_svg(Mechanism(key="1110.101.11.0").graph)


def _enumerate() -> None:
    enumeration.canonical_orders(np.ones((10_000, 2, 2), np.uint8))


def _find_dyads() -> None:
    points, rotations = [0j, 1 + 0j, 2 + 1j, 2 + 3j, 4j], [0.0, 0.2, 0.5, 0.6, 1.2]
    dyads.four_position_dyads(points[:4], rotations[:4], 0.3)
    dyads.five_position_dyads(points, rotations)


FIRST = [Unit((relax._relax,), _sketch)]
"""A new server's first visitor sees sketches before any synthesis."""
LAST = [
    Unit((enumeration._search_all,), _enumerate),
    Unit((dyads._burmester, dyads._close_triangle), _find_dyads),
]
