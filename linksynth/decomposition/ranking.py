"""Decompositions: each order and orientation of each minimal loop basis, cut into chains and ranked."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from linksynth.decomposition.chains import Known, Path, SingleOpenChain, initial_kinematics
from linksynth.decomposition.ears import solvable_ears
from linksynth.decomposition.loops import Loop, minimal_bases
from linksynth.decomposition.modules import Method
from linksynth.decomposition.parts import Parts, demanding_positions
from linksynth.model.linkage import Linkage
from linksynth.task.model import Task

_MOST_POSITIONS = 9
"""The most positions that are ever solved exactly: those of a quadriad."""
FEW_POSITIONS = 5
"""The most positions that are picked from a longer task: those of a dyad."""


class Ordering(NamedTuple):
    """Loops as they are walked, and the chains that they are cut into, in computing order."""

    loops: tuple[Loop, ...] = ()
    chains: tuple[SingleOpenChain, ...] = ()

    @property
    def excess(self) -> int:
        """The conditions that its chains cannot meet. With none it is solved exactly."""
        return sum(chain.excess for chain in self.chains)

    @property
    def rank(self) -> tuple[int, ...]:
        """Pucheta's vector R: whether each chain is solvable, then how many known motions each meets."""
        solvable = (int(not chain.excess) for chain in self.chains)
        return (*solvable, *(chain.motions_met for chain in self.chains))


def _merit(ordering: Ordering) -> tuple[int, int, tuple[int, ...]]:
    numerical = sum(chain.module.method is Method.NUMERICAL for chain in ordering.chains)
    return -ordering.excess, -numerical, ordering.rank


def orderings(parts: Parts) -> list[Ordering]:
    """Every decomposition, best first: fewest unmet conditions, fewest numerical modules, highest rank."""
    return _Cutter(parts, None).orderings()


def best_ordering(parts: Parts) -> Ordering:
    """The first of `orderings`, or else solvable ears if no order of the loops is solvable."""
    best = _Cutter(parts, 1).orderings()[0]
    ears = solvable_ears(parts, initial_kinematics(parts)[0]) if best.excess else None
    return best if ears is None else Ordering(best.loops, ears)


