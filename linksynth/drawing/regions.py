"""Areas in a picture: the allowed space, obstacles, the outlines of bodies, and where pins may go."""

from collections.abc import Iterator

from linksynth.drawing.scene import Graphic, Style, polygon
from linksynth.drawing.view import View, corners
from linksynth.kinematics.simulation import simulate
from linksynth.model.linkage import GROUND

_SPACE = Style("allowed-space", "#69a878", 1.1, "#f7fcf8", dashes=(7, 4))
_OBSTACLE = Style("obstacle", "#a68a64", 1.1, "#eadfcf")
_FRAME = Style("outline", "#7b8794", 1.2, "#e4e7eb")
_BODY = Style("outline", "#486581", 1.4, "#d9e6f2", 0.85)
_ATTACH = Style("attach", "#b08900", 1.0, "#ffe066", 0.2, dashes=(3, 3))
_PHANTOM = Style("phantom", "#829ab1", 0.9, "#d9e6f2", 0.25, dashes=(8, 3))

_MOST_PHANTOMS = 6
"""A body with more positions than this is shown at its first and last only."""


def surroundings(view: View) -> Iterator[Graphic]:
    """The allowed space and the obstacles."""
    limits = view.subject.constraints
    if limits.allowed_space:
        yield polygon(*view.pages(corners(limits.allowed_space)), style=_SPACE)
    for obstacle in limits.obstacles or ():
        yield polygon(*view.pages(corners(obstacle)), style=_OBSTACLE)


def bodies(view: View) -> Iterator[Graphic]:
    """Each link's outline, and the region of it where pins may go. The frame's are at the back."""
    for link in sorted(view.subject.bodies, key=lambda link: link.id != GROUND):
        for area, style in ((link.outline, _FRAME if link.id == GROUND else _BODY), (link.attach, _ATTACH)):
            if area:
                yield from view.carried(
                    link.id, polygon(*view.pages(corners(area)), style=style, part=link.id)
                )


def phantoms(view: View) -> Iterator[Graphic]:
    """Where each moving body lies at the later positions."""
    subject = view.subject
    moving = [link for link in subject.bodies if link.id != GROUND]
    if not moving or len(subject.inputs) < 2:
        return
    later = simulate(subject.linkage, subject.inputs[1 if len(subject.inputs) <= _MOST_PHANTOMS else -1 :])
    rows = [link.id for link in subject.linkage.links]
    for link in moving:
        for places in later.carry(rows.index(link.id), corners(link.outline or link.attach or ())):
            yield polygon(*view.pages(places), style=_PHANTOM, part=link.id)
