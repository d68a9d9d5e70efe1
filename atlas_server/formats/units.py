"""The units that files name."""

import math

from linksynth.model.lengths import LENGTH_UNITS
from linksynth.model.lengths import METRES as METRES

DEGREES = {"deg": 1.0, "rad": 180 / math.pi}
"""One of each angle unit, in degrees."""

DXF_UNITS = {
    **{"in": 1, "ft": 2, "mi": 3, "mm": 4, "cm": 5, "m": 6},
    **{"km": 7, "mil": 9, "yd": 10, "nm": 12, "um": 13, "dm": 14},
}
"""The code of each length unit in a DXF header."""

_SURVEY_FOOT = 1200 / 3937
RARE_DXF_UNITS = {
    8: ("microinches", 1e-6, "in"),
    11: ("ångströms", 0.1, "nm"),
    15: ("decametres", 10, "m"),
    16: ("hectometres", 100, "m"),
    17: ("gigametres", 1e6, "km"),
    18: ("astronomical units", 149_597_870.7, "km"),
    19: ("light years", 9_460_730_472_580.8, "km"),
    20: ("parsecs", 3.085_677_581_491_367e13, "km"),
    21: ("US survey feet", _SURVEY_FOOT, "m"),
    22: ("US survey inches", _SURVEY_FOOT / 12, "m"),
    23: ("US survey yards", _SURVEY_FOOT * 3, "m"),
    24: ("US survey miles", _SURVEY_FOOT * 5280, "m"),
}
"""DXF's other units, by their codes: the name of each, and its size in the unit that it is converted to."""

_SPELLINGS = {
    "px": "pixel pixels",
    "deg": "° º \u02da degs degree degrees",
    "rad": "rads radian radians",
    "s": "sec secs second seconds",
    "ms": "",
}
UNITS = LENGTH_UNITS | {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}
"""Each unit's usual symbol, by its spellings in lower case."""


def unit_of(text: str | None) -> str | None:
    """The usual symbol of the unit that this text spells, if it spells one."""
    return UNITS.get((text or "").strip(" ()[]").removesuffix(".").casefold())
