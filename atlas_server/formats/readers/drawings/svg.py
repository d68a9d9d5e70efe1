"""Reads the curves of an SVG drawing, where a browser would draw them."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from atlas_server.formats.readers.drawings.strokes import Stroke, box_of, curve_samples
from atlas_server.formats.readers.drawings.svg_shapes import SHAPES, Ruler, outlines
from atlas_server.formats.readers.drawings.svg_styles import (
    FONT_SIZE,
    NUMBER,
    PIXELS,
    Matrix,
    Style,
    Styles,
    affine,
    length,
    quantity,
    shift,
    tag_of,
    transform,
    transform_list,
)
from atlas_server.formats.readers.markup import parse_xml
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.samples import Samples
from atlas_server.limits import Limits
from linksynth.errors import AtlasError, InputError, UnsupportedError

_PAGE_UNITS = {"mm": "mm", "cm": "cm", "in": "in", "pt": "mm", "pc": "mm", "q": "mm"}
"""The task's unit, for each unit of a page that has a real size."""

_UNSIZED_PAGE = 300 + 150j
"""What a browser assumes of a picture that says nothing of its size."""

_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}
_CHARACTERS_PER_ELEMENT = 20
"""A path counts toward the limit on elements by the length of its data."""


def svg_samples(text: str, job: ReadJob) -> Samples:
    """A curve of the drawing, with y upwards from the page's lower left corner."""
    root = parse_xml(text, job.limits)
    if tag_of(root) != "svg":
        name = root.tag.rpartition("}")[2]
        raise InputError(f"This XML file is a <{name:.40}>, not an <svg> drawing.")
    _check_expansion(root, job.limits)
    try:
        with np.errstate(all="ignore"):
            drawing = _Drawing(root, job)
            strokes = drawing.strokes()
    except AtlasError:
        raise
    except RecursionError:
        raise job.limits.refusal("file_depth") from None
    except (ValueError, TypeError, LookupError, AttributeError, ArithmeticError) as error:
        cause = f" ({error!s:.100})" if str(error) else ""
        raise InputError(f"A shape in this SVG is malformed{cause}. Save it again as plain SVG.") from None
    unit = drawing.page.unit
    origin = "the page's lower left corner" if drawing.page.has_height else "the drawing's origin"
    job.note(f"y points up, from {origin}, and lengths are in {unit or 'the units of the drawing'}.")
    return curve_samples(strokes, unit, job)


def _by_id(root: Element) -> dict[str, Element]:
    """The first element with each id, by the address that a <use> gives it."""
    return {f"#{element.get('id')}": element for element in reversed(list(root.iter())) if element.get("id")}


def _address(use: Element) -> str:
    return (use.get("href") or use.get("{http://www.w3.org/1999/xlink}href", "")).strip()


def _check_expansion(root: Element, limits: Limits) -> None:
    """Counts the elements and path numbers that there will be once every <use> is replaced."""
    by_id, count, stack = _by_id(root), 0, [(root, 0)]
    while stack:
        element, depth = stack.pop()
        count += 1 + len(element.get("d", element.get("points", ""))) // _CHARACTERS_PER_ELEMENT
        if depth > limits.file_depth or count > limits.drawing_elements:
            raise limits.refusal("file_depth" if depth > limits.file_depth else "drawing_elements")
        stack += [(child, depth + 1) for child in element]
        if tag_of(element) == "use" and _address(element) in by_id:
            stack.append((by_id[_address(element)], depth + 1))


class _Page(NamedTuple):
    size: complex
    """In CSS pixels."""
    unit: str | None
    has_height: bool

    @property
    def to_task(self) -> Matrix:
        """From the page's pixels to the task's unit, with y upwards."""
        scale = 1 / PIXELS[self.unit or "px"]
        return affine(scale, 0, 0, -scale, 0, scale * self.size.imag * self.has_height)


