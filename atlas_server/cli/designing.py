"""What the `design` commands share: where a request comes from, and where its design goes."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeVar

import typer

from atlas_server.cli.common import JsonOption, member, note, open_atlas, print_json, with_options
from atlas_server.cli.figures import Fact, motion_facts, print_facts
from atlas_server.cli.files import ForceOption
from linksynth.errors import ImpossibleError, InputError

if TYPE_CHECKING:
    from atlas_server.atlas import Atlas
    from linksynth.classical.results import TextbookDesign
    from linksynth.model import Model

Request = TypeVar("Request", bound="Model")


@dataclass
class Desk:
    """One run of a `design` command."""

    atlas: "Atlas"
    file: Path | None
    angle_unit: str | None
    out: Path | None
    force: bool
    as_json: bool

    def request(self, model: type[Request], options: Mapping[str, Any], **read: Any) -> Request:
        """The request in the file, if there is one, with the options that were given in place of its fields.

        `read` holds the options whose text has already been made into values.
        """
        from atlas_server.formats.reading import read_document
        from atlas_server.values import as_model

        given = {**options, **read, "angle_unit": member(self.angle_unit)}
        changed = {
            name: field.alias for name, field in model.model_fields.items() if given.get(name) is not None
        }

        def interpret(data: Any) -> Request:
            if isinstance(data, dict):
                kept = {key: value for key, value in data.items() if key not in changed}
                data = kept | {alias: given[name] for name, alias in changed.items()}
            return as_model(model, data)

        request = (
            interpret({}) if self.file is None else read_document(self.file, interpret, self.atlas.limits)
        )
        self.angle_unit = dict(request)["angle_unit"]
        return request

    def present(self, design: "TextbookDesign", facts: Iterable[Fact]) -> None:
        """Save and print a design, with the facts that are its own."""
        self.save(design)
        if self.as_json:
            return print_json(design.to_json())
        print_design(design, facts)

    def save(self, design: "TextbookDesign | None") -> None:
        """Write the design to `--out`, in the format that its ending names."""
        from atlas_server.formats.exports import format_of_file
        from atlas_server.formats.saving import write_files

        if self.out is None:
            return
        if design is None:
            raise ImpossibleError("These dyads make no four-bar to write. Leave out --out to see why.")
        data = {"linkage": design.linkage.to_json(), "inputs": design.inputs, "angleUnit": self.angle_unit}
        if (kind := format_of_file(self.out.name)) is None:
            raise InputError(
                f"--out: the ending of {self.out} names no format. Use .json, .svg, .gif or .dxf."
            )
        content = self.atlas.export(kind.name, data).content
        write_files({self.out: content}, overwrite=self.force)

    def table(self, file: Path) -> list[tuple[float, float]]:
        """The rows of a text file with two columns of numbers."""
        from atlas_server.formats.readers.options import ReadJob, ReadOptions
        from atlas_server.formats.readers.tables.grids import text_grid
        from atlas_server.formats.readers.tables.layout import find_table, read_columns
        from atlas_server.formats.readers.text import decode
        from atlas_server.formats.reading import file_content

        job, content = ReadJob(ReadOptions(), self.atlas.limits), file_content(file, self.atlas.limits)
        job.limits.check("file_bytes", len(content))
        table = find_table(text_grid(decode(content, job), job), job)
        if len(table.numeric) != 2:
            raise InputError(
                f"--table needs two columns of numbers, x and y, and {file} has {len(table.numeric)}."
            )
        xs, ys = read_columns(table, table.numeric, job)
        for text in job.notes:
            note(text)
        return list(zip(xs.values, ys.values, strict=True))


def _desk(
    request: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A request as JSON, YAML or TOML. Options change it.")
    ] = None,
    angle_unit: Annotated[
        Literal["degrees", "radians"] | None,
        typer.Option(case_sensitive=False, help="Of every angle. Default: degrees."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Save it: .json for a design file, .svg, .gif, .dxf ..."),
    ] = None,
    force: ForceOption = False,
    as_json: JsonOption = False,
) -> Desk:
    return Desk(open_atlas(), request, angle_unit, out, force, as_json)


with_desk = with_options("desk", _desk)


def print_design(design: "TextbookDesign", facts: Iterable[Fact]) -> None:
    """Print what every design has, around the facts that are its own."""
    print_facts([*((one.name, one.value) for one in design.dimensions), *facts, *motion_facts(design)])
    for text in design.notes:
        note(text)


def numbers(option: str, text: str | None, count: int | None = None) -> tuple[float, ...] | None:
    """The numbers in an option such as `1,2`."""
    if text is None:
        return None
    try:
        values = tuple(float(word) for word in text.split(","))
    except ValueError:
        values = ()
    if not values or len(values) != (count or len(values)):
        example = ",".join("123"[: count or 2])
        raise InputError(f"--{option}: write {count or 'the'} numbers like {example}, not {text!r:.60}.")
    return values


def rows(option: str, texts: list[str] | None, count: int) -> list[tuple[float, ...]] | None:
    """The numbers in each use of a repeated option, if it is used."""
    return [numbers(option, text, count) or () for text in texts] if texts else None
