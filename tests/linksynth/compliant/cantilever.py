"""A beam under a transverse end force: as a linkage, and as the exact large-deflection solution."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from linksynth.model.linkage import Linkage
from linksynth.parsing import parse

LENGTH = 100.0


def rig(tip="REVOLUTE"):
    """A beam from the origin along x. Its tip is pushed along y, and slides freely along x."""
    spare = (1 - 0.8517) * LENGTH
    root, end = (spare, LENGTH) if tip == "REVOLUTE" else (spare / 2, LENGTH - spare / 2)
    points = {"R": [root, 0], "T": [end, 0], "S": [end + 20, 0], "L": [end + 50, 0]}
    links = {"ground": "RL", "beam": "RT", "block": "TS", "carriage": "SL"}
    joints = [
        {"id": "root", "type": "CLAMPED", "links": ["ground", "beam"], "point": "R"},
        {"id": "tip", "type": tip, "links": ["beam", "block"], "point": "T"},
        {"id": "slide", "type": "PRISMATIC", "links": ["carriage", "block"], "point": "S", "axis": [1, 0]},
        {"id": "lift", "type": "PRISMATIC", "links": ["ground", "carriage"], "point": "L", "axis": [0, 1]},
    ]
    data = {
        "points": [{"id": name, "at": at} for name, at in points.items()],
        "links": [
            {"id": name, "points": list(on), "type": "FLEXIBLE" if name == "beam" else None}
            for name, on in links.items()
        ],
        "joints": joints,
        "input": "lift",
    }
    return parse(Linkage, data)


class Elastica(NamedTuple):
    line: np.ndarray
    """17 even points of a beam of length 1."""
    energy: float
    """Over E I / L."""


def elastica(load):
    """Euler's equation for the end force `load` E I / L^2, solved by shooting on the root's curvature."""

    def slopes(_, state):
        angle, curvature = state[:2]
        return curvature, -load * np.cos(angle), np.cos(angle), np.sin(angle), curvature**2 / 2

    def shoot(curvature):
        steps = np.linspace(0, 1, 17)
        return solve_ivp(slopes, (0, 1), (0, curvature, 0, 0, 0), t_eval=steps, rtol=1e-9, atol=1e-11).y

    state = shoot(brentq(lambda curvature: shoot(curvature)[1, -1], 0, min(load, np.sqrt(2 * load))))
    return Elastica(state[2] + 1j * state[3], state[4, -1])
