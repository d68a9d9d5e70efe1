"""The assembly for a CAD program: the first position, with links and pins at their true sizes."""

import math

from linksynth.drawing.parts import linkage_shapes
from linksynth.drawing.scene import Label, Scene, Style, circle
from linksynth.drawing.subject import Subject
from linksynth.drawing.targets import paths, surroundings, targets
from linksynth.drawing.view import View

_PLACE = Style("place")


def true_view(subject: Subject, hole: float, width: float) -> View:
    """The view in which the usual symbols suit links of this width, with holes of this diameter.

    Its scale is a power of two, so that places go to the page and back without rounding.
    """
    scale = 2.0 ** round(math.log2(2 * View.half_bar / width))
    return View(subject, 0j, scale, half_bar=scale * width / 2, pin_radius=scale * hole / 2)


def assembly(view: View) -> Scene:
    """The linkage over its task, with the name of each point. It has no page, and is never cropped."""
    beside = view.half_bar * (1 - 1.4j)
    items = (
        *surroundings(view),
        *linkage_shapes(view),
        *paths(view),
        *targets(view),
        *(circle(place, 1, _PLACE, name) for name, place in view.places.items()),
        *(Label(place + beside, name, anchor="start") for name, place in view.places.items()),
    )
    return Scene(0, 0, view.subject.title, items)
