"""Making a task: on the canvas, in the tables, from files and links."""

import base64
import json
import math
import random
import zlib

import pytest
from playwright.sync_api import expect

from tests.serving import ROOT


@pytest.fixture
def blank(user):
    user.choose("New", "Path or poses")
    return user


def positions(user):
    return user.task["motions"][0]["positions"]


def test_every_example_is_in_the_menu_and_opens_unchanged(user, atlas):
    tasks = [example.task for example in atlas.examples()]
    user.tab("Code")
    for task in tasks:
        user.choose("Examples", task["name"])
        shown = json.loads(user.field("Task JSON").input_value())
        assert {name: value for name, value in shown.items() if value} == task
    assert len(tasks) > 10


def test_points_are_placed_dragged_undone_and_redone(blank):
    blank.button("Point").click()
    for pixel in [(500, 500), (600, 500), (600, 400)]:
        blank.page.mouse.click(*pixel)
    placed = positions(blank)
    (x1, y1), (x2, y2), (x3, y3) = placed
    assert (y1, x2) == (y2, x3)
    assert x2 - x1 == pytest.approx(y3 - y2, rel=0.02)
    assert x2 > x1

    blank.drag((600, 400), (550, 400), (500, 400))
    moved = positions(blank)
    assert moved == [*placed[:2], [x1, y3]]
    blank.button("Undo").click()
    assert positions(blank) == placed
    blank.page.keyboard.press("Control+y")
    assert positions(blank) == moved


def test_a_pose_faces_the_way_it_was_dragged(blank):
    blank.button("Pose").click()
    blank.drag((500, 500), (560, 440))
    blank.drag((700, 500), (700, 400))
    blank.drag((800, 600), (700, 600))
    assert blank.task["motions"][1]["rotations"] == [0, 45, 135]


def test_pivots_and_regions_make_a_task_that_the_server_takes(blank, server):
    blank.button("Point").click()
    for pixel in [(500, 400), (560, 370), (620, 390)]:
        blank.page.mouse.click(*pixel)
    blank.button("Pivot").click()
    blank.page.mouse.click(500, 600)
    blank.button("Space").click()
    blank.drag((400, 250), (900, 700))
    blank.button("Obstacle").click()
    for pixel in [(750, 600), (850, 600), (800, 520), (750, 600)]:
        blank.page.mouse.click(*pixel)
    task = blank.task
    assert task["links"] == [{"id": "ground", "points": ["A"]}]
    assert len(task["constraints"]["allowedSpace"]) == 4
    assert [len(corners) for corners in task["constraints"]["obstacles"]] == [3]
    found = server.ask("query ($t: TaskInput!) { alternatives(task: $t, first: 1) { nodes { id } } }", t=task)
    assert found["alternatives"]["nodes"]

    blank.page.mouse.click(800, 600)
    blank.button("Delete").click()
    assert "obstacles" not in blank.task["constraints"]


def test_a_freehand_loop_becomes_even_points_for_a_turning_crank(blank):
    turns = [0.2 * step for step in range(34)]
    blank.button("Draw").click()
    blank.drag(*[(620 + 150 * math.cos(turn), 480 - 150 * math.sin(turn)) for turn in turns])
    points = positions(blank)
    gaps = [math.dist(a, b) for a, b in zip(points, [*points[1:], points[0]], strict=True)]
    assert max(gaps) < 1.1 * min(gaps)
    assert blank.task["constraints"]["fullRotation"]


def test_panning_and_zooming_change_what_is_under_the_pointer(user):
    def under(*pixel):
        return user.place_under(pixel)

    held, span = under(400, 250), math.dist(under(400, 250), under(800, 250))
    user.drag((400, 250), (450, 300))
    assert under(450, 300) == held
    user.button("Zoom in").click()
    assert math.dist(under(400, 250), under(800, 250)) == pytest.approx(span / 1.3, rel=0.01)
    user.button("Fit to view").click()
    assert under(400, 250) == held


def test_a_task_is_drawn_by_keyboard_alone(blank):
    blank.field("Task canvas").focus()
    for key in ["p", "Enter", *["ArrowRight"] * 3, "Enter", *["ArrowUp"] * 3, "Enter", "]", "Delete"]:
        blank.page.keyboard.press(key)
    (x1, y1), (x2, y2) = positions(blank)
    assert x1 == x2 > 0
    assert y2 > y1 == 0


def test_any_run_of_edits_is_undone_exactly_and_survives_a_reload(user, example):
    chance = random.Random(1)
    user.choose("Examples", example("tip-and-hinge")["name"])
    before = user.task
    user.field("Task canvas").focus()
    for _ in range(16):
        user.page.keyboard.press(chance.choice("vvpogsbuwhjlfmr"))
        user.drag(*[(chance.uniform(400, 900), chance.uniform(200, 700)) for _ in range(2)])
        for key in chance.choices(["]", "]", "[", "Delete", "ArrowUp", "Enter"], k=3):
            user.page.keyboard.press(key)
    edited = user.task
    assert edited != before
    second = user.context.new_page()
    second.goto(user.page.url)
    second.get_by_role("tab", name="Code").click()
    assert json.loads(second.get_by_label("Task JSON").input_value()) == edited

    user.tab("Code")
    for _ in range(200):
        if json.loads(user.field("Task JSON").input_value()) == before:
            return
        user.page.keyboard.press("Control+z")
    pytest.fail("Undo never came back to the example.")


