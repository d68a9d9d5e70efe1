"""A kinematic chain, known by its Degree Code."""

import re
from math import comb
from typing import Self

from linksynth.errors import InputError
from linksynth.model import Model
from linksynth.topology import structure
from linksynth.topology.canonical import MAX_LINKS, canonical, check_link_count
from linksynth.topology.code import chain_code, chain_graph, chain_graph6, chain_link_count, key_of
from linksynth.topology.graph import TypedGraph
from linksynth.topology.names import chain_name
from linksynth.topology.symmetry import distinct_links

_LONGEST_CODE = len(str(2 ** comb(MAX_LINKS, 2)))
_CODE = re.compile(rf"(?P<number>[0-9]{{1,{_LONGEST_CODE}}})(p(?P<pins>[1-9][0-9]?))?")


class Chain(Model):
    """Links and the joints between them, with no types and no ground."""

    degree_code: str
    """The canonical adjacency matrix's upper triangle as one binary number, written in decimal.

    A chain with shared pins has them as its last rows, and ends in `p` and their number.
    """

    @classmethod
    def coded(cls, number: int, pins: int = 0) -> Self:
        """The chain with this canonical matrix, whose last rows are so many shared pins."""
        return cls(degree_code=f"{number}p{pins}" if pins else str(number))

    @classmethod
    def of(cls, graph: TypedGraph) -> Self:
        """The chain beneath a typed graph."""
        return cls.coded(chain_code(graph), len(graph.shared_pins))

    @classmethod
    def parse(cls, text: str) -> Self:
        """The chain that a user's code spells, under its canonical code."""
        found = _CODE.fullmatch(text)
        number, pins = (int(found["number"]), int(found["pins"] or 0)) if found else (0, 0)
        check_link_count(chain_link_count(number))
        graph = chain_graph(number, pins)
        if not number or any(len(pin) < 3 or pin[-1] >= len(graph.links) for pin in graph.shared_pins):
            raise InputError(
                f"'{text[:80]}' is not the Degree Code of a chain. Give a whole number, such as 51 for the "
                "four-bar, 28882 for Watt's chain or 15169 for Stephenson's."
            )
        return cls.of(structure.one_piece(graph))

    @property
    def number(self) -> int:
        """The matrix as a number, which is the whole code unless the chain has shared pins."""
        return int(self.degree_code.partition("p")[0])

    @property
    def shared_pin_count(self) -> int:
        """How many of its pins join three links or more."""
        return int(self.degree_code.partition("p")[2] or 0)

    @property
    def graph(self) -> TypedGraph:
        """Rigid links in canonical order, and revolute joints in reading order."""
        return chain_graph(self.number, self.shared_pin_count)

    @property
    def link_count(self) -> int:
        """How many links it has."""
        return chain_link_count(self.number) - self.shared_pin_count

    @property
    def joint_count(self) -> int:
        """How many joints it has. A pin of three links counts as two."""
        return self.number.bit_count() - self.shared_pin_count

    @property
    def dof(self) -> int:
        """Degrees of freedom by Gruebler's count."""
        return self.graph.dof

    @property
    def name(self) -> str | None:
        """The usual name, if it has one."""
        return chain_name(self.degree_code)

    @property
    def planar(self) -> bool:
        """Whether its graph can be drawn without crossings."""
        return structure.is_planar(self.graph)

    @property
    def assortment(self) -> dict[int, int]:
        """How many links have each number of joints."""
        return structure.assortment(self.graph)

    @property
    def loop_sizes(self) -> tuple[int, ...]:
        """The number of links in each loop of a shortest set of independent loops."""
        return structure.loop_sizes(self.graph)

    @property
    def symmetry_count(self) -> int:
        """How many permutations of its links keep every joint, the identity among them."""
        return canonical(self.graph).symmetry_count

    @property
    def inversions(self) -> tuple[str, ...]:
        """The keys of the different rigid, pinned mechanisms that a choice of ground gives."""
        graph = self.graph
        return tuple(sorted(key_of(graph.grounded_at(link)) for link in distinct_links(graph)))

    @property
    def graph6(self) -> str:
        """The graph in the one-line format that nauty, NetworkX and SageMath read.

        Shared pins are its last vertices.
        """
        return chain_graph6(self.number)

    def _repr_svg_(self) -> str:
        from linksynth.topology.sketch import linkage_svg

        return linkage_svg(self.graph)
