"""The sizes of a design's parts: those that a user may set, and the defaults for the rest."""

import itertools
import math
from contextlib import suppress
from typing import NamedTuple

from atlas_server.formats.design import Design
from linksynth.errors import InputError
from linksynth.model import Model, Pair
from linksynth.model.lengths import metres_per
from linksynth.model.plates import Plates
from linksynth.parsing import quoted, refuse, within
from linksynth.stacking.checks import check_plates

_ROUND_SIZES = (8, 6, 5, 4, 3, 2.5, 2, 1.5, 1)
_WIDTH = 2.5
"""A link is this many pins wide, unless the user says otherwise."""
_RUNNING_FIT = 0.05
"""A hole that turns on its pin is larger by this share, unless the user says otherwise."""
_LAYER_GAP = 0.1
"""Plates without a gap still lie this share of their thickness apart, so that layers do not rub."""
_MAY_BE_ZERO = ("gap", "kerf", "runningFit")


class PressedPin(Model):
    """A pin, and the link that grips it."""

    point: str
    """The id of the point that the pin stands on."""
    link: str
    """The id of the link whose hole is a press fit. The pin runs in the others."""


class PartSizes(Model):
    """How the parts are made. Lengths are in the design's unit, and replace those of its plates."""

    hole_diameter: float | None = None
    """Of the pins' holes, and the width of slots. Left out: a round size that suits the linkage."""
    link_width: float | None = None
    """Of a link with two holes. Left out: two and a half holes."""
    pin_diameter: float | None = None
    """Of the pins, instead of `holeDiameter`. Each hole then differs from it by its fit."""
    thickness: float | None = None
    """Of every plate. Left out: the pins' diameter."""
    gap: float | None = None
    """The least distance between parts that move past each other, and between two layers."""
    front_frame: bool | None = None
    """Whether there is a second frame plate, in front. Left out: only if one frame will not do."""
    density: float | None = None
    """In kg/m³, for the masses in the bill of materials."""
    kerf: float | None = None
    """The width that the cutter removes. Every cut moves by half of it into the waste."""
    running_fit: float | None = None
    """How much larger than its pin a hole is that turns or slides on it. Left out: a twentieth of the pin."""
    press_fit: float | None = None
    """How much smaller than its pin a hole is that grips it. Make it negative if printed holes shrink."""
    pressed: tuple[PressedPin, ...] = ()
    """Which link grips a pin. Left out: the frame for a pivot, and else the link farthest in front."""
    shaft_diameter: float | None = None
    """Of the motor's shaft, which takes the place of the input's pin. Left out: the pins' diameter."""
    shaft_flat: float | None = None
    """For a D-shaped shaft, its size across the flat."""
    mount_diameter: float | None = None
    """Of the frame's mounting holes. Left out: that of a running hole."""
    sheet: Pair | None = None
    """The width and height of a sheet, or of a printer's bed. Left out: one sheet that holds everything."""
    sheet_number: int | None = None
    """Write only this sheet, counted from 1. Left out: all of them, side by side."""
    assembled: bool | None = None
    """Whether STL and 3MF hold the assembly with its pins, instead of the parts laid out to print."""

    @property
    def sets_plates(self) -> bool:
        """Whether it has a size that only a stack of plates uses."""
        stacked = (self.pin_diameter, self.thickness, self.gap, self.front_frame)
        return any(size is not None for size in (*stacked, self.shaft_diameter, self.mount_diameter))


class LinkSizes(NamedTuple):
    hole: float
    width: float


class Making(NamedTuple):
    """Every size, with the defaults filled in."""

    plates: Plates
    running: float
    """What a running fit adds to a pin's diameter."""
    press: float
    """What a press fit takes off."""
    shaft: float
    shaft_flat: float | None
    mount: float
    layer_gap: float

    def floor(self, layer: int) -> float:
        """The height of a layer's back face, above that of the frame."""
        return layer * (self.plates.thickness + self.layer_gap)

    def length(self, low: int, high: int) -> float:
        """The length of a pin that fills these layers."""
        return self.floor(high - low) + self.plates.thickness


