"""Random working linkages in millimetres. They are grown from a crank, one Assur group at a time.

Each group hangs from the group before it, so the last one depends on all the links.
"""

import copy
import json
import math

import numpy as np

from benchmarks.machines.measures import shortest_link
from benchmarks.machines.simulator import Complexes, Data, Locked, Machine

SHORTEST = 25.0
"""No two pins of one link are closer."""
_CRANK = (30.0, 70.0)
_ARM = (40.0, 140.0)
"""The range of the distance from a new point to the one that it is placed by."""
_LEAST_SINE = math.sin(math.radians(25))
"""Of each dyad's transmission angle."""
_TRIES = 200
_STEP = math.radians(6)
"""The motion is followed this coarsely while the linkage grows."""


class Unsuitable(Exception):
    """The random choices so far lead to no working linkage."""


class Sketch:
    """A linkage that is being grown, and its motion as its crank turns through `stroke` radians."""

    def __init__(self, random: np.random.Generator, stroke: float) -> None:
        self.random, self.stroke = random, float(stroke)
        self.linkage: Data = {"points": [], "links": [], "joints": [], "input": "motor"}
        self.join("ground", "crank", self.add_point(0j, "A"), "motor")
        self.newest = ["crank"]
        """The links of the last group."""
        self.cranks = {"crank"}
        self.follow()

    def follow(self) -> None:
        """Simulate the linkage as it now stands."""
        machine = Machine(self.linkage)
        if shortest_link(machine) < SHORTEST:
            raise Unsuitable
        try:
            self.run = machine.drive([self.stroke], _STEP)
        except Locked:
            raise Unsuitable from None

    def add_point(self, place: complex, name: str = "") -> str:
        name = name or f"p{len(self.linkage['points'])}"
        self.linkage["points"].append({"id": name, "at": [place.real, place.imag]})
        return name

    def points_of(self, link: str) -> list[str]:
        """The list of a link's points. A link that is not there yet is added."""
        if all(known["id"] != link for known in self.linkage["links"]):
            self.linkage["links"].append({"id": link, "points": []})
        points: list[str] = next(known["points"] for known in self.linkage["links"] if known["id"] == link)
        return points

    def join(self, first: str, second: str, point: str, name: str = "", **fields: object) -> None:
        for link in (first, second):
            self.points_of(link).extend({point} - set(self.points_of(link)))
        name = name or f"j{len(self.linkage['joints'])}"
        joint = {"id": name, "type": "REVOLUTE", "links": [first, second], "point": point}
        self.linkage["joints"].append(joint | fields)

    def rename(self, names: dict[str, str]) -> None:
        """Give some points, links or joints other ids."""
        text = json.dumps(self.linkage)
        for old, new in names.items():
            text = text.replace(f'"{old}"', f'"{new}"')
        self.linkage = json.loads(text)

    def new_links(self, count: int) -> list[str]:
        self.newest = [f"link{len(self.linkage['links']) + k}" for k in range(count)]
        return self.newest

    def step_from(self, place: complex, distances: tuple[float, float] = _ARM) -> complex:
        """A random place at a moderate distance."""
        return place + self.random.uniform(*distances) * complex(
            np.exp(1j * self.random.uniform(0, math.tau))
        )

    def place_on(self, link: str) -> complex:
        """A random place for a new point of a link."""
        known = self.run.machine.drawn[self.random.choice(self.points_of(link))]
        return self.step_from(known, _CRANK if link in self.cranks else _ARM)

    def is_clear(self, link: str, place: complex) -> bool:
        return all(abs(self.run.machine.drawn[point] - place) >= SHORTEST for point in self.points_of(link))

    def two_links(self, second: str = "") -> tuple[str, str]:
        """A link of the last group, and the given link or else any other."""
        first = str(self.random.choice(self.newest))
        others = [link for link in self.run.machine.links if link != first]
        return first, second or str(self.random.choice(others))

    def add_dyad(self, second: str = "", *, shared: bool = False) -> None:
        """Two links with three pins. With `shared`, one end goes on a pin that is there already."""
        drawn = self.run.machine.drawn
        for _ in range(_TRIES):
            links = self.two_links(second)
            ends = [self.place_on(link) for link in links]
            side = int(self.random.integers(2))
            # On the last group it is the knee, since the group's other pins do not depend on it.
            pins = self.points_of(links[1]) if side else self.points_of(links[0])[-1:]
            pin = str(self.random.choice(pins)) if shared else ""
            if pin:
                ends[side] = drawn[pin]
            knee = self.step_from(ends[0])
            clear = all(self.is_clear(links[k], ends[k]) or (pin and k == side) for k in range(2))
            if clear and pin not in self.points_of(links[1 - side]) and self._reaches(links, ends, knee):
                break
        else:
            raise Unsuitable
        arms = self.new_links(2)
        for k in range(2):
            self.join(links[k], arms[k], pin if pin and k == side else self.add_point(ends[k]))
        self.join(arms[0], arms[1], self.add_point(knee))
        self.follow()

    def _reaches(self, links: tuple[str, str], ends: list[complex], knee: complex) -> bool:
        spans = self.run.carry(links[1], ends[1]) - self.run.carry(links[0], ends[0])
        return transmits(spans, abs(knee - ends[0]), abs(knee - ends[1]))

    def add_triad(self) -> None:
        """A plate that hangs from three rods, which no closed form places."""
        before = copy.deepcopy(self.linkage), self.newest
        for _ in range(_TRIES):
            links = [*self.two_links(), "ground"]
            ends = [self.place_on(link) for link in links]
            *rods, plate = self.new_links(4)
            for link, end, rod in zip(links, ends, rods, strict=True):
                self.join(link, rod, self.add_point(end))
                self.join(rod, plate, self.add_point(self.step_from(end)))
            try:
                return self.follow()
            except Unsuitable:
                self.linkage, self.newest = copy.deepcopy(before[0]), before[1]
        raise Unsuitable

    def add_slotted_lever(self) -> None:
        """A link on a pivot of the ground, with a slot in which a pin of the last group runs."""
        for _ in range(_TRIES):
            link = str(self.random.choice(self.newest))
            pin, pivot = self.place_on(link), self.place_on("ground")
            if np.abs(self.run.carry(link, pin) - pivot).min() >= SHORTEST and self.is_clear(link, pin):
                (lever,), axis = self.new_links(1), (pin - pivot) / abs(pin - pivot)
                self.join("ground", lever, self.add_point(pivot))
                self.join(lever, link, self.add_point(pin), type="SLOT", axis=[axis.real, axis.imag])
                return self.follow()
        raise Unsuitable

    def add_geared_crank(self, ratio: float) -> None:
        """A second crank on the ground, which gears turn at `ratio` times the speed of the first."""
        (second,) = self.new_links(1)
        self.cranks.add(second)
        self.join("ground", second, self.add_point(self.place_on("ground")), "geared")
        self.linkage["couplings"] = [{"joints": ["motor", "geared"], "ratio": ratio}]
        self.follow()

    def add_cylinder(self) -> Complexes:
        """Drive the linkage by a new cylinder. Returns the line between its eyes in each frame."""
        for _ in range(_TRIES):
            links = self.two_links()
            eyes = [self.place_on(link) for link in links]
            spans = self.run.carry(links[1], eyes[1]) - self.run.carry(links[0], eyes[0])
            lengths = np.abs(spans)
            levers = np.diff(lengths) / np.abs(np.diff(self.run.turn("crank")))
            # A real cylinder cannot double its length, since its rod must fit in its barrel.
            fits = lengths.max() < 1.7 * lengths.min() and all(map(self.is_clear, links, eyes))
            if fits and max(levers.min(), -levers.max()) > SHORTEST:
                axis = spans[0] / lengths[0]
                self.join(links[0], "barrel", self.add_point(eyes[0]))
                self.join(links[1], "rod", self.add_point(eyes[1]))
                middle = self.add_point(sum(eyes) / 2)
                self.join("barrel", "rod", middle, "ram", type="PRISMATIC", axis=[axis.real, axis.imag])
                self.linkage["input"] = "ram"
                return spans
        raise Unsuitable


def transmits(spans: Complexes, one: float, other: float) -> bool:
    """Whether two bars of sound lengths can bridge each span with a fair transmission angle."""
    cosines = (one**2 + other**2 - np.abs(spans) ** 2) / (2 * one * other)
    return other >= SHORTEST and bool((1 - cosines**2 >= _LEAST_SINE**2).all())
