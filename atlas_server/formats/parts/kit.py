"""Works out every part of a design: plates, frames, spacers and pins."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from atlas_server.formats.design import Design
from atlas_server.formats.parts.frames import frame_of
from atlas_server.formats.parts.guides import driving_cylinder, sliders, with_guides
from atlas_server.formats.parts.holes import gripping_links, holes_of, pin_section, spring_ends
from atlas_server.formats.parts.layers import stacked
from atlas_server.formats.parts.merging import with_shared_pins
from atlas_server.formats.parts.pieces import QUARTER, Hole, HoleFit, Kit, Piece, PieceKind, Rod, RodKind
from atlas_server.formats.parts.sizes import Making, PartSizes, making_of
from atlas_server.formats.parts.spacers import spacers
from atlas_server.formats.writers.stroke import stroke
from linksynth.errors import AtlasError, ImpossibleError, LimitError, UnsupportedError
from linksynth.geometry.shapes import covers, hull, region
from linksynth.kinematics.simulation import Simulation
from linksynth.kinematics.travel import input_range
from linksynth.model.beams import true_beams
from linksynth.model.linkage import GROUND, Link, Linkage
from linksynth.model.plates import Pin, Stack
from linksynth.model.types import LinkType
from linksynth.parsing import quoted
from linksynth.stacking.sampling import fine_motion

_LOOSE_WHEELBASE = 3.0
"""Without a stack, a slider's two pins are this many diameters apart."""


def kit_of(design: Design, sizes: PartSizes | None = None) -> Kit:
    """The parts of a design as a stack. If it has no stack they are loose parts, and a note says why."""
    sizes = sizes or PartSizes()
    linkage = design.linkage
    if any(j.kind.bends for j in linkage.joints) or any(k.kind is LinkType.FLEXIBLE for k in linkage.links):
        why = UnsupportedError("A linkage that bends is made in one piece, and not of plates on pins.")
        return loose_kit(design, sizes, why)
    making = making_of(design, sizes)
    shared, motion = with_shared_pins(design, fine_motion(linkage, stroke(design).inputs.tolist()))
    try:
        motion, order, notes = stacked(shared, motion, making)
    except (ImpossibleError, LimitError) as why:
        return loose_kit(design, sizes, why)
    grips = gripping_links(motion.linkage, {part.link: part.layer for part in order.parts}, sizes.pressed)
    links, cylinder = {link.id: link for link in motion.linkage.links}, driving_cylinder(linkage)
    if cylinder and cylinder.joint.point not in cylinder.eyes:
        # A bought cylinder slides within itself, and needs no pin for that.
        outer = tuple(pin for pin in order.pins if pin.point != cylinder.joint.point)
        order = order.model_copy(update={"pins": outer})
    plates = [
        Piece(
            name=part.link,
            kind=PieceKind.BOUGHT if cylinder and part.link in cylinder.joint.links else PieceKind.PLATE,
            link=part.link,
            layer=part.layer,
            edge=region(part.outline),
            holes=tuple(holes_of(design, motion, links[part.link], making, grips)),
            marks=_tracers(design, links[part.link]),
        )
        for part in sorted(order.parts, key=lambda part: part.layer)
    ]
    frames = _frames(design, motion, order, making, holes_of(design, motion, links[GROUND], making, grips))
    rings, cramped = spacers(motion, order, making, grips)
    pins = [_pin(motion.linkage, pin, grips[pin.point], making) for pin in order.pins]
    pieces = (frames[0], *plates, *frames[1:], *rings)
    notes += [*cramped, *_overlaps(pieces), *_cautions(design, motion, plates)]
    return Kit(design, making, motion, pieces, tuple(notes), (*pins, *_standoffs(frames, making)))


def loose_kit(design: Design, sizes: PartSizes, why: AtlasError) -> Kit:
    """One plain plate for each link, in no order of layers, and a note that gives the reason."""
    making, (shared, motion) = making_of(design, sizes), with_shared_pins(design, stroke(design))
    linkage = shared.linkage
    axes = {slider: complex(*slider.axis or (1, 0)) for slider in sliders(linkage)}
    wheelbase = _LOOSE_WHEELBASE * making.plates.pin_diameter
    motion = with_guides(motion, {slider: wheelbase * axis / abs(axis) for slider, axis in axes.items()})
    grips, beams = gripping_links(motion.linkage, {}, sizes.pressed), {b.link: b for b in true_beams(linkage)}
    ends = {j: complex(*at) for beam in beams.values() for j, at in zip(beam.joints, beam.ends, strict=True)}
    pieces = []
    for link in motion.linkage.links:
        holes = holes_of(design, motion, link, making, grips)
        holes = [hole._replace(at=_beam_end(linkage, link, hole, ends)) for hole in holes]
        bending = [j for j in linkage.joints_of(link.id) if j.kind.bends]
        marks = (*(ends.get(j.id, linkage.places[j.point]) for j in bending), *_tracers(design, link))
        core = hull([*marks, *(hole.at + end for hole in holes for end in (0, hole.travel))])
        name = f"{link.id} (beam, {beams[link.id].length:.5g} long)" if link.id in beams else link.id
        kind = PieceKind.FRAME if link.id == GROUND else PieceKind.PLATE
        edge = core.buffer(making.plates.width / 2, quad_segs=QUARTER)
        pieces.append(Piece(name, kind, link.id, None, edge, tuple(holes), marks))
    notes = (f"These parts have no layers, and may hit each other. {why}", *_overlaps(pieces))
    return Kit(design, making, motion, tuple(pieces), notes, no_stack=why)


