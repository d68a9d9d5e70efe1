"""Function generation: a four-bar whose output angle follows a function of its input angle."""

import cmath
import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.classical.common import angle, proven, reversed_note
from linksynth.classical.fitting import FittedGenerator, Fitting
from linksynth.classical.freudenstein import ANGLES, LENGTHS, coefficients, link_angles, structural_errors
from linksynth.classical.requests import FunctionRequest, Spacing, Unknown
from linksynth.classical.results import FunctionDesign, FunctionMethod, FunctionPoint
from linksynth.classical.wanted import Wanted, wanted_function
from linksynth.compiled import Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.simulation import simulate
from linksynth.model.linkage import Linkage
from linksynth.parsing import refuse

_POOR_FIT = 0.02
"""An error above this share of the output's swing earns the advice to free the start angles."""
_LINKS = ("crank", "coupler", "rocker")


def design_function(request: FunctionRequest) -> FunctionDesign:
    """The generator that the request's `solution` names, drawn at the first x."""
    fitting, notes = _fitting(request), list(_unit_notes(request))
    fits = fitting.fits()
    if not fits:
        raise ImpossibleError(" ".join([*notes, _no_generator(fitting, request)]))
    if request.spacing is Spacing.LEVEL:
        if levelled := fitting.levelled(fits):
            fits = levelled
        else:
            notes.append("Respacing found no linkage with a level error, so the points are Chebyshev's.")
    if not 1 <= request.solution <= len(fits):
        raise refuse(("solution",), f"choose from 1 to {len(fits)}, not {request.solution}.")
    return _described(fitting, fits[request.solution - 1], request, len(fits), notes)


def _unit_notes(request: FunctionRequest) -> Iterator[str]:
    """Textbooks write sin x for x from 0 to 90, and mean degrees."""
    periodic = re.search(r"(?<![a-z])(sin|cos|tan)\s*\(\s*x\s*\)", request.formula or "", re.IGNORECASE)
    if periodic and request.x_range and np.ptp(request.x_range) > 2 * math.tau:
        yield f"{periodic[0]} takes x in radians. If x is in degrees, write {periodic[1].lower()}d(x)."


def _fitting(request: FunctionRequest) -> Fitting:
    wanted = wanted_function(request)
    if request.tolerance is not None:
        raise refuse(
            ("tolerance",), "only the general task has a tolerance. Leave it out, or ask for the task."
        )
    shares = wanted.spaced(request.points, request.spacing, 3)
    free = _usually_free(request, len(shares)) if request.free is None else request.free
    fitting = Fitting(wanted, shares, [k for k, unknown in enumerate(Unknown) if unknown in free])
    if request.spacing is Spacing.LEVEL and not fitting.exact:
        most = 3 + len(fitting.free)
        raise refuse(("spacing",), f"LEVEL moves precision points, of which these unknowns allow {most}.")
    return fitting.bounded(
        request.min_length and request.min_length / request.ground,
        request.max_length and request.max_length / request.ground,
        request.min_transmission_angle and request.min_transmission_angle * request.angle_unit.radians,
    )


def _usually_free(request: FunctionRequest, points: int) -> list[Unknown]:
    """The unknowns that make these points exact. Where x or y is the angle itself, it keeps its scale."""
    free = [Unknown.INPUT_START, Unknown.OUTPUT_START] if 4 <= points <= 7 else []
    if points in (6, 7) and request.output_range:
        free.append(Unknown.OUTPUT_SCALE)
    if points == 7 and request.input_range and (request.x_range or request.table):
        free.append(Unknown.INPUT_SCALE)
    return free


def _described(
    fitting: Fitting, fit: FittedGenerator, request: FunctionRequest, solutions: int, notes: list[str]
) -> FunctionDesign:
    wanted, unit = fitting.wanted, request.angle_unit.radians
    input_start, output_start, input_swing, output_swing = fit.generator[ANGLES]
    linkage, lengths = _linkage(wanted, fit, request.ground), _lengths(fit.generator, request.ground)
    notes += [reversed_note(link) for link, length in lengths.items() if length < 0]
    curve = tuple(_points(linkage, wanted, fit.generator, wanted.judged, unit))
    errors = np.array([point.error for point in curve])
    if not fitting.free and np.abs(errors).max() * unit > _POOR_FIT * abs(output_swing):
        notes.append("Other start angles may fit much better. Let them be free, or ask for five points.")
    if fitting.free:
        chosen = ", ".join(list(Unknown)[k].lower().replace("_", " ") for k in fitting.free)
        notes.append(f"These were free, so the ranges differ from those given: {chosen}.")
    inputs = np.unique([0, *fit.shares, 1]) * input_swing + 0.0
    fields = proven(linkage, inputs, {"ground": request.ground, **lengths}, request.angle_unit, notes)
    return FunctionDesign(
        **fields,
        method=FunctionMethod.PRECISION_POINTS if fitting.exact else FunctionMethod.LEAST_SQUARES,
        coefficients=coefficients(fit.generator),
        input_range=(input_start / unit, (input_start + input_swing) / unit),
        output_range=(output_start / unit, (output_start + output_swing) / unit),
        points=tuple(_points(linkage, wanted, fit.generator, fit.shares, unit)),
        curve=curve,
        max_error=np.abs(errors).max(),
        rms_error=math.sqrt((errors**2).mean()),
        max_error_in_y=np.abs(errors).max() * unit * np.ptp(wanted.y_range) / abs(output_swing),
        solutions=solutions,
    )


