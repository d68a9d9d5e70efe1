"""Reads the curves of a DXF drawing."""

import io
import struct
from collections.abc import Iterable, Iterator

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.entities.spline import Spline
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec3
from ezdxf.path import Command, Path, from_vertices, make_path

from atlas_server.formats.readers.drawings.strokes import Cubic, Stroke, curve_samples, quadratic, straight
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.samples import Samples
from atlas_server.formats.units import DXF_UNITS
from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError, UnsupportedError

_CURVES = {"LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_DAMAGE = (DXFError, struct.error, StopIteration, ValueError, TypeError, LookupError, ArithmeticError)


def dxf_samples(source: str | bytes, job: ReadJob) -> Samples:
    """A curve of the model space, or its points in order if it has nothing else."""
    try:
        drawing = _drawing(source, job.limits)
        hidden = {
            layer.dxf.name.casefold() for layer in drawing.layers if layer.is_off() or layer.is_frozen()
        }
        entities = [
            e for e in _exploded(drawing.modelspace(), job.limits) if e.dxf.layer.casefold() not in hidden
        ]
        strokes = [_stroke(entity) for entity in entities if entity.dxftype() in _CURVES]
        points = [_flat(entity.dxf.location) for entity in entities if entity.dxftype() == "POINT"]
    except AtlasError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"This DXF file is damaged ({str(error)[:100] or 'cut short'}). Save it again."
        ) from None
    # ezdxf gives a drawing without a header one of its own, in metres.
    named = "$INSUNITS" in source if isinstance(source, str) else b"$INSUNITS" in source
    unit = next((unit for unit, code in DXF_UNITS.items() if named and code == drawing.units), None)
    job.note(f"Lengths are in {unit}, as the drawing says." if unit else "The drawing names no length unit.")
    if len(points) > 1 and not strokes:
        job.note(
            f"The drawing has no curve, so its {len(points):,} points were read in the order of drawing."
        )
        return Samples(np.array(points), length_unit=unit)
    return curve_samples(strokes, unit, job)


def _drawing(source: str | bytes, limits: Limits) -> Drawing:
    if isinstance(source, bytes):
        return Drawing.load(binary_tags_loader(source))
    lines = [line.strip() for line in source.strip().split("\n")]
    limits.check("drawing_elements", lines[::2].count("0"))
    return Drawing.read(io.StringIO("\n".join([*lines, ""])))


def _exploded(entities: Iterable[DXFGraphic], limits: Limits) -> Iterator[DXFGraphic]:
    """The entities, with each block reference replaced by what it draws."""
    count, stack = 0, [iter(entities)]
    while stack:
        entity, count = next(stack[-1], None), count + 1
        if entity is None:
            stack.pop()
        elif isinstance(entity, Insert):
            stack.append(iter(entity.virtual_entities()))
            count += 10  # A copy of a block costs as much as several plain entities.
        else:
            yield entity
        if len(stack) > limits.file_depth or count > limits.drawing_elements:
            raise limits.refusal("file_depth" if len(stack) > limits.file_depth else "drawing_elements")


def _flat(point: Vec3) -> complex:
    return complex(point.x, point.y)


def _path(entity: DXFGraphic) -> Path:
    """An entity as lines and Bézier curves. A spline that is not plain and cubic is traced."""
    spline = entity.construction_tool() if isinstance(entity, Spline) else None
    if spline and (spline.degree != 3 or spline.is_rational or not spline.is_clamped):
        return from_vertices(spline.approximate(min(2000, 50 * spline.count)))
    return make_path(entity, segments=12)


def _stroke(entity: DXFGraphic) -> Stroke:
    path = _path(entity)
    controls = np.array([tuple(vertex) for vertex in path.control_vertices()] or [(0, 0, 0)])
    extent = np.ptp(controls, axis=0)
    if extent[2] > 1e-6 * extent.max():
        problem = f"A {entity.dxftype()} in the drawing is not parallel to the xy plane."
        raise UnsupportedError(f"{problem} Project it onto that plane, or turn its layer off.")
    cubics: list[Cubic] = []
    start = _flat(path.start)
    for command in path:
        end, *handles = map(_flat, command)
        if command.type == Command.CURVE4_TO:
            cubics.append((start, handles[0], handles[1], end))
        else:
            cubics.append(quadratic(start, handles[0], end) if handles else straight(start, end))
        start = end
    return Stroke(entity.dxf.layer, cubics)
