"""What the task asks for, with its tolerances and corridors, and the paths that the linkage traces."""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Mapping, Sequence
from typing import TypeVar

import numpy as np

from linksynth.drawing.parts import outline_points
from linksynth.drawing.scene import (
    WANTED,
    Graphic,
    Item,
    Label,
    Style,
    arrowhead,
    circle,
    line,
    polygon,
    rounded,
    unit,
)
from linksynth.drawing.view import View
from linksynth.model.linkage import GROUND, Link
from linksynth.task.demands import corridor, tolerances
from linksynth.task.model import Motion, Task

_Target = TypeVar("_Target", complex, float)

_TARGET = Style("target", WANTED, 1.3)
_DOT = Style("target", None, fill=WANTED)
_RAY = Style("target-angle", WANTED, 0.8, dashes=(5, 4))
_POSE = Style("target-angle", WANTED, 1.1)
_TOLERANCE = Style("tolerance", WANTED, 0.8, "#f06595", 0.4)
_CORRIDOR = Style("corridor", "#f1a7c1", 0.7, "#fcc2d7", 0.3)
_PATH = Style("path", "#0b7285", 1.4)

_MOST_NUMBERED = 12
_MOST_MARKED = 40
_SHORTEST_RAY = 52.0


def paths(view: View) -> Iterator[Graphic]:
    """The curves of the points that matter."""
    for name in view.subject.traced:
        yield Graphic(view.pages(view.subject.fine_motion.path(name)), _PATH, part=name)


def allowances(view: View) -> Iterator[Graphic]:
    """The corridors and the tolerances, at their true sizes: around points, and as sectors about pivots."""
    if (task := view.subject.task) is None:
        return
    for name, motion in view.subject.guided.items():
        spots = [None if z is None else view.page(z) for z in view.subject.targets(name)]
        for start, end, width in _corridors(task, motion, spots):
            yield rounded(start, end, radius=max(width * view.scale, view.finest), style=_CORRIDOR, part=name)
        for spot, tolerance in zip(spots, tolerances(task, motion), strict=True):
            if spot is not None and tolerance * view.scale >= view.finest:
                yield circle(spot, tolerance * view.scale, _TOLERANCE, name)
    for link in view.linkage.links:
        if link.id in view.subject.turned and (ray := _ray(view, link)):
            motion, radians = view.subject.turned[link.id]
            angles, reach = _angles(view, link), abs(ray[1] * radians)
            for first, second, width in _corridors(task, motion, angles):
                spare = max(width * reach, view.finest) / abs(ray[1])
                yield _sector(*ray, min(first, second) - spare, max(first, second) + spare, _CORRIDOR)
            for angle, tolerance in zip(angles, tolerances(task, motion), strict=True):
                if angle is not None and tolerance * reach >= view.finest:
                    spare = tolerance * abs(radians)
                    yield _sector(*ray, angle - spare, angle + spare, _TOLERANCE)


def _corridors(
    task: Task, motion: Motion, wanted: Sequence[_Target | None]
) -> Iterator[tuple[_Target, _Target, float]]:
    """The two targets and the width of each stretch that has a corridor."""
    for k, width in enumerate(corridor(task, motion)):
        start, end = wanted[k], wanted[(k + 1) % len(wanted)]
        if start is not None and end is not None and not math.isnan(width):
            yield start, end, width


def _sector(pivot: complex, ray: complex, low: float, high: float, style: Style) -> Graphic:
    """The band at the end of a ray that turns between two angles."""
    arc = ray * np.exp(-1j * np.linspace(low, min(high, low + math.tau), 33))
    return polygon(*(pivot + arc), *(pivot + arc[::-1] * (1 - 12 / abs(ray))), style=style)


