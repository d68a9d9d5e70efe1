"""The bill of materials: what to cut, and what to buy."""

import math
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from atlas_server.formats.parts.guides import driving_cylinder
from atlas_server.formats.parts.nesting import levelled
from atlas_server.formats.parts.pieces import Hole, HoleFit, Kit, Piece, PieceKind, Rod, RodKind
from atlas_server.formats.parts.sizes import metres_in
from atlas_server.formats.writers.tables import csv_text as csv_text
from linksynth.compiled import Floats
from linksynth.drawing.gears import wheels
from linksynth.model.linkage import GROUND, Coupling
from linksynth.model.loading import LinearSpring
from linksynth.stacking.parts import slot_of

_WASHER = 2.0
"""A washer is at most this many pins across."""


class BillRow(NamedTuple):
    """One line of the bill. Every field but the quantity is text to show."""

    part: str
    quantity: int
    source: str
    """Either "cut" or "buy"."""
    layers: str
    size: str
    details: str = ""


def bill_of_materials(kit: Kit) -> list[BillRow]:
    """Every part with its size: plates and spacers, pins with their lengths, and the other bought parts."""
    loading, linkage = kit.design.loading, kit.design.linkage
    return [
        *(_cut(kit, piece) for piece in kit.to_cut),
        *(_rod(kit, rod) for rod in kit.rods),
        *_fasteners(kit),
        *_cylinder(kit),
        *(_spring(kit, spring) for spring in (loading.springs if loading else ())),
        *(_gearing(kit, coupling) for coupling in linkage.couplings),
    ]


def _size(kit: Kit, *lengths: float) -> str:
    return f"{' x '.join(f'{length:.5g}' for length in lengths)} {kit.design.length_unit or ''}".strip()


def _cut(kit: Kit, piece: Piece) -> BillRow:
    plates, metres = kit.making.plates, metres_in(kit.design)
    _, _, width, height = levelled(piece).edge.bounds
    size = _size(kit, width, height, plates.thickness)
    if piece.kind is PieceKind.SPACER:
        size = "Ø" + _size(kit, 2 * shapely.minimum_bounding_radius(piece.edge), plates.thickness)
    details = ", ".join(map(_hole, piece.holes))
    if plates.density and metres:
        grams = 1000 * plates.density * shapely.area(piece.face()) * plates.thickness * metres**3
        details += f"; {grams:.3g} g"
    return BillRow(piece.name, 1, "cut", "" if piece.layer is None else str(piece.layer), size, details)


def _hole(hole: Hole) -> str:
    slot = f"slot {hole.diameter:.4g} x {abs(hole.travel) + hole.diameter:.4g}"
    return f"{hole.name} {slot if hole.travel else f'Ø{hole.diameter:.4g}'} {hole.fit}"


def _layers_of(kit: Kit, rod: Rod) -> tuple[int, int]:
    pitch, thickness = kit.making.floor(1), kit.making.plates.thickness
    return round(rod.floor / pitch), round((rod.floor + rod.length - thickness) / pitch)


def _rod(kit: Kit, rod: Rod) -> BillRow:
    size = "Ø" + _size(kit, rod.section.diameter, rod.length)
    if rod.kind is RodKind.STANDOFF:
        return BillRow(rod.name, 1, "buy", "", size, "between the frames, and no thicker than this")
    details = f"pressed into {'the frame' if rod.link == GROUND else rod.link}"
    if rod.section.flat:
        details += f", {_size(kit, kit.making.shaft_flat or 0)} across its flat"
    return BillRow(rod.name, 1, "buy", "{} to {}".format(*_layers_of(kit, rod)), size, details)


