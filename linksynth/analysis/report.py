"""The whole analysis of a linkage."""

from collections.abc import Iterator

import numpy as np

from linksynth.analysis.curves import coupler_curve
from linksynth.analysis.four_bars import cognates, grashof
from linksynth.analysis.frames import describe_range, even_steps, run
from linksynth.analysis.output import describe_output, find_gauge, tracers
from linksynth.analysis.results import Analysis, AnalysisOptions, InputRange, Transmission
from linksynth.analysis.search import input_grid
from linksynth.analysis.tolerances import CLEAR_TRANSMISSION, tolerances
from linksynth.analysis.transmission import transmission
from linksynth.errors import ImpossibleError, LimitError
from linksynth.kinematics.circuit import Circuit
from linksynth.model.linkage import Linkage
from linksynth.parsing import quoted, refuse
from linksynth.task.model import AngleUnit, input_unit
from linksynth.topology.code import key_of
from linksynth.topology.graph import TypedGraph
from linksynth.topology.mechanism import Mechanism

_MOST_CURVES = 12


def analyze(linkage: Linkage, options: AnalysisOptions) -> Analysis:
    """What a checked linkage is, and how it moves over the whole range of its input."""
    _check(options)
    unit, one = options.angle_unit, input_unit(linkage, options.angle_unit)
    span = describe_range(linkage, unit)
    if span.low == span.high:
        raise ImpossibleError(
            f"The input {quoted(linkage.input)} cannot move either way from where the linkage is drawn: some "
            "links lie in one line and hold it fast. Change their lengths, or draw it in another position."
        )
    grid, gauge = input_grid(linkage), find_gauge(linkage, options.output)
    inputs = even_steps(linkage, options.steps, unit)
    output = describe_output(gauge, np.array(inputs) * one, unit)
    traced = list(dict.fromkeys([gauge.part] * (gauge.kind == "point") + tracers(linkage)))
    circuit, forces = Circuit(linkage), transmission(linkage, grid, unit)
    key, name = identity(linkage)
    notes = [*range_notes(span), *_notes(span, forces, unit)]
    if len(traced) > _MOST_CURVES:
        notes.append(
            f"Only the first {_MOST_CURVES} tracers have a curve. Name another as the output for its own."
        )
    return Analysis(
        key=key,
        name=name,
        range=span,
        grashof=grashof(linkage),
        transmission=forces,
        output=output,
        curves=tuple(coupler_curve(circuit, p, options.straightness, one) for p in traced[:_MOST_CURVES]),
        cognates=cognates(linkage, traced[0]) if traced else (),
        tolerances=tolerances(gauge, grid[:: len(grid) // 360], options.tolerance, unit),
        simulation=run(linkage, inputs, unit, options.speed),
        notes=tuple(notes),
    )


def identity(linkage: Linkage) -> tuple[str | None, str]:
    """The key of a linkage's mechanism, unless it has too many links for one, and its name."""
    links = [(link.id, link.kind) for link in linkage.links]
    try:
        key = key_of(TypedGraph.from_parts(links, [(joint.links, joint.type) for joint in linkage.joints]))
    except LimitError:
        return None, f"{len(links)}-bar"
    return key, Mechanism(key=key).title


def range_notes(span: InputRange) -> Iterator[str]:
    """What a designer should know about the singular places of a motion."""
    if 0 in span.dead_points:
        yield (
            "It is drawn at a dead point, which it can leave on either of two branches. "
            "Draw it a little way along the other one to get that."
        )
    if span.change_points:
        places = ", ".join(f"{value:.6g}" for value in span.change_points)
        yield (
            f"Two branches cross where the input is {places}. The simulation keeps to the smooth one; "
            "a real linkage needs inertia or a guide to do so."
        )


def _notes(span: InputRange, forces: Transmission, unit: AngleUnit) -> Iterator[str]:
    if not span.full_rotation and len(span.dead_points) < 2:
        yield "The input goes on beyond the range that is shown, without locking or repeating."
    if forces.worst * unit.radians < CLEAR_TRANSMISSION:
        if forces.worst > 0:
            yield f"It comes close to a dead point or a change point where the input is {forces.at:.6g}."
        yield "The tolerances leave out the positions whose transmission angle is under 5 degrees."


def _check(options: AnalysisOptions) -> None:
    if options.tolerance is not None and options.tolerance <= 0:
        raise refuse(("tolerance",), f"give a length above 0, not {options.tolerance:g}.")
    if not 0 < options.straightness <= 0.1:
        raise refuse(
            ("straightness",), f"give a share above 0 and at most 0.1, not {options.straightness:g}."
        )
