"""Lists, filters and patterns: both stores give what NetworkX gives, in the same order."""

import random
from collections import Counter
from functools import cache

import networkx as nx
import pytest

from atlas_server.catalogue import MechanismFilter
from atlas_server.store.errors import NotIngestedError, UnknownAtlasError
from ingest.definitions import STANDARD, AtlasDefinition
from linksynth.errors import InputError, LimitError
from linksynth.task.pattern import Pattern
from linksynth.topology.mechanism import Mechanism
from tests import matching

ANY = MechanismFilter()
ONE_SLIDER = STANDARD["RigidOneDofROneP"]
FOUR_BARS = STANDARD["CompliantOneDofRP"].model_copy(update={"name": "FourBars", "max_links": 4})
BEAMS = AtlasDefinition(
    name="Beams", min_links=6, max_links=6, link_types=("RIGID", "FLEXIBLE"), joint_types=("CLAMPED",)
)
THREE_DOF = STANDARD["RigidThreeDofR"]
ATLASES = (ONE_SLIDER, FOUR_BARS, BEAMS, THREE_DOF)
GROUND_SLIDER = Pattern(
    links=[{"id": "g", "type": "GROUND"}, {"id": "s"}], joints=[{"links": ["g", "s"], "type": "PRISMATIC"}]
)


@pytest.fixture(scope="module", autouse=True)
def _ingested(catalogue):
    for definition in ATLASES:
        catalogue.ingest(definition)


def keys(page):
    return [node.key for node in page.nodes]


def every_page(ask, first):
    pages = [ask(first=first)]
    while pages[-1].has_next_page:
        pages.append(ask(first=first, after=pages[-1].end_cursor))
    return pages


def random_pattern(seed):
    """A piece of one of an atlas's mechanisms, with some types forgotten and now and then one changed."""
    rng = random.Random(seed)
    atlas = ATLASES[seed % len(ATLASES)]
    graph = matching.network(rng.choice(matching.keys_of(atlas)))
    piece = graph.subgraph(rng.sample(sorted(graph), rng.randint(2, min(5, len(graph)))))

    def typed(part, others):
        return rng.choices([{}, {"type": part["type"]}, {"type": rng.choice(others)}], [3, 6, 1])[0]

    def degrees(link):
        return rng.choices([{}, {"minDegree": link["degree"]}, {"maxDegree": link["degree"]}], [2, 1, 1])[0]

    links = [
        {"id": f"{n}", **typed(link, matching.LINKS), **degrees(link)} for n, link in piece.nodes.items()
    ]
    joints = [
        {"links": [f"{a}", f"{b}"], **typed(joint, matching.JOINTS[1:])}
        for (a, b), joint in piece.edges.items()
    ]
    return atlas, {"links": links, "joints": [joint for joint in joints if rng.random() < 0.9]}


@cache
def networkx_matches(seed):
    atlas, pattern = random_pattern(seed)
    return [key for key in matching.keys_of(atlas) if any(matching.embeddings(pattern, key))]


def test_most_of_the_random_patterns_match_something():
    assert sum(bool(networkx_matches(seed)) for seed in range(32)) > 16


@pytest.mark.parametrize("seed", range(32))
def test_random_patterns_match_as_in_networkx(catalogue, seed):
    atlas, pattern = random_pattern(seed)
    found = catalogue.match(atlas.name, Pattern(**pattern), ANY, first=1000)
    assert keys(found) == networkx_matches(seed)
    assert catalogue.match(atlas.name, Pattern(**pattern), ANY, first=0).total_count == len(found.nodes)
    for match in found.nodes[:3]:
        assert {role.part: role.link for role in match.matched} in matching.embeddings(pattern, match.key)


@pytest.mark.parametrize("atlas", ATLASES, ids=lambda atlas: atlas.name)
def test_pages_list_an_atlas_simplest_first(catalogue, atlas):
    pages = every_page(lambda **page: catalogue.mechanisms(atlas.name, ANY, **page), 100)
    assert [key for page in pages for key in keys(page)] == matching.keys_of(atlas)
    assert {page.total_count for page in pages} == {len(matching.keys_of(atlas))}


def test_pages_of_matches_join_up_and_can_be_skipped_to(catalogue):
    def ask(**page):
        return catalogue.match(ONE_SLIDER.name, GROUND_SLIDER, ANY, **page)

    whole = keys(ask(first=1000))
    assert [key for page in every_page(ask, 37) for key in keys(page)] == whole
    assert keys(ask(first=5, skip=100)) == whole[100:105]
    assert keys(ask(first=5, skip=3, after=ask(first=10).end_cursor)) == whole[13:18]
    assert keys(ask(skip=10**30)) == []
    assert keys(catalogue.mechanisms(ONE_SLIDER.name, ANY, skip=677)) == matching.keys_of(ONE_SLIDER)[677:]


