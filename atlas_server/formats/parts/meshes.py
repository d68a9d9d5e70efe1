"""Solids as meshes: STL and 3MF in millimetres for printing, and the moving assembly as GLB in metres."""

import io
import zipfile
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely
import trimesh
from manifold3d import CrossSection
from trimesh.exchange.gltf import export_glb
from trimesh.exchange.stl import export_stl
from trimesh.visual.material import PBRMaterial

from atlas_server.formats.parts.pieces import Kit
from atlas_server.formats.parts.prisms import Prism, assembled, laid_out
from atlas_server.formats.parts.sizes import PartSizes, millimetres_in
from linksynth.compiled import Floats
from linksynth.geometry.shapes import coordinates, vertices
from linksynth.kinematics.travel import input_range
from linksynth.model.linkage import GROUND

_SECONDS = 4.0
"""The input takes this long to go through its range."""
_GAMMA = 2.2
"""glTF takes colours in linear light."""
_FLOAT = 5126
"""glTF's code for a 32-bit float."""
_3MF_SCHEMAS = "http://schemas.microsoft.com/3dmanufacturing"
_3MF_PACKAGING = {
    "[Content_Types].xml": '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
    '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>'
    "</Types>",
    "_rels/.rels": '<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">'
    f'<Relationship Id="model" Target="/3D/3dmodel.model" Type="{_3MF_SCHEMAS}/2013/01/3dmodel"/>'
    "</Relationships>",
}


def parts_stl(kit: Kit, sizes: PartSizes) -> bytes:
    """All the parts in one binary STL."""
    return bytes(export_stl(trimesh.util.concatenate(list(_to_print(kit, sizes).values()))))


def parts_3mf(kit: Kit, sizes: PartSizes) -> bytes:
    """Each part as an object with its name. trimesh can write 3MF, but lib3mf's strict reader refuses it."""
    model = Element("model", unit="millimeter", xmlns=f"{_3MF_SCHEMAS}/core/2015/02")
    resources, build = SubElement(model, "resources"), SubElement(model, "build")
    for number, (name, mesh) in enumerate(_to_print(kit, sizes).items(), 1):
        solid = SubElement(SubElement(resources, "object", id=str(number), name=name, type="model"), "mesh")
        corners, triangles = SubElement(solid, "vertices"), SubElement(solid, "triangles")
        for x, y, z in mesh.vertices.tolist():
            SubElement(corners, "vertex", x=f"{x:.10g}", y=f"{y:.10g}", z=f"{z:.10g}")
        for a, b, c in mesh.faces.tolist():
            SubElement(triangles, "triangle", v1=str(a), v2=str(b), v3=str(c))
        SubElement(build, "item", objectid=str(number))
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as package:
        for path, text in (*_3MF_PACKAGING.items(), ("3D/3dmodel.model", tostring(model, "unicode"))):
            package.writestr(zipfile.ZipInfo(path), text, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def _to_print(kit: Kit, sizes: PartSizes) -> dict[str, trimesh.Trimesh]:
    scale = millimetres_in(kit.design)
    prisms = assembled(kit) if sizes.assembled else laid_out(kit, sizes)
    return {prism.name: _mesh(prism, 0j, scale) for prism in prisms}


def _mesh(prism: Prism, origin: complex, scale: float) -> trimesh.Trimesh:
    """A watertight mesh, whose places count from `origin` and are then scaled."""
    # Manifold rounds to a fixed number of digits, so it works on the face at a size of about one.
    corner, size = complex(*prism.edge.bounds[:2]), prism.edge.length
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(prism.face())))
    contours = [coordinates((vertices(ring)[:-1] - corner) / size) for ring in rings]
    solid = CrossSection(contours).extrude(1.0).to_mesh64()
    shift = [(corner - origin).real, (corner - origin).imag, prism.floor]
    places = np.asarray(solid.vert_properties)[:, :3] * [size, size, prism.height] + shift
    return trimesh.Trimesh(places * scale, np.asarray(solid.tri_verts), process=False)


