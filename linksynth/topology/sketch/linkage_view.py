"""A mechanism drawn as textbooks draw it: bars, plates and pins on a hatched ground."""

from collections.abc import Collection, Mapping
from contextlib import AbstractContextManager
from functools import lru_cache
from itertools import pairwise

from linksynth.geometry import box
from linksynth.topology.graph import Edge, JointType, LinkType, TypedGraph
from linksynth.topology.sketch.canvas import Canvas, Caption
from linksynth.topology.sketch.figure import NECK, ROD, Figure
from linksynth.topology.sketch.geometry import centre, roomiest, sides, unit
from linksynth.topology.sketch.marks import FLEXIBLE, INK, PAPER, Marks

_PIN = 0.07
_BLOCK = 0.19 + 0.125j
"""Half the length and half the height of a slider block."""


def linkage_svg(
    graph: TypedGraph,
    *,
    labels: Mapping[int, str] | None = None,
    tracers: Mapping[int, str] | None = None,
    highlight: Collection[int] = (),
) -> str:
    """Sketch a mechanism, or a chain if it has no ground.

    `labels` names prescribed links, `tracers` gives links a named coupler point, and `highlight` picks
    links out. A flexible link is wavy, a flexure is a thin neck, a clamp is a solid square, a
    prismatic joint is a block on its guide, and a shared pin is a double ring.
    """
    marks = Marks(graph, labels or {}, tracers or {}, highlight)
    sketch = _LinkageSketch(marks)
    sketch.draw()
    return sketch.canvas.svg(marks.describe("Linkage"), "sketch linkage")