def _page(style: Style) -> _Page:
    """A side that is not given follows from the other and from the view box."""
    sides = [style.get(name, "") for name in ("width", "height")]
    sides = [side if re.fullmatch(rf"{NUMBER}(?!v)[a-zA-Z]*", side) else "" for side in sides]
    unit = next(filter(None, (_PAGE_UNITS.get(quantity(side)[1]) for side in sides if side)), None)
    width, height = (max(0, length(side or "0", 0, _font_size(style, FONT_SIZE))) for side in sides)
    if box := _view_box(style):
        shape = box[1]
        scale = width / shape.real or height / shape.imag or 1
        width, height = width or scale * shape.real, height or scale * shape.imag
    return _Page(complex(width or _UNSIZED_PAGE.real, height or _UNSIZED_PAGE.imag), unit, height > 0)


def _view_box(style: Style) -> tuple[complex, complex] | None:
    """Its corner and its size."""
    numbers = [float(word) for word in re.findall(NUMBER, style.get("viewBox", ""))]
    if len(numbers) != 4 or min(numbers[2:]) <= 0:
        return None
    return complex(*numbers[:2]), complex(*numbers[2:])


def _viewport(style: Style, size: complex) -> tuple[Matrix, complex]:
    """The map from an element's view box into its viewport, and the viewport's size as seen from inside."""
    box = _view_box(style)
    if box is None:
        return np.eye(3), size
    corner, shape = box
    fit = style.get("preserveAspectRatio", "")
    across, up = size.real / shape.real, size.imag / shape.imag
    if "none" not in fit:
        across = up = max(across, up) if "slice" in fit else min(across, up)
    aligned = re.search(r"x(Min|Mid|Max)Y(Min|Mid|Max)", fit)
    x, y = (_ALIGNMENTS[word] for word in (aligned.groups() if aligned else ("Mid", "Mid")))
    spare = size - complex(across * shape.real, up * shape.imag)
    return affine(across, 0, 0, up, x * spare.real, y * spare.imag) @ shift(-corner), shape


def _font_size(style: Style, inherited: float) -> float:
    text = style.get("font-size", "")
    is_plain = re.fullmatch(rf"{NUMBER}(?:{'|'.join(PIXELS)}|%|r?em)", text)
    return length(text, inherited, inherited) if is_plain else inherited


class _Context(NamedTuple):
    """What an element takes over from those around it."""

    matrix: Matrix
    ruler: Ruler
    visible: bool = True
    name: str = ""


