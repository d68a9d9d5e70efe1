"""A design: a linkage with all that is known about it. Every export starts from one."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Literal, Self

from atlas_server.formats.design_versions import VERSIONS, versioned
from atlas_server.limits import Limits
from atlas_server.values import as_model
from linksynth.errors import UnsupportedError
from linksynth.kinematics.checks import check_drawing
from linksynth.model import Model
from linksynth.model.beams import Beam
from linksynth.model.linkage import Linkage
from linksynth.model.loading import Loading
from linksynth.model.plates import Plates, Stack
from linksynth.parsing import parse, quoted, refuse, within
from linksynth.stacking.checks import check_plates
from linksynth.statics.checks import check_loading
from linksynth.synthesis.results import Candidate
from linksynth.task.checks import MOST_TURNS
from linksynth.task.model import AngleUnit, Task, input_unit
from linksynth.topology.mechanism import Mechanism

if TYPE_CHECKING:
    from linksynth.drawing.subject import Subject

_OVERRIDES = ("loading", "plates", "stack")
"""What a design may set for itself, in place of what its task and candidate say."""


class Design(Model):
    """A linkage and its motion, and the task that it answers if it has one."""

    linkage: Linkage
    inputs: tuple[float, ...] = ()
    """The input's values to pass through, in the design's units. Empty: its whole range."""
    name: str | None = None
    angle_unit: AngleUnit = AngleUnit.DEGREES
    length_unit: str | None = None
    beams: tuple[Beam, ...] = ()
    loading: Loading | None = None
    """What acts on it, with every spring's tension filled in."""
    plates: Plates | None = None
    """The sizes of the flat plates that it is made of."""
    stack: Stack | None = None
    """Its plates' outlines and layers, and its pins."""
    task: Task | None = None
    candidate: Candidate | None = None

    @classmethod
    def of(cls, task: Task, candidate: Candidate) -> Self:
        """The design that one candidate of a task is."""
        return cls(
            linkage=candidate.linkage,
            inputs=candidate.inputs,
            name=task.name,
            angle_unit=task.angle_unit,
            length_unit=task.length_unit,
            beams=candidate.beams,
            loading=candidate.loading or task.loading,
            plates=task.constraints.plates,
            stack=candidate.stack,
            task=task,
            candidate=candidate,
        )

    @property
    def input_scale(self) -> float:
        """One unit of the input as the simulator counts it: in radians, or in lengths for a slider."""
        return input_unit(self.linkage, self.angle_unit)

    @property
    def size(self) -> float:
        """The greatest distance between two points as they are drawn, or 1 if there is none."""
        places = self.linkage.places.values()
        return max(abs(a - b) for a in places for b in places) or 1.0

    @property
    def scaled_inputs(self) -> list[float]:
        """The inputs as the simulator counts them."""
        return [value * self.input_scale for value in self.inputs]

    @property
    def subject(self) -> "Subject":
        """What a picture of it shows."""
        from linksynth.drawing.subject import Subject

        return Subject(
            self.linkage,
            self.scaled_inputs,
            self.task,
            title=self.name or Subject.title,
            length_unit=self.length_unit or "",
            loading=self.loading or Loading(),
            plates=self.plates,
            stack=self.stack,
            warnings=self.candidate.warnings if self.candidate else (),
        )

    def _repr_svg_(self) -> str:
        from linksynth.drawing.animation import animation
        from linksynth.drawing.svg import to_svg

        return to_svg(animation(self.subject))


class DesignFile(Model):
    """A design as it is saved: a task and its candidate, or else a bare linkage and its units."""

    format: Literal["mechanism-atlas-design"] = "mechanism-atlas-design"
    version: int = VERSIONS[-1]
    task: Task | None = None
    candidate: Candidate | None = None
    name: str | None = None
    angle_unit: AngleUnit | None = None
    length_unit: str | None = None
    linkage: Linkage | None = None
    inputs: tuple[float, ...] | None = None
    beams: tuple[Beam, ...] | None = None
    loading: Loading | None = None
    plates: Plates | None = None
    stack: Stack | None = None


def design_data(design: Design) -> dict[str, Any]:
    """A design as the plain data of its file."""
    if design.task and design.candidate:
        plain = Design.of(design.task, design.candidate)
        own = {name: value for name, value in design if name in _OVERRIDES and value != getattr(plain, name)}
        return versioned(DesignFile(task=design.task, candidate=design.candidate, **own).to_json())
    return versioned({**DesignFile().to_json(), **design.to_json()})


