"""Tells what kind of file some bytes are, and reads the task or the linkage in them."""

import itertools
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any, TypeVar

from atlas_server.formats.design import Design, checked_linkage, parse_design
from atlas_server.formats.readers.documents import Syntax, interpreted
from atlas_server.formats.readers.foreign import refuse_foreign
from atlas_server.formats.readers.linkages.motiongen import motiongen_design
from atlas_server.formats.readers.linkages.pmks import is_pmks, pmks_design, pmks_json_design
from atlas_server.formats.readers.linkages.pmks_plus import is_pmks_plus, pmks_plus_design
from atlas_server.formats.readers.linkages.pyslvs import is_pyslvs, pyslvs_design, pyslvs_project_design
from atlas_server.formats.readers.options import ReadJob, ReadOptions
from atlas_server.formats.readers.task_options import with_options
from atlas_server.formats.readers.text import decode
from atlas_server.formats.units import unit_of
from atlas_server.limits import Limits
from atlas_server.values import as_model
from linksynth.errors import AtlasError, InputError, UnsupportedError
from linksynth.model.linkage import Linkage
from linksynth.parsing import within
from linksynth.task.model import Task
from linksynth.text import one_line

T = TypeVar("T")

_SYNTAXES: dict[str, Syntax] = {".json": "JSON", ".yaml": "YAML", ".yml": "YAML", ".toml": "TOML"}
_TOP_KEY = "(?:motions|points|links|joints|task|linkage)"
_SIGNS: dict[Syntax, re.Pattern[str]] = {
    "JSON": re.compile(r'\A\s*(?:\[\s*)?\{\s*"'),
    "YAML": re.compile(rf"^{_TOP_KEY}:\s*(?:#.*\s*)?(?:-\s|\[\s*\{{|\w+:)", re.MULTILINE),
    "TOML": re.compile(rf"^(?:\[\[{_TOP_KEY}\]\]|{_TOP_KEY} *= *\[\s*\{{)", re.MULTILINE),
}
_DXF = re.compile(rb"AutoCAD Binary DXF|[\x80-\xff]{0,3}\s*(?:999 *\r?\n.*\n\s*)*0\s+SECTION\b")
_LINKAGE_TEXTS: list[tuple[Callable[[str], bool], Callable[[str, ReadJob], Design]]] = [
    (is_pyslvs, pyslvs_design),
    (is_pmks_plus, pmks_plus_design),
    (is_pmks, pmks_design),
]
_LINKAGE_OPTIONS = ("length_unit", "any_mobility")
_LIST_OPTIONS = ("columns", "kind", "decimal", "angle_unit")
_SAMPLING_OPTIONS = ("resample", "closed", "timing")
_BESIDE_A_LINKAGE = {"name", "angleUnit", "lengthUnit", "inputs", "loading", "plates"}


@dataclass(frozen=True)
class Reading:
    """What a file holds: a task, a linkage, or in a design file both."""

    task: Task | None
    design: Design | None
    notes: tuple[str, ...]
    """Each choice that was made in reading it, and each row that was left out."""


def read(content: bytes, filename: str, options: ReadOptions, limits: Limits) -> Reading:
    """The checked task or design in a file. Its name is a hint at its kind, and starts any error."""
    job = ReadJob(options, limits)
    with _reading(content, filename, limits) as suffix:
        found = _read_bytes(content, suffix, job)
    if isinstance(found, Design):
        return Reading(found.task, found, tuple(job.notes))
    return Reading(found, None, tuple(job.notes))


def read_document(path: str | Path, interpret: Callable[[Any], T], limits: Limits) -> T:
    """What `interpret` makes of the data in any JSON, YAML or TOML file. Errors get the file and line."""
    content = file_content(path, limits)
    with _reading(content, str(path), limits) as suffix:
        text = decode(content, ReadJob(ReadOptions(), limits))
        return interpreted(text, _syntax(text, suffix, limits) or "YAML", interpret, limits)


