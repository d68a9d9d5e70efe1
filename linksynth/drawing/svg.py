"""A scene as SVG. It moves by SMIL, with no script or style sheet, so it also plays inside an <img>."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Complexes
from linksynth.drawing.animation import animation
from linksynth.drawing.scene import PAPER, Graphic, Inset, Label, RigidMotion, Scene, Style, on_page
from linksynth.drawing.subject import Subject
from linksynth.model.linkage import Linkage

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def preview_svg(linkage: Linkage) -> str:
    """A small picture of a linkage that moves through its whole travel."""
    return to_svg(animation(Subject(linkage), width=480, height=360))


def to_svg(scene: Scene) -> str:
    """The scene as one SVG element, which is also a whole SVG file."""
    root = _page(scene, 1.0)
    root.attrib |= {
        "xmlns": "http://www.w3.org/2000/svg",
        "role": "img",
        "font-family": "Helvetica, Arial, sans-serif",
        "stroke-linecap": "round",
        "stroke-linejoin": "round",
    }
    return printable(tostring(root, encoding="unicode"))


def _page(scene: Scene, zoom: float) -> Element:
    width, height = _number(zoom * scene.width), _number(zoom * scene.height)
    page = Element("svg", viewBox=f"0 0 {scene.width} {scene.height}", width=width, height=height)
    SubElement(page, "title").text = scene.title
    SubElement(page, "rect", width=str(scene.width), height=str(scene.height), fill=PAPER)
    for element in _elements(scene):
        element.tail = "\n"
        page.append(element)
    return page


def printable(text: str) -> str:
    """The text with a replacement mark for each character that XML and HTML cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def _elements(scene: Scene) -> Iterator[Element]:
    size = complex(scene.width, scene.height)
    for item in scene.items:
        if isinstance(item, Inset):
            element = _page(item.scene, item.zoom)
            element.attrib |= {"x": _number(item.at.real), "y": _number(item.at.imag)}
            yield element
        elif isinstance(item, Label):
            element = _text(item)
            if item.motion is not None and scene.frames:
                _animate(element, Graphic(np.array([item.at]), Style("label"), motion=item.motion), scene)
            yield element
        elif item.motion is not None and scene.frames:
            element = _shape(item.flattened())
            _animate(element, item, scene)
            yield element
        else:
            shape = item.flattened()
            for piece in on_page(shape.points, size, closed=shape.closed):
                yield _shape(replace(shape, points=piece))


def _number(value: float) -> str:
    return f"{round(value, 1) + 0.0:g}"


def _points(points: ArrayLike) -> str:
    return " ".join(f"{z.real:g},{z.imag:g}" for z in (np.asarray(points, complex).round(1) + 0.0).tolist())


def _shape(shape: Graphic) -> Element:
    style = shape.style
    if shape.is_circle:
        centre = shape.points[0]
        element = Element("circle", cx=_number(centre.real), cy=_number(centre.imag), r=_number(shape.radius))
    else:
        element = Element("polygon" if shape.closed else "polyline", points=_points(shape.points))
    paint = {
        "class": style.name,
        "data-part": shape.part,
        "fill": style.fill or "none",
        "fill-opacity": f"{style.fill_opacity:g}" if style.fill_opacity < 1 else None,
        "stroke": style.stroke,
        "stroke-width": f"{style.width:g}" if style.stroke else None,
        "stroke-dasharray": " ".join(map(_number, style.dashes)) if style.dashes else None,
    }
    element.attrib.update({name: value for name, value in paint.items() if value is not None})
    return element


def _text(label: Label) -> Element:
    x, y = _number(label.at.real), _number(label.at.imag)
    element = Element("text", x=x, y=y, dy=_number(0.35 * label.size), fill=label.colour)
    element.attrib.update({"font-size": _number(label.size), "text-anchor": label.anchor})
    if label.bold:
        element.set("font-weight", "bold")
    if label.angle:
        element.set("transform", f"rotate({_number(math.degrees(label.angle))} {x} {y})")
    element.text = label.text
    return element


def _animate(element: Element, shape: Graphic, scene: Scene) -> None:
    def add(tag: str, attribute: str, values: Iterable[str], **more: str) -> None:
        timing = {"dur": f"{scene.seconds:g}s", "repeatCount": "indefinite"}
        SubElement(element, tag, {"attributeName": attribute, "values": ";".join(values), **timing, **more})

    frames = list(scene.frames)
    if isinstance(shape.motion, RigidMotion):
        centre = complex(shape.points.mean())
        shifts: Complexes = shape.motion.carry(centre)[frames, 0] - centre
        add("animateTransform", "transform", (_points([z]) for z in shifts), type="translate")
        if not shape.is_circle and shape.motion.rotations.any():
            angles = np.degrees(shape.motion.rotations[frames])
            turns = (f"{angle:.2f} {_points([centre])}" for angle in angles)
            add("animateTransform", "transform", turns, type="rotate", additive="sum")
    elif shape.motion is not None:
        add("animate", "points", (_points(shape.motion[frame]) for frame in frames))
