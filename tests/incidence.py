"""Brute force with NetworkX on graphs that have a node for every joint, so that pins may be shared."""

import itertools
from functools import cache

import networkx as nx
from networkx.algorithms.isomorphism import GraphMatcher

from ingest.specialise import specialise
from tests.matching import JOINTS, LINKS

BARREL, ROD = "cylinder/barrel", "cylinder/rod"


@cache
def network(key):
    """Links are the nodes 0, 1 and so on. A joint's node has `joint` set."""
    graph, rows = nx.Graph(), key.split(".")
    for at, row in enumerate(rows):
        pin = row[0] == "3"
        graph.add_node(at, joint=pin, type="REVOLUTE" if pin else LINKS[int(row[0])])
    for at, other in itertools.combinations(range(len(rows)), 2):
        if kind := JOINTS[int(rows[at][other - at])]:
            if rows[other][0] != "3":
                graph.add_node((at, other), joint=True, type=kind)
                graph.add_edge(other, (at, other))
            graph.add_edge(at, other if rows[other][0] == "3" else (at, other))
    nx.set_node_attributes(graph, dict(graph.degree), "degree")
    return graph


def links_of(key):
    return [node for node, joint in network(key).nodes(data="joint") if not joint]


@cache
def keys_of(definition, max_links):
    """The keys of an atlas's mechanisms up to a size, in the order of its list if they are all pinned."""
    smaller = definition.model_copy(update={"max_links": max_links})
    keys = (key.decode() for batch in specialise(smaller) for key in batch.keys)
    return sorted(keys, key=lambda key: (len(links_of(key)), key))


def embeddings(pattern, key):
    """Each way to lay a pattern, given as the API's data, on a mechanism: a link for each id."""

    def fits(node, wanted):
        in_range = wanted.get("minDegree", 0) <= node["degree"] <= wanted.get("maxDegree", 99)
        return (
            node["joint"] == ("links" in wanted) and wanted.get("type") in (None, node["type"]) and in_range
        )

    small = nx.Graph()
    small.add_nodes_from((link["id"], link) for link in pattern["links"])
    for at, joint in enumerate(pattern["joints"]):
        small.add_node(at, **joint)
        small.add_edges_from((at, link) for link in joint["links"])
    for found in GraphMatcher(network(key), small, fits).subgraph_monomorphisms_iter():
        yield {part: link for link, part in found.items() if isinstance(part, str)}


@cache
def symmetries(key):
    return list(GraphMatcher(network(key), network(key), dict.__eq__).isomorphisms_iter())


@cache
def smaller_chains(key, most_dof):
    graph, links, found = network(key), links_of(key), []
    for size in range(4, len(links)):
        for chosen in map(set, itertools.combinations(links, size)):
            joints = [node for node in graph if node not in links and len(chosen & set(graph[node])) > 1]
            part = graph.subgraph([*chosen, *joints])
            dof = 3 * (size - 1) - 2 * (part.number_of_edges() - len(joints))
            if dof <= most_dof and nx.is_biconnected(part):
                found.append(chosen)
    return found


def orbit(key, placement):
    """What the placements that make one alternative have in common."""
    swapped = {{BARREL: ROD, ROD: BARREL}.get(part, part): link for part, link in placement.items()}
    return min(
        tuple(image[one[part]] for part in sorted(one))
        for image in symmetries(key)
        for one in (placement, swapped)
    )


def alternatives(task, key):
    """The orbits of the placements of a task, given as the API's data, in one mechanism."""
    graph, binary = network(key), {"type": "RIGID", "maxDegree": 2}
    links = {link["id"]: {"type": "RIGID"} for link in task.get("links", ())} | {"ground": {"type": "GROUND"}}
    carried = {point: link["id"] for link in task.get("links", ()) for point in link["points"]}
    tracers = {motion["point"] for motion in task["motions"] if "point" in motion} - set(carried)
    links |= {tracer: {"type": "RIGID"} for tracer in tracers}
    joints = []
    for joint in task.get("joints", ()):
        if joint.get("type") == "SLOT":
            (guide, follower), block = joint["links"], f"{joint['id']}/block"
            links[block] = binary
            joints += [{"links": [guide, block], "type": "PRISMATIC"}]
            joints += [{"links": [block, follower], "type": "REVOLUTE"}]
        else:
            joints.append({"links": joint["links"], "type": joint.get("type", "REVOLUTE")})
    halves = [BARREL, ROD] if "cylinder" in task else []
    links |= dict.fromkeys(halves, binary)
    joints += [{"links": halves, "type": "PRISMATIC"}] * bool(halves)
    on_ground = [
        point for link in task.get("links", ()) if link["id"] == "ground" for point in link["points"]
    ]
    links["ground"]["minDegree"] = len(on_ground)
    reach = max(2, len(next(v for v in task["motions"][0].values() if isinstance(v, list))) - 1)

    def is_allowed(placement):
        away = nx.shortest_path_length(graph, placement["ground"])
        smaller = smaller_chains(key, 1 + len(task.get("couplings", ())))
        return (
            all(2 <= away[placement[part]] / 2 <= reach for part in tracers)
            and all("REVOLUTE" in {graph.nodes[j]["type"] for j in graph[placement[half]]} for half in halves)
            and not any(set(placement.values()) <= chain for chain in smaller)
        )

    pattern = {"links": [{"id": name} | link for name, link in links.items()], "joints": joints}
    return {orbit(key, placement) for placement in embeddings(pattern, key) if is_allowed(placement)}
