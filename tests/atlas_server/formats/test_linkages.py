"""Linkages saved by PMKS, PMKS+, MotionGen and Pyslvs."""

import cmath
import json
import math
from urllib.parse import quote

import pytest

from linksynth.errors import InputError, UnsupportedError
from linksynth.kinematics.simulation import simulate
from linksynth.model.cylinders import cylinders
from tests.atlas_server.formats.other_programs import packed_for_pmks_plus

PLACES = [0, 1j, 4 + 4j, 4, 2 + 5j]
PMKS = """ground,crank,R,0,0,0.000,tfft
crank,coupler,R,0,1,0.000,tfff
coupler,rocker,R,4,4,0.000,tfff
rocker,ground,R,4,0,0.000,tfff
coupler,R,2,5,0.000,tfff
"""


def motiongen(**changes):
    links = ["ad", "ab", "bce", "cd"]
    mechanism = {
        "joints": [{"id": name, "x": z.real, "y": z.imag} for name, z in zip("abcde", PLACES, strict=True)],
        "links": [{"id": name, "jointIds": list(name), "isGround": name == "ad"} for name in links],
        "slots": [],
        "actuators": [{"type": "rotary", "at": "a", "from": "d", "to": "b"}],
    }
    return json.dumps(
        {"name": "motiongen", "mechanism": mechanism | changes, "settings": {"linearUnit": "cm"}}
    )


def pmks_json():
    lines = [line.split(",")[:-2] for line in PMKS.split()]
    joints = [{"Links": w[:-3], "TypeOfJoint": w[-3], "X": float(w[-2]), "Y": float(w[-1])} for w in lines]
    return json.dumps({"Joints": joints, "DrivingIndex": 0})


PYSLVS = """M[  # A crank-rocker
    J[R, color[Green], P[0, 0], L[ground, crank]],
    J[R, color[(0, 0, 255)], P[0.0, 1e0], L[crank, coupler]],
    J[R, P[4, 4], L[coupler, rocker]], J[R, P[4, 0], L[rocker, ground]],
    J[R, P[2, 5], L[coupler]],
]"""
PLUS_JOINTS = ["A,0,0,AB,R,t", "B,0,1,AB|BCE,R,f", "C,4,4,BCE|CD,R,f", "D,4,0,CD,R,t", "E,2,5,BCE,R,f"]
PLUS_LINES = "".join(f"{joint},0,0.1,{'tf'[k > 0]},\n" for k, joint in enumerate(PLUS_JOINTS))
PLUS_ADDRESS = (
    f"https://pmksplus.example/?j={quote(PLUS_LINES, ',')}&l=AB,1,1,0,0.5,A%7CB%0A&f=&s=10,false,false,cm"
)
PLUS_FILE = (
    "joints\nid,x,y,links,type,ground,angle,coeffOfFriction,input\n"
    + PLUS_LINES.replace(",t,", ",true,").replace(",f,", ",false,")
    + 'links\nid,mass,joints\nAB,1,"A,B"\nsettings\ninput_speed_mag,gravity,unit\n10,false,cm\n'
)
PLUS_PINS = {
    "A": (0, "grounded input"),
    "B": (1j, ""),
    "C": (4 + 4j, ""),
    "D": (4, "grounded"),
    "E": (2 + 5j, ""),
}
PLUS_PACKED = packed_for_pmks_plus(PLUS_PINS, ["AB", "BCE", "CD"])

