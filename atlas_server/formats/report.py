"""One HTML page that compares the candidates of a task. It has no script and loads nothing."""

import functools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from html import escape

from atlas_server.formats.design import Design
from atlas_server.formats.parts.bill import BillRow, bill_of_materials
from atlas_server.formats.parts.exploded import assembly_view
from atlas_server.formats.parts.kit import kit_of
from atlas_server.formats.parts.pieces import Kit
from atlas_server.formats.plots import error_plots, load_plots, unit_note
from linksynth.compliant.rules import is_compliant
from linksynth.drawing.animation import animation
from linksynth.drawing.dimensioned import dimensioned
from linksynth.drawing.svg import printable, to_svg
from linksynth.errors import ImpossibleError
from linksynth.model.types import JointType
from linksynth.synthesis.results import Candidate
from linksynth.task.model import Task

MOST_PICTURED = 24
"""Candidates after this many are in the table only."""

_NOISE = 1e-8
_HOW_TO_READ = (
    "An error curve shows how far a part strays from the direct way between two positions, and a pink band "
    "is its corridor. At a position, the dot is the miss, a whisker adds the scatter from the holes, and a "
    "red bar is the tolerance. A dashed red line is a limit."
)
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #1f2933; background: #fff; max-width: 1140px;
       margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.6rem; margin-bottom: .2rem; overflow-wrap: anywhere; }
h3 { font-size: 1rem; margin: 1.4rem 0 .3rem; }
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
           grid-template-columns: repeat(auto-fit, minmax(min(330px, 100%), 1fr)); }