def targets(view: View) -> Iterator[Item]:
    """A mark at each target, numbered when they are few, and a ray or an arrow for each wanted rotation."""
    for name in view.subject.guided:
        wanted = view.subject.targets(name)
        spots = {k: view.page(z) for k, z in enumerate(wanted) if z is not None}
        few = len(wanted) <= _MOST_MARKED
        for spot in spots.values():
            yield circle(spot, 5.0, _TARGET, part=name) if few else circle(spot, 1.7, _DOT, part=name)
        yield from _numbers(spots, dict(zip(spots, _beside(list(spots.values())), strict=True)))
    for link in view.linkage.links:
        turns = {
            k: cmath.exp(-1j * angle) for k, angle in enumerate(_angles(view, link)) if angle is not None
        }
        if not 0 < len(turns) <= _MOST_MARKED:
            continue
        if guided := next((name for name in link.points if name in view.subject.guided), None):
            yield from _arrows(view, guided, turns)
        elif ray := _ray(view, link):
            yield from _rays(*ray, turns, link.id)


def _angles(view: View, link: Link) -> list[float | None]:
    """How far a link must have turned at each position, in radians."""
    if link.id not in view.subject.turned:
        return []
    motion, radians = view.subject.turned[link.id]
    return [None if angle is None else angle * radians for angle in motion.rotations or motion.values or ()]


def _beside(curve: Sequence[complex]) -> Iterator[complex]:
    """A place next to each point of a curve, on its outer side, or above and left of a straight one."""
    padded = [*curve[:1], *curve, *curve[-1:]]
    normals = [1j * unit(after - before) for before, after in zip(padded, padded[2:], strict=False)]
    middle = sum(curve) / max(len(curve), 1) + (1 + 2j)
    outward = sum(((spot - middle) / normal).real for spot, normal in zip(curve, normals, strict=True))
    return (spot + math.copysign(14, outward) * normal for spot, normal in zip(curve, normals, strict=True))


def _numbers(spots: Mapping[int, complex], places: Mapping[int, complex]) -> Iterator[Label]:
    """The number of each position at its place, unless there are many or it would run into another.

    Positions whose targets are on one spot share a label.
    """
    written: list[complex] = []
    for k in (
        sorted(places, key=lambda k: k not in (min(places), max(places)))
        if len(places) <= _MOST_NUMBERED
        else ()
    ):
        together = [other for other in spots if abs(spots[other] - spots[k]) < 1]
        if k == together[0] and all(abs(places[k] - other) > 10 for other in written):
            written.append(places[k])
            yield Label(places[k], ",".join(str(other + 1) for other in together), 11, WANTED)


def _arrows(view: View, point: str, turns: Mapping[int, complex]) -> Iterator[Graphic]:
    """A guided link's direction at each of its point's targets. Arrows are shorter where those are close."""
    wanted = view.subject.targets(point)
    spots = {k: view.page(target) for k in turns if (target := wanted[k]) is not None}
    gaps = [abs(second - first) for first, second in itertools.pairwise(spots.values())]
    length = min(max(statistics.median(gaps or [math.inf]) - 8, 16), 30)
    for k, spot in spots.items():
        yield line(spot + 5 * turns[k], spot + (length - 5) * turns[k], style=_POSE, part=point)
        yield arrowhead(spot + length * turns[k], turns[k], _POSE, 7)


def _ray(view: View, link: Link) -> tuple[complex, complex] | None:
    """For a link that is pivoted on the ground: its pivot, and a ray from there past its longest arm."""
    for joint in view.linkage.joints_of(link.id):
        if GROUND in joint.links and joint.kind.is_pin:
            pivot = view.places[joint.point]
            arm = max((place - pivot for place in outline_points(view, link)), key=abs)
            return pivot, max(abs(arm) + 20, _SHORTEST_RAY) * unit(arm)
    return None


def _rays(pivot: complex, ray: complex, turns: Mapping[int, complex], link: str) -> Iterator[Item]:
    """Where a ray must point at each position."""
    for turn in turns.values():
        yield line(pivot + 12 * unit(ray) * turn, pivot + ray * turn, style=_RAY, part=link)
    ends = {k: pivot + ray * turn for k, turn in turns.items()}
    yield from _numbers(ends, {k: ends[k] + 10 * unit(ray) * turn for k, turn in turns.items()})
