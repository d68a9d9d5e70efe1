"""The one check of a task: its structure first, and then each term's own field."""

from collections.abc import Mapping
from typing import Any

from linksynth.parsing import parse
from linksynth.synthesis.terms import all_terms
from linksynth.task.checks import check_structure
from linksynth.task.model import Task


def parse_task(data: Mapping[str, Any] | Task) -> Task:
    """The task that the data describes, or an InputError that names the field, the part and the fix.

    >>> parse_task({"motions": [{"point": "P", "positions": [[0, 0], [3, 4]]}]}).size
    5.0
    """
    return check_task(parse(Task, data))


def check_task(task: Task) -> Task:
    """The same task with its implied parts listed. One that is merely hard is let through."""
    task = check_structure(task)
    for term in all_terms():
        task = term.validate(task)
    return task
