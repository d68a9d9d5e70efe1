"""Builds a linkage from the point-by-point descriptions that other programs save."""

import cmath
import itertools
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from atlas_server.formats.readers.options import ReadJob
from linksynth.errors import AtlasError, InputError, UnsupportedError
from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.model.types import JointType
from linksynth.parsing import LARGEST


class Guideway(NamedTuple):
    """The straight line of a link along which a point travels."""

    link: str
    axis: complex
    type: JointType
    """PRISMATIC if the link that rides on it keeps its angle, and SLOT if it may turn."""


class Site(NamedTuple):
    """A point of a linkage, and all that is joined there."""

    where: str
    """How an error names it, such as "line 3"."""
    at: complex
    links: Sequence[str]
    """The links that it is fixed in. The first rides on any guide, and is pinned to each of the others."""
    guide: Guideway | None = None
    drives: bool = False
    """Whether its first joint is the input."""
    name: str | None = None


def ground_first(links: Sequence[str]) -> list[str]:
    """The links, each once, with the ground in front."""
    return sorted(dict.fromkeys(links), key=lambda link: link != GROUND)


def direction(radians: float) -> complex:
    """A unit vector, exact at the quarter turns."""
    axis = cmath.rect(1, radians)
    return complex(round(axis.real, 15), round(axis.imag, 15))


@contextmanager
def reading_file_of(program: str) -> Iterator[None]:
    """Turns a missing or mistyped value in another program's file into an error that names the program."""
    try:
        yield
    except AtlasError:
        raise
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        cause = f"{error!s:.60} is missing" if isinstance(error, KeyError) else "a value is missing or wrong"
        raise InputError(f"This {program} linkage is damaged: {cause}. Save it again.") from None


def fused(bodies: dict[str, set[str]], welded: Collection[str] = ()) -> dict[str, str]:
    """The link that each body belongs to, given its points. Those that share two, or a weld, are one link.

    A link takes the name of its first body.
    """
    links, points = {name: name for name in bodies}, {name: set(body) for name, body in bodies.items()}

    def are_one(first: str, second: str) -> bool:
        shared = points[first] & points[second]
        return len(shared) > 1 or not shared.isdisjoint(welded)

    while found := next((two for two in itertools.combinations(points, 2) if are_one(*two)), None):
        kept, merged = found
        points[kept] |= points.pop(merged)
        links = {body: kept if link == merged else link for body, link in links.items()}
    return links


def assemble(sites: Sequence[Site], job: ReadJob) -> Linkage:
    """The linkage. Points without a name are called P1, P2 ..., and the joints J1, J2 ..., in order."""
    job.limits.check("parts", max(len(sites), sum(len(site.links) - 1 for site in sites)))
    points: list[Point] = []
    joints: list[Joint] = []
    marked: list[str] = []
    carried: dict[str, list[str]] = {GROUND: []}
    numbers = itertools.count(1)
    for site in sites:
        if not abs(site.at.real) + abs(site.at.imag) + abs(site.guide.axis if site.guide else 0) <= LARGEST:
            raise InputError(f"{site.where} has NaN, infinity or a number past {LARGEST:g}. Correct it.")
        if not site.links:
            job.note(f"Left out {site.where}, which is on no link.")
            continue
        points.append(Point(id=site.name or f"P{len(points) + 1}", at=pair(site.at)))
        made = list(_joints_at(site, points[-1].id, numbers))
        for link in dict.fromkeys([*site.links, *([site.guide.link] if site.guide else [])]):
            carried.setdefault(link, []).append(points[-1].id)
        if site.drives and not made:
            raise InputError(f"{site.where} is marked as the input, but joins no two links. Mark a joint.")
        marked += [joint.id for joint in made[:1] if site.drives]
        joints += made
    links = tuple(Link(id=name, points=tuple(ids)) for name, ids in carried.items())
    return Linkage(points=tuple(points), links=links, joints=tuple(joints), input=_input(joints, marked, job))


def _joints_at(site: Site, point: str, numbers: Iterator[int]) -> Iterator[Joint]:
    first, *others = site.links
    if guide := site.guide:
        links = guide.link, first
        yield Joint(id=f"J{next(numbers)}", type=guide.type, links=links, point=point, axis=pair(guide.axis))
        if guide.type is JointType.SLOT:
            next(numbers)  # A slot counts as a slider and a pin, so that users' --drive J5 keeps its meaning.
    for other in others:
        yield Joint(id=f"J{next(numbers)}", links=(first, other), point=point)


def _input(joints: Sequence[Joint], marked: Sequence[str], job: ReadJob) -> str:
    if len(marked) > 1:
        problem = f"{len(marked)} joints are marked as inputs ({', '.join(marked[:12])})"
        if not job.options.any_mobility:
            raise UnsupportedError(f"{problem}. Mark one, or simulate it with --other for each further one.")
        job.note(f"{problem}. The first is the linkage's input.")
    if marked:
        return marked[0]
    grounded = next((joint.id for joint in joints if GROUND in joint.links), None)
    if grounded is None:
        raise InputError("No joint is on the ground. Fix one, or call the fixed link 'ground'.")
    job.note(f"No joint is marked as the input, so the first on the ground, {grounded}, drives.")
    return grounded
