"""Reads the linkages of PMKS+, the web program that followed PMKS.

It has saved three forms: an address with `?j=` and a line for each joint, a CSV file with the same lines
under the word `joints`, and a packed text that is both its newer address and its .pmks file.
"""

import base64
import itertools
import json
import re
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import unquote

from atlas_server.formats.design import Design
from atlas_server.formats.readers.linkages.assembly import (
    Guideway,
    Site,
    assemble,
    direction,
    fused,
    ground_first,
    reading_file_of,
)
from atlas_server.formats.readers.linkages.gears import Mesh, with_gears
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.units import unit_of
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND, Linkage
from linksynth.model.types import JointType
from linksynth.parsing import quoted

_ADDRESS = re.compile(r"(?:^|[?&])j=(?=[A-Za-z]\w*(?:,|%2C)[-\d])", re.MULTILINE)
_TABLE = re.compile(r'^"?joints\W*\n\W*id\W+x\W+y\W+links\b', re.MULTILINE | re.IGNORECASE)
_PACKED = re.compile(
    r"(?:^|\?)((?:[\w-]{1,3})(?:\.[\w,%-]{1,60}){2}\.\d{3,4}\.[\w-]{2,20}(?:,|%2C)[^\n&#]*)", re.M
)
_DIGITS = string.digits + string.ascii_uppercase + string.ascii_lowercase + "_-"
_CHECK_DIGITS = _DIGITS[:62]
_PACKED_UNITS = {"0": "in", "1": "cm", "2": "m"}
_WHOLE_LINKS = "YAMG0123"
"""A link's record starts with one of these, unless it is a piece of a welded link."""

_PRECISION = 0.001
"""PMKS+ rounds its numbers to this."""


@dataclass
class _Record:
    """A joint as PMKS+ has it: a pin, or a pin in a slot."""

    at: complex
    links: list[str]
    slides: bool
    grounded: bool
    drives: bool
    axis: complex
    welded: bool = False
    carrier: str = GROUND
    """The link that has the slot."""


def is_pmks_plus(text: str) -> bool:
    """Whether a text is an address or a file of PMKS+."""
    return any(form.search(text[:5000]) for form in (_ADDRESS, _TABLE, _PACKED))


def pmks_plus_design(text: str, job: ReadJob) -> Design:
    """The linkage in an address or a file of PMKS+, with its length unit."""
    if len(_ADDRESS.findall(text) + _PACKED.findall(text)) > 1:
        raise InputError("The file has several PMKS+ addresses. Keep one.")
    job.note("Read the links and joints of a PMKS+ linkage, and left out any masses and forces.")
    with reading_file_of("PMKS+"):
        if packed := _PACKED.search(text):
            return _unpacked(unquote(packed[1]).strip(' \t"'), job)
        rows, unit = _table_rows(text) if _TABLE.search(text) else _address_rows(text)
        records = {row["id"]: _plain_record(row) for row in rows}
        if len(records) < len(rows):
            raise InputError("Two joints of this PMKS+ linkage have the same id. Save it again.")
        return Design(linkage=_linkage(records, job), length_unit=unit_of(unit))


def _cells(line: str) -> list[str]:
    """A line's cells. A spreadsheet may have saved them with semicolons or tabs, and decimal commas."""
    line = line.rstrip(',;\t "')
    cells = re.split("[;\t]", line.replace(",", ".")) if re.search("[;\t]", line) else line.split(",")
    return [cell.strip(' "') for cell in cells]


def _address_rows(text: str) -> tuple[list[dict[str, str]], str]:
    joints, _, rest = _ADDRESS.split(text)[1].partition("&")
    if not rest:
        raise InputError("This PMKS+ address is cut short. Copy all of it.")
    rows = []
    for cells in map(_cells, unquote(joints).split()):
        # Some releases have the friction between the angle and the input's flag.
        names = ("id", "x", "y", "links", "type", "ground", "angle", "input")
        rows.append(dict(zip(names, [*cells[:-1][:7], cells[-1]], strict=True)))
    settings = re.search(r"&s=([^&\s]*)", rest)
    return rows, _cells(unquote(settings[1]))[-1] if settings else ""


