"""Linkages for tests, and a plain second solver to compare with."""

import cmath
import itertools
import math

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.kinematics.checks import parse_linkage
from linksynth.model import pair
from linksynth.topology.graph import TypedGraph


def slot(text, axis):
    return text, axis, "SLOT"


def linkage_data(places, *joints, tracers=None, driver=None, couplings=()):
    """Joints are "id first second point", with a complex axis after it for a slider. The first one drives."""
    listed = []
    for joint in joints:
        text, axis, kind = (joint, None, None) if isinstance(joint, str) else (*joint, "PRISMATIC")[:3]
        name, first, second, point = text.split()
        slides = {} if axis is None else {"type": kind, "axis": pair(complex(axis))}
        listed.append({"id": name, "links": [first, second], "point": point, **slides})
    carried = {}
    for joint in listed:
        for link in joint["links"]:
            carried.setdefault(link, {})[joint["point"]] = None
    for point, link in (tracers or {}).items():
        carried[link][point] = None
    return {
        "points": [{"id": name, "at": pair(complex(z))} for name, z in places.items()],
        "links": [{"id": link, "points": list(points)} for link, points in carried.items()],
        "joints": listed,
        "input": driver or listed[0]["id"],
        "couplings": [{"joints": [first, second], "ratio": ratio} for first, second, ratio in couplings],
    }


def build(places, *joints, **more):
    return parse_linkage(linkage_data(places, *joints, **more))


def meet(centre, radius, other, other_radius, side=1):
    """Where two circles meet, to the left (1) or right of the line between their centres."""
    span = abs(other - centre)
    along = (span**2 + radius**2 - other_radius**2) / (2 * span)
    return centre + (other - centre) / span * (
        along + 1j * side * np.sqrt(np.maximum(radius**2 - along**2, 0))
    )


def by_lengths(ground, crank, coupler, rocker, degrees=90, side=1, tracer=None):
    """A four-bar. `tracer` is P's place on the coupler, with A at 0 and B at 1."""
    a = cmath.rect(crank, math.radians(degrees))
    b = complex(meet(a, coupler, ground, rocker, side))
    return four_bar([0j, a, b, complex(ground)], None if tracer is None else {"P": a + tracer * (b - a)})


def slider_crank(crank, rod, offset=0.0, degrees=0.0, driver="input"):
    a = cmath.rect(crank, math.radians(degrees))
    b = complex(a.real + math.sqrt(rod**2 - (offset - a.imag) ** 2), offset)
    joints = "input ground crank O", "A crank rod A", "B rod block B", ("output ground block B", 1)
    return build({"O": 0, "A": a, "B": b}, *joints, driver=driver)


def at_random(key, random, sliders=0):
    """The mechanism with this key at random places, driven at a random joint."""
    graph = TypedGraph.from_key(key)
    names = ["ground" if link == graph.ground else f"link{link}" for link in range(len(graph.links))]
    sliding = random.choice(len(graph.joints), sliders, replace=False)
    joints = []
    for k, (first, second, _) in enumerate(graph.joints):
        text = f"j{k} {' '.join(random.permutation([names[first], names[second]]))} p{k}"
        joints.append((text, complex(*random.normal(size=2))) if k in sliding else text)
    places = {name: complex(*random.normal(size=2)) for name in [*(f"p{k}" for k in range(len(joints))), "P"]}
    tracers = {"P": names[(graph.ground + 2) % len(names)]}
    return build(places, *joints, tracers=tracers, driver=f"j{random.integers(len(joints))}")


def worst_stretch(motion):
    """The largest change in the distance between two points of one link, in a linkage of pins."""
    drawn = motion.linkage.places
    return max(
        np.abs(np.abs(motion.path(a) - motion.path(b)) - abs(drawn[a] - drawn[b])).max()
        for link in motion.linkage.links
        for a, b in itertools.combinations(link.points, 2)
    )


def follow_by_scipy(linkage, end, steps=40):
    """The points at one input, by SciPy's root finder on the poses, in small steps from the drawing."""
    from scipy.optimize import fsolve

    moving = [link.id for link in linkage.links if link.id != "ground"]
    drawn = linkage.places

    def pose(unknowns, link):
        x, y, angle = (0, 0, 0) if link == "ground" else unknowns.reshape(-1, 3)[moving.index(link)]
        return complex(x, y), angle

    def place(unknowns, link, point):
        shift, angle = pose(unknowns, link)
        return shift + drawn[point] * cmath.exp(1j * angle)

    def gaps(unknowns, value):
        found = []
        for joint in linkage.joints:
            first, second = joint.links
            gap = place(unknowns, second, joint.point) - place(unknowns, first, joint.point)
            twist = pose(unknowns, second)[1] - pose(unknowns, first)[1]
            gap /= cmath.rect(1, cmath.phase(complex(*(joint.axis or (1, 0)))) + pose(unknowns, first)[1])
            found += [gap.imag, twist] if joint.slides else [gap.real, gap.imag]
            found += [(gap.real if joint.slides else twist) - value] * (joint.id == linkage.input)
        return found

    unknowns = np.zeros(3 * len(moving))
    for value in np.linspace(0, end, steps + 1)[1:]:
        unknowns = fsolve(gaps, unknowns + 1e-4, (value,), xtol=1e-11, full_output=True)[0]
    owners = {point: link.id for link in linkage.links for point in link.points}
    owners |= {joint.point: joint.links[1] for joint in linkage.joints}
    return np.array([place(unknowns, owners[point], point) for point in drawn])