FOUR_BARS = {
    "Pyslvs": PYSLVS,
    "Pyslvs in Python's quotes": "\n".join(
        f'"{line}"' for line in PYSLVS.replace("# A crank-rocker", "").split("\n")
    ),
    "a Pyslvs project": f"input:\n- [0, 1]\nmechanism: {json.dumps(PYSLVS)}\npyslvs_ver: 22.07.0\n",
    "a PMKS+ address": PLUS_ADDRESS,
    "a PMKS+ address without friction": PLUS_ADDRESS.replace(",0.1,", ","),
    "a PMKS+ CSV file": PLUS_FILE,
    "a PMKS+ CSV file after Excel": PLUS_FILE.replace(",", ";")
    .replace(";2;5;", ";2,0;5;")
    .replace("true", "TRUE")
    .replace("\n", ";;\r\n"),
    "a packed PMKS+ file": PLUS_PACKED,
    "a packed PMKS+ address": f"https://pmksplus.example/?{PLUS_PACKED}\n",
    "a packed PMKS+ file without a hash": PLUS_PACKED[:-7],
    "the driver key before the flags": "name=four\nd=0\nmech=\n"
    + PMKS.replace("tfft", "tfff").replace("4,4,0.000,tfff", "4,4,0,tfft"),
    "PMKS": PMKS,
    "with settings": "set=e0.001|m|\nmech=\n" + PMKS,
    "in UTF-16": PMKS.replace("\n", "\r\n").encode("utf-16"),
    "typed": PMKS.replace(",0.000,tfff", "").replace(",0.000,tfft", "").replace(",", ", ").replace("R", "r"),
    "other names for the ground": PMKS.replace("ground", "gnd", 1).replace("ground", "Ground2"),
    "decimal commas": PMKS.replace(",", ";").replace(".", ",").replace(";4;4;", ";4,0;4,0;"),
    "signs as flags": PMKS.replace("tfft", "---+").replace("tfff", "----"),
    "an address": "pmks.html?mech=" + quote(PMKS.replace("\n", "|")) + "&set=m",
    "PMKS JSON": pmks_json(),
    "MotionGen": motiongen(),
    "a plate of three bars": motiongen(
        links=[{"jointIds": list(k), "isGround": k == "ad"} for k in ["ad", "ab", "bc", "ce", "be", "cd"]]
    ),
}


@pytest.mark.parametrize("form", FOUR_BARS)
def test_a_four_bar_is_drawn_and_driven_as_it_was_saved(atlas, form):
    linkage = atlas.read_file(FOUR_BARS[form]).design.linkage
    assert list(linkage.places.values()) == PLACES
    _, crank, pin, pivot, tracer = simulate(linkage, [math.pi / 2]).points[0]
    assert crank == pytest.approx(-1)
    assert [abs(pin - crank), abs(pin - pivot), abs(tracer - pin)] == pytest.approx([5, 4, math.sqrt(5)])


@pytest.mark.parametrize("text", [motiongen(), PLUS_ADDRESS, PLUS_FILE, PLUS_PACKED], ids=range(4))
def test_a_file_gives_its_unit(atlas, text):
    assert atlas.read_file(text).design.length_unit == "cm"


@pytest.mark.parametrize(
    "text",
    [
        "name=four\nd=3\nmech=\n" + PMKS,
        PMKS + "d=3\n",
        "pmks.html?d=3&mech=" + quote(PMKS.replace("\n", "|")),
        pmks_json().replace('Index": 0', 'Index": 3'),
        f"mechanism: {json.dumps(PYSLVS)}\ninput: [[3, 2]]\npyslvs_ver: x",
    ],
    ids=range(5),
)
def test_the_file_says_which_joint_drives(atlas, text):
    linkage = atlas.read_file(text).design.linkage
    assert simulate(linkage, [0.1]).points[0, 2] == pytest.approx(4 + 4j * cmath.exp(0.1j))


def sketched(joints, links, actuator, **parts):
    """A MotionGen file. A joint in capitals is welded, and a link in capitals is the ground."""
    return motiongen(
        joints=[
            {"id": k.lower(), "x": z.real, "y": z.imag, "isWelded": k.isupper()} for k, z in joints.items()
        ],
        links=[
            {"jointIds": [*k.lower().strip("=")], "isGround": k.isupper(), "slotIds": ["s"] * ("=" in k)}
            for k in links
        ],
        actuators=[actuator],
        **parts,
    )


