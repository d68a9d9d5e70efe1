"""What acts on a design, and the forces in it, for the exports and commands that show them."""

from atlas_server.formats.design import Design
from linksynth.kinematics.simulation import Simulation
from linksynth.model.lengths import metres_per
from linksynth.model.loading import Loading
from linksynth.stacking.masses import plate_masses
from linksynth.statics.report import report_forces
from linksynth.statics.results import Forces


def design_loading(design: Design) -> Loading:
    """The design's loading. If its plates have a density, they give each link that has none its mass."""
    loading, plates = design.loading or Loading(), design.plates
    if not (design.stack and plates and plates.density and design.length_unit):
        return loading
    weighed = {body.link for body in loading.masses}
    bodies = plate_masses(design.stack, plates, metres_per(design.length_unit))
    further = (body for body in bodies if body.link not in weighed)
    return loading.model_copy(update={"masses": (*loading.masses, *further)})


def design_forces(design: Design, motion: Simulation) -> Forces | None:
    """The forces through a motion of the design, without inertia, or None if the design has no loading."""
    if design.loading is None:
        return None
    units = design.length_unit, design.angle_unit
    return report_forces(motion, design_loading(design), *units, positions=design.inputs)
