"""Reads the curves of an SVG drawing."""

import io
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, tostring

import svgelements

from atlas_server.formats.readers.drawings.strokes import Cubic, Stroke, curve_samples, quadratic, straight
from atlas_server.formats.readers.markup import parse_xml
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.samples import Samples
from atlas_server.formats.units import METRES
from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError

_PIXELS_PER_METRE = 96 / 0.0254
_LENGTH = re.compile(r"\s*(\d*\.?\d+)\s*(mm|cm|in|px|)\s*")
_NEVER_DRAWN = {"marker", "mask", "metadata", "image", "text", "foreignObject"}


def svg_samples(text: str, job: ReadJob) -> Samples:
    """A curve of the drawing, with y upwards from the page's lower left corner."""
    root = parse_xml(text, job.limits)
    if _tag(root) != "svg":
        raise InputError(f"This XML file is a <{_tag(root):.40}>, not an <svg> drawing.")
    _check_expansion(root, job.limits)
    for parent in list(root.iter()):
        parent[:] = [child for child in parent if _tag(child) not in _NEVER_DRAWN]
    try:
        scale, unit, height = _page(root)
        drawing = svgelements.SVG.parse(io.BytesIO(tostring(root)), reify=False, on_error="raise")
        page = svgelements.Matrix(scale, 0, 0, -scale, 0, height * scale)
        shapes = [element for element in drawing.elements() if isinstance(element, svgelements.Shape)]
        if len(shapes) > 1 and _is_background(shapes[0], drawing):
            job.note("Left out the rectangle that fills the page.")
            del shapes[0]
        strokes = [stroke for shape in shapes for stroke in _strokes(shape, page)]
    except AtlasError:
        raise
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        cause = f" ({error})" if str(error) else ""
        raise InputError(f"A shape in this SVG is malformed{cause}. Save it again as plain SVG.") from None
    origin = "the page's lower left corner" if height else "the drawing's origin"
    job.note(f"y points up, from {origin}, and lengths are in {unit or 'the units of the drawing'}.")
    return curve_samples(strokes, unit, job)


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _is_background(shape: svgelements.Shape, drawing: svgelements.SVG) -> bool:
    if not isinstance(shape, svgelements.Rect):
        return False
    left, top, right, bottom = shape.bbox() or (0, 0, 0, 0)
    return bool(right - left >= 0.999 * drawing.width and bottom - top >= 0.999 * drawing.height)


def _check_expansion(root: Element, limits: Limits) -> None:
    """Counts the elements and path numbers that there will be once every <use> is replaced."""
    by_id = {element.get("id"): element for element in root.iter()}
    count, stack = 0, [(root, 0)]
    while stack:
        element, depth = stack.pop()
        count += 1 + len(element.get("d", element.get("points", ""))) // 20
        if depth > limits.file_depth or count > limits.drawing_elements:
            raise limits.refusal("file_depth" if depth > limits.file_depth else "drawing_elements")
        links = (value[1:] for name, value in element.items() if name.endswith("href"))
        used = [by_id[name] for name in links if name in by_id and _tag(element) == "use"]
        stack += [(child, depth + 1) for child in (*element, *used)]


def _page(root: Element) -> tuple[float, str | None, float]:
    """Makes the page as large as its view box. Gives a user unit's true size, its unit, and the height."""
    width, height = (_LENGTH.fullmatch(root.get(name, "")) for name in ("width", "height"))
    unit = width[2] if width and width[2] in METRES else None
    box = [float(word) for word in root.get("viewBox", "").replace(",", " ").split()]
    if len(box) != 4:
        pixels = (
            float(height[1]) * METRES.get(height[2], 1 / _PIXELS_PER_METRE) * _PIXELS_PER_METRE
            if height
            else 0
        )
        return 1 / (_PIXELS_PER_METRE * METRES[unit]) if unit else 1.0, unit, pixels
    root.set("width", repr(box[2]))
    root.set("height", repr(box[3]))
    sides = [(side, span) for side, span in ((width, box[2]), (height, box[3])) if side and side[2] == unit]
    return min((float(side[1]) / span for side, span in sides), default=1.0), unit, box[3]


def _strokes(shape: svgelements.Shape, page: svgelements.Matrix) -> Iterator[Stroke]:
    if shape.values.get("visibility") in ("hidden", "collapse"):
        return
    matrix = shape.transform * page
    along_x, along_y, shift = (
        complex(matrix.a, matrix.b),
        complex(matrix.c, matrix.d),
        complex(matrix.e, matrix.f),
    )

    def place(point: svgelements.Point) -> complex:
        return shift + float(point.x) * along_x + float(point.y) * along_y

    cubics: list[Cubic] = []
    for segment in shape.segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            yield Stroke(shape.id or "", cubics)
            cubics = []
        elif isinstance(segment, svgelements.QuadraticBezier):
            cubics.append(quadratic(place(segment.start), place(segment.control), place(segment.end)))
        elif isinstance(segment, svgelements.Linear) or getattr(segment, "sweep", 1) == 0:
            cubics.append(straight(place(segment.start), place(segment.end)))
        else:
            for one in segment.as_cubic_curves() if isinstance(segment, svgelements.Arc) else [segment]:
                cubics.append((place(one.start), place(one.control1), place(one.control2), place(one.end)))
    yield Stroke(shape.id or "", cubics)
