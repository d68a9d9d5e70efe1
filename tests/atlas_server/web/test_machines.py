"""Everyday jobs, posed on an empty canvas without JSON."""

import base64
import json

import pytest
from playwright.sync_api import expect

from tests.browsing import PATIENCE_MS


def begin(user, low, high):
    user.choose("New", "Path or poses")
    user.look_at(low, high)


def pose_lift_top(user):
    begin(user, (-40, -150), (560, 200))
    user.use("Point", [(0, 0)], [(250, 150)])
    user.use("Body", [(-20, 0), (520, 20)])
    user.choose("Prescribe", "Keep body level")
    user.use("Mounts on a body", [(20, -30), (480, -10)])
    user.use("Mounts on the frame", [(10, -110), (490, -30)])
    for corners in [[(-20, -130), (0, -3)], [(500, -130), (520, -3)], [(-20, -140), (520, -120)]]:
        user.use("Obstacle", corners)
    user.use("Mass", [(250, 10)])
    user.tab("Loads")
    user.scrub("Mass of body mass", 70)
    user.scrub("Most pin force", -7)
    user.tab("Limits")
    user.scrub("Least transmission", -15)
    user.scrub("Hole tolerance", 0)
    user.page.get_by_label("It must assemble").check()


def pose_dump_bed(user):
    begin(user, (-200, -400), (2500, 900))
    user.use("Hinge", [(0, 0)])
    user.scrub("hinge ° at position 2", 5)
    user.scrub("hinge corridor", 0)
    user.use("Mounts on a body", [(200, -120), (2400, -20)])
    user.use("Mounts on the frame", [(200, -350), (2400, -150)])
    user.use("Force", [(1200, -30), (1200, -400)])
    user.use("Cylinder", [(600, 600), (1200, 600)])
    user.tab("Limits")
    user.scrub("Stroke", 3)


def first_answer(user):
    """The design file of the best four-bar, after its parts have been exported."""
    user.scrub("Most links", -2)
    user.scrub("Most results", -9)
    user.synthesize()
    expect(user.results.first).to_contain_text("Meets the task", timeout=PATIENCE_MS)
    user.results.first.get_by_role("button", name="Open").click()
    expect(user.page.get_by_role("img", name="Stray from the way").first).to_be_visible()
    expect(user.page.locator(".plot i.limit", has_text="corridor")).to_be_visible()
    user.choose("Export", "Flat parts to cut (DXF)")
    assert b"ENTITIES" in user.downloaded(user.button("Save the file").click)
    return json.loads(user.downloaded(lambda: user.choose("Export", "Design file")))


def test_the_lift_top_from_an_empty_canvas_to_an_export_by_mouse_alone(user, atlas):
    pose_lift_top(user)
    design = first_answer(user)
    task, candidate = design["task"], design["candidate"]
    assert task["loading"]["masses"][0]["mass"] == 8
    assert candidate["peakJointForce"] <= task["constraints"]["maxJointForce"] == 300
    expect(user.results.first).to_contain_text(f"Layers{candidate['stack']['layers']}")
    top = [link["id"] for link in candidate["linkage"]["links"]].index("body")
    frames = atlas.simulate(candidate["linkage"], [candidate["inputs"][1] * k / 20 for k in range(21)]).frames
    assert max(abs(frame.rotations[top]) for frame in frames) <= 1


def test_the_dump_bed_from_an_empty_canvas_to_an_export_by_mouse_alone(user, atlas):
    pose_dump_bed(user)
    design = first_answer(user)
    cylinder, candidate = design["task"]["cylinder"], design["candidate"]
    assert cylinder == pytest.approx({"closedLength": 600, "stroke": 450}, abs=10)
    assert abs(candidate["inputs"][1]) <= cylinder["stroke"] + 1e-6
    hinge = [joint["id"] for joint in candidate["linkage"]["joints"]].index("hinge")
    tipped = atlas.simulate(candidate["linkage"], candidate["inputs"]).frames[1]
    assert tipped.joint_values[hinge] == pytest.approx(50, abs=1)


