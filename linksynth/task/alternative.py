"""An alternative: one way to place a task's parts in a mechanism."""

from pydantic import field_serializer

from linksynth.model import Model
from linksynth.topology.mechanism import Mechanism


class Role(Model):
    """Which link of the mechanism plays a prescribed link, or carries a tracer."""

    part: str
    """The id of a link of the task (`ground` among them) or of a tracer point.

    A slot's block is `<joint>/block`, and a cylinder is `cylinder/barrel` and `cylinder/rod`.
    """
    link: int
    """The link's row in the mechanism's key."""
    tracer: bool = False
    """Whether `part` names a tracer point."""

    @field_serializer("link", when_used="json")
    def _as_id(self, link: int) -> str:
        return str(link)


class Alternative(Model):
    """A mechanism with the task's initial graph placed in it."""

    id: str
    """The same for the same task structure, in any atlas, store and release."""
    mechanism: Mechanism
    """The mechanism that the task is placed in."""
    roles: tuple[Role, ...]
    """Which of its links plays each prescribed link or tracer point."""

    @property
    def name(self) -> str:
        """The usual name of its mechanism, which follows the ground, or else a plain description."""
        return self.mechanism.title

    def _repr_svg_(self) -> str:
        from linksynth.topology.sketch import linkage_svg

        labels = {role.link: role.part for role in self.roles if not role.tracer}
        tracers = {role.link: role.part for role in self.roles if role.tracer}
        return linkage_svg(self.mechanism.graph, labels=labels, tracers=tracers)


class Search(Model):
    """Where to look for alternatives."""

    atlas: str | None = None
    """Left out: the smallest standard atlas that has the task's types, and enough sliders and freedoms."""
    min_links: int | None = None
    """Only mechanisms with at least this many links."""
    max_links: int | None = None
    """Only mechanisms with at most this many links."""
    keep_idle_loops: bool = False
    """Whether to keep those in which a smaller one-DOF chain already holds all of the task's parts."""
    only: tuple[str, ...] | None = None
    """Only these alternatives, by id."""
    max_pins: int | None = None
    """At most this many revolute joints: 0 asks for one piece."""
    clamps: bool = True
    """Whether clamped beam ends are allowed."""
    slots: bool = False
    """Whether to offer a slot in place of a block that has only a slider and a pin."""
    gear_ratios: tuple[float, ...] | None = None
    """Size mechanisms with two freedoms, with two joints of one link coupled at one of these ratios."""
