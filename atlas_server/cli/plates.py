"""`mechatlas stack`, and the options of `export` that size the parts."""

import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from atlas_server.cli.common import JsonOption, open_atlas, option, print_json, print_table
from atlas_server.cli.reading import LinkageFile, load_design
from linksynth.errors import InputError

if TYPE_CHECKING:
    from linksynth.model.plates import Stack

Length = float | None
PinOption = Annotated[Length, option("LENGTH", "Of every pin.")]
ThicknessOption = Annotated[Length, option("LENGTH", "Of every plate. Default: the pins' diameter.")]
GapOption = Annotated[Length, option("LENGTH", "Between parts that move past each other.")]
FrontFrameOption = Annotated[
    bool | None,
    option(
        None, "Whether a second frame plate, in front, may hold pivots.", "--front-frame/--no-front-frame"
    ),
]
DensityOption = Annotated[float | None, option("KG/M3", "Of the plates, for their masses.")]


def stack(
    file: LinkageFile,
    width: Annotated[
        Length, option("LENGTH", "Of a plate between its pins.", "--width", "--link-width")
    ] = None,
    pin_diameter: PinOption = None,
    thickness: ThicknessOption = None,
    gap: GapOption = None,
    front_frame: FrontFrameOption = None,
    max_layers: Annotated[int | None, option("N", "The most layers that the moving links may take.")] = None,
    density: DensityOption = None,
    inputs: Annotated[
        list[float] | None,
        option(
            "VALUE", "A value that the input must reach. Repeat it. Default: the design's motion.", "--input"
        ),
    ] = None,
    bend: Annotated[bool, typer.Option("--bend/--straight", help="Whether plates may bend.")] = True,
    length_unit: Annotated[str | None, option("UNIT", "The file's length unit, if it names none.")] = None,
    as_json: JsonOption = False,
) -> None:
    """Order a linkage's plates in the fewest layers, so that nothing collides."""
    from atlas_server.formats.writers.stroke import stroke

    with open_atlas() as atlas:
        design = load_design(atlas, file, {"lengthUnit": length_unit})
        given = {"width": width, "pinDiameter": pin_diameter, "thickness": thickness, "gap": gap}
        given |= {"frontFrame": front_frame, "maxLayers": max_layers, "density": density}
        plates = design.plates.to_json() if design.plates else {}
        plates |= {name: value for name, value in given.items() if value is not None}
        if not {"width", "pinDiameter"} <= plates.keys():
            raise InputError(f"{file} does not say what its plates are. Give --width and --pin-diameter.")
        plates.setdefault("thickness", plates["pinDiameter"])
        inputs = inputs or (stroke(design).inputs[[0, -1]] / design.input_scale).tolist()
        found = atlas.stack(
            design.linkage, plates, inputs, design.angle_unit, bend=bend, length_unit=design.length_unit
        )
    if as_json:
        print_json(found.to_json())
    else:
        _print_stack(found)


def _print_stack(found: "Stack") -> None:
    frames = "between two frames" if len(found.frames) > 1 else "in front of the frame"
    print(f"{found.layers} layer{'s' * (found.layers > 1)}, {frames}\n")
    grams = {mass.link: [1000 * mass.mass] for mass in found.masses}
    parts = sorted(found.parts, key=lambda part: part.layer)
    headers = ["link", "layer", *(["mass (g)"] if grams else [])]
    print_table(headers, ([part.link, part.layer, *grams.get(part.link, [])] for part in parts))
    print()
    print_table(["pin", "from layer", "to layer"], ([pin.point, pin.low, pin.high] for pin in found.pins))


def part_options(
    hole_diameter: Annotated[
        Length, option("LENGTH", "Of the holes themselves, instead of the pins.")
    ] = None,
    link_width: Annotated[
        Length, option("LENGTH", "Of a plate between its pins.", "--link-width", "--width")
    ] = None,
    pin_diameter: PinOption = None,
    thickness: ThicknessOption = None,
    gap: GapOption = None,
    front_frame: FrontFrameOption = None,
    density: DensityOption = None,
    kerf: Annotated[Length, option("LENGTH", "The width that the cutter removes.")] = None,
    running_fit: Annotated[Length, option("LENGTH", "Added to a hole that turns on its pin.")] = None,
    press_fit: Annotated[Length, option("LENGTH", "Taken off a hole that grips its pin.")] = None,
    press: Annotated[list[str] | None, option("POINT=LINK", "The link that grips a pin. Repeat it.")] = None,
    shaft_diameter: Annotated[Length, option("LENGTH", "Of the motor's shaft.")] = None,
    shaft_flat: Annotated[Length, option("LENGTH", "A D-shaped shaft's size across its flat.")] = None,
    mount_diameter: Annotated[Length, option("LENGTH", "Of the frame's mounting holes.")] = None,
    sheet: Annotated[str | None, option("WIDTHxHEIGHT", "Of a sheet, or of a printer's bed.")] = None,
    sheet_number: Annotated[int | None, option("N", "Write only this sheet.")] = None,
    assembled: Annotated[
        bool, option(None, "In STL and 3MF, put the parts together.", "--assembled")
    ] = False,
) -> dict[str, Any]:
    """The options as the `sizes` of an export."""
    sizes = dict(locals())
    if any("=" not in one for one in sizes.pop("press") or ()):
        raise InputError("--press: write the point and the link with '=' between them, such as A=crank.")
    sizes["pressed"] = [dict(zip(("point", "link"), one.split("=", 1), strict=True)) for one in press or ()]
    return sizes | {"sheet": sheet and re.split(r"\s*[xX\u00d7,]\s*", sheet.strip())}


COMMANDS: list[Callable[..., None]] = [stack]
