"""A bare list reads the same however it was saved, and an unclear one gets a question."""

import json
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atlas_server.formats.readers.options import AmbiguousError
from linksynth.errors import AtlasError, InputError, LimitError

POINTS = [(0.5, -1.25), (2.0, 3.5), (-4.75, 6.0), (7.125, 8.5)]
POSES = "x,y,angle\n0,0,{}\n1,2,{}\n3,3,{}\n"


def rows(pattern, end="\n"):
    return "".join(pattern.format(k=k, t=k / 10, x=x, y=y) + end for k, (x, y) in enumerate(POINTS, 1))


def commas(text):
    return text.replace(".", ",")


def positions(reading):
    return list(reading.task.motions[0].positions)


SAME = {
    "bare": rows("{x},{y}"),
    "header": "x,y\n" + rows("{x},{y}"),
    "no last line end": rows("{x},{y}").strip(),
    "Windows line ends": rows("{x},{y}", "\r\n"),
    "doubled returns": rows("{x},{y}", "\r\r\n"),
    "old Mac line ends": rows("{x},{y}", "\r"),
    "byte-order mark": ("x,y\n" + rows("{x},{y}")).encode("utf-8-sig"),
    "UTF-16": ("x\ty\n" + rows("{x}\t{y}")).encode("utf-16"),
    "UTF-16 without a mark": rows("{x},{y}").encode("utf-16-be"),
    "code page": ("Koppelkurve für Maß\nx;y\n" + commas(rows("{x};{y}"))).encode("cp1252"),
    "code page dash": rows("{x},{y}").replace("-", "\u2013").encode("cp1252"),
    "semicolons": rows("{x};{y}"),
    "decimal commas": commas(rows("{x};{y}")),
    "decimal commas and tabs": commas(rows("{x}\t{y}")),
    "decimal commas and spaces": commas(rows("{x} {y}")),
    "quoted decimal commas": commas(rows('"{x}";"{y}"')).replace(";", ","),
    "Excel's separator line": "sep=;\nx;y\n" + rows("{x};{y}"),
    "quoted": '"x","y"\n' + rows('"{x}","{y}"'),
    "trailing separators": "x,y,,\n" + rows("{x},{y},,"),
    "empty first column": ",x,y\n" + rows(",{x},{y}"),
    "aligned": "     x       y\n" + rows("{x:8} {y:8}"),
    "padded": "x , y\n" + rows(" {x} , {y} "),
    "exponents": rows("{x:.6E} {y:+.6e}"),
    "Fortran exponents": rows("{x:.6E} {y:.6E}").replace("E", "D"),
    "parentheses": rows("({x}, {y})"),
    "parentheses and decimal commas": commas(rows("({x}; {y})")),
    "named points": rows("P{k} = ({x}, {y})"),
    "numbered points": rows("{k}. ({x}, {y})"),
    "points in words": rows("Point {k}: {x}, {y}"),
    "pixels": "Frame;X (px);Y (px)\n" + rows("{k};{x};{y}"),
    "named coordinates": rows("x={x}, y={y}"),
    "one line of tuples": "[" + rows("({x}, {y})", ", ").strip(", ") + "]",
    "one line of pairs": rows("{x},{y}", " "),
    "Python": "points = [\n" + rows("    [{x}, {y}],") + "]\n",
    "NumPy": "[" + rows(" [{x:6} {y:6}]").strip() + "]",
    "NumPy's repr": "array([" + rows("       [{x:6}, {y:6}],").strip(" ,\n") + "])",
    "MATLAB": "P = [" + rows("{x} {y};").strip(";\n") + "];",
    "MATLAB on one line": "[" + rows("{x}, {y}", "; ").strip("; ") + "]",
    "braces": "{" + rows("{{{x}, {y}}}", ", ").strip(", ") + "}",
    "Markdown": "| x | y |\n|---|---|\n" + rows("| {x} | {y} |"),
    "JSON pairs": json.dumps(POINTS),
    "JSON pairs, indented": json.dumps(POINTS, indent=2),
    "JSON objects": json.dumps([{"y": y, "x": x} for x, y in POINTS]),
    "JSON columns": json.dumps({"y": [y for _, y in POINTS], "x": [x for x, _ in POINTS]}),
    "JSON under a key": json.dumps({"points": POINTS}),
    "Python, opened on the first line": "points = [" + rows("({x}, {y}),").strip(",\n") + "]",
    "a CAD listing": "LWPOLYLINE  Layer: 0\n" + rows("   at point  X= {x:8}  Y= {y:8}  Z=   0.0"),
    "title": "Coupler curve, trial 3\n\nx,y\n" + rows("{x},{y}"),
    "title without a header": "Coupler curve\n" + rows("{x},{y}"),
    "title with numbers": "Run 2 of 7, 2024-03-01\nRate,100\nx,y\n" + rows("{x},{y}"),
    "padded title": "Measured path,,\n,,\nx,y,\n" + rows("{x},{y},"),
    "comments": "# made by hand\n% x and y\n" + rows("{x} {y}", "\n// next\n"),
    "remarks": rows("{x}, {y}  # point {k}"),
    "commented header": "# y x\n" + rows("{y} {x}"),
    "empty rows": "\n\nx,y\n" + rows("{x},{y}", "\n\n,\n"),
    "footer": "x,y\n" + rows("{x},{y}") + "End of data\n",
    "total": "name,x,y\n" + rows("p{k},{x},{y}") + "Total,4.875,16.75\n",
    "repeated header": rows("x,y\n{x},{y}"),
    "header in capitals, reversed": "Y,X\n" + rows("{y},{x}"),
    "long names": "Position Y,Position X\n" + rows("{y},{x}"),
    "names run together": "posY,posX\n" + rows("{y},{x}"),
    "unknown names": "east,north\n" + rows("{x},{y}"),
    "index": rows("{k},{x},{y}"),
    "named index": "No.,x,y\n" + rows("{k},{x},{y}"),
    "hash index": "#,x,y\n" + rows("{k},{x},{y}"),
    "pandas index": ",x,y\n" + rows("{k},{x},{y}"),
    "R's row names": '"x" "y"\n' + rows('"{k}" {x} {y}'),
    "labels": rows("P{k},{x},{y}"),
    "notes": "x,y,note\n" + rows('{x},{y},"slow, then fast"'),
    "time": "Time (s),x,y\n" + rows("{t},{x},{y}"),
    "timestamps": "when,x,y\n" + rows("2024-03-01 12:00:0{k},{x},{y}"),
    "zero z": rows("{x},{y},0"),
    "named zero z": "x,y,z\n" + rows("{x},{y},0.000"),
    "index and zero z": rows("{k} {x} {y} 0"),
    "typographic minus": rows("{x},{y}").replace("-", "\u2212"),
    "no-break spaces": rows("{x},\u00a0{y}"),
    "on its side": "x,{},{},{},{}\ny,{},{},{},{}\n".format(*(p[k] for k in (0, 1) for p in POINTS)),
    "repeated first point": rows("{x},{y}") + "0.5,-1.25\n",
}


