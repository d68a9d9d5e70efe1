"""Workers, seeds, progress and stopping."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.linksynth.synthesis.checking import size

SIX = {"maxLinks": 6}


class Shuffling(ThreadPoolExecutor):
    """Workers whose jobs end out of order."""

    count = 5

    def submit(self, function, job):
        return super().submit(lambda: (time.sleep(0.01 * (sum(job.seed) % 3)), function(job))[1])


@pytest.mark.parametrize("name", ["timed-path", "loop-18"])
def test_a_seed_gives_one_answer_on_any_workers(atlas, example, name):
    alone = size(atlas, example(name), SIX, work=0.8, seed=3)
    with Shuffling(Shuffling.count) as workers:
        assert size(atlas, example(name), SIX, work=0.8, seed=3, options={"workers": workers}) == alone
    assert size(atlas, example(name), SIX, work=0.8, seed=-4) != alone


def test_stopping_returns_what_was_last_streamed(atlas, example):
    stop, streamed = threading.Event(), []

    def watch(progress):
        assert 0 <= progress.fraction <= 1
        streamed.extend([progress.candidates] if progress.candidates else [])
        if len(streamed) == 3:
            stop.set()

    answer = size(atlas, example("loop-18"), SIX, work=1000, options={"on_progress": watch, "stop": stop})
    assert answer.candidates == streamed[-1]
    assert len(streamed) == 3
    assert "cut short" in answer.advice[-1]
    assert answer.stop_reason == "STOPPED"


def test_seconds_end_a_search_that_would_go_on(atlas, example):
    answer = size(atlas, example("loop-18"), {}, work=1000, seconds=0.2)
    assert "cut short" in answer.advice[-1]
    assert answer.stop_reason == "TIME"


@pytest.mark.parametrize(
    ("name", "links", "reason"),
    [
        ("slat", 6, "ENOUGH"),
        ("slat", 4, "STALLED"),
        ("loop-18", 6, "WORK"),
        ("two-flaps", 4, "NOTHING_TO_SIZE"),
    ],
)
def test_the_answer_says_why_the_search_stopped(atlas, example, name, links, reason):
    work = 0.1 if reason == "WORK" else 3
    assert size(atlas, example(name), {"maxLinks": links}, work=work).stop_reason == reason


def test_an_exhaustive_search_sizes_every_alternative(atlas, example):
    answer = size(atlas, example("timed-path"), SIX, candidates=40, exhaustive=True)
    assert len({one.alternative.id for one in answer.candidates if one.meets_task}) == 13
    assert [len(one.linkage.links) for one in answer.candidates[:2]] == [4, 6]
    assert len({one.alternative.id for one in answer.candidates[:13]}) == 13