CRANK = {"A": (0, "grounded input"), "B": (1j, "")}
SLIDER_CRANKS = {
    "PMKS block": "ground,crank,R,0,0\ncrank,rod,R,0,1\nrod,block,R,0,4\nground,block,P,0,4,90",
    "PMKS slot": "ground,crank,R,0,0\ncrank,rod,R,0,1\nground,rod,RP,0,4,90",
    "PMKS JSON": json.dumps(
        {
            "Joints": [
                {"Links": links.split(), "TypeOfJoint": kind, "X": 0, "Y": y, "Angle": 90}
                for links, kind, y in [("ground a", "R", 0), ("a b", "R", 1), ("ground b", "RP", 4)]
            ]
        }
    ),
    "Pyslvs": "M[J[R,P[0,0],L[ground,a]],J[R,P[0,1],L[a,b]],J[RP,A[90],P[0,4],L[ground,b]]]",
    "PMKS+": f"?j=A,0,0,AB,R,t,0,0,t,%0AB,0,1,AB|BC,R,f,0,0,f,%0AC,0,4,BC,P,t,{math.pi / 2},0,f,%0A&l=",
    "PMKS+ packed": packed_for_pmks_plus(CRANK | {"C": (4j, "slides grounded", math.pi / 2)}, ["AB", "BC"]),
    "PMKS+ with a block": packed_for_pmks_plus(
        CRANK | {"C": (4j, ""), "D": (4j, "slides grounded", math.pi / 2)}, ["AB", "BC", "CD"]
    ),
    "MotionGen": sketched(
        {"a": 0j, "b": 1j, "c": 4j, "d": 2j, "e": 6j},
        ["ADE", "ab", "bc", "de="],
        {"type": "rotary", "at": "a", "from": "d", "to": "b"},
        slots=[{"id": "s", "ends": ["d", "e"], "riders": ["c"]}],
    ),
}


@pytest.mark.parametrize("form", SLIDER_CRANKS)
def test_a_slider_and_a_pin_in_a_slot_slide(atlas, form):
    linkage = atlas.read_file(SLIDER_CRANKS[form]).design.linkage
    assert [joint.type for joint in linkage.joints if joint.axis] == [
        "PRISMATIC" if form == "PMKS block" else "SLOT"
    ]
    assert simulate(linkage, [math.pi / 2]).points[0, 2] == pytest.approx(math.sqrt(8) * 1j, abs=1e-3)


def test_a_slot_leaves_later_joints_the_numbers_that_they_had_as_a_block(atlas):
    linkage = atlas.read_file("ground,crank,R,0,0\nlever,crank,RP,0,2,90\nground,lever,R,0,-5").design.linkage
    assert [joint.id for joint in linkage.joints] == ["J1", "J2", "J4"]


def test_a_welded_slider_keeps_its_angle_and_a_slot_may_lie_in_a_moving_link(atlas):
    joints = {
        "A": (0, "grounded input"),
        "B": (1, "slides", 0, "CD,C,D"),
        "C": (1 - 2j, "slides grounded welded"),
    }
    yoke = atlas.read_file(packed_for_pmks_plus(joints | {"D": (1 + 2j, "")}, ["AB", "CD"])).design.linkage
    assert simulate(yoke, [1.0]).path("D")[0] == pytest.approx(math.cos(1) + 2j)


@pytest.mark.parametrize(
    "text",
    [
        sketched(
            {"a": 0j, "b": 4j, "c": 3 + 0j},
            ["AC", "ab"],
            {"type": "linear", "at": "b", "from": "c", "to": None},
            cylinders=[{"id": "r", "joints": ["c", "b"], "stroke": 2}],
        ),
        packed_for_pmks_plus(
            {"A": (0, "grounded"), "B": (4j, ""), "C": (3, "grounded"), "N": (0.6 + 3.2j, "")}
            | {"S": (1.5 + 2j, "slides input welded", 0, "CN,C,N")},
            ["AB", "CN", "SB"],
        ),
    ],
    ids=["MotionGen", "PMKS+"],
)
def test_a_cylinder_lifts_a_boom(atlas, text):
    linkage = atlas.read_file(text).design.linkage
    assert [cylinder.joint.id for cylinder in cylinders(linkage)] == [linkage.input]
    tip = simulate(linkage, [1.0]).points[0, 1]
    assert (abs(tip), abs(tip - 3)) == pytest.approx((4, 6))


