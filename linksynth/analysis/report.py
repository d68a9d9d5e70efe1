"""The whole analysis of a linkage."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from linksynth.analysis.curves import coupler_curve
from linksynth.analysis.four_bars import cognates, grashof
from linksynth.analysis.frames import describe_range, even_steps, run
from linksynth.analysis.output import describe_output, find_gauge, tracers
from linksynth.analysis.results import Analysis, AnalysisOptions, InputRange, Transmission
from linksynth.analysis.search import input_grid
from linksynth.analysis.tolerances import CLEAR_TRANSMISSION, clear_inputs, tolerances
from linksynth.analysis.transmission import transmission
from linksynth.errors import ImpossibleError, LimitError
from linksynth.kinematics.bodies import Bodies, rigid_bodies
from linksynth.kinematics.circuit import Circuit
from linksynth.kinematics.faults import listed
from linksynth.kinematics.skeleton import skeletons
from linksynth.kinematics.travel import Travel, input_range
from linksynth.model import Pair
from linksynth.model.linkage import Linkage
from linksynth.parsing import quoted, refuse
from linksynth.task.model import AngleUnit, input_unit
from linksynth.topology.code import key_of
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.of_linkage import graph_of

_MOST_CURVES = 12
_TOLERANCE_STEPS = 360
_OVERSHOOT = 1e-4
"""A range may pass a dead point by this share of its length, as when it is copied from a printed one."""


def analyze(linkage: Linkage, options: AnalysisOptions) -> Analysis:
    """What a checked linkage is, and how it moves over the range in the options, or else its whole range."""
    _check(options)
    unit, one = options.angle_unit, input_unit(linkage, options.angle_unit)
    span = describe_range(linkage, unit)
    if span.low == span.high:
        raise ImpossibleError(
            f"The input {quoted(linkage.input)} cannot move either way from where the linkage is drawn: some "
            "links lie in one line and hold it fast. Change their lengths, or draw it in another position."
        )
    travel = _travel(linkage, options.range, one)
    grid, gauge = input_grid(linkage, travel), find_gauge(linkage, options.output, travel)
    analyzed = None if travel == input_range(linkage) else (travel.low / one, travel.high / one)
    inputs = even_steps(linkage, options.steps, unit, analyzed)
    output = describe_output(gauge, np.array(inputs) * one, unit, travel)
    traced = list(dict.fromkeys([gauge.part] * (gauge.kind == "point") + tracers(linkage)))
    circuit, forces = Circuit(linkage), transmission(linkage, grid, unit)
    coarse = grid[:: len(grid) // _TOLERANCE_STEPS]
    clear, bodies = clear_inputs(linkage, coarse), rigid_bodies(linkage, [linkage.input])
    key, name = identity(bodies.linkage)
    notes = [*range_notes(span), *_notes(span, forces, unit), *_drawing_notes(linkage, bodies)]
    if len(clear) < len(coarse):
        notes.append("The tolerances leave out the positions within about 5 degrees of a singular one.")
    if len(traced) > _MOST_CURVES:
        notes.append(
            f"Only the first {_MOST_CURVES} tracers have a curve. Name another as the output for its own."
        )
    return Analysis(
        key=key,
        name=name,
        range=span,
        analyzed=analyzed,
        grashof=grashof(bodies.linkage.without_slots()),
        transmission=forces,
        output=output,
        curves=tuple(coupler_curve(circuit, p, options.straightness, one) for p in traced[:_MOST_CURVES]),
        cognates=cognates(bodies.linkage, traced[0]) if traced else (),
        tolerances=tolerances(gauge, clear, options.tolerance, unit),
        simulation=run(linkage, inputs, unit, options.speed),
        notes=tuple(notes),
    )


def _travel(linkage: Linkage, asked: Pair | None, one_input: float) -> Travel:
    """The part of the input's range that was asked for, in radians or length."""
    whole = input_range(linkage)
    if asked is None:
        return whole
    low, high = sorted(value * one_input for value in asked)
    slack = _OVERSHOOT * (high - low)
    if whole.full_rotation:
        return whole if high - low + slack > whole.high else Travel(low, high, False, (), ())
    if low < whole.low - slack or high > whole.high + slack:
        ends = f"{whole.low / one_input:.6g} to {whole.high / one_input:.6g}"
        raise refuse(("range",), f"the input goes only from {ends}. Stay within that.")
    low, high = max(low, whole.low), min(high, whole.high)
    return Travel(low, high, False, tuple(end for end in whole.dead_points if low <= end <= high), ())


def identity(linkage: Linkage) -> tuple[str | None, str]:
    """The key of a linkage's mechanism, unless it has too many links for one, and its name."""
    try:
        key = key_of(graph_of(linkage)[0])
    except LimitError:
        return None, f"{len(linkage.links)}-bar"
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
    if 0 < forces.worst * unit.radians < CLEAR_TRANSMISSION:
        yield f"It comes close to a dead point or a change point where the input is {forces.at:.6g}."


def _drawing_notes(linkage: Linkage, bodies: Bodies) -> Iterator[str]:
    """How the parts that were drawn were read."""
    members = defaultdict[int, list[str]](list)
    for link, body in zip(linkage.links, bodies.of_link, strict=True):
        members[body] += [link.id] * (link.id not in bodies.idle)
    for names in members.values():
        if len(names) > 1:
            yield f"The {listed('link', names)} brace each other, and count as one."
    if bodies.idle:
        yield f"The spin of {listed('link', bodies.idle)} moves nothing else, and is left out."
    if skeletons(linkage, ())[0].redundant:
        yield (
            "It is redundant: it moves only because its dimensions agree, so a real one needs some play. "
            "The tolerances take that play for granted."
        )


def _check(options: AnalysisOptions) -> None:
    if options.range and options.range[0] == options.range[1]:
        raise refuse(("range",), "its two ends are the same. Give the least and the greatest input.")
    if options.tolerance is not None and options.tolerance <= 0:
        raise refuse(("tolerance",), f"give a length above 0, not {options.tolerance:g}.")
    if not 0 < options.straightness <= 0.1:
        raise refuse(
            ("straightness",), f"give a share above 0 and at most 0.1, not {options.straightness:g}."
        )
