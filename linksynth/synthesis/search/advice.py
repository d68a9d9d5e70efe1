"""When nothing meets a task: why, and what would help."""

from linksynth.synthesis.diagnosis import Stage
from linksynth.synthesis.problem import tolerance_of
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.archive import Archive
from linksynth.task.model import Task
from linksynth.task.polygons import covers


def advise(archive: Archive, *, cut_short: bool) -> tuple[str, ...]:
    """Sentences for the user, the most useful first. There are none if a candidate meets the task."""
    candidates = archive.candidates
    if candidates and candidates[0].meets_task:
        return ()
    if not (archive.faults or candidates or cut_short):
        return (
            "No mechanism in this search has a place for the task's links, joints and pivots. "
            "Allow more links, offer fewer pivots, or search another atlas.",
        )
    task = archive.task
    if candidates and len(candidates[0].linkage.joints) == len(task.joints) and _is_fully_given(task):
        given = "The task gives the whole linkage, so nothing is left to size. Leave `at` out of some points."
        return (given, *_tolerances(task, candidates[0]))
    if blocked := _target_in_an_obstacle(task):
        return (blocked,)
    advice = [*_nearest_fault(archive), *_too_many_conditions(archive)]
    if candidates:
        advice += _tolerances(task, candidates[0])
    elif archive.faults and not advice:
        fault, _ = min(archive.faults.values(), key=lambda pair: pair[0])
        advice.append(f"No linkage works. The nearest one fails like this. {fault.reason}")
    if cut_short:
        advice.append("The search was cut short. More seconds may find a better linkage.")
    elif not candidates:
        advice.append("Loosen the constraints, free a pivot, or allow more links.")
    return tuple(advice)


def _is_fully_given(task: Task) -> bool:
    return all(joint.slides or joint.point in task.places for joint in task.joints)


def _target_in_an_obstacle(task: Task) -> str | None:
    for number, obstacle in enumerate(task.constraints.obstacles or (), 1):
        for motion in task.motions:
            placed = motion.positions or motion.point in task.places
            for position, target in enumerate(task.targets(motion) if placed else (), 1):
                if target is not None and covers(obstacle, target):
                    return (
                        f"Position {position} of '{motion.point}' lies in obstacle {number}, where its link "
                        "may not go. Move the one or the other."
                    )
    return None


def _nearest_fault(archive: Archive) -> list[str]:
    """What spoils the linkage that comes nearest, if it passes through every position."""
    faults = [pair for pair in archive.faults.values() if pair[0].stage <= Stage.DEFECT]
    if not faults:
        return []
    fault, alternative = min(faults, key=lambda pair: pair[0])
    subject = f"A linkage of {len(alternative.mechanism.graph.links)} links"
    if fault.stage is Stage.LIMIT:
        return [f"{subject} comes close. {fault.reason} To allow it, {fault.remedy}."]
    return [
        f"{subject} can be assembled in every position, but cannot be driven through them. {fault.reason} "
        "Allow more links, or move a pivot or a position."
    ]


def _too_many_conditions(archive: Archive) -> list[str]:
    if not archive.freedoms:
        return []
    links, (dimensions, conditions) = max(archive.freedoms.items())
    if conditions <= dimensions:
        return []
    pivot = " leave a pivot's place free," if archive.task.places else ""
    return [
        f"The task sets {conditions} conditions, but the linkages tried (up to {links} links) have at most "
        f"{dimensions} free dimensions, so they can meet it only approximately. "
        f"Allow more links, give a wider tolerance,{pivot} or drop positions."
    ]


def _tolerances(task: Task, closest: Candidate) -> list[str]:
    needed = []
    for motion, miss in zip(task.motions, closest.misses, strict=True):
        worst = max((value for value in miss.values if value is not None), default=0.0)
        if worst > tolerance_of(task, motion):
            unit = task.angle_unit.lower() if miss.angular else task.length_unit or ""
            needed.append(f"{1.05 * worst:.2g} {unit}".rstrip() + f" on '{miss.part}'")
    return [f"The closest linkage would meet the task with a tolerance of {' and '.join(needed)}."]
