"""Stacks a linkage's plates in the fewest layers."""

from collections.abc import Collection, Mapping, Sequence

from linksynth.errors import ImpossibleError, LimitError
from linksynth.geometry.shapes import vertices
from linksynth.kinematics.simulation import Simulation
from linksynth.model import Polygon, pair
from linksynth.model.linkage import GROUND
from linksynth.model.plates import Pin, Plate, Plates, Stack
from linksynth.parsing import quoted
from linksynth.stacking.collisions import Footprint
from linksynth.stacking.orders import Conflict, Layering, LayerSearch, culprits, mask_of, members
from linksynth.stacking.parts import anchors_of, edge_of, with_body
from linksynth.stacking.shaping import Shaper

_MOST_LINKS = 50
_SLIGHT_BEND = 0.4
"""To save a layer, a plate may stand out from the plain one by this share of its length."""
_DEEP_BEND = 1.5
"""Where nothing else assembles, it may stand out this far."""
_BENDS_A_LINK, _FEWEST_BENDS = 4, 40
"""A search for bent plates ends after so many shapes for each link, but after no fewer than this."""
_NAMED = 4
"""An error names at most this many collisions."""

_Shaped = tuple[Layering, Sequence[Footprint]]


def stack(
    motion: Simulation,
    plates: Plates,
    *,
    bend: bool = True,
    allowed_space: Polygon | None = None,
    obstacles: Sequence[Polygon] = (),
    exempt: Collection[str] = (),
    start: Mapping[str, int] | None = None,
    diameters: Mapping[str, float] | None = None,
) -> Stack:
    """The plates, layers and pins with which a linkage makes this motion, in the fewest layers.

    A plain plate is the convex hull of a link's points and of the travel of what slides on it, widened by
    half the width. With `bend`, plates bend where plain ones fail or need more layers. A link's `outline`
    is part of its plate if that costs no layer. The plates of all links but the `exempt` ones stay in
    `allowed_space` and out of `obstacles`. The layers in `start`, by link, are kept unless fewer will do.
    `diameters` gives the pins that differ from the rest, such as a motor's shaft, by point.

    If nothing works, an `ImpossibleError` names the links and pins that collide.
    """
    if len(motion.linkage.links) > _MOST_LINKS:
        raise LimitError(
            f"The limit is {_MOST_LINKS} links in a stack. Stack one part of the machine at a time."
        )
    shaper = Shaper(motion, plates, allowed_space, obstacles, exempt, diameters or {})
    count = len(shaper.links)
    most = min(plates.max_layers or count, count)
    cramped = [link for link in range(count) if not shaper.in_room(link)]
    for link in cramped:
        if not bend or isinstance(shaper.shape_layer(1 << link, 0, _DEEP_BEND), Conflict):
            raise ImpossibleError(
                f"The plate of link {quoted(shaper.links[link].id)} leaves the allowed space or enters an "
                "obstacle. Give it more room, or make the plates narrower."
            )
    search = plain = LayerSearch(shaper.wiring, shaper.conflicts(shaper.plain))
    layering = None if cramped else plain.fewest(most, _layers_in(start or {}, shaper))
    best = layering and _with_bodies(motion, shaper, layering)
    for reach in (_SLIGHT_BEND, _DEEP_BEND) if bend and not plain.gave_up else ():
        if reach == _SLIGHT_BEND or not best:
            search = LayerSearch(shaper.wiring, shaper.lasting(plain.conflicts))
            best = _bent(shaper, search, len(best[0].layers) - 1 if best else most, reach) or best
    if not best:
        # If the search for bends ended early, it is the plain plates that are known to collide.
        raise _refusal(shaper, plain if search.gave_up or search.find(most) else search, most)
    return _described(motion, plates, shaper, *best)


def _layers_in(start: Mapping[str, int], shaper: Shaper) -> list[int]:
    if any(link.id not in start for link in shaper.links):
        return []
    numbers = [start[link.id] for link in shaper.links]
    return [mask_of(k for k, own in enumerate(numbers) if own == number) for number in sorted(set(numbers))]


