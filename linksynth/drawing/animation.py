"""The scene of a linkage moving over its targets."""

import math
from collections.abc import Iterator

from linksynth.drawing.parts import ghosts, linkage_shapes
from linksynth.drawing.scene import GREY, Item, Label, Scene, Style, line
from linksynth.drawing.subject import Subject
from linksynth.drawing.targets import paths, surroundings, targets
from linksynth.drawing.view import View, fitted, in_sight
from linksynth.text import shortened

_MARGIN = 44 + 44j


def animation(subject: Subject, *, width: int = 720, height: int = 540, still: bool = False) -> Scene:
    """The linkage going through its inputs and back, or round if it is meant to.

    A `still` shows the far end of the motion faintly.
    """
    view = fitted(subject, in_sight(subject, still=False), _MARGIN, complex(width, height - 10) - 2 * _MARGIN)
    forward = range(len(subject.motion.inputs))
    frames = (*forward,) if subject.cyclic else (*forward, *forward[-2::-1])
    shapes = linkage_shapes(view)
    items = (
        *surroundings(view),
        *(ghosts(view, shapes) if still and not subject.cyclic else ()),
        *shapes,
        *paths(view),
        *targets(view),
        *scale_bar(view, complex(14, height - 14)),
    )
    return Scene(width, height, subject.title, items, () if still or len(frames) == 1 else frames)


def scale_bar(view: View, start: complex) -> Iterator[Item]:
    """A bar of a round length, at most 90 pixels long."""
    longest = 90 / view.scale
    decade = 10.0 ** math.floor(math.log10(longest))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= longest)
    end = start + length * view.scale
    yield line(start - 4j, start, end, end - 4j, style=Style("scale", GREY))
    text = f"{length:g} {shortened(view.subject.length_unit, 12)}".strip()
    yield Label(end + 6 - 2j, text, 11, GREY, "start")
