"""Task files in JSON, YAML and TOML, their errors' places, and their limits."""

import json
import subprocess
import sys
import tomllib

import pytest
import yaml

from atlas_server import Atlas
from atlas_server.limits import Limits
from linksynth.errors import InputError, LimitError, UnsupportedError
from linksynth.task.model import Task

JSON = """{
  "$schema": "task.schema.json",
  "name": "Kurbel für 2",
  "points": [{"id": "A", "at": [0, 1e-3]}, {"id": "no"}],
  "links": [{"id": "ground", "points": ["A"]}],
  "motions": [
    {"point": "no",
     "positions": [[0, 45], [1, 2.5]],
     "tolerance": 0.01}
  ],
  "constraints": {"minLinkLength": 0.5}
}"""
YAML = """# A comment.
name: Kurbel für 2
points: [{id: A, at: [0, 1e-3]}, {id: no}]
links:
  - id: ground
    points: [A]
motions:
  - point: no
    tolerance: 0.01
    positions: [[0, 045], [1, 2.5]]
constraints:
  minLinkLength: 0.5
"""
TOML = """name = "Kurbel für 2"
points = [{id = "A", at = [0, 1e-3]}, {id = "no"}]
[[links]]
id = "ground"
points = ["A"]
[[motions]]
point = "no"
positions = [[0, 45], [1, 2.5]]
tolerance = 0.01
[constraints]
minLinkLength = 0.5
"""
FILES = {"task.json": JSON, "task.yaml": YAML, "task.toml": TOML}

MACHINE_TOML = """lengthUnit = "mm"
points = [{id = "O", at = [0, 0]}, {id = "G", at = [900, 0]}, {id = "S", at = [0, -200]}]
joints = [{id = "hinge", links = ["ground", "bed"], point = "O"}]
[[links]]
id = "ground"
points = ["O", "S"]
attach = [[200, -350], [900, -350], [900, -150]]
[[links]]
id = "bed"
points = ["O", "G"]
outline = [[0, 0], [900, 0], [900, 50]]
[cylinder]
closedLength = 600
stroke = 450
[[motions]]
joint = "hinge"
values = [0, 20, 50]
tolerance = 0.5
tolerances = ["null", 2, "null"]
corridor = [0.5, "null"]
[loading]
gravity = [0, -9.81]
[[loading.masses]]
link = "bed"
mass = 40
centre = [450, 0]
[[loading.springs]]
id = "helper"
ends = ["S", "G"]
stiffness = 2
[constraints]
holeTolerance = 0.1
maxEffort = 9000
[constraints.plates]
width = 40
pinDiameter = 10
thickness = 5
"""
MACHINE = json.loads(json.dumps(tomllib.loads(MACHINE_TOML)).replace('"null"', "null"))
MACHINES = {
    "a.toml": MACHINE_TOML,
    "a.json": json.dumps(MACHINE, indent=1),
    "a.yaml": yaml.safe_dump(MACHINE),
}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", FILES)
def test_each_syntax_gives_the_same_task_with_or_without_its_ending(atlas, name, encoding):
    content = FILES[name].replace("\n", "\r\n").encode(encoding)
    task = atlas.read_file(content, name).task
    assert task == atlas.read_file(content).task == atlas.read_file(JSON).task
    assert (task.name, task.places, task.motions[0].positions[0]) == ("Kurbel für 2", {"A": 0.001j}, (0, 45))


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("right", "wrong"),
    [("tolerance", "tolerence"), ("minLinkLength", "minLinkLenght"), ("motions", "motion")],
)
def test_a_misspelt_key_gets_its_line_and_the_right_key(atlas, name, right, wrong):
    line = next(k for k, text in enumerate(FILES[name].split("\n"), 1) if right in text)
    with pytest.raises(InputError, match=rf"^{name}: line {line}: .*{wrong}: .*Did you mean '{right}'\?"):
        atlas.read_file(FILES[name].replace(right, wrong), name)


@pytest.mark.parametrize("name", MACHINES)
def test_each_syntax_carries_the_fields_of_a_machine(atlas, name):
    task = atlas.read_file(MACHINES[name], name).task
    assert (task.motions[0].tolerances, task.motions[0].corridor) == ((None, 2, None), (0.5, None))
    assert task == Task.model_validate(MACHINE)


@pytest.mark.parametrize("name", MACHINES)
@pytest.mark.parametrize(
    "field", ["stroke", "attach", "corridor", "centre", "stiffness", "pinDiameter", "loading"]
)
def test_a_misspelt_field_of_a_machine_gets_its_line(atlas, name, field):
    line = next(k for k, text in enumerate(MACHINES[name].split("\n"), 1) if field in text)
    with pytest.raises(InputError, match=rf"^{name}: line {line}: .*Did you mean '{field}'"):
        atlas.read_file(MACHINES[name].replace(field, field + "e"), name)


