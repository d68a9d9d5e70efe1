"""Linkages in motion: the classic ones, the compliant examples, and first answers to the example tasks."""

import functools
from typing import Any

from atlas_server import Atlas
from atlas_server.formats.design import Design
from atlas_server.formats.pictures import animation_svg, still_svg
from docs.pictures import EXAMPLES, Maker
from docs.pictures.sheets import sheet

_CLASSICS = ("jansen", "klann", "hoecken", "chebyshev", "watt", "peaucellier")
_JOBS = {
    "lift-top": ({}, 640, 340),
    "hinge": ({}, 640, 400),
    "walking-leg": ({}, 520, 440),
    "dwell": ({}, 520, 400),
    "dump-bed": ({}, 560, 440),
    "yoke": ({"slots": True}, 520, 300),
    "geared-loop": ({"atlas": "RigidTwoDofR", "maxLinks": 5, "gearRatios": [1, -1, 2, -2]}, 520, 420),
    "hatch": ({}, 520, 420),
}
"""The search that each job needs, and the size of its picture."""


def first_answer(atlas: Atlas, example: str, search: dict[str, Any] | None = None) -> Design:
    """The best candidate for one of the example tasks."""
    task = atlas.read(EXAMPLES / "tasks" / f"{example}.json").task
    return Design.of(task, atlas.synthesize(task, search, {"candidates": 3}).candidates[0])


def _solved(example: str, search: dict[str, Any], width: int, height: int, atlas: Atlas) -> str:
    return animation_svg(first_answer(atlas, example, search), width, height)


def _fit(example: str, links: int) -> Maker:
    return functools.partial(_solved, example, {"minLinks": links, "maxLinks": links}, 360, 320)


def _compliant(example: str, width: int) -> Maker:
    path = EXAMPLES / "compliant" / f"{example}.json"
    return lambda atlas: animation_svg(atlas.read(path).design, width, 330)


def classic_linkages(atlas: Atlas) -> str:
    designs = {name: atlas.read(EXAMPLES / "linkages" / f"{name}.json").design for name in _CLASSICS}
    cells = [(still_svg(design, 300, 280), name.title()) for name, design in designs.items()]
    return sheet("Six classic linkages", cells, 3, 300, 280)


PICTURES: dict[str, Maker] = {
    "classic-linkages.svg": classic_linkages,
    "compliant-flaps.svg": _compliant("two-flaps-beams", 440),
    "compliant-guide.svg": _compliant("one-piece-guidance", 340),
    "compliant-switch.svg": _compliant("bistable-switch", 320),
    "line-6.svg": _fit("line-6", 4),
    "ellipse-10.svg": _fit("ellipse-10", 4),
    **{f"loop-{links}.svg": _fit("loop-18", links) for links in (4, 6, 8)},
    **{f"{job}.svg": functools.partial(_solved, job, *options) for job, options in _JOBS.items()},
}
