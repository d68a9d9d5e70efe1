"""One HTML page that compares the candidates of a task. It has no script and loads nothing."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from html import escape

from atlas_server.formats.design import Design
from atlas_server.formats.pictures import animation_svg, drawing_svg
from linksynth.compliant.rules import is_compliant
from linksynth.drawing.svg import printable
from linksynth.model.types import JointType
from linksynth.synthesis.results import Candidate
from linksynth.task.model import AngleUnit, Task

MOST_PICTURED = 24
"""Candidates after this many are in the table only."""

_NOISE = 1e-8
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 1140px;
       margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin-bottom: .2rem; overflow-wrap: anywhere; }
h2 { font-size: 1.15rem; margin-top: 2.2rem; }
p { color: #52606d; margin: .2rem 0; }
a { color: #1864ab; text-decoration: none; }
a:hover { text-decoration: underline; }
.wide { overflow-x: auto; }
table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
.wide > table { min-width: 100%; }
th, td { padding: .35rem .5rem; border-bottom: 1px solid #e4e7eb; text-align: right; }
thead th { border-bottom: 2px solid #9aa5b1; vertical-align: bottom; }
.name { text-align: left; min-width: 14em; }
.best { font-weight: 700; background: #ebfbee; }
.gallery { display: grid; gap: 1rem;
           grid-template-columns: repeat(auto-fill, minmax(min(330px, 100%), 1fr)); }
figure { margin: 0; border: 1px solid #e4e7eb; border-radius: 6px; overflow: hidden; break-inside: avoid; }
figcaption { padding: .4rem .7rem; background: #f5f7fa; }
svg { display: block; width: 100%; height: auto; }
section { break-before: page; }
summary { cursor: pointer; margin: .5rem 0; }
"""


@dataclass(frozen=True)
class _Column:
    head: str
    value: Callable[[Candidate], float]
    best: Callable[[list[float]], float] | None = min


def report_html(task: Task, candidates: Sequence[Candidate]) -> str:
    """A table of the candidates' figures, each one moving over the targets, and its dimensioned drawing."""
    title = escape(task.name or "Linkage synthesis")
    pictured = list(enumerate(candidates[:MOST_PICTURED], 1))
    lines = [
        '<!doctype html><html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title><style>{_STYLE}</style></head><body>",
        f"<h1>{title}</h1><p>{_summary(task, candidates)}</p>",
    ]
    if candidates:
        lines += [
            "<h2>Comparison</h2>",
            *_comparison(task, candidates),
            '<h2>In motion</h2><div class="gallery">',
        ]
        lines += [*(_figure(task, rank, candidate) for rank, candidate in pictured), "</div>"]
        lines += [line for rank, candidate in pictured for line in _section(task, rank, candidate)]
    return printable("\n".join([*lines, "</body></html>\n"]))


def _summary(task: Task, candidates: Sequence[Candidate]) -> str:
    if not candidates:
        return "No linkage was found for this task."
    meeting = sum(candidate.meets_task for candidate in candidates)
    text = f"Positions: {task.position_count}. Candidates: {len(candidates)}. Meeting the task: {meeting}."
    if len(candidates) > MOST_PICTURED:
        text += f" The first {MOST_PICTURED} are pictured."
    return f"{text} Every figure comes from simulating the linkage."


def _unit(task: Task, angular: bool) -> str:
    unit = ("°" if task.angle_unit is AngleUnit.DEGREES else "rad") if angular else task.length_unit
    return f" ({escape(unit)})" if unit else ""


def _name(candidate: Candidate) -> str:
    title = candidate.alternative.mechanism.title
    return escape(title[:1].upper() + title[1:])


def _joints(candidate: Candidate, kind: JointType) -> int:
    return sum(joint.type is kind for joint in candidate.linkage.joints)


