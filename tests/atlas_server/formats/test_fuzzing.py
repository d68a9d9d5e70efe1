"""Whatever is done to a file, reading it ends in a result or in a named error."""

import io
import json
import random
import re
import zipfile

import pytest

from linksynth.errors import AtlasError
from tests.atlas_server.formats import test_curves, test_documents, test_linkages, test_workbooks
from tests.atlas_server.formats.test_svg_in_chromium import DRAWINGS

ODD_VALUES = [
    *(
        "0",
        "-0",
        "-1",
        "7",
        "1e-320",
        "1e11",
        "1e308",
        "1e999",
        "nan",
        "9" * 400,
        "٣",
        "²",
        "1,5",
        "1:00",
        "50%",
    ),
    *(
        "",
        "null",
        "true",
        "[]",
        "{}",
        "[[]]",
        '""',
        '"a"',
        "ground",
        "R",
        "G",
        "x",
        "\n",
        "é",
        "\0",
        "#",
        "|",
        "&d=",
    ),
]
TOKEN = re.compile(r'"[^"\n]*"|-?\d[\d.]*|\w+|\S')
OPTIONS = [
    {},
    {},
    {},
    {"resample": 7},
    {"timing": 90},
    {"closed": True},
    {"columns": [1, 2, 3]},
    {"anyMobility": True},
]
BARE_DXF = (
    "0 SECTION 2 HEADER 9 $INSUNITS 70 4 0 ENDSEC 0 SECTION 2 BLOCKS 0 BLOCK 2 b 70 0 10 0 20 0"
    " {} 0 ENDBLK 0 ENDSEC "
    "0 SECTION 2 ENTITIES 0 INSERT 2 b 10 1 20 2 41 2 50 30 70 1 44 5 0 ENDSEC 0 EOF"
)
ENTITIES = [
    "0 ARC 8 0 10 0 20 0 40 5 50 10 51 200",
    "0 ELLIPSE 8 0 10 0 20 0 11 5 21 1 40 0.5 41 0 42 3",
    "0 POINT 8 0 10 0 20 0 30 0 0 POINT 8 0 10 1 20 2 30 0",
    "0 POLYLINE 8 0 66 1 70 4 0 VERTEX 10 0 20 0 42 1 70 8 0 VERTEX 10 4 20 1 70 8 0 SEQEND",
    "0 SPLINE 100 AcDbEntity 8 0 100 AcDbSpline 70 1 71 3 74 3 11 0 21 0 11 4 21 1 11 2 21 5",
    "0 SPLINE 100 AcDbEntity 8 0 100 AcDbSpline 71 1 40 0 40 0 40 1 40 1 10 0 20 0 10 4 20 1",
]
SEEDS = {
    "linkages": [
        *(text for text in test_linkages.FOUR_BARS.values() if isinstance(text, str)),
        *test_linkages.SLIDER_CRANKS.values(),
        *(text for text, _ in test_linkages.GEARS.values()),
        test_linkages.RACK,
    ],
    "SVG": [f"<svg {page}>{body}</svg>" for page, body in DRAWINGS],
    "DXF": [BARE_DXF.format(entity).replace(" ", "\n") for entity in ENTITIES],
    "tables": [
        "Door\nNo.;X (mm);Y (mm);Angle (°)\n1;0;0;350\n2;12,5;30;15\n3;40;42,5;45\nTotal;1;2;3",
        "t,x,y,cos,sin\n0:01,0,0,1,0\n0:02,1,2,0,1\n0:04,3,3,-1,0",
        "path = [(0, 0), (1, 2), (3, 3), (0, 0)]",
        "x=0 y=0\nx=1 y=2\nx=3 y=3",
        "x\t0\t1\t3\ny\t0\t2\t3",
        json.dumps([{"x": 0, "y": 0}, {"x": 1, "y": 2}]),
        test_curves.dense([(0, 0), (5, 0), (5, 4)])[:700],
    ],
    "documents": [*test_documents.FILES.values(), *test_documents.MACHINES.values()],
}
WORKBOOK = test_workbooks.workbook(Data=[["x", "y"], *test_workbooks.POINTS, [7, 8, "=1"]])


def mutated(text, rng):
    for _ in range(rng.choice([1, 1, 2, 4])):
        tokens = [match.span() for match in TOKEN.finditer(text)] or [(0, 0)]
        (start, end), (other_start, other_end) = rng.choice(tokens), rng.choice(tokens)
        text = rng.choice(
            [
                *[text[:start] + rng.choice(ODD_VALUES) + text[end:]] * 4,
                *[text[:start] + text[other_start:other_end] + text[end:]] * 3,
                text[:start] + text[other_start:],
                text[:start] + text[end:],
                text[:end],
            ]
        )
    return text


def mutated_file(kind, rng):
    if kind != "workbooks":
        return mutated(rng.choice(SEEDS[kind]), rng)
    member = rng.choice(
        [name for name in zipfile.ZipFile(io.BytesIO(WORKBOOK)).namelist() if "theme" not in name]
    )
    return test_workbooks.repacked(WORKBOOK, member, lambda data: mutated(data.decode(), rng))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [*SEEDS, "workbooks"])
def test_a_damaged_file_is_read_or_refused(atlas, kind):
    rng, read, refused = random.Random(14), 0, 0
    for _ in range(200):
        content, options = mutated_file(kind, rng), rng.choice(OPTIONS)
        try:
            atlas.read_file(content, options=options)
            read += 1
        except AtlasError as error:
            refused += len(str(error)) > 10
        except Exception as error:
            raise AssertionError(f"{content!r} with {options}") from error
    assert read + refused == 200
    assert min(read, refused) > 0
