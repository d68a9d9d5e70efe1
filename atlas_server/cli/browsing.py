"""The commands that ask about structure, as the API's queries of the same names do."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from atlas_server.cli.common import (
    AfterOption,
    FirstOption,
    JsonOption,
    MaxLinksOption,
    MinLinksOption,
    StoreOption,
    note,
    open_atlas,
    print_json,
    print_page,
    print_table,
    with_options,
)
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.catalogue import Page
    from linksynth.topology.chain import Chain
    from linksynth.topology.mechanism import Mechanism


AtlasArgument = Annotated[str, typer.Argument(metavar="ATLAS", help="The name of an ingested atlas.")]
GraphFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", help="Links and joints, as the API's GraphInput: JSON, YAML or TOML."),
]
CountOption = Annotated[bool, typer.Option("--count", help="Print only how many there are.")]
SketchOption = Annotated[
    Literal["linkage", "graph"] | None, typer.Option(help="Print a picture of it instead, as SVG.")
]
SkipOption = Annotated[int, typer.Option(metavar="N", help="Pass over this many first.")]


def _filter(
    min_links: MinLinksOption = None,
    max_links: MaxLinksOption = None,
    chain: Annotated[
        str | None, typer.Option(metavar="CODE", help="Only this chain, by Degree Code.")
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="WORDS", help="Of the usual name: Watt II.")] = None,
    assortment: Annotated[
        str | None, typer.Option(metavar="N,N", help="The numbers of binary, ternary and larger links.")
    ] = None,
    loop_sizes: Annotated[str | None, typer.Option(metavar="N,N", help="The links in each loop.")] = None,
    planar: Annotated[
        bool | None, typer.Option(help="Whether its graph can be drawn without crossings.")
    ] = None,
    min_symmetries: Annotated[int | None, typer.Option(metavar="N", help="At least this many.")] = None,
    max_symmetries: Annotated[int | None, typer.Option(metavar="N", help="At most this many.")] = None,
) -> dict[str, Any]:
    return {
        "minLinks": min_links,
        "maxLinks": max_links,
        "chain": chain,
        "name": name,
        "assortment": assortment.split(",") if assortment else None,
        "loopSizes": loop_sizes.split(",") if loop_sizes else None,
        "planar": planar,
        "minSymmetries": min_symmetries,
        "maxSymmetries": max_symmetries,
    }


def atlases(as_json: JsonOption = False, store: StoreOption = None) -> None:
    """List the atlases, ingested or not."""
    with open_atlas(store) as atlas:
        found = atlas.atlases()
    if as_json:
        print_json([one.model_dump(mode="json", by_alias=True) for one in found])
    else:
        rows = ((one.name, one.ingested, one.size, one.description) for one in found)
        print_table(("name", "ingested", "size", "description"), rows)


def chains(
    links: Annotated[int, typer.Argument(metavar="LINKS", help="How many links, up to 16.")],
    dof: Annotated[int, typer.Option(metavar="N", help="How many degrees of freedom.")] = 1,
    count: CountOption = False,
    graph6: Annotated[
        bool, typer.Option("--graph6", help="Print graph6, as nauty and NetworkX read.")
    ] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object a line.")] = False,
    workers: Annotated[
        int | None,
        typer.Option(
            envvar="MECHATLAS_WORKERS", metavar="N", help="Processes for a long run. Default: one a core."
        ),
    ] = None,
    checkpoint: Annotated[
        Path | None,
        typer.Option(
            metavar="FOLDER", help="Where a long run keeps its finished parts. Default: your cache."
        ),
    ] = None,
) -> None:
    """Stream the kinematic chains of one size, as Degree Codes.

    A long run, of 15 or 16 links or with --checkpoint, uses all the workers. If it is stopped, the same
    command prints everything again, but works out only the parts that were not finished.
    """
    from ingest.chains import count_chains, stream_chains
    from ingest.definitions import MAX_ATLAS_LINKS, joint_count

    if count + graph6 + as_json > 1:
        raise InputError("Give only one of --count, --graph6 and --json.")
    if joint_count(links, dof) is None:
        note(f"No chain of {links} links has a dof of {dof}. Try {dof + 3}, {dof + 5}, ... links, or --dof.")
    if links <= MAX_ATLAS_LINKS and checkpoint is None:
        if count:
            print(count_chains(links, dof))
        else:
            _print_chains((chain.degree_code for chain in stream_chains(links, dof)), graph6, as_json)
        return
    import platformdirs

    from atlas_server.cli.progress import progress_bar
    from ingest.parallel_chains import ChainRun

    folder = checkpoint or platformdirs.user_cache_path("mechanism-atlas", appauthor=False) / "chains"
    if not count:  # The chains themselves show the progress.
        _print_chains(ChainRun(links, dof, folder, workers).codes(), graph6, as_json)
        return
    with progress_bar() as show:
        run = ChainRun(links, dof, folder, workers)
        total = run.count(lambda done, parts: show(f"{done:,} of {parts:,} parts", done / parts))
    print(total)


def _print_chains(codes: Iterable[str], graph6: bool, as_json: bool) -> None:
    from linksynth.topology.chain import Chain

    lines = codes
    if graph6 or as_json:
        found = (Chain(degree_code=code) for code in codes)
        lines = (chain.graph6 if graph6 else json.dumps(_chain_data(chain)) for chain in found)
    sys.stdout.writelines(f"{line}\n" for line in lines)


@with_options("where", _filter)
def mechanisms(
    atlas_name: AtlasArgument,
    where: dict[str, Any],
    count: CountOption = False,
    first: FirstOption = 50,
    after: AfterOption = None,
    skip: SkipOption = 0,
    as_json: JsonOption = False,
    store: StoreOption = None,
) -> None:
    """List the mechanisms of an atlas, simplest first."""
    with open_atlas(store) as atlas:
        _print_mechanisms(
            atlas.mechanisms(atlas_name, where, first=first, after=after, skip=skip), count, as_json
        )


@with_options("where", _filter)
def match(
    atlas_name: AtlasArgument,
    file: GraphFile,
    where: dict[str, Any],
    count: CountOption = False,
    first: FirstOption = 50,
    after: AfterOption = None,
    skip: SkipOption = 0,
    as_json: JsonOption = False,
    store: StoreOption = None,
) -> None:
    """List the mechanisms of an atlas that contain a pattern."""
    with open_atlas(store) as atlas:
        page = atlas.match(atlas_name, file, where, first=first, after=after, skip=skip)
        _print_mechanisms(page, count, as_json)


def mechanism(
    key: Annotated[str, typer.Argument(metavar="KEY", help="Such as 1110.101.11.0, the four-bar.")],
    sketch: SketchOption = None,
    as_json: JsonOption = False,
    store: StoreOption = None,
) -> None:
    """Describe or draw one mechanism."""
    with open_atlas(store) as atlas:
        found = atlas.mechanism(key, anywhere=True)
        assert found is not None
        if sketch:
            print(atlas.sketch(found, sketch.upper()))
            return
        holders = atlas.holders([found.key]).get(found.key, ())
    inversions = [other.key for other in found.inversions]
    if as_json:
        others = [{"key": other} for other in inversions]
        print_json({**_mechanism_data(found), "atlases": holders, "inversions": others})
        return
    facts = [("name", found.title), *_chain_facts(found.chain), ("symmetries", found.symmetry_count)]
    print_table(
        ("key", found.key), [*facts, ("inversions", _words(inversions)), ("atlases", _words(holders))]
    )


def chain(
    code: Annotated[str, typer.Argument(metavar="CODE", help="Its Degree Code, such as 51, the four-bar.")],
    sketch: SketchOption = None,
    as_json: JsonOption = False,
) -> None:
    """Describe or draw one kinematic chain."""
    with open_atlas() as atlas:
        found = atlas.chain(code)
        if sketch:
            print(atlas.sketch(found, sketch.upper()))
        elif as_json:
            print_json({**_chain_data(found), "inversions": [{"key": key} for key in found.inversions]})
        else:
            more = ("symmetries", found.symmetry_count), ("inversions", _words(found.inversions))
            print_table(("name", found.name or "-"), [*_chain_facts(found), *more])


def identify(file: GraphFile, as_json: JsonOption = False, store: StoreOption = None) -> None:
    """Find the key of a graph, however its links are named."""
    with open_atlas(store) as atlas:
        identity = atlas.identify(file)
    if as_json:
        print_json(identity.to_json())
    else:
        row = identity.key, identity.name, identity.dof, _words(identity.atlases)
        print_table(("key", "name", "dof", "atlases"), [row])


def _words(items: Iterable[object]) -> str | None:
    return " ".join(map(str, items)) or None


def _chain_facts(chain: "Chain") -> list[tuple[str, object]]:
    return [
        ("chain", chain.degree_code),
        ("dof", chain.dof),
        ("links", ", ".join(f"{count} with {degree} joints" for degree, count in chain.assortment.items())),
        ("loop sizes", _words(chain.loop_sizes)),
        ("planar", chain.planar),
    ]


def _print_mechanisms(page: "Page[Any]", count: bool, as_json: bool) -> None:
    if count:
        print(page.total_count)
    else:
        print_page(page, as_json, _mechanism_data, ("key", "links", "chain", "name"), _mechanism_row)


def _mechanism_row(one: "Mechanism") -> tuple[object, ...]:
    return one.key, len(one.graph.links), one.chain.degree_code, one.title


def _mechanism_data(one: "Mechanism") -> dict[str, Any]:
    graph = one.graph
    return {
        **one.to_json(),
        "name": one.name,
        "title": one.title,
        "symmetryCount": one.symmetry_count,
        "chain": _chain_data(one.chain),
        "links": [{"id": str(row), "type": kind} for row, kind in enumerate(graph.links)],
        "joints": [{"type": kind, "links": list(map(str, ends))} for ends, kind in graph.all_joints],
    }


def _chain_data(chain: "Chain") -> dict[str, Any]:
    return {
        "degreeCode": chain.degree_code,
        "name": chain.name,
        "linkCount": chain.link_count,
        "jointCount": chain.joint_count,
        "dof": chain.dof,
        "planar": chain.planar,
        "assortment": [{"degree": degree, "count": count} for degree, count in chain.assortment.items()],
        "loopSizes": chain.loop_sizes,
        "symmetryCount": chain.symmetry_count,
    }