def _columns(task: Task, candidates: Sequence[Candidate]) -> Iterator[_Column]:
    length, angle = _unit(task, False), _unit(task, True)
    angular = {miss.angular for miss in candidates[0].misses}
    yield _Column("Links", lambda c: len(c.linkage.links))
    if any(is_compliant(candidate.alternative) for candidate in candidates):
        yield _Column("Pins", lambda c: _joints(c, JointType.REVOLUTE))
        yield _Column("Flexures", lambda c: _joints(c, JointType.FLEXURE), None)
        yield _Column("Beams", lambda c: len(c.beams), None)
    if False in angular:
        yield _Column(f"Worst miss{length}", lambda c: _miss(task, c.position_error, False))
        yield _Column(f"RMS miss{length}", lambda c: _miss(task, c.rms_position_error, False))
    if True in angular:
        yield _Column(f"Worst miss{angle}", lambda c: _miss(task, c.angle_error, True))
    yield _Column(f"Least transmission{angle}", lambda c: c.min_transmission_angle, max)
    yield _Column(f"Size{length}", lambda c: c.size)


def _miss(task: Task, value: float, angular: bool) -> float:
    """A miss, or zero if it is only rounding noise."""
    share = value * task.angle_unit.radians if angular else value / task.size
    return value if share > _NOISE else 0.0


def _comparison(task: Task, candidates: Sequence[Candidate]) -> Iterator[str]:
    columns = list(_columns(task, candidates))
    heads = "".join(f"<th>{column.head}</th>" for column in columns)
    yield '<div class="wide"><table id="comparison"><thead><tr><th>Rank</th><th class="name">Mechanism</th>'
    yield f"<th>Meets task</th>{heads}<th>Turns fully</th></tr></thead><tbody>"
    cells = zip(*(_cells(column, candidates) for column in columns), strict=True)
    for rank, (candidate, row) in enumerate(zip(candidates, cells, strict=True), 1):
        name = _name(candidate)
        if rank <= MOST_PICTURED:
            name = f'<a href="#candidate-{rank}">{name}</a>'
        meets, turns = ("yes" if flag else "no" for flag in (candidate.meets_task, candidate.full_rotation))
        yield f'<tr><td>{rank}</td><td class="name">{name}</td><td>{meets}</td>'
        yield f"{''.join(row)}<td>{turns}</td></tr>"
    yield "</tbody></table></div><p>Where the candidates differ, the best figure of a column is marked.</p>"


def _cells(column: _Column, candidates: Sequence[Candidate]) -> list[str]:
    values = [column.value(candidate) for candidate in candidates]
    texts = [f"{value:.4g}" for value in values]
    best = f"{column.best(values):.4g}" if column.best and len(set(texts)) > 1 else None
    return [f'<td class="best">{text}</td>' if text == best else f"<td>{text}</td>" for text in texts]


def _figure(task: Task, rank: int, candidate: Candidate) -> str:
    picture = animation_svg(Design.of(task, candidate), 480, 380)
    caption = f'<a href="#candidate-{rank}">{rank}. {_name(candidate)}</a>'
    return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"


def _section(task: Task, rank: int, candidate: Candidate) -> Iterator[str]:
    yield f'<section id="candidate-{rank}"><h2>{rank}. {_name(candidate)}</h2>'
    yield f"<p>Alternative {escape(candidate.alternative.id)}</p>"
    yield drawing_svg(Design.of(task, candidate))
    heads = [f"Input{_unit(task, candidate.linkage.driver.kind.angular)}"]
    heads += [f"Miss of {escape(miss.part)}{_unit(task, miss.angular)}" for miss in candidate.misses]
    yield "<details><summary>Input and miss at each position</summary><table><thead><tr><th>Position</th>"
    yield f"{''.join(f'<th>{head}</th>' for head in heads)}</tr></thead><tbody>"
    for k, value in enumerate(candidate.inputs):
        misses = [(miss.values[k], miss.angular) for miss in candidate.misses]
        row = [str(k + 1), f"{value:.6g}"]
        row += ["free" if miss is None else f"{_miss(task, miss, angular):.4g}" for miss, angular in misses]
        yield f"<tr>{''.join(f'<td>{cell}</td>' for cell in row)}</tr>"
    yield "</tbody></table></details></section>"
