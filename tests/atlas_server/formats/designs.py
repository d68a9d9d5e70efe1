"""Linkages for the tests of exports, and awkward names for their parts."""

import json

from atlas_server.formats.design import Design
from linksynth.kinematics.checks import parse_linkage
from tests.serving import example_linkage

AWKWARD = {
    "crank": "=SUM(A1;@B2)",
    "coupler": '../<b>&"x"\n  0\nEOF',
    "rocker": "ground %%c ^J für",
    "P": "-1+1\x07",
}


def build(points, joints, driver):
    """A linkage from its places, and joints written as `point first second`, with any axis after."""
    links, made = {}, []
    for k, text in enumerate(joints):
        point, first, second, *axis = text.split()
        for link in first, second:
            links.setdefault(link, {})[point] = None
        slider = {"type": "PRISMATIC", "axis": axis} if axis else {}
        made.append({"id": f"j{k}", "links": [first, second], "point": point, **slider})
    links["coupler"]["P"] = None
    return {
        "points": [{"id": name, "at": at} for name, at in points.items()],
        "links": [{"id": name, "points": list(carried)} for name, carried in links.items()],
        "joints": made,
        "input": f"j{driver}",
    }


_PLACES = {"A": [0, 0], "B": [0, 10], "C": [40, 40], "D": [40, 0], "P": [20, 50]}
_PINS = ["A ground crank", "B crank coupler", "C coupler rocker", "D rocker ground"]
_SLIDER = [*_PINS[:3], "D ground rocker 2 1"]
FOUR_BAR = build(_PLACES, _PINS, 0)
LINKAGES = {
    "four-bar": (FOUR_BAR, [0, 120, 360]),
    "driven backwards at the coupler": (
        build(_PLACES, [_PINS[0], "B coupler crank", *_PINS[2:]], 1),
        [0, -90],
    ),
    "slider-crank": (build(_PLACES, _SLIDER, 0), [0, 200]),
    "driven slider": (build(_PLACES, _SLIDER, 3), [0, -8]),
    "guide on a moving link": (build(_PLACES, [*_PINS[:2], "C rocker coupler 1 0", _PINS[3]], 0), [0, 90]),
    "two sliders": (build(_PLACES, [*_PINS[:2], "C coupler rocker 0 1", "D ground rocker 1 0"], 0), [0, 180]),
    "Jansen": (example_linkage("jansen"), [0, 360]),
}


def design(name, /, **fields):
    linkage, inputs = LINKAGES[name]
    return Design(linkage=parse_linkage(linkage), inputs=inputs, **{"length_unit": "mm", **fields})


def awkward_design():
    text = json.dumps(FOUR_BAR)
    for plain, odd in AWKWARD.items():
        text = text.replace(json.dumps(plain), json.dumps(odd))
    return Design(linkage=parse_linkage(json.loads(text)), name="<script>\x00/etc", length_unit="+mm")
