"""Reads the linkages that classic PMKS saves: as text, inside a web address, or as JSON.

A line of text is one joint: its links, its type, x, y, a slide's angle in degrees, and four flags of
which the last marks the input. A slide or slot is in the first link. A line with one link is a tracer.
Settings are written `key=value`, and `d=3` makes the fourth joint the input.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import unquote

from atlas_server.formats.design import Design
from atlas_server.formats.readers.linkages.assembly import (
    Guideway,
    Site,
    assemble,
    direction,
    ground_first,
    reading_file_of,
)
from atlas_server.formats.readers.linkages.gears import Mesh, with_gears
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.tables.cells import plain
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND, Linkage
from linksynth.model.types import JointType
from linksynth.parsing import quoted

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_JOINT = re.compile(
    rf"(.+) (R|P|RP|G) ({_NUMBER}) ({_NUMBER})(?: ({_NUMBER}))?((?: [-+tf]{{1,4}}| true| false)*)",
    re.IGNORECASE,
)
_SETTING = re.compile(r"(?:^|[?&])\s*(\w{1,20}) *=([^&?]*)")
_GROUNDS = {"0", "gnd", "grnd", "grond", "gound", "groud"}
_SLIDES = {"P": JointType.PRISMATIC, "RP": JointType.SLOT}


class _Entry(NamedTuple):
    where: str
    links: list[str]
    type: str
    at: complex
    degrees: float
    drives: bool


def _words(line: str) -> str:
    """A line's words, parted by spaces. If no comma parts its links, those in its numbers are decimal."""
    line = line[:1000]
    if re.search(r"(?i)\b(?:R|P|RP|G)[\s;]+-?[\d,]*\d[\s;]+-?\d", line):
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    return " ".join(re.split(r'[\s,;"]+', line)).strip()


def is_ground(link: str) -> bool:
    """Whether PMKS takes a link's name for the ground."""
    return link.lower() in _GROUNDS or link.lower().startswith(GROUND)


def is_pmks(text: str) -> bool:
    """Whether a text describes a PMKS linkage, and not a table."""
    joints = (_JOINT.fullmatch(_words(line)) for line in re.split(r"[\n|]", plain(text[:5000])))
    joined = {frozenset(joint[1].split()) for joint in joints if joint and " " in joint[1]}
    counts = Counter(link for links in joined for link in links)
    is_chain = sum(count > 1 for count in counts.values()) >= 3  # A table's labels form no such chain.
    return is_chain or any(map(is_ground, counts)) or bool(re.search(r"(?m)(^|[?&])mech=", text[:5000]))


def pmks_design(text: str, job: ReadJob) -> Design:
    """The linkage in PMKS text."""
    if text.count("mech=") > 1:
        raise InputError("The file has several PMKS linkages ('mech='). Keep one.")
    settings: dict[str, str] = {}
    entries = []
    for number, joints in _joint_lines(plain(text), settings):
        for piece in filter(None, map(_words, joints.split("|"))):
            entries.append(_entry(piece, f"line {number}"))
            job.limits.check("parts", len(entries))
    if "d" in settings:
        entries = _driven_at(settings["d"], entries)
    return Design(linkage=_linkage(entries, job), name=settings.get("name") or None)


def _joint_lines(text: str, settings: dict[str, str]) -> Iterator[tuple[int, str]]:
    """The text of the joints on each line, with its number. The settings are gathered on the way."""
    has_begun = "mech=" not in text
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip(' \t"')
        if line.startswith("#"):
            continue
        found = {key: unquote(value).strip(' \t,;"') for key, value in _SETTING.findall(line)}
        settings |= found
        has_begun |= "mech" in found
        if has_begun:
            yield number, found.get("mech", unquote(_SETTING.split(line)[0]))


def _entry(text: str, where: str) -> _Entry:
    match = _JOINT.fullmatch(text)
    if not match:
        example = "Write its links, R, P, RP or G, x and y, as in 'ground,input,R,0,0'."
        raise InputError(f"{where}: {quoted(text)} is not a PMKS joint. {example}")
    links, kind, x, y, angle, flags = match.groups()
    marks = "".join(word[0] if word in ("true", "false") else word for word in flags.lower().split())
    at = complex(float(x), float(y))
    return _Entry(where, links.split(), kind.upper(), at, float(angle or 0), marks[3:4] in ("t", "+"))


def _driven_at(index: object, entries: list[_Entry]) -> list[_Entry]:
    if str(index) not in map(str, range(len(entries))):
        fix = f"Count the joints from 0 to {len(entries) - 1}."
        raise InputError(f"The input is given as joint {quoted(index)}, and there is no such joint. {fix}")
    return [entry._replace(drives=str(k) == str(index)) for k, entry in enumerate(entries)]


def pmks_json_design(data: Mapping[str, Any], job: ReadJob) -> Design:
    """The linkage in a .pmks file."""
    with reading_file_of("PMKS"):
        job.limits.check("parts", len(data["Joints"]))
        entries = [_json_entry(joint, f"joint {k}") for k, joint in enumerate(data["Joints"], 1)]
    if data.get("DrivingIndex") is not None:
        entries = _driven_at(data["DrivingIndex"], entries)
    return Design(linkage=_linkage(entries, job))


def _json_entry(joint: Mapping[str, Any], where: str) -> _Entry:
    kind = str(joint["TypeOfJoint"]).upper()
    angle = float(joint["Angle"]) if kind in _SLIDES else 0.0
    if 0 < abs(angle) <= math.tau:
        problem = f"{where} slides at an angle of {angle:g}, which may be in degrees or in radians."
        raise UnsupportedError(f"{problem} Export the linkage as PMKS text, which is in degrees.")
    at = complex(float(joint["X"]), float(joint["Y"]))
    return _Entry(where, [str(link) for link in joint["Links"]], kind, at, angle, False)


def _linkage(entries: list[_Entry], job: ReadJob) -> Linkage:
    parts = [_part(entry) for entry in entries]
    if not any(is_ground(link) for entry in entries for link in entry.links):
        raise InputError("No joint of this PMKS linkage is on the ground. Call the fixed link 'ground'.")
    linkage = assemble([part for part in parts if isinstance(part, Site)], job)
    return with_gears(linkage, [part for part in parts if isinstance(part, Mesh)])


def _part(entry: _Entry) -> Site | Mesh:
    where, kind = entry.where, entry.type
    links = list(dict.fromkeys(GROUND if is_ground(link) else link.lower() for link in entry.links))
    if kind not in ("R", "G", *_SLIDES):
        raise UnsupportedError(f"{where} is of type {quoted(kind)}. PMKS has the types R, P, RP and G.")
    if not math.isfinite(entry.at.real + entry.at.imag + entry.degrees):
        raise InputError(f"{where} has NaN or infinity. Give finite numbers.")
    if kind == "R":
        return Site(where, entry.at, ground_first(links), drives=entry.drives)
    if len(links) < 2 or (len(links) > 2 and kind != "RP"):
        raise InputError(f"{where}: a joint of type {kind} joins two links, not {len(links)}.")
    if kind != "G":
        guide = Guideway(links[0], direction(math.radians(entry.degrees)), _SLIDES[kind])
        return Site(where, entry.at, ground_first(links[1:]), guide, entry.drives)
    if entry.drives:
        raise InputError(f"{where}: a gear mesh cannot be the input. Mark the pin of one of its gears.")
    return Mesh(where, (links[0], links[1]), entry.at)
