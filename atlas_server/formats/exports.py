"""The formats that a design can be written in. Each writer is loaded when it is first needed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from importlib.util import find_spec
from typing import TYPE_CHECKING

from atlas_server.formats.design import Design, design_data
from atlas_server.formats.json_text import json_text
from atlas_server.formats.parts.sizes import PartSizes as PartSizes
from atlas_server.formats.parts.sizes import check_sizes, metres_in
from linksynth.errors import ImpossibleError, InputError, UnsupportedError
from linksynth.parsing import quoted, suggestion
from linksynth.synthesis.results import Candidate

if TYPE_CHECKING:
    from atlas_server.formats.parts.pieces import Kit


@dataclass(frozen=True)
class Order:
    """What to write."""

    design: Design
    sizes: PartSizes
    others: Sequence[Candidate] = ()
    """Further candidates of the same task, for a report to compare."""

    @cached_property
    def kit(self) -> "Kit":
        """The design's parts as a stack, worked out once for every format that needs them."""
        from atlas_server.formats.parts.kit import kit_of

        return kit_of(self.design, self.sizes)

    @cached_property
    def flat_kit(self) -> "Kit":
        """The parts to cut. They are stacked only if the design or the sizes tell what its plates are."""
        from atlas_server.formats.parts.kit import loose_kit

        if self.design.plates or self.sizes.sets_plates:
            return self.kit
        why = InputError("To stack them, with spacers and a frame, give a thickness (--thickness).")
        return loose_kit(self.design, self.sizes, why)


@dataclass(frozen=True)
class ExportFormat:
    """A kind of file that a design can be written as."""

    name: str
    label: str
    ending: str
    media_type: str
    write: Callable[[Order], str | bytes]
    needs_task: bool = False
    takes_sizes: bool = False
    needs_unit: bool = False
    notes: Callable[[Order], Sequence[str]] = lambda order: ()


@dataclass(frozen=True)
class ExportedFile:
    """A file that is ready to be saved. Its name owes nothing to the names in the design."""

    filename: str
    media_type: str
    content: bytes
    notes: tuple[str, ...] = ()
    """What whoever builds from it must know."""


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

    sizes, plates = order.sizes, order.design.plates
    hole, width = sizes.hole_diameter or sizes.pin_diameter, sizes.link_width
    if plates and not (hole or width):
        hole, width = plates.pin_diameter, plates.width
    return assembly_dxf(order.design, hole, width)


def _parts(order: Order) -> str:
    from atlas_server.formats.parts.cutting import parts_dxf

    return parts_dxf(order.flat_kit, order.sizes)


def _parts_svg(order: Order) -> str:
    from atlas_server.formats.parts.cutting import parts_svg

    return parts_svg(order.flat_kit, order.sizes)


def _bill(order: Order) -> str:
    from atlas_server.formats.parts.bill import bill_csv

    return bill_csv(order.kit)


def _view(order: Order, *, exploded: bool) -> str:
    from atlas_server.formats.parts.exploded import assembly_view
    from linksynth.drawing.svg import to_svg

    return to_svg(assembly_view(order.kit, exploded=exploded))


def _stl(order: Order) -> bytes:
    from atlas_server.formats.parts.meshes import parts_stl

    return parts_stl(order.kit, order.sizes)


def _3mf(order: Order) -> bytes:
    from atlas_server.formats.parts.meshes import parts_3mf

    return parts_3mf(order.kit, order.sizes)


def _glb(order: Order) -> bytes:
    from atlas_server.formats.parts.meshes import assembly_glb

    return assembly_glb(order.kit)


def _step(order: Order) -> bytes:
    if STEP not in available_formats():
        raise UnsupportedError(
            "A '.step' file needs build123d. Install it with: pip install 'mechanism-atlas[step]'. "
            "The formats stl, 3mf and glb work without it."
        )
    from atlas_server.formats.parts.step import assembly_step

    return assembly_step(order.kit)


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


_flat = partial(ExportFormat, takes_sizes=True, notes=lambda order: order.flat_kit.notes)
_stacked = partial(ExportFormat, takes_sizes=True, notes=lambda order: order.kit.notes)