def _table_rows(text: str) -> tuple[list[dict[str, str]], str]:
    sections: dict[str, list[list[str]]] = {}
    section: list[list[str]] = []
    for cells in map(_cells, text.split("\n")):
        if len(cells) > 1:
            section.append(cells)
        elif cells[0]:
            section = sections.setdefault(cells[0].lower(), [])
    header, *rows = sections["joints"]
    settings = dict(zip(*sections.get("settings", [])[:2], strict=False))
    return [dict(zip(map(str.lower, header), row, strict=True)) for row in rows], settings.get("unit", "")


def _plain_record(row: Mapping[str, str]) -> _Record:
    if row["type"] not in ("R", "P"):
        problem = f"Joint {quoted(row['id'])} of this PMKS+ linkage is of type {quoted(row['type'])}."
        raise UnsupportedError(f"{problem} Only R and P are read.")
    slides, truth = row["type"] == "P", {"t": True, "true": True, "f": False, "false": False}
    return _Record(
        at=complex(float(row["x"]), float(row["y"])),
        links=[link for link in row["links"].split("|") if link],
        slides=slides,
        grounded=truth[row["ground"].lower()],
        drives=truth[row["input"].lower()],
        axis=direction(float(row["angle"]) if slides else 0),
    )


def _unpacked(text: str, job: ReadJob) -> Design:
    """The linkage in a packed text, whose records are parted by full stops.

    Four records of settings come first. The joints, links and forces follow, each list ended by an empty
    record. Last come the selected part and any extras, such as gears and more exact numbers.
    """
    pieces = iter(_checked(text).split("."))

    def next_list() -> list[list[str]]:
        return [record.split(",") for record in itertools.takewhile(bool, pieces)]

    *_, units = itertools.islice(pieces, 4)
    joints, links, _forces, _selected = next_list(), next_list(), next_list(), next(pieces, "")
    job.limits.check("parts", max(len(joints), len(links) // 2))
    extras = ".".join(pieces).split(",")
    numbers = (extra.removeprefix("PJ").split("~") for extra in extras if extra.startswith("PJ"))
    exact = {(joint, int(field)): float(value) for joint, field, value in numbers}
    records = {fields[0][1:]: _packed_record(fields, exact) for fields in joints}
    wholes = _put_on_links(links, records)
    for fields in joints:
        if any(slot := fields[5:8]):
            carrier, start, end = slot
            span, record = records[end].at - records[start].at, records[fields[0][1:]]
            record.carrier, record.axis = wholes[carrier], span / abs(span)
    meshes = [mesh for extra in extras if re.match(r"G\d+~", extra) for mesh in _meshes(extra, records)]
    return Design(linkage=with_gears(_linkage(records, job), meshes), length_unit=_PACKED_UNITS.get(units[0]))


def _checked(text: str) -> str:
    """The text without its checks: a digit for its length, and in newer ones a 32-bit FNV-1a hash."""
    checked, digest = (text[:-7], text[-6:]) if text[-7:-6] == "*" else (text, "")
    raw = checked.encode("utf-16-le", "replace")
    codes = [int.from_bytes(raw[k : k + 2], "little") for k in range(0, len(raw), 2)]
    hashed = 0x811C9DC5
    for code in codes:
        hashed = (hashed ^ code) * 0x01000193 % 2**32
    expected = "".join(_CHECK_DIGITS[hashed // 62**k % 62] for k in reversed(range(6)))
    if checked[-1] != _CHECK_DIGITS[(len(codes) - 1) % 62] or digest not in ("", expected):
        raise InputError("This PMKS+ address is cut short or changed: its checksum is wrong. Copy it again.")
    return checked[:-1]


def _number(text: str) -> float:
    """Thousandths in base 64. A leading zero is the minus sign."""
    size = sum(_DIGITS.index(digit) * 64**k for k, digit in enumerate(reversed(text[:12])))
    return (-size if text[0] == "0" else size) / 1000


def _packed_record(fields: list[str], exact: Mapping[tuple[str, int], float]) -> _Record:
    flags, name = _DIGITS.index(fields[0][0]), fields[0][1:]
    slides, drives, grounded, welded = (bool(flags >> bit & 1) for bit in range(4))
    x, y, angle = (exact.get((name, k), _number(text)) for k, text in enumerate(fields[2:5]))
    return _Record(complex(x, y), [], slides, grounded, drives, direction(angle), welded)


def _put_on_links(links: list[list[str]], records: Mapping[str, _Record]) -> dict[str, str]:
    """Tells each joint its links. Gives the whole link of each link and of each welded piece."""
    wholes: dict[str, str] = {}
    for fields in links:
        if fields[0][0] in _WHOLE_LINKS:
            name, end = fields[0][2:], fields.index("", 7)
            wholes |= dict.fromkeys([name, *fields[end:]], name)
            for joint in fields[7:end]:
                records[joint].links.append(name)
    return wholes


def _meshes(extra: str, records: Mapping[str, _Record]) -> Iterator[Mesh]:
    version, _, packed = extra.partition("~")
    if version != "G1":
        raise UnsupportedError("The gears of this PMKS+ linkage are in a newer form, which is not read.")
    document: Any = json.loads(base64.urlsafe_b64decode(packed + "=="))
    for name, x, y in document["points"]:
        records[name].at = complex(x, y)
    gears = {gear["id"]: gear for gear in document["gears"]}
    for mesh in document["meshes"]:
        one, other = gears[mesh["gearAId"]], gears[mesh["gearBId"]]
        if mesh["kind"] != "external":
            raise UnsupportedError(
                f"A mesh of this PMKS+ linkage is {quoted(mesh['kind'])}, which is not read."
            )
        start, end = (records[gear["centerJointId"]].at for gear in (one, other))
        pitch_point = start + (end - start) * one["teeth"] / (one["teeth"] + other["teeth"])
        yield Mesh(f"mesh {quoted(mesh['id'])}", (one["hostLinkId"], other["hostLinkId"]), pitch_point)


def _linkage(records: dict[str, _Record], job: ReadJob) -> Linkage:
    job.limits.check("parts", max(len(records), sum(len(record.links) - 1 for record in records.values())))
    _fold_blocks(records)
    bodies = {GROUND: {name for name, record in records.items() if record.grounded and not record.slides}}
    for name, record in records.items():
        for link in record.links:
            bodies.setdefault(link, set()).add(name)
    whole = fused(bodies)
    sites = []
    for name, record in records.items():
        where = f"joint {quoted(name)}"
        if record.slides and not record.grounded and record.carrier == GROUND:
            raise InputError(f"The slider at {where} of this PMKS+ linkage is on no link. Ground it.")
        kind = JointType.PRISMATIC if record.welded else JointType.SLOT
        guide = Guideway(whole[record.carrier], record.axis, kind) if record.slides else None
        links = ground_first([whole[body] for body in (GROUND, *record.links) if name in bodies[body]])
        sites.append(Site(where, record.at, links, guide, record.drives, name))
    return assemble(sites, job)


def _fold_blocks(records: dict[str, _Record]) -> None:
    """Older files spell a slot as a slider and a pin in one place, on a link that has nothing else."""
    for name, slider in list(records.items()):
        if slider.slides and len(slider.links) == 1:
            (block,) = slider.links
            pins = [other for other, record in records.items() if other != name and block in record.links]
            if len(pins) == 1 and abs((pin := records[pins[0]]).at - slider.at) < 2 * _PRECISION:
                slider.links = [link for link in pin.links if link != block]
                slider.welded, slider.drives = pin.welded, slider.drives or pin.drives
                records[pins[0]] = records.pop(name)
