"""An SVG picture that grows to hold what is drawn on it and finds free places for labels."""

import math
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import lru_cache
from html import escape

import numpy as np

from linksynth.geometry import box
from linksynth.text import one_line, shortened
from linksynth.topology.sketch.geometry import COMPASS, Segment, centre, clearances, roomiest, sides

_SCALE = 64
"""Pixels to a bar's length. Places are in bars, with y upward; stroke widths are in pixels."""
_MARGIN = 8
_LONGEST_LABEL = 24


class Caption:
    """A user's text, shortened to fit and without the control characters that XML forbids."""

    def __init__(self, text: str, colour: str, size: float = 13) -> None:
        self.text = one_line(shortened(text, _LONGEST_LABEL))
        self.colour, self.size = colour, size
        self.half = complex(sum(map(_letter_width, self.text)) / 2, 0.55) * size / _SCALE
        """Half its width and height."""
        self.midline = np.linspace(-1, 1, len(self.text) + 1) * max(self.half.real - self.half.imag, 0)

    def fits(self, corners: Sequence[complex]) -> bool:
        """Whether there is room for it in the middle of a polygon."""
        return bool(clearances([centre(corners) + self.midline], sides(corners))[0] > self.half.imag)


class Canvas:
    """Shapes in the order drawn. Keyword arguments become presentation attributes."""

    def __init__(self) -> None:
        self._outlines: list[Sequence[complex]] = []
        self._spokes: list[Segment] = []
        self._parts: list[str] = []
        self._extent: list[complex] = []

    @property
    def taken(self) -> list[Segment]:
        """The lines that labels keep away from."""
        return [side for outline in self._outlines for side in sides(outline)] + self._spokes

    @contextmanager
    def group(self, classes: str, **attributes: object) -> Iterator[None]:
        self._parts.append(f'<g class="{classes}"{_attributes(attributes)}>')
        yield
        self._parts.append("</g>")

    def lines(self, *runs: Sequence[complex], **attributes: object) -> None:
        """Open runs of straight lines."""
        self._path("".join(["M" + " ".join(map(_xy, run)) for run in runs]), attributes)
        for run in runs:
            self._take(run)

    def polygon(self, corners: Sequence[complex], **attributes: object) -> None:
        self._path("M" + " ".join(map(_xy, corners)) + "Z", attributes)
        self._take(corners)

    def curve(self, points: Sequence[complex], **attributes: object) -> None:
        """Quadratic arcs through every other point, each drawn toward the point between."""
        self._path(f"M{_xy(points[0])}Q" + " ".join(map(_xy, points[1:])), attributes)
        self._extent += points

    def circle(self, at: complex, radius: float, **attributes: object) -> None:
        x, y = _xy(at).split(",")
        self._parts.append(f'<circle cx="{x}" cy="{y}" r="{radius * _SCALE:.1f}"{_attributes(attributes)}/>')
        self._take([at + radius * way for way in (1, 1j, -1, -1j)])

    def text(self, at: complex, text: str, size: float, **attributes: object) -> None:
        """Text that is centred on a place."""
        x, y = _xy(at - 0.35j * size / _SCALE).split(",")
        style = _attributes({"font_size": size, "font_weight": 600, "stroke": "none", **attributes})
        self._parts.append(f'<text x="{x}" y="{y}"{style}>{escape(text)}</text>')
        self._take([at - 0.04j, at + 0.04j])

    def reserve(self, corners: Sequence[complex]) -> None:
        """Keep labels off a polygon's sides and off its inside."""
        self._take(corners)
        if len(corners) > 2:
            self._spokes += [(centre(side), centre(corners)) for side in sides(corners)]

    def label_at(self, at: complex, label: Caption) -> None:
        self.text(at, label.text, label.size, fill=label.colour, **{"class": "label"})
        self.reserve(box(at, label.half))

    def label_beside(self, anchors: Sequence[complex], label: Caption, gap: float) -> None:
        """Write a label `gap` away from one of the anchors, where there is room, and outward if it can be."""
        ways = np.array(COMPASS)
        half = label.half
        aside = np.clip(2 * ways.real, -1, 1) * half.real + 1j * np.clip(2 * ways.imag, -1, 1) * half.imag
        places = np.add.outer(ways * gap + aside, anchors).ravel()
        oblique = np.arange(len(places)) >= 4 * len(anchors)
        places = places[np.lexsort((-np.abs(places - centre(self._extent)).round(2), oblique))]
        best = roomiest(places[:, None] + label.midline, self.taken, enough=half.imag + 0.07)
        self.label_at(complex(places[best]), label)

    def svg(self, description: str, classes: str) -> str:
        xs = [point.real * _SCALE for point in self._extent]
        ys = [-point.imag * _SCALE for point in self._extent]
        left, top = math.floor(min(xs)) - _MARGIN, math.floor(min(ys)) - _MARGIN
        width, height = math.ceil(max(xs)) + _MARGIN - left, math.ceil(max(ys)) + _MARGIN - top
        return (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="{classes}" role="img" '
            f'aria-label="{escape(description)}" width="{width}" height="{height}" '
            f'viewBox="{left} {top} {width} {height}" fill="none" stroke-linecap="round" '
            'stroke-linejoin="round" font-family="system-ui, sans-serif" text-anchor="middle">'
            f"{''.join(self._parts)}</svg>"
        )

    def _path(self, data: str, attributes: Mapping[str, object]) -> None:
        self._parts.append(f'<path d="{data}"{_attributes(attributes)}/>')

    def _take(self, corners: Sequence[complex]) -> None:
        self._extent += corners
        self._outlines.append(corners)


@lru_cache(maxsize=32_768)
def _xy(point: complex) -> str:
    """A place in pixels. The mechanisms of one chain are laid out alike, so most places come again."""
    return f"{round(point.real * _SCALE, 1) + 0:g},{round(-point.imag * _SCALE, 1) + 0:g}"


def _attributes(attributes: Mapping[str, object]) -> str:
    return _written(*attributes.items())


@lru_cache(maxsize=4096)
def _written(*attributes: tuple[str, object]) -> str:
    return "".join(f' {name.replace("_", "-")}="{value}"' for name, value in attributes)


def _letter_width(letter: str) -> float:
    """A generous guess, in ems, since the font is the reader's."""
    if letter in "mwMW@%…" or unicodedata.east_asian_width(letter) in "WF":
        return 1.05
    return 0.42 if letter in " fijlrt.,:;'-" else 0.78 if letter.isupper() else 0.68
