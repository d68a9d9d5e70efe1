"""Single open chains: runs of links between two parts whose motion is already known."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from linksynth.decomposition.modules import Module, NewPin, Unknowns, choose_module
from linksynth.decomposition.parts import FIXED, Kind, Parts, Variable


class Path(NamedTuple):
    """Links and the connections between them: connection k leads from link k to link k + 1."""

    links: tuple[int, ...]
    connections: tuple[int, ...]


@dataclass(frozen=True)
class Known:
    """How far the sizing has come. Two states are equal when the same connections have been solved."""

    connections: frozenset[int]
    links: frozenset[int] = field(compare=False)
    """The links and guides whose motion is known."""
    points: frozenset[int] = field(compare=False)

    def after(self, parts: Parts, path: Path) -> "Known":
        pins = (parts.connections[k].point for k in path.connections if not parts.connections[k].slides)
        return Known(
            self.connections.union(path.connections), self.links.union(path.links), self.points.union(pins)
        )


def initial_kinematics(parts: Parts) -> tuple[Known, list[Path]]:
    """What the task alone determines: each link with a given rotation and a given joint to a known part.

    Also returns the one-joint paths by which these links were reached.
    """
    known = Known(frozenset(), frozenset([parts.ground, *parts.guides]), frozenset(parts.places))
    carried: list[Path] = []
    while path := _next_carried(parts, known):
        carried.append(path)
        known = known.after(parts, path)
    return known, carried


def _next_carried(parts: Parts, known: Known) -> Path | None:
    for k, pair in enumerate(parts.connections):
        for base, link in (pair[:2], pair[1::-1]):
            if base not in known.links or link in known.links:
                continue
            if pair.slides:
                given = k in parts.axes and all((k, row) in parts.values for row in parts.rows)
            else:
                gaps = base in parts.guides and None in parts.guides[base].targets[1:]
                given = pair.point in known.points and not gaps
            if given and all(rotation.leader == FIXED for rotation in parts.rotations[link]):
                return Path((base, link), (k,))
    return None


class SingleOpenChain:
    """A path from a known link to a known link or guide, with what was known before it is solved."""

    def __init__(self, parts: Parts, known: Known, path: Path) -> None:
        self.parts, self.known, self.path = parts, known, path
        self._settled = [{parts.rotations[link][row].leader for link in known.links} for row in parts.rows]
        self.unknowns = self._unknowns()
        self.excess = self.unknowns.excess

    @cached_property
    def module(self) -> Module:
        return choose_module(self.unknowns)

    @cached_property
    def links(self) -> tuple[int, ...]:
        """The links that it sizes. A moving link at either end counts if it gains a pin."""
        links, connections = self.path
        keep = [
            link != self.parts.ground
            and link not in self.parts.guides
            and not self.parts.connections[connection].slides
            and self.parts.connections[connection].point not in self.known.points
            for link, connection in ((links[0], connections[0]), (links[-1], connections[-1]))
        ]
        return links[0 if keep[0] else 1 : None if keep[1] else -1]

    @cached_property
    def motions_met(self) -> int:
        """How many known motions it meets: for each link that has any, the positions at which it does."""
        total = 0
        for link in self.links:
            rails = [k for k in self.path.connections if link == self.parts.connections[k].second]
            count = sum(
                self.parts.rotations[link][row].leader in self._settled[row - 1]
                and not any(Variable(Kind.TRAVEL, k, row) in self.unknowns.preference for k in rails)
                for row in self.parts.rows
            )
            total += count + 1 if count else 0
        return total

    def _unknowns(self) -> Unknowns:
        parts, (links, connections) = self.parts, self.path
        sliders = [k for k in connections if parts.connections[k].slides]
        turning: dict[Variable, set[int]] = {}
        for link in links[1:-1]:
            for row, settled in zip(parts.rows, self._settled, strict=True):
                if (leader := parts.rotations[link][row].leader) not in settled:
                    turning.setdefault(Variable(Kind.TURN, leader, row), set()).add(link)
        variables = [*turning]
        variables += [
            Variable(Kind.TRAVEL, k, row)
            for k in sliders
            for row in parts.rows
            if (k, row) not in parts.values
        ]
        if guide := parts.guides.get(links[-1]):
            point = parts.connections[connections[-1]].point
            gaps = [row for row in parts.rows if guide.targets[row] is None]
            variables += [Variable(kind, point, row) for row in gaps for kind in (Kind.X, Kind.Y)]
        pins, chosen = self._pins()
        axes = tuple(Variable(Kind.AXIS, k) for k in sliders if k not in parts.axes)
        return Unknowns(
            pins=pins,
            chosen=chosen,
            axes=axes,
            rows={row: tuple(v for v in variables if v.row == row) for row in parts.rows},
            preference=self._preference(variables),
            turning=turning,
            drawn=not (pins or chosen or axes or guide),
        )

    def _preference(self, variables: list[Variable]) -> dict[Variable, int]:
        """Solve for the links that nothing is said of, and last for the input and for missing targets."""
        driver = self.parts.connections[self.parts.input]
        driven = {(Kind.TRAVEL, self.parts.input)} if driver.slides else {(Kind.TURN, k) for k in driver[:2]}
        series = [variable[:2] for variable in variables]
        order = sorted(
            dict.fromkeys(series),
            key=lambda one: (one[0] >= Kind.X, one in driven, -series.count(one), one[0] is Kind.TURN),
        )
        return {variable: order.index(variable[:2]) for variable in variables}

    def _pins(self) -> tuple[tuple[NewPin, ...], tuple[int, ...]]:
        """The new pins that the equations can place, and those that must be chosen."""
        parts, (links, connections) = self.parts, self.path
        hinges = [
            (k, parts.connections[c]) for k, c in enumerate(connections) if not parts.connections[c].slides
        ]
        new = {
            pair.point: NewPin(pair.point, (links[k], links[k + 1]), order, parts.ground in pair[:2])
            for order, (k, pair) in enumerate(hinges)
            if pair.point not in self.known.points
        }
        pins = sorted(new.values(), key=lambda pin: pin.grounded)
        anchors = len(hinges) - len(pins)
        solvable = self._independent(pins)
        spare = self._anchors_needed() - anchors - (len(pins) - len(solvable))
        solvable = solvable[: max(0, len(solvable) - max(0, spare))]
        chosen = tuple(pin.point for pin in pins if pin not in solvable)
        return tuple(sorted(solvable, key=lambda pin: pin.order)), chosen

    def _independent(self, pins: list[NewPin]) -> list[NewPin]:
        """Pins that close a ring of differently turning links can shift together: leave out the last."""
        rotations = self.parts.rotations
        family = {rotations[link]: rotations[link] for link in self.path.links}
        found = []
        for pin in pins:
            one, other = (family[rotations[link]] for link in pin.sides)
            guide = self.parts.guides.get(pin.sides[1])
            if one != other and (guide is None or guide.relative):
                family = {key: one if value == other else value for key, value in family.items()}
                found.append(pin)
        return found

    def _anchors_needed(self) -> int:
        """How many pins must be known for the chain not to shrink to a point.

        A chain can shrink onto the pin between its two ends, and anywhere if they are one link.
        """
        parts, (links, connections) = self.parts, self.path
        if any(
            parts.connections[k].slides and parts.values.get((k, row))
            for k in connections
            for row in parts.rows
        ):
            return 0
        between = parts.pins.get(frozenset((links[0], links[-1])))
        return 2 if links[0] == links[-1] else int(between in self.known.connections)
