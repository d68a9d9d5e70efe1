"""The units of length that have a real size, which forces and exports need."""

from linksynth.parsing import quoted, refuse

METRES = {
    **{"nm": 1e-9, "um": 1e-6, "mm": 1e-3, "cm": 1e-2, "dm": 0.1, "m": 1.0, "km": 1e3},
    **{"mil": 2.54e-5, "in": 0.0254, "ft": 0.3048, "yd": 0.9144, "mi": 1609.344},
}
"""One of each length unit, in metres."""

_SPELLINGS = {
    "nm": "nanometer nanometers nanometre nanometres",
    "um": "μm micrometer micrometers micrometre micrometres micron microns",
    "mm": "millimeter millimeters millimetre millimetres",
    "cm": "centimeter centimeters centimetre centimetres",
    "m": "meter meters metre metres",
    "in": 'inch inches " \u2033 \u2032\u2032',
    "km": "kilometer kilometers kilometre kilometres",
    "mil": "mils thou",
    "ft": "foot feet",
    "yd": "yard yards",
    "mi": "mile miles",
}
LENGTH_UNITS = {word: unit for unit in METRES for word in (unit, *_SPELLINGS.get(unit, "").split())}
"""Each length unit's usual symbol, by its spellings in lower case."""


def metres_per(length_unit: str | None, needed_for: str = "forces") -> float:
    """One of a length unit in metres. A unit that is missing or unknown is refused, never guessed.

    >>> metres_per("Inches")
    0.0254
    """
    symbol = LENGTH_UNITS.get((length_unit or "").strip(" ()[]").removesuffix(".").casefold())
    if symbol is None:
        cause = f"{quoted(length_unit)} is not one" if length_unit else "none is given"
        fix = f"Choose from {', '.join(METRES)}."
        raise refuse(("lengthUnit",), f"{needed_for} need a real unit of length, and {cause}. {fix}")
    return METRES[symbol]
