"""Alternatives with cylinders, slots, gears and shared pins, against brute force on both stores."""

import pytest

from atlas_server.catalogue import MechanismFilter
from atlas_server.values import as_model
from ingest.definitions import STANDARD, parse_definition
from linksynth.errors import UnsupportedError
from linksynth.task.alternative import Search
from linksynth.task.model import Task
from linksynth.task.pattern import Pattern
from linksynth.task.placement import cylinder_rows
from tests import incidence
from tests.serving import example

SHARED = parse_definition({"name": "SharedPins", "maxLinks": 8, "sharedPins": True})
SHARED_SLIDERS = parse_definition(
    {"name": "SharedSliders", "maxLinks": 6, "sharedPins": True, "jointTypes": ["REVOLUTE", "PRISMATIC"]}
)
LID = {
    "points": [{"id": "O", "at": [0, 0]}],
    "links": [{"id": "ground", "points": ["O"]}, {"id": "lid", "points": ["O"]}],
    "joints": [{"id": "hinge", "links": ["ground", "lid"], "point": "O"}],
    "motions": [{"joint": "hinge", "values": [0, 50]}],
}
CYLINDER = {"cylinder": {"closedLength": 600, "stroke": 450}}
TRACER = {"motions": [{"point": "P", "positions": [[0, 0], [1, 0], [1, 1], [0, 2]]}]}


def second_joint(**joint):
    """The lid's task with an arm on the ground as well."""
    return LID | {
        "points": [*LID["points"], {"id": "Q", "at": [9, 0]}],
        "links": [{"id": "ground", "points": ["O", "Q"]}, LID["links"][1], {"id": "arm", "points": ["Q"]}],
        "joints": [*LID["joints"], {"id": "other", "links": ["ground", "arm"], "point": "Q", **joint}],
    }


SLOT = second_joint(type="SLOT", axis=[1, 0])
GEARS = second_joint() | {"couplings": [{"joints": ["hinge", "other"], "ratio": -2}], "input": "hinge"}
GEARED_TRACER = GEARS | {"motions": TRACER["motions"], "points": [*GEARS["points"], {"id": "P"}]}


def listed(catalogue, task, first=10_000, after=None, **search):
    return catalogue.alternatives(as_model(Task, task), Search(**search), first=first, after=after)


def ids(alternatives):
    return [alternative.id for alternative in alternatives]


@pytest.mark.parametrize(
    ("task", "atlas", "max_links"),
    [
        (example("timed-path"), SHARED, 6),
        (second_joint() | {"motions": [{"joint": "other", "values": [0, 5]}]}, SHARED, 6),
        (TRACER, SHARED, 6),
        (LID | CYLINDER, STANDARD["RigidOneDofROneP"], 6),
        (LID | CYLINDER, SHARED_SLIDERS, 6),
        (TRACER | CYLINDER, SHARED_SLIDERS, 6),
        (SLOT, SHARED_SLIDERS, 6),
        (GEARED_TRACER, STANDARD["RigidTwoDofR"], 7),
    ],
)
def test_alternatives_are_those_of_the_definition(catalogue, task, atlas, max_links):
    catalogue.ingest(atlas)
    search = {"atlas": atlas.name, "max_links": max_links}
    wanted = {
        (key, orbit)
        for key in incidence.keys_of(atlas, max_links)
        for orbit in incidence.alternatives(task, key)
    }
    found = [
        (one.mechanism.key, incidence.orbit(one.mechanism.key, {role.part: role.link for role in one.roles}))
        for one in listed(catalogue, task, **search).nodes
    ]
    assert len(found) == len(wanted) > 0
    assert set(found) == wanted
    assert listed(catalogue, task, first=0, **search).total_count == len(found)


def test_the_store_counts_eight_bars_with_shared_pins_as_they_are_placed(catalogue):
    catalogue.ingest(SHARED)
    task, search = example("slat"), {"atlas": SHARED.name}
    assert (
        listed(catalogue, task, 0, **search).total_count == len(listed(catalogue, task, **search).nodes) > 0
    )


def test_jansens_leg_is_found_by_its_name_and_by_its_graph(catalogue):
    catalogue.ingest(SHARED)
    (jansen,) = catalogue.mechanisms(SHARED.name, MechanismFilter(name="jansen")).nodes
    pins = ["frame crank", "crank j k", "frame top c", "j top", "k c foot", "top f", "f foot"]
    names = sorted({name for pin in pins for name in pin.split()})
    links = [{"id": name, "type": "GROUND" if name == "frame" else None} for name in names]
    identity = catalogue.identify(Pattern(links=links, joints=[{"links": pin.split()} for pin in pins]))
    assert (identity.mechanism, identity.name, identity.dof) == (jansen, "Jansen's leg", 1)
    assert SHARED.name in identity.atlases
    assert catalogue.mechanism(jansen.key) == jansen
    assert jansen in catalogue.mechanisms(SHARED.name, MechanismFilter(chain=jansen.chain.degree_code)).nodes


