"""The main job through a real server: the query, the subscription, and every way of stopping them."""

import json
import signal
from concurrent.futures import ThreadPoolExecutor

import httpx
import psutil
import pytest

from tests.serving import Server, example, wait_for, workers_of

ARGUMENTS = "($task: TaskInput!, $search: SearchInput, $sizing: SizingInput)"
PASSED = "(task: $task, search: $search, sizing: $sizing)"
CANDIDATES = "candidates { meetsTask inputs alternative { id } linkage { points { id at } } }"
SYNTHESIZE = f"query{ARGUMENTS} {{ synthesize{PASSED} {{ {CANDIDATES} advice }} }}"
SUBSCRIBE = f"subscription{ARGUMENTS} {{ synthesis{PASSED} {{ message fraction done {CANDIDATES} }} }}"
SLAT, TIMED_PATH = example("slat"), example("timed-path")
ENDLESS = {"task": example("loop-18"), "sizing": {"seconds": 500}}
SIX_BARS = {"task": TIMED_PATH, "search": {"maxLinks": 6}}


def ready(server):
    wait_for(lambda: server.health()["ready"] and server.health()["workers"], 300)
    return server


def jobs(server):
    health = server.health()
    return health["jobsRunning"], health["jobsWaiting"]


def updates(messages):
    return (message["payload"]["data"]["synthesis"] for message in messages)


@pytest.fixture(scope="module")
def narrow():
    """A server with one worker, and room for one synthesis running and one waiting."""
    limits = {"MECHATLAS_LIMIT_JOBS_RUNNING": "1", "MECHATLAS_LIMIT_JOBS_WAITING": "1"}
    with Server("--workers", 1, env=limits) as server:
        yield ready(server)


def test_the_thesis_four_bar_comes_first(server):
    best = server.ask(SYNTHESIZE, task=SLAT, sizing={"candidates": 1})["synthesize"]["candidates"][0]
    assert best["meetsTask"]
    assert pytest.approx([11.759373, 2.155576], abs=1e-4) in [one["at"] for one in best["linkage"]["points"]]


def test_alternatives_show_their_decomposition(server):
    query = """query($task: TaskInput!) { alternatives(task: $task, first: 2) { totalCount nodes {
      name roles { part link }
      decomposition { loops chains { module } } freeParameters { name min max } } } }"""
    page = server.ask(query, task=TIMED_PATH)["alternatives"]
    four_bar, six_bar = page["nodes"]
    assert (page["totalCount"], four_bar["name"]) == (206, "four-bar")
    assert {role["part"] for role in four_bar["roles"]} == {"ground", "crank", "P"}
    assert [len(one["decomposition"]["loops"]) for one in (four_bar, six_bar)] == [1, 2]
    assert all(one["min"] < one["max"] for one in six_bar["freeParameters"])
    assert six_bar["freeParameters"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"task": TIMED_PATH | {"input": "nowhere"}}, "nowhere"),
        ({"sizing": {"candidates": 0}}, "candidates"),
        ({"sizing": {"seconds": -1}}, "seconds"),
        ({"search": {"minLinks": 8, "maxLinks": 4}}, "minLinks"),
        ({"sizing": {"bounds": [{"parameter": "nothing", "min": 0}]}}, "nothing"),
    ],
)
def test_a_bad_request_names_its_cause(server, change, words):
    error = server.refusal(SYNTHESIZE, **SIX_BARS | change)
    assert error["extensions"]["code"] == "BAD_INPUT"
    assert words in error["message"]
    with server.subscribe(SUBSCRIBE, **SIX_BARS | change) as (_, messages):
        (only,) = messages
    (streamed,) = only["payload"] if only["type"] == "error" else only["payload"]["errors"]
    assert (streamed["message"], streamed["extensions"]) == (error["message"], error["extensions"])


def test_a_subscription_ends_with_the_answer_of_any_number_of_workers(server, narrow):
    with server.subscribe(SUBSCRIBE, **SIX_BARS) as (_, messages):
        *earlier, last = updates(messages)
    fractions = [update["fraction"] for update in (*earlier, last)]
    assert fractions == sorted(fractions)
    assert (last["done"], last["fraction"]) == (True, 1)
    assert not any(update["done"] for update in earlier)
    assert last["candidates"] == narrow.ask(SYNTHESIZE, **SIX_BARS)["synthesize"]["candidates"]


def test_candidates_stream_while_others_are_answered_until_unsubscribed(narrow):
    with narrow.subscribe(SUBSCRIBE, **ENDLESS) as (socket, messages):
        assert not next(update for update in updates(messages) if update["candidates"])["done"]
        assert narrow.ask("{ chains(links: 8) { totalCount } }")["chains"]["totalCount"] == 16
        assert jobs(narrow) == (1, 0)
        socket.send(json.dumps({"id": "1", "type": "complete"}))
        wait_for(lambda: jobs(narrow) == (0, 0))


def test_an_http_client_that_leaves_stops_the_work(narrow):
    with ThreadPoolExecutor() as threads:
        body = {"query": SYNTHESIZE, "variables": ENDLESS}
        asked = threads.submit(narrow.http.post, "/graphql", json=body, timeout=2)
        wait_for(lambda: jobs(narrow) == (1, 0))
    assert isinstance(asked.exception(), httpx.ReadTimeout)
    wait_for(lambda: jobs(narrow) == (0, 0))


def test_one_runs_one_waits_and_the_next_is_turned_away(narrow):
    with narrow.subscribe(SUBSCRIBE, **ENDLESS) as (first, _):
        wait_for(lambda: jobs(narrow) == (1, 0))
        hurried = narrow.refusal(SYNTHESIZE, task=SLAT, sizing={"seconds": 0.1})
        with narrow.subscribe(SUBSCRIBE, task=SLAT, sizing={"candidates": 1}) as (_, messages):
            assert "Waiting" in next(updates(messages))["message"]
            third = narrow.refusal(SYNTHESIZE, task=SLAT)
            first.close()
            assert list(updates(messages))[-1]["candidates"][0]["meetsTask"]
    for error in (hurried, third):
        assert error["extensions"]["code"] == "BUSY"
        assert "limit" in error["message"]


def test_a_killed_worker_is_replaced_and_changes_nothing(narrow):
    expected = narrow.ask(SYNTHESIZE, **SIX_BARS)["synthesize"]["candidates"]
    (worker,) = workers_of(narrow.process.pid)
    worker.suspend()  # So that it dies with a job in its hands.
    with narrow.subscribe(SUBSCRIBE, **SIX_BARS) as (_, messages):
        wait_for(lambda: jobs(narrow) == (1, 0))
        worker.kill()
        assert list(updates(messages))[-1]["candidates"] == expected
    assert narrow.health().items() >= {"ok": True, "workers": 1}.items()


@pytest.mark.parametrize("sent", [signal.SIGTERM, signal.SIGINT, signal.SIGKILL], ids=lambda sent: sent.name)
def test_a_signal_in_mid_job_leaves_nothing_behind(start_server, sent):
    server = ready(start_server())
    workers = psutil.Process(server.process.pid).children()
    with ThreadPoolExecutor() as threads:
        asked = threads.submit(server.post, SYNTHESIZE, **ENDLESS)
        wait_for(lambda: jobs(server) == (1, 0))
        server.process.send_signal(sent)
    server.process.wait(30)
    if sent != signal.SIGKILL:
        assert asked.result().json()["errors"][0]["extensions"]["code"] == "SHUTTING_DOWN"
    assert workers
    wait_for(lambda: not any(map(is_running, workers)))
    assert "Traceback" not in server.log
    assert "Warning" not in server.log


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
