"""Every solid of a kit is a prism: a flat face, raised between two heights."""

from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from atlas_server.formats.parts.nesting import nested
from atlas_server.formats.parts.pieces import Hole, Kit, Piece, PieceKind, RodKind
from atlas_server.formats.parts.sizes import PartSizes
from atlas_server.formats.writers.names import distinct
from linksynth.model.linkage import GROUND
from linksynth.text import one_line

_FRAME, METAL = "#b8c1cc", "#52606d"
_LINKS = ("#e8590c", "#1c7ed6", "#2f9e44", "#9c36b5", "#f2b705", "#0c8599", "#d6336c", "#74b816")
_GLASS = 0.3
"""The opacity of the front frame, which would hide the rest."""
_UNDERSIZE = 0.005
"""A pin is modelled this share thinner than its tightest hole, so that their facets never touch."""


class Prism(NamedTuple):
    """A solid, in the design's unit and as the linkage is drawn."""

    name: str
    link: str
    colour: str
    edge: shapely.Polygon
    holes: tuple[Hole, ...]
    floor: float
    height: float
    opacity: float = 1.0

    def face(self) -> BaseGeometry:
        return self.edge.difference(shapely.union_all([hole.shape() for hole in self.holes]))


def assembled(kit: Kit, *, exact: bool = False) -> list[Prism]:
    """The plates, spacers, pins and standoffs, each at its place in the stack.

    Unless the sizes must be `exact`, the bought parts are a little small, so that no two solids touch.
    """
    making, undersize = kit.stacked().making, 0.0 if exact else _UNDERSIZE
    prisms = [_of_piece(kit, piece, making.floor(piece.layer or 0)) for piece in kit.pieces]
    for rod in kit.rods:
        if rod.kind is RodKind.STANDOFF:
            # It stands between the frames, so it is a little short instead of a little thin.
            bore, slack = rod.section._replace(diameter=making.mount), undersize * making.plates.thickness
            heights = rod.floor + slack, rod.length - 2 * slack
            prisms.append(Prism(rod.name, GROUND, METAL, rod.section.shape(), (bore,), *heights))
        else:
            thinner = rod.section.grown(-max(making.press, 0.0) - undersize * rod.section.diameter)
            prisms.append(Prism(rod.name, rod.link, METAL, thinner.shape(), (), rod.floor, rod.length))
    return _named_apart(prisms)


def laid_out(kit: Kit, sizes: PartSizes) -> list[Prism]:
    """The parts to make, lying apart on a printer's bed."""
    nests = nested(kit.to_cut, sizes, kit.making.plates.width / 2)
    return _named_apart([_of_piece(kit, piece, 0.0) for nest in nests for piece in nest.pieces])


def _colour(kit: Kit, piece: Piece) -> str:
    """A colour for each moving link, and grey for the frames and spacers."""
    moving = [link.id for link in kit.design.linkage.links if link.id != GROUND]
    is_link = piece.link != GROUND and piece.kind is not PieceKind.SPACER
    return _LINKS[moving.index(piece.link) % len(_LINKS)] if is_link else _FRAME


def _of_piece(kit: Kit, piece: Piece, floor: float) -> Prism:
    thickness = kit.making.plates.thickness
    opacity = _GLASS if piece.kind is PieceKind.FRAME and floor else 1.0
    return Prism(
        piece.name, piece.link, _colour(kit, piece), piece.edge, piece.holes, floor, thickness, opacity
    )


def _named_apart(prisms: list[Prism]) -> list[Prism]:
    numbered = [f"{k} {prism.name}" for k, prism in enumerate(prisms)]
    names = distinct(numbered, lambda name: one_line(name.partition(" ")[2]), reserved=["world"])
    return [prism._replace(name=name) for prism, name in zip(prisms, names.values(), strict=True)]