def test_removing_the_first_position_leaves_the_others_in_place(user, example, atlas):
    user.choose("Examples", example("timed-path")["name"])
    user.button("Remove position 1").click()
    expect(user.field("P x at position 1")).to_have_value("0.6")
    expect(user.field("P y at position 2")).to_have_value("0.9")
    expect(user.field("motor rad at position 2")).to_have_value("0.36")
    assert atlas.alternatives(user.task, first=1).nodes


def test_numbers_are_typed_and_nonsense_is_not_taken(user):
    user.choose("New", "Function")
    user.enter("output ° at position 2", "\u221212,5")
    user.enter("output ° at position 3", "many")
    expect(user.page.locator("input:invalid")).to_have_value("many")
    user.button("Add position").click()
    user.enter("input ° at position 4", 90)
    user.enter("B x", 80)
    task = user.task
    assert [motion["values"] for motion in task["motions"]] == [[0, 30, 60, 90], [0, -12.5, 45, None]]
    assert task["points"][1] == {"id": "B", "at": [80, 0]}
    user.field("Angles in").select_option("Radians")
    assert user.task["motions"][0]["values"][3] == pytest.approx(math.pi / 2)


def test_the_json_can_be_edited_and_a_misspelt_key_is_named(user, example):
    before = user.task
    user.tab("Code")
    user.field("Task JSON").fill(json.dumps(example("slat")).replace("motions", "motoins"))
    user.button("Apply").click()
    expect(user.page.get_by_role("alert")).to_contain_text("motions")
    assert "motoins" in user.field("Task JSON").input_value()
    user.field("Task JSON").fill(json.dumps(example("slat")))
    user.button("Apply").click()
    expect(user.page.get_by_role("heading", name=example("slat")["name"])).to_be_visible()
    user.button("Undo").click()
    assert user.task == before


def test_a_dropped_file_becomes_the_task(user):
    files = user.page.evaluate_handle(
        """() => {
          const files = new DataTransfer();
          files.items.add(new File(["x;y\\n0;0\\n1,5;2\\n3;1\\n"], "curve.csv"));
          return files;
        }"""
    )
    user.field("Task canvas").dispatch_event("drop", {"dataTransfer": files})
    expect(user.page.get_by_text("Opened curve.csv")).to_be_visible()
    assert positions(user) == [[0, 0], [1.5, 2], [3, 1]]


def test_an_ambiguous_file_is_asked_about_and_a_broken_one_loses_nothing(user):
    before = user.task
    user.open_file("broken.json", '{"motions": [')
    expect(user.page.get_by_role("alert")).to_contain_text("broken.json")
    assert user.task == before
    user.open_file("three.csv", "0,0,5\n1,2,20\n3,1,45\n")
    user.page.get_by_role("dialog").get_by_role("button", name="pose").first.click()
    expect(user.page.get_by_text("Opened three.csv")).to_be_visible()
    assert user.task["motions"][1]["rotations"] == [0, 15, 40]


def test_work_survives_a_reload_a_link_and_a_saved_file(user, visit):
    user.enter("Name", "Tür öffnen ✓")
    user.tab("Limits")
    user.enter("Most links", 6)
    task = user.task
    user.page.reload()
    assert user.task == task
    assert json.loads(user.downloaded(user.button("Save").click)) == task

    user.button("Copy link").click()
    link = "#" + user.clipboard().partition("#")[2]
    colleague = visit(link)
    expect(colleague.field("Name")).to_have_value("Tür öffnen ✓")
    assert colleague.task == task
    colleague.tab("Limits")
    expect(colleague.field("Most links")).to_have_value("6")

    user.page.goto(user.page.url.partition("#")[0] + link[:-20])
    expect(user.page.get_by_role("alert")).to_contain_text("cut short")
    assert user.task == task


def test_text_being_typed_under_limits_survives_the_arrival_of_the_atlases(user):
    held = []
    user.page.route("**/graphql", lambda route: held.append(route))
    user.tab("Limits")
    user.field("Most links").press_sequentially("6")
    (request,) = held
    request.continue_()
    expect(user.page.locator("option[value=RigidOneDofR]")).to_be_attached()
    user.page.keyboard.type("4")
    expect(user.field("Most links")).to_have_value("64")


def test_a_link_and_results_that_the_first_release_saved_still_open(user):
    design = json.loads((ROOT / "tests/released/0.1.0/designs/five-poses-slider.json").read_bytes())
    work = {"task": design["task"], "search": {"maxLinks": 4}, "sizing": {}, "heading": 0.5}
    found = {"candidate": design["candidate"], "alternative": {"name": "slider-crank"}}
    results = {"task": design["task"], "heading": 0.5, "candidates": [found]}
    user.page.evaluate("text => localStorage.setItem('mechanism-atlas:1:results', text)", json.dumps(results))
    packed = base64.urlsafe_b64encode(zlib.compress(json.dumps({"version": 1, **work}).encode()))
    user.page.goto(f"{user.page.url.partition('#')[0]}#/design?task={packed.decode().rstrip('=')}")
    expect(user.field("Name")).to_have_value(design["task"]["name"])
    user.page.reload()
    assert user.task["motions"] == design["task"]["motions"]
    user.results.get_by_role("button", name="Edit").click()
    expect(user.page.locator(".check-panel")).to_contain_text("Meets the task")