def _with_bodies(motion: Simulation, shaper: Shaper, layering: Layering) -> _Shaped:
    """Plates that take in their links' outlines if as many layers hold them, and else the plain ones."""
    for webbed in (True, False) if any(link.outline for link in shaper.links) else ():
        whole = [
            with_body(*one, motion, webbed=webbed) for one in zip(shaper.plain, shaper.links, strict=True)
        ]
        if webbed and any(map(shaper.reaches_a_wall, whole, shaper.links)):
            continue
        search = LayerSearch(shaper.wiring, shaper.conflicts(whole))
        if found := search.fewest(len(layering.layers), layering.layers):
            return found, whole
    return layering, shaper.plain


def _bent(shaper: Shaper, search: LayerSearch, most: int, reach: float) -> _Shaped | None:
    """The best stack of bent plates. Each layer that cannot be shaped teaches the search a conflict."""
    best, budget = None, shaper.bends_tried + max(_FEWEST_BENDS, _BENDS_A_LINK * len(shaper.links))
    while shaper.bends_tried < budget and (layering := search.find(most)):
        shapes: dict[int, Footprint] = {}
        for links, pins in zip(layering.layers, search.pins_in(layering), strict=True):
            shaped = shaper.shape_layer(links, pins, reach)
            if isinstance(shaped, Conflict):
                search.add(shaped)
                break
            shapes |= shaped
        else:
            best, most = (layering, [shapes[link] for link in sorted(shapes)]), len(layering.layers) - 1
    return best


def _described(
    motion: Simulation, plates: Plates, shaper: Shaper, layering: Layering, shapes: Sequence[Footprint]
) -> Stack:
    layer_of = {link: k for k, links in enumerate(layering.layers, 1) for link in members(links)}
    front = len(layering.layers) + 1
    # A pivot that is in no plate's way is stiffer for being held by both frames.
    crossed = {one.pins for one in shaper.crossings(shapes)} if plates.front_frame else None
    pins = []
    for pin, point in enumerate(shaper.points):
        held = [layer_of[link] for link in members(shaper.wiring.pin_links[pin])]
        if shaper.wiring.pivots >> pin & 1:
            one_frame = [front if layering.front >> pin & 1 else 0]
            held += one_frame if crossed is None or 1 << pin in crossed else [0, front]
        pins.append(Pin(point=point, low=min(held), high=max(held)))
    parts = {
        shape.link: Plate(link=shaper.links[link].id, layer=layer_of[link], outline=_outline(shape))
        for link, shape in enumerate(shapes)
    }
    index, ground = next(one for one in enumerate(motion.linkage.links) if one[1].id == GROUND)
    frame = _outline(Footprint(index, anchors_of(motion, ground).hull(), plates.width / 2))
    return Stack(
        layers=len(layering.layers),
        parts=tuple(parts[link] for link in sorted(parts)),
        pins=tuple(pins),
        frames=tuple(
            Plate(link=GROUND, layer=layer, outline=frame)
            for layer in ([0, front] if plates.front_frame else [0])
        ),
    )


def _outline(shape: Footprint) -> Polygon:
    return tuple(map(pair, vertices(edge_of(shape)).tolist()))


def _refusal(shaper: Shaper, search: LayerSearch, most: int) -> ImpossibleError | LimitError:
    """Why there is no stack, and what would give one."""
    if search.gave_up:
        return LimitError(
            "The search for an order of layers reached its limit without finding one. "
            "Stack fewer links at a time, or allow more layers."
        )
    wiring, conflicts, count = shaper.wiring, search.conflicts, len(shaper.links)
    fixes = ["make the plates or pins narrower", "shorten the motion"]
    problem = "The plates cannot be stacked in any order"
    if most < count and LayerSearch(wiring, conflicts).find(count):
        problem = f"The plates do not fit in {most} layer{'s' * (most > 1)}"
        fixes.insert(0, "raise maxLayers")
    else:
        most = count
    if not wiring.front_frame and LayerSearch(wiring._replace(front_frame=True), conflicts).find(most):
        fixes.insert(0, "add a front frame (frontFrame)")

    causes = [
        f"link {' or '.join(quoted(shaper.links[link].id) for link in members(one.links))} "
        f"would hit pin {' or '.join(quoted(shaper.points[pin]) for pin in members(one.pins))}"
        for one in culprits(wiring, conflicts, most)
    ]
    cause = ", or ".join(causes[:_NAMED]) + (", among others" if len(causes) > _NAMED else "")
    cause = cause or "too many of them share a pin or pass over each other"
    return ImpossibleError(f"{problem}: {cause}. You can {', '.join(fixes[:-1])} or {fixes[-1]}.")
