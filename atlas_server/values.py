"""Turns what a caller passes, a dict in the API's shape or a model, into a checked model."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast

from atlas_server.limits import Limits
from linksynth.kinematics.checks import check_linkage
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.parsing import parse
from linksynth.task.checks import check_task
from linksynth.task.model import Task

Data = Mapping[str, Any]
M = TypeVar("M", bound=Model)


def as_model(model: type[M], value: M | Data | None, limits: Limits | None = None) -> M:
    """`value` as a `model`; `None` takes every default. Errors name the field.

    A task or a linkage is also held against the limits, and then checked for sense.
    """
    parsed = parse(model, {} if value is None else value)
    if not isinstance(parsed, Task | Linkage):
        return parsed
    limits = limits or Limits.from_environment()
    limits.check("parts", max(len(parsed.points), len(parsed.links), len(parsed.joints)))
    checked = check_task(_within(limits, parsed)) if isinstance(parsed, Task) else check_linkage(parsed)
    return cast(M, checked)


def _within(limits: Limits, task: Task) -> Task:
    polygons = [task.constraints.allowed_space or (), *(task.constraints.obstacles or ())]
    limits.check("parts", len(task.motions))
    limits.check("positions", max((len(motion.entries) for motion in task.motions), default=0))
    limits.check("polygon_corners", sum(map(len, polygons)))
    return task
