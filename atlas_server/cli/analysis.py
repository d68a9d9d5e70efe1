"""The commands that simulate and analyse a linkage."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from atlas_server.cli.common import JsonOption, note, open_atlas, print_json, print_table, printable
from atlas_server.cli.figures import Fact, motion_facts, number, print_facts
from atlas_server.cli.reading import LinkageFile, load_design, load_task
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.atlas import Atlas
    from atlas_server.formats.design import Design
    from linksynth.analysis.results import Analysis, CouplerCurve, Run
    from linksynth.model.linkage import Linkage

AngleUnitOption = Annotated[
    Literal["degrees", "radians"] | None,
    typer.Option(case_sensitive=False, help="Of every angle. Default: the file's, or degrees."),
]
DriveOption = Annotated[str | None, typer.Option(metavar="JOINT", help="Drive this joint instead.")]
SpeedOption = Annotated[
    float | None, typer.Option(help="The input's steady speed, a second. Default: a radian or a length unit.")
]

_STEPS = 12
_SENSITIVITIES = 8


def analyze(
    file: LinkageFile,
    output: Annotated[
        str | None, typer.Option(metavar="ID", help="The joint, link or point whose motion matters.")
    ] = None,
    drive: DriveOption = None,
    tolerance: Annotated[
        float | None, typer.Option(metavar="LENGTH", help="How far each length may be off.")
    ] = None,
    straightness: Annotated[
        float | None, typer.Option(metavar="SHARE", help="The width of a straight stretch over its length.")
    ] = None,
    steps: Annotated[
        int | None, typer.Option(metavar="N", help="Steps between the frames of --json.")
    ] = None,
    speed: SpeedOption = None,
    angle_unit: AngleUnitOption = None,
    as_json: JsonOption = False,
    input_range: Annotated[
        str | None,
        typer.Option(
            "--range",
            metavar="LOW,HIGH",
            help="The inputs to analyse, or 'all'. Default: a design's own stroke, or else all.",
        ),
    ] = None,
) -> None:
    """Give a linkage's range, class, transmission, stroke, coupler curves, cognates and tolerances."""
    with open_atlas() as atlas:
        design = _load(atlas, file)
        own = input_range is None and drive in (None, design.linkage.input)
        options = {
            "angleUnit": (angle_unit or design.angle_unit).upper(),
            "range": None
            if input_range is None or input_range == "all"
            else _numbers("--range", input_range),
            "output": output,
            "speed": speed,
            "steps": steps,
            "tolerance": tolerance,
            "straightness": straightness,
        }
        analysis = atlas.analyze(design if own else _driven(design, drive), options)
    if as_json:
        return print_json(analysis.to_json())
    print_facts(_facts(analysis))
    if errors := analysis.tolerances.sensitivities[:_SENSITIVITIES]:
        print()
        print_table(
            ("link", "dimension", "length", "moves the output by", "at input"),
            (
                (one.link, one.dimension, number(one.length), f"{one.shift:.3g}", number(one.at))
                for one in errors
            ),
        )
    for text in analysis.notes:
        note(text)


def simulate(
    file: LinkageFile,
    inputs: Annotated[
        str | None,
        typer.Option(
            metavar="A,B,...", help="The input's values, from 0 as drawn. Default: its whole range."
        ),
    ] = None,
    steps: Annotated[int, typer.Option(metavar="N", help="Steps over the whole range.")] = _STEPS,
    point: Annotated[
        list[str] | None,
        typer.Option(metavar="ID", help="A point to list. Repeat it. Default: the last one."),
    ] = None,
    drive: DriveOption = None,
    speed: SpeedOption = None,
    angle_unit: AngleUnitOption = None,
    as_json: JsonOption = False,
    other: Annotated[
        list[str] | None,
        typer.Option(
            metavar="JOINT=A,B,...", help="Drive a further joint, with a value for each input. Repeat it."
        ),
    ] = None,
) -> None:
    """Drive a linkage, and list positions, velocities and accelerations."""
    with open_atlas() as atlas:
        design = _load(atlas, file)
        linkage, unit = _driven(design, drive), (angle_unit or design.angle_unit).upper()
        values = steps if inputs is None else _numbers("--inputs", inputs)
        run = atlas.simulate(linkage, values, unit, speed, [_other(text) for text in other or ()])
    if as_json:
        return print_json(run.to_json())
    _print_frames(run, linkage, point or [_moving_point(linkage)])
    if run.change_points:
        note(
            f"It passed a change point at {', '.join(map(number, run.change_points))}, on the smooth branch."
        )
    if run.locks_at is not None:
        note(f"It locks where the input is {run.locks_at:.9g}.")


