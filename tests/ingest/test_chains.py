import math
import random
import shutil
import subprocess
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

from ingest import kernels
from ingest.chains import chains, count_chains, stream_chains
from ingest.kernels import symmetry_group
from ingest.labelling import canonical_triangles
from ingest.parallel_chains import ChainRun
from ingest.shared_pins import chains_with_shared_pins
from linksynth.errors import InputError, LimitError
from linksynth.topology.chain import Chain
from linksynth.topology.code import key_of
from linksynth.topology.structure import to_networkx
from linksynth.topology.symmetry import symmetries
from tests.linksynth.topology.graphs import from_networkx, random_graph

PUBLISHED = {
    1: {4: 1, 6: 2, 8: 16, 10: 230, 12: 6856},
    2: {5: 1, 7: 3, 9: 35, 11: 753},
    3: {6: 1, 8: 5, 10: 74, 12: 1962},
}
GENG = shutil.which("nauty-geng") or shutil.which("geng")


def is_chain(graph):
    """No cut link, and every set of three links or more moves by Gruebler's count."""
    sets = (set(links) for size in range(3, len(graph) + 1) for links in combinations(graph, size))
    joints = list(graph.edges)
    moves = (3 * (len(s) - 1) > 2 * sum(a in s and b in s for a, b in joints) for s in sets)
    return nx.is_biconnected(graph) and all(moves)


@pytest.mark.parametrize("dof", PUBLISHED)
def test_published_counts(dof):
    for links, count in PUBLISHED[dof].items():
        codes = [int(chain.degree_code) for chain in chains(links, dof)]
        assert codes == sorted(set(codes))
        assert len(codes) == count_chains(links, dof) == count


def test_the_published_count_of_fourteen_links():
    assert count_chains(14) == 318_162


@pytest.mark.parametrize(("links", "dof"), [(8, 1), (12, 1), (11, 2), (12, 3), (13, 6), (14, 9), (14, 11)])
def test_each_is_a_chain_under_its_canonical_code(links, dof):
    every = chains(links, dof)
    assert every
    for chain in random.Random(0).sample(every, min(len(every), 8)):
        assert (chain.link_count, chain.dof) == (links, dof)
        assert is_chain(to_networkx(chain.graph))
        assert Chain.of(chain.graph) == chain


@pytest.mark.skipif(not GENG, reason="nauty is not installed")
@pytest.mark.parametrize(("links", "dof"), [(8, 1), (10, 1), (9, 2), (10, 3), (11, 4), (10, 5)])
def test_the_same_chains_as_a_filter_on_nauty(links, dof):
    joints = (3 * (links - 1) - dof) // 2
    lines = subprocess.check_output([GENG, "-Ctq", "-d2", str(links), f"{joints}:{joints}"]).split()
    graphs = filter(is_chain, map(nx.from_graph6_bytes, lines))
    assert {Chain.of(from_networkx(graph)) for graph in graphs} == set(stream_chains(links, dof))


@pytest.mark.parametrize("in_python", [0, math.inf], ids=["compiled", "interpreted"])
def test_the_kernel_agrees_with_the_plain_search(monkeypatch, in_python):
    monkeypatch.setattr(kernels, "_ENTRIES_IN_PYTHON", in_python)
    rng = random.Random(1)
    for _ in range(200):
        graph = random_graph(rng)
        matrix = np.diag([kind.digit for kind in graph.links]).astype(np.uint8)
        for first, second, kind in graph.joints:
            matrix[first, second] = matrix[second, first] = kind.digit
        _, (triangle,) = canonical_triangles(matrix[None], diagonal=True)
        assert "".join(map(str, triangle)) == key_of(graph).replace(".", "")
        assert sorted(map(tuple, symmetry_group(matrix).tolist())) == list(symmetries(graph))


@pytest.mark.parametrize(("links", "dof"), [(5, 1), (2, 1), (4, 3), (14, 100)])
def test_sizes_without_a_chain(links, dof):
    assert (chains(links, dof), count_chains(links, dof)) == ((), 0)


def test_bad_sizes_are_refused_before_the_first_chain_is_asked_for():
    with pytest.raises(LimitError, match="limit of 16 links"):
        stream_chains(18)
    with pytest.raises(InputError, match="dof of 1 or more"):
        stream_chains(3, dof=0)
    with pytest.raises(InputError, match="has 4 links"):
        stream_chains(-4)


def test_a_stopped_run_does_only_the_parts_that_are_missing(tmp_path, monkeypatch):
    monkeypatch.setattr("ingest.parallel_chains._GRAPHS_IN_A_PART", 4)
    stopped = ChainRun(10, 1, tmp_path, workers=2).codes()
    next(stopped)
    stopped.close()
    kept, *others = sorted(tmp_path.iterdir())
    for other in others:
        other.unlink()
    # A part that the next run worked out again would lose this mark.
    kept.write_text(kept.read_text() + "51\n")
    resumed = list(ChainRun(10, 1, tmp_path, workers=1).codes())
    resumed.remove("51")
    assert resumed == [chain.degree_code for chain in stream_chains(10)]
    assert list(tmp_path.iterdir()) == []


def test_a_folder_that_cannot_keep_the_parts_is_named(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot keep the finished parts"):
        ChainRun(8, 1, tmp_path / "file" / "parts", workers=1).count()


def test_chains_with_shared_pins_have_the_counts_of_brute_force():
    assert [len(chains_with_shared_pins(links)) for links in (4, 6, 8, 10)] == [0, 2, 44, 2415]
    every = chains_with_shared_pins(8)
    assert all(Chain.of(chain.graph) == Chain.parse(chain.degree_code) == chain for chain in every)
    assert {(chain.link_count, chain.joint_count, chain.dof) for chain in every} == {(8, 10, 1)}
