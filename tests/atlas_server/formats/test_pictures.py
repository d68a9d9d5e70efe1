"""Pictures and the report, read back by an XML parser, an HTML parser and Pillow."""

import cmath
import io
import json
import math
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest
from PIL import Image

from atlas_server.formats.design import Design, parse_design
from atlas_server.formats.pictures import animation_gif, animation_svg, drawing_svg, still_svg
from atlas_server.formats.plots import error_plots, load_plots
from atlas_server.formats.report import report_html
from atlas_server.limits import Limits
from linksynth.drawing.dimensioned import dimensioned
from linksynth.drawing.scene import Graphic
from linksynth.drawing.subject import Subject
from linksynth.drawing.svg import preview_svg
from linksynth.task.model import Task
from tests.linksynth.drawing import machines
from tests.linksynth.kinematics.builders import by_lengths
from tests.serving import ROOT, example_linkage

SVG = "{http://www.w3.org/2000/svg}"
NASTY = '</text><script>alert("&x;")</script>'
LINKAGES = sorted(path.stem for path in (ROOT / "examples" / "linkages").glob("*.json"))


def saved(name, renamed=()):
    text = (ROOT / "examples" / "compliant" / f"{name}.json").read_text(encoding="utf-8")
    for old, new in dict(renamed).items():
        text = text.replace(json.dumps(old), json.dumps(new))
    return parse_design(json.loads(text), Limits())


def bare(name):
    return parse_design({"linkage": example_linkage(name)}, Limits())


def shapes(svg, kind):
    return [each for each in ElementTree.fromstring(svg) if kind in each.get("class", "").split()]


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter(f"{SVG}text")]


def points(text):
    return np.array([complex(*map(float, pair.split(","))) for pair in text.split()])


def played(element):
    """An element's points at each step of its animation, by the rules of SMIL."""
    if (bending := element.find(f"{SVG}animate")) is not None:
        return np.array([points(step) for step in bending.get("values").split(";")])
    drawn = points(element.get("points") or f"{element.get('cx')},{element.get('cy')}")[None]
    for motion in reversed(element.findall(f"{SVG}animateTransform")):
        steps = [step.split() for step in motion.get("values").split(";")]
        places = np.array([points(step[-1]) for step in steps])
        if motion.get("type") == "rotate":
            turns = np.array([[cmath.exp(1j * math.radians(float(step[0])))] for step in steps])
            drawn = places + (drawn - places) * turns
        else:
            drawn = drawn + places
    return drawn


@pytest.mark.parametrize("name", LINKAGES)
def test_animated_links_stay_on_their_pins(name):
    design = bare(name)
    svg = animation_svg(design)
    pins = {each.get("data-part"): played(each) for each in shapes(svg, "pin")}
    for body in shapes(svg, "link"):
        outline = played(body)
        assert np.abs(outline[0] - outline[-1]).max() < 0.3
        for joint in design.linkage.joints:
            if body.get("data-part") in joint.links and not joint.slides:
                assert np.ptp(np.abs(outline - pins[joint.id]), axis=0).max() < 0.5
    moved = np.concatenate([each.ravel() for each in pins.values()])
    assert ((moved.real > 0) & (moved.real < 720) & (moved.imag > 0) & (moved.imag < 540)).all()


def test_an_animated_tracer_passes_through_its_targets():
    svg = animation_svg(saved("one-piece-guidance"))
    (tracer,) = (played(each)[:, 0] for each in shapes(svg, "point"))
    targets = [played(each)[0, 0] for each in shapes(svg, "target")]
    assert len(targets) == 3
    between = np.linspace(tracer[:-1], tracer[1:], 20)
    assert all(np.abs(between - target).min() < 0.3 for target in targets)


def test_a_beam_bends_at_its_length_and_stays_square_to_its_clamp():
    (lines,) = map(played, shapes(animation_svg(saved("bistable-switch")), "beam"))
    lengths = np.abs(np.diff(lines)).sum(axis=1)
    bow = np.abs(lines[:, 8] - (lines[:, 0] + lines[:, -1]) / 2)
    assert np.ptp(lengths) < 0.005 * lengths[0]
    assert bow[0] < 0.2 < 5 < bow.max()
    assert np.abs((lines[:, -1] - lines[:, -2]).real).max() < 0.5