.gallery > figure { max-width: 640px; }
figure { margin: 0; border: 1px solid #e4e7eb; border-radius: 6px; overflow: hidden; break-inside: avoid; }
figcaption { padding: .4rem .7rem; background: #f5f7fa; }
:is(figure, section, .plots) > svg { display: block; width: 100%; height: auto; }
section { break-before: page; }
.plots { display: grid; gap: 1rem; margin: 1rem 0;
         grid-template-columns: repeat(auto-fill, minmax(min(440px, 100%), 1fr)); }
.warnings { color: #7a4700; background: #fff9db; border-radius: 6px; margin: .6rem 0;
            padding: .5rem .8rem .5rem 1.8rem; overflow-wrap: anywhere; }
figcaption .warnings { font-size: 13px; margin: .3rem 0; }
.exploded > svg { display: block; max-width: 100%; height: auto; margin: auto; }
.bill :is(th, td) { text-align: left; }
.bill td:not(:last-child) { white-space: nowrap; }
.bill { margin-bottom: .6rem; }
summary { cursor: pointer; margin: .5rem 0; }
"""


@dataclass(frozen=True)
class _Column:
    head: str
    value: Callable[[Candidate], float | None]
    best: Callable[[list[float]], float] | None = min


def report_html(task: Task, candidates: Sequence[Candidate]) -> str:
    """A table of the candidates' figures, each one in motion, and then its drawing, plots and parts."""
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
        lines += [*(_in_motion(task, rank, candidate) for rank, candidate in pictured), "</div>"]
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


def _name(candidate: Candidate) -> str:
    title = candidate.alternative.mechanism.title
    return escape(title[:1].upper() + title[1:])


def _joints(candidate: Candidate, kind: JointType) -> int:
    return sum(joint.type is kind for joint in candidate.linkage.joints)


def _columns(task: Task, candidates: Sequence[Candidate]) -> Iterator[_Column]:
    length, angle = unit_note(task, False), unit_note(task, True)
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
    for angular_drive, unit in ((True, "N\xa0m"), (False, "N")):
        yield _Column(f"Peak effort ({unit})", functools.partial(_effort, angular=angular_drive))
    yield _Column("Peak joint force (N)", lambda c: c.peak_joint_force)
    yield _Column("Layers", lambda c: c.stack.layers if c.stack else None)
    if any(candidate.warnings for candidate in candidates):
        yield _Column("Warnings", lambda c: len(c.warnings))


def _effort(candidate: Candidate, angular: bool) -> float | None:
    """The peak effort, if the input is of this kind. Torques and forces cannot share a column."""
    return candidate.peak_effort if candidate.linkage.driver.kind.angular == angular else None


def _miss(task: Task, value: float, angular: bool) -> float:
    """A miss, or zero if it is only rounding noise."""
    share = value * task.angle_unit.radians if angular else value / task.size
    return value if share > _NOISE else 0.0


def _comparison(task: Task, candidates: Sequence[Candidate]) -> Iterator[str]:
    columns = [one for one in _columns(task, candidates) if any(one.value(c) is not None for c in candidates)]
    heads = "".join(f"<th>{escape(column.head)}</th>" for column in columns)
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
    texts, known = [_number(value, "") for value in values], [value for value in values if value is not None]
    best = _number(column.best(known), "") if column.best and len({*texts} - {""}) > 1 else None
    return [f'<td class="best">{text}</td>' if text == best else f"<td>{text}</td>" for text in texts]


def _number(value: float | None, otherwise: str) -> str:
    """A figure to four digits. A large force is written out, and not as a power of ten."""
    if value is None:
        return otherwise
    return f"{value:.0f}" if 1e4 <= abs(value) < 1e8 else f"{value:.4g}"


def _warnings(candidate: Candidate) -> str:
    items = "".join(f"<li>{escape(text)}</li>" for text in candidate.warnings)
    return items and f'<ul class="warnings">{items}</ul>'


def _in_motion(task: Task, rank: int, candidate: Candidate) -> str:
    scene = animation(replace(Design.of(task, candidate).subject, warnings=()), width=480, height=380)
    caption = f'<a href="#candidate-{rank}">{rank}. {_name(candidate)}</a>{_warnings(candidate)}'
    return f"<figure>{to_svg(scene)}<figcaption>{caption}</figcaption></figure>"


def _section(task: Task, rank: int, candidate: Candidate) -> Iterator[str]:
    design = Design.of(task, candidate)
    yield f'<section id="candidate-{rank}"><h2>{rank}. {_name(candidate)}</h2>'
    yield f"<p>Alternative {escape(candidate.alternative.id)}</p>{_warnings(candidate)}"
    yield to_svg(dimensioned(replace(design.subject, warnings=())))
    yield "<h3>Through the whole motion</h3>"
    yield _plots(design)
    yield "<details><summary>Input and miss at each position</summary>"
    yield _table(_positions(task, candidate))
    yield "</details>"
    if design.stack:
        yield f"<details{' open' * (rank == 1)}><summary>Layers and parts</summary>"
        yield from _parts(kit_of(design))
        yield "</details>"
    yield "</section>"


def _plots(design: Design) -> str:
    try:
        plots = [*error_plots(design), *load_plots(design)]
    except ImpossibleError:
        return "<p>The linkage locks before it has reached all its positions.</p>"
    return f'<p>{_HOW_TO_READ}</p><div class="plots">{"".join(to_svg(plot.scene()) for plot in plots)}</div>'


def _parts(kit: Kit) -> Iterator[str]:
    if kit.no_stack is None:
        yield f'<h3>Exploded view</h3><div class="exploded">{to_svg(assembly_view(kit))}</div>'
    rows = [[str(cell) for cell in row] for row in bill_of_materials(kit)]
    heads = [field.capitalize() for field in BillRow._fields]
    yield f'<h3>Bill of materials</h3><div class="bill">{_table([heads, *rows])}</div>'
    yield from (f"<p>{escape(note)}</p>" for note in kit.notes)


def _positions(task: Task, candidate: Candidate) -> list[Sequence[str]]:
    """The heads and rows of a table with the input, the misses and their scatters at each position."""
    columns = [
        ["Position", *(str(k + 1) for k in range(len(candidate.inputs)))],
        [
            f"Input{unit_note(task, candidate.linkage.driver.kind.angular)}",
            *(f"{x:.6g}" for x in candidate.inputs),
        ],
    ]
    for miss in candidate.misses:
        for head, values in (("Miss", miss.values), ("Scatter", miss.scatters)):
            if values and any(value is not None for value in values):
                figures = (_number(value and _miss(task, value, miss.angular), "free") for value in values)
                columns.append([f"{head} of {miss.part}{unit_note(task, miss.angular)}", *figures])
    return list(zip(*columns, strict=True))


def _table(rows: Sequence[Sequence[str]]) -> str:
    """A table of plain text, whose first row holds the heads."""
    head, *body = (
        "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in zip(["th", *["td"] * (len(rows) - 1)], rows, strict=True)
    )
    return f'<div class="wide"><table><thead>{head}</thead><tbody>{"".join(body)}</tbody></table></div>'
