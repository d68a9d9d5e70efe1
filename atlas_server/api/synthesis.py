"""The main job over GraphQL: alternatives, and the synthesis as a query and as a subscription."""

import asyncio
import contextlib
import threading
from collections.abc import AsyncGenerator, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Annotated, TypeVar

from atlas_server.api.context import Context
from atlas_server.api.pages import After, First
from atlas_server.api.resolvers import Json, Resolvers
from atlas_server.api.structure import Style
from atlas_server.catalogue import Page
from atlas_server.operations.sketches import SketchStyle
from atlas_server.operations.synthesis import OnProgress
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.synthesis.deviation import Deviation
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate, Progress, Rejection, StopReason, Synthesis
from linksynth.synthesis.solvers.exact.explanation import Decomposition, FreeParameter
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task

api = Resolvers()

TaskArgument = Annotated[Task, "What must move and how. A task file holds exactly this."]
SearchArgument = Annotated[Search | None, "Which mechanisms to consider."]
LinkageArgument = Annotated[Linkage, "A linkage that has the task's parts under their ids."]
SizingArgument = Annotated[Sizing | None, "How long to try, and what to favour."]

_PAUSE = 0.05
"""The least time between two updates. What comes sooner is merged into the next."""


class SynthesisUpdate(Model):
    """How far a synthesis has come. The last update has the whole answer."""

    message: str
    """What it is doing or waiting for."""
    fraction: float
    """From 0 to 1."""
    done: bool = False
    """Whether this is the last update."""
    candidates: tuple[Candidate, ...] | None = None
    """The best so far, best first; null if they have not changed."""
    rejections: tuple[Rejection, ...] | None = None
    """The alternatives that gave no candidate, with the cause; null until the last update."""
    advice: tuple[str, ...] | None = None
    """When nothing meets the task: why, and what would help; null until the last update."""
    stop_reason: StopReason | None = None
    """Why the search ended; null until the last update."""


Answer = TypeVar("Answer", Synthesis, SynthesisUpdate)


@api.query
def alternatives(
    context: Context,
    task: TaskArgument,
    search: SearchArgument = None,
    first: First = 50,
    after: After = None,
) -> Page[Alternative]:
    """The functionally different ways to place the task's parts in a mechanism, simplest first."""
    page = context.atlas.alternatives(task, search, first=first, after=after)
    context.note_task(task, page.nodes)
    return page


@api.query
async def synthesize(
    context: Context, task: TaskArgument, search: SearchArgument = None, sizing: SizingArgument = None
) -> Synthesis:
    """Search, decompose, size, simulate and rank. The work stops if the client goes away."""
    with _running(context, task, search, sizing) as job:
        return _noted(context, task, await job)


@api.query
def verify(context: Context, task: TaskArgument, linkage: LinkageArgument) -> Candidate:
    """Judge any linkage as a candidate is judged, at its closest inputs.

    Broken limits are among its warnings.
    """
    candidate = context.atlas.verify(task, linkage)
    context.note_task(task, [candidate.alternative])
    return candidate


@api.query
def deviation(
    context: Context,
    task: TaskArgument,
    linkage: LinkageArgument,
    inputs: Annotated[list[float], "The input's value at each position, as a candidate has them."],
) -> Deviation:
    """How far each part strays from the task all through the motion, with its corridor, for a plot."""
    return context.atlas.deviation(task, linkage, inputs)


@api.subscription
async def synthesis(
    context: Context, task: TaskArgument, search: SearchArgument = None, sizing: SizingArgument = None
) -> AsyncGenerator[SynthesisUpdate, None]:
    """As `synthesize`, with its progress and each better candidate on the way. Unsubscribe to stop it."""
    loop, news = asyncio.get_running_loop(), list[Progress]()
    woken = asyncio.Event()

    def report(progress: Progress) -> None:
        news.append(progress)
        loop.call_soon_threadsafe(woken.set)

    with _running(context, task, search, sizing, report) as job:
        job.add_done_callback(lambda _: woken.set())
        while await woken.wait() and not job.done():
            woken.clear()
            if unsent := [news.pop(0) for _ in range(len(news))]:
                yield _noted(context, task, _merged(unsent))
                context.begin_answer()
                await asyncio.wait([job], timeout=_PAUSE)
    yield _noted(context, task, SynthesisUpdate(message="Done.", fraction=1, done=True, **dict(job.result())))


def _noted(context: Context, task: Task, answer: Answer) -> Answer:
    context.note_task(task, (one.alternative for one in answer.candidates or ()))
    context.note_task(task, (one.alternative for one in answer.rejections or ()))
    return answer


def _merged(news: list[Progress]) -> SynthesisUpdate:
    best = next((one.candidates for one in reversed(news) if one.candidates is not None), None)
    return SynthesisUpdate(message=news[-1].message, fraction=news[-1].fraction, candidates=best)


@contextlib.contextmanager
def _running(
    context: Context,
    task: Task,
    search: Search | None,
    sizing: Sizing | None,
    report: OnProgress | None = None,
) -> Iterator[asyncio.Future[Synthesis]]:
    """A synthesis in a thread of its own, which is stopped when the block is left, for whatever reason."""
    stop, thread = threading.Event(), ThreadPoolExecutor(1, "synthesis")
    work = thread.submit(context.atlas.synthesize, task, search, sizing, on_progress=report, stop=stop)
    job = asyncio.wrap_future(work)
    try:
        yield job
    finally:
        stop.set()
        job.cancel()
        thread.shutdown(wait=False)


@api.field(Alternative)
def name(alternative: Alternative) -> str:
    """The usual name of its mechanism, which follows the ground, or else a plain description."""
    return alternative.name


@api.field(Alternative, blocking=True)
def sketch(alternative: Alternative, context: Context, style: Style = SketchStyle.LINKAGE) -> str:
    """A picture of it, as SVG, with the prescribed parts labelled."""
    return context.atlas.sketch(alternative, style)


@api.field(Alternative, blocking=True)
def decomposition(alternative: Alternative, context: Context) -> Decomposition:
    """Its loops, and the open chains by which it is sized exactly."""
    return context.explain(alternative).decomposition


@api.field(Alternative, blocking=True)
def free_parameters(alternative: Alternative, context: Context) -> list[FreeParameter]:
    """What the task leaves open. `SizingInput.bounds` can bound or fix each one."""
    return list(context.explain(alternative).free_parameters)


@api.field(Candidate)
def json(candidate: Candidate) -> Json:
    """The whole candidate, as `export` takes it."""
    return Json(candidate.to_json())


@api.field(Candidate)
def loading(candidate: Candidate) -> Json | None:
    """The task's loading, with each spring's tension filled in, as `forces` takes it."""
    return Json(candidate.loading.to_json()) if candidate.loading else None