def test_reading_imports_no_compiler(tmp_path):
    files = {
        "a.toml": MACHINE_TOML,
        "list.csv": "0,0\n1,2\n3,3",
        "curve.svg": '<svg><style>a {}</style><circle r="1"/></svg>',
        "curve.dxf": "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF".replace(" ", "\n"),
        "geared.txt": "ground,a,R,0,0\na,b,G,4,0\nb,ground,R,10,0\nlever,b,RP,10,2,90\nground,lever,R,10,-5",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    paths = [*tmp_path.iterdir(), "examples/linkages/jansen.json", "tests/released/0.1.0/designs/slat.json"]
    script = (
        "import sys, atlas_server\nread = [*map(atlas_server.Atlas().read, sys.argv[1:])]\n"
        "print(len(read), 'numba' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script, *paths], capture_output=True, text=True)
    assert done.stdout.split() == ["7", "False"], done.stderr


def test_a_contradiction_gets_its_line(atlas):
    with pytest.raises(InputError, match=r"line 6: links\[0\].points\[0\]: link 'ground' lists 'B'"):
        atlas.read_file(YAML.replace("[A]", "[B]"), "task.yaml")


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.json", JSON.replace("0.5}", "0.5,}"), "line 11.*no comma after the last"),
        ("a.json", "// mine\n" + JSON, "line 1.*no comments"),
        ("a.json", JSON[:-1], "end of the file"),
        ("a.json", JSON.replace('"name"', '"points"'), "'points' is given twice"),
        ("a.json", JSON.replace("2.5", "NaN"), r"line 8: motions\[0\].positions\[1\]\[1\]: NaN"),
        ("a.json", JSON.replace("2.5", "9" * 5000), "JSON"),
        ("a.json", "3", "no task"),
        ("a.json", '{"candidates": []}', "--out"),
        ("a.yaml", YAML.replace("  minLink", "\tminLink"), "line 12.*tabs"),
        ("a.yaml", YAML + "name: again", "line 13.*twice"),
        ("a.yaml", YAML.replace("2.5", ".inf"), "infinity"),
        ("a.yaml", "motions: !!python/name:os.getcwd", "not valid YAML"),
        ("a.toml", TOML.replace("= 0.5", "0.5"), "not valid TOML.*line 11"),
    ],
)
def test_a_malformed_document_names_its_cause(atlas, name, text, words):
    with pytest.raises(InputError, match=words):
        atlas.read_file(text, name)


def test_toml_spells_a_free_position_as_text(atlas):
    task = atlas.read_file(TOML.replace("45], ", '45], "null", ')).task
    assert task.motions[0].positions == ((0, 45), None, (1, 2.5))


def test_yaml_may_use_a_few_aliases(atlas):
    text = "motions:\n- {point: P, positions: &path [[0, 0], [1, 2]]}\n- {point: Q, positions: *path}"
    first, second = atlas.read_file(text).task.motions
    assert first.positions == second.positions


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{k}: &a{k} [{f'*a{k - 1}, ' * 9}]\n" for k in range(1, 12))


@pytest.mark.parametrize(
    ("name", "text", "limit"),
    [
        pytest.param("a.yaml", LAUGHS, "DOCUMENT_VALUES", id="aliases"),
        pytest.param("a.yaml", "a: &a [*a]", "DOCUMENT_VALUES", id="an alias in itself"),
        pytest.param("a.yaml", "a: " + "[" * 100_000, "FILE_DEPTH", id="deep YAML"),
        pytest.param("a.yaml", "# " + "x" * 2_000_000, "DOCUMENT_BYTES", id="long YAML"),
        pytest.param("a.json", "[" * 100_000, "FILE_DEPTH", id="very deep JSON"),
        pytest.param("a.json", "[" * 100 + "]" * 100, "FILE_DEPTH", id="deep JSON"),
        pytest.param("a.toml", "a = " + "[" * 100_000, "FILE_DEPTH", id="deep TOML"),
        pytest.param("a.toml", "a." * 100_000 + "a = 1", "FILE_DEPTH", id="a long TOML key"),
        pytest.param("a.csv", "1,2\n" * 300_000, "FILE_ROWS", id="rows"),
        pytest.param("a.csv", ("1 " * 5000 + "\n") * 9, "FILE_COLUMNS", id="columns"),
        pytest.param("a.csv", "1," * 3_000_000, "FILE_CELLS", id="cells"),
    ],
)
def test_what_is_past_a_limit_is_refused_by_its_name(atlas, name, text, limit):
    with pytest.raises(LimitError, match=f"limit.*{limit}"):
        atlas.read_file(text, name)


def test_the_operator_sets_the_size_of_files(tmp_path):
    (tmp_path / "task.json").write_text(JSON, "utf-8")
    with Atlas(limits=Limits(file_bytes=100)) as atlas, pytest.raises(LimitError, match="100 bytes"):
        atlas.read(tmp_path / "task.json")


def test_options_amend_a_task_file(atlas):
    options = {"tolerance": 2, "pivots": [[7, 8]], "constraints": {"maxLinkLength": 9}}
    task = atlas.read_file(JSON, options=options).task
    assert task.motions[0].tolerance == 2
    assert [task.places[pivot] for pivot in task.pivots] == [0.001j, 7 + 8j]
    assert (task.constraints.min_link_length, task.constraints.max_link_length) == (0.5, 9)
    with pytest.raises(InputError, match="--resample does not apply to a task file"):
        atlas.read_file(JSON, options={"resample": 5})


def test_a_linkage_file_may_name_its_unit(atlas, example_linkage):
    reading = atlas.read_file(yaml.safe_dump({**example_linkage("jansen"), "lengthUnit": "cm"}))
    assert (reading.task, reading.design.length_unit, len(reading.design.linkage.links)) == (None, "cm", 8)


def test_a_design_from_a_newer_release_is_refused(atlas):
    with pytest.raises(UnsupportedError, match=r"version 2.*Upgrade"):
        atlas.read_file(json.dumps({"format": "mechanism-atlas-design", "version": 3, "novelty": 1}))
