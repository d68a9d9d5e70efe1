"""The benchmark's alphabet as the linkages trace it, and the machine for one letter. It takes ten minutes."""

import functools

from atlas_server import Atlas
from atlas_server.formats.design import Design
from atlas_server.formats.pictures import animation_svg
from benchmarks.alphabet import ATLAS, trace, traced_stroke
from benchmarks.letters import NAMES, Complexes, evenly, stroke
from docs.pictures import Maker
from docs.pictures.sheets import sheet
from linksynth.drawing.scene import DRIVE, Graphic, Scene, Style
from linksynth.drawing.svg import to_svg

_WIDTH, _HEIGHT, _PIXELS_PER_UNIT = 82, 90, 23
_WANTED, _TRACED = Style("target", "#d9dee4", 7), Style("path", DRIVE, 1.6)
_POINTS = 150


@functools.cache
def _machine(atlas: Atlas, name: str) -> Design:
    atlas.ingest(ATLAS)
    return trace(atlas, name)


def _drawn(curve: Complexes, style: Style) -> Graphic:
    return Graphic(complex(_WIDTH, _HEIGHT) / 2 + _PIXELS_PER_UNIT * evenly(curve, _POINTS).conj(), style)


def _cell(atlas: Atlas, name: str) -> tuple[str, str]:
    design = _machine(atlas, name)
    traced = traced_stroke(name, design.candidate.to_json())
    scene = Scene(_WIDTH, _HEIGHT, name, (_drawn(stroke(name), _WANTED), _drawn(traced, _TRACED)))
    return to_svg(scene), f"{len(design.linkage.links)} links"


def alphabet(atlas: Atlas) -> str:
    return sheet("An alphabet traced by linkages", [_cell(atlas, name) for name in NAMES], 9, _WIDTH, _HEIGHT)


PICTURES: dict[str, Maker] = {
    "alphabet.svg": alphabet,
    "letter.svg": lambda atlas: animation_svg(_machine(atlas, "H"), 400, 350),
}
