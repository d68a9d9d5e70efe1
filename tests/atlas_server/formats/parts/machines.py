"""Machines in millimetres for the tests of parts, and a reader of GLB that knows nothing of trimesh."""

import json
import struct
from typing import NamedTuple

import numpy as np
import shapely

from tests.serving import example_linkage

PLATES = {"width": 8, "pinDiameter": 3, "thickness": 3, "gap": 0.5}


def machine(places, joints, *, extra=(), plates=None, **fields):
    """Joints are written `point first second`, then `slider` or `slot` and an axis. The first one drives."""
    links, made = {}, []
    for k, text in enumerate(joints):
        point, first, second, *more = text.split()
        for link in first, second:
            links.setdefault(link, {})[point] = None
        kind = (
            {"type": {"slider": "PRISMATIC", "slot": "SLOT"}[more[0]], "axis": [*map(float, more[1:])]}
            if more
            else {}
        )
        made.append({"id": f"j{k}", "links": [first, second], "point": point, **kind})
    for point, link in map(str.split, extra):
        links[link][point] = None
    linkage = {
        "points": [{"id": name, "at": at} for name, at in places.items()],
        "links": [{"id": name, "points": list(carried)} for name, carried in links.items()],
        "joints": made,
        "input": "j0",
        "couplings": fields.pop("couplings", []),
    }
    return {"linkage": linkage, "lengthUnit": "mm", "plates": PLATES | (plates or {}), **fields}


_FOUR_BAR = ["O ground crank", "A crank coupler", "B coupler rocker", "Q ground rocker"]
MACHINES = {
    "Jansen": {
        "linkage": example_linkage("jansen"),
        "lengthUnit": "mm",
        "plates": PLATES | {"frontFrame": True},
    },
    "drag link": machine(
        {"O": [0, 0], "Q": [30, 0], "A": [0, 80], "B": [90, 70]}, _FOUR_BAR, plates={"frontFrame": True}
    ),
    "sprung": machine(
        {"O": [0, 0], "Q": [100, 0], "A": [10, 30], "B": [90, 80], "S": [130, 0], "T": [100, 40]},
        _FOUR_BAR,
        extra=["S ground", "T rocker"],
        loading={"springs": [{"id": "return", "ends": ["S", "T"], "tension": 12, "stiffness": 0.5}]},
    ),
    "yoke": machine(
        {"O": [0, 0], "A": [20, 0], "S": [80, 0]},
        ["O ground crank", "A yoke crank slot 0 1", "S ground yoke slider 1 0"],
    ),
    "offset slider": machine(
        {"O": [0, 0], "A": [0, 20], "B": [70, 25], "S": [70, 5]},
        ["O ground crank", "A crank rod", "B rod block", "S ground block slider 1 0"],
    ),
    "cylinder": machine(
        {"E": [0, 0], "C": [40, 20], "F": [80, 40], "Q": [100, 0]},
        ["C barrel rod slider 2 1", "E ground barrel", "F rod arm", "Q ground arm"],
        inputs=[0, 25],
    ),
    "geared": machine(
        {"O": [0, 0], "Q": [60, 0], "A": [0, 15], "B": [60, 12], "P": [30, 70]},
        ["O ground one", "Q ground two", "A one left", "B two right", "P left right"],
        couplings=[{"joints": ["j0", "j1"], "ratio": -2}],
    ),
}


def is_watertight(triangles):
    """Whether each edge is run through once in each direction, and the faces look outward."""
    _, index = np.unique(triangles.reshape(-1, 3), axis=0, return_inverse=True)
    edges = [
        (a, b)
        for face in index.reshape(-1, 3).tolist()
        for a, b in zip(face, face[1:] + face[:1], strict=True)
    ]
    closed = len(set(edges)) == len(edges) and set(edges) == {(b, a) for a, b in edges}
    return closed and volume(triangles) > 0


def volume(triangles):
    return np.linalg.det(triangles - triangles.mean(axis=(0, 1))).sum() / 6


class Solid(NamedTuple):
    triangles: np.ndarray
    low: float
    high: float
    faces: np.ndarray
    """Its face as a Shapely polygon in some frames of the animation, between two keys."""
    outlines: np.ndarray
    """The same without its holes."""


def read_glb(content):
    """Each solid by name, in millimetres."""
    (length,) = struct.unpack_from("<I", content, 12)
    tree, binary = json.loads(content[20 : 20 + length]), content[28 + length :]

    def array(index):
        about = tree["accessors"][index]
        start = tree["bufferViews"][about["bufferView"]].get("byteOffset", 0) + about.get("byteOffset", 0)
        kind, width = (
            {5126: "<f4", 5125: "<u4", 5123: "<u2"}[about["componentType"]],
            int(about["type"][3:].replace("LAR", "1")),
        )
        return np.frombuffer(binary, kind, about["count"] * width, start).reshape(-1, width)

    (animation,) = tree["animations"]
    times = array(animation["samplers"][0]["input"])[:, 0]
    assert (np.diff(times) > 0).all()
    keys = np.linspace(0, len(times) - 2, 90).astype(int)
    tracks = {
        (one["target"]["node"], one["target"]["path"]): array(animation["samplers"][one["sampler"]]["output"])
        for one in animation["channels"]
    }
    solids = {}
    for k, node in ((k, node) for k, node in enumerate(tree["nodes"]) if "mesh" in node):
        (primitive,) = tree["meshes"][node["mesh"]]["primitives"]
        triangles = 1000.0 * array(primitive["attributes"]["POSITION"])[
            array(primitive["indices"]).reshape(-1, 3)
        ].astype(float)
        shifts = tracks.get((k, "translation"), np.tile(node.get("translation", [0, 0, 0]), (len(times), 1)))
        turns = tracks.get((k, "rotation"), np.tile([0, 0, 0, 1], (len(times), 1)))
        shifts, turns = (track[keys].astype(float) + track[keys + 1] for track in (shifts, turns))
        heights = triangles[..., 2]
        face = shapely.union_all(shapely.polygons(triangles[(heights == heights.min()).all(axis=1)][..., :2]))
        poses = list(zip(500 * shifts[:, :2], 2 * np.arctan2(turns[:, 2], turns[:, 3]), strict=True))
        moved = ([_moved(shape, *pose) for pose in poses] for shape in (face, shapely.Polygon(face.exterior)))
        solids[node["name"]] = Solid(triangles, heights.min(), heights.max(), *map(np.array, moved))
    return solids


def _moved(shape, shift, angle):
    cos, sin = np.cos(angle), np.sin(angle)
    return shapely.transform(shape, lambda points: points @ [[cos, sin], [-sin, cos]] + shift)