class _Drawing:
    """Walks the elements that are drawn, with each <use> replaced by what it names."""

    def __init__(self, root: Element, job: ReadJob) -> None:
        self._root, self._job, self._styles = root, job, Styles(root, job.limits)
        self._by_id = _by_id(root)
        self._notes: dict[str, None] = {}
        self._first_shape = ""
        self.page = _page(self._styles.of(root))

    def strokes(self) -> list[Stroke]:
        style, size = self._styles.of(self._root), self.page.size
        font_size = _font_size(style, FONT_SIZE)
        moved = transform(transform_list(style), style.get("transform-origin", "center"), 0j, size, font_size)
        into_page, viewport = _viewport(style, size)
        visible = style.get("visibility") not in ("hidden", "collapse")
        context = _Context(self.page.to_task @ moved @ into_page, Ruler(viewport, font_size), visible)
        strokes = list(self._children(self._root, context))
        if len(strokes) > 1 and self._first_shape == "rect" and self._fills_page(strokes[0], context):
            self._notes["Left out the rectangle that fills the page."] = None
            del strokes[0]
        for text in self._notes:
            self._job.note(text)
        return strokes

    def _fills_page(self, stroke: Stroke, context: _Context) -> bool:
        low, high = box_of([stroke])
        across, up, _ = np.abs(context.matrix @ [context.ruler.viewport.real, context.ruler.viewport.imag, 0])
        return bool((high - low).real >= 0.999 * across and (high - low).imag >= 0.999 * up)

    def _children(self, parent: Element, context: _Context) -> Iterator[Stroke]:
        for child in parent:
            if tag_of(child) != "symbol":
                yield from self._element(child, context, {})

    def _element(self, element: Element, around: _Context, size: Style) -> Iterator[Stroke]:
        """`size` is the width and height that a <use> gives to a symbol."""
        tag = tag_of(element)
        if tag not in (*SHAPES, "g", "a", "switch", "svg", "symbol", "use"):
            return
        style = self._styles.of(element)
        if style.get("display") == "none" and tag != "symbol":
            return
        if any(style.get(name, "none") != "none" for name in ("clip-path", "mask")):
            self._notes["Clipping and masks were ignored, so each curve is read whole."] = None
        if tag in ("svg", "symbol"):
            style |= size
        visible = {"visible": True, "hidden": False, "collapse": False}.get(style.get("visibility", ""))
        context = _Context(
            matrix=around.matrix,
            ruler=Ruler(around.ruler.viewport, _font_size(style, around.ruler.font_size)),
            visible=around.visible if visible is None else visible,
            name=style.get("id") or around.name,
        )
        steps, box = transform_list(style), style.get("transform-box", "view-box")
        origin, (viewport, font_size) = style.get("transform-origin") or "0 0", context.ruler
        if not steps:
            yield from self._content(element, style, context)
        elif box == "view-box":
            matrix = context.matrix @ transform(steps, origin, 0j, viewport, font_size)
            yield from self._content(element, style, context._replace(matrix=matrix))
        elif box in ("fill-box", "content-box"):
            own = list(self._content(element, style, context._replace(matrix=np.eye(3))))
            low, high = box_of(own)
            matrix = context.matrix @ transform(steps, origin, low, high - low, font_size)
            yield from (_placed(stroke, matrix) for stroke in own)
        else:
            raise UnsupportedError(f"This SVG has a transform-box of {box:.20}. Save it as plain SVG.")

    def _content(self, element: Element, style: Style, context: _Context) -> Iterator[Stroke]:
        tag, ruler = tag_of(element), context.ruler
        if tag in SHAPES:
            self._first_shape = self._first_shape or tag
            pieces = filter(None, outlines(tag, style, ruler)) if context.visible else ()
            yield from (_placed(Stroke(context.name, piece), context.matrix) for piece in pieces)
            return
        if tag in ("use", "svg", "symbol"):
            context = context._replace(matrix=context.matrix @ shift(ruler.pair(style, "x", "y")))
        if tag == "use":
            yield from self._used(element, style, context)
        elif tag == "switch":
            usable = (child for child in element if not child.get("requiredExtensions"))
            chosen = next((c for c in usable if "en" in c.get("systemLanguage", "en") and _is_drawn(c)), None)
            yield from () if chosen is None else self._element(chosen, context, {})
        elif tag in ("svg", "symbol"):
            inward, viewport = _viewport(style, ruler.pair(style, "width", "height", "100%"))
            inside = context._replace(matrix=context.matrix @ inward, ruler=Ruler(viewport, ruler.font_size))
            yield from self._children(element, inside)
        else:
            yield from self._children(element, context)

    def _used(self, use: Element, style: Style, context: _Context) -> Iterator[Stroke]:
        if _address(use) in self._by_id:
            size: Style = {name: style[name] for name in ("width", "height") if name in style}
            yield from self._element(self._by_id[_address(use)], context, size)
        else:
            self._notes["Left out a <use> of something that is not in this file."] = None


def _is_drawn(element: Element) -> bool:
    return tag_of(element) not in ("title", "desc", "metadata", "defs", "style")


def _placed(stroke: Stroke, matrix: Matrix) -> Stroke:
    along_x, along_y, offset = (complex(*column) for column in matrix[:2].T)
    controls = np.array(stroke.cubics)
    placed = offset + controls.real * along_x + controls.imag * along_y
    return Stroke(stroke.name, [(a, b, c, d) for a, b, c, d in placed.tolist()])