PLANETARY = "ground,sun,arm,R,0,0\narm,planet,R,3,0\nsun,planet,G,2,0\nplanet,gnd,G,4,0\n"
GEARS = {
    "a pair": ("ground,a,R,0,0\na,b,G,4,0\nb,ground,R,10,0", {"b": -4 / 6}),
    "a ring": ("ground,a,R,0,0\na,b,G,-1,0\nb,ground,R,3,0", {"b": 1 / 4}),
    "an idler": (
        "ground,a,R,0,0\na,b,G,1,0\nground,b,R,3,0\nb,c,G,3,2\nground,c,R,3,6",
        {"b": -1 / 2, "c": 1 / 4},
    ),
    # Willis: a sun of radius 2 in a fixed ring of 4 turns the arm by 2 / (2 + 4).
    "a planet": (PLANETARY, {"arm": 1 / 3, "planet": -1}),
    "two planets": (PLANETARY + "arm,p2,R,0,3\nsun,p2,G,0,2\np2,gnd,G,0,4", {"arm": 1 / 3, "p2": -1}),
    "a pin on two lines": (PLANETARY.replace("sun,arm,R", "sun,R,0,0\nground,arm,R"), {"arm": 1 / 3}),
    "PMKS+": (
        packed_for_pmks_plus(
            CRANK | {"C": (3, "grounded"), "D": (4, "")}, ["AB", "CD"], gears={"AB": 20, "CD": 40}
        ),
        {"CD": -1 / 2},
    ),
}


def turns(linkage, turn):
    rotations = simulate(linkage, [turn]).rotations[0]
    return {link.id: rotation / turn for link, rotation in zip(linkage.links, rotations, strict=True)}


@pytest.mark.parametrize("form", GEARS)
def test_gears_turn_at_the_ratio_of_their_radii(atlas, form):
    text, ratios = GEARS[form]
    found = turns(atlas.read_file(text).design.linkage, 0.5)
    assert {link: found[link] for link in ratios} == pytest.approx(ratios)


RACK = "ground,pinion,R,0,0\npinion,rack,G,0,-2\nground,rack,P,5,-2,0"


def test_a_pinion_rolls_its_rack_along(atlas):
    assert simulate(atlas.read_file(RACK).design.linkage, [0.5]).path("P2")[0] == pytest.approx(6 - 2j)


@pytest.mark.parametrize(
    "text",
    [RACK, SLIDER_CRANKS["PMKS slot"], *(GEARS[k][0] for k in ("a pair", "a ring", "an idler"))],
    ids=range(5),
)
def test_gears_racks_and_slots_are_written_for_pmks_as_they_were_read(atlas, text):
    def joints(lines):
        words = (line.split(",") for line in lines)
        return sorted((sorted(w[:2]), w[2], float(w[3]), float(w[4])) for w in words)

    written = atlas.export("pmks", atlas.read_file(text).design).content.decode().split()[1:]
    for ours, theirs in zip(joints(written), joints(text.split()), strict=True):
        assert (ours[:2], ours[2:]) == (theirs[:2], pytest.approx(theirs[2:], abs=1e-9))


def test_a_belt_is_written_as_an_inner_gear_unless_its_pulleys_are_equal(atlas):
    pair = atlas.read_file(GEARS["a pair"][0]).design.linkage.to_json()
    belt, equal = ({**pair, "couplings": [{"joints": ["J2", "J1"], "ratio": ratio}]} for ratio in (2, 1))
    again = atlas.read_file(atlas.export("pmks", {"linkage": belt}).content).design.linkage
    assert turns(again, 0.5)["b"] == pytest.approx(1 / 2)
    with pytest.raises(UnsupportedError, match=r"belt on equal pulleys.*PMKS cannot hold it"):
        atlas.export("pmks", {"linkage": equal})


def test_a_five_bar_opens_on_request(atlas):
    text = "ground,a,R,0,0,0,ffft\na,b,R,0,1\nb,c,R,2,3\nc,d,R,4,1\nground,d,R,4,0,0,ffft"
    linkage = atlas.read_file(text, options={"anyMobility": True}).design.linkage
    assert (len(linkage.links), linkage.input) == (5, "J1")
    for saved in linkage.to_json(), {"linkage": linkage.to_json()}:
        assert atlas.read_file(json.dumps(saved), options={"anyMobility": True}).design.linkage == linkage
        with pytest.raises(InputError, match="2 degrees of freedom"):
            atlas.read_file(json.dumps(saved))


def test_labels_beside_a_path_are_no_joints(atlas):
    text = "walk,ankle,R,0,0\nwalk,ankle,R,1,2\nwalk,ankle,R,3,3"
    assert atlas.read_file(text).task.motions[0].positions == ((0, 0), (1, 2), (3, 3))


def test_three_links_on_a_pin_are_two_joints(atlas):
    text = PMKS.replace("coupler,rocker,", "coupler,rocker,tie,") + "tie,lever,R,8,5\nlever,ground,R,9,0"
    linkage = atlas.read_file(text).design.linkage
    assert (len(linkage.links), len(linkage.joints)) == (6, 7)