def parse_design(data: Mapping[str, Any], limits: Limits, *, any_mobility: bool = False) -> Design:
    """The design that a file's data describes, checked and within the limits.

    With `any_mobility`, a bare linkage is taken even if its input does not fix its motion.
    """
    if not isinstance(data, Mapping):
        raise refuse((), f"a design must be an object with named fields, not {quoted(data)}.")
    if data.get("version", VERSIONS[-1]) not in VERSIONS:
        raise UnsupportedError(
            f"This design file has format version {quoted(data['version'])}, and this release reads up to "
            f"version {VERSIONS[-1]}. Upgrade mechanism-atlas to open it."
        )
    saved = parse(DesignFile, data)
    with within("task"):
        task = saved.task and as_model(Task, saved.task, limits)
    if saved.candidate is None:
        return _bare_design(saved, task, limits, any_mobility)
    if task is None:
        raise refuse(("task",), "a candidate needs the task that it answers. Add it.")
    with within("candidate"):
        _check_candidate(saved.candidate, task, limits)
        design = _within_reach(Design.of(task, saved.candidate), limits)
    own = {name: value for name, value in saved if name in _OVERRIDES and value is not None}
    return _with_known_parts(design.model_copy(update=own))


def checked_linkage(data: Linkage | Mapping[str, Any], limits: Limits, any_mobility: bool) -> Linkage:
    """A linkage that is within the limits, and whose input fixes its motion unless `any_mobility` is set."""
    if not any_mobility:
        return as_model(Linkage, data, limits)
    linkage = parse(Linkage, data)
    limits.check("parts", max(len(linkage.points), len(linkage.links), len(linkage.joints)))
    return check_drawing(linkage)


def _bare_design(saved: DesignFile, task: Task | None, limits: Limits, any_mobility: bool) -> Design:
    if saved.linkage is None:
        raise refuse(("linkage",), "a design needs a 'task' and its 'candidate', or else a 'linkage'.")
    with within("linkage"):
        linkage = checked_linkage(saved.linkage, limits, any_mobility)
    of_task = {name: getattr(task, name) for name in ("name", "angle_unit", "length_unit", "loading") if task}
    of_task["plates"] = task and task.constraints.plates
    given = {name: value for name, value in saved if name in Design.model_fields and value is not None}
    design = Design(**{**of_task, **given, "linkage": linkage, "task": task})
    return _with_known_parts(_within_reach(design, limits))


def _check_candidate(candidate: Candidate, task: Task, limits: Limits) -> None:
    with within("linkage"):
        if as_model(Linkage, candidate.linkage, limits) != candidate.linkage:
            raise refuse(("links",), "the link 'ground' is not listed. Add it.")
    Mechanism.parse(candidate.alternative.mechanism.key)
    counts = {len(candidate.inputs), *(len(miss.values) for miss in candidate.misses)}
    if counts != {task.position_count}:
        problem = f"the task has {task.position_count} positions, but its candidate has not."
        raise refuse(("inputs",), f"{problem} Give the task that this candidate answers.")


def _with_known_parts(design: Design) -> Design:
    """Refuses a loading, plates or a stack that do not fit the linkage."""
    linkage = design.linkage
    if design.loading:
        parts = linkage.points, linkage.links, linkage.joints
        unit = design.length_unit or "m"  # It may be given later, and whatever needs it will ask.
        check_loading(design.loading, *parts, unit, stretch_count=len(design.inputs) or None, complete=False)
    if design.plates:
        with within("plates"):
            check_plates(design.plates)
    if design.stack:
        links = {plate.link for plate in design.stack.parts} - {link.id for link in design.linkage.links}
        if links or {pin.point for pin in design.stack.pins} - design.linkage.places.keys():
            raise refuse(("stack",), "its plates and pins are not those of this linkage. Leave it out.")
    return design


def _within_reach(design: Design, limits: Limits) -> Design:
    """Refuses input values that would take too long to simulate. A slider's turn is the linkage's size."""
    limits.check("frames", len(design.inputs))
    if all(joint.id != design.linkage.input for joint in design.linkage.joints):
        return design
    turn = math.tau / design.input_scale if design.linkage.driver.kind.angular else design.size
    for k, value in enumerate(design.inputs):
        if abs(value) > MOST_TURNS * turn:
            raise refuse(
                ("inputs", k), f"{value:g} is past the limit of {MOST_TURNS * turn:g} on this input."
            )
    return design
