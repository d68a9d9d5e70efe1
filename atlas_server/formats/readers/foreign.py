"""Knows the files that are not read, so that each is refused by its name and none is taken for a table."""

import re

from linksynth.errors import UnsupportedError

_AS_LINKAGE = "Write it as a linkage file, or save it for PMKS, MotionGen or Pyslvs"
_AS_CURVE = "Save its curve as SVG or DXF"
_AS_TABLE = "Save it as xlsx or CSV"

_ROOT = rb"\A[^<]{0,8}(?:<[?!](?:--(?:[^-]|-(?!->))*+--|[^>]*+)>\s*+)*+<"
"""All that comes before the name of an XML document's first element."""

_BINARY = {
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel workbook, or a CAD part. "
    "Save it as plain xlsx, CSV or DXF",
    rb"AC10\d\d": "a DWG drawing. Save it as DXF",
    rb"\x1f\x8b": "compressed with gzip. Unpack it first",
    rb"\x89HDF": "in HDF5, as some Pyslvs projects are. Save it as YAML",
    rb"MATLAB \d\.\d MAT": f"a MATLAB workspace. {_AS_TABLE}",
    rb"\x93NUMPY": f"a NumPy array. {_AS_TABLE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8": f"a picture made of pixels. {_AS_CURVE}",
    rb"PK\x03\x04.*opendocument\.spreadsheet": f"an OpenDocument spreadsheet. {_AS_TABLE}",
    rb"PK\x03\x04.*geogebra": f"a GeoGebra construction. {_AS_LINKAGE}",
    rb"PK\x03\x04.{26}Document\.xml": f"a FreeCAD document. {_AS_CURVE}",
}
_TEXT = {
    rb"\A%PDF": f"a PDF document. {_AS_CURVE}",
    rb"\A%!PS": f"a PostScript drawing. {_AS_CURVE}",
    rb"\A.{0,8}SolveSpaceREV": f"a SolveSpace sketch. {_AS_CURVE}",
    rb"\A\s*ISO-10303-21": f"a STEP model. {_AS_CURVE}",
    rb"\A.{72}S[ 0]{6}1\r?$": f"an IGES model. {_AS_CURVE}",
    rb"\A\s*solid\b.*\s+facet normal": f"an STL mesh. {_AS_CURVE}",
    rb"^v( +\S+){3}\s+(?:v.*\s+)*[fl] +\d": f"a Wavefront OBJ mesh. {_AS_CURVE}",
    _ROOT + rb"linkage2\b": f"a mechanism of the program Linkage. {_AS_LINKAGE}",
    _ROOT + rb"mujoco\b": f"a MuJoCo model (MJCF). {_AS_LINKAGE}",
    _ROOT + rb"robot\b": f"a URDF model. {_AS_LINKAGE}",
    _ROOT + rb"sdf\b": f"an SDFormat model. {_AS_LINKAGE}",
    _ROOT + rb"geogebra\b": f"a GeoGebra construction. {_AS_LINKAGE}",
    rb"^(?:PART|MARKER|JOINT)/\d+\s*,": f"an Adams model. {_AS_LINKAGE}",
    rb"^Scene\.add(?:Hinge|Polygon|Box|Circle)\b": f"an Algodoo scene. {_AS_LINKAGE}",
    rb'"nodes"\s*:\s*\[[^\]]*\][^\[]*"constraints"\s*:': f"a mecEdit model. {_AS_LINKAGE}",
    rb"\A\s*\w*\(\s*(?:unnorm\b|p1x:|p0x:)": f"a linkage of Four-bar, in RON. {_AS_LINKAGE}",
    rb"(?:^|[?=])pmks\d+:[0-9a-f]{8}\.": f"in a newer form of PMKS+, which is not read. {_AS_LINKAGE}",
}
_BY_ENDING = {
    ".sam": "SAM",
    ".wm2d": "Working Model",
    ".gim": "GIM",
    ".linkage2": "Linkage",
    ".phz": "Algodoo",
    ".cxl": "MechDesigner",
}
_HEAD = 4000
"""How many bytes are searched for a format's mark."""


def refuse_foreign(content: bytes, suffix: str) -> None:
    """Refuse a file whose first bytes, or whose name's ending, show a format that is not read."""
    head = content[:_HEAD]
    found = [what for mark, what in _BINARY.items() if b"\0" in head and re.match(mark, head, re.DOTALL)]
    found += [what for mark, what in _TEXT.items() if re.search(mark, head, re.MULTILINE)]
    if suffix in _BY_ENDING:
        found.append(f"a mechanism of the program {_BY_ENDING[suffix]}. {_AS_LINKAGE}")
    if found:
        raise UnsupportedError(f"This file is {found[0]}.")
