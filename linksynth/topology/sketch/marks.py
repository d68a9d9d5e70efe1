"""What a sketch says about links beyond their types, and the colours that say it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from linksynth.errors import InputError
from linksynth.topology.graph import LinkType, TypedGraph

# Middle tones, so that each stands out from both a white and a near-black page.
INK = "#737d8c"
RIGID = "#3c82c8"
FLEXIBLE = "#a463d8"
PRESCRIBED = "#17925f"
TRACER = "#dc4a68"
HIGHLIGHT = "#dd6b0d"
PAPER = "#fff"


@dataclass(frozen=True)
class Marks:
    """A graph with its prescribed links, its tracers' links and its highlighted links."""

    graph: TypedGraph
    labels: Mapping[int, str]
    tracers: Mapping[int, str]
    highlight: Collection[int]

    def __post_init__(self) -> None:
        count = len(self.graph.links)
        for link in (*self.labels, *self.tracers, *self.highlight):
            if link not in range(count):
                raise InputError(f"There is no link {link!r} to mark. They run from 0 to {count - 1}.")

    def colour(self, link: int) -> str:
        kind = self.graph.links[link]
        if link in self.highlight:
            return HIGHLIGHT
        if kind is LinkType.GROUND:
            return INK
        if link in self.labels:
            return PRESCRIBED
        if link in self.tracers:
            return TRACER
        return FLEXIBLE if kind is LinkType.FLEXIBLE else RIGID

    def classes(self, link: int) -> str:
        """The CSS classes of a link's shapes, by which a page may restyle them."""
        prescribed = link in self.labels or link in self.tracers
        extra = " prescribed" * prescribed + " highlight" * (link in self.highlight)
        return f"link {self.graph.links[link].lower()}{extra}"

    def describe(self, noun: str) -> str:
        """The picture in words, for a screen reader."""
        return f"{noun} of {len(self.graph.links)} links and {len(self.graph.all_joints)} joints"
