"""Files over GraphQL. Their content travels in the request and the answer; no path is ever opened."""

import base64 as codec
from typing import Annotated, Any, cast

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Json, Resolvers
from atlas_server.formats.design import design_data
from atlas_server.formats.exports import ExportedFile, ExportFormat, PartSizes
from atlas_server.formats.readers.options import ReadOptions
from atlas_server.formats.reading import Reading
from linksynth.errors import InputError

api = Resolvers()


@api.query
def read_file(
    context: Context,
    filename: Annotated[str, "Only a hint at the kind of file, and its name in errors."],
    base64: Annotated[str | None, "The file's bytes."] = None,
    text: Annotated[str | None, "Its text, instead of `base64`."] = None,
    options: Annotated[ReadOptions | None, "How to read it, and what to add to its task."] = None,
) -> Reading:
    """The task or linkage in a file's content. If it is ambiguous, the error's `choices` list the options."""
    if (base64 is None) == (text is None):
        raise InputError("Give the file's content either as 'base64' or as 'text'.")
    return context.atlas.read_file(_decoded(base64 or "") if text is None else text, filename, options)


def _decoded(base64: str) -> bytes:
    try:
        return codec.b64decode("".join(base64.split()), validate=True)
    except ValueError:
        raise InputError("base64: this is not valid Base64. Send plain text as 'text'.") from None


@api.field(Reading)
def task(reading: Reading) -> Json | None:
    """The task, as `TaskInput` takes it; null if the file holds only a linkage."""
    return Json(reading.task.to_json()) if reading.task else None


@api.field(Reading)
def linkage(reading: Reading) -> Json | None:
    """The linkage, as `LinkageInput` takes it; null if the file holds only a task."""
    return Json(reading.design.linkage.to_json()) if reading.design else None


@api.field(Reading)
def design(reading: Reading) -> Json | None:
    """The linkage with all that is known about it, as `export` takes it."""
    return Json(design_data(reading.design)) if reading.design else None


@api.field(Reading)
def notes(reading: Reading) -> list[str]:
    """Each choice that was made in reading it, and each row that was left out."""
    return list(reading.notes)


@api.query
def export_formats(context: Context) -> list[ExportFormat]:
    """The formats that `export` writes."""
    return context.atlas.export_formats()


@api.field(ExportFormat)
def name(kind: ExportFormat) -> str:
    """What `export` calls it."""
    return kind.name


@api.field(ExportFormat)
def label(kind: ExportFormat) -> str:
    """What a menu calls it."""
    return kind.label


@api.field(ExportFormat)
def needs_task(kind: ExportFormat) -> bool:
    """Whether it needs a task and its candidate, and not just a linkage."""
    return kind.needs_task


@api.field(ExportFormat)
def takes_sizes(kind: ExportFormat) -> bool:
    """Whether it shows the parts, and so uses the `sizes` of `export`."""
    return kind.takes_sizes


@api.field(ExportFormat)
def needs_unit(kind: ExportFormat) -> bool:
    """Whether it is at true scale, and so needs the design's `lengthUnit`."""
    return kind.needs_unit


@api.query
def export(
    context: Context,
    format: Annotated[str, "One of `exportFormats`, by name."],
    design: Annotated[Json, "`{task, candidate}`, or `{linkage}` with any `inputs` and `lengthUnit`."],
    others: Annotated[list[Json] | None, "Further candidates of the task, for a report to compare."] = None,
    sizes: Annotated[PartSizes | None, "For the formats that take sizes."] = None,
) -> ExportedFile:
    """A design as a file."""
    return context.atlas.export(format, cast(Any, design), cast(Any, others or ()), sizes)


@api.field(ExportedFile)
def filename(file: ExportedFile) -> str:
    """A name to save it under."""
    return file.filename


@api.field(ExportedFile)
def media_type(file: ExportedFile) -> str:
    """Its MIME type."""
    return file.media_type


@api.field(ExportedFile, name="notes")
def file_notes(file: ExportedFile) -> list[str]:
    """What whoever builds from it must know, such as that the parts have no stack."""
    return list(file.notes)


@api.field(ExportedFile)
def base64(file: ExportedFile) -> str:
    """Its bytes."""
    return codec.b64encode(file.content).decode()
