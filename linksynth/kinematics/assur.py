"""Assur groups: the smallest sets of links that can be placed, in turn, once the inputs are known.

Each equation of a joint is charged to one of the bodies in it, as many to each body as it has freedoms. A
body then depends on the other bodies in its equations, and the groups are the sets of bodies that depend on
each other. This is Dulmage and Mendelsohn's decomposition.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from linksynth.errors import InputError
from linksynth.model.checks import connected
from linksynth.model.couplings import gear_train
from linksynth.model.linkage import GROUND, Linkage

_LINK_FREEDOMS, _PIN_FREEDOMS = 3, 2


def link_pairs(linkage: Linkage) -> list[tuple[int, int]]:
    """Each joint's two links, as indices."""
    index = {link.id: i for i, link in enumerate(linkage.links)}
    return [(index[joint.links[0]], index[joint.links[1]]) for joint in linkage.joints]


def gearing(linkage: Linkage, others: Sequence[str] = ()) -> dict[int, tuple[int, float]]:
    """For each driven or coupled joint, by index: the joint that leads it, and its ratio to that one.

    An input leads itself and all that is geared to it. `others` are inputs beside the linkage's own.
    """
    index = {joint.id: j for j, joint in enumerate(linkage.joints)}
    found: dict[int, tuple[int, float]] = {}
    for leader in (linkage.input, *others, *(coupling.joints[0] for coupling in linkage.couplings)):
        for name, ratio in gear_train(leader, linkage.couplings).items():
            found.setdefault(index[name], (index[leader], ratio))
    return found


def assur_groups(linkage: Linkage, others: Sequence[str] = ()) -> list[tuple[int, ...]]:
    """The moving links' indices, group by group, in an order in which they can be solved.

    Joints that are coupled to each other, but not to an input, end in one group.
    """
    reach, pairs = _dependencies(linkage, others, {}), link_pairs(linkage)
    trains = defaultdict(list)
    for joint, (leader, _) in gearing(linkage, others).items():
        if linkage.joints[leader].id not in (linkage.input, *others):
            trains[leader].append(max(pairs[joint], key=lambda link: len(reach[link])))
    if trains:
        for links in trains.values():
            for link in links:
                reach[link].update(links)
        reach = [_reachable(reach, link) for link in range(len(reach))]
    moving = [k for k, link in enumerate(linkage.links) if link.id != GROUND]
    groups = {tuple(other for other in moving if reach[other] == reach[link]) for link in moving}
    return sorted(groups, key=lambda group: (len(reach[group[0]]), group))


def rejoined(linkage: Linkage, others: Sequence[str] = ()) -> Linkage:
    """The same linkage, with the links on each shared pin paired so that its Assur groups are smallest.

    Every link is joined to one that is placed before it. Driven and coupled joints stay as they are.
    """
    at_point = defaultdict(list)
    for j, joint in enumerate(linkage.joints):
        if joint.kind.is_pin:
            at_point[joint.point].append(j)
    pairs = link_pairs(linkage)
    shared = [on for on in at_point.values() if _is_shared_pin([pairs[j] for j in on])]
    if not shared:
        return linkage
    pins = {j: len(linkage.links) + number for number, on in enumerate(shared) for j in on}
    order = [len(bodies) for bodies in _dependencies(linkage, others, pins)]
    joints, fixed = list(linkage.joints), gearing(linkage, others)
    for on in shared:
        first, *later = sorted({link for j in on for link in pairs[j]}, key=order.__getitem__)
        kept, spare = [pairs[j] for j in on if j in fixed], [j for j in on if j not in fixed]
        for link in later:
            if link not in connected(first, kept):
                j = max(spare, key=lambda j: (link in pairs[j], first in pairs[j]))
                if set(pairs[j]) != {first, link}:
                    ids = linkage.links[first].id, linkage.links[link].id
                    joints[j] = joints[j].model_copy(update={"links": ids})
                spare.remove(j)
                kept.append((first, link))
    return linkage.model_copy(update={"joints": tuple(joints)})


def _is_shared_pin(pairs: Sequence[tuple[int, int]]) -> bool:
    """Whether the joints at one point join three links or more, with no joint to spare."""
    return len(pairs) > 1 and len(connected(pairs[0][0], pairs)) == len({*sum(pairs, ())}) == len(pairs) + 1


def _dependencies(linkage: Linkage, others: Sequence[str], pins: dict[int, int]) -> list[set[int]]:
    """For each body, those that must be placed with it or before it.

    The bodies are the links, and after them any shared pins. `pins` gives that body for each of their joints.
    """
    freedoms = [0 if link.id == GROUND else _LINK_FREEDOMS for link in linkage.links]
    freedoms += [_PIN_FREEDOMS] * len(set(pins.values()))
    charges: list[list[tuple[int, ...]]] = [[] for _ in freedoms]

    def charge(equation: tuple[int, ...], visited: set[int]) -> bool:
        """Charge an equation to one of its bodies. A full body passes one of its own on to make room."""
        for body in equation:
            if body in visited:
                continue
            visited.add(body)
            if len(charges[body]) < freedoms[body]:
                charges[body].append(equation)
                return True
            for k, earlier in enumerate(charges[body]):
                if charge(earlier, visited):
                    charges[body][k] = equation
                    return True
        return False

    for name, equation in _equations(linkage, others, pins):
        if not charge(equation, set()):
            raise InputError(f"Joint '{name}' locks links that are already held. Remove a joint there.")
    for link, charged, needed in zip(linkage.links, charges, freedoms, strict=False):
        if len(charged) < needed:
            raise InputError(f"The input does not hold link '{link.id}' in place. Add a joint there.")
    needs = [{body for equation in charged for body in equation} for charged in charges]
    return [_reachable(needs, body) for body in range(len(needs))]


def _equations(
    linkage: Linkage, others: Sequence[str], pins: dict[int, int]
) -> Iterable[tuple[str, tuple[int, ...]]]:
    """Each equation, as the id of its joint and the bodies in it."""
    pairs, geared, on_pins = link_pairs(linkage), gearing(linkage, others), set[tuple[int, int]]()
    for j, joint in enumerate(linkage.joints):
        joined = {(link, pins[j]) for link in pairs[j]} - on_pins if j in pins else {pairs[j]}
        on_pins |= joined
        for pair in sorted(joined):
            yield from [(joint.id, pair)] * len(joint.kind.held)
        leader = geared.get(j, (j,))[0]
        if linkage.joints[leader].id in (linkage.input, *others):
            yield joint.id, pairs[j]
        elif leader != j:
            yield joint.id, pairs[j] + pairs[leader]


def _reachable(needs: Sequence[set[int]], start: int) -> set[int]:
    found, waiting = {start}, [start]
    while waiting:
        fresh = needs[waiting.pop()] - found
        found |= fresh
        waiting += fresh
    return found
