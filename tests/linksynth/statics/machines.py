"""Linkages of every kind of joint, and loadings for them, for the tests of forces."""

import numpy as np

from linksynth.kinematics.checks import parse_linkage
from linksynth.model.loading import Loading
from linksynth.parsing import parse
from tests.linksynth.kinematics.builders import linkage_data


def machine(places, *joints, slots=(), gears=(), **more):
    """Like `builders.build`. `slots` names the sliders that are slots; a gear is (first, second, ratio)."""
    data = linkage_data(places, *joints, **more)
    for joint in data["joints"]:
        if joint["id"] in slots:
            joint["type"] = "SLOT"
    couplings = [{"joints": [first, second], "ratio": ratio} for first, second, ratio in gears]
    return parse_linkage(data | {"couplings": couplings})


def loading(**fields):
    return parse(Loading, fields)


def lever():
    return machine({"O": 0, "P": 200, "S": -100j}, "hinge ground arm O", tracers={"P": "arm", "S": "ground"})


def four_bar():
    places = {"O": 0, "A": 10 + 30j, "B": 90 + 80j, "Q": 100, "P": 40 + 90j}
    joints = "O ground crank O", "A crank coupler A", "B coupler rocker B", "Q ground rocker Q"
    return machine(places, *joints, tracers={"P": "coupler"})


def shaper():
    places = {"O": 0, "A": 20 + 10j, "Q": -60j, "P": 40 + 80j}
    joints = "O ground crank O", "A crank block A", ("way arm block A", 2 + 7j), "Q arm ground Q"
    return machine(places, *joints, tracers={"P": "arm"})


def cylinder():
    places = {"O": 0, "E": 100 - 40j, "M": 80 - 20j, "F": 60, "P": 150 + 10j}
    joints = ("ram barrel rod M", -1 + 1j), "E ground barrel E", "F rod bed F", "O ground bed O"
    return machine(places, *joints, tracers={"P": "bed"})


def yoke():
    joints = "O ground crank O", ("slot yoke crank A", 1j), ("way ground yoke P", 1)
    return machine({"O": 0, "A": 25, "P": 80}, *joints, slots=["slot"])


def geared_five_bar():
    places = {"O": 0, "A": -5 + 15j, "P": 30 + 100j, "C": 70 + 10j, "Q": 60}
    joints = "O ground one O", "A one two A", "P two three P", "C three four C", "Q ground four Q"
    return machine(places, *joints, gears=[("O", "Q", -2)])


def rack():
    joints = "O ground pinion O", ("way ground rack P", 1)
    return machine({"O": 0, "P": -20j}, *joints, gears=[("O", "way", 20)])


def coupled_wheels():
    places = {"O": 0, "Q": 100, "R": 200, "A": 20j, "B": 100 + 20j, "C": 200 + 20j, "P": 50 + 40j}
    joints = "O ground a O", "A a rod A", "Q ground b Q", "B b rod B", "R ground c R", "C c rod C"
    return machine(places, *joints, tracers={"P": "rod"})


MACHINES = {
    make.__name__: make for make in (four_bar, shaper, cylinder, yoke, geared_five_bar, rack, coupled_wheels)
}


def random_loading(linkage, seed):
    """Gravity, a mass on each moving link, a force on P, a torque, and a spring from P to O."""
    random = np.random.default_rng(seed)
    moving = [link.id for link in linkage.links if link.id != "ground"]
    return loading(
        gravity=[1, -9.81],
        masses=[
            {
                "link": link,
                "mass": random.uniform(0.5, 2),
                "centre": random.uniform(-50, 50, 2),
                "inertia": random.uniform(1e-3, 3e-3),
            }
            for link in moving
        ],
        loads=[{"point": "P", "force": random.normal(0, 20, 2)}, {"link": moving[-1], "torque": 0.7}],
        springs=[{"id": "spring", "ends": ["O", "P"], "tension": random.normal(0, 20), "stiffness": 0.4}],
    )