def test_a_drawing_gives_the_length_of_every_bar_twice():
    written = texts(drawing_svg(bare("jansen")))
    for length in (15, 41.5, 39.3, 40.1, 55.8, 39.4, 36.7, 65.7, 49, 50, 61.9):
        assert written.count(f"{length:.2f}") >= 2


@pytest.mark.parametrize("power", [-9, 9])
def test_a_tiny_or_huge_drawing_counts_in_a_power_of_ten(power):
    data = example_linkage("jansen")
    for point in data["points"]:
        point["at"] = [value * 10**power for value in point["at"]]
    written = texts(drawing_svg(parse_design({"linkage": data}, Limits())))
    assert {"41.50", f"First position. Lengths in units of 1e{power}."} <= {*written}


def test_the_rays_of_wanted_rotations_stay_on_the_sheet():
    linkage = by_lengths(4, 3, 5, 5, degrees=30)
    task = Task(angle_unit="RADIANS", motions=[{"link": "crank", "rotations": [0, 2.5]}])
    scene = dimensioned(Subject(linkage, [0, 2.5], task))
    rays = np.concatenate(
        [
            each.points
            for each in scene.items
            if isinstance(each, Graphic) and each.style.name == "target-angle"
        ]
    )
    assert min(rays.real.min(), rays.imag.min()) > 20


def test_a_drawing_gives_the_true_length_and_end_of_a_beam():
    svg = drawing_svg(saved("bistable-switch"))
    assert {f"{34 / 0.8517:.3f}", "C*", "Bistable switch", "First position. Lengths in mm."} <= {*texts(svg)}
    assert shapes(svg, "bent")


@pytest.mark.parametrize("size", [1e-6, 1, 1e7])
def test_pictures_look_the_same_at_any_scale(size):
    data = example_linkage("klann")
    for point in data["points"]:
        point["at"] = [(value + 40) * size for value in point["at"]]
    pictures = [still_svg(parse_design({"linkage": data}, Limits())), still_svg(bare("klann"))]
    for first, second in zip(*(shapes(svg, "pin") for svg in pictures), strict=True):
        assert played(first) == pytest.approx(played(second), abs=0.2)


@pytest.mark.parametrize("picture", [drawing_svg, animation_svg, still_svg])
def test_names_stay_text(picture):
    names = {"Bistable switch": NASTY + "\x01", "leaf": NASTY, "H": "<b>&"}
    root = ElementTree.fromstring(picture(saved("bistable-switch", names)))
    allowed = {"svg", "title", "rect", "circle", "polygon", "polyline", "text", "animate", "animateTransform"}
    assert {each.tag.removeprefix(SVG) for each in root.iter()} <= allowed
    assert root.find(f"{SVG}title").text == NASTY + "\ufffd"
    assert NASTY in {each.get("data-part") for each in root}


def test_the_gif_loops_and_shows_what_the_svg_does():
    design = saved("bistable-switch")
    (lines,) = map(played, shapes(animation_svg(design, 640, 480), "beam"))
    with Image.open(io.BytesIO(animation_gif(design))) as gif:
        assert (gif.size, gif.info["loop"]) == ((640, 480), 0)
        assert gif.convert("RGB").getpixel((1, 1)) == (255, 255, 255)
        for frame in (0, 25):
            gif.seek(frame)
            spot = lines[frame, 3]
            red, green, blue = gif.convert("RGB").getpixel((int(spot.real), int(spot.imag)))
            assert green + 40 < red < blue


def test_linkages_and_designs_draw_themselves_in_notebooks():
    design = saved("two-flaps-beams")
    for svg in (preview_svg(design.linkage), design._repr_svg_(), design.candidate._repr_svg_()):
        assert len(shapes(svg, "beam")) == len(design.candidate.beams) > 0


