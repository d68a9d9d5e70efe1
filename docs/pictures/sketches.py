"""Sketches of structure: chains, mechanisms, keys and decompositions."""

from atlas_server import Atlas
from docs.pictures import EXAMPLES, Maker
from docs.pictures.sheets import sheet
from linksynth.task.alternative import Alternative
from linksynth.topology.graph import TypedGraph
from linksynth.topology.sketch import graph_svg, linkage_svg

_INVERTED_SLIDER_CRANK = "1210.101.11.0"
_WATT_ON_A_PATH = "111100.00011.1010.101.10.1-143"


def named_mechanisms(atlas: Atlas) -> str:
    found = atlas.mechanisms("RigidOneDofR", first=6).nodes
    named = sorted(found, key=lambda one: (len(one.graph.links), "Watt" not in one.title, one.title))
    cells = [(atlas.sketch(one), f"{one.title}\n{one.key}") for one in named]
    return sheet("The four-bar and the six-bars", cells, 3, 280, 165)


def eight_link_chains(atlas: Atlas) -> str:
    cells = [(atlas.sketch(chain), str(chain.degree_code)) for chain in atlas.chains(8).nodes]
    return sheet("The chains of eight links", cells, 8, 108, 96)


def key(_: Atlas) -> str:
    graph = TypedGraph.from_key(_INVERTED_SLIDER_CRANK)
    numbered = linkage_svg(graph, labels={row: str(row) for row in range(len(graph.links))})
    return sheet("A key's rows", [(numbered, "the mechanism"), (graph_svg(graph), "its graph")], 2, 200, 125)


def sketch_symbols(atlas: Atlas) -> str:
    keys = {
        "a slider on the ground": "0210.101.11.1",
        "a slider on a moving guide": _INVERTED_SLIDER_CRANK,
        "flexures": "1330.103.13.0",
        "flexible links and clamps": "1440.204.24.0",
    }
    cells = [(linkage_svg(TypedGraph.from_key(key)), caption) for caption, key in keys.items()]
    alternative, slider = _watt(atlas), TypedGraph.from_key("101110.01102.1000.100.11.1")
    cells += [
        (atlas.sketch(alternative), "an alternative"),
        (atlas.sketch(alternative, "GRAPH"), "its graph"),
    ]
    match = (0, 1, 4, 5)
    cells += [
        (linkage_svg(slider, highlight=match), "a match"),
        (graph_svg(slider, highlight=match), "its graph"),
    ]
    return sheet("The symbols of the sketches", cells, 4, 215, 140)


def open_chains(atlas: Atlas) -> str:
    watt, cells = _watt(atlas), []
    chains = atlas.explain(atlas.read(EXAMPLES / "tasks" / "timed-path.json").task, watt).decomposition.chains
    rows = {f"link{row}": row for row in range(len(watt.mechanism.graph.links))}
    rows |= {role.part: role.link for role in watt.roles if not role.tracer}
    tracers = {role.link: role.part for role in watt.roles if role.tracer}
    for number, chain in enumerate(chains, 1):
        labels = {rows[link]: link for link in chain.links}
        sketch = linkage_svg(watt.mechanism.graph, labels=labels, tracers=tracers, highlight=labels)
        cells.append((sketch, f"{number}. {chain.module.partition(' with ')[0]}, {chain.method}"))
    return sheet("A six-bar cut into open chains", cells, 3, 276, 150)


def _watt(atlas: Atlas) -> Alternative:
    task = atlas.read(EXAMPLES / "tasks" / "timed-path.json").task
    return atlas.alternatives(task, {"only": [_WATT_ON_A_PATH]}).nodes[0]


PICTURES: dict[str, Maker] = {
    "eight-link-chains.svg": eight_link_chains,
    "key.svg": key,
    "named-mechanisms.svg": named_mechanisms,
    "open-chains.svg": open_chains,
    "sketch-symbols.svg": sketch_symbols,
}