@pytest.mark.parametrize("form", SAME)
def test_an_ordinary_file_reads_as_a_clean_one(atlas, form):
    assert positions(atlas.read_file(SAME[form], "curve.txt")) == POINTS


@pytest.mark.parametrize(
    "text",
    [
        "x (mm),y (mm)\n" + rows("{x},{y}"),
        "X [mm]  Y [mm]\n" + rows("{x}  {y}"),
        "x_mm;y_mm\n" + commas(rows("{x};{y}")),
        "x/mm,y/mm\n" + rows("{x},{y}"),
        "x,y\nmm,mm\n" + rows("{x},{y}"),
        rows("{x}mm,{y}mm"),
        rows("{x} mm {y} mm"),
        commas(rows("{x} mm;{y} mm")),
        "x (mm),y (cm)\n" + "".join(f"{x},{y / 10}\n" for x, y in POINTS),
    ],
)
def test_units_are_read_and_made_to_agree(atlas, text):
    reading = atlas.read_file(text)
    assert (positions(reading), reading.task.length_unit) == (POINTS, "mm")


def test_a_list_is_converted_to_the_unit_that_is_asked_for(atlas):
    reading = atlas.read_file("x (in),y (in)\n0,1\n2,3\n", options={"lengthUnit": "mm"})
    assert positions(reading) == [(0, 25.4), (50.8, 76.2)]


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ('"1,234.5","2,000.25"\n1,2\n', (1234.5, 2000.25)),
        ("1.234,5;2.000,25\n1;2\n", (1234.5, 2000.25)),
        ("1 234,5;2\u202f000,25\n1;2\n", (1234.5, 2000.25)),
        ("1'234.5;2'000.25\n1;2\n", (1234.5, 2000.25)),
    ],
)
def test_thousands_may_be_marked(atlas, text, first):
    assert positions(atlas.read_file(text))[0] == first


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (POSES.format(10, 40, 100), None),
        (POSES.format("10°", "40°", "100°").encode("cp1252"), None),
        ("\u03b8 [deg];Y;X\n10;0;0\n40;2;1\n100;3;3\n", None),
        (POSES.replace("angle", "phi (rad)").format(*map(math.radians, (10, 40, 100))), None),
        (POSES.format(*map(math.radians, (10, 40, 100))), {"angleUnit": "RADIANS"}),
        ("0,0,10\n1,2,40\n3,3,100\n", {"kind": "POSES"}),
        ("0,0,10°\n1,2,40°\n3,3,100°\n", None),
        ("0 0 10 deg\n1 2 40 deg\n3 3 100 deg\n", None),
        ("9,10,0,0\n9,40,1,2\n9,100,3,3\n", {"columns": ["c", "4", "B"]}),
    ],
)
def test_poses_guide_a_body_from_its_first_angle(atlas, text, options):
    point, body = atlas.read_file(text, options=options).task.motions
    assert point.positions == ((0, 0), (1, 2), (3, 3))
    assert body.rotations == pytest.approx((0, 30, 90))


