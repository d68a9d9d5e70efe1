"""The names that textbooks give to chains and mechanisms.

A name follows the ground. Watt I stands on a binary link and Watt II on a ternary one. Stephenson I
stands on a binary link of the four-bar loop, II on one outside it, and III on a ternary link.
"""

from linksynth.topology.code import chain_code, key_of
from linksynth.topology.graph import JointType, LinkType, TypedGraph, link_count_of

_FOUR_BAR, _WATT, _STEPHENSON = 51, 28882, 15169
_CHAINS = {_FOUR_BAR: "four-bar", 787: "five-bar", _WATT: "Watt", _STEPHENSON: "Stephenson"}

# By the joints met on the way round from the ground, in the direction that sorts first.
_FOUR_BARS = {
    "RRRR": "four-bar",
    "PRRR": "slider-crank",
    "RPRR": "inverted slider-crank",
    "PRRP": "elliptic trammel",
    "PPRR": "Scotch yoke",
    "RPPR": "Oldham coupling",
    "PRPR": "Rapson's slide",
}

MOST_NAMED_BY_CHAIN = 6
"""Mechanisms of up to this many links, without shared pins, are named after their chains."""


def _key(pins: str) -> str:
    """The key of a pinned mechanism, given as the letters of the links on each pin. The ground is `g`."""
    links = [(name, LinkType.GROUND if name == "g" else None) for name in set(pins) - {" "}]
    return key_of(TypedGraph.from_parts(links, [(pin, None) for pin in pins.split()]))


NAMED_KEYS = {
    # A crank m, its rods j and k, a rocker c, the upper triangle u, a rod f and the foot t.
    _key("gm mjk guc ju kct uf ft"): "Jansen's leg",
    # A crank m, the long arms a and b, and the sides p, q, r and s of the rhombus.
    _key("gm mpq gab apr bqs rs"): "Peaucellier-Lipkin linkage",
}
"""The larger mechanisms that have a name."""


def chain_name(code: str) -> str | None:
    """The usual name of the chain with this Degree Code, if it has one."""
    return _CHAINS.get(int(code)) if code.isdigit() else None


def name_of(key: str) -> str | None:
    """The usual name of the mechanism with this key, if it has one.

    >>> name_of("1210.101.11.0"), name_of("101110.01101.1000.100.11.1")
    ('inverted slider-crank', 'Stephenson III')
    """
    if link_count_of(key) > MOST_NAMED_BY_CHAIN:
        return NAMED_KEYS.get(key)
    graph = TypedGraph.from_key(key)
    if graph.shared_pins or graph.links.count(LinkType.GROUND) != 1:
        return None
    code, ground = chain_code(graph), graph.links.index(LinkType.GROUND)
    if code not in _CHAINS:
        return None
    if code == _FOUR_BAR and (name := _FOUR_BARS.get(_joints_round(graph, ground))):
        return _compliance(graph) + name
    return qualified(_CHAINS[code] + _inversion(graph, code, ground), graph)


def qualified(name: str, graph: TypedGraph) -> str:
    """A name with what sets the mechanism apart from a rigid, pinned one: "Watt II with a slider"."""
    sliders = sum(joint.type is JointType.PRISMATIC for joint in graph.joints)
    counts = {"slider": sliders, "shared pin": len(graph.shared_pins)}
    parts = [f"a {part}" if count == 1 else f"{count} {part}s" for part, count in counts.items() if count]
    return _compliance(graph) + name + (f" with {' and '.join(parts)}" if parts else "")


def _compliance(graph: TypedGraph) -> str:
    flexes = any(joint.type in (JointType.FLEXURE, JointType.CLAMPED) for joint in graph.joints)
    return "compliant " if flexes or LinkType.FLEXIBLE in graph.links else ""


def _joints_round(graph: TypedGraph, ground: int) -> str:
    left, right = graph.neighbours[ground]
    (coupler,) = set(graph.neighbours[left]) - {ground}
    sliding = [{first, second} for first, second, kind in graph.joints if kind is JointType.PRISMATIC]
    joints = ({ground, left}, {left, coupler}, {coupler, right}, {right, ground})
    letters = "".join("P" if joint in sliding else "R" for joint in joints)
    return min(letters, letters[::-1])


def _inversion(graph: TypedGraph, code: int, ground: int) -> str:
    ternary = graph.degrees[ground] == 3
    if code == _WATT:
        return " II" if ternary else " I"
    if code == _STEPHENSON:
        between_ternaries = all(graph.degrees[link] == 3 for link in graph.neighbours[ground])
        return " III" if ternary else " I" if between_ternaries else " II"
    return ""
