"""Moving a body between two positions by one pivot, or between two or three by a four-bar."""

import numpy as np

from linksynth.classical.common import proven, spans
from linksynth.classical.poses import SAME, Poses, best_four_bar, guidance, places
from linksynth.classical.requests import GuidanceRequest, PivotRequest
from linksynth.classical.results import GuidanceDesign, PivotDesign
from linksynth.classical.screening import in_order
from linksynth.compiled import Complexes, Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.simulation import simulate
from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.parsing import refuse
from linksynth.synthesis.solvers.exact.dyads import dyad_on_pin

_OFFSETS = np.sinh(np.linspace(-3, 3, 121)) / 2
"""Where to try a pivot along a bisector, in units of the motion's size."""
_LEAST_TURN = 1e-6
"""A body that turns by fewer radians has its pole at infinity."""


def design_pivot(request: PivotRequest) -> PivotDesign:
    """The body on its pole: the one point that is in the same place in both positions."""
    poses, a, b = Poses.of_two_points(request.a, request.b), places(request.a), places(request.b)
    rotation = float(poses.rotations[1])
    if abs(rotation) < _LEAST_TURN:
        raise ImpossibleError(
            "The body moves without turning, so its pole is at infinity. Use a four-bar or a slider."
        )
    pole = poses.points[0] + (poses.points[1] - poses.points[0]) / (1 - np.exp(1j * rotation))
    linkage = Linkage(
        points=tuple(Point(id=name, at=pair(z)) for name, z in (("O", pole), ("A", a[0]), ("B", b[0]))),
        links=(Link(id=GROUND, points=("O",)), Link(id="body", points=("O", "A", "B"))),
        joints=(Joint(id="input", links=(GROUND, "body"), point="O"),),
        input="input",
    )
    lengths = {"O-A": abs(a[0] - pole), "O-B": abs(b[0] - pole), "A-B": abs(b[0] - a[0])}
    return PivotDesign(
        **proven(linkage, [0.0, rotation], lengths, request.angle_unit) | {"name": "single pivot"},
        pole=pair(pole),
        rotation=rotation / request.angle_unit.radians,
        position_error=np.abs(simulate(linkage, [rotation]).points[0, 1:] - (a[1], b[1])).max(),
    )


def design_guidance(request: GuidanceRequest) -> GuidanceDesign:
    """The four-bar whose fixed pivots lie on the perpendicular bisectors of its moving pins' moves."""
    if len(request.a) not in (2, 3):
        raise refuse(("a",), f"give 2 or 3 positions, not {len(request.a)}. Dyads take up to five.")
    poses, a, b = Poses.of_two_points(request.a, request.b), places(request.a), places(request.b)
    paths = poses.carry(np.array([a[0], b[0]]))
    size = float(np.abs(paths.ravel()[:, None] - paths.ravel()).max())
    o = _pivots(poses, paths[0], request.pivot_a, "a", size)
    q = _pivots(poses, paths[1], request.pivot_b, "b", size)
    pins = np.stack(np.broadcast_arrays(o[:, None], a[0], b[0], q), axis=-1).reshape(-1, 4)
    if found := best_four_bar(poses, pins):
        return guidance(*found, {"A": a, "B": b}, request.angle_unit)
    if found := best_four_bar(poses, pins[:, ::-1]):
        note = "Only the link at b can drive it through the positions, so b is the crank's pin A."
        return guidance(*found, {"A": b, "B": a}, request.angle_unit, note)
    raise _no_four_bar(paths, o, size)


def _pivots(poses: Poses, path: Complexes, offset: float | None, name: str, size: float) -> Complexes:
    """The fixed pivots to try for a moving pin."""
    if np.abs(path - np.roll(path, 1)).min() < SAME * size:
        raise ImpossibleError(
            f"Point {name} is in the same place in two positions: it is their pole. "
            "Choose another point of the body, or for two positions use one pivot there."
        )
    if len(path) == 2:
        return _on_bisector(path, size * _OFFSETS if offset is None else np.array([offset]))
    if offset is not None:
        raise refuse((f"pivot{name.upper()}",), "three positions decide the fixed pivots. Leave this out.")
    if abs(np.sin(np.angle((path[1] - path[0]) / (path[2] - path[0])))) < SAME:
        other = (
            "Choose another point of the body, or"
            if np.ptp(poses.rotations) > SAME
            else "So has every point:"
        )
        raise ImpossibleError(f"Point {name} has its three places on one line. {other} use a slider.")
    return np.array([dyad_on_pin(list(poses.points), list(poses.rotations), path[0]).centre])


def _on_bisector(path: Complexes, offsets: Floats) -> Complexes:
    return np.asarray(path.mean() + 1j * offsets * np.exp(1j * np.angle(path[1] - path[0])), complex)


def _no_four_bar(paths: Complexes, pivots_a: Complexes, size: float) -> ImpossibleError:
    cause = "The four-bar on these pins would lock or have to be taken apart between the positions."
    if paths.shape[1] == 3:
        return ImpossibleError(f"{cause} Choose other points of the body, or let the synthesis choose them.")
    offsets = size * _OFFSETS
    o, q = np.broadcast_arrays(pivots_a[0], _on_bisector(paths[1], offsets))
    a, b = (np.tile(path, (len(offsets), 1)) for path in paths)
    works = np.isfinite(in_order(o, a, b, q)[0])
    if len(pivots_a) == 1 and works.any():
        return ImpossibleError(f"{cause} With this pivotA, a pivotB from {spans(offsets, works)} works.")
    return ImpossibleError(f"{cause} Leave the pivots open, or choose other points of the body.")