def file_content(path: str | Path, limits: Limits) -> bytes:
    """A file's bytes, or just enough of them to be past the limit."""
    try:
        with Path(path).open("rb") as file:
            return file.read(limits.file_bytes + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from None


@contextmanager
def _reading(content: bytes, filename: str, limits: Limits) -> Iterator[str]:
    """Gives the file's suffix, and puts its name before any error."""
    path = PurePosixPath(filename.replace("\\", "/"))
    try:
        if len(content) > limits.file_bytes:
            raise limits.refusal("file_bytes")
        yield path.suffix.lower()
    except AtlasError as error:
        if name := one_line(path.name[:100], "?"):
            error.args = (f"{name}: {error}",)
        raise


def _syntax(text: str, suffix: str, limits: Limits) -> Syntax | None:
    signed = (syntax for syntax, sign in _SIGNS.items() if sign.search(text[: limits.document_bytes]))
    return _SYNTAXES.get(suffix) or next(signed, "YAML" if "pyslvs_ver: " in text else None)


def _read_bytes(content: bytes, suffix: str, job: ReadJob) -> Task | Design:
    refuse_foreign(content, suffix)
    if content.startswith(b"PK\x03\x04"):
        return _read_table(content, job)
    job.refuse_options(["sheet"], "a file that is not a workbook")
    if _DXF.match(content[:5000].replace(b"\0", b"")):
        return _read_drawing(content, job)
    text = decode(content, job)
    is_markup = re.match(r"\s*<[?!a-zA-Z][^>]*>\s*<", text) or text.lstrip().startswith("<svg")
    if is_markup or suffix in (".svg", ".dxf"):
        return _read_drawing(text if is_markup or suffix == ".svg" else content, job)
    if syntax := _syntax(text, suffix, job.limits):
        return _read_document(text, syntax, job)
    if re.match(r"\s*\[\s*\n", text) and (records := _json_records(text, job)):
        return _read_table(records, job)
    for is_of_program, design_in in _LINKAGE_TEXTS:
        if is_of_program(text):
            return _checked(design_in(text, job), job)
    if re.fullmatch(r"\s*https?://\S+\s*", text):
        raise UnsupportedError("This web address holds no linkage of PMKS or PMKS+, and none is ever opened.")
    return _read_table(text, job)


def _json_records(text: str, job: ReadJob) -> list[Any]:
    """A JSON list, or nothing if the brackets are another language's."""
    try:
        return interpreted(text, "JSON", list, job.limits)
    except InputError:
        return []


def _read_table(source: bytes | str | list[Any], job: ReadJob) -> Task:
    from atlas_server.formats.readers.tables.grids import record_grid, text_grid
    from atlas_server.formats.readers.tables.lists import list_samples
    from atlas_server.formats.readers.tasks import task_of

    job.refuse_options(["curve"], "a table")
    if isinstance(source, bytes):
        from atlas_server.formats.readers.tables.workbooks import workbook_grid

        grid = workbook_grid(source, job)
    else:
        grid = text_grid(source, job) if isinstance(source, str) else record_grid(source, job)
    return as_model(Task, task_of(list_samples(grid, job), job), job.limits)


def _read_drawing(source: bytes | str, job: ReadJob) -> Task:
    """The task in the text of an SVG file, or in the bytes of a DXF file."""
    from atlas_server.formats.readers.tasks import task_of

    job.refuse_options(_LIST_OPTIONS, "a drawing")
    if isinstance(source, str):
        from atlas_server.formats.readers.drawings.svg import svg_samples

        samples = svg_samples(source, job)
    else:
        from atlas_server.formats.readers.drawings.dxf import dxf_samples

        samples = dxf_samples(source, job)
    return as_model(Task, task_of(samples, job), job.limits)


def _read_document(text: str, syntax: Syntax, job: ReadJob) -> Task | Design:
    found = interpreted(text, syntax, lambda data: _interpret(data, job), job.limits)
    if isinstance(found, list):
        return _read_table(found, job)
    if isinstance(found, Task):
        return _amended(found, job)
    if found.task is None:
        return _checked(found, job)
    return found.model_copy(update={"task": _amended(found.task, job)})


def _interpret(data: Any, job: ReadJob) -> Task | Design | list[Any]:
    """What a document is, by its keys. One with a stray key is read as a task, which names that key."""
    if records := _records(data):
        return records
    if not isinstance(data, dict):
        raise InputError("This file holds no task, linkage or list of points.")
    if "pyslvs_ver" in data or str(data.get("mechanism")).startswith("M["):
        return pyslvs_project_design(data, job)
    if "mechanism" in data:
        return motiongen_design(data, job)
    if "Joints" in data and "motions" not in data:
        return pmks_json_design(data, job)
    if "candidates" in data or "alternative" in data:
        raise InputError("This is a synthesis's answer, without its task. Save designs with --out FOLDER.")
    if set(data) == {"task"}:
        with within("task"):
            return as_model(Task, data["task"], job.limits)
    any_mobility = job.options.any_mobility
    if {"format", "task", "candidate", "linkage"} & set(data) and "motions" not in data:
        return parse_design(data, job.limits, any_mobility=any_mobility)
    parts = {key: value for key, value in data.items() if key not in _BESIDE_A_LINKAGE}
    if _is_linkage(parts, any_mobility):
        beside = {key: data[key] for key in _BESIDE_A_LINKAGE & set(data)}
        linkage = checked_linkage(parts, job.limits, any_mobility)
        return parse_design({**beside, "linkage": linkage}, job.limits, any_mobility=any_mobility)
    return as_model(Task, data, job.limits)


def _is_linkage(parts: dict[str, Any], any_mobility: bool) -> bool:
    """Whether these are a linkage's parts, and not those of a task whose motions were forgotten."""
    joints = parts.get("joints")
    if not (set(parts) <= set(Linkage.model_fields) and isinstance(joints, list)):
        return False
    # Pins alone need four joints to move in a loop. Slots, sliders and gears make do with fewer.
    has_guide = any(isinstance(joint, dict) and "axis" in joint for joint in joints)
    return any_mobility or len(joints) >= (2 if has_guide or "couplings" in parts else 4)


def _records(data: Any) -> list[Any]:
    """The rows of a bare list: the document itself, its only list of lists, or its lists `x`, `y` ..."""
    if not isinstance(data, dict):
        return data if isinstance(data, list) else []
    lists = list(data.values())
    if not all(isinstance(one, list) and one for one in lists):
        return []
    if {"x", "y"} <= {str(key).casefold() for key in data}:
        return [dict(zip(data, row, strict=True)) for row in itertools.zip_longest(*lists)]
    first = lists[0][0] if len(lists) == 1 and "motions" not in data else None
    return lists[0] if isinstance(first, list) or (isinstance(first, dict) and "x" in first) else []


def _amended(task: Task, job: ReadJob) -> Task:
    job.refuse_options(["curve", *_LIST_OPTIONS, *_SAMPLING_OPTIONS], "a task file")
    amended = with_options(task, job)
    return task if amended == task else as_model(Task, amended, job.limits)


def _checked(design: Design, job: ReadJob) -> Design:
    job.refuse_options(
        [name for name in ReadOptions.model_fields if name not in _LINKAGE_OPTIONS], "a linkage"
    )
    own, wanted = design.length_unit, job.options.length_unit
    if own and wanted and (unit_of(own) or own) != (unit_of(wanted) or wanted):
        raise InputError(f"The linkage is in {own}. Leave out --length-unit, or edit the file.")
    linkage = checked_linkage(design.linkage, job.limits, job.options.any_mobility)
    return design.model_copy(update={"linkage": linkage, "length_unit": own or wanted})