REPORT = ExportFormat("report", "Report (HTML)", ".html", "text/html", _report, needs_task=True)
FORMATS = (
    ExportFormat("design", "Design file (JSON)", ".json", "application/json", _design),
    ExportFormat("drawing", "Dimensioned drawing (SVG)", ".svg", "image/svg+xml", _drawing),
    ExportFormat("animation", "Animation (SVG)", "-animation.svg", "image/svg+xml", _animation),
    ExportFormat("gif", "Animation (GIF)", ".gif", "image/gif", _gif),
    ExportFormat("dxf", "Assembly (DXF)", ".dxf", "image/vnd.dxf", _assembly, takes_sizes=True),
    _flat("parts", "Flat parts to cut (DXF)", "-parts.dxf", "image/vnd.dxf", _parts),
    ExportFormat("dimensions", "Dimensions (CSV)", "-dimensions.csv", "text/csv", _dimensions),
    ExportFormat("motion", "Motion (CSV)", "-motion.csv", "text/csv", _motion),
    ExportFormat("pmks", "Classic PMKS (text)", "-pmks.txt", "text/plain", _pmks),
    ExportFormat("mjcf", "MuJoCo model (MJCF)", "-mjcf.xml", "application/xml", _mjcf),
    REPORT,
)
"""The formats that suit any design."""
STEP = _stacked("step", "Assembly (STEP)", ".step", "model/step", _step, needs_unit=True)
PLATE_FORMATS = (
    _flat("parts-svg", "Flat parts to cut (SVG)", "-parts.svg", "image/svg+xml", _parts_svg, needs_unit=True),
    _stacked("bom", "Bill of materials (CSV)", "-bom.csv", "text/csv", _bill),
    _stacked(
        "exploded", "Exploded view (SVG)", "-exploded.svg", "image/svg+xml", partial(_view, exploded=True)
    ),
    _stacked(
        "assembled", "Assembled view (SVG)", "-assembled.svg", "image/svg+xml", partial(_view, exploded=False)
    ),
    _stacked("stl", "Parts to print (STL)", ".stl", "model/stl", _stl, needs_unit=True),
    _stacked("3mf", "Parts to print (3MF)", ".3mf", "model/3mf", _3mf, needs_unit=True),
    _stacked("glb", "Moving assembly (GLB)", ".glb", "model/gltf-binary", _glb, needs_unit=True),
)
"""The formats of a machine that is made of plates. Unasked, only a design that has a stack gets them."""
_KNOWN = (*FORMATS, *PLATE_FORMATS, STEP)
UNSUITED = (UnsupportedError, ImpossibleError)
"""What a format raises if it cannot hold a design. It is then left out, unless it was asked for by name."""


def available_formats() -> list[ExportFormat]:
    """The formats that this installation can write. STEP needs an extra."""
    return [one for one in _KNOWN if one is not STEP or find_spec("build123d")]


def usual_formats(design: Design) -> list[ExportFormat]:
    """The formats that a design is saved in when none is named."""
    unit_unknown = metres_in(design) is None
    # MJCF takes a design that names no unit, but refuses a unit of no real size, such as px.
    general = [one for one in FORMATS if not (one.name == "mjcf" and design.length_unit and unit_unknown)]
    stacked = [one for one in PLATE_FORMATS if design.stack and not (one.needs_unit and unit_unknown)]
    return general + stacked


def format_named(name: str) -> ExportFormat:
    """The format with this name, in any case."""
    formats = {one.name: one for one in _KNOWN}
    if name.lower() not in formats:
        raise InputError(f"There is no format {quoted(name)}. {suggestion(name, formats)}")
    return formats[name.lower()]


def formats_named(names: Sequence[str] | None) -> list[ExportFormat]:
    """The formats that some words name. A word may list several, or be a file type such as `svg`."""
    words = [word.strip().lower() for name in names or () for word in name.split(",")]
    by_type = {word: [one for one in FORMATS if one.ending.endswith(f".{word}")] for word in words}
    known = {one.name for one in _KNOWN}
    chosen = ([format_named(word)] if word in known or not by_type[word] else by_type[word] for word in words)
    return list(dict.fromkeys(one for some in chosen for one in some)) or list(FORMATS)


def format_of_file(filename: str) -> ExportFormat | None:
    """The format that a file's name asks for: `motion.csv` the motion, any other `.csv` the dimensions."""
    stem, dot, extension = filename.lower().rpartition(".")
    fitting = [one for one in _KNOWN if dot and one.ending.endswith(f".{extension}")]
    return max(fitting, key=lambda one: stem.endswith(one.name.removesuffix(f"-{extension}")), default=None)


def exported(kind: ExportFormat, order: Order) -> ExportedFile:
    """The file in one format."""
    check_sizes(order.sizes)
    content = kind.write(order)
    filename = ("report" if kind is REPORT else "design") + kind.ending
    data = content.encode() if isinstance(content, str) else content
    return ExportedFile(filename, kind.media_type, data, tuple(kind.notes(order)))
