"""The example tasks and linkages that ship with the product."""

import json
from pathlib import Path
from typing import Any

from atlas_server.operations import Operations
from linksynth.model import Model

_PACKAGE = Path(__file__).parents[1]
_FOLDER = _PACKAGE / "examples" if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent / "examples"
_SEARCHES: dict[str, dict[str, Any]] = {
    "five-poses-slider": {"atlas": "RigidOneDofROneP"},
    "geared-loop": {"maxLinks": 5, "gearRatios": [1, -1, 2, -2]},
    "yoke": {"slots": True},
    "one-piece-guidance-task": {"maxPins": 0},
}


class Example(Model):
    """A task to start from."""

    name: str
    """Its file's name in `examples`, without the ending."""
    title: str
    """What it is, in a few words."""
    task: dict[str, Any]
    """The task, as `TaskInput` takes it."""
    search: dict[str, Any] | None
    """The search that it is meant for, as `SearchInput` takes it; null for the default."""


class ExampleLinkage(Model):
    """A well-known linkage to simulate or analyse."""

    name: str
    """Its file's name in `examples`, without the ending."""
    title: str
    """What it is called."""
    linkage: dict[str, Any]
    """The linkage, as `LinkageInput` takes it."""
    inputs: tuple[float, ...] = ()
    """The input values that it is meant to pass through; empty for its whole range."""
    length_unit: str | None = None
    """The unit of its lengths, if it has one."""


class Examples(Operations):
    def examples(self) -> list[Example]:
        """The example tasks, by name."""
        return [
            Example(name=name, title=data["name"], task=data, search=_SEARCHES.get(name))
            for name, data in _read("tasks", "compliant")
            if "motions" in data
        ]

    def example_linkages(self) -> list[ExampleLinkage]:
        """The example linkages, by name."""
        return [
            _linkage(name, data) for name, data in _read("linkages", "compliant") if "motions" not in data
        ]


def _linkage(name: str, data: dict[str, Any]) -> ExampleLinkage:
    """From a design file or a bare linkage."""
    data = {**data.get("task", {}), **data.get("candidate", data)}
    return ExampleLinkage(
        name=name,
        title=data.get("name", name.capitalize()),
        linkage=data.get("linkage", data),
        inputs=data.get("inputs", ()),
        length_unit=data.get("lengthUnit"),
    )


def _read(*folders: str) -> list[tuple[str, dict[str, Any]]]:
    paths = (path for folder in folders for path in (_FOLDER / folder).glob("*.json"))
    return sorted((path.stem, json.loads(path.read_bytes())) for path in paths)
