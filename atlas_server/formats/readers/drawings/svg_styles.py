"""The properties of SVG elements, from attributes and from CSS, and the lengths and transforms in them."""

import math
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import numpy as np
import tinycss2
from numpy.typing import NDArray

from atlas_server.limits import Limits
from linksynth.errors import UnsupportedError
from linksynth.parsing import quoted

Matrix = NDArray[np.float64]
"""An affine map of the plane, 3 by 3."""

Style = dict[str, str]

PIXELS = {"": 1, "px": 1, "in": 96, "cm": 96 / 2.54, "mm": 96 / 25.4, "q": 24 / 25.4, "pt": 4 / 3, "pc": 16}
"""One of each absolute unit, in CSS pixels."""

FONT_SIZE = 16.0
"""A browser's usual font size, which an `em` is until the drawing sets another."""

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_QUANTITY = re.compile(rf"({NUMBER})(%|[a-zA-Z]*)")
_FUNCTION = re.compile(r"[\s,]*+([a-zA-Z0-9]++)\s*+\(([^()]*+)\)[\s,]*+")
_DEGREES = {"": 1, "deg": 1, "rad": 180 / math.pi, "grad": 0.9, "turn": 360}
_SIDES = {"left": "0%", "right": "100%", "top": "0%", "bottom": "100%", "center": "50%"}

_GEOMETRY = {"x", "y", "width", "height", "cx", "cy", "r", "rx", "ry", "d"}
_STYLED_GEOMETRY = {"rect", "circle", "ellipse", "path"}
"""CSS may set the geometry of these, and the size of the page."""

_ONLY_IN_CSS = ("transform-box", "translate", "rotate", "scale")
_PLACING = (*_GEOMETRY, *_ONLY_IN_CSS, "transform", "transform-origin", "font-size")
_MATTERS = re.compile(rf"(?i)(?<![\w-])(?:{'|'.join(_PLACING)}|display|visibility|clip-path|mask)\s*:")
"""Most CSS only paints, and need not be parsed."""

_MATCHES_PER_ELEMENT = 100
"""Trying this many rules on elements counts as one element toward the limit."""


def tag_of(element: Element) -> str:
    """An element's name. One of another program's namespace keeps that namespace."""
    return element.tag.removeprefix("{http://www.w3.org/2000/svg}")


