"""Refuses a loading that is malformed, or that names parts which are not there."""

from collections.abc import Collection, Mapping, Sequence

from linksynth.model import Pair
from linksynth.model.checks import check_known, with_ground
from linksynth.model.lengths import metres_per
from linksynth.model.linkage import GROUND, Joint, Link, Point
from linksynth.model.loading import LinearSpring, Load, Loading
from linksynth.parsing import Place, quoted, refuse, within


def check_loading(
    loading: Loading,
    points: Sequence[Point],
    links: Sequence[Link],
    joints: Sequence[Joint],
    length_unit: str | None,
    *,
    stretch_count: int | None = None,
    tracers: Collection[str] = (),
    complete: bool = True,
) -> None:
    """Refuse a loading that does not fit these parts of a linkage or a task.

    `stretch_count` says how many stretches the motion has, if it has positions. `tracers` are a task's
    points that get links of their own. Unless the loading must be `complete`, a spring may lack its tension.
    """
    metres_per(length_unit)
    link_ids = dict.fromkeys([*(link.id for link in links), GROUND])
    places = {point.id: point.at for point in points}
    carried = {*tracers, *(point for link in with_ground(tuple(links), joints) for point in link.points)}
    with within("loading"):
        for k, body in enumerate(loading.masses):
            check_known(("masses", k, "link"), "link", body.link, link_ids)
            _check_not_negative(("masses", k, "mass"), body.mass, f"the mass of {quoted(body.link)}")
            _check_not_negative(("masses", k, "inertia"), body.inertia, f"the inertia of {quoted(body.link)}")
        for k, load in enumerate(loading.loads):
            _check_load(("loads", k), load, stretch_count)
            if load.point is not None:
                _check_point(("loads", k, "point"), load.point, places, carried)
            if load.link is not None:
                check_known(("loads", k, "link"), "link", load.link, link_ids)
        names: set[str] = set()
        for k, spring in enumerate(loading.springs):
            if spring.id in names:
                raise refuse(
                    ("springs", k, "id"), f"two springs have the id {quoted(spring.id)}. Rename one."
                )
            names.add(spring.id)
            for end, point in enumerate(spring.ends):
                _check_point(("springs", k, "ends", end), point, places, carried)
            _check_spring(("springs", k), spring, places, complete)
        if friction := loading.friction:
            _check_not_negative(("friction", "coefficient"), friction.coefficient, "the coefficient")
            _check_not_negative(("friction", "pinDiameter"), friction.pin_diameter, "the pins' diameter")


def _check_not_negative(place: Place, value: float | None, what: str) -> None:
    if value is not None and value < 0:
        raise refuse(place, f"{what} is negative ({value:g}). Give zero or more.")


def _check_point(place: Place, point: str, known: Collection[str], carried: Collection[str]) -> None:
    check_known(place, "point", point, known)
    if point not in carried:
        raise refuse(place, f"point {quoted(point)} is on no link. List it on the link that takes the force.")


def _check_load(place: Place, load: Load, stretch_count: int | None) -> None:
    given = [name for name in ("point", "force", "link", "torque") if getattr(load, name) is not None]
    if given not in (["point", "force"], ["link", "torque"]):
        found = f"this one has {' and '.join(given) or 'neither'}"
        raise refuse(place, f"a load has a point and a force, or a link and a torque, but {found}.")
    if load.stretches is None:
        return
    if stretch_count is None:
        fix = "Give the input's values in 'between', or the inputs at the task's positions in 'positions'."
        raise refuse((*place, "stretches"), f"only a motion with positions has stretches. {fix}")
    if not load.stretches:
        raise refuse((*place, "stretches"), "the list is empty. Leave it out for a load that always acts.")
    for k, number in enumerate(load.stretches):
        if not 1 <= number <= stretch_count:
            fix = f"Choose from 1 to {stretch_count}; stretch 1 leads from the first position to the second."
            raise refuse((*place, "stretches", k), f"there is no stretch {number}. {fix}")


def _check_spring(
    place: Place, spring: LinearSpring, places: Mapping[str, Pair | None], complete: bool
) -> None:
    name, (first, second) = quoted(spring.id), spring.ends
    if first == second or (places[first] is not None and places[first] == places[second]):
        raise refuse((*place, "ends"), f"both ends of spring {name} are in one place. Draw them apart.")
    if complete and spring.tension is None:
        fix = "Give its pull as drawn, in N: 0 if it is relaxed, and below 0 for a gas spring."
        raise refuse((*place, "tension"), f"spring {name} has no tension. {fix}")
    _check_not_negative((*place, "stiffness"), spring.stiffness, f"the stiffness of spring {name}")
    _check_not_negative((*place, "minLength"), spring.min_length, f"the least length of spring {name}")
    if spring.max_length is not None and spring.max_length <= (spring.min_length or 0.0):
        fix = f"Give more than {spring.min_length or 0.0:g}."
        raise refuse((*place, "maxLength"), f"spring {name} has no length left to take. {fix}")