@pytest.mark.parametrize(
    ("angles", "turns"), [((340, 355, 20), (0, 15, 40)), ((-170, 175, 150), (0, -15, -40))]
)
def test_wrapped_angles_are_unwrapped_with_a_note(atlas, angles, turns):
    reading = atlas.read_file(POSES.format(*angles))
    assert reading.task.motions[1].rotations == turns
    assert any("unwrapped" in note for note in reading.notes)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("input,output\n10,5\n40,25\n70,35\n", None),
        ("Output (deg),Input (deg)\n5,10\n25,40\n35,70\n", None),
        ("Kurbelwinkel;Schwingwinkel\n10;5\n40;25\n70;35\n", None),
        ("theta2,theta4\n10,5\n40,25\n70,35\n", None),
        ("theta_out,theta_in\n5,10\n25,40\n35,70\n", None),
        ("10°,5°\n40°,25°\n70°,35°\n", None),
        ("10,5\n40,25\n70,35\n", {"kind": "FUNCTION"}),
    ],
)
def test_angle_pairs_are_a_function_between_two_shafts(atlas, text, options):
    task = atlas.read_file(text, options=options).task
    assert {m.joint: m.values for m in task.motions} == {"motor": (0, 30, 60), "shaft": (0, 20, 30)}
    assert task.input == "motor"


def test_a_crank_column_times_the_path(atlas):
    task = atlas.read_file("crank angle,x,y\n30,0,0\n60,1,2\n120,3,3\n", options={"pivots": [[5, 5]]}).task
    assert task.motions[1].values == (0, 30, 90)
    assert task.places[task.joints[0].point] == 5 + 5j


