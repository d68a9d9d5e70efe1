"""Couplings: their checks, and the gear trains that they form."""

from collections.abc import Sequence

from linksynth.model.checks import check_known
from linksynth.model.linkage import Coupling, Joint
from linksynth.parsing import Place, quoted, refuse

STEEPEST_RATIO = 1000
"""Neither of two coupled pins turns more than this many times as fast as the other."""


def check_couplings(couplings: Sequence[Coupling], joints: Sequence[Joint]) -> None:
    """Refuses couplings, of a linkage or of a task, that no gears, belt or rack could make."""
    by_id = {joint.id: joint for joint in joints}
    for k, coupling in enumerate(couplings):
        for end, name in enumerate(coupling.joints):
            check_known(("couplings", k, "joints", end), "joint", name, by_id)
        first, second = (by_id[name] for name in coupling.joints)
        _check_coupling(("couplings", k), first, second, coupling.ratio)
        if second.id in gear_train(first.id, couplings[:k]):
            problem = f"joints {quoted(first.id)} and {quoted(second.id)} are already coupled."
            raise refuse(("couplings", k), f"{problem} Remove this coupling.")


def _check_coupling(place: Place, first: Joint, second: Joint, ratio: float) -> None:
    if first is second:
        raise refuse((*place, "joints"), f"joint {quoted(first.id)} is coupled to itself. Name two joints.")
    if set(first.links).isdisjoint(second.links):
        problem = (
            f"joints {quoted(first.id)} and {quoted(second.id)} have no link in common to carry the gears."
        )
        raise refuse((*place, "joints"), f"{problem} Couple two joints of one link.")
    if ratio == 0:
        problem = f"a ratio of 0 would hold joint {quoted(second.id)} still."
        raise refuse((*place, "ratio"), f"{problem} Give the ratio of the gears, such as -2.")
    if first.kind.angular == second.kind.angular and not 1 / STEEPEST_RATIO <= abs(ratio) <= STEEPEST_RATIO:
        raise refuse((*place, "ratio"), f"{ratio:g} is past the limit of {STEEPEST_RATIO} to 1, either way.")


def gear_train(joint: str, couplings: Sequence[Coupling]) -> dict[str, float]:
    """The joints that couplings tie to one joint, itself included, each with its value for one unit of it.

    >>> gear_train("b", [Coupling(joints=("a", "b"), ratio=-2), Coupling(joints=("b", "c"), ratio=3)])
    {'b': 1.0, 'a': -0.5, 'c': 3.0}
    """
    ratios, waiting = {joint: 1.0}, [joint]
    while waiting:
        known = waiting.pop()
        for coupling in couplings:
            first, second = coupling.joints
            for near, far, ratio in ((first, second, coupling.ratio), (second, first, 1 / coupling.ratio)):
                if near == known and far not in ratios:
                    ratios[far] = ratios[near] * ratio
                    waiting.append(far)
    return ratios
