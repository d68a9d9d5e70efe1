import random
import re
from itertools import combinations
from xml.etree import ElementTree

import networkx as nx
import pytest

from ingest.chains import chains
from ingest.shared_pins import chains_with_shared_pins
from linksynth.errors import InputError, LimitError
from linksynth.topology.chain import Chain
from linksynth.topology.graph import JOINT_TYPES, LinkType, TypedGraph
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.sketch import graph_svg, linkage_svg, marks
from linksynth.topology.structure import to_networkx
from tests.linksynth.topology.graphs import from_networkx, random_graph, shuffled, with_types

both_views = pytest.mark.parametrize("draw", [linkage_svg, graph_svg])
FOUR_BAR = TypedGraph.from_key("1110.101.11.0")


def shapes(svg, *classes):
    return [
        node
        for node in ElementTree.fromstring(svg).iter()
        if set(classes) <= set(node.get("class", "").split())
    ]


def links(svg, *classes):
    return {int(group.get("data-link")) for group in shapes(svg, "link", *classes)}


def places(node):
    """The points of a path, or the centre of a circle or of a text."""
    if node.get("d"):
        return [complex(*map(float, pair)) for pair in re.findall(r"([-\d.]+),([-\d.]+)", node.get("d"))]
    x, y = node.get("cx", node.get("x")), node.get("cy", node.get("y"))
    return [complex(float(x), float(y))] if x else []


def crossings(groups):
    """How many pairs of straight shapes cross."""

    def separates(a, b, c, d):
        return ((c - a) / (b - a)).imag * ((d - a) / (b - a)).imag < -1e-9

    outlines = [list(nx.utils.pairwise(places(group[0]), cyclic=True)) for group in groups]
    return sum(
        any(separates(*one, *other) and separates(*other, *one) for one in first for other in second)
        for first, second in combinations(outlines, 2)
    )


def random_mechanisms(count):
    rng = random.Random(0)
    for _ in range(count):
        chain = rng.choice(chains(*rng.choice([(4, 1), (6, 1), (8, 1), (10, 1), (7, 2), (8, 3)])))
        graph = with_types(shuffled(chain.graph, rng), rng, [LinkType.RIGID, LinkType.FLEXIBLE], JOINT_TYPES)
        yield graph.grounded_at(rng.randrange(chain.link_count))


@both_views
def test_every_link_and_joint_is_drawn_with_its_type_inside_the_picture(draw):
    for graph in random_mechanisms(80):
        svg = draw(graph)
        for kind in LinkType:
            assert links(svg, kind.lower()) == {link for link, own in enumerate(graph.links) if own is kind}
        joints = sorted((group.get("data-links"), group.get("class")) for group in shapes(svg, "joint"))
        assert joints == sorted((f"{a} {b}", f"joint {kind.lower()}") for a, b, kind in graph.joints)
        left, top, width, height = map(float, ElementTree.fromstring(svg).get("viewBox").split())
        drawn = [place for node in shapes(svg) for place in places(node)]
        assert all(left < z.real < left + width and top < z.imag < top + height for z in drawn)


def test_a_pin_lies_on_a_corner_of_both_its_links():
    for chain in chains(8):
        svg = linkage_svg(shuffled(chain.graph, random.Random(1)).grounded_at(0))
        corners = {g.get("data-link"): [z for node in g for z in places(node)] for g in shapes(svg, "link")}
        assert len(shapes(svg, "joint")) == 10
        for joint in shapes(svg, "joint"):
            assert all(places(joint[0])[0] in corners[link] for link in joint.get("data-links").split())


def test_links_with_three_joints_or_more_are_plates():
    for chain in chains(8):
        assert links(linkage_svg(chain.graph), "plate") == {
            k for k, d in enumerate(chain.graph.degrees) if d > 2
        }


def test_a_slider_crank_has_a_block_to_the_right_of_its_crank():
    graph = TypedGraph.from_key("1210.001.11.1")
    svg = linkage_svg(graph)
    (block,) = shapes(svg, "slider")
    assert len(shapes(svg, "bar")) == 2
    middle = sum(places(block[0])) / 4
    assert middle.real == pytest.approx(
        max(places(pin[0])[0].real for pin in shapes(svg, "revolute")), abs=0.1
    )


def test_graphs_cross_only_where_they_must():
    for chain in (*chains(4), *chains(6), *chains(8), *chains(10), *chains(9, 2)):
        assert crossings(shapes(graph_svg(chain.graph), "joint")) == (0 if chain.planar else 1)