@pytest.mark.parametrize(
    ("text", "error", "words"),
    [
        (PMKS.replace("rocker,R", "rocker,G"), UnsupportedError, "line 3: no link carries both"),
        (GEARS["a pair"][0].replace("G,4,0", "G,4,3"), InputError, "line 2: the gears cannot roll"),
        (PLANETARY + "sun,planet,G,1,0", InputError, "locks the gears|already"),
        ("d=7\n" + PMKS, InputError, "joint '7', and there is no such"),
        ("d=4\n" + PMKS, InputError, "line 6 is marked as the input, but joins no two links"),
        (SLIDER_CRANKS["PMKS JSON"].replace("90", "1.57"), UnsupportedError, "degrees or in radians"),
        (PLUS_PACKED[:-20], InputError, "cut short"),
        (PLUS_PACKED.replace("6A", "4A"), InputError, "checksum"),
        (PLUS_ADDRESS[:90], InputError, "cut short"),
        (PYSLVS.replace("P[4, 4]", "P[4]"), InputError, "Point 2 of this Pyslvs expression"),
        (
            SLIDER_CRANKS["MotionGen"].replace('"x": 0.0, "y": 4.0', '"x": 1, "y": 4'),
            UnsupportedError,
            "not straight",
        ),
        (PMKS.replace("ground", "base"), InputError, "Call the fixed link 'ground'"),
        (
            "id,type,x,y\nA,revolute,0,0\nB,revolute,0,1\nC,prismatic,4,0",
            UnsupportedError,
            "joints of a linkage",
        ),
        ("joint,x,y,link 1,link 2\nA,0,0,0,1\nB,0,1,1,2\nC,4,4,2,3", UnsupportedError, "joints of a linkage"),
        (
            '<?xml version="1.0"?>\n<!-- a -->\n<linkage2><connector x="1" y="2"/></linkage2>',
            UnsupportedError,
            "program Linkage",
        ),
        ('<mujoco model="a"><worldbody/></mujoco>', UnsupportedError, "MJCF"),
        ('<robot name="a"><link name="b"/></robot>', UnsupportedError, "URDF"),
        (
            '{"nodes": [{"x": 0, "y": 0}, {"x": 1, "y": 2}], "constraints": [{"p1": "a"}]}',
            UnsupportedError,
            "mecEdit",
        ),
        (b"\xb1\xb2\xb3SolveSpaceREVa\n\nParam.val=1 2\n3 4\n5 6", UnsupportedError, "SolveSpace"),
        (
            "ISO-10303-21;\n#1=CARTESIAN_POINT('',(0.,1.));\n#2=CARTESIAN_POINT('',(2.,3.));",
            UnsupportedError,
            "STEP",
        ),
        ("v 0 0 0\nv 1 0 0\nv 1 1 0\nf 1 2 3", UnsupportedError, "OBJ"),
        ("pmks2:0123abcd.e30", UnsupportedError, "newer form of PMKS"),
        ("https://linkages.example/?a=1,2&b=3,4", UnsupportedError, "web address"),
        (PMKS.replace("tfff", "tfft", 1), UnsupportedError, "2 joints are marked as inputs"),
        (PMKS.replace("4,4,0.000", "4"), InputError, "line 3.*not a PMKS joint"),
        (PMKS.replace("rocker,ground,R,4,0,0.000,tfff\n", ""), InputError, "degrees of freedom, not one"),
        (motiongen(slots=[{"id": "s"}]), UnsupportedError, "slots"),
        (motiongen(cylinders=[{}]), UnsupportedError, "cylinders"),
        (motiongen(actuators=[]), UnsupportedError, "0 actuators"),
        (motiongen(actuators=[{"type": "cam"}]), UnsupportedError, "'cam'"),
        (motiongen(joints=[{"id": "a"}]), InputError, "damaged"),
        (motiongen().replace("5.0", "NaN"), InputError, "NaN"),
    ],
    ids=lambda value: value[:12] if isinstance(value, str) else "-",
)
def test_what_is_not_modelled_or_is_damaged_is_refused_by_name(atlas, text, error, words):
    with pytest.raises(error, match=words):
        atlas.read_file(text)
