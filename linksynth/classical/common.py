"""What all the textbook designs share: the proof by simulation, and the wording of a refusal."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from linksynth.analysis.four_bars import grashof
from linksynth.analysis.frames import describe_range
from linksynth.analysis.report import identity, range_notes
from linksynth.analysis.transmission import transmission
from linksynth.classical.results import Dimension
from linksynth.compiled import Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.simulation import simulate
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.parsing import refuse
from linksynth.task.model import AngleUnit, input_unit

_POOR_TRANSMISSION = np.radians(30)
_TRANSMISSION_SAMPLES = 721
_SMALLEST = 1e-12
"""A smaller length, time or angle counts as zero."""
RANKING_DIGITS = 9
"""Merits are compared to so many decimals, so that rounding does not decide between equals."""


def proven(
    linkage: Linkage,
    inputs: Sequence[float] | Floats,
    lengths: Mapping[str, float],
    unit: AngleUnit,
    notes: Iterable[str] = (),
) -> dict[str, Any]:
    """The fields that every design has, from driving its linkage through the inputs (radians)."""
    one = input_unit(linkage, unit)
    lock = simulate(linkage, inputs).locks_at
    if lock is not None:
        raise ImpossibleError(
            f"The linkage that fits locks where its input is {lock / one:.6g}, "
            f"short of {inputs[-1] / one:.6g}. Ask for less motion."
        )
    angles = transmission(linkage, np.linspace(min(inputs), max(inputs), _TRANSMISSION_SAMPLES), unit)
    span, (key, name) = describe_range(linkage, unit), identity(linkage)
    notes = [*notes, *range_notes(span)]
    if angles.worst * unit.radians < _POOR_TRANSMISSION:
        notes.append(
            f"The transmission angle falls to {angle(angles.worst * unit.radians, unit)}, so it may bind."
        )
    return {
        "linkage": linkage,
        "key": key,
        "name": name,
        "dimensions": tuple(Dimension(name=name, value=value) for name, value in lengths.items()),
        "inputs": tuple(value / one for value in inputs),
        "transmission": angles,
        "range": span,
        "grashof": grashof(linkage),
        "notes": tuple(notes),
    }


def four_bar_lengths(pins: Sequence[complex]) -> dict[str, float]:
    """The lengths of the four-bar on the pins O, A, B and Q."""
    o, a, b, q = pins
    return {"ground": abs(q - o), "crank": abs(a - o), "coupler": abs(b - a), "rocker": abs(b - q)}


def reversed_note(link: str) -> str:
    """What a negative length means."""
    return f"The {link}'s length is negative: it points the opposite way, half a turn from its angle."


def check_positive(request: Model, *fields: str) -> None:
    """Refuse any of these fields that is given and is not above zero."""
    for field in fields:
        value = getattr(request, field)
        if value is not None and value < _SMALLEST:
            raise refuse(
                (type(request).model_fields[field].alias or field,), f"give more than 0, not {value:g}."
            )


def angle(radians: float, unit: AngleUnit) -> str:
    """An angle as a message shows it."""
    return f"{round(radians / unit.radians, 6) + 0.0:.4g} {unit.lower()}"


def spans(values: Floats, good: NDArray[np.bool_]) -> str:
    """The runs of good values among sorted ones, as in "10 to 35 or 190 to 215"."""
    edges = np.flatnonzero(np.diff(good, prepend=False, append=False)).reshape(-1, 2)
    return " or ".join(f"{values[first]:.4g} to {values[end - 1]:.4g}" for first, end in edges)
