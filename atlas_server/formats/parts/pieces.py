"""The things that a machine is built of. Places are as the linkage is drawn."""

import itertools
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple, Self

import shapely
from shapely import affinity
from shapely.geometry.base import BaseGeometry

from atlas_server.formats.design import Design
from atlas_server.formats.parts.sizes import Making
from linksynth.errors import AtlasError
from linksynth.geometry.shapes import hull, region, vertices
from linksynth.kinematics.simulation import Simulation

QUARTER = 16
"""A quarter of a circle has this many edges, where a format cannot hold a true one."""


class HoleFit(StrEnum):
    """How a hole holds what goes through it."""

    RUNNING = "run"
    PRESS = "press"
    SCREW = "screw"


class Hole(NamedTuple):
    """A round hole, a slot, or the D-shaped hole of a motor's shaft."""

    name: str
    fit: HoleFit
    at: complex
    diameter: float
    travel: complex = 0j
    """For a slot, from the centre of one end to that of the other."""
    flat: complex = 0j
    """For a D, from the centre to the middle of the flat."""

    @property
    def is_round(self) -> bool:
        return not (self.travel or self.flat)

    def shape(self) -> shapely.Polygon:
        whole = hull([self.at, self.at + self.travel]).buffer(self.diameter / 2, quad_segs=QUARTER)
        if not self.flat:
            return whole
        beyond = hull([self.at + self.flat * corner for corner in (1 + 3j, 1 - 3j, 3 + 3j, 3 - 3j)])
        return region(vertices(whole.difference(beyond)))

    def grown(self, by: float) -> Self:
        """The hole with its diameter larger by so much."""
        flat = self.flat and self.flat * (1 + by / 2 / abs(self.flat))
        return self._replace(diameter=self.diameter + by, flat=flat)


class PieceKind(StrEnum):
    FRAME = "frame"
    PLATE = "plate"
    SPACER = "spacer"
    BOUGHT = "bought"
    """It is not cut, and stands in for half of a cylinder in the assembly."""


@dataclass(frozen=True)
class Piece:
    """One flat part."""

    name: str
    kind: PieceKind
    link: str
    """The id of the link that it moves with."""
    layer: int | None
    """None where the linkage has no stack."""
    edge: shapely.Polygon
    holes: tuple[Hole, ...]
    marks: tuple[complex, ...] = ()
    """Tracers, flexures and the clamped ends of beams."""

    def face(self) -> BaseGeometry:
        """What is left of it after the holes are cut."""
        return self.edge.difference(shapely.union_all([hole.shape() for hole in self.holes]))

    def meeting_holes(self) -> list[tuple[Hole, Hole]]:
        """The holes and slots that run into each other."""
        return [(a, b) for a, b in itertools.combinations(self.holes, 2) if a.shape().intersects(b.shape())]

    def moved(self, turn: complex, shift: complex) -> Self:
        """The piece with each place z at `shift + turn * z`, where `turn` is a unit."""
        matrix = [turn.real, -turn.imag, turn.imag, turn.real, shift.real, shift.imag]
        holes = (
            hole._replace(at=shift + turn * hole.at, travel=turn * hole.travel, flat=turn * hole.flat)
            for hole in self.holes
        )
        marks = tuple(shift + turn * mark for mark in self.marks)
        return replace(
            self, edge=affinity.affine_transform(self.edge, matrix), holes=tuple(holes), marks=marks
        )


class RodKind(StrEnum):
    PIN = "pin"
    SHAFT = "motor shaft"
    STANDOFF = "standoff"


class Rod(NamedTuple):
    """A bought part that stands across the layers."""

    kind: RodKind
    link: str
    """The id of the link that it is fixed in."""
    section: Hole
    """Its name, place and cross-section."""
    floor: float
    length: float

    @property
    def name(self) -> str:
        return f"{self.kind} {self.section.name}"


@dataclass(frozen=True)
class Kit:
    """Everything that a design is built of."""

    design: Design
    making: Making
    motion: Simulation
    pieces: tuple[Piece, ...]
    notes: tuple[str, ...]
    """What the builder must know, in whole sentences."""
    rods: tuple[Rod, ...] = ()
    no_stack: AtlasError | None = None
    """Why the parts have no layers, if they have none."""

    @property
    def to_cut(self) -> list[Piece]:
        return [piece for piece in self.pieces if piece.kind is not PieceKind.BOUGHT]

    def stacked(self) -> Self:
        """The kit itself, for a format that shows the assembly. Without a stack, the reason is raised."""
        if self.no_stack:
            raise self.no_stack
        return self
