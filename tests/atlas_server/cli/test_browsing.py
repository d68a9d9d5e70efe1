"""The commands about structure give what the API's queries give."""

import json
import subprocess
import sys
from xml.etree import ElementTree

import networkx as nx
import pytest

from tests.serving import MECHATLAS, ROOT

CHAIN = "degreeCode name linkCount jointCount dof planar assortment { degree count } loopSizes symmetryCount"
MECHANISM = f"key name title symmetryCount chain {{ {CHAIN} }} links {{ id type }} joints {{ type links }}"
PAGE = "totalCount pageInfo { hasNextPage endCursor }"
SLIDER_CRANK = """
links: [{id: frame, type: GROUND}, {id: crank}, {id: rod}, {id: piston}]
joints:
  - links: [frame, crank]
  - links: [crank, rod]
  - links: [rod, piston]
  - {links: [piston, frame], type: PRISMATIC}
"""


@pytest.fixture
def graph_file(tmp_path):
    path = tmp_path / "graph.yaml"
    path.write_text(SLIDER_CRANK)
    return path


def test_help_imports_nothing_heavy():
    script = "import sys, atlas_server.cli; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout.split()
    assert "typer" in loaded
    assert not {"numpy", "pydantic", "rich", "strawberry"} & set(loaded)


def test_every_command_has_help(cli):
    from atlas_server.cli import COMMANDS

    for command in COMMANDS:
        assert cli(command.__name__.replace("_", "-"), "--help").out.startswith("Usage: mechatlas")
    assert cli("--version").out[0].isdigit()


def test_mechanisms_as_in_the_api(cli, server):
    where = 'where: {name: "Stephenson", assortment: [4, 2]}'
    query = f'{{ mechanisms(atlas: "RigidOneDofR", {where}, first: 2) {{ {PAGE} nodes {{ {MECHANISM} }} }} }}'
    words = "mechanisms", "RigidOneDofR", "--name", "Stephenson", "--assortment", "4,2", "--first", 2
    assert json.loads(cli(*words, "--json").out) == server.ask(query)["mechanisms"]
    cursor = cli(*words).err.split()[-1]
    assert len(cli(*words, "--after", cursor).out.splitlines()) == 2


def test_one_mechanism_as_in_the_api(cli, server):
    query = f'{{ mechanism(key: "1210.101.11.0") {{ {MECHANISM} atlases inversions {{ key }} }} }}'
    assert json.loads(cli("mechanism", "1210.101.11.0", "--json").out) == server.ask(query)["mechanism"]
    assert "RigidOneDofROneP" in cli("mechanism", "1210.101.11.0").out
    assert ElementTree.fromstring(cli("mechanism", "1210.101.11.0", "--sketch", "graph").out).tag.endswith(
        "svg"
    )


def test_one_chain_as_in_the_api(cli, server):
    query = f'{{ chain(degreeCode: "28882") {{ {CHAIN} inversions {{ key }} }} }}'
    assert json.loads(cli("chain", 28882, "--json").out) == server.ask(query)["chain"]
    assert cli("chain", 28882).out.split()[:2] == ["name", "Watt"]
    assert "No chain of 7 links" in cli("chains", 7).err


def test_identify_and_match_read_a_file(cli, graph_file):
    identity = json.loads(cli("identify", graph_file, "--json").out)
    first_match = cli("match", "RigidOneDofROneP", graph_file).out.splitlines()[1].split()
    assert (identity["key"], identity["name"]) == (first_match[0], "slider-crank")
    assert cli("match", "RigidOneDofR", graph_file, "--count").out == "0\n"


def test_chains_in_every_form(cli, server):
    graphs = [nx.from_graph6_bytes(line.encode()) for line in cli("chains", 8, "--graph6").out.split()]
    assert [(len(graph), graph.size()) for graph in graphs] == [(8, 10)] * 16
    assert cli("chains", 9, "--dof", 2, "--count").out == "35\n"
    assert sorted(cli("chains", 6).out.split()) == ["15169", "28882"]
    served = server.ask(f"{{ chains(links: 4) {{ nodes {{ {CHAIN} }} }} }}")["chains"]["nodes"]
    assert [json.loads(cli("chains", 4, "--json").out)] == served


def test_a_reader_that_stops_early_is_no_error():
    with subprocess.Popen(
        [*MECHATLAS, "chains", "12"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as run:
        assert run.stdout.readline().strip().isdigit()
        run.stdout.close()
        assert run.stderr.read() == b""


def test_ingest_says_the_size_first_and_can_be_repeated(cli, tmp_path):
    mine, store = tmp_path / "mine.toml", ("--store", tmp_path / "store")
    mine.write_text('name = "SixBars"\nminLinks = 6\nmaxLinks = 6\n')
    assert "SixBars: 5 mechanisms" in cli("ingest", mine, "--dry-run", *store).out
    assert cli("mechanisms", "SixBars", *store).code == 1
    for _ in range(2):
        done = cli("ingest", mine, "RigidTwoDofR", *store)
        assert (
            done.out
            == "SixBars is in the store: 5 mechanisms.\nRigidTwoDofR is in the store: 232 mechanisms.\n"
        )
    assert cli("atlases", *store).out.splitlines()[-1].split()[:3] == ["SixBars", "yes", "5"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["ingest", "RigidOneDof"], "Did you mean"),
        (["ingest", "missing.yaml"], "missing.yaml"),
        (["mechanisms", "RigidOneDofRP"], "mechatlas ingest RigidOneDofRP"),
        (["mechanisms", "RigidOneDofR", "--assortment", "four"], "assortment"),
        (["mechanism", "four-bar"], "key"),
        (["identify", ROOT / "examples" / "tasks" / "slat.json"], "slat.json"),
        (["chains", 18], "limit"),
        (["chains", 6, "--count", "--json"], "only one"),
        (["examples", "slats"], "Did you mean 'slat'"),
    ],
)
def test_refusals_are_one_message(cli, words, cause):
    done = cli(*words)
    assert (done.code, done.out) == (1, "")
    assert done.err.startswith("Error: ")
    assert cause in done.err
