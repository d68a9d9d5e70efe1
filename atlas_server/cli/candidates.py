"""The table in which the command line shows candidates."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from atlas_server.cli.common import print_table, printable

if TYPE_CHECKING:
    from linksynth.synthesis.results import Candidate
    from linksynth.task.model import Task


def print_candidates(task: "Task", candidates: Sequence["Candidate"]) -> None:
    """One row for each candidate, the springs and cylinders of the first, and then the warnings."""
    rows = [{"#": rank, **_figures(task, one)} for rank, one in enumerate(candidates, 1)]
    columns = [name for name in rows[0] if any(row[name] is not None for row in rows)]
    print_table(columns, ([row[name] for name in columns] for row in rows))
    for line in _bought_parts(task, candidates[0]):
        print(printable(line))
    for rank, one in enumerate(candidates, 1):
        for warning in one.warnings:
            print(f"Warning for {rank}: {printable(warning)}")


def _figures(task: "Task", one: "Candidate") -> dict[str, object]:
    """By their headings. A figure that the task gives no cause for is None."""
    angle = "deg" if task.angle_unit == "DEGREES" else "rad"
    length = f" ({task.length_unit})" if task.length_unit else ""
    effort = "N m" if one.linkage.driver.kind.angular else "N"
    return {
        "mechanism": one.alternative.mechanism.title,
        "links": len(one.linkage.links),
        "meets": one.meets_task,
        f"miss{length}": f"{one.position_error:.2g}",
        f"miss ({angle})": f"{one.angle_error:.2g}",
        f"transmission ({angle})": f"{one.min_transmission_angle:.3g}",
        "full turn": one.full_rotation,
        f"size{length}": f"{one.size:.4g}",
        "effort": None if one.peak_effort is None else f"{_rounded(one.peak_effort)} {effort}",
        "joint force": None if one.peak_joint_force is None else f"{_rounded(one.peak_joint_force)} N",
        "layers": one.stack and one.stack.layers,
        "alternative": one.alternative.id,
    }


def _bought_parts(task: "Task", one: "Candidate") -> Iterator[str]:
    from linksynth.model.cylinders import cylinders
    from linksynth.synthesis.trial import run_trial

    parts = [(f"cylinder '{ram.joint.id}'", ram.eyes) for ram in cylinders(one.linkage)]
    for spring in one.loading.springs if one.loading else ():
        action = "pushes" if (spring.tension or 0) < 0 else "pulls"
        parts.append(
            (f"spring '{spring.id}' {action} with {_rounded(abs(spring.tension or 0))} N, and", spring.ends)
        )
    if parts and (trial := run_trial(task, one.linkage, one.inputs)):
        for name, (first, second) in parts:
            lengths = abs(trial.motion.path(first) - trial.motion.path(second))
            shortest, longest = trial.length(lengths.min()), trial.length(lengths.max())
            yield f"In 1, {name} goes from {shortest} to {longest} long."


def _rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):.10g}"
