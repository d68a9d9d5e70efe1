"""The scene of a plot: curves over one axis, with the bands and limits that they should keep within."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Complexes
from linksynth.drawing.scene import (
    GREY,
    INK,
    PAPER,
    WANTED,
    Graphic,
    Item,
    Label,
    Scene,
    Style,
    circle,
    line,
    rectangle,
)
from linksynth.text import shortened

COLOURS = ("#1864ab", "#d9480f", "#2b8a3e", "#8a3fd1", "#0b7285", "#b08900")
"""The colours of a plot's curves, in order."""

_GRID = Style("grid", "#e4e7eb", 0.8)
_AXIS = Style("axis", GREY, 0.9)
_STOP = Style("position", "#cbd2d9", 0.8, dashes=(2, 3))
_BAND = Style("corridor", "#f1a7c1", 0.7, "#fcc2d7", 0.4)
_LIMIT = Style("limit", WANTED, 1.1, dashes=(6, 3))
_TOLERANCE = Style("tolerance", WANTED, 2.0)
_WHISKER = Style("scatter", INK, 1.2)

_LEFT, _TOP, _RIGHT, _BOTTOM = 56, 46, 16, 40
_HEADROOM = 1.08
_MOST_NUMBERED = 12


class Curve(NamedTuple):
    """A named line. It has a gap wherever a value is None or NaN."""

    name: str
    x: ArrayLike
    y: ArrayLike | Sequence[float | None]


class Band(NamedTuple):
    """A corridor from zero up to `height`, between two places on the axis."""

    start: float
    end: float
    height: float


class Dot(NamedTuple):
    """A marked value, with a whisker of the length `spread` above it and a bar at the most it may be."""

    x: float
    y: float
    spread: float = 0.0
    most: float | None = None


@dataclass(frozen=True)
class Plot:
    """What a plot shows. Its axis runs the way in which its first curve does."""

    title: str
    axis: str
    curves: Sequence[Curve]
    bands: Sequence[Band] = ()
    dots: Sequence[Dot] = ()
    limits: Sequence[float] = ()
    """Values that the curves must not pass."""
    positions: Sequence[float] = ()
    """Where the task's positions lie on the axis."""
    noise: float = 0.0
    """The plot is at least this high, so that rounding errors are not blown up to fill it."""

    def scene(self, width: int = 540, height: int = 240) -> Scene:
        """The plot on a page of this size.

        >>> scene = Plot("Squares", "x", [Curve("", [0, 1, 2], [0, 1, 4])]).scene()
        >>> [item.text for item in scene.items if isinstance(item, Label) and item.anchor == "end"]
        ['0', '1', '2', '3', '4']
        """
        axes = _Axes(self, width, height)
        items = (
            *(rectangle(*axes.page([start, end], [0, top]), style=_BAND) for start, end, top in self.bands),
            *axes.grid(),
            *self._positions(axes),
            *(line(*axes.page(axes.ends, limit), style=_LIMIT) for limit in self.limits),
            *self._curves(axes),
            *self._dots(axes),
            Label(10 + 15j, shortened(self.title, 48), 12.5, anchor="start", bold=True),
            *self._key(width),
            Label(complex((_LEFT + width - _RIGHT) / 2, height - 10), shortened(self.axis, 70), 11, GREY),
        )
        return Scene(width, height, self.title, items)

    def _positions(self, axes: "_Axes") -> Iterator[Item]:
        for number, x in enumerate(self.positions if len(self.positions) <= _MOST_NUMBERED else (), 1):
            foot, top = axes.page(x, axes.heights)
            yield line(foot, top, style=_STOP)
            yield Label(top - 8j, str(number), 10, WANTED)

    def _curves(self, axes: "_Axes") -> Iterator[Graphic]:
        for k, curve in reversed(list(enumerate(self.curves))):
            points, style = axes.page(curve.x, np.array(curve.y, float)), Style("curve", _colour(k), 1.6)
            for piece in np.split(points, np.flatnonzero(~np.isfinite(points))):
                if np.isfinite(piece).sum() > 1:
                    yield Graphic(piece[np.isfinite(piece)], style, part=curve.name or None)

    def _dots(self, axes: "_Axes") -> Iterator[Graphic]:
        size = 3.0 if len(self.dots) <= 2 * _MOST_NUMBERED else 1.5
        for x, y, spread, most in self.dots:
            at, top, bar = axes.page(x, [y, y + spread, most or 0])
            if most is not None:
                yield line(bar - 2 * size, bar + 2 * size, style=_TOLERANCE)
            if spread:
                yield line(at, top, top - size, top + size, style=_WHISKER)
            yield circle(at, size, Style("dot", INK, 1.2, PAPER))

    def _key(self, width: int) -> Iterator[Label]:
        """The curves' names, each in its own colour, from the right."""
        at = complex(width - _RIGHT, 15)
        for k, curve in reversed(list(enumerate(self.curves))):
            if curve.name:
                name = shortened(curve.name, 60 // len(self.curves))
                yield Label(at, name, 11, _colour(k), "end", bold=True)
                at -= 6.3 * len(name) + 12


class _Axes:
    """The ranges of a plot, and where its values lie on the page."""

    def __init__(self, plot: Plot, width: int, height: int) -> None:
        xs = np.concatenate([*(np.array(curve.x, float) for curve in plot.curves), plot.positions])
        marks = [value for _, y, spread, most in plot.dots for value in (y + spread, most or 0)]
        marks += [0.0, plot.noise, *plot.limits, *(band.height for band in plot.bands)]
        ys = np.concatenate([*(np.array(curve.y, float) for curve in plot.curves), marks])
        low, high = float(np.nanmin(ys)), float(np.nanmax(ys))
        high = high if high > low else 1.0
        self.heights = low * _HEADROOM, high * _HEADROOM
        ends = (xs.min(), xs.max()) if np.ptp(xs) else (xs[0], xs[0] + 1)
        self.ends = ends[::-1] if len(xs) > 1 and xs[1] < xs[0] else ends
        self._corner = complex(_LEFT, height - _BOTTOM)
        self._size = complex(width - _LEFT - _RIGHT, height - _TOP - _BOTTOM)

    def page(self, x: ArrayLike, y: ArrayLike) -> Complexes:
        across = (np.asarray(x) - self.ends[0]) / (self.ends[1] - self.ends[0])
        up = (np.asarray(y) - self.heights[0]) / (self.heights[1] - self.heights[0])
        return np.atleast_1d(self._corner + across * self._size.real - 1j * up * self._size.imag)

    def grid(self) -> Iterator[Item]:
        for y in _ticks(*self.heights, 6):
            start, end = self.page(self.ends, y)
            yield line(start, end, style=_GRID if y else _AXIS)
            yield Label(start - 9, f"{y:.6g}", 10.5, GREY, "end")
        for x in _ticks(min(self.ends), max(self.ends), 9):
            (foot,) = self.page(x, self.heights[0])
            yield line(foot, foot + 4j, style=_AXIS)
            yield Label(foot + 13j, f"{x:.6g}", 10.5, GREY)


def _ticks(low: float, high: float, most: int) -> list[float]:
    """Round values that cut a range into at most so many steps."""
    least = (high - low) / most
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= least)
    return [k * step for k in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]


def _colour(number: int) -> str:
    return COLOURS[number % len(COLOURS)]
