"""A template: a linkage that has the task's parts and still lacks its dimensions."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.arrays import Plan
from linksynth.kinematics.plan import make_plan
from linksynth.model.linkage import GROUND, Linkage
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task, input_unit

_ONE_TURN = math.tau * (1 + 1e-3)
"""A whole turn, with room for an angle that was rounded."""


@dataclass(frozen=True)
class Template:
    """What one search sizes: an alternative with its pivots seated, and its input and gears chosen."""

    task: Task
    alternative: Alternative
    linkage: Linkage
    """Places and axes that are to be found are None. A slot is a block here, with a slider and a pin."""
    blocks: tuple[str, ...] = ()
    """The ids of the links that are slots in the finished linkage."""
    cylinders: tuple[str, ...] = ()
    """The ids of the sliders whose axis runs through the two pins beside them."""
    start: Linkage | None = None
    """The user's own linkage, if this template is to improve it."""
    locked: frozenset[str] = frozenset()
    """The points of that linkage that stay put."""

    def plan(self, scale: float) -> Plan:
        """How the kernels solve it, if they count lengths in units of `scale`."""
        return make_plan(self.linkage, scale)

    @property
    def has_exact_modules(self) -> bool:
        """Whether the exact modules apply. They know closed chains of plain pins and sliders."""
        graph, own_slots = (
            self.alternative.mechanism.graph,
            any(j.kind.freedoms > 1 for j in self.task.joints),
        )
        special = self.cylinders or self.linkage.couplings or graph.shared_pins or own_slots or self.start
        return len(graph.joints) >= len(graph.links) and not special

    @cached_property
    def free_points(self) -> set[str]:
        """The points that the sizing may move.

        A traced point may miss its first position like any other, unless it is a joint, or a place on a body
        whose shape is given.
        """
        task, loading = self.task, self.task.loading
        needed = {joint.point for joint in self.linkage.joints if joint.kind.is_pin}
        needed |= {motion.point for motion in task.motions if motion.point is not None}
        if loading is not None:
            needed |= {end for spring in loading.springs for end in spring.ends}
            needed |= {load.point for load in loading.loads if load.point is not None}
        aimed = {motion.point for motion in task.motions if motion.point and motion.entries[0] is not None}
        held = {joint.point for joint in task.joints}
        held |= {
            p for link in task.links if link.outline or link.attach for p in link.points if p in task.places
        }
        return ((needed - set(task.places)) | (aimed - held)) - self.locked

    @cached_property
    def leaders(self) -> dict[str, str]:
        """A slider's point does not affect the motion.

        If it has no place, it sits on a pin of its block or guide.
        """
        linkage, settled = self.linkage, self.free_points | set(self.linkage.places)
        pins, leaders = [joint for joint in linkage.joints if joint.kind.is_pin], dict[str, str]()
        for slider in (joint for joint in linkage.joints if joint.point not in settled):
            near = [pin.point for link in reversed(slider.links) for pin in pins if link in pin.links]
            leaders |= {slider.point: near[0]} if near else {}
        return leaders

    @cached_property
    def cylinder_eyes(self) -> dict[str, tuple[str, str]]:
        """By a cylinder's joint, the points at which its barrel and its rod are pinned."""

        def eye(link: str) -> str:
            return next(joint.point for joint in self.linkage.joints_of(link) if joint.kind.is_pin)

        return {
            j.id: (eye(j.links[0]), eye(j.links[1])) for j in self.linkage.joints if j.id in self.cylinders
        }

    @cached_property
    def prescribed_inputs(self) -> tuple[Floats, int | None]:
        """The same as the function of this name, for this template."""
        return prescribed_inputs(self.task, self.linkage)


def prescribed_inputs(task: Task, linkage: Linkage) -> tuple[Floats, int | None]:
    """The input at each position in radians or length (NaN where free), and the motion that gives them."""
    driver, joints = linkage.driver, {joint.id: joint.links for joint in task.joints}
    for number, motion in enumerate(task.motions):
        links = joints[motion.joint] if motion.joint else (GROUND, motion.link)
        if motion.joint != driver.id and not (
            task.is_angular(motion) and driver.kind.angular and set(links) == set(driver.links)
        ):
            continue
        way = 1.0 if links[0] == driver.links[0] else -1.0
        inputs = way * input_unit(linkage, task.angle_unit) * np.array(motion.entries, float)
        if motion.joint is not None and not np.isnan(inputs).any():
            return inputs, number
        inputs[0] = 0.0
        steps = np.diff(inputs[~np.isnan(inputs)])
        if ((steps >= 0).all() or (steps <= 0).all()) and (
            abs(steps.sum()) <= _ONE_TURN or not driver.kind.angular
        ):
            return inputs, number
    return np.array([0.0, *[math.nan] * (task.position_count - 1)]), None
