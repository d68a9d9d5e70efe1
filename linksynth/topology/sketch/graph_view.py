"""A mechanism drawn as its graph: a numbered disc for each link and a line for each joint."""

from collections.abc import Collection, Mapping

from linksynth.geometry import box
from linksynth.topology.graph import Edge, JointType, LinkType, TypedGraph
from linksynth.topology.sketch.canvas import Canvas, Caption
from linksynth.topology.sketch.geometry import unit
from linksynth.topology.sketch.layout import link_places
from linksynth.topology.sketch.marks import FLEXIBLE, HIGHLIGHT, INK, PAPER, Marks

_RADIUS = 0.17
_LETTERS = {JointType.PRISMATIC: "P", JointType.FLEXURE: "F", JointType.CLAMPED: "C"}


def graph_svg(
    graph: TypedGraph,
    *,
    labels: Mapping[int, str] | None = None,
    tracers: Mapping[int, str] | None = None,
    highlight: Collection[int] = (),
) -> str:
    """Draw a graph. The options are those of `linkage_svg`.

    The ground is a hatched square and a flexible link has a dashed ring. Joints that are not revolute
    carry a letter: P for prismatic, F for a flexure, C for a clamp. A shared pin is a small ring with a
    line to each of its links.
    """
    marks = Marks(graph, labels or {}, tracers or {}, highlight)
    canvas, places = Canvas(), link_places(graph)
    for joint in graph.joints:
        _draw_joint(canvas, marks, joint, places[joint.first], places[joint.second])
    for links, at in zip(graph.shared_pins, places[len(graph.links) :], strict=True):
        _draw_shared_pin(canvas, links, at, [places[link] for link in links])
    for link, place in enumerate(places[: len(graph.links)]):
        _draw_link(canvas, marks, link, place)
    for link, text in [*sorted(marks.labels.items()), *sorted(marks.tracers.items())]:
        canvas.label_beside([places[link]], Caption(text, marks.colour(link)), gap=_RADIUS + 0.1)
    return canvas.svg(marks.describe("Graph"), "sketch graph")


def _draw_joint(canvas: Canvas, marks: Marks, joint: Edge, start: complex, end: complex) -> None:
    matched = joint.first in marks.highlight and joint.second in marks.highlight
    colour = HIGHLIGHT if matched else FLEXIBLE if joint.type is JointType.FLEXURE else INK
    links = f"{joint.first} {joint.second}"
    with canvas.group(f"joint {joint.type.lower()}", data_links=links, stroke=colour, stroke_width=2):
        if joint.type is JointType.REVOLUTE:
            canvas.lines([start, end])
            return
        middle, gap = (start + end) / 2, unit(end - start) * 0.13
        canvas.lines([start, middle - gap], [middle + gap, end])
        canvas.text(middle, _LETTERS[joint.type], size=12, fill=colour)


def _draw_shared_pin(canvas: Canvas, links: tuple[int, ...], at: complex, ends: list[complex]) -> None:
    named = " ".join(map(str, links))
    with canvas.group("joint revolute shared", data_links=named, stroke=INK, stroke_width=2):
        canvas.lines(*([at, end] for end in ends))
        canvas.circle(at, _RADIUS / 2, fill=PAPER)


def _draw_link(canvas: Canvas, marks: Marks, link: int, place: complex) -> None:
    kind, colour = marks.graph.links[link], marks.colour(link)
    with canvas.group(marks.classes(link), data_link=link, stroke=colour, stroke_width=1.5):
        if kind is LinkType.GROUND:
            _draw_ground(canvas, place, colour)
        else:
            canvas.circle(place, _RADIUS, fill=colour)
        if kind is LinkType.FLEXIBLE:
            canvas.circle(place, _RADIUS + 0.06, stroke_dasharray="2.5 3.5")
        canvas.text(place, str(link), size=12, fill=PAPER)


def _draw_ground(canvas: Canvas, place: complex, colour: str) -> None:
    corners = box(place, 0.9 * _RADIUS * (1 + 1j))
    canvas.polygon(corners, fill=colour)
    feet = [corners[2] + (corners[3] - corners[2]) * step / 4 for step in range(5)]
    canvas.lines(*([foot, foot - 0.06 - 0.09j] for foot in feet), stroke_width=1.2)