def test_a_cursor_works_on_another_server_and_store_but_not_another_list(
    catalogue, open_catalogue, store_folder
):
    cursor = open_catalogue(store_folder).mechanisms("RigidOneDofR", ANY, first=3).end_cursor
    following = catalogue.mechanisms("RigidOneDofR", ANY, first=2, after=cursor)
    assert keys(following) == matching.keys_of(STANDARD["RigidOneDofR"])[3:5]
    for atlas, after in ((ONE_SLIDER.name, cursor), ("RigidOneDofR", "3"), ("RigidOneDofR", "")):
        with pytest.raises(InputError, match="not a cursor of this list"):
            catalogue.mechanisms(atlas, ANY, after=after)


def symmetry_count(key):
    return len(matching.symmetries(key))


def loops(key):
    return sorted(map(len, nx.minimum_cycle_basis(matching.network(key))))


def degrees(key):
    return Counter(dict(matching.network(key).degree).values())


def name(key):
    return Mechanism(key=key).name or ""


@pytest.mark.parametrize(
    ("atlas", "where", "passes"),
    [
        (ONE_SLIDER, {"minLinks": 5, "maxLinks": 7}, lambda key: len(matching.network(key)) == 6),
        (ONE_SLIDER, {"chain": "28882"}, lambda key: name(key).startswith("Watt")),
        (ONE_SLIDER, {"assortment": [5, 2, 1, 0]}, lambda key: degrees(key) == {2: 5, 3: 2, 4: 1}),
        (ONE_SLIDER, {"loopSizes": [5, 4]}, lambda key: key.count(".") == 5 and loops(key) == [4, 5]),
        (ONE_SLIDER, {"name": "watt  I"}, lambda key: name(key) in ("Watt I", "Watt I with a slider")),
        (ONE_SLIDER, {"minSymmetries": 2, "maxSymmetries": 2}, lambda key: symmetry_count(key) == 2),
        (FOUR_BARS, {"minSymmetries": 2}, lambda key: symmetry_count(key) > 1),
        (FOUR_BARS, {"name": "Slider-Crank"}, lambda key: "slider-crank" in name(key)),
        (FOUR_BARS, {"name": "compliant Scotch yoke"}, lambda key: name(key) == "compliant Scotch yoke"),
    ],
)
def test_filters(catalogue, atlas, where, passes):
    wanted = list(filter(passes, matching.keys_of(atlas)))
    assert 0 < len(wanted) < len(matching.keys_of(atlas))
    assert keys(catalogue.mechanisms(atlas.name, MechanismFilter(**where), first=1000)) == wanted
    assert catalogue.mechanisms(atlas.name, MechanismFilter(**where), first=0).total_count == len(wanted)


def test_planarity(catalogue):
    ten_bars = AtlasDefinition(name="TenBars", min_links=10, max_links=10)
    catalogue.ingest(ten_bars)
    crossed = catalogue.mechanisms("TenBars", MechanismFilter(planar=False), first=1000)
    assert len({node.chain for node in crossed.nodes}) == 230 - 219
    assert not any(nx.is_planar(matching.network(key)) for key in keys(crossed))
    assert catalogue.mechanisms("TenBars", MechanismFilter(planar=True)).total_count == 1834 - len(
        crossed.nodes
    )


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ({"minLinks": 8, "maxLinks": 6}, "minLinks 8 is above maxLinks 6"),
        ({"maxSymmetries": -1}, "maxSymmetries"),
        ({"assortment": []}, "assortment"),
        ({"loopSizes": [10**30]}, "loopSizes"),
        ({"chain": "51 OR 1"}, "not the Degree Code"),
    ],
)
def test_a_senseless_filter_is_named(catalogue, where, words):
    with pytest.raises(InputError, match=words):
        catalogue.mechanisms("RigidOneDofR", MechanismFilter(**where))


def test_text_and_huge_numbers_stay_values(catalogue):
    odd = "s'}) `x` // \"; --"
    pattern = Pattern(
        links=[{"id": "g", "type": "GROUND", "maxDegree": 10**30}, {"id": odd}],
        joints=[{"links": ["g", odd], "type": "PRISMATIC"}],
    )
    found = catalogue.match(
        ONE_SLIDER.name, pattern, MechanismFilter(max_links=10**30, max_symmetries=10**30)
    )
    assert keys(found) == keys(catalogue.match(ONE_SLIDER.name, GROUND_SLIDER, ANY))
    assert found.nodes[0].matched[1].part == odd
    assert catalogue.mechanisms(ONE_SLIDER.name, MechanismFilter(name=odd)).total_count == 0
    assert (
        catalogue.match(ONE_SLIDER.name, Pattern(links=[{"id": "a", "minDegree": 10**30}]), ANY).nodes == ()
    )


