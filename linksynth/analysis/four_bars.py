"""What is known of four-bars in particular: Grashof's classes and Roberts's cognates."""

from collections.abc import Mapping, Sequence

from linksynth.analysis.results import Grashof, GrashofKind
from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point

_EQUAL = 1e-9
_BY_SHORTEST = (
    GrashofKind.CRANK_ROCKER,
    GrashofKind.DOUBLE_ROCKER,
    GrashofKind.ROCKER_CRANK,
    GrashofKind.DOUBLE_CRANK,
)


def four_bar(pins: Sequence[complex], tracers: Mapping[str, complex] | None = None) -> Linkage:
    """The four-bar on the pins O, A, B and Q, driven at O, with any tracers on its coupler."""
    places = {**dict(zip("OABQ", pins, strict=True)), **(tracers or {})}
    return Linkage(
        points=tuple(Point(id=name, at=pair(z)) for name, z in places.items()),
        links=(
            Link(id=GROUND, points=("O", "Q")),
            Link(id="crank", points=("O", "A")),
            Link(id="coupler", points=("A", "B", *(tracers or ()))),
            Link(id="rocker", points=("Q", "B")),
        ),
        joints=(
            Joint(id="input", links=(GROUND, "crank"), point="O"),
            Joint(id="crankPin", links=("crank", "coupler"), point="A"),
            Joint(id="rockerPin", links=("coupler", "rocker"), point="B"),
            Joint(id="output", links=(GROUND, "rocker"), point="Q"),
        ),
        input="input",
    )


def grashof(linkage: Linkage) -> Grashof | None:
    """The class of a four-bar or a slider-crank."""
    loop = _loop(linkage)
    if loop and loop[0].kind.has_axis:
        loop.reverse()
    if not loop or any(joint.kind.has_axis for joint in loop[:3]):
        return None
    o, a, b, q = (linkage.places[joint.point] for joint in loop)
    if loop[3].axis:
        axis = complex(*loop[3].axis)
        lengths = [abs(a - o), abs(b - a), abs(((b - o) / axis).imag) * abs(axis)]
        margin = lengths[1] - lengths[0] - lengths[2]
        kind = GrashofKind.CRANK_SLIDER if margin > 0 else GrashofKind.ROCKER_SLIDER
    else:
        lengths = [abs(a - o), abs(b - a), abs(b - q), abs(q - o)]
        margin = sum(lengths) - 2 * (min(lengths) + max(lengths))
        kind = _BY_SHORTEST[lengths.index(min(lengths))] if margin > 0 else GrashofKind.TRIPLE_ROCKER
    if abs(margin) < _EQUAL * max(lengths):
        return Grashof(kind=GrashofKind.CHANGE_POINT, margin=0.0)
    return Grashof(kind=kind, margin=margin)


def cognates(linkage: Linkage, point: str) -> tuple[Linkage, ...]:
    """The two other four-bars whose couplers take a point along the same curve, if it has them.

    The second one's crank turns in step with the original's.
    """
    loop = _loop(linkage)
    if not loop or any(joint.kind.has_axis for joint in loop):
        return ()
    (coupler,) = (link for link in linkage.links if link.id in loop[1].links and link.id in loop[2].links)
    o, a, b, q, p = (linkage.places[name] for name in (*(joint.point for joint in loop), point))
    share = (p - a) / (b - a)
    if point not in coupler.points or min(abs(share), abs(1 - share)) < _EQUAL:
        return ()
    pivot = o + share * (q - o)
    left = (o, o + p - a, o + p - a + share * (a - o), pivot)
    right = (pivot, pivot + (1 - share) * (a - o), q + p - b, q)
    return four_bar(left, {"P": p}), four_bar(right, {"P": p})


def _loop(linkage: Linkage) -> list[Joint]:
    """A four-bar's joints in order from the ground, on the input's side first. Empty for other linkages."""
    grounded = [joint for joint in linkage.joints if GROUND in joint.links]
    if (len(linkage.links), len(linkage.joints), len(grounded)) != (4, 4, 2) or linkage.couplings:
        return []
    floating = [joint for joint in linkage.joints if joint not in grounded]
    sides = [[end, *(j for j in floating if set(j.links) & set(end.links))] for end in grounded]
    first, second = sorted(sides, key=lambda side: linkage.driver not in side)
    return [*first, *reversed(second)] if len(first) == len(second) == 2 else []
