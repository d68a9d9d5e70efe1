"""A design file opens again unchanged."""

import json
from xml.etree import ElementTree

import pytest

from atlas_server import Atlas
from atlas_server.formats.design import Design
from linksynth.errors import InputError
from tests.atlas_server.formats.designs import LINKAGES, awkward_design, design


@pytest.fixture
def atlas(tmp_path):
    """With a store of its own, since a test here adds to it."""
    with Atlas(tmp_path, workers=1) as atlas:
        yield atlas


def reopened(atlas, saved):
    return atlas.read_file(atlas.export("design", saved).content).design


@pytest.mark.parametrize("name", LINKAGES)
def test_a_bare_linkage(atlas, name):
    assert reopened(atlas, design(name, name="Kurbel für 2")) == design(name, name="Kurbel für 2")


@pytest.mark.parametrize(
    ("more", "version"),
    [
        ({}, 1),
        ({"loading": {"loads": [{"point": "C", "force": [0, -5]}]}}, 2),
        ({"plates": {"width": 8, "pinDiameter": 3, "thickness": 2}}, 2),
    ],
)
def test_a_design_is_saved_under_the_oldest_version_that_holds_it(atlas, more, version):
    data = {"linkage": design("four-bar").linkage.to_json(), "lengthUnit": "mm", **more}
    content = atlas.export("design", data).content
    assert json.loads(content)["version"] == version
    assert atlas.read_file(content).design == Design.model_validate(data)


@pytest.mark.parametrize(
    "text",
    [
        "ground,a,R,0,0\nlever,a,RP,0,2,90\nground,lever,R,0,-5",
        "ground,a,R,0,0\na,b,G,4,0\nb,ground,R,10,0",
        "".join(f"ground,w{x},R,{x},0\nw{x},rod,R,{x},3\n" for x in (0, 10, 20)),
    ],
    ids=["slot", "gears", "coupled wheels"],
)
def test_a_linkage_that_version_1_does_not_know_is_saved_as_version_2(atlas, text):
    saved = atlas.read_file(text).design
    assert json.loads(atlas.export("design", saved).content)["version"] == 2
    assert reopened(atlas, saved) == saved


def test_a_loading_must_fit_its_linkage(atlas):
    data = {**design("four-bar").linkage.to_json(), "loading": {"loads": [{"link": "arm", "torque": 1}]}}
    with pytest.raises(InputError, match=r"line \d+: loading.loads\[0\].link"):
        atlas.read_file(json.dumps(data, indent=1))


def test_awkward_names(atlas):
    assert reopened(atlas, awkward_design()) == awkward_design()


@pytest.mark.parametrize(
    ("name", "search", "has_part"),
    [
        (
            "five-poses-slider",
            {"atlas": "RigidOneDofROneP"},
            lambda c: any(j.slides for j in c.linkage.joints),
        ),
        ("slat", {"atlas": "CompliantOneDofR", "maxPins": 3}, lambda candidate: candidate.beams),
    ],
    ids=["slider", "beam"],
)
def test_a_candidate_with_a_slider_or_a_beam(atlas, example, name, search, has_part):
    atlas.ingest(search["atlas"])
    task = atlas.read_file(json.dumps(example(name))).task
    candidates = atlas.synthesize(task, {**search, "maxLinks": 4}, {"candidates": 5}).candidates
    saved = Design.of(task, next(filter(has_part, candidates)))
    assert reopened(atlas, saved) == saved
    for shown in saved, saved.candidate:
        assert ElementTree.fromstring(shown._repr_svg_()).tag.endswith("svg")
