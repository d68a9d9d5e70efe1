"""Reads the curves of a DXF drawing, as a CAD program shows its model space."""

import io
import re
import struct
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from ezdxf.document import Drawing
from ezdxf.entities.dxfgfx import DXFGraphic
from ezdxf.entities.insert import Insert
from ezdxf.lldxf.const import DXFError
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44, Vec3
from ezdxf.path import Command, Path
from ezdxf.tools.codepage import toencoding

from atlas_server.formats.readers.drawings.dxf_curves import is_curve, path_of
from atlas_server.formats.readers.drawings.strokes import (
    Cubic,
    Stroke,
    check_magnitudes,
    curve_samples,
    quadratic,
    straight,
)
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.samples import Samples
from atlas_server.formats.readers.text import decode
from atlas_server.formats.units import DXF_UNITS, RARE_DXF_UNITS
from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError, UnsupportedError

_DAMAGE = (
    DXFError,
    struct.error,
    StopIteration,
    AssertionError,
    AttributeError,
    ValueError,
    TypeError,
    LookupError,
    ArithmeticError,
)
_ANNOTATIONS = {"TEXT", "MTEXT", "ATTDEF", "DIMENSION", "LEADER", "MULTILEADER", "VIEWPORT"}
_FLAT = 1e-6
"""Points are in one plane if their heights differ by less than this share of their extent."""

_SEGMENTS_PER_ELEMENT = 10
"""This many segments of copied curves count as one entity toward the limit."""

_COST_OF_A_COPY = 10
"""A copy of a block counts as this many entities toward the limit."""


class _Placed(NamedTuple):
    """An entity that is shown, with the layer that it is shown on and the map out of its blocks."""

    entity: DXFGraphic
    layer: str
    matrix: Matrix44


def dxf_samples(content: bytes, job: ReadJob) -> Samples:
    """A curve of the model space, or its points in order if it has nothing else."""
    try:
        drawing, names_unit = _drawing(content, job)
        shown = list(_shown(drawing, job.limits))
        with np.errstate(all="ignore"):
            strokes = list(_strokes(shown, job.limits))
        points = [
            matrix.transform(entity.dxf.location)
            for entity, layer, matrix in shown
            if entity.dxftype() == "POINT" and layer.casefold() != "defpoints"  # Those belong to dimensions.
        ]
        code = drawing.units if names_unit else 0
    except AtlasError:
        raise
    except _DAMAGE as error:
        cause = str(error)[:100] or "cut short"
        raise InputError(f"This DXF file is damaged ({cause}). Save it again.") from None
    is_list = len(points) > 1 and not strokes
    unread = Counter(entity.dxftype() for entity, *_ in shown if not is_curve(entity))
    left = [
        f"{count} {kind}" for kind, count in unread.items() if kind not in {*_ANNOTATIONS, "POINT" * is_list}
    ]
    if left:
        job.note(f"Left out what is not a curve: {', '.join(left).replace('POLYLINE', 'mesh')}.")
    return _in_unit(_point_samples(points, job) if is_list else curve_samples(strokes, None, job), code, job)


def _drawing(content: bytes, job: ReadJob) -> tuple[Drawing, bool]:
    """The drawing, and whether it names a unit. ezdxf gives one without a header a unit of its own."""
    if content.startswith(b"AutoCAD Binary DXF"):
        return Drawing.load(binary_tags_loader(content)), b"$INSUNITS" in content
    page = re.search(rb"\$DWGCODEPAGE\s+3\s+(\w+)", content[:10_000])
    text = decode(content, job, toencoding(page[1].decode()) if page else None)
    lines = [line.strip() for line in text.strip().split("\n")]
    job.limits.check("drawing_elements", lines[::2].count("0"))
    return Drawing.read(io.StringIO("\n".join([*lines, ""]))), "$INSUNITS" in lines


def _shown(drawing: Drawing, limits: Limits) -> Iterator[_Placed]:
    """The entities that can be seen, with each block reference replaced by what it draws.

    Inside a block, the layer 0 stands for the reference's layer. A frozen layer hides a whole reference,
    and a layer that is off hides only what lies on it.
    """
    frozen = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_frozen()}
    off = {layer.dxf.name.casefold() for layer in drawing.layers if layer.is_off()}
    count = 0

    def spend(cost: int, depth: int) -> None:
        nonlocal count
        count += cost
        if depth > limits.file_depth or count > limits.drawing_elements:
            raise limits.refusal("file_depth" if depth > limits.file_depth else "drawing_elements")

    def walk(entities: Iterable[DXFGraphic], outer: str, matrix: Matrix44, depth: int) -> Iterator[_Placed]:
        for entity in entities:
            spend(1, depth)
            if not isinstance(entity, DXFGraphic):
                continue
            layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
            if entity.dxf.invisible or layer.casefold() in frozen:
                continue
            if isinstance(entity, Insert):
                spend(_COST_OF_A_COPY * max(1, entity.mcount), depth)
                block = drawing.blocks[entity.dxf.name]
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from walk(block, layer, copy.matrix44() @ matrix, depth + 1)
            elif layer.casefold() not in off:
                yield _Placed(entity, decode_dxf_unicode(layer), matrix)

    return walk(drawing.modelspace(), "0", Matrix44(), 0)


def _is_flat(points: Iterable[Vec3]) -> bool:
    extent = np.ptp([point.xyz for point in points] or [(0, 0, 0)], axis=0)
    return not extent[2] > _FLAT * extent.max()


def _point_samples(points: list[Vec3], job: ReadJob) -> Samples:
    places = np.array([_flat(point) for point in points])
    check_magnitudes(places)
    if not _is_flat(points):
        raise UnsupportedError("The drawing's points differ in z. Project them onto the xy plane.")
    job.note(f"The drawing has no curve, so its {len(points):,} points were read in the order of drawing.")
    return Samples(places)


def _in_unit(samples: Samples, code: int, job: ReadJob) -> Samples:
    if code in RARE_DXF_UNITS and samples.points is not None:
        name, factor, unit = RARE_DXF_UNITS[code]
        job.note(f"Lengths are in {name}, as the drawing says, and were converted to {unit}.")
        return replace(samples, points=samples.points * factor, length_unit=unit)
    symbol = next((unit for unit, known in DXF_UNITS.items() if code == known), None)
    job.note(
        f"Lengths are in {symbol}, as the drawing says." if symbol else "The drawing names no length unit."
    )
    return replace(samples, length_unit=symbol)


def _flat(point: Vec3) -> complex:
    return complex(point.x, point.y)


def _strokes(shown: list[_Placed], limits: Limits) -> Iterator[Stroke]:
    paths: dict[DXFGraphic, Path] = {}
    copied = 0
    for placed in (placed for placed in shown if is_curve(placed.entity)):
        if placed.entity in paths:
            copied += len(paths[placed.entity])
            limits.check("drawing_elements", copied // _SEGMENTS_PER_ELEMENT)
        else:
            paths[placed.entity] = path_of(placed.entity)
        yield _stroke(paths[placed.entity].transform(placed.matrix), placed)


def _stroke(path: Path, placed: _Placed) -> Stroke:
    if not _is_flat(path.control_vertices()):
        problem = f"A {placed.entity.dxftype()} in the drawing is not parallel to the xy plane."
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
    return Stroke(placed.layer, cubics)
