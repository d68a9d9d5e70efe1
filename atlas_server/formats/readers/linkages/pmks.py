"""Reads the linkages that PMKS saves: as text, inside a web address, or as JSON.

A line of text is one joint: its links, its type, x, y, a slide's angle in degrees, and four flags of
which the last marks the input. A slide or slot is in the first link. A line with one link is a tracer.
"""

import cmath
import math
import re
from collections.abc import Mapping
from typing import Any, NamedTuple
from urllib.parse import unquote

from atlas_server.formats.readers.linkages.assembly import Assembly
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.tables.cells import plain
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import quoted

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_JOINT = re.compile(
    rf"(.+) (R|P|RP|G) ({_NUMBER}) ({_NUMBER})(?: ({_NUMBER}))?((?: [-+tf]{{1,4}}| true| false)*)",
    re.IGNORECASE,
)
_GROUNDS = {"0", "gnd", "grnd", "grond", "gound", "groud"}


class _Entry(NamedTuple):
    where: str
    links: list[str]
    type: str
    at: complex
    degrees: float
    drives: bool


def _words(line: str) -> str:
    return " ".join(re.split(r"[\s,;\"]+", line[:1000])).strip()


def is_ground(link: str) -> bool:
    """Whether PMKS takes a link's name for the ground."""
    return link.lower() in _GROUNDS or link.lower().startswith(GROUND)


def is_pmks(text: str) -> bool:
    """Whether a text describes a PMKS linkage, and not a table."""
    joints = (_JOINT.fullmatch(_words(line)) for line in text[:5000].split("\n"))
    links = [joint[1].split() for joint in joints if joint]
    grounded = any(len(names) > 1 and any(map(is_ground, names)) for names in links)
    return grounded or bool(re.search(r"(^|[?&])mech=", text[:5000], re.MULTILINE))


def pmks_linkage(text: str, job: ReadJob) -> Linkage:
    """The linkage in PMKS text."""
    before, mark, joints = plain(text).partition("mech=")
    if "mech=" in joints:
        raise InputError("The file has several PMKS linkages ('mech='). Keep one.")
    entries = []
    for number, line in enumerate(
        (joints if mark else before).split("\n"), before.count("\n") + 1 if mark else 1
    ):
        for piece in filter(None, map(_words, unquote(line.partition("&")[0]).split("|"))):
            if not piece.startswith(("#", "set=", "ts=")):
                entries.append(_entry(piece, f"line {number}"))
                job.limits.check("parts", len(entries))
    return _assemble(entries, job)


def _entry(text: str, where: str) -> _Entry:
    match = _JOINT.fullmatch(text)
    if not match:
        example = "Write its links, R, P or RP, x and y, as in 'ground,input,R,0,0'."
        raise InputError(f"{where}: {quoted(text)} is not a PMKS joint. {example}")
    links, kind, x, y, angle, flags = match.groups()
    marks = "".join(word[0] if word in ("true", "false") else word for word in flags.lower().split())
    at = complex(float(x), float(y))
    return _Entry(where, links.split(), kind.upper(), at, float(angle or 0), marks[3:4] in ("t", "+"))


def pmks_json_linkage(data: Mapping[str, Any], job: ReadJob) -> Linkage:
    """The linkage in a .pmks file."""
    try:
        job.limits.check("parts", len(data["Joints"]))
        entries = [
            _Entry(
                f"joint {k + 1}",
                [str(link) for link in joint["Links"]],
                str(joint["TypeOfJoint"]).upper(),
                complex(float(joint["X"]), float(joint["Y"])),
                0.0,
                k == data.get("DrivingIndex"),
            )
            for k, joint in enumerate(data["Joints"])
        ]
    except (LookupError, TypeError, ValueError, OverflowError) as error:
        raise InputError(f"A joint of this PMKS file is incomplete ({error}). Save it again.") from None
    for entry in entries:
        if entry.type in ("P", "RP"):
            raise UnsupportedError(
                f"{entry.where} is a slider, which is read only from PMKS text. Export that."
            )
    return _assemble(entries, job)


def _assemble(entries: list[_Entry], job: ReadJob) -> Linkage:
    assembly = Assembly()
    grounded, marked = [], []
    for entry in entries:
        known = len(assembly.joints)
        _add(assembly, entry, job)
        made = [joint.id for joint in assembly.joints[known:] if GROUND in joint.links]
        grounded += made
        if entry.drives:
            marked += made[:1] or [joint.id for joint in assembly.joints[known : known + 1]]
    if len(marked) > 1:
        raise UnsupportedError(f"{len(marked)} joints are marked as inputs, and a linkage here has one.")
    if not marked and not grounded:
        raise InputError("No joint is on the ground. Call the fixed link 'ground'.")
    if not marked:
        job.note(f"No joint is marked as the input, so the first on the ground, {grounded[0]}, drives.")
    return assembly.linkage((marked or grounded)[0])


def _add(assembly: Assembly, entry: _Entry, job: ReadJob) -> None:
    links = list(dict.fromkeys(GROUND if is_ground(link) else link.lower() for link in entry.links))
    if entry.type not in ("R", "P", "RP"):
        kind = "a gear mesh (G)" if entry.type == "G" else f"of type {quoted(entry.type)}"
        raise UnsupportedError(
            f"{entry.where} is {kind}. Only pins (R), sliders (P) and slots (RP) are modelled."
        )
    if not cmath.isfinite(entry.at + entry.degrees):
        raise InputError(f"{entry.where} has NaN or infinity. Give finite numbers.")
    if entry.type == "R":
        assembly.add_point(entry.at, sorted(links, key=lambda link: link != GROUND))
        return
    if len(links) != 2:
        raise InputError(f"{entry.where}: a joint of type {entry.type} joins two links, not {len(links)}.")
    guide, rider = links
    point = assembly.add_point(entry.at, [rider])
    slider = rider if entry.type == "P" else f"block {point}"
    axis = cmath.rect(1, math.radians(entry.degrees))
    assembly.add_joint(guide, slider, point, complex(round(axis.real, 15), round(axis.imag, 15)))
    if entry.type == "RP":
        assembly.add_joint(slider, rider, point)
        job.note(
            f"The pin in a slot on {entry.where} became a slider and a pin, on a new link {quoted(slider)}."
        )
