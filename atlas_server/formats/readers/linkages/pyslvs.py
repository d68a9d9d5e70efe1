"""Reads the mechanism expressions of Pyslvs, bare or in a project file.

An expression lists points: `M[J[R, P[0, 0], L[ground, L1]], J[RP, A[90], P[4, 0], L[ground, L2]], ...]`.
Each has its type, a slide's angle in degrees, its place and its links. A slide is in the first link.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from atlas_server.formats.design import Design
from atlas_server.formats.readers.linkages.assembly import (
    Guideway,
    Site,
    assemble,
    direction,
    ground_first,
    reading_file_of,
)
from atlas_server.formats.readers.options import ReadJob
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.types import JointType
from linksynth.parsing import quoted

_COMMENT = re.compile(r"#\[(?:[^#]++|#(?![\[\]]))*+#\][^\n]*|#[^\n]*")
_START = re.compile(r"""\A[\s"'(]*+M\[[\s"']*+J\[""")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_POINT = re.compile(
    rf"J\[(?P<type>RP|R|P),(?:A\[(?P<angle>{_NUMBER})\],)?(?:color\[[^\]]*+\],)?"
    rf"P\[(?P<x>{_NUMBER}),(?P<y>{_NUMBER})\],L\[(?P<links>[\w,]*+)\]\],?"
)
_SLIDES = {"P": JointType.PRISMATIC, "RP": JointType.SLOT}


def is_pyslvs(text: str) -> bool:
    """Whether a text is an expression of Pyslvs."""
    return bool(_START.match(_COMMENT.sub("", text[:5000])))


def pyslvs_design(expression: str, job: ReadJob, inputs: Sequence[Sequence[int]] = ()) -> Design:
    """The linkage of an expression. An input is the numbers of a pivot and of a point of its crank."""
    text = re.sub(r"""[\s"']+""", "", _COMMENT.sub("", expression)).strip("()")
    job.limits.check("parts", text.count("J["))
    if not text.startswith("M["):
        raise InputError(f"{quoted(text)} is not a Pyslvs expression, which starts with 'M['.")
    sites: list[Site] = []
    position = len("M[")
    while match := _POINT.match(text, position):
        sites.append(_site(match, len(sites)))
        position = match.end()
    if text[position:] != "]":
        problem = f"Point {len(sites)} of this Pyslvs expression, {quoted(text[position:])}, is malformed."
        raise InputError(f"{problem} Write it as 'J[R, P[0, 0], L[ground, L1]]', and end the list with ']'.")
    for pivot, tip in inputs:
        sites[pivot] = _driven(sites[pivot], sites[tip])
    return Design(linkage=assemble(sites, job))


def pyslvs_project_design(data: Mapping[str, Any], job: ReadJob) -> Design:
    """The linkage in a .pyslvs.yml file."""
    with reading_file_of("Pyslvs"):
        if not isinstance(data["mechanism"], str):
            raise UnsupportedError(
                "This Pyslvs project is of an old form. Save it again with a newer Pyslvs."
            )
        inputs = data.get("input") or ()
        pairs = [(one["base"], one["drive"]) if isinstance(one, dict) else one[:2] for one in inputs]
        return pyslvs_design(data["mechanism"], job, pairs)


def _site(match: re.Match[str], number: int) -> Site:
    where, name, kind = f"point {number}", f"P{number}", match["type"]
    at, links = complex(float(match["x"]), float(match["y"])), list(filter(None, match["links"].split(",")))
    if kind == "R":
        return Site(where, at, ground_first(links), name=name)
    degrees = float(match["angle"] or "nan")
    if not math.isfinite(degrees) or len(links) < 2:
        raise InputError(f"{where} slides, so it needs an angle, such as A[0], and two links. Add them.")
    if kind == "P" and len(links) > 2:
        raise UnsupportedError(f"{where} has {len(links) - 1} links on one slider. Make them one link.")
    guide = Guideway(links[0], direction(math.radians(degrees)), _SLIDES[kind])
    return Site(where, at, ground_first(links[1:]), guide, name=name)


def _driven(pivot: Site, tip: Site) -> Site:
    """The pivot, with its links in such an order that its first joint turns the link that has the tip."""
    if pivot.guide and pivot is tip:
        return pivot._replace(drives=True)
    cranks = [link for link in pivot.links if link in tip.links or (tip.guide and link == tip.guide.link)]
    bases = [link for link in pivot.links if link not in cranks]
    if pivot.guide or not (cranks and bases):
        raise InputError(f"The input from {pivot.where} to {tip.where} turns no link on a pin. Set it again.")
    return pivot._replace(links=list(dict.fromkeys([bases[0], cranks[0], *pivot.links])), drives=True)