class _Cutter:
    """Walks the loops in every order. What remains to be done depends only on what is known by then."""

    def __init__(self, parts: Parts, keep: int | None) -> None:
        self._parts, self._keep = parts, keep
        self._chains: dict[tuple[Known, Path], tuple[SingleOpenChain, Known]] = {}
        self._endings: dict[tuple[Known, tuple[Loop, ...]], list[Ordering]] = {}
        listed = {joint.id for joint in parts.task.joints}
        self._existing = {k for k, joint in enumerate(parts.linkage.joints) if joint.id in listed}

    def orderings(self) -> list[Ordering]:
        known, _ = initial_kinematics(self._parts)
        first: list[SingleOpenChain] = []
        known = self._attach_guides(known, first)
        found = [
            Ordering(rest.loops, (*first, *rest.chains))
            for basis in minimal_bases(self._parts.graph)
            for rest in self._finish(known, basis)
        ]
        return sorted(found, key=_merit, reverse=True)[: self._keep]

    def _finish(self, known: Known, loops: tuple[Loop, ...]) -> list[Ordering]:
        if not loops:
            return [Ordering()]
        if (known, loops) not in self._endings:
            found = [
                Ordering((walk, *rest.loops), (*chains, *rest.chains))
                for loop in self._next_loops(known, loops)
                for walk, chains, after in self._orientations(known, loop)
                for rest in self._finish(after, tuple(other for other in loops if other != loop))
            ]
            self._endings[known, loops] = sorted(found, key=_merit, reverse=True)[: self._keep]
        return self._endings[known, loops]

    def _next_loops(self, known: Known, loops: tuple[Loop, ...]) -> list[Loop]:
        """The loops that touch a known link. One that exists already is analysed before any is sized."""
        reachable = [loop for loop in loops if not known.links.isdisjoint(loop.links)]
        return [loop for loop in reachable if self._existing.issuperset(loop.joints)][:1] or reachable

    def _orientations(self, known: Known, loop: Loop) -> list[tuple[Loop, list[SingleOpenChain], Known]]:
        ground = self._parts.ground
        walk = loop.starting_at(ground if ground in loop.links else min(known.links.intersection(loop.links)))
        found = [self._cut(known, walk)]
        if len(found[0][1]) > 1:
            found.append(self._cut(known, walk.reversed()))
        return found

    def _cut(self, known: Known, walk: Loop) -> tuple[Loop, list[SingleOpenChain], Known]:
        """Cut a loop at each known link and at each traced point."""
        chains: list[SingleOpenChain] = []
        links, connections = walk.links[:1], tuple[int, ...]()
        for joint, link in zip(walk.joints, (*walk.links[1:], walk.links[0]), strict=True):
            links, connections = (*links, link), (*connections, joint)
            tracer = next((k for k in self._parts.tracers[link] if k not in known.connections), None)
            if tracer is not None:
                links, connections = (*links, self._parts.connections[tracer].first), (*connections, tracer)
            elif link not in known.links:
                continue
            if connections[0] not in known.connections:
                known = self._attach_guides(self._solve(known, Path(links, connections), chains), chains)
            links, connections = (link,), ()
        return walk, chains, known

    def _attach_guides(self, known: Known, chains: list[SingleOpenChain]) -> Known:
        """A traced point on a link whose motion is known is a chain of its own."""
        for link, tracers in enumerate(self._parts.tracers):
            for tracer in tracers:
                if link in known.links and tracer not in known.connections:
                    path = Path((link, self._parts.connections[tracer].first), (tracer,))
                    known = self._solve(known, path, chains)
        return known

    def _solve(self, known: Known, path: Path, chains: list[SingleOpenChain]) -> Known:
        if (known, path) not in self._chains:
            self._chains[known, path] = (
                SingleOpenChain(self._parts, known, path),
                known.after(self._parts, path),
            )
        chain, after = self._chains[known, path]
        chains.append(chain)
        return after


def _has_modules(linkage: Linkage) -> bool:
    pins = [joint.point for joint in linkage.joints if joint.kind.is_pin]
    simple = all(joint.kind.freedoms == 1 for joint in linkage.joints) and len(set(pins)) == len(pins)
    return simple and not linkage.couplings


def evenly_spread(positions: Sequence[int], count: int) -> list[int]:
    """The first and last of some positions, and others at even steps between them."""
    return [positions[round(k * (len(positions) - 1) / (count - 1))] for k in range(count)]


def decompose(
    task: Task, linkage: Linkage, pick: Callable[[Sequence[int], int], list[int]] = evenly_spread
) -> list[tuple[Parts, Ordering]]:
    """The decompositions worth sizing, best first.

    The first takes as many positions as the linkage can meet exactly, chosen by `pick`. If that leaves some
    out of a short task, a second takes them all, since special poses can be met against the count.
    There is none if the task asks only for the input's motion, or if the linkage has a slot, a coupling or
    a shared pin, for which there are no modules.
    """
    if not _has_modules(linkage):
        return []
    wanted = demanding_positions(task)
    tried: list[tuple[Parts, Ordering]] = []
    for count in range(min(len(wanted), _MOST_POSITIONS), 1, -1):
        if FEW_POSITIONS < count < len(wanted):
            continue
        parts = Parts(task, linkage, wanted if count == len(wanted) else pick(wanted, count))
        tried.append((parts, best_ordering(parts)))
        if not tried[-1][1].excess:
            return [tried[-1], tried[0]] if len(tried) > 1 and len(wanted) <= FEW_POSITIONS else tried[-1:]
    return [found for found in tried if len(found[0].positions) <= FEW_POSITIONS][:1]
