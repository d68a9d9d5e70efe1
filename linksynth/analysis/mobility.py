"""What is free and what is locked in a linkage that may still be unfinished."""

from linksynth.analysis.frames import describe_range
from linksynth.analysis.results import Mobility
from linksynth.errors import AtlasError
from linksynth.kinematics.bodies import rigid_bodies
from linksynth.kinematics.checks import check_linkage
from linksynth.kinematics.closure import Closure
from linksynth.kinematics.faults import moving_links
from linksynth.kinematics.skeleton import true_freedoms
from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import FieldError, quoted
from linksynth.task.model import AngleUnit


def mobility(linkage: Linkage, unit: AngleUnit) -> Mobility:
    """The freedoms of a linkage that has passed `check_drawing`. Its input need not name a joint."""
    drivers = [joint.id for joint in linkage.joints if joint.id == linkage.input]
    bodies = rigid_bodies(linkage, drivers)
    closure, free = true_freedoms(Closure(bodies.linkage, drivers))
    moving, loose = (
        moving_links(linkage, motions[:, bodies.of_link]) for motions in (free.motions, free.loose)
    )
    count, span = len(free.motions), None
    message = (
        f"It has {count} degree{'' if count == 1 else 's'} of freedom, and no input. Choose a joint to drive."
    )
    if drivers:
        try:
            span = describe_range(check_linkage(linkage), unit)
            verb = "fixes the motion" if span.low < span.high else "cannot move from where it is drawn"
            message = f"The input {quoted(linkage.input)} {verb}."
        except AtlasError as error:
            problem = error.problem if isinstance(error, FieldError) else str(error)
            message = problem[0].upper() + problem[1:]
    return Mobility(
        dof=count,
        free=tuple(loose),
        locked=tuple(link.id for link in linkage.links if link.id not in (GROUND, *moving)),
        idle=tuple(bodies.idle),
        redundant=tuple(joint.id for j, joint in enumerate(closure.linkage.joints) if j in free.redundant),
        message=message,
        range=span,
    )