def _beam_end(linkage: Linkage, link: Link, hole: Hole, ends: dict[str, complex]) -> complex:
    """Where a hole is cut. The pinned end of a true beam is not where its rigid model has it."""
    joints = (joint for joint in linkage.joints_of(link.id) if joint.point == hole.name)
    return next((ends[joint.id] for joint in joints if joint.id in ends and not hole.travel), hole.at)


def _tracers(design: Design, link: Link) -> tuple[complex, ...]:
    """The places of a link's points that have no hole."""
    places, holed = design.linkage.places, {*design.linkage.joint_points, *spring_ends(design, link)}
    return tuple(places[point] for point in link.points if point in places and point not in holed)


def _pin(linkage: Linkage, pin: Pin, link: str, making: Making) -> Rod:
    is_shaft = pin.point == linkage.driver.point and linkage.driver.kind.angular
    section, length = pin_section(linkage, pin.point, making), making.length(pin.low, pin.high)
    return Rod(RodKind.SHAFT if is_shaft else RodKind.PIN, link, section, making.floor(pin.low), length)


def _frames(
    design: Design, motion: Simulation, order: Stack, making: Making, holes: Sequence[Hole]
) -> list[Piece]:
    """The back frame, and the front one if there is one. Each has the holes of the pins that reach it."""
    front = order.layers + 1
    two = bool(making.plates.front_frame) or any(pin.high == front for pin in order.pins)
    edge, mounts = frame_of(design, motion, order, making, two=two)
    spans = {pin.point: (pin.low, pin.high) for pin in order.pins}
    back = Piece("frame", PieceKind.FRAME, GROUND, 0, edge, ())
    frames = [back, replace(back, name="front frame", layer=front)] if two else [back]
    return [
        replace(one, holes=(*(hole for hole in holes if one.layer in spans.get(hole.name, (0,))), *mounts))
        for one in frames
    ]


def _standoffs(frames: Sequence[Piece], making: Making) -> Iterator[Rod]:
    """What holds two frames apart, at each mounting hole."""
    thickness = making.plates.thickness
    for front in frames[1:]:
        for hole in (hole for hole in front.holes if hole.fit is HoleFit.SCREW):
            section, length = (
                hole._replace(diameter=making.plates.width),
                making.floor(front.layer or 0) - thickness,
            )
            yield Rod(RodKind.STANDOFF, GROUND, section, thickness, length)


def _overlaps(pieces: Sequence[Piece]) -> list[str]:
    return [
        f"The cuts for {quoted(a.name)} and {quoted(b.name)} overlap on {quoted(piece.name)}, so their pins "
        "may meet. Use thinner pins, or move these points apart."
        for piece in pieces
        if piece.kind is not PieceKind.BOUGHT
        for a, b in piece.meeting_holes()
    ]


def _cautions(design: Design, motion: Simulation, plates: Sequence[Piece]) -> Iterator[str]:
    """What the stack does not vouch for."""
    linkage, travel = design.linkage, input_range(design.linkage)
    if np.ptp(motion.inputs) < 0.999 * (travel.high - travel.low):
        low, high = (value / design.input_scale + 0.0 for value in (motion.inputs.min(), motion.inputs.max()))
        yield f"The parts are clear while the input stays from {low:.4g} to {high:.4g}. Fit stops."
    bodies = {link.id: link.outline for link in linkage.links if link.outline}
    for plate in (plate for plate in plates if plate.link in bodies):
        corners = [complex(*corner) for corner in bodies[plate.link]]
        if not covers(plate.edge.buffer(1e-6 * design.size), corners).all():
            yield f"The plate {quoted(plate.name)} is a bracket. Fix the link's body to it outside the stack."
    if linkage.couplings or (design.loading and design.loading.springs):
        yield "Gears, belts and springs take no layer. Fit them behind the frame or in front of the stack."
    if driving_cylinder(linkage):
        yield "The stack leaves the cylinder the room of two plates. Check that the one you buy fits there."