def test_linkages_cross_only_where_they_must():
    """The ground's pivots may stand anywhere, so only the moving links need to lie flat."""
    small = [*chains(4), *chains(6), *chains(8)]
    twisted = [chain for chain in chains(10) if not chain.planar]
    keys = [key for chain in (*small, *twisted[::2], *chains(10)[::40]) for key in chain.inversions]
    for graph in (*(chain.graph for chain in small + twisted), *map(TypedGraph.from_key, keys)):
        moving = to_networkx(graph).subgraph(set(range(len(graph.links))) - {graph.ground})
        svg = linkage_svg(graph)
        assert crossings(shapes(svg, "bar") + shapes(svg, "plate")) == (0 if nx.is_planar(moving) else 1)


@both_views
def test_marks(draw):
    svg = draw(FOUR_BAR, labels={3: "ground", 1: "crank"}, tracers={0: "P"}, highlight=[1, 2])
    assert sorted(label.text for label in shapes(svg, "label")) == ["P", "crank", "ground"]
    assert links(svg, "prescribed") == {0, 1, 3}
    assert {g.get("data-link") for g in shapes(svg, "link") if g.get("stroke") == marks.HIGHLIGHT} == {
        "1",
        "2",
    }


@both_views
def test_any_link_can_carry_any_mark(draw):
    for graph in random_mechanisms(15):
        names = {link: f"part {link}" for link in range(len(graph.links))}
        assert len(shapes(draw(graph, labels=names, tracers=names), "label")) == 2 * len(names)


@both_views
def test_labels_stay_text_and_nothing_needs_a_lax_security_policy(draw):
    svg = draw(FOUR_BAR, labels={0: '"><script>&ä曲', 1: "a\x00b\ud800", 2: "x" * 500, 3: ""})
    assert [label.text for label in shapes(svg, "label")] == ['"><script>&ä曲', "a b ", "x" * 23 + "…", None]
    assert {node.tag.split("}")[1] for node in shapes(svg)} == {"svg", "g", "path", "circle", "text"}
    assert not any(re.fullmatch("style|id|.*href|on.*", name) for node in shapes(svg) for name in node.attrib)


@pytest.mark.parametrize("name", ["INK", "RIGID", "FLEXIBLE", "PRESCRIBED", "TRACER", "HIGHLIGHT"])
def test_colours_have_the_contrast_of_wcag_on_light_and_dark(name):
    def brightness(colour):
        red, green, blue = (((value / 255 + 0.055) / 1.055) ** 2.4 for value in bytes.fromhex(colour[1:]))
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05

    assert 3 * brightness("#202428") < brightness(getattr(marks, name)) < brightness("#ffffff") / 3


@both_views
def test_any_connected_graph_can_be_drawn(draw):
    rng = random.Random(2)
    graphs = [graph for _ in range(60) if nx.is_connected(to_networkx(graph := random_graph(rng, 6)))]
    for graph in (*graphs, from_networkx(nx.star_graph(9)), from_networkx(nx.petersen_graph())):
        svg = draw(graph, labels=dict.fromkeys(range(len(graph.links)), "a"), tracers={0: "P"})
        assert links(svg) == set(range(len(graph.links)))
        assert "nan" not in svg


@both_views
def test_what_cannot_be_drawn_is_refused(draw):
    with pytest.raises(InputError, match="no link 4 to mark"):
        draw(FOUR_BAR, highlight=[4])
    with pytest.raises(InputError, match="one piece"):
        draw(from_networkx(nx.Graph([(0, 1), (2, 3)])))
    with pytest.raises(LimitError, match="limit of 100 joints"):
        draw(from_networkx(nx.complete_graph(15)))


def test_notebooks_show_sketches():
    assert Mechanism(key="1110.101.11.0")._repr_svg_() == linkage_svg(FOUR_BAR)
    assert len(shapes(Chain(degree_code="28882")._repr_svg_(), "plate")) == 2


@both_views
def test_a_shared_pin_is_drawn_once_and_meets_all_its_links(draw):
    keys = [
        key
        for chain in (*chains_with_shared_pins(6), *chains_with_shared_pins(8)[::4])
        for key in chain.inversions
    ]
    assert len(keys) > 50
    for graph in map(TypedGraph.from_key, keys):
        svg = draw(graph, labels={0: "a"}, tracers={1: "P"})
        assert links(svg) == set(range(len(graph.links)))
        pins = {pin.get("data-links"): places(pin[-1])[0] for pin in shapes(svg, "shared")}
        assert list(pins) == [" ".join(map(str, pin)) for pin in graph.shared_pins]
        if draw is linkage_svg:
            for named, at in pins.items():
                bodies = (body for body in shapes(svg, "link") if at in places(body[0]) + places(body[-1]))
                assert set(named.split()) - {str(graph.ground)} <= {body.get("data-link") for body in bodies}
