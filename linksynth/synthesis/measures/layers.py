"""Collisions between plates and pins, for the order of layers in which they are least.

Which collisions matter depends on the layers. Before each descent, simulated annealing picks the order whose
collisions are shallowest, and the descent then moves the pins until those are gone.

Each residual's `second` is the first of its term's parameters: a layer for each link, the most layers
allowed, and whether there is a front frame.
"""

import math

from linksynth.compiled import inline, inner
from linksynth.synthesis.measures.collisions import JOINED, PIN, PLATE, collision, differentiate
from linksynth.synthesis.solvers.least_squares.arrays import State, StateReference
from linksynth.synthesis.terms.term import Measure

__all__ = ["COLLISION", "JOINED", "PIN", "PLATE"]

_MOVES = 30
"""The annealing makes this many moves for each pair of links."""

_HEAT = 0.15
"""At first it accepts a collision of this depth with a chance of 1 in e. Lengths are near 1."""

_OUT_OF_REACH = 0.08
"""Parts that keep further apart than this are not watched until the layers are chosen again."""

_NEVER = 10.0
"""The depth that stands for two links on one pin in one layer, which no dimensions could mend."""


@inline
def _pin_layers(state: State, point: int, first_layer: int) -> tuple[float, float, bool]:
    """The lowest and the highest layer of the moving links on a pin, and whether it is a pivot."""
    plan, layers = state.problem.plan, state.design.parameters
    low, high, pivot = math.inf, 0.0, False
    for j in range(len(plan.joints)):
        if plan.joints[j].point == point:
            for link in (plan.joints[j].first, plan.joints[j].second):
                if link == plan.ground:
                    pivot = True
                else:
                    low, high = min(low, layers[first_layer + link]), max(high, layers[first_layer + link])
    return low, high, pivot


@inline
def _penalty(state: State, r: int) -> float:
    """A collision costs its depth, and a little for being there at all."""
    value: float = state.workspace.values[r] + 0.5 * state.problem.residuals[r].limit
    return value if state.workspace.values[r] > 0 else 0.0


@inner
def _judge(reference: StateReference, count: int) -> float:
    """Mark which of the first `count` residuals listed in `spare` apply, and return the sum of their
    penalties.

    A pin's residuals follow each other in the list. A pivot goes to the frame that costs less.
    """
    state = reference[0]
    residuals, layers, workspace = state.problem.residuals, state.design.parameters, state.workspace
    total, i = 0.0, 0
    while i < count:
        one, end = residuals[workspace.spare[i]], i + 1
        low, high = layers[one.second + one.link], layers[one.second + one.link]
        if one.option == PIN:
            while (
                end < count
                and residuals[workspace.spare[end]].option == PIN
                and residuals[workspace.spare[end]].first == one.first
            ):
                end += 1
            low, high, pivot = _pin_layers(state, one.first, one.second)
            behind = ahead = 0.0
            for k in range(i, end if pivot else i):
                layer = layers[one.second + residuals[workspace.spare[k]].link]
                behind += _penalty(state, workspace.spare[k]) * (layer <= high)
                ahead += _penalty(state, workspace.spare[k]) * (layer >= low)
            if pivot:
                in_front = layers[one.second + len(state.problem.paths) + 1] > 0 and ahead < behind
                low, high = (low, math.inf) if in_front else (0.0, high)
        for k in range(i, end):
            r = workspace.spare[k]
            layer = layers[one.second + (residuals[r].link if one.option == PIN else one.first)]
            workspace.chosen[r] = low <= layer <= high
            total += _penalty(state, r) * workspace.chosen[r]
        i = end
    return total


@inline
def _list(state: State, first: int, end: int, least: float) -> int:
    """List in `spare` the residuals whose value is above `least`, and return how many there are."""
    count = 0
    for r in range(first, end):
        if state.workspace.values[r] > least:
            state.workspace.spare[count], count = r, count + 1
    return count


@inline
def _random(seed: int) -> int:
    """The next number of Park and Miller's generator. A fixed sequence keeps a descent repeatable."""
    return seed * 48271 % 2147483647


@inner
def _anneal(reference: StateReference, first_layer: int, count: int) -> None:
    """Move or swap links between layers, and leave the parameters at the best order that was met."""
    state = reference[0]
    layers, spare, links = state.design.parameters, state.workspace.spare, len(state.problem.paths)
    most, moves, seed = int(layers[first_layer + links]), _MOVES * links * links, 1 + count
    cost = best = math.inf
    for move in range(moves):
        seed = _random(_random(seed))
        a, b = first_layer + seed % links, first_layer + seed // links % links
        was_a, was_b = layers[a], layers[b]
        if move and seed // (links * links) % 2:
            layers[a], layers[b] = was_b, was_a
        elif move:
            layers[a] = 1 + seed // (2 * links * links) % most
        tried, seed = _judge(reference, count), _random(seed)
        if tried <= cost - _HEAT * (1 - move / moves) ** 2 * math.log(seed / 2147483647):
            cost = tried
        else:
            layers[a], layers[b] = was_a, was_b
        if cost < best:
            best = cost
            for link in range(links):
                spare[count + link] = int(layers[first_layer + link])
            if best == 0:
                return
    for link in range(links):
        layers[first_layer + link] = spare[count + link]


@inline
def _note(reference: StateReference, r: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    if one.option == JOINED:
        state.workspace.values[r], state.workspace.worst[r] = _NEVER, 0
    else:
        found = collision(reference, one)
        state.workspace.values[r], state.workspace.worst[r] = found.depth + one.limit, found.sample


@inner
def _choose(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    if state.problem.residuals[first].weight > 0:
        for r in range(first, end):
            _note(reference, r)
        _anneal(reference, state.problem.residuals[first].second, _list(state, first, end, 0.0))
        for r in range(first, end):
            state.workspace.chosen[r] = False
        _judge(reference, _list(state, first, end, -_OUT_OF_REACH))


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    for r in range(first, end):
        state.workspace.values[r] = -math.inf
        if state.problem.residuals[r].weight > 0 and state.workspace.chosen[r]:
            _note(reference, r)


COLLISION = Measure(_measure, differentiate, choose=_choose, sample_work=4e-9)
