"""Efforts and the forces in the joints, on the command line."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from atlas_server.cli.common import JsonOption, note, open_atlas, option, print_json, print_table, printable
from atlas_server.cli.figures import number, print_facts
from atlas_server.cli.reading import LinkageFile, load_design
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.atlas import Atlas
    from atlas_server.formats.design import Design
    from linksynth.statics.results import Forces

_ROWS = 12
"""Unless inputs are asked for, the table shows the motion in this many steps."""


def forces(
    file: LinkageFile,
    loading: Annotated[
        Path | None, option("FILE", "A loading (JSON, YAML, TOML), in place of the design's own.")
    ] = None,
    load: Annotated[
        list[str] | None,
        option("POINT=X,Y|LINK=TORQUE", "A further force in N, or torque in N m. Repeat it for more."),
    ] = None,
    length_unit: Annotated[str | None, option("UNIT", "For a file that names none: mm, in, ...")] = None,
    inputs: Annotated[
        str | None, option("A,B,...", "The input's values. Default: the design's stroke, or the whole range.")
    ] = None,
    speed: Annotated[
        float | None, option("SPEED", "The input's steady speed, a second. With it, inertia counts.")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Give the effort that drives a loaded linkage, and the forces in its joints."""
    with open_atlas() as atlas:
        design = load_design(atlas, file, {"lengthUnit": length_unit})
        answer = atlas.forces(
            design.linkage,
            _loading(atlas, design, loading, load or []),
            design.length_unit,
            _stroke(design) if inputs is None else _numbers("--inputs", inputs),
            speed,
            design.angle_unit,
            positions=design.inputs,
        )
    if as_json:
        return print_json(answer.to_json())
    _print_peaks(answer, {joint.id for joint in design.linkage.joints if joint.kind.has_axis})
    _print_frames(answer, 1 if inputs else max(1, (len(answer.inputs) - 1) // _ROWS))
    for text in answer.notes:
        note(printable(text))
    if answer.locks_at is not None:
        note(f"It locks where the input is {answer.locks_at:.9g}.")


def _loading(atlas: "Atlas", design: "Design", file: Path | None, loads: list[str]) -> dict[str, Any]:
    """The loading in the file or else in the design, with the further loads."""
    from atlas_server.formats.loads import design_loading
    from atlas_server.formats.reading import read_document
    from linksynth.model.loading import Loading
    from linksynth.parsing import parse

    def interpret(data: Any) -> Loading:
        return parse(Loading, data.get("loading", data) if isinstance(data, dict) else data)

    if file is not None:
        design = design.model_copy(update={"loading": read_document(file, interpret, atlas.limits)})
    loading = design_loading(design)
    if loading == Loading() and not loads:
        raise InputError("Nothing acts on this linkage. Give --loading FILE, or a force as --load POINT=X,Y.")
    data = loading.to_json()
    return data | {"loads": [*data["loads"], *map(_load, loads)]}


def _load(text: str) -> dict[str, Any]:
    part, _, amounts = text.rpartition("=")
    values = _numbers("--load", amounts) if part else []
    if len(values) not in (1, 2):
        raise InputError(f"--load: write POINT=X,Y or LINK=TORQUE, as in tip=0,-50, not {text!r:.60}.")
    return {"point": part, "force": values} if len(values) == 2 else {"link": part, "torque": values[0]}


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"{flag}: write numbers with commas between, not {text!r:.60}.") from None


def _stroke(design: "Design") -> list[float]:
    from atlas_server.formats.writers.stroke import stroke

    return [round(value / design.input_scale, 12) for value in stroke(design).inputs.tolist()]


def _print_peaks(answer: "Forces", sliding: set[str]) -> None:
    """A joint that slides carries only the force across its axis. That along a cylinder is the effort."""
    shaking = max((math.hypot(*force) for force in answer.shaking_force if force), default=0.0)
    print_facts(
        [
            (f"peak effort ({answer.effort_unit})", number(answer.peak_effort)),
            *(
                (f"peak {'side ' * (one.joint in sliding)}force in {one.joint} (N)", number(one.peak))
                for one in answer.reactions
            ),
            ("peak shaking force (N)", shaking or None),
            *((f"length of {one.id}", _span(one.lengths)) for one in answer.springs if one.lengths),
        ]
    )
    print()


def _span(values: tuple[float, ...]) -> str:
    return f"{number(min(values))} to {number(max(values))}"


def _print_frames(answer: "Forces", step: int) -> None:
    sizes = ([force and math.hypot(*force) for force in one.forces] for one in answer.reactions)
    rows = list(zip(answer.inputs, answer.effort, *sizes, strict=True))
    print_table(
        (
            "input",
            f"effort ({answer.effort_unit})",
            *(f"{printable(one.joint)} (N)" for one in answer.reactions),
        ),
        ([number(value) for value in row] for row in rows[:-1:step] + rows[-1:]),
    )


COMMANDS: list[Callable[..., None]] = [forces]
