"""The commands about a task: `synthesize`, `verify`, `alternatives` and `examples`."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from atlas_server.cli.candidates import print_candidates
from atlas_server.cli.common import (
    AfterOption,
    FirstOption,
    JsonOption,
    MaxLinksOption,
    MinLinksOption,
    SchedulerOption,
    StoreOption,
    WorkersOption,
    note,
    open_atlas,
    print_json,
    print_page,
    print_table,
    printable,
    with_options,
)
from atlas_server.cli.files import ForceOption, FormatsOption, OutOption
from atlas_server.cli.progress import progress_bar, stop_on_interrupt
from atlas_server.cli.reading import ReadingOptions, TaskFile, load_design, load_task, with_reading_options
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.atlas import Atlas
    from linksynth.synthesis.results import Progress, Synthesis
    from linksynth.synthesis.solvers.exact.explanation import Explanation
    from linksynth.task.alternative import Alternative
    from linksynth.task.model import Task

_INTERRUPTED = 130
"""The exit status after Ctrl-C, as shells have it."""
_REASONS_SHOWN = 5


def _search(
    atlas: Annotated[
        str | None, typer.Option(metavar="NAME", help="Default: the smallest that has the task's types.")
    ] = None,
    min_links: MinLinksOption = None,
    max_links: MaxLinksOption = None,
    keep_idle_loops: Annotated[
        bool, typer.Option("--keep-idle-loops", help="Keep mechanisms with a loop that does nothing.")
    ] = False,
    only: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="Only this alternative; may repeat.")
    ] = None,
    max_pins: Annotated[
        int | None, typer.Option(metavar="N", help="At most this many revolute joints; the rest bend.")
    ] = None,
    no_clamps: Annotated[bool, typer.Option("--no-clamps", help="Allow no clamped beam ends.")] = False,
    slots: Annotated[
        bool, typer.Option("--slots", help="Offer a slot in place of a block on a slider.")
    ] = False,
    gear_ratio: Annotated[
        list[float] | None,
        typer.Option(metavar="R", help="Size geared mechanisms at this ratio; may repeat."),
    ] = None,
) -> dict[str, Any]:
    sizes = {"minLinks": min_links, "maxLinks": max_links, "maxPins": max_pins}
    joints = {"clamps": not no_clamps, "slots": slots, "gearRatios": gear_ratio}
    return {"atlas": atlas, "keepIdleLoops": keep_idle_loops, "only": only, **joints, **sizes}


def _sizing(
    candidates: Annotated[int, typer.Option(metavar="N", help="How many to return at most.")] = 10,
    seconds: Annotated[float | None, typer.Option(metavar="S", help="Stop after this long.")] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same answer.")] = 0,
    favour: Annotated[
        Literal["balance", "size", "transmission", "accuracy", "effort"],
        typer.Option(case_sensitive=False, help="What ranks those that meet the task."),
    ] = "balance",
    bound: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=MIN:MAX", help="Bound a free parameter, or fix it by NAME=VALUE; may repeat."
        ),
    ] = None,
    exhaustive: Annotated[bool, typer.Option("--exhaustive", help="Size every alternative.")] = False,
    start: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Keep this linkage's topology, and improve its dimensions."),
    ] = None,
    lock: Annotated[
        list[str] | None, typer.Option(metavar="POINT", help="A point of --start that stays put; may repeat.")
    ] = None,
) -> dict[str, Any]:
    effort = {"candidates": candidates, "seconds": seconds, "seed": seed, "exhaustive": exhaustive}
    return {
        "start": start,
        "locked": lock,
        **effort,
        "favour": favour.upper(),
        "bounds": [_bound(text) for text in bound or ()],
    }


@with_reading_options
@with_options("search", _search)
@with_options("sizing", _sizing)
def synthesize(
    file: TaskFile,
    search: dict[str, Any],
    sizing: dict[str, Any],
    reading: ReadingOptions,
    as_json: JsonOption = False,
    out: OutOption = None,
    formats: FormatsOption = None,
    force: ForceOption = False,
    store: StoreOption = None,
    workers: WorkersOption = None,
    scheduler: SchedulerOption = None,
) -> None:
    """Find and size linkages for a task, best first.

    Ctrl-C stops the search and prints the best so far.
    """
    if formats and not out:
        raise InputError("--format says what --out saves. Add --out FOLDER.")
    with open_atlas(store, workers, scheduler) as atlas:
        task = load_task(atlas, file, reading)
        if sizing["start"]:
            sizing["start"] = load_design(atlas, sizing["start"]).linkage
        if out:
            atlas.check_folder(out, formats, overwrite=force)
        answer, interrupted = _watch(atlas, task, search, sizing)
        if as_json:
            print_json(answer.model_dump(mode="json", by_alias=True))
        else:
            _print_synthesis(task, answer)
        if out and answer.candidates:
            saved = atlas.save(out, task, answer.candidates, formats, overwrite=force)
            note(f"Saved {len(saved)} file{'s' * (len(saved) != 1)} in {out}.")
    if interrupted:
        raise typer.Exit(_INTERRUPTED)


@with_reading_options
def verify(
    file: TaskFile,
    linkage: Annotated[Path, typer.Argument(help="A linkage or a design that has the task's parts.")],
    reading: ReadingOptions,
    as_json: JsonOption = False,
) -> None:
    """Judge your own linkage against a task, as a candidate is judged."""
    with open_atlas() as atlas:
        task = load_task(atlas, file, reading)
        candidate = atlas.verify(task, load_design(atlas, linkage).linkage)
    if as_json:
        print_json(candidate.model_dump(mode="json", by_alias=True))
    else:
        print_candidates(task, [candidate])


@with_reading_options
@with_options("search", _search)
def alternatives(
    file: TaskFile,
    search: dict[str, Any],
    reading: ReadingOptions,
    explain: Annotated[
        bool, typer.Option("--explain", help="Show each one's open chains and free parameters.")
    ] = False,
    first: FirstOption = 50,
    after: AfterOption = None,
    as_json: JsonOption = False,
    store: StoreOption = None,
) -> None:
    """List the ways to place a task in a mechanism."""
    with open_atlas(store) as atlas:
        task = load_task(atlas, file, reading)
        page = atlas.alternatives(task, search, first=first, after=after)
        explained = {one.id: atlas.explain(task, one) for one in page.nodes if explain}

        def data(one: "Alternative") -> dict[str, Any]:
            more = explained[one.id].to_json() if explain else {}
            return {**one.to_json(), "name": one.mechanism.title, **more}

        print_page(page, as_json, data, ("id", "name", "key", "roles"), _alternative_row)
        for name, explanation in () if as_json else explained.items():
            _print_explanation(name, explanation)


def examples(name: Annotated[str | None, typer.Argument(help="A task or linkage to print.")] = None) -> None:
    """List the example tasks and linkages, or print one."""
    from atlas_server.formats.json_text import json_text
    from linksynth.parsing import quoted, suggestion

    with open_atlas() as atlas:
        found = {one.name: ("task", one.title, one.task) for one in atlas.examples()}
        for one in atlas.example_linkages():
            design = {
                "name": one.title,
                **one.model_dump(by_alias=True, exclude_defaults=True, exclude={"name", "title"}),
            }
            found[one.name] = ("linkage", one.title, design)
    if name is None:
        print_table(
            ("name", "kind", "title"), ((key, kind, title) for key, (kind, title, _) in found.items())
        )
    elif name in found:
        print(json_text(found[name][2], ascii_only=True))
    else:
        raise InputError(f"There is no example called {quoted(name)}. {suggestion(name, found)}")


def _bound(text: str) -> dict[str, Any]:
    name, _, span = text.rpartition("=")
    if not name:
        raise InputError(f"--bound {text}: write NAME=MIN:MAX or NAME=VALUE, such as J5.x=0:2.")
    low, colon, high = span.partition(":")
    return {"parameter": name, "min": low or None, "max": (high if colon else low) or None}


def _watch(
    atlas: "Atlas", task: "Task", search: dict[str, Any], sizing: dict[str, Any]
) -> tuple["Synthesis", bool]:
    """The answer, found under a progress bar, and whether Ctrl-C cut it short."""
    from atlas_server.operations.synthesis import COMPILING

    with stop_on_interrupt() as stop, progress_bar() as show:

        def report(progress: "Progress") -> None:
            if progress.message == COMPILING:
                note(COMPILING)
            show(progress.message.partition(". ")[0], progress.fraction)

        answer = atlas.synthesize(task, search, sizing, on_progress=report, stop=stop)
    if stop.is_set():
        note("Stopped early. This is the best so far.")
    return answer, stop.is_set()


def _print_synthesis(task: "Task", answer: "Synthesis") -> None:
    if answer.candidates:
        print_candidates(task, answer.candidates)
    else:
        print("No working linkage was found.")
    if not any(one.meets_task for one in answer.candidates):
        for reason, count in Counter(one.reason for one in answer.rejections).most_common(_REASONS_SHOWN):
            if not any(reason in line for line in answer.advice):
                print(f"{count} rejected: {printable(reason)}")
    for line in answer.advice:
        print(printable(line))


def _alternative_row(one: "Alternative") -> tuple[object, ...]:
    return one.id, one.mechanism.title, one.mechanism.key, " ".join(f"{r.part}={r.link}" for r in one.roles)


def _print_explanation(name: str, explanation: "Explanation") -> None:
    print(f"\nAlternative {name}")
    print_table(
        ("open chain", "module", "method"),
        ((" ".join(one.links), one.module, one.method) for one in explanation.decomposition.chains),
    )
    if explanation.free_parameters:
        print_table(
            ("free parameter", "min", "max", "meaning"),
            ((one.name, one.min, one.max, one.meaning) for one in explanation.free_parameters),
        )
