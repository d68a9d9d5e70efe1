"""What the release 0.1.0 offered still works. `record.py` made the record from that release's own code.

Its GraphQL schema is kept in `schema/released/`, and tested with the API.
"""

import json
import pkgutil
import shutil
from pathlib import Path

import pytest

from atlas_server import Atlas
from tests.released import surface
from tests.released.answers import answers

RECORD = Path(__file__).parent / "0.1.0"
SURFACE = json.loads((RECORD / "surface.json").read_text())
ANSWERS = json.loads((RECORD / "answers.json").read_text())


def broken(recorded, facts):
    assert recorded
    return [fact for fact in recorded if not surface.holds(fact, facts)]


def test_a_break_is_noticed():
    recorded = ["has size", "() needs only: a b"]
    assert broken(recorded, ["has size", "has more", "() needs only: a"]) == []
    assert broken(recorded, ["() needs only: a b c"]) == recorded


def test_commands_and_flags():
    now = surface.command_facts()
    faults = {words: broken(facts, now.get(words, [])) for words, facts in SURFACE["commands"].items()}
    assert {words: facts for words, facts in faults.items() if facts} == {}


@pytest.mark.parametrize("path", SURFACE["python"])
def test_import_paths_attributes_and_signatures(path):
    now = surface.python_facts(path)
    assert [fact for fact in SURFACE["python"][path] if not surface.holds(fact, now)] == []


def test_old_paths_give_the_very_classes_that_atlas_uses():
    used = surface.reachable_classes()
    assert [path for path in SURFACE["values"] if pkgutil.resolve_name(path) not in used] == []


def test_routes(atlas):
    assert broken(SURFACE["routes"], surface.route_facts(atlas)) == []


def test_export_formats(atlas):
    now = [[kind.name, kind.ending, kind.media_type] for kind in atlas.export_formats()]
    assert [kind for kind in SURFACE["exports"] if kind not in now] == []


def test_a_store_opens_whole_and_is_left_as_it_was(tmp_path):
    shutil.unpack_archive(RECORD / "store.zip", tmp_path)
    written = {path: path.read_bytes() for path in tmp_path.glob("*.sqlite")}
    with Atlas(tmp_path, workers=1) as atlas:
        held = {info.name: info.problem for info in atlas.atlases() if info.ingested}
        assert held == {path.stem: None for path in written}
        assert answers(atlas, RECORD) == ANSWERS
        assert atlas.ingest(RECORD / "two-sliders.yaml").ingested
    assert len(written) >= 2
    assert {path: path.read_bytes() for path in written} == written


def test_an_atlas_definition_gives_the_same_atlas(tmp_path):
    with Atlas(tmp_path, workers=1) as atlas:
        atlas.ingest(RECORD / "two-sliders.yaml")
        nodes = atlas.mechanisms("TwoSliders", first=1000).nodes
    assert [[node.key, node.name] for node in nodes] == ANSWERS["mechanisms of TwoSliders"]


@pytest.mark.parametrize("name", ["bare", "five-poses", "five-poses-slider", "slat"])
def test_a_design_file_opens_whole_and_is_saved_as_it_was(atlas, name):
    path = RECORD / f"designs/{name}.json"
    saved_again = atlas.export("design", atlas.read(path).design).content
    assert json.loads(saved_again) == json.loads(path.read_bytes())