def test_the_counts_of_mechanisms_with_shared_pins_are_those_of_brute_force(catalogue):
    catalogue.ingest(SHARED)
    sizes = (MechanismFilter(min_links=links, max_links=links) for links in (4, 6, 8))
    assert [catalogue.mechanisms(SHARED.name, size).total_count for size in sizes] == [1, 10, 330]


def test_a_cylinder_finds_its_own_atlas_and_pushes_any_two_links(catalogue):
    task = as_model(Task, LID | CYLINDER)
    by_links = catalogue.alternatives_by_links(task, Search())
    (simplest,) = by_links(4)
    assert simplest.name == "inverted slider-crank"
    pushed = set()
    for one in by_links(6):
        barrel, rod = cylinder_rows(task, one)
        graph = one.mechanism.graph
        assert (barrel, rod, "PRISMATIC") in graph.joints
        pushed.add(graph.ground in (*graph.neighbours[barrel], *graph.neighbours[rod]))
    assert pushed == {True, False}


def test_slots_bring_an_atlas_with_one_more_slider(open_catalogue, tmp_path):
    catalogue = open_catalogue(tmp_path)
    task = as_model(Task, second_joint(type="PRISMATIC", axis=[1, 0]))
    names = [
        {one.name for one in catalogue.alternatives_by_links(task, Search(slots=slots))(4)}
        for slots in (False, True)
    ]
    assert names[0] == {"slider-crank"}
    assert "Scotch yoke" in names[1]


def test_gears_need_a_second_freedom_and_only_gears_may_have_it(catalogue):
    task = as_model(Task, TRACER)
    geared = catalogue.alternatives_by_links(task, Search(gear_ratios=(2,)))
    assert [one.name for links in (4, 5, 6) for one in geared(links)] == ["five-bar"]
    with pytest.raises(UnsupportedError, match=r"2 degrees of freedom.*gearRatios"):
        catalogue.alternatives_by_links(task, Search(atlas="RigidTwoDofR"))
    with pytest.raises(UnsupportedError, match=r"2 degrees of freedom.*gearRatios"):
        catalogue.alternatives_by_links(task, Search(only=tuple(ids(geared(5)))))
    with pytest.raises(UnsupportedError, match=r"1 degree of freedom.*one coupling"):
        listed(catalogue, TRACER, atlas="RigidOneDofR", gear_ratios=(2,))


@pytest.mark.parametrize(("task", "key"), [(LID | {"input": "hinge"}, "11.0"), (GEARS, "011.10.1")])
def test_a_task_that_is_a_mechanism_is_its_own_alternative(catalogue, task, key):
    (own,) = listed(catalogue, task).nodes
    assert own.mechanism.key == key
    assert ids(listed(catalogue, task, only=[own.id]).nodes) == [own.id]
    by_links = catalogue.alternatives_by_links(as_model(Task, task), Search())
    assert [one for links in range(12) for one in by_links(links)] == [own]


def test_without_an_input_more_links_may_drive_a_hinge(catalogue):
    pages = [listed(catalogue, LID, 1, max_links=6)]
    while pages[-1].has_next_page:
        pages.append(listed(catalogue, LID, 1, pages[-1].end_cursor, max_links=6))
    sizes = [len(page.nodes[0].mechanism.graph.links) for page in pages]
    assert sizes[:3] == [2, 4, 6]
    assert pages[0].total_count == len({page.nodes[0].id for page in pages}) == len(pages)


@pytest.mark.parametrize(
    "joints", [["abc"], ["abcd"], ["ab", "bc", "cd"], ["abc", "cde"], ["abc", "ad", "ae"], ["ab", "ac", "ad"]]
)
def test_patterns_with_shared_pins_match_as_in_networkx(catalogue, joints):
    catalogue.ingest(SHARED)
    links = [{"id": name, "type": "GROUND" if name == "b" else None} for name in sorted(set("".join(joints)))]
    pattern = {"links": links, "joints": [{"links": list(ends)} for ends in joints]}
    wanted = [key for key in incidence.keys_of(SHARED, 8)[::5] if any(incidence.embeddings(pattern, key))]
    page = catalogue.match(SHARED.name, Pattern(**pattern), MechanismFilter(), first=1000)
    assert [one.key for one in page.nodes if one.key in incidence.keys_of(SHARED, 8)[::5]] == wanted != []
    assert catalogue.match(SHARED.name, Pattern(**pattern), MechanismFilter(), first=0).total_count == len(
        page.nodes
    )
