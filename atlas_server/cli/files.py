"""`mechatlas task` and `mechatlas export`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from atlas_server.cli.common import note, open_atlas, printable, with_options
from atlas_server.cli.plates import part_options
from atlas_server.cli.reading import (
    LinkageFile,
    ReadingOptions,
    TaskFile,
    load_design,
    load_task,
    with_reading_options,
)
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.formats.design import Design
    from atlas_server.formats.exports import ExportFormat

OutOption = Annotated[
    Path | None,
    typer.Option("--out", metavar="FOLDER", help="Save a report, and each candidate in every format, here."),
]
FormatsOption = Annotated[
    list[str] | None,
    typer.Option(
        "--format",
        metavar="NAME[,NAME]",
        help="Write only these: design, drawing, animation, gif, dxf, parts, dimensions, motion, pmks, "
        "mjcf, report, parts-svg, bom, exploded, assembled, stl, 3mf, glb, step.",
    ),
]
ForceOption = Annotated[bool, typer.Option("--force", help="Overwrite files that exist.")]


@with_reading_options
def task(file: TaskFile, reading: ReadingOptions) -> None:
    """Show how a file is read, as task JSON."""
    from atlas_server.formats.json_text import json_text

    print(json_text(load_task(open_atlas(), file, reading).to_json(), ascii_only=True))


@with_options("sizes", part_options)
def export(
    file: LinkageFile,
    *,
    formats: FormatsOption = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="PATH",
            help="A file, whose ending can choose the format; a folder; or '-' for standard output.",
        ),
    ] = None,
    compare: Annotated[
        list[Path] | None,
        typer.Option(metavar="FILE", help="Another design of the same task, for the report. Repeat it."),
    ] = None,
    sizes: dict[str, Any],
    length_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="The file's length unit, if it names none.")
    ] = None,
    force: ForceOption = False,
) -> None:
    """Write a design or linkage as pictures, tables, parts to cut, solids, models or an HTML report."""
    from atlas_server.formats.exports import UNSUITED
    from atlas_server.formats.saving import refuse_existing, write_files

    atlas = open_atlas()
    design = load_design(atlas, file, {"lengthUnit": length_unit})
    others = [load_design(atlas, other, {"lengthUnit": length_unit}) for other in compare or ()]
    if any(other.candidate is None or other.task != design.task for other in others):
        raise InputError(f"--compare takes designs of the same task as {file}.")
    rivals = [other.candidate for other in others if other.candidate]
    targets = _targets(file, design, formats, out)
    refuse_existing([] if force or str(out) == "-" else targets)
    files = {}
    for path, kind in targets.items():
        try:
            files[path] = atlas.export(kind.name, design, rivals, sizes)
        except UNSUITED as error:
            if formats or len(targets) == 1:
                raise
            note(f"Note: {kind.name} is left out. {printable(str(error))}")
    for text in dict.fromkeys(text for file in files.values() for text in file.notes):
        note(f"Note: {printable(text)}")
    if str(out) == "-":
        sys.stdout.buffer.write(files[Path("-")].content)
        return
    write_files({path: file.content for path, file in files.items()}, overwrite=force)
    print(*files, sep="\n")


def _targets(
    file: Path, design: "Design", names: list[str] | None, out: Path | None
) -> dict[Path, "ExportFormat"]:
    """The files to write, and the format of each. In a folder they are named after the file that was read."""
    from atlas_server.formats.exports import format_of_file, formats_named, usual_formats

    if out is None and not names:
        raise InputError("Say what to write: --format NAME, --out FILE, or --out FOLDER for every format.")
    usual = [kind for kind in usual_formats(design) if design.candidate or not kind.needs_task]
    kinds = formats_named(names) if names else usual
    if out is None or not _is_one_file(out):
        stem = "design" if str(file) == "-" else file.stem
        return {Path(out or "", stem + kind.ending): kind for kind in kinds}
    implied = format_of_file(out.name)
    if len(kinds) == 1:
        return {out: kinds[0]}
    if implied is None and out.suffix and not names:
        raise InputError(f"No format ends in {out.suffix!r}. Choose one with --format.")
    if implied is None or (names and not all(kind.ending.endswith(out.suffix.lower()) for kind in kinds)):
        raise InputError(f"--out {out} is one file. Choose one --format, or give a folder.")
    return {out: implied}


def _is_one_file(out: Path) -> bool:
    if str(out) == "-" or out.is_file():
        return True
    return not out.is_dir() and (out.suffix[1:].isalpha() or out.suffix.lower() == ".3mf")
