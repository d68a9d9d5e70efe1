"""The forces in a design, for the exports that show them."""

from atlas_server.formats.design import Design
from linksynth.kinematics.simulation import Simulation
from linksynth.statics.report import report_forces
from linksynth.statics.results import Forces


def design_forces(design: Design, motion: Simulation) -> Forces | None:
    """The forces through a motion of the design, without inertia, or None if the design has no loading."""
    if design.loading is None:
        return None
    return report_forces(
        motion, design.loading, design.length_unit, design.angle_unit, positions=design.inputs
    )
