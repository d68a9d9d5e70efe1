"""Machines of flat plates: Jansen's and Klann's legs, and the tutorial's feeder and leg."""

import functools
import re
from typing import Any

from atlas_server import Atlas
from atlas_server.formats.design import Design
from atlas_server.formats.pictures import animation_svg
from docs.pictures import EXAMPLES, ROOT, Maker

_PLATES = {"linkWidth": 8, "pinDiameter": 3, "gap": 0.5}
_FEEDER = {"minTransmissionAngle": 30, "minLinkLength": 12, "maxLinkLength": 160}


def _exported(atlas: Atlas, kind: str, design: Design, sizes: dict[str, Any]) -> str:
    """An export. A sheet of parts gets a white page, lines that show on a screen, and no true size."""
    text = atlas.export(kind, design, sizes=sizes).content.decode()
    if kind != "parts-svg":
        return text
    text = re.sub(r' width="[\d.]+mm" height="[\d.]+mm"', ' width="860"', text, count=1)
    page = '</title><rect width="100%" height="100%" fill="#ffffff"/>'
    return text.replace("</title>", page).replace('stroke-width="0.1"', 'stroke-width="0.3"')


def _classic(name: str, kind: str, **sizes: Any) -> Maker:
    def make(atlas: Atlas) -> str:
        design = atlas.read(EXAMPLES / "linkages" / f"{name}.json", {"lengthUnit": "mm"}).design
        return _exported(atlas, kind, design, sizes or _PLATES)

    return make


def feeder(atlas: Atlas) -> str:
    tutorial = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    curve = tutorial.split("file=stroke.csv\n")[1].split("```")[0]
    task = atlas.read_file(curve, "stroke.csv", {"tolerance": 0.5, "constraints": _FEEDER}).task
    return animation_svg(
        Design.of(task, atlas.synthesize(task, None, {"candidates": 3}).candidates[0]), 560, 400
    )


@functools.cache
def _leg(atlas: Atlas) -> Design:
    task = atlas.read(EXAMPLES / "tasks" / "walking-foot.json").task
    return Design.of(task, atlas.synthesize(task, None, {"candidates": 1}).candidates[0])


def _of_leg(kind: str, **sizes: Any) -> Maker:
    return lambda atlas: _exported(atlas, kind, _leg(atlas), sizes)


PICTURES: dict[str, Maker] = {
    "flat-parts.svg": _classic("jansen", "parts-svg"),
    "jansen-exploded.svg": _classic("jansen", "exploded"),
    "klann-bent.svg": _classic("klann", "assembled", linkWidth=0.12, pinDiameter=0.05, gap=0.008),
    "tutorial-feeder.svg": feeder,
    "tutorial-leg-parts.svg": _of_leg("parts-svg", kerf=0.15, shaftDiameter=5, shaftFlat=4.5),
    "tutorial-leg-exploded.svg": _of_leg("exploded", shaftDiameter=5, shaftFlat=4.5),
    "tutorial-leg.svg": _of_leg("assembled", shaftDiameter=5, shaftFlat=4.5),
}