def assembly_glb(kit: Kit) -> bytes:
    """The assembly, with an animation that loops through the motion. Each solid is a node with its name."""
    metres, scene = millimetres_in(kit.design) / 1000, trimesh.Scene()
    motion, prisms = kit.motion, assembled(kit)
    # A viewer moves a node in straight lines between keys, which is truest about a point of the link itself.
    origins = {link.id: motion.linkage.places[link.points[0]] for link in motion.linkage.links}
    for prism in prisms:
        mesh, origin = _mesh(prism, origins[prism.link], metres), origins[prism.link] * metres
        colour = [*(np.frombuffer(bytes.fromhex(prism.colour[1:]), np.uint8) / 255) ** _GAMMA, prism.opacity]
        mode = "OPAQUE" if prism.opacity == 1 else "BLEND"
        paint = PBRMaterial(baseColorFactor=colour, alphaMode=mode, metallicFactor=0.1, roughnessFactor=0.6)
        mesh.visual = trimesh.visual.TextureVisuals(material=paint)
        place = trimesh.transformations.translation_matrix([origin.real, origin.imag, 0.0])
        scene.add_geometry(mesh, node_name=prism.name, geom_name=prism.name, transform=place)

    frames, times = _loop(kit)
    tracks: dict[str, dict[str, Floats]] = {}
    for k, link in enumerate(motion.linkage.links):
        if link.id != GROUND:
            path = motion.carry(k, np.array(origins[link.id]))[frames] * metres
            half, zero = motion.rotations[frames, k] / 2, np.zeros(len(frames))
            tracks[link.id] = {
                "translation": np.column_stack([path.real, path.imag, zero]),
                "rotation": np.column_stack([zero, zero, np.sin(half), np.cos(half)]),
            }

    def animate(buffers: dict[Any, bytes], tree: dict[str, Any]) -> None:
        _add_animation(buffers, tree, times, tracks, {prism.name: prism.link for prism in prisms})

    return bytes(export_glb(scene, include_normals=False, buffer_postprocessor=animate))


def _loop(kit: Kit) -> tuple[list[int], Floats]:
    """The frames of one loop and their times. An input that does not turn fully goes there and back."""
    inputs, travel = kit.motion.inputs, input_range(kit.design.linkage)
    frames = list(range(len(inputs)))
    if not (travel.full_rotation and np.ptp(inputs) > 0.999 * travel.high):
        frames += frames[-2::-1]
    # The small even steps keep the times apart, as 32-bit numbers, where the samples crowd at a dead point.
    steps = np.abs(np.diff(inputs[frames])) / (np.ptp(inputs) or 1.0) + 1e-5
    return frames, _SECONDS * np.append(0.0, steps.cumsum())


def _add_animation(
    buffers: dict[Any, bytes],
    tree: dict[str, Any],
    times: Floats,
    tracks: dict[str, dict[str, Floats]],
    link_of: dict[str, str],
) -> None:
    """Add an animation to the glTF that trimesh is writing, since trimesh writes none itself."""

    def accessor(values: Floats) -> int:
        data = values.astype("<f4").reshape(len(values), -1)
        key = f"animation {len(buffers)}"
        tree["accessors"][key] = {
            "bufferView": len(buffers),
            "componentType": _FLOAT,
            "count": len(data),
            "type": "SCALAR" if values.ndim == 1 else f"VEC{data.shape[1]}",
            "min": data.min(axis=0).tolist(),
            "max": data.max(axis=0).tolist(),
        }
        buffers[key] = data.tobytes()
        return len(tree["accessors"]) - 1

    clock, samplers, channels = accessor(times), list[dict[str, int]](), []
    for link, paths in tracks.items():
        nodes = [k for k, node in enumerate(tree["nodes"]) if link_of.get(node.get("name")) == link]
        for path, values in paths.items():
            channels += [{"sampler": len(samplers), "target": {"node": k, "path": path}} for k in nodes]
            samplers.append({"input": clock, "output": accessor(values)})
    for node in (node for node in tree["nodes"] if "matrix" in node):
        node["translation"] = node.pop("matrix")[12:15]  # A node that moves may not have a matrix.
    tree["animations"] = [{"name": "motion", "samplers": samplers, "channels": channels}]
