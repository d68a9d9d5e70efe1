"""Advice: what in a task looks like a slip and, when nothing meets it, why not and what would help."""

from linksynth.synthesis.diagnosis import Nearness
from linksynth.synthesis.results import StopReason
from linksynth.synthesis.search.archive import Archive
from linksynth.synthesis.search.ranking import Ranked
from linksynth.synthesis.solvers.least_squares.arrays import TARGET, WISH
from linksynth.synthesis.terms import all_terms
from linksynth.task.model import Task


def advise(task: Task, archive: Archive, reason: StopReason) -> tuple[str, ...]:
    """Sentences for the user, the most useful first."""
    cautions = (sentence for term in all_terms() if (sentence := term.caution(task)))
    return (*cautions, *_why_unmet(task, archive, reason))


def obstructions(task: Task) -> tuple[str, ...]:
    """What plainly rules out every linkage for a task, if anything does."""
    return tuple(sentence for term in all_terms() if (sentence := term.obstruction(task)))


def _why_unmet(task: Task, archive: Archive, reason: StopReason) -> tuple[str, ...]:
    closest, cut_short = next(iter(archive.chosen), None), reason in (StopReason.TIME, StopReason.STOPPED)
    if archive.met:
        return ()
    if not (archive.faults or closest or cut_short):
        return (
            "No mechanism in this search has a place for the task's links, joints and pivots. "
            "Allow more links, offer fewer pivots, or search another atlas.",
        )
    if closest and len(closest.candidate.linkage.joints) == len(task.joints) and _is_fully_given(task):
        given = "The task gives the whole linkage, so nothing is left to size. Leave `at` out of some points."
        return (given, *_what_the_closest_needs(closest))
    if blocked := obstructions(task):
        return blocked
    advice = [*_nearest_fault(archive), *_too_many_conditions(task, archive)]
    if closest:
        advice += _what_the_closest_needs(closest)
    elif archive.faults and not advice:
        fault, _ = min(archive.faults.values(), key=lambda pair: pair[0])
        advice.append(f"No linkage works. The nearest one fails like this. {fault.reason}")
    if cut_short:
        advice.append("The search was cut short. More seconds may find a better linkage.")
    elif not closest:
        advice.append("Loosen the constraints, free a pivot, or allow more links.")
    return tuple(advice)


def _is_fully_given(task: Task) -> bool:
    return all(joint.kind.has_axis or joint.point in task.places for joint in task.joints)


def _nearest_fault(archive: Archive) -> list[str]:
    """What spoils the linkage that comes nearest, if it passes through every position."""
    faults = [pair for pair in archive.faults.values() if pair[0].nearness <= Nearness.DEFECT]
    if not faults:
        return []
    fault, alternative = min(faults, key=lambda pair: pair[0])
    subject = f"A linkage of {len(alternative.mechanism.graph.links)} links"
    if fault.nearness is Nearness.LIMIT:
        return [f"{subject} is held back by a limit. {fault.reason} To allow it, {fault.remedy}."]
    return [
        f"{subject} can be assembled in every position, but cannot be driven through them. {fault.reason} "
        "Allow more links, or move a pivot or a position."
    ]


def _too_many_conditions(task: Task, archive: Archive) -> list[str]:
    if not archive.freedoms:
        return []
    links, (dimensions, conditions) = max(archive.freedoms.items())
    if conditions <= dimensions:
        return []
    pivot = " leave a pivot's place free," if task.places else ""
    return [
        f"The task sets {conditions} conditions, but the linkages tried (up to {links} links) have at most "
        f"{dimensions} free dimensions, so they can meet it only approximately. "
        f"Allow more links, give a wider tolerance,{pivot} or drop positions."
    ]


def _what_the_closest_needs(closest: Ranked) -> list[str]:
    unmet = [finding for finding in closest.findings if finding.role in (TARGET, WISH)]
    named = [f"In the closest linkage, {finding.fault}." for finding in unmet if finding.role == WISH]
    return [
        *named,
        f"The closest linkage would meet the task with {' and '.join(one.remedy for one in unmet)}.",
    ]
