"""How an alternative is sized exactly: its loops, its open chains and its free parameters."""

import math

from linksynth.decomposition.chains import SingleOpenChain
from linksynth.decomposition.parts import Parts
from linksynth.decomposition.ranking import Ordering, decompose
from linksynth.model import Model
from linksynth.synthesis.solvers.exact.parameters import free_parameters
from linksynth.synthesis.templating import templates
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_SIZES = {1: "single link", 2: "dyad", 3: "triad", 4: "quadriad"}


class OpenChain(Model):
    """A run of links between two parts whose motion is known, sized as one module."""

    links: tuple[str, ...]
    """Its links in order, by their ids in a candidate's linkage."""
    joints: tuple[str, ...]
    """Its joints in order."""
    module: str
    """What it is, such as "RR dyad with imposed offset"."""
    method: str
    """How it is solved, such as "compatibility linkage"."""
    roots: int
    """The most solutions that it can have once its free parameters are chosen."""
    excess: int
    """How many more conditions it has than dimensions. With none it is met exactly."""


class Decomposition(Model):
    """A minimal loop basis, in one order and orientation, cut into single open chains."""

    loops: tuple[tuple[str, ...], ...]
    """The links of each loop, in the order and orientation in which they are walked."""
    chains: tuple[OpenChain, ...]
    """In the order in which they are solved."""
    rank: tuple[int, ...]
    """Pucheta's vector: 1 for each solvable chain, then the number of known motions that each one meets."""
    positions: tuple[int, ...]
    """The positions that the chains are solved for, counted from 0. Least squares takes on any others."""


class FreeParameter(Model):
    """A dimension or motion that the precision positions leave open, and that the sizing searches."""

    name: str
    """What `bounds` calls it."""
    meaning: str
    """What it is, in words."""
    min: float
    """The default lower bound, in the task's units."""
    max: float
    """The default upper bound, in the task's units."""


class Explanation(Model):
    """The best decomposition of an alternative, and what is left to choose."""

    decomposition: Decomposition
    """The decomposition that ranks first."""
    free_parameters: tuple[FreeParameter, ...]
    """In the order in which the chains need them."""


def explain(task: Task, alternative: Alternative) -> Explanation:
    """How an alternative is sized, for the seating of its pivots and the input that suit the modules best."""
    found: list[tuple[Parts, Ordering]] = []
    for template in templates(task, alternative):
        found += decompose(task, template.linkage)[:1]
        if found and len(found[-1][0].positions) == task.position_count and not found[-1][1].excess:
            break
    if not found:
        nothing = Decomposition(loops=(), chains=(), rank=(), positions=())
        return Explanation(decomposition=nothing, free_parameters=())
    parts, ordering = min(found, key=lambda one: (one[1].excess, -len(one[0].positions)))
    decomposition = Decomposition(
        loops=tuple(tuple(parts.linkage.links[link].id for link in loop.links) for loop in ordering.loops),
        chains=tuple(map(_described, ordering.chains)),
        rank=ordering.rank,
        positions=parts.positions,
    )
    free = (
        FreeParameter(name=one.name, meaning=one.meaning, min=one.low, max=one.high)
        for one in free_parameters(parts, ordering)
    )
    return Explanation(decomposition=decomposition, free_parameters=tuple(free))


def _described(chain: SingleOpenChain) -> OpenChain:
    linkage = chain.parts.linkage
    joints = [linkage.joints[k] for k in chain.path.connections if k < len(linkage.joints)]
    return OpenChain(
        links=tuple(linkage.links[link].id for link in chain.links),
        joints=tuple(joint.id for joint in joints),
        module=_module_name(chain),
        method=chain.module.method,
        roots=math.prod(step.roots for step in chain.module.steps),
        excess=chain.excess,
    )


def _module_name(chain: SingleOpenChain) -> str:
    """Its joints by letter, its size, and whether it finds its own pivot. PA slides in a given direction."""
    parts, joints = chain.parts, [k for k in chain.path.connections if k < len(chain.parts.linkage.joints)]
    if not chain.links:
        return "single joint" if joints else "traced point"
    if len(joints) < len(chain.links):  # It starts on a link that an earlier joint holds.
        joints.insert(
            0, min(k for k in chain.known.connections if chain.links[0] in parts.connections[k][:2])
        )
    letters = [("PA" if k in parts.axes else "P") if parts.connections[k].slides else "R" for k in joints]
    placed = {point for step in chain.module.steps for point in step.points}
    standard = any(pin.grounded and pin.point in placed for pin in chain.unknowns.pins)
    size = _SIZES.get(len(chain.links), f"chain of {len(chain.links)} links")
    form = "in standard form" if standard else "with imposed offset"
    return f"{('-' if 'PA' in letters else '').join(letters)} {size} {form}"
