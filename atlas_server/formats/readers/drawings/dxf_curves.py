"""The entities of a DXF drawing that are curves, as lines and Bézier segments."""

import itertools

import numpy as np
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.polyline import Polyline
from ezdxf.entities.spline import Spline
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.math import BSpline, Vec3
from ezdxf.path import Path, from_vertices, make_path

from linksynth.errors import UnsupportedError

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_TRACED_POINTS = 2000
"""About this many points trace a spline that Bézier segments cannot match."""


def is_curve(entity: DXFGraphic) -> bool:
    """Whether an entity is a curve. A mesh is saved as a polyline too, and is none."""
    is_mesh = isinstance(entity, Polyline) and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
    return entity.dxftype() in _CURVES and not is_mesh


def path_of(entity: DXFGraphic) -> Path:
    """A curve, in the coordinates of its block."""
    if isinstance(entity, Polyline):
        entity = _without_frame(entity)
    if isinstance(entity, Spline):
        fit_points = Vec3.list(entity.fit_points)
        if entity.closed and len(fit_points) > 2 and not entity.control_point_count():
            return _loop_through(fit_points)
        spline = entity.construction_tool()
        if spline.degree != 3 or spline.is_rational or not spline.is_clamped:
            return _traced(spline)
    return make_path(entity, segments=12)


def _without_frame(polyline: Polyline) -> Polyline:
    """A spline-fit polyline lists the corners of its control frame among the points of its curve."""
    on_curve = [
        vertex for vertex in polyline.vertices if not vertex.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT
    ]
    if polyline.vertices and not on_curve:
        raise UnsupportedError("A spline-fit POLYLINE has only its control frame. Convert it to a spline.")
    polyline.vertices[:] = on_curve
    return polyline


def _traced(spline: BSpline) -> Path:
    """Points all along a spline. They include its knots, where it may have corners."""
    knots = sorted(set(spline.knots()[spline.degree : spline.count + 1]))
    steps = 1 if spline.degree == 1 else min(100, max(4, _TRACED_POINTS // len(knots)))
    spans = (np.linspace(start, end, steps, endpoint=False) for start, end in itertools.pairwise(knots))
    return from_vertices(spline.points([*itertools.chain(*spans), knots[-1]]))


def _loop_through(points: list[Vec3]) -> Path:
    """The smooth closed spline through fit points, which ezdxf would leave open."""
    from scipy.interpolate import CubicSpline

    if points[-1].isclose(points[0]):
        points = points[:-1]
    places = np.array([point.xyz for point, _ in itertools.groupby([*points, points[0]])])
    chords = np.linalg.norm(np.diff(places, axis=0), axis=1)
    along = np.concatenate([[0], np.cumsum(chords)])
    slopes = CubicSpline(along, places, bc_type="periodic")(along, 1)
    path = Path(places[0])
    for k, chord in enumerate(chords):
        path.curve4_to(
            places[k + 1], places[k] + slopes[k] * chord / 3, places[k + 1] - slopes[k + 1] * chord / 3
        )
    return path
