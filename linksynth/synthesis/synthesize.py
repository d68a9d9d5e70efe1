"""The one entry to the synthesis, which sizes a task's alternatives, verifies them and ranks them."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator

from linksynth.errors import InputError
from linksynth.synthesis.diagnosis import NO_DRIVER
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.own_linkage import template_of
from linksynth.synthesis.results import Progress, StopReason, Synthesis
from linksynth.synthesis.search.advice import advise, obstructions
from linksynth.synthesis.search.archive import Archive
from linksynth.synthesis.search.groups import LinkGroup
from linksynth.synthesis.search.pipeline import Pipeline
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.search.scheduler import Scheduler
from linksynth.synthesis.search.workers import Inline, Workers
from linksynth.synthesis.solvers.exact.parameters import check_bounds
from linksynth.synthesis.template import Template
from linksynth.synthesis.templating import templates
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task

AlternativesByLinks = Callable[[int], Iterable[Alternative]]
"""Gives the alternatives that have so many links, simplest first."""

_SIZES = range(2, 17)
_PULSE = 0.2
"""Progress is reported at least this often, in seconds."""


def synthesize(
    task: Task,
    alternatives: AlternativesByLinks,
    sizing: Sizing,
    *,
    search: Search | None = None,
    workers: Workers | None = None,
    on_progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    policy: Policy | None = None,
) -> Synthesis:
    """The best linkages for a checked task. Setting `stop` returns the best so far.

    `search` says whether to offer slots and gears. With `sizing.start`, the alternatives are not asked for.

    >>> from linksynth.synthesis.validation import parse_task
    >>> from linksynth.task.placement import place
    >>> from linksynth.topology.mechanism import Mechanism
    >>> task = parse_task({"motions": [{"point": "P", "positions": [[0, 0], [2, 1], [4, 0]]}]})
    >>> four_bars = place(task, Mechanism(key="1110.101.11.0"))
    >>> answer = synthesize(task, lambda links: four_bars if links == 4 else [], Sizing(candidates=1))
    >>> answer.candidates[0].meets_task, answer.stop_reason.value
    (True, 'ENOUGH')
    """
    workers, policy, started = workers or Inline(), policy or Policy(), time.monotonic()
    _check_bounds(task, alternatives, sizing, search or Search())
    seconds = math.inf if sizing.seconds is None else sizing.seconds
    budget = policy.work if sizing.seconds is None else seconds * workers.count
    if obstructions(task):
        budget, sizing = min(budget, policy.hopeless_work), sizing.model_copy(update={"seconds": None})
    archive = Archive(sizing.candidates)

    def templates_with(links: int) -> Iterator[list[Template]]:
        for alternative in alternatives(links):
            found = templates(task, alternative, search)
            archive.blame(alternative, [] if found or (search and search.gear_ratios) else [NO_DRIVER])
            yield found

    groups: Iterable[LinkGroup] = (LinkGroup(links, templates_with(links), policy) for links in _SIZES)
    if sizing.start:
        groups = [
            LinkGroup(len(sizing.start.links), [[template_of(task, sizing.start, sizing.locked)]], policy)
        ]
    scheduler = Scheduler(task, groups, archive, sizing, policy, budget)
    pipeline, told, changed = Pipeline(scheduler, workers), -math.inf, False
    try:
        while not (reason := scheduler.stop_reason if scheduler.groups else None):
            spent = time.monotonic() - started
            if reason := _interruption(pipeline, spent >= seconds, stop):
                break
            changed |= pipeline.advance(min(_PULSE / 4, seconds - spent))
            if on_progress and (changed or spent > told + _PULSE):
                on_progress(
                    _progress(
                        scheduler,
                        scheduler.work / budget if sizing.seconds is None else spent / seconds,
                        changed,
                    )
                )
                told, changed = spent, False
    finally:
        pipeline.abandon()
    advice = advise(task, archive, reason)
    return Synthesis(
        candidates=archive.candidates, rejections=archive.rejections, advice=advice, stop_reason=reason
    )


def _interruption(pipeline: Pipeline, out_of_time: bool, stop: threading.Event | None) -> StopReason | None:
    if not pipeline.refill():
        return StopReason.NOTHING_TO_SIZE
    return StopReason.STOPPED if stop and stop.is_set() else StopReason.TIME if out_of_time else None


def _check_bounds(task: Task, alternatives: AlternativesByLinks, sizing: Sizing, search: Search) -> None:
    if not sizing.bounds:
        return
    everyone = (one for links in _SIZES for one in alternatives(links))
    own_slots = any(joint.kind.freedoms > 1 for joint in task.joints)
    if sizing.start or task.cylinder or task.couplings or search.gear_ratios or own_slots:
        raise InputError(
            "bounds: only the exact modules have free parameters, and they size no start, cylinder, gear or "
            "given slot. Leave the bounds out, and use `attach` regions or `locked` points."
        )
    check_bounds(task, sizing.bounds, (one for one in everyone if not one.mechanism.graph.shared_pins))


def _progress(scheduler: Scheduler, fraction: float, changed: bool) -> Progress:
    tried, links = sum(group.alternatives for group in scheduler.groups), scheduler.groups[-1].links
    return Progress(
        message=f"Sizing {tried} alternative{'s' * (tried != 1)} with up to {links} links",
        fraction=min(1.0, fraction),
        candidates=scheduler.archive.candidates if changed else None,
    )
