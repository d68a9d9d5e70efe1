"""Enumerating chains and coding symmetric graphs, against nauty: `python -m benchmarks.chains`.

nauty only counts the unfiltered candidates. We list the chains among them, each with its Degree Code.
Times are CPU seconds on one core, after compiling. `--sixteen` only lists the chains of 16 links, on all
cores, and gives the wall time and the memory of all the processes.
"""

import argparse
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import psutil

from ingest.chains import chains, stream_chains
from linksynth.errors import LimitError
from linksynth.topology.code import key_of
from linksynth.topology.graph import Edge, LinkType, TypedGraph
from linksynth.topology.sketch import linkage_svg
from tests.serving import MECHATLAS

SYMMETRIC = (
    nx.cycle_graph(64),
    nx.complete_graph(64),
    nx.complete_bipartite_graph(16, 16),
    nx.hypercube_graph(6),
    nx.hoffman_singleton_graph(),
)


def seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def chain_rows(geng: str) -> Iterator[tuple[str, ...]]:
    before = os.times().children_user
    subprocess.run([geng, "-Ctu", "-d2", "14", "19:19"], check=True, capture_output=True)
    peer = os.times().children_user - before
    codes: list[str] = []
    ours = seconds(lambda: codes.extend(chain.degree_code for chain in stream_chains(14)))
    yield "`geng -Ctu -d2 14 19:19`", f"{peer:.2f} s", ""
    yield f"the {len(codes):,} chains of 14 links", f"{ours:.2f} s, {ours / peer:.1f} times geng", "20 times"


def code_or_refuse(network: "nx.Graph[Any]") -> str:
    joints = (Edge(min(ends), max(ends)) for ends in nx.convert_node_labels_to_integers(network).edges)
    try:
        return key_of(TypedGraph((LinkType.RIGID,) * len(network), tuple(joints)))
    except LimitError as refusal:
        return str(refusal)


def other_rows() -> Iterator[tuple[str, ...]]:
    worst = max(seconds(partial(code_or_refuse, network)) for network in SYMMETRIC)
    yield (
        f"the slowest of {len(SYMMETRIC)} highly symmetric graphs, coded or refused",
        f"{worst:.2f} s",
        "2 s",
    )
    graphs = [TypedGraph.from_key(key) for chain in chains(8) for key in chain.inversions]
    for state in ("new", "seen before"):
        each = seconds(lambda: [linkage_svg(graph) for graph in graphs]) / len(graphs)
        yield f"a sketch of an eight-bar whose shape is {state}", f"{1000 * each:.1f} ms", ""


def sixteen_links() -> None:
    start, count, most = time.perf_counter(), 0, 0
    with tempfile.TemporaryDirectory() as folder:
        run = psutil.Popen([*MECHATLAS, "chains", "16", "--checkpoint", folder], stdout=subprocess.PIPE)
        while block := run.stdout.read(1 << 20):
            count += block.count(b"\n")
            with contextlib.suppress(psutil.NoSuchProcess):
                most = max(most, sum(process.memory_info().rss for process in (run, *run.children())))
        run.wait()
    wall, processor = time.perf_counter() - start, os.times().children_user + os.times().children_system
    print(f"{count:,} chains of 16 links: {wall:.0f} s ({processor:.0f} s of processor time)", end=", ")
    print(f"{most / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sixteen", action="store_true", help="only list the chains of 16 links")
    if parser.parse_args().sixteen:
        sixteen_links()
        return
    geng = shutil.which("nauty-geng") or shutil.which("geng")
    if geng is None:
        sys.exit("This benchmark compares with nauty's geng. Install nauty.")
    linkage_svg(chains(6)[0].graph)
    print("| work | measured | target |\n|---|---|---|")
    for row in (*chain_rows(geng), *other_rows()):
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
