"""The stack that a design's parts follow: its own if that still holds, with room for guides and shaft."""

from contextlib import suppress
from typing import NamedTuple

from atlas_server.formats.design import Design
from atlas_server.formats.parts.guides import guide_offsets, needs_guide, sliders, with_guides
from atlas_server.formats.parts.sizes import Making
from linksynth.errors import ImpossibleError
from linksynth.geometry.shapes import covers, region
from linksynth.kinematics.simulation import Simulation
from linksynth.model.linkage import GROUND
from linksynth.model.plates import Plates, Stack
from linksynth.parsing import quoted
from linksynth.stacking.parts import anchors_of, links_at_pins
from linksynth.stacking.stack import stack


class Stacked(NamedTuple):
    motion: Simulation
    """Its linkage has the sliders' second pins."""
    stack: Stack
    notes: list[str]


def stacked(design: Design, motion: Simulation, making: Making) -> Stacked:
    """The stack to build. An `ImpossibleError` says why there is none."""
    plates = making.plates
    geometry = {"width", "pin_diameter", "gap", "front_frame"}
    as_designed = design.plates and design.plates.model_dump(include=geometry) == plates.model_dump(
        include=geometry
    )
    if not as_designed:
        plates = plates.model_copy(update={"max_layers": None})
    if as_designed and design.stack and making.shaft <= plates.pin_diameter and _fits(design.stack, motion):
        first = design.stack
    else:
        try:
            first = _stack(design, motion, plates, making.shaft, design.stack)
        except ImpossibleError:
            if design.plates or plates.front_frame is not None:
                raise
            plates = plates.model_copy(update={"front_frame": True})
            first = _stack(design, motion, plates, making.shaft, design.stack)
    best = Stacked(motion, first, [])
    for slider in (one for one in sliders(motion.linkage) if needs_guide(motion.linkage, one)):
        guided: list[Stacked] = []
        for offset in guide_offsets(best.motion, slider, plates):
            with suppress(ImpossibleError):
                more = with_guides(best.motion, {slider: offset})
                guided.append(
                    Stacked(more, _stack(design, more, plates, making.shaft, best.stack), best.notes)
                )
                if guided[-1].stack.layers <= best.stack.layers:
                    break
        if not guided:
            best.notes.append(
                f"Slider {quoted(slider.id)} has no room for a second pin, and one pin lets its block turn. "
                "Fit a bought linear guide there, or allow more room or layers."
            )
        best = min(guided, key=lambda one: one.stack.layers, default=best)
    if design.stack and _layers(design.stack) != _layers(best.stack):
        best.notes.append("The layers differ from the design's own stack, to suit these sizes and guides.")
    return best


def _stack(design: Design, motion: Simulation, plates: Plates, shaft: float, start: Stack | None) -> Stack:
    task, driver = design.task, design.linkage.driver
    return stack(
        motion,
        plates,
        allowed_space=task.constraints.allowed_space if task else None,
        obstacles=task.constraints.obstacles or () if task else (),
        # Only a task with plates has promised that the plates, and not just the pins, keep to its room.
        exempt={
            link.id for link in (task.links if task and task.constraints.plates else design.linkage.links)
        },
        start=_layers(start) if start else None,
        diameters={driver.point: shaft} if driver.kind.angular else None,
    )


def _layers(order: Stack) -> dict[str, int]:
    return {part.link: part.layer for part in order.parts}


def _fits(order: Stack, motion: Simulation) -> bool:
    """Whether a saved stack is still this linkage's: each plate covers its points, and each pin reaches."""
    links, met = {link.id: link for link in motion.linkage.links}, links_at_pins(motion.linkage)
    layers, slack = _layers(order), 1e-9 * abs(motion.points).max()
    if sorted([*(part.link for part in order.parts), GROUND]) != sorted(links):
        return False
    if sorted(pin.point for pin in order.pins) != sorted(met) or not order.layers < len(links):
        return False
    return all(
        0 < part.layer <= order.layers
        and len(part.outline) > 2
        and region(part.outline).is_valid
        and covers(region(part.outline).buffer(slack), anchors_of(motion, links[part.link]).points).all()
        for part in order.parts
    ) and all(
        0 <= pin.low <= layers.get(link, pin.low) <= pin.high <= order.layers + 1
        and (link != GROUND or pin.low == 0 or pin.high > order.layers)
        for pin in order.pins
        for link in met[pin.point]
    )