def _lengths(generator: Floats, ground: float) -> dict[str, float]:
    return dict(zip(_LINKS, generator[LENGTHS] * ground, strict=True))


def _linkage(wanted: Wanted, fit: FittedGenerator, ground: float) -> Linkage:
    """The generator at the first x, on the branch of its points."""
    crank, _, rocker, input_start, output_start, _, output_swing = fit.generator
    shares = np.append(0.0, fit.shares)
    rises = wanted.rises(shares)
    miss = structural_errors(fit.generator[None], shares, rises)[0][0, 0]
    a, b = (
        cmath.rect(crank, input_start),
        1 + cmath.rect(rocker, output_start + output_swing * rises[0] - miss),
    )
    return four_bar([0j, a * ground, b * ground, complex(ground)])


def _points(
    linkage: Linkage, wanted: Wanted, generator: Floats, shares: Floats, unit: float
) -> Iterator[FunctionPoint]:
    """The wanted angles at these shares of x, with the structural error that the simulator finds."""
    _, _, rocker, input_start, output_start, input_swing, output_swing = generator
    motion, xs = simulate(linkage, shares * input_swing), wanted.x(shares)
    outputs = output_start + output_swing * wanted.rises(shares)
    errors = np.angle(np.exp(1j * outputs) * rocker / (motion.path("B") - motion.path("Q")))
    angles = np.array([input_start + motion.inputs, outputs, errors]) / unit
    for x, y, given, asked, error in zip(xs, wanted.function(xs), *angles, strict=True):
        yield FunctionPoint(x=x, y=y, input_angle=given, output_angle=asked, error=error)


def _no_generator(fitting: Fitting, request: FunctionRequest) -> str:
    """A message that says why nothing works, and names a nearby request that does."""
    unit, loose = request.angle_unit, fitting.unbounded()
    if fits := loose.fits():
        best = fits[0].generator
        return (
            f"No generator keeps the bounds. The best without them has {_listed(best, request.ground)}, and "
            f"transmits at {angle(loose.transmission(best[None])[0], unit)}. Widen the bounds"
            f"{', or fit more points, by least squares' if fitting.exact else ''}."
        )
    if _turns_with_input(fitting.wanted):
        return (
            "The output turns just as the input does, which decides no lengths. "
            "Any parallelogram does it: a crank as long as the rocker, and a coupler as long as the ground."
        )
    cause = f"No four-bar goes through these {len(fitting.shares)} points on one branch without locking."
    if fitting.exact and not fitting.free:
        cause = _three_point_fault(loose, request.ground)
    if fitting.exact and len(fitting.shares) > 3 and replace(fitting, free=[]).unbounded().fits():
        return f"{cause} Leave nothing free, and least squares fits them as nearly as it can."
    three = fitting.wanted.spaced(3, Spacing.CHEBYSHEV, 3) if len(fitting.shares) > 3 else fitting.shares
    if fitting.free != [0, 1] or len(fitting.shares) > 3:
        for fit in replace(loose, shares=three, free=[0, 1]).fits()[:1]:
            starts = " and ".join(angle(start, unit) for start in fit.generator[ANGLES][:2])
            return f"{cause} Three points work if the input and the output start at {starts}."
    return f"{cause} Try smaller swings, or make it a general task, so that six-bars compete."


def _turns_with_input(wanted: Wanted) -> bool:
    input_swing, output_swing = wanted.angles[2:]
    return np.allclose(output_swing * wanted.rises(wanted.judged), input_swing * wanted.judged)


def _three_point_fault(fitting: Fitting, ground: float) -> str:
    generator = fitting.roots()
    lengths = np.abs(generator[0, LENGTHS])
    inputs, outputs = link_angles(generator[:, ANGLES], fitting.shares, fitting.wanted.rises(fitting.shares))
    rank = np.linalg.matrix_rank(np.concatenate([np.cos(inputs), np.cos(outputs), np.ones((1, 3))]), 1e-9)
    if rank < 3 or not ((fitting.shortest < lengths) & (lengths < fitting.longest)).all():
        return "Freudenstein's equations are singular at these angles: they decide no finite four-bar."
    locks = fitting.transmission(generator)[0] < fitting.least_transmission
    fault = "locks within the range" if locks else "would have to be taken apart between the points"
    return f"The four-bar through these points has {_listed(generator[0], ground)}, but it {fault}."


def _listed(generator: Floats, ground: float) -> str:
    return ", ".join(f"{link} {length:.6g}" for link, length in _lengths(generator, ground).items())
