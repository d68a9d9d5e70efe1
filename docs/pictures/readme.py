"""The parts of the lifting table top, which the README shows."""

import functools

from atlas_server import Atlas
from atlas_server.formats.design import Design
from docs.pictures import Maker
from docs.pictures.linkages import first_answer
from docs.pictures.plates import _exported


@functools.cache
def _lift_top(atlas: Atlas) -> Design:
    return first_answer(atlas, "lift-top")


PICTURES: dict[str, Maker] = {
    "lift-top-parts.svg": lambda atlas: _exported(atlas, "parts-svg", _lift_top(atlas), {}),
    "lift-top-exploded.svg": lambda atlas: _exported(atlas, "exploded", _lift_top(atlas), {}),
}
