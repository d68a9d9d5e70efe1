"""A design: a linkage with all that is known about it. Every export starts from one."""

import math
from collections.abc import Mapping
from typing import Any, Literal, Self

from atlas_server.limits import Limits
from atlas_server.values import as_model
from linksynth.errors import UnsupportedError
from linksynth.model import Model
from linksynth.model.beams import Beam
from linksynth.model.linkage import Linkage
from linksynth.parsing import parse, quoted, refuse, within
from linksynth.synthesis.results import Candidate
from linksynth.task.checks import MOST_TURNS
from linksynth.task.model import AngleUnit, Task, input_unit
from linksynth.topology.mechanism import Mechanism

FORMAT = "mechanism-atlas-design"
VERSION = 1


class Design(Model):
    """A linkage and its motion, and the task that it answers if it has one."""

    linkage: Linkage
    inputs: tuple[float, ...] = ()
    """The input's values to pass through, in the design's units. Empty: its whole range."""
    name: str | None = None
    angle_unit: AngleUnit = AngleUnit.DEGREES
    length_unit: str | None = None
    beams: tuple[Beam, ...] = ()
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

    def _repr_svg_(self) -> str:
        from atlas_server.formats.pictures import animation_svg

        return animation_svg(self)


class DesignFile(Model):
    """A design as it is saved: a task and its candidate, or else a bare linkage and its units."""

    format: Literal["mechanism-atlas-design"] = "mechanism-atlas-design"
    version: int = VERSION
    task: Task | None = None
    candidate: Candidate | None = None
    name: str | None = None
    angle_unit: AngleUnit | None = None
    length_unit: str | None = None
    linkage: Linkage | None = None
    inputs: tuple[float, ...] | None = None
    beams: tuple[Beam, ...] | None = None


def design_data(design: Design) -> dict[str, Any]:
    """A design as the plain data of its file."""
    if design.task and design.candidate:
        return DesignFile(task=design.task, candidate=design.candidate).to_json()
    return {"format": FORMAT, "version": VERSION, **design.to_json()}


def parse_design(data: Mapping[str, Any], limits: Limits) -> Design:
    """The design that a file's data describes, checked and within the limits."""
    if not isinstance(data, Mapping):
        raise refuse((), f"a design must be an object with named fields, not {quoted(data)}.")
    if data.get("version", VERSION) != VERSION:
        raise UnsupportedError(
            f"This design file has format version {quoted(data['version'])}, and this release reads version "
            f"{VERSION}. Upgrade mechanism-atlas to open it."
        )
    saved = parse(DesignFile, data)
    with within("task"):
        task = saved.task and as_model(Task, saved.task, limits)
    if saved.candidate is None:
        return _bare_design(saved, task, limits)
    if task is None:
        raise refuse(("task",), "a candidate needs the task that it answers. Add it.")
    with within("candidate"):
        _check_candidate(saved.candidate, task, limits)
        return _within_reach(Design.of(task, saved.candidate), limits)


def _bare_design(saved: DesignFile, task: Task | None, limits: Limits) -> Design:
    if saved.linkage is None:
        raise refuse(("linkage",), "a design needs a 'task' and its 'candidate', or else a 'linkage'.")
    with within("linkage"):
        linkage = as_model(Linkage, saved.linkage, limits)
    of_task = {name: getattr(task, name) for name in ("name", "angle_unit", "length_unit") if task}
    given = {name: value for name, value in saved if name in Design.model_fields and value is not None}
    return _within_reach(Design(**{**of_task, **given, "linkage": linkage, "task": task}), limits)


def _check_candidate(candidate: Candidate, task: Task, limits: Limits) -> None:
    with within("linkage"):
        if as_model(Linkage, candidate.linkage, limits) != candidate.linkage:
            raise refuse(("links",), "the link 'ground' is not listed. Add it.")
    Mechanism.parse(candidate.alternative.mechanism.key)
    counts = {len(candidate.inputs), *(len(miss.values) for miss in candidate.misses)}
    if counts != {task.position_count}:
        problem = f"the task has {task.position_count} positions, but its candidate has not."
        raise refuse(("inputs",), f"{problem} Give the task that this candidate answers.")


def _within_reach(design: Design, limits: Limits) -> Design:
    """Refuses input values that would take too long to simulate. A slider's turn is the linkage's size."""
    limits.check("frames", len(design.inputs))
    turn = design.size if design.linkage.driver.slides else math.tau / design.input_scale
    for k, value in enumerate(design.inputs):
        if abs(value) > MOST_TURNS * turn:
            raise refuse(
                ("inputs", k), f"{value:g} is past the limit of {MOST_TURNS * turn:g} on this input."
            )
    return design
