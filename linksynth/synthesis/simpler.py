"""A short look at joints that the search did not allow, in case one of them gives a much simpler answer."""

import itertools
import threading
from collections.abc import Iterator

from linksynth.model.types import JointType, LinkType
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, Synthesis
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.search.workers import Workers
from linksynth.synthesis.synthesize import synthesize
from linksynth.task.alternative import Alternative, Search
from linksynth.task.demands import states_tolerance
from linksynth.task.model import Task
from linksynth.task.placement import place
from linksynth.topology.code import key_of
from linksynth.topology.graph import Edge, TypedGraph
from linksynth.topology.mechanism import Mechanism

_MUCH_SIMPLER = 2
"""So many links fewer are worth telling of."""

_RATIOS = (1.0, -1.0, 2.0, -2.0)
_POLICY = Policy(work=0.15, exact_every=None, front=0)

_OPTIONS = (
    (4, 2, Search(slots=True)),
    (5, 0, Search(gear_ratios=_RATIOS)),
)
"""Single loops to try: their links, the most sliders among their joints, and the search that offers them."""


def simpler_answers(
    task: Task, search: Search, answer: Synthesis, workers: Workers | None, stop: threading.Event | None
) -> Iterator[str]:
    """A sentence of advice, if a slider, a slot or gears meet the task with far fewer links than the answer
    has.
    """
    met = [len(one.linkage.links) for one in answer.candidates if one.meets_task]
    if met and not states_tolerance(task):
        return  # Where pins need more links to be exact, so do other joints: they bring no more dimensions.
    for links, sliders, option in _OPTIONS:
        allowed = search.slots if option.slots else search.gear_ratios or task.couplings
        if allowed or task.couplings or (met and min(met) - links < _MUCH_SIMPLER):
            continue
        loops = {links: [one for key in _loops(links, sliders) for one in place(task, Mechanism(key=key))]}
        found = synthesize(
            task,
            _Listed(loops),
            Sizing(candidates=1),
            search=option,
            workers=workers,
            stop=stop,
            policy=_POLICY,
        )
        if any(one.meets_task and not one.warnings for one in found.candidates):
            yield _advice(task, found.candidates[0])
            return


class _Listed(dict[int, list[Alternative]]):
    def __call__(self, links: int) -> list[Alternative]:
        return self.get(links, [])


def _loops(links: int, sliders: int) -> list[str]:
    """The keys of the single loops with so many links, and with one to so many sliders, or else none."""
    sides = [(k, k + 1) for k in range(links - 1)] + [(0, links - 1)]
    keys = []
    for count in range(1, sliders + 1) or [0]:
        for sliding in itertools.combinations(sides, count):
            joints = (
                Edge(*side, JointType.PRISMATIC if side in sliding else JointType.REVOLUTE) for side in sides
            )
            keys.append(key_of(TypedGraph((LinkType.GROUND, *[LinkType.RIGID] * (links - 1)), tuple(joints))))
    return list(dict.fromkeys(keys))


def _advice(task: Task, candidate: Candidate) -> str:
    linkage, own = candidate.linkage, {joint.id for joint in task.joints}
    if linkage.couplings:
        ratio = linkage.couplings[0].ratio
        what, how = "a pair of gears", f"gearRatios: [{ratio:g}] (--gear-ratio {ratio:g})"
    elif slots := sum(joint.type is JointType.SLOT and joint.id not in own for joint in linkage.joints):
        what, how = "a slot" if slots == 1 else "two slots", "slots: true (--slots)"
    else:
        what, how = "a slider", "the atlas RigidOneDofRPrules (--atlas RigidOneDofRPrules)"
    return f"With {what}, {len(linkage.links)} links meet this task. To see them, search with {how}."
