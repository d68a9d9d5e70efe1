"""The rings that fill a pin where it passes a layer without one of its links."""

from collections.abc import Mapping

from atlas_server.formats.parts.holes import fitted, pin_section
from atlas_server.formats.parts.pieces import QUARTER, HoleFit, Piece, PieceKind
from atlas_server.formats.parts.sizes import Making
from linksynth.geometry.shapes import region
from linksynth.kinematics.simulation import Simulation
from linksynth.model.plates import Stack
from linksynth.parsing import quoted
from linksynth.stacking.collisions import Collisions, Footprint
from linksynth.stacking.parts import links_at_pins, pin_footprints

_THINNEST_WALL = 0.2
"""A ring whose wall would be thinner than this share of its hole is left out."""


def spacers(
    motion: Simulation, order: Stack, making: Making, grips: Mapping[str, str]
) -> tuple[list[Piece], list[str]]:
    """The spacers, each as wide as a plate or as the room allows, and a note on those that have no room."""
    linkage, plates = motion.linkage, making.plates
    ids, met, gap = [link.id for link in linkage.links], links_at_pins(linkage), plates.gap or 0.0
    collisions, centres = Collisions(motion), pin_footprints(linkage, 0.0, {})
    rings, missing = [], []
    for layer in range(1, order.layers + 1):
        parts = [part for part in order.parts if part.layer == layer]
        shapes = [Footprint(ids.index(part.link), region(part.outline)) for part in parts]
        passing = [
            pin.point
            for pin in order.pins
            if pin.low <= layer <= pin.high and not any(part.link in met[pin.point] for part in parts)
        ]
        for point in passing:
            centre, hole = (
                centres[point],
                fitted(pin_section(linkage, point, making), HoleFit.RUNNING, making),
            )
            to_plates = (collisions.room_around(centre, shape) - gap for shape in shapes)
            to_pins = (
                (collisions.room_around(centre, centres[other]) - gap) / 2
                for other in passing
                if other != point
            )
            # A hundredth is kept in hand, since a plate's true arcs lie just outside its outline.
            radius = min([plates.width / 2, *(room - plates.width / 100 for room in (*to_plates, *to_pins))])
            if radius < (0.5 + _THINNEST_WALL) * hole.diameter:
                missing.append(f"pin {quoted(point)} in layer {layer}")
                continue
            edge = centre.core.buffer(radius, quad_segs=QUARTER)
            rings.append(
                Piece(f"spacer {point} {layer}", PieceKind.SPACER, grips[point], layer, edge, (hole,))
            )
    note = (
        f"Plates pass too close for a spacer on {', '.join(missing)}. Hold the links there with thin clips."
    )
    return rings, [note] if missing else []