class _LinkageSketch:
    """One drawing in the making."""

    def __init__(self, marks: Marks) -> None:
        self.marks, self.graph = marks, marks.graph
        self.figure, self.canvas = Figure(marks.graph), Canvas()

    def draw(self) -> None:
        """From back to front: the ground, tracers, plates, bars, sliders, the other joints, labels."""
        if (ground := self.graph.ground) is not None:
            with self._link_group(ground, "support"):
                for other in self.figure.graph.neighbours[ground]:
                    self._draw_support(ground, other)
        for link in self.figure.bodies if self.marks.labels or self.marks.tracers else ():
            self.canvas.reserve(self.figure.outline(link))
        tips = {link: self._draw_tracer(link) for link in sorted(self.marks.tracers)}
        for link in sorted(self.figure.bodies, key=lambda link: -self.graph.degrees[link]):
            self._draw_body(link)
        for joint in sorted(self.graph.joints, key=lambda joint: joint.type is not JointType.PRISMATIC):
            self._draw_joint(joint)
        for pin, links in enumerate(self.graph.shared_pins, len(self.graph.links)):
            self._draw_shared_pin(self.figure.middle(pin), links)
        for link, tip in tips.items():
            self.canvas.label_beside([tip], Caption(self.marks.tracers[link], self.marks.colour(link)), 0.14)
        for link, text in sorted(self.marks.labels.items()):
            self._draw_label(link, text)

    def _link_group(self, link: int, shape: str) -> AbstractContextManager[None]:
        classes = f"{self.marks.classes(link)} {shape}"
        return self.canvas.group(classes, data_link=link, stroke=self.marks.colour(link))

    def _draw_support(self, ground: int, other: int) -> None:
        at, kind = self.figure.corners[ground][other], self.figure.kind(ground, other)
        down = self.figure.inward(ground, other)
        foot, along = at + down * NECK, down * 1j
        if kind is JointType.REVOLUTE:
            self.canvas.polygon([at, foot - 0.12 * along, foot + 0.12 * along], stroke_width=1.6)
        elif kind is JointType.CLAMPED:
            self.canvas.polygon(box((at + foot) / 2, complex(0.07, NECK / 2), along), fill=INK)
        reach = along * (0.42 if kind is JointType.PRISMATIC else 0.23)
        self.canvas.lines([foot - reach, foot + reach], stroke_width=2)
        self.canvas.lines(*_hatching(foot - reach, foot + reach), stroke_width=1.2)

    def _draw_body(self, link: int) -> None:
        outline = self.figure.outline(link)
        plate = len(outline) > 2
        fill = {"fill": self.marks.colour(link), "fill_opacity": 0.2} if plate else {}
        with self._link_group(link, "plate" if plate else "bar"):
            if self.graph.links[link] is LinkType.FLEXIBLE:
                waves = [point for start, end in sides(outline) for point in _wave(start, end)]
                self.canvas.curve([sides(outline)[0][0], *waves], stroke_width=2.6 if plate else 3.4, **fill)
            elif plate:
                self.canvas.polygon(outline, stroke_width=3, **fill)
            else:
                self.canvas.lines(outline, stroke_width=4.5)

    def _draw_joint(self, joint: Edge) -> None:
        first, second, kind = joint
        at = self.figure.corners[first][second]
        with self.canvas.group(f"joint {kind.lower()}", data_links=f"{first} {second}", stroke=INK):
            if kind is JointType.REVOLUTE:
                self.canvas.circle(at, _PIN, fill=PAPER, stroke_width=1.8)
            elif kind is JointType.PRISMATIC:
                self._draw_slider(*self.figure.guide_and_slider(first, second))
            elif kind is JointType.CLAMPED:
                self.canvas.polygon(box(at, 0.07 + 0.07j), fill=INK)
            else:
                ends = self.figure.end(first, second), self.figure.end(second, first)
                self.canvas.curve([ends[0], at, ends[1]], stroke=FLEXIBLE, stroke_width=1.3)
                for end in ends:
                    self.canvas.circle(end, 0.047, fill=FLEXIBLE, stroke="none")

    def _draw_shared_pin(self, at: complex, links: tuple[int, ...]) -> None:
        with self.canvas.group("joint revolute shared", data_links=" ".join(map(str, links)), stroke=INK):
            for radius in (1.6 * _PIN, 0.7 * _PIN):
                self.canvas.circle(at, radius, fill=PAPER, stroke_width=1.8)

    def _draw_slider(self, guide: int, slider: int) -> None:
        at, along = self.figure.corners[guide][slider], self.figure.travel(guide, slider)
        if guide != self.graph.ground:
            with self._link_group(guide, "guide"):
                self.canvas.lines([at - along * ROD, at + along * (ROD + 0.08)], stroke_width=3.4)
        with self._link_group(slider, "slider"):
            block = box(at, _BLOCK, along)
            self.canvas.polygon(block, fill=PAPER, stroke_width=2)
            self.canvas.polygon(block, fill=self.marks.colour(slider), fill_opacity=0.4)

    def _draw_tracer(self, link: int) -> complex:
        """A coupler point, on a light plate that stands on the freest side of its link."""
        outline = self.figure.outline(link)
        edges = sides(outline) if link in self.figure.bodies else [(outline[0] - 0.1, outline[0] + 0.1)]
        plates = [
            (start, (start + end) / 2 + height * unit(end - start) * 1j, end)
            for start, end in edges
            for height in (0.5, -0.5, 0.3, -0.3)
        ]
        plates.sort(key=lambda plate: -round(plate[1].imag, 2))
        plate = plates[roomiest([plate[1:2] for plate in plates], self.canvas.taken, enough=0.45)]
        colour = self.marks.colour(link)
        with self._link_group(link, "tracer"):
            self.canvas.polygon(plate, fill=colour, fill_opacity=0.12, stroke_width=1.2)
            self.canvas.circle(plate[1], 0.055, fill=colour)
        return plate[1]

    def _draw_label(self, link: int, text: str) -> None:
        outline, colour = self.figure.outline(link), self.marks.colour(link)
        label, small = Caption(text, colour), Caption(text, colour, size=11)
        if link == self.graph.ground:
            base = [corner for corner in self.figure.corners[link].values() if corner.imag == 0]
            self.canvas.label_at(centre(base) - 0.46j, small)
        elif link in self.figure.blocks:
            self.canvas.label_beside(outline[:1], label, gap=0.28)
        elif len(outline) > 2 and small.fits(outline):
            self.canvas.label_at(centre(outline), label if label.fits(outline) else small)
        else:
            self.canvas.label_beside([centre(side) for side in sides(outline)], label, gap=0.11)


@lru_cache(maxsize=1024)
def _hatching(start: complex, end: complex) -> list[list[complex]]:
    """The strokes that mark a wall's right-hand side as fixed."""
    strokes = round(abs(end - start) / 0.09)
    slant = unit(end - start) * (-0.08 - 0.11j)
    feet = [start + (end - start) * (step + 0.8) / strokes for step in range(strokes)]
    return [[foot, foot + slant] for foot in feet]


def _wave(start: complex, end: complex) -> list[complex]:
    """The points of `Canvas.curve` that follow `start` along a wavy line with straight ends."""
    way, length = unit(end - start), abs(end - start)
    straight = min(0.12, length / 6)
    bends = max(2, round((length - 2 * straight) / 0.2))
    stations = [
        start + way * (straight + (length - 2 * straight) * step / bends) for step in range(bends + 1)
    ]
    swings = [0, *(0.09j * way * (-1) ** bend for bend in range(bends)), 0]
    return [
        point
        for (near, far), swing in zip(pairwise([start, *stations, end]), swings, strict=True)
        for point in ((near + far) / 2 + swing, far)
    ]