def _fasteners(kit: Kit) -> Iterator[BillRow]:
    making, washers = kit.making, Counter[float]()
    pins = [rod for rod in kit.rods if rod.kind in (RodKind.PIN, RodKind.SHAFT)]
    for rod in pins:
        low, high = _layers_of(kit, rod)
        washers[rod.section.diameter] += high - low
    for bore, count in washers.items():
        size = "Ø" + _size(kit, min(making.plates.width, _WASHER * bore), making.layer_gap)
        yield BillRow(
            "washer", count, "buy", "", size, f"bore {_size(kit, bore)}, on the pins between layers"
        )
    ends = [(rod.section.name, layer) for rod in pins for layer in _layers_of(kit, rod)]
    running = {
        (hole.name, one.layer)
        for one in kit.pieces
        if one.link != GROUND
        for hole in one.holes
        if hole.fit is HoleFit.RUNNING
    }
    if loose := [point for point, layer in ends if (point, layer) in running]:
        use = f"on {', '.join(loose)}, where a pin ends in a running hole"
        yield BillRow(
            "head or clip", len(loose), "buy", "", f"thinner than {_size(kit, making.layer_gap)}", use
        )
    if screws := sum(hole.fit is HoleFit.SCREW for piece in kit.pieces for hole in piece.holes):
        standoffs = any(rod.kind is RodKind.STANDOFF for rod in kit.rods)
        use = "into the standoffs" if standoffs else "countersunk, so that the plates pass over them"
        yield BillRow("screw", screws, "buy", "", "for holes of Ø" + _size(kit, making.mount), use)


def _spans(kit: Kit, ends: tuple[str, str]) -> Floats:
    """The distance between two points in each frame."""
    return np.abs(kit.motion.path(ends[0]) - kit.motion.path(ends[1]))


def _cylinder(kit: Kit) -> Iterator[BillRow]:
    if cylinder := driving_cylinder(kit.design.linkage):
        spans, chosen = _spans(kit, cylinder.eyes), kit.design.task and kit.design.task.cylinder
        closed, stroke = (chosen.closed_length, chosen.stroke) if chosen else (spans.min(), np.ptp(spans))
        size = f"{_size(kit, closed)} closed, {_size(kit, stroke)} stroke"
        eyes = f"eyes of Ø{_size(kit, kit.making.plates.pin_diameter)} at {' and '.join(cylinder.eyes)}"
        used = f"{spans.min():.5g} to {_size(kit, spans.max())} apart"
        yield BillRow(f"cylinder {cylinder.joint.id}", 1, "buy", "", size, f"{eyes}, {used}")


def _spring(kit: Kit, spring: LinearSpring) -> BillRow:
    spans, places = _spans(kit, spring.ends), kit.design.linkage.places
    drawn, tension = abs(places[spring.ends[0]] - places[spring.ends[1]]), spring.tension or 0.0
    details = [f"from {' to '.join(spring.ends)}"]
    details.append(f"{'pushes' if tension < 0 else 'pulls'} with {abs(tension):.4g} N at {_size(kit, drawn)}")
    if spring.stiffness:
        details.append(f"{spring.stiffness:.4g} N/{kit.design.length_unit or 'unit'}")
    name = f"{'gas spring' if tension < 0 else 'spring'} {spring.id}"
    return BillRow(
        name, 1, "buy", "", f"{spans.min():.5g} to {_size(kit, spans.max())} long", ", ".join(details)
    )


def _gearing(kit: Kit, coupling: Coupling) -> BillRow:
    """The gears, belt or rack that give a coupling its ratio."""
    linkage = kit.design.linkage
    joints = [next(joint for joint in linkage.joints if joint.id == name) for name in coupling.joints]
    found, where = wheels(linkage, coupling), f"at {joints[0].point} and {joints[1].point}"
    size = "pitch " + " and ".join(f"Ø{_size(kit, 2 * wheel.radius)}" for wheel in found)
    if len(found) == 1:
        travel = max(abs(np.subtract(*slot_of(kit.motion, joint))) for joint in joints if joint.kind.has_axis)
        return BillRow("rack and pinion", 1, "buy", "", f"{size}, travel {_size(kit, travel)}", where)
    centres = abs(found[0].centre - found[1].centre) if found else 0.0
    if not centres:
        return BillRow("transmission", 1, "buy", "", f"ratio {coupling.ratio:.5g}", where)
    where += f", {_size(kit, centres)} apart"
    if math.isclose(found[0].radius + found[1].radius, centres):
        return BillRow("pair of gears", 1, "buy", "", size, where)
    return BillRow("belt and two pulleys", 1, "buy", "", size, f"{where}; smaller ones in this ratio will do")


def bill_csv(kit: Kit) -> str:
    """The bill as a table, with the notes for the builder under it."""
    notes = (("note", None, None, None, None, note) for note in kit.notes)
    return csv_text([BillRow._fields, *bill_of_materials(kit), *notes])
