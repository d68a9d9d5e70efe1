"""The assembly as STEP, with true circles and arcs, in millimetres. It needs the extra `step`."""

import cmath
import io
from typing import Any

import build123d as cad
import shapely

from atlas_server.formats.parts.arcs import arcs
from atlas_server.formats.parts.pieces import Kit
from atlas_server.formats.parts.prisms import Prism, assembled
from atlas_server.formats.parts.sizes import millimetres_in
from linksynth.text import one_line


def assembly_step(kit: Kit) -> bytes:
    """Each part as a named and coloured solid, at its place as the linkage is drawn."""
    scale = millimetres_in(kit.design)
    solids = [_solid(prism, scale) for prism in assembled(kit, exact=True)]
    file = io.BytesIO()
    cad.export_step(cad.Compound(label=one_line(kit.design.name or "linkage"), children=solids), file)
    return file.getvalue()


def _solid(prism: Prism, scale: float) -> Any:
    def place(z: complex) -> tuple[float, float, float]:
        return z.real * scale, z.imag * scale, prism.floor * scale

    def face(polygon: shapely.Polygon) -> Any:
        corners, edges = arcs(polygon), []
        for (start, angle), (end, _) in zip(corners, [*corners[1:], corners[0]], strict=True):
            middle = (start + end) / 2 - 0.5j * (end - start) * cmath.tan(angle / 4)
            make = cad.Edge.make_three_point_arc if angle else cad.Edge.make_line
            edges.append(make(*map(place, (start, middle, end) if angle else (start, end))))
        return cad.Face(cad.Wire(edges))

    section = (
        face(prism.edge) - [face(hole.shape()) for hole in prism.holes] if prism.holes else face(prism.edge)
    )
    solid = cad.extrude(section, prism.height * scale, dir=(0, 0, 1))
    solid = solid.solid() if len(solid.solids()) == 1 else solid
    solid.label, solid.color = prism.name, cad.Color(int(prism.colour[1:], 16))
    return solid
