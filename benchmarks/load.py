"""Clients browse a server on loopback while syntheses fill every core.

    python -m benchmarks.load [--seconds 45] [--clients 50] [--pause 1]

Each client asks what the page asks, and rests `pause` seconds on average between requests. The run starts its
own server and store, which takes about half a minute once the kernels are compiled, and stops by itself.
Use `--seconds 300` to see whether the memory stays level.
"""

import argparse
import http.client
import json
import random
import statistics
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import psutil

from atlas_server import Atlas
from tests.serving import Server, example, wait_for

ATLAS = "RigidOneDofRP"
MOST_REQUESTS = 20_000
"""For one client."""
SIZING_CLIENTS = 3
SIZING_SECONDS = 10
CARD = "key title sketch chain { linkCount }"
QUERIES = {
    "page": f"""query($skip: Int!) {{ mechanisms(atlas: "{ATLAS}", first: 20, skip: $skip) {{
        totalCount nodes {{ {CARD} }} }} }}""",
    "mechanism": f"""query($key: ID!) {{ mechanism(key: $key) {{ {CARD} atlases symmetryCount
        chain {{ planar loopSizes }} inversions {{ key title }} }} }}""",
    "match": f"""query($pattern: GraphInput!) {{ match(atlas: "{ATLAS}", pattern: $pattern, first: 20) {{
        nodes {{ {CARD} }} }} }}""",
    "alternatives": "query($task: TaskInput!) { alternatives(task: $task, first: 20) { nodes { id name } } }",
}
SYNTHESIZE = """query($task: TaskInput!, $sizing: SizingInput) {
    synthesize(task: $task, sizing: $sizing) { candidates { positionError } } }"""


class Client:
    """One connection, and the kind, the seconds and the outcome of each of its requests."""

    def __init__(self, url):
        self.connection = http.client.HTTPConnection(url.removeprefix("http://"), timeout=60)
        self.records = []

    def ask(self, kind, query, **variables):
        body, begun = json.dumps({"query": query, "variables": variables}), time.perf_counter()
        try:
            self.connection.request("POST", "/graphql", body, {"Content-Type": "application/json"})
            errors = json.load(self.connection.getresponse()).get("errors")
            outcome = errors[0]["extensions"]["code"] if errors else "ok"
        except (OSError, ValueError, http.client.HTTPException) as failure:
            self.connection.close()
            outcome = type(failure).__name__
        self.records.append((kind, time.perf_counter() - begun, outcome))


def random_variables(kind, rng, keys):
    if kind == "page":
        return {"skip": 20 * rng.randrange(rng.choice([10, 2_700]))}  # Half stay on the first ten pages.
    if kind == "mechanism":
        return {"key": rng.choice(keys)}
    if kind == "alternatives":
        return {"task": example(rng.choice(["slat", "timed-path", "landing-gear"]))}
    links = [{"id": "a", "type": "GROUND"}, {"id": "b", "minDegree": rng.randint(2, 4)}, {"id": "c"}]
    joints = [{"links": list(ends), "type": rng.choice(["REVOLUTE", "PRISMATIC"])} for ends in ("ab", "bc")]
    return {"pattern": {"links": links, "joints": joints}}


def browse(url, seed, deadline, pause, keys):
    client, rng = Client(url), random.Random(seed)
    for _ in range(MOST_REQUESTS):
        time.sleep(rng.uniform(0, 2 * pause))
        if time.monotonic() > deadline:
            break
        kind = rng.choice(list(QUERIES))
        client.ask(kind, QUERIES[kind], **random_variables(kind, rng, keys))
    return client.records


def size(url, deadline):
    client = Client(url)
    for seed in range(MOST_REQUESTS):
        if (left := deadline - time.monotonic()) < 1:
            break
        sizing = {"seconds": min(SIZING_SECONDS, left), "seed": seed}
        client.ask("synthesize", SYNTHESIZE, task=example("loop-18"), sizing=sizing)
    return client.records


def watch_memory(pid, deadline):
    """The megabytes that the server and its workers hold, once a second."""
    server, samples = psutil.Process(pid), []
    while time.monotonic() < deadline:
        samples.append(sum(one.memory_info().rss for one in (server, *server.children())) / 1e6)
        time.sleep(1)
    return samples


def cpu_seconds(server):
    """What the server's own process has used, without its workers."""
    return sum(psutil.Process(server.process.pid).cpu_times()[:2])


def measure(store, options):
    with Atlas(store) as atlas:
        atlas.ingest(ATLAS)
        pages = (atlas.mechanisms(ATLAS, skip=skip, first=20) for skip in range(0, 54_000, 500))
        keys = [mechanism.key for page in pages for mechanism in page.nodes]
    with Server("--store", store) as server, ThreadPoolExecutor(options.clients + SIZING_CLIENTS) as threads:
        wait_for(lambda: server.health()["ready"] and server.health()["workers"], 300)
        server.ask(SYNTHESIZE, task=example("loop-18"), sizing={"seconds": 2})
        for kind, query in QUERIES.items():
            server.ask(query, **random_variables(kind, random.Random(0), keys))
        deadline = time.monotonic() + options.seconds
        runs = [threads.submit(size, server.url, deadline) for _ in range(SIZING_CLIENTS)]
        runs += [
            threads.submit(browse, server.url, k, deadline, options.pause, keys)
            for k in range(options.clients)
        ]
        psutil.cpu_percent()
        spent = -cpu_seconds(server)
        memory = watch_memory(server.process.pid, deadline)
        busy, spent = psutil.cpu_percent(), spent + cpu_seconds(server)
        return [record for run in runs for record in run.result()], memory, busy, spent


def report(records, memory, busy, spent):
    browsing = [record for record in records if record[0] in QUERIES]
    groups = {kind: [record for record in records if record[0] == kind] for kind in (*QUERIES, "synthesize")}
    print("| request | count | median | 95th percentile | busy | failed |\n|---|---|---|---|---|---|")
    for name, group in {"all browsing": browsing, **groups}.items():
        times, outcomes = sorted(1000 * record[1] for record in group), Counter(record[2] for record in group)
        failures = ", ".join(f"{n} {code}" for code, n in outcomes.items() if code not in ("ok", "BUSY"))
        spread = f"{statistics.median(times):,.0f} ms | {times[len(times) * 95 // 100]:,.0f} ms"
        print(f"| {name} | {len(times):,} | {spread} | {outcomes['BUSY']} | {failures or 0} |")
    fifths = ", ".join(f"{memory[(len(memory) - 1) * k // 5]:,.0f}" for k in range(1, 6))
    print(f"\nThe cores were {busy:.0f} % busy. Memory after each fifth of the run: {fifths} MB.")
    print(f"The server's own process used {1000 * spent / len(browsing):.1f} ms of CPU a browsing request.")


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--pause", type=float, default=1)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as store:
        report(*measure(store, options))
    print(
        f"{options.clients} clients for {options.seconds:g} s, resting {options.pause:g} s between requests."
    )


if __name__ == "__main__":
    main()