def test_inputs_beyond_a_dead_point_are_drawn_up_to_it():
    (first, *_) = shapes(animation_svg(Design(linkage=bare("watt").linkage, inputs=(0, 720))), "link")
    assert np.ptp(played(first).imag, axis=0).max() > 5


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.rows, self.text = [], [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes
        if tag == "tr":
            self.rows.append([])

    def handle_data(self, data):
        self.text.append(data)
        if self.rows and data.strip() and self.tags[-1] in ("td", "th", "a"):
            self.rows[-1].append(data)


def test_the_report_compares_candidates_and_loads_nothing():
    design = saved("two-flaps-beams", {"upperPivot": NASTY, "mm": NASTY})
    larger = design.candidate.model_copy(update={"size": 1234.0, "meets_task": False})
    page = Page(report_html(design.task.model_copy(update={"name": NASTY}), [design.candidate, larger]))
    first, second = (dict(zip(page.rows[0], row, strict=False)) for row in page.rows[1:3])
    assert float(first[f"Size ({NASTY})"]) == pytest.approx(design.candidate.size, rel=1e-3)
    assert (first["Meets task"], second["Meets task"], second[f"Size ({NASTY})"]) == ("yes", "no", "1234")
    assert page.tags.count("figure") == 2
    assert sum(text.startswith("Error of") for text in page.text) >= 2
    assert NASTY in page.text
    assert not {"script", "link", "img", "iframe"} & {*page.tags}
    anchors = {f"#{value}" for name, value in page.attributes if name == "id"}
    assert {value for name, value in page.attributes if name in ("href", "src")} <= anchors


def test_a_report_of_no_candidates_says_so():
    page = Page(report_html(saved("two-flaps-beams").task, []))
    assert "table" not in page.tags
    assert any("No linkage" in text for text in page.text)


def test_a_long_report_pictures_only_the_best(monkeypatch):
    monkeypatch.setattr("atlas_server.formats.report.MOST_PICTURED", 2)
    design = saved("one-piece-guidance")
    page = Page(report_html(design.task, [design.candidate] * 4))
    assert page.tags.count("figure") == 2
    assert page.rows[4][0] == "4"


def test_the_report_of_a_machine_has_its_warnings_plots_and_parts(atlas):
    lift = machines.lift_top()
    plates = {"width": 20, "pinDiameter": 6, "thickness": 3}
    task = {
        "lengthUnit": "mm",
        "points": [{"id": "L", "at": [0, 0]}],
        "links": [{"id": "top", "points": ["L"]}],
        "motions": [{"point": "L", "positions": [[0, 0], [250, 117]], "tolerance": 5, "corridor": [60]}],
        "loading": lift.loading.to_json(),
        "constraints": {"plates": plates, "maxEffort": 20, "holeTolerance": 0.1},
    }
    candidate = atlas.verify(task, lift.linkage).model_copy(update={"warnings": (NASTY,)})
    design = parse_design({"task": task, "candidate": candidate.to_json()}, Limits())
    (error,), (effort, forces) = error_plots(design), load_plots(design)
    arm, turn = math.hypot(190, 80), math.radians(candidate.inputs[1])
    assert max(error.curves[0].y) == pytest.approx(arm * (1 - math.cos(turn / 2)), abs=1)
    assert [band.height for band in error.bands] == [60]
    assert effort.curves[0].y[0] == pytest.approx(-8 * 9.81 * 0.19)
    assert max(forces.curves[0].y) == pytest.approx(candidate.peak_joint_force, rel=0.01)
    page = Page(report_html(design.task, [candidate]))
    assert {NASTY, "Error of L (mm)", "Effort (N m)", "Joint force (N)", "Exploded view"} <= {*page.text}
    assert "script" not in page.tags
    assert sum(row[0].startswith("pin ") for row in page.rows) >= 3


def test_a_report_of_a_linkage_that_was_edited_until_it_locks_says_so():
    design = saved("one-piece-guidance")
    candidate = design.candidate.model_copy(update={"inputs": (0, 10, 300)})
    assert any("locks" in text for text in Page(report_html(design.task, [candidate])).text)


def test_a_report_survives_a_linkage_that_lacks_a_part_of_its_task():
    design = saved("one-piece-guidance")
    motions = [motion.model_copy(update={"point": motion.point and "gone"}) for motion in design.task.motions]
    assert (
        "svg"
        in Page(report_html(design.task.model_copy(update={"motions": motions}), [design.candidate])).tags
    )