def check_sizes(sizes: PartSizes) -> None:
    """Refuse sizes that no part can have."""
    for field, given in sizes.to_json().items():
        if field in ("pressFit", "pressed") or isinstance(given, bool):
            continue
        size = min(given) if isinstance(given, list) else given
        if size < 0 or (size == 0 and field not in _MAY_BE_ZERO):
            raise refuse((field,), f"{size:g} is not above zero. Give a length, or leave it out.")
    if sizes.hole_diameter and sizes.pin_diameter:
        raise refuse(
            ("holeDiameter",), "the holes follow from pinDiameter and the fits. Give only one of them."
        )


def making_of(design: Design, sizes: PartSizes) -> Making:
    """The sizes to build with: the user's, else those of the design's plates, else the defaults."""
    own = design.plates.model_dump(exclude_none=True) if design.plates else {}
    pin, width = sizes.pin_diameter or sizes.hole_diameter, sizes.link_width or own.get("width")
    if pin or not own:
        pin, width = part_sizes(design, pin, width)
    asked = sizes.model_dump(include={"thickness", "gap", "front_frame", "density"}, exclude_none=True)
    pin = pin or own["pin_diameter"]
    plates = Plates(**{"thickness": pin, **own, **asked, "pin_diameter": pin, "width": width})
    with within("plates"):
        check_plates(plates)
    exact_holes = sizes.hole_diameter or not (own or sizes.sets_plates)
    running = (0.0 if exact_holes else _RUNNING_FIT * pin) if sizes.running_fit is None else sizes.running_fit
    making = Making(
        plates=plates,
        running=running,
        press=sizes.press_fit or 0.0,
        shaft=sizes.shaft_diameter or pin,
        shaft_flat=sizes.shaft_flat,
        mount=sizes.mount_diameter or pin + running,
        layer_gap=plates.gap or _LAYER_GAP * plates.thickness,
    )
    _check_holes(making, sizes.kerf or 0.0)
    return making


def _check_holes(making: Making, kerf: float) -> None:
    pins = (making.plates.pin_diameter, making.shaft)
    holes = [making.mount, *(pin + fit for pin in pins for fit in (making.running, -making.press))]
    if max(holes) >= making.plates.width:
        problem = f"A link {making.plates.width:g} wide has no room for a hole of {max(holes):g}."
        raise InputError(f"{problem} Make it wider.")
    if 2 * kerf >= min(holes):
        problem = f"A hole of {min(holes):g} cannot be cut with a kerf of {kerf:g}."
        raise InputError(f"{problem} Check the kerf and the press fit, which are in the design's unit.")
    if making.shaft_flat and not 0.75 * making.shaft <= making.shaft_flat < making.shaft:
        problem = (
            f"a shaft of {making.shaft:g} measures from {0.75 * making.shaft:g} to {making.shaft:g} there."
        )
        raise refuse(("shaftFlat",), f"{problem} Measure from the flat to the far side.")


def part_sizes(design: Design, hole: float | None, width: float | None) -> LinkSizes:
    """The sizes that were asked for, or else the largest round hole that leaves room around every pin."""
    linkage, places, size = design.linkage, design.linkage.places, design.size
    gaps = [
        (abs(places[a.point] - places[b.point]), link.id)
        for link in linkage.links
        for a, b in itertools.combinations([j for j in linkage.joints_of(link.id) if j.kind.is_pin], 2)
    ]
    gap, link = min((one for one in gaps if one[0] > 1e-9 * size), default=(size, ""))
    if hole is None:
        most = min(gap / 3, size / 25, (width or math.inf) / _WIDTH) * (1 + 1e-9)
        decade = 10.0 ** math.floor(math.log10(most))
        hole = next((one * decade for one in _ROUND_SIZES if one * decade <= most), decade)
    if hole >= gap:
        problem = f"Holes of {hole:g} would meet on link {quoted(link)}, whose pins are {gap:g} apart."
        raise InputError(f"{problem} Choose a smaller hole diameter.")
    if width is not None and width <= hole:
        raise InputError(f"A link {width:g} wide has no room for a hole of {hole:g}. Make it wider.")
    return LinkSizes(hole, width or _WIDTH * hole)


def metres_in(design: Design) -> float | None:
    """The size of the design's length unit, if it is known."""
    with suppress(InputError):
        return metres_per(design.length_unit)
    return None


def millimetres_in(design: Design) -> float:
    """The size of the design's length unit, for a file at true scale. It is never guessed."""
    return 1000 * metres_per(design.length_unit, "files at true scale")