def test_a_hatch_gets_a_gas_spring_that_the_search_is_to_place(user):
    begin(user, (-50, -300), (550, 200))
    user.use("Hinge", [(0, 0)])
    user.use("Mounts on a body", [(50, -40), (500, -10)])
    user.use("Mounts on the frame", [(20, -250), (400, -30)])
    user.use("Spring", [(100, -200), (450, -25)])
    user.tab("Loads")
    user.page.get_by_label("The search places its ends").check()
    user.tab("Limits")
    user.field("Driven by").select_option("The joint hinge")
    user.tab("Task")
    user.enter("Name of B", "S")
    task = user.task
    assert task["loading"] == {"springs": [{"id": "spring", "ends": ["S", "C"]}]}
    assert {link["id"]: link["points"] for link in task["links"]} == {"ground": ["A", "S"], "arm": ["A", "C"]}
    assert [point for point in task["points"] if "at" not in point] == [{"id": "S"}, {"id": "C"}]
    assert (task["input"], task["lengthUnit"]) == ("hinge", "mm")

    user.button("Remove S").click()
    assert "loading" not in user.task


def test_a_dwell_has_its_own_tolerances_and_corridors_which_follow_the_positions(user):
    user.choose("New", "Function")
    user.page.get_by_text("For each position").click()
    user.enter("output tolerance at position 3", 1)
    user.enter("output corridor after position 2", 0.25)
    user.tab("Loads")
    user.choose("Torque", "On rocker")
    user.enter("Torque 1 counter-clockwise", -10)
    task = user.task
    assert task["loading"]["loads"] == [{"link": "rocker", "torque": -10}]
    assert (task["motions"][1]["tolerances"], task["motions"][1]["corridor"]) == (
        [None, None, 1],
        [None, 0.25],
    )
    user.button("Add position").click()
    user.button("Remove position 1").click()
    output = user.task["motions"][1]
    assert (output["tolerances"], output["corridor"]) == ([None, 1, None], [0.25, None])


def test_a_yoke_gets_a_slider_and_the_menu_offers_slots_and_gears(user):
    def search():
        user.tab("Code")
        variables = json.loads(user.field("GraphQL variables").inner_text())
        user.tab("Limits")
        return variables["search"]

    begin(user, (-50, -50), (150, 50))
    user.use("Hinge", [(0, 0)])
    user.use("Slider", [(80, 0), (120, 1)])
    user.choose("Prescribe", "The travel of slider")
    user.enter("slider travel at position 2", 7.3)
    task = user.task
    assert task["joints"][1] == {
        "id": "slider",
        "type": "PRISMATIC",
        "links": ["ground", "block"],
        "point": "B",
        "axis": [1, 0],
    }
    assert task["motions"][1]["values"] == [0, 7.3]
    user.tab("Limits")
    user.field("Built from").select_option("Pins, sliders and slots")
    assert search() == {"slots": True}
    user.field("Built from").select_option("Pins and gears")
    user.enter("Gear ratios", "1, -2.5")
    assert search() == {"atlas": "RigidTwoDofR", "gearRatios": [1, -2.5]}


def test_a_picture_is_laid_under_the_canvas_at_a_known_scale(user):
    def redness(place):
        box, ((x, y),) = user.field("Task canvas").bounding_box(), user.pixels(place)
        read = "(canvas, [x, y]) => [...canvas.getContext('2d').getImageData(x, y, 1, 1).data]"
        red, green, *_ = user.field("Task canvas").evaluate(read, [x - box["x"], y - box["y"]])
        return red - green

    user.choose("New", "Path or poses")
    square = """() => {
      const canvas = Object.assign(document.createElement("canvas"), { width: 40, height: 40 });
      Object.assign(canvas.getContext("2d"), { fillStyle: "red" }).fillRect(0, 0, 40, 40);
      return canvas.toDataURL().split(",")[1];
    }"""
    picture = {
        "name": "lid.png",
        "mimeType": "image/png",
        "buffer": base64.b64decode(user.page.evaluate(square)),
    }
    user.page.set_input_files("[type=file]", picture)
    width = float(user.field("Picture width").input_value())
    user.drag(*user.pixels((0, 0), (20, 0)))
    user.enter("True length", 200)
    assert float(user.field("Picture width").input_value()) == pytest.approx(10 * width, rel=0.02)
    user.page.reload()
    expect(user.field("Picture width")).to_be_visible()
    user.look_at((-6 * width, -6 * width), (6 * width, 6 * width))
    assert redness((4.5 * width, 0)) > 80 > 10 > redness((5.5 * width, 0))