def test_a_whole_mechanism_as_a_pattern_finds_only_itself(catalogue):
    key = matching.keys_of(THREE_DOF)[-1]
    graph = matching.network(key)
    links = [{"id": str(n), "type": kind} for n, kind in graph.nodes(data="type")]
    whole = Pattern(links=links, joints=[{"links": [str(a), str(b)]} for a, b in graph.edges])
    assert keys(catalogue.match(THREE_DOF.name, whole, ANY)) == [key]
    crowded = [{"links": [str(a), str(b)]} for a in graph for b in graph if a < b]
    assert catalogue.match(THREE_DOF.name, Pattern(links=links, joints=crowded), ANY).total_count == 0


def test_keys_and_who_holds_them(catalogue):
    assert catalogue.mechanism("0110.101.12.1").key == "1210.101.11.0"
    assert catalogue.mechanism("111.11.0") is None
    held = catalogue.holders(["1110.101.11.0", "2410.101.12.0", "111.11.0"])
    assert held["1110.101.11.0"][:2] == ("RigidOneDofR", "RigidOneDofROneP")
    assert (held["2410.101.12.0"], held["111.11.0"]) == (("FourBars",), ())


def test_identify(catalogue):
    links = [{"id": "a"}, {"id": "b"}, {"id": "c", "type": "GROUND"}, {"id": "d"}]
    joints = [{"links": list(ends)} for ends in ("ab", "bc", "cd", "da")]
    ring = catalogue.identify(Pattern(links=links, joints=joints))
    assert (ring.key, ring.dof, ring.name, ring.atlases[0]) == (
        "1110.101.11.0",
        1,
        "four-bar",
        "RigidOneDofR",
    )
    opened = catalogue.identify(Pattern(links=links, joints=joints[1:]))
    assert (opened.dof, opened.atlases, opened.mechanism) == (3, (), None)


def test_a_missing_atlas_gives_the_command(catalogue):
    with pytest.raises(NotIngestedError, match="`mechatlas ingest RigidOneDofR12`"):
        catalogue.mechanisms("RigidOneDofR12", ANY)
    with pytest.raises(UnknownAtlasError, match=r"Did you mean RigidOneDofR\?.*mechatlas ingest"):
        catalogue.mechanisms("rigidonedofr", ANY)


def test_a_page_takes_as_many_queries_whatever_its_size(catalogue, monkeypatch):
    store, asked = catalogue._store, []
    for query in ("atlases", "match", "total", "entries", "count", "holders"):
        run = getattr(store, query)
        monkeypatch.setattr(store, query, lambda *args, run=run: asked.append(run) or run(*args))

    def queries(first):
        asked.clear()
        assert len(catalogue.match(FOUR_BARS.name, GROUND_SLIDER, ANY, first=first).nodes) == first
        return len(asked)

    assert queries(1) == queries(50) == 3


@pytest.mark.parametrize(
    ("count", "link", "matches"), [(7, {}, 646), (7, {"type": "RIGID"}, 646), (14, {}, 0)]
)
def test_many_loose_links(open_catalogue, location, count, link, matches):
    patient = open_catalogue(location, loose_milliseconds=30_000)
    pattern = Pattern(links=[{"id": str(n), **link} for n in range(count)])
    assert patient.match(ONE_SLIDER.name, pattern, ANY).total_count == matches


def test_a_long_search_is_cancelled_at_its_limit(open_catalogue, location):
    # Ten links have only nine rigid ones, but each order of those nine is tried before the tenth fails.
    endless = Pattern(links=[{"id": str(n), "type": "RIGID", "maxDegree": 20 + n} for n in range(10)])
    with pytest.raises(LimitError, match=r"limit is 200 milliseconds.*MECHATLAS_LIMIT_LOOSE_MILLISECONDS"):
        open_catalogue(location, loose_milliseconds=200).match(THREE_DOF.name, endless, ANY)
    with pytest.raises(LimitError, match="MECHATLAS_LIMIT_STORE_SECONDS"):
        open_catalogue(location, store_seconds=0).match(ONE_SLIDER.name, GROUND_SLIDER, ANY)
    assert open_catalogue(location).mechanisms(THREE_DOF.name, ANY).total_count == 536