def test_timing_follows_the_time_column(atlas):
    task = atlas.read_file("t,x,y\n0,0,0\n1,1,2\n4,3,3\n", options={"timing": 120}).task
    assert task.motions[1].values == (0, 30, 120)


def test_a_loop_is_timed_over_a_whole_turn_whether_or_not_it_repeats_its_start(atlas):
    circle = [f"{math.cos(k * math.tau / 12):.6f},{math.sin(k * math.tau / 12):.6f}\n" for k in range(12)]
    once, twice = (
        atlas.read_file("".join(c), options={"timing": 360}) for c in (circle, circle + circle[:1])
    )
    assert once.task == twice.task
    assert any("Left out the last row" in note for note in twice.notes)
    assert once.task.motions[1].values == tuple(range(0, 360, 30))
    assert once.task.constraints.full_rotation
    assert not atlas.read_file("".join(circle), options={"closed": False}).task.constraints.full_rotation


def test_options_add_pivots_tolerance_and_constraints(atlas):
    options = {"pivots": [[0, 9], [4, 9]], "tolerance": 0.2, "constraints": {"minLinkLength": 1}}
    task = atlas.read_file(SAME["bare"], options=options).task
    assert [task.places[pivot] for pivot in task.pivots] == [9j, 4 + 9j]
    assert (task.motions[0].tolerance, task.constraints.min_link_length) == (0.2, 1)


@pytest.mark.parametrize(
    "text",
    [
        "0,0,10\n1,2,40\n3,3,100\n",
        "x,y,z\n0,0,10\n1,2,40\n3,3,100\n",
        "x,y,w\n0,0,10\n1,2,40\n3,3,100\n",
        "x1,y1,x2,y2\n0,0,1,1\n1,2,3,4\n5,4,3,3\n",
        "0.1,5,1,7\n0.3,2,3,9\n0.2,4,3,3\n",
        "0,5,10\n1,7,40\n2,6,70\n3,9,100\n".replace("\n3", "\n4"),
        POSES.format(0.1, 0.5, 1.2),
        "1,234\t2,500\n3,125\t4,750\n",
        "x,angle\n1,10\n2,40\n",
    ],
)
def test_what_is_ambiguous_is_asked_and_each_choice_answers_it(atlas, text):
    with pytest.raises(AmbiguousError) as asked:
        atlas.read_file(text)
    tasks = {atlas.read_file(text, options=choice["options"]).task for choice in asked.value.choices}
    assert len(tasks) == len(asked.value.choices) > 1
    assert str(asked.value).count("\n  --") == len(tasks)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y\n0,0\n1,2O\n3,3\n", "line 3, column 2 ('y'): '2O' is not a number"),
        ("x,y\n0,0\n1,\n3,3\n", "line 3, column 2 ('y'): the cell is empty"),
        ("x,y\n0,0\n1\n3,3\n", "line 3"),
        ("1,2O\n0,0\n3,3\n", "line 1"),
        ("0,0\n1,1\n3,3x\n", "line 3"),
        ("x,y\n0,0\nNaN,NaN\n3,3\n", "'NaN' is not a number"),
        ("x,y\n0,0\n1,inf\n3,3\n", "'inf' is not a number"),
        ("x,y\n0,0\n#DIV/0!,1\n3,3\n", "'#DIV/0!' is not a number"),
        ("x,y\n0,0\n1,1e200\n3,3\n", "past the limit"),
        ("x,y\n0,0\n1,5,2\n3,3\n", "line 3 has 3 cells"),
        ("x;y\n0.5;0\n1,5;2\n", "decimal"),
        ("x (mm),y (deg)\n0,0\n1,1\n", "mixes"),
        ("x,y\n1,2\n", "at least two rows"),
        ("x,y\n1,2\n1,2\n", "nothing moves"),
        ("x,y\n", "No line has two numbers"),
        (" \n", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "picture made of pixels"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0", "Excel"),
    ],
)
def test_a_bad_file_names_its_cause(atlas, text, words):
    with pytest.raises(AtlasError, match=r"^curve\.csv: ") as refused:
        atlas.read_file(text, "folder/curve.csv")
    assert words in str(refused.value)


