"""Small machines, laid out by hand, that between them need every symbol."""

import math

from atlas_server.formats.design import Design
from linksynth.model.linkage import Linkage
from linksynth.task.model import Task


def linkage(points, joints, *, tracers=(), couplings=(), **links):
    """A linkage whose joints read `id point first second`, with any type and axis after. The first drives."""
    carried, made = {}, []
    for text in joints:
        name, point, first, second, *more = text.split()
        made.append({"id": name, "point": point, "links": [first, second]})
        made[-1] |= {"type": more[0], "axis": more[1:]} if more else {}
        for link in first, second:
            carried.setdefault(link, {})[point] = None
    for point, link in dict(tracers).items():
        carried[link][point] = None
    return Linkage(
        points=[{"id": name, "at": at} for name, at in points.items()],
        links=[{"id": name, "points": list(ids), **links.get(name, {})} for name, ids in carried.items()],
        joints=made,
        input=made[0]["id"],
        couplings=[{"joints": joints, "ratio": ratio} for *joints, ratio in couplings],
    )


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def design(made, inputs=(), motions=None, constraints=None, **fields):
    task = motions and Task(motions=motions, constraints=constraints or {}, points=made.points)
    return Design(linkage=made, inputs=inputs, task=task, **{"length_unit": "mm", **fields})


def lift_top():
    made = linkage(
        {"A": (250, -100), "B": (60, -20), "C": (240, -20), "D": (430, -100), "L": (0, 0)},
        ["a A ground arm", "b B arm top", "c C top stay", "d D ground stay"],
        tracers={"L": "top"},
        ground={"attach": box(10, -110, 490, -30)},
        top={"outline": box(-20, 0, 520, 20), "attach": box(20, -30, 480, -10)},
    )
    motions = [
        {"point": "L", "positions": [[0, 0], [250, 117]], "tolerances": [3, 12], "corridor": [60]},
        {"link": "top", "rotations": [0, 0], "tolerance": 0.5, "corridor": [0.5]},
    ]
    loading = {"gravity": [0, -9.81], "masses": [{"link": "top", "mass": 8, "centre": [250, 10]}]}
    walls = [box(-20, -130, 0, -2), box(500, -130, 520, -2), box(-20, -140, 520, -120)]
    return design(made, (0, -84), motions, {"obstacles": walls}, loading=loading)


def hinge():
    made = linkage(
        {"A": (20, -22), "B": (-2, 6), "C": (12, -4), "D": (8, -30), "H": (-17, 2)},
        ["a A ground arm", "b B arm door", "c C door stay", "d D ground stay"],
        tracers={"H": "door"},
        ground={"attach": box(4, -50, 35, -4)},
        door={"outline": box(-17, 2, 400, 20), "attach": box(-10, -8, 22, 12)},
    )
    motions = [{"point": "H", "positions": [[-17, 2], [19, 4]], "tolerances": [0.01, 3]}]
    return design(made, (0, 40), motions, {"obstacles": [box(-18, -300, 0, 0), box(-400, 2, -21, 20)]})


def dump_bed():
    made = linkage(
        {"O": (0, 0), "E": (1150, -330), "S": (880, -195), "F": (610, -60), "G": (1200, -30)},
        ["ram S barrel rod PRISMATIC -2 1", "hinge O ground bed", "e E ground barrel", "f F rod bed"],
        tracers={"G": "bed"},
        ground={"attach": box(200, -350, 2400, -150)},
        bed={"attach": box(200, -120, 2400, -20)},
    )
    motions = [{"joint": "hinge", "values": [0, 50], "tolerance": 2, "corridor": [0.5]}]
    return design(made, (0, 440), motions, loading={"loads": [{"point": "G", "force": [0, -20000]}]})


def sprung():
    """A crank-rocker with a shared pin, a coil spring, a gas spring and a torque."""
    points = {"A": (0, 0), "B": (0, 20), "C": (70, 60), "D": (80, 0), "E": (150, 75), "F": (160, 10)}
    made = linkage(
        points | {"S": (10, 90), "T": (220, 0)},
        [
            *("a A ground crank", "b B crank rod", "c C rod rocker", "d D ground rocker"),
            *("c2 C rocker tie", "e E tie lever", "f F ground lever"),
        ],
        tracers={"S": "ground", "T": "ground"},
    )
    springs = [
        {"id": "coil", "ends": ["S", "C"], "tension": 20, "stiffness": 0.3},
        {"id": "strut", "ends": ["T", "E"], "tension": -80},
    ]
    return design(made, loading={"springs": springs, "loads": [{"link": "lever", "torque": -10}]})


def yoke():
    made = linkage(
        {"A": (0, 0), "B": (-25, 0), "S": (80, 0)},
        ["motor A ground crank", "slot B yoke crank SLOT 0 1", "out S ground yoke PRISMATIC 1 0"],
    )
    motions = [{"joint": "out", "values": [0, 25, 50, 25]}]
    return design(made, (0, 90, 180, 270), motions, {"full_rotation": True})


def geared(ratio=-2):
    made = linkage(
        {"A": (0, 0), "B": (0, 16), "C": (25, 80), "D": (60, 12), "E": (60, 0), "P": (-10, 100)},
        ["a A ground crank", "b B crank left", "c C left right", "d D right other", "e E ground other"],
        tracers={"P": "left"},
        couplings=[("a", "e", ratio)],
    )
    return design(made)


def rack(ratio=20):
    made = linkage(
        {"A": (0, 0), "S": (10, -math.copysign(40, ratio))},
        ["a A ground pinion", "s S ground rack PRISMATIC 1 0"],
        couplings=[("a", "s", ratio)],
    )
    return design(made, (0, 180))


def runaway():
    """A tiller pushes a carriage along a rail, and off to infinity as it comes parallel to the rail."""
    joints = ["a A ground tiller", "b B tiller shoe PRISMATIC 3 4", "c B shoe carriage"]
    return design(linkage({"A": (0, 0), "B": (3, 4)}, [*joints, "d B ground carriage PRISMATIC 1 0"]))
