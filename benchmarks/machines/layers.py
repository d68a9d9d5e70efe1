"""Stacks of flat plates for linkages of pins: the fewest layers of plain plates, and a stack's faults."""

import itertools
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
import shapely

from benchmarks.machines.simulator import Complexes, Data, Frames

MOST_LAYERS = 6
_SLACK = 0.98
"""A stack is faulted only if a clearance is below this share of what it should be."""
_FULL_WIDTH = 0.8
"""A plate must join its pins with at least this share of its width."""


class Conflicts(NamedTuple):
    """What passes over what, somewhere in the motion."""

    plates: set[tuple[str, str]]
    """Pairs of links that cannot share a layer."""
    pins: set[tuple[str, str]]
    """A link, and a pin of other links that cannot pass through its layer."""


def plain_stack(run: Frames, plates: Data) -> Data | None:
    """A stack in the fewest layers, if there is one. Each plate is the hull of its link's points."""
    machine, radius = run.machine, plates["width"] / 2
    moving = {link["id"]: link["points"] for link in machine.linkage["links"] if link["id"] != "ground"}
    corners = {link: np.array([machine.drawn[point] for point in points]) for link, points in moving.items()}
    hulls = {link: _hulls(run.carry(link, drawn).T) for link, drawn in corners.items()}
    gap = plates["gap"]
    conflicts = _conflicts(run, hulls, gap + 2 * radius, gap + radius + plates["pinDiameter"] / 2)
    pins = _pins(run)

    def fill(layers: dict[str, int], count: int) -> dict[str, int] | None:
        front = count + 1 if plates["frontFrame"] else None
        if any(one in layers and layers[one] == layers.get(other) for one, other in conflicts.plates):
            return None
        if not all(_span(pin, links, layers, conflicts, front) for pin, links in pins.items()):
            return None
        link = next((link for link in moving if link not in layers), None)
        tries = (fill(layers | {link: layer}, count) for layer in range(1, count + 1)) if link else [layers]
        return next(filter(None, tries), None)

    for count in range(1, min(MOST_LAYERS, len(moving)) + 1):
        if layers := fill({}, count):
            front = count + 1 if plates["frontFrame"] else None
            spans = {pin: _span(pin, links, layers, conflicts, front) for pin, links in pins.items()}
            outlines = {link: shapely.get_coordinates(hulls[link][0].buffer(radius, 4)) for link in moving}
            return {
                "layers": count,
                "parts": [{"link": k, "layer": layers[k], "outline": outlines[k].tolist()} for k in moving],
                "pins": [{"point": pin, "low": span[0], "high": span[-1]} for pin, span in spans.items()],
            }
    return None


def _span(
    pin: str, links: set[str], layers: Mapping[str, int], conflicts: Conflicts, front: int | None
) -> range:
    """The layers that a pin fills to reach the links placed so far. Empty if a plate is in its way."""
    own = [layers[link] for link in links if link in layers]
    if not own:
        return range(1)
    frames = [[0], [front]] if front else [[0]]
    crossed = {layers[link] for link, other in conflicts.pins if other == pin and link in layers}
    spans = (
        range(min(own + frame), max(own + frame) + 1) for frame in (frames if "ground" in links else [[]])
    )
    return next((span for span in spans if crossed.isdisjoint(span)), range(0))


def stack_faults(run: Frames, stack: Data | None, plates: Data) -> Iterator[str]:
    """Why a stack cannot be built, or cannot move."""
    if stack is None:
        yield "it has no stack"
        return
    pins, count = _pins(run), stack["layers"]
    layers = {part["link"]: part["layer"] for part in stack["parts"]}
    spans = {pin["point"]: range(pin["low"], pin["high"] + 1) for pin in stack["pins"]}
    listed = set(layers) == set(run.machine.links[1:]) and set(spans) == set(pins)
    if not listed or not all(1 <= layer <= count for layer in layers.values()):
        yield "its stack does not give each moving link a layer, and each pin a length"
        return
    if count > plates["maxLayers"]:
        yield f"it takes {count} layers"
    frames = {0, count + 1} if plates["frontFrame"] else {0}
    for pin, links in pins.items():
        reaches_frame = "ground" not in links or not frames.isdisjoint(spans[pin])
        if not reaches_frame or any(layers[link] not in spans[pin] for link in links - {"ground"}):
            yield f"pin {pin} does not reach its links"
    outlines = {part["link"]: np.array(part["outline"]) @ (1, 1j) for part in stack["parts"]}
    for link, outline in outlines.items():
        core = shapely.Polygon(_xy(outline)).buffer(-_FULL_WIDTH * plates["width"] / 2)
        holes = shapely.multipoints(_xy(np.array([run.machine.drawn[p] for p in pins if link in pins[p]])))
        if not shapely.covers(shapely.get_parts(core), holes).any():
            yield f"the plate of {link} does not join its pins at full width"
    shapes = {link: shapely.polygons(_xy(run.carry(link, outline).T)) for link, outline in outlines.items()}
    gap = _SLACK * plates["gap"]
    conflicts = _conflicts(run, shapes, gap, gap + _SLACK * plates["pinDiameter"] / 2)
    yield from (f"{one} hits {other}" for one, other in conflicts.plates if layers[one] == layers[other])
    yield from (f"{link} hits pin {pin}" for link, pin in conflicts.pins if layers[link] in spans[pin])


def _pins(run: Frames) -> dict[str, set[str]]:
    """The links that meet at each joint's point."""
    pins: dict[str, set[str]] = {}
    for joint in run.machine.joints.values():
        pins.setdefault(joint["point"], set()).update(joint["links"])
    return pins


def _conflicts(run: Frames, shapes: Mapping[str, Any], between_plates: float, to_pins: float) -> Conflicts:
    """From each link's shape in each frame, and the distances to keep."""
    pins = _pins(run)
    centres = {pin: shapely.points(_xy(run.path(pin))) for pin in pins}
    return Conflicts(
        plates={
            (one, other)
            for one, other in itertools.combinations(shapes, 2)
            if shapely.dwithin(shapes[one], shapes[other], between_plates).any()
        },
        pins={
            (link, pin)
            for link, pin in itertools.product(shapes, pins)
            if link not in pins[pin] and shapely.dwithin(shapes[link], centres[pin], to_pins).any()
        },
    )


def _hulls(places: Complexes) -> Any:
    return shapely.convex_hull(shapely.linestrings(_xy(places)))


def _xy(places: Complexes) -> Any:
    return np.stack([places.real, places.imag], axis=-1)
