"""Records what a release offers. Run it with that release first on the path, and name a new folder:

PYTHONPATH=path/to/release python tests/released/record.py tests/released/0.1.0
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import surface
from answers import TASKS, answers

import atlas_server
from atlas_server import Atlas
from atlas_server.formats.design import Design

RELEASE = Path(atlas_server.__file__).parents[1]
DYADS = "two_position_dyad three_position_dyad dyad_on_pivot dyad_on_pin four_position_dyads burmester_curves"
NAMED_IN_DOCS = [
    "atlas_server.Atlas",
    "linksynth.sizing.exact.explanation.Explanation",
    *(f"linksynth.sizing.exact.dyads.{name}" for name in (*DYADS.split(), "five_position_dyads")),
    *(f"linksynth.errors.{kind}Error" for kind in ("Atlas", "Input", "Limit", "Impossible", "Unsupported")),
    "linksynth.parsing.FieldError",
]
SEARCHES = {
    "five-poses": {"atlas": "RigidOneDofR"},
    "five-poses-slider": {"atlas": "TwoSliders"},
    "slat": {"atlas": "CompliantOneDofR", "maxPins": 3},
}


def record(folder):
    (folder / "designs").mkdir(parents=True)
    (folder / "tasks").mkdir()
    for name in TASKS:
        shutil.copy(RELEASE / f"examples/tasks/{name}.json", folder / "tasks")
    shutil.copy(RELEASE / "examples/atlases/two-sliders.yaml", folder)
    with tempfile.TemporaryDirectory() as store, Atlas(store, workers=1) as atlas:
        atlas.ingest("RigidOneDofR")
        atlas.ingest(folder / "two-sliders.yaml")
        shutil.make_archive(str(folder / "store"), "zip", store)
        _write(folder / "answers.json", answers(atlas, folder))
        _write(folder / "surface.json", _surface(atlas))
        _save_designs(atlas, folder)


def _surface(atlas):
    paths = sorted(f"{cls.__module__}.{cls.__name__}" for cls in surface.reachable_classes())
    paths = [path for path in paths if not path.endswith((".Order", ".Atlas"))]
    python = {path: surface.python_facts(path) for path in (*NAMED_IN_DOCS, *paths)}
    python["atlas_server.formats.exports.ExportFormat"].remove(
        "has write"
    )  # Like `Order`, it is for writers.
    return {
        "commands": surface.command_facts(),
        "routes": surface.route_facts(atlas),
        "exports": [[kind.name, kind.ending, kind.media_type] for kind in atlas.export_formats()],
        "values": paths,
        "python": python,
    }


def _save_designs(atlas, folder):
    designs = {"bare": atlas.read(RELEASE / "examples/linkages/slider-crank.json").design}
    for name, search in SEARCHES.items():
        if search["atlas"] != "TwoSliders":
            atlas.ingest(search["atlas"])
        task = atlas.read(folder / f"tasks/{name}.json").task
        candidates = atlas.synthesize(task, {**search, "maxLinks": 4}, {"candidates": 5}).candidates
        rarest = max(candidates, key=lambda c: len(c.beams) + sum(joint.slides for joint in c.linkage.joints))
        designs[name] = Design.of(task, rarest)
    for name, design in designs.items():
        (folder / f"designs/{name}.json").write_bytes(atlas.export("design", design).content)


def _write(path, data):
    """One entry to a line."""

    def text(value, depth):
        if not isinstance(value, dict) or depth == 2:
            return json.dumps(value)
        return "{\n" + ",\n".join(f"{json.dumps(k)}: {text(v, depth + 1)}" for k, v in value.items()) + "\n}"

    path.write_text(text(data, 0) + "\n")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