class Styles:
    """Gives each element its attributes, overruled by the style sheets and by its own `style`."""

    def __init__(self, root: Element, limits: Limits) -> None:
        self._root = root
        self._matched: dict[Element, list[Any]] = {}
        elements = list(root.iter())
        sheet = "\n".join("".join(element.itertext()) for element in elements if tag_of(element) == "style")
        sheet = re.sub(r"base64,[\w+/=\s]*", "", sheet)  # Embedded fonts.
        if not _MATTERS.search(sheet):
            return
        limits.check("drawing_elements", len(sheet) // _MATCHES_PER_ELEMENT)
        rules = [r for r in _rules(tinycss2.parse_stylesheet(sheet)) if _MATTERS.search(r.serialize())]
        selectors = [
            (selector, _declarations(rule.content)) for rule in rules for selector in _selectors(rule)
        ]
        limits.check("drawing_elements", len(selectors) * len(elements) // _MATCHES_PER_ELEMENT)
        matcher = cssselect2.Matcher()
        for selector, lines in selectors:
            matcher.add_selector(selector, lines)
        for one in cssselect2.ElementWrapper.from_xml_root(root).iter_subtree():
            matches = (lines for *_, pseudo, lines in matcher.match(one) if pseudo is None)
            self._matched[one.etree_element] = [line for lines in matches for line in lines]

    def of(self, element: Element) -> Style:
        """The element's own properties, without those that it inherits."""
        style = {name: value.strip() for name, value in element.items() if name not in _ONLY_IN_CSS}
        own = _declarations(style["style"]) if _MATTERS.search(style.get("style", "")) else []
        has_geometry = tag_of(element) in _STYLED_GEOMETRY or element is self._root
        for line in sorted([*self._matched.get(element, ()), *own], key=lambda line: line.important):
            name, value = line.lower_name, tinycss2.serialize(line.value).strip()
            if name == "transform" and _lacks_a_unit(value):
                continue  # Only the attribute may leave its units out. A browser drops such a line.
            if has_geometry or name not in _GEOMETRY:
                style[name] = re.sub(r"""^path\(\s*["'](.*)["']\s*\)$""", r"\1", value, flags=re.DOTALL)
        return style


def _rules(rules: list[Any]) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.content and _is_for_screens(rule):
            yield from _rules(tinycss2.parse_rule_list(rule.content))


def _is_for_screens(rule: Any) -> bool:
    return rule.lower_at_keyword == "media" and tinycss2.serialize(rule.prelude).strip() in ("all", "screen")


def _selectors(rule: Any) -> list[Any]:
    try:
        return list(cssselect2.compile_selector_list(rule.prelude))
    except cssselect2.SelectorError:
        return []


def _declarations(source: Any) -> list[Any]:
    lines = tinycss2.parse_blocks_contents(source, skip_comments=True)
    return [line for line in lines if line.type == "declaration"]


def _lacks_a_unit(transform: str) -> bool:
    measured = re.findall(r"(?:translate|rotate|skew)[XYZ]?\(([^()]*)\)", transform)
    return any(float(number) and not unit for text in measured for number, unit in _QUANTITY.findall(text))


def _unread(text: str) -> UnsupportedError:
    return UnsupportedError(f"This SVG has {quoted(text)}, which is not read. Save it as plain SVG.")


def quantity(text: str) -> tuple[float, str]:
    """A number and its unit, in lower case."""
    match = _QUANTITY.fullmatch(text.strip())
    if not match:
        raise _unread(text)
    return float(match[1]), match[2].lower()


def length(text: str, whole: float, font_size: float) -> float:
    """A length in user units. A percentage is of `whole`."""
    number, unit = quantity(text)
    sizes = {**PIXELS, "%": whole / 100, "em": font_size, "rem": FONT_SIZE}
    if unit not in sizes:
        raise _unread(text)
    return number * sizes[unit]


def affine(a: float, b: float, c: float, d: float, e: float, f: float) -> Matrix:
    """The map that SVG writes as `matrix(a b c d e f)`."""
    return np.array([[a, c, e], [b, d, f], [0, 0, 1]], np.float64)


def shift(by: complex) -> Matrix:
    """A translation."""
    return affine(1, 0, 0, 1, by.real, by.imag)


def transform_list(style: Style) -> str:
    """An element's `translate`, `rotate`, `scale` and `transform`, as one list of functions."""
    steps = [f"{name}({style[name]})" for name in _ONLY_IN_CSS[1:] if style.get(name, "none") != "none"]
    return "".join([*steps, style.get("transform", "").removeprefix("none")])


def transform(text: str, origin: str, corner: complex, size: complex, font_size: float) -> Matrix:
    """The map of a list of functions. The origin and percentages refer to the box of `corner` and `size`."""
    if _FUNCTION.sub("", text):
        raise _unread(text)
    x, y, *_ = [*origin.lower().split(), "center"]
    if x in ("top", "bottom") or y in ("left", "right"):
        x, y = y, x
    centre = corner + _offset(_SIDES.get(x, x), _SIDES.get(y, y), size, font_size)
    matrix = shift(centre)
    for name, arguments in _FUNCTION.findall(text):
        if _QUANTITY.sub("", arguments).strip(", \t\n"):
            raise _unread(f"{name}({arguments})")
        words = [match[0] for match in _QUANTITY.finditer(arguments)]
        matrix = matrix @ _step(name.lower(), words, size, font_size)
    return matrix @ shift(-centre)


def _offset(x: str, y: str, size: complex, font_size: float) -> complex:
    return complex(length(x, size.real, font_size), length(y, size.imag, font_size))


def _step(name: str, words: list[str], size: complex, font_size: float) -> Matrix:
    def factor(text: str) -> float:
        return length(text, 1, font_size)

    def radians(text: str) -> float:
        number, unit = quantity(text)
        return math.radians(number * _DEGREES[unit])

    match name, words:
        case "matrix", [_, _, _, _, _, _]:
            return affine(*map(float, words))
        case ("translate" | "translatex", [x]):
            return shift(_offset(x, "0", size, font_size))
        case "translatey", [y]:
            return shift(_offset("0", y, size, font_size))
        case ("translate", [x, y]) | ("translate3d", [x, y, _]):
            return shift(_offset(x, y, size, font_size))
        case "scale", [_] | [_, _]:
            return affine(factor(words[0]), 0, 0, factor(words[-1]), 0, 0)
        case "scalex", [x]:
            return affine(factor(x), 0, 0, 1, 0, 0)
        case "scaley", [y]:
            return affine(1, 0, 0, factor(y), 0, 0)
        case "rotate" | "rotatez", [angle]:
            cos, sin = math.cos(radians(angle)), math.sin(radians(angle))
            return affine(cos, sin, -sin, cos, 0, 0)
        case "rotate", [angle, x, y]:
            centre = _offset(x, y, size, font_size)
            return shift(centre) @ _step(name, [angle], size, font_size) @ shift(-centre)
        case "skew" | "skewx", [x]:
            return affine(1, 0, math.tan(radians(x)), 1, 0, 0)
        case "skewy", [y]:
            return affine(1, math.tan(radians(y)), 0, 1, 0, 0)
        case "skew", [x, y]:
            return affine(1, math.tan(radians(y)), math.tan(radians(x)), 1, 0, 0)
    raise _unread(f"{name}({', '.join(words)})")
