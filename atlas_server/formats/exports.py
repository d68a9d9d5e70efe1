"""The formats that a design can be written in. Each writer is loaded when it is first needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from atlas_server.formats.design import Design, design_data
from atlas_server.formats.json_text import json_text
from linksynth.errors import InputError
from linksynth.model import Model
from linksynth.parsing import quoted, refuse, suggestion
from linksynth.synthesis.results import Candidate


class PartSizes(Model):
    """The sizes of the flat parts in a DXF, in the design's length unit."""

    hole_diameter: float | None = None
    """Of the pins' holes, and the width of slots. Left out: a round size that suits the linkage."""
    link_width: float | None = None
    """Of a link with two holes. Left out: two and a half holes."""


@dataclass(frozen=True)
class Order:
    """What to write."""

    design: Design
    sizes: PartSizes
    others: Sequence[Candidate] = ()
    """Further candidates of the same task, for a report to compare."""


@dataclass(frozen=True)
class ExportFormat:
    """A kind of file that a design can be written as."""

    name: str
    label: str
    ending: str
    media_type: str
    write: Callable[[Order], str | bytes]
    needs_task: bool = False


@dataclass(frozen=True)
class ExportedFile:
    """A file that is ready to be saved. Its name owes nothing to the names in the design."""

    filename: str
    media_type: str
    content: bytes


def _design(order: Order) -> str:
    return json_text(design_data(order.design)) + "\n"


def _drawing(order: Order) -> str:
    from atlas_server.formats.pictures import drawing_svg

    return drawing_svg(order.design)


def _animation(order: Order) -> str:
    from atlas_server.formats.pictures import animation_svg

    return animation_svg(order.design)


def _gif(order: Order) -> bytes:
    from atlas_server.formats.pictures import animation_gif

    return animation_gif(order.design)


def _assembly(order: Order) -> str:
    from atlas_server.formats.writers.dxf import assembly_dxf

    return assembly_dxf(order.design, order.sizes.hole_diameter, order.sizes.link_width)


def _parts(order: Order) -> str:
    from atlas_server.formats.writers.dxf import parts_dxf

    return parts_dxf(order.design, order.sizes.hole_diameter, order.sizes.link_width)


def _dimensions(order: Order) -> str:
    from atlas_server.formats.writers.tables import dimensions_csv

    return dimensions_csv(order.design)


def _motion(order: Order) -> str:
    from atlas_server.formats.writers.tables import motion_csv

    return motion_csv(order.design)


def _pmks(order: Order) -> str:
    from atlas_server.formats.writers.pmks import pmks_text

    return pmks_text(order.design.linkage)


def _mjcf(order: Order) -> str:
    from atlas_server.formats.writers.mjcf import mjcf_xml

    return mjcf_xml(order.design)


def _report(order: Order) -> str:
    from atlas_server.formats.report import report_html

    if not (order.design.task and order.design.candidate):
        raise InputError("A report compares the candidates of a task, and this is a bare linkage.")
    return report_html(order.design.task, [order.design.candidate, *order.others])


REPORT = ExportFormat("report", "Report (HTML)", ".html", "text/html", _report, needs_task=True)
FORMATS = (
    ExportFormat("design", "Design file (JSON)", ".json", "application/json", _design),
    ExportFormat("drawing", "Dimensioned drawing (SVG)", ".svg", "image/svg+xml", _drawing),
    ExportFormat("animation", "Animation (SVG)", "-animation.svg", "image/svg+xml", _animation),
    ExportFormat("gif", "Animation (GIF)", ".gif", "image/gif", _gif),
    ExportFormat("dxf", "Assembly (DXF)", ".dxf", "image/vnd.dxf", _assembly),
    ExportFormat("parts", "Flat parts to cut (DXF)", "-parts.dxf", "image/vnd.dxf", _parts),
    ExportFormat("dimensions", "Dimensions (CSV)", "-dimensions.csv", "text/csv", _dimensions),
    ExportFormat("motion", "Motion (CSV)", "-motion.csv", "text/csv", _motion),
    ExportFormat("pmks", "PMKS (text)", "-pmks.txt", "text/plain", _pmks),
    ExportFormat("mjcf", "MuJoCo model (MJCF)", "-mjcf.xml", "application/xml", _mjcf),
    REPORT,
)


def format_named(name: str) -> ExportFormat:
    """The format with this name, in any case."""
    formats = {one.name: one for one in FORMATS}
    if name.lower() not in formats:
        raise InputError(f"There is no format {quoted(name)}. {suggestion(name, formats)}")
    return formats[name.lower()]


def formats_named(names: Sequence[str] | None) -> list[ExportFormat]:
    """The formats that some words name. A word may list several, or be a file type such as `svg`."""
    words = [word.strip().lower() for name in names or () for word in name.split(",")]
    by_type = {word: [one for one in FORMATS if one.ending.endswith(f".{word}")] for word in words}
    known = {one.name for one in FORMATS}
    chosen = ([format_named(word)] if word in known or not by_type[word] else by_type[word] for word in words)
    return list(dict.fromkeys(one for some in chosen for one in some)) or list(FORMATS)


def format_of_file(filename: str) -> ExportFormat | None:
    """The format that a file's name asks for: `motion.csv` the motion, any other `.csv` the dimensions."""
    stem, dot, extension = filename.lower().rpartition(".")
    fitting = [one for one in FORMATS if dot and one.ending.endswith(f".{extension}")]
    return max(fitting, key=lambda one: stem.endswith(one.name), default=None)


def exported(kind: ExportFormat, order: Order) -> ExportedFile:
    """The file in one format."""
    for field, size in order.sizes.to_json().items():
        if size <= 0:
            raise refuse((field,), f"{size:g} is not above zero. Give a length, or leave it out.")
    content = kind.write(order)
    filename = ("report" if kind is REPORT else "design") + kind.ending
    return ExportedFile(filename, kind.media_type, content.encode() if isinstance(content, str) else content)
