"""Slider blocks: the binary links that a sketch draws as one block on a pin instead of as a bar."""

from typing import NamedTuple

from linksynth.topology.graph import Edge, JointType, LinkType, TypedGraph


class Block(NamedTuple):
    """A link that slides along `guide` and is pinned to `pinned`."""

    link: int
    guide: int
    pinned: int


def fold_blocks(graph: TypedGraph) -> tuple[TypedGraph, list[int], list[Block]]:
    """The graph with each block folded into one joint, the links that are left in it, and the blocks.

    A block slides on the ground or on a bar, and needs two neighbours that stay and that are not joined
    already. Those on the ground go first. The links that are left end with the shared pins, as `unfolded`
    numbers them.
    """
    link_count, pins, graph = len(graph.links), len(graph.shared_pins), graph.unfolded()
    kinds = {frozenset(joint[:2]): joint.type for joint in graph.joints}
    candidates = [
        Block(link, guide, pinned)
        for link, around in enumerate(graph.neighbours)
        if len(around) == 2 and graph.links[link] is LinkType.RIGID
        for guide, pinned in (around, around[::-1])
        if kinds[frozenset((link, guide))] is JointType.PRISMATIC
        and kinds[frozenset((link, pinned))] is JointType.REVOLUTE
        and pinned != graph.ground
        and pinned < link_count
        and (guide == graph.ground or graph.degrees[guide] == 2)
    ]
    blocks: list[Block] = []
    for block in sorted(candidates, key=lambda block: block.guide != graph.ground):
        link, guide, pinned = block
        touches_block = any(other.link in block for other in blocks)
        if not touches_block and frozenset((guide, pinned)) not in kinds:
            del kinds[frozenset((link, guide))]
            kinds[frozenset((guide, pinned))] = kinds.pop(frozenset((link, pinned)))
            blocks.append(block)
    kept = sorted(set(range(len(graph.links))) - {block.link for block in blocks})
    joints = (Edge(kept.index(min(ends)), kept.index(max(ends)), kind) for ends, kind in kinds.items())
    links = tuple(graph.links[link] for link in kept if link < link_count)
    return TypedGraph.folded(links, tuple(joints), pins), kept, blocks
