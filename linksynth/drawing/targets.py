"""What lies around a linkage in its picture: the allowed space, obstacles, targets and traced paths."""

import cmath
import itertools
import math
import statistics
from collections.abc import Iterator, Mapping, Sequence

from linksynth.drawing.parts import outline_points
from linksynth.drawing.scene import Item, Label, Shape, Style, arrowhead, circle, line, polygon, unit
from linksynth.drawing.view import View, corners
from linksynth.model.linkage import GROUND, Link

_WANTED = "#c2255c"
_SPACE = Style("allowed-space", "#69a878", 1.1, "#f7fcf8", dashes=(7, 4))
_OBSTACLE = Style("obstacle", "#a68a64", 1.1, "#eadfcf")
_TARGET = Style("target", _WANTED, 1.3)
_DOT = Style("target", None, fill=_WANTED)
_RAY = Style("target-angle", _WANTED, 0.8, dashes=(5, 4))
_POSE = Style("target-angle", _WANTED, 1.1)
_PATH = Style("path", "#0b7285", 1.4)

_MOST_NUMBERED = 12
_MOST_MARKED = 40
_SHORTEST_RAY = 52.0


def surroundings(view: View) -> Iterator[Shape]:
    """The allowed space and the obstacles."""
    limits = view.subject.constraints
    if limits.allowed_space:
        yield polygon(*view.pages(corners(limits.allowed_space)), style=_SPACE)
    for obstacle in limits.obstacles or ():
        yield polygon(*view.pages(corners(obstacle)), style=_OBSTACLE)


def paths(view: View) -> Iterator[Shape]:
    """The curves of the points that matter."""
    for name in view.subject.traced:
        yield Shape(view.pages(view.subject.fine_motion.path(name)), _PATH, part=name)


def targets(view: View) -> Iterator[Item]:
    """A mark at each target, numbered when they are few, and a ray or an arrow for each wanted rotation."""
    for name in view.subject.guided:
        wanted = view.subject.targets(name)
        spots = {k: view.page(z) for k, z in enumerate(wanted) if z is not None}
        few = len(wanted) <= _MOST_MARKED
        for spot in spots.values():
            yield circle(spot, 5.0, _TARGET, part=name) if few else circle(spot, 1.7, _DOT, part=name)
        yield from _numbers(dict(zip(spots, _beside(list(spots.values())), strict=True)))
    for link in view.linkage.links:
        if link.id not in view.subject.turned:
            continue
        motion, radians = view.subject.turned[link.id]
        angles = enumerate(motion.rotations or motion.values or ())
        turns = {k: cmath.exp(-1j * angle * radians) for k, angle in angles if angle is not None}
        if 0 < len(turns) <= _MOST_MARKED:
            guided = next((name for name in link.points if name in view.subject.guided), None)
            yield from _rays(view, link, turns) if guided is None else _arrows(view, guided, turns)


def _beside(curve: Sequence[complex]) -> Iterator[complex]:
    """A place next to each point of a curve, on its outer side, or above and left of a straight one."""
    padded = [*curve[:1], *curve, *curve[-1:]]
    normals = [1j * unit(after - before) for before, after in zip(padded, padded[2:], strict=False)]
    middle = sum(curve) / max(len(curve), 1) + (1 + 2j)
    outward = sum(((spot - middle) / normal).real for spot, normal in zip(curve, normals, strict=True))
    return (spot + math.copysign(14, outward) * normal for spot, normal in zip(curve, normals, strict=True))


def _numbers(places: Mapping[int, complex]) -> Iterator[Label]:
    """The number of each position, unless there are many, or it would run into one that is written."""
    written: list[complex] = []
    for k in sorted(places, key=lambda k: k not in (min(places), max(places))):
        if len(places) <= _MOST_NUMBERED and all(abs(places[k] - other) > 10 for other in written):
            written.append(places[k])
            yield Label(places[k], str(k + 1), 11, _WANTED)


def _arrows(view: View, point: str, turns: Mapping[int, complex]) -> Iterator[Shape]:
    """A guided link's direction at each of its point's targets. Arrows are shorter where those are close."""
    wanted = view.subject.targets(point)
    spots = {k: view.page(target) for k in turns if (target := wanted[k]) is not None}
    gaps = [abs(second - first) for first, second in itertools.pairwise(spots.values())]
    length = min(max(statistics.median(gaps or [math.inf]) - 8, 16), 30)
    for k, spot in spots.items():
        yield line(spot + 5 * turns[k], spot + (length - 5) * turns[k], style=_POSE, part=point)
        yield arrowhead(spot + length * turns[k], turns[k], _WANTED, 7)


def _rays(view: View, link: Link, turns: Mapping[int, complex]) -> Iterator[Item]:
    """Where the longest arm of a link that is pivoted on the ground must point at each position."""
    for joint in view.linkage.joints:
        if set(joint.links) == {GROUND, link.id} and joint.kind.is_pin:
            pivot = view.places[joint.point]
            arm = max((place - pivot for place in outline_points(view, link)), key=abs)
            ray = max(abs(arm) + 14, _SHORTEST_RAY) * unit(arm)
            for turn in turns.values():
                yield line(pivot + 12 * unit(ray) * turn, pivot + ray * turn, style=_RAY, part=link.id)
            yield from _numbers({k: pivot + (ray + 9 * unit(ray)) * turn for k, turn in turns.items()})
