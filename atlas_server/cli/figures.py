"""How the figures of an analysis or a textbook design are printed."""

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from atlas_server.cli.common import printable

if TYPE_CHECKING:
    from linksynth.analysis.results import Analysis
    from linksynth.classical.results import TextbookDesign

Figure = str | float | tuple[float, ...] | None
Fact = tuple[str, Figure]


def number(value: float | tuple[float, ...] | None) -> str:
    """A number in six digits, or a point in brackets. Rounding noise reads as zero."""
    if isinstance(value, tuple):
        return f"({', '.join(map(number, value))})"
    return "-" if value is None else f"{round(value, 9) + 0.0:.6g}"


def print_facts(facts: Iterable[Fact]) -> None:
    """Print names and values in two columns, without the facts that have no value."""
    lines = [(printable(name), value) for name, value in facts if value not in (None, ())]
    width = max(len(name) for name, _ in lines)
    for name, value in lines:
        values = value if isinstance(value, tuple) else [value]
        print(
            f"{name:{width}}  {', '.join(printable(v) if isinstance(v, str) else number(v) for v in values)}"
        )


def motion_facts(subject: "Analysis | TextbookDesign") -> Iterator[Fact]:
    """What a linkage is, how far it goes and how well it transmits."""
    span, forces = subject.range, subject.transmission
    yield "mechanism", f"{subject.name}, key {subject.key}" if subject.key else subject.name
    if subject.grashof:
        yield "class", subject.grashof.kind.lower().replace("_", "-")
    if span.full_rotation:
        yield "input range", f"turns fully, and repeats after {number(span.high)}"
    else:
        yield "input range", f"{number(span.low)} to {number(span.high)}"
    yield "dead points", span.dead_points
    yield "change points", span.change_points
    worst = f"at worst {forces.worst:.4g}, at input {round(forces.at, 4) + 0.0:.4g}"
    yield "transmission", f"{forces.least:.4g} to {forces.greatest:.4g}; {worst}"
