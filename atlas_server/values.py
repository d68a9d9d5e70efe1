"""Turns what a caller passes, a dict in the API's shape or a model, into a checked model."""

from collections.abc import Mapping
from typing import Any, TypeVar, cast
from weakref import WeakValueDictionary

from atlas_server.limits import Limits
from linksynth.kinematics.checks import check_linkage
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.parsing import parse
from linksynth.task.model import Task

Data = Mapping[str, Any]
M = TypeVar("M", bound=Model)

_checked: WeakValueDictionary[tuple[int, Limits | None], Model] = WeakValueDictionary()
"""The tasks that came from here, by identity.

A front end and then `Atlas` both ask, and one check is enough.
"""


def as_model(model: type[M], value: M | Data | None, limits: Limits | None = None) -> M:
    """`value` as a `model`; `None` takes every default. Errors name the field.

    A task or a linkage is also held against the limits, and then checked for sense.
    """
    if isinstance(value, model) and _checked.get((id(value), limits)) is value:
        return value
    parsed = parse(model, {} if value is None else value)
    if not isinstance(parsed, Task | Linkage):
        return parsed
    limits = limits or Limits.from_environment()
    limits.check("parts", max(len(parsed.points), len(parsed.links), len(parsed.joints)))
    if isinstance(parsed, Linkage):
        limits.check("polygon_corners", _corners(parsed))
        return cast(M, check_linkage(parsed))
    from linksynth.synthesis.validation import check_task

    task = check_task(_within(limits, parsed))
    _checked[id(task), limits] = task
    return cast(M, task)


def _within(limits: Limits, task: Task) -> Task:
    polygons = [task.constraints.allowed_space or (), *(task.constraints.obstacles or ())]
    limits.check("parts", len(task.motions))
    limits.check("positions", max((len(motion.entries) for motion in task.motions), default=0))
    limits.check("polygon_corners", sum(map(len, polygons)) + _corners(task))
    return task


def _corners(whole: Task | Linkage) -> int:
    return sum(len(link.outline or ()) + len(link.attach or ()) for link in whole.links)