def test_each_row_that_is_left_out_is_named(atlas):
    notes = " ".join(atlas.read_file("Title\nx,y,t\n0,0,1\n# why\n,,2\n1,1,3\n").notes)
    assert "lines 1 ('Title'), 4 ('why')" in notes
    assert "line 5 ('2')" in notes


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"columns": ["x", "w"]}, "no column 'w'"),
        ({"columns": ["x", "x"]}, "twice"),
        ({"columns": ["x"]}, "do not fit"),
        ({"sheet": "1"}, "--sheet does not apply"),
        ({"angleTolerance": 1}, "--angle-tolerance does not apply"),
        ({"resample": 1}, "at least 2"),
        ({"tolerance": -1}, "above zero"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(atlas, options, words):
    with pytest.raises(InputError, match=words):
        atlas.read_file(SAME["header"], options=options)


def test_a_long_list_is_refused_with_the_option_that_thins_it_evenly(atlas):
    text = "".join(f"{(k / 99_999) ** 2 * 29},1\n" for k in range(100_000))
    with pytest.raises(LimitError, match=r"100,000 rows.*limit.*--resample 30") as refused:
        atlas.read_file(text)
    thinned = atlas.read_file(text, options=refused.value.choices[0]["options"])
    assert [x for x, _ in positions(thinned)] == pytest.approx(range(30))


numbers = st.floats(-1e6, 1e6).map(lambda value: round(value, 4) + 0.0)


@settings(derandomize=True, max_examples=100, deadline=None)
@given(
    points=st.lists(st.tuples(numbers, numbers), min_size=2, max_size=7, unique=True),
    separator=st.sampled_from([",", ", ", ";", "\t", " "]),
    header=st.booleans(),
)
def test_any_points_come_back_exactly(atlas, points, separator, header):
    lines = [("x", "y")] * header + points
    text = "\n".join(separator.join(map(str, line)) for line in lines)
    assert positions(atlas.read_file(text, options={"closed": False})) == points


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.lists(st.sampled_from([*'\n\n\n,,;\t ()[]"#=-.|', "1", "2.5", "30", "x", "y", "mm", "°"]), max_size=30)
)
def test_any_text_is_read_or_refused_without_a_crash(atlas, pieces):
    try:
        task = atlas.read_file("".join(pieces)).task
    except AtlasError:
        return
    assert task.position_count >= 2


@pytest.mark.parametrize(
    ("header", "columns"),
    [
        ("x,y,cos(theta),sin(theta)", None),
        ("x,y,cosphi,sinphi", None),
        ("x,y,ux,uy", None),
        ("", None),
        ("", [1, 2, 3, 4]),
    ],
)
def test_poses_may_give_their_direction_as_cosine_and_sine(atlas, header, columns):
    text = f"{header}\n0,0,0,1\n10,6,-0.8660254,0.5\n14,16,-0.5,-0.8660254"
    path, body = atlas.read_file(text, options={"columns": columns}).task.motions
    assert (path.positions[1], body.link, body.rotations) == ((10, 6), "body", pytest.approx((0, 60, 150)))


def test_the_sine_may_come_first_and_the_direction_may_be_the_cranks(atlas):
    _, crank = atlas.read_file("sin crank,cos crank,x,y\n0,1,0,0\n1,0,1,2\n0,-1,3,3").task.motions
    assert (crank.joint, crank.values) == ("motor", (0, 90, 180))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("x,y,cos(theta)\n0,0,1\n1,2,0.5\n3,3,0", "one column of cosines and one of sines"),
        ("x,y,cos,sin\n0,0,1,0\n1,2,0.5,0.5\n3,3,0,1", "0.5 and 0.5 are not the cosine and sine"),
    ],
)
def test_half_a_direction_is_not_taken_for_an_angle(atlas, text, words):
    with pytest.raises(InputError, match=words):
        atlas.read_file(text)