def follow(
    file: LinkageFile,
    path: Annotated[
        Path, typer.Argument(metavar="PATH", help="A list of points or poses, or a curve (SVG, DXF).")
    ],
    point: Annotated[str, typer.Option(metavar="ID", help="The point that must follow the path.")],
    other: Annotated[
        list[str], typer.Option(metavar="JOINT", help="A joint to drive beside the input. Repeat it.")
    ],
    resample: Annotated[
        int | None, typer.Option(metavar="N", help="Replace the path by N even places.")
    ] = None,
    drive: DriveOption = None,
    angle_unit: AngleUnitOption = None,
    as_json: JsonOption = False,
) -> None:
    """List the inputs that take a point of a linkage with several freedoms along a path."""
    from linksynth.task.model import AngleUnit

    with open_atlas() as atlas:
        design, task = _load(atlas, file), load_task(atlas, path, {"resample": resample})
        linkage, unit = _driven(design, drive), AngleUnit((angle_unit or design.angle_unit).upper())
        places = next((motion.positions for motion in task.motions if motion.positions), None)
        turns = next((motion.rotations for motion in task.motions if motion.rotations), None)
        if places is None or None in (*places, *(turns or ())):
            raise InputError(f"{path} is no whole path. Give an x and a y for each place.")
        if None not in (task.length_unit, design.length_unit) and task.length_unit != design.length_unit:
            raise InputError(
                f"{path} is in {task.length_unit}, and the linkage in {design.length_unit}. Use one unit."
            )
        rotations = turns and [(turn or 0.0) * task.angle_unit.radians / unit.radians for turn in turns]
        found = atlas.inputs_for_path(linkage, point, [*filter(None, places)], other, rotations or None, unit)
    if as_json:
        return print_json(found.to_json())
    rows = zip(found.inputs, *(one.values for one in found.others), strict=True)
    print_table((linkage.input, *other), ([number(value) for value in row] for row in rows))
    if found.stop:
        note(found.stop)


def mobility(file: LinkageFile, drive: DriveOption = None, as_json: JsonOption = False) -> None:
    """Say how many freedoms a linkage has, and which of its links are free or locked."""
    with open_atlas() as atlas:
        design = _load(atlas, file)
        found = atlas.mobility(_driven(design, drive), design.angle_unit)
    if as_json:
        return print_json(found.to_json())
    parts = {"free": found.free, "locked": found.locked, "idle": found.idle, "redundant": found.redundant}
    print_facts([("freedoms", found.dof), *((name, ", ".join(ids) or None) for name, ids in parts.items())])
    print(printable(found.message))


def _load(atlas: "Atlas", file: Path) -> "Design":
    """The design in a file. Whether its inputs fix its motion is checked once they are all known."""
    return load_design(atlas, file, {"anyMobility": True})


def _other(text: str) -> dict[str, object]:
    joint, equals, values = text.rpartition("=")
    if not equals:
        raise InputError(f"--other: write a joint and its values, as in Q=0,15,30, not {text!r:.60}.")
    return {"joint": joint, "values": _numbers("--other", values)}


def _driven(design: "Design", joint: str | None) -> "Linkage":
    return design.linkage if joint is None else design.linkage.model_copy(update={"input": joint})


def _numbers(flag: str, text: str) -> list[float]:
    try:
        return [float(word) for word in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(
            f"{flag}: write numbers with commas between, as in 0,30,60, not {text!r:.60}."
        ) from None


def _moving_point(linkage: "Linkage") -> str:
    """The last point that the ground does not hold still."""
    sliding = {joint.point for joint in linkage.joints if joint.kind.has_axis}
    fixed = {point for link in linkage.links if link.id == "ground" for point in link.points} - sliding
    return next(
        (point.id for point in reversed(linkage.points) if point.id not in fixed), linkage.points[-1].id
    )


def _print_frames(run: "Run", linkage: "Linkage", names: list[str]) -> None:
    from linksynth.model.checks import check_known

    known = [point.id for point in linkage.points]
    for name in names:
        check_known(("--point",), "point", name, known)
    rows = []
    for frame in run.frames:
        columns = ([point.at for point in frame.points], frame.velocities, frame.accelerations)
        pairs = [column and column[known.index(name)] for name in names for column in columns]
        rows.append(
            [frame.input, frame.transmission_angle, *(one for pair in pairs for one in pair or (None, None))]
        )
    headers = [f"{name}.{part}" for name in names for part in ("x", "y", "vx", "vy", "ax", "ay")]
    print_table(("input", "transmission", *headers), ([number(value) for value in row] for row in rows))


def _facts(analysis: "Analysis") -> Iterator[Fact]:
    output, errors = analysis.output, analysis.tolerances
    yield from motion_facts(analysis)
    yield "analysed", analysis.analyzed and " to ".join(map(number, analysis.analyzed))
    yield "output", output.part
    yield "stroke", "it turns without end" if output.stroke is None else output.stroke
    yield "time ratio", output.time_ratio
    yield "reverses at", output.reversals
    yield (
        "advantage",
        f"at least {number(output.least_advantage)}, at input {number(output.least_advantage_at)}",
    )
    for curve in analysis.curves:
        yield from _curve_facts(curve)
    for cognate in analysis.cognates:
        yield "cognate", ", ".join(f"{point.id} {number(point.at)}" for point in cognate.points[:4])
    likely = f"{errors.worst_case:.3g} at worst, {errors.root_sum_square:.3g} as a root sum square"
    yield "output error", f"{likely}, for lengths within {errors.tolerance:.3g}"


def _curve_facts(curve: "CouplerCurve") -> Iterator[Fact]:
    beyond = {True: "", False: ", past a dead point"}
    yield (
        f"curve of {curve.point}",
        f"{number(curve.length)} long, within {number(curve.low)} to {number(curve.high)}",
    )
    for cusp in curve.cusps:
        yield "  cusp", f"{number(cusp.at)}{beyond[cusp.driven]}"
    for crunode in curve.crunodes:
        yield "  crunode", f"{number(crunode.at)}{beyond[crunode.driven]}"
    for one in curve.straights:
        inputs = " to ".join(f"{value:.4g}" for value in one.inputs)
        width = f"{round(one.deviation / one.length, 7) * one.length:.2g}"
        yield "  straight", f"{one.length:.4g} long and {width} wide, at inputs {inputs}{beyond[one.driven]}"


COMMANDS: list[Callable[..., None]] = [analyze, simulate, follow, mobility]
