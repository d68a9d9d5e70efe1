"""The outlines of SVG's paths and basic shapes, as cubic segments in their own coordinates."""

import itertools
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import svgelements

from atlas_server.formats.readers.drawings.strokes import Cubic, quadratic, straight
from atlas_server.formats.readers.drawings.svg_styles import NUMBER, Style, length

SHAPES = {"path", "rect", "circle", "ellipse", "line", "polyline", "polygon"}


class Ruler(NamedTuple):
    """What an element's relative lengths refer to."""

    viewport: complex
    """Its width and height, in user units."""
    font_size: float

    def measure(self, style: Style, name: str, default: str = "0") -> float:
        """The length that a property gives."""
        text = style.get(name, "auto")
        across, up = self.viewport.real, self.viewport.imag
        whole = (
            abs(self.viewport) / math.sqrt(2)
            if name == "r"
            else up
            if re.search("y|height", name)
            else across
        )
        return length(default if text in ("auto", "") else text, whole, self.font_size)

    def pair(self, style: Style, x: str, y: str, default: str = "0") -> complex:
        """The lengths that two properties give."""
        return complex(self.measure(style, x, default), self.measure(style, y, default))


def outlines(shape: str, style: Style, ruler: Ruler) -> Iterator[list[Cubic]]:
    """Each piece of a shape that is drawn without lifting the pen."""
    if shape in ("polyline", "polygon"):
        numbers = [float(word) for word in re.findall(NUMBER, style.get("points", ""))]
        corners = [complex(x, y) for x, y in zip(numbers[::2], numbers[1::2], strict=True)]
        yield [straight(*side) for side in itertools.pairwise(corners + corners[:1] * (shape == "polygon"))]
        return
    cubics: list[Cubic] = []
    for segment in svgelements.Path(_path_data(shape, style, ruler)).segments(transformed=False):
        if isinstance(segment, svgelements.Move):
            yield cubics
            cubics = []
        elif isinstance(segment, svgelements.QuadraticBezier):
            cubics.append(quadratic(*map(complex, (segment.start, segment.control, segment.end))))
        elif isinstance(segment, svgelements.Linear) or getattr(segment, "sweep", 1) == 0:
            cubics.append(straight(complex(segment.start), complex(segment.end)))
        else:
            for one in segment.as_cubic_curves() if isinstance(segment, svgelements.Arc) else [segment]:
                cubics.append(
                    (complex(one.start), complex(one.control1), complex(one.control2), complex(one.end))
                )
    yield cubics


def _path_data(shape: str, style: Style, ruler: Ruler) -> str:
    """The path that SVG defines a shape to be, with the same start and direction."""
    if shape == "path":
        return style.get("d", "").removeprefix("none")
    if shape == "line":
        return f"M{_xy(ruler.pair(style, 'x1', 'y1'))}L{_xy(ruler.pair(style, 'x2', 'y2'))}"
    if shape == "rect":
        corner, size = ruler.pair(style, "x", "y"), ruler.pair(style, "width", "height")
        return _rectangle(corner, size, _radii(style, ruler)) if min(size.real, size.imag) > 0 else ""
    centre = ruler.pair(style, "cx", "cy")
    radii = ruler.measure(style, "r") * (1 + 1j) if shape == "circle" else _radii(style, ruler)
    if min(radii.real, radii.imag) <= 0:
        return ""
    start, *ends = (centre + arm for arm in (radii.real, 1j * radii.imag, -radii.real, -1j * radii.imag))
    return f"M{_xy(start)}" + "".join(_arc(radii, end) for end in (*ends, start))


def _radii(style: Style, ruler: Ruler) -> complex:
    """A radius that is left out is the same as the other."""
    given = [ruler.measure(style, name) for name in ("rx", "ry") if style.get(name, "auto") != "auto"] or [0]
    return complex(given[0], given[-1])


def _rectangle(corner: complex, size: complex, radii: complex) -> str:
    across, up = min(radii.real, size.real / 2), min(radii.imag, size.imag / 2)
    corners = [corner + size.real, corner + size, corner + 1j * size.imag, corner]
    if min(across, up) <= 0:
        return f"M{_xy(corner)}" + "".join(f"L{_xy(end)}" for end in corners)
    sides = [across, 1j * up, -across, -1j * up, across]
    arcs = (
        f"L{_xy(z - sides[k])}{_arc(complex(across, up), z + sides[k + 1])}" for k, z in enumerate(corners)
    )
    return f"M{_xy(corner + across)}{''.join(arcs)}"


def _arc(radii: complex, end: complex) -> str:
    return f"A{_xy(radii)} 0 0 1 {_xy(end)}"


def _xy(z: complex) -> str:
    return f"{z.real!r},{z.imag!r}"
