"""The assembly for a CAD program: the first position, with links and pins at their true sizes."""

import math

import numpy as np

from linksynth.drawing.loads import loads
from linksynth.drawing.notes import LINE_HEIGHT, warnings
from linksynth.drawing.parts import linkage_shapes
from linksynth.drawing.regions import bodies, phantoms, surroundings
from linksynth.drawing.scene import Graphic, Label, Scene, Style, circle
from linksynth.drawing.subject import Subject
from linksynth.drawing.targets import allowances, paths, targets
from linksynth.drawing.view import View
from linksynth.geometry import bounding_box

_PLACE = Style("place")
_NARROWEST = 14
"""A link is from this to twice this many pixels wide, which sets the size of symbols and text beside it."""
_NOTE_WIDTH = 600


def true_view(subject: Subject, hole: float, width: float) -> View:
    """The view in which the usual symbols suit links of this width, with holes of this diameter.

    Its scale is a power of two, so that places go to the page and back without rounding.
    """
    scale = 2.0 ** math.ceil(math.log2(_NARROWEST / width))
    return View(subject, 0j, scale, half_bar=scale * width / 2, pin_radius=scale * hole / 2, finest=0.01)


def assembly(view: View) -> Scene:
    """The linkage over its task, with the name of each point. It has no page, and is never cropped."""
    beside = view.half_bar * (1 - 1.4j)
    areas = (*surroundings(view), *phantoms(view), *bodies(view), *allowances(view))
    drawn = (*areas, *linkage_shapes(view), *paths(view), *targets(view), *loads(view))
    names = (Label(place + beside, name, anchor="start") for name, place in view.places.items())
    places = (circle(place, 1, _PLACE, name) for name, place in view.places.items())
    low, high = bounding_box(np.concatenate([item.points for item in drawn if isinstance(item, Graphic)]))
    below, subject = complex(low.real, high.imag + 3 * LINE_HEIGHT), view.subject
    unit = f"Lengths in {subject.length_unit}." if subject.length_unit else "The length unit is not given."
    notes, _ = warnings(subject.warnings, below + 1j * LINE_HEIGHT, _NOTE_WIDTH, most_lines=8)
    return Scene(0, 0, subject.title, (*drawn, *places, *names, Label(below, unit, anchor="start"), *notes))
